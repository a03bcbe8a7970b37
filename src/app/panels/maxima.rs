//! How the maximum levels of a day's flights are distributed at the probed place.

use crate::app::context::Context;
use crate::app::tables::titled_table_ui;
use crate::app::widgets::{self, plot};
use crate::base::{Problem, Xy};
use crate::engine::LevelClass;

use crate::study::Subject;
use crate::workspace::Same;
use crate::workspace::queries::Maxima;
use egui::{Color32, Ui};
use egui_plot::{Bar, BarChart};

fn bars(
    name: &str,
    colour: Color32,
    classes: &[LevelClass],
    flights: fn(&LevelClass) -> f64,
) -> BarChart {
    let bar = |class: &LevelClass| {
        Bar::new(class.from_db + 0.5, flights(class))
            .width(0.85)
            .fill(colour)
            .stroke(egui::Stroke::NONE)
    };
    BarChart::new(name, classes.iter().map(bar).collect())
}

fn chart_ui(ui: &mut Ui, classes: &[LevelClass]) {
    let [day, night] = [4, 0].map(|n| crate::app::style::series(ui.ctx(), n));
    ui.horizontal(|ui| {
        ui.label(widgets::section_title("Flights a day, by LAmax"));
        ui.label(egui::RichText::new("06–22").small().color(day));
        ui.label(egui::RichText::new("by night").small().color(night));
    });
    let by_day = bars("By day", day, classes, |class| class.by_day);
    let by_night = bars("By night", night, classes, |class| class.by_night).stack_on(&[&by_day]);
    let base = plot::plot(ui, "maxima", "dB", "");
    plot::show(ui, "distribution", base, &[], |plot| {
        plot.bar_chart(by_day);
        plot.bar_chart(by_night);
    });
}

/// The classes as bars.
pub fn chart_only_ui(ui: &mut Ui, context: &mut Context, scenario: Subject, at: Xy) {
    let answer = context.ask(Maxima {
        study: Same::of(context.study()),
        scenario,
        at,
    });
    if let Some(distribution) = widgets::answer_ui(ui, context, &answer) {
        chart_ui(ui, &distribution.classes);
    }
}

/// The same, and as a table.
pub fn ui(ui: &mut Ui, context: &mut Context, scenario: Subject, at: Xy) {
    let answer = context.ask(Maxima {
        study: Same::of(context.study()),
        scenario,
        at,
    });
    let Some(distribution) = widgets::answer_ui(ui, context, &answer) else {
        return;
    };
    let [mut chart, mut figures] = widgets::split(ui, [0.48, 0.52]);
    if let Some(warning) = distribution.warnings.first() {
        widgets::problem_ui(&mut chart, &Problem::warning(warning));
    }
    chart_ui(&mut chart, &distribution.classes);
    titled_table_ui(
        &mut figures,
        context,
        "Maximum levels",
        &distribution.table,
        answer.current().is_some(),
    );
}
