//! Cleans and sorts recorded flights as they come, a few days at a time, and keeps only their compact form.

use crate::base::{Progress, Result, Xy};
use crate::flight::Airspace;
use crate::flight::radar::{self, Cleaning, HeightDatum, InnerEnd, Recording, SortedFlight};
use crate::formats::flights::Days;
use crate::study::{Runway, Strip};
use crate::workflow::import::{FARTHEST_M, Reprojection};
use rayon::prelude::*;

/// Days are taken together until they have this many positions.
const POSITIONS_AT_ONCE: usize = 600_000;
/// A flight that is first seen higher than this shows no runway.
const HIGHEST_END_M: f64 = 150.0;

/// How far out, and on whose word, a runway is guessed.
struct Evidence {
    within_m: f64,
    least_flights: usize,
}

/// The flights that have been taken in so far.
pub(super) struct Intake<'a> {
    airspace: Airspace<'a>,
    way: &'a Reprojection,
    evidence: Evidence,
    /// The airport's, and after them those that were guessed.
    pub runways: Vec<Runway>,
    pub flights: Vec<SortedFlight>,
    pub cleaning: Cleaning,
    /// Of any position to the ARP.
    pub nearest_m: f64,
}

/// Whether a guess means a runway that is there already, from either end.
fn is_known(guessed: Strip, runways: &[Runway]) -> bool {
    runways.iter().any(|runway| {
        let offset = runway.strip.offset(guessed.centre);
        let turn = (guessed.heading_deg - runway.strip.heading_deg).to_radians();
        offset.y.abs() < 300.0 && offset.x.abs() < runway.strip.length_m && turn.sin().abs() < 0.2
    })
}

impl<'a> Intake<'a> {
    /// `runways` are the real ones that the airport has.
    pub fn new(airspace: Airspace<'a>, way: &'a Reprojection, runways: Vec<Runway>) -> Self {
        // An airport that knows its runways has hardly overlooked one, while a neighbour's may well be in the records.
        let evidence = if runways.is_empty() {
            Evidence {
                within_m: 6000.0,
                least_flights: 1,
            }
        } else {
            Evidence {
                within_m: 3500.0,
                least_flights: 3,
            }
        };
        Self {
            airspace,
            way,
            evidence,
            runways,
            flights: Vec::new(),
            cleaning: Cleaning::default(),
            nearest_m: f64::INFINITY,
        }
    }

    /// One day's flights in the airport's coordinates, with what cleaning did and how near they come.
    fn clean(
        &self,
        mut raw: Vec<Recording>,
        datum: HeightDatum,
    ) -> (Vec<Recording>, Cleaning, f64) {
        let mut report = Cleaning::default();
        let mut nearest_m = f64::INFINITY;
        raw.par_iter_mut()
            .flat_map_iter(|recording| &mut recording.fixes)
            .for_each(|fix| fix.at = self.way.apply(fix.at));
        for recording in &mut raw {
            let all = recording.fixes.len();
            nearest_m = recording
                .fixes
                .iter()
                .map(|fix| fix.at.length())
                .fold(nearest_m, f64::min);
            recording.fixes.retain(|fix| fix.at.length() < FARTHEST_M);
            report.far_away += all - recording.fixes.len();
        }
        let ground_m = |p: Xy| self.airspace.terrain.surface.height_m(p);
        let flights = radar::clean(
            raw,
            datum,
            self.airspace.project.arp_height_m,
            &ground_m,
            &mut report,
        );
        (flights, report, nearest_m)
    }

    fn guess_runways(&mut self, flights: &[Recording]) {
        let surface = &self.airspace.terrain.surface;
        // A slow flight with no type may be a helicopter, which needs no runway.
        let needs_runway = |flight: &&Recording| {
            !flight.aircraft.is_empty() || flight.top_speed_m_s() >= radar::HELICOPTER_BELOW_M_S
        };
        let has_fast = flights.iter().any(|flight| needs_runway(&flight));
        let ends = flights
            .par_iter()
            .filter(|flight| !has_fast || needs_runway(flight))
            .flat_map_iter(|flight| radar::inner_ends(flight, &|p| surface.height_m(p)))
            .flatten();
        let lacks_runway = |end: &InnerEnd| {
            end.height_m <= HIGHEST_END_M && end.runway_end(&self.runways).is_none()
        };
        let stray: Vec<InnerEnd> = ends.filter(lacks_runway).collect();
        // Among many flights, a few false ones point anywhere.
        let least_flights = self.evidence.least_flights.max(flights.len() / 200);
        for (strip, count) in radar::guess_runways(&stray) {
            if count >= least_flights
                && strip.centre.length() < self.evidence.within_m
                && !is_known(strip, &self.runways)
            {
                self.runways.push(Runway::new(strip));
            }
        }
    }

    fn take(&mut self, days: Vec<Vec<Recording>>, datum: HeightDatum) {
        let cleaned: Vec<_> = days
            .into_par_iter()
            .map(|raw| self.clean(raw, datum))
            .collect();
        let mut flights = Vec::new();
        for (own, report, nearest_m) in cleaned {
            flights.extend(own);
            self.cleaning.add(report);
            self.nearest_m = self.nearest_m.min(nearest_m);
        }
        self.guess_runways(&flights);
        let surface = &self.airspace.terrain.surface;
        let runways = &self.runways;
        self.flights.par_extend(
            flights
                .into_par_iter()
                .filter_map(|flight| SortedFlight::of(flight, runways, &|p| surface.height_m(p))),
        );
    }

    /// Takes in all days.
    pub fn take_all(&mut self, mut days: Days, progress: &Progress) -> Result<()> {
        self.cleaning.without_position += days.incomplete;
        loop {
            progress.checkpoint()?;
            let mut some = Vec::new();
            let mut positions = 0;
            while positions < POSITIONS_AT_ONCE
                && let Some(day) = days.next_day()?
            {
                positions += day.iter().map(|own| own.fixes.len()).sum::<usize>();
                some.push(day);
            }
            if some.is_empty() {
                return Ok(());
            }
            self.take(some, days.datum);
            progress.advance(days.steps * positions / days.positions.max(1));
        }
    }
}
