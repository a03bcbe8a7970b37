//! Recorded flights: cleaning them, deriving routes from them, and flying them again.

mod clean;
mod fit;
mod flown;
mod route;
mod sections;

pub use clean::{Cleaning, HeightDatum, clean};
pub use flown::{FlownPoint, as_flown, flown_points, runway_under};
pub use route::{FittedRoute, Gate, MIN_FLIGHTS, passing};

use crate::base::Xy;
use crate::study::Procedure;

/// One report of an aircraft's position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fix {
    pub time_s: f64,
    pub at: Xy,
    /// As the file has it, NaN where it has none; once cleaned, above the ARP.
    pub height_m: f64,
    pub on_ground: bool,
}

/// One flight, as radar or ADS-B has seen it.
#[derive(Clone, Debug, PartialEq)]
pub struct Recording {
    pub id: String,
    /// Empty where the file does not say.
    pub aircraft: String,
    /// Known once cleaned. A local flight counts as a circuit; an overflight has none.
    pub procedure: Option<Procedure>,
    pub fixes: Vec<Fix>,
}

impl Recording {
    /// Its highest ground speed, among an even sample of its fixes.
    pub fn top_speed_m_s(&self) -> f64 {
        const SAMPLES: usize = 64;
        let sample = (0..self.fixes.len()).step_by(self.fixes.len() / SAMPLES + 1);
        sample
            .map(|n| ground_speed_m_s(&self.fixes, n))
            .fold(0.0, f64::max)
    }
}

/// Speeds are taken over this much time each way, which evens out the clock's jitter.
const SPEED_WINDOW_S: f64 = 5.0;

/// The fixes within `seconds` of the n-th, and at least its neighbours.
fn window(fixes: &[Fix], n: usize, seconds: f64) -> &[Fix] {
    let first = fixes
        .partition_point(|fix| fix.time_s < fixes[n].time_s - seconds)
        .min(n.saturating_sub(1));
    let last = fixes
        .partition_point(|fix| fix.time_s <= fixes[n].time_s + seconds)
        .max(n + 2)
        .min(fixes.len());
    &fixes[first..last]
}

fn ground_speed_m_s(fixes: &[Fix], n: usize) -> f64 {
    let [first, .., last] = window(fixes, n, SPEED_WINDOW_S) else {
        return 0.0;
    };
    first.at.distance(last.at) / (last.time_s - first.time_s)
}

fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut sorted: Vec<f64> = values
        .into_iter()
        .filter(|value| value.is_finite())
        .collect();
    sorted.sort_by(f64::total_cmp);
    (!sorted.is_empty()).then(|| crate::base::quantile(&sorted, 0.5))
}

/// Where the flights leave or meet the ground: a stand-in for an ARP that nobody has named.
pub fn likely_aerodrome(recordings: &[Recording]) -> Option<Xy> {
    let lowest = |recording: &Recording| {
        recording
            .fixes
            .iter()
            .min_by(|a, b| a.height_m.abs().total_cmp(&b.height_m.abs()))
            .map(|fix| fix.at)
    };
    let points: Vec<Xy> = recordings.iter().filter_map(lowest).collect();
    Some(Xy::new(
        median(points.iter().map(|p| p.x))?,
        median(points.iter().map(|p| p.y))?,
    ))
}

#[cfg(test)]
pub mod tests;
