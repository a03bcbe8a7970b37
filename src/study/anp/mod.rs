//! An aircraft as the ANP database describes it. All of it is in ANP's own units: feet, knots and pounds.

mod npd;
mod steps;

pub use npd::{NPD_DISTANCES_FT, NpdRow, NpdTable};
pub use steps::{
    AnpOrigin, AnpProcedure, ApproachKind, ApproachStep, Definition, DepartureKind, DepartureStep,
    FixedPoint, Steps,
};

use super::{BANDS, Procedure};
use crate::base::{Problem, ProblemKind, Result, bail, ensure};
use serde::{Deserialize, Serialize};

/// An arrival weighs this share of the greatest landing weight.
const LANDING_WEIGHT_SHARE: f64 = 0.9;

/// All that Doc 29 needs of one type.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AnpType {
    /// Such as `A320-232`.
    pub id: String,
    pub description: String,
    pub engine: EngineKind,
    pub engine_count: u8,
    pub max_take_off_lb: f64,
    pub max_landing_lb: f64,
    /// Of one engine, at sea level.
    pub static_thrust_lb: Option<f64>,
    pub power_unit: PowerUnit,
    pub mounting: Mounting,
    pub departure: AnpOperation,
    pub approach: AnpOperation,
    pub ratings: Vec<ThrustRating>,
    pub stages: Vec<Stage>,
    pub procedures: Vec<AnpProcedure>,
}

/// What drives the aircraft.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum EngineKind {
    Jet,
    Turboprop,
    Piston,
}

/// Where the engines are, which shapes the sound to the side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Mounting {
    Wing,
    Fuselage,
    Propeller,
}

/// What the power of the noise tables and of profiles is given in.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum PowerUnit {
    /// The corrected net thrust of one engine.
    Pounds,
    /// The same, as a share of the static thrust.
    Percent,
    /// One that no thrust can be turned into, such as `RPM`.
    Other(String),
}

/// What differs between departures and approaches.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AnpOperation {
    pub sel: NpdTable,
    pub lamax: NpdTable,
    /// The spectral class: unweighted, at 1000 ft.
    pub spectrum_db: Option<[f64; BANDS]>,
    pub flaps: Vec<Flap>,
    /// Added to both metrics, where this type stands in for another.
    pub offset_db: f64,
}

/// The aerodynamic coefficients of one flap setting.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Flap {
    pub id: String,
    /// B, which gives the length of the take-off roll.
    pub roll_ft_lb: Option<f64>,
    /// C or D: the speed of lift-off or touchdown, over the root of the weight.
    pub speed_kt_root_lb: Option<f64>,
    /// R, the drag over the lift.
    pub drag_ratio: f64,
}

/// A named setting of the engines, such as `MaxClimb`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ThrustRating {
    pub name: String,
    pub thrust: Thrust,
}

/// The coefficients of one engine's corrected net thrust.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Thrust {
    /// ANP's E, F, Ga, Gb and H.
    Jet {
        base_lb: f64,
        lb_per_kt: f64,
        lb_per_ft: f64,
        lb_per_ft2: f64,
        lb_per_c: f64,
    },
    Propeller {
        efficiency: f64,
        power_hp: f64,
    },
}

/// A class of trip lengths, and the weight that it takes off with.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stage {
    /// `1` to `9`, or `M` for the greatest weight.
    pub name: String,
    pub weight_lb: f64,
}

/// Which ANP type flies for an ICAO designator.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Designator {
    /// Such as `A20N`.
    pub code: String,
    pub anp_id: String,
    pub departure_db: f64,
    pub approach_db: f64,
    /// Why this type and these offsets.
    pub basis: String,
}

fn check_offset(offset_db: f64) -> Result<()> {
    ensure!(
        offset_db.abs() <= 30.0,
        "an offset lies between −30 and 30 dB, not {offset_db}"
    );
    Ok(())
}

impl Designator {
    /// Whether it names both types, and its offsets are possible.
    pub fn check(&self) -> Result<()> {
        ensure!(!self.code.trim().is_empty(), "the designator is empty");
        ensure!(
            !self.anp_id.trim().is_empty(),
            "{} has no ANP type",
            self.code
        );
        check_offset(self.departure_db)?;
        check_offset(self.approach_db)
    }
}

impl EngineKind {
    /// In lower case, for a sentence.
    pub fn label(self) -> &'static str {
        match self {
            Self::Jet => "jet",
            Self::Turboprop => "turboprop",
            Self::Piston => "piston",
        }
    }
}

impl PowerUnit {
    /// What stands after a number.
    pub fn symbol(&self) -> &str {
        match self {
            Self::Pounds => "lb",
            Self::Percent => "%",
            Self::Other(name) => name,
        }
    }
}

impl AnpOperation {
    /// The row of a flap setting, in either letter case.
    pub fn flap(&self, id: &str) -> Result<&Flap> {
        ensure!(!id.is_empty(), "it names no flap setting");
        let Some(flap) = self
            .flaps
            .iter()
            .find(|flap| flap.id.eq_ignore_ascii_case(id))
        else {
            bail!("the table Aerodynamic_coefficients has no row for flap {id}");
        };
        Ok(flap)
    }
}

impl AnpType {
    /// The data of departures, or of approaches.
    pub fn operation(&self, procedure: Procedure) -> &AnpOperation {
        if procedure == Procedure::Approach {
            &self.approach
        } else {
            &self.departure
        }
    }

    /// The same type as a proxy for another.
    pub fn with_offsets(&self, departure_db: f64, approach_db: f64) -> Self {
        let mut proxy = self.clone();
        proxy.departure.offset_db = departure_db;
        proxy.approach.offset_db = approach_db;
        proxy
    }

    /// The coefficients of a rating, in either letter case.
    pub fn rating(&self, name: &str) -> Option<Thrust> {
        let rating = self
            .ratings
            .iter()
            .find(|rating| rating.name.eq_ignore_ascii_case(name))?;
        Some(rating.thrust)
    }

    /// The names of its profiles, each once, with the default one first.
    pub fn profile_names(&self, procedure: Procedure) -> Vec<&str> {
        let mut names: Vec<&str> = Vec::new();
        for own in self
            .procedures
            .iter()
            .filter(|own| own.procedure == procedure)
        {
            if !names.contains(&own.name.as_str()) {
                names.push(&own.name);
            }
        }
        names.sort_by_key(|name| !name.eq_ignore_ascii_case("DEFAULT"));
        names
    }

    /// One profile at each of its stage lengths. With no name, it is the default profile.
    pub fn stages_of(
        &self,
        procedure: Procedure,
        name: Option<&str>,
    ) -> Result<Vec<&AnpProcedure>> {
        let names = self.profile_names(procedure);
        let kind = procedure.label();
        let Some(default) = names.first() else {
            let cause = format!(
                "{} has no {kind} in the tables of procedural steps and of fixed points",
                self.id
            );
            return Err(Problem::error(cause).of_kind(ProblemKind::Unflyable));
        };
        let name = name.unwrap_or(default);
        let is_meant =
            |own: &&AnpProcedure| own.procedure == procedure && own.name.eq_ignore_ascii_case(name);
        let found: Vec<&AnpProcedure> = self.procedures.iter().filter(is_meant).collect();
        ensure!(
            !found.is_empty(),
            "{} has no {kind} {name} (known: {})",
            self.id,
            names.join(", ")
        );
        Ok(found)
    }

    /// The weight that a flight has unless the user gives another.
    pub fn usual_weight_lb(&self, procedure: &AnpProcedure) -> Result<f64> {
        if procedure.procedure == Procedure::Approach {
            return Ok(LANDING_WEIGHT_SHARE * self.max_landing_lb);
        }
        match self
            .stages
            .iter()
            .find(|stage| stage.name.eq_ignore_ascii_case(&procedure.stage))
        {
            Some(stage) => Ok(stage.weight_lb),
            // Fixed points need a weight only under a cap.
            None if matches!(procedure.definition, Definition::Points(_)) => {
                Ok(self.max_take_off_lb)
            }
            None => bail!(
                "{}: the table Default_weights has no row for stage length {}",
                self.id,
                procedure.stage
            ),
        }
    }

    /// A thrust in the unit of the noise tables.
    pub fn power_of(&self, thrust_lb: f64) -> Result<f64> {
        match &self.power_unit {
            PowerUnit::Pounds => Ok(thrust_lb),
            PowerUnit::Percent => Ok(100.0 * thrust_lb / self.stated_static_thrust_lb()?),
            PowerUnit::Other(unit) => {
                bail!("its noise goes by {unit}, which no thrust can be turned into")
            }
        }
    }

    /// The static thrust, for what cannot do without it.
    pub fn stated_static_thrust_lb(&self) -> Result<f64> {
        self.static_thrust_lb.ok_or_else(|| {
            Problem::error("the table Aircraft gives no Max Sea Level Static Thrust")
        })
    }

    /// Whether what it has is possible. What it lacks shows when it is flown.
    pub fn check(&self) -> Result<()> {
        ensure!(
            (1..=12).contains(&self.engine_count),
            "an aircraft has from 1 to 12 engines"
        );
        let stage_weights_lb = self.stages.iter().map(|stage| stage.weight_lb);
        for weight_lb in stage_weights_lb.chain([self.max_take_off_lb, self.max_landing_lb]) {
            steps::check_weight(weight_lb)?;
        }
        ensure!(
            self.static_thrust_lb
                .is_none_or(|thrust_lb| (1.0..1e7).contains(&thrust_lb)),
            "the static thrust must be a positive force"
        );
        for operation in [&self.departure, &self.approach] {
            operation.sel.check()?;
            operation.lamax.check()?;
            check_offset(operation.offset_db)?;
        }
        Ok(())
    }
}
