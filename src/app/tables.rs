//! Tables with their buttons to copy and export.

use super::context::Context;
use super::style::Icon;
use super::widgets::{self, table_ui};
use crate::formats::table::Table;
use egui::Ui;

/// Copy and export. With None they are greyed out: what is out of date is not handed on.
pub fn table_tools_ui(ui: &mut Ui, context: &mut Context, name: &str, table: Option<&Table>) {
    ui.add_enabled_ui(table.is_some(), |ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        let copy = widgets::icon_ui(ui, Icon::Copy, "Copy the table").clicked();
        let export = widgets::icon_ui(ui, Icon::Download, "Export CSV…").clicked();
        match table {
            Some(table) if copy => ui.ctx().copy_text(table.delimited(b'\t')),
            Some(table) if export => crate::app::exports::table(context, name, table.clone()),
            _ => {}
        }
    });
}

/// A table under its title and its tools.
pub fn titled_table_ui(
    ui: &mut Ui,
    context: &mut Context,
    title: &str,
    table: &Table,
    is_current: bool,
) {
    ui.horizontal(|ui| {
        ui.label(widgets::section_title(title));
        table_tools_ui(
            ui,
            context,
            if title.is_empty() { "table" } else { title },
            is_current.then_some(table),
        );
    });
    table_ui(ui, title, table);
}
