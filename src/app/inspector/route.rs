//! Edits a route's names and its sub-tracks. Its course is edited in the drawer.

use crate::app::context::Context;
use crate::app::dialogs;
use crate::app::pane::Pane;
use crate::app::tool::RouteDraft;
use crate::app::widgets::{self, Form};
use crate::base::{Problem, ensure};
use crate::map::tokens::size;
use crate::study::{Offset, Procedure, Route};
use crate::workflow::import::aircraft;
use egui::Ui;

/// The choices for a route that is being drawn.
pub fn draft_ui(ui: &mut Ui, form: &mut Form, draft: &mut RouteDraft) {
    form.choice(
        ui,
        "Procedure",
        &mut draft.procedure,
        Procedure::ALL.map(|procedure| (procedure, procedure.label())),
    );
    form.choice(
        ui,
        "Shape",
        &mut draft.is_polyline,
        [(false, "Straights and arcs"), (true, "Free polyline")],
    );
    let mut radius_m = draft.radius_m;
    if !draft.is_polyline {
        form.number(ui, "Turn radius", "m", &mut radius_m);
    }
    form.commit(ui.ctx(), || {
        ensure!(radius_m >= 10.0, "a turn needs a radius of 10 m or more");
        draft.radius_m = radius_m;
        Ok(())
    });
    widgets::hint(ui, draft.hint());
}

fn offsets_ui(ui: &mut Ui, form: &mut Form, offsets: &mut Vec<Offset>) {
    let shown = offsets.len().to_string();
    let odd = |typed: &str| {
        typed
            .parse()
            .ok()
            .filter(|count| count % 2 == 1 && *count < 100)
            .map(Offset::normal)
            .ok_or_else(|| Problem::error("the number of sub-tracks is odd, from 1 to 99"))
    };
    form.parsed(ui, "Sub-tracks", offsets, shown, odd);
    ui.collapsing("Offsets and weights", |ui| {
        let before = offsets.clone();
        for (n, offset) in offsets.iter_mut().enumerate() {
            ui.horizontal(|ui| {
                form.cell(
                    ui,
                    &format!("Offset of sub-track {}", n + 1),
                    size::NUMBER,
                    &mut offset.sd_multiple,
                );
                ui.weak("× SD");
                form.cell(
                    ui,
                    &format!("Weight of sub-track {}", n + 1),
                    size::NUMBER,
                    &mut offset.percent,
                );
                ui.weak("%");
            });
        }
        if let Some(typed) = offsets
            .iter()
            .zip(&before)
            .position(|(now, before)| now.percent != before.percent)
        {
            // The backbone gives or takes the difference, so that weights can be typed one by one.
            let change = offsets[typed].percent - before[typed].percent;
            let keep = typed == 0;
            if keep {
                widgets::balance(
                    offsets
                        .iter_mut()
                        .map(|offset| &mut offset.percent)
                        .collect(),
                    Some(0),
                )
            } else {
                offsets[0].percent -= change
            }
        }
        form.refusal_ui(ui);
        widgets::hint(ui, "The backbone's weight makes up the rest to 100 %.");
    });
}

/// A route's names and sub-tracks, and the way to put an aircraft on it.
pub fn ui(ui: &mut Ui, form: &mut Form, context: &mut Context, route: &mut Route) {
    form.text(ui, "Name", &mut route.description);
    form.text(ui, "Code", &mut route.name);
    let before = route.offsets.clone();
    offsets_ui(ui, form, &mut route.offsets);
    // Points that a file listed belong to the sub-tracks that it gave.
    if before != route.offsets {
        route.listed = None;
    }
    if route.procedure == crate::study::Procedure::Departure {
        let button = ui
            .button("Spread as Doc 29 does")
            .on_hover_text("Sets each SD by Appendix C, for want of radar data");
        if form.touch(&button, button.clicked()) {
            *route = crate::flight::doc29::with_usual_spread(route);
        }
    }
    if route.procedure != crate::study::Procedure::Circuit
        && ui.button("Find a better route…").clicked()
    {
        context.reveal(Pane::BetterRoute);
    }
    let study = context.workspace.study();
    widgets::menu_under(&ui.button("Fly it with…"), |ui| {
        for source in &study.fleet {
            if widgets::entry_ui(ui, &source.name, &source.number.to_string(), false) {
                context
                    .compose(|draft| aircraft::add_combination(draft, route.id, source.id, None));
            }
        }
        if ui.button("Another aircraft type…").clicked() {
            dialogs::library::open(context);
        }
    });
}
