//! Asks for files: by the system's dialog, or typed where there is none.

use crate::app::state::State;
use crate::app::widgets;
use crate::workflow::import::Role;
use egui::Ui;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

#[derive(Clone, Copy)]
pub enum Wanted {
    Files,
    Folder,
    Import(Role),
    Radar,
    Library,
}

pub enum Picking {
    Files,
    Folder,
    Save(PathBuf),
}

/// The system's dialog, on a thread of its own so that the window goes on drawing.
pub struct Browser(Receiver<Option<Vec<PathBuf>>>);

impl Browser {
    pub fn start(ctx: &egui::Context, picking: Picking) -> Self {
        let ((sender, receiver), ctx, dialog) = (channel(), ctx.clone(), rfd::AsyncFileDialog::new());
        std::thread::spawn(move || {
            let start = Instant::now();
            let picked = match picking {
                Picking::Files => pollster::block_on(dialog.pick_files()).unwrap_or_default(),
                Picking::Folder => pollster::block_on(dialog.pick_folder()).into_iter().collect(),
                Picking::Save(path) => pollster::block_on(
                    dialog
                        .set_directory(crate::formats::file::folder_of(&path))
                        .set_file_name(crate::formats::file::name(&path))
                        .save_file(),
                )
                .into_iter()
                .collect(),
            };
            // Nobody cancels that quickly: the system has no dialog.
            let was_shown = !picked.is_empty() || start.elapsed() > Duration::from_millis(700);
            if sender.send(was_shown.then(|| picked.iter().map(|file| file.path().to_owned()).collect())).is_ok() {
                ctx.request_repaint();
            }
        });
        Self(receiver)
    }

    /// The choice, which is empty after a cancellation. Notes it if the system has no dialog.
    pub fn poll(&self, state: &mut State) -> Option<Vec<PathBuf>> {
        let outcome = self.0.try_recv().ok()?;
        state.native_dialogs &= outcome.is_some();
        outcome
    }
}

/// Without the quotes that file managers add, and with `~` spelt out.
pub fn typed_path(typed: &str) -> PathBuf {
    let typed = typed.trim().trim_matches('"');
    typed.strip_prefix("~/").zip(std::env::home_dir()).map_or_else(|| typed.into(), |(rest, home)| home.join(rest))
}

/// Whether Enter, and whether Browse was pressed.
pub fn field_ui(ui: &mut Ui, state: &State, typed: &mut String) -> (bool, bool) {
    let row = |ui: &mut Ui| {
        let mut output = egui::TextEdit::singleline(typed)
            .hint_text("Type or paste a path")
            .desired_width(ui.available_width() - 90.0)
            .show(ui);
        let field = egui::Response::clone(&output.response);
        widgets::name(&field, "Path");
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
        if ui.memory(|memory| memory.focused().is_none())
            && !ui.input(|input| input.pointer.any_down())
            && !ui.ctx().any_popup_open()
        {
            field.request_focus();
            output.state.cursor.set_char_range(Some(egui::text::CCursorRange::select_all(&output.galley)));
            output.state.store(ui.ctx(), field.id);
        }
        (
            entered,
            ui.add_enabled(state.native_dialogs, egui::Button::new("Browse…"))
                .on_disabled_hover_text("This system has no file dialog")
                .clicked(),
        )
    };
    ui.horizontal(row).inner
}

pub fn pick(state: &mut State, wanted: Wanted) {
    show(state, wanted, state.native_dialogs);
}

pub fn ask(state: &mut State, wanted: Wanted) {
    show(state, wanted, false);
}

fn show(state: &mut State, wanted: Wanted, at_once: bool) {
    let browse = move |ctx: &egui::Context| {
        Browser::start(ctx, if matches!(wanted, Wanted::Folder) { Picking::Folder } else { Picking::Files })
    };
    let (title, takes) = match wanted {
        Wanted::Files | Wanted::Folder => (
            "Open".to_owned(),
            "A study, a SANC-TE folder or zip, a grid, a folder of results, or a file to import. You can also drop them on the window.",
        ),
        Wanted::Import(role) => (format!("Import: {}", role.label()), Role::ALL[role as usize].2),
        Wanted::Radar => {
            ("Import: radar or ADS-B tracks".to_owned(), "CSV with flight, time, x, y and z, or with OpenSky's columns")
        }
        Wanted::Library => ("Open a SANC-DB file".to_owned(), "To search, and to take aircraft types from"),
    };
    let (mut typed, mut browser, mut is_missing) = (String::new(), at_once.then(|| browse(&state.ctx)), false);
    state.ask(&title, move |ui, state| {
        if browser.is_some() && state.native_dialogs {
            ui.label("Choose in the system's dialog, or here:");
        }
        widgets::hint(ui, takes);
        let (entered, browsed) = field_ui(ui, state, &mut typed);
        if browsed {
            browser = Some(browse(ui.ctx()));
        }
        let path = typed_path(&typed);
        if is_missing && !path.exists() {
            widgets::problem_ui(ui, &crate::base::Problem::error("There is no such file or folder."));
        }
        let paths = match super::verdict(ui, "Open", !typed.is_empty()).or(entered.then_some(true)) {
            Some(true) => Some(vec![path.clone()]).filter(|_| path.exists()).or_else(|| {
                is_missing = true;
                None
            }),
            Some(false) => Some(Vec::new()),
            None => browser.as_ref().and_then(|browser| browser.poll(state)),
        };
        match (wanted, paths.clone().filter(|paths| !paths.is_empty())) {
            (_, None) => {}
            (Wanted::Files | Wanted::Folder, Some(paths)) => state.open_paths(paths),
            (Wanted::Import(role), Some(paths)) => super::import::open(state, role, paths),
            (Wanted::Radar, Some(mut paths)) => super::radar::open(state, paths.remove(0)),
            (Wanted::Library, Some(mut paths)) => state.open_library(paths.remove(0)),
        }
        paths.is_some()
    });
}
