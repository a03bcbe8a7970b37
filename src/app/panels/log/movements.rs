//! A log's movements by route and type, and by day and hour. A click on a row or a bar filters.

use super::filter::toggle;
use crate::app::context::Context;
use crate::app::tables::table_tools_ui;
use crate::app::widgets::plot;
use crate::app::{style, widgets};
use crate::base::trimmed;
use crate::study::log::{Date, LogFilter};
use crate::workflow::log::overview::{Counted, Movements};
use crate::workspace::Command;
use crate::workspace::queries::{Overview, movement_colours};
use egui::Ui;
use egui_plot::{Bar, BarChart, GridMark, Plot};

fn filter_by(context: &mut Context, change: impl FnOnce(&mut LogFilter)) {
    if let Err(problem) = super::change(context, |log| change(&mut log.filter)) {
        context.send(Command::Tell {
            done: String::new(),
            problems: vec![problem],
        });
    }
}

/// The two tables.
pub fn routes_ui(
    ui: &mut Ui,
    bar: &mut Ui,
    context: &mut Context,
    overview: &Overview,
    is_current: bool,
) {
    let log = &overview.logged.log;
    bar.weak(format!(
        "Recorded flights of {}. Click a row to see only its flights.",
        overview.logged.selection.period()
    ));
    table_tools_ui(
        bar,
        context,
        "routes",
        is_current.then_some(&overview.by_route),
    );
    let [mut left, mut right] = widgets::split(ui, [0.58, 0.42]);
    if let Some(row) = widgets::table_ui(&mut left, "by route", &overview.by_route) {
        let name = overview.by_route.rows[row][0].plain();
        let runway = overview
            .runways
            .iter()
            .find(|runway| name.split(' ').next() == Some(runway));
        if log.streams.iter().any(|stream| stream.name == name) {
            filter_by(context, |filter| toggle(&mut filter.routes, name));
        } else if let Some(runway) = runway {
            filter_by(context, |filter| {
                toggle(&mut filter.runways, runway.clone())
            });
        }
    }
    if let Some(row) = widgets::table_ui(&mut right, "by type", &overview.by_type) {
        let name = overview.by_type.rows[row][0].plain();
        filter_by(context, |filter| {
            toggle(
                &mut filter.types,
                if name == "no type" {
                    String::new()
                } else {
                    name
                },
            )
        });
    }
}

/// Stacked bars, one at each place. Returns the place that was clicked.
fn bars_ui(
    ui: &mut Ui,
    name: &str,
    base: Plot,
    bars: &[(f64, Movements)],
    divisor: f64,
) -> Option<f64> {
    type Count = fn(&Movements) -> usize;
    let counts: [(&str, Count); 3] = [
        ("departures", |own| own.departures),
        ("approaches", |own| own.approaches),
        ("set apart", |own| own.set_apart),
    ];
    let mut charts: Vec<BarChart> = Vec::new();
    ui.horizontal(|ui| {
        ui.label(widgets::section_title(name));
        for ((label, count), colour) in counts
            .into_iter()
            .zip(movement_colours().map(style::colour))
        {
            if bars.iter().all(|(_, own)| count(own) == 0) {
                continue;
            }
            ui.label(egui::RichText::new(label).small().color(colour));
            let bar = |(at, own): &(f64, Movements)| {
                Bar::new(at + 0.5, count(own) as f64 / divisor)
                    .width(0.8)
                    .fill(colour.gamma_multiply(0.8))
                    .stroke(egui::Stroke::NONE)
            };
            let chart = BarChart::new(label, bars.iter().map(bar).collect());
            let chart = chart.element_formatter(Box::new(move |bar, _| {
                format!("{} {label}", trimmed(bar.value, 1))
            }));
            charts.push(chart.stack_on(&Vec::from_iter(&charts)));
        }
    });
    let mut clicked = None;
    plot::show(
        ui,
        name,
        base.allow_drag(false).allow_zoom(false).show_x(false),
        &[],
        |plot| {
            for chart in charts {
                plot.bar_chart(chart);
            }
            clicked = plot
                .pointer_coordinate()
                .filter(|_| plot.response().clicked())
                .map(|at| at.x.floor());
        },
    );
    clicked.filter(|at| bars.iter().any(|(own, _)| own == at))
}

/// The two plots.
pub fn times_ui(ui: &mut Ui, bar: &mut Ui, context: &mut Context, overview: &Overview) {
    bar.weak("Click a bar to see only its flights, and again to see all.");
    widgets::menu_under(&bar.button("Export…"), |ui| {
        for by in [Counted::Date, Counted::Weekday, Counted::Hour] {
            if ui.button(format!("By {}", by.word())).clicked() {
                crate::app::exports::table(
                    context,
                    &format!("flights-by-{}", by.word()),
                    overview.logged.counts_table(by),
                );
            }
        }
    });
    let [mut left, mut right] = widgets::split(ui, [0.58, 0.42]);
    let days = Vec::from_iter(
        overview
            .by_date
            .iter()
            .map(|(date, own)| (f64::from(date.days_since_1970), *own)),
    );
    let stride = days.len().div_ceil(7).max(1);
    let marks = Vec::from_iter(days.iter().step_by(stride).map(|(day, _)| GridMark {
        value: day + 0.5,
        step_size: stride as f64,
    }));
    let label = |mark: GridMark, _: &_| {
        Date {
            days_since_1970: mark.value.floor() as i32,
        }
        .to_string()
    };
    let base = plot::plot(&left, "days", "", "")
        .x_grid_spacer(move |_| marks.clone())
        .x_axis_formatter(label);
    if let Some(day) = bars_ui(&mut left, "Flights on each day", base, &days, 1.0) {
        let date = Some(Date {
            days_since_1970: day as i32,
        });
        filter_by(context, |filter| {
            filter.from = date.filter(|_| [filter.from, filter.to] != [date; 2]);
            filter.to = filter.from;
        });
    }
    let hours = Vec::from_iter((0..24).map(|hour| {
        (
            hour as f64,
            overview.by_hour.get(&hour).copied().unwrap_or_default(),
        )
    }));
    let marks = |_| {
        (0..=4)
            .map(|n| GridMark {
                value: 6.0 * f64::from(n),
                step_size: 6.0,
            })
            .collect()
    };
    let base = plot::plot(&right, "hours", "h", "").x_grid_spacer(marks);
    if let Some(hour) = bars_ui(
        &mut right,
        "In each hour of a day",
        base,
        &hours,
        overview.logged.selection.days(),
    ) {
        filter_by(context, |filter| toggle(&mut filter.hours, hour as usize));
    }
}
