//! The folder beside a study file: each file in it is named by the hash of its bytes.

use super::columns::{self, Bulk};
use crate::base::{Digest, Digester, Problem, Result};
use crate::formats::file;
use crate::study::{LinkedFile, Stored};
use std::any::Any;
use std::collections::HashMap;
use std::io::Read;
use std::path::{Path, PathBuf};

/// Writes and reads the side files of one study. Variants share them, on disk as in memory.
pub struct SideFiles {
    study_folder: PathBuf,
    /// The name of the folder.
    pub name: String,
    written: HashMap<Digest, String>,
    read: HashMap<String, Box<dyn Any>>,
}

fn name_of(digest: Digest) -> String {
    format!("{digest}.bin")
}

impl SideFiles {
    /// In the folder `name` beside the study file.
    pub fn beside(study_file: &Path, name: &str) -> Self {
        let folder = file::folder_of(study_file);
        Self {
            study_folder: file::resolved(folder)
                .or_else(|_| std::path::absolute(folder))
                .unwrap_or_else(|_| folder.to_owned()),
            name: file::name(Path::new(name)),
            written: HashMap::new(),
            read: HashMap::new(),
        }
    }

    /// A study file cannot lead out of the folder.
    fn path(&self, name: &str) -> PathBuf {
        self.study_folder
            .join(&self.name)
            .join(file::name(Path::new(name)))
    }

    /// Sees to it that a sound file holds this data, and returns its name.
    pub fn write(&self, data: &impl Bulk) -> Result<String> {
        let bytes = columns::encode(data);
        crate::base::ensure!(
            bytes.len() as u64 <= crate::formats::memory::MAX_BYTES,
            "a part of the study is too large to be opened again, so it was not saved"
        );
        let name = name_of(Digester::of_bytes(&bytes));
        let path = self.path(&name);
        // A file of the right name may have been damaged since it was written.
        if !file::read_start(&path, bytes.len() as u64 + 1).is_ok_and(|found| found == bytes) {
            file::save(&path, &bytes)?;
        }
        Ok(name)
    }

    /// The same for data that several states of the study may hold.
    pub fn write_stored<T: Bulk>(&mut self, stored: &Stored<T>) -> Result<String> {
        if let Some(name) = self.written.get(&stored.digest()) {
            return Ok(name.clone());
        }
        let name = self.write(&**stored)?;
        self.written.insert(stored.digest(), name.clone());
        Ok(name)
    }

    /// What `decode` makes of a file's bytes. It is called once for each file.
    pub fn read_with<T: Clone + 'static>(
        &mut self,
        name: &str,
        decode: impl FnOnce(&[u8]) -> Result<T>,
    ) -> Result<T> {
        if let Some(known) = self
            .read
            .get(name)
            .and_then(|known| known.downcast_ref::<T>())
        {
            return Ok(known.clone());
        }
        let path = self.path(name);
        if !path.is_file() {
            let cause = format!(
                "the study needs this file, which is missing: keep the folder {} beside the study file",
                self.name
            );
            return Err(Problem::error(cause).in_file(path.display()));
        }
        // It is read as it lies in memory, so the limit for files that are parsed does not hold.
        let mut bytes = Vec::new();
        file::open(&path)?
            .take(crate::formats::memory::MAX_BYTES)
            .read_to_end(&mut bytes)
            .map_err(|error| file::io_problem("read", &path, &error))?;
        let data = decode(&bytes).map_err(|problem| {
            Problem::error(format!(
                "the file is damaged ({}): restore it from a copy",
                problem.cause
            ))
            .in_file(path.display())
        })?;
        self.read.insert(name.to_owned(), Box::new(data.clone()));
        Ok(data)
    }

    /// The data of a file whose bytes still have the hash in its name, in the form that `keep` gives it.
    pub fn read<T: Bulk, Kept: Clone + 'static>(
        &mut self,
        name: &str,
        keep: impl FnOnce(T) -> Kept,
    ) -> Result<Kept> {
        self.read_hashed(name, |_, data| keep(data))
    }

    /// The same, with that hash.
    pub fn read_hashed<T: Bulk, Kept: Clone + 'static>(
        &mut self,
        name: &str,
        keep: impl FnOnce(Digest, T) -> Kept,
    ) -> Result<Kept> {
        self.read_with(name, |bytes| {
            let digest = Digester::of_bytes(bytes);
            crate::base::ensure!(
                name_of(digest) == name,
                "its content does not have the hash in its name"
            );
            Ok(keep(digest, columns::decode(bytes)?))
        })
    }

    /// A base map with its path from the study's folder, in forward slashes, which every system reads.
    pub fn relative(&self, linked: &LinkedFile) -> LinkedFile {
        let own: Vec<_> = linked.path.components().collect();
        let base: Vec<_> = self.study_folder.components().collect();
        let shared = own.iter().zip(&base).take_while(|(a, b)| a == b).count();
        if shared == 0 {
            return linked.clone();
        }
        let mut parts = vec!["..".into(); base.len() - shared];
        parts.extend(
            own[shared..]
                .iter()
                .map(|part| part.as_os_str().to_string_lossy()),
        );
        LinkedFile {
            path: parts.join("/").into(),
            ..linked.clone()
        }
    }

    /// The reverse of `relative`.
    pub fn absolute(&self, linked: LinkedFile) -> LinkedFile {
        let joined = self.study_folder.join(&linked.path);
        LinkedFile {
            path: file::resolved(&joined).unwrap_or(joined),
            ..linked
        }
    }
}
