//! Finds quieter courses for one route. Many are tried roughly, and all that is reported is computed in full.

use super::evolution::{Evolution, Tried, unbeaten};
use super::front::{Candidate, Front, Winners};
use super::limits::{Hindrance, Limits};
use super::{Gauge, Goal};
use crate::base::{Problem, Progress, Result, bail, ensure, grouped, lock, trimmed};
use crate::engine::{Engine, Plan};
use crate::flight::detour::{Detour, Detours, Turns};
use crate::flight::{Airspace, Flight};
use crate::grid::Grid;
use crate::study::{Edit, Id, Route, Study, Subject};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

/// So many are tried side by side, whatever the number of threads.
const BATCH: usize = 6;
const BATCHES: usize = 80;
/// The best is then moved a little so many times, in full.
const POLISHES: usize = 8;
/// So many are proposed for each that keeps its length, its turns and the forbidden areas.
const MOST_PROPOSALS: usize = 400;
/// A rough try computes about this many nodes, over all flights of the route.
const DRAFT_NODES: f64 = 14_000.0;
/// The front gets about this many candidates.
const FRONT_STEPS: f64 = 6.0;

/// What is to be found.
#[derive(Clone, Debug, PartialEq)]
pub struct Task {
    pub subject: Subject,
    pub route: Id<Route>,
    pub goal: Goal,
    pub longer_percent: f64,
    pub turns: Turns,
    /// How much of the route's start stays straight. None: its first straight.
    pub keep_m: Option<f64>,
    pub seed: u64,
}

/// Lets another thread see a search's front grow, and end it early.
#[derive(Default)]
pub struct Watch {
    front: Mutex<Option<Front>>,
    is_stopped: AtomicBool,
}

/// Today's state, which all is held against.
struct Today {
    plans: Vec<Plan>,
    grid: Grid,
    /// The same on the lattice of the rough tries.
    draft: Grid,
    /// A route that crosses a forbidden area must give way even to a louder one.
    is_allowed: bool,
}

struct Search<'a> {
    engine: &'a Engine,
    task: &'a Task,
    gauge: Gauge,
    detours: Detours,
    limits: Limits,
    today: Today,
    evolution: Evolution,
    front: Front,
    /// The detour of the best candidate.
    best: Option<Detour>,
    hindered: BTreeMap<Hindrance, usize>,
}

/// A value, or why there is none.
type Allowed<T> = std::result::Result<T, Hindrance>;

impl Watch {
    /// None until today's value is known.
    pub fn front(&self) -> Option<Front> {
        lock(&self.front).clone()
    }

    /// The search ends with what it has.
    pub fn stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }
}

/// The route's flights in the first plan that has any.
fn flights_of(plans: &[Plan], route: &Route) -> Result<Vec<Flight>> {
    let mut flights = BTreeMap::new();
    for (plan, term) in plans
        .iter()
        .flat_map(|plan| plan.terms.iter().map(move |term| (plan, term)))
    {
        let combination = plan.combination(term);
        if combination.route == route.id && !flights.contains_key(&combination.id) {
            flights.insert(
                combination.id,
                Airspace::of(&plan.study, term.setup)?.fly(combination, true)?,
            );
        }
    }
    ensure!(
        !flights.is_empty(),
        "no flight on {} counts toward this measure: choose another route, scenario or measure",
        route.title().name
    );
    Ok(flights.into_values().collect())
}

impl<'a> Search<'a> {
    fn new(
        engine: &'a Engine,
        study: &Arc<Study>,
        task: &'a Task,
        progress: &Progress,
    ) -> Result<Self> {
        ensure!(
            (0.0..=200.0).contains(&task.longer_percent),
            "a route may be between 0 and 200 % longer"
        );
        let airport = study.airport(task.subject.setup.airport)?;
        let route = airport.route(task.route)?;
        let gauge = Gauge::of(&task.goal, study, task.subject)?;
        let plans = gauge.plans(engine, study)?;
        let flights = flights_of(&plans, route)?;
        let detours = Detours::of(route, &flights, task.turns, task.keep_m)?;
        let length_m = route.shape.length_m();
        let lattice = plans[0].lattice;
        let limits = Limits::of(
            engine,
            study,
            airport,
            &gauge,
            lattice,
            length_m * (1.0 + task.longer_percent / 100.0) + 1e-6,
        )?;
        for (part, name) in detours.fixed_parts().iter().zip(["first straight", "end"]) {
            if let Some(area) = limits.entered_by(part) {
                bail!(
                    "no route is possible: the forbidden area “{}” covers the route's {name}, which stays",
                    area.name
                );
            }
        }
        let mut grids = engine.grids(&plans, progress)?;
        let value = gauge.value(&grids)?;
        let stride = (((lattice.len() * flights.len()) as f64 / DRAFT_NODES)
            .sqrt()
            .round() as usize)
            .clamp(1, 4);
        let draft = engine
            .drafts(&plans[..1], lattice.thinned(stride), &Progress::default())?
            .remove(0);
        let metric = &plans[0].info.metric;
        let mut front = Front {
            today: Candidate {
                study: Arc::clone(study),
                route: route.clone(),
                length_m,
                value,
                winners: gauge.population.as_ref().map(|_| Winners::default()),
            },
            candidates: Vec::new(),
            exposed_from: format!(
                "{} {} {}",
                metric.title(),
                trimmed(gauge.threshold, 1),
                metric.unit()
            ),
            notes: Vec::new(),
        };
        if gauge.counts_people() && limits.known_land.is_none() {
            front.notes.push(Problem::warning("the population covers only a small part of the grid, and the rest is taken as uninhabited"));
        }
        let today = Today {
            grid: grids.swap_remove(0),
            draft,
            is_allowed: limits.of_course(route).is_none(),
            plans,
        };
        let evolution = Evolution::new(
            task.seed,
            length_m * task.longer_percent / 100.0 / detours.free_m(),
        );
        Ok(Self {
            engine,
            task,
            gauge,
            detours,
            limits,
            today,
            evolution,
            front,
            best: None,
            hindered: BTreeMap::new(),
        })
    }

    fn note(&mut self, hindrance: Hindrance) {
        *self.hindered.entry(hindrance).or_default() += 1;
    }

    fn route_of(&self, detour: &Detour) -> Allowed<Route> {
        let route = self.detours.route(detour).ok_or(Hindrance::Turns)?;
        self.limits.of_course(&route).map_or(Ok(route), Err)
    }

    /// The first of some proposals whose course is allowed.
    fn propose(
        &mut self,
        mut next: impl FnMut(&mut Evolution) -> Detour,
    ) -> Option<(Detour, Route)> {
        for _ in 0..MOST_PROPOSALS {
            let detour = next(&mut self.evolution);
            match self.route_of(&detour) {
                Ok(route) => return Some((detour, route)),
                Err(hindrance) => self.note(hindrance),
            }
        }
        None
    }

    fn plans_with(&self, route: &Route) -> Result<Allowed<Vec<Plan>>> {
        let mut study = Study::clone(&self.front.today.study);
        study
            .airports
            .get_mut(self.task.subject.setup.airport)?
            .routes
            .replace(route.clone())?;
        let study = Arc::new(study);
        let mut plans = Vec::new();
        for today in &self.today.plans {
            let Ok(plan) = self.engine.replan(today, &study, route.id) else {
                return Ok(Err(Hindrance::Caps));
            };
            if let Some(hindrance) = self.limits.of_flights(&plan, today) {
                return Ok(Err(hindrance));
            }
            plans.push(plan);
        }
        Ok(Ok(plans))
    }

    fn rough_value(&self, route: &Route) -> Result<Allowed<f64>> {
        let plans = match self.plans_with(route)? {
            Ok(plans) => plans,
            Err(hindrance) => return Ok(Err(hindrance)),
        };
        let grids = self
            .engine
            .drafts(&plans, self.today.draft.lattice, &Progress::default())?;
        Ok(self
            .limits
            .of_grid(&grids[0], &self.today.draft)
            .map_or(Ok(self.gauge.value(&grids)?), Err))
    }

    fn candidate(&self, route: Route) -> Result<Allowed<Candidate>> {
        let study = Arc::new(
            self.front
                .today
                .study
                .edited(Edit::update(self.task.subject.setup.airport, route.clone()))?,
        );
        if let Some(hindrance) = self.limits.of_study(self.engine, &study)? {
            return Ok(Err(hindrance));
        }
        let grids = self.engine.grids(
            &self.gauge.plans(self.engine, &study)?,
            &Progress::default(),
        )?;
        if let Some(hindrance) = self.limits.of_grid(&grids[0], &self.today.grid) {
            return Ok(Err(hindrance));
        }
        let winners = self
            .gauge
            .population
            .as_ref()
            .map(|own| Winners::of(own, &self.today.grid, &grids[0], self.gauge.threshold));
        Ok(Ok(Candidate {
            study,
            length_m: route.shape.length_m(),
            route,
            value: self.gauge.value(&grids)?,
            winners,
        }))
    }

    /// Computes a detour in full, and gives it its place in the front if it earns one. Returns whether it is allowed.
    fn confirm(&mut self, detour: Detour) -> Result<bool> {
        let outcome = self
            .route_of(&detour)
            .map(|route| self.candidate(route))
            .unwrap_or_else(|hindrance| Ok(Err(hindrance)))?;
        let candidate = match outcome {
            Ok(candidate) => candidate,
            Err(hindrance) => {
                self.note(hindrance);
                return Ok(false);
            }
        };
        if self.today.is_allowed && candidate.value >= self.front.today.value {
            return Ok(true);
        }
        let all = &mut self.front.candidates;
        if all.last().is_none_or(|best| candidate.value < best.value) {
            self.best = Some(detour);
        }
        all.push(candidate);
        let kept = unbeaten(&Vec::from_iter(
            all.iter().map(|own| (own.length_m, own.value)),
        ));
        *all = kept.into_iter().map(|n| all[n].clone()).collect();
        Ok(true)
    }

    /// The same for one that has been tried. One that is not allowed after all breeds no more.
    fn confirm_tried(&mut self, place: usize) -> Result<()> {
        if !std::mem::replace(&mut self.evolution.tried[place].is_confirmed, true)
            && !self.confirm(self.evolution.tried[place].detour)?
        {
            self.evolution.tried.remove(place);
        }
        Ok(())
    }

    /// Confirms the one of the rough front that fills the widest gap in the true one. Returns whether there is a gap.
    fn fill_gap(&mut self) -> Result<bool> {
        let front = self.evolution.front();
        let tried = &self.evolution.tried;
        let Some(best) = front.last().map(|n| tried[*n]) else {
            return Ok(false);
        };
        let gain = (self.front.today.value - best.value)
            .abs()
            .max(f64::MIN_POSITIVE);
        let span_m = (best.length_m - tried[front[0]].length_m).max(1.0);
        let apart = |a: &Tried, b: &Tried| {
            ((a.length_m - b.length_m) / span_m).hypot((a.value - b.value) / gain)
        };
        let gap = |n: &usize| {
            tried
                .iter()
                .filter(|own| own.is_confirmed)
                .map(|own| apart(own, &tried[*n]))
                .fold(1.0, f64::min)
        };
        let is_gain =
            |n: &usize| tried[*n].value < self.front.today.value || !self.today.is_allowed;
        let Some(widest) = front
            .into_iter()
            .filter(is_gain)
            .max_by(|a, b| gap(a).total_cmp(&gap(b)))
            .filter(|n| gap(n) > 1.0 / FRONT_STEPS)
        else {
            return Ok(false);
        };
        self.confirm_tried(widest)?;
        Ok(true)
    }

    fn try_batch(&mut self, batch: usize) -> Result<()> {
        let done = batch as f64 / BATCHES as f64;
        let proposed: Vec<(Detour, Route)> = (0..BATCH)
            .filter_map(|_| self.propose(|evolution| evolution.next(done)))
            .collect();
        let values: Vec<Allowed<f64>> = proposed
            .par_iter()
            .map(|(_, route)| self.rough_value(route))
            .collect::<Result<_>>()?;
        for ((detour, route), value) in proposed.into_iter().zip(values) {
            match value {
                Ok(value) => self.evolution.tried.push(Tried {
                    detour,
                    length_m: route.shape.length_m(),
                    value,
                    is_confirmed: false,
                }),
                Err(hindrance) => self.note(hindrance),
            }
        }
        let Some(&best) = self.evolution.front().last() else {
            return Ok(());
        };
        let is_first_gain = self.front.candidates.is_empty()
            && self.evolution.tried[best].value < self.front.today.value;
        if is_first_gain || batch % 8 == 7 {
            self.confirm_tried(best)?;
        } else if batch % 8 == 3 && batch > 8 {
            self.fill_gap()?;
        }
        Ok(())
    }

    fn polish(&mut self) -> Result<()> {
        if !self.fill_gap()?
            && let Some(best) = self.best
            && let Some((detour, _)) = self.propose(|evolution| evolution.near(best, 0.15))
        {
            self.confirm(detour)?;
        }
        Ok(())
    }

    /// What kept routes out, the worst first.
    fn hindrances(&self) -> String {
        let total = self.hindered.values().sum::<usize>() + self.evolution.tried.len();
        let mut ranked = Vec::from_iter(&self.hindered);
        // A route meets a later limit only once it has kept the earlier ones, so the last one met is what blocks.
        ranked.sort_by_key(|(hindrance, _)| std::cmp::Reverse(**hindrance));
        let parts = Vec::from_iter(ranked.iter().map(|(hindrance, count)| {
            format!("{} {}", grouped(**count as f64, 0), hindrance.words())
        }));
        format!(
            "of {} tried, {}",
            grouped(total as f64, 0),
            parts.join("; ")
        )
    }

    fn conclude(mut self) -> Result<Front> {
        if !self.front.candidates.is_empty() {
            return Ok(self.front);
        }
        ensure!(
            !self.evolution.tried.is_empty(),
            "no other route is possible: {}",
            self.hindrances()
        );
        let kept_out = if self.hindered.is_empty() {
            String::new()
        } else {
            format!(": {}", self.hindrances())
        };
        self.front.notes.push(Problem::warning(format!(
            "no allowed route is better than today's{kept_out}"
        )));
        Ok(self.front)
    }
}

/// Searches until its fixed number of tries is made, or until it is stopped. Fails if no other route is possible.
pub fn search(
    engine: &Engine,
    study: &Arc<Study>,
    task: &Task,
    watch: &Watch,
    progress: &Progress,
) -> Result<Front> {
    let mut search = Search::new(engine, study, task, progress)?;
    progress.expect(BATCHES + POLISHES);
    for step in 0..BATCHES + POLISHES {
        *lock(&watch.front) = Some(search.front.clone());
        progress.checkpoint()?;
        if watch.is_stopped.load(Relaxed) {
            return Ok(search.front);
        }
        if step < BATCHES {
            search.try_batch(step)?
        } else {
            search.polish()?
        }
        progress.advance(1);
    }
    search.conclude()
}
