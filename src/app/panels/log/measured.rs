//! Computed against measured events, for each station and type.

use crate::app::context::Context;
use crate::app::dialogs::path::{self, Wanted};
use crate::app::style::Icon;
use crate::app::tables::table_tools_ui;
use crate::app::widgets::{Form, plot};
use crate::app::{style, widgets};
use crate::base::{Problem, Severity, grouped};
use crate::formats::table::Table;
use crate::map::tokens::{size, text};
use crate::noise::Meter;
use crate::study::{Airport, Edit, Station};
use crate::workflow::import::Role;
use crate::workflow::log::validate::Validation;
use crate::workspace::Same;
use crate::workspace::queries::{Measured, Overview};
use egui::Ui;

fn stations_ui(ui: &mut Ui, context: &mut Context, airport: &Airport) {
    let mut form = Form::default();
    let mut stations: Vec<Station> = Vec::new();
    ui.set_width(size::CARD);
    for station in &airport.stations {
        ui.push_id(&station.name, |ui| {
            let mut own = station.clone();
            let mut ahead_h = 0.0;
            let is_removed = ui.horizontal(|ui| {
                ui.label(style::strong(&own.name));
                ui.weak(format!("{} events", grouped(own.events.len() as f64, 0)));
                form.remove(ui, &format!("the events of {}", own.name))
            });
            form.optional(ui, "Microphone height", "m", &mut own.height_m);
            form.number(ui, "Set its clock back by", "h", &mut ahead_h);
            if !is_removed.inner {
                stations.push(if ahead_h == 0.0 {
                    own
                } else {
                    own.set_right(ahead_h)
                });
            }
        });
    }
    widgets::hint(ui, "With no height, a microphone stands at the project's.");
    form.commit_edit(context, || Edit::SetStations(airport.id, stations));
}

fn plot_ui(ui: &mut Ui, validation: &Validation) {
    let chart = validation.chart(String::new());
    let marks = Vec::from_iter(chart.marks.iter().map(|(x, _)| egui_plot::GridMark {
        value: *x,
        step_size: 1.0,
    }));
    let names = chart.marks.clone();
    let name = move |mark: egui_plot::GridMark, _: &_| {
        names
            .iter()
            .find(|(x, _)| *x == mark.value)
            .map_or_else(String::new, |(_, name)| name.clone())
    };
    ui.horizontal_wrapped(|ui| {
        ui.label(widgets::section_title("Computed less measured"));
        for (name, _, stroke) in chart.lines.iter().filter(|(name, ..)| !name.is_empty()) {
            ui.label(
                egui::RichText::new(name)
                    .small()
                    .color(style::colour(stroke.colour)),
            );
        }
    });
    let axis = egui_plot::AxisHints::new_x()
        .label_spacing(26.0..=27.0)
        .formatter(name)
        .tick_label_font(egui::FontId::proportional(text::SMALL));
    let base = plot::plot(ui, "differences", "", "dB")
        .x_grid_spacer(move |_| marks.clone())
        .custom_x_axes(vec![axis])
        .show_x(false);
    let faint = style::colour(style::theme(ui.ctx()).faint);
    plot::show_within(ui, "differences", base, &[], chart.range, |plot| {
        for (n, (_, points, stroke)) in chart.lines.iter().enumerate() {
            let colour = if n == 0 {
                faint
            } else {
                style::colour(stroke.colour)
            };
            plot.line(plot::line(
                "",
                points.iter().map(|p| [p.x, p.y]),
                colour,
                stroke.width,
            ));
        }
    });
}

/// Draws the view.
pub fn ui(
    ui: &mut Ui,
    bar: &mut Ui,
    context: &mut Context,
    overview: &Overview,
    meter: &mut Meter,
) {
    let Some(airport) = context.workspace.airport() else {
        return;
    };
    if bar.button("Import events…").clicked() {
        path::pick(context, Wanted::Import(Role::Measured));
    }
    if airport.stations.is_empty() {
        return widgets::empty(
            ui,
            "Import the events of monitoring stations, as a table with station, time, LAmax and LAE, to hold these flights against them.",
        );
    }
    egui::Popup::menu(&bar.button("Stations…"))
        .close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside)
        .show(|ui| stations_ui(ui, context, airport));
    bar.checkbox(&mut meter.is_slow, "Slow")
        .on_hover_text("Weights the computed level with a meter's time constant of 1 s");
    bar.checkbox(&mut meter.is_top_ten, "Top 10 dB")
        .on_hover_text("Sums LAE only while the level lies within 10 dB of its maximum");
    let answer = context.ask(Measured {
        logged: Same::of(&overview.logged),
        meter: *meter,
    });
    let Some(validation) = widgets::answer_ui(ui, context, &answer) else {
        return;
    };
    let table = Table::new([
        "Station", "Type", "Events", "Mean", "SD", "LAmax", "SD", "Mean of",
    ])
    .with_rows(validation.table().rows);
    table_tools_ui(
        bar,
        context,
        "validation",
        answer.current().and(Some(&table)),
    );
    if answer.current().is_some()
        && widgets::icon_ui(bar, Icon::Image, "Export the plot…").clicked()
    {
        crate::app::exports::chart(
            context,
            "validation",
            validation.chart("Computed against measured events".to_owned()),
        );
    }
    let [mut left, mut right] = widgets::split(ui, [0.54, 0.46]);
    for note in &validation.notes {
        if note.severity == Severity::Warning || validation.events.is_empty() {
            let cause = note
                .cause
                .split(": correct that")
                .next()
                .unwrap_or_default()
                .to_owned();
            widgets::problem_ui(
                &mut left,
                &Problem {
                    cause,
                    ..note.clone()
                },
            );
        }
    }
    if validation.events.is_empty() {
        widgets::hint(
            &mut left,
            "No matched event is of a flight that is flown and passes the filter.",
        );
        return;
    }
    let measured: usize = context
        .workspace
        .airport()
        .iter()
        .flat_map(|own| &own.stations)
        .map(|own| own.events.len())
        .sum();
    let notes = Vec::from_iter(validation.notes.iter().map(|note| note.cause.as_str()));
    bar.weak(format!(
        "{} of {} events matched",
        grouped(validation.events.len() as f64, 0),
        grouped(measured as f64, 0)
    ))
    .on_hover_text(notes.join("\n"));
    plot_ui(&mut left, validation);
    widgets::table_ui(&mut right, "validation", &table);
}
