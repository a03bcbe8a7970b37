//! Map A minus map B.

use crate::base::Result;
use crate::grid::{Difference, Statistics};
use crate::map::{Lines, NoiseMap, Scale, ScaleKind};
use crate::workspace::live::Same;
use std::sync::Arc;

/// The difference as a map, and in figures.
pub struct Compared {
    pub map: Arc<NoiseMap>,
    pub statistics: Statistics,
    /// The width of a class, and each class's centre and count.
    pub histogram: (f64, Vec<(f64, usize)>),
}

/// All that a difference is made of.
#[derive(Clone, PartialEq)]
pub struct Comparison {
    pub maps: [Same<NoiseMap>; 2],
    /// A variant's result has the name of the present one, so the grids' own names would not do.
    pub labels: [String; 2],
    pub mask_below_db: Option<f64>,
    pub levels: Option<Vec<f64>>,
    pub lines: Lines,
}

impl Comparison {
    pub fn compare(&self) -> Result<Compared> {
        let grids = self.maps.each_ref().map(|map| &*map.grid);
        let difference = Difference::named(
            grids,
            self.labels.each_ref().map(String::as_str),
            self.mask_below_db,
        )?;
        let histogram = difference.histogram();
        let Difference { grid, statistics } = difference;
        let scale = match &self.levels {
            Some(levels) => Scale::new(levels.clone(), ScaleKind::Diverging)?,
            None => Scale::fitting(&grid),
        };
        let grid = Arc::new(grid);
        // The edge of what is left out runs from node to node, and would be a staircase.
        let map = if self.mask_below_db.is_some() && grids[0].lattice.matches(&grids[1].lattice) {
            let (a, b) = rayon::join(|| grids[0].smoothed(), || grids[1].smoothed());
            NoiseMap::drawn_as(
                grid,
                Difference::of(&a, &b, self.mask_below_db)?.grid,
                scale,
            )
        } else {
            NoiseMap::new(grid, scale, self.lines)
        };
        Ok(Compared {
            map: Arc::new(map),
            statistics,
            histogram,
        })
    }
}
