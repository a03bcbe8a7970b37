//! Recorded flights with no study: they themselves tell where their aerodrome is.

use super::{Reprojection, recorded};
use crate::base::{Problem, Progress, Result, Severity, Xy};
use crate::crs::{Basis, Crs, Placement, Reading, StatedCrs, Whereabouts, looks_like_degrees};
use crate::flight::radar::{Cleaning, HeightDatum, Recording, runway_under};
use crate::formats::choices::{Choices, Read, Taken};
use crate::formats::flights::{self, clock};
use crate::formats::table::{Cell, Table};
use crate::study::{Draft, Edit, Procedure, Runway, Study};
use crate::workflow::log::{LogImport, Logged};
use std::path::PathBuf;
use std::sync::Arc;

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
    pub placement: Option<Placement>,
    way: Reprojection,
}

/// Where some files' aerodrome lies, and how their coordinates become metres from it.
struct Site {
    /// In the files' coordinates.
    arp: Xy,
    placement: Option<Placement>,
    way: Reprojection,
}

impl Site {
    /// With no `arp`, it lies at 0, 0, or where the flights are lowest if that is far from there.
    fn of(read: &mut Read<flights::Flights>, choices: &Choices, arp: Option<Xy>) -> Result<Self> {
        let Read { found, taken, .. } = read;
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
        let Some(crs) = reading.crs else {
            taken.remark("in metres");
            return Ok(Self {
                arp,
                placement,
                way: Reprojection::from_origin(arp),
            });
        };
        reading = Reading {
            basis: reading.basis,
            ..found.reading(Some(Some(crs).into()), placement, Xy::ZERO)?
        };
        taken.add_reading(reading);
        let mut way = Reprojection::new(placement, reading.crs)?;
        way.is_swapped = reading.is_swapped;
        Ok(Self {
            arp,
            placement,
            way,
        })
    }
}

/// With no airport, only flights seen on the ground tell how high the runway lies.
fn without_airport(datum: HeightDatum) -> HeightDatum {
    if datum == HeightDatum::SeaLevel {
        HeightDatum::Pressure
    } else {
        datum
    }
}

/// Any number of flights as the log of a blank study, with what there is to know of their reading.
pub fn as_log(
    inputs: &[PathBuf],
    choices: &Choices,
    arp: Option<Xy>,
    progress: &Progress,
) -> Result<(Logged, Vec<Problem>)> {
    let mut sample = flights::sample(inputs, choices)?;
    let site = Site::of(&mut sample, choices, arp)
        .map_err(|problem| problem.in_file(inputs[0].display()))?;
    let blank = Study::blank();
    let setup = blank.airports[0]
        .first_setup()
        .expect("a blank airport has a terrain and a project");
    let mut draft = Draft::new(&blank, setup);
    draft.apply(Edit::SetPlacement(setup.airport, site.placement))?;
    let choices = Choices {
        datum: Some(without_airport(sample.content.datum)),
        ..choices.clone()
    };
    let import = LogImport {
        paths: inputs.to_vec(),
        choices,
        ..LogImport::default()
    };
    let log = import.read_alone(&mut draft, &sample.content, &site.way, progress)?;
    let mut scenario = super::traffic::scenario_for(&draft, "Recorded flights")?;
    scenario.log = Some(Arc::new(log));
    let subject = draft.airport()?.subject_of(&scenario);
    draft.update(scenario)?;
    let mut notes = sample.taken.problems(inputs[0].display());
    if site.arp != Xy::ZERO {
        notes.push(Problem::note(format!(
            "positions count from the ARP at {:.6}, {:.6}",
            site.arp.x, site.arp.y
        )));
    }
    notes.extend(
        draft
            .notes
            .iter()
            .filter(|note| note.severity == Severity::Note)
            .cloned(),
    );
    Ok((
        Logged::of(&Arc::new(draft.study().clone()), subject)?,
        notes,
    ))
}

impl Aerodrome {
    /// With no `arp`, it lies at 0, 0, or where the flights are lowest if that is far from there.
    pub fn read(inputs: &[PathBuf], choices: &Choices, arp: Option<Xy>) -> Result<Self> {
        let read = flights::read(inputs, choices)?;
        Self::of(read, choices, arp).map_err(|problem| problem.in_file(inputs[0].display()))
    }

    fn of(mut read: Read<flights::Flights>, choices: &Choices, arp: Option<Xy>) -> Result<Self> {
        let Site {
            arp,
            placement,
            mut way,
        } = Site::of(&mut read, choices, arp)?;
        let Read {
            mut content, taken, ..
        } = read;
        content.datum = without_airport(content.datum);
        let (flights, cleaning) = recorded::clean(content, &way)?;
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
            let from_arp = self.way.apply(p);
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
