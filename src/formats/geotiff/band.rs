//! One band of a TIFF as the values that it stands for.

use super::keys::Keys;
use super::{Description, Tiff, Window};
use crate::base::{Problem, Result, Xy, ensure};
use crate::formats::choices::Taken;
use crate::formats::esri::{BLANK_FROM, flipped};
use crate::formats::unit::Unit;
use crate::formats::world_file::PixelFrame;
use crate::formats::{text, xml};
use crate::grid::{Grid, GridInfo, Lattice, Metric};

const IMAGE_DESCRIPTION: u16 = 270;
const GDAL_METADATA: u16 = 42112;
const GDAL_NO_DATA: u16 = 42113;

/// A band, with all that turns its numbers into values.
pub struct Band {
    pub tiff: Tiff,
    /// From 0.
    number: usize,
    no_data: Option<f64>,
    scale: f64,
    offset: f64,
}

/// What GDAL has noted of a band under this role.
fn noted(tiff: &Tiff, band: usize, role: &str) -> Option<String> {
    let sample = band.to_string();
    let found = xml::parse(tiff.text(GDAL_METADATA)?, |root| {
        let item = xml::all(root, "Item").find(|item| {
            item.attribute("role") == Some(role) && item.attribute("sample") == Some(&sample)
        });
        Ok(item.map(|item| xml::text_of(item).to_owned()))
    });
    found.ok()?
}

/// The nodes of an image with this frame and size.
fn lattice(frame: PixelFrame, nx: usize, ny: usize) -> Result<Lattice> {
    let PixelFrame {
        first,
        across,
        down,
    } = frame;
    ensure!(
        across.unit().dot(down.unit()).abs() < 1e-6,
        "the TIFF's pixels are sheared: resample it to square corners"
    );
    let is_north_first = across.cross(down) < 0.0;
    let lattice = Lattice {
        nx,
        ny,
        origin: if is_north_first {
            first + down * ny.saturating_sub(1) as f64
        } else {
            first
        },
        spacing: Xy::new(across.length(), down.length()),
        rotation_deg: across.y.atan2(across.x).to_degrees(),
    };
    lattice.check()?;
    Ok(lattice)
}

/// The mean of the values in each square, for a slice that is a whole number of squares wide and high.
fn means(values: &[f32], width: usize, step: usize) -> Vec<f32> {
    let mean = |rows: &[f32], column: usize| {
        let square = rows
            .chunks(width)
            .flat_map(|row| &row[column..column + step]);
        let (sum, count) = square
            .filter(|value| !value.is_nan())
            .fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
        sum / count
    };
    values
        .chunks(width * step)
        .flat_map(|rows| {
            (0..width)
                .step_by(step)
                .map(move |column| mean(rows, column))
        })
        .collect()
}

impl Band {
    /// The band that `chosen` numbers from 1, or else the first.
    pub fn of(tiff: Tiff, chosen: Option<&str>, taken: &mut Taken) -> Result<Self> {
        let bands = tiff.layout.samples_per_pixel;
        let number = chosen
            .map_or(Some(1), |text| text.parse().ok())
            .filter(|number| (1..=bands).contains(number));
        let number: usize = number
            .ok_or_else(|| Problem::error(format!("its bands are numbered from 1 to {bands}")))?
            - 1;
        if bands > 1 {
            taken.remark(format!(
                "band {} of {bands}; --layer chooses another",
                number + 1
            ));
        }
        if tiff.is_in_colour() && chosen.is_none() {
            taken
                .warnings
                .push("it is a picture, whose red is taken for the values".to_owned());
        }
        let stated = |own: Option<String>, element| {
            Ok::<_, Problem>(
                tiff.source
                    .auxiliary(element)?
                    .or(own)
                    .as_deref()
                    .and_then(text::number),
            )
        };
        let scale = stated(noted(&tiff, number, "scale"), "Scale")?.unwrap_or(1.0);
        let offset = stated(noted(&tiff, number, "offset"), "Offset")?.unwrap_or(0.0);
        let is_nan = tiff
            .text(GDAL_NO_DATA)
            .is_some_and(|text| text.eq_ignore_ascii_case("nan"));
        let no_data = stated(tiff.text(GDAL_NO_DATA).map(str::to_owned), "NoDataValue")?
            .or(is_nan.then_some(f64::NAN));
        if (scale, offset) != (1.0, 0.0) {
            taken.remark(format!(
                "with its scale of {scale} and its offset of {offset}"
            ));
        }
        Ok(Self {
            tiff,
            number,
            no_data,
            scale,
            offset,
        })
    }

    /// What it calls the unit of its values.
    pub fn unit_name(&self) -> Option<String> {
        noted(&self.tiff, self.number, "unittype")
    }

    /// The unit of its values, if it states one that is known.
    pub fn unit(&self) -> Option<Unit> {
        match self.unit_name() {
            Some(name) => Unit::named(&name),
            None if self.description().metric.is_empty() => {
                Keys::of(self.tiff.image()).vertical_unit()
            }
            None => None,
        }
    }

    fn description(&self) -> Description {
        self.tiff
            .text(IMAGE_DESCRIPTION)
            .and_then(|json| serde_json::from_str(json).ok())
            .unwrap_or_default()
    }

    fn values(&self, window: &Window) -> Result<Vec<f32>> {
        let numbers = self.tiff.band(self.number, window)?;
        let mask = self.tiff.mask(window)?;
        let is_in_gap = self.tiff.gaps(self.number);
        // The mark is written with more or fewer digits than single precision holds.
        let is_single =
            self.tiff.layout.sample_format == 3 && self.tiff.layout.bytes_per_sample == 4;
        let no_data = self.no_data.map(|mark| {
            if is_single {
                f64::from(mark as f32)
            } else {
                mark
            }
        });
        let width = window.columns.len();
        let value = |(n, number): (usize, f64)| {
            // A gap reads as 0, and stays so in a file with no mark for missing data.
            let is_missing = no_data.is_some()
                && number == 0.0
                && is_in_gap(
                    window.columns.start + n % width,
                    window.rows.start + n / width,
                );
            let is_hidden = mask.as_ref().is_some_and(|mask| mask[n] == 0.0);
            let value = number * self.scale + self.offset;
            if is_missing || is_hidden || Some(number) == no_data || value.abs() > BLANK_FROM {
                f32::NAN
            } else {
                value as f32
            }
        };
        Ok(numbers.into_iter().enumerate().map(value).collect())
    }

    /// A window of it, with each square of `step` pixels as one node. It has no placement yet.
    pub fn read(&self, window: &Window, step: usize) -> Result<Grid> {
        let window = window.in_squares_of(step);
        let frame = window.frame(self.tiff.frame()?, step);
        let lattice = lattice(frame, window.columns.len() / step, window.rows.len() / step)?;
        let mut values = Vec::new();
        for slice in window.slices(step) {
            let own = self.values(&slice)?;
            values.extend(if step == 1 {
                own
            } else {
                means(&own, window.columns.len(), step)
            });
        }
        if frame.across.cross(frame.down) < 0.0 {
            values = flipped(&values, lattice.nx);
        }
        let Description {
            metric,
            unit,
            provenance,
            warnings,
        } = self.description();
        let info = GridInfo {
            metric: Metric::new(&metric, &unit),
            provenance,
            warnings,
            ..GridInfo::default()
        };
        Ok(Grid::new(lattice, values).with_info(info))
    }
}
