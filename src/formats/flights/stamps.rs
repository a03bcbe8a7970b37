//! The times of a table's rows: from one column or from two, as text or as bare numbers, in whatever zone.

use super::clock;
use crate::base::{Problem, Result, ensure};
use crate::formats::choices::DateOrder;
use crate::formats::choices::{Choices, Column, Taken};
use crate::formats::delimited::{Row, Sheet};
use crate::formats::text::{self, excerpt};
use crate::formats::unit::Unit;
use std::borrow::Cow;

/// A row's time before the unit of bare numbers is known.
#[derive(Clone, Copy)]
pub struct Stamp {
    /// In seconds, unless it is a bare number.
    pub time: f64,
    /// The start of the day that a bare number counts from, or 0.
    pub day_s: f64,
}

/// Reads the times of one table.
pub struct Stamps {
    pub time: usize,
    date: Option<usize>,
    /// The first row decides.
    are_numbers: bool,
    /// Whether a number has six figures that cannot be seconds.
    has_clock_figures: bool,
    order: DateOrder,
    /// Of the zone that a title names.
    ahead_s: Option<f64>,
    stated_unit: Option<Unit>,
    /// Whether the title calls them local times, and names no zone.
    pub are_local: bool,
    /// One for each change of date, where the order of day and month had to be told.
    pub doubtful_dates: Vec<String>,
    remarks: Vec<String>,
    warnings: Vec<String>,
}

impl Stamps {
    /// `date` is a column that may hold the day of `time`.
    pub fn of(sheet: &Sheet, time: usize, date: Option<usize>, choices: &Choices) -> Result<Self> {
        let head = sheet.head(Taken::HEAD_ROWS).rows;
        let first = |column: usize| {
            head.iter()
                .filter_map(|row| row.get(column))
                .map(|cell| cell.plain())
                .find(|cell| !cell.is_empty())
                .unwrap_or_default()
        };
        let number = text::number(&first(time));
        let lacks_date = match number {
            Some(number) => !clock::has_date(number),
            None => clock::parse(&first(time), DateOrder::DayFirst)
                .is_some_and(|time_s| !clock::has_date(time_s)),
        };
        let title = sheet.titles.get(time);
        let mut stamps = Self {
            time,
            date: date.filter(|date| lacks_date && *date != time),
            are_numbers: number.is_some(),
            has_clock_figures: false,
            order: DateOrder::DayFirst,
            ahead_s: title.and_then(|title| clock::zone_in_title(&title.text)),
            stated_unit: sheet
                .unit_for(Column::Time, time, choices)
                .filter(|unit| Unit::OF_TIMES.contains(unit)),
            are_local: false,
            doubtful_dates: Vec::new(),
            remarks: Vec::new(),
            warnings: Vec::new(),
        };
        match stamps.ahead_s {
            Some(ahead_s) if ahead_s != 0.0 => stamps
                .remarks
                .push(format!("times in UTC{:+}", ahead_s / 3600.0)),
            None if title.is_some_and(|title| {
                title.has_word(&["local", "lokal", "ortszeit", "locale", "lt"])
            }) =>
            {
                stamps.are_local = true;
                stamps.remarks.push("times as local ones".to_owned());
            }
            _ => {}
        }
        let dated = first(stamps.date.unwrap_or(time));
        if dated
            .split_once(['/', '-'])
            .is_some_and(|(start, _)| (1..=2).contains(&start.len()))
        {
            stamps.find_order(sheet, choices.date_order)?;
        }
        Ok(stamps)
    }

    /// For rows that lie far apart and must each have a date: a number that could be a spreadsheet's day is one.
    pub fn with_dates(mut self, sheet: &Sheet) -> Self {
        const SPREADSHEET_DAYS: std::ops::Range<f64> = 25_000.0..75_000.0;
        let first = sheet
            .head(1)
            .rows
            .first()
            .and_then(|row| text::number(&row.get(self.time)?.plain()));
        if self.date.is_none() && first.is_some_and(|number| SPREADSHEET_DAYS.contains(&number)) {
            self.stated_unit.get_or_insert(Unit::Days);
        }
        self
    }

    /// The cell of the time after that of the date. Beside a bare number, it is the day's midnight.
    fn text<'a>(&self, row: &'a Row) -> Cow<'a, str> {
        let Some(date) = self.date else {
            return row.text(self.time).into();
        };
        // A workbook's date comes with its midnight.
        let day = row
            .text(date)
            .trim_end_matches("T00:00:00.000")
            .trim_end_matches(" 00:00:00");
        format!(
            "{day} {}",
            if self.are_numbers {
                "00:00"
            } else {
                row.text(self.time)
            }
        )
        .into()
    }

    fn find_order(&mut self, sheet: &Sheet, known: Option<DateOrder>) -> Result<()> {
        let mut cells: Vec<String> = Vec::new();
        sheet.each_row(|row| {
            let text = self.text(row);
            if !row.is_blank(self.time)
                && cells
                    .last()
                    .is_none_or(|last| last.split(' ').next() != text.split(' ').next())
            {
                cells.push(text.into_owned());
            }
            Ok(())
        })?;
        let shown = known.or_else(|| clock::date_order(&cells));
        self.order = shown.unwrap_or(DateOrder::DayFirst);
        self.remarks.push(format!(
            "dates with the {} first",
            if self.order == DateOrder::DayFirst {
                "day"
            } else {
                "month"
            }
        ));
        let is_doubtful = |cell: &&String| {
            clock::parse(cell, DateOrder::DayFirst) != clock::parse(cell, DateOrder::MonthFirst)
        };
        if let Some(cell) = cells.iter().find(is_doubtful).filter(|_| shown.is_none()) {
            self.warnings.push(format!(
                "{} could have the month first too: if it has, save the dates like 2026-05-31",
                excerpt(cell)
            ));
        }
        self.doubtful_dates = cells;
        Ok(())
    }

    /// That of one row.
    pub fn read(&mut self, row: &Row) -> Result<Stamp> {
        let refusal = |text: &str| {
            Problem::error(format!(
                "the time should be seconds throughout, or like 2026-05-31 12:00:00, but is {}",
                excerpt(text)
            ))
        };
        let text = self.text(row);
        let parsed = || clock::parse(&text, self.order).ok_or_else(|| refusal(&text));
        if !self.are_numbers {
            let ahead_s = self
                .ahead_s
                .filter(|_| !clock::has_zone(&text))
                .unwrap_or(0.0);
            return Ok(Stamp {
                time: parsed()? - ahead_s,
                day_s: 0.0,
            });
        }
        let day_s = if self.date.is_some() { parsed()? } else { 0.0 };
        let cell = row.text(self.time);
        let has_six_figures = cell
            .split(['.', ','])
            .next()
            .is_some_and(|whole| whole.len() == 6);
        // Beside a date, seconds would not run past its day.
        self.has_clock_figures |= has_six_figures && (cell.starts_with('0') || self.date.is_some());
        Ok(Stamp {
            time: text::number(cell).ok_or_else(|| refusal(cell))?,
            day_s,
        })
    }

    /// Says how the times were read, and returns what turns a stamp into seconds. `all` come one flight after another.
    pub fn finish(self, all: impl Iterator<Item = Stamp>, taken: &mut Taken) -> Seconds {
        let numbers: Vec<f64> = all.map(|stamp| stamp.time).take(100_000).collect();
        let unit = self.are_numbers.then(|| {
            self.stated_unit
                .unwrap_or_else(|| clock::unit_of(&numbers, self.has_clock_figures))
        });
        if let Some(column) = taken
            .columns
            .iter_mut()
            .find(|column| column.role == Column::Time)
            && unit.is_some()
        {
            column.unit = unit.filter(|unit| {
                *unit != Unit::Seconds || numbers.first().is_some_and(|first| *first < 1e11)
            });
        }
        taken.remarks.extend(self.remarks);
        taken.warnings.extend(self.warnings);
        Seconds {
            unit,
            ahead_s: self.ahead_s.unwrap_or(0.0),
        }
    }
}

/// Turns a table's stamps into seconds.
pub struct Seconds {
    /// None unless they are bare numbers.
    unit: Option<Unit>,
    ahead_s: f64,
}

impl Seconds {
    pub fn of(&self, Stamp { time, day_s }: Stamp) -> Result<f64> {
        let Some(unit) = self.unit else {
            return Ok(time);
        };
        let time_s = clock::seconds(time, unit);
        ensure!(time_s.abs() < 1e11, "{time} is no time");
        if !clock::has_date(time_s) {
            return Ok(day_s + time_s - self.ahead_s);
        }
        // Seconds since 1970 are in no zone.
        Ok(if unit == Unit::Days {
            time_s - self.ahead_s
        } else {
            time_s
        })
    }
}
