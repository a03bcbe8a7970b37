//! Flies a log's flights again, each as it was recorded. No cap cuts them.

use super::{Airspace, Piece, doc29, path};
use crate::base::{ProblemKind, Result, Xy, turn_deg};
use crate::study::log::TrackPoint;
use crate::study::{Aircraft, Procedure, ProfilePoint, RoutePoint, State, Strip};

/// The heights above the runway at which `State::by_height` changes the state in the air.
const STATE_CHANGES_M: [f64; 2] = [500.0, 2499.5];
/// A piece is at most this long against its height, so that those of different flights are alike, and can be bundled.
const LONGEST_PER_HEIGHT: f64 = 1.0;
const LONGEST_NEAR_GROUND_M: f64 = 300.0;

/// One aircraft in one procedure, ready to fly any number of recorded flights.
pub struct Replay<'a> {
    airspace: Airspace<'a>,
    runways: Vec<Strip>,
    source: &'a Aircraft,
    procedure: Procedure,
    /// For an aircraft that flies by Doc 29.
    balance: Option<doc29::Balance<'a>>,
}

/// A track as a line, with S counted from the start of roll or from touchdown.
struct Line {
    points: Vec<RoutePoint>,
    /// 1/R over S, positive in a right turn.
    curvatures: Vec<(f64, f64)>,
    /// Where the wheels leave or meet the runway.
    contact: Xy,
}

impl Line {
    fn of(track: &[TrackPoint], procedure: Procedure) -> Self {
        let is_aloft = |point: &TrackPoint| point.height_m > 0.0;
        let contact = if procedure == Procedure::Approach {
            track
                .iter()
                .rposition(is_aloft)
                .map_or(0, |n| (n + 1).min(track.len() - 1))
        } else {
            track
                .iter()
                .position(is_aloft)
                .unwrap_or(0)
                .saturating_sub(1)
        };
        let steps: Vec<Xy> = track
            .windows(2)
            .map(|pair| pair[1].at() - pair[0].at())
            .collect();
        let headings_deg: Vec<f64> = steps.iter().map(|step| step.heading_deg()).collect();
        let mut s_m = 0.0;
        if procedure == Procedure::Approach {
            s_m = -steps[..contact]
                .iter()
                .map(|step| step.length())
                .sum::<f64>();
        }

        let mut line = Self {
            points: Vec::with_capacity(track.len()),
            curvatures: Vec::with_capacity(track.len()),
            contact: track[contact].at(),
        };
        for (n, point) in track.iter().enumerate() {
            if n > 0 {
                s_m += steps[n - 1].length();
            }
            if n == contact && procedure == Procedure::Approach {
                s_m = 0.0;
            }
            let mut curvature = 0.0;
            if n > 0 && n < steps.len() && is_aloft(point) {
                let over_m = (steps[n - 1].length() + steps[n].length()) / 2.0;
                // The scatter of positions is no turn.
                curvature =
                    turn_deg(headings_deg[n - 1], headings_deg[n]).to_radians() / over_m.max(300.0);
            }
            let of_step = (curvature + line.curvatures.last().map_or(0.0, |before| before.1)) / 2.0;
            let radius_m = if of_step.abs() < 1e-5 {
                0.0
            } else {
                1.0 / of_step
            };
            line.points.push(RoutePoint {
                s_m,
                at: point.at(),
                radius_m,
            });
            line.curvatures.push((s_m, curvature));
        }
        line
    }
}

/// Cuts each leg that is long against its height into equal parts.
fn in_short_legs(points: &[ProfilePoint]) -> Vec<ProfilePoint> {
    doc29::cut(points, |from, to| {
        let longest_m =
            (LONGEST_PER_HEIGHT * (from.height_m + to.height_m) / 2.0).max(LONGEST_NEAR_GROUND_M);
        let parts = ((to.s_m - from.s_m) / longest_m).ceil();
        (1..parts as usize)
            .map(|part| from.towards(to, part as f64 / parts))
            .collect()
    })
}

fn at_state_changes(points: &[ProfilePoint]) -> Vec<ProfilePoint> {
    doc29::cut(points, |from, to| {
        let mut fractions = STATE_CHANGES_M
            .map(|height_m| (height_m - from.height_m) / (to.height_m - from.height_m));
        fractions.sort_by(f64::total_cmp);
        let within = fractions
            .into_iter()
            .filter(|fraction| (1e-6..1.0 - 1e-6).contains(fraction));
        within.map(|fraction| from.towards(to, fraction)).collect()
    })
}

impl<'a> Replay<'a> {
    /// Fails for an aircraft that cannot fly this procedure from positions alone.
    pub fn new(airspace: Airspace<'a>, source: &'a Aircraft, procedure: Procedure) -> Result<Self> {
        let unflyable = |problem: crate::base::Problem| {
            problem.about(&source.name).of_kind(ProblemKind::Unflyable)
        };
        let mut balance = None;
        if let Some(anp) = source.by_doc29(airspace.study.switches.method) {
            let aerodrome = doc29::Aerodrome::of(airspace.project, &airspace.study.switches.doc29);
            balance =
                Some(doc29::Balance::for_records(anp, procedure, aerodrome).map_err(unflyable)?);
        } else if source.needs_settings() {
            return Err(unflyable(crate::base::Problem::error(
                "it needs N1, flaps and gear, which radar does not record",
            )));
        }
        Ok(Self {
            airspace,
            runways: airspace.runways(),
            source,
            procedure,
            balance,
        })
    }

    /// The pieces of one flight.
    pub fn fly(&self, track: &[TrackPoint]) -> Result<Vec<Piece>> {
        let line = Line::of(track, self.procedure);
        let point = |(on_line, own): (&RoutePoint, &TrackPoint)| {
            ProfilePoint::new(
                on_line.s_m,
                own.height_m.into(),
                own.speed_m_s(),
                State::CLIMB,
            )
        };
        let points: Vec<ProfilePoint> = line.points.iter().zip(track).map(point).collect();
        if let Some(balance) = &self.balance {
            let mut points = doc29::segment_ends(
                &in_short_legs(&balance.with_estimated_power(&points)?),
                self.procedure,
            );
            self.lift(&mut points, &line, |height_m| height_m.max(doc29::LOWEST_M));
            return doc29::segments(self.procedure, &line.points, &line.curvatures, &points);
        }
        let mut points = in_short_legs(&at_state_changes(&points));
        for n in 0..points.len() - 1 {
            let height_m = (points[n].height_m + points[n + 1].height_m) / 2.0;
            points[n].state = self
                .source
                .nearest_state(State::by_height(height_m, self.procedure.lands()));
        }
        self.lift(&mut points, &line, |height_m| {
            height_m + self.source.source_height_m
        });
        path::pieces(&line.points, &points, Ok)
    }

    /// From the wheels' heights above the runway to the source's above the ARP. A false altitude does not lead into a hill.
    fn lift(&self, points: &mut [ProfilePoint], line: &Line, of_source: impl Fn(f64) -> f64) {
        let runway_m = |at: Xy| self.airspace.runway_m(&self.runways, line.contact, at);
        let contact_m = runway_m(line.contact);
        for point in points {
            let at = super::point_at(&line.points, point.s_m);
            let is_rolling = point.height_m == 0.0;
            point.height_m =
                of_source(point.height_m) + if is_rolling { runway_m(at) } else { contact_m };
            if !is_rolling && self.airspace.project.terrain_height {
                point.height_m = point
                    .height_m
                    .max(self.airspace.terrain.surface.height_m(at) + of_source(0.0));
            }
        }
    }
}
