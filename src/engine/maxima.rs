//! How the maximum levels of a day's flights are distributed at one place: formula 3-14 of the Zurich noise index.

use super::day::Day;
use super::rule::Rule;
use super::{Engine, Plan, Rating, Target};
use crate::base::{Progress, Result, Xy, level_db};
use crate::noise::Receivers;
use crate::study::{Study, Subject};

/// Classes reach this far beyond the quietest and the loudest combination, which is four standard deviations.
const TAIL_DB: f64 = 8.0;
/// No class starts below this.
const LOWEST_DB: f64 = 20.0;

/// The flights whose LAmax lies within one decibel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LevelClass {
    pub from_db: f64,
    /// From 06 to 22.
    pub by_day: f64,
    pub by_night: f64,
    /// The flights of all 24 hours that reach `from_db`.
    pub at_or_above: f64,
}

impl Engine {
    /// The plan of all flights of a scenario's day, for `maxima`.
    pub fn plan_maxima(&self, study: &Study, subject: Subject) -> Result<Plan> {
        self.plan(
            study,
            Target {
                subject,
                rating: Some(Rating::Above(LOWEST_DB)),
            },
        )
    }

    /// The classes at a point, ascending. Each combination's maxima are normal about its LAmax, as in the ratings.
    pub fn maxima(&self, plan: &Plan, point: Xy, progress: &Progress) -> Result<Vec<LevelClass>> {
        if let Some(log) = &plan.log {
            return Ok(recorded_classes(
                &self.log_events(plan, point, progress)?,
                log.selection.days(),
            ));
        }
        let airport = plan.study.airport(plan.target.subject.setup.airport)?;
        let scenario = plan.study.scenario_of(plan.target.subject)?;
        let day = Day::of(&plan.study, airport, scenario)?;
        let energies = self.energies(
            &plan.planned_terms(),
            &Receivers::Points([point].into()),
            progress,
        )?;
        let mut by_day = Vec::new();
        let mut by_night = Vec::new();
        for (movement, flights) in scenario.movements.iter().zip(&day.flights) {
            let flight = airport.flight_of(scenario, movement);
            let Some(term) = plan.terms.iter().position(|term| term.subject() == flight) else {
                continue;
            };
            let energy = f64::from(energies[term][0]);
            by_day.push((flights.by_hour[6..22].iter().sum(), energy));
            by_night.push((
                flights.by_hour[..6]
                    .iter()
                    .chain(&flights.by_hour[22..])
                    .sum(),
                energy,
            ));
        }
        Ok(classes(&by_day, &by_night))
    }
}

/// Each recorded flight has a maximum of its own, so no spread is added.
fn recorded_classes(events: &[super::LoggedEvent], days: f64) -> Vec<LevelClass> {
    let levels_db = || {
        events
            .iter()
            .map(|own| level_db(own.event.maximum.into()).floor())
    };
    let lowest_db = levels_db().fold(f64::INFINITY, f64::min).max(LOWEST_DB);
    let highest_db = levels_db().fold(f64::NEG_INFINITY, f64::max).min(200.0);
    let blank = |from_db: i32| LevelClass {
        from_db: from_db.into(),
        by_day: 0.0,
        by_night: 0.0,
        at_or_above: 0.0,
    };
    let mut classes: Vec<LevelClass> = (lowest_db as i32..=highest_db as i32).map(blank).collect();
    for (own, level_db) in events
        .iter()
        .zip(levels_db())
        .filter(|(_, level_db)| (lowest_db..=highest_db).contains(level_db))
    {
        let class = &mut classes[(level_db - lowest_db) as usize];
        if (6..22).contains(&own.time.hour()) {
            class.by_day += 1.0 / days;
        } else {
            class.by_night += 1.0 / days;
        }
    }
    let mut above = 0.0;
    for class in classes.iter_mut().rev() {
        above += class.by_day + class.by_night;
        class.at_or_above = above;
    }
    classes
}

/// From each combination's flights and LAmax, as energy.
fn classes(by_day: &[(f64, f64)], by_night: &[(f64, f64)]) -> Vec<LevelClass> {
    let levels_db = || by_day.iter().map(|(_, energy)| level_db(*energy));
    let lowest_db = (levels_db().fold(f64::INFINITY, f64::min) - TAIL_DB)
        .max(LOWEST_DB)
        .floor();
    let highest_db = (levels_db().fold(f64::NEG_INFINITY, f64::max) + TAIL_DB).ceil();
    let above = |terms: &[(f64, f64)], threshold_db: f64| {
        Rule::events_above(threshold_db)
            .parts(terms)
            .iter()
            .sum::<f64>()
    };
    let class = |from_db: f64| LevelClass {
        from_db,
        by_day: above(by_day, from_db) - above(by_day, from_db + 1.0),
        by_night: above(by_night, from_db) - above(by_night, from_db + 1.0),
        at_or_above: above(by_day, from_db) + above(by_night, from_db),
    };
    (lowest_db as i32..highest_db as i32)
        .map(f64::from)
        .map(class)
        .collect()
}
