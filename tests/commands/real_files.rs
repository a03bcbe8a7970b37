//! Other people's files, from `../shared/data` beside the project. Without that folder these tests skip, and say so.

use crate::desk::*;
use std::io::Write;
use std::path::{Path, PathBuf};

/// The folder, unless it is absent.
pub fn data(test: &str) -> Option<PathBuf> {
    let folder = Path::new(ROOT).join("../shared/data");
    if !folder.is_dir() {
        // Past the test harness, which would hide the message of a test that passes.
        let message = format!("skipped {test}: there is no folder ../shared/data\n");
        std::io::stderr().write_all(message.as_bytes()).unwrap();
        return None;
    }
    Some(folder)
}

/// A desk with a copy of each file in one of its folders.
pub fn desk_with(data: &Path, folder: &str) -> Desk {
    let desk = Desk::new();
    for path in files_in(&data.join(folder)) {
        std::fs::copy(
            &path,
            desk.path(path.file_name().unwrap().to_str().unwrap()),
        )
        .unwrap();
    }
    desk
}

/// What GDAL 3.10 reads: columns, rows, the south-west node, the spacing, the least and greatest value, and the voids.
const BY_GDAL: [(&str, [f64; 8]); 18] = [
    (
        "byte.tif.grd",
        [20.0, 20.0, 440_750.0, 3_750_150.0, 60.0, 74.0, 255.0, 0.0],
    ),
    (
        "case_sensitive.ASC",
        [15.0, 12.0, 100_025.0, 650_025.0, 50.0, 0.0, 3450.0, 0.0],
    ),
    (
        "float64.asc",
        [
            5.0,
            5.0,
            440_750.0,
            3_750_150.0,
            60.0,
            1.234_567_9,
            1.234_567_9,
            24.0,
        ],
    ),
    (
        "int32_withneg.grd",
        [5.0, 6.0, 0.5, -5.5, 1.0, -47.0, 173.0, 0.0],
    ),
    (
        "nodata_float.asc",
        [5.0, 5.0, 440_750.0, 3_750_150.0, 60.0, 107.0, 156.0, 0.0],
    ),
    (
        "nodata_int.asc",
        [5.0, 5.0, 440_750.0, 3_750_150.0, 60.0, 107.0, 156.0, 0.0],
    ),
    ("nodata_nan.asc", [3.0, 2.0, 0.5, 0.5, 1.0, -1.0, 3.0, 1.0]),
    (
        "pixel_per_line.asc",
        [15.0, 12.0, 100_025.0, 650_025.0, 50.0, 0.0, 3450.0, 0.0],
    ),
    (
        "pixel_per_line_comma.asc",
        [15.0, 12.0, 100_025.0, 650_025.0, 50.0, 0.0, 3450.0, 0.0],
    ),
    (
        "pvgeo_vd2.asc",
        [5.0, 9.0, 0.0, 0.0, 100.0, 10.0, 130.0, 3.0],
    ),
    (
        "starting_with_nan.asc",
        [5.0, 5.0, 0.5, 0.5, 1.0, 1.0, 1.0, 24.0],
    ),
    (
        "testserialization.asc",
        [1.0, 1.0, 0.5, 0.5, 1.0, 0.0, 0.0, 0.0],
    ),
    (
        "withnodata.asc",
        [2.0, 2.0, 440_750.0, 3_750_150.0, 60.0, 0.0, 0.0, 1.0],
    ),
    (
        "gsg_7binary.grd",
        [20.0, 20.0, 440_750.0, 3_750_150.0, 60.0, 74.0, 255.0, 0.0],
    ),
    (
        "gsg_ascii.grd",
        [20.0, 20.0, 440_750.0, 3_750_150.0, 60.0, 74.0, 255.0, 0.0],
    ),
    (
        "gsg_binary.grd",
        [20.0, 20.0, 440_750.0, 3_750_150.0, 60.0, 74.0, 255.0, 0.0],
    ),
    (
        "terrain_zurich_lv95_100m.asc",
        [
            400.0,
            400.0,
            2_664_050.0,
            1_237_050.0,
            100.0,
            317.0,
            895.0,
            1.0,
        ],
    ),
    (
        "terrain_zurich_srtm3_wgs84.tif",
        [841.0, 601.0, 8.2, 47.2, 0.000_833_333, 306.0, 1114.0, 2.0],
    ),
];

#[test]
fn every_raster_is_read_as_gdal_reads_it() {
    let Some(data) = data("the real rasters") else {
        return;
    };
    let mut read = 0;
    for folder in ["grids/esri", "grids/surfer", "terrain"] {
        let desk = desk_with(&data, folder);
        for path in files_in(&data.join(folder)).iter().filter(|path| {
            !path
                .extension()
                .is_some_and(|own| own.eq_ignore_ascii_case("prj") || own == "md")
        }) {
            let name = path.file_name().unwrap().to_str().unwrap();
            let mut info = desk.values(&format!("info {name}"));
            info.insert("file".to_owned(), name.to_owned());
            let Some((_, expected)) = BY_GDAL.iter().find(|(known, _)| *known == name) else {
                continue;
            };
            for (key, value) in ["nx", "ny", "x0", "y0", "dx", "min", "max", "no_data"]
                .into_iter()
                .zip(expected)
            {
                assert_near(&info, key, *value, 1e-6);
            }
            read += 1;
        }
    }
    assert_eq!(read, BY_GDAL.len());
}

#[test]
fn every_point_of_the_real_nmgf_files_gives_back_its_own_value() {
    let Some(data) = data("the real NMGF files") else {
        return;
    };
    let desk = desk_with(&data, "grids/nmgf");
    for (name, scale, count) in [
        ("helicopter_feet.grd", 0.3048, 187),
        ("projected_lattice_lon_lat.nmp", 1.0, 36),
    ] {
        let numbers = |line: &str| -> Vec<f64> {
            line.split(['(', ',', ')', ' ', '}'])
                .filter_map(|word| word.parse().ok())
                .collect()
        };
        let stated: Vec<Vec<f64>> = desk
            .read(name)
            .lines()
            .filter(|line| line.starts_with('('))
            .map(numbers)
            .collect();
        assert_eq!(stated.len(), count);
        let rows: Vec<String> = stated
            .iter()
            .map(|point| format!("P,{},{}", point[0] * scale, point[1] * scale))
            .collect();
        desk.write("points.csv", &format!("name,x,y\n{}", rows.join("\n")));
        let levels = desk.levels(&format!("points {name} --at points.csv"));
        assert_eq!(levels.len(), count);
        for (row, point) in levels.iter().zip(&stated) {
            assert_near(row, "level", point[2], 0.006);
        }
    }
}

#[test]
fn the_official_points_and_track_are_read_as_they_stand() {
    let Some(data) = data("the official SANC-TE files") else {
        return;
    };
    let desk = desk_with(&data, "sancte");
    let levels = desk.levels("levels site --only XS000D00 --at AP_IMMP0.TXT");
    assert_eq!(levels.len(), 22);
    assert_eq!(
        [&levels[21]["point"], &levels[21]["x"], &levels[21]["y"]],
        ["V", "7500", "-7500"]
    );

    desk.write(
        "site/XS__TD01.TXT",
        &desk.read("AF__TD07.TXT").replace("AF__TD07", "XS__TD01"),
    );
    assert!(!desk.said("check site").contains("XS__TD01.TXT"));
    let path = desk.table("path site XS001D01", "subtrack,t,s,x,y,z,v,op,bank,weight");
    let end = path.iter().rfind(|row| row["subtrack"] == "7").unwrap();
    for (column, value) in [
        ("s", 9907.95),
        ("x", 1070.0),
        ("y", -10_000.0),
        ("weight", 0.031),
    ] {
        assert_near(end, column, value, 0.01);
    }
}

#[test]
fn the_recorded_flights_of_paris_give_a_departure_from_their_runway() {
    let Some(data) = data("the flights of Paris") else {
        return;
    };
    let desk = desk_with(&data, "tracks");
    let line = "routes tracks_paris_cdg_adsb.csv --procedure departure --gate 2.48,48.98,2.48,49.005 --out UA__TD00.TXT";
    // The file labels 33 departures and 28 arrivals.
    assert_says(&desk.said(line), &["of 61 flights make the departure"]);
    let legs = desk.table(line, "n,dh,lr,sd");
    assert_near(&legs[0], "sd", 0.0, 0.0);
    // Runway 26R points to 265 degrees true.
    let track = desk.read("UA__TD00.TXT");
    let start = track
        .lines()
        .filter(|line| !line.starts_with('#'))
        .nth(2)
        .unwrap();
    let heading_deg: f64 = start.split_whitespace().nth(2).unwrap().parse().unwrap();
    assert!((heading_deg - 265.3).abs() < 1.5, "{start}");
}

#[test]
fn the_routes_found_at_paris_have_no_loop() {
    let Some(data) = data("the flights of Paris") else {
        return;
    };
    let desk = desk_with(&data, "tracks");
    let routes = desk.table(
        "routes tracks_paris_cdg_adsb.csv --auto --out found",
        "route,procedure,flights,length,turn",
    );
    assert!(routes.len() >= 5);
    // No flight of the file turns by much more than half a circle within 40 km.
    for route in &routes {
        assert_near(route, "turn", 0.0, 200.0);
    }
}

#[test]
fn the_recorded_flights_of_zurich_are_cleaned_and_too_few_for_a_route() {
    let Some(data) = data("the flights of Zurich") else {
        return;
    };
    let desk = desk_with(&data, "tracks");
    let line = "routes tracks_zurich_adsb.csv --gate 8.50,47.40,8.50,47.52 --out UA__TD00.TXT";
    desk.refuses(line, &["records of taxiing dropped", "too few flights"]);
}

#[test]
fn behind_zurich_s_hills_the_grid_has_the_reference_engine_s_lamax() {
    let Some(data) = data("LAmax behind real hills") else {
        return;
    };
    let desk = desk_with(&data, "terrain");
    desk.run("new hills.ron --from demo");
    desk.run("import hills.ron terrain_zurich_lv95_100m.asc --as terrain --crs lv95 --arp 2684000,1257000 --into XP001S01");
    let study = desk.read("hills.ron");
    desk.write(
        "hills.ron",
        &study.replace("quantity: Exposure", "quantity: Maximum"),
    );
    // These nodes hear the runway through a gap between two rays, whose screens would take 3.5 and 1.6 dB more.
    desk.write("nodes.csv", "name,x,y\nA,5100,6150\nB,11100,-8850\n");
    let result = "hills.ron --only XP000D10 --ground none";
    desk.run(&format!("run {result} --out grids"));
    let at = "--at nodes.csv --crs local";
    let reference = desk.levels(&format!("levels {result} {at}"));
    let fast = desk.levels(&format!("points grids/XP000GRD/XP000D10.GRD {at}"));
    assert_eq!(fast.len(), 2);
    for (fast, reference) in fast.iter().zip(&reference) {
        assert_near(fast, "level", number(reference, "level"), 0.3);
    }
}
