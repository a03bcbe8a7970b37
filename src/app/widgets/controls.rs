//! Buttons, tabs and lists that look alike everywhere.

use crate::app::style::{self, Icon};
use crate::map::tokens::{radius, size, space, text};
use egui::{Align, Button, Layout, Response, RichText, Ui};

/// Names a widget for screen readers, where no label stands beside it.
pub fn name(response: &Response, label: &str) {
    response.ctx.accesskit_node_builder(response.id, |node| {
        // A plain text is read out by its value.
        if node.role() == egui::Role::Label {
            node.set_value(label);
        } else {
            node.set_label(label);
        }
    });
}

/// A square with an icon, which is flat until it is touched or on.
pub fn icon_button<'a>(icon: Icon, side: f32, is_on: bool) -> Button<'a> {
    let parts = (egui::Atom::grow(), style::icon(icon), egui::Atom::grow());
    Button::selectable(is_on, parts)
        .gap(0.0)
        .min_size(egui::Vec2::splat(side))
}

/// The same in a row's height, with `label` as its name and its tooltip.
pub fn icon_ui(ui: &mut Ui, icon: Icon, label: &str) -> Response {
    let padding = std::mem::take(&mut ui.spacing_mut().button_padding);
    let button = Button::new((
        egui::Atom::grow(),
        style::icon(icon).weak(),
        egui::Atom::grow(),
    ));
    let response = ui.add(
        button
            .frame_when_inactive(false)
            .gap(0.0)
            .min_size(egui::Vec2::splat(size::ROW)),
    );
    ui.spacing_mut().button_padding = padding;
    name(&response, label);
    response.on_hover_text(label)
}

/// The one button that a dialog or a panel is there for.
pub fn primary_button<'a>(ctx: &egui::Context, label: &str) -> Button<'a> {
    let theme = style::theme(ctx);
    Button::new(style::strong(label).color(style::colour(theme.paper)))
        .fill(style::colour(theme.accent))
}

/// One of several views.
pub fn tab_ui(ui: &mut Ui, label: &str, is_on: bool) -> Response {
    let text = if is_on {
        style::strong(label)
    } else {
        RichText::new(label).weak()
    };
    // The width is that of the strong text, so that no tab moves when another is chosen.
    let width = 1.06 * crate::map::text_width(label, text::BODY.into()) as f32 + 2.0 * space::GAP;
    let button = Button::new((egui::Atom::grow(), text, egui::Atom::grow())).gap(0.0);
    let button = button
        .frame_when_inactive(is_on)
        .wrap_mode(egui::TextWrapMode::Extend);
    ui.add(button.min_size(egui::vec2(width, size::ROW)))
}

/// Tabs for the values that something can have.
pub fn tabs_ui<T: PartialEq + Copy>(ui: &mut Ui, value: &mut T, options: &[(T, &str)]) {
    for (option, label) in options {
        if tab_ui(ui, label, option == value).clicked() {
            *value = *option;
        }
    }
}

/// Room of this width that is laid out from the left, whichever way its surroundings are.
pub fn from_left<R>(ui: &mut Ui, width: f32, content: impl FnOnce(&mut Ui) -> R) -> R {
    let size = egui::vec2(width, size::ROW);
    ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), content)
        .inner
}

/// A text field of a row's height.
pub fn text_field(text: &mut String) -> egui::TextEdit<'_> {
    egui::TextEdit::singleline(text).margin(egui::vec2(space::GAP, space::TIGHT))
}

/// A menu under a button, which scrolls if it is long.
pub fn menu_under(button: &Response, content: impl FnOnce(&mut Ui)) {
    egui::Popup::menu(button).show(|ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        let height = 0.7 * ui.ctx().content_rect().height();
        egui::ScrollArea::vertical()
            .max_height(height)
            .min_scrolled_height(height)
            .show(ui, content);
    });
}

/// Flat text with a chevron, which opens a menu. `label` says what is chosen there.
pub fn dropdown_ui(ui: &mut Ui, label: &str, shown: RichText, content: impl FnOnce(&mut Ui)) {
    let chevron = style::icon(Icon::ChevronDown).size(text::BODY).weak();
    let value = shown.text().to_owned();
    let response = ui.add(
        Button::new((shown, chevron))
            .frame_when_inactive(false)
            .gap(space::TIGHT),
    );
    response.ctx.accesskit_node_builder(response.id, |node| {
        node.set_label(label);
        node.set_value(value);
    });
    menu_under(&response, content);
}

/// An entry of a menu, with its code in grey. Returns whether it was chosen.
pub fn entry_ui(ui: &mut Ui, text: &str, code: &str, is_on: bool) -> bool {
    let response = ui.add(Button::selectable(is_on, text).right_text(style::aside(code)));
    name(&response, text);
    response.clicked()
}

/// A drop-down list as wide as its text. Returns whether the value changed.
pub fn choose<T: PartialEq + Clone, L: AsRef<str>>(
    ui: &mut Ui,
    label: &str,
    value: &mut T,
    options: impl IntoIterator<Item = (T, L)>,
) -> bool {
    choose_within(ui, label, None, value, options)
}

/// The same, and with a `width` exactly that wide.
pub fn choose_within<T: PartialEq + Clone, L: AsRef<str>>(
    ui: &mut Ui,
    label: &str,
    width: Option<f32>,
    value: &mut T,
    options: impl IntoIterator<Item = (T, L)>,
) -> bool {
    let options: Vec<(T, L)> = options.into_iter().collect();
    let chosen = options.iter().find(|(option, _)| option == value);
    let whole = chosen
        .map_or("Choose…", |(_, text)| text.as_ref())
        .to_owned();
    let room =
        width.unwrap_or(ui.max_rect().width().min(size::INSPECTOR)) - size::ROW - space::WIDE;
    let shown = crate::map::elided(&whole, text::BODY.into(), room.into());
    let is_cut = shown != whole;
    let chevron = |ui: &Ui, place: egui::Rect, _: &egui::style::WidgetVisuals, _: bool| {
        let mut font = style::icon_font();
        font.size = text::BODY;
        let colour = ui.visuals().weak_text_color();
        ui.painter().text(
            place.center(),
            egui::Align2::CENTER_CENTER,
            char::from(Icon::ChevronDown),
            font,
            colour,
        );
    };
    let mut changed = false;
    let list = egui::ComboBox::from_id_salt(label)
        .selected_text(shown)
        .icon(chevron)
        .wrap_mode(egui::TextWrapMode::Extend)
        .width(width.unwrap_or(size::ROW));
    let response = list.show_ui(ui, |ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        for (option, text) in options {
            if ui
                .selectable_label(option == *value, text.as_ref())
                .clicked()
                && option != *value
            {
                *value = option;
                changed = true;
            }
        }
    });
    name(&response.response, label);
    if is_cut {
        response.response.on_hover_text(whole);
    }
    if changed {
        ui.ctx().request_repaint();
    }
    changed
}

/// One row of a list.
pub struct Row<'a> {
    pub name: &'a str,
    /// In grey after the name, as far as it has room.
    pub code: &'a str,
    /// In grey at the right edge.
    pub trailing: &'a str,
    pub icon: Option<Icon>,
    /// In points.
    pub indent: f32,
    pub is_selected: bool,
    /// Whether it is what the map shows.
    pub is_shown: bool,
}

impl<'a> Row<'a> {
    /// With nothing but its name.
    pub fn named(name: &'a str) -> Self {
        Self {
            name,
            code: "",
            trailing: "",
            icon: None,
            indent: 0.0,
            is_selected: false,
            is_shown: false,
        }
    }

    /// Takes the whole width. What is cut off shows as a tooltip.
    pub fn ui(&self, ui: &mut Ui, id: egui::Id) -> Response {
        let (_, place) = ui.allocate_space(egui::vec2(ui.available_width(), size::ROW));
        let response = ui.interact(place, id, egui::Sense::click());
        response.widget_info(|| {
            egui::WidgetInfo::selected(egui::Role::Button, true, self.is_selected, self.name)
        });
        let theme = style::theme(ui.ctx());
        let painter = ui.painter();
        if self.is_selected || response.hovered() || response.has_focus() {
            let fill = if self.is_selected {
                theme.selected
            } else {
                theme.field
            };
            painter.rect_filled(place, radius::CONTROL, style::colour(fill));
        }
        let faint = style::colour(theme.faint);
        let mut left = place.left_center() + egui::vec2(space::GAP + self.indent, 0.0);
        if let Some(icon) = self.icon {
            let colour = if self.is_shown || self.is_selected {
                style::colour(theme.accent)
            } else {
                faint
            };
            painter.text(
                left,
                egui::Align2::LEFT_CENTER,
                char::from(icon),
                style::icon_font(),
                colour,
            );
            left.x += size::ICON + space::GAP;
        }
        let right = place.right_center() - egui::vec2(space::GAP, 0.0);
        let trailing = painter.text(
            right,
            egui::Align2::RIGHT_CENTER,
            self.trailing,
            style::figures_font(text::SMALL),
            faint,
        );
        let is_strong = self.is_selected || self.is_shown;
        let font = if is_strong {
            style::strong_font(text::BODY)
        } else {
            egui::FontId::proportional(text::BODY)
        };
        let mut job = egui::text::LayoutJob::simple_singleline(
            crate::formats::text::one_line(self.name),
            font,
            style::colour(theme.ink),
        );
        let code = painter.layout_no_wrap(
            self.code.to_owned(),
            egui::FontId::proportional(text::SMALL),
            faint,
        );
        let mut room = trailing.left() - space::TIGHT - left.x;
        // Names that are cut may look alike, and then only their codes tell them apart.
        let is_too_long = painter.layout_job(job.clone()).size().x > room;
        if is_too_long && !self.code.is_empty() && code.size().x < room / 3.0 {
            room -= code.size().x + space::GAP;
        }
        job.wrap = egui::text::TextWrapping::truncate_at_width(room);
        let name = painter.layout_job(job);
        let code_left = left + egui::vec2(name.size().x + space::GAP, -code.size().y / 2.0);
        let has_room = code_left.x + code.size().x <= trailing.left() - space::TIGHT + 0.5;
        let is_cut = name.elided || !(has_room || self.code.is_empty());
        painter.galley(left - egui::vec2(0.0, name.size().y / 2.0), name, faint);
        if has_room {
            painter.galley(code_left, code, faint);
        }
        if is_cut {
            return response.on_hover_text(format!("{}  {}", self.name, self.code).trim_end());
        }
        response
    }
}
