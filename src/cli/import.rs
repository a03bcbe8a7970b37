use super::reading::Reading;
use super::{options, output};
use crate::base::{Problem, Progress, Result, Xy, bail, ensure};
use crate::crs::{Placement, Whereabouts};
use crate::formats::choices::{Choices, Column};
use crate::formats::flights;
use crate::formats::study_file::{self, Saved};
use crate::formats::unit::Unit;
use crate::formats::{features, file, sancte};
use crate::study::{Aircraft, Draft, Id, LengthUnit, Scenario, Setup, Smoothing, Study};
use crate::workflow::anp::{self, AnpLibrary};
use crate::workflow::import::aircraft::{self, Library};
use crate::workflow::import::{self, Import, Input, LikelyPlace, Role};
use crate::workflow::log::{FleetChoice, LogImport};
use crate::workflow::open::{self, Kind};
use crate::workflow::run;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// What `--as` takes.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum InputKind {
    Terrain,
    HardGround,
    Aircraft,
    Designators,
    Tracks,
    Profiles,
    Paths,
    Caps,
    Points,
    Population,
    Sensitivity,
    Municipalities,
    Hours,
    Traffic,
    Ratings,
    Waypoints,
    Flights,
    Measurements,
    BaseMap,
}

/// How an input is read.
#[derive(Clone, Copy, PartialEq)]
enum Reader {
    As(Role),
    SancDb,
    Anp,
    Flights,
    Waypoints,
}

/// Add files to a study, and save it. If one fails, nothing is changed
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  isophon import mine.ron heights.tif --as terrain --arp 2683900,1256900\n  \
isophon import mine.ron houses.csv STATPOP.csv\n  isophon import mine.ron adsb.csv --name \"Summer day\" --utc-offset 2\n  \
isophon import mine.ron hours.csv --into \"Summer day\""
)]
pub struct Arguments {
    #[arg(value_name = "FILE.ron")]
    file: PathBuf,
    /// The files to add
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// What they are [default: told from each one's content]
    #[arg(long = "as", value_name = "KIND")]
    kind: Option<InputKind>,
    /// For the scenario that traffic or flights make or extend, or for the one route, profile, cap, aircraft or station that is added
    #[arg(long, value_name = "TEXT")]
    name: Option<String>,
    /// The scenario that hours or further flights go to. Its airport, terrain and project take all other kinds [default: the first]
    #[arg(long, value_name = "SCENARIO")]
    into: Option<String>,
    #[command(flatten)]
    reading: Reading,
    /// The ARP in the inputs' system, for a study with no place on earth yet [default: guessed from the first input]
    #[arg(long, value_name = "X,Y", value_parser = options::place, allow_hyphen_values = true)]
    arp: Option<Xy>,
    /// The types to take from a SANC-DB file or the ANP database, which also takes ICAO designators [default: all], or the one that flies paths, profiles or flights
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    aircraft: Vec<String>,
    /// The ANP database, for the types that a traffic table or recorded flights name
    #[arg(long, value_name = "PATH")]
    anp: Vec<PathBuf>,
    /// Smooth routes by a B-spline of this degree, 3 or 5
    #[arg(long, value_name = "DEGREE")]
    smooth: Option<u8>,
    /// Short for --unit altitude=UNIT
    #[arg(long, value_name = "UNIT")]
    altitude: Option<LengthUnit>,
    /// Local time less UTC, for the hours of flights [default: by the airport's time zone, or else 0], and for events whose times name no zone
    #[arg(long, value_name = "HOURS", value_parser = options::finite, allow_hyphen_values = true)]
    utc_offset: Option<f64>,
    /// For waypoints: the runway end that they depart from
    #[arg(long, value_name = "END", conflicts_with = "approach")]
    departure: Option<String>,
    /// For waypoints: the runway end that they approach
    #[arg(long, value_name = "END")]
    approach: Option<String>,
}

impl InputKind {
    fn reader(self, path: &Path) -> Result<Reader> {
        Ok(Reader::As(match self {
            Self::Flights => return Ok(Reader::Flights),
            Self::Aircraft if is_anp(path) || path.is_dir() => return Ok(Reader::Anp),
            Self::Aircraft if file::parse(path, |text| Ok(sancte::holds_sources(text)))? => {
                return Ok(Reader::SancDb);
            }
            Self::Aircraft => Role::Aircraft,
            Self::Designators => Role::Designators,
            Self::Terrain => Role::Terrain,
            Self::HardGround => Role::HardGround,
            Self::Tracks | Self::Profiles => Role::Tracks,
            Self::Paths => Role::Paths,
            Self::Caps => Role::Caps,
            Self::Points => Role::Points,
            Self::Population => Role::Population,
            Self::Sensitivity => Role::Sensitivity,
            Self::Municipalities => Role::Municipalities,
            Self::Hours => Role::Hours,
            Self::Traffic => Role::Traffic,
            Self::Ratings => Role::Ratings,
            Self::Waypoints => return Ok(Reader::Waypoints),
            Self::Measurements => Role::Measured,
            Self::BaseMap => Role::BaseMap,
        }))
    }
}

fn is_anp(path: &Path) -> bool {
    (path == Path::new(anp::GENERIC) && !path.exists()) || crate::formats::anp::holds_tables(path)
}

/// A grid, and polygons or lines, can each be several things, so those are never guessed.
fn reader_by_content(path: &Path) -> Result<Reader> {
    if is_anp(path) {
        return Ok(Reader::Anp);
    }
    let choices = match open::kind(path)? {
        Kind::Anp => return Ok(Reader::Anp),
        Kind::Import(_) if features::has_feature_extension(path) => {
            "points, tracks, caps, hard-ground, population, sensitivity, municipalities or base-map"
        }
        Kind::Import(role) => return Ok(Reader::As(role)),
        Kind::Library => return Ok(Reader::SancDb),
        Kind::Airports => bail!(
            "{} lists airports: give its folder to `new --airports`",
            path.display()
        ),
        Kind::Radar => return Ok(Reader::Flights),
        Kind::Grid => "terrain, hard-ground, population or points",
        Kind::Study | Kind::ResultFolder => {
            return Err(Problem::error(
                "a study or a folder cannot be imported; `new --from` copies a study",
            )
            .in_file(path.display()));
        }
    };
    Err(
        Problem::error(format!("say what this file is, with --as {choices}"))
            .in_file(path.display()),
    )
}

fn aircraft_named<'a>(name: &str, at_hand: &'a [Arc<Aircraft>]) -> Result<&'a Arc<Aircraft>> {
    let found = at_hand
        .iter()
        .find(|source| source.name.eq_ignore_ascii_case(name) || source.number.to_string() == name);
    found.ok_or_else(|| {
        let known: Vec<&str> = at_hand
            .iter()
            .take(30)
            .map(|source| source.name.as_str())
            .collect();
        Problem::error(format!(
            "there is no aircraft {name} (known: {})",
            known.join(", ")
        ))
    })
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let Saved { study, grids } = options::study_file(&self.file)?;
        let (setup, scenario) = self.destination(&study)?;
        let mut draft = Draft::new(&study, setup);
        let mut readers = Vec::new();
        for path in &self.inputs {
            readers.push((
                self.kind
                    .or(self
                        .departure
                        .as_ref()
                        .or(self.approach.as_ref())
                        .map(|_| InputKind::Waypoints))
                    .map_or_else(|| reader_by_content(path), |kind| kind.reader(path))?,
                path.clone(),
            ));
        }
        let makes_scenario = readers
            .iter()
            .any(|(reader, _)| matches!(reader, Reader::Flights | Reader::As(Role::Traffic)));
        ensure!(
            self.anp.is_empty() || makes_scenario,
            "--anp is for traffic and flights: to add types, give the database itself as the input, and choose them with --aircraft"
        );
        // A selection list needs its routes and profiles beside it, and all flights make one scenario.
        for group in readers.chunk_by(|a, b| {
            a.0 == b.0
                && matches!(
                    a.0,
                    Reader::As(Role::Tracks) | Reader::Flights | Reader::Anp
                )
        }) {
            let paths: Vec<PathBuf> = group.iter().map(|(_, path)| path.clone()).collect();
            output::with_progress(|progress| match group[0].0 {
                Reader::As(role) => self.add_files(
                    &mut draft,
                    Import {
                        scenario,
                        ..Import::plain(role, paths)
                    },
                    progress,
                ),
                Reader::Waypoints => self.add_waypoints(&mut draft, &paths[0]),
                Reader::SancDb => self.add_aircraft(&mut draft, &paths[0]),
                Reader::Anp => self.add_anp_types(&mut draft, &paths),
                Reader::Flights => self.add_flights(&mut draft, &paths, scenario, progress),
            })?;
        }
        let names_station = readers
            .iter()
            .any(|(reader, _)| *reader == Reader::As(Role::Measured));
        if let Some(name) = &self.name
            && !makes_scenario
            && !names_station
        {
            import::name_addition(&mut draft, &study, name)?;
        }
        let study = Arc::new(study.edited(draft.edit())?);
        study_file::save(&self.file, &Saved { study, grids })?;
        output::tell_all(&draft.notes);
        output::say(format!("saved {}", self.file.display()));
        Ok(())
    }

    fn destination(&self, study: &Study) -> Result<(Setup, Option<Id<Scenario>>)> {
        if let Some(name) = &self.into {
            let subject = run::select_one(study, name, None)?.subject;
            return Ok((subject.setup, Some(study.scenario_of(subject)?.id)));
        }
        let setup = options::setup_of(study, None)?;
        let scenarios = &study.airport(setup.airport)?.scenarios;
        Ok((
            setup,
            if scenarios.len() == 1 {
                Some(scenarios[0].id)
            } else {
                None
            },
        ))
    }

    fn choices(&self) -> Choices {
        let mut choices = self.reading.choices();
        let unit = |unit| {
            if unit == LengthUnit::Feet {
                Unit::Feet
            } else {
                Unit::Metres
            }
        };
        choices
            .units
            .extend(self.altitude.map(|own| (Column::Altitude, unit(own))));
        choices
    }

    /// Gives an airport with no place on earth one from a file, if that has one.
    fn place(&self, draft: &mut Draft, path: &Path, found: &Whereabouts) -> Result<()> {
        if draft.airport()?.placement.is_some() || found.samples.is_empty() {
            return Ok(());
        }
        let likely = LikelyPlace::of(found, self.choices().system, None);
        if let Some(doubt) = likely.doubt {
            return Err(doubt.in_file(path.display()));
        }
        let Some(crs) = likely.crs else {
            ensure!(
                self.arp.is_none(),
                "--arp needs a coordinate system: give --crs too"
            );
            return Ok(());
        };
        let arp = self.arp.unwrap_or(likely.arp);
        import::place_airport(draft, Placement::about(crs, arp)?)?;
        let origin = if self.arp.is_some() {
            "as given"
        } else {
            "guessed from the file; --arp would set it"
        };
        draft.inform(format!("the ARP lies at {}, {}, {origin}", arp.x, arp.y));
        Ok(())
    }

    fn add_files(&self, draft: &mut Draft, mut import: Import, progress: &Progress) -> Result<()> {
        ensure!(
            import.role != Role::Hours || import.scenario.is_some(),
            "say which scenario the hours are for, with --into"
        );
        import.choices = self.choices();
        import.utc_offset_h = self.utc_offset;
        if import.role == Role::Measured {
            import.name.clone_from(&self.name);
        }
        if import.role == Role::Traffic {
            import.name = self.name.clone().or(self.into.clone());
            import.anp = (!self.anp.is_empty())
                .then(|| AnpLibrary::open(&self.anp))
                .transpose()?;
        }
        if draft.airport()?.placement.is_none() {
            let read = Input::For(import.role).survey(&import.paths, &import.choices)?;
            self.place(draft, &import.paths[0], &read.found)?;
        }
        import.smoothing = self.smooth.map(|degree| Smoothing {
            degree,
            ..Smoothing::default()
        });
        import.library = aircraft::at_hand(draft.study(), None);
        if matches!(import.role, Role::Tracks | Role::Paths) {
            import.source = self.chosen_aircraft(&import.library)?;
        }
        import.run(draft, progress)
    }

    fn add_waypoints(&self, draft: &mut Draft, path: &Path) -> Result<()> {
        let (runway_end, procedure) = match (&self.departure, &self.approach) {
            (Some(end), _) => (end.clone(), crate::study::Procedure::Departure),
            (_, Some(end)) => (end.clone(), crate::study::Procedure::Approach),
            _ => bail!(
                "say which runway end the waypoints belong to, with --departure or --approach"
            ),
        };
        let taken = file::parse(path, |text| {
            import::waypoints::WaypointRoute {
                text: text.to_owned(),
                runway_end,
                procedure,
                name: String::new(),
                choices: self.choices(),
            }
            .add_to(draft)
        })?;
        draft.notes.extend(taken.problems(file::name(path)));
        Ok(())
    }

    fn chosen_aircraft(&self, at_hand: &[Arc<Aircraft>]) -> Result<Option<Arc<Aircraft>>> {
        match &self.aircraft[..] {
            [] => Ok(None),
            [name] => aircraft_named(name, at_hand).cloned().map(Some),
            _ => bail!("give one aircraft to fly these"),
        }
    }

    fn add_aircraft(&self, draft: &mut Draft, path: &Path) -> Result<()> {
        let library = Library::read(path)?;
        draft.notes.extend(library.problems.iter().cloned());
        let mut wanted = Vec::from_iter(&library.fleet);
        if !self.aircraft.is_empty() {
            wanted = self
                .aircraft
                .iter()
                .map(|name| aircraft_named(name, &library.fleet))
                .collect::<Result<_>>()?;
        }
        for source in wanted {
            if draft.study().source_numbered(source.number).is_some() {
                draft.note(format!(
                    "the study has aircraft {} already, and keeps its own",
                    source.number
                ));
            } else {
                aircraft::add_type(draft, source)?;
            }
        }
        Ok(())
    }

    fn add_anp_types(&self, draft: &mut Draft, paths: &[PathBuf]) -> Result<()> {
        let library = AnpLibrary::open(paths)?;
        draft.notes.extend(library.warnings());
        let own = Arc::clone(&draft.study().designators);
        let mut wanted = Vec::new();
        let mut causes = Vec::new();
        for name in &self.aircraft {
            match library.resolve(name, &own) {
                Ok(resolved) => wanted.push(resolved),
                Err(problem) => causes.push(problem.to_string()),
            }
        }
        ensure!(causes.is_empty(), "{}", causes.join("; "));
        if self.aircraft.is_empty() {
            wanted = library.search("", &own);
        }
        for resolved in wanted {
            if resolved.in_study(draft.study()).is_some() {
                draft.note(format!(
                    "the study has {} already, and keeps its own",
                    resolved.name()
                ));
            }
            resolved.add_to(draft)?;
        }
        Ok(())
    }

    fn add_flights(
        &self,
        draft: &mut Draft,
        paths: &[PathBuf],
        into: Option<Id<Scenario>>,
        progress: &Progress,
    ) -> Result<()> {
        ensure!(self.aircraft.len() <= 1, "give one aircraft to fly these");
        let choices = self.choices();
        if draft.airport()?.placement.is_none() {
            self.place(draft, &paths[0], &flights::sample(paths, &choices)?.found)?;
        }
        let extended = into
            .map(|id| draft.airport()?.scenario(id))
            .transpose()?
            .filter(|own| own.log.is_some() || own.is_empty() && self.into.is_some());
        let import = LogImport {
            paths: paths.to_vec(),
            choices,
            placement: None,
            name: self.name.clone().or(extended.map(|own| own.name.clone())),
            utc_offset_h: self.utc_offset,
            fleet: FleetChoice {
                anp: (!self.anp.is_empty())
                    .then(|| AnpLibrary::open(&self.anp))
                    .transpose()?,
                aircraft: self.aircraft.first().cloned(),
            },
        };
        import.run(draft, progress)
    }
}
