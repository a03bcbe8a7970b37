//! Builds the embedded study from its compact description in `assets/demo.ron`.

mod fleet;
mod site;

use crate::study::{DEMO_NOTICE, Study};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

#[derive(Deserialize)]
struct Description {
    spectra: BTreeMap<String, Vec<f64>>,
    aircraft: Vec<fleet::Aircraft>,
    profiles: Vec<fleet::ProfileFamily>,
    land: site::Land,
    points: Vec<(f64, f64)>,
    day: Vec<f64>,
    sites: Vec<site::SiteDescription>,
    partial: fleet::PartialAircraft,
    procedures: Vec<fleet::FlightProcedure>,
}

pub fn study() -> Arc<Study> {
    static STUDY: LazyLock<Arc<Study>> = LazyLock::new(|| Arc::new(build()));
    Arc::clone(&STUDY)
}

pub fn build() -> Study {
    let description: Description =
        ron::from_str(include_str!("../../assets/demo.ron")).expect("the embedded description is sound");
    let mut study = Study {
        title: "Demo".to_owned(),
        notice: DEMO_NOTICE.to_owned(),
        sancte_version: "2.00".to_owned(),
        sources: description.aircraft.iter().map(|aircraft| Arc::new(aircraft.source(&description.spectra))).collect(),
        ..Study::default()
    };
    study.profiles = description.profiles.iter().flat_map(|family| family.profiles(&description.aircraft)).collect();
    study.sites = description.sites.iter().map(|site| site.build(&description, &study)).collect();
    study.sources.push(Arc::new(description.partial.source()));
    for procedure in &description.procedures {
        let (profile, combination) = procedure.build(study.sites[0].prefix, description.partial.id);
        study.profiles.push(profile);
        study.sites[0].combinations.push(combination);
    }
    study.profiles.sort_by(|a, b| a.name.cmp(&b.name));
    study.sites.iter_mut().for_each(|site| site.combinations.sort_by_key(|combination| combination.code));
    study
}

#[cfg(test)]
pub mod fixture;
