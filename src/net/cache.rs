//! Downloads on the disk, each under a hash of its address. A cache that cannot be written only costs time.

use crate::formats::file;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// No other file of the folder is ever counted or removed.
const EXTENSION: &str = "download";

pub struct Cache<'a> {
    pub folder: &'a Path,
    pub most_bytes: u64,
}

struct Entry {
    path: PathBuf,
    bytes: u64,
    written: SystemTime,
}

impl Cache<'_> {
    fn path(&self, address: &str) -> PathBuf {
        self.folder
            .join(&blake3::hash(address.as_bytes()).to_hex()[..32])
            .with_extension(EXTENSION)
    }

    /// With its age.
    pub fn get(&self, address: &str) -> Option<(Vec<u8>, Duration)> {
        let path = self.path(address);
        let age = path
            .metadata()
            .ok()?
            .modified()
            .ok()?
            .elapsed()
            .unwrap_or_default();
        Some((std::fs::read(path).ok()?, age))
    }

    pub fn put(&self, address: &str, bytes: &[u8]) {
        let write = || {
            std::fs::create_dir_all(self.folder)?;
            let mut staged = tempfile::Builder::new()
                .suffix(".download")
                .tempfile_in(self.folder)?;
            std::io::Write::write_all(&mut staged, bytes)?;
            std::io::Result::Ok(staged.persist(self.path(address))?)
        };
        if bytes.len() as u64 <= self.most_bytes {
            let _ = write();
        }
    }

    fn entries(&self) -> Vec<Entry> {
        let entry = |path: PathBuf| {
            let facts = path.metadata().ok()?;
            Some(Entry {
                bytes: facts.len(),
                written: facts.modified().ok()?,
                path,
            })
        };
        let paths = std::fs::read_dir(self.folder)
            .into_iter()
            .flatten()
            .flatten()
            .map(|own| own.path());
        paths
            .filter(|path| file::extension(path) == EXTENSION)
            .filter_map(entry)
            .collect()
    }

    pub fn size_bytes(&self) -> u64 {
        self.entries().iter().map(|entry| entry.bytes).sum()
    }

    /// Keeps the newest that fit.
    pub fn trim(&self) {
        let mut entries = self.entries();
        entries.sort_by_key(|entry| std::cmp::Reverse(entry.written));
        let mut total_bytes = 0;
        for entry in entries {
            total_bytes += entry.bytes;
            if total_bytes > self.most_bytes {
                let _ = std::fs::remove_file(entry.path);
            }
        }
    }
}
