//! GDAL reads back what we write. These tests need its programs: `cargo test --test commands gdal -- --ignored`.

use crate::desk::{Desk, assert_says, case, number};

fn gdal(desk: &Desk, line: &[&str]) -> String {
    let output = std::process::Command::new(line[0])
        .args(&line[1..])
        .current_dir(desk.path(""))
        .output()
        .expect("GDAL is installed");
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{line:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8_lossy(&output.stdout).into_owned()
}

#[test]
#[ignore = "needs GDAL"]
fn gdal_finds_our_grids_values_at_the_same_places() {
    let desk = case("grid-national-system").with_case("made-by-gdal");
    let peaks = [
        ("bng.tif", "-0.4536", "51.4728", "80"),
        ("own-system.tif", "9.0127", "47.0067", "124"),
    ];
    for (grid, lon, lat, expected) in peaks {
        for extension in ["tif", "asc"] {
            let out = format!("{expected}.{extension}");
            desk.run(&format!("convert {grid} {out}"));
            assert_eq!(
                gdal(
                    &desk,
                    &["gdallocationinfo", "-valonly", "-wgs84", &out, lon, lat]
                )
                .trim(),
                expected,
                "{out}"
            );
        }
    }
}

#[test]
#[ignore = "needs GDAL"]
fn gdal_measures_our_contours_as_we_do() {
    let desk = case("grid-national-system");
    for extension in ["gpkg", "shp", "geojson", "kml"] {
        let out = format!("c.{extension}");
        let ours_km2 = number(
            &desk.table(
                &format!("contours bng.tif --levels 60 --out {out}"),
                "level,area_km2",
            )[0],
            "area_km2",
        );
        gdal(
            &desk,
            &[
                "ogr2ogr",
                "-overwrite",
                "-f",
                "GPKG",
                "-t_srs",
                "EPSG:27700",
                "-nln",
                "back",
                "back.gpkg",
                &out,
            ],
        );
        let said = gdal(
            &desk,
            &[
                "ogrinfo",
                "-q",
                "-geom=NO",
                "-dialect",
                "OGRSQL",
                "-sql",
                "SELECT OGR_GEOM_AREA FROM back",
                "back.gpkg",
            ],
        );
        let theirs_m2: f64 = said.rsplit("= ").next().unwrap().trim().parse().unwrap();
        assert!((theirs_m2 / 1e6 - ours_km2).abs() < 0.001, "{out}: {said}");
    }
    assert_says(
        &gdal(&desk, &["ogrinfo", "-al", "-so", "c.gpkg"]),
        &["British National Grid", "level: Real", "Feature Count: 1"],
    );
}
