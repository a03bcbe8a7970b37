use super::output;
use crate::base::{Problem, Result};
use crate::formats::file;
use crate::workflow::sancte_export;
use std::path::PathBuf;

/// Write the demo as a SANC-TE folder
#[derive(clap::Args)]
#[command(after_help = "Example:\n  isophon demo my-demo")]
pub struct Arguments {
    dir: PathBuf,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        if self.dir.is_dir() {
            self.spare_own_work()?;
        }
        let notes = sancte_export::write(&crate::demo::study(), &self.dir)?;
        notes.iter().for_each(|note| output::say(format!("note: {note}")));
        Ok(())
    }

    /// The demo is written out to be edited, so a second call must not undo the edits.
    fn spare_own_work(&self) -> Result<()> {
        let fresh = tempfile::tempdir().map_err(|error| file::io_problem("written", &std::env::temp_dir(), &error))?;
        sancte_export::write(&crate::demo::study(), fresh.path())?;
        for new in file::walk(fresh.path())? {
            let old = self.dir.join(new.strip_prefix(fresh.path()).expect("it was found there"));
            if old.is_file() && file::read_start(&old, file::MAX_BYTES)? != file::read_start(&new, file::MAX_BYTES)? {
                return Err(Problem::error(
                    "this file differs from the demo's, and would be lost: choose another folder",
                )
                .in_file(old.display()));
            }
        }
        Ok(())
    }
}
