//! What a log holds: its flights as a list, and counted by day, hour, runway, type or route.

use super::{Logged, type_name, way_of};
use crate::flight::radar::TypeShare;
use crate::formats::table::{Cell, Table};
use crate::study::log::{Chosen, Date, Fate, FlightKind, WEEKDAYS};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

/// What flights are counted by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Counted {
    Date,
    Weekday,
    Hour,
    Runway,
    Type,
    Route,
}

/// Some flights of a log.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Movements {
    pub departures: usize,
    pub approaches: usize,
    pub set_apart: usize,
}

impl Counted {
    /// The title of its column.
    pub fn word(self) -> &'static str {
        match self {
            Self::Date => "date",
            Self::Weekday => "weekday",
            Self::Hour => "hour",
            Self::Runway => "runway",
            Self::Type => "type",
            Self::Route => "route",
        }
    }
}

impl Logged {
    /// The flights that pass the filter, by whatever `key` tells of each.
    pub fn movements_by<K: Ord + Send>(
        &self,
        key: impl Fn(&Chosen) -> K + Sync + Send,
    ) -> BTreeMap<K, Movements> {
        let keys: Vec<K> = self.selection.flights.par_iter().map(key).collect();
        let mut all: BTreeMap<K, Movements> = BTreeMap::new();
        for (key, chosen) in keys.into_iter().zip(&self.selection.flights) {
            let own = all.entry(key).or_default();
            match (chosen.fate, self.log.entry(chosen.place).flight.kind) {
                (Fate::Flown(_), FlightKind::Departure) => own.departures += 1,
                (Fate::Flown(_), _) => own.approaches += 1,
                _ => own.set_apart += 1,
            }
        }
        all
    }

    /// Each type's flights among these, and among all that use their runways in the same procedure.
    pub fn shares_of_runway(&self, flights: &[Chosen]) -> BTreeMap<String, TypeShare> {
        let entry = |own: &Chosen| self.log.entry(own.place);
        let parents: BTreeSet<_> = flights
            .iter()
            .map(entry)
            .map(|own| (own.runway, own.flight.kind.procedure()))
            .collect();
        let mut shares: BTreeMap<String, TypeShare> = BTreeMap::new();
        for own in flights.iter().map(entry) {
            shares.entry(own.aircraft.to_owned()).or_default().on_route += 1;
        }
        for own in self
            .selection
            .flights
            .iter()
            .map(entry)
            .filter(|own| parents.contains(&(own.runway, own.flight.kind.procedure())))
        {
            shares.entry(own.aircraft.to_owned()).or_default().on_parent += 1;
        }
        shares
    }

    /// With the dates on which nothing flew.
    pub fn by_date(&self) -> BTreeMap<Date, Movements> {
        let mut all = self.movements_by(|own| own.time.date());
        for date in &self.selection.dates {
            all.entry(*date).or_default();
        }
        all
    }

    /// The counts of all days, and last the flown ones of the average day.
    pub fn counts_table(&self, by: Counted) -> Table {
        fn named<K>(
            all: BTreeMap<K, Movements>,
            name: impl Fn(K) -> String,
        ) -> Vec<(String, Movements)> {
            all.into_iter().map(|(key, own)| (name(key), own)).collect()
        }
        let entry = |own: &Chosen| self.log.entry(own.place);
        let groups = match by {
            Counted::Date => named(self.by_date(), |date| date.to_string()),
            Counted::Weekday => named(self.movements_by(|own| own.time.date().weekday()), |day| {
                WEEKDAYS[day].to_owned()
            }),
            Counted::Hour => named(self.movements_by(|own| own.time.hour()), |hour| {
                format!("{hour:02}")
            }),
            Counted::Runway => named(self.movements_by(|own| entry(own).runway), |name| {
                if name.is_empty() { "none" } else { name }.to_owned()
            }),
            Counted::Type => named(
                self.movements_by(|own| type_name(&entry(own))),
                str::to_owned,
            ),
            Counted::Route => named(
                self.movements_by(|own| way_of(&self.log, &entry(own))),
                |name| name,
            ),
        };
        let row = |(name, own): (String, Movements)| {
            let days = match by {
                Counted::Date => 1.0,
                Counted::Weekday => self
                    .selection
                    .dates
                    .iter()
                    .filter(|date| WEEKDAYS[date.weekday()] == name)
                    .count()
                    .max(1) as f64,
                _ => self.selection.days(),
            };
            let a_day = Cell::Number((own.departures + own.approaches) as f64 / days, 2);
            [
                Cell::Text(name),
                Cell::count(own.departures),
                Cell::count(own.approaches),
                Cell::count(own.set_apart),
                a_day,
            ]
        };
        Table::new([by.word(), "departures", "approaches", "set_apart", "a_day"])
            .with_rows(groups.into_iter().map(row))
    }

    /// One row for each of these flights. Times are local.
    pub fn flights_table(&self, flights: &[Chosen]) -> Table {
        let row = |own: &Chosen| {
            let entry = self.log.entry(own.place);
            let flown_as = match own.fate {
                Fate::Flown(source) => self.study.source(source).map_or("", |source| &source.name),
                _ => "",
            };
            let time = own.time.to_string();
            [
                &entry.flight.name,
                &time[..],
                entry.flight.kind.label(),
                entry.aircraft,
                entry.runway,
                self.log.route_of(&entry),
                own.fate.label(),
                flown_as,
            ]
            .map(Cell::text)
        };
        Table::new([
            "flight",
            "time",
            "procedure",
            "type",
            "runway",
            "route",
            "status",
            "aircraft",
        ])
        .with_rows(flights.iter().map(row))
    }
}
