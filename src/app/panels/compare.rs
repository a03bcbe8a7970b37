//! The areas within the contours, and how two maps differ.

use crate::app::context::Context;
use crate::app::style;
use crate::app::tables::table_tools_ui;
use crate::app::widgets::{self, Form, plot, signed};
use crate::base::grouped;
use crate::formats::table::{Cell, Table};
use crate::grid::Contour;
use crate::map::NoiseMap;
use crate::map::tokens::{size, space, text};
use crate::workspace::{Command, Compared, MapOptions, Mask};
use egui::{Align2, Ui};
use std::sync::Arc;

/// A table of more places is too slow to make on every frame.
const MOST_PLACES: usize = 5000;

/// The areas of the map on view.
pub fn areas_ui(ui: &mut Ui, bar: &mut Ui, context: &mut Context) {
    let is_current = context.maps.current().is_some();
    let Some(map) = context.workspace.maps.main() else {
        return widgets::empty(
            ui,
            "Show a result or open a grid to see the areas within its contours.",
        );
    };
    if map.is_empty {
        return widgets::empty(
            ui,
            "Nothing is heard yet. Enter flights under Traffic to see the contours' areas.",
        );
    }
    if !is_current {
        widgets::mark_stale(ui);
    }
    let row = |contour: &Contour| {
        let remark = if contour.closed {
            ""
        } else {
            "cut by the grid's edge or by missing data: the true area is larger"
        };
        [
            Cell::text(map.scale.level_label(contour.level)),
            Cell::Number(contour.area_m2 / 1e6, 3),
            Cell::text(remark),
        ]
    };
    let from = format!("From, {}", map.grid.info.metric.unit());
    let table = Table::new([&from, "Area, km²", "Remark"]).with_rows(map.contours.iter().map(row));
    table_tools_ui(
        bar,
        context,
        &format!("Areas of {}", map.grid.info.name),
        is_current.then_some(&table),
    );
    bar.weak(context.title_of(&context.maps.a.choice).to_string());
    widgets::table_ui(ui, "areas", &table);
}

/// Both maps, unless the view must say what to do first. What is out of date is greyed out.
fn both_ui(ui: &mut Ui, context: &Context) -> Option<[Arc<NoiseMap>; 2]> {
    let (Some(a), Some(b)) = (context.maps.a.latest(), context.maps.b.latest()) else {
        widgets::empty(
            ui,
            "Choose maps A and B above: two programs' grids, two scenarios, or the study and a variant of it.",
        );
        return None;
    };
    if !is_current(context) {
        widgets::mark_stale(ui);
    }
    Some([Arc::clone(a), Arc::clone(b)])
}

fn is_current(context: &Context) -> bool {
    context.maps.a.current().is_some() && context.maps.b.current().is_some()
}

/// The contours of the levels that both maps have.
fn contour_pairs([a, b]: &[Arc<NoiseMap>; 2]) -> Vec<[&Contour; 2]> {
    let mut pairs = Vec::new();
    for of_a in &a.contours {
        if let Some(of_b) = b
            .contours
            .iter()
            .find(|contour| contour.level == of_a.level)
        {
            pairs.push([of_a, of_b]);
        }
    }
    pairs
}

fn area_table(maps: &[Arc<NoiseMap>; 2]) -> Table {
    let row = |[of_a, of_b]: [&Contour; 2]| {
        let cut = if of_a.closed && of_b.closed {
            ""
        } else {
            " (cut)"
        };
        [
            Cell::text(format!("{}{cut}", crate::base::trimmed(of_a.level, 2))),
            Cell::Number(of_a.area_m2 / 1e6, 3),
            Cell::Number(of_b.area_m2 / 1e6, 3),
            Cell::Number(100.0 * (of_a.area_m2 / of_b.area_m2 - 1.0), 1),
        ]
    };
    Table::new(["Level", "A, km²", "B, km²", "A − B, %"])
        .with_rows(contour_pairs(maps).into_iter().map(row))
}

/// A row for each level: its colour, both areas, and their difference.
fn area_rows_ui(ui: &mut Ui, maps: &[Arc<NoiseMap>; 2]) {
    let theme = style::theme(ui.ctx());
    let [faint, ink] = [theme.faint, theme.ink].map(style::colour);
    let height = (ui.available_height() / (contour_pairs(maps).len() + 1) as f32)
        .clamp(size::ROW - space::TIGHT, size::TOOL);
    let numbers_ui =
        |ui: &mut Ui, name: &str, cells: [(String, egui::Color32); 3], font: egui::FontId| {
            let (place, row) = ui.allocate_exact_size(
                egui::vec2(ui.available_width() - space::GAP, height),
                egui::Sense::hover(),
            );
            let label = format!(
                "{name}: {}",
                cells.each_ref().map(|(text, _)| text.as_str()).join(", ")
            );
            row.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Label, true, &label));
            for (n, (text, colour)) in (0_u8..).zip(cells.into_iter().rev()) {
                let at =
                    place.right_center() - egui::vec2(f32::from(n) * 0.19 * place.width(), 0.0);
                ui.painter()
                    .text(at, Align2::RIGHT_CENTER, text, font.clone(), colour);
            }
            place
        };
    ui.spacing_mut().item_spacing.y = 0.0;
    let titles = ["A", "B", "A − B"].map(|title| (title.to_owned(), faint));
    let place = numbers_ui(
        ui,
        "Area, km²",
        titles,
        egui::FontId::proportional(text::SMALL),
    );
    ui.painter().text(
        place.left_center(),
        Align2::LEFT_CENTER,
        "AREA, km²",
        style::strong_font(text::SMALL),
        faint,
    );
    let scale = &maps[0].scale;
    widgets::scrolling(ui, |ui| {
        for [of_a, of_b] in contour_pairs(maps) {
            let [a_km2, b_km2] = [of_a, of_b].map(|contour| contour.area_m2 / 1e6);
            let change = signed(a_km2 - b_km2, 1);
            let colour = match change.chars().next() {
                Some('+') => theme.worse,
                Some('−') => theme.better,
                _ => theme.faint,
            };
            let unit = maps[0].grid.info.metric.unit().replace("dB(A)", "dB");
            let cut = if of_a.closed && of_b.closed {
                ""
            } else {
                ", cut off"
            };
            let name = format!("{} {unit} and more{cut}", scale.level_label(of_a.level))
                .replace("  ", " ");
            let cells = [
                (grouped(a_km2, 1), ink),
                (grouped(b_km2, 1), ink),
                (change, style::colour(colour)),
            ];
            let place = numbers_ui(ui, &name, cells, style::figures_font(text::BODY));
            let swatch =
                Align2::LEFT_CENTER.align_size_within_rect(egui::Vec2::splat(space::MARGIN), place);
            if let Some(colour) = scale.colour(scale.band_of(of_a.level)) {
                ui.painter()
                    .rect_filled(swatch, space::TIGHT, style::colour(colour));
            }
            let at = swatch.right_center() + egui::vec2(space::GAP, 0.0);
            let room = place.left() + 0.5 * place.width() - at.x;
            ui.painter().text(
                at,
                Align2::LEFT_CENTER,
                crate::map::elided(&name, text::BODY.into(), room.into()),
                egui::FontId::proportional(text::BODY),
                ink,
            );
        }
    });
}

/// The share of the nodes in each class of the difference, in the colours of its map.
fn histogram_ui(ui: &mut Ui, compared: &Compared) {
    let theme = style::theme(ui.ctx());
    let (width, classes) = &compared.histogram;
    let scale = &compared.map.scale;
    let bar = |(centre, count): &(f64, usize)| {
        // A class on the edge between two colours takes the inner one, on either side of zero.
        let own = scale
            .colour(scale.band_of(0.999 * centre))
            .filter(|colour| colour.0[3] == u8::MAX);
        egui_plot::Bar::new(
            *centre,
            100.0 * *count as f64 / compared.statistics.nodes.max(1) as f64,
        )
        .width(0.85 * width)
        .fill(style::colour(own.unwrap_or(theme.faint.faded(0.45))))
        .stroke(egui::Stroke::NONE)
    };
    let chart = egui_plot::BarChart::new("Nodes", classes.iter().map(bar).collect());
    ui.add_space(space::TIGHT);
    ui.label(widgets::section_title("Share of the nodes"));
    let unit = if compared.map.grid.info.metric.unit().starts_with("dB") {
        "dB"
    } else {
        ""
    };
    let base = plot::plot(ui, "histogram", unit, "%")
        .include_x(-5.0 * width)
        .include_x(5.0 * width);
    plot::show(ui, "histogram", base, &[], |plot| plot.bar_chart(chart));
}

fn statistics_ui(ui: &mut Ui, context: &mut Context, compared: &Compared) {
    let statistics = compared.statistics;
    let unit = compared.map.grid.info.metric.unit();
    ui.add_space(space::TIGHT);
    ui.label(widgets::section_title(&format!(
        "Over {} nodes",
        grouped(statistics.nodes as f64, 0)
    )));
    ui.add_space(space::TIGHT);
    ui.columns(3, |columns| {
        let figures = [
            ("Mean", statistics.mean),
            ("Rms", statistics.rms),
            ("Largest, ±", statistics.max_abs),
        ];
        for (ui, (name, value)) in columns.iter_mut().zip(figures) {
            let unit = &unit.replace("dB(A)", "dB");
            widgets::KeyFigure {
                name,
                value,
                unit,
                decimals: 2,
                change: None,
            }
            .ui(ui, "");
        }
    });
    let at = statistics.max_at;
    widgets::hint(
        ui,
        &format!(
            "The largest lies at x {} m, y {} m.",
            grouped(at.x, 0),
            grouped(at.y, 0)
        ),
    );
    let mut form = Form::default();
    let mut mask_below_db = context.maps.mask_below_db();
    form.optional(ui, "Ignore below", "dB", &mut mask_below_db);
    if form.commit(ui.ctx(), || Ok(())) {
        context.send(Command::SetMapOptions(MapOptions {
            mask: Mask::Chosen(mask_below_db),
            ..context.maps.options.clone()
        }));
    }
    widgets::warnings_ui(ui, &compared.map.grid.info.warnings);
}

/// The histogram and the areas of the two maps, each in its part of a view.
pub fn pair_ui([middle, right]: [&mut Ui; 2], context: &Context) {
    let Some(maps) = both_ui(right, context) else {
        return;
    };
    area_rows_ui(right, &maps);
    let answer = context.maps.difference.answer();
    if let Some(compared) = answer.latest() {
        if answer.current().is_none() || !is_current(context) {
            widgets::mark_stale(middle);
        }
        histogram_ui(middle, compared);
    }
}

/// Statistics, histogram and areas, each under its map.
pub fn summary_ui(ui: &mut Ui, bar: &mut Ui, context: &mut Context) {
    let [mut left, mut middle, mut right] = widgets::split(ui, [1.0, 1.0, 1.0]);
    let Some(maps) = both_ui(&mut left, context) else {
        return;
    };
    table_tools_ui(
        bar,
        context,
        "Areas",
        is_current(context).then_some(&area_table(&maps)),
    );
    let [a, b] = [&context.maps.a, &context.maps.b].map(|slot| context.title_of(&slot.choice).name);
    bar.weak(format!("{a} minus {b}"));
    let answer = context.maps.difference.answer();
    if let Some(compared) = widgets::answer_ui(&mut left, context, &answer) {
        widgets::scrolling(&mut left, |ui| statistics_ui(ui, context, compared));
    }
    pair_ui([&mut middle, &mut right], context);
}

/// Both maps' levels at each place.
pub fn places_ui(ui: &mut Ui, bar: &mut Ui, context: &mut Context) {
    let Some([a, b]) = both_ui(ui, context) else {
        return;
    };
    if context.points().is_empty() {
        return widgets::empty(
            ui,
            "Import places, from the File menu, to compare the levels there.",
        );
    }
    if context.points().len() > MOST_PLACES {
        return widgets::empty(
            ui,
            "There are too many places for this table. View, Levels at all places has them all.",
        );
    }
    let row = |point: &crate::study::ImmissionPoint| {
        let [of_a, of_b] = [&a, &b].map(|map| map.grid.sample(point.at));
        [
            Cell::text(&point.name),
            Cell::Number(of_a, 2),
            Cell::Number(of_b, 2),
            Cell::Number(of_a - of_b, 2),
        ]
    };
    let table =
        Table::new(["Place", "A", "B", "A − B"]).with_rows(context.points().iter().map(row));
    table_tools_ui(
        bar,
        context,
        "Places",
        is_current(context).then_some(&table),
    );
    widgets::table_ui(ui, "places", &table);
}
