//! Flights as GPX, and as the KML of FlightAware and Flightradar24.

use super::clock;
use super::{Export, recording};
use crate::base::{Problem, Result, ensure};
use crate::flight::radar::{Fix, HeightDatum};
use crate::formats::choices::DateOrder;
use crate::formats::kml::{self, Position};
use crate::formats::text::{self, excerpt};
use crate::formats::unit::Unit;
use crate::formats::xml::{self, all, child_text, text_of};
use roxmltree::Node;

/// Whether KML or GPX that begins so has times for its positions.
pub fn has_times(start: &str) -> bool {
    let is_timed_kml = xml::has_root(start, "kml") && start.matches("<when>").nth(4).is_some();
    is_timed_kml
        || (xml::has_root(start, "gpx")
            && start
                .split_once("<trkpt")
                .is_some_and(|(_, rest)| rest.contains("<time>")))
}

fn time_s(node: Node) -> Result<f64> {
    let stamp = text_of(node);
    clock::parse(stamp, DateOrder::DayFirst).ok_or_else(|| {
        xml::at(
            node,
            Problem::error(format!(
                "a time should be like 2026-05-31T12:00:00Z, but is {}",
                excerpt(stamp)
            )),
        )
    })
}

/// One recording for each track.
pub fn read_gpx(text: &str) -> Result<Export> {
    xml::parse(text, |root| {
        let mut recordings = Vec::new();
        let mut incomplete = 0;
        for track in all(root, "trk") {
            let mut fixes = Vec::new();
            for point in all(track, "trkpt") {
                let Some(time) = all(point, "time").next() else {
                    incomplete += 1;
                    continue;
                };
                let height_m = text::number(child_text(point, "ele")).unwrap_or(f64::NAN);
                fixes.push(Fix {
                    time_s: time_s(time)?,
                    at: kml::gpx_position(point)?,
                    height_m,
                    on_ground: false,
                });
            }
            recordings.push(recording(child_text(track, "name"), "", fixes));
        }
        Ok(Export {
            recordings,
            unit: Some(Unit::Metres),
            datum: HeightDatum::SeaLevel,
            incomplete,
            table: Default::default(),
        })
    })
}

/// A height of 0 puts an aircraft on the ground, wherever that lies.
fn fix(when: Node, position: &Position) -> Result<Fix> {
    let height_m = position
        .height_m
        .filter(|height_m| *height_m != 0.0)
        .unwrap_or(f64::NAN);
    Ok(Fix {
        time_s: time_s(when)?,
        at: position.at,
        height_m,
        on_ground: position.height_m == Some(0.0),
    })
}

fn track_fixes(track: Node) -> Result<Vec<Fix>> {
    let times = all(track, "when").count();
    let places = all(track, "coord").count();
    if times != places {
        return Err(xml::at(
            track,
            Problem::error(format!(
                "the track has {times} times for {places} positions"
            )),
        ));
    }
    let mut fixes = Vec::new();
    for (when, coord) in all(track, "when").zip(all(track, "coord")) {
        fixes.extend(
            kml::positions(coord)?
                .first()
                .map(|position| fix(when, position))
                .transpose()?,
        );
    }
    Ok(fixes)
}

/// One recording for each placemark with a track, or else one of all points that have a time.
pub fn read_kml(text: &str) -> Result<Export> {
    xml::parse(text, |root| {
        let mut recordings = Vec::new();
        let mut loose = Vec::new();
        for placemark in all(root, "Placemark") {
            let tracks: Vec<Vec<Fix>> = all(placemark, "Track")
                .map(track_fixes)
                .collect::<Result<_>>()?;
            let point = all(placemark, "Point")
                .flat_map(|point| all(point, "coordinates"))
                .next();
            if !tracks.is_empty() {
                recordings.push(recording(
                    child_text(placemark, "name"),
                    "",
                    tracks.concat(),
                ));
            } else if let Some((when, point)) = all(placemark, "when").next().zip(point) {
                loose.extend(
                    kml::positions(point)?
                        .first()
                        .map(|position| fix(when, position))
                        .transpose()?,
                );
            }
        }
        if recordings.is_empty() {
            ensure!(
                !loose.is_empty(),
                "this KML has no times, so it is no recorded flight: import its lines as routes"
            );
            let name = all(root, "Document")
                .next()
                .map_or("", |document| child_text(document, "name"));
            recordings.push(recording(name, "", loose));
        }
        // The services write pressure altitudes, whatever KML's own rule is.
        Ok(Export {
            recordings,
            unit: Some(Unit::Metres),
            datum: HeightDatum::Pressure,
            incomplete: 0,
            table: Default::default(),
        })
    })
}
