//! A small map of where a file's data will land.

use crate::app::painter::{bounds, pos};
use crate::app::style::{self, colour};
use crate::app::widgets;
use crate::base::{Bounds, Xy};
use crate::map::tokens::{radius, size, space};
use crate::map::{Projection, View};
use crate::study::Runway;
use egui::{Shape, Stroke, Ui};

const HEIGHT: f32 = 0.5 * size::CARD;

/// Draws the computed grid's frame with its runways, and some of the file's points. Four points are a raster's corners.
pub fn ui(ui: &mut Ui, frame: Bounds, runways: &[Runway], points: &[Xy], is_area: bool) {
    let theme = style::theme(ui.ctx());
    let (place, response) = ui.allocate_exact_size(
        egui::vec2(ui.available_width(), HEIGHT),
        egui::Sense::hover(),
    );
    let inner = bounds(place.shrink(space::WIDE));
    let points: Vec<Xy> = points.iter().copied().filter(|p| p.is_finite()).collect();
    let shown = Bounds::around(points.iter().copied().chain(frame.corners()));
    let projection = Projection {
        view: View::fitting(shown, inner.size()),
        frame: inner,
    };
    let on_screen = |p: Xy| pos(projection.canvas_from_world(p));
    let painter = ui.painter_at(place);
    painter.rect_filled(place, radius::CARD, colour(theme.land));
    painter.add(Shape::closed_line(
        frame.corners().map(on_screen).to_vec(),
        Stroke::new(1.5, colour(theme.faint)),
    ));
    for runway in runways {
        painter.line_segment(
            runway.strip.ends().map(on_screen),
            Stroke::new(2.5, colour(theme.asphalt)),
        );
    }
    let words = if is_area {
        painter.add(Shape::closed_line(
            points.iter().copied().map(on_screen).collect(),
            Stroke::new(2.0, colour(theme.accent)),
        ));
        let covers = if Bounds::around(points).meets(frame) {
            "meets"
        } else {
            "misses"
        };
        format!("The file {covers} the map's grid, which is the grey frame.")
    } else {
        for point in &points {
            painter.circle_filled(
                on_screen(*point),
                if points.len() < 50 { 3.0 } else { 1.5 },
                colour(theme.accent),
            );
        }
        let share = points.iter().filter(|p| frame.contains(**p)).count() as f64
            / points.len().max(1) as f64;
        format!(
            "{:.0} % of it lands on the map's grid, which is the grey frame.",
            100.0 * share
        )
    };
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, "Where it lands"));
    widgets::hint(ui, &words);
}
