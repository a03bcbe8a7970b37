//! What is wrong or doubtful, and what has been done.

use crate::app::context::Context;
use crate::app::{style, widgets};
use crate::base::Problem;
use crate::map::tokens::size;
use crate::workflow::check::Remark;
use crate::workspace::{Command, Workspace};
use egui::Ui;

/// Those of files, which are about no thing of the study.
fn of_files(workspace: &Workspace) -> Vec<Problem> {
    [
        workspace.document.read_problems.clone(),
        workspace.base_map_problems(),
    ]
    .concat()
}

/// How many the panel lists.
pub fn count(workspace: &Workspace) -> usize {
    of_files(workspace).len()
        + workspace
            .remarks()
            .latest()
            .map_or(0, |remarks| remarks.len())
}

/// Selects what a remark is about, and brings its place into view.
fn show(context: &mut Context, remark: &Remark) {
    if context
        .setup
        .is_none_or(|setup| setup.airport != remark.airport)
    {
        context.send(Command::GoToAirport(remark.airport));
    }
    context.inspect(crate::workspace::Selection::Thing(remark.key.clone()));
    if let Some((finding, view)) = remark.finding.as_ref().zip(context.shell.view.as_mut()) {
        view.centre = finding.at;
        context.shell.wants_fit = false;
    }
}

/// The Problems panel.
pub fn ui(ui: &mut Ui, context: &mut Context) {
    let of_files = of_files(context);
    let remarks = context.remarks();
    let mut problems: Vec<(&Problem, Option<&Remark>)> =
        of_files.iter().map(|problem| (problem, None)).collect();
    if let Some(remarks) = widgets::answer_ui(ui, context, &remarks) {
        problems.extend(remarks.iter().map(|remark| (&remark.problem, Some(remark))));
    }
    if problems.is_empty() {
        return widgets::empty(
            ui,
            "No problems. Errors in files and implausible flights would be listed here.",
        );
    }
    egui::ScrollArea::both().auto_shrink(false).show_rows(
        ui,
        size::ROW,
        problems.len(),
        |ui, rows| {
            for (problem, remark) in &problems[rows] {
                ui.horizontal(|ui| {
                    let (icon, colour) = widgets::problem_look(ui, problem);
                    let mark = ui.label(style::icon(icon).color(colour));
                    widgets::name(
                        &mark,
                        if problem.is_error() {
                            "Error"
                        } else {
                            "Warning"
                        },
                    );
                    if let Some(remark) = remark
                        && ui.link("Show").clicked()
                    {
                        show(context, remark);
                    }
                    let text = match remark {
                        Some(remark) => widgets::spoken(context.study(), remark).to_string(),
                        None => problem.to_string(),
                    };
                    ui.add(egui::Label::new(text).selectable(true));
                });
            }
        },
    );
}

/// The Jobs panel.
pub fn jobs_ui(ui: &mut Ui, context: &mut Context) {
    let running: Vec<_> = context
        .workers
        .running()
        .into_iter()
        .filter(|(title, _)| !title.is_empty())
        .collect();
    if running.is_empty() && context.log.is_empty() {
        return widgets::empty(
            ui,
            "Nothing is being computed. Work under way, and what was saved, imported and exported, is listed here.",
        );
    }
    widgets::scrolling(ui, |ui| {
        for (title, progress) in running {
            ui.horizontal(|ui| {
                widgets::progress_ui(ui, &progress);
                ui.label(title);
                if ui.button("Stop").clicked() {
                    progress.cancel();
                }
            });
        }
        for line in context.log.iter().rev().take(500) {
            ui.add(egui::Label::new(line).selectable(true));
        }
    });
}
