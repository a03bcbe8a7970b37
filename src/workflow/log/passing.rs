//! A log's flights as they pass one place: the loudest, their shares, and those at a time of day.

use super::{Logged, type_name, way_of};
use crate::base::{Problem, Progress, Result, Xy, Xyz, distance_to_segment, lerp, level_db};
use crate::engine::{Engine, LoggedEvent, Plan};
use crate::formats::choices::DateOrder;
use crate::formats::flights::clock;
use crate::formats::table::{Cell, Table};
use crate::study::log::{Chosen, Date, Entry, Fate, FlightLog, FlightPlace, LocalTime, TrackPoint};
use crate::workflow::tables::{Grouping, decimals};
use rayon::prelude::*;
use std::collections::BTreeMap;

const SOUND_M_S: f64 = 340.0;
/// A flight that stays farther away has not passed.
pub const HEARD_WITHIN_M: f64 = 8000.0;
/// A minute that is asked for reaches this far from its middle, since clocks and memories differ.
const AROUND_S: f64 = 150.0;

/// Where a flight comes nearest to a place.
#[derive(Clone, Copy, Debug)]
pub struct Passage {
    /// When that is heard, in seconds since 1970.
    pub time_s: f64,
    pub distance_m: f64,
    /// Above its runway.
    pub height_m: f64,
}

/// One flight at a place, with its levels unless it is set apart.
#[derive(Clone, Copy, Debug)]
pub struct PassingFlight {
    pub place: FlightPlace,
    pub time: LocalTime,
    pub passage: Passage,
    pub fate: Fate,
    pub lamax_db: f64,
    pub lae_db: f64,
}

/// A time of day, on one date or on all.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    pub date: Option<Date>,
    pub since_midnight_s: f64,
}

impl std::str::FromStr for Moment {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self> {
        let refusal = || {
            Problem::error(format!(
                "a time should be like 06:12 or 2026-05-31 06:12, but is {text:?}"
            ))
        };
        let seconds_since_1970 =
            clock::parse(text.trim(), DateOrder::DayFirst).ok_or_else(refusal)?;
        let has_date = clock::has_date(seconds_since_1970);
        if !has_date && !(0.0..=86_400.0).contains(&seconds_since_1970) {
            return Err(refusal());
        }
        let time = LocalTime { seconds_since_1970 };
        Ok(Self {
            date: has_date.then(|| time.date()),
            since_midnight_s: time.since_midnight_s(),
        })
    }
}

impl Moment {
    fn is_near(self, time: LocalTime) -> bool {
        let middle_s = self.since_midnight_s + 30.0;
        let apart_s = match self.date {
            Some(date) => time.seconds_since_1970 - date.midnight().seconds_since_1970 - middle_s,
            None => (time.since_midnight_s() - middle_s + 43_200.0).rem_euclid(86_400.0) - 43_200.0,
        };
        apart_s.abs() <= AROUND_S
    }
}

impl Passage {
    /// The place's height counts from the ARP, which stands for the runway.
    pub fn of(entry: &Entry, place: Xyz) -> Self {
        let position = |point: &TrackPoint| point.at().with_z(point.height_m.into());
        let on_step = |pair: &[TrackPoint]| {
            let from = position(&pair[0]);
            let way = position(&pair[1]) - from;
            let fraction = ((place - from).dot(way) / way.dot(way).max(1e-6)).clamp(0.0, 1.0);
            let at = from + way * fraction;
            let distance_m = at.distance(place);
            Self {
                time_s: entry.flight.start_s
                    + lerp(pair[0].after_s(), pair[1].after_s(), fraction)
                    + distance_m / SOUND_M_S,
                distance_m,
                height_m: at.z,
            }
        };
        entry
            .points
            .windows(2)
            .map(on_step)
            .min_by(|a, b| a.distance_m.total_cmp(&b.distance_m))
            .expect("a flight has two points")
    }
}

impl Logged {
    /// The flight whose track comes nearest to a spot, if any comes this near.
    pub fn nearest_flight(&self, at: Xy, reach_m: f64) -> Option<FlightPlace> {
        let distance_m = |own: &Chosen| {
            let steps = self.log.entry(own.place).points.windows(2);
            (
                steps
                    .map(|pair| distance_to_segment(at, pair[0].at(), pair[1].at()))
                    .fold(f64::INFINITY, f64::min),
                own.place,
            )
        };
        let near = self
            .selection
            .flights
            .par_iter()
            .map(distance_m)
            .filter(|(distance_m, _)| *distance_m < reach_m);
        near.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)))
            .map(|(_, place)| place)
    }

    /// A place on the ground.
    pub fn on_ground(&self, at: Xy) -> Result<Xyz> {
        Ok(at.with_z(self.airspace()?.terrain.surface.height_m(at)))
    }

    /// The flights that pass a place at about a time, set apart or not, the earliest first.
    pub fn passing_at(
        &self,
        engine: &Engine,
        at: Xy,
        moment: Moment,
        progress: &Progress,
    ) -> Result<Vec<PassingFlight>> {
        let place = self.on_ground(at)?;
        let clock = self.clock()?;
        let airspace = self.airspace()?;
        let passes = |own: &Chosen| {
            let passage = Passage::of(&self.log.entry(own.place), place);
            let time = clock.local(passage.time_s);
            let flight = PassingFlight {
                place: own.place,
                time,
                passage,
                fate: own.fate,
                lamax_db: f64::NAN,
                lae_db: f64::NAN,
            };
            (passage.distance_m < HEARD_WITHIN_M && moment.is_near(time)).then_some(flight)
        };
        let with_levels = |mut own: PassingFlight| {
            progress.checkpoint()?;
            if matches!(own.fate, Fate::Flown(_)) {
                let history = engine
                    .logged_explanation(&airspace, &self.log, own.place, None)?
                    .histories(at)?
                    .swap_remove(0);
                own.lamax_db = history.lamax_db;
                own.lae_db = history.lae_db;
            }
            Ok(own)
        };
        let mut all: Vec<PassingFlight> = self
            .selection
            .flights
            .par_iter()
            .filter_map(passes)
            .map(with_levels)
            .collect::<Result<_>>()?;
        all.sort_by(|a, b| a.passage.time_s.total_cmp(&b.passage.time_s));
        Ok(all)
    }

    /// The flights with the highest maxima at a place, the loudest first.
    pub fn loudest_at(
        &self,
        engine: &Engine,
        at: Xy,
        count: usize,
        progress: &Progress,
    ) -> Result<Vec<PassingFlight>> {
        let mut events = engine.log_events(
            &engine.plan_maxima(&self.study, self.subject)?,
            at,
            progress,
        )?;
        events.sort_by(|a, b| b.event.maximum.total_cmp(&a.event.maximum));
        let place = self.on_ground(at)?;
        let clock = self.clock()?;
        let flight = |own: &LoggedEvent| {
            let entry = self.log.entry(own.place);
            let passage = Passage::of(&entry, place);
            PassingFlight {
                place: own.place,
                time: clock.local(passage.time_s),
                passage,
                fate: self.log.fate(&self.study, &entry),
                lamax_db: level_db(own.event.maximum.into()),
                lae_db: level_db(own.event.exposure.into()),
            }
        };
        Ok(events.iter().take(count).map(flight).collect())
    }

    /// Such flights as a table. Times are local, and those at which they are heard.
    pub fn passing_table(&self, flights: &[PassingFlight]) -> Table {
        let level = |level_db: f64| {
            if level_db.is_finite() {
                Cell::Number(level_db, 1)
            } else {
                Cell::text("")
            }
        };
        let row = |own: &PassingFlight| {
            let entry = self.log.entry(own.place);
            [
                Cell::text(&entry.flight.name),
                Cell::text(own.time),
                Cell::text(entry.aircraft),
                Cell::Text(way_of(&self.log, &entry)),
                Cell::Number(own.passage.distance_m, 0),
                Cell::Number(own.passage.height_m, 0),
                level(own.lamax_db),
                level(own.lae_db),
                Cell::text(own.fate.label()),
            ]
        };
        Table::new([
            "flight", "time", "type", "route", "distance", "height", "lamax", "lae", "status",
        ])
        .with_rows(flights.iter().map(row))
    }
}

/// What the events of a plan add up to, with the columns that counted traffic has. A type on a route is a combination.
pub fn contributions(
    plan: &Plan,
    log: &FlightLog,
    events: &[LoggedEvent],
    grouping: Grouping,
) -> Table {
    let group_of = |own: &LoggedEvent| {
        let entry = log.entry(own.place);
        let aircraft = if grouping == Grouping::Route {
            ""
        } else {
            type_name(&entry)
        };
        (
            aircraft,
            if grouping == Grouping::Aircraft {
                String::new()
            } else {
                way_of(log, &entry)
            },
        )
    };
    let mut parts: BTreeMap<(&str, String), f64> = BTreeMap::new();
    for (group, own) in events
        .par_iter()
        .map(group_of)
        .collect::<Vec<_>>()
        .into_iter()
        .zip(events)
    {
        *parts.entry(group).or_default() += own.part;
    }
    let total = parts.values().sum::<f64>().max(f64::MIN_POSITIVE);
    let mut ranked = Vec::from_iter(parts);
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
    let is_detailed = grouping == Grouping::Combination;
    let mut table = Table::new(
        &["grid", "level", "share", "aircraft", "route"][..if is_detailed { 5 } else { 3 }],
    );
    for ((aircraft, route), part) in ranked {
        let name = if is_detailed {
            format!("{aircraft} on {route}")
        } else {
            format!("{aircraft}{route}")
        };
        let mut row = vec![
            Cell::Text(name),
            Cell::Number(plan.rule.value(part), decimals(&plan.info)),
            Cell::Number(part / total, 6),
        ];
        if is_detailed {
            row.extend([Cell::text(aircraft), Cell::Text(route)]);
        }
        table.push(row);
    }
    table
}
