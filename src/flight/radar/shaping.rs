//! Shapes a fitted track into a route: carries it on to its runway, and splits its legs where its spread changes.

use super::fit::Fit;
use super::sections::Section;
use crate::base::{Xy, turn_deg};
use crate::study::{Leg, Procedure, Strip};

/// What is assumed where the recordings start or end in the air, and no runway is known.
const TAKE_OFF_ROLL_M: f64 = 1800.0;
const CLIMB_GRADIENT: f64 = 0.14;
const GLIDE_GRADIENT: f64 = 0.0524;
pub const ON_GROUND_BELOW_M: f64 = 10.0;
/// A leg is not split for less than this.
const SHORTEST_LEG_M: f64 = 100.0;

/// Where the mean flight leaves the ground, from the first cut at which it is in the air.
pub fn lift_off_m(airborne_m: f64, airborne: &Section) -> f64 {
    (airborne_m - airborne.height_m / CLIMB_GRADIENT).max(airborne_m / 4.0)
}

/// How far a departure keeps SD at 0: to the runway's end as in SANC-TE, or to an earlier turn, but past lift-off.
pub fn unspread_length_m(fit: &Fit, runway: &Strip, sections: &[(f64, Section)]) -> f64 {
    let ahead = Xy::from_heading(fit.heading_deg);
    let runway_m = runway
        .ends()
        .map(|end| (end - fit.start).dot(ahead))
        .into_iter()
        .fold(0.0, f64::max);
    let airborne = sections
        .iter()
        .find(|(_, cut)| cut.height_m >= ON_GROUND_BELOW_M);
    let roll_m = airborne.map_or(TAKE_OFF_ROLL_M, |(along_m, cut)| lift_off_m(*along_m, cut));
    runway_m.min(fit.legs[0].length_m()).max(roll_m)
}

/// Splits each leg along which the SD does not grow evenly, as on a final approach that flights join one by one.
pub fn follow_spread(legs: &mut Vec<Leg>, sd_at: &dyn Fn(f64) -> f64) {
    const SHORTEST_PART_M: f64 = 3000.0;
    const LEAST_MISS_M: f64 = 100.0;
    let mut start_m = 0.0;
    let mut n = 0;
    while let Some(&leg) = legs.get(n) {
        let length_m = leg.length_m();
        let even_m =
            |share: f64| crate::base::lerp(sd_at(start_m), sd_at(start_m + length_m), share);
        let miss_m = |share: &f64| (sd_at(start_m + share * length_m) - even_m(*share)).abs();
        let shares = (1..20)
            .map(|step| f64::from(step) / 20.0)
            .filter(|share| share.min(1.0 - share) * length_m >= SHORTEST_PART_M);
        match shares.max_by(|a, b| miss_m(a).total_cmp(&miss_m(b))) {
            Some(share) if miss_m(&share) > LEAST_MISS_M.max(0.3 * even_m(share)) => {
                drop(legs.splice(n..=n, [leg.part(share), leg.part(1.0 - share)]))
            }
            _ => {
                start_m += length_m;
                n += 1;
            }
        }
    }
}

/// Sees to it that a leg ends at `wanted_m` or just after it, and returns where.
pub fn end_leg_at(legs: &mut Vec<Leg>, wanted_m: f64) -> f64 {
    let mut start_m = 0.0;
    for n in 0..legs.len() {
        let leg = legs[n];
        let end_m = start_m + leg.length_m();
        if end_m > wanted_m + SHORTEST_LEG_M {
            let share = (wanted_m - start_m) / leg.length_m();
            legs.splice(n..=n, [leg.part(share), leg.part(1.0 - share)]);
            return wanted_m;
        }
        if end_m >= wanted_m - 1e-6 {
            return end_m;
        }
        start_m = end_m;
    }
    start_m
}

/// Where a fitted track meets the ground.
pub struct RunwayEnd {
    /// How far the track was carried on to get there.
    pub extended_m: f64,
    /// A guessed one, where the airport has none there.
    pub runway: Strip,
}

/// Carries the track's inner end on to the start of roll or to touchdown, where the recordings stop short of it.
pub fn reach_runway(
    fit: &mut Fit,
    procedure: Procedure,
    height_m: f64,
    runways: &[Strip],
) -> RunwayEnd {
    let outward = Xy::from_heading(fit.heading_deg);
    let aligned = |runway: &Strip| {
        turn_deg(runway.heading_deg, fit.heading_deg).abs() < 10.0
            && runway.offset(fit.start).y.abs() < 150.0
            && runway.offset(fit.start).x.abs() < runway.length_m / 2.0 + 5000.0
    };
    let known = runways
        .iter()
        .flat_map(|runway| [*runway, runway.reversed()])
        .find(aligned);
    let extended_m = match (procedure, known) {
        (Procedure::Departure, Some(runway)) => (fit.start - runway.ends()[0]).dot(outward) - 50.0,
        (Procedure::Departure, None) if height_m < ON_GROUND_BELOW_M => 0.0,
        (Procedure::Departure, None) => height_m / CLIMB_GRADIENT + TAKE_OFF_ROLL_M,
        _ => height_m / GLIDE_GRADIENT,
    };
    // Flights that start far out belong to no runway that could be guessed.
    let extended_m = if (1.0..8000.0).contains(&extended_m) {
        extended_m
    } else {
        0.0
    };
    fit.start = fit.start - outward * extended_m;
    match &mut fit.legs[0] {
        Leg::Straight { length_m } => *length_m += extended_m,
        Leg::Arc { .. } if extended_m > 0.0 => fit.legs.insert(
            0,
            Leg::Straight {
                length_m: extended_m,
            },
        ),
        Leg::Arc { .. } => {}
    }
    let to_centre_m = if procedure == Procedure::Departure {
        1450.0
    } else {
        -1200.0
    };
    let guessed = Strip {
        centre: fit.start + outward * to_centre_m,
        length_m: 3000.0,
        width_m: 60.0,
        heading_deg: fit.heading_deg.rem_euclid(180.0),
        gradient: 0.0,
    };
    RunwayEnd {
        extended_m,
        runway: known.unwrap_or(guessed),
    }
}
