//! A recorded flight as an ordinary track and profile.

use crate::base::{Result, Xy, Xyz, ensure};
use crate::flight::{GRAVITY_M_S2, sub_tracks};
use crate::study::log::{Entry, TrackPoint};
use crate::study::{
    Aircraft, Offset, Procedure, Profile, ProfilePoint, Route, Setting, Shape, State, Vertex,
};
use std::sync::Arc;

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

/// Gives each point of a logged flight a state: by its height above the runway, and by which end of the flight it
/// belongs to. A circuit lands from its highest point on, and a flight with no runway cruises.
pub fn flown_points(
    entry: &Entry,
    source: &Aircraft,
    ground_m: &dyn Fn(Xy) -> f64,
) -> Vec<FlownPoint> {
    let track = entry.points;
    let procedure = entry.flight.kind.procedure();
    let top = (0..track.len())
        .max_by(|&a, &b| track[a].height_m.total_cmp(&track[b].height_m))
        .unwrap_or(0);
    let contact = if procedure == Some(Procedure::Approach) {
        track[track.len() - 1]
    } else {
        track[0]
    };
    let runway_m = if entry.runway.is_empty() {
        0.0
    } else {
        ground_m(contact.at())
    };
    let point = |(n, own): (usize, &TrackPoint)| {
        let landing = procedure == Some(Procedure::Approach)
            || (procedure == Some(Procedure::Circuit) && n >= top);
        let next = track.get(n + 1).unwrap_or(own);
        let mean_m = f64::from(own.height_m + next.height_m) / 2.0;
        let state = if procedure.is_some() {
            State::by_height(mean_m, landing)
        } else {
            State::CRUISE
        };
        let below_m = ground_m(own.at());
        let wheels_m = if own.height_m == 0.0 {
            below_m
        } else {
            (runway_m + f64::from(own.height_m)).max(below_m)
        };
        FlownPoint {
            at: own.at().with_z(wheels_m + source.source_height_m),
            speed_m_s: own.speed_m_s(),
            state: source.nearest_state(state),
            setting: None,
            bank_deg: None,
        }
    };
    track.iter().enumerate().map(point).collect()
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
pub fn as_flown(
    points: &[FlownPoint],
    procedure: Procedure,
    description: &str,
) -> Result<(Route, Profile)> {
    let mut points = points.to_vec();
    points.dedup_by(|point, earlier| point.at.xy().distance(earlier.at.xy()) < 0.5);
    ensure!(points.len() >= 2, "{description} does not move");
    let points = thinned(&points);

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
