//! Recorded flights as they are exported.

use crate::desk::{Desk, Row, assert_near, assert_says, case, number};
use std::io::Write;

const COLUMNS: &str = "flight,procedure,type,runway,start,points,top";
const ROUTE: &str = "routes flights.csv --arp 8.5,47.4 --gate 9000,-2000,9000,2000 --out UA__TD00.TXT --profile P.TXT";
/// The made-up departures are 740 m above the runway at the gate, and their source 4 m more.
const AT_GATE_M: f64 = 744.0;
/// Where the ground is only marked, lift-off lies somewhere in a step of 48 m, and is taken to lie half way.
const HALF_A_STEP_M: f64 = 24.0;

/// The last rows of a SANC-TE file, as numbers.
fn last_row(desk: &Desk, name: &str) -> Vec<f64> {
    let text = desk.read(name);
    text.lines()
        .rfind(|line| !line.trim().is_empty())
        .unwrap()
        .split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect()
}

fn flights(desk: &Desk, inputs: &str) -> Vec<Row> {
    desk.table(&format!("flights {inputs}"), COLUMNS)
}

#[test]
fn every_export_of_six_departures_gives_the_same_profile() {
    let cases = [
        ("track-blank-callsign", 2.0),
        ("track-european-date", 2.0),
        ("track-feet-as-metres", 2.0),
        ("track-metres-as-feet", 2.0),
        ("track-event-time", HALF_A_STEP_M),
        ("track-fr24-csv", HALF_A_STEP_M),
        ("track-readsb-columns", HALF_A_STEP_M),
        ("track-zero-on-ground", HALF_A_STEP_M),
    ];
    for (name, tolerance_m) in cases {
        let desk = case(name);
        assert_says(
            &desk.said(ROUTE),
            &["6 of 6 flights make the departure", "altitude from"],
        );
        let height_m = last_row(&desk, "P.TXT")[2];
        assert!(
            (height_m - AT_GATE_M).abs() <= tolerance_m,
            "{name}: {height_m}"
        );
    }
}

#[test]
fn a_unit_can_be_named_and_one_that_cannot_be_true_is_a_warning() {
    assert_says(
        &case("track-feet-as-metres").said(&format!("{ROUTE} --unit altitude=m")),
        &["warning", "climb at 33 %"],
    );
    let desk = Desk::new();
    // 18 % in metres, or 5.5 % in feet.
    let rows: String = (0..40)
        .map(|n| format!("A,{},{},0,{}\n", 4 * n, 300 * n, 54 * n + 1))
        .collect();
    desk.write("steep.csv", &format!("flight,time,x,y,altitude\n{rows}"));
    desk.refuses(
        "flights steep.csv",
        &["feet or metres", "--unit altitude=ft"],
    );
    assert_near(
        &flights(&desk, "steep.csv --unit altitude=ft")[0],
        "top",
        2107.0 * 0.3048,
        1.0,
    );
}

#[test]
fn kml_gpx_igc_and_traces_hold_the_same_departure() {
    let desk = case("track-kml-gpx-igc-json");
    for file in ["flight.kml", "flight.gpx", "flight.igc", "trace.json"] {
        let rows = flights(&desk, file);
        assert_eq!(rows.len(), 1, "{file}");
        assert_eq!(
            [
                &rows[0]["procedure"],
                &rows[0]["runway"],
                &rows[0]["start"][..16]
            ],
            ["departure", "09", "2026-01-01T07:00"],
            "{file}"
        );
        // Its 19 steps in the air rise by 48 m each, but for the first, which rises by 16 m.
        assert_near(&rows[0], "top", 16.0 + 18.0 * 48.0, HALF_A_STEP_M);
    }
}

#[test]
fn a_folder_of_packed_downloads_gives_one_flight_each() {
    let desk = case("track-fr24-csv");
    let text = desk.read("flights.csv");
    let (header, body) = text.split_once('\n').unwrap();
    let rows: Vec<&str> = body.lines().collect();
    std::fs::create_dir(desk.path("downloads")).unwrap();
    // Most flights are cut in two.
    for (n, part) in rows.chunks(17).enumerate() {
        let file = std::fs::File::create(desk.path(&format!("downloads/{n}.csv.gz"))).unwrap();
        let mut packed = flate2::write::GzEncoder::new(file, flate2::Compression::fast());
        write!(packed, "{header}\n{}", part.join("\n")).unwrap();
        packed.finish().unwrap();
    }
    let whole = flights(&desk, "flights.csv --arp 8.5,47.4");
    assert_eq!(whole.len(), 6);
    assert_eq!(flights(&desk, "downloads --arp 8.5,47.4"), whole);
}

#[test]
fn an_aircraft_that_lands_and_leaves_again_makes_two_flights() {
    let desk = Desk::new();
    let position = |time_s: i32| match time_s {
        ..0 => (70 * time_s, -3 * time_s),
        0..40 => (70 * time_s - time_s * time_s * 7 / 8, 0),
        40..400 => (1400 - (time_s - 40) * 4, 0),
        400..440 => (-40 + (time_s - 400).pow(2), 0),
        _ => (1560 + 80 * (time_s - 440), 9 * (time_s - 440)),
    };
    let rows: String = (-30..150)
        .map(|n| (4 * n, position(4 * n)))
        .map(|(time_s, (x, z))| format!("abc123,{},{x},0,{z}\n", time_s + 1000))
        .collect();
    desk.write("turn.csv", &format!("icao24,time,x,y,z\n{rows}"));
    let procedures: Vec<String> = flights(&desk, "turn.csv")
        .iter()
        .map(|row| row["procedure"].clone())
        .collect();
    assert_eq!(procedures, ["approach", "departure"]);
}

#[test]
fn every_spelling_of_the_time_gives_the_same_speeds() {
    let desk = case("radar-time");
    let line = |file: &str| {
        format!(
            "routes {file}.csv --gate 3000,-800,3000,800 --gate 5000,8000,9000,8000 --out UA__TD00.TXT --profile P.TXT"
        )
    };
    for file in ["iso", "dots", "hhmmss", "serial", "no_flight"] {
        desk.run(&line(file));
        let speed_m_s = last_row(&desk, "P.TXT")[3];
        assert!((75.0..=81.5).contains(&speed_m_s), "{file}: {speed_m_s}");
    }
    desk.write(
        "mixed.csv",
        "time,x,y,z\n0,0,0,0\n0,9000,0,900\n4,300,0,30\n4,9300,0,930\n",
    );
    desk.refuses(&line("mixed"), &["no flight column", "--column flight="]);
}

#[test]
fn an_approach_ends_at_its_touchdown() {
    // Both touch down at x = 1600 m, and their gates lie at 11 000 m.
    for (name, arp) in [
        ("track-approach-loop", "0,0"),
        ("track-approach-touchdown", "8.5,47.4"),
    ] {
        let line = format!(
            "routes flights.csv --arp {arp} --gate 11000,-800,11000,800 --out UA__TA00.TXT"
        );
        let segments = case(name).table(&line, "n,dh,lr");
        assert_eq!(
            (segments.len(), number(&segments[0], "dh")),
            (1, 0.0),
            "{name}"
        );
        assert_near(&segments[0], "lr", 9400.0, 150.0);
    }
}
