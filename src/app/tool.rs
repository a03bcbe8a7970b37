//! The tool in the user's hand, with what has been drawn with it so far.

use crate::base::Xy;
use crate::study::Procedure;

/// What a click on the map does.
#[derive(Clone, Debug, PartialEq)]
pub enum Tool {
    Select,
    Probe,
    Route(RouteDraft),
    /// With the corners so far.
    Cap(Vec<Xy>),
    /// An area that a better route must keep out of.
    Forbid(Vec<Xy>),
    Measure(Vec<Xy>),
    Gate(Vec<Xy>),
    Point,
}

/// A route that is being drawn.
#[derive(Clone, Debug, PartialEq)]
pub struct RouteDraft {
    pub procedure: Procedure,
    pub is_polyline: bool,
    pub radius_m: f64,
    /// The first picks the runway's end, or for a polyline is the start itself.
    pub clicks: Vec<Xy>,
}

impl Default for RouteDraft {
    fn default() -> Self {
        Self {
            procedure: Procedure::Departure,
            is_polyline: false,
            radius_m: 3000.0,
            clicks: Vec::new(),
        }
    }
}

impl RouteDraft {
    /// What to do next.
    pub fn hint(&self) -> &'static str {
        if !self.clicks.is_empty() {
            "Click the way outward. Enter or a double click ends it; Backspace takes a click back."
        } else if self.is_polyline {
            "Click where the route starts at the runway, and draw outward from there."
        } else if self.procedure == Procedure::Approach {
            "Click the runway's end where the aircraft touch down."
        } else {
            "Click the runway's end where the roll starts."
        }
    }
}

impl Tool {
    /// Whether it is of no use on grids alone.
    pub fn needs_airport(&self) -> bool {
        !matches!(self, Self::Select | Self::Measure(_))
    }

    /// What to do next.
    pub fn hint(&self) -> Option<&'static str> {
        Some(match self {
            Self::Select => return None,
            Self::Probe => "Click a spot to explain its level. Shift-click adds another.",
            Self::Route(draft) => draft.hint(),
            Self::Cap(_) => "Click the cap's corners. Enter or a double click ends it.",
            Self::Forbid(_) => {
                "Click the corners of the area that routes must keep out of. Enter or a double click ends it."
            }
            Self::Measure(_) => "Click along the way. Backspace takes a point back.",
            Self::Gate(_) => {
                "Click both ends of a gate across the flights. Shift-click adds a corner. Esc when done."
            }
            Self::Point => "Click where the place is.",
        })
    }

    /// Forgets the last click.
    pub fn take_back_click(&mut self) {
        match self {
            Self::Cap(clicks)
            | Self::Forbid(clicks)
            | Self::Gate(clicks)
            | Self::Measure(clicks)
            | Self::Route(RouteDraft { clicks, .. }) => {
                clicks.pop();
            }

            Self::Select | Self::Probe | Self::Point => {}
        }
    }
}
