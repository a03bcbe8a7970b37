//! Unpacks gzip files, and the zip archives that stand for one file.

use super::memory::{self, max_bytes};
use crate::base::{Problem, Result, ensure};
use std::io::{Cursor, Read};

pub fn is_gzip(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0x1f, 0x8b, 0x08])
}

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

fn damaged(error: impl std::fmt::Display) -> Problem {
    Problem::error(format!("the archive is damaged or cut short: {error}"))
}

fn read_within_limit(unpacking: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    unpacking
        .take(max_bytes() + 1)
        .read_to_end(&mut bytes)
        .map_err(damaged)?;
    ensure!(
        bytes.len() as u64 <= max_bytes(),
        "unpacked, the file is past {}",
        memory::limit()
    );
    Ok(bytes)
}

/// What a gzip file holds. Any other bytes stay as they are.
pub fn gunzipped(bytes: Vec<u8>) -> Result<Vec<u8>> {
    if !is_gzip(&bytes) {
        return Ok(bytes);
    }
    // The file ends with its unpacked size, so most that are too large can be refused at once.
    let stated = bytes
        .last_chunk()
        .map_or(0, |size| u32::from_le_bytes(*size));
    let is_credible = u64::from(stated) <= 1100 * bytes.len() as u64;
    ensure!(
        u64::from(stated) <= max_bytes() || !is_credible,
        "unpacked, the file is past {}, or it is cut short",
        memory::limit()
    );
    read_within_limit(flate2::read::MultiGzDecoder::new(&bytes[..]))
}

/// As much as the start of a gzip file gives, up to `limit` bytes.
pub fn gunzipped_start(start: &[u8], limit: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    // It is cut short on purpose.
    let _ = flate2::read::MultiGzDecoder::new(start)
        .take(limit)
        .read_to_end(&mut bytes);
    bytes
}

/// A zip archive in memory.
pub struct Archive<'a>(zip::ZipArchive<Cursor<&'a [u8]>>);

impl<'a> Archive<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut stated = 0u64;
        for n in 0..archive.len() {
            stated = stated.saturating_add(archive.by_index_raw(n).map_err(damaged)?.size());
        }
        ensure!(
            stated <= max_bytes(),
            "unpacked, the archive is past {}",
            memory::limit()
        );
        Ok(Self(archive))
    }

    /// The paths of its files, without those that macOS adds.
    pub fn names(&mut self) -> Result<Vec<String>> {
        let mut names = Vec::new();
        for n in 0..self.0.len() {
            let member = self.0.by_index_raw(n).map_err(damaged)?;
            names.push(member.name().map_err(damaged)?.to_string());
        }
        names.retain(|name| !name.starts_with("__MACOSX"));
        Ok(names)
    }

    /// The file with this path.
    pub fn member(&mut self, name: &str) -> Result<Vec<u8>> {
        read_within_limit(self.0.by_name(name).map_err(damaged)?)
    }

    /// The files whose names end in `.` and this extension, in either letter case.
    pub fn members(&mut self, extension: &str) -> Result<Vec<Vec<u8>>> {
        let mut found = Vec::new();
        for n in 0..self.0.len() {
            let member = self.0.by_index(n).map_err(damaged)?;
            let name = member.name().map_err(damaged)?.to_ascii_lowercase();
            if name.ends_with(&format!(".{extension}")) && !name.starts_with("__macosx") {
                found.push(read_within_limit(member)?);
            }
        }
        Ok(found)
    }
}
