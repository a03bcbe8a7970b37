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

/// The warnings of the result on the map, but for those that the check has given too.
fn of_result(workspace: &Workspace, remarks: &[Remark]) -> Vec<Problem> {
    let maps = &workspace.maps;
    let Some(map) = maps.main().filter(|map| !map.is_empty && maps.is_current()) else {
        return Vec::new();
    };
    let is_new = |warning: &&String| {
        remarks
            .iter()
            .all(|remark| !warning.contains(&remark.problem.cause))
    };
    map.grid
        .info
        .warnings
        .iter()
        .filter(is_new)
        .map(Problem::warning)
        .collect()
}

/// How many the panel lists.
pub fn count(workspace: &Workspace) -> usize {
    let remarks = workspace.remarks();
    let remarks = remarks.latest().map_or(&[][..], |remarks| &remarks[..]);
    of_files(workspace).len() + of_result(workspace, remarks).len() + remarks.len()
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
    let remarks = context.remarks();
    let checked = remarks.latest().map_or(&[][..], |remarks| &remarks[..]);
    let about_no_thing = [of_files(context), of_result(context, checked)].concat();
    let mut problems: Vec<(&Problem, Option<&Remark>)> = about_no_thing
        .iter()
        .map(|problem| (problem, None))
        .collect();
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
