//! Keeps, pins and compares variants of the study.

use crate::app::live::{Live, Same};
use crate::app::shown::{Choice, Mode};
use crate::app::state::State;
use crate::app::widgets::{self, Form};
use crate::engine::{Target, Urgency};
use crate::formats::table::Table;
use crate::study::{Edit, Study};
use crate::workflow::tables;
use egui::Ui;
use std::sync::Arc;

#[derive(Default)]
pub struct Variants {
    name: String,
    table: Live<(Same<Study>, Target, Vec<f64>), Table>,
}

pub fn free_name(state: &State, wanted: &str) -> String {
    crate::base::free_name(wanted, |name| state.study().variant(name).is_ok())
}

pub fn keep(state: &mut State, name: &str, pin: bool) {
    let name = free_name(state, name);
    if state.edit(Edit::Several(
        [Edit::KeepVariant(name.clone())].into_iter().chain(pin.then(|| Edit::Pin(Some(name.clone())))).collect(),
    )) && pin
    {
        state.tell(
            &format!("Pinned as “{name}”. Go on editing: Difference, above the map, shows what has changed."),
            Vec::new(),
        );
        state.maps.b.choice = Choice::Variant(name);
    }
}

fn variant_ui(ui: &mut Ui, state: &mut State, name: &str, is_pinned: bool) {
    if ui.selectable_label(is_pinned, "Baseline").on_hover_text("What changes are counted against").clicked() {
        state.edit(Edit::Pin((!is_pinned).then(|| name.to_owned())));
        state.maps.b.choice = Choice::Variant(name.to_owned());
    }
    if ui.button("Difference").clicked() {
        (state.maps.a.choice, state.maps.b.choice) = (Choice::Present, Choice::Variant(name.to_owned()));
        state.compare(Mode::Difference);
    }
    if ui.button("Restore").on_hover_text("Makes it the present state. Undo goes back.").clicked() {
        state.edit(Edit::RestoreVariant(name.to_owned()));
    }
    if Form::default().remove(ui, name) {
        state.edit(Edit::RemoveVariant(name.to_owned()));
    }
    ui.add(egui::Label::new(name).truncate());
}

impl Variants {
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State) {
        let Some(target) = state.target() else {
            return widgets::empty(ui, "Open a study and show a result to keep and compare variants.");
        };
        let (study, [mut list, mut right]) = (state.study(), widgets::split(ui, [0.36, 0.64]));
        list.horizontal(|ui| {
            widgets::name(
                &ui.add(egui::TextEdit::singleline(&mut self.name).hint_text("Name").desired_width(150.0)),
                "Variant name",
            );
            if ui.button("Keep the present state").clicked() {
                let name = std::mem::take(&mut self.name);
                keep(state, if name.trim().is_empty() { "Variant" } else { name.trim() }, study.baseline.is_none());
            }
        });
        widgets::scrolling(&mut list, |ui| {
            study.variants.iter().for_each(|variant| {
                drop(ui.horizontal(|ui| {
                    variant_ui(ui, state, &variant.name, study.baseline.as_ref() == Some(&variant.name))
                }))
            })
        });
        if study.variants.is_empty() {
            return widgets::empty(
                &mut right,
                "Keep the present state, go on editing, and compare areas and levels here. Variants are saved in the study.",
            );
        }
        let (engine, key) = (
            Arc::clone(&state.engine),
            (Same::of(&study), target, state.maps.a.latest().map_or_else(Vec::new, |map| map.scale.levels.clone())),
        );
        if state.is_dragging() {
            self.table.pause(Some(key));
        } else {
            self.table.follow(
                &state.workers,
                "Comparing variants",
                Urgency::Background,
                key,
                move |(study, target, levels), progress| tables::variants(&engine, study, *target, levels, progress),
            );
        }
        let is_current = self.table.current().is_some();
        self.table.shown(&mut right).into_iter().for_each(|table| {
            widgets::titled_table_ui(&mut right, state, &format!("Variants of {target}"), table, is_current)
        });
    }
}
