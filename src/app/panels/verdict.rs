//! People affected by the rules of any country but Switzerland: the main counts, and the tables.

use crate::app::context::Context;
use crate::app::pane::Pane;
use crate::app::tables;
use crate::app::widgets::{self, Form, KeyFigure};
use crate::impact::Rules;
use crate::map::tokens::space;
use crate::study::{Edit, RuleSet};
use crate::workflow::impact::Verdict;
use crate::workflow::scene::LayerKind;
use crate::workspace::{Answer, Command};
use egui::Ui;

/// Chooses the airport's rules, and maps their first rating.
pub fn rules_ui(ui: &mut Ui, context: &mut Context) {
    let Some(airport) = context.workspace.airport() else {
        return;
    };
    let mut locale = airport.locale.clone();
    let mut form = Form::default();
    form.choice(
        ui,
        "Rules",
        &mut locale.rules,
        RuleSet::ALL.map(|set| (set, set.label())),
    );
    let set = locale.rules;
    if form.commit_edit(context, || Edit::SetLocale(airport.id, locale)) {
        context.show_layer(
            &LayerKind::Hectares,
            set == RuleSet::Swiss && airport.population.is_some(),
        );
        if let Some(rules) = Rules::of(set) {
            context.send(Command::Rate(Some(rules.ratings[0])));
        }
    }
}

/// The main counts, each with its lower limit.
pub fn figures_ui(ui: &mut Ui, context: &mut Context, answer: &Answer<Verdict>) {
    let Some(verdict) = widgets::answer_ui(ui, context, answer) else {
        return;
    };
    match &verdict.baseline {
        Some((name, _)) => widgets::hint(ui, &format!("Against the baseline “{name}”")),
        None => widgets::hint(ui, "Keep a baseline (Ctrl+B) to see how edits change them."),
    }
    ui.add_space(space::GAP);
    for (n, count) in verdict.main_counts() {
        KeyFigure {
            name: &count.title,
            value: verdict.judged.outcomes[n].people,
            unit: "",
            decimals: 0,
            change: verdict.change(n),
        }
        .ui(ui, "");
    }
    let mut warnings = verdict.warnings.clone();
    warnings.retain(|warning| !warning.starts_with(crate::grid::note::HELD_DOWN));
    widgets::warnings_ui(ui, &warnings);
    widgets::hint(ui, &verdict.basis());
    widgets::hint(
        ui,
        &format!("Residents: {}.", verdict.population.description),
    );
}

/// One of the tables, in the drawer.
pub fn table_ui(
    ui: &mut Ui,
    bar: &mut Ui,
    context: &mut Context,
    answer: &Answer<Verdict>,
    pane: Pane,
) {
    let Some(verdict) = widgets::answer_ui(ui, context, answer) else {
        return;
    };
    let by_municipality = Some(pane)
        .filter(|pane| *pane == Pane::Towns)
        .map(|_| verdict.municipality_table());
    let (id, table) = match by_municipality.filter(|table| !table.rows.is_empty()) {
        Some(table) => ("municipalities", table),
        None => ("counts", verdict.count_table()),
    };
    tables::table_tools_ui(bar, context, "people", answer.current().and(Some(&table)));
    bar.weak("About these rules")
        .on_hover_text(verdict.rules.notes.join("\n"));
    widgets::table_ui(ui, &format!("{id} {}", verdict.rules.basis), &table);
}
