//! Several flights' levels on the ground under their paths.

use crate::base::{Progress, Result};
use crate::engine::Engine;
use crate::flight::Instant;
use crate::noise::History;
use crate::study::{Study, Subject};
use crate::workspace::{Query, Same};

const REACH_M: f64 = 25_000.0;
const STEP_M: f64 = 200.0;

/// One place under a path.
pub struct Station {
    /// The aircraft above it.
    pub overhead: Instant,
    pub history: History,
}

/// One flight, and what is heard along it.
pub struct Survey {
    pub name: String,
    pub stations: Vec<Station>,
}

/// A survey of each of these flights.
#[derive(Clone, PartialEq)]
pub struct Surveys {
    pub study: Same<Study>,
    pub flights: Vec<Subject>,
}

impl Query for Surveys {
    type Output = Vec<Survey>;
    const TITLE: &'static str = "Comparing procedures";

    fn answer(&self, engine: &Engine, progress: &Progress) -> Result<Vec<Survey>> {
        let mut surveys = Vec::new();
        for flight in &self.flights {
            let plan = engine.plan(&self.study, (*flight).into())?;
            let combination = plan.combination(&plan.terms[0]);
            let case = engine.explanation(&plan, &plan.terms[0])?;
            let station = |(s_m, history)| Station {
                overhead: case.flight().paths[0].at_distance(s_m),
                history,
            };
            let stations = case
                .under_path(REACH_M, STEP_M, progress)?
                .into_iter()
                .map(station)
                .collect();
            let profile = self.study.profile(combination.centre_profile())?;

            surveys.push(Survey {
                name: format!("{}, {}", profile.title().name, combination.code),
                stations,
            });
        }
        Ok(surveys)
    }
}
