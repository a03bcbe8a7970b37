//! Walks over the terrain in one direction for all sixteen receivers of a tile at once.

use super::receivers::Tile;
use super::simd::Lanes;
use crate::study::{Stored, Surface};

/// Ranges in half cells are classed by their floating-point bits: eight classes an octave, up to 2¹².
pub const CLASSES: usize = 96;
pub const NO_SCREEN: f32 = -16.0;
/// A slope carries the range of its point in its lowest bits, so that one `max` keeps both.
const RANGE_BITS: u32 = 10;
const ONE: u32 = 0x3f80_0000;
/// The side of the squares whose highest point lets a walk skip ahead, in cells.
const SQUARE: usize = 8;
/// The edge is repeated this often, so that a whole tile can lie beyond it.
const RIM: usize = 4;

pub struct Relief {
    surface: Stored<Surface>,
    pub half_cell_m: f32,
    /// Nothing this low can hide a source that is above the ground.
    floor_m: f32,
    top_m: f32,
    /// The highest point of each square, with its far borders.
    square_tops_m: Vec<f32>,
    squares_across: usize,
    /// For each node, its height and those of the three north of it. Four nodes in a row are then a tile.
    columns_m: Vec<f32>,
    /// The steps of each class. They thin out with the range.
    steps: Vec<Vec<Step>>,
    /// No walk meets new ground beyond this class.
    pub classes: usize,
}

#[derive(Clone, Copy)]
struct Step {
    half_cells: f32,
    per_metre: f32,
    range_bits: u32,
}

pub fn class_of(half_cells: f32) -> usize {
    (half_cells.to_bits().saturating_sub(ONE) as usize >> 20).min(CLASSES - 1)
}

fn class_start(class: usize) -> f32 {
    f32::from_bits(ONE + ((class as u32) << 20))
}

/// The range, in half cells, of the point whose slope this is.
#[inline(always)]
pub fn range_of<V: Lanes>(slope: V) -> V {
    slope.and(V::bits((1 << RANGE_BITS) - 1)).shift_left(27 - RANGE_BITS).int_add(V::bits(ONE))
}

impl Relief {
    /// None where the ground is too flat to screen anything.
    pub fn new(surface: &Stored<Surface>) -> Option<Self> {
        let ((low_m, top_m), crate::grid::Lattice { nx, ny, .. }) = (surface.height_range_m(), surface.lattice);
        let (floor_m, half_cell_m, squares_across) =
            (low_m.min(0.0), surface.half_cell_m() as f32, nx.div_ceil(SQUARE));
        let square_top = |n: usize| {
            let span = |square: usize, nodes: usize| square * SQUARE..((square + 1) * SQUARE + 1).min(nodes);
            span(n / squares_across, ny)
                .flat_map(|j| &surface.heights_m[j * nx..][span(n % squares_across, nx)])
                .copied()
                .fold(f32::MIN, f32::max)
        };
        let step = |half_cells: f32| Step {
            half_cells,
            per_metre: 1.0 / (half_cells * half_cell_m),
            range_bits: (half_cells.to_bits() - ONE) >> (27 - RANGE_BITS),
        };
        let steps_of = |class: usize| {
            (class_start(class).ceil() as usize..class_start(class + 1).ceil() as usize)
                .step_by(1 << (class / 8).saturating_sub(6))
                .map(|n| step(n as f32))
                .collect()
        };
        let padded_m = |i: usize, j: usize| {
            surface.heights_m[j.saturating_sub(RIM).min(ny - 1) * nx + i.saturating_sub(RIM).min(nx - 1)]
        };
        (top_m > floor_m).then(|| Self {
            surface: surface.clone(),
            half_cell_m,
            floor_m,
            top_m,
            square_tops_m: (0..squares_across * ny.div_ceil(SQUARE)).map(square_top).collect(),
            squares_across,
            columns_m: (0..ny + RIM + 1)
                .flat_map(|j| (0..nx + 2 * RIM).flat_map(move |i| [0, 1, 2, 3].map(|up| padded_m(i, j + up))))
                .collect(),
            steps: (0..CLASSES).map(steps_of).collect(),
            classes: class_of((surface.lattice.bounds().size().length() / surface.half_cell_m()) as f32 * 1.5) + 1,
        })
    }
}

pub struct Walk<'a> {
    relief: &'a Relief,
    tile: &'a Tile,
    /// Cells per half cell of walk.
    step: [f32; 2],
    /// The box around the receivers, in terrain cells.
    centre: [f32; 2],
    half_size: [f32; 2],
}

impl<'a> Walk<'a> {
    #[inline(always)]
    pub fn new(relief: &'a Relief, tile: &'a Tile, [east, north]: [f32; 2]) -> Self {
        let lattice = &relief.surface.lattice;
        let (origin, per_cell) = (
            [lattice.origin.x as f32, lattice.origin.y as f32],
            [1.0 / lattice.spacing.x as f32, 1.0 / lattice.spacing.y as f32],
        );
        Self {
            relief,
            tile,
            step: [east * relief.half_cell_m * per_cell[0], north * relief.half_cell_m * per_cell[1]],
            centre: [(tile.centre[0] - origin[0]) * per_cell[0], (tile.centre[1] - origin[1]) * per_cell[1]],
            half_size: [tile.half_size[0] * per_cell[0], tile.half_size[1] * per_cell[1]],
        }
    }

    /// Whether any point of these classes could be steeper than `best` for any receiver.
    #[inline(always)]
    pub fn could_rise<V: Lanes>(&self, classes: std::ops::Range<usize>, best: V) -> bool {
        let (relief, from, to) = (self.relief, class_start(classes.start), class_start(classes.end));
        let needed_m =
            best.scale(from * relief.half_cell_m).min(best.scale(to * relief.half_cell_m)) + V::load(&self.tile.at[2]);
        let needed_m = needed_m.range().0.max(relief.floor_m);
        if relief.top_m <= needed_m {
            return false;
        }
        let squares = |n: usize, nodes: usize| {
            let (middle, reach) = (
                self.centre[n] + (from + to) / 2.0 * self.step[n],
                (to - from) / 2.0 * self.step[n].abs() + self.half_size[n],
            );
            let square = |cell: f32| (cell as i32).clamp(0, nodes as i32 - 1) as usize / SQUARE;
            square(middle - reach)..square(middle + reach) + 1
        };
        let across = squares(0, relief.surface.lattice.nx);
        squares(1, relief.surface.lattice.ny).any(|row| {
            relief.square_tops_m[row * relief.squares_across..][across.clone()].iter().any(|top_m| *top_m > needed_m)
        })
    }

    /// The steepest point after walking one more class.
    #[inline(always)]
    pub fn through<V: Lanes>(&self, class: usize, mut best: V) -> V {
        for step in &self.relief.steps[class] {
            let slope = (self.heights_m::<V>(step.half_cells) - V::load(&self.tile.at[2])).scale(step.per_metre);
            best = best.max(slope.and(V::bits(u32::MAX << RANGE_BITS)).int_add(V::bits(step.range_bits)));
        }
        best
    }

    #[inline(always)]
    fn heights_m<V: Lanes>(&self, half_cells: f32) -> V {
        let Surface { lattice, heights_m, .. } = &*self.relief.surface;
        let (nx, offset) = (lattice.nx, [half_cells * self.step[0], half_cells * self.step[1]]);
        if let Some([i, j]) = self.tile.on_terrain_node {
            // All receivers share their weights, so each corner is one load.
            let within = |cell: f32, nodes: usize| {
                let (cell, last) = (cell + RIM as f32, (nodes + RIM - 1) as i32 as f32);
                let cell = if cell > 0.0 { cell } else { 0.0 };
                if cell < last { cell } else { last }
            };
            let (x, y, row) = (within(i + offset[0], nx), within(j + offset[1], lattice.ny), 4 * (nx + 2 * RIM));
            let corners = &self.relief.columns_m[y as i32 as usize * row + 4 * x as i32 as usize..][..row + 20];
            let east = V::splat(x) - V::splat(x).floor();
            let (south_m, north_m) = (
                V::load_slice(corners).lerp(V::load_slice(&corners[4..]), east),
                V::load_slice(&corners[row..]).lerp(V::load_slice(&corners[row + 4..]), east),
            );
            return south_m.lerp(north_m, V::splat(y) - V::splat(y).floor());
        }
        let x = V::load(&self.tile.at[0])
            .affine(1.0 / lattice.spacing.x as f32, offset[0] - (lattice.origin.x / lattice.spacing.x) as f32)
            .clamp(0.0, (nx - 1) as f32);
        let y = V::load(&self.tile.at[1])
            .affine(1.0 / lattice.spacing.y as f32, offset[1] - (lattice.origin.y / lattice.spacing.y) as f32)
            .clamp(0.0, (lattice.ny - 1) as f32);
        let (east, north) = (x - x.floor(), y - y.floor());
        // In two halves, since f32 holds whole numbers only up to 2²⁴.
        let row = y
            .floor()
            .scale((nx >> 8) as f32)
            .to_int()
            .shift_left(8)
            .int_add(y.floor().scale((nx & 255) as f32).to_int());
        let (at, next, above) = (row.int_add(x.to_int()), V::bits(1), V::bits(nx as u32));
        let south_m = V::gather(heights_m, at).lerp(V::gather(heights_m, at.int_add(next)), east);
        let north_m =
            V::gather(heights_m, at.int_add(above)).lerp(V::gather(heights_m, at.int_add(above).int_add(next)), east);
        south_m.lerp(north_m, north)
    }
}
