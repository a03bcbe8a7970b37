//! Cuts a profile's legs into segments that are short enough for the method. Heights are above the runway.

use crate::base::{METRES_PER_FOOT, lerp};
use crate::study::ProfilePoint;

const CUT_HEIGHTS_FT: [f64; 9] = [
    62.0, 136.0, 224.0, 335.0, 484.0, 705.0, 1099.0, 2000.0, 4231.0,
];
const HIGHEST_CUT_M: f64 = 1289.6;
const LARGEST_SPEED_STEP_M_S: f64 = 10.0;
/// Points that are nearer than this, and alike, are one.
const NEAREST_M: f64 = 10.0;

/// The points, with those that `within` gives for each leg.
pub fn cut(
    points: &[ProfilePoint],
    within: impl Fn(ProfilePoint, ProfilePoint) -> Vec<ProfilePoint>,
) -> Vec<ProfilePoint> {
    let mut all = vec![points[0]];
    for pair in points.windows(2) {
        all.extend(within(pair[0], pair[1]));
        all.push(pair[1]);
    }
    all
}

/// Near the ground the lateral attenuation changes quickly, so low legs get more points.
pub fn by_height(points: &[ProfilePoint]) -> Vec<ProfilePoint> {
    cut(points, |from, to| {
        let low_m = from.height_m.min(to.height_m);
        let high_m = from.height_m.max(to.height_m);
        let top_m = high_m.min(HIGHEST_CUT_M);
        let miss_m = |height_ft: &f64| (height_ft * METRES_PER_FOOT - top_m).abs();
        let nearest_ft = CUT_HEIGHTS_FT
            .into_iter()
            .min_by(|a, b| miss_m(a).total_cmp(&miss_m(b)))
            .expect("there are heights");

        let mut cuts = Vec::new();
        for height_ft in CUT_HEIGHTS_FT
            .into_iter()
            .filter(|height_ft| *height_ft <= nearest_ft)
        {
            let height_m = top_m * (height_ft / nearest_ft);
            if low_m < height_m && height_m < high_m {
                cuts.push(from.towards(
                    to,
                    (height_m - from.height_m) / (to.height_m - from.height_m),
                ));
            }
        }
        if to.height_m < from.height_m {
            cuts.reverse();
        }
        cuts
    })
}

/// In equal steps of speed, and of power.
pub fn by_speed(points: &[ProfilePoint]) -> Vec<ProfilePoint> {
    cut(points, |from, to| {
        let parts = (1.0 + (to.speed_m_s - from.speed_m_s).abs() / LARGEST_SPEED_STEP_M_S).floor();
        let point = |part: usize| {
            let share = part as f64 / parts;
            let speed_m_s = lerp(from.speed_m_s, to.speed_m_s, share);
            let fraction = (speed_m_s.powi(2) - from.speed_m_s.powi(2))
                / (to.speed_m_s.powi(2) - from.speed_m_s.powi(2));
            let power = from
                .power
                .zip(to.power)
                .map(|(from, to)| lerp(from, to, share));
            ProfilePoint {
                power,
                ..from.towards(to, fraction)
            }
        };
        (1..parts as usize).map(point).collect()
    })
}

/// Adds a point at each of the track's corners, which ascend, and drops points that add nothing.
pub fn at_corners(points: &[ProfilePoint], corners_m: &[f64]) -> Vec<ProfilePoint> {
    let mut all = cut(points, |from, to| {
        let first = corners_m.partition_point(|s_m| *s_m <= from.s_m);
        let within = corners_m[first..].iter().take_while(|s_m| **s_m < to.s_m);
        within
            .map(|s_m| from.towards(to, (s_m - from.s_m) / (to.s_m - from.s_m)))
            .collect()
    });
    let is_same = |a: f64, b: f64| (a - b).abs() <= 1e-9 * a.abs();
    all.dedup_by(|point, before| {
        // Without its touchdown, a landing roll would count as flight.
        let keeps_contact = (point.height_m == 0.0) == (before.height_m == 0.0);
        keeps_contact
            && (point.s_m - before.s_m).hypot(point.height_m - before.height_m) < NEAREST_M
            && is_same(point.speed_m_s, before.speed_m_s)
            && is_same(point.power.unwrap_or(0.0), before.power.unwrap_or(0.0))
    });
    all
}
