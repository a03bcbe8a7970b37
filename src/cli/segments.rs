use super::options::Flying;
use super::output;
use crate::base::{Result, bail};
use crate::engine::Engine;

use crate::noise::Explanation;
use crate::workflow::{event, tables};
use std::path::PathBuf;

/// A flight's level at a point by Doc 29, segment by segment and term by term
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  isophon segments valley XV001D00 --point Eastwick --method doc29"
)]
pub struct Arguments {
    study: PathBuf,
    /// A flight's result, such as XV001D00
    name: String,
    /// A place's name, or x,y
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    point: String,
    #[command(flatten)]
    flying: Flying,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let study = self.flying.study(Some(&self.study))?;
        let engine = Engine::default();
        let plan = self.flying.flight(&engine, &study, &self.name)?;
        let point = tables::point(
            study.airport(plan.target.subject.setup.airport)?,
            &self.point,
        )?;
        let Explanation::Doc29(case) = engine.explanation(&plan, &plan.terms[0])? else {
            bail!(
                "{} is simulated from spectra, and has no segments: see `history`, or try --method doc29",
                self.name
            );
        };
        output::table(&event::flight_segments(&case, point))
    }
}
