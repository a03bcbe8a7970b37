use super::reading::{self, Places, Reading};
use super::{options, output};
use crate::base::{Result, ensure};
use crate::formats::choices::Choices;
use crate::formats::table::{Cell, Table};
use crate::formats::{file, grid_file};
use crate::grid::{Difference, Grid};
use crate::study::ResultName;
use crate::workflow::compare::{self, Pairing, ResultFolder, statistics_table};
use std::path::PathBuf;

/// A − B, for two grids or two result folders
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  isophon compare ours.grd theirs.grd --mask 45 --out difference.tif\n  isophon compare OURS THEIRS\n  \
    isophon compare OURS THEIRS --at AP_IMMP0.TXT\n  isophon compare OURS THEIRS --levels 55,60,65"
)]
pub struct Arguments {
    a: PathBuf,
    b: PathBuf,
    /// Leave out the nodes where both lie below this level
    #[arg(long, value_name = "DB", value_parser = options::finite, allow_hyphen_values = true)]
    mask: Option<f64>,
    /// Compare at these points, in place of the statistics
    #[arg(long, value_name = "POINTS")]
    at: Option<PathBuf>,
    /// Compare the areas within these contours, in place of the statistics
    #[arg(long, value_delimiter = ',', allow_hyphen_values = true, value_parser = options::finite, conflicts_with = "at")]
    levels: Vec<f64>,
    /// The difference of two grids in any grid format, or the table of two folders as CSV
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

/// What the table compares.
enum By {
    Nodes,
    Points(Box<Places>),
    Areas(Vec<f64>),
}

impl By {
    fn rows(&self, name: &str, grids: [&Grid; 2]) -> Result<Vec<Vec<Cell>>> {
        Ok(match self {
            Self::Nodes => Vec::new(),
            Self::Points(places) => {
                let values = [places.sampled(grids[0])?, places.sampled(grids[1])?];
                compare::point_rows(name, grids[0], places.points(), values)
            }
            Self::Areas(levels) => compare::area_rows(name, grids, levels),
        })
    }

    fn table(&self, statistics: Table, rows: impl IntoIterator<Item = Vec<Cell>>) -> Table {
        match self {
            Self::Nodes => statistics,
            Self::Points(_) => compare::point_table().with_rows(rows),
            Self::Areas(_) => compare::area_table().with_rows(rows),
        }
    }
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let by = match &self.at {
            Some(path) => By::Points(Box::new(Places::read(
                path,
                &self.reading.choices().but_values(),
            )?)),
            None if self.levels.is_empty() => By::Nodes,
            None => By::Areas(self.levels.clone()),
        };
        // A path that is missing is taken for what the other is.
        if (self.a.is_dir() || self.b.is_dir()) && !self.a.is_file() && !self.b.is_file() {
            return self.folders(&by);
        }
        ensure!(
            !self.a.is_dir() && !self.b.is_dir(),
            "compare two grids or two folders, not one of each"
        );
        self.grids(&by)
    }

    /// With a list of points, all but the column of values is said of that.
    fn grid_choices(&self) -> Choices {
        let choices = self.reading.choices();
        if self.at.is_some() {
            choices.of_values()
        } else {
            choices
        }
    }

    fn grids(&self, by: &By) -> Result<()> {
        let a = reading::grid_quietly(&self.a, &self.grid_choices())?;
        let b = reading::grid_quietly(&self.b, &self.grid_choices())?;
        let difference = Difference::of(&a, &b, self.mask)?;
        output::warn_all(&difference.grid.info.warnings);
        ensure!(
            difference.statistics.nodes > 0,
            "the grids have no node with data in common{}",
            if self.mask.is_some() {
                " above the mask"
            } else {
                ""
            }
        );
        if let Some(path) = &self.out {
            grid_file::write(path, &difference.grid, &Default::default())?;
            output::warn_all(grid_file::losses(path, &difference.grid));
        }
        let name = ResultName::within(&file::name(&self.a))
            .map_or(a.info.name.clone(), |name| name.to_string());
        let statistics = statistics_table([(name.as_str(), difference.statistics)]);
        output::table(&by.table(statistics, by.rows(&name, [&a, &b])?))
    }

    fn folders(&self, by: &By) -> Result<()> {
        let a = ResultFolder::scan(&self.a)?.read_as(self.grid_choices());
        let b = ResultFolder::scan(&self.b)?.read_as(self.grid_choices());
        let pairing = output::with_progress(|progress| {
            Pairing::of(
                [&a, &b],
                self.mask,
                |name, grids| by.rows(name, grids),
                progress,
            )
        })?;
        output::warn_all(
            pairing
                .unpaired
                .iter()
                .map(|path| format!("unpaired: {}", path.display())),
        );
        output::tell_all(&pairing.problems);
        let errors = pairing
            .problems
            .iter()
            .filter(|problem| problem.is_error())
            .count();
        ensure!(
            pairing.pairs.len() + errors > 0,
            "the folders have no grid's name in common"
        );
        let table = by.table(pairing.table(), pairing.rows());
        if let Some(path) = &self.out {
            file::write(path, table.csv().as_bytes())?;
        }
        output::table(&table)?;
        ensure!(errors == 0, "{errors} of the pairs could not be compared");
        Ok(())
    }
}
