//! The status bar, and the toast that says what just happened.

use super::context::{Context, Notice};
use super::pane::Pane;
use super::style::{self, Icon};
use super::widgets::{self, level_text};
use crate::base::{Progress, Severity, Xy, grouped};
use crate::crs::{Crs, Transform};
use crate::map::tokens::{size, space, text};
use egui::Ui;

const TOAST_S: f64 = 7.0;
/// A toast lists this many problems, and leads to the rest.
const MOST_IN_TOAST: usize = 3;

fn pointer_text(context: &Context, at: Xy) -> Vec<String> {
    let mut parts = vec![format!(
        "x {} m   y {} m",
        grouped(at.x, 0),
        grouped(at.y, 0)
    )];
    if let Some(placement) = context.placement() {
        let national = Transform::new(placement, placement.plain())
            .map(|transform| transform.apply(at))
            .ok()
            .filter(|p| *p != at && !matches!(placement.crs, Crs::Local { .. }));
        let geographic = || {
            placement
                .lon_lat(at)
                .ok()
                .map(|p| format!("{:.5}° E  {:.5}° N", p.x, p.y))
        };
        parts.extend(
            national
                .map(|p| {
                    format!(
                        "{} {} / {}",
                        placement.crs,
                        grouped(p.x, 0),
                        grouped(p.y, 0)
                    )
                })
                .or_else(geographic),
        );
    }
    if context.shows_airport()
        && let Some(airspace) = context.airspace()
    {
        let height_m = if airspace.project.terrain_height {
            airspace.terrain.surface.height_m(at)
        } else {
            0.0
        };
        parts.push(format!(
            "ground {} m",
            grouped(height_m + airspace.project.arp_height_m, 0)
        ));
    }
    let maps = &context.maps;
    match (maps.a.latest(), maps.second()) {
        (Some(a), Some(b)) => {
            let difference = a.grid.sample(at) - b.grid.sample(at);
            parts.extend(
                [
                    format!("A {}", level_text(&a.grid, at)),
                    format!("B {}", level_text(&b.grid, at)),
                ]
                .into_iter()
                .chain(
                    difference
                        .is_finite()
                        .then(|| format!("A − B {}", grouped(difference, 2))),
                ),
            );
        }
        (a, _) => parts.extend(
            a.map(|a| format!("{} {}", a.grid.info.metric.title(), level_text(&a.grid, at))),
        ),
    }
    parts.extend(
        (maps.a.latest().is_some() && !maps.is_current()).then(|| "(out of date)".to_owned()),
    );
    parts
}

/// Opens a view in the drawer, or closes it again.
fn toggle(context: &mut Context, pane: Pane) {
    if context.shell.layout.drawer == Some(pane) {
        context.shell.layout.close_drawer();
    } else {
        context.reveal(pane);
    }
}

/// Laid out from the right, so the icon follows its text.
fn opener_ui(
    ui: &mut Ui,
    context: &mut Context,
    pane: Pane,
    icon: Icon,
    label: &str,
    colour: egui::Color32,
) {
    let icon = style::icon(icon).size(text::BODY).color(colour);
    let text = egui::RichText::new(label).small().color(colour);
    let width = crate::map::text_width(label, text::SMALL.into()) as f32
        + size::ICON
        + space::WIDE
        + space::TIGHT;
    let button = egui::Button::new((icon, text))
        .frame_when_inactive(false)
        .gap(space::TIGHT);
    let response = widgets::from_left(ui, width, |ui| ui.add(button));
    widgets::name(&response, &format!("Open: {label}"));
    if response.clicked() {
        toggle(context, pane);
    }
}

/// What lies under the mouse, the work under way, and the ways to the problems and the jobs.
pub fn status_ui(ui: &mut Ui, context: &mut Context) {
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        let faint = ui.visuals().weak_text_color();
        if context.shows_airport() {
            ui.label(style::aside(context.study().standing.notice()));
        }
        opener_ui(ui, context, Pane::Jobs, Icon::ListChecks, "Jobs", faint);
        match super::panels::problems::count(context) {
            0 => opener_ui(
                ui,
                context,
                Pane::Problems,
                Icon::Check,
                "No problems",
                faint,
            ),
            count => {
                let label = format!("{count} problem{}", if count == 1 { "" } else { "s" });
                opener_ui(
                    ui,
                    context,
                    Pane::Problems,
                    Icon::TriangleAlert,
                    &label,
                    ui.visuals().warn_fg_color,
                );
            }
        }
        let mut running = context.workers.running().into_iter();
        if let Some((title, progress)) = running.find(|(title, _)| !title.is_empty()) {
            job_ui(ui, &title, &progress);
        }
        let parts = context
            .shell
            .pointer
            .map_or_else(Vec::new, |at| pointer_text(context, at));
        let text = egui::RichText::new(parts.join("      "))
            .font(style::figures_font(text::SMALL))
            .weak();
        ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
            ui.add(egui::Label::new(text).truncate());
        });
    });
}

/// Laid out from the right.
fn job_ui(ui: &mut Ui, title: &str, progress: &Progress) {
    if widgets::icon_ui(ui, Icon::X, "Cancel this work").clicked() {
        progress.cancel();
    }
    widgets::progress_ui(ui, progress);
    ui.label(style::aside(title));
    ui.ctx().request_repaint_after_secs(0.15);
}

/// Good news fades; problems shrink to a line, and stay until they are closed. It floats at the map's edge, above the
/// scale bar, where no control is.
pub fn toast_ui(ctx: &egui::Context, context: &mut Context) {
    let Some(Notice {
        done,
        problems,
        since_s,
    }) = context.shell.notice.clone()
    else {
        return;
    };
    if problems
        .iter()
        .all(|problem| problem.severity == Severity::Note)
    {
        let left_s =
            since_s + TOAST_S * (1 + problems.len()) as f64 - ctx.input(|input| input.time);
        if left_s <= 0.0 {
            context.shell.notice = None;
        }
        ctx.request_repaint_after_secs(left_s.max(0.0) as f32);
    }
    let shown_s = ctx.input(|input| input.time) - since_s;
    let has_error = problems.iter().any(crate::base::Problem::is_error);
    let is_shrunk = shown_s > 3.0 * TOAST_S && !has_error && !problems.is_empty();
    if !is_shrunk && !has_error {
        ctx.request_repaint_after_secs((3.0 * TOAST_S - shown_s).max(0.0) as f32);
    }
    let listed = if is_shrunk { 0 } else { MOST_IN_TOAST };
    let free = context.shell.free_area;
    let toast = egui::Area::new(egui::Id::unique("toast"))
        .pivot(egui::Align2::LEFT_BOTTOM)
        .fixed_pos(free.left_bottom() + egui::vec2(2.0 * size::TOOL, -3.0 * space::WIDE))
        .order(egui::Order::Foreground);
    toast.show(ctx, |ui| {
        style::card(ctx).inner_margin(space::MARGIN).show(ui, |ui| {
            ui.set_width(size::CARD);
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Min), |ui| {
                if widgets::icon_ui(ui, Icon::X, "Dismiss").clicked() {
                    context.shell.notice = None;
                }
                ui.with_layout(egui::Layout::top_down(egui::Align::Min), |ui| {
                    ui.add_space(space::TIGHT);
                    if !done.is_empty() {
                        ui.add(egui::Label::new(done).wrap());
                    }
                    let mut gravest = Vec::from_iter(problems.iter());
                    gravest.sort_by_key(|own| {
                        (
                            !own.is_error(),
                            own.severity != crate::base::Severity::Warning,
                        )
                    });
                    for problem in gravest.into_iter().take(listed) {
                        widgets::problem_ui(ui, problem);
                    }
                    let more = problems.len().saturating_sub(listed);
                    let rest = if is_shrunk {
                        format!("Show what was noted ({more})")
                    } else {
                        format!("and {more} more")
                    };
                    if more > 0 && ui.link(rest).clicked() {
                        context.reveal(Pane::Jobs);
                    }
                });
            });
        });
    });
}
