//! Paints the window's triangles into a picture, with no graphics card.

use egui::epaint::{ClippedPrimitive, ImageData, Primitive, Vertex};
use egui::{ColorImage, Pos2, Rect, TextureId, TexturesDelta, Vec2};
use image::RgbaImage;
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

/// Red, green, blue and opacity from 0 to 1, premultiplied and in gamma space, as egui blends them.
type Shade = [f32; 4];

/// Keeps the window's textures. Its copies share them.
#[derive(Clone, Default)]
pub struct Camera(Rc<RefCell<HashMap<TextureId, Texture>>>);

struct Texture {
    image: ColorImage,
    is_smooth: bool,
}

impl egui_kittest::TestRenderer for Camera {
    fn handle_delta(&mut self, delta: &mut TexturesDelta) {
        let mut textures = self.0.borrow_mut();
        for (id, changes) in &delta.set {
            for change in changes {
                let ImageData::Color(image) = &change.image;
                if let (Some([left, top]), Some(known)) = (change.pos, textures.get_mut(id)) {
                    for (n, pixel) in image.pixels.iter().enumerate() {
                        known.image[(left + n % image.width(), top + n / image.width())] = *pixel;
                    }
                } else {
                    let is_smooth = change.options.magnification == egui::TextureFilter::Linear;
                    textures.insert(
                        *id,
                        Texture {
                            image: ColorImage::clone(image),
                            is_smooth,
                        },
                    );
                }
            }
        }
        delta.clear();
    }
}

fn shade(colour: egui::Color32) -> Shade {
    colour.to_array().map(|channel| f32::from(channel) / 255.0)
}

fn mixed(a: Shade, b: Shade, share: f32) -> Shade {
    std::array::from_fn(|n| egui::lerp(a[n]..=b[n], share))
}

impl Texture {
    fn sample(&self, uv: Vec2) -> Shade {
        let [width, height] = self.image.size;
        let texel = |x: f32, y: f32| {
            shade(self.image[((x as usize).min(width - 1), (y as usize).min(height - 1))])
        };
        let at = uv * egui::vec2(width as f32, height as f32);
        if !self.is_smooth {
            return texel(at.x, at.y);
        }
        let at = at - Vec2::splat(0.5);
        let corner = at.floor();
        let row = |y: f32| {
            mixed(
                texel(corner.x, y),
                texel(corner.x + 1.0, y),
                at.x - corner.x,
            )
        };
        mixed(row(corner.y), row(corner.y + 1.0), at.y - corner.y)
    }
}

/// Twice the area of the triangle of `a`, `b` and a place, with a sign for its side.
fn side(a: Pos2, b: Pos2, [x, y]: [f64; 2]) -> f64 {
    let [ax, ay, bx, by] = [a.x, a.y, b.x, b.y].map(f64::from);
    (ax - x) * (by - y) - (ay - y) * (bx - x)
}

struct Film {
    width: usize,
    pixels: Vec<Shade>,
}

impl Film {
    /// The corners and `clip` are in pixels.
    fn paint(&mut self, corners: [Vertex; 3], clip: Rect, texture: &Texture) {
        let [a, b, c] = corners.map(|corner| corner.pos);
        let area = side(a, b, [c.x.into(), c.y.into()]);
        let within = Rect::from_points(&[a, b, c]).expand(1.0).intersect(clip);
        if area == 0.0 || !within.is_positive() {
            return;
        }
        let shades = corners.map(|corner| shade(corner.color));
        for row in within.top().round() as usize..within.bottom().round() as usize {
            for column in within.left().round() as usize..within.right().round() as usize {
                // Just off the pixel's centre, so that it lies on no edge that two triangles share.
                let at = [column as f64 + 0.500_013, row as f64 + 0.500_029];
                let weights =
                    [side(b, c, at), side(c, a, at), side(a, b, at)].map(|own| (own / area) as f32);
                if weights.iter().any(|weight| *weight < 0.0) {
                    continue;
                }
                let uv = (0..3).fold(Vec2::ZERO, |sum, n| {
                    sum + corners[n].uv.to_vec2() * weights[n]
                });
                let texel = texture.sample(uv);
                let source: Shade = std::array::from_fn(|channel| {
                    texel[channel] * (0..3).map(|n| shades[n][channel] * weights[n]).sum::<f32>()
                });
                let pixel = &mut self.pixels[row * self.width + column];
                *pixel = std::array::from_fn(|channel| {
                    source[channel] + pixel[channel] * (1.0 - source[3])
                });
            }
        }
    }
}

impl Camera {
    /// The frame that gave `output`.
    pub fn picture(&self, ctx: &egui::Context, output: &egui::FullOutput) -> RgbaImage {
        let scale = output.pixels_per_point;
        let whole = ctx.content_rect() * scale;
        let width = whole.width().round() as usize;
        let height = whole.height().round() as usize;
        let mut film = Film {
            width,
            pixels: vec![[0.0; 4]; width * height],
        };
        let textures = self.0.borrow();
        for ClippedPrimitive {
            clip_rect,
            primitive,
        } in ctx.tessellate(output.shapes.clone(), scale)
        {
            let Primitive::Mesh(mesh) = primitive else {
                continue;
            };
            for triangle in mesh.triangles() {
                let mut corners = triangle.map(|index| mesh.vertices[index as usize]);
                for corner in &mut corners {
                    corner.pos *= scale;
                }
                film.paint(
                    corners,
                    (clip_rect * scale).intersect(whole),
                    &textures[&mesh.texture_id],
                );
            }
        }
        RgbaImage::from_fn(width as u32, height as u32, |x, y| {
            let [r, g, b, _] = film.pixels[y as usize * width + x as usize]
                .map(|channel| (255.0 * channel).round() as u8);
            image::Rgba([r, g, b, u8::MAX])
        })
    }
}
