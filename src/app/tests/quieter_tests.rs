//! The searches for less noise, and the 3-D view.

use super::*;
use crate::base::assert_close;
use crate::workflow::search::tests::{town_under_a_straight_route, with_a_way_round};

fn with(study: Study) -> User {
    let mut user = User::start(None);
    user.send(Command::Replace(Opened {
        study: study.into(),
        ..Opened::default()
    }));
    user
}

#[test]
fn a_candidate_is_accepted_in_one_step_of_undo() {
    let mut user = with(town_under_a_straight_route());
    let before = user.study();
    let town_db = user.level_db(8000.0, 100.0);
    user.find("Find a better route");
    user.press("Search");
    user.assert_sees("Newly exposed");
    user.press("Accept");
    assert!(user.level_db(8000.0, 100.0) < town_db - 2.0);
    user.undo();
    assert!(*user.study() == *before);
    user.add_cap("Lid", 500.0);
    user.open(Pane::BetterRoute);
    user.assert_sees("The study has changed since");
}

#[test]
fn a_split_is_found_within_typed_bounds_and_accepted() {
    let mut user = with(with_a_way_round(town_under_a_straight_route()));
    user.find("Share the traffic out");
    user.0
        .get_by_role_and_label(egui::Role::CheckBox, "UA__TD07")
        .click();
    user.wait();
    user.enter("Greatest share of UA__TD07", "25");
    user.press("Search");
    user.press("Accept");
    assert_close(
        user.study().airports[0].scenarios[0].movements[0].count,
        90.0,
        1e-6,
    );
}

#[test]
fn a_click_in_the_3_d_view_selects_the_flight_that_is_seen_there() {
    let mut user = with(town_under_a_straight_route());
    user.press("3-D view");
    let view = user.shell().solid.clone().unwrap();
    assert!(view.is_current);
    let shares =
        (0..100).flat_map(|i| (0..100).map(move |j| Xy::new(f64::from(i), f64::from(j)) * 0.01));
    let on_flight: Vec<Xy> = shares
        .filter(|share| {
            view.picture
                .thing_at(*share)
                .is_some_and(|(key, _)| matches!(key, Key::Combination(_)))
        })
        .collect();
    let share = on_flight[on_flight.len() / 2];
    let map = user.shell().free_area;
    let at = map.min + map.size() * egui::vec2(share.x as f32, share.y as f32);
    user.hold(at);
    user.let_go(at);
    assert!(matches!(
        user.workspace().selection,
        Selection::Thing(Key::Combination(_))
    ));
}
