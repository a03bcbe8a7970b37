//! Searches a SANC-DB file, and takes aircraft types from it.

use super::path::{self, Wanted};
use crate::app::state::State;
use crate::app::{style, widgets};
use crate::workflow::import::aircraft::{self, Library};
use egui::Ui;
use std::sync::Arc;

pub fn ui(ui: &mut Ui, state: &mut State, query: &mut String) -> bool {
    let library = Arc::clone(state.library.get_or_insert_with(|| Arc::new(Library::demo())));
    let field = ui
        .add(egui::TextEdit::singleline(query).hint_text("Search by name, engine or ID").desired_width(f32::INFINITY));
    widgets::name(&field, "Search");
    if ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }
    let (found, study) = (library.search(query), state.study());
    widgets::hint(
        ui,
        &format!(
            "{} of {} types in {}. A type comes with its standard profiles.",
            found.len(),
            library.sources.len(),
            library.name
        ),
    );
    egui::ScrollArea::vertical().max_height(240.0).auto_shrink(false).show_rows(
        ui,
        style::ROW_HEIGHT,
        found.len(),
        |ui, rows| {
            for source in &found[rows] {
                ui.horizontal(|ui| {
                    let is_new = study.source(source.id).is_err();
                    let button = ui.add_enabled(
                        is_new && state.site().is_some(),
                        egui::Button::new(if is_new { "Add" } else { "Added" }).min_size(egui::vec2(56.0, 0.0)),
                    );
                    widgets::name(&button, &format!("Add {}", source.name));
                    if button.on_disabled_hover_text("The study has it already, or none is open").clicked() {
                        state.compose(|import| aircraft::add_type(import, source));
                    }
                    ui.add(
                        egui::Label::new(format!(
                            "{}   {}   {}   {}",
                            source.id, source.name, source.description, source.engine
                        ))
                        .truncate(),
                    );
                });
            }
        },
    );
    let last = state.preferences.library.clone().filter(|path| crate::formats::file::name(path) != library.name);
    let chosen = match &last {
        Some(path) => {
            super::buttons(ui, ["Close", "Open a SANC-DB file…", &format!("Open {}", crate::formats::file::name(path))])
        }
        None => super::buttons(ui, ["Close", "Open a SANC-DB file…"]),
    };
    match (chosen, last) {
        (Some(1), _) => path::pick(state, Wanted::Library),
        (Some(2), Some(path)) => state.open_library(path),
        _ => {}
    }
    chosen.is_some()
}
