//! A scenario of recorded flights under Traffic: its side panel, and its views in the drawer.

mod filter;
mod flights;
mod measured;
mod movements;
mod routes;
mod side;

pub use side::ui as side_ui;

use crate::app::context::Context;
use crate::app::pane::Pane;
use crate::app::widgets;
use crate::base::Result;
use crate::noise::Meter;
use crate::study::log::FlightLog;
use egui::Ui;

/// What the views remember between frames.
#[derive(Default)]
pub struct LogViews {
    list: flights::List,
    passed: flights::Passed,
    meter: Meter,
}

/// Changes the log at hand, in one step of undo that leaves the selection as it is.
fn change(context: &mut Context, change: impl FnOnce(&mut FlightLog)) -> Result<()> {
    let scenario = context
        .recorded()
        .and_then(|(subject, _)| subject.scenario());
    let (Some(mut draft), Some(scenario)) = (context.draft(), scenario) else {
        return Ok(());
    };
    crate::workflow::log::change(&mut draft, scenario, change)?;
    context.try_edit(draft.edit())
}

impl LogViews {
    /// Draws one of them.
    pub fn ui(&mut self, ui: &mut Ui, bar: &mut Ui, context: &mut Context, pane: Pane) {
        let Some(answer) = context.overview() else {
            return widgets::empty(ui, "Select a scenario of recorded flights, or import some.");
        };
        let Some(overview) = widgets::answer_ui(ui, context, &answer) else {
            return;
        };
        let is_current = answer.current().is_some();
        match pane {
            Pane::ByRoute => movements::routes_ui(ui, bar, context, overview, is_current),
            Pane::ByHour => movements::times_ui(ui, bar, context, overview),
            Pane::Flights => self.list.ui(ui, bar, context, overview, is_current),
            Pane::Passed => self.passed.ui(ui, bar, context, overview),
            _ => measured::ui(ui, bar, context, overview, &mut self.meter),
        }
    }
}
