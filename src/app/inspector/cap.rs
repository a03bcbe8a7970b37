//! Edits an altitude cap.

use crate::app::panels::variants;
use crate::app::shown::Mode;
use crate::app::state::State;
use crate::app::widgets::{self, Form};
use crate::study::{Cap, Code, Datum, Edit, Key, LengthUnit, Site};
use egui::Ui;
use std::sync::Arc;

pub fn ui(ui: &mut Ui, form: &mut Form, state: &mut State, site: &Site, cap: &mut Cap) {
    form.text(ui, "Name", &mut cap.name);
    form.number(ui, "Ceiling", cap.ceiling.unit.label(), &mut cap.ceiling.height);
    form.choice(
        ui,
        "Unit",
        &mut cap.ceiling.unit,
        [LengthUnit::Metres, LengthUnit::Feet].map(|unit| (unit, unit.label())),
    );
    form.choice(
        ui,
        "Counted from",
        &mut cap.ceiling.datum,
        [Datum::Arp, Datum::SeaLevel].map(|datum| (datum, datum.label())),
    );
    if ui
        .button("Show its effect")
        .on_hover_text("Pins the study without this cap as baseline, and shows the difference")
        .clicked()
    {
        let name = variants::free_name(state, &format!("Before {}", cap.name));
        let restore = [
            Edit::KeepVariant(name.clone()),
            Edit::Pin(Some(name.clone())),
            Edit::Add(site.prefix, crate::study::Item::Cap(cap.clone())),
        ];
        if state.edit(Edit::Several(
            [Edit::Remove(site.prefix, Key::Cap(cap.name.clone()))].into_iter().chain(restore).collect(),
        )) {
            state.maps.b.choice = crate::app::shown::Choice::Variant(name);
            state.compare(Mode::Difference);
        }
    }
    widgets::hint(
        ui,
        "The difference takes in later edits too. Drag the cap's corners on the map; zoom in for handles that add one.",
    );
    let mut binds_all = cap.binds.is_none();
    form.check(ui, "Binds all combinations", &mut binds_all);
    let mut bound: Vec<Code> =
        site.combinations.iter().map(|combination| combination.code).filter(|code| cap.is_binding_on(*code)).collect();
    if !binds_all {
        let study = Arc::clone(state.document.history.study());
        ui.horizontal(|ui| {
            for (label, procedure) in [
                ("None", None),
                ("Departures", Some(crate::study::Procedure::Departure)),
                ("Approaches", Some(crate::study::Procedure::Approach)),
            ] {
                if form.button(ui, label) {
                    bound = site
                        .combinations
                        .iter()
                        .map(|combination| combination.code)
                        .filter(|code| code.procedure == procedure)
                        .collect();
                }
            }
        });
        for combination in &site.combinations {
            let mut is_bound = bound.contains(&combination.code);
            form.check(ui, &crate::app::panels::study::combination_label(&study, combination), &mut is_bound);
            bound.retain(|code| *code != combination.code);
            bound.extend(is_bound.then_some(combination.code));
        }
    }
    cap.binds = (!binds_all).then_some(bound);
}
