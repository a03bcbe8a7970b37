use super::{options, output};
use crate::base::{Result, ensure};
use crate::formats::{file, grid_file};
use crate::grid::Difference;
use crate::study::ResultName;
use crate::workflow::compare::{Pairing, ResultFolder, statistics_table};
use std::path::PathBuf;

/// A − B, for two grids or two result folders
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  isophon compare ours.grd theirs.grd --mask 45 --out difference.tif\n  isophon compare OURS THEIRS"
)]
pub struct Arguments {
    a: PathBuf,
    b: PathBuf,
    /// Leave out the nodes where both lie below this level
    #[arg(long, value_name = "DB", value_parser = options::finite, allow_hyphen_values = true)]
    mask: Option<f64>,
    /// The difference of two grids in any grid format, or the table of two folders as CSV
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        // A path that is missing is taken for what the other is.
        if (self.a.is_dir() || self.b.is_dir()) && !self.a.is_file() && !self.b.is_file() {
            return self.folders();
        }
        ensure!(!self.a.is_dir() && !self.b.is_dir(), "compare two grids or two folders, not one of each");
        let (a, b) = (options::grid(&self.a)?, options::grid(&self.b)?);
        let difference = Difference::of(&a, &b, self.mask)?;
        difference.grid.info.warnings.iter().for_each(output::warn);
        ensure!(
            difference.statistics.nodes > 0,
            "the grids have no node with data in common{}",
            if self.mask.is_some() { " above the mask" } else { "" }
        );
        self.out.iter().try_for_each(|path| grid_file::write(path, &difference.grid, &Default::default()))?;
        let name = ResultName::within(&file::name(&self.a)).map_or(a.info.name, |name| name.to_string());
        output::table(&statistics_table([(name.as_str(), difference.statistics)]))
    }

    fn folders(self) -> Result<()> {
        let (a, b) = (ResultFolder::scan(&self.a)?, ResultFolder::scan(&self.b)?);
        let pairing = output::with_progress(|progress| Pairing::of(&a, &b, self.mask, progress))?;
        pairing.unpaired.iter().for_each(|path| output::warn(format!("unpaired: {}", path.display())));
        pairing.problems.iter().for_each(output::tell);
        let errors = pairing.problems.iter().filter(|problem| problem.is_error()).count();
        ensure!(pairing.pairs.len() + errors > 0, "the folders have no grid's name in common");
        self.out.iter().try_for_each(|path| file::write(path, pairing.table().csv().as_bytes()))?;
        output::table(&pairing.table())?;
        ensure!(errors == 0, "{errors} of the pairs could not be compared");
        Ok(())
    }
}
