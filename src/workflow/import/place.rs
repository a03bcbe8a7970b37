//! Where on earth a file lies, and how its coordinates become a map's.

use crate::base::{Bounds, Problem, Result, Xy, bail, ensure, grouped};
use crate::crs::{
    Crs, Placement, Reading, StatedCrs, System, Transform, Whereabouts, looks_like_degrees,
};
use crate::formats::choices::{Choices, Read, Taken};
use crate::formats::features::{self, Feature, Geometry};
use crate::grid::Grid;
use crate::study::{Draft, Edit, Setup, Study};
use std::path::Path;

/// Data that all lie farther from the ARP belong to another airport.
pub const FARTHEST_M: f64 = 100_000.0;

/// From a file's coordinates to a map's.
pub struct Reprojection {
    /// None for a file in the map's own coordinates.
    pub crs: Option<Crs>,
    /// Whether the file has north first.
    pub is_swapped: bool,
    there_and_back: Option<[Transform; 2]>,
    /// Where the map's origin lies, in a file of plain metres.
    origin: Xy,
}

impl Reprojection {
    /// For a file in the map's own coordinates.
    pub const NONE: Self = Self {
        crs: None,
        is_swapped: false,
        there_and_back: None,
        origin: Xy::ZERO,
    };

    /// For a file in plain metres that count from elsewhere.
    pub fn from_origin(origin: Xy) -> Self {
        Self {
            origin,
            ..Self::NONE
        }
    }

    /// For a file in `crs`, with east first.
    pub fn new(map: Option<Placement>, crs: Option<Crs>) -> Result<Self> {
        let Some(own) = crs.map(Placement::of) else {
            return Ok(Self::NONE);
        };
        let Some(map) = map else {
            let system = if own.crs.is_geographic() {
                "longitude and latitude".to_owned()
            } else {
                own.crs.to_string()
            };
            bail!(
                "the file is in {system}, but the airport has no place on earth: give the ARP its coordinates first"
            )
        };
        Ok(Self {
            crs,
            is_swapped: false,
            origin: Xy::ZERO,
            there_and_back: Some([Transform::new(own, map)?, Transform::new(map, own)?]),
        })
    }

    /// One of the file's points, in the map's coordinates.
    pub fn apply(&self, p: Xy) -> Xy {
        let p = if self.is_swapped {
            Xy::new(p.y, p.x)
        } else {
            p
        };
        self.there_and_back
            .as_ref()
            .map_or(p - self.origin, |[there, _]| there.apply(p))
    }

    /// The rectangle of the file's system that holds one of the map's.
    pub fn in_file(&self, bounds: Bounds) -> Bounds {
        let Some([_, back]) = &self.there_and_back else {
            return bounds;
        };
        let corners = bounds.corners();
        // Straight edges bend on the way.
        let rim = (0..4).flat_map(|n| {
            [0.0, 0.25, 0.5, 0.75].map(|share| corners[n].lerp(corners[(n + 1) % 4], share))
        });
        Bounds::around(rim.map(|p| back.apply(p)))
    }
}

/// The map that a file's data are to lie on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Destination {
    pub placement: Option<Placement>,
    /// Of what is computed or shown.
    pub bounds: Bounds,
    /// A grid that tells no system may well be in the file's. An airport's coordinates count from its ARP.
    is_grid: bool,
}

impl Destination {
    /// An airport, with the grid of its terrain.
    pub fn airport(study: &Study, setup: Setup) -> Result<Self> {
        let airport = study.airport(setup.airport)?;
        Ok(Self {
            placement: airport.placement,
            bounds: airport.terrain(setup.terrain)?.lattice.bounds(),
            is_grid: false,
        })
    }

    /// The airport of a draft.
    pub fn of(draft: &Draft) -> Result<Self> {
        Self::airport(draft.study(), draft.setup)
    }

    pub fn grid(grid: &Grid) -> Self {
        let bounds = grid.lattice.bounds();
        Self {
            placement: grid
                .info
                .placement
                .or(Crs::swiss(bounds.centre()).map(Placement::of)),
            bounds,
            is_grid: true,
        }
    }

    /// Its bounds, and this share of their size around them.
    pub fn surroundings(&self, share: f64) -> Bounds {
        self.bounds
            .grown(share * self.bounds.size().x.max(self.bounds.size().y))
    }

    fn reprojection(&self, reading: Reading) -> Result<Reprojection> {
        let way = match reading.crs {
            Some(crs) if self.is_grid && self.placement.is_none() => {
                ensure!(
                    !crs.is_geographic(),
                    "the coordinates are longitude and latitude, but the noise has no place on earth: put a .prj file beside the grid, or give them in its own coordinate system"
                );
                Reprojection::NONE
            }
            crs => Reprojection::new(self.placement, crs)?,
        };
        Ok(Reprojection {
            is_swapped: reading.is_swapped,
            ..way
        })
    }

    /// The way from a file's coordinates, in the system that is given, stated or evident. Notes it in `taken`, with a
    /// warning if the data miss the map.
    pub fn way(
        &self,
        found: &Whereabouts,
        given: Option<System>,
        taken: &mut Taken,
    ) -> Result<Reprojection> {
        let reading = found.reading(given, self.placement, self.bounds.centre())?;
        let way = self.reprojection(reading)?;
        taken.add_reading(reading);
        if self.is_grid && self.placement.is_none() && reading.crs.is_some() {
            taken.remark("the grid states no system, and is taken to be in the same");
        }
        let landed = Bounds::around(
            found
                .samples
                .iter()
                .map(|p| way.apply(*p))
                .filter(|p| p.is_finite()),
        );
        if !found.samples.is_empty() && !landed.meets(self.bounds) {
            taken.warnings.push(self.miss(landed));
        }
        Ok(way)
    }

    fn miss(&self, landed: Bounds) -> String {
        let distance_km = landed.centre().distance(self.bounds.centre()) / 1000.0;
        let is_in_metres = self.placement.is_none_or(|own| !own.crs.is_geographic());
        let how_far = if is_in_metres && distance_km.is_finite() {
            format!(", and lies {} km from its middle", grouped(distance_km, 0))
        } else {
            String::new()
        };
        format!(
            "it misses the map{how_far}: if that is wrong, name its coordinate system with --crs"
        )
    }

    /// Fails for unstated degrees, which a map with no place on earth would take for metres.
    pub fn check_metres(&self, found: &Whereabouts) -> Result<()> {
        let is_local = self.placement.is_none() && self.bounds.size().length() > 10.0;
        ensure!(
            !(is_local && looks_like_degrees(found.samples.iter().copied())),
            "the coordinates look like longitude and latitude, but the noise has no place on earth: give them in its own coordinate system"
        );
        Ok(())
    }

    /// A file's features that have such a shape, in the map's coordinates.
    pub fn features(
        &self,
        path: &Path,
        wanted: Geometry,
        choices: &Choices,
    ) -> Result<Read<Vec<Feature>>> {
        let mut read = features::read(path, Some(wanted), choices)?;
        let mut reproject = || {
            let way = self.way(&read.found, choices.system, &mut read.taken)?;
            if choices.system.is_none() {
                self.check_metres(&read.found)?;
            }
            for feature in &mut read.content {
                *feature = feature.map(|p| way.apply(p));
            }
            ensure!(
                read.content
                    .iter()
                    .flat_map(Feature::coordinates)
                    .all(Xy::is_finite),
                "its coordinates do not fit the coordinate system"
            );
            Ok(())
        };
        reproject().map_err(|problem: Problem| problem.in_file(path.display()))?;
        Ok(read)
    }
}

/// The likeliest reading of a file's coordinates.
#[derive(Clone)]
pub struct LikelyPlace {
    /// None: metres from the ARP.
    pub crs: Option<Crs>,
    /// In `crs`, for an airport that has no place yet.
    pub arp: Xy,
    /// Whether the file lies too far away to be this airport's.
    pub is_elsewhere: bool,
    /// Why no system fits, if none does.
    pub doubt: Option<Problem>,
}

impl LikelyPlace {
    /// For an airport with this place on earth, or with none.
    pub fn of(found: &Whereabouts, given: Option<System>, airport: Option<Placement>) -> Self {
        let reading = found.reading(given, airport, Xy::ZERO);
        let mut crs = reading
            .as_ref()
            .map_or(found.stated.known(), |reading| reading.crs);
        let is_open = crs.is_none() && given.is_none() && found.stated == StatedCrs::Absent;
        if is_open && airport.is_none() && looks_like_degrees(found.samples.iter().copied()) {
            crs = Some(Crs::LonLat);
        }
        let centre = reading
            .as_ref()
            .map_or(found.centre, |reading| reading.ordered(found.centre));
        let parts = if crs.is_some_and(Crs::is_geographic) {
            1e6
        } else {
            1.0
        };
        let distance_m =
            Reprojection::new(airport, crs).map_or(0.0, |way| way.apply(centre).length());
        Self {
            crs,
            arp: Xy::new(
                (centre.x * parts).round() / parts,
                (centre.y * parts).round() / parts,
            ),
            is_elsewhere: crs.is_some() && (distance_m.is_nan() || distance_m > FARTHEST_M),
            doubt: reading.err(),
        }
    }
}

/// Puts the airport on earth.
pub fn place_airport(draft: &mut Draft, placement: Placement) -> Result<()> {
    drop_placeholder_runway(draft)?;
    if draft.airport()?.runways.is_empty() {
        draft.inform("the airport has no real runway yet: add one under Runways, or let recorded flights show where it lies");
    }
    draft.apply(Edit::SetPlacement(draft.setup.airport, Some(placement)))
}

/// A real airport's runways are not where a blank one has its own, unless a route has made use of it.
pub fn drop_placeholder_runway(draft: &mut Draft) -> Result<()> {
    let airport = draft.airport()?;
    if airport.has_only_placeholder_runway() {
        draft.apply(Edit::SetRunways(airport.id, Vec::new()))?;
    }
    Ok(())
}
