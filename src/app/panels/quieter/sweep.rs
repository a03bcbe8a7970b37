//! A cap's effect over its ceiling. A click in the plot picks a ceiling.

use super::{Halves, goal};
use crate::app::context::Context;
use crate::app::tables::table_tools_ui;
use crate::app::widgets::{Form, plot};
use crate::app::{style, widgets};
use crate::study::{Cap, Ceiling, Edit, Id, Subject};
use crate::workflow::search::sweep::{self, Step, Task};
use crate::workspace::queries::CapSweep;
use crate::workspace::{Same, Selection};
use egui::Ui;

/// The cap, and the lowest and the highest of its ceilings.
#[derive(Default)]
pub struct View {
    range: Option<(Id<Cap>, [f64; 2])>,
}

/// Returns the ceiling that was clicked.
fn plot_ui(ui: &mut Ui, steps: &[Step], cap: &Cap, title: &str) -> Option<f64> {
    let theme = style::theme(ui.ctx());
    let [line, warning, ink] = [theme.accent, theme.warning, theme.ink].map(style::colour);
    ui.horizontal(|ui| {
        ui.label(widgets::section_title(&format!("{title}, by ceiling")));
        if steps.iter().any(|step| !step.is_clear) {
            ui.label(
                egui::RichText::new("too near the terrain, or not to be flown")
                    .small()
                    .color(warning),
            );
        }
    });
    let point = |step: &Step| [step.ceiling, step.value];
    let unit = cap.ceiling.unit.label();
    let base = plot::plot(ui, "sweep", unit, "")
        .allow_drag(false)
        .allow_zoom(false)
        .show_y(false)
        .set_margin_fraction(egui::vec2(0.04, 0.15));
    let mut clicked = None;
    plot::show(ui, "sweep", base, &[], |plot| {
        plot.vline(
            egui_plot::VLine::new("", cap.ceiling.height)
                .color(ink)
                .width(1.0)
                .style(egui_plot::LineStyle::dashed_dense()),
        );
        plot.line(plot::line("", steps.iter().map(point), line, 1.8));
        for step in steps.iter().filter(|step| step.value.is_finite()) {
            plot.points(
                egui_plot::Points::new("", vec![point(step)])
                    .radius(3.5)
                    .color(if step.is_clear { line } else { warning }),
            );
        }
        clicked = plot
            .pointer_coordinate()
            .filter(|_| plot.response().clicked())
            .map(|at| (at.x / 10.0).round() * 10.0);
    });
    clicked.map(|ceiling| ceiling.clamp(steps[0].ceiling, steps[steps.len() - 1].ceiling))
}

impl View {
    fn fields_ui(
        &mut self,
        ui: &mut Ui,
        context: &Context,
        subject: Subject,
        goal: &mut goal::Fields,
    ) -> Option<Task> {
        let caps = &context.airport()?.caps;
        let selected = caps
            .iter()
            .find(|cap| context.selection == Selection::Thing(cap.id.into()));
        let mut id = selected
            .or(self.range.and_then(|(id, _)| caps.get(id).ok()))
            .or(caps.first())?
            .id;
        let mut form = Form::default();
        ui.add_enabled_ui(selected.is_none(), |ui| {
            form.choice(
                ui,
                "Cap",
                &mut id,
                caps.iter().map(|cap| (cap.id, cap.name.as_str())),
            )
        });
        let cap = caps.get(id).ok()?;
        let mut task = Task::usual(
            context.study(),
            subject,
            cap,
            goal.ui(ui, &mut form, context),
        )
        .ok()?;
        if let Some((_, [lowest, highest])) = self.range.filter(|(known, _)| *known == id) {
            task = Task {
                lowest,
                highest,
                ..task
            };
        }
        let before = task.clone();
        form.number(ui, "From", cap.ceiling.unit.label(), &mut task.lowest);
        form.number(ui, "To", cap.ceiling.unit.label(), &mut task.highest);
        form.commit(ui.ctx(), || task.check());
        let task = if task.check().is_ok() { task } else { before };
        self.range = Some((id, [task.lowest, task.highest]));
        widgets::hint(
            ui,
            &format!(
                "The dashed line is its present ceiling, {}. Click in the plot to pick another.",
                cap.ceiling
            ),
        );
        Some(task)
    }

    pub fn ui(
        &mut self,
        halves: Halves,
        bar: &mut Ui,
        context: &mut Context,
        subject: Subject,
        goal: &mut goal::Fields,
    ) {
        let Halves {
            mut fields,
            mut outcome,
        } = halves;
        let mut task = None;
        widgets::scrolling(&mut fields, |ui| {
            task = self.fields_ui(ui, context, subject, goal)
        });
        let Some((task, airport)) = task.zip(context.workspace.airport()) else {
            return widgets::empty(
                &mut fields,
                "Draw an altitude cap (C) to see what its ceiling does.",
            );
        };
        let answer = context.ask(CapSweep {
            study: Same::of(context.study()),
            task: task.clone(),
        });
        let (Some(steps), Ok(cap)) = (
            widgets::answer_ui(&mut outcome, context, &answer),
            airport.caps.get(task.cap),
        ) else {
            return;
        };
        table_tools_ui(
            bar,
            context,
            "sweep",
            answer.current().map(|steps| sweep::table(steps)).as_ref(),
        );
        if let Some(height) = plot_ui(&mut outcome, steps, cap, &task.goal.title())
            .filter(|_| answer.current().is_some())
        {
            context.edit(Edit::update(
                airport.id,
                Cap {
                    ceiling: Ceiling {
                        height,
                        ..cap.ceiling
                    },
                    ..cap.clone()
                },
            ));
        }
    }
}
