//! The tree of all that is open.

use crate::app::dock::Pane;
use crate::app::shown::Choice;
use crate::app::state::{Selection, State};
use crate::app::{inspector, style, widgets};
use crate::study::{Combination, Key, Study};
use egui::Ui;

pub fn combination_label(study: &Study, combination: &Combination) -> String {
    format!(
        "{}  {} on {}",
        combination.code,
        study.source(combination.source).map_or("?", |source| &source.name),
        combination.track
    )
}

fn row_ui(ui: &mut Ui, is_selected: bool, is_shown: bool, label: &str) -> bool {
    let size = egui::vec2(ui.available_width(), style::ROW_HEIGHT - 2.0);
    if !ui.is_rect_visible(egui::Rect::from_min_size(ui.cursor().min, size)) {
        ui.allocate_space(size);
        return false;
    }
    let text = egui::RichText::new(label).color(if is_shown {
        ui.visuals().hyperlink_color
    } else {
        ui.visuals().text_color()
    });
    let response = ui.add(egui::Button::selectable(is_selected, text).right_text("").truncate().min_size(size));
    widgets::name(&response, label);
    response.clicked()
}

fn groups(state: &State, study: &Study) -> Vec<(&'static str, Vec<(Key, String)>)> {
    let Some((site, at)) = state.site().zip(state.at) else { return Vec::new() };
    let scenarios = site.scenarios.iter().filter(|scenario| scenario.name.with_code(at.code) == at);
    vec![
        (
            "Scenarios",
            scenarios.map(|own| (Key::Scenario(own.name), format!("{}  {}", own.name.code, own.description))).collect(),
        ),
        (
            "Combinations",
            site.combinations.iter().map(|own| (Key::Combination(own.code), combination_label(study, own))).collect(),
        ),
        (
            "Tracks",
            site.tracks
                .iter()
                .map(|own| (Key::Track(own.name.clone()), format!("{}  {}", own.name, own.description)))
                .collect(),
        ),
        ("Profiles", study.profiles.iter().map(|own| (Key::Profile(own.name.clone()), own.name.clone())).collect()),
        (
            "Sources",
            study.sources.iter().map(|own| (Key::Source(own.id), format!("{} ({})", own.name, own.id))).collect(),
        ),
        ("Altitude caps", site.caps.iter().map(|own| (Key::Cap(own.name.clone()), own.name.clone())).collect()),
        ("Immission points", site.points.iter().map(|own| (Key::Point(own.name.clone()), own.name.clone())).collect()),
        (
            "Projects",
            site.projects
                .iter()
                .map(|own| (Key::Project(own.number), format!("{:02}  {}", own.number, own.description)))
                .collect(),
        ),
        (
            "Terrain and runways",
            site.terrains
                .iter()
                .map(|own| (Key::Terrain(own.number), format!("{}  {}", own.number, own.description)))
                .collect(),
        ),
    ]
}

pub fn ui(ui: &mut Ui, state: &mut State, filter: &mut String) {
    let study = state.study();
    if state.site().is_none() && state.maps.grids.is_empty() {
        return widgets::empty(
            ui,
            "Nothing is open. Drop a SANC-TE folder, a study or a grid on the window, or use the File menu.",
        );
    }
    ui.horizontal(|ui| {
        ui.add_enabled_ui(state.site().is_some(), |ui| ui.menu_button("Add…", |ui| inspector::add_ui(ui, state)));
        widgets::name(
            &ui.add(egui::TextEdit::singleline(filter).hint_text("Filter").desired_width(f32::INFINITY)),
            "Filter",
        );
    });
    let (words, before) = (filter.to_lowercase(), state.selection.clone());
    widgets::scrolling(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.spacing_mut().interact_size.y = style::ROW_HEIGHT - 2.0;
        ui.spacing_mut().button_padding.y = 1.0;
        let grids: Vec<(u64, String)> =
            state.maps.grids.iter().map(|loaded| (loaded.id, loaded.grid.info.name.clone())).collect();
        if !grids.is_empty() {
            egui::CollapsingHeader::new("Grids").default_open(true).show(ui, |ui| {
                for (id, name) in grids {
                    if row_ui(
                        ui,
                        state.selection == Selection::Grid(id),
                        state.maps.a.choice == Choice::Grid(id),
                        &name,
                    ) {
                        state.show_grid(id);
                    }
                }
            });
        }
        for (n, (title, rows)) in groups(state, &study).into_iter().enumerate() {
            let rows: Vec<_> = rows.into_iter().filter(|(_, label)| label.to_lowercase().contains(&words)).collect();
            let header = egui::CollapsingHeader::new(format!("{title} ({})", rows.len()))
                .id_salt((title, words.is_empty()))
                .default_open(n == 0 || !words.is_empty());
            if rows.is_empty() && !words.is_empty() {
                continue;
            }
            header.show(ui, |ui| {
                for (key, label) in rows {
                    let is_shown = state.maps.a.choice == Choice::Present
                        && state.at.is_some_and(|at| key == Key::Scenario(at) || key == Key::Combination(at.code));
                    if row_ui(ui, state.selection == Selection::Thing(key.clone()), is_shown, &label) {
                        state.select(key);
                    }
                }
            });
        }
        for (selection, label) in [(Selection::Site, "Study and site"), (Selection::Model, "Model switches")] {
            if state.site().is_some() && row_ui(ui, state.selection == selection, false, label) {
                state.selection = selection;
            }
        }
    });
    state.reveal.extend((state.selection != before).then_some(Pane::Inspector));
}
