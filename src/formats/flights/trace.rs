//! Flights as JSON: the traces of readsb, each one aircraft's day, and the tracks of OpenSky.

use super::{Export, recording};
use crate::base::{Problem, Result, Xy};
use crate::flight::radar::{Fix, HeightDatum};
use crate::formats::unit::Unit;
use serde_json::Value;

/// Among a position's flags.
const STARTS_LEG: u64 = 2;

#[derive(serde::Deserialize)]
struct Trace {
    #[serde(default)]
    icao: String,
    /// The aircraft's type.
    #[serde(default)]
    t: Option<String>,
    timestamp: f64,
    /// Seconds after `timestamp`, latitude, longitude, altitude, speed, track, flags, rate of climb, and details.
    trace: Vec<Vec<Value>>,
}

#[derive(serde::Deserialize)]
struct Track {
    #[serde(default)]
    icao24: String,
    #[serde(default)]
    callsign: Option<String>,
    /// Time, latitude, longitude, pressure altitude in metres, track, and whether on the ground.
    path: Vec<Vec<Value>>,
}

pub fn is_track(start: &str) -> bool {
    start.trim_start().starts_with('{')
        && start.contains("\"icao24\"")
        && start.contains("\"path\"")
}

/// One flight of OpenSky's.
pub fn read_track(text: &str) -> Result<Export> {
    crate::formats::memory::check_tree(text, *b"[,")?;
    let track: Track = serde_json::from_str(text).map_err(|error| {
        Problem::error(format!("this is no sound track of OpenSky: {error}"))
            .at_line(error.line().max(1))
    })?;
    let fix = |entry: &Vec<Value>| {
        let number = |n: usize| entry.get(n).and_then(Value::as_f64);
        Some(Fix {
            time_s: number(0).filter(|time_s| time_s.abs() < 1e11)?,
            at: Xy::new(number(2)?, number(1)?),
            height_m: number(3).unwrap_or(f64::NAN),
            on_ground: entry.get(5).and_then(Value::as_bool) == Some(true),
        })
    };
    let fixes: Vec<Fix> = track.path.iter().filter_map(fix).collect();
    let name = track
        .callsign
        .filter(|own| !own.trim().is_empty())
        .unwrap_or(track.icao24);
    Ok(Export {
        incomplete: track.path.len() - fixes.len(),
        recordings: vec![recording(&name, "", fixes)],
        unit: Some(Unit::Metres),
        datum: HeightDatum::Pressure,
        table: Default::default(),
    })
}

pub fn is_trace(start: &str) -> bool {
    start.trim_start().starts_with('{')
        && start.contains("\"trace\"")
        && !start.contains("\"features\"")
}

/// One recording for each leg.
pub fn read(text: &str) -> Result<Export> {
    crate::formats::memory::check_tree(text, *b"[,")?;
    let trace: Trace = serde_json::from_str(text).map_err(|error| {
        Problem::error(format!("this is no sound trace of readsb: {error}"))
            .at_line(error.line().max(1))
    })?;
    let leg = || {
        recording(
            &trace.icao,
            trace.t.as_deref().unwrap_or_default(),
            Vec::new(),
        )
    };
    let mut recordings = Vec::new();
    let mut current = leg();
    let mut incomplete = 0;
    for entry in &trace.trace {
        let number = |n: usize| entry.get(n).and_then(Value::as_f64);
        let (Some(after_s), Some(lat_deg), Some(lon_deg)) = (number(0), number(1), number(2))
        else {
            incomplete += 1;
            continue;
        };
        if entry
            .get(6)
            .and_then(Value::as_u64)
            .is_some_and(|flags| flags & STARTS_LEG != 0)
        {
            recordings.push(std::mem::replace(&mut current, leg()));
        }
        if let Some(call_sign) = entry
            .get(8)
            .and_then(|details| details["flight"].as_str())
            .map(str::trim)
            .filter(|own| !own.is_empty())
        {
            call_sign.clone_into(&mut current.id);
        }
        current.fixes.push(Fix {
            time_s: super::clock::seconds(trace.timestamp, Unit::Seconds) + after_s,
            at: Xy::new(lon_deg, lat_deg),
            height_m: number(3).unwrap_or(f64::NAN),
            on_ground: entry.get(3).is_some_and(|altitude| altitude == "ground"),
        });
    }
    recordings.push(current);
    Ok(Export {
        recordings,
        unit: Some(Unit::Feet),
        datum: HeightDatum::Pressure,
        incomplete,
        table: Default::default(),
    })
}
