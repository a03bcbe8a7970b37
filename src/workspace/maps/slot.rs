//! One map: what it is to show, and the job that draws it.

use crate::base::{Digest, Digester, Progress, Result};
use crate::crs::Placement;
use crate::engine::{Engine, Target};
use crate::grid::Grid;
use crate::map::{Lines, NoiseMap, Ramp, Scale};
use crate::study::{Study, Subject};
use crate::workflow::drawings;
use crate::workflow::scene::GridId;
use crate::workspace::live::{Live, Same};
use crate::workspace::pool::{Urgency, Workers};
use std::sync::Arc;

/// What a map is to show.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Choice {
    #[default]
    Nothing,
    /// The result at hand, in the study as it is.
    Present,
    /// The result at hand, in a variant.
    Variant(String),
    Result(Subject),
    Grid(GridId),
}

/// Where a choice's grid comes from.
#[derive(Clone, PartialEq)]
pub enum Origin {
    Study(Same<Study>, Target),
    /// With the placement of the map that it is to lie on.
    Grid(Same<Grid>, Option<Placement>),
}

impl Origin {
    /// Computed, or moved into the map's coordinates.
    pub fn grid(&self, engine: &Engine, progress: &Progress) -> Result<Arc<Grid>> {
        match self {
            Self::Study(study, target) => engine.grid(study, *target, progress).map(Arc::new),
            Self::Grid(grid, map)
                if !grid.info.is_lon_lat() && (map.is_none() || *map == grid.info.placement) =>
            {
                Ok(Arc::clone(&grid.0))
            }
            Self::Grid(grid, map) => drawings::on_map(Grid::clone(grid), *map).map(Arc::new),
        }
    }
}

/// All that a map is drawn from.
#[derive(Clone, PartialEq)]
pub struct MapRequest {
    pub origin: Origin,
    /// Another map's, to share if it suits.
    pub scale: Option<Scale>,
    /// Levels that the user has typed.
    pub levels: Option<Vec<f64>>,
    pub lines: Lines,
    pub ramp: Ramp,
    pub may_preview: bool,
}

/// A map as it came from the pool.
#[derive(Clone)]
pub struct Drawn {
    pub map: Arc<NoiseMap>,
    pub origin: Origin,
    pub is_preview: bool,
    /// The plan and the scale that it was drawn for, so that an edit that touches neither costs nothing.
    key: Option<Digest>,
}

/// A map that follows its choice.
#[derive(Default)]
pub struct Slot {
    pub choice: Choice,
    pub(super) live: Live<MapRequest, Drawn>,
    origin: Option<Origin>,
}

impl MapRequest {
    fn draw(
        &self,
        engine: &Engine,
        earlier: Option<Arc<Drawn>>,
        progress: &Progress,
    ) -> Result<Drawn> {
        let mut is_preview = false;
        let mut key = None;
        let grid = if let Origin::Study(study, target) = &self.origin {
            let plan = engine.plan(study, *target)?;
            let looks = (
                self.lines as u8,
                format!("{:?}", self.ramp),
                &self.levels,
                self.scale.as_ref().map(|scale| &scale.levels),
            );
            key = Some(
                Digester::default()
                    .digest(plan.key())
                    .value(&looks)
                    .finish(),
            );
            if let Some(same) = earlier.filter(|earlier| earlier.key == key && !earlier.is_preview)
            {
                return Ok(Drawn {
                    origin: self.origin.clone(),
                    ..Drawn::clone(&same)
                });
            }
            is_preview = self.may_preview && !engine.has_all_of(&plan);
            Arc::new(if is_preview {
                engine.preview(&plan, progress)?
            } else {
                engine.compute(&plan, progress)?
            })
        } else {
            self.origin.grid(engine, progress)?
        };
        progress.checkpoint()?;
        let fitting = Scale::fitting(&grid);
        let scale = match (&self.scale, &self.levels) {
            (_, Some(levels)) => Scale::new(levels.clone(), fitting.kind)?,
            (Some(shared), None) if shared.kind == fitting.kind => shared.clone(),
            _ => fitting,
        };
        let scale = Scale {
            ramp: self.ramp.clone(),
            ..scale
        };
        // The nodes of a preview lie so far apart that its exact lines would be all corners.
        let lines = if is_preview {
            Lines::Smoothed
        } else {
            self.lines
        };
        Ok(Drawn {
            map: Arc::new(NoiseMap::new(grid, scale, lines)),
            origin: self.origin.clone(),
            is_preview,
            key,
        })
    }
}

impl Slot {
    pub(in crate::workspace) fn showing(choice: Choice) -> Self {
        Self {
            choice,
            ..Self::default()
        }
    }

    /// The map, if it is the full result of the present inputs.
    pub fn current(&self) -> Option<&Arc<NoiseMap>> {
        self.live
            .current()
            .filter(|drawn| !drawn.is_preview)
            .map(|drawn| &drawn.map)
    }

    /// The last map, which may be out of date or a preview.
    pub fn latest(&self) -> Option<&Arc<NoiseMap>> {
        self.drawn().map(|drawn| &drawn.map)
    }

    /// The same with where it came from.
    pub(in crate::workspace) fn drawn(&self) -> Option<&Arc<Drawn>> {
        self.origin.as_ref().and(self.live.latest())
    }

    /// Whether the last map is a coarse one.
    pub fn is_preview(&self) -> bool {
        self.live.latest().is_some_and(|drawn| drawn.is_preview)
    }

    /// None if there is nothing to show.
    pub fn origin(&self) -> Option<&Origin> {
        self.origin.as_ref()
    }

    pub(super) fn follow(
        &mut self,
        wanted: Option<(String, MapRequest)>,
        engine: &Arc<Engine>,
        workers: &Workers,
    ) {
        self.origin = wanted.as_ref().map(|(_, request)| request.origin.clone());
        let Some((title, request)) = wanted else {
            return self.live.pause(None);
        };
        self.live.expect(Some(request.clone()));
        // The mouse outruns any preview: one that is under way is finished, or none would ever be seen.
        if request.may_preview
            && self
                .live
                .working_on()
                .is_some_and(|running| running.may_preview)
        {
            return;
        }
        let engine = Arc::clone(engine);
        let earlier = self.live.latest().cloned();
        self.live.follow(
            workers,
            &title,
            Urgency::Visible,
            request,
            move |request, progress| request.draw(&engine, earlier, progress),
        );
    }
}
