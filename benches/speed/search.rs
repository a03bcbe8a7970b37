//! The search for a better route and the 3-D view, both on the valley.

use super::{on_threads, seconds};
use crate::base::Progress;
use crate::engine::Engine;
use crate::flight::Airspace;
use crate::map::Theme;
use crate::map::solid::{Camera, Ground, Picture};
use crate::study::RuleSet;
use crate::workflow::scene::LayerStack;
use crate::workflow::search::Goal;
use crate::workflow::search::route::{self, Task, Watch};
use crate::workflow::solid::{self, Shown};

/// On one thread and from a cold cache, so that the time is the processor's in all.
fn better_route(row: &mut impl FnMut(&str, f64)) {
    let study = crate::demo::valley::study();
    let subject = study.first_subject().unwrap();
    let goal = Goal::parse("HA", None, None, RuleSet::Swiss).unwrap();
    let task = Task {
        subject,
        route: study.airports[0].routes[0].id,
        goal,
        longer_percent: 10.0,
        turns: Default::default(),
        keep_m: None,
        seed: 1,
    };
    let watch = Watch::default();
    let progress = Progress::default();
    std::thread::scope(|scope| {
        let first = scope.spawn(|| {
            seconds(|| {
                while watch
                    .front()
                    .is_none_or(|front| front.candidates.is_empty())
                    && !progress.has_ended()
                {
                    std::thread::sleep(std::time::Duration::from_millis(5));
                }
            })
        });
        let search = || {
            assert!(
                route::search(&Engine::default(), &study, &task, &watch, &progress)
                    .unwrap()
                    .candidates
                    .len()
                    >= 3
            )
        };
        row(
            "a better route in the valley, the whole front",
            on_threads(1, search),
        );
        progress.end();
        row(
            "a better route in the valley, the first improvement",
            first.join().unwrap(),
        );
    });
}

fn view(row: &mut impl FnMut(&str, f64)) {
    let study = crate::demo::valley::study();
    let subject = study.first_subject().unwrap();
    let theme = Theme::LIGHT;
    let terrain = Airspace::of(&study, subject.setup).unwrap().terrain;
    let parts = crate::workflow::drawings::figure_of(Some((&study, subject)), &theme).unwrap();
    let ground = Ground::of(
        &solid::on_the_ground(&LayerStack::showing(&parts)).scene(&parts, &theme),
        &terrain.surface,
        terrain.lattice.bounds(),
    )
    .unwrap();
    let shown = Shown {
        subject,
        selected: None,
        cursor: None,
        probes: Vec::new(),
        picked: None,
    };
    let things = solid::things(&Engine::default(), &study, &shown, &theme).unwrap();
    let camera = Camera::over(terrain.lattice.bounds().grown(-5000.0));
    row(
        "a picture of the 3-D view, 950 × 830",
        seconds(|| Picture::of(&ground, &things, camera, [950, 830], 1.0, &theme)),
    );
}

pub fn valley(row: &mut impl FnMut(&str, f64)) {
    better_route(row);
    view(row);
}
