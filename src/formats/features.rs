//! Features in any GIS format: told apart by content when read, and by extension when written.

pub use super::feature::{Feature, Geometry, Value};

use super::choices::{Choices, Column, Read, Taken, TakenColumn};
use super::delimited::{chosen_among, column_among};
use super::feature::Features;
use super::source::{Source, format_extension};
use super::table::{Cell, Table};
use super::title::Title;
use super::{delimited, population};
use super::{dxf, file, geojson, geopackage, grid_file, kml, shape, xml};
use crate::base::{Problem, ProblemKind, Result, bail, ensure};
use crate::crs::{Placement, Transform, Whereabouts};
use std::collections::btree_map::Entry;
use std::path::Path;

/// Name and extension of each format that we write.
pub const WRITABLE: [(&str, &str); 5] = [
    ("Shapefile", "shp"),
    ("GeoPackage", "gpkg"),
    ("GeoJSON", "geojson"),
    ("DXF", "dxf"),
    ("KML", "kml"),
];

/// Whether the name is that of a file of features.
pub fn has_feature_extension(path: &Path) -> bool {
    ["shp", "geojson", "json", "gpkg", "kml", "gpx"].contains(&format_extension(path).as_str())
}

fn parse(source: &Source, wanted: Option<Geometry>, choices: &Choices) -> Result<Features> {
    if geopackage::is_geopackage(&source.bytes) {
        return geopackage::read(&source.bytes, wanted, choices.layer.as_deref());
    }
    if shape::is_shapefile(&source.bytes) {
        let dbf = source.companion("dbf")?;
        let code_page = source.companion_text("cpg")?;
        let table = dbf.as_deref().map(|dbf| shape::Attributes {
            dbf,
            code_page: code_page.as_deref(),
        });
        return shape::read(&source.bytes, table, source.stated_system()?);
    }
    match xml::decode(&source.bytes) {
        text if xml::has_root(&text, "gpx") => kml::read_gpx(&text),
        text if text.trim_start().starts_with('<') => {
            let mut read = kml::read(&text)?;
            for part in source.further_parts()? {
                read.features
                    .extend(kml::read(&xml::decode(&part))?.features);
                read.remarks.clear();
            }
            ensure!(
                !read.features.is_empty() || read.remarks.is_empty(),
                "it holds only links to other files, which are not followed: save their content as KML"
            );
            Ok(read)
        }
        text => geojson::read(&text),
    }
}

/// In the file's own coordinates. With a kind of shape, only the features that have one.
pub fn read(
    path: &Path,
    wanted: Option<Geometry>,
    choices: &Choices,
) -> Result<Read<Vec<Feature>>> {
    let read = || {
        let Features {
            mut features,
            crs,
            mut remarks,
        } = parse(&Source::read(path)?, wanted, choices)?;
        if let Some(geometry) = wanted {
            let all = features.len();
            features.retain(|feature| feature.has(geometry));
            ensure!(
                !features.is_empty(),
                "there is no {} in it",
                geometry.word()
            );
            if features.len() < all {
                remarks.push(format!(
                    "features with no {} were left out: {}",
                    geometry.word(),
                    all - features.len()
                ));
            }
        }
        let coordinates = features.iter().flat_map(Feature::coordinates);
        ensure!(
            coordinates.clone().all(|p| p.length() < 1e10),
            "a coordinate is not a place on earth"
        );
        let mut taken = Taken {
            remarks,
            head: Some(head(&features)),
            ..Taken::default()
        };
        if std::fs::metadata(path.with_extension("gpkg-wal")).is_ok_and(|log| log.len() > 0) {
            taken.warnings.push("another program has it open, and its latest changes are not in it yet: close it there".to_owned());
        }
        Ok(Read {
            found: Whereabouts::of(coordinates, crs),
            content: features,
            taken,
        })
    };
    read().map_err(|problem: Problem| problem.in_file(path.display()))
}

/// The attributes' names. A feature may lack some, so many are asked.
fn attribute_names(features: &[Feature]) -> Vec<&str> {
    const MOST_NAMES: usize = 500;
    let mut names = Vec::new();
    for (name, _) in features
        .iter()
        .take(200)
        .flat_map(|feature| &feature.attributes)
    {
        if names.len() < MOST_NAMES && !names.contains(&name.as_str()) {
            names.push(name.as_str());
        }
    }
    names
}

fn head(features: &[Feature]) -> Table {
    let names = attribute_names(features);
    let row = |feature: &Feature| {
        names
            .iter()
            .map(|name| Cell::text(feature.text(&[name]).unwrap_or_default()))
            .collect::<Vec<_>>()
    };
    Table::new(names.iter().copied()).with_rows(features.iter().take(Taken::HEAD_ROWS).map(row))
}

/// The attribute that the user has chosen for a role, or else the one with the earliest of the names. Empty if there
/// is none.
pub fn attribute_for(
    features: &[Feature],
    role: Column,
    names: &[&str],
    choices: &Choices,
    taken: &mut Taken,
) -> Result<String> {
    let titles: Vec<Title> = attribute_names(features)
        .into_iter()
        .map(Title::new)
        .collect();
    // A shapefile keeps ten letters of a name.
    let is_cut_short = |title: &Title| {
        title.text.len() == 10
            && names
                .iter()
                .any(|name| name.starts_with(&title.key) && title.key.len() > 6)
    };
    let found = match choices.titles.get(&role) {
        Some(chosen) => Some(
            chosen_among(&titles, chosen)
                .filter(|n| *n < titles.len())
                .ok_or_else(|| {
                    undecided(features, &format!("there is no attribute {chosen:?}"), role)
                })?,
        ),
        None => column_among(&titles, names).or_else(|| titles.iter().position(is_cut_short)),
    };
    let Some(title) = found.map(|n| &titles[n]) else {
        return Ok(String::new());
    };
    let unit = choices
        .units
        .get(&role)
        .copied()
        .or(title.unit)
        .filter(|unit| role.units().contains(unit));
    taken.columns.push(TakenColumn {
        role,
        title: title.text.clone(),
        unit,
    });
    Ok(title.text.clone())
}

/// The attribute that holds the residents, and how many of them a 1 stands for.
pub fn count_attribute(
    features: &[Feature],
    choices: &Choices,
    taken: &mut Taken,
) -> Result<(String, f64)> {
    let titles: Vec<Title> = attribute_names(features)
        .into_iter()
        .map(Title::new)
        .collect();
    let mut choices = choices.clone();
    if let Entry::Vacant(unchosen) = choices.titles.entry(Column::Population) {
        let title = match population::count_columns(&titles)[..] {
            [only] => &titles[only].text,
            [] => {
                return Err(undecided(
                    features,
                    "no attribute is known to mean the population",
                    Column::Population,
                ));
            }
            _ => {
                return Err(undecided(
                    features,
                    "several attributes could hold the population",
                    Column::Population,
                ));
            }
        };
        unchosen.insert(title.clone());
    }
    let name = attribute_for(features, Column::Population, &[], &choices, taken)?;
    let factor = population::count_factor(&Title::new(&name));
    Ok((name, factor))
}

/// Each feature's value of an attribute that may well be thousands. A text such as `1.420` is read by the decimal mark
/// that the user names or that the others show.
pub fn large_numbers(
    features: &[Feature],
    name: &str,
    choices: &Choices,
) -> Result<Vec<Option<f64>>> {
    let shown = || {
        features
            .iter()
            .find_map(|feature| delimited::shown_mark(feature.stored_text(name)?))
    };
    let decimal_mark = choices.decimal_mark.or_else(shown);
    let value = |feature: &Feature| {
        let number = feature.number(&[name])?;
        let Some((text, mark)) = feature
            .stored_text(name)
            .and_then(|text| Some((text, delimited::doubtful_mark(text)?)))
        else {
            return Ok(number);
        };
        match decimal_mark {
            Some(decimal) if decimal == mark => Ok(number),
            Some(_) => Ok(number.map(|number| (number * 1000.0).round())),
            None => Err(delimited::undecided_mark(name, text, mark)),
        }
    };
    features.iter().map(value).collect()
}

/// The error for a role that needs the user's word.
pub fn undecided(features: &[Feature], cause: &str, role: Column) -> Problem {
    let names = attribute_names(features);
    let advice = if names.is_empty() {
        "it has no attributes at all".to_owned()
    } else {
        format!(
            "choose with --column {}=TITLE among {}",
            role.word(),
            names[..names.len().min(30)].join(", ")
        )
    };
    Problem::error(format!("{cause}: {advice}")).of_kind(ProblemKind::Undecided)
}

/// Writes polygons. GeoJSON and KML are in WGS 84, and need a placement; the others are in the placement's system.
pub fn write(path: &Path, features: &[Feature], placement: Option<Placement>) -> Result<()> {
    let into = |target: fn(Placement) -> Placement| -> Result<Vec<Feature>> {
        let Some(own) = placement else {
            return Ok(features.to_vec());
        };
        let transform = Transform::new(own, target(own))?;
        let moved: Vec<Feature> = features
            .iter()
            .map(|feature| feature.map(|p| transform.apply(p)))
            .collect();
        ensure!(
            moved
                .iter()
                .flat_map(Feature::coordinates)
                .all(|p| p.is_finite()),
            "the coordinates lie outside {}",
            own.crs
        );
        Ok(moved)
    };
    let one = |bytes: Vec<u8>| vec![(path.to_owned(), bytes)];
    let files = || {
        Ok(match file::extension(path).as_str() {
            "geojson" | "json" | "kml" if placement.is_none() => bail!(
                "GeoJSON and KML hold longitudes and latitudes, and this has no place on earth: put a .prj file beside the grid, \
                 name its system with --crs, or give the airport's ARP its coordinates. Or write .gpkg, .shp or .dxf"
            ),
            "geojson" | "json" => one(geojson::write(&into(|_| Placement::LON_LAT)?).into_bytes()),
            "kml" => {
                one(kml::write(&file::stem(path), &into(|_| Placement::LON_LAT)?).into_bytes())
            }
            "dxf" => one(dxf::write(&into(Placement::plain)?).into_bytes()),
            "gpkg" => one(geopackage::write(
                &file::stem(path),
                &into(Placement::plain)?,
                placement.map(|own| own.crs),
            )?),
            "shp" => shape::write(&into(Placement::plain)?)?
                .into_iter()
                .map(|(extension, bytes)| (path.with_extension(extension), bytes))
                .chain(grid_file::system_file(path, placement)?)
                .collect(),
            _ => bail!("the extension chooses the format: .shp, .gpkg, .geojson, .dxf or .kml"),
        })
    };
    file::write_all(&files().map_err(|problem: Problem| problem.in_file(path.display()))?)
}
