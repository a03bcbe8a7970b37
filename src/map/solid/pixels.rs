//! Fills triangles and draws lines into some rows of a picture. Only the ground hides what lies behind it.

use super::Body;
use super::camera::{Lens, Spot};
use crate::base::{Xy, Xyz, lerp};
use crate::map::Colour;
use std::ops::Range;

/// What lies on the ground still shows, if it is no farther behind it than this share of its depth.
const SLACK: f32 = 0.004;
/// A line is picked from this many points away.
const REACH: f64 = 5.0;

#[derive(Clone, Copy)]
pub(super) struct Pixel {
    pub colour: Colour,
    /// That of the ground, and 0 in the sky.
    pub nearness: f32,
    /// The number of the last thing that was drawn here and can be selected.
    pub thing: Option<u16>,
}

/// Some rows of a picture.
pub(super) struct Band<'a> {
    pixels: &'a mut [Pixel],
    width: usize,
    rows: Range<usize>,
}

impl Default for Pixel {
    fn default() -> Self {
        Self {
            colour: Colour([0; 4]),
            nearness: 0.0,
            thing: None,
        }
    }
}

impl Pixel {
    fn hides(&self, nearness: f64) -> bool {
        nearness as f32 * (1.0 + SLACK) < self.nearness
    }

    fn tint(&mut self, colour: Colour, cover: f32) {
        let share = cover * f32::from(colour.0[3]) / 255.0;
        for (own, other) in self.colour.0[..3].iter_mut().zip(colour.0) {
            *own = (f32::from(*own) + share * (f32::from(other) - f32::from(*own)) + 0.5) as u8;
        }
    }
}

/// The pixels whose middles lie from one place up to another, as far as they are `within`.
fn between(from: f64, to: f64, within: &Range<usize>) -> Range<usize> {
    // Adding all but a half and cutting off rounds up, and costs less than `ceil`.
    let first_after = |place: f64| (place + 0.499_999) as usize;
    first_after(from).max(within.start)..first_after(to).min(within.end)
}

/// The part of a line or a ring that is not too near.
fn clipped(lens: &Lens, corners: &[Xyz], is_ring: bool) -> Vec<Spot> {
    let mut kept = Vec::with_capacity(4);
    for (n, corner) in corners.iter().enumerate() {
        let own = lens.seen(*corner);
        if own.z >= lens.nearest_m {
            kept.push(lens.projected(own));
        }
        let next = lens.seen(corners[(n + 1) % corners.len()]);
        if (is_ring || n + 1 < corners.len())
            && (own.z < lens.nearest_m) != (next.z < lens.nearest_m)
        {
            kept.push(lens.projected(own.lerp(next, (lens.nearest_m - own.z) / (next.z - own.z))));
        }
    }
    kept
}

impl<'a> Band<'a> {
    pub fn new(pixels: &'a mut [Pixel], width: usize, first_row: usize) -> Self {
        Self {
            rows: first_row..first_row + pixels.len() / width,
            pixels,
            width,
        }
    }

    /// Whether anything between these two heights of the picture could fall on it.
    pub fn meets(&self, top: f64, bottom: f64) -> bool {
        bottom >= self.rows.start as f64 && top <= self.rows.end as f64
    }

    pub fn fill_sky(&mut self, colour_of_row: impl Fn(usize) -> Colour) {
        for (row, pixels) in self.rows.clone().zip(self.pixels.chunks_mut(self.width)) {
            pixels.fill(Pixel {
                colour: colour_of_row(row),
                ..Pixel::default()
            });
        }
    }

    fn row_mut(&mut self, row: usize) -> &mut [Pixel] {
        &mut self.pixels[(row - self.rows.start) * self.width..][..self.width]
    }

    /// Visits each pixel of a triangle, with each corner's share of it. Two triangles that share a side share no pixel.
    pub fn fill(&mut self, corners: [Xy; 3], mut visit: impl FnMut(&mut Pixel, [f64; 3])) {
        let [a, b, c] = corners;
        let area = (b - a).cross(c - a);
        if area.abs() < 1e-9 {
            return;
        }
        let columns = 0..self.width;
        for row in between(a.y.min(b.y).min(c.y), a.y.max(b.y).max(c.y), &self.rows) {
            let y = row as f64 + 0.5;
            let mut left = f64::INFINITY;
            let mut right = f64::NEG_INFINITY;
            for (from, to) in [(a, b), (b, c), (c, a)] {
                if (from.y <= y) != (to.y <= y) {
                    let x = from.x + (y - from.y) / (to.y - from.y) * (to.x - from.x);
                    left = left.min(x);
                    right = right.max(x);
                }
            }
            let pixels = self.row_mut(row);
            for column in between(left, right, &columns) {
                let from_a = Xy::new(column as f64 + 0.5, y) - a;
                let of_b = from_a.cross(c - a) / area;
                let of_c = (b - a).cross(from_a) / area;
                visit(&mut pixels[column], [1.0 - of_b - of_c, of_b, of_c]);
            }
        }
    }

    /// Visits the pixels within `reach` of a step, each with its distance and the step's nearness there.
    fn along(
        &mut self,
        from: Spot,
        to: Spot,
        reach: f64,
        mut visit: impl FnMut(&mut Pixel, f64, f64),
    ) {
        let way = to.at - from.at;
        let length_squared = way.dot(way).max(1e-9);
        let columns = 0..self.width;
        for row in between(
            from.at.y.min(to.at.y) - reach,
            from.at.y.max(to.at.y) + reach,
            &self.rows,
        ) {
            let y = row as f64 + 0.5;
            let x_at = |y: f64, level: f64| {
                from.at.x
                    + way.x
                        * if way.y.abs() < 1e-6 {
                            level
                        } else {
                            ((y - from.at.y) / way.y).clamp(0.0, 1.0)
                        }
            };
            let [first, last] = [x_at(y - reach, 0.0), x_at(y + reach, 1.0)];
            let pixels = self.row_mut(row);
            for column in between(first.min(last) - reach, first.max(last) + reach, &columns) {
                let offset = Xy::new(column as f64 + 0.5, y) - from.at;
                let fraction = (offset.dot(way) / length_squared).clamp(0.0, 1.0);
                let distance = (offset - way * fraction).length();
                if distance <= reach {
                    visit(
                        &mut pixels[column],
                        distance,
                        lerp(from.nearness, to.nearness, fraction),
                    );
                }
            }
        }
    }

    /// Lets a thing be picked around a place.
    pub fn claim(&mut self, at: Xy, reach: f64, thing: Option<u16>) {
        let spot = Spot { at, nearness: 0.0 };
        self.along(spot, spot, reach, |pixel, _, _| {
            pixel.thing = thing.or(pixel.thing)
        });
    }

    fn draw_sheet(
        &mut self,
        lens: &Lens,
        triangles: &[[Xyz; 3]],
        colour: Colour,
        thing: Option<u16>,
    ) {
        for triangle in triangles {
            let ring = clipped(lens, triangle, true);
            for n in 2..ring.len() {
                let spots = [ring[0], ring[n - 1], ring[n]];
                self.fill(spots.map(|spot| spot.at), |pixel, shares| {
                    if !pixel.hides((0..3).map(|n| shares[n] * spots[n].nearness).sum()) {
                        pixel.tint(colour, 1.0);
                        pixel.thing = thing.or(pixel.thing);
                    }
                });
            }
        }
    }

    /// A mark is no part of the pixels. `scale` is the number of them for each point of a line's width.
    pub fn draw(&mut self, lens: &Lens, body: &Body, thing: Option<u16>, scale: f64) {
        let (points, stroke) = match body {
            Body::Sheet { triangles, colour } => {
                return self.draw_sheet(lens, triangles, *colour, thing);
            }
            Body::Line { points, stroke } => (points, stroke),
            Body::Mark { .. } => return,
        };
        let edge = scale * f64::from(stroke.width) / 2.0 + 0.5;
        let reach = if thing.is_some() {
            edge.max(scale * REACH)
        } else {
            edge
        };
        for step in points
            .windows(2)
            .step_by(if stroke.dashes.is_some() { 2 } else { 1 })
        {
            let [from, to] = clipped(lens, step, false)[..] else {
                continue;
            };
            self.along(from, to, reach, |pixel, distance, nearness| {
                if !pixel.hides(nearness) {
                    pixel.tint(stroke.colour, (edge - distance).clamp(0.0, 1.0) as f32);
                    pixel.thing = thing.or(pixel.thing);
                }
            });
        }
    }
}
