//! Lays a profile on a sub-track, and makes Doc 29's segments of it.

use super::aerodrome::Aerodrome;
use super::balance::Balance;
use super::performance::Airframe;
use super::profile::{LEAST_POWER, ProfileChoice, has_power_for, origin_of};
use super::{cuts, track};
use crate::base::{Result, Xy, bail, ensure, interpolate};
use crate::flight::path::Powered;
use crate::flight::{
    CapSpan, Course, Flight, GRAVITY_M_S2, Path, Piece, caps, point_at, sub_tracks,
};
use crate::study::anp::AnpType;
use crate::study::{Procedure, Profile, ProfilePoint, Route, RoutePoint, State};

/// No source is lower than this above the runway.
pub const LOWEST_M: f64 = 1.0;
/// Files round their heights and distances.
const SLACK_M: f64 = 0.05;
/// A recorded roll lies on the terrain, which may be this far from the runway's height at its end.
const RECORDED_ROLL_M: f64 = 30.0;

/// What a flight meets along one sub-track.
pub struct Ground<'a> {
    pub aerodrome: Aerodrome,
    /// The runway's height above the ARP at a place.
    pub runway_m: &'a dyn Fn(Xy) -> f64,
    /// The stretches of a line that lie under a cap.
    pub cap_spans: &'a dyn Fn(&[RoutePoint]) -> Vec<CapSpan>,
}

fn is_on_runway(state: State) -> bool {
    matches!(state.phase(), State::TAKE_OFF | State::LANDING)
}

/// The profile's points with the height of the wheels above the runway, and with its landing roll.
fn above_runway(profile: &Profile, runway_m: f64) -> Vec<ProfilePoint> {
    let base_m = profile.source_height_m + if profile.recorded { runway_m } else { 0.0 };
    let mut points = profile.points.clone();
    for (n, point) in points.iter_mut().enumerate() {
        let rolls =
            is_on_runway(point.state) || is_on_runway(profile.points[n.saturating_sub(1)].state);
        let slack_m = if profile.recorded && rolls {
            RECORDED_ROLL_M
        } else {
            SLACK_M
        };
        let height_m = point.height_m - base_m;
        point.height_m = if height_m < slack_m { 0.0 } else { height_m };
        point.power = point.power.map(|power| power.max(LEAST_POWER));
        point.setting = None;
    }
    let last = points[points.len() - 1];
    if profile.procedure.lands()
        && profile.landing_roll_m > 0.0
        && last.s_m <= SLACK_M
        && last.speed_m_s > 0.0
    {
        points.push(ProfilePoint {
            s_m: profile.landing_roll_m,
            speed_m_s: 0.0,
            ..last
        });
    }
    points
}

/// Carries the airborne end on to the end of the track, at the slope next to it, but never downwards.
fn reach_end(points: &mut Vec<ProfilePoint>, line: &[RoutePoint], procedure: Procedure) {
    let beyond = |end: ProfilePoint, next: Option<&ProfilePoint>, s_m: f64| {
        let slope = next.map_or(0.0, |next| {
            (end.height_m - next.height_m) / (end.s_m - next.s_m).abs()
        });
        ProfilePoint {
            s_m,
            height_m: end.height_m + slope.max(0.0) * (s_m - end.s_m).abs(),
            ..end
        }
    };
    let first = points[0];
    let last = points[points.len() - 1];
    let end_m = line[line.len() - 1].s_m;
    if procedure == Procedure::Approach && line[0].s_m < first.s_m - SLACK_M {
        points.insert(
            0,
            beyond(
                first,
                points.iter().find(|point| point.s_m > first.s_m),
                line[0].s_m,
            ),
        );
    } else if procedure == Procedure::Departure && end_m > last.s_m + SLACK_M {
        points.push(beyond(
            last,
            points.iter().rfind(|point| point.s_m < last.s_m),
            end_m,
        ));
    }
}

/// A leg on the ground gets the state of a roll, and no other leg does.
fn mark_rolls(points: &mut [ProfilePoint], procedure: Procedure) {
    let lands = procedure == Procedure::Approach;
    for n in 0..points.len() {
        let next = points[(n + 1).min(points.len() - 1)];
        let point = &mut points[n];
        if point.height_m == 0.0 && next.height_m == 0.0 {
            point.state = if lands {
                State::LANDING
            } else {
                State::TAKE_OFF
            };
        } else if is_on_runway(point.state) {
            point.state = if lands {
                State::FINAL_APPROACH
            } else {
                State::INITIAL_CLIMB
            };
        }
    }
}

fn balance<'a>(anp: &'a AnpType, profile: &Profile, aerodrome: Aerodrome) -> Balance<'a> {
    let procedure = profile.procedure;
    let own = profile
        .anp
        .as_ref()
        .filter(|origin| origin.type_id == anp.id);
    let usual = || {
        origin_of(anp, procedure, ProfileChoice::default())
            .map_or(anp.max_landing_lb, |origin| origin.weight_lb)
    };
    let weight_lb = own.map_or_else(usual, |origin| origin.weight_lb);
    Balance::new(
        Airframe {
            anp,
            weight_lb,
            aerodrome,
            procedure,
        },
        own.and_then(|origin| origin.steps.as_ref()),
    )
}

/// The profile on one line of its route. Its `flown` points are the ends of the segments.
pub fn course(
    anp: &AnpType,
    profile: &Profile,
    route: &Route,
    line: &[RoutePoint],
    ground: &Ground,
    warnings: &mut Vec<String>,
) -> Result<Course> {
    let procedure = route.procedure;
    ensure!(
        procedure != Procedure::Circuit,
        "Doc 29 has no circuits: give {} a departure and an approach",
        anp.id
    );
    warnings.extend(
        profile
            .anp
            .as_ref()
            .filter(|origin| origin.type_id == anp.id)
            .and_then(|origin| origin.excess_weight(anp, procedure)),
    );
    let mut points = above_runway(profile, (ground.runway_m)(point_at(line, 0.0)));
    if !has_power_for(profile, anp) {
        points = balance(anp, profile, ground.aerodrome).with_estimated_power(&points)?;
    }
    reach_end(&mut points, line, procedure);
    let covering = |points: &[ProfilePoint]| {
        track::extended(route, line, points[0].s_m, points[points.len() - 1].s_m)
    };
    let mut whole_line = covering(&points);

    // Rolls follow the runway, and the heights in the air count from where the wheels leave or meet it.
    let rolling_m = || {
        points
            .iter()
            .filter(|point| point.height_m == 0.0)
            .map(|point| point.s_m)
    };
    let roll_m = [
        rolling_m().fold(0.0, f64::min),
        rolling_m().fold(0.0, f64::max),
    ];
    let contact_m = if procedure == Procedure::Approach {
        roll_m[0]
    } else {
        roll_m[1]
    };
    let runway_line = whole_line.clone();
    let base_m =
        |s_m: f64| (ground.runway_m)(point_at(&runway_line, s_m.clamp(roll_m[0], roll_m[1])));

    let spans = (ground.cap_spans)(&whole_line);
    let lowered = |span: &CapSpan| CapSpan {
        ceiling_m: span.ceiling_m - base_m(contact_m),
        ..span.clone()
    };
    let over_runway: Vec<CapSpan> = spans.iter().map(lowered).collect();
    let caps::Cut { mut flown, held_by } = caps::cut(&points, &over_runway, procedure)?;
    if !held_by.is_empty() {
        let ceilings_m: Vec<f64> = over_runway.iter().map(|span| span.ceiling_m).collect();
        match balance(anp, profile, ground.aerodrome).with_level_thrust(&flown, &ceilings_m) {
            Some(levelled) => flown = levelled,
            None => warnings.push(format!(
                "{} has no aerodynamic data, so under a cap it keeps the power of its climb or descent",
                anp.id
            )),
        }
        whole_line = covering(&flown);
    }

    let corners_m = track::corners_m(&whole_line, &track::curvatures(route, &whole_line));
    let mut flown = cuts::at_corners(&cuts::by_speed(&cuts::by_height(&flown)), &corners_m);
    mark_rolls(&mut flown, procedure);
    let lifted = |point: &ProfilePoint| ProfilePoint {
        height_m: point.height_m.max(LOWEST_M) + base_m(point.s_m),
        ..*point
    };
    Ok(Course {
        route: whole_line,
        uncapped: points.iter().map(lifted).collect(),
        spans,
        flown: flown.iter().map(lifted).collect(),
        held_by,
    })
}

/// The ends of the segments of a flight whose corners are all among its points, with heights above the runway.
pub fn segment_ends(points: &[ProfilePoint], procedure: Procedure) -> Vec<ProfilePoint> {
    let mut ends = cuts::by_speed(&cuts::by_height(points));
    mark_rolls(&mut ends, procedure);
    ends
}

/// The segments of a course, with their power and bank.
pub fn pieces(route: &Route, course: &Course) -> Result<Vec<Piece>> {
    let curvatures = track::curvatures(route, &course.route);
    segments(route.procedure, &course.route, &curvatures, &course.flown)
}

/// The segments between the points `flown` on a line, whose `curvatures` are 1/R over S.
pub fn segments(
    procedure: Procedure,
    line: &[RoutePoint],
    curvatures: &[(f64, f64)],
    flown: &[ProfilePoint],
) -> Result<Vec<Piece>> {
    let mut pieces = Vec::new();
    let mut time_s = 0.0;
    for pair in flown.windows(2) {
        let ends = [pair[0], pair[1]];
        let s_m = ends.map(|end| end.s_m);
        let at = ends.map(|end| point_at(line, end.s_m).with_z(end.height_m));
        let length_m = at[0].distance(at[1]);
        if length_m < 1e-3 {
            continue;
        }
        let speed_m_s = ends.map(|end| end.speed_m_s);
        ensure!(
            at[0].xy().distance(at[1].xy()) > 1e-4 * length_m,
            "at S = {:.0} m the flight is vertical, which Doc 29 cannot compute",
            s_m[0]
        );
        ensure!(
            speed_m_s[0] + speed_m_s[1] > 0.0,
            "the speed is 0 from {:.0} to {:.0} m",
            s_m[0],
            s_m[1]
        );
        let (Some(from_power), Some(to_power)) = (ends[0].power, ends[1].power) else {
            bail!("at S = {:.0} m the profile has no power", s_m[0]);
        };

        let is_roll = is_on_runway(ends[0].state);
        let curvature = s_m.map(|s_m| {
            if is_roll {
                0.0
            } else {
                interpolate(curvatures, s_m)
            }
        });
        let mean_curvature = (curvature[0] + curvature[1]) / 2.0;
        let piece = Piece {
            at,
            s_m,
            speed_m_s,
            start_s: time_s,
            duration_s: 2.0 * length_m / (speed_m_s[0] + speed_m_s[1]),
            state: ends[0].state,
            setting: None,
            turn_radius_m: if mean_curvature == 0.0 {
                0.0
            } else {
                1.0 / mean_curvature
            },
            direction: (at[1] - at[0]).unit(),
            powered: Some(Powered {
                power: [from_power, to_power],
                bank_deg: [0, 1].map(|n| {
                    (speed_m_s[n].powi(2) * curvature[n] / GRAVITY_M_S2)
                        .atan()
                        .to_degrees()
                }),
                procedure,
                is_roll,
            }),
        };
        time_s += piece.duration_s;
        pieces.push(piece);
    }
    ensure!(!pieces.is_empty(), "the flight has no length");
    Ok(pieces)
}

/// One flight along a route's backbone, with no study: from a level runway at the height 0, and under no cap.
pub fn over_flat_ground(
    anp: &AnpType,
    profile: &Profile,
    route: &Route,
    aerodrome: Aerodrome,
) -> Result<Flight> {
    let ground = Ground {
        aerodrome,
        runway_m: &|_| 0.0,
        cap_spans: &|_| Vec::new(),
    };
    let course = course(
        anp,
        profile,
        route,
        &sub_tracks(route)[0],
        &ground,
        &mut Vec::new(),
    )?;
    Ok(Flight {
        paths: vec![Path::alone(pieces(route, &course)?)],
        warnings: Vec::new(),
        held_by: Vec::new(),
    })
}
