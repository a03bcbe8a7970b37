//! The side panel of recorded flights: what the log holds, the picked flight, and the aircraft of its types.

use super::{filter, routes};
use crate::app::context::Context;
use crate::app::dialogs::path::{self, Wanted};
use crate::app::style::Icon;
use crate::app::widgets::Form;
use crate::app::{style, widgets};
use crate::base::{Problem, Progress, grouped};
use crate::crs::System;
use crate::demo::radar;
use crate::formats::choices::Choices;
use crate::formats::file;
use crate::study::log::{Entry, Fate, FlightLog};
use crate::study::{Draft, Subject};
use crate::workflow::anp::AnpLibrary;
use crate::workflow::log::{self, FleetChoice, LogImport};
use crate::workspace::queries::Overview;
use crate::workspace::{Command, Topic};
use egui::Ui;
use std::sync::Arc;

/// Makes up a week of radar tracks of a scenario's traffic, and imports it.
fn made_up_week(subject: Subject) -> Command {
    let build = move |draft: &mut Draft, progress: &Progress| {
        let folder = file::scratch_folder()?;
        let path = folder.path().join("made-up week.csv");
        radar::Radar::of(draft.study(), subject, radar::Wanted::default())?
            .write(&path, progress)?;
        let choices = Choices {
            system: Some(System::Own),
            ..Choices::default()
        };
        let import = LogImport {
            paths: vec![path],
            choices,
            name: Some("A made-up week of radar".to_owned()),
            ..LogImport::default()
        };
        import.run(draft, progress)?;
        // How the file was read is of no interest, since nobody will see it.
        draft.notes.clear();
        Ok(())
    };
    Command::Build {
        done: "Made up a week of flights".to_owned(),
        build: Arc::new(build),
        then: vec![Command::Attend(Topic::Flights)],
    }
}

fn empty_ui(ui: &mut Ui, context: &mut Context) {
    widgets::empty(
        ui,
        "Import radar or ADS-B tracks, from one flight to years of them. Each is computed as it was flown.",
    );
    if ui
        .add(widgets::primary_button(ui.ctx(), "Import tracks…"))
        .clicked()
    {
        path::pick(context, Wanted::Radar);
    }
    let counted = context.scenario().filter(|subject| {
        context
            .study()
            .scenario_of(*subject)
            .is_ok_and(|own| !own.is_empty())
    });
    if let Some(subject) = counted
        && ui
            .button("Try with a made-up week")
            .on_hover_text("Scatters this scenario's flights about their routes")
            .clicked()
    {
        context.send(made_up_week(subject));
    }
}

fn summary_ui(ui: &mut Ui, overview: &Overview) {
    let count = |count: usize| style::figures(grouped(count as f64, 0));
    ui.label(style::strong(overview.logged.selection.period()));
    widgets::fact_ui(ui, "Departures", count(overview.census.departures));
    widgets::fact_ui(ui, "Approaches", count(overview.census.approaches));
    if !overview.census.set_apart.is_empty() {
        let parts = Vec::from_iter(
            overview
                .census
                .set_apart
                .iter()
                .map(|(fate, count)| fate.counted(*count)),
        );
        widgets::problem_ui(
            ui,
            &Problem::warning(format!("Set apart, and not flown: {}.", parts.join(", "))),
        );
    }
}

fn picked_ui(ui: &mut Ui, context: &mut Context, log: &FlightLog, entry: &Entry) {
    let Some(airport) = context.workspace.airport() else {
        return;
    };
    let fate = log.fate(context.study(), entry);
    widgets::rule(ui);
    ui.horizontal(|ui| {
        ui.label(style::strong(format!(
            "{} · {}",
            entry.flight.name,
            log::type_name(entry)
        )));
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            if widgets::icon_ui(ui, Icon::X, "Drop the picked flight").clicked() {
                context.send(Command::PickFlight(None));
            }
        });
    });
    ui.label(log::way_of(log, entry));
    widgets::hint(
        ui,
        &log.clock(&airport.locale)
            .local(entry.flight.time_s)
            .to_string(),
    );
    let Fate::Flown(source) = fate else {
        return widgets::hint(ui, &format!("Set apart: {}.", fate.label()));
    };
    if ui
        .button("Add as a flight of its own")
        .on_hover_text("With its track and profile, to map its footprint or to edit it")
        .clicked()
    {
        context.compose(|draft| log::add_single_flight(draft, entry, source).map(drop));
    }
}

/// One choice for each recorded type, the commonest first.
fn fleet_ui(ui: &mut Ui, context: &mut Context, log: &FlightLog, overview: &Overview) {
    let study = Arc::clone(context.study());
    let mut types = Vec::from_iter(&overview.types);
    types.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
    let mut form = Form::default();
    let mut fleet = log.fleet.clone();
    for (name, count) in &types {
        let mut chosen = fleet.remove(*name).filter(|id| study.fleet.contains(*id));
        let offered = study
            .fleet
            .iter()
            .filter(|own| !own.needs_settings())
            .map(|own| (Some(own.id), own.name.as_str()));
        let label = format!(
            "{} ({})",
            if name.is_empty() { "No type" } else { name },
            grouped(**count as f64, 0)
        );
        form.choice(
            ui,
            &label,
            &mut chosen,
            [(None, "Set apart")].into_iter().chain(offered),
        );
        fleet.extend(chosen.map(|id| (String::clone(name), id)));
    }
    form.commit(ui.ctx(), || super::change(context, |log| log.fleet = fleet));
    if context.anp.paths.is_empty() {
        return widgets::hint(
            ui,
            "With the ANP database open, under Aircraft, types can be looked up in it.",
        );
    }
    if ui.button("Look the rest up in the ANP database").clicked()
        && let Some(scenario) = overview.logged.subject.scenario()
    {
        let choice = FleetChoice {
            anp: Some(AnpLibrary::clone(&context.anp)),
            aircraft: None,
        };
        let mut fleet = log.fleet.clone();
        context.compose(|draft| {
            choice.map(draft, &overview.types.keys().cloned().collect(), &mut fleet)?;
            draft.select = None;
            log::change(draft, scenario, |log| log.fleet = fleet)
        });
    }
}

/// Draws the panel.
pub fn ui(ui: &mut Ui, context: &mut Context) {
    let workspace = context.workspace;
    let (Some((_, log)), Some(answer)) = (workspace.recorded(), workspace.overview()) else {
        return empty_ui(ui, context);
    };
    let Some(overview) = answer.latest() else {
        widgets::answer_ui(ui, context, &answer);
        return;
    };
    ui.scope(|ui| {
        if answer.current().is_none() {
            ui.multiply_opacity(0.45);
        }
        summary_ui(ui, overview);
    });
    match workspace.picked_flight() {
        Some((_, entry)) => picked_ui(ui, context, log, &entry),
        None => widgets::hint(ui, "Click a track to find its flight."),
    }
    widgets::rule(ui);
    ui.push_id("filter", |ui| filter::ui(ui, context, log, overview));
    widgets::rule(ui);
    ui.push_id("routes", |ui| {
        routes::ui(ui, context, log, overview.logged.subject)
    });
    widgets::rule(ui);
    let has_unknown = !overview.census.unknown_types.is_empty();
    egui::CollapsingHeader::new("Types and their aircraft")
        .default_open(has_unknown)
        .show_unindented(ui, |ui| fleet_ui(ui, context, log, overview));
    if ui
        .button("Add more flights…")
        .on_hover_text("No flight is counted twice")
        .clicked()
    {
        path::pick(context, Wanted::Radar);
    }
}
