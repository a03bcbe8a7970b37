//! People affected by other rules than the Swiss, on grids whose level is known everywhere.

use crate::desk::*;

/// The level rises by 1 dB each 100 m to the east, through 60 dB. 1000 people live at 52, 58 and 66 dB each.
fn desk() -> Desk {
    let desk = Desk::new();
    desk.grid("day.asc", [0.0, 0.0], |x, _| 60.0 + x / 100.0);
    desk.write(
        "people.csv",
        "x,y,population\n-800,0,1000\n-200,0,1000\n600,0,1000\n",
    );
    desk
}

const GRIDS: &str = "impact --population people.csv --day day.asc";

#[test]
fn the_eu_and_the_who_differ_in_their_lower_limits() {
    let annoyed =
        |level_db: f64| 10.0 * (-50.9693 + 1.0168 * level_db + 0.0072 * level_db * level_db);
    let desk = desk();
    let eu = desk.values(&format!("{GRIDS} --rules eu"));
    assert_near(&eu, "HA", annoyed(58.0) + annoyed(66.0), 0.01);
    assert_near(&eu, "HA_lower_limit", 55.0, 0.0);
    assert_near(&eu, "lden_55_59", 1000.0, 0.0);
    assert_near(&eu, "lden_60_64", 0.0, 0.0);
    assert_eq!(eu["HSD"], "");
    let who = desk.values(&format!("{GRIDS} --rules who"));
    assert_near(
        &who,
        "HA",
        annoyed(52.0) + annoyed(58.0) + annoyed(66.0),
        0.01,
    );
}

#[test]
fn the_us_classes_a_rise_of_2_db_as_significant_only_from_65() {
    let desk = desk();
    desk.grid("before.asc", [0.0, 0.0], |x, _| 58.0 + x / 100.0);
    let us = desk.values(&format!("{GRIDS} --rules us --baseline before.asc"));
    assert_near(&us, "significant_increase", 1000.0, 0.0);
    assert_near(&us, "reportable_45_increase", 0.0, 0.0);
}

#[test]
fn a_report_is_one_file_with_the_user_s_colours_and_names_as_text() {
    let desk = desk();
    desk.write(
        "people.csv",
        "x,y,population,municipality\n600,0,1000,<script>&Co\n",
    );
    desk.write("colours.csv", "level,colour\n55,#123456\n#654321,65\n");
    for rules in ["eu", "uk", "swiss"] {
        desk.run(&format!("{GRIDS} --rules {rules} --report report.pdf"));
        assert!(desk.read("report.pdf").starts_with("%PDF"));
        desk.run(&format!("{GRIDS} --rules {rules} --report report.html"));
        let page = desk.read("report.html");
        assert_says(&page, &["&lt;script&gt;&amp;Co"]);
        assert!(!page.contains("<script") && !page.contains("src=\"http"));
    }
    desk.run("plot day.asc --palette colours.csv --out map.svg");
    assert_says(&desk.read("map.svg"), &["#123456", "#654321"]);
    desk.write("colours.csv", "55,#123456\n60,pink\n");
    desk.refuses(
        "plot day.asc --palette colours.csv --out other.svg",
        &["colours.csv", "2", "pink"],
    );
}

#[test]
fn every_rule_set_rates_a_study() {
    let desk = crate::airports::desk_with_traffic();
    // Under the departure, just past the runway.
    desk.write("people.csv", "x,y,population\n0,-1500,100\n");
    desk.run("import mine.ron people.csv --crs local");
    for (rules, key) in [
        ("us", "dnl_from_65"),
        ("uk", "uk_day_from_51"),
        ("de", "day_zone_2"),
        ("au", "n70_from_50"),
    ] {
        assert_near(
            &desk.values(&format!("impact mine.ron --rules {rules}")),
            key,
            100.0,
            0.0,
        );
    }
}
