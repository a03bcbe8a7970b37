//! The air over an aerodrome.

use crate::base::{M_S_PER_KNOT, METRES_PER_FOOT};
use crate::study::{Doc29Options, Project, Weather};

const LAPSE_RANKINE_FT: f64 = 0.003_566;
const SEA_LEVEL_RANKINE: f64 = 518.67;
const PRESSURE_EXPONENT: f64 = 5.256;

/// All that a profile depends on, beside the aircraft and its steps.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct Aerodrome {
    pub elevation_m: f64,
    pub temperature_c: f64,
    /// The pressure at sea level.
    pub qnh_hpa: f64,
    pub headwind_m_s: f64,
    /// Of the runway, positive for a take-off uphill.
    pub gradient: f64,
}

/// The air at one height.
#[derive(Clone, Copy, Debug)]
pub struct AirState {
    pub temperature_c: f64,
    /// θ, against 15 °C.
    pub temperature_ratio: f64,
    /// δ, against 1013.25 hPa.
    pub pressure_ratio: f64,
    pub pressure_altitude_ft: f64,
}

impl Aerodrome {
    /// At sea level, in the standard atmosphere, with Doc 29's headwind of 8 kt.
    pub fn standard() -> Self {
        Self::of(&Project::standard(0), &Doc29Options::default())
    }

    /// At the height of the project's ARP, with a level runway.
    pub fn of(project: &Project, options: &Doc29Options) -> Self {
        Self {
            elevation_m: project.arp_height_m,
            temperature_c: project.weather.temperature_c,
            qnh_hpa: options.qnh_hpa,
            headwind_m_s: options.headwind_m_s,
            gradient: 0.0,
        }
    }

    /// The air at a height above it.
    pub fn air_at(&self, height_ft: f64) -> AirState {
        let temperature_c = self.temperature_c - LAPSE_RANKINE_FT / 1.8 * height_ft;
        let altitude_ft = self.elevation_m / METRES_PER_FOOT + height_ft;
        let at_sea_level =
            (self.qnh_hpa / Weather::STANDARD.pressure_hpa).powf(1.0 / PRESSURE_EXPONENT);
        let root = at_sea_level - LAPSE_RANKINE_FT * altitude_ft / SEA_LEVEL_RANKINE;
        AirState {
            temperature_c,
            temperature_ratio: (temperature_c + 273.15) / 288.15,
            pressure_ratio: root.powf(PRESSURE_EXPONENT),
            pressure_altitude_ft: SEA_LEVEL_RANKINE / LAPSE_RANKINE_FT * (1.0 - root),
        }
    }

    pub(super) fn headwind_kt(&self) -> f64 {
        self.headwind_m_s / M_S_PER_KNOT
    }
}

impl AirState {
    /// The true airspeed at a calibrated one.
    pub fn true_kt(&self, calibrated_kt: f64) -> f64 {
        calibrated_kt / self.root_density()
    }

    /// The reverse.
    pub fn calibrated_kt(&self, true_kt: f64) -> f64 {
        true_kt * self.root_density()
    }

    fn root_density(&self) -> f64 {
        (self.pressure_ratio / self.temperature_ratio).sqrt()
    }
}
