//! Recorded and simulated paths as a study's routes and profiles.

use super::aircraft::{add_combination, ensure_type};
use super::place::FARTHEST_M;
use super::{Destination, Import, Reprojection};
use crate::base::{Problem, Result, ensure};
use crate::crs::Whereabouts;
use crate::flight::radar::{self, Cleaning, FittedRoute, FlownPoint, Recording};
use crate::formats::choices::Taken;
use crate::formats::flights::Flights;
use crate::formats::source::Source;
use crate::formats::table::{Cell, Table};
use crate::formats::{file, simul_path};
use crate::study::{
    Aircraft, Combination, Draft, Id, Leg, Procedure, Profile, Route, Shape, State,
};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

/// Flights in the file's coordinates become clean flights in those of a flat aerodrome.
pub fn clean(read: Flights, way: &Reprojection) -> Result<(Vec<Recording>, Cleaning)> {
    let mut raw = read.recordings;
    raw.par_iter_mut()
        .flat_map_iter(|recording| &mut recording.fixes)
        .for_each(|fix| fix.at = way.apply(fix.at));
    let nearest_m = raw
        .iter()
        .flat_map(|flight| &flight.fixes)
        .map(|fix| fix.at.length())
        .fold(f64::NAN, f64::min);
    ensure!(
        nearest_m < FARTHEST_M,
        "no flight comes within {:.0} km of this airport's ARP: start a new study with them, or check the coordinate system",
        nearest_m.min(1e7) / 1000.0
    );
    let mut report = Cleaning {
        without_position: read.incomplete,
        ..Cleaning::default()
    };
    for recording in &mut raw {
        let all = recording.fixes.len();
        recording.fixes.retain(|fix| fix.at.length() < FARTHEST_M);
        report.far_away += all - recording.fixes.len();
    }
    let flights = radar::clean(raw, read.datum, 0.0, &|_| 0.0, &mut report);
    ensure!(
        !flights.is_empty(),
        "no flight is left after cleaning ({}): check the columns and the coordinate system",
        report.lines().join("; ")
    );
    Ok((flights, report))
}

/// The segments as SANC-TE lists them, with the paper's corridor and AzB's.
pub fn route_table(route: &FittedRoute) -> Table {
    let Shape::Vector { segments, .. } = &route.track.shape else {
        return Table::default();
    };
    let row = |(n, (segment, corridor_m)): (usize, (&crate::study::Segment, &f64))| {
        let (turn_deg, size_m) = match segment.leg {
            Leg::Straight { length_m } => (0.0, length_m),
            Leg::Arc { turn_deg, radius_m } => (turn_deg, radius_m),
        };
        [Cell::count(n + 1), Cell::Number(turn_deg, 2)]
            .into_iter()
            .chain(
                [
                    size_m,
                    segment.end_sd_m,
                    *corridor_m,
                    5.0 * segment.end_sd_m,
                ]
                .map(|metres| Cell::Number(metres, 1)),
            )
            .collect::<Vec<_>>()
    };
    Table::new(["n", "dh", "lr", "sd", "corridor", "corridor_azb"])
        .with_rows(segments.iter().zip(&route.corridors_m).enumerate().map(row))
}

/// How many flights of each type take the route, against those of its runway. `movements` are each type's on that
/// runway by the airport's statistics, of which the route gets its share.
pub fn aircraft_table(route: &FittedRoute, movements: &BTreeMap<String, f64>) -> Table {
    let mut table = Table::new(
        &["Type", "Here", "Of the runway", "%", "Movements"]
            [..if movements.is_empty() { 4 } else { 5 }],
    );
    for (name, own) in &route.aircraft {
        let share = own.on_route as f64 / own.on_parent as f64;
        let mut row = vec![
            Cell::text(if name.is_empty() { "not stated" } else { name }),
            Cell::count(own.on_route),
            Cell::count(own.on_parent),
            Cell::Number(100.0 * share, 1),
        ];
        if !movements.is_empty() {
            row.push(
                movements
                    .get(name)
                    .map_or(Cell::text(""), |count| Cell::Number(count * share, 1)),
            );
        }
        table.push(row);
    }
    table
}

/// Adds a path as a route, a profile and their combination.
pub fn add_flown(
    draft: &mut Draft,
    name: &str,
    points: &[FlownPoint],
    procedure: Procedure,
    source: Id<Aircraft>,
) -> Result<Id<Combination>> {
    let (track, profile) = radar::as_flown(points, procedure, &format!("{name} as flown"))?;
    let track = draft.add(Route {
        name: draft.free_name::<Route>(name),
        ..track
    })?;
    let profile = draft.add(Profile {
        name: draft.free_name::<Profile>(name),
        ..profile
    })?;
    add_combination(draft, track, source, Some(profile))
}

/// The aircraft to fly simulator paths with, which name none: if possible one that follows N1, flaps and gear.
pub fn source_for_paths<'a>(
    at_hand: impl Iterator<Item = &'a Arc<Aircraft>>,
) -> Option<&'a Arc<Aircraft>> {
    at_hand.min_by_key(|source| !source.needs_settings())
}

/// Where simulator paths lie.
pub(super) fn whereabouts(path: &Path, flights: &[Vec<FlownPoint>]) -> Result<Whereabouts> {
    let found = Whereabouts::of(
        flights.iter().flatten().map(|point| point.at.xy()),
        Source::beside(path).stated_system()?,
    );
    Ok(Whereabouts {
        centre: flights[0][0].at.xy(),
        ..found
    })
}

pub(super) fn import_paths(draft: &mut Draft, path: &Path, request: &Import) -> Result<Taken> {
    let paths = file::parse(path, simul_path::read)?;
    let mut taken = Taken::default();
    let reprojection = Destination::of(draft)?.way(
        &whereabouts(path, &paths.flights)?,
        request.choices.system,
        &mut taken,
    )?;
    let at_hand = draft
        .study()
        .fleet
        .all_shared()
        .iter()
        .chain(&request.library);
    let source = request
        .source
        .as_ref()
        .or(source_for_paths(at_hand))
        .cloned();
    let source = source
        .ok_or_else(|| Problem::error("add an aircraft to the study first, to fly these paths"))?;
    let source_id = ensure_type(draft, &source)?;
    if request.source.is_none() {
        draft.note(format!(
            "the file names no aircraft, so its paths are flown by {}",
            source.name
        ));
    }
    draft.notes.extend(paths.notes);
    for mut points in paths.flights {
        let start_m = points[0].at.z;
        let end_m = points[points.len() - 1].at.z;
        for point in &mut points {
            point.state = source.nearest_state(State::by_height(
                point.at.z - start_m.min(end_m).min(source.source_height_m),
                end_m < start_m,
            ));
            point.at = reprojection.apply(point.at.xy()).with_z(
                if (0.0..source.source_height_m).contains(&point.at.z) {
                    source.source_height_m
                } else {
                    point.at.z
                },
            );
        }
        let procedure = if end_m < start_m {
            Procedure::Approach
        } else {
            Procedure::Departure
        };
        add_flown(draft, &file::stem(path), &points, procedure, source_id)?;
    }
    Ok(taken)
}
