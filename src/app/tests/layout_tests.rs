//! The first start on the valley example, and what follows the selection and the mouse.

use super::*;
use crate::workspace::queries::Figures;

const SMALL_SCREEN: [f32; 2] = [1280.0, 720.0];

fn figures(user: &User) -> Figures {
    user.workspace()
        .consequences()
        .unwrap()
        .latest()
        .unwrap()
        .present
}

#[test]
fn a_first_start_is_mostly_map_with_all_contours_in_view_and_then_asks_for_no_frame() {
    let mut user = User::at_first_start(SMALL_SCREEN, 1.0);
    let map = user.0.get_by_label("Map canvas").rect();
    assert!(
        map.area() >= 0.55 * SMALL_SCREEN[0] * SMALL_SCREEN[1],
        "{map}"
    );
    user.assert_sees("The contours follow");
    let visible = user.0.state().shell.visible.unwrap();
    let contour = &user.workspace().maps.a.current().unwrap().contours[1];
    assert!(
        contour.closed
            && contour
                .rings
                .iter()
                .flatten()
                .all(|at| visible.contains(*at))
    );

    user.0.run_steps(20);
    let delay = user.0.output().viewport_output[&egui::ViewportId::ROOT].repaint_delay;
    assert_eq!(delay, std::time::Duration::MAX);
}

#[test]
fn the_drawer_follows_the_selection_and_closes() {
    let mut user = User::at_first_start(SMALL_SCREEN, 1.0);
    for (thing, content) in [
        ("27 west, left turn", "Length, m of segment 1"),
        ("ATR 42", "Plot of profile"),
        ("Westfield school", "Plot of history"),
    ] {
        user.press(thing);
        user.assert_sees(content);
    }
    user.press("Summer day");
    assert_eq!(user.0.state().shell.layout.drawer, None);
}

#[test]
fn contours_and_figures_follow_in_mid_drag_and_end_as_those_of_the_people_s_counts() {
    let mut user = User::at_first_start(SMALL_SCREEN, 1.0);
    user.press("27 west, left turn");
    let before = figures(&user);
    let start = user.0.get_by_label("Map handle 4").rect().center();
    let end = start - egui::vec2(0.0, 30.0);
    user.hold(start);
    user.move_held(start.lerp(end, 0.5));
    user.move_held(end);
    assert!(user.workspace().maps.a.is_preview());
    user.assert_sees("Highly annoyed: ≈");
    let estimated = figures(&user);
    user.let_go(end);
    let after = figures(&user);
    // The route leaves Westfield, and the estimate has most of that change.
    let change = after.annoyed - before.annoyed;
    assert!(change < -100.0, "{change}");
    assert!(
        (estimated.annoyed - after.annoyed).abs() < 0.3 * change.abs(),
        "{estimated:?} against {after:?}"
    );

    user.press("People");
    user.assert_sees(&format!(
        "Highly annoyed: {}",
        crate::base::grouped(after.annoyed, 0)
    ));
}
