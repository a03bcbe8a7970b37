//! Where a raster's pixels lie, and the small file beside it that can say so.

use super::source::Source;
use super::text;
use crate::base::{Result, Xy, bail};

/// The centre of the first pixel, and the steps to the next column and the next row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PixelFrame {
    pub first: Xy,
    pub across: Xy,
    pub down: Xy,
}

impl PixelFrame {
    /// The position of a fractional column and row.
    pub fn point(&self, pixel: Xy) -> Xy {
        self.first + self.across * pixel.x + self.down * pixel.y
    }

    /// The fractional column and row of a position.
    pub fn pixel(&self, p: Xy) -> Xy {
        let offset = p - self.first;
        Xy::new(offset.cross(self.down), self.across.cross(offset))
            * (1.0 / self.across.cross(self.down))
    }
}

/// Six numbers: the step across, the step down, and the centre of the first pixel.
pub fn read(text: &str) -> Result<PixelFrame> {
    let number = |(line, word)| {
        text::named_number(word, "each line").map_err(|problem| problem.at_line(line))
    };
    let numbers = text::words(text)
        .map(number)
        .collect::<Result<Vec<f64>>>()?;
    let [a, d, b, e, x, y] = numbers[..] else {
        bail!(
            "a world file has six numbers, but this has {}",
            numbers.len()
        )
    };
    Ok(PixelFrame {
        first: Xy::new(x, y),
        across: Xy::new(a, d),
        down: Xy::new(b, e),
    })
}

/// From a raster's `.aux.xml` file, which GDAL puts before all else.
pub fn auxiliary(raster: &Source) -> Result<Option<PixelFrame>> {
    let Some(text) = raster.auxiliary("GeoTransform")? else {
        return Ok(None);
    };
    let numbers: Option<Vec<f64>> = text
        .split(',')
        .map(|word| text::number(word.trim()))
        .collect();
    let Some(&[x, a, b, y, d, e]) = numbers.as_deref() else {
        bail!("the GeoTransform in its .aux.xml file should be six numbers")
    };
    let across = Xy::new(a, d);
    let down = Xy::new(b, e);
    Ok(Some(PixelFrame {
        first: Xy::new(x, y) + (across + down) * 0.5,
        across,
        down,
    }))
}

/// From the `.aux.xml` file or the world file that belongs to a raster.
pub fn beside(raster: &Source) -> Result<PixelFrame> {
    if let Some(frame) = auxiliary(raster)? {
        return Ok(frame);
    }
    let extension = raster.extension();
    let short: String = extension
        .chars()
        .take(1)
        .chain(extension.chars().last())
        .collect();
    for extension in [
        format!("{short}w"),
        format!("{extension}w"),
        "wld".to_owned(),
    ] {
        if let Some(text) = raster.companion_text(&extension)? {
            return read(&text)
                .map_err(|problem| problem.in_file(raster.companion_path(&extension).display()));
        }
    }
    bail!(
        "it has no georeference: put its world file, {}, beside it",
        super::file::name(&raster.companion_path(&format!("{short}w")))
    )
}
