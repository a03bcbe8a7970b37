//! A Parquet file as the text of a table, a few rows at a time, so that the one reader of tables judges its columns.

use super::file;
use crate::base::{Problem, ProblemKind, Result, ensure};
use parquet::basic::{LogicalType, TimeUnit};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor};
use rayon::prelude::*;
use std::fmt::Write;
use std::fs::File;
use std::path::Path;

/// The rows of one file.
pub struct Rows {
    reader: SerializedFileReader<File>,
    /// Those that hold one value a row, each with its place in the file.
    columns: Vec<(usize, ColumnDescPtr)>,
    next_group: usize,
    /// Those of the group of rows at hand.
    readers: Vec<ColumnReader>,
    pub rows_read: usize,
}

/// The cells of some rows of one column.
#[derive(Default)]
struct Cells {
    text: String,
    ends: Vec<usize>,
}

/// What a column's whole numbers stand for.
#[derive(Clone, Copy)]
enum Meaning {
    Plain,
    Instant { per_second: i64 },
    Date,
    Fraction { per_unit: f64 },
}

/// Whether a file begins as Parquet does.
pub fn is_parquet(start: &[u8]) -> bool {
    start.starts_with(b"PAR1")
}

fn damaged(error: impl std::fmt::Display) -> Problem {
    Problem::error(format!(
        "this Parquet file is damaged, cut short, or packed with other than Snappy, gzip or Zstandard: {error}"
    ))
}

/// The crate trusts the sizes that a file states, and may panic where they are false.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    Problem::catching(work).map_err(|problem| {
        if problem.kind == ProblemKind::Bug {
            damaged("its parts do not fit together")
        } else {
            problem
        }
    })
}

fn write_quoted(out: &mut String, text: &str) {
    if text.contains([',', '"', '\n', '\r']) {
        out.push('"');
        out.push_str(&text.replace('"', "\"\"").replace(['\n', '\r'], " "));
        out.push('"');
    } else {
        out.push_str(text);
    }
}

fn write_plain(out: &mut String, value: impl std::fmt::Display) {
    write!(out, "{value}").expect("a string takes any text");
}

impl Meaning {
    fn of(column: &ColumnDescriptor) -> Self {
        use parquet::basic::ConvertedType;
        let per_second = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => 1000,
            TimeUnit::MICROS => 1_000_000,
            TimeUnit::NANOS => 1_000_000_000,
        };
        match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Timestamp(kind)), _) => Self::Instant {
                per_second: per_second(&kind.unit),
            },
            (Some(LogicalType::Time(kind)), _) => Self::Fraction {
                per_unit: per_second(&kind.unit) as f64,
            },
            (_, ConvertedType::TIMESTAMP_MILLIS) => Self::Instant { per_second: 1000 },
            (_, ConvertedType::TIMESTAMP_MICROS) => Self::Instant {
                per_second: 1_000_000,
            },
            (_, ConvertedType::DATE) => Self::Date,
            (_, ConvertedType::DECIMAL) => Self::Fraction {
                per_unit: 10_f64.powi(column.type_scale()),
            },
            _ => Self::Plain,
        }
    }

    /// An instant becomes milliseconds since 1970.
    fn write(self, out: &mut String, number: i64) {
        match self {
            Self::Plain => write_plain(out, number),
            Self::Instant { per_second } => write_plain(out, number / (per_second / 1000)),
            Self::Date => write_plain(
                out,
                crate::study::log::Date {
                    days_since_1970: number as i32,
                },
            ),
            Self::Fraction { per_unit } => write_plain(out, number as f64 / per_unit),
        }
    }

    /// Bytes are text, unless they are the figures of a decimal number.
    fn write_bytes(self, out: &mut String, bytes: &[u8]) {
        let Self::Fraction { per_unit } = self else {
            return write_quoted(out, &String::from_utf8_lossy(bytes));
        };
        let sign = if bytes.first().is_some_and(|first| *first >= 0x80) {
            -1
        } else {
            0
        };
        let whole = bytes
            .iter()
            .fold(sign, |whole: i128, byte| (whole << 8) | i128::from(*byte));
        write_plain(out, whole as f64 / per_unit);
    }
}

impl Cells {
    /// The next `rows` of a column, or as many as its group has left. A null is an empty cell.
    fn of<T: DataType>(
        reader: &mut ColumnReaderImpl<T>,
        column: &ColumnDescriptor,
        rows: usize,
        write: impl Fn(&mut String, &T::T),
    ) -> Result<Self> {
        let mut levels = Vec::new();
        let mut values = Vec::new();
        let (count, ..) = reader
            .read_records(rows, Some(&mut levels), None, &mut values)
            .map_err(damaged)?;
        let mut values = values.iter();
        let mut cells = Self::default();
        for row in 0..count {
            let is_stated = levels
                .get(row)
                .is_none_or(|level| *level == column.max_def_level());
            if is_stated && let Some(value) = values.next() {
                write(&mut cells.text, value);
            }
            cells.ends.push(cells.text.len());
        }
        Ok(cells)
    }

    fn read(reader: &mut ColumnReader, column: &ColumnDescriptor, rows: usize) -> Result<Self> {
        let meaning = Meaning::of(column);
        match reader {
            ColumnReader::BoolColumnReader(own) => {
                Self::of(own, column, rows, |out, value| write_plain(out, value))
            }
            ColumnReader::FloatColumnReader(own) => {
                Self::of(own, column, rows, |out, value| write_plain(out, value))
            }
            ColumnReader::DoubleColumnReader(own) => {
                Self::of(own, column, rows, |out, value| write_plain(out, value))
            }
            ColumnReader::Int32ColumnReader(own) => Self::of(own, column, rows, |out, value| {
                meaning.write(out, (*value).into())
            }),
            ColumnReader::Int64ColumnReader(own) => {
                Self::of(own, column, rows, |out, value| meaning.write(out, *value))
            }
            ColumnReader::Int96ColumnReader(own) => Self::of(own, column, rows, |out, value| {
                write_plain(out, value.to_millis())
            }),
            ColumnReader::ByteArrayColumnReader(own) => {
                Self::of(own, column, rows, |out, value| {
                    meaning.write_bytes(out, value.data())
                })
            }
            ColumnReader::FixedLenByteArrayColumnReader(own) => {
                Self::of(own, column, rows, |out, value| {
                    meaning.write_bytes(out, value.data())
                })
            }
        }
    }

    fn cell(&self, row: usize) -> &str {
        let start = row.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[row]]
    }
}

impl Rows {
    /// Columns of lists are left out.
    pub fn open(path: &Path) -> Result<Self> {
        let opened = file::open(path)?;
        let reader = guarded(|| SerializedFileReader::new(opened).map_err(damaged))?;
        let all = reader
            .metadata()
            .file_metadata()
            .schema_descr()
            .columns()
            .iter()
            .cloned()
            .enumerate();
        let columns: Vec<_> = all
            .filter(|(_, column)| column.max_rep_level() == 0)
            .collect();
        ensure!(
            !columns.is_empty(),
            "this Parquet file has no column with one value a row"
        );
        Ok(Self {
            reader,
            columns,
            next_group: 0,
            readers: Vec::new(),
            rows_read: 0,
        })
    }

    /// How many rows the file says that it has.
    pub fn count(&self) -> usize {
        self.reader.metadata().file_metadata().num_rows().max(0) as usize
    }

    /// The line of the titles.
    pub fn header(&self) -> String {
        let mut text = String::new();
        for (n, (_, column)) in self.columns.iter().enumerate() {
            write_quoted(&mut text, column.name());
            text.push(if n + 1 < self.columns.len() {
                ','
            } else {
                '\n'
            });
        }
        text
    }

    fn start_group(&mut self) -> Result<()> {
        let group = self
            .reader
            .get_row_group(self.next_group)
            .map_err(damaged)?;
        let readers = self
            .columns
            .iter()
            .map(|(place, _)| group.get_column_reader(*place).map_err(damaged));
        self.readers = readers.collect::<Result<_>>()?;
        self.next_group += 1;
        Ok(())
    }

    /// Appends at most this many rows of the group at hand, and returns how many.
    fn append_from_group(&mut self, text: &mut String, most: usize) -> Result<usize> {
        let both = self.readers.par_iter_mut().zip(&self.columns);
        let columns: Vec<Cells> = both
            .map(|(reader, (_, column))| Cells::read(reader, column, most))
            .collect::<Result<_>>()?;
        let count = columns.first().map_or(0, |first| first.ends.len());
        if columns.iter().any(|own| own.ends.len() != count) {
            return Err(damaged("its columns differ in length"));
        }
        for row in 0..count {
            for (n, column) in columns.iter().enumerate() {
                text.push_str(column.cell(row));
                text.push(if n + 1 < columns.len() { ',' } else { '\n' });
            }
        }
        self.rows_read += count;
        Ok(count)
    }

    /// The header and the next rows, of which there are `wanted` unless the file ends.
    pub fn next_text(&mut self, wanted: usize) -> Result<String> {
        guarded(|| {
            let mut text = self.header();
            let mut missing = wanted;
            while missing > 0 {
                match self.append_from_group(&mut text, missing)? {
                    0 if self.next_group >= self.reader.num_row_groups() => break,
                    0 => self.start_group()?,
                    count => missing -= count,
                }
            }
            Ok(text)
        })
    }
}
