//! What a file is to be in a study.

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
    Points,
    Measured,
    Hours,
    Population,
    Sensitivity,
    Municipalities,
}

impl Role {
    /// In the order of the menu.
    pub const ALL: [Self; 13] = [
        Self::Terrain,
        Self::HardGround,
        Self::BaseMap,
        Self::Tracks,
        Self::Paths,
        Self::Caps,
        Self::Aircraft,
        Self::Points,
        Self::Measured,
        Self::Hours,
        Self::Population,
        Self::Sensitivity,
        Self::Municipalities,
    ];

    /// The roles that shapefiles and GeoJSON can take.
    pub const OF_FEATURES: [Self; 7] = [
        Self::BaseMap,
        Self::Tracks,
        Self::Caps,
        Self::HardGround,
        Self::Population,
        Self::Sensitivity,
        Self::Municipalities,
    ];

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
            Self::Points => "Places",
            Self::Measured => "Measured levels",
            Self::Hours => "Movements by the hour",
            Self::Population => "Population",
            Self::Sensitivity => "Sensitivity levels",
            Self::Municipalities => "Municipalities",
        }
    }

    /// The files that it takes, in words.
    pub fn takes(self) -> &'static str {
        match self {
            Self::Terrain => "Heights above sea level as GeoTIFF, ESRI ASCII or NMGF",
            Self::HardGround => {
                "Polygons of water and paving, as shapefile or GeoJSON, or a grid of flow resistivities"
            }
            Self::BaseMap => "GeoTIFF, PNG or JPEG with a world file, shapefile or GeoJSON",
            Self::Tracks => {
                "sonAIR tracks, profiles and selection lists; lines as shapefile or GeoJSON; single SANC-TE files"
            }
            Self::Paths => "SIMUL path records, or CSV with x, y, z, speed, n1, flaps and gear",
            Self::Caps => {
                "Polygons with a ceiling in metres above the ARP, as shapefile or GeoJSON"
            }
            Self::Aircraft => "CSV of spectra",
            Self::Points => "SANC-TE's file, or CSV with name, x and y",
            Self::Measured => "CSV with name and level",
            Self::Hours => "CSV with combination, hour and flights",
            Self::Population => {
                "STATPOP, CSV with x, y and population, a raster, or polygons with a population"
            }
            Self::Sensitivity => "Polygons with es = I to IV, as shapefile or GeoJSON",
            Self::Municipalities => "Polygons with a name, as shapefile or GeoJSON",
        }
    }
}
