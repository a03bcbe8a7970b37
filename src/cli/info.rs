use super::output;
use super::reading::{self, Reading};
use crate::base::{Result, ensure};
use crate::workflow::tables;
use std::path::PathBuf;

/// A grid's geometry, metric, range and provenance; x0 and y0 are its south-west node
#[derive(clap::Args)]
#[command(after_help = "Example:\n  isophon info RESULTS/AP001GRD/AP001S01.GRD")]
pub struct Arguments {
    /// NMGF, ESRI ASCII, Surfer, GeoTIFF, SRTM, or a table with x, y and value
    grid: PathBuf,
    /// List the sections of an NMGF file instead
    #[arg(long)]
    sections: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let grid = reading::grid(&self.grid, &self.reading.choices())?;
        if !self.sections {
            return output::table(&tables::info(&grid));
        }
        ensure!(
            !grid.info.sections.is_empty(),
            "{} is no NMGF file, and has no sections",
            self.grid.display()
        );
        output::table(&tables::sections(&grid.info))
    }
}
