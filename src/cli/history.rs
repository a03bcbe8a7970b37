use super::options::Flying;
use super::output;
use crate::base::Result;
use crate::engine::Engine;

use crate::workflow::tables;
use std::path::PathBuf;

/// A flight's level over time at a point, for each sub-track
#[derive(clap::Args)]
#[command(
    allow_missing_positional = true,
    after_help = "Examples:\n  isophon history demo XP001D02 --point M\n  isophon history demo XP001D02 --point -2500,400 --travel-time"
)]
pub struct Arguments {
    study: Option<PathBuf>,
    /// A flight's result, such as XP001D02
    name: String,
    /// A place's name, or x,y
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    point: String,
    /// Give the time at which the sound arrives, not that at which it is sent out
    #[arg(long)]
    travel_time: bool,
    #[command(flatten)]
    flying: Flying,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let study = self.flying.study(self.study.as_deref())?;
        let engine = Engine::default();
        let plan = self.flying.flight(&engine, &study, &self.name)?;
        let point = tables::point(
            study.airport(plan.target.subject.setup.airport)?,
            &self.point,
        )?;
        let case = engine.explanation(&plan, &plan.terms[0])?;
        if case.estimates_history() {
            output::inform(
                "Doc 29 gives no level over time: this is an estimate, which spreads each segment's exposure over its time",
            );
        }
        output::table(&tables::history(&case.histories(point)?, self.travel_time))
    }
}
