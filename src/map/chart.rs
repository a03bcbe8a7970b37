//! A line chart for export.

use super::colour::round_numbers;
use super::{Anchor, Canvas, Colour, Projection, Stroke, Svg, Text, Theme, View, elided};
use crate::base::{Bounds, Xy, trimmed};

/// Lines over two axes, for export.
#[derive(Clone)]
pub struct Chart {
    pub title: String,
    /// Of x and of y.
    pub axis_titles: [String; 2],
    pub range: Bounds,
    /// Those with a name are in the legend.
    pub lines: Vec<(String, Vec<Xy>, Stroke)>,
    /// Names for places along x, which then has no numbers.
    pub marks: Vec<(f64, String)>,
}

impl Chart {
    pub fn svg(&self, size: Xy) -> Svg {
        let Theme {
            paper, ink, faint, ..
        } = Theme::LIGHT;
        let range = self.range;
        let named: Vec<_> = self
            .lines
            .iter()
            .filter(|(name, ..)| !name.is_empty())
            .take(12)
            .collect();
        let frame = Bounds {
            min: Xy::new(70.0, 54.0),
            max: size - Xy::new(24.0, 62.0 + 18.0 * named.len() as f64),
        };
        // Values are scaled to the frame, so that a projection of one metre to the point can clip them.
        let scaled = |p: Xy| {
            Xy::new(
                (p.x - range.min.x) / range.size().x * frame.size().x,
                (p.y - range.min.y) / range.size().y * frame.size().y,
            )
        };
        let projection = Projection {
            view: View {
                centre: frame.size() * 0.5,
                metres_per_point: 1.0,
            },
            frame,
        };
        let place = |p: Xy| projection.canvas_from_world(scaled(p));

        let mut svg = Svg::new(size, paper);
        let rule = Stroke::solid(faint.faded(0.25), 0.7);
        svg.text(Text::new(
            &elided(&self.title, 19.0, size.x - 48.0),
            Xy::new(24.0, 28.0),
            19.0,
            ink,
        ));
        for (x, name) in &self.marks {
            let is_crowded = self.marks.len() as f64 * 40.0 > frame.size().x;
            name_mark(&mut svg, name, place(Xy::new(*x, range.min.y)), is_crowded);
        }
        for x in ticks(range.min.x, range.max.x).filter(|_| self.marks.is_empty()) {
            svg.line(
                &[
                    place(Xy::new(x, range.min.y)),
                    place(Xy::new(x, range.max.y)),
                ],
                rule,
            );
            svg.text(
                Text::new(
                    &trimmed(x, 3),
                    place(Xy::new(x, range.min.y)) + Xy::new(0.0, 12.0),
                    12.0,
                    ink,
                )
                .anchored(Anchor::Middle),
            );
        }
        for y in ticks(range.min.y, range.max.y) {
            svg.line(
                &[
                    place(Xy::new(range.min.x, y)),
                    place(Xy::new(range.max.x, y)),
                ],
                rule,
            );
            svg.text(
                Text::new(
                    &trimmed(y, 3),
                    place(Xy::new(range.min.x, y)) - Xy::new(8.0, 0.0),
                    12.0,
                    ink,
                )
                .anchored(Anchor::End),
            );
        }
        title_axes(&mut svg, &self.axis_titles, frame, ink);
        for (n, (name, _, stroke)) in named.iter().enumerate() {
            let at = Xy::new(frame.min.x, frame.max.y + 56.0 + 18.0 * n as f64);
            svg.line(&[at, at + Xy::new(24.0, 0.0)], *stroke);
            svg.text(Text::new(
                &elided(name, 12.0, frame.size().x - 32.0),
                at + Xy::new(32.0, 0.0),
                12.0,
                ink,
            ));
        }
        svg.clip(frame);
        for (_, points, stroke) in &self.lines {
            for run in projection
                .runs(&points.iter().map(|p| scaled(*p)).collect::<Vec<_>>())
                .iter()
            {
                svg.line(run, *stroke);
            }
        }
        svg
    }
}

/// Under the axis, and upright where many stand side by side.
fn name_mark(svg: &mut Svg, name: &str, on_axis: Xy, is_crowded: bool) {
    let (below, angle_deg) = if is_crowded {
        (22.0, -90.0)
    } else {
        (12.0, 0.0)
    };
    let text = Text::new(name, on_axis + Xy::new(0.0, below), 12.0, Theme::LIGHT.ink);
    svg.text(Text {
        angle_deg,
        ..text.anchored(Anchor::Middle)
    });
}

/// Up to ten round numbers within a range.
fn ticks(from: f64, to: f64) -> impl Iterator<Item = f64> {
    let step = round_numbers()
        .find(|step| (to - from) / step <= 10.0)
        .unwrap_or(to - from);
    ((from / step).ceil() as i64..=(to / step).floor() as i64).map(move |n| n as f64 * step)
}

fn title_axes(svg: &mut Svg, titles: &[String; 2], frame: Bounds, ink: Colour) {
    svg.text(
        Text::new(
            &titles[0],
            Xy::new(frame.centre().x, frame.max.y + 32.0),
            13.0,
            ink,
        )
        .anchored(Anchor::Middle),
    );
    svg.text(Text {
        angle_deg: -90.0,
        ..Text::new(&titles[1], Xy::new(28.0, frame.centre().y), 13.0, ink).anchored(Anchor::Middle)
    });
}
