//! The fields that choose among a log's flights. The contours follow them.

use crate::app::context::Context;
use crate::app::style::Icon;
use crate::app::widgets::Form;
use crate::app::{style, widgets};
use crate::map::tokens::{size, space};
use crate::study::log::{Date, FlightLog, LogFilter, WEEKDAYS};
use crate::workspace::queries::Overview;
use egui::Ui;

fn date_ui(ui: &mut Ui, form: &mut Form, label: &str, date: &mut Option<Date>) {
    let shown = date.map_or_else(String::new, |date| date.to_string());
    form.parsed(ui, label, date, shown, |typed| {
        (!typed.trim().is_empty())
            .then(|| typed.parse())
            .transpose()
    });
}

/// An empty list lets all pass, so the first click narrows it to one, and the last one taken out widens it to all.
pub(super) fn toggle<T: PartialEq + Ord>(chosen: &mut Vec<T>, own: T) {
    match chosen.iter().position(|known| *known == own) {
        Some(place) => drop(chosen.remove(place)),
        None => chosen.push(own),
    }
    chosen.sort();
}

fn weekdays_ui(ui: &mut Ui, form: &mut Form, weekdays: &mut Vec<usize>) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = space::TIGHT / 2.0;
        ui.spacing_mut().button_padding.x = 0.0;
        let size = egui::vec2((ui.available_width() - 3.0 * space::TIGHT) / 7.0, size::ROW);
        for (day, name) in WEEKDAYS.into_iter().enumerate() {
            let button = ui.add_sized(
                size,
                egui::Button::new(&name[..2]).selected(weekdays.contains(&day)),
            );
            widgets::name(&button, name);
            if form.touch(&button, button.clicked()) {
                toggle(weekdays, day);
            }
        }
    });
}

fn names_ui<'a>(
    ui: &mut Ui,
    form: &mut Form,
    label: &str,
    chosen: &mut Vec<String>,
    known: impl Iterator<Item = &'a String>,
) {
    let before = chosen.clone();
    form.row(ui, label, |form, ui, width| {
        let shown = if chosen.is_empty() {
            "All".to_owned()
        } else {
            chosen.join(", ")
        };
        let button = ui.add_sized(
            [width, size::ROW],
            egui::Button::new(shown)
                .right_text(style::icon(Icon::ChevronDown))
                .truncate(),
        );
        widgets::name(&button, label);
        egui::Popup::menu(&button)
            .close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside)
            .show(|ui| {
                egui::ScrollArea::vertical()
                    .max_height(14.0 * size::ROW)
                    .show(ui, |ui| {
                        if ui.radio(chosen.is_empty(), "All").clicked() {
                            chosen.clear();
                        }
                        for name in known {
                            if ui
                                .checkbox(
                                    &mut chosen.contains(name),
                                    if name.is_empty() { "No type" } else { name },
                                )
                                .clicked()
                            {
                                toggle(chosen, name.clone());
                            }
                        }
                    });
            });
        form.touch(&button, *chosen != before);
    });
}

/// Draws the fields.
pub fn ui(ui: &mut Ui, context: &mut Context, log: &FlightLog, overview: &Overview) {
    let mut form = Form::default();
    let mut filter = log.filter.clone();
    ui.horizontal(|ui| {
        ui.label(widgets::section_title("Filter"));
        if filter != LogFilter::default() {
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                if form.button(ui, "Show all") {
                    filter = LogFilter::default();
                }
            });
        }
    });
    date_ui(ui, &mut form, "First date", &mut filter.from);
    date_ui(ui, &mut form, "Last date", &mut filter.to);
    weekdays_ui(ui, &mut form, &mut filter.weekdays);
    let hours = filter.hours_text();
    form.parsed(
        ui,
        "Hours",
        &mut filter.hours,
        hours,
        LogFilter::parse_hours,
    );
    if filter == LogFilter::default() {
        widgets::hint(ui, "Such as 2026-05-31, and 22-06.");
    }
    names_ui(
        ui,
        &mut form,
        "Runways",
        &mut filter.runways,
        overview.runways.iter(),
    );
    names_ui(
        ui,
        &mut form,
        "Types",
        &mut filter.types,
        overview.types.keys(),
    );
    if !log.streams.is_empty() {
        names_ui(
            ui,
            &mut form,
            "Routes",
            &mut filter.routes,
            log.streams.iter().map(|stream| &stream.name),
        );
    }
    form.refusal_ui(ui);
    form.commit(ui.ctx(), || {
        super::change(context, |log| log.filter = filter)
    });
}
