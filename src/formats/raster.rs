//! Opens a grid in any format, which its content tells, and reads all of it or a part.

use super::choices::{Choices, Column, Read, Taken, TakenColumn};
use super::geotiff::{self, Band, Tiff};
use super::source::Source;
use super::unit::Unit;
use super::{esri, file, hgt, nmgf, spreadsheet, surfer, text, xyz};
use crate::base::{Bounds, Problem, Result, Xy, bail};
use crate::crs::{Crs, Placement, StatedCrs, Whereabouts, vertical_unit_m};
use crate::grid::Grid;
use std::path::Path;

/// A TIFF with more pixels is read only where it is wanted.
const LARGE_FROM_PIXELS: usize = 16_000_000;

/// What is wanted of a large raster.
#[derive(Clone, Copy)]
pub struct Part {
    /// In its own coordinates.
    pub bounds: Bounds,
    /// Whether neighbouring values may be averaged, as heights may and counts may not.
    pub may_average: bool,
}

enum Content {
    Tiff(Box<Band>),
    Whole(Box<Grid>),
}

/// A grid's file. A TIFF's values have not been read yet.
pub struct RasterFile {
    content: Content,
    /// Empty for NMGF, which names its own.
    format: &'static str,
    /// What takes its values to metres.
    factor: f64,
}

fn whole(format: &'static str, grid: Grid, stated: StatedCrs) -> Read<RasterFile> {
    // An NMGF grid counts from a point of its own.
    let own = grid.info.placement;
    let in_system = |p: Xy| own.map_or(p, |own| p.rotated(own.rotation_deg) + own.origin);
    let stated = own.map_or(stated, |own| StatedCrs::Known(own.crs));
    Read {
        found: Whereabouts::of_area(grid.lattice.corners().map(in_system), stated),
        content: RasterFile {
            content: Content::Whole(Box::new(grid)),
            format,
            factor: 1.0,
        },
        taken: Taken::default(),
    }
}

fn of_tiff(tiff: Tiff, choices: &Choices) -> Result<Read<RasterFile>> {
    let frame = tiff.frame()?;
    let all = tiff.whole();
    let last = Xy::new(all.columns.len() as f64 - 1.0, all.rows.len() as f64 - 1.0);
    let found = Whereabouts::of_area(
        Bounds::at(Xy::ZERO, last)
            .corners()
            .map(|pixel| frame.point(pixel)),
        tiff.system()?,
    );
    let mut taken = Taken::default();
    let band = Band::of(tiff, choices.layer.as_deref(), &mut taken)?;
    Ok(Read {
        content: RasterFile {
            content: Content::Tiff(Box::new(band)),
            format: "GeoTIFF",
            factor: 1.0,
        },
        found,
        taken,
    })
}

fn of_table(source: &Source, choices: &Choices) -> Result<Read<RasterFile>> {
    let no_grid = || {
        Problem::error(
            "this is no grid: neither NMGF, ESRI ASCII, Surfer, SRTM or GeoTIFF, nor a table of x, y and value",
        )
    };
    let Read {
        content,
        found,
        taken,
    } = source.table(choices, |text, choices| {
        xyz::read(text, choices).ok_or_else(no_grid)?
    })?;
    let mut read = whole("x, y and value", content, found.stated);
    read.found.may_be_swapped = found.may_be_swapped;
    Ok(Read { taken, ..read })
}

/// From a file that has been read, and that is no SRTM tile.
pub fn parse(source: Source, choices: &Choices) -> Result<Read<RasterFile>> {
    let bytes = &source.bytes[..];
    let (format, grid) = match bytes {
        _ if geotiff::is_tiff(bytes) => return of_tiff(Tiff::of(source)?, choices),
        _ if nmgf::is_binary(bytes) => {
            return Ok(whole("", nmgf::read_binary(bytes)?, StatedCrs::Absent));
        }
        _ if spreadsheet::is_workbook(bytes) => return of_table(&source, choices),
        [b'D', b'S', b'B', b'B', ..] => ("Surfer 6, binary", surfer::read_version_6(bytes)?),
        [b'D', b'S', b'R', b'B', ..] => ("Surfer 7, binary", surfer::read_version_7(bytes)?),
        _ => match text::decode(bytes) {
            text if text.trim().is_empty() => bail!("the file is empty"),
            text if nmgf::is_ascii(&text) => {
                return Ok(whole("", nmgf::read_ascii(&text)?, StatedCrs::Absent));
            }
            text if surfer::is_ascii(&text) => ("Surfer, ASCII", surfer::read_ascii(&text)?),
            text if esri::is_esri(&text) => ("ESRI ASCII", esri::read(&text)?),
            _ => return of_table(&source, choices),
        },
    };
    let mut read = whole(format, grid, source.stated_system()?);
    if let Content::Whole(grid) = &mut read.content.content {
        apply_auxiliary(&source, grid, &mut read.taken)?;
    }
    Ok(read)
}

/// The mark for no data, the scale and the offset that an `.aux.xml` file states for a format that cannot.
fn apply_auxiliary(source: &Source, grid: &mut Grid, taken: &mut Taken) -> Result<()> {
    let stated = |element| Result::Ok(source.auxiliary(element)?.as_deref().and_then(text::number));
    let no_data = stated("NoDataValue")?.map(|mark| mark as f32);
    let scale = stated("Scale")?.unwrap_or(1.0);
    let offset = stated("Offset")?.unwrap_or(0.0);
    for value in &mut grid.values {
        let scaled = f64::from(*value) * scale + offset;
        *value = if Some(*value) == no_data || scaled > esri::BLANK_FROM {
            f32::NAN
        } else {
            scaled as f32
        };
    }
    if (scale, offset) != (1.0, 0.0) {
        taken.remark(format!(
            "with the scale of {scale} and the offset of {offset} in its .aux.xml file"
        ));
    }
    Ok(())
}

/// The unit of the values, as the user or the file states it.
fn unit_of_values(
    path: &Path,
    content: &Content,
    choices: &Choices,
    taken: &mut Taken,
) -> Result<Option<Unit>> {
    let band = match content {
        Content::Tiff(band) => Some(band),
        Content::Whole(_) => None,
    };
    let name = Source::beside(path)
        .auxiliary("UnitType")?
        .or(band.and_then(|band| band.unit_name()));
    let own = name
        .as_deref()
        .map_or(band.and_then(|band| band.unit()), Unit::named);
    if let Some(name) =
        name.filter(|_| own.is_none() && !choices.units.contains_key(&Column::Value))
    {
        taken.remark(format!(
            "with its values as they stand, in {}",
            text::excerpt(&name)
        ));
    }
    let beside_m = Source::beside(path)
        .companion_text("prj")?
        .and_then(|text| vertical_unit_m(&text));
    let beside = Unit::OF_HEIGHTS
        .into_iter()
        .find(|unit| beside_m.is_some_and(|unit_m| (unit_m / unit.factor() - 1.0).abs() < 1e-7));
    Ok(choices
        .units
        .get(&Column::Value)
        .copied()
        .or(own)
        .or(beside)
        .filter(|unit| Unit::OF_HEIGHTS.contains(unit)))
}

/// Finds where a grid lies, and how it is to be read.
pub fn open(path: &Path, choices: &Choices) -> Result<Read<RasterFile>> {
    let open = || {
        let mut read = if super::source::format_extension(path) == "hgt" {
            whole(
                "SRTM",
                hgt::read(&file::name(path), &Source::read(path)?.bytes)?,
                StatedCrs::Known(Crs::LonLat),
            )
        } else if path.is_file() && geotiff::is_tiff(&file::read_start(path, 4)?) {
            of_tiff(Tiff::open(path)?, choices)?
        } else {
            parse(Source::read(path)?, choices)?
        };
        // A table's reader has seen to the unit already.
        if read.taken.column(Column::Value).is_none()
            && let Some(unit) =
                unit_of_values(path, &read.content.content, choices, &mut read.taken)?
        {
            read.content.factor = unit.factor();
            read.taken.columns.push(TakenColumn {
                role: Column::Value,
                title: "the cells".to_owned(),
                unit: Some(unit),
            });
            if unit != Unit::Metres {
                read.taken.remark("turned into metres");
            }
        }
        Ok(read)
    };
    open().map_err(|problem: Problem| problem.in_file(path.display()))
}

impl RasterFile {
    /// Whether only a part of it would be read.
    pub fn is_large(&self) -> bool {
        matches!(&self.content, Content::Tiff(band) if band.tiff.whole().pixels() > LARGE_FROM_PIXELS)
    }

    /// Only an NMGF grid has a placement.
    pub fn read(self, part: Option<Part>) -> Result<Grid> {
        let part = part.filter(|_| self.is_large());
        let mut grid = match (self.content, part) {
            (Content::Whole(grid), _) => *grid,
            (Content::Tiff(band), None) => band.read(&band.tiff.whole(), 1)?,
            (Content::Tiff(band), Some(part)) => {
                let window = band.tiff.window(part.bounds)?;
                band.read(
                    &window,
                    if part.may_average {
                        window.step_for(LARGE_FROM_PIXELS)?
                    } else {
                        1
                    },
                )?
            }
        };
        if self.factor != 1.0 {
            grid.loose_points = None;
            for value in &mut grid.values {
                *value = (f64::from(*value) * self.factor) as f32;
            }
        }
        if !self.format.is_empty() {
            grid.info
                .provenance
                .insert(0, ("format".to_owned(), self.format.to_owned()));
        }
        Ok(grid)
    }

    /// In the own coordinates of `crs`, or with no place on earth.
    pub fn read_in(self, crs: Option<Crs>, part: Option<Part>) -> Result<Grid> {
        let mut grid = self.read(part)?;
        if let Some(own) = grid.info.placement.filter(|_| crs.is_some()) {
            grid = grid.placed(own.plain())?;
        }
        grid.info.placement = crs.map(Placement::of);
        Ok(grid)
    }
}
