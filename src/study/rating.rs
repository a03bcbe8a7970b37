//! Ratings as data: which hours count, with which weight, and what is measured in them.

use crate::base::{Problem, Result, energy, ensure, trimmed};
use serde::{Deserialize, Serialize};

/// A metric of an average day.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RatingDefinition {
    pub name: String,
    pub measure: Measure,
    /// Flights in other hours do not count.
    pub periods: Vec<RatedHours>,
}

/// What a rating tells of its flights.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Measure {
    /// The equivalent level over all its hours.
    MeanLevel,
    /// How many reach a maximum level. Each one's maximum is normal, with the spread as its SD.
    NumberAbove { threshold_db: f64, spread_db: f64 },
    /// For how many minutes they are louder than a level.
    TimeAbove { threshold_db: f64 },
}

/// A part of the day, in local time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RatedHours {
    pub from_hour: u8,
    /// The first hour that is not in it. One that is no later than `from_hour` lies on the next day.
    pub to_hour: u8,
    /// What one flight counts as: 10 is a penalty of 10 dB.
    pub weight: f64,
}

impl RatedHours {
    /// All 24.
    pub const WHOLE_DAY: Self = Self::plain(0, 24);

    /// Where a period begins or ends, from `6`, `06:00` or a spreadsheet's `6.0`.
    pub fn parse_hour(text: &str) -> Result<u8> {
        let whole = text
            .trim()
            .trim_end_matches(":00")
            .trim_end_matches(".00")
            .trim_end_matches(".0");
        let hour = whole.parse().ok().filter(|hour| *hour <= 24);
        hour.ok_or_else(|| Problem::error("a period begins and ends on a whole hour from 0 to 24"))
    }

    /// With no penalty.
    pub const fn plain(from_hour: u8, to_hour: u8) -> Self {
        Self {
            from_hour,
            to_hour,
            weight: 1.0,
        }
    }

    /// With a penalty.
    pub fn raised(from_hour: u8, to_hour: u8, penalty_db: f64) -> Self {
        Self {
            from_hour,
            to_hour,
            weight: energy(penalty_db),
        }
    }

    fn holds(self, hour: u8) -> bool {
        if self.from_hour < self.to_hour {
            (self.from_hour..self.to_hour).contains(&hour)
        } else {
            hour >= self.from_hour || hour < self.to_hour
        }
    }
}

impl RatingDefinition {
    /// What one flight counts as in this hour of the day.
    pub fn weight(&self, hour: u8) -> f64 {
        let period = self.periods.iter().find(|period| period.holds(hour));
        period.map_or(0.0, |period| period.weight)
    }

    /// How many hours its periods have.
    pub fn hour_count(&self) -> usize {
        (0..24)
            .filter(|hour| self.periods.iter().any(|period| period.holds(*hour)))
            .count()
    }

    /// Such as `mean level over 07-22, 22-07 x 10`.
    pub fn description(&self) -> String {
        let what = match self.measure {
            Measure::MeanLevel => "mean level over".to_owned(),
            Measure::NumberAbove {
                threshold_db,
                spread_db: 0.0,
            } => format!("flights of {threshold_db} dB or more in"),
            Measure::NumberAbove {
                threshold_db,
                spread_db,
            } => {
                format!("flights of {threshold_db} dB or more, with a spread of {spread_db} dB, in")
            }
            Measure::TimeAbove { threshold_db } => format!("minutes above {threshold_db} dB in"),
        };
        let hours = |period: &RatedHours| {
            let span = format!("{:02}-{:02}", period.from_hour, period.to_hour);
            match period.weight {
                1.0 => span,
                weight => format!("{span} x {}", trimmed(weight, 3)),
            }
        };
        format!(
            "{what} {}",
            self.periods
                .iter()
                .map(hours)
                .collect::<Vec<_>>()
                .join(", ")
        )
    }

    /// Whether it could be computed.
    pub fn check(&self) -> Result<()> {
        ensure!(!self.name.trim().is_empty(), "a rating needs a name");
        ensure!(!self.periods.is_empty(), "{} has no period", self.name);
        for RatedHours {
            from_hour,
            to_hour,
            weight,
        } in &self.periods
        {
            ensure!(
                *from_hour < 24 && *to_hour <= 24,
                "a period lies within the hours 0 to 24, unlike {from_hour} to {to_hour}"
            );
            ensure!(
                (0.0..=1e6).contains(weight),
                "a weight must be 0 or more, not {weight}"
            );
        }
        for hour in 0..24 {
            let count = self
                .periods
                .iter()
                .filter(|period| period.holds(hour))
                .count();
            ensure!(
                count <= 1,
                "two periods of {} hold the hour from {hour}",
                self.name
            );
        }
        if let Measure::NumberAbove { threshold_db, .. } | Measure::TimeAbove { threshold_db } =
            self.measure
        {
            ensure!(
                (0.0..200.0).contains(&threshold_db),
                "a threshold must lie between 0 and 200 dB, not {threshold_db}"
            );
        }
        if let Measure::NumberAbove { spread_db, .. } = self.measure {
            ensure!(
                (0.0..=20.0).contains(&spread_db),
                "a spread must lie between 0 and 20 dB, not {spread_db}"
            );
        }
        Ok(())
    }
}

/// Whose thresholds and curves people are counted by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum RuleSet {
    #[default]
    Swiss,
    Eu,
    Who,
    Us,
    Uk,
    De,
    Au,
}

impl RuleSet {
    /// In the order of menus.
    pub const ALL: [Self; 7] = [
        Self::Swiss,
        Self::Eu,
        Self::Who,
        Self::Us,
        Self::Uk,
        Self::De,
        Self::Au,
    ];

    /// Its name in the window.
    pub fn label(self) -> &'static str {
        match self {
            Self::Swiss => "Switzerland",
            Self::Eu => "European Union",
            Self::Who => "WHO guidelines",
            Self::Us => "United States",
            Self::Uk => "United Kingdom",
            Self::De => "Germany",
            Self::Au => "Australia",
        }
    }

    /// That of a country, by its two letters in ISO 3166. Where Isophon knows none of its own, it is the WHO's.
    pub fn of_country(code: &str) -> Self {
        const UNDER_THE_DIRECTIVE: &str = "AT BE BG CY CZ DK EE ES FI FR GR HR HU IE IS IT LI LT LU LV MT NL NO PL PT RO SE SI SK";
        match code {
            "CH" => Self::Swiss,
            "DE" => Self::De,
            "GB" => Self::Uk,
            "US" => Self::Us,
            "AU" => Self::Au,
            _ if UNDER_THE_DIRECTIVE.split(' ').any(|own| own == code) => Self::Eu,
            _ => Self::Who,
        }
    }
}
