//! Altitude caps.

use crate::desk::*;

fn cap([west, south, east, north]: [f64; 4]) -> String {
    let ring = [
        [west, south],
        [east, south],
        [east, north],
        [west, north],
        [west, south],
    ];
    format!(
        r#"{{"type":"Feature","properties":{{"ceiling":300}},"geometry":{{"type":"Polygon","coordinates":[{ring:?}]}}}}"#
    )
}

#[test]
fn a_cap_holds_the_flight_down() {
    let desk = Desk::new();
    desk.write("cap.geojson", &cap([2000.0, -3000.0, 9000.0, 3000.0]));
    let highest = |line: &str| {
        let path = desk.table(line, "subtrack,t,s,x,y,z,v,op,bank");
        path.iter()
            .filter(|row| number(row, "y") < 3000.0)
            .map(|row| number(row, "z"))
            .fold(0.0, f64::max)
    };
    assert!(highest("path site XS000D00") > 400.0);
    assert_eq!(highest("path site XS000D00 --caps cap.geojson"), 300.0);
    desk.write("degrees.geojson", &cap([8.51, 47.42, 8.63, 47.48]));
    desk.refuses(
        "path site XS000D00 --caps degrees.geojson",
        &["degrees.geojson", "longitude and latitude"],
    );
}

#[test]
fn a_cap_that_binds_nothing_is_a_warning() {
    let desk = Desk::new().with_case("cap-binds");
    let levels = "levels site --only XS000D00 --caps caps.geojson";
    for line in [levels, "check site --caps caps.geojson"] {
        assert_says(&desk.said(line), &["binds no flight", "D07"]);
    }
    assert_near(
        find(&desk.levels(levels), "XS000D00", "E"),
        "level",
        number(find(&expected(), "XS000D00", "E"), "level"),
        0.1,
    );
    desk.replace("caps.geojson", "D07", "D00");
    assert_near(
        find(&desk.levels(levels), "XS000D00", "E"),
        "level",
        93.07,
        0.1,
    );

    desk.write("aside.geojson", &cap([-9000.0, -9000.0, -8000.0, -8000.0]));
    assert_says(
        &desk.said("levels site --only XS000D00 --caps aside.geojson"),
        &["no effect"],
    );
    assert_says(
        &desk.said("check site --caps aside.geojson"),
        &["no effect"],
    );
}

#[test]
fn a_flight_capped_under_a_ridge_says_so_wherever_its_result_goes() {
    let desk = Desk::new();
    // As delivered, with no mark of its own.
    for path in files_in(&desk.path("site")) {
        let text = String::from_utf8_lossy(&std::fs::read(&path).unwrap()).into_owned();
        let lines: Vec<&str> = text.lines().filter(|line| !line.starts_with('#')).collect();
        std::fs::write(path, lines.join("\n")).unwrap();
    }
    desk.run("run site --only XS001S00 --out plain");
    assert!(
        !desk
            .read("plain/XS001GRD/XS001S00.GRD")
            .contains("USER-DEFINED")
    );

    desk.write(
        "cap.geojson",
        &cap([2000.0, -3000.0, 12_000.0, 20_000.0]).replace("300}", "60}"),
    );
    desk.run("run site --only XS001S00 --caps cap.geojson --out out");
    desk.run("compare out/XS001GRD/XS001S00.GRD plain/XS001GRD/XS001S00.GRD --out gain.grd");
    desk.run("convert out/XS001GRD/XS001S00.GRD grid.tif");
    desk.run("contours grid.tif --levels 55 --out contours.gpkg");
    desk.run("plot grid.tif --out map.svg");
    desk.run("plot site --only XS001S00 --caps cap.geojson --out direct.svg");
    for name in [
        "out/XS001GRD/XS001S00.GRD",
        "out/DOCS/REPORT.TXT",
        "gain.grd",
        "contours.gpkg",
        "map.svg",
        "direct.svg",
    ] {
        assert_says(
            &desk.read(name).to_lowercase(),
            &["below the terrain", "held down"],
        );
    }
    let grid = desk.read("out/XS001GRD/XS001S00.GRD");
    assert!(grid.contains("USER-DEFINED") && !grid.contains("\"nothing\""));
    assert_says(
        &desk.said("convert grid.tif grid.asc"),
        &["no room for the grid's warnings"],
    );
}
