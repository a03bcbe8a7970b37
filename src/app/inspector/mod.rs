//! Edits whatever is selected. Each editor changes a draft, which the study takes or refuses.

mod actions;
mod anp;
mod cap;
mod flights;
mod grid;
mod route;
mod runways;
mod settings;
mod source;
mod terrain;

pub use actions::{add_airport, add_flight, add_project, add_scenario, delete, duplicate};
pub use anp::{compare_methods, has_two_methods};
pub use cap::show_effect;
pub use grid::{compare_as_b, overlay_ui, pen_ui, smoothing_ui, style_ui};
pub use terrain::{can_grow, grow};

use super::context::Context;
use super::tool::Tool;
use super::widgets::{self, Form};
use crate::study::{Airport, Edit, Id, Item, Key};
use crate::workspace::Selection;
use egui::Ui;

/// More of a thing's problems are left to their own list.
const MOST_PROBLEMS: usize = 2;

/// The fields of one thing.
pub fn ui(ui: &mut Ui, context: &mut Context, selection: &Selection) {
    let mut form = Form::focusing(context.shell.focus.take());
    if let Tool::Route(draft) = &mut context.shell.tool {
        return route::draft_ui(ui, &mut form, draft);
    }
    ui.push_id(format!("{selection:?}"), |ui| match selection {
        Selection::Thing(key) => {
            if let Some(item) = context
                .setup
                .and_then(|setup| context.study().item(setup.airport, key))
            {
                item_ui(ui, &mut form, context, item);
            }
        }
        Selection::Airport => settings::airport_ui(ui, &mut form, context),
        Selection::Runways => runways::ui(ui, &mut form, context),
        Selection::Model => settings::model_ui(ui, &mut form, context),
        Selection::Grid(id) => grid::ui(ui, &mut form, context, *id),
        Selection::Nothing => {}
    });
}

fn problems_ui(ui: &mut Ui, context: &mut Context, airport: Id<Airport>, key: &Key) {
    let remarks = context.remarks();
    let own: Vec<_> = remarks
        .current()
        .into_iter()
        .flat_map(|all| all.iter())
        .filter(|own| own.concerns(airport, key))
        .collect();
    for remark in own.iter().take(MOST_PROBLEMS) {
        widgets::problem_ui(ui, &widgets::spoken(context.study(), remark));
    }
    if own.len() > MOST_PROBLEMS
        && ui
            .link(format!("and {} more", own.len() - MOST_PROBLEMS))
            .clicked()
    {
        context.reveal(super::pane::Pane::Problems);
    }
}

fn item_ui(ui: &mut Ui, form: &mut Form, context: &mut Context, mut item: Item) {
    let Some(airport) = context.workspace.airport() else {
        return;
    };
    let key = item.key();
    match &mut item {
        Item::Scenario(scenario) => flights::scenario_ui(ui, form, context, scenario),
        Item::Combination(combination) => {
            flights::combination_ui(ui, form, context, airport, combination)
        }
        Item::Profile(profile) => flights::profile_ui(ui, form, profile),
        Item::Route(route) => route::ui(ui, form, context, route),
        Item::Aircraft(source) => source::ui(ui, form, context, source),
        Item::Cap(cap) => cap::ui(ui, form, context, airport, cap),
        Item::Project(project) => settings::project_ui(ui, form, project),
        Item::Terrain(terrain) => terrain::ui(ui, form, context, terrain),
        Item::Point(point) => {
            form.text(ui, "Name", &mut point.name);
            form.number(ui, "x", "m", &mut point.at.x);
            form.number(ui, "y", "m", &mut point.at.y);
            form.optional(ui, "Measured", "dB", &mut point.measured_db);
        }
    }
    let renamed = item.key();
    if form.commit_edit(context, || Edit::Replace(airport.id, key.clone(), item)) && renamed != key
    {
        context.select(renamed);
    }
    problems_ui(ui, context, airport.id, &key);
}
