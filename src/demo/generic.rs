//! Four made-up types in the layout of the ANP database, so that Doc 29 can be tried without it.

use crate::formats::anp::{AnpFile, Database, TableKind};
use std::sync::{Arc, LazyLock};

macro_rules! table {
    ($kind:ident, $name:literal) => {
        AnpFile {
            kind: TableKind::$kind,
            name: $name.to_owned(),
            bytes: include_bytes!(concat!("../../assets/generic-anp/", $name)).to_vec(),
        }
    };
}

/// Their tables.
pub fn files() -> Vec<AnpFile> {
    vec![
        table!(Aircraft, "Aircraft.csv"),
        table!(Noise, "NPD_data.csv"),
        table!(Spectra, "Spectral_classes.csv"),
        table!(FixedPoints, "Default_fixed_point_profiles.csv"),
        table!(DepartureSteps, "Default_departure_procedural_steps.csv"),
        table!(ApproachSteps, "Default_approach_procedural_steps.csv"),
        table!(Weights, "Default_weights.csv"),
        table!(Flaps, "Aerodynamic_coefficients.csv"),
        table!(Jets, "Jet_engine_coefficients.csv"),
        table!(Propellers, "Propeller_engine_coefficients.csv"),
    ]
}

/// Read once, and then shared.
pub fn database() -> Arc<Database> {
    static DATABASE: LazyLock<Arc<Database>> =
        LazyLock::new(|| Arc::new(Database::of(files()).expect("the embedded tables are sound")));
    Arc::clone(&DATABASE)
}
