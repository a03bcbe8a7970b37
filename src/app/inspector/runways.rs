//! Edits an airport's runways.

use crate::app::context::Context;
use crate::app::dialogs::place;
use crate::app::widgets::{self, Form};
use crate::base::Xy;
use crate::crs::{Crs, Placement, Transform};
use crate::study::{Edit, Runway, Strip};
use egui::Ui;

/// The system in which thresholds are typed.
struct Thresholds {
    /// From the map's coordinates to that system, and back. None for an airport with no place on earth.
    transforms: Option<(Transform, Transform)>,
    axes: [&'static str; 2],
    unit: &'static str,
    /// Shown coordinates are rounded to one part of this many in a unit.
    parts: f64,
    /// How far true north is turned from the map's y axis.
    north_deg: f64,
}

impl Thresholds {
    /// In national coordinates or in degrees, as an airport's publication has them.
    fn of(placement: Option<Placement>) -> Self {
        let crs = placement.map(|own| {
            if matches!(own.crs, Crs::Local { .. }) {
                Crs::LonLat
            } else {
                own.crs
            }
        });
        let transforms = placement
            .zip(crs.map(Placement::of))
            .and_then(|(map, own)| {
                Some((
                    Transform::new(map, own).ok()?,
                    Transform::new(own, map).ok()?,
                ))
            });
        let (axes, unit, parts) = match (crs, &transforms) {
            (Some(crs), Some(_)) => {
                let (axes, unit) = place::axes(crs);
                (axes, unit, if crs.is_geographic() { 1e6 } else { 10.0 })
            }
            _ => (["x", "y"], "m", 10.0),
        };
        Self {
            transforms,
            axes,
            unit,
            parts,
            north_deg: placement.map_or(0.0, |own| own.north_deg(Xy::ZERO)),
        }
    }

    /// Returns the strip with the threshold that was typed.
    fn ui(&self, ui: &mut Ui, form: &mut Form, names: &[String; 2], strip: Strip) -> Strip {
        let mut ends = strip.ends();
        for (n, (end, name)) in ends.iter_mut().zip(names).enumerate() {
            let exact = self
                .transforms
                .as_ref()
                .map_or(*end, |(there, _)| there.apply(*end));
            let shown = Xy::new(
                (exact.x * self.parts).round(),
                (exact.y * self.parts).round(),
            ) * (1.0 / self.parts);
            let mut typed = shown;
            ui.push_id(n, |ui| {
                form.number(
                    ui,
                    &format!("{name} {}", self.axes[0]),
                    self.unit,
                    &mut typed.x,
                );
                form.number(
                    ui,
                    &format!("{name} {}", self.axes[1]),
                    self.unit,
                    &mut typed.y,
                );
            });
            if typed != shown {
                *end = self
                    .transforms
                    .as_ref()
                    .map_or(typed, |(_, back)| back.apply(typed));
            }
        }
        if ends == strip.ends() {
            strip
        } else {
            strip.with_ends(ends)
        }
    }
}

/// `is_plane`: whether rolls follow its gradient, and not the ground itself.
fn runway_ui(
    ui: &mut Ui,
    form: &mut Form,
    runway: &mut Runway,
    thresholds: &Thresholds,
    is_plane: bool,
) {
    widgets::section(ui, &format!("Runway {}", runway.name()));
    let [first, second] = &mut runway.end_names;
    form.text(ui, "First end", first);
    form.text(ui, "Second end", second);
    let mut strip = thresholds.ui(ui, form, &runway.end_names, runway.strip);
    form.number(ui, "Centre x", "m", &mut strip.centre.x);
    form.number(ui, "Centre y", "m", &mut strip.centre.y);
    form.number(ui, "Length", "m", &mut strip.length_m);
    form.number(ui, "Width", "m", &mut strip.width_m);
    place::heading_ui(ui, form, thresholds.north_deg, &mut strip.heading_deg);
    if is_plane {
        form.number(ui, "Gradient", "m/m", &mut strip.gradient);
    }
    for end in 0..2 {
        let name = runway.end_names[end].clone();
        ui.push_id(("displaced", end), |ui| {
            form.number(
                ui,
                &format!("{name} displaced by"),
                "m",
                &mut runway.displaced_m[end],
            )
        });
        if let Some(elevation_m) = runway.elevations_m[end] {
            widgets::hint(ui, &format!("Published at {elevation_m} m above the sea"));
        }
    }
    runway.set_strip(strip);
}

/// Those that lie on the terrain at hand.
pub fn ui(ui: &mut Ui, form: &mut Form, context: &mut Context) {
    let Some(airspace) = context.workspace.airspace() else {
        return;
    };
    widgets::hint(
        ui,
        "Drag the ends on the map, and the routes go along. Typed thresholds leave the routes where they are. The heading is that from the first end.",
    );
    let thresholds = Thresholds::of(airspace.airport.placement);
    let mut runways = airspace.airport.runways.clone();
    let mut removed = None;
    for (n, runway) in runways.iter_mut().enumerate() {
        if runway
            .only_in
            .is_some_and(|terrain| terrain != airspace.terrain.id)
        {
            continue;
        }
        ui.push_id(n, |ui| {
            runway_ui(
                ui,
                form,
                runway,
                &thresholds,
                !airspace.terrain.carries_runways,
            );
            if form.button(ui, "Remove this runway") {
                removed = Some(n);
            }
        });
    }
    if let Some(n) = removed {
        runways.remove(n);
    }
    ui.add_space(crate::map::tokens::space::GAP);
    if form.button(ui, "Add a runway") {
        let centre = Xy::new(0.0, 500.0 * runways.len() as f64);
        runways.push(Runway::new(Strip {
            centre,
            length_m: 3000.0,
            ..Strip::PLACEHOLDER
        }));
    }
    form.refusal_ui(ui);
    form.commit_edit(context, || Edit::SetRunways(airspace.airport.id, runways));
}
