//! The units that titles and options name.

use crate::base::{M_S_PER_KNOT, METRES_PER_FOOT, Problem, Result};

/// A unit of a table's column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Metres,
    Millimetres,
    Centimetres,
    Decimetres,
    Kilometres,
    Feet,
    SurveyFeet,
    /// Hundreds of feet.
    FlightLevels,
    Yards,
    Miles,
    NauticalMiles,
    Degrees,
    Radians,
    Seconds,
    Milliseconds,
    Minutes,
    Hours,
    /// As spreadsheets count them, from the end of 1899.
    Days,
    /// A time of day with no colons.
    Hhmmss,
    MetresPerSecond,
    FeetPerSecond,
    Knots,
    KilometresPerHour,
    MilesPerHour,
    Decibels,
}

/// Each unit with its spellings in lower case, the usual one first.
const SPELLINGS: [(Unit, &[&str]); 25] = [
    (
        Unit::Metres,
        &[
            "m", "metres", "meters", "metre", "meter", "m u. m.", "m u.m.", "mum", "m asl", "masl",
            "m amsl",
        ],
    ),
    (Unit::Millimetres, &["mm"]),
    (Unit::Centimetres, &["cm"]),
    (Unit::Decimetres, &["dm"]),
    (Unit::Kilometres, &["km"]),
    (
        Unit::Feet,
        &[
            "ft",
            "feet",
            "foot",
            "fuss",
            "pieds",
            "ft amsl",
            "ft msl",
            "international foot",
        ],
    ),
    (
        Unit::SurveyFeet,
        &[
            "us-ft",
            "usft",
            "ftus",
            "us survey foot",
            "us survey feet",
            "foot_us",
        ],
    ),
    (
        Unit::FlightLevels,
        &["fl", "hft", "100 ft", "100ft", "ft/100"],
    ),
    (Unit::Yards, &["yd", "yards"]),
    (Unit::Miles, &["mi", "miles"]),
    (Unit::NauticalMiles, &["nm", "nmi"]),
    (
        Unit::Degrees,
        &["deg", "°", "degrees", "degres", "grad", "dd"],
    ),
    (Unit::Radians, &["rad"]),
    (Unit::Seconds, &["s", "sec", "sek", "seconds"]),
    (Unit::Milliseconds, &["ms"]),
    (Unit::Minutes, &["min"]),
    (Unit::Hours, &["h", "hours"]),
    (Unit::Days, &["days"]),
    (Unit::Hhmmss, &["hhmmss"]),
    (Unit::MetresPerSecond, &["m/s", "mps"]),
    (Unit::FeetPerSecond, &["ft/s"]),
    (Unit::Knots, &["kt", "kts", "kn", "knots"]),
    (Unit::KilometresPerHour, &["km/h", "kmh", "kph"]),
    (Unit::MilesPerHour, &["mph"]),
    (Unit::Decibels, &["db", "dba", "db(a"]),
];

impl Unit {
    /// What a coordinate can be given in.
    pub const OF_PLACES: [Self; 9] = [
        Self::Metres,
        Self::Centimetres,
        Self::Kilometres,
        Self::Feet,
        Self::SurveyFeet,
        Self::Yards,
        Self::Miles,
        Self::NauticalMiles,
        Self::Degrees,
    ];
    /// What a height can be given in.
    pub const OF_HEIGHTS: [Self; 8] = [
        Self::Metres,
        Self::Millimetres,
        Self::Decimetres,
        Self::Centimetres,
        Self::Kilometres,
        Self::Feet,
        Self::SurveyFeet,
        Self::FlightLevels,
    ];
    /// What a time that is a bare number can be given in.
    pub const OF_TIMES: [Self; 6] = [
        Self::Seconds,
        Self::Milliseconds,
        Self::Minutes,
        Self::Hours,
        Self::Days,
        Self::Hhmmss,
    ];

    /// In any letter case.
    pub fn named(text: &str) -> Option<Self> {
        let text = text.trim().to_lowercase();
        SPELLINGS
            .iter()
            .find(|(_, spellings)| spellings.contains(&text.as_str()))
            .map(|(unit, _)| *unit)
    }

    pub fn symbol(self) -> &'static str {
        SPELLINGS
            .iter()
            .find(|(unit, _)| *unit == self)
            .map_or("", |(_, spellings)| spellings[0])
    }

    /// What takes it to metres, seconds, metres per second or degrees.
    pub fn factor(self) -> f64 {
        const METRES_PER_MILE: f64 = 5280.0 * METRES_PER_FOOT;
        match self {
            Self::Metres
            | Self::Degrees
            | Self::Seconds
            | Self::Hhmmss
            | Self::MetresPerSecond
            | Self::Decibels => 1.0,
            Self::Millimetres => 0.001,
            Self::Centimetres => 0.01,
            Self::Decimetres => 0.1,
            Self::Kilometres => 1000.0,
            Self::Feet | Self::FeetPerSecond => METRES_PER_FOOT,
            Self::SurveyFeet => 1200.0 / 3937.0,
            Self::FlightLevels => 100.0 * METRES_PER_FOOT,
            Self::Yards => 3.0 * METRES_PER_FOOT,
            Self::Miles => METRES_PER_MILE,
            Self::NauticalMiles => 1852.0,
            Self::Radians => 1f64.to_degrees(),
            Self::Milliseconds => 0.001,
            Self::Minutes => 60.0,
            Self::Hours => 3600.0,
            Self::Days => 86_400.0,
            Self::Knots => M_S_PER_KNOT,
            Self::KilometresPerHour => 1.0 / 3.6,
            Self::MilesPerHour => METRES_PER_MILE / 3600.0,
        }
    }
}

impl std::str::FromStr for Unit {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self> {
        Self::named(text).ok_or_else(|| {
            Problem::error(format!(
                "unknown unit {text:?}: use m, km, ft, us-ft, fl, nm, deg, s, ms, days or hhmmss"
            ))
        })
    }
}
