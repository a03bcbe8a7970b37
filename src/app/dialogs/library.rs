//! Searches a SANC-DB file, and takes aircraft types from it.

use super::path::{self, Wanted};
use crate::app::context::Context;
use crate::app::widgets;
use crate::map::tokens::size;
use crate::workflow::import::aircraft::{self, Library};
use crate::workspace::Command;
use egui::Ui;
use std::path::PathBuf;
use std::sync::Arc;

enum Next {
    Close,
    Anp,
    Browse,
    Reopen(PathBuf),
}

/// Opens the dialog on the file that was last read, or on the demo's aircraft.
pub fn open(context: &mut Context) {
    let library = context
        .library
        .clone()
        .unwrap_or_else(|| Arc::new(Library::demo()));
    let mut query = String::new();
    context.open_dialog("Add an aircraft type", move |ui, context| {
        search_ui(ui, context, &library, &mut query)
    });
}

fn search_ui(ui: &mut Ui, context: &mut Context, library: &Library, query: &mut String) -> bool {
    let field = ui.add(
        widgets::text_field(query)
            .hint_text("Search by name, engine or ID")
            .desired_width(f32::INFINITY),
    );
    widgets::name(&field, "Search");
    if ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }
    let found = library.search(query);
    let study = context.workspace.study();
    widgets::hint(
        ui,
        &format!(
            "{} of {} types in {}. A type comes with its standard profiles.",
            found.len(),
            library.fleet.len(),
            library.name
        ),
    );
    egui::ScrollArea::vertical()
        .max_height(10.0 * size::ROW)
        .auto_shrink(false)
        .show_rows(ui, size::ROW, found.len(), |ui, rows| {
            for source in &found[rows] {
                ui.horizontal(|ui| {
                    let is_new = study.source_numbered(source.number).is_none();
                    let button = ui.add_enabled(
                        is_new && context.airport().is_some(),
                        egui::Button::new(if is_new { "Add" } else { "Added" })
                            .min_size(egui::vec2(size::NUMBER, 0.0)),
                    );
                    widgets::name(&button, &format!("Add {}", source.name));
                    if button
                        .on_disabled_hover_text("The study has it already, or none is open")
                        .clicked()
                    {
                        context.compose(|draft| aircraft::add_type(draft, source));
                    }
                    ui.add(
                        egui::Label::new(format!(
                            "{}   {}   {}   {}",
                            source.number, source.name, source.description, source.engine
                        ))
                        .truncate(),
                    );
                });
            }
        });
    let last = context
        .shell
        .preferences
        .library
        .clone()
        .filter(|path| crate::formats::file::name(path) != library.name);
    let mut answers = vec![
        (Next::Close, "Close".to_owned()),
        (Next::Anp, "ANP types…".to_owned()),
        (Next::Browse, "Open a SANC-DB file…".to_owned()),
    ];
    if let Some(path) = last {
        let label = format!("Open {}", crate::formats::file::name(&path));
        answers.push((Next::Reopen(path), label));
    }
    match super::buttons(ui, answers) {
        None => return false,
        Some(Next::Close) => {}
        Some(Next::Anp) => context.reveal(crate::app::pane::Pane::AnpTypes),
        Some(Next::Browse) => path::pick(context, Wanted::Library),
        Some(Next::Reopen(path)) => context.send(Command::OpenLibrary(path)),
    }
    true
}
