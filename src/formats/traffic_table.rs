//! An average day's flights by aircraft and route: for day, evening and night, or hour by hour.

use super::delimited::{Row, Sheet};
use super::hourly::{self, COUNT, HOUR};
use super::table::{Cell, Table};
use super::text::excerpt;
use crate::base::{Problem, Result, ensure};
use std::ops::Range;

const AIRCRAFT: &[&str] = &[
    "aircraft",
    "type",
    "aircrafttype",
    "acftid",
    "icao",
    "icaotype",
    "flugzeug",
    "flugzeugtyp",
    "typ",
    "avion",
    "typedavion",
];
const ROUTE: &[&str] = &[
    "route",
    "track",
    "flugroute",
    "flugweg",
    "strecke",
    "trajectoire",
];
const PROFILE: &[&str] = &["profile", "profil", "profileid"];
const STAGE: &[&str] = &["stage", "stagelength", "etape"];
/// Each with its hours. Those past 23 are the next morning's.
const PERIODS: [(&[&str], Range<usize>); 3] = [
    (&["day", "tag", "jour"], 7..19),
    (&["evening", "abend", "soir", "soiree"], 19..23),
    (&["night", "nacht", "nuit"], 23..31),
];

/// The flights of one row.
#[derive(Clone, Debug, PartialEq)]
pub struct TrafficRow {
    pub line: usize,
    pub aircraft: String,
    pub route: String,
    pub profile: Option<String>,
    pub stage: Option<String>,
    pub by_hour: [f64; 24],
}

/// All rows that have flights.
#[derive(Debug)]
pub struct TrafficTable {
    pub rows: Vec<TrafficRow>,
    /// Which columns were read, and what was assumed.
    pub remark: String,
}

/// A column of counts, and the hours that they are spread over.
struct Period {
    column: usize,
    hours: Range<usize>,
}

/// The hours that a title such as `Day (06-18)` states.
fn stated_hours(title: &str) -> Option<Range<usize>> {
    let numbers = title.replace(":00", "").replace(".00", "");
    let numbers: Vec<usize> = numbers
        .split(|c: char| !c.is_ascii_digit())
        .filter_map(|word| word.parse().ok())
        .collect();
    match numbers[..] {
        [from @ 0..24, to @ 0..=24] => Some(from..if to > from { to } else { to + 24 }),
        _ => None,
    }
}

fn periods(sheet: &Sheet) -> Vec<Period> {
    let period = |(names, usual): &(&[&str], Range<usize>)| {
        let begins_so = |title: &super::title::Title| {
            title
                .words()
                .first()
                .is_some_and(|word| names.contains(&word.as_str()))
        };
        let column = sheet
            .column(names)
            .or_else(|| sheet.titles.iter().position(begins_so))?;
        Some(Period {
            column,
            hours: stated_hours(&sheet.titles[column].text).unwrap_or(usual.clone()),
        })
    };
    PERIODS.iter().filter_map(period).collect()
}

fn hour_and_count(sheet: &Sheet) -> Option<(usize, usize)> {
    sheet.column(HOUR).zip(sheet.column(COUNT))
}

/// By its header.
pub fn is_table(text: &str) -> bool {
    Sheet::with_columns(text, &[AIRCRAFT, ROUTE])
        .is_some_and(|sheet| hour_and_count(&sheet).is_some() || !periods(&sheet).is_empty())
}

fn flights(row: &Row, column: usize) -> Result<f64> {
    if row.is_blank(column) || row.text(column) == "-" {
        return Ok(0.0);
    }
    let count = row.number(column)?;
    ensure!(
        (0.0..=1e9).contains(&count),
        "a number of flights must be 0 or more, not {count}"
    );
    Ok(count)
}

fn by_hour(row: &Row, hourly: Option<(usize, usize)>, periods: &[Period]) -> Result<[f64; 24]> {
    let mut by_hour = [0.0; 24];
    if let Some((hour, count)) = hourly {
        let refusal = || {
            Problem::error(format!(
                "the hour should be 0 to 23, but is {}",
                excerpt(row.text(hour))
            ))
        };
        by_hour[hourly::hour(row.text(hour)).ok_or_else(refusal)?] = flights(row, count)?;
    }
    for Period { column, hours } in periods {
        let count = flights(row, *column)?;
        for hour in hours.clone() {
            by_hour[hour % 24] += count / hours.len() as f64;
        }
    }
    Ok(by_hour)
}

fn remark(sheet: &Sheet, periods: &[Period]) -> String {
    if periods.is_empty() {
        return "read the flights of an average day, hour by hour; a cell with no number counts as 0".to_owned();
    }
    let spelled = |own: &Period| {
        format!(
            "{:?} over {:02}-{:02}",
            sheet.titles[own.column].text,
            own.hours.start,
            own.hours.end % 24
        )
    };
    format!(
        "read the flights of an average day, and spread {} evenly, so ratings with other periods are estimates; a cell with no number counts as 0",
        periods.iter().map(spelled).collect::<Vec<_>>().join(", ")
    )
}

/// Rows of totals are left out.
pub fn read(text: &str) -> Result<TrafficTable> {
    let sheet = Sheet::require_columns(text, &[AIRCRAFT, ROUTE])?;
    let [aircraft, route, profile, stage] =
        [AIRCRAFT, ROUTE, PROFILE, STAGE].map(|names| sheet.column(names));
    let hourly = hour_and_count(&sheet);
    let periods = periods(&sheet);
    let is_by_periods = !periods.is_empty();
    ensure!(
        hourly.is_some() != is_by_periods,
        "the header must name either day, evening and night, or hour and flights"
    );
    let mut rows = Vec::new();
    sheet.each_row(|row| {
        let filled = |column: Option<usize>| {
            Some(row.text(column?).to_owned()).filter(|cell| !cell.is_empty())
        };
        if row.speaks_of_a_total() {
            return Ok(());
        }
        let by_hour = by_hour(row, hourly, &periods)?;
        if by_hour == [0.0; 24] {
            return Ok(());
        }
        let Some((aircraft, route)) = filled(aircraft).zip(filled(route)) else {
            return Err(Problem::error(
                "the row has flights, but lacks its aircraft or its route",
            ));
        };
        rows.push(TrafficRow {
            line: row.line,
            aircraft,
            route,
            profile: filled(profile),
            stage: filled(stage),
            by_hour,
        });
        Ok(())
    })?;
    ensure!(
        !rows.is_empty(),
        "no row has any flights: fill in their numbers"
    );
    Ok(TrafficTable {
        rows,
        remark: remark(&sheet, &periods),
    })
}

/// A row for each aircraft on each route, with no flights yet.
pub fn template(aircraft: &[&str], routes: &[&str]) -> Table {
    let mut table = Table::new([
        "aircraft", "route", "profile", "stage", "day", "evening", "night",
    ]);
    for route in routes {
        for name in aircraft {
            let mut row = vec![
                Cell::text(name),
                Cell::text(route),
                Cell::text(""),
                Cell::text(""),
            ];
            row.extend([0; 3].map(Cell::count));
            table.push(row);
        }
    }
    table
}
