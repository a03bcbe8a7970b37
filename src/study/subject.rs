//! What a result is of.

use super::{Airport, Combination, Id, Key, Project, Scenario, Study, Terrain};
use crate::base::Result;

/// Where and under which conditions levels are computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Setup {
    pub airport: Id<Airport>,
    pub terrain: Id<Terrain>,
    pub project: Id<Project>,
}

/// What flies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Traffic {
    /// One flight of a combination.
    Flight(Id<Combination>),
    /// All flights of a scenario, which has a terrain and a project of its own.
    Scenario(Id<Scenario>),
}

/// Traffic in a setup.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Subject {
    pub setup: Setup,
    pub traffic: Traffic,
}

impl Setup {
    /// One flight of a combination, here.
    pub fn flight(self, combination: Id<Combination>) -> Subject {
        Subject {
            setup: self,
            traffic: Traffic::Flight(combination),
        }
    }
}

impl Traffic {
    /// The thing of the study that it is.
    pub fn key(self) -> Key {
        match self {
            Self::Flight(id) => id.into(),
            Self::Scenario(id) => id.into(),
        }
    }
}

impl Subject {
    /// None for a single flight.
    pub fn scenario(self) -> Option<Id<Scenario>> {
        match self.traffic {
            Traffic::Scenario(id) => Some(id),
            Traffic::Flight(_) => None,
        }
    }

    /// None for a scenario.
    pub fn combination(self) -> Option<Id<Combination>> {
        match self.traffic {
            Traffic::Flight(id) => Some(id),
            Traffic::Scenario(_) => None,
        }
    }
}

impl Airport {
    /// Its first terrain and project, unless it lacks either.
    pub fn first_setup(&self) -> Option<Setup> {
        Some(Setup {
            airport: self.id,
            terrain: self.terrains.first()?.id,
            project: self.projects.first()?.id,
        })
    }

    /// One of its scenarios, in that scenario's own setup.
    pub fn subject_of(&self, scenario: &Scenario) -> Subject {
        let setup = Setup {
            airport: self.id,
            terrain: scenario.terrain,
            project: scenario.project,
        };
        Subject {
            setup,
            traffic: Traffic::Scenario(scenario.id),
        }
    }

    /// What to show first: a scenario with dispersion and hours where there is one, or else a flight.
    pub fn first_subject(&self) -> Option<Subject> {
        let plainness = |scenario: &&Scenario| {
            let disperses = self
                .project(scenario.project)
                .is_ok_and(|project| project.dispersion);
            (scenario.is_empty(), !disperses, !scenario.has_hours())
        };
        match self.scenarios.iter().min_by_key(plainness) {
            Some(scenario) => Some(self.subject_of(scenario)),
            None => Some(self.first_setup()?.flight(self.combinations.first()?.id)),
        }
    }
}

impl Study {
    /// A scenario in its own setup.
    pub fn scenario_subject(
        &self,
        airport: Id<Airport>,
        scenario: Id<Scenario>,
    ) -> Result<Subject> {
        let airport = self.airport(airport)?;
        Ok(airport.subject_of(airport.scenario(scenario)?))
    }

    /// The scenario that a subject is of.
    pub fn scenario_of(&self, subject: Subject) -> Result<&Scenario> {
        let Some(id) = subject.scenario() else {
            crate::base::bail!(
                "{} is one flight, and this needs a scenario",
                self.label_of(subject)
            )
        };
        self.airport(subject.setup.airport)?.scenario(id)
    }

    /// What to show first.
    pub fn first_subject(&self) -> Option<Subject> {
        self.airports.iter().find_map(Airport::first_subject)
    }
}
