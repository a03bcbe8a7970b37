use super::options::{self, Flying};
use super::output;
use super::reading::{self, Reading};
use crate::base::{Problem, ProblemKind, Result, bail};
use crate::crs::Placement;
use crate::engine::{Engine, Rating};
use crate::formats::choices::Choices;
use crate::formats::features;
use crate::grid::Grid;
use crate::impact::{Exposure, Impact, Rules};
use crate::map::Ramp;
use crate::net::Network;
use crate::study::{Population, RuleSet, Study, Subject};
use crate::workflow::impact::{Counts, GivenGrids, Rated, Verdict};
use crate::workflow::import::{Destination, Role, people};
use crate::workflow::report::{Backdrop, Report, RulesReport};
use crate::workflow::{drawings, impact, run};
use std::path::{Path, PathBuf};

/// People affected, by the rules of Switzerland, the EU, the WHO, the US, the UK, Germany or Australia
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  isophon impact mine.ron --rules eu --report impact.html\n  isophon impact demo --only XP001S01 --report impact.pdf\n  isophon impact --population STATPOP.csv --day leq16.tif --night leq8.tif --awakenings awr.tif --rating lrt=lrt.tif --above 54"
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
    /// Whose thresholds and curves count
    #[arg(long, default_value = "swiss")]
    rules: RuleSet,
    /// What changes are counted against: a variant, another scenario, or with other programs' grids one like --day [default: the study's baseline]
    #[arg(long, value_name = "NAME")]
    baseline: Option<String>,
    /// Another program's Leq16*, or under other rules their first rating, such as Lden
    #[arg(long, value_name = "GRID", requires = "population")]
    day: Option<PathBuf>,
    /// Its Leq8, which needs --awakenings, or under other rules their second rating, such as Lnight
    #[arg(long, value_name = "GRID", requires = "population")]
    night: Option<PathBuf>,
    /// Its extra awakenings per night, AWR
    #[arg(long, value_name = "GRID", requires = "night")]
    awakenings: Option<PathBuf>,
    /// A rating level of its, for the limit values: lrt, lrn22, lrn23, lrn05, lrk, lr-military or lmax, or one that other rules count by. Repeat it for each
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
    /// The colours of the report's maps: lines such as 55,#F3C683
    #[arg(long, value_name = "FILE", requires = "report")]
    palette: Option<PathBuf>,
    /// Write a report, as .pdf or as one .html file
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

fn refuse_unless(is_sound: bool, cause: &str) -> Result<()> {
    if is_sound {
        Ok(())
    } else {
        Err(Problem::error(cause).of_kind(ProblemKind::Usage))
    }
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        self.flying.refuse_metric("impact")?;
        if let Some(rules) = Rules::of(self.rules) {
            return self.judge(rules);
        }
        refuse_unless(
            self.night.is_some() == self.awakenings.is_some(),
            "--night needs --awakenings",
        )?;
        refuse_unless(
            self.baseline.is_none(),
            "--baseline is for other rules than the Swiss",
        )?;
        if self.has_grids() {
            let exposure = self.given_grids()?;
            let population = self.people(None, &Destination::grid(first_grid(&exposure)))?;
            return self.count(None, &population, &exposure);
        }
        let study = self.flying.study(self.study.as_deref())?;
        let scenario = self.scenario(&study)?;
        let engine = options::engine();
        let population = self.prepare(&engine, &study, scenario)?;
        let exposure = output::with_progress(|progress| {
            impact::of_scenario(&engine, &study, scenario, progress)
        })?;
        self.count(Some((&study, scenario)), &population, &exposure)?;
        self.flying.finish()
    }

    /// Reads the residents and tells what cannot be flown, so that no fault waits for the long work.
    fn prepare(&self, engine: &Engine, study: &Study, scenario: Subject) -> Result<Population> {
        let airport = study.airport(scenario.setup.airport)?;
        let map = Destination::airport(study, scenario.setup)?;
        let population = self.people(airport.population.as_deref(), &map)?;
        self.flying
            .tell_unflown(&engine.plan_maxima(study, scenario)?.unflown);
        Ok(population)
    }

    fn has_grids(&self) -> bool {
        self.day.is_some() || self.night.is_some() || !self.rating.is_empty()
    }

    fn backdrop(&self) -> Result<Backdrop> {
        Ok(Backdrop {
            network: Network::of_user(),
            ramp: self
                .palette
                .as_deref()
                .map(Ramp::read)
                .transpose()?
                .unwrap_or_default(),
        })
    }

    /// By any rules but the Swiss.
    fn judge(&self, rules: Rules) -> Result<()> {
        let has_swiss_options = self.awakenings.is_some()
            || self.sensitivity.is_some()
            || self.curves.is_some()
            || !self.above.is_empty();
        refuse_unless(
            !has_swiss_options,
            "--awakenings, --sensitivity, --curves and --above are for the Swiss rules",
        )?;
        if self.has_grids() {
            return self.tell(None, &self.judge_grids(rules)?);
        }
        let study = self.flying.study(self.study.as_deref())?;
        let scenario = self.scenario(&study)?;
        let engine = options::engine();
        let population = self.prepare(&engine, &study, scenario)?;
        let rate = |study: &Study, subject| {
            output::with_progress(|progress| {
                Rated::of_scenario(&engine, &rules, study, subject, progress)
            })
        };
        let baseline = match self.baseline.as_ref().or(study.baseline.as_ref()) {
            Some(name) if let Ok(variant) = study.variant(name) => {
                // The options of the model hold for both sides.
                let variant = Study {
                    switches: self.flying.switched(variant.switches),
                    ..Study::clone(variant)
                };
                let is_wanted = self.baseline.is_some()
                    || variant
                        .scenario_of(scenario)
                        .is_ok_and(|own| own.can_be_rated());
                is_wanted
                    .then(|| rate(&variant, scenario))
                    .transpose()?
                    .map(|rated| (name.clone(), rated))
            }
            Some(name) => Some((
                name.clone(),
                rate(&study, run::select_one(&study, name, None)?.subject)?,
            )),
            None => None,
        };
        let rated = rate(&study, scenario)?;
        self.tell(
            Some((&study, scenario)),
            &Verdict::of(rules, rated, population.stored(), baseline)?,
        )?;
        self.flying.finish()
    }

    fn judge_grids(&self, rules: Rules) -> Result<Verdict> {
        refuse_unless(
            self.night.is_none() || rules.ratings.len() > 1,
            "these rules have no rating of the night: leave out --night",
        )?;
        let mut paths: Vec<(Rating, &PathBuf)> = Vec::new();
        for (rating, path) in rules.ratings.iter().zip([&self.day, &self.night]) {
            paths.extend(path.as_ref().map(|path| (*rating, path)));
        }
        paths.extend(self.rating.iter().map(|(rating, path)| (*rating, path)));
        let mut placement = None;
        let mut given = Vec::new();
        for (rating, path) in paths {
            given.push((rating, self.grid(path, &mut placement)?));
        }
        let population = self.people(None, &Destination::grid(&given[0].1))?;
        let mut baseline = None;
        if let Some(name) = &self.baseline {
            let before = (
                rules.ratings[0],
                self.grid(Path::new(name), &mut placement)?,
            );
            baseline = Some((name.clone(), Rated::of_grids(&rules, vec![before])?));
        }
        let rated = Rated::of_grids(&rules, given)?;
        Verdict::of(rules, rated, population.stored(), baseline)
    }

    fn tell(&self, scenario: Option<(&Study, Subject)>, verdict: &Verdict) -> Result<()> {
        output::inform(verdict.basis());
        output::inform(format!(
            "the residents are those of {}",
            verdict.population.description
        ));
        output::warn_all(&verdict.warnings);
        if let Some(path) = &self.report {
            let report = RulesReport {
                scenario,
                verdict,
                backdrop: self.backdrop()?,
            };
            output::with_progress(|progress| report.write(path, progress))?;
        }
        output::table(&verdict.key_values())
    }

    /// In the coordinates of the first grid that has any.
    fn grid(&self, path: &Path, placement: &mut Option<Placement>) -> Result<Grid> {
        let grid = drawings::on_map(
            reading::grid_quietly(path, &self.reading.choices().of_values())?,
            *placement,
        )?;
        *placement = placement.or(grid.info.placement);
        Ok(grid)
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
        if population
            .description
            .starts_with(crate::net::Source::Population.credit())
        {
            output::inform(format!(
                "the residents are those of {}",
                population.description
            ));
        }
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
                backdrop: self.backdrop()?,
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
        let mut read = |path: &Path| self.grid(path, &mut placement);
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
