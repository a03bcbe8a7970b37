use super::options::{self, Signature};
use super::output;
use crate::base::{Problem, Result, ensure};
use crate::formats::{file, grid_file, sancte};
use crate::grid::{Grid, Operation, combine};
use crate::study::ResultName;
use crate::workflow::compare::ResultFolder;
use std::path::PathBuf;

/// Combine grids node by node; sum and mean are energetic
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  isophon combine sum a.grd b.grd --weights 12,3.5 --add -35.56 --metric \"Leq (1h)\" --out leq.grd\n  isophon combine sum THEIRS --scenario AP001S01.TXT --out AP001S01.GRD"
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
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let mut grid = match &self.scenario {
            Some(path) => {
                ensure!(
                    self.grids.len() == 1 && self.grids[0].is_dir() && self.add == 0.0,
                    "with --scenario, give one folder of procedure grids, and no --add"
                );
                ensure!(
                    self.operation == Operation::Sum,
                    "a scenario file says itself how its grids combine: give `sum` with --scenario"
                );
                let name = ResultName::within(&file::name(path)).ok_or_else(|| {
                    Problem::error("a scenario file is named like AP001S01.TXT").in_file(path.display())
                })?;
                let (scenario, quantity) = file::parse(path, |text| sancte::read_scenario(text, name))?;
                output::with_progress(|progress| {
                    ResultFolder::scan(&self.grids[0])?.scenario(&scenario, quantity, progress)
                })?
            }
            None => {
                let grids = self.grids.iter().map(|path| options::grid(path)).collect::<Result<Vec<Grid>>>()?;
                combine(self.operation, &grids.iter().collect::<Vec<_>>(), &self.weights, self.add)?
            }
        };
        grid.info.metric = self.metric.unwrap_or(grid.info.metric);
        grid.info.warnings.iter().for_each(output::warn);
        grid_file::write(&self.out, &grid, &self.signature.author())
    }
}
