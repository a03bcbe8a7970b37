//! Level-time histories at the probed places, from the reference engine.

use crate::base::{Progress, Result, Xy};
use crate::engine::{Engine, Plan, Target, Term};
use crate::noise::{Explanation, History};
use crate::study::log::{Fate, FlightPlace};
use crate::study::{Combination, Id, ImmissionPoint, Study};
use crate::workflow::log::Logged;
use crate::workspace::{Query, Same};

/// One flight at one place.
pub struct Heard {
    pub label: String,
    /// Of the flight alone.
    pub name: String,
    /// `Id::NEW` for a recorded flight.
    pub combination: Id<Combination>,
    pub case: Explanation,
    pub point: Xy,
    /// The backbone's first.
    pub histories: Vec<History>,
}

/// The flights that bring most to the first probe, each at every probe.
#[derive(Clone, PartialEq)]
pub struct Histories {
    pub study: Same<Study>,
    pub target: Target,
    pub probes: Vec<ImmissionPoint>,
    pub flights: usize,
    pub with_baseline: bool,
    /// The recorded flight that comes first, however quiet it is.
    pub picked: Option<FlightPlace>,
    /// Who asks, since the drawer and the inspector may want other flights at the same time.
    pub asker: &'static str,
}

impl Histories {
    /// The picked flight of a log, and then those with the highest maxima.
    fn hear_recorded(&self, engine: &Engine, progress: &Progress) -> Result<Vec<Heard>> {
        let logged = Logged::of(&self.study.0, self.target.subject)?;
        let is_flown = |place: &FlightPlace| {
            logged
                .log
                .get(*place)
                .is_some_and(|entry| matches!(logged.log.fate(&self.study, &entry), Fate::Flown(_)))
        };
        let picked = self.picked.filter(is_flown);
        let mut places = Vec::from_iter(picked);
        if places.len() < self.flights {
            let loudest = logged.loudest_at(engine, self.probes[0].at, self.flights, progress)?;
            places.extend(
                loudest
                    .iter()
                    .map(|own| own.place)
                    .filter(|own| Some(*own) != picked),
            );
        }
        let mut all = Vec::new();
        for place in places.into_iter().take(self.flights) {
            let entry = logged.log.entry(place);
            let name = format!(
                "{} {}, {}",
                entry.flight.name,
                entry.aircraft,
                logged.clock()?.local(entry.flight.time_s)
            );
            let case = engine.logged_explanation(&logged.airspace()?, &logged.log, place, None)?;
            for probe in &self.probes {
                let label = format!("{name} at {}", probe.name);
                all.push(Heard {
                    label,
                    name: name.clone(),
                    combination: Id::NEW,
                    case: case.clone(),
                    point: probe.at,
                    histories: case.histories(probe.at)?,
                });
            }
        }
        Ok(all)
    }
    fn hear(&self, engine: &Engine, plan: &Plan, term: &Term, mark: &str) -> Result<Vec<Heard>> {
        let case = engine.explanation(plan, term)?;
        let combination = plan.combination(term);
        let flight = plan
            .study
            .title_of(term.setup.airport, &combination.id.into());
        let at_probe = |probe: &ImmissionPoint| {
            Ok(Heard {
                label: format!("{} ({}) at {}{mark}", flight.name, flight.code, probe.name),
                name: flight.name.clone(),
                combination: combination.id,
                case: case.clone(),
                point: probe.at,
                histories: case.histories(probe.at)?,
            })
        };
        self.probes.iter().map(at_probe).collect()
    }
}

impl Query for Histories {
    type Output = Vec<Heard>;

    fn slot(&self) -> String {
        self.asker.to_owned()
    }

    fn answer(&self, engine: &Engine, progress: &Progress) -> Result<Vec<Heard>> {
        if self
            .study
            .scenario_of(self.target.subject)
            .is_ok_and(|own| own.log.is_some())
        {
            return self.hear_recorded(engine, progress);
        }
        let plan = engine.plan(&self.study, self.target)?;
        let mut all = Vec::new();
        for term in engine
            .loudest(&plan, self.probes[0].at)?
            .into_iter()
            .take(self.flights)
        {
            progress.checkpoint()?;
            all.extend(self.hear(engine, &plan, term, "")?);
            // The baseline may be older than the flight.
            if self.with_baseline
                && let Some(baseline) = self.study.pinned()
                && let Ok(before) = engine.plan(baseline, term.subject().into())
            {
                all.extend(self.hear(engine, &before, &before.terms[0], ", baseline")?);
            }
        }
        Ok(all)
    }
}
