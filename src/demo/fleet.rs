//! The demo's sources and profiles.

use crate::study::*;
use serde::Deserialize;
use std::collections::BTreeMap;

/// A made-up type with SANC-DB's key figures.
#[derive(Deserialize)]
pub struct AircraftRecipe {
    pub id: u32,
    pub name: String,
    text: String,
    mass_kg: f64,
    class: u8,
    height_m: f64,
    /// The last digit of its states in take-off and climb.
    power: u8,
    spectra: [String; 2],
    levels: [(f64, f64); 3],
    shapes: [(f64, f64); 2],
    performance: (f64, f64, f64, f64, f64),
}

fn round(value: f64, per_unit: f64) -> f64 {
    (value * per_unit).round() / per_unit
}

impl AircraftRecipe {
    fn state(&self, state: State) -> State {
        if state < State::CRUISE {
            State(state.phase().0 + self.power)
        } else {
            state
        }
    }

    pub fn source(&self, spectra: &BTreeMap<String, Vec<f64>>) -> Aircraft {
        let (roll_m, lift_off_m_s, climb_m_s, approach_m_s, landing_roll_m) = self.performance;
        let is_helicopter = self.class == 4;
        let climbing_m_s = if is_helicopter {
            32.0
        } else {
            lift_off_m_s * 1.1
        };
        let record = |state: State,
                      levels: usize,
                      quieter_db: f64,
                      roll_m_or_climb_m_s: f64,
                      speed_m_s: f64,
                      thrust_percent: f64| {
            let (lamax_db, lae_db) = self.levels[levels];
            let side = usize::from(state > State::CRUISE);
            StateRecord {
                state: self.state(state),
                description: state.label().to_owned(),
                spectral_class: 900
                    + spectra
                        .keys()
                        .position(|name| *name == self.spectra[side])
                        .unwrap_or(0) as u32,
                air_slope_db_km: 0.0,
                directivity_class: self.class,
                figures: KeyFigures {
                    lamax_db: round(lamax_db - quieter_db, 10.0),
                    lae_db: round(lae_db - quieter_db, 10.0),
                    theta_deg: self.shapes[side].0,
                    eta: self.shapes[side].1,
                },
                roll_m_or_climb_m_s: round(roll_m_or_climb_m_s, 10.0),
                speed_m_s: round(speed_m_s, 10.0),
                thrust_percent,
                spectrum_db: std::array::from_fn(|band| spectra[&self.spectra[side]][band] / 10.0),
            }
        };
        // As in SANC-DB, large aircraft have no cruise, and helicopters no continuous climb.
        let states = [
            Some(record(State::TAKE_OFF, 0, 0.0, roll_m, lift_off_m_s, 100.0)),
            Some(record(
                State::INITIAL_CLIMB,
                0,
                0.0,
                climb_m_s,
                climbing_m_s,
                100.0,
            )),
            (!is_helicopter).then(|| {
                record(
                    State::CLIMB,
                    1,
                    0.0,
                    climb_m_s * 0.8,
                    climbing_m_s * 1.3,
                    85.0,
                )
            }),
            (self.mass_kg < 3000.0).then(|| {
                record(
                    State::CRUISE,
                    1,
                    if is_helicopter { 0.0 } else { 4.0 },
                    0.0,
                    climbing_m_s * 1.5,
                    65.0,
                )
            }),
            Some(record(
                State::FINAL_APPROACH,
                2,
                0.0,
                -approach_m_s * if is_helicopter { 0.15 } else { 0.0524 },
                approach_m_s,
                45.0,
            )),
            Some(record(
                State::LANDING,
                2,
                if is_helicopter { 0.0 } else { 3.0 },
                landing_roll_m,
                if is_helicopter { 5.0 } else { approach_m_s },
                30.0,
            )),
        ];
        Aircraft {
            id: Id::NEW,
            number: self.id,
            is_made_up: true,
            name: self.name.clone(),
            description: format!("{}, made-up levels", self.text),
            engine: String::new(),
            file: "SOURCE_X.TXT".to_owned(),
            max_take_off_mass_kg: self.mass_kg,
            source_height_m: self.height_m,
            category: Category::guess(self.mass_kg, self.class),
            model: SourceModel::States(states.into_iter().flatten().collect()),
            anp: None,
        }
    }
}

/// One profile, scaled to each aircraft that flies it.
#[derive(Deserialize)]
pub struct ProfileFamily {
    letter: char,
    like: String,
    points: Vec<(f64, f64, f64, u8)>,
    flown: Vec<(String, u8, f64)>,
}

impl ProfileFamily {
    pub fn profiles(&self, fleet: &[AircraftRecipe]) -> Vec<Profile> {
        let aircraft = |name: &str| {
            fleet
                .iter()
                .find(|aircraft| aircraft.name == name)
                .expect("a described aircraft")
        };
        let model = aircraft(&self.like);
        let procedure =
            Procedure::from_letter(&self.letter.to_string()).expect("a procedure's letter");
        let touchdown_m = if procedure == Procedure::Circuit {
            self.points[self.points.len() - 2].0
        } else {
            0.0
        };
        let profile = |(name, counter, factor): &(String, u8, f64)| {
            let own = aircraft(name);
            let speed_factor = if procedure == Procedure::Approach {
                own.performance.3 / model.performance.3
            } else {
                own.performance.1 / model.performance.1
            };
            let point = |&(s_m, height_m, speed_m_s, state): &(f64, f64, f64, u8)| {
                let s_m = match procedure {
                    _ if procedure.lands() && s_m > touchdown_m => touchdown_m + own.performance.4,
                    _ if procedure.takes_off() && s_m == model.performance.0 => own.performance.0,
                    Procedure::Departure if s_m > 0.0 && s_m < 50_000.0 => {
                        s_m + own.performance.0 - model.performance.0
                    }
                    _ => s_m,
                };
                ProfilePoint::new(
                    round(s_m, 100.0),
                    round(own.height_m + (height_m - model.height_m) * factor, 100.0),
                    round(speed_m_s * speed_factor, 100.0),
                    own.state(State(state)),
                )
            };
            let points: Vec<ProfilePoint> = self.points.iter().map(point).collect();
            Profile {
                id: Id::NEW,
                name: format!("{name:_<5}_{}{counter}", self.letter),
                description: format!(
                    "{} {}{}",
                    own.text,
                    procedure.label(),
                    if *counter == 6 { " with turns" } else { "" }
                ),
                procedure,
                source_height_m: own.height_m,
                landing_roll_m: if procedure.lands() {
                    round(points[points.len() - 1].s_m - touchdown_m, 100.0)
                } else {
                    0.0
                },
                recorded: false,
                points,
                anp: None,
            }
        };
        self.flown.iter().map(profile).collect()
    }
}

/// The made-up type with jet, fan, flaps and gear.
#[derive(Deserialize)]
pub struct PartialAircraft {
    pub id: u32,
    name: String,
    text: String,
    parts: Vec<PartDescription>,
}

#[derive(Deserialize)]
struct PartDescription {
    kind: PartKind,
    along: Vec<(f64, f64)>,
    around: Vec<(f64, f64)>,
    index: Vec<(f64, f64)>,
    spectra: Vec<(Condition, [f64; 4])>,
}

impl PartialAircraft {
    pub fn source(&self) -> Aircraft {
        let reference =
            |&(condition, [peak_db, peak_band, below_db, above_db]): &(Condition, [f64; 4])| {
                let level_db = |bands_above: f64| {
                    peak_db
                        - (bands_above.hypot(2.0) - 2.0)
                            * if bands_above < 0.0 {
                                below_db
                            } else {
                                above_db
                            }
                };
                Reference {
                    condition,
                    spectrum_db: std::array::from_fn(|band| {
                        round(level_db(band as f64 - peak_band), 10.0)
                    }),
                }
            };
        let part = |own: &PartDescription| Part {
            kind: own.kind,
            enabled: true,
            references: own.spectra.iter().map(reference).collect(),
            along_db: own.along.clone(),
            around_db: own.around.clone(),
            velocity_index: own.index.clone(),
        };
        Aircraft {
            id: Id::NEW,
            number: self.id,
            is_made_up: true,
            name: self.name.clone(),
            description: self.text.clone(),
            engine: String::new(),
            file: String::new(),
            max_take_off_mass_kg: 73_500.0,
            source_height_m: 4.0,
            category: Category::Large,
            model: SourceModel::Partial(self.parts.iter().map(part).collect()),
            anp: None,
        }
    }
}

/// One flight of that type, with its settings.
#[derive(Deserialize)]
pub struct FlightProcedure {
    pub code: Code,
    pub route: String,
    pub profile: String,
    text: String,
    points: Vec<(f64, f64, f64, u8, f64, Flaps, u8)>,
}

impl FlightProcedure {
    pub fn profile(&self) -> Profile {
        let point = |&(s_m, height_m, speed_m_s, state, n1_percent, flaps, gear): &(
            f64,
            f64,
            f64,
            u8,
            f64,
            Flaps,
            u8,
        )| {
            ProfilePoint {
                setting: Some(Setting::new(n1_percent, flaps, gear == 1)),
                ..ProfilePoint::new(s_m, height_m, speed_m_s, State(state))
            }
        };
        let procedure = self.code.procedure;
        let points = self.points.iter().map(point).collect::<Vec<_>>();
        let landing_roll_m = if procedure.lands() {
            points[points.len() - 1].s_m
        } else {
            0.0
        };
        Profile {
            id: Id::NEW,
            name: self.profile.clone(),
            description: self.text.clone(),
            procedure,
            source_height_m: 4.0,
            landing_roll_m,
            recorded: false,
            points,
            anp: None,
        }
    }
}
