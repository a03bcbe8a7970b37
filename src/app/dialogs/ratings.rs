//! Defines a rating of the user's own, which is saved in the study.

use crate::app::context::Context;
use crate::app::widgets::{self, Form};
use crate::base::{energy, level_db, trimmed};
use crate::engine::Rating;
use crate::map::tokens::size;
use crate::study::{Edit, Measure, RatedHours, RatingDefinition};
use crate::workspace::Command;
use egui::Ui;

fn measure_ui(ui: &mut Ui, form: &mut Form, measure: &mut Measure) {
    let (threshold_db, spread_db) = match *measure {
        Measure::MeanLevel => (70.0, 0.0),
        Measure::NumberAbove {
            threshold_db,
            spread_db,
        } => (threshold_db, spread_db),
        Measure::TimeAbove { threshold_db } => (threshold_db, 0.0),
    };
    let options = [
        (Measure::MeanLevel, "Mean level"),
        (
            Measure::NumberAbove {
                threshold_db,
                spread_db,
            },
            "Number of flights above a level",
        ),
        (Measure::TimeAbove { threshold_db }, "Minutes above a level"),
    ];
    form.choice(ui, "Measure", measure, options);
    if let Measure::NumberAbove { threshold_db, .. } | Measure::TimeAbove { threshold_db } = measure
    {
        form.number(ui, "Threshold", "dB", threshold_db);
    }
    if let Measure::NumberAbove { spread_db, .. } = measure {
        form.number(ui, "Spread of maxima", "dB", spread_db);
    }
}

fn periods_ui(ui: &mut Ui, form: &mut Form, periods: &mut Vec<RatedHours>) {
    widgets::section(ui, "Periods, in local time");
    let mut removed = None;
    for (n, period) in periods.iter_mut().enumerate() {
        ui.horizontal(|ui| {
            let name = |what: &str| format!("{what} of period {}", n + 1);
            for (word, value) in [("From", &mut period.from_hour), ("To", &mut period.to_hour)] {
                ui.weak(word);
                form.entry(
                    ui,
                    &name(word),
                    2.0 * size::ROW,
                    value,
                    format!("{value:02}"),
                    RatedHours::parse_hour,
                );
            }
            ui.weak("Weight");
            form.cell(ui, &name("Weight"), size::NUMBER, &mut period.weight);
            ui.weak("or dB");
            let penalty = trimmed(level_db(period.weight), 2);
            form.entry(
                ui,
                &name("Penalty"),
                size::NUMBER,
                &mut period.weight,
                penalty,
                |typed| crate::formats::text::named_number(typed, "this").map(energy),
            );
            if form.remove(ui, &format!("period {}", n + 1)) {
                removed = Some(n);
            }
        });
        form.refusal_ui(ui);
    }
    if let Some(n) = removed {
        periods.remove(n);
    }
    if form.button(ui, "Add a period") {
        let from_hour = periods.last().map_or(0, |last| last.to_hour % 24);
        periods.push(RatedHours::plain(
            from_hour,
            periods.first().map_or(24, |first| first.from_hour),
        ));
    }
}

/// Opens the dialog: on the rating shown if that is the user's own, and else on a copy of it.
pub fn open(context: &mut Context) {
    let shown = context
        .rating
        .and_then(Rating::definition)
        .or(Rating::Lden.definition());
    let Some(mut rating) = shown else { return };
    let edited = context
        .study()
        .ratings
        .iter()
        .position(|own| *own == rating);
    if edited.is_none() {
        let is_taken = |name: &str| context.study().ratings.iter().any(|own| own.name == name);
        rating.name = crate::base::free_name(&format!("My {}", rating.name), is_taken);
    }
    context.open_dialog("A rating of your own", move |ui, context| {
        let mut form = Form::default();
        form.text(ui, "Rating's name", &mut rating.name);
        measure_ui(ui, &mut form, &mut rating.measure);
        periods_ui(ui, &mut form, &mut rating.periods);
        form.commit(ui.ctx(), || Ok(()));
        let mut others: Vec<RatingDefinition> = context.study().ratings.to_vec();
        if let Some(n) = edited.filter(|n| *n < others.len()) {
            others.remove(n);
            if ui.button("Delete this rating").clicked() {
                return context.edit(Edit::SetRatings(others));
            }
        }
        others.insert(
            edited.unwrap_or(usize::MAX).min(others.len()),
            rating.clone(),
        );
        let edit = Edit::SetRatings(others);
        let outcome = context.study().edited(edit.clone());
        match &outcome {
            Ok(_) => widgets::hint(ui, &format!("It is the {}.", rating.description())),
            Err(problem) => widgets::problem_ui(ui, problem),
        }
        let verdict = super::verdict(ui, "Save in the study", outcome.is_ok());
        if verdict == Some(true) && context.edit(edit) {
            context.send(Command::Rate(Some(Rating::own(&rating))));
        }
        verdict.is_some()
    });
}
