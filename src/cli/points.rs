use super::reading::{self, Places, Reading};
use super::{options, output};
use crate::base::Result;
use crate::study::ResultName;

use crate::workflow::tables;
use std::path::PathBuf;

/// Grids' values at points, bilinear
#[derive(clap::Args)]
#[command(after_help = "Example:\n  isophon points RESULTS/AP001GRD/*S0?.GRD --at AP_IMMP0.TXT")]
pub struct Arguments {
    /// Grids, or folders of them
    #[arg(required = true, value_name = "GRID")]
    grids: Vec<PathBuf>,
    /// A SANC-TE point file, a table with name, x and y, or points in a GIS file
    #[arg(long, value_name = "POINTS")]
    at: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let choices = self.reading.choices();
        let places = Places::read(&self.at, &choices.but_values())?;
        let mut table = tables::level_table();
        for path in options::grid_paths(&self.grids)? {
            let mut grid = reading::grid(&path, &choices.of_values())?;
            grid.info.name = grid
                .info
                .name
                .parse::<ResultName>()
                .map_or(grid.info.name, |name| name.to_string());
            table.rows.extend(tables::level_rows(
                &grid.info,
                places.points(),
                places.sampled(&grid)?,
            ));
        }
        output::table(&table)
    }
}
