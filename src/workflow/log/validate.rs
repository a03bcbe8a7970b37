//! Holds a log's computed events against those that monitoring stations have measured.

use super::passing::{HEARD_WITHIN_M, Passage};
use super::{Logged, type_name};
use crate::base::{Bounds, Problem, Progress, Result, Xy, ensure};
use crate::engine::Engine;
use crate::formats::table::{Cell, Table};
use crate::map::{Chart, Stroke, Theme, series_colour};
use crate::noise::Meter;
use crate::study::log::{Chosen, Fate, FlightLog, FlightPlace, LocalTime};
use crate::study::{MeasuredEvent, Station};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

/// A flight is that of an event if it is heard within this time of it.
const WITHIN_S: f64 = 45.0;
/// Of two such flights, the nearer is the one only if the other stays this many times as far away.
const CLEARLY_FARTHER: f64 = 2.0;

/// One flight at one station. A level that was not measured is NaN.
#[derive(Clone, Debug)]
pub struct MatchedEvent {
    pub station: String,

    pub flight: String,
    pub aircraft: String,
    pub time: LocalTime,
    pub measured: MeasuredEvent,
    pub lamax_db: f64,
    pub lae_db: f64,
}

/// All events that could be matched, and what there is to know of the rest.
#[derive(Default)]
pub struct Validation {
    pub events: Vec<MatchedEvent>,
    pub notes: Vec<Problem>,
}

/// Computed less measured.
#[derive(Clone, Copy, Debug)]
pub struct Differences {
    pub count: usize,
    pub mean_db: f64,
    /// Of the sample. One event has none.
    pub sd_db: f64,
}

/// The events of one type at one station.
pub struct Group<'a> {
    pub station: &'a str,
    pub aircraft: &'a str,
    pub events: usize,
    pub lae: Differences,
    pub lamax: Differences,
}

type Passing<'a> = (Passage, &'a Chosen);

impl Differences {
    fn of(differences_db: impl Iterator<Item = f64>) -> Self {
        let all: Vec<f64> = differences_db.filter(|own| own.is_finite()).collect();
        let mean_db = all.iter().sum::<f64>() / all.len() as f64;
        let squares: f64 = all.iter().map(|own| (own - mean_db).powi(2)).sum();
        let sd_db = if all.len() < 2 {
            f64::NAN
        } else {
            (squares / (all.len() - 1) as f64).sqrt()
        };
        Self {
            count: all.len(),
            mean_db,
            sd_db,
        }
    }
}

/// Those that are heard at about this time. `passing` are in the order of their times.
fn around<'a>(passing: &'a [Passing<'a>], time_s: f64) -> &'a [Passing<'a>] {
    let from = passing.partition_point(|(own, _)| own.time_s < time_s - WITHIN_S);
    &passing[from..passing.partition_point(|(own, _)| own.time_s <= time_s + WITHIN_S)]
}

/// A clock in another zone leaves most events with no flight, or with one that happens to pass.
fn better_shift_h(events: &[MeasuredEvent], passing: &[Passing]) -> Option<f64> {
    const CLOSE_S: f64 = 15.0;
    let hits = |shift_h: f64| {
        let has_flight = |time_s: f64| {
            around(passing, time_s)
                .iter()
                .any(|(own, _)| (own.time_s - time_s).abs() < CLOSE_S)
        };
        events
            .iter()
            .filter(|event| has_flight(event.time_s - 3600.0 * shift_h))
            .count()
    };
    let best_h = (-24..=28)
        .map(|halves| f64::from(halves) / 2.0)
        .max_by_key(|shift_h| hits(*shift_h))?;
    (2 * hits(best_h) > events.len().max(3 * hits(0.0))).then_some(best_h)
}

impl Validation {
    /// Each event that one flown flight clearly belongs to. No flight gets two.
    fn matches(
        &mut self,
        logged: &Logged,
        all: &[Chosen],
        station: &Station,
        at: Xy,
    ) -> Result<BTreeMap<FlightPlace, MeasuredEvent>> {
        let place = logged.on_ground(at)?;
        let passages = all
            .par_iter()
            .map(|own| (Passage::of(&logged.log.entry(own.place), place), own));
        let mut passing: Vec<Passing> = passages
            .filter(|(own, _)| own.distance_m < HEARD_WITHIN_M)
            .collect();
        passing.sort_by(|a, b| a.0.time_s.total_cmp(&b.0.time_s));
        let mut matched: BTreeMap<FlightPlace, MeasuredEvent> = BTreeMap::new();
        let mut unmatched: BTreeMap<&str, usize> = BTreeMap::new();
        for event in station.events.iter() {
            let mut near = around(&passing, event.time_s).to_vec();
            near.sort_by(|a, b| a.0.distance_m.total_cmp(&b.0.distance_m));
            let cause = match near[..] {
                [] => "with no flight",
                [(first, _), (second, _), ..]
                    if second.distance_m < CLEARLY_FARTHER * first.distance_m =>
                {
                    "with two flights"
                }
                [(_, own), ..] if !matches!(own.fate, Fate::Flown(_)) => {
                    "of flights that are set apart"
                }
                [(passage, own), ..] => {
                    let off_s = |event: &MeasuredEvent| (event.time_s - passage.time_s).abs();
                    let Some(rival) = matched.insert(own.place, *event) else {
                        continue;
                    };
                    if off_s(&rival) < off_s(event) {
                        matched.insert(own.place, rival);
                    }
                    "beside a flight's own event"
                }
            };
            *unmatched.entry(cause).or_default() += 1;
        }
        let rest: Vec<String> = unmatched
            .iter()
            .map(|(cause, count)| format!("; {count} {cause}"))
            .collect();
        self.notes.push(Problem::note(format!(
            "{}: {} of {} events are matched{}",
            station.name,
            matched.len(),
            station.events.len(),
            rest.concat()
        )));
        if let Some(shift_h) = better_shift_h(&station.events, &passing) {
            self.notes.push(Problem::warning(format!("the clock of {} seems to be {shift_h} h ahead: correct that with --clock {shift_h}", station.name)));
        }
        Ok(matched)
    }

    /// Matches each station's events to a log's flights, and computes those that pass its filter as a meter would
    /// measure them.
    pub fn of(engine: &Engine, logged: &Logged, meter: Meter, progress: &Progress) -> Result<Self> {
        let airspace = logged.airspace()?;
        let airport = airspace.airport;
        ensure!(
            !airport.stations.is_empty(),
            "the airport has no measured events: import a table with station, time, lamax and lae"
        );
        // A flight that the filter leaves out was heard all the same.
        let all = FlightLog {
            filter: Default::default(),
            ..FlightLog::clone(&logged.log)
        }
        .select(&logged.study, &airport.locale)
        .flights;
        let wanted: BTreeSet<FlightPlace> = logged
            .selection
            .flights
            .iter()
            .map(|own| own.place)
            .collect();
        let clock = logged.clock()?;
        let mut validation = Self::default();
        let mut pairs = Vec::new();
        for station in &airport.stations {
            let at = airport.point(&station.name)?.at;
            let matched = validation.matches(logged, &all, station, at)?;
            pairs.extend(
                matched
                    .into_iter()
                    .filter(|(place, _)| wanted.contains(place))
                    .map(|(place, measured)| (station, at, place, measured)),
            );
        }
        progress.expect(pairs.len());
        let compute =
            |&(station, at, place, measured): &(&Station, Xy, FlightPlace, MeasuredEvent)| {
                progress.checkpoint()?;
                let history = engine
                    .logged_explanation(&airspace, &logged.log, place, station.height_m)?
                    .histories(at)?
                    .swap_remove(0);
                let (lae_db, lamax_db) = history.as_measured_db(meter);
                let entry = logged.log.entry(place);
                progress.advance(1);
                Ok(MatchedEvent {
                    station: station.name.clone(),
                    flight: entry.flight.name.to_string(),
                    aircraft: type_name(&entry).to_owned(),
                    time: clock.local(measured.time_s),
                    measured,
                    lamax_db,
                    lae_db,
                })
            };
        validation.events = pairs.par_iter().map(compute).collect::<Result<_>>()?;
        Ok(validation)
    }

    /// By station, and then by type.
    pub fn groups(&self) -> Vec<Group<'_>> {
        let mut all: BTreeMap<(&str, &str), Vec<&MatchedEvent>> = BTreeMap::new();
        for event in &self.events {
            all.entry((&event.station, &event.aircraft))
                .or_default()
                .push(event);
        }
        let groups = all.into_iter().map(|((station, aircraft), own)| Group {
            station,
            aircraft,
            events: own.len(),
            lae: Differences::of(own.iter().map(|event| event.lae_db - event.measured.lae_db)),
            lamax: Differences::of(
                own.iter()
                    .map(|event| event.lamax_db - event.measured.lamax_db),
            ),
        });
        groups.collect()
    }

    /// `mean` and `sd` are of LAE, or of LAmax where no LAE was measured.
    pub fn table(&self) -> Table {
        let row = |group: Group| {
            let (main, name) = if group.lae.count > 0 {
                (group.lae, "LAE")
            } else {
                (group.lamax, "LAmax")
            };
            let mut row = vec![
                Cell::text(group.station),
                Cell::text(group.aircraft),
                Cell::count(group.events),
            ];
            row.extend(
                [
                    main.mean_db,
                    main.sd_db,
                    group.lamax.mean_db,
                    group.lamax.sd_db,
                ]
                .map(level_cell),
            );
            row.push(Cell::text(name));
            row
        };
        Table::new([
            "point",
            "aircraft",
            "events",
            "mean",
            "sd",
            "mean_lamax",
            "sd_lamax",
            "mean_of",
        ])
        .with_rows(self.groups().into_iter().map(row))
    }

    /// One row for each event.
    pub fn events_table(&self) -> Table {
        let row = |own: &MatchedEvent| {
            let mut row = vec![
                Cell::text(&own.station),
                Cell::text(own.time),
                Cell::text(&own.flight),
                Cell::text(&own.aircraft),
            ];
            row.extend(
                [
                    own.lae_db,
                    own.measured.lae_db,
                    own.lamax_db,
                    own.measured.lamax_db,
                ]
                .map(level_cell),
            );
            row
        };
        Table::new([
            "point",
            "time",
            "flight",
            "aircraft",
            "lae",
            "measured_lae",
            "lamax",
            "measured_lamax",
        ])
        .with_rows(self.events.iter().map(row))
    }

    /// Each group's mean as a cross whose upright reaches one SD each way.
    pub fn chart(&self, title: String) -> Chart {
        let groups = self.groups();
        let stations: BTreeSet<&str> = groups.iter().map(|group| group.station).collect();
        let mut lines = vec![(
            String::new(),
            vec![Xy::ZERO, Xy::new(groups.len() as f64 + 1.0, 0.0)],
            Stroke::solid(Theme::LIGHT.ink, 1.0),
        )];
        let mut marks = Vec::new();
        let mut reach_db: f64 = 2.0;
        for (n, group) in groups.iter().enumerate() {
            let own = if group.lae.count > 0 {
                group.lae
            } else {
                group.lamax
            };
            let x = n as f64 + 1.0;
            let sd_db = own.sd_db.max(0.0);
            let stroke = Stroke::solid(series_colour(stations.range(..group.station).count()), 2.0);
            let is_first = n == 0 || groups[n - 1].station != group.station;
            let name = if is_first {
                group.station.to_owned()
            } else {
                String::new()
            };
            lines.push((
                name,
                vec![
                    Xy::new(x, own.mean_db - sd_db),
                    Xy::new(x, own.mean_db + sd_db),
                ],
                stroke,
            ));
            lines.push((
                String::new(),
                vec![Xy::new(x - 0.2, own.mean_db), Xy::new(x + 0.2, own.mean_db)],
                stroke,
            ));
            marks.push((x, group.aircraft.to_owned()));
            reach_db = reach_db.max(own.mean_db.abs() + sd_db + 0.5);
        }
        let range = Bounds {
            min: Xy::new(0.0, -reach_db),
            max: Xy::new(groups.len() as f64 + 1.0, reach_db),
        };
        Chart {
            title,
            axis_titles: [
                String::new(),
                "Computed less measured, mean and SD, dB".to_owned(),
            ],
            range,
            lines,
            marks,
        }
    }
}

fn level_cell(level_db: f64) -> Cell {
    if level_db.is_finite() {
        Cell::Number(level_db, 2)
    } else {
        Cell::text("")
    }
}
