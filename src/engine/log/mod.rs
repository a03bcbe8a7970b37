//! Results of recorded flights. A log is computed in parts, each of one aircraft and one procedure, and a part that is
//! done is kept. So work that was stopped goes on where it was, and a filter by type or procedure computes nothing new.

mod events;
mod sums;
mod tally;
#[cfg(test)]
mod tests;

pub use events::{Judge, LoggedEvent, VERIFYING_S};
pub use sums::Shelf;

use super::plan::conditions;
use super::{Day, Engine, Plan, Rule, ScenarioSum, Target, provenance};
use crate::base::{Digest, Digester, Problem, ProblemKind, Result};
use crate::flight::{Airspace, Replay};
use crate::grid::GridInfo;
use crate::study::log::{Chosen, FlightLog, Selection};
use crate::study::{Aircraft, Id, Procedure, Quantity};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The more flights are bundled together the less each costs, but their pieces must fit the memory.
const MOST_BUNDLED: usize = 16_000;
/// Flights that are heard one by one gain nothing from company, and a small part is soon kept.
const MOST_SINGLE: usize = 4_000;

/// A log's flights that count toward one result.
pub struct LogPlan {
    pub log: Arc<FlightLog>,
    pub selection: Selection,
    parts: Vec<Part>,
}

/// Flights of one aircraft in one procedure.
#[derive(Clone)]
struct Part {
    source: Arc<Aircraft>,
    procedure: Procedure,
    /// Which of the engine's methods computes it.
    method: usize,
    is_spectral: bool,
    flights: Vec<Weighted>,
    /// Of all that its sums depend on, beside the rule and the receivers.
    key: Digest,
}

#[derive(Clone, Copy)]
struct Weighted {
    chosen: Chosen,
    /// Toward the sum of all days.
    weight: f64,
}

impl LogPlan {
    /// How long the flights of a busy single day span, if that is too short for a day's traffic.
    fn hours_of_a_part_of_a_day(&self) -> Option<f64> {
        const BUSY_FLIGHTS: usize = 20;
        const SHORTEST_DAY_H: f64 = 6.0;
        if self.selection.days() > 1.0
            || self.selection.flights.len() < BUSY_FLIGHTS
            || !self.log.filter.hours.is_empty()
        {
            return None;
        }
        let times_s = || {
            self.selection
                .flights
                .iter()
                .map(|own| own.time.seconds_since_1970)
        };
        let hours =
            (times_s().fold(f64::MIN, f64::max) - times_s().fold(f64::MAX, f64::min)) / 3600.0;
        (hours < SHORTEST_DAY_H).then_some(hours.ceil())
    }

    /// Equal for equal sums.
    pub(super) fn key(&self) -> Digest {
        let parts = self
            .parts
            .iter()
            .fold(Digester::default(), |digester, part| {
                digester.digest(part.key)
            });
        parts.numbers([self.selection.days()]).finish()
    }

    /// How many flights count.
    pub fn flight_count(&self) -> usize {
        self.parts.iter().map(|part| part.flights.len()).sum()
    }

    /// Its aircraft, some of them more than once.
    pub(super) fn fleet(&self) -> impl Iterator<Item = &Arc<Aircraft>> {
        self.parts.iter().map(|part| &part.source)
    }

    pub(super) fn methods(&self) -> impl Iterator<Item = usize> {
        self.parts.iter().map(|part| part.method)
    }

    pub(super) fn has_spectral(&self) -> bool {
        self.parts.iter().any(|part| part.is_spectral)
    }

    /// Says which flights the result is of, and which it lacks.
    pub(super) fn describe(&self, info: &mut GridInfo, airspace: &Airspace) {
        let census = self.selection.census(&self.log);
        info.note(
            "recorded",
            format!(
                "{}, as the average of {}",
                census.flown_text(),
                self.selection.period()
            ),
        );
        let filter = self.log.filter.description();
        if !filter.is_empty() {
            info.note("filter", filter);
        }
        if self.parts.iter().any(|part| !part.is_spectral) {
            info.note("thrust", "estimated from the recorded speed and climb, at the weight of each type's default profile");
        }
        if self.parts.is_empty() {
            info.warn("no flight counts toward this result");
        }
        if let Some(text) = census.set_apart_text() {
            info.warn(text);
        }
        if let Some(hours) = self.hours_of_a_part_of_a_day() {
            info.warn(format!(
                "the flights span only {hours:.0} hours, and count as a whole day"
            ));
        }
        let untyped = self
            .selection
            .flown()
            .find(|(chosen, _)| self.log.entry(chosen.place).aircraft.is_empty());
        if let Some(source) = untyped.and_then(|(_, source)| airspace.study.source(source).ok()) {
            info.warn(format!("flights with no type are flown as {}", source.name));
        }
        if !airspace.airport.caps.is_empty() {
            info.warn("recorded flights are flown as they were recorded, and no cap cuts them");
        }
    }
}

impl Engine {
    /// The plan of a scenario's log.
    pub(super) fn plan_log(
        &self,
        airspace: &Airspace,
        log: &Arc<FlightLog>,
        target: Target,
    ) -> Result<Plan> {
        let Airspace { study, airport, .. } = *airspace;
        let scenario = study.scenario_of(target.subject)?;
        let selection = log.select(study, &airport.locale);
        let day = Day::of_log(study, &selection, scenario.days_per_year);
        let (rule, metric, hourly) = match target.rating {
            Some(rating) => (rating.rule(), rating.metric(), rating.hourly_weights(&day)),
            None => {
                let sum = ScenarioSum::of(airspace.project.quantity, 86_400.0);
                (
                    sum.rule,
                    sum.metric.clone(),
                    vec![[sum.weight(1.0); 24]; day.flights.len()],
                )
            }
        };
        let weights: BTreeMap<Id<Aircraft>, [f64; 24]> = day
            .flights
            .iter()
            .map(|own| own.source.id)
            .zip(hourly)
            .collect();

        let mut groups: BTreeMap<(Id<Aircraft>, Procedure), Vec<Weighted>> = BTreeMap::new();
        for (chosen, source) in selection.flown() {
            let weight = weights[&source][chosen.time.hour()];
            if let Some(procedure) = log.entry(chosen.place).flight.kind.procedure()
                && weight > 0.0
            {
                groups
                    .entry((source, procedure))
                    .or_default()
                    .push(Weighted {
                        chosen: *chosen,
                        weight,
                    });
            }
        }
        let most = if rule == Rule::EnergySum(Quantity::Exposure) {
            MOST_BUNDLED
        } else {
            MOST_SINGLE
        };
        let mut parts = Vec::new();
        let mut unflown = Vec::new();
        for ((source, procedure), mut flights) in groups {
            flights.sort_by_key(|own| log.entry(own.chosen.place).runway);
            let size = flights.len().div_ceil(flights.len().div_ceil(most));
            let source = study.source(source)?;
            match flights
                .chunks(size)
                .map(|own| self.part(airspace, log, source, procedure, own))
                .collect::<Result<Vec<Part>>>()
            {
                Ok(own) => parts.extend(own),
                Err(problem) if problem.kind == ProblemKind::Unflyable => {
                    unflown.push(problem.in_file(format!(
                        "{} {}s of {}",
                        flights.len(),
                        procedure.label(),
                        source.name
                    )));
                }
                Err(problem) => return Err(problem),
            }
        }
        if parts.is_empty() && !unflown.is_empty() {
            return Err(unflown.remove(0));
        }
        let mut plan = Plan {
            study: Arc::new(study.clone()),
            target,
            lattice: airspace.terrain.lattice,
            terms: Vec::new(),
            log: Some(Arc::new(LogPlan {
                log: Arc::clone(log),
                selection,
                parts,
            })),
            unflown,
            rule,
            info: GridInfo {
                name: target.label(study),
                metric,
                placement: airport.placement,
                ..GridInfo::default()
            },
        };
        provenance::describe(&mut plan, airspace, &self.methods)?;
        Ok(plan)
    }

    /// Tries its first flight, so that what cannot be flown is known before the long work.
    fn part(
        &self,
        airspace: &Airspace,
        log: &FlightLog,
        source: &Arc<Aircraft>,
        procedure: Procedure,
        flights: &[Weighted],
    ) -> Result<Part> {
        let conditions = conditions(airspace);
        let method = self.method_for(source, &conditions)?;
        let replay = Replay::new(*airspace, source, procedure)?;
        let case = events::case_of(
            &replay,
            log.entry(flights[0].chosen.place),
            source,
            conditions.clone(),
        )?;
        self.methods[method]
            .check(&case)
            .map_err(|problem: Problem| problem.of_kind(ProblemKind::Unflyable))?;

        let on_ground = (
            airspace.runways(),
            airspace.terrain.carries_runways,
            source.source_height_m,
            procedure,
        );
        let mut key = Digester::default()
            .bytes(self.methods[method].name().as_bytes())
            .digest(self.methods[method].digest(source, &conditions))
            .value(&on_ground);
        for Weighted { chosen, weight } in flights {
            let batch = log.batches[chosen.place.batch as usize].digest();
            key = key
                .digest(batch)
                .numbers([chosen.place.flight.into(), *weight]);
        }
        Ok(Part {
            source: Arc::clone(source),
            procedure,
            method,
            is_spectral: source.by_doc29(airspace.study.switches.method).is_none(),
            flights: flights.to_vec(),
            key: key.finish(),
        })
    }
}
