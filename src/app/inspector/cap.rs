//! Edits an altitude cap.

use crate::app::context::Context;
use crate::app::pane::Pane;
use crate::app::variants;
use crate::app::widgets::{self, Form};
use crate::base::Problem;
use crate::study::{Airport, Cap, Combination, Datum, Edit, Id, LengthUnit, Procedure, Study};
use crate::workspace::Same;
use crate::workspace::queries::ClearCeiling;
use egui::Ui;

/// Keeps the study without the cap as baseline, and maps the difference.
pub fn show_effect(context: &mut Context, cap: &Cap) {
    let Some(mut draft) = context.draft() else {
        return;
    };
    let name = variants::free_name(context.study(), &format!("Without {}", cap.name));
    let steps = [
        Edit::Remove(draft.setup.airport, cap.id.into()),
        Edit::KeepVariant(name.clone()),
        Edit::Pin(Some(name.clone())),
    ];
    if steps
        .into_iter()
        .try_for_each(|edit| draft.apply(edit))
        .is_err()
    {
        return;
    }
    // The cap keeps its id, and so stays selected.
    let study = Study {
        variants: draft.study().variants.clone(),
        baseline: Some(name.clone()),
        ..Study::clone(context.study())
    };
    if context.edit(Edit::Become(study.into())) {
        variants::show_change_from(context, &name);
        context.tell(format!(
            "“{name}” is the baseline now. Whatever else you edit from here on shows in the difference too."
        ));
    }
}

/// Says if the cap brings flights too near the ground, and offers the lowest ceiling that does not.
fn clearance_ui(ui: &mut Ui, form: &mut Form, context: &Context, cap: &mut Cap) {
    let Some(setup) = context.setup else { return };
    let answer = context.ask(ClearCeiling {
        study: Same::of(context.study()),
        setup,
        cap: cap.id,
    });
    let Some(ceiling) = answer.current().and_then(|ceiling| **ceiling) else {
        return;
    };
    let cause = "Under this ceiling flights run into the terrain or come too near it, so their levels cannot be trusted.";
    widgets::problem_ui(ui, &Problem::warning(cause));
    let label = format!(
        "Raise it to {} {}",
        crate::base::grouped(ceiling.height, 0),
        ceiling.unit.label()
    );
    let button = ui
        .add(widgets::primary_button(ui.ctx(), &label))
        .on_hover_text("The lowest ceiling that clears the terrain");
    if form.touch(&button, button.clicked()) {
        cap.ceiling = ceiling;
    }
}

/// The fields of a cap, and the combinations that it binds.
pub fn ui(ui: &mut Ui, form: &mut Form, context: &mut Context, airport: &Airport, cap: &mut Cap) {
    form.text(ui, "Name", &mut cap.name);
    form.number(
        ui,
        "Ceiling",
        cap.ceiling.unit.label(),
        &mut cap.ceiling.height,
    );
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
    clearance_ui(ui, form, context, cap);
    let effect = ui
        .button("Show its effect")
        .on_hover_text("Maps the difference from the study without this cap");
    if effect.clicked() {
        show_effect(context, cap);
    }
    if ui
        .button("Sweep its ceiling…")
        .on_hover_text("Plots the effect of other ceilings")
        .clicked()
    {
        context.reveal(Pane::Sweep);
    }
    let mut binds_all = cap.binds.is_none();
    form.check(ui, "Holds for all flights", &mut binds_all);
    if binds_all {
        cap.binds = None;
        return;
    }
    let mut bound: Vec<Id<Combination>> = cap
        .binds
        .clone()
        .unwrap_or_else(|| airport.combinations.iter().map(|own| own.id).collect());
    ui.horizontal(|ui| {
        for (label, procedure) in [
            ("None", None),
            ("Departures", Some(Procedure::Departure)),
            ("Approaches", Some(Procedure::Approach)),
        ] {
            if form.button(ui, label) {
                bound = airport
                    .combinations
                    .iter()
                    .filter(|own| Some(own.code.procedure) == procedure)
                    .map(|own| own.id)
                    .collect();
            }
        }
    });
    for combination in &airport.combinations {
        let was_bound = bound.contains(&combination.id);
        let mut is_bound = was_bound;
        form.check(
            ui,
            &context
                .study()
                .flight_title(airport, combination)
                .to_string(),
            &mut is_bound,
        );
        if is_bound && !was_bound {
            bound.push(combination.id);
        } else if !is_bound {
            bound.retain(|id| *id != combination.id);
        }
    }
    cap.binds = Some(bound);
}
