//! Decides which system a file is read in: the one given, the one stated, or the only one that fits.

use super::{Crs, Placement, StatedCrs};
use crate::base::{Bounds, Problem, Result, Xy, bail, ensure};

/// Coordinates that fall this near to the map in some system are in that system.
const NEAR_DEG: [f64; 2] = [1.0, 4.0];
/// Coordinates this near to the map's centre can be the map's own.
const OWN_REACH_M: f64 = 300_000.0;
const MOST_SAMPLES: usize = 400;

/// A system that the user names.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum System {
    /// The map's own coordinates: for an airport, metres from the ARP.
    Own,
    Earth(Crs),
}

impl System {
    /// None for the map's own coordinates.
    pub fn crs(self) -> Option<Crs> {
        match self {
            Self::Own => None,
            Self::Earth(crs) => Some(crs),
        }
    }
}

impl From<Option<Crs>> for System {
    fn from(crs: Option<Crs>) -> Self {
        crs.map_or(Self::Own, Self::Earth)
    }
}

/// What a file tells of its place.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Whereabouts {
    /// Some of its points, in its own coordinates.
    pub samples: Vec<Xy>,
    /// Where most of it lies.
    pub centre: Xy,
    pub stated: StatedCrs,
    /// Whether its columns leave open which is east: they have no titles, or `x` and `y`.
    pub may_be_swapped: bool,
}

/// Why a system was taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    Given,
    Stated,
    Guessed,
}

/// How a file's coordinates are read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading {
    /// None: in the map's own coordinates.
    pub crs: Option<Crs>,
    /// Whether north comes first.
    pub is_swapped: bool,
    pub basis: Basis,
}

impl Reading {
    /// A point of the file, with east first.
    pub fn ordered(self, p: Xy) -> Xy {
        if self.is_swapped { swapped(p) } else { p }
    }
}

impl std::fmt::Display for Reading {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Some(crs) = self.crs else {
            return f.write_str("in the map's own coordinates");
        };
        let order = if self.is_swapped {
            " with north first"
        } else {
            ""
        };
        let basis = match self.basis {
            Basis::Given => "as given",
            Basis::Stated => "as the file states",
            Basis::Guessed => "as guessed from the numbers",
        };
        write!(f, "in {crs}{order}, {basis}")
    }
}

fn swapped(p: Xy) -> Xy {
    Xy::new(p.y, p.x)
}

/// Whether coordinates that are about to be taken as metres are more likely degrees: as metres they would all lie
/// on one spot beside the origin, and be given to the centimetre.
pub fn looks_like_degrees(points: impl IntoIterator<Item = Xy>) -> bool {
    let points: Vec<Xy> = points.into_iter().collect();
    let is_fine = |value: f64| (value * 10.0 - (value * 10.0).round()).abs() > 1e-6;
    points
        .iter()
        .all(|p| p.x.abs() <= 180.0 && p.y.abs() <= 90.0)
        && points.iter().any(|p| is_fine(p.x) || is_fine(p.y))
        && Bounds::around(points).size().length() < 5.0
}

/// The projections that data around a place usually come in, the likeliest first.
fn usual_projections(own: Crs, place_deg: Xy) -> Vec<Crs> {
    let zone = (((place_deg.x + 180.0) / 6.0) as u8).min(59) + 1;
    let mut systems = vec![
        own,
        Crs::Lv95,
        Crs::Lv03,
        Crs::Utm {
            zone,
            south: place_deg.y < 0.0,
        },
    ];
    systems.retain(|crs| !crs.is_geographic() && !matches!(crs, Crs::Local { .. }));
    // Europe's census grid, Web Mercator, and the German systems, whose eastings begin with their zone.
    systems.extend(
        [3035, 3857, 4647, 5650, 31466, 31467, 31468, 31469]
            .into_iter()
            .filter_map(Crs::from_epsg),
    );
    systems
}

impl Whereabouts {
    /// Of a file with these points.
    pub fn of(points: impl Iterator<Item = Xy> + Clone, stated: StatedCrs) -> Self {
        let step = points.clone().count().div_ceil(MOST_SAMPLES).max(1);
        let samples: Vec<Xy> = points.step_by(step).collect();
        let median = |coordinate: fn(&Xy) -> f64| {
            let mut values: Vec<f64> = samples.iter().map(coordinate).collect();
            values.sort_by(f64::total_cmp);
            values.get(values.len() / 2).copied().unwrap_or_default()
        };
        Self {
            centre: Xy::new(median(|p| p.x), median(|p| p.y)),
            samples,
            stated,
            may_be_swapped: false,
        }
    }

    /// Of a raster with these corners.
    pub fn of_area(corners: [Xy; 4], stated: StatedCrs) -> Self {
        Self {
            samples: corners.to_vec(),
            centre: Bounds::around(corners).centre(),
            stated,
            may_be_swapped: false,
        }
    }

    /// For a grid with this spacing that is itself the map. None if nothing ties it to the earth.
    pub fn of_grid(&self, given: Option<System>, spacing: Xy) -> Option<Reading> {
        /// No noise is mapped on a mesh of so few metres.
        const DEGREES_UP_TO: f64 = 0.05;
        let are_degrees = spacing.x.max(spacing.y) <= DEGREES_UP_TO
            && self
                .samples
                .iter()
                .all(|p| p.x.abs() <= 180.0 && p.y.abs() <= 90.0);
        let (crs, basis) = match (given, &self.stated) {
            (Some(system), _) => (system.crs(), Basis::Given),
            (None, StatedCrs::Known(crs)) => (Some(*crs), Basis::Stated),
            (None, StatedCrs::Absent) if are_degrees => (Some(Crs::LonLat), Basis::Guessed),
            (None, StatedCrs::Absent) if Crs::swiss(self.centre) == Some(Crs::Lv95) => {
                (Some(Crs::Lv95), Basis::Guessed)
            }
            _ => return None,
        };
        Some(Reading {
            crs,
            is_swapped: false,
            basis,
        })
    }

    /// For a map with this place on earth, or with none, whose data lie around `map_centre`.
    pub fn reading(
        &self,
        given: Option<System>,
        map: Option<Placement>,
        map_centre: Xy,
    ) -> Result<Reading> {
        let (crs, basis) = match (given, &self.stated) {
            (Some(system), _) => (system.crs(), Basis::Given),
            (None, StatedCrs::Known(crs)) => (Some(*crs), Basis::Stated),
            (None, StatedCrs::Unknown(name)) => {
                bail!(
                    "it states a coordinate system that Isophon does not know, {name}: convert it, or name one with --crs"
                )
            }
            (None, StatedCrs::Absent) => return self.guess(map, map_centre),
        };
        let mut is_swapped = false;
        if let (Some(crs), Some(map)) = (crs, map) {
            is_swapped = self.is_swapped_in(crs, map.lon_lat(map_centre)?)?;
        }
        let reading = Reading {
            crs,
            is_swapped,
            basis,
        };
        let centre = reading.ordered(self.centre);
        if let Some(crs) = crs.filter(|crs| crs.is_geographic()) {
            ensure!(
                centre.x.abs() <= 360.0 && centre.y.abs() <= 100.0,
                "{}, {} is no longitude and latitude, as {crs} would have it: name the right system with --crs",
                centre.x,
                centre.y
            );
        }
        Ok(reading)
    }

    /// Fails if the file lies at the map only against what its titles say.
    fn is_swapped_in(&self, crs: Crs, map_deg: Xy) -> Result<bool> {
        let is_near = |p: Xy| {
            Placement::of(crs)
                .lon_lat(p)
                .is_ok_and(|there| there.distance(map_deg) < NEAR_DEG[1])
        };
        let is_swapped = !is_near(self.centre) && is_near(swapped(self.centre));
        if !is_swapped || self.may_be_swapped {
            return Ok(is_swapped);
        }
        if !crs.is_geographic() {
            return Ok(false);
        }
        Err(Problem::error(format!(
            "longitude and latitude are swapped: the file has longitude {:.3} and latitude {:.3}, but the airport lies at longitude {:.3} and latitude {:.3}",
            self.centre.x, self.centre.y, map_deg.x, map_deg.y
        )))
    }

    fn guess(&self, map: Option<Placement>, map_centre: Xy) -> Result<Reading> {
        let guessed = |crs: Option<Crs>, is_swapped: bool| Reading {
            crs,
            is_swapped,
            basis: Basis::Guessed,
        };
        let Some(map) = map else {
            return Ok(guessed(Crs::swiss(self.centre), false));
        };
        let map_deg = map.lon_lat(map_centre)?;
        let are_small = self
            .samples
            .iter()
            .all(|p| p.x.abs() <= 180.0 && p.y.abs() <= 180.0);
        if are_small {
            let degrees = if map.crs.is_geographic() {
                map.crs
            } else {
                Crs::LonLat
            };
            let is_swapped = self.is_swapped_in(degrees, map_deg)?;
            let is_near = is_swapped || self.centre.distance(map_deg) < NEAR_DEG[1];
            return Ok(guessed(is_near.then_some(degrees), is_swapped));
        }
        if !map.crs.is_geographic() && self.centre.distance(map_centre) < OWN_REACH_M {
            return Ok(guessed(None, false));
        }
        let systems = usual_projections(map.crs, map_deg);
        let orders: &[bool] = if self.may_be_swapped {
            &[false, true]
        } else {
            &[false]
        };
        for reach_deg in NEAR_DEG {
            for is_swapped in orders {
                let centre = guessed(None, *is_swapped).ordered(self.centre);
                let fits = |crs: &&Crs| {
                    Placement::of(**crs)
                        .lon_lat(centre)
                        .is_ok_and(|there| there.distance(map_deg) < reach_deg)
                };
                if let Some(crs) = systems.iter().find(fits) {
                    return Ok(guessed(Some(*crs), *is_swapped));
                }
            }
        }
        Ok(guessed(
            Crs::swiss(self.centre).filter(|crs| *crs == Crs::Lv95),
            false,
        ))
    }
}
