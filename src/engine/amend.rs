//! Sums of scenarios that are too large for the cache. A later plan adds only what differs from one of them.

use super::energies::{PlannedTerm, ResultKey};
use super::rule::{Accumulator, Rule};
use super::{Engine, Plan};
use crate::base::{Progress, Result, lock};
use crate::noise::Receivers;
use std::collections::HashMap;
use std::sync::Arc;

/// The window shows a few results at once: the map, its baseline, and those of the people affected.
const MOST_SUMS: usize = 8;

/// A finished sum, with the plan that can fly its flights again.
pub(super) struct EarlierSum {
    plan: Plan,
    sum: Accumulator,
}

/// A flight, and by how much its weight grows.
struct Change<'a> {
    planned: PlannedTerm<'a>,
    weight: f64,
    /// Its whole weight afterwards.
    remaining: f64,
}

/// What turns the sum of one plan into that of another.
fn changes<'a>(from: &'a Plan, to: &'a Plan) -> Vec<Change<'a>> {
    let mut places: HashMap<ResultKey, usize> = HashMap::new();
    let mut changes = Vec::new();
    for (plan, sign) in [(to, 1.0_f64), (from, -1.0)] {
        for planned in plan.planned_terms() {
            let place = *places.entry(planned.term.result()).or_insert(changes.len());
            if place == changes.len() {
                changes.push(Change {
                    planned,
                    weight: 0.0,
                    remaining: 0.0,
                });
            }
            changes[place].weight += sign * planned.term.weight;
            changes[place].remaining += sign.max(0.0) * planned.term.weight;
        }
    }
    // Terms that share a flight leave a rounding error.
    changes.retain(|change| change.weight.abs() > 1e-12 * change.planned.term.weight);
    changes
}

impl Engine {
    /// Keeps the sum if the plan's footprints may not all stay in memory.
    pub(super) fn remember(&self, plan: &Plan, sum: &Accumulator) {
        let footprint_bytes = plan.terms.len() * plan.lattice.len() * size_of::<f32>();
        if footprint_bytes < self.budget_bytes / 4 {
            return;
        }
        let mut sums = lock(&self.earlier_sums);
        sums.retain(|own| {
            own.plan.target != plan.target
                || own.plan.rule != plan.rule
                || !changes(&own.plan, plan).is_empty()
        });
        sums.insert(
            0,
            Arc::new(EarlierSum {
                plan: plan.clone(),
                sum: sum.clone(),
            }),
        );
        sums.truncate(MOST_SUMS);
    }

    /// The plan's sum from an earlier one. None where summing anew computes no more flights.
    pub(super) fn amended(&self, plan: &Plan, progress: &Progress) -> Result<Option<Accumulator>> {
        let at = Receivers::Lattice(plan.lattice);
        let receivers = at.digest();
        let is_missing =
            |planned: PlannedTerm| self.kept(planned.term.result(), receivers).is_none();
        let sums = lock(&self.earlier_sums).clone();
        let mut least_missing = plan
            .planned_terms()
            .into_iter()
            .filter(|own| is_missing(*own))
            .count();
        let mut nearest = None;
        for earlier in sums
            .iter()
            .filter(|own| own.plan.rule == plan.rule && own.plan.lattice == plan.lattice)
        {
            let changes = changes(&earlier.plan, plan);
            // In the mean maximum one flight can outweigh the rest so far that nothing of them is left without it.
            let vanishes = |own: &Change| own.remaining < -1e-4 * own.weight;
            if plan.rule == Rule::MeanMaximum && changes.iter().any(vanishes) {
                continue;
            }
            let missing = changes.iter().filter(|own| is_missing(own.planned)).count();
            if missing < least_missing {
                least_missing = missing;
                nearest = Some((earlier, changes));
            }
        }
        let Some((earlier, changes)) = nearest else {
            return Ok(None);
        };
        let mut sum = earlier.sum.clone();
        let terms = Vec::from_iter(changes.iter().map(|own| own.planned));
        self.each_energy(&terms, &at, progress, |n, energies| {
            sum.add(changes[n].weight, energies)
        })?;
        sum.drop_remains_of(&earlier.sum);
        Ok(Some(sum))
    }
}
