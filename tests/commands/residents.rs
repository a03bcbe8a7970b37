//! Residents are counted whole, and where they live.

use crate::desk::{assert_near, assert_says, case};

#[test]
fn census_grids_are_read_in_their_own_systems() {
    let desk = case("population-census-grids");
    for file in [
        "zensus.csv",
        "geostat.csv",
        "zensus-renamed.csv",
        "zensus-renamed.csv --crs EPSG:3035",
        "laea.tif",
        "mollweide.tif",
    ] {
        let counts = desk.values(&format!("impact --day day.tif --population {file}"));
        assert_near(&counts, "population", 250.0, 0.0);
        assert_near(&counts, "outside", 0.0, 0.0);
    }
}

#[test]
fn another_datum_moves_no_one() {
    let desk = case("population-other-datum");
    for file in ["etrs89.shp", "ed50.shp", "ed50.geojson"] {
        assert_near(
            &desk.values(&format!("impact --day day.tif --population {file}")),
            "HA",
            21.96,
            0.01,
        );
    }
}

#[test]
fn polygons_come_in_any_format_and_system() {
    let desk = case("population-polygon-formats");
    let counts = ["people.gpkg", "gk3.shp", "zone-prefix.shp"]
        .map(|file| desk.values(&format!("impact --day day.tif --population {file}")));
    for own in &counts {
        assert_near(own, "population", 100.0, 0.0);
        assert_near(own, "day_60_to_65", 100.0, 0.0);
    }
}

#[test]
fn a_row_of_totals_is_no_resident() {
    let desk = case("population-total");
    let line = "impact --day day.asc --population pop.csv";
    assert_near(&desk.values(line), "population", 142.0, 0.0);
    assert_says(&desk.said(line), &["a row of totals was left out"]);
}

#[test]
fn names_that_differ_in_case_or_unicode_form_are_one_municipality() {
    let counts = case("municipality-split").values("impact --day day.asc --population pop.csv");
    let towns: Vec<&String> = counts
        .iter()
        .filter(|(key, _)| key.starts_with("population") && key.len() > 10)
        .map(|(_, count)| count)
        .collect();
    assert_eq!(towns, ["142.00"], "{counts:?}");
}
