//! The map in three dimensions. It is drawn by the processor alone, and so looks the same on any graphics card, in a
//! test and in an exported picture.

mod camera;
mod ground;
mod pixels;
#[cfg(test)]
mod tests;

pub use camera::Camera;
pub use ground::Ground;

use super::furniture::Furniture;
use super::labels::Labels;
use super::{Canvas, Colour, Projection, Raster, Scene, Stroke, Svg, Symbol, Text, Theme, View};
use crate::base::{Bounds, Xy, Xyz, trimmed};
use crate::study::Key;
use camera::Lens;
use pixels::{Band, Pixel};
use rayon::prelude::*;
use std::sync::Arc;

/// Bands of so many rows are drawn side by side.
const BAND_ROWS: usize = 48;

/// One part of a thing. Heights count from the ARP.
pub enum Body {
    /// The ground shows through as far as its colour is clear.
    Sheet {
        triangles: Vec<[Xyz; 3]>,
        colour: Colour,
    },
    Line {
        points: Vec<Xyz>,
        stroke: Stroke,
    },
    Mark {
        at: Xyz,
        symbol: Symbol,
        colour: Colour,
        label: String,
    },
}

/// Something above the ground.
pub struct Thing {
    /// What a click on it selects.
    pub key: Option<Key>,
    pub name: String,
    pub bodies: Vec<Body>,
}

/// A mark that the terrain does not hide.
struct Seen {
    /// As a share of the picture's size.
    at: Xy,
    symbol: Symbol,
    colour: Colour,
    label: String,
}

/// One view, drawn.
pub struct Picture {
    raster: Arc<Raster>,
    pixels: Vec<Pixel>,
    marks: Vec<Seen>,
    /// The key and the name of each thing.
    things: Vec<(Option<Key>, String)>,
    camera: Camera,
    lens: Lens,
}

impl Picture {
    /// `scale` is the number of pixels for each point of a line's width.
    pub fn of(
        ground: &Ground,
        things: &[Thing],
        camera: Camera,
        [width, height]: [u32; 2],
        scale: f64,
        theme: &Theme,
    ) -> Self {
        let width = width.max(1) as usize;
        let height = height.max(1) as usize;
        let lens = Lens::new(
            camera,
            ground.height_m(camera.centre),
            Xy::new(width as f64, height as f64),
        );
        let nodes = ground.nodes_through(&lens);
        let walls = ground.walls(theme);
        let mut pixels = vec![Pixel::default(); width * height];
        let draw = |(n, pixels): (usize, &mut [Pixel])| {
            let mut band = Band::new(pixels, width, n * BAND_ROWS);
            band.fill_sky(|row| theme.field.mixed(theme.paper, row as f64 / height as f64));
            ground.draw(&mut band, &nodes);
            band.draw(&lens, &walls, None, scale);
            // Lines come last, so that no sheet dulls them.
            for is_line in [false, true] {
                for (number, thing) in (0..).zip(things) {
                    for body in thing
                        .bodies
                        .iter()
                        .filter(|body| matches!(body, Body::Line { .. }) == is_line)
                    {
                        band.draw(&lens, body, thing.key.as_ref().map(|_| number), scale);
                    }
                }
            }
        };
        pixels
            .par_chunks_mut(BAND_ROWS * width)
            .enumerate()
            .for_each(draw);
        let raster = Raster {
            width,
            height,
            pixels: pixels.iter().map(|pixel| pixel.colour).collect(),
            smooth: true,
        };
        let names = things
            .iter()
            .map(|thing| (thing.key.clone(), thing.name.clone()))
            .collect();
        let mut picture = Self {
            raster: Arc::new(raster),
            pixels,
            marks: Vec::new(),
            things: names,
            camera,
            lens,
        };
        for (number, thing) in (0..).zip(things) {
            for body in &thing.bodies {
                picture.add_mark(body, thing.key.as_ref().map(|_| number), scale);
            }
        }
        picture
    }

    fn add_mark(&mut self, body: &Body, thing: Option<u16>, scale: f64) {
        let Body::Mark {
            at,
            symbol,
            colour,
            label,
        } = body
        else {
            return;
        };
        let Some(spot) = self.lens.spot(*at) else {
            return;
        };
        let share = Xy::new(
            spot.at.x / self.raster.width as f64,
            spot.at.y / self.raster.height as f64,
        );
        // A mark on the ground is a little nearer or farther than the pixel that it falls on.
        if self
            .pixel_at(share)
            .is_some_and(|pixel| f64::from(pixel.nearness) < 1.03 * spot.nearness)
        {
            self.marks.push(Seen {
                at: share,
                symbol: *symbol,
                colour: *colour,
                label: label.clone(),
            });
            Band::new(&mut self.pixels, self.raster.width, 0).claim(spot.at, 8.0 * scale, thing);
        }
    }

    fn pixel_at(&self, share: Xy) -> Option<&Pixel> {
        let Raster { width, height, .. } = *self.raster;
        let is_inside = (0.0..1.0).contains(&share.x) && (0.0..1.0).contains(&share.y);
        is_inside.then(|| {
            &self.pixels
                [(share.y * height as f64) as usize * width + (share.x * width as f64) as usize]
        })
    }

    /// The key and the name of what is seen at a place, which is given as a share of the picture's size.
    pub fn thing_at(&self, share: Xy) -> Option<(&Key, &str)> {
        let (key, name) = &self.things[usize::from(self.pixel_at(share)?.thing?)];
        Some((key.as_ref()?, name))
    }

    /// The ground that is seen there. The sky has none.
    pub fn ground_at(&self, share: Xy) -> Option<Xy> {
        let nearness = self
            .pixel_at(share)
            .map(|pixel| f64::from(pixel.nearness))
            .filter(|nearness| *nearness > 0.0)?;
        Some(self.lens.ground_at(
            Xy::new(
                share.x * self.raster.width as f64,
                share.y * self.raster.height as f64,
            ),
            nearness,
        ))
    }

    /// Paints it over a frame, with its marks and the scene's legends. Labels keep clear of `taken`.
    pub fn paint(
        &self,
        canvas: &mut dyn Canvas,
        frame: Bounds,
        scene: &Scene,
        taken: &[Bounds],
        has_north: bool,
    ) {
        let theme = &scene.theme;
        canvas.clip(frame);
        canvas.image(
            &self.raster,
            [
                frame.min,
                Xy::new(frame.max.x, frame.min.y),
                Xy::new(frame.min.x, frame.max.y),
            ],
            1.0,
        );
        let mut furniture = Furniture::new(Projection {
            view: View {
                centre: Xy::ZERO,
                metres_per_point: 1.0,
            },
            frame,
        });
        furniture.add_credit(&scene.credits.join(", "));
        furniture.add_legends(&scene.legends);
        if has_north {
            furniture.add_north(scene.north_deg - self.camera.heading_deg);
        }
        let mut labels = Labels::new(frame, &[taken, &furniture.taken()].concat());
        let in_frame =
            |share: Xy| frame.min + Xy::new(share.x * frame.size().x, share.y * frame.size().y);
        labels.spare(self.marks.iter().map(|mark| in_frame(mark.at)));
        for Seen {
            at,
            symbol,
            colour,
            label,
        } in &self.marks
        {
            let at = in_frame(*at);
            symbol.paint(canvas, at, *colour, theme.paper);
            labels.beside(at, label, *colour);
        }
        labels.paint(canvas, theme);
        furniture.paint(canvas, theme, theme);
    }

    /// For export: with a title, and below it how far heights are exaggerated and what is doubtful.
    pub fn page(&self, size: Xy, scene: &Scene, title: &str, warnings: &[String]) -> Svg {
        const MARGIN: f64 = 20.0;
        let Theme {
            paper,
            ink,
            faint,
            warning,
            ..
        } = scene.theme;
        let mut svg = Svg::new(size, paper);
        self.paint(
            &mut svg,
            Bounds::at(Xy::ZERO, size),
            scene,
            &[Bounds::at(Xy::ZERO, Xy::new(size.x / 2.0, 64.0))],
            true,
        );
        let width = size.x - 6.0 * MARGIN;
        svg.text(
            Text::new(
                &super::elided(title, 19.0, width),
                Xy::new(MARGIN, 26.0),
                19.0,
                ink,
            )
            .strong()
            .on(paper),
        );
        let scale = format!(
            "Heights are drawn {} times as large.",
            trimmed(self.camera.exaggeration, 1)
        );
        let notes = std::iter::once((scale, faint)).chain(
            super::abridged(warnings)
                .into_iter()
                .map(|own| (own, warning)),
        );
        for (n, (note, colour)) in notes.enumerate() {
            svg.text(
                Text::new(
                    &super::elided(&note, 12.0, width),
                    Xy::new(MARGIN, 50.0 + 17.0 * n as f64),
                    12.0,
                    colour,
                )
                .on(paper),
            );
        }
        svg
    }
}
