//! Makes the pictures in `screenshots/`, by driving the window through its labels:
//! `cargo test --lib screenshots -- --ignored`.

use super::*;
use image::RgbaImage;
use std::path::PathBuf;

const SIZE: [f32; 2] = [1440.0, 900.0];
const ANIMATION_SIZE: [u16; 2] = [1080, 675];

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("screenshots")
        .join(name)
}

impl User {
    /// With the mouse out of the way, and once all has faded in.
    fn shoot(&mut self, name: &str) {
        self.0.event(Event::PointerGone);
        self.wait();
        self.0.run_steps(10);
        let picture = image::DynamicImage::from(self.picture()).into_rgb8();
        assert_eq!(
            [picture.width(), picture.height()],
            SIZE.map(|side| side as u32)
        );
        picture.save(path(&format!("{name}.png"))).unwrap();
    }

    /// Swings a handle out and back, with a picture whenever the figures have followed.
    fn film_drag(&mut self, handle: &str, reach: egui::Vec2) -> Vec<RgbaImage> {
        const STEPS: u8 = 16;
        let start = self.0.get_by_label(handle).rect().center();
        let mut pictures = vec![self.picture()];
        self.hold(start);
        for step in 1..STEPS {
            let swing = (std::f32::consts::PI * f32::from(step) / f32::from(STEPS)).sin();
            self.move_held(start + reach * swing);
            pictures.push(self.picture());
        }
        self.let_go(start);
        self.undo();
        pictures
    }
}

/// Each frame holds only the pixels that have changed.
fn write_animation(name: &str, pictures: &[RgbaImage]) {
    let [width, height] = ANIMATION_SIZE;
    let mut encoder = gif::Encoder::new(
        std::fs::File::create(path(name)).unwrap(),
        width,
        height,
        &[],
    )
    .unwrap();
    encoder.set_repeat(gif::Repeat::Infinite).unwrap();
    let mut before = RgbaImage::new(width.into(), height.into());
    for (n, picture) in pictures.iter().enumerate() {
        let small = image::imageops::resize(
            picture,
            width.into(),
            height.into(),
            image::imageops::CatmullRom,
        );
        let mut changes = small.clone();
        for (pixel, earlier) in changes.pixels_mut().zip(before.pixels()) {
            if pixel == earlier {
                *pixel = image::Rgba([0; 4]);
            }
        }
        let mut frame = gif::Frame::from_rgba_speed(width, height, &mut changes, 2);
        frame.delay = if n == 0 { 120 } else { 14 };
        frame.dispose = gif::DisposalMethod::Keep;
        encoder.write_frame(&frame).unwrap();
        before = small;
    }
}

#[test]
#[ignore = "writes the pictures of the README and the manual"]
fn screenshots() {
    std::fs::create_dir_all(path("")).unwrap();
    let mut user = User::at_first_start(SIZE, 1.0);
    user.shoot("first-start");
    user.press("Put the hints away");

    user.press("27 west, left turn");
    let pictures = user.film_drag("Map handle 4", egui::vec2(-10.0, -42.0));
    write_animation("drag.gif", &pictures);
    user.find("A320 on 27 west");
    user.shoot("explore");

    user.press("Under the arrivals");
    user.press("Levels or change");
    user.press("Change from “Without the cap”");
    user.shoot("cap");
    user.press("Levels or change");
    user.press("Levels");

    user.press("Westfield school");
    user.shoot("place");
    user.press("3-D view");
    user.shoot("3-d");
    user.press("3-D view");

    user.press("Summer day");
    for workspace in ["Traffic", "Compare", "People", "Aircraft"] {
        user.press(workspace);
        user.shoot(&workspace.to_lowercase());
    }

    user.press("Explore");
    user.find("With regional jets");
    user.find("Regional jet on 27 west");
    user.shoot("doc29");

    user.find("Summer day");
    user.press("27 west, left turn");
    user.find("Find a better route");
    user.press("Search");
    user.press("A shorter candidate");
    user.shoot("better-route");

    user.press("Traffic");
    user.press("Recorded flights");
    user.press("Try with a made-up week");
    user.press("At a place");
    user.shoot("recorded");
    user.undo();

    user.press("Explore");
    user.find("Summer day");
    user.drop_case("track-fr24-csv/flights.csv");
    user.shoot("import");
    user.press("Cancel");
    user.find("Dark colours");
    user.press("16 south, left turn");
    user.shoot("dark");
}
