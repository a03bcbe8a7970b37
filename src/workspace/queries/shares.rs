//! What makes up a scenario's noise at one place.

use crate::base::{Progress, Result, Xy, fixed};
use crate::engine::{Contribution, Engine, LevelClass, Plan, Target};
use crate::formats::table::{Cell, Table};
use crate::study::{Combination, Id, Study, Subject, Title};
use crate::workflow::log::passing;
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
    /// Recorded flights have none.
    pub combination: Option<Id<Combination>>,
    pub name: String,
    /// From 0 to 1.
    pub share: f64,
}

/// The command's table, with names and percentages for people.
fn readable(plan: &Plan, plain: Table, grouping: Grouping) -> Table {
    let titles: HashMap<String, Title> = (0..plan.terms.len())
        .map(|term| (grouping.name_of(plan, term), grouping.title_of(plan, term)))
        .collect();
    let mut table = Table::new([
        &format!("By {}", grouping.word()),
        "Code",
        "Level",
        "Share, %",
    ]);
    for row in plain.rows {
        if let [name, level, Cell::Number(share, _), ..] = &row[..] {
            let title = titles
                .get(&name.plain())
                .cloned()
                .unwrap_or_else(|| Title::plain(&name.plain()));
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
        let in_words = |total: f64| {
            format!(
                "{} is {} {}",
                plan.info.metric.title(),
                fixed(total, 1),
                plan.info.metric.unit()
            )
        };
        if let Some(own) = &plan.log {
            let events = engine.log_events(&plan, self.at, progress)?;
            let tables = Grouping::ALL.map(|grouping| {
                readable(
                    &plan,
                    passing::contributions(&plan, &own.log, &events, grouping),
                    grouping,
                )
            });
            let flight = |row: &Vec<Cell>| match row[3] {
                Cell::Number(percent, _) => Some(FlightShare {
                    combination: None,
                    name: row[0].plain(),
                    share: percent / 100.0,
                }),
                Cell::Text(_) => None,
            };
            let flights = tables[0].rows.iter().filter_map(flight).collect();
            return Ok(Ranking {
                total: in_words(plan.rule.value(events.iter().map(|own| own.part).sum())),
                tables,
                flights,
            });
        }
        let ranked = engine.contributions(&plan, self.at, progress)?;
        let flight = |part: &Contribution| FlightShare {
            combination: Some(plan.combination(&plan.terms[part.term]).id),
            name: Grouping::Combination.title_of(&plan, part.term).name,
            share: part.share,
        };
        Ok(Ranking {
            total: in_words(
                engine.levels_at(std::slice::from_ref(&plan), &[self.at], progress)?[0][0],
            ),
            tables: Grouping::ALL.map(|grouping| {
                readable(
                    &plan,
                    tables::contributions(&plan, &ranked, grouping),
                    grouping,
                )
            }),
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
