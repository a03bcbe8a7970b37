//! Pictures on the map: shaded terrain, cells and base maps.

use super::{Colour, Scale, Shape};
use crate::base::{Bounds, Xy};
use crate::crs::Transform;
use crate::formats::picture::Picture;
use crate::grid::{Grid, Lattice};

use rayon::prelude::*;
use std::sync::Arc;

/// Every graphics card takes a texture of this size.
const MAX_SIDE: usize = 2048;
const MAX_PICTURE_SIDE: usize = 4096;

const CLEAR: Colour = Colour([0; 4]);

/// Pixels to be laid on a map.
#[derive(Debug)]
pub struct Raster {
    pub width: usize,
    pub height: usize,
    /// In rows from the top.
    pub pixels: Vec<Colour>,
    /// False for cells with sharp edges.
    pub smooth: bool,
}

impl Raster {
    /// One pixel per node, or per few nodes of a very large lattice. `colour` gets a node's two indices.
    pub fn of_lattice(
        lattice: Lattice,
        smooth: bool,
        colour: impl Fn(usize, usize) -> Colour + Sync,
    ) -> Shape {
        let stride = lattice.nx.max(lattice.ny).div_ceil(MAX_SIDE);
        let shown = lattice.thinned(stride);
        let width = shown.nx;
        let height = shown.ny;
        let pixels = (0..width * height)
            .into_par_iter()
            .with_min_len(4096)
            .map(|n| colour(n % width * stride, (height - 1 - n / width) * stride))
            .collect();
        let right = width as f64 - 0.5;
        let top = height as f64 - 0.5;
        Shape::Image {
            raster: Arc::new(Self {
                width,
                height,
                pixels,
                smooth,
            }),
            corners: [(-0.5, top), (right, top), (-0.5, -0.5)]
                .map(|(i, j)| shown.point(Xy::new(i, j))),
        }
    }

    pub fn of_grid(grid: &Grid, scale: &Scale) -> Shape {
        let colours: Vec<Colour> = (0..=scale.levels.len())
            .map(|band| scale.colour(band).unwrap_or(CLEAR))
            .collect();
        Self::of_lattice(grid.lattice, false, |i, j| {
            if grid.at(i, j).is_nan() {
                CLEAR
            } else {
                colours[scale.band_of(grid.at(i, j).into())]
            }
        })
    }

    /// Whether its opaque pixels are dark on average. None if it is mostly clear.
    pub fn is_dark(&self) -> Option<bool> {
        let sample = self.pixels.iter().step_by(self.pixels.len() / 10_000 + 1);
        let count = sample.len();
        let lumas: Vec<f64> = sample
            .filter(|pixel| pixel.0[3] > 127)
            .map(|pixel| pixel.luma())
            .collect();
        if 4 * lumas.len() < count {
            return None;
        }
        Some(lumas.iter().sum::<f64>() < 0.45 * lumas.len() as f64)
    }

    /// A picture in other coordinates is resampled; `there` leads from the map's to the picture's, and `back` returns.
    pub fn of_picture(picture: &Picture, transforms: Option<(&Transform, &Transform)>) -> Shape {
        let full_width = f64::from(picture.pixels.width());
        let full_height = f64::from(picture.pixels.height());
        let shrink = (full_width.max(full_height) / MAX_PICTURE_SIDE as f64).max(1.0);
        let width = (full_width / shrink).ceil().min(MAX_PICTURE_SIDE as f64) as usize;
        let height = (full_height / shrink).ceil().min(MAX_PICTURE_SIDE as f64) as usize;
        let small = (shrink > 1.0)
            .then(|| image::imageops::thumbnail(&picture.pixels, width as u32, height as u32));
        let source = small.as_ref().unwrap_or(&picture.pixels);
        let across = picture.frame.across * full_width;
        let down = picture.frame.down * full_height;
        let corner = picture.frame.first - (picture.frame.across + picture.frame.down) * 0.5;
        let Some((there, back)) = transforms else {
            return Shape::Image {
                raster: Arc::new(Self {
                    width,
                    height,
                    pixels: source.pixels().map(|pixel| Colour(pixel.0)).collect(),
                    smooth: true,
                }),
                corners: [corner, corner + across, corner + down],
            };
        };
        let bounds = Bounds::around(
            [
                corner,
                corner + across,
                corner + down,
                corner + across + down,
            ]
            .map(|p| back.apply(p)),
        );
        let middle = corner + (across + down) * 0.5;
        let wrap = std::f64::consts::TAU * 6_378_137.0;
        // Projections are smooth: every 32nd pixel is transformed, and the rest lie between.
        let row = |j: usize| {
            let shares = |i: usize| {
                let p = there.apply(Xy::new(
                    bounds.min.x + (i as f64 + 0.5) / width as f64 * bounds.size().x,
                    bounds.max.y - (j as f64 + 0.5) / height as f64 * bounds.size().y,
                ));
                // Web Mercator starts over at the date line.
                let p = Xy::new(p.x + wrap * ((middle.x - p.x) / wrap).round(), p.y) - corner;
                Xy::new(p.cross(down), across.cross(p)) * (1.0 / across.cross(down))
            };
            let knots: Vec<Xy> = (0..=width.div_ceil(32)).map(|n| shares(32 * n)).collect();
            (0..width).map(move |i| {
                let p = knots[i / 32].lerp(knots[i / 32 + 1], (i % 32) as f64 / 32.0);
                let pixel = image::imageops::sample_bilinear(source, p.x as f32, p.y as f32);
                pixel.map_or(CLEAR, |pixel| Colour(pixel.0))
            })
        };
        let [south_west, _, north_east, north_west] = bounds.corners();
        Shape::Image {
            raster: Arc::new(Self {
                width,
                height,
                pixels: (0..height).into_par_iter().flat_map_iter(row).collect(),
                smooth: true,
            }),
            corners: [north_west, north_east, south_west],
        }
    }
}
