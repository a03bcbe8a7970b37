use super::fit::Fit;
use super::*;
use crate::base::assert_close;
use crate::study::{Leg, Shape};

const START: Xy = Xy::new(-1500.0, 0.0);

fn straight(length_m: f64) -> Leg {
    Leg::Straight { length_m }
}

fn arc(turn_deg: f64, radius_m: f64) -> Leg {
    Leg::Arc { turn_deg, radius_m }
}

fn sd_m(along_m: f64) -> f64 {
    0.02 * (along_m - 2000.0).max(0.0)
}

/// 300 made-up flights about a route from the runway outward, with a fix every 4 s and 15 m of noise on each.
/// The first `outliers` stray by 4 to 7 SD. The one gate lies 1 km before the end.
fn traffic(
    legs: &[Leg],
    procedure: Procedure,
    outliers: usize,
    seed: u64,
) -> (Vec<Recording>, Gate) {
    let route = Fit {
        start: START,
        heading_deg: 90.0,
        legs: legs.to_vec(),
    };
    let place = |along_m: f64, aside_m: f64| {
        let (at, heading_deg) = route.at(&[along_m / route.length_m()])[0];
        at + Xy::from_heading(heading_deg).right() * aside_m
    };
    let mut random = fastrand::Rng::with_seed(seed);
    let mut normal =
        || (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (std::f64::consts::TAU * random.f64()).cos();
    let flight = |number: usize| {
        let stray = if number < outliers {
            (4.0 + (number % 4) as f64) * if number.is_multiple_of(3) { -1.0 } else { 1.0 }
        } else {
            normal()
        };
        let step_m = 320.0 + 20.0 * normal();
        let climb = 1.0 + 0.05 * normal();
        let count = (route.length_m() / step_m) as usize;
        let fix = |n: usize| {
            let along_m = step_m * if procedure.lands() { count - n } else { n } as f64;
            let height_m = if procedure.lands() {
                0.0524 * along_m
            } else {
                0.1 * climb * (along_m - 1800.0).max(0.0)
            };
            let at = place(along_m, stray * sd_m(along_m)) + Xy::new(normal(), normal()) * 15.0;
            Fix {
                time_s: 4.0 * n as f64,
                at,
                height_m,
                on_ground: height_m == 0.0,
            }
        };
        Recording {
            id: number.to_string(),
            aircraft: "A320".to_owned(),
            procedure: Some(procedure),
            fixes: (0..=count).map(fix).collect(),
        }
    };
    (
        (0..300).map(flight).collect(),
        [-3500.0, 3500.0]
            .map(|aside_m| place(route.length_m() - 1000.0, aside_m))
            .into(),
    )
}

#[track_caller]
fn assert_recovered(legs: &[Leg], procedure: Procedure, outliers: usize) {
    let turns = |legs: &[Leg]| -> Vec<(f64, f64)> {
        legs.iter()
            .filter_map(|leg| {
                if let Leg::Arc { turn_deg, radius_m } = *leg {
                    Some((turn_deg, radius_m))
                } else {
                    None
                }
            })
            .collect()
    };
    for seed in 1..=3 {
        let (recordings, gate) = traffic(legs, procedure, outliers, seed);
        let route = FittedRoute::derive(
            &recordings,
            &[gate],
            None,
            &[],
            &|_| 0.0,
            FitOptions::default(),
        )
        .unwrap();
        let Shape::Vector {
            start, segments, ..
        } = route.track.outward()
        else {
            panic!("a route has segments")
        };
        println!("{start:.0?} {segments:.1?}");
        assert_eq!(route.track.procedure, procedure);
        assert!(start.at.distance(START) < 50.0);
        let found = turns(
            &segments
                .iter()
                .map(|segment| segment.leg)
                .collect::<Vec<_>>(),
        );
        assert_eq!(found.len(), turns(legs).len());
        for (found, true_turn) in found.into_iter().zip(turns(legs)) {
            assert_close(found.0, true_turn.0, 2.0);
            assert_close(found.1 / true_turn.1, 1.0, 0.05);
        }
        assert_eq!(start.sd_m, 0.0);
        let (on_runway, aloft) = segments.split_at(usize::from(procedure.takes_off()));
        let mut along_m = 0.0;
        for segment in on_runway {
            // The flights lift off after 1800 m.
            along_m += segment.leg.length_m();
            assert!(segment.end_sd_m == 0.0 && along_m >= 1800.0, "{segment:?}");
        }
        for segment in aloft {
            along_m += segment.leg.length_m();
            assert_close(segment.end_sd_m / sd_m(along_m).hypot(15.0), 1.0, 0.2);
        }
        let profile = route.profile("Mean".to_owned(), 0.0, 0.0).unwrap();
        let (s_m, height_m) = if procedure.lands() {
            (-8000.0, 419.2)
        } else {
            (8000.0, 620.0)
        };
        assert_close(
            crate::study::ProfilePoint::at(&profile.points, s_m).height_m,
            height_m,
            15.0,
        );
    }
}

#[test]
fn a_turn_is_recovered_from_noisy_flights() {
    assert_recovered(
        &[straight(5000.0), arc(75.0, 3000.0), straight(8000.0)],
        Procedure::Departure,
        0,
    );
}

#[test]
fn an_s_bend_is_recovered() {
    assert_recovered(
        &[
            straight(5000.0),
            arc(-60.0, 3000.0),
            arc(80.0, 4000.0),
            straight(6000.0),
        ],
        Procedure::Departure,
        0,
    );
}

#[test]
fn a_turn_of_180_degrees_is_recovered() {
    assert_recovered(
        &[straight(5000.0), arc(-180.0, 2500.0), straight(7000.0)],
        Procedure::Departure,
        0,
    );
}

#[test]
fn outliers_do_not_bend_the_route() {
    assert_recovered(
        &[straight(5000.0), arc(75.0, 3000.0), straight(8000.0)],
        Procedure::Departure,
        9,
    );
}

#[test]
fn an_approach_is_recovered() {
    assert_recovered(
        &[straight(9000.0), arc(90.0, 3500.0), straight(6000.0)],
        Procedure::Approach,
        0,
    );
}

#[test]
fn too_few_flights_through_the_gates_name_the_gate_at_fault() {
    let (recordings, gate) = traffic(&[straight(9000.0)], Procedure::Departure, 0, 1);
    let astray = vec![Xy::new(0.0, 5000.0), Xy::new(0.0, 6000.0)];
    let problem = FittedRoute::derive(
        &recordings,
        &[gate, astray],
        None,
        &[],
        &|_| 0.0,
        FitOptions::default(),
    )
    .err()
    .unwrap();
    assert!(
        problem.cause.contains("too few flights")
            && problem.cause.contains("gate 1: 300, gate 2: 0"),
        "{problem}"
    );
}

#[test]
fn a_recording_that_begins_on_short_final_is_an_approach() {
    let fix = |second: i32| {
        let time_s = f64::from(second);
        let at = Xy::new(70.0 * time_s - 0.4 * time_s * time_s, 0.0);
        super::Fix {
            time_s,
            at,
            height_m: (60.0 - 3.5 * time_s).max(0.0),
            on_ground: second > 17,
        }
    };
    let raw = Recording {
        id: "made up".to_owned(),
        aircraft: String::new(),
        procedure: None,
        fixes: (0..50).map(fix).collect(),
    };
    let flights = super::clean(
        vec![raw],
        super::HeightDatum::Arp,
        0.0,
        &|_| 0.0,
        &mut Default::default(),
    );
    assert_eq!(
        flights[0].procedure,
        Some(crate::study::Procedure::Approach)
    );
}
