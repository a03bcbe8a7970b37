//! Grids in any format: told apart by content when read, and by extension when written.

use super::choices::{Choices, Read};
use super::nmgf::{self, Author, Encoding};
use super::raster::{self, RasterFile};
use super::source::{Source, format_extension};
use super::{esri, file, geotiff, surfer, xyz};
use crate::base::{Problem, Result, bail};
use crate::crs::{Basis, Crs, Placement, StatedCrs};
use crate::grid::{Grid, note};
use std::path::{Path, PathBuf};

/// Name and extension of each format that we write.
pub const WRITABLE: [(&str, &str); 4] = [
    ("NMGF", "grd"),
    ("ESRI ASCII", "asc"),
    ("GeoTIFF", "tif"),
    ("CSV", "csv"),
];

/// Any format that its content tells, with no file beside it.
#[cfg(test)]
pub fn parse(bytes: &[u8]) -> Result<Grid> {
    let choices = Choices::default();
    Ok(placed(raster::parse(Source::of_bytes(bytes), &choices)?, &choices)?.content)
}

/// The `.prj` file to write beside `path`, if one is needed. One that is there may serve other files, and stays.
pub fn system_file(
    path: &Path,
    placement: Option<Placement>,
) -> Result<Option<(PathBuf, Vec<u8>)>> {
    let wkt = placement.map(|placement| placement.crs.wkt());
    let Some(there) = file::sibling(path, "prj") else {
        return Ok(wkt.map(|wkt| (path.with_extension("prj"), wkt.into_bytes())));
    };
    if wkt.is_none_or(|wkt| {
        Crs::from_wkt(&wkt)
            != Source::beside(path)
                .stated_system()
                .ok()
                .and_then(|stated| stated.known())
    }) {
        bail!(
            "{} beside it would put it in the wrong place: choose another name, or delete that file",
            file::name(&there)
        );
    }
    Ok(None)
}

/// Reads it whole, and gives it the system that is chosen, stated or evident.
fn placed(read: Read<RasterFile>, choices: &Choices) -> Result<Read<Grid>> {
    let Read {
        content,
        found,
        mut taken,
    } = read;
    let mut grid = content.read(None)?;
    if grid.info.placement.is_some() && choices.system.is_none() {
        return Ok(Read {
            content: grid,
            found,
            taken,
        });
    }
    match found.of_grid(choices.system, grid.lattice.spacing) {
        Some(reading) => {
            grid.info.placement = reading.crs.map(Placement::of);
            // A system that a grid's own format states is no news.
            if reading.basis == Basis::Stated && taken.head.is_none() {
                taken.warnings.extend(reading.crs.and_then(Crs::caveat));
            } else {
                taken.add_reading(reading);
            }
        }
        None => {
            if let StatedCrs::Unknown(name) = &found.stated {
                taken.warnings.push(format!("its coordinate system, {name}, is unknown, so the coordinates are taken as metres: name one with --crs"));
            }
        }
    }
    for warning in std::mem::take(&mut taken.warnings) {
        grid.info.warn(warning);
    }
    Ok(Read {
        content: grid,
        found,
        taken,
    })
}

/// With its name, and with what was taken among its provenance.
pub fn read_with(path: &Path, choices: &Choices) -> Result<Read<Grid>> {
    let mut read = placed(raster::open(path, choices)?, choices)
        .map_err(|problem| problem.in_file(path.display()))?;
    let info = &mut read.content.info;
    info.name = file::stem(&Source::beside(path).companion_path("grid"));
    info.provenance
        .insert(0, ("file".to_owned(), file::name(path)));
    let line = read.taken.line();
    if !line.is_empty() {
        info.note(note::READ, line);
    }
    if read.content.values.iter().all(|value| value.is_nan()) {
        read.content.info.warn("no node has a value");
    }
    Ok(read)
}

/// The same with nothing chosen.
pub fn read(path: &Path) -> Result<Grid> {
    Ok(read_with(path, &Choices::default())?.content)
}

/// Whether a file's start, as bytes and as text, bears the mark of NMGF, ESRI, Surfer or TIFF.
pub fn has_signature(bytes: &[u8], text: &str) -> bool {
    nmgf::is_binary(bytes)
        || nmgf::is_ascii(text)
        || esri::is_esri(text)
        || surfer::is_ascii(text)
        || geotiff::is_tiff(bytes)
        || [b"DSBB", b"DSRB"]
            .iter()
            .any(|mark| bytes.starts_with(*mark))
}

/// Whether the file could be a grid, by its name alone.
pub fn has_grid_extension(path: &Path) -> bool {
    ["grd", "asc", "tif", "tiff", "csv", "xyz", "nmgf"].contains(&format_extension(path).as_str())
}

/// Writes a grid in the format that the extension names. NMGF is written in ASCII.
pub fn write(path: &Path, grid: &Grid, author: &Author) -> Result<()> {
    write_encoded(path, grid, author, Encoding::Ascii)
}

/// The same with a choice of NMGF's encoding.
pub fn write_encoded(path: &Path, grid: &Grid, author: &Author, encoding: Encoding) -> Result<()> {
    let in_system = || {
        grid.info.placement.map_or_else(
            || Ok(grid.clone()),
            |placement| grid.placed(placement.plain()),
        )
    };
    let with_system = |text: String| -> Result<Vec<(PathBuf, Vec<u8>)>> {
        Ok(std::iter::once((path.to_owned(), text.into_bytes()))
            .chain(system_file(path, grid.info.placement)?)
            .collect())
    };
    let files = || {
        Ok(match file::extension(path).as_str() {
            "grd" | "nmgf" => vec![(path.to_owned(), nmgf::write(grid, author, encoding)?)],
            _ if encoding == Encoding::Binary => {
                bail!("only NMGF has a binary encoding to choose: end the name with .grd")
            }
            "tif" | "tiff" => vec![(path.to_owned(), geotiff::write(&in_system()?)?)],
            "asc" => with_system(esri::write(&in_system()?)?)?,
            "csv" => with_system(xyz::write(&in_system()?, false))?,
            "xyz" => with_system(xyz::write(&in_system()?, true))?,
            _ => {
                bail!(
                    "the extension chooses the format: .grd for NMGF, .asc for ESRI ASCII, .tif for GeoTIFF, or .csv"
                )
            }
        })
    };
    file::write_all(&files().map_err(|problem: Problem| problem.in_file(path.display()))?)
}

/// What the format that the extension names cannot keep of this grid.
pub fn losses(path: &Path, grid: &Grid) -> Vec<String> {
    let extension = file::extension(path);
    let mut losses = Vec::new();
    if matches!(extension.as_str(), "grd" | "nmgf") {
        return losses;
    }
    if !grid.info.annotations.is_empty() {
        losses.push("only NMGF keeps the point annotations".to_owned());
    }
    if grid.loose_points.is_some() && !matches!(extension.as_str(), "csv" | "xyz") {
        losses.push(
            "the loose points are resampled on a lattice, which blunts their peaks: NMGF and CSV keep them".to_owned(),
        );
    }
    if !grid.info.caveats().is_empty() && !matches!(extension.as_str(), "tif" | "tiff") {
        losses.push(
            "this format has no room for the grid's warnings: NMGF and GeoTIFF keep them"
                .to_owned(),
        );
    }
    losses
}

#[cfg(test)]
mod tests;
