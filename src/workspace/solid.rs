//! The 3-D view in three steps, each of which is made again only when its own inputs change.

use super::{Query, Same, Selection, Workspace};
use crate::base::{Bounds, Progress, Result};
use crate::engine::Engine;
use crate::map::solid::{Camera, Ground, Picture, Thing};
use crate::map::{Content, Layer, Scene, Theme};
use crate::study::{Stored, Study, Surface};
use crate::workflow::solid::{self, Shown};
use std::sync::Arc;

/// The last picture, with what it is of.
pub struct SolidView {
    pub picture: Arc<Picture>,
    pub scene: Scene,
    pub ground: Arc<Ground>,
    pub things: Arc<Vec<Thing>>,
    /// Whether the map and the things are those of the present study. The camera may have moved on.
    pub is_current: bool,
}

#[derive(Clone)]
struct Draped {
    scene: Scene,
    surface: Stored<Surface>,
    bounds: Bounds,
}

#[derive(Clone, PartialEq)]
struct Things {
    study: Same<Study>,
    shown: Shown,
    theme: Theme,
}

#[derive(Clone, PartialEq)]
struct Seen {
    ground: Same<Ground>,
    things: Same<Vec<Thing>>,
    camera: Camera,
    pixels: [u32; 2],
    scale: f64,
    theme: Theme,
}

fn is_same(a: &Layer, b: &Layer) -> bool {
    let has_same_content = match (&a.content, &b.content) {
        (Content::Shapes(a), Content::Shapes(b)) => {
            Arc::ptr_eq(a, b) || (a.is_empty() && b.is_empty())
        }
        (Content::Noise(a, a_style), Content::Noise(b, b_style)) => {
            Arc::ptr_eq(a, b) && a_style == b_style
        }
        _ => false,
    };
    has_same_content && a.opacity == b.opacity && a.pen == b.pen
}

impl PartialEq for Draped {
    fn eq(&self, other: &Self) -> bool {
        let [own, others] = [&self.scene.layers, &other.scene.layers];
        (&self.surface, self.bounds, self.scene.theme)
            == (&other.surface, other.bounds, other.scene.theme)
            && own.len() == others.len()
            && own.iter().zip(others).all(|(a, b)| is_same(a, b))
    }
}

impl Query for Draped {
    type Output = Ground;
    const FINISHES: bool = true;

    fn answer(&self, _: &Engine, _: &Progress) -> Result<Ground> {
        Ground::of(&self.scene, &self.surface, self.bounds)
    }
}

impl Query for Things {
    type Output = Vec<Thing>;
    const FINISHES: bool = true;

    fn answer(&self, engine: &Engine, _: &Progress) -> Result<Vec<Thing>> {
        solid::things(engine, &self.study, &self.shown, &self.theme)
    }
}

impl Query for Seen {
    type Output = Picture;
    const FINISHES: bool = true;

    fn answer(&self, _: &Engine, _: &Progress) -> Result<Picture> {
        Ok(Picture::of(
            &self.ground,
            &self.things,
            self.camera,
            self.pixels,
            self.scale,
            &self.theme,
        ))
    }
}

impl Workspace {
    /// The main map in three dimensions. None until its first picture is there. `scale` is the pixels to a point.
    pub fn solid_view(
        &self,
        camera: Camera,
        pixels: [u32; 2],
        scale: f64,
        has_cursor: bool,
    ) -> Result<Option<SolidView>> {
        let (Some(airspace), Some(subject)) = (self.airspace(), self.subject()) else {
            return Ok(None);
        };
        let scene = self
            .panels_of(solid::on_the_ground(&self.layers))
            .swap_remove(0)
            .scene;
        let theme = self.frame.theme;
        let ground = self.ask(Draped {
            scene: scene.clone(),
            surface: airspace.terrain.surface.clone(),
            bounds: airspace.terrain.lattice.bounds(),
        });
        let shown = Shown {
            subject,
            selected: if let Selection::Thing(key) = &self.selection {
                Some(key.clone())
            } else {
                None
            },
            cursor: self
                .cursor
                .filter(|_| has_cursor)
                .map(|cursor| (cursor.combination, cursor.s_m)),
            probes: self.probes.iter().map(|probe| probe.at).collect(),
            picked: self.picked_flight().map(|(place, _)| place),
        };
        let things = self.ask(Things {
            study: Same::of(self.study()),
            shown,
            theme: scene.theme,
        });
        if let Some(problem) = ground
            .problem()
            .or(things.problem())
            .filter(|problem| problem.is_error())
        {
            return Err(problem.clone());
        }
        let is_current = ground.current().is_some() && things.current().is_some();
        let (Some(ground), Some(things)) = (ground.latest(), things.latest()) else {
            return Ok(None);
        };
        let picture = self.ask(Seen {
            ground: Same::of(ground),
            things: Same::of(things),
            camera,
            pixels,
            scale,
            theme,
        });
        Ok(picture.latest().map(|picture| SolidView {
            picture: Arc::clone(picture),
            scene,
            ground: Arc::clone(ground),
            things: Arc::clone(things),
            is_current,
        }))
    }
}
