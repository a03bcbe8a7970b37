//! Dates and times in their usual spellings, as seconds since 1970, or since midnight where there is no date.

use crate::formats::choices::DateOrder;
use crate::formats::text;
use crate::formats::unit::Unit;
use jiff::civil::Date;
use jiff::tz::Offset;

const DAY_S: f64 = 86_400.0;
/// From the day that spreadsheets count from to 1970.
const DAYS_BEFORE_1970: f64 = 25_569.0;
/// How the months' names begin in English, German and French.
const MONTHS: [&[&str]; 12] = [
    &["jan", "jän"],
    &["feb", "fév", "fev"],
    &["mar", "mär", "mrz"],
    &["apr", "avr"],
    &["may", "mai"],
    &["jun", "juin"],
    &["jul", "juil"],
    &["aug", "aoû", "aou"],
    &["sep"],
    &["oct", "okt"],
    &["nov"],
    &["dec", "dez", "déc"],
];
const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const ZONES_H: [(&str, f64); 17] = [
    ("edt", -4.0),
    ("est", -5.0),
    ("cdt", -5.0),
    ("mdt", -6.0),
    ("mst", -7.0),
    ("pdt", -7.0),
    ("pst", -8.0),
    ("utc", 0.0),
    ("gmt", 0.0),
    ("z", 0.0),
    ("cest", 2.0),
    ("mesz", 2.0),
    ("cet", 1.0),
    ("mez", 1.0),
    ("bst", 1.0),
    ("eest", 3.0),
    ("eet", 2.0),
];

/// Whether a time is an instant, as against a count from some midnight or start.
pub fn has_date(time_s: f64) -> bool {
    time_s > 1e8
}

/// In ISO 8601, or as a time of day.
pub fn written(time_s: f64) -> String {
    let Ok(instant) = jiff::Timestamp::from_second(time_s.round() as i64) else {
        return String::new();
    };
    instant
        .strftime(if has_date(time_s) {
            "%Y-%m-%dT%H:%M:%SZ"
        } else {
            "%H:%M:%S"
        })
        .to_string()
}

/// The start of a day.
pub fn midnight_s(year: i16, month: i8, day: i8) -> Option<f64> {
    let year = match year {
        0..70 => year + 2000,
        70..100 => year + 1900,
        _ => year,
    };
    Some(
        Offset::UTC
            .to_timestamp(Date::new(year, month, day).ok()?.into())
            .ok()?
            .as_second() as f64,
    )
}

fn date_s(text: &str, order: DateOrder) -> Option<f64> {
    let words = || {
        text.split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
    };
    let figures: Vec<&str> = words()
        .map(|word| word.trim_end_matches('t'))
        .filter(|word| word.starts_with(|c: char| c.is_ascii_digit()))
        .collect();
    // The last, since Tuesday begins in French as March does.
    let named = words()
        .filter_map(|word| {
            MONTHS
                .iter()
                .position(|names| names.iter().any(|name| word.starts_with(name)))
        })
        .next_back();
    let named = named.map(|n| (n + 1).to_string());
    let [year, month, day] = match (&figures[..], named.as_deref()) {
        (&[year, day], Some(month)) if year.len() == 4 => [year, month, day],
        (&[day, year], Some(month)) => [year, month, day],
        (&[all], None) if all.len() == 8 => [all.get(..4)?, all.get(4..6)?, all.get(6..)?],
        (&[year, month, day], None) if year.len() == 4 => [year, month, day],
        (&[month, day, year], None) if order == DateOrder::MonthFirst && !text.contains('.') => {
            [year, month, day]
        }
        (&[day, month, year], None) => [year, month, day],
        _ => return None,
    };
    midnight_s(year.parse().ok()?, month.parse().ok()?, day.parse().ok()?)
}

/// `+02:00`, `-0500` or `+1`, in seconds.
fn offset_s(text: &str) -> Option<f64> {
    let figures = text.get(1..)?.replace(':', "");
    let number = f64::from(figures.parse::<u16>().ok()?);
    let size_s = if figures.len() > 2 {
        (number / 100.0).trunc() * 3600.0 + number % 100.0 * 60.0
    } else {
        number * 3600.0
    };
    Some(if text.starts_with('-') {
        -size_s
    } else {
        size_s
    })
}

/// `6:01`, `06:01:23.5`, `6:01:23 pm` or `06:01:23+02:00`, in lower case.
fn time_of_day_s(text: &str) -> Option<f64> {
    let (clock, mut rest) = text.split_at(
        text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c))
            .unwrap_or(text.len()),
    );
    let parts: Vec<f64> = clock.split(':').map(text::number).collect::<Option<_>>()?;
    let (mut hours, minutes, seconds) = match parts[..] {
        [hours, minutes] => (hours, minutes, 0.0),
        [hours, minutes, seconds] => (hours, minutes, seconds),
        _ => return None,
    };
    for (half, from_h) in [("am", 0.0), ("pm", 12.0)] {
        if let Some(after) = rest.trim_start().strip_prefix(half) {
            hours = hours % 12.0 + from_h;
            rest = after;
        }
    }
    let mut ahead_s = 0.0;
    rest = rest.trim();
    if let Some((name, ahead_h)) = ZONES_H.iter().find(|(name, _)| rest.starts_with(name)) {
        ahead_s = ahead_h * 3600.0;
        rest = rest[name.len()..].trim_start();
    }
    if rest.starts_with(['+', '-']) {
        ahead_s = offset_s(rest.split([' ', '[']).next()?)?;
    } else if !rest.is_empty() {
        return None;
    }
    (minutes < 60.0 && seconds <= 60.0)
        .then_some(hours * 3600.0 + minutes * 60.0 + seconds - ahead_s)
}

/// A date with a time, or a time of day. With no zone it counts as UTC.
pub fn parse(text: &str, order: DateOrder) -> Option<f64> {
    if let Ok(instant) = text.parse::<jiff::Timestamp>() {
        return Some(instant.as_millisecond() as f64 / 1000.0);
    }
    let lower = text.trim().to_lowercase();
    let date = lower[..lower.find(':')?].trim_end_matches(|c: char| c.is_ascii_digit());
    let day_s = if date.is_empty() || WEEKDAYS.contains(&date.trim()) {
        0.0
    } else {
        date_s(date, order)?
    };
    Some(day_s + time_of_day_s(&lower[date.len()..])?)
}

/// How far the zone in a title such as `Time (UTC+1)` or `Zeit (MESZ)` is ahead of UTC, in seconds.
pub fn zone_in_title(title: &str) -> Option<f64> {
    let lower = title
        .to_lowercase()
        .replace(" +", "+")
        .replace("+ ", "+")
        .replace('−', "-");
    let mut words = lower.split(|c: char| !c.is_alphanumeric() && !"+-:".contains(c));
    words.find_map(|word| {
        let (name, offset) = word.split_at(word.find(['+', '-']).unwrap_or(word.len()));
        let (_, ahead_h) = ZONES_H.iter().find(|(own, _)| *own == name)?;
        Some(offset_s(offset).unwrap_or(ahead_h * 3600.0))
    })
}

/// Whether a time names its own zone.
pub fn has_zone(text: &str) -> bool {
    let Some((_, after_hours)) = text.split_once(':') else {
        return false;
    };
    let rest = after_hours
        .trim_start_matches(|c: char| c.is_ascii_digit() || ":., ".contains(c))
        .trim()
        .to_lowercase();
    !["", "am", "pm"].contains(&rest.as_str())
}

/// The order under which all these dates exist and lie closest together. None if it makes no difference to that.
pub fn date_order(cells: &[String]) -> Option<DateOrder> {
    let span_s = |order| {
        let times_s: Vec<f64> = cells
            .iter()
            .map(|cell| parse(cell, order))
            .collect::<Option<_>>()?;
        Some(
            times_s.iter().copied().fold(f64::MIN, f64::max)
                - times_s.iter().copied().fold(f64::MAX, f64::min),
        )
    };
    let [day_first_s, month_first_s] = [DateOrder::DayFirst, DateOrder::MonthFirst]
        .map(|order| span_s(order).unwrap_or(f64::INFINITY));
    if day_first_s != month_first_s {
        return Some(if day_first_s < month_first_s {
            DateOrder::DayFirst
        } else {
            DateOrder::MonthFirst
        });
    }
    cells
        .first()?
        .to_lowercase()
        .ends_with('m')
        .then_some(DateOrder::MonthFirst)
}

/// The unit of a column of bare numbers, from all of them in the order of one flight after another.
pub fn unit_of(numbers: &[f64], has_clock_figures: bool) -> Unit {
    let steps = || {
        numbers
            .windows(2)
            .map(|pair| (pair[1] - pair[0]).abs())
            .filter(|step| *step > 0.0)
    };
    let usual_step = crate::base::median(steps()).unwrap_or(1.0);
    let is_clock = |number: &f64| {
        (0.0..240_000.0).contains(number) && number % 100.0 < 60.0 && number % 10_000.0 < 6000.0
    };
    // Seconds would not skip from 59 to 100 again and again.
    let skips = numbers
        .windows(2)
        .filter(|pair| (pair[1] / 100.0).floor() == (pair[0] / 100.0).floor() + 1.0)
        .count();
    let skips_like_a_clock = has_clock_figures || (skips >= 2 && usual_step < 40.0);
    if numbers.iter().all(is_clock) && skips_like_a_clock {
        Unit::Hhmmss
    } else if usual_step < 0.002
        && numbers
            .iter()
            .all(|number| (0.0..2.0).contains(number) || (20_000.0..80_000.0).contains(number))
    {
        Unit::Days
    } else {
        Unit::Seconds
    }
}

fn hhmmss_s(number: f64) -> f64 {
    (number / 10_000.0).trunc() * 3600.0
        + (number % 10_000.0 / 100.0).trunc() * 60.0
        + number % 100.0
}

/// A bare number in seconds. One that is too large for seconds since 1970 tells its own unit.
pub fn seconds(number: f64, unit: Unit) -> f64 {
    let run_together = || {
        let date = (number / 1e6) as i64;
        Some(
            midnight_s(
                (date / 10_000) as i16,
                (date / 100 % 100) as i8,
                (date % 100) as i8,
            )? + hhmmss_s(number % 1e6),
        )
    };
    match unit {
        Unit::Hhmmss => hhmmss_s(number),
        Unit::Days => {
            (if number > 2.0 {
                number - DAYS_BEFORE_1970
            } else {
                number
            } * DAY_S
                * 100.0)
                .round()
                / 100.0
        }
        Unit::Seconds => match number {
            1e17.. => number / 1e9,
            1e14.. => number / 1e6,
            1.9e13..2.2e13 => run_together().unwrap_or(f64::NAN),
            1e11.. => number / 1e3,
            _ => number,
        },
        _ => number * unit.factor(),
    }
}

/// Lets times of day run on past midnight.
pub fn carry_over_midnight<'a>(times_s: impl Iterator<Item = &'a mut f64>) {
    let mut days_s = 0.0;
    let mut before_s = f64::NAN;
    for time_s in times_s {
        if (0.9 * DAY_S..DAY_S).contains(&(before_s - *time_s)) {
            days_s += DAY_S;
        }
        before_s = *time_s;
        *time_s += days_s;
    }
}
