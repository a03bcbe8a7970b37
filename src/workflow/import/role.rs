//! What a file is to be in a study.

use crate::formats::choices::Column;
use crate::formats::population::{COUNT, SENSITIVITY};

/// The part that an imported file takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Terrain,
    HardGround,
    BaseMap,
    /// Tracks, profiles and selection lists.
    Tracks,
    Paths,
    Caps,
    Aircraft,
    Designators,
    Points,
    Measured,
    Hours,
    Traffic,
    Ratings,
    Population,
    Sensitivity,
    Municipalities,
}

impl Role {
    /// In the order of the menu.
    pub const ALL: [Self; 16] = [
        Self::Traffic,
        Self::Terrain,
        Self::HardGround,
        Self::BaseMap,
        Self::Tracks,
        Self::Paths,
        Self::Caps,
        Self::Aircraft,
        Self::Designators,
        Self::Points,
        Self::Measured,
        Self::Hours,
        Self::Population,
        Self::Sensitivity,
        Self::Municipalities,
        Self::Ratings,
    ];

    /// The roles that a file of features can take.
    pub const OF_FEATURES: [Self; 8] = [
        Self::BaseMap,
        Self::Points,
        Self::Tracks,
        Self::Caps,
        Self::HardGround,
        Self::Population,
        Self::Sensitivity,
        Self::Municipalities,
    ];

    /// The names under which its features have an attribute for this purpose, the likeliest first.
    pub fn attribute_names(self, column: Column) -> &'static [&'static str] {
        match (self, column) {
            (Self::Population, Column::Population) => COUNT,
            (Self::Population | Self::Municipalities, Column::Name) => &[
                "municipality",
                "gemeinde",
                "gemeindename",
                "commune",
                "name",
                "nom",
                "gen",
            ],
            (Self::Sensitivity, Column::Value) => SENSITIVITY,
            (Self::Caps, Column::Value) => &["ceiling", "obergrenze", "plafond"],
            (Self::Tracks, Column::Name) => &["sid", "name", "nom"],
            (_, Column::Name) => &["name", "nom", "bezeichnung"],
            _ => &[],
        }
    }

    /// Its name in the window.
    pub fn label(self) -> &'static str {
        match self {
            Self::Terrain => "Terrain",
            Self::HardGround => "Hard ground",
            Self::BaseMap => "Base map",
            Self::Tracks => "Routes and profiles",
            Self::Paths => "Simulator paths",
            Self::Caps => "Altitude caps",
            Self::Aircraft => "An aircraft's spectra",
            Self::Designators => "Designators",
            Self::Points => "Places",
            Self::Measured => "Measured levels",
            Self::Hours => "Movements by the hour",
            Self::Population => "Population",
            Self::Traffic => "Traffic table",
            Self::Ratings => "Ratings",
            Self::Sensitivity => "Sensitivity levels",
            Self::Municipalities => "Municipalities",
        }
    }

    /// The files that it takes, in words.
    pub fn takes(self) -> &'static str {
        match self {
            Self::Terrain => {
                "Heights above sea level as GeoTIFF, SRTM, ESRI ASCII, NMGF or a table"
            }
            Self::HardGround => {
                "Polygons of water and paving in a GIS file, or a grid of flow resistivities"
            }
            Self::BaseMap => {
                "MBTiles, GeoTIFF, PNG or JPEG with a world file, shapefile, GeoPackage, GeoJSON or KML"
            }
            Self::Tracks => {
                "sonAIR tracks, profiles and selection lists; lines in a GIS file; single SANC-TE files"
            }
            Self::Paths => "SIMUL path records, or CSV with x, y, z, speed, n1, flaps and gear",
            Self::Caps => "Polygons with a ceiling in metres above the ARP, in a GIS file",
            Self::Aircraft => "CSV of spectra",
            Self::Traffic => {
                "A table with aircraft, route, and day, evening and night, or hour and flights"
            }
            Self::Ratings => {
                "A table with rating, from and to, and maybe weight, measure and threshold"
            }
            Self::Designators => {
                "A table with designator and anp, and maybe the offsets departure and approach"
            }
            Self::Points => "SANC-TE's file, a table with name, x and y, or points in a GIS file",
            Self::Measured => {
                "A table with name and level, or a station's events with time, LAmax and LAE"
            }
            Self::Hours => "CSV with combination, hour and flights",
            Self::Population => {
                "STATPOP, a census grid, a table with x, y and population, a raster, or polygons with a population"
            }
            Self::Sensitivity => "Polygons with es = I to IV, in a GIS file",
            Self::Municipalities => "Polygons with a name, in a GIS file",
        }
    }
}
