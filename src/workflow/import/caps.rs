//! Altitude caps as polygons with the attribute `ceiling`, in metres above the ARP.

use super::{Destination, Role};
use crate::base::{Problem, Result, Xy, signed_area};
use crate::formats::choices::{Choices, Column, Read, Taken};
use crate::formats::features::{self, Feature, Geometry, Value};
use crate::formats::unit::Unit;
use crate::grid::Polygon;
use crate::study::{Airport, Cap, Code, Combination, Draft, Id};
use std::path::Path;

/// What `binds` says of a cap that binds no combination; empty, it binds all.
const NONE: &str = "none";

/// The attributes that a file has for its caps.
struct Attributes {
    name: String,
    ceiling: String,
    metres_per_unit: f64,
}

/// Adds one cap for each polygon.
pub fn import(draft: &mut Draft, path: &Path, choices: &Choices) -> Result<Taken> {
    let Read {
        content: polygons,
        mut taken,
        ..
    } = Destination::of(draft)?.features(path, Geometry::Polygons, choices)?;
    let mut attribute = |column| {
        features::attribute_for(
            &polygons,
            column,
            Role::Caps.attribute_names(column),
            choices,
            &mut taken,
        )
    };
    let attributes = Attributes {
        name: attribute(Column::Name)?,
        ceiling: attribute(Column::Value)?,
        metres_per_unit: taken
            .column(Column::Value)
            .and_then(|column| column.unit)
            .map_or(1.0, Unit::factor),
    };
    for (number, feature) in (1..).zip(&polygons) {
        add(draft, feature, number, &attributes)
            .map_err(|problem| problem.about(format!("polygon {number}")))?;
    }
    Ok(taken)
}

fn add(draft: &mut Draft, feature: &Feature, number: usize, attributes: &Attributes) -> Result<()> {
    let ceiling_m = feature
        .number(&[&attributes.ceiling])?
        .map(|ceiling| ceiling * attributes.metres_per_unit);
    let ceiling_m = ceiling_m
        .ok_or_else(|| Problem::error("it has no attribute ceiling, in metres above the ARP"))?;
    let binds = feature
        .text(&["binds"])
        .map(|text| bound(draft, &text))
        .transpose()?;
    let name = feature
        .text(&[&attributes.name])
        .unwrap_or_else(|| format!("Cap {number}"));
    for polygon in &feature.polygons {
        let plain = Cap::new(
            draft.free_name::<Cap>(&name),
            polygon.outer.clone(),
            ceiling_m,
        );
        let cap = Cap {
            holes: polygon.holes.clone(),
            binds: binds.clone(),
            ..plain
        };
        cap.check()?;
        draft.add(cap)?;
    }
    Ok(())
}

/// A combination that the airport lacks is kept by its name, and results warn of it.
fn bound(draft: &mut Draft, text: &str) -> Result<Vec<Id<Combination>>> {
    let words = text
        .split([' ', ',', ';'])
        .filter(|word| !word.is_empty() && *word != NONE);
    words
        .map(|word| draft.reference(&word.parse::<Code>()?.to_string()))
        .collect()
}

fn wound(ring: &[Xy], anticlockwise: bool) -> Vec<Xy> {
    let mut ring = ring.to_vec();
    if (signed_area(&ring) > 0.0) != anticlockwise {
        ring.reverse();
    }
    ring
}

/// An airport's caps, as `import` reads them.
pub fn to_features(airport: &Airport, arp_height_m: f64) -> Vec<Feature> {
    let feature = |cap: &Cap| {
        let binds = match cap.binds.as_deref() {
            None => String::new(),
            Some([]) => NONE.to_owned(),
            Some(bound) => bound
                .iter()
                .map(|id| airport.combinations.label_of(*id))
                .collect::<Vec<_>>()
                .join(" "),
        };
        let attributes = [
            ("name", Value::Text(cap.name.clone())),
            (
                "ceiling",
                Value::Number(cap.ceiling.above_arp_m(arp_height_m)),
            ),
            ("binds", Value::Text(binds)),
        ];
        let holes = cap.holes.iter().map(|hole| wound(hole, false)).collect();
        Feature::of_polygons(
            vec![Polygon {
                outer: wound(&cap.outline, true),
                holes,
            }],
            attributes,
        )
    };
    airport.caps.iter().map(feature).collect()
}
