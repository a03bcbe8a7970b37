//! One function for each correction of a segment's level.

use crate::base::{M_S_PER_KNOT, level_db};
use crate::noise::spectral::lateral_directivity_db;
use crate::study::anp::{EngineKind, Mounting};
use std::f64::consts::{FRAC_2_PI, PI};

/// The tables of exposure hold for this speed.
pub const REFERENCE_SPEED_M_S: f64 = 160.0 * M_S_PER_KNOT;
/// The scaled distance of a flight whose LAE equals its LAmax.
pub const SCALED_DISTANCE_M: f64 = FRAC_2_PI * REFERENCE_SPEED_M_S;
/// From this far to the side, the lateral attenuation is full.
pub const FULL_ATTENUATION_M: f64 = 914.0;
/// Above this elevation there is none.
pub const UNATTENUATED_DEG: f64 = 50.0;
/// Beyond this distance, the pattern behind the start of roll fades.
pub const START_OF_ROLL_REACH_M: f64 = 762.0;
/// No segment counts for less than this share of an endless path.
pub const LEAST_FRACTION: f64 = 1e-15;
/// The directive's extra level for reverse thrust, at its peak.
pub const REVERSE_THRUST_DB: f64 = 5.0;
/// That peak comes after this share of the landing roll.
pub const REVERSE_THRUST_PEAK: f64 = 0.1;

/// Z, for air with the pressure ratio δ and the temperature ratio θ.
pub fn impedance_db(pressure_ratio: f64, temperature_ratio: f64) -> f64 {
    level_db(416.86 * pressure_ratio / temperature_ratio.sqrt() / 409.81)
}

/// ΔV
pub fn duration_db(speed_m_s: f64) -> f64 {
    level_db(REFERENCE_SPEED_M_S / speed_m_s)
}

/// ΔI, for the depression φ below the wing plane.
pub fn installation_db(mounting: Mounting, phi_deg: f64) -> f64 {
    match mounting {
        Mounting::Wing => lateral_directivity_db(1, phi_deg),
        Mounting::Fuselage => lateral_directivity_db(2, phi_deg),
        Mounting::Propeller => 0.0,
    }
}

/// Λ, for the elevation β and the distance ℓ to the side. It is subtracted.
pub fn lateral_attenuation_db(beta_deg: f64, aside_m: f64) -> f64 {
    if beta_deg > UNATTENUATED_DEG {
        return 0.0;
    }
    let by_distance = if aside_m <= FULL_ATTENUATION_M {
        1.089 * (1.0 - (-0.002_74 * aside_m).exp())
    } else {
        1.0
    };
    by_distance * (1.137 - 0.0229 * beta_deg + 9.72 * (-0.142 * beta_deg).exp())
}

/// ΔF, for a segment from α1 to α2, in scaled distances from the receiver's foot on its line.
pub fn finite_segment_db(from: f64, to: f64) -> f64 {
    // Far along the line, the difference of two values near π/2 would cancel.
    let is_far = from.min(to) > 100.0 || from.max(to) < -100.0;
    let integral = |alpha: f64| {
        if is_far {
            -2.0 / (3.0 * alpha.powi(3)) + 4.0 / (5.0 * alpha.powi(5))
        } else {
            alpha / (1.0 + alpha * alpha) + alpha.atan()
        }
    };
    level_db(((integral(to) - integral(from)) / PI).max(LEAST_FRACTION))
}

/// The pattern D behind the start of roll, for the bearing ψ from 90° to 180°.
pub fn start_of_roll_db(engine: EngineKind, psi_deg: f64) -> f64 {
    if engine == EngineKind::Jet {
        let psi = psi_deg.to_radians();
        return 2329.44 - 8.0573 * psi_deg + 11.51 * psi.exp()
            - 3.4601 * psi_deg / psi.ln()
            - 17_403_338.3 * psi.ln() / psi_deg.powi(2);
    }
    const BY_INVERSE_POWER: [f64; 8] = [
        -34_643.898,
        30_722_161.987,
        -11_491_573_930.510,
        2_349_285_669_062.0,
        -283_584_441_904_272.0,
        20_227_150_391_251_300.0,
        -790_084_471_305_203_000.0,
        13_050_687_178_273_800_000.0,
    ];
    BY_INVERSE_POWER
        .iter()
        .rev()
        .fold(0.0, |sum, coefficient| sum / psi_deg + coefficient)
}

/// The directive's extra level, after a share of the landing roll.
pub fn reverse_thrust_db(share: f64) -> f64 {
    let rising = share / REVERSE_THRUST_PEAK;
    let falling = (1.0 - share) / (1.0 - REVERSE_THRUST_PEAK);
    REVERSE_THRUST_DB * rising.min(falling).max(0.0)
}
