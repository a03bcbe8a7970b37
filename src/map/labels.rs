//! Places labels so that none covers another.

use super::canvas::{SMALL as SIZE, STRONG_WIDTH};
use super::{Anchor, Canvas, Colour, Text, Theme, text_width};
use crate::base::{Bounds, Xy, ring_contains};

/// A marker this near to one that has a label gets none: more would crowd the map.
const LEAST_MARKER_DISTANCE: f64 = 36.0;
const TAG_HEIGHT: f64 = 20.0;
/// Labels of one line keep this far apart along it.
const SPACING: f64 = 620.0;
const MAX_LABELS: usize = 400;

/// How a label stands out from what lies under it.
#[derive(Clone, Copy, PartialEq)]
enum Look {
    /// A contour's level.
    Plain,
    /// A name.
    Strong,
    /// Light text on a patch of the label's colour.
    Tag,
}

struct Label {
    text: String,
    centre: Xy,
    angle_deg: f64,
    colour: Colour,
    look: Look,
}

impl Label {
    fn new(text: &str, centre: Xy, colour: Colour, look: Look) -> Self {
        Self {
            text: text.to_owned(),
            centre,
            angle_deg: 0.0,
            colour,
            look,
        }
    }

    fn size(&self) -> Xy {
        let width = text_width(&self.text, SIZE);
        match self.look {
            Look::Plain => Xy::new(width + 4.0, SIZE + 2.0),
            Look::Strong => Xy::new(width * STRONG_WIDTH + 2.0, SIZE + 2.0),
            Look::Tag => Xy::new(width * STRONG_WIDTH + 14.0, TAG_HEIGHT),
        }
    }

    fn room(&self) -> Bounds {
        let upright = Bounds::at(self.size() * -0.5, self.size());
        Bounds::around(
            upright
                .corners()
                .map(|corner| self.centre + corner.rotated(self.angle_deg)),
        )
    }
}

fn marker_room(at: Xy) -> Bounds {
    Bounds::at(at, Xy::ZERO).grown(3.0)
}

/// The texts of one map, placed so that none covers another.
pub struct Labels {
    frame: Bounds,
    taken: Vec<Bounds>,
    placed: Vec<Label>,
    /// The markers that have a label.
    named: Vec<Xy>,
}

impl Labels {
    pub fn new(frame: Bounds, taken: &[Bounds]) -> Self {
        Self {
            frame,
            taken: taken.to_vec(),
            placed: Vec::new(),
            named: Vec::new(),
        }
    }

    pub fn is_full(&self) -> bool {
        self.placed.len() >= MAX_LABELS
    }

    fn try_place(&mut self, label: Label) -> bool {
        let fits = !self.is_full() && self.take(label.room());
        if fits {
            self.placed.push(label);
        }
        fits
    }

    /// Keeps later labels out of `room`, if it is free and within the frame.
    pub fn take(&mut self, room: Bounds) -> bool {
        let is_free = room
            .corners()
            .iter()
            .all(|corner| self.frame.contains(*corner))
            && !self.taken.iter().any(|taken| taken.meets(room));
        if is_free {
            self.taken.push(room);
        }
        is_free
    }

    /// Keeps labels off markers that get their own label later. Of a crowd, only the first are kept clear.
    pub fn spare(&mut self, markers: impl Iterator<Item = Xy>) {
        self.taken.extend(markers.take(MAX_LABELS).map(marker_room));
    }

    /// On the first free side of a marker.
    pub fn beside(&mut self, at: Xy, text: &str, colour: Colour) {
        let is_crowded = self
            .named
            .iter()
            .any(|other| other.distance(at) < LEAST_MARKER_DISTANCE);
        if text.is_empty() || self.is_full() || is_crowded {
            return;
        }
        self.taken.push(marker_room(at));
        let aside = Label::new(text, at, colour, Look::Strong).size().x / 2.0 + 5.0;
        for (x, y) in [(aside, 0.0), (-aside, 0.0), (0.0, -12.0), (0.0, 12.0)] {
            if self.try_place(Label::new(text, at + Xy::new(x, y), colour, Look::Strong)) {
                return self.named.push(at);
            }
        }
    }

    /// Right there, or not at all.
    pub fn centred(&mut self, at: Xy, text: &str, colour: Colour) {
        self.try_place(Label::new(text, at, colour, Look::Strong));
    }

    /// On a patch of `colour`: within an outline that has room for it, or else at a corner, clear of its handle.
    pub fn tag(&mut self, outline: &[Xy], text: &str, colour: Colour) {
        const CLEARANCE: f64 = 9.0;
        let size = Label::new(text, Xy::ZERO, colour, Look::Tag).size();
        let centre = Bounds::around(outline.iter().copied()).centre();
        let mut corners = outline.to_vec();
        corners.sort_by(|a, b| a.y.total_cmp(&b.y));
        let room_at = |at: Xy| Bounds::at(at - size * 0.5, size).grown(CLEARANCE);
        let inner = corners
            .iter()
            .map(|corner| centre.lerp(*corner, 0.5))
            .chain([centre]);
        let inner = inner.filter(|at| {
            room_at(*at)
                .corners()
                .iter()
                .all(|corner| ring_contains(outline, *corner))
        });
        let outer = corners.iter().map(|corner| {
            let side = if corner.y < centre.y { -1.0 } else { 1.0 };
            *corner + Xy::new(0.0, side * (size.y / 2.0 + CLEARANCE))
        });
        for at in inner.chain(outer) {
            if self.try_place(Label::new(text, at, colour, Look::Tag)) {
                return;
            }
        }
    }

    /// Along a line on the canvas, wherever it runs straight for the length of the text.
    pub fn along(&mut self, line: &[Xy], text: &str, colour: Colour, first_after: f64) {
        let mut along = vec![0.0];
        for (n, step) in line.windows(2).enumerate() {
            along.push(along[n] + step[0].distance(step[1]));
        }
        let length = along[along.len() - 1];
        let half = text_width(text, SIZE) / 2.0 + 5.0;
        let point = |distance: f64| {
            let n = along
                .partition_point(|known| *known <= distance)
                .clamp(1, line.len() - 1)
                - 1;
            line[n].lerp(
                line[n + 1],
                (distance - along[n]) / (along[n + 1] - along[n]).max(1e-9),
            )
        };
        let mut distance = half + first_after.min(length / 4.0);
        while length > 7.0 * half && distance + half < length && !self.is_full() {
            let from = point(distance - half);
            let to = point(distance + half);
            let upright_deg = ((to.y - from.y) / (to.x - from.x)).atan().to_degrees();
            let label = || Label {
                angle_deg: upright_deg,
                ..Label::new(text, from.lerp(to, 0.5), colour, Look::Plain)
            };
            let placed = from.distance(to) > 1.96 * half && self.try_place(label());
            distance += if placed { SPACING } else { 12.0 };
        }
    }

    pub fn paint(self, canvas: &mut dyn Canvas, theme: &Theme) {
        for label in &self.placed {
            let text = Text {
                angle_deg: label.angle_deg,
                is_strong: label.look != Look::Plain,
                ..Text::new(&label.text, label.centre, SIZE, label.colour).anchored(Anchor::Middle)
            };
            if label.look == Look::Tag {
                let radius = super::tokens::radius::CONTROL.into();
                canvas.card(label.room(), radius, label.colour, label.colour);
                canvas.text(Text {
                    colour: theme.marking,
                    ..text
                });
            } else {
                canvas.text(text.on(theme.paper.faded(0.85)));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tag_lies_within_a_large_outline_and_leaves_the_corners_of_a_small_one_free() {
        let frame = Bounds::at(Xy::ZERO, Xy::new(900.0, 900.0));
        for side in [40.0, 400.0] {
            let square = Bounds::at(Xy::new(200.0, 200.0), Xy::new(side, side));
            let mut labels = Labels::new(frame, &[]);
            labels.tag(&square.corners(), "Ceiling 600 m", Theme::LIGHT.cap);
            let room = labels.placed[0].room();
            assert_eq!(square.contains(room.centre()), side > 100.0);
            assert!(
                square
                    .corners()
                    .iter()
                    .all(|corner| !room.grown(6.0).contains(*corner))
            );
        }
    }

    #[test]
    fn a_label_goes_to_the_other_side_of_its_marker_to_spare_a_later_one() {
        let first = Xy::new(400.0, 400.0);
        let later = Xy::new(450.0, 400.0);
        let mut labels = Labels::new(Bounds::at(Xy::ZERO, Xy::new(900.0, 900.0)), &[]);
        labels.spare([first, later].into_iter());
        labels.beside(first, "Ceiling 600 m", Theme::LIGHT.cap);
        labels.beside(later, "Old mill", Theme::LIGHT.ink);
        assert!(labels.placed[0].room().max.x < first.x);
        assert!(labels.placed[1].room().min.x > later.x);
    }

    #[test]
    fn labels_follow_their_lines_and_keep_apart() {
        let mut labels = Labels::new(Bounds::at(Xy::ZERO, Xy::new(900.0, 900.0)), &[]);
        for offset in [0.0, 3.0, 6.0] {
            labels.along(
                &[
                    Xy::new(800.0, 800.0 + offset),
                    Xy::new(100.0, 100.0 + offset),
                ],
                "55",
                Theme::LIGHT.ink,
                0.0,
            );
        }
        assert!(
            labels.placed.len() >= 6
                && labels
                    .placed
                    .iter()
                    .all(|label| (label.angle_deg - 45.0).abs() < 1e-9)
        );
        assert!(labels.placed.iter().enumerate().all(|(n, a)| {
            labels.placed[..n]
                .iter()
                .all(|b| a.centre.distance(b.centre) > SIZE)
        }));
    }
}
