use super::output;
use crate::base::Result;
use crate::formats::designators;
use crate::workflow::{anp, open};
use std::path::PathBuf;

/// The table from ICAO designators to ANP types, with offsets in dB. `import` takes it back after you have edited it
#[derive(clap::Args)]
pub struct Arguments {
    /// A study, whose own rows come first
    study: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let study = open::study(self.study.as_deref())?.study;
        output::table(&designators::table(anp::designators_in_force(
            &study.designators,
        )))
    }
}
