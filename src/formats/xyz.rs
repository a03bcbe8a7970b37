//! Grids as rows of x, y and a value.

use super::choices::{Choices, Column, Read};
use super::coordinates::{Coordinates, position_columns};
use super::delimited::Sheet;
use super::esri::BLANK_FROM;
use super::text;
use super::title::Title;
use super::unit::Unit;
use crate::base::{Result, Xy, ensure, trimmed};
use crate::grid::{Grid, from_rows};

const LEVELS: &[&str] = &[
    "value", "level", "db", "dba", "sel", "dnl", "cnel", "pegel", "wert", "niveau", "valeur",
];
/// How the names of levels begin: Leq, LAeq, Lden, Lnight, Lmax, LrT and so on.
const LEVEL_PREFIXES: [&str; 12] = [
    "leq", "lae", "lam", "laf", "las", "ld", "ln", "lev", "lmax", "lr", "lp", "lcmax",
];
const NUMBERING: &[&str] = &[
    "id", "fid", "no", "nr", "i", "j", "n", "row", "col", "column", "index", "zeile", "spalte", "",
];

fn sheet<'a>(text: &'a str, choices: &Choices) -> Option<Sheet<'a>> {
    let is_by_number = choices
        .titles
        .values()
        .any(|title| text::number(title).is_some());
    let titled = Sheet::with_header(text, |titles| {
        !is_by_number && position_columns(titles, choices).is_some()
    });
    titled.or_else(|| Sheet::with_any_header(text, 3))
}

pub fn is_xyz(text: &str) -> bool {
    sheet(text, &Choices::default()).is_some()
}

fn is_level(title: &Title) -> bool {
    title.is(LEVELS)
        || title.unit == Some(Unit::Decibels)
        || LEVEL_PREFIXES
            .iter()
            .any(|prefix| title.key.starts_with(prefix))
}

/// The one column of levels, or else the one column of numbers that is neither a coordinate nor a numbering.
fn value_column(sheet: &Sheet, coordinates: &Coordinates, choices: &Choices) -> Result<usize> {
    if let Some(chosen) = sheet.column_for(Column::Value, &[], choices)? {
        return Ok(chosen);
    }
    let head = sheet.head(20);
    let holds_words = |column: usize| {
        head.rows.iter().all(|row| {
            row[column]
                .plain()
                .chars()
                .filter(|c| c.is_alphabetic())
                .count()
                > 3
        })
    };
    let mut candidates: Vec<usize> = (0..head.columns.len())
        .filter(|column| !coordinates.columns.contains(column))
        .collect();
    if candidates.len() > 1 && !sheet.titles.is_empty() {
        candidates.retain(|column| !sheet.titles[*column].is(NUMBERING) && !holds_words(*column));
        if candidates
            .iter()
            .any(|column| is_level(&sheet.titles[*column]))
        {
            candidates.retain(|column| is_level(&sheet.titles[*column]));
        }
    }
    ensure!(
        !candidates.is_empty(),
        "the table has x and y, but no values"
    );
    if let [only] = candidates[..] {
        return Ok(only);
    }
    let names: Vec<String> = candidates
        .iter()
        .take(12)
        .map(|column| sheet.name_of(*column))
        .collect();
    Err(sheet.undecided(
        &format!("the values could be those of {}", names.join(" or ")),
        Column::Value,
    ))
}

/// None if the text is no such table.
pub fn read(text: &str, choices: &Choices) -> Option<Result<Read<Grid>>> {
    Some(read_sheet(
        &sheet(text, choices)?.following(choices),
        choices,
    ))
}

fn read_sheet(sheet: &Sheet, choices: &Choices) -> Result<Read<Grid>> {
    let is_plain = !choices.titles.contains_key(&Column::X) && sheet.titles.is_empty();
    let mut coordinates = if is_plain {
        Coordinates::in_columns(sheet, [0, 1], choices)?
    } else {
        Coordinates::find(sheet, choices)?
    };
    let column = value_column(sheet, &coordinates, choices)?;
    let factor = sheet
        .unit_for(Column::Value, column, choices)
        .map_or(1.0, Unit::factor);
    let mut points = Vec::new();
    sheet.each_row(|row| {
        ensure!(
            !sheet.titles.is_empty() || !choices.titles.is_empty() || row.len() <= 3,
            "the row has {} values: add a header line that names x, y and value",
            row.len()
        );
        let value = if row.is_blank(column) {
            f64::NAN
        } else {
            row.as_written(column)?
        };
        let has_data = value != -9999.0 && value.abs() < BLANK_FROM;
        points.push((
            coordinates.at(row)?,
            if has_data {
                (value * factor) as f32
            } else {
                f32::NAN
            },
        ));
        Ok(())
    })?;
    let content = from_rows(&points)?;
    let mut taken = coordinates.taken(sheet, &[(Column::Value, Some(column))], choices);
    if content.loose_points.is_some() {
        taken.remark("as scattered points, with the values between them interpolated");
    }
    Ok(Read {
        found: coordinates.whereabouts(points.iter().map(|(at, _)| *at)),
        taken,
        content,
    })
}

/// A gap is an empty cell, or with `omits_gaps` no row at all: only so does GDAL read the file as a raster.
pub fn write(grid: &Grid, omits_gaps: bool) -> String {
    let decimals = if grid.info.is_lon_lat() { 10 } else { 4 };
    let row = |(at, value): (Xy, f32)| {
        format!(
            "{},{},{}\n",
            trimmed(at.x, decimals),
            trimmed(at.y, decimals),
            if value.is_finite() {
                value.to_string()
            } else {
                String::new()
            }
        )
    };
    std::iter::once("x,y,value\n".to_owned())
        .chain(
            grid.points()
                .filter(|(_, value)| value.is_finite() || !omits_gaps)
                .map(row),
        )
        .collect()
}
