use super::aim::{self, Aim, Aimed};
use super::{options, output};
use crate::base::Result;
use crate::engine::Engine;
use crate::flight::detour::Turns;
use crate::formats::choices::Choices;
use crate::formats::features::Geometry;
use crate::formats::file;
use crate::study::{Edit, ForbiddenArea, Setup, Study};
use crate::workflow::import::{Destination, traffic};
use crate::workflow::search::route::{self, Task, Watch};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Search for a quieter course of one route, and show the trade against its length
#[derive(clap::Args)]
#[command(
    after_help = "The first row is today's route, and the last the best, which the study written holds. length is in metres.\n\
relieved and newly_exposed are the residents who fall below the measure's level or rise above it; quieter and louder are those above it\n\
for whom the level changes by 1 dB or more. A candidate is a proposal for a procedure designer, and no flyable procedure.\n\n\
Example:\n  isophon optimise valley --only XV001S00 --route XV__TD00 --minimise HA --longer 8 --out better.ron"
)]
pub struct Arguments {
    /// By its code or its name
    #[arg(long)]
    route: String,
    /// How much longer it may be
    #[arg(long, value_name = "PERCENT", default_value_t = 10.0, value_parser = options::finite)]
    longer: f64,
    /// The least radius of a turn
    #[arg(long, value_name = "METRES", value_parser = options::finite)]
    radius: Option<f64>,
    /// The greatest bank [default: 25, unless --radius is given]
    #[arg(long, value_name = "DEGREES", value_parser = options::finite)]
    max_bank: Option<f64>,
    /// How far from the runway's end of the route it stays straight [default: its first straight]
    #[arg(long, value_name = "METRES", value_parser = options::finite)]
    keep: Option<f64>,
    /// Polygons that no sub-track may enter, beside the study's own
    #[arg(long, value_name = "FILE")]
    forbid: Option<PathBuf>,
    /// The same seed gives the same result
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[arg(long, value_name = "FILE.ron")]
    out: PathBuf,
    #[command(flatten)]
    aim: Aim,
}

fn with_forbidden(study: &Study, setup: Setup, path: &Path) -> Result<Study> {
    let read = Destination::airport(study, setup)?.features(
        path,
        Geometry::Polygons,
        &Choices::default(),
    )?;
    output::tell_all(&read.taken.problems(path.display()));
    let mut areas = study.airport(setup.airport)?.forbidden.clone();
    for feature in &read.content {
        for polygon in &feature.polygons {
            let wanted = feature.text(&["name"]).unwrap_or_else(|| file::stem(path));
            let name =
                crate::base::free_name(&wanted, |name| areas.iter().any(|own| own.name == name));
            areas.push(ForbiddenArea {
                name,
                outline: polygon.outer.clone(),
            });
        }
    }
    study
        .edited(Edit::SetForbidden(setup.airport, areas))
        .map_err(|problem| problem.in_file(path.display()))
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let Aimed {
            mut study,
            subject,
            goal,
        } = self.aim.open()?;
        if let Some(path) = &self.forbid {
            study = with_forbidden(&study, subject.setup, path)?;
        }
        aim::check_out(&self.out)?;
        let task = Task {
            subject,
            route: traffic::route_named(study.airport(subject.setup.airport)?, &self.route)?.id,
            goal,
            longer_percent: self.longer,
            turns: Turns {
                least_radius_m: self.radius,
                greatest_bank_deg: self.max_bank,
            },
            keep_m: self.keep,
            seed: self.seed,
        };
        let front = output::with_progress(|progress| {
            route::search(
                &Engine::default(),
                &Arc::new(study),
                &task,
                &Watch::default(),
                progress,
            )
        })?;
        output::tell_all(&front.notes);
        if front.today.winners.is_some() {
            output::inform(format!(
                "residents count as exposed from {}",
                front.exposed_from
            ));
        }
        output::inform(
            "a candidate is a proposal for a procedure designer, and no flyable procedure",
        );
        aim::save(
            &self.out,
            &front.candidates.last().unwrap_or(&front.today).study,
        )?;
        output::table(&front.table())
    }
}
