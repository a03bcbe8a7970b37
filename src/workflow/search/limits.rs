//! What a better route must not do, and which of it stands in the way most.

use super::Gauge;
use crate::base::{Bounds, Problem, Progress, Result, Xy, ring_contains, segment_crossing};
use crate::engine::{Engine, Plan};
use crate::flight::{Finding, FindingKind, sub_tracks};
use crate::grid::{Grid, Lattice};
use crate::study::{Airport, ForbiddenArea, Key, Route, RoutePoint, Study};
use crate::workflow::check::{self, Remark};

/// Population data that hold the airport and cover this share of its grid are taken for a region's, which ends at
/// their edge. Smaller ones are a town's, with open land around it.
const REGIONAL_SHARE: f64 = 0.2;
const AROUND_DWELLINGS_M: f64 = 500.0;
/// What lies beyond the known land may grow by this share, and by this much of what lies within.
const SPILL_GROWTH: f64 = 0.03;
const SPILL_OF_ALL: f64 = 0.0005;

/// Why a route is not allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hindrance {
    Turns,
    Length,
    Forbidden,
    Terrain,
    Caps,
    Warning,
    Edge,
}

/// The limits of one search, beside those of its geometry.
pub(super) struct Limits {
    longest_m: f64,
    forbidden: Vec<ForbiddenArea>,
    /// Where the population data end, if within the grid.
    pub known_land: Option<Bounds>,
    threshold: Option<f64>,
    today: Vec<Remark>,
}

impl Hindrance {
    /// Completes "… of the routes tried".
    pub fn words(self) -> &'static str {
        match self {
            Self::Turns => "have no room for their turns at the least radius or the greatest bank",
            Self::Length => "are longer than allowed",
            Self::Forbidden => "cross a forbidden area",
            Self::Terrain => "come too near the terrain",
            Self::Caps => "cannot keep under a cap, or leave it with no effect",
            Self::Warning => "bring a new warning from `check`",
            Self::Edge => "push noise off the grid or the population data",
        }
    }

    fn of_finding(finding: &Finding) -> Self {
        match finding.kind {
            FindingKind::BelowTerrain | FindingKind::LowClearance => Self::Terrain,
            FindingKind::Folds | FindingKind::SteepBank => Self::Turns,
            _ => Self::Warning,
        }
    }
}

fn enters(line: &[Xy], area: &ForbiddenArea) -> bool {
    let ring = &area.outline;
    let crosses = |step: &[Xy]| {
        (0..ring.len()).any(|n| {
            segment_crossing(step[0], step[1], ring[n], ring[(n + 1) % ring.len()]).is_some()
        })
    };
    ring_contains(ring, line[0]) || line.windows(2).any(crosses)
}

/// Whether a finding is no worse than one that today's route has.
fn is_no_worse(finding: &Finding, known: &Finding) -> bool {
    const SLACK: f64 = 0.5;
    finding.kind == known.kind && finding.size <= known.size + SLACK
}

/// A warning's words, whose figures may change with the route.
fn wording(problem: &Problem) -> String {
    problem
        .cause
        .replace(|c: char| c.is_ascii_digit() || c == ' ', "")
}

impl Limits {
    pub fn of(
        engine: &Engine,
        study: &Study,
        airport: &Airport,
        gauge: &Gauge,
        lattice: Lattice,
        longest_m: f64,
    ) -> Result<Self> {
        let area_m2 = |bounds: Bounds| bounds.size().x * bounds.size().y;
        let population = gauge.population.as_ref().filter(|_| gauge.counts_people());
        let inhabited = population.map(|own| {
            Bounds::around(own.dwellings.iter().map(|dwelling| dwelling.at))
                .grown(AROUND_DWELLINGS_M)
        });
        Ok(Self {
            longest_m,
            forbidden: airport.forbidden.clone(),
            known_land: inhabited.filter(|own| {
                own.contains(Xy::ZERO)
                    && area_m2(*own) >= REGIONAL_SHARE * area_m2(lattice.bounds())
            }),
            threshold: gauge.covers_land().then_some(gauge.threshold),
            today: check::all(engine, study, &Progress::default())?,
        })
    }

    /// The first forbidden area that a line enters.
    pub fn entered_by(&self, line: &[Xy]) -> Option<&ForbiddenArea> {
        self.forbidden.iter().find(|area| enters(line, area))
    }

    /// What shows in a route's course alone.
    pub fn of_course(&self, route: &Route) -> Option<Hindrance> {
        if route.shape.length_m() > self.longest_m {
            return Some(Hindrance::Length);
        }
        let is_barred = |line: &Vec<RoutePoint>| {
            self.entered_by(&Vec::from_iter(line.iter().map(|point| point.at)))
                .is_some()
        };
        (!self.forbidden.is_empty() && sub_tracks(route).iter().any(is_barred))
            .then_some(Hindrance::Forbidden)
    }

    /// What shows in the flights of a plan, against today's. It is quick, and `of_study` has the last word.
    pub fn of_flights(&self, plan: &Plan, today: &Plan) -> Option<Hindrance> {
        let holds =
            |plan: &Plan, cap: &String| plan.terms.iter().any(|term| term.held_by.contains(cap));
        if plan.terms.len() != today.terms.len()
            || today
                .terms
                .iter()
                .flat_map(|term| &term.held_by)
                .any(|cap| !holds(plan, cap))
        {
            return Some(Hindrance::Caps);
        }
        for (term, before) in plan.terms.iter().zip(&today.terms) {
            if let Some(new) = term
                .findings
                .iter()
                .find(|own| !before.findings.iter().any(|known| is_no_worse(own, known)))
            {
                return Some(Hindrance::of_finding(new));
            }
            if term.warnings.iter().any(|own| {
                before
                    .warnings
                    .iter()
                    .all(|known| wording(known) != wording(own))
            }) {
                return Some(Hindrance::Warning);
            }
        }
        None
    }

    /// What `check` finds in a study that it does not find today.
    pub fn of_study(&self, engine: &Engine, study: &Study) -> Result<Option<Hindrance>> {
        let is_known = |own: &Remark, known: &Remark| match (&own.finding, &known.finding) {
            _ if (own.airport, &own.key) != (known.airport, &known.key) => false,
            (Some(own), Some(known)) => is_no_worse(own, known),
            _ => wording(&own.problem) == wording(&known.problem),
        };
        let remarks = check::all(engine, study, &Progress::default())?;
        let new = remarks
            .iter()
            .find(|own| !self.today.iter().any(|known| is_known(own, known)));
        Ok(new.map(|own| match &own.finding {
            Some(finding) => Hindrance::of_finding(finding),
            None if matches!(own.key, Key::Cap(_)) => Hindrance::Caps,
            None => Hindrance::Warning,
        }))
    }

    /// By how much a grid exceeds the threshold on its rim and beyond the known land, and everywhere.
    fn excess(&self, grid: &Grid, threshold: f64) -> [f64; 2] {
        let Lattice { nx, ny, .. } = grid.lattice;
        let mut beyond = 0.0;
        let mut all = 0.0;
        for (n, value) in grid.values.iter().enumerate() {
            let excess = f64::from(*value) - threshold;
            if excess > 0.0 {
                let is_on_rim = [0, nx - 1].contains(&(n % nx)) || [0, ny - 1].contains(&(n / nx));
                all += excess;
                if is_on_rim
                    || self
                        .known_land
                        .is_some_and(|land| !land.contains(grid.lattice.position(n)))
                {
                    beyond += excess;
                }
            }
        }
        [beyond, all]
    }

    /// What shows in a grid, against today's on the same lattice.
    pub fn of_grid(&self, grid: &Grid, today: &Grid) -> Option<Hindrance> {
        let [beyond, _] = self.excess(grid, self.threshold?);
        let [beyond_today, all_today] = self.excess(today, self.threshold?);
        (beyond > (1.0 + SPILL_GROWTH) * beyond_today + SPILL_OF_ALL * all_today)
            .then_some(Hindrance::Edge)
    }
}
