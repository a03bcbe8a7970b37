//! A table of any size as blocks of rows, each of which repeats the header and so is a table of its own.

use super::table;
use crate::base::{Problem, Result};
use crate::formats::choices::Choices;
use crate::formats::{file, packed, parquet, text};
use std::io::{BufRead, BufReader, Read as _};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const BLOCK_BYTES: u64 = 4 << 20;
const BLOCK_ROWS: usize = 60_000;
/// No row of a table is longer.
const LONGEST_LINE: u64 = 1 << 20;

/// Some rows under their header.
pub struct Block {
    pub bytes: Vec<u8>,
    head_lines: usize,
    /// How many rows of the file stand between the header and these.
    skipped_lines: usize,
}

/// Counts what is read of a file.
struct Counted {
    file: std::fs::File,
    bytes: Arc<AtomicU64>,
}

/// A table of text, packed or not.
pub struct Lines {
    reader: Box<dyn BufRead + Send>,
    header: Vec<u8>,
    head_lines: usize,
    lines_read: usize,
    bytes_read: Arc<AtomicU64>,
}

/// The blocks of one file.
pub enum Blocks {
    Text(Lines),
    Parquet(Box<parquet::Rows>),
}

impl std::io::Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.bytes.fetch_add(count as u64, Relaxed);
        Ok(count)
    }
}

fn unreadable(error: std::io::Error) -> Problem {
    Problem::error(format!("the file is damaged or cut short: {error}"))
}

impl Block {
    /// Gives a problem the line that it has in the file.
    pub fn placed(&self, mut problem: Problem) -> Problem {
        if let Some(line) = problem
            .line
            .as_mut()
            .filter(|line| **line > self.head_lines)
        {
            *line += self.skipped_lines;
        }
        problem
    }
}

impl Lines {
    fn open(path: &Path, is_packed: bool, head_lines: usize) -> Result<Self> {
        let bytes_read = Arc::default();
        let counted = Counted {
            file: file::open(path)?,
            bytes: Arc::clone(&bytes_read),
        };
        let mut reader: Box<dyn BufRead + Send> = if is_packed {
            Box::new(BufReader::new(flate2::read::MultiGzDecoder::new(counted)))
        } else {
            Box::new(BufReader::new(counted))
        };
        let mut header = Vec::new();
        for _ in 0..head_lines {
            reader.read_until(b'\n', &mut header).map_err(unreadable)?;
        }
        Ok(Self {
            reader,
            header,
            head_lines,
            lines_read: 0,
            bytes_read,
        })
    }

    fn next_block(&mut self) -> Result<Option<Block>> {
        let mut bytes = Vec::with_capacity(self.header.len() + BLOCK_BYTES as usize + 1024);
        bytes.extend(&self.header);
        if (&mut self.reader)
            .take(BLOCK_BYTES)
            .read_to_end(&mut bytes)
            .map_err(unreadable)?
            == 0
        {
            return Ok(None);
        }
        let rest = (&mut self.reader)
            .take(LONGEST_LINE)
            .read_until(b'\n', &mut bytes)
            .map_err(unreadable)?;
        let skipped_lines = self.lines_read;
        self.lines_read += memchr::memchr_iter(b'\n', &bytes[self.header.len()..]).count();
        if rest as u64 == LONGEST_LINE {
            return Err(Problem::error("the line does not end")
                .at_line(self.head_lines + self.lines_read + 1));
        }
        Ok(Some(Block {
            bytes,
            head_lines: self.head_lines,
            skipped_lines,
        }))
    }
}

impl Blocks {
    /// Whether a file is to be read in blocks, should it be a table.
    pub fn suit(path: &Path) -> bool {
        // Packing makes a table some five times smaller.
        let least = if file::extension(path) == "gz" {
            BLOCK_BYTES / 4
        } else {
            BLOCK_BYTES
        };
        file::size(path) > least
            || file::read_start(path, 4).is_ok_and(|start| parquet::is_parquet(&start))
    }

    /// None for a file that is no plain table, and so has to be read at once.
    pub fn open(path: &Path, choices: &Choices) -> Result<Option<Self>> {
        const ENOUGH: u64 = 1 << 18;
        let mut start = file::read_start(path, ENOUGH)?;
        if parquet::is_parquet(&start) {
            return Ok(Some(Self::Parquet(Box::new(parquet::Rows::open(path)?))));
        }
        let is_packed = packed::is_gzip(&start);
        if is_packed {
            start = packed::gunzipped_start(&start, ENOUGH);
        }
        // UTF-16, archives and workbooks have zeros among their bytes.
        if start.contains(&0) || !start.contains(&b'\n') {
            return Ok(None);
        }
        let start = text::decode(&start);
        let is_other =
            start.trim_start().starts_with(['<', '{', '[']) || super::igc::is_igc(&start);
        match table::head_lines(&start, choices) {
            Some(head_lines) if !is_other => {
                Ok(Some(Self::Text(Lines::open(path, is_packed, head_lines)?)))
            }
            _ => Ok(None),
        }
    }

    /// None at the end of the file.
    pub fn next_block(&mut self) -> Result<Option<Block>> {
        let rows = match self {
            Self::Text(lines) => return lines.next_block(),
            Self::Parquet(rows) => rows,
        };
        let skipped_lines = rows.rows_read;
        let bytes = rows.next_text(BLOCK_ROWS)?.into_bytes();
        Ok((rows.rows_read > skipped_lines).then_some(Block {
            bytes,
            head_lines: 1,
            skipped_lines,
        }))
    }

    /// About how much has been read of a file of this size.
    pub fn bytes_read(&self, size: u64) -> u64 {
        let read = match self {
            Self::Text(lines) => lines.bytes_read.load(Relaxed),
            Self::Parquet(rows) => {
                (size as f64 * rows.rows_read as f64 / rows.count().max(1) as f64) as u64
            }
        };
        read.min(size)
    }
}
