//! Logs of recorded flights: importing them, telling what is in them, finding their routes, and holding them against
//! measurements.

mod batches;
pub mod counts;
mod fleet;
mod import;
mod intake;
pub mod overview;
pub mod passing;
pub mod routes;
#[cfg(test)]
pub mod tests;
pub mod validate;

pub use fleet::FleetChoice;
pub use import::{LogImport, USUAL_NAME, add_single_flight};

use crate::base::{Problem, Result};
use crate::flight::Airspace;
use crate::study::log::{Entry, FlightLog, Selection};
use crate::study::{Draft, Id, Scenario, Study, Subject};
use std::sync::Arc;

/// A scenario's log, with the flights that pass its filter.
pub struct Logged {
    pub study: Arc<Study>,
    pub subject: Subject,
    pub log: Arc<FlightLog>,
    pub selection: Selection,
}

impl Logged {
    /// Fails for anything but a scenario of recorded flights.
    pub fn of(study: &Arc<Study>, subject: Subject) -> Result<Self> {
        let log = study
            .scenario_of(subject)
            .ok()
            .and_then(|scenario| scenario.log.clone());
        let log = log.ok_or_else(|| {
            Problem::error(format!(
                "{} holds no recorded flights: import some, which makes a scenario of them",
                study.label_of(subject)
            ))
        })?;
        let selection = log.select(study, &study.airport(subject.setup.airport)?.locale);
        Ok(Self {
            study: Arc::clone(study),
            subject,
            log,
            selection,
        })
    }

    /// Its airport, terrain and project.
    pub fn airspace(&self) -> Result<Airspace<'_>> {
        Airspace::of(&self.study, self.subject.setup)
    }

    /// What turns its times into local ones.
    pub fn clock(&self) -> Result<crate::study::log::Clock> {
        Ok(self.log.clock(&self.airspace()?.airport.locale))
    }
}

/// The route that was found for a flight, or else its runway and procedure.
pub fn way_of(log: &FlightLog, entry: &Entry) -> String {
    match log.route_of(entry) {
        "" if entry.runway.is_empty() => entry.flight.kind.label().to_owned(),
        "" if log.streams.is_empty() => format!("{} {}", entry.runway, entry.flight.kind.label()),
        "" => format!(
            "{} {}, on no route",
            entry.runway,
            entry.flight.kind.label()
        ),
        route => route.to_owned(),
    }
}

/// A recorded type, for a table.
pub fn type_name<'a>(entry: &Entry<'a>) -> &'a str {
    if entry.aircraft.is_empty() {
        "no type"
    } else {
        entry.aircraft
    }
}

/// Changes the log of a scenario of the draft's airport.
pub fn change(
    draft: &mut Draft,
    scenario: Id<Scenario>,
    change: impl FnOnce(&mut FlightLog),
) -> Result<()> {
    let mut scenario = draft.airport()?.scenario(scenario)?.clone();
    let log = scenario
        .log
        .as_mut()
        .ok_or_else(|| Problem::error("the scenario holds no recorded flights"))?;
    change(Arc::make_mut(log));
    draft.update(scenario)
}
