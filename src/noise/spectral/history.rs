//! The spectral method's levels over time: at a point, and on a source's reference overflight.

use super::reference::STEP;
use super::{Emitter, Environment, Operation, REFERENCE_MICROPHONE_M, SpectralCase};
use crate::base::{Result, Xy, energy, level_db};
use crate::flight::{Path, Piece};
use crate::noise::{History, Trace};
use crate::study::{GroundModel, KeyFigures, Quantity};

impl History {
    /// At the reference engine's own steps.
    pub fn of(
        environment: &Environment,
        emitter: &Emitter,
        path: &Path,
        point: Xy,
    ) -> Result<Self> {
        Self::in_steps(environment, emitter, path, point, STEP)
    }

    fn in_steps(
        environment: &Environment,
        emitter: &Emitter,
        path: &Path,
        point: Xy,
        step: f64,
    ) -> Result<Self> {
        let trace = Trace::of(&environment.receiver(point), emitter, path, step)?;
        let [lae_db, lamax_db] = [Quantity::Exposure, Quantity::Maximum]
            .map(|quantity| level_db(trace.energy(quantity)));
        Ok(Self {
            trace,
            weight: path.weight,
            lae_db,
            lamax_db,
            sound_speed_m_s: environment.weather.sound_speed_m_s(),
        })
    }
}

/// The energy of the backbone alone, in coarse steps: enough to rank flights.
pub fn rough_energy(case: &SpectralCase, point: Xy) -> Result<f64> {
    let trace = Trace::of(
        &case.environment.receiver(point),
        &case.emitter,
        &case.flight.paths[0],
        4.0 * STEP,
    )?;
    Ok(trace.energy(case.quantity))
}

/// A straight, level flight over a microphone under SANC-DB's reference conditions.
pub struct Overflight {
    pub history: History,
    pub figures: KeyFigures,
}

impl Overflight {
    /// At this distance above the microphone.
    pub fn simulate(
        emitter: &Emitter,
        ground: GroundModel,
        operation: Operation,
        distance_m: f64,
    ) -> Result<Self> {
        let Operation {
            state,
            speed_m_s,
            setting,
        } = operation;
        let piece = Piece::overflight(
            1000.0 * distance_m,
            REFERENCE_MICROPHONE_M + distance_m,
            speed_m_s.max(1.0),
            state,
            setting,
        );
        // THETA and ETA hang on the place of a flat peak, which needs finer steps than its level does.
        let history = History::in_steps(
            &Environment::reference(ground),
            emitter,
            &Path::alone(vec![piece]),
            Xy::ZERO,
            STEP / 4.0,
        )?;
        let peak_s = history.trace.peak().time_s;
        let before = history.trace.exposure_until(peak_s) / energy(history.lae_db);
        let theta_deg = distance_m.atan2(-peak_s * piece.speed_m_s[0]).to_degrees();
        Ok(Self {
            figures: KeyFigures {
                lamax_db: history.lamax_db,
                lae_db: history.lae_db,
                theta_deg,
                eta: 2.0 * before - 1.0,
            },
            history,
        })
    }
}
