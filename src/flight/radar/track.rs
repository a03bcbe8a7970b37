//! A cleaned recording as a few corners: smoothed, joined to its runway, and thinned.

use super::{Fix, Recording};
use crate::base::{Xy, lerp};
use crate::study::log::TrackPoint;
use crate::study::{Procedure, Strip};

/// Positions and heights are averaged over this much time each way.
const SMOOTHING_S: f64 = 4.0;
/// Speeds in the air are taken over this much time each way, since the thrust is estimated from their change.
const SPEED_OVER_S: f64 = 8.0;
const ROLLING_SPEED_OVER_S: f64 = 3.0;
/// No two corners lie nearer, and no flight is slower or lower in the air.
const LEAST_STEP_M: f64 = 2.0;
const LEAST_SPEED_M_S: f64 = 1.0;
const LEAST_HEIGHT_M: f64 = 1.0;

/// What is assumed for the ends that were not recorded.
const ROLL_ACCELERATION_M_S2: f64 = 1.8;
const CLIMB_GRADIENT: f64 = 0.12;
const GLIDE_GRADIENT: f64 = 0.0524;
const FASTEST_ON_RUNWAY_M_S: f64 = 80.0;
const TOUCHDOWN_AFTER_M: f64 = 300.0;
const TURN_OFF_M_S: f64 = 15.0;

/// One point of a flight, with its height above its runway.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Corner {
    pub time_s: f64,
    pub at: Xy,
    pub height_m: f64,
    pub speed_m_s: f64,
}

/// A runway as it lies ahead of a flight.
#[derive(Clone, Copy)]
pub struct RunwayAhead {
    pub strip: Strip,
    /// How far inward the landing threshold lies.
    pub displaced_m: f64,
}

impl Corner {
    fn is_rolling(&self) -> bool {
        self.height_m == 0.0
    }

    /// The corner at another place, at the time that an even change of speed takes to get there. `sign` is −1 for
    /// one that comes earlier.
    fn continued(&self, at: Xy, height_m: f64, speed_m_s: f64, sign: f64) -> Self {
        let duration_s = 2.0 * self.at.distance(at) / (self.speed_m_s + speed_m_s);
        Self {
            time_s: self.time_s + sign * duration_s,
            at,
            height_m,
            speed_m_s,
        }
    }
}

impl RunwayAhead {
    /// How far a place lies past the runway's start.
    fn along_m(&self, p: Xy) -> f64 {
        self.strip.offset(p).x + self.strip.length_m / 2.0
    }

    fn ahead(&self) -> Xy {
        Xy::from_heading(self.strip.heading_deg)
    }

    fn on_centre_line(&self, along_m: f64) -> Xy {
        self.strip.ends()[0] + self.ahead() * along_m
    }
}

/// The mean of the fixes that lie as many places before the n-th as after it, within the time of smoothing.
fn smoothed(fixes: &[Fix], n: usize) -> (f64, Xy, f64) {
    let own = fixes[n];
    let is_near = |fix: &Fix| {
        (fix.time_s - own.time_s).abs() <= SMOOTHING_S && fix.on_ground == own.on_ground
    };
    let most = n.min(fixes.len() - 1 - n);
    let reach = (1..=most)
        .take_while(|k| is_near(&fixes[n - k]) && is_near(&fixes[n + k]))
        .count();
    let mut after_s = 0.0;
    let mut at = Xy::ZERO;
    let mut height_m = 0.0;
    for fix in &fixes[n - reach..=n + reach] {
        after_s += fix.time_s - own.time_s;
        at = at + fix.at;
        height_m += fix.height_m;
    }
    let share = 1.0 / (2 * reach + 1) as f64;
    (own.time_s + after_s * share, at * share, height_m * share)
}

/// The recording's corners, with heights above `runway_m`.
pub fn corners(recording: &Recording, runway_m: f64) -> Vec<Corner> {
    let fixes = &recording.fixes;
    let mut corners: Vec<Corner> = Vec::with_capacity(fixes.len() + 4);
    let mut along_m: Vec<f64> = Vec::with_capacity(fixes.len());
    for (n, fix) in fixes.iter().enumerate() {
        let (time_s, at, height_m) = smoothed(fixes, n);
        if let Some(before) = corners.last() {
            let step_m = before.at.distance(at);
            if step_m < LEAST_STEP_M || time_s <= before.time_s {
                continue;
            }
            along_m.push(along_m[along_m.len() - 1] + step_m);
        } else {
            along_m.push(0.0);
        }
        let height_m = if fix.on_ground {
            0.0
        } else {
            (height_m - runway_m).max(LEAST_HEIGHT_M)
        };
        corners.push(Corner {
            time_s,
            at,
            height_m,
            speed_m_s: LEAST_SPEED_M_S,
        });
    }

    let last = corners.len() - 1;
    for n in 0..=last {
        let own = corners[n];
        let over_s = if own.is_rolling() {
            ROLLING_SPEED_OVER_S
        } else {
            SPEED_OVER_S
        };
        let is_near = |other: &Corner| {
            (other.time_s - own.time_s).abs() <= over_s && other.is_rolling() == own.is_rolling()
        };
        let most = n.min(last - n);
        let reach = (1..=most)
            .take_while(|k| is_near(&corners[n - k]) && is_near(&corners[n + k]))
            .count()
            .max(1);
        let from = n.saturating_sub(reach);
        let to = (n + reach).min(last);
        let speed_m_s = (along_m[to] - along_m[from]) / (corners[to].time_s - corners[from].time_s);
        corners[n].speed_m_s = speed_m_s.clamp(LEAST_SPEED_M_S, super::FASTEST_M_S);
    }
    corners
}

/// Carries a departure back to its start of roll. Returns whether its lift-off had not been recorded.
fn join_take_off(corners: &mut Vec<Corner>, runway: RunwayAhead) -> bool {
    let first = corners[0];
    let first_m = runway.along_m(first.at);
    if first.is_rolling() {
        let missing_m = (first.speed_m_s.powi(2) / (2.0 * ROLL_ACCELERATION_M_S2)).min(first_m);
        if missing_m > LEAST_STEP_M {
            corners.insert(
                0,
                first.continued(first.at - runway.ahead() * missing_m, 0.0, 0.0, -1.0),
            );
        }
        return false;
    }
    let length_m = runway.strip.length_m;
    let lift_off_m = (first_m - first.height_m / CLIMB_GRADIENT)
        .clamp(0.3 * length_m, 0.9 * length_m)
        .min(first_m - 20.0);
    let speed_m_s = first.speed_m_s.min(FASTEST_ON_RUNWAY_M_S);
    let mut earlier = vec![first];
    // No flight turns before the runway's end.
    if first_m > length_m + 500.0 {
        let share = (length_m - lift_off_m) / (first_m - lift_off_m);
        let over_end = runway.on_centre_line(length_m);
        earlier.push(first.continued(
            over_end,
            (share * first.height_m).max(LEAST_HEIGHT_M),
            lerp(speed_m_s, first.speed_m_s, share),
            -1.0,
        ));
    }
    // Where the flight is first seen over the runway, its own line holds, and not the centre line.
    let aside = if first_m > length_m {
        Xy::ZERO
    } else {
        first.at - runway.on_centre_line(first_m)
    };
    let lift_off = earlier[earlier.len() - 1].continued(
        runway.on_centre_line(lift_off_m) + aside,
        0.0,
        speed_m_s,
        -1.0,
    );
    let start_m = (lift_off_m - 100.0).min(0.0);
    earlier.extend([
        lift_off,
        lift_off.continued(runway.on_centre_line(start_m) + aside, 0.0, 0.0, -1.0),
    ]);
    corners.splice(..1, earlier.into_iter().rev());
    true
}

/// Near the ground, positions often stand still while altitudes go on, and so a flight seems to land short of its
/// runway. Such a roll is dropped, and what is left there stays above the flattest glide.
fn keep_aloft_before(corners: &mut Vec<Corner>, runway: RunwayAhead) {
    const FLATTEST_GLIDE: f64 = 0.035;
    const SHORT_FROM_M: f64 = 100.0;
    const FINAL_M: f64 = 4000.0;
    let short_m = |corner: &Corner| -runway.along_m(corner.at);
    let first = corners[0];
    corners.retain(|own| *own == first || !own.is_rolling() || short_m(own) < SHORT_FROM_M);
    let is_on_final =
        |own: &&mut Corner| short_m(own) < FINAL_M && runway.strip.offset(own.at).y.abs() < 300.0;
    for corner in corners.iter_mut().rev().take_while(is_on_final) {
        if short_m(corner) >= SHORT_FROM_M {
            corner.height_m = corner
                .height_m
                .max(FLATTEST_GLIDE * (short_m(corner) + TOUCHDOWN_AFTER_M));
        }
    }
}

/// Carries an approach on to the end of its roll. Returns whether its touchdown had not been recorded.
fn join_landing(corners: &mut Vec<Corner>, runway: RunwayAhead) -> bool {
    let last = corners[corners.len() - 1];
    let is_aloft = !last.is_rolling();
    if is_aloft {
        let last_m = runway.along_m(last.at);
        let usual_m = runway.displaced_m + TOUCHDOWN_AFTER_M;
        let gliding_m = last_m + last.height_m / GLIDE_GRADIENT;
        let touchdown_m = gliding_m
            .clamp(usual_m - 200.0, usual_m + 400.0)
            .max(last_m + 20.0);
        let aside = if last_m < 0.0 {
            Xy::ZERO
        } else {
            last.at - runway.on_centre_line(last_m)
        };
        let speed_m_s = last.speed_m_s.min(FASTEST_ON_RUNWAY_M_S);
        corners.push(last.continued(
            runway.on_centre_line(touchdown_m) + aside,
            0.0,
            speed_m_s,
            1.0,
        ));
    }
    let end = corners[corners.len() - 1];
    let braking_m = (end.speed_m_s.powi(2) - TURN_OFF_M_S.powi(2)) / (2.0 * ROLL_ACCELERATION_M_S2);
    let missing_m = braking_m.min(runway.strip.length_m - runway.along_m(end.at));
    if missing_m > 100.0 {
        corners.push(end.continued(end.at + runway.ahead() * missing_m, 0.0, TURN_OFF_M_S, 1.0));
    }
    is_aloft
}

/// Adds what the records lack between a flight and its runway. Returns whether that was more than a part of its roll.
pub fn join_to_runway(
    corners: &mut Vec<Corner>,
    procedure: Procedure,
    runway: RunwayAhead,
) -> bool {
    // The ground at the far end is that of another aerodrome.
    if procedure == Procedure::Approach {
        let first_aloft = corners
            .iter()
            .position(|corner| !corner.is_rolling())
            .unwrap_or(0);
        corners.drain(..first_aloft);
        keep_aloft_before(corners, runway);
        return join_landing(corners, runway);
    }
    let last_aloft = corners.iter().rposition(|corner| !corner.is_rolling());
    corners.truncate(last_aloft.map_or(corners.len(), |n| n + 1));
    join_take_off(corners, runway)
}

/// By how many tolerances a corner misses the straight, evenly accelerated way between two others.
fn miss(from: &Corner, own: &Corner, to: &Corner) -> f64 {
    let way = to.at - from.at;
    let fraction = ((own.at - from.at).dot(way) / way.dot(way).max(1e-6)).clamp(0.0, 1.0);
    let tolerance_m = (0.01 * own.height_m).max(1.5);
    let aside = from.at.lerp(to.at, fraction).distance(own.at) / (3.0 * tolerance_m);
    let up = (lerp(from.height_m, to.height_m, fraction) - own.height_m).abs() / tolerance_m;
    let speed_m_s = crate::base::lerp_squares(from.speed_m_s, to.speed_m_s, fraction);
    let faster = (speed_m_s - own.speed_m_s).abs() / (0.025 * own.speed_m_s).max(1.5);
    aside.max(up).max(faster)
}

/// Keeps lift-off, touchdown and the corners that Douglas and Peucker's method finds, in their compact form.
pub fn thinned(corners: &[Corner]) -> Vec<TrackPoint> {
    let last = corners.len() - 1;
    let is_contact = |n: usize| {
        corners[n].is_rolling() && !(corners[n - 1].is_rolling() && corners[n + 1].is_rolling())
    };
    let mut kept: Vec<usize> = (0..=last)
        .filter(|n| *n == 0 || *n == last || is_contact(*n))
        .collect();
    let mut open: Vec<(usize, usize)> = kept.windows(2).map(|pair| (pair[0], pair[1])).collect();
    while let Some((from, to)) = open.pop() {
        let misses = (from + 1..to).map(|n| (n, miss(&corners[from], &corners[n], &corners[to])));
        if let Some((worst, size)) = misses.max_by(|a, b| a.1.total_cmp(&b.1))
            && size > 1.0
        {
            kept.push(worst);
            open.extend([(from, worst), (worst, to)]);
        }
    }
    kept.sort_unstable();
    let point = |n: usize| {
        let Corner {
            time_s,
            at,
            height_m,
            speed_m_s,
        } = corners[n];
        TrackPoint::new(at, height_m, speed_m_s, time_s - corners[0].time_s)
    };
    kept.into_iter().map(point).collect()
}
