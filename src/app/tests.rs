//! The window, driven as a user drives it.

mod airport_tests;
mod anp_tests;
mod camera_tests;
mod comparing_tests;
mod editing_tests;
mod finding_tests;
mod importing_tests;
mod layout_tests;
mod log_tests;
mod quieter_tests;
mod screenshot_tests;

use super::App;
use super::pane::Pane;
use crate::base::{Progress, Xy, fixed};
use crate::demo::fixture::subject;
use crate::engine::Engine;
use crate::grid::Lattice;
use crate::study::{Key, Study};
use crate::workflow::open::Opened;
use crate::workspace::{Command, Selection, Workspace};
use egui::{Event, Modifiers, PointerButton, Pos2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use std::path::Path;

struct User(Harness<'static, App>, camera_tests::Camera);

/// The demo's first airport on a coarse grid, which is quick to compute.
fn small_demo() -> Study {
    let mut study = Study::clone(&crate::demo::study());
    study
        .airports
        .retain(|airport| airport.prefix.to_string() == "XP");
    let lattice = Lattice::new(
        25,
        25,
        Xy::new(-18_000.0, -18_000.0),
        Xy::new(1500.0, 1500.0),
    )
    .unwrap();
    for terrain in study.airports[0].terrains.iter_mut() {
        terrain.lattice = lattice;
    }
    study
}

impl User {
    /// With nothing open.
    fn new(size: [f32; 2], pixels_per_point: f32, home: Option<&Path>) -> Self {
        let camera = camera_tests::Camera::default();
        let builder = Harness::builder()
            .with_size(size)
            .with_pixels_per_point(pixels_per_point)
            .with_theme(egui::Theme::Light)
            .with_step_dt(0.05)
            .renderer(camera.clone());
        let mut harness = builder
            .build_eframe(|context| App::new(&context.egui_ctx, None, home.map(Path::to_owned)));
        harness.state_mut().shell.native_dialogs = false;
        Self(harness, camera)
    }

    fn at_first_start(size: [f32; 2], pixels_per_point: f32) -> Self {
        let mut user = Self::new(size, pixels_per_point, None);
        user.0.state_mut().start(Vec::new());
        user.wait();
        user
    }

    fn picture(&self) -> image::RgbaImage {
        self.1.picture(&self.0.ctx, self.0.output())
    }

    fn find(&mut self, words: &str) {
        self.key(Modifiers::COMMAND, egui::Key::K);
        self.type_in(words);
        self.key(Modifiers::NONE, egui::Key::Enter);
    }

    fn button(&mut self, pos: Pos2, pressed: bool) {
        self.0.event(Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        });
        self.0.step();
    }

    fn hold(&mut self, at: Pos2) {
        self.0.event(Event::PointerMoved(at));
        self.button(at, true);
    }

    /// Moves the mouse in mid-drag, and lets the work for that step end while the window's clock stands still.
    fn move_held(&mut self, to: Pos2) {
        self.0.event(Event::PointerMoved(to));
        self.0.step();
        let time_s = self.0.ctx.input(|input| input.time);
        self.wait_at(Some(time_s));
    }

    fn let_go(&mut self, at: Pos2) {
        self.button(at, false);
        self.wait();
    }

    fn start(home: Option<&Path>) -> Self {
        let mut user = Self::new([1280.0, 720.0], 1.0, home);
        user.send(Command::Replace(Opened {
            study: small_demo().into(),
            ..Opened::default()
        }));
        user
    }

    fn looking_at(result: &str) -> Self {
        let mut user = Self::start(None);
        user.send(Command::Show(subject(&user.study(), result)));
        user
    }

    fn workspace(&self) -> &Workspace {
        &self.0.state().workspace
    }

    fn shell(&self) -> &super::context::Shell {
        &self.0.state().shell
    }

    fn send(&mut self, command: Command) {
        self.0.state_mut().workspace.apply(command);
        self.wait();
    }

    #[track_caller]
    fn assert_sees(&self, words: &str) {
        assert!(
            self.0.query_all_by_label_contains(words).next().is_some(),
            "{words:?} is not on the screen"
        );
    }

    fn wait(&mut self) {
        self.wait_at(None);
    }

    /// Until no work is under way. With a time, the window's clock stands still there.
    fn wait_at(&mut self, time_s: Option<f64>) {
        let mut idle_frames = 0;
        for _ in 0..20_000 {
            self.0.input_mut().time = time_s;
            self.0.step();
            idle_frames = if self.workspace().is_idle() {
                idle_frames + 1
            } else {
                0
            };
            match idle_frames {
                0 => std::thread::sleep(std::time::Duration::from_millis(10)),
                5 => return,
                _ => {}
            }
        }
        panic!("the window never came to rest");
    }

    fn study(&self) -> std::sync::Arc<Study> {
        std::sync::Arc::clone(self.workspace().study())
    }

    /// What the map shows there.
    fn level_db(&self, x: f64, y: f64) -> f64 {
        self.workspace()
            .maps
            .a
            .current()
            .expect("the map is current")
            .grid
            .sample(Xy::new(x, y))
    }

    fn open(&mut self, pane: Pane) {
        let App {
            workspace, shell, ..
        } = self.0.state_mut();
        super::context::run(workspace, shell, |context| context.reveal(pane));
        self.wait();
    }

    /// Of several things with this name, the first that is more than a text.
    #[track_caller]
    fn press(&mut self, label: &str) {
        let is_text = |node: &egui_kittest::Node| node.accesskit_node().role() == egui::Role::Label;
        let found = self.0.get_all_by_label(label).min_by_key(is_text);
        found.expect("there is one").click();
        self.wait();
    }

    fn key(&mut self, modifiers: Modifiers, key: egui::Key) {
        self.0.key_press_modifiers(modifiers, key);
        self.wait();
    }

    fn enter(&mut self, field: &str, text: &str) {
        self.0
            .get_by_role_and_label(egui::Role::TextInput, field)
            .click();
        self.wait();
        self.0.key_press_modifiers(Modifiers::COMMAND, egui::Key::A);
        self.0.event(Event::Text(text.to_owned()));
        self.key(Modifiers::NONE, egui::Key::Enter);
    }

    fn click_field(&mut self, field: &str) {
        self.0
            .get_by_role_and_label(egui::Role::TextInput, field)
            .click();
        self.wait();
    }

    fn value_of(&self, field: &str) -> String {
        self.0
            .get_by_role_and_label(egui::Role::TextInput, field)
            .value()
            .unwrap()
    }

    fn type_in(&mut self, text: &str) {
        self.0.event(Event::Text(text.to_owned()));
        self.wait();
    }

    fn paste(&mut self, text: &str) {
        self.0.event(Event::Paste(text.to_owned()));
        self.wait();
    }

    /// A cap over the straight departure, from 9 to 15 km west of the ARP.
    fn add_cap(&mut self, name: &str, ceiling_m: f64) {
        let outline = crate::demo::fixture::rectangle([-15_000.0, -3000.0], [-9000.0, 3000.0]);
        let cap = crate::study::Cap::new(name.to_owned(), outline, ceiling_m);
        self.send(Command::Edit(crate::study::Edit::Add(
            self.study().airports[0].id,
            cap.into(),
        )));
    }

    /// Drops a file of a made-up case on the window.
    fn drop_case(&mut self, name: &str) {
        let path = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("testdata/cases")
            .join(name);
        self.0
            .input_mut()
            .dropped_files
            .push(std::sync::Arc::new(Dropped(path)));
        self.wait();
    }

    fn undo(&mut self) {
        self.key(Modifiers::COMMAND, egui::Key::Z);
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.hold(from);
        if from != to {
            for share in [0.25, 0.5, 0.75, 1.0] {
                self.0.event(Event::PointerMoved(from.lerp(to, share)));
                self.0.step();
            }
        }
        self.let_go(to);
    }

    /// Where a place of the map is on the screen.
    fn on_map(&self, x: f64, y: f64) -> Pos2 {
        let centre = self.0.get_by_label("Map canvas").rect().center();
        let view = self.0.state().shell.view.unwrap();
        let offset = (Xy::new(x, y) - view.centre) * (1.0 / view.metres_per_point);
        centre + egui::vec2(offset.x as f32, -offset.y as f32)
    }

    fn click_map(&mut self, x: f64, y: f64) {
        let at = self.on_map(x, y);
        self.drag(at, at);
    }

    fn look_around_the_runway(&mut self) {
        // A view that the user has moved is not fitted again.
        self.key(Modifiers::NONE, egui::Key::Minus);
        self.0.state_mut().shell.view = Some(crate::map::View {
            centre: Xy::ZERO,
            metres_per_point: 60.0,
        });
        self.wait();
    }
}

fn straight_departure() -> String {
    let study = small_demo();
    let airport = &study.airports[0];
    let goes_west = |id| {
        airport
            .route(id)
            .unwrap()
            .shape
            .joints()
            .iter()
            .all(|(at, _)| at.y.abs() < 1.0 && at.x < 2000.0)
    };
    let takes_off = |code: crate::study::Code| code.procedure == crate::study::Procedure::Departure;
    let own = airport.combinations.iter().find(|own| {
        takes_off(own.code)
            && goes_west(own.route)
            && study.source(own.source).unwrap().name == "A320"
    });
    format!(
        "XP000{}",
        own.expect("an A320 leaves straight to the west").code
    )
}

#[test]
fn a_drawn_track_with_flights_on_it_is_heard_below_it() {
    let mut user = User::looking_at("XP000S01");
    let before = user.study();
    let before_db = user.level_db(6000.0, -7500.0);
    user.look_around_the_runway();
    user.key(Modifiers::NONE, egui::Key::T);
    for (x, y) in [(-1600.0, 0.0), (6000.0, -7500.0), (6500.0, -9500.0)] {
        user.click_map(x, y);
    }
    user.key(Modifiers::NONE, egui::Key::Enter);
    let route = user.study().airports[0]
        .routes
        .iter()
        .next_back()
        .unwrap()
        .name
        .clone();
    assert!(before.airports[0].routes.find(&route).is_none());
    user.open(Pane::ByRoute);
    user.press("Enlarge the drawer");
    user.enter(&format!("{} on {route}", before.fleet[0].name), "20000");
    assert!(user.level_db(6000.0, -7500.0) > before_db + 3.0);
    user.undo();
    user.undo();
    assert_eq!(
        (user.study() == before, user.level_db(6000.0, -7500.0)),
        (true, before_db)
    );
}

#[test]
fn a_profile_point_dragged_up_makes_it_quieter_below_and_undoes_in_one_step() {
    let mut user = User::looking_at(&straight_departure());
    let study = user.study();
    let combination = user.workspace().flight_at_hand().unwrap().clone();
    let points = &study.profile(combination.centre_profile()).unwrap().points;
    let n = points.iter().position(|point| point.s_m > 6000.0).unwrap();
    let x = study.airports[0]
        .route(combination.route)
        .unwrap()
        .shape
        .joints()[0]
        .0
        .x
        - points[n].s_m;
    let before_db = user.level_db(x, 0.0);
    let handle = user
        .0
        .get_by_label(&format!("Height handle {}", n + 1))
        .rect()
        .center();
    user.drag(handle, handle - egui::vec2(0.0, 24.0));
    assert!(user.level_db(x, 0.0) < before_db - 0.5);
    user.undo();
    assert_eq!(
        (user.study() == study, user.level_db(x, 0.0)),
        (true, before_db)
    );
}

#[test]
fn a_drawn_cap_makes_it_louder_below_and_an_impossible_ceiling_is_refused() {
    let mut user = User::looking_at(&straight_departure());
    let before_db = user.level_db(-12_000.0, 0.0);
    user.look_around_the_runway();
    user.key(Modifiers::NONE, egui::Key::C);
    for (x, y) in [
        (-9000.0, -3000.0),
        (-9000.0, 3000.0),
        (-15_000.0, 3000.0),
        (-15_000.0, -3000.0),
    ] {
        user.click_map(x, y);
    }
    user.key(Modifiers::NONE, egui::Key::Enter);
    user.0.event(Event::Text("300".to_owned()));
    user.key(Modifiers::NONE, egui::Key::Enter);
    let capped_db = user.level_db(-12_000.0, 0.0);
    assert!(
        capped_db > before_db + 1.0,
        "{capped_db} against {before_db}"
    );
    user.enter("Ceiling", "high");
    assert!(
        user.0.query_by_label_contains("\"high\"").is_some(),
        "the refusal names what was typed"
    );
    assert_eq!(
        (
            user.study().airports[0].caps[0].ceiling.height,
            user.level_db(-12_000.0, 0.0)
        ),
        (300.0, capped_db)
    );
    user.undo();
    user.undo();
    assert_eq!(user.level_db(-12_000.0, 0.0), before_db);
}

#[test]
fn a_higher_count_is_louder_and_computes_no_flight_again() {
    let mut user = User::looking_at("XP000S01");
    user.open(Pane::ByRoute);
    let study = user.study();
    let before_db = user.level_db(-6000.0, 0.0);
    let computed = user.workspace().engine.footprints_computed();
    let scenario = study.scenario_of(subject(&study, "XP000S01")).unwrap();
    let own = study.airports[0]
        .combinations
        .iter()
        .find(|own| own.source == study.fleet[0].id && scenario.movement(own.id).is_some())
        .unwrap();
    let field = format!(
        "{} on {}",
        study.fleet[0].name,
        study.airports[0].routes.label_of(own.route)
    );
    user.enter(&field, "100000");
    assert!(user.level_db(-6000.0, 0.0) > before_db);
    assert_eq!(user.workspace().engine.footprints_computed(), computed);
    user.enter(&field, "-4");
    assert!(
        user.0
            .query_by_label_contains("must be 0 or more")
            .is_some()
    );
    user.undo();
    assert_eq!(user.level_db(-6000.0, 0.0), before_db);
}

#[test]
fn a_probe_shows_the_reference_engine_s_level() {
    let mut user = User::looking_at(&straight_departure());
    user.look_around_the_runway();
    user.key(Modifiers::NONE, egui::Key::P);
    user.click_map(-7000.0, 900.0);
    let study = user.study();
    let cursor = user
        .workspace()
        .cursor
        .expect("the cursor stands at the peak");
    assert_eq!(
        Some(cursor.combination),
        user.workspace().subject().unwrap().combination()
    );
    assert!((7000.0..11_000.0).contains(&cursor.s_m), "{}", cursor.s_m);
    let [lae_db, lamax_db] = [
        crate::study::Quantity::Exposure,
        crate::study::Quantity::Maximum,
    ]
    .map(|quantity| {
        let mut study = Study::clone(&study);
        let airport = &mut study.airports[0];
        for project in airport.projects.iter_mut() {
            project.quantity = quantity;
        }
        let engine = Engine::default();
        let plan = engine
            .plan(&study, subject(&study, &straight_departure()).into())
            .unwrap();
        let levels_db = engine
            .levels_at(
                &[plan],
                &[user.workspace().probes[0].at],
                &Progress::default(),
            )
            .unwrap();
        fixed(levels_db[0][0], 1)
    });
    user.assert_sees(&format!("LAE {lae_db}, LAmax {lamax_db} dB"));
    // The last line of the terms is the level at the cursor.
    assert!(user.0.query_all_by_label(&lamax_db).next().is_some());
}

#[test]
fn the_inspector_shows_each_kind_of_thing_and_changes_nothing() {
    let mut user = User::looking_at("XP000S01");
    let study = user.study();
    let airport = &study.airports[0];
    let thing = |key: Key| Selection::Thing(key);
    let fields = [
        (
            thing(airport.scenarios[1].id.into()),
            "Name",
            airport.scenarios[1].name.as_str(),
        ),
        (
            thing(airport.routes[0].id.into()),
            "Code",
            &airport.routes[0].name,
        ),
        (
            thing(study.profiles[0].id.into()),
            "Code",
            &study.profiles[0].name,
        ),
        (
            thing(study.source_numbered(29320).unwrap().id.into()),
            "Take-off mass",
            "73500",
        ),
        (thing(Key::Point("A".to_owned())), "Name", "A"),
        (thing(airport.projects[0].id.into()), "Temperature", "15"),
        (thing(airport.terrains[0].id.into()), "Mesh, m", "1500"),
        (Selection::Runways, "Second end", "27"),
        (Selection::Airport, "Prefix", "XP"),
    ];
    for (selection, label, expected) in fields {
        user.press("Explore");
        user.send(Command::Select(selection));
        assert_eq!(
            user.0
                .get_by_role_and_label(egui::Role::TextInput, label)
                .value()
                .as_deref(),
            Some(expected),
            "{label}"
        );
    }
    user.send(Command::Select(thing(airport.combinations[0].id.into())));
    user.press("Spread in height");
    assert_eq!(user.value_of("Share of profile 1"), "100");
    user.send(Command::Select(Selection::Model));
    user.assert_sees("Screening by terrain");
    assert!(!user.workspace().has_unsaved_work());
}

#[test]
fn every_panel_shows_its_own_content_and_changes_nothing() {
    let mut user = User::looking_at("XP001S01");
    user.send(Command::Select(Selection::Thing(Key::Point(
        "J".to_owned(),
    ))));
    for group in super::pane::Group::ALL {
        for &(pane, _) in group.tabs {
            user.open(pane);
            user.assert_sees(match pane {
                Pane::Segments => "Select a route",
                Pane::Height => "Height handle 2",
                Pane::Speed => "Speed handle 2",
                Pane::State => "State handle 2",
                Pane::Power => "Plot of profile",
                Pane::Steps => "This profile has no steps",
                Pane::Terms => "is simulated from spectra",
                Pane::AnpTypes => "GEN-NARROW",
                Pane::Designators => "ANP type of A20N",
                Pane::ProfileTable => "Height, m of point 2",
                Pane::History => "Spreading",
                Pane::Spectrum => "Plot of spectrum",
                Pane::Section => "Plot of section",
                Pane::Shares => "At J, Leq (1h) is",
                Pane::Maxima => "Plot of distribution",
                Pane::Areas => "Sort by Area, km²",
                Pane::Places => "More results",
                Pane::ByRoute => "A320 on XP__TD00",
                Pane::ByHour => "h06 on D",
                Pane::Flights | Pane::Passed | Pane::Measured => {
                    "Select a scenario of recorded flights"
                }
                Pane::BetterRoute => "Draw a forbidden area",
                Pane::ShareOut => "Choose the routes to share",
                Pane::Sweep => "Draw an altitude cap",
                Pane::Summary => "Rms: ",
                Pane::ComparedPlaces => "Sort by A − B",
                Pane::Folders => "Open a result folder…",
                Pane::Variants => "Keep the present state",
                Pane::Towns => "Sort by Municipality",
                Pane::Index | Pane::Limits | Pane::Levels => "Highly sleep-disturbed: ",
                Pane::Sound => "Plot of directivity",
                Pane::Procedures => "Export CSV…",
                Pane::Problems => "No problems. Errors",
                Pane::Jobs => "Nothing is being computed",
            });
        }
    }
    assert!(!user.workspace().has_unsaved_work());
}

#[test]
fn a_name_with_a_dot_is_saved_as_a_study_file() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::looking_at("XP000S01");
    user.key(Modifiers::COMMAND, egui::Key::S);
    user.enter(
        "Path",
        &folder.path().join("Zurich v1.2").display().to_string(),
    );
    assert_eq!(
        user.workspace().document.path,
        Some(folder.path().join("Zurich v1.2.ron"))
    );
}

#[test]
fn a_panic_in_a_worker_is_told_and_the_window_goes_on() {
    let mut user = User::looking_at("XP000S01");
    let before_db = user.level_db(-6000.0, 0.0);
    user.send(Command::MakeGrid(Box::new(|_| {
        rayon::join(|| (), || panic!("on purpose")).1
    })));
    assert!(
        user.0
            .query_by_label_contains("bug in Isophon (on purpose)")
            .is_some()
    );
    user.enter("Period", "10");
    crate::base::assert_close(user.level_db(-6000.0, 0.0), before_db - 10.0, 1e-3);
}

#[test]
fn a_base_map_that_has_moved_is_told_and_gives_way_to_its_namesake() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::looking_at("XP000S01");
    let [old, new] = ["old", "new"].map(|name| folder.path().join(name).join("river.geojson"));
    crate::formats::file::write(
        &old,
        br#"{"type": "LineString", "coordinates": [[0, 900], [4000, 2000]]}"#,
    )
    .unwrap();
    let import = |user: &mut User, path: &Path| {
        user.send(Command::Open(vec![path.to_owned()]));
        user.press("Import");
    };
    import(&mut user, &old);
    std::fs::rename(old.parent().unwrap(), new.parent().unwrap()).unwrap();
    // It is read again for the other theme.
    user.0
        .ctx
        .set_theme(if user.0.ctx.theme() == egui::Theme::Dark {
            egui::Theme::Light
        } else {
            egui::Theme::Dark
        });
    user.open(Pane::Problems);
    assert!(
        user.0
            .query_by_label_contains("has moved or is gone")
            .is_some()
    );
    import(&mut user, &new);
    assert!(
        user.0
            .query_by_label_contains("has moved or is gone")
            .is_none()
    );
    assert_eq!(user.study().airports[0].linked.len(), 1);
}

#[test]
fn unsaved_work_outlives_a_window_that_does_not_close() {
    let home = tempfile::tempdir().unwrap();
    let mut user = User::start(Some(home.path()));
    user.send(Command::Select(Selection::Airport));
    user.enter("Airport", "Not saved");
    drop(user);
    let mut user = User::start(Some(home.path()));
    user.press("Recover");
    assert_eq!(
        (
            user.study().airports[0].title.as_str(),
            user.0.state().workspace.has_unsaved_work()
        ),
        ("Not saved", true)
    );
}

#[derive(Debug)]
struct Dropped(std::path::PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[test]
fn two_grids_dropped_together_are_compared() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::looking_at("XP000S01");
    for level_db in [58, 55] {
        let path = folder.path().join(format!("Höri {level_db}.asc"));
        let values = format!("{level_db} ").repeat(4);
        std::fs::write(
            &path,
            format!("ncols 2\nnrows 2\nxllcenter 0\nyllcenter 0\ncellsize 100\n{values}"),
        )
        .unwrap();
        user.0
            .input_mut()
            .dropped_files
            .push(std::sync::Arc::new(Dropped(path)));
    }
    user.wait();

    assert_eq!(user.level_db(50.0, 50.0), 58.0);
    user.assert_sees("Mean: 3.00");
}

#[test]
fn the_export_dialog_shows_what_makes_a_result_doubtful() {
    let mut user = User::looking_at(&straight_departure());
    let outline = crate::demo::fixture::rectangle([-30_000.0, -30_000.0], [30_000.0, 30_000.0]);
    let cap = crate::study::Item::Cap(crate::study::Cap::new("Low lid".to_owned(), outline, 40.0));
    user.send(Command::Edit(crate::study::Edit::Add(
        user.study().airports[0].id,
        cap,
    )));

    for modifiers in [Modifiers::COMMAND, Modifiers::COMMAND | Modifiers::SHIFT] {
        user.key(modifiers, egui::Key::E);
        user.assert_sees("by Low lid at");
        user.press("Cancel");
    }
}

#[test]
fn smoothing_changes_the_drawing_and_no_area() {
    let mut user = User::looking_at("XP000S01");
    let shown = |user: &User| {
        let map = user.workspace().maps.a.current().unwrap();
        (
            map.is_smoothed(),
            map.contours
                .iter()
                .map(|contour| contour.area_m2)
                .collect::<Vec<_>>(),
        )
    };
    let (_, exact_m2) = shown(&user);
    user.press("View");
    user.press("Smooth contours");
    assert_eq!(shown(&user), (true, exact_m2));
}
