//! A source's spectra in all directions, laid out for the vector lanes.

use crate::noise::simd::{Array, LANES};
use crate::study::BANDS;

/// The bands up to 1600 Hz, and those above.
pub type Split = [Array; 2];

pub fn split(bands: [f32; BANDS]) -> Split {
    [0, LANES].map(|first| {
        Array(std::array::from_fn(|n| {
            bands.get(first + n).copied().unwrap_or(0.0)
        }))
    })
}

/// A source's spectra in all directions, in one operation.
pub struct Pattern {
    /// By θ and φ.
    pub spectra: Vec<Split>,
    pub made_at: [f64; 2],
    /// How the logarithm of the energy grows with the speed and with N1.
    pub growth: [f64; 2],
}
