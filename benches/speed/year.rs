//! A made-up year of recorded flights. Each row is a command in a process of its own, with its processor time in all.

use super::{AS_COMMAND, MAIN, main_airport, over_terrain, subject, yardstick_s};
use crate::base::Xy;
use crate::formats::study_file::{self, Saved};
use crate::study::{
    Aircraft, Draft, Leg, Procedure, Route, Scenario, Segment, Shape, Study, Vertex,
};
use crate::workflow::anp::AnpLibrary;
use crate::workflow::import::aircraft::{add_combination, add_type, free_number};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::Arc;

const YEAR: usize = 300_000;
const FEW: usize = 20_000;
const TYPES: usize = 20;
const METHODS: [&str; 2] = ["spectral", "doc29"];
/// Of each runway end's four departures and two approaches, to the right.
const DEPARTURE_TURNS_DEG: [f64; 4] = [0.0, -90.0, 45.0, 150.0];
const APPROACH_TURNS_DEG: [f64; 2] = [0.0, 90.0];

/// Runs commands in one folder.
struct Desk {
    folder: PathBuf,
    yardstick_s: f64,
}

/// What a command took, and what it printed.
struct Cost {
    processor_s: f64,
    wall_s: f64,
    peak_mb: f64,
    printed: String,
}

/// About 30 km long, and drawn from the runway outward.
fn route(procedure: Procedure, heading_deg: f64, turn_deg: f64) -> Route {
    let lands = procedure == Procedure::Approach;
    let outward_deg = if lands {
        heading_deg + 180.0
    } else {
        heading_deg
    };
    let straight = |length_m, end_sd_m| Segment {
        leg: Leg::Straight { length_m },
        end_sd_m,
    };
    let mut segments = if lands {
        vec![straight(3000.0, 10.0), straight(10_000.0, 60.0)]
    } else {
        vec![straight(3000.0, 0.0), straight(2500.0, 150.0)]
    };
    if turn_deg != 0.0 {
        segments.push(Segment {
            leg: Leg::Arc {
                turn_deg,
                radius_m: 3000.0,
            },
            end_sd_m: 500.0,
        });
    }
    let rest_m = 30_000.0
        - segments
            .iter()
            .map(|segment| segment.leg.length_m())
            .sum::<f64>();
    segments.push(straight(rest_m, if lands { 700.0 } else { 1200.0 }));
    let start = Vertex {
        at: Xy::from_heading(heading_deg) * if lands { -1200.0 } else { -1500.0 },
        sd_m: 0.0,
    };
    let outward = Shape::Vector {
        start,
        heading_deg: outward_deg % 360.0,
        segments,
    };
    Route::new(String::new(), procedure, outward.clone()).with_outward(outward)
}

/// Twenty types on twelve routes. Each type has spectra and ANP data, so that either method flies it.
fn airport(terrain: Option<PathBuf>) -> Study {
    let mut study = main_airport(|airport| {
        for project in airport.projects.iter_mut() {
            project.terrain_height = true;
        }
    });
    if let Some(path) = terrain {
        study = over_terrain(&study, path);
    }
    study.switches.screening = true;
    let main = subject(&study, MAIN);
    let mut scenario = Scenario {
        reference_time_s: 86_400.0,
        movements: Vec::new(),
        ..study.scenario_of(main).unwrap().clone()
    };
    let mut draft = Draft::new(&study, main.setup);
    let mut routes = Vec::new();
    for heading_deg in [90.0, 270.0] {
        let departures =
            DEPARTURE_TURNS_DEG.map(|turn_deg| route(Procedure::Departure, heading_deg, turn_deg));
        for route in departures.into_iter().chain(
            APPROACH_TURNS_DEG.map(|turn_deg| route(Procedure::Approach, heading_deg, turn_deg)),
        ) {
            let name = draft.airport().unwrap().free_route_name(route.procedure);
            routes.push((route.procedure, draft.add(Route { name, ..route }).unwrap()));
        }
    }
    let models: Vec<&Aircraft> = study
        .fleet
        .iter()
        .filter(|own| own.is_large() && !own.needs_settings())
        .collect();
    let tables = AnpLibrary::generic().search("", &[]);
    let day: [f64; 24] = std::array::from_fn(|hour| match hour {
        6..22 => 1.0,
        22 => 0.6,
        5 | 23 => 0.2,
        _ => 0.02,
    });
    for n in 0..TYPES {
        let model = models[n % models.len()];
        let aircraft = Aircraft {
            number: free_number(draft.study()),
            name: format!("MU{n:02}"),
            anp: tables[n % tables.len()].aircraft().anp,
            ..model.clone()
        };
        let source = add_type(&mut draft, &aircraft).unwrap();
        for (procedure, route) in &routes {
            let profile =
                crate::workflow::import::aircraft::usual_profile(&study, model, *procedure)
                    .map(|own| own.id);
            let movement = scenario
                .movement_mut(add_combination(&mut draft, *route, source, profile).unwrap());
            // A few types fly most, and as many land as depart.
            let share = if procedure.lands() { 2.0 } else { 1.0 } / (n + 2) as f64;
            movement.by_hour = Some(day.map(|flights| share * flights));
            movement.count = share * day.iter().sum::<f64>();
        }
    }
    draft.update(scenario).unwrap();
    draft.study().clone()
}

/// Of all children that have ended.
fn children_s() -> f64 {
    const TICKS_A_SECOND: f64 = 100.0;
    let stat = std::fs::read_to_string("/proc/self/stat").unwrap();
    let fields: Vec<&str> = stat.rsplit(") ").next().unwrap().split(' ').collect();
    fields[13..15]
        .iter()
        .map(|ticks| ticks.parse::<f64>().unwrap())
        .sum::<f64>()
        / TICKS_A_SECOND
}

fn peak_mb(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes: f64 = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?
        .trim()
        .trim_end_matches(" kB")
        .parse()
        .ok()?;
    Some(kilobytes / 1000.0)
}

impl Desk {
    fn run(&self, line: &str) -> Cost {
        let printed = self.folder.join("printed.txt");
        let out = std::fs::File::create(&printed).unwrap();
        let before_s = children_s();
        let start = std::time::Instant::now();
        let mut command = Command::new(std::env::current_exe().unwrap());
        command
            .current_dir(&self.folder)
            .env("ISOPHON_HOME", "home")
            .arg(AS_COMMAND)
            .args(line.split(' '));
        let mut child = command.stdout(out).stderr(Stdio::null()).spawn().unwrap();
        let mut most_mb = 0.0;
        let status = loop {
            most_mb = peak_mb(child.id()).unwrap_or(most_mb);
            match child.try_wait().unwrap() {
                Some(status) => break status,
                None => std::thread::sleep(std::time::Duration::from_millis(10)),
            }
        };
        if !status.success() {
            println!("FAILED: {line}");
        }
        Cost {
            processor_s: children_s() - before_s,
            wall_s: start.elapsed().as_secs_f64(),
            peak_mb: most_mb,
            printed: std::fs::read_to_string(printed).unwrap(),
        }
    }

    /// Prints the row of some commands, and returns their processor time in yardsticks.
    fn row(&self, what: &str, lines: &[String]) -> f64 {
        let costs: Vec<Cost> = lines.iter().map(|line| self.run(line)).collect();
        let processor = costs.iter().map(|own| own.processor_s).sum::<f64>() / self.yardstick_s;
        let wall = costs.iter().map(|own| own.wall_s).sum::<f64>() / self.yardstick_s;
        let peak_mb = costs.iter().map(|own| own.peak_mb).fold(0.0, f64::max);
        println!(
            "{what}: {processor:.1} yardsticks of processor time, {wall:.1} on the clock, {peak_mb:.0} MB"
        );
        processor
    }

    /// Makes up so many flights and imports them. Returns the study's file, and the name of its log.
    fn import(&self, study: &Arc<Study>, flights: usize) -> (String, String) {
        let file = format!("log{flights}.ron");
        study_file::save(
            &self.folder.join(&file),
            &Saved {
                study: Arc::clone(study),
                grids: Vec::new(),
            },
        )
        .unwrap();
        self.run(&format!("record {file} --only {MAIN} --from 2025-01-01 --days 365 --flights {flights} --out flights.csv"));
        let import = format!("import {file} flights.csv --crs local --name Year --into {MAIN}");
        let taken = self.row(&format!("{flights} flights imported and saved"), &[import]);
        println!(
            "  rows a yardstick of processor time: {:.0}",
            100.0 * flights as f64 / taken
        );
        let listed = self.run(&format!("list {file}")).printed;
        let log = listed
            .lines()
            .find_map(|line| Some(line.split_once(",log,")?.0.to_owned()));
        (file, log.unwrap())
    }
}

/// Runs every row, and prints it. The files stay in `folder`, if one is given.
pub fn main(terrain: Option<PathBuf>, folder: Option<PathBuf>) {
    let scratch = tempfile::tempdir().unwrap();
    let folder = folder.unwrap_or_else(|| scratch.path().to_owned());
    std::fs::create_dir_all(&folder).unwrap();
    let yardstick_s = (0..3)
        .map(|_| yardstick_s(&folder))
        .fold(f64::INFINITY, f64::min);
    println!("a yardstick: {yardstick_s:.3} s");
    let desk = Desk {
        folder,
        yardstick_s,
    };
    let study = Arc::new(airport(terrain));
    let mut levels = Vec::new();
    for flights in [FEW, YEAR / 10, YEAR] {
        let (file, log) = desk.import(&study, flights);
        desk.row("  the study opened", &[format!("list {file}")]);
        for method in METHODS {
            let run = |metric: &str| {
                format!("run {file} --only {log} --method {method} --metric {metric} --out grids")
            };
            levels.push(desk.row(
                &format!("  Lden and Lnight, {method}"),
                &[run("lden"), run("lnight")],
            ));
            if flights == YEAR / 10 {
                continue;
            }
            desk.row(
                "  the same again, from the disk",
                &[run("lden"), run("lnight")],
            );
            desk.row(&format!("  N70, {method}"), &[run("n70")]);
            let verified = desk
                .run(&format!(
                    "verify {file} --only {log} --method {method} --metric lden --nodes 200"
                ))
                .printed;
            println!("  verify, {method}: {}", verified.replace('\n', "  "));
        }
    }
    for (n, method) in METHODS.iter().enumerate() {
        println!(
            "ten times the flights, {method}: {:.1} times the time",
            levels[2 * METHODS.len() + n] / levels[METHODS.len() + n]
        );
    }
}
