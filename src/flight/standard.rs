//! Standard profiles from a SANC-DB record, by tables 1 and 2 and equations 1 and 2 of the sonAIR report.

use crate::base::{Problem, Result, bail, ensure};
use crate::study::{Aircraft, Procedure, Profile, ProfilePoint, State, StateRecord};

/// Profiles reach at least this far, as SANC-TE's do.
const LENGTH_M: f64 = 50_000.0;

/// The power of a departure. SANC-DB gives it in the last digit of a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Power {
    Standard = 0,
    Flex = 1,
    Full = 2,
    Afterburner = 9,
}

impl Power {
    /// The powers that a source can take off with, in the order of their states.
    pub fn offered_by(source: &Aircraft) -> Vec<Self> {
        let has = |power: &Self| {
            source
                .states()
                .iter()
                .any(|record| record.state == power.state_in(State::TAKE_OFF))
        };
        [Self::Standard, Self::Flex, Self::Full, Self::Afterburner]
            .into_iter()
            .filter(has)
            .collect()
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Standard => "standard power",
            Self::Flex => "flex power",
            Self::Full => "full power",
            Self::Afterburner => "afterburner",
        }
    }

    fn state_in(self, phase: State) -> State {
        State(phase.0 + self as u8)
    }
}

/// A phase's state, speed and path angle.
#[derive(Clone, Copy)]
struct Phase {
    state: State,
    speed_m_s: f64,
    tan_path_angle: f64,
}

impl Phase {
    fn sloping(record: &StateRecord, speed_m_s: f64) -> Result<Self> {
        let climb_m_s = record.roll_m_or_climb_m_s.abs();
        ensure!(
            0.0 < climb_m_s && climb_m_s < speed_m_s,
            "state {} climbs or sinks {climb_m_s} m/s at a speed of {speed_m_s} m/s, which gives no path angle",
            record.state
        );
        Ok(Self {
            state: record.state,
            speed_m_s,
            tan_path_angle: climb_m_s / (speed_m_s.powi(2) - climb_m_s.powi(2)).sqrt(),
        })
    }
}

/// The standard profile, for a departure at the first power that the source offers.
pub fn standard_profile(source: &Aircraft, procedure: Procedure, name: String) -> Result<Profile> {
    standard_profile_at(source, procedure, Power::Standard, name)
}

/// The standard profile. A phase that lacks `power` is flown at the first power that it has.
pub fn standard_profile_at(
    source: &Aircraft,
    procedure: Procedure,
    power: Power,
    name: String,
) -> Result<Profile> {
    let need = |state: State| {
        source.in_phase(power.state_in(state)).ok_or_else(|| {
            Problem::error(format!(
                "aircraft {} has no {} state",
                source.number,
                state.label()
            ))
        })
    };
    let climb = need(State::CLIMB).ok();
    let cruise = source.in_phase(State::CRUISE);
    // Pseudo-cruise: continuous climb stands in.
    let top = cruise.map_or_else(|| need(State::CLIMB), Ok)?;
    let point = |s_m: f64, above_m: f64, speed_m_s: f64, state| {
        ProfilePoint::new(s_m, source.source_height_m + above_m, speed_m_s, state)
    };
    let mut landing_roll_m = 0.0;
    let points = match procedure {
        Procedure::Departure => {
            let roll = need(State::TAKE_OFF)?;
            let initial_record = need(State::INITIAL_CLIMB)?;
            let initial = Phase::sloping(initial_record, initial_record.speed_m_s)?;
            // Pseudo-continuous climb: the speed of cruise, and all else from initial climb.
            let continuous = Phase::sloping(
                climb.unwrap_or(initial_record),
                climb.unwrap_or(top).speed_m_s,
            )?;
            let mut s_m = roll.roll_m_or_climb_m_s.max(0.0);
            let mut points = vec![
                point(0.0, 0.0, 0.0, roll.state),
                point(s_m, 0.0, roll.speed_m_s, initial.state),
            ];
            for (from_m, to_m, phase, next) in [
                (0.0, 100.0, initial, initial.state),
                (100.0, 500.0, initial, continuous.state),
                (500.0, 1500.0, continuous, continuous.state),
                (1500.0, 2500.0, continuous, top.state),
            ] {
                s_m += (to_m - from_m) / phase.tan_path_angle;
                points.push(point(s_m, to_m, phase.speed_m_s, next));
            }
            // The report lets the speed jump here; a point given twice says so.
            points.extend(
                [s_m, (s_m + 1000.0).max(LENGTH_M)]
                    .map(|s_m| point(s_m, 2500.0, top.speed_m_s, top.state)),
            );
            points
        }
        Procedure::Approach => {
            let record = need(State::FINAL_APPROACH)?;
            let roll = need(State::LANDING)?;
            let approach = Phase::sloping(record, record.speed_m_s)?;
            let at = |above_m: f64, speed_m_s: f64| {
                point(
                    -above_m / approach.tan_path_angle,
                    above_m,
                    speed_m_s,
                    approach.state,
                )
            };
            let descent = at(2500.0, top.speed_m_s);
            landing_roll_m = roll.roll_m_or_climb_m_s.max(0.0);
            vec![
                point(
                    (descent.s_m - 1000.0).min(-LENGTH_M),
                    2500.0,
                    top.speed_m_s,
                    top.state,
                ),
                descent,
                at(1000.0, approach.speed_m_s),
                at(100.0, approach.speed_m_s),
                point(0.0, 0.0, roll.speed_m_s, roll.state),
                point(landing_roll_m, 0.0, 0.0, roll.state),
            ]
        }
        Procedure::Circuit => bail!("SANC-DB gives no standard circuit"),
    };
    let description = description(source, procedure, points[0].state);
    let mut profile = Profile {
        id: crate::study::Id::NEW,
        name,
        description,
        procedure,
        source_height_m: source.source_height_m,
        landing_roll_m,
        recorded: false,
        points,
        anp: None,
    };
    profile.points.dedup();
    profile.check()?;
    Ok(profile)
}

/// What a standard profile that starts in this state is called.
fn description(source: &Aircraft, procedure: Procedure, first_state: State) -> String {
    let mut description = format!(
        "Standard {} of {} from its SANC-DB record",
        procedure.label(),
        source.name
    );
    let offered = Power::offered_by(source);
    if let Some(flown) = offered
        .iter()
        .find(|power| power.state_in(State::TAKE_OFF) == first_state)
        && offered.len() > 1
    {
        description += &format!(", with {}", flown.label());
    }
    description
}
