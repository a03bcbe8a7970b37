//! A log of recorded flights under Traffic.

use super::*;
use crate::base::assert_close;

fn with_a_week() -> User {
    let mut user = User::start(None);
    user.send(Command::Replace(Opened {
        study: crate::demo::fixture::study().into(),
        ..Opened::default()
    }));
    user.press("Traffic");
    user.press("Recorded flights");
    user.press("Try with a made-up week");
    user
}

fn flights_shown(user: &User) -> usize {
    user.workspace()
        .overview()
        .unwrap()
        .current()
        .unwrap()
        .logged
        .selection
        .flights
        .len()
}

#[test]
fn the_contours_follow_the_filter_and_undo_brings_all_back() {
    let mut user = with_a_week();
    user.assert_sees("7 days, 2026-06-01 to 2026-06-07");
    let all = flights_shown(&user);
    let whole_db = user.level_db(2500.0, -600.0);
    user.enter("Hours", "06-14");
    let share = flights_shown(&user) as f64 / all as f64;
    assert_close(share, 0.5, 0.05);
    assert_close(
        user.level_db(2500.0, -600.0),
        whole_db + 10.0 * share.log10(),
        0.5,
    );
    user.press("Sat");
    user.assert_sees("1 day, 2026-06-06");
    user.undo();
    user.undo();
    assert_eq!(flights_shown(&user), all);
}

#[test]
fn a_click_finds_a_flight_and_a_time_finds_what_passed() {
    let mut user = with_a_week();
    user.look_around_the_runway();
    user.click_map(-3000.0, 0.0);
    let (_, entry) = user.workspace().picked_flight().unwrap();
    assert_eq!(entry.flight.kind.label(), "approach");
    user.assert_sees("Add as a flight of its own");
    user.open(Pane::Passed);
    user.assert_sees("the loudest first");
    user.enter("What passed at", "03:00");
    user.assert_sees("No recorded flight");
}

#[test]
fn one_step_turns_a_log_into_counts_and_maps_the_difference() {
    let mut user = with_a_week();
    let airport = user.study().airports[0].id;
    let corners = [
        [0.0, -9000.0],
        [9000.0, -9000.0],
        [9000.0, 900.0],
        [0.0, 900.0],
    ];
    let lid = crate::study::Cap::new(
        "Lid".to_owned(),
        corners.map(|[x, y]| Xy::new(x, y)).to_vec(),
        300.0,
    );
    user.send(Command::Edit(crate::study::Edit::Add(airport, lid.into())));
    user.press("Find the routes");
    user.assert_sees("09 departure to the south");
    user.0.get_by_label("Turn into counts").click_accesskit();
    user.wait();
    let airport = user.study().airports[0].clone();
    let newest = airport.combinations.iter().last().unwrap().id;
    assert!(!airport.caps.find("Lid").unwrap().is_binding_on(newest));
    let difference = user.workspace().maps.difference.current().unwrap();
    assert_close(
        difference.map.grid.sample(Xy::new(2500.0, -600.0)),
        0.0,
        0.7,
    );
    assert!(user.workspace().recorded().is_none());
}
