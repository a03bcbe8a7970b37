//! Layers of shapes in world coordinates, and how they are painted.

use super::labels::Labels;
use super::{
    Canvas, Colour, Legend, NoiseMap, Projection, Raster, Stroke, Style, Swatch, Symbol, Theme,
    marks,
};
use crate::base::{Bounds, Xy};
use crate::grid::Polygon;
use crate::study::Runway;
use geo::TriangulateEarcut;
use std::sync::Arc;

/// A filled region twice over: as rings for vector output, filled even-odd, and as triangles for the screen.
#[derive(Clone, Debug)]
pub struct Area {
    pub rings: Vec<Arc<Vec<Vec<Xy>>>>,
    pub triangles: Vec<[Xy; 3]>,
    pub colour: Colour,
}

/// One thing to paint, in the map's coordinates.
#[derive(Clone, Debug)]
pub enum Shape {
    Image {
        raster: Arc<Raster>,
        corners: [Xy; 3],
    },
    Area(Area),
    Line {
        points: Vec<Xy>,
        stroke: Stroke,
    },
    Marker {
        at: Xy,
        symbol: Symbol,
        colour: Colour,
        label: String,
    },
    /// Arrows that show which way a line runs.
    Arrows {
        points: Vec<Xy>,
        stroke: Stroke,
    },
    Runway(Runway),
    /// Text on a patch of colour, at the first of its places that is free.
    Tag {
        outline: Vec<Xy>,
        text: String,
        colour: Colour,
    },
}

/// What the user wants a layer's lines drawn with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pen {
    pub colour: Colour,
    pub width: f32,
}

/// What a layer paints.
#[derive(Clone)]
pub enum Content {
    Shapes(Arc<Vec<Shape>>),
    Noise(Arc<NoiseMap>, Style),
}

/// Content with its opacity.
#[derive(Clone)]
pub struct Layer {
    pub content: Content,
    pub opacity: f32,
    /// In the place of the lines' own.
    pub pen: Option<Pen>,
}

/// All that one map shows.
#[derive(Clone, Default)]
pub struct Scene {
    /// From the bottom up.
    pub layers: Vec<Layer>,
    pub legends: Vec<Legend>,
    /// What the lines and symbols mean.
    pub key: Vec<(Swatch, String)>,
    /// That of the ground and the labels, which follows what lies under them.
    pub theme: Theme,
    /// How far north is turned clockwise from the y axis.
    pub north_deg: f64,
    /// Whom the base maps are by.
    pub credits: Vec<String>,
}

impl Shape {
    /// A closed line.
    pub fn outline(ring: &[Xy], stroke: Stroke) -> Self {
        Self::Line {
            points: ring.iter().chain(ring.first()).copied().collect(),
            stroke,
        }
    }

    /// A filled polygon, with its holes left open.
    pub fn fill(polygon: &Polygon, colour: Colour) -> Self {
        let ring = |ring: &Vec<Xy>| ring.iter().map(|p| (p.x, p.y)).collect::<geo::LineString>();
        let holes = polygon
            .holes
            .iter()
            .filter(|hole| hole.len() >= 3)
            .map(ring)
            .collect();
        let triangles = if polygon.outer.len() < 3 {
            Vec::new()
        } else {
            geo::Polygon::new(ring(&polygon.outer), holes).earcut_triangles()
        };
        let triangles = triangles
            .iter()
            .map(|triangle| {
                triangle
                    .to_array()
                    .map(|corner| Xy::new(corner.x, corner.y))
            })
            .collect();
        Self::Area(Area {
            rings: vec![Arc::new(polygon.rings().cloned().collect())],
            triangles,
            colour,
        })
    }

    pub(super) fn paint(
        &self,
        canvas: &mut dyn Canvas,
        projection: &Projection,
        opacity: f32,
        theme: &Theme,
        labels: &mut Labels,
    ) {
        match self {
            Self::Image { raster, corners } => canvas.image(
                raster,
                corners.map(|corner| projection.canvas_from_world(corner)),
                opacity,
            ),
            Self::Area(area) => canvas.area(area, projection, opacity),
            Self::Line { points, stroke } => {
                for run in projection.runs(points).iter() {
                    canvas.line(run, stroke.faded(opacity));
                }
            }
            Self::Marker {
                at,
                symbol,
                colour,
                label,
            } => {
                let at = projection.canvas_from_world(*at);
                let colour = colour.faded(opacity);
                let paper = theme.paper.faded(opacity);
                if !projection.frame.contains(at) {
                    return;
                }
                symbol.paint(canvas, at, colour, paper);
                labels.beside(at, label, colour);
            }
            Self::Arrows { points, stroke } => {
                marks::arrows(canvas, projection, points, stroke.faded(opacity));
            }
            Self::Runway(runway) => {
                marks::runway(canvas, projection, runway, opacity, theme, labels)
            }
            Self::Tag {
                outline,
                text,
                colour,
            } => {
                let outline: Vec<Xy> = outline
                    .iter()
                    .map(|at| projection.canvas_from_world(*at))
                    .collect();
                labels.tag(&outline, text, *colour);
            }
        }
    }
}

impl Layer {
    pub fn shapes(shapes: impl Into<Arc<Vec<Shape>>>) -> Self {
        Self {
            content: Content::Shapes(shapes.into()),
            opacity: 1.0,
            pen: None,
        }
    }
}

impl Scene {
    /// Adds a grid's contours with their legend, which is left out if it repeats one.
    pub fn add_noise(&mut self, map: &Arc<NoiseMap>, style: Style, opacity: f32) {
        // Where nothing is heard, a legend would explain nothing.
        if !map.is_empty {
            if !style.filled {
                self.key.push(map.key(style, &self.theme));
            } else if !self.legends.contains(&map.legend()) {
                self.legends.push(map.legend());
            }
        }
        self.layers.push(Layer {
            pen: None,
            content: Content::Noise(Arc::clone(map), style),
            opacity,
        });
    }

    /// Paints within `clip`. Labels keep clear of each other, and of `taken`.
    pub(super) fn paint(
        &self,
        canvas: &mut dyn Canvas,
        projection: &Projection,
        clip: Bounds,
        taken: &[Bounds],
    ) {
        let theme = &self.theme;
        canvas.clip(clip);
        canvas.convex(&clip.corners(), theme.land);
        let mut labels = Labels::new(clip, taken);
        for Layer {
            content,
            opacity,
            pen,
        } in &self.layers
        {
            match content {
                Content::Shapes(shapes) => {
                    for shape in shapes.iter() {
                        if let (Shape::Line { points, .. }, Some(pen)) = (shape, pen) {
                            let stroke = Stroke::solid(pen.colour.faded(*opacity), pen.width);
                            for run in projection.runs(points) {
                                canvas.line(&run, stroke);
                            }
                        } else {
                            shape.paint(canvas, projection, *opacity, theme, &mut labels);
                        }
                    }
                }
                Content::Noise(map, style) => {
                    map.paint(canvas, projection, *style, *opacity, theme, &mut labels)
                }
            }
        }
        for layer in &self.layers {
            if let Content::Noise(map, style) = &layer.content {
                map.label(projection, *style, theme, &mut labels);
                if style.node_values {
                    super::node_values::paint(canvas, &map.grid, projection, theme, &mut labels);
                }
            }
        }
        labels.paint(canvas, theme);
    }
}
