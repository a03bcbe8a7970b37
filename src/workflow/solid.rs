//! What stands above the ground in the 3-D view: flights as ribbons with their fans, caps as lids, places, and the ray
//! from a probe to the aircraft.

use super::scene::{LayerKind, LayerStack};
use crate::base::{Result, Xy, Xyz, grouped, interpolate, lerp};
use crate::engine::Engine;
use crate::flight::{Airspace, Path, point_at};
use crate::grid::Polygon;
use crate::map::solid::{Body, Thing};
use crate::map::{Colour, Shape, Stroke, Symbol, Theme, series_colour};
use crate::study::log::{Fate, FlightKind, FlightLog, FlightPlace};
use crate::study::{Cap, Combination, Id, ImmissionPoint, Key, Procedure, Route, Study, Subject};
use std::ops::Range;

/// A path is drawn in steps of about this length.
const STEP_M: f64 = 200.0;
const MOST_RECORDED: usize = 120;
const MOST_PLACES: usize = 60;

/// Which things a view is of.
#[derive(Clone, Debug, PartialEq)]
pub struct Shown {
    pub subject: Subject,
    pub selected: Option<Key>,
    /// A flight, and how far along it the time cursor stands.
    pub cursor: Option<(Id<Combination>, f64)>,
    pub probes: Vec<Xy>,
    /// One of the recorded flights of the subject's log.
    pub picked: Option<FlightPlace>,
}

struct Builder<'a> {
    airspace: Airspace<'a>,
    shown: &'a Shown,
    theme: &'a Theme,
}

/// The same layers, without those that are drawn in the air.
pub fn on_the_ground(layers: &LayerStack) -> LayerStack {
    let mut layers = layers.clone();
    layers.noise_style.node_values = false;
    for kind in [
        LayerKind::Flights,
        LayerKind::SubTracks,
        LayerKind::Tracks,
        LayerKind::Caps,
        LayerKind::Points,
        LayerKind::Findings,
    ] {
        layers.set(&kind, false);
    }
    layers
}

/// Between two lines of as many points.
fn strip(one: &[Xyz], other: &[Xyz], colour: Colour) -> Body {
    let triangles = one
        .windows(2)
        .zip(other.windows(2))
        .flat_map(|(a, b)| [[a[0], a[1], b[0]], [a[1], b[1], b[0]]]);
    Body::Sheet {
        triangles: triangles.collect(),
        colour,
    }
}

fn line(points: Vec<Xyz>, colour: Colour, width: f32) -> Body {
    Body::Line {
        points,
        stroke: Stroke::solid(colour, width),
    }
}

fn evenly(path: &Path, steps: usize) -> Vec<Xyz> {
    let [from_m, to_m] = [
        path.pieces[0].s_m[0],
        path.pieces[path.pieces.len() - 1].s_m[1],
    ];
    (0..=steps)
        .map(|n| {
            path.at_distance(lerp(from_m, to_m, n as f64 / steps as f64))
                .at
        })
        .collect()
}

fn steps_of(path: &Path) -> usize {
    (path
        .pieces
        .iter()
        .map(|piece| piece.length_m())
        .sum::<f64>()
        / STEP_M)
        .clamp(2.0, 600.0) as usize
}

impl Builder<'_> {
    fn on_ground(&self, at: Xy) -> Xyz {
        at.with_z(self.airspace.terrain.surface.height_m(at))
    }

    /// The places of the first and past the last point that lie over the land.
    fn over_land(&self, points: &[Xyz]) -> Range<usize> {
        let is_over = |p: &Xyz| self.airspace.terrain.lattice.covers(p.xy());
        points.iter().position(is_over).unwrap_or(0)
            ..points.iter().rposition(is_over).map_or(0, |last| last + 1)
    }

    /// A backbone, and the curtain that hangs from it to the ground.
    fn ribbon(&self, points: &[Xyz], colour: Colour, is_strong: bool) -> Vec<Body> {
        let below: Vec<Xyz> = points.iter().map(|p| self.on_ground(p.xy())).collect();
        vec![
            strip(
                points,
                &below,
                colour.faded(if is_strong { 0.2 } else { 0.1 }),
            ),
            line(below, colour.faded(0.35), 0.8),
            line(points.to_vec(), colour, if is_strong { 2.8 } else { 1.8 }),
        ]
    }

    /// The way that a flight would take if no cap held it down.
    fn uncapped(&self, combination: &Combination) -> Result<Vec<Xyz>> {
        let course = self.airspace.centre_course(combination)?;
        let heights_m = Vec::from_iter(
            course
                .uncapped
                .iter()
                .map(|point| (point.s_m, point.height_m)),
        );
        let [from_m, to_m] = [
            course.route[0].s_m,
            course.route[course.route.len() - 1].s_m,
        ];
        let steps_m = (0..)
            .map(|n| from_m + 1.5 * STEP_M * f64::from(n))
            .take_while(|s_m| *s_m <= to_m);
        let points: Vec<Xyz> = steps_m
            .map(|s_m| point_at(&course.route, s_m).with_z(interpolate(&heights_m, s_m)))
            .collect();
        Ok(points[self.over_land(&points)].to_vec())
    }

    fn flight(&self, combination: &Combination) -> Result<Thing> {
        let flight = self.airspace.fly(combination, self.airspace.disperses())?;
        let is_selected = [Key::from(combination.id), combination.route.into()]
            .map(Some)
            .contains(&self.shown.selected);
        let colour = match combination.code.procedure {
            _ if is_selected => self.theme.accent,
            Procedure::Approach => series_colour(2),
            _ => series_colour(0),
        };
        let steps = steps_of(&flight.paths[0]);
        let backbone = evenly(&flight.paths[0], steps);
        let within = self.over_land(&backbone);
        let mut bodies = self.ribbon(&backbone[within.clone()], colour, is_selected);
        let mut fan: Vec<&Path> = flight
            .paths
            .iter()
            .filter(|path| path.profile_index == 0)
            .collect();
        fan.sort_by(|a, b| a.sd_multiple.total_cmp(&b.sd_multiple));
        let sub_tracks: Vec<Vec<Xyz>> = fan
            .iter()
            .map(|path| evenly(path, steps)[within.clone()].to_vec())
            .collect();
        bodies.extend(sub_tracks.windows(2).map(|pair| {
            strip(
                &pair[0],
                &pair[1],
                colour.faded(if is_selected { 0.24 } else { 0.15 }),
            )
        }));
        bodies.extend(
            sub_tracks
                .into_iter()
                .map(|own| line(own, colour.faded(0.35), 0.6)),
        );
        if !flight.held_by.is_empty() {
            bodies.push(Body::Line {
                points: self.uncapped(combination)?,
                stroke: Stroke::solid(self.theme.ink.faded(0.7), 1.2).dashed(1.0, 1.0),
            });
        }
        let name = self
            .airspace
            .study
            .flight_title(self.airspace.airport, combination)
            .name;
        Ok(Thing {
            key: Some(combination.id.into()),
            name,
            bodies,
        })
    }

    /// The busiest flight of each route, but where the user attends to another of them, that one.
    fn combinations(&self) -> Vec<&Combination> {
        let airport = self.airspace.airport;
        let scenario = self.airspace.study.scenario_of(self.shown.subject).ok();
        let rank = |own: &Combination| {
            let is_attended = self.shown.selected == Some(own.id.into())
                || self.shown.subject.combination() == Some(own.id);
            let flights = scenario
                .and_then(|scenario| scenario.movement(own.id))
                .map_or(0.0, |movement| {
                    movement.count + movement.by_hour.iter().flatten().sum::<f64>()
                });
            match self.shown.cursor {
                Some((id, _)) if id == own.id => f64::INFINITY,
                _ if is_attended => f64::MAX,
                _ => flights,
            }
        };
        let busiest = |route: &Route| {
            airport
                .combinations
                .iter()
                .filter(|own| own.route == route.id && rank(own) > 0.0)
                .max_by(|a, b| rank(a).total_cmp(&rank(b)))
        };
        airport.routes.iter().filter_map(busiest).collect()
    }

    fn recorded(&self, log: &FlightLog) -> Thing {
        let selection = log.select(self.airspace.study, &self.airspace.airport.locale);
        let flown: Vec<FlightPlace> = selection.flown().map(|(own, _)| own.place).collect();
        let track = |place: &FlightPlace| {
            let entry = log.entry(*place);
            let runway_m = self.on_ground(entry.outward()[0].at()).z;
            let points: Vec<Xyz> = entry
                .points
                .iter()
                .map(|point| point.at().with_z(runway_m + f64::from(point.height_m)))
                .collect();
            let colour = series_colour(if entry.flight.kind == FlightKind::Approach {
                2
            } else {
                0
            });
            line(
                points[self.over_land(&points)].to_vec(),
                colour.faded(0.45),
                0.8,
            )
        };
        Thing {
            key: None,
            name: String::new(),
            bodies: flown
                .iter()
                .step_by(flown.len().div_ceil(MOST_RECORDED).max(1))
                .map(track)
                .collect(),
        }
    }

    fn lid(&self, cap: &Cap) -> Thing {
        let height_m = cap.ceiling.above_arp_m(self.airspace.project.arp_height_m);
        let colour = self.theme.cap;
        let is_selected = self.shown.selected == Some(cap.id.into());
        let mut bodies = Vec::new();
        if let Shape::Area(area) = Shape::fill(
            &Polygon {
                outer: cap.outline.clone(),
                holes: cap.holes.clone(),
            },
            colour,
        ) {
            let triangles = area
                .triangles
                .iter()
                .map(|corners| corners.map(|at| at.with_z(height_m)))
                .collect();
            bodies.push(Body::Sheet {
                triangles,
                colour: colour.faded(if is_selected { 0.42 } else { 0.28 }),
            });
        }
        let closed = |ring: &Vec<Xy>| {
            ring.iter()
                .chain(ring.first())
                .map(|at| at.with_z(height_m))
                .collect()
        };
        bodies.extend(
            cap.rings()
                .map(|ring| line(closed(ring), colour, if is_selected { 2.4 } else { 1.6 })),
        );
        let corners = cap.outline.iter().step_by(cap.outline.len().div_ceil(12));
        bodies.extend(corners.map(|at| {
            line(
                vec![at.with_z(height_m), self.on_ground(*at)],
                colour.faded(0.6),
                0.9,
            )
        }));
        let label = format!(
            "Ceiling {} {}",
            grouped(cap.ceiling.height, 0),
            cap.ceiling.unit.label()
        );
        bodies.push(Body::Mark {
            at: cap.outline[0].with_z(height_m),
            symbol: Symbol::None,
            colour,
            label,
        });
        Thing {
            key: Some(cap.id.into()),
            name: format!("{}: {}", cap.name, cap.ceiling),
            bodies,
        }
    }

    fn place(&self, point: &ImmissionPoint) -> Thing {
        let mark = Body::Mark {
            at: self.on_ground(point.at),
            symbol: Symbol::Dot,
            colour: self.theme.ink,
            label: point.name.clone(),
        };
        Thing {
            key: Some(Key::Point(point.name.clone())),
            name: point.name.clone(),
            bodies: vec![mark],
        }
    }

    /// The probes, and their rays to an aircraft.
    fn probes(&self, aircraft: Option<Xyz>) -> Thing {
        let colour = self.theme.worse;
        let mut bodies = Vec::new();
        for probe in self.shown.probes.iter().map(|at| self.on_ground(*at)) {
            bodies.push(Body::Mark {
                at: probe,
                symbol: Symbol::Ring,
                colour,
                label: String::new(),
            });
            bodies.extend(aircraft.map(|at| line(vec![probe, at], colour, 1.8)));
        }
        if let Some((at, probe)) = aircraft.zip(self.shown.probes.first()) {
            let [away, up] = [
                at.distance(self.on_ground(*probe)),
                at.z - self.on_ground(at.xy()).z,
            ]
            .map(|metres| grouped(metres, 0));
            bodies.push(Body::Mark {
                at,
                symbol: Symbol::Dot,
                colour,
                label: format!("{away} m away, {up} m up"),
            });
        }
        Thing {
            key: None,
            name: String::new(),
            bodies,
        }
    }
}

/// All things of a view. A flight that cannot be flown is left out, as it is from the contours.
pub fn things(engine: &Engine, study: &Study, shown: &Shown, theme: &Theme) -> Result<Vec<Thing>> {
    let airspace = Airspace::of(study, shown.subject.setup)?;
    let airport = airspace.airport;
    let builder = Builder {
        airspace,
        shown,
        theme,
    };
    let mut things: Vec<Thing> = airport.caps.iter().map(|cap| builder.lid(cap)).collect();
    things.extend(
        builder
            .combinations()
            .into_iter()
            .filter_map(|own| builder.flight(own).ok()),
    );
    let counted = shown
        .cursor
        .and_then(|(id, _)| airspace.fly(airport.combination(id).ok()?, false).ok());
    let mut attended = counted.map(|mut flight| flight.paths.swap_remove(0));
    if let Some(log) = study
        .scenario_of(shown.subject)
        .ok()
        .and_then(|scenario| scenario.log.as_ref())
    {
        things.push(builder.recorded(log));
        let is_flown = |place: &FlightPlace| {
            log.get(*place)
                .is_some_and(|entry| matches!(log.fate(study, &entry), Fate::Flown(_)))
        };
        if let Some(place) = shown.picked.filter(is_flown) {
            let path = engine
                .logged_explanation(&airspace, log, place, None)?
                .flight()
                .paths[0]
                .clone();
            let points = evenly(&path, steps_of(&path));
            things.push(Thing {
                key: None,
                name: String::new(),
                bodies: builder.ribbon(&points[builder.over_land(&points)], theme.accent, true),
            });
            attended = Some(path);
        }
    }
    things.push(
        builder.probes(
            attended
                .zip(shown.cursor)
                .map(|(path, (_, s_m))| path.at_distance(s_m).at),
        ),
    );
    things.extend(
        airport
            .points
            .iter()
            .take(MOST_PLACES)
            .map(|point| builder.place(point)),
    );
    Ok(things)
}
