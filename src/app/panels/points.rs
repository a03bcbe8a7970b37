//! Every immission point against the chosen results, and against measured levels.

use crate::app::dialogs::path::{self, Wanted};
use crate::app::live::Live;
use crate::app::shown::{Choice, Origin};
use crate::app::state::State;
use crate::app::widgets;
use crate::base::{Progress, Result, fixed};
use crate::engine::{Engine, Urgency};
use crate::formats::table::{Cell, Table};
use crate::study::ImmissionPoint;
use crate::workflow::import::Role;
use crate::workflow::tables;
use egui::Ui;
use std::sync::Arc;

type Query = (Vec<(String, Origin)>, Vec<ImmissionPoint>);

#[derive(Default)]
pub struct Points {
    /// Beside those that the maps show.
    more: Vec<Choice>,
    /// With the deviations from measured levels, in words.
    table: Live<Query, (Table, String)>,
}

fn tabulate(engine: &Engine, (results, points): &Query, progress: &Progress) -> Result<(Table, String)> {
    let mut table = Table::new(["Point", "x, m", "y, m"]).with_rows(
        points.iter().map(|point| [Cell::text(&point.name), Cell::metres(point.at.x), Cell::metres(point.at.y)]),
    );
    let mut add = |title: String, decimals: usize, values: Vec<f64>| {
        table.columns.push(title);
        table.rows.iter_mut().zip(values).for_each(|(row, value)| row.push(Cell::Number(value, decimals)));
    };
    let (measured, mut deviations): (Vec<f64>, _) =
        (points.iter().map(|point| point.measured_db.unwrap_or(f64::NAN)).collect(), Vec::new());
    let has_measured = measured.iter().any(|level_db| level_db.is_finite());
    if has_measured {
        add("Measured".to_owned(), 2, measured.clone());
    }
    for (label, origin) in results {
        let grid = origin.grid(engine, progress)?;
        let values: Vec<f64> = points.iter().map(|point| grid.sample(point.at)).collect();
        add(format!("{label}, {}", grid.info.unit), tables::decimals(&grid.info), values.clone());
        if has_measured {
            let (mean_db, spread_db, count) = tables::deviation(values.iter().copied().zip(measured.iter().copied()));
            deviations.push(format!(
                "{label} − measured: mean {} dB, SD {} dB at {count} points",
                fixed(mean_db, 2),
                fixed(spread_db, 2)
            ));
            add(
                format!("{label} − measured"),
                2,
                values.iter().zip(&measured).map(|(computed, measured)| computed - measured).collect(),
            );
        }
    }
    Ok((table, deviations.join(";  ")))
}

impl Points {
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State) {
        let shown: Vec<Choice> =
            [Some(state.maps.a.choice.clone()), state.maps.is_comparing().then(|| state.maps.b.choice.clone())]
                .into_iter()
                .flatten()
                .collect();
        let chosen = shown.iter().chain(self.more.iter().filter(|choice| !shown.contains(choice)));
        let query = (
            chosen.filter_map(|choice| Some((state.label_of(choice), state.origin_of(choice)?))).collect(),
            state.points().to_vec(),
        );
        let engine = Arc::clone(&state.engine);
        if state.is_dragging() {
            self.table.pause(Some(query))
        } else {
            self.table.follow(&state.workers, "", Urgency::Prompt, query, move |query, progress| {
                tabulate(&engine, query, progress)
            })
        }
        ui.horizontal(|ui| {
            ui.menu_button("Results…", |ui| {
                for choice in state.choices().into_iter().filter(|choice| !shown.contains(choice)) {
                    let mut is_in = self.more.contains(&choice);
                    if ui.checkbox(&mut is_in, state.label_of(&choice)).changed() {
                        self.more.retain(|known| *known != choice);
                        self.more.extend(is_in.then_some(choice));
                    }
                }
            });
            widgets::table_tools_ui(ui, state, "points", self.table.current().map(|(table, _)| table));
            for (label, role) in [("Import points…", Role::Points), ("Import measured levels…", Role::Measured)] {
                if (role == Role::Points || state.site().is_some()) && ui.button(label).clicked() {
                    path::pick(state, Wanted::Import(role));
                }
            }
        });
        if state.points().is_empty() {
            return widgets::empty(ui, "There are no immission points yet. Import some, or add one (Edit, Add).");
        }
        let Some((table, deviations)) = self.table.shown(ui) else { return };
        if !deviations.is_empty() {
            ui.label(deviations);
        }
        if let Some(point) = widgets::table_ui(ui, "points", table).and_then(|row| state.points().get(row)) {
            state.select(crate::study::Key::Point(point.name.clone()));
        }
    }
}
