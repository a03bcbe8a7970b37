//! The cells of ANP's tables by their titles.

use crate::base::{Problem, Result, bail, ensure};
use crate::formats::delimited::{Row, Sheet};
use crate::formats::text::excerpt;

/// A name as ANP's releases agree on it: in lower case, with only its letters and digits.
pub fn key(name: &str) -> String {
    name.chars()
        .filter(char::is_ascii_alphanumeric)
        .map(|c| c.to_ascii_lowercase())
        .collect()
}

/// Whether a column has this title, with its unit or with none.
fn is_titled(own_key: &str, title: &str) -> bool {
    own_key == key(title)
        || title
            .split_once(" (")
            .is_some_and(|(bare, _)| own_key == key(bare))
}

/// One row.
pub struct Cells<'a> {
    row: &'a Row<'a>,
    keys: &'a [String],
}

/// Visits the rows under the header that has the column `id_title`.
pub fn each_row(
    text: &str,
    id_title: &str,
    mut visit: impl FnMut(&Cells) -> Result<()>,
) -> Result<()> {
    let sheet = Sheet::with_header(text, |titles| {
        titles.len() > 1
            && titles
                .iter()
                .any(|title| is_titled(&key(&title.text), id_title))
    });
    let Some(sheet) = sheet else {
        return Err(Problem::error(format!("no header names the column {id_title}")).at_line(1));
    };
    let keys: Vec<String> = sheet.titles.iter().map(|title| key(&title.text)).collect();
    sheet.each_row(|row| visit(&Cells { row, keys: &keys }))
}

impl Cells<'_> {
    pub fn line(&self) -> usize {
        self.row.line
    }

    /// None if the table lacks it. A column of that name in another unit is an error, and is not passed over.
    fn column(&self, title: &str) -> Result<Option<usize>> {
        let wanted = key(title);
        if let Some(column) = self.keys.iter().position(|own| *own == wanted) {
            return Ok(Some(column));
        }
        let Some((bare, unit)) = title.split_once(" (") else {
            return Ok(None);
        };
        let bare = key(bare);
        let column = self.keys.iter().position(|own| *own == bare);
        if column.is_none() && self.keys.iter().any(|own| own.starts_with(&bare)) {
            bail!(
                "the column {title} has another unit than {}",
                unit.trim_end_matches(')')
            );
        }
        Ok(column)
    }

    fn needed_column(&self, title: &str) -> Result<usize> {
        self.column(title)?
            .ok_or_else(|| Problem::error(format!("the table has no column {title}")))
    }

    /// Empty if the table lacks the column.
    pub fn text(&self, title: &str) -> String {
        self.column(title)
            .ok()
            .flatten()
            .map_or("", |column| self.row.text(column))
            .to_owned()
    }

    /// A text that must be there.
    pub fn name(&self, title: &str) -> Result<String> {
        let name = self.row.text(self.needed_column(title)?);
        ensure!(!name.is_empty(), "{title} is empty");
        Ok(name.to_owned())
    }

    /// None where it does not apply.
    pub fn optional(&self, title: &str) -> Result<Option<f64>> {
        let column = self
            .column(title)?
            .filter(|column| !self.row.is_blank(*column));
        column.map(|column| self.row.as_written(column)).transpose()
    }

    /// A number that must be there.
    pub fn number(&self, title: &str) -> Result<f64> {
        self.row.as_written(self.needed_column(title)?)
    }

    /// The same for a weight, which a spreadsheet may have written in groups of thousands.
    pub fn weight_lb(&self, title: &str) -> Result<f64> {
        self.row.large_as_written(self.needed_column(title)?)
    }

    /// The value whose word the cell has.
    pub fn one_of<T: Copy>(&self, title: &str, options: &[(&str, T)]) -> Result<T> {
        let name = self.name(title)?;
        let Some((_, value)) = options.iter().find(|(word, _)| key(word) == key(&name)) else {
            let words: Vec<&str> = options.iter().map(|(word, _)| *word).collect();
            bail!(
                "{title} is {}, which is none of {}",
                excerpt(&name),
                words.join(", ")
            );
        };
        Ok(*value)
    }
}
