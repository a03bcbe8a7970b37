//! A route on the ground, and how flights spread about it.

use super::{Id, Procedure};
use crate::base::{Result, Xy, ensure};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

const MAX_LENGTH_M: f64 = 1_000_000.0;
const MAX_POINTS: usize = 20_000;

/// A line on the ground, and the sub-tracks beside it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Route {
    pub id: Id<Self>,
    pub name: String,
    pub description: String,
    pub procedure: Procedure,
    /// In flight direction; an approach ends at touchdown.
    pub shape: Shape,
    /// One per sub-track, the backbone first.
    pub offsets: Vec<Offset>,
    /// Sub-tracks as a file listed them. They hold until the shape or the offsets are edited.
    pub listed: Option<Arc<Vec<Vec<RoutePoint>>>>,
}

/// Straights and arcs, or free vertices.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Shape {
    Vector {
        start: Vertex,
        heading_deg: f64,
        segments: Vec<Segment>,
    },
    Polyline {
        vertices: Vec<Vertex>,
        smoothing: Option<Smoothing>,
    },
}

/// A place, and the standard deviation of flights about it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Vertex {
    pub at: Xy,
    pub sd_m: f64,
}

/// A leg, and the standard deviation at its end.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Segment {
    pub leg: Leg,
    pub end_sd_m: f64,
}

/// A straight or an arc, which goes on in the direction before it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Leg {
    Straight {
        length_m: f64,
    },
    /// A positive turn is to the right.
    Arc {
        turn_deg: f64,
        radius_m: f64,
    },
}

/// A least-squares B-spline through samples of a polyline.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Smoothing {
    pub degree: u8,
    pub sample_distance_m: f64,
    pub control_distance_m: f64,
}

/// One sub-track's place and share.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Offset {
    /// In standard deviations, positive to the right.
    pub sd_multiple: f64,
    pub percent: f64,
}

/// One point of a sub-track.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct RoutePoint {
    pub s_m: f64,
    pub at: Xy,
    /// Of the step that ends here: positive in a right turn, 0 on a straight.
    pub radius_m: f64,
}

impl Default for Smoothing {
    fn default() -> Self {
        Self {
            degree: 3,
            sample_distance_m: 300.0,
            control_distance_m: 1200.0,
        }
    }
}

impl Offset {
    /// `count` sub-tracks, an odd number: Doc 29's table for seven, else equal strips of ±2.5 SD of a normal distribution.
    pub fn normal(count: usize) -> Vec<Self> {
        let strip = 5.0 / count as f64;
        let share = |sd: f64| libm::erf(sd / std::f64::consts::SQRT_2) / 2.0;
        let side = |k: usize| match count {
            7 => [(0.0, 28.2), (0.71, 22.2), (1.43, 10.6), (2.14, 3.1)][k],
            _ => (
                k as f64 * strip,
                50.0 * (share((k as f64 + 0.5) * strip) - share((k as f64 - 0.5) * strip))
                    / share(2.5),
            ),
        };
        let offset = |n: usize| {
            let (sd, percent) = side(n.div_ceil(2));
            Self {
                sd_multiple: if n > 0 && n.is_multiple_of(2) {
                    -sd
                } else {
                    sd
                },
                percent,
            }
        };
        (0..count).map(offset).collect()
    }

    /// Files round each weight to a tenth of a percent.
    pub fn check_weights(percents: impl ExactSizeIterator<Item = f64>) -> Result<()> {
        let tolerance = (0.05 * percents.len() as f64).min(0.5) + 1e-9;
        let mut sum = 0.0;
        for percent in percents {
            ensure!(percent >= 0.0, "a weight of {percent} % is negative");
            sum += percent;
        }
        ensure!(
            (sum - 100.0).abs() <= tolerance,
            "the weights sum to {} %, not 100 %",
            crate::base::trimmed(sum, 2)
        );
        Ok(())
    }
}

impl Leg {
    pub fn length_m(self) -> f64 {
        match self {
            Self::Straight { length_m } => length_m,
            Self::Arc { turn_deg, radius_m } => turn_deg.abs().to_radians() * radius_m,
        }
    }

    /// Positive to the right, and 0 on a straight.
    pub fn turn_deg(self) -> f64 {
        match self {
            Self::Straight { .. } => 0.0,
            Self::Arc { turn_deg, .. } => turn_deg,
        }
    }

    /// A share of the leg, with the same curvature.
    pub fn part(self, fraction: f64) -> Self {
        match self {
            Self::Straight { length_m } => Self::Straight {
                length_m: length_m * fraction,
            },
            Self::Arc { turn_deg, radius_m } => Self::Arc {
                turn_deg: turn_deg * fraction,
                radius_m,
            },
        }
    }

    /// Position and heading after `fraction` of the leg.
    pub fn advance(self, from: Xy, heading_deg: f64, fraction: f64) -> (Xy, f64) {
        let ahead = Xy::from_heading(heading_deg);
        match self {
            Self::Straight { length_m } => (from + ahead * (length_m * fraction), heading_deg),
            Self::Arc { turn_deg, radius_m } => {
                let heading_deg = heading_deg + turn_deg * fraction;
                let radius_m = radius_m * turn_deg.signum();
                (
                    from + (ahead.right() - Xy::from_heading(heading_deg).right()) * radius_m,
                    heading_deg,
                )
            }
        }
    }

    pub fn check(self) -> Result<()> {
        match self {
            Self::Straight { length_m } => {
                ensure!(
                    length_m >= 0.0,
                    "a straight's length must not be negative, but is {length_m} m"
                );
            }
            Self::Arc { turn_deg, radius_m } => {
                ensure!(
                    radius_m >= 1.0,
                    "a turn's radius must be at least 1 m, not {radius_m} m"
                );
                ensure!(
                    turn_deg.abs() <= 1080.0,
                    "a turn of {turn_deg}° is more than three full circles"
                );
            }
        }
        Ok(())
    }
}

impl Shape {
    /// The start and each segment's end, or each vertex, with the heading there.
    pub fn joints(&self) -> Vec<(Xy, f64)> {
        match self {
            Self::Vector {
                start,
                heading_deg,
                segments,
            } => {
                let mut joints = vec![(start.at, *heading_deg)];
                for (n, segment) in segments.iter().enumerate() {
                    joints.push(segment.leg.advance(joints[n].0, joints[n].1, 1.0));
                }
                joints
            }
            Self::Polyline { vertices, .. } => {
                let heading = |n: usize| {
                    (vertices[n.max(1).min(vertices.len() - 1)].at - vertices[n.max(1) - 1].at)
                        .heading_deg()
                };
                vertices
                    .iter()
                    .enumerate()
                    .map(|(n, vertex)| (vertex.at, heading(n)))
                    .collect()
            }
        }
    }

    pub fn length_m(&self) -> f64 {
        match self {
            Self::Vector { segments, .. } => {
                segments.iter().map(|segment| segment.leg.length_m()).sum()
            }
            Self::Polyline { vertices, .. } => vertices
                .windows(2)
                .map(|pair| pair[0].at.distance(pair[1].at))
                .sum(),
        }
    }

    /// The same line, flown the other way.
    pub fn reversed(&self) -> Self {
        match self {
            Self::Vector {
                start, segments, ..
            } => {
                let (at, heading_deg) = self.joints()[segments.len()];
                let sd_m = |joint: usize| {
                    joint
                        .checked_sub(1)
                        .map_or(start.sd_m, |n| segments[n].end_sd_m)
                };
                let mirrored = |leg| match leg {
                    Leg::Arc { turn_deg, radius_m } => Leg::Arc {
                        turn_deg: -turn_deg,
                        radius_m,
                    },
                    straight => straight,
                };
                Self::Vector {
                    start: Vertex {
                        at,
                        sd_m: sd_m(segments.len()),
                    },
                    heading_deg: (heading_deg + 180.0).rem_euclid(360.0),
                    segments: (0..segments.len())
                        .rev()
                        .map(|n| Segment {
                            leg: mirrored(segments[n].leg),
                            end_sd_m: sd_m(n),
                        })
                        .collect(),
                }
            }
            Self::Polyline {
                vertices,
                smoothing,
            } => Self::Polyline {
                vertices: vertices.iter().rev().copied().collect(),
                smoothing: *smoothing,
            },
        }
    }

    fn check(&self) -> Result<()> {
        let sds: Vec<f64> = match self {
            Self::Vector {
                start,
                heading_deg,
                segments,
            } => {
                ensure!(heading_deg.is_finite(), "the heading is not a number");
                segments
                    .iter()
                    .try_for_each(|segment| segment.leg.check())?;
                segments
                    .iter()
                    .map(|segment| segment.end_sd_m)
                    .chain([start.sd_m])
                    .collect()
            }
            Self::Polyline {
                vertices,
                smoothing,
            } => {
                if let Some(Smoothing {
                    degree,
                    sample_distance_m,
                    control_distance_m,
                }) = *smoothing
                {
                    ensure!(
                        matches!(degree, 3 | 5),
                        "the B-spline's degree must be 3 or 5, not {degree}"
                    );
                    ensure!(
                        sample_distance_m >= 10.0,
                        "the sample distance must be at least 10 m"
                    );
                    ensure!(
                        control_distance_m >= sample_distance_m,
                        "control points cannot lie closer together than samples"
                    );
                    ensure!(
                        self.length_m() / control_distance_m <= 1000.0,
                        "the B-spline would have more than 1000 control points"
                    );
                }
                vertices.iter().map(|vertex| vertex.sd_m).collect()
            }
        };
        ensure!(
            sds.len() <= MAX_POINTS,
            "the route has more than {MAX_POINTS} points"
        );
        ensure!(
            sds.iter().all(|sd| (0.0..=50_000.0).contains(sd)),
            "an SD must lie between 0 and 50 km"
        );
        ensure!(
            (1.0..=MAX_LENGTH_M).contains(&self.length_m()),
            "a route must be between 1 m and 1000 km long"
        );
        ensure!(
            self.joints()[0].0.length() < MAX_LENGTH_M,
            "the route starts more than 1000 km from the ARP: are these national coordinates?"
        );
        Ok(())
    }
}

impl Route {
    /// With Doc 29's seven sub-tracks.
    pub fn new(name: String, procedure: Procedure, shape: Shape) -> Self {
        Self {
            id: Id::NEW,
            name,
            description: String::new(),
            procedure,
            shape,
            offsets: Offset::normal(7),
            listed: None,
        }
    }

    /// The shape as seen from the runway outward, which is how it is drawn and edited.
    pub fn outward(&self) -> Shape {
        if self.procedure == Procedure::Approach {
            self.shape.reversed()
        } else {
            self.shape.clone()
        }
    }

    /// The reverse of `outward`. Listed sub-tracks are dropped.
    pub fn with_outward(&self, outward: Shape) -> Self {
        let shape = if self.procedure == Procedure::Approach {
            outward.reversed()
        } else {
            outward
        };
        Self {
            shape,
            listed: None,
            ..self.clone()
        }
    }

    /// Whether it could be flown.
    pub fn check(&self) -> Result<()> {
        self.shape.check()?;
        ensure!(
            (1..=99).contains(&self.offsets.len()),
            "a route has between 1 and 99 sub-tracks"
        );
        ensure!(
            self.offsets
                .iter()
                .all(|offset| offset.sd_multiple.abs() <= 10.0),
            "a sub-track cannot lie more than 10 SD aside"
        );
        Offset::check_weights(self.offsets.iter().map(|offset| offset.percent))?;
        if let Some(listed) = &self.listed {
            ensure!(
                listed.len() == self.offsets.len(),
                "{} sub-tracks are listed for {} weights",
                listed.len(),
                self.offsets.len()
            );
            for (m, points) in listed.iter().enumerate() {
                let sane = |p: &RoutePoint| {
                    p.s_m.abs() <= MAX_LENGTH_M
                        && p.at.length() < 2.0 * MAX_LENGTH_M
                        && p.radius_m.is_finite()
                };
                ensure!(
                    points.len() <= MAX_POINTS && points.iter().all(sane),
                    "sub-track {} is past the limit of {MAX_POINTS} points or 1000 km",
                    m + 1
                );
                ensure!(
                    points.is_sorted_by(|a, b| a.s_m <= b.s_m),
                    "S runs backwards on sub-track {}",
                    m + 1
                );
                ensure!(
                    points.first().map(|p| p.s_m) < points.last().map(|p| p.s_m),
                    "sub-track {} has no length",
                    m + 1
                );
            }
        }
        Ok(())
    }
}
