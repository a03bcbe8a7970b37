//! Any number of flights, a day at a time. Rows may come in any order, so they are first sorted into a temporary file.

use super::fragments::{Fragment, joined};
use super::{Export, Flights, Kind, altitude, exports};
use crate::base::{Problem, ProblemKind, Progress, Result, Xy, ensure};
use crate::flight::radar::{Fix, HeightDatum, NEW_FLIGHT_AFTER_S, Recording};
use crate::formats::choices::{Choices, Column};
use crate::formats::file;
use crate::formats::unit::Unit;
use std::collections::BTreeMap;
use std::io::{Read as _, Seek, SeekFrom, Write as _};
use std::ops::{ControlFlow, Range};
use std::path::PathBuf;

const DAY_S: f64 = 86_400.0;
/// Less than this is not worth a file.
const IN_MEMORY_BYTES: usize = 32 << 20;
const FIX_BYTES: usize = 33;

/// The flights of some files by the day in UTC on which they begin, in the files' coordinates and with heights in metres.
pub struct Days {
    pub datum: HeightDatum,
    /// How many records had no time or no position.
    pub incomplete: usize,
    /// How many had both.
    pub positions: usize,
    /// Of all days, as steps of progress. Reading has made as many.
    pub steps: usize,
    spool: tempfile::SpooledTempFile,
    spool_bytes: u64,
    /// The parts of the spool that each day has.
    parts: BTreeMap<i64, Vec<Range<u64>>>,
    /// Flights that may go on past midnight.
    carried: Vec<Fragment>,
    scale: Xy,
}

fn spool_problem(error: std::io::Error) -> Problem {
    Problem::error(format!("the flights cannot be sorted in {}, which needs {FIX_BYTES} bytes for each position: {error}", std::env::temp_dir().display())).of_kind(ProblemKind::File)
}

fn write_fragment(out: &mut Vec<u8>, fragment: &Fragment, fixes: &[Fix]) {
    let texts = [
        &fragment.key,
        &fragment.recording.id,
        &fragment.recording.aircraft,
    ];
    out.extend((fragment.file as u64).to_le_bytes());
    for text in texts {
        out.extend((text.len() as u64).to_le_bytes());
        out.extend(text.as_bytes());
    }
    out.extend((fixes.len() as u64).to_le_bytes());
    for fix in fixes {
        out.extend(
            [fix.time_s, fix.at.x, fix.at.y, fix.height_m]
                .map(f64::to_le_bytes)
                .as_flattened(),
        );
        out.push(fix.on_ground.into());
    }
}

fn read_count(bytes: &mut &[u8]) -> Option<usize> {
    Some(u64::from_le_bytes(bytes.split_off(..8)?.try_into().ok()?) as usize)
}

fn read_text(bytes: &mut &[u8]) -> Option<String> {
    let length = read_count(bytes)?;
    Some(String::from_utf8_lossy(bytes.split_off(..length)?).into_owned())
}

/// None at the end of the bytes.
fn read_fragment(bytes: &mut &[u8]) -> Option<Fragment> {
    let file = read_count(bytes)?;
    let key = read_text(bytes)?;
    let id = read_text(bytes)?;
    let aircraft = read_text(bytes)?;
    let count = read_count(bytes)?;
    let fix = |own: &[u8; FIX_BYTES]| {
        let (numbers, flag) = own.as_chunks();
        let number = |n: usize| f64::from_le_bytes(numbers[n]);
        Fix {
            time_s: number(0),
            at: Xy::new(number(1), number(2)),
            height_m: number(3),
            on_ground: flag[0] == 1,
        }
    };
    let fixes = bytes
        .split_off(..count * FIX_BYTES)?
        .as_chunks()
        .0
        .iter()
        .map(fix)
        .collect();
    Some(Fragment {
        file,
        key,
        recording: Recording {
            id,
            aircraft,
            procedure: None,
            fixes,
        },
    })
}

impl Days {
    /// Reads all files as their `sample` was read. `utc_s` turns the times that a table calls local into UTC.
    pub fn read(
        inputs: &[PathBuf],
        choices: &Choices,
        sample: &Flights,
        utc_s: &dyn Fn(f64) -> f64,
        progress: &Progress,
    ) -> Result<Self> {
        let paths = super::files(inputs)?;
        let mut days = Self {
            datum: choices.datum.unwrap_or(sample.datum),
            incomplete: 0,
            positions: 0,
            steps: paths
                .iter()
                .map(|path| exports::steps_of(file::size(path)))
                .sum(),
            spool: tempfile::spooled_tempfile(IN_MEMORY_BYTES),
            spool_bytes: 0,
            parts: BTreeMap::new(),
            carried: Vec::new(),
            scale: sample.scale,
        };
        progress.expect(2 * days.steps);
        let mut judged = sample.judged_unit;
        exports::each(&paths, choices, progress, &mut |file, mut read| {
            sample
                .kind
                .check(&Kind::of(&read), &paths[0], &paths[file])?;
            let export = &mut read.content;
            let stated = choices
                .units
                .get(&Column::Altitude)
                .copied()
                .or(export.unit);
            if stated.or(judged).is_none() {
                let own = altitude::unit_of(&[export], sample.scale)
                    .map_err(|problem| problem.in_file(paths[file].display()))?;
                judged = Some(own.unit);
            }
            export.turn_to_metres(stated.or(judged).unwrap_or(Unit::Metres));
            if export.table.are_local {
                for fix in export.recordings.iter_mut().flat_map(|own| &mut own.fixes) {
                    fix.time_s = utc_s(fix.time_s);
                }
            }
            if export.datum == HeightDatum::Pressure {
                days.datum = choices.datum.unwrap_or(export.datum);
            }
            days.put(file, read.content)?;
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(days)
    }

    fn put(&mut self, file: usize, export: Export) -> Result<()> {
        self.incomplete += export.incomplete;
        let mut by_day: BTreeMap<i64, Vec<u8>> = BTreeMap::new();
        for fragment in Fragment::all_of(file, export) {
            for fixes in fragment
                .recording
                .fixes
                .chunk_by(|a, b| b.time_s - a.time_s < NEW_FLIGHT_AFTER_S)
            {
                self.positions += fixes.len();
                write_fragment(
                    by_day
                        .entry((fixes[0].time_s / DAY_S).floor() as i64)
                        .or_default(),
                    &fragment,
                    fixes,
                );
            }
        }
        for (day, bytes) in by_day {
            self.spool.write_all(&bytes).map_err(spool_problem)?;
            let start = self.spool_bytes;
            self.spool_bytes += bytes.len() as u64;
            self.parts
                .entry(day)
                .or_default()
                .push(start..self.spool_bytes);
        }
        Ok(())
    }

    /// The recordings of the next day that has any. None after the last.
    pub fn next_day(&mut self) -> Result<Option<Vec<Recording>>> {
        let Some((day, parts)) = self.parts.pop_first() else {
            return Ok(None);
        };
        let count =
            parts.iter().map(|part| part.end - part.start).sum::<u64>() as usize / FIX_BYTES;
        ensure!(
            count <= super::max_positions(),
            "one day has more than {} million positions: thin them out, or keep only those near the airport",
            super::max_positions() / 1_000_000
        );
        let mut fragments = std::mem::take(&mut self.carried);
        for part in parts {
            let mut bytes = vec![0; (part.end - part.start) as usize];
            self.spool
                .seek(SeekFrom::Start(part.start))
                .map_err(spool_problem)?;
            self.spool.read_exact(&mut bytes).map_err(spool_problem)?;
            let mut rest = &bytes[..];
            fragments.extend(std::iter::from_fn(|| read_fragment(&mut rest)));
        }
        let mut whole = joined(fragments, self.scale, NEW_FLIGHT_AFTER_S);
        if self.parts.contains_key(&(day + 1)) {
            let midnight_s = (day + 1) as f64 * DAY_S;
            self.carried = whole
                .extract_if(.., |own| own.end_s() > midnight_s - NEW_FLIGHT_AFTER_S)
                .collect();
        }
        Ok(Some(whole.into_iter().map(|own| own.recording).collect()))
    }
}
