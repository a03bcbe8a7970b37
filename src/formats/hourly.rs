//! Movements by the hour as CSV: a row per combination and hour, or a row per combination with 24 columns.

use super::delimited::{Row, Sheet};
use super::table::{Cell, Table};
use super::text::excerpt;
use crate::base::{Problem, Result, ensure};
use crate::study::{Airport, Code, Movement, Scenario};

const COMBINATION: &[&str] = &[
    "combination",
    "grid",
    "code",
    "pg",
    "kombination",
    "combinaison",
];
pub(super) const HOUR: &[&str] = &["hour", "stunde", "heure"];
pub(super) const COUNT: &[&str] = &[
    "flights",
    "count",
    "movements",
    "n",
    "fluge",
    "anzahl",
    "bewegungen",
    "vols",
    "mouvements",
];

/// The hour that a title or cell such as `6`, `h06`, `06-07` or `06:00` starts with.
pub(super) fn hour(text: &str) -> Option<usize> {
    text.trim_start_matches(['h', 'H'])
        .split(|c: char| !c.is_ascii_digit())
        .next()?
        .parse()
        .ok()
        .filter(|hour| *hour < 24)
}

fn sheet(text: &str) -> Option<Sheet<'_>> {
    Sheet::with_columns(text, &[COMBINATION, HOUR, COUNT]).or_else(|| {
        Sheet::with_columns(text, &[COMBINATION])
            .filter(|sheet| sheet.titles.iter().any(|title| hour(&title.text).is_some()))
    })
}

/// The titles alone could be words of a grid's provenance: a combination must stand below them.
pub fn is_hourly(text: &str) -> bool {
    sheet(text).is_some_and(|sheet| {
        let mut is_named = false;
        // What is wrong with a row is told when the file is read.
        let _ = sheet.each_row(|row| {
            is_named |= combination(&sheet, row).is_ok();
            Ok(())
        });
        is_named
    })
}

fn combination(sheet: &Sheet, row: &Row) -> Result<Code> {
    Code::within(row.text(sheet.column(COMBINATION).expect("the header has it")))
}

/// The scenario with the file's traffic in place of the hours that it had.
pub fn read(text: &str, airport: &Airport, scenario: &Scenario) -> Result<Scenario> {
    let sheet = sheet(text).ok_or_else(|| {
        Problem::error("no header line names combination, hour and flights, or combination and the hours 0 to 23")
            .at_line(1)
    })?;
    let mut scenario = scenario.clone();
    for movement in scenario.movements.iter_mut() {
        movement.by_hour = None;
    }
    sheet.each_row(|row| {
        let combination = airport
            .combinations
            .labelled(&combination(&sheet, row)?.to_string())?
            .id;
        let cells: Vec<(usize, usize)> = match sheet.column(HOUR).zip(sheet.column(COUNT)) {
            Some((at, count)) => vec![(
                hour(row.text(at)).ok_or_else(|| {
                    Problem::error(format!(
                        "the hour should be 0 to 23, but is {}",
                        excerpt(row.text(at))
                    ))
                })?,
                count,
            )],
            None => sheet
                .titles
                .iter()
                .enumerate()
                .filter_map(|(column, title)| Some((hour(&title.text)?, column)))
                .collect(),
        };
        for (hour, column) in cells {
            let count = if ["", "-"].contains(&row.text(column)) {
                0.0
            } else {
                row.number(column)?
            };
            ensure!(
                count >= 0.0,
                "a number of flights must be 0 or more, not {count}"
            );
            scenario
                .movement_mut(combination)
                .by_hour
                .get_or_insert_default()[hour] += count;
        }
        Ok(())
    })?;
    ensure!(scenario.has_hours(), "there is no row of flights in it");
    Ok(scenario)
}

/// In the layout that `read` takes.
pub fn table(airport: &Airport, scenario: &Scenario) -> Table {
    let row = |movement: &Movement| {
        std::iter::once(Cell::text(
            airport.combinations.label_of(movement.combination),
        ))
        .chain(
            movement
                .by_hour
                .unwrap_or_default()
                .map(|count| Cell::Number(count, 4)),
        )
        .collect::<Vec<_>>()
    };
    Table::new(
        std::iter::once("combination".to_owned()).chain((0..24).map(|hour| format!("h{hour:02}"))),
    )
    .with_rows(scenario.movements.iter().map(row))
}
