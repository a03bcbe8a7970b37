//! The conditions of a calculation: SANC-TE's project data, and the model's own switches.

use super::Id;
use crate::base::{Result, ensure};
use serde::{Deserialize, Serialize};

/// The settings that results are computed under.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Project {
    pub id: Id<Self>,
    /// The two digits that it has in the names of results.
    pub number: u8,
    pub description: String,
    pub lateral_directivity: bool,
    pub dispersion: bool,
    pub terrain_height: bool,
    pub terrain_surface: bool,
    pub arp_height_m: f64,
    pub receiver_height_m: f64,
    pub air: AirModel,
    pub quantity: Quantity,
    pub weather: Weather,
    pub wind_from_deg: f64,
    pub wind_speed_m_s: f64,
}

/// What a procedure grid holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Quantity {
    /// LAE, which scenarios sum to Leq.
    Exposure,
    /// LAmax, which scenarios average to LAmax (68/2).
    Maximum,
}

/// The atmosphere, which is the same everywhere.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Weather {
    pub temperature_c: f64,
    pub humidity_percent: f64,
    pub pressure_hpa: f64,
}

impl Weather {
    pub const STANDARD: Self = Self {
        temperature_c: 15.0,
        humidity_percent: 70.0,
        pressure_hpa: 1013.25,
    };

    pub fn sound_speed_m_s(self) -> f64 {
        331.3 * (1.0 + self.temperature_c / 273.15).sqrt()
    }
}

/// Whose formula gives the absorption.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum AirModel {
    /// ISO 9613-1
    Iso,
    /// SAE ARP 866A
    Sae,
    /// No absorption
    None,
}

impl AirModel {
    pub const ALL: [Self; 3] = [Self::Iso, Self::Sae, Self::None];

    pub fn label(self) -> &'static str {
        match self {
            Self::Iso => "ISO 9613-1",
            Self::Sae => "SAE ARP 866A",
            Self::None => "none",
        }
    }
}

/// How the ground changes a level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum GroundModel {
    /// Spherical-wave reflection on the ground's impedance
    #[default]
    Impedance,
    /// Lateral attenuation of SAE AIR 5662
    Sae5662,
    /// Lateral attenuation of SAE AIR 1751
    Sae1751,
    /// The mean gain over grass, at every angle
    Mean,
    /// Free field
    None,
    /// The ground attenuation of the German AzB, by octave
    Azb,
    /// The empirical ground attenuation of Empa's FLULA2
    Flula2,
}

impl GroundModel {
    pub const ALL: [Self; 7] = [
        Self::Impedance,
        Self::Sae5662,
        Self::Sae1751,
        Self::Azb,
        Self::Flula2,
        Self::Mean,
        Self::None,
    ];

    pub fn label(self) -> &'static str {
        match self {
            Self::Impedance => "impedance",
            Self::Sae5662 => "sae5662",
            Self::Sae1751 => "sae1751",
            Self::Azb => "azb",
            Self::Flula2 => "flula2",
            Self::Mean => "mean",
            Self::None => "none",
        }
    }
}

/// Settings that SANC-TE does not know, and overrides of those that it does. None follows the project.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Switches {
    pub ground: GroundModel,
    pub air: Option<AirModel>,
    pub screening: bool,
    pub dispersion: Option<bool>,
    pub lateral_directivity: Option<bool>,
    /// Shifts the spectra of partial and tabulated sources.
    pub doppler: bool,
    #[serde(default)]
    pub method: MethodChoice,
    #[serde(default)]
    pub doc29: Doc29Options,
}

/// Which method flies an aircraft that has the data of both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum MethodChoice {
    #[default]
    Spectral,
    Doc29,
}

impl MethodChoice {
    pub const ALL: [Self; 2] = [Self::Spectral, Self::Doc29];

    pub fn label(self) -> &'static str {
        match self {
            Self::Spectral => "Spectral simulation",
            Self::Doc29 => "ECAC Doc 29",
        }
    }
}

/// What only Doc 29 asks for. Its temperature and elevation are the project's.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Doc29Options {
    /// The absorption that the tables are converted to. None leaves them as they are.
    pub air: Option<AirModel>,
    /// Whether the bank in turns changes the sound to the side.
    pub bank: bool,
    /// The directive's extra level on the landing roll.
    pub reverse_thrust: bool,
    /// Whether receivers stand at the project's height. The tables hold a microphone already.
    pub raises_receivers: bool,
    pub headwind_m_s: f64,
    /// The pressure at sea level.
    pub qnh_hpa: f64,
}

impl Default for Doc29Options {
    fn default() -> Self {
        Self {
            air: None,
            bank: true,
            reverse_thrust: false,
            raises_receivers: false,
            headwind_m_s: 8.0 * crate::base::M_S_PER_KNOT,
            qnh_hpa: Weather::STANDARD.pressure_hpa,
        }
    }
}

impl Doc29Options {
    /// What a choice of `air` is called.
    pub fn air_label(air: Option<AirModel>) -> &'static str {
        match air {
            None => "that of the tables",
            Some(AirModel::Iso) => "SAE ARP 5534",
            Some(other) => other.label(),
        }
    }

    /// Whether its weather is possible.
    pub fn check(&self) -> Result<()> {
        let Self {
            headwind_m_s,
            qnh_hpa,
            ..
        } = *self;
        ensure!(
            headwind_m_s.abs() <= 25.0,
            "the headwind must lie between −25 and 25 m/s, not {headwind_m_s}"
        );
        ensure!(
            (850.0..=1100.0).contains(&qnh_hpa),
            "QNH must lie between 850 and 1100 hPa, not {qnh_hpa}"
        );
        Ok(())
    }
}

impl Default for Switches {
    fn default() -> Self {
        Self {
            ground: GroundModel::Impedance,
            air: None,
            screening: true,
            dispersion: None,
            lateral_directivity: None,
            doppler: false,
            method: MethodChoice::default(),
            doc29: Doc29Options::default(),
        }
    }
}

impl Project {
    /// Exposures in the standard atmosphere, with dispersion.
    pub fn standard(number: u8) -> Self {
        Self {
            id: Id::NEW,
            number,
            description: "Standard atmosphere, with dispersion".to_owned(),
            lateral_directivity: false,
            dispersion: true,
            terrain_height: true,
            terrain_surface: true,
            arp_height_m: 0.0,
            receiver_height_m: 4.0,
            air: AirModel::Iso,
            quantity: Quantity::Exposure,
            weather: Weather::STANDARD,
            wind_from_deg: 0.0,
            wind_speed_m_s: 0.0,
        }
    }

    /// Whether its heights and weather are possible.
    pub fn check(&self) -> Result<()> {
        let Weather {
            temperature_c,
            humidity_percent,
            pressure_hpa,
        } = self.weather;
        ensure!(self.number < 100, "a project's number has two digits");
        ensure!(
            (-60.0..=60.0).contains(&temperature_c),
            "the temperature T0 must lie between −60 and 60 °C, not {temperature_c}"
        );
        ensure!(
            (0.0..=100.0).contains(&humidity_percent),
            "the humidity R0 must lie between 0 and 100 %, not {humidity_percent}"
        );
        ensure!(
            (300.0..=1200.0).contains(&pressure_hpa),
            "the pressure P0 must lie between 300 and 1200 hPa, not {pressure_hpa}"
        );
        ensure!(
            (0.0..=100.0).contains(&self.receiver_height_m),
            "the receiver height HAS must lie between 0 and 100 m, not {}",
            self.receiver_height_m
        );
        ensure!(
            self.arp_height_m.abs() < 9000.0,
            "the ARP cannot lie {} m above the sea",
            self.arp_height_m
        );
        Ok(())
    }
}
