//! The rules between a study's things: what refers to what, and whether they fit.

use super::{Aircraft, Airport, Cap, Combination, Id, Key, Movement, Profile, Scenario, Study};
use crate::base::{Problem, ProblemKind, Result, ensure};

/// A problem, with the thing that has it.
#[derive(Clone, Debug, PartialEq)]
pub struct BrokenRule {
    pub airport: Id<Airport>,
    pub key: Key,
    pub problem: Problem,
}

impl Study {
    /// Every broken rule.
    pub fn broken_rules(&self) -> Vec<BrokenRule> {
        let mut rules = Vec::new();
        for (n, airport) in self.airports.iter().enumerate() {
            // Profiles and aircraft belong to all airports, and are checked once.
            for item in self.items(airport) {
                if let Err(problem) = item.check()
                    && (n == 0 || !item.key().is_shared())
                {
                    rules.push(BrokenRule {
                        airport: airport.id,
                        key: item.key(),
                        problem,
                    });
                }
            }
            rules.extend(self.reference_problems(airport));
        }
        rules
    }

    /// The same as problems that name their things.
    pub fn problems(&self) -> Vec<Problem> {
        let located =
            |rule: BrokenRule| rule.problem.in_file(self.place_of(rule.airport, &rule.key));
        self.broken_rules().into_iter().map(located).collect()
    }

    /// Such as `XP, route XP__TD00`.
    pub fn place_of(&self, airport: Id<Airport>, key: &Key) -> String {
        format!(
            "{}, {}",
            self.airports.label_of(airport),
            self.describe(airport, key)
        )
    }

    pub(super) fn reference_problems(&self, airport: &Airport) -> Vec<BrokenRule> {
        let mut rules = Vec::new();
        let mut report = |key: Key, problem| {
            rules.push(BrokenRule {
                airport: airport.id,
                key,
                problem,
            })
        };
        for combination in &airport.combinations {
            for problem in self.combination_problems(airport, combination) {
                report(combination.id.into(), problem);
            }
        }
        for scenario in &airport.scenarios {
            if let Err(problem) = airport
                .terrain(scenario.terrain)
                .and(airport.project(scenario.project))
            {
                report(scenario.id.into(), problem);
                continue;
            }
            for problem in scenario
                .movements
                .iter()
                .filter_map(|movement| airport.check_movement(scenario, movement).err())
            {
                report(scenario.id.into(), problem);
            }
        }
        rules
    }

    /// What keeps a combination from flying, and the flight states that others stand in for.
    pub fn combination_problems(
        &self,
        airport: &Airport,
        combination: &Combination,
    ) -> Vec<Problem> {
        let mut problems = Vec::new();
        let route = airport
            .route(combination.route)
            .map_err(|problem| problems.push(problem))
            .ok();
        let source = self
            .source(combination.source)
            .map_err(|problem| problems.push(problem))
            .ok();
        for weighted in &combination.profiles {
            let profile = match self.profile(weighted.profile) {
                Ok(profile) => profile,
                Err(problem) => {
                    problems.push(problem);
                    continue;
                }
            };
            if let Some(route) = route
                && route.procedure != profile.procedure
            {
                problems.push(Problem::error(format!(
                    "{} profile {} does not fit {} route {}",
                    profile.procedure.label(),
                    profile.name,
                    route.procedure.label(),
                    route.name
                )));
            }
            if let Some(source) = source
                && source.by_doc29(self.switches.method).is_none()
            {
                problems.extend(state_problems(profile, source));
            }
        }
        problems
    }
}

/// What a profile asks of an aircraft that the aircraft cannot give.
fn state_problems(profile: &Profile, source: &Aircraft) -> Vec<Problem> {
    let asks = || {
        format!(
            "profile {} asks aircraft {} ({})",
            profile.name, source.number, source.name
        )
    };
    if source.needs_settings() {
        if profile.points.iter().all(|point| point.setting.is_some()) {
            return Vec::new();
        }
        return vec![Problem::error(format!(
            "{} for levels, but lacks the N1, flaps and gear that this aircraft needs",
            asks()
        ))];
    }
    // The last point's state holds for no segment.
    let mut states: Vec<_> = profile
        .points
        .iter()
        .rev()
        .skip(1)
        .map(|point| point.state)
        .collect();
    states.sort_unstable();
    states.dedup();
    let problem = |state| match source.record_for(state).map(|record| record.state) {
        Some(used) if used == state => None,
        Some(used) => {
            let cause = format!(
                "{} for state {state}, which it lacks; state {used} is used",
                asks()
            );
            Some(Problem::warning(cause).of_kind(ProblemKind::StateSubstituted))
        }
        None => Some(Problem::error(format!(
            "{} for state {state}, which it lacks, and no other state can stand in",
            asks()
        ))),
    };
    states.into_iter().filter_map(problem).collect()
}

impl Airport {
    /// A warning if the cap binds no combination, or names one that the airport lacks.
    pub fn idle_binding(&self, cap: &Cap) -> Option<String> {
        let bound = cap.binds.as_ref()?;
        let absent = bound.iter().filter(|id| !self.combinations.contains(**id));
        let absent: Vec<String> = absent.map(|id| self.combinations.label_of(*id)).collect();
        let name = &cap.name;
        let prefix = self.prefix;
        let listed = absent.join(", ");
        if bound.is_empty() {
            Some(format!(
                "the cap \"{name}\" binds no flight, and has no effect"
            ))
        } else if absent.len() == bound.len() {
            Some(format!(
                "the cap \"{name}\" binds no flight, and has no effect: airport {prefix} has no {listed}"
            ))
        } else if !absent.is_empty() {
            Some(format!(
                "the cap \"{name}\" names {listed}, which airport {prefix} does not have"
            ))
        } else {
            None
        }
    }

    /// Whether a scenario can sum this movement's flights.
    pub fn check_movement(&self, scenario: &Scenario, movement: &Movement) -> Result<()> {
        let code = self.combination(movement.combination)?.code;
        let Some(project) = movement.project else {
            return Ok(());
        };
        let project = self.project(project)?;
        ensure!(
            project.quantity == self.project(scenario.project)?.quantity,
            "{code} of project {:02} holds another metric than this scenario needs",
            project.number
        );
        Ok(())
    }
}
