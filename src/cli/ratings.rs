use super::output;
use crate::base::Result;
use crate::engine::Rating;
use crate::formats::ratings;
use crate::workflow::open;
use std::path::PathBuf;

/// The periods, weights and thresholds of a study's own ratings, or with no study of the built-in ones. `import` takes the table back after you have edited it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  isophon ratings > mine.csv")]
pub struct Arguments {
    study: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let definitions = match &self.study {
            Some(path) => open::study(Some(path))?.study.ratings.to_vec(),
            None => Rating::built_in_definitions(),
        };
        output::table(&ratings::table(&definitions))
    }
}
