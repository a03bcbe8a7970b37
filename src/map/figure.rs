//! A page for a report: maps in a frame with coordinates, and below them their legends, key and caption.

use super::canvas::{LARGE, SMALL, STRONG_WIDTH, elided, wrapped};
use super::legend::{entry_width, paint_entry};
use super::panels::legends_of;
use super::{
    Arrangement, Canvas, Colour, Graticule, Legend, Medium, Panel, Projection, Svg, Swatch, Text,
    Theme, View, graticule, paint_panels, panel_frames,
};
use crate::base::{Bounds, Xy, grouped};

const PAGE_MARGIN: f64 = 20.0;
const TITLE_HEIGHT: f64 = 32.0;
const LINE_HEIGHT: f64 = 16.0;
const COLUMN_GAP: f64 = 24.0;
const METRES_PER_POINT_OF_PAPER: f64 = 0.0254 / 96.0;

/// The legends side by side, and the key in the room that they leave. Places count from its top left.
struct KeyStrip<'a> {
    legends: Vec<(&'a Legend, Bounds)>,
    entries: Vec<(&'a (Swatch, String), Xy)>,
    height: f64,
}

impl<'a> KeyStrip<'a> {
    fn of(panels: &'a [Panel], width: f64) -> Self {
        let mut strip = Self {
            legends: Vec::new(),
            entries: Vec::new(),
            height: 0.0,
        };
        let all = legends_of(panels);
        let mut left = 0.0;
        for legend in &all {
            let size = legend.size((width / all.len() as f64 - COLUMN_GAP).min(340.0));
            strip
                .legends
                .push((legend, Bounds::at(Xy::new(left, 0.0), size)));
            strip.height = strip.height.max(size.y);
            left += size.x + COLUMN_GAP;
        }
        let is_narrow = width - left < 260.0;
        let start = if is_narrow {
            Xy::new(0.0, strip.height + 4.0)
        } else {
            Xy::new(left, -2.0)
        };
        let mut at = start;
        for entry in panels.iter().flat_map(|panel| &panel.scene.key) {
            if strip.entries.iter().any(|((_, text), _)| *text == entry.1) {
                continue;
            }
            if at.x > start.x && at.x + entry_width(&entry.1) > width {
                at = Xy::new(start.x, at.y + LINE_HEIGHT);
            }
            strip
                .entries
                .push((entry, at + Xy::new(0.0, LINE_HEIGHT / 2.0)));
            strip.height = strip.height.max(at.y + LINE_HEIGHT);
            at.x += entry_width(&entry.1) + LINE_HEIGHT;
        }
        strip
    }

    fn paint(&self, canvas: &mut dyn Canvas, corner: Xy, theme: &Theme) {
        for (legend, place) in &self.legends {
            legend.paint(canvas, Bounds::at(corner + place.min, place.size()), theme);
        }
        for ((swatch, text), at) in &self.entries {
            paint_entry(canvas, corner + *at, *swatch, text, theme);
        }
    }
}

/// The first warnings and a count of the others, so that they leave room for what was computed.
pub fn abridged(warnings: &[String]) -> Vec<String> {
    const MOST: usize = 6;
    if warnings.len() <= MOST {
        return warnings.to_vec();
    }
    let others = format!(
        "there are {} more, which the grid's own file lists",
        warnings.len() - (MOST - 1)
    );
    [&warnings[..MOST - 1], &[others]].concat()
}

/// Panels with a title, warnings and notes: a whole exported map.
#[derive(Clone)]
pub struct Figure {
    pub title: String,
    pub panels: Vec<Panel>,
    pub arrangement: Arrangement,
    /// What each panel shows at least, unless the scale is fixed.
    pub extent: Bounds,
    /// 50 000 for 1 : 50 000.
    pub fixed_scale: Option<f64>,
    /// What makes the results doubtful. These stand first below the map.
    pub warnings: Vec<String>,
    /// What was computed, in paragraphs.
    pub notes: Vec<String>,
    pub graticule: Graticule,
    pub theme: Theme,
}

impl Figure {
    /// The lines below the map, as many as have room. The last says so if some are left out.
    fn caption(&self, page: Bounds) -> Vec<(String, Colour)> {
        let room = page.grown(-PAGE_MARGIN).size();
        let mut lines = Vec::new();
        let mut add = |text: &str, colour| {
            lines.extend(
                wrapped(text, SMALL, room.x - graticule::ROOM)
                    .into_iter()
                    .map(|line| (line, colour)),
            )
        };
        let mut about_the_frame = self.graticule.description.clone();
        if let Some(scale) = self.fixed_scale {
            let [width, height] = [page.size().x, page.size().y]
                .map(|points| grouped(points * METRES_PER_POINT_OF_PAPER * 1000.0, 0));
            about_the_frame += &format!(
                " Scale 1 : {} when printed at {width} × {height} mm.",
                grouped(scale, 0)
            );
        }
        for warning in abridged(&self.warnings) {
            add(&format!("Warning: {warning}."), self.theme.warning);
        }
        for note in &self.notes {
            add(note, self.theme.ink);
        }
        add(&about_the_frame, self.theme.faint);
        let most = ((room.y / 50.0) as usize).max(2);
        if lines.len() > most {
            let colour = lines[most - 1].1;
            let left_out = lines.len() - (most - 1);
            lines.truncate(most - 1);
            lines.push((
                format!(
                    "{left_out} more lines have no room here: the grid's own file has them all."
                ),
                colour,
            ));
        }
        lines
    }

    /// Paints title, maps and notes within `page`.
    pub fn paint(&self, canvas: &mut dyn Canvas, page: Bounds) {
        let inner = page.grown(-PAGE_MARGIN);
        let notes = self.caption(page);
        let strip = KeyStrip::of(&self.panels, inner.size().x - graticule::ROOM);
        let notes_top = inner.max.y - notes.len() as f64 * LINE_HEIGHT;
        let strip_top = notes_top - strip.height - 8.0;
        let frame = Bounds {
            min: inner.min + Xy::new(graticule::ROOM, TITLE_HEIGHT),
            max: Xy::new(inner.max.x, strip_top - graticule::ROOM - 12.0),
        };
        let frames = panel_frames(frame, self.panels.len(), self.arrangement);
        let fitting = View::fitting(self.extent, frames.first().unwrap_or(&frame).size());
        let view = self.fixed_scale.map_or(fitting, |scale| View {
            metres_per_point: scale * METRES_PER_POINT_OF_PAPER,
            ..fitting
        });
        let whole = Projection { view, frame };
        paint_panels(
            canvas,
            &self.panels,
            self.arrangement,
            whole,
            Medium::Page,
            &self.theme,
        );
        canvas.clip(page);
        for own in frames {
            let is_leftmost = own.min.x == frame.min.x;
            self.graticule.paint(
                canvas,
                &Projection { view, frame: own },
                is_leftmost,
                &self.theme,
            );
        }
        let title = elided(&self.title, LARGE * STRONG_WIDTH, frame.size().x);
        let at = Xy::new(frame.min.x, inner.min.y + 10.0);
        canvas.text(Text::new(&title, at, LARGE, self.theme.ink).strong());
        strip.paint(canvas, Xy::new(frame.min.x, strip_top), &self.theme);
        for (n, (note, colour)) in notes.iter().enumerate() {
            let at = Xy::new(frame.min.x, notes_top + (n as f64 + 0.5) * LINE_HEIGHT);
            canvas.text(Text::new(note, at, SMALL, *colour));
        }
    }

    pub fn svg(&self, size: Xy) -> Svg {
        let mut svg = Svg::new(size, self.theme.paper);
        self.paint(&mut svg, Bounds::at(Xy::ZERO, size));
        svg
    }
}
