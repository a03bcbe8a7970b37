//! Which of a log's flights count.

use super::{Date, LocalTime, WEEKDAYS};
use crate::base::{Problem, Result, ensure};
use serde::{Deserialize, Serialize};

/// An empty list lets all pass. Dates and hours are local, and those of lift-off or touchdown.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct LogFilter {
    pub from: Option<Date>,
    /// This date still counts.
    pub to: Option<Date>,
    /// 0 for Monday.
    pub weekdays: Vec<usize>,
    /// 6 for the hour from 06 to 07.
    pub hours: Vec<usize>,
    pub runways: Vec<String>,
    pub types: Vec<String>,
    /// By the names of the routes that were found in the log.
    pub routes: Vec<String>,
}

fn lets_pass(names: &[String], name: &str) -> bool {
    names.is_empty() || names.iter().any(|own| own.eq_ignore_ascii_case(name))
}

impl LogFilter {
    /// Whether a date is one of those that the average day is taken over.
    pub fn has_date(&self, date: Date) -> bool {
        self.from.is_none_or(|from| from <= date)
            && self.to.is_none_or(|to| date <= to)
            && (self.weekdays.is_empty() || self.weekdays.contains(&date.weekday()))
    }

    pub fn has_time(&self, time: LocalTime) -> bool {
        self.has_date(time.date()) && (self.hours.is_empty() || self.hours.contains(&time.hour()))
    }

    pub fn has_runway(&self, name: &str) -> bool {
        lets_pass(&self.runways, name)
    }

    pub fn has_type(&self, name: &str) -> bool {
        lets_pass(&self.types, name)
    }

    pub fn has_route(&self, name: &str) -> bool {
        lets_pass(&self.routes, name)
    }

    /// Such as `22-06, 12-13`.
    pub fn hours_text(&self) -> String {
        let has = |hour: usize| self.hours.contains(&(hour % 24));
        let starts = (0..24).filter(|hour| has(*hour) && !has(hour + 23));
        let span = |from: usize| {
            let to = (from..from + 24).find(|hour| !has(*hour)).unwrap_or(from);
            format!("{from:02}-{:02}", (to - 1) % 24 + 1)
        };
        starts.map(span).collect::<Vec<_>>().join(", ")
    }

    /// The hours of such a text. A single number is the hour that begins then.
    pub fn parse_hours(text: &str) -> Result<Vec<usize>> {
        let refusal = || {
            Problem::error(format!(
                "hours should be like 22-06 or 06-07, 12-13, but are {text:?}"
            ))
        };
        let hour = |word: &str| {
            word.trim()
                .trim_end_matches(":00")
                .parse()
                .ok()
                .filter(|hour: &usize| *hour <= 24)
                .ok_or_else(refusal)
        };
        let mut hours = Vec::new();
        for span in text.split(',').filter(|span| !span.trim().is_empty()) {
            let (from, count) = match span.split_once(['-', '–']) {
                Some((from, to)) => (hour(from)?, (hour(to)? + 47 - hour(from)?) % 24 + 1),
                None => (hour(span)?, 1),
            };
            hours.extend((from..from + count).map(|hour| hour % 24));
        }
        hours.sort_unstable();
        hours.dedup();
        Ok(if hours.len() == 24 { Vec::new() } else { hours })
    }

    /// In words, and empty if it lets all pass.
    pub fn description(&self) -> String {
        let weekdays: Vec<&str> = self.weekdays.iter().map(|day| WEEKDAYS[*day]).collect();
        let date = |date: Option<Date>| date.map_or_else(String::new, |date| date.to_string());
        let parts = [
            ("from", date(self.from)),
            ("to", date(self.to)),
            ("on", weekdays.join(", ")),
            ("in the hours", self.hours_text()),
            ("runway", self.runways.join(", ")),
            ("type", self.types.join(", ")),
            ("route", self.routes.join(", ")),
        ];
        let stated = parts.iter().filter(|(_, value)| !value.is_empty());
        stated
            .map(|(name, value)| format!("{name} {value}"))
            .collect::<Vec<_>>()
            .join("; ")
    }

    /// Whether its days and hours exist.
    pub fn check(&self) -> Result<()> {
        ensure!(
            self.from.zip(self.to).is_none_or(|(from, to)| from <= to),
            "the first date lies after the last"
        );
        ensure!(
            self.weekdays.iter().all(|day| *day < 7) && self.hours.iter().all(|hour| *hour < 24),
            "a week has 7 days, and a day 24 hours"
        );
        Ok(())
    }
}
