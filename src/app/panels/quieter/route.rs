//! The search for a better route: its limits, and its candidates as a plot and a table.

use super::{Halves, goal};
use crate::app::context::Context;
use crate::app::style::Icon;
use crate::app::tables::table_tools_ui;
use crate::app::tool::Tool;
use crate::app::widgets::{Form, plot};
use crate::app::{style, widgets};
use crate::base::{Bounds, Problem, Xy, grouped};
use crate::flight::detour::Turns;
use crate::study::{Airport, Edit, Id, Procedure, Route, Scenario, Study, Subject};
use crate::workflow::search::Goal;
use crate::workflow::search::front::{Candidate, Front};
use crate::workflow::search::route::Task;
use crate::workspace::{Command, RouteSearch, Same};
use egui::Ui;
use std::sync::Arc;

/// How near the mouse must come to a candidate in the plot, in points.
const REACH: f32 = 16.0;

/// The search's settings, and the candidate that is chosen.
pub struct View {
    route: Option<Id<Route>>,
    /// The selected route that `route` last followed.
    followed: Option<Id<Route>>,
    longer_percent: f64,
    turns: Turns,
    keep_m: Option<f64>,
    seed: f64,
    /// None: the best.
    chosen: Option<Same<Study>>,
}

impl Default for View {
    fn default() -> Self {
        let turns = Turns {
            least_radius_m: None,
            greatest_bank_deg: Some(Turns::USUAL_BANK_DEG),
        };
        Self {
            route: None,
            followed: None,
            longer_percent: 10.0,
            turns,
            keep_m: None,
            seed: 1.0,
            chosen: None,
        }
    }
}

fn forbidden_ui(ui: &mut Ui, context: &mut Context, airport: &Airport) {
    let mut form = Form::default();
    let mut kept = Vec::new();
    for area in &airport.forbidden {
        ui.horizontal(|ui| {
            ui.label(&area.name);
            if !form.remove(ui, &area.name) {
                kept.push(area.clone());
            }
        });
    }
    form.commit_edit(context, || Edit::SetForbidden(airport.id, kept));
    if ui
        .add(
            egui::Button::new("Draw a forbidden area")
                .selected(matches!(context.shell.tool, Tool::Forbid(_))),
        )
        .clicked()
    {
        context.take_tool(Tool::Forbid(Vec::new()));
    }
}

/// Returns the place of the candidate under the mouse, and whether it was clicked.
fn plot_ui(ui: &mut Ui, front: &Front, goal: &Goal, lit: usize) -> (Option<usize>, bool) {
    let theme = style::theme(ui.ctx());
    let [ink, better] = [theme.ink, theme.better].map(style::colour);
    let point = |own: &Candidate| [(own.length_m - front.today.length_m) / 1000.0, own.value];
    let points = Vec::from_iter(front.candidates.iter().map(point));
    let today = point(&front.today);
    let seen = Bounds::around(points.iter().chain([&today]).map(|[x, y]| Xy::new(*x, *y)));
    let margin = Xy::new(
        (0.12 * seen.size().x).max(0.1),
        (0.15 * seen.size().y).max(0.002 * today[1].abs()).max(0.01),
    );
    ui.label(widgets::section_title(&format!(
        "{}, by extra distance",
        goal.title()
    )));
    let base = plot::plot(ui, "front", "km", "")
        .show_x(false)
        .show_y(false);
    let shown = plot::show_within(
        ui,
        "front",
        base,
        &[],
        Bounds {
            min: seen.min - margin,
            max: seen.max + margin,
        },
        |plot| {
            plot.line(plot::line(
                "",
                points.iter().copied(),
                better.gamma_multiply(0.5),
                1.4,
            ));
            plot.points(
                egui_plot::Points::new("", vec![today])
                    .radius(4.0)
                    .color(ink),
            );
            plot.text(
                egui_plot::Text::new("", today.into(), egui::RichText::new("  today").color(ink))
                    .anchor(egui::Align2::LEFT_CENTER),
            );
            for (n, own) in points.iter().enumerate() {
                plot.points(
                    egui_plot::Points::new("", vec![*own])
                        .radius(if n == lit { 6.5 } else { 4.0 })
                        .color(better),
                );
            }
        },
    );
    let distance = |n: &usize| {
        shown.response.hover_pos().map_or(f32::INFINITY, |at| {
            at.distance(shown.transform.position_from_point(&points[*n].into()))
        })
    };
    (
        (0..points.len())
            .filter(|n| distance(n) < REACH)
            .min_by(|a, b| distance(a).total_cmp(&distance(b))),
        shown.response.clicked(),
    )
}

fn candidate_ui(ui: &mut Ui, front: &Front, goal: &Goal, place: usize) {
    let own = &front.candidates[place];
    let theme = style::theme(ui.ctx());
    let figure = |text: String| style::figures(text);
    let change = own.value - front.today.value;
    ui.label(style::strong(format!(
        "Candidate {} of {}",
        place + 1,
        front.candidates.len()
    )));
    widgets::fact_ui(
        ui,
        "Longer by",
        figure(format!(
            "{} km",
            widgets::signed((own.length_m - front.today.length_m) / 1000.0, 1)
        )),
    );
    let colour = style::colour(if change < 0.0 {
        theme.better
    } else {
        theme.worse
    });
    widgets::fact_ui(
        ui,
        &goal.title(),
        figure(widgets::signed(change, goal.decimals())).color(colour),
    );
    let Some(winners) = own.winners else { return };
    let counts = [
        ("Relieved", winners.relieved),
        ("Newly exposed", winners.newly_exposed),
        ("1 dB quieter", winners.quieter),
        ("1 dB louder", winners.louder),
    ];
    let rows = ui.scope(|ui| {
        for (name, residents) in counts {
            widgets::fact_ui(ui, name, figure(grouped(residents, 0)));
        }
    });
    rows.response.on_hover_text(format!(
        "Residents, who count as exposed from {}",
        front.exposed_from
    ));
}

impl View {
    /// The chosen route, which follows the selection, and is at first the busiest.
    fn route_ui(
        &mut self,
        ui: &mut Ui,
        form: &mut Form,
        context: &Context,
        airport: &Airport,
        scenario: &Scenario,
    ) -> Option<Id<Route>> {
        let selected = context.selected_route().map(|route| route.id);
        if std::mem::replace(&mut self.followed, selected) != selected {
            self.route = selected.or(self.route);
        }
        let movable = || {
            airport
                .routes
                .iter()
                .filter(|route| route.procedure != Procedure::Circuit)
        };
        let weight = |route: &Route| {
            airport.flights_on(scenario, route.id)
                * if route.procedure.takes_off() {
                    2.0
                } else {
                    1.0
                }
        };
        let busiest = movable().max_by(|a, b| weight(a).total_cmp(&weight(b)));
        let mut route = self
            .route
            .filter(|id| movable().any(|own| own.id == *id))
            .or(busiest.map(|own| own.id))?;
        form.choice(
            ui,
            "Route",
            &mut route,
            movable().map(|own| (own.id, own.title().name)),
        );
        self.route = Some(route);
        self.route
    }

    fn fields_ui(
        &mut self,
        ui: &mut Ui,
        context: &mut Context,
        subject: Subject,
        goal: &mut goal::Fields,
    ) -> Option<Task> {
        let airport = context.workspace.airport()?;
        let mut form = Form::default();
        let route = self.route_ui(
            ui,
            &mut form,
            context,
            airport,
            context.workspace.study().scenario_of(subject).ok()?,
        )?;
        let goal = goal.ui(ui, &mut form, context);
        form.number(ui, "Longer by up to", "%", &mut self.longer_percent);
        form.optional(ui, "Greatest bank", "°", &mut self.turns.greatest_bank_deg);
        form.optional(ui, "Least radius", "m", &mut self.turns.least_radius_m);
        forbidden_ui(ui, context, airport);
        egui::CollapsingHeader::new("More").show_unindented(ui, |ui| {
            form.optional(ui, "Keep straight for", "m", &mut self.keep_m);
            widgets::hint(ui, "Left empty, the first straight stays.");
            form.number(ui, "Seed", "", &mut self.seed);
        });
        form.commit(ui.ctx(), || Ok(()));
        Some(Task {
            subject,
            route,
            goal,
            longer_percent: self.longer_percent,
            turns: self.turns,
            keep_m: self.keep_m,
            seed: self.seed as u64,
        })
    }

    fn front_ui(
        &mut self,
        ui: &mut Ui,
        context: &mut Context,
        search: &RouteSearch,
        front: &Front,
    ) {
        let goal = &search.task.goal;
        let is_current = context.current_search().is_some();
        let chosen = front
            .candidates
            .iter()
            .position(|own| self.chosen == Some(Same::of(&own.study)))
            .unwrap_or(front.candidates.len() - 1);
        let lit = front
            .candidates
            .iter()
            .position(|own| search.previews(&own.study))
            .unwrap_or(chosen);
        let [mut left, mut right] = widgets::split(ui, [0.62, 0.38]);
        if !is_current {
            left.multiply_opacity(0.45);
            right.multiply_opacity(0.45);
        }
        let (mut hovered, is_clicked) = plot_ui(&mut left, front, goal, lit);
        candidate_ui(&mut right, front, goal, lit);
        let mut picked = hovered.filter(|_| is_clicked);
        right.horizontal(|ui| {
            let route = &front.candidates[chosen].route;
            let is_taken = context
                .workspace
                .airport()
                .is_some_and(|own| own.route(route.id).is_ok_and(|now| now == route));
            let accept = ui.add_enabled(
                is_current && !is_taken,
                widgets::primary_button(ui.ctx(), "Accept"),
            );
            if accept.clicked() {
                context.send(Command::AcceptCandidate(route.clone()));
            }
            for (icon, label, place) in [
                (
                    Icon::ChevronLeft,
                    "A shorter candidate",
                    chosen.saturating_sub(1),
                ),
                (Icon::ChevronRight, "A better candidate", chosen + 1),
            ] {
                if widgets::icon_ui(ui, icon, label).clicked() && place < front.candidates.len() {
                    picked = Some(place);
                }
            }
            hovered = hovered.or(ui.ui_contains_pointer().then_some(chosen));
        });
        widgets::hint(&mut right, "A proposal, and no flyable procedure.");
        if let Some(place) = picked {
            self.chosen = Some(Same::of(&front.candidates[place].study));
        }
        match hovered.map(|place| &front.candidates[place].study) {
            Some(study) if !search.previews(study) => {
                context.send(Command::PreviewCandidate(Some(Arc::clone(study))))
            }
            None if search.previews_any() => context.send(Command::PreviewCandidate(None)),
            _ => {}
        }
    }

    fn outcome_ui(
        &mut self,
        ui: &mut Ui,
        bar: &mut Ui,
        context: &mut Context,
        search: &RouteSearch,
    ) {
        if let Some(problem) = search.problem() {
            let cause =
                crate::app::dialogs::import::without_flags(&problem.cause, "the fields under More");
            return widgets::problem_ui(
                ui,
                &Problem {
                    cause,
                    ..problem.clone()
                },
            );
        }
        let Some(front) = search.front() else {
            return widgets::empty(ui, "Computing today's state…");
        };
        let is_current = context.current_search().is_some();
        table_tools_ui(
            bar,
            context,
            "candidates",
            (is_current && !search.is_running())
                .then(|| front.table())
                .as_ref(),
        );
        if widgets::icon_ui(bar, Icon::X, "Drop the candidates").clicked() {
            context.send(Command::ForgetSearch);
        }
        if !is_current {
            bar.weak("The study has changed since: search again.");
        }
        for note in &front.notes {
            widgets::problem_ui(ui, note);
        }
        if !front.candidates.is_empty() {
            self.front_ui(ui, context, search, &front);
        } else if search.is_running() {
            widgets::empty(ui, "Searching…");
        }
    }

    pub fn ui(
        &mut self,
        mut halves: Halves,
        bar: &mut Ui,
        context: &mut Context,
        subject: Subject,
        goal: &mut goal::Fields,
    ) {
        let mut task = None;
        widgets::scrolling(&mut halves.fields, |ui| {
            task = self.fields_ui(ui, context, subject, goal)
        });
        let Some(task) = task else {
            return widgets::empty(
                &mut halves.outcome,
                "Draw a route (T), and give it flights under Traffic.",
            );
        };
        let search = context.workspace.search.as_ref();
        if search.is_some_and(RouteSearch::is_running) {
            bar.ctx().request_repaint_after_secs(0.2);
            if bar.button("Stop").clicked() {
                context.send(Command::StopSearch);
            }
        } else if bar
            .add(widgets::primary_button(bar.ctx(), "Search"))
            .clicked()
        {
            context.send(Command::SearchRoute(task));
        }
        match search {
            Some(search) => self.outcome_ui(&mut halves.outcome, bar, context, search),
            None => widgets::empty(
                &mut halves.outcome,
                "The search moves the route's straights and arcs. It keeps the runway, the first straight, the end point and the final heading.",
            ),
        }
    }
}
