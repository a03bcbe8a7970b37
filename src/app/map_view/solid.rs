//! The 3-D view in the map's place: orbit, move, zoom, select and probe.

use super::controls::{CARD_SIDE, card};
use crate::app::context::Context;
use crate::app::painter::{Screen, bounds, xy};
use crate::app::pane::Page;
use crate::app::style::Icon;
use crate::app::tool::Tool;
use crate::app::{style, widgets};
use crate::base::{Bounds, Xy, fixed};
use crate::map::solid::{Camera, Picture};
use crate::map::tokens::{size, space, text};
use crate::map::{Anchor, Canvas, Text};
use crate::study::ImmissionPoint;
use crate::workspace::Command;
use egui::{PointerButton, Rect, Response, Ui};
use std::sync::Arc;

const TURN_DEG_A_POINT: f64 = 0.3;
/// A larger picture would lag behind the mouse. While that moves the camera, it has half as many pixels.
const MOST_PIXELS: f64 = 2.2e6;

/// The camera as the mouse, the keys and the zoom's buttons have moved it.
fn moved(ui: &Ui, context: &mut Context, response: &Response, mut camera: Camera) -> Camera {
    if std::mem::take(&mut context.shell.wants_fit)
        && let Some(extent) = super::extent(context)
    {
        let whole = Camera::over(extent);
        camera = Camera {
            centre: whole.centre,
            distance_m: whole.distance_m,
            ..camera
        };
    }
    let mut drag = xy(response.drag_delta().to_pos2());
    if response.clicked() || response.drag_started() {
        response.request_focus();
    }
    if response.has_focus() {
        let arrows = egui::EventFilter {
            horizontal_arrows: true,
            vertical_arrows: true,
            ..Default::default()
        };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
        for (key, heading_deg) in [
            (egui::Key::ArrowUp, 0.0),
            (egui::Key::ArrowRight, 270.0),
            (egui::Key::ArrowDown, 180.0),
            (egui::Key::ArrowLeft, 90.0),
        ] {
            if ui.input(|input| input.key_pressed(key)) {
                drag = drag + Xy::from_heading(heading_deg) * (5.0 / TURN_DEG_A_POINT);
            }
        }
    }
    let is_moving = ui.input(|input| input.modifiers.shift)
        || response.dragged_by(PointerButton::Secondary)
        || response.dragged_by(PointerButton::Middle);
    if is_moving {
        camera = camera.dragged(drag * (1.0 / f64::from(response.rect.height())));
    } else {
        camera.heading_deg += TURN_DEG_A_POINT * drag.x;
        camera.pitch_deg += TURN_DEG_A_POINT * drag.y;
    }
    camera.distance_m /= std::mem::replace(&mut context.shell.zoom, 1.0);
    if response.hovered() {
        camera.distance_m /= ui.input(|input| {
            f64::from(input.zoom_delta()) * f64::from(input.smooth_scroll_delta.y / 250.0).exp()
        });
    }
    camera.sane()
}

fn take_pointer(ui: &Ui, context: &mut Context, response: &Response, picture: &Picture) {
    let frame = bounds(response.rect);
    let pointer = response.hover_pos().map(xy).filter(|_| !response.dragged());
    let share = pointer.map(|at| {
        Xy::new(
            (at.x - frame.min.x) / frame.size().x,
            (at.y - frame.min.y) / frame.size().y,
        )
    });
    let ground = share.and_then(|share| picture.ground_at(share));
    if std::mem::replace(&mut context.shell.pointer, ground) != ground {
        // The status bar was drawn before the map.
        ui.ctx().request_repaint();
    }
    let is_clicked = response.clicked_by(PointerButton::Primary);
    match (share.and_then(|share| picture.thing_at(share)), ground) {
        (_, Some(at)) if context.shell.tool == Tool::Probe => {
            ui.ctx().set_cursor_icon(egui::CursorIcon::Crosshair);
            if is_clicked {
                let at = Xy::new(at.x.round(), at.y.round());
                context.send(Command::Probe {
                    point: ImmissionPoint::new(&format!("{}, {}", at.x, at.y), at),
                    adding: false,
                });
            }
        }
        (Some((key, _)), _) if is_clicked => context.select(key.clone()),
        (Some((_, name)), _) => drop(response.clone().on_hover_text_at_pointer(name)),
        (None, Some(centre)) if response.double_clicked() => {
            context.shell.layout.camera = context
                .shell
                .layout
                .camera
                .map(|camera| Camera { centre, ..camera });
        }
        _ => {}
    }
}

/// Draws the view over the map's `response`. Labels keep clear of `controls`.
pub fn ui(
    ui: &Ui,
    context: &mut Context,
    response: &Response,
    screen: &mut Screen,
    camera: Camera,
    controls: &[Bounds],
) {
    let camera = moved(ui, context, response, camera);
    context.shell.layout.camera = Some(camera);
    let frame = bounds(response.rect);
    let theme = style::theme(ui.ctx());
    let sharp = f64::from(ui.ctx().pixels_per_point())
        .min((MOST_PIXELS / (frame.size().x * frame.size().y)).sqrt());
    let scale = if response.dragged() {
        0.7 * sharp
    } else {
        sharp
    };
    let pixels = [frame.size().x, frame.size().y].map(|side| (scale * side).round() as u32);
    let has_cursor =
        context.shell.layout.drawer.is_some() && context.shell.layout.page == Page::Explore;
    let mut say = |words: &str| {
        screen.text(
            Text::new(words, frame.centre(), text::BODY.into(), theme.faint)
                .anchored(Anchor::Middle),
        )
    };
    let view = match context.solid_view(camera, pixels, scale, has_cursor) {
        Ok(Some(view)) => view,
        Ok(None) => return say("Drawing the land…"),
        Err(problem) => return say(&problem.cause),
    };
    view.picture
        .paint(screen, frame, &view.scene, controls, false);
    take_pointer(ui, context, response, &view.picture);
    context.shell.solid = Some(Arc::new(view));
}

/// The view's own controls. Returns where they lie, if it shows.
pub fn card_ui(ui: &mut Ui, context: &mut Context, map: Rect) -> Option<Rect> {
    let is_current = context.shell.solid.as_ref()?.is_current;
    let mut camera = context.shell.layout.camera?;
    let inner = map.shrink(space::MARGIN);
    let room = Rect::from_min_max(inner.left_bottom() - egui::vec2(0.0, CARD_SIDE), inner.max);
    let place = card(
        ui,
        "solid",
        room,
        egui::Layout::left_to_right(egui::Align::Center),
        |ui| {
            ui.add_space(space::GAP);
            ui.weak("Heights");
            ui.spacing_mut().slider_width = 1.5 * size::NUMBER;
            widgets::name(
                &ui.add(
                    egui::Slider::new(&mut camera.exaggeration, 1.0..=10.0)
                        .step_by(0.5)
                        .show_value(false),
                ),
                "Exaggeration",
            );
            ui.label(style::figures(format!(
                "× {}",
                fixed(camera.exaggeration, 1)
            )));
            if widgets::icon_ui(ui, Icon::Navigation2, "Look north").clicked() {
                camera.heading_deg = context.north_deg();
            }
            let export = ui.add_enabled_ui(is_current && context.maps.is_current(), |ui| {
                widgets::icon_ui(ui, Icon::Download, "Export the 3-D view…")
            });
            if export.inner.clicked() {
                crate::app::exports::map(context);
            }
            ui.label(style::icon(Icon::Info).weak()).on_hover_text("Drag to orbit, and with Shift or the right button to move. The wheel zooms, and a double click centres.");
            if !is_current {
                ui.weak("Updating…");
            }
            ui.add_space(space::TIGHT);
        },
    );
    context.shell.layout.camera = Some(camera);
    Some(place)
}
