//! What the workspace tells whoever shows it.

use super::{Command, LeftBehind};
use crate::base::Problem;
use crate::workflow::import::Input;
use std::path::PathBuf;

/// Something has happened, or the user must be asked.
pub enum Event {
    /// What was done, and what there is to know about it.
    Notice {
        done: String,
        problems: Vec<Problem>,
    },
    /// The user will want to see this now.
    Attend(Topic),
    /// The map shows something else, and should be fitted into the view.
    Fit,
    /// Another study is open.
    NewDocument,
    /// A file was opened or saved.
    Used(PathBuf),
    /// A SANC-DB file was read, to take aircraft from.
    LibraryRead(PathBuf),
    /// The user has opened these releases of the ANP database.
    AnpRead(Vec<PathBuf>),
    /// The user has handed over a table of airports.
    AirportsKept,
    /// These commands would lose unsaved work. They follow if the user saves it or gives it up.
    AskAboutUnsaved(Vec<Command>),
    /// The study has no file yet. These commands follow once it is saved.
    AskWhereToSave(Vec<Command>),
    /// The user wants to quit while these files are being written.
    AskAboutWriting(Vec<String>),
    /// A window did not close, and has left unsaved work.
    AskToRecover(LeftBehind),
    /// Files are to be imported, once the user has confirmed how.
    ConfirmImport { input: Input, paths: Vec<PathBuf> },
    /// Nothing is left to lose: the window may close.
    Close,
}

/// What there is to see. Where it shows is the window's choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    Aircraft,
    Probe,
    Points,
    People,
    Flights,
    Measured,
    Comparison,
    Folders,
    Problems,
}
