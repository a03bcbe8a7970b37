//! What flies where, and how often.

use super::{Aircraft, Code, Id, Key, Offset, Procedure, Profile, Project, Route, Terrain};
use crate::base::{Result, ensure};
use serde::{Deserialize, Serialize};

/// One aircraft on one route.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Combination {
    pub id: Id<Self>,
    pub code: Code,
    pub route: Id<Route>,
    /// The centre profile first. More than one is vertical dispersion: each flies on every sub-track.
    pub profiles: Vec<WeightedProfile>,
    pub source: Id<Aircraft>,
}

/// A profile, and its share of a combination's flights.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WeightedProfile {
    pub profile: Id<Profile>,
    pub percent: f64,
}

/// How often each combination flies, over one terrain and under one project.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scenario {
    pub id: Id<Self>,
    /// In the user's own words.
    pub name: String,
    /// What follows the S in the names of its results.
    pub counter: u32,
    pub terrain: Id<Terrain>,
    pub project: Id<Project>,
    pub reference_time_s: f64,
    /// Turns the movements of the reference day into those of a year, for the Swiss correction K.
    pub days_per_year: f64,
    pub movements: Vec<Movement>,
    /// Recorded flights, in the place of movements. The study file keeps them beside its scenarios.
    #[serde(skip)]
    pub log: Option<std::sync::Arc<super::log::FlightLog>>,
}

/// The flights of one combination in a scenario.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Movement {
    pub combination: Id<Combination>,
    /// Where these flights are computed under another project than the scenario's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub project: Option<Id<Project>>,
    /// Flights in the reference time. A circuit is one flight.
    pub count: f64,
    /// Flights in each hour of the reference day, from 00–01 on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub by_hour: Option<[f64; 24]>,
}

impl Combination {
    /// With one profile.
    pub fn new(code: Code, route: Id<Route>, profile: Id<Profile>, source: Id<Aircraft>) -> Self {
        Self {
            id: Id::NEW,
            code,
            route,
            profiles: vec![WeightedProfile {
                profile,
                percent: 100.0,
            }],
            source,
        }
    }

    /// The profile that flies where there is no dispersion.
    pub fn centre_profile(&self) -> Id<Profile> {
        self.profiles
            .first()
            .map_or(Id::NEW, |weighted| weighted.profile)
    }

    /// Whether it could not fly without this thing.
    pub fn needs(&self, key: &Key) -> bool {
        match key {
            Key::Route(id) => self.route == *id,
            Key::Profile(id) => self.profiles.iter().any(|weighted| weighted.profile == *id),
            Key::Aircraft(id) => self.source == *id,
            _ => false,
        }
    }

    /// Whether its profiles share all its flights.
    pub fn check(&self) -> Result<()> {
        ensure!(
            (1..=25).contains(&self.profiles.len()),
            "a flight has between 1 and 25 profiles"
        );
        Offset::check_weights(self.profiles.iter().map(|profile| profile.percent))
    }
}

impl Movement {
    /// With no hours.
    pub fn new(combination: Id<Combination>, count: f64) -> Self {
        Self {
            combination,
            project: None,
            count,
            by_hour: None,
        }
    }

    /// Whether it has any flight, counted or by the hour.
    pub fn flies(&self) -> bool {
        self.count > 0.0 || self.by_hour.iter().flatten().any(|flights| *flights > 0.0)
    }

    /// The take-offs and landings of its hours, as the law counts them: a circuit is two.
    pub fn movements_a_day(&self, procedure: Procedure) -> f64 {
        let per_flight = if procedure == Procedure::Circuit {
            2.0
        } else {
            1.0
        };
        per_flight * self.by_hour.iter().flatten().sum::<f64>()
    }

    /// Whether its counts are counts.
    pub fn check(&self) -> Result<()> {
        for count in self.by_hour.iter().flatten().chain([&self.count]) {
            ensure!(
                (0.0..=1e9).contains(count),
                "a number of flights must be 0 or more, not {count}"
            );
        }
        Ok(())
    }
}

impl Scenario {
    /// With no flights, and a reference time of one hour.
    pub fn new(name: &str, counter: u32, terrain: Id<Terrain>, project: Id<Project>) -> Self {
        Self {
            id: Id::NEW,
            name: name.to_owned(),
            counter,
            terrain,
            project,
            reference_time_s: 3600.0,
            days_per_year: 365.0,
            movements: Vec::new(),
            log: None,
        }
    }

    /// What its counts are, such as `Flights a day`.
    pub fn count_title(&self) -> String {
        match self.reference_time_s / 3600.0 {
            1.0 => "Flights an hour".to_owned(),
            24.0 => "Flights a day".to_owned(),
            hours => format!("Flights in {} h", crate::base::trimmed(hours, 2)),
        }
    }

    /// Its flights in the reference time.
    pub fn flights(&self) -> f64 {
        self.movements.iter().map(|movement| movement.count).sum()
    }

    /// Whether any of its flights are counted by the hour.
    pub fn has_hours(&self) -> bool {
        self.log.is_some()
            || self
                .movements
                .iter()
                .any(|movement| movement.by_hour.is_some())
    }

    /// Whether it has neither counts nor recorded flights.
    pub fn is_empty(&self) -> bool {
        self.movements.is_empty() && self.log.is_none()
    }

    /// Whether it has a day to be rated by: its own hours, or SANC-TE's typical hour, which table 7 spreads over one.
    pub fn can_be_rated(&self) -> bool {
        self.has_hours() || (self.reference_time_s == 3600.0 && !self.movements.is_empty())
    }

    /// Whether it could not be computed without this thing.
    pub fn needs(&self, key: &Key) -> bool {
        match key {
            Key::Combination(id) => self
                .movements
                .iter()
                .any(|movement| movement.combination == *id && movement.flies()),
            Key::Project(id) => {
                self.project == *id
                    || self
                        .movements
                        .iter()
                        .any(|movement| movement.project == Some(*id))
            }
            Key::Terrain(id) => self.terrain == *id,
            _ => false,
        }
    }

    /// The combination's entry, if it has one.
    pub fn movement(&self, combination: Id<Combination>) -> Option<&Movement> {
        self.movements
            .iter()
            .find(|movement| movement.combination == combination)
    }

    /// The combination's entry, added with no flights if there is none.
    pub fn movement_mut(&mut self, combination: Id<Combination>) -> &mut Movement {
        let position = self
            .movements
            .iter()
            .position(|movement| movement.combination == combination);
        let position = position.unwrap_or(self.movements.len());
        if position == self.movements.len() {
            self.movements.push(Movement::new(combination, 0.0));
        }
        &mut self.movements[position]
    }

    /// The day keeps its shape, so that the ratings follow the count. Flights with no hours yet get those of the rest.
    pub fn set_count(&mut self, combination: Id<Combination>, count: f64) {
        let mut pattern: Vec<&Movement> = self
            .movements
            .iter()
            .filter(|own| own.count > 0.0 && own.by_hour.is_some())
            .collect();
        if pattern.iter().any(|own| own.combination == combination) {
            pattern.retain(|own| own.combination == combination);
        }
        let total: f64 = pattern.iter().map(|own| own.count).sum();
        let flights = |hour: usize| {
            pattern
                .iter()
                .filter_map(|own| Some(own.by_hour?[hour]))
                .sum::<f64>()
        };
        let by_hour = std::array::from_fn(|hour| flights(hour) * (count / total));
        let movement = self.movement_mut(combination);
        // Hours that were typed while the count was 0 are the user's own.
        let are_typed = movement.count == 0.0 && movement.flies();
        movement.count = count;
        if total > 0.0 && !are_typed {
            movement.by_hour = Some(by_hour);
        }
    }

    /// Whether its times and counts make sense.
    pub fn check(&self) -> Result<()> {
        ensure!(
            (1.0..1e9).contains(&self.reference_time_s),
            "the reference time RTI must be at least 1 s, not {}",
            self.reference_time_s
        );
        ensure!(
            (1.0..=366.0).contains(&self.days_per_year),
            "a year has between 1 and 366 days of operation"
        );
        if let Some(log) = &self.log {
            ensure!(
                !self.movements.iter().any(Movement::flies),
                "a scenario of recorded flights takes no counts: make one of routes from it, or add another"
            );
            log.check()?;
        }
        self.movements.iter().try_for_each(Movement::check)
    }
}
