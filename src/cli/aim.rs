//! The options that `optimise`, `share` and `sweep` have in common: a scenario, and what to lower in it.

use super::options::Flying;
use super::output;
use crate::base::{Problem, Progress, Result, ensure};
use crate::formats::file;
use crate::formats::study_file::{self, Saved};
use crate::study::{Draft, RuleSet, Standing, Study, Subject};
use crate::workflow::import::{Import, Role};
use crate::workflow::run;
use crate::workflow::search::Goal;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(clap::Args)]
pub struct Aim {
    study: PathBuf,
    /// The scenario [default: the first]
    #[arg(long, value_name = "NAME")]
    only: Option<String>,
    /// A key of `impact`, such as HA or HSD; area55 or residents55 with any level, in the metric of --metric; or level:PLACE,PLACE
    #[arg(long, visible_alias = "minimize", value_name = "KEY")]
    minimise: String,
    /// Whose key it is [default: the Swiss rules, as in `impact`, or else the first that have it]
    #[arg(long)]
    rules: Option<RuleSet>,
    /// The residents, in place of the airport's own
    #[arg(long, value_name = "FILE")]
    population: Option<PathBuf>,
    #[command(flatten)]
    flying: Flying,
}

/// What the options come to.
pub struct Aimed {
    pub study: Study,
    pub subject: Subject,
    pub goal: Goal,
}

impl Aim {
    /// Reads the study, with the options of the model and the population in it.
    pub fn open(&self) -> Result<Aimed> {
        let study = self.flying.study(Some(&self.study))?;
        let subject = match &self.only {
            Some(name) => run::select_one(&study, name, None)?.subject,
            None => study
                .first_subject()
                .ok_or_else(|| Problem::error("the study has no scenario"))?,
        };
        let mut draft = Draft::new(&study, subject.setup);
        if let Some(path) = &self.population {
            Import::plain(Role::Population, vec![path.clone()])
                .run(&mut draft, &Progress::default())?;
            output::tell_all(&draft.notes);
        }
        let goal = Goal::parse(
            &self.minimise,
            self.flying.rating(&study)?,
            self.rules,
            draft.airport()?.locale.rules,
        )?;
        Ok(Aimed {
            study: draft.study().clone(),
            subject,
            goal,
        })
    }
}

/// So that a wrong name does not wait for the long work.
pub fn check_out(path: &Path) -> Result<()> {
    ensure!(
        file::extension(path) == "ron",
        "{} should end in .ron, since it is to be a study",
        path.display()
    );
    file::Staged::new(path, b"").map(drop)
}

/// Writes the study that a search has led to.
pub fn save(path: &Path, study: &Study) -> Result<()> {
    let standing = if study.standing == Standing::Delivered {
        Standing::UserDefined
    } else {
        study.standing.clone()
    };
    study_file::save(
        path,
        &Saved {
            study: Arc::new(Study {
                standing,
                ..study.clone()
            }),
            grids: Vec::new(),
        },
    )?;
    output::say(format!("wrote {}", path.display()));
    Ok(())
}
