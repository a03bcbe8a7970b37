//! Recorded flights with no study: they themselves tell where their aerodrome is.

use super::{Reprojection, recorded};
use crate::base::{Problem, Result, Xy};
use crate::crs::{Basis, Crs, Placement, Reading, StatedCrs, Whereabouts, looks_like_degrees};
use crate::flight::radar::{Cleaning, HeightDatum, Recording, runway_under};
use crate::formats::choices::{Choices, Read, Taken};
use crate::formats::flights::{self, clock};
use crate::formats::table::{Cell, Table};
use crate::study::{Procedure, Runway};
use std::path::PathBuf;

/// Coordinates this far from their origin do not count from the ARP.
const OWN_METRES_WITHIN_M: f64 = 200_000.0;

/// Clean flights, in metres from an ARP.
pub struct Aerodrome {
    pub flights: Vec<Recording>,
    /// In the files' coordinates.
    pub arp: Xy,
    pub taken: Taken,
    pub cleaning: Cleaning,
    /// None where the files' coordinates are plain metres.
    placement: Option<Placement>,
    way: Reprojection,
}

impl Aerodrome {
    /// With no `arp`, it lies at 0, 0, or where the flights are lowest if that is far from there.
    pub fn read(inputs: &[PathBuf], choices: &Choices, arp: Option<Xy>) -> Result<Self> {
        let read = flights::read(inputs, choices)?;
        Self::of(read, choices, arp).map_err(|problem| problem.in_file(inputs[0].display()))
    }

    fn of(read: Read<flights::Flights>, choices: &Choices, arp: Option<Xy>) -> Result<Self> {
        let Read {
            mut content,
            found,
            mut taken,
        } = read;
        let mut reading = found.reading(choices.system, None, Xy::ZERO)?;
        if reading.basis == Basis::Guessed {
            // Plain metres need no system, whichever they are.
            reading.crs = looks_like_degrees(found.samples.iter().copied()).then_some(Crs::LonLat);
        }
        let is_far = reading.crs.is_some() || found.centre.length() > OWN_METRES_WITHIN_M;
        let arp = arp.unwrap_or(if is_far { found.centre } else { Xy::ZERO });
        let placement = reading
            .crs
            .map(|crs| Placement::about(crs, arp))
            .transpose()?;
        if let Some(crs) = reading.crs {
            reading = Reading {
                basis: reading.basis,
                ..found.reading(Some(Some(crs).into()), placement, Xy::ZERO)?
            };
            taken.add_reading(reading);
        } else {
            taken.remark("in metres");
            for fix in content
                .recordings
                .iter_mut()
                .flat_map(|flight| &mut flight.fixes)
            {
                fix.at = fix.at - arp;
            }
        }
        let mut way = Reprojection::new(placement, reading.crs)?;
        way.is_swapped = reading.is_swapped;
        // With no airport, only flights seen on the ground tell how high the runway lies.
        if content.datum == HeightDatum::SeaLevel {
            content.datum = HeightDatum::Pressure;
        }
        let (flights, cleaning) = recorded::clean(content, &way, 0.0, &|_| 0.0)?;
        way.is_swapped = false;
        Ok(Self {
            flights,
            arp,
            taken,
            cleaning,
            placement,
            way,
        })
    }

    /// A point that is given in the files' coordinates, or in metres from the ARP.
    pub fn point(&self, p: Xy) -> Result<Xy> {
        if !self.way.crs.is_some_and(Crs::is_geographic) {
            let from_arp = if self.way.crs.is_some() {
                self.way.apply(p)
            } else {
                p - self.arp
            };
            return Ok(if from_arp.length() < p.length() {
                from_arp
            } else {
                p
            });
        }
        match Whereabouts::of(std::iter::once(p), StatedCrs::Absent).reading(
            None,
            self.placement,
            Xy::ZERO,
        ) {
            Ok(Reading { crs: Some(crs), .. }) if crs.is_geographic() => Ok(self.way.apply(p)),
            Ok(_) => Ok(p),
            Err(_) => Err(Problem::error(format!(
                "longitude and latitude are swapped, in a gate or in this file's columns: the gate has longitude {:.3} and latitude {:.3}, \
                 but the flights lie at longitude {:.3} and latitude {:.3}",
                p.x, p.y, self.arp.x, self.arp.y
            ))),
        }
    }

    /// One row for each flight, the earliest first. A runway is named by its true heading.
    pub fn table(&self) -> Table {
        let north_deg = self
            .placement
            .map_or(0.0, |placement| placement.north_deg(Xy::ZERO));
        let row = |flight: &Recording| {
            let runway = runway_under(flight, &|_| 0.0).map(|mut strip| {
                strip.heading_deg = (strip.heading_deg - north_deg).rem_euclid(360.0);
                Runway::new(strip).end_names[0].clone()
            });
            [
                Cell::text(&flight.id),
                Cell::text(flight.procedure.map_or("overflight", Procedure::label)),
                Cell::text(&flight.aircraft),
                Cell::text(runway.unwrap_or_default()),
                Cell::text(clock::written(flight.fixes[0].time_s)),
                Cell::count(flight.fixes.len()),
                Cell::Number(
                    flight
                        .fixes
                        .iter()
                        .map(|fix| fix.height_m)
                        .fold(f64::NAN, f64::max),
                    0,
                ),
            ]
        };
        let mut flights = Vec::from_iter(&self.flights);
        flights.sort_by(|a, b| a.fixes[0].time_s.total_cmp(&b.fixes[0].time_s));
        Table::new([
            "flight",
            "procedure",
            "type",
            "runway",
            "start",
            "points",
            "top",
        ])
        .with_rows(flights.into_iter().map(row))
    }
}
