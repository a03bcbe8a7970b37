//! The table from ICAO designators to ANP types. A row that the user edits is kept in the study.

use crate::app::context::Context;
use crate::app::style::{self, Icon};
use crate::app::tables::table_tools_ui;
use crate::app::widgets::{self, CellAt, Extent, Form, Sheet};
use crate::base::{Result, trimmed};
use crate::formats::{designators, text};
use crate::map::tokens::{size, space};
use crate::study::Edit;
use crate::study::anp::Designator;
use crate::workflow::anp::{AnpLibrary, designators_in_force};
use egui::Ui;

const TITLES: [&str; 4] = ["Designator", "ANP type", "Departure, dB", "Approach, dB"];
const OWN_BASIS: &str = "your own";

/// The view of the table.
#[derive(Default)]
pub struct Designators {
    query: String,
}

/// One row for each designator: the first whose type the database has, or else the last.
fn rows_shown(own: &[Designator], library: &AnpLibrary, query: &str) -> Vec<Designator> {
    let mut rows: Vec<Designator> = Vec::new();
    for row in designators_in_force(own) {
        match rows.last_mut().filter(|known| known.code == row.code) {
            Some(known) if library.database.find(&known.anp_id).is_none() => *known = row.clone(),
            Some(_) => {}
            None => rows.push(row.clone()),
        }
    }
    let query = query.trim().to_uppercase();
    rows.retain(|row| row.code.contains(&query) || row.anp_id.to_uppercase().contains(&query));
    rows.sort_by(|a, b| a.code.cmp(&b.code));
    rows
}

fn cell_text(row: &Designator, column: usize) -> String {
    match column {
        0 => row.code.clone(),
        1 => row.anp_id.clone(),
        2 => trimmed(row.departure_db, 2),
        _ => trimmed(row.approach_db, 2),
    }
}

fn set_cell(row: &mut Designator, column: usize, typed: &str) -> Result<()> {
    match column {
        0 => row.code = typed.to_uppercase(),
        1 => row.anp_id = typed.to_owned(),
        2 => row.departure_db = text::named_number(typed, "the offset")?,
        3 => row.approach_db = text::named_number(typed, "the offset")?,
        _ => {}
    }
    row.basis = OWN_BASIS.to_owned();
    Ok(())
}

fn put(own: &mut Vec<Designator>, row: Designator) {
    own.retain(|known| known.code != row.code);
    own.push(row);
}

fn blank(code: &str) -> Designator {
    Designator {
        code: code.to_uppercase(),
        anp_id: String::new(),
        departure_db: 0.0,
        approach_db: 0.0,
        basis: OWN_BASIS.to_owned(),
    }
}

/// A block goes to the cursor. With no cursor, each of its rows is a designator, its type, and maybe its offsets.
fn paste(
    own: &mut Vec<Designator>,
    shown: &[Designator],
    cursor: Option<CellAt>,
    block: &[Vec<String>],
) -> Result<()> {
    for (n, cells) in block.iter().enumerate() {
        let mut row = cursor
            .and_then(|at| shown.get(at.row + n).cloned())
            .unwrap_or_else(|| blank(""));
        for (column, typed) in (cursor.map_or(0, |at| at.column)..).zip(cells) {
            set_cell(&mut row, column, typed)
                .map_err(|problem| problem.about(format!("pasted row {}", n + 1)))?;
        }
        put(own, row);
    }
    Ok(())
}

fn sheet_ui(
    ui: &mut Ui,
    form: &mut Form,
    sheet: Sheet,
    library: &AnpLibrary,
    shown: &[Designator],
    own: &mut Vec<Designator>,
) {
    let mut titles: Vec<(String, f32)> = TITLES
        .iter()
        .map(|title| ((*title).to_owned(), 1.6 * size::NUMBER))
        .collect();
    let rest = ui.available_width() - 4.0 * (1.6 * size::NUMBER + space::GAP) - 2.0 * size::ROW;
    titles.extend([size::ROW, rest.max(size::ROW)].map(|width| (String::new(), width)));
    let extent = Extent {
        titles: &titles,
        rows: 0..shown.len(),
        columns: 1..TITLES.len(),
        texts: &|at| cell_text(&shown[at.row], at.column),
    };
    sheet.ui(
        ui,
        form,
        extent,
        |ui, form, CellAt { row, column }, width| {
            let before = &shown[row];
            match column {
                0 => drop(ui.label(&before.code)),
                4 if own.contains(before)
                    && form.remove(ui, &format!("your row for {}", before.code)) =>
                {
                    own.retain(|known| known.code != before.code)
                }
                4 => {}
                5 => {
                    let is_missing = !library.paths.is_empty()
                        && library.database.find(&before.anp_id).is_none();
                    let remark = if is_missing {
                        "the database has no such type"
                    } else {
                        &before.basis
                    };
                    widgets::from_left(ui, width, |ui| {
                        ui.add(egui::Label::new(style::aside(remark)).truncate())
                    });
                }
                _ => {
                    let mut edited = before.clone();
                    let label = format!("{} of {}", TITLES[column], before.code);
                    form.entry(
                        ui,
                        &label,
                        width,
                        &mut edited,
                        cell_text(before, column),
                        |typed| {
                            let mut row = before.clone();
                            set_cell(&mut row, column, typed).map(|()| row)
                        },
                    );
                    if edited != *before {
                        put(own, edited);
                    }
                }
            }
        },
    );
}

impl Designators {
    /// Draws the view.
    pub fn ui(&mut self, ui: &mut Ui, bar: &mut Ui, context: &mut Context) {
        let workspace = context.workspace;
        let mut own = workspace.study().designators.to_vec();
        let shown = rows_shown(&own, &workspace.anp, &self.query);
        let mut form = Form::default();
        let sheet = Sheet::named("designators");
        let panel = ui.max_rect();
        let block = widgets::pasted_rows(bar, panel);
        table_tools_ui(
            bar,
            context,
            "designators",
            Some(&designators::table(&shown)),
        );
        form.touch(&bar.response(), block.is_some());
        let pasted = block.map_or(Ok(()), |block| {
            paste(&mut own, &shown, sheet.cursor(ui.ctx()), &block)
        });

        ui.horizontal(|ui| {
            let field = ui.add(
                widgets::text_field(&mut self.query)
                    .hint_text("Find or add, such as A20N")
                    .desired_width(3.0 * size::NUMBER),
            );
            widgets::name(&field, "Designator");
            let code = self.query.trim().to_uppercase();
            if code.len() >= 2 && shown.iter().all(|row| row.code != code) {
                let button = ui.button((style::icon(Icon::Plus), format!("Add {code}")));
                widgets::name(&button, &format!("Add {code}"));
                if form.touch(&button, button.clicked()) {
                    let first = workspace
                        .anp
                        .database
                        .types
                        .first()
                        .map_or(code.as_str(), |anp| &anp.id);
                    put(
                        &mut own,
                        Designator {
                            anp_id: first.to_owned(),
                            ..blank(&code)
                        },
                    );
                }
            }
        });
        widgets::hint(
            ui,
            "The offsets are added to both metrics. The built-in ones are rough estimates, and not EASA's. A change holds for types that you add afterwards.",
        );
        sheet_ui(ui, &mut form, sheet, &workspace.anp, &shown, &mut own);
        form.commit(&context.shell.ctx.clone(), || {
            pasted?;
            context.try_edit(Edit::SetDesignators(own))
        });
        form.floating_refusal_ui(ui, panel);
    }
}
