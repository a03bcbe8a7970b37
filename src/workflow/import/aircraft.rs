//! Adds aircraft to a study: types from a SANC-DB file, and sources from CSV.

use crate::base::{Problem, Result};
use crate::flight::doc29::{ProfileChoice, has_power_for};
use crate::flight::{Power, standard_profile, standard_profile_at};
use crate::formats::{file, sancte, source_table};
use crate::study::{Aircraft, Category, Combination, Draft, Id, Procedure, Profile, Route, Study};
use crate::workflow::anp::ensure_procedure;
use std::path::Path;
use std::sync::Arc;

/// A SANC-DB file, whole, to pick types from.
pub struct Library {
    pub name: String,
    pub fleet: Vec<Arc<Aircraft>>,
    pub problems: Vec<Problem>,
}

impl Library {
    /// Fails only if no record is sound.
    pub fn read(path: &Path) -> Result<Self> {
        let (fleet, problems) = file::parse(path, |text| {
            Ok(sancte::read_sources(text, &file::name(path)))
        })?;
        let problems: Vec<Problem> = problems
            .into_iter()
            .map(|problem| problem.in_file(path.display()))
            .collect();
        match problems.first() {
            Some(problem) if fleet.is_empty() => Err(problem.clone()),
            _ => Ok(Self {
                name: file::name(path),
                fleet: fleet.into_iter().map(Arc::new).collect(),
                problems,
            }),
        }
    }

    /// The demo's made-up aircraft.
    pub fn demo() -> Self {
        Self {
            name: "the demo's made-up aircraft".to_owned(),
            fleet: crate::demo::study().fleet.all_shared().to_vec(),
            problems: Vec::new(),
        }
    }

    /// The types in whose ID, name, description or engine every word of the query stands.
    pub fn search(&self, query: &str) -> Vec<&Arc<Aircraft>> {
        let query = query.to_lowercase();
        let matches = |source: &&Arc<Aircraft>| {
            let text = format!(
                "{} {} {} {}",
                source.number, source.name, source.description, source.engine
            )
            .to_lowercase();
            query.split_whitespace().all(|word| text.contains(word))
        };
        self.fleet.iter().filter(matches).collect()
    }
}

/// Adds a type, with the standard profiles that its record allows: a departure at each power, and an approach.
pub fn add_type(draft: &mut Draft, source: &Aircraft) -> Result<Id<Aircraft>> {
    let id = draft.add(source.clone())?;
    if !source.has_spectra() {
        for procedure in [Procedure::Departure, Procedure::Approach] {
            if let Err(problem) =
                ensure_procedure(draft, source, procedure, ProfileChoice::default())
            {
                draft.note(format!(
                    "{} gets no {}: {}",
                    source.name,
                    procedure.label(),
                    problem.cause
                ));
            }
        }
    }
    for (procedure, power) in standard_choices(source) {
        let name = draft.study().free_profile_name(&source.name, procedure);
        match standard_profile_at(source, procedure, power, name) {
            Ok(profile) => {
                draft.add(profile)?;
            }
            Err(problem) => draft.note(format!(
                "{} gets no standard {}: {}",
                source.name,
                procedure.label(),
                problem.cause
            )),
        }
    }
    draft.select = Some(id.into());
    Ok(id)
}

/// The id that the study has for a type of any library. A type that it lacks is added.
pub fn ensure_type(draft: &mut Draft, source: &Aircraft) -> Result<Id<Aircraft>> {
    match draft.study().source_numbered(source.number) {
        Some(known) => Ok(known.id),
        None => add_type(draft, source),
    }
}

/// The standard profiles to try for a source.
pub fn standard_choices(source: &Aircraft) -> Vec<(Procedure, Power)> {
    if source.states().is_empty() {
        return Vec::new();
    }
    let mut powers = Power::offered_by(source);
    if powers.is_empty() {
        powers.push(Power::Standard);
    }
    let departures = powers
        .into_iter()
        .map(|power| (Procedure::Departure, power));
    departures
        .chain([(Procedure::Approach, Power::Standard)])
        .collect()
}

/// The profile that the source flies elsewhere in this procedure, or else one named after it.
pub fn usual_profile<'a>(
    study: &'a Study,
    source: &Aircraft,
    procedure: Procedure,
) -> Option<&'a Profile> {
    let combinations = study
        .airports
        .iter()
        .flat_map(|airport| &airport.combinations)
        .filter(|combination| combination.source == source.id);
    let flown =
        combinations.filter_map(|combination| study.profile(combination.centre_profile()).ok());
    let stem = Study::profile_stem(&source.name);
    let named = study
        .profiles
        .iter()
        .filter(|profile| profile.name.split('_').next() == Some(&stem));
    let is_its_own = |profile: &Profile| match &source.anp {
        Some(anp) if !source.has_spectra() => has_power_for(profile, anp),
        _ => true,
    };
    flown
        .chain(named)
        .find(|profile| profile.procedure == procedure && !profile.recorded && is_its_own(profile))
}

/// The aircraft's usual profile. If it has none, its standard one is added.
pub fn ensure_usual_profile(
    draft: &mut Draft,
    source: Id<Aircraft>,
    procedure: Procedure,
) -> Result<Id<Profile>> {
    let study = draft.study();
    let aircraft = Arc::clone(study.source(source)?);
    match usual_profile(study, &aircraft, procedure) {
        Some(profile) => Ok(profile.id),
        None if aircraft.has_spectra() => {
            let name = study.free_profile_name(&aircraft.name, procedure);
            draft.add(standard_profile(&aircraft, procedure, name)?)
        }
        None => ensure_procedure(draft, &aircraft, procedure, ProfileChoice::default()),
    }
}

/// Puts an aircraft on a route, with `profile` or its usual one, or a new standard one.
pub fn add_combination(
    draft: &mut Draft,
    route: Id<Route>,
    source: Id<Aircraft>,
    profile: Option<Id<Profile>>,
) -> Result<Id<Combination>> {
    let procedure = draft.airport()?.route(route)?.procedure;
    let profile = match profile {
        Some(id) => id,
        None => ensure_usual_profile(draft, source, procedure)?,
    };
    draft.add(Combination::new(
        draft.airport()?.free_code(procedure),
        route,
        profile,
        source,
    ))
}

/// The first number from 90 000 on that is free: SANC-DB's own lie far below.
pub fn free_number(study: &Study) -> u32 {
    (90_000..)
        .find(|number| study.source_numbered(*number).is_none())
        .expect("numbers do not run out")
}

pub(super) fn import_source(draft: &mut Draft, path: &Path) -> Result<()> {
    draft.add(Aircraft {
        id: Id::NEW,
        number: free_number(draft.study()),
        name: file::stem(path),
        description: format!("From {}", file::name(path)),
        engine: String::new(),
        file: file::name(path),
        max_take_off_mass_kg: 0.0,
        source_height_m: 4.0,
        category: Category::Large,
        is_made_up: false,
        model: file::parse(path, source_table::read)?,
        anp: None,
    })?;
    Ok(())
}

/// What imported flights can be flown with: the study's aircraft, or for want of any the library's or the demo's.
pub fn at_hand(study: &Study, library: Option<&Library>) -> Vec<Arc<Aircraft>> {
    match library {
        _ if !study.fleet.is_empty() => study.fleet.all_shared().to_vec(),
        Some(library) => library.fleet.clone(),
        None => Library::demo().fleet,
    }
}

/// The study's aircraft, and then the demo's made-up ones, as far as they can fly a recorded flight.
pub fn for_recorded_flights(study: &Study) -> Vec<Arc<Aircraft>> {
    let demo = crate::demo::study();
    let others = demo
        .fleet
        .all_shared()
        .iter()
        .filter(|source| study.source_numbered(source.number).is_none());
    study
        .fleet
        .all_shared()
        .iter()
        .chain(others)
        .filter(|source| !source.needs_settings())
        .cloned()
        .collect()
}
