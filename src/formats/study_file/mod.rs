//! A study as `NAME.ron`, with its bulk data in the folder `NAME.files`.
//!
//! Each format has a module of its own. The newest is written, and each is read.

mod columns;
mod recorded;
mod side_files;
mod v1;
mod v1_migration;
mod v2;

use super::file;
use crate::base::{Problem, ProblemKind, Result, bail, ensure};
use crate::grid::Grid;
use crate::study::{Runway, Study};
use side_files::SideFiles;
use std::path::Path;
use std::sync::Arc;

pub use recorded::stored_batch;

/// The format that is written.
const FORMAT: u32 = 2;

/// All that a study file holds.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Saved {
    pub study: Arc<Study>,
    /// The grids that were opened or derived beside the study.
    pub grids: Vec<Arc<Grid>>,
}

impl Saved {
    /// Grids with no study beside them are saved in a blank one.
    pub fn of(study: &Arc<Study>, grids: Vec<Arc<Grid>>) -> Self {
        let study = if study.airports.is_empty() {
            Arc::new(Study::blank())
        } else {
            Arc::clone(study)
        };
        Self { study, grids }
    }
}

/// The bulk data goes first and the study file last, so an interrupted save leaves the earlier study whole.
pub fn save(path: &Path, saved: &Saved) -> Result<()> {
    let path = file::link_target(path);
    let mut side_files = SideFiles::beside(&path, &format!("{}.files", file::stem(&path)));
    let content = v2::File::of(saved, &mut side_files)?;
    let style = ron::ser::PrettyConfig::new()
        .depth_limit(6)
        .indentor(" ")
        .new_line("\n");
    let text = ron::ser::to_string_pretty(&content, style).map_err(Problem::error)? + "\n";
    ensure!(
        text.len() as u64 <= super::memory::MAX_BYTES,
        "the study is too large to be opened again, so it was not saved: remove flights or variants"
    );
    file::save(&path, text.as_bytes())
}

/// The format that a text states, if it begins as a study does.
fn stated_format(text: &str) -> Option<u32> {
    let (before, after) = text.split_once("format:")?;
    let mut code = before
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with("//"));
    if !code.next()?.contains('(') {
        return None;
    }
    after.split([',', ')']).next()?.trim().parse().ok()
}

/// Whether a file that starts with this text is a study, whatever its name.
pub fn is_study(start: &str) -> bool {
    start.trim_start().starts_with('(') && stated_format(start).is_some()
}

/// A study file's text, before its side files are read.
#[derive(Debug)]
pub struct Parsed(Content);

#[derive(Debug)]
enum Content {
    V1(v1::File),
    V2(v2::File),
}

fn from_ron<T: serde::de::DeserializeOwned>(text: &str) -> Result<T> {
    ron::from_str(text).map_err(|error| {
        let is_deep = error.code == ron::Error::ExceededRecursionLimit;
        let cause = if is_deep {
            "its brackets nest too deeply".to_owned()
        } else {
            error.code.to_string()
        };
        Problem::error(format!("the study is damaged: {cause}")).at_line(error.span.start.line)
    })
}

/// Reads the text of any format.
pub fn parse(text: &str) -> Result<Parsed> {
    match stated_format(text) {
        None => bail!("this is no Isophon study: it has no format version"),
        Some(..=1) => Ok(Parsed(Content::V1(from_ron(text)?))),
        Some(FORMAT) => Ok(Parsed(Content::V2(from_ron(text)?))),
        Some(format) => Err(Problem::error(format!(
            "this study has format {format}, from a newer Isophon; this one reads up to format {FORMAT}. Update Isophon to open it"
        ))
        .of_kind(ProblemKind::NewerFormat)),
    }
}

/// Reads a study of any format, with its side files.
pub fn open(path: &Path) -> Result<Saved> {
    let Parsed(content) = file::parse(path, parse)?;
    let target = file::link_target(path);
    let read = || {
        let saved = match content {
            Content::V1(file) => {
                let side_files = SideFiles::beside(&target, &file.files);
                Saved {
                    study: Arc::new(v1_migration::study(file.study, side_files)?),
                    grids: Vec::new(),
                }
            }
            Content::V2(file) => {
                let mut side_files = SideFiles::beside(&target, &file.files);
                file.into_saved(&mut side_files)?
            }
        };
        check(&saved.study)?;
        for variant in &saved.study.variants {
            check(&variant.study)?;
        }
        Ok(saved)
    };
    read().map_err(|problem: Problem| problem.in_file(path.display()))
}

/// The engines rely on each thing being sound in itself. Broken references they can report.
fn check(study: &Study) -> Result<()> {
    ensure!(!study.airports.is_empty(), "the study has no site");
    for airport in &study.airports {
        airport.runways.iter().try_for_each(Runway::check)?;
        for item in study.items(airport) {
            item.check()
                .map_err(|problem| problem.about(item.description()))?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests;
