//! What a map needs from whatever it is painted on. Lengths are in points, of which an inch has 96.

use super::{Area, Colour, Projection, Raster};
use crate::base::{Bounds, Xy};
use std::sync::{Arc, LazyLock};

/// The window's own font, so that exports look the same.
pub const FONT: &[u8] = ttf_inter::REGULAR;
/// The name that it has in its file.
pub const FONT_FAMILY: &str = "Inter V";
/// Strong text is at most this much wider than regular text.
pub const STRONG_WIDTH: f64 = 1.06;
/// The sizes of type, as a canvas takes them.
pub const SMALL: f64 = super::tokens::text::SMALL as f64;
pub const BODY: f64 = super::tokens::text::BODY as f64;
pub const LARGE: f64 = super::tokens::text::LARGE as f64;

/// How a line is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    pub colour: Colour,
    pub width: f32,
    /// The length of dash and gap.
    pub dashes: Option<[f32; 2]>,
}

/// Which end of a text stands at its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

/// One line of text, placed by the middle of its height.
#[derive(Clone, Copy, Debug)]
pub struct Text<'a> {
    pub text: &'a str,
    pub at: Xy,
    pub anchor: Anchor,
    pub size: f64,
    pub colour: Colour,
    pub is_strong: bool,
    pub halo: Option<Colour>,
    /// Clockwise.
    pub angle_deg: f64,
}

/// What a map is painted on: the screen, or SVG.
pub trait Canvas {
    fn clip(&mut self, frame: Bounds);
    /// The corners are those of the first pixel, the first row's end, and the last row's start.
    fn image(&mut self, raster: &Arc<Raster>, corners: [Xy; 3], opacity: f32);
    fn area(&mut self, area: &Area, projection: &Projection, opacity: f32);
    fn convex(&mut self, points: &[Xy], fill: Colour);
    fn line(&mut self, points: &[Xy], stroke: Stroke);
    fn circle(&mut self, centre: Xy, radius: f64, fill: Colour, outline: Stroke);
    fn text(&mut self, text: Text);

    /// A rectangle with rounded corners, and a hairline around it.
    fn card(&mut self, place: Bounds, radius: f64, fill: Colour, edge: Colour) {
        let inner = place.grown(-radius);
        let mut outline = Vec::new();
        for (corner, from_deg) in inner.corners().into_iter().zip([180.0, 270.0, 0.0, 90.0]) {
            let angles_deg = (0..=5).map(|step| from_deg + 18.0 * f64::from(step));
            outline.extend(
                angles_deg.map(|angle_deg| corner + Xy::new(radius, 0.0).rotated(angle_deg)),
            );
        }
        self.convex(&outline, fill);
        outline.push(outline[0]);
        self.line(&outline, Stroke::solid(edge, 1.0));
    }
}

impl Stroke {
    pub fn solid(colour: Colour, width: f32) -> Self {
        Self {
            colour,
            width,
            dashes: None,
        }
    }

    pub fn dashed(self, dash: f32, gap: f32) -> Self {
        Self {
            dashes: Some([dash, gap]),
            ..self
        }
    }

    pub fn faded(self, opacity: f32) -> Self {
        Self {
            colour: self.colour.faded(opacity),
            ..self
        }
    }
}

impl<'a> Text<'a> {
    pub fn new(text: &'a str, at: Xy, size: f64, colour: Colour) -> Self {
        Self {
            text,
            at,
            anchor: Anchor::Start,
            size,
            colour,
            is_strong: false,
            halo: None,
            angle_deg: 0.0,
        }
    }

    pub fn anchored(self, anchor: Anchor) -> Self {
        Self { anchor, ..self }
    }

    /// In the heavier of the two weights.
    pub fn strong(self) -> Self {
        Self {
            is_strong: true,
            ..self
        }
    }

    /// With a halo, so that it reads on any ground.
    pub fn on(self, halo: Colour) -> Self {
        Self {
            halo: Some(halo),
            ..self
        }
    }
}

static FACE: LazyLock<ttf_parser::Face> =
    LazyLock::new(|| ttf_parser::Face::parse(FONT, 0).expect("the embedded font is sound"));

/// Whether the map's font has this letter.
pub fn has_glyph(c: char) -> bool {
    FACE.glyph_index(c).is_some()
}

/// In the map's font.
pub fn text_width(text: &str, size: f64) -> f64 {
    let advance = |c: char| {
        FACE.glyph_index(c)
            .and_then(|glyph| FACE.glyph_hor_advance(glyph))
            .unwrap_or(FACE.units_per_em())
    };
    text.chars().map(|c| f64::from(advance(c))).sum::<f64>() * size / f64::from(FACE.units_per_em())
}

/// The text, cut with an ellipsis where it is wider than `width`.
pub fn elided(text: &str, size: f64, width: f64) -> String {
    if text_width(text, size) <= width {
        return text.to_owned();
    }
    let mut room = width - text_width("…", size);
    let fits = |c: &char| {
        room -= text_width(c.encode_utf8(&mut [0; 4]), size);
        room >= 0.0
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

/// Broken into lines no wider than `width`.
pub fn wrapped(text: &str, size: f64, width: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line)
                if text_width(line, size) + text_width(" ", size) + text_width(word, size)
                    <= width =>
            {
                *line = format!("{line} {word}")
            }
            _ => lines.push(elided(word, size, width)),
        }
    }
    lines
}
