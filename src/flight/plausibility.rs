//! Checks that a flight could be flown, with the limits of the sonAIR report's §5.4. Findings are warnings only.

use super::smoothing::smoothed;
use super::{Airspace, Flight, Instant, Path, sub_tracks};
use crate::base::{Xy, distance_to_segment, lerp, turn_deg};
use crate::study::{Combination, Procedure, Route, RoutePoint, Shape, Smoothing, Strip, Vertex};

const ON_RUNWAY_BELOW_M: f64 = 5.0;
const DEFAULT_RUNWAY_WIDTH_M: f64 = 40.0;
const MIN_CLEARANCE_M: f64 = 50.0;
const MAX_ANGLE_TO_RUNWAY_DEG: f64 = 2.0;
const MAX_BANK_DEG: f64 = 30.0;
const MAX_SMOOTHING_LENGTH_PERCENT: f64 = 5.0;
const MAX_SMOOTHING_DISTANCE_M: f64 = 200.0;

/// Files round their coordinates.
const SLACK_M: f64 = 0.5;

/// What can be implausible, with what falsifies a result most first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FindingKind {
    BelowTerrain,
    TooSlow,
    RollAboveGround,
    NoRunway,
    BesideRunway,
    OverrunsRunway,
    AskewOfRunway,
    LowClearance,
    Folds,
    SteepBank,
    SmoothingMoves,
    SmoothingChangesLength,
}

/// One implausible spot of a route or a flight.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub kind: FindingKind,
    /// Larger is worse. It compares only within one kind.
    pub size: f64,
    pub at: Xy,
    pub s_m: f64,
    pub cause: String,
}

impl Finding {
    fn during(instant: Instant, kind: FindingKind, size: f64, cause: String) -> Self {
        Self {
            kind,
            size,
            at: instant.at.xy(),
            s_m: instant.s_m,
            cause,
        }
    }
}

impl std::fmt::Display for Finding {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "{} (S = {:.0} m, at {:.0}, {:.0})",
            self.cause, self.s_m, self.at.x, self.at.y
        )
    }
}

/// The worst of each kind. Of equals, the first stays.
fn worst_of_each_kind(mut findings: Vec<Finding>) -> Vec<Finding> {
    findings.sort_by(|a, b| a.kind.cmp(&b.kind).then(b.size.total_cmp(&a.size)));
    findings.dedup_by_key(|finding| finding.kind);
    findings
}

/// What is wrong with the route, whatever flies on it.
pub fn route_findings(route: &Route) -> Vec<Finding> {
    let lines = sub_tracks(route);
    let backbone = &lines[0];
    let mut findings = Vec::new();
    for (number, line) in (1..).zip(&lines) {
        if line.len() != backbone.len() {
            continue;
        }
        let folds = |n: &usize| {
            let runs_back =
                (line[*n].at - line[n - 1].at).dot(backbone[*n].at - backbone[n - 1].at) < 0.0;
            runs_back || line[*n].radius_m * backbone[*n].radius_m < 0.0
        };
        if let Some(n) = (1..line.len()).find(folds) {
            findings.push(Finding {
                kind: FindingKind::Folds,
                size: 0.0,
                at: line[n].at,
                s_m: backbone[n].s_m,
                cause: format!(
                    "sub-track {number} folds over in this turn: widen the radius or lower the SD"
                ),
            });
        }
    }
    if let Shape::Polyline {
        vertices,
        smoothing: Some(smoothing),
    } = &route.shape
    {
        findings.extend(smoothing_findings(vertices, *smoothing, backbone));
    }
    findings
}

fn smoothing_findings(
    vertices: &[Vertex],
    smoothing: Smoothing,
    backbone: &[RoutePoint],
) -> Vec<Finding> {
    let spline = smoothed(vertices, smoothing);
    let mut distance_m = 0.0;
    let mut at = vertices[0].at;
    for (from, to) in [(vertices, &spline[..]), (&spline[..], vertices)] {
        for vertex in from {
            let sides = to
                .windows(2)
                .map(|side| distance_to_segment(vertex.at, side[0].at, side[1].at));
            let own_m = sides.fold(f64::INFINITY, f64::min);
            if own_m > distance_m {
                distance_m = own_m;
                at = vertex.at;
            }
        }
    }
    let nearest = backbone
        .iter()
        .min_by(|a, b| a.at.distance(at).total_cmp(&b.at.distance(at)));
    let s_m = nearest.map_or(0.0, |point| point.s_m);
    let length_m = |line: &[Vertex]| {
        line.windows(2)
            .map(|side| side[0].at.distance(side[1].at))
            .sum::<f64>()
    };
    let percent = 100.0 * (length_m(&spline) / length_m(vertices) - 1.0).abs();

    let mut findings = Vec::new();
    if distance_m > MAX_SMOOTHING_DISTANCE_M {
        let cause = format!(
            "smoothing moves the route by {distance_m:.0} m, more than {MAX_SMOOTHING_DISTANCE_M} m"
        );
        findings.push(Finding {
            kind: FindingKind::SmoothingMoves,
            size: distance_m,
            at,
            s_m,
            cause,
        });
    }
    if percent > MAX_SMOOTHING_LENGTH_PERCENT {
        let cause = format!(
            "smoothing changes the length by {percent:.1} %, more than {MAX_SMOOTHING_LENGTH_PERCENT} %"
        );
        findings.push(Finding {
            kind: FindingKind::SmoothingChangesLength,
            size: percent,
            at,
            s_m,
            cause,
        });
    }
    findings
}

/// What is wrong with the combination as flown, on any of its sub-tracks: the worst case of each kind.
pub fn findings(airspace: &Airspace, combination: &Combination, flight: &Flight) -> Vec<Finding> {
    let (Ok(route), Ok(source), Ok(profile)) = (
        airspace.airport.route(combination.route),
        airspace.study.source(combination.source),
        airspace.study.profile(combination.centre_profile()),
    ) else {
        return Vec::new();
    };
    let mut findings = Vec::new();
    if profile.recorded
        && profile
            .points
            .iter()
            .all(|point| source.is_faster_than(point.speed_m_s))
        && let Some(piece) = flight.paths.first().and_then(|path| path.pieces.first())
    {
        let cause = format!(
            "it is too slow for the {} that it sounds like, and may be a helicopter",
            source.name
        );
        findings.push(Finding::during(
            piece.instant(0.0),
            FindingKind::TooSlow,
            0.0,
            cause,
        ));
    }
    // What was recorded has been flown, unless a cap has changed it since.
    if profile.recorded && flight.held_by.is_empty() {
        return findings;
    }
    let sub_track_count = flight
        .paths
        .iter()
        .filter(|path| path.profile_index == 0)
        .count();
    let inspect = |(n, path)| SubTrack {
        airspace,
        path,
        number: n % sub_track_count + 1,
        procedure: route.procedure,
        source_height_m: source.source_height_m.max(profile.source_height_m),
    };
    let all: Vec<SubTrack> = flight.paths.iter().enumerate().map(inspect).collect();
    if !source.is_helicopter() && !profile.recorded {
        let rolls = [
            (route.procedure.takes_off(), Roll::TakeOff),
            (route.procedure.lands(), Roll::Landing),
        ];
        for (_, roll) in rolls.into_iter().filter(|(applies, _)| *applies) {
            findings.extend(worst_of_each_kind(
                all.iter().flat_map(|own| own.roll_findings(roll)).collect(),
            ));
        }
    }
    let aloft = all
        .iter()
        .flat_map(|own| [own.lowest_clearance(), own.steepest_bank()])
        .flatten();
    findings.extend(worst_of_each_kind(aloft.collect()));
    if findings
        .iter()
        .any(|finding| finding.kind == FindingKind::BelowTerrain)
    {
        findings.retain(|finding| finding.kind != FindingKind::LowClearance);
    }
    findings
}

#[derive(Clone, Copy, PartialEq)]
enum Roll {
    TakeOff,
    Landing,
}

/// One path of a flight, under inspection.
struct SubTrack<'a> {
    airspace: &'a Airspace<'a>,
    path: &'a Path,
    /// From 1, the backbone.
    number: usize,
    procedure: Procedure,
    source_height_m: f64,
}

impl SubTrack<'_> {
    fn clearance_m(&self, instant: &Instant) -> f64 {
        if self.airspace.project.terrain_height {
            instant.at.z - self.airspace.terrain.surface.height_m(instant.at.xy())
        } else {
            instant.at.z
        }
    }

    fn roll_findings(&self, roll: Roll) -> Vec<Finding> {
        let mut from_rest: Vec<Instant> = self.path.corners().collect();
        if roll == Roll::Landing {
            from_rest.reverse();
        }
        let phase = if roll == Roll::TakeOff {
            "take-off"
        } else {
            "landing"
        };
        let owner = if self.number == 1 {
            String::new()
        } else {
            format!(" of sub-track {}", self.number)
        };
        let subject = format!("the {phase} roll{owner}");
        let rest = from_rest[0];
        let wheels_m = self.clearance_m(&rest) - self.source_height_m;
        if wheels_m > ON_RUNWAY_BELOW_M && rest.speed_m_s == 0.0 {
            let cause = format!(
                "{subject} lies {wheels_m:.0} m above the terrain: check the runway's gradient RG"
            );
            return vec![Finding::during(
                rest,
                FindingKind::RollAboveGround,
                wheels_m,
                cause,
            )];
        }
        let highest_m = self.source_height_m + wheels_m.min(ON_RUNWAY_BELOW_M) + SLACK_M;
        let rolling = from_rest
            .iter()
            .take_while(|instant| self.clearance_m(instant) <= highest_m)
            .count();
        runway_findings(&subject, &from_rest[..rolling], &self.airspace.runways())
    }

    /// Near its runway a flight may be low: the limit holds once it has been twice as high above it.
    fn lowest_clearance(&self) -> Option<Finding> {
        let first = self.path.pieces.first()?;
        let last = self.path.pieces.last()?;
        let step_m = self.airspace.terrain.surface.half_cell_m().max(25.0);
        let steps = ((last.s_m[1] - first.s_m[0]) / step_m).ceil().max(1.0);
        let instants: Vec<Instant> = (0..=steps as usize)
            .map(|n| {
                self.path
                    .at_distance(lerp(first.s_m[0], last.s_m[1], n as f64 / steps))
            })
            .collect();
        let high_over = |runway_m: f64| {
            move |instant: &Instant| instant.at.z >= runway_m + 2.0 * MIN_CLEARANCE_M
        };
        let mut from = 0;
        let mut to = usize::MAX;
        if self.procedure.takes_off() {
            from = instants
                .iter()
                .position(high_over(first.at[0].z))
                .unwrap_or(usize::MAX);
        }
        if self.procedure.lands() {
            to = instants
                .iter()
                .rposition(high_over(last.at[1].z))
                .unwrap_or(0);
        }
        let is_too_low = |(n, instant): &(usize, &Instant)| {
            let least_m = if (from..=to).contains(n) {
                MIN_CLEARANCE_M
            } else {
                -ON_RUNWAY_BELOW_M
            };
            self.clearance_m(instant) < least_m
        };
        let too_low = instants
            .iter()
            .enumerate()
            .filter(is_too_low)
            .map(|(_, instant)| *instant);
        let lowest = too_low.min_by(|a, b| self.clearance_m(a).total_cmp(&self.clearance_m(b)))?;
        let clearance_m = self.clearance_m(&lowest);
        let number = self.number;
        Some(if clearance_m < 0.0 {
            let cause = format!(
                "sub-track {number} runs {:.0} m below the terrain",
                -clearance_m
            );
            Finding::during(lowest, FindingKind::BelowTerrain, -clearance_m, cause)
        } else {
            let cause = format!(
                "sub-track {number} clears the terrain by {clearance_m:.0} m, less than {MIN_CLEARANCE_M} m"
            );
            Finding::during(lowest, FindingKind::LowClearance, -clearance_m, cause)
        })
    }

    fn steepest_bank(&self) -> Option<Finding> {
        let turning = self
            .path
            .pieces
            .iter()
            .filter(|piece| piece.turn_radius_m != 0.0);
        let ends = turning.flat_map(|piece| [piece.instant(0.0), piece.instant(1.0)]);
        let steepest = ends.max_by(|a, b| a.bank_deg.abs().total_cmp(&b.bank_deg.abs()))?;
        let bank_deg = steepest.bank_deg.abs();
        let cause =
            format!("the bank reaches {bank_deg:.0}°; it should stay under {MAX_BANK_DEG}°");
        (bank_deg >= MAX_BANK_DEG)
            .then(|| Finding::during(steepest, FindingKind::SteepBank, bank_deg, cause))
    }
}

/// `roll` runs from standstill to where the wheels leave or meet the runway.
fn runway_findings(subject: &str, roll: &[Instant], runways: &[Strip]) -> Vec<Finding> {
    let [still, .., airborne] = roll else {
        return Vec::new();
    };
    let miss_m = |runway: &Strip| {
        let [start, end] = runway.ends();
        distance_to_segment(still.at.xy(), start, end)
            + distance_to_segment(airborne.at.xy(), start, end)
    };
    let Some(runway) = runways
        .iter()
        .min_by(|a, b| miss_m(a).total_cmp(&miss_m(b)))
    else {
        return vec![Finding::during(
            *still,
            FindingKind::NoRunway,
            0.0,
            format!("{subject} has no runway"),
        )];
    };
    let width_m = if runway.width_m > 0.0 {
        runway.width_m
    } else {
        DEFAULT_RUNWAY_WIDTH_M
    };
    let mut findings = Vec::new();
    for instant in roll {
        let offset = runway.offset(instant.at.xy());
        let beside_m = offset.y.abs() - width_m / 2.0;
        if beside_m > SLACK_M {
            let cause = format!("{subject} lies {beside_m:.0} m beside the runway");
            findings.push(Finding::during(
                *instant,
                FindingKind::BesideRunway,
                beside_m,
                cause,
            ));
        }
        let beyond_m = offset.x.abs() - runway.length_m / 2.0;
        if beyond_m > SLACK_M {
            let cause = format!("{subject} overruns the runway by {beyond_m:.0} m");
            findings.push(Finding::during(
                *instant,
                FindingKind::OverrunsRunway,
                beyond_m,
                cause,
            ));
        }
    }
    let angle_deg = turn_deg(runway.heading_deg, airborne.direction.xy().heading_deg()).abs();
    let angle_deg = angle_deg.min(180.0 - angle_deg);
    if angle_deg > MAX_ANGLE_TO_RUNWAY_DEG {
        let cause = format!(
            "{subject} is {angle_deg:.1}° off the runway's direction, more than {MAX_ANGLE_TO_RUNWAY_DEG}°"
        );
        findings.push(Finding::during(
            *airborne,
            FindingKind::AskewOfRunway,
            angle_deg,
            cause,
        ));
    }
    findings
}
