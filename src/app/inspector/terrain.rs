//! Edits a terrain, and the grid that is computed on it.

use crate::app::context::Context;
use crate::app::dialogs::path::{self, Wanted};
use crate::app::widgets::{self, Form};
use crate::base::{Xy, ensure, grouped, trimmed};
use crate::formats::text;
use crate::grid::Lattice;
use crate::study::Terrain;
use crate::workflow::import::Role;
use egui::Ui;

fn lattice_ui(ui: &mut Ui, form: &mut Form, lattice: &mut Lattice) {
    let bounds = lattice.bounds();
    let values = [
        bounds.min.x,
        bounds.max.x,
        bounds.min.y,
        bounds.max.y,
        lattice.spacing.x,
    ];
    for (n, label) in ["West, m", "East, m", "South, m", "North, m", "Mesh, m"]
        .into_iter()
        .enumerate()
    {
        form.parsed(ui, label, lattice, trimmed(values[n], 3), |typed| {
            let mut values = values;
            values[n] = text::named_number(typed, "this")?;
            let [west, east, south, north, mesh] = values;
            ensure!(
                west < east && south < north && mesh > 0.0,
                "west must lie below east and south below north, and the mesh must be positive"
            );
            let nodes = |span: f64| ((span / mesh).round() as usize).saturating_add(1);
            Lattice::new(
                nodes(east - west),
                nodes(north - south),
                Xy::new(west, south),
                Xy::new(mesh, mesh),
            )
        });
    }
    widgets::hint(ui, &format!("{} × {} nodes", lattice.nx, lattice.ny));
}

/// Whether the map shows a result of the study whose lowest contour is cut.
pub fn can_grow(context: &Context) -> bool {
    let is_of_the_study =
        context.maps.a.choice == crate::workspace::Choice::Present && !context.maps.is_comparing();
    is_of_the_study
        && context
            .maps
            .a
            .current()
            .is_some_and(|map| !map.contours[0].closed)
}

/// Moves out each side of the grid that cuts the lowest contour.
pub fn grow(context: &mut Context) {
    let grown = context
        .maps
        .a
        .current()
        .and_then(|map| crate::workflow::grow::grown(&map.grid, map.contours[0].level));
    if let Some(lattice) = grown {
        context.compose(|draft| crate::workflow::grow::set_lattice(draft, lattice));
        context.shell.wants_fit = true;
    }
}

/// A terrain's heights, and the grid that is computed on it.
pub fn ui(ui: &mut Ui, form: &mut Form, context: &mut Context, terrain: &mut Terrain) {
    form.text(ui, "Name", &mut terrain.description);
    let (lowest_m, highest_m) = terrain.surface.height_range_m();
    widgets::hint(
        ui,
        &format!(
            "The ground lies from {} to {} m above the ARP.",
            grouped(lowest_m.into(), 0),
            grouped(highest_m.into(), 0)
        ),
    );
    ui.horizontal_wrapped(|ui| {
        if ui.button("Fetch heights…").clicked() {
            crate::app::dialogs::network::fetch(context, crate::workflow::fetch::Wish::Terrain);
        }
        for (label, role) in [
            ("Import heights…", Role::Terrain),
            ("Hard ground…", Role::HardGround),
        ] {
            if ui.button(label).clicked() {
                path::pick(context, Wanted::Import(role));
            }
        }
    });
    widgets::section(ui, "Computed grid");
    lattice_ui(ui, form, &mut terrain.lattice);
    if can_grow(context) && ui.button("Grow it where it cuts the contours").clicked() {
        grow(context);
    }
}
