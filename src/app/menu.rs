//! The top bar with its menus and workspaces, and the keys.

use super::actions::{self, Action, entries_ui, with_airport};
use super::context::Context;
use super::style::{self, Icon};
use super::tool::Tool;
use super::{dialogs, inspector, search, tools, widgets};
use crate::map::tokens::{radius, size, space};
use crate::workflow::import::Role;
use crate::workspace::Command;
use egui::{Align, Key, KeyboardShortcut, Layout, Modifiers, Ui};

const FIND: KeyboardShortcut = KeyboardShortcut::new(Modifiers::COMMAND, Key::K);
/// In a narrower window, the workspaces and the search show only their icons.
const ROOMY_WIDTH: f32 = 1180.0;

/// Undo and Redo, each with what it would do.
fn undo_labels(context: &Context) -> [String; 2] {
    let history = &context.document.history;
    [("Undo", history.to_undo()), ("Redo", history.to_redo())].map(|(verb, change)| match change {
        Some(change) => format!("{verb} {change}"),
        None => verb.to_owned(),
    })
}

/// Runs the actions whose keys were pressed, unless a text field has a use for them.
pub fn shortcuts(ctx: &egui::Context, context: &mut Context) {
    let is_typing = ctx.text_edit_focused();
    let is_busy = is_typing || egui::Popup::is_any_open(ctx);
    let pressed = |modifiers, key| ctx.input_mut(|input| input.consume_key(modifiers, key));
    let mut all: Vec<(KeyboardShortcut, &Action)> = actions::ALL
        .into_iter()
        .flat_map(|(_, actions)| actions)
        .filter_map(|action| Some((action.keys?, action)))
        .collect();
    // A shortcut without Shift also matches with it, so those with it go first.
    all.sort_by_key(|(keys, _)| !keys.modifiers.shift);
    for (keys, action) in all {
        // A field in which nothing was typed has nothing of its own to undo.
        let undoes_typing =
            is_typing && keys.logical_key == Key::Z && !widgets::is_field_untouched(ctx);
        let belongs_elsewhere = undoes_typing || (is_busy && keys.modifiers.is_none());
        if !belongs_elsewhere
            && pressed(keys.modifiers, keys.logical_key)
            && (action.enabled)(context)
        {
            (action.run)(context);
        }
    }
    if pressed(FIND.modifiers, FIND.logical_key) {
        search::open(context);
    }
    if is_busy {
        return;
    }
    if pressed(Modifiers::COMMAND, Key::Y) {
        context.send(Command::Redo);
    }
    if ctx.input(|input| input.key_pressed(Key::Escape)) {
        context.shell.tool = Tool::Select;
        context.shell.notice = None;
        context.shell.layout.shows_layers = false;
    } else if context.shell.tool != Tool::Select && pressed(Modifiers::NONE, Key::Enter) {
        tools::finish(context);
    } else if pressed(Modifiers::NONE, Key::Backspace) {
        context.shell.tool.take_back_click();
    }
}

/// The menus on the left, the workspaces in the middle, and undo and the search on the right.
pub fn top_bar_ui(ui: &mut Ui, context: &mut Context) {
    let whole = ui.max_rect();
    let is_roomy = whole.width() >= ROOMY_WIDTH;
    let row = |height: f32| {
        egui::Rect::from_center_size(whole.center(), egui::vec2(whole.width(), height))
    };
    let mut menus = ui.new_child(egui::UiBuilder::new().max_rect(row(size::ROW)));
    let menus_end = menus_ui(&mut menus, context);
    let from_right = Layout::right_to_left(Align::Center);
    let mut right = ui.new_child(egui::UiBuilder::new().max_rect(whole).layout(from_right));
    find_ui(&mut right, context, is_roomy);
    if is_roomy {
        right.spacing_mut().item_spacing.x = 0.0;
        for (action, label) in actions::UNDO.iter().zip(undo_labels(context)).rev() {
            action.button_ui(&mut right, context, &label, size::TOOL);
        }
    }
    let tab_width = if is_roomy { 100.0 } else { 40.0 };
    let width = actions::PAGES.len() as f32 * tab_width + space::TIGHT;
    let left = (whole.center().x - width / 2.0).max(menus_end + space::GAP);
    pages_ui(
        ui,
        context,
        egui::Rect::from_x_y_ranges(left..=left + width, row(size::TOOL).y_range()),
        is_roomy,
    );
}

/// Returns where the last menu ends.
fn menus_ui(ui: &mut Ui, context: &mut Context) -> f32 {
    let bar = egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        ui.spacing_mut().button_padding.x = space::GAP;
        ui.menu_button("File", |ui| file_ui(ui, context));
        ui.menu_button("Edit", |ui| edit_ui(ui, context));
        ui.menu_button("View", |ui| view_ui(ui, context));
        ui.menu_button("Compute", |ui| entries_ui(ui, context, &actions::COMPUTE));
        let help = ui.menu_button("Help", |ui| entries_ui(ui, context, &actions::HELP));
        help.response.rect.right()
    });
    bar.inner
}

fn pages_ui(ui: &mut Ui, context: &mut Context, place: egui::Rect, has_names: bool) {
    let theme = style::theme(ui.ctx());
    ui.painter()
        .rect_filled(place, radius::CARD, style::colour(theme.hover.faded(0.75)));
    let inner = place.shrink(space::TIGHT / 2.0);
    let size = egui::vec2(inner.width() / actions::PAGES.len() as f32, inner.height());
    for (n, action) in actions::PAGES.iter().enumerate() {
        let is_on = (action.is_on)(context);
        let icon_colour = style::colour(if is_on { theme.accent } else { theme.faint });
        let icon = style::icon(action.icon.unwrap_or(Icon::Circle)).color(icon_colour);
        let name = if is_on {
            style::strong(action.label)
        } else {
            egui::RichText::new(action.label).weak()
        };
        let button = if has_names {
            egui::Button::new((icon, name))
        } else {
            egui::Button::new(icon)
        };
        let button = if is_on {
            button.fill(style::colour(theme.paper))
        } else {
            button.frame_when_inactive(false)
        };
        let own = egui::Rect::from_min_size(inner.min + egui::vec2(n as f32 * size.x, 0.0), size);
        let response = ui.place(
            own,
            button
                .gap(space::GAP - 2.0)
                .wrap_mode(egui::TextWrapMode::Extend),
        );
        action.attach(response, context, action.label);
    }
}

fn find_ui(ui: &mut Ui, context: &mut Context, is_roomy: bool) {
    const LABEL: &str = "Find or do anything";
    let theme = style::theme(ui.ctx());
    let button = if is_roomy {
        egui::Button::new((
            style::icon(Icon::Search).weak(),
            egui::RichText::new(LABEL).weak(),
        ))
        .right_text(style::aside(ui.ctx().format_shortcut(&FIND)))
        .fill(style::colour(theme.paper))
        .stroke((1.0, style::colour(theme.rule)))
        .gap(space::GAP)
        .min_size(egui::vec2(
            size::TREE - space::WIDE,
            size::ROW + space::TIGHT,
        ))
    } else {
        widgets::icon_button(Icon::Search, size::TOOL, false)
    };
    // A button lays its parts out in the direction of its surroundings.
    let size = egui::vec2(
        if is_roomy {
            size::TREE - space::WIDE
        } else {
            size::TOOL
        },
        size::TOOL,
    );
    let response = ui
        .allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
            ui.add(button)
        })
        .inner;
    widgets::name(&response, LABEL);
    if response.clicked() {
        search::open(context);
    }
}

fn file_ui(ui: &mut Ui, context: &mut Context) {
    entries_ui(ui, context, &actions::OPEN);
    ui.add_enabled_ui(!context.shell.preferences.recent.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| {
            for path in context.shell.preferences.recent.clone() {
                if ui.button(path.display().to_string()).clicked() {
                    context.send(Command::Open(vec![path]));
                }
            }
        })
    });
    entries_ui(ui, context, &actions::EXAMPLES);
    ui.separator();
    entries_ui(ui, context, &actions::SAVE);
    ui.separator();
    ui.menu_button("Import", |ui| {
        use dialogs::path::{Wanted, pick};
        for wanted in Role::ALL.map(Wanted::Import).into_iter().chain([
            Wanted::Radar,
            Wanted::Library,
            Wanted::Anp,
        ]) {
            if ui
                .button(format!("{}…", wanted.label()))
                .on_hover_text(wanted.takes())
                .clicked()
            {
                pick(context, wanted);
            }
        }
    });
    ui.menu_button("From the network", |ui| {
        entries_ui(ui, context, &actions::ONLINE)
    });
    ui.menu_button("Export", |ui| entries_ui(ui, context, &actions::EXPORT));
    ui.separator();
    entries_ui(ui, context, &actions::QUIT);
}

fn edit_ui(ui: &mut Ui, context: &mut Context) {
    for (action, label) in actions::UNDO.iter().zip(undo_labels(context)) {
        action.entry_ui(ui, context, &label);
    }
    ui.separator();
    entries_ui(ui, context, &actions::EDIT);
    ui.add_enabled_ui(with_airport(context), |ui| {
        ui.menu_button("Add", |ui| actions::add_menu_ui(ui, context))
    });
    ui.menu_button("Tool", |ui| entries_ui(ui, context, &actions::TOOLS));
    ui.separator();
    entries_ui(ui, context, &[actions::PIN]);
}

fn view_ui(ui: &mut Ui, context: &mut Context) {
    entries_ui(ui, context, &actions::PAGES);
    ui.separator();
    entries_ui(ui, context, &actions::MAP);
    inspector::smoothing_ui(ui, context);
    let mut layers = context.layers.clone();
    if ui
        .checkbox(
            &mut layers.noise_style.node_values,
            "Node values, when zoomed in",
        )
        .changed()
    {
        context.send(Command::SetLayers(layers));
    }
    ui.separator();
    entries_ui(ui, context, &actions::TABLES);
    ui.menu_button("Two maps", |ui| {
        entries_ui(ui, context, &actions::COMPARISONS);
        entries_ui(ui, context, &[actions::SWAP]);
    });
    ui.separator();
    ui.menu_button("Colours", |ui| entries_ui(ui, context, &actions::THEMES));
    ui.menu_button(
        "Size of text and controls",
        egui::gui_zoom::zoom_menu_buttons,
    );
}
