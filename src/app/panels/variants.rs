//! Keeps, pins and compares variants of the study.

use crate::app::context::Context;
use crate::app::tables::titled_table_ui;
use crate::app::variants::{keep, show_change_from};
use crate::app::widgets::{self, Form};
use crate::study::Edit;
use crate::workspace::queries::VariantTable;
use crate::workspace::{Choice, Command, Same};
use egui::Ui;

/// The Variants panel.
#[derive(Default)]
pub struct Variants {
    /// Of the next one, as far as it is typed.
    name: String,
}

fn variant_ui(ui: &mut Ui, context: &mut Context, name: &str, is_pinned: bool) {
    if ui
        .selectable_label(is_pinned, "Baseline")
        .on_hover_text("What changes are counted against")
        .clicked()
    {
        context.edit(Edit::Pin((!is_pinned).then(|| name.to_owned())));
        context.send(Command::CompareWith(Choice::Variant(name.to_owned())));
    }
    if ui.button("Difference").clicked() {
        show_change_from(context, name);
    }
    if ui
        .button("Restore")
        .on_hover_text("Makes it the present state. Undo goes back.")
        .clicked()
    {
        context.edit(Edit::RestoreVariant(name.to_owned()));
    }
    if Form::default().remove(ui, name) {
        context.edit(Edit::RemoveVariant(name.to_owned()));
    }
    ui.add(egui::Label::new(name).truncate());
}

impl Variants {
    /// Draws the view.
    pub fn ui(&mut self, ui: &mut Ui, bar: &mut Ui, context: &mut Context) {
        let Some(target) = context.target() else {
            return widgets::empty(
                ui,
                "Open a study and show a result to keep and compare variants.",
            );
        };
        let study = context.workspace.study();
        let [mut list, mut right] = widgets::split(ui, [0.36, 0.64]);
        bar.scope(|ui| {
            widgets::name(
                &ui.add(
                    widgets::text_field(&mut self.name)
                        .hint_text("A variant's name")
                        .desired_width(2.0 * crate::map::tokens::size::NUMBER),
                ),
                "Variant name",
            );
            if ui.button("Keep the present state").clicked() {
                let name = std::mem::take(&mut self.name);
                keep(
                    context,
                    if name.trim().is_empty() {
                        "Variant"
                    } else {
                        name.trim()
                    },
                    study.baseline.is_none(),
                );
            }
        });
        widgets::scrolling(&mut list, |ui| {
            for variant in study.variants.iter() {
                drop(ui.horizontal(|ui| {
                    variant_ui(
                        ui,
                        context,
                        &variant.name,
                        study.baseline.as_ref() == Some(&variant.name),
                    )
                }));
            }
        });
        if study.variants.is_empty() {
            return widgets::empty(
                &mut right,
                "Keep the present state, go on editing, and compare areas and levels here. Variants are saved in the study.",
            );
        }
        let levels = context
            .maps
            .a
            .latest()
            .map_or_else(Vec::new, |map| map.scale.levels.clone());
        let answer = context.ask(VariantTable {
            study: Same::of(study),
            target,
            levels,
        });
        if let Some(table) = widgets::answer_ui(&mut right, context, &answer) {
            let title = format!("Variants of {}", study.subject_title(target.subject).name);
            titled_table_ui(
                &mut right,
                context,
                &title,
                table,
                answer.current().is_some(),
            );
        }
    }
}
