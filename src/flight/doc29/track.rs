//! A sub-track as Doc 29 needs it: as long as the profile, with its corners and its curvature.

use crate::base::Xy;
use crate::study::{Route, RoutePoint, Shape};

/// The bank builds up over this much of a turn.
const ROLL_IN_DEG: f64 = 5.0;

/// The direction of flight at the start or at the end of a line.
fn direction(route: &Route, line: &[RoutePoint], at_end: bool) -> Xy {
    if let Shape::Vector { segments, .. } = &route.shape {
        return Xy::from_heading(route.shape.joints()[if at_end { segments.len() } else { 0 }].1);
    }
    let mut steps = line
        .windows(2)
        .map(|pair| pair[1].at - pair[0].at)
        .filter(|step| step.length() > 0.0);
    let step = if at_end {
        steps.next_back()
    } else {
        steps.next()
    };
    step.unwrap_or_default().unit()
}

/// The line, which goes straight on as far as it must to reach both distances.
pub fn extended(route: &Route, line: &[RoutePoint], from_m: f64, to_m: f64) -> Vec<RoutePoint> {
    let beyond = |end: RoutePoint, s_m: f64, at_end: bool| RoutePoint {
        s_m,
        at: end.at + direction(route, line, at_end) * (s_m - end.s_m),
        radius_m: 0.0,
    };
    let mut whole = Vec::new();
    if from_m < line[0].s_m {
        whole.push(beyond(line[0], from_m, false));
    }
    whole.extend(line);
    let last = line[line.len() - 1];
    if to_m > last.s_m {
        whole.push(beyond(last, to_m, true));
    }
    whole
}

fn curvature(point: &RoutePoint) -> f64 {
    if point.radius_m == 0.0 {
        0.0
    } else {
        1.0 / point.radius_m
    }
}

/// 1/R over S, linear between these knots. It is positive in a right turn.
pub fn curvatures(route: &Route, line: &[RoutePoint]) -> Vec<(f64, f64)> {
    if matches!(route.shape, Shape::Polyline { .. }) {
        return line
            .iter()
            .map(|point| (point.s_m, curvature(point)))
            .collect();
    }
    let mut knots = vec![(line[0].s_m, 0.0)];
    // A radius is that of the step that ends at its point. Arcs that follow each other to one side are one turn.
    let steps: Vec<&[RoutePoint]> = line.windows(2).collect();
    for turn in steps.chunk_by(|a, b| a[1].radius_m * b[1].radius_m > 0.0) {
        let start_m = turn[0][0].s_m;
        let first = &turn[0][1];
        let last = &turn[turn.len() - 1][1];
        if first.radius_m != 0.0 {
            let roll_m = |point: &RoutePoint| {
                (point.radius_m.abs() * ROLL_IN_DEG.to_radians()).min((last.s_m - start_m) / 2.0)
            };
            let banked_m = start_m + roll_m(first)..last.s_m - roll_m(last);
            knots.push((banked_m.start, curvature(first)));
            let within = turn.iter().filter(|step| banked_m.contains(&step[1].s_m));
            knots.extend(within.map(|step| (step[1].s_m, curvature(&step[1]))));
            knots.push((banked_m.end, curvature(last)));
        }
        knots.push((last.s_m, 0.0));
    }
    knots
}

/// The ascending distances at which the line bends, or the bank starts or stops changing.
pub fn corners_m(line: &[RoutePoint], curvatures: &[(f64, f64)]) -> Vec<f64> {
    let mut corners_m = Vec::new();
    for three in line.windows(3) {
        let before = (three[1].at - three[0].at).unit();
        let after = (three[2].at - three[1].at).unit();
        if before.distance(after) > 1e-7 {
            corners_m.push(three[1].s_m);
        }
    }
    for pair in curvatures.windows(2).filter(|pair| pair[0].1 != pair[1].1) {
        corners_m.extend([pair[0].0, pair[1].0]);
    }
    corners_m.sort_by(f64::total_cmp);
    corners_m.dedup_by(|a, b| *a - *b < 1e-3);
    corners_m
}
