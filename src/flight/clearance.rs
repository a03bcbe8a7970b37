//! The lowest ceiling of a cap that keeps its flights clear of the terrain.

use super::{Airspace, FindingKind, findings};
use crate::base::{Progress, Result};
use crate::study::{Cap, Ceiling, Combination, Id, Setup, Study};

/// A ceiling that is offered is a multiple of this, in the cap's own unit.
const STEP: f64 = 10.0;
/// No terrain on earth needs more above its airport.
const HIGHEST_M: f64 = 10_000.0;

/// Whether the flight cannot be flown, or comes too near the ground on any sub-track.
fn is_too_low(airspace: &Airspace, combination: &Combination) -> bool {
    let Ok(flight) = airspace.fly(combination, airspace.disperses()) else {
        return true;
    };
    findings(airspace, combination, &flight)
        .iter()
        .any(|finding| {
            matches!(
                finding.kind,
                FindingKind::BelowTerrain | FindingKind::LowClearance
            )
        })
}

/// None if the cap's present ceiling brings no flight too near the ground. A flight that is too low with no cap at
/// all is not the cap's fault, and is left out.
pub fn lowest_clear_ceiling(
    study: &Study,
    setup: Setup,
    id: Id<Cap>,
    progress: &Progress,
) -> Result<Option<Ceiling>> {
    let airspace = Airspace::of(study, setup)?;
    let cap = airspace.airport.caps.get(id)?;
    let mut trial = study.clone();
    let mut too_low_under =
        |height: f64, flights: &[&Combination]| -> Result<Vec<Id<Combination>>> {
            progress.checkpoint()?;
            trial
                .airports
                .get_mut(setup.airport)?
                .caps
                .get_mut(id)?
                .ceiling
                .height = height;
            let airspace = Airspace::of(&trial, setup)?;
            Ok(flights
                .iter()
                .filter(|own| is_too_low(&airspace, own))
                .map(|own| own.id)
                .collect())
        };
    let mut flights: Vec<&Combination> = airspace
        .airport
        .combinations
        .iter()
        .filter(|own| cap.is_binding_on(own.id))
        .collect();
    let low_now = too_low_under(cap.ceiling.height, &flights)?;
    flights.retain(|own| low_now.contains(&own.id));
    let highest = (airspace.project.arp_height_m + HIGHEST_M) / cap.ceiling.unit.metres();
    let low_anyway = too_low_under(highest, &flights)?;
    flights.retain(|own| !low_anyway.contains(&own.id));
    if flights.is_empty() {
        return Ok(None);
    }
    // A higher ceiling never brings a flight lower, so the range of steps can be halved.
    let mut too_low = (cap.ceiling.height / STEP).floor();
    let mut clear = (highest / STEP).ceil();
    while clear - too_low > 1.0 {
        let middle = ((too_low + clear) / 2.0).floor();
        if too_low_under(middle * STEP, &flights)?.is_empty() {
            clear = middle;
        } else {
            too_low = middle;
        }
    }
    Ok(Some(Ceiling {
        height: clear * STEP,
        ..cap.ceiling
    }))
}
