//! The ground: shaded and tinted relief, height lines, and water with its shore.

use super::{Area, Colour, Raster, Shape, Stroke, Theme};
use crate::base::{Bounds, Xy};
use crate::grid::{Contour, Grid, Lattice, band_triangles};
use crate::study::Surface;
use geo::Simplify;
use std::sync::Arc;

/// Ground this hard is painted as water.
const HARD_FROM_KPA_S_M2: f32 = 5000.0;
/// Lines are traced on at most this many nodes a side, so that they cost a frame little.
const MOST_NODES_A_SIDE: usize = 300;
const MOST_HEIGHT_LINES: f64 = 7.0;
/// Where the light comes from, and how much of it. With one light alone, a ridge that points at it would not show.
const LIGHTS: [(f64, f64); 4] = [(315.0, 0.45), (270.0, 0.22), (0.0, 0.22), (225.0, 0.11)];
/// Slopes are drawn this many times as steep as they are.
const EXAGGERATION: f64 = 2.2;

/// The lines between heights, and how far apart they are.
pub struct HeightLines {
    pub shapes: Vec<Shape>,
    pub interval_m: f64,
}

/// Hard ground, which in most terrains is water.
pub struct Water {
    pub fill: Shape,
    pub shore: Vec<Shape>,
}

/// From −1 in full shade to 1 in full light, and 0 on level ground.
fn brightness(fall: Xy) -> f64 {
    let normal = (fall * EXAGGERATION).with_z(1.0).unit();
    let lit = |(from_deg, share): (f64, f64)| share * normal.xy().dot(Xy::from_heading(from_deg));
    // A steep slope sees less of the sky, whichever way it faces.
    let total = 1.5 * LIGHTS.into_iter().map(lit).sum::<f64>() - 0.9 * (1.0 - normal.z);
    total.clamp(-1.0, 1.0)
}

/// Shade and tint, both translucent so that a base map shows through. None for level ground.
pub fn shading(surface: &Surface, theme: &Theme) -> Option<Shape> {
    let (low_m, high_m) = surface.height_range_m();
    if high_m - low_m < 1.0 {
        return None;
    }
    let Lattice {
        nx, ny, spacing, ..
    } = surface.lattice;
    let height_m =
        |i: usize, j: usize| f64::from(surface.heights_m[j.min(ny - 1) * nx + i.min(nx - 1)]);
    let span_m = f64::from(high_m - low_m).max(200.0);
    Some(Raster::of_lattice(surface.lattice, true, |i, j| {
        let fall = Xy::new(
            (height_m(i.saturating_sub(1), j) - height_m(i + 1, j)) / (2.0 * spacing.x),
            (height_m(i, j.saturating_sub(1)) - height_m(i, j + 1)) / (2.0 * spacing.y),
        );
        let light = match brightness(fall) {
            shade if shade < 0.0 => theme.shade.faded(-shade as f32),
            sun => theme.sunlit.faded(sun as f32),
        };
        let elevation = (height_m(i, j) - f64::from(low_m)) / span_m;
        light.over(theme.lowland.mixed(theme.upland, elevation))
    }))
}

/// A line with fewer points, which strays by at most `tolerance_m`.
fn simplified(line: &[Xy], tolerance_m: f64) -> Vec<Xy> {
    let line: geo::LineString = line.iter().map(|p| (p.x, p.y)).collect();
    let kept = line.simplify(tolerance_m);
    kept.coords().map(|p| Xy::new(p.x, p.y)).collect()
}

/// The pen of height lines.
pub fn height_stroke(theme: &Theme) -> Stroke {
    Stroke::solid(theme.faint.faded(0.16), 0.7)
}

/// At round heights above sea level. None for nearly level ground.
pub fn height_lines(surface: &Surface, arp_height_m: f64, theme: &Theme) -> Option<HeightLines> {
    let (low_m, high_m) = surface.height_range_m();
    let low_m = f64::from(low_m) + arp_height_m;
    let high_m = f64::from(high_m) + arp_height_m;
    let interval_m = super::colour::round_numbers()
        .find(|step| *step >= 20.0 && (high_m - low_m) / step <= MOST_HEIGHT_LINES)?;
    let full = surface.lattice;
    let lattice = full.thinned(full.nx.max(full.ny).div_ceil(MOST_NODES_A_SIDE));
    let heights = Grid::from_fn(lattice, |p| (surface.height_m(p) + arp_height_m) as f32);
    let mut shapes = Vec::new();
    let mut level_m = ((low_m + 1.0) / interval_m).ceil() * interval_m;
    while level_m < high_m {
        for line in Contour::of(&heights, level_m).lines {
            let is_speck =
                Bounds::around(line.iter().copied()).size().length() < 4.0 * lattice.spacing.x;
            if !is_speck {
                shapes.push(Shape::Line {
                    points: simplified(&line, lattice.spacing.x / 12.0),
                    stroke: height_stroke(theme),
                });
            }
        }
        level_m += interval_m;
    }
    (!shapes.is_empty()).then_some(HeightLines { shapes, interval_m })
}

/// The share of hard ground around each node. Its middle contour is a shore with no steps.
fn hard_shares(surface: &Surface) -> Grid {
    let full = surface.lattice;
    let lattice = full.thinned(full.nx.max(full.ny).div_ceil(4 * MOST_NODES_A_SIDE));
    // A node weighs more than all its neighbours, so that a pond of one node stays.
    let weights = [(-1.0, 0.14), (0.0, 0.72), (1.0, 0.14)];
    Grid::from_fn(lattice, |p| {
        let mut share = 0.0;
        for (east, across) in weights {
            for (north, along) in weights {
                let at = p + Xy::new(east * lattice.spacing.x, north * lattice.spacing.y);
                if surface.flow_resistivity(at) >= HARD_FROM_KPA_S_M2 {
                    share += across * along;
                }
            }
        }
        share
    })
}

/// The pen of the shore.
pub fn shore_stroke(theme: &Theme) -> Stroke {
    Stroke::solid(theme.shore, 1.0)
}

/// None if no ground is hard.
pub fn water(surface: &Surface, theme: &Theme) -> Option<Water> {
    const SHORE_SHARE: f64 = 0.5;
    let is_hard = |sigma: &f32| *sigma >= HARD_FROM_KPA_S_M2;
    if !surface.flow_resistivity_kpa_s_m2.iter().any(is_hard) {
        return None;
    }
    let shares = hard_shares(surface);
    let outline = Contour::of(&shares, SHORE_SHARE);
    let colour: Colour = theme.water;
    let fill = Shape::Area(Area {
        rings: vec![Arc::new(outline.rings)],
        triangles: band_triangles(&shares, &[SHORE_SHARE]).pop()?,
        colour,
    });
    let line = |points: &Vec<Xy>| Shape::Line {
        points: simplified(points, shares.lattice.spacing.x / 3.0),
        stroke: shore_stroke(theme),
    };
    Some(Water {
        fill,
        shore: outline.lines.iter().map(line).collect(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_flanks_of_a_ridge_differ_whichever_way_it_runs() {
        assert_eq!(brightness(Xy::ZERO), 0.0);
        for heading_deg in (0..180).step_by(15) {
            let fall = Xy::from_heading(f64::from(heading_deg)) * 0.4;
            let darker = brightness(fall).min(brightness(fall * -1.0));
            assert!(darker < -0.15, "{darker} at {heading_deg}°");
        }
    }
}
