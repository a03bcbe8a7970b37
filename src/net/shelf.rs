//! The sums of recorded flights on the disk, beside the downloads.

use super::Network;
use super::cache::Cache;
use crate::base::{Digest, Digester};
use crate::engine::Shelf;
use std::path::PathBuf;

/// A year's Lden takes about 25 MB of it.
const MOST_BYTES: u64 = 1 << 30;

/// A folder of files that each end in the hash of their numbers, so that a damaged one is computed again.
pub struct DiskShelf {
    folder: PathBuf,
}

impl Network {
    /// Where this user's results are kept. Nothing is written until there is one.
    pub fn shelf(&self) -> DiskShelf {
        DiskShelf {
            folder: self.cache_folder.with_file_name("results"),
        }
    }
}

impl DiskShelf {
    fn cache(&self) -> Cache<'_> {
        Cache {
            folder: &self.folder,
            most_bytes: MOST_BYTES,
        }
    }

    /// Drops all that it keeps.
    pub fn empty(&self) {
        Cache {
            most_bytes: 0,
            ..self.cache()
        }
        .trim();
    }
}

fn seal(bytes: &[u8]) -> String {
    Digester::of_bytes(bytes).to_string()
}

impl Shelf for DiskShelf {
    fn take(&self, key: Digest) -> Option<Vec<f64>> {
        let (bytes, _) = self.cache().get(&key.to_string())?;
        let (numbers, stated) = bytes.split_last_chunk::<32>()?;
        let is_whole = seal(numbers).as_bytes() == stated;
        is_whole.then(|| {
            numbers
                .as_chunks()
                .0
                .iter()
                .map(|number| f64::from_le_bytes(*number))
                .collect()
        })
    }

    fn put(&self, key: Digest, sums: &[f64]) {
        let mut bytes: Vec<u8> = sums.iter().flat_map(|sum| sum.to_le_bytes()).collect();
        bytes.extend(seal(&bytes).into_bytes());
        self.cache().put(&key.to_string(), &bytes);
        self.cache().trim();
    }
}
