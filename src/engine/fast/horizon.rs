//! Terrain screening for a tile: horizons found on demand, by direction and range, and shared by all flights.
//!
//! A ray is walked once for all sixteen receivers. After each class of ranges it records the steepest point
//! so far, so a source is screened only by what lies before it.

use super::receivers::Tile;
use super::simd::{Array, Kernel, Lanes};
use crate::study::{Stored, Surface};

/// Directions are counted along a diamond, which needs no arctangent.
const DIRECTIONS: usize = 512;
const SECTORS: usize = 32;
/// Ranges in half cells are classed by their floating-point bits: eight classes an octave, up to 2¹².
const CLASSES: usize = 96;
/// A slope carries the range of its point in its lowest bits, so that one `max` keeps both.
const RANGE_BITS: u32 = 10;
const ONE: u32 = 0x3f80_0000;
const NO_SCREEN: f32 = -16.0;
/// The side of the squares whose highest point lets a walk skip ahead, in cells.
const SQUARE: usize = 8;
/// A source less than this above the horizon may dip below it between two samples.
const GRAZING_SLOPE: f32 = 0.01;

pub struct Relief {
    surface: Stored<Surface>,
    half_cell_m: f32,
    /// Cells per half cell of walk, east and north.
    cells_per_step: [f32; 2],
    /// Nothing this low can hide a source that is above the ground.
    floor_m: f32,
    top_m: f32,
    /// The highest point of each square, with its far borders.
    square_tops_m: Vec<f32>,
    squares_across: usize,
    /// The steps of each class, in half cells. They thin out with the range.
    steps: Vec<Vec<f32>>,
}

#[derive(Default)]
pub struct Horizon {
    /// Per sector, a slope above which no receiver is screened. Empty until first needed.
    ceilings: Vec<f32>,
    highest_ceiling: f32,
    /// One more than the index of each direction's ray; 0 until it is walked.
    ray_of: Vec<u16>,
    rays: Vec<Ray>,
    layers: Vec<Array>,
}

struct Ray {
    /// The layer that holds up to the end of each class.
    layer_of: [u16; CLASSES],
    classes_walked: u16,
}

/// How the terrain stands between a knot and a tile.
pub enum Sight<V> {
    Clear,
    Grazing,
    /// The detour over the screen in metres; 0 in lanes that see the source.
    Hidden(V),
}

fn class_of(half_cells: f32) -> usize {
    ((half_cells.max(1.0).to_bits() - ONE) as usize >> 20).min(CLASSES - 1)
}

fn class_start(class: usize) -> f32 {
    f32::from_bits(ONE + ((class as u32) << 20))
}

/// From 0 to 4 around the diamond, starting in the south and turning through the east.
#[inline(always)]
fn bearing(east: f32, north: f32) -> f32 {
    let rise = north / (east.abs() + north.abs() + 1e-6);
    if east < 0.0 { 3.0 - rise } else { 1.0 + rise }
}

fn direction_vector(direction: usize) -> [f32; 2] {
    let bearing = direction as f32 * (4.0 / DIRECTIONS as f32);
    let (north, side) = if bearing <= 2.0 { (bearing - 1.0, 1.0) } else { (3.0 - bearing, -1.0) };
    let east = side * (1.0 - north.abs());
    let length = (east * east + north * north).sqrt();
    [east / length, north / length]
}

impl Relief {
    pub fn new(surface: &Stored<Surface>) -> Option<Self> {
        let ((low_m, top_m), lattice) = (surface.height_range_m(), surface.lattice);
        let floor_m = low_m.min(0.0);
        let (squares_across, squares_up) = (lattice.nx.div_ceil(SQUARE), lattice.ny.div_ceil(SQUARE));
        let square_top = |n: usize| {
            let span = |square: usize, nodes: usize| square * SQUARE..((square + 1) * SQUARE + 1).min(nodes);
            let rows = span(n / squares_across, lattice.ny).map(|j| &surface.heights_m[j * lattice.nx..][span(n % squares_across, lattice.nx)]);
            rows.flatten().copied().fold(f32::MIN, f32::max)
        };
        let steps_of = |class: usize| {
            let (start, end) = (class_start(class), class_start(class + 1));
            (start.ceil() as usize..end.ceil() as usize).step_by(1 << (class / 8).saturating_sub(6)).map(|step| step as f32).collect()
        };
        (top_m > floor_m).then(|| Self {
            surface: surface.clone(),
            half_cell_m: surface.half_cell_m() as f32,
            cells_per_step: [lattice.spacing.x, lattice.spacing.y].map(|spacing| (surface.half_cell_m() / spacing) as f32),
            floor_m,
            top_m,
            square_tops_m: (0..squares_across * squares_up).map(square_top).collect(),
            squares_across,
            steps: (0..CLASSES).map(steps_of).collect(),
        })
    }
}

/// One ray's walk for all receivers of a tile.
struct Walk<'a> {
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
    fn new(relief: &'a Relief, tile: &'a Tile, direction: usize) -> Self {
        let (lattice, [east, north]) = (relief.surface.lattice, direction_vector(direction));
        let (origin, spacing) = ([lattice.origin.x as f32, lattice.origin.y as f32], [lattice.spacing.x as f32, lattice.spacing.y as f32]);
        Self {
            relief,
            tile,
            step: [east * relief.cells_per_step[0], north * relief.cells_per_step[1]],
            centre: [0, 1].map(|n| (tile.centre[n] - origin[n]) / spacing[n]),
            half_size: [0, 1].map(|n| tile.half_size[n] / spacing[n]),
        }
    }

    /// No terrain that the walk meets between two ranges is higher than this.
    #[inline(always)]
    fn top_m(&self, from: f32, to: f32) -> f32 {
        let lattice = &self.relief.surface.lattice;
        let squares = |n: usize, nodes: usize| {
            let (a, b) = (self.centre[n] + from * self.step[n], self.centre[n] + to * self.step[n]);
            let (low, high) = if a < b { (a, b) } else { (b, a) };
            [low - self.half_size[n], high + self.half_size[n]].map(|cell| (cell as u32 as usize).min(nodes - 1) / SQUARE)
        };
        let ([west, east], [south, north]) = (squares(0, lattice.nx), squares(1, lattice.ny));
        let mut top_m = f32::MIN;
        for row in south..=north {
            for &square_m in &self.relief.square_tops_m[row * self.relief.squares_across..][west..=east] {
                top_m = if square_m > top_m { square_m } else { top_m };
            }
        }
        top_m
    }

    /// Whether a point as high as `top_m`, between two ranges, could be steeper than `best` for any receiver.
    #[inline(always)]
    fn could_top<V: Lanes>(&self, top_m: f32, from: f32, to: f32, best: V) -> bool {
        let lowest_rise = best.scale(from * self.relief.half_cell_m).min(best.scale(to * self.relief.half_cell_m));
        top_m > self.relief.floor_m && lowest_rise.any_less(V::splat(top_m) - V::load(&self.tile.at[2]))
    }

    /// The steepest point after walking one more class.
    #[inline(always)]
    fn through<V: Lanes>(&self, class: usize, mut best: V) -> V {
        let steps = &self.relief.steps[class];
        let (Some(&from), Some(&to)) = (steps.first(), steps.last()) else { return best };
        if class > 0 && !(self.could_top(self.relief.top_m, from, to, best) && self.could_top(self.top_m(from, to), from, to, best)) {
            return best;
        }
        for &step in steps {
            let slope = (self.heights::<V>(step) - V::load(&self.tile.at[2])).scale(1.0 / (step * self.relief.half_cell_m));
            let range = (step.to_bits() - ONE) >> (27 - RANGE_BITS);
            best = best.max(slope.and(V::bits(u32::MAX << RANGE_BITS)).int_add(V::bits(range)));
        }
        best
    }

    #[inline(always)]
    fn heights<V: Lanes>(&self, step: f32) -> V {
        let Surface { lattice, heights_m, .. } = &*self.relief.surface;
        let (nx, offset) = (lattice.nx, [step * self.step[0], step * self.step[1]]);
        if let Some((i, j)) = self.tile.on_terrain_node {
            let (x, y) = (i as f32 + offset[0], j as f32 + offset[1]);
            // All receivers share their weights, so whole rows load at once.
            if x >= 0.0 && y >= 0.0 && x + 4.0 < nx as f32 && y + 4.0 < lattice.ny as f32 {
                let (i, j) = (x as u32, y as u32);
                let (start, east) = (j as usize * nx + i as usize, V::splat(x - i as f32));
                let south = V::load_tile(heights_m, start, nx).lerp(V::load_tile(heights_m, start + 1, nx), east);
                let north = V::load_tile(heights_m, start + nx, nx).lerp(V::load_tile(heights_m, start + nx + 1, nx), east);
                return south.lerp(north, V::splat(y - j as f32));
            }
        }
        let x = V::load(&self.tile.at[0]).affine(1.0 / lattice.spacing.x as f32, offset[0] - (lattice.origin.x / lattice.spacing.x) as f32).clamp(0.0, (nx - 1) as f32);
        let y = V::load(&self.tile.at[1]).affine(1.0 / lattice.spacing.y as f32, offset[1] - (lattice.origin.y / lattice.spacing.y) as f32).clamp(0.0, (lattice.ny - 1) as f32);
        let (east, north) = (x - x.floor(), y - y.floor());
        // In two halves, since f32 holds whole numbers only up to 2²⁴.
        let row = y.floor().scale((nx >> 8) as f32).to_int().shift_left(8).int_add(y.floor().scale((nx & 255) as f32).to_int());
        let (at, next, above) = (row.int_add(x.to_int()), V::bits(1), V::bits(nx as u32));
        let south_m = V::gather(heights_m, at).lerp(V::gather(heights_m, at.int_add(next)), east);
        let north_m = V::gather(heights_m, at.int_add(above)).lerp(V::gather(heights_m, at.int_add(above).int_add(next)), east);
        south_m.lerp(north_m, north)
    }
}

#[inline(always)]
fn range_of<V: Lanes>(packed: V) -> V {
    packed.and(V::bits((1 << RANGE_BITS) - 1)).shift_left(27 - RANGE_BITS).int_add(V::bits(ONE))
}

/// Finds the ceilings, from one ray per sector with a margin for what lies between.
struct Survey<'a>(&'a mut Horizon, &'a Relief, &'a Tile);

impl<V: Lanes> Kernel<V> for Survey<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self) {
        let Self(horizon, relief, tile) = self;
        let lattice = relief.surface.lattice;
        let classes = class_of(2.0 * (lattice.nx + lattice.ny) as f32);
        let mut steepest = [0f32; SECTORS];
        for (sector, slope) in steepest.iter_mut().enumerate() {
            let walk = Walk::new(relief, tile, sector * (DIRECTIONS / SECTORS));
            let mut best = V::splat(NO_SCREEN);
            for class in 0..classes {
                best = walk.through(class, best);
                // Only the steepest receiver counts here, so the others need not keep the walk going.
                if class % 8 == 0 {
                    best = V::splat(best.range().1);
                }
            }
            *slope = best.range().1;
        }
        let ceiling = |sector: usize| {
            let slope = (0..4).map(|n| steepest[(sector + SECTORS + n - 1) % SECTORS]).fold(f32::MIN, f32::max);
            slope + 0.15 * slope.abs() + GRAZING_SLOPE
        };
        horizon.ceilings = (0..SECTORS).map(ceiling).collect();
        horizon.highest_ceiling = horizon.ceilings.iter().copied().fold(f32::MIN, f32::max);
    }
}

/// Walks a direction's ray up to the end of a class.
struct Extend<'a>(&'a mut Horizon, &'a Relief, &'a Tile, usize, usize);

impl<V: Lanes> Kernel<V> for Extend<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self) {
        let Self(horizon, relief, tile, direction, last_class) = self;
        if horizon.ray_of[direction] == 0 {
            horizon.rays.push(Ray { layer_of: [0; CLASSES], classes_walked: 0 });
            horizon.ray_of[direction] = horizon.rays.len() as u16;
        }
        let (ray, walk) = (&mut horizon.rays[usize::from(horizon.ray_of[direction]) - 1], Walk::new(relief, tile, direction));
        let first_class = usize::from(ray.classes_walked);
        let mut layer = ray.layer_of[first_class.saturating_sub(1)];
        for class in first_class..=last_class {
            let before = V::load(&horizon.layers[usize::from(layer)]);
            let after = walk.through(class, before);
            if before.any_less(after) {
                layer = horizon.layers.len() as u16;
                horizon.layers.push(after.array());
            }
            ray.layer_of[class] = layer;
        }
        ray.classes_walked = last_class as u16 + 1;
    }
}

/// Looks up each receiver's screen toward a source, between the two nearest directions.
struct Look<'a>(&'a mut Horizon, &'a Relief, &'a Tile, [f32; 3]);

impl<V: Lanes> Kernel<V> for Look<'_> {
    type Output = Sight<V>;

    #[inline(always)]
    fn run(self) -> Sight<V> {
        let Self(horizon, relief, tile, source) = self;
        if horizon.layers.is_empty() {
            horizon.layers.push(V::splat(NO_SCREEN).array());
            horizon.ray_of = vec![0; DIRECTIONS];
        }
        let (zero, one) = (V::splat(0.0), V::splat(1.0));
        let (east, north, rise) = (V::splat(source[0]) - V::load(&tile.at[0]), V::splat(source[1]) - V::load(&tile.at[1]), V::splat(source[2]) - V::load(&tile.at[2]));
        let range_squared = east.mul_add(east, north.mul_add(north, V::splat(1e-4)));
        let per_range = range_squared.rsqrt();
        let range_m = range_squared * per_range;
        let reach = range_m.scale(1.0 / relief.half_cell_m);
        let (nearest, farthest) = reach.range();

        // Near sources need fewer directions: two rays stay about a half cell apart where the source is.
        let stride = 1usize << (((DIRECTIONS / 8) as f32 / farthest.max(4.0)) as u32).max(1).ilog2();
        let (turn, centre) = ((DIRECTIONS / stride) as f32, bearing(source[0] - tile.centre[0], source[1] - tile.centre[1]));
        let up = north / (east.abs() + north.abs() + V::splat(1e-6));
        let own = east.if_less(zero, V::splat(3.0) - up, one + up).scale(0.25);
        let place = (own - (own - V::splat(centre / 4.0 - 0.5)).floor() + one).scale(turn);
        let (first, last) = place.range();

        let (last_class, first_class) = (class_of(farthest), class_of(nearest).saturating_sub(1));
        let (mut slope, mut root_range) = (zero, zero);
        for index in first as usize..=last as usize + 1 {
            let direction = index * stride % DIRECTIONS;
            let walked = horizon.rays.get(usize::from(horizon.ray_of[direction]).wrapping_sub(1)).map_or(0, |ray| ray.classes_walked);
            if usize::from(walked) <= last_class {
                V::call(Extend(horizon, relief, tile, direction, last_class));
            }
            let layer_of = &horizon.rays[usize::from(horizon.ray_of[direction]) - 1].layer_of;
            let mut packed = V::load(&horizon.layers[usize::from(layer_of[last_class])]);
            if layer_of[first_class] != layer_of[last_class] || nearest <= 1.0 {
                for &layer in layer_of[first_class..last_class].iter().rev() {
                    packed = range_of(packed).if_less(reach, packed, V::load(&horizon.layers[usize::from(layer)]));
                }
                packed = range_of(packed).if_less(reach, packed, V::splat(NO_SCREEN));
            }
            let weight = (one - (place - V::splat(index as f32)).abs()).max(zero);
            slope = weight.mul_add(packed, slope);
            root_range = weight.mul_add(range_of(packed) * range_of(packed).rough_rsqrt(), root_range);
        }

        let excess = slope - rise * per_range;
        if !zero.any_less(excess) {
            return if V::splat(-GRAZING_SLOPE).any_less(excess) { Sight::Grazing } else { Sight::Clear };
        }
        // The detour a + b − d, rewritten so that f32 does not cancel it away.
        let near_m = (root_range * root_range).scale(relief.half_cell_m).min(range_m).max(one);
        let (far_m, near_rise) = (range_m - near_m, near_m * slope);
        let far_rise = rise - near_rise;
        let squares = [near_m.mul_add(near_m, near_rise * near_rise), far_m.mul_add(far_m, far_rise.mul_add(far_rise, V::splat(1e-4))), rise.mul_add(rise, range_squared)];
        let (a, b, d) = (squares[0] * squares[0].rough_rsqrt(), squares[1] * squares[1].rough_rsqrt(), squares[2] * squares[2].rough_rsqrt());
        let cross = near_m * range_m * excess.max(zero);
        Sight::Hidden((cross * cross).scale(2.0) / (a.mul_add(b, near_m.mul_add(far_m, near_rise * far_rise)).max(V::splat(1e-3)) * (a + b + d)))
    }
}

impl Horizon {
    pub fn bytes(&self) -> usize {
        self.layers.capacity() * size_of::<Array>() + self.rays.capacity() * size_of::<Ray>() + size_of_val(&self.ray_of[..]) + size_of_val(&self.ceilings[..])
    }

    #[inline(always)]
    pub fn survey<V: Lanes>(&mut self, relief: &Relief, tile: &Tile) {
        if self.ceilings.is_empty() {
            V::call(Survey(self, relief, tile));
        }
    }

    /// The tile must have been surveyed.
    #[inline(always)]
    pub fn sight<V: Lanes>(&mut self, relief: &Relief, tile: &Tile, source: [f32; 3]) -> Sight<V> {
        let (east, north) = (source[0] - tile.centre[0], source[1] - tile.centre[1]);
        let (range_m, radius_m) = ((east * east + north * north).sqrt(), 0.71 * (tile.half_size[0] + tile.half_size[1]));
        let least_rise_m = source[2] - tile.centre[2] - tile.half_size[2];
        let clears = |slope: f32| least_rise_m > slope * range_m + slope.abs() * radius_m;
        if clears(self.highest_ceiling) || (range_m > 5.0 * radius_m && clears(self.ceilings[(bearing(east, north) * (SECTORS / 4) as f32) as usize % SECTORS])) {
            return Sight::Clear;
        }
        V::call(Look(self, relief, tile, source))
    }
}
