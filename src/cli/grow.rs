use super::{options, output};
use crate::base::Result;
use crate::engine::Rating;
use crate::formats::study_file::{self, Saved};
use crate::map::Scale;
use crate::study::Draft;
use crate::workflow::{grow, run};
use std::path::PathBuf;
use std::sync::Arc;

/// Widen a study's grid until its edge no longer cuts a contour, and save it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  isophon grow mine.ron --metric lden --level 45")]
pub struct Arguments {
    #[arg(value_name = "FILE.ron")]
    file: PathBuf,
    /// The result [default: the first scenario]
    #[arg(long, value_name = "NAME")]
    only: Option<String>,
    /// A rating of it, as for `run`
    #[arg(long)]
    metric: Option<String>,
    /// That of the contour [default: the lowest that a map shows]
    #[arg(long, value_parser = options::finite)]
    level: Option<f64>,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let Saved { study, grids } = options::study_file(&self.file)?;
        let rating = self
            .metric
            .map(|name| Rating::named_in(&study, &name))
            .transpose()?;
        let first = || {
            study
                .first_subject()
                .map_or_else(String::new, |subject| study.label_of(subject))
        };
        let target = run::select_one(&study, &self.only.unwrap_or_else(first), rating)?;
        let engine = options::engine();
        let mut draft = Draft::new(&study, target.subject.setup);
        let mut level = self.level;
        let mut has_grown = false;
        loop {
            let grid =
                output::with_progress(|progress| engine.grid(draft.study(), target, progress))?;
            let level = *level.get_or_insert_with(|| Scale::fitting(&grid).levels[0]);
            let Some(lattice) = grow::grown(&grid, level) else {
                break;
            };
            draft.notes.clear();
            grow::set_lattice(&mut draft, lattice)?;
            has_grown = true;
        }
        if !has_grown {
            output::say("the contour is whole, so nothing was changed");
            return Ok(());
        }
        study_file::save(
            &self.file,
            &Saved {
                study: Arc::new(study.edited(draft.edit())?),
                grids,
            },
        )?;
        output::tell_all(&draft.notes);
        output::say(format!("saved {}", self.file.display()));
        Ok(())
    }
}
