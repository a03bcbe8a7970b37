//! Every immission point against the chosen results, and against measured levels.

use crate::app::context::Context;
use crate::app::dialogs::path::{self, Wanted};
use crate::app::tables::table_tools_ui;
use crate::app::widgets;
use crate::workflow::import::Role;
use crate::workspace::queries::PointLevels;
use crate::workspace::{Choice, Same};
use egui::Ui;

/// The table of all places.
#[derive(Default)]
pub struct Points {
    /// The results beside those that the maps show.
    more: Vec<Choice>,
}

impl Points {
    /// Draws the view.
    pub fn ui(&mut self, ui: &mut Ui, bar: &mut Ui, context: &mut Context) {
        let shown: Vec<Choice> = [
            Some(context.maps.a.choice.clone()),
            context
                .maps
                .is_comparing()
                .then(|| context.maps.b.choice.clone()),
        ]
        .into_iter()
        .flatten()
        .collect();
        let chosen = shown
            .iter()
            .chain(self.more.iter().filter(|choice| !shown.contains(choice)));
        let results = chosen
            .filter_map(|choice| Some((context.title_of(choice).name, context.origin_of(choice)?)))
            .collect();
        let answer = context.ask(PointLevels {
            results,
            points: Same::of(context.points()),
        });
        bar.scope(|ui| {
            widgets::dropdown_ui(ui, "More results", "More results".into(), |ui| {
                for choice in context
                    .choices()
                    .into_iter()
                    .filter(|choice| !shown.contains(choice))
                {
                    let mut is_in = self.more.contains(&choice);
                    if ui
                        .checkbox(&mut is_in, context.title_of(&choice).to_string())
                        .changed()
                    {
                        self.more.retain(|known| *known != choice);
                        self.more.extend(is_in.then_some(choice));
                    }
                }
            });
            table_tools_ui(
                ui,
                context,
                "points",
                answer.current().map(|levels| &levels.table),
            );
            widgets::dropdown_ui(ui, "Import", "Import".into(), |ui| {
                for (label, role) in [
                    ("Places…", Role::Points),
                    ("Measured levels…", Role::Measured),
                ] {
                    if (role == Role::Points || context.airport().is_some())
                        && ui.button(label).clicked()
                    {
                        path::pick(context, Wanted::Import(role));
                    }
                }
            });
        });
        if context.points().is_empty() {
            return widgets::empty(
                ui,
                "There are no places yet. Import some, or add one on the map (A).",
            );
        }
        let Some(levels) = widgets::answer_ui(ui, context, &answer) else {
            return;
        };
        if !levels.deviations.is_empty() {
            ui.label(levels.deviations.join(";  "));
        }
        if let Some(point) =
            widgets::table_ui(ui, "points", &levels.table).and_then(|row| context.points().get(row))
        {
            context.select(crate::study::Key::Point(point.name.clone()));
        }
    }
}
