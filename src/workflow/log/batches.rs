//! Adds flights to a log, a batch for each month, and none that it has already.

use crate::base::{Result, ensure};
use crate::flight::radar::SortedFlight;
use crate::formats::flights::clock::has_date;
use crate::formats::study_file::stored_batch;
use crate::study::log::{
    Entry, FlightKind, FlightLog, FlightPlace, LocalTime, LogBatch, LoggedFlight, TrackPoint,
};
use crate::study::{Runway, Stored};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Two files may hold the two parts of a flight with this much between them.
const LONGEST_GAP_S: f64 = 60.0;
/// Two records of one flight lie no farther apart than this, beside what it flies in such a gap.
const APART_M: f64 = 3000.0;
const USUAL_SPEED_M_S: f64 = 150.0;

/// What became of the flights that a log had already.
#[derive(Default)]
pub(super) struct Repeats {
    pub dropped: usize,
    /// Those whose new record is the better one.
    pub replaced: usize,
}

/// Without the number that cleaning gives to a later flight of the same name.
fn plain_name(name: &str) -> &str {
    let numbered = name
        .strip_suffix(')')
        .and_then(|rest| rest.rsplit_once(" ("));
    numbered
        .filter(|(_, number)| number.parse::<u32>().is_ok())
        .map_or(name, |(plain, _)| plain)
}

fn is_repeat(known: &Entry, new: &Entry) -> bool {
    if !has_date(new.flight.start_s) {
        return known.flight.start_s == new.flight.start_s && known.points == new.points;
    }
    let from_s = known.flight.start_s.max(new.flight.start_s);
    let to_s = known.end_s().min(new.end_s());
    let gap_s = (from_s - to_s).max(0.0);
    let middle_s = (from_s + to_s) / 2.0;
    let is_movement = |own: &Entry| {
        matches!(
            own.flight.kind,
            FlightKind::Departure | FlightKind::Approach
        )
    };
    // A touch-and-go that was cut in two is still a landing and a take-off.
    let are_two = is_movement(known) && is_movement(new) && known.flight.kind != new.flight.kind;
    gap_s <= LONGEST_GAP_S
        && !are_two
        && known.at_time(middle_s).distance(new.at_time(middle_s))
            < APART_M + USUAL_SPEED_M_S * gap_s
}

/// Of two records of one flight, one with a runway is the better, and then one that is clearly longer.
fn is_better(new: &Entry, known: &Entry) -> bool {
    const CLEARLY_S: f64 = 20.0;
    match (new.runway.is_empty(), known.runway.is_empty()) {
        (false, true) => true,
        (true, false) => false,
        _ => new.end_s() - new.flight.start_s > known.end_s() - known.flight.start_s + CLEARLY_S,
    }
}

fn place_among(names: &mut Vec<String>, name: &str) -> Result<u16> {
    let place = names
        .iter()
        .position(|own| own == name)
        .unwrap_or(names.len());
    ensure!(
        place < 5000,
        "the flights have more than 5,000 types: choose the column of types with --column type=TITLE"
    );
    if place == names.len() {
        names.push(name.to_owned());
    }
    Ok(place as u16)
}

fn push(batch: &mut LogBatch, entry: &Entry) -> Result<()> {
    let first = batch.points.len() as u32;
    let flight = LoggedFlight {
        aircraft: place_among(&mut batch.types, entry.aircraft)?,
        runway: (!entry.runway.is_empty())
            .then(|| place_among(&mut batch.runways, entry.runway))
            .transpose()?,
        points: first..first + entry.points.len() as u32,
        ..entry.flight.clone()
    };
    batch.flights.push(flight);
    batch.points.extend(entry.points);
    Ok(())
}

/// The head of a sorted flight as a log keeps it. It is of no batch yet.
pub(super) fn head_of(flight: &SortedFlight) -> LoggedFlight {
    LoggedFlight {
        name: flight.name.as_str().into(),
        kind: flight.kind,
        aircraft: 0,
        runway: None,
        start_s: flight.start_s,
        time_s: flight.time_s,
        top_speed_m_s: flight
            .points
            .iter()
            .map(TrackPoint::speed_m_s)
            .fold(0.0, f64::max) as f32,
        points: 0..0,
    }
}

/// The flight with that head. `runways` are those that it was sorted by.
pub(super) fn entry_of<'a>(
    flight: &'a SortedFlight,
    head: &'a LoggedFlight,
    runways: &'a [Runway],
) -> Entry<'a> {
    let runway = flight
        .runway
        .map_or("", |end| &runways[end.runway].end_names[end.end]);
    Entry {
        flight: head,
        aircraft: &flight.aircraft,
        runway,
        points: &flight.points,
    }
}

/// Leaves these flights out, and with them a batch that has no other.
fn without(log: &FlightLog, gone: &BTreeSet<FlightPlace>) -> Result<Vec<Stored<LogBatch>>> {
    let mut batches = Vec::new();
    for (batch, own) in (0..).zip(&log.batches) {
        if gone.iter().all(|place| place.batch != batch) {
            batches.push(own.clone());
            continue;
        }
        let mut rest = LogBatch::default();
        for flight in (0..own.flights.len() as u32).filter(|flight| {
            !gone.contains(&FlightPlace {
                batch,
                flight: *flight,
            })
        }) {
            push(&mut rest, &own.entry(flight as usize))?;
        }
        batches.extend((!rest.flights.is_empty()).then(|| stored_batch(rest)));
    }
    Ok(batches)
}

/// Adds the flights that the log lacks.
pub(super) fn extend(
    log: &mut FlightLog,
    mut flights: Vec<SortedFlight>,
    runways: &[Runway],
) -> Result<Repeats> {
    /// No flight near an airport lasts longer.
    const LONGEST_S: f64 = 6.0 * 3600.0;
    let mut namesakes: HashMap<&str, Vec<(f64, FlightPlace)>> = HashMap::new();
    for (place, entry) in log.entries() {
        namesakes
            .entry(plain_name(&entry.flight.name))
            .or_default()
            .push((entry.flight.start_s, place));
    }
    for own in namesakes.values_mut() {
        own.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
    flights.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
    let mut repeats = Repeats::default();
    let mut gone = BTreeSet::new();
    let mut by_month: BTreeMap<i32, LogBatch> = BTreeMap::new();
    for flight in flights {
        let head = head_of(&flight);
        let new = entry_of(&flight, &head, runways);
        let named = namesakes
            .get(plain_name(&flight.name))
            .map_or(&[][..], Vec::as_slice);
        let later =
            &named[named.partition_point(|(start_s, _)| *start_s < flight.start_s - LONGEST_S)..];
        let mut near = later
            .iter()
            .take_while(|(start_s, _)| *start_s < flight.start_s + LONGEST_S)
            .map(|(_, place)| *place);
        match near.find(|place| is_repeat(&log.entry(*place), &new)) {
            Some(known) if is_better(&new, &log.entry(known)) && gone.insert(known) => {
                repeats.replaced += 1
            }
            Some(_) => {
                repeats.dropped += 1;
                continue;
            }
            None => {}
        }
        let month = LocalTime {
            seconds_since_1970: flight.time_s,
        }
        .date()
        .month();
        push(by_month.entry(month).or_default(), &new)?;
    }
    log.batches = without(log, &gone)?;
    log.batches.extend(by_month.into_values().map(stored_batch));
    Ok(repeats)
}
