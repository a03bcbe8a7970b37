//! Adds, copies and deletes things.

use crate::app::dialogs::{self, Dialog};
use crate::app::dock::Pane;
use crate::app::state::State;
use crate::app::tools::{Tool, TrackDraft};
use crate::app::widgets;
use crate::base::{Problem, Result};
use crate::study::{Edit, Item, Key, Prefix, Project, Scenario, Source};
use crate::workflow::import::{Import, aircraft};
use egui::Ui;
use std::sync::Arc;

fn free_number(import: &Import, key: fn(u8) -> Key, last: u8) -> Result<u8> {
    (0..=last)
        .find(|number| import.study.item(import.site, &key(*number)).is_none())
        .ok_or_else(|| Problem::error("SANC-TE's names leave no number for another one"))
}

pub fn duplicate(state: &mut State) {
    let Some(mut item) = state.selected() else { return };
    state.compose(|import| {
        let site = import.site()?;
        match &mut item {
            Item::Scenario(scenario) => scenario.name.code = site.free_code(None),
            Item::Combination(combination) => combination.code = site.free_code(combination.code.procedure),
            Item::Track(track) => track.name = site.free_track_name(track.procedure),
            Item::Profile(profile) => profile.name = import.free_name(&profile.name, Key::Profile),
            Item::Source(source) => {
                *source = Arc::new(Source {
                    id: aircraft::free_id(&import.study),
                    name: format!("{} copy", source.name),
                    ..Source::clone(source)
                })
            }
            Item::Cap(cap) => cap.name = import.free_name(&cap.name, Key::Cap),
            Item::Point(point) => point.name = import.free_name(&point.name, Key::Point),
            Item::Project(project) => project.number = free_number(import, Key::Project, 99)?,
            Item::Terrain(terrain) => terrain.number = free_number(import, Key::Terrain, 9)?,
        }
        import.add(item)
    });
}

/// A thing in use goes only together with its users, and only after asking.
pub fn delete(state: &mut State) {
    let (Some((item, at)), study) = (state.selected().zip(state.at), state.study()) else { return };
    let key = item.key();
    let users: Vec<String> = study.users(at.site, &key).iter().map(|(_, user)| user.to_string()).collect();
    if users.is_empty() {
        state.edit(Edit::Remove(at.site, key));
        return;
    }
    state.ask(&format!("Delete {key}?"), move |ui, state| {
        let more = if users.len() > 12 { format!(" and {} more", users.len() - 12) } else { String::new() };
        ui.label(format!("It is used by {}{more}.", users[..users.len().min(12)].join(", ")));
        widgets::hint(ui, "Combinations that need it are deleted too, and their movements leave the scenarios. Undo brings all of it back.");
        let verdict = dialogs::verdict(ui, "Delete all of it", true);
        if verdict == Some(true) {
            state.compose(|import| import.apply(import.study.removal_with_users(at.site, &key)?));
        }
        verdict.is_some()
    });
}

pub fn add_ui(ui: &mut Ui, state: &mut State) {
    let Some(at) = state.at else { return };
    for (label, tool) in [
        ("Track", Tool::Track(TrackDraft::default())),
        ("Altitude cap", Tool::Cap(Vec::new())),
        ("Immission point", Tool::Point),
    ] {
        if ui.button(label).clicked() {
            state.take_tool(tool);
        }
    }
    if ui.button("Aircraft type…").clicked() {
        state.dialogs.push_back(Dialog::Library(String::new()));
    }
    if ui.button("Combination").clicked() {
        state.compose(|import| {
            let (track, source) =
                (import.site()?.tracks.last().cloned(), import.study.sources.first().map(|source| source.id));
            let (track, source) = track.zip(source).ok_or_else(|| {
                Problem::error("a combination is an aircraft on a track: add a track and an aircraft type first")
            })?;
            aircraft::add_combination(import, &track, source, None).map(drop)
        });
    }
    if ui.button("Scenario").clicked() {
        state.compose(|import| {
            import.add(Item::Scenario(Scenario::new(at.with_code(import.site()?.free_code(None)), "New scenario")))
        });
        state.reveal.push(Pane::Traffic);
    }
    if ui.button("Project").clicked() {
        state.compose(|import| {
            import.add(Item::Project(Project {
                arp_height_m: import.site()?.project(at.project)?.arp_height_m,
                ..Project::standard(free_number(import, Key::Project, 99)?)
            }))
        });
    }
    if ui.button("Site").clicked() {
        let study = state.study();
        let free = ('A'..='Z')
            .filter_map(|letter| format!("U{letter}").parse::<Prefix>().ok())
            .find(|prefix| study.site(*prefix).is_err());
        if let Some(prefix) = free.filter(|prefix| state.edit(Edit::AddSite(*prefix))) {
            state.go_to_site(prefix);
        }
    }
}
