//! An estimate of the level over time.
//!
//! Doc 29 gives none, but its correction for a finite segment is the integral of the intensity 1/(1 + α²)². Each
//! segment's exposure is spread over its time by that, so the curve adds up to LAE and peaks near LAmax.

use super::SegmentLevels;
use crate::base::{Xyz, energy, lerp, level_db};
use crate::flight::{Path, Piece};
use crate::noise::{History, Sample, Trace};
use crate::study::Quantity;

/// A step is at most this share of the distance to the receiver.
const STEP: f64 = 0.08;
const NEAREST_M: f64 = 30.0;

/// The shares of a piece at which it is cut into steps, from 0 to 1.
fn cuts(piece: &Piece, receiver: Xyz) -> Vec<f64> {
    let mut cuts = vec![0.0];
    let mut way = 0.0;
    while way < 1.0 {
        let distance_m = piece.at[0].lerp(piece.at[1], way).distance(receiver);
        way += STEP * distance_m.max(NEAREST_M) / piece.length_m();
        cuts.push(way.min(1.0));
    }
    cuts
}

/// One sample in the middle of each step.
fn samples(index: usize, piece: &Piece, levels: &SegmentLevels, receiver: Xyz) -> Vec<Sample> {
    let mut samples = Vec::new();
    let mut exposure = 0.0;
    for step in cuts(piece, receiver).windows(2) {
        let way = (step[0] + step[1]) / 2.0;
        let alpha = lerp(levels.scaled_ends[0], levels.scaled_ends[1], way);
        let intensity = (1.0 + alpha * alpha).powi(-2);
        exposure +=
            intensity * piece.duration_s * (piece.time_for(step[1]) - piece.time_for(step[0]));
        let instant = piece.instant(way);
        samples.push(Sample {
            time_s: instant.time_s,
            level_db: level_db(intensity),
            distance_m: instant.at.distance(receiver),
            hidden: false,
            parts_db: [f32::NEG_INFINITY; 4],
            piece: index,
            way,
        });
    }
    let gain_db = level_db(energy(levels.exposure.level_db()) / exposure);
    for sample in &mut samples {
        sample.level_db += gain_db;
    }
    samples
}

/// Its LAE and LAmax are the method's own, and not read off the curve.
pub fn history(
    path: &Path,
    segments: &[SegmentLevels],
    receiver: Xyz,
    sound_speed_m_s: f64,
) -> History {
    let mut all = Vec::new();
    for (index, (piece, levels)) in path.pieces.iter().zip(segments).enumerate() {
        all.extend(samples(index, piece, levels, receiver));
    }
    History {
        trace: Trace(all),
        weight: path.weight,
        lae_db: level_db(SegmentLevels::path_energy(segments, Quantity::Exposure)),
        lamax_db: level_db(SegmentLevels::path_energy(segments, Quantity::Maximum)),
        sound_speed_m_s,
    }
}
