//! Track, profile and caps become timed paths through the air.

mod caps;
mod clearance;
pub mod detour;
pub mod doc29;
mod geometry;
mod path;
mod plausibility;
pub mod radar;
mod replay;
mod smoothing;
mod standard;
mod vertical;
mod waypoints;

pub use caps::{CapSpan, cap_spans};
pub use clearance::lowest_clear_ceiling;
pub use geometry::{point_at, sub_tracks};
pub use path::{Instant, Path, Piece, Powered};
pub use plausibility::{Finding, FindingKind, findings, route_findings};
pub use replay::Replay;
pub use standard::{Power, standard_profile, standard_profile_at};
pub use waypoints::{Foot, USUAL_RADIUS_M, Waypoint, fly_by};

use crate::base::{Digest, Digester, Problem, ProblemKind, Result, Xy};
use crate::study::{
    Aircraft, Airport, Combination, Profile, ProfilePoint, Project, RoutePoint, Setup, State,
    Strip, Study, Terrain,
};

pub const GRAVITY_M_S2: f64 = 9.80665;
/// A runway's gradient is taken over this much of a take-off roll.
const TYPICAL_ROLL_M: f64 = 1500.0;

/// One combination as flown.
#[derive(Clone, Debug)]
pub struct Flight {
    /// The centre profile on the backbone first; then by profile, and by sub-track within each.
    pub paths: Vec<Path>,
    /// What could not be flown as asked.
    pub warnings: Vec<Problem>,
    /// The names of the caps that hold any of its paths down.
    pub held_by: Vec<String>,
}

/// Where and under which project a combination flies.
#[derive(Clone, Copy)]
pub struct Airspace<'a> {
    pub study: &'a Study,
    pub airport: &'a Airport,
    pub terrain: &'a Terrain,
    pub project: &'a Project,
}

/// One profile laid on one sub-track.
pub struct Course {
    /// With the landing roll.
    pub route: Vec<RoutePoint>,
    pub uncapped: Vec<ProfilePoint>,
    pub spans: Vec<CapSpan>,
    pub flown: Vec<ProfilePoint>,
    /// The names of the caps that hold it down.
    pub held_by: Vec<String>,
}

impl<'a> Airspace<'a> {
    /// The things that a setup names.
    pub fn of(study: &'a Study, setup: Setup) -> Result<Self> {
        let airport = study.airport(setup.airport)?;
        Ok(Self {
            study,
            airport,
            terrain: airport.terrain(setup.terrain)?,
            project: airport.project(setup.project)?,
        })
    }

    /// The reverse of `of`.
    pub fn setup(&self) -> Setup {
        Setup {
            airport: self.airport.id,
            terrain: self.terrain.id,
            project: self.project.id,
        }
    }

    /// Those that lie on this terrain.
    pub fn runways(&self) -> Vec<Strip> {
        self.airport.strips_in(self.terrain.id)
    }

    /// The runway's height above the ARP at a place, for a roll that meets the ground at `contact`.
    fn runway_m(&self, runways: &[Strip], contact: Xy, at: Xy) -> f64 {
        if self.project.terrain_height {
            self.terrain.roll_height_m(runways, contact, at)
        } else {
            0.0
        }
    }

    /// The air, the wind and the runway at the foot of a line, for profiles that follow from steps.
    pub fn aerodrome(&self, line: &[RoutePoint]) -> doc29::Aerodrome {
        let runways = self.runways();
        let runway_m = |s_m: f64| self.runway_m(&runways, point_at(line, 0.0), point_at(line, s_m));
        doc29::Aerodrome {
            elevation_m: self.project.arp_height_m + runway_m(0.0),
            gradient: (runway_m(TYPICAL_ROLL_M) - runway_m(0.0)) / TYPICAL_ROLL_M,
            ..doc29::Aerodrome::of(self.project, &self.study.switches.doc29)
        }
    }

    /// Whether flights spread over their sub-tracks and profiles.
    pub fn disperses(&self) -> bool {
        self.study
            .switches
            .dispersion
            .unwrap_or(self.project.dispersion)
    }

    /// With `dispersed`, every profile on every sub-track; else the centre profile on the backbone.
    pub fn fly(&self, combination: &Combination, dispersed: bool) -> Result<Flight> {
        let mut warnings = self.study.combination_problems(self.airport, combination);
        if let Some(error) = warnings.iter().find(|problem| problem.is_error()) {
            return Err(error.clone());
        }
        let route = self.airport.route(combination.route)?;
        let source = self.study.source(combination.source)?;
        let mut misfits = Vec::new();
        let take = if dispersed { usize::MAX } else { 1 };
        let lines = sub_tracks(route);
        let mut paths = Vec::new();
        let mut held_by = Vec::new();
        for (profile_index, weighted) in combination.profiles.iter().enumerate().take(take) {
            let profile = self.study.profile(weighted.profile)?;
            for (line, offset) in lines.iter().zip(&route.offsets).take(take) {
                let course = self.course(combination, profile, line, &mut misfits)?;
                let pieces = if source.by_doc29(self.study.switches.method).is_some() {
                    doc29::pieces(route, &course).map_err(|problem| {
                        problem.about(&source.name).of_kind(ProblemKind::Unflyable)
                    })?
                } else {
                    path::pieces(&course.route, &course.flown, |state| resolve(source, state))?
                };
                held_by.extend(course.held_by);
                let weight = if dispersed {
                    offset.percent * weighted.percent
                } else {
                    1.0
                };
                paths.push(Path {
                    pieces,
                    weight,
                    sd_multiple: offset.sd_multiple,
                    profile_index,
                });
            }
        }
        let total: f64 = paths.iter().map(|path| path.weight).sum();
        for path in paths.iter_mut() {
            path.weight /= total;
        }
        misfits.dedup();
        warnings.extend(misfits.into_iter().map(Problem::warning));
        held_by.sort();
        held_by.dedup();
        Ok(Flight {
            paths,
            warnings,
            held_by,
        })
    }

    /// Lays a profile on one line of the combination's route, under the caps that bind it.
    pub fn course(
        &self,
        combination: &Combination,
        profile: &Profile,
        line: &[RoutePoint],
        warnings: &mut Vec<String>,
    ) -> Result<Course> {
        let route = self.airport.route(combination.route)?;
        let source = self.study.source(combination.source)?;
        let runways = self.runways();
        let spans_of = |line: &[RoutePoint]| {
            let binding = self
                .airport
                .caps
                .iter()
                .filter(|cap| cap.is_binding_on(combination.id));
            cap_spans(line, binding, self.project.arp_height_m)
        };
        let aerodrome = self.aerodrome(line);
        let profile = &*doc29::in_air(profile, source, aerodrome)?;
        if let Some(anp) = source.by_doc29(self.study.switches.method) {
            let ground = doc29::Ground {
                aerodrome,
                runway_m: &|at| self.runway_m(&runways, point_at(line, 0.0), at),
                cap_spans: &spans_of,
            };
            let course = doc29::course(anp, profile, route, line, &ground, warnings);
            return course.map_err(|problem| problem.of_kind(ProblemKind::Unflyable));
        }

        let touchdown_m = line[line.len() - 1].s_m;
        let (line, mut uncapped) = vertical::fit(route, line, profile, warnings)?;
        if self.terrain.has_uneven_runways(&runways)
            && self.project.terrain_height
            && !profile.recorded
        {
            uncapped = vertical::on_terrain(
                &uncapped,
                &line,
                touchdown_m,
                profile,
                self.terrain,
                &runways,
            );
        }
        let spans = spans_of(&line);
        let caps::Cut { flown, held_by } = caps::cut(&uncapped, &spans, route.procedure)?;
        Ok(Course {
            route: line,
            uncapped,
            spans,
            flown,
            held_by,
        })
    }

    /// The centre profile on the backbone.
    pub fn centre_course(&self, combination: &Combination) -> Result<Course> {
        let line = &sub_tracks(self.airport.route(combination.route)?)[0];
        self.course(
            combination,
            self.study.profile(combination.centre_profile())?,
            line,
            &mut Vec::new(),
        )
    }
}

fn resolve(source: &Aircraft, state: State) -> Result<State> {
    let record = source
        .record_for(state)
        .map(|record| record.state)
        .or(source.needs_settings().then_some(state));
    record.ok_or_else(|| {
        Problem::error(format!(
            "aircraft {} ({}) lacks state {state}, {}",
            source.number,
            source.name,
            state.label()
        ))
    })
}

impl Flight {
    /// The hash of the first `count` paths, with their weights unless there is only one.
    pub fn digest(&self, count: usize) -> Digest {
        let weighted = count > 1;
        let path = |digester: Digester, path: &Path| {
            let share = if weighted {
                [path.weight, path.sd_multiple, path.profile_index as f64]
            } else {
                [0.0; 3]
            };
            digester
                .numbers(share)
                .numbers(path.pieces.iter().flat_map(Piece::numbers))
        };
        self.paths
            .iter()
            .take(count)
            .fold(Digester::default(), path)
            .finish()
    }
}

#[cfg(test)]
mod tests;
