//! One segment at one block of receivers.
//!
//! Each step runs over all rows of the block before the next starts. Its rows do not depend on each other, so the
//! processor works on several at once, and what a block does not need is left out with one decision.

use super::block::{Block, Row};
use super::corrections;
use super::curve::{self, PER_DB};
use super::prepared::{PowerRow, PreparedFlight, PreparedSegment};
use crate::base::Xyz;
use crate::noise::doc29::Place;
use crate::noise::doc29::segment::ABEAM_M;
use crate::noise::doc29::terms::{
    FULL_ATTENUATION_M, REFERENCE_SPEED_M_S, REVERSE_THRUST_DB, REVERSE_THRUST_PEAK,
};
use crate::noise::simd::Lanes;
use crate::study::Quantity;
use crate::study::anp::NpdRow;
use std::ops::Range;

/// Keeps the angles defined for a receiver on the ground track.
const LEAST_ASIDE_M: f32 = 1e-6;
/// No engines' installation adds more.
const MOST_INSTALLATION_DB: f64 = 0.4;
/// Nor does the pattern behind the start of roll.
const MOST_START_OF_ROLL_DB: f64 = 3.0;

/// A segment as one row of receivers sees it, and its level there so far.
#[derive(Clone, Copy)]
pub struct Sight<V> {
    /// q
    along_m: V,
    /// The share of the segment before its nearest point.
    fraction: V,
    /// Negative on the left of the track.
    side_m: V,
    /// ℓ or ℓn
    aside_m: V,
    /// With `aside_m`, it gives the elevation β.
    up_m: V,
    /// With `aside_m`, it gives the depression φ0.
    below_m: V,
    distance_m2: V,
    /// The first end of the segment, from the receiver's foot on its line.
    start_m: V,
    /// As log₂ of an energy.
    pub level: V,
    sharpness: V,
}

/// What holds for one segment in the whole of a block.
pub struct Outlook<'a> {
    segment: &'a PreparedSegment,
    /// The block's centre, from the segment's start.
    offset: Xyz,
    /// None if the receivers differ in that.
    place: Option<Place>,
    /// Receivers with q below the first value, or above the second, see the nearest point and not the line.
    nearest_outside_m: [f32; 2],
    has_nearest: bool,
    has_start_of_roll: bool,
    is_far_aside: bool,
    /// No receiver is nearer to the point that it sees.
    least_distance_m: f64,
    least_aside_m: f64,
    stretches: Range<usize>,
}

impl<V: Lanes> Sight<V> {
    #[inline(always)]
    pub fn blank() -> Self {
        let zero = V::splat(0.0);
        Self {
            along_m: zero,
            fraction: zero,
            side_m: zero,
            aside_m: zero,
            up_m: zero,
            below_m: zero,
            distance_m2: zero,
            start_m: zero,
            level: zero,
            sharpness: zero,
        }
    }
}

impl<'a> Outlook<'a> {
    #[inline(always)]
    pub fn new(segment: &'a PreparedSegment, block: &Block, quantity: Quantity) -> Self {
        let offset = block.centre - segment.start;
        let along_m = offset.dot(segment.along);
        // The margin is for the rounding of the lanes.
        let reach_m = block.reach_along_m(segment.along) + 1.0;
        let has_behind = along_m - reach_m < 0.0;
        let has_ahead = along_m + reach_m > segment.length_m;
        let place = match () {
            () if along_m + reach_m < 0.0 => Some(Place::Behind),
            () if along_m - reach_m > segment.length_m => Some(Place::Ahead),
            () => None,
        };
        let sees_nearest =
            |place: Place| quantity == Quantity::Maximum || segment.beyond_roll == Some(place);
        let nearest_behind = has_behind && sees_nearest(Place::Behind);
        let nearest_ahead = has_ahead && sees_nearest(Place::Ahead);
        let has_nearest = nearest_behind || nearest_ahead;

        let range_m = |axis: Xyz| {
            let centre_m = offset.dot(axis).abs();
            [
                (centre_m - block.reach_along_m(axis)).max(0.0),
                centre_m + block.reach_along_m(axis),
            ]
        };
        let aside_m = range_m(segment.aside);
        let below_m = range_m(segment.below);
        let past_end_m = (-along_m).max(along_m - segment.length_m);
        let past_m = if has_nearest {
            [past_end_m - reach_m, past_end_m + reach_m]
        } else {
            [0.0; 2]
        };
        let distance_m = |n: usize| Xyz::new(aside_m[n], below_m[n], past_m[n].max(0.0)).length();
        Self {
            segment,
            offset,
            place,
            nearest_outside_m: [
                if nearest_behind {
                    -ABEAM_M as f32
                } else {
                    f32::MIN
                },
                if nearest_ahead {
                    (segment.length_m + ABEAM_M) as f32
                } else {
                    f32::MAX
                },
            ],
            has_nearest,
            has_start_of_roll: has_behind && segment.beyond_roll == Some(Place::Behind),
            is_far_aside: aside_m[0] > FULL_ATTENUATION_M,
            least_distance_m: distance_m(0),
            least_aside_m: aside_m[0],
            stretches: curve::stretches(distance_m(0), distance_m(1)),
        }
    }

    /// Whether the segment lies so far from the block that its sound changes slowly across it.
    #[inline(always)]
    pub fn is_far_from(&self, block: &Block) -> bool {
        let segment = self.segment;
        let foot_m = self.offset.dot(segment.along).clamp(0.0, segment.length_m);
        let from_nearest = self.offset - segment.along * foot_m;
        from_nearest.dot(from_nearest) > 9.0 * block.reach_m.dot(block.reach_m)
    }

    /// No receiver of the block gets a higher LAmax from the segment, as log₂ of an energy.
    #[inline(always)]
    pub fn highest_maximum<V: Lanes>(&self, block: &Block) -> f32 {
        let segment = self.segment;
        let climb_cosine = -segment.below.z;
        let mut aside_m = self.least_aside_m;
        if self.place.is_some() {
            let heading = segment.along.xy().unit().with_z(0.0);
            let ahead_m = self.offset.dot(heading);
            let past_m = (-ahead_m).max(ahead_m - segment.length_m * climb_cosine)
                - block.reach_along_m(heading);
            aside_m = Xyz::new(aside_m, past_m.max(0.0), 0.0).length();
        }
        let top_m = (segment.length_m * segment.along.z).max(0.0) - self.offset.z + block.reach_m.z;
        let mut best = [Sight::<V>::blank()];
        best[0].aside_m = V::splat((aside_m as f32).max(LEAST_ASIDE_M));
        best[0].up_m = V::splat((top_m / climb_cosine).max(0.0) as f32);
        best[0].level = V::splat(f32::MIN);
        let argument = V::splat(self.least_distance_m.max(NpdRow::NEAREST_M).powi(2) as f32).log2();
        for row in self.power_rows() {
            best[0].level = best[0].level.max(row.level.at(argument, &self.stretches));
        }
        self.attenuate(&mut best);
        let mut most_db = MOST_INSTALLATION_DB;
        if self.has_start_of_roll {
            most_db += MOST_START_OF_ROLL_DB;
        }
        if segment.reversing.is_some() {
            most_db += REVERSE_THRUST_DB;
        }
        best[0].level.array().0[0] + (PER_DB * most_db) as f32
    }

    /// The receivers' coordinates along one of the segment's axes.
    #[inline(always)]
    fn project<V: Lanes>(&self, row: &Row, axis: Xyz) -> V {
        let first = V::load(&row.x_m).affine(axis.x as f32, self.offset.dot(axis) as f32);
        let second = V::load(&row.y_m).mul_add(V::splat(axis.y as f32), first);
        V::load(&row.z_m).mul_add(V::splat(axis.z as f32), second)
    }

    /// Every receiver looks at the endless line.
    #[inline(always)]
    fn look<V: Lanes>(&self, rows: &[Row], sights: &mut [Sight<V>]) {
        let segment = self.segment;
        let zero = V::splat(0.0);
        let climb_cosine = -segment.below.z;
        let gain_m = (segment.length_m * segment.along.z / climb_cosine) as f32;
        for (row, sight) in rows.iter().zip(sights) {
            let below_m: V = self.project(row, segment.below);
            sight.along_m = self.project(row, segment.along);
            sight.side_m = self.project(row, segment.aside);
            sight.fraction = sight
                .along_m
                .scale((1.0 / segment.length_m) as f32)
                .clamp(0.0, 1.0);
            sight.aside_m = sight.side_m.abs().max(V::splat(LEAST_ASIDE_M));
            let to_start_m = V::load(&row.z_m).affine(
                (-1.0 / climb_cosine) as f32,
                (-self.offset.z / climb_cosine) as f32,
            );
            sight.up_m = sight
                .fraction
                .mul_add(V::splat(gain_m), to_start_m)
                .max(zero);
            sight.below_m = below_m.max(zero);
            sight.distance_m2 = below_m.mul_add(below_m, sight.side_m * sight.side_m);
            sight.start_m = zero - sight.along_m;
        }
    }

    /// `nearest` for receivers that see the nearest point, and `line` for the others.
    #[inline(always)]
    fn choose<V: Lanes>(&self, along_m: V, nearest: V, line: V) -> V {
        let [behind_m, ahead_m] = self.nearest_outside_m;
        along_m.if_less(
            V::splat(behind_m),
            nearest,
            V::splat(ahead_m).if_less(along_m, nearest, line),
        )
    }

    /// Some receivers look at the nearest point instead.
    #[inline(always)]
    fn look_at_ends<V: Lanes>(&self, rows: &[Row], sights: &mut [Sight<V>]) {
        let segment = self.segment;
        let level_m = (segment.length_m * -segment.below.z) as f32;
        let heading = segment.along.xy().unit().with_z(0.0);
        for (row, sight) in rows.iter().zip(sights) {
            let past_m = sight
                .fraction
                .mul_add(V::splat(-segment.length_m as f32), sight.along_m);
            let level_past_m = sight
                .fraction
                .mul_add(V::splat(-level_m), self.project(row, heading));
            let aside_m = level_past_m
                .mul_add(level_past_m, sight.aside_m * sight.aside_m)
                .sqrt();
            let up_m = sight.up_m.scale(-segment.below.z as f32);
            sight.distance_m2 = self.choose(
                sight.along_m,
                past_m.mul_add(past_m, sight.distance_m2),
                sight.distance_m2,
            );
            sight.aside_m = self.choose(sight.along_m, aside_m, sight.aside_m);
            sight.below_m = self.choose(sight.along_m, up_m, sight.below_m);
            sight.up_m = self.choose(sight.along_m, up_m, sight.up_m);
            sight.start_m = self.choose(sight.along_m, V::splat(0.0), sight.start_m);
        }
    }

    /// The rows of the tables that the block's receivers read.
    #[inline(always)]
    fn power_rows(&self) -> &'a [PowerRow] {
        let rows = &self.segment.rows;
        match self.place {
            Some(Place::Behind) => &rows[..1],
            Some(Place::Ahead) => &rows[rows.len() - 1..],
            _ => rows,
        }
    }

    #[inline(always)]
    fn read_tables<V: Lanes>(&self, sights: &mut [Sight<V>]) {
        let rows = self.power_rows();
        let first = &rows[0];
        let [from, to] = [first.power.powi(2), rows[rows.len() - 1].power.powi(2)];
        for sight in sights {
            let argument = sight
                .distance_m2
                .max(V::splat(NpdRow::NEAREST_M.powi(2) as f32))
                .log2();
            sight.level = first.level.at(argument, &self.stretches);
            sight.sharpness = first.sharpness.at(argument, &self.stretches);
            if rows.len() == 1 {
                continue;
            }
            let power = sight
                .fraction
                .affine(to - from, from)
                .max(V::splat(0.0))
                .sqrt();
            let mut last_level = sight.level;
            let mut last_sharpness = sight.sharpness;
            for pair in rows.windows(2) {
                let share = (power - V::splat(pair[0].power))
                    .scale(1.0 / (pair[1].power - pair[0].power))
                    .clamp(0.0, 1.0);
                let level = pair[1].level.at(argument, &self.stretches);
                let sharpness = pair[1].sharpness.at(argument, &self.stretches);
                sight.level = (level - last_level).mul_add(share, sight.level);
                sight.sharpness = (sharpness - last_sharpness).mul_add(share, sight.sharpness);
                last_level = level;
                last_sharpness = sharpness;
            }
        }
    }

    #[inline(always)]
    fn add_installation<V: Lanes>(
        &self,
        installation: corrections::Installation,
        sights: &mut [Sight<V>],
    ) {
        let [from_rad, to_rad] = self.segment.bank_rad;
        let is_banked = from_rad != 0.0 || to_rad != 0.0;
        for sight in sights {
            let mut depth_m = sight.below_m;
            if is_banked {
                let bank_rad = sight.fraction.affine(to_rad - from_rad, from_rad);
                let square = bank_rad * bank_rad;
                let sine =
                    square.polynomial([-1.0 / 5040.0, 1.0 / 120.0, -1.0 / 6.0, 1.0]) * bank_rad;
                let cosine = square.polynomial([-1.0 / 720.0, 1.0 / 24.0, -0.5, 1.0]);
                let leftward_m = sight.side_m.if_less(
                    V::splat(0.0),
                    sight.aside_m,
                    V::splat(0.0) - sight.aside_m,
                );
                depth_m = leftward_m
                    .mul_add(sine, depth_m * cosine)
                    .max(V::splat(0.0));
            }
            let sine_squared = depth_m * depth_m
                / sight
                    .below_m
                    .mul_add(sight.below_m, sight.aside_m * sight.aside_m);
            sight.level = sight.level + installation.level(sine_squared);
        }
    }

    #[inline(always)]
    fn attenuate<V: Lanes>(&self, sights: &mut [Sight<V>]) {
        for sight in sights {
            let mut attenuation_db =
                corrections::long_range_attenuation_db(sight.up_m, sight.aside_m);
            if !self.is_far_aside {
                attenuation_db = attenuation_db * corrections::attenuation_share(sight.aside_m);
            }
            sight.level = attenuation_db.mul_add(V::splat(-PER_DB as f32), sight.level);
        }
    }

    #[inline(always)]
    fn add_roll_terms<V: Lanes>(&self, flight: &PreparedFlight, sights: &mut [Sight<V>]) {
        if self.has_start_of_roll {
            for sight in sights.iter_mut() {
                let behind = sight.level
                    + flight.start_of_roll.level(
                        sight.along_m,
                        sight.side_m.abs(),
                        sight.distance_m2,
                    );
                sight.level = sight
                    .along_m
                    .if_less(V::splat(-ABEAM_M as f32), behind, sight.level);
            }
        }
        if let Some([from, to]) = self.segment.reversing {
            for sight in sights {
                let share = sight.fraction.affine(to - from, from);
                let rising = share.scale((1.0 / REVERSE_THRUST_PEAK) as f32);
                let falling =
                    (V::splat(1.0) - share).scale((1.0 / (1.0 - REVERSE_THRUST_PEAK)) as f32);
                sight.level = rising
                    .min(falling)
                    .mul_add(V::splat((PER_DB * REVERSE_THRUST_DB) as f32), sight.level);
            }
        }
    }

    /// Leaves in each sight the level that both metrics share the form of.
    #[inline(always)]
    pub fn hear<V: Lanes>(&self, flight: &PreparedFlight, rows: &[Row], sights: &mut [Sight<V>]) {
        self.look(rows, sights);
        if self.has_nearest {
            self.look_at_ends(rows, sights);
        }
        self.read_tables(sights);
        if let Some(installation) = flight.installation {
            self.add_installation(installation, sights);
        }
        self.attenuate(sights);
        self.add_roll_terms(flight, sights);
    }

    /// Adds the segment's exposure, for its share of the flights.
    #[inline(always)]
    pub fn add_exposure<V: Lanes>(&self, sights: &mut [Sight<V>], sums: &mut [V]) {
        let segment = self.segment;
        let [from_m_s, to_m_s] = segment.speed_m_s;
        let weight_m_s = segment.weight * REFERENCE_SPEED_M_S as f32;
        let same_weight = weight_m_s
            / if self.place == Some(Place::Ahead) {
                to_m_s
            } else {
                from_m_s
            };
        let has_one_speed = self.place.is_some() || from_m_s == to_m_s;
        for sight in sights.iter_mut() {
            sight.level = sight.level.exp2();
            // Tables that are extrapolated far must not overflow what follows.
            sight.sharpness = sight.sharpness.min(V::splat(10.0)).exp2();
        }
        for (sight, sum) in sights.iter().zip(sums) {
            let weight = if has_one_speed {
                V::splat(same_weight)
            } else {
                sight
                    .fraction
                    .affine(to_m_s.powi(2) - from_m_s.powi(2), from_m_s.powi(2))
                    .rsqrt()
                    .scale(weight_m_s)
            };
            let fraction = corrections::finite_segment(
                sight.start_m * sight.sharpness,
                sight.sharpness.scale(segment.length_m as f32),
            );
            *sum = (sight.level * weight).mul_add(fraction, *sum);
        }
    }
}
