//! The window: one file per panel, tool or dialog. Each reads the workspace and hands back commands.

mod actions;
#[cfg(windows)]
mod console;
mod context;
mod dialogs;

mod events;
mod exports;
mod inspector;
mod layout;
mod map_view;
mod menu;
mod painter;
mod pane;
mod panels;
mod search;
mod status;
mod style;
mod tables;
mod tool;
mod tools;
mod variants;
mod widgets;

use crate::base::{Problem, Result};
use crate::workspace::{Command, Frame, Workspace};
use context::{Dialog, Preferences, Shell};
use std::path::PathBuf;

const PREFERENCES: &str = "preferences";

const SMALLEST: egui::Vec2 = egui::vec2(640.0, 360.0);

/// The whole window.
pub(crate) struct App {
    workspace: Workspace,
    shell: Shell,
    parts: layout::Parts,
    dialog: Option<Dialog>,
    title: String,
}

impl App {
    /// `home` is where unsaved work is kept against a crash.
    pub(crate) fn new(
        ctx: &egui::Context,
        storage: Option<&dyn eframe::Storage>,
        home: Option<PathBuf>,
    ) -> Self {
        style::apply(ctx);
        let preferences: Preferences = storage
            .and_then(|storage| eframe::get_value(storage, PREFERENCES))
            .unwrap_or_default();
        let to_repaint = ctx.clone();
        Self {
            workspace: Workspace::new(home, move || to_repaint.request_repaint()),
            shell: Shell::new(ctx, preferences),
            parts: layout::Parts::default(),
            dialog: None,
            title: String::new(),
        }
    }

    /// Dropped files, the wish to close, and finished work.
    fn begin_frame(&mut self, ctx: &egui::Context) {
        let dropped: Vec<PathBuf> = ctx.input(|input| {
            input
                .raw
                .dropped_files
                .iter()
                .map(|file| file.path().to_owned())
                .collect()
        });
        if !dropped.is_empty() {
            self.workspace.apply(Command::Open(dropped));
        }
        if ctx.input(|input| input.viewport().close_requested()) && !self.shell.may_close {
            ctx.send_viewport_cmd(egui::ViewportCommand::CancelClose);
            self.workspace.apply(Command::Quit);
        }
        let frame = Frame {
            time_s: ctx.input(|input| input.time),
            is_pointer_down: ctx
                .input(|input| input.pointer.any_down() || input.pointer.any_released()),
            theme: style::theme(ctx),
        };
        if let Some((area, view)) = self.shell.visible.zip(self.shell.view) {
            self.workspace.look_at(crate::workflow::tiles::InView {
                area,
                metres_per_pixel: view.metres_per_point,
            });
        }
        if let Some(wait_s) = self.workspace.update(frame) {
            ctx.request_repaint_after_secs(wait_s as f32);
        }
        for event in self.workspace.take_events() {
            context::run(&mut self.workspace, &mut self.shell, |context| {
                events::take(context, event)
            });
        }
    }

    fn window_title(&self) -> String {
        match self.workspace.document.name() {
            name if name.is_empty() => "Isophon".to_owned(),
            name if self.workspace.has_unsaved_work() => format!("* {name} – Isophon"),
            name => format!("{name} – Isophon"),
        }
    }
    /// Opens these files, or else the last study, or at a first start the valley example with its hints.
    pub(crate) fn start(&mut self, mut paths: Vec<PathBuf>) {
        if paths.is_empty() {
            let preferences = &self.shell.preferences;
            let last_study = preferences.last_study.clone().filter(|path| path.is_file());
            self.shell.shows_hints = last_study.is_none() && !preferences.has_seen_hints;
            paths.push(last_study.unwrap_or_else(|| "valley".into()));
        }
        self.workspace.apply(Command::Open(paths));
        let paths = self.shell.preferences.anp.clone();
        if !paths.is_empty() {
            self.workspace.apply(Command::OpenAnp {
                paths,
                is_remembered: true,
            });
        }
    }

    /// One frame.
    pub(crate) fn frame_ui(&mut self, ui: &mut egui::Ui) {
        let ctx = ui.ctx().clone();
        self.begin_frame(&ctx);
        let Self {
            workspace,
            shell,
            parts,
            dialog,
            ..
        } = self;
        if dialog.is_none() {
            context::run(workspace, shell, |context| menu::shortcuts(&ctx, context));
        }
        parts.ui(ui, workspace, shell);
        context::run(workspace, shell, |context| status::toast_ui(&ctx, context));
        if let Some(open) = dialog.take().or_else(|| shell.dialogs.pop_front()) {
            *dialog = context::run(workspace, shell, |context| dialogs::ui(&ctx, open, context));
        }
        if dialog.is_none() && !shell.dialogs.is_empty() {
            ctx.request_repaint();
        }

        let title = self.window_title();
        if title != self.title {
            ctx.send_viewport_cmd(egui::ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

/// What the benchmark must know to drive the window.
#[cfg(feature = "bench")]
impl App {
    pub(crate) fn workspace(&mut self) -> &mut Workspace {
        &mut self.workspace
    }

    /// Where a place of the world is on the screen, while one map shows.
    pub(crate) fn on_screen(&self, at: crate::base::Xy) -> Option<egui::Pos2> {
        let frame = painter::bounds(self.shell.free_area);
        let projection = crate::map::Projection {
            view: self.shell.view?,
            frame,
        };
        Some(painter::pos(projection.canvas_from_world(at)))
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.frame_ui(ui);
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        let path = self.workspace.document.path.as_deref();
        self.shell.preferences.last_study = path.and_then(|path| std::path::absolute(path).ok());
        eframe::set_value(storage, PREFERENCES, &self.shell.preferences);
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        self.workspace.on_exit();
    }

    /// What widgets remember, such as half-typed entries, belongs to one study and not to the next start.
    fn persist_egui_memory(&self) -> bool {
        false
    }
}

/// Opens the window on these files, or else on the last study or the valley example, and returns when it closes.
pub fn run(paths: Vec<PathBuf>) -> Result<()> {
    if let Some(missing) = paths
        .iter()
        .find(|path| !crate::workflow::open::exists(path))
    {
        return Err(Problem::error("there is no such file or folder").in_file(missing.display()));
    }
    #[cfg(windows)]
    console::close_own();
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("isophon")
        .with_inner_size([1280.0, 720.0])
        .with_min_inner_size(SMALLEST);
    let viewport =
        match eframe::icon_data::from_png_bytes(include_bytes!("../../assets/isophon.png")) {
            Ok(icon) => viewport.with_icon(icon),
            Err(_) => viewport,
        };
    let start = Box::new(|context: &eframe::CreationContext| {
        let mut app = App::new(
            &context.egui_ctx,
            context.storage,
            eframe::storage_dir("isophon"),
        );
        app.start(paths);
        Ok(Box::new(app) as _)
    });
    // The size comes from the settings file, whatever that holds.
    let sane = |window: egui::ViewportBuilder| egui::ViewportBuilder {
        inner_size: window.inner_size.map(|size| size.max(SMALLEST)),
        ..window
    };
    let options = eframe::NativeOptions {
        viewport,
        window_builder: Some(Box::new(sane)),
        ..Default::default()
    };
    eframe::run_native("Isophon", options, start).map_err(|error| {
        let is_headless = cfg!(target_os = "linux") && ["DISPLAY", "WAYLAND_DISPLAY"].iter().all(|name| std::env::var_os(name).is_none_or(|value| value.is_empty()));
        let cause = if is_headless { "there is no display".to_owned() } else { format!("it needs a display with OpenGL ({})", error.to_string().rsplit(": ").next().unwrap_or_default()) };
        Problem::error(format!("the window cannot open: {cause}. The commands work without one, `isophon plot` among them: see `isophon --help`"))
    })
}

#[cfg(test)]
mod tests;
