use super::reading::{self, Reading};
use super::{options, output};
use crate::base::{Result, ensure};
use crate::formats::table::{Cell, Table};
use crate::formats::{features, file};
use crate::grid::{Contour, Grid};
use crate::map::Scale;
use crate::workflow::tables;
use rayon::prelude::*;
use std::path::PathBuf;

/// The area at or above each level; `closed` is false where the edge of the data cuts it
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  isophon contours AP001S01.GRD --levels 55,60,65 --out contours.shp\n  isophon contours RESULTS --levels 55,60"
)]
pub struct Arguments {
    /// Grids, or folders of them
    #[arg(required = true, value_name = "GRID")]
    grids: Vec<PathBuf>,
    /// [default: steps that suit the metric]
    #[arg(long, value_delimiter = ',', allow_hyphen_values = true, value_parser = options::finite)]
    levels: Vec<f64>,
    /// Round off the lines' corners, in the polygons and in their areas
    #[arg(long)]
    smooth: bool,
    /// The polygons as .shp, .gpkg, .geojson, .dxf or .kml, or the table as .csv
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let polygon_path = self
            .out
            .as_ref()
            .filter(|path| file::extension(path) != "csv");
        let mut table = Table::new(["level", "area_km2", "closed", "grid"]);
        let mut polygons = Vec::new();
        let mut placements = Vec::new();
        for path in options::grid_paths(&self.grids)? {
            let grid = reading::grid(&path, &self.reading.choices())?;
            let contours = self.contours(&grid);
            for Contour {
                level,
                area_m2,
                closed,
                ..
            } in &contours
            {
                table.push([
                    Cell::text(level),
                    tables::area_cell(*area_m2),
                    Cell::text(closed),
                    Cell::text(&grid.info.name),
                ]);
            }
            if polygon_path.is_some() {
                polygons.extend(tables::contour_features(&grid.info, &contours));
                placements.push(grid.info.placement);
            }
        }
        if let Some(path) = polygon_path {
            ensure!(
                placements
                    .iter()
                    .all(|placement| *placement == placements[0]),
                "the grids have different coordinate systems, and one file of polygons has only one: write one for each"
            );
            features::write(path, &polygons, placements[0])?;
        } else if let Some(path) = &self.out {
            file::write(path, table.csv().as_bytes())?;
        }
        output::table(&table)
    }

    fn contours(&self, grid: &Grid) -> Vec<Contour> {
        let levels = if self.levels.is_empty() {
            Scale::fitting(grid).levels
        } else {
            self.levels.clone()
        };
        let smoothed = self.smooth.then(|| grid.smoothed());
        let grid = smoothed.as_ref().unwrap_or(grid);
        levels
            .par_iter()
            .map(|level| Contour::of(grid, *level))
            .collect()
    }
}
