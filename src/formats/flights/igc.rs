//! IGC, which the loggers of gliders and light aircraft write.

use super::{Export, clock, recording};
use crate::base::{Problem, Result, Xy};
use crate::flight::radar::{Fix, HeightDatum};
use crate::formats::text::{self, excerpt};
use crate::formats::unit::Unit;
use std::ops::Range;

/// One B record.
struct Record {
    time_of_day_s: f64,
    at: Xy,
    pressure_altitude_m: f64,
    satellite_altitude_m: f64,
}

fn record(line: &str) -> Option<Record> {
    let number = |columns: Range<usize>| line.get(columns)?.parse::<i32>().ok().map(f64::from);
    // Whole degrees, thousandths of a minute, and a letter.
    let angle_deg = |degrees: Range<usize>, halves: [&str; 2]| {
        let half = line
            .get(degrees.end + 5..degrees.end + 6)
            .filter(|letter| halves.contains(letter))?;
        let size = number(degrees.clone())? + number(degrees.end..degrees.end + 5)? / 60_000.0;
        Some(if half == halves[0] { size } else { -size })
    };
    Some(Record {
        time_of_day_s: clock::seconds(number(1..7)?, Unit::Hhmmss),
        at: Xy::new(angle_deg(15..18, ["E", "W"])?, angle_deg(7..9, ["N", "S"])?),
        pressure_altitude_m: number(25..30)?,
        satellite_altitude_m: number(30..35)?,
    })
}

pub fn is_igc(start: &str) -> bool {
    start.trim_start().starts_with(['A', 'H'])
        && start
            .lines()
            .any(|line| line.starts_with('B') && record(line).is_some())
}

/// What follows the colon in the header of this kind.
fn header<'a>(text: &'a str, kind: &str) -> &'a str {
    let line = text
        .lines()
        .find(|line| line.starts_with('H') && line.get(2..5) == Some(kind));
    line.map_or("", |line| {
        line[5..].rsplit(':').next().unwrap_or_default().trim()
    })
}

/// The one flight of a log.
pub fn read(text: &str) -> Result<Export> {
    let date = header(text, "DTE");
    let midnight_s = || {
        clock::midnight_s(
            date.get(4..6)?.parse().ok()?,
            date.get(2..4)?.parse().ok()?,
            date.get(..2)?.parse().ok()?,
        )
    };
    let mut records = Vec::new();
    for (number, line) in text::lines(text).filter(|(_, line)| line.starts_with('B')) {
        records.push(record(line).ok_or_else(|| {
            Problem::error(format!("this is no whole B record: {}", excerpt(line))).at_line(number)
        })?);
    }
    clock::carry_over_midnight(records.iter_mut().map(|record| &mut record.time_of_day_s));
    // A logger with no barometer writes zeros.
    let has_pressure = records
        .iter()
        .any(|record| record.pressure_altitude_m != 0.0);
    let midnight_s = midnight_s().unwrap_or(0.0);
    let fix = |record: &Record| Fix {
        time_s: midnight_s + record.time_of_day_s,
        at: record.at,
        height_m: if has_pressure {
            record.pressure_altitude_m
        } else {
            record.satellite_altitude_m
        },
        on_ground: false,
    };
    Ok(Export {
        recordings: vec![recording(
            header(text, "GID"),
            header(text, "GTY"),
            records.iter().map(fix).collect(),
        )],
        unit: Some(Unit::Metres),
        datum: if has_pressure {
            HeightDatum::Pressure
        } else {
            HeightDatum::SeaLevel
        },
        incomplete: 0,
        table: Default::default(),
    })
}
