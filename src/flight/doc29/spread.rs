//! The spread of departures that Appendix C gives for want of radar data.

use crate::base::turn_deg;
use crate::study::{Route, Segment, Shape, Vertex};

const WIDEST_M: f64 = 1500.0;
/// A smaller change of heading at a vertex is no part of a turn.
const LEAST_TURN_DEG: f64 = 0.5;

/// The standard deviation as a line over the distance from the start of roll.
struct Spread {
    growth: f64,
    less_m: f64,
}

impl Spread {
    fn of(shape: &Shape) -> Self {
        let changes_deg: Vec<f64> = match shape {
            Shape::Vector { segments, .. } => segments
                .iter()
                .map(|segment| segment.leg.turn_deg())
                .collect(),
            Shape::Polyline { .. } => shape
                .joints()
                .windows(2)
                .map(|pair| turn_deg(pair[0].1, pair[1].1))
                .collect(),
        };
        let is_one_turn = |a: &f64, b: &f64| a * b > 0.0 && a.abs().min(b.abs()) >= LEAST_TURN_DEG;
        let turns = changes_deg
            .chunk_by(is_one_turn)
            .map(|turn| turn.iter().sum::<f64>().abs());
        let turns_deg: Vec<f64> = turns
            .filter(|turn_deg| *turn_deg >= LEAST_TURN_DEG)
            .collect();
        if turns_deg.len() <= 1 && turns_deg.iter().all(|turn_deg| *turn_deg < 45.0) {
            Self {
                growth: 0.055,
                less_m: 150.0,
            }
        } else {
            Self {
                growth: 0.128,
                less_m: 420.0,
            }
        }
    }

    fn sd_m(&self, s_m: f64) -> f64 {
        (self.growth * s_m - self.less_m).clamp(0.0, WIDEST_M)
    }

    /// The distances along a leg at which it needs a joint: where the spread starts, where it is full, and at its end.
    fn joints_m(&self, from_m: f64, to_m: f64) -> impl Iterator<Item = f64> {
        let bends_m = [0.0, WIDEST_M].map(|sd_m| (sd_m + self.less_m) / self.growth);
        bends_m
            .into_iter()
            .filter(move |s_m| (from_m + 1.0..to_m - 1.0).contains(s_m))
            .chain([to_m])
    }
}

/// A departure with Doc 29's standard deviations in place of its own. Its course stays the same.
pub fn with_usual_spread(route: &Route) -> Route {
    let spread = Spread::of(&route.shape);
    let mut shape = route.shape.clone();
    let mut from_m = 0.0;
    match &mut shape {
        Shape::Vector {
            start, segments, ..
        } => {
            start.sd_m = 0.0;
            for Segment { leg, .. } in std::mem::take(segments)
                .into_iter()
                .filter(|own| own.leg.length_m() > 0.0)
            {
                for s_m in spread.joints_m(from_m, from_m + leg.length_m()) {
                    segments.push(Segment {
                        leg: leg.part((s_m - from_m) / leg.length_m()),
                        end_sd_m: spread.sd_m(s_m),
                    });
                    from_m = s_m;
                }
            }
        }
        Shape::Polyline { vertices, .. } => {
            let old = std::mem::take(vertices);
            vertices.push(Vertex {
                sd_m: 0.0,
                ..old[0]
            });
            for side in old.windows(2) {
                let length_m = side[0].at.distance(side[1].at);
                for s_m in spread.joints_m(from_m, from_m + length_m) {
                    let at = side[0]
                        .at
                        .lerp(side[1].at, (s_m - from_m) / length_m.max(1e-9));
                    vertices.push(Vertex {
                        at,
                        sd_m: spread.sd_m(s_m),
                    });
                }
                from_m += length_m;
            }
        }
    }
    Route {
        shape,
        listed: None,
        ..route.clone()
    }
}
