//! The ratings of other countries, against values that were worked out from their formulas.

use super::day::Day;
use super::rule::awakening_probability;
use super::time_above::estimated_s;
use super::{Engine, Rating, Rule, Target};
use crate::base::{Progress, Xy, assert_close, energy, level_db};
use crate::demo::fixture::subject;
use crate::grid::Lattice;
use crate::noise::{History, Sample, Trace};
use crate::study::{Measure, Movement, RatedHours, RatingDefinition, Study};

/// 150 flights.
const TEST_DAY: [u8; 24] = [
    0, 0, 0, 0, 0, 1, 5, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 6, 6, 6, 4, 2,
];

/// The valley with one flight in its first scenario, and a coarse lattice.
fn valley_with(by_hour: [f64; 24]) -> Study {
    let mut study = Study::clone(&crate::demo::valley::study());
    let airport = &mut study.airports[0];
    airport.terrains[0].lattice =
        Lattice::new(9, 9, Xy::new(-12_000.0, -4000.0), Xy::new(1000.0, 600.0)).unwrap();
    let scenario = &mut airport.scenarios[0];
    let combination = scenario.movements[0].combination;
    scenario.movements = vec![Movement {
        by_hour: Some(by_hour),
        ..Movement::new(combination, by_hour.iter().sum())
    }];
    study
}

/// A rating of flights that all have this LAE, or this LAmax.
fn rated(rating: Rating, by_hour: [f64; 24], level_db: f64) -> f64 {
    let study = valley_with(by_hour);
    let airport = &study.airports[0];
    let weight = rating.weights(&Day::of(&study, airport, &airport.scenarios[0]).unwrap())[0];
    rating
        .rule()
        .value(rating.rule().parts(&[(weight, energy(level_db))])[0])
}

fn named(name: &str) -> Rating {
    name.parse().unwrap()
}

fn in_hour(hour: usize, flights: f64) -> [f64; 24] {
    std::array::from_fn(|own| if own == hour { flights } else { 0.0 })
}

#[test]
fn the_test_day_gives_each_mean_level() {
    let day = TEST_DAY.map(f64::from);
    for (name, expected_db) in [
        ("lday", 64.44),
        ("levening", 61.84),
        ("lnight", 54.44),
        ("lden", 64.94),
        ("dnl", 64.75),
        ("ldn", 64.75),
        ("cnel", 65.32),
        ("cnel-asa", 65.36),
        ("uk-day", 63.92),
        ("uk-night", 54.44),
        ("de-day", 63.95),
        ("de-night", 53.86),
    ] {
        assert_close(rated(named(name), day, 90.0), expected_db, 0.005);
    }
    let earlier = RatingDefinition {
        name: "Lden from 06".to_owned(),
        measure: Measure::MeanLevel,
        periods: vec![
            RatedHours::plain(6, 18),
            RatedHours::raised(18, 22, 5.0),
            RatedHours::raised(22, 6, 10.0),
        ],
    };
    assert_close(rated(Rating::own(&earlier), day, 90.0), 65.01, 0.005);
    // 100 flights of 80 dB that stay within 10 dB of that for 20 s.
    assert_close(
        rated(
            named("de-day"),
            in_hour(12, 100.0),
            80.0 + level_db(20.0 / 2.0),
        ),
        62.40,
        0.005,
    );
}

#[test]
fn a_steady_level_is_raised_by_the_penalties() {
    for (name, rise_db) in [("lden", 6.40), ("dnl", 6.41), ("cnel", 6.65)] {
        assert_close(
            rated(named(name), [3600.0; 24], 50.0),
            50.0 + rise_db,
            0.005,
        );
    }
}

#[test]
fn numbers_above_follow_their_spread() {
    for (name, expected) in [
        ("n72s3:22-6", 5.23),
        ("n68s3:22-6", 6.84),
        ("above72", 5.89),
        ("above68", 6.99),
        ("n72s3:6-22", 0.0),
    ] {
        assert_close(rated(named(name), in_hour(23, 7.0), 74.0), expected, 0.005);
    }
    assert_close(rated(named("n70"), in_hour(9, 150.0), 74.0), 150.0, 1e-9);
    assert_close(
        rated(named("n70s2"), in_hour(9, 150.0), 74.0),
        146.59,
        0.005,
    );
    let rule = Rule::EventsAbove {
        threshold_db: 70.0,
        spread_db: 0.0,
    };
    assert_eq!(
        rule.parts(&[(5.0, energy(74.0)), (5.0, energy(60.0))]),
        [5.0, 0.0]
    );
    let mean = (energy(74.0) + energy(60.0)) / 2.0;
    assert_close(level_db(mean), 71.16, 0.005);
    assert_eq!(rule.parts(&[(10.0, mean)]), [10.0]);
}

#[test]
fn each_sub_track_counts_by_its_own_maximum_and_its_own_time() {
    for method in crate::study::MethodChoice::ALL {
        let mut study = valley_with(in_hour(9, 10.0));
        study.switches.method = method;
        let engine = Engine::default();
        let subject = subject(&study, "XV001S00");
        let whole = engine.plan(&study, subject.into()).unwrap();
        let node = 7 + 9 * 5;
        let at = whole.lattice.position(node);
        let histories = engine
            .explanation(&whole, &whole.terms[0])
            .unwrap()
            .histories(at)
            .unwrap();
        let mut maxima: Vec<f64> = histories.iter().map(|own| own.lamax_db).collect();
        maxima.sort_by(f64::total_cmp);
        let values = |name: String| {
            let plan = engine
                .plan(
                    &study,
                    Target {
                        subject,
                        rating: Some(named(&name)),
                    },
                )
                .unwrap();
            let on_grid = engine.compute(&plan, &Progress::default()).unwrap().values[node];
            [
                engine
                    .levels_at(&[plan], &[at], &Progress::default())
                    .unwrap()[0][0],
                on_grid.into(),
            ]
        };
        let threshold_db = (maxima[2] + maxima[3]) / 2.0;
        let louder: f64 = histories
            .iter()
            .filter(|own| own.lamax_db > threshold_db)
            .map(|own| 10.0 * own.weight)
            .sum();
        assert!((1.0..9.0).contains(&louder));
        for count in values(format!("n{threshold_db}")) {
            assert_close(count, louder, 1e-4);
        }
        let threshold_db = maxima[0] - 3.0;
        let minutes: f64 = histories
            .iter()
            .map(|own| 10.0 * own.weight * own.time_above_s(threshold_db) / 60.0)
            .sum();
        let [at_point, on_grid] = values(format!("ta{threshold_db}"));
        assert_close(at_point, minutes, 1e-4);
        let estimated_minutes: f64 = histories
            .iter()
            .map(|own| {
                let excess = 10_f64.powf((own.lamax_db - threshold_db) / 20.0) - 1.0;
                let duration_s = energy(own.lae_db - own.lamax_db);
                10.0 * own.weight * 4.0 / std::f64::consts::PI * duration_s * excess.sqrt() / 60.0
            })
            .sum();
        // The fast engine may be 0.1 dB off in LAE and 0.3 dB in LAmax.
        assert_close(on_grid / estimated_minutes, 1.0, 0.05);
    }
}

#[test]
fn a_straight_pass_is_above_a_level_for_as_long_as_its_formula_says() {
    let sample = |step: i32| {
        let time_s = f64::from(step) / 4.0;
        let distance_m = (80.0 * time_s).hypot(300.0);
        let level_db = 80.0 - 2.0 * level_db(distance_m / 300.0);
        Sample {
            time_s,
            level_db,
            distance_m,
            hidden: false,
            parts_db: [0.0; 4],
            piece: 0,
            way: 0.0,
        }
    };
    let trace = Trace((-40_000..=40_000).map(sample).collect());
    let lae_db = level_db(trace.exposure_until(f64::INFINITY));
    assert_close(lae_db, 90.71, 0.005);
    let history = History {
        trace,
        weight: 1.0,
        lae_db,
        lamax_db: 80.0,
        sound_speed_m_s: 340.0,
    };
    assert_close(history.time_above_s(70.0), 22.50, 0.005);
    assert_close(history.time_above_s(65.0), 41.50, 0.005);
    assert_close(
        estimated_s(energy(90.7118), energy(80.0), 70.0),
        22.06,
        0.005,
    );
    assert_eq!(estimated_s(energy(90.0), energy(69.0), 70.0), 0.0);
}

#[test]
fn awakenings_follow_their_polynomial() {
    let alone = |indoors_db: f64| awakening_probability(indoors_db + 15.0, 1e-6);
    for (indoors_db, percent) in [
        (32.6, 0.0),
        (33.0, 0.061),
        (40.0, 1.309),
        (50.0, 3.415),
        (55.0, 4.609),
        (60.0, 5.899),
        (70.0, 8.762),
    ] {
        assert_close(100.0 * alone(indoors_db), percent, 5e-4);
    }
    assert_close(7.0 * alone(59.0), 0.3943, 5e-5);
    assert_close(
        rated(Rating::Awakenings, in_hour(23, 7.0), 74.0),
        0.3949,
        5e-5,
    );
    assert_close(1.0 / alone(55.0), 21.7, 0.05);
}

#[test]
fn three_sigma_counts_for_more_with_fewer_years() {
    let years = |count: usize| {
        [59.0, 61.0]
            .into_iter()
            .cycle()
            .take(count)
            .collect::<Vec<f64>>()
    };
    for (count, factor) in [(10, 1.0), (9, 1.02), (8, 1.03), (7, 1.05), (6, 1.07)] {
        let mean_off = (count % 2) as f64 / count as f64;
        assert_close(
            crate::grid::three_sigma(&years(count)),
            3.0 * factor * (1.0 - mean_off * mean_off).sqrt(),
            1e-9,
        );
    }
}
