//! Tables, profiles and undo.

use super::*;
use crate::study::{Profile, ProfilePoint};

/// The label of a cell of the Traffic panel.
fn traffic_cell(study: &Study, aircraft: usize, route: usize) -> String {
    format!(
        "{} on {}",
        study.fleet[aircraft].name, study.airports[0].routes[route].name
    )
}

fn profile_at_hand(user: &User) -> Profile {
    let id = user.workspace().flight_at_hand().unwrap().centre_profile();
    user.study().profile(id).unwrap().clone()
}

#[test]
fn a_block_of_counts_lands_at_the_chosen_cell_and_undoes_in_one_step() {
    let mut user = User::looking_at("XP000S01");
    user.open(Pane::ByRoute);
    let study = user.study();
    let corner = user.value_of(&traffic_cell(&study, 0, 0));
    let replaced = user.value_of(&traffic_cell(&study, 2, 3));
    user.click_field(&traffic_cell(&study, 2, 3));
    user.paste("5\t6\n7\t8\n");
    for (aircraft, route, expected) in [
        (2, 3, "5"),
        (3, 3, "6"),
        (2, 4, "7"),
        (3, 4, "8"),
        (0, 0, &corner),
    ] {
        assert_eq!(
            user.value_of(&traffic_cell(&study, aircraft, route)),
            expected
        );
    }
    user.undo();
    assert_eq!(user.value_of(&traffic_cell(&study, 2, 3)), replaced);
    assert!(user.study() == study);
}

#[test]
fn a_paste_past_the_table_s_edge_is_refused_whole() {
    let mut user = User::looking_at("XP000S01");
    user.open(Pane::ByRoute);
    let study = user.study();
    user.click_field(&traffic_cell(&study, 0, 0));
    user.paste(&"5\n".repeat(study.airports[0].routes.len() + 1));
    user.assert_sees("runs past the table");
    assert!(user.study() == study);
}

#[test]
fn enter_and_the_arrows_move_the_cursor_and_enter_what_was_typed() {
    let mut user = User::looking_at("XP000S01");
    user.open(Pane::ByRoute);
    let study = user.study();
    user.click_field(&traffic_cell(&study, 1, 0));
    for (typed, key) in [
        ("11", egui::Key::Enter),
        ("12", egui::Key::ArrowDown),
        ("13", egui::Key::ArrowUp),
        ("14", egui::Key::Enter),
    ] {
        user.type_in(typed);
        user.key(Modifiers::NONE, key);
    }
    assert_eq!(
        [0, 1, 2].map(|route| user.value_of(&traffic_cell(&study, 1, route))),
        ["11", "14", "13"]
    );
}

#[test]
fn a_negative_count_is_refused_as_it_was_typed() {
    let mut user = User::looking_at("XP000S01");
    user.open(Pane::ByRoute);
    user.enter(&traffic_cell(&user.study(), 0, 0), "-3");
    user.assert_sees("must be 0 or more, not -3");
}

#[test]
fn a_column_of_heights_replaces_only_those_from_the_cursor_on() {
    let mut user = User::looking_at(&straight_departure());
    let before = profile_at_hand(&user).points;
    user.open(Pane::ProfileTable);
    user.click_field("Height, m of point 3");
    user.paste("400\n800\n");
    let mut expected: Vec<ProfilePoint> = before;
    expected[2].height_m = 400.0;
    expected[3].height_m = 800.0;
    assert_eq!(profile_at_hand(&user).points, expected);

    user.paste("S\tHeight\tSpeed\n0\t4\t0\n2000\t4\t80\n9000\t900\t90\n");
    let distances_m: Vec<f64> = profile_at_hand(&user)
        .points
        .iter()
        .map(|point| point.s_m)
        .collect();
    assert_eq!(distances_m, [0.0, 2000.0, 9000.0]);
}

#[test]
fn a_shared_profile_says_so_and_can_be_changed_for_one_combination() {
    let mut user = User::looking_at(&straight_departure());
    let shared = profile_at_hand(&user);
    let users = |study: &Study| {
        study.airports[0]
            .combinations
            .iter()
            .filter(|own| own.centre_profile() == shared.id)
            .count()
    };
    let count = users(&user.study());
    user.assert_sees(&format!("profile used by {count} flights"));
    let code = user.workspace().flight_at_hand().unwrap().code;
    user.press("Change only this one");
    let flight = user.workspace().flight_at_hand().unwrap();
    assert_eq!(
        user.workspace().selection,
        Selection::Thing(flight.id.into())
    );
    user.open(Pane::ProfileTable);
    user.enter("Height, m of point 3", "333");
    assert_eq!(profile_at_hand(&user).points[2].height_m, 333.0);
    assert_eq!(user.workspace().flight_at_hand().unwrap().code, code);
    assert_eq!(*user.study().profile(shared.id).unwrap(), shared);
    assert_eq!(users(&user.study()), count - 1);
}

#[test]
fn a_ceiling_dragged_down_in_the_profile_makes_it_louder_below() {
    let mut user = User::looking_at(&straight_departure());
    user.add_cap("Lid", 900.0);
    let before_db = user.level_db(-12_000.0, 0.0);
    let handle = user.0.get_by_label("Ceiling of Lid").rect().center();
    user.drag(handle, handle + egui::vec2(0.0, 14.0));
    let ceiling_m = |user: &User| user.study().airports[0].caps[0].ceiling.height;
    assert!(
        (200.0..800.0).contains(&ceiling_m(&user)),
        "{}",
        ceiling_m(&user)
    );
    assert!(user.level_db(-12_000.0, 0.0) > before_db + 1.0);
    user.undo();
    assert_eq!(ceiling_m(&user), 900.0);
}

#[test]
fn undo_and_redo_say_what_they_do() {
    let mut user = User::looking_at(&straight_departure());
    user.add_cap("Lid", 900.0);
    user.open(Pane::ProfileTable);
    user.enter("Height, m of point 3", "333");
    user.undo();
    let profile = profile_at_hand(&user).name;
    user.0.get_all_by_label("Edit").next().unwrap().click();
    user.wait();
    user.assert_sees("Undo adding cap Lid");
    user.assert_sees(&format!("Redo the change to profile {profile}"));
}

#[test]
fn a_runway_s_end_is_dragged_and_the_other_stays() {
    let mut user = User::looking_at("XP000S01");
    user.look_around_the_runway();
    user.send(Command::Select(Selection::Runways));
    let before = user.study();
    user.drag(user.on_map(1650.0, 0.0), user.on_map(1350.0, 3000.0));
    let runway = user.study().airports[0].runways[0].clone();
    let [start, end] = runway.strip.ends();
    assert!(start.distance(Xy::new(-1650.0, 0.0)) < 1e-6, "{start:?}");
    for route in user.study().airports[0].routes.iter() {
        let (at, heading_deg) = route.outward().joints()[0];
        assert!(runway.strip.is_near(at, 50.0), "{}", route.name);
        assert!(
            (heading_deg - runway.strip.heading_deg)
                .to_radians()
                .sin()
                .abs()
                < 1e-6
        );
    }
    // A point of the screen is 60 m.
    assert!(end.distance(Xy::new(1350.0, 3000.0)) < 90.0, "{end:?}");
    crate::base::assert_close(runway.strip.heading_deg, 45.0, 1.5);
    user.undo();
    assert!(user.study() == before);
}

#[test]
fn a_recorded_flight_that_is_too_slow_for_its_aircraft_stays_a_problem() {
    let mut user = User::looking_at(&straight_departure());
    let mut profile = profile_at_hand(&user);
    profile.recorded = true;
    for point in &mut profile.points {
        point.speed_m_s = point.speed_m_s.min(45.0);
    }
    user.send(Command::Edit(crate::study::Edit::update(
        user.study().airports[0].id,
        profile,
    )));
    user.open(Pane::Problems);
    user.assert_sees("too slow for the A320");
    let warnings = &user
        .workspace()
        .maps
        .a
        .current()
        .unwrap()
        .grid
        .info
        .warnings;
    assert!(
        warnings
            .iter()
            .any(|warning| warning.contains("may be a helicopter")),
        "{warnings:?}"
    );
}

#[test]
fn a_range_is_copied_for_a_spreadsheet() {
    let mut user = User::looking_at("XP000S01");
    user.open(Pane::ByRoute);
    user.click_field(&traffic_cell(&user.study(), 0, 0));
    user.paste("1\t2\t3\n4\t5\t6\n");
    user.key(Modifiers::NONE, egui::Key::ArrowRight);
    user.key(Modifiers::SHIFT, egui::Key::ArrowRight);
    user.key(Modifiers::SHIFT, egui::Key::ArrowDown);
    user.0.event(Event::Copy);
    user.0.step();
    let copied = egui::OutputCommand::CopyText("2\t3\n5\t6\n".to_owned());
    assert_eq!(user.0.output().platform_output.commands, [copied]);
}

/// The heights on the screen at which a line of this colour has its corners.
fn drawn_heights(user: &User, colour: egui::Color32) -> Vec<f32> {
    let plot = user.0.get_by_label("Plot of profile").rect();
    let mut heights = Vec::new();
    for clipped in &user.0.output().shapes {
        if let egui::Shape::Path(path) = &clipped.shape
            && path.stroke.color == egui::epaint::ColorMode::Solid(colour)
        {
            heights.extend(
                path.points
                    .iter()
                    .filter(|at| plot.contains(**at))
                    .map(|at| at.y),
            );
        }
    }
    heights
}

#[test]
fn after_a_drag_the_line_as_flown_passes_through_the_dragged_point() {
    let mut user = User::looking_at(&straight_departure());
    let handle = |user: &User| user.0.get_by_label("Height handle 4").rect().center();
    let start = handle(&user);
    user.hold(start);
    for rise in [10.0, 60.0, 25.0] {
        user.move_held(start - egui::vec2(0.0, rise));
    }
    user.let_go(start - egui::vec2(0.0, 25.0));
    let end = handle(&user);
    assert!(end.y < start.y - 10.0);
    let heights = drawn_heights(&user, crate::app::style::series(&user.0.ctx, 0));
    assert!(
        heights.iter().any(|y| (y - end.y).abs() < 0.6),
        "{heights:?} against {end}"
    );
}

#[test]
fn a_ceiling_in_the_terrain_is_told_and_raised_until_it_clears() {
    let mut user = User::looking_at("XP001S01");
    let outline = crate::demo::fixture::rectangle([-18_000.0, 5000.0], [18_000.0, 18_000.0]);
    let cap = crate::study::Cap::new("Over the ridge".to_owned(), outline, 500.0);
    user.send(Command::Edit(crate::study::Edit::Add(
        user.study().airports[0].id,
        cap.into(),
    )));
    user.find("Over the ridge");
    user.assert_sees("run into the terrain");
    user.assert_sees("with this result");
    user.0.get_by_label_contains("Raise it to").click();
    user.wait();
    assert!(
        user.0
            .query_by_label_contains("run into the terrain")
            .is_none()
    );
    let warnings = &user
        .workspace()
        .maps
        .a
        .current()
        .unwrap()
        .grid
        .info
        .warnings;
    assert!(
        !warnings.iter().any(|warning| warning.contains("terrain")),
        "{warnings:?}"
    );
}

#[test]
fn a_slow_recorded_flight_is_set_apart_and_the_others_bring_their_runway() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tracks.csv");
    let mut text = "flight,time,x,y,z\n".to_owned();
    for (name, speed_m_s, x_m) in [("JET", 80.0, 0.0), ("SLOW", 35.0, 2000.0)] {
        for time_s in (0..300).step_by(4) {
            let y_m = speed_m_s * f64::from(time_s) - 1500.0;
            text += &format!(
                "{name},{time_s},{x_m},{y_m},{}\n",
                (0.1 * (y_m - 500.0)).max(0.0)
            );
        }
    }
    std::fs::write(&path, text).unwrap();
    let mut user = User::start(None);
    user.find("New empty study");
    user.send(Command::Open(vec![path]));
    user.key(Modifiers::NONE, egui::Key::Enter);
    user.assert_sees("Set apart, and not flown: 1 helicopter");
    let study = user.study();
    let [runway] = &study.airports[0].runways[..] else {
        panic!("there is one runway")
    };
    assert_eq!(runway.name(), "36/18");
    assert!(runway.strip.is_near(Xy::ZERO, 0.0));
}
