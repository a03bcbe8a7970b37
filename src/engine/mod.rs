//! Levels at points and on grids: plans, their sums by each metric, and results kept in memory.

mod amend;
mod contributions;
mod day;
mod defined;
mod energies;
mod log;
mod maxima;
mod plan;
mod provenance;
mod rating;
mod rule;
mod time_above;
mod verify;

pub use contributions::Contribution;
pub use day::Day;
pub use energies::{Energies, PlannedTerm};
pub use log::{Judge, LogPlan, LoggedEvent, Shelf};
pub use maxima::LevelClass;
pub use plan::{Plan, Target, Term};
pub use rating::Rating;
pub use rule::{Rule, ScenarioSum};
#[cfg(test)]
pub use verify::verify;
pub use verify::verify_with;

use crate::base::{Cache, Progress, Result, Xy, lock};
use crate::flight::Finding;
use crate::grid::{Grid, Lattice};
use crate::noise::doc29::{Doc29, Doc29Case};
use crate::noise::spectral::Spectral;
use crate::noise::{Effort, Explanation, InstructionSet, Method, Receivers};
use crate::study::Study;
use rayon::prelude::*;
use rule::Accumulator;
use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap};
use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, Mutex};

/// Footprints beyond this are dropped, the longest unused first.
const RESULT_BUDGET_BYTES: usize = 192 << 20;

/// Computes with every method, and remembers what it has computed.
pub struct Engine {
    /// The first that takes an aircraft flies it.
    methods: Vec<Arc<dyn Method>>,
    spectral: Arc<Spectral>,
    findings: Cache<Vec<Finding>>,
    results: Cache<Vec<f32>>,
    budget_bytes: usize,
    /// The latest first.
    earlier_sums: Mutex<Vec<Arc<amend::EarlierSum>>>,
    /// What the parts of logs have summed up to.
    log_sums: Cache<Vec<f64>>,
    shelf: Option<Box<dyn Shelf>>,
    footprints_computed: AtomicUsize,
}

impl Default for Engine {
    fn default() -> Self {
        Self::new(InstructionSet::best(), RESULT_BUDGET_BYTES)
    }
}

/// A plan whose grid is not whole yet.
struct OpenSum<'a> {
    index: usize,
    plan: &'a Plan,
    /// None until its first term is there.
    sum: Option<Accumulator>,
    terms_left: usize,
}

impl Engine {
    /// With empty caches, of which that of the footprints may grow to `budget_bytes`.
    pub fn new(instructions: InstructionSet, budget_bytes: usize) -> Self {
        let spectral = Arc::new(Spectral::new(instructions));
        Self {
            // A new method is listed here, before those that it should win over.
            methods: vec![Arc::new(Doc29::new(instructions)), spectral.clone()],
            spectral,
            findings: Cache::new(4096, |_| 1),
            results: Cache::new(budget_bytes, |energies: &Vec<f32>| {
                size_of_val(&energies[..]) + 128
            }),
            budget_bytes,
            earlier_sums: Mutex::default(),
            log_sums: Cache::new(budget_bytes, |sums: &Vec<f64>| size_of_val(&sums[..]) + 128),
            shelf: None,
            footprints_computed: AtomicUsize::new(0),
        }
    }

    /// With a place that keeps the sums of recorded flights from one start to the next.
    pub fn with_shelf(self, shelf: impl Shelf + 'static) -> Self {
        Self {
            shelf: Some(Box::new(shelf)),
            ..self
        }
    }

    /// How many footprints have been computed in full, as against taken from memory.
    #[cfg(test)]
    pub fn footprints_computed(&self) -> usize {
        self.footprints_computed
            .load(std::sync::atomic::Ordering::Relaxed)
    }

    /// The spectral method, for what only it can tell: spectra, terms and levels over time.
    pub fn spectral(&self) -> &Spectral {
        &self.spectral
    }

    fn explained(&self, case: &crate::noise::Case) -> Result<Explanation> {
        Ok(
            match case.source.by_doc29(case.conditions.switches.method) {
                Some(_) => Explanation::Doc29(Doc29Case::of(case)?),
                None => Explanation::Spectral(self.spectral.case(case)),
            },
        )
    }

    /// One of a plan's flights, flown and ready to explain its levels.
    pub fn explanation(&self, plan: &Plan, term: &Term) -> Result<Explanation> {
        self.explained(&plan.case(term)?)
    }

    /// Plans a result and computes it.
    pub fn grid(&self, study: &Study, target: Target, progress: &Progress) -> Result<Grid> {
        self.compute(&self.plan(study, target)?, progress)
    }

    /// The plan's result on its own lattice.
    pub fn compute(&self, plan: &Plan, progress: &Progress) -> Result<Grid> {
        if plan.log.is_some() {
            return self.log_grid(plan, progress);
        }
        if let Some(sum) = self.amended(plan, progress)? {
            return Ok(self.finished(plan, sum));
        }
        let mut sum = plan.rule.accumulator(plan.lattice.len());
        let at = Receivers::Lattice(plan.lattice);
        self.each_energy(&plan.planned_terms(), &at, progress, |n, energies| {
            sum.add(plan.terms[n].weight, energies)
        })?;
        Ok(self.finished(plan, sum))
    }

    fn finished(&self, plan: &Plan, sum: Accumulator) -> Grid {
        self.remember(plan, &sum);
        plan.grid(plan.lattice, sum)
    }

    /// Computes each flight once for all plans, and hands each grid to `done` as soon as it is whole.
    pub fn compute_all(
        &self,
        plans: &[Plan],
        progress: &Progress,
        done: impl Fn(usize, Grid) -> Result<()> + Sync,
    ) -> Result<()> {
        let open = |(index, plan)| OpenSum {
            index,
            plan,
            sum: None,
            terms_left: Plan::term_count(plan),
        };
        let (logged, counted): (Vec<OpenSum>, Vec<OpenSum>) = plans
            .iter()
            .enumerate()
            .map(open)
            .partition(|own| own.plan.log.is_some());
        let logged_plans: Vec<&Plan> = logged.iter().map(|own| own.plan).collect();
        self.log_grids(&logged_plans, progress, |n, grid| {
            done(logged[n].index, grid)
        })?;
        let mut waiting = Vec::new();
        for own in counted {
            match self.amended(own.plan, progress)? {
                Some(sum) => done(own.index, self.finished(own.plan, sum))?,
                None => waiting.push(own),
            }
        }
        progress.expect(energies::distinct_count(waiting.iter().map(|own| own.plan)));
        while let Some(lattice) = waiting.first().map(|own| own.plan.lattice) {
            let mut open: Vec<OpenSum> = waiting
                .extract_if(.., |own| own.plan.lattice == lattice)
                .collect();
            let terms: Vec<PlannedTerm> = open
                .iter()
                .flat_map(|own| own.plan.planned_terms())
                .collect();
            self.in_batches(&terms, &Receivers::Lattice(lattice), progress, |batch| {
                open.par_iter_mut().with_max_len(1).try_for_each(|own| {
                    progress.checkpoint()?;
                    own.add(batch)
                        .map_or(Ok(()), |sum| done(own.index, self.finished(own.plan, sum)))
                })?;
                open.retain(|own| own.terms_left > 0);
                Ok(())
            })?;
        }
        Ok(())
    }

    /// The same, with the grids in the order of their plans.
    pub fn grids(&self, plans: &[Plan], progress: &Progress) -> Result<Vec<Grid>> {
        let grids = Mutex::new(BTreeMap::new());
        self.compute_all(plans, progress, |n, grid| {
            lock(&grids).insert(n, grid);
            Ok(())
        })?;
        Ok(std::mem::take(&mut *lock(&grids)).into_values().collect())
    }

    /// Each plan's value at each point.
    pub fn levels_at(
        &self,
        plans: &[Plan],
        points: &[Xy],
        progress: &Progress,
    ) -> Result<Vec<Vec<f64>>> {
        let terms: Vec<PlannedTerm> = plans.iter().flat_map(Plan::planned_terms).collect();
        let mut energies = self
            .energies(&terms, &Receivers::Points(points.into()), progress)?
            .into_iter();
        let mut levels = Vec::new();
        for plan in plans {
            if let Some(log) = &plan.log {
                levels.push(self.log_levels(plan, log, points, progress)?);
                continue;
            }
            let own: Vec<Energies> = energies.by_ref().take(plan.terms.len()).collect();
            let at = |point: usize| {
                plan.rule.value(
                    plan.parts(own.iter().map(|term| term[point].into()))
                        .iter()
                        .sum(),
                )
            };
            levels.push((0..points.len()).map(at).collect());
        }
        Ok(levels)
    }

    /// Whether computing the plan's grid would compute no flight.
    pub fn has_all_of(&self, plan: &Plan) -> bool {
        if let Some(log) = &plan.log {
            return self.has_log_grid(plan, log);
        }
        let receivers = Receivers::Lattice(plan.lattice).digest();
        plan.terms
            .iter()
            .all(|term| self.kept(term.result(), receivers).is_some())
    }

    /// A quick look on every few nodes: the more flights are missing, the coarser.
    pub fn preview(&self, plan: &Plan, progress: &Progress) -> Result<Grid> {
        if let Some(log) = &plan.log {
            return self.log_preview(plan, log, progress);
        }
        let receivers = Receivers::Lattice(plan.lattice).digest();
        let missing = plan
            .terms
            .iter()
            .filter(|term| self.kept(term.result(), receivers).is_none());
        let lattice = preview_lattice(plan.lattice, missing.count());
        Ok(self
            .drafts(std::slice::from_ref(plan), lattice, progress)?
            .remove(0))
    }

    /// Rough results on a thinned lattice. Flights that are in memory are taken from there, and the others are not kept.
    pub fn drafts(
        &self,
        plans: &[Plan],
        lattice: Lattice,
        progress: &Progress,
    ) -> Result<Vec<Grid>> {
        let mut footprints = HashMap::new();
        let mut missing = Vec::new();
        for planned @ PlannedTerm { plan, term } in plans.iter().flat_map(Plan::planned_terms) {
            let Entry::Vacant(place) = footprints.entry(term.result()) else {
                continue;
            };
            match self.kept(term.result(), Receivers::Lattice(plan.lattice).digest()) {
                Some(energies) => drop(place.insert(thinned(&energies, plan.lattice, lattice))),
                None => {
                    place.insert(Vec::new());
                    missing.push(planned);
                }
            }
        }
        let mut drafted = self.footprints(
            &missing,
            &Receivers::Lattice(lattice),
            Effort::Draft,
            progress,
        )?;
        footprints.extend(
            missing
                .iter()
                .filter_map(|own| drafted.remove_entry(&own.term.result())),
        );
        let grid_of = |plan: &Plan| {
            let mut sum = plan.rule.accumulator(lattice.len());
            for term in &plan.terms {
                sum.add(term.weight, &footprints[&term.result()]);
            }
            plan.grid(lattice, sum)
        };
        Ok(plans.iter().map(grid_of).collect())
    }
}

impl OpenSum<'_> {
    /// Adds the terms that the batch has, and returns the sum if that makes it whole.
    fn add(&mut self, batch: &energies::Batch) -> Option<Accumulator> {
        let plan = self.plan;
        let blank = || plan.rule.accumulator(plan.lattice.len());
        for term in &plan.terms {
            if let Some(energies) = batch.get(&term.result()) {
                self.sum
                    .get_or_insert_with(blank)
                    .add(term.weight, energies);
                self.terms_left -= 1;
            }
        }
        (self.terms_left == 0).then(|| self.sum.take().unwrap_or_else(blank))
    }
}

fn preview_lattice(full: Lattice, missing_flights: usize) -> Lattice {
    /// About this many nodes, over all flights, take a frame's time.
    const NODES: f64 = 12_000.0;
    let wanted = ((missing_flights * full.len()) as f64 / NODES).sqrt();
    let usual = [2, 3, 4, 6, 8, 12, 16, 24]
        .into_iter()
        .find(|stride| *stride as f64 >= wanted * 0.8);
    full.thinned(
        usual
            .unwrap_or(wanted as usize)
            .min(full.nx.min(full.ny) / 8)
            .max(1),
    )
}

fn thinned(values: &[f32], full: Lattice, coarse: Lattice) -> Vec<f32> {
    let stride = (coarse.spacing.x / full.spacing.x).round() as usize;
    values
        .chunks(full.nx)
        .step_by(stride)
        .flat_map(|row| row.iter().step_by(stride))
        .copied()
        .collect()
}

#[cfg(test)]
mod rating_tests;
#[cfg(test)]
mod tests;
