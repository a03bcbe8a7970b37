//! Logs of recorded flights, from made-up tracks whose counts, times and shapes are known.

use crate::desk::{Desk, Row, assert_near, assert_says, files_in, number};
use std::fmt::Write;

const HEADER: &str = "flight,type,time,x,y,z\n";
/// Monday, 1 June 2026, at midnight UTC.
const MONDAY_S: f64 = 1_780_272_000.0;
const HOUR_S: f64 = 3600.0;
const DAY_S: f64 = 86_400.0;
const SPEED_M_S: f64 = 80.0;
const COUNTS: &str = "departures,approaches,set_apart,a_day";

/// Where a track lies after `s_m`: eastward from x = −1500, and after 6 km through a turn of 3 km radius to the left.
fn place(s_m: f64, turn_deg: f64) -> (f64, f64) {
    let turned = ((s_m - 6000.0) / 3000.0).clamp(0.0, turn_deg.to_radians());
    let beyond_m = (s_m - 6000.0 - 3000.0 * turned).max(0.0);
    let x = -1500.0 + s_m.min(6000.0) + 3000.0 * turned.sin() + beyond_m * turned.cos();
    (x, 3000.0 * (1.0 - turned.cos()) + beyond_m * turned.sin())
}

/// It rolls 1,600 m in 40 s, lifts off at `time_s`, and climbs at 10 %.
fn departure(name: &str, aircraft: &str, time_s: f64, turn_deg: f64) -> String {
    let mut rows = String::new();
    for step in 0..70 {
        let after_s = 4.0 * f64::from(step) - 40.0;
        let s_m = if after_s < 0.0 {
            (after_s + 40.0).powi(2)
        } else {
            1600.0 + SPEED_M_S * after_s
        };
        let (x, y) = place(s_m, turn_deg);
        writeln!(
            rows,
            "{name},{aircraft},{},{x:.1},{y:.1},{:.1}",
            time_s + after_s,
            0.1 * (s_m - 1600.0).max(0.0)
        )
        .unwrap();
    }
    rows
}

/// From the west at 3°, to a touchdown at x = −1200. The record ends `short_m` before it.
fn approach(name: &str, time_s: f64, short_m: f64) -> String {
    let mut rows = String::new();
    for step in (0..50).rev() {
        let before_m = short_m + 280.0 * f64::from(step);
        writeln!(
            rows,
            "{name},A320,{:.1},{:.1},0,{:.1}",
            time_s - before_m / 70.0,
            -1200.0 - before_m,
            0.0524 * before_m
        )
        .unwrap();
    }
    rows
}

/// On each of these days from Monday on: a departure at 06:12 and one at 23:00, and an approach at noon.
fn days(days: std::ops::Range<u32>) -> String {
    let mut text = HEADER.to_owned();
    for day in days {
        let midnight_s = MONDAY_S + DAY_S * f64::from(day);
        text += &departure("EARLY", "A320", midnight_s + 6.2 * HOUR_S, 0.0);
        text += &approach("NOON", midnight_s + 12.0 * HOUR_S, 1500.0);
        text += &departure("LATE", "B7474", midnight_s + 23.0 * HOUR_S, 90.0);
    }
    text
}

fn desk_with(flights: &str) -> Desk {
    let desk = Desk::new();
    desk.write("flights.csv", flights);
    desk.write("places.csv", "name,x,y\nFarm,4000,300\n");
    desk.run("new s.ron");
    desk.run("import s.ron places.csv");
    desk.run("import s.ron flights.csv --name Radar");
    desk
}

fn counted(desk: &Desk, by: &str, filter: &str) -> Vec<Row> {
    desk.table(
        format!("log s.ron --by {by} {filter}").trim_end(),
        &format!("{by},{COUNTS}"),
    )
}

fn level_db(desk: &Desk, options: &str) -> f64 {
    number(
        &desk.levels(&format!("levels s.ron --only UA001S00 {options}"))[0],
        "level",
    )
}

#[test]
fn a_log_grows_month_by_month_and_counts_no_flight_twice() {
    let desk = desk_with(&days(0..32));
    desk.write("later.csv", &days(28..40));
    assert_says(
        &desk.said("import s.ron later.csv --name Radar"),
        &[
            "had already, and counts once: 12",
            "80 departures and 40 approaches in 40 days",
        ],
    );
    let hours = counted(&desk, "hour", "");
    assert_eq!(
        hours
            .iter()
            .map(|row| row["hour"].as_str())
            .collect::<Vec<_>>()[0],
        "06"
    );
    assert_near(&hours[0], "departures", 40.0, 0.0);
    assert_near(&hours[0], "a_day", 1.0, 0.0);
    // Five weekends lie within these 40 days.
    assert_near(
        &counted(&desk, "runway", "--weekdays sat,sun")[0],
        "approaches",
        10.0,
        0.0,
    );
    desk.refuses(
        "log s.ron --types B738",
        &["no recorded flight has the type B738", "A320"],
    );
}

#[test]
fn a_rating_is_that_of_the_average_day_in_local_time() {
    let desk = desk_with(&days(0..3));
    let flights = desk.table(
        "log s.ron --point Farm",
        "flight,time,type,route,distance,height,lamax,lae",
    );
    let energy = |name: &str| {
        10_f64.powf(
            number(
                flights
                    .iter()
                    .find(|row| row["flight"].starts_with(name))
                    .unwrap(),
                "lae",
            ) / 10.0,
        )
    };
    let expected_db = |early: f64| {
        10.0 * ((early * energy("EARLY") + energy("NOON") + 10.0 * energy("LATE")) / DAY_S).log10()
    };
    // The night of Lden ends at 07:00, which the early flight is past once the clocks are an hour ahead.
    assert!((level_db(&desk, "--metric lden") - expected_db(10.0)).abs() < 0.15);
    desk.run("import s.ron flights.csv --name Radar --utc-offset 1");
    let ahead_db = level_db(&desk, "--metric lden --dates 2026-06-02..2026-06-03");
    assert!((ahead_db - expected_db(1.0)).abs() < 0.15, "{ahead_db}");
}

#[test]
fn what_is_no_departure_or_approach_is_set_apart_and_counted() {
    let mut text = days(0..1)
        + &departure("ODD", "ZZZZ", MONDAY_S + 9.0 * HOUR_S, 0.0)
        + &departure("HELI", "EC35", MONDAY_S + 10.0 * HOUR_S, 0.0);
    for step in 0..100 {
        let after_s = 4.0 * f64::from(step);
        writeln!(
            text,
            "HIGH,A320,{},{},5000,4000",
            MONDAY_S + 11.0 * HOUR_S + after_s,
            -30_000.0 + 150.0 * after_s
        )
        .unwrap();
        // Once round an ellipse that touches the runway.
        let angle = std::f64::consts::TAU * f64::from(step) / 99.0;
        let (x, y) = if angle.sin().abs() < 0.8 && angle.cos() > 0.0 {
            (3000.0 * angle.sin(), 0.0)
        } else {
            (3000.0 * angle.sin(), 1500.0 * (0.6 - angle.cos()))
        };
        writeln!(
            text,
            "ROUND,A320,{},{x:.0},{y:.0},{:.0}",
            MONDAY_S + 13.0 * HOUR_S + after_s,
            300.0 * (angle / 2.0).sin()
        )
        .unwrap();
    }
    let desk = desk_with(&text);
    let flights = desk.table(
        "log s.ron",
        "flight,time,procedure,type,runway,route,status",
    );
    let status =
        |name: &str| flights.iter().find(|row| row["flight"] == name).unwrap()["status"].as_str();
    assert_eq!(
        ["EARLY", "ODD", "HELI", "HIGH", "ROUND"].map(status),
        [
            "flown",
            "unknown type",
            "helicopter",
            "overflight",
            "circuit"
        ]
    );
    assert_says(
        &desk.said("levels s.ron --only UA001S00"),
        &["set apart, and not flown", "ZZZZ (1)", "1 circuit"],
    );
    desk.run("log s.ron --fly ZZZZ=A320");
    assert!(!desk.said("log s.ron --by type").contains("unknown"));
}

#[test]
fn what_passed_at_a_time_is_found_with_its_distance() {
    let desk = desk_with(&days(0..3));
    let passed = desk.table(
        "log s.ron --point Farm --at 06:13",
        "flight,time,type,route,distance,height,lamax,lae",
    );
    assert_eq!(passed.len(), 3);
    // The farm lies 3,900 m past lift-off, and 300 m aside of a climb of 10 %.
    assert_near(
        &passed[0],
        "distance",
        (390.0 / 1.01_f64.sqrt()).hypot(300.0),
        8.0,
    );
    assert!(passed[1]["time"].starts_with("2026-06-02 06:12:"));
    assert!(
        desk.table("log s.ron --point Farm --at 09:00", "flight")
            .is_empty()
    );
}

/// Many flights on two routes, each a little aside of the last, and one that strays.
fn two_routes(count: u32) -> String {
    let mut text = HEADER.to_owned();
    for n in 0..count {
        let turn_deg = if n % 3 == 0 {
            88.0 + f64::from(n % 5)
        } else {
            f64::from(n % 5) / 4.0
        };
        text += &departure(
            &format!("F{n}"),
            "A320",
            MONDAY_S + 7.0 * HOUR_S + 20.0 * f64::from(n),
            turn_deg,
        );
    }
    text + &departure("STRAY", "A320", MONDAY_S + 8.0 * HOUR_S, 170.0)
}

#[test]
fn routes_are_found_with_no_gates_and_the_stray_flight_is_left_out() {
    let desk = Desk::new();
    desk.write("flights.csv", &two_routes(60));
    let routes = desk.table(
        "routes flights.csv --auto --out found",
        "route,procedure,flights,length,turn",
    );
    assert_eq!(
        routes
            .iter()
            .map(|row| number(row, "flights"))
            .collect::<Vec<_>>(),
        [40.0, 20.0]
    );
    assert_near(&routes[0], "turn", -0.5, 1.0);
    assert_near(&routes[1], "turn", -90.0, 1.0);
    assert_near(&routes[1], "length", 1600.0 + 236.0 * SPEED_M_S, 400.0);
    assert_eq!(files_in(&desk.path("found")).len(), 2);
}

#[test]
fn a_log_turns_into_counts_that_sound_like_it() {
    let desk = desk_with(&two_routes(60));
    assert_says(
        &desk.said("routes s.ron --auto"),
        &["counted on those of their runway: 1", "scenario UA001S01"],
    );
    let levels = desk.levels("levels s.ron --only UA001S00 UA001S01 --metric lden");
    assert_near(&levels[1], "level", number(&levels[0], "level"), 0.5);
    assert_eq!(counted(&desk, "route", "").len(), 3);
}

#[test]
fn a_table_of_many_blocks_gives_each_flight_once_and_its_faults_their_lines() {
    // Sorted by time, so that a dozen flights lie across each cut between two blocks.
    let text = two_routes(3000);
    let mut rows: Vec<&str> = text.lines().skip(1).collect();
    rows.sort_by_key(|row| row.split(',').nth(2).unwrap());
    let text = format!("{HEADER}{}\n", rows.join("\n"));
    assert!(text.len() > 2 * (4 << 20));
    let desk = desk_with(&text);
    assert_near(&counted(&desk, "type", "")[0], "departures", 3001.0, 0.0);
    let before = desk.read("s.ron");
    desk.write("bad.csv", &format!("{text}F1,A320,1780300000,east,0,0\n"));
    desk.refuses(
        "import s.ron bad.csv --name Radar",
        &["bad.csv", &format!(":{}", rows.len() + 2), "east"],
    );
    assert_eq!(desk.read("s.ron"), before);
}

#[test]
fn parquet_gives_what_the_same_table_gives_as_text() {
    let desk = Desk::new().with_case("track-parquet");
    let [parquet, text] = ["flights.parquet", "flights.csv"].map(|name| {
        desk.table(
            &format!("flights {name}"),
            "flight,procedure,type,runway,start",
        )
    });
    assert_eq!(parquet, text);
    assert!(parquet[1]["start"].starts_with("2026-06-01T06:10:"));
    let whole = std::fs::read(desk.path("flights.parquet")).unwrap();
    std::fs::write(desk.path("cut.parquet"), &whole[..whole.len() / 2]).unwrap();
    desk.refuses("flights cut.parquet", &["cut.parquet", "cut short"]);
}

#[test]
fn a_finished_result_comes_back_from_the_disk_and_a_damaged_one_is_computed_again() {
    let desk = desk_with(&days(0..2));
    let grid = |folder: &str| {
        desk.run(&format!(
            "run s.ron --metric lden --only UA001S00 --out {folder}"
        ));
        desk.table(&format!("contours {folder} --levels 35"), "level,area_km2")[0]["area_km2"]
            .clone()
    };
    let first = grid("first");
    let kept = files_in(&desk.path("home"));
    assert_eq!(kept.len(), 3, "one for each type and procedure: {kept:?}");
    let length = std::fs::metadata(&kept[0]).unwrap().len();
    std::fs::write(&kept[0], vec![7; length as usize]).unwrap();
    assert_eq!(grid("second"), first);
    assert!(std::fs::read(&kept[0]).unwrap()[..64] != [7; 64]);
}

#[test]
fn measured_events_are_matched_and_their_differences_summed_up() {
    let desk = desk_with(&days(0..4));
    let mut events = "station,time,lamax,lae\nFarm,2026-06-02 15:00:00,70,80\n".to_owned();
    let passed = desk.table("log s.ron --point Farm --at 06:13", "flight");
    // Each is measured 1, 2, 3 and 4 dB below what is computed: a mean of 2.5 dB, and an SD of √(5/3).
    for (less_db, row) in (1..).map(f64::from).zip(&passed) {
        writeln!(
            events,
            "Farm,{},{},{}",
            row["time"],
            number(row, "lamax") + 1.0,
            number(row, "lae") - less_db
        )
        .unwrap();
    }
    desk.write("events.csv", &events);
    desk.run("import s.ron events.csv");
    assert_says(&desk.said("import s.ron events.csv"), &["gets 0 events"]);
    let validated = |options: &str| {
        desk.table(
            format!("validate s.ron {options}").trim_end(),
            "point,aircraft,events,mean,sd",
        )
        .remove(0)
    };
    let plain = validated("--plot plot.png");
    assert_eq!(
        [&plain["point"], &plain["aircraft"], &plain["events"]],
        ["Farm", "A320", "4"]
    );
    assert_near(&plain, "mean", 2.5, 0.06);
    assert_near(&plain, "sd", (5.0_f64 / 3.0).sqrt(), 0.06);
    assert_near(&plain, "mean_lamax", -1.0, 0.06);
    // The top 10 dB of a flyover hold all but about half a decibel of it, and Slow lowers only a short peak.
    assert_near(&validated("--top10"), "mean", 2.1, 0.35);
    assert_near(&validated("--slow"), "mean_lamax", -1.1, 0.1);
    assert_ne!(
        validated("--height Farm=1.2")["mean"],
        validated("--height Farm=10")["mean"]
    );
    desk.refuses("validate s.ron --clock 2", &["seems to be -2 h ahead"]);
}

#[test]
fn a_flight_whose_records_land_short_of_the_runway_is_carried_on_to_it() {
    // A glide of 3° that meets the ground 1500 m before the runway, and rolls for 600 m.
    let mut text = "flight,type,time,x,y,z,onground\n".to_owned();
    // Two flights, since a single one is imported as an ordinary flight and makes no log.
    for (hour, step) in [8.0, 9.0]
        .into_iter()
        .flat_map(|hour| (0..64).map(move |step| (hour, step)))
    {
        let x_m = -15_000.0 + 200.0 * f64::from(step);
        let z_m = (0.0524 * (-3000.0 - x_m)).max(0.0);
        let time_s = MONDAY_S + hour * HOUR_S + 200.0 * f64::from(step) / 70.0;
        writeln!(
            text,
            "SHORT{hour},A320,{time_s:.1},{x_m},0,{z_m:.0},{}",
            z_m == 0.0
        )
        .unwrap();
    }
    let desk = Desk::new();
    desk.write("flights.csv", &text);
    desk.run("new s.ron --at 9,47 --elevation 400 --runway 90,3000");
    desk.run("import s.ron flights.csv --crs local");
    let passed = desk.table(
        "log s.ron --point -2600,0",
        "flight,time,type,route,distance,height",
    );
    assert!(number(&passed[0], "height") > 0.035 * 1100.0, "{passed:?}");
}

#[test]
fn a_flight_from_a_runway_with_no_route_stays_in_the_counts_by_itself() {
    let desk = desk_with(&(two_routes(30) + &approach("LONE", MONDAY_S + 9.0 * HOUR_S, 0.0)));
    assert_says(
        &desk.said("levels s.ron --only UA001S00"),
        &["count as a whole day"],
    );
    assert_says(
        &desk.said("routes s.ron --auto"),
        &["each by itself", ": 1"],
    );
    desk.write("west.csv", "name,x,y\nWest,-6000,0\n");
    let levels = desk
        .levels("levels s.ron --only UA001S00 UA001S01 --metric lden --at west.csv --crs local");
    assert_near(&levels[1], "level", number(&levels[0], "level"), 0.5);
}
