//! Local dates and hours, and the days that a log covers.

use crate::base::{Problem, Result};
use crate::study::Locale;
use crate::study::label::serde_as_text;
use jiff::tz::TimeZone;

const DAY_S: f64 = 86_400.0;
/// Up to this many days with no flight lie within a log, as when an airfield is closed. More part it in two.
const LONGEST_PAUSE_DAYS: i32 = 7;
const NIGHT_ENDS_S: f64 = 7.0 * 3600.0;

/// From Monday on.
pub const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/// A day of the calendar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Date {
    pub days_since_1970: i32,
}

serde_as_text!(Date);

/// What the airport's clocks show.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct LocalTime {
    pub seconds_since_1970: f64,
}

/// Turns UTC into local time.
pub enum Clock {
    Zone(TimeZone),
    Ahead { seconds: f64 },
}

fn civil(seconds: f64) -> jiff::civil::DateTime {
    let instant = jiff::Timestamp::from_second(seconds.floor() as i64).unwrap_or_default();
    TimeZone::UTC.to_datetime(instant)
}

impl Date {
    /// 0 for Monday.
    pub fn weekday(self) -> usize {
        // The count began on a Thursday.
        (self.days_since_1970 + 3).rem_euclid(7) as usize
    }

    /// The same number for all days of one month.
    pub fn month(self) -> i32 {
        let date = civil(self.midnight().seconds_since_1970).date();
        12 * i32::from(date.year()) + i32::from(date.month())
    }

    /// Its first moment.
    pub fn midnight(self) -> LocalTime {
        LocalTime {
            seconds_since_1970: f64::from(self.days_since_1970) * DAY_S,
        }
    }
}

impl std::fmt::Display for Date {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        civil(self.midnight().seconds_since_1970).date().fmt(f)
    }
}

impl std::str::FromStr for Date {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self> {
        let midnight: jiff::Timestamp =
            format!("{}T00:00Z", text.trim()).parse().map_err(|_| {
                Problem::error(format!("a date should be like 2026-05-31, but is {text:?}"))
            })?;
        Ok(LocalTime {
            seconds_since_1970: midnight.as_second() as f64,
        }
        .date())
    }
}

impl LocalTime {
    pub fn date(self) -> Date {
        Date {
            days_since_1970: (self.seconds_since_1970 / DAY_S).floor() as i32,
        }
    }

    pub fn since_midnight_s(self) -> f64 {
        self.seconds_since_1970.rem_euclid(DAY_S)
    }

    /// From 0 to 23.
    pub fn hour(self) -> usize {
        (self.since_midnight_s() / 3600.0) as usize % 24
    }
}

/// `2026-05-31 06:12:40`
impl std::fmt::Display for LocalTime {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        civil(self.seconds_since_1970)
            .strftime("%Y-%m-%d %H:%M:%S")
            .fmt(f)
    }
}

impl Clock {
    /// A given offset holds before the airport's time zone. With neither, local time is UTC.
    pub fn of(locale: &Locale, utc_offset_h: Option<f64>) -> Self {
        let zone = locale
            .time_zone
            .as_ref()
            .and_then(|name| TimeZone::get(name).ok());
        match (utc_offset_h, zone) {
            (None, Some(zone)) => Self::Zone(zone),
            _ => Self::Ahead {
                seconds: 3600.0 * utc_offset_h.unwrap_or(0.0),
            },
        }
    }

    /// `time_s` is in seconds since 1970.
    pub fn local(&self, time_s: f64) -> LocalTime {
        let ahead_s = match self {
            Self::Ahead { seconds } => *seconds,
            Self::Zone(zone) => {
                let instant = jiff::Timestamp::from_second(time_s as i64).unwrap_or_default();
                zone.to_offset(instant).seconds().into()
            }
        };
        LocalTime {
            seconds_since_1970: time_s + ahead_s,
        }
    }

    /// The reverse. An hour that the clocks show twice is taken as one of the two.
    pub fn utc_s(&self, local: LocalTime) -> f64 {
        let shown_s = local.seconds_since_1970;
        let ahead_at = |time_s: f64| self.local(time_s).seconds_since_1970 - time_s;
        shown_s - ahead_at(shown_s - ahead_at(shown_s))
    }
}

/// The dates that flights at these ascending times cover, with those between them on which nothing flew.
pub(super) fn covered_dates(times: &[LocalTime]) -> Vec<Date> {
    let goes_on = |a: &LocalTime, b: &LocalTime| {
        b.date().days_since_1970 - a.date().days_since_1970 <= LONGEST_PAUSE_DAYS + 1
    };
    let mut dates = Vec::new();
    for run in times.chunk_by(goes_on) {
        let first = run[0];
        let last = run[run.len() - 1];
        let first_day = first.date().days_since_1970;
        let mut last_day = last.date().days_since_1970;
        // One night has two dates, and a month that was cut at midnight UTC has one too many.
        let is_busy = run.len() as i64 >= 24 * i64::from(last_day - first_day);
        let ends_earlier = last.since_midnight_s() < first.since_midnight_s();
        let ends_by_night = last.since_midnight_s() < NIGHT_ENDS_S;
        let begins_late = first.since_midnight_s() > DAY_S / 2.0;
        if ends_earlier && ((ends_by_night && (begins_late || is_busy)) || (begins_late && is_busy))
        {
            last_day -= 1;
        }
        dates.extend((first_day..=last_day).map(|days_since_1970| Date { days_since_1970 }));
    }
    dates
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(date: &str, hour: f64) -> LocalTime {
        let midnight = date.parse::<Date>().unwrap().midnight();
        LocalTime {
            seconds_since_1970: midnight.seconds_since_1970 + 3600.0 * hour,
        }
    }

    #[test]
    fn a_night_is_one_day_and_a_missing_month_is_none() {
        let days = |times: &[LocalTime]| covered_dates(times).len();
        assert_eq!(days(&[at("2026-01-01", 22.5), at("2026-01-02", 5.0)]), 1);
        assert_eq!(days(&[at("2026-01-01", 11.0), at("2026-01-07", 6.0)]), 7);
        let two_months = [
            at("2026-01-01", 8.0),
            at("2026-01-02", 9.0),
            at("2026-03-01", 9.0),
        ];
        assert_eq!(days(&two_months), 3);
        // Two days of UTC, seen from Denver and from Zurich.
        for first_hour in [17.0, 1.0] {
            let busy: Vec<LocalTime> = (0..96)
                .map(|n| at("2026-01-01", first_hour + 0.5 * f64::from(n)))
                .collect();
            assert_eq!(days(&busy), 2);
        }
    }

    #[test]
    fn the_clock_follows_summer_time() {
        let zurich = Locale {
            time_zone: Some("Europe/Zurich".to_owned()),
            ..Locale::default()
        };
        let clock = Clock::of(&zurich, None);
        for (date, hour) in [("2026-03-28", 13), ("2026-03-29", 14)] {
            let noon_s = at(date, 12.0).seconds_since_1970;
            assert_eq!(clock.local(noon_s).hour(), hour);
            assert_eq!(clock.utc_s(clock.local(noon_s)), noon_s);
        }
        assert_eq!(WEEKDAYS[at("2026-03-29", 0.0).date().weekday()], "Sun");
    }
}
