//! The addresses of the services, and the limits that downloads keep to.

use crate::base::{Problem, Result, ensure};
use crate::formats::file;
use serde::{Deserialize, Serialize};
use std::path::Path;

/// What can be downloaded, beside base maps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Airports,
    Terrain,
    Population,
}

impl Source {
    /// In the order of the settings.
    pub const ALL: [Self; 3] = [Self::Airports, Self::Terrain, Self::Population];

    /// Its name in the window.
    pub fn label(self) -> &'static str {
        match self {
            Self::Airports => "Airports",
            Self::Terrain => "Terrain",
            Self::Population => "Population",
        }
    }

    /// Whose data it is, and on which terms.
    pub fn credit(self) -> &'static str {
        match self {
            Self::Airports => {
                "OurAirports, in the public domain, kept by volunteers and not for navigation"
            }
            Self::Terrain => {
                "Mapzen's Terrain Tiles, from SRTM, EU-DEM (Copernicus) and others; credits at github.com/tilezen/joerd"
            }
            Self::Population => {
                "GHS-POP R2023A for 2025, European Commission JRC, CC BY 4.0: a model, and no census"
            }
        }
    }
}

/// All that the user can change about the network.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// Of the folder with `airports.csv` and `runways.csv`.
    pub airports: String,
    /// With `{z}`, `{x}` and `{y}`.
    pub terrain: String,
    /// With `{r}` and `{c}`.
    pub population: String,
    pub cache_mb: u64,
    /// For how long a server may stay silent.
    pub timeout_s: f64,
}

impl Default for Settings {
    fn default() -> Self {
        const PRODUCT: &str = "GHS_POP_E2025_GLOBE_R2023A_4326_3ss";
        Self {
            airports: "https://davidmegginson.github.io/ourairports-data".to_owned(),
            terrain: "https://s3.amazonaws.com/elevation-tiles-prod/terrarium/{z}/{x}/{y}.png"
                .to_owned(),
            population: format!(
                "https://jeodpp.jrc.ec.europa.eu/ftp/jrc-opendata/GHSL/GHS_POP_GLOBE_R2023A/{PRODUCT}/V1-0/tiles/{PRODUCT}_V1_0_R{{r}}_C{{c}}.zip"
            ),
            cache_mb: 1024,
            timeout_s: 30.0,
        }
    }
}

impl Settings {
    /// Where it is asked for.
    pub fn address(&self, source: Source) -> &str {
        match source {
            Source::Airports => &self.airports,
            Source::Terrain => &self.terrain,
            Source::Population => &self.population,
        }
    }

    /// The same, to be changed.
    pub fn address_mut(&mut self, source: Source) -> &mut String {
        match source {
            Source::Airports => &mut self.airports,
            Source::Terrain => &mut self.terrain,
            Source::Population => &mut self.population,
        }
    }

    /// Whether each address could lead to what it is for.
    pub fn check(&self) -> Result<()> {
        for (source, blanks) in
            Source::ALL
                .into_iter()
                .zip([&[][..], &["{z}", "{x}", "{y}"], &["{r}", "{c}"]])
        {
            let address = self.address(source);
            super::host_of(address)?;
            ensure!(
                blanks.iter().all(|blank| address.contains(blank)),
                "the address must hold {}, unlike {address}",
                blanks.join(", ")
            );
        }
        ensure!(
            (0.1..=3600.0).contains(&self.timeout_s),
            "the timeout must lie between 0.1 and 3600 s"
        );
        Ok(())
    }

    /// The usual ones where there is no file.
    pub(super) fn read(path: &Path) -> Result<Self> {
        if !path.exists() {
            return Ok(Self::default());
        }
        file::parse(path, |text| {
            let settings: Self = ron::from_str(text)
                .map_err(|error| Problem::error(&error.code).at_line(error.span.start.line))?;
            settings.check()?;
            Ok(settings)
        })
    }

    /// As `read` takes them.
    pub fn save(&self, path: &Path) -> Result<()> {
        let text = ron::ser::to_string_pretty(self, Default::default()).map_err(Problem::error)?;
        file::save(path, text.as_bytes())
    }
}
