use super::{options, output};
use crate::base::Result;
use crate::study::{ImmissionPoint, ResultName};
use crate::workflow::compare::ResultFolder;
use crate::workflow::import::Reprojection;
use crate::workflow::tables;
use std::path::PathBuf;

/// Grids' values at points, bilinear
#[derive(clap::Args)]
#[command(after_help = "Example:\n  isophon points RESULTS/AP001GRD/*S0?.GRD --at AP_IMMP0.TXT")]
pub struct Arguments {
    /// Grids, or folders of them
    #[arg(required = true, value_name = "GRID")]
    grids: Vec<PathBuf>,
    /// A SANC-TE point file, or a CSV with name, x and y
    #[arg(long, value_name = "POINTS")]
    at: PathBuf,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let (points, mut table) = (options::points(&self.at)?, tables::level_table());
        for path in &self.grids {
            let in_folder = |folder: ResultFolder| folder.grids.into_values().chain(folder.others).collect();
            for path in if path.is_dir() { in_folder(ResultFolder::scan(path)?) } else { vec![path.clone()] } {
                let mut grid = options::grid(&path)?;
                grid.info.name = grid.info.name.parse::<ResultName>().map_or(grid.info.name, |name| name.to_string());
                // Points that miss a grid with a place on earth may be in national coordinates.
                let placement =
                    grid.info.placement.filter(|_| !points.iter().any(|point| grid.lattice.covers(point.at)));
                let reprojection = points
                    .first()
                    .filter(|_| placement.is_some())
                    .and_then(|first| Reprojection::guessed(placement, None, first.at).ok());
                let moved: Vec<_> = points
                    .iter()
                    .map(|point| ImmissionPoint {
                        at: reprojection.as_ref().map_or(point.at, |way| way.apply(point.at)),
                        ..point.clone()
                    })
                    .collect();
                table.rows.extend(tables::level_rows(&grid.info, &points, options::sampled(&grid, &moved)));
            }
        }
        output::table(&table)
    }
}
