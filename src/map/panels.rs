//! One, two or three maps in a frame, at one view.

use super::furniture::Furniture;
use super::{Canvas, Legend, Projection, Scene, Stroke, Theme, View};
use crate::base::{Bounds, Xy};

const GAP: f64 = 2.0;

/// One map with its caption.
#[derive(Clone, Default)]
pub struct Panel {
    pub caption: String,
    pub scene: Scene,
}

/// How panels share a frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arrangement {
    SideBySide,
    /// The first map up to this share of the width, and the second from there on.
    Swipe(f64),
}

/// Where the maps are seen, which decides what floats on them.
#[derive(Clone, Copy)]
pub enum Medium<'a> {
    /// The legends float, and the window's controls, which cover these places, name the maps.
    Screen { controls: &'a [Bounds] },
    /// The captions float, and the legends stand below the frame.
    Page,
}

/// The frame that each panel's view is centred in.
pub fn panel_frames(frame: Bounds, count: usize, arrangement: Arrangement) -> Vec<Bounds> {
    if arrangement != Arrangement::SideBySide {
        return vec![frame; count];
    }
    let width = (frame.size().x + GAP) / count.max(1) as f64 - GAP;
    let beside = |n: usize| {
        let corner = frame.min + Xy::new(n as f64 * (width + GAP), 0.0);
        Bounds::at(corner, Xy::new(width, frame.size().y))
    };
    (0..count).map(beside).collect()
}

/// The legends of all panels, each once.
pub(super) fn legends_of(panels: &[Panel]) -> Vec<&Legend> {
    let mut legends = Vec::new();
    for legend in panels.iter().flat_map(|panel| &panel.scene.legends) {
        if !legends.contains(&legend) {
            legends.push(legend);
        }
    }
    legends
}

/// What one frame has on it beside its maps.
struct Fittings<'a> {
    has_scale_bar: bool,
    has_north: bool,
    legends: Vec<&'a Legend>,
}

/// Paints the panels that share one frame, each within its part of it.
fn paint_frame(
    canvas: &mut dyn Canvas,
    parts: &[(&Panel, Bounds)],
    projection: Projection,
    fittings: Fittings,
    medium: Medium,
    theme: &Theme,
) {
    let first = &parts[0].0.scene;
    let mut furniture = Furniture::new(projection);
    if fittings.has_scale_bar {
        furniture.add_scale_bar();
    }
    furniture.add_credit(&first.credits.join(", "));
    let mut taken = Vec::new();
    match medium {
        Medium::Screen { controls } => {
            furniture.add_legends(fittings.legends);
            taken.extend(controls);
        }
        Medium::Page => {
            let captions: Vec<&str> = parts
                .iter()
                .map(|(panel, _)| panel.caption.as_str())
                .collect();
            furniture.add_captions(&captions);
            if fittings.has_north {
                furniture.add_north(first.north_deg);
            }
        }
    }
    taken.extend(furniture.taken());
    for (panel, clip) in parts {
        panel.scene.paint(canvas, &projection, *clip, &taken);
    }
    if let [_, (_, right)] = parts {
        let top = right.min;
        let bottom = Xy::new(top.x, right.max.y);
        let stroke = Stroke::solid(theme.accent, 2.0);
        canvas.clip(projection.frame);
        canvas.line(&[top, bottom], stroke);
        canvas.circle(top.lerp(bottom, 0.5), 8.0, theme.paper, stroke);
    }
    furniture.paint(canvas, theme, &first.theme);
}

/// Paints all panels at the view and within the frame of `whole`.
pub fn paint_panels(
    canvas: &mut dyn Canvas,
    panels: &[Panel],
    arrangement: Arrangement,
    whole: Projection,
    medium: Medium,
    theme: &Theme,
) {
    let frame = whole.frame;
    if let (Arrangement::Swipe(share), [left, right]) = (arrangement, panels) {
        let x = frame.min.x + share * frame.size().x;
        let parts = [
            (
                left,
                Bounds {
                    max: Xy::new(x, frame.max.y),
                    ..frame
                },
            ),
            (
                right,
                Bounds {
                    min: Xy::new(x, frame.min.y),
                    ..frame
                },
            ),
        ];
        let fittings = Fittings {
            has_scale_bar: true,
            has_north: true,
            legends: legends_of(panels),
        };
        return paint_frame(canvas, &parts, whole, fittings, medium, theme);
    }
    let view: View = whole.view;
    let frames = panel_frames(frame, panels.len(), arrangement);
    for (n, (panel, frame)) in panels.iter().zip(frames).enumerate() {
        // Maps with one scale share the last one's legend.
        let later = legends_of(&panels[n + 1..]);
        let own = panel.scene.legends.iter();
        let fittings = Fittings {
            has_scale_bar: n == 0,
            has_north: n + 1 == panels.len(),
            legends: own.filter(|legend| !later.contains(legend)).collect(),
        };
        paint_frame(
            canvas,
            &[(panel, frame)],
            Projection { view, frame },
            fittings,
            medium,
            theme,
        );
    }
}
