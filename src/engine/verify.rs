//! Holds the fast engines against the reference engines at random nodes.

use super::{Engine, Plan, Term};
use crate::base::{Digest, Progress, Result, Xy, level_db, quantile};
use crate::noise::spectral::{self, SpectralCase};
use crate::noise::{Explanation, Receivers};
use crate::study::Quantity;
use rayon::prelude::*;
use std::collections::HashMap;

const SEED: u64 = 0x1509_4073;
/// The spectral method's nodes count from this level, and from this far off the path. All of Doc 29's count.
const FROM_LEVEL_DB: f64 = 30.0;
const FROM_DISTANCE_M: f64 = 50.0;

/// How far one result of the fast engine lies from the reference.
#[derive(Clone, Copy, Debug)]
pub struct Agreement {
    /// The drawn nodes that count.
    pub nodes: usize,
    /// Those of them where terrain hides a part of the loudest 10 dB.
    pub hidden: usize,
    pub p99_db: f64,
    pub max_db: f64,
    pub worst_at: Xy,
    /// Whether the tolerances are met, which are doubled at hidden nodes.
    pub passes: bool,
    pub judge: super::Judge,
}

/// What a reference engine gives for one flight at one node.
#[derive(Clone, Copy)]
struct Heard {
    energy: f64,
    is_hidden: bool,
    is_near: bool,
}

/// The fast engine's error at one node.
struct Miss {
    error_db: f64,
    is_hidden: bool,
    at: Xy,
}

/// The errors at the 99th percentile, and at most.
#[derive(Clone, Copy)]
struct Errors {
    p99_db: f64,
    max_db: f64,
}

/// The reference engines' results at the drawn nodes.
struct References {
    spectral: HashMap<Digest, Vec<spectral::Event>>,
    doc29: HashMap<(Digest, Quantity), Vec<f64>>,
}

impl Errors {
    const ALLOWED_BY_DOC29: Self = Self {
        p99_db: 0.05,
        max_db: 0.2,
    };

    fn allowed(quantity: Quantity) -> Self {
        match quantity {
            Quantity::Exposure => Self {
                p99_db: 0.1,
                max_db: 0.5,
            },
            Quantity::Maximum => Self {
                p99_db: 0.3,
                max_db: 1.0,
            },
        }
    }
}

impl References {
    fn of(engine: &Engine, plans: &[Plan], points: &[Xy], progress: &Progress) -> Result<Self> {
        let mut cases: Vec<SpectralCase> = Vec::new();
        let mut doc29 = HashMap::new();
        for own in plans.iter().flat_map(Plan::planned_terms) {
            progress.checkpoint()?;
            match engine.explanation(own.plan, own.term)? {
                Explanation::Spectral(case) => cases.push(case),
                Explanation::Doc29(case) => {
                    let energies = || points.par_iter().map(|point| case.energy(*point)).collect();
                    doc29
                        .entry((own.term.keys.whole, own.term.quantity))
                        .or_insert_with(energies);
                }
            }
        }
        progress.expect(cases.len());
        Ok(Self {
            spectral: spectral::events(&cases, points, progress)?,
            doc29,
        })
    }

    fn is_spectral(&self, term: &Term) -> bool {
        self.spectral.contains_key(&term.keys.whole)
    }

    fn heard(&self, term: &Term, point: usize) -> Heard {
        if !self.is_spectral(term) {
            return Heard {
                energy: self.doc29[&(term.keys.whole, term.quantity)][point],
                is_hidden: false,
                is_near: false,
            };
        }
        let event = self.spectral[&term.keys.whole][point];
        Heard {
            energy: event.energy(term.quantity),
            is_hidden: event.hidden,
            is_near: event.nearest_m <= FROM_DISTANCE_M,
        }
    }
}

/// Holds the grid of a log's bundles against its flights one by one.
fn verify_log(
    engine: &Engine,
    plan: &Plan,
    nodes: &[usize],
    judge: Option<super::Judge>,
    progress: &Progress,
) -> Result<Agreement> {
    let log = plan.log.as_ref().expect("the plan has a log");
    let judge = judge.unwrap_or_else(|| log.affordable_judge(nodes.len(), super::log::VERIFYING_S));
    let points: Vec<Xy> = nodes.iter().map(|&n| plan.lattice.position(n)).collect();
    let grid = engine.compute(plan, progress)?;
    let judged = engine.judge_log(plan, &points, judge, progress)?;
    let runways = plan
        .study
        .airport(plan.target.subject.setup.airport)?
        .strips_in(plan.target.subject.setup.terrain);
    let mut misses = Vec::new();
    for ((&node, &at), own) in nodes.iter().zip(&points).zip(judged) {
        let is_on_runway = runways
            .iter()
            .any(|strip| strip.is_near(at, FROM_DISTANCE_M));
        let counts = if log.has_spectral() {
            own.value >= FROM_LEVEL_DB && !is_on_runway
        } else {
            own.value.is_finite()
        };
        if counts {
            misses.push(Miss {
                error_db: (f64::from(grid.values[node]) - own.value).abs(),
                is_hidden: own.is_hidden,
                at,
            });
        }
    }
    let limits = Errors::allowed(plan.rule.quantity());
    Ok(Agreement {
        judge,
        ..Agreement::of(&misses, limits)
    })
}

/// The plans must share one lattice, and hold levels. With no `judge`, a log gets the best that takes a few minutes.
pub fn verify_with(
    engine: &Engine,
    plans: &[Plan],
    count: usize,
    judge: Option<super::Judge>,
    progress: &Progress,
) -> Result<Vec<Agreement>> {
    let Some(lattice) = plans.first().map(|plan| plan.lattice) else {
        return Ok(Vec::new());
    };
    let nodes =
        fastrand::Rng::with_seed(SEED).choose_multiple(0..lattice.len(), count.min(lattice.len()));
    let points: Vec<Xy> = nodes.iter().map(|&n| lattice.position(n)).collect();
    let terms: Vec<_> = plans.iter().flat_map(Plan::planned_terms).collect();
    // One pass over each flight serves all plans.
    engine.each_energy(&terms, &Receivers::Lattice(lattice), progress, |_, _| ())?;
    let references = References::of(engine, plans, &points, progress)?;
    let agreement = |plan: &Plan| {
        if plan.log.is_some() {
            return verify_log(engine, plan, &nodes, judge, progress);
        }
        let grid = engine.compute(plan, progress)?;
        let has_spectral = plan.terms.iter().any(|term| references.is_spectral(term));
        let mut misses = Vec::new();
        for (n, &node) in nodes.iter().enumerate() {
            let heard: Vec<Heard> = plan
                .terms
                .iter()
                .map(|term| references.heard(term, n))
                .collect();
            let parts = plan.parts(heard.iter().map(|own| own.energy));
            let total: f64 = parts.iter().sum();
            let is_audible = if has_spectral {
                level_db(total) >= FROM_LEVEL_DB
            } else {
                total > 0.0
            };
            if is_audible && !heard.iter().any(|own| own.is_near) {
                misses.push(Miss {
                    error_db: (f64::from(grid.values[node]) - level_db(total)).abs(),
                    is_hidden: heard
                        .iter()
                        .zip(&parts)
                        .any(|(own, part)| own.is_hidden && *part >= 0.1 * total),
                    at: points[n],
                });
            }
        }
        let limits = if has_spectral {
            Errors::allowed(plan.rule.quantity())
        } else {
            Errors::ALLOWED_BY_DOC29
        };
        Ok(Agreement::of(&misses, limits))
    };
    plans.iter().map(agreement).collect()
}

/// The same, with the usual judge.
#[cfg(test)]
pub fn verify(
    engine: &Engine,
    plans: &[Plan],
    count: usize,
    progress: &Progress,
) -> Result<Vec<Agreement>> {
    verify_with(engine, plans, count, None, progress)
}

impl Errors {
    /// Those at hidden nodes count `hidden_factor` times.
    fn of(misses: &[Miss], hidden_factor: f64) -> Self {
        let error_db =
            |miss: &Miss| miss.error_db * if miss.is_hidden { hidden_factor } else { 1.0 };
        let mut sorted: Vec<f64> = misses.iter().map(error_db).collect();
        sorted.sort_by(f64::total_cmp);
        match sorted.last() {
            Some(max_db) => Self {
                p99_db: quantile(&sorted, 0.99),
                max_db: *max_db,
            },
            None => Self {
                p99_db: 0.0,
                max_db: 0.0,
            },
        }
    }
}

impl Agreement {
    fn of(misses: &[Miss], limits: Errors) -> Self {
        let Errors { p99_db, max_db } = Errors::of(misses, 1.0);
        let judged = Errors::of(misses, 0.5);
        let worst = misses
            .iter()
            .max_by(|a, b| a.error_db.total_cmp(&b.error_db));
        Self {
            nodes: misses.len(),
            hidden: misses.iter().filter(|miss| miss.is_hidden).count(),
            p99_db,
            max_db,
            worst_at: worst.map_or(Xy::ZERO, |miss| miss.at),
            judge: super::Judge::Reference,
            passes: judged.p99_db <= limits.p99_db && judged.max_db <= limits.max_db,
        }
    }
}
