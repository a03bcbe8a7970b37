use crate::base::Result;
use crate::formats::file;
use crate::formats::table::Table;
use crate::workflow::tables;
use std::path::PathBuf;

/// NMPlot's batch call: writes name, x, y and level of each point to GRID's name with .OUT, in the current folder
#[derive(clap::Parser)]
#[command(bin_name = "isophon -pi")]
pub struct Arguments {
    grid: PathBuf,
    /// NMPlot's interpolation; Isophon's is always bilinear
    #[arg(value_parser = ["default"], ignore_case = true)]
    method: String,
    points: PathBuf,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let _inputs = crate::formats::protection::Protection::of_all_read();
        let grid = super::reading::grid(&self.grid, &Default::default())?;
        let places = super::reading::Places::read(&self.points, &Default::default())?;
        let rows = tables::level_rows(&grid.info, places.points(), places.sampled(&grid)?)
            .map(|row| row[1..].to_vec());
        file::write(
            &PathBuf::from(format!("{}.OUT", file::stem(&self.grid))),
            Table::new(["point", "x", "y", "level"])
                .with_rows(rows)
                .csv()
                .as_bytes(),
        )
    }
}
