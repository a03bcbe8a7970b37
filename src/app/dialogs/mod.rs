//! Modal dialogs, one at a time.

pub mod arithmetic;
pub mod export;
pub mod folder_scenario;
pub mod import;
mod library;
pub mod path;
pub mod radar;

use super::recovery::LeftBehind;
use super::state::{State, Then};
use super::widgets;
use egui::Ui;

/// Draws a dialog's content, and says whether the dialog is done.
type Body = Box<dyn FnMut(&mut Ui, &mut State) -> bool>;

pub enum Dialog {
    About,
    Unsaved(Then),
    Recover(LeftBehind),
    /// With the words searched for.
    Library(String),
    Other(String, Body),
}

impl State {
    pub fn ask(&mut self, title: &str, body: impl FnMut(&mut Ui, &mut Self) -> bool + 'static) {
        self.dialogs.push_back(Dialog::Other(title.to_owned(), Box::new(body)));
    }
}

/// The closing row: whether the dialog was accepted or cancelled, if either.
pub fn verdict(ui: &mut Ui, accept: &str, enabled: bool) -> Option<bool> {
    let row = |ui: &mut Ui| {
        let accepted = ui.add_enabled(enabled, egui::Button::new(accept).selected(enabled)).clicked();
        if ui.button("Cancel").clicked() { Some(false) } else { accepted.then_some(true) }
    };
    ui.add_space(super::style::GAP);
    ui.horizontal(row).inner
}

fn buttons<const N: usize>(ui: &mut Ui, labels: [&str; N]) -> Option<usize> {
    ui.add_space(super::style::GAP);
    ui.horizontal(|ui| labels.map(|label| ui.button(label).clicked())).inner.iter().position(|clicked| *clicked)
}

/// What `content` returns, and whether Escape was pressed.
fn modal<T>(ctx: &egui::Context, title: &str, content: impl FnOnce(&mut Ui) -> T) -> (T, bool) {
    let had_popup = ctx.any_popup_open();
    let response = egui::Modal::new(egui::Id::unique(("dialog", title)))
        .frame(egui::Frame::popup(&ctx.global_style()).inner_margin(16.0))
        .show(ctx, |ui| {
            ui.set_width(480.0);
            ui.heading(title);
            ui.add_space(super::style::GAP);
            content(ui)
        });
    (response.inner, !had_popup && ctx.input(|input| input.key_pressed(egui::Key::Escape)))
}

fn about_ui(ui: &mut Ui) -> bool {
    ui.label("Aircraft noise on a map. Isophon is not a program recommended by the Swiss authorities, and has not been run on the official SANC-TE dataset. The demo is made up.");
    widgets::section(ui, "Keys and mouse");
    let keys = [
        ("Drag, wheel, F", "Pan, zoom, fit the map"),
        ("V, P, T, C, M", "Select, probe, draw a track, draw a cap, measure"),
        ("Enter, Backspace, Esc", "End a drawing, take a click back, give it up"),
        ("Ctrl+Z, Ctrl+Shift+Z", "Undo, redo"),
        ("Ctrl+B", "Pin the present state as baseline"),
        ("Ctrl+wheel, double click", "Zoom a plot, fit it again"),
    ];
    egui::Grid::new("keys").show(ui, |ui| {
        for (keys, meaning) in keys {
            ui.label(keys);
            ui.weak(meaning);
            ui.end_row();
        }
    });
    buttons(ui, ["Close"]).is_some()
}

impl Dialog {
    /// Gives itself back while it stays open.
    pub fn ui(self, ctx: &egui::Context, state: &mut State) -> Option<Self> {
        let unless = |(is_done, escaped): (bool, bool), dialog| (!is_done && !escaped).then_some(dialog);
        let next = match self {
            Self::About => unless(modal(ctx, concat!("Isophon ", env!("CARGO_PKG_VERSION")), about_ui), Self::About),
            Self::Library(mut query) => unless(
                modal(ctx, "Add an aircraft type", |ui| library::ui(ui, state, &mut query)),
                Self::Library(query),
            ),
            Self::Other(title, mut body) => unless(modal(ctx, &title, |ui| body(ui, state)), Self::Other(title, body)),
            Self::Unsaved(then) => {
                let question = |ui: &mut Ui| {
                    ui.label(format!("“{}” has changes that are not saved.", state.study().title));
                    buttons(ui, ["Save", "Discard", "Cancel"])
                };
                match modal(ctx, "Save your changes?", question) {
                    (None, false) => return Some(Self::Unsaved(then)),
                    (Some(0), _) => state.save(then),
                    (Some(1), _) => then(state),
                    _ => {}
                }
                None
            }
            Self::Recover(left) => {
                let question = |ui: &mut Ui| {
                    let name = left
                        .origin()
                        .map_or_else(|| "a study that was never saved".to_owned(), |path| path.display().to_string());
                    ui.label(format!("Isophon did not close last time. It kept your changes to {name}."));
                    buttons(ui, ["Recover", "Discard", "Ask next time"])
                };
                match modal(ctx, "Recover unsaved work?", question) {
                    (None, false) => return Some(Self::Recover(left)),
                    (Some(0), _) => state.task("Recovering", crate::engine::Urgency::Prompt, |_| {
                        let document = left.open()?;
                        Ok(|state: &mut State| {
                            state.recovery.adopt(left);
                            state.set_document(document);
                        })
                    }),
                    (Some(1), _) => left.discard(),
                    _ => {}
                }
                None
            }
        };
        if next.is_none() {
            ctx.request_repaint();
        }
        next
    }
}
