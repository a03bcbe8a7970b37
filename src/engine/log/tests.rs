use crate::base::{Progress, Xy, assert_close};
use crate::demo::fixture;
use crate::demo::radar::Wanted;
use crate::engine::{Engine, Judge, Rating, Target, verify_with};
use crate::flight::{Airspace, Path};
use crate::study::{Study, Subject};
use crate::workflow::log::tests::{with_anp_types, with_made_up_log};

fn log_of(study: &Study, flights: usize) -> (Study, Subject) {
    with_made_up_log(
        study,
        Wanted {
            days: 2,
            flights: Some(flights),
            ..Wanted::default()
        },
    )
}

#[test]
fn bundles_keep_the_tolerances_of_the_reference_engine_by_both_methods() {
    for study in [fixture::study(), with_anp_types(fixture::study())] {
        let (study, subject) = log_of(&study, 300);
        let engine = Engine::default();
        let plan = engine
            .plan(
                &study,
                Target {
                    subject,
                    rating: Some(Rating::Lden),
                },
            )
            .unwrap();
        let agreement = verify_with(
            &engine,
            &[plan],
            40,
            Some(Judge::Reference),
            &Progress::default(),
        )
        .unwrap()[0];
        assert!(agreement.nodes >= 20 && agreement.passes, "{agreement:?}");
    }
}

#[test]
fn a_count_of_events_is_that_of_the_flights_own_maxima() {
    let (study, subject) = log_of(&fixture::study(), 60);
    let engine = Engine::default();
    let progress = Progress::default();
    let plan = engine
        .plan(
            &study,
            Target {
                subject,
                rating: Some("n70".parse().unwrap()),
            },
        )
        .unwrap();
    let grid = engine.compute(&plan, &progress).unwrap();
    let at = Xy::new(2500.0, -500.0);
    let log = &plan.log.as_ref().unwrap().log;
    let airspace = Airspace::of(&study, subject.setup).unwrap();
    let maxima_db: Vec<f64> = log
        .entries()
        .map(|(place, _)| {
            engine
                .logged_explanation(&airspace, log, place, None)
                .unwrap()
                .histories(at)
                .unwrap()[0]
                .lamax_db
        })
        .collect();
    let a_day = |from_db: f64| maxima_db.iter().filter(|own| **own >= from_db).count() as f64 / 2.0;
    assert!(a_day(70.3) > 0.0 && a_day(69.7) < 30.0);
    assert!(
        (a_day(70.3)..=a_day(69.7)).contains(&grid.sample(at)),
        "{} of {maxima_db:?}",
        grid.sample(at)
    );
}

/// The flights are made of Appendix B's own profiles, whose thrust is known. They scatter in height and speed, and carry
/// the radar's error, as real ones would.
#[test]
fn the_estimated_thrust_is_that_of_made_up_flights_of_known_thrust() {
    let counted = with_anp_types(fixture::study());
    let (study, subject) = log_of(&counted, 200);
    let airspace = Airspace::of(&study, subject.setup).unwrap();
    let log = study.scenario_of(subject).unwrap().log.clone().unwrap();
    let engine = Engine::default();
    for combination in &airspace.airport.combinations {
        let procedure = combination.code.procedure;
        let source = study.source(combination.source).unwrap();
        let known = airspace.fly(combination, false).unwrap().paths.remove(0);
        let own = log.entries().filter(|(_, entry)| {
            entry.aircraft == source.name && entry.flight.kind.procedure() == Some(procedure)
        });
        let paths: Vec<Path> = own
            .map(|(place, _)| {
                engine
                    .logged_explanation(&airspace, &log, place, None)
                    .unwrap()
                    .flight()
                    .paths[0]
                    .clone()
            })
            .collect();
        assert!(paths.len() > 10);
        let mut errors = Vec::new();
        for km in 3..11 {
            let s_m = 1000.0 * f64::from(if procedure.lands() { -km } else { km });
            let true_power = known.at_distance(s_m).power.unwrap();
            errors.extend(
                paths
                    .iter()
                    .map(|path| path.at_distance(s_m).power.unwrap() - true_power),
            );
        }
        let take_off = source.anp_data().unwrap().static_thrust_lb.unwrap();
        let mean = errors.iter().sum::<f64>() / errors.len() as f64 / take_off;
        let rms = (errors.iter().map(|error| error * error).sum::<f64>() / errors.len() as f64)
            .sqrt()
            / take_off;
        println!(
            "{} {}: mean {:+.1} %, rms {:.1} % of the static thrust",
            source.name,
            procedure.label(),
            100.0 * mean,
            100.0 * rms
        );
        assert_close(mean, 0.0, 0.04);
        assert!(rms < 0.10, "{rms}");
    }
}
