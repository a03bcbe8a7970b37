//! The geometry of a regular grid.

use crate::base::{Bounds, Result, Xy, ensure};
use serde::{Deserialize, Serialize};

/// 10 000 × 10 000: seventeen times the largest grids in use.
pub const MAX_NODES: usize = 100_000_000;

/// Positions this close to a node, in cells, are on it: files round their coordinates.
const ON_NODE: f64 = 1e-6;

/// Evenly spaced nodes in rows and columns.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lattice {
    pub nx: usize,
    pub ny: usize,
    /// The south-west node.
    pub origin: Xy,
    pub spacing: Xy,
    /// Anticlockwise, about the origin.
    #[serde(default)]
    pub rotation_deg: f64,
}

impl Lattice {
    /// Fails for a size or a spacing that no grid could have.
    pub fn new(nx: usize, ny: usize, origin: Xy, spacing: Xy) -> Result<Self> {
        let lattice = Self {
            nx,
            ny,
            origin,
            spacing,
            rotation_deg: 0.0,
        };
        lattice.check()?;
        Ok(lattice)
    }

    /// A square mesh from the south-west corner of `bounds` to at least its north-east one.
    pub fn covering(bounds: Bounds, mesh: f64) -> Result<Self> {
        let nodes = |extent: f64| ((extent / mesh - ON_NODE).ceil() as usize).saturating_add(1);
        Self::new(
            nodes(bounds.size().x),
            nodes(bounds.size().y),
            bounds.min,
            Xy::new(mesh, mesh),
        )
    }

    /// A single node, for what computes lattices and is asked for a point.
    pub fn of_point(at: Xy) -> Self {
        Self {
            nx: 1,
            ny: 1,
            origin: at,
            spacing: Xy::new(1.0, 1.0),
            rotation_deg: 0.0,
        }
    }

    pub fn check(&self) -> Result<()> {
        let Self {
            nx, ny, spacing, ..
        } = *self;
        ensure!(nx > 0 && ny > 0, "a grid of {nx} × {ny} nodes is empty");
        ensure!(
            nx.checked_mul(ny).is_some_and(|nodes| nodes <= MAX_NODES),
            "a grid of {nx} × {ny} nodes is past the limit of {MAX_NODES} nodes"
        );
        let sane = 1e-12..1e9;
        ensure!(
            sane.contains(&spacing.x) && sane.contains(&spacing.y),
            "the node spacing must be a positive length, not {} by {}",
            spacing.x,
            spacing.y
        );
        ensure!(
            self.origin.length() < 1e10 && self.rotation_deg.is_finite(),
            "the grid's position is not a place on earth"
        );
        Ok(())
    }

    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.nx * self.ny
    }

    /// The position of fractional indices.
    pub fn point(&self, index: Xy) -> Xy {
        self.origin
            + Xy::new(index.x * self.spacing.x, index.y * self.spacing.y).rotated(self.rotation_deg)
    }

    /// The position of column `i` in row `j`.
    pub fn node(&self, i: usize, j: usize) -> Xy {
        self.point(Xy::new(i as f64, j as f64))
    }

    /// The position of the n-th value.
    pub fn position(&self, n: usize) -> Xy {
        self.node(n % self.nx, n / self.nx)
    }

    /// The fractional indices of a position.
    pub fn index(&self, p: Xy) -> Xy {
        let offset = (p - self.origin).rotated(-self.rotation_deg);
        Xy::new(offset.x / self.spacing.x, offset.y / self.spacing.y)
    }

    fn last(&self) -> Xy {
        Xy::new((self.nx - 1) as f64, (self.ny - 1) as f64)
    }

    /// Whether `p` lies among the nodes.
    pub fn covers(&self, p: Xy) -> bool {
        Bounds::at(Xy::ZERO, self.last())
            .grown(ON_NODE)
            .contains(self.index(p))
    }

    /// South-west, south-east, north-east, north-west.
    pub fn corners(&self) -> [Xy; 4] {
        Bounds::at(Xy::ZERO, self.last())
            .corners()
            .map(|index| self.point(index))
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.corners())
    }

    /// The number of the value nearest to `p`. A tie goes to the higher index.
    pub fn nearest(&self, p: Xy) -> usize {
        self.nearest_to_index(self.index(p))
    }

    /// The same for a place that is given as its index.
    #[inline]
    pub fn nearest_to_index(&self, index: Xy) -> usize {
        let round =
            |index: f64, nodes: usize| ((index + 0.5 + 1e-9) as u32 as usize).min(nodes - 1);
        round(index.y, self.ny) * self.nx + round(index.x, self.nx)
    }

    /// The numbers of the values in and just around a rectangle. The lattice must not be rotated.
    pub fn nodes_within(&self, bounds: Bounds) -> impl Iterator<Item = usize> + use<> {
        let first = self.nearest(bounds.min);
        let last = self.nearest(bounds.max);
        let nx = self.nx;
        (first / nx..=last / nx)
            .flat_map(move |j| (first % nx..=last % nx).map(move |i| j * nx + i))
    }

    /// Bilinear in `values`. Past the edge the edge value holds; a node without weight is not read.
    pub fn bilinear(&self, values: &[f32], p: Xy) -> f64 {
        self.bilinear_at_index(values, self.index(p))
    }

    /// The same for a place that is given as its index.
    #[inline(always)]
    pub fn bilinear_at_index(&self, values: &[f32], index: Xy) -> f64 {
        // Processors convert 32 bits much more quickly than 64 without a sign.
        let split = |index: f64, nodes: usize| {
            let index = index.clamp(0.0, f64::from(nodes as u32 - 1));
            let node = (index + ON_NODE) as u32;
            (node as usize, index - f64::from(node))
        };
        let (i, east) = split(index.x, self.nx);
        let (j, north) = split(index.y, self.ny);
        let row = |j: usize| {
            let west = f64::from(values[j * self.nx + i]);
            if east > ON_NODE {
                west * (1.0 - east) + f64::from(values[j * self.nx + i + 1]) * east
            } else {
                west
            }
        };
        if north > ON_NODE {
            row(j) * (1.0 - north) + row(j + 1) * north
        } else {
            row(j)
        }
    }

    /// Whether both have the same nodes, to a thousandth of a cell.
    pub fn matches(&self, other: &Self) -> bool {
        let tolerance = 1e-3 * self.spacing.x.min(self.spacing.y);
        (self.nx, self.ny) == (other.nx, other.ny)
            && self
                .corners()
                .iter()
                .zip(other.corners())
                .all(|(a, b)| a.distance(b) < tolerance)
    }

    /// The same nodes in other coordinates, if they form a lattice there too, to a thousandth of a cell.
    pub fn carried(&self, carry: impl Fn(Xy) -> Xy) -> Option<Self> {
        let [origin, east, _, north] = self.corners().map(&carry);
        let along = east - origin;
        let carried = Self {
            origin,
            spacing: Xy::new(
                along.length() / self.last().x,
                north.distance(origin) / self.last().y,
            ),
            rotation_deg: if along.y.abs() < 1e-7 * along.x {
                0.0
            } else {
                along.y.atan2(along.x).to_degrees()
            },
            ..*self
        };
        carried.check().ok()?;
        let tolerance = 1e-3 * carried.spacing.x.min(carried.spacing.y);
        let mut trials = [0.0, 0.5, 1.0]
            .into_iter()
            .flat_map(|i| [0.0, 0.5, 1.0].map(|j| Xy::new(i * self.last().x, j * self.last().y)));
        trials
            .all(|index| carry(self.point(index)).distance(carried.point(index)) < tolerance)
            .then_some(carried)
    }

    /// Every `stride`-th node.
    pub fn thinned(&self, stride: usize) -> Self {
        Self {
            nx: self.nx.div_ceil(stride),
            ny: self.ny.div_ceil(stride),
            spacing: self.spacing * stride as f64,
            ..*self
        }
    }
}

impl std::fmt::Display for Lattice {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [dx, dy] = [self.spacing.x, self.spacing.y].map(|step| crate::base::trimmed(step, 6));
        write!(f, "{} × {} nodes, {dx} × {dy} apart", self.nx, self.ny)
    }
}
