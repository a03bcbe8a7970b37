//! How procedure grids combine into a scenario's result.

use crate::base::{energy, level_db, trimmed};
use crate::grid::Metric;
use crate::study::Quantity;
use rayon::prelude::*;
use std::f64::consts::{PI, SQRT_2};

/// The spread of single flights' maxima about their energetic mean.
const SIGMA_DB: f64 = 2.0;
const MEAN_MAXIMUM_THRESHOLD_DB: f64 = 68.0;
/// Through a tilted window.
const INDOORS_DB: f64 = -15.0;
const AWAKENING_RANGE_DB: [f64; 2] = [32.6, 110.0];

/// How single flights add up at a receiver.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    /// The level of the weighted sum of energies.
    EnergySum(Quantity),
    /// LAmax (68/2) of SANC-TE §4.8.
    MeanMaximum,
    EventsAbove {
        threshold_db: f64,
        /// The SD of single flights' maxima. It may be 0.
        spread_db: f64,
    },
    /// The weighted sum of each flight's seconds above a level, which its footprint holds in the place of an energy.
    TimeAbove { threshold_db: f64 },
    /// With all maxima raised by `shift_db`.
    Awakenings { shift_db: f64 },
}

/// How SANC-TE §4.8 sums a scenario from its procedure grids.
pub struct ScenarioSum {
    pub rule: Rule,
    pub metric: Metric,
    divisor: f64,
}

impl ScenarioSum {
    /// For grids that hold `quantity`.
    pub fn of(quantity: Quantity, reference_time_s: f64) -> Self {
        match quantity {
            Quantity::Exposure => Self {
                rule: Rule::EnergySum(quantity),
                metric: Metric::level(&format!("Leq ({}h)", trimmed(reference_time_s / 3600.0, 3))),
                divisor: reference_time_s,
            },
            Quantity::Maximum => Self {
                rule: Rule::MeanMaximum,
                metric: Metric::level("Lmax (68/2)"),
                divisor: 1.0,
            },
        }
    }

    /// The weight of a grid whose flight is flown `count` times.
    pub fn weight(&self, count: f64) -> f64 {
        count / self.divisor
    }
}

/// The sum so far at every node.
#[derive(Clone)]
pub struct Accumulator {
    rule: Rule,
    sums: Vec<f64>,
    /// For the mean maximum: the sum of the weights, and the logarithm of the factor that both sums lack.
    weights: Vec<(f64, f64)>,
}

impl Rule {
    /// With the spread that SANC-TE and the Zurich noise index assume.
    pub fn events_above(threshold_db: f64) -> Self {
        Self::EventsAbove {
            threshold_db,
            spread_db: SIGMA_DB,
        }
    }

    /// What it needs of each flight.
    pub fn quantity(self) -> Quantity {
        if let Self::EnergySum(quantity) = self {
            quantity
        } else {
            Quantity::Maximum
        }
    }

    /// Whether the result is in decibels, and no count.
    pub fn is_level(self) -> bool {
        matches!(self, Self::EnergySum(_) | Self::MeanMaximum)
    }

    /// The sum of no flights.
    pub fn accumulator(self, nodes: usize) -> Accumulator {
        Accumulator {
            rule: self,
            sums: vec![0.0; nodes],
            weights: vec![
                (0.0, f64::NEG_INFINITY);
                if self == Self::MeanMaximum { nodes } else { 0 }
            ],
        }
    }

    /// Each term's part of the result at one node: energy for levels, else events.
    pub fn parts(self, terms: &[(f64, f64)]) -> Vec<f64> {
        if self != Self::MeanMaximum {
            return terms
                .iter()
                .map(|&(weight, energy)| weight * self.effect(energy))
                .collect();
        }
        let logs: Vec<f64> = terms
            .iter()
            .map(|&(weight, energy)| ln_mean_weight(weight, energy))
            .collect();
        let largest = logs.iter().copied().fold(f64::MIN, f64::max);
        let total: f64 = logs.iter().map(|ln| (ln - largest).exp()).sum();
        terms
            .iter()
            .zip(&logs)
            .map(|((_, energy), ln)| energy * (ln - largest).exp() / total.max(f64::MIN_POSITIVE))
            .collect()
    }

    /// The result from the sum of its parts.
    pub fn value(self, sum: f64) -> f64 {
        if self.is_level() { level_db(sum) } else { sum }
    }

    /// Below this LAmax, a recorded flight's effect is less than 10⁻⁴ of a loud one's.
    pub(super) fn floor_db(self) -> f64 {
        match self {
            Self::EventsAbove {
                threshold_db,
                spread_db,
            } => threshold_db - 3.75 * spread_db - 0.01,
            Self::TimeAbove { threshold_db } => threshold_db,
            Self::Awakenings { shift_db } => {
                AWAKENING_RANGE_DB[0] - INDOORS_DB - shift_db - 2.0 * SIGMA_DB
            }
            Self::EnergySum(_) | Self::MeanMaximum => f64::NEG_INFINITY,
        }
    }

    /// How much a flight of this LAmax counts in the mean maximum.
    pub(super) fn mean_weight(energy: f64) -> f64 {
        ln_mean_weight(1.0, energy).exp()
    }

    /// What one flight adds, from its energy.
    pub(super) fn effect(self, energy: f64) -> f64 {
        match self {
            Self::EnergySum(_) | Self::MeanMaximum | Self::TimeAbove { .. } => energy,
            Self::EventsAbove {
                threshold_db,
                spread_db: 0.0,
            } => f64::from(level_db(energy) >= threshold_db),
            Self::EventsAbove {
                threshold_db,
                spread_db,
            } => normal_share((level_db(energy) - threshold_db) / spread_db),
            Self::Awakenings { shift_db } => {
                awakening_probability(level_db(energy) + shift_db, SIGMA_DB)
            }
        }
    }

    /// Below this energy a flight's effect is less than 10⁻¹⁵.
    fn negligible_energy(self) -> f64 {
        match self {
            Self::EventsAbove {
                threshold_db,
                spread_db,
            } => energy(threshold_db - 8.0 * spread_db.max(1.0)),
            Self::Awakenings { shift_db } => {
                energy(AWAKENING_RANGE_DB[0] - INDOORS_DB - shift_db - 8.0 * SIGMA_DB)
            }
            _ => 0.0,
        }
    }
}

impl Accumulator {
    /// One flight's energy at every node. A negative weight takes away some of what was added.
    pub fn add(&mut self, weight: f64, energies: &[f32]) {
        let rule = self.rule;
        let negligible = self.rule.negligible_energy();
        let nodes = self.sums.par_iter_mut().zip(energies).with_min_len(4096);
        match rule {
            Rule::EnergySum(_) => {
                for (sum, energy) in self.sums.iter_mut().zip(energies) {
                    *sum += weight * f64::from(*energy);
                }
            }
            Rule::MeanMaximum => nodes
                .zip(&mut self.weights)
                .filter(|((_, energy), _)| **energy > 0.0)
                .for_each(|((sum, energy), (total, ln_scale))| {
                    // Far from the airport every weight underflows, so the sums are kept relative to the largest.
                    let energy = f64::from(*energy);
                    let ln = ln_mean_weight(weight.abs(), energy);
                    let smaller = (-(ln - *ln_scale).abs()).exp();
                    let (old, new) = if ln > *ln_scale {
                        (smaller, 1.0)
                    } else {
                        (1.0, smaller)
                    };
                    let new = new.copysign(weight);
                    *sum = *sum * old + energy * new;
                    *total = *total * old + new;
                    *ln_scale = ln.max(*ln_scale);
                }),
            _ => nodes
                .filter(|(_, energy)| f64::from(**energy) > negligible)
                .for_each(|(sum, energy)| *sum += weight * rule.effect(f64::from(*energy))),
        }
    }

    /// Where flights were taken away and none is left, rounding leaves a trace of the `earlier` sum, of either sign.
    pub(super) fn drop_remains_of(&mut self, earlier: &Self) {
        if self.rule == Rule::MeanMaximum {
            return;
        }
        for (sum, earlier) in self.sums.iter_mut().zip(&earlier.sums) {
            if *sum < 1e-13 * earlier {
                *sum = 0.0;
            }
        }
    }

    /// The result at every node.
    pub fn finish(mut self) -> Vec<f32> {
        for (sum, (total, _)) in self
            .sums
            .iter_mut()
            .zip(&self.weights)
            .filter(|(_, (total, _))| *total > 0.0)
        {
            *sum /= total;
        }
        let level = |sum: &f64| (*sum as f32).log2() * (10.0 * std::f32::consts::LOG10_2);
        if self.rule.is_level() {
            self.sums.iter().map(level).collect()
        } else {
            self.sums.iter().map(|sum| *sum as f32).collect()
        }
    }
}

/// The share of a standard normal distribution below `z`.
fn normal_share(z: f64) -> f64 {
    libm::erfc(-z / SQRT_2) / 2.0
}

/// ln(WF · WT). Where erfc underflows, its asymptotic series takes over.
fn ln_mean_weight(count: f64, energy: f64) -> f64 {
    let x = (MEAN_MAXIMUM_THRESHOLD_DB - level_db(energy)) / (SQRT_2 * SIGMA_DB);
    let series = |u: f64| 1.0 - u + 3.0 * u * u;
    if x < 8.0 {
        (count * libm::erfc(x) / 2.0).ln()
    } else {
        (count * series(0.5 / (x * x)) / (2.0 * x * PI.sqrt())).ln() - x * x
    }
}

/// Extra awakenings per flight whose outdoor maxima are normal about `mean_db`: formula 3-9 of the Zurich
/// noise index, integrated in closed form.
pub(super) fn awakening_probability(mean_db: f64, sigma_db: f64) -> f64 {
    const POLYNOMIAL: [f64; 3] = [-3.3243e-2, 4.008e-4, 1.894e-5];
    if !mean_db.is_finite() {
        return 0.0;
    }
    let mean = mean_db + INDOORS_DB;
    let antiderivative = |limit_db: f64| {
        let z = (limit_db - mean) / sigma_db;
        let above = normal_share(-z);
        let density = sigma_db * (-z * z / 2.0).exp() / (2.0 * PI).sqrt();
        let moments = [
            above,
            mean * above + density,
            (mean * mean + sigma_db * sigma_db) * above + (mean + limit_db) * density,
        ];
        POLYNOMIAL
            .iter()
            .zip(moments)
            .map(|(coefficient, moment)| coefficient * moment)
            .sum::<f64>()
    };
    // The polynomial dips just below zero at the lower limit.
    (antiderivative(AWAKENING_RANGE_DB[0]) - antiderivative(AWAKENING_RANGE_DB[1])).max(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::assert_close;

    fn both_ways(rule: Rule, terms: &[(f64, f64)]) -> [f64; 2] {
        let terms: Vec<_> = terms
            .iter()
            .map(|&(count, level_db)| (count, energy(level_db)))
            .collect();
        let mut accumulator = rule.accumulator(1);
        for &(count, energy) in terms.iter() {
            accumulator.add(count, &[energy as f32]);
        }
        [
            rule.value(rule.parts(&terms).iter().sum()),
            f64::from(accumulator.finish()[0]),
        ]
    }

    #[test]
    fn the_mean_maximum_weights_by_the_normal_table() {
        // Φ(0) = 0.5 and Φ(1) = 0.841345
        let expected =
            level_db((3.0 * 0.5 * energy(68.0) + 0.841_345 * energy(70.0)) / (1.5 + 0.841_345));
        for level in both_ways(Rule::MeanMaximum, &[(3.0, 68.0), (1.0, 70.0)]) {
            assert_close(level, expected, 1e-4);
        }
    }

    #[test]
    fn the_mean_maximum_survives_weights_that_underflow() {
        for level in both_ways(Rule::MeanMaximum, &[(9.0, -40.0), (1.0, -30.0)]) {
            assert_close(level, -30.0, 1e-4);
        }
    }

    #[test]
    fn events_above_count_by_the_normal_table() {
        let counts = both_ways(
            Rule::events_above(70.0),
            &[(10.0, 72.0), (4.0, 70.0), (99.0, 30.0)],
        );
        for count in counts {
            assert_close(count, 8.41345 + 2.0, 1e-4);
        }
    }

    #[test]
    fn the_awakening_integral_agrees_with_plain_summation() {
        for mean_db in [20.0, 40.0, 45.0, 47.6, 50.0, 70.0, 100.0, 124.0, 140.0] {
            let steps = (0..77_400).map(|n| 32.6 + (f64::from(n) + 0.5) * 0.001);
            let density = |level: f64| {
                (-(level + 15.0 - mean_db).powi(2) / 8.0).exp() / (2.0 * (2.0 * PI).sqrt())
            };
            let summed: f64 = steps
                .map(|level| {
                    0.001
                        * density(level)
                        * (1.894e-5 * level * level + 4.008e-4 * level - 3.3243e-2)
                })
                .sum();
            assert_close(awakening_probability(mean_db, 2.0), summed, 1e-8);
        }
        assert!((0..1500).all(|tenths| {
            (0.0..1.0).contains(&awakening_probability(f64::from(tenths) / 10.0, 2.0))
        }));
    }
}
