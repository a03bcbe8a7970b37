//! A grid from points in any order: as they stand if they form a lattice, else through a triangulation.

use super::{Grid, Lattice};
use crate::base::{Bounds, Problem, Result, Xy, ensure};
use spade::{DelaunayTriangulation, FloatTriangulation, HasPosition, Point2, Triangulation};
use std::sync::Arc;

/// The grid through `points`. A value of NaN is a point without data.
pub fn from_points(points: &[(Xy, f32)]) -> Result<Grid> {
    // A lattice with most of its nodes missing is scattered points with round coordinates.
    gridded(points, |lattice| lattice.len() <= 3 * points.len())
}

/// The same for the rows of a table, which often leaves out the nodes that have no data: those stay gaps.
pub fn from_rows(points: &[(Xy, f32)]) -> Result<Grid> {
    gridded(points, |lattice| {
        lattice.len() <= 3 * points.len() || are_neighbours(points, lattice)
    })
}

/// Whether nearly every point has another on the next node, as in a lattice with parts cut out.
fn are_neighbours(points: &[(Xy, f32)], lattice: &Lattice) -> bool {
    let nodes: std::collections::HashSet<usize> =
        points.iter().map(|(p, _)| lattice.nearest(*p)).collect();
    let is_alone = |node: &&usize| {
        ![1, lattice.nx].iter().any(|step| {
            nodes.contains(&(**node + step)) || nodes.contains(&node.wrapping_sub(*step))
        })
    };
    nodes.iter().filter(is_alone).count() * 50 <= nodes.len()
}

/// `is_lattice` decides about points that all lie on the nodes of one.
fn gridded(points: &[(Xy, f32)], is_lattice: impl FnOnce(&Lattice) -> bool) -> Result<Grid> {
    ensure!(!points.is_empty(), "there are no points");
    ensure!(
        points.iter().all(|(p, _)| p.length() < 1e10),
        "a point's position is not a place on earth"
    );
    let axes = (
        axis(points.iter().map(|(p, _)| p.x)),
        axis(points.iter().map(|(p, _)| p.y)),
    );
    let (Some((x0, dx, nx)), Some((y0, dy, ny))) = axes else {
        return triangulated(points);
    };
    let Some(lattice) = Lattice::new(nx, ny, Xy::new(x0, y0), Xy::new(dx, dy))
        .ok()
        .filter(is_lattice)
    else {
        return triangulated(points);
    };
    let mut values = vec![f32::NAN; lattice.len()];
    for (p, value) in points {
        let node = &mut values[lattice.nearest(*p)];
        ensure!(
            node.is_nan() || node == value,
            "the point ({}, {}) has two values, {node} and {value}",
            p.x,
            p.y
        );
        *node = *value;
    }
    Ok(Grid::new(lattice, values))
}

/// First coordinate, step and count, if the coordinates lie on even steps.
fn axis(coordinates: impl Iterator<Item = f64>) -> Option<(f64, f64, usize)> {
    let mut sorted: Vec<f64> = coordinates.collect();
    sorted.sort_unstable_by(f64::total_cmp);
    sorted.dedup();
    let first = sorted[0];
    let extent = sorted[sorted.len() - 1] - sorted[0];
    let gaps = || sorted.windows(2).map(|pair| pair[1] - pair[0]);
    let Some(widest) = gaps().reduce(f64::max) else {
        return Some((first, 1.0, 1));
    };
    // Much smaller gaps are the rounding of one coordinate.
    let narrowest = gaps()
        .filter(|gap| *gap > 0.01 * widest)
        .fold(widest, f64::min);
    let steps: f64 = gaps().map(|gap| (gap / narrowest).round()).sum();
    let step = extent / steps;
    let on_step = |c: &f64| ((c - first) / step - ((c - first) / step).round()).abs() < 0.01;
    sorted
        .iter()
        .all(on_step)
        .then_some((first, step, steps as usize + 1))
}

struct Vertex(Point2<f64>, f32);

impl HasPosition for Vertex {
    type Scalar = f64;
    fn position(&self) -> Point2<f64> {
        self.0
    }
}

fn position(p: Xy) -> Point2<f64> {
    spade::mitigate_underflow(Point2::new(p.x, p.y))
}

/// Values at places that form no lattice, linear within their Delaunay triangles.
pub struct LoosePoints {
    points: Vec<(Xy, f32)>,
    mesh: DelaunayTriangulation<Vertex>,
    /// The length that a tenth of the triangles' edges fall below.
    short_edge: f64,
}

impl LoosePoints {
    fn new(points: &[(Xy, f32)]) -> Result<Self> {
        let vertices = points
            .iter()
            .map(|(p, value)| Vertex(position(*p), *value))
            .collect();
        let mesh = DelaunayTriangulation::<Vertex>::bulk_load(vertices).map_err(Problem::error)?;
        ensure!(
            mesh.num_inner_faces() > 0,
            "the points lie on one line, and span no area"
        );
        let mut edges: Vec<f64> = mesh
            .undirected_edges()
            .map(|edge| edge.length_2().sqrt())
            .collect();
        edges.sort_unstable_by(f64::total_cmp);
        Ok(Self {
            points: points.to_vec(),
            short_edge: edges[edges.len() / 10],
            mesh,
        })
    }

    /// Each place with its value, in the order of the file.
    pub fn all(&self) -> &[(Xy, f32)] {
        &self.points
    }

    /// NaN outside the triangles.
    pub fn sample(&self, p: Xy) -> f64 {
        if !(p.is_finite() && p.length() < 1e10) {
            return f64::NAN;
        }
        if let Some(value) = self
            .mesh
            .barycentric()
            .interpolate(|vertex| f64::from(vertex.data().1), position(p))
        {
            return value;
        }
        // Rounding may put a point of the outline just outside it.
        match self.mesh.nearest_neighbor(position(p)) {
            Some(vertex)
                if Xy::new(vertex.position().x, vertex.position().y).distance(p)
                    < 1e-4 * self.short_edge =>
            {
                f64::from(vertex.data().1)
            }
            _ => f64::NAN,
        }
    }
}

impl PartialEq for LoosePoints {
    fn eq(&self, other: &Self) -> bool {
        self.points == other.points
    }
}

impl std::fmt::Debug for LoosePoints {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} loose points", self.points.len())
    }
}

fn triangulated(points: &[(Xy, f32)]) -> Result<Grid> {
    const FEWEST_CELLS: f64 = 200.0;
    const MOST_CELLS: f64 = 1500.0;
    let loose = LoosePoints::new(points)?;
    let bounds = Bounds::around(points.iter().map(|(p, _)| *p));
    let size = bounds.size();
    let longest = size.x.max(size.y);
    // Three nodes to a short edge keep the triangles' detail.
    let mesh = (loose.short_edge / 3.0).clamp(longest / MOST_CELLS, longest / FEWEST_CELLS);
    let cells = Xy::new((size.x / mesh).ceil(), (size.y / mesh).ceil());
    let spacing = Xy::new(size.x / cells.x, size.y / cells.y);
    let lattice = Lattice::new(
        cells.x as usize + 1,
        cells.y as usize + 1,
        bounds.min,
        spacing,
    )?;
    // Rounding must not carry the last row and column past the points.
    let node = |n: usize| {
        let at = lattice.position(n);
        Xy::new(at.x.min(bounds.max.x), at.y.min(bounds.max.y))
    };
    let mut grid = Grid::new(
        lattice,
        (0..lattice.len())
            .map(|n| loose.sample(node(n)) as f32)
            .collect(),
    );
    grid.info.note(
        "resampled",
        format!(
            "linear in the Delaunay triangles of {} scattered points",
            points.len()
        ),
    );
    grid.loose_points = Some(Arc::new(loose));
    Ok(grid)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::assert_close;

    fn tilted(p: Xy) -> f32 {
        (50.0 + 0.01 * p.x - 0.02 * p.y) as f32
    }

    #[test]
    fn shuffled_lattice_points_keep_their_nodes() {
        let grid = Grid::from_fn(
            Lattice::new(7, 4, Xy::new(-300.0, 100.0), Xy::new(100.0, 50.0)).unwrap(),
            tilted,
        );
        let mut points: Vec<_> = (0..28)
            .map(|n| (grid.lattice.position(n), grid.values[n]))
            .collect();
        fastrand::Rng::with_seed(1).shuffle(&mut points);
        assert_eq!(from_points(&points).unwrap(), grid);
    }

    #[test]
    fn scattered_points_reproduce_a_plane() {
        let mut random = fastrand::Rng::with_seed(2);
        let points: Vec<_> = (0..200)
            .map(|_| Xy::new(random.f64(), random.f64()) * 1000.0)
            .map(|p| (p, tilted(p)))
            .collect();
        assert_close(
            from_points(&points).unwrap().sample(Xy::new(400.0, 600.0)),
            42.0,
            1e-3,
        );
    }
}
