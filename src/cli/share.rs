use super::aim::{self, Aim, Aimed};
use super::{options, output};
use crate::base::{Problem, Result};
use crate::engine::Engine;
use crate::study::Edit;
use crate::study::log::LogFilter;
use crate::workflow::import::traffic;
use crate::workflow::search::share::{self, Allowance, Task};
use std::path::PathBuf;

/// Find the split of a scenario's flights among some routes and hours that lowers a measure
#[derive(clap::Args)]
#[command(
    after_help = "Bounds are percentages of the flights on these routes in these periods. An aircraft moves only to a route that it has a flight on.\n\
The rows give the flights of each route and period, and last the measure.\n\n\
Example:\n  isophon share valley --minimise HA --route XV__TD00 --route XV__TD01=10:60 --period 06-19 --period 19-22=15:40 --out shared.ron"
)]
pub struct Arguments {
    /// A route, with the least and the greatest share that it may have. Repeat it for each
    #[arg(long, required = true, value_name = "ROUTE[=MIN:MAX]", value_parser = bounded)]
    route: Vec<(String, Allowance)>,
    /// The same for hours that flights may move between [default: each flight keeps its hour]
    #[arg(long, value_name = "22-06[=MIN:MAX]", value_parser = bounded)]
    period: Vec<(String, Allowance)>,
    /// Write the study with the best split
    #[arg(long, value_name = "FILE.ron")]
    out: Option<PathBuf>,
    #[command(flatten)]
    aim: Aim,
}

fn bounded(text: &str) -> Result<(String, Allowance)> {
    let Some((name, bounds)) = text.rsplit_once('=') else {
        return Ok((text.to_owned(), Allowance::default()));
    };
    let (least, most) = bounds.split_once(':').ok_or_else(|| {
        Problem::error("give the least and the greatest percentage, as in =10:60")
    })?;
    Ok((
        name.to_owned(),
        Allowance {
            least_percent: options::finite(least)?,
            most_percent: options::finite(most)?,
        },
    ))
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let Aimed {
            study,
            subject,
            goal,
        } = self.aim.open()?;
        self.out.as_deref().map(aim::check_out).transpose()?;
        let airport = study.airport(subject.setup.airport)?;
        let routes = self
            .route
            .iter()
            .map(|(name, allowance)| Ok((traffic::route_named(airport, name)?.id, *allowance)));
        let periods = self
            .period
            .iter()
            .map(|(hours, allowance)| Ok((LogFilter::parse_hours(hours)?, *allowance)));
        let task = Task {
            subject,
            goal,
            routes: routes.collect::<Result<_>>()?,
            periods: periods.collect::<Result<_>>()?,
        };
        let split = output::with_progress(|progress| {
            share::search(&Engine::default(), &study, &task, progress)
        })?;
        if let Some(path) = &self.out {
            aim::save(
                path,
                &study.edited(Edit::update(airport.id, split.scenario.clone()))?,
            )?;
        }
        output::table(&split.table())
    }
}
