//! The steps of an approach, by Appendix B. Each ends at the start of the next, so they are worked out backwards.

use super::performance::{
    Airframe, FT_S_PER_KT, GRAVITY_FT_S2, Point, REFERENCE_HEADWIND_KT, TRANSITION_FT, in_step,
    needed,
};
use crate::base::{Result, bail, ensure, lerp, lerp_squares};
use crate::study::anp::{ApproachKind, ApproachStep};

const IDLE: &str = "IdleApproach";

/// In radians, and 0 for a level step.
fn descent_angle(step: &ApproachStep) -> Result<f64> {
    if step.kind.is_level() {
        return Ok(0.0);
    }
    let angle_deg = needed(step.descent_deg.map(f64::abs), "Descent Angle")?;
    ensure!(
        (0.01..=45.0).contains(&angle_deg),
        "its Descent Angle cannot be {angle_deg}°"
    );
    Ok(angle_deg.to_radians())
}

/// The thrust of a descent at a constant calibrated speed.
fn descent_thrust_lb(
    airframe: &Airframe,
    flap: &str,
    angle: f64,
    height_ft: f64,
    calibrated_kt: f64,
) -> Result<f64> {
    let extra_wind_kt = airframe.aerodrome.headwind_kt() - REFERENCE_HEADWIND_KT;
    let share = airframe.drag_ratio(flap)? - angle.sin() / 1.03
        + 1.03 * angle.sin() * extra_wind_kt / calibrated_kt;
    Ok(airframe.load_lb(&airframe.aerodrome.air_at(height_ft)) * share)
}

fn touchdown(airframe: &Airframe, land: &ApproachStep, angle: f64) -> Result<Point> {
    let calibrated_kt = airframe.runway_speed_kt(&land.flap)?;
    Ok(Point {
        distance_ft: 0.0,
        height_ft: 0.0,
        true_kt: airframe.aerodrome.air_at(0.0).true_kt(calibrated_kt),
        thrust_lb: descent_thrust_lb(airframe, &land.flap, angle, 0.0, calibrated_kt)?,
    })
}

/// The start of a step in the air that ends at `end`.
fn start(airframe: &Airframe, step: &ApproachStep, end: &Point) -> Result<Point> {
    let aerodrome = &airframe.aerodrome;
    let height_ft = needed(step.start_height_ft, "Start Altitude")?;
    let air = aerodrome.air_at(height_ft);
    let calibrated_kt = match step.start_cas_kt {
        None if step.kind == ApproachKind::Level => {
            aerodrome.air_at(end.height_ft).calibrated_kt(end.true_kt)
        }
        stated => needed(stated, "Start CAS")?,
    };
    ensure!(calibrated_kt > 0.0, "its Start CAS cannot be 0");
    let true_kt = air.true_kt(calibrated_kt);
    let angle = descent_angle(step)?;
    let length_ft = if step.kind.is_level() {
        needed(step.distance_ft, "Distance")?
    } else {
        ensure!(
            height_ft >= end.height_ft,
            "it starts at {height_ft:.0} ft, below the {:.0} ft of the next step",
            end.height_ft
        );
        (height_ft - end.height_ft) / angle.tan()
    };

    let thrust_lb = match step.kind {
        ApproachKind::Descend => {
            descent_thrust_lb(airframe, &step.flap, angle, height_ft, calibrated_kt)?
        }
        ApproachKind::Level => airframe.load_lb(&air) * airframe.drag_ratio(&step.flap)?,
        ApproachKind::DescendDecel | ApproachKind::LevelDecel => {
            ensure!(length_ft > 0.0, "it has no length to slow down in");
            let over_ground_ft_s =
                |true_kt: f64| FT_S_PER_KT * (true_kt - aerodrome.headwind_kt() / angle.cos());
            let acceleration_ft_s2 = (over_ground_ft_s(end.true_kt).powi(2)
                - over_ground_ft_s(true_kt).powi(2))
                * angle.cos()
                / (2.0 * length_ft);
            let drag = airframe.drag_ratio(&step.flap)? * angle.cos();
            airframe.load_lb(&air) * (drag - angle.sin() + acceleration_ft_s2 / GRAVITY_FT_S2)
        }
        ApproachKind::DescendIdle | ApproachKind::LevelIdle => {
            airframe.rated_thrust_lb(IDLE, calibrated_kt, &air)?
        }
        ApproachKind::Land | ApproachKind::Decelerate => bail!("it cannot come before the landing"),
    };
    Ok(Point {
        distance_ft: end.distance_ft - length_ft,
        height_ft,
        true_kt,
        thrust_lb,
    })
}

fn keeps_thrust(step: &ApproachStep, next: &ApproachStep) -> bool {
    let are_alike = step.kind == next.kind
        && step.flap.eq_ignore_ascii_case(&next.flap)
        && step.descent_deg == next.descent_deg;
    are_alike || (step.kind.is_idle() && next.kind.is_idle())
}

/// The point near a step's end at which the thrust starts to change.
fn transition(
    airframe: &Airframe,
    step: &ApproachStep,
    start: &Point,
    end: &Point,
) -> Result<Point> {
    let fraction = 1.0 - (TRANSITION_FT / (end.distance_ft - start.distance_ft)).min(0.5);
    let height_ft = lerp(start.height_ft, end.height_ft, fraction);
    let air = airframe.aerodrome.air_at(height_ft);
    let true_kt = match step.kind {
        ApproachKind::Level => start.true_kt,
        _ => lerp_squares(start.true_kt, end.true_kt, fraction),
    };
    let thrust_lb = if step.kind.is_idle() {
        airframe.rated_thrust_lb(IDLE, air.calibrated_kt(true_kt), &air)?
    } else {
        start.thrust_lb * airframe.aerodrome.air_at(start.height_ft).pressure_ratio
            / air.pressure_ratio
    };
    Ok(Point {
        distance_ft: lerp(start.distance_ft, end.distance_ft, fraction),
        height_ft,
        true_kt,
        thrust_lb,
    })
}

/// The start of a step on the runway, after a step that started at `last_ft`.
fn rolling(
    airframe: &Airframe,
    step: &ApproachStep,
    before: &ApproachStep,
    last_ft: f64,
) -> Result<Point> {
    ensure!(
        step.kind == ApproachKind::Decelerate,
        "it cannot come after the landing"
    );
    let length_ft = match before.kind {
        ApproachKind::Land => needed(before.touchdown_roll_ft, "Touchdown Roll"),
        _ => needed(before.distance_ft, "Distance"),
    };
    Ok(Point {
        distance_ft: last_ft + length_ft.map_err(|problem| problem.about("the step before it"))?,
        height_ft: 0.0,
        true_kt: airframe
            .aerodrome
            .air_at(0.0)
            .true_kt(needed(step.start_cas_kt, "Start CAS")?),
        thrust_lb: needed(step.thrust_percent, "Start Thrust")? / 100.0
            * airframe.anp.stated_static_thrust_lb()?,
    })
}

/// The points in the order of the flight, with touchdown at the distance 0.
pub fn fly(airframe: &Airframe, steps: &[ApproachStep]) -> Result<Vec<Point>> {
    let located = |index: usize| move |problem| in_step(problem, index, steps[index].kind.label());
    let Some(land) = steps
        .iter()
        .position(|step| step.kind == ApproachKind::Land)
    else {
        bail!("no step is a landing");
    };
    let Some(last_descent) = steps[..land].iter().rposition(|step| !step.kind.is_level()) else {
        bail!("no step descends to the landing");
    };
    let angle = descent_angle(&steps[last_descent]).map_err(located(last_descent))?;

    let mut points = vec![touchdown(airframe, &steps[land], angle).map_err(located(land))?];
    for index in (0..land).rev() {
        let step = &steps[index];
        let end = points[points.len() - 1];
        let start = start(airframe, step, &end).map_err(located(index))?;
        if start.distance_ft < end.distance_ft && !keeps_thrust(step, &steps[index + 1]) {
            points.push(transition(airframe, step, &start, &end).map_err(located(index))?);
        }
        points.push(start);
    }
    points.reverse();

    for index in land + 1..steps.len() {
        let last_ft = points[points.len() - 1].distance_ft;
        points.push(
            rolling(airframe, &steps[index], &steps[index - 1], last_ft).map_err(located(index))?,
        );
    }
    Ok(points)
}
