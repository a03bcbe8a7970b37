use super::options::Flying;
use super::output;
use crate::base::Result;
use crate::engine::Engine;
use std::path::PathBuf;

/// Simulated minus stated key figures, for each flight state of each SANC-DB source
#[derive(clap::Args)]
#[command(after_help = "Example:\n  isophon sources SANCTE_2_0 --ground sae5662")]
pub struct Arguments {
    study: Option<PathBuf>,
    #[command(flatten)]
    flying: Flying,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        self.flying.refuse_metric("sources")?;
        let (table, warnings) =
            crate::workflow::tables::sources(&Engine::default(), &self.flying.study(self.study.as_deref())?)?;
        warnings.iter().for_each(output::tell);
        output::table(&table)
    }
}
