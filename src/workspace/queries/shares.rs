//! What makes up a scenario's noise at one place.

use crate::base::{Progress, Result, Xy, fixed};
use crate::engine::{Contribution, Engine, LevelClass, Plan, Target};
use crate::formats::table::{Cell, Table};
use crate::study::{Combination, Id, Study, Subject, Title};
use crate::workflow::tables::{self, Grouping};
use crate::workspace::{Query, Same};
use std::collections::HashMap;

/// Each flight's share of the level.
#[derive(Clone, PartialEq)]
pub struct Shares {
    pub study: Same<Study>,
    pub target: Target,
    pub at: Xy,
}

/// The answer to `Shares`.
pub struct Ranking {
    /// In words.
    pub total: String,
    /// One for each of `Grouping::ALL`.
    pub tables: [Table; 3],
    /// The flights, the largest share first.
    pub flights: Vec<FlightShare>,
}

/// One flight's part of a level.
pub struct FlightShare {
    pub combination: Id<Combination>,
    pub name: String,
    /// From 0 to 1.
    pub share: f64,
}

/// The command's table, with names and percentages for people.
fn readable(plan: &Plan, ranked: &[Contribution], grouping: Grouping) -> Table {
    let titles: HashMap<String, Title> = (0..plan.terms.len())
        .map(|term| (grouping.name_of(plan, term), grouping.title_of(plan, term)))
        .collect();
    let mut table = Table::new([
        &format!("By {}", grouping.word()),
        "Code",
        "Level",
        "Share, %",
    ]);
    for row in tables::contributions(plan, ranked, grouping).rows {
        if let [name, level, Cell::Number(share, _), ..] = &row[..] {
            let title = titles.get(&name.plain()).cloned().unwrap_or_default();
            let level = match level {
                Cell::Number(value, _) if plan.rule.is_level() => Cell::Number(*value, 1),
                other => other.clone(),
            };
            table.push([
                Cell::Text(title.name),
                Cell::Text(title.code),
                level,
                Cell::Number(100.0 * share, 1),
            ]);
        }
    }
    table
}

impl Query for Shares {
    type Output = Ranking;

    fn answer(&self, engine: &Engine, progress: &Progress) -> Result<Ranking> {
        let plan = engine.plan(&self.study, self.target)?;
        let ranked = engine.contributions(&plan, self.at, progress)?;
        let total = engine.levels_at(std::slice::from_ref(&plan), &[self.at], progress)?[0][0];
        let metric = &plan.info.metric;
        let flight = |part: &Contribution| FlightShare {
            combination: plan.combination(&plan.terms[part.term]).id,
            name: Grouping::Combination.title_of(&plan, part.term).name,
            share: part.share,
        };
        Ok(Ranking {
            total: format!(
                "{} is {} {}",
                metric.title(),
                fixed(total, 1),
                metric.unit()
            ),
            tables: Grouping::ALL.map(|grouping| readable(&plan, &ranked, grouping)),
            flights: ranked.iter().map(flight).collect(),
        })
    }
}

/// How the maximum levels of a day's flights are distributed.
#[derive(Clone, PartialEq)]
pub struct Maxima {
    pub study: Same<Study>,
    pub scenario: Subject,
    pub at: Xy,
}

/// The answer to `Maxima`.
pub struct Distribution {
    pub classes: Vec<LevelClass>,
    pub table: Table,
    pub warnings: Vec<String>,
}

impl Query for Maxima {
    type Output = Distribution;

    fn answer(&self, engine: &Engine, progress: &Progress) -> Result<Distribution> {
        let plan = engine.plan_maxima(&self.study, self.scenario)?;
        let classes = engine.maxima(&plan, self.at, progress)?;
        let table = Table::new(["From, dB", "Flights", "By day", "By night", "At or above"])
            .with_rows(tables::maxima(&classes).rows);
        Ok(Distribution {
            classes,
            table,
            warnings: plan.info.warnings,
        })
    }
}
