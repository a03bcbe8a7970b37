//! Finds the directivity D(θ) with which a flight state returns its four key figures on the reference overflight.

use super::ground::mean_gain_db;
use super::{A_WEIGHTING_DB, Air, Bands, GROUND_FLOOR_DB, Ground, bands};
use crate::base::{M_S_PER_KNOT, energy, lerp, level_db};
use crate::study::{
    AirModel, GRASS_KPA_S_M2, GroundModel, KeyFigures, State, StateRecord, Weather,
};
use std::sync::OnceLock;

pub const REFERENCE_DISTANCE_M: f64 = 305.0;
pub const REFERENCE_MICROPHONE_M: f64 = 10.0;
pub const REFERENCE_SPEED_M_S: f64 = 160.0 * M_S_PER_KNOT;

const WIDTH_DEG: f64 = 30.0;
/// P(θ) is known in these steps, up to 90°.
const STEP_DEG: f64 = 0.125;
const STEPS: usize = 720;
const MAX_SIDE_DB: f64 = 200.0;
/// With a steeper fall toward the rear, 1 dB in a key figure moves the level behind the start of roll by 5 dB or more.
const UNCERTAIN_REAR_DB: f64 = -30.0;

/// A flight state, fitted so that its reference overflight gives its key figures.
#[derive(Clone, Debug)]
pub struct CalibratedState {
    pub record: StateRecord,
    /// E, as energy.
    pub emission: Bands,
    /// What could not be met, or is uncertain.
    pub warning: Option<String>,
    /// P(θ) without its spreading, which is smooth enough to interpolate.
    overflight_db: Vec<f64>,
    peak_deg: f64,
    at_peak_db: f64,
    slope_db_deg: f64,
    /// L1 and L2
    pub(super) sides_db: [f64; 2],
}

/// Air and ground on the reference overflight, as energy ratios, at each step of θ.
fn reference_propagation(model: GroundModel) -> &'static [Bands] {
    static TABLES: [OnceLock<Vec<Bands>>; GroundModel::ALL.len()] = [const { OnceLock::new() }; _];
    TABLES[model as usize].get_or_init(|| {
        let air = Air::new(AirModel::Iso, Weather::STANDARD);
        let ground = Ground::new(
            model,
            REFERENCE_MICROPHONE_M,
            f64::from(GRASS_KPA_S_M2),
            Weather::STANDARD.sound_speed_m_s(),
        );
        let at = |step: usize| {
            let sin = ((step as f64).max(0.5) * STEP_DEG).to_radians().sin();
            let air_db = air.attenuation_db(REFERENCE_DISTANCE_M / sin);
            let gain = ground.gain(REFERENCE_DISTANCE_M / sin, sin);
            bands(|n| energy(-air_db[n]) * gain[n].max(energy(GROUND_FLOOR_DB)))
        };
        (0..=STEPS).map(at).collect()
    })
}

impl CalibratedState {
    pub fn new(record: &StateRecord, ground: GroundModel) -> Self {
        let air_db =
            Air::new(AirModel::Iso, Weather::STANDARD).attenuation_db(REFERENCE_DISTANCE_M);
        let emission = bands(|n| {
            energy(record.spectrum_db[n] + A_WEIGHTING_DB[n] + air_db[n] - mean_gain_db(n))
        });
        let received = |path: &Bands| {
            level_db(
                emission
                    .iter()
                    .zip(path)
                    .map(|(e, gain)| e * gain)
                    .sum::<f64>()
                    .max(1e-200),
            )
        };
        let KeyFigures {
            lamax_db,
            lae_db,
            theta_deg,
            eta,
        } = record.figures;
        let mut state = Self {
            record: record.clone(),
            emission,
            warning: None,
            overflight_db: reference_propagation(ground).iter().map(received).collect(),
            peak_deg: theta_deg.clamp(10.0, 170.0),
            at_peak_db: 0.0,
            slope_db_deg: 0.0,
            sides_db: [0.0; 2],
        };
        state.at_peak_db = lamax_db - state.undirected_db(state.peak_deg);
        state.slope_db_deg = -(state.undirected_db(state.peak_deg + 5.0)
            - state.undirected_db(state.peak_deg - 5.0))
            / 10.0;
        let held_eta = eta.clamp(-0.99, 0.99);
        let targets = [1.0 + held_eta, 1.0 - held_eta].map(|share| share / 2.0 * energy(lae_db));
        let [before, after] = [0, 1].map(|side| state.solve_side(side, targets[side]));
        let lae_miss_db = level_db(before + after) - lae_db;
        let eta_miss = (before - after) / (before + after) - eta;
        if lae_miss_db.abs() > 0.01 || eta_miss.abs() > 0.002 || state.peak_deg != theta_deg {
            let theta_miss_deg = state.peak_deg - theta_deg;
            let misses = format!(
                "LAE by {lae_miss_db:+.2} dB, THETA by {theta_miss_deg:+.0}° and ETA by {eta_miss:+.2}"
            );
            state.warning = Some(format!(
                "the key figures of state {} cannot be met: the closest fit misses {misses}",
                record.state
            ));
        } else if record.state.phase() == State::TAKE_OFF && state.sides_db[1] < UNCERTAIN_REAR_DB {
            state.warning = Some(format!(
                "levels behind the start of roll are uncertain: the key figures of state {} need a rear term L2 of {:.0} dB, below {UNCERTAIN_REAR_DB} dB, where 1 dB in a key figure moves such a level by 5 dB or more",
                record.state, state.sides_db[1]
            ));
        }
        state
    }

    /// P(θ): the level on the reference overflight with no directivity.
    fn undirected_db(&self, theta_deg: f64) -> f64 {
        let steps = theta_deg.min(180.0 - theta_deg).max(0.0) / STEP_DEG;
        let step = (steps as usize).min(STEPS - 1);
        let spreading_db =
            20.0 * (REFERENCE_DISTANCE_M / theta_deg.to_radians().sin().max(1e-300)).log10();
        lerp(
            self.overflight_db[step],
            self.overflight_db[step + 1],
            steps - step as f64,
        ) - spreading_db
    }

    /// D's first term without L1 or L2, the factor on that, and D's second term.
    fn terms(&self, theta_deg: f64) -> (f64, f64, f64) {
        let x = theta_deg - self.peak_deg;
        let span_deg = if x < 0.0 {
            self.peak_deg
        } else {
            180.0 - self.peak_deg
        };
        let limit_db = self.record.figures.lamax_db
            - self.undirected_db(theta_deg)
            - 0.5 * (x / WIDTH_DEG).powi(2).min(1.0);
        (
            self.at_peak_db + self.slope_db_deg * WIDTH_DEG * (x / WIDTH_DEG).tanh(),
            (90.0 * x / span_deg).to_radians().sin().powi(2),
            limit_db,
        )
    }

    pub fn directivity_db(&self, theta_deg: f64) -> f64 {
        let (base_db, factor, limit_db) = self.terms(theta_deg);
        (base_db + self.sides_db[usize::from(theta_deg >= self.peak_deg)] * factor).min(limit_db)
    }

    /// The directivity in the loudest direction.
    pub fn strongest_db(&self) -> f64 {
        let angles_deg = (0..=180).map(f64::from).chain([self.peak_deg]);
        angles_deg
            .map(|theta_deg| self.directivity_db(theta_deg))
            .fold(f64::MIN, f64::max)
    }

    /// The exposure before (0) or after (1) the maximum, in seconds times energy, as a function of L1 or L2.
    pub(super) fn side_exposure(&self, side: usize) -> impl Fn(f64) -> f64 + use<> {
        let (from_deg, to_deg) = if side == 0 {
            (0.0, self.peak_deg)
        } else {
            (self.peak_deg, 180.0)
        };
        let steps = ((to_deg - from_deg) * 3.0).ceil();
        let step_deg = (to_deg - from_deg) / steps;
        let sample = |n: usize| {
            let theta_deg = from_deg + (n as f64 + 0.5) * step_deg;
            let seconds = REFERENCE_DISTANCE_M * step_deg.to_radians()
                / (REFERENCE_SPEED_M_S * theta_deg.to_radians().sin().powi(2));
            (
                seconds * energy(self.undirected_db(theta_deg)),
                self.terms(theta_deg),
            )
        };
        let samples: Vec<_> = (0..steps as usize).map(sample).collect();
        move |side_db| {
            samples
                .iter()
                .map(|(weight, (base_db, factor, limit_db))| {
                    weight * energy((base_db + side_db * factor).min(*limit_db))
                })
                .sum()
        }
    }

    /// Bisects for L1 or L2, and returns the exposure reached.
    fn solve_side(&mut self, side: usize, target: f64) -> f64 {
        let exposure = self.side_exposure(side);
        let mut low_db = -MAX_SIDE_DB;
        let mut high_db = MAX_SIDE_DB;
        while high_db - low_db > 1e-4 {
            let middle_db = (low_db + high_db) / 2.0;
            *if exposure(middle_db) < target {
                &mut low_db
            } else {
                &mut high_db
            } = middle_db;
        }
        self.sides_db[side] = (low_db + high_db) / 2.0;
        exposure(self.sides_db[side])
    }
}
