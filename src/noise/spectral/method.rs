//! The spectral method as the engine sees it.

use super::fast::FastEngine;
use super::{Emitter, Environment, SpectralCase, reference};
use crate::base::{Cache, Digest, Digester, Problem, Progress, Result, Xy};
use crate::noise::{
    Case, Conditions, Effort, Footprint, InstructionSet, Method, Receivers, Settings,
};
use crate::study::{Aircraft, GroundModel};
use std::sync::Arc;

/// Computes lattices with the fast engine, and lists of points with the reference engine.
pub struct Spectral {
    emitters: Cache<Emitter>,
    fast: FastEngine,
}

fn environment(conditions: &Conditions) -> Environment {
    Environment::new(
        &conditions.project,
        &conditions.surface,
        conditions.switches,
    )
}

fn emitter_key(source: &Aircraft, ground: GroundModel) -> Digest {
    Digest::of(&(source.number, &source.model, ground))
}

impl Spectral {
    /// With empty caches.
    pub fn new(instructions: InstructionSet) -> Self {
        Self {
            emitters: Cache::new(4096, |_| 1),
            fast: FastEngine::new(instructions),
        }
    }

    /// The aircraft's source, calibrated for this ground. It may be shared with one of another name.
    pub fn emitter(&self, source: &Arc<Aircraft>, ground: GroundModel) -> Arc<Emitter> {
        self.emitters.get_or_make(emitter_key(source, ground), || {
            Emitter::new(Arc::clone(source), ground)
        })
    }

    /// For the histories and terms that only this method has.
    pub fn case(&self, case: &Case) -> SpectralCase {
        let ground = case.conditions.switches.ground;
        SpectralCase {
            flight: Arc::clone(&case.flight),
            emitter: self.emitter(&case.source, ground),
            emitter_key: emitter_key(&case.source, ground),
            environment: Arc::new(environment(&case.conditions)),
            quantity: case.quantity,
            keys: case.keys,
        }
    }
}

fn at_points(cases: &[SpectralCase], points: &[Xy], progress: &Progress) -> Result<Vec<Footprint>> {
    let events = reference::events(cases, points, progress)?;
    let footprint = |case: &SpectralCase| Footprint {
        flight: case.keys.whole,
        quantity: case.quantity,
        energies: events[&case.keys.whole]
            .iter()
            .map(|event| event.energy(case.quantity) as f32)
            .collect(),
    };
    Ok(cases.iter().map(footprint).collect())
}

impl Method for Spectral {
    fn name(&self) -> &'static str {
        "spectral simulation"
    }

    fn takes(&self, source: &Aircraft, _: &Conditions) -> bool {
        source.has_spectra()
    }

    fn digest(&self, source: &Aircraft, conditions: &Conditions) -> Digest {
        let emitter = emitter_key(source, conditions.switches.ground);
        Digester::default()
            .digest(emitter)
            .digest(environment(conditions).digest())
            .finish()
    }

    /// Tries the source on the whole flight, so that the engines meet no operation that it cannot sound.
    fn check(&self, case: &Case) -> Result<Vec<String>> {
        let source = &case.source;
        let emitter = self.emitter(source, case.conditions.switches.ground);
        let sound_speed_m_s = case.conditions.project.weather.sound_speed_m_s();
        let about = |text: &str| format!("aircraft {} ({}): {text}", source.number, source.name);
        let mut warnings = Vec::new();
        let mut tried_states = Vec::new();
        for piece in case.flight.paths.iter().flat_map(|path| &path.pieces) {
            if !source.needs_settings() {
                if tried_states.contains(&piece.state) {
                    continue;
                }
                tried_states.push(piece.state);
            }
            for instant in [piece.instant(0.0), piece.instant(1.0)] {
                let operation = (&instant).into();
                let radiator = emitter.radiator(&operation, sound_speed_m_s, false);
                let radiator = radiator.map_err(|problem| {
                    Problem::error(format!(
                        "at S = {:.0} m, {}",
                        instant.s_m,
                        about(&problem.cause)
                    ))
                })?;
                if let Some(warning) = radiator.warning(&operation).map(|text| about(&text))
                    && !warnings.contains(&warning)
                {
                    warnings.push(warning);
                }
            }
        }
        Ok(warnings)
    }

    fn settings(&self, conditions: &Conditions, fleet: &[Arc<Aircraft>]) -> Settings {
        let Conditions {
            project, switches, ..
        } = conditions;
        let environment = environment(conditions);

        let weather = project.weather;
        let mut settings = Settings::default();
        settings.stated.extend([
            ("ground", environment.ground.label().to_owned()),
            ("air", environment.air.label().to_owned()),
            (
                "weather",
                format!(
                    "{} degrees C, {} %, {} hPa",
                    weather.temperature_c, weather.humidity_percent, weather.pressure_hpa
                ),
            ),
            (
                "receiver height",
                format!("{} m", project.receiver_height_m),
            ),
        ]);
        settings.state_switch("terrain height", project.terrain_height);
        settings.state_switch("terrain surface", project.terrain_surface);
        settings.state_switch("screening", environment.screening);
        settings.state_switch(
            "dispersion",
            switches.dispersion.unwrap_or(project.dispersion),
        );
        settings.state_switch("lateral directivity", environment.lateral_directivity);
        if fleet.iter().any(|source| source.needs_settings()) {
            settings.state_switch("doppler", environment.doppler);
        }
        if project.wind_speed_m_s != 0.0 {
            let wind = format!(
                "the wind of {} m/s (WS0) is not modelled",
                project.wind_speed_m_s
            );
            settings.unhonoured.push(wind.clone());
            settings.warnings.push(wind);
        }
        let departures = [
            (environment.air != project.air, "SAT is overridden"),
            (
                switches
                    .dispersion
                    .is_some_and(|on| on != project.dispersion),
                "DSP is overridden",
            ),
            (
                environment.lateral_directivity != project.lateral_directivity,
                "DIR is overridden",
            ),
            (
                project.terrain_height && !environment.screening,
                crate::grid::note::NO_SCREENING,
            ),
            (
                project.terrain_surface && environment.ground != GroundModel::Impedance,
                "TERR: this ground model ignores the flow resistivity",
            ),
        ];
        settings.unhonoured.extend(
            departures
                .into_iter()
                .filter(|(applies, _)| *applies)
                .map(|(_, text)| text.to_owned()),
        );
        settings
    }

    fn footprints(
        &self,
        cases: &[Case],
        at: &Receivers,
        effort: Effort,
        progress: &Progress,
    ) -> Result<Vec<Footprint>> {
        let cases: Vec<SpectralCase> = cases.iter().map(|case| self.case(case)).collect();
        match at {
            Receivers::Lattice(lattice) => self.fast.footprints(&cases, *lattice, effort, progress),
            Receivers::Points(points) => at_points(&cases, points, progress),
        }
    }

    fn audience(
        &self,
        listening: &crate::noise::Listening,
    ) -> Result<Box<dyn crate::noise::Audience>> {
        let ground = listening.conditions.switches.ground;
        let emitter = self.emitter(listening.source, ground);
        self.fast.audience(
            listening,
            environment(listening.conditions),
            &emitter,
            emitter_key(listening.source, ground),
        )
    }
}
