//! Coordinate systems, and where on earth an airport's or a grid's own coordinates lie.

mod wkt;

use crate::base::{Problem, Result, Xy, ensure};
use proj4rs::Proj;
use serde::{Deserialize, Serialize};

/// A coordinate system of the earth.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Crs {
    Lv95,
    Lv03,
    Utm {
        zone: u8,
        south: bool,
    },
    /// WGS 84, in degrees, longitude first.
    LonLat,
    /// Metres east and north of a point: transverse Mercator with true scale there.
    Local {
        lon_deg: f64,
        lat_deg: f64,
    },
}

impl Crs {
    /// None for a local projection, which has no code.
    pub fn epsg(self) -> Option<u16> {
        match self {
            Self::Lv95 => Some(2056),
            Self::Lv03 => Some(21781),
            Self::Utm { zone, south } => Some(if south { 32700 } else { 32600 } + u16::from(zone)),
            Self::LonLat => Some(4326),
            Self::Local { .. } => None,
        }
    }

    /// ETRS89 counts as WGS 84: they differ by less than a metre.
    pub fn from_epsg(code: u32) -> Option<Self> {
        let zone = (code % 100) as u8;
        match code {
            2056 => Some(Self::Lv95),
            21781 => Some(Self::Lv03),
            4326 | 4258 => Some(Self::LonLat),
            32601..=32660 | 25828..=25838 => Some(Self::Utm { zone, south: false }),
            32701..=32760 => Some(Self::Utm { zone, south: true }),
            _ => None,
        }
    }

    /// The system that a point's size gives away. UTM does not: its zone is not in the numbers.
    pub fn guess(p: Xy) -> Option<Self> {
        if (2.4e6..2.9e6).contains(&p.x) && (1.0e6..1.35e6).contains(&p.y) {
            Some(Self::Lv95)
        } else if (4.0e5..9.0e5).contains(&p.x) && (5.0e4..3.5e5).contains(&p.y) {
            Some(Self::Lv03)
        } else {
            (p.x.abs() <= 180.0 && p.y.abs() <= 90.0).then_some(Self::LonLat)
        }
    }

    /// Swiss coordinates cannot be mistaken for metres from an ARP, as degrees can.
    pub fn swiss(p: Xy) -> Option<Self> {
        Self::guess(p).filter(|crs| *crs != Self::LonLat)
    }

    fn projection(self) -> Result<Proj> {
        let swiss = |east: u32, north: u32| {
            format!(
                "+proj=somerc +lat_0=46.9524055555556 +lon_0=7.43958333333333 +k_0=1 +x_0={east} +y_0={north} \
                 +ellps=bessel +towgs84=674.374,15.056,405.346,0,0,0,0 +units=m"
            )
        };
        let definition = match self {
            Self::Lv95 => swiss(2_600_000, 1_200_000),
            Self::Lv03 => swiss(600_000, 200_000),
            Self::Utm { zone, south } => {
                format!(
                    "+proj=utm +zone={zone} +datum=WGS84{}",
                    if south { " +south" } else { "" }
                )
            }
            Self::LonLat => "+proj=longlat +datum=WGS84".to_owned(),
            Self::Local { lon_deg, lat_deg } => {
                format!("+proj=tmerc +lon_0={lon_deg} +lat_0={lat_deg} +k=1 +datum=WGS84")
            }
        };
        Proj::from_proj_string(&definition)
            .map_err(|error| Problem::error(format!("{self} is no usable system: {error}")))
    }
}

impl std::fmt::Display for Crs {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Lv95 => f.write_str("LV95"),
            Self::Lv03 => f.write_str("LV03"),
            Self::Utm { zone, south } => write!(f, "UTM {zone}{}", if *south { 'S' } else { 'N' }),
            Self::LonLat => f.write_str("WGS84"),
            Self::Local { lon_deg, lat_deg } => {
                write!(
                    f,
                    "local {},{}",
                    crate::base::trimmed(*lon_deg, 12),
                    crate::base::trimmed(*lat_deg, 12)
                )
            }
        }
    }
}

impl std::str::FromStr for Crs {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.to_ascii_lowercase().replace(' ', "");
        let utm = |rest: &str| {
            let zone = rest
                .trim_end_matches(['n', 's'])
                .parse()
                .ok()
                .filter(|zone| (1..=60).contains(zone))?;
            Some(Self::Utm {
                zone,
                south: rest.ends_with('s'),
            })
        };
        let local = |rest: &str| {
            let (lon, lat) = rest.split_once(',')?;
            Some(Self::Local {
                lon_deg: lon.parse().ok()?,
                lat_deg: lat.parse().ok()?,
            })
        };
        let crs = match name.as_str() {
            "lv95" => Some(Self::Lv95),
            "lv03" => Some(Self::Lv03),
            "wgs84" | "lonlat" => Some(Self::LonLat),
            _ => (name.strip_prefix("utm").and_then(utm))
                .or_else(|| name.strip_prefix("local").and_then(local))
                .or_else(|| Self::from_epsg(name.trim_start_matches("epsg:").parse().ok()?)),
        };
        crs.ok_or_else(|| {
            Problem::error(format!(
                "unknown coordinate system {text:?}: use lv95, lv03, wgs84 or utm32n"
            ))
        })
    }
}

/// What a file says of its coordinate system.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum StatedCrs {
    Known(Crs),
    /// One that we cannot work with, by what the file calls it.
    Unknown(String),
    #[default]
    Absent,
}

impl StatedCrs {
    /// The system, if it is stated and known.
    pub fn known(&self) -> Option<Crs> {
        match self {
            Self::Known(crs) => Some(*crs),
            Self::Unknown(_) | Self::Absent => None,
        }
    }

    /// The warning for a file whose system is unknown, and is therefore guessed from its numbers.
    pub fn warning(&self) -> Option<Problem> {
        let Self::Unknown(name) = self else {
            return None;
        };
        Some(Problem::warning(format!(
            "its coordinate system, {name}, is unknown to Isophon and was not used: check that the data lies where it should"
        )))
    }
}

impl From<Option<Crs>> for StatedCrs {
    fn from(crs: Option<Crs>) -> Self {
        crs.map_or(Self::Absent, Self::Known)
    }
}

/// Puts own coordinates on the earth: turned anticlockwise and moved to `origin`, they are those of `crs`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Placement {
    pub crs: Crs,
    pub origin: Xy,
    pub rotation_deg: f64,
}

impl Placement {
    pub const LON_LAT: Self = Self::of(Crs::LonLat);

    /// The system's own coordinates.
    pub const fn of(crs: Crs) -> Self {
        Self {
            crs,
            origin: Xy::ZERO,
            rotation_deg: 0.0,
        }
    }

    /// Metres from a reference point, which is given in `crs`.
    pub fn about(crs: Crs, point: Xy) -> Result<Self> {
        let placement = match crs {
            Crs::LonLat => {
                ensure!(
                    point.x.abs() <= 180.0 && point.y.abs() < 90.0,
                    "{}, {} is no longitude and latitude",
                    point.x,
                    point.y
                );
                Self::of(Crs::Local {
                    lon_deg: point.x,
                    lat_deg: point.y,
                })
            }
            Crs::Lv95 | Crs::Lv03 => {
                ensure!(
                    Crs::guess(point) == Some(crs),
                    "{}, {} lies outside {crs}; give east first",
                    point.x,
                    point.y
                );
                Self {
                    origin: point,
                    ..Self::of(crs)
                }
            }
            _ => Self {
                origin: point,
                ..Self::of(crs)
            },
        };
        ensure!(
            placement.lon_lat(Xy::ZERO)?.is_finite(),
            "{}, {} lies outside {crs}",
            point.x,
            point.y
        );
        Ok(placement)
    }

    /// The system in which `p`, said to lie near this place, is most likely given. None: in this place's own metres.
    pub fn guess_system(self, p: Xy) -> Result<Option<Crs>> {
        const NEAR_DEG: f64 = 4.0;
        let here = self.lon_lat(Xy::ZERO)?;
        if p.x.abs() <= 180.0 && p.y.abs() <= 180.0 {
            let swapped = Xy::new(p.y, p.x);
            ensure!(
                p.distance(here) < NEAR_DEG || swapped.distance(here) >= NEAR_DEG,
                "longitude and latitude are swapped: the file has longitude {:.3} and latitude {:.3}, but the airport lies at longitude {:.3} and latitude {:.3}",
                p.x,
                p.y,
                here.x,
                here.y
            );
            return Ok((p.distance(here) < NEAR_DEG).then_some(Crs::LonLat));
        }
        let utm = Crs::Utm {
            zone: (((here.x + 180.0) / 6.0) as u8).min(59) + 1,
            south: here.y < 0.0,
        };
        let is_near = |crs: &Crs| {
            Self::of(*crs)
                .lon_lat(p)
                .is_ok_and(|there| there.distance(here) < NEAR_DEG)
        };
        let projected = if p.length() > 300_000.0 {
            [self.crs, utm].into_iter().find(is_near)
        } else {
            None
        };
        Ok(Crs::guess(p).or(projected))
    }

    /// The system's own coordinates, with no shift or turn.
    pub fn plain(self) -> Self {
        Self::of(self.crs)
    }

    /// One of its own points, in WGS 84.
    pub fn lon_lat(self, p: Xy) -> Result<Xy> {
        Ok(Transform::new(self, Self::LON_LAT)?.apply(p))
    }
}

/// Carries points from one placement to another.
pub struct Transform {
    from: Placement,
    to: Placement,
    projections: Option<(Proj, Proj)>,
}

impl Transform {
    pub fn new(from: Placement, to: Placement) -> Result<Self> {
        let projections = if from.crs == to.crs {
            None
        } else {
            Some((from.crs.projection()?, to.crs.projection()?))
        };
        Ok(Self {
            from,
            to,
            projections,
        })
    }

    /// Not finite where either system does not reach.
    pub fn apply(&self, p: Xy) -> Xy {
        let mut p = p.rotated(self.from.rotation_deg) + self.from.origin;
        if let Some((from, to)) = &self.projections {
            let scale = |crs, factor: f64| if crs == Crs::LonLat { factor } else { 1.0 };
            p = p * scale(self.from.crs, 1f64.to_radians());
            let mut point = (p.x, p.y, 0.0);
            if !p.is_finite() || proj4rs::transform::transform(from, to, &mut point).is_err() {
                return Xy::new(f64::NAN, f64::NAN);
            }
            p = Xy::new(point.0, point.1) * scale(self.to.crs, 1f64.to_degrees());
        }
        (p - self.to.origin).rotated(-self.to.rotation_deg)
    }
}

/// The length of a degree of longitude (x) and of latitude (y) on the WGS 84 ellipsoid.
pub fn metres_per_degree(lat_deg: f64) -> Xy {
    const RADIUS_M: f64 = 6_378_137.0;
    const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_14;
    let (sin, cos) = lat_deg.to_radians().sin_cos();
    let w = (1.0 - ECCENTRICITY_SQUARED * sin * sin).sqrt();
    Xy::new(cos / w, (1.0 - ECCENTRICITY_SQUARED) / w.powi(3)) * RADIUS_M.to_radians()
}
