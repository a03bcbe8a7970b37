//! One row of a noise table as a line with bends, so that reading it needs no look-up.
//!
//! The argument is log₂ of the squared distance, and the value log₂ of an energy.

use crate::base::METRES_PER_FOOT;
use crate::noise::simd::Lanes;
use crate::study::anp::NPD_DISTANCES_FT;
use std::ops::Range;

/// A decibel in the unit of a curve.
pub const PER_DB: f64 = std::f64::consts::LOG2_10 / 10.0;
/// The stretches between a table's columns. The outer two go on without end.
const STRETCHES: usize = NPD_DISTANCES_FT.len() - 1;

fn argument(column: usize) -> f64 {
    2.0 * (NPD_DISTANCES_FT[column] * METRES_PER_FOOT).log2()
}

/// The stretches that distances from `nearest_m` to `farthest_m` can lie in.
#[inline(always)]
pub fn stretches(nearest_m: f64, farthest_m: f64) -> Range<usize> {
    let stretch = |distance_m: f64| {
        NPD_DISTANCES_FT[1..STRETCHES]
            .iter()
            .filter(|column_ft| **column_ft * METRES_PER_FOOT <= distance_m)
            .count()
    };
    stretch(nearest_m)..stretch(farthest_m) + 1
}

/// The line of one stretch.
#[derive(Clone, Copy)]
struct Stretch {
    from: f32,
    intercept: f32,
    slope: f32,
    /// Its slope less that of the stretch before.
    bend: f32,
}

/// A level over the distance.
pub struct Curve([Stretch; STRETCHES]);

impl Curve {
    /// Through one level in each column.
    pub fn through(levels_db: [f64; 10]) -> Self {
        static ARGUMENTS: std::sync::LazyLock<[f64; 10]> =
            std::sync::LazyLock::new(|| std::array::from_fn(argument));
        let arguments = *ARGUMENTS;
        let slope = |n: usize| {
            PER_DB * (levels_db[n + 1] - levels_db[n]) / (arguments[n + 1] - arguments[n])
        };
        Self(std::array::from_fn(|n| Stretch {
            from: arguments[n] as f32,
            intercept: (PER_DB * levels_db[n] - slope(n) * arguments[n]) as f32,
            slope: slope(n) as f32,
            bend: (slope(n) - slope(n.saturating_sub(1))) as f32,
        }))
    }

    /// The arguments must lie in `stretches`.
    #[inline(always)]
    pub fn at<V: Lanes>(&self, argument: V, stretches: &Range<usize>) -> V {
        let first = self.0[stretches.start];
        let mut value = argument.affine(first.slope, first.intercept);
        for stretch in &self.0[stretches.start + 1..stretches.end] {
            let beyond = (argument - V::splat(stretch.from)).max(V::splat(0.0));
            value = beyond.mul_add(V::splat(stretch.bend), value);
        }
        value
    }
}
