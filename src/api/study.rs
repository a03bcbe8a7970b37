//! A study, opened, edited and saved.

use super::{Edit, Error};
use crate::base::Problem;
use crate::formats::study_file::{self, Saved};
use crate::workflow::{open, run};
use std::path::Path;
use std::sync::Arc;

/// All inputs of a piece of work: airports with their routes and traffic, aircraft, terrain and settings.
///
/// A clone shares nearly all its data with the original, so a clone is the way to keep a state.
///
/// ```
/// use isophon::{Edit, Study};
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("mine.ron");
/// let mut study = Study::demo();
/// study.edit(Edit::set_title("Summer 2030"))?;
/// study.save(&path)?;
/// assert_eq!(Study::open(&path)?.title(), "Summer 2030");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Study {
    pub(super) saved: Saved,
    warnings: Vec<String>,
}

impl Study {
    /// The valley example: a made-up airport among ridges and towns, with a day's traffic by the hour.
    pub fn valley() -> Self {
        Self {
            saved: Saved {
                study: crate::demo::valley::study(),
                grids: Vec::new(),
            },
            warnings: Vec::new(),
        }
    }

    /// A made-up airport and airfield, with made-up aircraft.
    pub fn demo() -> Self {
        Self {
            saved: Saved {
                study: crate::demo::study(),
                grids: Vec::new(),
            },
            warnings: Vec::new(),
        }
    }

    /// Reads a study file of any release, a SANC-TE folder, or its zip archive. One with an error is refused.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Error::catching(|| {
            let opened = open::study(Some(path.as_ref()))?;
            if let Some(error) = opened.problems.iter().find(|problem| problem.is_error()) {
                return Err(error.clone());
            }
            let warnings = opened.problems.iter().map(Problem::to_string).collect();
            Ok(Self {
                saved: Saved {
                    study: opened.study,
                    grids: opened.grids,
                },
                warnings,
            })
        })
    }

    /// Writes the study, whole or not at all. Its bulk data goes into a folder beside the file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Error::catching(|| study_file::save(path.as_ref(), &self.saved))
    }

    /// Makes one change. If it is refused, the study stays as it was.
    pub fn edit(&mut self, edit: Edit) -> Result<(), Error> {
        let study = &self.saved.study;
        self.saved.study = Arc::new(Error::catching(|| study.edited(edit.in_study(study)?))?);
        Ok(())
    }

    /// What the user has called it.
    pub fn title(&self) -> &str {
        &self.saved.study.title
    }

    /// What was doubtful in the files that it was read from.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The names of its scenarios, such as `XP001S01`.
    pub fn scenarios(&self) -> Vec<String> {
        let names = self
            .saved
            .study
            .named_subjects()
            .into_iter()
            .map(|(name, _)| name);
        names
            .filter(|name| name.is_scenario())
            .map(|name| name.to_string())
            .collect()
    }

    /// A scenario's combinations by their names, such as `XP001D02`, each with its flights in the reference time.
    pub fn flights(&self, scenario: &str) -> Result<Vec<(String, f64)>, Error> {
        let study = &self.saved.study;
        Error::catching(|| {
            let subject = run::select_one(study, scenario, None)?.subject;
            let airport = study.airport(subject.setup.airport)?;
            let scenario = study.scenario_of(subject)?;
            Ok(scenario
                .movements
                .iter()
                .map(|movement| {
                    (
                        study.label_of(airport.flight_of(scenario, movement)),
                        movement.count,
                    )
                })
                .collect())
        })
    }
}

impl std::fmt::Debug for Study {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Study")
            .field("title", &self.title())
            .finish_non_exhaustive()
    }
}
