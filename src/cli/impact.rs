use super::options::{self, Flying};
use super::output;
use crate::base::{Problem, Result, Xy, bail};
use crate::crs::Crs;
use crate::engine::Engine;
use crate::formats::features;
use crate::grid::Grid;
use crate::impact::{Exposure, Impact};
use crate::study::{Population, ResultName, Study};
use crate::workflow::import::{Reprojection, Role, guessed_polygons, looks_like_degrees, people};
use crate::workflow::report::Report;
use crate::workflow::{figures, impact, run};
use std::path::PathBuf;

/// People affected: the Zurich noise index, and residents by level and over the Swiss limit values
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  isophon impact demo --only XP001S01 --report impact.pdf\n  isophon impact --population STATPOP.csv --day leq16.tif --night leq8.tif --awakenings awr.tif"
)]
pub struct Arguments {
    #[arg(conflicts_with_all = ["day", "night"])]
    study: Option<PathBuf>,
    /// A scenario with movements by the hour [default: the first]
    #[arg(long, value_name = "NAME", conflicts_with_all = ["day", "night"])]
    only: Option<String>,
    /// STATPOP, CSV with x, y and population, a raster, or polygons [default: the site's own]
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
    /// Polygons with the sensitivity level, es
    #[arg(long, value_name = "FILE")]
    sensitivity: Option<PathBuf>,
    /// Polygons with a name
    #[arg(long, value_name = "FILE")]
    municipalities: Option<PathBuf>,
    /// The system of population and polygons: lv95, lv03, wgs84 or utm32n [default: guessed]
    #[arg(long)]
    crs: Option<Crs>,
    /// Write the limit-value curves as .shp, .geojson, .dxf or .kml
    #[arg(long, value_name = "FILE")]
    curves: Option<PathBuf>,
    /// Write a PDF report
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    #[command(flatten)]
    flying: Flying,
}

/// One that has a place on earth, if any has.
fn first_grid(exposure: &Exposure) -> &Grid {
    let grids = exposure.day.iter().chain(exposure.night.iter().map(|night| &night.0));
    grids.min_by_key(|grid| grid.info.placement.is_none()).expect("there is a day or a night")
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        self.flying.refuse_metric("impact")?;
        let study = (self.day.is_none() && self.night.is_none())
            .then(|| self.flying.study(self.study.as_deref()))
            .transpose()?;
        let scenario = study.as_ref().map(|study| Ok::<_, Problem>((study, self.scenario(study)?))).transpose()?;
        let (population, exposure) = match scenario {
            Some((study, name)) => {
                // The population comes first, so that a fault in it is told before the long work.
                let site = study.site(name.site)?;
                let reproject =
                    |stated: Option<Crs>, sample| Reprojection::guessed(site.placement, self.crs.or(stated), sample);
                let population = self.people(site.population.as_deref(), site.placement.is_none(), reproject)?;
                (
                    population,
                    output::with_progress(|progress| impact::of_scenario(&Engine::default(), study, name, progress))?,
                )
            }
            None => {
                let exposure = self.given_grids()?;
                let grid = first_grid(&exposure);
                let reproject = |stated: Option<Crs>, sample| Reprojection::onto(grid, self.crs.or(stated), sample);
                (self.people(None, options::is_local(grid), reproject)?, exposure)
            }
        };
        let placement = first_grid(&exposure).info.placement;
        let assessed =
            Impact::assess(&population, &exposure).map_err(|problem| problem.in_file(&population.description))?;
        impact::notes(&assessed, &exposure).iter().for_each(output::warn);
        self.curves.iter().try_for_each(|path| features::write(path, &impact::limit_curves(&exposure), placement))?;
        let report =
            Report { scenario, population: &population, exposure: &exposure, impact: &assessed, baseline: None };
        self.report.iter().try_for_each(|path| output::with_progress(|progress| report.write(path, progress)))?;
        output::table(&impact::key_values(&assessed, &exposure))
    }

    fn scenario(&self, study: &Study) -> Result<ResultName> {
        let names = run::select(study, self.only.as_slice(), Some(crate::engine::Rating::Leq16Star))?;
        let name = figures::first_result(study)
            .filter(|first| names.iter().any(|target| target.name == *first))
            .unwrap_or(names[0].name);
        if self.only.is_none() {
            output::say(format!("scenario {name}"));
        }
        Ok(name)
    }

    /// All in the coordinates of the first.
    fn given_grids(&self) -> Result<Exposure> {
        let mut placement = None;
        let [day, night, awakenings] = [&self.day, &self.night, &self.awakenings].map(|path| {
            let grid = path.as_deref().map(|path| figures::on_map(options::grid(path)?, placement)).transpose()?;
            placement = placement.or(grid.as_ref().and_then(|grid| grid.info.placement));
            Ok::<_, Problem>(grid)
        });
        impact::of_grids(day?, night?.zip(awakenings?))
    }

    /// `is_local`: whether the noise has no place on earth.
    fn people(
        &self,
        own: Option<&Population>,
        is_local: bool,
        reproject: impl Fn(Option<Crs>, Xy) -> Result<Reprojection> + Copy,
    ) -> Result<Population> {
        let mut population = match (&self.population, own) {
            (Some(path), _) => people::read(path, reproject)?,
            (None, Some(own)) => own.clone(),
            (None, None) => bail!("the site has no population: give one with --population"),
        };
        if is_local && looks_like_degrees(population.dwellings.iter().map(|dwelling| dwelling.at)) {
            return Err(options::degrees_without_a_place().in_file(&population.description));
        }
        for (path, role) in [(&self.sensitivity, Role::Sensitivity), (&self.municipalities, Role::Municipalities)] {
            let Some(path) = path else { continue };
            people::assign(&mut population, &guessed_polygons(path, reproject)?, role)
                .map_err(|problem| problem.in_file(path.display()))?;
        }
        Ok(population)
    }
}
