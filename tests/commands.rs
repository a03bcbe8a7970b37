//! The program as its users call it.

use assert_cmd::cargo::cargo_bin_cmd;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

type Row = HashMap<String, String>;

/// An empty folder to work in, but for a copy of the sample site in `site`.
struct Desk(tempfile::TempDir);

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

fn rows(csv: &[u8]) -> Vec<Row> {
    csv::Reader::from_reader(csv).deserialize().map(Result::unwrap).collect()
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap_or_else(|_| panic!("{column} in {row:?}"))
}

#[track_caller]
fn assert_near(row: &Row, column: &str, expected: f64, tolerance: f64) {
    assert!(
        (number(row, column) - expected).abs() <= tolerance,
        "{column} should be {expected} ± {tolerance}: {row:?}"
    );
}

fn find<'a>(rows: &'a [Row], grid: &str, point: &str) -> &'a Row {
    rows.iter().find(|row| row["grid"] == grid && row["point"] == point).unwrap_or_else(|| panic!("{grid} {point}"))
}

/// The sample site's levels from an independent implementation of the model.
fn expected() -> Vec<Row> {
    let expected = rows(&std::fs::read(Path::new(ROOT).join("testdata/sample-expected.csv")).unwrap());
    assert_eq!(expected.len(), 216);
    expected
}

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        std::fs::create_dir(desk.path("site")).unwrap();
        for path in files_in(&Path::new(ROOT).join("testdata/sample-site")) {
            std::fs::write(desk.path("site").join(path.file_name().unwrap()), std::fs::read(&path).unwrap()).unwrap();
        }
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&std::fs::read(self.path(name)).unwrap()).into_owned()
    }

    /// An ESRI grid of 101 × 101 nodes, 20 m apart; `level` takes metres from its centre.
    fn grid(&self, name: &str, centre: [f64; 2], level: impl Fn(f64, f64) -> f64) {
        let [x, y] = centre.map(|middle| middle - 1000.0);
        let nodes = (-50..=50).rev().flat_map(|j| (-50..=50).map(move |i| (f64::from(i) * 20.0, f64::from(j) * 20.0)));
        let values: Vec<String> = nodes.map(|(x, y)| level(x, y).to_string()).collect();
        self.write(
            name,
            &format!("ncols 101\nnrows 101\nxllcenter {x}\nyllcenter {y}\ncellsize 20\n{}", values.join(" ")),
        );
    }

    fn call(&self, line: &str) -> assert_cmd::assert::Assert {
        cargo_bin_cmd!("isophon").current_dir(self.0.path()).args(line.split(' ')).assert()
    }

    fn run(&self, line: &str) {
        self.call(line).success();
    }

    /// More columns may follow the promised ones.
    fn table(&self, line: &str, columns: &str) -> Vec<Row> {
        let out = self.call(line).success().get_output().stdout.clone();
        let header = String::from_utf8_lossy(&out).lines().next().unwrap().to_owned();
        assert!(format!("{header},").starts_with(&format!("{columns},")), "{line}: {header}");
        rows(&out)
    }

    fn levels(&self, line: &str) -> Vec<Row> {
        self.table(line, "grid,point,x,y,level")
    }

    fn values(&self, line: &str) -> Row {
        self.table(line, "key,value").into_iter().map(|row| (row["key"].clone(), row["value"].clone())).collect()
    }

    /// A refusal says all of `words`, and leaves no file behind.
    fn refuses(&self, line: &str, words: &[&str]) {
        let before = files_in(self.0.path()).len();
        let output = self.call(line).code(1).get_output().clone();
        let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert!(words.iter().all(|word| said.contains(word)), "{line} should say {words:?}: {said}");
        assert_eq!(files_in(self.0.path()).len(), before, "{line}");
    }
}

#[test]
fn the_reference_engine_agrees_with_an_independent_implementation() {
    let ours = Desk::new().levels("levels site --only XS");
    for row in expected() {
        assert_near(find(&ours, &row["grid"], &row["point"]), "level", number(&row, "level"), 0.1);
    }
}

/// Points behind terrain are allowed twice the tolerance, and need none of it.
#[test]
fn written_grids_agree_with_an_independent_implementation() {
    let desk = Desk::new();
    desk.run("run site --out out");
    assert!(desk.path("out/XS001GRD/XS001D00.GRD").is_file() && desk.path("out/DOCS/REPORT.TXT").is_file());
    let ours = desk.levels("points out --at site/XS_IMMP0.TXT");
    for row in expected().iter().filter(|row| number(row, "level") >= 30.0) {
        let tolerance = if row["grid"].starts_with("XS011") { 0.5 } else { 0.3 };
        assert_near(find(&ours, &row["grid"], &row["point"]), "level", number(row, "level"), tolerance);
    }
}

#[test]
fn sources_reproduce_their_key_figures() {
    let desk = Desk::new();
    for study in ["site", "demo"] {
        let rows = desk.table(&format!("sources {study}"), "id,op,d_lamax,d_lae,d_theta,d_eta");
        assert!(rows.len() >= 3);
        for (column, tolerance) in [("d_lamax", 0.05), ("d_lae", 0.05), ("d_theta", 1.0), ("d_eta", 0.02)] {
            rows.iter().for_each(|row| assert_near(row, column, 0.0, tolerance));
        }
    }
}

#[test]
fn a_history_and_the_contributions_add_up_to_their_level() {
    let (desk, expected) = (Desk::new(), expected());
    let energy = |row: &Row| 10f64.powf(number(row, "level") / 10.0);
    let history = desk.table("history site XS000D00 --point A", "subtrack,t,level");
    let step =
        |pair: &[Row]| (energy(&pair[0]) + energy(&pair[1])) / 2.0 * (number(&pair[1], "t") - number(&pair[0], "t"));
    assert_near(
        find(&expected, "XS000D00", "A"),
        "level",
        10.0 * history.windows(2).map(step).sum::<f64>().log10(),
        0.1,
    );

    let parts = desk.table("contributions site XS001S00 --point 0,600", "grid,level,share");
    assert!(parts.is_sorted_by_key(|row| -number(row, "level")));
    assert_near(find(&expected, "XS001S00", "A"), "level", 10.0 * parts.iter().map(energy).sum::<f64>().log10(), 0.1);
    assert!((parts.iter().map(|row| number(row, "share")).sum::<f64>() - 1.0).abs() < 1e-4);
}

#[test]
fn verify_reports_each_grid() {
    let rows = Desk::new().table("verify site --only XS000D00 --nodes 20", "grid,nodes,p99,max");
    assert_eq!((rows.len(), rows[0]["grid"].as_str()), (1, "XS000D00"));
}

fn cap([west, south, east, north]: [f64; 4]) -> String {
    let ring = [[west, south], [east, south], [east, north], [west, north], [west, south]];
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
        path.iter().filter(|row| number(row, "y") < 3000.0).map(|row| number(row, "z")).fold(0.0, f64::max)
    };
    assert!(highest("path site XS000D00") > 400.0);
    assert_eq!(highest("path site XS000D00 --caps cap.geojson"), 300.0);
    desk.write("degrees.geojson", &cap([8.51, 47.42, 8.63, 47.48]));
    desk.refuses("path site XS000D00 --caps degrees.geojson", &["degrees.geojson", "longitude and latitude"]);
}

#[test]
fn a_cone_gives_its_geometry_values_and_areas() {
    let desk = Desk::new();
    desk.grid("cone.asc", [0.0; 2], |x, y| 80.0 - x.hypot(y) / 40.0);
    desk.run("convert cone.asc cone.grd");
    let info = desk.values("info cone.grd");
    for (key, value) in [("nx", 101.0), ("dy", 20.0), ("x0", -1000.0), ("max", 80.0)] {
        assert_near(&info, key, value, 0.0);
    }
    let areas = desk.table("contours cone.grd --levels 50,60 --out cone.shp", "level,area_km2,closed");
    let circle = std::f64::consts::PI * 0.8 * 0.8;
    assert_near(&areas[1], "area_km2", circle, 0.002 * circle);
    assert_eq!([&areas[0]["closed"], &areas[1]["closed"]], ["false", "true"]);
    desk.write("houses.POI", "Mill 410 0\n");
    desk.run("-pi cone.grd default houses.POI");
    assert_near(&rows(desk.read("cone.OUT").as_bytes())[0], "level", 69.75, 0.005);
}

#[test]
fn grids_and_folders_are_combined_and_compared() {
    let desk = Desk::new();
    let columns = "grid,nodes,mean,rms,max_abs";
    for (name, level) in [("a/XS001D00", 60.0), ("a/XS001D01", 60.0), ("b/P_XS001D00", 59.0), ("b/P_XS001D01", 64.0)] {
        desk.grid(&format!("{name}.asc"), [0.0; 2], |_, _| level);
    }
    desk.run("combine sum a/XS001D00.asc a/XS001D01.asc --weights 1,3 --add -1 --out sum.tif");
    assert_near(&desk.table("compare sum.tif a/XS001D00.asc", columns)[0], "mean", 10.0 * 4f64.log10() - 1.0, 0.001);
    let pairs = desk.table("compare a b", columns);
    let pairs: Vec<_> = pairs.iter().map(|row| (row["grid"].as_str(), number(row, "mean"))).collect();
    assert_eq!(pairs, [("XS001D01", -4.0), ("XS001D00", 1.0)]);
    desk.refuses("compare a missing", &["missing", "no such file"]);
}

#[test]
fn maps_are_written_in_each_format_and_text_stays_text() {
    let desk = Desk::new();
    desk.grid("a&b.asc", [2_600_000.0, 1_200_000.0], |x, y| 80.0 - x.hypot(y) / 40.0);
    desk.write("a&b.prj", r#"PROJCS["CH1903+ / LV95",AUTHORITY["EPSG","2056"]]"#);
    for (name, mark) in [("map.png", "PNG"), ("map.pdf", "%PDF"), ("map.svg", "&lt;b&gt;&amp;")] {
        desk.run(&format!("plot a&b.asc --size 600x400 --title <b>& --out {name}"));
        assert!(desk.read(name).contains(mark), "{name}");
    }
    desk.run("contours a&b.asc --levels 60 --out &c&.kml");
    let kml = desk.read("&c&.kml");
    assert!(kml.contains("<name>&amp;c&amp;</name>") && kml.contains("<value>a&amp;b</value>"));
    desk.write("p.csv", "name,x,y\n\"=1+1,\"\"a\"\"\nb\",2600000,1200000\n");
    assert_eq!(desk.levels("points a&b.asc --at p.csv")[0]["point"], "'=1+1,\"a\"\nb");
}

/// LV95's origin in Bern lies at 7.438632° E, 46.951083° N in WGS 84, by PROJ.
#[test]
fn points_and_residents_in_degrees_land_on_a_swiss_grid() {
    let desk = Desk::new();
    desk.grid("day.asc", [2_600_000.0, 1_200_000.0], |x, y| 62.0 + (x + y) / 100.0);
    desk.write("bern.csv", "name,x,y,population\nBern,7.438632,46.951083,1000\n");
    let rows = desk.levels("points day.asc --at bern.csv");
    assert_near(&rows[0], "level", 62.0, 0.01);
    assert_eq!(rows[0]["x"], "7.438632");
    assert_near(&desk.values("impact --day day.asc --population bern.csv"), "HA", 10.0 * annoyed_percent(62.0), 0.3);
    desk.write("swapped.csv", "x,y,population\n46.951083,7.438632,1000\n");
    desk.refuses("impact --day day.asc --population swapped.csv", &["swapped.csv", "are swapped"]);
}

/// The Zurich noise index's share of highly annoyed residents.
fn annoyed_percent(level_db: f64) -> f64 {
    let above = level_db - 42.0;
    -1.395e-4 * above.powi(3) + 4.081e-2 * above.powi(2) + 0.342 * above
}

#[test]
fn statpop_residents_are_counted_at_their_hectares_centre() {
    let desk = Desk::new();
    desk.grid("day.asc", [2_680_000.0, 1_250_000.0], |x, y| 60.0 + (x + y) / 100.0);
    desk.write("statpop.csv", "RELI;E_KOORD;N_KOORD;BBTOT\n1;2680000;1250000;200\n2;2690000;1250000;7\n");
    let values = desk.values("impact --day day.asc --population statpop.csv --report report.pdf");
    let annoyed = 2.0 * annoyed_percent(61.0);
    for (key, value) in [("HA", annoyed), ("HSD", 0.0), ("ZFI", annoyed), ("outside", 7.0)] {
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
        ("day.asc", "2680000,1250000,5", ["people.csv", "coordinate system"]),
        ("day.asc", "8.5512,47.4508,5", ["people.csv", "longitude and latitude"]),
        ("event.grd", "0,0,5", ["event", "LAE"]),
    ] {
        desk.write("people.csv", &format!("x,y,population\n{row}\n"));
        desk.refuses(&format!("impact --day {grid} --population people.csv --report report.pdf"), &words);
    }
}

#[test]
fn straight_flights_make_a_straight_route() {
    let desk = Desk::new();
    let fix = |flight: i32, n: i32| {
        format!("F{flight},{},{},{},{}\n", 1000 * flight + 4 * n, 300 * n, (flight - 4) * n, 30 * (n - 5).max(0))
    };
    let fixes: String = (0..9).flat_map(|flight| (0..30).map(move |n| fix(flight, n))).collect();
    desk.write("radar.csv", &format!("flight,time,x,y,z\n{fixes}"));
    let sections = desk.table("routes radar.csv --gate 7000,-900,7000,900 --out UA__TD00.TXT", "n,dh,lr,sd");
    sections.iter().for_each(|section| assert_near(section, "dh", 0.0, 0.0));
    assert!((sections.iter().map(|section| number(section, "lr")).sum::<f64>() - 7000.0).abs() < 50.0);
    assert!(desk.read("UA__TD00.TXT").contains("SANCTE"));
    desk.refuses("routes radar.csv --gate 7000,900,7000,2000 --out other.TXT", &["too few flights"]);
}

#[test]
fn the_written_demo_is_sound_and_edits_to_it_are_spared() {
    let desk = Desk::new();
    for line in ["demo copy", "demo copy", "sources copy"] {
        desk.run(line);
    }
    let edited = desk.read("copy/COMBINE/XP_COMBI.TXT") + "# mine\n";
    desk.write("copy/COMBINE/XP_COMBI.TXT", &edited);
    desk.refuses("demo copy", &["XP_COMBI.TXT", "with other content"]);
    assert_eq!(desk.read("copy/COMBINE/XP_COMBI.TXT"), edited);
}

#[test]
fn every_fault_of_a_dataset_is_named_at_once() {
    let desk = Desk::new();
    desk.run("check site");
    let terrain = desk.read("site/XS_SGRT0.TXT");
    desk.write("site/XS_SGRT0.TXT", &terrain[..terrain.len() / 2]);
    desk.write("site/XS_IMMP0.TXT", &desk.read("site/XS_IMMP0.TXT").replace("10800", "north"));
    std::fs::remove_file(desk.path("site/JET___A5.TXT")).unwrap();
    for line in ["check site", "run site --out out"] {
        desk.refuses(line, &["XS_SGRT0.TXT:", "cut short", "XS_IMMP0.TXT:16", "\"north\"", "JET___A5"]);
    }
}

#[test]
fn bad_input_is_refused_by_name() {
    let desk = Desk::new();
    desk.grid("here.asc", [0.0; 2], |_, _| 60.0);
    desk.grid("there.asc", [9000.0; 2], |_, _| 60.0);
    desk.write("open.grd", "{CART 0 0 0 0 METR 0}\n{GRID g 2 2 1 1 METR (0,0) 0 1 2");
    desk.write("newer.ron", "(format: 999)");
    desk.refuses("convert missing.grd out.asc", &["missing.grd", "no such file"]);
    desk.refuses("convert open.grd out.asc", &["open.grd:2", "never closed"]);
    desk.refuses("convert here.asc here.asc", &["here.asc", "never overwritten"]);
    desk.refuses("convert here.asc there.asc/out.asc", &["out.asc", "cannot be written"]);
    desk.refuses("compare here.asc there.asc --out out.asc", &["do not overlap"]);
    desk.refuses("history site XS000D00 --point Z", &["no point Z", "A, B, C"]);
    desk.refuses("levels site --only XS000D77", &["no result XS000D77"]);
    desk.refuses("check newer.ron", &["newer.ron", "newer Isophon"]);
    for usage in ["contuors", "run site", "levels site --only XS --air thin"] {
        desk.call(usage).code(2);
    }
}

/// The modules that the paths after each `crate::` start with, those in a group among them.
fn used_modules(code: &str) -> Vec<&str> {
    let mut used = Vec::new();
    for rest in code.split("crate::").skip(1) {
        let (mut starts, mut depth) = (vec![0], 0);
        for (at, c) in rest.char_indices() {
            depth += i32::from(c == '{') - i32::from(c == '}');
            if depth <= 0 {
                break;
            }
            starts.extend((depth == 1 && "{,".contains(c)).then_some(at + 1));
        }
        used.extend(
            starts.into_iter().filter_map(|at| rest[at..].trim_start().split(|c: char| !c.is_alphanumeric()).next()),
        );
    }
    used
}

#[test]
fn each_module_uses_only_those_declared_above_it() {
    assert!(used_modules("use crate::{a::{b, c}, d};").ends_with(&["a", "d"]));
    let source = Path::new(ROOT).join("src");
    let library = std::fs::read_to_string(source.join("lib.rs")).unwrap();
    let modules: Vec<&str> = library.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect();
    assert!(modules.len() > 10);
    for (rank, module) in modules.iter().enumerate() {
        // The window and the command line do not use each other.
        let is_barred =
            |used: &&str| modules[rank + 1..].contains(used) || used != module && ["app", "cli"].contains(used);
        let single = source.join(module).with_extension("rs");
        for path in if single.is_file() { vec![single] } else { files_in(&source.join(module)) } {
            // Tests may take their made-up study from any module.
            if path.ends_with("tests.rs") {
                continue;
            }
            let Ok(code) = std::fs::read_to_string(&path) else { continue };
            assert_eq!(used_modules(&code).into_iter().find(is_barred), None, "in {}", path.display());
        }
    }
}
