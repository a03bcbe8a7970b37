//! Tells feet from metres by how aircraft climb and descend.

use super::{Export, distance_m};
use crate::base::{METRES_PER_FOOT, Problem, ProblemKind, Result, Xy, median};
use crate::flight::radar::{Fix, HeightDatum, Recording};
use crate::formats::unit::Unit;
use std::collections::BTreeSet;
use std::ops::Range;

/// Gradients that are as likely a steep aircraft's in metres as a shallow one's in feet.
const DOUBTFUL_CLIMB: Range<f64> = 0.13..0.20;
const DOUBTFUL_DESCENT: Range<f64> = 0.085..0.11;
/// No airliner keeps up such a climb.
const STEEPEST_CLIMB: f64 = 0.25;
const STEEPEST_DESCENT: f64 = 0.14;
/// Transponders report altitudes in steps of this.
const STEP_FT: f64 = 25.0;
/// No traffic flies this high in metres.
const HIGHEST_M: f64 = 16_000.0;
const MOST_FLIGHTS_ASKED: usize = 500;

/// A unit, and how it was told.
#[derive(Clone, Copy)]
pub struct Judged {
    pub unit: Unit,
    pub reason: &'static str,
}

/// Each height as the median of those around it, which keeps a climb or a descent and drops false altitudes.
fn steadied(fixes: &[&Fix]) -> Vec<f64> {
    const REACH: usize = 15;
    let around = |n: usize| {
        let reach = REACH.min(fixes.len() / 20).min(n).min(fixes.len() - 1 - n);
        median(fixes[n - reach..=n + reach].iter().map(|fix| fix.height_m)).unwrap_or(f64::NAN)
    };
    (0..fixes.len()).map(around).collect()
}

/// Height gained for each metre flown, on the first leg between low and high. A descent's is negative.
fn gradient(recording: &Recording, scale: Xy) -> Option<f64> {
    const LEAST_CHANGE: f64 = 100.0;
    const MOST_CHANGE: f64 = 3000.0;
    let fixes: Vec<&Fix> = recording
        .fixes
        .iter()
        .filter(|fix| fix.height_m.is_finite())
        .collect();
    let steadied = steadied(&fixes);
    let mut heights = steadied.clone();
    heights.sort_by(f64::total_cmp);
    // The very lowest and highest may be false.
    let lowest = *heights.get(heights.len() / 50)?;
    let change = (heights[heights.len() - 1 - heights.len() / 50] - lowest).min(MOST_CHANGE);
    let is_high = |n: usize| steadied[n] >= lowest + 0.8 * change;
    let ends: Vec<usize> = (0..fixes.len())
        .filter(|n| is_high(*n) || steadied[*n] <= lowest + 0.2 * change)
        .collect();
    let &[from, to] = ends
        .array_windows()
        .find(|[from, to]| is_high(*from) != is_high(*to))?;
    let flown_m: f64 = fixes[from..=to]
        .windows(2)
        .map(|step| distance_m(step[0], step[1], scale))
        .sum();
    (change >= LEAST_CHANGE && flown_m > 500.0).then(|| (steadied[to] - steadied[from]) / flown_m)
}

/// The usual gradients of climbs and of descents, both positive.
fn usual_gradients<'a>(
    recordings: impl Iterator<Item = &'a Recording>,
    scale: Xy,
) -> [Option<f64>; 2] {
    let all: Vec<f64> = recordings
        .take(MOST_FLIGHTS_ASKED)
        .filter_map(|recording| gradient(recording, scale))
        .collect();
    [1.0, -1.0].map(|sign| {
        median(
            all.iter()
                .map(|gradient| sign * gradient)
                .filter(|gradient| *gradient > 0.0),
        )
    })
}

/// Fails where both units remain possible.
pub fn unit_of(exports: &[&Export], scale: Xy) -> Result<Judged> {
    let recordings = || exports.iter().flat_map(|export| &export.recordings);
    let heights = recordings()
        .take(MOST_FLIGHTS_ASKED)
        .flat_map(|recording| &recording.fixes)
        .map(|fix| fix.height_m);
    let distinct: BTreeSet<i64> = heights
        .filter(|height| height.is_finite())
        .map(|height| (height * 100.0).round() as i64)
        .collect();
    let share = |holds: &dyn Fn(f64) -> bool| {
        distinct
            .iter()
            .filter(|hundredths| holds(**hundredths as f64 / 100.0))
            .count() as f64
            / distinct.len() as f64
    };
    let comes_in_steps_of = |step: f64| {
        distinct.len() >= 8
            && share(&|height| (height - (height / step).round() * step).abs() < 0.06) > 0.95
    };

    let [climb, descent] = usual_gradients(recordings(), scale);
    let verdict = |gradient: Option<f64>, doubtful: Range<f64>| {
        gradient.filter(|own| !doubtful.contains(own)).map(|own| {
            if own > doubtful.end {
                Unit::Feet
            } else {
                Unit::Metres
            }
        })
    };
    let by_gradient = verdict(descent, DOUBTFUL_DESCENT).or(verdict(climb, DOUBTFUL_CLIMB));
    // `z` is a coordinate, and so in metres unless that cannot be.
    if exports
        .iter()
        .all(|export| export.datum == HeightDatum::Arp)
    {
        let is_too_steep = by_gradient == Some(Unit::Feet)
            && (climb > Some(STEEPEST_CLIMB) || descent > Some(STEEPEST_DESCENT));
        if !is_too_steep {
            return Ok(Judged {
                unit: Unit::Metres,
                reason: "the usual one for z",
            });
        }
    }
    // Round metres come in steps of 50 or 100, and hardly of 25.
    let has_odd_steps = comes_in_steps_of(STEP_FT) && !comes_in_steps_of(2.0 * STEP_FT);
    let (unit, reason) = match by_gradient {
        _ if has_odd_steps => (Unit::Feet, "told from its steps of 25 ft"),
        _ if comes_in_steps_of(STEP_FT * METRES_PER_FOOT) => {
            (Unit::Metres, "told from its steps of 7.62 m")
        }
        _ if share(&|height| height > HIGHEST_M) > 0.05 => {
            (Unit::Feet, "told from how high the flights go")
        }
        Some(unit) => (unit, "told from how steeply the flights climb or descend"),
        None if distinct.iter().all(|height| *height == 0) => (Unit::Metres, "of no account"),
        None => {
            let cause = "the altitudes could be feet or metres: say which, with --unit altitude=ft or --unit altitude=m";
            return Err(Problem::error(cause).of_kind(ProblemKind::Undecided));
        }
    };
    Ok(Judged { unit, reason })
}

/// A warning for flights whose heights in metres are hard to believe.
pub fn doubt(recordings: &[Recording], scale: Xy) -> Option<String> {
    let [climb, descent] = usual_gradients(recordings.iter(), scale);
    let steep_climb = climb
        .filter(|own| *own > STEEPEST_CLIMB)
        .map(|own| ("climb", own));
    let (verb, gradient) = steep_climb.or(descent
        .filter(|own| *own > STEEPEST_DESCENT)
        .map(|own| ("descend", own)))?;
    Some(format!(
        "the flights {verb} at {:.0} %, which no airliner does: if the altitudes are feet, give --unit altitude=ft",
        100.0 * gradient
    ))
}
