//! Walks over the terrain: in one direction for all sixteen receivers of a tile, or from one receiver to a source.

use super::summits::Summits;
use super::tile::Tile;
use crate::base::Bounds;
use crate::grid::Lattice;
use crate::noise::simd::{Array, LANES, Lanes};
use crate::study::{Stored, Surface};
use rayon::prelude::*;

/// Its range is that of half a step, and so before any source.
pub const NO_SCREEN: f32 = -16.0;
/// A slope carries the range of its point in its lowest bits, so that one `max` keeps both.
const RANGE_BITS: u32 = 11;
const HALF: u32 = 0.5f32.to_bits();
/// The first stage of a walk ends here, in half cells. Each further one is half an octave of range.
const FIRST_STAGE: f32 = 16.0;
/// As far as the bits of a range go.
const STAGES: usize = 23;
/// A walk takes or skips this many steps at a time.
pub const LEG: usize = 8;
/// Where the source is, two rays in use lie this many half cells apart; or, over smooth ground, as far as its
/// sharpest bend lets it sag by this much between them.
const RAY_SPACING: f64 = 1.75;
const SAG_M: f64 = 10.0;
/// Ground that needs its rays closer than this many half cells counts as rugged.
const RUGGED_SPACING: f64 = 6.0;
/// The edge is repeated this often, so that a whole tile can lie beyond it.
const RIM: usize = 4;

pub struct Relief {
    surface: Stored<Surface>,
    pub half_cell_m: f32,
    pub half_cells_per_m: f32,
    pub ray_spacing_m: f32,
    /// Nothing this low can hide a source that is above the ground.
    pub floor_m: f32,
    pub top_m: f32,
    /// Whether it bends so sharply that a source can show through a gap, and a screen can differ much between two rays.
    pub is_rugged: bool,
    summits: Summits,
    /// For each node, its height and those of the three north of it. Four nodes in a row are then a tile.
    columns_m: Vec<f32>,
    /// No walk meets new ground beyond the last.
    pub stages: Vec<Vec<Leg>>,
    /// From metres to cells, for x and y: a factor and a term.
    cells: [[f32; 2]; 2],
}

pub struct Leg {
    /// The first `LEG` lanes count.
    half_cells: Array,
    per_metre: [f32; LEG],
    range_bits: [u32; LEG],
}

impl Leg {
    /// The step to the receiver itself stands for the first once more.
    fn new(steps: &[usize], half_cell_m: f32) -> Self {
        let half_cells = Array(std::array::from_fn(|n| steps[n.min(LEG - 1)].max(1) as f32));
        Self {
            half_cells,
            per_metre: std::array::from_fn(|n| 1.0 / (half_cells.0[n] * half_cell_m)),
            range_bits: std::array::from_fn(|n| {
                (half_cells.0[n].to_bits() - HALF) >> (27 - RANGE_BITS)
            }),
        }
    }

    #[inline(always)]
    fn slope<V: Lanes>(&self, step: usize, rise_m: V) -> V {
        rise_m
            .scale(self.per_metre[step])
            .and(V::bits(u32::MAX << RANGE_BITS))
            .int_add(V::bits(self.range_bits[step]))
    }

    #[inline(always)]
    pub fn last_half_cells(&self) -> f32 {
        self.half_cells.0[LEG - 1]
    }
}

fn stage_of(half_cells: f32) -> usize {
    (half_cells.to_bits() >> 22).saturating_sub((FIRST_STAGE.to_bits() >> 22) - 1) as usize
}

/// Every half cell at first, and 128 steps to an octave from 256 half cells on.
fn legs(stage: usize, half_cell_m: f32) -> Vec<Leg> {
    let end =
        |stage: usize| f32::from_bits(FIRST_STAGE.to_bits() + ((stage as u32) << 22)) as usize;
    let start = stage.checked_sub(1).map_or(0, end);
    let steps: Vec<usize> = (start..end(stage))
        .step_by(1 << start.max(128).ilog2() >> 7)
        .collect();
    steps
        .chunks(LEG)
        .map(|steps| Leg::new(steps, half_cell_m))
        .collect()
}

fn ray_spacing_m(surface: &Surface) -> f64 {
    let Surface {
        lattice: Lattice {
            nx, ny, spacing, ..
        },
        ref heights_m,
        ..
    } = *surface;
    let height_m = |i: usize, j: usize| heights_m[j.min(ny - 1) * nx + i.min(nx - 1)];
    let bend_per_m = |n: usize| {
        let i = n % nx;
        let j = n / nx;
        let twice_m = 2.0 * heights_m[n];
        let east_m = height_m(i.saturating_sub(1), j) + height_m(i + 1, j) - twice_m;
        let north_m = height_m(i, j.saturating_sub(1)) + height_m(i, j + 1) - twice_m;
        (f64::from(east_m.abs()) / spacing.x.powi(2))
            .max(f64::from(north_m.abs()) / spacing.y.powi(2))
    };
    let sharpest_per_m = (0..heights_m.len())
        .into_par_iter()
        .map(bend_per_m)
        .reduce(|| 0.0, f64::max);
    let half_cells = (8.0 * SAG_M / sharpest_per_m).sqrt() / surface.half_cell_m();
    half_cells.clamp(RAY_SPACING, 8.0 * RAY_SPACING) * surface.half_cell_m()
}

/// The range, in half cells, of the point whose slope this is.
#[inline(always)]
pub fn range_of<V: Lanes>(slope: V) -> V {
    slope
        .and(V::bits((1 << RANGE_BITS) - 1))
        .shift_left(27 - RANGE_BITS)
        .int_add(V::bits(HALF))
}

impl Relief {
    /// None where the ground is too flat to screen anything.
    pub fn new(surface: &Stored<Surface>, receivers: Lattice) -> Option<Self> {
        let (low_m, top_m) = surface.height_range_m();
        let Lattice {
            nx,
            ny,
            origin,
            spacing,
            ..
        } = surface.lattice;
        let padded_m = |i: usize, j: usize| {
            surface.heights_m
                [j.saturating_sub(RIM).min(ny - 1) * nx + i.saturating_sub(RIM).min(nx - 1)]
        };
        let across_m = Bounds::around([surface.lattice.corners(), receivers.corners()].concat())
            .size()
            .length();
        let last_stage = stage_of((1.5 * across_m / surface.half_cell_m()) as f32).min(STAGES - 1);
        if top_m <= low_m.min(0.0) {
            return None;
        }
        let ray_spacing_m = ray_spacing_m(surface);
        Some(Self {
            surface: surface.clone(),
            half_cell_m: surface.half_cell_m() as f32,
            half_cells_per_m: (1.0 / surface.half_cell_m()) as f32,
            ray_spacing_m: ray_spacing_m as f32,
            top_m,
            is_rugged: ray_spacing_m < RUGGED_SPACING * surface.half_cell_m(),
            floor_m: low_m.min(0.0),
            summits: Summits::new(surface),
            columns_m: (0..ny + RIM + 1)
                .into_par_iter()
                .flat_map_iter(|j| {
                    (0..nx + 2 * RIM).flat_map(move |i| [0, 1, 2, 3].map(|up| padded_m(i, j + up)))
                })
                .collect(),
            stages: (0..=last_stage)
                .map(|stage| legs(stage, surface.half_cell_m() as f32))
                .collect(),
            cells: [(origin.x, spacing.x), (origin.y, spacing.y)]
                .map(|(origin_m, cell_m)| [(1.0 / cell_m) as f32, (-origin_m / cell_m) as f32]),
        })
    }

    /// The stage that a walk must finish to know all that lies within a range.
    #[inline(always)]
    pub fn stage_for(&self, range_m: f32) -> usize {
        // One step more than the range tells whether the last point is a crest.
        stage_of(1.02 * range_m * self.half_cells_per_m + 1.0).min(self.stages.len() - 1)
    }

    /// Bilinear, at places given in cells.
    #[inline(always)]
    fn heights_m<V: Lanes>(&self, x: V, y: V) -> V {
        let Surface {
            lattice: Lattice { nx, ny, .. },
            ref heights_m,
            ..
        } = *self.surface;
        let x = x.clamp(0.0, (nx - 1) as f32);
        let y = y.clamp(0.0, (ny - 1) as f32);
        let east = x - x.floor();
        let north = y - y.floor();
        let at = node(x, y, nx);
        let next = V::bits(1);
        let above = V::bits(nx as u32);
        let south_m = V::gather(heights_m, at).lerp(V::gather(heights_m, at.int_add(next)), east);
        let north_m = V::gather(heights_m, at.int_add(above))
            .lerp(V::gather(heights_m, at.int_add(above).int_add(next)), east);
        south_m.lerp(north_m, north)
    }

    /// The same without gathers, for the places of a tile that is `tall` cells high, and three at most.
    #[inline(always)]
    fn low_tile_m<V: Lanes>(&self, x: V, y: V, tall: f32) -> V {
        let Lattice { nx, ny, .. } = self.surface.lattice;
        let x = x.clamp(0.0, (nx - 1) as f32);
        let y = y.clamp(0.0, (ny - 1) as f32);
        let first_row = y.floor().array().0[0];
        let columns = x.to_int().array().0;
        let row = 4 * (nx + 2 * RIM);
        let first = (first_row as i32 as usize + RIM) * row + 4 * RIM;
        let starts = [0, 4, 8, 12].map(|lane| first + 4 * columns[lane].to_bits() as usize);
        let east = x - x.floor();
        let up = y - V::splat(first_row);
        let south_m = self.between_columns_m(starts, east);
        if tall < 2.0 {
            let below = up.floor().min(V::splat(2.0));
            south_m
                .pick(below.to_int())
                .lerp(south_m.pick(below.to_int().int_add(V::bits(1))), up - below)
        } else {
            let below = up.floor().min(V::splat(3.0));
            let north_m = self.between_columns_m(starts.map(|at| at + row), east);
            south_m
                .pick(below.to_int())
                .lerp(north_m.pick(below.to_int()), up - below)
        }
    }

    /// For each of four nodes, the heights of it and the three north of it, a share of the way to their eastern neighbours.
    #[inline(always)]
    fn between_columns_m<V: Lanes>(&self, starts: [usize; 4], east: V) -> V {
        let mut own_m = [[0.0; 4]; 4];
        let mut next_m = [[0.0; 4]; 4];
        for (n, start) in starts.into_iter().enumerate() {
            let (quads, _) = self.columns_m[start..start + 8].as_chunks();
            own_m[n] = quads[0];
            next_m[n] = quads[1];
        }
        V::from_quads(own_m).lerp(V::from_quads(next_m), east)
    }

    /// The model's own walk, with the steps in the lanes: the slope and range in metres of the steepest point.
    /// If nothing hides the source, the slope is the source's own.
    #[inline(always)]
    pub fn steepest<V: Lanes>(&self, receiver: [f32; 3], source: [f32; 3]) -> (f32, f32) {
        const COUNTING: Array = Array([
            0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.,
        ]);
        let way = [source[0] - receiver[0], source[1] - receiver[1]];
        let range_m = (way[0] * way[0] + way[1] * way[1]).sqrt().max(0.01);
        let [x, y] = [0, 1].map(|n| receiver[n] * self.cells[n][0] + self.cells[n][1]);
        let [east, north] = [0, 1].map(|n| way[n] / range_m * self.cells[n][0]);
        let mut slope = (source[2] - receiver[2]) / range_m;
        let mut screen_m = self.half_cell_m;
        for first in (1..=(range_m / self.half_cell_m) as usize).step_by(LANES) {
            let along_m = (V::load(&COUNTING) + V::splat(first as f32)).scale(self.half_cell_m);
            let from_m = first as f32 * self.half_cell_m;
            let to_m = (first + LANES) as f32 * self.half_cell_m;
            let corner = [
                x + (east * from_m).min(east * to_m),
                y + (north * from_m).min(north * to_m),
            ];
            let top_m = self
                .summits
                .top_m(corner, (to_m - from_m) * east.abs().max(north.abs()));
            if top_m > receiver[2] + (slope * from_m).min(slope * to_m) {
                let rises_m = self.heights_m(along_m.affine(east, x), along_m.affine(north, y))
                    - V::splat(receiver[2]);
                let slopes =
                    along_m.if_less(V::splat(range_m), rises_m / along_m, V::splat(f32::MIN));
                if V::splat(slope).any_less(slopes) {
                    slope = slopes.largest();
                    screen_m = slopes
                        .if_less(V::splat(slope), V::splat(0.0), along_m)
                        .largest();
                }
            }
        }
        (slope, screen_m)
    }
}

/// The index of the node south-west of a place in cells. In two halves, since f32 holds whole numbers only up to 2²⁴.
#[inline(always)]
fn node<V: Lanes>(x: V, y: V, nx: usize) -> V {
    let high = y.floor().scale((nx >> 8) as f32).to_int().shift_left(8);
    high.int_add(y.floor().scale((nx & 255) as f32).to_int())
        .int_add(x.to_int())
}

pub struct Walk<'a> {
    relief: &'a Relief,
    tile: &'a Tile,
    /// Cells per half cell of walk.
    step: [f32; 2],
    /// The box around the receivers, in cells.
    corner: [f32; 2],
    size: [f32; 2],
}

impl<'a> Walk<'a> {
    #[inline(always)]
    pub fn new(relief: &'a Relief, tile: &'a Tile, direction: [f32; 2]) -> Self {
        let cells = relief.cells;
        Self {
            relief,
            tile,
            step: [0, 1].map(|n| direction[n] * relief.half_cell_m * cells[n][0]),
            corner: [0, 1]
                .map(|n| (tile.centre[n] - tile.half_size[n]) * cells[n][0] + cells[n][1]),
            size: [0, 1].map(|n| 2.0 * tile.half_size[n] * cells[n][0]),
        }
    }

    /// Whether any point of these legs could be steeper than `best` for any receiver.
    #[inline(always)]
    pub fn could_rise<V: Lanes>(&self, legs: &[Leg], best: V) -> bool {
        let relief = self.relief;
        let from = legs[0].half_cells.0[0];
        let to = legs[legs.len() - 1].last_half_cells();
        let corner = [0, 1]
            .map(|n| self.corner[n] + self.step[n] * if self.step[n] < 0.0 { to } else { from });
        let [wide, tall] = [0, 1].map(|n| self.size[n] + (to - from) * self.step[n].abs());
        let top_m = relief
            .summits
            .top_m(corner, if wide > tall { wide } else { tall });
        let least_rise_m = best
            .scale(from * relief.half_cell_m)
            .min(best.scale(to * relief.half_cell_m));
        top_m > relief.floor_m
            && (least_rise_m + V::load(&self.tile.at[2])).any_less(V::splat(top_m))
    }

    /// The slope to each step of a leg, with its range.
    #[inline(always)]
    pub fn slopes<V: Lanes>(&self, leg: &Leg) -> [V; LEG] {
        let relief = self.relief;
        let Lattice { nx, ny, .. } = self.relief.surface.lattice;
        let half_cells = V::load(&leg.half_cells);
        let below_m = V::load(&self.tile.at[2]).scale(-1.0);
        let mut slopes = [below_m; LEG];
        if let Some([i, j]) = self.tile.on_terrain_node {
            // All receivers share their weights, so each corner is one load.
            let x = half_cells
                .affine(self.step[0], i + RIM as f32)
                .clamp(0.0, (nx + RIM - 1) as f32);
            let y = half_cells
                .affine(self.step[1], j + RIM as f32)
                .clamp(0.0, (ny + RIM - 1) as f32);
            let east = x - x.floor();
            let north = y - y.floor();
            let nodes = node(x, y, nx + 2 * RIM).array();
            let both = east * north;
            let one = V::splat(1.0);
            let weights = [
                (one - east - north + both).array(),
                (east - both).array(),
                (north - both).array(),
                both.array(),
            ];
            for (n, slope) in slopes.iter_mut().enumerate() {
                let first = 4 * nodes.0[n].to_bits() as usize;
                let [south, north] = [first, first + 4 * (nx + 2 * RIM)]
                    .map(|first| &relief.columns_m[first..first + 20]);
                let mut rise_m = below_m;
                for (corner, weights) in [south, &south[4..], north, &north[4..]]
                    .into_iter()
                    .zip(&weights)
                {
                    rise_m = V::load_slice(corner).mul_add(V::splat(weights.0[n]), rise_m);
                }
                *slope = leg.slope(n, rise_m);
            }
        } else {
            let x = V::load(&self.tile.at[0]).affine(relief.cells[0][0], relief.cells[0][1]);
            let y = V::load(&self.tile.at[1]).affine(relief.cells[1][0], relief.cells[1][1]);
            for (n, (slope, along)) in slopes.iter_mut().zip(leg.half_cells.0).enumerate() {
                let x = x + V::splat(along * self.step[0]);
                let y = y + V::splat(along * self.step[1]);
                let heights_m = if self.size[1] < 3.001 {
                    relief.low_tile_m(x, y, self.size[1])
                } else {
                    relief.heights_m(x, y)
                };
                *slope = leg.slope(n, heights_m + below_m);
            }
        }
        slopes
    }
}

#[inline(always)]
pub fn steepest_of<V: Lanes>(slopes: &[V; LEG]) -> V {
    let [a, b, c, d, e, f, g, h] = *slopes;
    a.max(b).max(c.max(d)).max(e.max(f).max(g.max(h)))
}
