//! The views of a scenario's movements, to type and paste into.

use super::traffic_matrix::{Matrix, count, label};
use crate::app::context::Context;
use crate::app::dialogs::path::{self, Wanted};
use crate::app::pane::Pane;
use crate::app::style;
use crate::app::tables::table_tools_ui;
use crate::app::widgets::{self, CellAt, Extent, Form, Sheet, plot};
use crate::base::trimmed;
use crate::map::tokens::{size, space, text};
use crate::study::{Airport, Procedure, Scenario};
use crate::workflow::import::Role;
use egui::Ui;

/// Where the counts begin in the sheet, after the labels and the totals.
const FIRST_COUNT: CellAt = CellAt { row: 1, column: 2 };
const NAME_WIDTH: f32 = size::TREE;
/// With this much room beside the table, the day is plotted there.
const LEAST_PLOT_WIDTH: f32 = size::CARD;

/// With as many digits as a narrow cell has room for.
fn shown(count: f64) -> String {
    match count {
        0.0 => String::new(),
        ..0.01 => trimmed(count, 3).replacen("0.", ".", 1),
        ..10.0 => trimmed(count, 2),
        _ => trimmed(count, 1),
    }
}

/// The columns share the room, within limits.
fn titles(matrix: &Matrix, room: f32) -> Vec<(String, f32)> {
    let total_width = 2.25 * size::ROW;
    let share = (room - NAME_WIDTH - total_width - space::GAP) / matrix.columns.len() as f32;
    let mut titles = vec![
        (matrix.corner.to_owned(), NAME_WIDTH),
        ("Total".to_owned(), total_width),
    ];
    for title in &matrix.columns {
        let needed = crate::map::text_width(&title.name, text::SMALL.into()) as f32 + space::MARGIN;
        let width = share
            .clamp(size::TOOL + space::TIGHT, size::NUMBER + size::ROW)
            .max(needed);
        titles.push((title.name.clone(), width));
    }
    titles
}

fn total_ui(ui: &mut Ui, total: f64) {
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        ui.add_space(space::TIGHT);
        ui.label(style::strong(shown((10.0 * total).round() / 10.0)));
    });
}

fn sheet_ui(
    ui: &mut Ui,
    form: &mut Form,
    sheet: Sheet,
    matrix: &mut Matrix,
    titles: &[(String, f32)],
) {
    let before = matrix.counts.clone();
    let extent = Extent {
        titles,
        rows: FIRST_COUNT.row..FIRST_COUNT.row + matrix.rows.len(),
        columns: FIRST_COUNT.column..titles.len(),
        texts: &|at| {
            trimmed(
                before[at.row - FIRST_COUNT.row][at.column - FIRST_COUNT.column],
                6,
            )
        },
    };
    sheet.ui(ui, form, extent, |ui, form, at, width| {
        match (
            at.row.checked_sub(FIRST_COUNT.row),
            at.column.checked_sub(FIRST_COUNT.column),
        ) {
            (None, None) if at.column == 0 => drop(ui.label(style::strong("Total"))),
            (Some(row), None) if at.column == 0 => {
                let title = &matrix.rows[row];
                ui.spacing_mut().item_spacing.x = space::GAP;
                ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                    ui.label(style::aside(&title.code));
                    widgets::from_left(ui, ui.available_width(), |ui| {
                        ui.add(egui::Label::new(&title.name).truncate())
                    });
                });
            }
            (Some(row), Some(column)) => {
                let name = format!(
                    "{} on {}",
                    label(&matrix.columns[column]),
                    label(&matrix.rows[row])
                );
                form.entry(
                    ui,
                    &name,
                    width,
                    &mut matrix.counts[row][column],
                    shown(before[row][column]),
                    count,
                );
            }
            (Some(row), None) => total_ui(ui, before[row].iter().sum()),
            (None, Some(column)) => total_ui(ui, before.iter().map(|counts| counts[column]).sum()),
            (None, None) => total_ui(ui, before.iter().flatten().sum()),
        }
    });
}

/// Each hour's flights, by their procedure.
fn day_ui(ui: &mut Ui, airport: &Airport, scenario: &Scenario) {
    let mut charts: Vec<egui_plot::BarChart> = Vec::new();
    ui.horizontal(|ui| {
        ui.label(widgets::section_title("Flights in each hour"));
        for (procedure, (series, name)) in
            Procedure::ALL
                .into_iter()
                .zip([(0, "departures"), (1, "approaches"), (4, "circuits")])
        {
            let is_own = |id| {
                airport
                    .combination(id)
                    .is_ok_and(|own| own.code.procedure == procedure)
            };
            let own = scenario
                .movements
                .iter()
                .filter(|movement| is_own(movement.combination));
            let days: Vec<[f64; 24]> = own.filter_map(|movement| movement.by_hour).collect();
            if days.is_empty() {
                continue;
            }
            let colour = style::series(ui.ctx(), series);
            ui.label(egui::RichText::new(name).small().color(colour));
            let bar = |hour: usize| {
                let flights = days.iter().map(|day| day[hour]).sum();
                egui_plot::Bar::new(hour as f64 + 0.5, flights)
                    .width(0.8)
                    .fill(colour.gamma_multiply(0.75))
                    .stroke(egui::Stroke::NONE)
            };
            let chart = egui_plot::BarChart::new(name, (0..24).map(bar).collect());
            let chart = chart.stack_on(&charts.iter().collect::<Vec<_>>());
            charts.push(chart);
        }
    });
    let hours = |_| {
        (0..=4)
            .map(|n| egui_plot::GridMark {
                value: 6.0 * f64::from(n),
                step_size: 6.0,
            })
            .collect()
    };
    let base = plot::plot(ui, "day", "h", "")
        .x_grid_spacer(hours)
        .allow_drag(false)
        .allow_zoom(false);
    plot::show(ui, "day", base, &[], |plot| {
        for chart in charts {
            plot.bar_chart(chart);
        }
    });
}

/// Draws one of them.
pub fn ui(ui: &mut Ui, bar: &mut Ui, context: &mut Context, pane: Pane) {
    let study = context.workspace.study();
    let scenario = context
        .scenario()
        .and_then(|subject| study.scenario_of(subject).ok());
    let (Some(airport), Some(scenario)) = (context.workspace.airport(), scenario) else {
        return widgets::empty(
            ui,
            "Add a scenario, with + in the tree, and type or paste its flights here.",
        );
    };
    let by_hour = pane == Pane::ByHour;
    let mut matrix = if by_hour {
        Matrix::by_hour(study, airport, scenario)
    } else {
        Matrix::by_route(study, airport, scenario)
    };
    let mut form = Form::default();
    let panel = ui.max_rect();
    let before = matrix.counts.clone();
    let sheet = Sheet::named(&format!("{} of {}", matrix.corner, airport.prefix));
    let cursor = sheet.cursor(ui.ctx()).unwrap_or(FIRST_COUNT);
    let cursor = CellAt {
        row: cursor.row - FIRST_COUNT.row,
        column: cursor.column - FIRST_COUNT.column,
    };
    let period = if by_hour {
        "Flights in each hour of an average day".to_owned()
    } else {
        scenario.count_title()
    };
    bar.weak(format!("{period} in “{}”", scenario.name));
    let rows = widgets::pasted_rows(bar, panel);
    let table = if by_hour {
        crate::formats::hourly::table(airport, scenario)
    } else {
        matrix.table()
    };
    table_tools_ui(
        bar,
        context,
        &format!("{}-traffic", study.label_of(airport.subject_of(scenario))),
        Some(&table),
    );
    if by_hour && bar.button("Import CSV…").clicked() {
        path::pick(context, Wanted::Import(Role::Hours));
    }
    if !by_hour {
        widgets::menu_under(&bar.button("Traffic table…"), |ui| {
            if ui.button("Import one…").clicked() {
                path::pick(context, Wanted::Import(Role::Traffic));
            }
            if ui.button("Save a template to fill in…").clicked() {
                crate::app::exports::traffic_template(context);
            }
        });
    }
    if matrix.rows.is_empty() || matrix.columns.is_empty() {
        let advice = if by_hour {
            "Give the scenario flights by route first, or import hours."
        } else {
            "Import a traffic table. Or draw a route (T) and add an aircraft type, with + in the tree, and type its flights here."
        };
        return widgets::empty(ui, advice);
    }
    form.touch(&ui.response(), rows.is_some());
    let pasted = rows.map_or(Ok(()), |rows| matrix.take_paste(&rows, cursor));
    let pasted_cells = matrix.changed_cells(&before);
    if pasted.is_err() {
        matrix.counts.clone_from(&before);
    }
    let titles = titles(&matrix, panel.width());
    let sheet_width = titles.iter().map(|(_, width)| width).sum::<f32>() + size::TOOL;
    if scenario.has_hours() && panel.width() - sheet_width >= LEAST_PLOT_WIDTH {
        let [mut left, mut right] = widgets::split(ui, [sheet_width, panel.width() - sheet_width]);
        sheet_ui(&mut left, &mut form, sheet, &mut matrix, &titles);
        day_ui(&mut right, airport, scenario);
    } else {
        sheet_ui(ui, &mut form, sheet, &mut matrix, &titles);
    }
    let is_taken = form.commit(&context.shell.ctx.clone(), || {
        pasted?;
        let Some(mut draft) = context.draft() else {
            return Ok(());
        };
        matrix.apply(&before, &mut draft, scenario.clone())?;
        context.try_edit(draft.edit())
    });
    if is_taken {
        let in_sheet = |at: CellAt| CellAt {
            row: FIRST_COUNT.row + at.row,
            column: FIRST_COUNT.column + at.column,
        };
        sheet.mark(ui.ctx(), pasted_cells.into_iter().map(in_sheet).collect());
    }
    form.floating_refusal_ui(ui, panel);
}
