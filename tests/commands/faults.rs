//! The program is killed in mid-write, runs out of disk, or gets little memory.
#![cfg(target_os = "linux")]

use crate::desk::{Desk, assert_says};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Output};

/// The system kills a program that writes more than some kilobytes to one file.
const KILLED_IN_MID_WRITE: &str = "ulimit -c 0; ulimit -f 16";
/// The same write fails instead, as on a full disk.
const DISK_FULL: &str = "trap '' XFSZ; ulimit -f 16";

fn call_under(desk: &Desk, limits: &str, line: &str) -> Output {
    Command::new("sh")
        .arg("-c")
        .arg(format!("{limits}; exec \"$0\" {line}"))
        .arg(env!("CARGO_BIN_EXE_isophon"))
        .env("ISOPHON_HOME", desk.path("home"))
        .current_dir(desk.path(""))
        .output()
        .unwrap()
}

#[test]
fn an_import_that_is_killed_or_fills_the_disk_leaves_the_study_as_it_was() {
    let desk = Desk::new();
    desk.run("new s.ron --from site");
    desk.run("record s.ron --days 1 --flights 300 --out day.csv");
    let before = desk.read("s.ron");
    let import = "import s.ron day.csv --name Day";

    assert!(
        call_under(&desk, KILLED_IN_MID_WRITE, import)
            .status
            .signal()
            .is_some()
    );
    assert_eq!(desk.read("s.ron"), before);
    let refused = call_under(&desk, DISK_FULL, import);
    assert_eq!(refused.status.code(), Some(1));
    assert_says(
        &String::from_utf8_lossy(&refused.stderr),
        &["cannot be written"],
    );
    assert_eq!(desk.read("s.ron"), before);

    desk.run(import);
    assert_eq!(desk.table("log s.ron", "flight").len(), 300);
}

#[test]
fn a_grid_that_was_cut_short_never_gets_its_name() {
    let desk = Desk::new();
    desk.grid("a.asc", [0.0, 0.0], |x, y| 60.0 + x / 300.0 + y / 700.0);
    for limits in [KILLED_IN_MID_WRITE, DISK_FULL] {
        assert!(
            !call_under(&desk, limits, "convert a.asc b.grd")
                .status
                .success()
        );
        assert!(!desk.path("b.grd").exists());
    }
}

#[test]
fn a_file_of_too_many_elements_for_the_memory_is_refused_in_words() {
    let desk = Desk::new();
    desk.run("new s.ron");
    desk.write(
        "many.kml",
        &format!("<kml>{}</kml>", "<a/>".repeat(12_000_000)),
    );
    let refused = call_under(
        &desk,
        "ulimit -v 2097152",
        "import s.ron many.kml --as caps",
    );
    assert_says(
        &String::from_utf8_lossy(&refused.stderr),
        &["many.kml", "10 million elements"],
    );
}

#[test]
fn a_file_too_large_for_the_memory_is_refused_in_words() {
    let desk = Desk::new();
    desk.grid("large.asc", [0.0, 0.0], |_, _| 60.0);
    let file = std::fs::File::options()
        .write(true)
        .open(desk.path("large.asc"))
        .unwrap();
    file.set_len(1000 << 20).unwrap();
    let refused = call_under(&desk, "ulimit -v 2097152", "info large.asc");
    assert_eq!(refused.status.code(), Some(1));
    assert_says(
        &String::from_utf8_lossy(&refused.stderr),
        &["large.asc", "2048 MB of memory"],
    );
}
