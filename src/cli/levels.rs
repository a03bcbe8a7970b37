use super::options::Flying;
use super::reading::{Places, Reading};
use super::{options, output};
use crate::base::{Result, Xy, ensure};
use crate::workflow::import::Destination;
use crate::workflow::tables;
use std::path::PathBuf;

/// Levels at points, from the reference engine
#[derive(clap::Args)]
#[command(after_help = "Example:\n  isophon levels demo --only XP001S01 XP001D02 --at houses.csv")]
pub struct Arguments {
    study: Option<PathBuf>,
    /// Results by their name, or by its beginning
    #[arg(long, num_args = 1.., value_name = "NAME", required = true)]
    only: Vec<String>,
    /// A SANC-TE point file, a table with name, x and y, or points in a GIS file [default: the airport's own points]
    #[arg(long, value_name = "POINTS")]
    at: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    flying: Flying,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let study = self.flying.study(self.study.as_deref())?;
        let given = self
            .at
            .as_deref()
            .map(|path| Places::read(path, &self.reading.choices()))
            .transpose()?;
        let engine = options::engine();
        let plans = self.flying.plans(&engine, &study, &self.only)?;
        let mut table = tables::level_table();
        for plans in
            plans.chunk_by(|a, b| a.target.subject.setup.airport == b.target.subject.setup.airport)
        {
            let airport = study.airport(plans[0].target.subject.setup.airport)?;
            let points = given.as_ref().map_or(&airport.points[..], Places::points);
            ensure!(
                !points.is_empty(),
                "airport {} has no places: give some with --at",
                airport.prefix
            );
            let places: Vec<Xy> = match &given {
                Some(places) => places.on(&Destination::airport(
                    &study,
                    plans[0].target.subject.setup,
                )?)?,
                None => points.iter().map(|point| point.at).collect(),
            };
            ensure!(
                places.iter().all(|p| p.length() < 1e6),
                "a point lies more than 1000 km from the ARP: give the points in metres from it"
            );
            for (plan, levels) in plans.iter().zip(output::with_progress(|progress| {
                engine.levels_at(plans, &places, progress)
            })?) {
                table
                    .rows
                    .extend(tables::level_rows(&plan.info, points, levels));
            }
        }
        output::table(&table)?;
        self.flying.finish()
    }
}
