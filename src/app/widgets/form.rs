//! Fields that edit a draft. An impossible entry is refused beside its field, and the last good value stays.

use super::name;
use crate::app::context::Context;
use crate::app::style;
use crate::base::{Problem, Result, trimmed};
use crate::formats::text;
use crate::map::tokens::{self, size, space};
use crate::study::Edit;
use egui::{Id, Ui};

const LABEL_SHARE: f32 = 0.36;
/// A long label takes room from its field, up to this share.
const MOST_LABEL_SHARE: f32 = 0.6;
/// The most that a label takes, in points.
const LABEL_WIDTH: f32 = 2.25 * size::NUMBER;

/// How a text field is drawn.
#[derive(Clone, Copy, Default)]
struct Look<'a> {
    /// Right-aligned, with digits of equal width.
    is_number: bool,
    unit: &'a str,
}

struct Field<'a> {
    label: &'a str,
    width: f32,
    look: Look<'a>,
    /// Its value as text.
    shown: String,
}

/// The one refusal on show, and the field that it belongs to.
#[derive(Clone)]
struct Refusal(Id, String);

/// Kept for a field that has the keys, while nothing is typed in it.
#[derive(Clone)]
struct Untouched;

/// The fields of one panel, for one frame.
#[derive(Default)]
pub struct Form {
    /// The field that was just changed.
    changed: Option<Id>,
    /// The fields drawn since a refusal was last shown.
    drawn: Vec<Id>,
    focus: Option<&'static str>,
    /// Whether the next field is to take the keys, whatever its label.
    focuses_next: bool,
    /// Whether the next field is a cell of a sheet, which has no frame of its own.
    is_in_sheet: bool,
    last_field: Option<egui::Response>,
}

impl Form {
    /// With the label of the field that is to take the keys.
    pub fn focusing(focus: Option<&'static str>) -> Self {
        Self {
            focus,
            ..Self::default()
        }
    }

    /// The text field that `draw` adds, if it adds one. With `takes_keys` it gets the focus.
    pub(super) fn field_of(
        &mut self,
        takes_keys: bool,
        draw: impl FnOnce(&mut Self),
    ) -> Option<egui::Response> {
        self.last_field = None;
        self.focuses_next = takes_keys;
        self.is_in_sheet = true;
        draw(self);
        self.is_in_sheet = false;
        self.focuses_next = false;
        self.last_field.take()
    }

    /// For changes that buttons make; a refusal shows at the next `refusal_ui`.
    pub fn touch(&mut self, response: &egui::Response, is_changed: bool) -> bool {
        self.drawn.push(response.id);
        self.changed = self.changed.or(is_changed.then_some(response.id));
        is_changed
    }

    /// A button whose click counts as a change.
    pub fn button(&mut self, ui: &mut Ui, label: &str) -> bool {
        let response = ui.button(label);
        self.touch(&response, response.clicked())
    }

    /// A small button that takes a row out.
    pub fn remove(&mut self, ui: &mut Ui, what: &str) -> bool {
        let response = super::icon_ui(ui, style::Icon::X, &format!("Remove {what}"));
        self.touch(&response, response.clicked())
    }

    /// Hands a change to `apply`, and keeps its refusal for the field that made it.
    pub fn commit(&mut self, ctx: &egui::Context, apply: impl FnOnce() -> Result<()>) -> bool {
        let Some(field) = self.changed.take() else {
            return false;
        };
        let refusal = apply().err();
        refuse(
            ctx,
            refusal
                .as_ref()
                .map(|problem| Refusal(field, problem.cause.clone())),
        );
        refusal.is_none()
    }

    /// Hands a change to the study as an edit.
    pub fn commit_edit(&mut self, context: &mut Context, edit: impl FnOnce() -> Edit) -> bool {
        self.commit(&context.shell.ctx.clone(), || context.try_edit(edit()))
    }

    /// The refusal of any field drawn since the last call.
    pub fn refusal_ui(&mut self, ui: &mut Ui) {
        if let Some(Refusal(_, cause)) =
            refusal(ui.ctx()).filter(|Refusal(field, _)| self.drawn.contains(field))
        {
            super::problem_ui(ui, &Problem::error(cause));
        }
        self.drawn.clear();
    }

    /// The same for cells of a table, which leave no room: it floats below its cell, or else at `fallback`.
    pub fn floating_refusal_ui(&mut self, ui: &Ui, fallback: egui::Rect) {
        let drawn = std::mem::take(&mut self.drawn);
        let Some(Refusal(field, cause)) =
            refusal(ui.ctx()).filter(|Refusal(field, _)| drawn.contains(field))
        else {
            return;
        };
        let at = ui
            .ctx()
            .read_response(field)
            .filter(|response| response.rect.height() <= size::TOOL && response.rect.is_positive())
            .map_or(fallback.left_top(), |response| response.rect.left_bottom());
        egui::Area::new(field.with("refusal"))
            .fixed_pos(at)
            .order(egui::Order::Foreground)
            .interactable(false)
            .show(ui.ctx(), |ui| {
                egui::Frame::popup(ui.style()).show(ui, |ui| {
                    ui.set_max_width(size::CARD);
                    super::problem_ui(ui, &Problem::error(cause));
                })
            });
        if ui.input(|input| input.pointer.any_pressed() || input.key_pressed(egui::Key::Escape)) {
            refuse(ui.ctx(), None);
        }
    }

    /// A field for a short value, with no label of its own.
    pub fn entry<T>(
        &mut self,
        ui: &mut Ui,
        label: &str,
        width: f32,
        value: &mut T,
        shown: String,
        parse: impl FnOnce(&str) -> Result<T>,
    ) -> egui::Response {
        let look = Look {
            is_number: true,
            unit: "",
        };
        self.field(
            ui,
            Field {
                label,
                width,
                look,
                shown,
            },
            value,
            parse,
        )
    }

    fn text_edit<'t>(&self, typed: &'t mut String, look: Look, width: f32) -> egui::TextEdit<'t> {
        let mut edit = super::text_field(typed).desired_width(width);
        if look.is_number {
            edit = edit
                .font(style::figures_font(tokens::text::BODY))
                .align(egui::Align2::RIGHT_CENTER);
        }
        if !look.unit.is_empty() {
            edit = edit.suffix(style::aside(look.unit));
        }
        if self.is_in_sheet {
            edit = edit.frame(egui::Frame::new().inner_margin(space::TIGHT));
        }
        edit
    }

    /// What is typed counts on Enter or on leaving the field, unless by Escape.
    fn field<T>(
        &mut self,
        ui: &mut Ui,
        field: Field,
        value: &mut T,
        parse: impl FnOnce(&str) -> Result<T>,
    ) -> egui::Response {
        let Field {
            label,
            width,
            look,
            shown,
        } = field;
        let id = ui.scope_id().with(label);
        let mut typed = ui
            .data(|data| data.get_temp::<String>(id))
            .unwrap_or_else(|| shown.clone());
        let is_refused = refusal(ui.ctx()).is_some_and(|Refusal(field, _)| field == id);
        let mut output = self
            .text_edit(&mut typed, look, width)
            .id(id)
            .text_color_opt(is_refused.then(|| ui.visuals().error_fg_color))
            .show(ui);
        let response = egui::Response::clone(&output.response);
        name(&response, label);
        let is_cut =
            !response.has_focus() && output.galley.size().x > response.rect.width() - space::GAP;
        let response = if is_cut {
            response.on_hover_text(&shown)
        } else {
            response
        };
        self.drawn.push(id);
        self.last_field = Some(response.clone());
        let is_left = response.lost_focus() && !response.has_focus();
        let is_chosen = self.focus == Some(label) || self.focuses_next;
        if is_chosen {
            response.request_focus();
        }
        if response.gained_focus() || is_chosen {
            output
                .state
                .cursor
                .set_char_range(Some(egui::text::CCursorRange::select_all(&output.galley)));
            output.state.store(ui.ctx(), id);
        }
        // Only typing is kept, so that an untouched field follows an undo or a paste.
        forget_typing(ui.ctx(), id);
        if response.has_focus() && !is_left {
            if typed == shown {
                ui.data_mut(|data| data.insert_temp(id, Untouched));
            } else {
                ui.data_mut(|data| data.insert_temp(id, typed));
            }
            return response;
        }
        if is_left && typed != shown && !ui.input(|input| input.key_pressed(egui::Key::Escape)) {
            match parse(typed.trim()) {
                Ok(parsed) => {
                    *value = parsed;
                    self.changed = Some(id);
                }
                Err(problem) => refuse(ui.ctx(), Some(Refusal(id, problem.cause))),
            }
        }
        response
    }

    /// A number with no label of its own.
    pub fn cell(
        &mut self,
        ui: &mut Ui,
        label: &str,
        width: f32,
        value: &mut f64,
    ) -> egui::Response {
        self.entry(
            ui,
            label,
            width,
            value,
            trimmed(*value, if value.abs() < 10.0 { 3 } else { 2 }),
            |typed| text::named_number(typed, "this"),
        )
    }

    /// A label, and beside it whatever `content` adds in the width that it is given.
    pub fn row(&mut self, ui: &mut Ui, label: &str, content: impl FnOnce(&mut Self, &mut Ui, f32)) {
        let needed =
            crate::map::text_width(label, tokens::text::BODY.into()) as f32 + space::TIGHT / 2.0;
        let usual = (ui.available_width() * LABEL_SHARE).min(LABEL_WIDTH);
        let label_width = usual.max(needed.min(MOST_LABEL_SHARE * ui.available_width()));
        ui.horizontal(|ui| {
            ui.allocate_ui_with_layout(
                egui::vec2(label_width, ui.spacing().interact_size.y),
                egui::Layout::left_to_right(egui::Align::Center),
                |ui| {
                    ui.set_width(label_width);
                    ui.add(egui::Label::new(egui::RichText::new(label).weak()).truncate());
                },
            );
            let width = ui.available_width();
            ui.allocate_ui(egui::vec2(width, ui.spacing().interact_size.y), |ui| {
                content(self, ui, width)
            });
        });
        self.refusal_ui(ui);
    }

    /// A drop-down list whose label is a link. Returns whether that was followed.
    pub fn linked_choice<T: PartialEq + Clone, L: AsRef<str>>(
        &mut self,
        ui: &mut Ui,
        label: &str,
        value: &mut T,
        options: impl IntoIterator<Item = (T, L)>,
    ) -> bool {
        let mut is_followed = false;
        let label_width = (ui.available_width() * LABEL_SHARE).min(LABEL_WIDTH);
        ui.horizontal(|ui| {
            super::from_left(ui, label_width, |ui| {
                ui.set_width(label_width);
                let purpose = format!("Go to the {}", label.to_lowercase());
                let link = ui
                    .link(egui::RichText::new(format!("{label} ›")).weak())
                    .on_hover_text(&purpose);
                name(&link, &purpose);
                is_followed = link.clicked();
            });
            self.pick(ui, label, value, options);
        });
        self.refusal_ui(ui);
        is_followed
    }

    /// A labelled field for whatever `parse` reads.
    pub fn parsed<T>(
        &mut self,
        ui: &mut Ui,
        label: &str,
        value: &mut T,
        shown: String,
        parse: impl FnOnce(&str) -> Result<T>,
    ) {
        self.row(ui, label, |form, ui, width| {
            form.field(
                ui,
                Field {
                    label,
                    width,
                    look: Look::default(),
                    shown,
                },
                value,
                parse,
            );
        });
    }

    /// A labelled text.
    pub fn text(&mut self, ui: &mut Ui, label: &str, value: &mut String) {
        self.parsed(
            ui,
            label,
            value,
            value.clone(),
            |typed| Ok(typed.to_owned()),
        );
    }

    fn number_row<T>(
        &mut self,
        ui: &mut Ui,
        [label, unit]: [&str; 2],
        value: &mut T,
        shown: String,
        parse: impl FnOnce(&str) -> Result<T>,
    ) {
        self.row(ui, label, |form, ui, width| {
            let look = Look {
                is_number: true,
                unit,
            };
            form.field(
                ui,
                Field {
                    label,
                    width: width.min(LABEL_WIDTH),
                    look,
                    shown,
                },
                value,
                parse,
            );
        });
    }

    /// A labelled number, with its unit.
    pub fn number(&mut self, ui: &mut Ui, label: &str, unit: &str, value: &mut f64) {
        let is_fine = value.abs() < 360.0 && !matches!(unit, "m" | "ft");
        let shown = trimmed(*value, if is_fine { 6 } else { 2 });
        self.number_row(ui, [label, unit], value, shown, |typed| {
            text::named_number(typed, "this")
        });
    }

    /// An empty field is None.
    pub fn optional(&mut self, ui: &mut Ui, label: &str, unit: &str, value: &mut Option<f64>) {
        let shown = value.map_or_else(String::new, |value| trimmed(value, 6));
        self.number_row(ui, [label, unit], value, shown, |typed| match typed {
            "" => Ok(None),
            _ => text::named_number(typed, "this").map(Some),
        });
    }

    /// Numbers separated by blanks, semicolons, or commas with a blank.
    pub fn numbers(
        &mut self,
        ui: &mut Ui,
        label: &str,
        values: &mut Vec<f64>,
        check: impl FnOnce(&[f64]) -> Result<()>,
    ) {
        let shown = values
            .iter()
            .map(|value| trimmed(*value, 4))
            .collect::<Vec<_>>()
            .join(" ");
        self.parsed(ui, label, values, shown, |typed| {
            let separated = if typed.contains([' ', ';']) {
                typed.replace(", ", " ")
            } else {
                typed.replace(',', " ")
            };
            let numbers = text::words(&separated)
                .map(|(_, word)| text::named_number(word, "each value"))
                .collect::<Result<Vec<f64>>>()?;
            check(&numbers).map(|()| numbers)
        });
    }

    /// A checkbox.
    pub fn check(&mut self, ui: &mut Ui, label: &str, value: &mut bool) {
        let response = ui.checkbox(value, label);
        self.touch(&response, response.changed());
        self.refusal_ui(ui);
    }

    /// A drop-down list with no label of its own, which fills the rest of its row.
    pub fn pick<T: PartialEq + Clone, L: AsRef<str>>(
        &mut self,
        ui: &mut Ui,
        label: &str,
        value: &mut T,
        options: impl IntoIterator<Item = (T, L)>,
    ) {
        let id = ui.scope_id().with(label);
        self.drawn.push(id);
        if super::choose_within(ui, label, Some(ui.available_width()), value, options) {
            self.changed = self.changed.or(Some(id));
        }
    }

    /// A labelled drop-down list.
    pub fn choice<T: PartialEq + Clone, L: AsRef<str>>(
        &mut self,
        ui: &mut Ui,
        label: &str,
        value: &mut T,
        options: impl IntoIterator<Item = (T, L)>,
    ) {
        self.row(ui, label, |form, ui, _| {
            form.pick(ui, label, value, options)
        });
    }
}

/// Whether the keys are in a field of a form in which nothing has been typed.
pub fn is_field_untouched(ctx: &egui::Context) -> bool {
    let focused = ctx.memory(|memory| memory.focused());
    focused.is_some_and(|id| ctx.data(|data| data.get_temp::<Untouched>(id)).is_some())
}

/// The field shows its value again.
pub(super) fn forget_typing(ctx: &egui::Context, field: Id) {
    ctx.data_mut(|data| {
        data.remove::<String>(field);
        data.remove::<Untouched>(field);
    });
}

fn refusal(ctx: &egui::Context) -> Option<Refusal> {
    ctx.data(|data| data.get_temp(Id::NULL))
}

fn refuse(ctx: &egui::Context, refusal: Option<Refusal>) {
    ctx.data_mut(|data| match refusal {
        Some(refusal) => drop(data.insert_temp(Id::NULL, refusal)),
        None => data.remove::<Refusal>(Id::NULL),
    });
    ctx.request_repaint();
}
