//! Other ways between a route's first straight and its end: smooth ones, of straights and arcs, from a few numbers.
//!
//! Seen from the runway outward, a detour goes straight on, turns toward a first waypoint, flies by it and by a second,
//! and turns onto the route's final heading.

use super::{Flight, GRAVITY_M_S2, point_at, sub_tracks};
use crate::base::{Result, Xy, ensure, interpolate, turn_deg};
use crate::study::{Leg, Procedure, Route, RoutePoint, Segment, Shape, Vertex};

/// A route that never turns stays as it is until its flights are this high above the runway.
const DEPARTURE_TURNS_FROM_M: f64 = 150.0;
const APPROACH_TURNS_FROM_M: f64 = 300.0;
/// Just under the bank at which `check` warns, which holds for the innermost sub-track too.
const CHECKED_BANK_DEG: f64 = 29.0;
const LEAST_LAST_STRAIGHT_M: f64 = 300.0;
const LEAST_FREE_M: f64 = 3000.0;

/// How tightly a route may turn. With neither, the bank is `USUAL_BANK_DEG`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Turns {
    pub least_radius_m: Option<f64>,
    pub greatest_bank_deg: Option<f64>,
}

/// Where a detour passes. Both count in lengths of the part of the route that may move.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Via {
    pub along: f64,
    /// To the right of the route, seen outward.
    pub aside: f64,
}

/// One detour. Its lengths count as those of `Via` do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Detour {
    /// Before its first turn.
    pub straight_on: f64,
    pub via: [Via; 2],
    /// After its last turn.
    pub straight_in: f64,
    /// Each radius is larger than it must be by this share.
    pub widening: f64,
}

#[derive(Clone, Copy)]
struct Pose {
    at: Xy,
    heading_deg: f64,
}

/// A turn that ends on the heading to a place.
struct TurnToward {
    turn_deg: f64,
    heading_deg: f64,
    /// From the turn's end to the place.
    straight_m: f64,
}

/// All detours of one route.
pub struct Detours {
    route: Route,
    start: Vertex,
    /// Of the straight from the runway to where the route may begin to move.
    kept_m: f64,
    from: Pose,
    to: Pose,
    backbone: Vec<RoutePoint>,
    /// These two are over the distance from the runway.
    sds_m: Vec<(f64, f64)>,
    /// The highest of any flight so far.
    speeds_m_s: Vec<(f64, f64)>,
    turns: Turns,
}

impl Turns {
    /// What procedure designers assume of an airliner.
    pub const USUAL_BANK_DEG: f64 = 25.0;

    /// Whether an aircraft could keep them.
    pub fn check(&self) -> Result<()> {
        ensure!(
            self.least_radius_m.is_none_or(|radius_m| radius_m >= 50.0),
            "the least radius is 50 m or more"
        );
        ensure!(
            self.greatest_bank_deg
                .is_none_or(|bank_deg| (1.0..=60.0).contains(&bank_deg)),
            "the greatest bank lies between 1° and 60°"
        );
        Ok(())
    }
}

impl Pose {
    fn ahead(self, length_m: f64) -> Self {
        Self {
            at: self.at + Xy::from_heading(self.heading_deg) * length_m,
            ..self
        }
    }

    /// None if the place lies within the turn.
    fn turn_toward(self, place: Xy, radius_m: f64) -> Option<TurnToward> {
        let right = Xy::from_heading(self.heading_deg).right();
        let side = (place - self.at).dot(right).signum();
        let from_centre = place - (self.at + right * (side * radius_m));
        let distance_m = from_centre.length();
        if distance_m <= radius_m {
            return None;
        }
        let heading_deg =
            from_centre.heading_deg() + side * (radius_m / distance_m).asin().to_degrees();
        // Rounding must not make a full circle of no turn.
        let size_deg = (side * (heading_deg - self.heading_deg) + 1e-6).rem_euclid(360.0) - 1e-6;
        Some(TurnToward {
            turn_deg: side * size_deg,
            heading_deg,
            straight_m: (distance_m.powi(2) - radius_m.powi(2)).sqrt(),
        })
    }
}

/// Each joint's or vertex's distance from the start, with its SD.
fn sds_of(shape: &Shape) -> Vec<(f64, f64)> {
    let mut sds_m = Vec::new();
    let mut along_m = 0.0;
    match shape {
        Shape::Vector {
            start, segments, ..
        } => {
            sds_m.push((0.0, start.sd_m));
            for segment in segments {
                along_m += segment.leg.length_m();
                sds_m.push((along_m, segment.end_sd_m));
            }
        }
        Shape::Polyline { vertices, .. } => {
            for (n, vertex) in vertices.iter().enumerate() {
                along_m += vertex.at.distance(vertices[n.saturating_sub(1)].at);
                sds_m.push((along_m, vertex.sd_m));
            }
        }
    }
    sds_m
}

fn speeds_of(flights: &[Flight]) -> Vec<(f64, f64)> {
    let corners = flights
        .iter()
        .flat_map(|flight| &flight.paths)
        .flat_map(|path| path.corners());
    let mut speeds_m_s: Vec<(f64, f64)> =
        corners.map(|own| (own.s_m.abs(), own.speed_m_s)).collect();
    speeds_m_s.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut highest_m_s: f64 = 0.0;
    for (_, speed_m_s) in &mut speeds_m_s {
        highest_m_s = highest_m_s.max(*speed_m_s);
        *speed_m_s = highest_m_s;
    }
    speeds_m_s.dedup_by(|later, earlier| later.0 - earlier.0 < 1.0);
    speeds_m_s
}

/// How far from the runway the slowest climber is high enough to turn.
fn turning_from_m(flights: &[Flight], procedure: Procedure, length_m: f64) -> f64 {
    let (sign, least_m) = if procedure.lands() {
        (-1.0, APPROACH_TURNS_FROM_M)
    } else {
        (1.0, DEPARTURE_TURNS_FROM_M)
    };
    let of_flight = |flight: &Flight| {
        let height_m = |along_m: f64| flight.paths[0].at_distance(sign * along_m).at.z;
        let mut steps_m = (0..)
            .map(|n| 100.0 * f64::from(n))
            .take_while(|along_m| *along_m < length_m / 2.0);
        steps_m
            .find(|along_m| height_m(*along_m) - height_m(0.0) >= least_m)
            .unwrap_or(0.0)
    };
    flights.iter().map(of_flight).fold(0.0, f64::max)
}

/// The length of the first straight. A route that is all one straight keeps the first of its segments.
fn first_straight_m(
    shape: &Shape,
    backbone: &[RoutePoint],
    heading_deg: f64,
    turning_from_m: f64,
) -> f64 {
    let tolerance_m = if matches!(shape, Shape::Vector { .. }) {
        0.01
    } else {
        25.0
    };
    let is_on_line = |point: &&RoutePoint| {
        (point.at - backbone[0].at)
            .dot(Xy::from_heading(heading_deg).right())
            .abs()
            <= tolerance_m
    };
    let straight: Vec<&RoutePoint> = backbone.iter().take_while(is_on_line).collect();
    if straight.len() < backbone.len() {
        return straight[straight.len() - 1].s_m - backbone[0].s_m;
    }
    let joints_m = sds_of(shape);
    if joints_m.len() > 2 {
        joints_m[1].0.max(turning_from_m)
    } else {
        turning_from_m
    }
}

impl Detours {
    /// `flights` are those that fly the route. With no `keep_m`, its first straight stays.
    pub fn of(
        route: &Route,
        flights: &[Flight],
        turns: Turns,
        keep_m: Option<f64>,
    ) -> Result<Self> {
        turns.check()?;
        ensure!(
            route.procedure != Procedure::Circuit,
            "a circuit has no way out to move: choose a departure or an approach"
        );
        let outward = route.outward();
        let joints = outward.joints();
        let (at, heading_deg) = joints[0];
        let backbone = sub_tracks(&Route::new(
            String::new(),
            Procedure::Departure,
            outward.clone(),
        ))
        .swap_remove(0);
        let length_m = outward.length_m();
        let usual_m = || {
            first_straight_m(
                &outward,
                &backbone,
                heading_deg,
                turning_from_m(flights, route.procedure, length_m),
            )
        };
        let kept_m = keep_m.unwrap_or_else(usual_m);
        ensure!(
            kept_m >= 0.0 && length_m - kept_m >= LEAST_FREE_M,
            "the first straight, of {kept_m:.0} m, leaves less than 3 km of the route to move: keep less of it with --keep"
        );
        let sds_m = sds_of(&outward);
        let (end, end_heading_deg) = joints[joints.len() - 1];
        Ok(Self {
            route: route.clone(),
            start: Vertex {
                at,
                sd_m: sds_m[0].1,
            },
            kept_m,
            from: Pose { at, heading_deg }.ahead(kept_m),
            to: Pose {
                at: end,
                heading_deg: end_heading_deg,
            },
            backbone,
            sds_m,
            speeds_m_s: speeds_of(flights),
            turns,
        })
    }

    /// The length of the part that may move.
    pub fn free_m(&self) -> f64 {
        self.route.shape.length_m() - self.kept_m
    }

    /// The first straight, and the end point, which every detour has.
    pub fn fixed_parts(&self) -> [Vec<Xy>; 2] {
        [
            vec![self.start.at, self.from.at],
            vec![self.to.ahead(-LEAST_LAST_STRAIGHT_M).at, self.to.at],
        ]
    }

    /// Of a turn that ends this far from the runway.
    fn least_radius_m(&self, along_m: f64) -> f64 {
        let at_bank = |bank_deg: f64| {
            interpolate(&self.speeds_m_s, along_m).powi(2)
                / (GRAVITY_M_S2 * bank_deg.to_radians().tan())
        };
        let Turns {
            least_radius_m,
            greatest_bank_deg,
        } = self.turns;
        let bank_deg =
            greatest_bank_deg.or(least_radius_m.is_none().then_some(Turns::USUAL_BANK_DEG));
        let widest = self
            .route
            .offsets
            .iter()
            .map(|offset| offset.sd_multiple.abs())
            .fold(0.0, f64::max);
        let for_sub_tracks_m =
            at_bank(CHECKED_BANK_DEG) + widest * interpolate(&self.sds_m, along_m);
        for_sub_tracks_m
            .max(bank_deg.map_or(0.0, at_bank))
            .max(least_radius_m.unwrap_or(0.0))
    }

    fn place_of(&self, via: Via) -> Xy {
        let s_m = self.backbone[0].s_m + self.kept_m + via.along * self.free_m();
        let ahead =
            (point_at(&self.backbone, s_m + 200.0) - point_at(&self.backbone, s_m - 200.0)).unit();
        point_at(&self.backbone, s_m) + ahead.right() * (via.aside * self.free_m())
    }

    /// Five straights with four turns between them. None if the turns have no room.
    fn legs(&self, detour: &Detour, radii_m: [f64; 4]) -> Option<[Leg; 9]> {
        let [first, second] = detour.via.map(|via| self.place_of(via));
        let on_m = detour.straight_on * self.free_m();
        let in_m = LEAST_LAST_STRAIGHT_M + detour.straight_in * self.free_m();
        let leaving = self.from.ahead(on_m).turn_toward(first, radii_m[0])?;
        let backward = Pose {
            heading_deg: self.to.heading_deg + 180.0,
            ..self.to
        };
        let joining = backward.ahead(in_m).turn_toward(second, radii_m[3])?;
        let between_deg = (second - first).heading_deg();
        let turns_deg = [
            turn_deg(leaving.heading_deg, between_deg),
            turn_deg(between_deg, joining.heading_deg + 180.0),
        ];
        let leads_m =
            [0, 1].map(|n| radii_m[n + 1] * (turns_deg[n].abs() / 2.0).to_radians().tan());
        let straight = |length_m: f64| (length_m >= 0.0).then_some(Leg::Straight { length_m });
        let arc = |turn_deg: f64, n: usize| {
            (turn_deg.abs() < 270.0).then_some(Leg::Arc {
                turn_deg,
                radius_m: radii_m[n],
            })
        };
        Some([
            straight(on_m)?,
            arc(leaving.turn_deg, 0)?,
            straight(leaving.straight_m - leads_m[0])?,
            arc(turns_deg[0], 1)?,
            straight(first.distance(second) - leads_m[0] - leads_m[1])?,
            arc(turns_deg[1], 2)?,
            straight(joining.straight_m - leads_m[1])?,
            arc(-joining.turn_deg, 3)?,
            straight(in_m)?,
        ])
    }

    /// Cuts the legs where the route's SD changes its growth, so that a detour spreads as the route does.
    fn segments(&self, legs: impl Iterator<Item = Leg>) -> Vec<Segment> {
        const SHORTEST_PART_M: f64 = 200.0;
        let mut segments = Vec::new();
        let mut from_m = 0.0;
        for leg in legs.filter(|leg| leg.length_m() > 1e-6) {
            let to_m = from_m + leg.length_m();
            let knots_m = self.sds_m.iter().map(|(along_m, _)| *along_m);
            for end_m in knots_m.chain([to_m]) {
                if end_m == to_m
                    || (from_m + SHORTEST_PART_M..to_m - SHORTEST_PART_M).contains(&end_m)
                {
                    segments.push(Segment {
                        leg: leg.part((end_m - from_m) / leg.length_m()),
                        end_sd_m: interpolate(&self.sds_m, end_m),
                    });
                    from_m = end_m;
                }
                if from_m == to_m {
                    break;
                }
            }
        }
        segments
    }

    /// The route that takes a detour. None if its turns have no room.
    pub fn route(&self, detour: &Detour) -> Option<Route> {
        // A turn's radius decides where it ends, and the speed there decides its radius.
        let mut radii_m = [self.least_radius_m(self.kept_m); 4];
        for _ in 0..6 {
            let legs = self.legs(
                detour,
                radii_m.map(|radius_m| radius_m * (1.0 + detour.widening)),
            )?;
            let end_m = |turn: usize| {
                self.kept_m
                    + legs[..2 * turn + 2]
                        .iter()
                        .map(|leg| leg.length_m())
                        .sum::<f64>()
            };
            let needed_m = [0, 1, 2, 3].map(|turn| self.least_radius_m(end_m(turn)));
            if (0..4).all(|turn| radii_m[turn] >= needed_m[turn]) {
                let segments = self.segments(
                    [Leg::Straight {
                        length_m: self.kept_m,
                    }]
                    .into_iter()
                    .chain(legs),
                );
                let route = self.route.with_outward(Shape::Vector {
                    start: self.start,
                    heading_deg: self.from.heading_deg,
                    segments,
                });
                return route.check().is_ok().then_some(route);
            }
            radii_m = [0, 1, 2, 3]
                .map(|turn| radii_m[turn].max((1.02 * needed_m[turn] / 10.0).ceil() * 10.0));
        }
        None
    }
}
