//! Searches the ANP database, shows a type, and adds it to the study.

use super::anp_plots::AnpPlots;
use crate::app::context::Context;
use crate::app::dialogs::path::{self, Wanted};
use crate::app::style;
use crate::app::widgets::{self, Row};
use crate::base::Problem;
use crate::map::tokens::size;
use crate::study::Stored;
use crate::study::anp::{AnpType, Designator};
use crate::workflow::anp::{AnpLibrary, Resolved, WHERE_TO_GET};
use crate::workspace::{Command, Memo, Same};
use egui::Ui;

type SearchKey = (Same<AnpLibrary>, Same<Vec<Designator>>, String);

/// The view of the database.
#[derive(Default)]
pub struct AnpTypes {
    query: String,
    /// By its name. The first that is found stands in.
    chosen: String,
    found: Memo<SearchKey, Vec<Resolved>>,
    /// The chosen type, with a designator's offsets.
    shown: Memo<(SearchKey, String), Option<Stored<AnpType>>>,
    plots: AnpPlots,
}

fn database_ui(bar: &mut Ui, context: &mut Context) {
    let is_open = !context.anp.paths.is_empty();
    let label = if is_open {
        "Add a release…"
    } else {
        "Open the ANP database…"
    };
    if bar.button(label).on_hover_text(WHERE_TO_GET).clicked() {
        path::pick(context, Wanted::Anp);
    }
    if is_open
        && bar
            .button("Close it")
            .on_hover_text("The study keeps the types that it has")
            .clicked()
    {
        context.send(Command::OpenAnp {
            paths: Vec::new(),
            is_remembered: false,
        });
    }
}

/// Returns the name that was clicked.
fn list_ui(ui: &mut Ui, found: &[Resolved], chosen: Option<&Resolved>) -> Option<String> {
    let mut clicked = None;
    ui.spacing_mut().item_spacing.y = 0.0;
    egui::ScrollArea::vertical()
        .id_salt("types")
        .auto_shrink(false)
        .show_rows(ui, size::ROW, found.len(), |ui, rows| {
            for own in &found[rows] {
                let row = Row {
                    code: if own.designator.is_some() {
                        &own.anp.id
                    } else {
                        own.anp.description.split(['/', ',']).next().unwrap_or("")
                    },
                    is_selected: chosen.is_some_and(|chosen| chosen.name() == own.name()),
                    ..Row::named(own.name())
                };
                if row.ui(ui, ui.scope_id().with(own.name())).clicked() {
                    clicked = Some(own.name().to_owned());
                }
            }
        });
    clicked
}

fn heading_ui(ui: &mut Ui, context: &mut Context, chosen: &Resolved) {
    ui.horizontal(|ui| {
        let is_new = chosen.in_study(context.study()).is_none();
        let button = widgets::primary_button(
            ui.ctx(),
            if is_new {
                "Add to the study"
            } else {
                "In the study"
            },
        );
        if ui
            .add_enabled(is_new && context.airport().is_some(), button)
            .clicked()
        {
            context.compose(|draft| chosen.add_to(draft));
        }
        ui.label(style::strong(chosen.name()));
        ui.add(egui::Label::new(egui::RichText::new(&chosen.anp.description).weak()).truncate());
    });
    if let Some(remark) = chosen.remark() {
        widgets::problem_ui(ui, &Problem::note(remark));
    }
}

impl AnpTypes {
    /// Draws the view.
    pub fn ui(&mut self, ui: &mut Ui, bar: &mut Ui, context: &mut Context) {
        database_ui(bar, context);
        let workspace = context.workspace;
        let library = &workspace.anp;
        let own = &workspace.study().designators;
        let [mut left, mut right] = widgets::split(ui, [0.27, 0.73]);
        let field = left.add(
            widgets::text_field(&mut self.query)
                .hint_text("Name or designator")
                .desired_width(f32::INFINITY),
        );
        widgets::name(&field, "Search the types");
        let key = (Same::of(library), Same::of(own), self.query.clone());
        let found = self
            .found
            .get(key.clone(), |_| library.search(&self.query, own));
        widgets::hint(
            &mut left,
            &format!(
                "{} types in {}.",
                library.database.types.len(),
                library.name()
            ),
        );
        if library.paths.is_empty() {
            widgets::hint(&mut left, WHERE_TO_GET);
        }
        let chosen = found
            .iter()
            .find(|own| own.name() == self.chosen)
            .or(found.first());
        if let Some(name) = list_ui(&mut left, found, chosen) {
            self.chosen = name;
        }
        let Some(chosen) = chosen else {
            let cause = library
                .resolve(self.query.trim(), own)
                .err()
                .map_or_else(String::new, |problem| problem.cause);
            return widgets::empty(
                &mut right,
                &format!("{cause}. Try other words, or give it a proxy under Designators."),
            );
        };
        heading_ui(&mut right, context, chosen);
        if let Some(anp) = self
            .shown
            .get((key, chosen.name().to_owned()), |_| chosen.aircraft().anp)
        {
            self.plots.ui(&mut right, context, anp);
        }
    }
}
