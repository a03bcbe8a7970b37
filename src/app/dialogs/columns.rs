//! The fields that say what a table's columns mean.

use crate::app::widgets::{self, Form};
use crate::flight::radar::HeightDatum;
use crate::formats::choices::{Choices, Column, DecimalMark, Taken};
use crate::formats::source::format_extension;
use crate::formats::unit::Unit;
use crate::workflow::import::{Input, Role};
use egui::Ui;
use std::path::Path;

fn label(input: Input, column: Column) -> &'static str {
    match (input, column) {
        (Input::For(Role::Population | Role::Municipalities), Column::Name) => "Municipality",
        (Input::For(Role::Points | Role::Measured), Column::Value) => "Measured level",
        (Input::For(Role::Terrain), Column::Value) => "Height",
        (Input::For(Role::Caps), Column::Value) => "Ceiling",
        (Input::For(Role::Sensitivity), Column::Value) => "Sensitivity level",
        (_, Column::Name) => "Name",
        (_, Column::Flight) => "Flight",
        (_, Column::Time) => "Time",
        (_, Column::X) => "East or longitude",
        (_, Column::Y) => "North or latitude",
        (_, Column::Altitude) => "Altitude",
        (_, Column::Value) => "Value",
        (_, Column::Population) => "Residents",
        (_, Column::Type) => "Aircraft type",
        (_, Column::Lamax) => "An event's LAmax",
        (_, Column::Lae) => "An event's LAE",
    }
}

/// One for each role. It shows what was taken, and a change becomes a choice.
fn titles_ui(
    ui: &mut Ui,
    form: &mut Form,
    input: Input,
    path: &Path,
    taken: &Taken,
    choices: &mut Choices,
) {
    let Some(head) = &taken.head else { return };
    let has_fixed_columns = input == Input::Flights
        && taken.column(Column::X).is_none()
        && taken.column(Column::Altitude).is_some();
    let holds_events = input == Input::For(Role::Measured) && taken.column(Column::Time).is_some();
    for column in input.columns(path) {
        if has_fixed_columns || (holds_events && *column == Column::Value) {
            continue;
        }
        let before = choices
            .titles
            .get(column)
            .or(taken.column(*column).map(|own| &own.title))
            .cloned();
        let mut title = before.clone();
        let none = before.is_none().then_some((
            None,
            if taken.columns.is_empty() {
                "Not chosen"
            } else {
                "None"
            },
        ));
        form.choice(
            ui,
            label(input, *column),
            &mut title,
            none.into_iter().chain(
                head.columns
                    .iter()
                    .map(|own| (Some(own.clone()), own.as_str())),
            ),
        );
        if let Some(title) = title.filter(|title| Some(title) != before.as_ref()) {
            choices.titles.insert(*column, title);
        }
    }
}

fn unit_ui(
    ui: &mut Ui,
    form: &mut Form,
    label: &str,
    column: Column,
    taken: &Taken,
    choices: &mut Choices,
) {
    let before = choices
        .units
        .get(&column)
        .copied()
        .or(taken.column(column).and_then(|own| own.unit));
    let mut unit = before;
    let unstated = before.is_none().then_some((None, "Not stated"));
    form.choice(
        ui,
        label,
        &mut unit,
        unstated.into_iter().chain(
            column
                .units()
                .iter()
                .map(|own| (Some(*own), Unit::symbol(*own))),
        ),
    );
    if let Some(unit) = unit.filter(|unit| Some(*unit) != before) {
        choices.units.insert(column, unit);
    }
}

/// The columns, their units, and whatever else there is to choose about reading such a file.
pub fn ui(
    ui: &mut Ui,
    form: &mut Form,
    input: Input,
    path: &Path,
    taken: &Taken,
    choices: &mut Choices,
) {
    let extension = format_extension(path);
    if input != Input::For(Role::BaseMap)
        && matches!(extension.as_str(), "gpkg" | "xlsx" | "xlsm" | "ods")
    {
        let mut layer = choices.layer.clone().unwrap_or_default();
        form.text(
            ui,
            if extension == "gpkg" {
                "Layer"
            } else {
                "Sheet"
            },
            &mut layer,
        );
        choices.layer = Some(layer).filter(|layer| !layer.is_empty());
    }
    titles_ui(ui, form, input, path, taken, choices);
    match input {
        Input::Flights => {
            unit_ui(ui, form, "Altitude in", Column::Altitude, taken, choices);
            let datums = [
                (None, "What the file says"),
                (Some(HeightDatum::Arp), "The ARP"),
                (Some(HeightDatum::SeaLevel), "Sea level"),
                (Some(HeightDatum::Pressure), "The 1013 hPa level"),
            ];
            form.choice(ui, "Altitude above", &mut choices.datum, datums);
        }
        Input::For(Role::Terrain | Role::Caps) => {
            unit_ui(ui, form, "Heights in", Column::Value, taken, choices)
        }
        _ => {}
    }
    if taken
        .column(Column::Time)
        .is_some_and(|own| own.unit.is_some())
    {
        unit_ui(ui, form, "Time in", Column::Time, taken, choices);
    }
    let is_table = taken.head.is_some() && !crate::formats::features::has_feature_extension(path);
    if is_table && input.columns(path).contains(&Column::X) {
        unit_ui(ui, form, "Coordinates' unit", Column::X, taken, choices);
        let marks = [
            (None, "As the numbers show"),
            (Some(DecimalMark::Point), "Point"),
            (Some(DecimalMark::Comma), "Comma"),
        ];
        form.choice(ui, "Decimal mark", &mut choices.decimal_mark, marks);
    }
}

/// The first rows, as the file has them.
pub fn head_ui(ui: &mut Ui, taken: &Taken) {
    let Some(head) = taken.head.as_ref().filter(|head| !head.columns.is_empty()) else {
        return;
    };
    let height = (head.rows.len() as f32 + 1.5) * crate::map::tokens::size::ROW;
    ui.allocate_ui(egui::vec2(ui.available_width(), height), |ui| {
        widgets::table_ui(ui, "first rows", head)
    });
}
