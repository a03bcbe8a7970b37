//! Sharing flights out among routes and hours: the bounds, and the best split.

use super::{Halves, goal};
use crate::app::context::Context;
use crate::app::tables::table_tools_ui;
use crate::app::widgets;
use crate::app::widgets::Form;
use crate::formats::table::{Cell, Table};
use crate::map::tokens::{size, space};
use crate::study::log::LogFilter;
use crate::study::{Airport, Edit, Id, Procedure, Route, Scenario, Subject};
use crate::workflow::search::share::{Allowance, Split, Task};
use crate::workspace::queries::TrafficSplit;
use crate::workspace::{Answer, Same};
use egui::Ui;

/// What is chosen, and the search that was last started.
#[derive(Default)]
pub struct View {
    /// None: all departures that fly.
    routes: Option<Vec<(Id<Route>, Allowance)>>,
    periods: Vec<(Vec<usize>, Allowance)>,
    started: Option<TrafficSplit>,
}

/// Laid out from the right.
fn allowance_ui(ui: &mut Ui, form: &mut Form, name: &str, allowance: &mut Allowance) {
    let width = 0.6 * size::NUMBER;
    ui.spacing_mut().item_spacing.x = space::TIGHT;
    ui.weak("%");
    form.cell(
        ui,
        &format!("Greatest share of {name}"),
        width,
        &mut allowance.most_percent,
    );
    ui.weak("to");
    form.cell(
        ui,
        &format!("Least share of {name}"),
        width,
        &mut allowance.least_percent,
    );
}

fn row_ui(ui: &mut Ui, content: impl FnOnce(&mut Ui)) {
    ui.allocate_ui_with_layout(
        egui::vec2(ui.available_width(), size::ROW),
        egui::Layout::right_to_left(egui::Align::Center),
        content,
    );
}

fn split_ui(ui: &mut Ui, split: &Split, task: &Task) {
    let [mut left, mut right] = widgets::split(ui, [0.62, 0.38]);
    let row = |own: &crate::workflow::search::share::Portion| {
        [
            Cell::text(&own.name),
            Cell::Number(own.today, 1),
            Cell::Number(own.best, 1),
        ]
    };
    widgets::table_ui(
        &mut left,
        "split",
        &Table::new(["Flights", "Today", "Best"]).with_rows(split.portions.iter().map(row)),
    );
    let figure = widgets::KeyFigure {
        name: &task.goal.title(),
        value: split.value,
        unit: "",
        decimals: task.goal.decimals(),
        change: Some(split.value - split.today),
    };
    figure.ui(&mut right, "");
    if split.value >= split.today {
        widgets::hint(
            &mut right,
            "No split within these bounds is better than today's. An aircraft moves only to a route that it has a flight on.",
        );
    }
}

impl View {
    fn routes_ui(
        &mut self,
        ui: &mut Ui,
        form: &mut Form,
        airport: &Airport,
        scenario: &Scenario,
    ) -> Vec<(Id<Route>, Allowance)> {
        let is_usual = |route: &&Route| {
            route.procedure == Procedure::Departure && airport.flights_on(scenario, route.id) > 0.0
        };
        let before = self.routes.take().unwrap_or_else(|| {
            airport
                .routes
                .iter()
                .filter(is_usual)
                .map(|route| (route.id, Allowance::default()))
                .collect()
        });
        let mut chosen = Vec::new();
        for route in &airport.routes {
            let known = before.iter().find(|(id, _)| *id == route.id);
            let mut allowance = known.map_or_else(Allowance::default, |(_, own)| *own);
            let mut is_chosen = known.is_some();
            let name = route.title().name;
            row_ui(ui, |ui| {
                if is_chosen {
                    allowance_ui(ui, form, &name, &mut allowance);
                }
                widgets::from_left(ui, ui.available_width(), |ui| {
                    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
                    ui.checkbox(&mut is_chosen, &name)
                });
            });
            chosen.extend(is_chosen.then_some((route.id, allowance)));
        }
        self.routes = Some(chosen.clone());
        chosen
    }

    fn periods_ui(&mut self, ui: &mut Ui, form: &mut Form) {
        let mut are_free = !self.periods.is_empty();
        if ui
            .checkbox(&mut are_free, "Move flights between hours too")
            .changed()
        {
            let usual = ["06-19", "19-22", "22-06"]
                .into_iter()
                .filter(|_| are_free)
                .filter_map(|hours| LogFilter::parse_hours(hours).ok());
            self.periods = usual.map(|hours| (hours, Allowance::default())).collect();
        }
        for (number, (hours, allowance)) in (1..).zip(&mut self.periods) {
            row_ui(ui, |ui| {
                allowance_ui(ui, form, &format!("period {number}"), allowance);
                let shown = LogFilter {
                    hours: hours.clone(),
                    ..LogFilter::default()
                }
                .hours_text();
                form.entry(
                    ui,
                    &format!("Hours of period {number}"),
                    ui.available_width(),
                    hours,
                    shown,
                    LogFilter::parse_hours,
                );
            });
        }
    }

    pub fn ui(
        &mut self,
        halves: Halves,
        bar: &mut Ui,
        context: &mut Context,
        subject: Subject,
        goal: &mut goal::Fields,
    ) {
        let Halves {
            mut fields,
            mut outcome,
        } = halves;
        let study = context.workspace.study();
        let (Some(airport), Ok(scenario)) =
            (context.workspace.airport(), study.scenario_of(subject))
        else {
            return;
        };
        let mut wanted = None;
        widgets::scrolling(&mut fields, |ui| {
            let mut form = Form::default();
            let goal = goal.ui(ui, &mut form, context);
            let routes = self.routes_ui(ui, &mut form, airport, scenario);
            if scenario.has_hours() {
                self.periods_ui(ui, &mut form);
            }
            form.refusal_ui(ui);
            form.commit(ui.ctx(), || Ok(()));
            let periods = self
                .periods
                .iter()
                .filter(|(hours, _)| scenario.has_hours() && !hours.is_empty())
                .cloned()
                .collect();
            wanted = Some(TrafficSplit {
                study: Same::of(study),
                task: Task {
                    subject,
                    goal,
                    routes,
                    periods,
                },
            });
        });
        if bar
            .add(widgets::primary_button(bar.ctx(), "Search"))
            .clicked()
        {
            self.started.clone_from(&wanted);
        }
        let Some(started) = self
            .started
            .clone()
            .filter(|started| Some(started) == wanted.as_ref())
        else {
            return widgets::empty(
                &mut outcome,
                "Choose the routes to share flights among, and the share that each may have. Their courses stay as they are.",
            );
        };
        let answer = context.ask(started.clone());
        if !matches!(answer, Answer::OutOfDate(_)) {
            widgets::answer_ui(&mut outcome, context, &answer);
        }
        let Some(split) = answer.current() else {
            return;
        };
        if bar.button("Accept").clicked()
            && context.edit(Edit::update(airport.id, split.scenario.clone()))
        {
            context.tell("The scenario has the new split.".to_owned());
        }
        table_tools_ui(bar, context, "split", Some(&split.table()));
        split_ui(&mut outcome, split, &started.task);
    }
}
