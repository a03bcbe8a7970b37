//! Altitude caps as polygons with the attribute `ceiling`, in metres above the ARP.

use crate::base::{Problem, Result};
use crate::formats::features::{Feature, Value};
use crate::grid::Polygon;
use crate::study::{Cap, Code};

/// What `binds` says of a cap that binds no combination; empty, it binds all.
const NONE: &str = "none";

pub fn from_features(features: &[Feature]) -> Result<Vec<Cap>> {
    let mut caps = Vec::new();
    for (number, feature) in (1..).zip(features) {
        let read = || {
            let ceiling_m = feature
                .number(&["ceiling"])?
                .ok_or_else(|| Problem::error("it has no attribute ceiling, in metres above the ARP"))?;
            let codes = |text: String| {
                text.split([' ', ',', ';'])
                    .filter(|word| !word.is_empty() && *word != NONE)
                    .map(str::parse)
                    .collect::<Result<Vec<Code>>>()
            };
            let (binds, name) = (
                feature.text(&["binds"]).map(codes).transpose()?,
                feature.text(&["name"]).unwrap_or_else(|| format!("Cap {number}")),
            );
            let cap = |polygon: &Polygon| Cap {
                holes: polygon.holes.clone(),
                binds: binds.clone(),
                ..Cap::new(name.clone(), polygon.outer.clone(), ceiling_m)
            };
            feature.polygons.iter().map(cap).map(|cap| cap.check().map(|()| cap)).collect::<Result<Vec<Cap>>>()
        };
        caps.extend(read().map_err(|problem| Problem::error(format!("polygon {number}: {}", problem.cause)))?);
    }
    Ok(caps)
}

pub fn to_features(caps: &[Cap], arp_height_m: f64) -> Vec<Feature> {
    let feature = |cap: &Cap| {
        let binds = cap.binds.as_ref().map_or_else(String::new, |codes| {
            if codes.is_empty() {
                NONE.to_owned()
            } else {
                codes.iter().map(Code::to_string).collect::<Vec<_>>().join(" ")
            }
        });
        let attributes = [
            ("name", Value::Text(cap.name.clone())),
            ("ceiling", Value::Number(cap.ceiling.above_arp_m(arp_height_m))),
            ("binds", Value::Text(binds)),
        ];
        let turned = |ring: &Vec<crate::base::Xy>, sign: f64| {
            if crate::base::signed_area(ring) * sign > 0.0 {
                ring.clone()
            } else {
                ring.iter().rev().copied().collect()
            }
        };
        Feature::of_polygons(
            vec![Polygon {
                outer: turned(&cap.outline, 1.0),
                holes: cap.holes.iter().map(|hole| turned(hole, -1.0)).collect(),
            }],
            attributes,
        )
    };
    caps.iter().map(feature).collect()
}
