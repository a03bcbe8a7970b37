//! The handles of the selected thing, and what dragging each does.

use super::{Pointer, REACH};
use crate::app::context::Context;
use crate::app::tool::Tool;
use crate::base::{Xy, distance_to_segment, turn_deg};
use crate::flight::{point_at, sub_tracks};
use crate::map::{Canvas, Projection, Stroke, Theme};
use crate::study::{Item, Leg, Route, Shape, Vertex};
use crate::workspace::{Command, Cursor, Selection};

/// What a handle moves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Grip {
    /// A route's joint or vertex, counted from the runway; a cap's corner; or an immission point.
    Corner(usize),
    /// The SD at a route's joint, which stands 2 SD to its right.
    Spread(usize),
    Gate(usize, usize),
    /// The first or the second end of one of the airport's runways.
    RunwayEnd {
        runway: usize,
        end: usize,
    },
    Aircraft,
}

const SPREAD_HANDLE_SD: f64 = 2.0;
/// This many handles show at any scale.
const FEW_HANDLES: usize = 16;

fn sds_m(shape: &mut Shape) -> Vec<&mut f64> {
    match shape {
        Shape::Vector {
            start, segments, ..
        } => std::iter::once(&mut start.sd_m)
            .chain(segments.iter_mut().map(|segment| &mut segment.end_sd_m))
            .collect(),
        Shape::Polyline { vertices, .. } => {
            vertices.iter_mut().map(|vertex| &mut vertex.sd_m).collect()
        }
    }
}

/// The selected thing. A flight has the handles of its route.
fn handled(context: &Context) -> Option<Item> {
    match context.selected_route() {
        Some(route) => Some(route.clone().into()),
        None => context.selected(),
    }
}

/// Whether a recorded route's vertices lie so close on the screen that their handles would be one solid line.
fn is_crowded(joints: &[(Xy, f64)], reach_m: f64) -> bool {
    let length_m: f64 = joints
        .windows(2)
        .map(|step| step[0].0.distance(step[1].0))
        .sum();
    joints.len() > FEW_HANDLES && length_m < 3.0 * reach_m * joints.len() as f64
}

/// Where the time cursor's aircraft is, and its direction. It shows only while the drawer does.
pub fn aircraft(context: &Context) -> Option<(Xy, Xy)> {
    context
        .shell
        .layout
        .drawer
        .filter(|_| context.shell.layout.page == crate::app::pane::Page::Explore)?;
    let Cursor { combination, s_m } = context.cursor?;
    let airspace = context.airspace()?;
    let line = airspace
        .centre_course(airspace.airport.combination(combination).ok()?)
        .ok()?
        .route;
    Some((
        point_at(&line, s_m),
        (point_at(&line, s_m + 20.0) - point_at(&line, s_m - 20.0)).unit(),
    ))
}

/// Those of the terrain at hand.
fn runway_ends(context: &Context) -> Vec<(Grip, Xy)> {
    let Some(airspace) = context.airspace() else {
        return Vec::new();
    };
    let mut handles = Vec::new();
    for (runway, own) in airspace.airport.runways.iter().enumerate() {
        if own.is_in(airspace.terrain.id) {
            for (end, at) in own.strip.ends().into_iter().enumerate() {
                handles.push((Grip::RunwayEnd { runway, end }, at));
            }
        }
    }
    handles
}

fn all(context: &Context, reach_m: f64) -> Vec<(Grip, Xy)> {
    let mut handles: Vec<(Grip, Xy)> = match handled(context) {
        _ if context.shell.tool != Tool::Select => Vec::new(),
        Some(Item::Route(route)) if !is_crowded(&route.shape.joints(), reach_m) => {
            let mut shape = route.outward();
            let joints = shape.joints();
            let sds = sds_m(&mut shape);
            let spreads = joints
                .iter()
                .zip(sds)
                .enumerate()
                .filter(|(_, (_, sd_m))| **sd_m * SPREAD_HANDLE_SD > reach_m);
            let spreads = spreads.map(|(n, ((at, heading_deg), sd_m))| {
                (
                    Grip::Spread(n),
                    *at + Xy::from_heading(*heading_deg).right() * (SPREAD_HANDLE_SD * *sd_m),
                )
            });
            joints
                .iter()
                .enumerate()
                .map(|(n, (at, _))| (Grip::Corner(n), *at))
                .chain(spreads)
                .collect()
        }
        Some(Item::Cap(cap)) => cap
            .outline
            .iter()
            .enumerate()
            .map(|(n, at)| (Grip::Corner(n), *at))
            .collect(),
        Some(Item::Point(point)) => vec![(Grip::Corner(0), point.at)],
        None if context.selection == Selection::Runways => runway_ends(context),
        _ => Vec::new(),
    };
    handles.extend(
        context
            .radar
            .gates
            .iter()
            .enumerate()
            .flat_map(|(n, gate)| {
                gate.iter()
                    .enumerate()
                    .map(move |(end, at)| (Grip::Gate(n, end), *at))
            }),
    );
    handles.extend(aircraft(context).map(|(at, _)| (Grip::Aircraft, at)));
    handles
}

/// The handles of the selected thing, the gates' ends, and the aircraft at the cursor.
pub fn paint(canvas: &mut dyn Canvas, context: &Context, projection: &Projection, theme: &Theme) {
    for (grip, at) in all(context, REACH * projection.view.metres_per_point) {
        let at = projection.canvas_from_world(at);
        if !projection.frame.contains(at) {
            continue;
        }
        match grip {
            Grip::Spread(_) => {
                canvas.circle(at, 3.5, theme.accent, Stroke::solid(theme.marking, 1.0))
            }
            Grip::Aircraft => {
                let ahead =
                    aircraft(context).map_or(Xy::ZERO, |(_, ahead)| Xy::new(ahead.x, -ahead.y));
                for (size, colour) in [(1.3, theme.paper), (1.0, theme.accent)] {
                    for side in [1.0, -1.0] {
                        canvas.convex(
                            &[
                                ahead * 10.0,
                                ahead * -7.0 + ahead.right() * (7.0 * side),
                                ahead * -3.0,
                            ]
                            .map(|p| at + p * size),
                            colour,
                        );
                    }
                }
            }
            _ => canvas.circle(at, 5.5, theme.marking, Stroke::solid(theme.accent, 2.0)),
        }
    }
}

fn ends_a_straight(context: &Context, grip: Grip) -> bool {
    let (Grip::Corner(n @ 1..), Some(Shape::Vector { segments, .. })) =
        (grip, context.selected_route().map(Route::outward))
    else {
        return false;
    };
    matches!(segments[n - 1].leg, Leg::Straight { .. })
}

/// Tells screen readers where the handles are. The keys move them through the fields of their thing.
pub fn name_ui(ui: &egui::Ui, context: &Context, projection: &Projection) {
    for (grip, at) in all(context, REACH * projection.view.metres_per_point) {
        let at = projection.canvas_from_world(at);
        if !projection.frame.contains(at) {
            continue;
        }
        let name = match grip {
            Grip::Corner(n) => format!("Map handle {}", n + 1),
            Grip::Spread(n) => format!("Spread handle {}", n + 1),
            Grip::Gate(n, end) => format!("End {} of gate {}", end + 1, n + 1),
            Grip::RunwayEnd { runway, end } => format!("End {} of runway {}", end + 1, runway + 1),
            Grip::Aircraft => "Aircraft at the cursor".to_owned(),
        };
        let place = egui::Rect::from_center_size(
            crate::app::painter::pos(at),
            egui::Vec2::splat(REACH as f32),
        );
        let handle = ui.interact(place, ui.scope_id().with(&name), egui::Sense::hover());
        handle.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Label, true, &name));
        if ends_a_straight(context, grip) {
            handle.on_hover_text(
                "Drag along the straight to change its length. The ends of turns steer the route.",
            );
        }
    }
}

/// A straight grows or shrinks; an arc becomes the one that leaves tangentially and ends under the mouse.
fn moved_route(route: &Route, grip: Grip, to: Xy) -> Route {
    let mut shape = route.outward();
    let joints = shape.joints();
    match (grip, &mut shape) {
        (Grip::Spread(n), shape) => {
            *sds_m(shape)[n] = ((to - joints[n].0).dot(Xy::from_heading(joints[n].1).right())
                / SPREAD_HANDLE_SD)
                .max(0.0)
                .round()
        }
        (Grip::Corner(n), Shape::Polyline { vertices, .. }) => vertices[n].at = to,
        (Grip::Corner(0), Shape::Vector { start, .. }) => start.at = to,
        (Grip::Corner(n), Shape::Vector { segments, .. }) => {
            let chord = to - joints[n - 1].0;
            let heading_deg = joints[n - 1].1;
            let half_deg = (turn_deg(heading_deg, chord.heading_deg()) * 20.0).round() / 20.0;
            segments[n - 1].leg = match segments[n - 1].leg {
                Leg::Straight { .. } => Leg::Straight {
                    length_m: chord.dot(Xy::from_heading(heading_deg)).max(1.0).round(),
                },
                Leg::Arc { .. } => Leg::Arc {
                    turn_deg: 2.0 * half_deg,
                    radius_m: (chord.length() / (2.0 * half_deg.abs().to_radians().sin())).round(),
                },
            };
        }
        _ => {}
    }
    route.with_outward(shape)
}

/// The cursor at the place of its backbone that is nearest to `to`.
fn moved_cursor(context: &Context, to: Xy) -> Option<Cursor> {
    let combination = context.cursor?.combination;
    let airport = context.airport()?;
    let line = sub_tracks(
        airport
            .route(airport.combination(combination).ok()?.route)
            .ok()?,
    )
    .swap_remove(0);
    let distance_m =
        |step: &[crate::study::RoutePoint]| distance_to_segment(to, step[0].at, step[1].at);
    let step = line
        .windows(2)
        .min_by(|a, b| distance_m(a).total_cmp(&distance_m(b)))?;
    let along_m = (to - step[0].at).dot((step[1].at - step[0].at).unit());
    Some(Cursor {
        combination,
        s_m: (step[0].s_m + along_m).clamp(step[0].s_m, step[1].s_m),
    })
}

fn drag(context: &mut Context, grip: Grip, to: Xy) {
    match (grip, handled(context)) {
        (Grip::Gate(n, end), _) => {
            let mut gates = context.radar.gates.clone();
            gates[n][end] = to;
            context.send(Command::SetGates(gates));
        }
        (Grip::RunwayEnd { runway, end }, _) => {
            let Some(airport) = context.airport() else {
                return;
            };
            let mut runways = airport.runways.clone();
            let strip = runways[runway].strip;
            let moved = strip.with_end(end, to);
            runways[runway].set_strip(moved);
            let routes = airport
                .routes
                .iter()
                .filter_map(|route| strip.carry(route, moved))
                .collect();
            context.send(Command::DragRunways { runways, routes });
        }
        (Grip::Aircraft, _) => {
            if let Some(cursor) = moved_cursor(context, to) {
                context.send(Command::SetCursor(cursor));
            }
        }
        (_, Some(Item::Route(route))) => {
            context.send(Command::Drag(moved_route(&route, grip, to).into()))
        }
        (Grip::Corner(n), Some(Item::Cap(mut cap))) => {
            cap.outline[n] = to;
            context.send(Command::Drag(cap.into()));
        }
        (_, Some(Item::Point(mut point))) => {
            point.at = to;
            let key = crate::study::Key::Point(point.name.clone());
            context.send(Command::Drag(Item::Point(point)));
            // Selecting it again moves the probe along.
            context.select(key);
        }
        _ => {}
    }
}

/// The selected cap or polyline with a corner taken out, or with one put in where the mouse is on a side.
fn reshaped(item: Item, remove: Option<usize>, pointer: &Pointer) -> Option<Item> {
    let at = pointer.rounded();
    let side = |points: &[Xy]| {
        points
            .windows(2)
            .position(|side| distance_to_segment(at, side[0], side[1]) < pointer.reach_m())
            .map(|n| n + 1)
    };
    match item {
        Item::Cap(mut cap) => {
            match remove {
                Some(n) => drop(cap.outline.remove(n)),
                None => cap
                    .outline
                    .insert(side(&[&cap.outline[..], &cap.outline[..1]].concat())?, at),
            }
            Some(Item::Cap(cap))
        }
        Item::Route(route) => {
            let Shape::Polyline {
                mut vertices,
                smoothing,
            } = route.outward()
            else {
                return None;
            };
            match remove {
                Some(n) => drop(vertices.remove(n)),
                None => {
                    let n = side(&vertices.iter().map(|vertex| vertex.at).collect::<Vec<_>>())?;
                    vertices.insert(
                        n,
                        Vertex {
                            at,
                            sd_m: ((vertices[n - 1].sd_m + vertices[n].sd_m) / 2.0).round(),
                        },
                    );
                }
            }
            Some(Item::Route(route.with_outward(Shape::Polyline {
                vertices,
                smoothing,
            })))
        }
        _ => None,
    }
}

/// Whether a handle has taken the mouse.
pub fn take_input(context: &mut Context, grip: &mut Option<Grip>, pointer: &Pointer) -> bool {
    let response = pointer.response;
    let handles = if context.shows_airport() {
        all(context, pointer.reach_m())
    } else {
        Vec::new()
    };
    let nearest = |at: Xy| {
        let distances = handles.iter().map(|(grip, own)| {
            (
                pointer.projection.canvas_from_world(*own).distance(at),
                *grip,
            )
        });
        distances
            .filter(|(distance, _)| *distance <= REACH)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, grip)| grip)
    };
    if response.drag_started_by(egui::PointerButton::Primary) {
        *grip = pointer.pressed_at.and_then(nearest);
    }
    // An undo in mid-drag may have taken the corner away. A spread's handle only hides while it is small.
    *grip = grip.filter(|held| {
        response.dragged()
            && handles.iter().any(|(own, _)| {
                *own == if let Grip::Spread(n) = held {
                    Grip::Corner(*n)
                } else {
                    *held
                }
            })
    });
    if let Some(held) = *grip {
        drag(context, held, pointer.rounded());
        return true;
    }
    let hovered = if response.dragged() {
        None
    } else {
        nearest(pointer.at)
    };
    let change = match hovered {
        Some(Grip::Corner(n)) if response.secondary_clicked() => Some(Some(n)),
        None if response.double_clicked() => Some(None),
        _ => None,
    };
    if let Some((at, item)) = context.setup.zip(
        change
            .zip(handled(context))
            .and_then(|(remove, item)| reshaped(item, remove, pointer)),
    ) {
        context.edit(crate::study::Edit::update(at.airport, item));
        return true;
    }
    if hovered.is_some() {
        context.shell.ctx.set_cursor_icon(egui::CursorIcon::Grab);
    }
    hovered.is_some()
}
