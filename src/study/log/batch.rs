//! Recorded flights in the compact form in which they are kept.

use crate::base::{Result, Xy, ensure};
use crate::study::Procedure;
use std::ops::Range;

/// One corner of a recorded flight, in 16 bytes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TrackPoint {
    pub x_m: f32,
    pub y_m: f32,
    /// Of the wheels above the flight's runway, and 0 on it. A flight with no runway counts from the ARP.
    pub height_m: f32,
    /// Over the ground.
    pub speed_cm_s: u16,
    /// Since the flight's first point, in quarters of a second.
    pub quarters: u16,
}

/// What a recorded flight does here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlightKind {
    Departure,
    Approach,
    Circuit,
    Overflight,
    Helicopter,
    /// It leaves or meets the ground, but on none of the airport's runways.
    NoRunway,
}

/// One flight of a batch.
#[derive(Clone, Debug, PartialEq)]
pub struct LoggedFlight {
    pub name: Box<str>,
    pub kind: FlightKind,
    /// Its place among the batch's types.
    pub aircraft: u16,
    /// Its place among the batch's runway ends.
    pub runway: Option<u16>,
    /// Of its first point, in seconds since 1970.
    pub start_s: f64,
    /// When it lifts off or touches down, or else is nearest to the ARP.
    pub time_s: f64,
    pub top_speed_m_s: f32,
    /// Its part of the batch's points.
    pub points: Range<u32>,
}

/// Flights that were imported together. It never changes, and is saved as one side file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LogBatch {
    /// As the records name them. An empty one stands for flights with no type.
    pub types: Vec<String>,
    /// The names of runway ends.
    pub runways: Vec<String>,
    pub flights: Vec<LoggedFlight>,
    pub points: Vec<TrackPoint>,
}

/// One flight with all that its batch knows of it.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub flight: &'a LoggedFlight,
    pub aircraft: &'a str,
    /// Empty where it has none.
    pub runway: &'a str,
    pub points: &'a [TrackPoint],
}

impl TrackPoint {
    /// Rounded to what can be kept.
    pub fn new(at: Xy, height_m: f64, speed_m_s: f64, after_s: f64) -> Self {
        Self {
            x_m: at.x as f32,
            y_m: at.y as f32,
            height_m: height_m as f32,
            speed_cm_s: (100.0 * speed_m_s).round() as u16,
            quarters: (4.0 * after_s).round() as u16,
        }
    }

    pub fn at(&self) -> Xy {
        Xy::new(self.x_m.into(), self.y_m.into())
    }

    pub fn speed_m_s(&self) -> f64 {
        f64::from(self.speed_cm_s) / 100.0
    }

    /// The time since the flight's first point.
    pub fn after_s(&self) -> f64 {
        f64::from(self.quarters) / 4.0
    }
}

impl FlightKind {
    /// In the order of their numbers in a file.
    pub const ALL: [Self; 6] = [
        Self::Departure,
        Self::Approach,
        Self::Circuit,
        Self::Overflight,
        Self::Helicopter,
        Self::NoRunway,
    ];

    /// That of a flight that uses a runway.
    pub fn procedure(self) -> Option<Procedure> {
        match self {
            Self::Departure => Some(Procedure::Departure),
            Self::Approach => Some(Procedure::Approach),
            Self::Circuit => Some(Procedure::Circuit),
            Self::Overflight | Self::Helicopter | Self::NoRunway => None,
        }
    }

    /// In lower case, for a table.
    pub fn label(self) -> &'static str {
        match self {
            Self::Departure => "departure",
            Self::Approach => "approach",
            Self::Circuit => "circuit",
            Self::Overflight => "overflight",
            Self::Helicopter => "helicopter",
            Self::NoRunway => "no runway",
        }
    }
}

impl Entry<'_> {
    /// Of its last point, in seconds since 1970.
    pub fn end_s(&self) -> f64 {
        self.flight.start_s + self.points.last().map_or(0.0, TrackPoint::after_s)
    }

    /// About where it is at a time, or where its record begins or ends.
    pub fn at_time(&self, time_s: f64) -> Xy {
        let after_s = time_s - self.flight.start_s;
        let next = self
            .points
            .partition_point(|point| point.after_s() < after_s)
            .clamp(1, self.points.len() - 1);
        let from = self.points[next - 1];
        let to = self.points[next];
        from.at().lerp(
            to.at(),
            ((after_s - from.after_s()) / (to.after_s() - from.after_s()).max(0.25))
                .clamp(0.0, 1.0),
        )
    }

    /// Its points from the start of roll or from touchdown outward.
    pub fn outward(&self) -> Vec<TrackPoint> {
        let mut points = self.points.to_vec();
        if self.flight.kind == FlightKind::Approach {
            let last_aloft = points.iter().rposition(|point| point.height_m > 0.0);
            points.truncate(last_aloft.unwrap_or(0) + 2);
            points.reverse();
        }
        points
    }
}

impl LogBatch {
    /// The n-th flight.
    pub fn entry(&self, n: usize) -> Entry<'_> {
        let flight = &self.flights[n];
        Entry {
            flight,
            aircraft: &self.types[usize::from(flight.aircraft)],
            runway: flight
                .runway
                .map_or("", |end| &self.runways[usize::from(end)]),
            points: &self.points[flight.points.start as usize..flight.points.end as usize],
        }
    }

    /// Whether all that its flights refer to is there, and all its numbers are possible.
    pub fn check(&self) -> Result<()> {
        for flight in &self.flights {
            let Range { start, end } = flight.points;
            ensure!(
                usize::from(flight.aircraft) < self.types.len()
                    && flight
                        .runway
                        .is_none_or(|end| usize::from(end) < self.runways.len())
                    && start.saturating_add(2) <= end
                    && end as usize <= self.points.len()
                    && flight.start_s.abs() < 1e11
                    && flight.time_s.abs() < 1e11,
                "flight {} is not whole",
                flight.name
            );
        }
        let is_possible =
            |point: &TrackPoint| point.x_m.abs() + point.y_m.abs() + point.height_m.abs() < 1e7;
        ensure!(
            self.points.iter().all(is_possible),
            "a position is not a number"
        );
        Ok(())
    }
}
