//! Terrain screening for a tile: horizons found on demand, by direction and range, and shared by all flights.
//!
//! After each class of ranges a ray records the steepest point so far, so a source is screened only by what
//! lies before it.

use super::receivers::Tile;
use super::relief::{CLASSES, NO_SCREEN, Relief, Walk, class_of, range_of};
use super::simd::{Array, Kernel, Lanes};

/// Directions are counted along a diamond, which needs no arctangent.
const DIRECTIONS: usize = 512;
/// Where the source is, two rays in use lie about this many half cells apart, or more for the far parts of a path.
const RAY_SPACING: f32 = 1.75;
const SECTORS: usize = 32;
/// A walk looks ahead, and a survey records, this many classes at a time.
const STAGE: usize = 4;
const STAGES: usize = CLASSES / STAGE;
/// A source less than this above the horizon may dip below it between two samples.
const GRAZING_SLOPE: f32 = 0.006;

#[derive(Clone, Default)]
pub struct Horizon {
    /// By stage of range: for each sector and then for all, a slope above which no receiver is screened.
    ceilings: Vec<[f32; SECTORS + 1]>,
    /// One more than the index of each direction's ray; 0 until it is walked.
    ray_of: Vec<u16>,
    rays: Vec<Ray>,
    layers: Vec<Array>,
}

#[derive(Clone)]
struct Ray {
    /// The layer that holds up to the end of each class.
    layer_of: [u16; CLASSES],
    stages_walked: u16,
}

/// How the terrain stands between a knot and a tile.
pub enum Sight<V> {
    Clear,
    Grazing,
    /// The detour over the screen in metres; 0 in lanes that see the source.
    Hidden(V),
}

/// From 0 to 4 around the diamond, starting in the south and turning through the east.
#[inline(always)]
fn bearing(east: f32, north: f32) -> f32 {
    let rise = north / (east.abs() + north.abs() + 1e-6);
    if east < 0.0 { 3.0 - rise } else { 1.0 + rise }
}

#[inline(always)]
fn direction_vector(direction: usize) -> [f32; 2] {
    let bearing = direction as f32 * (4.0 / DIRECTIONS as f32);
    let (north, side) = if bearing <= 2.0 { (bearing - 1.0, 1.0) } else { (3.0 - bearing, -1.0) };
    let east = side * (1.0 - north.abs());
    let length = (east * east + north * north).sqrt();
    [east / length, north / length]
}

/// The first stages hold a step or two, and are quicker walked than looked at.
#[inline(always)]
fn is_worth_walking<V: Lanes>(walk: &Walk, stage: usize, best: V) -> bool {
    stage == 0 || walk.could_rise(stage * STAGE..(stage + 1) * STAGE, best)
}

/// Finds the ceilings, from one ray per sector with a margin for what lies between.
struct Survey<'a>(&'a mut Horizon, &'a Relief, &'a Tile);

impl<V: Lanes> Kernel<V> for Survey<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self) {
        let Self(horizon, relief, tile) = self;
        let stages = relief.classes.div_ceil(STAGE).min(STAGES);
        let mut steepest = vec![[0f32; SECTORS + 3]; stages];
        for sector in 0..SECTORS {
            let (walk, mut slope) =
                (Walk::new(relief, tile, direction_vector(sector * (DIRECTIONS / SECTORS))), NO_SCREEN);
            for (stage, slopes) in steepest.iter_mut().enumerate() {
                // Only the steepest receiver counts here, so the others need not keep the walk going.
                let mut best = V::splat(slope);
                if is_worth_walking(&walk, stage, best) {
                    for class in stage * STAGE..(stage + 1) * STAGE {
                        best = walk.through(class, best);
                    }
                    slope = best.largest();
                }
                slopes[sector + 1] = slope + 0.15 * slope.abs() + GRAZING_SLOPE;
            }
        }
        horizon.ceilings = steepest
            .iter_mut()
            .map(|slopes| {
                (slopes[0], slopes[SECTORS + 1], slopes[SECTORS + 2]) = (slopes[SECTORS], slopes[1], slopes[2]);
                let most = |slopes: &[f32]| {
                    slopes.iter().fold(NO_SCREEN, |most, slope| if *slope > most { *slope } else { most })
                };
                std::array::from_fn(|sector| {
                    most(if sector < SECTORS { &slopes[sector..sector + 4] } else { &slopes[..] })
                })
            })
            .collect();
    }
}

/// Walks a direction's ray up to the end of a stage.
struct Extend<'a>(&'a mut Horizon, &'a Relief, &'a Tile, usize, usize);

impl<V: Lanes> Kernel<V> for Extend<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self) {
        let Self(horizon, relief, tile, direction, last_stage) = self;
        if horizon.ray_of[direction] == 0 {
            horizon.rays.push(Ray { layer_of: [0; CLASSES], stages_walked: 0 });
            horizon.ray_of[direction] = horizon.rays.len() as u16;
        }
        let (ray, walk) = (
            &mut horizon.rays[usize::from(horizon.ray_of[direction]) - 1],
            Walk::new(relief, tile, direction_vector(direction)),
        );
        let mut layer = ray.layer_of[(usize::from(ray.stages_walked) * STAGE).saturating_sub(1)];
        let mut best = V::load(&horizon.layers[usize::from(layer)]);
        for stage in usize::from(ray.stages_walked)..=last_stage {
            let walks = is_worth_walking(&walk, stage, best);
            for class in stage * STAGE..(stage + 1) * STAGE {
                let after = if walks { walk.through(class, best) } else { best };
                if walks && best.any_less(after) {
                    (layer, best) = (horizon.layers.len() as u16, after);
                    horizon.layers.push(after.array());
                }
                ray.layer_of[class] = layer;
            }
        }
        ray.stages_walked = last_stage as u16 + 1;
    }
}

impl Horizon {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.layers[..])
            + size_of_val(&self.rays[..])
            + size_of_val(&self.ray_of[..])
            + size_of_val(&self.ceilings[..])
    }

    /// Takes over what is known of a tile, or with None starts afresh. Its own memory is used again.
    pub fn start_from(&mut self, known: Option<&Self>) {
        let blank = Self::default();
        let known = known.unwrap_or(&blank);
        self.ceilings.clone_from(&known.ceilings);
        self.ray_of.clone_from(&known.ray_of);
        self.rays.clone_from(&known.rays);
        self.layers.clone_from(&known.layers);
    }

    #[inline(always)]
    pub fn survey<V: Lanes>(&mut self, relief: &Relief, tile: &Tile) {
        if self.ceilings.is_empty() {
            V::call(Survey(self, relief, tile));
            self.layers.push(V::splat(NO_SCREEN).array());
            self.ray_of.resize(DIRECTIONS, 0);
        }
    }

    /// The tile must have been surveyed. `nearest_m` is how close the source's path comes to it.
    #[inline(always)]
    pub fn sight<V: Lanes>(&mut self, relief: &Relief, tile: &Tile, source: [f32; 3], nearest_m: f32) -> Sight<V> {
        let (east, north) = (source[0] - tile.centre[0], source[1] - tile.centre[1]);
        let (range_m, radius_m) =
            ((east * east + north * north).sqrt(), 0.71 * (tile.half_size[0] + tile.half_size[1]));
        let least_rise_m = source[2] - tile.centre[2] - tile.half_size[2];
        let clears = |slope: f32| least_rise_m > slope * range_m + slope.abs() * radius_m;
        let last_class = class_of((range_m + radius_m) / relief.half_cell_m);
        let ceilings = &self.ceilings[(last_class / STAGE).min(self.ceilings.len() - 1)];
        if clears(ceilings[SECTORS]) {
            return Sight::Clear;
        }
        let centre = bearing(east, north);
        if range_m > 5.0 * radius_m && clears(ceilings[(centre * (SECTORS / 4) as f32) as i32 as usize % SECTORS]) {
            return Sight::Clear;
        }
        let classes = (class_of((range_m - radius_m).max(0.0) / relief.half_cell_m).saturating_sub(1), last_class);
        // Near sources need fewer directions, and so do those too far off to add much.
        let remoteness = 0.3 * range_m / nearest_m;
        let stride = (RAY_SPACING * (DIRECTIONS / 8) as f32 * relief.half_cell_m / (range_m + radius_m))
            .max(remoteness * remoteness);
        let stride = 1 << (stride as i32).clamp(1, DIRECTIONS as i32 / 16).ilog2();
        self.look(relief, tile, source, centre, classes, stride)
    }

    /// Each receiver's screen toward the source, between the two nearest of every `stride`-th direction.
    #[inline(always)]
    fn look<V: Lanes>(
        &mut self,
        relief: &Relief,
        tile: &Tile,
        source: [f32; 3],
        centre: f32,
        (first_class, last_class): (usize, usize),
        stride: usize,
    ) -> Sight<V> {
        let (zero, one) = (V::splat(0.0), V::splat(1.0));
        let (east, north, rise) = (
            V::splat(source[0]) - V::load(&tile.at[0]),
            V::splat(source[1]) - V::load(&tile.at[1]),
            V::splat(source[2]) - V::load(&tile.at[2]),
        );
        let range_squared = east.mul_add(east, north.mul_add(north, V::splat(1e-4)));
        let per_range = range_squared.rsqrt();
        let range_m = range_squared * per_range;
        let reach = range_m.scale(1.0 / relief.half_cell_m);
        let up = north / (east.abs() + north.abs() + V::splat(1e-6));
        let own = east.if_less(zero, V::splat(3.0) - up, one + up).scale(0.25);
        let place = (own - (own - V::splat(centre / 4.0 - 0.5)).floor() + one).scale((DIRECTIONS / stride) as f32);
        let (first, last) = place.range();

        let (mut slope, mut ranges) = (zero, zero);
        for index in first as i32..last as i32 + 2 {
            let direction = index as usize * stride % DIRECTIONS;
            let walked =
                self.rays.get(usize::from(self.ray_of[direction]).wrapping_sub(1)).map_or(0, |ray| ray.stages_walked);
            if usize::from(walked) <= last_class / STAGE {
                V::call(Extend(self, relief, tile, direction, last_class / STAGE));
            }
            let layer_of = &self.rays[usize::from(self.ray_of[direction]) - 1].layer_of;
            let mut steepest = V::load(&self.layers[usize::from(layer_of[last_class])]);
            if layer_of[first_class] != layer_of[last_class] || first_class == 0 {
                for &layer in layer_of[first_class..last_class].iter().rev() {
                    steepest = range_of(steepest).if_less(reach, steepest, V::load(&self.layers[usize::from(layer)]));
                }
                steepest = range_of(steepest).if_less(reach, steepest, V::splat(NO_SCREEN));
            }
            let weight = (one - (place - V::splat(index as f32)).abs()).max(zero);
            slope = weight.mul_add(steepest, slope);
            // The bits of a range are near enough to its logarithm, so this is a geometric mean.
            ranges = weight.mul_add(range_of(steepest).int_sub(one).to_float(), ranges);
        }

        let excess = slope - rise * per_range;
        if !zero.any_less(excess) {
            return if V::splat(-GRAZING_SLOPE).any_less(excess) { Sight::Grazing } else { Sight::Clear };
        }
        // The detour a + b − d, rewritten so that f32 does not cancel it away.
        let near_m = ranges.to_int().int_add(one).scale(relief.half_cell_m).min(range_m).max(one);
        let (far_m, near_rise) = (range_m - near_m, near_m * slope);
        let far_rise = rise - near_rise;
        let squares = [
            near_m.mul_add(near_m, near_rise * near_rise),
            far_m.mul_add(far_m, far_rise.mul_add(far_rise, V::splat(1e-4))),
            rise.mul_add(rise, range_squared),
        ];
        let (a, b, d) = (
            squares[0] * squares[0].rough_rsqrt(),
            squares[1] * squares[1].rough_rsqrt(),
            squares[2] * squares[2].rough_rsqrt(),
        );
        let cross = near_m * range_m * excess.max(zero);
        Sight::Hidden(
            (cross * cross).scale(2.0)
                / (a.mul_add(b, near_m.mul_add(far_m, near_rise * far_rise)).max(V::splat(1e-3)) * (a + b + d)),
        )
    }
}
