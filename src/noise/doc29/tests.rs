//! The terms against their check values, and the fast engine against the reference. The commands' tests have the
//! reference cases of volume 3.

use super::*;
use crate::base::{Progress, Xy, Xyz, assert_close, level_db};
use crate::demo::fixture::{self, rectangle};
use crate::engine::Engine;
use crate::flight::doc29::Aerodrome;
use crate::flight::doc29::tests::{generic, study_with};
use crate::flight::{Flight, Path, Piece, Powered};
use crate::grid::Lattice;
use crate::noise::{Explanation, InstructionSet};
use crate::study::anp::{EngineKind, Mounting};
use crate::study::{AirModel, Cap, Procedure, Quantity, State, Study, Weather};

#[test]
fn each_term_has_its_check_values() {
    for (speed_m_s, expected_db) in [(5.0, 12.165), (70.0, 0.704), (120.0, -1.637)] {
        assert_close(terms::duration_db(speed_m_s), expected_db, 5e-4);
    }
    for (phi_deg, wing_db, fuselage_db) in [
        (0.0, -1.494, -3.0),
        (10.0, -0.849, -2.721),
        (30.0, 0.044, -1.534),
        (60.0, 0.337, -0.354),
        (90.0, 0.0, 0.0),
    ] {
        assert_close(
            terms::installation_db(Mounting::Wing, phi_deg),
            wing_db,
            5e-4,
        );
        assert_close(
            terms::installation_db(Mounting::Fuselage, phi_deg),
            fuselage_db,
            5e-4,
        );
    }
    for (beta_deg, aside_m, expected_db) in [
        (0.0, 1000.0, 10.857),
        (5.0, 300.0, 3.541),
        (20.0, 914.0, 1.247),
        (51.0, 2000.0, 0.0),
    ] {
        assert_close(
            terms::lateral_attenuation_db(beta_deg, aside_m),
            expected_db,
            5e-4,
        );
    }
    for (from, to, expected_db) in [
        (-1.0, 1.0, -0.871),
        (0.0, 0.5, -5.608),
        (2.0, 3.0, -18.750),
        (100.0, 101.0, -82.048),
        (1e6, 1e6 + 1.0, -150.0),
    ] {
        assert_close(terms::finite_segment_db(from, to), expected_db, 5e-4);
    }
    for (psi_deg, jet_db, propeller_db) in [
        (90.0, -0.196, -0.163),
        (120.0, 0.926, 1.936),
        (150.0, -5.067, -6.928),
        (180.0, -13.479, -10.135),
    ] {
        assert_close(
            terms::start_of_roll_db(EngineKind::Jet, psi_deg),
            jet_db,
            5e-4,
        );
        assert_close(
            terms::start_of_roll_db(EngineKind::Turboprop, psi_deg),
            propeller_db,
            5e-4,
        );
    }
    let standard = Site::plain(Aerodrome::standard());
    let hot = Site::plain(Aerodrome {
        temperature_c: 30.0,
        qnh_hpa: 950.0,
        ..Aerodrome::standard()
    });
    assert_close(standard.impedance_db(0.0), 0.074, 5e-4);
    assert_close(standard.impedance_db(500.0), -0.160, 5e-4);
    assert_close(hot.impedance_db(0.0), -0.316, 5e-4);
}

#[test]
fn a_band_loses_what_sae_arp_5534_says() {
    let air = crate::noise::spectral::Air::new(
        AirModel::Iso,
        Weather {
            temperature_c: 10.0,
            humidity_percent: 80.0,
            pressure_hpa: 1013.25,
        },
    );
    for (band, expected_db, rounding_db) in [
        (7, 7.88, 0.005),
        (13, 26.77, 0.005),
        (19, 176.6, 0.05),
        // ISO 9613-1 worked out by itself. SAE's own formula for the vapour's pressure gives 921.9.
        (23, 921.815, 0.005),
    ] {
        assert_close(
            air::band_loss_db(air.alpha_db_m[band] * 7620.0),
            expected_db,
            rounding_db,
        );
    }
}

/// A type of volume 3, unless `../shared/data` is absent.
fn reference_type(id: &str) -> Option<crate::study::anp::AnpType> {
    let folder = fixture::shared_data("Doc 29's reference aircraft")?.join("doc29/anp");
    let database = crate::formats::anp::Database::open(&[folder]).unwrap();
    Some((**database.find(id).unwrap().unwrap()).clone())
}

fn alone(piece: Piece) -> std::sync::Arc<Flight> {
    Flight {
        paths: vec![Path::alone(vec![piece])],
        warnings: Vec::new(),
        held_by: Vec::new(),
    }
    .into()
}

fn climbing_piece(bank_deg: f64) -> Piece {
    let at = [Xyz::new(0.0, 0.0, 300.0), Xyz::new(1000.0, 0.0, 400.0)];
    Piece {
        at,
        speed_m_s: [80.0, 90.0],
        direction: (at[1] - at[0]).unit(),
        powered: Some(Powered {
            power: [20_000.0, 16_000.0],
            bank_deg: [bank_deg; 2],
            procedure: Procedure::Departure,
            is_roll: false,
        }),
        ..Piece::overflight(500.0, 300.0, 85.0, State::CLIMB, None)
    }
}

#[test]
fn the_reference_aircraft_give_the_check_values_of_tables_air_and_bank() {
    let Some((jetf, jetw)) = reference_type("JETF").zip(reference_type("JETW")) else {
        return;
    };
    let cases = [
        (&jetf.departure, 17_500.0, 450.0, 92.709, 82.854),
        (&jetf.departure, 25_000.0, 10.0, 115.592, 118.767),
        (&jetf.approach, 10_000.0, 500.0, 89.673, 78.037),
        (&jetf.approach, 500.0, 12_000.0, 54.309, 25.859),
    ];
    for (operation, power, distance_m, sel_db, lamax_db) in cases {
        assert_close(
            operation.sel.at_power(power).level_db(distance_m),
            sel_db,
            5e-4,
        );
        assert_close(
            operation.lamax.at_power(power).level_db(distance_m),
            lamax_db,
            5e-4,
        );
    }

    let weather = Weather {
        temperature_c: 10.0,
        humidity_percent: 80.0,
        pressure_hpa: 1013.25,
    };
    let tables = [
        (
            &jetw.departure,
            AirModel::Iso,
            [0.1, 0.3, 0.4, 0.7, 1.2, 1.8, 2.1, 2.4, 2.9, 3.6],
        ),
        (
            &jetw.approach,
            AirModel::Iso,
            [0.0, 0.2, 0.3, 0.6, 1.1, 1.7, 2.2, 2.7, 3.2, 3.7],
        ),
        (
            &jetw.departure,
            AirModel::Sae,
            [0.2, 0.3, 0.4, 0.6, 0.9, 1.3, 1.5, 1.8, 2.2, 2.8],
        ),
        (
            &jetw.approach,
            AirModel::Sae,
            [0.1, 0.3, 0.4, 0.5, 0.8, 1.2, 1.6, 1.9, 2.3, 2.7],
        ),
    ];
    for (operation, model, expected_db) in tables {
        for (found_db, expected_db) in
            air::increments_db(&operation.spectrum_db.unwrap(), model, weather)
                .into_iter()
                .zip(expected_db)
        {
            assert_close(found_db, expected_db, 0.06);
        }
    }

    let site = Site {
        bank: true,
        ..Site::plain(Aerodrome::standard())
    };
    let case =
        Doc29Case::new(alone(climbing_piece(20.0)), &jetw, site, Quantity::Exposure).unwrap();
    let receivers = [
        (Xyz::new(500.0, -400.0, 0.0), 90.28, 81.14),
        (Xyz::new(500.0, 400.0, 0.0), 90.91, 81.77),
        (Xyz::new(-800.0, 300.0, 0.0), 79.39, 75.72),
        (Xyz::new(1500.0, -600.0, 450.0), 68.46, 62.77),
    ];
    for (receiver, sel_db, lamax_db) in receivers {
        let levels = case.segments(&case.flight.paths[0], receiver)[0];
        assert_close(levels.exposure.level_db(), sel_db, 0.01);
        assert_close(levels.maximum.level_db(), lamax_db, 0.01);
    }
}

#[test]
fn an_endless_level_flight_gives_its_table_and_a_proxy_its_offset_more() {
    let piece = Piece {
        powered: Some(Powered {
            power: [16_000.0; 2],
            bank_deg: [0.0; 2],
            procedure: Procedure::Departure,
            is_roll: false,
        }),
        ..Piece::overflight(
            200_000.0,
            304.8,
            terms::REFERENCE_SPEED_M_S,
            State::CLIMB,
            None,
        )
    };
    let anp = generic("GEN-NARROW")
        .anp_data()
        .unwrap()
        .with_offsets(-1.5, 9.0);
    let case = Doc29Case::new(
        alone(piece),
        &anp,
        Site::plain(Aerodrome::standard()),
        Quantity::Exposure,
    )
    .unwrap();
    let history = case.estimated_history(&case.flight.paths[0], Xy::ZERO);
    assert_close(history.lae_db, 92.0 - 1.5 + 0.074, 0.001);
    assert_close(history.lamax_db, 84.0 - 1.5 + 0.074, 0.001);
    // The estimated curve adds up to the one, and peaks at the other.
    assert_close(
        level_db(history.trace.energy(Quantity::Exposure)),
        history.lae_db,
        0.02,
    );
    assert_close(history.trace.peak().level_db, history.lamax_db, 0.02);
}

fn case(study: &Study, result: &str) -> Doc29Case {
    let plan = fixture::plan(study, result);
    match Engine::default()
        .explanation(&plan, &plan.terms[0])
        .unwrap()
    {
        Explanation::Doc29(case) => case,
        Explanation::Spectral(_) => panic!("{result} is simulated"),
    }
}

/// Every node, by every instruction set.
fn assert_engines_agree(case: &Doc29Case, lattice: Lattice) {
    let expected_db: Vec<f64> = (0..lattice.len())
        .map(|n| level_db(case.energy(lattice.position(n))))
        .collect();
    for instructions in InstructionSet::available() {
        let energies = fast::FastEngine::new(instructions)
            .energies(case, lattice, &Progress::default())
            .unwrap();
        let mut errors_db: Vec<f64> = energies
            .iter()
            .zip(&expected_db)
            .map(|(own, expected_db)| (level_db((*own).into()) - expected_db).abs())
            .collect();
        errors_db.sort_by(f64::total_cmp);
        let p99_db = crate::base::quantile(&errors_db, 0.99);
        let max_db = errors_db[errors_db.len() - 1];
        assert!(
            p99_db <= 0.05 && max_db <= 0.2,
            "{instructions:?}, {:?}: {p99_db} and {max_db} dB",
            case.quantity
        );
    }
}

#[test]
fn the_fast_engine_keeps_its_tolerances_on_the_runway_in_turns_and_over_hills() {
    let near = Lattice::new(41, 21, Xy::new(-2500.0, -500.0), Xy::new(125.0, 50.0)).unwrap();
    let wide = Lattice::new(
        35,
        33,
        Xy::new(-17_000.0, -16_000.0),
        Xy::new(1000.0, 1000.0),
    )
    .unwrap();
    let hills = crate::demo::valley::study().airports[0].terrains[0]
        .surface
        .clone();
    for id in ["GEN-NARROW", "GEN-REAR", "GEN-PROP"] {
        let mut study = study_with(&generic(id));
        study.switches.doc29.reverse_thrust = true;
        study.switches.doc29.air = Some(AirModel::Iso);
        study.airports[0].routes[0].shape = fixture::shape(
            Xy::new(-1500.0, 0.0),
            90.0,
            &[
                [0.0, 4000.0, 0.0],
                [-170.0, 2500.0, 400.0],
                [0.0, 20_000.0, 900.0],
            ],
        );
        study.airports[0].caps.insert(Cap::new(
            "Cap".to_owned(),
            rectangle([-9000.0, 2000.0], [-4000.0, 12_000.0]),
            700.0,
        ));
        for result in ["UA001D50", "UA001A50"] {
            for quantity in [Quantity::Exposure, Quantity::Maximum] {
                let mut case = Doc29Case {
                    quantity,
                    ..case(&study, result)
                };
                assert_engines_agree(&case, near);
                case.site.heights = Some(hills.clone());
                assert_engines_agree(&case, wide);
            }
        }
    }
}
