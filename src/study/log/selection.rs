//! The flights of a log that pass its filter: which are flown, which are set apart, and over how many days.

use super::calendar::covered_dates;
use super::{Clock, Date, Entry, FlightKind, FlightLog, FlightPlace, LocalTime, Stream};
use crate::base::grouped;
use crate::study::{Aircraft, Id, Locale, Study};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// What becomes of a flight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fate {
    Flown(Id<Aircraft>),
    Circuit,
    Overflight,
    Helicopter,
    NoRunway,
    UnknownType,
    /// It never reaches a speed at which its aircraft could fly.
    TooSlow,
}

/// One flight that passes the filter.
#[derive(Clone, Copy, Debug)]
pub struct Chosen {
    pub place: FlightPlace,
    pub time: LocalTime,
    pub fate: Fate,
}

/// All that pass.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// The earliest first.
    pub flights: Vec<Chosen>,
    /// Those that the average day is taken over.
    pub dates: Vec<Date>,
}

/// How many flights meet which fate.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Census {
    pub departures: usize,
    pub approaches: usize,
    pub set_apart: BTreeMap<Fate, usize>,
    /// The flights of each type that no aircraft is chosen for.
    pub unknown_types: BTreeMap<String, usize>,
}

impl Fate {
    /// For a table.
    pub fn label(self) -> &'static str {
        match self {
            Self::Flown(_) => "flown",
            Self::Circuit => "circuit",
            Self::Overflight => "overflight",
            Self::Helicopter => "helicopter",
            Self::NoRunway => "no runway",
            Self::UnknownType => "unknown type",
            Self::TooSlow => "too slow",
        }
    }

    /// Such as `3 circuits`.
    pub fn counted(self, count: usize) -> String {
        let plural = if count == 1 { "" } else { "s" };
        let count = grouped(count as f64, 0);
        match self {
            Self::Flown(_) => format!("{count} flown"),
            Self::Circuit | Self::Overflight | Self::Helicopter => {
                format!("{count} {}{plural}", self.label())
            }
            Self::NoRunway => format!("{count} on no runway of this airport"),
            Self::UnknownType => format!("{count} of an unknown type"),
            Self::TooSlow => format!("{count} too slow for the aircraft"),
        }
    }
}

impl FlightLog {
    /// What turns its times into local ones.
    pub fn clock(&self, locale: &Locale) -> Clock {
        Clock::of(locale, self.utc_offset_h)
    }

    /// What becomes of one of its flights.
    pub fn fate(&self, study: &Study, entry: &Entry) -> Fate {
        match entry.flight.kind {
            FlightKind::Circuit => return Fate::Circuit,
            FlightKind::Overflight => return Fate::Overflight,
            FlightKind::Helicopter => return Fate::Helicopter,
            FlightKind::NoRunway => return Fate::NoRunway,
            FlightKind::Departure | FlightKind::Approach => {}
        }
        match self
            .fleet
            .get(entry.aircraft)
            .and_then(|id| study.source(*id).ok())
        {
            None => Fate::UnknownType,
            Some(source) if source.is_faster_than(entry.flight.top_speed_m_s.into()) => {
                Fate::TooSlow
            }
            Some(source) => Fate::Flown(source.id),
        }
    }

    /// The name of the route that a flight takes. It is empty for an outlier, and until routes have been found.
    pub fn route_of(&self, entry: &Entry) -> &str {
        Stream::of_flight(&self.streams, entry).map_or("", |n| &self.streams[n].name)
    }

    /// The flights that pass its filter.
    pub fn select(&self, study: &Study, locale: &Locale) -> Selection {
        let clock = self.clock(locale);
        let chosen = |(place, entry): (FlightPlace, Entry)| Chosen {
            place,
            time: clock.local(entry.flight.time_s),
            fate: self.fate(study, &entry),
        };
        let mut all: Vec<Chosen> = self.entries().map(chosen).collect();
        all.sort_by(|a, b| {
            a.time
                .seconds_since_1970
                .total_cmp(&b.time.seconds_since_1970)
        });
        let times: Vec<LocalTime> = all.iter().map(|own| own.time).collect();
        let filter = &self.filter;
        let mut dates = covered_dates(&times);
        dates.retain(|date| filter.has_date(*date));
        let passes = |own: &Chosen| {
            let entry = self.entry(own.place);
            filter.has_time(own.time)
                && filter.has_runway(entry.runway)
                && filter.has_type(entry.aircraft)
                && (filter.routes.is_empty() || filter.has_route(self.route_of(&entry)))
        };
        Selection {
            flights: all.into_par_iter().filter(passes).collect(),
            dates,
        }
    }
}

impl Selection {
    /// What its counts are divided by for the average day.
    pub fn days(&self) -> f64 {
        self.dates.len().max(1) as f64
    }

    /// Such as `31 days, 2026-01-01 to 2026-01-31`. Records with no dates have only a number of days.
    pub fn period(&self) -> String {
        match self.dates[..] {
            [first, .., last] if first.days_since_1970 > 365 => {
                format!("{} days, {first} to {last}", self.dates.len())
            }
            [only] if only.days_since_1970 > 365 => format!("1 day, {only}"),
            [_, _, ..] => format!("{} days", self.dates.len()),
            _ => "1 day".to_owned(),
        }
    }

    /// Those that are flown, each with its aircraft.
    pub fn flown(&self) -> impl Iterator<Item = (&Chosen, Id<Aircraft>)> {
        self.flights.iter().filter_map(|own| match own.fate {
            Fate::Flown(source) => Some((own, source)),
            _ => None,
        })
    }

    /// Counts them. `log` is the one that they were chosen from.
    pub fn census(&self, log: &FlightLog) -> Census {
        let mut census = Census::default();
        for own in &self.flights {
            let entry = log.entry(own.place);
            match own.fate {
                Fate::Flown(_) if entry.flight.kind == FlightKind::Departure => {
                    census.departures += 1
                }
                Fate::Flown(_) => census.approaches += 1,
                fate => *census.set_apart.entry(fate).or_default() += 1,
            }
            if own.fate == Fate::UnknownType {
                *census
                    .unknown_types
                    .entry(entry.aircraft.to_owned())
                    .or_default() += 1;
            }
        }
        census
    }
}

impl Census {
    /// Such as `12 departures and 10 approaches`.
    pub fn flown_text(&self) -> String {
        let [departures, approaches] =
            [self.departures, self.approaches].map(|count| grouped(count as f64, 0));
        format!("{departures} departures and {approaches} approaches")
    }

    /// None if all are flown.
    pub fn set_apart_text(&self) -> Option<String> {
        const MOST_NAMED: usize = 12;
        let mut types = Vec::from_iter(&self.unknown_types);
        types.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
        let named = |(name, count): &(&String, &usize)| {
            format!(
                "{} ({count})",
                if name.is_empty() { "no type" } else { name }
            )
        };
        let mut names: Vec<String> = types.iter().take(MOST_NAMED).map(named).collect();
        if types.len() > MOST_NAMED {
            names.push(format!("{} more types", types.len() - MOST_NAMED));
        }
        let part = |(fate, count): (&Fate, &usize)| match fate {
            Fate::UnknownType => format!("{}: {}", fate.counted(*count), names.join(", ")),
            _ => fate.counted(*count),
        };
        let parts: Vec<String> = self.set_apart.iter().map(part).collect();
        (!parts.is_empty()).then(|| format!("set apart, and not flown: {}", parts.join("; ")))
    }
}
