//! What one row of each of ANP's tables says.

use super::columns::{Cells, key};
use crate::base::{Result, ensure};
use crate::noise::spectral::{Bands, NOMINAL_HZ};
use crate::study::Procedure;
use crate::study::Quantity;
use crate::study::anp::{
    AnpOperation, AnpType, ApproachKind, ApproachStep, DepartureKind, DepartureStep, EngineKind,
    FixedPoint, Flap, Mounting, NPD_DISTANCES_FT, NpdRow, PowerUnit, Stage, Thrust, ThrustRating,
};

/// A type with nothing from the other tables yet, and the ids by which it names their rows.
pub struct AircraftRow {
    pub anp: AnpType,
    pub noise_id: String,
    pub departure_class: String,
    pub approach_class: String,
}

/// A row of a noise table.
pub struct NoiseRow {
    pub procedure: Procedure,
    pub quantity: Quantity,
    pub row: NpdRow,
}

/// A step or a point, with the profile that it belongs to.
pub struct InProfile<T> {
    pub procedure: Procedure,
    pub name: String,
    pub stage: String,
    pub number: f64,
    pub content: T,
}

fn procedure(cells: &Cells, title: &str) -> Result<Procedure> {
    use Procedure::{Approach, Departure};
    cells.one_of(
        title,
        &[
            ("A", Approach),
            ("D", Departure),
            ("Approach", Approach),
            ("Arrival", Approach),
            ("Departure", Departure),
        ],
    )
}

fn power_unit(parameter: &str) -> PowerUnit {
    let words = key(parameter);
    let is_thrust = words.contains("cnt") || words.contains("thrust");
    match () {
        () if (is_thrust && parameter.contains('%')) || words == "percent" => PowerUnit::Percent,
        () if (is_thrust && words.ends_with("lb")) || words == "pounds" => PowerUnit::Pounds,
        () => {
            let bracketed = parameter.split(['(', ')']).nth(1);
            PowerUnit::Other(bracketed.unwrap_or(parameter).trim().to_owned())
        }
    }
}

pub fn aircraft(cells: &Cells) -> Result<AircraftRow> {
    let engine_count = cells.number("Number Of Engines")?;
    ensure!(
        engine_count.fract() == 0.0,
        "there cannot be {engine_count} engines"
    );
    let anp = AnpType {
        id: cells.name("ACFT_ID")?,
        description: cells.text("Description"),
        engine: cells.one_of(
            "Engine Type",
            &[
                ("Jet", EngineKind::Jet),
                ("Turboprop", EngineKind::Turboprop),
                ("Piston", EngineKind::Piston),
            ],
        )?,
        engine_count: engine_count as u8,
        max_take_off_lb: cells.weight_lb("Max Gross Takeoff Weight (lb)")?,
        max_landing_lb: cells.weight_lb("Max Gross Landing Weight (lb)")?,
        static_thrust_lb: cells
            .optional("Max Sea Level Static Thrust (lb)")?
            .filter(|thrust_lb| *thrust_lb != 0.0),
        power_unit: power_unit(&cells.name("Power Parameter")?),
        mounting: cells.one_of(
            "Lateral Directivity Identifier",
            &[
                ("Wing", Mounting::Wing),
                ("Fuselage", Mounting::Fuselage),
                ("Prop", Mounting::Propeller),
            ],
        )?,
        departure: AnpOperation::default(),
        approach: AnpOperation::default(),
        ratings: Vec::new(),
        stages: Vec::new(),
        procedures: Vec::new(),
    };
    anp.check()?;
    Ok(AircraftRow {
        anp,
        noise_id: cells.name("NPD_ID")?,
        departure_class: cells.text("Departure Spectral Class ID"),
        approach_class: cells.text("Approach Spectral Class ID"),
    })
}

/// None for the metrics of perceived noise.
pub fn noise(cells: &Cells) -> Result<Option<NoiseRow>> {
    let metrics = [
        ("SEL", Some(Quantity::Exposure)),
        ("LAmax", Some(Quantity::Maximum)),
        ("EPNL", None),
        ("PNLTM", None),
    ];
    let Some(quantity) = cells.one_of("Noise Metric", &metrics)? else {
        return Ok(None);
    };
    let mut row = NpdRow {
        power: cells.number("Power Setting")?,
        levels_db: [0.0; 10],
    };
    for (level_db, distance_ft) in row.levels_db.iter_mut().zip(NPD_DISTANCES_FT) {
        *level_db = cells.number(&format!("L_{distance_ft}ft"))?;
    }
    row.check()?;
    Ok(Some(NoiseRow {
        procedure: procedure(cells, "Op Mode")?,
        quantity,
        row,
    }))
}

pub fn spectrum(cells: &Cells) -> Result<Bands> {
    let mut levels_db = Bands::default();
    for (level_db, frequency_hz) in levels_db.iter_mut().zip(NOMINAL_HZ) {
        *level_db = cells.number(&format!("L_{frequency_hz}Hz"))?;
        ensure!(
            (-100.0..=200.0).contains(level_db),
            "{level_db} is no level in dB"
        );
    }
    Ok(levels_db)
}

pub fn fixed_point(cells: &Cells) -> Result<InProfile<FixedPoint>> {
    Ok(InProfile {
        procedure: procedure(cells, "Op Type")?,
        name: cells.name("Profile_ID")?,
        stage: cells.text("Stage Length"),
        number: cells.number("Point Number")?,
        content: FixedPoint {
            distance_ft: cells.number("Distance (ft)")?,
            height_ft: cells.number("Altitude AFE (ft)")?,
            true_airspeed_kt: cells.number("TAS (kt)")?,
            power: cells.number("Power Setting")?,
        },
    })
}

pub fn departure_step(cells: &Cells) -> Result<InProfile<DepartureStep>> {
    Ok(InProfile {
        procedure: Procedure::Departure,
        name: cells.name("Profile_ID")?,
        stage: cells.name("Stage Length")?,
        number: cells.number("Step Number")?,
        content: DepartureStep {
            kind: cells.one_of(
                "Step Type",
                &DepartureKind::ALL.map(|kind| (kind.label(), kind)),
            )?,
            rating: cells.text("Thrust Rating"),
            flap: cells.text("Flap_ID"),
            end_height_ft: cells.optional("End Point Altitude (ft)")?,
            climb_ft_min: cells.optional("Rate Of Climb (ft/min)")?,
            end_cas_kt: cells.optional("End Point CAS (kt)")?,
            acceleration_percent: cells.optional("Accel Percentage (%)")?,
            distance_ft: cells.optional("Distance (ft)")?,
        },
    })
}

pub fn approach_step(cells: &Cells) -> Result<InProfile<ApproachStep>> {
    Ok(InProfile {
        procedure: Procedure::Approach,
        name: cells.name("Profile_ID")?,
        stage: String::new(),
        number: cells.number("Step Number")?,
        content: ApproachStep {
            kind: cells.one_of(
                "Step Type",
                &ApproachKind::ALL.map(|kind| (kind.label(), kind)),
            )?,
            flap: cells.text("Flap_ID"),
            start_height_ft: cells.optional("Start Altitude (ft)")?,
            start_cas_kt: cells.optional("Start CAS (kt)")?,
            descent_deg: cells.optional("Descent Angle (deg)")?,
            touchdown_roll_ft: cells.optional("Touchdown Roll (ft)")?,
            distance_ft: cells.optional("Distance (ft)")?,
            thrust_percent: cells.optional("Start Thrust (%)")?,
        },
    })
}

pub fn stage(cells: &Cells) -> Result<Stage> {
    Ok(Stage {
        name: cells.name("Stage Length")?,
        weight_lb: cells.weight_lb("Weight (lb)")?,
    })
}

pub fn flap(cells: &Cells) -> Result<(Procedure, Flap)> {
    let procedure = procedure(cells, "Op Type")?;
    let flap = Flap {
        id: cells.name("Flap_ID")?,
        roll_ft_lb: cells.optional("B")?,
        speed_kt_root_lb: cells.optional(if procedure == Procedure::Approach {
            "D"
        } else {
            "C"
        })?,
        drag_ratio: cells.number("R")?,
    };
    Ok((procedure, flap))
}

/// None for the row `General`, which gives thrust from EPR or N1. No step asks for that.
pub fn jet_rating(cells: &Cells) -> Result<Option<ThrustRating>> {
    let name = cells.name("Thrust Rating")?;
    if name.eq_ignore_ascii_case("General") {
        return Ok(None);
    }
    let thrust = Thrust::Jet {
        base_lb: cells.number("E")?,
        lb_per_kt: cells.number("F")?,
        lb_per_ft: cells.number("Ga")?,
        lb_per_ft2: cells.number("Gb")?,
        lb_per_c: cells.number("H")?,
    };
    Ok(Some(ThrustRating { name, thrust }))
}

pub fn propeller_rating(cells: &Cells) -> Result<ThrustRating> {
    let thrust = Thrust::Propeller {
        efficiency: cells.number("Propeller Efficiency")?,
        power_hp: cells.number("Installed Net Propulsive Power (hp)")?,
    };
    Ok(ThrustRating {
        name: cells.name("Thrust Rating")?,
        thrust,
    })
}
