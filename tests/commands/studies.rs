//! Study files: built by commands, and opened from earlier releases.

use crate::desk::*;
use std::fmt::Write;
use std::path::Path;

fn listed(desk: &Desk, study: &str, kind: &str) -> Vec<(String, String)> {
    let rows = desk
        .table(&format!("list {study}"), "name,kind,title")
        .into_iter();
    rows.filter(|row| row["kind"] == kind)
        .map(|row| (row["name"].clone(), row["title"].clone()))
        .collect()
}

fn names(desk: &Desk, study: &str, kind: &str) -> Vec<String> {
    listed(desk, study, kind)
        .into_iter()
        .map(|(name, _)| name)
        .collect()
}

fn square(attributes: &str) -> String {
    let ring = "[[-3000, -3000], [3000, -3000], [3000, 3000], [-3000, 3000], [-3000, -3000]]";
    format!(
        r#"{{"type": "Feature", "properties": {{{attributes}}}, "geometry": {{"type": "Polygon", "coordinates": [{ring}]}}}}"#
    )
}

/// The same made-up departure at noon of each day.
fn departures(days: usize) -> String {
    let mut text = "flight,time,x,y,z\n".to_owned();
    for day in 0..days {
        for step in 0..40_u32 {
            let time_s = day as u32 * 86_400 + 43_200 + 4 * step;
            writeln!(
                text,
                "F{day},{time_s},{},0,{}",
                300 * step,
                25 * step.saturating_sub(5)
            )
            .unwrap();
        }
    }
    text
}

/// The tables were printed by the last program that wrote format 1.
#[test]
fn a_study_with_every_field_of_format_1_gives_its_old_tables_before_and_after_it_is_saved_again() {
    let folder = Path::new(ROOT).join("testdata/every-field");
    let desk = Desk::new();
    for path in files_in(&folder) {
        let own = desk.path("old").join(path.strip_prefix(&folder).unwrap());
        std::fs::create_dir_all(own.parent().unwrap()).unwrap();
        std::fs::copy(path, own).unwrap();
    }
    desk.run("new new.ron --from old/study.ron");
    assert_says(&desk.read("new.ron"), &["format: 2"]);
    for study in ["old/study.ron", "new.ron"] {
        for (table, line) in [
            ("levels-present", format!("levels {study} --only UA")),
            (
                "levels-variant",
                format!("levels {study} --only UA --variant Before"),
            ),
            (
                "levels-rated",
                format!("levels {study} --only UA001S00 --metric lr-military"),
            ),
            ("impact", format!("impact {study} --only UA001S00")),
        ] {
            let found = rows(&desk.call(&line).success().get_output().stdout);
            assert_eq!(
                found,
                rows(desk.read(&format!("old/{table}.csv")).as_bytes()),
                "{line}"
            );
        }
    }
}

#[test]
fn a_copy_of_a_dataset_gives_the_independent_levels_and_is_never_overwritten() {
    let desk = Desk::new();
    desk.run("new copy.ron --from site");
    let levels = desk.levels("levels copy.ron --only XS001S00");
    for row in expected().iter().filter(|row| row["grid"] == "XS001S00") {
        assert_near(
            find(&levels, "XS001S00", &row["point"]),
            "level",
            number(row, "level"),
            0.1,
        );
    }
    desk.refuses("new copy.ron", &["copy.ron", "never overwritten"]);
    desk.refuses(
        "import site site/XS_IMMP0.TXT",
        &["no study file", "isophon new"],
    );
}

#[test]
fn a_terrain_is_described_by_its_files_whole_name() {
    let desk = Desk::new();
    desk.run("new mine.ron");
    let file = "heights, from 2019.asc";
    desk.grid(file, [0.0; 2], |_, _| 431.0);
    desk.call_with(&["import", "mine.ron", file, "--as", "terrain"])
        .success();
    assert_eq!(
        listed(&desk, "mine.ron", "terrain")[0].1,
        "From heights, from 2019.asc"
    );
}

#[test]
fn a_study_is_built_from_files_of_each_kind() {
    let desk = Desk::new().with_case("simul-wind");
    desk.run("new mine.ron");
    desk.grid("heights.asc", [0.0; 2], |_, _| 431.0);
    desk.write("lake.geojson", &square(""));
    desk.write("cap.geojson", &square(r#""ceiling": 900"#));
    desk.write("zones.geojson", &square(r#""es": "III", "name": "Höri""#));
    desk.write("people.csv", "x,y,population\n500,300,40\n");
    desk.write("points.csv", "name,x,y\nMill,1500.25,-200\n");
    desk.write("measured.csv", "name,level\nMill,61.5\n");
    desk.write("hours.csv", "combination,hour,flights\nA00,7,2\n");
    for arguments in [
        "heights.asc --as terrain",
        "lake.geojson --as hard-ground",
        "lake.geojson --as base-map",
        "site/SOURCE_S.TXT",
        "site/XS__TD00.TXT --as tracks --name East",
        "site/JET___A5.TXT --as profiles --name Steep",
        "headwind.pth",
        "cap.geojson --as caps --name Lid",
        "people.csv points.csv measured.csv hours.csv",
        "zones.geojson --as sensitivity",
        "zones.geojson --as municipalities",
    ] {
        desk.run(&format!("import mine.ron {arguments}"));
    }
    assert_eq!(
        listed(&desk, "mine.ron", "terrain")[0].1,
        "From heights.asc"
    );
    assert_eq!(names(&desk, "mine.ron", "route"), ["East", "headwind"]);
    assert!(names(&desk, "mine.ron", "profile").contains(&"Steep".to_owned()));
    assert_eq!(
        listed(&desk, "mine.ron", "cap"),
        [("Lid".to_owned(), "900 m above the ARP".to_owned())]
    );
    assert_eq!(names(&desk, "mine.ron", "base-map"), ["lake.geojson"]);
    // Two flights a day, in the day of Lden.
    let flight = &desk.levels("levels mine.ron --only UA001A00")[0];
    assert_eq!([&flight["point"], &flight["x"]], ["Mill", "1500.25"]);
    let lden_db = number(flight, "level") + 10.0 * (2.0_f64 / 86_400.0).log10();
    assert_near(
        &desk.levels("levels mine.ron --only UA001S00 --metric lden")[0],
        "level",
        lden_db,
        0.011,
    );
    assert_near(
        &desk.values("impact mine.ron"),
        "population:Höri",
        40.0,
        0.0,
    );
}

#[test]
fn an_import_that_fails_or_is_unclear_changes_nothing() {
    let desk = Desk::new();
    desk.run("new mine.ron");
    let before = desk.read("mine.ron");
    desk.write("good.csv", "name,x,y\nMill,1,2\n");
    desk.write("bad.csv", "name,x,y\nMill,1,2\nFarm,east,2\n");
    desk.write("shape.geojson", &square(""));
    desk.refuses("import mine.ron good.csv bad.csv", &["bad.csv:3", "east"]);
    desk.refuses("import mine.ron shape.geojson", &["shape.geojson", "--as"]);
    desk.refuses(
        "import mine.ron good.csv --name Mine",
        &["a name is for one"],
    );
    assert_eq!(desk.read("mine.ron"), before);
}

#[test]
fn a_week_of_equal_days_is_as_loud_as_one_of_them() {
    let desk = Desk::new();
    desk.run("new mine.ron");
    desk.write("points.csv", "name,x,y\nMill,5000,300\n");
    desk.write("day.csv", &departures(1));
    desk.write("week.csv", &departures(7));
    desk.run("import mine.ron points.csv day.csv --name Monday");
    assert_says(
        &desk.said("import mine.ron week.csv --name Week"),
        &["in 7 days", "made up"],
    );
    for metric in ["", " --metric lden"] {
        let levels = desk.levels(&format!("levels mine.ron --only Monday week{metric}"));
        assert_near(&levels[1], "level", number(&levels[0], "level"), 0.005);
    }
}

#[test]
fn a_million_points_are_imported_and_listed() {
    let desk = Desk::new();
    let mut text = "name,x,y\n".to_owned();
    for n in 0..1_000_000 {
        writeln!(text, "P{n},{},{}", n % 1000, n / 1000).unwrap();
    }
    desk.write("points.csv", &text);
    desk.run("new mine.ron");
    desk.run("import mine.ron points.csv");
    assert_eq!(
        desk.said("list mine.ron").matches(",point,").count(),
        1_000_000
    );
    assert!(
        desk.read("mine.ron").len() < 10_000,
        "bulk data belongs in the side files"
    );
}

#[test]
fn the_instruction_set_can_be_capped() {
    let desk = Desk::new();
    let run = |name: &str| {
        let mut command = assert_cmd::cargo::cargo_bin_cmd!("isophon");
        command
            .current_dir(desk.path(""))
            .env("ISOPHON_SIMD", name)
            .args(["run", "site", "--only", "XS001D00", "--out", name])
            .assert()
    };
    run("portable").success();
    run("avx512").success();
    assert_near(
        &desk.table("compare portable avx512", "grid,nodes,mean,rms,max_abs")[0],
        "max_abs",
        0.0,
        0.011,
    );
    assert_says(
        &String::from_utf8_lossy(&run("sse").code(1).get_output().stderr),
        &["ISOPHON_SIMD", "avx2"],
    );
}

#[test]
fn the_valley_is_a_study_that_every_command_takes() {
    let desk = Desk::new();
    crate::desk::assert_says(
        &desk.said("list valley"),
        &["Summer day", "27 west, left turn", "Under the arrivals"],
    );
    assert!(!desk.said("check valley").contains("warning"));
    let towns = desk.values("impact valley");
    // The towns are planned with 92 200 residents, and each hectare's count is rounded up.
    assert!((92_200.0..96_000.0).contains(&crate::desk::number(&towns, "population")));
}
