//! Finds ANP's tables by the names of their files.

use super::columns::key;
use crate::base::{Problem, Result};
use crate::formats::file;
use crate::formats::packed::{self, Archive};
use std::path::{Path, PathBuf};

/// One of the ten tables. A release is read in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TableKind {
    Aircraft,
    Noise,
    Spectra,
    FixedPoints,
    DepartureSteps,
    ApproachSteps,
    Weights,
    Flaps,
    Jets,
    Propellers,
}

/// One table's file.
pub struct AnpFile {
    pub kind: TableKind,
    /// Its path, for messages.
    pub name: String,
    pub bytes: Vec<u8>,
}

/// A table's file, before it is read. The order is that of reading.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Found {
    /// The folder, and what the name has around that of the table.
    release: (PathBuf, String),
    kind: TableKind,
    path: PathBuf,
}

impl TableKind {
    pub const ALL: [Self; 10] = [
        Self::Aircraft,
        Self::Noise,
        Self::Spectra,
        Self::FixedPoints,
        Self::DepartureSteps,
        Self::ApproachSteps,
        Self::Weights,
        Self::Flaps,
        Self::Jets,
        Self::Propellers,
    ];

    /// As ANP spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Aircraft => "Aircraft",
            Self::Noise => "NPD_data",
            Self::Spectra => "Spectral_classes",
            Self::FixedPoints => "Default_fixed_point_profiles",
            Self::DepartureSteps => "Default_departure_procedural_steps",
            Self::ApproachSteps => "Default_approach_procedural_steps",
            Self::Weights => "Default_weights",
            Self::Flaps => "Aerodynamic_coefficients",
            Self::Jets => "Jet_engine_coefficients",
            Self::Propellers => "Propeller_engine_coefficients",
        }
    }
}

impl Found {
    fn of(path: PathBuf) -> Option<Self> {
        let is_table = ["csv", "txt", "tsv", "xlsx", "xlsm", "xls", "ods"]
            .contains(&file::extension(&path).as_str());
        let stem = key(&file::stem(&path));
        // Office's lock files, and EASA's table of proxies, are named like tables too.
        if !is_table || file::name(&path).starts_with(['~', '.']) || stem.contains("substitut") {
            return None;
        }
        // Any name may have the word Aircraft in it, so that table is tried last.
        let kind = TableKind::ALL
            .into_iter()
            .rfind(|kind| stem.contains(&key(kind.name())))?;
        Some(Self {
            release: (
                file::folder_of(&path).to_owned(),
                stem.replace(&key(kind.name()), ""),
            ),
            kind,
            path,
        })
    }

    fn among(paths: impl IntoIterator<Item = PathBuf>) -> Vec<Self> {
        let mut all: Vec<Self> = paths.into_iter().filter_map(Self::of).collect();
        all.sort();
        all
    }
}

fn is_archive(path: &Path) -> bool {
    Found::of(path.to_owned()).is_none()
        && file::read_start(path, 4).is_ok_and(|start| packed::is_zip(&start))
}

/// The tables in and below a folder, or those beside one table.
fn on_disk(path: &Path) -> Result<Vec<Found>> {
    if path.is_dir() {
        return Ok(Found::among(file::walk(path)?));
    }
    file::read_start(path, 0)?;
    if Found::of(path.to_owned()).is_none() {
        return Ok(Vec::new());
    }
    let beside = file::list(file::folder_of(path))?;
    Ok(Found::among(beside.into_iter().map(|entry| entry.path)))
}

fn in_archive(archive: &mut Archive) -> Result<Vec<Found>> {
    Ok(Found::among(
        archive.names()?.into_iter().map(PathBuf::from),
    ))
}

/// The folder of one table, and any other path as it is.
pub fn release_of(path: &Path) -> &Path {
    if path.is_file() && Found::of(path.to_owned()).is_some() {
        file::folder_of(path)
    } else {
        path
    }
}

/// Whether a path leads to ANP's tables, and not just to a file with a name like theirs.
pub fn holds_tables(path: &Path) -> bool {
    let found = if is_archive(path) {
        file::read(path).and_then(|bytes| in_archive(&mut Archive::new(&bytes)?))
    } else {
        on_disk(path)
    };
    found.is_ok_and(|found| found.iter().any(|own| own.kind == TableKind::Noise))
}

/// The tables that a path leads to, release by release.
pub fn files(path: &Path) -> Result<Vec<AnpFile>> {
    let read = || {
        let mut files = Vec::new();
        if is_archive(path) {
            let bytes = file::read(path)?;
            let mut archive = Archive::new(&bytes)?;
            for Found {
                kind, path: inner, ..
            } in in_archive(&mut archive)?
            {
                let bytes = archive.member(&inner.to_string_lossy())?;
                files.push(AnpFile {
                    kind,
                    name: path.join(inner).display().to_string(),
                    bytes,
                });
            }
        } else {
            for Found { kind, path, .. } in on_disk(path)? {
                files.push(AnpFile {
                    kind,
                    name: path.display().to_string(),
                    bytes: file::read(&path)?,
                });
            }
        }
        if files.is_empty() {
            return Err(Problem::error(
                "no file here is named like a table of the ANP database, such as ANP2.3_Aircraft.csv or ANP2.3_NPD_data.csv",
            ));
        }
        Ok(files)
    };
    read().map_err(|problem| problem.in_file(path.display()))
}
