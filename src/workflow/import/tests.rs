use super::*;
use crate::base::{Bounds, Xy, assert_close};
use crate::crs::Crs;
use crate::demo::fixture;
use crate::engine::{Engine, verify};
use crate::flight::{Airspace, Flight, Power, sub_tracks};
use crate::workflow::log::{LogImport, Logged};

use crate::grid::Lattice;
use crate::study::{Procedure, SourceModel, State};

fn case(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("testdata/cases")
        .join(name)
}

/// As the dialog asks for it, with nothing chosen.
fn with_defaults(role: Role, path: PathBuf) -> Draft {
    let mut draft = draft_of(&Study::blank());
    let library = aircraft::at_hand(draft.study(), None);
    Import {
        library,
        ..Import::plain(role, vec![path])
    }
    .run(&mut draft, &Progress::default())
    .unwrap();
    draft
}

fn draft_of(study: &Study) -> Draft {
    Draft::new(study, study.airports[0].first_setup().unwrap())
}

fn sonair(edit: impl Fn(String) -> String) -> Draft {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("route.txt");
    std::fs::write(
        &path,
        edit(std::fs::read_to_string(case("sonair-subtracks/route.txt")).unwrap()),
    )
    .unwrap();
    with_defaults(Role::Tracks, path)
}

fn only_flight(study: &Study) -> Flight {
    let airport = &study.airports[0];
    assert_eq!(airport.combinations.len(), 1);
    Airspace::of(study, airport.first_setup().unwrap())
        .unwrap()
        .fly(&airport.combinations[0], true)
        .unwrap()
}

#[test]
fn sub_tracks_make_one_fan_whether_or_not_they_share_a_name() {
    let own_names = |text: String| text;
    let one_name = |text: String| text.replace("S27W1L", "S27W1M").replace("S27W1R", "S27W1M");
    let any_names = |text: String| text.replace("S27W1L", "LEFT").replace("S27W1R", "RIGHT");
    for rename in [own_names, one_name, any_names] {
        let study = sonair(|text| rename(text.replace("ANOTHER_ROUTE", "S27W1")))
            .study()
            .clone();
        let [route] = study.airports[0].routes.all_shared() else {
            panic!("one track is expected")
        };
        let mut ends_m: Vec<f64> = sub_tracks(route)
            .iter()
            .map(|line| line[line.len() - 1].at.y.round())
            .collect();
        ends_m.sort_by(f64::total_cmp);
        assert_eq!(ends_m, [-1700.0, 0.0, 1700.0]);
        for (path, weight) in only_flight(&study).paths.iter().zip([0.6, 0.2, 0.2]) {
            assert_close(path.weight, weight, 1e-9);
        }
    }
}

#[test]
fn a_profile_that_is_bound_to_another_route_makes_no_combination() {
    let import = sonair(|text| text);
    assert!(import.study().airports[0].combinations.is_empty());
    assert!(
        import
            .notes
            .iter()
            .any(|note| note.cause.contains("bound to route ANOTHER_ROUTE"))
    );
}

#[test]
fn an_aircraft_that_is_not_at_hand_leaves_the_tracks_and_profiles_imported() {
    let import = sonair(|text| {
        text.replace("ANOTHER_ROUTE", "S27W1")
            .replace("A320", "Unheard-of")
    });
    assert_eq!(
        (
            import.study().airports[0].routes.len(),
            import.study().profiles.len()
        ),
        (1, 1)
    );
    assert!(
        import
            .notes
            .iter()
            .any(|note| note.cause.contains("no aircraft that is at hand"))
    );
}

#[test]
fn a_simulator_path_lasts_as_its_clock_says_and_its_source_feels_the_airspeed() {
    let flight = only_flight(with_defaults(Role::Paths, case("simul-wind/headwind.pth")).study());
    let instants: Vec<_> = flight.paths[0].corners().collect();
    assert_close(
        instants[instants.len() - 1].time_s - instants[0].time_s,
        200.0,
        0.1,
    );
    for instant in instants {
        assert_close(instant.airspeed_m_s(), 70.0, 0.01);
    }
}

#[test]
fn a_type_with_flex_and_full_power_gets_a_departure_for_each() {
    let mut source = fixture::dr40();
    let SourceModel::States(states) = &mut source.model else {
        panic!("the fixture is of SANC-DB")
    };
    let mut full = Vec::new();
    for record in states.iter_mut().filter(|record| record.state.0 < 40) {
        full.push(crate::study::StateRecord {
            state: State(record.state.0 + 2),
            ..record.clone()
        });
        record.state.0 += 1;
    }
    states.extend(full);
    states.sort_by_key(|record| record.state);
    assert_eq!(Power::offered_by(&source), [Power::Flex, Power::Full]);
    let mut import = draft_of(&Study::blank());
    aircraft::add_type(&mut import, &source).unwrap();
    let departures = import
        .study()
        .profiles
        .iter()
        .filter(|profile| profile.procedure == Procedure::Departure);
    let first_states: Vec<_> = departures
        .map(|profile| [profile.points[0].state.0, profile.points[1].state.0])
        .collect();
    assert_eq!(first_states, [[11, 21], [12, 22]]);
}

#[test]
fn zurich_s_flights_over_zurich_s_terrain_agree_in_both_engines() {
    let Some(data) = crate::demo::fixture::shared_data("Zurich's terrain") else {
        return;
    };

    let placement = Placement::about(Crs::Lv95, Xy::new(2_683_700.0, 1_257_000.0)).unwrap();
    let mut study = Study::blank();
    study.airports[0].terrains[0].lattice =
        Lattice::covering(Bounds::around([Xy::ZERO]).grown(9000.0), 200.0).unwrap();
    let terrain = Import::plain(
        Role::Terrain,
        vec![data.join("terrain/terrain_zurich_lv95_100m.asc")],
    );
    let mut import = draft_of(&study);
    Import {
        choices: Choices::in_system(Some(Crs::Lv95)),
        placement: Some(placement),
        ..terrain
    }
    .run(&mut import, &Progress::default())
    .unwrap();
    let airport = import.airport().unwrap().clone();
    let arp_height_m = airport.projects[0].arp_height_m;
    assert_close(arp_height_m, 420.0, 10.0);

    let paths = vec![data.join("tracks/tracks_zurich_adsb.csv")];
    LogImport {
        paths,
        ..LogImport::default()
    }
    .run(&mut import, &Progress::default())
    .unwrap();
    let study = Arc::new(import.study().clone());
    let logged = Logged::of(&study, study.first_subject().unwrap()).unwrap();
    let census = logged.selection.census(&logged.log);
    assert_eq!((census.departures, census.approaches), (4, 3));
    let engine = Engine::default();
    let plan = engine.plan(&study, logged.subject.into()).unwrap();
    let verdict = verify(&engine, &[plan], 700, &Progress::default()).unwrap()[0];
    assert!(verdict.nodes > 30 && verdict.passes, "{verdict:?}");
}

#[test]
fn a_ridge_between_the_calculation_s_nodes_stays_in_the_terrain() {
    // A wall 10 m thick and 30 m high, which no node of either calculation lies on.
    let fine = Lattice::covering(Bounds::around([Xy::ZERO]).grown(600.0), 5.0).unwrap();
    let heights = crate::grid::Grid::from_fn(fine, |p| {
        if (p.x - 235.0).abs() < 6.0 {
            430.0
        } else {
            400.0
        }
    });
    // The larger one has too many nodes to be made finer than 50 m.
    for reach_m in [600.0, 48_000.0] {
        let lattice = Lattice::covering(Bounds::around([Xy::ZERO]).grown(reach_m), 150.0).unwrap();
        let (surface, ..) = terrain::surface(heights.clone(), None, lattice).unwrap();
        let top_m = (150..300)
            .map(|x| surface.height_m(Xy::new(x.into(), 0.0)))
            .fold(0.0, f64::max);
        assert_close(top_m, 30.0, 0.01);
    }
}
