//! A TIFF's pixels, read a window at a time.

use super::keys::Keys;
use crate::base::{Bounds, Problem, Result, Xy, bail, ensure};
use crate::crs::StatedCrs;
use crate::formats::source::Source;
use crate::formats::world_file::{self, PixelFrame};
use crate::formats::{file, protection};
use std::ops::Range;
use std::path::Path;
use tiff_reader::{ColorModel, ExtraSample, Ifd, RasterLayout, TiffFile};

const SUBFILE_TYPE: u16 = 254;
const IS_MASK: u64 = 4;
/// About this many pixels are decoded at a time.
const PIXELS_AT_ONCE: usize = 4_000_000;
/// No window is read past this size, even to be thinned.
const MAX_WINDOW_PIXELS: usize = 2_000_000_000;
/// A tile or a strip is decoded whole.
const MAX_BLOCK_BYTES: usize = 1 << 30;

/// Some columns and rows of an image.
#[derive(Clone, Debug, PartialEq)]
pub struct Window {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

impl Window {
    pub fn pixels(&self) -> usize {
        self.columns.len().saturating_mul(self.rows.len())
    }

    /// The side of the squares that must become one pixel, for it to have about this many at most.
    pub fn step_for(&self, most_pixels: usize) -> Result<usize> {
        ensure!(
            self.pixels() <= MAX_WINDOW_PIXELS,
            "{} × {} pixels are past the limit of {} million: crop it, or make it coarser",
            self.columns.len(),
            self.rows.len(),
            MAX_WINDOW_PIXELS / 1_000_000
        );
        let step = (self.pixels() as f64 / most_pixels as f64).sqrt().ceil() as usize;
        Ok(step.min(self.columns.len()).min(self.rows.len()).max(1))
    }

    /// Without the last columns and rows that fill no square.
    pub fn in_squares_of(&self, step: usize) -> Self {
        let whole = |range: &Range<usize>| range.start..range.end - range.len() % step;
        Self {
            columns: whole(&self.columns),
            rows: whole(&self.rows),
        }
    }

    /// From the top down, each small enough to decode at once, and a multiple of `step` high.
    pub fn slices(&self, step: usize) -> impl Iterator<Item = Self> {
        let height = (PIXELS_AT_ONCE / self.columns.len().max(1) / step).max(1) * step;
        self.rows.clone().step_by(height).map(move |top| Self {
            columns: self.columns.clone(),
            rows: top..self.rows.end.min(top + height),
        })
    }

    /// Where its squares lie, in an image with this frame.
    pub fn frame(&self, whole: PixelFrame, step: usize) -> PixelFrame {
        let to_middle = (step - 1) as f64 / 2.0;
        PixelFrame {
            first: whole.point(Xy::new(
                self.columns.start as f64 + to_middle,
                self.rows.start as f64 + to_middle,
            )),
            across: whole.across * step as f64,
            down: whole.down * step as f64,
        }
    }
}

/// An open TIFF, of which only the tags have been read.
pub struct Tiff {
    file: TiffFile,
    /// A `.msk` file beside it.
    outer_mask: Option<TiffFile>,
    pub(super) layout: RasterLayout,
    pub(super) source: Source,
}

fn problem(error: impl std::fmt::Display) -> Problem {
    Problem::error(format!("the TIFF cannot be read: {error}"))
}

/// By its first bytes.
pub fn is_tiff(bytes: &[u8]) -> bool {
    [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"]
        .iter()
        .any(|mark| bytes.starts_with(*mark))
}

/// The columns and rows of one tile or strip.
fn block_size(image: &Ifd) -> [usize; 2] {
    let strip = [image.width(), image.rows_per_strip().min(image.height())];
    image
        .tile_width()
        .zip(image.tile_height())
        .map_or(strip, Into::into)
        .map(|side| side.max(1) as usize)
}

fn half_precision(bits: u16) -> f64 {
    let fraction = f64::from(bits & 0x3ff) / 1024.0;
    let size = match i32::from(bits >> 10 & 0x1f) {
        0 => fraction * 2f64.powi(-14),
        31 => f64::NAN,
        exponent => (1.0 + fraction) * 2f64.powi(exponent - 15),
    };
    if bits >> 15 == 1 { -size } else { size }
}

fn numbers(bytes: &[u8], layout: &RasterLayout) -> Result<Vec<f64>> {
    fn all<const N: usize>(bytes: &[u8], number: impl Fn([u8; N]) -> f64) -> Vec<f64> {
        bytes
            .as_chunks()
            .0
            .iter()
            .map(|sample| number(*sample))
            .collect()
    }
    const UNSIGNED: u16 = 1;
    const SIGNED: u16 = 2;
    const FLOAT: u16 = 3;
    Ok(match (layout.sample_format, layout.bytes_per_sample) {
        (UNSIGNED, 1) => all(bytes, |sample| u8::from_ne_bytes(sample).into()),
        (UNSIGNED, 2) => all(bytes, |sample| u16::from_ne_bytes(sample).into()),
        (UNSIGNED, 4) => all(bytes, |sample| u32::from_ne_bytes(sample).into()),
        (UNSIGNED, 8) => all(bytes, |sample| u64::from_ne_bytes(sample) as f64),
        (SIGNED, 1) => all(bytes, |sample| i8::from_ne_bytes(sample).into()),
        (SIGNED, 2) => all(bytes, |sample| i16::from_ne_bytes(sample).into()),
        (SIGNED, 4) => all(bytes, |sample| i32::from_ne_bytes(sample).into()),
        (SIGNED, 8) => all(bytes, |sample| i64::from_ne_bytes(sample) as f64),
        (FLOAT, 2) => all(bytes, |sample| half_precision(u16::from_ne_bytes(sample))),
        (FLOAT, 4) => all(bytes, |sample| f32::from_ne_bytes(sample).into()),
        (FLOAT, 8) => all(bytes, f64::from_ne_bytes),
        _ => bail!("the TIFF holds numbers of a kind that cannot be read: convert it to Float32"),
    })
}

fn band_of(file: &TiffFile, image: &Ifd, band: usize, window: &Window) -> Result<Vec<f64>> {
    let Window { columns, rows } = window;
    let bytes = file.read_band_window_bytes_from_ifd(
        image,
        band,
        rows.start,
        columns.start,
        rows.len(),
        columns.len(),
    );
    let values = numbers(
        &bytes.map_err(problem)?,
        &image.raster_layout().map_err(problem)?,
    )?;
    ensure!(
        values.len() == window.pixels(),
        "the TIFF packs its pixels in a way that cannot be read: convert it to Float32"
    );
    Ok(values)
}

impl Tiff {
    /// A plain file stays on the disk, and may be of any size.
    pub fn open(path: &Path) -> Result<Self> {
        if !is_tiff(&file::read_start(path, 4)?) {
            return Self::of(Source::read(path)?);
        }
        protection::note_read(path);
        Self::new(TiffFile::open(path).map_err(problem)?, Source::beside(path))
    }

    /// One that has been read already.
    pub fn of(mut source: Source) -> Result<Self> {
        Self::new(
            TiffFile::from_bytes(std::mem::take(&mut source.bytes)).map_err(problem)?,
            source,
        )
    }

    fn new(file: TiffFile, source: Source) -> Result<Self> {
        let image = file.ifd(0).map_err(problem)?;
        let layout = image.raster_layout().map_err(problem)?;
        let block_bytes = block_size(image).into_iter().fold(
            layout.samples_per_pixel * layout.bytes_per_sample,
            usize::saturating_mul,
        );
        ensure!(
            block_bytes <= MAX_BLOCK_BYTES,
            "the TIFF's strips or tiles are past the limit of {} MB each: save it with tiles",
            MAX_BLOCK_BYTES >> 20
        );
        let outer_mask = source.companion(&format!("{}.msk", source.extension()))?;
        let outer_mask = outer_mask
            .map(TiffFile::from_bytes)
            .transpose()
            .map_err(problem)?;
        Ok(Self {
            file,
            outer_mask,
            layout,
            source,
        })
    }

    pub(super) fn image(&self) -> &Ifd {
        &self.file.ifds()[0]
    }

    /// The text of a tag, without what ends it.
    pub(super) fn text(&self, tag: u16) -> Option<&str> {
        Some(
            self.image()
                .tag(tag)?
                .value
                .as_str()?
                .trim_matches(['\0', ' ']),
        )
    }

    /// Whether it holds colours, and not values with a palette to show them by.
    pub fn is_in_colour(&self) -> bool {
        !matches!(
            self.image().color_model(),
            Ok(ColorModel::Grayscale { .. } | ColorModel::Palette { .. }) | Err(_)
        )
    }

    /// Whether it holds numbers that stand for colours.
    pub fn has_palette(&self) -> bool {
        matches!(self.image().color_model(), Ok(ColorModel::Palette { .. }))
    }

    /// What its keys, or else the files beside it, say of its coordinate system.
    pub fn system(&self) -> Result<StatedCrs> {
        match Keys::of(self.image()).system() {
            StatedCrs::Absent => self.source.stated_system(),
            stated => Ok(stated),
        }
    }

    /// Where its pixels lie, by its tags or by its world file.
    pub fn frame(&self) -> Result<PixelFrame> {
        let frame = world_file::auxiliary(&self.source)?
            .or(Keys::of(self.image()).frame())
            .map_or_else(|| world_file::beside(&self.source), Ok)?;
        ensure!(
            frame.across.cross(frame.down).is_normal() && frame.first.length() < 1e10,
            "the georeference gives the pixels no size, or no place on earth"
        );
        Ok(frame)
    }

    /// All of it.
    pub fn whole(&self) -> Window {
        Window {
            columns: 0..self.layout.width,
            rows: 0..self.layout.height,
        }
    }

    /// The pixels in and just around a rectangle of its own coordinates.
    pub fn window(&self, bounds: Bounds) -> Result<Window> {
        let frame = self.frame()?;
        let Bounds { min, max } =
            Bounds::around(bounds.corners().map(|corner| frame.pixel(corner))).grown(2.0);
        let range =
            |from: f64, to: f64, size: usize| (from as usize).min(size)..(to as usize).min(size);
        let window = Window {
            columns: range(min.x, max.x, self.layout.width),
            rows: range(min.y, max.y, self.layout.height),
        };
        ensure!(
            window.pixels() > 0,
            "it misses the map: check its coordinate system, and the ARP's coordinates"
        );
        Ok(window)
    }

    /// One band's numbers as they are stored, from the top row down.
    pub(super) fn band(&self, band: usize, window: &Window) -> Result<Vec<f64>> {
        band_of(&self.file, self.image(), band, window)
    }

    /// For each pixel, 0 if a mask or an alpha band hides it. None if it has neither.
    pub(super) fn mask(&self, window: &Window) -> Result<Option<Vec<f64>>> {
        let is_mask = |image: &&Ifd| {
            image.tag(SUBFILE_TYPE).and_then(|tag| tag.value.as_u64()) == Some(IS_MASK)
        };
        if let Some(mask) = self.file.ifds().iter().find(is_mask) {
            return band_of(&self.file, mask, 0, window).map(Some);
        }
        if let Some(file) = &self.outer_mask {
            return band_of(file, file.ifd(0).map_err(problem)?, 0, window).map(Some);
        }
        let extras = self.image().extra_samples().map_err(problem)?;
        let has_alpha = matches!(
            extras.last(),
            Some(ExtraSample::AssociatedAlpha | ExtraSample::UnassociatedAlpha)
        );
        has_alpha
            .then(|| self.band(self.layout.samples_per_pixel - 1, window))
            .transpose()
    }

    /// Tells of a column and a row whether the file leaves out the tile or strip that it lies in.
    pub(super) fn gaps(&self, band: usize) -> impl Fn(usize, usize) -> bool {
        let image = self.image();
        let sizes = image
            .tile_byte_counts()
            .or_else(|| image.strip_byte_counts())
            .unwrap_or_default();
        let [width, height] = block_size(image);
        let across = self.layout.width.div_ceil(width);
        let is_by_band = self.layout.planar_configuration == 2;
        let first = if is_by_band {
            band * across * self.layout.height.div_ceil(height)
        } else {
            0
        };
        move |column, row| sizes.get(first + row / height * across + column / width) == Some(&0)
    }

    /// Red, green, blue and alpha of each pixel, from the top row down.
    pub fn colours(&self, window: &Window) -> Result<Vec<[u8; 4]>> {
        let Window { columns, rows } = window;
        let layout = self.image().decoded_raster_layout().map_err(problem)?;
        ensure!(
            layout.sample_format == 1 && layout.bytes_per_sample <= 2,
            "the TIFF holds values, and no picture: open it as a grid"
        );
        let bytes = self.file.read_decoded_window_bytes_from_ifd(
            self.image(),
            rows.start,
            columns.start,
            rows.len(),
            columns.len(),
        );
        let samples = numbers(&bytes.map_err(problem)?, &layout)?;
        let to_byte = 255.0 / (2f64.powi(layout.bits_per_sample.into()) - 1.0);
        let is_grey = !self.is_in_colour() && !self.has_palette();
        ensure!(
            is_grey || layout.samples_per_pixel >= 3,
            "the TIFF's colours cannot be read: convert it to RGB"
        );
        let mask = self.mask(window)?;
        let colour = |(n, pixel): (usize, &[f64])| {
            let channel = |k: usize| (pixel[if is_grey { 0 } else { k }] * to_byte).round() as u8;
            let is_hidden = mask.as_ref().is_some_and(|mask| mask.get(n) == Some(&0.0));
            [
                channel(0),
                channel(1),
                channel(2),
                if is_hidden { 0 } else { 255 },
            ]
        };
        let colours: Vec<[u8; 4]> = samples
            .chunks_exact(layout.samples_per_pixel)
            .enumerate()
            .map(colour)
            .collect();
        ensure!(
            colours.len() == window.pixels(),
            "the TIFF's colours cannot be read: convert it to RGB"
        );
        Ok(colours)
    }
}
