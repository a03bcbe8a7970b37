//! Makes a scenario of a traffic table, with all aircraft, profiles and flights that the study lacks.

use super::aircraft::ensure_usual_profile;
use crate::base::{Problem, Result, bail, ensure, trimmed};
use crate::flight::doc29::ProfileChoice;
use crate::formats::file;
use crate::formats::table::Table;
use crate::formats::text::name_key;
use crate::formats::traffic_table::{self, TrafficRow};
use crate::study::{
    Aircraft, Airport, Combination, Draft, Id, Procedure, Profile, Route, Scenario, Study,
};
use crate::workflow::anp::{self, AnpLibrary};
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

const DAY_S: f64 = 86_400.0;
/// An error names this many causes, and counts the rest.
const MOST_CAUSES: usize = 12;

/// A row for each of the study's aircraft on each route, to be filled in.
pub fn template(study: &Study, airport: &Airport) -> Table {
    let mut aircraft: Vec<&str> = study.fleet.iter().map(|own| own.name.as_str()).collect();
    if aircraft.is_empty() {
        aircraft = vec!["A320", "B738"];
    }
    traffic_table::template(
        &aircraft,
        &Vec::from_iter(airport.routes.iter().map(|route| route.name.as_str())),
    )
}

/// By its name or its description. A workbook may have dropped the 0 of `09 departure`.
pub fn route_named<'a>(airport: &'a Airport, name: &str) -> Result<&'a Route> {
    let key = |text: &str| name_key(text.trim_start_matches('0'));
    let by_name = airport
        .routes
        .iter()
        .find(|route| key(&route.name) == key(name));
    let mut described = airport
        .routes
        .iter()
        .filter(|route| key(&route.description) == key(name));
    match (by_name, described.next(), described.next()) {
        (Some(route), ..) | (None, Some(route), None) => Ok(route),
        (None, Some(first), Some(second)) => {
            bail!("{name} could be route {} or {}", first.name, second.name)
        }
        _ => airport.routes.labelled(name),
    }
}

/// The study's own of this name, or else the type that an id or a designator leads to.
fn aircraft_named(
    draft: &mut Draft,
    name: &str,
    library: Option<&AnpLibrary>,
) -> Result<Id<Aircraft>> {
    let study = draft.study();
    let is_it =
        |own: &&Aircraft| own.name.eq_ignore_ascii_case(name) || own.number.to_string() == name;
    if let Some(own) = study.fleet.iter().find(is_it) {
        return Ok(own.id);
    }
    let in_study = AnpLibrary::of_study(study).resolve(name, &study.designators);
    let resolved = match (in_study, library) {
        (Ok(resolved), _) => resolved,
        (Err(_), Some(library)) => library.resolve(name, &study.designators)?,
        (Err(_), None) => {
            bail!("the study has no aircraft {name}: give the ANP database with --anp")
        }
    };
    resolved.add_to(draft)
}

fn profile_of(
    draft: &mut Draft,
    row: &TrafficRow,
    source: Id<Aircraft>,
    procedure: Procedure,
) -> Result<Id<Profile>> {
    let aircraft = Arc::clone(draft.study().source(source)?);
    if let Some(own) = row
        .profile
        .as_ref()
        .and_then(|name| draft.study().profiles.find(name))
    {
        return Ok(own.id);
    }
    let choice = ProfileChoice {
        name: row.profile.as_deref(),
        stage: row.stage.as_deref(),
        mass_kg: None,
    };
    if aircraft.by_doc29(draft.study().switches.method).is_some() {
        return anp::ensure_procedure(draft, &aircraft, procedure, choice);
    }
    match choice.name.or(choice.stage) {
        Some(name) => bail!(
            "{} is simulated from spectra, and has no profile or stage length {name}",
            aircraft.name
        ),
        None => ensure_usual_profile(draft, source, procedure),
    }
}

fn combination_of(
    draft: &mut Draft,
    row: &TrafficRow,
    library: Option<&AnpLibrary>,
) -> Result<Id<Combination>> {
    let route = route_named(draft.airport()?, &row.route)?;
    let procedure = route.procedure;
    let route = route.id;
    let source = aircraft_named(draft, &row.aircraft, library)?;
    let airport = draft.airport()?;
    let on_route: Vec<(Id<Combination>, Id<Profile>)> = airport
        .combinations
        .iter()
        .filter(|own| own.route == route && own.source == source)
        .map(|own| (own.id, own.centre_profile()))
        .collect();
    // Where the row names no profile, one that the user has chosen for this flight stands.
    if let ([(only, _)], None, None) = (&on_route[..], &row.profile, &row.stage)
        && draft.study().source(source)?.has_spectra()
    {
        return Ok(*only);
    }
    let profile = profile_of(draft, row, source, procedure)?;
    match on_route.iter().find(|(_, own)| *own == profile) {
        Some((known, _)) => Ok(*known),
        None => draft.add(Combination::new(
            draft.airport()?.free_code(procedure),
            route,
            profile,
            source,
        )),
    }
}

/// One error for all rows that cannot be flown, so that the table is mended in one go.
fn refusal(mut causes: Vec<(usize, String)>) -> Problem {
    let rest = causes.split_off(causes.len().min(MOST_CAUSES));
    let (first_line, mut text) = causes.remove(0);
    for (line, cause) in causes {
        text += &format!("; line {line}: {cause}");
    }
    if !rest.is_empty() {
        text += &format!("; and {} more", rest.len());
    }
    Problem::error(text).at_line(first_line)
}

/// It takes the place of the scenario of its name, or of a new airport's empty one.
pub fn scenario_for(draft: &Draft, name: &str) -> Result<Scenario> {
    let airport = draft.airport()?;
    let new = Scenario::new(
        name,
        airport.free_scenario_counter(),
        draft.setup.terrain,
        draft.setup.project,
    );
    let named = airport.scenarios.iter().find(|own| own.name == name);
    ensure!(
        named.is_none_or(|own| own.log.is_none()),
        "the scenario “{name}” holds recorded flights: give the counts another name"
    );
    let empty = airport
        .scenarios
        .first()
        .filter(|own| airport.scenarios.len() == 1 && own.is_empty());
    Ok(Scenario {
        name: name.to_owned(),
        reference_time_s: DAY_S,
        movements: Vec::new(),
        ..named.or(empty).cloned().unwrap_or(new)
    })
}

pub(super) fn import(
    draft: &mut Draft,
    path: &Path,
    name: &str,
    library: Option<&AnpLibrary>,
) -> Result<()> {
    let table = file::parse(path, traffic_table::read)?;
    draft.inform(&table.remark);
    let mut scenario = scenario_for(draft, name)?;
    let mut causes: Vec<(usize, String)> = Vec::new();
    let mut known = HashMap::new();
    for row in &table.rows {
        let key = (&row.aircraft, &row.route, &row.profile, &row.stage);
        match known
            .entry(key)
            .or_insert_with(|| combination_of(draft, row, library))
        {
            Ok(combination) => {
                let movement = scenario.movement_mut(*combination);
                movement.count += row.by_hour.iter().sum::<f64>();
                for (sum, flights) in movement
                    .by_hour
                    .get_or_insert_default()
                    .iter_mut()
                    .zip(row.by_hour)
                {
                    *sum += flights;
                }
            }
            Err(problem) if causes.iter().any(|(_, cause)| *cause == problem.cause) => {}
            Err(problem) => causes.push((row.line, problem.cause.clone())),
        }
    }
    if !causes.is_empty() {
        return Err(refusal(causes));
    }
    draft.inform(format!(
        "the scenario “{name}” has {} flights a day",
        trimmed(scenario.flights(), 1)
    ));
    if draft.airport()?.scenarios.contains(scenario.id) {
        draft.select = Some(scenario.id.into());
        return draft.update(scenario);
    }
    draft.add(scenario).map(drop)
}
