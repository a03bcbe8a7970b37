//! The steps of a departure, by Appendix B. Each starts from the last point, and adds its end.

use super::aerodrome::AirState;
use super::performance::{
    Airframe, FT_S_PER_KT, GRAVITY_FT_S2, Point, REFERENCE_HEADWIND_KT, TRANSITION_FT, in_step,
    needed,
};
use crate::base::{Result, bail, ensure, lerp, lerp_squares};
use crate::study::anp::{DepartureKind, DepartureStep, Thrust};

/// The rating of the least thrust that still climbs with one engine out.
pub const MINIMUM_THRUST: &str = "MinimumThrust";
/// What a level step has in place of a rating.
const ADAPTED_THRUST: &str = "AdaptedThrust";
/// The acceleration, as a share of gravity, that a step keeps by climbing less.
const LEAST_ACCELERATION: f64 = 0.02;
const LEAST_GRADIENT: f64 = 0.01;
const FASTEST_KT: f64 = 500.0;
const MOST_ITERATIONS: usize = 100;

/// K, which allows for the headwind and for the true airspeed that grows in a climb.
fn climb_factor(calibrated_kt: f64) -> f64 {
    // Several aircraft climb at exactly 200 kt.
    if calibrated_kt <= 200.001 { 1.01 } else { 0.95 }
}

/// One step of one aircraft.
struct Stepping<'a> {
    airframe: &'a Airframe<'a>,
    step: &'a DepartureStep,
}

/// Where a step ends.
#[derive(Clone, Copy)]
struct End {
    length_ft: f64,
    height_ft: f64,
    calibrated_kt: f64,
}

impl Stepping<'_> {
    fn rating(&self) -> &str {
        if self.step.kind == DepartureKind::Level {
            ADAPTED_THRUST
        } else {
            &self.step.rating
        }
    }

    fn air_at(&self, height_ft: f64) -> AirState {
        self.airframe.aerodrome.air_at(height_ft)
    }

    fn thrust_lb(&self, calibrated_kt: f64, air: &AirState) -> Result<f64> {
        let airframe = self.airframe;
        if self.step.kind == DepartureKind::Level {
            return Ok(airframe.drag_ratio(&self.step.flap)? * airframe.load_lb(air));
        }
        if !self.rating().eq_ignore_ascii_case(MINIMUM_THRUST) {
            return airframe.rated_thrust_lb(self.rating(), calibrated_kt, air);
        }
        let engines = f64::from(airframe.anp.engine_count);
        let gradient: f64 = match airframe.anp.engine_count {
            1 => bail!("{MINIMUM_THRUST} needs two engines or more"),
            2 => 0.012,
            3 => 0.015,
            _ => 0.017,
        };
        let climb = gradient.atan().sin() / climb_factor(calibrated_kt);
        Ok(airframe.load_lb(air) * engines / (engines - 1.0)
            * (climb + airframe.drag_ratio(&self.step.flap)?))
    }

    /// X: the thrust that is left for climbing and accelerating, as a share of the weight.
    fn spare_thrust(&self, calibrated_kt: f64, air: &AirState) -> Result<f64> {
        Ok(
            self.thrust_lb(calibrated_kt, air)? / self.airframe.load_lb(air)
                - self.airframe.drag_ratio(&self.step.flap)?,
        )
    }

    /// By how much the wind stretches a distance that holds for the reference wind.
    fn wind_factor(&self, speed_kt: f64) -> Result<f64> {
        let headwind_kt = self.airframe.aerodrome.headwind_kt();
        ensure!(
            speed_kt > headwind_kt.max(REFERENCE_HEADWIND_KT),
            "at {speed_kt:.0} kt it is no faster than the wind"
        );
        Ok((speed_kt - headwind_kt) / (speed_kt - REFERENCE_HEADWIND_KT))
    }

    fn point(&self, distance_ft: f64, height_ft: f64, calibrated_kt: f64) -> Result<Point> {
        let air = self.air_at(height_ft);
        Ok(Point {
            distance_ft,
            height_ft,
            true_kt: air.true_kt(calibrated_kt),
            thrust_lb: self.thrust_lb(calibrated_kt, &air)?,
        })
    }

    /// The start of roll, and lift-off.
    fn take_off(&self) -> Result<[Point; 2]> {
        let airframe = self.airframe;
        let flap = &self.step.flap;
        let calibrated_kt = airframe.runway_speed_kt(flap)?;
        let Some(roll_ft_lb) = airframe
            .anp
            .departure
            .flap(flap)?
            .roll_ft_lb
            .filter(|b| *b > 0.0)
        else {
            bail!("flap {flap} has no coefficient B in Aerodynamic_coefficients");
        };
        let air = self.air_at(0.0);
        let mut lift_off = self.point(0.0, 0.0, calibrated_kt)?;
        ensure!(
            lift_off.thrust_lb > 0.0,
            "there is too little thrust to take off"
        );

        let corrected_lb = airframe.weight_lb / air.pressure_ratio;
        let level_ft = roll_ft_lb * air.temperature_ratio * corrected_lb * airframe.load_lb(&air)
            / lift_off.thrust_lb
            * self.wind_factor(calibrated_kt)?.powi(2);
        let acceleration_ft_s2 = (FT_S_PER_KT * lift_off.true_kt).powi(2) / (2.0 * level_ft);
        let uphill_ft_s2 = acceleration_ft_s2 - GRAVITY_FT_S2 * airframe.aerodrome.gradient;
        ensure!(
            uphill_ft_s2 > 0.0,
            "there is too little thrust to take off up this runway"
        );
        lift_off.distance_ft = level_ft * acceleration_ft_s2 / uphill_ft_s2;

        // A propeller's formula has no value at rest.
        let thrust_lb = match airframe.anp.rating(self.rating()) {
            Some(Thrust::Propeller { .. }) => lift_off.thrust_lb,
            _ => self.thrust_lb(0.0, &air)?,
        };
        Ok([
            Point {
                distance_ft: 0.0,
                height_ft: 0.0,
                true_kt: 0.0,
                thrust_lb,
            },
            lift_off,
        ])
    }

    fn climb(&self, from: &Point, calibrated_kt: f64) -> Result<Option<End>> {
        let height_ft = needed(self.step.end_height_ft, "End Point Altitude")?;
        if height_ft <= from.height_ft {
            return Ok(None);
        }
        let middle = self.air_at((from.height_ft + height_ft) / 2.0);
        let sine = climb_factor(calibrated_kt) * self.spare_thrust(calibrated_kt, &middle)?;
        ensure!(
            sine > 0.0,
            "there is too little thrust to climb to {height_ft:.0} ft"
        );
        let angle = sine.min(1.0).asin() / self.wind_factor(calibrated_kt)?;
        ensure!(
            sine < 1.0 && angle < std::f64::consts::FRAC_PI_2,
            "there is so much thrust for this weight that it would climb vertically"
        );
        Ok(Some(End {
            length_ft: (height_ft - from.height_ft) / angle.tan(),
            height_ft,
            calibrated_kt,
        }))
    }

    /// G, the gradient of an acceleration that has this spare thrust.
    fn gradient(&self, spare: f64, mean_kt: f64) -> Result<f64> {
        let wanted = match self.step.acceleration_percent {
            _ if self.step.kind == DepartureKind::LevelAccelerate => 0.0,
            Some(percent) => {
                ensure!(
                    (0.0..=100.0).contains(&percent),
                    "its Accel Percentage cannot be {percent}"
                );
                spare * (1.0 - percent / 100.0)
            }
            None => {
                needed(self.step.climb_ft_min, "Rate Of Climb")? / (60.0 * FT_S_PER_KT * mean_kt)
            }
        };
        if spare - wanted >= LEAST_ACCELERATION {
            return Ok(wanted);
        }
        let reduced = spare - LEAST_ACCELERATION;
        ensure!(
            reduced >= LEAST_GRADIENT,
            "there is too little thrust to accelerate"
        );
        Ok(reduced)
    }

    fn accelerate(&self, from: &Point, from_calibrated_kt: f64) -> Result<Option<End>> {
        let calibrated_kt = needed(self.step.end_cas_kt, "End Point CAS")?;
        ensure!(
            calibrated_kt <= FASTEST_KT,
            "its End Point CAS of {calibrated_kt} kt is more than the {FASTEST_KT} kt up to which the method is taken to hold"
        );
        if calibrated_kt <= from_calibrated_kt {
            return Ok(None);
        }
        let true_kt = |height_ft: f64| self.air_at(height_ft).true_kt(calibrated_kt);
        let mean_kt = |height_ft: f64| lerp_squares(from.true_kt, true_kt(height_ft), 0.5);
        let is_level = self.step.kind == DepartureKind::LevelAccelerate;
        let mut height_ft = from.height_ft + if is_level { 0.0 } else { 250.0 };
        for _ in 0..MOST_ITERATIONS {
            let middle = self.air_at((from.height_ft + height_ft) / 2.0);
            let spare = self.spare_thrust(middle.calibrated_kt(mean_kt(height_ft)), &middle)?;
            let gradient = self.gradient(spare, mean_kt(height_ft))?;
            let gain_ft = FT_S_PER_KT.powi(2) * (true_kt(height_ft).powi(2) - from.true_kt.powi(2))
                / (2.0 * GRAVITY_FT_S2);
            let length_ft = 0.95 * gain_ft / (spare - gradient);
            let guess_ft =
                std::mem::replace(&mut height_ft, from.height_ft + length_ft * gradient / 0.95);
            if (height_ft - guess_ft).abs() < 1.0 {
                let length_ft = length_ft * self.wind_factor(mean_kt(height_ft))?;
                return Ok(Some(End {
                    length_ft,
                    height_ft,
                    calibrated_kt,
                }));
            }
        }
        bail!("there is too little thrust to reach {calibrated_kt:.0} kt at this rate of climb")
    }

    /// None for a step whose height or speed has been reached already.
    fn end(&self, from: &Point, calibrated_kt: f64) -> Result<Option<End>> {
        match self.step.kind {
            DepartureKind::Takeoff => bail!("only the first step can be a take-off"),
            DepartureKind::Climb => self.climb(from, calibrated_kt),
            DepartureKind::Accelerate | DepartureKind::LevelAccelerate => {
                self.accelerate(from, calibrated_kt)
            }
            DepartureKind::Level => {
                let length_ft = needed(self.step.distance_ft, "Distance")?;
                Ok((length_ft > 0.0).then_some(End {
                    length_ft,
                    height_ft: from.height_ft,
                    calibrated_kt,
                }))
            }
        }
    }

    /// The step's end, and before it the point where a new thrust is reached.
    fn points(&self, from: &Point, end: End, changes_thrust: bool) -> Result<Vec<Point>> {
        let last = self.point(
            from.distance_ft + end.length_ft,
            end.height_ft,
            end.calibrated_kt,
        )?;
        if !changes_thrust {
            return Ok(vec![last]);
        }
        let fraction = (TRANSITION_FT / end.length_ft).min(0.5);
        let height_ft = lerp(from.height_ft, end.height_ft, fraction);
        let calibrated_kt = match self.step.kind {
            DepartureKind::Climb => end.calibrated_kt,
            _ => self.air_at(height_ft).calibrated_kt(lerp_squares(
                from.true_kt,
                last.true_kt,
                fraction,
            )),
        };
        Ok(vec![
            self.point(
                from.distance_ft + fraction * end.length_ft,
                height_ft,
                calibrated_kt,
            )?,
            last,
        ])
    }
}

/// The points from the start of roll on.
pub fn fly(airframe: &Airframe, steps: &[DepartureStep]) -> Result<Vec<Point>> {
    let Some(first) = steps
        .first()
        .filter(|step| step.kind == DepartureKind::Takeoff)
    else {
        bail!("step 1 must be a take-off");
    };
    let mut last_flown = Stepping {
        airframe,
        step: first,
    };
    let mut points = Vec::from(
        last_flown
            .take_off()
            .map_err(|problem| in_step(problem, 0, first.kind.label()))?,
    );
    let mut calibrated_kt = airframe.runway_speed_kt(&first.flap)?;
    for (index, step) in steps.iter().enumerate().skip(1) {
        let located = |problem| in_step(problem, index, step.kind.label());
        let stepping = Stepping { airframe, step };
        let from = points[points.len() - 1];
        let Some(end) = stepping.end(&from, calibrated_kt).map_err(located)? else {
            continue;
        };
        let changes_thrust = !stepping.rating().eq_ignore_ascii_case(last_flown.rating());
        points.extend(
            stepping
                .points(&from, end, changes_thrust)
                .map_err(located)?,
        );
        calibrated_kt = end.calibrated_kt;
        last_flown = stepping;
    }
    ensure!(
        points[points.len() - 1].height_ft > 0.0,
        "no step leaves the ground"
    );
    Ok(points)
}
