//! From the aircraft to one receiver, term by term.

use super::screening::screen;
use super::{Air, Bands, Emitter, FREQUENCIES_HZ, Ground, bands, screening_divisor};
use crate::base::{Digest, Result, Xy, Xyz, energy, level_db};
use crate::flight::Instant;
use crate::study::{AirModel, GRASS_KPA_S_M2, GroundModel, PartKind, Project, Stored, Surface, Switches, Weather};
use serde::Serialize;

/// Grid nodes lie on the runway at source height.
pub const MIN_DISTANCE_M: f64 = 10.0;
/// Ground and screening together take no more than this.
pub const GROUND_FLOOR_DB: f64 = -20.0;

/// All that decides a level besides the flight and its source.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Environment {
    pub weather: Weather,
    pub air: AirModel,
    pub ground: GroundModel,
    pub receiver_height_m: f64,
    /// None: flat, at the height of the ARP.
    pub heights: Option<Stored<Surface>>,
    /// None: grass.
    pub cover: Option<Stored<Surface>>,
    pub screening: bool,
    pub lateral_directivity: bool,
    pub doppler: bool,
}

pub struct Receiver<'a> {
    environment: &'a Environment,
    pub at: Xyz,
    normal: Xyz,
    air: Air,
    ground: Ground,
    /// The terrain that can screen, and its highest point.
    screens: Option<(&'a Surface, f64)>,
}

/// One instant's level as a sum. Each spectral term is what it changes in the A-level, in this order.
#[derive(Clone, Debug)]
pub struct Terms {
    pub emission_db: f64,
    pub spreading_db: f64,
    pub air_db: f64,
    pub ground_db: f64,
    pub screening_db: f64,
    pub directivity_db: f64,
    pub lateral_db: f64,
    pub level_db: f64,
    /// A-weighted, at the receiver.
    pub spectrum_db: Bands,
    pub parts_db: Vec<(PartKind, f64)>,
    pub distance_m: f64,
    pub theta_deg: f64,
    pub phi_deg: f64,
    pub psi_deg: f64,
    pub screen: Option<Xyz>,
}

impl Environment {
    pub fn new(project: &Project, surface: &Stored<Surface>, switches: Switches) -> Self {
        Self {
            weather: project.weather,
            air: switches.air.unwrap_or(project.air),
            ground: switches.ground,
            receiver_height_m: project.receiver_height_m,
            heights: project.terrain_height.then(|| surface.clone()),
            cover: project.terrain_surface.then(|| surface.clone()),
            screening: switches.screening && project.terrain_height,
            lateral_directivity: switches.lateral_directivity.unwrap_or(project.lateral_directivity),
            doppler: switches.doppler,
        }
    }

    /// The conditions under which SANC-DB states its key figures.
    pub fn reference(ground: GroundModel) -> Self {
        Self {
            weather: Weather::STANDARD,
            air: AirModel::Iso,
            ground,
            receiver_height_m: super::REFERENCE_MICROPHONE_M,
            heights: None,
            cover: None,
            screening: false,
            lateral_directivity: false,
            doppler: false,
        }
    }

    pub fn digest(&self) -> Digest {
        Digest::of(self)
    }

    pub fn ground_height_m(&self, p: Xy) -> f64 {
        self.heights.as_ref().map_or(0.0, |surface| surface.height_m(p))
    }

    pub fn ground_normal(&self, p: Xy) -> Xyz {
        self.heights.as_ref().map_or(Xyz::new(0.0, 0.0, 1.0), |surface| surface.normal(p))
    }

    pub fn flow_resistivity(&self, p: Xy) -> f32 {
        self.cover.as_ref().map_or(GRASS_KPA_S_M2, |surface| surface.flow_resistivity(p))
    }

    pub fn ground_of(&self, flow_resistivity_kpa_s_m2: f32) -> Ground {
        Ground::new(
            self.ground,
            self.receiver_height_m,
            f64::from(flow_resistivity_kpa_s_m2),
            self.weather.sound_speed_m_s(),
        )
    }

    pub fn receiver(&self, p: Xy) -> Receiver<'_> {
        Receiver {
            environment: self,
            at: p.with_z(self.ground_height_m(p) + self.receiver_height_m),
            normal: self.ground_normal(p),
            air: Air::new(self.air, self.weather),
            ground: self.ground_of(self.flow_resistivity(p)),
            screens: self
                .heights
                .as_deref()
                .filter(|_| self.screening)
                .map(|surface| (surface, f64::from(surface.height_range_m().1))),
        }
    }
}

impl Receiver<'_> {
    pub fn sound_speed_m_s(&self) -> f64 {
        self.environment.weather.sound_speed_m_s()
    }

    /// The model's equation for one instant.
    pub fn hear(&self, emitter: &Emitter, instant: &Instant) -> Result<Terms> {
        let to_receiver = self.at - instant.at;
        // What rounding leaves of no distance has no direction.
        let ray = if to_receiver.length() > 1e-9 { to_receiver.unit() } else { Xyz::default() };
        let distance_m = to_receiver.length().max(MIN_DISTANCE_M);
        let theta_deg = instant.direction.dot(ray).clamp(-1.0, 1.0).acos().to_degrees();
        let sin_psi = if ray.length() > 0.0 { -self.normal.dot(ray) } else { 1.0 };
        let (right, down) = instant.right_and_down();
        let below = down.dot(ray);
        let phi_deg = if below > 1e-12 { below.atan2(right.dot(ray).abs()).to_degrees() } else { 0.0 };
        let screen = self.screens.and_then(|(surface, top_m)| screen(surface, top_m, self.at, instant.at));
        let detour_m = screen.map_or(0.0, |screen| {
            (self.at.distance(screen) + screen.distance(instant.at) - to_receiver.length()).max(0.0)
        });

        let radiator = emitter.radiator(&instant.into(), self.sound_speed_m_s(), self.environment.doppler)?;
        let emission = radiator.spectrum(theta_deg, phi_deg);
        let (directivity_db, lateral_db) = radiator.directivity_db(theta_deg, phi_deg);
        let lateral_db = if self.environment.lateral_directivity { lateral_db } else { 0.0 };
        let (air, ground) =
            (self.air.attenuation_db(distance_m).map(|db| energy(-db)), self.ground.gain(distance_m, sin_psi));
        let floor = energy(GROUND_FLOOR_DB);
        let open = bands(|n| air[n] * ground[n].max(floor));
        let screened = bands(|n| {
            air[n] * (ground[n] / screening_divisor(detour_m, FREQUENCIES_HZ[n], self.sound_speed_m_s())).max(floor)
        });

        let through =
            |spectrum: &Bands, path: &Bands| level_db(spectrum.iter().zip(path).map(|(e, gain)| e * gain).sum());
        let stages_db = [&bands(|_| 1.0), &air, &open, &screened].map(|path| through(&emission, path));
        // A silent source stays silent, and no stage changes it.
        let change_db =
            |stage: usize| if stages_db[stage].is_finite() { stages_db[stage] - stages_db[stage - 1] } else { 0.0 };
        let spreading_db = -20.0 * distance_m.log10();
        let broadband_db = spreading_db + directivity_db + lateral_db;
        Ok(Terms {
            emission_db: stages_db[0],
            spreading_db,
            air_db: change_db(1),
            ground_db: change_db(2),
            screening_db: change_db(3),
            directivity_db,
            lateral_db,
            level_db: stages_db[3] + broadband_db,
            spectrum_db: bands(|n| level_db(emission[n] * screened[n]) + broadband_db),
            parts_db: radiator
                .parts(theta_deg, phi_deg)
                .iter()
                .map(|(kind, spectrum)| (*kind, through(spectrum, &screened) + broadband_db))
                .collect(),
            distance_m,
            theta_deg,
            phi_deg,
            psi_deg: sin_psi.clamp(-1.0, 1.0).asin().to_degrees(),
            screen,
        })
    }
}
