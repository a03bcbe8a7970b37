//! What the mouse does on the map.

mod draw_route;
mod handles;
mod pick;

pub use handles::{Grip, name_ui as name_handles_ui};

use super::context::Context;
use super::pane::Pane;

use super::tool::Tool;
use crate::base::{Xy, grouped};
use crate::map::{Canvas, Projection, Shape, Stroke, Symbol, Theme};
use crate::study::{Cap, Edit, ForbiddenArea, ImmissionPoint, Item};
use crate::workspace::Command;
use egui::{CursorIcon, PointerButton};

/// How near the mouse has to come, in points.
const REACH: f64 = 8.0;
const NEW_CEILING_M: f64 = 600.0;

/// The mouse over the map.
pub struct Pointer<'a> {
    pub response: &'a egui::Response,
    pub projection: Projection,
    /// On the canvas.
    pub at: Xy,
    pub pressed_at: Option<Xy>,
}

impl Pointer<'_> {
    fn world(&self) -> Xy {
        self.projection.world_from_canvas(self.at)
    }

    /// To the metre, which is finer than any mouse.
    fn rounded(&self) -> Xy {
        Xy::new(self.world().x.round(), self.world().y.round())
    }

    fn reach_m(&self) -> f64 {
        REACH * self.projection.view.metres_per_point
    }
}

/// Ends what is being drawn.
pub fn finish(context: &mut Context) {
    match context.shell.tool.clone() {
        Tool::Cap(corners) if corners.len() >= 3 => {
            context.shell.focus = Some("Ceiling");
            context.compose(|draft| {
                let name = draft
                    .airport()?
                    .caps
                    .free_label((1..).map(|n: u32| format!("Cap {n}")));
                draft.add(Cap::new(name, corners, NEW_CEILING_M))
            });
        }
        Tool::Forbid(outline) if outline.len() >= 3 => {
            context.compose(|draft| {
                let mut areas = draft.airport()?.forbidden.clone();
                let name = crate::base::free_name("Forbidden", |name| {
                    areas.iter().any(|own| own.name == name)
                });
                areas.push(ForbiddenArea { name, outline });
                draft.apply(Edit::SetForbidden(draft.setup.airport, areas))
            });
            context.reveal(Pane::BetterRoute);
        }
        Tool::Route(drawn) if drawn.can_finish() => {
            context.compose(|draft| drawn.finish(draft));
        }
        Tool::Cap(_) | Tool::Forbid(_) | Tool::Route(_) => return,
        _ => {}
    }
    context.shell.layout.shows_recorded &=
        matches!(context.shell.tool, Tool::Gate(_) | Tool::Probe);
    context.shell.tool = Tool::Select;
}

/// Hands the mouse to the tool in hand. Returns whether it asks for the selection's menu.
pub fn take_input(context: &mut Context, grip: &mut Option<Grip>, pointer: &Pointer) -> bool {
    if context.shell.tool != Tool::Select {
        draw(context, pointer);
        return false;
    }
    if handles::take_input(context, grip, pointer) {
        return false;
    }
    pick::take_input(context, pointer);
    pointer.response.secondary_clicked()
}

fn draw(context: &mut Context, pointer: &Pointer) {
    let response = pointer.response;
    let ctx = context.shell.ctx.clone();
    ctx.set_cursor_icon(CursorIcon::Crosshair);
    if response.secondary_clicked() {
        return finish(context);
    }
    if !response.clicked_by(PointerButton::Primary) {
        return;
    }
    let at = pointer.rounded();
    let is_at = |known: Option<&Xy>| {
        known.is_some_and(|known| known.distance(pointer.world()) < pointer.reach_m())
    };
    match &mut context.shell.tool {
        // A double click is a second click on the last corner.
        Tool::Cap(corners) | Tool::Forbid(corners)
            if is_at(corners.last()) || is_at(corners.first()) =>
        {
            finish(context)
        }
        Tool::Route(draft) if is_at(draft.clicks.last()) => finish(context),
        Tool::Cap(points) | Tool::Forbid(points) | Tool::Measure(points) => points.push(at),
        Tool::Route(draft) => draft.clicks.push(at),
        Tool::Gate(corners) => {
            corners.push(at);
            if corners.len() >= 2 && !ctx.input(|input| input.modifiers.shift) {
                let gate = std::mem::take(corners);
                context.send(Command::SetGates(
                    [&context.radar.gates[..], &[gate]].concat(),
                ));
            }
        }
        Tool::Probe => {
            let named = context
                .points()
                .iter()
                .find(|point| is_at(Some(&point.at)))
                .cloned();
            let point =
                named.unwrap_or_else(|| ImmissionPoint::new(&format!("{}, {}", at.x, at.y), at));
            context.send(Command::Probe {
                point,
                adding: ctx.input(|input| input.modifiers.shift),
            });
        }
        Tool::Point => {
            context.compose(|draft| {
                let airport = draft.airport()?;
                let name = crate::base::free_name("Place", |name| {
                    airport.points.iter().any(|point| point.name == name)
                });
                draft.add_item(Item::Point(ImmissionPoint::new(&name, at)))
            });
            context.shell.tool = Tool::Select;
            context.shell.focus = Some("Name");
        }
        Tool::Select => {}
    }
    ctx.request_repaint();
}

/// What is being drawn or measured, the probes, and the aircraft at the time cursor.
pub fn shapes(context: &Context, theme: &Theme) -> Vec<Shape> {
    let stroke = Stroke::solid(theme.accent, 2.0);
    let with_pointer = |points: &[Xy]| {
        points
            .iter()
            .copied()
            .chain(context.shell.pointer)
            .collect::<Vec<Xy>>()
    };
    let dots = |points: &[Xy]| {
        points
            .iter()
            .map(|at| Shape::Marker {
                at: *at,
                symbol: Symbol::Dot,
                colour: theme.accent,
                label: String::new(),
            })
            .collect::<Vec<_>>()
    };
    let mut shapes = match &context.shell.tool {
        Tool::Cap(corners) | Tool::Forbid(corners) => [
            dots(corners),
            vec![Shape::outline(
                &with_pointer(corners),
                stroke.dashed(8.0, 4.0),
            )],
        ]
        .concat(),
        Tool::Gate(corners) if !corners.is_empty() => vec![Shape::Line {
            points: with_pointer(corners),
            stroke,
        }],
        Tool::Route(draft) => draft.shapes(context, theme),
        Tool::Measure(points) if !points.is_empty() => {
            let way = with_pointer(points);
            let length_m = way
                .windows(2)
                .map(|step| step[0].distance(step[1]))
                .sum::<f64>();
            let last = way[way.len() - 1];
            let label = format!(
                "{} m, heading {:.0}°",
                grouped(length_m, 0),
                ((last - way[way.len().saturating_sub(2)]).heading_deg() - context.north_deg())
                    .rem_euclid(360.0)
            );
            [
                dots(points),
                vec![
                    Shape::Line {
                        points: way,
                        stroke,
                    },
                    Shape::Marker {
                        at: last,
                        symbol: Symbol::Dot,
                        colour: theme.ink,
                        label,
                    },
                ],
            ]
            .concat()
        }
        _ => Vec::new(),
    };
    if context.shows_airport() {
        shapes.extend(context.picked_shapes(theme));
        if context.shell.layout.drawer == Some(Pane::BetterRoute) {
            shapes.extend(
                context
                    .airport()
                    .into_iter()
                    .flat_map(|airport| &airport.forbidden)
                    .flat_map(|area| crate::map::airport::forbidden(area, theme)),
            );
            shapes.extend(context.candidate_shapes(theme));
        }
        let aircraft = handles::aircraft(context);
        shapes.extend(
            aircraft
                .zip(context.probes.first())
                .map(|(at, probe)| Shape::Line {
                    points: vec![at.0, probe.at],
                    stroke: Stroke::solid(theme.accent, 1.5).dashed(4.0, 3.0),
                }),
        );
        shapes.extend(context.probes.iter().map(|probe| Shape::Marker {
            at: probe.at,
            symbol: Symbol::Ring,
            colour: theme.accent,
            label: String::new(),
        }));
    }
    shapes
}

/// None are painted on a stranger's grid.
pub fn paint_handles(
    canvas: &mut dyn Canvas,
    context: &Context,
    projection: &Projection,
    theme: &Theme,
) {
    if context.shows_airport() {
        handles::paint(canvas, context, projection, theme);
    }
}
