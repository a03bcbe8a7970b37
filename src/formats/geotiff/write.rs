//! Writes a grid as GeoTIFF.

use super::Description;
use super::keys::WrittenKeys;
use crate::base::{Problem, Result, Xy};
use crate::formats::esri::flipped;
use crate::grid::Grid;
use std::io::Cursor;
use tiff::encoder::{TiffEncoder, colortype};
use tiff::tags::Tag;

const NO_DATA: f32 = -9999.0;

/// The grid must be in its system's own coordinates.
pub fn write(grid: &Grid) -> Result<Vec<u8>> {
    let lattice = grid.lattice;
    let info = grid.info.clone();
    let mut bytes = Cursor::new(Vec::new());
    let corner = lattice.point(Xy::new(-0.5, lattice.ny as f64 - 0.5));
    let [across, down] = [
        Xy::new(lattice.spacing.x, 0.0),
        Xy::new(0.0, -lattice.spacing.y),
    ]
    .map(|step| step.rotated(lattice.rotation_deg));
    let description = serde_json::to_string(&Description {
        metric: info.metric.to_string(),
        unit: info.metric.unit().to_owned(),
        provenance: info.provenance,
        warnings: info.warnings,
    })
    .map_err(Problem::error)?;
    // The tag holds ASCII only, and JSON can spell the rest.
    let description: String = description
        .encode_utf16()
        .map(|unit| {
            if unit < 127 {
                char::from(unit as u8).to_string()
            } else {
                format!("\\u{unit:04x}")
            }
        })
        .collect();
    let values: Vec<f32> = flipped(&grid.values, lattice.nx)
        .into_iter()
        .map(|value| if value.is_finite() { value } else { NO_DATA })
        .collect();
    let mut encode = || {
        let mut encoder = TiffEncoder::new(&mut bytes)?;
        let mut image =
            encoder.new_image::<colortype::Gray32Float>(lattice.nx as u32, lattice.ny as u32)?;
        let tags = image.encoder();
        tags.write_tag(Tag::ImageDescription, description.as_str())?;
        tags.write_tag(Tag::GdalNodata, NO_DATA.to_string().as_str())?;
        if lattice.rotation_deg == 0.0 {
            tags.write_tag(
                Tag::ModelPixelScaleTag,
                &[lattice.spacing.x, lattice.spacing.y, 0.0][..],
            )?;
            tags.write_tag(
                Tag::ModelTiepointTag,
                &[0.0, 0.0, 0.0, corner.x, corner.y, 0.0][..],
            )?;
        } else {
            tags.write_tag(
                Tag::ModelTransformationTag,
                &[
                    [across.x, down.x, 0.0, corner.x],
                    [across.y, down.y, 0.0, corner.y],
                    [0.0; 4],
                    [0.0, 0.0, 0.0, 1.0],
                ]
                .concat()[..],
            )?;
        }
        if let Some(keys) = info
            .placement
            .map(|placement| WrittenKeys::of(placement.crs))
        {
            tags.write_tag(Tag::GeoKeyDirectoryTag, &keys.directory[..])?;
            if !keys.numbers.is_empty() {
                tags.write_tag(Tag::GeoDoubleParamsTag, &keys.numbers[..])?;
            }
            if !keys.texts.is_empty() {
                tags.write_tag(Tag::GeoAsciiParamsTag, keys.texts.as_str())?;
            }
        }
        image.write_data(&values)
    };
    encode().map_err(|error| Problem::error(format!("the TIFF cannot be written: {error}")))?;
    Ok(bytes.into_inner())
}
