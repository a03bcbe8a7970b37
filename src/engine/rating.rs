//! The metrics of a day's traffic. Each comes down to a rule, and a weight for each combination.

use super::day::{DailyFlights, Day};
use super::defined::{Defined, LISTED};
use super::rule::Rule;
use crate::base::{Problem, Result, energy};
use crate::grid::Metric;
use crate::study::{Category, Measure, Quantity, RatedHours, RatingDefinition, Study};

const HOUR_S: f64 = 3600.0;
/// From this many movements a year, the Swiss correction K rises.
const K_FROM_MOVEMENTS: f64 = 15_000.0;
const MILITARY_DB: f64 = -8.0;

/// A metric of a scenario's day. `NAMED` describes each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rating {
    Leq16,
    Leq16Star,
    Leq8,
    Ldn,
    Lden,
    Lnight,
    Lrt,
    Lrk,
    Lrn22,
    Lrn23,
    Lrn05,
    LrMilitary,
    Heliport,
    Awakenings,
    Above(f64),
    /// The three that the Zurich noise index is made of, which count only aircraft over 8618 kg.
    ZfiDay,
    ZfiNight,
    ZfiAwakenings,
    /// Any that is given by periods, weights and thresholds.
    Defined(&'static Defined),
}

/// What a rating is called.
#[derive(Clone, Copy)]
pub struct NamedRating {
    pub rating: Rating,
    /// On the command line.
    name: &'static str,
    /// In files.
    pub metric: &'static str,
    pub description: &'static str,
}

const fn named(
    rating: Rating,
    name: &'static str,
    metric: &'static str,
    description: &'static str,
) -> NamedRating {
    NamedRating {
        rating,
        name,
        metric,
        description,
    }
}

impl Rating {
    /// All but `Above`, which has any threshold, and those that are defined as data.
    pub const NAMED: [NamedRating; 17] = [
        named(Self::Leq16, "leq16", "Leq (16h)", "Day, 06–22"),
        named(
            Self::Leq16Star,
            "leq16-star",
            "Leq* (16h)",
            "Day, with +5 dB in its first and last hour",
        ),
        named(Self::Leq8, "leq8", "Leq (8h)", "Night, 22–06"),
        named(
            Self::Ldn,
            "ldn",
            "Ldn",
            "24 hours, with +10 dB from 22 to 07",
        ),
        named(
            Self::Lden,
            "lden",
            "Lden",
            "24 hours, with +5 dB from 19 to 23 and +10 dB from 23 to 07",
        ),
        named(Self::Lnight, "lnight", "Lnight", "Night, 23–07"),
        named(
            Self::Lrt,
            "lrt",
            "Lrt",
            "Swiss day rating of all civil traffic",
        ),
        named(Self::Lrk, "lrk", "Lrk", "Swiss rating of small aircraft"),
        named(
            Self::Lrn22,
            "lrn22",
            "Lrn (22-23)",
            "Swiss rating of the first night hour",
        ),
        named(
            Self::Lrn23,
            "lrn23",
            "Lrn (23-24)",
            "Swiss rating of the second night hour, with flights up to 05",
        ),
        named(
            Self::Lrn05,
            "lrn05",
            "Lrn (05-06)",
            "Swiss rating of the last night hour",
        ),
        named(
            Self::LrMilitary,
            "lr-military",
            "Lr (military)",
            "Swiss rating of military and civil traffic",
        ),
        named(
            Self::Heliport,
            "lmax",
            "Lmax (68/2)",
            "Swiss rating of heliports: the day's mean maximum",
        ),
        named(
            Self::Awakenings,
            "awakenings",
            "AWR",
            "Extra awakenings per night",
        ),
        named(
            Self::ZfiDay,
            "zfi-day",
            "Leq* (16h), large aircraft",
            "The day of the Zurich noise index",
        ),
        named(
            Self::ZfiNight,
            "zfi-night",
            "Leq (8h), large aircraft",
            "The night of the Zurich noise index",
        ),
        named(
            Self::ZfiAwakenings,
            "zfi-awakenings",
            "AWR, large aircraft",
            "The awakenings of the Zurich noise index",
        ),
    ];

    fn named(self) -> Option<NamedRating> {
        Self::NAMED.into_iter().find(|named| named.rating == self)
    }

    /// The built-in ones that are defined as data, each with what it is for.
    pub fn listed() -> impl Iterator<Item = (Self, &'static str)> {
        LISTED
            .iter()
            .map(|(defined, purpose)| (Self::Defined(defined), *purpose))
    }

    /// Of all built-in ones that have a definition.
    pub fn built_in_definitions() -> Vec<RatingDefinition> {
        let all = Self::NAMED
            .map(|named| named.rating)
            .into_iter()
            .chain(Self::listed().map(|(rating, _)| rating));
        all.filter_map(Self::definition).collect()
    }

    /// One of the user's own.
    pub fn own(definition: &RatingDefinition) -> Self {
        let name = definition.name.clone();
        Self::Defined(
            Defined {
                name,
                definition: definition.clone(),
                is_own: true,
            }
            .kept(),
        )
    }

    /// The study's own of this name, or else a built-in one.
    pub fn named_in(study: &Study, name: &str) -> Result<Self> {
        if let Some(own) = study
            .ratings
            .iter()
            .find(|own| own.name.eq_ignore_ascii_case(name))
        {
            return Ok(Self::own(own));
        }
        name.parse().map_err(|mut problem: Problem| {
            for own in study.ratings.iter() {
                problem.cause += &format!("; the study has {}", own.name);
            }
            problem
        })
    }

    /// As the study defines it now. None once the user has deleted it.
    pub fn as_in(self, study: &Study) -> Option<Self> {
        match self {
            Self::Defined(defined) if defined.is_own => study
                .ratings
                .iter()
                .find(|own| own.name == defined.name)
                .map(Self::own),
            built_in => Some(built_in),
        }
    }

    /// Its periods and weights, unless it depends on more than those.
    pub fn definition(self) -> Option<RatingDefinition> {
        let plain = RatedHours::plain;
        let raised = RatedHours::raised;
        let periods = match self {
            Self::Defined(defined) => return Some(defined.definition.clone()),
            Self::Leq16 => vec![plain(6, 22)],
            Self::Leq16Star => vec![raised(6, 7, 5.0), plain(7, 21), raised(21, 22, 5.0)],
            Self::Leq8 => vec![plain(22, 6)],
            Self::Ldn => vec![plain(7, 22), raised(22, 7, 10.0)],
            Self::Lden => vec![plain(7, 19), raised(19, 23, 5.0), raised(23, 7, 10.0)],
            Self::Lnight => vec![plain(23, 7)],
            _ => return None,
        };
        Some(RatingDefinition {
            name: self.metric().to_string(),
            measure: Measure::MeanLevel,
            periods,
        })
    }

    /// Whether each sub-track and profile counts by its own maximum, and not by the mean of all.
    pub(super) fn counts_each_path(self) -> bool {
        matches!(self, Self::Defined(defined) if defined.definition.measure != Measure::MeanLevel)
    }

    /// What a grid of it holds.
    pub fn metric(self) -> Metric {
        let name = match self {
            Self::Defined(defined) => defined.definition.name.clone(),
            Self::Above(threshold_db) => format!("NA{threshold_db}"),
            _ => self.named().map_or("", |named| named.metric).to_owned(),
        };
        match self.rule() {
            Rule::TimeAbove { .. } => Metric::minutes(&name),
            rule if rule.is_level() => Metric::level(&name),
            _ => Metric::count(&name),
        }
    }

    /// How its flights add up.
    pub fn rule(self) -> Rule {
        match self {
            Self::Heliport => Rule::MeanMaximum,
            Self::Awakenings | Self::ZfiAwakenings => Rule::Awakenings { shift_db: 0.0 },
            Self::Above(threshold_db) => Rule::events_above(threshold_db),
            Self::Defined(defined) => match defined.definition.measure {
                Measure::MeanLevel => Rule::EnergySum(Quantity::Exposure),
                Measure::NumberAbove {
                    threshold_db,
                    spread_db,
                } => Rule::EventsAbove {
                    threshold_db,
                    spread_db,
                },
                Measure::TimeAbove { threshold_db } => Rule::TimeAbove { threshold_db },
            },
            _ => Rule::EnergySum(Quantity::Exposure),
        }
    }

    /// One weight for each of the scenario's movements.
    pub(super) fn weights(self, day: &Day) -> Vec<f64> {
        let weight = |(flights, by_hour): (&DailyFlights, [f64; 24])| {
            flights
                .by_hour
                .iter()
                .zip(by_hour)
                .map(|(count, weight)| count * weight)
                .sum()
        };
        day.flights
            .iter()
            .zip(self.hourly_weights(day))
            .map(weight)
            .collect()
    }

    /// For each of the day's entries, what one of its flights counts in each hour.
    pub(super) fn hourly_weights(self, day: &Day) -> Vec<[f64; 24]> {
        if let Some(definition) = self.definition() {
            return vec![defined_weights(&definition); day.flights.len()];
        }
        let corrections = Category::ALL
            .map(|category| (day.movements_a_year(category) / K_FROM_MOVEMENTS).max(1.0));
        let counts_only_large = matches!(self, Self::ZfiDay | Self::ZfiNight | Self::ZfiAwakenings);
        let by_hour = |flights: &DailyFlights| {
            if counts_only_large && !flights.source.is_large() {
                return [0.0; 24];
            }
            let category = flights.source.category;
            std::array::from_fn(|hour| self.weight(hour, category, corrections[category as usize]))
        };
        day.flights.iter().map(by_hour).collect()
    }

    /// What one flight in `hour` counts. `correction` is its category's K, as an energy ratio.
    fn weight(self, hour: usize, category: Category, correction: f64) -> f64 {
        let during = |from: usize, to: usize| {
            f64::from(if from < to {
                (from..to).contains(&hour)
            } else {
                hour >= from || hour < to
            })
        };
        let per = |hours: f64| 1.0 / (hours * HOUR_S);
        let civil = f64::from(matches!(category, Category::Large | Category::Small));
        match (self, category) {
            (Self::Lrt | Self::LrMilitary, Category::Large) => during(6, 22) * per(16.0),
            (Self::ZfiDay, _) => {
                (during(7, 21) + energy(5.0) * (during(6, 7) + during(21, 22))) * per(16.0)
            }
            (Self::ZfiNight, _) => during(22, 6) * per(8.0),
            (Self::Lrk | Self::Lrt | Self::LrMilitary, Category::Small) => correction * per(12.0),
            (Self::LrMilitary, _) => energy(MILITARY_DB) * correction * per(12.0),
            (Self::Lrk | Self::Lrt, _) => 0.0,
            (Self::Lrn22, _) => civil * during(22, 23) * per(1.0),
            (Self::Lrn23, _) => civil * during(23, 5) * per(1.0),
            (Self::Lrn05, _) => civil * during(5, 6) * per(1.0),
            (Self::Awakenings | Self::ZfiAwakenings, _) => during(22, 6),
            _ => 1.0,
        }
    }
}

fn defined_weights(definition: &RatingDefinition) -> [f64; 24] {
    let divisor = match definition.measure {
        Measure::MeanLevel => definition.hour_count() as f64 * HOUR_S,
        Measure::NumberAbove { .. } => 1.0,
        Measure::TimeAbove { .. } => 60.0,
    };
    std::array::from_fn(|hour| definition.weight(hour as u8) / divisor)
}

impl std::fmt::Display for Rating {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Defined(defined) => f.write_str(&defined.name),
            Self::Above(threshold_db) => write!(f, "above{threshold_db}"),
            _ => f.write_str(self.named().map_or("", |named| named.name)),
        }
    }
}

impl std::str::FromStr for Rating {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.to_ascii_lowercase();
        let above = name
            .strip_prefix("above")
            .and_then(|threshold| threshold.parse().ok())
            .filter(|db| (0.0..200.0).contains(db));
        let rating = Self::NAMED
            .into_iter()
            .find(|named| named.name == name)
            .map(|named| named.rating)
            .or(above.map(Self::Above))
            .or_else(|| {
                Self::listed()
                    .map(|(rating, _)| rating)
                    .find(|rating| rating.to_string() == name)
            })
            .or_else(|| Defined::counting(&name).map(Self::Defined));
        let listed: Vec<String> = Self::listed()
            .map(|(rating, _)| rating.to_string())
            .collect();
        rating.ok_or_else(|| {
            Problem::error(format!(
                "the metrics are {}, {} and above70; the counts take any threshold",
                Self::NAMED.map(|named| named.name).join(", "),
                listed.join(", ")
            ))
        })
    }
}
