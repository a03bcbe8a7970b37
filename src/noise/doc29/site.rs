//! Where a flight is heard: the aerodrome's air, the terrain, and the method's options.

use super::terms;
use crate::base::{METRES_PER_FOOT, Xy, Xyz};
use crate::flight::doc29::Aerodrome;
use crate::noise::Conditions;
use crate::study::{AirModel, Stored, Surface, Weather};

/// All that decides a level besides the flight and its tables.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Site {
    /// At the height of the ARP.
    pub aerodrome: Aerodrome,
    pub humidity_percent: f64,
    /// None: the tables as they are.
    pub air: Option<AirModel>,
    /// None: flat, at the height of the ARP.
    pub heights: Option<Stored<Surface>>,
    pub receiver_height_m: f64,
    pub bank: bool,
    pub reverse_thrust: bool,
}

impl Site {
    /// That of a project.
    pub fn of(conditions: &Conditions) -> Self {
        let Conditions {
            project,
            surface,
            switches,
        } = conditions;
        let options = switches.doc29;
        Self {
            aerodrome: Aerodrome::of(project, &options),
            humidity_percent: project.weather.humidity_percent,
            air: options.air,
            heights: project.terrain_height.then(|| surface.clone()),
            receiver_height_m: if options.raises_receivers {
                project.receiver_height_m
            } else {
                0.0
            },
            bank: options.bank,
            reverse_thrust: options.reverse_thrust,
        }
    }

    /// As the reference cases have it: flat, with the tables as they are, level wings and receivers on the ground.
    pub fn plain(aerodrome: Aerodrome) -> Self {
        Self {
            aerodrome,
            humidity_percent: Weather::STANDARD.humidity_percent,
            air: None,
            heights: None,
            receiver_height_m: 0.0,
            bank: false,
            reverse_thrust: false,
        }
    }

    /// The air on the aerodrome.
    pub fn weather(&self) -> Weather {
        Weather {
            temperature_c: self.aerodrome.temperature_c,
            humidity_percent: self.humidity_percent,
            pressure_hpa: Weather::STANDARD.pressure_hpa
                * self.aerodrome.air_at(0.0).pressure_ratio,
        }
    }

    /// Above the ARP.
    pub fn ground_height_m(&self, p: Xy) -> f64 {
        self.heights
            .as_ref()
            .map_or(0.0, |surface| surface.height_m(p))
    }

    /// Where one listens at a place.
    pub fn receiver(&self, p: Xy) -> Xyz {
        p.with_z(self.ground_height_m(p) + self.receiver_height_m)
    }

    /// Z, at a height above the ARP.
    pub fn impedance_db(&self, height_m: f64) -> f64 {
        let air = self.aerodrome.air_at(height_m / METRES_PER_FOOT);
        terms::impedance_db(air.pressure_ratio, air.temperature_ratio)
    }
}
