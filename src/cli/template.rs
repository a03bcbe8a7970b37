use super::{options, output};
use crate::base::Result;
use crate::workflow::import::traffic;
use crate::workflow::open;
use std::path::PathBuf;

/// A traffic table to fill in and import, with each aircraft on each route
#[derive(clap::Args)]
#[command(after_help = "Example:\n  isophon template mine.ron > traffic.csv")]
pub struct Arguments {
    study: PathBuf,
    /// The scenario whose airport is meant [default: the first]
    #[arg(long, value_name = "NAME")]
    only: Option<String>,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let study = open::study(Some(&self.study))?.study;
        let airport = study.airport(options::setup_of(&study, self.only.as_deref())?.airport)?;
        output::table(&traffic::template(&study, airport))
    }
}
