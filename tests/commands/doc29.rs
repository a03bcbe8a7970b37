//! ANP aircraft in studies, with the made-up types.

use crate::desk::*;
use std::io::Write;
use std::path::Path;

const NARROW: &str = "--aircraft GEN-NARROW --procedure departure";

/// With the made-up tables in the folder `anp`, named as EASA names them.
fn desk() -> Desk {
    let desk = Desk::new();
    for path in files_in(&Path::new(ROOT).join("assets/generic-anp")) {
        desk.write(
            &format!("anp/ANP2.3_{}", path.file_name().unwrap().display()),
            &std::fs::read_to_string(&path).unwrap(),
        );
    }
    desk
}

/// The code of the valley's flight with this title.
fn flight_named(desk: &Desk, study: &str, title: &str) -> String {
    let things = desk.table(&format!("list {study}"), "name,kind,title");
    things
        .into_iter()
        .find(|row| row["title"].starts_with(title))
        .unwrap_or_else(|| panic!("{title}"))["name"]
        .clone()
}

#[test]
fn a_zip_a_folder_and_one_of_its_tables_give_the_same_profile() {
    let desk = desk();
    let mut archive =
        zip::ZipWriter::new(std::fs::File::create(desk.path("archive_anp_v2.3.zip")).unwrap());
    for path in files_in(&desk.path("anp")) {
        let name = format!("ANP/{}", path.file_name().unwrap().display());
        archive
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(&std::fs::read(path).unwrap()).unwrap();
    }
    archive.finish().unwrap();
    let profile = |path: &str| desk.table(&format!("profile --anp {path} {NARROW}"), "s,z,v,power");
    for path in ["archive_anp_v2.3.zip", "anp", "anp/ANP2.3_Aircraft.csv"] {
        assert_eq!(profile(path), profile("generic"));
    }
    // B·W²/(N·F) ft, with F at the speed C·√W.
    let thrust_lb = 24_400.0 - 24.0 * 0.39 * 135_000_f64.sqrt();
    assert_near(
        &profile("anp")[1],
        "s",
        0.3048 * 0.009 * 135_000_f64.powi(2) / (2.0 * thrust_lb),
        0.01,
    );
    desk.refuses(
        &format!("profile --anp site {NARROW}"),
        &["site", "ANP2.3_Aircraft.csv"],
    );
}

#[test]
fn what_cannot_be_flown_is_named_with_aircraft_and_step() {
    let desk = desk();

    desk.refuses(
        &format!("profile --anp anp {NARROW} --mass 300000"),
        &["GEN-NARROW", "step 2 (Climb)", "too little thrust"],
    );
    desk.refuses(
        &format!("profile --anp anp {NARROW} --stage 9"),
        &["stage length 9", "1, 2, 3, M"],
    );
    desk.refuses(
        "profile --anp anp --aircraft ZZZZ --procedure approach",
        &["ZZZZ is neither"],
    );
    desk.refuses(
        "profile --anp anp --aircraft A20N --procedure approach",
        &["A20N is flown as A320-211"],
    );
    desk.replace(
        "anp/ANP2.3_Jet_engine_coefficients.csv",
        "GEN-NARROW;MaxClimb",
        "GEN-NARROW;Other",
    );
    desk.refuses(
        &format!("profile --anp anp {NARROW}"),
        &["GEN-NARROW", "step 3", "MaxClimb"],
    );
    std::fs::remove_file(desk.path("anp/ANP2.3_Aerodynamic_coefficients.csv")).unwrap();
    desk.refuses(
        &format!("profile --anp anp {NARROW}"),
        &[
            "GEN-NARROW",
            "step 1 (Takeoff)",
            "Aerodynamic_coefficients",
            "flap 2",
        ],
    );
}

#[test]
fn a_flight_that_cannot_be_flown_is_an_error_and_the_others_are_still_computed() {
    let desk = desk();
    desk.run("new mine.ron --from valley");
    let jet = flight_named(&desk, "mine.ron", "Regional jet on XV__TD00");
    desk.replace(
        "mine.ron",
        "weight_lb: 72000.0,\n     steps",
        "weight_lb: 372000.0,\n     steps",
    );
    let output = desk
        .call(&format!(
            "run mine.ron --out out --method doc29 --only {jet} XV001D00 XV001S03"
        ))
        .code(1)
        .get_output()
        .clone();
    assert_says(
        &String::from_utf8_lossy(&output.stderr),
        &[
            "error:",
            &jet,
            "GEN-REAR",
            "step ",
            "too little thrust",
            "wrote 2 grids",
        ],
    );
    assert_says(
        &desk.said("info out/XV001GRD/XV001S03.GRD"),
        &["the levels are too low", &jet],
    );
    desk.refuses("check mine.ron", &["GEN-REAR", "too little thrust"]);
}

#[test]
fn a_study_keeps_its_types_and_a_designator_brings_its_offsets() {
    let desk = desk();
    desk.run("new mine.ron");
    desk.write(
        "own.csv",
        "designator;anp;departure;approach\nA20N;GEN-NARROW;-3,5;-2\nB738;GEN-NARROW;;\n",
    );
    desk.run("import mine.ron own.csv");
    desk.refuses(
        "import mine.ron anp --aircraft B738,ZZZZ,YYYY",
        &["ZZZZ", "YYYY"],
    );
    assert_eq!(
        desk.table("designators mine.ron", "designator,anp,departure,approach")[0]["departure"],
        "-3.5"
    );
    assert!(desk.table("designators", "designator,anp").len() > 100);

    // The same climb three times, by two mapped types and by one that is not.
    let mut flights = "flight,type,time,lat,lon,altitude_m\n".to_owned();
    for (n, kind) in ["A20N", "B738", "ZZZZ"].iter().enumerate() {
        for step in 0..60 {
            let height_m = (f64::from(step - 5) * 32.0).max(0.0);
            flights += &format!(
                "F{n},{kind},{},47.4,{},{height_m}\n",
                1_767_250_800 + 900 * n as i32 + 4 * step,
                8.5 + 0.0043 * f64::from(step)
            );
        }
    }
    desk.write("flights.csv", &flights);
    assert_says(
        &desk.said("import mine.ron flights.csv --anp anp --name Day --arp 8.5,47.4"),
        &["set apart", "ZZZZ (1)", "A20N is flown as GEN-NARROW"],
    );
    std::fs::remove_dir_all(desk.path("anp")).unwrap();
    desk.write("at.csv", "name,x,y\nP,6000,400\n");
    let level = |kind: &str| {
        number(
            &desk.levels(&format!(
                "levels mine.ron --only Day --types {kind} --at at.csv --crs local"
            ))[0],
            "level",
        )
    };
    assert!((level("A20N") - level("B738") + 3.5).abs() < 0.011);
}

#[test]
fn the_valley_is_computed_by_either_method_or_by_both_and_says_which() {
    let desk = desk();
    let levels =
        |method: &str| desk.levels(&format!("levels valley --only XV001S00 --method {method}"));
    let [spectral, doc29] = ["spectral", "doc29"].map(levels);
    let gain_db = |place: &str| {
        let [of_spectral, of_doc29] =
            [&spectral, &doc29].map(|rows| number(find(rows, "XV001S00", place), "level"));
        of_doc29 - of_spectral
    };
    // The made-up tables were set to the levels of the made-up spectra, under the flight at 305 m.
    for place in ["Old mill", "Alderford"] {
        assert!((0.01..5.0).contains(&gain_db(place).abs()), "{place}");
    }
    // Under the cap, only Doc 29 takes the thrust back.
    assert!(gain_db("Westfield school") < -5.0);
    desk.run("run valley --only XV001S03 --out both");
    assert_eq!(
        desk.values("info both/XV001GRD/XV001S03.GRD")["method"],
        "ECAC Doc 29 and spectral simulation"
    );
    desk.run("verify valley --only XV001S00 --method doc29");
    assert_says(
        &desk.said("history valley XV001D00 --point Eastwick --method doc29"),
        &["an estimate"],
    );

    let segments = desk.table(
        "segments valley XV001D00 --point Eastwick --method doc29 --dispersion off",
        "subtrack,metric,segment",
    );
    let energy: f64 = segments
        .iter()
        .filter(|row| row["metric"] == "lae")
        .map(|row| 10_f64.powf(number(row, "level") / 10.0))
        .sum();
    let whole = desk.levels("levels valley --only XV001D00 --method doc29 --dispersion off");
    assert_near(
        find(&whole, "XV001D00", "Eastwick"),
        "level",
        10.0 * energy.log10(),
        0.01,
    );
}
