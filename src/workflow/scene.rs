//! The one builder of a map's scene. The window, `plot` and the report each gather parts, and this stacks them.

use super::tables::Grouping;
use crate::formats::features;
use crate::map::{Content, Layer, Legend, NoiseMap, Pen, Scene, Shape, Style, Swatch, Theme};
use std::path::PathBuf;
use std::sync::Arc;

/// Lets the ground show through the bands.
const NOISE_OPACITY: f32 = 0.72;

/// Tells the grids beside a study apart, for as long as they are open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GridId(pub u64);

/// What a layer shows.
#[derive(Clone, Debug, PartialEq)]
pub enum LayerKind {
    /// The base map that a service hands out.
    Tiles,
    BaseMap(PathBuf),
    Terrain,
    /// The map's own grid.
    Noise,
    Dominance,
    Hectares,
    /// Above the bands, so that a lake shows through them.
    Shore,
    Limits,
    /// The contours of another grid.
    Grid(GridId),
    Flights,
    SubTracks,
    Tracks,
    Caps,
    Runways,
    Points,
    Findings,
}

/// One layer, and how it shows.
#[derive(Clone, Debug, PartialEq)]
pub struct LayerEntry {
    pub kind: LayerKind,
    pub visible: bool,
    pub opacity: f32,
    /// For a base map's lines. None: their own.
    pub pen: Option<Pen>,
}

/// Which layers show, in which order and style.
#[derive(Clone, Debug, PartialEq)]
pub struct LayerStack {
    /// From the bottom up.
    pub entries: Vec<LayerEntry>,
    pub noise_style: Style,
    pub dominance_by: Grouping,
}

/// Shapes, and their legend if they need one.
#[derive(Clone, Default)]
pub struct Drawing {
    pub shapes: Arc<Vec<Shape>>,
    pub legend: Option<Legend>,
    /// What its lines and symbols mean.
    pub key: Vec<(Swatch, String)>,
    /// What must stand on each map that shows it.
    pub credit: String,
}

/// Another grid's contours over the map.
#[derive(Clone)]
pub struct Overlay {
    pub id: GridId,
    pub map: Arc<NoiseMap>,
    pub style: Style,
}

/// All that there is to draw, in no order.
#[derive(Clone, Default)]
pub struct SceneParts {
    pub drawings: Vec<(LayerKind, Drawing)>,
    pub noise: Option<Arc<NoiseMap>>,
    /// Contours that only help to find one's way, as those of map A do on a difference.
    pub guide: Option<Arc<NoiseMap>>,
    pub overlays: Vec<Overlay>,
    /// How far north is turned clockwise from the y axis.
    pub north_deg: f64,
}

impl From<Vec<Shape>> for Drawing {
    fn from(shapes: Vec<Shape>) -> Self {
        Self {
            shapes: Arc::new(shapes),
            ..Self::default()
        }
    }
}

impl Drawing {
    /// Shapes that need a legend.
    pub fn explained(shapes: Vec<Shape>, legend: Legend) -> Self {
        Self {
            legend: Some(legend),
            ..shapes.into()
        }
    }

    /// With one more entry in the key, unless it draws nothing.
    pub fn keyed(mut self, swatch: Swatch, meaning: &str) -> Self {
        if !self.shapes.is_empty() {
            self.key.push((swatch, meaning.to_owned()));
        }
        self
    }

    /// For a picture: whether it is dark.
    fn is_dark(&self) -> Option<bool> {
        match &self.shapes[..] {
            [Shape::Image { raster, .. }] => raster.is_dark(),
            _ => None,
        }
    }
}

/// The theme whose pens show on the topmost picture among these base maps, which are given from the bottom up. With
/// no picture it is `theme`.
pub fn pens_over<'a>(
    base_maps: impl DoubleEndedIterator<Item = &'a Drawing>,
    theme: Theme,
) -> Theme {
    match base_maps.rev().find_map(Drawing::is_dark) {
        Some(true) => Theme::DARK,
        Some(false) => Theme::LIGHT,
        None => theme,
    }
}

impl Default for LayerStack {
    fn default() -> Self {
        use LayerKind::*;
        let kinds = [
            Tiles, Terrain, Noise, Dominance, Hectares, Shore, Limits, Flights, SubTracks, Tracks,
            Caps, Runways, Points, Findings,
        ];
        let entry = |kind| LayerEntry {
            visible: !matches!(kind, Dominance | Hectares | Limits),
            opacity: if matches!(kind, Noise | Dominance) {
                NOISE_OPACITY
            } else {
                1.0
            },
            pen: None,
            kind,
        };
        Self {
            entries: kinds.map(entry).into(),
            noise_style: Style::FILLED,
            dominance_by: Grouping::Route,
        }
    }
}

impl LayerStack {
    /// The usual order, with every one of these parts in view.
    pub fn showing(parts: &SceneParts) -> Self {
        let mut stack = Self::default();
        let drawn = parts.drawings.iter().map(|(kind, _)| kind.clone());
        for kind in drawn.chain(
            parts
                .overlays
                .iter()
                .map(|overlay| LayerKind::Grid(overlay.id)),
        ) {
            stack.add(&kind);
            stack.set(&kind, true);
        }
        stack
    }

    /// Whether the layer is in view.
    pub fn shows(&self, kind: &LayerKind) -> bool {
        self.entries
            .iter()
            .any(|entry| entry.kind == *kind && entry.visible)
    }

    /// Shows or hides a layer.
    pub fn set(&mut self, kind: &LayerKind, visible: bool) {
        if let Some(entry) = self.entries.iter_mut().find(|entry| entry.kind == *kind) {
            entry.visible = visible;
        }
    }

    /// A picture goes below the terrain, and a base map of lines above the bands. A grid goes below the flights, and is hidden at first.
    fn add(&mut self, kind: &LayerKind) {
        if self.entries.iter().any(|entry| entry.kind == *kind) {
            return;
        }
        let is_grid = matches!(kind, LayerKind::Grid(_));
        let above = match kind {
            LayerKind::BaseMap(path) if features::has_feature_extension(path) => LayerKind::Shore,
            LayerKind::BaseMap(_) => LayerKind::Terrain,
            _ => LayerKind::Flights,
        };
        let position = self
            .entries
            .iter()
            .position(|entry| entry.kind == above)
            .unwrap_or(0);
        self.entries.insert(
            position,
            LayerEntry {
                kind: kind.clone(),
                visible: !is_grid,
                pen: None,
                opacity: 1.0,
            },
        );
    }

    /// Gives each of these base maps and grids its layer, and drops those of all others.
    pub fn list(&mut self, open: &[LayerKind]) {
        self.entries.retain(|entry| {
            !matches!(entry.kind, LayerKind::BaseMap(_) | LayerKind::Grid(_))
                || open.contains(&entry.kind)
        });
        for kind in open {
            self.add(kind);
        }
    }

    /// The parts that are in view, from the bottom up.
    pub fn scene(&self, parts: &SceneParts, theme: &Theme) -> Scene {
        let mut scene = Scene {
            north_deg: parts.north_deg,
            theme: *theme,
            ..Scene::default()
        };
        // Two fills over each other would show neither.
        let is_covered = self.shows(&LayerKind::Dominance) || self.shows(&LayerKind::Hectares);
        // A base map has its own relief, and its names must stay legible.
        let has_tiles = parts
            .drawings
            .iter()
            .any(|(kind, drawing)| self.shows(kind) && !drawing.credit.is_empty());
        for LayerEntry {
            kind, opacity, pen, ..
        } in self.entries.iter().filter(|entry| entry.visible)
        {
            if let (LayerKind::Noise, Some(map)) = (kind, &parts.noise) {
                let style = Style {
                    filled: self.noise_style.filled && !is_covered,
                    ..self.noise_style
                };
                // Dark ground dulls the bands more than light ground pales them.
                let bands_opacity = if theme.is_dark {
                    opacity.powf(0.35)
                } else {
                    *opacity
                };
                scene.add_noise(map, style, bands_opacity);
                if let Some(guide) = &parts.guide {
                    let style = Style {
                        filled: false,
                        labels: false,
                        ..Style::FILLED
                    };
                    scene.add_noise(guide, style, *opacity);
                }
            }
            for overlay in parts
                .overlays
                .iter()
                .filter(|overlay| *kind == LayerKind::Grid(overlay.id))
            {
                scene.add_noise(&overlay.map, overlay.style, *opacity);
            }
            for (_, drawing) in parts.drawings.iter().filter(|(own, _)| own == kind) {
                scene.layers.push(Layer {
                    content: Content::Shapes(Arc::clone(&drawing.shapes)),
                    opacity: if has_tiles && *kind == LayerKind::Terrain {
                        0.35 * opacity
                    } else {
                        *opacity
                    },
                    pen: *pen,
                });
                for (swatch, meaning) in &drawing.key {
                    let chosen = pen
                        .map(|pen| Swatch::Line(crate::map::Stroke::solid(pen.colour, pen.width)));
                    scene.key.push((chosen.unwrap_or(*swatch), meaning.clone()));
                }
                scene.legends.extend(drawing.legend.clone());
                if !drawing.credit.is_empty() {
                    scene.credits.push(drawing.credit.clone());
                }
            }
        }
        scene
    }
}

impl SceneParts {
    /// Fills the first grid, and lays the others' contours over it, each in its own stroke.
    pub fn set_grids(&mut self, maps: &[Arc<NoiseMap>]) {
        self.noise = maps.first().cloned();
        let north_deg = |grid: &crate::grid::Grid| {
            Some(
                grid.info
                    .placement?
                    .north_deg(grid.lattice.bounds().centre()),
            )
        };
        self.north_deg = maps
            .first()
            .and_then(|map| north_deg(&map.grid))
            .unwrap_or(0.0);
        let overlay = |(n, map): (usize, &Arc<NoiseMap>)| Overlay {
            id: GridId(n as u64),
            map: Arc::clone(map),
            style: Style::overlay(n),
        };
        self.overlays = maps.iter().skip(1).enumerate().map(overlay).collect();
    }
}
