//! A sheet of an Excel or OpenDocument workbook, as a table of text with tabs.

use super::packed;
use crate::base::{Problem, Result, ensure};
use calamine::{Data, Range, Reader, SheetVisible};
use std::io::Cursor;

/// One sheet.
pub struct Extract {
    /// With a line for each row from the first, so that errors name the right one.
    pub text: String,
    /// Which sheet it is, if others hold something too.
    pub remark: Option<String>,
}

/// By its content: a zip archive with a workbook's parts, or Excel's older container.
pub fn is_workbook(bytes: &[u8]) -> bool {
    let has = |name: &[u8]| bytes.windows(name.len()).any(|window| window == name);
    bytes.starts_with(&[0xd0, 0xcf, 0x11, 0xe0])
        || (packed::is_zip(bytes)
            && (has(b"xl/workbook.") || has(b"opendocument.spreadsheet") || has(b"content.xml")))
}

fn cell_text(cell: &Data) -> String {
    match cell {
        Data::Float(number) => {
            let text = number.to_string();
            // A fourth decimal shows that the point does not group thousands.
            if text
                .split_once('.')
                .is_some_and(|(_, decimals)| decimals.len() == 3)
            {
                text + "0"
            } else {
                text
            }
        }
        Data::DateTime(time) => {
            let (year, month, day, hour, minute, second, millisecond) = time.to_ymd_hms_milli();
            let clock = format!("{hour:02}:{minute:02}:{second:02}.{millisecond:03}");
            if time.as_f64() < 1.0 {
                clock
            } else {
                format!("{year:04}-{month:02}-{day:02}T{clock}")
            }
        }
        // OpenDocument writes a time of day as a duration, such as PT06H00M17S.
        Data::DurationIso(duration) => duration
            .trim_start_matches("PT")
            .trim_end_matches('S')
            .replace(['H', 'M'], ":"),
        other => other.to_string(),
    }
}

fn as_text(range: &Range<Data>) -> String {
    let first_row = range.start().map_or(0, |(row, _)| row as usize);
    let mut text = "\n".repeat(first_row);
    for row in range.rows() {
        let quoted = |cell: &Data| {
            format!(
                "\"{}\"",
                super::text::one_line(&cell_text(cell)).replace('"', "\"\"")
            )
        };
        text += &row.iter().map(quoted).collect::<Vec<_>>().join("\t");
        text.push('\n');
    }
    text
}

/// The sheet of this name, or else the first visible one that has a row with a number beside something else.
pub fn read(bytes: &[u8], wanted: Option<&str>) -> Result<Extract> {
    let damaged =
        |error: calamine::Error| Problem::error(format!("the workbook cannot be read: {error}"));
    if packed::is_zip(bytes) {
        packed::Archive::new(bytes)?;
    }
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let names = workbook.sheet_names();
    let is_candidate = |sheet: &&calamine::Sheet| match wanted {
        Some(wanted) => sheet.name.eq_ignore_ascii_case(wanted),
        None => sheet.visible == SheetVisible::Visible,
    };
    let candidates: Vec<String> = workbook
        .sheets_metadata()
        .iter()
        .filter(is_candidate)
        .map(|sheet| sheet.name.clone())
        .collect();
    ensure!(
        !candidates.is_empty(),
        "there is no such sheet: the workbook has {}",
        names.join(", ")
    );
    let mut filled = Vec::new();
    for name in candidates {
        let range = workbook.worksheet_range(&name).map_err(damaged)?;
        if !range.is_empty() {
            filled.push((name, range));
        }
    }
    ensure!(!filled.is_empty(), "the workbook is empty");
    let is_data = |row: &[Data]| {
        row.iter()
            .any(|cell| matches!(cell, Data::Float(_) | Data::Int(_)))
            && row.iter().filter(|cell| **cell != Data::Empty).count() > 1
    };
    let chosen = filled
        .iter()
        .position(|(_, range)| range.rows().any(is_data))
        .unwrap_or(0);
    let (name, range) = filled.remove(chosen);
    let others: Vec<String> = filled.iter().map(|(name, _)| format!("{name:?}")).collect();
    Ok(Extract {
        text: as_text(&range),
        remark: (!others.is_empty()).then(|| {
            format!(
                "from the sheet {name:?}, not {} (--layer chooses)",
                others.join(" or ")
            )
        }),
    })
}
