use super::{options, output};
use crate::base::Result;
use crate::formats::{features, file};
use crate::grid::Contour;
use crate::map::Scale;
use crate::workflow::tables;
use rayon::prelude::*;
use std::path::PathBuf;

/// The area at or above each level; `closed` is false where the edge of the data cuts it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  isophon contours AP001S01.GRD --levels 55,60,65 --out contours.shp")]
pub struct Arguments {
    grid: PathBuf,
    /// [default: steps that suit the metric]
    #[arg(long, value_delimiter = ',', allow_hyphen_values = true, value_parser = options::finite)]
    levels: Vec<f64>,
    /// The polygons as .shp, .geojson, .dxf or .kml, or the table as .csv
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let grid = options::grid(&self.grid)?;
        let levels = if self.levels.is_empty() { Scale::fitting(&grid).levels } else { self.levels };
        let contours: Vec<Contour> = levels.par_iter().map(|level| Contour::of(&grid, *level)).collect();
        let table = tables::areas(&contours);
        match self.out {
            Some(path) if file::extension(&path) == "csv" => file::write(&path, table.csv().as_bytes())?,
            Some(path) => {
                features::write(&path, &tables::contour_features(&grid.info, &contours), grid.info.placement)?
            }
            None => {}
        }
        output::table(&table)
    }
}
