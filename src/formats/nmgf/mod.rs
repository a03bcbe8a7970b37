//! NMGF, the grid format of NMPlot and of SANC-TE's results. `docs/formats.md` says which parts are inferred.

mod ascii;
mod binary;
mod read;
mod write;

pub use write::{Author, write};

use crate::base::Result;
use crate::grid::Grid;

/// Our own attribute, which holds the exact system that CART can only come near to.
const SYSTEM_ATTRIBUTE: &str = "Isophon system";
const MAX_DEPTH: usize = 64;

/// One section, without those nested in it.
#[derive(Debug, Default)]
struct Section {
    keyword: String,
    /// None in a binary file.
    line: Option<usize>,
    /// Whether it lies within a sub-grid.
    refines: bool,
    /// Every parameter, but for the numbers of GRID and DPAL.
    fields: Vec<String>,
    numbers: Vec<f64>,
}

impl Section {
    fn holds_data(&self) -> bool {
        self.keyword == "GRID" || self.keyword == "DPAL"
    }
}

pub fn is_binary(bytes: &[u8]) -> bool {
    bytes.starts_with(b"TITL") && bytes.get(8..12) == Some(b"Grid")
}

pub fn is_ascii(text: &str) -> bool {
    let starts_section = |line: &str| {
        line.trim_start().strip_prefix('{').and_then(|rest| rest.trim_start().get(..4)).is_some_and(|word| {
            ["TITL", "CART", "GRID", "DPAL", "SORC", "MTRC"].contains(&word.to_ascii_uppercase().as_str())
        })
    };
    text.lines().take(50).any(starts_section)
}

pub fn read_ascii(text: &str) -> Result<Grid> {
    read::grid(ascii::sections(text)?)
}

pub fn read_binary(bytes: &[u8]) -> Result<Grid> {
    read::grid(binary::sections(bytes)?)
}

/// No flight is heard. Other programs take it for no data, since it lies outside `GTSH`.
const SILENCE: f32 = -9998.0;
