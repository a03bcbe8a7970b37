//! Propagation and directivity as tables of log₂ energy.

use super::pattern::{Pattern, Split, split};
use crate::base::Cache;
use crate::base::{Digest, Digester, energy, lerp, level_db};
use crate::noise::spectral::SpectralCase;
use crate::noise::spectral::{
    Air, Bands, CalibratedState, Environment, FREQUENCIES_HZ, GROUND_FLOOR_DB, MIN_DISTANCE_M,
    lateral_directivity_db, screening_divisor,
};
use crate::study::{BANDS, GroundModel};
use rayon::prelude::*;
use std::sync::{Arc, OnceLock};

/// Table units per doubling of energy.
pub const UNITS: f32 = 512.0;
pub const SLOPE_UNITS: f32 = 128.0;
/// Rows follow the distance's floating-point bits: eight an octave, from 8 m to 131 km.
pub const ROWS: usize = 113;
pub const FARTHEST_M: f32 = 131_000.0;
pub const FIRST_ROW_BITS: u32 = 0x4100_0000;
/// With u the root of the source's height over its distance, columns are even in u + `GRAZING_SHARE`·√u.
pub const COLUMNS: usize = 192;
pub const GRAZING_SHARE: f32 = 0.5;
/// Layers lie an octave of 1 + detour/scale apart; the first is the unscreened. One falls on the kink at 0.1 m, and
/// in the last every band has reached its 20 dB.
pub const LAYERS: usize = 16;
pub const DETOUR_SCALE_M: f32 = 0.1 / 7.0;
/// From this layer on it is half an octave: far away a few low bands carry the level, and their kinks at 20 dB show.
pub const FINE_LAYER: f32 = 8.0;
/// Entries over cos θ from −1 to 1, and over sin φ from 0 to 1.
pub const ANGLES: usize = 2048;

/// Air and ground for one environment, band by band.
pub struct Medium {
    key: Digest,
    layers: usize,
    /// Whether the ground model tells hard ground from soft.
    pub knows_hardness: bool,
    /// What the columns add to the source's height: the receiver's, where the ground model sees it.
    pub height_offset_m: f32,
    pub columns_per_root: f32,
    pub sound_speed_m_s: f32,
    air: Vec<[f32; BANDS]>,
    air_model: Air,
    /// By kind of ground and row; then by band and column.
    gains: Vec<[[f32; COLUMNS]; BANDS]>,
    by_band: OnceLock<ByBand>,
}

/// What sources with changing spectra look up.
pub struct ByBand {
    /// By kind of ground, row and column: the gain's fourth root, which interpolates almost as well as its logarithm.
    pub ground: Vec<Split>,
    /// In the middle of each of a row's `AIR_STEPS`: air takes too much from one row to the next to interpolate its energy.
    pub air: Vec<Split>,
}

pub const AIR_STEPS: usize = 32;

/// The floor keeps products clear of subnormal numbers, which are slow.
fn passed(air: &Air, distance_m: f64) -> [f32; BANDS] {
    air.attenuation_db(distance_m)
        .map(|db| energy(-db.min(180.0)) as f32)
}

/// One flight state, ready for the kernel.
pub struct StateTables {
    /// By kind of ground, layer, row and column; without spreading. So that one gather is enough, each cell's bits
    /// hold a plane: its value in the upper half, then its slope along the rows, then that along the columns.
    pub propagation: Arc<Vec<f32>>,
    /// Fine enough to need no interpolation.
    pub directivity: Vec<f32>,
    /// Empty where it is switched off or zero.
    pub lateral: Vec<f32>,
}

/// The lookup tables of all flights, each made when it is first needed.
pub struct Tables {
    media: Cache<Medium>,
    propagation: Cache<Vec<f32>>,
    state_tables: Cache<StateTables>,
    pub patterns: Cache<Pattern>,
}

impl Default for Tables {
    fn default() -> Self {
        Self {
            media: Cache::new(32 << 20, |medium| 2 * size_of_val(&medium.gains[..])),
            propagation: Cache::new(48 << 20, |table| size_of_val(&table[..])),
            state_tables: Cache::new(256, |_| 1),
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
        let Environment {
            weather,
            air,
            ground,
            receiver_height_m,
            screening,
            ..
        } = *environment;
        let key = Digest::of(&(
            weather,
            air,
            ground,
            receiver_height_m,
            screening,
            flow_resistivities,
        ));
        self.media
            .get_or_make(key, || Medium::new(key, environment, flow_resistivities))
    }

    /// Builds each propagation table that the cases need, once.
    pub fn prepare<'a>(&self, cases: impl Iterator<Item = &'a SpectralCase>, medium: &Medium) {
        for case in cases {
            let states = case.flight.paths[0]
                .pieces
                .chunk_by(|a, b| a.state == b.state)
                .filter_map(|run| case.emitter.calibrated(run[0].state).ok());
            for state in states {
                self.of_state(case, state, medium);
            }
        }
    }

    pub fn of_state(
        &self,
        case: &SpectralCase,
        state: &CalibratedState,
        medium: &Medium,
    ) -> Arc<StateTables> {
        self.of_emitter(case.emitter_key, &case.environment, state, medium)
    }

    /// The same with no flight.
    pub fn of_emitter(
        &self,
        emitter_key: Digest,
        environment: &Environment,
        state: &CalibratedState,
        medium: &Medium,
    ) -> Arc<StateTables> {
        let lateral =
            environment.lateral_directivity && matches!(state.record.directivity_class, 1 | 2);
        let key = Digester::default()
            .digest(medium.key)
            .digest(emitter_key)
            .bytes(&[state.record.state.0, u8::from(lateral)])
            .finish();
        self.state_tables.get_or_make(key, || {
            let total: f64 = state.emission.iter().sum();
            let propagation_key = Digester::default()
                .digest(medium.key)
                .numbers(state.emission)
                .finish();
            let table = |level_db: &dyn Fn(f64) -> f64| {
                (0..ANGLES)
                    .map(|n| {
                        (level_db((n as f64 + 0.5) / ANGLES as f64) * std::f64::consts::LOG2_10
                            / 10.0) as f32
                    })
                    .collect()
            };
            StateTables {
                propagation: self.propagation.get_or_make(propagation_key, || {
                    medium.planes(&state.emission.map(|energy| energy / total))
                }),
                directivity: table(&|x| {
                    state.directivity_db((2.0 * x - 1.0).acos().to_degrees()) + level_db(total)
                }),
                lateral: if lateral {
                    table(&|x| {
                        lateral_directivity_db(
                            state.record.directivity_class,
                            x.asin().to_degrees(),
                        )
                    })
                } else {
                    Vec::new()
                },
            }
        })
    }
}

impl Medium {
    fn new(key: Digest, environment: &Environment, flow_resistivities: &[f32]) -> Self {
        let height_offset_m = if environment.ground == GroundModel::Impedance {
            environment.receiver_height_m
        } else {
            0.0
        };
        let share = f64::from(GRAZING_SHARE);
        let steepest = (1.0 + height_offset_m / MIN_DISTANCE_M).sqrt();
        let columns_per_root = (COLUMNS - 2) as f64 / (steepest + share * steepest.sqrt());
        let row = |n: usize| {
            let ground = environment.ground_of(flow_resistivities[n / ROWS]);
            let distance_m = row_distance_m(n % ROWS);
            let sin_psi = move |column: usize| {
                ((share * share / 4.0 + column as f64 / columns_per_root).sqrt() - share / 2.0)
                    .powi(4)
                    - height_offset_m / distance_m
            };
            let columns: Vec<Bands> = (0..COLUMNS)
                .map(|column| ground.gain(distance_m, sin_psi(column)))
                .collect();
            std::array::from_fn(|band| std::array::from_fn(|column| columns[column][band] as f32))
        };
        let air_model = Air::new(environment.air, environment.weather);
        let air = (0..ROWS)
            .map(|row| passed(&air_model, row_distance_m(row)))
            .collect();
        Self {
            key,
            layers: if environment.screening { LAYERS } else { 1 },
            knows_hardness: environment.ground == GroundModel::Impedance,
            height_offset_m: height_offset_m as f32,
            columns_per_root: columns_per_root as f32,
            sound_speed_m_s: environment.weather.sound_speed_m_s() as f32,
            air_model,
            air,
            gains: (0..flow_resistivities.len() * ROWS)
                .into_par_iter()
                .map(row)
                .collect(),
            by_band: OnceLock::new(),
        }
    }

    /// Table entries from one kind of ground to the next.
    pub fn ground_stride(&self) -> usize {
        self.layers * ROWS * COLUMNS
    }

    /// log₂ of what a spectrum keeps on the way, for one kind of ground and one layer.
    fn layer(&self, spectrum: &Bands, ground: usize, layer: usize) -> Vec<f32> {
        let octaves = (layer as f32).min((layer as f32 + FINE_LAYER) / 2.0);
        let floor = energy(GROUND_FLOOR_DB) as f32;
        let detour_m = f64::from(DETOUR_SCALE_M * (octaves.exp2() - 1.0));
        let passes = FREQUENCIES_HZ
            .map(|f| 1.0 / screening_divisor(detour_m, f, f64::from(self.sound_speed_m_s)) as f32);
        let mut sums = vec![0f32; ROWS * COLUMNS];
        for (row, sums) in sums.chunks_mut(COLUMNS).enumerate() {
            for (band, gains) in self.gains[ground * ROWS + row].iter().enumerate() {
                let weight = (spectrum[band] as f32).max(1e-15) * self.air[row][band];
                for (sum, gain) in sums.iter_mut().zip(gains) {
                    let gain = gain * passes[band];
                    *sum += weight * if gain > floor { gain } else { floor };
                }
            }
        }
        for sum in sums.iter_mut() {
            *sum = sum.log2();
        }
        sums
    }

    /// For each kind of ground: beyond which distance a source stays below `floor` at every elevation.
    /// `emission` is its energy at 1 m, in its loudest direction.
    pub fn reaches_m(&self, emission: &Bands, floor: f64) -> Vec<f32> {
        let total: f64 = emission.iter().sum();
        let spectrum = emission.map(|energy| energy / total);
        let reach_m = |ground: usize| {
            let levels = self.layer(&spectrum, ground, 0);
            let is_heard = |(row, levels): (usize, &[f32])| {
                let most_passed = levels.iter().copied().fold(f32::MIN, f32::max).exp2();
                total * f64::from(most_passed) / row_distance_m(row).powi(2) >= floor
            };
            match levels.chunks(COLUMNS).enumerate().rposition(is_heard) {
                None => row_distance_m(0) as f32,
                Some(row) if row + 1 == ROWS => f32::INFINITY,
                Some(row) => row_distance_m(row + 1) as f32,
            }
        };
        (0..self.gains.len() / ROWS).map(reach_m).collect()
    }

    fn planes(&self, spectrum: &Bands) -> Vec<f32> {
        let mut table = vec![0.0; self.gains.len() * COLUMNS * self.layers];
        table
            .par_chunks_mut(ROWS * COLUMNS)
            .enumerate()
            .for_each(|(n, planes)| {
                let levels = self.layer(spectrum, n / self.layers, n % self.layers);
                for (at, plane) in planes.iter_mut().enumerate().take((ROWS - 1) * COLUMNS - 1) {
                    let [near, near_up, far, far_up] =
                        [0, 1, COLUMNS, COLUMNS + 1].map(|offset| levels[at + offset]);
                    let slope =
                        |rise: f32| (rise / 2.0 * SLOPE_UNITS + 0.5f32.copysign(rise)) as i8;
                    let per_column = slope(near_up - near + far_up - far);
                    let per_row = slope(far - near + far_up - near_up);
                    let [low, high] = fixed_point(
                        (near + near_up + far + far_up) / 4.0
                            - (f32::from(per_column) + f32::from(per_row)) / (2.0 * SLOPE_UNITS),
                    )
                    .to_le_bytes();
                    *plane = f32::from_le_bytes([per_column as u8, per_row as u8, low, high]);
                }
            });
        table
    }

    pub fn by_band(&self) -> &ByBand {
        let floor = energy(GROUND_FLOOR_DB) as f32;
        let distance_m = |n: usize| {
            lerp(
                row_distance_m(n / AIR_STEPS),
                row_distance_m(n / AIR_STEPS + 1),
                ((n % AIR_STEPS) as f64 + 0.5) / AIR_STEPS as f64,
            )
        };
        self.by_band.get_or_init(|| ByBand {
            ground: self
                .gains
                .iter()
                .flat_map(|row| {
                    (0..COLUMNS).map(|column| {
                        split(std::array::from_fn(|band| {
                            row[band][column].max(floor).sqrt().sqrt()
                        }))
                    })
                })
                .collect(),
            air: (0..ROWS * AIR_STEPS)
                .map(|n| split(passed(&self.air_model, distance_m(n))))
                .collect(),
        })
    }
}
