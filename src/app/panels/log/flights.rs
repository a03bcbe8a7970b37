//! Lists of a log's flights: all of them, and those heard at a place. A click on a row picks its flight.

use crate::app::context::Context;
use crate::app::style::Icon;
use crate::app::tables::table_tools_ui;
use crate::app::widgets;
use crate::base::grouped;
use crate::formats::table::Table;
use crate::map::tokens::size;
use crate::study::log::{Chosen, FlightPlace};
use crate::workflow::log::Logged;
use crate::workflow::log::passing::Moment;
use crate::workspace::queries::{AtPlace, Overview};
use crate::workspace::{Command, Memo, Same};
use egui::Ui;
use std::sync::Arc;

/// The list shows this many, and the export all.
const MOST_LISTED: usize = 1000;

/// The view of all flights.
#[derive(Default)]
pub struct List {
    wanted: String,
    listed: Memo<(Same<Logged>, String), (Vec<FlightPlace>, Table)>,
}

/// The view of one place.
#[derive(Default)]
pub struct Passed {
    typed: String,
}

fn picking_table_ui(
    ui: &mut Ui,
    context: &mut Context,
    id: &str,
    table: &Table,
    places: &[FlightPlace],
) {
    let picked = context
        .picked_flight()
        .and_then(|(picked, _)| places.iter().position(|place| *place == picked));
    if let Some(row) = widgets::selecting_table_ui(ui, id, table, picked) {
        context.send(Command::PickFlight(Some(places[row])));
    }
}

impl List {
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        bar: &mut Ui,
        context: &mut Context,
        overview: &Overview,
        is_current: bool,
    ) {
        let field = bar.add(
            widgets::text_field(&mut self.wanted)
                .hint_text("Call sign or type")
                .desired_width(2.0 * size::NUMBER),
        );
        widgets::name(&field, "Find a flight");
        let logged = &overview.logged;
        let (places, table) = self.listed.get(
            (Same::of(logged), self.wanted.trim().to_uppercase()),
            |(_, wanted)| {
                let is_wanted = |own: &&Chosen| {
                    let entry = logged.log.entry(own.place);
                    entry.flight.name.to_uppercase().contains(wanted)
                        || entry.aircraft.eq_ignore_ascii_case(wanted)
                };
                let flights: Vec<Chosen> = logged
                    .selection
                    .flights
                    .iter()
                    .filter(is_wanted)
                    .take(MOST_LISTED)
                    .copied()
                    .collect();
                let titles = [
                    "Flight",
                    "Local time",
                    "Procedure",
                    "Type",
                    "Runway",
                    "Route",
                    "Status",
                    "Flown as",
                ];
                (
                    flights.iter().map(|own| own.place).collect(),
                    Table::new(titles).with_rows(logged.flights_table(&flights).rows),
                )
            },
        );
        let export = bar.add_enabled_ui(is_current, |bar| {
            widgets::icon_ui(bar, Icon::Download, "Export all as CSV…")
        });
        if export.inner.clicked() {
            let logged = Arc::clone(logged);
            crate::app::exports::large_table(context, "flights", move || {
                logged.flights_table(&logged.selection.flights)
            });
        }
        if places.len() == MOST_LISTED {
            bar.weak(format!(
                "The first {} are listed.",
                grouped(MOST_LISTED as f64, 0)
            ));
        }
        picking_table_ui(ui, context, "flights", table, places);
    }
}

impl Passed {
    pub fn ui(&mut self, ui: &mut Ui, bar: &mut Ui, context: &mut Context, overview: &Overview) {
        let Some(place) = crate::app::panels::loudest::chosen_place(context) else {
            return widgets::empty(
                ui,
                "Probe a spot (P) or add a place (A) to see which flights are heard there.",
            );
        };
        widgets::dropdown_ui(bar, "Place", format!("at {}", place.name).into(), |ui| {
            for point in context.workspace.points().iter().take(50) {
                if widgets::entry_ui(ui, &point.name, "", *point == place) {
                    context.send(Command::ListenAt(point.clone()));
                }
            }
            widgets::hint(ui, "Or probe any spot (P).");
        });
        let field = bar.add(
            widgets::text_field(&mut self.typed)
                .hint_text("What passed at 06:12?")
                .desired_width(2.6 * size::NUMBER),
        );
        widgets::name(&field, "What passed at");
        let [mut left, mut right] = widgets::split(ui, [0.7, 0.3]);
        crate::app::panels::maxima::chart_only_ui(
            &mut right,
            context,
            overview.logged.subject,
            place.at,
        );
        let moment = match (!self.typed.trim().is_empty())
            .then(|| self.typed.parse::<Moment>())
            .transpose()
        {
            Ok(moment) => moment,
            Err(_) => {
                return widgets::empty(
                    &mut left,
                    "Type a time such as 06:12, or with its date, such as 2026-06-02 06:12.",
                );
            }
        };
        let answer = context.ask(AtPlace {
            logged: Same::of(&overview.logged),
            at: place.at,
            moment,
        });
        let Some(heard) = widgets::answer_ui(&mut left, context, &answer) else {
            return;
        };
        let (flights, table) = &**heard;
        table_tools_ui(
            bar,
            context,
            "flights-heard",
            answer.current().and(Some(table)),
        );
        bar.weak(if moment.is_some() {
            "within two minutes"
        } else {
            "the loudest first"
        });
        if flights.is_empty() {
            return widgets::empty(
                &mut left,
                "No recorded flight that passes the filter was within 8 km then.",
            );
        }
        picking_table_ui(
            &mut left,
            context,
            "heard",
            table,
            &Vec::from_iter(flights.iter().map(|own| own.place)),
        );
    }
}
