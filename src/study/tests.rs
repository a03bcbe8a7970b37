use super::*;
use crate::base::Xy;
use crate::demo::fixture::{self, AIRPORT, code, combination, rectangle, shape};
use crate::formats::study_file;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// An edit of any kind; some are refused.
fn edit(study: &Study, (kind, pick, amount): (u8, usize, f64)) -> Edit {
    let airport = &study.airports[0];
    let label = format!("Näme \"{}\"", pick % 3);
    let items: Vec<Item> = study.items(airport).collect();
    let item = items[pick % items.len()].clone();
    match kind {
        0 => Edit::SetTitle(label),
        1 => Edit::Add(
            AIRPORT,
            Item::Cap(Cap::new(
                label,
                rectangle([0.0; 2], [amount * 1e3, 900.0]),
                amount * 300.0,
            )),
        ),
        2 => Edit::Remove(AIRPORT, item.key()),
        3 => Edit::RemoveWithUsers(AIRPORT, item.key()),
        4 => Edit::KeepVariant(label),
        5 => Edit::RestoreVariant(label),
        6 => Edit::Pin(Some(label)),
        7 => Edit::RemoveVariant(label),
        8 => {
            let dwellings = vec![Dwelling::new(
                Xy::new(amount * 1e3, 1.0 / 3.0),
                amount.abs(),
            )];
            Edit::SetPopulation(
                AIRPORT,
                Some(
                    Population {
                        dwellings,
                        ..Population::default()
                    }
                    .stored(),
                ),
            )
        }
        9 => Edit::SetRunways(
            AIRPORT,
            vec![Runway::new(Strip {
                heading_deg: amount * 100.0,
                ..Strip::PLACEHOLDER
            })],
        ),
        _ => {
            let mut changed = item.clone();
            match &mut changed {
                Item::Scenario(scenario) => {
                    scenario.movement_mut(Id::of(2)).by_hour = Some([amount; 24])
                }
                Item::Combination(combination) => combination.code.counter += 10,
                Item::Route(route) => {
                    route.shape = shape(Xy::ZERO, amount * 90.0, &[[amount * 50.0, 900.0, amount]])
                }
                Item::Profile(profile) => *profile = profile.scaled(label, amount),
                Item::Aircraft(source) => source.number += 1,
                Item::Cap(cap) => cap.binds = Some(vec![Id::of(1)]),
                Item::Point(point) => point.measured_db = Some(amount * 30.0),
                Item::Project(project) => project.weather.humidity_percent = amount * 40.0,
                Item::Terrain(terrain) => terrain.description = label,
            }
            Edit::Replace(AIRPORT, item.key(), changed)
        }
    }
}

fn edited(choices: Vec<(u8, usize, f64)>) -> History {
    let mut history = History::new(Arc::new(fixture::study()));
    for choice in choices {
        let before = Arc::clone(history.study());
        if history
            .apply(edit(&before, choice), choice.1.is_multiple_of(2))
            .is_err()
        {
            assert!(Arc::ptr_eq(&before, history.study()));
        }
    }
    history
}

fn choices() -> impl Strategy<Value = Vec<(u8, usize, f64)>> {
    prop::collection::vec((0..16u8, 0..1000usize, -0.5..3.0), 1..25)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, failure_persistence: None, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn random_edits_break_no_rule_and_all_undone_give_the_study_back(choices in choices()) {
        let mut history = edited(choices);
        let last = Arc::clone(history.study());
        prop_assert!(last.problems().iter().all(|problem| !problem.is_error()));
        while history.can_undo() {
            history.undo();
        }
        prop_assert!(**history.study() == fixture::study());
        while history.can_redo() {
            history.redo();
        }
        prop_assert!(*history.study() == last);
    }

    #[test]
    fn save_then_open_gives_the_same_study(choices in choices()) {
        let (history, folder) = (edited(choices), tempfile::tempdir().unwrap());
        let (saved, path) = (history.study(), folder.path().join("study.ron"));
        study_file::save(&path, &study_file::Saved::of(saved, Vec::new())).unwrap();
        let opened = study_file::open(&path).unwrap().study;
        prop_assert!(opened == *saved);
        // Large inputs are equal by name alone, so their content needs a look of its own.
        let (found, expected) = (&opened.airports[0], &saved.airports[0]);
        prop_assert!(found.terrains[0].surface.heights_m == expected.terrains[0].surface.heights_m);
        for (found, expected) in found.population.iter().zip(&expected.population) {
            prop_assert!(found.dwellings[0].at.distance(expected.dwellings[0].at) < 1e-9);
        }
    }
}

#[test]
fn a_drag_is_undone_in_one_step() {
    let mut history = History::new(Arc::new(Study::blank()));
    for title in ["a", "b", "c"] {
        history
            .apply(Edit::SetTitle(title.to_owned()), true)
            .unwrap();
    }
    history.end_gesture();
    history.apply(Edit::SetTitle("d".to_owned()), true).unwrap();
    history.undo();
    assert_eq!(history.study().title, "c");
    history.undo();
    assert!(!history.can_undo());
}

#[test]
fn a_thing_in_use_is_not_removed_and_its_users_are_named() {
    let problem = fixture::study()
        .edited(Edit::Remove(AIRPORT, Key::Route(Id::of(1))))
        .unwrap_err();
    assert!(
        problem.cause.contains("flight D00, flight D01"),
        "{problem}"
    );
}

#[test]
fn movements_and_caps_follow_a_renamed_combination() {
    let mut study = fixture::study();
    let renamed = Combination {
        code: code("D07"),
        ..combination(&study, "D00").clone()
    };
    let cap = Cap::new("Cap".to_owned(), rectangle([0.0; 2], [900.0; 2]), 300.0);
    study.airports[0].caps.insert(Cap {
        binds: Some(vec![renamed.id]),
        ..cap
    });
    let study = study.edited(Edit::update(AIRPORT, renamed)).unwrap();
    let id = combination(&study, "D07").id;
    assert_eq!(
        study.airports[0].scenarios[0].movement(id).unwrap().count,
        2.0
    );
    assert!(study.airports[0].caps[0].is_binding_on(id));
}

#[test]
fn scenarios_follow_a_renumbered_project_and_terrain() {
    let study = fixture::study();
    let terrain = Terrain {
        number: 3,
        ..study.airports[0].terrains[0].clone()
    };
    let project = Project {
        number: 5,
        ..study.airports[0].projects[0].clone()
    };
    let study = study
        .edited(Edit::Several(vec![
            Edit::update(AIRPORT, project),
            Edit::update(AIRPORT, terrain),
        ]))
        .unwrap();
    let scenario = study
        .scenario_of(fixture::subject(&study, "UA305S00"))
        .unwrap();
    assert_eq!(
        study.label_of(study.airports[0].flight_of(scenario, &scenario.movements[0])),
        "UA305D00"
    );
}

#[test]
fn a_new_prefix_gives_no_two_routes_one_name() {
    let mut study = fixture::study();
    let imported = Route {
        name: "AP__TD00".to_owned(),
        ..study.airports[0].routes[0].clone()
    };
    let imported = study.airports[0].routes.insert(imported);
    study.airports[0].combinations[1].route = imported;
    let study = study
        .edited(Edit::DescribeAirport {
            airport: AIRPORT,
            prefix: "AP".parse().unwrap(),
            title: String::new(),
        })
        .unwrap();
    let flown = ["D00", "D01", "A00"].map(|code| {
        study.airports[0]
            .routes
            .label_of(combination(&study, code).route)
    });
    assert_eq!(flown, ["UA__TD00", "AP__TD00", "AP__TA00"]);
}

#[test]
fn a_runway_s_ends_follow_its_heading_until_the_user_names_them() {
    let mut runway = Runway::new(Strip::PLACEHOLDER);
    runway.set_strip(Strip {
        heading_deg: 137.0,
        ..runway.strip
    });
    assert_eq!(runway.name(), "14/32");
    runway.end_names = ["14L", "32R"].map(str::to_owned);
    runway.set_strip(Strip {
        heading_deg: 160.0,
        ..runway.strip
    });
    assert_eq!(runway.name(), "14L/32R");
}

#[test]
fn a_count_keeps_its_own_hours_and_a_new_one_takes_those_of_the_rest() {
    let [early, late, new] = [1, 2, 3].map(Id::of);
    let mut scenario = Scenario::new("", 0, Id::NEW, Id::NEW);
    for (code, count, hour) in [(early, 1.0, 6), (late, 3.0, 22)] {
        let movement = scenario.movement_mut(code);
        movement.count = count;
        movement.by_hour.get_or_insert_default()[hour] = 16.0 * count;
    }
    scenario.set_count(new, 2.0);
    scenario.set_count(late, 6.0);
    let hours = |code| {
        scenario
            .movement(code)
            .unwrap()
            .by_hour
            .map(|flights| [flights[6], flights[22]])
    };
    assert_eq!(
        [early, late, new].map(hours),
        [[16.0, 0.0], [0.0, 96.0], [8.0, 24.0]].map(Some)
    );
}
