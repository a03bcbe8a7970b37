//! Confirms the columns and units of a file of radar or ADS-B tracks, and reads it.

use super::place::PlaceFields;
use crate::app::context::Context;
use crate::app::widgets::{self, Form};
use crate::flight::radar::HeightDatum;
use crate::formats::file;
use crate::formats::radar::{self, Layout};
use crate::study::LengthUnit;
use crate::workflow::import::Whereabouts;
use crate::workspace::Command;
use std::path::PathBuf;

/// Opens the dialog, with what was guessed from the file.
pub fn confirm(context: &mut Context, path: PathBuf, mut layout: Layout, found: &Whereabouts) {
    let mut place = PlaceFields::guess(context, found, true);
    context.open_dialog(
        &format!("Import {}", file::name(&path)),
        move |ui, context| {
            let mut form = Form::default();
            widgets::hint(
                ui,
                "Columns, units and coordinates are guessed: please confirm them.",
            );
            for ((role, _), column) in radar::ROLES.iter().zip(&mut layout.columns) {
                form.choice(
                    ui,
                    role,
                    column,
                    [(None, "(none)")].into_iter().chain(
                        layout
                            .titles
                            .iter()
                            .enumerate()
                            .map(|(n, title)| (Some(n), title.as_str())),
                    ),
                );
            }
            form.choice(
                ui,
                "Altitude in",
                &mut layout.unit,
                [LengthUnit::Metres, LengthUnit::Feet].map(|unit| (unit, unit.label())),
            );
            form.choice(
                ui,
                "Altitude above",
                &mut layout.datum,
                [
                    (HeightDatum::Arp, "the ARP"),
                    (HeightDatum::SeaLevel, "sea level"),
                    (HeightDatum::Pressure, "the 1013 hPa level"),
                ],
            );
            place.ui(ui, &mut form, context);
            form.commit(ui.ctx(), || Ok(()));
            let placement = place.placement(context);
            let verdict = super::verdict(ui, "Import", placement.is_ok());
            if let (Some(true), Ok(placement)) = (verdict, placement) {
                let read = Command::ReadFlights {
                    path: path.clone(),
                    layout: layout.clone(),
                    crs: place.crs,
                    placement,
                };
                context.send(place.in_chosen_study(read));
            }
            verdict.is_some()
        },
    );
}
