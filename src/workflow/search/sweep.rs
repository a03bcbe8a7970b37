//! A goal's value under each of many ceilings of one cap.

use super::{Gauge, Goal};
use crate::base::{ProblemKind, Progress, Result, ensure, lerp};
use crate::engine::{Engine, Term};
use crate::flight::{Airspace, FindingKind};
use crate::formats::table::{Cell, Table};
use crate::study::{Cap, Edit, Id, Study, Subject};

/// What is to be computed. Ceilings are in the cap's own unit, and count from its own datum.
#[derive(Clone, Debug, PartialEq)]
pub struct Task {
    pub subject: Subject,
    pub cap: Id<Cap>,
    pub goal: Goal,
    pub lowest: f64,
    pub highest: f64,
    pub steps: usize,
}

/// The outcome under one ceiling.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub ceiling: f64,
    /// NaN where a flight cannot be flown under it.
    pub value: f64,
    /// Whether all flights that the cap holds down keep clear of the terrain.
    pub is_clear: bool,
    pub holds_any: bool,
}

impl Task {
    /// Eleven round ceilings, from about half the cap's height above the ARP up.
    pub fn usual(study: &Study, subject: Subject, cap: &Cap, goal: Goal) -> Result<Self> {
        let arp_height_m = Airspace::of(study, subject.setup)?.project.arp_height_m;
        let above_arp = cap.ceiling.above_arp_m(arp_height_m).max(50.0) / cap.ceiling.unit.metres();
        let step = crate::map::round_numbers()
            .find(|step| *step >= above_arp / 6.0)
            .unwrap_or(above_arp);
        let lowest = (((cap.ceiling.height - above_arp / 2.0) / step).round() * step).max(step);
        Ok(Self {
            subject,
            cap: cap.id,
            goal,
            lowest,
            highest: lowest + 10.0 * step,
            steps: 11,
        })
    }

    /// Whether it has a range.
    pub fn check(&self) -> Result<()> {
        ensure!(
            10.0 <= self.lowest && self.lowest < self.highest,
            "the lowest ceiling is 10 or more, and lies below the highest"
        );
        ensure!(
            (2..=200).contains(&self.steps),
            "a sweep has between 2 and 200 ceilings"
        );
        Ok(())
    }
}

/// The ceilings, the lowest first.
pub fn sweep(
    engine: &Engine,
    study: &Study,
    task: &Task,
    progress: &Progress,
) -> Result<Vec<Step>> {
    task.check()?;
    let airport = study.airport(task.subject.setup.airport)?;
    let gauge = Gauge::of(&task.goal, study, task.subject)?;
    let mut cap = airport.caps.get(task.cap)?.clone();
    let unflown_today = gauge.plans(engine, study)?[0].unflown.len();
    let mut steps = Vec::new();
    progress.expect(task.steps);
    for n in 0..task.steps {
        progress.checkpoint()?;
        cap.ceiling.height = lerp(
            task.lowest,
            task.highest,
            n as f64 / (task.steps - 1) as f64,
        )
        .round();
        let mut step = Step {
            ceiling: cap.ceiling.height,
            value: f64::NAN,
            is_clear: false,
            holds_any: true,
        };
        match gauge.measure(
            engine,
            &study.edited(Edit::update(airport.id, cap.clone()))?,
        ) {
            Ok((value, plans)) if plans[0].unflown.len() <= unflown_today => {
                let held: Vec<&Term> = plans
                    .iter()
                    .flat_map(|plan| &plan.terms)
                    .filter(|term| term.held_by.contains(&cap.name))
                    .collect();
                let mut findings = held.iter().flat_map(|term| term.findings.iter());
                step.value = value;
                step.is_clear = !findings.any(|own| {
                    matches!(
                        own.kind,
                        FindingKind::BelowTerrain | FindingKind::LowClearance
                    )
                });
                step.holds_any = !held.is_empty();
            }
            Err(problem) if problem.kind != ProblemKind::Unflyable => return Err(problem),
            _ => {}
        }
        steps.push(step);
        progress.advance(1);
    }
    Ok(steps)
}

/// One row for each ceiling.
pub fn table(steps: &[Step]) -> Table {
    let row = |own: &Step| {
        let value = if own.value.is_nan() {
            Cell::text("")
        } else {
            Cell::Number(own.value, 2)
        };
        [
            Cell::Number(own.ceiling, 0),
            value,
            Cell::text(own.is_clear),
            Cell::text(own.holds_any),
        ]
    };
    Table::new(["ceiling", "value", "clear", "holds"]).with_rows(steps.iter().map(row))
}
