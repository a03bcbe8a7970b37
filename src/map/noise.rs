//! A grid as filled bands and labelled lines. All geometry is made once; painting only moves it.

use super::labels::Labels;
use super::{
    Area, Canvas, Colour, Legend, Projection, Raster, Scale, ScaleKind, Shape, Stroke, Swatch,
    Symbol, Theme, series_colour,
};
use crate::base::{Bounds, Xy};
use crate::grid::{Contour, Grid, band_triangles};
use rayon::prelude::*;
use std::sync::Arc;

/// Bands with more triangles than this are painted as a picture.
const MAX_TRIANGLES: usize = 400_000;

/// A grid with its contours and bands, ready to paint.
pub struct NoiseMap {
    pub grid: Arc<Grid>,
    pub scale: Scale,
    /// Whether no node has a level. Finding that out is too slow for every frame.
    pub is_empty: bool,
    /// The exact ones, which areas and exports refer to.
    pub contours: Vec<Contour>,
    /// What is drawn in their place.
    smoothed: Option<Vec<Contour>>,
    /// Around each drawn contour's each line.
    line_bounds: Vec<Vec<Bounds>>,
    bands: Vec<Shape>,
}

/// How contours are drawn between the nodes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Lines {
    /// Straight through each cell.
    #[default]
    Exact,
    /// With their corners rounded off.
    Smoothed,
}

/// Which parts of a noise map show, and in which stroke.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Style {
    pub filled: bool,
    pub lines: bool,
    pub labels: bool,
    /// Shown only where the nodes lie far enough apart.
    pub node_values: bool,
    /// None: a darker shade of the band beside each line, or with no bands the theme's ink.
    pub colour: Option<Colour>,
    pub width: f32,
    pub dashes: Option<[f32; 2]>,
}

impl Style {
    pub const FILLED: Self = Self {
        filled: true,
        lines: true,
        labels: true,
        node_values: false,
        colour: None,
        width: 0.8,
        dashes: None,
    };
    pub const DASHES: [(&str, Option<[f32; 2]>); 4] = [
        ("dashed", Some([7.0, 4.0])),
        ("solid", None),
        ("dotted", Some([2.0, 3.0])),
        ("long dashes", Some([14.0, 4.0])),
    ];

    /// For the n-th grid that is laid over another.
    pub fn overlay(n: usize) -> Self {
        Self {
            filled: false,
            colour: Some(series_colour([0, 2, 6, 3, 9, 1][n % 6])),
            width: 1.6,
            dashes: Self::DASHES[n % 4].1,
            ..Self::FILLED
        }
    }

    fn stroke(self, theme: &Theme) -> Stroke {
        Stroke {
            colour: self.colour.unwrap_or(theme.ink.faded(0.6)),
            width: self.width,
            dashes: self.dashes,
        }
    }
}

impl NoiseMap {
    /// The grid must be in metres.
    pub fn new(grid: Arc<Grid>, scale: Scale, lines: Lines) -> Self {
        if lines == Lines::Exact {
            return Self::exact(grid, scale);
        }
        let smoothed = grid.smoothed();
        Self::drawn_as(grid, smoothed, scale)
    }

    /// With the figures of `grid`, and the lines and bands of a finer one.
    pub fn drawn_as(grid: Arc<Grid>, finer: Grid, scale: Scale) -> Self {
        let contours = scale
            .levels
            .par_iter()
            .map(|level| Contour::of(&grid, *level))
            .collect();
        let drawn = Self::exact(Arc::new(finer), scale);
        Self {
            grid,
            contours,
            smoothed: Some(drawn.contours),
            ..drawn
        }
    }

    /// Whether the lines that are drawn differ from `contours`.
    pub fn is_smoothed(&self) -> bool {
        self.smoothed.is_some()
    }

    fn exact(grid: Arc<Grid>, scale: Scale) -> Self {
        // A diverging scale also fills below its first level, out to the edge of the data.
        let outermost = (scale.kind == ScaleKind::Diverging).then_some(f64::NEG_INFINITY);
        let levels: Vec<f64> = outermost
            .into_iter()
            .chain(scale.levels.iter().copied())
            .collect();
        let (mut contours, triangles) = rayon::join(
            || {
                levels
                    .par_iter()
                    .map(|level| Contour::of(&grid, *level))
                    .collect::<Vec<_>>()
            },
            || band_triangles(&grid, &scale.levels),
        );
        let mut rings: Vec<_> = contours
            .iter()
            .map(|contour| Arc::new(contour.rings.clone()))
            .collect();
        match outermost {
            Some(_) => drop(contours.remove(0)),
            None => rings.insert(0, Arc::default()),
        }
        let bands = if triangles.iter().map(Vec::len).sum::<usize>() > MAX_TRIANGLES {
            vec![Raster::of_grid(&grid, &scale)]
        } else {
            let band = |(n, triangles)| {
                Some(Shape::Area(Area {
                    rings: rings[n..rings.len().min(n + 2)].to_vec(),
                    triangles,
                    colour: scale.colour(n)?,
                }))
            };
            triangles.into_iter().enumerate().filter_map(band).collect()
        };
        let line_bounds = contours
            .iter()
            .map(|contour| {
                contour
                    .lines
                    .iter()
                    .map(|line| Bounds::around(line.iter().copied()))
                    .collect()
            })
            .collect();
        Self {
            is_empty: grid.range().is_none(),
            grid,
            scale,
            contours,
            smoothed: None,
            line_bounds,
            bands,
        }
    }

    /// In these colours, and on these levels unless there are none.
    pub fn coloured(grid: Grid, ramp: super::Ramp, levels: Vec<f64>) -> Arc<Self> {
        let mut scale = Scale {
            ramp,
            ..Scale::fitting(&grid)
        };
        if !levels.is_empty() {
            scale.levels = levels;
        }
        Arc::new(Self::exact(Arc::new(grid), scale))
    }

    /// What is worth looking at: the lowest contour with a margin, or else the whole grid. A contour that the grid's
    /// edge cuts gives way to the next, if that is whole.
    pub fn extent(&self) -> Bounds {
        let mut lowest_two = self.contours.iter().take(2);
        let lowest = lowest_two
            .find(|contour| contour.closed && contour.area_m2 > 0.0)
            .or(self.contours.first())
            .filter(|contour| contour.area_m2 > 0.0 && self.scale.kind != ScaleKind::Diverging);
        let bounds = lowest.map_or(self.grid.lattice.bounds(), |contour| {
            Bounds::around(contour.rings.iter().flatten().copied())
        });
        let annotated = self
            .grid
            .info
            .annotations
            .iter()
            .map(|annotation| annotation.at);
        let bounds = Bounds::around(
            annotated
                .filter(|at| self.grid.lattice.covers(*at))
                .chain(bounds.corners()),
        );
        bounds.grown(0.04 * bounds.size().length())
    }

    /// What its lines mean, where it has no bands.
    pub fn key(&self, style: Style, theme: &Theme) -> (Swatch, String) {
        let info = &self.grid.info;
        let text = match info.metric.title() {
            "" => format!("Contours of {}", info.name),
            metric => format!("{metric} of {}", info.name),
        };
        (Swatch::Line(style.stroke(theme)), text)
    }

    /// What its bands mean.
    pub fn legend(&self) -> Legend {
        let info = &self.grid.info;
        let metric = if info.is_difference() {
            "Difference"
        } else {
            info.metric.title()
        };
        let masked = info
            .noted("masked")
            .unwrap_or_default()
            .replace("both lie below", "either is over");
        let title = [metric, info.metric.unit(), &masked]
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join(", ");
        self.scale
            .legend(if title.is_empty() { "Value" } else { &title })
    }

    /// Each level's lines that are in view and at least `smallest` points across.
    fn lines(
        &self,
        projection: &Projection,
        smallest: f64,
    ) -> impl DoubleEndedIterator<Item = (f64, &Vec<Xy>)> {
        let visible = projection.visible();
        let smallest_m = smallest * projection.view.metres_per_point;
        self.smoothed
            .as_ref()
            .unwrap_or(&self.contours)
            .iter()
            .zip(&self.line_bounds)
            .flat_map(move |(contour, bounds)| {
                contour
                    .lines
                    .iter()
                    .zip(bounds)
                    .filter(move |(_, bounds)| {
                        bounds.meets(visible) && bounds.size().length() >= smallest_m
                    })
                    .map(|(line, _)| (contour.level, line))
            })
    }

    pub(super) fn paint(
        &self,
        canvas: &mut dyn Canvas,
        projection: &Projection,
        style: Style,
        opacity: f32,
        theme: &Theme,
        labels: &mut Labels,
    ) {
        if style.filled {
            for band in &self.bands {
                band.paint(canvas, projection, opacity, theme, labels);
            }
        }
        let stroke = style
            .stroke(theme)
            .faded(if style.filled { 1.0 } else { opacity });
        if style.lines {
            let has_decades = style.filled
                && self.scale.kind != ScaleKind::Diverging
                && self.grid.info.metric.is_in_decibels();
            for (level, line) in self.lines(projection, 3.0) {
                // Every tenth decibel is bolder, as every fifth height line is on a map.
                let weight = if has_decades && level % 10.0 == 0.0 {
                    1.8
                } else {
                    1.0
                };
                let band = self.scale.colour(self.scale.band_of(level));
                let colour = match band {
                    Some(band) if style.filled && style.colour.is_none() => {
                        let shade = Colour([band.0[0], band.0[1], band.0[2], 255])
                            .mixed(theme.asphalt, 0.55);
                        shade.faded(if weight > 1.0 { 0.9 } else { 0.7 })
                    }
                    _ => stroke.colour,
                };
                let stroke = Stroke {
                    width: weight * stroke.width,
                    colour,
                    ..stroke
                };
                for run in projection.runs(line).iter() {
                    canvas.line(run, stroke);
                }
            }
        }
        for annotation in &self.grid.info.annotations {
            let colour = style.colour.unwrap_or(theme.ink);
            let marker = Shape::Marker {
                at: annotation.at,
                symbol: Symbol::Dot,
                colour,
                label: annotation.label().to_owned(),
            };
            marker.paint(canvas, projection, 1.0, theme, labels);
        }
    }

    /// The inner lines have the least room, and choose first.
    pub(super) fn label(
        &self,
        projection: &Projection,
        style: Style,
        theme: &Theme,
        labels: &mut Labels,
    ) {
        if !(style.lines && style.labels) {
            return;
        }
        for (n, (level, line)) in self.lines(projection, 30.0).rev().take(200).enumerate() {
            let text = self.scale.level_label(level);
            for run in projection.runs(line).iter() {
                labels.along(
                    run,
                    &text,
                    style.colour.unwrap_or(theme.ink),
                    30.0 + 37.0 * (n % 5) as f64,
                );
            }
        }
    }
}
