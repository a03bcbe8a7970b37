//! Points, lines and polygons with attributes, to and from GIS formats.

use super::{dxf, file, geojson, grid_file, kml, shape, text};
use crate::base::{Problem, Result, Xy, bail};
use crate::crs::{Crs, Placement, Transform};
use crate::grid::Polygon;
use std::path::Path;

/// Name and extension of each format that we write.
pub const WRITABLE: [(&str, &str); 4] = [("Shapefile", "shp"), ("GeoJSON", "geojson"), ("DXF", "dxf"), ("KML", "kml")];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Feature {
    pub points: Vec<Xy>,
    pub lines: Vec<Vec<Xy>>,
    pub polygons: Vec<Polygon>,
    pub attributes: Vec<(String, Value)>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Text(String),
    Number(f64),
}

#[derive(Clone, Debug, Default)]
pub struct Features {
    pub features: Vec<Feature>,
    /// Where the file states one.
    pub crs: Option<Crs>,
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
    pub fn of_polygons(polygons: Vec<Polygon>, attributes: impl IntoIterator<Item = (&'static str, Value)>) -> Self {
        Self {
            polygons,
            attributes: attributes.into_iter().map(|(key, value)| (key.to_owned(), value)).collect(),
            ..Self::default()
        }
    }

    /// The attribute with the earliest of the names, in any letter case.
    pub fn text(&self, names: &[&str]) -> Option<String> {
        let value =
            names.iter().find_map(|name| self.attributes.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)));
        value.map(|(_, value)| value.to_string().trim().to_owned()).filter(|text| !text.is_empty())
    }

    pub fn number(&self, names: &[&str]) -> Result<Option<f64>> {
        self.text(names).map(|value| text::named_number(&value, names[0])).transpose()
    }

    /// The first attribute, which names the feature in formats with layers or placemarks.
    pub fn title(&self) -> String {
        self.attributes.first().map_or_else(String::new, |(_, value)| value.to_string())
    }

    pub fn coordinates(&self) -> impl Iterator<Item = Xy> {
        self.points
            .iter()
            .chain(self.lines.iter().flatten())
            .chain(self.polygons.iter().flat_map(Polygon::rings).flatten())
            .copied()
    }

    pub fn map(&self, point: impl Fn(Xy) -> Xy) -> Self {
        let line = |line: &Vec<Xy>| line.iter().map(|p| point(*p)).collect();
        let polygons = self.polygons.iter().map(|polygon| polygon.map(&point)).collect();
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
    let first = ring.first().copied().filter(|_| ring.len() > 1);
    ring.pop_if(|last| Some(*last) == first);
    ring
}

pub fn has_feature_extension(path: &Path) -> bool {
    ["shp", "geojson", "json"].contains(&file::extension(path).as_str())
}

pub fn read(path: &Path) -> Result<Features> {
    let bytes = file::read(path)?;
    let read = if shape::is_shapefile(&bytes) {
        let table = file::sibling(path, "dbf").map(|table| file::read(&table)).transpose()?;
        shape::read(&bytes, table.as_deref()).map(|features| Features { features, crs: grid_file::system_beside(path) })
    } else {
        geojson::read(&text::decode(&bytes))
    };
    let read = read.map_err(|problem| problem.in_file(path.display()))?;
    if read.features.iter().flat_map(Feature::coordinates).all(|p| p.length() < 1e10) {
        Ok(read)
    } else {
        Err(Problem::error("a coordinate is not a place on earth").in_file(path.display()))
    }
}

/// Writes polygons. With a placement, GeoJSON and KML are in WGS 84 and the others in the placement's system.
pub fn write(path: &Path, features: &[Feature], placement: Option<Placement>) -> Result<()> {
    let into = |target: fn(Placement) -> Placement| -> Result<Vec<Feature>> {
        let Some(own) = placement else { return Ok(features.to_vec()) };
        let transform = Transform::new(own, target(own))?;
        Ok(features.iter().map(|feature| feature.map(|p| transform.apply(p))).collect())
    };
    let one = |text: String| vec![(path.to_owned(), text.into_bytes())];
    let files = || {
        Ok(match file::extension(path).as_str() {
            "geojson" | "json" => one(geojson::write(&into(|_| Placement::LON_LAT)?)),
            "kml" if placement.is_none() => bail!(
                "KML needs a place on earth, and this has none: give the site's ARP its coordinates, or write GeoJSON"
            ),
            "kml" => one(kml::write(&file::stem(path), &into(|_| Placement::LON_LAT)?)),
            "dxf" => one(dxf::write(&into(Placement::plain)?)),
            "shp" => shape::write(&into(Placement::plain)?)?
                .into_iter()
                .map(|(extension, bytes)| (path.with_extension(extension), bytes))
                .chain(grid_file::system_file(path, placement)?)
                .collect(),
            _ => bail!("the extension chooses the format: .shp, .geojson, .dxf or .kml"),
        })
    };
    file::write_all(&files().map_err(|problem: Problem| problem.in_file(path.display()))?)
}
