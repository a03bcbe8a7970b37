//! From recorded flights to routes: found by themselves, or fitted through gates.

use crate::app::context::Context;
use crate::app::pane::Pane;
use crate::app::tool::Tool;
use crate::app::widgets::Form;
use crate::app::{tables, widgets};
use crate::base::{Progress, fixed, grouped};
use crate::flight::radar::{FitOptions, MIN_FLIGHTS};
use crate::map::tokens::size;
use crate::study::log::FlightLog;
use crate::study::{Draft, Procedure, Subject};
use crate::workflow::import::recorded;
use crate::workflow::log::{self, Logged, counts};
use crate::workspace::{Choice, Command, Mode};
use egui::Ui;
use std::collections::BTreeMap;
use std::sync::Arc;

fn find(subject: Subject) -> Command {
    let build = move |draft: &mut Draft, _: &Progress| {
        let logged = Logged::of(&Arc::new(draft.study().clone()), subject)?;
        let streams = log::routes::find_in(&logged.log)?;
        draft.inform(format!("the log has {} routes", streams.len()));
        log::change(draft, logged.study.scenario_of(subject)?.id, |log| {
            log.streams = streams;
            log.filter.routes.clear();
        })
    };
    Command::Build {
        done: "Found the routes".to_owned(),
        build: Arc::new(build),
        then: Vec::new(),
    }
}

/// Makes the scenario of counts, and maps its difference from the log.
fn count(subject: Subject, options: FitOptions) -> Command {
    let build = move |draft: &mut Draft, progress: &Progress| {
        counts::add_counted(draft, subject, None, options, progress).map(drop)
    };
    let then = vec![
        Command::CompareWith(Choice::Result(subject)),
        Command::Compare(Mode::AllThree),
    ];
    Command::Build {
        done: "Made a scenario of routes and counts".to_owned(),
        build: Arc::new(build),
        then,
    }
}

/// The fit lies at the foot of a long panel, so it is brought into view once for each new set of gates.
fn reveal_fit(ui: &Ui, context: &Context, button: &egui::Response) {
    let id = ui.scope_id().with("revealed gates");
    let gates = &context.radar.gates;
    if ui.data(|data| data.get_temp(id)).as_ref() != Some(gates) {
        ui.data_mut(|data| data.insert_temp(id, gates.clone()));
        button.scroll_to_me(None);
    }
}

fn fitted_ui(ui: &mut Ui, context: &mut Context) {
    let (Some(passing), Some(answer)) = (context.passing_flights(), context.fitted_route()) else {
        return;
    };
    let (Some(passing), Some(route)) =
        (passing.current(), widgets::answer_ui(ui, context, &answer))
    else {
        return;
    };
    let is_current = answer.current().is_some();
    ui.label(format!(
        "{} flights make this {}. The fit is off their mean by {} m rms, {} m at most.",
        grouped(passing.flights.len() as f64, 0),
        route.track.procedure.label(),
        fixed(route.rms_error_m, 0),
        fixed(route.max_error_m, 0)
    ));
    let add = ui.add_enabled(is_current, egui::Button::new("Add the route to the study"));
    if is_current {
        reveal_fit(ui, context, &add);
    }
    if add
        .on_hover_text("With each type's profiles, and a scenario of its flights by type and hour")
        .clicked()
    {
        context.compose(|draft| counts::add_gated(draft, &passing.logged, route, &passing.flights));
        context.send(Command::SetGates(Vec::new()));
        context.shell.tool = Tool::Select;
        context.shell.layout.shows_recorded = false;
    }
    for (title, table) in [
        ("Segments", recorded::route_table(route)),
        (
            "Movements by type",
            recorded::aircraft_table(route, &BTreeMap::new()),
        ),
    ] {
        ui.collapsing(title, |ui| {
            ui.allocate_ui(egui::vec2(ui.available_width(), 7.0 * size::ROW), |ui| {
                tables::titled_table_ui(ui, context, "", &table, is_current)
            })
        });
    }
}

fn gates_ui(ui: &mut Ui, context: &mut Context) {
    let radar = &context.workspace.radar;
    ui.horizontal_wrapped(|ui| {
        if ui
            .add(
                egui::Button::new("Draw gates")
                    .selected(matches!(context.shell.tool, Tool::Gate(_))),
            )
            .clicked()
        {
            context.take_tool(Tool::Gate(Vec::new()));
        }
        if ui
            .add_enabled(
                !radar.gates.is_empty(),
                egui::Button::new("Remove the last"),
            )
            .clicked()
        {
            context.send(Command::SetGates(
                radar.gates[..radar.gates.len() - 1].to_vec(),
            ));
        }
    });
    if radar.gates.is_empty() {
        return widgets::hint(
            ui,
            &format!(
                "Draw gates across {MIN_FLIGHTS} flights or more: one near the runway, and one far out."
            ),
        );
    }
    let mut procedure = radar.procedure;
    let kinds = [
        (None, "The more frequent direction"),
        (Some(Procedure::Departure), "Departures"),
        (Some(Procedure::Approach), "Approaches"),
    ];
    Form::default().choice(ui, "Flights", &mut procedure, kinds);
    if procedure != radar.procedure {
        context.send(Command::SetGatedProcedure(procedure));
    }
    ui.scope(|ui| fitted_ui(ui, context));
}

fn options_ui(ui: &mut Ui, context: &mut Context) {
    let mut form = Form::default();
    let mut options = context.radar.options;
    form.number(ui, "Envelope, p", "%", &mut options.envelope_percent);
    form.number(
        ui,
        "Straight below, ε",
        "°",
        &mut options.straightness.epsilon_deg,
    );
    form.number(
        ui,
        "Least straight",
        "m",
        &mut options.straightness.least_length_m,
    );
    if form.commit(ui.ctx(), || options.check()) {
        context.send(Command::SetFitOptions(options));
    }
}

/// Draws the section.
pub fn ui(ui: &mut Ui, context: &mut Context, log: &FlightLog, subject: Subject) {
    widgets::section(ui, "Routes");
    ui.horizontal_wrapped(|ui| {
        let button = if log.streams.is_empty() { widgets::primary_button(ui.ctx(), "Find the routes") } else { egui::Button::new("Find anew") };
        if ui.add(button).on_hover_text("Tells them apart with no gates, and leaves outliers out").clicked() {
            context.send(find(subject));
            context.reveal(Pane::ByRoute);
        }
        let hint = "Adds an editable scenario of routes and counts for each type and hour, and maps its difference from these flights";
        if ui.button("Turn into counts").on_hover_text(hint).clicked() {
            context.send(count(subject, context.radar.options));
        }
    });
    egui::CollapsingHeader::new("One route through gates")
        .show_unindented(ui, |ui| gates_ui(ui, context));
    egui::CollapsingHeader::new("Settings of the fit")
        .show_unindented(ui, |ui| options_ui(ui, context));
}
