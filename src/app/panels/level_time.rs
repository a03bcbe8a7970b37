//! Level-time histories at the probed places, from the reference engine.

use super::{instant, segment_terms};
use crate::app::context::Context;
use crate::app::pane::Pane;
use crate::app::style::Icon;
use crate::app::widgets::{self, plot};
use crate::app::{exports, style};
use crate::base::{Bounds, Xy, fixed};
use crate::formats::table::{Cell, Table};
use crate::map::{self, Chart, Stroke};
use crate::noise::{Explanation, History};
use crate::study::{Combination, Id, PartKind};
use crate::workflow::{event, tables};
use crate::workspace::queries::{Heard, Histories};
use crate::workspace::{Command, Cursor, Same};
use egui::Ui;
use egui_plot::VLine;

/// How far below the peak the plot reaches.
const DEPTH_DB: f64 = 35.0;

/// The views of what is heard at a place.
#[derive(Default)]
pub struct LevelTime {
    /// The place and the flight that the cursor was last put on.
    last_shown: Option<(Xy, Id<Combination>)>,
    more_flights: usize,
    on_arrival: bool,
    hides_sub_tracks: bool,
    with_baseline: bool,
}

/// The flight's name, with its LAE and LAmax.
fn levels_ui(ui: &mut Ui, flight: &str, heard: &Heard) {
    let (lae_db, lamax_db) = History::means_db(&heard.histories);
    let mean = if heard.histories.len() > 1 {
        ", as the mean of its sub-tracks"
    } else {
        ""
    };
    let levels = format!(
        "{flight}: LAE {}, LAmax {} dB{mean}",
        fixed(lae_db, 1),
        fixed(lamax_db, 1)
    );
    ui.add(egui::Label::new(egui::RichText::new(levels).small()).truncate());
}

fn title_of(all: &[Heard]) -> &'static str {
    if all.iter().any(|heard| heard.case.estimates_history()) {
        "Level-time history, estimated from Doc 29's segments"
    } else {
        "Level-time history"
    }
}

impl LevelTime {
    /// Every line, with a name where it belongs in the legend, and the range that shows the events.
    fn chart(&self, all: &[Heard]) -> Chart {
        let mut lines = Vec::new();
        let on_arrival = self.on_arrival;
        let points = |curve: &mut dyn Iterator<Item = [f64; 2]>| {
            curve
                .map(|[time_s, level_db]| Xy::new(time_s, level_db))
                .filter(|p| p.is_finite())
                .collect::<Vec<_>>()
        };
        for (
            n,
            Heard {
                label, histories, ..
            },
        ) in all.iter().enumerate()
        {
            let stroke = Stroke::solid(map::series_colour(n), 2.0);
            let (lae_db, lamax_db) = History::means_db(histories);
            let mean = if histories.len() > 1 {
                "mean of sub-tracks: "
            } else {
                ""
            };
            let sub_tracks = histories[1..].iter().filter(|_| !self.hides_sub_tracks);
            lines.extend(sub_tracks.map(|history| {
                (
                    String::new(),
                    points(&mut history.curve(on_arrival)),
                    Stroke {
                        width: 0.8,
                        ..stroke.faded(0.4)
                    },
                )
            }));
            lines.push((
                format!(
                    "{label}: {mean}LAE {}, LAmax {} dB",
                    fixed(lae_db, 1),
                    fixed(lamax_db, 1)
                ),
                points(&mut histories[0].curve(on_arrival)),
                stroke,
            ));
        }
        let peak_db = lines
            .iter()
            .flat_map(|line| &line.1)
            .map(|p| p.y)
            .fold(f64::MIN, f64::max);
        let lowest_db = all
            .iter()
            .map(|heard| heard.histories[0].lamax_db - 15.0)
            .fold(peak_db - DEPTH_DB, f64::min)
            .max(peak_db - 80.0);
        let seen = Bounds::around(
            lines
                .iter()
                .flat_map(|line| &line.1)
                .copied()
                .filter(|p| p.y >= lowest_db),
        );
        let parts = if all.len() == 1 {
            &PartKind::ALL[..]
        } else {
            &[]
        };
        for (n, &kind) in parts.iter().enumerate() {
            let curve = points(&mut all[0].histories[0].part_curve(kind, on_arrival));
            lines.extend((!curve.is_empty()).then(|| {
                (
                    kind.label().to_owned(),
                    curve,
                    Stroke::solid(map::series_colour(n + 1), 1.2),
                )
            }));
        }
        let axis_titles = [
            if on_arrival {
                "Arrival time, s"
            } else {
                "Emission time, s"
            },
            "LA, dB",
        ]
        .map(str::to_owned);
        Chart {
            marks: Vec::new(),
            title: title_of(all).to_owned(),
            axis_titles,
            range: Bounds {
                min: Xy::new(seen.min.x, lowest_db),
                max: Xy::new(
                    seen.max.x.max(seen.min.x + 1.0),
                    peak_db + 0.15 * (peak_db - lowest_db),
                ),
            },
            lines,
        }
    }

    fn table(&self, all: &[Heard]) -> Table {
        let parts: Vec<Table> = all
            .iter()
            .map(|heard| tables::history(&heard.histories, self.on_arrival))
            .collect();
        let rows = all.iter().zip(&parts).flat_map(|(heard, part)| {
            part.rows
                .iter()
                .map(|row| [&[Cell::text(&heard.label)], &row[..]].concat())
        });
        Table::new(
            ["flight"]
                .into_iter()
                .chain(parts[0].columns.iter().map(String::as_str)),
        )
        .with_rows(rows)
    }

    /// The chart's lines. A single flight is named above the plot, and several on their lines.
    fn series(&self, ctx: &egui::Context, chart: &Chart, all: &[Heard]) -> Vec<plot::Series> {
        let mut series = Vec::new();
        for (name, points, stroke) in &chart.lines {
            let name = match all
                .iter()
                .find(|heard| name.starts_with(&format!("{}: ", heard.label)))
            {
                Some(_) if all.len() == 1 => "",
                Some(heard) => &heard.label,
                None => name,
            };
            let is_first = stroke.colour.0[..3] == map::series_colour(0).0[..3];
            let opacity = f32::from(stroke.colour.0[3]) / 255.0;
            let colour = if is_first {
                style::series(ctx, 0).gamma_multiply(opacity)
            } else {
                style::colour(stroke.colour)
            };
            let points = points.iter().map(|p| [p.x, p.y]);
            series.push(plot::Series {
                width: stroke.width,
                ..plot::Series::new(name, points, colour)
            });
        }
        let history = &all[0].histories[0];
        let [from_s, to_s] = history.ten_db_down_s(self.on_arrival);
        let down_db = history.lamax_db - 10.0;
        let name = format!("10 dB down: {} s", fixed(to_s - from_s, 1));
        let faint = style::colour(style::theme(ctx).faint);
        series.push(plot::Series::new(&name, [[from_s, down_db], [to_s, down_db]], faint).dashed());
        series
    }

    /// Returns the distance flown at the time that the mouse sets.
    fn plot_ui(&self, ui: &mut Ui, all: &[Heard], s_m: f64) -> Option<f64> {
        let chart = self.chart(all);
        let history = &all[0].histories[0];
        let case = &all[0].case;
        let path = &case.flight().paths[0];
        let receiver = case.receiver(all[0].point);
        let shown_s = |instant: crate::flight::Instant| {
            let travel_s = instant.at.distance(receiver) / history.sound_speed_m_s;
            instant.time_s + if self.on_arrival { travel_s } else { 0.0 }
        };
        let faint = ui.visuals().weak_text_color();
        let ink = ui.visuals().text_color();
        let Bounds { min, max } = chart.range;
        let series = self.series(ui.ctx(), &chart, all);
        let base = plot::plot(ui, "history", "s", "dB")
            .allow_drag(false)
            .allow_zoom(false)
            .sense(egui::Sense::click_and_drag());
        let shown = plot::show_within(ui, "history", base, &series, chart.range, |plot| {
            for pair in path
                .pieces
                .windows(2)
                .filter(|pair| pair[0].state != pair[1].state)
            {
                let time_s = shown_s(pair[1].instant(0.0));
                if (min.x..max.x).contains(&time_s) {
                    plot.vline(
                        VLine::new("", time_s)
                            .color(faint)
                            .width(0.6)
                            .style(egui_plot::LineStyle::dotted_dense()),
                    );
                    let name = style::aside(format!(" {} ", pair[1].state.label()));
                    let is_at_the_edge = time_s > max.x - 0.2 * (max.x - min.x);
                    let anchor = if is_at_the_edge {
                        egui::Align2::RIGHT_TOP
                    } else {
                        egui::Align2::LEFT_TOP
                    };
                    plot.text(
                        egui_plot::Text::new("", [time_s, max.y].into(), name).anchor(anchor),
                    );
                }
            }
            plot.vline(
                VLine::new("", shown_s(path.at_distance(s_m))).color(ink.gamma_multiply(0.6)),
            );
        });
        let time_s = shown
            .transform
            .value_from_position(shown.response.interact_pointer_pos()?)
            .x;
        let knots: Vec<(f64, f64)> = history
            .curve(self.on_arrival)
            .zip(history.curve(false))
            .map(|([shown_s, _], [emitted_s, _])| (shown_s, emitted_s))
            .collect();
        Some(path.at_time(crate::base::interpolate(&knots, time_s)).s_m)
    }

    fn menus_ui(&mut self, bar: &mut Ui, context: &mut Context, current: Option<&[Heard]>) {
        bar.spacing_mut().item_spacing.x = 0.0;
        widgets::menu_under(
            &widgets::icon_ui(bar, Icon::SlidersHorizontal, "What to show"),
            |ui| {
                if context
                    .subject()
                    .is_some_and(|subject| subject.scenario().is_some())
                {
                    for (more, label) in [
                        (0, "The largest share"),
                        (2, "The 3 largest shares"),
                        (4, "The 5 largest shares"),
                    ] {
                        ui.radio_value(&mut self.more_flights, more, label);
                    }
                    ui.separator();
                }
                ui.radio_value(&mut self.on_arrival, false, "Over the time of emission");
                ui.radio_value(&mut self.on_arrival, true, "Over the time of arrival");
                ui.separator();
                ui.checkbox(&mut self.hides_sub_tracks, "Backbone only");
                ui.add_enabled(
                    context.study().pinned().is_some(),
                    egui::Checkbox::new(&mut self.with_baseline, "With the baseline"),
                )
                .on_disabled_hover_text("Keep a baseline first (Ctrl+B)");
            },
        );
        let Some(all) = current else { return };
        widgets::menu_under(
            &widgets::icon_ui(bar, Icon::Download, "Export the history"),
            |ui| {
                if ui.button("As CSV…").clicked() {
                    exports::table(context, "history", self.table(all));
                }
                if let Explanation::Doc29(case) = &all[0].case
                    && ui.button("Its segments as CSV…").clicked()
                {
                    exports::table(
                        context,
                        "segments",
                        event::flight_segments(case, all[0].point),
                    );
                }
                if ui.button("As a picture…").clicked() {
                    exports::chart(context, "history", self.chart(all));
                }
            },
        );
    }

    /// Draws the history, and beside it what the tab says.
    pub fn ui(&mut self, ui: &mut Ui, bar: &mut Ui, context: &mut Context, pane: Pane) {
        let (Some(target), Some(probe)) = (context.target(), context.probes.first()) else {
            return widgets::empty(
                ui,
                "Click a place, or take the probe (P) and click any spot, to see the level there over time. Shift-click adds a spot.",
            );
        };
        let place = format!("at {}", probe.name);
        let query = Histories {
            asker: "drawer",
            study: Same::of(context.study()),
            target,
            probes: context.probes.clone(),
            flights: self.more_flights + 1,
            with_baseline: self.with_baseline,
            picked: context.picked_flight().map(|(place, _)| place),
        };
        let answer = context.ask(query);
        let current = answer
            .current()
            .map(|all| &all[..])
            .filter(|all| !all.is_empty());
        bar.scope(|bar| self.menus_ui(bar, context, current));
        bar.weak(place);
        let Some(all) = widgets::answer_ui(ui, context, &answer) else {
            return;
        };
        let Some(first) = all.first() else {
            return widgets::empty(
                ui,
                "Nothing flies in this scenario. Give it flights under Traffic.",
            );
        };
        let combination = first.combination;
        let path = &first.case.flight().paths[0];
        // A new place or flight starts at its peak.
        let is_new = self.last_shown != Some((first.point, combination));
        self.last_shown = Some((first.point, combination));
        let s_m = match context.cursor {
            Some(cursor) if cursor.combination == combination && !is_new => cursor.s_m,
            _ => path.at_time(first.histories[0].trace.peak_time_s()).s_m,
        };

        let chosen_m = match (&first.case, pane) {
            (Explanation::Doc29(case), Pane::Terms) => {
                levels_ui(ui, &first.name, first);
                segment_terms::table_ui(ui, case, first.point, s_m)
            }
            (Explanation::Spectral(_), Pane::Terms) => {
                widgets::empty(
                    ui,
                    &format!(
                        "{} is simulated from spectra. Only flights by Doc 29 have segments.",
                        first.name
                    ),
                );
                None
            }
            _ => self.history_ui(ui, &first.name, all, s_m, pane),
        };
        let cursor = Cursor {
            combination,
            s_m: chosen_m.unwrap_or(s_m),
        };
        if context.cursor != Some(cursor) {
            context.send(Command::SetCursor(cursor));
        }
    }

    /// The plot, and beside it the instant at `s_m`. Returns the distance that the mouse sets.
    fn history_ui(
        &self,
        ui: &mut Ui,
        flight: &str,
        all: &[Heard],
        s_m: f64,
        pane: Pane,
    ) -> Option<f64> {
        let first = &all[0];
        let instant = first.case.flight().paths[0].at_distance(s_m);
        let [mut left, mut right] = widgets::split(
            ui,
            if pane == Pane::History {
                [0.7, 0.3]
            } else {
                [0.56, 0.44]
            },
        );
        left.spacing_mut().item_spacing.y = 0.0;
        levels_ui(&mut left, flight, first);
        let standing = if all.iter().any(|heard| heard.case.estimates_history()) {
            "The curve is an estimate. "
        } else {
            ""
        };
        left.add(
            egui::Label::new(style::aside(format!(
                "{standing}{}",
                instant::facts(first, &instant)
            )))
            .truncate(),
        );
        instant::ui(&mut right, first, &instant, pane);
        self.plot_ui(&mut left, all, s_m)
    }
}
