//! Height, speed and flight state over distance, with points to drag.

use super::{ceiling, profile_table, steps};
use crate::app::context::Context;
use crate::app::pane::Pane;
use crate::app::style;
use crate::app::widgets::{self, plot};
use crate::flight::{Airspace, Course, doc29, point_at};
use crate::map::tokens::size;
use crate::study::{self, Aircraft, Combination, Id, Key, Profile, ProfilePoint, Setup, Study};
use crate::workspace::{Command, Cursor, Memo, Same, Selection};
use egui::Ui;
use egui_plot::{MarkerShape, PlotPoint, PlotUi, Points, Polygon, VLine};

const REACH: f32 = 9.0;
/// The plots open on this much of a profile from the runway, beyond which little is heard.
const NEAR_KM: f64 = 25.0;
/// More points get no markers, and a handle only under the mouse.
const MOST_MARKED: usize = 80;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Axis {
    Height,
    Speed,
    State,
    Power,
}

impl Axis {
    fn of(self, point: &ProfilePoint) -> [f64; 2] {
        let value = match self {
            Self::Height => point.height_m,
            Self::Speed => point.speed_m_s,
            Self::State => point.state.0.into(),
            Self::Power => point.power.unwrap_or(f64::NAN),
        };
        [point.s_m / 1000.0, value]
    }

    fn unit(self, aircraft: Option<&Aircraft>) -> &'static str {
        match self {
            Self::Height => "m",
            Self::Speed => "m/s",
            Self::State => "",
            Self::Power => plot::power_unit(aircraft.and_then(|own| own.anp.as_deref())),
        }
    }
}

type FlownKey = (Same<Study>, Setup, Option<Id<Combination>>, Id<Profile>);

/// The profile as it is flown on a route, and the ground below it.
struct Flown {
    /// With the points that its steps give on this runway, and the power that is estimated if it has none.
    profile: Profile,
    course: Course,
    ground: Vec<[f64; 2]>,
}

/// A drag in one of the plots.
#[derive(Clone, Copy)]
struct Grip {
    axis: Axis,
    /// None for a cap's ceiling.
    point: Option<usize>,
    /// They hold still meanwhile.
    bounds: egui_plot::PlotBounds,
}

/// The views of a profile.
#[derive(Default)]
pub struct ProfilePanel {
    flown: Memo<FlownKey, Option<Flown>>,
    grip: Option<Grip>,
    /// Whether the plots show the far part of the profile too.
    is_whole: bool,
    /// Where the user has moved a plot to, and which plot that is.
    moved: Option<(Axis, Id<Profile>, egui_plot::PlotBounds)>,

    /// Which of a combination's several profiles is edited.
    chosen: Option<Id<Profile>>,
}

fn fly(study: &Study, at: Setup, combination: &Combination, profile: &Profile) -> Option<Flown> {
    let airspace = Airspace::of(study, at).ok()?;
    let line =
        crate::flight::sub_tracks(airspace.airport.route(combination.route).ok()?).swap_remove(0);
    let course = airspace
        .course(combination, profile, &line, &mut Vec::new())
        .ok()?;
    let from_m = course.flown.first()?.s_m;
    let to_m = course.flown.last()?.s_m;
    let height_m = |s_m: f64| {
        if airspace.project.terrain_height {
            airspace
                .terrain
                .surface
                .height_m(point_at(&course.route, s_m))
        } else {
            0.0
        }
    };
    let ground = (0..=300)
        .map(|n| crate::base::lerp(from_m, to_m, f64::from(n) / 300.0))
        .map(|s_m| [s_m / 1000.0, height_m(s_m)])
        .collect();
    let aircraft = study.source(combination.source).ok()?;
    let mut profile = doc29::in_air(profile, aircraft, airspace.aerodrome(&line))
        .ok()?
        .into_owned();
    if let Some(anp) = aircraft.by_doc29(study.switches.method)
        && !doc29::has_power_for(&profile, anp)
    {
        for point in &mut profile.points {
            point.power = ProfilePoint::at(&course.uncapped, point.s_m).power;
        }
    }
    Some(Flown {
        profile,
        course,
        ground,
    })
}

/// The ground, the caps and the warnings under the heights. `top_m` is the top of the plot.
fn backdrop(
    plot: &mut PlotUi,
    context: &Context,
    flown: &Flown,
    combination: &Combination,
    top_m: f64,
) {
    let theme = style::theme(plot.ctx());
    let course = &flown.course;
    let floor_m = flown
        .ground
        .iter()
        .map(|[_, height_m]| *height_m)
        .fold(0.0, f64::min);
    let ground = plot::line(
        "Terrain",
        flown.ground.iter().copied(),
        style::colour(theme.faint.faded(0.5)),
        1.0,
    );
    plot.line(ground.fill(floor_m as f32).fill_alpha(0.3));
    for span in &course.spans {
        let [from, to] = [span.from_s_m, span.to_s_m].map(|s_m| s_m / 1000.0);
        let top_m = top_m.max(span.ceiling_m);
        let corners = vec![
            [from, span.ceiling_m],
            [to, span.ceiling_m],
            [to, top_m],
            [from, top_m],
        ];
        plot.polygon(
            Polygon::new("", corners)
                .fill_color(style::colour(theme.cap.faded(0.1)))
                .stroke(egui::Stroke::NONE),
        );
        plot.line(plot::line(
            "",
            [[from, span.ceiling_m], [to, span.ceiling_m]],
            style::colour(theme.cap),
            4.0,
        ));
        let label = style::strong(format!(
            "Ceiling {} m",
            crate::base::grouped(span.ceiling_m, 0)
        ))
        .size(crate::map::tokens::text::SMALL)
        .color(style::colour(theme.cap));
        plot.text(
            egui_plot::Text::new("", [(from + to) / 2.0, top_m].into(), label)
                .anchor(egui::Align2::CENTER_TOP),
        );
    }
    let findings = context.findings().into_iter();
    let own = findings
        .filter(|(_, key)| *key == combination.id.into() || *key == combination.route.into());
    let marks: Vec<[f64; 2]> = own
        .map(|(finding, _)| Axis::Height.of(&ProfilePoint::at(&course.flown, finding.s_m)))
        .collect();
    plot.points(
        Points::new("Warning", marks)
            .shape(MarkerShape::Up)
            .radius(6.0)
            .color(style::colour(theme.warning)),
    );
}

/// The profile's own line, and where a cap or the runway makes that differ, the one that is flown.
fn lines(
    ctx: &egui::Context,
    axis: Axis,
    profile: &Profile,
    flown: Option<&Flown>,
) -> Vec<plot::Series> {
    let accent = style::series(ctx, 0);
    let points: Vec<[f64; 2]> = profile.points.iter().map(|point| axis.of(point)).collect();
    if axis == Axis::State {
        let steps = points
            .windows(2)
            .flat_map(|pair| [pair[0], [pair[1][0], pair[0][1]], pair[1]]);
        return vec![plot::Series::new("", steps, accent)];
    }
    let Some(Flown { course, .. }) = flown else {
        return vec![plot::Series::new("", points, accent)];
    };
    let is_capped = !course.held_by.is_empty();
    let points = if axis == Axis::Power {
        course.uncapped.iter().map(|point| axis.of(point)).collect()
    } else {
        points
    };
    let faint = style::colour(style::theme(ctx).faint);
    vec![
        plot::Series::new(
            if is_capped { "without the cap" } else { "" },
            points,
            faint,
        )
        .dashed(),
        plot::Series::new(
            if is_capped { "as flown" } else { "" },
            course.flown.iter().map(|point| axis.of(point)),
            accent,
        ),
    ]
}

/// What a plot shows until the user moves it: the part near the runway, or with `is_whole` all of it.
fn range(
    axis: Axis,
    profile: &Profile,
    flown: Option<&Flown>,
    is_whole: bool,
) -> egui_plot::PlotBounds {
    let spans = flown.iter().flat_map(|flown| &flown.course.spans);
    let reach_km = spans
        .clone()
        .map(|span| 1.2 * span.from_s_m.abs().min(span.to_s_m.abs()) / 1000.0)
        .fold(NEAR_KM, f64::max);
    let reach_km = if is_whole || profile.points.len() < 2 {
        f64::INFINITY
    } else {
        reach_km
    };
    let from_km = (profile.points[0].s_m / 1000.0).max(-reach_km);
    let to_km = (profile.points[profile.points.len() - 1].s_m / 1000.0)
        .min(reach_km)
        .max(from_km + 0.1);
    let ends = [from_km, to_km].map(|km| ProfilePoint::at(&profile.points, 1000.0 * km));
    let within = profile
        .points
        .iter()
        .filter(|point| (from_km..=to_km).contains(&(point.s_m / 1000.0)));
    let mut values: Vec<f64> = within.chain(&ends).map(|point| axis.of(point)[1]).collect();
    if axis == Axis::Height {
        values.extend(spans.map(|span| 1.3 * span.ceiling_m));
        let ground = flown.iter().flat_map(|flown| &flown.ground);
        values.extend(
            ground
                .filter(|[km, _]| (from_km..=to_km).contains(km))
                .map(|[_, height_m]| height_m),
        );
    }
    let low = values.iter().copied().fold(0.0, f64::min);
    let high = values.iter().copied().fold(low + 1.0, f64::max);
    let [x_margin, y_margin] = [0.015 * (to_km - from_km), 0.07 * (high - low)];
    egui_plot::PlotBounds::from_min_max(
        [from_km - x_margin, low - y_margin],
        [to_km + x_margin, high + y_margin],
    )
}

/// The profile with one point at the mouse, between its neighbours.
fn dragged(
    profile: &Profile,
    axis: Axis,
    n: usize,
    to: PlotPoint,
    states: &[study::State],
) -> Profile {
    let mut profile = profile.clone();
    let before = n.checked_sub(1).map(|n| profile.points[n].s_m + 1.0);
    let after = profile.points.get(n + 1).map(|point| point.s_m - 1.0);
    let point = &mut profile.points[n];
    // S = 0 ties the profile to the runway.
    if point.s_m != 0.0 {
        point.s_m = ((to.x * 100.0).round() * 10.0)
            .max(before.unwrap_or(f64::MIN))
            .min(after.unwrap_or(f64::MAX));
    }
    match axis {
        Axis::Height => point.height_m = to.y.round().max(0.0),
        Axis::Speed => point.speed_m_s = ((to.y * 10.0).round() / 10.0).max(0.0),
        Axis::Power => point.power = point.power.map(|_| to.y.round().max(1.0)),
        Axis::State => {
            point.state = states
                .iter()
                .copied()
                .min_by_key(|state| (f64::from(state.0) - to.y).abs() as u32)
                .unwrap_or(point.state)
        }
    }
    profile
}

/// Gives the combination a copy of the profile, for itself alone.
fn unshare(
    draft: &mut study::Draft,
    profile: &Profile,
    combination: &Combination,
) -> crate::base::Result<()> {
    let name = draft.free_name::<Profile>(&profile.name);
    let flight = draft.study().flight_title(draft.airport()?, combination);
    let copy = draft.add(Profile {
        name,
        description: flight.name,
        ..profile.clone()
    })?;
    let mut combination = combination.clone();
    for own in combination
        .profiles
        .iter_mut()
        .filter(|own| own.profile == profile.id)
    {
        own.profile = copy;
    }
    draft.select = Some(combination.id.into());
    draft.update(combination)
}

/// Says how many flights share the profile, and offers a copy if there are several.
fn users_ui(
    bar: &mut Ui,
    context: &mut Context,
    airport: &study::Airport,
    profile: &Profile,
    combination: Option<&Combination>,
) {
    let study = context.workspace.study();
    let users = study.users(airport.id, &profile.id.into()).len();
    let Some(combination) = combination else {
        bar.weak(if users > 0 {
            format!("used by {users} flights of other airports")
        } else {
            "used by no flight".to_owned()
        });
        return;
    };
    let flight = study.flight_title(airport, combination);
    if users > 1 {
        bar.colored_label(
            bar.visuals().warn_fg_color,
            format!("profile used by {users} flights"),
        );
        let hint = format!(
            "Gives “{}” a copy of the profile, and leaves the others theirs",
            flight.name
        );
        if bar
            .button("Change only this one")
            .on_hover_text(hint)
            .clicked()
        {
            context.compose(|draft| unshare(draft, profile, combination));
        }
    }
    bar.weak(flight.name);
}

/// The points that a profile's steps give, and the way to make them its own.
fn points_of_steps_ui(
    ui: &mut Ui,
    context: &mut Context,
    profile: &Profile,
    combination: Option<&Combination>,
) {
    let Some(setup) = context.setup else { return };
    let flown = combination.and_then(|own| fly(context.study(), setup, own, profile));
    let profile = flown.as_ref().map_or(profile, |flown| &flown.profile);
    ui.horizontal(|ui| {
        let button = ui
            .button("Edit as points")
            .on_hover_text("They then follow neither steps, mass nor weather");
        if button.clicked() {
            context.edit(study::Edit::update(setup.airport, profile.as_points()));
        }
        ui.label(style::aside("These points follow from the steps."));
    });
    widgets::table_ui(ui, "points of steps", &profile_table::table(profile));
}

impl ProfilePanel {
    /// The button in the plot's corner, which leads to the whole profile, and from there to its near part.
    fn range_ui(&mut self, ui: &mut Ui, frame: egui::Rect) {
        let place = egui::Align2::RIGHT_TOP.align_size_within_rect(
            egui::Vec2::splat(size::ROW),
            ui.max_rect().with_min_y(frame.top()),
        );
        let mut corner = ui.new_child(egui::UiBuilder::new().id_salt("range").max_rect(place));
        let shows_whole = self.is_whole && self.moved.is_none();
        let (icon, label) = if shows_whole {
            (style::Icon::ZoomIn, "Show the part near the runway")
        } else {
            (style::Icon::Scan, "Show the whole profile")
        };
        if widgets::icon_ui(&mut corner, icon, label).clicked() {
            self.is_whole = !shows_whole;
            self.moved = None;
        }
    }

    fn plot_ui(
        &mut self,
        ui: &mut Ui,
        context: &mut Context,
        axis: Axis,
        profile: &Profile,
        combination: Option<&Combination>,
        states: &[study::State],
    ) {
        let Some(setup) = context.setup else { return };
        let key = (
            Same::of(context.study()),
            setup,
            combination.map(|own| own.id),
            profile.id,
        );
        let flown = self
            .flown
            .get(key, |_| fly(context.study(), setup, combination?, profile))
            .as_ref();
        self.moved
            .take_if(|(own, id, _)| (*own, *id) != (axis, profile.id));
        let held = self
            .grip
            .map(|grip| grip.bounds)
            .or(self.moved.map(|(.., bounds)| bounds));
        let as_flown = flown.map_or(profile, |flown| &flown.profile);
        let bounds = held.unwrap_or_else(|| range(axis, as_flown, flown, self.is_whole));
        let aircraft =
            combination.and_then(|own| context.workspace.study().source(own.source).ok());
        let theme = style::theme(ui.ctx());
        let mut base = plot::plot(
            ui,
            ("profile", axis as usize),
            "km",
            axis.unit(aircraft.map(|own| &**own)),
        )
        .width(ui.available_width() - size::ROW)
        .allow_drag(self.grip.is_none());
        if axis == Axis::State {
            let marks = |_| {
                states
                    .iter()
                    .map(|own| egui_plot::GridMark {
                        value: own.0.into(),
                        step_size: 100.0,
                    })
                    .collect()
            };
            base = base
                .y_grid_spacer(marks)
                .y_axis_formatter(|mark, _| study::State(mark.value as u8).title().to_string());
        }
        let [min, max] = [bounds.min(), bounds.max()].map(|[x, y]| crate::base::Xy::new(x, y));
        let series = lines(ui.ctx(), axis, as_flown, flown);
        let shown = plot::show_within(
            ui,
            "profile",
            base,
            &series,
            crate::base::Bounds { min, max },
            |plot| {
                if let (Axis::Height, Some(flown), Some(combination)) = (axis, flown, combination) {
                    backdrop(plot, context, flown, combination, max.y);
                }
                let cursor = context
                    .cursor
                    .filter(|cursor| combination.is_some_and(|own| own.id == cursor.combination));
                if let Some(Cursor { s_m, .. }) = cursor {
                    plot.vline(VLine::new("", s_m / 1000.0).color(style::colour(theme.faint)));
                }
            },
        );
        let transform = shown.transform;
        if shown.response.double_clicked() {
            self.moved = None;
        } else if self.grip.is_none() && *transform.bounds() != bounds {
            self.moved = Some((axis, profile.id, *transform.bounds()));
        }
        if let (Axis::Height, Some(flown)) = (axis, flown)
            && ceiling::handles_ui(ui, context, &flown.course.spans, &transform)
        {
            self.grip = Some(Grip {
                axis,
                point: None,
                bounds,
            });
        }
        // Points that follow from steps, and an estimated power, cannot be dragged.
        if profile.steps().is_none() && (axis != Axis::Power || as_flown.points == profile.points) {
            self.handles_ui(ui, context, axis, profile, states, &transform);
        }
        self.range_ui(ui, *transform.frame());
        if shown.response.clicked()
            && let (Some(at), Some(combination)) =
                (shown.response.interact_pointer_pos(), combination)
        {
            let s_m = 1000.0 * transform.value_from_position(at).x;
            context.send(Command::SetCursor(Cursor {
                combination: combination.id,
                s_m,
            }));
        }
    }

    /// Draws the profile's points, and lets them be dragged.
    fn handles_ui(
        &mut self,
        ui: &mut Ui,
        context: &mut Context,
        axis: Axis,
        profile: &Profile,
        states: &[study::State],
        transform: &egui_plot::PlotTransform,
    ) {
        let points = &profile.points;
        let place = |n: usize| transform.position_from_point(&axis.of(&points[n]).into());
        let held = self
            .grip
            .filter(|grip| grip.axis == axis)
            .and_then(|grip| grip.point);
        for n in (0..points.len()).filter(|n| {
            held == Some(*n)
                || (points.len() <= MOST_MARKED && transform.frame().contains(place(*n)))
                || ui
                    .ctx()
                    .pointer_hover_pos()
                    .is_some_and(|at| place(*n).distance(at) < REACH)
        }) {
            let handle = ui
                .interact(
                    egui::Rect::from_center_size(place(n), egui::Vec2::splat(1.5 * REACH)),
                    ui.scope_id().with((axis as usize, n)),
                    egui::Sense::drag(),
                )
                .on_hover_cursor(egui::CursorIcon::Grab);
            widgets::name(&handle, &format!("{axis:?} handle {}", n + 1));
            let visuals = ui.visuals();
            ui.painter().circle(
                place(n),
                3.5,
                visuals.panel_fill,
                (1.5, visuals.hyperlink_color),
            );
            if handle.drag_started() {
                self.grip = Some(Grip {
                    axis,
                    point: Some(n),
                    bounds: *transform.bounds(),
                });
            }
            if handle.dragged()
                && handle.drag_delta() != egui::Vec2::ZERO
                && let Some(to) = handle.interact_pointer_pos()
            {
                context.send(Command::Drag(
                    dragged(profile, axis, n, transform.value_from_position(to), states).into(),
                ));
            }
        }
        if !ui.input(|input| input.pointer.any_down()) && self.grip.take().is_some() {
            // The plot has held still, and now fits the result.
            ui.ctx().request_repaint();
        }
    }

    /// Draws one of them.
    pub fn ui(&mut self, ui: &mut Ui, bar: &mut Ui, context: &mut Context, pane: Pane) {
        let workspace = context.workspace;
        let study = workspace.study();
        let combination = workspace.flight_at_hand();
        let id = match (&workspace.selection, combination) {
            (Selection::Thing(Key::Profile(id)), _) => *id,
            (_, Some(combination)) => self
                .chosen
                .filter(|id| combination.needs(&(*id).into()))
                .unwrap_or(combination.centre_profile()),
            _ => Id::NEW,
        };
        let (Ok(profile), Some(airport)) = (study.profile(id), workspace.airport()) else {
            return widgets::empty(
                ui,
                "No flight uses this yet. Select a route, and press “Fly it with…” in the inspector.",
            );
        };
        let own: Vec<study::State> = combination
            .iter()
            .filter_map(|combination| study.source(combination.source).ok())
            .flat_map(|source| source.states())
            .map(|record| record.state)
            .collect();
        let states = if own.is_empty() {
            [10, 20, 30, 40, 60, 70].map(study::State).into()
        } else {
            own
        };
        let is_of_a_flight = !matches!(context.selection, Selection::Thing(Key::Profile(_)));
        let mut chosen = id;
        if let Some(combination) =
            combination.filter(|own| own.profiles.len() > 1 && is_of_a_flight)
        {
            let own = combination
                .profiles
                .iter()
                .map(|own| (own.profile, study.profiles.label_of(own.profile)));
            widgets::choose(bar, "Profile shown", &mut chosen, own);
        }
        self.chosen = Some(chosen);
        let axis = match pane {
            Pane::Height => Some(Axis::Height),
            Pane::Speed => Some(Axis::Speed),
            Pane::State => Some(Axis::State),
            Pane::Power => Some(Axis::Power),
            _ => None,
        };
        users_ui(bar, context, airport, profile, combination);
        match axis {
            Some(axis) => self.plot_ui(ui, context, axis, profile, combination, &states),
            None if pane == Pane::Steps => steps::ui(
                ui,
                context,
                profile,
                study
                    .aircraft_of_steps(profile, combination)
                    .map(|own| &**own),
            ),
            None if profile.steps().is_some() => {
                points_of_steps_ui(ui, context, profile, combination)
            }
            None => profile_table::ui(ui, context, profile.clone(), &states),
        }
    }
}
