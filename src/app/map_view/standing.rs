//! Says on the map itself whenever it is not the full result of the present inputs, and what the tool expects.

use super::controls::{CARD_SIDE, card};
use crate::app::context::Context;
use crate::app::pane::Page;
use crate::app::tool::Tool;
use crate::app::widgets;
use crate::base::{Bounds, Problem, Severity};
use crate::map::tokens::{size, space};
use crate::workspace::{Command, Mode};
use egui::{Align, Layout, Rect, Ui};

/// Why the map is not the full result of the present inputs, or why it is empty.
fn standing(context: &Context) -> Option<String> {
    let maps = &context.maps;
    let has_map = maps.a.latest().is_some();
    if let Some(problem) = maps.problem() {
        return Some(match (problem.severity, has_map) {
            (Severity::Cancelled, true) => "Cancelled: the map is out of date".to_owned(),
            (Severity::Cancelled, false) => "Cancelled".to_owned(),
            (_, true) => format!("Out of date. {problem}"),
            (_, false) => problem.to_string(),
        });
    }
    let is_same = matches!(maps.mode, Mode::Difference | Mode::AllThree)
        && maps
            .difference
            .current()
            .is_some_and(|compared| compared.statistics.max_abs == 0.0);
    let is_silent = maps.a.latest().is_some_and(|map| map.is_empty);
    let text = match maps.a.origin() {
        None if context.airport().is_some() => {
            "Add a scenario or a flight, with + in the tree, to see its noise"
        }
        None if !context.is_idle() => "Opening…",
        None => "Open a study or a grid from the File menu, or drop one here",
        Some(_) if maps.is_comparing() && maps.b.origin().is_none() => {
            "Choose map B: open a second grid, or keep a baseline (Ctrl+B)"
        }
        Some(_) if !has_map => "Computing…",
        Some(_) if maps.a.is_preview() => "Coarse preview",
        Some(_) if !maps.is_current() => "Out of date: computing…",
        Some(_) if is_same => "No difference: both maps are the same",
        Some(_) if is_silent && context.airport().is_some_and(|own| !own.routes.is_empty()) => {
            "Nothing flies here yet: import a traffic table, or enter flights under Traffic"
        }
        Some(_) if is_silent && context.shell.tool == Tool::Select => {
            "Nothing flies here yet: draw a route (T), and enter its flights under Traffic"
        }
        Some(_) => return None,
    };
    Some(text.to_owned())
}

/// A difference that looks like the effect of a cap may hold other edits too.
fn edits_besides_caps(context: &Context) -> Option<String> {
    let answer = context.ask(context.edits_between_maps()?);
    let edits = answer.current().filter(|edits| edits.differ_in_caps)?;
    let more = match edits.others.len() {
        0 => return None,
        1 => String::new(),
        count => format!(", and {} more", count - 1),
    };
    Some(format!("Besides the caps, {}{more}", edits.others[0]))
}

/// One message below the other, from the top left of the room.
struct Badges {
    room: Rect,
    covered: Vec<Rect>,
}

impl Badges {
    fn add(&mut self, ui: &mut Ui, content: impl FnOnce(&mut Ui)) {
        let id = format!("badge {} at {}", self.covered.len(), self.room.left());
        let place = card(ui, &id, self.room, Layout::top_down(Align::Min), |ui| {
            egui::Frame::new()
                .inner_margin(egui::vec2(space::GAP, space::TIGHT / 2.0))
                .show(ui, content);
        });
        self.room.min.y = place.bottom() + space::TIGHT;
        self.covered.push(place);
    }
}

/// What the map lacks, with the click that brings it.
fn offers_ui(ui: &mut Ui, context: &mut Context, badges: &mut Badges) {
    if let Some(host) = context.unasked_host() {
        badges.add(ui, |ui| {
            if ui.link(format!("Load the base map from {host}")).clicked() {
                context.send(Command::AllowHost(host));
            }
        });
    }
    if let Some(problem) = context.tile_problems().first() {
        badges.add(ui, |ui| {
            widgets::problem_ui(
                ui,
                &Problem::warning(format!("The base map is not whole: {}", problem.cause)),
            );
            if ui.link("Try again").clicked() {
                context.send(Command::Resume);
            }
        });
    }
    // A dataset's grid is prescribed, and that of a made-up airport is as it is meant to be.
    let is_real = context
        .airport()
        .is_some_and(|airport| airport.locale.time_zone.is_some());
    if is_real && crate::app::inspector::can_grow(context) {
        badges.add(ui, |ui| {
            if ui
                .link("The grid's edge cuts the lowest contour: grow the grid")
                .clicked()
            {
                crate::app::inspector::grow(context);
            }
        });
    }
}

/// Draws the messages, and returns what they cover.
pub fn ui(ui: &mut Ui, context: &mut Context, map: Rect, frames: &[Bounds]) -> Vec<Rect> {
    let maps = &context.workspace.maps;
    let is_stale = !maps.is_current() && maps.a.latest().is_some();
    let warning = ui.visuals().warn_fg_color;
    if is_stale {
        ui.painter()
            .rect_stroke(map, 0.0, (2.0, warning), egui::StrokeKind::Inside);
    }
    let beside_card = CARD_SIDE + space::GAP;
    let mut room = map.shrink(space::MARGIN);
    room.min += egui::vec2(
        if context.shell.layout.page.has_tools() {
            beside_card
        } else {
            0.0
        },
        beside_card,
    );
    room.max.x = (room.max.x - beside_card).min(room.min.x + size::DIALOG);
    let mut badges = Badges {
        room,
        covered: Vec::new(),
    };
    if let Some(text) = standing(context) {
        let colour = if is_stale || maps.problem().is_some() {
            warning
        } else {
            ui.visuals().text_color()
        };
        badges.add(ui, |ui| {
            ui.colored_label(colour, text);
            let is_cancelled = maps
                .problem()
                .is_some_and(|problem| problem.severity == Severity::Cancelled);
            if is_cancelled && ui.button("Compute again").clicked() {
                context.send(Command::Resume);
            }
        });
    }
    // That a cap holds flights down is what it is there for, and the map shows the cap.
    let warnings = maps.main().map_or(&[][..], |map| &map.grid.info.warnings);
    if !is_stale && !warnings.is_empty() && maps.main().is_some_and(|map| !map.is_empty) {
        let title = format!(
            "{} problem{} with this result",
            warnings.len(),
            if warnings.len() == 1 { "" } else { "s" }
        );
        badges.add(ui, |ui| {
            ui.colored_label(warning, title).on_hover_ui(|ui| {
                for warning in warnings {
                    widgets::problem_ui(ui, &Problem::warning(warning));
                }
            });
        });
    }
    for doubt in context.doubts_about_places() {
        badges.add(ui, |ui| widgets::problem_ui(ui, &doubt));
    }
    offers_ui(ui, context, &mut badges);
    if let Some(text) = edits_besides_caps(context) {
        badges.add(ui, |ui| drop(ui.label(text)));
    }
    if let Some(hint) = context.shell.tool.hint() {
        badges.add(ui, |ui| drop(ui.label(hint)));
    }
    // Unlike metrics make a difference meaningless, so its map says so itself.
    let doubt = maps.difference.current().and_then(|compared| {
        compared
            .map
            .grid
            .info
            .warnings
            .iter()
            .find(|own| !warnings.contains(own))
    });
    let problem = maps
        .difference
        .problem()
        .cloned()
        .or(doubt.map(Problem::warning));
    if let (Page::Compare, [_, _, third], Some(problem)) =
        (context.shell.layout.page, frames, &problem)
    {
        let left = third.min.x as f32 + space::MARGIN;
        badges.room = Rect::from_x_y_ranges(
            left..=map.right() - beside_card - space::MARGIN,
            room.y_range(),
        );
        badges.add(ui, |ui| widgets::problem_ui(ui, problem));
    }
    badges.covered
}
