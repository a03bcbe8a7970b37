use super::{options, output};
use crate::base::Result;
use crate::formats::study_file::{self, Saved};
use crate::study::Draft;
use crate::workflow::fetch::Wish;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone, Copy, clap::ValueEnum)]
enum What {
    /// Heights from Terrarium tiles
    Terrain,
    /// Residents from GHS-POP
    Population,
}

/// Download the terrain or the residents that cover a study, and save them in it
#[derive(clap::Args)]
#[command(
    after_help = "The host is named before it is asked. Downloads are kept in a cache, and HTTPS_PROXY is honoured.\n\nExamples:\n  isophon fetch mine.ron terrain\n  isophon fetch mine.ron population"
)]
pub struct Arguments {
    #[arg(value_name = "FILE.ron")]
    file: PathBuf,
    what: What,
    /// Another address: with {z}, {x} and {y} for the terrain, or {r} and {c} for the population
    #[arg(long, value_name = "ADDRESS")]
    url: Option<String>,
    /// The scenario whose airport and terrain are meant [default: the first]
    #[arg(long, value_name = "SCENARIO")]
    into: Option<String>,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let wish = match self.what {
            What::Terrain => Wish::Terrain,
            What::Population => Wish::Population,
        };
        let Saved { study, grids } = options::study_file(&self.file)?;
        let setup = options::setup_of(&study, self.into.as_deref())?;
        let network = options::network(wish.source(), self.url)?;
        output::say(wish.announcement(&study, setup, &network)?);
        let fetched =
            output::with_progress(|progress| wish.fetch(&study, setup, &network, progress))?;
        let mut draft = Draft::new(&study, setup);
        fetched.add_to(&mut draft)?;
        let study = Arc::new(study.edited(draft.edit())?);
        study_file::save(&self.file, &Saved { study, grids })?;
        output::inform(format!("from {}", wish.source().credit()));
        output::tell_all(&draft.notes);
        output::say(format!("saved {}", self.file.display()));
        Ok(())
    }
}
