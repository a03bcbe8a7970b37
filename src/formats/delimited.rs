//! The one reader of tables: any separator, a title above the header, blank rows, totals, and either decimal mark.

use super::choices::{Choices, Column, DecimalMark, Taken, TakenColumn};
use super::table::{Cell, Table};
use super::text::{self, excerpt};
use super::title::Title;
use super::unit::Unit;
use crate::base::{Problem, ProblemKind, Result, ensure};
use csv::StringRecord;
use std::cell::{Cell as Counter, OnceCell};

const SEPARATORS: [u8; 5] = *b"\t;,| ";
/// A header is looked for this far down.
const HEAD_LINES: usize = 60;
/// How a note under a table begins.
const FOOTNOTES: [&str; 12] = [
    "source",
    "quelle",
    "note",
    "anmerkung",
    "hinweis",
    "stand",
    "remarque",
    "datenstand",
    "copyright",
    "©",
    "*",
    "(c)",
];
const TOTALS: [&str; 15] = [
    "ergebnis",
    "teilergebnis",
    "total",
    "totals",
    "sum",
    "summe",
    "gesamt",
    "insgesamt",
    "gesamtsumme",
    "gesamtergebnis",
    "zwischensumme",
    "subtotal",
    "sous-total",
    "totale",
    "totaux",
];

/// A table of text, with whatever separator and decimal mark it has.
pub struct Sheet<'a> {
    /// Empty for a table with no header.
    pub titles: Vec<Title>,
    separator: u8,
    body: &'a str,
    lines_before: usize,
    /// None inside where no number shows it, or numbers show both.
    decimal_mark: OnceCell<Option<DecimalMark>>,
    totals_left_out: Counter<usize>,
}

/// One line of a sheet.
pub struct Row<'a> {
    pub line: usize,
    cells: &'a StringRecord,
    sheet: &'a Sheet<'a>,
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
}

fn tidy(record: &StringRecord, separator: u8) -> impl Iterator<Item = &str> {
    record
        .iter()
        .map(str::trim)
        .filter(move |cell| separator != b' ' || !cell.is_empty())
}

/// Whether no cell could have a blank at either end.
fn is_tidy(record: &StringRecord) -> bool {
    record.as_byte_record().iter().all(|cell| {
        cell.first()
            .zip(cell.last())
            .is_none_or(|(first, last)| first.is_ascii_graphic() && last.is_ascii_graphic())
    })
}

fn split(line: &str, separator: u8) -> Vec<String> {
    let record = reader(line, separator)
        .into_records()
        .next()
        .and_then(|record| record.ok())
        .unwrap_or_default();
    let mut cells: Vec<String> = tidy(&record, separator).map(str::to_owned).collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// A row that starts with `#12` or a spreadsheet's `#DIV/0!` holds data, and must not vanish.
fn is_comment(first_cell: &str) -> bool {
    const ERRORS: [&str; 6] = ["N/A", "NV", "NAME?", "SPILL!", "CALC!", "ERROR!"];
    first_cell.strip_prefix('#').is_some_and(|rest| {
        let is_error = ERRORS.contains(&rest)
            || rest.ends_with('!') && rest.chars().all(|c| c.is_uppercase() || "/0!".contains(c));
        !is_error && !rest.starts_with(|c: char| c.is_ascii_digit())
    })
}

fn is_word_for_total(word: &str) -> bool {
    let word = word.strip_suffix(':').unwrap_or(word);
    TOTALS
        .iter()
        .any(|total| word.len() == total.len() && word.eq_ignore_ascii_case(total))
}

/// Whether a row sums up others: it has such a word alone in a cell, or among other words and beside an empty cell.
fn is_total(cells: &StringRecord) -> bool {
    let has_gap = cells.iter().take(3).any(str::is_empty);
    let mut worded = cells.iter().filter(|cell| {
        cell.starts_with(char::is_alphabetic)
            && (has_gap || !cell.ends_with(|c: char| c.is_ascii_digit()))
    });
    worded
        .any(|cell| is_word_for_total(cell) || (has_gap && cell.split(' ').any(is_word_for_total)))
}

/// Whether a row is a note on the table's source or the like, with nothing in its other cells.
fn is_footnote(cells: &StringRecord) -> bool {
    let is_alone = cells.iter().skip(1).all(str::is_empty);
    is_alone
        && cells.get(0).is_some_and(|cell| {
            FOOTNOTES
                .iter()
                .any(|start| cell.to_lowercase().starts_with(start))
        })
}

/// The mark of a number such as `1,234`, which could be a decimal one or group thousands.
pub fn doubtful_mark(cell: &str) -> Option<DecimalMark> {
    let digits = cell.trim_start_matches(['-', '+', '−']).as_bytes();
    let [whole @ .., mark, _, _, _] = digits else {
        return None;
    };
    let is_grouped = (1..=3).contains(&whole.len())
        && whole[0] != b'0'
        && digits.iter().filter(|byte| !byte.is_ascii_digit()).count() == 1;
    match mark {
        b'.' if is_grouped => Some(DecimalMark::Point),
        b',' if is_grouped => Some(DecimalMark::Comma),
        _ => None,
    }
}

/// The decimal mark that a cell gives away, by using it or by grouping with the other.
pub fn shown_mark(cell: &str) -> Option<DecimalMark> {
    let last = cell.chars().rfind(|c| ".,".contains(*c))?;
    if doubtful_mark(cell).is_some() || cell.ends_with(last) || text::number(cell).is_none() {
        return None;
    }
    let groups = cell.matches(last).count() > 1;
    Some(if (last == '.') != groups {
        DecimalMark::Point
    } else {
        DecimalMark::Comma
    })
}

/// The error for a number whose mark nothing explains.
pub fn undecided_mark(name: &str, cell: &str, mark: DecimalMark) -> Problem {
    let word = if mark == DecimalMark::Point {
        "point"
    } else {
        "comma"
    };
    let cause = format!(
        "{name} is {}: the {word} could be a decimal mark or group thousands; say which is the decimal mark, with --decimal point or --decimal comma",
        excerpt(cell)
    );
    Problem::error(cause).of_kind(ProblemKind::Undecided)
}

/// The rows of a clipboard, without blank ones.
pub fn cells(text: &str) -> Vec<Vec<String>> {
    let separator = [b'\t', b';']
        .into_iter()
        .find(|separator| text.as_bytes().contains(separator))
        .unwrap_or(b' ');
    text.lines()
        .map(|line| split(line, separator))
        .filter(|cells| !cells.is_empty())
        .collect()
}

/// The first rows of whatever table a text holds, for a user who is to say what its columns mean.
pub fn head(text: &str) -> Option<Table> {
    let sheet = Sheet::with_any_header(text, 2).or_else(|| Sheet::with_any_header(text, 1))?;
    Some(sheet.head(Taken::HEAD_ROWS))
}

/// The column of the earliest of the names. A whole title counts before one with a unit or filling words.
pub fn column_among(titles: &[Title], names: &[&str]) -> Option<usize> {
    names.iter().find_map(|name| {
        let whole = titles.iter().position(|title| title.key == *name);
        whole.or_else(|| titles.iter().position(|title| title.stem == *name))
    })
}

/// The column that the user means by a title or by a number.
pub fn chosen_among(titles: &[Title], chosen: &str) -> Option<usize> {
    let exact = titles.iter().position(|title| title.text == chosen);
    let alike = || {
        titles
            .iter()
            .position(|title| text::name_key(&title.text) == text::name_key(chosen))
    };
    let by_key = || column_among(titles, &[&super::title::key(chosen)]);
    let numbered = || {
        chosen
            .trim_start_matches("column ")
            .parse::<usize>()
            .ok()?
            .checked_sub(1)
            .filter(|n| titles.is_empty() || *n < titles.len())
    };
    exact.or_else(alike).or_else(by_key).or_else(numbered)
}

impl<'a> Sheet<'a> {
    /// The table at the first line that `accept` takes, under one of the separators.
    fn find(text: &'a str, accept: impl Fn(&[String]) -> bool, is_header: bool) -> Option<Self> {
        let mut offset = 0;
        for (lines_before, line) in text.split_inclusive('\n').enumerate().take(HEAD_LINES) {
            let start = offset;
            offset += line.len();
            if line.len() >= 1 << 16 {
                continue;
            }
            let line = if is_header {
                line.trim_start_matches('#')
            } else {
                line
            };
            let mut splits = SEPARATORS
                .into_iter()
                .map(|separator| (separator, split(line, separator)));
            if let Some((separator, cells)) = splits.find(|(_, cells)| accept(cells)) {
                return Some(Self {
                    titles: if is_header {
                        cells.iter().map(|cell| Title::new(cell)).collect()
                    } else {
                        Vec::new()
                    },
                    separator,
                    body: if is_header {
                        &text[offset..]
                    } else {
                        &text[start..]
                    },
                    lines_before: lines_before + usize::from(is_header),
                    decimal_mark: OnceCell::new(),
                    totals_left_out: Counter::new(0),
                });
            }
        }
        None
    }

    /// The table whose header has a column for each list of names.
    pub fn with_columns(text: &'a str, columns: &[&[&str]]) -> Option<Self> {
        Self::with_header(text, |titles| {
            columns
                .iter()
                .all(|names| column_among(titles, names).is_some())
        })
    }

    /// Below the first line whose titles `accept` takes.
    pub fn with_header(text: &'a str, accept: impl Fn(&[Title]) -> bool) -> Option<Self> {
        let is_header = |cells: &[String]| {
            let has_words = cells.iter().any(|cell| text::number(cell).is_none());
            has_words
                && accept(
                    &cells
                        .iter()
                        .map(|cell| Title::new(cell))
                        .collect::<Vec<_>>(),
                )
        };
        Self::find(text, is_header, true).map(Self::with_row_of_units)
    }

    /// Takes a row that holds nothing but units as a second line of the header.
    fn with_row_of_units(mut self) -> Self {
        let Some(line) = self.body.split_inclusive('\n').next() else {
            return self;
        };
        let cells = split(line, self.separator);
        let unit = |cell: &String| Unit::named(cell.trim_matches(['(', ')', '[', ']']));
        let is_unit_or_none =
            |cell: &String| unit(cell).is_some() || ["", "-", "[-]"].contains(&cell.as_str());
        if self.separator != b' '
            && cells.iter().all(is_unit_or_none)
            && cells.iter().filter_map(unit).count() >= 2
        {
            for (title, cell) in self.titles.iter_mut().zip(&cells) {
                title.unit = unit(cell).or(title.unit);
            }
            self.body = &self.body[line.len()..];
            self.lines_before += 1;
        }
        self
    }

    /// Each column goes by any of its names. The error says which are needed.
    pub fn require_columns(text: &'a str, columns: &[&[&str]]) -> Result<Self> {
        let wanted = || {
            columns
                .iter()
                .map(|names| names[0])
                .collect::<Vec<_>>()
                .join(", ")
        };
        Self::with_columns(text, columns).ok_or_else(|| {
            Problem::error(format!(
                "no header in the first {HEAD_LINES} lines names the columns {}",
                wanted()
            ))
            .at_line(1)
        })
    }

    /// The table from the first line that has at least this many numbers.
    pub fn without_header(text: &'a str, numbers: usize) -> Option<Self> {
        let is_data = |cells: &[String]| {
            !cells.first().is_some_and(|cell| is_comment(cell))
                && cells
                    .iter()
                    .filter(|cell| text::number(cell).is_some() || cell.eq_ignore_ascii_case("nan"))
                    .count()
                    >= numbers
        };
        Self::find(text, is_data, false)
    }

    /// The same, but with the line above as its header if that has a word for each column, known or not.
    pub fn with_any_header(text: &'a str, numbers: usize) -> Option<Self> {
        let mut sheet = Self::without_header(text, numbers)?;
        let width = split(sheet.body.lines().next()?, sheet.separator).len();
        let above = text
            .lines()
            .take(sheet.lines_before)
            .filter(|line| !line.trim().is_empty())
            .last();
        let cells = split(above.unwrap_or(""), sheet.separator);
        if cells.len() == width && !is_comment(&cells[0]) && cells[0] != "#" {
            sheet.titles = cells.iter().map(|cell| Title::new(cell)).collect();
        }
        Some(sheet)
    }

    /// With the decimal mark that the user has named, if any.
    pub fn following(self, choices: &Choices) -> Self {
        match choices.decimal_mark {
            Some(mark) => Self {
                decimal_mark: OnceCell::from(Some(mark)),
                ..self
            },
            None => self,
        }
    }

    /// The column with the earliest of the names.
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        column_among(&self.titles, names)
    }

    /// The column that the user has chosen for a role, or else the one with the earliest of the names.
    pub fn column_for(
        &self,
        role: Column,
        names: &[&str],
        choices: &Choices,
    ) -> Result<Option<usize>> {
        let Some(chosen) = choices.titles.get(&role) else {
            return Ok(self.column(names));
        };
        let column = chosen_among(&self.titles, chosen);
        column
            .map(Some)
            .ok_or_else(|| self.undecided(&format!("there is no column {chosen:?}"), role))
    }

    /// The error for a role that needs the user's word.
    pub fn undecided(&self, cause: &str, role: Column) -> Problem {
        let titles: Vec<&str> = self
            .titles
            .iter()
            .take(30)
            .map(|title| title.text.as_str())
            .collect();
        let advice = match role {
            Column::X | Column::Y => "--column x=TITLE --column y=TITLE".to_owned(),
            _ => format!("--column {}=TITLE", role.word()),
        };
        let among = if titles.is_empty() {
            "by its number".to_owned()
        } else {
            format!("among {}", titles.join(", "))
        };
        let problem = Problem::error(format!("{cause}: choose with {advice} {among}"));
        problem
            .of_kind(ProblemKind::Undecided)
            .at_line(self.lines_before.max(1))
    }

    /// How many lines stand above its first row.
    pub fn head_lines(&self) -> usize {
        self.lines_before
    }

    /// Its title, or its number.
    pub fn name_of(&self, column: usize) -> String {
        self.titles.get(column).map_or_else(
            || format!("column {}", column + 1),
            |title| title.text.clone(),
        )
    }

    /// The unit that the user has chosen for a role, or else the one in the column's title.
    pub fn unit_for(&self, role: Column, column: usize, choices: &Choices) -> Option<Unit> {
        choices
            .units
            .get(&role)
            .copied()
            .or(self.titles.get(column).and_then(|title| title.unit))
    }

    /// What to say of these columns, and of the rows that reading has left out.
    pub fn taken(&self, columns: &[(Column, Option<usize>)], choices: &Choices) -> Taken {
        let mut taken = Taken {
            head: Some(self.head(Taken::HEAD_ROWS)),
            ..Taken::default()
        };
        for (role, column) in columns {
            if let Some(column) = *column {
                let unit = self
                    .unit_for(*role, column, choices)
                    .filter(|unit| role.units().contains(unit));
                taken.columns.push(TakenColumn {
                    role: *role,
                    title: self.name_of(column),
                    unit,
                });
            }
        }
        match self.totals_left_out.get() {
            0 => {}
            1 => taken.remark("a row of totals was left out"),
            rows => taken.remark(format!("{rows} rows of totals were left out")),
        }
        taken
    }

    /// Counts a row of totals that only its reader could tell.
    pub fn leave_out_total(&self) {
        self.totals_left_out.set(self.totals_left_out.get() + 1);
    }

    /// The first rows as they stand.
    pub fn head(&self, rows: usize) -> Table {
        let records = reader(self.body, self.separator)
            .into_records()
            .map_while(|record| record.ok());
        let texts = |record: StringRecord| {
            tidy(&record, self.separator)
                .map(Cell::text)
                .collect::<Vec<_>>()
        };
        let is_data = |cells: &Vec<Cell>| {
            cells.iter().any(|cell| !cell.plain().is_empty()) && !is_comment(&cells[0].plain())
        };
        let mut rows: Vec<Vec<Cell>> = records.map(texts).filter(is_data).take(rows).collect();
        let width = if self.titles.is_empty() {
            rows.first().map_or(0, Vec::len)
        } else {
            self.titles.len()
        };
        for row in &mut rows {
            row.resize(width, Cell::text(""));
        }
        Table::new((0..width).map(|column| self.name_of(column))).with_rows(rows)
    }

    /// The mark that the table's own numbers show.
    fn decimal_mark(&self) -> Option<DecimalMark> {
        *self.decimal_mark.get_or_init(|| {
            let mut found = None;
            for record in reader(self.body, self.separator)
                .into_records()
                .map_while(|record| record.ok())
            {
                for mark in tidy(&record, self.separator).filter_map(shown_mark) {
                    if found.replace(mark).is_some_and(|earlier| earlier != mark) {
                        return None;
                    }
                }
            }
            found
        })
    }

    /// Visits every row but blank ones, comments, totals and repeats of the header. Problems get the row's line.
    pub fn each_row(&self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        let mut reader = reader(self.body, self.separator);
        let mut record = StringRecord::new();
        let mut tidied = StringRecord::new();
        self.totals_left_out.set(0);
        while reader.read_record(&mut record).map_err(Problem::error)? {
            // The reader's position lies before the blank lines that it skipped.
            let position = record.position().expect("a read record has a position");
            let skipped = self.body.as_bytes()[position.byte() as usize..]
                .iter()
                .take_while(|byte| **byte == b'\n')
                .count();
            let line = self.lines_before + position.line() as usize + skipped;
            let mut cells = &record;
            if self.separator == b' ' || !is_tidy(&record) {
                tidied.clear();
                tidied.extend(tidy(&record, self.separator));
                cells = &tidied;
            }
            let repeats_header = !self.titles.is_empty()
                && cells
                    .iter()
                    .take(self.titles.len())
                    .eq(self.titles.iter().map(|title| &title.text));
            if cells.iter().all(str::is_empty)
                || cells.get(0).is_some_and(is_comment)
                || repeats_header
                || (self.titles.len() > 2 && is_footnote(cells))
            {
                continue;
            }
            if is_total(cells) {
                self.leave_out_total();
                continue;
            }
            let row = Row {
                line,
                cells,
                sheet: self,
            };
            row.check()
                .and_then(|()| visit(&row))
                .map_err(|problem| problem.at_line(line))?;
        }
        Ok(())
    }
}

impl Row<'_> {
    /// More cells than titles means that a separator stands inside a value, and that the columns have slipped.
    fn check(&self) -> Result<()> {
        let titles = self.sheet.titles.len();
        let fits = titles == 0 || self.cells.iter().skip(titles).all(str::is_empty);
        ensure!(
            fits,
            "the row has {} values under {titles} titles: if commas are decimal marks, separate the columns with semicolons",
            self.len()
        );
        Ok(())
    }

    /// Without empty cells at the end.
    pub fn len(&self) -> usize {
        (0..self.cells.len())
            .rfind(|n| !self.cells[*n].is_empty())
            .map_or(0, |last| last + 1)
    }

    #[inline]
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or("")
    }

    /// Whether a cell has a word such as "total" among others, as a place's name may too.
    pub fn speaks_of_a_total(&self) -> bool {
        self.cells
            .iter()
            .any(|cell| cell.split(' ').any(is_word_for_total))
    }

    /// Whether the cell is like `1.420`, and nothing in the table shows if that is a thousand and more.
    pub fn may_be_grouped(&self, column: usize) -> bool {
        doubtful_mark(self.text(column)).is_some() && self.sheet.decimal_mark().is_none()
    }

    /// Whether the cell says "no value".
    pub fn is_blank(&self, column: usize) -> bool {
        const BLANKS: [&str; 11] = [
            "", "nan", "na", "n/a", "#n/a", "#nv", "null", "none", "-", "–", "-inf",
        ];
        let cell = self.text(column);
        cell.len() <= 4
            && !cell.as_bytes().last().is_some_and(u8::is_ascii_digit)
            && BLANKS.iter().any(|blank| cell.eq_ignore_ascii_case(blank))
    }

    /// In metres, seconds and degrees, if the title names another unit.
    pub fn number(&self, column: usize) -> Result<f64> {
        let unit = self.sheet.titles.get(column).and_then(|title| title.unit);
        let value = self.as_written(column)? * unit.map_or(1.0, Unit::factor);
        ensure!(
            value.is_finite(),
            "{} is too large a number",
            excerpt(self.text(column))
        );
        Ok(value)
    }

    /// None for a column that the table lacks, and for a cell that says "no value".
    pub fn optional(&self, column: Option<usize>) -> Result<Option<f64>> {
        column
            .filter(|column| !self.is_blank(*column))
            .map(|column| self.number(column))
            .transpose()
    }

    /// For levels, angles and the like, whose three decimals are no thousands unless the table shows it.
    pub fn as_written(&self, column: usize) -> Result<f64> {
        self.parse(column, |mark| {
            mark == DecimalMark::Point || self.sheet.separator != b','
        })
    }

    /// For coordinates, heights and counts, which may well be thousands.
    pub fn large_as_written(&self, column: usize) -> Result<f64> {
        self.parse(column, |mark| {
            mark == DecimalMark::Point && b", ".contains(&self.sheet.separator)
        })
    }

    /// `is_decimal` judges a doubtful mark in a table that shows none.
    fn parse(&self, column: usize, is_decimal: impl FnOnce(DecimalMark) -> bool) -> Result<f64> {
        let cell = self.text(column);
        let Some(value) = text::number(cell) else {
            return text::named_number(cell, &self.sheet.name_of(column));
        };
        let Some(mark) = doubtful_mark(cell) else {
            return Ok(value);
        };
        match self.sheet.decimal_mark() {
            Some(shown) if shown == mark => Ok(value),
            Some(_) => Ok((value * 1000.0).round()),
            None if is_decimal(mark) => Ok(value),
            None => Err(undecided_mark(&self.sheet.name_of(column), cell, mark)),
        }
    }
}

#[cfg(test)]
mod tests;
