//! GeoJSON.

use super::feature::{Feature, Features, Value, closed, opened};
use crate::base::{Problem, Result, Xy};
use crate::crs::{Crs, StatedCrs, looks_like_degrees};
use crate::grid::Polygon;
use geojson::{GeoJson, Geometry, GeometryValue, Position};
use serde_json::{Value as Json, json};

fn line(positions: &[Position]) -> Vec<Xy> {
    positions
        .iter()
        .map(|position| {
            if let [x, y, ..] = *position.as_slice() {
                Xy::new(x, y)
            } else {
                Xy::new(f64::NAN, f64::NAN)
            }
        })
        .collect()
}

fn polygon(rings: &[Vec<Position>]) -> Option<Polygon> {
    let mut rings = rings.iter().map(|ring| opened(line(ring)));
    Some(Polygon {
        outer: rings.next()?,
        holes: rings.collect(),
    })
}

fn add(feature: &mut Feature, geometry: &Geometry) {
    match &geometry.value {
        GeometryValue::Point { coordinates } => feature
            .points
            .extend(line(std::slice::from_ref(coordinates))),
        GeometryValue::MultiPoint { coordinates } => feature.points.extend(line(coordinates)),
        GeometryValue::LineString { coordinates } => feature.lines.push(line(coordinates)),
        GeometryValue::MultiLineString { coordinates } => feature
            .lines
            .extend(coordinates.iter().map(|part| line(part))),
        GeometryValue::Polygon { coordinates } => feature.polygons.extend(polygon(coordinates)),
        GeometryValue::MultiPolygon { coordinates } => feature
            .polygons
            .extend(coordinates.iter().filter_map(|part| polygon(part))),
        GeometryValue::GeometryCollection { geometries } => {
            for part in geometries.iter() {
                add(feature, part);
            }
        }
    }
}

fn feature(read: geojson::Feature) -> Feature {
    let attribute = |(key, value): (String, Json)| match value {
        Json::Null => None,
        Json::String(text) => Some((key, Value::Text(text))),
        other => Some((
            key,
            other
                .as_f64()
                .map_or_else(|| Value::Text(other.to_string()), Value::Number),
        )),
    };
    let mut feature = Feature {
        attributes: read
            .properties
            .into_iter()
            .flatten()
            .filter_map(attribute)
            .collect(),
        ..Feature::default()
    };
    for geometry in read.geometry.iter() {
        add(&mut feature, geometry);
    }
    feature
}

pub fn read(text: &str) -> Result<Features> {
    super::memory::check_tree(text, *b"[:")?;
    let parsed: GeoJson = serde_json::from_str(text).map_err(|error| {
        Problem::error(format!(
            "this is no shapefile, GeoPackage, KML or sound GeoJSON: {error}"
        ))
        .at_line(error.line().max(1))
    })?;
    let (features, members) = match parsed {
        GeoJson::FeatureCollection(collection) => (collection.features, collection.foreign_members),
        GeoJson::Feature(feature) => {
            let members = feature.foreign_members.clone();
            (vec![feature], members)
        }
        GeoJson::Geometry(geometry) => (vec![geometry.into()], None),
    };
    // Before RFC 7946, a file could name its system, and GIS programs still do.
    let name = members
        .as_ref()
        .and_then(|members| members.get("crs")?["properties"]["name"].as_str());
    let features: Vec<Feature> = features.into_iter().map(feature).collect();
    let crs = match name {
        // Files in other coordinates often name no system, or carry GeoJSON's own name for WGS 84.
        None | Some("urn:ogc:def:crs:OGC:1.3:CRS84") => {
            are_degrees(&features).then_some(Crs::LonLat).into()
        }
        Some(name) => StatedCrs::named(name),
    };
    Ok(Features::new(features, crs))
}

/// Whether the coordinates are what the standard prescribes. As metres, they would be finer than a millimetre.
fn are_degrees(features: &[Feature]) -> bool {
    let mut all = features.iter().flat_map(Feature::coordinates);
    let is_fine = |value: f64| (value * 1000.0 - (value * 1000.0).round()).abs() > 1e-6;
    let are_in_range = all.clone().all(|p| p.x.abs() <= 180.0 && p.y.abs() <= 90.0);
    looks_like_degrees(all.clone()) || (are_in_range && all.any(|p| is_fine(p.x) || is_fine(p.y)))
}

pub fn write(features: &[Feature]) -> String {
    let feature = |feature: &Feature| {
        let rings = |polygon: &Polygon| {
            polygon
                .rings()
                .map(|ring| closed(ring).map(|p| [p.x, p.y]).collect())
                .collect::<Vec<Vec<_>>>()
        };
        let property = |(key, value): &(String, Value)| match value {
            Value::Text(text) => (key.clone(), json!(text)),
            Value::Number(number) => (key.clone(), json!(number)),
        };
        let properties: serde_json::Map<_, _> = feature.attributes.iter().map(property).collect();
        json!({ "type": "Feature", "properties": properties, "geometry": { "type": "MultiPolygon", "coordinates": feature.polygons.iter().map(rings).collect::<Vec<_>>() } })
    };
    format!(
        "{}\n",
        json!({ "type": "FeatureCollection", "features": features.iter().map(feature).collect::<Vec<_>>() })
    )
}
