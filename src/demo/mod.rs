//! The embedded studies: the demo, from its compact description in `assets/demo.ron`, and the valley example.

mod airport;
mod fleet;
pub mod generic;
pub mod radar;
pub mod valley;

use crate::study::{Standing, Study};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

#[derive(Deserialize)]
struct Description {
    spectra: BTreeMap<String, Vec<f64>>,
    aircraft: Vec<fleet::AircraftRecipe>,
    profiles: Vec<fleet::ProfileFamily>,
    land: airport::Land,
    points: Vec<(f64, f64)>,
    day: Vec<f64>,
    airports: Vec<airport::AirportDescription>,
    partial: fleet::PartialAircraft,
    procedures: Vec<fleet::FlightProcedure>,
}

impl Description {
    fn read() -> Self {
        ron::from_str(include_str!("../../assets/demo.ron"))
            .expect("the embedded description is sound")
    }
}

/// Built once, and then shared.
pub fn study() -> Arc<Study> {
    static STUDY: LazyLock<Arc<Study>> = LazyLock::new(|| Arc::new(build()));
    Arc::clone(&STUDY)
}

/// Built anew.
pub fn build() -> Study {
    let description = Description::read();
    let mut study = Study {
        title: "Demo".to_owned(),
        standing: Standing::Demo,
        sancte_version: "2.00".to_owned(),
        fleet: description
            .aircraft
            .iter()
            .map(|aircraft| aircraft.source(&description.spectra))
            .collect(),
        ..Study::default()
    };
    study.fleet.insert(description.partial.source());
    let mut profiles: Vec<_> = description
        .profiles
        .iter()
        .flat_map(|family| family.profiles(&description.aircraft))
        .collect();
    profiles.extend(
        description
            .procedures
            .iter()
            .map(fleet::FlightProcedure::profile),
    );
    profiles.sort_by(|a, b| a.name.cmp(&b.name));
    study.profiles.extend(profiles);
    for (n, airport) in description.airports.iter().enumerate() {
        // The partial source flies only at the first airport.
        let procedures = if n == 0 {
            &description.procedures[..]
        } else {
            &[]
        };
        let airport = airport.build(&description, &study, procedures);
        study.airports.insert(airport);
    }
    study
}

#[cfg(test)]
pub mod fixture;
