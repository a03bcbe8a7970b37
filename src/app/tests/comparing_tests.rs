//! Two maps, and what is drawn over each.

use super::*;
use crate::study::Edit;
use crate::workspace::{Choice, Mode};

/// Opens a grid of one level on the airport's own lattice.
fn open_grid(user: &mut User, folder: &Path, name: &str, level_db: u8) {
    let path = folder.join(format!("{name}.asc"));
    let values = format!("{level_db} ").repeat(25 * 25);
    std::fs::write(
        &path,
        format!("ncols 25\nnrows 25\nxllcenter -18000\nyllcenter -18000\ncellsize 1500\n{values}"),
    )
    .unwrap();
    user.send(Command::Open(vec![path]));
}

fn levels_db(user: &User) -> [f64; 2] {
    let maps = &user.workspace().maps;
    [&maps.a, &maps.b].map(|slot| slot.current().unwrap().grid.sample(Xy::ZERO))
}

/// For each map on view, whether its key has this text.
fn is_drawn(user: &User, text: &str) -> Vec<bool> {
    let has_text = |panel: &crate::map::Panel| {
        panel
            .scene
            .key
            .iter()
            .any(|(_, meaning)| meaning.contains(text))
    };
    user.workspace().panels().iter().map(has_text).collect()
}

#[test]
fn grids_opened_one_after_the_other_pair_up_and_never_meet_themselves() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::looking_at("XP000S01");
    user.key(Modifiers::COMMAND, egui::Key::B);
    user.send(Command::Compare(Mode::Single));
    open_grid(&mut user, folder.path(), "ours", 58);
    open_grid(&mut user, folder.path(), "theirs", 55);
    user.send(Command::Compare(Mode::SideBySide));
    assert_eq!(levels_db(&user), [58.0, 55.0]);
    user.press("Map A");
    user.press("theirs");
    assert_eq!(levels_db(&user), [55.0, 58.0]);
    user.press("Swap A and B");
    assert_eq!(levels_db(&user), [58.0, 55.0]);
    user.send(Command::CompareWith(user.workspace().maps.a.choice.clone()));
    assert_eq!(levels_db(&user), [55.0, 58.0]);
    open_grid(&mut user, folder.path(), "a third", 51);
    assert_eq!(levels_db(&user), [55.0, 51.0]);
}

#[test]
fn people_says_whose_figures_it_shows_beside_another_grid() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::looking_at("XP000S01");
    open_grid(&mut user, folder.path(), "theirs", 55);
    user.press("People");
    user.assert_sees("Counted from A realistic mix");
    user.assert_sees("The map shows theirs");
    user.press("Count it as the day");
    user.assert_sees("Counted from theirs");
}

#[test]
fn a_cap_s_effect_says_when_it_holds_other_edits_too() {
    let mut user = User::looking_at("XP000S01");
    user.add_cap("Lid", 900.0);
    user.find("ceiling");
    user.press("Show its effect");
    assert!(user.0.query_by_label_contains("Besides the caps").is_none());
    let study = user.study();
    let mut scenario = study
        .scenario_of(user.workspace().subject().unwrap())
        .unwrap()
        .clone();
    scenario.set_count(scenario.movements[0].combination, 40.0);
    user.send(Command::Edit(Edit::update(study.airports[0].id, scenario)));
    user.assert_sees("Besides the caps");
}

#[test]
fn two_scenarios_change_places() {
    let mut user = User::looking_at("XP000S01");
    user.send(Command::CompareWith(Choice::Result(subject(
        &user.study(),
        "XP000S02",
    ))));
    user.send(Command::Compare(Mode::SideBySide));
    let [a_db, b_db] = levels_db(&user);
    assert_ne!(a_db, b_db);
    user.press("Swap A and B");
    assert_eq!(levels_db(&user), [b_db, a_db]);
}

#[test]
fn a_cap_is_drawn_only_over_results_that_were_computed_with_it() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::looking_at("XP000S01");
    user.send(Command::Edit(Edit::KeepVariant("Open sky".to_owned())));
    user.add_cap("Lid", 900.0);
    user.send(Command::CompareWith(Choice::Variant("Open sky".to_owned())));
    user.send(Command::Compare(Mode::SideBySide));
    assert_eq!(is_drawn(&user, "Lid"), [true, false]);
    user.send(Command::Compare(Mode::Single));
    open_grid(&mut user, folder.path(), "theirs", 55);
    assert!(user.workspace().shows_airport());
    assert_eq!(is_drawn(&user, "Lid"), [false]);
}

#[test]
fn escape_closes_an_open_list_and_leaves_its_dialog() {
    let mut user = User::looking_at("XP000S01");
    user.key(Modifiers::COMMAND, egui::Key::E);
    user.0
        .get_by_role_and_label(egui::Role::ComboBox, "Format")
        .click();
    user.wait();
    user.key(Modifiers::NONE, egui::Key::Escape);
    assert!(user.0.state().dialog.is_some());
    user.key(Modifiers::NONE, egui::Key::Escape);
    assert!(user.0.state().dialog.is_none());
}

#[test]
fn over_a_light_picture_the_pens_of_a_dark_window_are_dark() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("paper.png");
    image::RgbImage::from_pixel(8, 8, image::Rgb([245; 3]))
        .save(&path)
        .unwrap();
    std::fs::write(
        path.with_extension("pgw"),
        "4000\n0\n0\n-4000\n-14000\n14000\n",
    )
    .unwrap();
    let mut user = User::looking_at("XP000S01");
    user.find("Dark colours");
    let ink = |user: &User| user.workspace().panels()[0].scene.theme.ink.luma();
    assert!(ink(&user) > 0.8);
    user.send(Command::Open(vec![path]));
    user.press("Import");
    assert!(ink(&user) < 0.2);
}

#[test]
fn a_grid_that_is_opened_for_map_b_leaves_map_a() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::looking_at("XP000S01");
    open_grid(&mut user, folder.path(), "theirs", 55);
    open_grid(&mut user, folder.path(), "ours", 58);
    user.send(Command::Compare(Mode::SideBySide));
    user.press("Swap A and B");
    user.send(Command::OpenAsMapB(vec![folder.path().join("theirs.asc")]));
    assert_eq!(levels_db(&user), [58.0, 55.0]);
    assert_eq!(user.workspace().grids.len(), 2);
}
