//! A study as `NAME.ron`, with its large inputs as JSON files in `NAME.files`.

use super::file;
use crate::base::{Problem, Result, ensure};
use crate::study::{ConfigurationTable, Population, SourceModel, Stored, Study, Surface};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::any::Any;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StudyFile {
    format: u32,
    /// The folder of the large inputs, beside the file.
    files: String,
    study: Study,
}

/// What is done with each large input.
trait Visitor {
    fn visit<T: Serialize + DeserializeOwned + Send + Sync + 'static>(
        &mut self,
        stored: &mut Stored<T>,
        check: fn(&T) -> Result<()>,
    ) -> Result<()>;
    fn path(&mut self, linked: &mut PathBuf);
}

fn visit(study: &mut Study, visitor: &mut impl Visitor) -> Result<()> {
    for site in &mut study.sites {
        site.terrains.iter_mut().try_for_each(|terrain| visitor.visit(&mut terrain.surface, Surface::check))?;
        site.population.iter_mut().try_for_each(|population| visitor.visit(population, Population::check))?;
        site.linked.iter_mut().for_each(|linked| visitor.path(&mut linked.path));
    }
    for source in study.sources.iter_mut().filter(|source| matches!(source.model, SourceModel::Tabulated(_))) {
        if let SourceModel::Tabulated(tables) = &mut Arc::make_mut(source).model {
            visitor.visit(tables, |tables| tables.iter().try_for_each(ConfigurationTable::check))?;
        }
    }
    study.variants.iter_mut().try_for_each(|variant| visit(Arc::make_mut(&mut variant.study), visitor))
}

struct Saver {
    beside: PathBuf,
    files: PathBuf,
}

impl Visitor for Saver {
    fn visit<T: Serialize>(&mut self, stored: &mut Stored<T>, _: fn(&T) -> Result<()>) -> Result<()> {
        // The name is the hash of the content, so a file that is there is right.
        let path = self.files.join(stored.file_name());
        if path.is_file() { Ok(()) } else { file::save(&path, &serde_json::to_vec(&**stored).map_err(Problem::error)?) }
    }

    fn path(&mut self, linked: &mut PathBuf) {
        let (own, base): (Vec<_>, Vec<_>) = (linked.components().collect(), self.beside.components().collect());
        let shared = own.iter().zip(&base).take_while(|(a, b)| a == b).count();
        if shared > 0 {
            // With forward slashes, which every system reads.
            let parts = std::iter::repeat_n("..".into(), base.len() - shared)
                .chain(own[shared..].iter().map(|part| part.as_os_str().to_string_lossy()));
            *linked = parts.collect::<Vec<_>>().join("/").into();
        }
    }
}

struct Opener {
    beside: PathBuf,
    files: PathBuf,
    /// Variants share their inputs, in memory as on disk.
    read: HashMap<String, Arc<dyn Any + Send + Sync>>,
}

impl Visitor for Opener {
    fn visit<T: DeserializeOwned + Send + Sync + 'static>(
        &mut self,
        stored: &mut Stored<T>,
        check: fn(&T) -> Result<()>,
    ) -> Result<()> {
        if let Some(known) = self.read.get(stored.file_name()).and_then(|data| Arc::clone(data).downcast().ok()) {
            stored.fill(known);
            return Ok(());
        }
        let path = self.files.join(file::name(Path::new(stored.file_name())));
        if !path.is_file() {
            let advice = format!(
                "the study needs this file, which is missing: keep the folder {} beside the study file",
                file::name(&self.files)
            );
            return Err(Problem::error(advice).in_file(path.display()));
        }
        let damaged =
            |error: serde_json::Error| Problem::error(format!("the file is damaged ({error}): restore it from a copy"));
        let data = Arc::new(file::parse(&path, |text| {
            serde_json::from_str(text).map_err(damaged).and_then(|data| check(&data).map(|()| data))
        })?);
        self.read.insert(stored.file_name().to_owned(), data.clone());
        stored.fill(data);
        Ok(())
    }

    fn path(&mut self, linked: &mut PathBuf) {
        let joined = self.beside.join(&linked);
        *linked = joined.canonicalize().unwrap_or(joined);
    }
}

fn absolute_folder(path: &Path) -> PathBuf {
    let folder = file::folder_of(path);
    folder.canonicalize().or_else(|_| std::path::absolute(folder)).unwrap_or_else(|_| folder.to_owned())
}

/// The large inputs go first and the study file last, so an interrupted save leaves the earlier study whole.
pub fn save(path: &Path, study: &Study) -> Result<()> {
    let (beside, files) = (absolute_folder(path), format!("{}.files", file::stem(path)));
    let mut saved = StudyFile { format: FORMAT, study: study.clone(), files };
    visit(&mut saved.study, &mut Saver { files: beside.join(&saved.files), beside })?;
    let style = ron::ser::PrettyConfig::new().depth_limit(6).indentor(" ").new_line("\n");
    file::save(path, (ron::ser::to_string_pretty(&saved, style).map_err(Problem::error)? + "\n").as_bytes())
}

/// The study, with its large inputs not yet filled in.
pub fn parse(text: &str) -> Result<(Study, String)> {
    let format =
        text.split_once("format:").and_then(|(_, rest)| rest.split([',', ')']).next()?.trim().parse::<u32>().ok());
    ensure!(format.is_some(), "this is no Isophon study: it has no format version");
    ensure!(
        format <= Some(FORMAT),
        "this study has format {}, from a newer Isophon; this one reads up to format {FORMAT}. Update Isophon to open it",
        format.unwrap_or(0)
    );
    let read: StudyFile = ron::from_str(text).map_err(|error| {
        let is_deep = error.code == ron::Error::ExceededRecursionLimit;
        let cause = if is_deep { "its brackets nest too deeply".to_owned() } else { error.code.to_string() };
        Problem::error(format!("the study is damaged: {cause}")).at_line(error.span.start.line)
    })?;
    Ok((read.study, read.files))
}

pub fn open(path: &Path) -> Result<Study> {
    let ((mut study, files), beside) = (file::parse(path, parse)?, absolute_folder(path));
    visit(&mut study, &mut Opener { files: beside.join(file::name(Path::new(&files))), beside, read: HashMap::new() })?;
    // The engines rely on each thing being sound in itself. Broken references they can report.
    for state in std::iter::once(&study).chain(study.variants.iter().map(|variant| &*variant.study)) {
        let check = || {
            ensure!(!state.sites.is_empty(), "the study has no site");
            let mut items = state.sites.iter().flat_map(|site| state.items(site));
            items.try_for_each(|item| {
                item.check().map_err(|problem| Problem::error(format!("{}: {}", item.key(), problem.cause)))
            })
        };
        check().map_err(|problem| problem.in_file(path.display()))?;
    }
    Ok(study)
}
