//! Several flights' levels under their paths, above their height, speed and configuration.

use crate::app::live::{Live, Same};
use crate::app::state::State;
use crate::app::widgets::{self, plot};
use crate::app::{exports, style};
use crate::base::{Progress, Result, level_db};
use crate::engine::{self, Engine, History, Urgency};
use crate::flight::Instant;
use crate::formats::table::{Cell, Table};
use crate::study::{Code, PartKind, ResultName, Study};
use egui::Ui;
use std::sync::Arc;

const REACH_M: f64 = 25_000.0;
const STEP_M: f64 = 200.0;

type Station = (Instant, History);
/// A flight's name, and what is heard along it.
type Survey = (String, Vec<Station>);
type Quantity = (&'static str, fn(&Station) -> Option<f64>);

const QUANTITIES: [Quantity; 7] = [
    ("LAmax, dB", |(_, history)| Some(history.lamax_db)),
    ("LAE, dB", |(_, history)| Some(history.lae_db)),
    ("Height, m", |(instant, _)| Some(instant.at.z)),
    ("Speed, m/s", |(instant, _)| Some(instant.speed_m_s)),
    ("N1, %", |(instant, _)| Some(instant.setting?.n1_percent)),
    ("Flap step", |(instant, _)| {
        instant.setting?.flaps.to_string().trim_start_matches(char::is_alphabetic).parse().ok()
    }),
    ("Gear", |(instant, _)| Some(f64::from(instant.setting?.gear_down))),
];

#[derive(Default)]
pub struct Procedures {
    /// None: the flight at hand, and others of its aircraft on its track.
    chosen: Option<Vec<Code>>,
    shows_exposure: bool,
    part: Option<PartKind>,
    flights: Live<(Same<Study>, Vec<ResultName>), Vec<Survey>>,
}

fn survey(engine: &Engine, study: &Study, name: ResultName, progress: &Progress) -> Result<(String, Vec<Station>)> {
    let (plan, combination) = (engine.plan(study, name.into())?, study.site(name.site)?.combination(name.code)?);
    let case = &plan.terms[0].case;
    let stations = engine::under_path(case, REACH_M, STEP_M, progress)?
        .into_iter()
        .map(|(s_m, history)| (case.flight.paths[0].at_distance(s_m), history));
    Ok((
        format!(
            "{} {}",
            name.code,
            study.profile(combination.centre_profile()).map_or("", |profile| if profile.description.is_empty() {
                &profile.name
            } else {
                &profile.description
            })
        ),
        stations.collect(),
    ))
}

/// A part's own LAmax or LAE.
fn part_level_db(history: &History, kind: PartKind, is_exposure: bool) -> f64 {
    let curve: Vec<[f64; 2]> = history.part_curve(kind, false).collect();
    let exposure = || {
        curve
            .windows(2)
            .map(|pair| {
                (pair[1][0] - pair[0][0]) * pair.iter().map(|[_, level_db]| crate::base::energy(*level_db)).sum::<f64>()
                    / 2.0
            })
            .sum()
    };
    if is_exposure {
        level_db(exposure())
    } else {
        curve.iter().map(|[_, level_db]| *level_db).fold(f64::NEG_INFINITY, f64::max)
    }
}

fn table(flights: &[(String, Vec<Station>)]) -> Table {
    let row = |name: &String, station: &Station| {
        [Cell::text(name), Cell::metres(station.0.s_m)]
            .into_iter()
            .chain(QUANTITIES.map(|(_, value)| value(station).map_or(Cell::text(""), |value| Cell::Number(value, 2))))
            .collect::<Vec<_>>()
    };
    Table::new(["Flight", "S, m"].into_iter().chain(QUANTITIES.map(|(title, _)| title)))
        .with_rows(flights.iter().flat_map(|(name, stations)| stations.iter().map(move |station| row(name, station))))
}

impl Procedures {
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State) {
        let study = state.study();
        let (Some(at), Some(flight), Some(site)) =
            (state.at, state.flight_at_hand(), state.at.and_then(|at| study.site(at.site).ok()))
        else {
            return widgets::empty(
                ui,
                "Select a combination to see the levels under its path, and to compare it with other procedures.",
            );
        };
        let is_chosen = |own: &&crate::study::Combination| {
            self.chosen
                .as_ref()
                .map_or(own.source == flight.source && own.track == flight.track, |chosen| chosen.contains(&own.code))
        };
        let mut codes: Vec<Code> = site.combinations.iter().filter(is_chosen).map(|own| own.code).collect();
        ui.horizontal(|ui| {
            let menu =
                egui::containers::menu::MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
            egui::containers::menu::MenuButton::new(format!("Flights ({})…", codes.len())).config(menu).ui(ui, |ui| {
                egui::ScrollArea::vertical().max_height(400.0).show(ui, |ui| {
                    for own in &site.combinations {
                        let mut is_in = codes.contains(&own.code);
                        if ui.checkbox(&mut is_in, super::study::combination_label(&study, own)).changed() {
                            codes.retain(|code| *code != own.code);
                            codes.extend(is_in.then_some(own.code));
                            self.chosen = Some(codes.clone());
                        }
                    }
                });
            });
            self.chosen.take_if(|_| ui.button("Follow the selection").clicked());
            ui.selectable_value(&mut self.shows_exposure, false, "LAmax");
            ui.selectable_value(&mut self.shows_exposure, true, "LAE");
            widgets::choose(
                ui,
                "Part",
                &mut self.part,
                [(None, "No part".to_owned())]
                    .into_iter()
                    .chain(PartKind::ALL.map(|kind| (Some(kind), format!("Dashed: {}", kind.label())))),
            );
            if let Some(flights) = self.flights.current().filter(|_| ui.button("Export CSV…").clicked()) {
                exports::table(state, "procedures", table(flights));
            }
            ui.weak("On the ground under each backbone. Enlarge shows speed and configuration too.");
        });
        let (engine, names) = (Arc::clone(&state.engine), codes.iter().map(|code| at.with_code(*code)).collect());
        self.flights.follow(
            &state.workers,
            "Comparing procedures",
            Urgency::Prompt,
            (Same::of(&study), names),
            move |(study, names), progress| names.iter().map(|name| survey(&engine, study, *name, progress)).collect(),
        );
        let Some(flights) = self.flights.shown(ui) else { return };
        let is_known = |(_, value): &&Quantity| {
            flights.iter().flat_map(|(_, stations)| stations.first()).any(|station| value(station).is_some())
        };
        let below: Vec<&Quantity> =
            QUANTITIES[2..].iter().filter(is_known).take(if ui.available_height() < 330.0 { 1 } else { 5 }).collect();
        let share = (ui.available_height() - 34.0) / (below.len() as f32 + 2.5) - 4.0;
        for (row, (title, value)) in
            [&QUANTITIES[usize::from(self.shows_exposure)]].into_iter().chain(below.iter().copied()).enumerate()
        {
            let is_last = row == below.len();
            let base = plot::plot(title, if is_last { "S, km" } else { "" }, title)
                .y_axis_min_width(46.0)
                .y_grid_spacer(plot::ticks(1.0))
                .show_axes([is_last, true])
                .link_axis(egui::Id::unique("procedures"), [true, false])
                .link_cursor(egui::Id::unique("procedures"), [true, false]);
            let sized = if row == 0 {
                base.legend(plot::legend().position(egui_plot::Corner::LeftTop)).height(2.5 * share)
            } else {
                base.height(share + if is_last { 34.0 } else { 0.0 })
            };
            sized.show(ui, |plot| {
                for (n, (name, stations)) in flights.iter().enumerate() {
                    plot.line(plot::line(
                        name,
                        stations.iter().filter_map(|station| Some([station.0.s_m / 1000.0, value(station)?])),
                        style::series(n),
                        1.8,
                    ));
                    if let Some(kind) = self.part.filter(|_| row == 0) {
                        let curve = stations.iter().map(|(instant, history)| {
                            [instant.s_m / 1000.0, part_level_db(history, kind, self.shows_exposure)]
                        });
                        plot.line(plot::dashed(plot::line(
                            "",
                            curve.filter(|[_, level_db]| *level_db > 20.0),
                            style::series(n),
                            1.2,
                        )));
                    }
                }
            });
        }
    }
}
