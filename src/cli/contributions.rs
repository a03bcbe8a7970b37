use super::options::Flying;
use super::{options, output};
use crate::base::Result;
use crate::workflow::log::passing;
use crate::workflow::tables::{self, Grouping};
use std::path::PathBuf;

/// A scenario's flights at a point, the loudest first; shares are fractions of 1
#[derive(clap::Args)]
#[command(
    allow_missing_positional = true,
    after_help = "Example:\n  isophon contributions demo XP001S01 --point J --by aircraft"
)]
pub struct Arguments {
    study: Option<PathBuf>,
    /// A scenario, such as XP001S01
    name: String,
    /// A place's name, or x,y
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    point: String,
    /// What to add up by
    #[arg(long, default_value = "combination")]
    by: Grouping,
    #[command(flatten)]
    flying: Flying,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let study = self.flying.study(self.study.as_deref())?;
        let engine = options::engine();
        let plan = self.flying.plan(&engine, &study, &self.name)?;
        let point = tables::point(
            study.airport(plan.target.subject.setup.airport)?,
            &self.point,
        )?;
        if let Some(own) = &plan.log {
            let events =
                output::with_progress(|progress| engine.log_events(&plan, point, progress))?;
            output::table(&passing::contributions(&plan, &own.log, &events, self.by))?;
            return self.flying.finish();
        }
        let ranked =
            output::with_progress(|progress| engine.contributions(&plan, point, progress))?;
        output::table(&tables::contributions(&plan, &ranked, self.by))?;
        self.flying.finish()
    }
}
