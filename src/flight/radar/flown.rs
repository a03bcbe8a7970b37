//! A recorded flight as an ordinary track and profile.

use super::{Recording, ground_speed_m_s, window};
use crate::base::{Result, Xy, Xyz, ensure};
use crate::flight::{GRAVITY_M_S2, sub_tracks};
use crate::study::{
    Aircraft, Offset, Procedure, Profile, ProfilePoint, Route, Setting, Shape, State, Strip, Vertex,
};
use std::sync::Arc;

/// Positions and heights are averaged over this much time each way.
const SMOOTHING_S: f64 = 4.0;

/// One point of a recorded or simulated path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FlownPoint {
    /// The height is above the ARP.
    pub at: Xyz,
    pub speed_m_s: f64,
    pub state: State,
    pub setting: Option<Setting>,
    /// Where it was recorded; else it follows from the track.
    pub bank_deg: Option<f64>,
}

/// The runway that a flight has likely used, of a usual length. None if it was not seen near the ground.
pub fn runway_under(recording: &Recording, ground_m: &dyn Fn(Xy) -> f64) -> Option<Strip> {
    /// An approach crosses the threshold at this height.
    const LOW_M: f64 = 15.0;
    const HIGHEST_FIRST_M: f64 = 150.0;
    const HEADING_OVER_M: f64 = 1500.0;
    const LENGTH_M: f64 = 3000.0;
    /// A departure is low this far before the runway ends.
    const SPARE_M: f64 = 800.0;

    let lands = recording.procedure? == Procedure::Approach;
    let mut outward = recording.fixes.clone();
    if lands {
        outward.reverse();
    }
    let above_m = |fix: &super::Fix| {
        if fix.on_ground {
            0.0
        } else {
            fix.height_m - ground_m(fix.at)
        }
    };
    let first = outward.iter().position(|fix| above_m(fix) >= LOW_M)?;
    let airborne = outward[first];
    if above_m(&airborne) > HIGHEST_FIRST_M {
        return None;
    }
    let further = outward[first..]
        .iter()
        .find(|fix| fix.at.distance(airborne.at) >= HEADING_OVER_M)?;
    let ahead = (further.at - airborne.at).unit();
    let (gradient, spare_m) = if lands { (0.052, 0.0) } else { (0.12, SPARE_M) };
    let outer_end = airborne.at + ahead * (spare_m - (above_m(&airborne) - LOW_M) / gradient);
    let inner_end = outer_end - ahead * LENGTH_M;
    let ends = if lands {
        [outer_end, inner_end]
    } else {
        [inner_end, outer_end]
    };
    Some(Strip::PLACEHOLDER.with_ends(ends))
}

/// Smooths the fixes, and gives each a state: by its height above the runway, and by which end of the flight it
/// belongs to. A local flight lands from its highest point on, and an overflight cruises.
pub fn flown_points(
    recording: &Recording,
    source: &Aircraft,
    ground_m: &dyn Fn(Xy) -> f64,
) -> Vec<FlownPoint> {
    let fixes = &recording.fixes;
    let top = (0..fixes.len())
        .max_by(|&a, &b| fixes[a].height_m.total_cmp(&fixes[b].height_m))
        .unwrap_or(0);
    let point = |n: usize| {
        let reach_s = SMOOTHING_S
            .min(fixes[n].time_s - fixes[0].time_s)
            .min(fixes[fixes.len() - 1].time_s - fixes[n].time_s);
        let near: Vec<_> = window(fixes, n, reach_s)
            .iter()
            .filter(|fix| (fix.time_s - fixes[n].time_s).abs() <= reach_s)
            .collect();
        let mean = near
            .iter()
            .fold(Xyz::default(), |sum, fix| sum + fix.at.with_z(fix.height_m))
            * (1.0 / near.len() as f64);
        let landing = recording.procedure == Some(Procedure::Approach)
            || (recording.procedure == Some(Procedure::Circuit) && n >= top);
        let above_m = if fixes[n].on_ground {
            0.0
        } else {
            (mean.z - ground_m(fixes[if landing { fixes.len() - 1 } else { 0 }].at)).max(1.0)
        };
        let state = if recording.procedure.is_some() {
            State::by_height(above_m, landing)
        } else {
            State::CRUISE
        };
        let wheels_m = if fixes[n].on_ground {
            ground_m(mean.xy())
        } else {
            mean.z.max(ground_m(mean.xy()))
        };
        FlownPoint {
            at: mean.xy().with_z(wheels_m + source.source_height_m),
            speed_m_s: ground_speed_m_s(fixes, n).clamp(1.0, 400.0),
            state: source.nearest_state(state),
            setting: None,
            bank_deg: None,
        }
    };
    (0..fixes.len()).map(point).collect()
}

/// Keeps only the points that a straight line, evenly flown, between their neighbours would miss.
fn thinned(points: &[FlownPoint]) -> Vec<FlownPoint> {
    let can_skip = |run: &[FlownPoint]| {
        let a = run[0];
        let b = run[run.len() - 1];
        let configuration = |point: &FlownPoint| {
            (
                point.state,
                point
                    .setting
                    .map(|setting| (setting.flaps, setting.gear_down)),
            )
        };
        let n1 = |point: &FlownPoint| point.setting.map_or(0.0, |setting| setting.n1_percent);
        run[..run.len() - 1].iter().all(|p| {
            let fraction =
                a.at.distance(p.at) / (a.at.distance(p.at) + p.at.distance(b.at)).max(1e-9);
            let near = |of: &dyn Fn(&FlownPoint) -> f64, tolerance: f64| {
                (crate::base::lerp(of(&a), of(&b), fraction) - of(p)).abs() <= tolerance
            };
            let on_line = a.at.lerp(b.at, fraction);
            let tolerance_m = (0.01 * p.at.z.abs()).clamp(1.0, 15.0);
            let is_near = on_line.xy().distance(p.at.xy()) <= 3.0 * tolerance_m
                && near(&|p| p.at.z, tolerance_m)
                && near(&|p| p.speed_m_s, 0.03 * p.speed_m_s);
            is_near
                && near(&n1, 0.2)
                && near(
                    &|p| p.setting.map_or(0.0, |setting| setting.headwind_m_s),
                    1.0,
                )
                && configuration(p) == configuration(&a)
                && (p.bank_deg.unwrap_or(0.0) - b.bank_deg.unwrap_or(0.0)).abs() < 2.0
        })
    };
    let mut kept = vec![points[0]];
    let mut from = 0;
    while from + 1 < points.len() {
        from = (from + 2..points.len().min(from + 200))
            .take_while(|&to| can_skip(&points[from..=to]))
            .last()
            .unwrap_or(from + 1);
        kept.push(points[from]);
    }
    kept
}

/// Both unnamed. The track has no dispersion, and a landing's roll is part of it.
pub fn as_flown(points: &[FlownPoint], lands: bool, description: &str) -> Result<(Route, Profile)> {
    let mut points = points.to_vec();
    points.dedup_by(|point, earlier| point.at.xy().distance(earlier.at.xy()) < 0.5);
    ensure!(points.len() >= 2, "{description} does not move");
    let points = thinned(&points);
    let procedure = if lands {
        Procedure::Approach
    } else {
        Procedure::Departure
    };
    let shape = Shape::Polyline {
        vertices: points
            .iter()
            .map(|point| Vertex {
                at: point.at.xy(),
                sd_m: 0.0,
            })
            .collect(),
        smoothing: None,
    };
    let mut track = Route {
        description: description.to_owned(),
        offsets: Offset::normal(1),
        ..Route::new(String::new(), procedure, shape)
    };
    track.check()?;
    let mut line = sub_tracks(&track).swap_remove(0);
    ensure!(
        line.len() == points.len(),
        "{description} returns to the same spot"
    );
    if points[0].bank_deg.is_some() {
        for (on_track, point) in line.iter_mut().zip(&points) {
            let bank_deg = point.bank_deg.unwrap_or(0.0);
            on_track.radius_m = if bank_deg.abs() < 0.5 {
                0.0
            } else {
                point.speed_m_s.powi(2) / (GRAVITY_M_S2 * bank_deg.to_radians().tan())
            };
        }
        track.listed = Some(Arc::new(vec![line.clone()]));
    }
    let points = line
        .iter()
        .zip(&points)
        .map(|(on_track, point)| ProfilePoint {
            setting: point.setting,
            ..ProfilePoint::new(on_track.s_m, point.at.z, point.speed_m_s, point.state)
        })
        .collect();
    let profile = Profile {
        id: crate::study::Id::NEW,
        name: String::new(),
        description: description.to_owned(),
        procedure,
        source_height_m: 0.0,
        landing_roll_m: 0.0,
        recorded: true,
        points,
        anp: None,
    };
    profile.check()?;
    Ok((track, profile))
}
