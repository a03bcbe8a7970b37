//! A field of values on a lattice: sampling, arithmetic, contours, areas and statistics.

mod arithmetic;
mod bands;
mod comparison;
mod contour;
mod info;
mod lattice;
mod merge;
mod metric;
mod scattered;
mod smoothing;

#[cfg(test)]
pub use arithmetic::three_sigma;
pub use arithmetic::{Operation, align, combine};
pub use bands::band_triangles;
pub use comparison::{Difference, Statistics};
pub use contour::{Contour, Polygon};
pub use info::{Annotation, FileSection, GridInfo, note};
pub use lattice::Lattice;
pub use merge::merge;
pub use metric::{Metric, MetricKind};
pub use scattered::{LoosePoints, from_points, from_rows};

use crate::base::{Result, Xy};
use crate::crs::{Placement, Transform};
use rayon::prelude::*;
use std::sync::Arc;

/// A value at each node of a lattice, with what the values are.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    pub lattice: Lattice,
    /// Rows from south to north, each from west to east. NaN is no data; −∞ is silence.
    pub values: Vec<f32>,
    pub info: GridInfo,
    /// The points that `values` was resampled from, if they form no lattice. They answer `sample`.
    pub loose_points: Option<Arc<LoosePoints>>,
}

impl Grid {
    /// A grid of `values`, which are in the lattice's order.
    pub fn new(lattice: Lattice, values: Vec<f32>) -> Self {
        Self {
            lattice,
            values,
            info: GridInfo::default(),
            loose_points: None,
        }
    }

    /// With `value` of each node's position.
    pub fn from_fn(lattice: Lattice, value: impl Fn(Xy) -> f32 + Sync) -> Self {
        let values = (0..lattice.len())
            .into_par_iter()
            .with_min_len(4096)
            .map(|n| value(lattice.position(n)))
            .collect();
        Self::new(lattice, values)
    }

    pub fn with_info(self, info: GridInfo) -> Self {
        Self { info, ..self }
    }

    /// The value of column `i` in row `j`.
    pub fn at(&self, i: usize, j: usize) -> f32 {
        self.values[j * self.lattice.nx + i]
    }

    /// Bilinear, or linear between loose points. NaN outside the grid, and wherever a node that counts has no data.
    pub fn sample(&self, p: Xy) -> f64 {
        match &self.loose_points {
            Some(points) => points.sample(p),
            None if self.lattice.covers(p) => self.lattice.bilinear(&self.values, p),
            None => f64::NAN,
        }
    }

    /// Each given place with its value: the loose points, or else the nodes.
    pub fn points(&self) -> Box<dyn Iterator<Item = (Xy, f32)> + '_> {
        match &self.loose_points {
            Some(points) => Box::new(points.all().iter().copied()),
            None => Box::new(
                self.values
                    .iter()
                    .enumerate()
                    .map(|(n, value)| (self.lattice.position(n), *value)),
            ),
        }
    }

    /// The smallest and largest finite value.
    pub fn range(&self) -> Option<(f32, f32)> {
        let loose = self
            .loose_points
            .iter()
            .flat_map(|points| points.all())
            .map(|(_, value)| value);
        let finite = self
            .values
            .iter()
            .chain(loose)
            .filter(|value| value.is_finite());
        let (min, max) = finite.fold((f32::INFINITY, f32::NEG_INFINITY), |(min, max), &v| {
            (min.min(v), max.max(v))
        });
        (min <= max).then_some((min, max))
    }

    /// Square metres per squared coordinate unit near `p`.
    pub fn area_scale(&self, p: Xy) -> f64 {
        self.info
            .placement
            .map_or(1.0, |placement| placement.area_scale(p))
    }

    /// The same field on another lattice, whose coordinates are those of `placement` where both are known.
    pub fn resampled(&self, lattice: Lattice, placement: Option<Placement>) -> Result<Self> {
        let transform = placement
            .zip(self.info.placement)
            .map(|(new, own)| Transform::new(new, own))
            .transpose()?;
        let grid = Self::from_fn(lattice, |p| {
            self.sample(transform.as_ref().map_or(p, |t| t.apply(p))) as f32
        });
        Ok(grid.with_info(self.info_in(placement)?))
    }

    /// The description, with its annotations in the coordinates of `placement` where both are known.
    fn info_in(&self, placement: Option<Placement>) -> Result<GridInfo> {
        let mut info = GridInfo {
            placement: placement.or(self.info.placement),
            ..self.info.clone()
        };
        if let Some((own, new)) = self.info.placement.zip(placement) {
            let transform = Transform::new(own, new)?;
            for annotation in &mut info.annotations {
                annotation.at = transform.apply(annotation.at);
            }
        }
        Ok(info)
    }

    /// The same field in the coordinates of `placement`. A mere shift or turn keeps every value.
    pub fn placed(&self, placement: Placement) -> Result<Self> {
        let Some(own) = self.info.placement else {
            return Ok(self.clone());
        };
        if own == placement {
            return Ok(self.clone());
        }
        let transform = Transform::new(own, placement)?;
        if let Some(points) = &self.loose_points {
            let moved: Vec<_> = points
                .all()
                .iter()
                .map(|(at, value)| (transform.apply(*at), *value))
                .collect();
            return Ok(from_points(&moved)?.with_info(self.info_in(Some(placement))?));
        }
        if own.crs == placement.crs {
            let lattice = Lattice {
                origin: transform.apply(self.lattice.origin),
                rotation_deg: self.lattice.rotation_deg + own.rotation_deg - placement.rotation_deg,
                ..self.lattice
            };
            return Ok(
                Self::new(lattice, self.values.clone()).with_info(self.info_in(Some(placement))?)
            );
        }
        let corners = self.lattice.corners().map(|corner| transform.apply(corner));
        if let Some(lattice) = self.lattice.carried(|p| transform.apply(p)) {
            return Ok(
                Self::new(lattice, self.values.clone()).with_info(self.info_in(Some(placement))?)
            );
        }
        let cells = |nodes: usize| (nodes.max(2) - 1) as f64;
        let mesh = (corners[0].distance(corners[1]) / cells(self.lattice.nx))
            .min(corners[0].distance(corners[3]) / cells(self.lattice.ny));
        let mut grid = self.resampled(
            Lattice::covering(crate::base::Bounds::around(corners), mesh)?,
            Some(placement),
        )?;
        grid.info.note(
            "resampled",
            format!("bilinear, from {} to {}", own.crs, placement.crs),
        );
        Ok(grid)
    }

    /// Coordinates in true metres for it: its own, unless they are degrees or feet, or the projection stretches them.
    pub fn metric_placement(&self) -> Result<Option<Placement>> {
        let centre = self.lattice.bounds().centre();
        match self.info.placement {
            Some(own) if !own.counts_metres(centre) => {
                Placement::about(crate::crs::Crs::LonLat, own.lon_lat(centre)?).map(Some)
            }
            own => Ok(own),
        }
    }

    /// The same field in those coordinates.
    pub fn in_metres(self) -> Result<Self> {
        match self.metric_placement()? {
            Some(metric) if Some(metric) != self.info.placement => self.placed(metric),
            _ => Ok(self),
        }
    }
}
