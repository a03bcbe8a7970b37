//! A folder of result grids, and the scenarios that can be built from them.

use crate::base::{Problem, Progress, Result, bail, energy, ensure};
use crate::engine::ScenarioSum;
use crate::formats::choices::Choices;
use crate::formats::sancte::ScenarioFile;
use crate::formats::{file, grid_file, sancte};
use crate::grid::{Grid, MetricKind, align};
use crate::study::{Quantity, ResultName, Suffix};
use crate::workflow::run;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The grids in and below a folder, under their SANC-TE names.
pub struct ResultFolder {
    /// How its grids are read.
    choices: Choices,
    /// As it was given.
    pub path: PathBuf,
    /// By name, with a rating's name after it.
    pub grids: BTreeMap<String, PathBuf>,
    /// Grids with no such name, or with one that another file has already.
    pub others: Vec<PathBuf>,
    /// Whether the run that wrote it stopped midway.
    is_unfinished: bool,
}

/// The SANC-TE name in a file's name, without the program before it, and with the rating after it.
fn pairing_name(path: &Path) -> Option<String> {
    if let Some(name) = ResultName::within(&file::name(path)) {
        return Some(name.to_string());
    }
    let stem = file::stem(path).to_ascii_uppercase();
    let (before, rating) = stem.rsplit_once('_')?;
    Some(format!("{}_{rating}", ResultName::within(before)?))
}

impl ResultFolder {
    /// With its grids to be read in this way.
    pub fn read_as(self, choices: Choices) -> Self {
        Self { choices, ..self }
    }

    /// One of its grids.
    pub fn read(&self, path: &Path) -> Result<Grid> {
        Ok(grid_file::read_with(path, &self.choices)?.content)
    }
    /// Lists the grids, and reads none.
    pub fn scan(path: &Path) -> Result<Self> {
        let mut grids = BTreeMap::new();
        let mut others = Vec::new();
        for path in file::walk(path)?
            .into_iter()
            .filter(|path| grid_file::has_grid_extension(path))
        {
            match pairing_name(&path) {
                Some(name) if !grids.contains_key(&name) => {
                    grids.insert(name, path);
                }
                _ => others.push(path),
            }
        }
        if grids.is_empty() && others.is_empty() {
            return Err(Problem::error("there is no grid in this folder").in_file(path.display()));
        }
        Ok(Self {
            path: path.to_owned(),
            choices: Choices::default(),
            grids,
            others,
            is_unfinished: run::is_unfinished(path),
        })
    }

    /// All its grids, those with a SANC-TE name first.
    pub fn paths(&self) -> Vec<PathBuf> {
        self.grids.values().chain(&self.others).cloned().collect()
    }

    /// What makes the folder as a whole doubtful.
    pub fn warning(&self) -> Option<Problem> {
        let cause =
            "the run that wrote this folder did not finish, so it may mix new and old grids";
        self.is_unfinished
            .then(|| Problem::warning(cause).in_file(self.path.display()))
    }

    /// A scenario file. One with `XYZ` in its name holds for the terrain and project that this folder has.
    pub fn read_scenario(&self, path: &Path) -> Result<ScenarioFile> {
        let name = self
            .scenario_name(path)
            .map_err(|problem| problem.in_file(path.display()))?;
        file::parse(path, |text| sancte::read_scenario(text, name))
    }

    fn scenario_name(&self, path: &Path) -> Result<ResultName> {
        let sancte::Kind::ScenarioPattern(airport, counter) =
            sancte::Kind::of(&file::stem(path).to_ascii_uppercase())
        else {
            let name = ResultName::within(&file::name(path));
            return name.ok_or_else(|| {
                Problem::error("a scenario file is named like AP001S01.TXT or APXYZS01.TXT")
            });
        };
        let known = self
            .grids
            .keys()
            .filter_map(|name| name.parse::<ResultName>().ok());
        let names: BTreeSet<ResultName> = known
            .filter(|name| name.airport == airport)
            .map(|name| name.with_suffix(Suffix::Scenario(counter)))
            .collect();
        match Vec::from_iter(names)[..] {
            [name] => Ok(name),
            [] => bail!("{} has no grid of airport {airport}", self.path.display()),
            ref several => {
                let projects: Vec<String> =
                    several.iter().map(|name| name.project_stem()).collect();
                bail!(
                    "XYZ could stand for any of {}: give the folder of one of them",
                    projects.join(", ")
                )
            }
        }
    }

    fn read_all(&self, names: &[String], progress: &Progress) -> Result<Vec<Grid>> {
        let missing: Vec<&str> = names
            .iter()
            .filter(|name| !self.grids.contains_key(*name))
            .map(String::as_str)
            .collect();
        ensure!(
            missing.is_empty(),
            "{} lacks the procedure grids {}",
            self.path.display(),
            missing.join(", ")
        );
        progress.expect(names.len());
        let read = |name: &String| {
            progress.checkpoint()?;
            let grid = self.read(&self.grids[name])?;
            progress.advance(1);
            Ok(grid)
        };
        names.par_iter().map(read).collect()
    }

    /// A SANC-TE scenario from this folder's procedure grids, by §4.8.
    pub fn scenario(&self, scenario: &ScenarioFile, progress: &Progress) -> Result<Grid> {
        let flown: Vec<_> = scenario
            .grids
            .iter()
            .filter(|grid| grid.count > 0.0)
            .collect();
        let names: Vec<String> = flown.iter().map(|grid| grid.name.to_string()).collect();
        let grids = self.read_all(&names, progress)?;
        let quantity = scenario.quantity.unwrap_or(Quantity::Exposure);
        let sum = ScenarioSum::of(quantity, scenario.reference_time_s);
        for Grid { info, .. } in &grids {
            let holds_maxima = info.metric.kind() == MetricKind::Maximum;
            if info.metric.is_named() && holds_maxima != (quantity == Quantity::Maximum) {
                let cause = format!(
                    "it holds {}, from which no {} can be built",
                    info.metric, sum.metric
                );
                return Err(Problem::error(cause).in_file(&info.name));
            }
        }
        let mut grid = align(&grids.iter().collect::<Vec<_>>())?.map(|levels_db| {
            let each = flown.iter().zip(levels_db);
            let terms: Vec<_> = each
                .map(|(grid, level_db)| (sum.weight(grid.count), energy(*level_db)))
                .collect();
            sum.rule.value(sum.rule.parts(&terms).iter().sum())
        });
        let info = &mut grid.info;
        info.name = scenario.name.to_string();
        info.metric = sum.metric;
        info.note("SANC-TE version", "2.00");
        info.note("content", &scenario.description);
        let program = grids[0]
            .info
            .noted("program")
            .unwrap_or("an unnamed program");
        info.note(
            "built from",
            format!(
                "{} procedure grids of {program} in {}",
                grids.len(),
                file::name(&self.path)
            ),
        );
        info.inherit_settings(&grids.iter().map(|grid| &grid.info).collect::<Vec<_>>());
        if let Some(warning) = self.warning() {
            info.warnings.insert(0, warning.cause);
        }
        Ok(grid)
    }
}
