//! What a map's colours, lines and symbols mean.

use super::canvas::{SMALL, STRONG_WIDTH, elided};
use super::{Anchor, Canvas, Colour, Scale, Stroke, Symbol, Text, Theme, text_width};
use crate::base::{Bounds, Xy};

const ROW: f64 = 16.0;
const SWATCH: f64 = 20.0;
const SWATCH_GAP: f64 = 6.0;
const BAR_HEIGHT: f64 = 10.0;
const LEAST_BAND_WIDTH: f64 = 30.0;
/// A list ends after this many entries.
const MOST_ENTRIES: usize = 14;

/// The sample beside a legend's text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Swatch {
    Fill(Colour),
    Line(Stroke),
    Symbol(Symbol, Colour),
}

/// What one layer's colours mean.
#[derive(Clone, Debug, PartialEq)]
pub enum Legend {
    /// A bar of colours, with the levels between them.
    Bands { title: String, scale: Scale },
    /// A sample and a text for each thing.
    List {
        title: String,
        entries: Vec<(Swatch, String)>,
    },
}

impl Scale {
    /// Its colours and levels under a title.
    pub fn legend(&self, title: &str) -> Legend {
        Legend::Bands {
            title: title.to_owned(),
            scale: self.clone(),
        }
    }

    /// The bands that are not left clear.
    fn coloured_bands(&self) -> Vec<(usize, Colour)> {
        let coloured = |band| Some((band, self.colour(band)?));
        (0..=self.levels.len()).filter_map(coloured).collect()
    }

    fn widest_label(&self) -> f64 {
        let widths = self
            .levels
            .iter()
            .map(|level| text_width(&self.level_label(*level), SMALL));
        widths.fold(0.0, f64::max)
    }
}

/// The width of a sample with its text.
pub(super) fn entry_width(text: &str) -> f64 {
    SWATCH + SWATCH_GAP + text_width(text, SMALL)
}

/// A sample and its text, from `left` on.
pub(super) fn paint_entry(
    canvas: &mut dyn Canvas,
    left: Xy,
    swatch: Swatch,
    text: &str,
    theme: &Theme,
) {
    match swatch {
        Swatch::Fill(colour) => {
            let place = Bounds::at(left - Xy::new(0.0, 5.0), Xy::new(SWATCH, 10.0));
            canvas.card(place, 2.0, colour, theme.rule);
        }
        Swatch::Line(stroke) => canvas.line(&[left, left + Xy::new(SWATCH, 0.0)], stroke),
        Swatch::Symbol(symbol, colour) => {
            symbol.paint(
                canvas,
                left + Xy::new(SWATCH / 2.0, 0.0),
                colour,
                theme.paper,
            );
        }
    }
    let at = left + Xy::new(SWATCH + SWATCH_GAP, 0.0);
    canvas.text(Text::new(text, at, SMALL, theme.ink));
}

impl Legend {
    fn title(&self) -> &str {
        let (Self::Bands { title, .. } | Self::List { title, .. }) = self;
        title
    }

    /// The room that it takes where it may be `most_width` wide.
    pub(super) fn size(&self, most_width: f64) -> Xy {
        let body = match self {
            Self::Bands { scale, .. } => {
                let band_width = (scale.widest_label() + 8.0).max(LEAST_BAND_WIDTH);
                Xy::new(
                    band_width * scale.coloured_bands().len() as f64,
                    BAR_HEIGHT + ROW + 2.0,
                )
            }
            Self::List { entries, .. } => {
                let widths = entries.iter().map(|(_, text)| entry_width(text));
                let rows = entries.len().min(MOST_ENTRIES + 1);
                Xy::new(widths.fold(0.0, f64::max), rows as f64 * ROW)
            }
        };
        let title_width = text_width(self.title(), SMALL) * STRONG_WIDTH;
        Xy::new(body.x.max(title_width).min(most_width), ROW + body.y)
    }

    /// Fills a place of its `size`.
    pub(super) fn paint(&self, canvas: &mut dyn Canvas, place: Bounds, theme: &Theme) {
        let width = place.size().x;
        let title = elided(self.title(), SMALL * STRONG_WIDTH, width + 1.0);
        canvas.text(Text::new(&title, place.min + Xy::new(0.0, 6.0), SMALL, theme.ink).strong());
        let top = place.min + Xy::new(0.0, ROW);
        match self {
            Self::Bands { scale, .. } => paint_bar(canvas, top, width, scale, theme),
            Self::List { entries, .. } => {
                let row = |n: usize| top + Xy::new(0.0, (n as f64 + 0.5) * ROW);
                for (n, (swatch, text)) in entries.iter().take(MOST_ENTRIES).enumerate() {
                    let text = elided(text, SMALL, width + 1.0 - SWATCH - SWATCH_GAP);
                    paint_entry(canvas, row(n), *swatch, &text, theme);
                }
                if entries.len() > MOST_ENTRIES {
                    let more = format!("and {} more", entries.len() - MOST_ENTRIES);
                    canvas.text(Text::new(&more, row(MOST_ENTRIES), SMALL, theme.faint));
                }
            }
        }
    }
}

/// Each level stands where its band begins. Where they have no room, only every few do.
fn paint_bar(canvas: &mut dyn Canvas, top: Xy, width: f64, scale: &Scale, theme: &Theme) {
    let bands = scale.coloured_bands();
    let band_width = width / bands.len() as f64;
    let label_step = ((scale.widest_label() + 4.0) / band_width).ceil() as usize;
    let mut free_from = f64::NEG_INFINITY;
    for (n, (band, colour)) in bands.into_iter().enumerate() {
        let corner = top + Xy::new(n as f64 * band_width, 0.0);
        let place = Bounds::at(corner, Xy::new(band_width, BAR_HEIGHT));
        canvas.convex(&place.corners(), colour.over(theme.field));
        if band == 0 || n % label_step != 0 {
            continue;
        }
        let label = scale.level_label(scale.levels[band - 1]);
        let at = corner + Xy::new(0.0, BAR_HEIGHT + 11.0);
        let width = text_width(&label, SMALL);
        let left = if n == 0 { at.x } else { at.x - width / 2.0 };
        if left < free_from {
            continue;
        }
        free_from = left + width + 3.0;
        let anchor = if n == 0 {
            Anchor::Start
        } else {
            Anchor::Middle
        };
        canvas.text(Text::new(&label, at, SMALL, theme.faint).anchored(anchor));
    }
}
