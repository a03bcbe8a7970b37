//! Features in any GIS format: told apart by content when read, and by extension when written.

pub use super::feature::{Feature, Features, Value};
use super::{dxf, file, geojson, grid_file, kml, shape, text};
use crate::base::{Problem, Result, bail};
use crate::crs::{Placement, Transform};
use std::path::Path;

/// Name and extension of each format that we write.
pub const WRITABLE: [(&str, &str); 4] = [
    ("Shapefile", "shp"),
    ("GeoJSON", "geojson"),
    ("DXF", "dxf"),
    ("KML", "kml"),
];

/// Whether the name is that of a shapefile or of GeoJSON.
pub fn has_feature_extension(path: &Path) -> bool {
    ["shp", "geojson", "json"].contains(&file::extension(path).as_str())
}

/// In the file's own coordinates.
pub fn read(path: &Path) -> Result<Features> {
    let bytes = file::read(path)?;
    let read = if shape::is_shapefile(&bytes) {
        let table = file::sibling(path, "dbf")
            .map(|table| file::read(&table))
            .transpose()?;
        shape::read(&bytes, table.as_deref()).map(|features| Features {
            features,
            crs: grid_file::system_beside(path),
        })
    } else {
        geojson::read(&text::decode(&bytes))
    };
    let read = read.map_err(|problem| problem.in_file(path.display()))?;
    if read
        .features
        .iter()
        .flat_map(Feature::coordinates)
        .all(|p| p.length() < 1e10)
    {
        Ok(read)
    } else {
        Err(Problem::error("a coordinate is not a place on earth").in_file(path.display()))
    }
}

/// Writes polygons. With a placement, GeoJSON and KML are in WGS 84 and the others in the placement's system.
pub fn write(path: &Path, features: &[Feature], placement: Option<Placement>) -> Result<()> {
    let into = |target: fn(Placement) -> Placement| -> Result<Vec<Feature>> {
        let Some(own) = placement else {
            return Ok(features.to_vec());
        };
        let transform = Transform::new(own, target(own))?;
        Ok(features
            .iter()
            .map(|feature| feature.map(|p| transform.apply(p)))
            .collect())
    };
    let one = |text: String| vec![(path.to_owned(), text.into_bytes())];
    let files = || {
        Ok(match file::extension(path).as_str() {
            "geojson" | "json" => one(geojson::write(&into(|_| Placement::LON_LAT)?)),
            "kml" if placement.is_none() => bail!(
                "KML needs a place on earth, and this has none: give the airport's ARP its coordinates, or write GeoJSON"
            ),
            "kml" => one(kml::write(
                &file::stem(path),
                &into(|_| Placement::LON_LAT)?,
            )),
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
