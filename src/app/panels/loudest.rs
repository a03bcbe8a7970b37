//! What is loudest at the chosen place, and how the flight at hand sounds there.

use crate::app::context::Context;
use crate::app::style;
use crate::app::widgets::{self, plot};
use crate::base::fixed;
use crate::engine::Target;
use crate::map::tokens::{size, space, text};
use crate::study::{ImmissionPoint, Key};
use crate::workspace::queries::{Histories, Ranking, Shares};
use crate::workspace::{Choice, Command, Same, Selection};
use egui::Ui;

const NAMED_FLIGHTS: usize = 3;
/// The list of places to choose from ends here.
const MOST_LISTED: usize = 50;
/// How far below its peak the history is drawn.
const DEPTH_DB: f64 = 25.0;

fn place_ui(ui: &mut Ui, context: &mut Context, place: &ImmissionPoint) {
    let title = format!("Loudest at {}", place.name).to_uppercase();
    let room = ui.available_width() - size::ROW;
    let shown = widgets::section_title(&crate::map::elided(
        &title,
        (1.06 * text::SMALL).into(),
        room.into(),
    ));
    ui.scope(|ui| {
        ui.spacing_mut().button_padding.x = 0.0;
        widgets::dropdown_ui(ui, "Place", shown, |ui| {
            for point in context.workspace.points().iter().take(MOST_LISTED) {
                if widgets::entry_ui(ui, &point.name, "", point == place) {
                    context.send(Command::ListenAt(point.clone()));
                }
            }
            widgets::hint(ui, "Or probe any spot (P).");
        });
    });
}

fn ranking_ui(ui: &mut Ui, context: &mut Context, ranking: &Ranking) {
    let (named, rest) = ranking
        .flights
        .split_at(ranking.flights.len().min(NAMED_FLIGHTS));
    let selected = context.selection.clone();
    let follows_selection = matches!(selected, Selection::Thing(Key::Combination(_)));
    for (n, flight) in named.iter().enumerate() {
        let stands_out = if follows_selection {
            flight
                .combination
                .is_some_and(|id| selected == Selection::Thing(id.into()))
        } else {
            n == 0
        };
        if widgets::share_ui(ui, &flight.name, flight.share, stands_out)
            && let Some(id) = flight.combination
        {
            context.select(id);
        }
    }
    if !rest.is_empty() {
        let name = format!(
            "{} other{}",
            rest.len(),
            if rest.len() == 1 { "" } else { "s" }
        );
        if widgets::share_ui(
            ui,
            &name,
            rest.iter().map(|flight| flight.share).sum(),
            false,
        ) {
            let place = chosen_place(context);
            context.reveal(crate::app::pane::Pane::Shares);
            if let Some(place) = place {
                context.send(Command::ListenAt(place));
            }
        }
    }
}

fn history_ui(ui: &mut Ui, context: &mut Context, target: Target, place: &ImmissionPoint) {
    let answer = context.ask(Histories {
        study: Same::of(context.study()),
        target,
        probes: vec![place.clone()],
        flights: 1,
        with_baseline: false,
        asker: "inspector",
        picked: None,
    });
    let Some(heard) = answer.latest().and_then(|all| all.first()) else {
        return;
    };
    if answer.current().is_none() {
        ui.multiply_opacity(0.45);
    }
    if heard.case.estimates_history() {
        widgets::hint(ui, "The curve is an estimate.");
    }
    let history = &heard.histories[0];
    let floor_db = history.lamax_db - DEPTH_DB;
    let peak_s = history.trace.peak().time_s;
    let curve = history
        .curve(false)
        .filter(|[_, level_db]| *level_db >= floor_db);
    let points: Vec<[f64; 2]> = curve
        .map(|[time_s, level_db]| [time_s - peak_s, level_db])
        .collect();
    let accent = style::series(ui.ctx(), 0);
    let base = plot::plot(ui, "heard there", "s", "")
        .height(
            ui.available_height()
                .clamp(4.0 * size::ROW, 7.0 * size::ROW)
                - space::GAP,
        )
        .show_axes([true, false])
        .show_grid(false)
        .allow_drag(false)
        .allow_zoom(false)
        .include_y(history.lamax_db + 0.25 * DEPTH_DB);
    plot::show(ui, "flight's level", base, &[], |plot| {
        plot.line(
            plot::line("", points, accent, 1.6)
                .fill(floor_db as f32)
                .fill_alpha(0.08),
        );
        let peak = style::strong(format!("{} dB", fixed(history.lamax_db, 1)));
        plot.text(
            egui_plot::Text::new("", [0.0, history.lamax_db + 0.5].into(), peak)
                .anchor(egui::Align2::CENTER_BOTTOM),
        );
    });
}

/// The probed place, or else the airport's first.
pub(super) fn chosen_place(context: &Context) -> Option<ImmissionPoint> {
    context.probes.first().or(context.points().first()).cloned()
}

/// Draws the sections.
pub fn ui(ui: &mut Ui, context: &mut Context) {
    let Some(target) = context
        .target()
        .filter(|_| context.maps.a.choice == Choice::Present)
    else {
        return;
    };
    widgets::rule(ui);
    let Some(place) = chosen_place(context) else {
        return widgets::empty(
            ui,
            "Probe a spot (P) or add a place (A) to see what is loudest there.",
        );
    };
    place_ui(ui, context, &place);
    let answer = context.ask(Shares {
        study: Same::of(context.study()),
        target,
        at: place.at,
    });
    ui.scope(|ui| {
        if answer.current().is_none() {
            ui.multiply_opacity(0.45);
        }
        match (answer.latest(), answer.problem()) {
            (_, Some(problem)) => widgets::problem_ui(ui, problem),
            (Some(ranking), _) => ranking_ui(ui, context, ranking),
            (None, _) => widgets::hint(ui, "Computing…"),
        }
    });
    if let Selection::Thing(Key::Combination(id)) = context.selection {
        widgets::rule(ui);
        widgets::section(ui, "This flight, heard there");
        ui.scope(|ui| history_ui(ui, context, target.subject.setup.flight(id).into(), &place));
    }
}
