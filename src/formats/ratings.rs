//! Ratings as a table, with a row for each period.

use super::delimited::{Row, Sheet};
use super::table::{Cell, Table};
use super::text::name_key;
use crate::base::{Result, bail, energy, ensure};
use crate::study::{Measure, RatedHours, RatingDefinition};

const NEEDED: [&[&str]; 3] = [&["rating"], &["from"], &["to"]];

/// By its header.
pub fn is_table(text: &str) -> bool {
    Sheet::with_columns(text, &NEEDED).is_some()
}

fn hour(row: &Row, column: Option<usize>) -> Result<u8> {
    RatedHours::parse_hour(column.map_or("", |column| row.text(column)))
}

/// Rows of one name are the periods of one rating. A period has a `weight`, or a `penalty` in dB, or neither.
pub fn read(text: &str) -> Result<Vec<RatingDefinition>> {
    let sheet = Sheet::require_columns(text, &NEEDED)?;
    let [name, measure, from, to, weight, penalty, threshold, spread] = [
        "rating",
        "measure",
        "from",
        "to",
        "weight",
        "penalty",
        "threshold",
        "spread",
    ]
    .map(|title| sheet.column(&[title]));
    let mut ratings: Vec<RatingDefinition> = Vec::new();
    sheet.each_row(|row| {
        let text = |column: Option<usize>| column.map_or("", |column| row.text(column));
        let measure = match (
            text(measure).to_lowercase().as_str(),
            row.optional(threshold)?,
        ) {
            ("" | "level", None) => Measure::MeanLevel,
            ("number", Some(threshold_db)) => Measure::NumberAbove {
                threshold_db,
                spread_db: row.optional(spread)?.unwrap_or(0.0),
            },
            ("time", Some(threshold_db)) => Measure::TimeAbove { threshold_db },
            _ => bail!("the measure is level, with no threshold, or else number or time, with one"),
        };
        let weight = match (row.optional(weight)?, row.optional(penalty)?) {
            (Some(_), Some(_)) => bail!("give a weight or a penalty, and not both"),
            (weight, penalty_db) => weight.or(penalty_db.map(energy)).unwrap_or(1.0),
        };
        let position = ratings
            .iter()
            .position(|own| name_key(&own.name) == name_key(text(name)))
            .unwrap_or(ratings.len());
        if position == ratings.len() {
            ratings.push(RatingDefinition {
                name: text(name).to_owned(),
                measure,
                periods: Vec::new(),
            });
        }
        let rating = &mut ratings[position];
        ensure!(
            rating.measure == measure,
            "the rows of {} differ in their measure, threshold or spread",
            rating.name
        );
        rating.periods.push(RatedHours {
            from_hour: hour(row, from)?,
            to_hour: hour(row, to)?,
            weight,
        });
        rating.check()
    })?;
    ensure!(!ratings.is_empty(), "there is no rating in it");
    Ok(ratings)
}

/// As `read` takes it.
pub fn table(ratings: &[RatingDefinition]) -> Table {
    let mut table = Table::new([
        "rating",
        "measure",
        "from",
        "to",
        "weight",
        "threshold",
        "spread",
    ]);
    for rating in ratings {
        let (measure, threshold_db, spread_db) = match rating.measure {
            Measure::MeanLevel => ("level", f64::NAN, f64::NAN),
            Measure::NumberAbove {
                threshold_db,
                spread_db,
            } => ("number", threshold_db, spread_db),
            Measure::TimeAbove { threshold_db } => ("time", threshold_db, f64::NAN),
        };
        for period in &rating.periods {
            table.push([
                Cell::text(&rating.name),
                Cell::text(measure),
                Cell::count(period.from_hour.into()),
                Cell::count(period.to_hour.into()),
                Cell::Number(period.weight, 6),
                Cell::Number(threshold_db, 2),
                Cell::Number(spread_db, 2),
            ]);
        }
    }
    table
}
