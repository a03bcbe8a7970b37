//! Checks that a flight could be flown, with the limits of the sonAIR report's §5.4. Findings are warnings only.

use super::smoothing::smoothed;
use super::{Airspace, Flight, Instant, Path, sub_tracks};
use crate::base::{Xy, distance_to_segment, turn_deg};
use crate::study::{Combination, Runway, Shape, Track, Vertex};

const ON_RUNWAY_BELOW_M: f64 = 5.0;
const DEFAULT_RUNWAY_WIDTH_M: f64 = 40.0;
const MIN_CLEARANCE_M: f64 = 50.0;
const MAX_ANGLE_TO_RUNWAY_DEG: f64 = 2.0;
const MAX_BANK_DEG: f64 = 30.0;
const MAX_SMOOTHING_LENGTH_PERCENT: f64 = 5.0;
const MAX_SMOOTHING_DISTANCE_M: f64 = 200.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub at: Xy,
    pub s_m: f64,
    pub cause: String,
}

impl Finding {
    fn during(instant: Instant, cause: String) -> Self {
        Self { at: instant.at.xy(), s_m: instant.s_m, cause }
    }
}

/// What is wrong with the track, whatever flies on it.
pub fn track_findings(track: &Track) -> Vec<Finding> {
    let lines = sub_tracks(track);
    let mut findings = Vec::new();
    for (number, line) in (1..).zip(&lines).filter(|(_, line)| line.len() == lines[0].len()) {
        let folds = |n: &usize| {
            (line[*n].at - line[n - 1].at).dot(lines[0][*n].at - lines[0][n - 1].at) < 0.0
                || line[*n].radius_m * lines[0][*n].radius_m < 0.0
        };
        findings.extend((1..line.len()).find(folds).map(|n| {
            let cause = format!("sub-track {number} folds over in this turn: widen the radius or lower the SD");
            Finding { at: line[n].at, s_m: lines[0][n].s_m, cause }
        }));
    }
    if let Shape::Polyline { vertices, smoothing: Some(smoothing) } = &track.shape {
        let spline = smoothed(vertices, *smoothing);
        let off = |from: &[Vertex], to: &[Vertex]| {
            let distance_m = |p: Xy| {
                to.windows(2).map(|side| distance_to_segment(p, side[0].at, side[1].at)).fold(f64::INFINITY, f64::min)
            };
            from.iter()
                .map(|vertex| (distance_m(vertex.at), vertex.at))
                .fold((0.0, from[0].at), |a, b| if b.0 > a.0 { b } else { a })
        };
        let (there, back) = (off(&spline, vertices), off(vertices, &spline));
        let (distance_m, at) = if there.0 > back.0 { there } else { back };
        let s_m = lines[0]
            .iter()
            .min_by(|a, b| a.at.distance(at).total_cmp(&b.at.distance(at)))
            .map_or(0.0, |point| point.s_m);
        if distance_m > MAX_SMOOTHING_DISTANCE_M {
            findings.push(Finding {
                at,
                s_m,
                cause: format!(
                    "smoothing moves the track by {distance_m:.0} m, more than {MAX_SMOOTHING_DISTANCE_M} m"
                ),
            });
        }
        let percent = 100.0
            * (Shape::Polyline { vertices: spline, smoothing: None }.length_m() / track.shape.length_m() - 1.0).abs();
        if percent > MAX_SMOOTHING_LENGTH_PERCENT {
            findings.push(Finding {
                at,
                s_m,
                cause: format!(
                    "smoothing changes the length by {percent:.1} %, more than {MAX_SMOOTHING_LENGTH_PERCENT} %"
                ),
            });
        }
    }
    findings
}

/// What is wrong with the combination as flown: the worst case of each kind.
pub fn findings(airspace: &Airspace, combination: &Combination, flight: &Flight) -> Vec<Finding> {
    let (Ok(track), Ok(source)) = (airspace.site.track(&combination.track), airspace.study.source(combination.source))
    else {
        return Vec::new();
    };
    let ground_m = |p: Xy| if airspace.project.terrain_height { airspace.terrain.surface.height_m(p) } else { 0.0 };
    if airspace.study.profile(combination.centre_profile()).is_ok_and(|profile| profile.recorded) {
        // It has been flown.
        return Vec::new();
    }
    let mut findings = Vec::new();
    let corners: Vec<Instant> = flight.paths[0].corners().collect();
    let ends = [
        (track.procedure.takes_off(), "take-off", corners.clone()),
        (track.procedure.lands(), "landing", corners.into_iter().rev().collect()),
    ];
    for (_, what, from_runway) in ends.iter().filter(|(applies, ..)| *applies && !source.is_helicopter()) {
        let start_m = from_runway[0].at.z - ground_m(from_runway[0].at.xy());
        let rolling = |instant: &&Instant| {
            instant.at.z - ground_m(instant.at.xy()) <= start_m.min(ON_RUNWAY_BELOW_M + source.source_height_m) + 0.5
        };
        let roll: Vec<Instant> = from_runway.iter().take_while(rolling).copied().collect();
        findings.extend(roll_findings(what, &roll, &airspace.terrain.runways));
    }
    let step_m = airspace.terrain.surface.half_cell_m().max(25.0);
    let lowest = flight
        .paths
        .iter()
        .enumerate()
        .filter_map(|(n, path)| Some((n + 1, lowest_clearance(path, track, step_m, &ground_m)?)));
    if let Some((number, (clearance_m, instant))) = lowest.min_by(|a, b| a.1.0.total_cmp(&b.1.0)) {
        let cause = if clearance_m < 0.0 {
            format!("sub-track {number} runs {:.0} m below the terrain", -clearance_m)
        } else {
            format!("sub-track {number} clears the terrain by {clearance_m:.0} m, less than {MIN_CLEARANCE_M} m")
        };
        findings.push(Finding::during(instant, cause));
    }
    let turning = flight.paths.iter().flat_map(|path| &path.pieces).filter(|piece| piece.turn_radius_m != 0.0);
    let steepest = turning
        .flat_map(|piece| [0.0, 1.0].map(|way| piece.instant(way)))
        .max_by(|a, b| a.bank_deg.abs().total_cmp(&b.bank_deg.abs()));
    let too_steep = steepest.filter(|instant| instant.bank_deg.abs() >= MAX_BANK_DEG);
    findings.extend(too_steep.map(|instant| {
        Finding::during(
            instant,
            format!("the bank reaches {:.0}°; it should stay under {MAX_BANK_DEG}°", instant.bank_deg.abs()),
        )
    }));
    findings
}

/// `roll` runs from standstill to where the wheels leave or meet the runway.
fn roll_findings(what: &str, roll: &[Instant], runways: &[Runway]) -> Vec<Finding> {
    let [still, .., airborne] = roll else { return Vec::new() };
    let miss_m = |runway: &Runway| {
        [still, airborne]
            .iter()
            .map(|end| distance_to_segment(end.at.xy(), runway.ends()[0], runway.ends()[1]))
            .sum::<f64>()
    };
    let Some(runway) = runways.iter().min_by(|a, b| miss_m(a).total_cmp(&miss_m(b))) else {
        return vec![Finding::during(*still, format!("the {what} roll has no runway"))];
    };
    let half_width_m = if runway.width_m > 0.0 { runway.width_m } else { DEFAULT_RUNWAY_WIDTH_M } / 2.0;
    let worst = |excess_m: &dyn Fn(Xy) -> f64| {
        let each = roll.iter().map(|instant| (excess_m(runway.offset(instant.at.xy())), *instant));
        each.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|(excess_m, _)| *excess_m > 0.5)
    };
    let mut findings = Vec::new();
    if let Some((excess_m, instant)) = worst(&|offset| offset.y.abs() - half_width_m) {
        findings.push(Finding::during(instant, format!("the {what} roll lies {excess_m:.0} m beside the runway")));
    }
    if let Some((excess_m, instant)) = worst(&|offset| offset.x.abs() - runway.length_m / 2.0) {
        findings.push(Finding::during(instant, format!("the {what} roll overruns the runway by {excess_m:.0} m")));
    }
    let angle_deg = turn_deg(runway.heading_deg, airborne.direction.xy().heading_deg()).abs();
    let angle_deg = angle_deg.min(180.0 - angle_deg);
    if angle_deg > MAX_ANGLE_TO_RUNWAY_DEG {
        findings.push(Finding::during(
            *airborne,
            format!("the {what} is {angle_deg:.1}° off the runway's direction, more than {MAX_ANGLE_TO_RUNWAY_DEG}°"),
        ));
    }
    findings
}

/// Near its runway a flight may be low: the limit holds once it has been twice as high above it.
fn lowest_clearance(path: &Path, track: &Track, step_m: f64, ground_m: &impl Fn(Xy) -> f64) -> Option<(f64, Instant)> {
    let (first, last) = (path.pieces[0], path.pieces[path.pieces.len() - 1]);
    let steps = ((last.s_m[1] - first.s_m[0]) / step_m).ceil().max(1.0);
    let instants: Vec<Instant> = (0..=steps as usize)
        .map(|n| path.at_distance(crate::base::lerp(first.s_m[0], last.s_m[1], n as f64 / steps)))
        .collect();
    let high_over = |runway_m: f64| move |instant: &Instant| instant.at.z >= runway_m + 2.0 * MIN_CLEARANCE_M;
    let from = if track.procedure.takes_off() {
        instants.iter().position(high_over(first.at[0].z)).unwrap_or(usize::MAX)
    } else {
        0
    };
    let to = if track.procedure.lands() {
        instants.iter().rposition(high_over(last.at[1].z)).unwrap_or(0)
    } else {
        usize::MAX
    };
    let clearances =
        instants.iter().enumerate().map(|(n, instant)| (n, instant.at.z - ground_m(instant.at.xy()), *instant));
    let too_low = clearances.filter(|(n, clearance_m, _)| {
        *clearance_m < if (from..=to).contains(n) { MIN_CLEARANCE_M } else { -ON_RUNWAY_BELOW_M }
    });
    too_low.map(|(_, clearance_m, instant)| (clearance_m, instant)).min_by(|a, b| a.0.total_cmp(&b.0))
}
