//! Writes ASCII NMGF with the facts that SANC-TE §5.2 demands.

use super::SYSTEM_ATTRIBUTE;
use crate::base::{Result, Xy, trimmed};
use crate::crs::{Placement, metres_per_degree};
use crate::formats::text::ascii;
use crate::grid::Grid;
use crate::study::ResultName;
use std::io::Write;

const NO_DATA: &[u8] = b"-9999.00";

/// Who made the calculation.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Author {
    pub institution: String,
    pub contact: String,
}

impl Author {
    pub fn is_stated(&self) -> bool {
        !self.institution.trim().is_empty() && !self.contact.trim().is_empty()
    }
}

/// NMGF has no known escape, so quotation marks and braces become their nearest harmless kin.
fn quoted(text: &str) -> String {
    format!("\"{}\"", ascii(text).replace('"', "'").replace('{', "(").replace('}', ")"))
}

fn cart(placement: Option<Placement>) -> Result<String> {
    let Some(placement) = placement else { return Ok("{CART 0 0 0 0 METR 0}".to_owned()) };
    let (origin, eastward) = (placement.lon_lat(Xy::ZERO)?, placement.lon_lat(Xy::new(10.0, 0.0))?);
    let degree = metres_per_degree(origin.y);
    let rotation_deg = ((eastward.y - origin.y) * degree.y).atan2((eastward.x - origin.x) * degree.x).to_degrees();
    Ok(format!("{{CART {} {} 0 0 METR {}}}", trimmed(origin.x, 8), trimmed(origin.y, 8), trimmed(rotation_deg, 3)))
}

fn source(grid: &Grid, author: &Author, result: Option<ResultName>) -> Vec<String> {
    let (info, now) = (&grid.info, jiff::ZonedDateTime::now());
    let stated = |text: &str| quoted(if text.trim().is_empty() { "not stated" } else { text });
    let mut lines = match result.zip(info.noted("SANC-TE version")) {
        Some((name, version)) => vec![
            "{SORC \"SANC-TE\"".to_owned(),
            format!(
                "{{DESS {}}}",
                quoted(&format!(
                    "SANC-TE  {}  {}.GRD",
                    version.strip_suffix('0').filter(|v| !v.ends_with('.')).unwrap_or(version),
                    info.name
                ))
            ),
            format!(
                "{{DESL \"This is a {}.\"}}",
                if name.is_scenario() {
                    "SCENARIO GRID of several flight procedures"
                } else {
                    "PROCEDURE GRID of one flight procedure"
                }
            ),
        ],
        None => vec!["{SORC \"Isophon\"".to_owned(), format!("{{DESS {}}}", quoted(&info.name))],
    };
    lines.extend([
        now.strftime("{DATE %d %m %Y}").to_string(),
        now.strftime("{TIME %H %M %S}").to_string(),
        concat!(
            "{PROG \"Isophon\" \"isophon\" ",
            env!("CARGO_PKG_VERSION_MAJOR"),
            ".",
            env!("CARGO_PKG_VERSION_MINOR"),
            "}"
        )
        .to_owned(),
        format!("{{PERS {} \"\" {} \"\" \"\" \"\" \"\"}}", stated(&author.contact), stated(&author.institution)),
    ]);
    if let Some(Placement { crs, origin, rotation_deg }) = info.placement.filter(|_| !info.is_lon_lat()) {
        lines.push(format!("{{ATRS \"{SYSTEM_ATTRIBUTE}\" \"{crs};{};{};{rotation_deg}\"}}", origin.x, origin.y));
    }
    // What describes the file that a grid was read from would be mistaken for this file's own.
    let own = ["format", "source", "title", "description", "date", "time", "contact"];
    let notes = info.provenance.iter().filter(|(key, _)| key != "file").map(|(key, value)| {
        (if own.contains(&key.as_str()) { format!("original {key}") } else { key.clone() }, value.as_str())
    });
    let rows: Vec<String> = notes
        .chain(info.warnings.iter().map(|warning| ("warning".to_owned(), warning.as_str())))
        .map(|(key, value)| format!("{} {}", quoted(&key), quoted(value)))
        .collect();
    if !rows.is_empty() {
        lines.push(format!(
            "{{ATRT \"Isophon parameters\" 2 \"Name\" STRN \"Value\" STRN {}\r\n{}}}",
            rows.len(),
            rows.join("\r\n")
        ));
    }
    lines.push("}".to_owned());
    lines
}

/// Two decimals. Formatting by hand is several times quicker, and a run writes twenty million of these.
fn push_level(bytes: &mut Vec<u8>, value: f32) {
    let hundredths = (f64::from(value.abs()) * 100.0 + 0.5) as u64;
    if value < 0.0 && hundredths > 0 {
        bytes.push(b'-');
    }
    let digit = |place: u64| b'0' + (hundredths / place % 10) as u8;
    match hundredths {
        ..1000 => bytes.extend_from_slice(&[digit(100), b'.', digit(10), digit(1)]),
        1000..10_000 => bytes.extend_from_slice(&[digit(1000), digit(100), b'.', digit(10), digit(1)]),
        _ => write!(bytes, "{}.{:02}", hundredths / 100, hundredths % 100).expect("memory takes any text"),
    }
}

pub fn write(grid: &Grid, author: &Author) -> Result<Vec<u8>> {
    let (info, lattice) = (&grid.info, grid.lattice);
    let result = info.name.split('_').find_map(|part| part.parse::<ResultName>().ok());
    let mut lines = vec!["{TITL Grid Vers 2 4}".to_owned()];
    if !info.is_lon_lat() {
        lines.push(cart(info.placement)?);
    }
    lines.extend(source(grid, author, result));
    if !(info.metric.is_empty() && info.unit.is_empty()) {
        lines.push(format!("{{MTRC {} {}}}", quoted(&info.metric), quoted(&format!(" {}", info.unit))));
    }
    if grid.values.iter().any(|value| !value.is_finite()) {
        lines.push("{GTSH -9000 1000000000}".to_owned());
    }
    let kind = result.map_or("GRID", |name| if name.is_scenario() { "SCENARIO GRID" } else { "PROCEDURE GRID" });
    let [dx, dy, x, y, rotation] =
        [lattice.spacing.x, lattice.spacing.y, lattice.origin.x, lattice.origin.y, lattice.rotation_deg]
            .map(|value| trimmed(value, 9));
    // GRID's spacing is a length, so a lattice in degrees goes out as points.
    lines.push(if info.is_lon_lat() {
        format!("{{DPAL {}", lattice.len())
    } else {
        format!("{{GRID \"{kind}\"  {}  {}  {dx}  {dy} METR ({x},{y}) {rotation}", lattice.nx, lattice.ny)
    });
    let mut bytes = lines.join("\r\n").into_bytes();
    bytes.reserve(lattice.len() * 8 + 32);
    let (holds_levels, as_points) = (info.unit.contains("dB"), info.is_lon_lat());
    for (i, j) in (0..lattice.nx).flat_map(|i| (0..lattice.ny).map(move |j| (i, j))) {
        bytes.extend_from_slice(b"\r\n ");
        if as_points {
            bytes.extend(
                format!("({},{}) ", trimmed(lattice.node(i, j).x, 10), trimmed(lattice.node(i, j).y, 10)).bytes(),
            );
        }
        match grid.at(i, j) {
            f32::NEG_INFINITY => push_level(&mut bytes, super::SILENCE),
            value if !value.is_finite() => bytes.extend_from_slice(NO_DATA),
            value if holds_levels || (value * 100.0).fract() == 0.0 => push_level(&mut bytes, value),
            value => bytes.extend(value.to_string().bytes()),
        }
    }
    bytes.extend_from_slice(b"\r\n}\r\n{ENDF}\r\n");
    Ok(bytes)
}
