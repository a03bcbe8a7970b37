//! The terrain as a mesh, with a map draped over it.

use super::Body;
use super::camera::{Lens, Spot};
use super::pixels::Band;
use crate::base::{Bounds, Result, Xy, Xyz};
use crate::grid::Lattice;
use crate::map::{Colour, Projection, Scene, Svg, Theme, View};
use crate::study::Surface;
use rayon::prelude::*;

/// Of the longer side: the mesh's cells, the draped map's pixels, and the points that its lines and labels are sized by.
const CELLS: f64 = 220.0;
const PIXELS: f64 = 2400.0;
const POINTS: f64 = 1200.0;
/// How much a slope that faces the light, or lies away from it, changes the map's colours.
const SHADING: f64 = 0.3;

/// A map at one fineness.
struct Sheet {
    width: usize,
    height: usize,
    /// In rows from the north.
    pixels: Vec<[u8; 4]>,
}

/// The land within some bounds.
pub struct Ground {
    lattice: Lattice,
    heights_m: Vec<f32>,
    /// Each is half as fine as the one before, for land that is farther away.
    sheets: Vec<Sheet>,
}

/// A node of the mesh as it is seen.
#[derive(Clone, Copy)]
pub(super) struct Node {
    spot: Spot,
    /// On the map, as shares of its size from the north-west.
    on_map: Xy,
    brightness: f64,
}

impl Sheet {
    fn halved(&self) -> Self {
        let width = self.width / 2;
        let height = self.height / 2;
        let pixel = |n: usize| {
            let corner = 2 * (n / width) * self.width + 2 * (n % width);
            let four = [0, 1, self.width, self.width + 1].map(|step| self.pixels[corner + step]);
            std::array::from_fn(|part| {
                (four.iter().map(|own| u16::from(own[part])).sum::<u16>() / 4) as u8
            })
        };
        Self {
            width,
            height,
            pixels: (0..width * height).map(pixel).collect(),
        }
    }

    fn colour_at(&self, share: Xy, brightness: f32) -> Colour {
        let x = (share.x as f32 * self.width as f32 - 0.5).clamp(0.0, self.width as f32 - 1.001);
        let y = (share.y as f32 * self.height as f32 - 0.5).clamp(0.0, self.height as f32 - 1.001);
        let across = x - x as u32 as f32;
        let down = y - y as u32 as f32;
        let corner = y as usize * self.width + x as usize;
        let weights = [
            (1.0 - across) * (1.0 - down),
            across * (1.0 - down),
            (1.0 - across) * down,
            across * down,
        ];
        let mut sum = [0.0; 4];
        for (step, weight) in [0, 1, self.width, self.width + 1].into_iter().zip(weights) {
            for (part, own) in sum.iter_mut().zip(self.pixels[corner + step]) {
                *part += weight * f32::from(own);
            }
        }
        let [red, green, blue, _] = sum.map(|part| (part * brightness + 0.5) as u8);
        Colour([red, green, blue, 255])
    }
}

impl Ground {
    /// Drapes all of a scene over the terrain.
    pub fn of(scene: &Scene, surface: &Surface, bounds: Bounds) -> Result<Self> {
        let longer_m = bounds.size().x.max(bounds.size().y);
        let counted = |whole: f64| {
            [bounds.size().x, bounds.size().y]
                .map(|side_m| (whole * side_m / longer_m).round().max(4.0))
        };
        let [columns, rows] = counted(CELLS);
        let lattice = Lattice::new(
            columns as usize + 1,
            rows as usize + 1,
            bounds.min,
            Xy::new(bounds.size().x / columns, bounds.size().y / rows),
        )?;
        let view = View {
            centre: bounds.centre(),
            metres_per_point: longer_m / POINTS,
        };
        let frame = Bounds::at(Xy::ZERO, bounds.size() * (1.0 / view.metres_per_point));
        let mut svg = Svg::new(frame.size(), scene.theme.land);
        scene.paint(&mut svg, &Projection { view, frame }, frame, &[]);
        let [width, height] = counted(PIXELS).map(|count| count as u32);
        let pixels = crate::map::export::pixmap(&svg, [width, height])?
            .data()
            .as_chunks()
            .0
            .to_vec();
        let mut sheets = vec![Sheet {
            width: width as usize,
            height: height as usize,
            pixels,
        }];
        while let Some(last) = sheets
            .last()
            .filter(|last| last.width.min(last.height) >= 64)
        {
            sheets.push(last.halved());
        }
        let heights_m = (0..lattice.len())
            .map(|n| surface.height_m(lattice.position(n)) as f32)
            .collect();
        Ok(Self {
            lattice,
            heights_m,
            sheets,
        })
    }

    /// Beyond its edge, it stays as high as there.
    pub(super) fn height_m(&self, p: Xy) -> f64 {
        self.heights_m[self.lattice.nearest(p)].into()
    }

    fn node(&self, i: usize, j: usize) -> Xyz {
        self.lattice
            .node(i, j)
            .with_z(self.heights_m[j * self.lattice.nx + i].into())
    }

    /// None for those that are too near.
    pub(super) fn nodes_through(&self, lens: &Lens) -> Vec<Option<Node>> {
        let Lattice { nx, ny, .. } = self.lattice;
        let node = |n: usize| {
            let [i, j] = [n % nx, n / nx];
            let east = self.node((i + 1).min(nx - 1), j) - self.node(i.saturating_sub(1), j);
            let north = self.node(i, (j + 1).min(ny - 1)) - self.node(i, j.saturating_sub(1));
            // The light comes from the north-west, as on the map.
            let facing = lens.exaggeration * (east.z / east.x - north.z / north.y)
                / std::f64::consts::SQRT_2;
            let brightness = 1.0 + SHADING * (facing / facing.hypot(1.0)).min(0.1);
            Some(Node {
                spot: lens.spot(self.node(i, j))?,
                on_map: Xy::new(i as f64 / (nx - 1) as f64, 1.0 - j as f64 / (ny - 1) as f64),
                brightness,
            })
        };
        (0..nx * ny)
            .into_par_iter()
            .with_min_len(4096)
            .map(node)
            .collect()
    }

    fn draw_triangle(&self, band: &mut Band, corners: [Node; 3]) {
        let [a, b, c] = corners.map(|node| node.spot.at);
        let finest = &self.sheets[0];
        let of_map = (finest.width * finest.height) as f64 / self.lattice.len() as f64;
        let crowding = of_map / (b - a).cross(c - a).abs().max(1e-6);
        // Each sheet has a quarter of the pixels. One that is a little too fine looks sharper.
        let sheet = &self.sheets
            [(((crowding / 1.5) as u64).max(1).ilog2() as usize / 2).min(self.sheets.len() - 1)];
        band.fill([a, b, c], |pixel, shares| {
            let weights = [0, 1, 2].map(|n| shares[n] * corners[n].spot.nearness);
            let nearness = weights[0] + weights[1] + weights[2];
            if nearness as f32 > pixel.nearness {
                let on_map = (corners[0].on_map * weights[0]
                    + corners[1].on_map * weights[1]
                    + corners[2].on_map * weights[2])
                    * (1.0 / nearness);
                let brightness: f64 = (0..3).map(|n| shares[n] * corners[n].brightness).sum();
                pixel.colour = sheet.colour_at(on_map, brightness as f32);
                pixel.nearness = nearness as f32;
            }
        });
    }

    pub(super) fn draw(&self, band: &mut Band, nodes: &[Option<Node>]) {
        let nx = self.lattice.nx;
        for (south, north) in nodes.chunks(nx).zip(nodes.chunks(nx).skip(1)) {
            for (south, north) in south.windows(2).zip(north.windows(2)) {
                let ([Some(a), Some(b)], [Some(c), Some(d)]) = (south, north) else {
                    continue;
                };
                let rows = [a, b, c, d].map(|node| node.spot.at.y);
                if band.meets(
                    rows[0].min(rows[1]).min(rows[2].min(rows[3])),
                    rows[0].max(rows[1]).max(rows[2].max(rows[3])),
                ) {
                    self.draw_triangle(band, [*a, *b, *c]);
                    self.draw_triangle(band, [*b, *d, *c]);
                }
            }
        }
    }

    /// The sides of the block that the land is the top of.
    pub(super) fn walls(&self, theme: &Theme) -> Body {
        const DEPTH_M: f64 = 120.0;
        let Lattice { nx, ny, .. } = self.lattice;
        let floor_m =
            f64::from(self.heights_m.iter().copied().fold(f32::INFINITY, f32::min)) - DEPTH_M;
        let across = [0, ny - 1]
            .into_iter()
            .flat_map(|j| (1..nx).map(move |i| [self.node(i - 1, j), self.node(i, j)]));
        let up = [0, nx - 1]
            .into_iter()
            .flat_map(|i| (1..ny).map(move |j| [self.node(i, j - 1), self.node(i, j)]));
        let below = |p: Xyz| p.xy().with_z(floor_m);
        let triangles = across
            .chain(up)
            .flat_map(|[a, b]| [[a, b, below(a)], [b, below(b), below(a)]])
            .collect();
        Body::Sheet {
            triangles,
            colour: theme.land.mixed(theme.faint, 0.45),
        }
    }
}
