//! Made-up logs for the tests of all that uses one.

use super::LogImport;
use crate::base::{Progress, assert_close};
use crate::crs::System;
use crate::demo::fixture;
use crate::demo::radar::{Radar, Wanted};
use crate::formats::choices::Choices;
use crate::study::{Combination, Draft, Study, Subject};
use crate::workflow::anp::{self, AnpLibrary};
use std::sync::Arc;

/// The study with a second scenario, which holds made-up radar tracks of its first.
pub fn with_made_up_log(study: &Study, wanted: Wanted) -> (Study, Subject) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("flights.csv");
    let counted = study.first_subject().unwrap();
    Radar::of(study, counted, wanted)
        .unwrap()
        .write(&path, &Progress::default())
        .unwrap();
    let mut draft = Draft::new(study, counted.setup);
    let choices = Choices::in_system(System::Own);
    LogImport {
        paths: vec![path],
        choices,
        ..LogImport::default()
    }
    .run(&mut draft, &Progress::default())
    .unwrap();
    let airport = draft.airport().unwrap();
    let subject = airport.subject_of(airport.scenarios.iter().next_back().unwrap());
    (draft.study().clone(), subject)
}

/// The study's first departure and its approach, flown by a made-up ANP type in its own procedures, and no other flight.
pub fn with_anp_types(mut study: Study) -> Study {
    let airport = &mut study.airports[0];
    airport
        .combinations
        .retain(|own| ["D00", "A00"].contains(&own.code.to_string().as_str()));
    let kept: Vec<Combination> = airport.combinations.iter().cloned().collect();
    for scenario in airport.scenarios.iter_mut() {
        scenario
            .movements
            .retain(|own| kept.iter().any(|kept| kept.id == own.combination));
    }
    let mut draft = Draft::new(&study, study.first_subject().unwrap().setup);
    let source = AnpLibrary::generic()
        .resolve("GEN-NARROW", &[])
        .unwrap()
        .add_to(&mut draft)
        .unwrap();
    let aircraft = draft.study().source(source).unwrap().clone();
    for own in kept {
        let profile = anp::ensure_procedure(
            &mut draft,
            &aircraft,
            own.code.procedure,
            Default::default(),
        )
        .unwrap();
        draft
            .update(Combination {
                id: own.id,
                ..Combination::new(own.code, own.route, profile, source)
            })
            .unwrap();
    }
    draft.study().clone()
}

#[test]
fn the_counts_of_a_log_keep_each_aircraft_s_flights_and_hours() {
    let (study, subject) = with_made_up_log(
        &fixture::study(),
        Wanted {
            days: 3,
            flights: Some(150),
            ..Wanted::default()
        },
    );
    let logged = super::Logged::of(&Arc::new(study.clone()), subject).unwrap();
    let mut draft = Draft::new(&study, subject.setup);
    let (table, _) = super::counts::add_counted(
        &mut draft,
        subject,
        None,
        Default::default(),
        &Progress::default(),
    )
    .unwrap();
    assert_eq!(table.rows.len(), 2);
    let scenario = draft
        .airport()
        .unwrap()
        .scenarios
        .iter()
        .next_back()
        .unwrap();
    assert_close(scenario.flights(), 50.0, 1e-9);
    let at_nine = logged
        .selection
        .flights
        .iter()
        .filter(|own| own.time.hour() == 9)
        .count();
    assert_close(
        scenario
            .movements
            .iter()
            .map(|own| own.by_hour.unwrap()[9])
            .sum(),
        at_nine as f64 / 3.0,
        1e-9,
    );
}
