use super::*;
use crate::base::{Bounds, Xy, Xyz, assert_close};
use crate::grid::Lattice;
use crate::study::{Key, Surface};

/// Flat land of 8 km each way, but for a wall 500 m high that runs east through the ARP.
fn walled() -> Ground {
    let bounds = Bounds::around([Xy::ZERO]).grown(4000.0);
    let mut surface = Surface::flat(Lattice::covering(bounds, 100.0).unwrap());
    for n in 0..surface.heights_m.len() {
        surface.heights_m[n] = if surface.lattice.position(n).y.abs() < 150.0 {
            500.0
        } else {
            0.0
        };
    }
    Ground::of(&Scene::default(), &surface, bounds).unwrap()
}

fn place(name: &str, y: f64) -> Thing {
    let mark = Body::Mark {
        at: Xyz::new(0.0, y, 0.0),
        symbol: Symbol::Dot,
        colour: Colour::hex(0),
        label: name.to_owned(),
    };
    Thing {
        key: Some(Key::Point(name.to_owned())),
        name: name.to_owned(),
        bodies: vec![mark],
    }
}

#[test]
fn a_hill_hides_what_lies_behind_it_and_a_click_finds_what_is_seen() {
    let camera = Camera {
        centre: Xy::new(0.0, -1000.0),
        distance_m: 8000.0,
        heading_deg: 0.0,
        pitch_deg: 20.0,
        exaggeration: 1.0,
    };
    let things = [place("Before", -1000.0), place("Behind", 600.0)];
    let picture = Picture::of(&walled(), &things, camera, [400, 300], 1.0, &Theme::LIGHT);
    assert_eq!(
        Vec::from_iter(picture.marks.iter().map(|mark| mark.label.as_str())),
        ["Before"]
    );
    let middle = Xy::new(0.5, 0.5);
    assert_eq!(picture.thing_at(middle).unwrap().1, "Before");
    assert!(picture.ground_at(middle).unwrap().distance(camera.centre) < 40.0);
    assert!(picture.ground_at(Xy::new(0.5, 0.01)).is_none());
    // Half the picture's height spans 16°, so a place a quarter of its width aside lies 8000 m × tan 16° × 2/3 east.
    assert_close(
        picture.ground_at(Xy::new(0.75, 0.5)).unwrap().x,
        1529.3,
        15.0,
    );
}
