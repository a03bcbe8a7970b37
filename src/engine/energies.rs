//! The footprints of a plan's terms: from memory where they are kept, and otherwise flown and computed in batches.

use super::{Engine, Plan, Term};
use crate::base::{Digest, Digester, Progress, Result};
use crate::noise::{Case, Effort, Receivers};
use crate::study::Quantity;
use rayon::prelude::*;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// Flights are computed, and held, in batches of about this many receivers in all.
const BATCH_RECEIVERS: usize = 9_000_000;

/// One flight's LAE or LAmax at each receiver, as energy.
pub type Energies = Arc<Vec<f32>>;

/// Which footprint a term needs, whatever the receivers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ResultKey {
    pub flight: Digest,
    pub quantity: Quantity,
}

pub(super) type Batch = HashMap<ResultKey, Energies>;

/// A term, with the plan that can fly it.
#[derive(Clone, Copy)]
pub struct PlannedTerm<'a> {
    pub plan: &'a Plan,
    pub term: &'a Term,
}

impl ResultKey {
    fn at(self, receivers: Digest) -> Digest {
        Digester::default()
            .digest(self.flight)
            .digest(receivers)
            .bytes(&[self.quantity as u8])
            .finish()
    }
}

/// How many footprints the plans need on their lattices.
pub(super) fn distinct_count<'a>(plans: impl Iterator<Item = &'a Plan>) -> usize {
    let mut needed = HashSet::new();
    for plan in plans {
        let receivers = Receivers::Lattice(plan.lattice).digest();
        needed.extend(plan.terms.iter().map(|term| (term.result(), receivers)));
    }
    needed.len()
}

/// The terms in groups that share a backbone, since one pass over a flight serves them all.
fn by_flight<'a>(terms: Vec<PlannedTerm<'a>>) -> Vec<Vec<PlannedTerm<'a>>> {
    let mut positions: HashMap<Digest, usize> = HashMap::new();
    let mut flights: Vec<Vec<PlannedTerm>> = Vec::new();
    for planned in terms {
        let position = *positions
            .entry(planned.term.keys.backbone)
            .or_insert(flights.len());
        if position == flights.len() {
            flights.push(Vec::new());
        }
        flights[position].push(planned);
    }
    flights
}

impl Engine {
    pub(super) fn kept(&self, result: ResultKey, receivers: Digest) -> Option<Energies> {
        self.results.get(result.at(receivers))
    }

    /// Flies the terms, and has each computed by its method.
    pub(super) fn footprints(
        &self,
        terms: &[PlannedTerm],
        at: &Receivers,
        effort: Effort,
        progress: &Progress,
    ) -> Result<HashMap<ResultKey, Vec<f32>>> {
        let timed = |planned: &PlannedTerm| {
            let threshold_db = planned.term.time_above_db?;
            let times_s = self.times_above_s(*planned, threshold_db, at, effort, progress);
            Some(times_s.map(|times_s| (planned.term.result(), times_s)))
        };
        let mut footprints: HashMap<_, _> =
            terms.par_iter().filter_map(timed).collect::<Result<_>>()?;
        for (index, method) in self.methods.iter().enumerate() {
            let own = terms.par_iter().filter(|planned| {
                planned.term.method == index && planned.term.time_above_db.is_none()
            });
            let cases: Vec<Case> = own
                .map(|planned| planned.plan.case(planned.term))
                .collect::<Result<_>>()?;
            if cases.is_empty() {
                continue;
            }
            for footprint in method.footprints(&cases, at, effort, progress)? {
                footprints.insert(
                    ResultKey {
                        flight: footprint.flight,
                        quantity: footprint.quantity,
                    },
                    footprint.energies,
                );
            }
        }
        Ok(footprints)
    }

    /// Hands over each footprint that the terms need, once, as one step of the progress.
    ///
    /// The first batch is all that is in memory. Computing first would push those out of a cache that is nearly large
    /// enough, and each would have to be computed again.
    pub(super) fn in_batches(
        &self,
        terms: &[PlannedTerm],
        at: &Receivers,
        progress: &Progress,
        mut take: impl FnMut(&Batch) -> Result<()>,
    ) -> Result<()> {
        let receivers = at.digest();
        let mut seen = HashSet::new();
        let mut kept = Batch::new();
        let mut missing = Vec::new();
        for planned in terms
            .iter()
            .filter(|planned| seen.insert(planned.term.result()))
        {
            match self.kept(planned.term.result(), receivers) {
                Some(energies) => {
                    kept.insert(planned.term.result(), energies);
                }
                None => missing.push(*planned),
            }
        }
        progress.advance(kept.len());
        take(&kept)?;
        drop(kept);

        let flights_per_batch = (BATCH_RECEIVERS / at.count().max(1)).clamp(4, 56);
        for flights in by_flight(missing).chunks(flights_per_batch) {
            let terms = flights.concat();
            let mut batch = Batch::new();
            for (result, energies) in self.footprints(&terms, at, Effort::Full, progress)? {
                let energies = self.results.get_or_make(result.at(receivers), || energies);
                if terms.iter().any(|planned| planned.term.result() == result) {
                    batch.insert(result, energies);
                }
            }
            self.footprints_computed.fetch_add(terms.len(), Relaxed);
            take(&batch)?;
        }
        Ok(())
    }

    /// Hands each term's index and energies to `visit`, in no fixed order, holding one batch beyond the cache at most.
    pub fn each_energy(
        &self,
        terms: &[PlannedTerm],
        at: &Receivers,
        progress: &Progress,
        mut visit: impl FnMut(usize, &Energies),
    ) -> Result<()> {
        progress.expect(
            terms
                .iter()
                .map(|planned| planned.term.result())
                .collect::<HashSet<_>>()
                .len(),
        );
        self.in_batches(terms, at, progress, |batch| {
            for (n, planned) in terms.iter().enumerate() {
                if let Some(energies) = batch.get(&planned.term.result()) {
                    visit(n, energies);
                }
            }
            Ok(())
        })
    }

    /// All terms' energies at once, in their order. It suits few receivers.
    pub fn energies(
        &self,
        terms: &[PlannedTerm],
        at: &Receivers,
        progress: &Progress,
    ) -> Result<Vec<Energies>> {
        let mut all = vec![Energies::default(); terms.len()];
        self.each_energy(terms, at, progress, |n, energies| {
            all[n] = Arc::clone(energies)
        })?;
        Ok(all)
    }
}
