//! People affected by the rules of any country but Switzerland.

use super::people::{GridUse, Noise, PeopleInputs};
use crate::base::{Problem, Progress, Result};
use crate::engine::Engine;
use crate::impact::Rules;
use crate::study::RuleSet;
use crate::workflow::impact::{Rated, Verdict};
use crate::workspace::{Query, Urgency, Workspace};
use std::sync::Arc;

/// All that a verdict is reached from.
#[derive(Clone, PartialEq)]
pub struct VerdictOn {
    pub inputs: PeopleInputs,
    rules: RuleSet,
}

impl Query for VerdictOn {
    type Output = Verdict;
    const TITLE: &'static str = "Counting people";
    const URGENCY: Urgency = Urgency::Background;
    const WAITS_FOR_REST: bool = true;

    fn answer(&self, engine: &Engine, progress: &Progress) -> Result<Verdict> {
        let PeopleInputs {
            study,
            airport,
            noise,
            ..
        } = &self.inputs;
        let rules = Rules::of(self.rules).expect("the Swiss rules have their own query");
        let population = study.airport(*airport)?.population.clone();
        let population = population
            .ok_or_else(|| Problem::error("the airport has no population: import one first"))?;
        let mut baseline = None;
        let rated = match noise {
            Noise::Scenario(subject) => {
                if let Some((name, pinned)) = study.baseline.clone().zip(study.pinned())
                    && pinned
                        .scenario_of(*subject)
                        .is_ok_and(|scenario| scenario.can_be_rated())
                {
                    baseline = Some((
                        name,
                        Rated::of_scenario(engine, &rules, pinned, *subject, progress)?,
                    ));
                }
                Rated::of_scenario(engine, &rules, study, *subject, progress)?
            }
            Noise::Given(grids) => {
                let mut given = Vec::new();
                for (rating, wanted) in rules.ratings.iter().zip([GridUse::Day, GridUse::Night]) {
                    if let Some((_, origin)) =
                        grids.iter().find(|(grid_use, _)| *grid_use == wanted)
                    {
                        given.push((
                            *rating,
                            Arc::unwrap_or_clone(origin.grid(engine, progress)?),
                        ));
                    }
                }
                Rated::of_grids(&rules, given)?
            }
        };
        Verdict::of(rules, rated, population, baseline)
    }
}

impl Workspace {
    /// Those of the airport at hand.
    pub fn rule_set(&self) -> RuleSet {
        self.airport()
            .map(|airport| airport.locale.rules)
            .unwrap_or_default()
    }

    /// None under the Swiss rules, and with nothing to count by.
    pub fn verdict_inputs(&self) -> Option<VerdictOn> {
        let rules = Some(self.rule_set()).filter(|rules| *rules != RuleSet::Swiss)?;
        Some(VerdictOn {
            inputs: self.people_inputs()?,
            rules,
        })
    }
}
