//! New airports, their routes from waypoints, and their traffic tables.

use crate::desk::*;
use crate::real_files;
use std::path::Path;

pub const TRAFFIC: &str = "aircraft,route,day,evening,night\n\
    GEN-NARROW,18 departure,60,12,4\nGEN-NARROW,18 approach,60,12,4\n";

/// With the made-up tables of airports in `tables`.
pub fn desk() -> Desk {
    let desk = Desk::new();
    for name in ["airports.csv", "runways.csv"] {
        let path = Path::new(ROOT).join("testdata/airports").join(name);
        desk.write(
            &format!("tables/{name}"),
            &std::fs::read_to_string(path).unwrap(),
        );
    }
    desk
}

/// With `mine.ron`, whose one runway runs from north to south, and has traffic.
pub fn desk_with_traffic() -> Desk {
    let desk = desk();
    desk.run("new mine.ron --airport XXMU --airports tables");
    desk.write("traffic.csv", TRAFFIC);
    desk.run("import mine.ron traffic.csv --anp generic");
    desk
}

/// The code of the first thing of a kind.
pub fn first(desk: &Desk, study: &str, kind: &str) -> String {
    let things = desk.table(&format!("list {study}"), "name,kind,title");
    let found = things.iter().find(|row| row["kind"] == kind);
    found.unwrap_or_else(|| panic!("{kind} in {things:?}"))["name"].clone()
}

/// The places of the first flight's middle path.
fn first_path(desk: &Desk, study: &str) -> Vec<[f64; 2]> {
    let line = format!(
        "path {study} {} --dispersion off",
        first(desk, study, "combination")
    );
    let rows = desk.table(&line, "subtrack,t,s,x,y");
    rows.iter()
        .map(|row| [number(row, "x"), number(row, "y")])
        .collect()
}

/// Flies a departure, and listens 400 m to each side of it.
fn assert_alike_on_both_sides(desk: &Desk, code: &str, end: &str) {
    let study = format!("{code}.ron");
    desk.write(
        "one.csv",
        &format!("aircraft,route,day\nGEN-NARROW,{end} departure,10\n"),
    );
    desk.run(&format!("import {study} one.csv --anp generic"));
    let path = first_path(desk, &study);
    let ([x, y], [last_x, last_y]) = (path[0], path[path.len() - 1]);
    let length_m = (last_x - x).hypot(last_y - y);
    let (east, north) = ((last_x - x) / length_m, (last_y - y) / length_m);
    let mut points = "name,x,y\n".to_owned();
    for (name, side_m) in [("left", 400.0), ("right", -400.0)] {
        let (x, y) = (
            x + 4000.0 * east - side_m * north,
            y + 4000.0 * north + side_m * east,
        );
        points += &format!("{name},{x},{y}\n");
    }
    desk.write("sides.csv", &points);
    let flight = first(desk, &study, "combination");
    let levels = desk.levels(&format!(
        "levels {study} --only {flight} --at sides.csv --crs local"
    ));
    assert!(
        (70.0..100.0).contains(&number(&levels[0], "level")),
        "{code}: {levels:?}"
    );
    assert_near(&levels[1], "level", number(&levels[0], "level"), 0.011);
}

#[test]
fn an_airport_is_found_by_code_or_name_and_brings_its_open_runways() {
    let desk = desk();
    for words in ["XXMU", "xmu", "mullerfeld"] {
        let found = desk.table(&format!("airports {words} --airports tables"), "code,name");
        assert_eq!(found[0]["code"], "XXMU");
    }
    let said = desk.said("new mine.ron --airport XMU --airports tables");
    assert_says(&said, &["runway 18/36;", "457 m", "LV95", "Europe/Zurich"]);
    let template = desk.table("template mine.ron", "aircraft,route");
    let routes: Vec<&str> = template
        .iter()
        .filter(|row| row["aircraft"] == "A320")
        .map(|row| row["route"].as_str())
        .collect();
    assert_eq!(
        routes,
        ["18 departure", "18 approach", "36 departure", "36 approach"]
    );
    desk.refuses("new other.ron --airport QQQQ --airports tables", &["QQQQ"]);
}

#[test]
fn both_sides_of_a_straight_route_are_alike_at_made_up_airports() {
    let desk = desk();
    for (code, end) in [("XXPO", "27"), ("XXSO", "04")] {
        desk.run(&format!(
            "new {code}.ron --airport {code} --airports tables"
        ));
        assert_alike_on_both_sides(&desk, code, end);
    }
    desk.run("new own.ron --at -70.8,-33.4 --elevation 470 --runway 177,2000");
    assert_alike_on_both_sides(&desk, "own", "18");
}

#[test]
fn real_airports_have_their_runways_zones_and_alike_sides() {
    let Some(data) = real_files::data("real airports") else {
        return;
    };
    let desk = real_files::desk_with(&data, "airports");
    for (code, end, words) in [
        ("LSZH", "16", ["10/28, 14/32, 16/34", "Europe/Zurich"]),
        ("EHAM", "24", ["3 m above", "Europe/Amsterdam"]),
        ("KDEN", "08", ["16R/34L", "America/Denver"]),
        ("YSSY", "16R", ["56S", "Australia/Sydney"]),
    ] {
        assert_says(
            &desk.said(&format!("new {code}.ron --airport {code} --airports .")),
            &words,
        );
        assert_alike_on_both_sides(&desk, code, end);
    }
}

#[test]
fn a_traffic_table_gives_the_lden_of_its_formula() {
    let desk = desk();
    desk.run("new mine.ron --airport XXMU --airports tables");
    desk.write(
        "traffic.csv",
        "Aircraft;Route;Day;Evening;Night\nGEN-NARROW;18 departure;60,5;12;4\n",
    );
    desk.run("import mine.ron traffic.csv --anp generic");
    desk.write("point.csv", "name,x,y\nA,300,-3000\n");
    let level = |kind: &str, options: &str| {
        let name = first(&desk, "mine.ron", kind);
        let line = format!("levels mine.ron --only {name} --at point.csv --crs local{options}");
        desk.levels(&line).remove(0)
    };
    let lae_db = number(&level("combination", ""), "level");
    let mean_db = |flights: f64, hours: f64| lae_db + 10.0 * (flights / (3600.0 * hours)).log10();
    let weighted = 60.5 + 12.0 * 10_f64.sqrt() + 40.0;
    assert_near(
        &level("scenario", " --metric lden"),
        "level",
        mean_db(weighted, 24.0),
        0.011,
    );
    assert_near(
        &level("scenario", " --metric lnight"),
        "level",
        mean_db(4.0, 8.0),
        0.011,
    );

    desk.write(
        "own.csv",
        "rating,from,to,penalty\nlate,19.0,23:00,\nLate,23,7,3\n",
    );
    desk.run("import mine.ron own.csv");
    let late = 12.0 + 4.0 * 10_f64.powf(0.3);
    assert_near(
        &level("scenario", " --metric late"),
        "level",
        mean_db(late, 12.0),
        0.011,
    );
    assert_eq!(
        desk.table("ratings mine.ron", "rating,measure,from,to")
            .len(),
        2
    );
}

#[test]
fn every_row_that_cannot_be_flown_is_named_and_nothing_is_saved() {
    let desk = desk_with_traffic();
    let before = desk.read("mine.ron");
    desk.write(
        "bad.csv",
        "aircraft,route,day\nGEN-NARROW,18 departure,1\nZZZZ,18 departure,1\nGEN-WIDE,nowhere,2\n",
    );
    desk.refuses(
        "import mine.ron bad.csv --anp generic",
        &["bad.csv", "3", "ZZZZ", "line 4", "nowhere"],
    );
    desk.write(
        "bad.csv",
        "aircraft,route,day\nGEN-NARROW,18 departure,-1\n",
    );
    desk.refuses("import mine.ron bad.csv", &["bad.csv", "2", "0 or more"]);
    assert_eq!(desk.read("mine.ron"), before);
}

#[test]
fn a_route_flies_by_its_waypoints_on_a_circle() {
    let desk = desk();
    desk.run("new mine.ron --at 9,47 --runway 0,2000");
    desk.write("sid.txt", "TURN 0 8000 R2000\nEXIT 20000 8000\n");
    desk.run("import mine.ron sid.txt --as waypoints --departure 36 --name East --crs local");
    desk.write("traffic.csv", "aircraft,route,day\nGEN-NARROW,East,1\n");
    desk.run("import mine.ron traffic.csv --anp generic");
    let path = first_path(&desk, "mine.ron");
    let turning: Vec<_> = path
        .iter()
        .filter(|[x, y]| *y > 6001.0 && *x < 1999.0)
        .collect();
    assert!(turning.len() > 3);
    for [x, y] in turning {
        assert!(
            ((x - 2000.0).hypot(y - 6000.0) - 2000.0).abs() < 10.0,
            "{x} {y}"
        );
    }
    assert!((path[path.len() - 1][1] - 8000.0).abs() < 1.0);
    desk.refuses(
        "import mine.ron sid.txt --as waypoints --departure 09",
        &["09", "36"],
    );
}

#[test]
fn the_grid_grows_until_the_contour_is_whole() {
    let desk = desk_with_traffic();
    let is_closed = || {
        desk.run("run mine.ron --metric lden --out out");
        desk.table("contours out --levels 52", "level,area_km2,closed")[0]["closed"] == "true"
    };
    assert!(!is_closed());
    desk.run("grow mine.ron --metric lden --level 52");
    assert!(is_closed());
}
