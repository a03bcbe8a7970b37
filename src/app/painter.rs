//! The map's canvas on the screen.

use super::style::colour;
use crate::base::{Bounds, Xy};
use crate::map::{Anchor, Area, Canvas, Colour, Projection, Raster, Stroke, Text};
use egui::{Color32, Mesh, Pos2, Rect, Shape, TextureHandle, TextureOptions, epaint};
use std::sync::Arc;

/// From the canvas to egui.
pub fn pos(p: Xy) -> Pos2 {
    Pos2::new(p.x as f32, p.y as f32)
}

/// From egui to the canvas.
pub fn xy(p: Pos2) -> Xy {
    Xy::new(p.x.into(), p.y.into())
}

pub fn bounds(rect: Rect) -> Bounds {
    Bounds {
        min: xy(rect.min),
        max: xy(rect.max),
    }
}

/// Each raster is sent to the graphics card once, and dropped when nothing else holds it.
#[derive(Default)]
pub struct Textures(Vec<(Arc<Raster>, TextureHandle)>);

/// The canvas that paints a map in the window.
pub struct Screen<'a> {
    painter: egui::Painter,
    whole: Rect,
    textures: &'a mut Textures,
}

impl<'a> Screen<'a> {
    pub fn new(painter: egui::Painter, textures: &'a mut Textures) -> Self {
        textures
            .0
            .retain(|(raster, _)| Arc::strong_count(raster) > 1);
        Self {
            whole: painter.clip_rect(),
            painter,
            textures,
        }
    }

    fn texture(&mut self, raster: &Arc<Raster>) -> egui::TextureId {
        if let Some((_, texture)) = self
            .textures
            .0
            .iter()
            .find(|(known, _)| Arc::ptr_eq(known, raster))
        {
            return texture.id();
        }
        let stride = raster
            .width
            .max(raster.height)
            .div_ceil(self.painter.ctx().input(|input| input.max_texture_side));
        let pixels = raster
            .pixels
            .chunks(raster.width)
            .step_by(stride)
            .flat_map(|row| row.iter().step_by(stride))
            .map(|pixel| colour(*pixel))
            .collect();
        let image = egui::ColorImage::new(
            [
                raster.width.div_ceil(stride),
                raster.height.div_ceil(stride),
            ],
            pixels,
        );
        let texture = self.painter.ctx().load_texture(
            "map",
            image,
            if raster.smooth {
                TextureOptions::LINEAR
            } else {
                TextureOptions::NEAREST
            },
        );
        self.textures.0.push((Arc::clone(raster), texture.clone()));
        texture.id()
    }
}

impl Canvas for Screen<'_> {
    fn clip(&mut self, frame: Bounds) {
        self.painter.set_clip_rect(
            Rect::from_min_max(pos(frame.min), pos(frame.max)).intersect(self.whole),
        );
    }

    fn image(&mut self, raster: &Arc<Raster>, [corner, right, below]: [Xy; 3], opacity: f32) {
        let mut mesh = Mesh::with_texture(self.texture(raster));
        let corners = [
            (corner, 0.0, 0.0),
            (right, 1.0, 0.0),
            (below, 0.0, 1.0),
            (right + below - corner, 1.0, 1.0),
        ];
        mesh.vertices
            .extend(corners.map(|(at, u, v)| epaint::Vertex {
                pos: pos(at),
                uv: Pos2::new(u, v),
                color: Color32::WHITE.gamma_multiply(opacity),
            }));
        mesh.indices.extend([0, 1, 2, 2, 1, 3]);
        self.painter.add(mesh);
    }

    fn area(&mut self, area: &Area, projection: &Projection, opacity: f32) {
        let mut mesh = Mesh::default();
        let fill = colour(area.colour.faded(opacity));
        let visible = projection.visible();
        for triangle in area
            .triangles
            .iter()
            .filter(|triangle| Bounds::around(**triangle).meets(visible))
        {
            for corner in triangle.iter() {
                mesh.colored_vertex(pos(projection.canvas_from_world(*corner)), fill);
            }
        }
        mesh.indices.extend(0..mesh.vertices.len() as u32);
        self.painter.add(mesh);
    }

    fn convex(&mut self, points: &[Xy], fill: Colour) {
        let mut points: Vec<Xy> = points.to_vec();
        // The feathered edge faces outward only if the corners run clockwise on the screen.
        if crate::base::signed_area(&points) < 0.0 {
            points.reverse();
        }
        self.painter.add(Shape::convex_polygon(
            points.into_iter().map(pos).collect(),
            colour(fill),
            egui::Stroke::NONE,
        ));
    }

    fn line(&mut self, points: &[Xy], stroke: Stroke) {
        let points: Vec<Pos2> = points.iter().copied().map(pos).collect();
        let style = egui::Stroke::new(stroke.width, colour(stroke.colour));
        match stroke.dashes {
            Some([dash, gap]) => self
                .painter
                .extend(Shape::dashed_line(&points, style, dash, gap)),
            None => drop(self.painter.line(points, style)),
        }
    }

    fn circle(&mut self, centre: Xy, radius: f64, fill: Colour, outline: Stroke) {
        self.painter.circle(
            pos(centre),
            radius as f32 - outline.width / 2.0,
            colour(fill),
            egui::Stroke::new(outline.width, colour(outline.colour)),
        );
    }

    fn text(&mut self, text: Text) {
        let galley = self.painter.layout_no_wrap(
            crate::formats::text::one_line(text.text),
            if text.is_strong {
                super::style::strong_font(text.size as f32)
            } else {
                egui::FontId::proportional(text.size as f32)
            },
            Color32::PLACEHOLDER,
        );
        let share = match text.anchor {
            Anchor::Start => 0.0,
            Anchor::Middle => 0.5,
            Anchor::End => 1.0,
        };
        let corner = text.at
            - Xy::new(
                f64::from(galley.size().x) * share,
                f64::from(galley.size().y) / 2.0,
            )
            .rotated(text.angle_deg);
        let halo = text.halo.into_iter().flat_map(|halo| {
            (0..8).map(move |n| (Xy::from_heading(45.0 * f64::from(n)) * 1.3, halo))
        });
        for (offset, ink) in halo.chain([(Xy::ZERO, text.colour)]) {
            self.painter.add(
                epaint::TextShape::new(pos(corner + offset), Arc::clone(&galley), colour(ink))
                    .with_angle(text.angle_deg.to_radians() as f32),
            );
        }
    }
}
