//! Tables and lists of points as people save them.

use crate::desk::{assert_near, assert_says, case, number};

#[test]
fn a_grid_s_column_of_values_is_evident_or_chosen() {
    let desk = case("csv-grid-last-column");
    desk.refuses(
        "contours grid.csv --levels 60",
        &["Lden", "Lnight", "--column value="],
    );
    let rows = desk.table(
        "contours grid.csv --levels 60 --column value=Lden",
        "level,area_km2",
    );
    assert_near(&rows[0], "area_km2", 7.04, 0.01);

    let desk = case("grid-column");
    let info = desk.values("info z_leq.csv");
    assert_eq!([number(&info, "min"), number(&info, "max")], [60.0, 63.0]);
    assert_says(&desk.said("info z_leq.csv"), &["value from \"Leq\""]);
    desk.refuses("info two_levels.csv", &["Lden or Lnight"]);
}

#[test]
fn a_gap_in_a_lattice_stays_a_gap() {
    let desk = case("xyz-sparse-filled");
    assert_eq!(
        desk.levels("points grid.xyz --at points.csv")[0]["level"],
        ""
    );
    assert_says(
        &desk.said("points grid.xyz --at points.csv"),
        &["has no value"],
    );
}

#[test]
fn every_spelling_of_one_place_gets_the_same_level() {
    let desk = case("points-as-typed");
    for list in [
        "dms.csv",
        "lat_lng.csv",
        "lat_long.csv",
        "pasted.csv",
        "rechtswert.csv",
        "swiss_yx.csv",
        "wkt.csv",
        "points.geojson",
    ] {
        assert_near(
            &desk.levels(&format!("points level.asc --at {list}"))[0],
            "level",
            63.13,
            0.011,
        );
    }
}

#[test]
fn a_height_after_the_coordinates_is_not_taken_for_one() {
    case("points-name-and-height").refuses(
        "points level.asc --at points.txt",
        &["points.txt", "more than two numbers"],
    );
    let desk = case("unknown-header");
    for list in ["points.csv", "german.csv", "swapped.csv"] {
        let mill = &desk.levels(&format!("points day.asc --at {list}"))[0];
        assert_eq!(
            [&mill["point"], &mill["x"], &mill["y"]],
            ["Mill", "-2500", "400"],
            "{list}"
        );
    }
    desk.write("odd.csv", "Was,Quer,Hinauf,Oben\nMill,-2500,400,4\n");
    desk.refuses(
        "points day.asc --at odd.csv",
        &["Quer, Hinauf", "--column x="],
    );
    assert_eq!(
        desk.levels("points day.asc --at odd.csv --column x=Quer --column y=Hinauf")[0]["y"],
        "400"
    );
}

#[test]
fn a_unit_in_a_title_is_converted_and_can_be_overruled() {
    let desk = case("unit-suffix");
    let mill = &desk.levels("points day.asc --at feet.csv")[0];
    assert_eq!([number(mill, "x"), number(mill, "y")], [-762.0, 121.92]);
    assert_eq!(
        desk.levels("points day.asc --at feet.csv --unit x=m")[0]["x"],
        "-2500"
    );
}

#[test]
fn a_mark_that_could_group_thousands_is_never_guessed() {
    let desk = case("thousands");
    for (table, mark) in [("semicolons.csv", "comma"), ("tabs.csv", "point")] {
        let line = format!("impact --day day.asc --population {table}");
        desk.refuses(&line, &[table, "--decimal"]);
        assert_near(
            &desk.values(&format!("{line} --decimal {mark}")),
            "population",
            3772.0,
            0.0,
        );
    }
    desk.refuses("points day.asc --at points.csv", &["-2.500", "--decimal"]);
}

#[test]
fn workbooks_and_gis_files_give_the_same_points() {
    let desk = case("made-by-gdal");
    desk.grid("level.asc", [2_683_000.0, 1_256_000.0], |x, y| {
        50.0 + x / 100.0 + y / 50.0
    });
    // The shapefile is in code page 1250, and its first record is deleted.
    for list in [
        "points.xlsx",
        "points.ods",
        "points.kmz",
        "points.shp",
        "layers.gpkg.gz --layer houses",
    ] {
        let rows = desk.levels(&format!("points level.asc --at {list}"));
        let found: Vec<[&str; 2]> = rows
            .iter()
            .map(|row| [row["point"].as_str(), &row["level"]])
            .collect();
        assert_eq!(found, [["Łódź", "55.00"], ["Mill", "61.00"]], "{list}");
    }
    desk.refuses(
        "points level.asc --at layers.gpkg.gz",
        &["--layer", "houses, schools"],
    );
}
