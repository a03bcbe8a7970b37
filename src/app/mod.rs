//! The window: one file per panel, tool or dialog. Panels read `State` and hand it edits; they hold no logic.

mod dialogs;
mod dock;
mod document;
mod exports;
mod inspector;
mod layers;
mod live;
mod map_view;
mod menu;
mod opening;
mod painter;
mod panels;
mod recovery;
mod shown;
mod state;
mod status;
mod style;
mod tools;
mod widgets;

use crate::base::{Problem, Result};
use state::{Preferences, State};
use std::path::PathBuf;

const PREFERENCES: &str = "preferences";
const LAYOUT: &str = "layout";
const SMALLEST: egui::Vec2 = egui::vec2(640.0, 360.0);

pub struct App {
    state: State,
    dock: dock::Dock,
    panels: panels::Panels,
    dialog: Option<dialogs::Dialog>,
    title: String,
}

impl App {
    /// `home` is where unsaved work is kept against a crash.
    fn new(ctx: &egui::Context, storage: Option<&dyn eframe::Storage>, home: Option<PathBuf>) -> Self {
        style::apply(ctx);
        let preferences: Preferences =
            storage.and_then(|storage| eframe::get_value(storage, PREFERENCES)).unwrap_or_default();
        let state = State::new(ctx, preferences, home);
        let dialog = state.recovery.left_behind().map(dialogs::Dialog::Recover);
        Self {
            state,
            dock: dock::Dock::new(storage.and_then(|storage| eframe::get_value(storage, LAYOUT))),
            panels: panels::Panels::default(),
            dialog,
            title: String::new(),
        }
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        let (ctx, state) = (ui.ctx().clone(), &mut self.state);
        let dropped: Vec<PathBuf> =
            ctx.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
        state.open_paths(dropped);
        if ctx.input(|input| input.viewport().close_requested()) && !state.may_close && state.document.is_changed() {
            ctx.send_viewport_cmd(egui::ViewportCommand::CancelClose);
            state.quit();
        }
        state.begin_frame();
        if self.dialog.is_none() {
            menu::shortcuts(&ctx, state);
        }
        egui::Panel::top("menu").show(ui, |ui| menu::menu_ui(ui, state, &mut self.dock));
        egui::Panel::bottom("status").show(ui, |ui| status::status_ui(ui, state));
        egui::CentralPanel::no_frame().show(ui, |ui| self.dock.ui(ui, state, &mut self.panels));
        status::notice_ui(&ctx, state);
        self.dialog =
            self.dialog.take().or_else(|| state.dialogs.pop_front()).and_then(|dialog| dialog.ui(&ctx, state));
        state.end_frame();

        let title = state.document.window_title();
        if title != self.title {
            ctx.send_viewport_cmd(egui::ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        eframe::set_value(storage, PREFERENCES, &self.state.preferences);
        eframe::set_value(storage, LAYOUT, &self.dock.tree);
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        if self.state.may_close || !self.state.document.is_changed() {
            self.state.recovery.close();
        }
    }

    /// What widgets remember, such as half-typed entries, belongs to one study and not to the next start.
    fn persist_egui_memory(&self) -> bool {
        false
    }
}

pub fn run(paths: Vec<PathBuf>) -> Result<()> {
    if let Some(missing) = paths.iter().find(|path| !path.exists()) {
        return Err(Problem::error("there is no such file or folder").in_file(missing.display()));
    }
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("isophon")
        .with_inner_size([1280.0, 720.0])
        .with_min_inner_size(SMALLEST);
    let viewport = match eframe::icon_data::from_png_bytes(include_bytes!("../../assets/isophon.png")) {
        Ok(icon) => viewport.with_icon(icon),
        Err(_) => viewport,
    };
    let start = Box::new(|context: &eframe::CreationContext| {
        let mut app = App::new(&context.egui_ctx, context.storage, eframe::storage_dir("isophon"));
        app.state.open_paths(if paths.is_empty() { vec!["demo".into()] } else { paths });
        Ok(Box::new(app) as _)
    });
    // The size comes from the settings file, whatever that holds.
    let sane = |window: egui::ViewportBuilder| egui::ViewportBuilder {
        inner_size: window.inner_size.map(|size| size.max(SMALLEST)),
        ..window
    };
    let options = eframe::NativeOptions { viewport, window_builder: Some(Box::new(sane)), ..Default::default() };
    eframe::run_native("Isophon", options, start).map_err(|error| {
        let is_headless = cfg!(target_os = "linux") && ["DISPLAY", "WAYLAND_DISPLAY"].iter().all(|name| std::env::var_os(name).is_none_or(|value| value.is_empty()));
        let cause = if is_headless { "there is no display".to_owned() } else { format!("it needs a display with OpenGL ({})", error.to_string().rsplit(": ").next().unwrap_or_default()) };
        Problem::error(format!("the window cannot open: {cause}. The commands work without one, `isophon plot` among them: see `isophon --help`"))
    })
}

#[cfg(test)]
mod tests;
