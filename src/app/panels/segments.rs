//! The selected route's straights and turns, or its vertices, as cells to type and paste into.

use crate::app::context::Context;
use crate::app::dialogs::import::smoothing_ui;
use crate::app::style::{self, Icon};
use crate::app::widgets::{self, CellAt, Extent, Form, Sheet};
use crate::base::{Result, bail, ensure, grouped, trimmed};
use crate::formats::text;
use crate::map::tokens::{size, space};
use crate::study::{Edit, Leg, Segment, Shape};
use egui::Ui;

const OF_SEGMENTS: [&str; 5] = [
    "Segment",
    "Length, m",
    "Turn right, °",
    "Radius, m",
    "End SD, m",
];
const OF_VERTICES: [&str; 4] = ["Vertex", "x, m", "y, m", "SD, m"];
const NEW_LENGTH_M: f64 = 3000.0;
const NEW_RADIUS_M: f64 = 3000.0;

fn titles(shape: &Shape) -> &'static [&'static str] {
    match shape {
        Shape::Vector { .. } => &OF_SEGMENTS,
        Shape::Polyline { .. } => &OF_VERTICES,
    }
}

fn row_count(shape: &Shape) -> usize {
    match shape {
        Shape::Vector { segments, .. } => segments.len(),
        Shape::Polyline { vertices, .. } => vertices.len(),
    }
}

/// A cell's text. A straight has no turn and no radius.
fn shown(shape: &Shape, CellAt { row, column }: CellAt) -> String {
    let value = match shape {
        Shape::Polyline { vertices, .. } => {
            [vertices[row].at.x, vertices[row].at.y, vertices[row].sd_m][column - 1]
        }
        Shape::Vector { segments, .. } => match (column, segments[row].leg) {
            (1, Leg::Arc { .. }) => segments[row].leg.length_m().round(),
            (1, Leg::Straight { length_m }) => length_m,
            (2, Leg::Arc { turn_deg, .. }) => turn_deg,
            (3, Leg::Arc { radius_m, .. }) => radius_m,
            (2 | 3, Leg::Straight { .. }) => return String::new(),
            _ => segments[row].end_sd_m,
        },
    };
    trimmed(value, 2)
}

/// A turn typed beside a straight makes it an arc, and no turn makes an arc a straight.
fn changed_leg(leg: Leg, column: usize, value: f64) -> Result<Leg> {
    Ok(match (column, leg) {
        (1, Leg::Straight { .. }) => Leg::Straight { length_m: value },
        (1, Leg::Arc { turn_deg, radius_m }) => Leg::Arc {
            turn_deg: (value / radius_m).to_degrees().copysign(turn_deg),
            radius_m,
        },
        (2, _) if value == 0.0 => Leg::Straight {
            length_m: leg.length_m().round(),
        },
        (2, Leg::Straight { .. }) => Leg::Arc {
            turn_deg: value,
            radius_m: NEW_RADIUS_M,
        },
        (2, Leg::Arc { radius_m, .. }) => Leg::Arc {
            turn_deg: value,
            radius_m,
        },
        (_, Leg::Arc { turn_deg, .. }) => Leg::Arc {
            turn_deg,
            radius_m: value,
        },
        (_, Leg::Straight { .. }) => bail!("a straight has no radius: give it a turn first"),
    })
}

fn with_cell(shape: &Shape, CellAt { row, column }: CellAt, typed: &str) -> Result<Shape> {
    let is_no_turn = typed.is_empty() && column == 2 && matches!(shape, Shape::Vector { .. });
    let value = if is_no_turn {
        0.0
    } else {
        text::named_number(typed.trim_end_matches('°'), "this")?
    };
    let mut shape = shape.clone();
    match (&mut shape, column) {
        (Shape::Polyline { vertices, .. }, 1) => vertices[row].at.x = value,
        (Shape::Polyline { vertices, .. }, 2) => vertices[row].at.y = value,
        (Shape::Polyline { vertices, .. }, _) => vertices[row].sd_m = value,
        (Shape::Vector { segments, .. }, 4) => segments[row].end_sd_m = value,
        (Shape::Vector { segments, .. }, _) => {
            segments[row].leg = changed_leg(segments[row].leg, column, value)?
        }
    }
    Ok(shape)
}

/// Writes a block over the cells from the cursor on, and returns those that it changed.
fn paste_at(shape: &mut Shape, cursor: CellAt, rows: &[Vec<String>]) -> Result<Vec<CellAt>> {
    let mut changed = Vec::new();
    for (row, cells) in (cursor.row..).zip(rows) {
        ensure!(
            row < row_count(shape) && cursor.column + cells.len() <= titles(shape).len(),
            "from the chosen cell, the paste runs past the table"
        );
        for (column, typed) in (cursor.column..).zip(cells) {
            let at = CellAt { row, column };
            if !typed.is_empty() && *typed != shown(shape, at) {
                *shape = with_cell(shape, at, typed)?;
                changed.push(at);
            }
        }
    }
    Ok(changed)
}

fn row_name(shape: &Shape, row: usize) -> String {
    let kind = match shape {
        Shape::Polyline { .. } => "",
        Shape::Vector { segments, .. } => match segments[row].leg.turn_deg() {
            0.0 => "Straight",
            ..0.0 => "Left turn",
            _ => "Right turn",
        },
    };
    format!("{}  {kind}", row + 1)
}

fn sheet_ui(ui: &mut Ui, form: &mut Form, sheet: Sheet, shape: &mut Shape) {
    let names = titles(shape);
    let width = ((ui.available_width() - size::TOOL) / names.len() as f32)
        .clamp(size::NUMBER, 2.0 * size::NUMBER);
    let mut titles: Vec<(String, f32)> = names
        .iter()
        .map(|name| ((*name).to_owned(), width))
        .collect();
    titles.push((String::new(), size::ROW));
    let before = shape.clone();
    let extent = Extent {
        titles: &titles,
        rows: 0..row_count(shape),
        columns: 1..names.len(),
        texts: &|at| shown(&before, at),
    };
    let mut removed = None;
    sheet.ui(ui, form, extent, |ui, form, at, width| {
        let row = format!("{} {}", names[0].to_lowercase(), at.row + 1);
        if at.column == 0 {
            ui.weak(row_name(&before, at.row));
        } else if at.column < names.len() {
            let label = format!("{} of {row}", names[at.column]);
            form.entry(ui, &label, width, shape, shown(&before, at), |typed| {
                with_cell(&before, at, typed)
            });
        } else if form.remove(ui, &row) {
            removed = Some(at.row);
        }
    });
    match (removed, shape) {
        (Some(row), Shape::Vector { segments, .. }) => drop(segments.remove(row)),
        (Some(row), Shape::Polyline { vertices, .. }) => drop(vertices.remove(row)),
        (None, _) => {}
    }
}

fn start_ui(ui: &mut Ui, form: &mut Form, shape: &mut Shape, north_deg: f64) {
    match shape {
        Shape::Vector {
            start, heading_deg, ..
        } => {
            form.number(ui, "Start x", "m", &mut start.at.x);
            form.number(ui, "Start y", "m", &mut start.at.y);
            crate::app::dialogs::place::heading_ui(ui, form, north_deg, heading_deg);
            form.number(ui, "Start SD", "m", &mut start.sd_m);
        }
        Shape::Polyline { smoothing, .. } => smoothing_ui(ui, form, smoothing),
    }
}

/// Draws the view.
pub fn ui(ui: &mut Ui, bar: &mut Ui, context: &mut Context) {
    let (Some(setup), Some(route)) = (context.setup, context.workspace.selected_route()) else {
        return widgets::empty(
            ui,
            "Select a route, on the map or in the tree, to edit its segments.",
        );
    };
    let mut form = Form::default();
    let mut shape = route.shape.clone();
    let panel = ui.max_rect();
    let sheet = Sheet::named(&format!("segments of {}", route.name));
    let pasted = widgets::pasted_rows(bar, panel);
    form.touch(&ui.response(), pasted.is_some());
    let cursor = sheet
        .cursor(ui.ctx())
        .unwrap_or(CellAt { row: 0, column: 1 });
    let pasted = pasted.map_or(Ok(Vec::new()), |rows| paste_at(&mut shape, cursor, &rows));
    if let Shape::Vector { segments, .. } = &mut shape {
        let end_sd_m = segments.last().map_or(0.0, |segment| segment.end_sd_m);
        for (icon, label, leg) in [
            (
                Icon::MoveUpRight,
                "Add a straight",
                Leg::Straight {
                    length_m: NEW_LENGTH_M,
                },
            ),
            (
                Icon::CornerUpRight,
                "Add a turn",
                Leg::Arc {
                    turn_deg: 45.0,
                    radius_m: NEW_RADIUS_M,
                },
            ),
        ] {
            let button = widgets::icon_ui(bar, icon, label);
            if form.touch(&button, button.clicked()) {
                segments.push(Segment { leg, end_sd_m });
            }
        }
    }
    bar.label(style::aside(format!(
        "{} km in flight direction",
        grouped(shape.length_m() / 1000.0, 1)
    )));
    let [mut left, mut right] = widgets::split(ui, [0.72, 0.28]);
    sheet_ui(&mut left, &mut form, sheet, &mut shape);
    form.floating_refusal_ui(ui, panel);
    right.add_space(space::TIGHT);
    widgets::scrolling(&mut right, |ui| {
        start_ui(ui, &mut form, &mut shape, context.north_deg())
    });
    form.commit(&context.shell.ctx.clone(), || {
        let changed = pasted?;
        // Points that a file listed belong to the shape that it gave.
        let edited = crate::study::Route {
            shape,
            listed: None,
            ..route.clone()
        };
        context.try_edit(Edit::update(setup.airport, edited))?;
        sheet.mark(ui.ctx(), changed);
        Ok(())
    });
}
