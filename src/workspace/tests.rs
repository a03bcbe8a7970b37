//! The workspace, driven by commands alone.

use super::*;
use crate::base::{Progress, Xy};
use crate::demo::fixture;
use crate::formats::{file, grid_file};
use crate::grid::{Grid, Lattice};
use crate::workflow::import::{Import, Role};
use crate::workflow::open::Opened;
use std::path::Path;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Barrier, Mutex};

struct Bench {
    workspace: Workspace,
    events: Vec<Event>,
    time_s: f64,
}

impl Bench {
    fn new(home: Option<&Path>) -> Self {
        let mut bench = Self {
            workspace: Workspace::new(home.map(Path::to_owned), || ()),
            events: Vec::new(),
            time_s: 0.0,
        };
        bench.run(Command::Replace(Opened {
            study: fixture::study().into(),
            ..Opened::default()
        }));
        bench
    }

    fn run_until(&mut self, is_done: impl Fn(&Self) -> bool) {
        for _ in 0..60_000 {
            self.time_s += 1.0;
            self.workspace.update(Frame {
                time_s: self.time_s,
                is_pointer_down: false,
                theme: Theme::LIGHT,
            });
            self.events.extend(self.workspace.take_events());
            if is_done(self) {
                return;
            }
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
        panic!("it never happened");
    }

    fn rest(&mut self) {
        // The second round starts what the first has made necessary.
        for _ in 0..2 {
            self.run_until(|bench| bench.workspace.is_idle());
        }
    }

    fn run(&mut self, command: Command) {
        self.workspace.apply(command);
        self.rest();
    }

    fn has(&self, is_it: impl Fn(&Event) -> bool) -> bool {
        self.events.iter().any(is_it)
    }

    fn errors(&self) -> Vec<String> {
        let notices = self.events.iter().filter_map(|event| {
            if let Event::Notice { problems, .. } = event {
                Some(problems)
            } else {
                None
            }
        });
        notices
            .flatten()
            .filter(|problem| problem.is_error())
            .map(Problem::to_string)
            .collect()
    }

    fn export(&mut self, path: &Path) {
        let target = path.to_owned();
        self.run(Command::Export {
            path: path.to_owned(),
            write: Box::new(move |_| file::write(&target, b"new").map(|()| Vec::new())),
        });
    }
}

fn title(text: &str) -> Command {
    Command::Edit(Edit::SetTitle(text.to_owned()))
}

/// An import of one point, which waits until the sender is dropped, and takes no notice of a cancellation.
fn slow_import() -> (Sender<()>, Command) {
    let (release, released) = channel::<()>();
    let released: Mutex<Receiver<()>> = Mutex::new(released);
    let build = move |draft: &mut Draft, _: &Progress| {
        let _ = crate::base::lock(&released).recv();
        draft.add_item(crate::study::Item::Point(ImmissionPoint::new(
            "Imported",
            Xy::ZERO,
        )))
    };
    (
        release,
        Command::Build {
            done: String::new(),
            build: Arc::new(build),
            then: Vec::new(),
        },
    )
}

fn flat_grid(name: &str, level_db: f32) -> Grid {
    let mut grid = Grid::new(
        Lattice::new(2, 2, Xy::ZERO, Xy::new(100.0, 100.0)).unwrap(),
        vec![level_db; 4],
    );
    grid.info.name = name.to_owned();
    grid
}

#[test]
fn an_edit_made_during_an_import_stays() {
    let mut bench = Bench::new(None);
    let (release, import) = slow_import();
    bench
        .workspace
        .apply_all(vec![import, title("Typed meanwhile")]);
    drop(release);
    bench.rest();
    assert_eq!(bench.workspace.study().title, "Typed meanwhile");
    assert_eq!(bench.workspace.points().len(), 2);
}

#[test]
fn a_cancelled_import_is_not_applied() {
    let mut bench = Bench::new(None);
    let (release, import) = slow_import();
    bench.workspace.apply(import);
    let (_, progress) = bench.workspace.workers.running().remove(0);
    bench.workspace.apply(Command::CancelAll);
    drop(release);
    while !progress.has_ended() {
        std::thread::yield_now();
    }
    bench.rest();
    assert_eq!(bench.workspace.points().len(), 1);
}

#[test]
fn an_import_does_not_land_in_the_next_study() {
    let mut bench = Bench::new(None);
    let (release, import) = slow_import();
    bench.workspace.apply_all(vec![
        import,
        Command::Replace(Opened {
            study: Study::blank().into(),
            ..Opened::default()
        }),
    ]);
    drop(release);
    bench.rest();
    assert!(**bench.workspace.study() == Study::blank());
}

#[test]
fn many_points_come_as_one_step_and_namesakes_are_numbered() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("houses.csv");
    std::fs::write(
        &path,
        "name,x,y\n".to_owned() + &"Farm,10,20\n".repeat(200_000),
    )
    .unwrap();
    let mut bench = Bench::new(None);
    bench.run(Command::Import(Import::plain(Role::Points, vec![path])));
    assert_eq!(bench.workspace.points().last().unwrap().name, "Farm 200001");
    bench.run(Command::Undo);
    assert_eq!(bench.workspace.points().len(), 1);
}

#[test]
fn a_study_is_opened_by_its_content_whatever_its_name() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("Zurich v1.2");
    let mut bench = Bench::new(None);
    bench.run(title("Dotted"));
    bench.run(Command::Save {
        path: Some(path.clone()),
        then: Vec::new(),
    });
    let mut next = Bench::new(None);
    next.run(Command::Open(vec![path]));
    assert_eq!(next.workspace.study().title, "Dotted");
}

#[test]
fn a_file_is_protected_only_while_it_is_in_use() {
    let folder = tempfile::tempdir().unwrap();
    let points = folder.path().join("points.csv");
    std::fs::write(&points, "name,x,y\nMill,1,2\n").unwrap();
    let grid = folder.path().join("theirs.asc");
    grid_file::write(&grid, &flat_grid("", 50.0), &Default::default()).unwrap();
    let mut bench = Bench::new(None);
    bench.run(Command::Import(Import::plain(
        Role::Points,
        vec![points.clone()],
    )));
    bench.run(Command::Open(vec![grid.clone()]));

    bench.export(&points);
    bench.export(&grid);
    assert_eq!(std::fs::read(&points).unwrap(), b"new");
    assert!(matches!(&bench.errors()[..], [error] if error.contains("theirs.asc")));

    bench.run(Command::CloseGrid(bench.workspace.grids[0].id));
    bench.export(&grid);
    assert_eq!(std::fs::read(&grid).unwrap(), b"new");
}

#[test]
fn quitting_asks_about_a_running_export_and_can_wait_for_it() {
    let mut bench = Bench::new(None);
    let (release, released) = channel::<()>();
    let write = move |_: &Progress| {
        let _ = released.recv();
        Ok(Vec::new())
    };
    bench.workspace.apply_all(vec![
        Command::Export {
            path: "RESULTS".into(),
            write: Box::new(write),
        },
        Command::Quit,
    ]);
    bench.run_until(|bench| {
        bench.has(|event| matches!(event, Event::AskAboutWriting(titles) if titles == &["Writing RESULTS"]))
    });
    bench
        .workspace
        .apply(Command::QuitAfterWriting { stop: false });
    bench.run_until(|_| true);
    assert!(!bench.has(|event| matches!(event, Event::Close)));
    drop(release);
    bench.rest();
    assert!(bench.has(|event| matches!(event, Event::Close)));
}

#[test]
fn unsaved_work_is_kept_where_files_cannot_be_locked() {
    let no_locks = |_: &std::fs::File| {
        Err(std::fs::TryLockError::Error(
            std::io::ErrorKind::Unsupported.into(),
        ))
    };
    let home = tempfile::tempdir().unwrap();
    let mut bench = Bench::new(Some(home.path()));
    bench.workspace.recovery.lock = no_locks;
    bench.run(title("Not saved"));
    drop(bench);

    let mut next = Bench::new(Some(home.path()));
    next.workspace.recovery.lock = no_locks;
    next.run(Command::Recover(
        next.workspace.recovery.left_behind().unwrap(),
    ));
    assert_eq!(next.workspace.study().title, "Not saved");
}

#[test]
fn saving_does_not_wait_for_imports_on_every_thread() {
    let folder = tempfile::tempdir().unwrap();
    let mut bench = Bench::new(None);
    let count = rayon::current_num_threads();
    let all_busy = Arc::new(Barrier::new(count + 1));
    let mut busy = Vec::new();
    for _ in 0..count {
        let (release, released) = channel::<()>();
        let all_busy = Arc::clone(&all_busy);
        let job = bench
            .workspace
            .workers
            .spawn("Importing", Urgency::Prompt, move |_| {
                all_busy.wait();
                Ok(released.recv())
            });
        busy.push((release, job));
    }
    all_busy.wait();
    bench.workspace.apply(Command::Save {
        path: Some(folder.path().join("study.ron")),
        then: Vec::new(),
    });
    bench.run_until(|bench| bench.workspace.document.path.is_some());
    assert!(busy.iter().all(|(_, job)| !job.progress.has_ended()));
}

#[test]
fn opened_and_derived_grids_are_saved_with_the_study_and_a_derived_one_is_asked_about() {
    let folder = tempfile::tempdir().unwrap();
    let theirs = folder.path().join("theirs.asc");
    grid_file::write(&theirs, &flat_grid("", 50.0), &Default::default()).unwrap();
    let mut bench = Bench::new(None);
    bench.run(Command::Open(vec![theirs.clone()]));
    assert!(!bench.workspace.has_unsaved_work());
    bench.run(Command::MakeGrid(Box::new(|_| Ok(flat_grid("Sum", 53.0)))));
    bench.run(Command::Quit);
    assert!(
        bench.has(|event| matches!(event, Event::AskAboutUnsaved(_)))
            && !bench.has(|event| matches!(event, Event::Close))
    );

    let path = folder.path().join("study.ron");
    bench.run(Command::Save {
        path: Some(path.clone()),
        then: vec![Command::Close],
    });
    assert!(bench.has(|event| matches!(event, Event::Close)));
    std::fs::remove_file(theirs).unwrap();
    let mut next = Bench::new(None);
    next.run(Command::Open(vec![path]));
    let grids: Vec<_> = next
        .workspace
        .grids
        .iter()
        .map(|open| (open.grid.info.name.as_str(), open.grid.values[0]))
        .collect();
    assert_eq!(grids, [("theirs", 50.0), ("Sum", 53.0)]);
    assert!(!next.workspace.has_unsaved_work());
}

#[test]
fn a_map_knows_from_its_making_whether_it_is_empty() {
    let mut bench = Bench::new(None);
    assert!(!bench.workspace.maps.current().unwrap().is_empty);
    let airport = bench.workspace.airport().unwrap();
    bench.run(Command::Edit(Edit::update(
        airport.id,
        Scenario {
            movements: Vec::new(),
            ..airport.scenarios[0].clone()
        },
    )));
    assert!(bench.workspace.maps.current().unwrap().is_empty);
}

#[test]
fn an_answer_is_out_of_date_from_the_edit_until_it_is_computed_again() {
    let mut bench = Bench::new(None);
    bench.run_until(|bench| bench.workspace.remarks().current().is_some());
    bench.workspace.apply(title("Changed"));
    assert!(matches!(bench.workspace.remarks(), Answer::OutOfDate(_)));
    bench.run_until(|bench| bench.workspace.remarks().current().is_some());
}

#[test]
fn another_project_shows_the_like_of_the_scenario_and_a_removal_falls_back() {
    let mut bench = Bench::new(None);
    let shown = |bench: &Bench| bench.workspace.label_of(&Choice::Present);
    bench.run(Command::GoTo(
        fixture::subject(bench.workspace.study(), "UA011S00").setup,
    ));
    assert_eq!(shown(&bench), "UA011S00");
    let key = bench.workspace.subject().unwrap().traffic.key();
    bench.run(Command::Edit(Edit::Remove(fixture::AIRPORT, key)));
    assert_eq!(
        (shown(&bench).as_str(), &bench.workspace.selection),
        ("UA011D00", &Selection::Nothing)
    );
}
