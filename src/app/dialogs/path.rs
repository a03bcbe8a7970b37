//! Asks for files: by the system's dialog, or by the window's own where there is none.

use crate::app::context::Context;
use crate::app::widgets;
use crate::workflow::import::{Input, Role};
use crate::workspace::Command;
use egui::Ui;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

/// What the files are asked for.
#[derive(Clone, Copy)]
pub enum Wanted {
    Files,
    MapB,
    Folder,
    Import(Role),
    Radar,
    Library,
    Anp,
    Palette,
}

impl Wanted {
    /// Its name in the menu.
    pub fn label(self) -> &'static str {
        match self {
            Self::Files | Self::MapB | Self::Folder => "Open",
            Self::Import(role) => role.label(),
            Self::Radar => "Radar or ADS-B tracks",
            Self::Library => "SANC-DB file",
            Self::Anp => "ANP database",
            Self::Palette => "Palette",
        }
    }

    /// The files that it takes, in words.
    pub fn takes(self) -> &'static str {
        match self {
            Self::Files | Self::Folder => {
                "A study, a SANC-TE folder or zip, a grid, a folder of results, or a file to import. You can also drop them on the window."
            }
            Self::MapB => "A grid, to be map B",
            Self::Palette => {
                "Lines such as 55,#F3C683: the colour from that level on. A colour map of QGIS will do"
            }
            Self::Import(role) => role.takes(),
            Self::Radar => {
                "Tables from radar, OpenSky or Flightradar24, Parquet, readsb traces, KML, GPX or IGC: files, or a folder of them"
            }
            Self::Library => "To search, and to take aircraft types from",
            Self::Anp => {
                "EASA's zip as it is downloaded, a folder of its tables or workbooks, or any one table in such a folder"
            }
        }
    }

    /// The extensions that the system's dialog offers first.
    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Import(Role::Terrain) => &[
                "tif", "tiff", "hgt", "asc", "grd", "xyz", "csv", "zip", "gz",
            ],
            Self::Import(Role::Caps | Role::Sensitivity | Role::Municipalities) => {
                &["shp", "gpkg", "geojson", "json", "kml", "kmz", "zip"]
            }
            Self::Import(Role::BaseMap) => &[
                "tif", "tiff", "png", "jpg", "jpeg", "shp", "gpkg", "geojson", "json", "kml",
                "kmz", "gpx", "mbtiles",
            ],
            Self::Import(
                Role::Aircraft
                | Role::Designators
                | Role::Measured
                | Role::Hours
                | Role::Traffic
                | Role::Ratings,
            ) => &["csv", "txt", "xlsx", "ods"],
            Self::Radar => &[
                "csv", "txt", "xlsx", "ods", "parquet", "json", "kml", "kmz", "gpx", "igc", "gz",
            ],
            Self::Anp => &["zip", "csv", "xlsx"],
            Self::Palette => &["csv", "txt"],
            Self::Files | Self::MapB | Self::Folder | Self::Import(_) | Self::Library => &[],
        }
    }

    fn command(self, context: &Context, mut paths: Vec<PathBuf>) -> Command {
        match self {
            Self::Anp => Command::OpenAnp {
                paths: context.anp.paths_with(&paths),
                is_remembered: false,
            },
            Self::Files | Self::Folder => Command::Open(paths),
            Self::MapB => Command::OpenAsMapB(paths),
            Self::Palette => Command::LoadPalette(paths.remove(0)),
            Self::Import(role) => Command::OpenAs(Input::For(role), paths),
            Self::Radar => Command::OpenAs(Input::Flights, paths),
            Self::Library => Command::OpenLibrary(paths.remove(0)),
        }
    }
}

/// What the system's dialog asks for.
pub enum Picking {
    /// With the extensions to offer first.
    Files(&'static [&'static str]),
    Folder,
    Save(PathBuf),
}

/// The system's dialog, on a thread of its own so that the window goes on drawing.
pub struct Browser(Receiver<Option<Vec<PathBuf>>>);

impl Browser {
    pub fn start(ctx: &egui::Context, picking: Picking) -> Self {
        let (sender, receiver) = channel();
        let ctx = ctx.clone();
        let dialog = rfd::AsyncFileDialog::new();
        std::thread::spawn(move || {
            let start = Instant::now();
            let picked = match picking {
                Picking::Files([]) => pollster::block_on(dialog.pick_files()).unwrap_or_default(),
                Picking::Files(extensions) => {
                    let dialog = dialog
                        .add_filter("Usual files", extensions)
                        .add_filter("All files", &["*"]);
                    pollster::block_on(dialog.pick_files()).unwrap_or_default()
                }
                Picking::Folder => pollster::block_on(dialog.pick_folder())
                    .into_iter()
                    .collect(),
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
            if sender
                .send(was_shown.then(|| picked.iter().map(|file| file.path().to_owned()).collect()))
                .is_ok()
            {
                ctx.request_repaint();
            }
        });
        Self(receiver)
    }

    /// The choice, which is empty after a cancellation. Notes it if the system has no dialog.
    pub fn poll(&self, context: &mut Context) -> Option<Vec<PathBuf>> {
        let outcome = self.0.try_recv().ok()?;
        context.shell.native_dialogs &= outcome.is_some();
        outcome
    }
}

/// Without the quotes that file managers add, and with `~` spelt out.
pub fn typed_path(typed: &str) -> PathBuf {
    let typed = typed.trim().trim_matches('"');
    typed
        .strip_prefix("~/")
        .zip(std::env::home_dir())
        .map_or_else(|| typed.into(), |(rest, home)| home.join(rest))
}

/// Returns whether Browse was pressed. Enter in the field accepts the dialog. With `is_new_file`, browsing keeps the typed name.
pub fn field_ui(ui: &mut Ui, context: &Context, typed: &mut String, is_new_file: bool) -> bool {
    let has_dialog = context.shell.native_dialogs;
    let browsed = egui::Id::unique("browsed");
    let row = |ui: &mut Ui| {
        let mut output = widgets::text_field(typed)
            .hint_text("Type or paste a path")
            .desired_width(
                ui.available_width()
                    - if has_dialog {
                        crate::map::tokens::size::NUMBER + crate::map::tokens::space::WIDE
                    } else {
                        0.0
                    },
            )
            .show(ui);
        let field = egui::Response::clone(&output.response);
        widgets::name(&field, "Path");
        if field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter)) {
            super::note_enter(ui.ctx(), true);
        }
        if ui.memory(|memory| memory.focused().is_none())
            && !ui.input(|input| input.pointer.any_down())
            && !egui::Popup::is_any_open(ui.ctx())
        {
            field.request_focus();
            // After a click on a folder, typing goes on at the path's end.
            let range = if ui
                .data_mut(|data| data.remove_temp::<bool>(browsed))
                .is_some()
            {
                egui::text::CCursorRange::one(output.galley.end())
            } else {
                egui::text::CCursorRange::select_all(&output.galley)
            };
            output.state.cursor.set_char_range(Some(range));
            output.state.store(ui.ctx(), field.id);
        }
        has_dialog && ui.button("Browse…").clicked()
    };
    let pressed = ui.horizontal(row).inner;
    if !has_dialog
        && let Some(path) = super::browse::ui(ui, context, &typed_path(typed), is_new_file)
    {
        *typed = path.display().to_string();
        ui.data_mut(|data| data.insert_temp(browsed, true));
        ui.memory_mut(egui::Memory::stop_text_input);
    }
    pressed
}

/// Asks by the system's dialog, where there is one.
pub fn pick(context: &mut Context, wanted: Wanted) {
    show(context, wanted, context.shell.native_dialogs);
}

/// Asks for a typed path.
pub fn ask(context: &mut Context, wanted: Wanted) {
    show(context, wanted, false);
}

fn show(context: &mut Context, wanted: Wanted, at_once: bool) {
    let browse = move |ctx: &egui::Context| {
        Browser::start(
            ctx,
            if matches!(wanted, Wanted::Folder) {
                Picking::Folder
            } else {
                Picking::Files(wanted.extensions())
            },
        )
    };
    let title = match wanted {
        Wanted::Files | Wanted::MapB | Wanted::Folder => "Open".to_owned(),
        _ => format!("Import: {}", wanted.label()),
    };
    let mut typed = String::new();
    let mut browser = at_once.then(|| browse(&context.shell.ctx));
    let mut is_missing = false;
    context.open_dialog(&title, move |ui, context| {
        if browser.is_some() && context.shell.native_dialogs {
            ui.label("Choose in the system's dialog, or here:");
        }
        widgets::hint(ui, wanted.takes());
        if field_ui(ui, context, &mut typed, false) {
            browser = Some(browse(ui.ctx()));
        }
        let path = typed_path(&typed);
        if is_missing && !path.exists() {
            widgets::problem_ui(
                ui,
                &crate::base::Problem::error("There is no such file or folder."),
            );
        }
        let paths = match super::verdict(ui, "Open", !typed.is_empty()) {
            Some(true) if crate::workflow::open::exists(&path) => Some(vec![path]),
            Some(true) => {
                is_missing = true;
                None
            }
            Some(false) => Some(Vec::new()),
            None => match browser.as_ref().and_then(|browser| browser.poll(context)) {
                // A dialog that fails slowly cannot be told from one that was cancelled, so the window's own takes over.
                Some(paths) if paths.is_empty() => {
                    browser = None;
                    None
                }
                picked => picked,
            },
        };
        let Some(paths) = paths else { return false };
        if !paths.is_empty() {
            context.send(wanted.command(context, paths));
        }
        true
    });
}
