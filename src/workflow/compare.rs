//! Two programs' results: folders paired by name, and scenarios built from procedure grids.

use crate::base::{Problem, Progress, Result, energy, ensure, trimmed};
use crate::engine::Rule;
use crate::formats::table::{Cell, Table};
use crate::formats::{file, grid_file};
use crate::grid::{Difference, Grid, GridInfo, Statistics};
use crate::study::{Quantity, ResultName, Scenario};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The grids in and below a folder, under their SANC-TE names.
pub struct ResultFolder {
    pub path: PathBuf,
    pub grids: BTreeMap<String, PathBuf>,
    /// Grids with no such name, or with one that another file has already.
    pub others: Vec<PathBuf>,
}

/// The SANC-TE name in a file's name, without the program before it, and with the rating after it.
fn pairing_name(path: &Path) -> Option<String> {
    let stem = file::stem(path).to_ascii_uppercase();
    let rated =
        || stem.rsplit_once('_').and_then(|(before, rating)| Some(format!("{}_{rating}", ResultName::within(before)?)));
    ResultName::within(&file::name(path)).map(|name| name.to_string()).or_else(rated)
}

impl ResultFolder {
    pub fn scan(path: &Path) -> Result<Self> {
        let mut folder = Self { path: path.to_owned(), grids: BTreeMap::new(), others: Vec::new() };
        for path in file::walk(path)?.into_iter().filter(|path| grid_file::has_grid_extension(path)) {
            match pairing_name(&path).filter(|name| !folder.grids.contains_key(name)) {
                Some(name) => drop(folder.grids.insert(name, path)),
                None => folder.others.push(path),
            }
        }
        if folder.grids.is_empty() && folder.others.is_empty() {
            Err(Problem::error("there is no grid in this folder").in_file(path.display()))
        } else {
            Ok(folder)
        }
    }

    /// A SANC-TE scenario from this folder's procedure grids, by §4.8.
    pub fn scenario(&self, scenario: &Scenario, quantity: Quantity, progress: &Progress) -> Result<Grid> {
        let flown: Vec<_> = scenario.movements.iter().filter(|movement| movement.count > 0.0).collect();
        let missing: Vec<String> = flown
            .iter()
            .map(|movement| movement.grid.to_string())
            .filter(|name| !self.grids.contains_key(name))
            .collect();
        ensure!(missing.is_empty(), "{} lacks the procedure grids {}", self.path.display(), missing.join(", "));
        progress.expect(flown.len());
        let read = |name: ResultName| {
            progress
                .checkpoint()
                .and_then(|()| grid_file::read(&self.grids[&name.to_string()]))
                .inspect(|_| progress.advance(1))
        };
        let grids: Vec<Grid> = flown.par_iter().map(|movement| read(movement.grid)).collect::<Result<_>>()?;
        let (rule, divisor, metric) = match quantity {
            Quantity::Exposure => (
                Rule::EnergySum(quantity),
                scenario.reference_time_s,
                format!("Leq ({}h)", trimmed(scenario.reference_time_s / 3600.0, 3)),
            ),
            Quantity::Maximum => (Rule::MeanMaximum, 1.0, "Lmax (68/2)".to_owned()),
        };
        if let Some(wrong) = grids.iter().find(|grid| {
            !grid.info.metric.is_empty()
                && grid.info.metric.to_ascii_lowercase().contains("max") != (quantity == Quantity::Maximum)
        }) {
            return Err(Problem::error(format!("it holds {}, from which no {metric} can be built", wrong.info.metric))
                .in_file(&wrong.info.name));
        }
        let aligned = crate::grid::align(&grids.iter().collect::<Vec<_>>())?;
        let grid = aligned.map(|levels| {
            rule.value(
                rule.parts(
                    &flown
                        .iter()
                        .zip(levels)
                        .map(|(movement, level)| (movement.count / divisor, energy(*level)))
                        .collect::<Vec<_>>(),
                )
                .iter()
                .sum(),
            )
        });
        let mut info =
            GridInfo { name: scenario.name.to_string(), metric, unit: "dB(A)".to_owned(), ..grid.info.clone() };
        info.note("SANC-TE version", "2.00");
        info.note("content", &scenario.description);
        info.note(
            "built from",
            format!(
                "{} procedure grids of {} in {}",
                grids.len(),
                grids[0].info.noted("program").unwrap_or("an unnamed program"),
                file::name(&self.path)
            ),
        );
        Ok(grid.with_info(info))
    }
}

pub struct Pairing {
    /// The largest disagreement, by rms, first.
    pub pairs: Vec<(String, [PathBuf; 2], Statistics)>,
    pub unpaired: Vec<PathBuf>,
    pub problems: Vec<Problem>,
}

impl Pairing {
    pub fn of(a: &ResultFolder, b: &ResultFolder, mask_below_db: Option<f64>, progress: &Progress) -> Result<Self> {
        let shared: Vec<(&String, [PathBuf; 2])> = a
            .grids
            .iter()
            .filter_map(|(name, path)| Some((name, [path.clone(), b.grids.get(name)?.clone()])))
            .collect();
        let alone = |own: &ResultFolder, other: &ResultFolder| {
            own.grids
                .iter()
                .filter(|(name, _)| !other.grids.contains_key(*name))
                .map(|(_, path)| path)
                .chain(&own.others)
                .cloned()
                .collect::<Vec<_>>()
        };
        let mut pairing =
            Self { pairs: Vec::new(), unpaired: [alone(a, b), alone(b, a)].concat(), problems: Vec::new() };
        progress.expect(shared.len());
        let compare = |(_, [a, b]): &(&String, [PathBuf; 2])| {
            progress.checkpoint()?;
            let difference = Difference::of(&grid_file::read(a)?, &grid_file::read(b)?, mask_below_db);
            progress.advance(1);
            difference.map(|difference| (difference.statistics, difference.grid.info.warnings))
        };
        let compared: Vec<Result<_>> = shared.par_iter().map(compare).collect();
        progress.checkpoint()?;
        for ((name, paths), outcome) in shared.into_iter().zip(compared) {
            match outcome {
                Ok((statistics, warnings)) => {
                    pairing.problems.extend(warnings.iter().map(|warning| Problem::warning(warning).in_file(name)));
                    pairing.pairs.push((name.clone(), paths, statistics));
                }
                Err(problem) => pairing.problems.push(problem.in_file(name)),
            }
        }
        pairing.pairs.sort_by(|a, b| b.2.rms.max(0.0).total_cmp(&a.2.rms.max(0.0)));
        Ok(pairing)
    }

    pub fn table(&self) -> Table {
        statistics_table(self.pairs.iter().map(|(name, _, statistics)| (name.as_str(), *statistics)))
    }
}

pub fn statistics_table<'a>(rows: impl IntoIterator<Item = (&'a str, Statistics)>) -> Table {
    let row = |(name, own): (&str, Statistics)| {
        [
            Cell::text(name),
            Cell::count(own.nodes),
            Cell::Number(own.mean, 3),
            Cell::Number(own.rms, 3),
            Cell::Number(own.max_abs, 3),
        ]
    };
    Table::new(["grid", "nodes", "mean", "rms", "max_abs"]).with_rows(rows.into_iter().map(row))
}
