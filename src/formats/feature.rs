//! Points, lines and polygons with attributes, as GIS formats hold them.

use super::text;
use crate::base::{Result, Xy};
use crate::crs::StatedCrs;
use crate::grid::Polygon;

/// Shapes with their attributes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Feature {
    pub points: Vec<Xy>,
    pub lines: Vec<Vec<Xy>>,
    pub polygons: Vec<Polygon>,
    pub attributes: Vec<(String, Value)>,
}

/// One attribute's value.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Text(String),
    Number(f64),
}

/// All of a file, with the system that it states.
#[derive(Clone, Debug, Default)]
pub struct Features {
    pub features: Vec<Feature>,
    pub crs: StatedCrs,
    /// What there is to say of how it was read.
    pub remarks: Vec<String>,
}

impl Features {
    /// With nothing to remark.
    pub fn new(features: Vec<Feature>, crs: StatedCrs) -> Self {
        Self {
            features,
            crs,
            remarks: Vec::new(),
        }
    }
}

/// The kinds of shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Geometry {
    Points,
    Lines,
    Polygons,
}

impl Geometry {
    /// One of its kind.
    pub fn word(self) -> &'static str {
        match self {
            Self::Points => "point",
            Self::Lines => "line",
            Self::Polygons => "polygon",
        }
    }
}

impl std::fmt::Display for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Text(text) => text.fmt(f),
            Self::Number(number) => number.fmt(f),
        }
    }
}

impl Feature {
    pub fn of_polygons(
        polygons: Vec<Polygon>,
        attributes: impl IntoIterator<Item = (&'static str, Value)>,
    ) -> Self {
        Self {
            polygons,
            attributes: attributes
                .into_iter()
                .map(|(key, value)| (key.to_owned(), value))
                .collect(),
            ..Self::default()
        }
    }

    /// The attribute with the earliest of the names, in any letter case.
    pub fn text(&self, names: &[&str]) -> Option<String> {
        let value = names.iter().find_map(|name| {
            self.attributes
                .iter()
                .find(|(key, _)| key.eq_ignore_ascii_case(name))
        });
        value
            .map(|(_, value)| value.to_string().trim().to_owned())
            .filter(|text| !text.is_empty())
    }

    /// The first of these attributes that it has, which must be a number.
    pub fn number(&self, names: &[&str]) -> Result<Option<f64>> {
        self.text(names)
            .map(|value| text::named_number(&value, names[0]))
            .transpose()
    }

    /// The attribute of this name, if it is stored as text.
    pub fn stored_text(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find_map(|(key, value)| match value {
            Value::Text(text) if key.eq_ignore_ascii_case(name) => Some(text.trim()),
            _ => None,
        })
    }

    /// Whether it has a shape of this kind.
    pub fn has(&self, geometry: Geometry) -> bool {
        match geometry {
            Geometry::Points => !self.points.is_empty(),
            Geometry::Lines => self.lines.iter().any(|line| line.len() >= 2),
            Geometry::Polygons => !self.polygons.is_empty(),
        }
    }

    /// The first attribute, which names the feature in formats with layers or placemarks.
    pub fn title(&self) -> String {
        self.attributes
            .first()
            .map_or_else(String::new, |(_, value)| value.to_string())
    }

    pub fn coordinates(&self) -> impl Iterator<Item = Xy> + Clone {
        let rings = self
            .polygons
            .iter()
            .flat_map(|polygon| std::iter::once(&polygon.outer).chain(&polygon.holes));
        self.points
            .iter()
            .chain(self.lines.iter().chain(rings).flatten())
            .copied()
    }

    /// With every coordinate moved.
    pub fn map(&self, point: impl Fn(Xy) -> Xy) -> Self {
        let line = |line: &Vec<Xy>| line.iter().map(|p| point(*p)).collect();
        let polygons = self
            .polygons
            .iter()
            .map(|polygon| polygon.map(&point))
            .collect();
        Self {
            points: line(&self.points),
            lines: self.lines.iter().map(line).collect(),
            polygons,
            attributes: self.attributes.clone(),
        }
    }
}

/// A ring with its first point again at its end, as the formats want it.
pub fn closed(ring: &[Xy]) -> impl DoubleEndedIterator<Item = Xy> {
    ring.iter().chain(ring.first()).copied()
}

/// A ring from a file, without that repeat.
pub fn opened(mut ring: Vec<Xy>) -> Vec<Xy> {
    if ring.len() > 1 && ring.first() == ring.last() {
        ring.pop();
    }
    ring
}
