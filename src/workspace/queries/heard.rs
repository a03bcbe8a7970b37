//! Level-time histories at the probed places, from the reference engine.

use crate::base::{Progress, Result, Xy};
use crate::engine::{Engine, Plan, Target, Term};
use crate::noise::{Explanation, History};
use crate::study::{Combination, Id, ImmissionPoint, Study};
use crate::workspace::{Query, Same};

/// One flight at one place.
pub struct Heard {
    pub label: String,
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
    /// Who asks, since the drawer and the inspector may want other flights at the same time.
    pub asker: &'static str,
}

impl Histories {
    fn hear(&self, engine: &Engine, plan: &Plan, term: &Term, mark: &str) -> Result<Vec<Heard>> {
        let case = engine.explanation(plan, term)?;
        let combination = plan.combination(term);
        let flight = plan
            .study
            .title_of(term.setup.airport, &combination.id.into());
        let at_probe = |probe: &ImmissionPoint| {
            Ok(Heard {
                label: format!("{} ({}) at {}{mark}", flight.name, flight.code, probe.name),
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
