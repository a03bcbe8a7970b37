//! The window's own way to browse folders, for a system that has no file dialog.

use crate::app::context::Context;
use crate::app::widgets;
use crate::base::{Progress, Result};
use crate::engine::Engine;
use crate::formats::file::{self, FolderEntry};
use crate::map::tokens::size;
use crate::workspace::Query;
use egui::Ui;
use std::path::{Path, PathBuf};

const ROWS_IN_VIEW: f32 = 7.0;

/// What the folder of a typed path holds. A slow drive must not hold up the window.
#[derive(Clone, PartialEq)]
struct Listing {
    typed: PathBuf,
    /// Tells this dialog's question from an earlier one's, whose answer may be old.
    opened_in_pass: u64,
}

struct Folder {
    path: PathBuf,
    entries: Vec<FolderEntry>,
}

impl Query for Listing {
    type Output = Folder;

    fn answer(&self, _: &Engine, _: &Progress) -> Result<Folder> {
        let typed = std::path::absolute(Path::new(".").join(&self.typed)).unwrap_or_default();
        let path = typed
            .ancestors()
            .find(|path| path.is_dir())
            .unwrap_or(Path::new("."));
        Ok(Folder {
            path: path.to_owned(),
            entries: file::list(path)?,
        })
    }
}

/// The pass in which the list came into view.
fn opened_in_pass(ui: &Ui) -> u64 {
    #[derive(Clone, Copy)]
    struct Passes {
        first: u64,
        last: u64,
    }

    let id = egui::Id::unique("folder list");
    let now = ui.ctx().cumulative_pass_nr();
    let first = match ui.data(|data| data.get_temp::<Passes>(id)) {
        Some(passes) if passes.last + 1 >= now => passes.first,
        _ => now,
    };
    ui.data_mut(|data| data.insert_temp(id, Passes { first, last: now }));
    first
}

/// Lists the folder of `typed`, and returns the path that a click leads to. With `keeps_name`, the typed file name
/// goes along into another folder.
pub fn ui(ui: &mut Ui, context: &Context, typed: &Path, keeps_name: bool) -> Option<PathBuf> {
    let answer = context.ask(Listing {
        typed: typed.to_owned(),
        opened_in_pass: opened_in_pass(ui),
    });
    let row_height = size::ROW + ui.spacing().item_spacing.y;
    let mut chosen = None;
    egui::Frame::group(ui.style()).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.set_height(ROWS_IN_VIEW * row_height);
        if let Some(problem) = answer.problem() {
            return widgets::problem_ui(ui, problem);
        }
        let Some(folder) = answer.latest() else {
            return;
        };
        let into = |other: &Path| match typed.file_name() {
            Some(name) if keeps_name && typed != folder.path => other.join(name),
            _ => other.join(""),
        };
        let rows = egui::ScrollArea::vertical()
            .id_salt(&folder.path)
            .auto_shrink(false);
        rows.show_rows(ui, size::ROW, folder.entries.len() + 1, |ui, rows| {
            for row in rows {
                let (label, path) = match row.checked_sub(1).map(|n| &folder.entries[n]) {
                    None => (
                        format!("Up from {}", folder.path.display()),
                        into(folder.path.parent().unwrap_or(&folder.path)),
                    ),
                    Some(entry) if entry.is_folder => {
                        (format!("{}/", file::name(&entry.path)), into(&entry.path))
                    }
                    Some(entry) => (file::name(&entry.path), entry.path.clone()),
                };
                let size = egui::vec2(ui.available_width(), size::ROW);
                let button = egui::Button::selectable(row > 0 && path == typed, &label);
                let response = ui.add(button.right_text("").truncate().min_size(size));
                widgets::name(&response, &label);
                if response.clicked() {
                    chosen = Some(path);
                }
            }
        });
    });
    chosen
}
