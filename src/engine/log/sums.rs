//! Sums a log's parts at many receivers: exposures in bundles, and all that needs a maximum flight by flight.

use super::tally::Tally;
use super::{LogPlan, Part, Weighted};
use crate::base::{Digest, Digester, Progress, Result};
use crate::engine::plan::conditions;
use crate::engine::{Engine, Plan, Rule};
use crate::flight::{Airspace, Path, Replay};
use crate::grid::{Grid, Lattice};
use crate::noise::bundle::{self, Strand};
use crate::noise::{Audience, Listening, Receivers};
use crate::study::Quantity;
use crate::study::log::FlightLog;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

/// Raise it with any change to the levels of recorded flights, so that no sum of an earlier build comes back from disk.
const SUMS_VERSION: u8 = 1;
/// Flights are flown and heard in chunks whose results are added in order, so any number of threads gives one sum.
const CHUNK: usize = 64;
/// A preview takes about this many flights, on about this many nodes.
const PREVIEW_FLIGHTS: usize = 600;
const PREVIEW_NODES: f64 = 3600.0;

/// Keeps sums from one start of the program to the next. What it fails to keep only costs time.
pub trait Shelf: Send + Sync {
    /// What was put under this key, if it is still there and whole.
    fn take(&self, key: Digest) -> Option<Vec<f64>>;

    fn put(&self, key: Digest, sums: &[f64]);
}

/// One part, with all that flies it and hears it.
pub(super) struct Hearing<'a> {
    log: &'a FlightLog,
    pub part: &'a Part,
    replay: Replay<'a>,
    pub audience: Box<dyn Audience>,
}

/// What is wanted of a part.
#[derive(Clone, Copy)]
pub(super) struct Wanted<'a> {
    pub rule: Rule,
    pub at: &'a Receivers,
    pub may_bundle: bool,
}

impl Wanted<'_> {
    fn is_bundled(&self) -> bool {
        self.may_bundle && self.rule == Rule::EnergySum(Quantity::Exposure)
    }

    fn width(&self) -> usize {
        self.at.count() * Tally::width(self.rule)
    }

    fn key(&self, part: &Part) -> Digest {
        key_of(
            part,
            self.at,
            &format!("{:?} {}", self.rule, self.is_bundled()),
        )
    }
}

/// That of what is computed of a part at some receivers.
pub(super) fn key_of(part: &Part, at: &Receivers, what: &str) -> Digest {
    Digester::default()
        .digest(part.key)
        .digest(at.digest())
        .value(&(what, env!("CARGO_PKG_VERSION"), SUMS_VERSION))
        .finish()
}

pub(super) fn add_to(sums: &mut [f64], more: &[f64]) {
    for (sum, own) in sums.iter_mut().zip(more) {
        *sum += own;
    }
}

impl Hearing<'_> {
    pub fn fly(&self, flight: &Weighted) -> Result<Path> {
        let entry = self.log.entry(flight.chosen.place);
        let pieces = self
            .replay
            .fly(entry.points)
            .map_err(|problem| problem.about(format!("flight {}", entry.flight.name)))?;
        Ok(Path::alone(pieces))
    }

    fn in_bundles(&self, receivers: usize, progress: &Progress) -> Result<Vec<f64>> {
        type BySource = BTreeMap<u8, Vec<Strand>>;
        let strands_of = |flights: &[Weighted]| {
            progress.checkpoint()?;
            let mut own = BySource::new();
            for flight in flights {
                let mut take = |source, strand| own.entry(source).or_default().push(strand);
                self.audience
                    .strands(&self.fly(flight)?, flight.weight, &mut take)?;
            }
            Ok(own)
        };
        let flights = &self.part.flights;
        let mut by_source = BySource::new();
        for some in flights.chunks(16 * CHUNK) {
            let chunks: Vec<BySource> = some
                .par_chunks(CHUNK)
                .map(strands_of)
                .collect::<Result<_>>()?;
            for (source, strands) in chunks.into_iter().flatten() {
                by_source.entry(source).or_default().extend(strands);
            }
        }
        progress.advance(flights.len() / 3);

        let cuts = bundle::cuts(
            &mut Vec::from_iter(by_source),
            self.audience.groups(),
            self.audience.tolerance(),
        );
        let mut sums = vec![0.0; receivers];
        for cut in cuts {
            self.audience.add_exposures(&cut, &mut sums, progress)?;
        }
        progress.advance(flights.len() - flights.len() / 3);
        Ok(sums)
    }

    fn one_by_one(&self, wanted: Wanted, progress: &Progress) -> Result<Vec<f64>> {
        let tally = Tally::new(wanted.rule);
        let sums_of = |flights: &[Weighted]| {
            let mut sums = vec![0.0; wanted.width()];
            for flight in flights {
                progress.checkpoint()?;
                self.audience
                    .hear(self.fly(flight)?, &mut |receiver, event| {
                        tally.add(&mut sums, receiver, flight.weight, event)
                    })?;
                progress.advance(1);
            }
            Ok(sums)
        };
        let mut sums = vec![0.0; wanted.width()];
        // A few flights are spread over the threads too.
        let chunk = (self.part.flights.len() / 16).clamp(1, CHUNK);
        for some in self.part.flights.chunks(16 * chunk) {
            for own in some
                .par_chunks(chunk)
                .map(sums_of)
                .collect::<Result<Vec<_>>>()?
            {
                add_to(&mut sums, &own);
            }
        }
        Ok(sums)
    }
}

impl Engine {
    /// `with_exposure` and the range of maxima that matter are for flights that are heard one by one.
    pub(super) fn hearing<'a>(
        &self,
        plan: &'a Plan,
        part: &'a Part,
        at: &Receivers,
        with_exposure: bool,
        maxima_db: Range<f64>,
    ) -> Result<Hearing<'a>> {
        let airspace = Airspace::of(&plan.study, plan.target.subject.setup)?;
        let listening = Listening {
            source: &part.source,
            procedure: part.procedure,
            conditions: &conditions(&airspace),
            at,
            floor_db: maxima_db.start,
            ceiling_db: maxima_db.end,
            with_exposure,
        };
        Ok(Hearing {
            log: &plan.log.as_ref().expect("a part is of a log").log,
            part,
            replay: Replay::new(airspace, &part.source, part.procedure)?,
            audience: self.methods[part.method].audience(&listening)?,
        })
    }

    /// From memory, or else from the shelf.
    pub(super) fn kept_sums(&self, key: Digest) -> Option<Arc<Vec<f64>>> {
        let from_shelf = || {
            let sums = self.shelf.as_ref()?.take(key)?;
            Some(self.log_sums.get_or_make(key, || sums))
        };
        self.log_sums.get(key).or_else(from_shelf)
    }

    pub(super) fn keep_sums(&self, key: Digest, sums: Vec<f64>) -> Arc<Vec<f64>> {
        if let Some(shelf) = &self.shelf {
            shelf.put(key, &sums);
        }
        self.log_sums.get_or_make(key, || sums)
    }

    fn part_sums(
        &self,
        plan: &Plan,
        part: &Part,
        wanted: Wanted,
        progress: &Progress,
    ) -> Result<Vec<f64>> {
        progress.checkpoint()?;
        let hearing = self.hearing(
            plan,
            part,
            wanted.at,
            Tally::needs_exposure(wanted.rule),
            Tally::maxima_db(wanted.rule),
        )?;
        if wanted.is_bundled() {
            hearing.in_bundles(wanted.at.count(), progress)
        } else {
            hearing.one_by_one(wanted, progress)
        }
    }

    /// The flights of the parts that are not kept. Each is one step of the progress.
    pub(super) fn missing_flights(&self, log: &LogPlan, wanted: Wanted) -> usize {
        let missing = log
            .parts
            .iter()
            .filter(|part| self.kept_sums(wanted.key(part)).is_none());
        missing.map(|part| part.flights.len()).sum()
    }

    /// The result at each receiver. Its steps must have been expected.
    pub(super) fn log_values(
        &self,
        plan: &Plan,
        log: &LogPlan,
        wanted: Wanted,
        progress: &Progress,
    ) -> Result<Vec<f64>> {
        let mut sums = vec![0.0; wanted.width()];
        for part in &log.parts {
            let key = wanted.key(part);
            let own = match self.kept_sums(key) {
                Some(own) => own,
                None => self.keep_sums(key, self.part_sums(plan, part, wanted, progress)?),
            };
            add_to(&mut sums, &own);
        }
        Ok(Tally::values(wanted.rule, &sums, log.selection.days()))
    }

    /// Computes the grid of each of these plans of logs, under one progress.
    pub(in crate::engine) fn log_grids(
        &self,
        plans: &[&Plan],
        progress: &Progress,
        mut done: impl FnMut(usize, Grid) -> Result<()>,
    ) -> Result<()> {
        let logs = || {
            plans.iter().filter_map(|plan| {
                Some((*plan, plan.log.as_ref()?, Receivers::Lattice(plan.lattice)))
            })
        };
        for (plan, log, at) in logs() {
            progress.expect(self.missing_flights(
                log,
                Wanted {
                    rule: plan.rule,
                    at: &at,
                    may_bundle: true,
                },
            ));
        }
        for (n, (plan, log, at)) in logs().enumerate() {
            let values = self.log_values(
                plan,
                log,
                Wanted {
                    rule: plan.rule,
                    at: &at,
                    may_bundle: true,
                },
                progress,
            )?;
            done(n, grid_of(plan, plan.lattice, values))?;
        }
        Ok(())
    }

    pub(in crate::engine) fn log_grid(&self, plan: &Plan, progress: &Progress) -> Result<Grid> {
        let mut grid = None;
        self.log_grids(&[plan], progress, |_, own| {
            grid = Some(own);
            Ok(())
        })?;
        Ok(grid.expect("the plan has a log"))
    }

    pub(in crate::engine) fn has_log_grid(&self, plan: &Plan, log: &LogPlan) -> bool {
        let at = Receivers::Lattice(plan.lattice);
        self.missing_flights(
            log,
            Wanted {
                rule: plan.rule,
                at: &at,
                may_bundle: true,
            },
        ) == 0
    }

    /// From an even sample of the flights, on every few nodes. It is never kept.
    pub(in crate::engine) fn log_preview(
        &self,
        plan: &Plan,
        log: &LogPlan,
        progress: &Progress,
    ) -> Result<Grid> {
        let lattice = plan
            .lattice
            .thinned((plan.lattice.len() as f64 / PREVIEW_NODES).sqrt().ceil() as usize);
        let at = Receivers::Lattice(lattice);
        let wanted = Wanted {
            rule: plan.rule,
            at: &at,
            may_bundle: true,
        };
        let stride = log.flight_count().div_ceil(PREVIEW_FLIGHTS).max(1);
        let mut sums = vec![0.0; wanted.width()];
        for part in &log.parts {
            let stand_in = |some: &[Weighted]| Weighted {
                weight: some.iter().map(|own| own.weight).sum(),
                ..some[some.len() / 2]
            };
            let sample = Part {
                flights: part.flights.chunks(stride).map(stand_in).collect(),
                ..part.clone()
            };
            add_to(&mut sums, &self.part_sums(plan, &sample, wanted, progress)?);
        }
        Ok(grid_of(
            plan,
            lattice,
            Tally::values(plan.rule, &sums, log.selection.days()),
        ))
    }
}

fn grid_of(plan: &Plan, lattice: Lattice, values: Vec<f64>) -> Grid {
    Grid::new(
        lattice,
        values.into_iter().map(|value| value as f32).collect(),
    )
    .with_info(plan.info.clone())
}
