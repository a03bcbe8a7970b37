//! Where on earth a file lies, and how its coordinates become an airport's.

use crate::base::{Bounds, Problem, Result, Xy, bail, ensure};
use crate::crs::{Crs, Placement, StatedCrs, Transform};
use crate::formats::features::{self, Feature};
use crate::grid::Grid;
use crate::study::{Draft, Edit, Runway, Strip};
use std::path::Path;

/// Data that all lie farther from the ARP belong to another airport.
pub const FARTHEST_M: f64 = 100_000.0;

/// From a file's coordinates to an airport's.
pub struct Reprojection(Option<Transform>);

impl Reprojection {
    /// `crs` is None for a file in the airport's own metres.
    pub fn new(airport: Option<Placement>, crs: Option<Crs>) -> Result<Self> {
        match (airport, crs) {
            (_, None) => Ok(Self(None)),
            (Some(airport), Some(crs)) => {
                Ok(Self(Some(Transform::new(Placement::of(crs), airport)?)))
            }
            (None, Some(crs)) => bail!(
                "the file is in {crs}, a coordinate system of the earth, but the airport has no place on it: give the ARP its coordinates first"
            ),
        }
    }

    /// Takes the system that the file states, or else the likeliest for a point of it.
    pub fn guessed(airport: Option<Placement>, stated: Option<Crs>, sample: Xy) -> Result<Self> {
        Self::new(airport, guess(airport, stated, sample)?)
    }

    /// The same for a grid, whose origin, unlike an ARP, may lie far from its nodes.
    pub fn onto(grid: &Grid, stated: Option<Crs>, sample: Xy) -> Result<Self> {
        let centre = grid.lattice.bounds().centre();
        let swiss = Crs::swiss(centre).map(Placement::of);
        // A grid that tells no system is taken to be in the file's.
        let Some(placement) = grid.info.placement.or(swiss) else {
            return Ok(Self(None));
        };
        let centred = Placement {
            origin: placement.origin + centre.rotated(placement.rotation_deg),
            ..placement
        };
        Self::new(Some(placement), guess(Some(centred), stated, sample)?)
    }

    /// One of the file's points, in the airport's metres.
    pub fn apply(&self, p: Xy) -> Xy {
        self.0.as_ref().map_or(p, |transform| transform.apply(p))
    }
}

/// On an airport with no place, only Swiss coordinates are told from its own metres: small numbers could be either.
pub fn guess(airport: Option<Placement>, stated: Option<Crs>, sample: Xy) -> Result<Option<Crs>> {
    match airport {
        Some(airport) if stated.is_none_or(|crs| crs == Crs::LonLat) => {
            Ok(airport.guess_system(sample)?.or(stated))
        }
        _ => Ok(stated.or(Crs::swiss(sample))),
    }
}

/// Whether coordinates that are about to be taken as metres are more likely degrees: as metres they would all lie
/// on one spot beside the origin, and be given to the centimetre.
pub fn looks_like_degrees(points: impl IntoIterator<Item = Xy>) -> bool {
    let points: Vec<Xy> = points.into_iter().collect();
    let is_fine = |value: f64| (value * 10.0 - (value * 10.0).round()).abs() > 1e-6;
    points.iter().all(|p| Crs::guess(*p) == Some(Crs::LonLat))
        && points.iter().any(|p| is_fine(p.x) || is_fine(p.y))
        && Bounds::around(points).size().length() < 5.0
}

/// What a file tells of its place.
#[derive(Clone, Debug)]
pub struct Whereabouts {
    /// One of its points, in its own coordinates.
    pub sample: Xy,
    pub stated: StatedCrs,
}

/// The likeliest reading of a file's coordinates.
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

impl Whereabouts {
    /// For an airport with this place on earth, or with none.
    pub fn likely_place(&self, airport: Option<Placement>) -> LikelyPlace {
        let sample = self.sample;
        let mut stated = self.stated.known();
        if stated.is_none() && airport.is_none() && looks_like_degrees([sample]) {
            stated = Some(Crs::LonLat);
        }
        let guessed = guess(airport, stated, sample);
        let crs = guessed.clone().unwrap_or(stated);
        let arp = if crs == Some(Crs::LonLat) {
            sample
        } else {
            Xy::new(sample.x.round(), sample.y.round())
        };
        let distance_m =
            Reprojection::new(airport, crs).map_or(0.0, |way| way.apply(sample).length());
        LikelyPlace {
            crs,
            arp,
            is_elsewhere: crs.is_some() && distance_m > FARTHEST_M,
            doubt: guessed.err(),
        }
    }
}

/// Puts the airport on earth.
pub fn place_airport(draft: &mut Draft, placement: Placement) -> Result<()> {
    drop_placeholder_runway(draft)?;
    if draft.airport()?.runways.is_empty() {
        draft.note(
            "the airport has no runway yet: add one under Runways, or fit a route to recorded flights",
        );
    }
    draft.apply(Edit::SetPlacement(draft.setup.airport, Some(placement)))
}

/// A real airport's runways are not where a blank one has its own, unless a route has made use of it.
pub(super) fn drop_placeholder_runway(draft: &mut Draft) -> Result<()> {
    let airport = draft.airport()?;
    if airport.routes.is_empty() && airport.runways == [Runway::new(Strip::PLACEHOLDER)] {
        draft.apply(Edit::SetRunways(airport.id, Vec::new()))?;
    }
    Ok(())
}

pub(super) fn only_polygons(
    features: &[Feature],
    reprojection: &Reprojection,
) -> Result<Vec<Feature>> {
    let with_polygons = features
        .iter()
        .filter(|feature| !feature.polygons.is_empty());
    let found: Vec<Feature> = with_polygons
        .map(|feature| feature.map(|p| reprojection.apply(p)))
        .collect();
    ensure!(!found.is_empty(), "there is no polygon in it");
    ensure!(
        found
            .iter()
            .flat_map(Feature::coordinates)
            .all(Xy::is_finite),
        "its coordinates do not fit the chosen coordinate system"
    );
    Ok(found)
}

/// The file's polygons, in the coordinates that `reproject` finds from the stated system and a first point.
pub fn guessed_polygons(
    path: &Path,
    reproject: impl FnOnce(Option<Crs>, Xy) -> Result<Reprojection>,
) -> Result<Vec<Feature>> {
    let read = features::read(path)?;
    let sample = read
        .features
        .iter()
        .flat_map(Feature::coordinates)
        .next()
        .unwrap_or_default();
    reproject(read.crs.known(), sample)
        .and_then(|reprojection| only_polygons(&read.features, &reprojection))
        .map_err(|problem| problem.in_file(path.display()))
}
