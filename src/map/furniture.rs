//! What floats on a map: its caption, legends, scale bar and north arrow.

use super::canvas::{BODY, SMALL, STRONG_WIDTH, elided};
use super::colour::round_numbers;
use super::tokens::{radius, space};
use super::{Anchor, Canvas, Legend, Projection, Stroke, Text, Theme, text_width};
use crate::base::{Bounds, Xy, trimmed};

const MARGIN: f64 = space::MARGIN as f64;
const PADDING: f64 = space::GAP as f64;
const NORTH_SIZE: Xy = Xy::new(26.0, 40.0);

/// Where each piece goes in a frame, worked out before the map so that its labels can keep clear.
pub struct Furniture<'a> {
    projection: Projection,
    legends: Vec<(&'a Legend, Bounds)>,
    captions: Vec<(String, Bounds)>,
    /// With how far north is turned.
    north: Option<(f64, Bounds)>,
    /// With its length in metres.
    bar: Option<(f64, Bounds)>,
    credit: Option<(String, Bounds)>,
}

impl<'a> Furniture<'a> {
    /// With no piece yet.
    pub fn new(projection: Projection) -> Self {
        Self {
            projection,
            legends: Vec::new(),
            captions: Vec::new(),
            north: None,
            bar: None,
            credit: None,
        }
    }

    fn inner(&self) -> Bounds {
        self.projection.frame.grown(-MARGIN)
    }

    /// At the bottom left.
    pub fn add_scale_bar(&mut self) {
        let inner = self.inner();
        let metres_per_point = self.projection.view.metres_per_point;
        let most_m = (inner.size().x / 4.0).min(160.0) * metres_per_point;
        let length_m = round_numbers()
            .rev()
            .find(|metres| *metres <= most_m)
            .unwrap_or(1.0);
        let size = Xy::new(length_m / metres_per_point, 22.0);
        let place = Bounds::at(Xy::new(inner.min.x, inner.max.y - size.y), size);
        self.bar = Some((length_m, place));
    }

    /// In the bottom right corner. Legends that are added later stand above it.
    pub fn add_credit(&mut self, text: &str) {
        let frame = self.projection.frame;
        let size = Xy::new(text_width(text, SMALL) + PADDING, 15.0);
        self.credit =
            (!text.is_empty()).then(|| (text.to_owned(), Bounds::at(frame.max - size, size)));
    }

    /// At the top right.
    pub fn add_north(&mut self, north_deg: f64) {
        let inner = self.inner();
        let corner = Xy::new(inner.max.x - NORTH_SIZE.x, inner.min.y);
        self.north = Some((north_deg, Bounds::at(corner, NORTH_SIZE)));
    }

    /// The first stands at the top left, and a second at the top right.
    pub fn add_captions(&mut self, texts: &[&str]) {
        let inner = self.inner();
        let right = inner.max.x - NORTH_SIZE.x - PADDING;
        let room = (right - inner.min.x) / texts.len() as f64 - 3.0 * PADDING;
        for (n, text) in texts
            .iter()
            .enumerate()
            .filter(|(_, text)| !text.is_empty())
        {
            let text = elided(text, BODY * STRONG_WIDTH, room);
            let size = Xy::new(text_width(&text, BODY) * STRONG_WIDTH + 2.0 * PADDING, 26.0);
            let left = if n == 0 { inner.min.x } else { right - size.x };
            self.captions
                .push((text, Bounds::at(Xy::new(left, inner.min.y), size)));
        }
    }

    /// From the bottom right upward, as many as have room.
    pub fn add_legends(&mut self, legends: impl IntoIterator<Item = &'a Legend>) {
        let inner = self.inner();
        let bar_width = self.bar.map_or(0.0, |(_, place)| place.size().x + MARGIN);
        let mut bottom = inner.max.y - if self.credit.is_some() { PADDING } else { 0.0 };
        for legend in legends {
            let size = legend.size((inner.size().x - bar_width - 2.0 * MARGIN).clamp(60.0, 320.0));
            let corner = Xy::new(inner.max.x - MARGIN, bottom - PADDING) - size;
            if corner.y > inner.min.y + 48.0 {
                self.legends.push((legend, Bounds::at(corner, size)));
                bottom = corner.y - 2.0 * PADDING;
            }
        }
    }

    fn card_around(place: Bounds) -> Bounds {
        let padding = Xy::new(MARGIN, PADDING);
        Bounds {
            min: place.min - padding,
            max: place.max + padding,
        }
    }

    /// The places that labels must keep clear of.
    pub fn taken(&self) -> Vec<Bounds> {
        let legends = self
            .legends
            .iter()
            .map(|(_, place)| Self::card_around(*place));
        let captions = self
            .captions
            .iter()
            .chain(&self.credit)
            .map(|(_, place)| *place);
        let others = self.north.iter().chain(&self.bar).map(|(_, place)| *place);
        legends.chain(captions).chain(others).collect()
    }

    /// Cards are in `theme`, and what lies right on the map in `pens`.
    pub fn paint(&self, canvas: &mut dyn Canvas, theme: &Theme, pens: &Theme) {
        canvas.clip(self.projection.frame);
        if let Some((text, place)) = &self.credit {
            canvas.convex(&place.corners(), theme.paper.faded(0.8));
            canvas.text(Text::new(text, place.centre(), SMALL, theme.ink).anchored(Anchor::Middle));
        }
        for (text, place) in &self.captions {
            canvas.card(*place, radius::CONTROL.into(), theme.paper, theme.rule);
            let text = Text::new(text, place.centre(), BODY, theme.ink);
            canvas.text(text.anchored(Anchor::Middle).strong());
        }
        for (legend, place) in &self.legends {
            canvas.card(
                Self::card_around(*place),
                radius::CARD.into(),
                theme.paper,
                theme.rule,
            );
            legend.paint(canvas, *place, theme);
        }
        if let Some((length_m, place)) = self.bar {
            paint_scale_bar(canvas, length_m, place, pens);
        }
        if let Some((north_deg, place)) = self.north {
            paint_north(canvas, north_deg, place, pens);
        }
    }
}

fn paint_scale_bar(canvas: &mut dyn Canvas, length_m: f64, place: Bounds, theme: &Theme) {
    let Bounds { min, max } = place;
    let bracket = [
        Xy::new(min.x, max.y - 5.0),
        Xy::new(min.x, max.y),
        max,
        Xy::new(max.x, max.y - 5.0),
    ];
    canvas.line(&bracket, Stroke::solid(theme.paper.faded(0.7), 3.5));
    canvas.line(&bracket, Stroke::solid(theme.ink, 1.3));
    let length = if length_m >= 1000.0 {
        format!("{} km", length_m / 1000.0)
    } else {
        format!("{} m", trimmed(length_m, 6))
    };
    let text = Text::new(
        &length,
        Xy::new(place.centre().x, max.y - 10.0),
        SMALL,
        theme.ink,
    );
    canvas.text(text.anchored(Anchor::Middle).on(theme.paper.faded(0.7)));
}

fn paint_north(canvas: &mut dyn Canvas, north_deg: f64, place: Bounds, theme: &Theme) {
    let pivot = place.centre() + Xy::new(0.0, 7.0);
    for (side, colour) in [(-6.0, theme.ink), (6.0, theme.faint)] {
        let half = [Xy::new(0.0, -10.0), Xy::new(side, 9.0), Xy::new(0.0, 5.0)];
        canvas.convex(&half.map(|p| pivot + p.rotated(north_deg)), colour);
    }
    let letter = Text::new("N", place.centre() - Xy::new(0.0, 11.0), SMALL, theme.ink);
    canvas.text(
        letter
            .anchored(Anchor::Middle)
            .strong()
            .on(theme.paper.faded(0.7)),
    );
}
