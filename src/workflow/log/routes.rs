//! The routes of a log: found by themselves, and each fitted as straights and arcs.

use crate::base::{Problem, Progress, Result, Severity, ensure, quantile};
use crate::flight::radar::{self, FitOptions, FittedRoute, LEAST_ROUTE_FLIGHTS, Recording};
use crate::formats::table::{Cell, Table};
use crate::study::log::{Entry, FlightLog, Signature, Stream};
use crate::study::{Shape, Strip};
use rayon::prelude::*;

/// More flights would tell the routes, or one route's shape, no better.
const MOST_CLUSTERED: usize = 40_000;
const MOST_FITTED: usize = 400;
/// A route reaches as far as this share of its flights were recorded.
const REACHED_BY: f64 = 0.8;
/// What is taken for a roll, of the way over which routes were told apart.
const ROLL_M: f64 = 2000.0;

/// One route, with its flights.
pub struct FoundRoute<'a> {
    pub stream: &'a Stream,
    pub fitted: FittedRoute,
    pub flights: Vec<Entry<'a>>,
}

/// At most about this many, evenly from all.
pub(super) fn sample<T: Copy>(all: &[T], most: usize) -> Vec<T> {
    // A fixed stride could fall in step with a timetable.
    let mut random = fastrand::Rng::with_seed(1);
    all.chunks(all.len().div_ceil(most).max(1))
        .map(|some| some[random.usize(..some.len())])
        .collect()
}

/// The routes that these flights take. Fails if there is none.
pub fn find(flights: &[Entry]) -> Result<Vec<Stream>> {
    let streams = radar::find_streams(sample(flights, MOST_CLUSTERED).into_iter());
    ensure!(
        !streams.is_empty(),
        "no route was found: one needs {LEAST_ROUTE_FLIGHTS} departures or approaches that use one runway and go the same way for 4 km"
    );
    Ok(streams)
}

/// The same among all flights of a log, whatever its filter says.
pub fn find_in(log: &FlightLog) -> Result<Vec<Stream>> {
    find(&Vec::from_iter(log.entries().map(|(_, entry)| entry)))
}

fn reach_m(entry: &Entry) -> f64 {
    // A departure's distances count from its start of roll, and an approach's from its touchdown.
    let counts_roll = entry.flight.kind.procedure() == Some(crate::study::Procedure::Departure);
    entry
        .points
        .windows(2)
        .filter(|pair| counts_roll || pair[0].height_m + pair[1].height_m > 0.0)
        .map(|pair| pair[0].at().distance(pair[1].at()))
        .sum()
}

fn fit_one<'a>(
    stream: &'a Stream,
    flights: Vec<Entry<'a>>,
    runways: &[Strip],
    options: FitOptions,
) -> Result<FoundRoute<'a>> {
    let mut fitted = sample(&flights, MOST_FITTED);
    let mut lengths_m: Vec<f64> = fitted.iter().map(reach_m).collect();
    lengths_m.sort_by(f64::total_cmp);
    // Beyond the way over which routes are told apart, a route's flights may part.
    let length_m = quantile(&lengths_m, 1.0 - REACHED_BY)
        .min(Signature::STEP_M * Signature::MOST_STEPS as f64 - ROLL_M);
    fitted.retain(|entry| reach_m(entry) >= length_m);
    let recordings: Vec<Recording> = fitted.iter().map(Recording::of_entry).collect();
    let mut fitted = FittedRoute::of_all(&recordings, stream.procedure, length_m, runways, options)
        .map_err(|problem| problem.about(&stream.name))?;
    fitted.track.description = stream.name.clone();
    Ok(FoundRoute {
        stream,
        fitted,
        flights,
    })
}

/// Each stream that enough of these flights take, fitted to them. Those that could not be fitted are the problems.
pub fn fit<'a>(
    streams: &'a [Stream],
    flights: &[Entry<'a>],
    runways: &[Strip],
    options: FitOptions,
    progress: &Progress,
) -> Result<(Vec<FoundRoute<'a>>, Vec<Problem>)> {
    options.check()?;
    let mut members: Vec<Vec<Entry>> = vec![Vec::new(); streams.len()];
    let places: Vec<Option<usize>> = flights
        .par_iter()
        .map(|entry| Stream::of_flight(streams, entry))
        .collect();
    for (entry, place) in flights.iter().zip(places) {
        if let Some(place) = place {
            members[place].push(*entry);
        }
    }
    let busy: Vec<_> = streams
        .iter()
        .zip(members)
        .filter(|(_, own)| own.len() >= LEAST_ROUTE_FLIGHTS)
        .collect();
    progress.expect(busy.len());
    let one = |(stream, own)| {
        progress.checkpoint()?;
        let fitted = fit_one(stream, own, runways, options);
        progress.advance(1);
        Ok(fitted)
    };
    let mut routes = Vec::new();
    let mut problems = Vec::new();
    for outcome in busy.into_par_iter().map(one).collect::<Result<Vec<_>>>()? {
        match outcome {
            Ok(route) => routes.push(route),
            Err(problem) => problems.push(Problem {
                severity: Severity::Warning,
                ..problem
            }),
        }
    }
    Ok((routes, problems))
}

impl FoundRoute<'_> {
    /// The sum of its turns in flight direction, to the right.
    pub fn turn_deg(&self) -> f64 {
        match &self.fitted.track.shape {
            Shape::Vector { segments, .. } => {
                segments.iter().map(|segment| segment.leg.turn_deg()).sum()
            }
            Shape::Polyline { .. } => 0.0,
        }
    }
}

/// One row for each route, under the names given.
pub fn table(routes: &[FoundRoute], names: &[String]) -> Table {
    let row = |(route, name): (&FoundRoute, &String)| {
        [
            Cell::text(name),
            Cell::text(route.stream.procedure.label()),
            Cell::count(route.flights.len()),
            Cell::Number(route.fitted.track.shape.length_m(), 0),
            Cell::Number(route.turn_deg(), 1),
        ]
    };
    Table::new(["route", "procedure", "flights", "length", "turn"])
        .with_rows(routes.iter().zip(names).map(row))
}
