//! Coordinate systems, and where on earth an airport's or a grid's own coordinates lie.

mod datum;
mod definition;
mod detect;
mod identify;
mod placement;
pub mod tiles;
mod wkt;
mod wkt_tree;

pub use detect::{Basis, Reading, System, Whereabouts, looks_like_degrees};
pub use identify::vertical_unit_m;
pub use placement::{Placement, Transform, metres_per_degree};
pub use wkt::Projected;

use crate::base::{Problem, Result, Xy, trimmed};
use definition::{Definition, Described};
use serde::{Deserialize, Serialize};

/// A coordinate system of the earth. East, or longitude, always comes first.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Crs {
    Lv95,
    Lv03,
    /// On WGS 84.
    Utm {
        zone: u8,
        south: bool,
    },
    /// WGS 84, in degrees.
    LonLat,
    /// Metres east and north of a point: transverse Mercator with true scale there.
    Local {
        lon_deg: f64,
        lat_deg: f64,
    },
    /// Any other system of the EPSG registry. `from_epsg` makes it.
    Epsg(u16),
    /// One that has no code, as a file describes it.
    Described(Described),
}

impl Crs {
    /// None for a system that has no code.
    pub fn epsg(self) -> Option<u16> {
        match self {
            Self::Lv95 => Some(2056),
            Self::Lv03 => Some(21781),
            Self::Utm { zone, south } => Some(if south { 32700 } else { 32600 } + u16::from(zone)),
            Self::LonLat => Some(4326),
            Self::Epsg(code) => Some(code),
            Self::Local { .. } | Self::Described(_) => None,
        }
    }

    /// None for a code that is unknown, or that is no map's.
    pub fn from_epsg(code: u32) -> Option<Self> {
        let zone = (code % 100) as u8;
        match code {
            2056 => Some(Self::Lv95),
            21781 => Some(Self::Lv03),
            4326 | 4979 => Some(Self::LonLat),
            32601..=32660 => Some(Self::Utm { zone, south: false }),
            32701..=32760 => Some(Self::Utm { zone, south: true }),
            // Web Mercator's earlier names.
            900_913 | 102_100 | 102_113 => Some(Self::Epsg(3857)),
            54_009 => Self::from_wkt(&wkt::mollweide()),
            _ => {
                let code = u16::try_from(code).ok()?;
                Definition::of_code(code).map(|_| Self::Epsg(code))
            }
        }
    }

    /// The Swiss system that a point's size suggests.
    pub fn swiss(p: Xy) -> Option<Self> {
        if (2.4e6..2.9e6).contains(&p.x) && (1.0e6..1.35e6).contains(&p.y) {
            Some(Self::Lv95)
        } else if (4.0e5..9.0e5).contains(&p.x) && (5.0e4..3.5e5).contains(&p.y) {
            Some(Self::Lv03)
        } else {
            None
        }
    }

    /// None for the systems that have a name of their own here.
    fn definition(self) -> Option<&'static Definition> {
        match self {
            Self::Epsg(code) => Definition::of_code(code),
            Self::Described(described) => Some(described.0),
            _ => None,
        }
    }

    /// Whether its coordinates are a longitude and a latitude.
    pub fn is_geographic(self) -> bool {
        self.radians_per_unit().is_some()
    }

    /// None for a projection.
    fn radians_per_unit(self) -> Option<f64> {
        match self {
            Self::LonLat => Some(1f64.to_radians()),
            _ => self.definition()?.radians_per_unit,
        }
    }

    /// The length of a projection's unit.
    pub fn metres_per_unit(self) -> f64 {
        self.definition().map_or(1.0, |own| own.metres_per_unit)
    }

    /// `metres`, `feet` or `degrees`.
    pub fn unit_name(self) -> &'static str {
        match self.metres_per_unit() {
            _ if self.is_geographic() => "degrees",
            1.0 => "metres",
            length_m if (length_m - crate::base::METRES_PER_FOOT).abs() < 1e-4 => "feet",
            _ => "the system's units",
        }
    }

    /// Why its coordinates may be off, where its datum cannot be shifted well.
    pub fn caveat(self) -> Option<String> {
        let error = self.definition()?.datum_error?;
        Some(format!(
            "{self} has no exact shift to WGS 84 here, so it may lie {error} off data in other systems"
        ))
    }

    /// As `from_str` reads it back.
    pub fn spelled(self) -> String {
        match self {
            Self::Epsg(code) => format!("EPSG:{code}"),
            Self::Described(described) => described.0.wkt.clone(),
            _ => self.to_string(),
        }
    }
}

impl std::fmt::Display for Crs {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let name = self.definition().map_or("", |own| &own.name);
        match self {
            Self::Lv95 => f.write_str("LV95"),
            Self::Lv03 => f.write_str("LV03"),
            Self::Utm { zone, south } => write!(f, "UTM {zone}{}", if *south { 'S' } else { 'N' }),
            Self::LonLat => f.write_str("WGS84"),
            Self::Local { lon_deg, lat_deg } => write!(
                f,
                "local {},{}",
                trimmed(*lon_deg, 12),
                trimmed(*lat_deg, 12)
            ),
            Self::Epsg(code) => write!(f, "{name} (EPSG:{code})"),
            Self::Described(_) => f.write_str(name),
        }
    }
}

impl std::str::FromStr for Crs {
    type Err = Problem;

    /// A short name, an EPSG code in any usual spelling, or well-known text.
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
        let coded = || {
            let code = name.trim_end_matches(')').rsplit([':', '/']).next()?;
            let has_authority = code == name || name.contains("epsg") || name.contains("esri");
            Self::from_epsg(code.parse().ok().filter(|_| has_authority)?)
        };
        let crs = match name.as_str() {
            "lv95" => Some(Self::Lv95),
            "lv03" => Some(Self::Lv03),
            "wgs84" | "lonlat" => Some(Self::LonLat),
            _ if name.ends_with("crs84") => Some(Self::LonLat),
            _ if name.contains('[') => Self::from_wkt(text),
            _ => (name.strip_prefix("utm").and_then(utm))
                .or_else(|| name.strip_prefix("local").and_then(local))
                .or_else(coded),
        };
        crs.ok_or_else(|| Problem::error(format!("unknown coordinate system {text:?}: use an EPSG code such as EPSG:27700, or lv95, lv03, wgs84 or utm32n")))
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

    /// What a file states by a name or a code.
    pub fn named(name: &str) -> Self {
        name.parse()
            .map_or_else(|_| Self::Unknown(name.to_owned()), Self::Known)
    }
}

impl From<Option<Crs>> for StatedCrs {
    fn from(crs: Option<Crs>) -> Self {
        crs.map_or(Self::Absent, Self::Known)
    }
}

#[cfg(test)]
mod tests;
