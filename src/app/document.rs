//! The open study, with its history and its file.

use crate::base::Problem;
use crate::study::{History, Study};
use crate::workflow::open::Opened;
use std::path::PathBuf;
use std::sync::Arc;

pub struct Document {
    pub history: History,
    pub path: Option<PathBuf>,
    /// What was last opened or saved. None for recovered work, which is nowhere yet.
    pub saved: Option<Arc<Study>>,
    /// What reading the files found.
    pub read_problems: Vec<Problem>,
}

impl Document {
    pub fn new(Opened { study, problems, path }: Opened) -> Self {
        // A study file's problems lie between its things, and are found again on every change.
        let read_problems = if path.is_some() { Vec::new() } else { problems };
        Self { saved: Some(Arc::clone(&study)), history: History::new(study), path, read_problems }
    }

    pub fn of(study: Study) -> Self {
        Self::new(Opened { study: Arc::new(study), problems: Vec::new(), path: None })
    }

    pub fn is_changed(&self) -> bool {
        self.saved.as_ref().is_none_or(|saved| !Arc::ptr_eq(saved, self.history.study()))
    }

    pub fn window_title(&self) -> String {
        let name = self.path.as_deref().map_or_else(|| self.history.study().title.clone(), crate::formats::file::name);
        if name.is_empty() {
            "Isophon".to_owned()
        } else {
            format!("{}{name} – Isophon", if self.is_changed() { "* " } else { "" })
        }
    }
}
