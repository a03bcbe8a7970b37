//! What a result is made of. A plan holds no path: a flight is flown again when its levels are wanted.

use super::day::Day;
use super::energies::{PlannedTerm, ResultKey};
use super::rule::{Accumulator, Rule};
use super::{Engine, Rating, provenance};
use crate::base::{Digest, Digester, Problem, ProblemKind, Result, ensure};
use crate::flight::{Airspace, Finding, findings};
use crate::grid::{Grid, GridInfo, Lattice, Metric};
use crate::noise::{Case, Conditions, FlightKeys};
use crate::study::{Combination, Id, Quantity, Scenario, Setup, Study, Subject, Traffic};
use std::sync::Arc;

/// A result to compute: a subject in its project's own metric, or a rating of a scenario's day.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Target {
    pub subject: Subject,
    pub rating: Option<Rating>,
}

impl From<Subject> for Target {
    fn from(subject: Subject) -> Self {
        Self {
            subject,
            rating: None,
        }
    }
}

impl Target {
    /// Such as `XP001S01` or `XP001S01_LDEN`.
    pub fn label(self, study: &Study) -> String {
        let name = study.label_of(self.subject);
        match self.rating {
            Some(rating) => {
                // It becomes a file's name.
                let is_odd =
                    |letter: char| !(letter.is_ascii_alphanumeric() || ".-".contains(letter));
                format!(
                    "{name}_{}",
                    rating.to_string().to_ascii_uppercase().replace(is_odd, "_")
                )
            }
            None => name,
        }
    }
}

/// One combination's part in a result.
#[derive(Clone)]
pub struct Term {
    pub setup: Setup,
    pub combination: Id<Combination>,
    pub weight: f64,
    pub quantity: Quantity,
    /// What the flight or its source could not do as asked.
    pub warnings: Vec<Problem>,
    /// What is implausible about the flight.
    pub findings: Arc<Vec<Finding>>,
    /// The names of the caps that hold it down.
    pub held_by: Vec<String>,
    /// Which of the engine's methods computes it.
    pub(super) method: usize,
    pub(super) keys: FlightKeys,
    /// The one of the flight's paths that it stands for. None: all.
    pub(super) path: Option<usize>,
    /// Where its footprint holds the seconds above this level, and no energy.
    pub(super) time_above_db: Option<f64>,
}

impl Term {
    /// The single flight that it weights.
    pub fn subject(&self) -> Subject {
        self.setup.flight(self.combination)
    }

    pub(super) fn result(&self) -> ResultKey {
        let timed = |threshold_db| {
            Digester::default()
                .digest(self.keys.whole)
                .numbers([threshold_db])
                .finish()
        };
        ResultKey {
            flight: self.time_above_db.map_or(self.keys.whole, timed),
            quantity: self.quantity,
        }
    }
}

/// A rule and its weighted flights, with all that the result will say of itself.
#[derive(Clone)]
pub struct Plan {
    /// As it was when the plan was made.
    pub study: Arc<Study>,
    pub target: Target,
    pub lattice: Lattice,
    pub terms: Vec<Term>,
    /// The recorded flights of a scenario that has a log. Such a plan has no terms.
    pub log: Option<Arc<super::LogPlan>>,
    /// The errors of the flights that are left out, since they cannot be flown.
    pub unflown: Vec<Problem>,
    pub rule: Rule,
    pub info: GridInfo,
}

/// A combination as flown, with no keys yet.
fn fly(airspace: &Airspace, combination: &Combination, quantity: Quantity) -> Result<Case> {
    Ok(Case {
        flight: Arc::new(airspace.fly(combination, airspace.disperses())?),
        source: Arc::clone(airspace.study.source(combination.source)?),
        conditions: Arc::new(conditions(airspace)),
        quantity,
        keys: FlightKeys::default(),
    })
}

pub(super) fn conditions(airspace: &Airspace) -> Conditions {
    Conditions {
        project: airspace.project.clone(),
        surface: airspace.terrain.surface.clone(),
        switches: airspace.study.switches,
    }
}

impl Plan {
    /// Flies one of its terms.
    pub fn case(&self, term: &Term) -> Result<Case> {
        let airspace = Airspace::of(&self.study, term.setup)?;
        let case = fly(
            &airspace,
            airspace.airport.combination(term.combination)?,
            term.quantity,
        )?;
        let flight = match term.path {
            Some(path) => Arc::new(case.flight.along(path)),
            None => case.flight,
        };
        Ok(Case {
            keys: term.keys,
            flight,
            ..case
        })
    }

    /// One term for each sub-track and profile of each flight, with its share of the weight.
    fn terms_by_path(&self) -> Result<Vec<Term>> {
        let mut terms = Vec::new();
        for term in &self.terms {
            let flight = self.case(term)?.flight;
            for (n, path) in flight.paths.iter().enumerate() {
                let key = match n {
                    0 => term.keys.backbone,
                    _ => Digester::default()
                        .digest(term.keys.whole)
                        .numbers([n as f64])
                        .finish(),
                };
                terms.push(Term {
                    weight: term.weight * path.weight,
                    keys: FlightKeys {
                        backbone: key,
                        whole: key,
                    },
                    path: Some(n),
                    time_above_db: match self.rule {
                        Rule::TimeAbove { threshold_db } => Some(threshold_db),
                        _ => None,
                    },
                    ..term.clone()
                });
            }
        }
        Ok(terms)
    }

    /// The combination that one of its terms flies.
    pub fn combination(&self, term: &Term) -> &Combination {
        let airport = self.study.airport(term.setup.airport);
        airport
            .and_then(|airport| airport.combination(term.combination))
            .expect("a plan's terms are of its own study")
    }

    /// Its terms, ready to be computed beside those of other plans.
    pub fn planned_terms(&self) -> Vec<PlannedTerm<'_>> {
        self.terms
            .iter()
            .map(|term| PlannedTerm { plan: self, term })
            .collect()
    }

    pub(super) fn term_count(&self) -> usize {
        self.terms.len()
    }

    /// Each term's part of the result at one place, from each term's energy there.
    pub fn parts(&self, energies: impl Iterator<Item = f64>) -> Vec<f64> {
        self.rule.parts(
            &self
                .terms
                .iter()
                .map(|term| term.weight)
                .zip(energies)
                .collect::<Vec<_>>(),
        )
    }

    pub(super) fn grid(&self, lattice: Lattice, sum: Accumulator) -> Grid {
        Grid::new(lattice, sum.finish()).with_info(self.info.clone())
    }

    /// Equal for equal results.
    pub fn key(&self) -> Digest {
        let GridInfo {
            name,
            placement,
            provenance,
            warnings,
            ..
        } = &self.info;
        let mut digester =
            Digester::default().value(&(name, placement, provenance, warnings, self.lattice));
        for term in &self.terms {
            digester = digester
                .digest(term.keys.whole)
                .numbers([term.weight])
                .bytes(&[term.quantity as u8]);
        }
        if let Some(log) = &self.log {
            digester = digester.digest(log.key());
        }
        digester.finish()
    }
}

/// How a result is summed from single flights.
struct Recipe {
    rule: Rule,
    metric: Metric,
    /// Each flight with its weight.
    weighted: Vec<(Setup, Id<Combination>, f64)>,
    warnings: Vec<String>,
}

impl Recipe {
    fn of_flight(setup: Setup, combination: Id<Combination>, quantity: Quantity) -> Self {
        let metric = Metric::level(if quantity == Quantity::Exposure {
            "Lae (SEL)"
        } else {
            "Lmax (mean)"
        });
        Self {
            rule: Rule::EnergySum(quantity),
            metric,
            weighted: vec![(setup, combination, 1.0)],
            warnings: Vec::new(),
        }
    }

    fn of_scenario(
        airspace: &Airspace,
        scenario: &Scenario,
        rating: Option<Rating>,
    ) -> Result<Self> {
        let airport = airspace.airport;
        for movement in &scenario.movements {
            airport.check_movement(scenario, movement)?;
        }
        let mut warnings = Vec::new();
        let (rule, metric, weights) = match rating {
            Some(rating) => {
                let day = Day::of(airspace.study, airport, scenario)?;
                warnings.extend(day.warning.clone());
                (rating.rule(), rating.metric(), rating.weights(&day))
            }
            None => {
                let sum = super::rule::ScenarioSum::of(
                    airspace.project.quantity,
                    scenario.reference_time_s,
                );
                let weights = scenario
                    .movements
                    .iter()
                    .map(|movement| sum.weight(movement.count))
                    .collect();
                (sum.rule, sum.metric, weights)
            }
        };
        let mut weighted = Vec::new();
        for (movement, weight) in scenario.movements.iter().zip(weights) {
            if weight > 0.0 {
                weighted.push((
                    airport.flight_of(scenario, movement).setup,
                    movement.combination,
                    weight,
                ));
            }
        }
        if weighted.is_empty() {
            warnings.push("no flight counts toward this result".to_owned());
        }
        Ok(Self {
            rule,
            metric,
            weighted,
            warnings,
        })
    }
}

impl Engine {
    /// Tries each flight that a result is made of, and describes the result. No level is computed yet.
    pub fn plan(&self, study: &Study, target: Target) -> Result<Plan> {
        let Subject { setup, traffic } = target.subject;
        let airspace = Airspace::of(study, setup)?;
        let name = study.result_name(target.subject)?;
        if let Ok(Scenario { log: Some(log), .. }) = study.scenario_of(target.subject) {
            return self
                .plan_log(&airspace, log, target)
                .map_err(|problem| problem.in_file(name));
        }
        let recipe = match traffic {
            Traffic::Scenario(id) => {
                Recipe::of_scenario(&airspace, airspace.airport.scenario(id)?, target.rating)
                    .map_err(|problem| problem.in_file(name))?
            }
            Traffic::Flight(id) => {
                ensure!(
                    target.rating.is_none(),
                    "{name} is one flight: a rating needs a scenario"
                );
                Recipe::of_flight(setup, id, airspace.project.quantity)
            }
        };
        let mut terms = Vec::new();
        let mut unflown = Vec::new();
        for (setup, combination, weight) in recipe.weighted {
            let term = self.term(
                &Airspace::of(study, setup)?,
                combination,
                recipe.rule.quantity(),
            );
            match term.map_err(|problem| problem.in_file(study.label_of(setup.flight(combination))))
            {
                Ok(term) => terms.push(Term { weight, ..term }),
                Err(problem) if problem.kind == ProblemKind::Unflyable => unflown.push(problem),
                Err(problem) => return Err(problem),
            }
        }
        if terms.is_empty() && !unflown.is_empty() {
            return Err(unflown.remove(0));
        }
        let info = GridInfo {
            name: target.label(study),
            metric: recipe.metric,
            placement: airspace.airport.placement,
            warnings: recipe.warnings,
            ..GridInfo::default()
        };
        let mut plan = Plan {
            study: Arc::new(study.clone()),
            target,
            lattice: airspace.terrain.lattice,
            terms,
            log: None,
            unflown,
            rule: recipe.rule,
            info,
        };
        provenance::describe(&mut plan, &airspace, &self.methods)?;
        if target.rating.is_some_and(Rating::counts_each_path) {
            plan.terms = plan.terms_by_path()?;
        }
        Ok(plan)
    }

    /// A plan in a study that differs from its own only in the course of one route. Only that route's flights are tried.
    pub fn replan(
        &self,
        plan: &Plan,
        study: &Arc<Study>,
        route: Id<crate::study::Route>,
    ) -> Result<Plan> {
        if plan.target.rating.is_some_and(Rating::counts_each_path) {
            return Ok(Plan {
                rule: plan.rule,
                ..self.plan(study, plan.target)?
            });
        }
        let mut changed = Plan {
            study: Arc::clone(study),
            ..plan.clone()
        };
        for term in changed
            .terms
            .iter_mut()
            .filter(|term| plan.combination(term).route == route)
        {
            *term = Term {
                weight: term.weight,
                ..self.term(
                    &Airspace::of(study, term.setup)?,
                    term.combination,
                    term.quantity,
                )?
            };
        }
        Ok(changed)
    }

    /// The place of the first method that takes an aircraft.
    pub(super) fn method_for(
        &self,
        source: &crate::study::Aircraft,
        conditions: &Conditions,
    ) -> Result<usize> {
        let method = self
            .methods
            .iter()
            .position(|method| method.takes(source, conditions));
        method.ok_or_else(|| Problem::error(format!("no method can compute {}", source.name)))
    }

    /// With a weight of 1.
    fn term(&self, airspace: &Airspace, id: Id<Combination>, quantity: Quantity) -> Result<Term> {
        let combination = airspace.airport.combination(id)?;
        let case = fly(airspace, combination, quantity)?;
        let Case {
            flight,
            source,
            conditions,
            ..
        } = &case;
        let method = self.method_for(source, conditions)?;
        let sound = self.methods[method].digest(source, conditions);
        let key = |path_count: usize| {
            let name = self.methods[method].name();
            Digester::default()
                .bytes(name.as_bytes())
                .digest(sound)
                .digest(flight.digest(path_count))
                .finish()
        };
        let keys = FlightKeys {
            backbone: key(1),
            whole: key(flight.paths.len()),
        };
        let mut warnings = flight.warnings.clone();
        warnings.extend(
            self.methods[method]
                .check(&case)?
                .into_iter()
                .map(Problem::warning),
        );

        // Walking each path over the terrain is too slow to repeat on every step of a drag.
        let is_recorded = airspace
            .study
            .profile(combination.centre_profile())?
            .recorded;
        let checked = (
            airspace.runways(),
            combination.code.procedure,
            is_recorded,
            &flight.held_by,
            source.source_height_m,
        );
        let findings_key = Digester::default()
            .digest(keys.whole)
            .value(&checked)
            .finish();
        let findings = self
            .findings
            .get_or_make(findings_key, || findings(airspace, combination, flight));
        let held_by = flight.held_by.clone();
        Ok(Term {
            setup: airspace.setup(),
            combination: id,
            weight: 1.0,
            quantity,
            warnings,
            findings,
            held_by,
            method,
            keys,
            path: None,
            time_above_db: None,
        })
    }
}
