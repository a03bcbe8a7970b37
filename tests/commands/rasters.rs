//! Rasters give the values that GDAL gives, and lie where they say.

use crate::desk::{Desk, assert_near, assert_says, case, number};

/// The cases' levels reach 60 dB within a circle, whose contour on their mesh has this area.
const CIRCLE_KM2: f64 = 7.04;

#[track_caller]
fn assert_area(desk: &Desk, grid: &str, expected_km2: f64) {
    let rows = desk.table(
        &format!("contours {grid} --levels 60"),
        "level,area_km2,closed",
    );
    assert_near(&rows[0], "area_km2", expected_km2, 0.01);
}

#[test]
fn every_encoding_of_a_tiff_gives_the_same_area() {
    let desk = case("geotiff-encodings");
    for grid in ["zstd.tif", "lerc.tif", "sparse.tif", "worldfile.tif"] {
        assert_area(&desk, grid, CIRCLE_KM2);
    }
    let info = desk.values("info palette.tif");
    assert_eq!([number(&info, "min"), number(&info, "max")], [42.0, 80.0]);
    let info = case("geotiff-tiled-lzw").values("info terrain.tif");
    assert_eq!(
        ["nx", "ny", "min", "max"].map(|key| number(&info, key)),
        [40.0, 40.0, 421.0, 445.0]
    );
}

#[test]
fn scale_mask_and_alpha_are_honoured() {
    let desk = case("geotiff-scale-offset");
    assert_area(&desk, "level.tif", CIRCLE_KM2);
    assert_near(&desk.values("info level.tif"), "min", 42.3, 1e-4);

    let rows =
        case("geotiff-mask").table("contours level.tif --levels 60", "level,area_km2,closed");
    assert_near(&rows[0], "area_km2", 4.7057, 1e-3);
    assert_eq!(rows[0]["closed"], "false");
    // The lowest cell, 100, is transparent.
    assert_near(
        &case("made-by-gdal").values("info alpha.tif"),
        "min",
        101.0,
        0.0,
    );
}

#[test]
fn areas_are_true_in_degrees_and_in_web_mercator() {
    let desk = case("grid-degrees-no-area");
    assert_area(&desk, "plain.xyz", CIRCLE_KM2);
    assert_area(&desk, "nad83.asc", CIRCLE_KM2);
    assert_says(&desk.said("info plain.xyz"), &["WGS84, as guessed"]);
    // Its mesh was stretched as for a sphere. At 50° the ellipsoid's (1 − e²) / (1 − e² sin² φ)² is 1.00116.
    assert_area(
        &case("grid-web-mercator"),
        "level.tif",
        CIRCLE_KM2 * 1.00116,
    );
}

#[test]
fn a_national_system_is_kept_and_left_only_for_wgs_84() {
    let desk = case("grid-national-system");
    desk.run("contours bng.tif --levels 79 --out c.geojson");
    let written: serde_json::Value = serde_json::from_str(&desk.read("c.geojson")).unwrap();
    let corner = &written["features"][0]["geometry"]["coordinates"][0][0][0];
    assert!(
        (corner[0].as_f64().unwrap() + 0.4536).abs() < 0.003
            && (corner[1].as_f64().unwrap() - 51.4728).abs() < 0.002,
        "{corner}"
    );
    assert_near(
        &desk.levels("points bng.tif --at points.csv")[0],
        "level",
        80.0,
        0.05,
    );
    desk.run("convert bng.tif out.tif");
    assert_says(&desk.said("info out.tif"), &["EPSG:27700"]);
    desk.run("contours nad83-utm10.tif --levels 60 --out c.kml");
}

#[test]
fn a_system_that_the_keys_spell_out_is_read_and_written_again() {
    let desk = case("made-by-gdal");
    // GDAL puts 1 001 000, 200 800 here. That is between the columns 9 and 10, and the rows 7 and 8.
    desk.write("at.csv", "name,lon,lat\nA,9.01206381606,47.00630361705\n");
    desk.run("convert own-system.tif again.tif");
    for row in desk.levels("points own-system.tif again.tif --at at.csv") {
        assert_near(&row, "level", 100.0 + 9.5 + 2.0 * 7.5, 0.01);
    }
}

#[test]
fn geojson_holds_wgs_84_or_is_refused() {
    let desk = case("geojson-lv95");
    assert_says(
        &desk.said("contours lv95.asc --levels 60 --out c.geojson"),
        &["LV95, as guessed"],
    );
    assert_says(&desk.read("c.geojson"), &["[8.", ",47."]);
    desk.grid("local.asc", [0.0, 0.0], |x, _| 60.0 + x);
    for out in ["l.geojson", "l.kml"] {
        desk.refuses(
            &format!("contours local.asc --levels 60 --out {out}"),
            &[".prj file beside the grid"],
        );
    }
}

#[test]
fn heights_in_feet_become_metres_and_an_unstated_unit_is_asked_for() {
    let desk = case("made-by-gdal");
    assert_near(
        &desk.values("info feet.tif"),
        "max",
        149.0 * 1200.0 / 3937.0,
        1e-4,
    );
    desk.run("new mine.ron");
    desk.refuses(
        "import mine.ron feet-unstated.tif --as terrain",
        &["--unit value=ft"],
    );
    let said = desk.said(
        "import mine.ron feet-unstated.tif --as terrain --unit value=ft --arp 1001000,200800",
    );
    // 124.5 ft.
    assert_says(&said, &["the ARP lies 37.9 m above sea level"]);
}

#[test]
fn an_srtm_tile_is_placed_by_its_name() {
    let info = case("terrain-hgt").values("info N47E008.hgt.zip");
    assert_eq!(
        ["nx", "ny", "x0", "y0", "min", "max"].map(|key| number(&info, key)),
        [1201.0, 1201.0, 8.0, 47.0, 400.0, 500.0]
    );
}

#[test]
fn a_raster_past_the_limit_is_read_only_around_the_map() {
    let desk = case("made-by-gdal");
    desk.refuses("info large.tif", &["past the limit"]);
    desk.grid("day.asc", [2_683_000.0, 1_256_000.0], |_, _| 60.0);
    // 25 hectares of 3 residents.
    assert_near(
        &desk.values("impact --day day.asc --population large.tif"),
        "population",
        75.0,
        0.0,
    );
}

#[test]
fn pictures_in_ycbcr_and_by_band_are_drawn_in_their_colours() {
    let desk = case("made-by-gdal");
    desk.grid("quiet.asc", [1_001_000.0, 200_800.0], |x, y| {
        60.0 - x.hypot(y) / 5.0
    });
    for picture in ["jpeg.tif", "by-band.tif"] {
        desk.run(&format!(
            "plot quiet.asc {picture} --crs EPSG:32632 --size 600x500 --levels 500 --out map.png"
        ));
        let map = image::open(desk.path("map.png")).unwrap().into_rgb8();
        // Red and green are alike, and blue is far below them.
        let is_olive = |pixel: &&image::Rgb<u8>| {
            pixel[0].abs_diff(pixel[1]) < 12 && pixel[2].saturating_add(50) < pixel[0]
        };
        assert!(map.pixels().filter(is_olive).count() > 50_000, "{picture}");
    }
}

#[test]
fn a_layer_is_drawn_in_the_map_s_system_and_one_that_misses_it_is_a_warning() {
    let desk = case("plot-geojson-not-drawn");
    desk.run("plot level.tif --out bare.svg");
    desk.run("plot level.tif zone.geojson --out zone.svg");
    assert!(
        desk.read("zone.svg").matches("<path").count()
            > desk.read("bare.svg").matches("<path").count() + 1
    );
    desk.write(
        "far.geojson",
        r#"{"type": "Point", "coordinates": [2.5478, 49.0097]}"#,
    );
    assert_says(
        &desk.said("plot level.tif far.geojson --out far.svg"),
        &["warning: far.geojson", "misses the map"],
    );
}

#[test]
fn a_grid_with_no_place_on_earth_is_doubted_only_over_an_airport_that_has_one() {
    let desk = Desk::new().with_case("simul-wind");
    let swiss = [2_684_000.0, 1_257_000.0];
    desk.grid("theirs.asc", [0.0; 2], |x, _| 60.0 + x / 100.0);
    desk.grid("swiss.asc", swiss, |x, _| 60.0 + x / 100.0);
    desk.grid("heights.asc", swiss, |_, _| 431.0);
    let is_doubted = |grid: &str| {
        desk.said(&format!("plot mine.ron {grid} --out map.svg"))
            .contains("states no place on earth")
    };
    desk.run("new mine.ron --from site");
    assert!(!is_doubted("theirs.asc"));
    desk.run("import mine.ron heights.asc --as terrain --crs lv95 --arp 2684000,1257000");
    assert!(is_doubted("theirs.asc"));
    assert!(!is_doubted("swiss.asc"));
}

#[test]
fn letters_that_no_font_has_are_a_warning_and_all_others_are_drawn() {
    let desk = case("cjk-boxes");
    // No font has this letter, which is for private use.
    assert_says(
        &desk.said("plot day.asc --title A\u{10fffd} --out map.png"),
        &["warning", "font"],
    );
    assert!(
        !desk
            .said("plot day.asc --title Łódź,Αθήνα,Київ --out map.png")
            .contains("font")
    );
}
