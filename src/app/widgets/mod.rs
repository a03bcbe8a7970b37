//! Small widgets that many panels use.

mod controls;
mod figure;
mod form;
pub mod plot;
mod sheet;
mod table;

pub use controls::{
    Row, choose, choose_within, dropdown_ui, entry_ui, from_left, icon_button, icon_ui, menu_under,
    name, primary_button, tab_ui, tabs_ui, text_field,
};
pub use figure::{KeyFigure, fact_ui, share_ui, signed};
pub use form::{Form, is_field_untouched};
pub use sheet::{CellAt, Extent, Sheet, pasted_rows};
pub use table::{selecting_table_ui, table_ui};

use super::context::Context;
use super::style::{self, Icon};
use crate::base::{Problem, Progress, Severity, Xy, grouped};
use crate::grid::Grid;
use crate::map::tokens::{radius, size, space, text};
use crate::workspace::{Answer, Command};
use egui::{RichText, Ui};
use std::sync::Arc;

/// What an empty view says.
pub fn empty(ui: &mut Ui, what_to_do: &str) {
    ui.add_space(space::GAP);
    ui.add(egui::Label::new(RichText::new(what_to_do).weak()).wrap());
}

/// A line of small, faint help.
pub fn hint(ui: &mut Ui, text: &str) {
    ui.add(egui::Label::new(style::aside(text)).wrap());
}

/// The look of a heading within a panel.
pub fn section_title(title: &str) -> RichText {
    // A unit's letter case is part of it.
    let capitals = |word: &str| {
        if matches!(word.trim_end_matches(','), "dB" | "m" | "km" | "km²") {
            word.to_owned()
        } else {
            word.to_uppercase()
        }
    };
    RichText::new(title.split(' ').map(capitals).collect::<Vec<_>>().join(" "))
        .font(style::strong_font(text::SMALL))
        .weak()
}

/// A heading within a panel.
pub fn section(ui: &mut Ui, title: &str) {
    ui.add_space(space::GAP);
    name(
        &ui.add(egui::Label::new(section_title(title)).truncate()),
        title,
    );
    ui.add_space(space::TIGHT);
}

/// A hairline from edge to edge, between the parts of a side panel.
pub fn rule(ui: &mut Ui) {
    ui.add_space(space::GAP);
    let stroke = ui.visuals().widgets.noninteractive.bg_stroke;
    ui.painter()
        .hline(ui.clip_rect().x_range(), ui.cursor().top(), stroke);
    ui.add_space(space::TIGHT);
}

/// The icon and the colour of a problem. A plain fact is as calm as any other text.
pub fn problem_look(ui: &Ui, problem: &Problem) -> (Icon, egui::Color32) {
    match problem.severity {
        Severity::Error => (Icon::CircleAlert, ui.visuals().error_fg_color),
        Severity::Warning => (Icon::TriangleAlert, ui.visuals().warn_fg_color),
        Severity::Note | Severity::Cancelled => (Icon::Info, ui.visuals().weak_text_color()),
    }
}

/// An error, a warning or a fact, after its icon.
pub fn problem_ui(ui: &mut Ui, problem: &Problem) {
    let (icon, colour) = problem_look(ui, problem);
    ui.horizontal_top(|ui| {
        ui.label(style::icon(icon).color(colour));
        ui.add(
            egui::Label::new(RichText::new(problem.to_string()).color(colour))
                .wrap()
                .selectable(true),
        );
    });
}

/// The first few warnings. The others are counted, and show under the mouse.
pub fn warnings_ui(ui: &mut Ui, warnings: &[String]) {
    const SHOWN: usize = 2;
    let list_ui = |ui: &mut Ui, warnings: &[String]| {
        for warning in warnings {
            problem_ui(ui, &Problem::warning(warning));
        }
    };
    if warnings.len() <= SHOWN + 1 {
        return list_ui(ui, warnings);
    }
    let (first, others) = warnings.split_at(SHOWN);
    list_ui(ui, first);
    ui.label(style::aside(format!("and {} more", others.len())))
        .on_hover_ui(|ui| list_ui(ui, others));
}

/// A remark's problem, with the name of its thing in the place of the file's.
pub fn spoken(study: &crate::study::Study, remark: &crate::workflow::check::Remark) -> Problem {
    let title = study.title_of(remark.airport, &remark.key);
    Problem {
        file: Some(title.to_string()),
        ..remark.problem.clone()
    }
}

/// How far work has come.
pub fn progress_ui(ui: &mut Ui, progress: &Progress) {
    let (done, all) = progress.counts();
    let bar = egui::ProgressBar::new(done as f32 / all.max(1) as f32)
        .fill(ui.visuals().hyperlink_color)
        .desired_width(1.5 * size::NUMBER)
        .desired_height(space::TIGHT);
    name(&ui.add(bar), "Progress");
    if let Some(left) = progress.time_left() {
        ui.label(style::aside(left));
    }
}

/// `62.4 dB(A)`, or why there is no number.
pub fn level_text(grid: &Grid, at: Xy) -> String {
    let info = &grid.info;
    let number = match grid.sample(at) {
        value if value.is_nan() => return "no data".to_owned(),
        f64::NEG_INFINITY => return "silent".to_owned(),
        value if info.is_difference() => signed(value, 2),
        value => grouped(value, if info.metric.is_in_decibels() { 1 } else { 2 }),
    };
    format!("{number} {}", info.metric.unit())
}

/// The result to draw, if there is one. Otherwise says that it is on its way, or why there is none. While it is out
/// of date, `ui` is greyed out.
pub fn answer_ui<'a, T>(
    ui: &mut Ui,
    context: &mut Context,
    answer: &'a Answer<T>,
) -> Option<&'a Arc<T>> {
    match answer {
        Answer::Failed(problem) if problem.severity == Severity::Cancelled => {
            if ui.button("Cancelled: compute again").clicked() {
                context.send(Command::Resume);
            }
        }
        Answer::Failed(problem) => problem_ui(ui, problem),
        Answer::Pending => {
            ui.weak("Computing…");
        }
        Answer::OutOfDate(_) => mark_stale(ui),
        Answer::Current(_) => {}
    }
    answer.latest()
}

/// Greys out what follows, and says why.
pub fn mark_stale(ui: &mut Ui) {
    let layer = egui::LayerId::new(egui::Order::Middle, ui.scope_id().with("stale"));
    let painter = ui.painter().clone().with_layer_id(layer);
    let galley = painter.layout_no_wrap(
        "Out of date: computing…".to_owned(),
        egui::TextStyle::Body.resolve(ui.style()),
        ui.visuals().warn_fg_color,
    );
    let place = egui::Align2::CENTER_CENTER
        .anchor_size(ui.available_rect_before_wrap().center(), galley.size());
    painter.rect_filled(
        place.expand(space::GAP),
        radius::CONTROL,
        ui.visuals().panel_fill,
    );
    painter.galley(place.min, galley, ui.visuals().warn_fg_color);
    ui.multiply_opacity(0.45);
}

/// Side-by-side parts of the rest of a panel, with these shares of its width.
pub fn split<const N: usize>(ui: &mut Ui, shares: [f32; N]) -> [Ui; N] {
    let rect = ui.available_rect_before_wrap();
    let gap = 2.0 * space::MARGIN;
    let width = rect.width() - gap * (N - 1) as f32;
    let total = shares.iter().sum::<f32>();
    let mut left = rect.left();
    std::array::from_fn(|n| {
        let own = egui::Rect::from_x_y_ranges(
            left..=left + (width * shares[n] / total).max(1.0),
            rect.y_range(),
        );
        left = own.right() + gap;
        let mut part = ui.new_child(
            egui::UiBuilder::new()
                .id_salt(("part", n))
                .max_rect(own)
                .layout(egui::Layout::top_down(egui::Align::Min)),
        );
        // A plot's outermost tick labels overhang it.
        part.shrink_clip_rect(own.expand2(egui::vec2(gap - 2.0, 8.0)));
        part
    })
}

/// A row of this height in two halves.
pub fn halves(ui: &mut Ui, id: &str, height: f32) -> [Ui; 2] {
    let (_, place) = ui.allocate_space(egui::vec2(ui.available_width(), height));
    split(
        &mut ui.new_child(egui::UiBuilder::new().id_salt(id).max_rect(place)),
        [1.0, 1.0],
    )
}

/// Fills the rest of a panel, and scrolls where that is too little.
pub fn scrolling(ui: &mut Ui, content: impl FnOnce(&mut Ui)) {
    egui::ScrollArea::vertical()
        .auto_shrink(false)
        .show(ui, |ui| {
            content(ui);
        });
}

/// The content of a side panel, within its margins.
pub fn padded(ui: &mut Ui, content: impl FnOnce(&mut Ui)) {
    egui::Frame::new()
        .inner_margin(egui::vec2(space::WIDE, 0.0))
        .show(ui, |ui| {
            ui.set_width(ui.available_width());
            content(ui);
        });
}

/// Scales shares to a sum of 100 %, but for one that was just typed.
pub fn balance(mut percents: Vec<&mut f64>, typed: Option<usize>) {
    let fixed = match typed {
        Some(n) if percents.len() > 1 => *percents.remove(n),
        _ => 0.0,
    };
    let rest: f64 = percents.iter().map(|percent| **percent).sum();
    if rest > 0.0 && (fixed + rest - 100.0).abs() > 1e-9 {
        for percent in percents {
            *percent *= (100.0 - fixed) / rest;
        }
    }
}
