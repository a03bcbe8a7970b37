//! The thrust that a motion needs, from Appendix B's balance of forces: for level flight under a cap, and for a
//! profile that gives no power.
//!
//! All points here have their heights above the runway.

use super::performance::{Airframe, TRANSITION_FT, fixed_points};
use super::profile::{LEAST_POWER, ProfileChoice, origin_of};
use crate::base::{M_S_PER_KNOT, METRES_PER_FOOT, Result, interpolate};
use crate::flight::GRAVITY_M_S2;
use crate::study::anp::{ApproachKind, DepartureKind, FixedPoint, Steps};
use crate::study::{Procedure, ProfilePoint, State};

const TRANSITION_M: f64 = TRANSITION_FT * METRES_PER_FOOT;
/// Where no step says otherwise, the flaps are in from this many times the speed on the runway.
const CLEAN_FROM: f64 = 1.6;

/// An aircraft with the flaps that it has at each speed.
pub struct Balance<'a> {
    airframe: Airframe<'a>,
    /// R over the calibrated speed. Empty for a type with no aerodynamic data.
    drag_ratios: Vec<(f64, f64)>,
    /// The type's default profile, once it has been needed.
    usual: std::sync::OnceLock<Result<Vec<FixedPoint>>>,
}

/// The calibrated speed and R of each step that names its flaps, in the order of the flight.
fn flaps_of_steps(airframe: &Airframe, steps: &Steps) -> Vec<(f64, f64)> {
    let mut knots = Vec::new();
    let mut note = |speed_kt: Option<f64>, flap: &str| {
        knots.extend(speed_kt.zip(airframe.drag_ratio(flap).ok()))
    };
    match steps {
        Steps::Departure(steps) => {
            let mut speed_kt = None;
            for step in steps {
                speed_kt = match step.kind {
                    DepartureKind::Takeoff => airframe.runway_speed_kt(&step.flap).ok(),
                    DepartureKind::Accelerate | DepartureKind::LevelAccelerate => step.end_cas_kt,
                    DepartureKind::Climb | DepartureKind::Level => speed_kt,
                };
                note(speed_kt, &step.flap);
            }
        }
        Steps::Approach(steps) => {
            for step in steps
                .iter()
                .take_while(|step| step.kind != ApproachKind::Land)
            {
                note(step.start_cas_kt, &step.flap);
            }
        }
    }
    knots
}

impl<'a> Balance<'a> {
    /// With the flaps of these steps, or else of the type's default ones.
    pub fn new(airframe: Airframe<'a>, steps: Option<&Steps>) -> Self {
        let default = origin_of(airframe.anp, airframe.procedure, ProfileChoice::default()).ok();
        let steps = steps.or(default.as_ref().and_then(|origin| origin.steps.as_ref()));
        let mut drag_ratios = steps.map_or_else(Vec::new, |steps| flaps_of_steps(&airframe, steps));

        let flaps = &airframe.anp.operation(airframe.procedure).flaps;
        if drag_ratios.is_empty() {
            for flap in flaps {
                drag_ratios.extend(
                    airframe
                        .runway_speed_kt(&flap.id)
                        .ok()
                        .map(|speed_kt| (speed_kt, flap.drag_ratio)),
                );
            }
        }
        // Of the steps at one speed, the last counts.
        drag_ratios.reverse();
        drag_ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
        drag_ratios.dedup_by_key(|(speed_kt, _)| *speed_kt);

        if let (Some((slowest_kt, _)), Some((fastest_kt, _))) =
            (drag_ratios.first(), drag_ratios.last())
            && *fastest_kt < CLEAN_FROM * slowest_kt
        {
            let cleanest = flaps
                .iter()
                .map(|flap| flap.drag_ratio)
                .fold(f64::INFINITY, f64::min);
            drag_ratios.push((CLEAN_FROM * slowest_kt, cleanest));
        }
        Self {
            airframe,
            drag_ratios,
            usual: std::sync::OnceLock::new(),
        }
    }

    /// For recorded flights, whose weight is unknown: it is that of the type's default profile.
    pub fn for_records(
        anp: &'a crate::study::anp::AnpType,
        procedure: Procedure,
        aerodrome: super::Aerodrome,
    ) -> Result<Self> {
        let weight_lb = origin_of(anp, procedure, ProfileChoice::default())?.weight_lb;
        let balance = Self::new(
            Airframe {
                anp,
                weight_lb,
                aerodrome,
                procedure,
            },
            None,
        );
        balance.usual()?;
        Ok(balance)
    }

    fn usual(&self) -> Result<&[FixedPoint]> {
        let Airframe {
            anp,
            procedure,
            aerodrome,
            ..
        } = self.airframe;
        let usual = self.usual.get_or_init(|| {
            fixed_points(
                anp,
                procedure,
                &origin_of(anp, procedure, ProfileChoice::default())?,
                aerodrome,
            )
        });
        usual.as_deref().map_err(Clone::clone)
    }

    /// The power that overcomes the drag, and gains `gradient` metres of energy height with each metre of air.
    fn power(&self, point: &ProfilePoint, gradient: f64) -> Option<f64> {
        let air = self
            .airframe
            .aerodrome
            .air_at(point.height_m / METRES_PER_FOOT);
        let drag_ratio = interpolate(
            &self.drag_ratios,
            air.calibrated_kt(point.speed_m_s / M_S_PER_KNOT),
        );
        let power = self
            .airframe
            .anp
            .power_of(self.airframe.load_lb(&air) * (drag_ratio + gradient))
            .ok()?;
        power.is_finite().then(|| power.max(LEAST_POWER))
    }

    /// Gives level thrust to each leg that a cap has made level. None if the type's data cannot tell it.
    pub fn with_level_thrust(
        &self,
        points: &[ProfilePoint],
        ceilings_m: &[f64],
    ) -> Option<Vec<ProfilePoint>> {
        let mut flown = vec![points[0]];
        for pair in points.windows(2) {
            let length_m = pair[1].s_m - pair[0].s_m;
            let is_held = pair[0].state == State::CRUISE
                && pair[0].height_m == pair[1].height_m
                && ceilings_m.contains(&pair[0].height_m);
            if is_held && length_m > 0.0 {
                let fraction = (TRANSITION_M / length_m).min(0.5);
                for point in
                    [fraction, 1.0 - fraction].map(|fraction| pair[0].towards(pair[1], fraction))
                {
                    flown.push(ProfilePoint {
                        power: Some(self.power(&point, 0.0)?),
                        ..point
                    });
                }
            }
            flown.push(pair[1]);
        }
        Some(flown)
    }

    /// The same motion with the power that it needs. On the runway, the power is that of the type's default profile.
    pub fn with_estimated_power(&self, points: &[ProfilePoint]) -> Result<Vec<ProfilePoint>> {
        let Airframe { anp, procedure, .. } = self.airframe;
        let usual = self.usual()?;
        let most = usual
            .iter()
            .map(|point| point.power)
            .fold(LEAST_POWER, f64::max);
        let idle = usual
            .iter()
            .map(|point| point.power)
            .fold(most, f64::min)
            .max(LEAST_POWER);
        let least = if procedure == Procedure::Approach {
            idle
        } else {
            LEAST_POWER
        };
        let most = most.max(
            anp.static_thrust_lb
                .and_then(|thrust_lb| anp.power_of(thrust_lb).ok())
                .unwrap_or(most),
        );

        let aloft_m = airborne_span_m(points);
        let mut stations = with_transitions(points);
        for point in &mut stations {
            // Touchdown belongs to the approach, and lift-off to the take-off roll.
            let is_aloft = point.height_m > 0.0
                || (procedure == Procedure::Approach && point.s_m <= aloft_m[1]);
            let power = if is_aloft {
                let needed = self.power(point, self.energy_gradient(points, point, aloft_m));
                needed.map_or_else(
                    || power_at_height(usual, point.height_m),
                    |power| power.clamp(least, most),
                )
            } else {
                power_on_runway(usual, points, point.s_m)
            };
            point.power = Some(power.max(LEAST_POWER));
        }
        Ok(stations)
    }

    /// What height and speed gain around a point, with each metre of air. A recorded flight's scatter evens out.
    fn energy_gradient(
        &self,
        points: &[ProfilePoint],
        point: &ProfilePoint,
        aloft_m: [f64; 2],
    ) -> f64 {
        let from_m = (point.s_m - TRANSITION_M).max(aloft_m[0]);
        let to_m = (point.s_m + TRANSITION_M).min(aloft_m[1]);
        let energy_m = |s_m: f64| {
            let there = ProfilePoint::at(points, s_m);
            there.height_m + there.speed_m_s.powi(2) / (2.0 * GRAVITY_M_S2)
        };
        let ground_per_air = 1.0 - self.airframe.aerodrome.headwind_m_s / point.speed_m_s.max(30.0);
        (energy_m(to_m) - energy_m(from_m)) / (to_m - from_m).max(1.0) * ground_per_air
    }
}

/// From lift-off to the end, or from the start to touchdown.
fn airborne_span_m(points: &[ProfilePoint]) -> [f64; 2] {
    let first = points
        .iter()
        .position(|point| point.height_m > 0.0)
        .unwrap_or(0);
    let last = points
        .iter()
        .rposition(|point| point.height_m > 0.0)
        .unwrap_or(0);
    [
        points[first.saturating_sub(1)].s_m,
        points[(last + 1).min(points.len() - 1)].s_m,
    ]
}

/// Adds a point near each end of a long leg, so that the leg has its own thrust in between.
fn with_transitions(points: &[ProfilePoint]) -> Vec<ProfilePoint> {
    let mut all = vec![points[0]];
    for pair in points.windows(2) {
        let fraction = TRANSITION_M / (pair[1].s_m - pair[0].s_m);
        let is_roll = pair.iter().all(|point| point.height_m == 0.0);
        if fraction < 0.3 && !is_roll {
            all.push(pair[0].towards(pair[1], fraction));
            all.push(pair[0].towards(pair[1], 1.0 - fraction));
        } else if fraction < 0.3 && pair[0].s_m == 0.0 && pair[0].speed_m_s > pair[1].speed_m_s {
            // Reverse thrust comes soon after touchdown.
            all.push(pair[0].towards(pair[1], 0.1));
        }
        all.push(pair[1]);
    }
    all
}

fn power_at_height(usual: &[FixedPoint], height_m: f64) -> f64 {
    let aloft = usual.iter().filter(|point| point.height_ft > 0.0);
    let mut knots: Vec<(f64, f64)> = aloft
        .map(|point| (point.height_ft * METRES_PER_FOOT, point.power))
        .collect();
    knots.sort_by(|a, b| a.0.total_cmp(&b.0));
    interpolate(&knots, height_m)
}

/// The power of the usual profile after the same share of its roll.
fn power_on_runway(usual: &[FixedPoint], points: &[ProfilePoint], s_m: f64) -> f64 {
    let rolling: Vec<f64> = points
        .iter()
        .filter(|point| point.height_m == 0.0)
        .map(|point| point.s_m)
        .collect();
    let knots: Vec<(f64, f64)> = usual
        .iter()
        .filter(|point| point.height_ft == 0.0)
        .map(|point| (point.distance_ft, point.power))
        .collect();
    let (Some(first), Some(last), [from_m, .., to_m]) = (knots.first(), knots.last(), &rolling[..])
    else {
        return power_at_height(usual, 0.0);
    };
    interpolate(
        &knots,
        crate::base::lerp(first.0, last.0, (s_m - from_m) / (to_m - from_m).max(1.0)),
    )
}
