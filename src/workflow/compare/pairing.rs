//! Two folders' grids of equal name, compared at their nodes, at points, or by the areas within contours.

use super::ResultFolder;
use crate::base::{Problem, Progress, Result};

use crate::formats::table::{Cell, Table};
use crate::grid::{Contour, Difference, Grid, Statistics};
use crate::study::ImmissionPoint;
use crate::workflow::tables;
use rayon::prelude::*;
use std::collections::HashSet;
use std::path::PathBuf;

/// Two grids of one name.
pub struct Pair {
    /// Their SANC-TE name.
    pub name: String,
    /// Of A and of B.
    pub paths: [PathBuf; 2],
    /// Of A − B.
    pub statistics: Statistics,
    /// What the caller's own comparison gave.
    pub rows: Vec<Vec<Cell>>,
}

/// Two folders, compared.
pub struct Pairing {
    /// The largest disagreement, by rms, first.
    pub pairs: Vec<Pair>,
    /// The grids that only one folder has.
    pub unpaired: Vec<PathBuf>,
    /// The pairs that could not be compared, and each warning once.
    pub problems: Vec<Problem>,
}

fn unpaired(own: &ResultFolder, other: &ResultFolder) -> Vec<PathBuf> {
    let alone = own
        .grids
        .iter()
        .filter(|(name, _)| !other.grids.contains_key(*name));
    alone
        .map(|(_, path)| path)
        .chain(&own.others)
        .cloned()
        .collect()
}

impl Pairing {
    /// Reads each pair once. `rows_of` gets its name and both grids, for a comparison beside the statistics.
    pub fn of(
        [a, b]: [&ResultFolder; 2],
        mask_below_db: Option<f64>,
        rows_of: impl Fn(&str, [&Grid; 2]) -> Result<Vec<Vec<Cell>>> + Sync,
        progress: &Progress,
    ) -> Result<Self> {
        let names: Vec<&String> = a
            .grids
            .keys()
            .filter(|name| b.grids.contains_key(*name))
            .collect();
        progress.expect(names.len());
        let compare = |name: &&String| -> Result<(Pair, Vec<String>)> {
            progress.checkpoint()?;
            let paths = [a.grids[*name].clone(), b.grids[*name].clone()];
            let mut grids = [a.read(&paths[0])?, b.read(&paths[1])?];
            // Both have one name, and a warning should say whose it is.
            grids[0].info.name = "A".to_owned();
            grids[1].info.name = "B".to_owned();
            let Difference { grid, statistics } =
                Difference::of(&grids[0], &grids[1], mask_below_db)?;
            let rows = rows_of(name, grids.each_ref())?;
            progress.advance(1);
            Ok((
                Pair {
                    name: name.to_string(),
                    paths,
                    statistics,
                    rows,
                },
                grid.info.warnings,
            ))
        };
        let outcomes: Vec<Result<_>> = names.par_iter().map(compare).collect();
        progress.checkpoint()?;

        let mut pairing = Self {
            pairs: Vec::new(),
            unpaired: [unpaired(a, b), unpaired(b, a)].concat(),
            problems: a.warning().into_iter().chain(b.warning()).collect(),
        };
        let mut told = HashSet::new();
        for (name, outcome) in names.into_iter().zip(outcomes) {
            match outcome {
                Ok((pair, warnings)) => {
                    let untold = warnings
                        .into_iter()
                        .filter(|warning| told.insert(warning.clone()));
                    pairing
                        .problems
                        .extend(untold.map(|warning| Problem::warning(warning).in_file(name)));
                    pairing.pairs.push(pair);
                }
                Err(problem) => pairing.problems.push(problem.in_file(name)),
            }
        }
        // A pair with no node in common has no rms, and comes last.
        pairing.pairs.sort_by(|a, b| {
            b.statistics
                .rms
                .max(0.0)
                .total_cmp(&a.statistics.rms.max(0.0))
        });
        Ok(pairing)
    }

    /// One row of statistics for each pair.
    pub fn table(&self) -> Table {
        statistics_table(
            self.pairs
                .iter()
                .map(|pair| (pair.name.as_str(), pair.statistics)),
        )
    }

    /// The rows of the caller's own comparison, pair after pair.
    pub fn rows(&self) -> impl Iterator<Item = Vec<Cell>> {
        self.pairs.iter().flat_map(|pair| pair.rows.iter().cloned())
    }
}

/// One row for each named difference.
pub fn statistics_table<'a>(rows: impl IntoIterator<Item = (&'a str, Statistics)>) -> Table {
    let mut table = Table::new(["grid", "nodes", "mean", "rms", "max_abs"]);
    for (
        name,
        Statistics {
            nodes,
            mean,
            rms,
            max_abs,
            ..
        },
    ) in rows
    {
        table.push([
            Cell::text(name),
            Cell::count(nodes),
            Cell::Number(mean, 3),
            Cell::Number(rms, 3),
            Cell::Number(max_abs, 3),
        ]);
    }
    table
}

/// The columns of `point_rows`.
pub fn point_table() -> Table {
    Table::new(["grid", "point", "x", "y", "a", "b", "difference"])
}

/// Both grids' values at each point. `sample` gives one grid's.
pub fn point_rows(
    name: &str,
    a: &Grid,
    points: &[ImmissionPoint],
    [of_a, of_b]: [Vec<f64>; 2],
) -> Vec<Vec<Cell>> {
    let decimals = tables::decimals(&a.info);

    let mut rows: Vec<_> = tables::level_rows(&a.info, points, of_a.iter().copied()).collect();
    for ((row, of_a), of_b) in rows.iter_mut().zip(&of_a).zip(of_b) {
        row[0] = Cell::text(name);
        row.extend([
            Cell::Number(of_b, decimals),
            Cell::Number(of_a - of_b, decimals),
        ]);
    }
    rows
}

/// The columns of `area_rows`.
pub fn area_table() -> Table {
    Table::new([
        "grid",
        "level",
        "area_a_km2",
        "area_b_km2",
        "difference_percent",
        "closed",
    ])
}

/// Both grids' areas at each level, and by how much A's exceeds B's.
pub fn area_rows(name: &str, grids: [&Grid; 2], levels: &[f64]) -> Vec<Vec<Cell>> {
    let row = |level: &f64| {
        let [a, b] = grids.map(|grid| Contour::of(grid, *level));
        vec![
            Cell::text(name),
            Cell::text(level),
            tables::area_cell(a.area_m2),
            tables::area_cell(b.area_m2),
            Cell::Number(100.0 * (a.area_m2 / b.area_m2 - 1.0), 2),
            Cell::text(a.closed && b.closed),
        ]
    };
    levels.iter().map(row).collect()
}
