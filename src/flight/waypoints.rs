//! Straights and arcs that fly by a list of waypoints.

use crate::base::{Result, Xy, ensure, grouped, turn_deg};
use crate::study::{Leg, Segment, Shape, Vertex};

/// That of a turn at about 220 kt with a bank of 20°.
pub const USUAL_RADIUS_M: f64 = 3700.0;
const LEAST_RADIUS_M: f64 = 300.0;
const SHARPEST_TURN_DEG: f64 = 170.0;
/// A first waypoint that lies no farther off the runway's line than this, or than 1°, is meant to be on it.
const ON_THE_LINE_M: f64 = 100.0;

/// A corner of a route, which flights cut.
#[derive(Clone, Debug, PartialEq)]
pub struct Waypoint {
    pub name: String,
    pub at: Xy,
    pub radius_m: Option<f64>,
}

/// Where a route meets its runway, seen outward.
#[derive(Clone, Copy, Debug)]
pub struct Foot {
    pub at: Xy,
    pub heading_deg: f64,
    /// No turn begins nearer than this, unless a waypoint on the runway's line asks for it.
    pub straight_m: f64,
}

/// The waypoints, with a first one that lies on the runway's line.
fn corners(foot: Foot, outward: &[Waypoint], remarks: &mut Vec<String>) -> Vec<Waypoint> {
    let ahead = Xy::from_heading(foot.heading_deg);
    let mut corners = outward.to_vec();
    // A published list often begins or ends with the threshold itself.
    if corners.len() > 1 && corners[0].at.distance(foot.at) < 1000.0 {
        remarks.push(format!(
            "{} lies at the runway, and is left out",
            corners.remove(0).name
        ));
    }
    let offset = corners[0].at - foot.at;
    let along_m = offset.dot(ahead);
    if along_m > 0.0
        && offset.dot(ahead.right()).abs() <= ON_THE_LINE_M.max(along_m * 1_f64.to_radians())
    {
        corners[0].at = foot.at + ahead * along_m;
        return corners;
    }
    let corner_m = foot.straight_m + USUAL_RADIUS_M;
    remarks.push(format!(
        "{} lies off the runway's line, so a turn was put in {} m from the runway's end of the route; a waypoint on that line would set it",
        corners[0].name,
        grouped(corner_m, 0)
    ));
    corners.insert(
        0,
        Waypoint {
            name: "the first turn".to_owned(),
            at: foot.at + ahead * corner_m,
            radius_m: None,
        },
    );
    corners
}

/// The shape from the runway outward, with no spread, and what had to be changed. It ends on the last waypoint.
pub fn fly_by(foot: Foot, outward: &[Waypoint]) -> Result<(Shape, Vec<String>)> {
    let mut remarks = Vec::new();
    let corners = corners(foot, outward, &mut remarks);
    let places: Vec<Xy> = [foot.at]
        .into_iter()
        .chain(corners.iter().map(|own| own.at))
        .collect();
    let sides: Vec<Xy> = places.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let mut turns_deg = vec![0.0; corners.len()];
    // How far before each corner its turn would begin.
    let mut wanted_m = vec![0.0; corners.len()];
    for (n, corner) in corners.iter().enumerate() {
        ensure!(
            sides[n].length() >= 1.0,
            "{} lies on the waypoint next to it",
            corner.name
        );
        let Some(next) = sides.get(n + 1) else { break };
        turns_deg[n] = turn_deg(sides[n].heading_deg(), next.heading_deg());
        ensure!(
            turns_deg[n].abs() <= SHARPEST_TURN_DEG,
            "the route turns back on itself at {}: put a waypoint beside it",
            corner.name
        );
        wanted_m[n] = corner.radius_m.unwrap_or(USUAL_RADIUS_M)
            * (turns_deg[n].abs() / 2.0).to_radians().tan();
    }
    let room = |side: usize| {
        sides[side].length() / (wanted_m[side] + side.checked_sub(1).map_or(0.0, |n| wanted_m[n]))
    };
    let mut legs = Vec::new();
    let mut used_m = 0.0;
    for (n, corner) in corners.iter().enumerate() {
        let is_turn = turns_deg[n].abs() > 1e-6;
        let share = if is_turn {
            room(n).min(room(n + 1)).min(1.0)
        } else {
            0.0
        };
        let lead_m = share * wanted_m[n];
        legs.push(Leg::Straight {
            length_m: sides[n].length() - used_m - lead_m,
        });
        used_m = lead_m;
        if !is_turn {
            continue;
        }
        let radius_m = share * corner.radius_m.unwrap_or(USUAL_RADIUS_M);
        ensure!(
            radius_m >= LEAST_RADIUS_M,
            "the turn at {} would have a radius of only {radius_m:.0} m",
            corner.name
        );
        if share < 1.0 {
            remarks.push(format!(
                "the turn at {} has room for a radius of only {} m",
                corner.name,
                grouped(radius_m, 0)
            ));
        }
        legs.push(Leg::Arc {
            turn_deg: turns_deg[n],
            radius_m,
        });
    }
    let segments = legs
        .into_iter()
        .filter(|leg| leg.length_m() > 1e-6)
        .map(|leg| Segment { leg, end_sd_m: 0.0 });
    let start = Vertex {
        at: foot.at,
        sd_m: 0.0,
    };
    Ok((
        Shape::Vector {
            start,
            heading_deg: foot.heading_deg,
            segments: segments.collect(),
        },
        remarks,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::assert_close;

    fn flown(places: &[(f64, f64)]) -> Result<(Shape, Vec<String>)> {
        let waypoint = |(x, y): &(f64, f64)| Waypoint {
            name: format!("{x}/{y}"),
            at: Xy::new(*x, *y),
            radius_m: Some(3000.0),
        };
        fly_by(
            Foot {
                at: Xy::ZERO,
                heading_deg: 90.0,
                straight_m: 3000.0,
            },
            &places.iter().map(waypoint).collect::<Vec<_>>(),
        )
    }

    #[test]
    fn a_right_angle_is_cut_by_a_quarter_circle() {
        let (shape, remarks) = flown(&[(10_000.0, 40.0), (10_000.0, 20_000.0)]).unwrap();
        assert!(remarks.is_empty());
        let expected = [
            (0.0, 0.0),
            (7000.0, 0.0),
            (10_000.0, 3000.0),
            (10_000.0, 20_000.0),
        ];
        for ((at, _), (x, y)) in shape.joints().into_iter().zip(expected) {
            assert_close(at.distance(Xy::new(x, y)), 0.0, 1e-6);
        }
        assert_close(
            shape.length_m(),
            24_000.0 + 1500.0 * std::f64::consts::PI,
            1e-6,
        );
    }

    #[test]
    fn turns_shrink_to_their_room_and_the_route_still_ends_on_its_waypoint() {
        let (shape, remarks) =
            flown(&[(10_000.0, 0.0), (10_000.0, 4000.0), (-5000.0, 4000.0)]).unwrap();
        assert!(remarks.len() == 2 && remarks[0].contains("only 2"));
        assert_close(
            shape.length_m(),
            8000.0 + 2000.0 * std::f64::consts::PI + 13_000.0,
            1e-6,
        );
        let (shape, remarks) = flown(&[(12_000.0, -15_000.0)]).unwrap();
        assert!(remarks[0].contains("off the runway's line"));
        assert_close(
            shape
                .joints()
                .pop()
                .unwrap()
                .0
                .distance(Xy::new(12_000.0, -15_000.0)),
            0.0,
            1e-6,
        );
        assert!(
            flown(&[(10_000.0, 0.0), (2000.0, 10.0)])
                .unwrap_err()
                .cause
                .contains("turns back")
        );
    }
}
