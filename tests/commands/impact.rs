//! People affected.

use crate::desk::*;

/// LV95's origin in Bern lies at 7.438632° E, 46.951083° N in WGS 84, by PROJ.
#[test]
fn points_and_residents_in_degrees_land_on_a_swiss_grid() {
    let desk = Desk::new();
    desk.grid("day.asc", [2_600_000.0, 1_200_000.0], |x, y| {
        62.0 + (x + y) / 100.0
    });
    desk.write(
        "bern.csv",
        "name,x,y,population\nBern,7.438632,46.951083,1000\n",
    );
    let rows = desk.levels("points day.asc --at bern.csv");
    assert_near(&rows[0], "level", 62.0, 0.01);
    assert_eq!(rows[0]["x"], "7.438632");
    assert_near(
        &desk.values("impact --day day.asc --population bern.csv"),
        "HA",
        10.0 * annoyed_percent(62.0),
        0.3,
    );
    desk.write("swapped.csv", "x,y,population\n46.951083,7.438632,1000\n");
    crate::desk::assert_says(
        &desk.said("impact --day day.asc --population swapped.csv"),
        &["with north first", "outside,0.00"],
    );
    desk.replace("swapped.csv", "x,y", "lon,lat");
    desk.refuses(
        "impact --day day.asc --population swapped.csv",
        &["swapped.csv", "are swapped"],
    );
}

/// The Zurich noise index's share of highly annoyed residents.
fn annoyed_percent(level_db: f64) -> f64 {
    let above = level_db - 42.0;
    -1.395e-4 * above.powi(3) + 4.081e-2 * above.powi(2) + 0.342 * above
}

#[test]
fn statpop_residents_are_counted_at_their_hectares_centre() {
    let desk = Desk::new();
    desk.grid("day.asc", [2_680_000.0, 1_250_000.0], |x, y| {
        60.0 + (x + y) / 100.0
    });
    desk.write(
        "statpop.csv",
        "RELI;E_KOORD;N_KOORD;BBTOT\n1;2680000;1250000;200\n2;2690000;1250000;7\n",
    );
    let values = desk.values("impact --day day.asc --population statpop.csv --report report.pdf");
    let annoyed = 2.0 * annoyed_percent(61.0);
    for (key, value) in [("HA", annoyed), ("outside", 7.0)] {
        assert_near(&values, key, value, 0.01);
    }
    assert!(desk.read("report.pdf").starts_with("%PDF"));
}

#[test]
fn impact_refuses_what_would_count_wrongly() {
    let desk = Desk::new();
    desk.grid("day.asc", [0.0; 2], |_, _| 60.0);
    desk.run("combine max day.asc --metric LAE --out event.grd");
    for (grid, row, words) in [
        ("day.asc", "0,0,-5", ["people.csv:2", "negative"]),
        (
            "day.asc",
            "2680000,1250000,5",
            ["people.csv", "coordinate system"],
        ),
        (
            "day.asc",
            "8.5512,47.4508,5",
            ["people.csv", "longitude and latitude"],
        ),
        ("event.grd", "0,0,5", ["event", "LAE"]),
    ] {
        desk.write("people.csv", &format!("x,y,population\n{row}\n"));
        desk.refuses(
            &format!("impact --day {grid} --population people.csv --report report.pdf"),
            &words,
        );
    }
}

#[test]
fn without_a_night_the_index_is_empty() {
    let desk = Desk::new().with_case("day-only-zfi");
    let line = "impact --day day.asc --population pop.csv";
    let values = desk.values(line);
    // Bilinear at (−2500, 400): 67.5 dB on the middle row, and 51.875 dB on the northern one.
    assert_near(
        &values,
        "HA",
        annoyed_percent(0.9 * 67.5 + 0.1 * 51.875),
        0.01,
    );
    for key in [
        "HSD",
        "ZFI",
        "ZFI_plus_1dB",
        "perimeter_night",
        "over_planning_value_envelope",
    ] {
        assert_eq!(values[key], "", "{key}");
    }
    assert_says(&desk.said(line), &["no night's level"]);
}

#[test]
fn limit_values_apply_to_the_rating_level_and_not_to_leq16_star() {
    let desk = Desk::new();
    for (name, level_db) in [("star", 61.0), ("lrt", 59.0), ("hour", 56.0)] {
        desk.grid(&format!("{name}.asc"), [0.0; 2], |_, _| level_db);
    }
    desk.run("convert star.asc star.grd");
    desk.replace("star.grd", "{GRID", "{MTRC \"Leq* (16h)\" \"dB(A)\"}{GRID");
    desk.write("people.csv", "x,y,population,es\n100,100,50,II\n");
    let line = "impact --day star.grd --population people.csv";
    assert_eq!(desk.values(line)["over_impact_threshold_day"], "");

    // Level II has a planning value of 57 and a threshold of 60 by day, and of 50 and 55 in the first night hour.
    let values = desk.values(&format!(
        "{line} --rating lrt=lrt.asc --rating lrn22=hour.asc --above 54,61.5"
    ));
    let expected = [
        ("over_planning_value_day", 50.0),
        ("over_impact_threshold_day", 0.0),
        ("over_impact_threshold_night", 50.0),
        ("over_impact_threshold_envelope", 50.0),
        ("perimeter_day", 50.0),
        ("day_above_54", 50.0),
        ("day_above_61.5", 0.0),
    ];
    for (key, residents) in expected {
        assert_near(&values, key, residents, 0.0);
    }
    desk.refuses(
        &format!("{line} --rating lden=lrt.asc"),
        &["no limit values for lden"],
    );
}

#[test]
fn the_index_counts_only_aircraft_over_8618_kg() {
    let desk = Desk::new();
    desk.write("people.csv", "x,y,population\n0,600,100\n");
    let jets: f64 = [("XS000D00", 4.0), ("XS000A00", 4.0)]
        .map(|(grid, flights)| {
            flights * 10f64.powf(number(find(&expected(), grid, "A"), "level") / 10.0) / 3600.0
        })
        .iter()
        .sum();
    // Table 7 repeats the hour from 06 to 22, and the first and the last count 5 dB more.
    let day_db = 10.0 * (jets * (14.0 + 2.0 * 10f64.sqrt()) / 16.0).log10();
    let level = &desk.levels("levels site --only XS000S00 --metric zfi-day")[0];
    assert_near(level, "level", day_db, 0.1);
    let values = desk.values("impact site --only XS000S00 --population people.csv");
    assert_near(&values, "HA", annoyed_percent(day_db), 0.3);
}
