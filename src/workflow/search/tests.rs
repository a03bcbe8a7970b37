use super::front::Front;
use super::route::{self, Task, Watch};
use super::share::{self, Allowance};
use super::{Gauge, Goal, sweep};
use crate::base::{Bounds, Progress, Result, Xy, assert_close, turn_deg};
use crate::demo::fixture;
use crate::engine::Engine;
use crate::flight::detour::Turns;
use crate::grid::Lattice;
use crate::study::{
    Cap, Combination, Draft, ForbiddenArea, Leg, Movement, Population, Route, RuleSet, Shape,
    Study, Surface,
};
use crate::study::{Dwelling, Offset};
use std::sync::Arc;

/// One jet on a straight route of 14 km to the east, over flat land with a round town 8 km from the ARP.
pub fn town_under_a_straight_route() -> Study {
    let mut study = fixture::study();
    let airport = &mut study.airports[0];
    let lattice = Lattice::covering(
        Bounds {
            min: Xy::new(-4000.0, -7000.0),
            max: Xy::new(18_000.0, 7000.0),
        },
        500.0,
    )
    .unwrap();
    airport.terrains[0].lattice = lattice;
    airport.terrains[0].surface = Surface::flat(lattice).stored();
    let shape = fixture::shape(
        Xy::new(-1500.0, 0.0),
        90.0,
        &[[0.0, 3200.0, 0.0], [0.0, 14_300.0, 200.0]],
    );
    airport.routes[0] = Route {
        shape,
        offsets: Offset::normal(1),
        ..airport.routes[0].clone()
    };
    airport
        .combinations
        .retain(|own| own.code.to_string() == "D00");
    let flight = airport.combinations[0].id;
    airport.scenarios.retain(|own| own.name != "Maxima");
    airport.scenarios[0].reference_time_s = 86_400.0;
    airport.scenarios[0].movements = vec![Movement {
        by_hour: Some([5.0; 24]),
        ..Movement::new(flight, 120.0)
    }];
    let hectares =
        (-8..=8).flat_map(|i| (-8..=8).map(move |j| Xy::new(f64::from(i), f64::from(j)) * 100.0));
    let dwellings = hectares
        .filter(|at| at.length() <= 800.0)
        .map(|at| Dwelling::new(at + Xy::new(8000.0, 100.0), 50.0))
        .collect();
    airport.population = Some(
        Population {
            description: "A made-up town".to_owned(),
            dwellings,
            municipalities: Vec::new(),
        }
        .stored(),
    );
    study
}

fn annoyed() -> Goal {
    Goal::parse("HA", None, None, RuleSet::Swiss).unwrap()
}

fn task_in(study: &Study, longer_percent: f64) -> Task {
    let turns = Turns {
        least_radius_m: Some(2500.0),
        greatest_bank_deg: None,
    };
    Task {
        subject: study.first_subject().unwrap(),
        route: study.airports[0].routes[0].id,
        goal: annoyed(),
        longer_percent,
        turns,
        keep_m: Some(3200.0),
        seed: 1,
    }
}

fn found(study: &Study, task: &Task) -> Result<Front> {
    route::search(
        &Engine::default(),
        &Arc::new(study.clone()),
        task,
        &Watch::default(),
        &Progress::default(),
    )
}

/// Every way round of a grid of them, built with no help from the search: a turn away, a straight, a turn back to the
/// route's heading, a straight alongside, and the same again mirrored.
fn least_of_all_ways_round(study: &Study, task: &Task) -> f64 {
    const RADIUS_M: f64 = 2500.0;
    let engine = Engine::default();
    let gauge = Gauge::of(&task.goal, study, task.subject).unwrap();
    let mut least = f64::INFINITY;
    let grid = (0..4).flat_map(|on| {
        (-8..=8).flat_map(move |turn| {
            (0..12).flat_map(move |away| {
                (0..4).map(move |beside| [on, turn, away, beside].map(f64::from))
            })
        })
    });
    for [on, turn, away, beside] in grid.filter(|[_, turn, ..]| *turn != 0.0) {
        let turn_deg = 5.0 * turn;
        let (sin, cos) = turn_deg.abs().to_radians().sin_cos();
        let [on_m, away_m, beside_m] = [1.0 + 600.0 * on, 1.0 + 500.0 * away, 1.0 + 800.0 * beside];
        let rest_m = 14_300.0 - on_m - 4.0 * RADIUS_M * sin - 2.0 * away_m * cos - beside_m;
        let arc = |sign: f64| [sign * turn_deg, RADIUS_M, 0.0];
        let straight = |length_m: f64| [0.0, length_m, 0.0];
        let legs = [
            straight(3200.0 + on_m),
            arc(1.0),
            straight(away_m),
            arc(-1.0),
            straight(beside_m),
            arc(-1.0),
            straight(away_m),
            arc(1.0),
            straight(rest_m),
        ];
        let shape = fixture::shape(Xy::new(-1500.0, 0.0), 90.0, &legs);
        let longer_percent = 100.0 * (shape.length_m() / 17_500.0 - 1.0);
        // One that is much shorter than allowed stays nearer to the town.
        if rest_m >= 300.0
            && (0.6 * task.longer_percent..=task.longer_percent).contains(&longer_percent)
        {
            let mut other = study.clone();
            other.airports[0].routes[0].shape = shape;
            least = least.min(gauge.measure(&engine, &other).unwrap().0);
        }
    }
    least
}

#[test]
fn the_search_comes_within_three_percent_of_an_exhaustive_one_and_keeps_its_limits() {
    let study = town_under_a_straight_route();
    let task = task_in(&study, 1.5);
    let front = found(&study, &task).unwrap();
    let best = front.candidates.last().unwrap();
    let exhaustive = least_of_all_ways_round(&study, &task);
    println!(
        "today {}, searched {}, exhaustive {exhaustive}",
        front.today.value, best.value
    );
    assert!(exhaustive < 0.9 * front.today.value && best.value <= 1.03 * exhaustive);
    assert!(front.candidates.len() >= 3);
    for candidate in &front.candidates {
        let Shape::Vector { segments, .. } = &candidate.route.shape else {
            panic!("it is of straights and arcs")
        };
        let (end, heading_deg) = *candidate.route.shape.joints().last().unwrap();
        assert!(
            end.distance(Xy::new(16_000.0, 0.0)) < 0.01 && turn_deg(heading_deg, 90.0).abs() < 1e-6
        );
        assert_eq!(segments[0].leg, Leg::Straight { length_m: 3200.0 });
        assert!(
            segments
                .iter()
                .all(|own| !matches!(own.leg, Leg::Arc { radius_m, .. } if radius_m < 2500.0))
        );
        assert!(candidate.length_m <= 17_500.0 * 1.015 + 1e-3);
    }
    assert!(best.winners.unwrap().quieter > best.winners.unwrap().louder);
    assert_eq!(
        found(&study, &task).unwrap().table().csv(),
        front.table().csv()
    );
}

#[test]
fn a_forbidden_area_sends_the_route_round_the_other_side_or_is_named_as_what_blocks() {
    let mut study = town_under_a_straight_route();
    let task = task_in(&study, 4.0);
    let forbid = |study: &mut Study, min, max| {
        study.airports[0].forbidden = vec![ForbiddenArea {
            name: "Reserve".to_owned(),
            outline: fixture::rectangle(min, max),
        }]
    };
    forbid(&mut study, [7000.0, -6000.0], [9000.0, -100.0]);
    for candidate in found(&study, &task).unwrap().candidates {
        assert!(
            crate::flight::point_at(&crate::flight::sub_tracks(&candidate.route)[0], 9500.0).y
                > -100.0
        );
    }
    forbid(&mut study, [7000.0, -9000.0], [9000.0, 9000.0]);
    assert!(
        found(&study, &task)
            .err()
            .unwrap()
            .cause
            .contains("cross a forbidden area")
    );
    forbid(&mut study, [15_000.0, -500.0], [17_000.0, 500.0]);
    assert!(
        found(&study, &task)
            .err()
            .unwrap()
            .cause
            .contains("“Reserve” covers the route's end")
    );
    study.airports[0].forbidden.clear();
    assert!(
        found(&study, &task_in(&study, 0.0))
            .err()
            .unwrap()
            .cause
            .contains("longer than allowed")
    );
}

#[test]
fn an_area_is_not_lowered_by_noise_that_leaves_the_grid() {
    let mut study = town_under_a_straight_route();
    let lattice = Lattice::covering(
        Bounds {
            min: Xy::new(-4000.0, -1500.0),
            max: Xy::new(18_000.0, 1500.0),
        },
        250.0,
    )
    .unwrap();
    study.airports[0].terrains[0].lattice = lattice;
    let task = Task {
        goal: Goal::Area {
            rating: None,
            level: 55.0,
        },
        ..task_in(&study, 20.0)
    };
    // Beside the strip there would be no area at all to count.
    let front = found(&study, &task).unwrap();
    assert!(
        front
            .candidates
            .iter()
            .all(|own| own.value > 0.95 * front.today.value),
        "{}",
        front.table().csv()
    );
}

/// The same, with a second route that passes the town 3 km to the north, and that nothing flies yet.
pub fn with_a_way_round(study: Study) -> Study {
    let mut draft = Draft::new(&study, study.first_subject().unwrap().setup);
    let shape = fixture::shape(
        Xy::new(-1500.0, 0.0),
        90.0,
        &[[0.0, 3200.0, 0.0], [-40.0, 3000.0, 0.0], [0.0, 9000.0, 0.0]],
    );
    let route = draft
        .add(Route {
            name: "UA__TD07".to_owned(),
            shape,
            ..study.airports[0].routes[0].clone()
        })
        .unwrap();
    let flight = &study.airports[0].combinations[0];
    draft
        .add(Combination::new(
            fixture::code("D07"),
            route,
            flight.centre_profile(),
            flight.source,
        ))
        .unwrap();
    draft.study().clone()
}

#[test]
fn traffic_goes_to_the_quiet_route_and_the_day_as_far_as_the_bounds_allow() {
    let study = with_a_way_round(town_under_a_straight_route());
    let airport = &study.airports[0];
    let at_most = |most_percent| Allowance {
        least_percent: 0.0,
        most_percent,
    };
    let mut task = share::Task {
        subject: study.first_subject().unwrap(),
        goal: Goal::parse("HA", None, Some(RuleSet::Eu), RuleSet::Eu).unwrap(),
        routes: vec![
            (airport.routes[0].id, at_most(100.0)),
            (airport.routes.find("UA__TD07").unwrap().id, at_most(70.0)),
        ],
        periods: vec![
            ((7..19).collect(), at_most(80.0)),
            (vec![23, 0, 1, 2, 3, 4, 5, 6], at_most(100.0)),
        ],
    };
    let split = share::search(&Engine::default(), &study, &task, &Progress::default()).unwrap();
    // Of the 100 flights in these 20 hours, the town keeps the 30 that it must, and all of them by day.
    assert_close(split.portions[0].best, 30.0, 1e-6);
    assert_close(split.scenario.movements[0].by_hour.unwrap()[2], 0.0, 1e-6);
    assert_close(split.scenario.flights(), 120.0, 1e-6);
    assert!(split.value < split.today);
    task.routes[0].1.most_percent = 20.0;
    assert!(
        share::search(&Engine::default(), &study, &task, &Progress::default())
            .err()
            .unwrap()
            .cause
            .contains("add up to less than 100 %")
    );
}

#[test]
fn a_higher_ceiling_annoys_fewer_until_it_holds_no_flight() {
    let mut study = town_under_a_straight_route();
    let subject = study.first_subject().unwrap();
    let uncapped = Gauge::of(&annoyed(), &study, subject)
        .unwrap()
        .measure(&Engine::default(), &study)
        .unwrap()
        .0;
    let cap = study.airports[0].caps.insert(Cap::new(
        "Lid".to_owned(),
        fixture::rectangle([6000.0, -2000.0], [10_000.0, 2000.0]),
        500.0,
    ));
    let task = sweep::Task {
        subject,
        cap,
        goal: annoyed(),
        lowest: 300.0,
        highest: 3000.0,
        steps: 10,
    };
    let steps = sweep::sweep(&Engine::default(), &study, &task, &Progress::default()).unwrap();
    assert!(steps[0].value > steps[1].value && steps[1].value > uncapped && steps[0].holds_any);
    assert!(!steps[9].holds_any);
    assert_close(steps[9].value, uncapped, 1e-9);
}
