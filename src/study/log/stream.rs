//! The flights that take one route, told by where they are at fixed distances from their runway.

use super::{Entry, TrackPoint};
use crate::base::Xy;
use crate::study::Procedure;
use serde::{Deserialize, Serialize};

/// A route that was found in a log. It also takes in flights that are imported later.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stream {
    pub name: String,
    pub procedure: Procedure,
    pub runway: String,
    pub centre: Signature,
    /// A flight whose signature lies farther from the centre is an outlier.
    pub reach: f64,
}

/// A flight's places at even steps of its way from the runway outward.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Signature(pub Vec<Xy>);

impl Signature {
    pub const STEP_M: f64 = 2000.0;
    pub const MOST_STEPS: usize = 20;

    /// As far as the points reach.
    pub fn of(outward: &[TrackPoint]) -> Self {
        let mut places = Vec::with_capacity(Self::MOST_STEPS);
        let mut along_m = 0.0;
        for pair in outward.windows(2) {
            let length_m = pair[0].at().distance(pair[1].at());
            while places.len() < Self::MOST_STEPS {
                let left_m = Self::STEP_M * (places.len() + 1) as f64 - along_m;
                if left_m > length_m {
                    break;
                }
                places.push(pair[0].at().lerp(pair[1].at(), left_m / length_m));
            }
            along_m += length_m;
        }
        Self(places)
    }

    /// Flights fan out, so a difference at the n-th place counts against this length.
    pub fn scale_m(n: usize) -> f64 {
        5000.0 + Self::STEP_M * (n + 1) as f64
    }

    /// The root mean square of the scaled differences, as far as both reach. It is roughly an angle in radians.
    pub fn distance(&self, other: &Self) -> f64 {
        let shared = self.0.len().min(other.0.len());
        let square = |n: usize| (self.0[n].distance(other.0[n]) / Self::scale_m(n)).powi(2);
        ((0..shared).map(square).sum::<f64>() / shared as f64).sqrt()
    }
}

impl Stream {
    /// The place of the stream that a flight belongs to. An outlier has none.
    pub fn of_flight(streams: &[Self], entry: &Entry) -> Option<usize> {
        let is_alike = |stream: &Self| {
            Some(stream.procedure) == entry.flight.kind.procedure() && stream.runway == entry.runway
        };
        if !streams.iter().any(is_alike) {
            return None;
        }
        let own = Signature::of(&entry.outward());
        let alike = streams
            .iter()
            .enumerate()
            .filter(|(_, stream)| is_alike(stream));
        let distances = alike.map(|(n, stream)| (n, stream.centre.distance(&own)));
        let within = distances.filter(|(n, distance)| *distance <= streams[*n].reach);
        within.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(n, _)| n)
    }
}
