//! Tables to read and sort.

use super::name;
use crate::app::style;
use crate::base::grouped;
use crate::formats::table::{Cell, Table};
use crate::map::text_width;
use crate::map::tokens::{size, space, text};
use egui::{Align, Layout, Ui};
use egui_extras::{Column, TableBuilder};

/// A column is as wide as the widest of this many rows.
const MEASURED_ROWS: usize = 300;
/// A column grows by at most this to fill the table's width, so that the eye can still follow a row.
const MOST_GROWTH: f32 = 2.0 * size::NUMBER;

#[derive(Clone, Copy)]
struct Sorting {
    column: usize,
    is_descending: bool,
}

fn shown(cell: &Cell) -> String {
    match cell {
        Cell::Number(value, decimals) => grouped(*value, *decimals),
        Cell::Text(text) => crate::formats::text::one_line(text),
    }
}

/// The rows' places in the table, in the order that they are shown in.
fn order(table: &Table, sorting: Option<Sorting>) -> Vec<usize> {
    let mut order: Vec<usize> = (0..table.rows.len()).collect();
    let Some(Sorting {
        column,
        is_descending,
    }) = sorting
    else {
        return order;
    };
    order.sort_by(|&a, &b| {
        let ordering = match (&table.rows[a][column], &table.rows[b][column]) {
            (Cell::Number(a, _), Cell::Number(b, _)) => a.max(f64::MIN).total_cmp(&b.max(f64::MIN)),
            (a, b) => a.plain().cmp(&b.plain()),
        };
        if is_descending {
            ordering.reverse()
        } else {
            ordering
        }
    });
    order
}

/// The columns share what room is left over. Where there is too little, the first gives way.
fn widths(table: &Table, room: f32) -> Vec<f32> {
    let needed = |column: usize| {
        let cells = table.rows.iter().take(MEASURED_ROWS);
        let widest = cells
            .map(|row| text_width(&shown(&row[column]), text::BODY.into()))
            .fold(0.0, f64::max);
        let title = text_width(&table.columns[column], text::SMALL.into());
        // Digits of equal width are a little wider than the others.
        ((1.08 * widest).max(title) as f32).min(size::DIALOG) + space::WIDE
    };
    let mut widths: Vec<f32> = (0..table.columns.len()).map(needed).collect();
    let spare = room - widths.iter().sum::<f32>();
    if spare >= 0.0 {
        let growth = (spare / widths.len() as f32).min(MOST_GROWTH);
        for width in &mut widths {
            *width += growth;
        }
    } else if let Some(first) = widths.first_mut() {
        *first = (*first + spare).max(first.min(MOST_GROWTH));
    }
    widths
}

/// `numeric` says of each column whether it holds numbers.
fn cell_ui(ui: &mut Ui, text: egui::RichText, numeric: &[bool], column: usize) {
    let is_numeric = numeric[column];
    // A text would touch the number before it.
    let follows_number = !is_numeric && column > 0 && numeric[column - 1];
    let indent = if follows_number {
        space::GAP + space::TIGHT
    } else {
        space::TIGHT
    };
    let layout = if is_numeric {
        Layout::right_to_left(Align::Center)
    } else {
        Layout::left_to_right(Align::Center)
    };
    ui.with_layout(layout, |ui| {
        ui.add_space(indent);
        ui.add(egui::Label::new(text).truncate());
    });
}

/// A click on a title sorts by it. Returns the row that was clicked, as the table has it.
pub fn table_ui(ui: &mut Ui, id: &str, table: &Table) -> Option<usize> {
    selecting_table_ui(ui, id, table, None)
}

/// The same, with one row marked.
pub fn selecting_table_ui(
    ui: &mut Ui,
    id: &str,
    table: &Table,
    selected: Option<usize>,
) -> Option<usize> {
    let sorting_id = ui.scope_id().with((id, "sorting"));
    let mut sorting: Option<Sorting> = ui.data(|data| data.get_temp(sorting_id));
    sorting.take_if(|sorting| sorting.column >= table.columns.len());
    let order = order(table, sorting);
    let numeric: Vec<bool> = (0..table.columns.len())
        .map(|column| table.is_numeric(column))
        .collect();
    let widths = widths(table, ui.available_width() - space::GAP);
    let mut clicked = None;
    egui::ScrollArea::horizontal().id_salt(id).show(ui, |ui| {
        ui.spacing_mut().item_spacing = egui::Vec2::ZERO;
        ui.visuals_mut().selection.stroke.color = ui.visuals().text_color();
        let mut builder = TableBuilder::new(ui)
            .id_salt((id, &table.columns))
            .sense(egui::Sense::click())
            .min_scrolled_height(0.0);
        for width in widths {
            builder = builder.column(Column::exact(width).clip(true));
        }
        let header = builder.header(size::ROW, |mut header| {
            for (column, title) in table.columns.iter().enumerate() {
                let own = sorting.filter(|sorting| sorting.column == column);
                let mark = own.map_or("", |own| if own.is_descending { " ↓" } else { " ↑" });
                let (_, response) = header.col(|ui| {
                    cell_ui(ui, style::aside(format!("{title}{mark}")), &numeric, column)
                });
                name(&response, &format!("Sort by {title}"));
                if response.clicked() {
                    let is_descending = own.map_or(numeric[column], |own| !own.is_descending);
                    sorting = Some(Sorting {
                        column,
                        is_descending,
                    });
                }
            }
        });
        header.body(|body| {
            body.rows(size::ROW, order.len(), |mut row| {
                let index = order[row.index()];
                row.set_selected(selected == Some(index));
                for (column, cell) in table.rows[index].iter().enumerate() {
                    let text = match cell {
                        Cell::Number(..) => style::figures(shown(cell)),
                        Cell::Text(_) if table.columns[column] == "Code" => {
                            style::aside(shown(cell))
                        }
                        Cell::Text(_) => shown(cell).into(),
                    };
                    row.col(|ui| cell_ui(ui, text, &numeric, column));
                }
                if row.response().clicked() {
                    clicked = Some(index);
                }
            });
        });
    });
    if let Some(sorting) = sorting {
        ui.data_mut(|data| data.insert_temp(sorting_id, sorting));
    }
    clicked
}
