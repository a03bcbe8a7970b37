//! Profiles and paths against the check values of the method, and against plain physics.

use super::*;
use crate::base::{METRES_PER_FOOT, Xy, assert_close};
use crate::demo::fixture::{self, rectangle};
use crate::flight::{Airspace, GRAVITY_M_S2, Piece};
use crate::study::anp::AnpType;
use crate::study::{
    Aircraft, Cap, Combination, Procedure, ProfilePoint, Route, Shape, State, Study,
};

/// One of the made-up types.
pub fn generic(id: &str) -> Aircraft {
    let anp = AnpType::clone(crate::demo::generic::database().find(id).unwrap().unwrap());
    Aircraft {
        number: 90_000,
        ..Aircraft::of_anp(id, anp)
    }
}

/// The small study, with this type and its default profiles on the departure as D50, and on the approach as A50.
pub fn study_with(aircraft: &Aircraft) -> Study {
    let mut study = fixture::study();
    let source = study.fleet.insert(aircraft.clone());
    for (procedure, code, route) in [
        (Procedure::Departure, "D50", "UA__TD00"),
        (Procedure::Approach, "A50", "UA__TA00"),
    ] {
        let origin = origin_of(
            aircraft.anp_data().unwrap(),
            procedure,
            ProfileChoice::default(),
        )
        .unwrap();
        let mut profile = new_profile(aircraft, procedure, origin).unwrap();
        profile.name = code.to_owned();
        let profile = study.profiles.insert(profile);
        let route = study.airports[0].routes.labelled(route).unwrap().id;
        study.airports[0].combinations.insert(Combination::new(
            fixture::code(code),
            route,
            profile,
            source,
        ));
    }
    study
}

fn backbone(study: &Study, code: &str) -> Vec<Piece> {
    let airspace = Airspace::of(
        study,
        fixture::subject(study, &format!("UA001{code}")).setup,
    )
    .unwrap();
    airspace
        .fly(fixture::combination(study, code), false)
        .unwrap()
        .paths
        .remove(0)
        .pieces
}

fn leg(heights_m: [f64; 2], speeds_m_s: [f64; 2]) -> [ProfilePoint; 2] {
    [0, 1].map(|n| ProfilePoint::new(1600.0 * n as f64, heights_m[n], speeds_m_s[n], State::CLIMB))
}

#[test]
fn legs_are_cut_at_the_method_s_heights_and_speeds() {
    let cases: [([f64; 2], &[f64]); 3] = [
        ([0.0, 304.8], &[17.20, 37.72, 62.12, 92.91, 134.23, 195.53]),
        ([320.2, 526.0], &[]),
        ([986.6, 1676.4], &[1289.6]),
    ];
    for (heights_m, expected_m) in cases {
        let points = cuts::by_height(&leg(heights_m, [80.0; 2]));
        assert_eq!(points.len(), expected_m.len() + 2);
        for (point, expected_m) in points[1..].iter().zip(expected_m) {
            assert_close(point.height_m, *expected_m, 0.006);
        }
    }
    let points = cuts::by_speed(&leg([0.0; 2], [0.0, 75.0]));
    assert_eq!(points.len(), 9);
    for (n, pair) in points.windows(2).enumerate() {
        assert_close(pair[1].s_m - pair[0].s_m, 25.0 + 50.0 * n as f64, 1e-9);
    }
}

#[test]
fn the_air_above_an_aerodrome_has_the_check_values() {
    let aerodrome = Aerodrome {
        elevation_m: 2000.0 * METRES_PER_FOOT,
        temperature_c: 25.0,
        qnh_hpa: 30.2 / 29.92 * 1013.25,
        ..Aerodrome::standard()
    };
    let air = aerodrome.air_at(1000.0);
    assert_close(air.temperature_c, 23.019, 5e-4);
    assert_close(air.pressure_ratio, 0.904_81, 5e-6);
    assert_close(air.pressure_altitude_ft, 2742.0, 0.05);
    assert_close(air.true_kt(160.0), 170.53, 0.005);
}

#[test]
fn an_uphill_runway_lengthens_the_roll_by_what_gravity_takes() {
    let aircraft = generic("GEN-NARROW");
    let anp = aircraft.anp_data().unwrap();
    let origin = origin_of(anp, Procedure::Departure, ProfileChoice::default()).unwrap();
    let lift_off = |gradient| {
        fixed_points(
            anp,
            Procedure::Departure,
            &origin,
            Aerodrome {
                gradient,
                ..Aerodrome::standard()
            },
        )
        .unwrap()[1]
    };
    let level = lift_off(0.0);
    let acceleration_ft_s2 =
        (1.687_81 * level.true_airspeed_kt).powi(2) / (2.0 * level.distance_ft);
    assert_close(
        lift_off(0.01).distance_ft / level.distance_ft,
        acceleration_ft_s2 / (acceleration_ft_s2 - 0.321_74),
        1e-9,
    );
}

#[test]
fn under_a_cap_the_thrust_only_overcomes_the_drag() {
    let mut study = study_with(&generic("GEN-NARROW"));
    study.airports[0].routes[0].shape =
        fixture::shape(Xy::new(-1500.0, 0.0), 90.0, &[[0.0, 60_000.0, 0.0]]);
    study.airports[0].caps.insert(Cap::new(
        "Cap".to_owned(),
        rectangle([20_000.0, -5000.0], [40_000.0, 5000.0]),
        1500.0,
    ));
    let elevation_m = study.airports[0]
        .projects
        .labelled("01")
        .unwrap()
        .arp_height_m;
    let pieces = backbone(&study, "D50");
    let level = pieces
        .iter()
        .find(|piece| piece.at[0].x < 30_000.0 && piece.at[1].x > 30_000.0)
        .unwrap();
    assert_eq!([level.at[0].z, level.at[1].z], [1500.0; 2]);
    // R·W/(δ·N), with the flaps in and δ of the standard atmosphere.
    let pressure_ratio = (1.0 - 0.0065 * (elevation_m + 1500.0) / 288.15).powf(5.256);
    for power in level.powered.unwrap().power {
        assert_close(power, 0.055 * 135_000.0 / (2.0 * pressure_ratio), 2.0);
    }
    assert!(
        pieces.last().unwrap().powered.unwrap().power[0] > 15_000.0,
        "it climbs on behind the cap"
    );
}

#[test]
fn the_bank_builds_up_without_a_jump_to_that_of_a_steady_turn() {
    let mut study = study_with(&generic("GEN-NARROW"));
    study.airports[0].routes[0].shape = fixture::shape(
        Xy::ZERO,
        90.0,
        &[[0.0, 6000.0, 0.0], [90.0, 4000.0, 0.0], [0.0, 9000.0, 0.0]],
    );
    let pieces = backbone(&study, "D50");
    for pair in pieces.windows(2) {
        assert_close(
            pair[0].powered.unwrap().bank_deg[1],
            pair[1].powered.unwrap().bank_deg[0],
            1e-9,
        );
    }
    for start in pieces.iter().map(|piece| piece.instant(0.0)) {
        let turned_deg = ((start.s_m - 6000.0) / 4000.0).to_degrees();
        if (4.99..=85.01).contains(&turned_deg) {
            assert_close(
                start.bank_deg.to_radians().tan(),
                start.speed_m_s.powi(2) / (GRAVITY_M_S2 * 4000.0),
                1e-9,
            );
        } else if !(0.01..89.99).contains(&turned_deg) {
            assert_close(start.bank_deg, 0.0, 1e-9);
        }
    }
}

#[test]
fn the_thrust_of_a_steady_climb_is_estimated_from_its_motion_alone() {
    let mut study = study_with(&generic("GEN-NARROW"));
    let known = backbone(&study, "D50");
    let id = fixture::combination(&study, "D50").centre_profile();
    let profile = study.profiles.get_mut(id).unwrap();
    profile.anp = None;
    for point in &mut profile.points {
        point.power = None;
    }
    let estimated = backbone(&study, "D50");
    let power_at = |pieces: &[Piece], height_m: f64| {
        let piece = pieces
            .iter()
            .find(|piece| piece.at[1].z > height_m)
            .unwrap();
        piece
            .instant((height_m - piece.at[0].z) / (piece.at[1].z - piece.at[0].z))
            .power
            .unwrap()
    };
    for height_m in [150.0, 1350.0, 2000.0] {
        assert_close(
            power_at(&estimated, height_m) / power_at(&known, height_m),
            1.0,
            0.05,
        );
    }
}

#[test]
fn the_usual_spread_follows_appendix_c() {
    let sd_m = |legs: &[[f64; 3]], s_m: f64| {
        let route = with_usual_spread(&Route::new(
            String::new(),
            Procedure::Departure,
            fixture::shape(Xy::ZERO, 0.0, legs),
        ));
        let Shape::Vector { segments, .. } = route.shape else {
            unreachable!()
        };
        let mut knots = vec![(0.0, 0.0)];
        for segment in segments {
            knots.push((
                knots[knots.len() - 1].0 + segment.leg.length_m(),
                segment.end_sd_m,
            ));
        }
        crate::base::interpolate(&knots, s_m)
    };
    let straight = [[0.0, 40_000.0, 0.0]];
    let turning = [
        [0.0, 5000.0, 0.0],
        [60.0, 3000.0, 0.0],
        [0.0, 30_000.0, 0.0],
    ];
    for (s_m, straight_m, turning_m) in [
        (2000.0, 0.0, 0.0),
        (10_000.0, 400.0, 860.0),
        (35_000.0, 1500.0, 1500.0),
    ] {
        assert_close(sd_m(&straight, s_m), straight_m, 1e-6);
        assert_close(sd_m(&turning, s_m), turning_m, 1e-6);
    }
}
