//! The search, the tree and the window's own list of folders.

use super::*;
use crate::workspace::Mode;

#[test]
fn the_search_finds_commands_things_and_places() {
    let mut user = User::looking_at("XP000S01");
    user.find("side by");
    assert_eq!(user.workspace().maps.mode, Mode::SideBySide);
    user.find("j");
    assert_eq!(
        user.workspace().selection,
        Selection::Thing(Key::Point("J".to_owned()))
    );
    user.find("td04 a320");
    let study = user.study();
    let combination = user.workspace().flight_at_hand().unwrap();
    assert_eq!(
        study.airports[0].routes.label_of(combination.route),
        "XP__TD04"
    );
    assert_eq!(study.source(combination.source).unwrap().name, "A320");
    user.find("runways");
    assert_eq!(user.workspace().selection, Selection::Runways);
    user.find("no such words");
    user.assert_sees("Nothing has that name");
}

#[test]
fn a_click_on_the_map_reveals_the_thing_in_the_tree_and_the_inspector() {
    let mut user = User::looking_at("XP000S01");
    user.press("Traffic");
    user.press("Recorded flights");
    let point = user.study().airports[0].point("V").unwrap().clone();
    assert!(
        user.0
            .query_by_role_and_label(egui::Role::Button, "V")
            .is_none()
    );
    user.click_map(point.at.x, point.at.y);
    assert_eq!(user.value_of("Name"), "V");
    assert!(
        user.0
            .query_by_role_and_label(egui::Role::Button, "V")
            .is_some()
    );
}

#[test]
fn with_no_system_dialog_folders_are_browsed_in_the_window() {
    let folder = tempfile::tempdir().unwrap();
    let line = br#"{"type": "LineString", "coordinates": [[0, 900], [4000, 2000]]}"#;
    crate::formats::file::write(&folder.path().join("maps/river.geojson"), line).unwrap();
    let mut user = User::looking_at("XP000S01");
    user.key(Modifiers::COMMAND, egui::Key::O);
    user.type_in(&folder.path().display().to_string());
    let up = format!("Up from {}", folder.path().join("maps/").display());
    for label in ["maps/", &up, "maps/", "river.geojson"] {
        user.press(label);
    }
    user.key(Modifiers::NONE, egui::Key::Enter);
    // Enter confirms the import.
    user.key(Modifiers::NONE, egui::Key::Enter);
    assert_eq!(user.study().airports[0].linked.len(), 1);

    user.key(Modifiers::COMMAND, egui::Key::S);
    user.type_in(&folder.path().join("mine.ron").display().to_string());
    user.press("maps/");
    user.key(Modifiers::NONE, egui::Key::Enter);
    assert!(folder.path().join("maps/mine.ron").is_file());
}

#[test]
fn the_arrows_go_through_the_tree() {
    let mut user = User::looking_at("XP000S01");
    let study = user.study();
    let routes = &study.airports[0].routes;
    user.press(&routes[1].title().name);
    user.key(Modifiers::NONE, egui::Key::ArrowUp);
    assert_eq!(
        user.workspace().selection,
        Selection::Thing(routes[0].id.into())
    );
    user.key(Modifiers::NONE, egui::Key::ArrowDown);
    let first_flight = study.airports[0]
        .combinations
        .iter()
        .find(|own| own.route == routes[0].id)
        .unwrap();
    assert_eq!(
        user.workspace().selection,
        Selection::Thing(first_flight.id.into())
    );
}
