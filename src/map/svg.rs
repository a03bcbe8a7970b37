//! A canvas that writes SVG.

use super::canvas::{FONT, FONT_FAMILY};
use super::fallback::{Source, source_of};
use super::tokens::text::STRONG_WEIGHT;
use super::{Anchor, Area, Canvas, Colour, Projection, Raster, Stroke, Text};
use crate::base::{Bounds, Xy};
use crate::formats::text::xml;
use base64::prelude::{BASE64_STANDARD, Engine as _};
use image::ImageEncoder;
use std::sync::Arc;

/// The canvas of exported pictures.
pub struct Svg {
    pub size: Xy,
    body: String,
    clips: usize,
    /// What lies far outside is left out: renderers would make room for it.
    near: Bounds,
}

fn paint(attribute: &str, Colour([r, g, b, a]): Colour) -> String {
    let opacity = if a == 255 {
        String::new()
    } else {
        format!(" {attribute}-opacity=\"{:.3}\"", f32::from(a) / 255.0)
    };
    format!("{attribute}=\"#{r:02x}{g:02x}{b:02x}\"{opacity}")
}

fn stroke(stroke: Stroke) -> String {
    let dashes = stroke.dashes.map_or_else(String::new, |[dash, gap]| {
        format!(" stroke-dasharray=\"{dash} {gap}\"")
    });
    format!(
        "{} stroke-width=\"{}\"{dashes}",
        paint("stroke", stroke.colour),
        stroke.width
    )
}

fn path(points: impl IntoIterator<Item = Xy>) -> String {
    points
        .into_iter()
        .enumerate()
        .map(|(n, p)| format!("{}{:.2} {:.2}", if n == 0 { 'M' } else { 'L' }, p.x, p.y))
        .collect()
}

/// A ring that fills the same within the bounds, and nothing outside (Sutherland and Hodgman).
fn ring_within(mut ring: Vec<Xy>, Bounds { min, max }: Bounds) -> Vec<Xy> {
    let sides = [
        (min, Xy::new(1.0, 0.0)),
        (min, Xy::new(0.0, 1.0)),
        (max, Xy::new(-1.0, 0.0)),
        (max, Xy::new(0.0, -1.0)),
    ];
    for (on_side, inward) in sides {
        let step = |(a, b): (&Xy, &Xy)| {
            let [from, to] = [a, b].map(|p| (*p - on_side).dot(inward));
            [
                (from >= 0.0).then_some(*a),
                ((from >= 0.0) != (to >= 0.0)).then(|| a.lerp(*b, from / (from - to))),
            ]
        };
        ring = ring
            .iter()
            .zip(ring.iter().cycle().skip(1))
            .flat_map(step)
            .flatten()
            .collect();
    }
    ring
}

/// The text, with its font named for each run of letters that the map's font lacks. The renderer's own search fails
/// where several scripts meet.
fn spans(text: &str) -> String {
    let letters: Vec<(char, Source)> = text
        .chars()
        .map(|letter| (letter, source_of(letter)))
        .collect();
    let span = |run: &[(char, Source)]| {
        let text = xml(&run.iter().map(|(letter, _)| *letter).collect::<String>());
        match &run[0].1 {
            Source::Family(name) => format!(
                "<tspan font-family=\"'{}', sans-serif\">{text}</tspan>",
                xml(&name.replace('\'', ""))
            ),
            Source::Own | Source::Missing => text,
        }
    };
    letters.chunk_by(|a, b| a.1 == b.1).map(span).collect()
}

impl Svg {
    pub fn new(size: Xy, paper: Colour) -> Self {
        Self {
            size,
            body: format!(
                "<rect width=\"{}\" height=\"{}\" {}/>\n<g>\n",
                size.x,
                size.y,
                paint("fill", paper)
            ),
            clips: 0,
            near: Bounds::at(Xy::ZERO, size),
        }
    }

    /// Whether it has a letter that the map's font lacks.
    pub(super) fn needs_other_fonts(&self) -> bool {
        self.body
            .chars()
            .any(|c| !c.is_ascii() && !super::canvas::has_glyph(c))
    }

    /// The letters that no font of this system has.
    pub(super) fn missing_letters(&self) -> String {
        let missing: std::collections::BTreeSet<char> = self
            .body
            .chars()
            .filter(|letter| source_of(*letter) == Source::Missing)
            .collect();
        missing.into_iter().collect()
    }

    /// With `embed_font` it looks the same wherever it is opened.
    pub fn document(&self, embed_font: bool) -> String {
        let font = if embed_font {
            format!(
                "<style>@font-face{{font-family:'{FONT_FAMILY}';font-weight:100 900;src:url(data:font/otf;base64,{})}}</style>\n",
                BASE64_STANDARD.encode(FONT)
            )
        } else {
            String::new()
        };
        let Xy {
            x: width,
            y: height,
        } = self.size;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"'{FONT_FAMILY}', Inter, sans-serif\" stroke-linejoin=\"round\">\n{font}{}</g>\n</svg>\n",
            self.body
        )
    }
}

impl Canvas for Svg {
    fn clip(&mut self, frame: Bounds) {
        self.clips += 1;
        self.near = frame.grown(2.0);
        let id = self.clips;
        self.body += &format!(
            "</g>\n<clipPath id=\"c{id}\"><path d=\"{}Z\"/></clipPath>\n<g clip-path=\"url(#c{id})\">\n",
            path(frame.corners())
        );
    }

    fn image(&mut self, raster: &Arc<Raster>, [corner, right, below]: [Xy; 3], opacity: f32) {
        let across = (right - corner) * (1.0 / raster.width as f64);
        let down = (below - corner) * (1.0 / raster.height as f64);
        let pixel = |p: Xy| {
            Xy::new((p - corner).cross(down), across.cross(p - corner)) * (1.0 / across.cross(down))
        };
        // Smoothing draws on the neighbours.
        let Bounds { min, max } = Bounds::around(self.near.corners().map(pixel)).grown(3.0);
        let columns = min.x as usize..(max.x as usize).min(raster.width);
        let rows = min.y as usize..(max.y as usize).min(raster.height);
        if columns.is_empty() || rows.is_empty() {
            return;
        }
        let kept = rows
            .clone()
            .flat_map(|row| &raster.pixels[row * raster.width..][columns.clone()]);
        let mut png = Vec::new();
        let bytes = kept.flat_map(|pixel| pixel.0).collect::<Vec<u8>>();
        image::codecs::png::PngEncoder::new(&mut png)
            .write_image(
                &bytes,
                columns.len() as u32,
                rows.len() as u32,
                image::ExtendedColorType::Rgba8,
            )
            .expect("memory takes any picture");
        let corner = corner + across * columns.start as f64 + down * rows.start as f64;
        self.body += &format!(
            "<image width=\"{}\" height=\"{}\" opacity=\"{opacity}\" transform=\"matrix({} {} {} {} {} {})\"{} xlink:href=\"data:image/png;base64,{}\"/>\n",
            columns.len(),
            rows.len(),
            across.x,
            across.y,
            down.x,
            down.y,
            corner.x,
            corner.y,
            if raster.smooth {
                ""
            } else {
                " image-rendering=\"optimizeSpeed\""
            },
            BASE64_STANDARD.encode(png)
        );
    }

    fn area(&mut self, area: &Area, projection: &Projection, opacity: f32) {
        let rings: String = area
            .rings
            .iter()
            .flat_map(|rings| rings.iter())
            .map(|ring| {
                ring_within(
                    ring.iter()
                        .map(|p| projection.canvas_from_world(*p))
                        .collect(),
                    self.near,
                )
            })
            .filter(|ring| !ring.is_empty())
            .map(|ring| path(ring) + "Z")
            .collect();
        if !rings.is_empty() {
            self.body += &format!(
                "<path fill-rule=\"evenodd\" {} d=\"{rings}\"/>\n",
                paint("fill", area.colour.faded(opacity))
            );
        }
    }

    fn convex(&mut self, points: &[Xy], fill: Colour) {
        self.body += &format!(
            "<path {} d=\"{}Z\"/>\n",
            paint("fill", fill),
            path(points.iter().copied())
        );
    }

    fn line(&mut self, points: &[Xy], style: Stroke) {
        self.body += &format!(
            "<path fill=\"none\" {} d=\"{}\"/>\n",
            stroke(style),
            path(points.iter().copied())
        );
    }

    fn circle(&mut self, centre: Xy, radius: f64, fill: Colour, outline: Stroke) {
        self.body += &format!(
            "<circle cx=\"{:.2}\" cy=\"{:.2}\" r=\"{radius}\" {} {}/>\n",
            centre.x,
            centre.y,
            paint("fill", fill),
            stroke(outline)
        );
    }

    fn text(
        &mut self,
        Text {
            text,
            at,
            anchor,
            size,
            colour,
            is_strong,
            halo,
            angle_deg,
        }: Text,
    ) {
        let anchor = match anchor {
            Anchor::Start => "start",
            Anchor::Middle => "middle",
            Anchor::End => "end",
        };
        let weight = if is_strong {
            format!(" font-weight=\"{STRONG_WEIGHT}\"")
        } else {
            String::new()
        };
        let place = format!(
            "transform=\"translate({:.2} {:.2}) rotate({angle_deg:.1})\" y=\"{:.2}\" font-size=\"{size}\"{weight} text-anchor=\"{anchor}\"",
            at.x,
            at.y,
            0.35 * size
        );
        for look in halo
            .map(|halo| format!("fill=\"none\" {}", stroke(Stroke::solid(halo, 3.0))))
            .into_iter()
            .chain([paint("fill", colour)])
        {
            self.body += &format!("<text {place} {look}>{}</text>\n", spans(text));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{assert_close, signed_area};

    #[test]
    fn a_ring_keeps_the_area_that_it_has_within_the_bounds() {
        let square = Bounds::at(Xy::ZERO, Xy::new(2.0, 2.0));
        let triangle = [(-5.0, -5.0), (8.0, -5.0), (-5.0, 8.0)];
        // The side x + y = 3 cuts off a corner of half a unit.
        assert_close(
            signed_area(&ring_within(
                triangle.map(|(x, y)| Xy::new(x, y)).into(),
                square,
            )),
            3.5,
            1e-12,
        );
        assert_eq!(
            ring_within(triangle.map(|(x, y)| Xy::new(x + 20.0, y)).into(), square),
            []
        );
    }
}
