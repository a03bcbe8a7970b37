//! Appendix D: how ANP's tables change in other air than their own.

use crate::base::{METRES_PER_FOOT, energy, level_db};
use crate::noise::spectral::{A_WEIGHTING_DB, Air, Bands, bands};
use crate::study::anp::NPD_DISTANCES_FT;
use crate::study::{AirModel, Weather};

/// What the tables' notional air absorbs in 100 m.
const NOTIONAL_DB_100_M: Bands = [
    0.033, 0.033, 0.033, 0.066, 0.066, 0.098, 0.131, 0.131, 0.197, 0.230, 0.295, 0.361, 0.459,
    0.590, 0.754, 0.983, 1.311, 1.705, 2.295, 3.115, 3.607, 5.246, 7.213, 9.836,
];
/// A spectral class holds at this distance.
const CLASS_DISTANCE_M: f64 = 304.8;

/// SAE ARP 5534: what a third octave loses where the pure tone at its centre loses `tone_db`.
pub fn band_loss_db(tone_db: f64) -> f64 {
    if tone_db < 150.0 {
        0.867_942 * tone_db * (1.0 + 0.111_761 * (0.958_24 - 0.008_191 * tone_db)).powf(1.6)
    } else {
        9.2 + 0.765 * tone_db
    }
}

/// Δ(d) for each column of a table. ISO 9613-1 is taken as SAE ARP 5534 takes it.
pub fn increments_db(class_db: &Bands, model: AirModel, weather: Weather) -> [f64; 10] {
    let air = Air::new(model, weather);
    let notional_db = |band: usize, distance_m: f64| NOTIONAL_DB_100_M[band] * distance_m / 100.0;
    let source_db =
        bands(|band| class_db[band] + A_WEIGHTING_DB[band] + notional_db(band, CLASS_DISTANCE_M));
    let heard_db = |losses_db: Bands| {
        level_db(
            bands(|band| energy(source_db[band] - losses_db[band]))
                .iter()
                .sum(),
        )
    };
    NPD_DISTANCES_FT.map(|distance_ft| {
        let distance_m = distance_ft * METRES_PER_FOOT;
        let tones_db = air.alpha_db_m.map(|alpha| alpha * distance_m);
        let losses_db = if model == AirModel::Iso {
            tones_db.map(band_loss_db)
        } else {
            tones_db
        };
        heard_db(losses_db) - heard_db(bands(|band| notional_db(band, distance_m)))
    })
}
