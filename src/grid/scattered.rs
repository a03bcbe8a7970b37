//! A grid from points in any order: as they stand if they form a lattice, else through a triangulation.

use super::{Grid, GridInfo, Lattice};
use crate::base::{Bounds, Problem, Result, Xy, ensure};
use spade::{DelaunayTriangulation, FloatTriangulation, HasPosition, Point2, Triangulation};

/// The grid through `points`. A value of NaN is a point without data.
pub fn from_points(points: &[(Xy, f32)]) -> Result<Grid> {
    ensure!(!points.is_empty(), "there are no points");
    ensure!(points.iter().all(|(p, _)| p.length() < 1e10), "a point's position is not a place on earth");
    let axes = (axis(points.iter().map(|(p, _)| p.x)), axis(points.iter().map(|(p, _)| p.y)));
    match axes {
        // A lattice with most of its nodes missing is scattered points with round coordinates.
        (Some((x0, dx, nx)), Some((y0, dy, ny))) if nx.saturating_mul(ny) <= 3 * points.len() => {
            let lattice = Lattice::new(nx, ny, Xy::new(x0, y0), Xy::new(dx, dy))?;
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
            Ok(Grid { lattice, values, info: GridInfo::default() })
        }
        _ => triangulated(points),
    }
}

/// First coordinate, step and count, if the coordinates lie on even steps.
fn axis(coordinates: impl Iterator<Item = f64>) -> Option<(f64, f64, usize)> {
    let mut sorted: Vec<f64> = coordinates.collect();
    sorted.sort_unstable_by(f64::total_cmp);
    sorted.dedup();
    let (first, extent) = (sorted[0], sorted[sorted.len() - 1] - sorted[0]);
    let gaps = || sorted.windows(2).map(|pair| pair[1] - pair[0]);
    let Some(widest) = gaps().reduce(f64::max) else { return Some((first, 1.0, 1)) };
    // Much smaller gaps are the rounding of one coordinate.
    let narrowest = gaps().filter(|gap| *gap > 0.01 * widest).fold(widest, f64::min);
    let steps: f64 = gaps().map(|gap| (gap / narrowest).round()).sum();
    let step = extent / steps;
    let on_step = |c: &f64| ((c - first) / step - ((c - first) / step).round()).abs() < 0.01;
    sorted.iter().all(on_step).then_some((first, step, steps as usize + 1))
}

struct Vertex(Point2<f64>, f32);

impl HasPosition for Vertex {
    type Scalar = f64;
    fn position(&self) -> Point2<f64> {
        self.0
    }
}

fn triangulated(points: &[(Xy, f32)]) -> Result<Grid> {
    let position = |p: Xy| spade::mitigate_underflow(Point2::new(p.x, p.y));
    let vertices = points.iter().map(|(p, value)| Vertex(position(*p), *value)).collect();
    let mesh = DelaunayTriangulation::<Vertex>::bulk_load(vertices).map_err(Problem::error)?;
    ensure!(mesh.num_inner_faces() > 0, "the points lie on one line, and span no area");
    let bounds = Bounds::around(points.iter().map(|(p, _)| *p));
    let mut edges: Vec<f64> = mesh.undirected_edges().map(|edge| edge.length_2().sqrt()).collect();
    edges.sort_unstable_by(f64::total_cmp);
    // Three nodes to a short edge keep the triangles' detail.
    let spacing = (edges[edges.len() / 10] / 3.0).max(bounds.size().x.max(bounds.size().y) / 1500.0);
    let lattice = Lattice::covering(bounds, spacing)?;
    let linear = mesh.barycentric();
    let value = |n| linear.interpolate(|vertex| f64::from(vertex.data().1), position(lattice.position(n)));
    let values = (0..lattice.len()).map(|n| value(n).unwrap_or(f64::NAN) as f32).collect();
    let mut info = GridInfo::default();
    info.note("resampled", format!("linear in the Delaunay triangles of {} scattered points", points.len()));
    Ok(Grid { lattice, values, info })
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
        let grid = Grid::from_fn(Lattice::new(7, 4, Xy::new(-300.0, 100.0), Xy::new(100.0, 50.0)).unwrap(), tilted);
        let mut points: Vec<_> = (0..28).map(|n| (grid.lattice.position(n), grid.values[n])).collect();
        fastrand::Rng::with_seed(1).shuffle(&mut points);
        assert_eq!(from_points(&points).unwrap(), grid);
    }

    #[test]
    fn scattered_points_reproduce_a_plane() {
        let mut random = fastrand::Rng::with_seed(2);
        let points: Vec<_> =
            (0..200).map(|_| Xy::new(random.f64(), random.f64()) * 1000.0).map(|p| (p, tilted(p))).collect();
        assert_close(from_points(&points).unwrap().sample(Xy::new(400.0, 600.0)), 42.0, 1e-3);
    }
}
