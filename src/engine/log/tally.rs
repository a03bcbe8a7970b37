//! Adds up single flights by a rule.

use crate::base::energy;
use crate::engine::{Rule, time_above};
use crate::noise::SingleEvent;
use crate::study::Quantity;
use std::ops::Range;

/// A maximum's effect is looked up by the upper bits of its energy, which lie 0.012 dB apart or less.
const DROPPED_BITS: u32 = 14;

/// A rule, made ready for millions of events. Each receiver has one sum, and for the mean maximum a second.
pub struct Tally {
    rule: Rule,
    /// For the rules that need a costly function, from the floor on.
    effects: Vec<f64>,
    first_entry: u32,
}

impl Tally {
    pub fn new(rule: Rule) -> Self {
        let is_costly = match rule {
            Rule::EventsAbove { spread_db, .. } => spread_db > 0.0,
            Rule::Awakenings { .. } => true,
            _ => false,
        };
        let entry_of = |level_db: f64| (energy(level_db) as f32).to_bits() >> DROPPED_BITS;
        let first_entry = entry_of(rule.floor_db());
        let middle_of =
            |entry: u32| f64::from(f32::from_bits((2 * entry + 1) << (DROPPED_BITS - 1)));
        let entries = if is_costly {
            first_entry..entry_of(200.0)
        } else {
            0..0
        };
        Self {
            rule,
            effects: entries.map(|entry| rule.effect(middle_of(entry))).collect(),
            first_entry,
        }
    }

    /// How many sums each receiver has.
    pub fn width(rule: Rule) -> usize {
        if rule == Rule::MeanMaximum { 2 } else { 1 }
    }

    /// Below this range a maximum adds nothing, and above it all add the same.
    pub fn maxima_db(rule: Rule) -> Range<f64> {
        match rule {
            Rule::EventsAbove {
                threshold_db,
                spread_db,
            } => rule.floor_db()..threshold_db + 0.01 + 5.0 * spread_db,
            _ => rule.floor_db()..f64::INFINITY,
        }
    }

    /// Whether the rule needs each flight's LAE.
    pub fn needs_exposure(rule: Rule) -> bool {
        matches!(
            rule,
            Rule::EnergySum(Quantity::Exposure) | Rule::TimeAbove { .. }
        )
    }

    /// What one flight adds at one receiver. Of the mean maximum, that is its numerator.
    pub fn effect(&self, event: SingleEvent) -> f64 {
        let maximum = f64::from(event.maximum);
        match self.rule {
            Rule::EnergySum(Quantity::Exposure) => event.exposure.into(),
            Rule::MeanMaximum => maximum * Rule::mean_weight(maximum),
            Rule::TimeAbove { threshold_db } => {
                time_above::estimated_s(event.exposure.into(), maximum, threshold_db)
            }
            rule if self.effects.is_empty() => rule.effect(maximum),
            _ => match (event.maximum.to_bits() >> DROPPED_BITS).checked_sub(self.first_entry) {
                Some(entry) => self.effects[(entry as usize).min(self.effects.len() - 1)],
                None => 0.0,
            },
        }
    }

    pub fn add(&self, sums: &mut [f64], receiver: usize, weight: f64, event: SingleEvent) {
        if self.rule != Rule::MeanMaximum {
            sums[receiver] += weight * self.effect(event);
        } else if event.maximum > 0.0 {
            let own = weight * Rule::mean_weight(event.maximum.into());
            sums[2 * receiver] += own * f64::from(event.maximum);
            sums[2 * receiver + 1] += own;
        }
    }

    /// The result at each receiver, from the sums over all days.
    pub fn values(rule: Rule, sums: &[f64], days: f64) -> Vec<f64> {
        let value = |own: &[f64]| match own {
            [sum, weights] => rule.value(sum / weights.max(f64::MIN_POSITIVE)),
            _ => rule.value(own[0] / days),
        };
        sums.chunks(Self::width(rule)).map(value).collect()
    }
}
