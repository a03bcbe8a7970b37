//! How the terrain stands between a knot and the receivers of a tile.

use super::horizon::{DIRECTIONS, GRAZING_SLOPE, Horizon, SECTORS};
use super::relief::{Relief, range_of};
use super::tile::Tile;
use crate::noise::simd::{Array, LANES, Lanes, octave};

/// A smaller doubt is never worth an exact walk.
pub const LEAST_DOUBT: f32 = 0.1;
/// Marks a screen that comes from the rays, and not from the model's own walk.
const ESTIMATED: f32 = 1e-6;
/// A screen's divisor grows by about this per metre of detour, in the bands that carry far.
const DIVISOR_PER_M: f32 = 30.0;

/// Between two rays, a saddle can lie lower than both by this share of their distance from each other.
const SADDLE_DEPTH: f32 = 0.15;
/// Ground that is seen under less than this share of a source's slope neither hides it nor tells where it begins to.
const RELEVANT_SLOPE_SHARE: f32 = 0.7;

/// The terrain around one tile, which has been surveyed.
pub struct Screens<'a> {
    pub relief: &'a Relief,
    pub horizon: &'a mut Horizon,
}

/// For the receiver that is worst off.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cover {
    Clear,
    Grazing,
    Hidden,
    /// The steepest point, and with it the level, jumps from a near screen to a far one somewhere between two rays.
    Doubtful,
}

/// The cover; the detour over the screen in metres, 0 in lanes that see the source; and the doubt, which is the share
/// by which the energy may be off.
pub type Sight<V> = (Cover, V, V);

/// From 0 to 4 around the diamond, starting in the south and turning through the east.
#[inline(always)]
fn bearing(east: f32, north: f32) -> f32 {
    let rise = north / (east.abs() + north.abs() + 1e-6);
    if east < 0.0 { 3.0 - rise } else { 1.0 + rise }
}

/// From each receiver to a source.
#[derive(Clone, Copy)]
struct Lines<V> {
    rise_m: V,
    range_m: V,
}

impl<V: Lanes> Lines<V> {
    /// With the ways east and north.
    #[inline(always)]
    fn new(tile: &Tile, source: [f32; 3]) -> (Self, V, V) {
        let east_m = V::splat(source[0]) - V::load(&tile.at[0]);
        let north_m = V::splat(source[1]) - V::load(&tile.at[1]);
        let range_m = east_m
            .mul_add(east_m, north_m.mul_add(north_m, V::splat(1e-4)))
            .sqrt();
        let rise_m = V::splat(source[2]) - V::load(&tile.at[2]);
        (Self { rise_m, range_m }, east_m, north_m)
    }

    /// The detour a + b − d over a screen at this slope and range, rewritten so that f32 does not cancel it away.
    #[inline(always)]
    fn detour_m(self, slope: V, near_m: V) -> V {
        let Self { rise_m, range_m } = self;
        let near_m = near_m.min(range_m);
        let far_m = range_m - near_m;
        let near_rise_m = near_m * slope;
        let far_rise_m = rise_m - near_rise_m;
        let a = near_m.mul_add(near_m, near_rise_m * near_rise_m).sqrt();
        let b = far_m.mul_add(far_m, far_rise_m * far_rise_m).sqrt();
        let d = rise_m.mul_add(rise_m, range_m * range_m).sqrt();
        let cross = near_m * (range_m * slope - rise_m).max(V::splat(0.0));
        let opening = a
            .mul_add(b, near_m.mul_add(far_m, near_rise_m * far_rise_m))
            .max(V::splat(1e-3));
        (cross * cross).scale(2.0) / (opening * (a + b + d))
    }
}

/// What a screen divides the energy by, in the bands that carry far.
#[inline(always)]
pub fn rough_divisor<V: Lanes>(detour_m: V) -> V {
    let fading_in = detour_m.scale(20.0).min(V::splat(2.0));
    (detour_m.affine(DIVISOR_PER_M, 1.0) + fading_in).min(V::splat(100.0))
}

/// The rays between which a tile's receivers see a source.
struct Bearings<V> {
    lines: Lines<V>,
    /// Where each receiver's own direction lies among the rays in use.
    place: V,
    /// log₂ of the number of directions from one ray in use to the next.
    stride: u32,
    stage: usize,
    /// In half cells.
    reach: V,
}

impl Screens<'_> {
    /// `nearest_m` is how close the source's path comes to the tile.
    #[inline(always)]
    pub fn sight<V: Lanes>(&mut self, tile: &Tile, source: [f32; 3], nearest_m: f32) -> Sight<V> {
        let Some(bearings) = self.bearings::<V>(tile, source, nearest_m) else {
            return (Cover::Clear, V::splat(0.0), V::splat(0.0));
        };
        let crests = self.crests(tile, &bearings, bearings.reach);
        let share = bearings.place - bearings.place.floor();
        self.between(tile, bearings.lines, crests, share)
    }

    /// The shortest detour that the ground between two rays could give: over a saddle, or over a nearer crest that
    /// is the steepest point where the far one dips.
    #[inline(always)]
    pub fn least_detour_m<V: Lanes>(&mut self, tile: &Tile, source: [f32; 3], nearest_m: f32) -> V {
        let Some(bearings) = self.bearings::<V>(tile, source, nearest_m) else {
            return V::splat(0.0);
        };
        let [before, after] = self.crests(tile, &bearings, bearings.reach);
        let apart_rad = std::f32::consts::TAU / (DIRECTIONS >> bearings.stride) as f32;
        let share = bearings.place - bearings.place.floor();
        let saddle = before.lerp(after, share) - V::splat(SADDLE_DEPTH * apart_rad);
        let range = range_of(before).min(range_of(after));
        let nearer = self.crests(tile, &bearings, range.scale(0.7).max(V::splat(0.5)));
        let rival = nearer[0].max(nearer[1]);
        let range = saddle.if_less(rival, range_of(rival), range);
        bearings
            .lines
            .detour_m(saddle, range.scale(self.relief.half_cell_m))
    }

    /// None where the survey shows that every receiver sees the source.
    #[inline(always)]
    fn bearings<V: Lanes>(
        &self,
        tile: &Tile,
        source: [f32; 3],
        nearest_m: f32,
    ) -> Option<Bearings<V>> {
        let east = source[0] - tile.centre[0];
        let north = source[1] - tile.centre[1];
        let range_m = (east * east + north * north).sqrt();
        let radius_m = 0.71 * (tile.half_size[0] + tile.half_size[1]);
        let least_rise_m = source[2] - tile.centre[2] - tile.half_size[2];
        let clears = |slope: f32| least_rise_m > slope * range_m + slope.abs() * radius_m;
        // Farther off than this, even the highest ground stays well below the line to the source.
        let headroom_m = (self.relief.top_m - tile.centre[2] + tile.half_size[2]).max(0.0);
        let relevant_rise_m = RELEVANT_SLOPE_SHARE * least_rise_m - GRAZING_SLOPE * range_m;
        let mut walk_m = range_m + radius_m;
        if relevant_rise_m > headroom_m {
            walk_m *= headroom_m / relevant_rise_m;
        }
        let stage = self.relief.stage_for(walk_m);
        let ceilings = &self.horizon.ceilings[stage];

        if clears(ceilings[SECTORS]) {
            return None;
        }
        let centre = bearing(east, north);
        if range_m > 5.0 * radius_m
            && clears(ceilings[(centre * (SECTORS / 4) as f32) as i32 as usize % SECTORS])
        {
            return None;
        }
        // Near sources need fewer directions, and so do those too far off to add much.
        let remoteness = 0.3 * range_m / nearest_m;
        let by_spacing = self.relief.ray_spacing_m * (DIRECTIONS / 8) as f32 / (range_m + radius_m);
        let stride = octave(by_spacing)
            .max(octave(remoteness * remoteness))
            .min((DIRECTIONS / 16).ilog2());

        let zero = V::splat(0.0);
        let one = V::splat(1.0);
        let (lines, east_m, north_m) = Lines::<V>::new(tile, source);
        let up = north_m / (east_m.abs() + north_m.abs() + V::splat(1e-6));
        let own = east_m
            .if_less(zero, V::splat(3.0) - up, one + up)
            .scale(0.25);

        let place = (own - (own - V::splat(centre / 4.0 - 0.5)).floor() + one)
            .scale((DIRECTIONS >> stride) as f32);

        let reach = lines
            .range_m
            .min(V::splat(walk_m))
            .scale(self.relief.half_cells_per_m)
            .max(V::splat(0.5));
        Some(Bearings {
            lines,
            place,
            stride,
            stage,
            reach,
        })
    }

    /// Each receiver's steepest point within `reach`, on the ray before its own direction and on the one after.
    #[inline(always)]
    fn crests<V: Lanes>(&mut self, tile: &Tile, bearings: &Bearings<V>, reach: V) -> [V; 2] {
        let Bearings {
            place,
            stride,
            stage,
            ..
        } = *bearings;
        let (first, last) = place.range();
        let mut before = V::splat(0.0);
        let mut after = V::splat(0.0);
        for index in first as i32..last as i32 + 2 {
            let crests = self.horizon.crests(
                self.relief,
                tile,
                ((index as usize) << stride) % DIRECTIONS,
                stage,
                reach,
            );
            before = place.if_less(V::splat(index as f32), before, crests);
            after = place.if_less(V::splat((index - 1) as f32), after, crests);
        }
        [before, after]
    }

    /// The screen that lies `share` of the way from the crest on one ray to that on the next.
    #[inline(always)]
    fn between<V: Lanes>(
        &self,
        tile: &Tile,
        lines: Lines<V>,
        [before, after]: [V; 2],
        share: V,
    ) -> Sight<V> {
        let zero = V::splat(0.0);
        let one = V::splat(1.0);
        let per_range = one / lines.range_m;
        // A ray that meets no crest still has the ground before the source.
        let lowest = (V::splat(self.relief.floor_m) - V::load(&tile.at[2])) * per_range;
        let to_source = lines.rise_m * per_range;
        let slope = before.max(lowest).lerp(after.max(lowest), share);
        let just_below = to_source - V::splat(GRAZING_SLOPE);
        if !just_below.any_less(slope) {
            return (Cover::Clear, zero, zero);
        }
        let least_doubt = just_below.if_less(slope, V::splat(ESTIMATED), zero);
        if !to_source.any_less(slope) {
            return (Cover::Grazing, zero, least_doubt);
        }
        // The bits of a range are near enough to its logarithm, so this is a geometric mean.
        let octaves = range_of(after).int_sub(range_of(before)).to_float();
        let share = before.if_less(to_source, one, after.if_less(to_source, zero, share));
        let near = range_of(before).int_add((octaves * share).to_int());
        let detour_m = lines.detour_m(slope, near.scale(self.relief.half_cell_m));
        let ratio = octaves.abs().to_int().int_add(one);
        let doubt = (ratio - one)
            .min((detour_m * ratio).scale(DIVISOR_PER_M))
            .max(least_doubt);
        (
            if V::splat(LEAST_DOUBT).any_less(doubt) {
                Cover::Doubtful
            } else {
                Cover::Hidden
            },
            detour_m,
            doubt,
        )
    }

    /// The detours by the model's own walk where `wanted` is above 0, and `detour_m` elsewhere.
    #[inline(always)]
    pub fn exact_detour_m<V: Lanes>(
        &self,
        tile: &Tile,
        source: [f32; 3],
        wanted: V,
        detour_m: V,
    ) -> V {
        let mut slopes = Array::default();
        let mut ranges_m = Array::default();
        for lane in 0..LANES {
            if wanted.array().0[lane] > 0.0 {
                let receiver = [tile.at[0].0[lane], tile.at[1].0[lane], tile.at[2].0[lane]];
                (slopes.0[lane], ranges_m.0[lane]) = self.relief.steepest::<V>(receiver, source);
            }
        }
        V::splat(0.0).if_less(
            wanted,
            Lines::new(tile, source)
                .0
                .detour_m(V::load(&slopes), V::load(&ranges_m)),
            detour_m,
        )
    }
}
