//! Sources whose spectrum changes with direction and operation. Here the lanes hold bands, one receiver at a time.

use super::pattern::{Pattern, Split, split};
use super::rays::Rays;
use super::tables::{AIR_STEPS, ByBand, COLUMNS, Medium, ROWS, Tables};
use super::tree::{Emission, Pose};
use crate::base::{Digester, Result, energy};
use crate::noise::simd::{Array, Kernel, LANES, Lanes};
use crate::noise::spectral::SpectralCase;
use crate::noise::spectral::{Air, FREQUENCIES_HZ, GROUND_FLOOR_DB, Operation};
use crate::study::{AirModel, BANDS, Setting, Weather};
use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

/// Patterns are made at these steps; what a knot differs by is corrected to first order.
const SPEED_STEP_M_S: f64 = 2.0;
const N1_STEP_PERCENT: f64 = 0.5;
const THETAS: usize = 73;
const PHIS: usize = 7;

/// The patterns of one flight.
pub struct Patterns<'a> {
    case: &'a SpectralCase,
    tables: &'a Tables,
    index_of: HashMap<(i64, i64, crate::study::Flaps, bool), u32>,
    pub list: Vec<Arc<Pattern>>,
}

impl<'a> Patterns<'a> {
    pub fn new(case: &'a SpectralCase, tables: &'a Tables) -> Self {
        Self {
            case,
            tables,
            index_of: HashMap::new(),
            list: Vec::new(),
        }
    }

    pub fn emission(&mut self, operation: Operation, setting: Setting) -> Result<Emission> {
        let steps = (
            (operation.speed_m_s / SPEED_STEP_M_S).round() as i64,
            (setting.n1_percent / N1_STEP_PERCENT).round() as i64,
            setting.flaps,
            setting.gear_down,
        );
        let index = match self.index_of.get(&steps) {
            Some(index) => *index,
            None => {
                let rounded = [
                    steps.0 as f64 * SPEED_STEP_M_S,
                    steps.1 as f64 * N1_STEP_PERCENT,
                ];
                // Rounding may step past a limit of the source, such as the jet's speed.
                let pattern = self.pattern(operation, setting, rounded).or_else(|_| {
                    self.pattern(
                        operation,
                        setting,
                        [operation.speed_m_s, setting.n1_percent],
                    )
                })?;
                self.list.push(pattern);
                *self
                    .index_of
                    .entry(steps)
                    .or_insert(self.list.len() as u32 - 1)
            }
        };
        let Pattern {
            made_at, growth, ..
        } = *self.list[index as usize];
        Ok(Emission {
            index,
            gain: (growth[0] * (operation.speed_m_s - made_at[0])
                + growth[1] * (setting.n1_percent - made_at[1]))
                .exp() as f32,
        })
    }

    fn pattern(
        &self,
        operation: Operation,
        setting: Setting,
        made_at: [f64; 2],
    ) -> Result<Arc<Pattern>> {
        /// The growth is taken for the spectrum as it is after a kilometre of air.
        static KILOMETRE: LazyLock<[f64; BANDS]> = LazyLock::new(|| {
            Air::new(AirModel::Iso, Weather::STANDARD)
                .attenuation_db(1000.0)
                .map(|db| energy(-db))
        });
        let sound_speed_m_s = self.case.environment.weather.sound_speed_m_s();
        let doppler = self.case.environment.doppler;
        let radiator = |[speed_m_s, n1_percent]: [f64; 2]| {
            let operation = Operation {
                speed_m_s: speed_m_s.max(0.0),
                setting: Some(Setting {
                    n1_percent,
                    ..setting
                }),
                ..operation
            };
            self.case
                .emitter
                .radiator(&operation, sound_speed_m_s, doppler)
        };
        let own = radiator(made_at)?;
        let numbers = [
            made_at[0],
            made_at[1],
            setting.flaps.as_number(),
            f64::from(setting.gear_down),
            sound_speed_m_s,
            f64::from(doppler),
        ];
        Ok(self.tables.patterns.get_or_make(
            Digester::default()
                .digest(self.case.emitter_key)
                .numbers(numbers)
                .finish(),
            || {
                let total = |at: [f64; 2]| {
                    Some(
                        radiator(at)
                            .ok()?
                            .spectrum(90.0, 45.0)
                            .iter()
                            .zip(&*KILOMETRE)
                            .map(|(e, air)| e * air)
                            .sum::<f64>(),
                    )
                };
                let growth =
                    [[SPEED_STEP_M_S / 2.0, 0.0], [0.0, N1_STEP_PERCENT / 2.0]].map(|step| {
                        let [low, high] = [-1.0, 1.0].map(|sign| {
                            total([made_at[0] + sign * step[0], made_at[1] + sign * step[1]])
                        });
                        low.zip(high)
                            .map(|(low, high)| (high / low).ln() / (2.0 * (step[0] + step[1])))
                            .filter(|growth| growth.is_finite())
                            .unwrap_or(0.0)
                    });
                let spectrum = |n: usize| {
                    own.spectrum(
                        (n / PHIS) as f64 * 180.0 / (THETAS - 1) as f64,
                        (n % PHIS) as f64 * 90.0 / (PHIS - 1) as f64,
                    )
                };
                Pattern {
                    spectra: (0..THETAS * PHIS)
                        .map(|n| split(spectrum(n).map(|energy| (energy as f32).max(1e-10))))
                        .collect(),
                    made_at,
                    growth,
                }
            },
        ))
    }
}

/// A place between four entries of a table, for each receiver.
struct Cells {
    first: Array,
    weights: [Array; 4],
    row_length: usize,
}

impl Cells {
    #[inline(always)]
    fn new<V: Lanes>(
        row: V,
        row_fraction: V,
        column: V,
        column_fraction: V,
        row_length: usize,
    ) -> Self {
        let both = row_fraction * column_fraction;
        let one = V::splat(1.0);
        let weights = [
            ((one - row_fraction) * (one - column_fraction)).array(),
            (column_fraction - both).array(),
            (row_fraction - both).array(),
            both.array(),
        ];
        Self {
            first: row
                .mul_add(V::splat(row_length as f32), column)
                .to_int()
                .array(),
            weights,
            row_length,
        }
    }

    #[inline(always)]
    fn of_angles<V: Lanes>(rays: &Rays<V>, pose: &Pose) -> Self {
        let theta = acos_turns(rays.component(pose.forward))
            .scale((THETAS - 1) as f32)
            .clamp(0.0, THETAS as f32 - 1.001);
        let phi = acos_turns(rays.sin_phi(pose))
            .affine(-2.0 * (PHIS - 1) as f32, (PHIS - 1) as f32)
            .clamp(0.0, PHIS as f32 - 1.001);
        Self::new(
            theta.floor(),
            theta - theta.floor(),
            phi.floor(),
            phi - phi.floor(),
            PHIS,
        )
    }

    #[inline(always)]
    fn blend<V: Lanes>(&self, table: &[Split], lane: usize, half: usize) -> V {
        let cells = &table[self.first.0[lane].to_bits() as usize..][..self.row_length + 2];
        let near = V::load(&cells[0][half]).mul_add(
            V::splat(self.weights[0].0[lane]),
            V::load(&cells[1][half]).scale(self.weights[1].0[lane]),
        );
        let far =
            V::load(&cells[self.row_length][half]).mul_add(V::splat(self.weights[2].0[lane]), near);
        V::load(&cells[self.row_length + 1][half]).mul_add(V::splat(self.weights[3].0[lane]), far)
    }
}

/// acos(x)/π within 3·10⁻⁵, after Abramowitz and Stegun 4.4.45.
#[inline(always)]
fn acos_turns<V: Lanes>(x: V) -> V {
    let size = x.abs().min(V::splat(1.0));
    let rest = size.affine(-1.0, 1.000_000_1);
    let series = size
        .affine(-0.018_729_3, 0.074_261)
        .mul_add(size, V::splat(-0.212_114_4))
        .mul_add(size, V::splat(1.570_728_8));
    let turns = (series * rest * rest.rough_rsqrt()).scale(std::f32::consts::FRAC_1_PI);
    x.if_less(V::splat(0.0), V::splat(1.0) - turns, turns)
}

pub struct SumBands<'a, V> {
    pub pattern: &'a Pattern,
    pub medium: &'a Medium,
    /// Each receiver's kind of ground.
    pub grounds: &'a Array,
    pub rays: &'a Rays<V>,
    pub detour_m: Option<Array>,
    /// The second only at a corner.
    pub poses: (&'a Pose, Option<&'a Pose>),
}

impl<V: Lanes> Kernel<V> for SumBands<'_, V> {
    type Output = [V; 2];

    #[inline(always)]
    fn run(self) -> [V; 2] {
        static FREQUENCIES: LazyLock<Split> =
            LazyLock::new(|| split(FREQUENCIES_HZ.map(|f| f as f32)));
        let Self {
            pattern,
            medium,
            grounds,
            rays,
            detour_m,
            poses,
        } = self;
        let row = V::load(grounds).mul_add(V::splat(ROWS as f32), rays.row);
        let way = Cells::new(
            row,
            rays.row_fraction,
            rays.column,
            rays.column_fraction,
            COLUMNS,
        );
        let ByBand { ground, air } = medium.by_band();
        let air_steps = (rays.row + rays.row_fraction).scale(AIR_STEPS as f32);
        let nearest_air = &air[air_steps.range().0 as usize];
        let air_steps = air_steps.to_int().array();
        // Far away the air has taken the upper bands.
        let halves = if nearest_air[1].0[0] < 1e-4 * nearest_air[0].0[LANES / 2] {
            1
        } else {
            2
        };
        let floor = V::splat(energy(GROUND_FLOOR_DB) as f32);
        let mut energies = [V::splat(0.0); 2];
        for (side, pose) in [Some(poses.0), poses.1].into_iter().enumerate() {
            let Some(pose) = pose else {
                return [energies[0]; 2];
            };
            let angles = Cells::of_angles(rays, pose);
            let mut sums = Array::default();
            for lane in 0..LANES {
                let mut sum = V::splat(0.0);
                for half in 0..halves {
                    let root = way.blend::<V>(ground, lane, half);
                    let mut passed = (root * root) * (root * root);
                    if let Some(detour_m) = detour_m
                        .as_ref()
                        .map(|detours| detours.0[lane])
                        .filter(|detour_m| *detour_m > 0.0)
                    {
                        let divisor = V::load(&FREQUENCIES[half]).affine(
                            20.0 * detour_m / medium.sound_speed_m_s,
                            1.0 + (20.0 * detour_m).min(2.0),
                        );
                        passed = (passed / divisor.min(V::splat(100.0))).max(floor);
                    }
                    sum = (passed * V::load(&air[air_steps.0[lane].to_bits() as usize][half]))
                        .mul_add(angles.blend(&pattern.spectra, lane, half), sum);
                }
                sums.0[lane] = sum.halves_sum();
            }
            energies[side] = V::load(&sums) * rays.per_distance_squared;
        }
        energies
    }
}
