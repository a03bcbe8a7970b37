//! A field of values on a lattice: sampling, arithmetic, contours, areas and statistics.

mod arithmetic;
mod bands;
mod comparison;
mod contour;
mod lattice;
mod scattered;

pub use arithmetic::{Operation, align, combine};
pub use bands::band_triangles;
pub use comparison::{Difference, Statistics};
pub use contour::{Contour, Polygon};
pub use lattice::Lattice;
pub use scattered::from_points;

use crate::base::{Result, Xy};
use crate::crs::{Crs, Placement, Transform, metres_per_degree};
use rayon::prelude::*;

#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    pub lattice: Lattice,
    /// Rows from south to north, each from west to east. NaN is no data; −∞ is silence.
    pub values: Vec<f32>,
    pub info: GridInfo,
}

/// What a grid holds and where it came from.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct GridInfo {
    pub name: String,
    /// Empty when the file does not say.
    pub metric: String,
    pub unit: String,
    pub placement: Option<Placement>,
    pub provenance: Vec<(String, String)>,
    pub warnings: Vec<String>,
}

impl GridInfo {
    pub fn note(&mut self, key: &str, value: impl ToString) {
        self.provenance.push((key.to_owned(), value.to_string()));
    }

    pub fn noted(&self, key: &str) -> Option<&str> {
        self.provenance.iter().find(|(known, _)| known == key).map(|(_, value)| value.as_str())
    }

    pub fn is_lon_lat(&self) -> bool {
        self.placement.is_some_and(|placement| placement.crs == Crs::LonLat)
    }

    pub fn is_difference(&self) -> bool {
        self.metric.starts_with("Difference")
    }
}

impl Grid {
    pub fn from_fn(lattice: Lattice, value: impl Fn(Xy) -> f32 + Sync) -> Self {
        let values =
            (0..lattice.len()).into_par_iter().with_min_len(4096).map(|n| value(lattice.position(n))).collect();
        Self { lattice, values, info: GridInfo::default() }
    }

    pub fn with_info(self, info: GridInfo) -> Self {
        Self { info, ..self }
    }

    pub fn at(&self, i: usize, j: usize) -> f32 {
        self.values[j * self.lattice.nx + i]
    }

    /// Bilinear; NaN outside the grid, and wherever a node that counts has no data.
    pub fn sample(&self, p: Xy) -> f64 {
        if self.lattice.covers(p) { self.lattice.bilinear(&self.values, p) } else { f64::NAN }
    }

    /// The smallest and largest finite value.
    pub fn range(&self) -> Option<(f32, f32)> {
        let finite = self.values.iter().filter(|value| value.is_finite());
        let (min, max) = finite.fold((f32::INFINITY, f32::NEG_INFINITY), |(min, max), &v| (min.min(v), max.max(v)));
        (min <= max).then_some((min, max))
    }

    /// Square metres per squared coordinate unit near `p`.
    pub fn area_scale(&self, p: Xy) -> f64 {
        let degree = metres_per_degree(p.y);
        if self.info.is_lon_lat() { degree.x * degree.y } else { 1.0 }
    }

    /// The same field on another lattice, whose coordinates are those of `placement` where both are known.
    pub fn resampled(&self, lattice: Lattice, placement: Option<Placement>) -> Result<Self> {
        let transform = placement.zip(self.info.placement).map(|(new, own)| Transform::new(new, own)).transpose()?;
        let grid = Self::from_fn(lattice, |p| self.sample(transform.as_ref().map_or(p, |t| t.apply(p))) as f32);
        Ok(grid.with_info(GridInfo { placement: placement.or(self.info.placement), ..self.info.clone() }))
    }

    /// The same field in the coordinates of `placement`. A mere shift or turn keeps every value.
    pub fn placed(&self, placement: Placement) -> Result<Self> {
        let Some(own) = self.info.placement else { return Ok(self.clone()) };
        if own.crs == placement.crs {
            let mut grid = self.clone();
            grid.lattice.origin = Transform::new(own, placement)?.apply(self.lattice.origin);
            grid.lattice.rotation_deg += own.rotation_deg - placement.rotation_deg;
            grid.info.placement = Some(placement);
            return Ok(grid);
        }
        let transform = Transform::new(own, placement)?;
        let corners = self.lattice.corners().map(|corner| transform.apply(corner));
        let cells = |nodes: usize| (nodes.max(2) - 1) as f64;
        let mesh = (corners[0].distance(corners[1]) / cells(self.lattice.nx))
            .min(corners[0].distance(corners[3]) / cells(self.lattice.ny));
        let mut grid =
            self.resampled(Lattice::covering(crate::base::Bounds::around(corners), mesh)?, Some(placement))?;
        grid.info.note("resampled", format!("bilinear, from {} to {}", own.crs, placement.crs));
        Ok(grid)
    }

    /// The same field in metres: a grid in degrees is projected about its centre.
    pub fn in_metres(self) -> Result<Self> {
        if self.info.is_lon_lat() {
            self.placed(Placement::about(Crs::LonLat, self.lattice.bounds().centre())?)
        } else {
            Ok(self)
        }
    }
}
