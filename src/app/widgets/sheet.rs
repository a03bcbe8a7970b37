//! Cells to edit as in a spreadsheet: a cursor that keys move, ranges to copy, and pastes that land at the cursor.

use super::Form;
use crate::app::style::{self, Icon};
use crate::map::tokens::{size, space};
use egui::{Align, Id, Key, Layout, Modifiers, Ui};
use egui_extras::{Column, TableBuilder};
use std::ops::{Range, RangeInclusive};

/// A cell's place, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellAt {
    pub row: usize,
    pub column: usize,
}

/// What a sheet remembers between frames.
#[derive(Clone, Default)]
struct Memory {
    /// It stays when the keys go elsewhere, as to the Paste button.
    cursor: Option<CellAt>,
    /// The corner of the chosen range that lies opposite the cursor.
    reach: Option<CellAt>,
    /// The field at the cursor.
    field: Option<Id>,
    /// Whether the cursor has moved to a cell that has yet to take the keys.
    is_moving: bool,
    /// What the last paste has changed.
    marked: Vec<CellAt>,
}

/// One table of editable cells. Each has its own cursor.
#[derive(Clone, Copy)]
pub struct Sheet(Id);

/// A sheet's titles with their widths, and its rows.
pub struct Extent<'a> {
    pub titles: &'a [(String, f32)],
    /// Those that the cursor can go to. Rows above them, such as one of totals, are only drawn.
    pub rows: Range<usize>,
    /// Likewise. The titles of these, and of those to their right, are right-aligned.
    pub columns: Range<usize>,
    /// What each of those cells gives when it is copied, by its row and its column.
    pub texts: &'a dyn Fn(CellAt) -> String,
}

impl Sheet {
    /// The sheet that shows what `name` says.
    pub fn named(name: &str) -> Self {
        Self(Id::unique(("sheet", name)))
    }

    fn memory(self, ctx: &egui::Context) -> Memory {
        ctx.data(|data| data.get_temp(self.0)).unwrap_or_default()
    }

    /// Where a paste lands. None until a cell has been clicked, and after Escape.
    pub fn cursor(self, ctx: &egui::Context) -> Option<CellAt> {
        let (rows, columns) = self.memory(ctx).range()?;
        Some(CellAt {
            row: *rows.start(),
            column: *columns.start(),
        })
    }

    /// Tints cells until the user's next click or key.
    pub fn mark(self, ctx: &egui::Context, marked: Vec<CellAt>) {
        let memory = Memory {
            marked,
            ..self.memory(ctx)
        };
        ctx.data_mut(|data| data.insert_temp(self.0, memory));
    }

    /// Lays out the rows that are in view. `cell` gets a cell's place and width.
    pub fn ui(
        self,
        ui: &mut Ui,
        form: &mut Form,
        extent: Extent,
        mut cell: impl FnMut(&mut Ui, &mut Form, CellAt, f32),
    ) {
        let mut memory = self.memory(ui.ctx());
        memory.take_input(ui, &extent);
        let Extent {
            titles,
            rows,
            columns,
            ..
        } = extent;
        egui::ScrollArea::horizontal()
            .id_salt(self.0)
            .show(ui, |ui| {
                ui.spacing_mut().item_spacing = egui::Vec2::ZERO;
                let mut builder = TableBuilder::new(ui)
                    .id_salt((self.0, titles.len()))
                    .cell_layout(Layout::left_to_right(Align::Center))
                    .animate_scrolling(false)
                    .min_scrolled_height(0.0);
                for (_, width) in titles {
                    builder = builder.column(Column::exact(*width));
                }
                if let (Some(cursor), true) = (memory.cursor, memory.is_moving) {
                    builder = builder.scroll_to_row(cursor.row, None);
                }
                let table = builder.header(size::ROW, |mut header| {
                    for (column, (title, _)) in titles.iter().enumerate() {
                        header.col(|ui| {
                            title_ui(ui, title, column >= columns.start || title == "Total")
                        });
                    }
                });
                table.body(|body| {
                    body.rows(size::ROW, rows.end, |mut row| {
                        for (column, (_, width)) in titles.iter().enumerate() {
                            let at = CellAt {
                                row: row.index(),
                                column,
                            };
                            row.col(|ui| {
                                let is_wanted = memory.is_moving && memory.cursor == Some(at);
                                let field =
                                    form.field_of(is_wanted, |form| cell(ui, form, at, *width));
                                memory.follow(ui, at, field);
                            });
                        }
                    });
                });
            });
        ui.data_mut(|data| data.insert_temp(self.0, memory));
    }
}

fn title_ui(ui: &mut Ui, title: &str, is_numeric: bool) {
    let layout = if is_numeric {
        Layout::right_to_left(Align::Center)
    } else {
        Layout::left_to_right(Align::Center)
    };
    ui.with_layout(layout, |ui| {
        if is_numeric {
            ui.add_space(space::TIGHT);
        }
        ui.add(egui::Label::new(style::aside(title)).truncate());
    });
}

impl CellAt {
    /// The next cell in the direction of an arrow key, unless the sheet ends there.
    fn stepped(self, key: Key, extent: &Extent) -> Self {
        let step = |at: usize, by: isize, within: &Range<usize>| {
            at.saturating_add_signed(by)
                .min(within.end.saturating_sub(1))
                .max(within.start)
        };
        match key {
            Key::ArrowUp => Self {
                row: step(self.row, -1, &extent.rows),
                ..self
            },
            Key::ArrowDown => Self {
                row: step(self.row, 1, &extent.rows),
                ..self
            },
            Key::ArrowLeft => Self {
                column: step(self.column, -1, &extent.columns),
                ..self
            },
            _ => Self {
                column: step(self.column, 1, &extent.columns),
                ..self
            },
        }
    }
}

impl Memory {
    /// The rows and the columns of the chosen cells.
    fn range(&self) -> Option<(RangeInclusive<usize>, RangeInclusive<usize>)> {
        let from = self.cursor?;
        let to = self.reach.unwrap_or(from);
        let between = |a: usize, b: usize| a.min(b)..=a.max(b);
        Some((between(from.row, to.row), between(from.column, to.column)))
    }

    /// Ctrl+C copies a range for a spreadsheet. A single cell is left to its field.
    fn take_copy(&self, ui: &Ui, extent: &Extent) {
        let (Some((rows, columns)), Some(_)) = (self.range(), self.reach) else {
            return;
        };
        let Some(position) = ui.input(|input| {
            input
                .events
                .iter()
                .position(|event| *event == egui::Event::Copy)
        }) else {
            return;
        };
        ui.input_mut(|input| input.events.remove(position));
        let mut text = String::new();
        for row in rows {
            let cells: Vec<String> = columns
                .clone()
                .map(|column| (extent.texts)(CellAt { row, column }))
                .collect();
            text += &(cells.join("\t") + "\n");
        }
        ui.ctx().copy_text(text);
    }

    /// The arrows move the cursor, and with Shift they choose a range. Enter moves down, and with Shift up. Left and
    /// Right belong to the field once something is typed in it.
    fn take_input(&mut self, ui: &Ui, extent: &Extent) {
        if ui.input(|input| {
            input.pointer.any_pressed() || !input.keys_down.is_empty() && !input.modifiers.command
        }) {
            self.marked.clear();
        }
        let is_outside =
            |at: &CellAt| !extent.rows.contains(&at.row) || !extent.columns.contains(&at.column);
        if ui.input(|input| input.key_pressed(Key::Escape))
            || self.cursor.iter().chain(&self.reach).any(is_outside)
        {
            *self = Self::default();
        }
        let (Some(cursor), Some(field)) = (self.cursor, self.field) else {
            return;
        };
        if !ui.memory(|memory| memory.has_focus(field)) {
            return;
        }
        self.take_copy(ui, extent);
        let pressed = |modifiers, key| ui.input_mut(|input| input.consume_key(modifiers, key));
        let all = [
            Key::ArrowUp,
            Key::ArrowDown,
            Key::ArrowLeft,
            Key::ArrowRight,
        ];
        let arrows = if super::is_field_untouched(ui.ctx()) {
            &all[..]
        } else {
            &all[..2]
        };
        if let Some(key) = arrows.iter().find(|key| pressed(Modifiers::SHIFT, **key)) {
            self.reach = Some(self.reach.unwrap_or(cursor).stepped(*key, extent));
            return;
        }
        let key = if pressed(Modifiers::SHIFT, Key::Enter) {
            Key::ArrowUp
        } else if pressed(Modifiers::NONE, Key::Enter) {
            Key::ArrowDown
        } else if let Some(key) = arrows.iter().find(|key| pressed(Modifiers::NONE, **key)) {
            *key
        } else {
            return;
        };
        self.cursor = Some(cursor.stepped(key, extent));
        self.reach = None;
        self.field = None;
        self.is_moving = true;
        ui.memory_mut(|memory| {
            memory.surrender_focus(field);
            memory.move_focus(egui::FocusDirection::None);
        });
        ui.ctx().request_repaint();
    }

    /// A click moves the cursor. With Shift, or by dragging on, it chooses a range.
    fn take_pointer(&mut self, ui: &Ui, at: CellAt, field: &egui::Response) {
        let is_pressed =
            field.contains_pointer() && ui.input(|input| input.pointer.primary_pressed());
        let extends = ui.input(|input| input.modifiers.shift);
        if is_pressed {
            self.reach = if extends {
                self.reach.or(self.cursor)
            } else {
                None
            };
        }
        if field.has_focus() {
            if self.cursor != Some(at)
                && !ui.input(|input| input.pointer.any_down() || input.pointer.any_released())
            {
                self.reach = None;
            }
            self.cursor = Some(at);
            self.field = Some(field.id);
        }
        let is_dragged_from_cursor = self.field.is_some() && ui.ctx().dragged_id() == self.field;
        if is_dragged_from_cursor && ui.rect_contains_pointer(field.rect) {
            self.reach = Some(at).filter(|at| Some(*at) != self.cursor);
        }
    }

    /// Follows the keys and the mouse to a cell, and draws the cursor, the range and the marks.
    fn follow(&mut self, ui: &Ui, at: CellAt, field: Option<egui::Response>) {
        let theme = style::theme(ui.ctx());
        let place = ui.max_rect();
        ui.painter().hline(
            place.x_range(),
            place.top(),
            (1.0, style::colour(theme.rule.faded(0.7))),
        );
        if self.cursor == Some(at) {
            self.is_moving = false;
        }
        let Some(field) = field else { return };
        self.take_pointer(ui, at, &field);
        let is_chosen = self.reach.is_some()
            && self.range().is_some_and(|(rows, columns)| {
                rows.contains(&at.row) && columns.contains(&at.column)
            });
        let tint = if self.marked.contains(&at) {
            Some(theme.better.faded(0.18))
        } else if is_chosen {
            Some(theme.accent.faded(0.14))
        } else {
            field.hovered().then_some(theme.faint.faded(0.1))
        };
        if let Some(tint) = tint {
            ui.painter().rect_filled(place, 0.0, style::colour(tint));
        }
        if self.cursor == Some(at) {
            ui.painter().rect_stroke(
                place,
                0.0,
                (1.5, style::colour(theme.accent)),
                egui::StrokeKind::Inside,
            );
        }
    }
}

const PASSES_TO_PASTE: u64 = 4;

/// Cells pasted from a spreadsheet while the mouse or the focus is in this panel, or after its Paste button.
pub fn pasted_rows(ui: &mut Ui, panel: egui::Rect) -> Option<Vec<Vec<String>>> {
    let focused = ui.memory(|memory| memory.focused());
    let field = focused.and_then(|id| ui.ctx().read_response(id));
    let is_ours = match &field {
        Some(field) => panel.intersects(field.rect),
        None => ui
            .input(|input| input.pointer.latest_pos())
            .is_some_and(|at| panel.contains(at)),
    };
    let button = super::icon_ui(
        ui,
        Icon::ClipboardPaste,
        "Paste at the chosen cell (Ctrl+V)",
    );
    // The clipboard's text arrives a frame or two after it was asked for.
    let pass = ui.ctx().cumulative_pass_nr();
    if button.clicked() {
        ui.ctx()
            .send_viewport_cmd(egui::ViewportCommand::RequestPaste);
        ui.data_mut(|data| data.insert_temp(button.id, pass));
        ui.ctx().request_repaint();
    }
    let asked_in_pass: Option<u64> = ui.data(|data| data.get_temp(button.id));
    let is_asked_for = asked_in_pass.is_some_and(|asked| pass <= asked + PASSES_TO_PASTE);
    if !is_ours && !is_asked_for {
        return None;
    }
    // A single value is for the field that has the keys.
    let is_block = |event: &egui::Event| matches!(event, egui::Event::Paste(text) if is_asked_for || text.trim().contains(['\t', '\n']));
    let position = ui.input(|input| input.events.iter().position(is_block))?;
    let egui::Event::Paste(text) = ui.input_mut(|input| input.events.remove(position)) else {
        return None;
    };
    if let Some(field) = field {
        super::form::forget_typing(ui.ctx(), field.id);
    }
    Some(crate::formats::delimited::cells(&text))
}
