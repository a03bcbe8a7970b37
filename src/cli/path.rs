use super::options::Flying;
use super::output;
use crate::base::Result;
use crate::engine::Engine;
use std::path::PathBuf;

/// The flight as flown: the corners of each sub-track, in seconds, metres and degrees
#[derive(clap::Args)]
#[command(
    allow_missing_positional = true,
    after_help = "Example:\n  isophon path demo XP001D18 --caps caps.geojson"
)]
pub struct Arguments {
    study: Option<PathBuf>,
    /// A flight's result, such as XP001D18
    name: String,
    #[command(flatten)]
    flying: Flying,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let plan = self.flying.flight(
            &Engine::default(),
            &self.flying.study(self.study.as_deref())?,
            &self.name,
        )?;
        output::table(&crate::workflow::tables::path(
            &plan.case(&plan.terms[0])?.flight,
        ))
    }
}
