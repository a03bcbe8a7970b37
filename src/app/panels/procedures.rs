//! Several flights' levels under their paths, above their height, speed and configuration.

use crate::app::context::Context;
use crate::app::widgets::{self, plot};
use crate::app::{exports, style};
use crate::base::level_db;
use crate::formats::table::{Cell, Table};
use crate::map::tokens::size;
use crate::noise::History;
use crate::study::{Airport, Combination, Id, PartKind, Study};
use crate::workspace::Same;
use crate::workspace::queries::{Station, Survey, Surveys};
use egui::Ui;

/// What is plotted over the distance.
#[derive(Clone, Copy)]
struct Curve {
    title: &'static str,
    value: fn(&Station) -> Option<f64>,
}

const MAXIMUM: Curve = Curve {
    title: "LAmax, dB",
    value: |station| Some(station.history.lamax_db),
};
const EXPOSURE: Curve = Curve {
    title: "LAE, dB",
    value: |station| Some(station.history.lae_db),
};
const OF_THE_FLIGHT: [Curve; 6] = [
    Curve {
        title: "Height, m",
        value: |station| Some(station.overhead.at.z),
    },
    Curve {
        title: "Speed, m/s",
        value: |station| Some(station.overhead.speed_m_s),
    },
    Curve {
        title: "Power",
        value: |station| station.overhead.power,
    },
    Curve {
        title: "N1, %",
        value: |station| Some(station.overhead.setting?.n1_percent),
    },
    Curve {
        title: "Flap step",
        value: |station| {
            station
                .overhead
                .setting?
                .flaps
                .to_string()
                .trim_start_matches(char::is_alphabetic)
                .parse()
                .ok()
        },
    },
    Curve {
        title: "Gear",
        value: |station| Some(f64::from(station.overhead.setting?.gear_down)),
    },
];

/// The Procedures panel.
#[derive(Default)]
pub struct Procedures {
    /// None: the flight at hand, and others of its aircraft on its route.
    chosen: Option<(Id<Airport>, Vec<Id<Combination>>)>,
    shows_exposure: bool,
    part: Option<PartKind>,
}

/// A part's own LAmax or LAE.
fn part_level_db(history: &History, kind: PartKind, is_exposure: bool) -> f64 {
    let curve: Vec<[f64; 2]> = history.part_curve(kind, false).collect();
    let exposure = || {
        curve
            .windows(2)
            .map(|pair| {
                (pair[1][0] - pair[0][0])
                    * pair
                        .iter()
                        .map(|[_, level_db]| crate::base::energy(*level_db))
                        .sum::<f64>()
                    / 2.0
            })
            .sum()
    };
    if is_exposure {
        level_db(exposure())
    } else {
        curve
            .iter()
            .map(|[_, level_db]| *level_db)
            .fold(f64::NEG_INFINITY, f64::max)
    }
}

fn table(surveys: &[Survey]) -> Table {
    let curves = [&[MAXIMUM, EXPOSURE][..], &OF_THE_FLIGHT].concat();
    let mut table = Table::new(
        ["Flight", "S, m"]
            .into_iter()
            .chain(curves.iter().map(|curve| curve.title)),
    );
    for survey in surveys {
        for station in &survey.stations {
            let mut row = vec![Cell::text(&survey.name), Cell::metres(station.overhead.s_m)];
            row.extend(curves.iter().map(|curve| {
                (curve.value)(station).map_or(Cell::text(""), |value| Cell::Number(value, 2))
            }));
            table.push(row);
        }
    }
    table
}

impl Procedures {
    fn flights_ui(
        &mut self,
        ui: &mut Ui,
        study: &Study,
        airport: &Airport,
        shown: &[Id<Combination>],
    ) {
        let menu = egui::containers::menu::MenuConfig::new()
            .close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
        egui::containers::menu::MenuButton::new(format!("Flights ({})…", shown.len()))
            .config(menu)
            .ui(ui, |ui| {
                egui::ScrollArea::vertical()
                    .max_height(400.0)
                    .show(ui, |ui| {
                        for own in &airport.combinations {
                            let mut is_in = shown.contains(&own.id);
                            if ui
                                .checkbox(&mut is_in, study.flight_title(airport, own).to_string())
                                .changed()
                            {
                                let others = shown.iter().copied().filter(|id| *id != own.id);
                                self.chosen = Some((
                                    airport.id,
                                    others.chain(is_in.then_some(own.id)).collect(),
                                ));
                            }
                        }
                    });
            });
        if self.chosen.is_some() && ui.button("Follow the selection").clicked() {
            self.chosen = None;
        }
    }

    /// A line for each flight. Only those of the level are named, and have a part's own level beside them.
    fn series(
        &self,
        ctx: &egui::Context,
        surveys: &[Survey],
        curve: Curve,
        is_level: bool,
    ) -> Vec<plot::Series> {
        let mut all = Vec::new();
        for (n, Survey { name, stations }) in surveys.iter().enumerate() {
            let colour = style::series(ctx, n);
            let points = stations.iter().filter_map(|station| {
                Some([station.overhead.s_m / 1000.0, (curve.value)(station)?])
            });
            all.push(plot::Series::new(
                if is_level { name } else { "" },
                points,
                colour,
            ));
            let Some(kind) = self.part.filter(|_| is_level) else {
                continue;
            };
            let of_part = |station: &Station| {
                [
                    station.overhead.s_m / 1000.0,
                    part_level_db(&station.history, kind, self.shows_exposure),
                ]
            };
            let audible = stations
                .iter()
                .map(of_part)
                .filter(|[_, level_db]| *level_db > 20.0);
            all.push(plot::Series::new("", audible, colour).dashed());
        }
        all
    }

    /// The level, and below it as much of the flight as there is room for.
    fn plots_ui(&self, ui: &mut Ui, surveys: &[Survey]) {
        const TITLE_HEIGHT: f32 = size::ROW;
        let is_known = |curve: &Curve| {
            surveys
                .iter()
                .filter_map(|survey| survey.stations.first())
                .any(|station| (curve.value)(station).is_some())
        };
        let room = if ui.available_height() < 330.0 {
            1
        } else {
            OF_THE_FLIGHT.len()
        };
        let mut curves = vec![if self.shows_exposure {
            EXPOSURE
        } else {
            MAXIMUM
        }];
        curves.extend(OF_THE_FLIGHT.into_iter().filter(is_known).take(room));
        let titles_height = (curves.len() + 1) as f32 * TITLE_HEIGHT;
        let share = (ui.available_height() - titles_height) / (curves.len() as f32 + 1.5);
        for (row, curve) in curves.iter().enumerate() {
            let is_last = row + 1 == curves.len();
            let height = if row == 0 { 2.5 * share } else { share };
            ui.label(style::aside(curve.title));
            let base = plot::plot(ui, curve.title, "km", "")
                .height(height + if is_last { TITLE_HEIGHT } else { 0.0 })
                .y_grid_spacer(plot::ticks(1.0))
                .show_axes([is_last, true])
                .link_axis(egui::Id::unique("procedures"), [true, false])
                .link_cursor(egui::Id::unique("procedures"), [true, false]);
            plot::show(
                ui,
                curve.title,
                base,
                &self.series(ui.ctx(), surveys, *curve, row == 0),
                |_| (),
            );
        }
    }

    /// Draws the view.
    pub fn ui(&mut self, ui: &mut Ui, bar: &mut Ui, context: &mut Context) {
        let workspace = context.workspace;
        let (Some(setup), Some(airport), Some(flight)) = (
            workspace.setup,
            workspace.airport(),
            workspace.flight_at_hand(),
        ) else {
            return widgets::empty(
                ui,
                "Put this aircraft on a route, under Explore, to see the levels under its path.",
            );
        };
        self.chosen.take_if(|(own, _)| *own != airport.id);
        let is_shown = |own: &&Combination| match &self.chosen {
            Some((_, chosen)) => chosen.contains(&own.id),
            None => own.source == flight.source && own.route == flight.route,
        };
        let shown: Vec<Id<Combination>> = airport
            .combinations
            .iter()
            .filter(is_shown)
            .map(|own| own.id)
            .collect();
        let answer = workspace.ask(Surveys {
            study: Same::of(workspace.study()),
            flights: shown.iter().map(|id| setup.flight(*id)).collect(),
        });
        ui.horizontal(|ui| {
            self.flights_ui(ui, workspace.study(), airport, &shown);
            widgets::tabs_ui(
                ui,
                &mut self.shows_exposure,
                &[(false, "LAmax"), (true, "LAE")],
            );
            let parts = PartKind::ALL.map(|kind| (Some(kind), format!("Dashed: {}", kind.label())));
            widgets::choose(
                ui,
                "Part",
                &mut self.part,
                [(None, "Whole aircraft only".to_owned())]
                    .into_iter()
                    .chain(parts),
            );
            if let Some(surveys) = answer.current()
                && ui.button("Export CSV…").clicked()
            {
                exports::table(context, "procedures", table(surveys));
            }
        });
        bar.weak("Levels on the ground under each flight");
        if let Some(surveys) = widgets::answer_ui(ui, context, &answer) {
            self.plots_ui(ui, surveys);
        }
    }
}
