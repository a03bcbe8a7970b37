use super::{options, output};
use crate::base::Result;
use std::path::PathBuf;

/// A grid's geometry, metric, range and provenance; x0 and y0 are its south-west node
#[derive(clap::Args)]
#[command(after_help = "Example:\n  isophon info RESULTS/AP001GRD/AP001S01.GRD")]
pub struct Arguments {
    /// NMGF, ESRI ASCII, Surfer, GeoTIFF, or CSV with x, y and value
    grid: PathBuf,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        output::table(&crate::workflow::tables::info(&options::grid(&self.grid)?))
    }
}
