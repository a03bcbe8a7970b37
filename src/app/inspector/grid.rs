//! A loaded grid's provenance, and the style of contours.

use crate::app::context::Context;
use crate::app::style;
use crate::app::widgets::{self, Form};
use crate::base::{Problem, Progress, Result};
use crate::engine::Engine;
use crate::formats::table::Table;
use crate::grid::{FileSection, Grid, MetricKind};
use crate::map::{Colour, Lines, Pen, Scale, ScaleKind, Style};
use crate::workflow::import::Role;
use crate::workflow::scene::{GridId, LayerKind};
use crate::workflow::tables;
use crate::workspace::{Choice, Command, MapOptions, OpenGrid, Query, Same};
use egui::Ui;

/// A file may have thousands of annotations.
const MOST_SECTIONS_SHOWN: usize = 300;

/// A grid's facts. Finding its range is too slow for the window's thread.
#[derive(Clone, PartialEq)]
struct Facts(Same<Grid>);

impl Query for Facts {
    type Output = Table;

    fn answer(&self, _: &Engine, _: &Progress) -> Result<Table> {
        Ok(tables::info(&self.0))
    }
}

/// The switch for smooth contours.
pub fn smoothing_ui(ui: &mut Ui, context: &mut Context) {
    let mut smooths = context.maps.options.lines == Lines::Smoothed;
    let switch = ui.checkbox(&mut smooths, "Smooth contours");
    if switch
        .on_hover_text("For drawing only: areas and exports keep the exact lines")
        .changed()
    {
        let lines = if smooths {
            Lines::Smoothed
        } else {
            Lines::Exact
        };
        context.send(Command::SetMapOptions(MapOptions {
            lines,
            ..context.maps.options.clone()
        }));
    }
}

/// How an open grid's contours are drawn over the map.
pub fn overlay_ui(ui: &mut Ui, form: &mut Form, context: &mut Context, open: &OpenGrid) {
    let mut style = open.style;
    let mut levels = open.levels.clone();
    style_ui(ui, form, &mut style, &mut levels);
    if style != open.style || levels != open.levels {
        context.send(Command::StyleGrid {
            id: open.id,
            style,
            levels,
        });
    }
}

/// A tree of sections, of which the first is at the top level. `first` is its place in the file.
fn sections_ui(ui: &mut Ui, sections: &[FileSection], first: usize) {
    let mut place = first;
    let top = sections.first().map_or(0, |section| section.depth);
    let families: Vec<_> = sections.chunk_by(|_, next| next.depth > top).collect();
    for family in families.iter().take(MOST_SECTIONS_SHOWN) {
        let FileSection {
            keyword,
            line,
            content,
            ..
        } = &family[0];
        let start: String = content.chars().take(24).collect();
        let more = if start.len() < content.len() {
            "…"
        } else {
            ""
        };
        egui::CollapsingHeader::new(format!("{keyword}  {start}{more}"))
            .id_salt(("section", place))
            .show(ui, |ui| {
                if let Some(line) = line {
                    widgets::hint(ui, &format!("Line {line}"));
                }
                if !content.is_empty() {
                    ui.add(egui::Label::new(content).wrap().selectable(true));
                }
                sections_ui(ui, &family[1..], place + 1);
            });
        place += family.len();
    }
    if families.len() > MOST_SECTIONS_SHOWN {
        widgets::hint(
            ui,
            &format!(
                "{} more: `isophon info --sections` lists them all.",
                families.len() - MOST_SECTIONS_SHOWN
            ),
        );
    }
}

/// With no levels typed, they fit the grid.
pub fn style_ui(ui: &mut Ui, form: &mut Form, style: &mut Style, levels: &mut Option<Vec<f64>>) {
    let mut typed = levels.clone().unwrap_or_default();
    form.numbers(ui, "Levels", &mut typed, |levels| {
        if levels.is_empty() {
            Ok(())
        } else {
            Scale::new(levels.to_vec(), ScaleKind::Decibels).map(drop)
        }
    });
    *levels = Some(typed).filter(|levels| !levels.is_empty());
    widgets::hint(ui, "Such as 55 60 65. Empty: to fit the grid.");
    ui.horizontal_wrapped(|ui| {
        [
            ("Bands", &mut style.filled),
            ("Lines", &mut style.lines),
            ("Labels", &mut style.labels),
            ("Node values", &mut style.node_values),
        ]
        .map(|(label, value)| ui.checkbox(value, label))
    });
    form.choice(
        ui,
        "Stroke",
        &mut style.dashes,
        Style::DASHES.map(|(label, dashes)| (dashes, label)),
    );
    let before = Pen {
        colour: style.colour.unwrap_or(style::theme(ui.ctx()).ink),
        width: style.width,
    };
    let mut pen = before;
    pen_ui(ui, form, &mut pen);
    style.width = pen.width;
    if pen.colour != before.colour {
        style.colour = Some(pen.colour);
    }
    form.commit(ui.ctx(), || Ok(()));
}

/// A line's colour and width.
pub fn pen_ui(ui: &mut Ui, form: &mut Form, pen: &mut Pen) {
    form.row(ui, "Pen", |_, ui, _| {
        let Colour([r, g, b, _]) = pen.colour;
        let mut rgb = [r, g, b];
        let button = ui.color_edit_button_srgb(&mut rgb);
        widgets::name(&button, "Colour");
        if button.changed() {
            pen.colour = Colour([rgb[0], rgb[1], rgb[2], 255]);
        }
        let width = egui::DragValue::new(&mut pen.width)
            .range(0.3..=6.0)
            .speed(0.05)
            .suffix(" pt");
        widgets::name(&ui.add(width), "Width");
    });
}

/// Compares the grid with what the map shows. If the map shows this very grid, its likeliest partner becomes map A.
pub fn compare_as_b(context: &mut Context, id: GridId) {
    context.send(Command::Compare(context.shell.layout.comparison));
    context.send(Command::CompareWith(Choice::Grid(id)));
}

/// A fact of a grid's, with the name and the digits that a reader expects.
fn readable(grid: &Grid, key: &str, value: String) -> (String, String) {
    let number = |decimals| {
        value.parse().map_or(value.clone(), |number| {
            crate::base::grouped(number, decimals)
        })
    };
    let length = || {
        if grid.info.is_lon_lat() {
            format!("{value}°")
        } else {
            format!("{} m", number(1))
        }
    };
    let (name, value) = match key {
        "nx" => ("columns", number(0)),
        "ny" => ("rows", number(0)),
        "dx" => ("spacing in x", length()),
        "dy" => ("spacing in y", length()),
        "x0" => ("first x", length()),
        "y0" => ("first y", length()),
        "min" => (
            "lowest",
            format!("{} {}", number(2), grid.info.metric.unit()),
        ),
        "max" => (
            "highest",
            format!("{} {}", number(2), grid.info.metric.unit()),
        ),
        "no_data" => ("without data", number(0)),
        "rotation" => (key, format!("{value}°")),
        "metric" => (key, grid.info.metric.title().to_owned()),
        _ => (key, value.clone()),
    };
    (name.to_owned(), value)
}

fn provenance_ui(ui: &mut Ui, context: &Context, open: &OpenGrid) {
    widgets::section(ui, "Provenance");
    let facts = context.ask(Facts(Same::of(&open.grid)));
    let label_width = 0.36 * ui.available_width();
    for row in facts.current().into_iter().flat_map(|table| &table.rows) {
        let (name, value) = match (row[0].plain().as_str(), &open.path) {
            ("warning" | "name" | "unit", _) => continue,
            ("file", Some(path)) => ("file".to_owned(), path.display().to_string()),
            (key, _) => readable(&open.grid, key, row[1].plain()),
        };
        if value.is_empty() {
            continue;
        }
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| {
                ui.set_width(label_width);
                ui.add(egui::Label::new(egui::RichText::new(name).weak()).wrap());
            });
            ui.add(egui::Label::new(value).wrap().selectable(true));
        });
    }
}

/// What an open grid says of itself, and what can be done with it.
pub fn ui(ui: &mut Ui, form: &mut Form, context: &mut Context, id: GridId) {
    let Some(open) = context.workspace.grid(id) else {
        return;
    };
    let grid = &open.grid;
    ui.horizontal_wrapped(|ui| {
        if ui.button("Compare as B").clicked() {
            compare_as_b(context, id);
        }
        let (label, role) = match grid.info.metric.kind() {
            MetricKind::FlowResistivity => ("Use as ground…", Role::HardGround),
            _ => ("Use as terrain…", Role::Terrain),
        };
        if let Some(path) = &open.path
            && !grid.info.metric.is_in_decibels()
            && ui.button(label).clicked()
        {
            context.send(Command::OpenAs(
                crate::workflow::import::Input::For(role),
                vec![path.clone()],
            ));
        }
        if ui.button("Close").clicked() {
            context.send(Command::CloseGrid(id));
        }
    });
    let mut is_overlaid = context.layers.shows(&LayerKind::Grid(id));
    if ui
        .checkbox(&mut is_overlaid, "Draw its contours over the map")
        .changed()
    {
        context.show_layer(&LayerKind::Grid(id), is_overlaid);
    }
    if is_overlaid {
        overlay_ui(ui, form, context, open);
    }
    for caveat in grid.info.caveats() {
        widgets::problem_ui(ui, &Problem::warning(caveat));
    }
    if !grid.info.sections.is_empty() {
        egui::CollapsingHeader::new("Sections of the file")
            .id_salt(id)
            .show(ui, |ui| sections_ui(ui, &grid.info.sections, 0));
    }
    provenance_ui(ui, context, open);
}
