//! The coordinates on the frame of an exported map.

use super::canvas::SMALL;
use super::colour::round_numbers;
use super::{Anchor, Canvas, Projection, Stroke, Text, Theme, text_width};
use crate::base::{Xy, grouped};
use crate::crs::{Crs, Placement};

/// The least distance between two marks, in points.
const LEAST_SPACING: f64 = 110.0;
const TICK: f64 = 4.0;
/// What the marks take beside the frame, in points.
pub(super) const ROOM: f64 = 20.0;

/// The system that a frame's coordinates are in.
#[derive(Clone, Debug, PartialEq)]
pub struct Graticule {
    /// Of the map's own origin.
    origin: Xy,
    /// A sentence that names the system.
    pub(super) description: String,
}

impl Graticule {
    /// The national system, where the map's axes are parallel to it, and else the map's own metres.
    pub fn of(placement: Option<Placement>) -> Self {
        match placement {
            Some(Placement {
                crs,
                origin,
                rotation_deg,
            }) if rotation_deg == 0.0 && !matches!(crs, Crs::Local { .. } | Crs::LonLat) => Self {
                origin,
                description: format!("Coordinates are metres in {crs}."),
            },
            _ => Self {
                origin: Xy::ZERO,
                description: "Coordinates are metres from the reference point.".to_owned(),
            },
        }
    }

    /// The frame, with marks below it, and with `marks_left` to its left too.
    pub(super) fn paint(
        &self,
        canvas: &mut dyn Canvas,
        projection: &Projection,
        marks_left: bool,
        theme: &Theme,
    ) {
        let frame = projection.frame;
        let stroke = Stroke::solid(theme.faint, 0.8);
        let [a, b, c, d] = frame.corners();
        canvas.line(&[a, b, c, d, a], stroke);
        let least_m = LEAST_SPACING * projection.view.metres_per_point;
        let Some(step_m) = round_numbers().find(|step_m| *step_m >= least_m.max(1.0)) else {
            return;
        };
        let marks = |from_m: f64, to_m: f64| {
            let steps = (from_m / step_m).ceil() as i64..=(to_m / step_m).floor() as i64;
            steps.map(move |n| n as f64 * step_m)
        };
        let min = projection.visible().min + self.origin;
        let max = projection.visible().max + self.origin;
        let place = |p: Xy| projection.canvas_from_world(p - self.origin);
        let mut mark = |value_m: f64, foot: Xy, outward: Xy, angle_deg: f64| {
            canvas.line(&[foot, foot + outward * TICK], stroke);
            let label = grouped(value_m, 0);
            let half = Xy::new(text_width(&label, SMALL) / 2.0, 0.0).rotated(angle_deg);
            let within = foot - outward;
            if frame.contains(within + half) && frame.contains(within - half) {
                let text = Text::new(&label, foot + outward * (TICK + 8.0), SMALL, theme.faint);
                canvas.text(Text {
                    angle_deg,
                    ..text.anchored(Anchor::Middle)
                });
            }
        };
        for east_m in marks(min.x, max.x) {
            mark(
                east_m,
                place(Xy::new(east_m, min.y)),
                Xy::new(0.0, 1.0),
                0.0,
            );
        }
        if marks_left {
            for north_m in marks(min.y, max.y) {
                mark(
                    north_m,
                    place(Xy::new(min.x, north_m)),
                    Xy::new(-1.0, 0.0),
                    -90.0,
                );
            }
        }
    }
}
