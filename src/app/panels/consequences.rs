//! The inspector's three figures, which follow every edit and every drag.

use crate::app::context::Context;
use crate::app::widgets::{self, KeyFigure};
use crate::base::trimmed;
use crate::workspace::Answer;
use crate::workspace::queries::Consequences;
use egui::Ui;

fn figures_ui(ui: &mut Ui, figures: &Consequences) {
    let Consequences {
        present, change, ..
    } = figures;
    let over = format!(
        "over {} {}",
        trimmed(figures.level, 3),
        figures.unit.replace("dB(A)", "dB")
    );
    let cut = if figures.is_cut {
        ", within the grid"
    } else {
        ""
    };
    let area = format!("Area {}{cut}", over.trim_end());
    let residents = format!("Residents {}", over.trim_end());
    let people = |name, value, change| KeyFigure {
        name,
        value,
        unit: "",
        decimals: 0,
        change,
    };
    let all = [
        KeyFigure {
            name: &area,
            value: present.area_km2,
            unit: "km²",
            decimals: 1,
            change: change.map(|own| own.area_km2),
        },
        people(
            &residents,
            present.residents,
            change.map(|own| own.residents),
        ),
        people(
            &figures.annoyed_title,
            present.annoyed,
            change.map(|own| own.annoyed),
        ),
    ];
    for figure in all.iter().filter(|figure| !figure.value.is_nan()) {
        figure.ui(ui, if figures.is_estimate { "≈ " } else { "" });
    }
}

/// Draws the section.
pub fn ui(ui: &mut Ui, context: &mut Context) {
    let Some(answer) = context.consequences() else {
        return;
    };
    if context.maps.a.latest().is_some_and(|map| map.is_empty) {
        return;
    }
    widgets::section(ui, &context.title_of(&context.maps.a.choice).name);
    let figures = match &answer {
        Answer::Failed(_) | Answer::Pending => {
            widgets::answer_ui(ui, context, &answer);
            return;
        }
        Answer::Current(figures) | Answer::OutOfDate(figures) => figures,
    };
    let is_current = answer.current().is_some();
    let against = match (&context.study().baseline, figures.change) {
        _ if figures.is_estimate => "Estimated from the coarse preview".to_owned(),
        _ if !is_current => "Out of date: computing…".to_owned(),
        (_, None) => "With no baseline to count against".to_owned(),
        (Some(name), _) => format!("Against the baseline “{name}”"),
        (None, _) => "Against the study as it was opened".to_owned(),
    };
    let colour = if is_current {
        ui.visuals().weak_text_color()
    } else {
        ui.visuals().warn_fg_color
    };
    ui.add_space(-crate::map::tokens::space::TIGHT);
    ui.add(egui::Label::new(egui::RichText::new(against).small().color(colour)).truncate());
    ui.add_space(crate::map::tokens::space::TIGHT);
    if !is_current && !figures.is_estimate {
        ui.multiply_opacity(0.45);
    }
    figures_ui(ui, figures);
}
