//! From what was flown to what could be: a log as routes, profiles and counts for each type and hour.

use super::Logged;
use super::routes::{self, FoundRoute};
use crate::base::{Progress, Result, ensure};
use crate::flight::radar::{FitOptions, FittedRoute, TypicalClimb};
use crate::formats::table::Table;
use crate::study::log::{Chosen, Entry, Stream};
use crate::study::{
    Aircraft, Combination, Draft, Id, Profile, Route, RoutePoint, Scenario, Subject,
    WeightedProfile,
};
use crate::workflow::import::aircraft::add_combination;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Three profiles at 0 and ±√3 SD with these shares have a normal distribution's spread.
const SPREAD: [(f64, f64); 3] = [
    (0.0, 200.0 / 3.0),
    (1.732, 50.0 / 3.0),
    (-1.732, 50.0 / 3.0),
];
/// Fewer flights tell no spread.
const LEAST_FOR_SPREAD: usize = 10;
const MOST_AVERAGED: usize = 500;
/// Of the flights whose runway has no route, no more are added one by one.
const MOST_SINGLE: usize = 100;
/// A profile reaches this far against its route, which the user may lengthen.
const ROOM_TO_GROW: f64 = 1.3;

/// The flights of one aircraft on one route.
#[derive(Default)]
struct Booked<'a> {
    flights: Vec<Entry<'a>>,
    /// Of all days, with a part of the outliers.
    by_hour: [f64; 24],
}

/// A flight that no route takes.
struct Outlier<'a> {
    entry: Entry<'a>,
    source: Id<Aircraft>,
    hour: usize,
}

type Bookings<'a> = BTreeMap<(usize, Id<Aircraft>), Booked<'a>>;

/// Adds the mean profile of these flights with its spread, and their combination on a route.
fn add_flights(
    draft: &mut Draft,
    route: Id<Route>,
    source: Id<Aircraft>,
    flights: &[Entry],
) -> Result<Id<Combination>> {
    let track = draft.airport()?.route(route)?;
    let procedure = track.procedure;
    let length_of = |line: &Vec<RoutePoint>| line[line.len() - 1].s_m - line[0].s_m;
    let length_m = crate::flight::sub_tracks(track)
        .iter()
        .map(length_of)
        .fold(0.0, f64::max);
    let aircraft = Arc::clone(draft.study().source(source)?);
    let climb = TypicalClimb::of(&routes::sample(flights, MOST_AVERAGED), procedure);
    let spread = if flights.len() >= LEAST_FOR_SPREAD {
        &SPREAD[..]
    } else {
        &[(0.0, 100.0)]
    };
    let mut profiles = Vec::new();
    for &(sd_multiple, percent) in spread {
        let name = draft.study().free_profile_name(&aircraft.name, procedure);
        let profile = draft.add(Profile {
            name,
            ..climb.profile(&aircraft, sd_multiple, ROOM_TO_GROW * length_m)?
        })?;
        profiles.push(WeightedProfile { profile, percent });
    }
    let combination = add_combination(draft, route, source, Some(profiles[0].profile))?;
    draft.update(Combination {
        profiles,
        ..draft.airport()?.combination(combination)?.clone()
    })?;
    Ok(combination)
}

/// Lets the caps that bind all flights bind only those that are there now. Recorded profiles show every cap that was
/// obeyed, and would be held down twice.
fn close_caps(draft: &mut Draft) -> Result<()> {
    let airport = draft.airport()?;
    let present = Vec::from_iter(airport.combinations.iter().map(|own| own.id));
    let open = Vec::from_iter(
        airport
            .caps
            .iter()
            .filter(|cap| cap.binds.is_none())
            .cloned(),
    );
    for cap in open {
        draft.inform(format!(
            "the cap “{}” does not bind the new flights, whose profiles are as they were flown",
            cap.name
        ));
        draft.update(crate::study::Cap {
            binds: Some(present.clone()),
            ..cap
        })?;
    }
    Ok(())
}

/// Adds the routes, and a scenario of their bookings. Returns it, and the names that the routes got.
fn add_scenario(
    draft: &mut Draft,
    logged: &Logged,
    name: &str,
    tracks: &[&Route],
    bookings: &Bookings,
) -> Result<(Id<Scenario>, Vec<String>)> {
    let recorded = logged.study.scenario_of(logged.subject)?;
    let airport = draft.airport()?;
    let name = crate::base::free_name(name, |name| {
        airport.scenarios.iter().any(|own| own.name == name)
    });
    let new = Scenario::new(
        &name,
        airport.free_scenario_counter(),
        recorded.terrain,
        recorded.project,
    );
    let mut scenario = Scenario {
        reference_time_s: recorded.reference_time_s,
        days_per_year: recorded.days_per_year,
        ..new
    };
    close_caps(draft)?;
    let mut ids = Vec::new();
    let mut names = Vec::new();
    for track in tracks {
        let name = draft.airport()?.free_route_name(track.procedure);
        names.push(name.clone());
        ids.push(draft.add(Route {
            name,
            ..Route::clone(track)
        })?);
    }
    for ((route, source), booked) in bookings {
        let movement =
            scenario.movement_mut(add_flights(draft, ids[*route], *source, &booked.flights)?);
        let by_hour = booked
            .by_hour
            .map(|flights| flights / logged.selection.days());
        movement.count = by_hour.iter().sum();
        movement.by_hour = Some(by_hour);
    }
    Ok((draft.add(scenario)?, names))
}

/// Shares an outlier out among the routes of its runway: among those that its aircraft takes, if there are any.
/// Returns whether its runway has a route.
fn share_out<'a>(
    bookings: &mut Bookings<'a>,
    routes: &[FoundRoute],
    &Outlier {
        entry,
        source,
        hour,
    }: &Outlier<'a>,
) -> bool {
    let is_alike = |n: &usize| {
        routes[*n].stream.runway == entry.runway
            && Some(routes[*n].stream.procedure) == entry.flight.kind.procedure()
    };
    let alike: Vec<usize> = (0..routes.len()).filter(is_alike).collect();
    let Some(&busiest) = alike.iter().max_by_key(|n| routes[**n].flights.len()) else {
        return false;
    };
    let flights_on = |bookings: &Bookings, n: usize| {
        bookings
            .get(&(n, source))
            .map_or(0, |own| own.flights.len())
    };
    if alike.iter().all(|n| flights_on(bookings, *n) == 0) {
        bookings
            .entry((busiest, source))
            .or_default()
            .flights
            .push(entry);
    }
    let total: usize = alike.iter().map(|n| flights_on(bookings, *n)).sum();
    for n in alike {
        if let Some(own) = bookings.get_mut(&(n, source)) {
            own.by_hour[hour] += own.flights.len() as f64 / total as f64;
        }
    }
    true
}

/// With the flights that are left, since their runway has no route.
fn book<'a>(
    draft: &mut Draft,
    logged: &'a Logged,
    routes: &[FoundRoute],
) -> (Bookings<'a>, Vec<Outlier<'a>>) {
    let streams = &logged.log.streams;
    let flown: Vec<(&Chosen, Id<Aircraft>)> = logged.selection.flown().collect();
    let route_of = |(own, _): &(&Chosen, Id<Aircraft>)| {
        let stream = &streams[Stream::of_flight(streams, &logged.log.entry(own.place))?];
        routes
            .iter()
            .position(|route| route.stream.name == stream.name)
    };
    let mut bookings = Bookings::new();
    let mut outliers = Vec::new();
    for (route, (own, source)) in flown
        .par_iter()
        .map(route_of)
        .collect::<Vec<_>>()
        .into_iter()
        .zip(flown)
    {
        let entry = logged.log.entry(own.place);
        let Some(route) = route else {
            outliers.push(Outlier {
                entry,
                source,
                hour: own.time.hour(),
            });
            continue;
        };
        let booked = bookings.entry((route, source)).or_default();
        booked.flights.push(entry);
        booked.by_hour[own.time.hour()] += 1.0;
    }
    let mut shared = 0;
    let mut left = Vec::new();
    for outlier in outliers {
        if share_out(&mut bookings, routes, &outlier) {
            shared += 1;
        } else {
            left.push(outlier);
        }
    }
    if shared > 0 {
        draft.inform(format!(
            "outliers, which shape no route and are counted on those of their runway: {shared}"
        ));
    }
    (bookings, left)
}

/// Adds flights to a scenario as they were flown. Of very many, an even sample stands for all.
fn add_singly(
    draft: &mut Draft,
    scenario: Id<Scenario>,
    flights: &[Outlier],
    days: f64,
) -> Result<()> {
    if flights.is_empty() {
        return Ok(());
    }
    let sample = Vec::from_iter(flights.iter().step_by(flights.len().div_ceil(MOST_SINGLE)));
    let count = flights.len() as f64 / sample.len() as f64 / days;
    let mut scenario = draft.airport()?.scenarios.get(scenario)?.clone();
    for own in sample {
        let movement =
            scenario.movement_mut(super::add_single_flight(draft, &own.entry, own.source)?);
        let mut by_hour = [0.0; 24];
        by_hour[own.hour] = count;
        movement.count = count;
        movement.by_hour = Some(by_hour);
    }
    draft.inform(format!(
        "flights that are added each by itself, since too few use their runway to make a route: {}",
        flights.len()
    ));
    draft.update(scenario)
}

/// Adds a scenario of routes and counts for the flights that pass a log's filter. Routes are found first if the log
/// has none. Returns the table of the routes, and their tracks.
pub fn add_counted(
    draft: &mut Draft,
    subject: Subject,
    name: Option<&str>,
    options: FitOptions,
    progress: &Progress,
) -> Result<(Table, Vec<Route>)> {
    let mut logged = Logged::of(&Arc::new(draft.study().clone()), subject)?;
    let scenario = logged.study.scenario_of(subject)?.clone();
    if logged.log.streams.is_empty() {
        let streams = routes::find_in(&logged.log)?;
        super::change(draft, scenario.id, |log| log.streams = streams)?;
        logged = Logged::of(&Arc::new(draft.study().clone()), subject)?;
    }
    let flights: Vec<Entry> = logged
        .selection
        .flown()
        .map(|(own, _)| logged.log.entry(own.place))
        .collect();
    let (routes, problems) = routes::fit(
        &logged.log.streams,
        &flights,
        &logged.airspace()?.runways(),
        options,
        progress,
    )?;
    draft.notes.extend(problems);
    ensure!(
        !routes.is_empty(),
        "too few flights are flown on any route: widen the filter, or choose aircraft for the recorded types"
    );
    let (bookings, left) = book(draft, &logged, &routes);
    let tracks: Vec<&Route> = routes.iter().map(|route| &route.fitted.track).collect();
    let usual_name = format!("{}, as routes", scenario.name);
    let (counted, names) = add_scenario(
        draft,
        &logged,
        name.unwrap_or(&usual_name),
        &tracks,
        &bookings,
    )?;
    add_singly(draft, counted, &left, logged.selection.days())?;
    let named = tracks.iter().zip(&names).map(|(track, name)| Route {
        name: name.clone(),
        ..Route::clone(track)
    });
    Ok((routes::table(&routes, &names), named.collect()))
}

/// Adds a route that was fitted through gates, and a scenario in which each type flies it as often as it did.
/// `flights` are all that pass the gates.
pub fn add_gated(
    draft: &mut Draft,
    logged: &Logged,
    route: &FittedRoute,
    flights: &[Chosen],
) -> Result<()> {
    let mut bookings = Bookings::new();
    for own in flights {
        if let crate::study::log::Fate::Flown(source) = own.fate {
            let booked = bookings.entry((0, source)).or_default();
            booked.flights.push(logged.log.entry(own.place));
            booked.by_hour[own.time.hour()] += 1.0;
        }
    }
    ensure!(
        !bookings.is_empty(),
        "no flight through the gates is flown: choose aircraft for their types"
    );
    let name = format!(
        "Flights on {}",
        draft.airport()?.free_route_name(route.track.procedure)
    );
    add_scenario(draft, logged, &name, &[&route.track], &bookings).map(drop)
}
