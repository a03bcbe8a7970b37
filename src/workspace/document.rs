//! The open study, with its history and its file.

use crate::base::Problem;
use crate::formats::file;
use crate::formats::protection::Protection;
use crate::study::{History, Study};
use crate::workflow::open::Opened;
use crate::workflow::scene::GridId;
use std::path::PathBuf;
use std::sync::Arc;

/// A study from its opening to its closing.
pub struct Document {
    pub history: History,
    pub path: Option<PathBuf>,
    /// What reading the files found.
    pub read_problems: Vec<Problem>,
    /// What was last opened or saved. None for recovered work, which is nowhere yet.
    pub(super) saved: Option<Arc<Study>>,
    /// The study as it was opened.
    pub(super) opened: Arc<Study>,
    /// The grids that its file holds.
    pub(super) saved_grids: Vec<GridId>,
    /// Tells it from the documents that were open before, whose work may still come in.
    pub identity: Arc<()>,
    pub(super) inputs: Protection,
}

impl Document {
    pub(super) fn new(opened: Opened) -> Self {
        let Opened {
            study,
            problems,
            path,
            inputs,
            ..
        } = opened;
        Self {
            // A study file's problems lie between its things, and are found again on every change.
            read_problems: if path.is_some() { Vec::new() } else { problems },
            saved: Some(Arc::clone(&study)),
            opened: Arc::clone(&study),
            history: History::new(study),
            path,
            saved_grids: Vec::new(),
            identity: Arc::new(()),
            inputs: Protection::of(inputs),
        }
    }

    pub(super) fn of(study: Study) -> Self {
        Self::new(Opened {
            study: Arc::new(study),
            ..Opened::default()
        })
    }

    /// Whether the study differs from what was last opened or saved.
    pub(super) fn is_changed(&self) -> bool {
        self.saved
            .as_ref()
            .is_none_or(|saved| !Arc::ptr_eq(saved, self.history.study()))
    }

    /// That of its file, or else its title.
    pub fn name(&self) -> String {
        self.path
            .as_deref()
            .map_or_else(|| self.history.study().title.clone(), file::name)
    }
}
