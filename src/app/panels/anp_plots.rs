//! An ANP type at a glance: its noise tables as curves, and its profiles with the level under each.

use crate::app::context::Context;
use crate::app::style;
use crate::app::widgets::{self, plot};
use crate::base::{KG_PER_POUND, M_S_PER_KNOT, METRES_PER_FOOT, Problem, grouped};
use crate::flight::doc29::Aerodrome;
use crate::map::tokens::{size, space};
use crate::study::anp::{AnpType, FixedPoint, NPD_DISTANCES_FT, NpdTable};
use crate::study::{Procedure, Stored};
use crate::workspace::queries::{FlownProfile, TYPE_REACH_M, TypeProfiles};
use egui::Ui;

/// What the plots are of.
#[derive(Default)]
pub struct AnpPlots {
    shows_approach: bool,
    /// None for the first.
    stage: Option<String>,
}

fn noise_ui(ui: &mut Ui, title: &str, anp: &AnpType, table: &NpdTable, offset_db: f64) {
    widgets::section(ui, title);
    if table.rows.is_empty() {
        return widgets::problem_ui(
            ui,
            &Problem::warning("The table NPD_data has no such rows for this type."),
        );
    }
    let mut series = Vec::new();
    for (n, row) in table.rows.iter().enumerate() {
        let points = NPD_DISTANCES_FT.iter().zip(row.levels_db);
        let points = points.map(|(distance_ft, level_db)| {
            [
                (distance_ft * METRES_PER_FOOT).log10(),
                level_db + offset_db,
            ]
        });
        // The lines lie too close together for more names than the outer two.
        let is_outer = n == 0 || n + 1 == table.rows.len();
        let name = if is_outer {
            format!("{} {}", grouped(row.power, 0), anp.power_unit.symbol())
        } else {
            String::new()
        };
        let line = plot::Series::new(&name, points, style::series(ui.ctx(), 0));
        series.push(if is_outer { line } else { line.thin() });
    }
    plot::show(ui, title, plot::over_distance(ui, title), &series, |_| ());
}

/// The part of a line that lies within the plots' reach, over kilometres.
fn near_runway(points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let knots: Vec<(f64, f64)> = points.iter().map(|[s_m, value]| (*s_m, *value)).collect();
    let (Some(first), Some(last)) = (knots.first(), knots.last()) else {
        return Vec::new();
    };
    let [from, to] = [first.0.max(-TYPE_REACH_M), last.0.min(TYPE_REACH_M)]
        .map(|s_m| [s_m, crate::base::interpolate(&knots, s_m)]);
    let within = points
        .iter()
        .copied()
        .filter(|[s_m, _]| s_m.abs() < TYPE_REACH_M);
    [from]
        .into_iter()
        .chain(within)
        .chain([to])
        .map(|[s_m, value]| [s_m / 1000.0, value])
        .collect()
}

fn along_ui(
    ui: &mut Ui,
    [title, unit]: [&'static str; 2],
    all: &[FlownProfile],
    line: impl Fn(&FlownProfile) -> Vec<[f64; 2]>,
) {
    widgets::section(ui, title);
    let series: Vec<plot::Series> = all
        .iter()
        .enumerate()
        .map(|(n, own)| {
            plot::Series::new(
                &own.name,
                near_runway(&line(own)),
                style::series(ui.ctx(), n),
            )
        })
        .collect();
    plot::show(
        ui,
        title,
        plot::plot(ui, title, "km", unit),
        &series,
        |_| (),
    );
}

fn of_points(value: fn(&FixedPoint) -> f64) -> impl Fn(&FlownProfile) -> Vec<[f64; 2]> {
    move |own| {
        own.points
            .iter()
            .map(|point| [point.distance_ft * METRES_PER_FOOT, value(point)])
            .collect()
    }
}

impl AnpPlots {
    fn choices_ui(&mut self, ui: &mut Ui, anp: &AnpType) {
        widgets::tabs_ui(
            ui,
            &mut self.shows_approach,
            &[(false, "Departure"), (true, "Approach")],
        );
        self.stage
            .take_if(|name| anp.stages.iter().all(|stage| stage.name != *name));
        if !self.shows_approach && anp.stages.len() > 1 {
            let stages = anp.stages.iter().enumerate().map(|(n, stage)| {
                let label = format!(
                    "Stage {}, {} t",
                    stage.name,
                    grouped(stage.weight_lb * KG_PER_POUND / 1000.0, 1)
                );
                ((n > 0).then(|| stage.name.clone()), label)
            });
            widgets::choose(ui, "Stage length shown", &mut self.stage, stages);
        }
    }

    /// The profiles are those of the airport at hand, or of sea level.
    pub fn ui(&mut self, ui: &mut Ui, context: &mut Context, anp: &Stored<AnpType>) {
        ui.horizontal(|ui| self.choices_ui(ui, anp));
        let procedure = if self.shows_approach {
            Procedure::Approach
        } else {
            Procedure::Departure
        };
        let options = &context.study().switches.doc29;
        let aerodrome = context.airspace().map_or_else(Aerodrome::standard, |own| {
            Aerodrome::of(own.project, options)
        });
        let stage = self.stage.clone().filter(|_| !self.shows_approach);
        let answer = context.ask(TypeProfiles {
            anp: anp.clone(),
            procedure,
            stage,
            aerodrome,
        });
        for problem in answer.current().iter().flat_map(|all| &all.problems) {
            widgets::problem_ui(ui, problem);
        }

        let row_height = ((ui.available_height() - 2.0 * space::GAP) / 3.0).max(3.0 * size::ROW);
        let [mut exposures, mut maxima] = widgets::halves(ui, "noise", row_height);
        let operation = anp.operation(procedure);
        noise_ui(
            &mut exposures,
            "Exposure level, by distance and power",
            anp,
            &operation.sel,
            operation.offset_db,
        );
        noise_ui(
            &mut maxima,
            "Highest level, by distance and power",
            anp,
            &operation.lamax,
            operation.offset_db,
        );
        let Some(profiles) = widgets::answer_ui(ui, context, &answer) else {
            return;
        };
        let all = &profiles.flown;
        let [mut heights, mut levels] = widgets::halves(ui, "heights", row_height);
        along_ui(
            &mut heights,
            ["Height", "m"],
            all,
            of_points(|point| point.height_ft * METRES_PER_FOOT),
        );
        along_ui(
            &mut levels,
            ["Highest level under the path", "dB"],
            all,
            |own| own.maxima.clone(),
        );
        let [mut speeds, mut powers] = widgets::halves(ui, "speeds", row_height);
        along_ui(
            &mut speeds,
            ["True airspeed", "m/s"],
            all,
            of_points(|point| point.true_airspeed_kt * M_S_PER_KNOT),
        );
        along_ui(
            &mut powers,
            ["Power of one engine", plot::power_unit(Some(anp))],
            all,
            of_points(|point| point.power),
        );
    }
}
