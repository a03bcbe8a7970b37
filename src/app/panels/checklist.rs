//! The steps from a new airport to contours and a count of residents.

use crate::app::context::Context;
use crate::app::dialogs::path::{self, Wanted};
use crate::app::pane::Pane;
use crate::app::style::{self, Icon};
use crate::app::{dialogs, exports, widgets};
use crate::map::tokens::{size, space};
use crate::study::Leg;
use crate::workflow::fetch::Wish;
use crate::workflow::import::Role;
use egui::Ui;

/// A link, and what it does.
type Way = (&'static str, fn(&mut Context));

struct Step {
    title: &'static str,
    is_done: bool,
    ways: [Way; 2],
}

fn steps(context: &Context) -> Option<[Step; 5]> {
    let airspace = context.airspace()?;
    let airport = airspace.airport;
    let bends = |route: &crate::study::Route| match &route.shape {
        crate::study::Shape::Vector { segments, .. } => segments
            .iter()
            .any(|own| matches!(own.leg, Leg::Arc { .. })),
        crate::study::Shape::Polyline { .. } => true,
    };
    let has_traffic = airport
        .scenarios
        .iter()
        .any(|scenario| scenario.flights() > 0.0);
    Some([
        Step {
            title: "Terrain",
            is_done: !airspace.terrain.files.is_empty(),
            ways: [
                ("Fetch…", |context| {
                    dialogs::network::fetch(context, Wish::Terrain)
                }),
                ("Import…", |context| {
                    path::pick(context, Wanted::Import(Role::Terrain))
                }),
            ],
        },
        Step {
            title: "Aircraft",
            is_done: !context.study().fleet.is_empty() || !context.anp.paths.is_empty(),
            ways: [
                ("Open ANP…", |context| path::pick(context, Wanted::Anp)),
                ("Browse", |context| context.reveal(Pane::AnpTypes)),
            ],
        },
        Step {
            title: "Routes",
            // Straight ones will do for one who has given them traffic.
            is_done: has_traffic || airport.routes.iter().any(bends),
            ways: [
                ("Waypoints…", dialogs::waypoints::open),
                ("Draw", |context| {
                    context.take_tool(crate::app::tool::Tool::Route(Default::default()))
                }),
            ],
        },
        Step {
            title: "Traffic",
            is_done: has_traffic,
            ways: [
                ("Template…", exports::traffic_template),
                ("Import…", |context| {
                    path::pick(context, Wanted::Import(Role::Traffic))
                }),
            ],
        },
        Step {
            title: "Residents",
            is_done: airport.population.is_some(),
            ways: [
                ("Fetch…", |context| {
                    dialogs::network::fetch(context, Wish::Population)
                }),
                ("Import…", |context| {
                    path::pick(context, Wanted::Import(Role::Population))
                }),
            ],
        },
    ])
}

fn step_ui(ui: &mut Ui, context: &mut Context, step: &Step) {
    let theme = style::theme(ui.ctx());
    let (icon, colour) = if step.is_done {
        (Icon::CircleCheck, theme.better)
    } else {
        (Icon::Circle, theme.faint)
    };
    ui.horizontal(|ui| {
        ui.set_min_height(size::ROW);
        let mark = ui.label(style::icon(icon).color(style::colour(colour)));
        widgets::name(
            &mark,
            &format!(
                "{} {}",
                step.title,
                if step.is_done { "is done" } else { "is to do" }
            ),
        );
        ui.label(step.title);
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            for (label, run) in step.ways.iter().rev() {
                let link = ui.link(egui::RichText::new(*label).small());
                widgets::name(&link, &format!("{}: {label}", step.title));
                if link.clicked() {
                    run(context);
                }
            }
        });
    });
}

/// It shows at a real airport, until all is done or it is put away.
pub fn ui(ui: &mut Ui, context: &mut Context) {
    let is_real = context
        .airport()
        .is_some_and(|airport| airport.locale.time_zone.is_some());
    if !is_real
        || !context.shell.shows_checklist
        || context.shell.layout.page == crate::app::pane::Page::Aircraft
    {
        return;
    }
    let Some(steps) = steps(context).filter(|steps| steps.iter().any(|step| !step.is_done)) else {
        return;
    };
    widgets::padded(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.horizontal(|ui| {
            ui.label(widgets::section_title("Next steps"));
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                if widgets::icon_ui(ui, Icon::X, "Put the next steps away").clicked() {
                    context.shell.shows_checklist = false;
                }
                if ui.link(egui::RichText::new("Base map…").small()).clicked() {
                    dialogs::base_map::open(context);
                }
            });
        });
        for step in &steps {
            step_ui(ui, context, step);
        }
    });
    widgets::rule(ui);
    ui.add_space(space::TIGHT);
}
