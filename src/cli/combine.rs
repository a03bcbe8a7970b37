use super::options::{self, Signature};
use super::output;
use super::reading::{self, Reading};
use crate::base::{Result, ensure};
use crate::formats::file;
use crate::grid::{Grid, Metric, Operation, combine};
use crate::workflow::compare::ResultFolder;
use crate::workflow::run;
use std::path::{Path, PathBuf};

/// Combine grids node by node; sum and mean are energetic
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  isophon combine sum a.grd b.grd --weights 12,3.5 --add -35.56 --metric \"Leq (1h)\" --out leq.grd\n  isophon combine sum THEIRS --scenario AP001S01.TXT --out AP001S01.GRD\n  isophon combine merge near.grd far.grd --out all.grd"
)]
pub struct Arguments {
    operation: Operation,
    /// Grids; with --scenario, the folder that holds its procedure grids
    #[arg(required = true, value_name = "GRID")]
    grids: Vec<PathBuf>,
    /// One per grid
    #[arg(long, num_args = 1.., value_delimiter = ',', allow_negative_numbers = true, value_parser = options::finite)]
    weights: Vec<f64>,
    /// A constant to add at the end
    #[arg(long, value_name = "DB", default_value_t = 0.0, allow_hyphen_values = true, value_parser = options::finite)]
    add: f64,
    /// A SANC-TE scenario file, whose weights and metric are used
    #[arg(long, value_name = "FILE", conflicts_with = "weights")]
    scenario: Option<PathBuf>,
    /// What to call the result's metric [default: the first grid's]
    #[arg(long, value_name = "TEXT")]
    metric: Option<String>,
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    #[command(flatten)]
    signature: Signature,
    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let mut grid = match &self.scenario {
            Some(path) => self.of_scenario(path)?,
            None => self.of_grids()?,
        };
        if let Some(metric) = self.metric {
            grid.info.metric = Metric::new(&metric, grid.info.metric.unit());
        }
        output::warn_all(&grid.info.warnings);
        self.signature.write(&self.out, &grid)
    }

    fn of_scenario(&self, path: &Path) -> Result<Grid> {
        ensure!(
            self.grids.len() == 1 && self.grids[0].is_dir() && self.add == 0.0,
            "with --scenario, give one folder of procedure grids, and no --add"
        );
        ensure!(
            self.operation == Operation::Sum,
            "a scenario file says itself how its grids combine: give `sum` with --scenario"
        );
        let folder = ResultFolder::scan(&self.grids[0])?.read_as(self.reading.choices());
        let scenario = folder.read_scenario(path)?;
        output::with_progress(|progress| folder.scenario(&scenario, progress))
    }

    fn of_grids(&self) -> Result<Grid> {
        let grids = self
            .grids
            .iter()
            .map(|path| reading::grid_quietly(path, &self.reading.choices()))
            .collect::<Result<Vec<Grid>>>()?;
        let mut grid = combine(
            self.operation,
            &grids.iter().collect::<Vec<_>>(),
            &self.weights,
            self.add,
        )?;
        if self
            .grids
            .iter()
            .any(|path| run::is_unfinished(file::folder_of(path)))
        {
            grid.info.warn("the run that wrote these grids did not finish, so they may be a mix of new and old");
        }
        Ok(grid)
    }
}
