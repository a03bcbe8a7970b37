//! Builds a SANC-TE scenario from another program's procedure grids.

use super::path;
use crate::app::context::Context;
use crate::app::widgets::{self, Form};

use crate::formats::sancte::ScenarioFile;
use crate::workspace::Command;
use std::sync::Arc;

/// Opens the dialog, on the scenario at hand.
pub fn open(context: &mut Context) {
    let mut folder = 0;
    let mut scenario = context.scenario();
    let mut typed = String::new();
    context.open_dialog("Scenario from a result folder", move |ui, context| {
        let mut form = Form::default();
        let study = Arc::clone(context.study());
        form.choice(
            ui,
            "Procedure grids in",
            &mut folder,
            context
                .maps
                .folders
                .iter()
                .enumerate()
                .map(|(n, folder)| (n, folder.path.display().to_string())),
        );
        let own = study.airports.iter().flat_map(|airport| {
            airport
                .scenarios
                .iter()
                .map(|scenario| (airport.subject_of(scenario), &scenario.name))
        });
        let own = own
            .map(|(subject, name)| (Some(subject), format!("{} {name}", study.label_of(subject))));
        form.choice(
            ui,
            "Movements of",
            &mut scenario,
            own.chain([(None, "A SANC-TE scenario file".to_owned())]),
        );
        if scenario.is_none() {
            widgets::name(
                &ui.add(
                    widgets::text_field(&mut typed)
                        .hint_text("The scenario file's path")
                        .desired_width(f32::INFINITY),
                ),
                "Path",
            );
        }
        let verdict = super::verdict(ui, "Build", scenario.is_some() || !typed.is_empty());
        if verdict == Some(true)
            && let Some(folder) = context.maps.folders.get(folder).map(Arc::clone)
        {
            let path = path::typed_path(&typed);
            context.send(Command::MakeGrid(Box::new(move |progress| {
                let scenario = match scenario {
                    Some(subject) => ScenarioFile::of(
                        study.airport(subject.setup.airport)?,
                        study.scenario_of(subject)?,
                    )?,
                    None => folder.read_scenario(&path)?,
                };
                folder.scenario(&scenario, progress)
            })));
        }
        verdict.is_some()
    });
}
