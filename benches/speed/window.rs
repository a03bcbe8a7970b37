//! The window on the valley example, with no screen: how soon it shows contours, and what a frame costs its thread.

use super::seconds;
use crate::app::App;
use crate::base::{Xy, quantile};
use crate::workflow::open::Opened;
use crate::workspace::{Command, Selection};
use egui::{Event, Pos2};
use std::sync::Arc;
use std::time::{Duration, Instant};

const SIZE: egui::Vec2 = egui::vec2(1440.0, 900.0);
/// That of a usual screen.
const FRAME_PERIOD: Duration = Duration::from_micros(16_667);
const DRAG_FRAMES: u16 = 180;

struct Window {
    ctx: egui::Context,
    app: App,
    opened: Instant,
    /// Whether the last frame asked for another, at whatever time.
    wants_frame: bool,
}

impl Window {
    /// The valley is built anew, as it is at a start.
    fn open() -> Self {
        let opened = Instant::now();
        let ctx = egui::Context::default();
        let mut app = App::new(&ctx, None, None);
        app.workspace().apply(Command::Replace(Opened {
            study: Arc::new(crate::demo::valley::build()),
            ..Opened::default()
        }));
        Self {
            ctx,
            app,
            opened,
            wants_frame: true,
        }
    }

    /// Lays out and tessellates one frame, and waits for the screen. Returns the seconds before that wait.
    fn frame(&mut self, events: Vec<Event>) -> f64 {
        let input = egui::RawInput {
            screen_rect: Some(egui::Rect::from_min_size(Pos2::ZERO, SIZE)),
            time: Some(self.opened.elapsed().as_secs_f64()),
            events,
            ..Default::default()
        };
        let taken_s = seconds(|| {
            let mut output = self.ctx.run_ui(input, |ui| self.app.frame_ui(ui));
            output.textures_delta.clear();
            self.wants_frame =
                output.viewport_output[&egui::ViewportId::ROOT].repaint_delay < Duration::MAX;
            self.ctx.tessellate(output.shapes, output.pixels_per_point)
        });
        std::thread::sleep(FRAME_PERIOD.saturating_sub(Duration::from_secs_f64(taken_s)));
        taken_s
    }

    fn rest(&mut self) {
        let mut idle_frames = 0;
        while idle_frames < 30 {
            self.frame(Vec::new());
            idle_frames = if self.app.workspace().is_idle() {
                idle_frames + 1
            } else {
                0
            };
        }
    }

    /// Drags from a place of the map round a circle, and returns the 95th percentile of the frames' times.
    fn drag_s(&mut self, from: Xy) -> f64 {
        let start = self.app.on_screen(from).expect("a map is in view");
        let button = |pressed| Event::PointerButton {
            pos: start,
            button: egui::PointerButton::Primary,
            pressed,
            modifiers: egui::Modifiers::NONE,
        };
        self.frame(vec![Event::PointerMoved(start)]);
        self.frame(vec![button(true)]);
        let mut times_s = Vec::new();
        for n in 1..=DRAG_FRAMES {
            let angle = std::f32::consts::TAU * f32::from(n) / f32::from(DRAG_FRAMES);
            let at = start + 40.0 * (egui::Vec2::angled(angle) - egui::Vec2::X);
            times_s.push(self.frame(vec![Event::PointerMoved(at)]));
        }
        self.frame(vec![button(false)]);
        self.rest();
        times_s.sort_by(f64::total_cmp);
        quantile(&times_s, 0.95)
    }
}

/// From before the valley is built, to the frames that show its preview and its contours.
pub fn first_contours(row: &mut impl FnMut(&str, f64)) {
    let mut window = Window::open();
    while window.app.workspace().maps.a.latest().is_none() {
        window.frame(Vec::new());
    }
    row(
        "valley: cold start to a preview",
        window.opened.elapsed().as_secs_f64(),
    );
    while window.app.workspace().maps.a.current().is_none() {
        window.frame(Vec::new());
    }
    row(
        "valley: cold start to its contours",
        window.opened.elapsed().as_secs_f64(),
    );
    window.rest();
}

/// Times a pan and the drag of a route. Returns how many frames of an idle second asked for another.
pub fn frames(row: &mut impl FnMut(&str, f64)) -> usize {
    let mut window = Window::open();
    window.rest();
    let mut idle_frames = 0;
    for _ in 0..60 {
        window.frame(Vec::new());
        idle_frames += usize::from(window.wants_frame);
    }
    row(
        "valley: a frame while panning, 95th percentile",
        window.drag_s(Xy::new(6000.0, 5000.0)),
    );

    let before = Arc::clone(window.app.workspace().study());
    let route = &before.airports[0].routes[0];
    window
        .app
        .workspace()
        .apply(Command::Select(Selection::Thing(route.id.into())));
    window.rest();
    let (end_of_turn, _) = route.shape.joints()[3];
    row(
        "valley: a frame while dragging a route, 95th percentile",
        window.drag_s(end_of_turn),
    );
    assert!(
        window.app.workspace().document.history.can_undo(),
        "the drag has missed its handle"
    );
    idle_frames
}
