//! Flight paths from a simulator or recorder: SIMUL's path records, or a CSV.

use super::delimited::Sheet;
use super::text::{self, excerpt};
use crate::base::{Problem, Result, Xyz, ensure};
use crate::flight::radar::FlownPoint;
use crate::study::{Setting, State};

const COLUMNS: [&[&str]; 7] =
    [&["x"], &["y"], &["z"], &["speed", "v", "tas"], &["n1"], &["flaps", "flap"], &["gear", "gears"]];

pub struct Paths {
    /// Their states are still to be set.
    pub flights: Vec<Vec<FlownPoint>>,
    pub notes: Vec<Problem>,
}

pub fn gear_down(cell: &str) -> Result<bool> {
    match cell.to_ascii_lowercase().as_str() {
        "down" | "true" | "yes" => Ok(true),
        "up" | "false" | "no" => Ok(false),
        other => text::number(other)
            .map(|code| code != 0.0)
            .ok_or_else(|| Problem::error(format!("the gear should be 0 or 1, but is {}", excerpt(cell)))),
    }
}

/// The time, the point with its bank as the file has it, and the largest of its angles.
fn record(line: &str) -> Option<(f64, FlownPoint, f64)> {
    let words: Vec<&str> = text::words(line).map(|(_, word)| word).collect();
    let (flaps, numbers) = words.split_last()?;
    let numbers: Vec<f64> = numbers.iter().map(|word| text::number(word)).collect::<Option<_>>()?;
    let [_, time_s, x, y, z, climb, bank, heading, course, pitch, wind, _, speed_m_s, _, _, _, n1_percent, gear, _] =
        numbers[..]
    else {
        return None;
    };
    let setting = Setting { n1_percent, flaps: flaps.parse().ok()?, gear_down: gear != 0.0 };
    let largest = [climb, bank, heading, course, pitch, wind].into_iter().map(f64::abs).fold(0.0, f64::max);
    // No aircraft climbs or banks at more than a right angle.
    let largest = if [climb, bank, pitch].iter().any(|angle| angle.abs() > 1.6) { f64::INFINITY } else { largest };
    Some((
        time_s,
        FlownPoint {
            at: Xyz::new(x, y, z),
            speed_m_s,
            state: State::CLIMB,
            setting: Some(setting),
            bank_deg: Some(bank),
        },
        largest,
    ))
}

pub fn is_path(text: &str) -> bool {
    text.lines().take(200).any(|line| record(line).is_some()) || Sheet::with_columns(text, &COLUMNS).is_some()
}

pub fn read(text: &str) -> Result<Paths> {
    if let Some(sheet) = Sheet::with_columns(text, &COLUMNS) {
        return read_csv(&sheet);
    }
    let (mut records, mut skipped) = (Vec::new(), Vec::new());
    for (line, content) in text::lines(text).filter(|(_, content)| !content.trim().is_empty()) {
        match record(content) {
            Some(found) => records.push(found),
            None => skipped.push(
                Problem::warning(format!("skipped, since it is no record of 20 fields: {}", excerpt(content.trim())))
                    .at_line(line),
            ),
        }
    }
    ensure!(
        records.len() >= 2,
        "there is no path in it: neither records of 20 fields, nor a header with x, y, z, speed, n1, flaps and gear"
    );
    let more = skipped.split_off(skipped.len().min(20)).len();
    skipped.extend((more > 0).then(|| Problem::warning(format!("{more} more lines were skipped"))));
    let in_degrees = records.iter().any(|(.., largest)| *largest > 6.3);
    skipped.push(Problem::warning(format!(
        "the angles were taken as {}, and all else as SI units",
        if in_degrees { "degrees, since some are too large for radians" } else { "radians" }
    )));
    let point = |(_, point, _): &(f64, FlownPoint, f64)| FlownPoint {
        bank_deg: point.bank_deg.map(|bank| if in_degrees { bank } else { bank.to_degrees() }),
        ..*point
    };
    // A clock that starts again starts the next flight.
    Ok(Paths {
        flights: records.chunk_by(|a, b| b.0 >= a.0).map(|flight| flight.iter().map(point).collect()).collect(),
        notes: skipped,
    })
}

fn read_csv(sheet: &Sheet) -> Result<Paths> {
    let [x, y, z, speed, n1, flaps, gear] = COLUMNS.map(|names| sheet.column(names).expect("the header has it"));
    let mut points = Vec::new();
    sheet.each_row(|row| {
        let setting = Setting {
            n1_percent: row.number(n1)?,
            flaps: row.text(flaps).parse()?,
            gear_down: gear_down(row.text(gear))?,
        };
        let at = Xyz::new(row.number(x)?, row.number(y)?, row.number(z)?);
        points.push(FlownPoint {
            at,
            speed_m_s: row.number(speed)?,
            state: State::CLIMB,
            setting: Some(setting),
            bank_deg: row.optional(sheet.column(&["bank"]))?,
        });
        Ok(())
    })?;
    ensure!(points.len() >= 2, "a path needs at least two rows");
    Ok(Paths { flights: vec![points], notes: Vec::new() })
}
