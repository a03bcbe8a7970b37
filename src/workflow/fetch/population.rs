//! Residents from the tiles of GHS-POP, which are zipped GeoTIFFs of 10° by 10°.

use super::Site;
use crate::base::{Problem, Progress, Result, Xy, ensure};
use crate::crs::Crs;
use crate::crs::tiles::rim_in_degrees;
use crate::formats::packed::{self, Archive};
use crate::formats::raster::{self, Part};
use crate::formats::{file, geotiff};
use crate::net::{Network, Reach, Source, Wanted};
use crate::study::{Dwelling, Population};
use crate::workflow::import::Reprojection;

const MOST_TILE_BYTES: u64 = 400 << 20;
/// Residents are kept this share of the grid's size past it, so that it has room to grow.
const MARGIN: f64 = 0.25;

/// A tile's row and column, which count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sheet {
    pub row: i64,
    pub column: i64,
}

impl Sheet {
    pub fn at(lon_lat: Xy) -> Self {
        Self {
            row: ((89.0996 - lon_lat.y) / 10.0).floor() as i64 + 1,
            column: ((lon_lat.x + 180.0079) / 10.0).floor() as i64 + 1,
        }
    }
}

/// Those that the site's surroundings reach into.
pub fn tiles(site: &Site) -> Result<Vec<Sheet>> {
    let degrees = rim_in_degrees(site.placement, site.map.surroundings(MARGIN))?;
    let [south_west, north_east] = [degrees.min, degrees.max].map(Sheet::at);
    let row = |row| {
        (south_west.column..=north_east.column).map(move |column| Sheet {
            row,
            column: (column - 1).rem_euclid(36) + 1,
        })
    };
    Ok((north_east.row..=south_west.row).flat_map(row).collect())
}

/// Each cell's count goes whole to its centre. A negative one means none.
fn dwellings(download: &[u8], site: &Site) -> Result<Vec<Dwelling>> {
    let unpacked = if packed::is_zip(download) {
        Archive::new(download)?.members("tif")?.pop()
    } else {
        None
    };
    let tiff = unpacked.as_deref().unwrap_or(download);
    ensure!(
        geotiff::is_tiff(tiff),
        "it is no GeoTIFF, and no archive with one"
    );
    // Only a file can be read by window.
    let folder = tempfile::tempdir().map_err(Problem::error)?;
    let path = folder.path().join("residents.tif");
    file::write(&path, tiff)?;
    let way = Reprojection::new(Some(site.placement), Some(Crs::LonLat))?;
    let area = site.map.surroundings(MARGIN);
    let part = Part {
        bounds: way.in_file(area),
        may_average: false,
    };
    let grid = raster::open(&path, &Default::default())?
        .content
        .read_in(Some(Crs::LonLat), Some(part))?;
    let inhabited = grid.points().filter(|(_, count)| *count > 0.0);
    let all = inhabited.map(|(at, count)| Dwelling::new(way.apply(at), count.into()));
    Ok(all.filter(|dwelling| area.contains(dwelling.at)).collect())
}

pub fn fetch(site: &Site, network: &Network, progress: &Progress) -> Result<Population> {
    let mut population = Population {
        description: Source::Population.credit().to_owned(),
        ..Population::default()
    };
    let mut missing = Vec::new();
    let sheets = tiles(site)?;
    for Sheet { row, column } in &sheets {
        let address = network
            .settings
            .population
            .replace("{r}", &row.to_string())
            .replace("{c}", &column.to_string());
        let wanted = Wanted {
            address: &address,
            most_bytes: MOST_TILE_BYTES,
            keeps_for: None,
        };
        match network.get(wanted, Reach::Online, progress, |download| {
            dwellings(download, site)
        })? {
            Some(found) => population.dwellings.extend(found),
            None => missing.push((address, format!("R{row}_C{column}"))),
        }
    }
    if missing.len() == sheets.len() {
        return Err(
            Problem::error("the server has no such tile (status 404): check the address")
                .in_file(&missing[0].0),
        );
    }
    // The open sea has no tiles.
    for (_, name) in missing {
        population.description +=
            &format!("; the server has no tile {name}, so no one is counted there");
    }
    ensure!(
        !population.dwellings.is_empty(),
        "no one lives around the airport, by these data"
    );
    Ok(population)
}
