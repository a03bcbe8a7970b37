//! What makes up a scenario's level at the probed place.

use crate::app::context::Context;
use crate::app::pane::Pane;
use crate::app::{tables, widgets};
use crate::workflow::scene::LayerKind;
use crate::workflow::tables::Grouping;
use crate::workspace::queries::Shares;
use crate::workspace::{Command, Same};
use egui::Ui;

/// The views of shares and maxima.
pub struct Contributions {
    grouping: Grouping,
}

impl Default for Contributions {
    fn default() -> Self {
        Self {
            grouping: Grouping::Combination,
        }
    }
}

impl Contributions {
    fn controls_ui(&mut self, ui: &mut Ui, context: &mut Context) {
        let groupings = Grouping::ALL.map(|grouping| (grouping, format!("By {}", grouping.word())));
        widgets::choose(ui, "Grouping", &mut self.grouping, groupings);
        let mut layers = context.layers.clone();
        let mut is_mapped = layers.shows(&LayerKind::Dominance);
        ui.checkbox(&mut is_mapped, "Map what is loudest where");
        layers.set(&LayerKind::Dominance, is_mapped);
        if is_mapped {
            layers.dominance_by = self.grouping;
        }
        if layers != context.layers {
            context.send(Command::SetLayers(layers));
        }
    }

    /// Draws one of them.
    pub fn ui(&mut self, ui: &mut Ui, bar: &mut Ui, context: &mut Context, pane: Pane) {
        let workspace = context.workspace;
        let Some(target) = workspace
            .target()
            .filter(|target| target.subject.scenario().is_some())
        else {
            return widgets::empty(ui, "Select a scenario to see what makes up its level.");
        };
        let Some(probe) = workspace.probes.first() else {
            self.controls_ui(ui, context);
            return widgets::empty(
                ui,
                "Click a place, or probe a spot (P), to rank the flights that are heard there.",
            );
        };
        bar.weak(format!("at {}", probe.name));
        if pane == Pane::Maxima {
            return super::maxima::ui(ui, context, target.subject, probe.at);
        }
        let shares = workspace.ask(Shares {
            study: Same::of(workspace.study()),
            target,
            at: probe.at,
        });
        let [mut left, mut right] = widgets::split(ui, [0.3, 0.7]);
        self.controls_ui(&mut left, context);
        let Some(ranking) = widgets::answer_ui(&mut right, context, &shares) else {
            return;
        };
        let table = &ranking.tables[self.grouping as usize];
        if shares.current().is_some() {
            widgets::empty(&mut left, &format!("At {}, {}.", probe.name, ranking.total));
        }
        tables::table_tools_ui(bar, context, "shares", shares.current().and(Some(table)));
        widgets::table_ui(&mut right, "shares", table);
    }
}
