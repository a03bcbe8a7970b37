//! The maps themselves, and pan and zoom.

mod controls;
mod results;
mod solid;
mod standing;

use super::context::Context;
use super::painter::{Screen, Textures, bounds, xy};
use super::tools::{self, Grip, Pointer};
use super::{actions, style};
use crate::base::{Bounds, Xy};
use crate::map::tokens::size;
use crate::map::{
    Arrangement, Canvas, Layer, Legend, Medium, Panel, Projection, Stroke, View, paint_panels,
    panel_frames,
};
use egui::{PointerButton, Sense, Ui};

/// How near the mouse must be to take the divider of a swipe, in points.
const DIVIDER_REACH: f64 = 9.0;
/// What opens within this time after a click was opened by it.
const JUST_CLICKED_S: f32 = 0.4;
/// By how many points an arrow key pans.
const PAN_STEP: f64 = 60.0;

/// The map, with its textures and the handle that the mouse holds.
#[derive(Default)]
pub struct MapView {
    textures: Textures,
    grip: Option<Grip>,
    swiping: bool,
    /// The first map's frame, as it was last drawn.
    frame: Option<Bounds>,
    /// Whether the view is still as it was fitted.
    is_fitted: bool,
    /// What the controls covered when they were last drawn.
    controls: Vec<Bounds>,
}

/// What a fit brings into view.
fn extent(context: &Context) -> Option<Bounds> {
    match context.maps.a.latest() {
        Some(map) => Some(map.extent()),
        None if context.shows_airport() => context
            .airspace()
            .map(|airspace| airspace.terrain.lattice.bounds()),
        None => None,
    }
}

/// With the key to all layers above the last map's legend.
fn add_key(panels: &mut [Panel]) {
    let mut entries = Vec::new();
    for entry in panels.iter().flat_map(|panel| panel.scene.key.iter().rev()) {
        if !entries.contains(entry) {
            entries.push(entry.clone());
        }
    }
    if let Some(last) = panels.last_mut() {
        last.scene.legends.push(Legend::List {
            title: "Key".to_owned(),
            entries,
        });
    }
}

impl MapView {
    /// A map that is out of date is not worth fitting, and the fit is made again once the map is there.
    fn fit(&mut self, context: &mut Context, frame: Bounds) {
        let a = &context.workspace.maps.a;
        let is_stale = a.latest().is_some() && a.current().is_none() && !a.is_preview();
        let Some(extent) = extent(context).filter(|_| !is_stale) else {
            return;
        };
        // The controls float along the top, and the legend along the bottom.
        let free =
            frame.size() - Xy::new(0.0, f64::from(2.0 * size::TOOL).min(frame.size().y / 4.0));
        context.shell.view = Some(View::fitting(extent, free));
        self.is_fitted = true;
        // A map chosen in this very frame has yet to be asked for.
        let is_chosen = a.origin() == context.origin_of(&a.choice).as_ref();
        context.shell.wants_fit = !is_chosen || a.current().is_none();
    }

    /// When the frame changes, a fitted view is fitted again. But what lies under the mouse stays where it is, so that
    /// a drawer that a click opens moves nothing.
    fn follow_frame(&mut self, ui: &Ui, context: &mut Context, frame: Bounds) {
        let Some(before) = self.frame.replace(frame).filter(|before| *before != frame) else {
            return;
        };
        let pointer = ui.input(|input| input.pointer.latest_pos()).map(xy);
        let is_drawer = before.min == frame.min && before.max.x == frame.max.x;
        let is_clicked = ui.input(|input| {
            input.pointer.any_down() || input.pointer.time_since_last_click() < JUST_CLICKED_S
        });
        let is_under_mouse =
            is_drawer && is_clicked && pointer.is_some_and(|at| before.contains(at));
        if self.is_fitted && !is_under_mouse {
            context.shell.wants_fit = true;
        } else if let (true, Some(view)) = (is_drawer, &mut context.shell.view) {
            view.centre = Projection {
                view: *view,
                frame: before,
            }
            .world_from_canvas(frame.centre());
        }
    }

    /// Draws the maps, and the controls that float on them.
    pub fn ui(&mut self, ui: &mut Ui, context: &mut Context) {
        let (response, painter) = ui.allocate_painter(ui.available_size(), Sense::click_and_drag());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Canvas, true, "Map canvas"));
        let frames = panel_frames(
            bounds(response.rect),
            context.maps.mode.map_count(),
            context.arrangement(),
        );
        context.shell.solid = None;
        match context
            .shell
            .layout
            .camera
            .filter(|_| frames.len() == 1 && context.shows_airport())
        {
            Some(camera) => solid::ui(
                ui,
                context,
                &response,
                &mut Screen::new(painter, &mut self.textures),
                camera,
                &self.controls,
            ),
            None => self.flat_ui(ui, context, &response, painter, &frames),
        }
        let mut covered = controls::ui(ui, context, response.rect, &frames);
        covered.extend(standing::ui(ui, context, response.rect, &frames));
        covered.extend(solid::card_ui(ui, context, response.rect));
        self.controls = covered.into_iter().map(bounds).collect();
    }

    fn flat_ui(
        &mut self,
        ui: &mut Ui,
        context: &mut Context,
        response: &egui::Response,
        painter: egui::Painter,
        frames: &[Bounds],
    ) {
        let whole = bounds(response.rect);
        let arrangement = context.arrangement();
        self.follow_frame(ui, context, frames[0]);
        if context.shell.wants_fit {
            self.fit(context, frames[0]);
        }
        let view = context.shell.view.unwrap_or(View {
            centre: Xy::ZERO,
            metres_per_point: 50.0,
        });
        let anchor = ui
            .input(|input| input.pointer.press_origin().or(input.pointer.latest_pos()))
            .map(xy);
        let under = *frames
            .iter()
            .find(|frame| anchor.is_some_and(|at| frame.contains(at)))
            .unwrap_or(&frames[0]);
        let moved = self.take_pointer(
            ui,
            context,
            response,
            Projection { view, frame: under },
            whole,
        );
        let moved = take_keys(ui, context, response, moved);
        if moved != view {
            context.shell.view = Some(moved);
            context.shell.wants_fit = false;
            self.is_fitted = false;
        }
        let view = moved;
        context.shell.visible = Some(
            Projection {
                view,
                frame: frames[0],
            }
            .visible(),
        );

        let theme = style::theme(ui.ctx());
        let pens = context.pens(theme);
        let mut panels = context.panels();
        let overlay = Layer::shapes(tools::shapes(context, &pens));
        for panel in &mut panels {
            panel.scene.layers.push(overlay.clone());
        }
        if context.shell.layout.shows_key {
            add_key(&mut panels);
        }
        let mut screen = Screen::new(painter, &mut self.textures);
        let medium = Medium::Screen {
            controls: &self.controls,
        };
        paint_panels(
            &mut screen,
            &panels,
            arrangement,
            Projection { view, frame: whole },
            medium,
            &theme,
        );
        let slots = [&context.maps.a, &context.maps.b];
        for (n, frame) in frames.iter().enumerate() {
            let projection = Projection {
                view,
                frame: *frame,
            };
            screen.clip(*frame);
            // Handles edit the present study, which a variant's map does not show.
            if slots
                .get(n)
                .is_none_or(|slot| !matches!(slot.choice, crate::workspace::Choice::Variant(_)))
            {
                tools::paint_handles(&mut screen, context, &projection, &pens);
            }
            // One cursor goes across all maps.
            if let Some(at) = context.shell.pointer.filter(|_| *frame != under) {
                let at = projection.canvas_from_world(at);
                for arm in [Xy::new(9.0, 0.0), Xy::new(0.0, 9.0)] {
                    screen.line(&[at - arm, at + arm], Stroke::solid(pens.ink, 1.5));
                }
            }
        }
        if context.shows_airport() {
            tools::name_handles_ui(
                ui,
                context,
                &Projection {
                    view,
                    frame: frames[0],
                },
            );
        }
    }

    /// Returns the view as the mouse has moved it.
    fn take_pointer(
        &mut self,
        ui: &Ui,
        context: &mut Context,
        response: &egui::Response,
        projection: Projection,
        whole: Bounds,
    ) -> View {
        let at = response
            .hover_pos()
            .or(response.interact_pointer_pos())
            .map(xy);
        let pressed_at = ui.input(|input| input.pointer.press_origin()).map(xy);
        let pointer_at = at.map(|at| projection.world_from_canvas(at));
        if std::mem::replace(&mut context.shell.pointer, pointer_at) != pointer_at {
            // The status bar was drawn before the map.
            ui.ctx().request_repaint();
        }
        let divider_x = match context.arrangement() {
            Arrangement::Swipe(share) => whole.min.x + share * whole.size().x,
            Arrangement::SideBySide => f64::INFINITY,
        };
        let on_divider = |at: Xy| (divider_x - at.x).abs() < DIVIDER_REACH;
        let takes_divider = response.drag_started() && pressed_at.is_some_and(on_divider);
        self.swiping = response.dragged() && (self.swiping || takes_divider);
        if self.swiping || at.is_some_and(on_divider) {
            ui.ctx().set_cursor_icon(egui::CursorIcon::ResizeHorizontal);
        }
        let mut wants_menu = false;
        match at {
            Some(at) if self.swiping => {
                context.shell.swipe = ((at.x - whole.min.x) / whole.size().x).clamp(0.02, 0.98);
            }
            Some(at) => {
                let pointer = Pointer {
                    response,
                    projection,
                    at,
                    pressed_at,
                };
                wants_menu = tools::take_input(context, &mut self.grip, &pointer);
            }
            None => {}
        }
        let menu = egui::Popup::menu(response).at_pointer_fixed();
        let opening = wants_menu.then_some(egui::SetOpenCommand::Bool(true));
        menu.open_memory(opening)
            .show(|ui| actions::selection_menu_ui(ui, context));

        let mut view = projection.view;
        let Some(at) = at.filter(|_| !self.swiping) else {
            return view;
        };
        if response.dragged_by(PointerButton::Middle)
            || (response.dragged_by(PointerButton::Primary) && self.grip.is_none())
        {
            view.centre = projection
                .world_from_canvas(projection.frame.centre() - xy(response.drag_delta().to_pos2()));
            ui.ctx().set_cursor_icon(egui::CursorIcon::Grabbing);
        }
        let zoom = ui.input(|input| {
            f64::from(input.zoom_delta()) * f64::from(input.smooth_scroll_delta.y / 250.0).exp()
        });
        if response.hovered() {
            view = zoomed(view, zoom, projection.world_from_canvas(at));
        }
        view
    }
}

/// `factor` times as close, with `fixed` staying where it is on the screen.
fn zoomed(view: View, factor: f64, fixed: Xy) -> View {
    if factor == 1.0 {
        return view;
    }
    let metres_per_point = View {
        metres_per_point: view.metres_per_point / factor,
        ..view
    }
    .sane()
    .metres_per_point;
    View {
        centre: fixed.lerp(view.centre, metres_per_point / view.metres_per_point),
        metres_per_point,
    }
}

/// The view as the zoom's actions and the arrow keys have moved it. The arrows are the map's while no control has the
/// keys.
fn take_keys(ui: &Ui, context: &mut Context, map: &egui::Response, view: View) -> View {
    use egui::Key::{ArrowDown, ArrowLeft, ArrowRight, ArrowUp};
    let mut view = zoomed(
        view,
        std::mem::replace(&mut context.shell.zoom, 1.0),
        view.centre,
    );
    if map.clicked() || map.drag_started() {
        map.request_focus();
    }
    if map.has_focus() {
        let arrows = egui::EventFilter {
            horizontal_arrows: true,
            vertical_arrows: true,
            ..Default::default()
        };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(map.id, arrows));
        for (key, heading_deg) in [
            (ArrowUp, 0.0),
            (ArrowRight, 90.0),
            (ArrowDown, 180.0),
            (ArrowLeft, 270.0),
        ] {
            if ui.input(|input| input.key_pressed(key)) {
                view.centre = view.centre
                    + Xy::from_heading(heading_deg) * (PAN_STEP * view.metres_per_point);
            }
        }
    }
    view
}
