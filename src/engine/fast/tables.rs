//! Propagation and directivity as tables of log₂ energy, in 16-bit fixed point.

use super::super::Case;
use super::super::cache::Cache;
use super::simd::Array;
use super::spectral::{Pattern, Split, split};
use crate::acoustics::{Air, Bands, CalibratedState, Environment, FREQUENCIES_HZ, GROUND_FLOOR_DB, MIN_DISTANCE_M, lateral_directivity_db, screening_divisor};
use crate::base::{Digest, Digester, energy};
use crate::study::{BANDS, GroundModel};
use rayon::prelude::*;
use std::sync::{Arc, OnceLock};

/// Table units per doubling of energy.
pub const UNITS: f32 = 512.0;
/// Rows follow the distance's floating-point bits: eight an octave, from 8 m to 262 km.
pub const ROWS: usize = 121;
pub const FIRST_ROW_BITS: u32 = 0x4100_0000;
/// Columns are even in the root of the source's height over its distance.
pub const COLUMNS: usize = 160;
/// Layers are even in log₂(1 + detour/scale); the first is the unscreened. One falls on the kink at 0.1 m.
pub const LAYERS: usize = 14;
pub const DETOUR_SCALE_M: f32 = 0.1 / 7.0;
/// Entries over cos θ from −1 to 1, and over sin φ from 0 to 1.
pub const ANGLES: usize = 1024;

/// Air and ground for one environment, band by band.
pub struct Medium {
    key: Digest,
    layers: usize,
    /// What the columns add to the source's height: the receiver's, where the ground model sees it.
    pub height_offset_m: f32,
    pub columns_per_root: f32,
    pub sound_speed_m_s: f32,
    pub air: Vec<[f32; BANDS]>,
    pub split_air: Vec<Split>,
    /// By kind of ground, row and column.
    gains: Vec<[f32; BANDS]>,
    open: OnceLock<Vec<Split>>,
}

/// One flight state, ready for the kernel.
pub struct Voice {
    /// By kind of ground, layer, row and column; without spreading.
    pub propagation: Arc<Vec<i16>>,
    pub directivity: Vec<i16>,
    /// Empty where it is switched off or zero.
    pub lateral: Vec<i16>,
    /// log₂ of what the tables leave out.
    pub offset: f32,
}

pub struct Tables {
    media: Cache<Medium>,
    propagation: Cache<Vec<i16>>,
    voices: Cache<Voice>,
    pub patterns: Cache<Pattern>,
}

impl Default for Tables {
    fn default() -> Self {
        Self {
            media: Cache::new(32 << 20, |medium| 2 * size_of_val(&medium.gains[..])),
            propagation: Cache::new(48 << 20, |table| size_of_val(&table[..])),
            voices: Cache::new(256, |_| 1),
            patterns: Cache::new(1024, |_| 1),
        }
    }
}

fn fixed_point(log2: f32) -> i16 {
    let scaled = log2 * UNITS;
    (scaled + 0.5f32.copysign(scaled)) as i16
}

fn row_distance_m(row: usize) -> f64 {
    f64::from(f32::from_bits(FIRST_ROW_BITS + ((row as u32) << 20)))
}

impl Tables {
    pub fn medium(&self, environment: &Environment, flow_resistivities: &[f32]) -> Arc<Medium> {
        let Environment { weather, air, ground, receiver_height_m, screening, .. } = *environment;
        let key = Digest::of(&(weather, air, ground, receiver_height_m, screening, flow_resistivities));
        self.media.get_or_make(key, || Medium::new(key, environment, flow_resistivities))
    }

    /// Builds each propagation table that the cases need, once.
    pub fn prepare<'a>(&self, cases: impl Iterator<Item = &'a Case>, medium: &Medium) {
        for case in cases {
            let states = case.flight.paths[0].pieces.chunk_by(|a, b| a.state == b.state).filter_map(|run| case.emitter.calibrated(run[0].state).ok());
            states.for_each(|state| drop(self.voice(case, state, medium)));
        }
    }

    pub fn voice(&self, case: &Case, state: &CalibratedState, medium: &Medium) -> Arc<Voice> {
        let lateral = case.environment.lateral_directivity && matches!(state.record.directivity_class, 1 | 2);
        let key = Digester::default().digest(medium.key).digest(case.emitter_key).bytes(&[state.record.state.0, u8::from(lateral)]).finish();
        self.voices.get_or_make(key, || {
            let total: f64 = state.emission.iter().sum();
            let propagation_key = Digester::default().digest(medium.key).numbers(state.emission).finish();
            let peak_db = state.directivity_db(state.record.figures.theta_deg);
            let table = |level_db: &dyn Fn(f64) -> f64| {
                let log2 = |n: usize| level_db((n as f64 / (ANGLES - 1) as f64).min(1.0)) * std::f64::consts::LOG2_10 / 10.0;
                (0..=ANGLES).map(|n| fixed_point(log2(n) as f32)).collect()
            };
            Voice {
                propagation: self.propagation.get_or_make(propagation_key, || medium.levels(&state.emission.map(|energy| energy / total))),
                directivity: table(&|x| state.directivity_db((2.0 * x - 1.0).acos().to_degrees()) - peak_db),
                lateral: if lateral { table(&|x| lateral_directivity_db(state.record.directivity_class, x.asin().to_degrees())) } else { Vec::new() },
                offset: (total * energy(peak_db)).log2() as f32,
            }
        })
    }
}

impl Medium {
    fn new(key: Digest, environment: &Environment, flow_resistivities: &[f32]) -> Self {
        let height_offset_m = if environment.ground == GroundModel::Impedance { environment.receiver_height_m } else { 0.0 };
        let columns_per_root = (COLUMNS - 2) as f64 / (1.0 + height_offset_m / MIN_DISTANCE_M).sqrt();
        let row = |n: usize| {
            let (ground, distance_m) = (environment.ground_of(flow_resistivities[n / ROWS]), row_distance_m(n % ROWS));
            let sin_psi = move |column: usize| (column as f64 / columns_per_root).powi(2) - height_offset_m / distance_m;
            (0..COLUMNS).map(move |column| ground.gain(distance_m, sin_psi(column)).map(|gain| gain as f32))
        };
        let air = Air::new(environment.air, environment.weather);
        // The floor keeps products clear of subnormal numbers, which are slow.
        let air: Vec<_> = (0..ROWS).map(|row| air.attenuation_db(row_distance_m(row)).map(|db| energy(-db.min(180.0)) as f32)).collect();
        Self {
            key,
            layers: if environment.screening { LAYERS } else { 1 },
            height_offset_m: height_offset_m as f32,
            columns_per_root: columns_per_root as f32,
            sound_speed_m_s: environment.weather.sound_speed_m_s() as f32,
            split_air: air.iter().copied().map(split).collect(),
air,
            gains: (0..flow_resistivities.len() * ROWS).into_par_iter().flat_map_iter(row).collect(),
            open: OnceLock::new(),
        }
    }

    /// Table entries from one kind of ground to the next.
    pub fn ground_stride(&self) -> usize {
        self.layers * ROWS * COLUMNS
    }

    fn levels(&self, spectrum: &Bands) -> Vec<i16> {
        let floor = energy(GROUND_FLOOR_DB) as f32;
        let mut table = vec![0; self.gains.len() * self.layers];
        table.par_chunks_mut(COLUMNS).enumerate().with_min_len(32).for_each(|(n, entries)| {
            let (ground, layer, row) = (n / ROWS / self.layers, n / ROWS % self.layers, n % ROWS);
            let detour_m = f64::from(DETOUR_SCALE_M) * ((1 << layer) - 1) as f64;
            let passes = FREQUENCIES_HZ.map(|f| 1.0 / screening_divisor(detour_m, f, f64::from(self.sound_speed_m_s)) as f32);
            let weights: [f32; BANDS] = std::array::from_fn(|band| (spectrum[band] as f32).max(1e-15) * self.air[row][band]);
            for (entry, gains) in entries.iter_mut().zip(&self.gains[(ground * ROWS + row) * COLUMNS..]) {
                let mut sums = [0f32; 4];
                for band in 0..BANDS {
                    let gain = gains[band] * passes[band];
                    sums[band % 4] += weights[band] * if gain > floor { gain } else { floor };
                }
                *entry = fixed_point(((sums[0] + sums[2]) + (sums[1] + sums[3])).log2());
            }
        });
        table
    }

    /// Air and ground with no screen, band by band: by kind of ground, row and column.
    pub fn open(&self) -> &[[Array; 2]] {
        let floor = energy(GROUND_FLOOR_DB) as f32;
        let entry = |(n, gains): (usize, &[f32; BANDS])| split(std::array::from_fn(|band| gains[band].max(floor) * self.air[n / COLUMNS % ROWS][band]));
        self.open.get_or_init(|| self.gains.iter().enumerate().map(entry).collect())
    }
}
