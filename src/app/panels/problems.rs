//! What is wrong or doubtful, and what has been done.

use crate::app::dock::Pane;
use crate::app::state::State;
use crate::app::{style, widgets};
use crate::base::Problem;
use crate::workflow::check::Remark;
use egui::Ui;

fn all(state: &State) -> impl Iterator<Item = (&Problem, Option<&Remark>)> {
    let of_base_maps = state.layers.base_maps.iter().filter_map(|(_, live)| live.problem());
    let plain = state.document.read_problems.iter().chain(of_base_maps).map(|problem| (problem, None));
    plain.chain(state.remarks.latest().into_iter().flatten().map(|remark| (&remark.problem, Some(remark))))
}

pub fn count(state: &State) -> usize {
    all(state).count()
}

pub fn ui(ui: &mut Ui, state: &mut State) {
    state.remarks.shown(ui);
    let (problems, mut clicked): (Vec<_>, _) = (all(state).collect(), None);
    if problems.is_empty() {
        return widgets::empty(ui, "No problems. Errors in files and implausible flights would be listed here.");
    }
    egui::ScrollArea::both().auto_shrink(false).show_rows(ui, style::ROW_HEIGHT, problems.len(), |ui, rows| {
        for (problem, remark) in &problems[rows] {
            ui.horizontal(|ui| {
                let (word, colour) = if problem.is_error() {
                    ("Error", ui.visuals().error_fg_color)
                } else {
                    ("Warning", ui.visuals().warn_fg_color)
                };
                ui.colored_label(colour, word);
                ui.add(egui::Label::new(problem.to_string()).selectable(true));
                clicked = clicked.take().or(remark.filter(|_| ui.link("Show").clicked()).cloned());
            });
        }
    });
    if let Some(Remark { site, key, finding, .. }) = clicked {
        if state.at.is_none_or(|at| at.site != site) {
            state.go_to_site(site);
        }
        state.select(key);
        state.reveal.push(Pane::Inspector);
        if let Some((finding, view)) = finding.zip(state.maps.view.as_mut()) {
            (view.centre, state.maps.wants_fit) = (finding.at, false);
        }
    }
}

pub fn jobs_ui(ui: &mut Ui, state: &mut State) {
    let running: Vec<_> = state.workers.running().into_iter().filter(|(title, _)| !title.is_empty()).collect();
    if running.is_empty() && state.log.is_empty() {
        return widgets::empty(
            ui,
            "Nothing is being computed. Work under way, and what was saved, imported and exported, is listed here.",
        );
    }
    widgets::scrolling(ui, |ui| {
        for (title, progress) in running {
            ui.horizontal(|ui| {
                let (done, all) = progress.counts();
                ui.add(egui::ProgressBar::new(done as f32 / all.max(1) as f32).desired_width(160.0));
                ui.label(title);
                if ui.button("Stop").clicked() {
                    progress.cancel();
                }
            });
        }
        state.log.iter().rev().take(500).for_each(|line| drop(ui.add(egui::Label::new(line).selectable(true))));
    });
}
