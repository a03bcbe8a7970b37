//! Numbers that are meant to be seen at a glance.

use crate::app::style;
use crate::base::grouped;
use crate::map::tokens::{size, space, text};
use egui::{Align, Layout, RichText, Ui};

/// A large number under its name, with its change beside it. More is worse.
pub struct KeyFigure<'a> {
    pub name: &'a str,
    pub value: f64,
    pub unit: &'a str,
    pub decimals: usize,
    pub change: Option<f64>,
}

/// With its sign, unless it rounds to nothing.
pub fn signed(value: f64, decimals: usize) -> String {
    let size = grouped(value.abs(), decimals);
    match value {
        _ if !value.is_finite() || size == grouped(0.0, decimals) => size,
        ..0.0 => format!("−{size}"),
        _ => format!("+{size}"),
    }
}

impl KeyFigure<'_> {
    /// `prefix` stands before both numbers, as for an estimate.
    pub fn ui(&self, ui: &mut Ui, prefix: &str) {
        let theme = style::theme(ui.ctx());
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.label(style::aside(self.name));
        ui.horizontal(|ui| {
            let value = if self.value.is_nan() {
                "unknown".to_owned()
            } else {
                grouped(self.value, self.decimals)
            };
            let value = format!("{prefix}{value} {}", self.unit);
            let label = ui.label(RichText::new(value.trim_end()).heading());
            super::name(&label, format!("{}: {value}", self.name).trim_end());
            let Some(change) = self.change.filter(|change| change.is_finite()) else {
                return;
            };
            let text = signed(change, self.decimals);
            let (text, colour) = match text.chars().next() {
                Some('+') => (text, theme.worse),
                Some('−') => (text, theme.better),
                _ => ("no change".to_owned(), theme.faint),
            };
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let size = egui::vec2(size::NUMBER, size::ROW - space::TIGHT);
                let (place, pill) = ui.allocate_exact_size(size, egui::Sense::hover());
                pill.widget_info(|| {
                    egui::WidgetInfo::labeled(
                        egui::Role::Label,
                        true,
                        format!("Change in {}: {text}", self.name),
                    )
                });
                ui.painter()
                    .rect_filled(place, size.y / 2.0, style::colour(colour.faded(0.12)));
                let font = style::strong_font(text::SMALL);
                ui.painter().text(
                    place.center(),
                    egui::Align2::CENTER_CENTER,
                    text,
                    font,
                    style::colour(colour),
                );
            });
        });
        ui.add_space(space::GAP);
        ui.spacing_mut().item_spacing.y = space::TIGHT;
    }
}

/// A name and its percentage over a thin bar. Returns whether it was clicked.
pub fn share_ui(ui: &mut Ui, name: &str, share: f64, stands_out: bool) -> bool {
    let theme = style::theme(ui.ctx());
    let size = egui::vec2(ui.available_width(), size::ROW + space::TIGHT);
    let (place, response) = ui.allocate_exact_size(size, egui::Sense::click());
    let percent = format!("{} %", grouped(100.0 * share, 0));
    response.widget_info(|| {
        egui::WidgetInfo::labeled(egui::Role::Button, true, format!("{name}: {percent}"))
    });
    let painter = ui.painter();
    let font = style::figures_font(text::BODY);
    let number = painter.text(
        place.right_top(),
        egui::Align2::RIGHT_TOP,
        percent,
        font,
        style::colour(theme.faint),
    );
    let shown = crate::map::elided(
        name,
        text::BODY.into(),
        (number.left() - place.left() - space::GAP).into(),
    );
    let ink = if response.hovered() || response.has_focus() {
        theme.accent
    } else {
        theme.ink
    };
    let font = egui::FontId::proportional(text::BODY);
    painter.text(
        place.left_top(),
        egui::Align2::LEFT_TOP,
        &shown,
        font,
        style::colour(ink),
    );
    let track = egui::Rect::from_x_y_ranges(
        place.x_range(),
        place.bottom() - space::GAP..=place.bottom() - space::TIGHT,
    );
    let filled = track.with_max_x(track.left() + track.width() * share.clamp(0.0, 1.0) as f32);
    let fill = if stands_out {
        theme.accent
    } else {
        theme.faint.faded(0.6)
    };
    painter.rect_filled(track, space::TIGHT / 2.0, style::colour(theme.field));
    painter.rect_filled(filled, space::TIGHT / 2.0, style::colour(fill));
    if shown == name {
        response.clicked()
    } else {
        response.on_hover_text(name).clicked()
    }
}

/// A grey name, and its value at the right edge.
pub fn fact_ui(ui: &mut Ui, name: &str, value: RichText) {
    let size = egui::vec2(ui.available_width(), size::ROW - space::GAP);
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
        ui.label(value);
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add(egui::Label::new(RichText::new(name).weak()).truncate());
        });
    });
}
