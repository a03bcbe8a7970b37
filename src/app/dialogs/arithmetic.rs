//! Makes a grid of other grids.

use crate::app::context::Context;
use crate::app::widgets::{self, Form};
use crate::base::Result;
use crate::map::tokens::size;
use crate::workspace::{Choice, Command};

use crate::grid::{self, Difference, Operation};
use std::sync::Arc;

/// Opens the dialog, with the open grids ticked.
pub fn open(context: &mut Context) {
    let choices = context
        .choices()
        .into_iter()
        .filter(|choice| !matches!(choice, Choice::Result(_)));
    let mut terms: Vec<(Choice, bool, f64)> = choices
        .map(|choice| (choice.clone(), matches!(choice, Choice::Grid(_)), 1.0))
        .collect();
    // None is the difference.
    let mut operation = Some(Operation::Sum);
    let mut add_db = 0.0;
    context.open_dialog("Grid arithmetic", move |ui, context| {
        let mut form = Form::default();
        form.choice(
            ui,
            "Operation",
            &mut operation,
            Operation::ALL
                .map(|operation| (Some(operation), operation.label()))
                .into_iter()
                .chain([(None, "difference: first minus second")]),
        );
        let is_weighted = matches!(operation, Some(Operation::Sum | Operation::Mean));
        egui::ScrollArea::vertical()
            .max_height(9.0 * size::ROW)
            .show(ui, |ui| {
                for (choice, is_used, weight) in &mut terms {
                    ui.horizontal(|ui| {
                        let label = context.label_of(choice);
                        ui.checkbox(is_used, &label);
                        if *is_used && is_weighted {
                            ui.weak("weight");
                            form.cell(ui, &format!("Weight of {label}"), size::NUMBER, weight);
                        }
                    });
                    form.refusal_ui(ui);
                }
            });
        if operation.is_some() {
            form.number(ui, "Then add", "dB", &mut add_db);
            widgets::hint(
                ui,
                "Sums and means are energetic. To add a constant alone, take one grid.",
            );
        }
        form.commit(ui.ctx(), || Ok(()));
        let (origins, weights): (Vec<_>, Vec<f64>) = terms
            .iter()
            .filter(|term| term.1)
            .filter_map(|(choice, _, weight)| Some((context.origin_of(choice)?, *weight)))
            .unzip();
        let verdict = super::verdict(
            ui,
            "Compute",
            if operation.is_some() {
                !origins.is_empty()
            } else {
                origins.len() == 2
            },
        );
        if verdict == Some(true) {
            let engine = Arc::clone(&context.engine);
            context.send(Command::MakeGrid(Box::new(move |progress| {
                let grids = origins
                    .iter()
                    .map(|origin| origin.grid(&engine, progress))
                    .collect::<Result<Vec<_>>>()?;
                match operation {
                    Some(operation) => grid::combine(
                        operation,
                        &grids.iter().map(|grid| &**grid).collect::<Vec<_>>(),
                        if is_weighted { &weights } else { &[] },
                        add_db,
                    ),
                    None => {
                        Difference::of(&grids[0], &grids[1], None).map(|difference| difference.grid)
                    }
                }
            })));
        }
        verdict.is_some()
    });
}
