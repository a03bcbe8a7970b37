//! A study's profiles from ANP's procedures.

use super::aerodrome::Aerodrome;
use super::performance::fixed_points;
use crate::base::{KG_PER_POUND, M_S_PER_KNOT, METRES_PER_FOOT, ProblemKind, Result, bail, ensure};
use crate::study::anp::{AnpOrigin, AnpProcedure, AnpType, Definition};
use crate::study::{Aircraft, Id, Procedure, Profile, ProfilePoint, State};
use std::borrow::Cow;

/// An idle engine can have a negative thrust, which the rule of squares could not take.
pub(super) const LEAST_POWER: f64 = 1.0;

/// Which of a type's profiles is meant. What is left out is the default profile, its first stage, and that one's weight.
#[derive(Clone, Copy, Debug, Default)]
pub struct ProfileChoice<'a> {
    pub name: Option<&'a str>,
    pub stage: Option<&'a str>,
    /// With no stage, it also chooses the stage whose weight is nearest.
    pub mass_kg: Option<f64>,
}

fn chosen_stage<'a>(
    anp: &AnpType,
    stages: &[&'a AnpProcedure],
    choice: ProfileChoice,
) -> Result<&'a AnpProcedure> {
    let first = stages[0];
    // An approach has one weight, however far the aircraft has come.
    if let Some(stage) = choice.stage
        && (first.procedure == Procedure::Departure || stages.len() > 1)
    {
        let Some(found) = stages
            .iter()
            .find(|own| own.stage.eq_ignore_ascii_case(stage))
        else {
            let known: Vec<&str> = stages.iter().map(|own| own.stage.as_str()).collect();
            bail!(
                "{} has no stage length {stage} in {} (known: {})",
                anp.id,
                first.name,
                known.join(", ")
            );
        };
        return Ok(found);
    }
    let Some(mass_kg) = choice.mass_kg else {
        return Ok(first);
    };
    let miss_lb = |own: &AnpProcedure| {
        anp.usual_weight_lb(own).map_or(f64::INFINITY, |weight_lb| {
            (weight_lb - mass_kg / KG_PER_POUND).abs()
        })
    };
    Ok(stages
        .iter()
        .copied()
        .min_by(|a, b| miss_lb(a).total_cmp(&miss_lb(b)))
        .unwrap_or(first))
}

/// The chosen procedure, with its weight.
pub fn origin_of(anp: &AnpType, procedure: Procedure, choice: ProfileChoice) -> Result<AnpOrigin> {
    ensure!(
        procedure != Procedure::Circuit,
        "Doc 29 has no circuits: give {} a departure and an approach",
        anp.id
    );
    let chosen = chosen_stage(anp, &anp.stages_of(procedure, choice.name)?, choice)?;
    let origin = AnpOrigin {
        type_id: anp.id.clone(),
        name: chosen.name.clone(),
        stage: chosen.stage.clone(),
        weight_lb: match choice.mass_kg {
            Some(mass_kg) => mass_kg / KG_PER_POUND,
            None => anp.usual_weight_lb(chosen)?,
        },
        steps: match &chosen.definition {
            Definition::Steps(steps) => Some(steps.clone()),
            Definition::Points(_) => None,
        },
    };
    origin.check(procedure)?;
    Ok(origin)
}

/// The profile with the points that `origin` gives at this aerodrome.
pub fn with_origin(
    profile: &Profile,
    aircraft: &Aircraft,
    origin: AnpOrigin,
    aerodrome: Aerodrome,
) -> Result<Profile> {
    origin.check(profile.procedure)?;
    let mut flown = Profile {
        points: Vec::new(),
        anp: None,
        ..profile.clone()
    };
    for point in fixed_points(aircraft.anp_data()?, profile.procedure, &origin, aerodrome)? {
        flown.points.push(ProfilePoint {
            s_m: point.distance_ft * METRES_PER_FOOT,
            height_m: profile.source_height_m + point.height_ft * METRES_PER_FOOT,
            speed_m_s: point.true_airspeed_kt * M_S_PER_KNOT,
            state: State::CRUISE,
            setting: None,
            power: Some(point.power.max(LEAST_POWER)),
        });
    }
    let about = format!(
        "{}, {} {}",
        origin.type_id,
        profile.procedure.label(),
        origin.name
    );
    flown
        .check()
        .map_err(|problem| problem.about(about).of_kind(ProblemKind::Unflyable))?;
    flown.assign_states_by_height();
    for point in &mut flown.points {
        point.state = aircraft.nearest_state(point.state);
    }
    if profile.procedure.lands() {
        flown.landing_roll_m = flown.points[flown.points.len() - 1].s_m.max(0.0);
    }
    flown.anp = Some(origin);
    Ok(flown)
}

/// A profile of the aircraft's own for a study, with no code yet. Its points are those of the standard aerodrome: each
/// flight works out its own from the steps.
pub fn new_profile(
    aircraft: &Aircraft,
    procedure: Procedure,
    origin: AnpOrigin,
) -> Result<Profile> {
    profile_at(aircraft, procedure, origin, Aerodrome::standard())
}

/// The same with the points of any aerodrome.
pub fn profile_at(
    aircraft: &Aircraft,
    procedure: Procedure,
    origin: AnpOrigin,
    aerodrome: Aerodrome,
) -> Result<Profile> {
    let blank = Profile {
        id: Id::NEW,
        name: String::new(),
        description: origin.title(&aircraft.name, procedure),
        procedure,
        source_height_m: aircraft.source_height_m,
        landing_roll_m: 0.0,
        recorded: false,
        points: Vec::new(),
        anp: None,
    };
    with_origin(&blank, aircraft, origin, aerodrome)
}

/// Whether the profile gives this type's power. Otherwise its thrust is estimated.
pub fn has_power_for(profile: &Profile, anp: &AnpType) -> bool {
    profile.points[0].power.is_some()
        && profile
            .anp
            .as_ref()
            .is_none_or(|origin| origin.type_id == anp.id)
}

/// The profile as this aircraft flies it here. Only the type that steps were written for works them out anew.
pub fn in_air<'a>(
    profile: &'a Profile,
    aircraft: &Aircraft,
    aerodrome: Aerodrome,
) -> Result<Cow<'a, Profile>> {
    match (&profile.anp, &aircraft.anp) {
        (Some(origin), Some(anp)) if origin.steps.is_some() && origin.type_id == anp.id => Ok(
            Cow::Owned(with_origin(profile, aircraft, origin.clone(), aerodrome)?),
        ),
        _ => Ok(Cow::Borrowed(profile)),
    }
}
