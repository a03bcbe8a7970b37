//! How files would be read, before the user agrees to it.

use crate::base::{Problem, Progress, Result};
use crate::crs::Whereabouts;
use crate::engine::Engine;
use crate::formats::choices::{Choices, Taken};
use crate::workflow::import::{Input, first_rows};
use crate::workspace::Query;
use std::path::PathBuf;

/// These files, read in this way.
#[derive(Clone, PartialEq)]
pub struct PreviewOf {
    pub input: Input,
    pub paths: Vec<PathBuf>,
    pub choices: Choices,
    /// Tells one asking from the next, between which the files may have changed.
    pub occasion: u64,
}

/// The answer to `PreviewOf`. Files that cannot be read still show their first rows.
pub struct Preview {
    pub taken: Taken,
    pub found: Whereabouts,
    pub problem: Option<Problem>,
}

impl Query for PreviewOf {
    type Output = Preview;
    const TITLE: &'static str = "Reading";

    fn slot(&self) -> String {
        self.occasion.to_string()
    }

    fn answer(&self, _: &Engine, _: &Progress) -> Result<Preview> {
        Ok(match self.input.survey(&self.paths, &self.choices) {
            Ok(read) => Preview {
                taken: read.taken,
                found: read.found,
                problem: None,
            },
            Err(problem) => {
                let taken = Taken {
                    head: first_rows(&self.paths[0], &self.choices),
                    ..Taken::default()
                };
                Preview {
                    taken,
                    found: Whereabouts::default(),
                    problem: Some(problem),
                }
            }
        })
    }
}
