//! Georeferenced pictures: GeoTIFF, or PNG and JPEG with a world file.

use super::choices::{Read, Taken};
use super::geotiff::{self, Tiff};
use super::source::{self, Source};
use super::world_file::{self, PixelFrame};
use crate::base::{Bounds, Problem, Result, Xy, ensure};
use crate::crs::Whereabouts;
use image::RgbaImage;
use std::path::Path;

/// Of a picture that is read or written.
pub const MAX_PIXELS: u64 = 100_000_000;

/// Pixels, and where they lie.
pub struct Picture {
    pub pixels: RgbaImage,
    pub frame: PixelFrame,
}

/// By its content, which begins with `start`: a PNG, a JPEG, or a TIFF in colour or with a palette.
pub fn is_picture(path: &Path, start: &[u8]) -> bool {
    if geotiff::is_tiff(start) {
        return Tiff::open(path).is_ok_and(|tiff| tiff.is_in_colour() || tiff.has_palette());
    }
    image::guess_format(start).is_ok_and(|format| format.reading_enabled())
}

fn broken(error: image::ImageError) -> Problem {
    Problem::error(format!("the picture cannot be read: {error}"))
}

fn plain_reader(bytes: &[u8]) -> Result<image::ImageReader<std::io::Cursor<&[u8]>>> {
    Ok(image::ImageReader::with_format(
        std::io::Cursor::new(bytes),
        image::guess_format(bytes).map_err(broken)?,
    ))
}

/// A picture whose pixels have not been decoded yet.
pub enum PictureFile {
    Tiff(Box<Tiff>),
    Plain { bytes: Vec<u8>, frame: PixelFrame },
}

/// Finds where a picture lies.
pub fn open(path: &Path) -> Result<Read<PictureFile>> {
    let open = || {
        let (content, frame, size, stated) = if geotiff::is_tiff(&source::start(path)?) {
            let tiff = Tiff::open(path)?;
            let (frame, whole, stated) = (tiff.frame()?, tiff.whole(), tiff.system()?);
            (
                PictureFile::Tiff(Box::new(tiff)),
                frame,
                Xy::new(whole.columns.len() as f64, whole.rows.len() as f64),
                stated,
            )
        } else {
            let source = Source::read(path)?;
            let (width, height) = plain_reader(&source.bytes)?
                .into_dimensions()
                .map_err(broken)?;
            ensure!(
                u64::from(width) * u64::from(height) <= MAX_PIXELS,
                "{width} × {height} pixels are past the limit of {} million: crop the picture, or scale it down",
                MAX_PIXELS / 1_000_000
            );
            let frame = world_file::beside(&source)?;
            let stated = source.stated_system()?;
            (
                PictureFile::Plain {
                    bytes: source.bytes,
                    frame,
                },
                frame,
                Xy::new(width.into(), height.into()),
                stated,
            )
        };
        ensure!(
            frame.across.cross(frame.down).is_normal() && frame.first.length() < 1e10,
            "the georeference gives the pixels no size, or no place on earth"
        );
        let corners = Bounds::at(Xy::new(-0.5, -0.5), size)
            .corners()
            .map(|pixel| frame.point(pixel));
        Ok(Read {
            content,
            found: Whereabouts::of_area(corners, stated),
            taken: Taken::default(),
        })
    };
    open().map_err(|problem: Problem| problem.in_file(path.display()))
}

impl PictureFile {
    /// A TIFF past the limit is read only within `wanted`, which is in its own coordinates, and is thinned if need be.
    pub fn read(self, wanted: Option<Bounds>) -> Result<Picture> {
        let tiff = match self {
            Self::Plain { bytes, frame } => {
                return Ok(Picture {
                    pixels: plain_reader(&bytes)?.decode().map_err(broken)?.into_rgba8(),
                    frame,
                });
            }
            Self::Tiff(tiff) => tiff,
        };
        let window = match wanted {
            Some(bounds) if tiff.whole().pixels() as u64 > MAX_PIXELS => tiff.window(bounds)?,
            _ => tiff.whole(),
        };
        let step = window.step_for(MAX_PIXELS as usize)?;
        let window = window.in_squares_of(step);
        let width = window.columns.len();
        let mut bytes = Vec::new();
        for slice in window.slices(step) {
            for row in tiff
                .colours(&slice)?
                .chunks(width)
                .skip(step / 2)
                .step_by(step)
            {
                bytes.extend(row.iter().skip(step / 2).step_by(step).flatten());
            }
        }
        let pixels = RgbaImage::from_raw(
            (width / step) as u32,
            (window.rows.len() / step) as u32,
            bytes,
        );
        Ok(Picture {
            pixels: pixels.expect("each square has a pixel"),
            frame: window.frame(tiff.frame()?, step),
        })
    }
}
