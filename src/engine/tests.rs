use super::*;
use crate::base::{Xy, assert_close, energy, level_db};
use crate::demo::fixture::{
    self, AIRPORT, DR40, code, combination, levels, plan, rectangle, shape, subject,
};
use crate::flight::{Path, Piece};
use crate::noise::History;
use crate::noise::spectral::{Emitter, Environment, SpectralCase};
use crate::study::{
    Aircraft, Cap, Category, Edit, GroundModel, Item, Quantity, State, Surface, Switches,
};

const FARM: Xy = Xy::new(2500.0, -600.0);
/// On the runway, behind the start of roll, outside the terrain, behind the ridge, and under the climb.
const AWKWARD: [Xy; 5] = [
    Xy::ZERO,
    Xy::new(-1700.0, 0.0),
    Xy::new(9000.0, -7000.0),
    Xy::new(-500.0, 2600.0),
    FARM,
];

fn grid(engine: &Engine, study: &Study, result: &str) -> Vec<f32> {
    engine
        .grid(study, subject(study, result).into(), &Progress::default())
        .unwrap()
        .values
}

fn case(study: &Study, flight: &str) -> SpectralCase {
    let plan = plan(study, flight);
    Engine::default()
        .spectral()
        .case(&plan.case(&plan.terms[0]).unwrap())
}

fn histories(case: &SpectralCase, point: Xy) -> Result<Vec<History>> {
    Explanation::Spectral(case.clone()).histories(point)
}

/// The small study with the demo's partial source on its departure, as D90, and on its approach, as A90.
fn with_partial_source() -> Study {
    let (mut study, demo) = (fixture::study(), crate::demo::study());
    let source = study
        .fleet
        .insert(Aircraft::clone(demo.source_numbered(29320).unwrap()));
    for (own, route, profile) in [
        ("D90", "UA__TD00", "A320P_D5"),
        ("A90", "UA__TA00", "A320P_A6"),
    ] {
        let profile = study
            .profiles
            .insert(demo.profiles.labelled(profile).unwrap().clone());
        let route = study.airports[0].routes.labelled(route).unwrap().id;
        study.airports[0]
            .combinations
            .insert(crate::study::Combination::new(
                code(own),
                route,
                profile,
                source,
            ));
    }
    study
}

#[test]
fn a_straight_track_cut_into_96_pieces_gives_the_level_of_one() {
    let [whole, cut] = [1, 96].map(|count| {
        let mut study = fixture::study();
        study.airports[0].routes[0].shape = shape(
            Xy::new(-1500.0, 0.0),
            90.0,
            &vec![[0.0, 9600.0 / count as f64, 0.0]; count],
        );
        study.switches.dispersion = Some(false);
        ["UA001D00", "UA011D00"]
            .map(|result| levels(&study, result, &AWKWARD))
            .concat()
    });
    for (whole, cut) in whole.into_iter().zip(cut) {
        assert_close(cut, whole, 0.02);
    }
}

#[test]
fn awkward_receivers_get_plausible_levels() {
    let mut study = fixture::study();
    let [runway, behind, outside, hidden, _] = levels(&study, "UA011D00", &AWKWARD)[..] else {
        unreachable!()
    };
    // 88 dB at 305 m are 118 dB at 10 m, and a few more without the air between.
    assert!((112.0..128.0).contains(&runway), "{runway}");
    assert!((60.0..95.0).contains(&behind), "{behind}");
    assert!((30.0..65.0).contains(&outside), "{outside}");
    study.switches.screening = false;
    let open = levels(&study, "UA011D00", &AWKWARD[3..4])[0];
    assert!(
        hidden > open - 23.0 && hidden < open - 1.0,
        "{hidden} against {open}"
    );
    for result in ["UA001S00", "UA011S00"] {
        assert!(
            levels(&study, result, &AWKWARD)
                .iter()
                .all(|level| (5.0..130.0).contains(level))
        );
    }
}

#[test]
fn a_scenario_spreads_its_exposures_over_the_reference_time() {
    let study = fixture::study();
    let flights = [
        ("UA001D00", 2.0),
        ("UA001D01", 5.0),
        ("UA001A00", 7.0),
        ("UA001C00", 3.0),
    ];
    let sum: f64 = flights
        .iter()
        .map(|(result, count)| count * energy(levels(&study, result, &[FARM])[0]))
        .sum();
    assert_close(
        levels(&study, "UA001S00", &[FARM])[0],
        level_db(sum / 3600.0),
        1e-9,
    );
}

#[test]
fn doubling_the_movements_adds_3_db_and_leaves_the_mean_maximum() {
    let single = fixture::study();
    let engine = Engine::default();
    let mut double = single.clone();
    for own in double.airports[0]
        .scenarios
        .iter_mut()
        .flat_map(|scenario| &mut scenario.movements)
    {
        own.count *= 2.0;
    }
    for (result, added_db) in [("UA001S00", 3.0103), ("UA011S00", 0.0)] {
        assert_close(
            levels(&double, result, &[FARM])[0] - levels(&single, result, &[FARM])[0],
            added_db,
            1e-4,
        );
        let pairs = grid(&engine, &double, result)
            .into_iter()
            .zip(grid(&engine, &single, result));
        for (double, single) in pairs {
            assert_close(f64::from(double - single), added_db, 1e-3);
        }
    }
}

#[test]
fn a_history_integrates_to_the_lae_and_peaks_at_the_lamax() {
    let study = fixture::study();
    let exposure = levels(&study, "UA001D00", &AWKWARD);
    let maximum = levels(&study, "UA011D00", &AWKWARD);
    for (n, point) in AWKWARD.into_iter().enumerate() {
        let mut integral = 0.0;
        let mut peak = 0.0;
        for history in histories(&case(&study, "UA001D00"), point).unwrap() {
            let curve: Vec<[f64; 2]> = history.curve(false).collect();
            let area = |step: &[[f64; 2]]| {
                energy((step[0][1] + step[1][1]) / 2.0) * (step[1][0] - step[0][0])
            };
            integral += history.weight * curve.windows(2).map(area).sum::<f64>();
            peak += history.weight
                * curve
                    .iter()
                    .map(|sample| energy(sample[1]))
                    .fold(0.0, f64::max);
        }
        assert_close(level_db(integral), exposure[n], 0.05);
        assert_close(level_db(peak), maximum[n], 1e-6);
    }
}

#[test]
fn the_reference_engine_agrees_with_thousands_of_even_time_steps() {
    let mut study = fixture::study();
    study.switches.dispersion = Some(false);
    for result in ["UA001D00", "UA001A00"] {
        let case = &case(&study, result);
        for point in AWKWARD {
            let receiver = case.environment.receiver(point);
            let mut integral = 0.0;
            let mut peak_db = f64::NEG_INFINITY;
            let level = |instant| receiver.hear(&case.emitter, &instant).unwrap().level_db;
            for piece in &case.flight.paths[0].pieces {
                let near =
                    crate::base::distance_to_segment(point, piece.at[0].xy(), piece.at[1].xy())
                        < 50.0;
                let steps = (piece.duration_s / if near { 0.005 } else { 0.1 }).ceil();
                for step in 0..steps as usize {
                    let level_db =
                        level(piece.instant(piece.way_after((step as f64 + 0.5) / steps)));
                    integral += energy(level_db) * piece.duration_s / steps;
                    peak_db = peak_db.max(level_db);
                }
                // No even step meets a change of state, or the instant of rolling over the receiver.
                let abeam = ((receiver.at - piece.at[0]).dot(piece.direction) / piece.length_m())
                    .clamp(0.0, 1.0);
                peak_db = [0.0, abeam, 1.0]
                    .map(|way| level(piece.instant(way)))
                    .into_iter()
                    .fold(peak_db, f64::max);
            }
            let history = &histories(case, point).unwrap()[0];
            let misses_db = [
                history.lae_db - level_db(integral),
                history.lamax_db - peak_db,
            ];
            assert!(
                misses_db.iter().all(|miss| miss.abs() < 0.02),
                "{result} at {point:?}: {misses_db:?}"
            );
        }
    }
}

#[test]
fn the_terms_and_the_bands_add_up_to_the_level() {
    let mut study = fixture::study();
    study.switches.lateral_directivity = Some(true);
    let case = &case(&study, "UA001D00");
    for point in AWKWARD {
        for instant in case.flight.paths[0].corners() {
            let t = case
                .environment
                .receiver(point)
                .hear(&case.emitter, &instant)
                .unwrap();
            let terms = [
                t.emission_db,
                t.spreading_db,
                t.air_db,
                t.ground_db,
                t.screening_db,
                t.directivity_db,
                t.lateral_db,
            ];
            assert_close(terms.iter().sum(), t.level_db, 1e-9);
            assert_close(
                level_db(t.spectrum_db.map(energy).iter().sum()),
                t.level_db,
                1e-9,
            );
        }
    }
}

#[test]
fn the_contributions_add_up_to_the_scenario() {
    let study = fixture::study();
    for result in ["UA001S00", "UA011S00"] {
        let ranked = Engine::default()
            .contributions(&plan(&study, result), FARM, &Progress::default())
            .unwrap();
        assert_close(
            level_db(ranked.iter().map(|own| energy(own.value)).sum()),
            levels(&study, result, &[FARM])[0],
            1e-9,
        );
        assert_close(ranked.iter().map(|own| own.share).sum(), 1.0, 1e-12);
        assert_eq!(
            (
                ranked.len(),
                plan(&study, result).terms[ranked[0].term].combination
            ),
            (4, combination(&study, "D00").id)
        );
    }
}

#[test]
fn sound_arrives_after_its_distance_over_its_speed() {
    let emitter = Emitter::new(Arc::new(fixture::dr40()), GroundModel::Mean);
    let path = Path::alone(vec![Piece::overflight(
        3000.0,
        310.0,
        60.0,
        State::CLIMB,
        None,
    )]);
    let history = History::of(
        &Environment::reference(GroundModel::Mean),
        &emitter,
        &path,
        Xy::new(0.0, 400.0),
    )
    .unwrap();
    for ([emitted_s, _], [arrived_s, _]) in history.curve(false).zip(history.curve(true)) {
        assert_close(
            arrived_s,
            emitted_s + (60.0 * emitted_s).hypot(500.0) / (331.3 * (288.15f64 / 273.15).sqrt()),
            1e-9,
        );
    }
}

#[test]
fn every_vector_backend_agrees_with_the_others() {
    let study = with_partial_source();
    let grids = |backend| {
        let engine = Engine::new(backend, RESULT_BUDGET_BYTES);
        ["UA011S00", "UA001S00", "UA011D90", "UA001D90"]
            .map(|result| grid(&engine, &study, result))
            .concat()
    };
    let best = grids(InstructionSet::best());
    for backend in InstructionSet::available() {
        for (own, best) in grids(backend).into_iter().zip(&best) {
            assert_close(own.into(), f64::from(*best), 0.01);
        }
    }
}

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    let study = fixture::study();
    let [one, three] = [1, 3].map(|count| {
        let threads = rayon::ThreadPoolBuilder::new()
            .num_threads(count)
            .build()
            .unwrap();
        threads.install(|| {
            ["UA001S00", "UA011S00"].map(|result| grid(&Engine::default(), &study, result))
        })
    });
    assert!(one == three);
}

#[test]
fn results_do_not_depend_on_what_was_computed_before() {
    let study = fixture::study();
    let used = Engine::default();
    grid(&used, &study, "UA011S00");
    let pairs = grid(&used, &study, "UA001D01").into_iter().zip(grid(
        &Engine::default(),
        &study,
        "UA001D01",
    ));
    for (used, fresh) in pairs {
        assert_close(used.into(), fresh.into(), 0.01);
    }
}

#[track_caller]
fn assert_fast_engine_agrees(study: &Study, codes: &[&str], nodes: usize) {
    let plans: Vec<Plan> = codes
        .iter()
        .flat_map(|own| ["01", "11"].map(|project| plan(study, &format!("UA0{project}{own}"))))
        .collect();
    let agreements = verify(&Engine::default(), &plans, nodes, &Progress::default()).unwrap();
    for (plan, agreement) in plans.iter().zip(&agreements) {
        println!(
            "{} over {}: {agreement:.3?}",
            plan.info.name,
            study.switches.ground.label()
        );
    }
    assert!(
        agreements
            .iter()
            .all(|agreement| agreement.passes && agreement.nodes >= nodes / 10)
    );
}

#[test]
fn the_fast_engine_agrees_with_the_reference() {
    assert_fast_engine_agrees(&fixture::study(), &["D00", "A00", "C00"], 300);
}

#[test]
fn the_fast_engine_agrees_with_the_reference_under_every_switch() {
    let mut study = fixture::study();
    for (ground, air) in GroundModel::ALL
        .into_iter()
        .zip(crate::study::AirModel::ALL.into_iter().cycle().skip(1))
    {
        study.switches = Switches {
            ground,
            air: Some(air),
            lateral_directivity: Some(true),
            dispersion: Some(false),
            ..study.switches
        };
        assert_fast_engine_agrees(&study, &["D00"], 200);
    }
}

#[test]
fn the_fast_engine_agrees_with_the_reference_for_partial_sources() {
    let mut study = with_partial_source();
    for doppler in [false, true] {
        study.switches = Switches {
            doppler,
            dispersion: Some(false),
            ..study.switches
        };
        assert_fast_engine_agrees(&study, &["D90", "A90"], 200);
    }
}

#[test]
fn the_fast_engine_agrees_with_the_reference_far_behind_a_ridge_where_low_bands_reach_their_20_db()
{
    let mut study = Study::clone(&crate::demo::study());
    let shadow =
        crate::grid::Lattice::new(8, 8, Xy::new(-14_100.0, 11_850.0), Xy::new(150.0, 150.0))
            .unwrap();
    for terrain in study
        .airports
        .iter_mut()
        .flat_map(|airport| airport.terrains.iter_mut())
    {
        terrain.lattice = shadow;
    }
    // The ground's attenuation would leave these nodes too quiet to count.
    study.switches.ground = GroundModel::None;
    let agreement = verify(
        &Engine::default(),
        &[plan(&study, "XP000D40")],
        64,
        &Progress::default(),
    )
    .unwrap()[0];
    assert!(agreement.passes && agreement.hidden == 64, "{agreement:?}");
}

#[test]
fn the_fast_engine_agrees_with_the_reference_behind_a_knife_edge() {
    let study = on_ground(Xy::ZERO, |p| (200.0 - 0.4 * (p.y - 2000.0).abs()).max(0.0));
    assert_fast_engine_agrees(&study, &["D00"], 300);
}

/// Near and far crests take turns as the screen, and the receivers stand on the terrain's nodes or between them.
#[test]
fn the_fast_engine_agrees_with_the_reference_among_many_hills() {
    let hills_m = |p: Xy| {
        let waves =
            (p.x / 430.0 + (p.y / 910.0).sin()).sin() + (p.y / 370.0 + (p.x / 1270.0).cos()).sin();
        ((p.y.abs() - 500.0) / 60.0).clamp(0.0, 60.0) * (1.0 + waves / 2.0)
    };
    for shift in [Xy::ZERO, Xy::new(37.0, -61.0)] {
        assert_fast_engine_agrees(&on_ground(shift, hills_m), &["A00"], 200);
    }
}

#[test]
fn the_fast_engine_agrees_with_the_reference_where_a_cap_holds_down_one_side_of_the_fan() {
    let mut study = fixture::study();
    study.airports[0].caps.insert(Cap::new(
        "Cap".to_owned(),
        rectangle([3700.0, -9000.0], [9000.0, -3000.0]),
        450.0,
    ));
    let paths = case(&study, "UA001D00").flight.paths.clone();
    let lowest_end_m = paths
        .iter()
        .map(|path| path.at_distance(9000.0).at.z)
        .fold(f64::MAX, f64::min);
    assert!(
        lowest_end_m
            < paths
                .iter()
                .map(|path| path.at_distance(9000.0).at.z)
                .fold(0.0, f64::max)
                - 50.0
    );
    assert_fast_engine_agrees(&study, &["D00"], 300);
}

/// The small study on made-up ground, whose nodes are moved against those of the results.
fn on_ground(shift: Xy, height_m: impl Fn(Xy) -> f64) -> Study {
    let mut study = fixture::study();
    let terrain = &mut study.airports[0].terrains[0];
    let lattice = Lattice {
        origin: terrain.lattice.origin + shift,
        ..terrain.lattice
    };
    let heights_m = (0..lattice.len())
        .map(|n| height_m(lattice.position(n)) as f32)
        .collect();
    terrain.surface = Surface {
        heights_m,
        ..Surface::flat(lattice)
    }
    .stored();
    study
}

#[test]
fn the_sample_airport_gives_the_levels_of_an_independent_program() {
    let testdata = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("testdata");
    let study = crate::formats::sancte::open(&testdata.join("sample-site"))
        .unwrap()
        .study;
    let text = std::fs::read_to_string(testdata.join("sample-expected.csv")).unwrap();
    let rows: Vec<Vec<&str>> = text
        .lines()
        .skip(1)
        .map(|line| line.split(',').collect())
        .collect();
    let mut misses_db = Vec::new();
    for rows in rows.chunk_by(|a, b| a[0] == b[0]) {
        let points: Vec<Xy> = rows
            .iter()
            .map(|row| Xy::new(row[2].parse().unwrap(), row[3].parse().unwrap()))
            .collect();
        let found = levels(&study, rows[0][0], &points);
        misses_db.extend(
            rows.iter()
                .zip(found)
                .map(|(row, level)| (level - row[4].parse::<f64>().unwrap()).abs()),
        );
    }
    println!(
        "largest miss {:.3} dB",
        misses_db.iter().copied().fold(0.0, f64::max)
    );
    assert_eq!(
        misses_db.iter().filter(|miss_db| **miss_db < 0.1).count(),
        216
    );
}

#[test]
fn only_the_flights_that_an_edit_touches_are_computed_again() {
    let study = fixture::study();
    let engine = Engine::default();
    let computed = |edit: Edit| {
        let before = engine.footprints_computed();
        grid(&engine, &study.edited(edit).unwrap(), "UA001S00");
        engine.footprints_computed() - before
    };
    assert_eq!(computed(Edit::SetTitle("First".to_owned())), 4);
    assert_eq!(computed(Edit::SetTitle("Second".to_owned())), 0);

    let airport = &study.airports[0];
    let mut scenario = airport.scenarios[0].clone();
    let mut route = airport.routes[0].clone();
    let mut project = airport.projects[0].clone();
    scenario.movements[0].count = 9.0;
    route.shape = shape(Xy::new(-1500.0, 0.0), 90.0, &[[0.0, 9000.0, 300.0]]);
    project.weather.temperature_c = 25.0;
    let profile = crate::study::Profile {
        id: study.profiles[2].id,
        ..study.profiles[2].scaled(study.profiles[2].name.clone(), 1.2)
    };
    let cap = |ceiling_m| {
        Edit::Add(
            AIRPORT,
            Item::Cap(Cap::new(
                "Cap".to_owned(),
                rectangle([3000.0, -5000.0], [5000.0, -3000.0]),
                ceiling_m,
            )),
        )
    };
    assert_eq!(computed(Edit::update(AIRPORT, Item::Scenario(scenario))), 0);
    assert_eq!(computed(Edit::update(AIRPORT, Item::Profile(profile))), 1);
    assert_eq!(computed(Edit::update(AIRPORT, Item::Route(route))), 2);
    assert_eq!(computed(cap(5000.0)), 0);
    assert_eq!(computed(cap(900.0)), 1);
    assert_eq!(computed(Edit::update(AIRPORT, Item::Project(project))), 4);
}

#[test]
fn the_low_drag_approach_is_quieter_far_out_and_alike_close_in() {
    let demo = crate::demo::study();
    // Touchdown is at x = −1500.
    let points = [Xy::new(-14_100.0, 0.0), Xy::new(-3000.0, 0.0)];
    let [conventional, low_drag] =
        ["XP000A90", "XP000A91"].map(|result| levels(&demo, result, &points));
    println!("{conventional:.2?} against {low_drag:.2?}");
    assert!(conventional[0] - low_drag[0] > 2.0);
    assert_close(low_drag[1], conventional[1], 1.0);
}

/// A rating at the farm, and the LAE or LAmax there, when one combination alone flies.
fn rated(
    rating: &str,
    combination: &str,
    category: Category,
    hours: &[(usize, f64)],
) -> (f64, f64) {
    let mut study = fixture::study();
    study.switches.dispersion = Some(false);
    study
        .fleet
        .iter_mut()
        .find(|source| source.number == DR40)
        .unwrap()
        .category = category;
    let mut by_hour = [0.0; 24];
    for &(hour, count) in hours.iter() {
        by_hour[hour] = count;
    }
    let id = fixture::combination(&study, combination).id;
    study.airports[0].scenarios[0].movement_mut(id).by_hour = Some(by_hour);
    let rated = Engine::default()
        .plan(
            &study,
            Target {
                subject: subject(&study, "UA001S00"),
                rating: Some(rating.parse().unwrap()),
            },
        )
        .unwrap();
    let project = if rated.rule.quantity() == Quantity::Exposure {
        "01"
    } else {
        "11"
    };
    (
        Engine::default()
            .levels_at(&[rated], &[FARM], &Progress::default())
            .unwrap()[0][0],
        levels(&study, &format!("UA0{project}{combination}"), &[FARM])[0],
    )
}

#[test]
fn equal_traffic_by_day_makes_the_edge_hours_worth_1_04_db() {
    let hours: Vec<(usize, f64)> = (6..22).map(|hour| (hour, 3.0)).collect();
    let [plain, starred] =
        ["leq16", "leq16-star"].map(|rating| rated(rating, "D01", Category::Large, &hours).0);
    assert_close(starred - plain, 1.04, 0.005);
}

#[test]
fn each_rating_counts_its_own_hours() {
    // Hour h has h + 1 flights, so that a period that is off by an hour shows.
    let hours: Vec<(usize, f64)> = (0..24).map(|hour| (hour, hour as f64 + 1.0)).collect();
    let five_db = 10f64.sqrt();
    let k = 300.0 * 365.0 / 15_000.0;
    for (rating, category, flights_per_hour) in [
        ("leq16", Category::Large, 232.0 / 16.0),
        (
            "leq16-star",
            Category::Large,
            (203.0 + five_db * 29.0) / 16.0,
        ),
        ("leq8", Category::Large, 68.0 / 8.0),
        ("ldn", Category::Large, (225.0 + 750.0) / 24.0),
        (
            "lden",
            Category::Large,
            (162.0 + five_db * 86.0 + 520.0) / 24.0,
        ),
        ("lnight", Category::Large, 52.0 / 8.0),
        ("lrn22", Category::Large, 23.0),
        ("lrn23", Category::Large, 24.0 + 15.0),
        ("lrn05", Category::Large, 6.0),
        ("lrt", Category::Large, 232.0 / 16.0),
        ("lrt", Category::Small, k * 25.0),
        ("lrt", Category::MilitaryJet, 0.0),
        ("lrk", Category::Small, k * 25.0),
        ("lrk", Category::Large, 0.0),
        (
            "lr-military",
            Category::MilitaryJet,
            k * 25.0 * 10f64.powf(-0.8),
        ),
        (
            "lr-military",
            Category::MilitaryPropeller,
            k * 25.0 * 10f64.powf(-0.8),
        ),
        ("lr-military", Category::Large, 232.0 / 16.0),
    ] {
        let (level, lae_db) = rated(rating, "D01", category, &hours);
        assert_close(3600.0 * energy(level - lae_db), flights_per_hour, 1e-6);
    }
}

#[test]
fn the_swiss_correction_starts_at_15_000_movements_and_a_circuit_is_two() {
    for (combination, k) in [("D01", 1.0), ("C00", 2.0 * 36.0 * 365.0 / 15_000.0)] {
        let (level, lae_db) = rated("lrk", combination, Category::Small, &[(10, 36.0)]);
        assert_close(level, lae_db + level_db(k * 36.0 / 43_200.0), 1e-9);
    }
}

#[test]
fn the_ratings_of_maxima_count_events() {
    let rate = |rating: &str| rated(rating, "D01", Category::Small, &[(12, 10.0), (23, 4.0)]);
    let (heliport, lamax_db) = rate("lmax");
    assert_close(heliport, lamax_db, 1e-9);
    assert_close(rate(&format!("above{lamax_db}")).0, 7.0, 1e-9);
    // Well above the lower limit, the mean of the quadratic is its value with σ² added to the square.
    let indoors = lamax_db - 15.0;
    assert!(indoors > 42.0);
    assert_close(
        rate("awakenings").0,
        4.0 * (1.894e-5 * (indoors * indoors + 4.0) + 4.008e-4 * indoors - 3.3243e-2),
        1e-6,
    );
}

#[test]
fn a_renamed_aircraft_has_its_new_name_in_a_result_that_is_not_computed_again() {
    let mut study = fixture::study();
    let engine = Engine::default();
    let mut loudest_aircraft = |name: &str| {
        study.fleet[0].name = name.to_owned();
        let plan = engine
            .plan(&study, subject(&study, "UA001S00").into())
            .unwrap();
        let ranked = engine
            .contributions(&plan, FARM, &Progress::default())
            .unwrap();
        (
            crate::workflow::tables::Grouping::Aircraft.name_of(&plan, ranked[0].term),
            engine.footprints_computed(),
        )
    };
    assert_eq!(loudest_aircraft("Old"), ("Old".to_owned(), 4));
    assert_eq!(loudest_aircraft("New"), ("New".to_owned(), 4));
}

#[test]
fn a_scenario_past_the_budget_computes_only_the_flights_whose_counts_changed() {
    let mut study = fixture::study();
    study.switches.dispersion = Some(false);
    let airport = &mut study.airports[0];
    airport.scenarios[0].movements.clear();
    for counter in 10..70 {
        let route = crate::study::Route {
            shape: shape(
                Xy::new(-1500.0, 0.0),
                f64::from(counter),
                &[[0.0, 4000.0, 0.0]],
            ),
            ..airport.routes[0].clone()
        };
        let route = airport.routes.insert(route);
        let id = airport.combinations.insert(crate::study::Combination {
            code: code(&format!("D{counter}")),
            route,
            ..airport.combinations[1].clone()
        });
        airport.scenarios[0].movement_mut(id).count = 1.0;
    }
    // One pass over a flight gives both its exposures and its maxima, and this is room for those of 5 flights.
    let footprint_bytes = 4 * airport.terrains[0].lattice.len() + 128;
    for (result, least_count) in [("UA001S00", 0.0), ("UA011S00", 0.01)] {
        let mut study = study.clone();
        let movements = study.airports[0].scenarios[0].movements.clone();
        let id = subject(&study, result).scenario().unwrap();
        study.airports[0].scenarios.get_mut(id).unwrap().movements = movements;
        let engine = Engine::new(InstructionSet::best(), 10 * footprint_bytes);
        grid(&engine, &study, result);
        assert_eq!(engine.footprints_computed(), 60);
        let scenario = study.airports[0].scenarios.get_mut(id).unwrap();
        scenario.movements[0].count = 2.0;
        scenario.movements[1].count = least_count;
        let amended = grid(&engine, &study, result);
        let again = engine.footprints_computed() - 60;
        assert!(again <= 2, "{again} were computed again");
        let anew = grid(&Engine::default(), &study, result);
        for (amended_db, anew_db) in amended.iter().zip(&anew) {
            assert!(
                (amended_db - anew_db).abs() < 1e-4,
                "{amended_db} against {anew_db}"
            );
        }
    }
}

/// A made-up method that flies one aircraft, and gives 70 dB everywhere.
struct Constant;

impl Method for Constant {
    fn name(&self) -> &'static str {
        "constant"
    }

    fn takes(&self, source: &Aircraft, _: &crate::noise::Conditions) -> bool {
        source.number == DR40
    }

    fn digest(&self, _: &Aircraft, _: &crate::noise::Conditions) -> crate::base::Digest {
        crate::base::Digest::of(&0)
    }

    fn check(&self, _: &crate::noise::Case) -> Result<Vec<String>> {
        Ok(Vec::new())
    }

    fn settings(
        &self,
        _: &crate::noise::Conditions,
        _: &[Arc<Aircraft>],
    ) -> crate::noise::Settings {
        crate::noise::Settings {
            stated: vec![("constant", "70 dB".to_owned())],
            ..Default::default()
        }
    }

    fn footprints(
        &self,
        cases: &[crate::noise::Case],
        at: &Receivers,
        _: Effort,
        _: &Progress,
    ) -> Result<Vec<crate::noise::Footprint>> {
        let footprint = |case: &crate::noise::Case| crate::noise::Footprint {
            flight: case.keys.whole,
            quantity: case.quantity,
            energies: vec![1e7; at.count()],
        };
        Ok(cases.iter().map(footprint).collect())
    }
}

#[test]
fn one_scenario_sums_the_flights_of_two_methods_on_a_lattice_and_at_points() {
    let study = fixture::study();
    let mut engine = Engine::default();
    engine.methods.insert(0, Arc::new(Constant));
    let plan = engine
        .plan(&study, subject(&study, "UA001S00").into())
        .unwrap();
    assert_eq!(plan.info.noted("constant"), Some("70 dB"));
    // The jet flies twice, and the DR40 fifteen times.
    let node = Xy::new(-3000.0, 3000.0);
    let expected_db =
        level_db((2.0 * energy(levels(&study, "UA001D00", &[node])[0]) + 15.0 * 1e7) / 3600.0);
    assert_close(
        engine
            .levels_at(std::slice::from_ref(&plan), &[node], &Progress::default())
            .unwrap()[0][0],
        expected_db,
        1e-6,
    );
    assert_close(
        engine
            .compute(&plan, &Progress::default())
            .unwrap()
            .sample(node),
        expected_db,
        0.05,
    );
}
