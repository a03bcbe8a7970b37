//! The mean climb or descent of some logged flights, and its spread.

use crate::base::{Result, ensure, lerp, lerp_squares, median};
use crate::study::log::{Entry, TrackPoint};
use crate::study::{Aircraft, Id, Procedure, Profile, ProfilePoint, State};

/// The first station lies this far from lift-off or touchdown, and each step is longer by `GROWTH`.
const FIRST_STEP_M: f64 = 400.0;
const GROWTH: f64 = 1.2;
const LANDING_ROLL_M: f64 = 1500.0;

/// One flight from where it is clear of the runway outward.
struct Airborne {
    roll_m: f64,
    /// Each with its distance from lift-off or touchdown.
    points: Vec<(f64, TrackPoint)>,
}

/// The flights at one distance from lift-off or touchdown.
struct Station {
    distance_m: f64,
    height_m: f64,
    height_sd_m: f64,
    speed_m_s: f64,
}

/// Heights and speeds over the distance flown.
pub struct TypicalClimb {
    procedure: Procedure,
    flights: usize,
    roll_m: f64,
    stations: Vec<Station>,
}

impl Airborne {
    fn of(entry: &Entry) -> Self {
        let outward = entry.outward();
        let contact = outward
            .iter()
            .position(|point| point.height_m > 0.0)
            .unwrap_or(0)
            .saturating_sub(1);
        let mut points = vec![(0.0, outward[contact])];
        for pair in outward[contact..].windows(2) {
            points.push((
                points[points.len() - 1].0 + pair[0].at().distance(pair[1].at()),
                pair[1],
            ));
        }
        Self {
            roll_m: outward[0].at().distance(outward[contact].at()),
            points,
        }
    }

    /// Height and speed, if it was recorded that far.
    fn at(&self, distance_m: f64) -> Option<[f64; 2]> {
        let after = self
            .points
            .partition_point(|(own_m, _)| *own_m <= distance_m);
        let (to_m, to) = self.points.get(after)?;
        let (from_m, from) = &self.points[after - 1];
        let fraction = (distance_m - from_m) / (to_m - from_m);
        Some([
            lerp(from.height_m.into(), to.height_m.into(), fraction),
            lerp_squares(from.speed_m_s(), to.speed_m_s(), fraction),
        ])
    }
}

impl TypicalClimb {
    /// As far out as a third of the flights were recorded.
    pub fn of(flights: &[Entry], procedure: Procedure) -> Self {
        let all: Vec<Airborne> = flights.iter().map(Airborne::of).collect();
        let mut stations = Vec::new();
        let mut distance_m = 0.0;
        let mut step_m = FIRST_STEP_M;
        loop {
            let there: Vec<[f64; 2]> = all.iter().filter_map(|own| own.at(distance_m)).collect();
            if there.is_empty() || 3 * there.len() < all.len() {
                break;
            }
            let mean = |value: &dyn Fn(&[f64; 2]) -> f64| {
                there.iter().map(value).sum::<f64>() / there.len() as f64
            };
            let height_m = mean(&|[height_m, _]| *height_m);
            stations.push(Station {
                distance_m,
                height_m,
                height_sd_m: mean(&|[own_m, _]| (own_m - height_m).powi(2)).sqrt(),
                speed_m_s: mean(&|[_, speed_m_s]| *speed_m_s),
            });
            distance_m += step_m.round();
            step_m *= GROWTH;
        }
        Self {
            procedure,
            flights: all.len(),
            roll_m: median(all.iter().map(|own| own.roll_m))
                .unwrap_or(0.0)
                .round(),
            stations,
        }
    }

    /// The mean profile, raised by `sd_multiple` times its spread, and carried on to `length_m`. It has no name yet.
    pub fn profile(&self, source: &Aircraft, sd_multiple: f64, length_m: f64) -> Result<Profile> {
        ensure!(
            self.stations.len() >= 2,
            "the flights are too short to derive a profile from"
        );
        let point = |s_m: f64, height_m: f64, speed_m_s: f64| {
            let tenths = |value: f64| (10.0 * value).round() / 10.0;
            ProfilePoint::new(
                s_m,
                source.source_height_m + tenths(height_m),
                tenths(speed_m_s),
                State::CLIMB,
            )
        };
        let lands = self.procedure.lands();
        let contact_m = if lands { 0.0 } else { self.roll_m.max(100.0) };
        let mut points = vec![point(if lands { -LANDING_ROLL_M } else { 0.0 }, 0.0, 0.0)];
        for own in &self.stations {
            let height_m = (own.height_m + sd_multiple * own.height_sd_m).max(own.height_m / 4.0);
            points.push(point(contact_m + own.distance_m, height_m, own.speed_m_s));
        }
        let [.., before, last] = points[..] else {
            unreachable!("there are two stations")
        };
        if length_m > last.s_m {
            let slope = ((last.height_m - before.height_m) / (last.s_m - before.s_m)).max(0.0);
            let s_m = (length_m + 100.0).ceil();
            points.push(ProfilePoint {
                s_m,
                height_m: (last.height_m + slope * (s_m - last.s_m)).round(),
                ..last
            });
        }
        if lands {
            points.reverse();
            for point in &mut points {
                point.s_m = 0.0 - point.s_m;
            }
        }
        let spread = if sd_multiple == 0.0 {
            String::new()
        } else {
            format!(", {sd_multiple:+.2} SD")
        };
        let mut profile = Profile {
            id: Id::NEW,
            name: String::new(),
            description: format!(
                "{}, mean of {} recorded flights{spread}",
                source.name, self.flights
            ),
            procedure: self.procedure,
            source_height_m: source.source_height_m,
            landing_roll_m: if lands { LANDING_ROLL_M } else { 0.0 },
            recorded: false,
            points,
            anp: None,
        };
        profile.assign_states_by_height();
        for point in &mut profile.points {
            point.state = source.nearest_state(point.state);
        }
        profile.check()?;
        Ok(profile)
    }
}
