//! Recorded flights as they are exported: tables, readsb's traces, KML, GPX and IGC, from any number of files.

mod altitude;
mod blocks;
pub mod clock;
mod days;
mod exports;
mod fragments;
mod igc;
mod markup;
pub(super) mod stamps;
mod table;
mod trace;

pub use days::Days;

use super::choices::{Choices, Column, Read, Taken, TakenColumn};
use super::source::format_extension;
use super::table::{Cell, Table};
use super::unit::Unit;
use super::{file, text, xml};
use crate::base::{Problem, Progress, Result, Xy, ensure};
use crate::crs::{Crs, StatedCrs, Whereabouts, looks_like_degrees, metres_per_degree};
use crate::flight::radar::{Fix, HeightDatum, Recording};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

/// So many tell a lot's system, units and aerodrome.
const SAMPLE_POSITIONS: usize = 100_000;

/// Of all that is in memory at once: one day of an import, or all files elsewhere.
fn max_positions() -> usize {
    let millions = (super::memory::max_bytes() / 30_000_000) as usize;
    millions.clamp(1, 12) * 1_000_000
}
const EXTENSIONS: [&str; 10] = [
    "csv", "tsv", "txt", "xlsx", "ods", "parquet", "json", "kml", "gpx", "igc",
];

/// The flights of some files, in their own coordinates.
pub struct Flights {
    /// With heights in metres.
    pub recordings: Vec<Recording>,
    pub datum: HeightDatum,
    /// How many records had no time or no position.
    pub incomplete: usize,
    kind: Kind,
    /// Metres on the ground for each unit of x and of y.
    scale: Xy,
    /// That of the altitudes of files that state none.
    judged_unit: Option<Unit>,
}

/// What all files of one lot must have in common.
#[derive(PartialEq)]
struct Kind {
    stated: StatedCrs,
    is_above_arp: bool,
}

/// What only a table tells.
#[derive(Default)]
struct TableFacts {
    /// Each recording's entry in the column of flights.
    keys: Vec<String>,
    /// Whether a title calls the times local ones.
    are_local: bool,
    /// One for each change of date, where the order of day and month had to be told.
    doubtful_dates: Vec<String>,
}

/// What one file holds.
pub struct Export {
    /// With heights as the file has them.
    pub recordings: Vec<Recording>,
    /// None if neither the file nor its format tells.
    unit: Option<Unit>,
    datum: HeightDatum,
    incomplete: usize,
    table: TableFacts,
}

impl Kind {
    fn of(read: &Read<Export>) -> Self {
        Self {
            stated: read.found.stated.clone(),
            is_above_arp: read.content.datum == HeightDatum::Arp,
        }
    }

    /// Fails if the file at `path` is of another kind than this one, which is that of `first_path`.
    fn check(&self, other: &Self, first_path: &Path, path: &Path) -> Result<()> {
        if self == other {
            return Ok(());
        }
        let cause = format!(
            "its coordinates or heights are of another kind than those of {}: read them apart",
            file::name(first_path)
        );
        Err(Problem::error(cause).in_file(path.display()))
    }
}

impl Export {
    /// Puts each recording's fixes in order, and calls one with no name `name`.
    fn settle(&mut self, name: &str) {
        for recording in &mut self.recordings {
            recording
                .fixes
                .sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
            if recording.id.is_empty() {
                name.clone_into(&mut recording.id);
            }
        }
    }

    fn turn_to_metres(&mut self, unit: Unit) {
        for fix in self
            .recordings
            .iter_mut()
            .flat_map(|recording| &mut recording.fixes)
        {
            fix.height_m *= unit.factor();
        }
    }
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
    read.content.settle(name);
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
            "{} holds no table, Parquet, JSON, KML, GPX or IGC file",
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

/// Turns all heights into metres. Files that state no unit are judged together, and that unit is returned.
fn to_metres(reads: &mut [Read<Export>], scale: Xy, choices: &Choices) -> Result<Option<Unit>> {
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
        content.turn_to_metres(unit);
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
    Ok(judged.map(|judged| judged.unit))
}

/// Reads files and folders as one lot of flights.
pub fn read(inputs: &[PathBuf], choices: &Choices) -> Result<Read<Flights>> {
    read_about(inputs, choices, usize::MAX)
}

/// The first flights of such a lot, which tell how all of it is read and where it lies.
pub fn sample(inputs: &[PathBuf], choices: &Choices) -> Result<Read<Flights>> {
    read_about(inputs, choices, SAMPLE_POSITIONS)
}

fn read_about(
    inputs: &[PathBuf],
    choices: &Choices,
    enough_positions: usize,
) -> Result<Read<Flights>> {
    let paths = files(inputs)?;
    let mut reads: Vec<Read<Export>> = Vec::new();
    let mut files = Vec::new();
    let mut count = 0;
    exports::each(&paths, choices, &Progress::default(), &mut |file, read| {
        count += positions(&read.content.recordings).count();
        ensure!(
            count <= max_positions(),
            "there are more than {} million positions: import them into a study, which takes any number",
            max_positions() / 1_000_000
        );
        Kind::of(reads.first().unwrap_or(&read)).check(
            &Kind::of(&read),
            &paths[0],
            &paths[file],
        )?;
        reads.push(read);
        files.push(file);
        Ok(if count < enough_positions {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        })
    })?;
    let first = reads
        .iter()
        .find(|read| !read.content.recordings.is_empty());
    let first = first.ok_or_else(|| Problem::error("there is no file to read"))?;
    let kind = Kind::of(first);
    let mut found = first.found.clone();
    let scale = scale_of(&found, choices);
    let judged_unit = to_metres(&mut reads, scale, choices)
        .map_err(|problem| problem.in_file(paths[0].display()))?;
    let mut taken = reads[0].taken.clone();
    let mut flights = Flights {
        recordings: Vec::new(),
        datum: reads[0].content.datum,
        incomplete: 0,
        kind,
        scale,
        judged_unit,
    };
    let mut fragments = Vec::new();
    for (read, file) in reads.into_iter().zip(&files) {
        if read.content.datum == HeightDatum::Pressure {
            flights.datum = HeightDatum::Pressure;
        }
        flights.incomplete += read.content.incomplete;
        fragments.extend(fragments::Fragment::all_of(*file, read.content));
        let line = read.taken.line();
        if !taken.line().contains(&line) && taken.remarks.len() < 10 {
            taken.remark(format!("in other files, {line}"));
        }
    }
    if files.len() > 1 {
        fragments = fragments::joined(fragments, scale, f64::INFINITY);
    }
    flights.recordings = fragments.into_iter().map(|own| own.recording).collect();
    if paths.len() > 1 {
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
