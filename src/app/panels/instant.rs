//! One instant of a flight at one place: the model's terms, the spectrum, and the terrain along the ray.

use crate::app::pane::Pane;
use crate::app::style;
use crate::app::widgets::{self, plot};
use crate::base::{Xyz, fixed, grouped};
use crate::flight::Instant;
use crate::map::tokens::space;
use crate::noise::Explanation;
use crate::noise::spectral::{SpectralCase, Terms};
use crate::workspace::queries::Heard;
use egui::Ui;

/// What the ground term takes the ground toward the aircraft to be.
fn ground_text(terms: &Terms) -> String {
    let percent = fixed(100.0 * terms.ground_slope.abs(), 1);
    let slope = match percent.as_str() {
        "0.0" => "is level".to_owned(),
        _ if terms.ground_slope > 0.0 => format!("rises by {percent} %"),
        _ => format!("falls by {percent} %"),
    };
    match terms.hard_share {
        Some(share) => format!(
            "Toward the aircraft the ground {slope}, and is {} % hard.",
            fixed(100.0 * share, 0)
        ),
        None => format!("Toward the aircraft the ground {slope}."),
    }
}

/// Where the aircraft is, and what it does.
pub fn facts(heard: &Heard, instant: &Instant) -> String {
    let receiver = heard.case.receiver(heard.point);
    format!(
        "At {} s: {} m away, {} m high, {} m/s, {}",
        fixed(instant.time_s, 1),
        grouped(instant.at.distance(receiver), 0),
        grouped(instant.at.z, 0),
        fixed(instant.speed_m_s, 1),
        instant.state.label()
    )
}

fn terms_ui(ui: &mut Ui, terms: &Terms) {
    widgets::scrolling(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.set_max_width(ui.available_width() - space::GAP);
        widgets::fact_ui(
            ui,
            "Level there, dB(A)",
            style::strong(fixed(terms.level_db, 1)),
        );
        for (label, level_db) in [
            ("Emission at 1 m", terms.emission_db),
            ("Spreading", terms.spreading_db),
            ("Air", terms.air_db),
            ("Ground", terms.ground_db),
            ("Screening", terms.screening_db),
            ("Directivity", terms.directivity_db),
            ("Lateral directivity", terms.lateral_db),
        ] {
            widgets::fact_ui(ui, label, style::figures(grouped(level_db, 1)));
        }
        ui.add_space(space::GAP);
        let [theta, phi, psi] =
            [terms.theta_deg, terms.phi_deg, terms.psi_deg].map(|angle_deg| fixed(angle_deg, 0));
        widgets::hint(
            ui,
            &format!(
                "The sound leaves {theta}° from the nose and {phi}° around it, and arrives {psi}° above the ground."
            ),
        );
        widgets::hint(ui, &ground_text(terms));
    });
}

/// Only the spectral method has `terms`, and with them a screen and a plane that reflects.
fn section_ui(ui: &mut Ui, heard: &Heard, source: Xyz, terms: Option<&Terms>) {
    let receiver = heard.case.receiver(heard.point);
    let theme = style::theme(ui.ctx());
    let seen = |p: Xyz| [p.xy().distance(receiver.xy()), p.z];
    let ground: Vec<[f64; 2]> = (0..=200)
        .map(|n| receiver.xy().lerp(source.xy(), f64::from(n) / 200.0))
        .map(|p| seen(p.with_z(heard.case.ground_height_m(p))))
        .collect();
    let floor_m = ground
        .iter()
        .map(|[_, height_m]| *height_m)
        .fold(f64::MAX, f64::min)
        - 10.0;
    // The plane that the sound reflects off passes under the receiver.
    let [range_m, _] = seen(source);
    let foot_m = heard.case.ground_height_m(receiver.xy());
    let reach_m = range_m.min(crate::noise::spectral::REACH_M);
    let plane = terms.map(|terms| {
        [
            [0.0, foot_m],
            [reach_m, foot_m + terms.ground_slope * reach_m],
        ]
    });
    let ray = [
        Some(receiver),
        terms.and_then(|terms| terms.screen),
        Some(source),
    ]
    .into_iter()
    .flatten()
    .map(seen);
    let accent = style::colour(theme.accent);
    let lines = [
        plot::Series::new("ray", ray, accent),
        plot::Series::new(
            "reflecting plane",
            plane.into_iter().flatten(),
            style::colour(theme.faint),
        )
        .dashed(),
    ];
    let base = plot::plot(ui, "section", "m", "m").include_y(floor_m);
    plot::show(ui, "section", base, &lines, |plot| {
        plot.line(
            plot::line("Terrain", ground, style::colour(theme.faint), 1.0)
                .fill(floor_m as f32)
                .fill_alpha(0.2),
        );
        plot.points(
            egui_plot::Points::new("Aircraft", seen(source))
                .radius(4.0)
                .color(accent),
        );
    });
}

/// The terms, the spectrum or the terrain section, as the tab in front says.
pub fn ui(ui: &mut Ui, heard: &Heard, instant: &Instant, pane: Pane) {
    match (&heard.case, pane) {
        (Explanation::Spectral(case), _) => spectral_ui(ui, heard, case, instant, pane),
        (Explanation::Doc29(_), Pane::Section) => {
            widgets::hint(
                ui,
                "In Doc 29 the terrain lifts the receiver, and screens nothing.",
            );
            section_ui(ui, heard, instant.at, None);
        }
        (Explanation::Doc29(_), Pane::Spectrum) => widgets::empty(
            ui,
            "This flight is computed by Doc 29, which gives no spectrum.",
        ),
        (Explanation::Doc29(case), _) => {
            super::segment_terms::terms_ui(ui, case, heard.point, instant.s_m)
        }
    }
}

fn spectral_ui(ui: &mut Ui, heard: &Heard, case: &SpectralCase, instant: &Instant, pane: Pane) {
    match case
        .environment
        .receiver(heard.point)
        .hear(&case.emitter, instant)
    {
        Err(problem) => widgets::problem_ui(ui, &problem),
        Ok(mut terms) => {
            // The model's D(θ) holds a constant too. Counted from the loudest direction, it reads as a directivity.
            let peak_db = case.emitter.calibrated(instant.state).map_or(0.0, |state| {
                state.directivity_db(state.record.figures.theta_deg)
            });
            terms.emission_db += peak_db;
            terms.directivity_db -= peak_db;
            match pane {
                Pane::Section => section_ui(ui, heard, instant.at, Some(&terms)),
                Pane::Spectrum => plot::spectrum_ui(ui, "heard", &terms.spectrum_db),
                _ => terms_ui(ui, &terms),
            }
        }
    }
}
