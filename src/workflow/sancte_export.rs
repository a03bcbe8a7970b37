//! A study as a SANC-TE folder, marked and renamed as its §2.2 demands of user-defined data.

use crate::base::{Problem, Result};
use crate::flight::Airspace;
use crate::formats::file;
use crate::formats::sancte::{self, Kind};
use crate::study::{
    AirModel, Aircraft, Airport, Category, Combination, Edit, Id, MethodChoice, Prefix, Profile,
    Standing, Study, Switches, WeightedProfile,
};
use std::collections::HashSet;
use std::path::Path;

/// Writes the folder, and says what the format could not hold. No file that is there is changed.
pub fn write(study: &Study, folder: &Path) -> Result<Vec<String>> {
    let (exported, notes) = exportable(study)?;
    let mut missing = Vec::new();
    for (path, text) in sancte::dataset_files(&exported)? {
        let path = folder.join(path);
        if !path.exists() {
            missing.push((path, text));
        } else if file::read_start(&path, text.len() as u64 + 1)? != text.as_bytes() {
            let cause = "this file is there already, with other content: export to an empty folder";
            return Err(Problem::error(cause).in_file(path.display()));
        }
    }
    file::write_all(&missing)?;
    Ok(notes)
}

/// The study as SANC-TE can hold it, and what that changes or loses.
pub fn exportable(original: &Study) -> Result<(Study, Vec<String>)> {
    let mut study = Study {
        variants: Vec::new(),
        baseline: None,
        ..original.clone()
    };
    let mut notes = Vec::new();
    if study.switches.method != MethodChoice::Spectral {
        study.switches.method = MethodChoice::Spectral;
        notes.push(
            "SANC-TE has no ANP data, so the dataset is one for the spectral method".to_owned(),
        );
    }
    if let Some(problem) = study.problems().into_iter().find(Problem::is_error) {
        return Err(problem);
    }
    for source in original
        .fleet
        .iter()
        .filter(|source| source.states().is_empty())
    {
        notes.push(format!(
            "aircraft {} ({}) is no SANC-DB record, and is left out with its flights",
            source.number, source.name
        ));
        study = study.edited(Edit::RemoveWithUsers(
            study.airports[0].id,
            source.id.into(),
        ))?;
    }
    for airport in &original.airports {
        bake(&mut study, airport.id, &mut notes)?;
        apply_switches(study.airports.get_mut(airport.id)?, original.switches);
        notes.extend(losses(original, study.airport(airport.id)?));
    }
    let combinations = study
        .airports
        .iter()
        .flat_map(|airport| &airport.combinations);
    let used: HashSet<Id<Profile>> = combinations.map(Combination::centre_profile).collect();
    study.profiles.retain(|profile| {
        used.contains(&profile.id) || (profile.points[0].setting.is_none() && profile.anp.is_none())
    });
    let Switches {
        ground,
        air,
        screening,
        ..
    } = original.switches;
    if ground != Switches::default().ground || !screening || air == Some(AirModel::None) {
        notes.push(
            "the ground model, screening switched off and air switched off are no SANC-TE settings: give them as flags"
                .to_owned(),
        );
    }
    if !original.variants.is_empty() {
        notes.push("the variants are left out".to_owned());
    }
    study = with_free_prefixes(study, &mut notes)?;
    rename_files(&mut study);
    study.standing = if original.standing == Standing::Demo {
        Standing::Demo
    } else {
        Standing::UserDefined
    };
    Ok((study, notes))
}

/// Gives each combination one profile that holds the backbone's caps, and the height of its runway.
fn bake(study: &mut Study, id: Id<Airport>, notes: &mut Vec<String>) -> Result<()> {
    let original = study.clone();
    let Some(setup) = original.airport(id)?.first_setup() else {
        return Ok(());
    };
    let airspace = Airspace::of(&original, setup)?;
    let Airspace {
        airport, terrain, ..
    } = airspace;
    let uncapped_airport = Airport {
        caps: Default::default(),
        ..airport.clone()
    };
    let uncapped = Airspace {
        airport: &uncapped_airport,
        ..airspace
    };
    // A capped profile is written as flown, with the runway's slope in it. Read again, RG would add that once more.
    let bakes_runways = terrain.carries_runways
        || (terrain.has_uneven_runways(&airspace.runways()) && !airport.caps.is_empty());
    let mut baked = uncapped_airport.clone();
    for runway in &mut baked.runways {
        if bakes_runways && runway.is_in(terrain.id) {
            runway.strip.gradient = 0.0;
        }
    }
    let mut capped = Vec::new();
    let mut spread = Vec::new();
    for combination in &airport.combinations {
        let profile = baked_profile(study, &airspace, combination, bakes_runways)?;
        baked.combinations.get_mut(combination.id)?.profiles = vec![WeightedProfile {
            profile,
            percent: 100.0,
        }];
        let flight = airspace.fly(combination, true)?;
        let count = flight.paths.len();
        if count > 1 && flight.digest(count) != uncapped.fly(combination, true)?.digest(count) {
            capped.push(combination.code.to_string());
        }
        if combination.profiles.len() > 1 {
            spread.push(combination.code.to_string());
        }
    }
    if !capped.is_empty() {
        notes.push(format!("the caps are baked into the backbone's profile, which all sub-tracks now share; each sub-track's own cut is lost in {}", capped.join(", ")));
    }
    if !spread.is_empty() {
        notes.push(format!(
            "only the centre profile is kept: the vertical dispersion is lost in {}",
            spread.join(", ")
        ));
    }
    study.airports.replace(baked)
}

/// The centre profile, or a new one of the study's if that is flown otherwise than it is written.
fn baked_profile(
    study: &mut Study,
    airspace: &Airspace,
    combination: &Combination,
    bakes_runways: bool,
) -> Result<Id<Profile>> {
    let course = airspace.centre_course(combination)?;
    let profile = airspace.study.profile(combination.centre_profile())?;
    if course.flown == course.uncapped
        && (!bakes_runways || profile.recorded)
        && profile.steps().is_none()
    {
        return Ok(profile.id);
    }
    let source = airspace.study.source(combination.source)?;
    let mut points = course.flown;
    // A cap asks for cruise, which other programs would not find in a source that lacks it.
    for point in &mut points {
        point.state = source
            .record_for(point.state)
            .map_or(point.state, |record| record.state);
    }
    points.dedup();
    Ok(study.profiles.insert(Profile {
        name: study.free_profile_name(&source.name, profile.procedure),
        description: format!("{} as flown in {}", profile.name, combination.code),
        points,
        ..profile.as_points()
    }))
}

fn apply_switches(airport: &mut Airport, switches: Switches) {
    for project in airport.projects.iter_mut() {
        project.air = switches
            .air
            .filter(|air| *air != AirModel::None)
            .unwrap_or(project.air);
        project.dispersion = switches.dispersion.unwrap_or(project.dispersion);
        project.lateral_directivity = switches
            .lateral_directivity
            .unwrap_or(project.lateral_directivity);
    }
}

fn losses(study: &Study, airport: &Airport) -> Option<String> {
    let is_rated_otherwise = |source: &Aircraft| {
        let guessed = source
            .states()
            .first()
            .map(|first| Category::guess(source.max_take_off_mass_kg, first.directivity_class));
        guessed.is_some_and(|guessed| guessed != source.category)
    };
    let lost = [
        (
            study.fleet.iter().any(is_rated_otherwise),
            "the category that a type is rated in",
        ),
        (
            study
                .profiles
                .iter()
                .flat_map(|profile| &profile.points)
                .any(|point| point.setting.is_some()),
            "N1, flaps, gear and headwind",
        ),
        (airport.placement.is_some(), "its place on earth"),
        (
            airport
                .terrains
                .iter()
                .any(|terrain| airport.runways_in(terrain.id).count() > 1),
            "all runways but the first",
        ),
        (
            airport
                .scenarios
                .iter()
                .any(|scenario| scenario.has_hours()),
            "the movements by the hour, with the days flown a year",
        ),
        (airport.population.is_some(), "the population"),
        (
            airport
                .scenarios
                .iter()
                .any(|scenario| scenario.log.is_some()),
            "the recorded flights, which `routes --auto` turns into counts",
        ),
        (!airport.stations.is_empty(), "the measured events"),
        (!airport.forbidden.is_empty(), "the forbidden areas"),
        (
            airport
                .points
                .iter()
                .any(|point| point.measured_db.is_some()),
            "the measured levels",
        ),
        (!airport.linked.is_empty(), "the base maps"),
    ];
    let lost: Vec<&str> = lost
        .into_iter()
        .filter(|(applies, _)| *applies)
        .map(|(_, what)| what)
        .collect();
    (!lost.is_empty()).then(|| format!("airport {} loses {}", airport.prefix, lost.join(", ")))
}

/// The official dataset has the airports AP and AF.
fn with_free_prefixes(mut study: Study, notes: &mut Vec<String>) -> Result<Study> {
    for airport in &study.airports.clone() {
        let old = airport.prefix.to_string();
        if old != "AP" && old != "AF" {
            continue;
        }
        let mut candidates = ('U'..='Z')
            .chain('B'..='T')
            .filter_map(|letter| format!("{letter}{}", &old[1..]).parse::<Prefix>().ok());
        let free = candidates.find(|prefix| {
            study
                .airports
                .iter()
                .all(|airport| airport.prefix != *prefix)
        });
        let prefix = free.ok_or_else(|| Problem::error("no airport prefix is free"))?;
        study = study.edited(Edit::DescribeAirport {
            airport: airport.id,
            prefix,
            title: airport.title.clone(),
        })?;
        notes.push(format!(
            "airport {old} is renamed {prefix}, since {old} is the official dataset's"
        ));
    }
    Ok(study)
}

/// Names must suit a file, and the profile counters below 5 are the official dataset's. The old name stays in the
/// description.
fn rename_files(study: &mut Study) {
    let is_plain = |name: &str| {
        name.bytes()
            .all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit() || byte == b'_')
    };
    for airport in study.airports.iter_mut() {
        for n in 0..airport.routes.len() {
            let old = airport.routes[n].clone();
            if !is_plain(&old.name) || Kind::of(&old.name) != Kind::Route(airport.prefix) {
                airport.routes[n].name = airport.free_route_name(old.procedure);
                airport.routes[n].description = format!("{}: {}", old.name, old.description);
            }
        }
    }
    let is_official = |name: &str| name.len() == 8 && name.ends_with(['0', '1', '2', '3', '4']);
    for n in 0..study.profiles.len() {
        let old = study.profiles[n].clone();
        if !is_plain(&old.name) || Kind::of(&old.name) != Kind::Profile || is_official(&old.name) {
            study.profiles[n].name = study.free_profile_name(
                old.name.split('_').next().unwrap_or_default(),
                old.procedure,
            );
            study.profiles[n].description = format!("{}: {}", old.name, old.description);
        }
    }
}
