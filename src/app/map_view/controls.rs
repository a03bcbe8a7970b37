//! The cards that float on the map: the choice of result, the tools, the layers and the first hints.

use super::results;
use crate::app::actions::{self, Action};
use crate::app::context::Context;
use crate::app::pane::Page;
use crate::app::style::{self, Icon};
use crate::app::{panels, widgets};
use crate::base::Bounds;
use crate::map::tokens::{size, space};
use crate::workspace::Mode;
use egui::{Align, Layout, Pos2, Rect, Ui, UiBuilder, pos2, vec2};

/// The width of a column of tools, and the height of a row of choices.
pub const CARD_SIDE: f32 = size::TOOL + 2.0 * space::TIGHT + 2.0;

const HINTS: [(Icon, &str); 3] = [
    (
        Icon::Spline,
        "Click a route and drag its handles. The contours follow.",
    ),
    (
        Icon::MapPin,
        "Click a place to see which flights are heard there.",
    ),
    (Icon::Search, "Ctrl+K finds any command, thing or place."),
];

/// A card that grows from the top left of `room`. Clicks on it do not reach the map. Returns where it lies.
pub fn card(
    ui: &mut Ui,
    id: &str,
    room: Rect,
    layout: Layout,
    content: impl FnOnce(&mut Ui),
) -> Rect {
    let builder = UiBuilder::new()
        .id_salt(id)
        .max_rect(room)
        .layout(Layout::top_down(Align::Min));
    let mut ui = ui.new_child(builder.sense(egui::Sense::CLICK | egui::Sense::DRAG));
    let frame = style::card(ui.ctx()).show(&mut ui, |ui| {
        let size = if layout.is_horizontal() {
            vec2(ui.available_width(), size::TOOL)
        } else {
            ui.available_size()
        };
        ui.allocate_ui_with_layout(size, layout, content);
    });
    frame.response.rect
}

fn column_ui(
    ui: &mut Ui,
    context: &mut Context,
    id: &str,
    corner: Pos2,
    actions: &[Action],
) -> Rect {
    let room = Rect::from_min_size(corner, vec2(CARD_SIDE, f32::INFINITY)).intersect(ui.max_rect());
    card(ui, id, room, Layout::top_down(Align::Min), |ui| {
        ui.spacing_mut().item_spacing.y = space::TIGHT / 2.0;
        for action in actions {
            action.button_ui(ui, context, action.label, size::TOOL);
        }
    })
}

fn row_ui(ui: &mut Ui, id: &str, corner: Pos2, content: impl FnOnce(&mut Ui)) -> Rect {
    let room = Rect::from_min_max(corner, ui.max_rect().max);
    card(ui, id, room, Layout::left_to_right(Align::Center), |ui| {
        ui.spacing_mut().item_spacing.x = space::TIGHT / 2.0;
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        content(ui);
    })
}

/// A, B and their difference, each over its own map where it has one.
fn slots_ui(ui: &mut Ui, context: &mut Context, inner: Rect, frames: &[Bounds]) -> Vec<Rect> {
    let mode = context.maps.mode;
    let card_count = if matches!(mode, Mode::AllThree | Mode::Difference) {
        3
    } else {
        2
    };
    let room = inner.width() / card_count as f32;
    let left_of = |n: usize| match frames.get(n) {
        Some(frame) if mode != Mode::Swipe => frame.min.x as f32 + space::MARGIN,
        _ if mode == Mode::Swipe => inner.center().x + space::MARGIN,
        _ => inner.left(),
    };
    let mut cards = vec![row_ui(ui, "slot A", inner.min, |ui| {
        results::slot_a_ui(ui, context, room)
    })];
    let corner = pos2(left_of(1).max(cards[0].right() + space::GAP), inner.top());
    cards.push(row_ui(ui, "slot B", corner, |ui| {
        results::slot_b_ui(ui, context, room)
    }));
    if card_count == 3 {
        let corner = pos2(left_of(2).max(cards[1].right() + space::GAP), inner.top());
        cards.push(row_ui(ui, "difference", corner, |ui| {
            results::difference_ui(ui, context)
        }));
    }
    cards
}

fn hints_ui(ui: &mut Ui, context: &mut Context, inner: Rect) -> Rect {
    let size = vec2(size::INSPECTOR, 7.25 * size::ROW);
    let corner = inner.right_top() - vec2(size.x + CARD_SIDE + space::GAP, 0.0);
    card(
        ui,
        "hints",
        Rect::from_min_size(corner, size),
        Layout::top_down(Align::Min),
        |ui| {
            egui::Frame::new().inner_margin(space::GAP).show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = space::GAP;
                ui.horizontal(|ui| {
                    ui.label(style::strong("Try it: all of this is made up"));
                    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                        if widgets::icon_ui(ui, Icon::X, "Put the hints away").clicked() {
                            context.shell.shows_hints = false;
                            context.shell.preferences.has_seen_hints = true;
                        }
                    });
                });
                for (icon, hint) in HINTS {
                    ui.horizontal_top(|ui| {
                        ui.label(style::icon(icon).color(ui.visuals().hyperlink_color));
                        ui.add(egui::Label::new(hint).wrap());
                    });
                }
            });
        },
    )
}

/// Draws all of them, and returns what they cover.
pub fn ui(ui: &mut Ui, context: &mut Context, map: Rect, frames: &[Bounds]) -> Vec<Rect> {
    let inner = map.shrink(space::MARGIN);
    let page = context.shell.layout.page;
    let mut covered = if page == Page::Compare {
        slots_ui(ui, context, inner, frames)
    } else {
        vec![row_ui(ui, "result", inner.min, |ui| {
            results::result_ui(ui, context, inner.width())
        })]
    };
    if page.has_tools() {
        let corner = inner.min + vec2(0.0, CARD_SIDE + space::GAP);
        covered.push(column_ui(ui, context, "tools", corner, &actions::TOOLS));
    }
    let corner = inner.right_top() - vec2(CARD_SIDE, 0.0);
    let is_in_the_way = covered.iter().any(|card| card.right() > corner.x);
    let corner = corner
        + vec2(
            0.0,
            if is_in_the_way {
                CARD_SIDE + space::GAP
            } else {
                0.0
            },
        );
    covered.push(column_ui(ui, context, "view", corner, &actions::MAP));
    // They would hide what a hint has led to.
    let is_made_up = context.study().standing == crate::study::Standing::Demo;
    if context.shell.shows_hints
        && is_made_up
        && page == Page::Explore
        && context.shell.layout.drawer.is_none()
    {
        covered.push(hints_ui(ui, context, inner));
    }
    if context.shell.layout.shows_layers {
        let right = corner.x - space::GAP;
        let room = Rect::from_x_y_ranges(right - size::INSPECTOR..=right, inner.y_range());
        covered.push(card(
            ui,
            "layers",
            room,
            Layout::top_down(Align::Min),
            |ui| panels::layers::ui(ui, context),
        ));
    }
    covered
}
