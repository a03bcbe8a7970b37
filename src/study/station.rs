//! A noise monitoring station, and the events that it has measured.

use super::Stored;
use crate::base::{Digester, Result, ensure};

/// The microphone at one of the airport's places.
#[derive(Clone, Debug, PartialEq)]
pub struct Station {
    /// That of its place.
    pub name: String,
    /// Above the ground. None: the project's.
    pub height_m: Option<f64>,
    /// The earliest first.
    pub events: Stored<Vec<MeasuredEvent>>,
}

/// One noise event. A level that was not measured is NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MeasuredEvent {
    /// Of its maximum, in seconds since 1970.
    pub time_s: f64,
    pub lamax_db: f64,
    pub lae_db: f64,
}

impl MeasuredEvent {
    /// Ready to be part of a study.
    pub fn stored(events: Vec<Self>) -> Stored<Vec<Self>> {
        let numbers = events
            .iter()
            .flat_map(|event| [event.time_s, event.lamax_db, event.lae_db]);
        Stored::with_digest(Digester::default().numbers(numbers).finish(), events)
    }
}

impl Station {
    /// With the times that its events have if its clock was this far ahead.
    pub fn set_right(&self, ahead_h: f64) -> Self {
        let events = self.events.iter().map(|event| MeasuredEvent {
            time_s: event.time_s - 3600.0 * ahead_h,
            ..*event
        });
        Self {
            events: MeasuredEvent::stored(events.collect()),
            ..self.clone()
        }
    }
    /// Whether its microphone could stand there.
    pub fn check(&self) -> Result<()> {
        ensure!(
            self.height_m
                .is_none_or(|height_m| (0.0..=100.0).contains(&height_m)),
            "the microphone of {} must stand between 0 and 100 m above the ground",
            self.name
        );
        Ok(())
    }
}
