//! What a source sounds like: its spectrum, its directivity and its standard overflight.

use crate::app::context::Context;
use crate::app::style;
use crate::app::widgets::{self, Form, plot};
use crate::base::Xy;
use crate::formats::table::{Cell, Table};
use crate::map::tokens::{size, space};
use crate::noise::spectral::{Operation, REFERENCE_SPEED_M_S};
use crate::study::{self, Aircraft, Flaps, KeyFigures, Setting, SourceModel};
use crate::workspace::Same;
use crate::workspace::queries::{POLAR_DB, Portrait, PortraitOf};
use egui::Ui;

/// The view of an aircraft's sound.
pub struct SourceView {
    operation: Operation,
    setting: Setting,
    /// For an aircraft with both kinds of data: whether the ANP type is shown. None follows the study's method.
    shows_anp: Option<bool>,
    anp_plots: super::anp_plots::AnpPlots,
}

impl Default for SourceView {
    fn default() -> Self {
        let operation = Operation {
            state: study::State::TAKE_OFF,
            speed_m_s: REFERENCE_SPEED_M_S,
            setting: None,
        };
        Self {
            operation,
            setting: Setting::new(85.0, Flaps::CLEAN, false),
            shows_anp: None,
            anp_plots: Default::default(),
        }
    }
}

fn polar_ui(ui: &mut Ui, portrait: &Portrait) {
    let faint = ui.visuals().weak_text_color();
    widgets::section(ui, "Directivity, 10 dB a ring");
    let curves = [
        ("from above, nose right", &portrait.along),
        ("from behind", &portrait.around),
    ];
    let series: Vec<_> = (0..)
        .zip(curves)
        .map(|(n, (name, curve))| {
            plot::Series::new(name, curve.iter().copied(), style::series(ui.ctx(), n))
        })
        .collect();
    let base = plot::plot(ui, "polar", "", "")
        .data_aspect(1.0)
        .show_axes(false)
        .show_grid(false)
        .show_x(false)
        .show_y(false);
    plot::show(ui, "directivity", base, &series, |plot| {
        for radius in [10.0, 20.0, POLAR_DB] {
            let ring = (0..=72).map(|n| Xy::from_heading(5.0 * f64::from(n)) * radius);
            plot.line(plot::line(
                "",
                ring.map(|p| [p.x, p.y]),
                faint.gamma_multiply(0.4),
                0.8,
            ));
        }
    });
}

fn overflight_ui(ui: &mut Ui, portrait: &Portrait) {
    widgets::section(ui, "An overflight at 305 m");
    let history = &portrait.overflight.history;
    let audible = history
        .curve(false)
        .filter(|[_, level_db]| *level_db > history.lamax_db - 30.0);
    let curve = audible.map(|[time_s, level_db]| [time_s - history.trace.peak().time_s, level_db]);
    let series = [plot::Series::new("", curve, style::series(ui.ctx(), 0))];
    plot::show(
        ui,
        "overflight",
        plot::plot(ui, "overflight", "s", "dB"),
        &series,
        |_| (),
    );
}

fn figures_table(stated: Option<KeyFigures>, portrait: &Portrait) -> Table {
    let values = |figures: KeyFigures| {
        [
            (figures.lamax_db, 2),
            (figures.lae_db, 2),
            (figures.theta_deg, 1),
            (figures.eta, 2),
        ]
        .map(|(value, decimals)| Cell::Number(value, decimals))
    };
    let rows = [
        "LAmax, dB",
        "LAE, dB",
        "Angle at the peak (THETA), °",
        "Asymmetry (ETA)",
    ]
    .into_iter()
    .enumerate()
    .map(|(n, label)| {
        [
            Cell::text(label),
            stated.map_or(Cell::text(""), |stated| values(stated)[n].clone()),
            values(portrait.overflight.figures)[n].clone(),
            values(portrait.higher_up[0])[n].clone(),
            values(portrait.higher_up[1])[n].clone(),
        ]
    });
    Table::new(["Overflight", "Stated", "305 m", "800 m", "3200 m"]).with_rows(rows)
}

impl SourceView {
    fn operation_ui(&mut self, ui: &mut Ui, context: &mut Context, source: &Aircraft) {
        if !source.needs_settings() {
            self.operation = Operation {
                state: source.nearest_state(self.operation.state),
                speed_m_s: REFERENCE_SPEED_M_S,
                setting: None,
            };
            widgets::choose(
                ui,
                "State",
                &mut self.operation.state,
                source
                    .states()
                    .iter()
                    .map(|record| (record.state, record.state.title().to_string())),
            );
            return;
        }
        let mut form = Form::default();
        for (label, value) in [
            ("Speed, m/s", &mut self.operation.speed_m_s),
            ("N1, %", &mut self.setting.n1_percent),
        ] {
            ui.weak(label);
            form.cell(ui, label, 2.0 * size::ROW, value);
        }
        ui.weak("Flaps");
        let shown = self.setting.flaps.to_string();
        form.entry(
            ui,
            "Flaps",
            2.0 * size::ROW,
            &mut self.setting.flaps,
            shown,
            str::parse,
        );
        ui.checkbox(&mut self.setting.gear_down, "Gear down");
        self.operation.setting = Some(self.setting);
        form.commit(ui.ctx(), || Ok(()));
        let mut edited = Aircraft::clone(source);
        if let (SourceModel::Partial(parts), Some(at)) = (&mut edited.model, context.setup) {
            ui.weak("Parts:");
            for part in parts.iter_mut() {
                form.check(ui, part.kind.label(), &mut part.enabled);
            }
            form.commit_edit(context, || study::Edit::update(at.airport, edited));
        }
        form.refusal_ui(ui);
    }

    /// Draws the view.
    pub fn ui(&mut self, ui: &mut Ui, bar: &mut Ui, context: &mut Context) {
        let study = context.workspace.study();
        let Some(source) = context.workspace.aircraft_at_hand() else {
            return widgets::empty(
                ui,
                "Add an aircraft type, with + in the list, to see what it sounds like.",
            );
        };
        bar.weak(if source.is_made_up {
            format!("{}, with made-up levels", source.name)
        } else {
            source.name.clone()
        });
        if let Some(anp) = &source.anp {
            let by_doc29 = source.by_doc29(study.switches.method).is_some();
            let mut shows_anp = !source.has_spectra() || self.shows_anp.unwrap_or(by_doc29);
            if source.has_spectra()
                && widgets::choose(
                    bar,
                    "Data shown",
                    &mut shows_anp,
                    [(false, "Spectra"), (true, "ANP data")],
                )
            {
                self.shows_anp = Some(shows_anp);
            }
            if shows_anp {
                return self.anp_plots.ui(ui, context, anp);
            }
        }
        ui.horizontal_wrapped(|ui| self.operation_ui(ui, context, source));
        let answer = context.ask(PortraitOf {
            source: Same::of(source),
            ground: study.switches.ground,
            operation: self.operation,
        });
        let Some(portrait) = widgets::answer_ui(ui, context, &answer) else {
            return;
        };
        let table_height = 5.0 * size::ROW + space::GAP;
        let row_height = (ui.available_height() - table_height) / 2.0 - space::GAP;
        let [mut spectrum, mut polar] = widgets::halves(ui, "source", row_height);
        let [mut overflight, mut distance] = widgets::halves(ui, "heard", row_height);
        widgets::section(&mut spectrum, "A-weighted spectrum at 1 m");
        plot::spectrum_ui(&mut spectrum, "emission", &portrait.spectrum_db);
        polar_ui(&mut polar, portrait);
        overflight_ui(&mut overflight, portrait);
        over_distance_ui(&mut distance, portrait);
        ui.add_space(space::GAP);
        for warning in portrait.warning.iter() {
            widgets::problem_ui(ui, &crate::base::Problem::warning(warning));
        }
        let stated = source
            .states()
            .iter()
            .find(|record| record.state == self.operation.state)
            .map(|record| record.figures);
        widgets::table_ui(ui, "figures", &figures_table(stated, portrait));
    }
}

/// LAE and LAmax of an overflight against its distance.
fn over_distance_ui(ui: &mut Ui, portrait: &Portrait) {
    let curve = |value: fn(&KeyFigures) -> f64| {
        portrait
            .over_distance
            .iter()
            .map(move |(distance_m, figures)| [distance_m.log10(), value(figures)])
    };
    widgets::section(ui, "Overflights, by their distance");
    let base = plot::over_distance(ui, "distance");
    let series = [
        plot::Series::new(
            "LAE",
            curve(|figures| figures.lae_db),
            style::series(ui.ctx(), 0),
        ),
        plot::Series::new(
            "LAmax",
            curve(|figures| figures.lamax_db),
            style::series(ui.ctx(), 1),
        ),
    ];
    plot::show(ui, "levels by distance", base, &series, |_| ());
}
