//! KML and GPX: one placemark per feature, in longitude and latitude.

use super::feature::{Feature, Features, Value, closed, opened};
use super::text::{self, excerpt, xml};
use super::xml::{self, all, child_text, text_of};
use crate::base::{Problem, Result, Xy};
use crate::crs::{Crs, StatedCrs};
use crate::grid::Polygon;
use roxmltree::Node;

/// A longitude and a latitude, with the height that may follow them.
pub struct Position {
    pub at: Xy,
    pub height_m: Option<f64>,
}

/// The positions in a `coordinates` element, or the one in a track's `coord`.
pub fn positions(node: Node) -> Result<Vec<Position>> {
    let tuples = if node.tag_name().name() == "coord" {
        text_of(node)
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(",")
    } else {
        text_of(node)
            .split(',')
            .map(str::trim)
            .collect::<Vec<_>>()
            .join(",")
    };
    let position = |tuple: &str| {
        let numbers: Option<Vec<f64>> = tuple.split(',').map(text::number).collect();
        match numbers.as_deref() {
            Some(&[x, y]) => Ok(Position {
                at: Xy::new(x, y),
                height_m: None,
            }),
            Some(&[x, y, z]) => Ok(Position {
                at: Xy::new(x, y),
                height_m: Some(z),
            }),
            _ => Err(xml::at(
                node,
                Problem::error(format!(
                    "a position should be longitude, latitude and height, but is {}",
                    excerpt(tuple)
                )),
            )),
        }
    };
    tuples.split_whitespace().map(position).collect()
}

/// All positions in and below an element.
fn line(node: Node) -> Result<Vec<Xy>> {
    let mut line = Vec::new();
    for list in all(node, "coordinates").chain(all(node, "coord")) {
        line.extend(positions(list)?.iter().map(|position| position.at));
    }
    Ok(line)
}

fn polygon(node: Node) -> Result<Option<Polygon>> {
    let rings = |side| {
        all(node, side)
            .flat_map(|boundary| all(boundary, "LinearRing"))
            .map(|ring| line(ring).map(opened))
    };
    let Some(outer) = rings("outerBoundaryIs").next().transpose()? else {
        return Ok(None);
    };
    Ok(Some(Polygon {
        outer,
        holes: rings("innerBoundaryIs").collect::<Result<_>>()?,
    }))
}

fn feature(placemark: Node) -> Result<Feature> {
    let mut feature = Feature::default();
    for node in placemark.descendants() {
        let is_boundary = node
            .parent()
            .is_some_and(|parent| parent.tag_name().name().ends_with("BoundaryIs"));
        let attribute = |value: &str| {
            (
                node.attribute("name").unwrap_or_default().to_owned(),
                Value::Text(value.to_owned()),
            )
        };
        match node.tag_name().name() {
            "Point" => feature.points.extend(line(node)?),
            "LineString" | "Track" | "LinearRing" if !is_boundary => {
                feature.lines.push(line(node)?)
            }
            "Polygon" => feature.polygons.extend(polygon(node)?),
            "Data" => feature
                .attributes
                .push(attribute(child_text(node, "value"))),
            "SimpleData" => feature.attributes.push(attribute(text_of(node))),
            _ => {}
        }
    }
    let name = child_text(placemark, "name");
    if !name.is_empty() {
        feature
            .attributes
            .insert(0, ("name".to_owned(), Value::Text(name.to_owned())));
    }
    Ok(feature)
}

/// The placemarks of all its folders.
pub fn read(text: &str) -> Result<Features> {
    xml::parse(text, |root| {
        let features: Vec<Feature> = all(root, "Placemark").map(feature).collect::<Result<_>>()?;
        let mut read = Features::new(features, StatedCrs::Known(Crs::LonLat));
        if all(root, "NetworkLink").next().is_some() {
            read.remarks
                .push("its links to files elsewhere were not followed".to_owned());
        }
        Ok(read)
    })
}

/// GPX's waypoints, routes and tracks.
pub fn read_gpx(text: &str) -> Result<Features> {
    xml::parse(text, |root| {
        let mut features = Vec::new();
        for node in root.children() {
            let mut feature = Feature::default();
            match node.tag_name().name() {
                "wpt" => feature.points.push(gpx_position(node)?),
                "rte" | "trk" => feature.lines.push(
                    all(node, "rtept")
                        .chain(all(node, "trkpt"))
                        .map(gpx_position)
                        .collect::<Result<_>>()?,
                ),
                _ => continue,
            }
            feature.attributes.push((
                "name".to_owned(),
                Value::Text(child_text(node, "name").to_owned()),
            ));
            features.push(feature);
        }
        Ok(Features::new(features, StatedCrs::Known(Crs::LonLat)))
    })
}

/// Of a point in GPX.
pub fn gpx_position(node: Node) -> Result<Xy> {
    let degrees = |name| {
        text::named_number(node.attribute(name).unwrap_or_default(), name)
            .map_err(|problem| xml::at(node, problem))
    };
    Ok(Xy::new(degrees("lon")?, degrees("lat")?))
}

pub fn write(name: &str, features: &[Feature]) -> String {
    let boundary = |side: &str, ring: &[Xy]| {
        let coordinates: String = closed(ring).map(|p| format!("{},{} ", p.x, p.y)).collect();
        format!(
            "<{side}BoundaryIs><LinearRing><coordinates>{}</coordinates></LinearRing></{side}BoundaryIs>",
            coordinates.trim_end()
        )
    };
    let mut out = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<kml xmlns=\"http://www.opengis.net/kml/2.2\"><Document><name>{}</name>\n",
        xml(name)
    );
    // Translucent, so that nested contours darken toward the runway.
    out += "<Style id=\"area\"><LineStyle><color>ff2a1f8c</color><width>1.5</width></LineStyle><PolyStyle><color>302a5fe0</color></PolyStyle></Style>\n";
    for feature in features {
        out += &format!(
            "<Placemark><name>{}</name><styleUrl>#area</styleUrl><ExtendedData>",
            xml(&feature.title())
        );
        out.extend(feature.attributes.iter().skip(1).map(|(key, value)| {
            format!(
                "<Data name=\"{}\"><value>{}</value></Data>",
                xml(key),
                xml(&value.to_string())
            )
        }));
        out += "</ExtendedData><MultiGeometry>";
        for polygon in &feature.polygons {
            let holes: String = polygon
                .holes
                .iter()
                .map(|hole| boundary("inner", hole))
                .collect();
            out += &format!(
                "<Polygon>{}{holes}</Polygon>",
                boundary("outer", &polygon.outer)
            );
        }
        out += "</MultiGeometry></Placemark>\n";
    }
    out + "</Document></kml>\n"
}
