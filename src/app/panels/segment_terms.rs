//! How Doc 29 arrives at a level: the terms of one segment, and all segments as a table.

use crate::app::style;
use crate::app::widgets;
use crate::base::{Xy, energy, fixed, grouped};
use crate::formats::table::{Cell, Table};
use crate::map::tokens::space;
use crate::noise::doc29::{Doc29Case, SegmentLevels, SegmentTerms};
use crate::study::Quantity;
use egui::Ui;

/// One term, with the sign that it is added with.
struct Term {
    name: &'static str,
    title: &'static str,
    value_db: fn(&SegmentTerms) -> f64,
}

const TERMS: [Term; 7] = [
    Term {
        name: "Noise table",
        title: "Table",
        value_db: |terms| terms.table_db,
    },
    Term {
        name: "Finite segment",
        title: "Finite",
        value_db: |terms| terms.fraction_db,
    },
    Term {
        name: "Duration",
        title: "Duration",
        value_db: |terms| terms.duration_db,
    },
    Term {
        name: "Lateral attenuation",
        title: "Lateral",
        value_db: |terms| -terms.lateral_db,
    },
    Term {
        name: "Engine installation",
        title: "Engines",
        value_db: |terms| terms.installation_db,
    },
    Term {
        name: "Start of roll, reverse thrust",
        title: "Roll",
        value_db: |terms| terms.start_of_roll_db + terms.reverse_thrust_db,
    },
    Term {
        name: "Impedance of the air",
        title: "Air",
        value_db: |terms| terms.impedance_db,
    },
];

/// The backbone's segments, and the one that holds `s_m`.
fn segments(case: &Doc29Case, point: Xy, s_m: f64) -> (Vec<SegmentLevels>, usize) {
    let path = &case.flight.paths[0];
    let at_cursor = path
        .pieces
        .partition_point(|piece| piece.s_m[0] <= s_m)
        .saturating_sub(1);
    (case.segments(path, case.site.receiver(point)), at_cursor)
}

/// The terms of the segment that the aircraft is on.
pub fn terms_ui(ui: &mut Ui, case: &Doc29Case, point: Xy, s_m: f64) {
    let (all, index) = segments(case, point, s_m);
    let levels = &all[index];
    let terms = levels.terms(case.quantity);
    let metric = if case.quantity == Quantity::Exposure {
        "LAE"
    } else {
        "LAmax"
    };
    widgets::scrolling(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.set_max_width(ui.available_width() - space::GAP);
        let title = format!("{metric} of segment {} of {}", index + 1, all.len());
        widgets::fact_ui(ui, &title, style::strong(fixed(terms.level_db(), 1)));
        for term in &TERMS {
            widgets::fact_ui(
                ui,
                term.name,
                style::figures(grouped((term.value_db)(terms), 1)),
            );
        }
        ui.add_space(space::GAP);
        widgets::hint(
            ui,
            &format!(
                "The table is read at {} m and a power of {}. The sound leaves {}° below the wings, and arrives {}° above the ground.",
                grouped(terms.distance_m, 0),
                grouped(levels.power, 0),
                fixed(terms.depression_deg, 0),
                fixed(terms.elevation_deg, 0)
            ),
        );
    });
}

/// Returns the middle of the segment that was clicked.
pub fn table_ui(ui: &mut Ui, case: &Doc29Case, point: Xy, s_m: f64) -> Option<f64> {
    let (all, index) = segments(case, point, s_m);
    let pieces = &case.flight.paths[0].pieces;
    let total = SegmentLevels::path_energy(&all, Quantity::Exposure);
    let titles = ["Segment", "S, m", "Share, %", "LAE"]
        .into_iter()
        .chain(TERMS.iter().map(|term| term.title))
        .chain(["LAmax"]);
    let mut table = Table::new(titles);
    for (n, (piece, levels)) in pieces.iter().zip(&all).enumerate() {
        let lae_db = levels.exposure.level_db();
        let mut row = vec![
            Cell::count(n + 1),
            Cell::Number(piece.s_m[0], 0),
            Cell::Number(100.0 * energy(lae_db) / total, 1),
            Cell::Number(lae_db, 1),
        ];
        row.extend(
            TERMS
                .iter()
                .map(|term| Cell::Number((term.value_db)(&levels.exposure), 1)),
        );
        row.push(Cell::Number(levels.maximum.level_db(), 1));
        table.push(row);
    }
    let clicked = widgets::selecting_table_ui(ui, "segments", &table, Some(index))?;
    Some(pieces[clicked].instant(0.5).s_m)
}
