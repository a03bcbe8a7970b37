//! SRTM tiles: heights of one degree square, placed by the file's name alone.

use super::esri::flipped;
use crate::base::{Problem, Result, Xy};
use crate::grid::{Grid, Lattice};

const VOID: i16 = i16::MIN;
/// Columns and rows, at three seconds of arc and at one, and for tiles near the poles.
const SIZES: [(usize, usize); 4] = [(1201, 1201), (3601, 3601), (1801, 3601), (601, 1201)];

/// The south-west corner in a name such as `N47E008`.
fn corner_deg(name: &str) -> Option<Xy> {
    let name = name.to_ascii_uppercase();
    let degrees = |part: &str, halves: [char; 2]| match (
        part.strip_prefix(halves[0]),
        part.strip_prefix(halves[1]),
    ) {
        (Some(figures), _) => figures.parse::<u8>().ok().map(f64::from),
        (_, figures) => figures?.parse::<u8>().ok().map(|size| -f64::from(size)),
    };
    let at = |start: usize| {
        Some(Xy::new(
            degrees(name.get(start + 3..start + 7)?, ['E', 'W'])?,
            degrees(name.get(start..start + 3)?, ['N', 'S'])?,
        ))
    };
    (0..name.len()).find_map(at)
}

/// In longitude and latitude on WGS 84.
pub fn read(name: &str, bytes: &[u8]) -> Result<Grid> {
    let corner = corner_deg(name).ok_or_else(|| {
        Problem::error("an SRTM tile is placed by its name, which must be like N47E008.hgt")
    })?;
    let size = SIZES
        .into_iter()
        .find(|(nx, ny)| 2 * nx * ny == bytes.len());
    let (nx, ny) = size.ok_or_else(|| {
        Problem::error(format!(
            "an SRTM tile has 1201 or 3601 rows, but this has {} bytes: it is cut short",
            bytes.len()
        ))
    })?;
    let lattice = Lattice::new(
        nx,
        ny,
        corner,
        Xy::new(1.0 / (nx - 1) as f64, 1.0 / (ny - 1) as f64),
    )?;
    let height_m = |pair: &[u8; 2]| match i16::from_be_bytes(*pair) {
        VOID => f32::NAN,
        height_m => f32::from(height_m),
    };
    let heights_m: Vec<f32> = bytes.as_chunks().0.iter().map(height_m).collect();
    Ok(Grid::new(lattice, flipped(&heights_m, nx)))
}
