//! Finds a dataset's files in a folder or a zip archive, and tells their kind by their name.

use super::lists::stem;
use crate::base::{Problem, Result, ensure};
use crate::formats::{file, text};
use crate::study::{Prefix, ResultName};
use std::io::Read;
use std::path::{Path, PathBuf};

/// Enough of a file to tell what it is.
const PEEK_BYTES: u64 = 32 << 10;

/// What a file's name says that it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Project(Prefix, u8),
    Terrain {
        airport: Prefix,
        number: u8,
        large: bool,
    },
    Route(Prefix),
    Points(Prefix),
    Combinations(Prefix),
    Scenario(ResultName),
    /// A scenario with `XYZ` in its name, which holds for each terrain and project.
    ScenarioPattern(Prefix, u32),
    Profile,
    /// A source file, a track or profile with a name of its own, or none of ours.
    Other,
}

/// One file, on disk or from an archive.
pub struct Entry {
    pub path: PathBuf,
    /// In upper case, without `.TXT`.
    pub stem: String,
    pub kind: Kind,
    unpacked: Option<Vec<u8>>,
}

impl Kind {
    /// None for what all airports share.
    pub fn airport(self) -> Option<Prefix> {
        match self {
            Self::Project(airport, _)
            | Self::Terrain { airport, .. }
            | Self::Route(airport)
            | Self::Points(airport)
            | Self::ScenarioPattern(airport, _)
            | Self::Combinations(airport) => Some(airport),
            Self::Scenario(name) => Some(name.airport),
            Self::Profile | Self::Other => None,
        }
    }

    /// From a name in upper case, without `.TXT`.
    pub fn of(stem: &str) -> Self {
        let letters = stem.trim_end_matches(|c: char| c.is_ascii_digit());
        let counter = stem[letters.len()..].parse::<u32>().ok();
        let of_airport = letters.split_at_checked(2).and_then(|(airport, tag)| {
            let airport = airport.parse().ok()?;
            Some(match (tag, counter) {
                ("__PP", Some(number @ ..100)) => Self::Project(airport, number as u8),
                ("_SGRT" | "_LGRT", Some(number @ ..10)) => Self::Terrain {
                    airport,
                    number: number as u8,
                    large: tag == "_LGRT",
                },
                ("__TD" | "__TA" | "__TC", Some(_)) => Self::Route(airport),
                ("_IMMP", Some(_)) => Self::Points(airport),
                ("_COMBI", None) => Self::Combinations(airport),
                ("XYZS", Some(counter)) => Self::ScenarioPattern(airport, counter),
                _ => Self::Scenario(
                    stem.parse()
                        .ok()
                        .filter(|name: &ResultName| name.is_scenario())?,
                ),
            })
        });
        let is_profile =
            counter.is_some() && ["_D", "_A", "_C"].iter().any(|tag| letters.ends_with(tag));
        of_airport.unwrap_or(if is_profile {
            Self::Profile
        } else {
            Self::Other
        })
    }
}

impl Entry {
    fn new(path: PathBuf, unpacked: Option<Vec<u8>>) -> Self {
        let stem = stem(&file::name(&path));
        Self {
            kind: if file::extension(&path) == "txt" {
                Kind::of(&stem)
            } else {
                Kind::Other
            },
            stem,
            path,
            unpacked,
        }
    }

    pub fn text(&self) -> Result<String> {
        match &self.unpacked {
            Some(bytes) => Ok(text::decode(bytes).into_owned()),
            None => file::parse(&self.path, |text| Ok(text.to_owned())),
        }
    }

    /// Enough of its text to tell what it is.
    pub fn start(&self) -> String {
        let bytes = match &self.unpacked {
            Some(bytes) => bytes[..bytes.len().min(PEEK_BYTES as usize)].to_vec(),
            None => file::read_start(&self.path, PEEK_BYTES).unwrap_or_default(),
        };
        text::decode(&bytes).into_owned()
    }
}

fn could_be_text(path: &Path) -> bool {
    ["txt", "dat", "db", "prn", "tsv", ""].contains(&file::extension(path).as_str())
}

/// All files that could be text.
pub fn entries(path: &Path) -> Result<Vec<Entry>> {
    if path.is_file() {
        return zipped(path).map_err(|problem| problem.in_file(path.display()));
    }
    // A file that cannot be read might be one that is needed.
    let readable = |path: PathBuf| file::read_start(&path, 0).map(|_| Entry::new(path, None));
    file::walk(path)?
        .into_iter()
        .filter(|path| could_be_text(path))
        .map(readable)
        .collect()
}

fn zipped(path: &Path) -> Result<Vec<Entry>> {
    let broken = |error: &dyn std::fmt::Display| {
        Problem::error(format!(
            "the zip archive cannot be read ({error}): unpack it with another program, or download it again"
        ))
    };
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(file::read(path)?))
        .map_err(|error| broken(&error))?;
    let mut texts = Vec::new();
    let mut left = crate::formats::memory::max_bytes();
    for index in 0..archive.len() {
        let member = archive
            .by_index_raw(index)
            .map_err(|error| broken(&error))?;
        let is_wanted = |inner: &PathBuf| {
            member.is_file() && could_be_text(inner) && !file::name(inner).starts_with('.')
        };
        if let Some(inner) = member.enclosed_name().filter(is_wanted) {
            ensure!(
                member.size() < left,
                "the archive unpacks to more than {}",
                crate::formats::memory::limit()
            );
            left -= member.size();
            texts.push((index, inner, member.size()));
        }
    }
    let mut entries = Vec::new();
    for (index, inner, size) in texts {
        let member = archive.by_index(index).map_err(|error| broken(&error))?;
        let mut bytes = Vec::new();
        member
            .take(size + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| broken(&error))?;
        entries.push(Entry::new(path.join(inner), Some(bytes)));
    }
    entries.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(entries)
}
