//! The one interface to all three source models.

use super::partial::{RunningPart, n1_range};
use super::{A_WEIGHTING_DB, Bands, CalibratedState, bands, lateral_directivity_db, tabulated};
use crate::base::{Problem, Result, energy, ensure, lerp};
use crate::flight::Instant;
use crate::study::{
    Aircraft, BANDS, ConfigurationTable, GroundModel, PartKind, Setting, SourceModel, State,
};
use std::sync::{Arc, LazyLock, OnceLock};

/// A source, ready to sound over one ground model. Its states are calibrated on first use.
#[derive(Debug)]
pub struct Emitter {
    pub source: Arc<Aircraft>,
    ground: GroundModel,
    states: Vec<OnceLock<CalibratedState>>,
}

/// How the aircraft is being flown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Operation {
    pub state: State,
    /// Through the air.
    pub speed_m_s: f64,
    pub setting: Option<Setting>,
}

impl From<&Instant> for Operation {
    fn from(instant: &Instant) -> Self {
        Self {
            state: instant.state,
            speed_m_s: instant.airspeed_m_s(),
            setting: instant.setting,
        }
    }
}

/// A source in one operation: what is left to know is the direction.
pub struct Radiator<'a> {
    model: Running<'a>,
    mach: f64,
    doppler: bool,
}

enum Running<'a> {
    State(&'a CalibratedState),
    Parts(Vec<RunningPart<'a>>),
    Table {
        table: &'a ConfigurationTable,
        speed_m_s: f64,
        n1_percent: f64,
    },
}

impl Emitter {
    pub fn new(source: Arc<Aircraft>, ground: GroundModel) -> Self {
        Self {
            states: source.states().iter().map(|_| OnceLock::new()).collect(),
            source,
            ground,
        }
    }

    /// One of a SANC-DB source's states.
    pub fn calibrated(&self, state: State) -> Result<&CalibratedState> {
        let records = self.source.states();
        let index = records.iter().position(|record| record.state == state);
        let index = index.ok_or_else(|| {
            Problem::error(format!(
                "aircraft {} lacks state {state}",
                self.source.number
            ))
        })?;
        Ok(self.states[index].get_or_init(|| CalibratedState::new(&records[index], self.ground)))
    }

    /// The source as it sounds in one operation.
    pub fn radiator(
        &self,
        operation: &Operation,
        sound_speed_m_s: f64,
        doppler: bool,
    ) -> Result<Radiator<'_>> {
        let speed_m_s = operation.speed_m_s;
        let setting = || {
            ensure!(
                speed_m_s < sound_speed_m_s,
                "the speed of {speed_m_s:.1} m/s is not below the speed of sound, {sound_speed_m_s:.1} m/s"
            );
            operation.setting.ok_or_else(|| {
                Problem::error(format!(
                    "aircraft {} needs N1, flaps and gear",
                    self.source.number
                ))
            })
        };
        let model = match &self.source.model {
            SourceModel::Absent => return Err(Problem::error("it has no spectra")),
            SourceModel::States(_) => Running::State(self.calibrated(operation.state)?),
            SourceModel::Partial(parts) => Running::Parts(
                parts
                    .iter()
                    .map(|part| RunningPart::new(part, operation, setting()?))
                    .collect::<Result<_>>()?,
            ),
            SourceModel::Tabulated(tables) => Running::Table {
                table: tabulated::table_for(tables, setting()?)?,
                speed_m_s,
                n1_percent: setting()?.n1_percent,
            },
        };
        Ok(Radiator {
            model,
            mach: speed_m_s / sound_speed_m_s,
            doppler,
        })
    }
}

impl Radiator<'_> {
    /// A-weighted energy at 1 m toward θ and φ, before `directivity_db`.
    pub fn spectrum(&self, theta_deg: f64, phi_deg: f64) -> Bands {
        let unweighted = match &self.model {
            Running::State(state) => return state.emission,
            Running::Parts(parts) => parts.iter().fold(bands(|_| 0.0), |sum, part| {
                let gain = part.gain(self.mach, theta_deg, phi_deg);
                bands(|n| sum[n] + part.spectrum[n] * gain)
            }),
            Running::Table {
                table,
                speed_m_s,
                n1_percent,
            } => tabulated::spectrum(table, [*speed_m_s, *n1_percent, theta_deg, phi_deg]),
        };
        self.heard(unweighted, theta_deg)
    }

    /// The spectrum of each partial source; none for the other models.
    pub fn parts(&self, theta_deg: f64, phi_deg: f64) -> Vec<(PartKind, Bands)> {
        let Running::Parts(parts) = &self.model else {
            return Vec::new();
        };
        let spectrum = |part: &RunningPart| {
            let gain = part.gain(self.mach, theta_deg, phi_deg);
            (
                part.part.kind,
                self.heard(part.spectrum.map(|energy| energy * gain), theta_deg),
            )
        };
        parts.iter().map(spectrum).collect()
    }

    /// D(θ) and I(φ). The other models carry their directivity in the spectrum.
    pub fn directivity_db(&self, theta_deg: f64, phi_deg: f64) -> (f64, f64) {
        match &self.model {
            Running::State(state) => (
                state.directivity_db(theta_deg),
                lateral_directivity_db(state.record.directivity_class, phi_deg),
            ),
            _ => (0.0, 0.0),
        }
    }

    /// What the user should know about this operation.
    pub fn warning(&self, operation: &Operation) -> Option<String> {
        let outside = |what: &str, unit: &str, value: f64, (low, high): (f64, f64)| {
            (value < low - 1e-9 || value > high + 1e-9)
                .then(|| format!("{what} leaves the aircraft's range of {low} to {high} {unit}: the edge value holds"))
        };
        let ends = |axis: &[f64]| (axis[0], axis[axis.len() - 1]);
        match &self.model {
            Running::State(state) => state.warning.clone(),
            Running::Parts(parts) => {
                let mut engines = parts
                    .iter()
                    .filter(|running| running.part.enabled && running.part.kind.is_engine());
                engines.find_map(|running| {
                    outside(
                        "N1",
                        "%",
                        operation.setting?.n1_percent,
                        n1_range(running.part),
                    )
                })
            }
            Running::Table {
                table,
                speed_m_s,
                n1_percent,
            } => (outside("the speed", "m/s", *speed_m_s, ends(&table.axes[0])))
                .or_else(|| outside("N1", "%", *n1_percent, ends(&table.axes[1])))
                .or_else(|| {
                    [0.0, 180.0].into_iter().find_map(|theta_deg| {
                        outside("θ", "degrees", theta_deg, ends(&table.axes[2]))
                    })
                }),
        }
    }

    /// Shifts the spectrum by the Doppler factor, if switched on, and weights it. The shift moves energy and adds
    /// none: convective amplification is already in the source's equations.
    fn heard(&self, unweighted: Bands, theta_deg: f64) -> Bands {
        static WEIGHTS: LazyLock<Bands> = LazyLock::new(|| A_WEIGHTING_DB.map(energy));
        if !self.doppler {
            return bands(|n| unweighted[n] * WEIGHTS[n]);
        }
        let shift = -10.0 * (1.0 - self.mach * theta_deg.to_radians().cos()).log10();
        bands(|n| {
            let from = (n as f64 - shift).clamp(0.0, (BANDS - 1) as f64);
            let low = (from as usize).min(BANDS - 2);
            lerp(unweighted[low], unweighted[low + 1], from - low as f64) * WEIGHTS[n]
        })
    }
}
