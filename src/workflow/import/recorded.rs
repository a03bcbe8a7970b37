//! Recorded flights into a study: cleaned, as fitted routes, or each as flown.

use super::aircraft::{add_combination, ensure_type};
use super::place::{FARTHEST_M, drop_placeholder_runway};
use super::{Destination, Import, Reprojection};
use crate::base::{Problem, Progress, Result, Xy, ensure};
use crate::crs::Whereabouts;
use crate::flight::Airspace;
use crate::flight::radar::{self, Cleaning, FittedRoute, FlownPoint, Recording};
use crate::formats::choices::{Choices, Read, Taken};
use crate::formats::flights::{self, Flights};
use crate::formats::source::Source;
use crate::formats::table::{Cell, Table};
use crate::formats::{file, simul_path};
use crate::study::{
    Aircraft, Combination, Draft, Edit, Id, Leg, Procedure, Profile, Route, Runway, Scenario,
    Shape, State, Strip, WeightedProfile,
};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Three profiles at 0 and ±√3 SD with these shares have a normal distribution's spread.
const SPREAD: [(f64, f64); 3] = [
    (0.0, 200.0 / 3.0),
    (1.732, 50.0 / 3.0),
    (-1.732, 50.0 / 3.0),
];

const DAY_S: f64 = 86_400.0;

/// The flights of some files, cleaned and in the coordinates of the draft's airport. What was taken, and what cleaning
/// did, is noted.
pub fn take(
    draft: &mut Draft,
    first_path: &Path,
    read: Read<Flights>,
    choices: &Choices,
) -> Result<Vec<Recording>> {
    let Read {
        content,
        found,
        mut taken,
    } = read;
    let airspace = Airspace::of(draft.study(), draft.setup)?;
    let ground_m = |p: Xy| airspace.terrain.surface.height_m(p);
    let way = Destination::of(draft)?.way(&found, choices.system, &mut taken);
    let cleaned =
        way.and_then(|way| clean(content, &way, airspace.project.arp_height_m, &ground_m));
    let (flights, cleaning) = cleaned.map_err(|problem| problem.in_file(first_path.display()))?;
    draft.notes.extend(taken.problems(file::name(first_path)));
    for line in cleaning.lines() {
        draft.inform(line);
    }
    Ok(flights)
}

/// The same from files and folders.
pub fn read(draft: &mut Draft, paths: &[PathBuf], choices: &Choices) -> Result<Vec<Recording>> {
    take(draft, &paths[0], flights::read(paths, choices)?, choices)
}

/// Flights in the file's coordinates become clean flights in the airport's.
pub fn clean(
    read: Flights,
    way: &Reprojection,
    arp_height_m: f64,
    ground_m: &dyn Fn(Xy) -> f64,
) -> Result<(Vec<Recording>, Cleaning)> {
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
    let flights = radar::clean(raw, read.datum, arp_height_m, ground_m, &mut report);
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

/// How many flights of each type take the route.
pub fn aircraft_table(route: &FittedRoute) -> Table {
    let row = |(name, (on_route, all)): (&String, &(usize, usize))| {
        [
            Cell::text(if name.is_empty() { "not stated" } else { name }),
            Cell::count(*on_route),
            Cell::count(*all),
            Cell::Number(100.0 * *on_route as f64 / *all as f64, 1),
        ]
    };
    Table::new(["Type", "Here", "Of all", "%"]).with_rows(route.aircraft.iter().map(row))
}

fn add_guessed_runway(draft: &mut Draft, strip: Strip) -> Result<()> {
    drop_placeholder_runway(draft)?;
    let mut runways = draft.airport()?.runways.clone();
    runways.push(Runway::new(strip));
    draft.apply(Edit::SetRunways(draft.setup.airport, runways))?;
    draft.note(format!(
        "no runway lay under the flights, so runway {} was guessed from them: correct it under Runways",
        Runway::new(strip).name()
    ));
    Ok(())
}

/// Whether a guess means a runway that is there already, from either end.
fn is_known(guessed: Strip, runways: &[Runway]) -> bool {
    runways.iter().any(|runway| {
        let offset = runway.strip.offset(guessed.centre);
        let turn = (guessed.heading_deg - runway.strip.heading_deg).to_radians();
        offset.y.abs() < 300.0 && offset.x.abs() < runway.strip.length_m && turn.sin().abs() < 0.2
    })
}

/// Adds the route. With an aircraft, also the mean profile with its spread, and their combination.
pub fn add_route(
    draft: &mut Draft,
    route: &FittedRoute,
    into: Option<Id<Scenario>>,
    aircraft: Option<&Aircraft>,
) -> Result<()> {
    let procedure = route.track.procedure;
    if let Some(strip) = route.new_runway {
        add_guessed_runway(draft, strip)?;
    }
    let track = draft.add(Route {
        name: draft.airport()?.free_route_name(procedure),
        ..route.track.clone()
    })?;
    let Some(source) = aircraft else {
        return Ok(());
    };
    let source_id = ensure_type(draft, source)?;
    let mut profiles = Vec::new();
    for (sd_multiple, percent) in SPREAD {
        let name = draft.study().free_profile_name("MEAN", procedure);
        let Ok(mut profile) = route.profile(name, sd_multiple, source.source_height_m) else {
            break;
        };
        for point in &mut profile.points {
            point.state = source.nearest_state(point.state);
        }
        profiles.push(WeightedProfile {
            profile: draft.add(profile)?,
            percent,
        });
    }
    let combination = add_combination(
        draft,
        track,
        source_id,
        profiles.first().map(|weighted| weighted.profile),
    )?;
    if profiles.len() == SPREAD.len() {
        draft.update(Combination {
            profiles,
            ..draft.airport()?.combination(combination)?.clone()
        })?;
    }
    let Some(into) = into else { return Ok(()) };
    let mut scenario = draft.airport()?.scenario(into)?.clone();
    scenario.set_count(combination, route.flights.len() as f64);
    draft.note(format!(
        "its {} flights count as movements in {} h of scenario {}: correct that under Traffic",
        route.flights.len(),
        crate::base::trimmed(scenario.reference_time_s / 3600.0, 2),
        draft.airport()?.scenarios.label_of(into)
    ));
    draft.update(scenario)
}

fn add_flown(
    draft: &mut Draft,
    name: &str,
    points: &[FlownPoint],
    lands: bool,
    source: Id<Aircraft>,
) -> Result<Id<Combination>> {
    let (track, profile) = radar::as_flown(points, lands, &format!("{name} as flown"))?;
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

/// Recorded flights that are to be computed each as it was flown.
#[derive(Clone)]
pub struct AsFlown {
    pub flights: Vec<Recording>,
    /// From recorded type to the aircraft that it sounds like.
    pub fleet: BTreeMap<String, Arc<Aircraft>>,
    /// None: that of the airport's time zone at each flight's time, or 0 for want of one.
    pub utc_offset_h: Option<f64>,
    pub locale: crate::study::Locale,
    /// Of their scenario. With no name, a single flight gets no scenario.
    pub name: Option<String>,
}

impl AsFlown {
    /// When the flight is lowest, in seconds of local time.
    fn local_time_s(&self, flight: &Recording) -> f64 {
        let lowest = flight
            .fixes
            .iter()
            .min_by(|a, b| a.height_m.total_cmp(&b.height_m));
        let time_s = lowest.map_or(0.0, |fix| fix.time_s);
        time_s
            + 3600.0
                * self
                    .utc_offset_h
                    .or_else(|| self.locale.utc_offset_h(time_s))
                    .unwrap_or(0.0)
    }

    /// From the first flight to the last, rounded up: one night is one day, although it has two dates.
    fn days(&self) -> f64 {
        let times_s = || self.flights.iter().map(|flight| self.local_time_s(flight));
        let span_s = times_s().fold(f64::MIN, f64::max) - times_s().fold(f64::MAX, f64::min);
        (span_s / DAY_S).floor().max(0.0) + 1.0
    }

    /// Guesses a runway under each flight that has none.
    fn add_runways(&self, draft: &mut Draft, ground_m: &dyn Fn(Xy) -> f64) -> Result<()> {
        for flight in &self.flights {
            let is_slow = self.fleet.get(&flight.aircraft).is_some_and(|aircraft| {
                crate::flight::is_too_slow_for(aircraft, [flight.top_speed_m_s()].into_iter())
            });
            // A helicopter needs none.
            if is_slow {
                continue;
            }
            let Some(strip) = radar::runway_under(flight, ground_m) else {
                continue;
            };
            drop_placeholder_runway(draft)?;
            if !is_known(strip, &draft.airport()?.runways) {
                add_guessed_runway(draft, strip)?;
            }
        }
        Ok(())
    }

    /// Adds each flight as a combination, and all of them as the scenario of their average day.
    pub fn add(&self, draft: &mut Draft, progress: &Progress) -> Result<()> {
        let surface = draft
            .airport()?
            .terrain(draft.setup.terrain)?
            .surface
            .clone();
        self.add_runways(draft, &|p| surface.height_m(p))?;
        let days = self.days();
        let period = if days == 1.0 {
            "as one day".to_owned()
        } else {
            format!("as the average of {days} days")
        };
        let content = format!("{} recorded flights, {period}", self.flights.len());
        let counter = draft.airport()?.free_scenario_counter();
        let mut scenario = Scenario::new(
            self.name.as_ref().unwrap_or(&content),
            counter,
            draft.setup.terrain,
            draft.setup.project,
        );
        scenario.reference_time_s = DAY_S;
        progress.expect(self.flights.len());
        for flight in &self.flights {
            progress.checkpoint()?;
            let combination = self.add_one(draft, flight, &|p| surface.height_m(p))?;
            let hour = (self.local_time_s(flight) / 3600.0).rem_euclid(24.0) as usize % 24;
            let movement = scenario.movement_mut(combination);
            movement.count = 1.0 / days;
            movement.by_hour.get_or_insert_default()[hour] = 1.0 / days;
            progress.advance(1);
        }
        if days > 1.0 {
            draft.note(format!(
                "the flights cover {days} days, so each counts 1/{days} toward the average day"
            ));
        }
        if self.flights.len() > 1 || self.name.is_some() {
            draft.add(scenario)?;
        }
        Ok(())
    }

    fn add_one(
        &self,
        draft: &mut Draft,
        flight: &Recording,
        ground_m: &dyn Fn(Xy) -> f64,
    ) -> Result<Id<Combination>> {
        let source = self.fleet.get(&flight.aircraft);
        let source = source.ok_or_else(|| {
            Problem::error(format!(
                "no aircraft is chosen for the type {:?}",
                flight.aircraft
            ))
        })?;
        let source_id = ensure_type(draft, source)?;
        let points = radar::flown_points(flight, source, ground_m);
        if crate::flight::is_too_slow_for(source, points.iter().map(|point| point.speed_m_s)) {
            draft.note(format!(
                "{} is too slow for the {} that it sounds like: it may be a helicopter",
                flight.id, source.name
            ));
        }
        let name = if flight.id.is_empty() {
            "Flight"
        } else {
            &flight.id
        };
        add_flown(
            draft,
            name,
            &points,
            flight.procedure == Some(Procedure::Approach),
            source_id,
        )
    }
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
        add_flown(
            draft,
            &file::stem(path),
            &points,
            end_m < start_m,
            source_id,
        )?;
    }
    Ok(taken)
}
