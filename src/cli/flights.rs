use super::reading::Reading;
use super::{options, output};
use crate::base::{Result, Xy};
use crate::workflow::import::aerodrome;
use crate::workflow::import::aerodrome::Aerodrome;
use crate::workflow::log::Logged;
use std::path::PathBuf;

/// Recorded flights as they were understood
#[derive(clap::Args)]
#[command(
    after_help = "start is in UTC. top is the greatest height above the runway, in metres. A runway is named by its true heading.\n\n\
    Examples:\n  isophon flights downloads\n  isophon flights adsb.csv.gz --arp 8.5492,47.4581 --unit altitude=ft"
)]
pub struct Arguments {
    #[command(flatten)]
    recorded: Recorded,
}

/// Recorded flights, and their aerodrome.
#[derive(clap::Args)]
pub struct Recorded {
    /// Tables, Parquet, readsb traces, KML, GPX or IGC: files or folders, packed as .gz or not
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// The ARP in the files' coordinates [default: 0,0, or where the flights are lowest if that is far from there]
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = options::place)]
    arp: Option<Xy>,
    #[command(flatten)]
    reading: Reading,
}

impl Recorded {
    /// Reads any number of them into the log of a blank study.
    pub fn read_as_log(&self) -> Result<Logged> {
        let (logged, notes) = output::with_progress(|progress| {
            aerodrome::as_log(&self.inputs, &self.reading.choices(), self.arp, progress)
        })?;
        output::tell_all(&notes);
        Ok(logged)
    }

    /// Reads them, and tells what was taken and what was dropped.
    pub fn read(&self) -> Result<Aerodrome> {
        let aerodrome = Aerodrome::read(&self.inputs, &self.reading.choices(), self.arp)?;
        output::tell_all(&aerodrome.taken.problems(self.inputs[0].display()));
        if aerodrome.arp != Xy::ZERO {
            output::say(format!(
                "positions count from the ARP at {:.6}, {:.6}",
                aerodrome.arp.x, aerodrome.arp.y
            ));
        }
        for line in aerodrome.cleaning.lines() {
            output::say(line);
        }
        Ok(aerodrome)
    }
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        output::table(&self.recorded.read()?.table())
    }
}
