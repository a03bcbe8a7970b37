//! The sections of a grid's file, with the facts that SANC-TE §5.2 demands.

use super::SYSTEM_ATTRIBUTE;
use super::encode::Parameter::{self, Break, Integer, Pair, Real, Word};
use super::encode::{Encoding, Outgoing};
use crate::base::{Result, Xy};
use crate::crs::{Placement, metres_per_degree};
use crate::grid::{Annotation, Grid, GridInfo, Metric, note};
use crate::study::{ResultName, Standing};

/// Who made the calculation.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Author {
    /// The office or agency.
    pub institution: String,
    /// Whom to ask.
    pub contact: String,
}

impl Author {
    /// Whether both are given, as SANC-TE asks.
    pub fn is_stated(&self) -> bool {
        !self.institution.trim().is_empty() && !self.contact.trim().is_empty()
    }
}

fn texts(keyword: &'static str, texts: &[&str]) -> Outgoing {
    Outgoing::new(
        keyword,
        texts
            .iter()
            .map(|text| Parameter::text(text))
            .collect::<Vec<_>>(),
    )
}

/// Ties the grid to the earth at a point within it, since CART is true only nearby.
fn cartesian(grid: &Grid) -> Result<Outgoing> {
    let section = |lon_lat: Xy, anchor: Xy, rotation_deg: f64| {
        let places = [lon_lat.x, lon_lat.y, anchor.x, anchor.y].map(Real);
        Outgoing::new(
            "CART",
            places
                .into_iter()
                .chain([Word("METR"), Real(rotation_deg)])
                .collect::<Vec<_>>(),
        )
    };
    let Some(placement) = grid.info.placement else {
        return Ok(section(Xy::ZERO, Xy::ZERO, 0.0));
    };
    let centre = grid.lattice.bounds().centre();
    let anchor = if grid.lattice.covers(Xy::ZERO) {
        Xy::ZERO
    } else {
        Xy::new(centre.x.round(), centre.y.round())
    };
    let lon_lat = placement.lon_lat(anchor)?;
    let eastward = placement.lon_lat(anchor + Xy::new(10.0, 0.0))? - lon_lat;
    let degree = metres_per_degree(lon_lat.y);
    let rotation_deg = (eastward.y * degree.y)
        .atan2(eastward.x * degree.x)
        .to_degrees();
    Ok(section(
        lon_lat,
        anchor,
        (rotation_deg * 1000.0).round() / 1000.0,
    ))
}

/// SORC with its name and its descriptions.
fn heading(info: &GridInfo, result: Option<ResultName>) -> Outgoing {
    let Some((name, version)) = result.zip(info.noted("SANC-TE version")) else {
        return Outgoing {
            children: vec![texts("DESS", &[&info.name])],
            ..texts("SORC", &["Isophon"])
        };
    };
    let version = version
        .strip_suffix('0')
        .filter(|short| !short.ends_with('.'))
        .unwrap_or(version);
    let mut short = format!("SANC-TE  {version}  {}.GRD", info.name);
    let mut long = if name.is_scenario() {
        "This is a SCENARIO GRID of several flight procedures.".to_owned()
    } else {
        "This is a PROCEDURE GRID of one flight procedure.".to_owned()
    };
    // SANC-TE §2.2: what is not computed from the delivered data is marked.
    if let Some(notice) = info.noted(note::DATA) {
        short += if Standing::of_notice(notice) == Standing::Demo {
            "  MADE UP"
        } else {
            "  USER-DEFINED"
        };
        long += &format!(" It rests on {notice}.");
    }
    Outgoing {
        children: vec![texts("DESS", &[&short]), texts("DESL", &[&long])],
        ..texts("SORC", &["SANC-TE"])
    }
}

/// The provenance and the warnings, if there are any.
fn attribute_table(info: &GridInfo) -> Option<Outgoing> {
    // What describes the file that a grid was read from would be mistaken for this file's own.
    const OF_A_FILE: [&str; 7] = [
        "format",
        "source",
        "title",
        "description",
        "date",
        "time",
        "contact",
    ];
    let mut rows: Vec<(String, &str)> = Vec::new();
    for (key, value) in info.provenance.iter().filter(|(key, _)| key != "file") {
        rows.push((
            if OF_A_FILE.contains(&key.as_str()) {
                format!("original {key}")
            } else {
                key.clone()
            },
            value,
        ));
    }
    rows.extend(
        info.warnings
            .iter()
            .map(|warning| ("warning".to_owned(), warning.as_str())),
    );
    if rows.is_empty() {
        return None;
    }
    let mut parameters = vec![Parameter::text("Isophon parameters"), Integer(2)];
    parameters.extend([
        Parameter::text("Name"),
        Word("STRN"),
        Parameter::text("Value"),
        Word("STRN"),
        Integer(rows.len()),
    ]);
    parameters.extend(
        rows.iter()
            .flat_map(|(key, value)| [Break, Parameter::text(key), Parameter::text(value)]),
    );
    Some(Outgoing::new("ATRT", parameters))
}

fn source(info: &GridInfo, author: &Author, result: Option<ResultName>) -> Outgoing {
    fn stated(text: &str) -> &str {
        if text.trim().is_empty() {
            "not stated"
        } else {
            text
        }
    }
    let now = jiff::ZonedDateTime::now();
    let integers = |values: [i16; 3]| values.map(|value| Integer(value as usize));
    let version = concat!(
        env!("CARGO_PKG_VERSION_MAJOR"),
        ".",
        env!("CARGO_PKG_VERSION_MINOR")
    )
    .parse()
    .unwrap_or(0.0);
    let mut source = heading(info, result);
    source.children.extend([
        Outgoing::new(
            "DATE",
            integers([now.day().into(), now.month().into(), now.year()]),
        ),
        Outgoing::new(
            "TIME",
            integers([now.hour(), now.minute(), now.second()].map(i16::from)),
        ),
        Outgoing::new(
            "PROG",
            [
                Parameter::text("Isophon"),
                Parameter::text("isophon"),
                Real(version),
            ],
        ),
        texts(
            "PERS",
            &[
                stated(&author.contact),
                "",
                stated(&author.institution),
                "",
                "",
                "",
                "",
            ],
        ),
    ]);
    if let Some(Placement {
        crs,
        origin,
        rotation_deg,
    }) = info.placement
        && !info.is_lon_lat()
    {
        source.children.push(texts(
            "ATRS",
            &[
                SYSTEM_ATTRIBUTE,
                &format!(
                    "{};{};{};{rotation_deg}",
                    crs.spelled().replace('"', "'"),
                    origin.x,
                    origin.y
                ),
            ],
        ));
    }
    source.children.extend(attribute_table(info));
    source
}

fn data(grid: &Grid, result: Option<ResultName>) -> Outgoing {
    let lattice = grid.lattice;
    let are_levels = grid.info.metric.is_in_decibels();
    let as_points = |points: Vec<_>| {
        Outgoing::new(
            "DPAL",
            [
                Integer(points.len()),
                Parameter::Points { points, are_levels },
            ],
        )
    };
    if let Some(loose) = &grid.loose_points {
        return as_points(loose.all().to_vec());
    }
    let north_first = (0..lattice.nx).flat_map(|i| (0..lattice.ny).map(move |j| (i, j)));
    // GRID's spacing is a length, so a lattice in degrees goes out as points.
    if grid.info.is_lon_lat() {
        return as_points(
            north_first
                .map(|(i, j)| (lattice.node(i, j), grid.at(i, j)))
                .collect(),
        );
    }
    let kind = result.map_or("GRID", |name| {
        if name.is_scenario() {
            "SCENARIO GRID"
        } else {
            "PROCEDURE GRID"
        }
    });
    let parameters = [
        Parameter::text(kind),
        Integer(lattice.nx),
        Integer(lattice.ny),
        Real(lattice.spacing.x),
        Real(lattice.spacing.y),
        Word("METR"),
        Pair(lattice.origin),
        Real(lattice.rotation_deg),
        Parameter::Values {
            values: north_first.map(|(i, j)| grid.at(i, j)).collect(),
            are_levels,
        },
    ];
    Outgoing::new("GRID", parameters)
}

fn annotation(annotation: &Annotation) -> Outgoing {
    let mut section = Outgoing::new(
        "PNTS",
        [Parameter::text(&annotation.category), Pair(annotation.at)],
    );
    if !annotation.name.is_empty() {
        section.children.push(texts("DESS", &[&annotation.name]));
    }
    section
}

/// The bytes of a grid's file in NMGF 2.4.
pub fn write(grid: &Grid, author: &Author, encoding: Encoding) -> Result<Vec<u8>> {
    // NMGF knows true metres, and degrees of WGS 84.
    let placement = if grid.info.is_lon_lat() {
        Some(Placement::LON_LAT)
    } else {
        grid.metric_placement()?
    };
    if let Some(placement) = placement.filter(|placement| Some(*placement) != grid.info.placement) {
        return write(&grid.placed(placement)?, author, encoding);
    }
    let info = &grid.info;
    let result = info
        .name
        .split('_')
        .find_map(|part| part.parse::<ResultName>().ok());
    let mut sections = vec![Outgoing::new(
        "TITL",
        [Word("Grid"), Word("Vers"), Integer(2), Integer(4)],
    )];
    if !info.is_lon_lat() {
        sections.push(cartesian(grid)?);
    }
    sections.push(source(info, author, result));
    if info.metric != Metric::default() {
        sections.push(texts(
            "MTRC",
            &[info.metric.name(), &format!(" {}", info.metric.unit())],
        ));
    }
    if grid.loose_points.is_some() || grid.values.iter().any(|value| !value.is_finite()) {
        sections.push(Outgoing::new("GTSH", [Real(-9000.0), Real(1e9)]));
    }
    sections.push(data(grid, result));
    sections.extend(info.annotations.iter().map(annotation));
    sections.push(Outgoing::new("ENDF", []));
    let mut bytes = Vec::new();
    for section in sections {
        section.encode(encoding, &mut bytes);
    }
    Ok(bytes)
}
