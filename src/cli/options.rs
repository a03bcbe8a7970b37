//! The options that several commands share.

use super::output;
use crate::base::{Problem, ProblemKind, Result, Xy, bail, ensure};
use crate::engine::{Engine, Plan, Rating};

use crate::formats::grid_file;
use crate::formats::nmgf::{Author, Encoding};
use crate::grid::Grid;
use crate::study::{
    AirModel, Airport, Draft, GroundModel, MethodChoice, Setup, Standing, Study, Subject,
};
use crate::workflow::compare::ResultFolder;
use crate::workflow::import::caps;
use crate::workflow::{open, run};
use clap::{Args, ValueEnum};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The value of an option that is on or off.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Switch {
    On,
    Off,
}

/// Left out, each follows the study and its project.
#[derive(Args)]
#[command(next_help_heading = "Model")]
pub struct Flying {
    /// The method for aircraft that have both spectra and ANP data
    #[arg(long)]
    method: Option<MethodChoice>,
    /// The ground model
    #[arg(long, value_name = "MODEL")]
    ground: Option<GroundModel>,
    /// Absorption in the air. Doc 29 converts its tables to it, and takes iso as SAE ARP 5534
    #[arg(long)]
    air: Option<AirModel>,
    /// Screening by the terrain
    #[arg(long)]
    screening: Option<Switch>,
    /// All sub-tracks and profiles, or only the centre ones
    #[arg(long)]
    dispersion: Option<Switch>,
    /// Lateral directivity
    #[arg(long)]
    directivity: Option<Switch>,
    /// Doppler shift of partial and tabulated sources
    #[arg(long)]
    doppler: Option<Switch>,
    /// For Doc 29: whether the bank in turns counts
    #[arg(long)]
    bank: Option<Switch>,
    /// For Doc 29: the directive's extra level on the landing roll
    #[arg(long)]
    reverse_thrust: Option<Switch>,
    /// For Doc 29: the headwind on every runway
    #[arg(long, value_name = "M/S", value_parser = finite, allow_hyphen_values = true)]
    headwind: Option<f64>,
    /// For Doc 29: the pressure at sea level
    #[arg(long, value_name = "HPA", value_parser = finite)]
    qnh: Option<f64>,
    /// Altitude caps: polygons in a GIS file, with `ceiling` in metres above the ARP
    #[arg(long, value_name = "FILE")]
    caps: Option<PathBuf>,
    /// A variant of the study, in place of its present state
    #[arg(long, value_name = "NAME")]
    variant: Option<String>,
    /// For scenarios: one of the study's own ratings, or lden, lnight, lday, levening, dnl, cnel, uk-day, uk-night, de-day,
    /// de-night, leq16, leq16-star, leq8, ldn, lrt, lrk, lrn22, lrn23, lrn05, lr-military, lmax, awakenings, zfi-day,
    /// zfi-night, zfi-awakenings, or with any threshold n70, n72s3:22-6, ta65 or above70
    #[arg(long)]
    metric: Option<String>,
    /// How many threads to compute on [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    filter: super::filter::Filter,
    /// How many flights were left out, since they cannot be flown.
    #[arg(skip)]
    unflown: AtomicUsize,
}

impl Flying {
    /// The study with the options applied, and the problems found on reading it.
    pub fn open(&self, path: Option<&Path>) -> Result<(Study, Vec<Problem>)> {
        if let Some(threads) = self.threads {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads.into())
                .build_global()
                .map_err(|error| {
                    Problem::error(format!(
                        "the system gives no {threads} threads ({error}): ask for fewer"
                    ))
                })?;
        }
        let opened = open::study(path)?;
        let mut study = Study::clone(
            self.variant
                .as_ref()
                .map_or(Ok(&opened.study), |name| opened.study.variant(name))?,
        );
        self.switch(&mut study)?;
        self.filter.apply(&mut study)?;
        if let Some(path) = &self.caps {
            for setup in study
                .airports
                .clone()
                .iter()
                .filter_map(Airport::first_setup)
            {
                study = with_caps(&study, setup, path)
                    .map_err(|problem| problem.in_file(path.display()))?;
            }
            if study.standing == Standing::Delivered {
                study.standing = Standing::UserDefined;
            }
        }
        Ok((study, opened.problems))
    }

    /// A study's switches with the options in their place.
    pub fn switched(&self, mut switches: crate::study::Switches) -> crate::study::Switches {
        let on = |switch: Option<Switch>| switch.map(|switch| switch == Switch::On);

        switches.method = self.method.unwrap_or(switches.method);
        switches.ground = self.ground.unwrap_or(switches.ground);
        switches.air = self.air.or(switches.air);
        switches.screening = on(self.screening).unwrap_or(switches.screening);
        switches.dispersion = on(self.dispersion).or(switches.dispersion);
        switches.lateral_directivity = on(self.directivity).or(switches.lateral_directivity);
        switches.doppler = on(self.doppler).unwrap_or(switches.doppler);
        let doc29 = &mut switches.doc29;
        doc29.air = self.air.or(doc29.air);
        doc29.bank = on(self.bank).unwrap_or(doc29.bank);
        doc29.reverse_thrust = on(self.reverse_thrust).unwrap_or(doc29.reverse_thrust);
        doc29.headwind_m_s = self.headwind.unwrap_or(doc29.headwind_m_s);
        doc29.qnh_hpa = self.qnh.unwrap_or(doc29.qnh_hpa);
        switches
    }

    fn switch(&self, study: &mut Study) -> Result<()> {
        study.switches = self.switched(study.switches);
        study.switches.doc29.check()?;

        let by_doc29 = study
            .fleet
            .iter()
            .filter(|own| own.by_doc29(study.switches.method).is_some())
            .count();
        let asks_doc29 = self.method == Some(MethodChoice::Doc29)
            || self.bank.or(self.reverse_thrust).is_some()
            || self.headwind.or(self.qnh).is_some();
        if asks_doc29 && by_doc29 == 0 {
            output::warn(
                "no aircraft of this study flies by Doc 29, so its options change no level",
            );
        }
        let asks_spectral = self.method == Some(MethodChoice::Spectral)
            || self.ground.is_some()
            || self
                .screening
                .or(self.directivity)
                .or(self.doppler)
                .is_some();
        if asks_spectral && by_doc29 > 0 && by_doc29 == study.fleet.len() {
            output::warn(
                "every aircraft of this study flies by Doc 29, so the spectral method's options change no level",
            );
        }
        Ok(())
    }

    /// Tells the errors of flights that are left out. The work goes on, and `finish` fails.
    pub fn tell_unflown(&self, unflown: &[Problem]) {
        output::tell_all(unflown);
        self.unflown.fetch_add(unflown.len(), Relaxed);
    }

    /// A command's last step.
    pub fn finish(&self) -> Result<()> {
        match self.unflown.load(Relaxed) {
            0 => Ok(()),
            1 => Err(Problem::error(
                "one flight cannot be flown, and the results lack it",
            )),
            count => Err(Problem::error(format!(
                "{count} flights cannot be flown, and the results lack them"
            ))),
        }
    }

    /// For the commands that show no rating: an option must not be passed over in silence.
    pub fn refuse_metric(&self, command: &str) -> Result<()> {
        ensure!(
            self.metric.is_none(),
            "--metric changes nothing in `{command}`: leave it out"
        );
        Ok(())
    }

    /// The study, unless it has errors, which are all told.
    pub fn study(&self, path: Option<&Path>) -> Result<Study> {
        let (study, problems) = self.open(path)?;
        let errors = problems.iter().filter(|problem| problem.is_error()).count();
        // Warnings about flights come again with the results that they concern.
        output::tell_all(
            problems
                .iter()
                .filter(|problem| problem.kind != ProblemKind::StateSubstituted),
        );
        ensure!(
            errors == 0,
            "the study has {errors} error{}, so nothing was computed",
            if errors == 1 { "" } else { "s" }
        );
        Ok(study)
    }

    /// The rating that --metric names.
    pub fn rating(&self, study: &Study) -> Result<Option<Rating>> {
        let named = self
            .metric
            .as_ref()
            .map(|name| Rating::named_in(study, name));
        named
            .transpose()
            .map_err(|problem| problem.of_kind(ProblemKind::Usage))
    }

    /// The plans of the named results, or of all. Their warnings are told.
    pub fn plans(&self, engine: &Engine, study: &Study, only: &[String]) -> Result<Vec<Plan>> {
        let run::Flyable { plans, unflown } = run::flyable(
            engine,
            study,
            &run::select(study, only, self.rating(study)?)?,
        )?;
        self.tell_unflown(&unflown);
        let warnings = run::warnings(&plans);
        output::tell_all(&warnings);
        let holds_any = plans
            .iter()
            .flat_map(|plan| &plan.terms)
            .any(|term| !term.held_by.is_empty());
        let is_told = study.airports.iter().all(|airport| {
            airport
                .caps
                .iter()
                .all(|cap| airport.idle_binding(cap).is_some())
        });
        if let Some(path) = &self.caps
            && !holds_any
            && !is_told
        {
            let cause = "the caps have no effect: no flight of these results passes through one above its ceiling";
            output::tell(&Problem::warning(cause).in_file(path.display()));
        }
        Ok(plans)
    }

    /// The plan of the one result that `name` stands for.
    pub fn plan(&self, engine: &Engine, study: &Study, name: &str) -> Result<Plan> {
        run::select_one(study, name, self.rating(study)?)?;
        Ok(self.plans(engine, study, &[name.to_owned()])?.remove(0))
    }

    /// The same, where a scenario would not do.
    pub fn flight(&self, engine: &Engine, study: &Study, name: &str) -> Result<Plan> {
        let plan = self.plan(engine, study, name)?;
        let example = plan.terms.first().map_or_else(String::new, |term| {
            format!(", such as {}", study.label_of(term.subject()))
        });
        ensure!(
            plan.target.subject.scenario().is_none(),
            "{name} is a scenario: name one of its flights{example}"
        );
        Ok(plan)
    }
}

fn with_caps(study: &Study, setup: Setup, path: &Path) -> Result<Study> {
    let mut draft = Draft::new(study, setup);
    let taken = caps::import(&mut draft, path, &Default::default())?;
    output::tell_all(&taken.problems(path.display()));
    Ok(draft.study().clone())
}

/// How NMGF grids are written.
#[derive(Args)]
pub struct Signature {
    /// Write NMGF's binary encoding, which is smaller and keeps single precision
    #[arg(long)]
    binary: bool,
    /// Who made the calculation, for NMGF's PERS
    #[arg(long, default_value = "", hide_default_value = true)]
    institution: String,
    /// Whom to ask about it
    #[arg(long, default_value = "", hide_default_value = true)]
    contact: String,
}

impl Signature {
    pub fn author(&self) -> Author {
        Author {
            institution: self.institution.clone(),
            contact: self.contact.clone(),
        }
    }

    pub fn encoding(&self) -> Encoding {
        if self.binary {
            Encoding::Binary
        } else {
            Encoding::Ascii
        }
    }

    /// Writes a grid in any format, and tells what that format cannot keep.
    pub fn write(&self, path: &Path, grid: &Grid) -> Result<()> {
        grid_file::write_encoded(path, grid, &self.author(), self.encoding())?;
        for loss in grid_file::losses(path, grid) {
            output::tell(&Problem::warning(loss).in_file(path.display()));
        }
        Ok(())
    }
}

/// A study that a command is to change, and so must be in a study file.
pub fn study_file(path: &Path) -> Result<crate::formats::study_file::Saved> {
    use crate::formats::{file, study_file};
    let start = file::read_start(path, 1 << 16).unwrap_or_default();
    ensure!(
        study_file::is_study(&String::from_utf8_lossy(&start)),
        "{} is no study file: start one with `isophon new`",
        path.display()
    );
    study_file::open(path)
}

/// The airport, terrain and project of a scenario, or else the study's first.
pub fn setup_of(study: &Study, scenario: Option<&str>) -> Result<Setup> {
    if let Some(name) = scenario {
        return Ok(run::select_one(study, name, None)?.subject.setup);
    }
    let first = study
        .first_subject()
        .map(|subject| subject.setup)
        .or_else(|| study.airports.first()?.first_setup());
    first.ok_or_else(|| Problem::error("the study has no terrain or no project"))
}

/// An engine that keeps the results of recorded flights in the user's cache folder.
pub fn engine() -> Engine {
    Engine::default().with_shelf(crate::net::Network::of_user().shelf())
}

/// The scenario of this name, or else the study's only one of recorded flights.
pub fn recorded_scenario(study: &Study, name: Option<&str>) -> Result<Subject> {
    if let Some(name) = name {
        return Ok(run::select_one(study, name, None)?.subject);
    }
    let mut named = study.named_subjects();
    named.retain(|(_, subject)| {
        study
            .scenario_of(*subject)
            .is_ok_and(|own| own.log.is_some())
    });
    match &named[..] {
        [] => bail!(
            "the study holds no recorded flights: import some, which makes a scenario of them"
        ),
        [(_, only)] => Ok(*only),
        _ => bail!(
            "say which log is meant, with --only {}",
            Vec::from_iter(named.iter().map(|(name, _)| name.to_string())).join(" or ")
        ),
    }
}

/// The user's network, with another address for one source if one is given.
pub fn network(source: crate::net::Source, address: Option<String>) -> Result<crate::net::Network> {
    let mut network = crate::net::Network::of_user().with_saved_settings()?;
    if let Some(address) = address {
        *network.settings.address_mut(source) = address;
        network.settings.check()?;
    }
    Ok(network)
}

/// These paths, with each folder replaced by the grids in and below it.
pub fn grid_paths(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut all = Vec::new();
    for path in paths {
        if path.is_dir() {
            let folder = ResultFolder::scan(path)?;
            output::tell_all(&folder.warning());
            all.extend(folder.paths());
        } else {
            all.push(path.clone());
        }
    }
    Ok(all)
}

/// Parses an option's number.
pub fn finite(text: &str) -> Result<f64> {
    crate::formats::text::named_number(text.trim(), "this")
}

/// A point as `x,y`.
pub fn place(text: &str) -> Result<Xy> {
    let (x, y) = text
        .split_once(',')
        .ok_or_else(|| Problem::error("give x and y, such as 1500,-200"))?;
    Ok(Xy::new(finite(x)?, finite(y)?))
}
