//! Edits a source: its facts, and its states or parts.

use crate::app::context::Context;
use crate::app::widgets::{self, Form};
use crate::base::{Problem, ensure};
use crate::flight::standard_profile_at;
use crate::study::{
    Aircraft, BANDS, Category, Condition, Part, Procedure, SourceModel, StateRecord,
};
use crate::workflow::import::aircraft::standard_choices;
use egui::Ui;

fn spectrum_ui(ui: &mut Ui, form: &mut Form, spectrum_db: &mut [f64; BANDS]) {
    let mut levels_db = spectrum_db.to_vec();
    form.numbers(ui, "Spectrum, dB", &mut levels_db, |levels| {
        ensure!(
            levels.len() == BANDS,
            "a spectrum has {BANDS} levels, from 50 Hz to 10 kHz, not {}",
            levels.len()
        );
        Ok(())
    });
    spectrum_db.copy_from_slice(&levels_db);
}

fn state_ui(ui: &mut Ui, form: &mut Form, record: &mut StateRecord) {
    form.number(ui, "LAmax", "dB", &mut record.figures.lamax_db);
    form.number(ui, "LAE", "dB", &mut record.figures.lae_db);
    form.number(ui, "THETA", "°", &mut record.figures.theta_deg);
    form.number(ui, "ETA", "", &mut record.figures.eta);
    form.number(
        ui,
        "Roll or climb",
        "m, m/s",
        &mut record.roll_m_or_climb_m_s,
    );
    form.number(ui, "Speed", "m/s", &mut record.speed_m_s);
    let shown = record.directivity_class.to_string();
    form.parsed(
        ui,
        "Directivity class",
        &mut record.directivity_class,
        shown,
        |typed| {
            typed
                .parse()
                .map_err(|_| Problem::error("a class is a whole number"))
        },
    );
    spectrum_ui(ui, form, &mut record.spectrum_db);
}

fn curve_ui(ui: &mut Ui, form: &mut Form, label: &str, curve: &mut Vec<(f64, f64)>) {
    let mut flat: Vec<f64> = curve
        .iter()
        .flat_map(|(angle_deg, value)| [*angle_deg, *value])
        .collect();
    form.numbers(ui, label, &mut flat, |numbers| {
        ensure!(
            numbers.len().is_multiple_of(2),
            "give pairs of an angle and its value"
        );
        Ok(())
    });
    *curve = flat.chunks(2).map(|pair| (pair[0], pair[1])).collect();
}

fn part_ui(ui: &mut Ui, form: &mut Form, part: &mut Part) {
    widgets::hint(ui, "Curves are pairs of an angle in degrees and a value.");
    curve_ui(ui, form, "Along, dB", &mut part.along_db);
    curve_ui(ui, form, "Around, dB", &mut part.around_db);
    if part.kind == crate::study::PartKind::Jet {
        curve_ui(ui, form, "Velocity index", &mut part.velocity_index);
    }
    for (n, reference) in part.references.iter_mut().enumerate() {
        ui.push_id(n, |ui| {
            ui.separator();
            match &mut reference.condition {
                Condition::Engine {
                    n1_percent,
                    jet_speed_m_s,
                } => {
                    form.number(ui, "N1", "%", n1_percent);
                    form.number(ui, "Jet speed", "m/s", jet_speed_m_s);
                }
                Condition::Airframe {
                    flaps,
                    speed_m_s,
                    exponent,
                } => {
                    if let Some((shown, flaps)) =
                        flaps.map(|flaps| flaps.to_string()).zip(flaps.as_mut())
                    {
                        form.parsed(ui, "Flaps", flaps, shown, str::parse);
                    }
                    form.number(ui, "At speed", "m/s", speed_m_s);
                    form.number(ui, "Speed exponent", "", exponent);
                }
            }
            spectrum_ui(ui, form, &mut reference.spectrum_db);
        });
    }
}

/// An aircraft's facts, and its states, parts or tables.
pub fn ui(ui: &mut Ui, form: &mut Form, context: &mut Context, source: &mut Aircraft) {
    let Ok(shared) = context.workspace.study().source(source.id) else {
        return;
    };
    form.text(ui, "Name", &mut source.name);
    form.text(ui, "Description", &mut source.description);
    form.choice(
        ui,
        "Rated as",
        &mut source.category,
        Category::ALL.map(|category| (category, category.label())),
    );
    form.check(ui, "Its levels are made up", &mut source.is_made_up);
    form.number(ui, "Take-off mass", "kg", &mut source.max_take_off_mass_kg);
    if source.has_spectra() {
        form.number(ui, "Source height", "m", &mut source.source_height_m);
    }
    super::anp::aircraft_ui(ui, form, context, source);
    if source.has_spectra() {
        widgets::section(ui, "For the spectral method");
    }
    match &mut source.model {
        SourceModel::Absent => {}
        SourceModel::States(records) => {
            for record in records {
                ui.collapsing(record.state.title().to_string(), |ui| {
                    state_ui(ui, form, record)
                });
            }
            ui.menu_button("Make a standard profile…", |ui| {
                for (procedure, power) in standard_choices(shared) {
                    let label = match procedure {
                        Procedure::Departure => format!("departure with {}", power.label()),
                        _ => procedure.label().to_owned(),
                    };
                    if ui.button(label).clicked() {
                        context.compose(|draft| {
                            let name = draft.study().free_profile_name(&shared.name, procedure);
                            draft.add(standard_profile_at(shared, procedure, power, name)?)
                        });
                    }
                }
            });
        }
        SourceModel::Partial(parts) => {
            widgets::section(ui, "Parts");
            if ui
                .button("Export as CSV…")
                .on_hover_text("In the layout that the import reads")
                .clicked()
            {
                crate::app::exports::table(
                    context,
                    &shared.name,
                    crate::formats::source_table::part_table(parts),
                );
            }
            for (n, part) in parts.iter_mut().enumerate() {
                form.check(ui, part.kind.label(), &mut part.enabled);
                egui::CollapsingHeader::new("Spectra and directivity")
                    .id_salt(n)
                    .show(ui, |ui| part_ui(ui, form, part));
            }
        }
        SourceModel::Tabulated(tables) => {
            for table in tables.iter() {
                widgets::hint(
                    ui,
                    &format!(
                        "Flaps {}, gear {}: {} spectra",
                        table.flaps,
                        if table.gear_down { "down" } else { "up" },
                        table.spectra_db.len()
                    ),
                );
            }
        }
    }
}
