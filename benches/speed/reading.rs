//! How the commands that read large tables grow with their input.

use super::seconds;
use std::fmt::Write;
use std::path::Path;

/// Each row's name, with how many flights or residents it has. The second is ten times the first.
pub const ROUTES: [(&str, usize); 2] = [
    ("routes, 1,000 flights", 1000),
    ("routes, 10,000 flights", 10_000),
];
pub const IMPACT: [(&str, usize); 2] = [
    ("impact, 100,000 hectares in 200 municipalities", 100_000),
    (
        "impact, 1,000,000 hectares in 2,000 municipalities",
        1_000_000,
    ),
];

/// Departures to the east that fan out, with a position every 4 s.
fn flights(count: usize) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = "flight,time,x,y,altitude_ft,onground\n".to_owned();
    for flight in 0..count {
        let aside = 0.1 * (random.f64() - random.f64());
        for step in 0..100 {
            let x_m = if step < 10 {
                16 * step * step
            } else {
                1600 + 320 * (step - 10)
            } as f64;
            let airborne_m = (x_m - 1600.0).max(0.0);
            let time_s = 1_700_000_000 + 90 * flight + 4 * step;
            writeln!(
                text,
                "F{flight},{time_s},{x_m},{:.1},{:.0},{}",
                aside * airborne_m,
                1400.0 + 0.3 * airborne_m,
                step < 10
            )
            .unwrap();
        }
    }
    text
}

fn residents(count: usize) -> String {
    let mut text = "x,y,population,municipality\n".to_owned();
    for n in 0..count {
        writeln!(
            text,
            "{},{},{},Town {}",
            n % 1000 * 20,
            n / 1000 * 20,
            3 + n % 40,
            n / 500
        )
        .unwrap();
    }
    text
}

/// Run as a program of its own would be, but with its tables out of sight.
fn command_s(folder: &Path, line: &str) -> f64 {
    let mut command = std::process::Command::new(std::env::current_exe().unwrap());
    command
        .current_dir(folder)
        .arg(super::AS_COMMAND)
        .args(line.split(' '));
    seconds(|| assert!(command.output().unwrap().status.success(), "{line}"))
}

pub fn growth(folder: &Path, row: &mut impl FnMut(&str, f64)) {
    let folder = tempfile::tempdir_in(folder).unwrap();
    let folder = folder.path();
    for (name, count) in ROUTES {
        std::fs::write(folder.join("flights.csv"), flights(count)).unwrap();
        row(
            name,
            command_s(
                folder,
                "routes flights.csv --gate 20000,-3000,20000,3000 --out UA__TD00.TXT",
            ),
        );
    }
    std::fs::write(
        folder.join("day.asc"),
        "ncols 2\nnrows 2\nxllcenter 0\nyllcenter 0\ncellsize 20000\n45 55 60 70\n",
    )
    .unwrap();
    for (name, count) in IMPACT {
        std::fs::write(folder.join("people.csv"), residents(count)).unwrap();
        row(
            name,
            command_s(folder, "impact --day day.asc --population people.csv"),
        );
    }
}
