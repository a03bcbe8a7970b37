//! Modal dialogs, one at a time.

pub mod about;
pub mod arithmetic;
pub mod base_map;
mod browse;
mod columns;
pub mod export;
pub mod folder_scenario;
pub mod import;
mod landing;
pub mod library;
pub mod manual;
pub mod network;
pub mod new_airport;
pub mod path;
pub mod place;
pub mod questions;
pub mod ratings;
pub mod waypoints;

use super::context::{Context, Dialog};
use super::widgets;
use crate::map::tokens::size;
use crate::map::tokens::space::{self, GAP};
use egui::Ui;

/// Kept for a frame in which Enter was pressed with no field, button or list to take it.
#[derive(Clone, Copy, Default)]
struct Entered;

/// The closing row: whether the dialog was accepted or cancelled, if either. Enter accepts it too.
pub fn verdict(ui: &mut Ui, accept: &str, enabled: bool) -> Option<bool> {
    let is_entered = ui
        .data(|data| data.get_temp::<Entered>(egui::Id::NULL))
        .is_some();
    ui.add_space(space::MARGIN);
    let size = egui::vec2(ui.available_width(), size::ROW);
    let row = ui.allocate_ui_with_layout(
        size,
        egui::Layout::right_to_left(egui::Align::Center),
        |ui| {
            let is_accepted = ui
                .add_enabled(enabled, widgets::primary_button(ui.ctx(), accept))
                .clicked();
            if ui.button("Cancel").clicked() {
                Some(false)
            } else {
                (is_accepted || (is_entered && enabled)).then_some(true)
            }
        },
    );
    row.inner
}

/// Says whether Enter is to accept the dialog in this frame.
fn note_enter(ctx: &egui::Context, is_entered: bool) {
    ctx.data_mut(|data| {
        data.remove::<Entered>(egui::Id::NULL);
        if is_entered {
            data.insert_temp(egui::Id::NULL, Entered);
        }
    });
}

/// A closing row of its own: the answer whose button was clicked, if one was.
fn buttons<T>(ui: &mut Ui, answers: impl IntoIterator<Item = (T, impl AsRef<str>)>) -> Option<T> {
    ui.add_space(GAP);
    let mut chosen = None;
    ui.horizontal(|ui| {
        for (answer, label) in answers {
            if ui.button(label.as_ref()).clicked() {
                chosen = Some(answer);
            }
        }
    });
    chosen
}

/// Gives the dialog back while it stays open. Escape closes it.
pub fn ui(ctx: &egui::Context, mut dialog: Dialog, context: &mut Context) -> Option<Dialog> {
    let had_popup = egui::Popup::is_any_open(ctx);
    let focused = ctx.memory(|memory| memory.focused());
    // The map and the tree keep the keys behind a dialog, and have no use for Enter there.
    let is_taken = focused
        .and_then(|id| ctx.read_response(id))
        .is_some_and(|own| own.layer_id.order != egui::Order::Background);
    note_enter(
        ctx,
        !is_taken && !had_popup && ctx.input(|input| input.key_pressed(egui::Key::Enter)),
    );
    let modal = egui::Modal::new(egui::Id::unique(("dialog", &dialog.title)))
        .frame(egui::Frame::popup(&ctx.global_style()).inner_margin(space::WIDE));
    let response = modal.show(ctx, |ui| {
        ui.set_width(size::DIALOG);
        ui.heading(&dialog.title);
        ui.add_space(GAP);
        (dialog.body)(ui, context)
    });
    // A dialog is centred and clipped by its size in the frame before, so one that has grown needs another.
    let size = response.response.rect.size();
    let size_id = egui::Id::unique("size of the dialog");
    if ctx.data(|data| data.get_temp(size_id)) != Some(size) {
        ctx.data_mut(|data| data.insert_temp(size_id, size));
        ctx.request_repaint();
    }
    let is_escaped = !had_popup && ctx.input(|input| input.key_pressed(egui::Key::Escape));
    if response.inner || is_escaped {
        ctx.request_repaint();
        return None;
    }
    Some(dialog)
}
