//! The speed targets, each from a cold cache and as a ratio to the yardstick of the same run.

mod reading;
mod search;
mod window;
pub mod year;

use crate::base::{Progress, Xy};
use crate::crs::{Crs, Placement};
use crate::engine::Engine;
use crate::flight::doc29;
use crate::formats::{grid_file, nmgf::Author};
use crate::grid::{Contour, Grid, Lattice};
use crate::impact::Impact;
use crate::map::NoiseMap;
use crate::study::{Cap, Catalogue, Combination, Draft, Procedure, Quantity, Study, Subject};
use crate::workflow::anp::{self, AnpLibrary};
use crate::workflow::import::{Import, Role, people};
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

const SUB_TRACKS: f64 = 7.0;
/// The yardstick is the best of several runs, and so is each row: other work on the machine only ever adds time.
const ROUNDS: usize = 3;

const ONE_THREAD: &str = "whole demo, one thread, per footprint";
const TWO_THREADS: &str = "whole demo, two threads, per footprint";
const FEW: &str = "5 combinations, per footprint";
const FINE: &str = "5 combinations on ten times the nodes, per footprint";
const MANY: &str = "50 combinations, per footprint";
const PARTIAL: &str = "a partial source, per footprint";
const SANC_DB: &str = "a SANC-DB source, per footprint";

/// The shortest time of each piece of work, in seconds.
#[derive(Default)]
struct Times(Vec<(String, f64)>);

impl Times {
    fn note(&mut self, what: &str, taken_s: f64) {
        match self.0.iter_mut().find(|(known, _)| known == what) {
            Some((_, best_s)) => *best_s = best_s.min(taken_s),
            None => self.0.push((what.to_owned(), taken_s)),
        }
    }

    fn of(&self, what: &str) -> f64 {
        self.0
            .iter()
            .find(|(known, _)| known == what)
            .expect("it was timed")
            .1
    }
}

fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    std::hint::black_box(work());
    start.elapsed().as_secs_f64()
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> f64 {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap()
        .install(|| seconds(work))
}

fn yardstick_s(folder: &Path) -> f64 {
    let source = folder.join("yardstick.c");
    let program = folder.join("yardstick");
    std::fs::write(&source, include_str!("../yardstick.c")).unwrap();
    assert!(
        Command::new("cc")
            .arg("-O2")
            .arg(source)
            .args(["-lm", "-o"])
            .arg(&program)
            .status()
            .expect("a C compiler")
            .success()
    );
    String::from_utf8(Command::new(program).output().unwrap().stdout)
        .unwrap()
        .trim()
        .parse()
        .unwrap()
}

/// With this first argument, the benchmark's program is `isophon` itself.
pub const AS_COMMAND: &str = "isophon";

/// The main airport's scenario with dispersion.
const MAIN: &str = "XP001S01";

fn subject(study: &Study, name: &str) -> Subject {
    study.subject_named(name.parse().unwrap()).unwrap()
}

/// Its contours and colours, as the window makes them.
fn drawn(grid: crate::grid::Grid) -> std::sync::Arc<NoiseMap> {
    NoiseMap::coloured(grid, Default::default(), Vec::new())
}

fn contours(engine: &Engine, study: &Study, result: Subject) {
    drawn(
        engine
            .grid(study, result.into(), &Progress::default())
            .unwrap(),
    );
}

/// The first `count` flights of a project with dispersion, on one thread. Seconds per footprint of 58,081 nodes.
fn footprint_s(study: &Study, count: usize) -> f64 {
    let project = subject(study, MAIN).setup;
    let engine = Engine::default();
    let airport = study.airport(project.airport).unwrap();
    assert!(airport.project(project.project).unwrap().dispersion);
    let flights = airport
        .combinations
        .iter()
        .take(count)
        .map(|own| project.flight(own.id));
    let taken_s = on_threads(1, || {
        let plans: Vec<_> = flights
            .map(|flight| engine.plan(study, flight.into()).unwrap())
            .collect();
        engine
            .compute_all(&plans, &Progress::default(), |_, _| Ok(()))
            .unwrap();
    });
    let nodes = airport.terrain(project.terrain).unwrap().lattice.len() as f64;
    taken_s / (count.min(airport.combinations.len()) as f64 * SUB_TRACKS * nodes / 58_081.0)
}

/// The demo's main airport alone, with `edit` made to it.
fn main_airport(edit: impl FnOnce(&mut crate::study::Airport)) -> Study {
    let mut study = crate::demo::build();
    let main = subject(&study, MAIN).setup.airport;
    study.airports.retain(|airport| airport.id == main);
    edit(&mut study.airports[0]);
    study
}

fn whole_demo(folder: &Path, threads: usize) -> f64 {
    let out = tempfile::tempdir_in(folder).unwrap();
    let words = [
        "isophon",
        "run",
        "demo",
        "--institution=-",
        "--contact=-",
        "--out",
        out.path().to_str().unwrap(),
    ];
    let combinations: usize = crate::demo::study()
        .airports
        .iter()
        .map(|airport| airport.combinations.len())
        .sum();
    let taken_s = on_threads(threads, || {
        // The command finds the demo built by an earlier round.
        crate::demo::build();
        assert_eq!(crate::run(words), std::process::ExitCode::SUCCESS)
    });
    taken_s / (SUB_TRACKS * combinations as f64)
}

fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))
        .map_or("unknown", str::trim)
        .to_owned()
}

fn editing(row: &mut impl FnMut(&str, f64)) {
    let engine = Engine::default();
    let progress = Progress::default();
    let first = crate::demo::study().first_subject().unwrap();
    row(
        &format!("cold start to {}", crate::demo::study().label_of(first)),
        seconds(|| contours(&engine, &crate::demo::build(), first)),
    );
    for name in [MAIN, "XF001S01"] {
        let mut study = crate::demo::build();
        let scenario = subject(&study, name);
        contours(&engine, &study, scenario);
        let airport = study
            .airports
            .iter()
            .position(|airport| airport.id == scenario.setup.airport)
            .unwrap();
        let own = study.airports[airport]
            .scenarios
            .iter()
            .position(|own| Some(own.id) == scenario.scenario())
            .unwrap();
        study.airports[airport].scenarios[own].movements[0].count *= 2.0;
        row(
            &format!("{name}: a count changed"),
            seconds(|| contours(&engine, &study, scenario)),
        );

        let first = study.airports[airport].scenarios[own].movements[0].combination;
        let flight = study.airports[airport]
            .combinations
            .iter()
            .position(|own| own.id == first)
            .unwrap();
        let raised = study
            .profile(study.airports[airport].combinations[flight].centre_profile())
            .unwrap()
            .scaled("raised".to_owned(), 1.1);
        let raised = study.profiles.insert(raised);
        study.airports[airport].combinations[flight].profiles[0].profile = raised;
        row(
            &format!("{name}: one combination edited"),
            seconds(|| contours(&engine, &study, scenario)),
        );

        let preview = |study: &Study| {
            seconds(|| {
                drawn(
                    engine
                        .preview(&engine.plan(study, scenario.into()).unwrap(), &progress)
                        .unwrap(),
                )
            })
        };
        let mut drag = |what: &str, step: &dyn Fn(&mut Study, f64)| {
            let mut steps_s = [1.0, 2.0, 3.0, 4.0, 5.0].map(|n| {
                step(&mut study, n);
                preview(&study)
            });
            steps_s.sort_by(f64::total_cmp);
            row(
                &format!("{name}: preview of {what}, median of 5 steps"),
                steps_s[2],
            );
            contours(&engine, &study, scenario);
        };
        drag("a profile point", &|study, _| {
            study
                .profiles
                .get_mut(raised)
                .unwrap()
                .points
                .last_mut()
                .unwrap()
                .height_m += 10.0
        });
        drag("a track", &|study, _| {
            let used = study.airports[airport].combinations[flight].route;
            for route in study.airports[airport]
                .routes
                .iter_mut()
                .filter(|route| route.id == used)
            {
                if let crate::study::Shape::Vector { heading_deg, .. } = &mut route.shape {
                    *heading_deg += 0.1;
                    route.listed = None;
                }
            }
        });
        drag("a cap", &|study, n| {
            let corners = [
                (-9000.0 + 50.0 * n, -3000.0),
                (-9000.0 + 50.0 * n, 3000.0),
                (-14_000.0 + 50.0 * n, 3000.0),
                (-14_000.0 + 50.0 * n, -3000.0),
            ];
            study.airports[airport].caps = Catalogue::from_iter([Cap::new(
                "Cap".to_owned(),
                corners.map(|(x, y)| Xy::new(x, y)).into(),
                600.0,
            )]);
        });
    }
}

fn growth(row: &mut impl FnMut(&str, f64)) {
    row(FEW, footprint_s(&main_airport(|_| ()), 5));
    let fine = Lattice::new(762, 762, Xy::new(-18_000.0, -18_000.0), Xy::new(47.3, 47.3)).unwrap();
    row(
        FINE,
        footprint_s(
            &main_airport(|airport| airport.terrains[0].lattice = fine),
            5,
        ),
    );
    row(MANY, footprint_s(&main_airport(|_| ()), 50));
    let demo = crate::demo::study();
    let cost_s = |is_partial: bool| {
        let is_wanted = |source| {
            demo.source(source).is_ok_and(|source| {
                source.name.starts_with("A320") && source.needs_settings() == is_partial
            })
        };
        footprint_s(
            &main_airport(|airport| airport.combinations.retain(|own| is_wanted(own.source))),
            4,
        )
    };
    row(PARTIAL, cost_s(true));
    row(SANC_DB, cost_s(false));
}

/// The same flights with a made-up ANP type in each aircraft's place, flying its own procedures.
fn by_doc29(row: &mut impl FnMut(&str, f64)) {
    let study = main_airport(|airport| {
        airport
            .combinations
            .retain(|own| own.code.procedure != Procedure::Circuit)
    });
    let setup = subject(&study, MAIN).setup;
    let mut draft = Draft::new(&study, setup);
    let types = AnpLibrary::generic().search("", &[]);
    for (flight, resolved) in study.airports[0]
        .combinations
        .iter()
        .zip(types.iter().cycle())
    {
        let source = resolved.add_to(&mut draft).unwrap();
        // No two flights may be alike, or the second would come from the cache.
        let aircraft = draft.study().source(source).unwrap().clone();
        let mut origin =
            doc29::origin_of(&resolved.anp, flight.code.procedure, Default::default()).unwrap();
        origin.weight_lb += draft.study().profiles.len() as f64;
        let profile =
            anp::ensure_profile(&mut draft, &aircraft, flight.code.procedure, origin).unwrap();
        draft
            .update(Combination {
                id: flight.id,
                ..Combination::new(flight.code, flight.route, profile, source)
            })
            .unwrap();
    }
    let mut study = draft.study().clone();
    row("Doc 29, LAE, per footprint", footprint_s(&study, 50));
    study.airports[0]
        .projects
        .get_mut(setup.project)
        .unwrap()
        .quantity = Quantity::Maximum;
    row("Doc 29, LAmax, per footprint", footprint_s(&study, 50));
}

fn real_terrain_s(path: PathBuf) -> f64 {
    let lattice = Lattice::new(
        381,
        381,
        Xy::new(-19_000.0, -19_000.0),
        Xy::new(100.0, 100.0),
    )
    .unwrap();
    let study = main_airport(|airport| {
        airport.terrains[0].lattice = lattice;
        for project in airport.projects.iter_mut() {
            project.terrain_height = true;
        }
    });
    footprint_s(&over_terrain(&study, path), 50)
}

/// The study, with the middle of a grid of heights in LV95 as its ARP.
fn over_terrain(study: &Study, path: PathBuf) -> Study {
    let placement = Placement::about(
        Crs::Lv95,
        grid_file::read(&path).unwrap().lattice.bounds().centre(),
    )
    .ok();
    let import = Import {
        choices: crate::formats::choices::Choices::in_system(Some(Crs::Lv95)),
        placement,
        ..Import::plain(Role::Terrain, vec![path])
    };
    let mut draft = Draft::new(study, subject(study, MAIN).setup);
    import.run(&mut draft, &Progress::default()).unwrap();
    draft.study().clone()
}

fn grids_and_people(folder: &Path, row: &mut impl FnMut(&str, f64)) {
    let hills = |nodes: usize| {
        let lattice = Lattice::new(
            nodes,
            nodes,
            Xy::new(-18_000.0, -18_000.0),
            Xy::new(1.0, 1.0) * (36_000.0 / (nodes - 1) as f64),
        )
        .unwrap();
        Grid::from_fn(lattice, |p| {
            (85.0 - p.length() / 400.0 + 4.0 * (p.x / 900.0).sin() * (p.y / 700.0).cos()) as f32
        })
    };
    let folder = tempfile::tempdir_in(folder).unwrap();
    let small = hills(241);
    let path = folder.path().join("large.grd");
    row(
        "ten contours on 241 × 241 nodes",
        seconds(|| {
            (0..10)
                .map(|n| Contour::of(&small, 40.0 + 4.5 * f64::from(n)))
                .collect::<Vec<_>>()
        }),
    );
    grid_file::write(&path, &hills(2401), &Author::default()).unwrap();
    row(
        "2401 × 2401 nodes of NMGF, read and made ready to draw",
        seconds(|| drawn(grid_file::read(&path).unwrap())),
    );

    let mut text = "x,y,population\n".to_owned();
    let path = folder.path().join("people.csv");
    for n in 0..350_000 {
        writeln!(
            text,
            "{},{},{}",
            n % 700 * 100 - 35_000,
            n / 700 * 100 - 25_000,
            3 + n % 40
        )
        .unwrap();
    }
    std::fs::write(&path, text).unwrap();
    let demo = crate::demo::study();
    let map =
        crate::workflow::import::Destination::airport(&demo, subject(&demo, MAIN).setup).unwrap();
    let mut population = None;
    row(
        "350,000 hectares read",
        seconds(|| {
            population = people::read(&path, &map, &Default::default())
                .ok()
                .map(|read| read.content)
        }),
    );
    let exposure = crate::workflow::impact::of_scenario(
        &Engine::default(),
        &crate::demo::study(),
        subject(&crate::demo::study(), MAIN),
        &Progress::default(),
    )
    .unwrap();
    row(
        "their impact, from new grids",
        seconds(|| Impact::assess(population.as_ref().unwrap(), &exposure).unwrap()),
    );
}

fn import_points_s(folder: &Path) -> f64 {
    let folder = tempfile::tempdir_in(folder).unwrap();
    let [study, points] =
        ["study.ron", "points.csv"].map(|name| folder.path().join(name).display().to_string());
    let mut text = "name,x,y\n".to_owned();
    for n in 0..1_000_000 {
        writeln!(
            text,
            "House {n},{},{}",
            n % 1000 * 20 - 10_000,
            n / 1000 * 20 - 10_000
        )
        .unwrap();
    }
    std::fs::write(&points, text).unwrap();
    crate::run(["isophon", "new", &study]);
    seconds(|| {
        assert_eq!(
            crate::run(["isophon", "import", &study, &points]),
            std::process::ExitCode::SUCCESS
        )
    })
}

/// Runs every row, and prints it. `terrain` is a grid of real heights in LV95.
pub fn main(terrain: Option<PathBuf>) {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    // As the window does at its start, before anything is computed.
    crate::workspace::Workers::start_shared_threads();
    let mut times = Times::default();
    let mut memory = None;
    let mut idle_frames = 0;
    let mut grown_memory = None;
    for _ in 0..ROUNDS {
        let mut row = |what: &str, taken_s: f64| times.note(what, taken_s);
        row("yardstick", yardstick_s(folder));
        row(ONE_THREAD, whole_demo(folder, 1));
        memory.get_or_insert_with(peak_memory);
        row(TWO_THREADS, whole_demo(folder, 2));
        editing(&mut row);
        growth(&mut row);
        by_doc29(&mut row);
        window::first_contours(&mut row);
        search::valley(&mut row);
        idle_frames = idle_frames.max(window::frames(&mut row));
        grown_memory.get_or_insert_with(peak_memory);
        row("yardstick", yardstick_s(folder));
        for path in terrain.iter() {
            row("real terrain, per footprint", real_terrain_s(path.clone()));
        }
        grids_and_people(folder, &mut row);
        reading::growth(folder, &mut row);
        row(
            "1,000,000 points imported and saved",
            import_points_s(folder),
        );
    }
    for (what, taken_s) in &times.0 {
        println!(
            "{what}: {:.3} yardsticks ({:.1} ms)",
            taken_s / times.of("yardstick"),
            1000.0 * taken_s
        );
    }
    for (command, [(small, _), (large, _)]) in
        [("routes", reading::ROUTES), ("impact", reading::IMPACT)]
    {
        println!(
            "{command} on ten times the input: {:.1} times the time",
            times.of(large) / times.of(small)
        );
    }
    println!("frames that an idle window asks for in a second: {idle_frames}");
    println!(
        "two threads against one: {:.2}",
        times.of(TWO_THREADS) / times.of(ONE_THREAD)
    );
    println!("peak memory on one thread: {}", memory.unwrap_or_default());
    println!(
        "ten times the nodes: {:.1} times the time",
        10.0 * times.of(FINE) / times.of(FEW)
    );
    println!(
        "ten times the combinations: {:.1} times the time",
        10.0 * times.of(MANY) / times.of(FEW)
    );
    println!(
        "a partial source against a SANC-DB one: {:.1} times the time",
        times.of(PARTIAL) / times.of(SANC_DB)
    );
    println!(
        "peak memory with ten times the nodes and combinations: {}",
        grown_memory.unwrap_or_default()
    );
}
