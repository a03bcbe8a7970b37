//! The reference cases of Doc 29, volume 3, from `../shared/data`. Without that folder these tests skip, and say so.

use crate::desk::*;
use crate::real_files::{data, desk_with};

const FOOT_M: f64 = 0.3048;
const KNOT_M_S: f64 = 1852.0 / 3600.0;

fn listed(desk: &Desk, name: &str) -> Vec<Row> {
    rows(desk.read(name).as_bytes())
}

fn aircraft_options(case: &Row) -> String {
    let procedure = if case["operation"] == "A" {
        "approach"
    } else {
        "departure"
    };
    format!(
        "--anp . --aircraft {} --procedure {procedure} --profile {}",
        case["aircraft"], case["profile"]
    )
}

/// The command for one of the noise cases, whose track it writes. An arrival's track ends at touchdown.
fn event(desk: &Desk, name: &str) -> String {
    let case = listed(desk, "noise-cases.csv")
        .into_iter()
        .find(|case| case["case"] == name)
        .unwrap();
    let route = listed(desk, "routes.csv")
        .into_iter()
        .filter(|point| point["route"] == case["route"]);
    let mut lines: Vec<String> = route
        .map(|point| format!("{},{}", point["x_m"], point["y_m"]))
        .collect();
    if case["operation"] == "A" {
        lines.pop();
        lines.push(format!("{},{}", case["origin_x_m"], case["origin_y_m"]));
    }
    desk.write("track.csv", &format!("x,y\n{}\n", lines.join("\n")));
    format!(
        "event {} --track track.csv --at receivers.csv",
        aircraft_options(&case)
    )
}

fn level_at(desk: &Desk, line: &str, point: &str) -> Row {
    desk.table(line, "point,x,y,lae,lamax")
        .into_iter()
        .find(|row| row["point"] == point)
        .unwrap()
}

#[test]
fn every_printed_exposure_level_is_met() {
    let Some(data) = data("Doc 29's exposure levels") else {
        return;
    };
    let desk = desk_with(&data, "doc29");
    let expected = listed(&desk, "expected-sel.csv");
    assert_eq!(expected.len(), 66);
    for row in expected {
        assert_near(
            &level_at(&desk, &event(&desk, &row["case"]), &row["receiver"]),
            "lae",
            number(&row, "sel_db"),
            0.02,
        );
    }
}

#[test]
fn every_term_of_every_printed_segment_is_met() {
    let Some(data) = data("Doc 29's segments") else {
        return;
    };
    let desk = desk_with(&data, "doc29");
    let expected = listed(&desk, "expected-segments.csv");
    assert_eq!(expected.len(), 118);
    for printed in expected.chunk_by(|a, b| a["case"] == b["case"]) {
        let mut found = desk.table(
            &format!("{} --segments", event(&desk, &printed[0]["case"])),
            "point,metric,segment",
        );
        found.retain(|row| row["point"] == printed[0]["receiver"] && row["metric"] == "lae");
        assert_eq!(found.len(), printed.len());
        for (row, printed) in found.iter().zip(printed) {
            assert_near(row, "beta", number(printed, "beta_deg"), 0.02);
            assert_near(row, "phi", number(printed, "phi_deg"), 0.02);
            assert_near(row, "npd", number(printed, "npd_sel_db"), 0.03);
            assert_near(row, "level", number(printed, "sel_db"), 0.03);
            for term in [
                "installation",
                "lateral",
                "duration",
                "fraction",
                "start_of_roll",
            ] {
                assert_near(row, term, number(printed, &format!("{term}_db")), 0.03);
            }
        }
    }
}

#[test]
fn every_printed_profile_point_is_met() {
    let Some(data) = data("Doc 29's profiles") else {
        return;
    };
    let desk = desk_with(&data, "doc29");
    let expected = listed(&desk, "expected-profiles.csv");
    let mut compared = 0;
    for case in listed(&desk, "profile-cases.csv") {
        let line = format!(
            "profile {} --elevation {} --temperature {} --headwind {} --qnh {}",
            aircraft_options(&case),
            number(&case, "elevation_ft") * FOOT_M,
            case["temperature_c"],
            number(&case, "headwind_kt") * KNOT_M_S,
            number(&case, "qnh_inhg") / 29.92 * 1013.25
        );
        let found = desk.table(&line, "s,z,v,power");
        // The turboprop's power is a percentage of 16 500 lb.
        let pound = if case["aircraft"] == "PROP" {
            100.0 / 16_500.0
        } else {
            1.0
        };
        for printed in expected
            .iter()
            .filter(|point| point["case"] == case["case"])
        {
            let row = &found[number(printed, "point") as usize - 1];
            assert_near(row, "s", number(printed, "distance_ft") * FOOT_M, FOOT_M);
            assert_near(
                row,
                "z",
                number(printed, "height_ft") * FOOT_M,
                0.2 * FOOT_M,
            );
            assert_near(
                row,
                "v",
                number(printed, "tas_kt") * KNOT_M_S,
                0.1 * KNOT_M_S,
            );
            assert_near(
                row,
                "power",
                number(printed, "thrust_lb") * pound,
                0.2 * pound,
            );
            compared += 1;
        }
    }
    assert_eq!(compared, 205);
}

#[test]
fn maxima_reverse_thrust_and_other_air_agree_with_an_independent_implementation() {
    let Some(data) = data("Doc 29's maxima") else {
        return;
    };
    let desk = desk_with(&data, "doc29");
    let maxima = [
        (
            "JETWDS",
            [
                ("R01", 81.06),
                ("R02", 92.33),
                ("R03", 64.60),
                ("R05", 82.92),
            ],
        ),
        (
            "JETFAS",
            [
                ("R02", 80.19),
                ("R05", 47.22),
                ("R13", 64.66),
                ("R18", 91.61),
            ],
        ),
        (
            "PROPDS",
            [
                ("R01", 84.69),
                ("R02", 86.36),
                ("R03", 62.48),
                ("R05", 76.77),
            ],
        ),
    ];
    for (case, receivers) in maxima {
        for (point, expected_db) in receivers {
            assert_near(
                &level_at(&desk, &event(&desk, case), point),
                "lamax",
                expected_db,
                0.02,
            );
        }
    }
    desk.write("receivers.csv", "name,x,y\nR01,6500,0\nbeside,600,300\n");
    let others = [
        ("JETFAS", "--reverse-thrust off", "beside", 85.47, 74.14),
        ("JETFAS", "--reverse-thrust on", "beside", 88.63, 78.36),
        (
            "JETWDS",
            "--air iso --temperature 10 --humidity 80",
            "R01",
            91.07,
            82.11,
        ),
    ];
    for (case, options, point, lae_db, lamax_db) in others {
        let row = level_at(&desk, &format!("{} {options}", event(&desk, case)), point);
        assert_near(&row, "lae", lae_db, 0.02);
        assert_near(&row, "lamax", lamax_db, 0.02);
    }
}
