//! Adds, copies and deletes things.

use crate::app::context::Context;
use crate::app::pane::Pane;

use crate::app::{dialogs, widgets};
use crate::base::{Problem, Result, free_name};
use crate::study::{Airport, Cap, Draft, Edit, Item, Prefix, Profile, Project, Scenario};
use crate::workflow::import::aircraft;
use crate::workspace::Command;

/// The users of a thing that a question lists.
const MOST_LISTED: usize = 12;

fn free_number(taken: impl Iterator<Item = u8> + Clone, last: u8) -> Result<u8> {
    let free = (0..=last).find(|number| taken.clone().all(|own| own != *number));
    free.ok_or_else(|| Problem::error("SANC-TE's names leave no number for another one"))
}

fn free_project_number(airport: &Airport) -> Result<u8> {
    free_number(airport.projects.iter().map(|project| project.number), 99)
}

/// Adds a copy of the selected thing, under a free name.
pub fn duplicate(context: &mut Context) {
    let Some(mut item) = context.selected() else {
        return;
    };
    context.compose(|draft| {
        let airport = draft.airport()?;
        match &mut item {
            Item::Scenario(scenario) => scenario.counter = airport.free_scenario_counter(),
            Item::Combination(combination) => {
                combination.code = airport.free_code(combination.code.procedure)
            }
            Item::Route(route) => route.name = airport.free_route_name(route.procedure),
            Item::Profile(profile) => profile.name = draft.free_name::<Profile>(&profile.name),
            Item::Aircraft(source) => {
                source.number = aircraft::free_number(draft.study());
                source.name += " copy";
            }
            Item::Cap(cap) => cap.name = draft.free_name::<Cap>(&cap.name),
            Item::Point(point) => {
                point.name = free_name(&point.name, |name| {
                    airport.points.iter().any(|own| own.name == name)
                })
            }
            Item::Project(project) => project.number = free_project_number(airport)?,
            Item::Terrain(terrain) => return duplicate_terrain(draft, terrain.clone()),
        }
        draft.add_item(item)
    });
}

/// With the runways that belong to it alone.
fn duplicate_terrain(draft: &mut Draft, mut terrain: crate::study::Terrain) -> Result<()> {
    let original = terrain.id;
    terrain.number = free_number(
        draft
            .airport()?
            .terrains
            .iter()
            .map(|terrain| terrain.number),
        9,
    )?;
    let copy = draft.add(terrain)?;
    let mut runways = draft.airport()?.runways.clone();
    for mut runway in runways
        .clone()
        .into_iter()
        .filter(|runway| runway.only_in == Some(original))
    {
        runway.only_in = Some(copy);
        runways.push(runway);
    }
    draft.apply(Edit::SetRunways(draft.setup.airport, runways))
}

/// A thing in use goes only together with its users, and only after asking.
pub fn delete(context: &mut Context) {
    let Some((item, setup)) = context.selected().zip(context.setup) else {
        return;
    };
    let study = context.workspace.study();
    let key = item.key();
    let users: Vec<String> = study
        .users(setup.airport, &key)
        .iter()
        .map(|(airport, user)| study.title_of(*airport, user).name)
        .collect();
    if users.is_empty() {
        context.edit(Edit::Remove(setup.airport, key));
        return;
    }
    context.open_dialog(&format!("Delete “{}”?", study.title_of(setup.airport, &key).name), move |ui, context| {
        let (listed, rest) = users.split_at(users.len().min(MOST_LISTED));
        let more = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
        ui.label(format!("It is used by {}{more}.", listed.join("; ")));
        widgets::hint(ui, "Flights that need it are deleted too, and their movements leave the scenarios. Undo brings all of it back.");
        let verdict = dialogs::verdict(ui, "Delete all of it", true);
        if verdict == Some(true) {
            context.edit(Edit::RemoveWithUsers(setup.airport, key.clone()));
        }
        verdict.is_some()
    });
}

fn add_combination(draft: &mut Draft) -> Result<()> {
    let route = draft
        .airport()?
        .routes
        .iter()
        .next_back()
        .map(|route| route.id);
    let source = draft.study().fleet.first().map(|source| source.id);
    let Some((route, source)) = route.zip(source) else {
        return Err(Problem::error(
            "a flight is an aircraft on a route: add a route and an aircraft type first",
        ));
    };
    aircraft::add_combination(draft, route, source, None)?;
    Ok(())
}

/// Adds a blank airport, and goes there.
pub fn add_airport(context: &mut Context) {
    let Some(mut draft) = context.draft() else {
        return;
    };
    let mut prefixes = ('A'..='Z').filter_map(|letter| format!("U{letter}").parse::<Prefix>().ok());
    let Some(prefix) = prefixes.find(|prefix| {
        draft
            .study()
            .airports
            .iter()
            .all(|airport| airport.prefix != *prefix)
    }) else {
        return;
    };
    if draft.apply(Edit::AddAirport(prefix)).is_ok()
        && let Some(airport) = draft.study().airports.find(&prefix.to_string())
        && context.edit(draft.edit())
    {
        context.send(Command::GoToAirport(airport.id));
    }
}

/// Puts the first aircraft on the last route.
pub fn add_flight(context: &mut Context) {
    context.compose(add_combination);
}

/// Adds a scenario with no flights, and shows where to enter them.
pub fn add_scenario(context: &mut Context) {
    context.reveal(Pane::ByRoute);
    context.compose(|draft| {
        let setup = draft.setup;
        draft.add(Scenario::new(
            "New scenario",
            draft.airport()?.free_scenario_counter(),
            setup.terrain,
            setup.project,
        ))
    });
}

/// Adds a project with the standard atmosphere.
pub fn add_project(context: &mut Context) {
    context.compose(|draft| {
        let airport = draft.airport()?;
        draft.add(Project {
            arp_height_m: airport.project(draft.setup.project)?.arp_height_m,
            ..Project::standard(free_project_number(airport)?)
        })
    });
}
