//! Runways, each with two named ends.

use super::{Id, Procedure, Route, Shape, Terrain};
use crate::base::{Result, Xy, ensure, turn_deg};
use serde::{Deserialize, Serialize};

/// One runway of an airport.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Runway {
    /// Of the end at which a take-off along the strip's heading starts, and of the other, such as `09L` and `27R`.
    pub end_names: [String; 2],
    pub strip: Strip,
    /// A SANC-TE dataset states its runway in each terrain. Where those differ, a runway belongs to one of them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub only_in: Option<Id<Terrain>>,
    /// How far inward of each end its landing threshold lies.
    #[serde(default)]
    pub displaced_m: [f64; 2],
    /// Of each end above the sea, as published. Rolls follow the terrain.
    #[serde(default)]
    pub elevations_m: [Option<f64>; 2],
}

/// A runway's place and shape.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Strip {
    pub centre: Xy,
    pub length_m: f64,
    pub width_m: f64,
    pub heading_deg: f64,
    /// Metres of rise per metre along the heading.
    pub gradient: f64,
}

impl Runway {
    /// With its ends named by their headings.
    pub fn new(strip: Strip) -> Self {
        Self {
            end_names: [strip.designator(), strip.reversed().designator()],
            strip,
            only_in: None,
            displaced_m: [0.0; 2],
            elevations_m: [None; 2],
        }
    }

    /// The runways of an airport whose terrains each list their own. What all list alike is listed once.
    pub fn of_terrains(listed: &[(Id<Terrain>, Vec<Strip>)]) -> Vec<Self> {
        if let Some((_, first)) = listed.first()
            && listed.iter().all(|(_, strips)| strips == first)
        {
            return first.iter().copied().map(Self::new).collect();
        }
        let mut runways = Vec::new();
        for (terrain, strips) in listed {
            runways.extend(strips.iter().map(|strip| Self {
                only_in: Some(*terrain),
                ..Self::new(*strip)
            }));
        }
        runways
    }

    /// Such as `09/27`.
    pub fn name(&self) -> String {
        self.end_names.join("/")
    }

    /// Each end's name, with the strip as it lies ahead of an aircraft that starts there.
    pub fn ends(&self) -> [(&str, Strip); 2] {
        [
            (&self.end_names[0], self.strip),
            (&self.end_names[1], self.strip.reversed()),
        ]
    }

    /// Whether it lies in this terrain, as most do in all.
    pub fn is_in(&self, terrain: Id<Terrain>) -> bool {
        self.only_in.is_none_or(|own| own == terrain)
    }

    /// Moves or turns the runway. Names that came from the headings follow them.
    pub fn set_strip(&mut self, strip: Strip) {
        if self.end_names == Self::new(self.strip).end_names {
            self.end_names = Self::new(strip).end_names;
        }
        self.strip = strip;
    }

    /// Whether it could be built.
    pub fn check(&self) -> Result<()> {
        let Strip {
            centre,
            length_m,
            width_m,
            heading_deg,
            gradient,
        } = self.strip;
        ensure!(
            self.end_names.iter().all(|name| !name.trim().is_empty()),
            "each end of a runway needs a name"
        );
        ensure!(
            (1.0..20_000.0).contains(&length_m),
            "a runway's length must lie between 1 m and 20 km"
        );
        ensure!(
            self.displaced_m
                .iter()
                .all(|inward_m| (0.0..length_m).contains(inward_m)),
            "a landing threshold must lie on its runway"
        );
        ensure!(
            (0.0..1000.0).contains(&width_m),
            "a runway's width must lie between 0 and 1000 m"
        );
        ensure!(
            centre.is_finite() && heading_deg.is_finite(),
            "a runway's position is not a number"
        );
        ensure!(
            gradient.abs() < 1.0,
            "a runway's gradient RG is its rise per metre, such as 0.015 for 1.5 %"
        );
        Ok(())
    }
}

impl Strip {
    /// That of a new study.
    pub const PLACEHOLDER: Self = Self {
        centre: Xy::ZERO,
        length_m: 3300.0,
        width_m: 60.0,
        heading_deg: 90.0,
        gradient: 0.0,
    };

    /// The start and the far end, seen along its heading.
    pub fn ends(&self) -> [Xy; 2] {
        [-0.5, 0.5]
            .map(|side| self.centre + Xy::from_heading(self.heading_deg) * (side * self.length_m))
    }

    /// The strip between these ends, with its length to the metre and its heading to a hundredth of a degree.
    pub fn with_ends(self, [start, end]: [Xy; 2]) -> Self {
        Self {
            centre: start.lerp(end, 0.5),
            length_m: start.distance(end).round(),
            heading_deg: ((end - start).heading_deg().rem_euclid(360.0) * 100.0).round() / 100.0,
            ..self
        }
    }

    /// The strip with its first or second end moved, and the other just where it was.
    pub fn with_end(self, end: usize, to: Xy) -> Self {
        let mut ends = self.ends();
        ends[end] = to;
        let rounded = self.with_ends(ends);
        Self {
            centre: rounded.centre + ends[1 - end] - rounded.ends()[1 - end],
            ..rounded
        }
    }

    /// A drawn route that uses this strip, carried along with its runway end to `moved`. Others stay where they are.
    pub fn carry(self, route: &Route, moved: Self) -> Option<Route> {
        let Shape::Vector {
            mut start,
            heading_deg,
            segments,
        } = route.outward()
        else {
            return None;
        };
        let flown_deg = if route.procedure == Procedure::Approach {
            heading_deg + 180.0
        } else {
            heading_deg
        };
        let (before, after) = [(self, moved), (self.reversed(), moved.reversed())]
            .into_iter()
            .find(|(before, _)| turn_deg(before.heading_deg, flown_deg).abs() < 5.0)
            .filter(|_| self != moved && self.is_near(start.at, 50.0))?;
        let ahead = Xy::from_heading(after.heading_deg);
        let offset = before.offset(start.at);
        start.at =
            after.ends()[0] + ahead * (offset.x + before.length_m / 2.0) + ahead.right() * offset.y;
        let heading_deg = (heading_deg + after.heading_deg - before.heading_deg).rem_euclid(360.0);
        Some(route.with_outward(Shape::Vector {
            start,
            heading_deg,
            segments,
        }))
    }

    /// The same strip, used from its other end.
    pub fn reversed(self) -> Self {
        Self {
            heading_deg: (self.heading_deg + 180.0).rem_euclid(360.0),
            gradient: -self.gradient,
            ..self
        }
    }

    /// Whether `p` lies on the strip, or within `margin_m` of its edges.
    pub fn is_near(&self, p: Xy, margin_m: f64) -> bool {
        let offset = self.offset(p);
        offset.x.abs() <= self.length_m / 2.0 + margin_m
            && offset.y.abs() <= self.width_m / 2.0 + margin_m
    }

    /// The heading in tens of degrees, such as `09`.
    pub fn designator(&self) -> String {
        format!(
            "{:02}",
            ((self.heading_deg / 10.0).round() as i64)
                .saturating_sub(1)
                .rem_euclid(36)
                + 1
        )
    }

    /// How far `p` lies from the centre: along the heading (x), and to the right of it (y).
    pub fn offset(&self, p: Xy) -> Xy {
        let along = Xy::from_heading(self.heading_deg);
        Xy::new(
            (p - self.centre).dot(along),
            (p - self.centre).dot(along.right()),
        )
    }
}
