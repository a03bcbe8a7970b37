//! Confirms what a file is and where on earth it lies, and imports it.

use super::place::PlaceFields;
use crate::app::context::Context;
use crate::app::widgets::{self, Form};
use crate::base::Xy;
use crate::crs::StatedCrs;
use crate::formats::{features, file};
use crate::study::Smoothing;
use crate::workflow::import::{Import, Role, Whereabouts, aircraft, recorded};
use crate::workspace::Command;
use egui::Ui;
use std::path::PathBuf;

/// The fields of a polyline's B-spline.
pub fn smoothing_ui(ui: &mut Ui, form: &mut Form, smoothing: &mut Option<Smoothing>) {
    let before = smoothing.unwrap_or_default();
    let splines = [3, 5].map(|degree| {
        (
            Some(Smoothing { degree, ..before }),
            format!("B-spline, degree {degree}"),
        )
    });
    form.choice(
        ui,
        "Smoothing",
        smoothing,
        [(None, "None".to_owned())].into_iter().chain(splines),
    );
    if let Some(smoothing) = smoothing {
        form.number(ui, "Sample every", "m", &mut smoothing.sample_distance_m);
        form.number(ui, "Knot every", "m", &mut smoothing.control_distance_m);
    }
}

/// Asks what there is to choose about these files. Those with nothing to choose are imported at once.
pub fn confirm(context: &mut Context, role: Role, paths: Vec<PathBuf>, found: Option<Whereabouts>) {
    let mut import = Import::plain(role, paths);
    if found.is_none() && context.airport().is_some() && !matches!(role, Role::Tracks | Role::Paths)
    {
        return context.send(Command::Import(import));
    }
    let nowhere = Whereabouts {
        sample: Xy::ZERO,
        stated: StatedCrs::Absent,
    };
    let mut place = PlaceFields::guess(context, found.as_ref().unwrap_or(&nowhere), false);
    import.library = aircraft::at_hand(context.study(), context.library.as_deref());
    // A path file names no aircraft, so one is proposed.
    let mut source_number = match role {
        Role::Paths => {
            recorded::source_for_paths(import.library.iter()).map(|source| source.number)
        }
        _ => None,
    };
    context.open_dialog(
        &format!("Import {}", file::name(&import.paths[0])),
        move |ui, context| {
            let mut form = Form::default();
            if features::has_feature_extension(&import.paths[0]) {
                form.choice(
                    ui,
                    "Import as",
                    &mut import.role,
                    Role::OF_FEATURES.map(|role| (role, role.label())),
                );
            }
            widgets::hint(ui, import.role.takes());
            if let Some(found) = &found {
                let origin = match found.stated {
                    StatedCrs::Known(_) => "The file names its coordinate system.",
                    _ => "The coordinate system is a guess from the numbers: please confirm it.",
                };
                widgets::hint(ui, origin);
                place.ui(ui, &mut form, context);
            }
            if import.role == Role::Tracks {
                smoothing_ui(ui, &mut form, &mut import.smoothing);
            }
            if matches!(import.role, Role::Tracks | Role::Paths) {
                let by_file =
                    (import.role == Role::Tracks).then(|| (None, "As the file says".to_owned()));
                let named = import.library.iter().map(|source| {
                    let mark = if source.is_made_up { " (made up)" } else { "" };
                    (Some(source.number), format!("{}{mark}", source.name))
                });
                form.choice(
                    ui,
                    "Aircraft",
                    &mut source_number,
                    by_file.into_iter().chain(named),
                );
            }
            form.commit(ui.ctx(), || Ok(()));
            let placement = place.placement(context);
            let verdict = super::verdict(ui, "Import", placement.is_ok());
            if let (Some(true), Ok(placement)) = (verdict, placement) {
                let source = import
                    .library
                    .iter()
                    .find(|own| Some(own.number) == source_number)
                    .cloned();
                context.send(place.in_chosen_study(Command::Import(Import {
                    crs: place.crs,
                    placement,
                    source,
                    ..import.clone()
                })));
            }
            verdict.is_some()
        },
    );
}
