//! Draws a route outward from a runway, as straights and arcs or as a free polyline.

use crate::app::context::Context;
use crate::app::tool::RouteDraft;
use crate::base::{Problem, Result, Xy, turn_deg};
use crate::map::airport::{self, Emphasis};
use crate::map::{self, Symbol, Theme};
use crate::study::{
    Airport, Draft, Id, Leg, Procedure, Route, Runway, Segment, Shape, Strip, Vertex,
};

/// SD grows by this much per metre beyond the runway, up to a limit: near Doc 29's default for straight routes.
const SD_GROWTH: f64 = 0.055;
const LARGEST_SD_M: f64 = 1500.0;

/// The turn toward `to` and the straight to it. A point inside the turn's circle is reached by a tighter arc alone.
fn legs_to(from: Xy, heading_deg: f64, radius_m: f64, to: Xy) -> Vec<Leg> {
    let ahead = Xy::from_heading(heading_deg);
    let off_deg = turn_deg(heading_deg, (to - from).heading_deg());
    if off_deg.abs() < 2.0 {
        return vec![Leg::Straight {
            length_m: (to - from).dot(ahead).round(),
        }];
    }
    let side = off_deg.signum();
    let from_centre = to - (from + ahead.right() * (side * radius_m));
    if from_centre.length() <= radius_m {
        return vec![Leg::Arc {
            turn_deg: (20.0 * off_deg).round() / 10.0,
            radius_m: (from.distance(to) / (2.0 * off_deg.abs().to_radians().sin()))
                .round()
                .max(1.0),
        }];
    }
    let leaving_deg =
        from_centre.heading_deg() + side * (radius_m / from_centre.length()).asin().to_degrees();
    let turn_deg =
        side * (10.0 * (side * (leaving_deg - heading_deg)).rem_euclid(360.0)).round() / 10.0;
    vec![
        Leg::Arc { turn_deg, radius_m },
        Leg::Straight {
            length_m: (from_centre.dot(from_centre) - radius_m * radius_m)
                .sqrt()
                .round(),
        },
    ]
}

/// Each end's name, with the strip ahead of it.
fn runway_ends(airport: &Airport) -> impl Iterator<Item = (&str, Strip)> {
    airport.runways.iter().flat_map(Runway::ends)
}

impl RouteDraft {
    /// Whether the clicks so far make a route.
    pub fn can_finish(&self) -> bool {
        self.clicks.len() >= 2
    }

    fn route(&self, airport: &Airport, clicks: &[Xy]) -> Option<Route> {
        let (first, rest) = clicks.split_first()?;
        let growth = if self.procedure == Procedure::Departure {
            SD_GROWTH
        } else {
            SD_GROWTH / 3.0
        };
        let sd_m = |beyond_m: f64| (growth * beyond_m).clamp(0.0, LARGEST_SD_M).round();
        let runway = runway_ends(airport).map(|(_, strip)| strip).min_by(|a, b| {
            a.ends()[0]
                .distance(*first)
                .total_cmp(&b.ends()[0].distance(*first))
        });
        let outward = match if self.is_polyline { None } else { runway } {
            None => {
                let along_m = |n: usize| {
                    clicks[..=n]
                        .windows(2)
                        .map(|step| step[0].distance(step[1]))
                        .sum::<f64>()
                };
                Shape::Polyline {
                    vertices: (0..clicks.len())
                        .map(|n| Vertex {
                            at: clicks[n],
                            sd_m: sd_m(along_m(n) - runway.map_or(0.0, |runway| runway.length_m)),
                        })
                        .collect(),
                    smoothing: None,
                }
            }
            Some(runway) => {
                let inset_m = (runway.length_m / 22.0).round();
                let start = Vertex {
                    at: runway.ends()[0] + Xy::from_heading(runway.heading_deg) * inset_m,
                    sd_m: 0.0,
                };
                let heading_deg = if self.procedure == Procedure::Approach {
                    runway.reversed().heading_deg
                } else {
                    runway.heading_deg
                };
                let mut segments = vec![Segment {
                    leg: Leg::Straight {
                        length_m: runway.length_m - inset_m,
                    },
                    end_sd_m: 0.0,
                }];
                let mut joint = segments[0].leg.advance(start.at, heading_deg, 1.0);
                let mut beyond_m = 0.0;
                for to in rest {
                    for leg in legs_to(joint.0, joint.1, self.radius_m, *to) {
                        joint = leg.advance(joint.0, joint.1, 1.0);
                        beyond_m += leg.length_m();
                        let folds_m = if let Leg::Arc { radius_m, .. } = leg {
                            (radius_m / 3.0).round()
                        } else {
                            f64::INFINITY
                        };
                        segments.push(Segment {
                            leg,
                            end_sd_m: sd_m(beyond_m).min(folds_m),
                        });
                    }
                }
                Shape::Vector {
                    start,
                    heading_deg,
                    segments,
                }
            }
        };
        let route = Route::new(
            airport.free_route_name(self.procedure),
            self.procedure,
            outward.clone(),
        );
        Some(route.with_outward(outward)).filter(|route| route.check().is_ok())
    }

    /// Adds the route that the clicks make.
    pub fn finish(&self, draft: &mut Draft) -> Result<Id<Route>> {
        let route = self
            .route(draft.airport()?, &self.clicks)
            .ok_or_else(|| Problem::error("these clicks give no route"))?;
        draft.add(Route {
            description: format!("New {}", self.procedure.label()),
            ..route
        })
    }

    /// The route as it would be with a click at the mouse.
    pub fn shapes(&self, context: &Context, theme: &Theme) -> Vec<map::Shape> {
        let Some(airport) = context.airport() else {
            return Vec::new();
        };
        let end = |(name, runway): (&str, Strip)| map::Shape::Marker {
            at: runway.ends()[0],
            symbol: Symbol::Ring,
            colour: theme.accent,
            label: name.to_owned(),
        };
        let reach_m = super::REACH * context.shell.view.map_or(0.0, |view| view.metres_per_point);
        let next = context.shell.pointer.filter(|at| {
            self.clicks
                .last()
                .is_none_or(|last| last.distance(*at) > reach_m)
        });
        let route = self.route(
            airport,
            &self.clicks.iter().copied().chain(next).collect::<Vec<_>>(),
        );
        let mut shapes = route.map_or_else(Vec::new, |route| {
            [airport::fan, airport::route]
                .map(|part| part(&route, Emphasis::Selected, theme))
                .concat()
        });
        if self.clicks.is_empty() {
            shapes.extend(runway_ends(airport).map(end));
        }
        shapes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_legs_end_at_the_click() {
        for to in [
            Xy::new(9000.0, 6000.0),
            Xy::new(-4000.0, -7000.0),
            Xy::new(500.0, 1000.0),
            Xy::new(-5000.0, 100.0),
        ] {
            let end = legs_to(Xy::ZERO, 90.0, 3000.0, to)
                .iter()
                .fold((Xy::ZERO, 90.0), |(at, heading_deg), leg| {
                    leg.advance(at, heading_deg, 1.0)
                });
            assert!(end.0.distance(to) < 15.0, "{end:?} for {to:?}");
        }
    }
}
