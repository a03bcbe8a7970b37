//! What keeps its size on the canvas at any scale: symbols, arrows and runways.

use super::labels::Labels;
use super::{Canvas, Colour, Projection, Stroke, Theme};
use crate::base::Xy;
use crate::study::Runway;

/// From afar a runway is drawn wider than it is, in points.
const LEAST_RUNWAY_WIDTH: f64 = 5.0;
/// A runway that is shorter on the canvas has no room for its designators.
const LEAST_NAMED_LENGTH: f64 = 44.0;
/// Between the arrows on a route, in points.
const ARROW_SPACING: f64 = 260.0;

/// What marks a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    Dot,
    Ring,
    Warning,
    /// Only the label.
    None,
}

impl Symbol {
    pub(super) fn paint(self, canvas: &mut dyn Canvas, at: Xy, colour: Colour, paper: Colour) {
        match self {
            Self::Dot => canvas.circle(at, 3.4, colour, Stroke::solid(paper, 1.0)),
            Self::Ring => canvas.circle(at, 5.5, paper, Stroke::solid(colour, 2.5)),
            Self::Warning => {
                let corners = [Xy::new(0.0, -9.0), Xy::new(8.5, 6.0), Xy::new(-8.5, 6.0)];
                canvas.convex(&corners.map(|corner| at + corner), colour);
                for (from, to) in [(-3.5, 1.0), (2.5, 4.2)] {
                    let ends = [at + Xy::new(0.0, from), at + Xy::new(0.0, to)];
                    canvas.line(&ends, Stroke::solid(paper, 1.8));
                }
            }
            Self::None => {}
        }
    }
}

/// Arrows along a line of the world, in its direction. They stay in place as the map is panned.
pub(super) fn arrows(
    canvas: &mut dyn Canvas,
    projection: &Projection,
    line: &[Xy],
    stroke: Stroke,
) {
    let size = 2.5 + 1.2 * f64::from(stroke.width);
    let mut to_next = 0.6 * ARROW_SPACING;
    for step in line.windows(2) {
        let from = projection.canvas_from_world(step[0]);
        let to = projection.canvas_from_world(step[1]);
        let length = from.distance(to);
        if !crate::base::Bounds::around([from, to]).meets(projection.frame) {
            to_next = (to_next - length).rem_euclid(ARROW_SPACING);
            continue;
        }
        let ahead = (to - from).unit() * size;
        while to_next < length {
            let tip = from.lerp(to, to_next / length);
            if projection.frame.contains(tip) {
                let wing = ahead.right() * 0.8;
                canvas.line(&[tip - ahead + wing, tip, tip - ahead - wing], stroke);
            }
            to_next += ARROW_SPACING;
        }
        to_next -= length;
    }
}

/// Asphalt with its centre line, and close up its thresholds. Each designator stands before the end that it names.
pub(super) fn runway(
    canvas: &mut dyn Canvas,
    projection: &Projection,
    runway: &Runway,
    opacity: f32,
    theme: &Theme,
    labels: &mut Labels,
) {
    let [start, end] = runway
        .strip
        .ends()
        .map(|end| projection.canvas_from_world(end));
    let width = (runway.strip.width_m / projection.view.metres_per_point).max(LEAST_RUNWAY_WIDTH);
    let ahead = (end - start).unit();
    let side = ahead.right() * (width / 2.0);
    let outline = [start + side, end + side, end - side, start - side];
    canvas.convex(&outline, theme.asphalt.faded(opacity));
    let marking = Stroke::solid(
        theme.marking.faded(0.9 * opacity),
        (width / 16.0).max(1.0) as f32,
    );
    let dash = (0.7 * width) as f32;
    for run in projection.runs(&runway.strip.ends()) {
        canvas.line(&run, marking.dashed(dash, dash));
    }
    for (name, threshold, inward) in [
        (&runway.end_names[0], start, ahead),
        (&runway.end_names[1], end, ahead * -1.0),
    ] {
        if width >= 3.0 * LEAST_RUNWAY_WIDTH {
            for across in [-0.75, -0.5, -0.25, 0.25, 0.5, 0.75] {
                let foot = threshold + side * across + inward * (0.15 * width);
                canvas.line(&[foot, foot + inward * (0.6 * width)], marking);
            }
        }
        if start.distance(end) >= LEAST_NAMED_LENGTH {
            labels.centred(threshold - inward * 12.0, name, theme.ink);
        }
    }
}
