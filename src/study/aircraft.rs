//! An aircraft as a source of sound.

use super::anp::AnpType;
use super::{ConfigurationTable, MethodChoice, Part, State, Stored};
use crate::base::{KG_PER_POUND, Problem, Result, ensure};
use serde::{Deserialize, Serialize};

/// Third octaves from 50 Hz to 10 kHz.
pub const BANDS: usize = 24;
/// Swiss law calls an aircraft small up to this take-off mass.
const HEAVIEST_SMALL_KG: f64 = 8618.0;

/// A type of aircraft, with the data of its sound.
#[derive(Clone, Debug, PartialEq)]
pub struct Aircraft {
    pub id: super::Id<Self>,
    /// Its ID in SANC-DB, by which SANC-TE's files name it.
    pub number: u32,
    /// The short type name, such as `A320`.
    pub name: String,
    pub description: String,
    pub engine: String,
    /// The file that it was read from.
    pub file: String,
    pub max_take_off_mass_kg: f64,
    pub source_height_m: f64,
    pub category: Category,
    /// Whether its levels are invented. Results say so.
    pub is_made_up: bool,
    /// What the spectral method computes it from.
    pub model: SourceModel,
    /// What Doc 29 computes it from.
    pub anp: Option<Stored<AnpType>>,
}

/// The kinds of traffic that Swiss law rates apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Category {
    Large,
    Small,
    MilitaryJet,
    MilitaryPropeller,
}

/// The data that an aircraft's sound is computed from.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub enum SourceModel {
    /// SANC-DB: four key figures and a spectrum per flight state.
    States(Vec<StateRecord>),
    /// SIMUL: jet, fan, high-lift devices and gear.
    Partial(Vec<Part>),
    /// SIMUL2: measured spectra, one table per configuration.
    Tabulated(Stored<Vec<ConfigurationTable>>),
    /// No spectra: it flies by Doc 29 alone.
    Absent,
}

/// One flight state of a SANC-DB record.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StateRecord {
    pub state: State,
    pub description: String,
    pub spectral_class: u32,
    pub air_slope_db_km: f64,
    pub directivity_class: u8,
    pub figures: KeyFigures,
    /// PERF1: the roll in metres on the runway, else the rate of climb in m/s.
    pub roll_m_or_climb_m_s: f64,
    pub speed_m_s: f64,
    pub thrust_percent: f64,
    /// Unweighted, at 305 m, with 70 dB at 1 kHz.
    pub spectrum_db: [f64; BANDS],
}

/// What the reference overflight gives.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct KeyFigures {
    pub lamax_db: f64,
    pub lae_db: f64,
    pub theta_deg: f64,
    pub eta: f64,
}

impl Category {
    pub const ALL: [Self; 4] = [
        Self::Large,
        Self::Small,
        Self::MilitaryJet,
        Self::MilitaryPropeller,
    ];

    /// From what SANC-DB states.
    pub fn guess(max_take_off_mass_kg: f64, directivity_class: u8) -> Self {
        match directivity_class {
            5 => Self::MilitaryJet,
            _ if max_take_off_mass_kg <= HEAVIEST_SMALL_KG => Self::Small,
            _ => Self::Large,
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Large => "large aircraft",
            Self::Small => "small aircraft",
            Self::MilitaryJet => "military jet",
            Self::MilitaryPropeller => "military propeller",
        }
    }
}

impl StateRecord {
    /// Whether its figures are possible.
    pub fn check(&self) -> Result<()> {
        let KeyFigures {
            lamax_db,
            lae_db,
            theta_deg,
            eta,
        } = self.figures;
        ensure!(
            (10..100).contains(&self.state.0),
            "{} is no flight state: those run from 10 to 99",
            self.state
        );
        ensure!(
            (0.0..=160.0).contains(&lamax_db) && (0.0..=170.0).contains(&lae_db),
            "LAMAX {lamax_db} and LAE {lae_db} are not levels in dB at 305 m"
        );
        ensure!(
            (0.0..=180.0).contains(&theta_deg),
            "THETA must lie between 0 and 180°, not {theta_deg}"
        );
        ensure!(eta.abs() <= 1.0, "ETA must lie between −1 and 1, not {eta}");
        ensure!(
            self.spectrum_db
                .iter()
                .all(|level| (-100.0..=200.0).contains(level)),
            "a band level lies outside −100 to 200 dB"
        );
        Ok(())
    }
}

impl Aircraft {
    /// A type that flies by Doc 29 alone. It has no number yet.
    pub fn of_anp(name: &str, anp: AnpType) -> Self {
        let max_take_off_mass_kg = (anp.max_take_off_lb * KG_PER_POUND).round();
        Self {
            id: super::Id::NEW,
            number: 0,
            name: name.to_owned(),
            description: anp.description.clone(),
            engine: format!("{} × {}", anp.engine_count, anp.engine.label()),
            file: String::new(),
            max_take_off_mass_kg,
            source_height_m: 0.0,
            category: Category::guess(max_take_off_mass_kg, 0),
            is_made_up: Self::is_described_as_made_up(&anp.description),
            model: SourceModel::Absent,
            anp: Some(Stored::new(anp)),
        }
    }

    /// Empty for partial and tabulated sources, which follow N1, flaps and gear instead.
    pub fn states(&self) -> &[StateRecord] {
        match &self.model {
            SourceModel::States(states) => states,
            _ => &[],
        }
    }

    /// Whether it follows N1, flaps and gear, and not flight states.
    pub fn needs_settings(&self) -> bool {
        matches!(
            self.model,
            SourceModel::Partial(_) | SourceModel::Tabulated(_)
        )
    }

    /// Whether the spectral method can fly it.
    pub fn has_spectra(&self) -> bool {
        !matches!(self.model, SourceModel::Absent)
    }

    /// Its ANP data, for what cannot do without them.
    pub fn anp_data(&self) -> Result<&AnpType> {
        self.anp
            .as_deref()
            .ok_or_else(|| Problem::error(format!("{} has no ANP data", self.name)))
    }

    /// Its ANP data, if it flies by Doc 29 under this choice.
    pub fn by_doc29(&self, choice: MethodChoice) -> Option<&Stored<AnpType>> {
        if self.has_spectra() && choice == MethodChoice::Spectral {
            return None;
        }
        self.anp.as_ref()
    }

    /// Whether a file's description calls the levels made up. SANC-DB has no other way to say so.
    pub fn is_described_as_made_up(description: &str) -> bool {
        description.to_lowercase().contains("made-up")
    }

    /// Whether it weighs over 8618 kg. For civil aircraft the category decides, since the user can set that.
    pub fn is_large(&self) -> bool {
        match self.category {
            Category::Large => true,
            Category::Small => false,
            Category::MilitaryJet | Category::MilitaryPropeller => {
                self.max_take_off_mass_kg > HEAVIEST_SMALL_KG
            }
        }
    }

    /// Whether it could not fly at this speed, as an airliner cannot at a helicopter's.
    pub fn is_faster_than(&self, speed_m_s: f64) -> bool {
        const SLOWEST_AIRLINER_M_S: f64 = 60.0;
        self.category == Category::Large && speed_m_s < SLOWEST_AIRLINER_M_S
    }

    pub fn is_helicopter(&self) -> bool {
        self.states()
            .iter()
            .any(|record| record.directivity_class == 4)
    }

    /// The state itself, else the lowest of its phase.
    pub fn in_phase(&self, state: State) -> Option<&StateRecord> {
        let same_phase = self
            .states()
            .iter()
            .filter(|record| record.state.phase() == state.phase());
        same_phase.min_by_key(|record| (record.state != state, record.state))
    }

    /// What stands in for `state`: its own phase, or continuous climb for cruise.
    pub fn record_for(&self, state: State) -> Option<&StateRecord> {
        match self.in_phase(state) {
            None if state.phase() == State::CRUISE => self.in_phase(State::CLIMB),
            record => record,
        }
    }

    /// The nearest state that this source has, for profiles whose states were derived and not given.
    pub fn nearest_state(&self, state: State) -> State {
        let landing = state >= State(50);
        let same_side = self
            .states()
            .iter()
            .filter(|record| (record.state >= State(50)) == landing);
        let nearest = || same_side.min_by_key(|record| record.state.0.abs_diff(state.0));
        self.record_for(state)
            .or_else(nearest)
            .map_or(state, |record| record.state)
    }

    /// Whether its data is whole and possible.
    pub fn check(&self) -> Result<()> {
        ensure!(
            (0.0..=100.0).contains(&self.source_height_m),
            "the source height SH must lie between 0 and 100 m"
        );
        ensure!(
            (0.0..1e7).contains(&self.max_take_off_mass_kg),
            "the take-off mass must lie between 0 and 10 000 t"
        );
        if let Some(anp) = &self.anp {
            anp.check()?;
        }
        match &self.model {
            SourceModel::Absent => {
                ensure!(
                    self.anp.is_some(),
                    "aircraft {} has neither spectra nor ANP data",
                    self.number
                );
                Ok(())
            }
            SourceModel::States(states) => {
                ensure!(
                    !states.is_empty(),
                    "aircraft {} has no flight state",
                    self.number
                );
                for (n, record) in states.iter().enumerate() {
                    ensure!(
                        states[..n].iter().all(|other| other.state != record.state),
                        "state {} is given twice",
                        record.state
                    );
                    record.check()?;
                }
                Ok(())
            }
            SourceModel::Partial(parts) => {
                ensure!(!parts.is_empty(), "aircraft {} has no part", self.number);
                parts.iter().try_for_each(Part::check)
            }
            SourceModel::Tabulated(tables) => {
                ensure!(!tables.is_empty(), "aircraft {} has no table", self.number);
                tables.iter().try_for_each(ConfigurationTable::check)
            }
        }
    }
}
