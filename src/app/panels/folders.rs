//! Result folders: one's grids to open, or two paired up by name.

use crate::app::context::Context;
use crate::app::dialogs::{self, path::Wanted};
use crate::app::tables::table_tools_ui;
use crate::app::widgets::{self, Form};
use crate::formats::file;
use crate::formats::table::{Cell, Table};
use crate::study::ResultName;
use crate::workflow::compare::ResultFolder;
use crate::workspace::queries::{CompareBy, FolderComparison};
use crate::workspace::{Choice, Command, Same};
use egui::Ui;
use std::path::PathBuf;

/// What the table of two folders compares.
#[derive(Clone, Copy, PartialEq)]
enum By {
    Nodes,
    Points,
    Areas,
}

impl By {
    const ALL: [(Self, &str); 3] = [
        (Self::Nodes, "By all nodes"),
        (Self::Points, "By places"),
        (Self::Areas, "By areas"),
    ];
}

/// The view of result folders.
pub struct Folders {
    by: By,
    levels: Vec<f64>,
}

impl Default for Folders {
    fn default() -> Self {
        Self {
            by: By::Nodes,
            levels: vec![55.0, 60.0, 65.0],
        }
    }
}

fn files_ui(ui: &mut Ui, context: &mut Context, title: &str, paths: &[PathBuf]) {
    let rows = paths.iter().map(|path| {
        [
            Cell::text(file::name(path)),
            Cell::text(file::folder_of(path).display()),
        ]
    });
    if let Some(row) = widgets::table_ui(ui, title, &Table::new([title, "In"]).with_rows(rows)) {
        context.send(Command::Open(vec![paths[row].clone()]));
    }
}

impl Folders {
    /// Draws the view.
    pub fn ui(&mut self, ui: &mut Ui, bar: &mut Ui, context: &mut Context) {
        let all = &context.workspace.maps.folders;
        let folders = &all[all.len().saturating_sub(2)..];
        if bar.button("Open a result folder…").clicked() {
            dialogs::path::pick(context, Wanted::Folder);
        }
        if !folders.is_empty() && bar.button("Build a scenario…").clicked() {
            dialogs::folder_scenario::open(context);
        }
        match folders {
            [a, b] => self.pairs_ui(ui, bar, context, [Same::of(a), Same::of(b)]),
            [only] => {
                bar.weak("Open a second folder to pair its grids with these.");
                if let Some(warning) = only.warning() {
                    widgets::problem_ui(ui, &warning);
                }
                files_ui(ui, context, "Grid", &only.paths());
            }
            _ => widgets::empty(
                ui,
                "Open two programs' result folders. Their grids pair up by SANC-TE name, the largest disagreement first.",
            ),
        }
    }

    fn comparison(&self, context: &Context, folders: [Same<ResultFolder>; 2]) -> FolderComparison {
        let by = match self.by {
            By::Nodes => CompareBy::Nodes,
            By::Points => CompareBy::Points(Same::of(context.points()), context.placement()),
            By::Areas => CompareBy::Areas(self.levels.clone()),
        };
        FolderComparison {
            folders,
            mask_below_db: context.maps.mask_below_db(),
            by,
        }
    }

    fn pairs_ui(
        &mut self,
        ui: &mut Ui,
        bar: &mut Ui,
        context: &mut Context,
        folders: [Same<ResultFolder>; 2],
    ) {
        widgets::choose(bar, "What to compare", &mut self.by, By::ALL);
        if self.by == By::Points && context.points().is_empty() {
            return widgets::empty(
                ui,
                "Import places, from the File menu, to compare the levels there.",
            );
        }
        let [mut pairs, mut middle, mut right] = widgets::split(ui, [0.45, 0.25, 0.3]);
        if self.by == By::Areas {
            let mut form = Form::default();
            form.numbers(&mut pairs, "Levels of the areas", &mut self.levels, |_| {
                Ok(())
            });
            form.commit(ui.ctx(), || Ok(()));
        }
        let answer = context.ask(self.comparison(context, folders.clone()));
        table_tools_ui(
            bar,
            context,
            "pairs",
            answer.current().map(|compared| &compared.table),
        );
        let Some(compared) = widgets::answer_ui(&mut pairs, context, &answer) else {
            return;
        };
        let pairing = &compared.pairing;
        if !pairing.unpaired.is_empty() {
            widgets::dropdown_ui(
                bar,
                "Unpaired",
                format!("{} unpaired", pairing.unpaired.len()).into(),
                |ui| {
                    for path in &pairing.unpaired {
                        if widgets::entry_ui(
                            ui,
                            &file::name(path),
                            &file::name(file::folder_of(path)),
                            false,
                        ) {
                            context.send(Command::Open(vec![path.clone()]));
                        }
                    }
                },
            );
        }
        let [a, b] = folders.map(|folder| folder.path.display().to_string());
        bar.weak(format!(
            "Pairs: {}, the worst first. A: {a}, B: {b}",
            pairing.pairs.len()
        ));
        for problem in pairing.problems.iter().take(2) {
            widgets::problem_ui(&mut pairs, problem);
        }
        let name_in = |row: &Vec<Cell>| row[0].plain();
        let on_map = match context.maps.a.choice {
            Choice::Grid(id) => context.grid(id).and_then(|open| open.path.as_ref()),
            _ => None,
        };
        let shown = pairing
            .pairs
            .iter()
            .find(|pair| on_map.is_some_and(|path| pair.paths.contains(path)));
        let rows = &compared.titled.rows;
        let selected = shown.and_then(|pair| rows.iter().position(|row| name_in(row) == pair.name));
        let table = with_names(context, &compared.titled);
        if let Some(row) = widgets::selecting_table_ui(&mut pairs, "pairs", &table, selected) {
            let clicked = pairing
                .pairs
                .iter()
                .filter(|pair| pair.name == name_in(&rows[row]));
            context.send(Command::Open(
                clicked.flat_map(|pair| pair.paths.clone()).collect(),
            ));
        }
        super::compare::pair_ui([&mut middle, &mut right], context);
    }
}

/// With the study's name for each grid before its code, if it knows any.
fn with_names(context: &Context, table: &Table) -> Table {
    /// A longer table is too slow to name on every frame.
    const MOST_NAMED: usize = 1000;
    let study = context.study();
    let name_of = |row: &Vec<Cell>| {
        let subject = study
            .subject_named(row[0].plain().parse::<ResultName>().ok()?)
            .ok()?;
        Some(study.subject_title(subject).name)
    };
    if table.rows.len() > MOST_NAMED || !table.rows.iter().any(|row| name_of(row).is_some()) {
        return table.clone();
    }
    let named =
        |row: &Vec<Cell>| [&[Cell::Text(name_of(row).unwrap_or_default())], &row[..]].concat();
    let titles = ["Grid", "Code"]
        .into_iter()
        .chain(table.columns[1..].iter().map(String::as_str));
    Table::new(titles).with_rows(table.rows.iter().map(named))
}
