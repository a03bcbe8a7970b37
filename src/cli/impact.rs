use super::options::{self, Flying};
use super::output;
use super::reading::{self, Reading};
use crate::base::{Problem, Result, bail};
use crate::engine::{Engine, Rating};
use crate::formats::choices::Choices;
use crate::formats::features;
use crate::grid::Grid;
use crate::impact::{Exposure, Impact};
use crate::study::{Population, Study, Subject};
use crate::workflow::impact::{Counts, GivenGrids};
use crate::workflow::import::{Destination, Role, people};
use crate::workflow::report::Report;
use crate::workflow::{drawings, impact, run};
use std::path::{Path, PathBuf};

/// People affected: the Zurich noise index, and residents by level and over the Swiss limit values
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  isophon impact demo --only XP001S01 --report impact.pdf\n  isophon impact --population STATPOP.csv --day leq16.tif --night leq8.tif --awakenings awr.tif --rating lrt=lrt.tif --above 54"
)]
pub struct Arguments {
    #[arg(conflicts_with_all = ["day", "night", "rating"])]
    study: Option<PathBuf>,
    /// A scenario [default: the first with movements by the hour]
    #[arg(long, value_name = "NAME", conflicts_with_all = ["day", "night", "rating"])]
    only: Option<String>,
    /// STATPOP, a census grid, a table with x, y and population, a raster, or polygons or points [default: the airport's own]
    #[arg(long, value_name = "FILE")]
    population: Option<PathBuf>,
    /// Another program's Leq16*
    #[arg(long, value_name = "GRID", requires = "population")]
    day: Option<PathBuf>,
    /// Its Leq8
    #[arg(long, value_name = "GRID", requires_all = ["awakenings", "population"])]
    night: Option<PathBuf>,
    /// Its extra awakenings per night, AWR
    #[arg(long, value_name = "GRID", requires = "night")]
    awakenings: Option<PathBuf>,
    /// A rating level of its, for the limit values: lrt, lrn22, lrn23, lrn05, lrk, lr-military or lmax. Repeat it for each
    #[arg(long, value_name = "NAME=GRID", requires = "population", value_parser = rating_and_path)]
    rating: Vec<(Rating, PathBuf)>,
    /// Count the residents above these levels too, by day and by night
    #[arg(long, value_name = "DB", value_delimiter = ',', value_parser = options::finite)]
    above: Vec<f64>,
    /// Polygons with the sensitivity level, es
    #[arg(long, value_name = "FILE")]
    sensitivity: Option<PathBuf>,
    /// Polygons with a name
    #[arg(long, value_name = "FILE")]
    municipalities: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// Write the limit-value curves as .shp, .gpkg, .geojson, .dxf or .kml
    #[arg(long, value_name = "FILE")]
    curves: Option<PathBuf>,
    /// Write a PDF report
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    #[command(flatten)]
    flying: Flying,
}

fn rating_and_path(text: &str) -> Result<(Rating, PathBuf)> {
    let Some((name, path)) = text.split_once('=') else {
        bail!("give a rating and its grid, such as lrt=LRT.GRD")
    };
    Ok((name.parse()?, path.into()))
}

/// One that has a place on earth, if any has.
fn first_grid(exposure: &Exposure) -> &Grid {
    exposure
        .levels()
        .min_by_key(|grid| grid.info.placement.is_none())
        .expect("an exposure has a level")
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        self.flying.refuse_metric("impact")?;
        if self.day.is_some() || self.night.is_some() || !self.rating.is_empty() {
            let exposure = self.given_grids()?;
            let population = self.people(None, &Destination::grid(first_grid(&exposure)))?;
            return self.count(None, &population, &exposure);
        }
        let study = self.flying.study(self.study.as_deref())?;
        let scenario = self.scenario(&study)?;
        // The population comes first, so that a fault in it is told before the long work.
        let airport = study.airport(scenario.setup.airport)?;
        let population = self.people(
            airport.population.as_deref(),
            &Destination::airport(&study, scenario.setup)?,
        )?;
        let engine = Engine::default();
        self.flying
            .tell_unflown(&engine.plan_maxima(&study, scenario)?.unflown);
        let exposure = output::with_progress(|progress| {
            impact::of_scenario(&engine, &study, scenario, progress)
        })?;
        self.count(Some((&study, scenario)), &population, &exposure)?;
        self.flying.finish()
    }

    fn count(
        &self,
        scenario: Option<(&Study, Subject)>,
        population: &Population,
        exposure: &Exposure,
    ) -> Result<()> {
        let impact = Impact::assess(population, exposure)
            .map_err(|problem| problem.in_file(&population.description))?;
        let counts = Counts {
            population,
            exposure,
            impact: &impact,
            baseline: None,
            above_db: &self.above,
        };
        for note in counts.notes() {
            output::warn(note);
        }
        if let Some(path) = &self.curves {
            features::write(
                path,
                &impact::limit_curves(exposure),
                first_grid(exposure).info.placement,
            )?;
        }
        if let Some(path) = &self.report {
            let report = Report {
                scenario,
                counts,
                baseline_name: None,
            };
            output::with_progress(|progress| report.write(path, progress))?;
        }
        output::table(&counts.key_values())
    }

    fn scenario(&self, study: &Study) -> Result<Subject> {
        let targets = run::select(study, self.only.as_slice(), Some(Rating::Leq16Star))?;
        let first = study
            .first_subject()
            .filter(|first| targets.iter().any(|target| target.subject == *first));
        let scenario = first.unwrap_or(targets[0].subject);
        if self.only.is_none() {
            output::say(format!("scenario {}", study.label_of(scenario)));
        }
        Ok(scenario)
    }

    /// All in the coordinates of the first.
    fn given_grids(&self) -> Result<Exposure> {
        let mut placement = None;
        let mut read = |path: &Path| {
            let grid = drawings::on_map(
                reading::grid_quietly(path, &self.reading.choices().of_values())?,
                placement,
            )?;
            placement = placement.or(grid.info.placement);
            Ok::<_, Problem>(grid)
        };
        let mut given = GivenGrids {
            day: self.day.as_deref().map(&mut read).transpose()?,
            night: self.night.as_deref().map(&mut read).transpose()?,
            awakenings: self.awakenings.as_deref().map(&mut read).transpose()?,
            ratings: Vec::new(),
        };
        for (rating, path) in &self.rating {
            given.ratings.push((*rating, read(path)?));
        }
        impact::of_grids(given)
    }

    fn people(&self, own: Option<&Population>, map: &Destination) -> Result<Population> {
        let choices = self.reading.choices().but_values();
        let mut population = match (&self.population, own) {
            (Some(path), _) => {
                let read = people::read(path, map, &choices)?;
                output::tell_all(&read.taken.problems(path.display()));
                read.content
            }
            (None, Some(own)) => own.clone(),
            (None, None) => bail!("the airport has no population: give one with --population"),
        };
        for (path, role) in [
            (&self.sensitivity, Role::Sensitivity),
            (&self.municipalities, Role::Municipalities),
        ] {
            let Some(path) = path else { continue };
            // Columns and layers that are chosen are the population's, if it comes from a file.
            let choices = if self.population.is_some() {
                Choices {
                    system: choices.system,
                    ..Choices::default()
                }
            } else {
                self.reading.choices()
            };
            let read = people::assign(&mut population, path, role, map, &choices)?;
            output::tell_all(&read.taken.problems(path.display()));
        }
        Ok(population)
    }
}
