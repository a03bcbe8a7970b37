//! What the mouse does on the map.

mod draw_track;
mod handles;
mod pick;

pub use draw_track::TrackDraft;
pub use handles::Grip;

use super::dock::Pane;
use super::state::State;
use crate::base::{Xy, grouped};
use crate::map::{Canvas, Projection, Shape, Stroke, Symbol, Theme};
use crate::study::{Cap, ImmissionPoint, Item, Key};
use egui::{CursorIcon, PointerButton};

/// How near the mouse has to come, in points.
const REACH: f64 = 8.0;
const NEW_CEILING_M: f64 = 600.0;

#[derive(Clone, Debug, PartialEq)]
pub enum Tool {
    Select,
    Probe,
    Track(TrackDraft),
    /// Each with the corners so far.
    Cap(Vec<Xy>),
    Measure(Vec<Xy>),
    Gate(Option<Xy>),
    Point,
}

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

impl Tool {
    /// Those in the toolbar, with their keys.
    pub fn all() -> [(Self, &'static str, egui::Key); 5] {
        use egui::Key::{C, M, P, T, V};
        [
            (Self::Select, "Select", V),
            (Self::Probe, "Probe", P),
            (Self::Track(TrackDraft::default()), "Track", T),
            (Self::Cap(Vec::new()), "Cap", C),
            (Self::Measure(Vec::new()), "Measure", M),
        ]
    }

    pub fn is_like(&self, other: &Self) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
    }

    pub fn needs_site(&self) -> bool {
        !matches!(self, Self::Select | Self::Measure(_))
    }

    pub fn hint(&self) -> Option<&'static str> {
        Some(match self {
            Self::Select => return None,
            Self::Probe => "Click a spot to explain its level. Shift-click adds another.",
            Self::Track(draft) => draft.hint(),
            Self::Cap(_) => "Click the cap's corners. Enter or a double click ends it.",
            Self::Measure(_) => "Click along the way. Backspace takes a point back.",
            Self::Gate(_) => "Click both ends of a gate across the flights. Esc when done.",
            Self::Point => "Click where the immission point is.",
        })
    }
}

impl State {
    /// Ends what is being drawn.
    pub fn finish_tool(&mut self) {
        match self.tool.clone() {
            Tool::Cap(corners) if corners.len() >= 3 => {
                self.focus = Some("Ceiling");
                self.compose(|import| {
                    let mut names = (1..).map(|n| format!("Cap {n}"));
                    let name = names.find(|name| import.free_name(name, Key::Cap) == *name).unwrap_or_default();
                    import.add(Item::Cap(Cap::new(name, corners, NEW_CEILING_M)))
                })
            }
            Tool::Track(draft) if draft.can_finish() => self.compose(|import| draft.finish(import)),
            Tool::Cap(_) | Tool::Track(_) => return,
            _ => {}
        }
        self.tool = Tool::Select;
        self.reveal.push(Pane::Inspector);
    }

    pub fn take_back_click(&mut self) {
        match &mut self.tool {
            Tool::Cap(points) | Tool::Measure(points) => drop(points.pop()),
            Tool::Track(draft) => drop(draft.clicks.pop()),
            Tool::Gate(first) => *first = None,
            _ => {}
        }
    }

    pub fn probe(&mut self, point: ImmissionPoint, adding: bool) {
        self.probes.retain(|known| adding && known.at != point.at);
        self.probes.push(point);
        self.reveal.push(Pane::LevelTime);
    }
}

pub fn take_input(state: &mut State, grip: &mut Option<Grip>, pointer: &Pointer) {
    let (response, ctx) = (pointer.response, state.ctx.clone());
    if state.tool == Tool::Select {
        return if handles::take_input(state, grip, pointer) {
        } else {
            pick::take_input(state, pointer)
        };
    }
    ctx.set_cursor_icon(CursorIcon::Crosshair);
    if response.secondary_clicked() {
        return state.finish_tool();
    }
    if !response.clicked_by(PointerButton::Primary) {
        return;
    }
    let (at, is_at) = (pointer.rounded(), |known: Option<&Xy>| {
        known.is_some_and(|known| known.distance(pointer.world()) < pointer.reach_m())
    });
    match &mut state.tool {
        // A double click is a second click on the last corner.
        Tool::Cap(corners) if is_at(corners.last()) || is_at(corners.first()) => state.finish_tool(),
        Tool::Track(draft) if is_at(draft.clicks.last()) => state.finish_tool(),
        Tool::Cap(points) | Tool::Measure(points) => points.push(at),
        Tool::Track(draft) => draft.clicks.push(at),
        Tool::Gate(first) => match first.take() {
            Some(first) => state.radar.gates.push([first, at]),
            None => *first = Some(at),
        },
        Tool::Probe => {
            let named = state.points().iter().find(|point| is_at(Some(&point.at))).cloned();
            state.probe(
                named.unwrap_or_else(|| ImmissionPoint::new(&format!("{}, {}", at.x, at.y), at)),
                ctx.input(|input| input.modifiers.shift),
            );
        }
        Tool::Point => {
            state.compose(|import| {
                import.add(Item::Point(ImmissionPoint::new(&import.free_name("Point", Key::Point), at)))
            });
            state.tool = Tool::Select;
        }
        Tool::Select => {}
    }
    ctx.request_repaint();
}

/// What is being drawn or measured, the probes, and the aircraft at the time cursor.
pub fn shapes(state: &State, theme: &Theme) -> Vec<Shape> {
    let stroke = Stroke::solid(theme.accent, 2.0);
    let with_pointer = |points: &[Xy]| points.iter().copied().chain(state.pointer).collect::<Vec<Xy>>();
    let dots = |points: &[Xy]| {
        points
            .iter()
            .map(|at| Shape::Marker { at: *at, symbol: Symbol::Dot, colour: theme.accent, label: String::new() })
            .collect::<Vec<_>>()
    };
    let mut shapes = match &state.tool {
        Tool::Cap(corners) => {
            [dots(corners), vec![Shape::outline(&with_pointer(corners), stroke.dashed(8.0, 4.0))]].concat()
        }
        Tool::Gate(Some(first)) => vec![Shape::Line { points: with_pointer(&[*first]), stroke }],
        Tool::Track(draft) => draft.shapes(state, theme),
        Tool::Measure(points) if !points.is_empty() => {
            let way = with_pointer(points);
            let (length_m, last) =
                (way.windows(2).map(|step| step[0].distance(step[1])).sum::<f64>(), way[way.len() - 1]);
            let label = format!(
                "{} m, heading {:.0}°",
                grouped(length_m, 0),
                (last - way[way.len().saturating_sub(2)]).heading_deg()
            );
            [
                dots(points),
                vec![
                    Shape::Line { points: way, stroke },
                    Shape::Marker { at: last, symbol: Symbol::Dot, colour: theme.ink, label },
                ],
            ]
            .concat()
        }
        _ => Vec::new(),
    };
    if state.shows_site() {
        let aircraft = handles::aircraft(state);
        shapes.extend(aircraft.zip(state.probes.first()).map(|(at, probe)| Shape::Line {
            points: vec![at.0, probe.at],
            stroke: Stroke::solid(theme.accent, 1.5).dashed(4.0, 3.0),
        }));
        shapes.extend(state.probes.iter().map(|probe| Shape::Marker {
            at: probe.at,
            symbol: Symbol::Ring,
            colour: theme.accent,
            label: String::new(),
        }));
    }
    shapes
}

pub fn paint_handles(canvas: &mut dyn Canvas, state: &State, projection: &Projection, theme: &Theme) {
    if state.shows_site() {
        handles::paint(canvas, state, projection, theme);
    }
}
