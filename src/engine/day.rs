//! A scenario's traffic over the reference day: by its own hours, or by those of SANC-TE's table 7.

use crate::base::{Result, ensure};
use crate::study::{Aircraft, Airport, Category, Movement, Scenario, Study};
use std::sync::Arc;

/// The flights of one combination.
pub struct DailyFlights {
    pub source: Arc<Aircraft>,
    /// From 00–01 on.
    pub by_hour: [f64; 24],
    movements_a_year: f64,
}

/// The reference day of a scenario.
pub struct Day {
    /// One for each of the scenario's movements, or for each aircraft of its log.
    pub flights: Vec<DailyFlights>,
    /// What was assumed where the scenario has no hours of its own, or else which flights lack theirs.
    pub warning: Option<String>,
}

/// The hours and days over which table 7 spreads a scenario's typical hour.
struct OperatingTimes {
    hours: Vec<usize>,
    days_a_year: f64,
    text: &'static str,
}

impl OperatingTimes {
    /// The table knows its scenarios by name: at the airport, S03 and S04 are those of the night.
    fn of(airport: &Airport, scenario: &Scenario, flown: &[Category]) -> Self {
        let airport = airport.prefix.to_string();
        let days_a_year = scenario.days_per_year;
        if airport.ends_with('P') && matches!(scenario.counter, 3 | 4) {
            Self {
                hours: vec![22, 23, 5],
                days_a_year,
                text: "the 3 night hours 22-23, 23-24 and 05-06",
            }
        } else if flown
            .iter()
            .all(|own| matches!(own, Category::MilitaryJet | Category::MilitaryPropeller))
        {
            Self {
                hours: (7..19).collect(),
                days_a_year: days_a_year.min(260.0),
                text: "the 12 hours from 07 to 19",
            }
        } else if airport.ends_with('F') || !flown.contains(&Category::Large) {
            Self {
                hours: (7..19).collect(),
                days_a_year,
                text: "the 12 hours from 07 to 19",
            }
        } else {
            Self {
                hours: (6..22).collect(),
                days_a_year,
                text: "the 16 hours from 06 to 22",
            }
        }
    }
}

impl Day {
    /// Fails for a scenario that has neither hours nor a reference time of one hour.
    pub fn of(study: &Study, airport: &Airport, scenario: &Scenario) -> Result<Self> {
        ensure!(
            scenario.can_be_rated(),
            "the scenario has no movements by the hour, which a rating needs"
        );
        if let Some(log) = &scenario.log {
            return Ok(Self::of_log(
                study,
                &log.select(study, &airport.locale),
                scenario.days_per_year,
            ));
        }
        let source_of = |movement: &Movement| {
            study
                .source(airport.combination(movement.combination)?.source)
                .cloned()
        };
        let fleet = scenario
            .movements
            .iter()
            .map(source_of)
            .collect::<Result<Vec<_>>>()?;
        let each = scenario.movements.iter().zip(fleet);
        if scenario.has_hours() {
            let mut flights = Vec::new();
            let mut untimed = Vec::new();
            for (movement, source) in each {
                let code = airport.combination(movement.combination)?.code;
                if movement.count > 0.0 && movement.by_hour.is_none() {
                    untimed.push(code.to_string());
                }
                let movements_a_year =
                    movement.movements_a_day(code.procedure) * scenario.days_per_year;
                flights.push(DailyFlights {
                    source,
                    by_hour: movement.by_hour.unwrap_or_default(),
                    movements_a_year,
                });
            }
            let warning = (!untimed.is_empty()).then(|| {
                format!(
                    "left out for lack of movements by the hour: {}",
                    untimed.join(", ")
                )
            });
            return Ok(Self { flights, warning });
        }
        let flown: Vec<Category> = each
            .clone()
            .filter(|(movement, _)| movement.count > 0.0)
            .map(|(_, source)| source.category)
            .collect();
        let times = OperatingTimes::of(airport, scenario, &flown);
        // The table counts a circuit once.
        let flights = each.map(|(movement, source)| DailyFlights {
            source,
            by_hour: std::array::from_fn(|hour| {
                if times.hours.contains(&hour) {
                    movement.count
                } else {
                    0.0
                }
            }),
            movements_a_year: movement.count * times.hours.len() as f64 * times.days_a_year,
        });
        let assumption = format!(
            "the scenario has no movements by the hour, so its flights count in each of {}, on {} days a year, as in SANC-TE's table 7",
            times.text, times.days_a_year
        );
        Ok(Self {
            flights: flights.collect(),
            warning: Some(assumption),
        })
    }

    /// The average day of recorded flights, with one entry for each aircraft.
    pub fn of_log(
        study: &Study,
        selection: &crate::study::log::Selection,
        days_per_year: f64,
    ) -> Self {
        let mut by_aircraft = std::collections::BTreeMap::new();
        for (chosen, source) in selection.flown() {
            by_aircraft.entry(source).or_insert([0.0; 24])[chosen.time.hour()] +=
                1.0 / selection.days();
        }
        let daily = |(source, by_hour): (_, [f64; 24])| {
            let source = Arc::clone(study.source(source).ok()?);
            Some(DailyFlights {
                source,
                by_hour,
                movements_a_year: by_hour.iter().sum::<f64>() * days_per_year,
            })
        };
        Self {
            flights: by_aircraft.into_iter().filter_map(daily).collect(),
            warning: None,
        }
    }

    /// The take-offs and landings of one category in a year.
    pub fn movements_a_year(&self, category: Category) -> f64 {
        self.flights
            .iter()
            .filter(|own| own.source.category == category)
            .map(|own| own.movements_a_year)
            .sum()
    }

    /// The aircraft that fly at any time of the day.
    pub fn fleet(&self) -> impl Iterator<Item = &Aircraft> {
        self.flights
            .iter()
            .filter(|own| own.by_hour.iter().any(|count| *count > 0.0))
            .map(|own| &*own.source)
    }
}
