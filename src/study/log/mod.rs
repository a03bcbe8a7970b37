//! A log of recorded flights: what a scenario is made of, where it is not made of counts.

mod batch;
mod calendar;
mod filter;
mod selection;
mod stream;

pub use batch::{Entry, FlightKind, LogBatch, LoggedFlight, TrackPoint};
pub use calendar::{Clock, Date, LocalTime, WEEKDAYS};
pub use filter::LogFilter;
pub use selection::{Census, Chosen, Fate, Selection};
pub use stream::{Signature, Stream};

use super::{Aircraft, Id, Stored};
use crate::base::{Result, ensure};
use std::collections::BTreeMap;

/// Recorded flights, with the choice of those that count. A copy shares the flights.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FlightLog {
    /// One for each month of each import.
    pub batches: Vec<Stored<LogBatch>>,
    pub filter: LogFilter,
    /// The aircraft that each recorded type is flown as. Flights of other types are set apart.
    pub fleet: BTreeMap<String, Id<Aircraft>>,
    /// Local time less UTC. None follows the airport's time zone.
    pub utc_offset_h: Option<f64>,
    /// The routes that were found in it.
    pub streams: Vec<Stream>,
}

/// Where a flight stands in its log.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FlightPlace {
    pub batch: u32,
    pub flight: u32,
}

impl FlightLog {
    /// The number of all its flights, whatever the filter says.
    pub fn flight_count(&self) -> usize {
        self.batches.iter().map(|batch| batch.flights.len()).sum()
    }

    /// The flight at a place that this log has given.
    pub fn entry(&self, place: FlightPlace) -> Entry<'_> {
        self.batches[place.batch as usize].entry(place.flight as usize)
    }

    /// The same for a place that may be of an earlier state of the log.
    pub fn get(&self, place: FlightPlace) -> Option<Entry<'_>> {
        let batch = self.batches.get(place.batch as usize)?;
        ((place.flight as usize) < batch.flights.len()).then(|| self.entry(place))
    }

    /// All its flights.
    pub fn entries(&self) -> impl Iterator<Item = (FlightPlace, Entry<'_>)> {
        (0..).zip(&self.batches).flat_map(move |(batch, own)| {
            (0..own.flights.len() as u32).map(move |flight| {
                let place = FlightPlace { batch, flight };
                (place, self.entry(place))
            })
        })
    }

    /// Whether its filter and its offset make sense.
    pub fn check(&self) -> Result<()> {
        ensure!(
            self.utc_offset_h
                .is_none_or(|offset_h| offset_h.abs() <= 24.0),
            "local time lies within 24 hours of UTC"
        );
        self.filter.check()
    }
}
