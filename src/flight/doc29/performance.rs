//! What departures and approaches share: an aircraft of one weight, the thrust of its engines, and the points flown.

use super::aerodrome::{Aerodrome, AirState};
use super::{approach, departure};
use crate::base::{Problem, ProblemKind, Result, bail, ensure};
use crate::study::Procedure;
use crate::study::anp::{AnpOrigin, AnpType, Definition, FixedPoint, Steps, Thrust};

pub const FT_S_PER_KT: f64 = 1.687_81;
pub const GRAVITY_FT_S2: f64 = 32.174;
/// The coefficients hold for this headwind.
pub const REFERENCE_HEADWIND_KT: f64 = 8.0;
/// A change of thrust takes this distance, or half its step.
pub const TRANSITION_FT: f64 = 1000.0;

/// One type at one weight, at one aerodrome.
#[derive(Clone, Copy)]
pub struct Airframe<'a> {
    pub anp: &'a AnpType,
    pub weight_lb: f64,
    pub aerodrome: Aerodrome,
    pub procedure: Procedure,
}

/// A corner of a profile, with the corrected net thrust of one engine.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub distance_ft: f64,
    pub height_ft: f64,
    pub true_kt: f64,
    pub thrust_lb: f64,
}

/// A value that this kind of step needs. `name` is that of its column.
pub fn needed(value: Option<f64>, name: &str) -> Result<f64> {
    let Some(value) = value else {
        bail!("it lacks its {name}")
    };
    ensure!((0.0..1e6).contains(&value), "its {name} cannot be {value}");
    Ok(value)
}

/// Puts a step's number and kind before a problem.
pub fn in_step(problem: Problem, index: usize, kind: &str) -> Problem {
    problem.about(format!("step {} ({kind})", index + 1))
}

/// The row that limits a rating on a hot day.
fn hot_partner(rating: &str) -> String {
    match rating.to_ascii_lowercase().as_str() {
        "maxtakeoff" => "MaxTkoffHiTemp".to_owned(),
        "reducetakeoff" => "ReduTkoffHiTemp".to_owned(),
        "maxcontinuous" => "MaxContHiTemp".to_owned(),
        _ => format!("{rating}HiTemp"),
    }
}

fn thrust_lb(thrust: Thrust, calibrated_kt: f64, air: &AirState) -> f64 {
    match thrust {
        Thrust::Jet {
            base_lb,
            lb_per_kt,
            lb_per_ft,
            lb_per_ft2,
            lb_per_c,
        } => {
            let altitude_ft = air.pressure_altitude_ft;
            base_lb
                + lb_per_kt * calibrated_kt
                + lb_per_ft * altitude_ft
                + lb_per_ft2 * altitude_ft.powi(2)
                + lb_per_c * air.temperature_c
        }
        Thrust::Propeller {
            efficiency,
            power_hp,
        } => 326.0 * efficiency * power_hp / (air.true_kt(calibrated_kt) * air.pressure_ratio),
    }
}

impl Airframe<'_> {
    /// W/(δ·N): the corrected weight that one engine has to move.
    pub fn load_lb(&self, air: &AirState) -> f64 {
        self.weight_lb / (air.pressure_ratio * f64::from(self.anp.engine_count))
    }

    /// The thrust at a rating, which the heat of the day may limit.
    pub fn rated_thrust_lb(&self, rating: &str, calibrated_kt: f64, air: &AirState) -> Result<f64> {
        ensure!(!rating.is_empty(), "it names no thrust rating");
        let Some(thrust) = self.anp.rating(rating) else {
            bail!(
                "neither Jet_engine_coefficients nor Propeller_engine_coefficients has a row for the rating {rating}"
            );
        };
        let usual_lb = thrust_lb(thrust, calibrated_kt, air);
        let Thrust::Jet {
            base_lb,
            lb_per_kt,
            lb_per_c,
            ..
        } = thrust
        else {
            return Ok(usual_lb);
        };
        let hot_lb = match self.anp.rating(&hot_partner(rating)) {
            Some(partner) => thrust_lb(partner, calibrated_kt, air),
            None if self.procedure == Procedure::Approach => f64::INFINITY,
            None => {
                lb_per_kt * calibrated_kt
                    + (base_lb + 30.0 * lb_per_c) * (1.0 - 0.006 * air.temperature_c) / 0.82
            }
        };
        Ok(usual_lb.min(hot_lb))
    }

    /// The speed of lift-off or touchdown with these flaps.
    pub fn runway_speed_kt(&self, flap: &str) -> Result<f64> {
        let column = if self.procedure == Procedure::Approach {
            "D"
        } else {
            "C"
        };
        match self
            .anp
            .operation(self.procedure)
            .flap(flap)?
            .speed_kt_root_lb
        {
            Some(coefficient) if coefficient > 0.0 => Ok(coefficient * self.weight_lb.sqrt()),
            _ => bail!("flap {flap} has no coefficient {column} in Aerodynamic_coefficients"),
        }
    }

    /// R, the drag over the lift with these flaps.
    pub fn drag_ratio(&self, flap: &str) -> Result<f64> {
        Ok(self.anp.operation(self.procedure).flap(flap)?.drag_ratio)
    }

    fn fly(&self, steps: &Steps) -> Result<Vec<FixedPoint>> {
        let points = match steps {
            Steps::Departure(steps) => departure::fly(self, steps)?,
            Steps::Approach(steps) => approach::fly(self, steps)?,
        };
        let mut fixed = Vec::new();
        for Point {
            distance_ft,
            height_ft,
            true_kt,
            thrust_lb,
        } in points
        {
            ensure!(
                (distance_ft + height_ft + true_kt + thrust_lb).is_finite(),
                "its steps lead out of the atmosphere"
            );
            fixed.push(FixedPoint {
                distance_ft,
                height_ft,
                true_airspeed_kt: true_kt,
                power: self.anp.power_of(thrust_lb)?,
            });
        }
        Ok(fixed)
    }
}

/// The points of a profile: its steps as flown at this aerodrome, or else the type's fixed points of its name.
pub fn fixed_points(
    anp: &AnpType,
    procedure: Procedure,
    origin: &AnpOrigin,
    aerodrome: Aerodrome,
) -> Result<Vec<FixedPoint>> {
    let Some(steps) = &origin.steps else {
        for own in anp.stages_of(procedure, Some(&origin.name))? {
            if let Definition::Points(points) = &own.definition
                && own.stage == origin.stage
            {
                return Ok(points.clone());
            }
        }
        bail!("{} has no fixed points called {}", anp.id, origin.name);
    };
    let airframe = Airframe {
        anp,
        weight_lb: origin.weight_lb,
        aerodrome,
        procedure,
    };
    airframe.fly(steps).map_err(|problem| {
        let stage = if origin.stage.is_empty() {
            String::new()
        } else {
            format!(", stage {}", origin.stage)
        };
        let subject = format!("{}, {} {}{stage}", anp.id, procedure.label(), origin.name);
        problem.about(subject).of_kind(ProblemKind::Unflyable)
    })
}
