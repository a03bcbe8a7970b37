use super::options::Flying;
use super::{options, output};
use crate::base::Result;
use crate::engine::Rating;
use crate::workflow::{run, tables};
use std::path::PathBuf;

/// How many flights a day reach which maximum level at a point, in classes of 1 dB
#[derive(clap::Args)]
#[command(
    allow_missing_positional = true,
    after_help = "Example:\n  isophon maxima demo XP001S01 --point J"
)]
pub struct Arguments {
    study: Option<PathBuf>,
    /// A scenario, such as XP001S01
    name: String,
    /// A place's name, or x,y
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    point: String,
    #[command(flatten)]
    flying: Flying,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        self.flying.refuse_metric("maxima")?;
        let study = self.flying.study(self.study.as_deref())?;
        let scenario = run::select_one(&study, &self.name, Some(Rating::Leq16))?.subject;
        let engine = options::engine();
        let plan = engine.plan_maxima(&study, scenario)?;
        self.flying.tell_unflown(&plan.unflown);
        output::warn_all(&plan.info.warnings);
        let point = tables::point(study.airport(scenario.setup.airport)?, &self.point)?;
        let classes = output::with_progress(|progress| engine.maxima(&plan, point, progress))?;
        output::table(&tables::maxima(&classes))?;
        self.flying.finish()
    }
}
