//! Format 2's part for what was recorded: logs of flights, and the events of monitoring stations.

use super::columns::{self, Bulk, Reader, Writer, check_lengths};
use super::side_files::SideFiles;
use crate::base::{Digester, Problem, Result};
use crate::study::log::{
    FlightKind, FlightLog, LogBatch, LogFilter, LoggedFlight, Stream, TrackPoint,
};
use crate::study::{self, Aircraft, Airport, Id, MeasuredEvent, Scenario, Stored};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;

/// In a flight's place for its runway end.
const NO_RUNWAY: u16 = u16::MAX;

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Log {
    scenario: Id<Scenario>,
    /// The names of side files.
    batches: Vec<String>,
    filter: LogFilter,
    fleet: BTreeMap<String, Id<Aircraft>>,
    utc_offset_h: Option<f64>,
    streams: Vec<Stream>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Station {
    name: String,
    height_m: Option<f64>,
    /// The name of a side file.
    events: String,
}

/// Ready to be part of a study. Its hash is that of its side file, so opening a study takes it only once.
pub fn stored_batch(batch: LogBatch) -> Stored<LogBatch> {
    Stored::with_digest(Digester::of_bytes(&columns::encode(&batch)), batch)
}

impl Log {
    /// Writes the side files of an airport's logs.
    pub fn all_of(airport: &Airport, side_files: &mut SideFiles) -> Result<Vec<Self>> {
        let mut logs = Vec::new();
        for scenario in &airport.scenarios {
            let Some(log) = &scenario.log else { continue };
            logs.push(Self {
                scenario: scenario.id,
                batches: log
                    .batches
                    .iter()
                    .map(|batch| side_files.write_stored(batch))
                    .collect::<Result<_>>()?,
                filter: log.filter.clone(),
                fleet: log.fleet.clone(),
                utc_offset_h: log.utc_offset_h,
                streams: log.streams.clone(),
            });
        }
        Ok(logs)
    }

    /// Reads its side files, and gives it to its scenario.
    pub fn read_into(self, scenarios: &mut [Scenario], side_files: &mut SideFiles) -> Result<()> {
        let scenario = scenarios.iter_mut().find(|own| own.id == self.scenario);
        let scenario =
            scenario.ok_or_else(|| Problem::error("a log of flights belongs to no scenario"))?;
        let batches = self
            .batches
            .iter()
            .map(|name| side_files.read_hashed(name, Stored::with_digest));
        scenario.log = Some(Arc::new(FlightLog {
            batches: batches.collect::<Result<_>>()?,
            filter: self.filter,
            fleet: self.fleet,
            utc_offset_h: self.utc_offset_h,
            streams: self.streams,
        }));
        Ok(())
    }
}

impl Station {
    /// Writes its side file.
    pub fn of(station: &study::Station, side_files: &mut SideFiles) -> Result<Self> {
        Ok(Self {
            name: station.name.clone(),
            height_m: station.height_m,
            events: side_files.write_stored(&station.events)?,
        })
    }

    /// Reads it.
    pub fn read(self, side_files: &mut SideFiles) -> Result<study::Station> {
        let station = study::Station {
            events: side_files.read(&self.events, MeasuredEvent::stored)?,
            name: self.name,
            height_m: self.height_m,
        };
        station.check()?;
        Ok(station)
    }
}

impl Bulk for Vec<MeasuredEvent> {
    const KIND: u8 = b'M';

    fn write(&self, out: &mut Writer) {
        out.doubles(self.iter().map(|event| event.time_s));
        out.doubles(self.iter().map(|event| event.lamax_db));
        out.doubles(self.iter().map(|event| event.lae_db));
    }

    fn read(from: &mut Reader) -> Result<Self> {
        let times_s = from.doubles()?;
        let maxima_db = from.doubles()?;
        let exposures_db = from.doubles()?;
        check_lengths(&[times_s.len(), maxima_db.len(), exposures_db.len()])?;
        let event = |n: usize| MeasuredEvent {
            time_s: times_s[n],
            lamax_db: maxima_db[n],
            lae_db: exposures_db[n],
        };
        Ok((0..times_s.len()).map(event).collect())
    }
}

#[derive(Serialize, Deserialize)]
struct BatchHead {
    types: Vec<String>,
    runways: Vec<String>,
    names: Vec<Box<str>>,
}

/// Seven columns for the flights, and five for their points, which follow each other flight by flight.
impl Bulk for LogBatch {
    const KIND: u8 = b'F';

    fn write(&self, out: &mut Writer) {
        let flights = || self.flights.iter();
        out.head(&BatchHead {
            types: self.types.clone(),
            runways: self.runways.clone(),
            names: flights().map(|flight| flight.name.clone()).collect(),
        });
        out.column(flights().map(|flight| [flight.kind as u8]));
        out.column(flights().map(|flight| flight.aircraft.to_le_bytes()));
        out.column(flights().map(|flight| flight.runway.unwrap_or(NO_RUNWAY).to_le_bytes()));
        out.doubles(flights().map(|flight| flight.start_s));
        out.doubles(flights().map(|flight| flight.time_s));
        out.column(flights().map(|flight| flight.top_speed_m_s.to_le_bytes()));
        out.column(flights().map(|flight| flight.points.end.to_le_bytes()));

        let points = || self.points.iter();
        out.column(points().map(|point| point.x_m.to_le_bytes()));
        out.column(points().map(|point| point.y_m.to_le_bytes()));
        out.column(points().map(|point| point.height_m.to_le_bytes()));
        out.column(points().map(|point| point.speed_cm_s.to_le_bytes()));
        out.column(points().map(|point| point.quarters.to_le_bytes()));
    }

    fn read(from: &mut Reader) -> Result<Self> {
        let BatchHead {
            types,
            runways,
            names,
        } = from.head()?;
        let batch = Self {
            types,
            runways,
            flights: read_flights(from, names)?,
            points: read_points(from)?,
        };
        batch.check()?;
        Ok(batch)
    }
}

fn read_flights(from: &mut Reader, names: Vec<Box<str>>) -> Result<Vec<LoggedFlight>> {
    let kinds = from.column::<1>()?;
    let aircraft = from.column()?;
    let runways = from.column()?;
    let starts_s = from.doubles()?;
    let times_s = from.doubles()?;
    let top_speeds = from.column()?;
    let ends = from.column()?;
    check_lengths(&[
        names.len(),
        kinds.len(),
        aircraft.len(),
        runways.len(),
        starts_s.len(),
        times_s.len(),
        top_speeds.len(),
        ends.len(),
    ])?;

    let mut flights: Vec<LoggedFlight> = Vec::with_capacity(names.len());
    for (n, name) in names.into_iter().enumerate() {
        let kind = FlightKind::ALL.get(usize::from(kinds[n][0]));
        let first_point = flights.last().map_or(0, |before| before.points.end);
        flights.push(LoggedFlight {
            name,
            kind: *kind.ok_or_else(|| Problem::error("a flight is of no known kind"))?,
            aircraft: u16::from_le_bytes(aircraft[n]),
            runway: Some(u16::from_le_bytes(runways[n])).filter(|end| *end != NO_RUNWAY),
            start_s: starts_s[n],
            time_s: times_s[n],
            top_speed_m_s: f32::from_le_bytes(top_speeds[n]),
            points: first_point..u32::from_le_bytes(ends[n]),
        });
    }
    Ok(flights)
}

fn read_points(from: &mut Reader) -> Result<Vec<TrackPoint>> {
    let east = from.column()?;
    let north = from.column()?;
    let heights = from.column()?;
    let speeds = from.column()?;
    let times = from.column()?;
    check_lengths(&[
        east.len(),
        north.len(),
        heights.len(),
        speeds.len(),
        times.len(),
    ])?;
    let point = |n: usize| TrackPoint {
        x_m: f32::from_le_bytes(east[n]),
        y_m: f32::from_le_bytes(north[n]),
        height_m: f32::from_le_bytes(heights[n]),
        speed_cm_s: u16::from_le_bytes(speeds[n]),
        quarters: u16::from_le_bytes(times[n]),
    };
    Ok((0..east.len()).map(point).collect())
}
