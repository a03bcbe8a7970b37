//! The three searches for less noise, which share their choice of what to lower.

mod goal;
mod route;
mod share;
mod sweep;

use crate::app::context::Context;
use crate::app::pane::Pane;
use crate::app::widgets;
use crate::map::tokens::size;
use crate::study::{Airport, Id};
use crate::workspace::Same;
use egui::Ui;

/// What the user has chosen for them.
#[derive(Default)]
pub struct Quieter {
    /// What those choices refer to.
    airport: Option<(Same<()>, Id<Airport>)>,
    goal: goal::Fields,
    route: route::View,
    share: share::View,
    sweep: sweep::View,
}

/// A view's two parts.
struct Halves {
    fields: Ui,
    outcome: Ui,
}

impl Quieter {
    /// Draws one of them.
    pub fn ui(&mut self, ui: &mut Ui, bar: &mut Ui, context: &mut Context, pane: Pane) {
        let Some(subject) = context.scenario() else {
            return widgets::empty(ui, "Add a scenario, and give it flights under Traffic.");
        };
        if context.recorded().is_some() {
            return widgets::empty(
                ui,
                "Recorded flights stay as they were flown. Turn them into counts first, under Traffic.",
            );
        }
        let airport = Some((Same::of(&context.document.identity), subject.setup.airport));
        if self.airport != airport {
            *self = Self {
                airport,
                ..Self::default()
            };
        }
        let width = (1.15 * size::INSPECTOR).min(0.45 * ui.available_width());
        let [fields, outcome] = widgets::split(ui, [width, ui.available_width() - width]);
        let halves = Halves { fields, outcome };
        match pane {
            Pane::BetterRoute => self.route.ui(halves, bar, context, subject, &mut self.goal),
            Pane::ShareOut => self.share.ui(halves, bar, context, subject, &mut self.goal),
            _ => self.sweep.ui(halves, bar, context, subject, &mut self.goal),
        }
    }
}
