//! How ANP describes a profile: as the steps of a procedure, or as fixed points.

use super::AnpType;
use crate::base::{KG_PER_POUND, Result, ensure};
use crate::study::Procedure;
use serde::{Deserialize, Serialize};

const MOST_STEPS: usize = 200;

/// One of a type's profiles, at one stage length.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AnpProcedure {
    pub procedure: Procedure,
    /// Such as `ICAO_A`.
    pub name: String,
    /// Empty for the steps of an approach.
    pub stage: String,
    pub definition: Definition,
}

/// Steps follow the weight and the weather, and fixed points do not.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Definition {
    Steps(Steps),
    Points(Vec<FixedPoint>),
}

/// What the pilots do, in the order of the flight.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Steps {
    Departure(Vec<DepartureStep>),
    Approach(Vec<ApproachStep>),
}

/// A corner of a profile.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FixedPoint {
    /// From the start of roll, or from touchdown.
    pub distance_ft: f64,
    pub height_ft: f64,
    pub true_airspeed_kt: f64,
    /// In the unit of the type's noise tables.
    pub power: f64,
}

/// A step gives what holds at its end. None means that a value does not apply.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DepartureStep {
    pub kind: DepartureKind,
    pub rating: String,
    pub flap: String,
    pub end_height_ft: Option<f64>,
    pub climb_ft_min: Option<f64>,
    pub end_cas_kt: Option<f64>,
    /// The share of the spare thrust that goes into speed.
    pub acceleration_percent: Option<f64>,
    pub distance_ft: Option<f64>,
}

/// What a step of a departure does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum DepartureKind {
    Takeoff,
    Climb,
    Accelerate,
    LevelAccelerate,
    Level,
}

/// A step gives what holds at its start. None means that a value does not apply.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ApproachStep {
    pub kind: ApproachKind,
    pub flap: String,
    pub start_height_ft: Option<f64>,
    pub start_cas_kt: Option<f64>,
    pub descent_deg: Option<f64>,
    pub touchdown_roll_ft: Option<f64>,
    pub distance_ft: Option<f64>,
    /// Of the static thrust.
    pub thrust_percent: Option<f64>,
}

/// What a step of an approach does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ApproachKind {
    Descend,
    DescendDecel,
    DescendIdle,
    Level,
    LevelDecel,
    LevelIdle,
    Land,
    Decelerate,
}

/// Where a study's profile comes from in ANP.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AnpOrigin {
    /// The type whose power the profile gives.
    pub type_id: String,
    pub name: String,
    pub stage: String,
    pub weight_lb: f64,
    /// While there are steps, each flight works its points out anew, in its own air and on its own runway.
    pub steps: Option<Steps>,
}

impl DepartureKind {
    pub const ALL: [Self; 5] = [
        Self::Takeoff,
        Self::Climb,
        Self::Accelerate,
        Self::LevelAccelerate,
        Self::Level,
    ];

    /// As ANP spells it.
    pub fn label(self) -> &'static str {
        match self {
            Self::Takeoff => "Takeoff",
            Self::Climb => "Climb",
            Self::Accelerate => "Accelerate",
            Self::LevelAccelerate => "Level-Accelerate",
            Self::Level => "Level",
        }
    }
}

impl ApproachKind {
    pub const ALL: [Self; 8] = [
        Self::Descend,
        Self::DescendDecel,
        Self::DescendIdle,
        Self::Level,
        Self::LevelDecel,
        Self::LevelIdle,
        Self::Land,
        Self::Decelerate,
    ];

    /// As ANP spells it.
    pub fn label(self) -> &'static str {
        match self {
            Self::Descend => "Descend",
            Self::DescendDecel => "Descend-Decel",
            Self::DescendIdle => "Descend-Idle",
            Self::Level => "Level",
            Self::LevelDecel => "Level-Decel",
            Self::LevelIdle => "Level-Idle",
            Self::Land => "Land",
            Self::Decelerate => "Decelerate",
        }
    }

    pub fn is_idle(self) -> bool {
        matches!(self, Self::DescendIdle | Self::LevelIdle)
    }

    pub fn is_level(self) -> bool {
        matches!(self, Self::Level | Self::LevelDecel | Self::LevelIdle)
    }
}

impl Steps {
    /// The kind of flight that they describe.
    pub fn procedure(&self) -> Procedure {
        match self {
            Self::Departure(_) => Procedure::Departure,
            Self::Approach(_) => Procedure::Approach,
        }
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        match self {
            Self::Departure(steps) => steps.len(),
            Self::Approach(steps) => steps.len(),
        }
    }
}

pub(super) fn check_weight(weight_lb: f64) -> Result<()> {
    ensure!(
        (100.0..=5e6).contains(&weight_lb),
        "no aircraft weighs {weight_lb:.0} lb"
    );
    Ok(())
}

impl AnpOrigin {
    /// What its profile is called, such as `A320 ICAO_A, stage 2`.
    pub fn title(&self, aircraft: &str, procedure: Procedure) -> String {
        let is_default = self.name.eq_ignore_ascii_case("DEFAULT");
        match procedure {
            Procedure::Approach if is_default => format!("{aircraft} approach"),
            Procedure::Approach => format!("{aircraft} approach {}", self.name),
            _ if is_default => format!("{aircraft} departure, stage {}", self.stage),
            _ => format!("{aircraft} {}, stage {}", self.name, self.stage),
        }
    }

    pub fn mass_kg(&self) -> f64 {
        self.weight_lb * KG_PER_POUND
    }

    /// A warning if the weight lies well above the type's greatest. ANP's own stages pass that by a little.
    pub fn excess_weight(&self, anp: &AnpType, procedure: Procedure) -> Option<String> {
        let most_lb = if procedure == Procedure::Approach {
            anp.max_landing_lb
        } else {
            anp.max_take_off_lb
        };
        let is_listed = anp
            .stages
            .iter()
            .any(|stage| stage.weight_lb == self.weight_lb);
        (self.weight_lb > 1.02 * most_lb && !is_listed).then(|| {
            format!(
                "{:.0} kg is more than the {:.0} kg that {} may weigh on its {}",
                self.mass_kg(),
                most_lb * KG_PER_POUND,
                anp.id,
                procedure.label()
            )
        })
    }

    /// Whether it could belong to a profile of this kind.
    pub fn check(&self, procedure: Procedure) -> Result<()> {
        check_weight(self.weight_lb)?;
        if let Some(steps) = &self.steps {
            ensure!(
                steps.procedure() == procedure,
                "its steps are of another kind of flight"
            );
            ensure!(
                steps.count() <= MOST_STEPS,
                "a procedure has at most {MOST_STEPS} steps"
            );
        }
        Ok(())
    }
}
