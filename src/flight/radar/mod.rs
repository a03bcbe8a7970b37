//! Recorded flights: cleaning them, deriving routes from them, and flying them again.

mod clean;
mod fit;
mod flown;
mod gates;
mod route;
mod runways;
mod sections;
mod shaping;
mod sorting;
mod split;
mod streams;
mod touchdown;
mod track;
mod typical;

pub use clean::{Cleaning, HeightDatum, clean};
pub use fit::Straightness;
pub use flown::{FlownPoint, as_flown, flown_points};
pub use gates::{Gate, crosses};
pub use route::{FitOptions, FittedRoute, MIN_FLIGHTS, TypeShare};
pub use runways::{InnerEnd, guess_runways, runway_under, tell_apart};
pub use sorting::{HELICOPTER_BELOW_M_S, SortedFlight, inner_ends};
pub use streams::{LEAST_ROUTE_FLIGHTS, find_streams};
pub use typical::TypicalClimb;

use crate::base::{Xy, median};
use crate::study::Procedure;

/// One transponder heard again after this long is another flight.
pub const NEW_FLIGHT_AFTER_S: f64 = 900.0;
/// A position that only a higher speed would reach is false.
pub const FASTEST_M_S: f64 = 450.0;
/// Slower than this is not flying, and slower than that is not a take-off or landing roll either.
const FLYING_FROM_M_S: f64 = 20.0;
const ROLLING_FROM_M_S: f64 = 12.0;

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
    /// A logged flight, with a fix at each corner and at least every 500 m. Its heights count from its runway.
    pub fn of_entry(entry: &crate::study::log::Entry) -> Self {
        const LONGEST_STEP_M: f64 = 500.0;
        let fix = |from: &crate::study::log::TrackPoint,
                   to: &crate::study::log::TrackPoint,
                   fraction: f64| {
            let height_m = crate::base::lerp(from.height_m.into(), to.height_m.into(), fraction);
            let speed_m_s = crate::base::lerp_squares(from.speed_m_s(), to.speed_m_s(), fraction);
            let time_share = fraction * (from.speed_m_s() + to.speed_m_s())
                / (from.speed_m_s() + speed_m_s).max(0.01);
            Fix {
                time_s: entry.flight.start_s
                    + crate::base::lerp(from.after_s(), to.after_s(), time_share),
                at: from.at().lerp(to.at(), fraction),
                height_m,
                on_ground: height_m == 0.0,
            }
        };
        let mut fixes = vec![fix(&entry.points[0], &entry.points[1], 0.0)];
        for pair in entry.points.windows(2) {
            let parts = (pair[0].at().distance(pair[1].at()) / LONGEST_STEP_M)
                .ceil()
                .max(1.0);
            fixes.extend(
                (1..=parts as usize).map(|part| fix(&pair[0], &pair[1], part as f64 / parts)),
            );
        }
        fixes.dedup_by(|fix, before| fix.time_s <= before.time_s);
        Self {
            id: entry.flight.name.to_string(),
            aircraft: entry.aircraft.to_owned(),
            procedure: entry.flight.kind.procedure(),
            fixes,
        }
    }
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

/// Where most flights leave or meet the ground: a stand-in for an ARP that nobody has named. `scale` has the metres in
/// a unit of x and of y.
pub fn likely_aerodrome(recordings: &[Recording], scale: Xy) -> Option<Xy> {
    const ONE_AERODROME_M: f64 = 30_000.0;
    const MOST_CANDIDATES: usize = 200;
    let is_near =
        |a: Xy, b: Xy| ((a.x - b.x) * scale.x).hypot((a.y - b.y) * scale.y) < ONE_AERODROME_M;
    let lowness = |fix: &Fix| {
        if fix.on_ground {
            0.0
        } else {
            fix.height_m.abs()
        }
    };
    let mut points = Vec::new();
    for recording in recordings {
        let Some(lowest) = recording
            .fixes
            .iter()
            .min_by(|a, b| lowness(a).total_cmp(&lowness(b)))
        else {
            continue;
        };
        points.push(lowest.at);
        // A flight from gate to gate has an aerodrome at each end.
        let ends = recording
            .fixes
            .first()
            .into_iter()
            .chain(recording.fixes.last());
        points.extend(
            ends.filter(|end| {
                lowness(end) < lowness(lowest) + 600.0 && !is_near(end.at, lowest.at)
            })
            .map(|end| end.at),
        );
    }
    let candidates = points.iter().step_by(points.len() / MOST_CANDIDATES + 1);
    let busiest = *candidates.min_by_key(|own| {
        points
            .iter()
            .filter(|other| !is_near(**own, **other))
            .count()
    })?;
    points.retain(|own| is_near(*own, busiest));
    Some(Xy::new(
        median(points.iter().map(|p| p.x))?,
        median(points.iter().map(|p| p.y))?,
    ))
}

#[cfg(test)]
pub mod tests;
