//! Fits a profile to the length of one sub-track, and to the ground under its runway.

use super::point_at;
use crate::base::{Result, Xy, bail, ensure, lerp};
use crate::study::{Procedure, Profile, ProfilePoint, Route, RoutePoint, Shape, State, Terrain};

/// Files round distances and heights: less than this is no difference.
const SLACK_M: f64 = 0.05;

/// The sub-track with its landing roll, and profile points that reach at least from its start to its end.
pub fn fit(
    route: &Route,
    line: &[RoutePoint],
    profile: &Profile,
    warnings: &mut Vec<String>,
) -> Result<(Vec<RoutePoint>, Vec<ProfilePoint>)> {
    let mut line = line.to_vec();
    let mut points = profile.points.clone();
    let touchdown = line[line.len() - 1];
    if route.procedure == Procedure::Circuit {
        stretch_circuit(&mut points, profile, touchdown.s_m)?;
    }
    let mut last = points[points.len() - 1];
    let mut too_short = points[0].s_m > line[0].s_m + SLACK_M || last.s_m < touchdown.s_m - SLACK_M;
    if route.procedure.lands() && profile.landing_roll_m > 0.0 {
        let s_m = touchdown.s_m + profile.landing_roll_m;
        line.push(RoutePoint {
            s_m,
            at: touchdown.at + final_direction(route, &line) * profile.landing_roll_m,
            radius_m: 0.0,
        });
        if last.s_m <= touchdown.s_m + SLACK_M && last.speed_m_s > 0.0 {
            let state = if last.state.phase() == State::LANDING {
                last.state
            } else {
                State::LANDING
            };
            points.pop_if(|point| point.s_m > touchdown.s_m - SLACK_M);
            points.push(ProfilePoint {
                s_m: touchdown.s_m,
                state,
                ..last
            });
            last = ProfilePoint {
                s_m,
                speed_m_s: 0.0,
                state,
                ..last
            };
            points.push(last);
        } else if last.speed_m_s == 0.0 && last.s_m < s_m && last.s_m > touchdown.s_m - SLACK_M {
            // At rest before the stated end of the roll: there is nothing left to fly.
            let stop = RoutePoint {
                s_m: last.s_m,
                at: point_at(&line, last.s_m),
                radius_m: 0.0,
            };
            line.pop();
            line.extend(Some(stop).filter(|stop| stop.s_m > touchdown.s_m));
        }
    }
    let start_m = line[0].s_m;
    let end_m = line[line.len() - 1].s_m;
    too_short |= last.s_m < end_m - SLACK_M;
    let warning = format!(
        "profile {} is shorter than route {}, and goes on level",
        profile.name, route.name
    );
    if too_short && !warnings.contains(&warning) {
        warnings.push(warning);
    }
    for (end, index) in [(end_m, points.len() - 1), (start_m, 0)] {
        let missing_m = if index == 0 {
            points[0].s_m - end
        } else {
            end - points[index].s_m
        };
        if missing_m > SLACK_M {
            ensure!(
                points[index].speed_m_s > 0.0,
                "profile {} stands still at {} m, but route {} goes on to {end:.0} m",
                profile.name,
                points[index].s_m,
                route.name
            );
            points.insert(
                if index == 0 { 0 } else { index + 1 },
                ProfilePoint {
                    s_m: end,
                    ..points[index]
                },
            );
        } else if missing_m > 0.0 {
            points[index].s_m = end;
        }
    }
    Ok((line, points))
}

fn final_direction(route: &Route, line: &[RoutePoint]) -> Xy {
    match &route.shape {
        Shape::Vector { segments, .. } => Xy::from_heading(route.shape.joints()[segments.len()].1),
        Shape::Polyline { .. } => line
            .windows(2)
            .rev()
            .map(|pair| pair[1].at - pair[0].at)
            .find(|step| step.length() > 0.0)
            .unwrap_or_default()
            .unit(),
    }
}

/// The last level segment at circuit height takes up the sub-track's extra or missing length.
fn stretch_circuit(points: &mut [ProfilePoint], profile: &Profile, length_m: f64) -> Result<()> {
    let extra_m = length_m - profile.touchdown_s_m();
    let top_m = points
        .iter()
        .map(|point| point.height_m)
        .fold(f64::NEG_INFINITY, f64::max);
    let is_level = |pair: &[ProfilePoint]| {
        pair[1].s_m > pair[0].s_m && pair.iter().all(|point| point.height_m > top_m - SLACK_M)
    };
    let Some(level) = points.windows(2).rposition(is_level) else {
        ensure!(
            extra_m.abs() <= SLACK_M,
            "circuit profile {} has no level segment at circuit height to take up {extra_m:.0} m of route",
            profile.name
        );
        return Ok(());
    };
    if points[level + 1].s_m + extra_m < points[level].s_m {
        bail!(
            "circuit profile {} is {:.0} m longer than a sub-track, which its last level segment cannot take up",
            profile.name,
            -extra_m
        );
    }
    for point in points[level + 1..].iter_mut() {
        point.s_m += extra_m;
    }
    Ok(())
}

/// Lays the rolls on their runway, and counts the heights in the air from where the wheels leave or meet it.
pub fn on_terrain(
    points: &[ProfilePoint],
    line: &[RoutePoint],
    touchdown_m: f64,
    profile: &Profile,
    terrain: &Terrain,
    runways: &[crate::study::Strip],
) -> Vec<ProfilePoint> {
    let start_m = line[0].s_m;
    let end_m = line[line.len() - 1].s_m;
    let lift_off_m = profile
        .procedure
        .takes_off()
        .then(|| profile.lift_off_s_m().clamp(start_m, end_m));
    let touchdown_m = profile.procedure.lands().then_some(touchdown_m);
    // A circuit changes from one end's ground to the other's in its descent, so that its level part stays level.
    let descent_m = points
        .iter()
        .max_by(|a, b| a.height_m.total_cmp(&b.height_m))
        .map_or(start_m, |top| top.s_m);
    let ground_m = |s_m: f64| {
        let is_landing = lift_off_m.is_none_or(|up| s_m > up);
        let contact_m = if is_landing {
            touchdown_m.unwrap_or(start_m)
        } else {
            start_m
        };
        terrain.roll_height_m(runways, point_at(line, contact_m), point_at(line, s_m))
    };
    let lift = |s_m: f64| match (lift_off_m, touchdown_m) {
        (Some(up), Some(down)) if up < s_m && s_m < down => lerp(
            ground_m(up),
            ground_m(down),
            ((s_m - descent_m) / (down - descent_m).max(SLACK_M)).clamp(0.0, 1.0),
        ),
        (Some(up), None) => ground_m(s_m.min(up)),
        (None, Some(down)) => ground_m(s_m.max(down)),
        _ => ground_m(s_m),
    };
    let mut laid = points.to_vec();
    for (from_m, to_m) in [
        lift_off_m.map(|up| (start_m, up)),
        touchdown_m.map(|down| (down, end_m)),
    ]
    .into_iter()
    .flatten()
    {
        let steps = ((to_m - from_m) / (2.0 * terrain.surface.half_cell_m()))
            .ceil()
            .min(200.0);
        laid.extend(
            (1..steps as usize)
                .map(|step| ProfilePoint::at(points, lerp(from_m, to_m, step as f64 / steps))),
        );
    }
    laid.sort_by(|a, b| a.s_m.total_cmp(&b.s_m));
    laid.iter()
        .map(|point| ProfilePoint {
            height_m: point.height_m + lift(point.s_m),
            ..*point
        })
        .collect()
}
