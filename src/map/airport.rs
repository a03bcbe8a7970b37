//! An airport's things as shapes.

use super::{Area, Colour, Shape, Stroke, Symbol, Theme};
use crate::base::{Bounds, Xy, grouped, lerp};
use crate::flight::sub_tracks;
use crate::formats::features::Feature;
use crate::grid::Polygon;
use crate::study::{
    Cap, ForbiddenArea, ImmissionPoint, Leg, Procedure, Route, RoutePoint, Segment,
    Shape as RouteShape,
};
use std::sync::Arc;

/// How much a route stands out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Emphasis {
    /// Takes no part in the result shown.
    Idle,
    InUse,
    Selected,
}

/// The pen of a route's backbone, which is dashed for an approach.
pub fn route_stroke(procedure: Procedure, emphasis: Emphasis, theme: &Theme) -> Stroke {
    let stroke = match emphasis {
        Emphasis::Idle => Stroke::solid(theme.route.faded(0.3), 1.0),
        Emphasis::InUse => Stroke::solid(theme.route.faded(0.85), 1.2),
        Emphasis::Selected => Stroke::solid(theme.accent, 2.4),
    };
    if procedure == Procedure::Approach {
        stroke.dashed(6.0, 4.0)
    } else {
        stroke
    }
}

fn places(line: &[RoutePoint]) -> Vec<Xy> {
    line.iter().map(|point| point.at).collect()
}

/// Its sub-tracks, with arcs in finer steps than a flight needs, so that they look round.
fn smooth_tracks(route: &Route) -> Vec<Vec<RoutePoint>> {
    const STEP_DEG: f64 = 3.0;
    let mut finer = route.clone();
    if let RouteShape::Vector {
        start, segments, ..
    } = &mut finer.shape
    {
        let mut start_sd_m = start.sd_m;
        for Segment { leg, end_sd_m } in std::mem::take(segments) {
            let parts = match leg {
                Leg::Arc { turn_deg, .. } => (turn_deg.abs() / STEP_DEG).ceil().max(1.0) as u8,
                Leg::Straight { .. } => 1,
            };
            let share = 1.0 / f64::from(parts);
            let part = |n: u8| Segment {
                leg: leg.part(share),
                end_sd_m: lerp(start_sd_m, end_sd_m, f64::from(n) * share),
            };
            segments.extend((1..=parts).map(part));
            start_sd_m = end_sd_m;
        }
    }
    sub_tracks(&finer)
}

/// The backbone, with its direction unless it is idle.
pub fn route(route: &Route, emphasis: Emphasis, theme: &Theme) -> Vec<Shape> {
    let points = places(&smooth_tracks(route)[0]);
    let stroke = route_stroke(route.procedure, emphasis, theme);
    let mut shapes = Vec::new();
    // No one colour shows both on dark ground and on the light bands.
    if theme.is_dark && emphasis != Emphasis::Idle {
        let casing = Stroke {
            colour: theme.land.faded(0.7),
            width: stroke.width + 1.4,
            ..stroke
        };
        shapes.push(Shape::Line {
            points: points.clone(),
            stroke: casing,
        });
    }
    shapes.push(Shape::Line {
        points: points.clone(),
        stroke,
    });
    if emphasis != Emphasis::Idle {
        shapes.push(Shape::Arrows {
            points,
            stroke: Stroke {
                dashes: None,
                ..stroke
            },
        });
    }
    shapes
}

/// The ground between two sub-tracks that have a point for each other's.
fn between(left: &[Xy], right: &[Xy], colour: Colour) -> Shape {
    let mut triangles = Vec::new();
    for (left, right) in left.windows(2).zip(right.windows(2)) {
        triangles.push([left[0], right[0], left[1]]);
        triangles.push([left[1], right[0], right[1]]);
    }
    let outline = left.iter().chain(right.iter().rev()).copied().collect();
    Shape::Area(Area {
        rings: vec![Arc::new(vec![outline])],
        triangles,
        colour,
    })
}

/// A route's dispersion, which thins out toward its edges. That of a selected route shows each sub-track too.
pub fn fan(route: &Route, emphasis: Emphasis, theme: &Theme) -> Vec<Shape> {
    /// Of the fan's middle, however many layers it has.
    const OPACITY: f32 = 0.12;
    let colour = if emphasis == Emphasis::Selected {
        theme.accent
    } else {
        theme.route.faded(0.6)
    };
    let mut lines: Vec<(f64, Vec<Xy>)> = route
        .offsets
        .iter()
        .zip(smooth_tracks(route))
        .map(|(offset, line)| (offset.sd_multiple, places(&line)))
        .collect();
    lines.sort_by(|a, b| a.0.total_cmp(&b.0));
    let pairs = lines.len() / 2;
    let layers = pairs.min(3);
    let mut shapes = Vec::new();
    for layer in 0..layers {
        let from_edge = layer * pairs / layers;
        let (_, left) = &lines[from_edge];
        let (_, right) = &lines[lines.len() - 1 - from_edge];
        if left.len() == right.len() {
            shapes.push(between(left, right, colour.faded(OPACITY / layers as f32)));
        }
    }
    // Sub-tracks that a file has listed may not pair up.
    if emphasis == Emphasis::Selected || shapes.is_empty() {
        let stroke = Stroke::solid(colour.faded(0.35), 0.7);
        let sides = lines
            .into_iter()
            .filter(|(sd_multiple, _)| *sd_multiple != 0.0);
        shapes.extend(sides.map(|(_, points)| Shape::Line { points, stroke }));
    }
    shapes
}

/// Of very many points, an even sample: more could not be told apart, and would hold up every frame.
pub fn points(points: &[ImmissionPoint], colour: Colour) -> Vec<Shape> {
    const MOST_DRAWN: usize = 5000;
    let marker = |point: &ImmissionPoint| Shape::Marker {
        at: point.at,
        symbol: Symbol::Dot,
        colour,
        label: point.name.clone(),
    };
    points
        .iter()
        .step_by(points.len().div_ceil(MOST_DRAWN).max(1))
        .map(marker)
        .collect()
}

/// The pen of a cap's outline.
pub fn cap_stroke(selected: bool, theme: &Theme) -> Stroke {
    Stroke::solid(theme.cap, if selected { 2.4 } else { 1.6 }).dashed(7.0, 4.0)
}

/// Its outline and its tag. A fill would tint the bands, which then no longer match the legend.
pub fn cap(cap: &Cap, selected: bool, theme: &Theme) -> Vec<Shape> {
    let stroke = cap_stroke(selected, theme);
    let label = Shape::Tag {
        outline: cap.outline.clone(),
        text: format!(
            "Ceiling {} {}",
            grouped(cap.ceiling.height, 0),
            cap.ceiling.unit.label()
        ),
        colour: theme.cap,
    };
    let halo = Stroke::solid(theme.marking.faded(0.45), stroke.width + 1.5);
    let mut shapes = Vec::new();
    for ring in cap.rings() {
        shapes.push(Shape::outline(ring, halo));
        shapes.push(Shape::outline(ring, stroke));
    }
    shapes.push(label);
    shapes
}

/// The pen of a base map's lines.
pub fn feature_stroke(theme: &Theme) -> Stroke {
    Stroke::solid(theme.route.faded(0.8), 1.0)
}

/// Where the name of a line or an area stands.
fn middle(feature: &Feature) -> Option<Xy> {
    if let Some(polygon) = feature
        .polygons
        .iter()
        .max_by_key(|polygon| polygon.outer.len())
    {
        return Some(Bounds::around(polygon.outer.iter().copied()).centre());
    }
    let line = feature.lines.iter().max_by_key(|line| line.len())?;
    let half = line.len().checked_sub(1)?;
    Some(line[half / 2].lerp(line[half.div_ceil(2)], 0.5))
}

/// A base map's features in quiet grey, with their names.
pub fn features(features: &[Feature], theme: &Theme) -> Vec<Shape> {
    let stroke = feature_stroke(theme);
    let mut shapes = Vec::new();
    for feature in features {
        shapes.extend(
            feature
                .polygons
                .iter()
                .map(|polygon| Shape::fill(polygon, theme.faint.faded(0.05))),
        );
        shapes.extend(
            feature
                .polygons
                .iter()
                .flat_map(Polygon::rings)
                .map(|ring| Shape::outline(ring, stroke)),
        );
        shapes.extend(feature.lines.iter().map(|line| Shape::Line {
            points: line.clone(),
            stroke,
        }));
        if let (Some(at), Some(label)) = (middle(feature), feature.text(&["name"])) {
            shapes.push(Shape::Marker {
                at,
                symbol: Symbol::None,
                colour: theme.faint,
                label,
            });
        }
        shapes.extend(feature.points.iter().map(|at| Shape::Marker {
            at: *at,
            symbol: Symbol::Dot,
            colour: theme.faint,
            label: feature.text(&["name"]).unwrap_or_default(),
        }));
    }
    shapes
}

/// An area that a better route must keep out of.
pub fn forbidden(area: &ForbiddenArea, theme: &Theme) -> Vec<Shape> {
    vec![
        Shape::fill(
            &Polygon {
                outer: area.outline.clone(),
                holes: Vec::new(),
            },
            theme.worse.faded(0.14),
        ),
        Shape::outline(
            &area.outline,
            Stroke::solid(theme.worse, 1.6).dashed(3.0, 3.0),
        ),
        Shape::Tag {
            outline: area.outline.clone(),
            text: area.name.clone(),
            colour: theme.worse,
        },
    ]
}
