//! The corrections of `terms`, without an angle or an exponential where a polynomial does. Levels are log₂ of energies.

use super::curve::PER_DB;
use crate::noise::doc29::terms::{self, FULL_ATTENUATION_M, LEAST_FRACTION, START_OF_ROLL_REACH_M};
use crate::noise::simd::Lanes;
use crate::study::anp::{EngineKind, Mounting};
use std::f32::consts::{FRAC_1_PI, PI};
use std::sync::LazyLock;

const BEARINGS: usize = 4096;

/// ΔI's coefficients: the factor is (a + (1 − a) sin²φ)^b / (1 − (1 − c) sin²2φ).
#[derive(Clone, Copy)]
pub struct Installation {
    a: f32,
    b: f32,
    c: f32,
}

impl Installation {
    /// None where there is no such effect.
    pub fn of(mounting: Mounting) -> Option<Self> {
        match mounting {
            Mounting::Wing => Some(Self {
                a: 0.0039,
                b: 0.062,
                c: 0.8786,
            }),
            Mounting::Fuselage => Some(Self {
                a: 0.1225,
                b: 0.329,
                c: 1.0,
            }),
            Mounting::Propeller => None,
        }
    }

    /// ΔI, from sin²φ.
    #[inline(always)]
    pub fn level<V: Lanes>(self, sine_squared: V) -> V {
        // −log₂(1 − x) by its series, which is within 0.003 dB since x stays below 0.13.
        let x = (sine_squared - sine_squared * sine_squared).scale(4.0 * (1.0 - self.c));
        let denominator = x.affine(0.78, 1.4415) * x;
        sine_squared
            .affine(1.0 - self.a, self.a)
            .log2()
            .mul_add(V::splat(self.b), denominator)
    }
}

/// Λ's part B(β) in dB, within 0.003 dB, for a source `up_m` above and `aside_m` beside the receiver.
#[inline(always)]
pub fn long_range_attenuation_db<V: Lanes>(up_m: V, aside_m: V) -> V {
    // tan β/(tan β + ¼), which is 0.8266 at 50°.
    let steepness = (up_m / aside_m.mul_add(V::splat(0.25), up_m)).min(V::splat(0.8266));
    steepness.polynomial([
        -35.485_38, 52.976_73, -13.648_32, 3.852_081, -20.353_98, 10.859_72,
    ])
}

/// Λ's part Γ(ℓ), within 0.0006.
#[inline(always)]
pub fn attenuation_share<V: Lanes>(aside_m: V) -> V {
    let share = aside_m
        .scale(1.0 / FULL_ATTENUATION_M as f32)
        .min(V::splat(1.0));
    share.polynomial([-0.558_703_2, 2.015_438, -3.155_693, 2.697_88, 0.000_537_9])
}

/// ΔF as a factor, for a segment from α1 over `length` scaled distances.
///
/// With δ = atan α2 − atan α1, the difference of the integrals is δ − sin δ cos δ + 2 (α2 − α1)/((1 + α1²)(1 + α2²)).
/// Both parts are positive, so nothing cancels, and the first is sin³δ times a smooth function of cos δ.
#[inline(always)]
pub fn finite_segment<V: Lanes>(from: V, length: V) -> V {
    let adjacent = from.mul_add(from + length, V::splat(1.0));
    let inverse = V::splat(1.0) / adjacent.mul_add(adjacent, length * length).sqrt();
    let sine = length * inverse;
    let smooth = (adjacent * inverse).abs().polynomial([
        0.382_967_7,
        -1.297_001,
        1.966_937,
        -1.955_768,
        1.569_909,
    ]);
    let acute = sine * sine * (sine * smooth);
    let angular = adjacent.if_less(V::splat(0.0), V::splat(PI) - acute, acute);
    (sine + sine)
        .mul_add(inverse, angular)
        .scale(FRAC_1_PI)
        .max(V::splat(LEAST_FRACTION as f32))
}

/// The pattern behind the start of roll, over ℓ/(ℓ + |q|).
#[derive(Clone, Copy)]
pub struct StartOfRoll(&'static [f32]);

impl StartOfRoll {
    pub fn of(engine: EngineKind) -> Self {
        static JET: LazyLock<Vec<f32>> = LazyLock::new(|| StartOfRoll::table(EngineKind::Jet));
        static PROPELLER: LazyLock<Vec<f32>> =
            LazyLock::new(|| StartOfRoll::table(EngineKind::Turboprop));
        Self(if engine == EngineKind::Jet {
            &JET
        } else {
            &PROPELLER
        })
    }

    fn table(engine: EngineKind) -> Vec<f32> {
        let entry = |n: usize| {
            let aside = n as f64 / BEARINGS as f64;
            (PER_DB * terms::start_of_roll_db(engine, aside.atan2(aside - 1.0).to_degrees())) as f32
        };
        (0..=BEARINGS).map(entry).collect()
    }

    /// ΔSOR, for receivers that lie `along_m` and `aside_m` from the segment's start.
    #[inline(always)]
    pub fn level<V: Lanes>(self, along_m: V, aside_m: V, distance_m2: V) -> V {
        let index = (aside_m / (aside_m + along_m.abs()))
            .affine(BEARINGS as f32, 0.5)
            .to_int();
        let fading = distance_m2
            .rsqrt()
            .scale(START_OF_ROLL_REACH_M as f32)
            .min(V::splat(1.0));
        V::gather(self.0, index) * fading
    }
}
