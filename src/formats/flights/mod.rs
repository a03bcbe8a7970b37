//! Recorded flights as they are exported: tables, readsb's traces, KML, GPX and IGC, from any number of files.

mod altitude;
pub mod clock;
mod igc;
mod markup;
mod stamps;
mod table;
mod trace;

use super::choices::{Choices, Column, Read, Taken, TakenColumn};
use super::source::{Source, format_extension};
use super::table::{Cell, Table};
use super::unit::Unit;
use super::{file, text, xml};
use crate::base::{Problem, Result, Xy, ensure};
use crate::crs::{Crs, StatedCrs, Whereabouts, looks_like_degrees, metres_per_degree};
use crate::flight::radar::{FASTEST_M_S, Fix, HeightDatum, NEW_FLIGHT_AFTER_S, Recording};
use rayon::prelude::*;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// Of all files together.
pub const MAX_POSITIONS: usize = 50_000_000;
const EXTENSIONS: [&str; 9] = [
    "csv", "tsv", "txt", "xlsx", "ods", "json", "kml", "gpx", "igc",
];

/// The flights of some files, in their own coordinates.
pub struct Flights {
    /// With heights in metres.
    pub recordings: Vec<Recording>,
    pub datum: HeightDatum,
    /// How many records had no time or no position.
    pub incomplete: usize,
}

/// What one file holds.
pub struct Export {
    /// With heights as the file has them.
    pub recordings: Vec<Recording>,
    /// None if neither the file nor its format tells.
    unit: Option<Unit>,
    datum: HeightDatum,
    incomplete: usize,
}

impl Export {
    /// One of a format that holds longitudes and latitudes, and says what its heights are.
    fn in_degrees(self, format: &str) -> Read<Self> {
        let row = |(flight, fix): (&Recording, &Fix)| {
            let height = if fix.on_ground {
                Cell::text("ground")
            } else {
                Cell::Number(fix.height_m, 0)
            };
            vec![
                Cell::text(&flight.id),
                Cell::text(clock::written(fix.time_s)),
                Cell::Number(fix.at.x, 5),
                Cell::Number(fix.at.y, 5),
                height,
            ]
        };
        let fixes = self
            .recordings
            .iter()
            .flat_map(|flight| flight.fixes.iter().map(move |fix| (flight, fix)));
        let head = Table::new(["flight", "time", "longitude", "latitude", "altitude"])
            .with_rows(fixes.take(Taken::HEAD_ROWS).map(row));
        let taken = Taken {
            columns: vec![TakenColumn {
                role: Column::Altitude,
                title: "altitude".to_owned(),
                unit: self.unit,
            }],
            remarks: vec![format!("as {format}")],
            warnings: Vec::new(),
            head: Some(head),
        };
        Read {
            found: Whereabouts::of(positions(&self.recordings), StatedCrs::Known(Crs::LonLat)),
            content: self,
            taken,
        }
    }
}

fn positions(recordings: &[Recording]) -> impl Iterator<Item = Xy> + Clone {
    recordings
        .iter()
        .flat_map(|recording| &recording.fixes)
        .map(|fix| fix.at)
}

fn recording(id: &str, aircraft: &str, fixes: Vec<Fix>) -> Recording {
    Recording {
        id: id.trim().to_owned(),
        aircraft: aircraft.trim().to_owned(),
        procedure: None,
        fixes,
    }
}

/// Whether a file that begins so holds positions with their times.
pub fn are_flights(start: &str) -> bool {
    markup::has_times(start)
        || trace::is_trace(start)
        || trace::is_track(start)
        || igc::is_igc(start)
        || table::is_table(start)
}

/// The text of one file, in any of the formats. A flight with no name is called `name`.
pub fn parse(text: &str, name: &str, choices: &Choices) -> Result<Read<Export>> {
    let mut read = match text {
        _ if xml::has_root(text, "gpx") => markup::read_gpx(text)?.in_degrees("GPX"),
        _ if text.trim_start().starts_with('<') => markup::read_kml(text)?.in_degrees("KML"),
        _ if trace::is_track(text) => trace::read_track(text)?.in_degrees("a track of OpenSky"),
        _ if text.trim_start().starts_with('{') => {
            trace::read(text)?.in_degrees("a trace of readsb")
        }
        _ if igc::is_igc(text) => igc::read(text)?.in_degrees("IGC"),
        _ => table::read(text, choices)?,
    };
    read.content
        .recordings
        .retain(|recording| !recording.fixes.is_empty());
    ensure!(
        !read.content.recordings.is_empty(),
        "there is no position with a time in the file"
    );
    for recording in &mut read.content.recordings {
        recording
            .fixes
            .sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
        if recording.id.is_empty() {
            name.clone_into(&mut recording.id);
        }
    }
    Ok(read)
}

/// These files, and those in and below these folders that could hold flights.
pub fn files(inputs: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut all = Vec::new();
    for input in inputs {
        if !input.is_dir() {
            all.push(input.clone());
            continue;
        }
        let mut found = file::walk(input)?;
        // A folder of downloads often has a note among them.
        let is_note = |path: &Path| {
            format_extension(path) == "txt"
                && !super::source::start(path).is_ok_and(|start| are_flights(&text::decode(&start)))
        };
        found
            .retain(|path| EXTENSIONS.contains(&format_extension(path).as_str()) && !is_note(path));
        ensure!(
            !found.is_empty(),
            "{} holds no table, JSON, KML, GPX or IGC file",
            input.display()
        );
        all.extend(found);
    }
    Ok(all)
}

/// Metres on the ground for each unit of x and of y.
fn scale_of(found: &Whereabouts, choices: &Choices) -> Xy {
    match choices
        .system
        .map_or(found.stated.known(), |system| system.crs())
    {
        Some(crs) if !crs.is_geographic() => Xy::new(1.0, 1.0) * crs.metres_per_unit(),
        None if !looks_like_degrees(found.samples.iter().copied()) => Xy::new(1.0, 1.0),
        _ => metres_per_degree(found.centre.y),
    }
}

fn distance_m(a: &Fix, b: &Fix, scale: Xy) -> f64 {
    ((a.at.x - b.at.x) * scale.x).hypot((a.at.y - b.at.y) * scale.y)
}

/// Whether a recording goes on where another of its name leaves off, or repeats it.
fn continues(earlier: &Recording, later: &Recording, scale: Xy) -> bool {
    let first = &later.fixes[0];
    let before = &earlier.fixes[earlier
        .fixes
        .partition_point(|fix| fix.time_s <= first.time_s)
        .max(1)
        - 1];
    let gap_s = first.time_s - before.time_s;
    clock::has_date(first.time_s)
        && gap_s < NEW_FLIGHT_AFTER_S
        && distance_m(before, first, scale) < FASTEST_M_S * (gap_s + 2.0)
}

/// Makes one of each flight that is spread over several files.
fn joined(mut recordings: Vec<Recording>, scale: Xy) -> Vec<Recording> {
    recordings.sort_by(|a, b| a.fixes[0].time_s.total_cmp(&b.fixes[0].time_s));
    let mut all: Vec<Recording> = Vec::new();
    let mut latest_named: HashMap<String, usize> = HashMap::new();
    for recording in recordings {
        match latest_named
            .get(&recording.id)
            .filter(|n| continues(&all[**n], &recording, scale))
        {
            Some(&n) => {
                all[n].fixes.extend(recording.fixes);
                all[n].fixes.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
            }
            None => {
                latest_named.insert(recording.id.clone(), all.len());
                all.push(recording);
            }
        }
    }
    all
}

/// Turns all heights into metres. Files that state no unit are judged together.
fn to_metres(reads: &mut [Read<Export>], scale: Xy, choices: &Choices) -> Result<()> {
    let chosen = choices.units.get(&Column::Altitude).copied();
    let unstated: Vec<&Export> = reads
        .iter()
        .map(|read| &read.content)
        .filter(|export| chosen.or(export.unit).is_none())
        .collect();
    let judged = if unstated.is_empty() {
        None
    } else {
        Some(altitude::unit_of(&unstated, scale)?)
    };
    for Read { content, taken, .. } in reads {
        let stated = chosen.or(content.unit);
        let unit = stated
            .or(judged.map(|judged| judged.unit))
            .unwrap_or(Unit::Metres);
        for fix in content
            .recordings
            .iter_mut()
            .flat_map(|recording| &mut recording.fixes)
        {
            fix.height_m *= unit.factor();
        }
        if let Some(column) = taken
            .columns
            .iter_mut()
            .find(|column| column.role == Column::Altitude)
        {
            column.unit = Some(unit);
            taken
                .remarks
                .extend(judged.filter(|_| stated.is_none()).map(|judged| {
                    format!(
                        "the unit of altitude is {}, and --unit altitude= sets another",
                        judged.reason
                    )
                }));
        }
    }
    Ok(())
}

/// Reads files and folders as one lot of flights.
pub fn read(inputs: &[PathBuf], choices: &Choices) -> Result<Read<Flights>> {
    let paths = files(inputs)?;
    let one = |path: &PathBuf| {
        let name = file::stem(&Source::beside(path).companion_path("flight"));
        Source::read(path)?.table(choices, |text, choices| parse(text, &name, choices))
    };
    let mut reads: Vec<Read<Export>> = Vec::new();
    let mut count = 0;
    for some in paths.chunks(64) {
        for read in some.par_iter().map(one).collect::<Vec<_>>() {
            let read = read?;
            count += read
                .content
                .recordings
                .iter()
                .map(|recording| recording.fixes.len())
                .sum::<usize>();
            ensure!(
                count <= MAX_POSITIONS,
                "there are more than {} million positions: take fewer files",
                MAX_POSITIONS / 1_000_000
            );
            reads.push(read);
        }
    }
    let first = reads
        .first()
        .ok_or_else(|| Problem::error("there is no file to read"))?;
    let mut found = first.found.clone();
    let is_above_arp = |read: &Read<Export>| read.content.datum == HeightDatum::Arp;
    if let Some(n) = reads.iter().position(|read| {
        read.found.stated != found.stated || is_above_arp(read) != is_above_arp(first)
    }) {
        let cause = format!(
            "its coordinates or heights are of another kind than those of {}: read them apart",
            file::name(&paths[0])
        );
        return Err(Problem::error(cause).in_file(paths[n].display()));
    }
    let scale = scale_of(&found, choices);
    to_metres(&mut reads, scale, choices).map_err(|problem| problem.in_file(paths[0].display()))?;

    let mut taken = reads[0].taken.clone();
    let mut flights = Flights {
        recordings: Vec::new(),
        datum: reads[0].content.datum,
        incomplete: 0,
    };
    for read in reads {
        if read.content.datum == HeightDatum::Pressure {
            flights.datum = HeightDatum::Pressure;
        }
        flights.incomplete += read.content.incomplete;
        flights.recordings.extend(read.content.recordings);
        let line = read.taken.line();
        if !taken.line().contains(&line) && taken.remarks.len() < 10 {
            taken.remark(format!("in other files, {line}"));
        }
    }
    if paths.len() > 1 {
        flights.recordings = joined(flights.recordings, scale);
        taken.remark(format!("{} files in all", paths.len()));
    }
    flights.datum = choices.datum.unwrap_or(flights.datum);
    taken
        .warnings
        .extend(altitude::doubt(&flights.recordings, scale));
    found.samples = Whereabouts::of(positions(&flights.recordings), StatedCrs::Absent).samples;
    found.centre =
        crate::flight::radar::likely_aerodrome(&flights.recordings, scale).unwrap_or(found.centre);
    Ok(Read {
        content: flights,
        found,
        taken,
    })
}

#[cfg(test)]
mod tests;
