//! The table from ICAO designators to ANP types.

use super::delimited::Sheet;
use super::table::{Cell, Table};
use crate::base::Result;
use crate::study::anp::Designator;
use std::sync::LazyLock;

const CODE: &[&str] = &["designator", "icao", "icaocode", "icaotype"];
const TYPE: &[&str] = &["anp", "anpid", "anptype", "anpproxy", "acftid", "proxy"];
const DEPARTURE: &[&str] = &[
    "departure",
    "departuredb",
    "departureoffset",
    "deltadep",
    "deltadepdb",
];
const APPROACH: &[&str] = &[
    "approach",
    "approachdb",
    "approachoffset",
    "arrival",
    "deltaapp",
    "deltaappdb",
];

/// The rows that the program brings. Of several for one designator, the first counts whose type the database has.
pub fn built_in() -> &'static [Designator] {
    static ROWS: LazyLock<Vec<Designator>> = LazyLock::new(|| {
        read(include_str!("../../assets/designators.csv")).expect("the embedded table is sound")
    });
    &ROWS
}

/// By its header.
pub fn is_table(text: &str) -> bool {
    Sheet::with_columns(text, &[CODE, TYPE]).is_some()
}

/// An offset that is left out is 0.
pub fn read(text: &str) -> Result<Vec<Designator>> {
    let sheet = Sheet::require_columns(text, &[CODE, TYPE])?;
    let [code, anp_id, departure, approach, basis] =
        [CODE, TYPE, DEPARTURE, APPROACH, &["basis"]].map(|names| sheet.column(names));
    let mut designators = Vec::new();
    sheet.each_row(|row| {
        let text = |column: Option<usize>| column.map_or("", |column| row.text(column)).to_owned();
        let designator = Designator {
            code: text(code).to_uppercase(),
            anp_id: text(anp_id),
            departure_db: row.optional(departure)?.unwrap_or(0.0),
            approach_db: row.optional(approach)?.unwrap_or(0.0),
            basis: text(basis),
        };
        designator.check()?;
        designators.push(designator);
        Ok(())
    })?;
    Ok(designators)
}

/// As `read` takes it.
pub fn table<'a>(designators: impl IntoIterator<Item = &'a Designator>) -> Table {
    let row = |own: &Designator| {
        [
            Cell::text(&own.code),
            Cell::text(&own.anp_id),
            Cell::Number(own.departure_db, 1),
            Cell::Number(own.approach_db, 1),
            Cell::text(&own.basis),
        ]
    };
    Table::new(["designator", "anp", "departure", "approach", "basis"])
        .with_rows(designators.into_iter().map(row))
}
