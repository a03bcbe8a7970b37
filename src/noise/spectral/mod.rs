//! The spectral method: a moving point source in third octaves, through air, over ground and behind terrain.
//!
//! `docs/model.md` has its formulas. `reference` follows them literally, and `fast` computes whole lattices.

mod air;
mod calibration;
mod case;
mod emitter;
mod fast;
mod ground;
mod history;
mod lateral;
mod method;
mod partial;
mod propagation;
mod reference;
mod screening;
mod surroundings;
mod tabulated;

pub use air::Air;
pub use calibration::{
    CalibratedState, REFERENCE_DISTANCE_M, REFERENCE_MICROPHONE_M, REFERENCE_SPEED_M_S,
};
pub use case::SpectralCase;
pub use emitter::{Emitter, Operation};
pub use ground::Ground;
pub use history::{Overflight, rough_energy};
pub use lateral::lateral_directivity_db;
pub use method::Spectral;
pub use propagation::{Environment, GROUND_FLOOR_DB, MIN_DISTANCE_M, Receiver, Terms};
pub use reference::{Event, events};
pub use screening::screening_divisor;
pub use surroundings::{ByDirection, REACH_M, Surroundings};

use crate::study::BANDS;

/// One value per third octave.
pub type Bands = [f64; BANDS];

pub const NOMINAL_HZ: Bands = [
    50.0, 63.0, 80.0, 100.0, 125.0, 160.0, 200.0, 250.0, 315.0, 400.0, 500.0, 630.0, 800.0, 1000.0,
    1250.0, 1600.0, 2000.0, 2500.0, 3150.0, 4000.0, 5000.0, 6300.0, 8000.0, 10000.0,
];

pub const A_WEIGHTING_DB: Bands = [
    -30.2, -26.2, -22.5, -19.1, -16.1, -13.4, -10.9, -8.6, -6.6, -4.8, -3.2, -1.9, -0.8, 0.0, 0.6,
    1.0, 1.2, 1.3, 1.2, 1.0, 0.5, -0.1, -1.1, -2.5,
];

/// From a value for each band's index.
pub fn bands(value: impl FnMut(usize) -> f64) -> Bands {
    std::array::from_fn(value)
}

/// The exact centre frequencies, 1000·10^(k/10) Hz for k from −13 to 10.
pub static FREQUENCIES_HZ: std::sync::LazyLock<Bands> =
    std::sync::LazyLock::new(|| bands(|n| 1000.0 * 10f64.powf((n as f64 - 13.0) / 10.0)));

#[cfg(test)]
mod tests;
