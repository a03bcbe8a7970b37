//! EASA's Aircraft Noise and Performance database: ten tables, as text files or workbooks, in a folder or a zip archive.

mod columns;
mod release;
mod rows;
mod tables;

pub use release::{AnpFile, TableKind, holds_tables, release_of};

use crate::base::{Problem, Result, bail};
use crate::study::anp::AnpType;
use std::path::PathBuf;
use std::sync::Arc;
use tables::Tables;

/// The types of one release or of several.
#[derive(Debug, Default)]
pub struct Database {
    /// In the order of their ids.
    pub types: Vec<Arc<AnpType>>,
    /// The types that a faulty row makes unusable, each with its error.
    pub broken: Vec<(String, Problem)>,
    /// The tables that no release has.
    pub missing: Vec<TableKind>,
}

impl Database {
    /// Each path is a folder, a zip archive, or one table among the others. A later release replaces types and noise
    /// tables of the same id.
    pub fn open(paths: &[PathBuf]) -> Result<Self> {
        let mut files = Vec::new();
        for path in paths {
            files.extend(release::files(path)?);
        }
        let database = Self::of(files);
        database.map_err(|problem| {
            problem.in_file(
                paths
                    .last()
                    .map_or_else(String::new, |path| path.display().to_string()),
            )
        })
    }

    /// From files in the order of their releases.
    pub fn of(files: Vec<AnpFile>) -> Result<Self> {
        let has = |kind: &TableKind| files.iter().any(|file| file.kind == *kind);
        let missing: Vec<TableKind> = TableKind::ALL
            .into_iter()
            .filter(|kind| !has(kind))
            .collect();
        if missing.contains(&TableKind::Aircraft) {
            bail!("the table Aircraft is missing, which lists the types");
        }
        let mut tables = Tables::default();
        for file in files {
            tables.add(file)?;
        }
        let mut database = Self {
            missing,
            ..Self::default()
        };
        for (id, assembled) in tables.types() {
            match assembled {
                Ok(anp) => database.types.push(Arc::new(anp)),
                Err(problem) => database.broken.push((id, problem)),
            }
        }
        Ok(database)
    }

    /// The type of this id, in either letter case, or the error of its faulty row. None if there is no such type.
    pub fn find(&self, id: &str) -> Option<Result<&Arc<AnpType>>> {
        if let Some(anp) = self
            .types
            .iter()
            .find(|anp| anp.id.eq_ignore_ascii_case(id))
        {
            return Some(Ok(anp));
        }
        let (_, problem) = self
            .broken
            .iter()
            .find(|(own, _)| own.eq_ignore_ascii_case(id))?;
        Some(Err(problem.clone()))
    }
}

#[cfg(test)]
mod tests;
