//! Result folders: one's grids to open, or two paired up by name.

use crate::app::dialogs::{self, path::Wanted};
use crate::app::live::{Live, Same};
use crate::app::state::State;
use crate::app::widgets;
use crate::engine::Urgency;
use crate::formats::file;
use crate::formats::table::{Cell, Table};
use crate::workflow::compare::{Pairing, ResultFolder};
use egui::Ui;
use std::path::PathBuf;

#[derive(Default)]
pub struct Folders {
    pairing: Live<([Same<ResultFolder>; 2], Option<f64>), Pairing>,
}

fn files_ui(ui: &mut Ui, state: &mut State, title: &str, paths: &[PathBuf]) {
    let table = Table::new([title, "In"]).with_rows(
        paths.iter().map(|path| [Cell::text(file::name(path)), Cell::text(file::folder_of(path).display())]),
    );
    state.open_paths(widgets::table_ui(ui, title, &table).map(|row| paths[row].clone()).into_iter().collect());
}

fn titled(pairing: &Pairing) -> Table {
    Table::new(["Grid", "Nodes", "Mean A − B, dB", "Rms, dB", "Largest, dB"]).with_rows(pairing.table().rows)
}

impl Folders {
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State) {
        let folders: Vec<_> = state.maps.folders.iter().rev().take(2).rev().cloned().collect();
        ui.horizontal(|ui| {
            if ui.button("Open a result folder…").clicked() {
                dialogs::path::pick(state, Wanted::Folder);
            }
            if !folders.is_empty() && ui.button("Build a scenario…").clicked() {
                dialogs::folder_scenario::open(state);
            }
            if folders.len() == 2 {
                widgets::table_tools_ui(ui, state, "pairs", self.pairing.current().map(Pairing::table).as_ref());
            }
            folders.iter().zip(["A", "B"]).for_each(|(folder, side)| {
                drop(
                    ui.add(
                        egui::Label::new(egui::RichText::new(format!("{side}: {}", folder.path.display())).weak())
                            .truncate(),
                    ),
                )
            });
        });
        match &folders[..] {
            [a, b] => {
                let key = ([Same::of(a), Same::of(b)], state.maps.mask_below_db);
                self.pairing.follow(
                    &state.workers,
                    "Pairing grids",
                    Urgency::Background,
                    key,
                    |([a, b], mask_below_db), progress| Pairing::of(a, b, *mask_below_db, progress),
                );
                let Some(pairing) = self.pairing.shown(ui) else { return };
                let [mut pairs, mut rest] = widgets::split(ui, [0.6, 0.4]);
                state.open_paths(
                    widgets::table_ui(&mut pairs, "pairs", &titled(pairing))
                        .into_iter()
                        .flat_map(|row| pairing.pairs[row].1.clone())
                        .collect(),
                );
                pairing.problems.iter().take(3).for_each(|problem| widgets::problem_ui(&mut rest, problem));
                if pairing.unpaired.is_empty() {
                    widgets::empty(&mut rest, "Every grid has its partner. Click a row to open the pair.")
                } else {
                    files_ui(&mut rest, state, "Unpaired", &pairing.unpaired)
                }
            }
            [only] => {
                files_ui(ui, state, "Grid", &only.grids.values().chain(&only.others).cloned().collect::<Vec<_>>())
            }
            _ => widgets::empty(
                ui,
                "Open two programs' result folders. Their grids pair up by SANC-TE name, the largest disagreement first.",
            ),
        }
    }
}
