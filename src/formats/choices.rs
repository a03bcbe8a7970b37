//! What the user decides about a file, and what a reader took from it.

use super::table::Table;
use super::unit::Unit;
use crate::base::{Problem, Result, Severity};
use crate::crs::{Reading, System, Whereabouts};
use crate::flight::radar::HeightDatum;
use std::collections::BTreeMap;

/// What a table's column, or a feature's attribute, can stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Column {
    Name,
    Flight,
    Time,
    X,
    Y,
    Altitude,
    Value,
    Population,
    Type,
    Lamax,
    Lae,
}

impl Column {
    const ALL: [Self; 11] = [
        Self::Name,
        Self::Flight,
        Self::Time,
        Self::X,
        Self::Y,
        Self::Altitude,
        Self::Value,
        Self::Population,
        Self::Type,
        Self::Lamax,
        Self::Lae,
    ];

    /// As `--column` takes it.
    pub fn word(self) -> &'static str {
        match self {
            Self::Name => "name",
            Self::Flight => "flight",
            Self::Time => "time",
            Self::X => "x",
            Self::Y => "y",
            Self::Altitude => "altitude",
            Self::Value => "value",
            Self::Population => "population",
            Self::Type => "type",
            Self::Lamax => "lamax",
            Self::Lae => "lae",
        }
    }

    /// The units that it can be given in.
    pub fn units(self) -> &'static [Unit] {
        match self {
            Self::X | Self::Y => &Unit::OF_PLACES,
            Self::Altitude | Self::Value => &Unit::OF_HEIGHTS,
            Self::Time => &Unit::OF_TIMES,
            Self::Name | Self::Flight | Self::Population | Self::Type | Self::Lamax | Self::Lae => {
                &[]
            }
        }
    }
}

impl std::str::FromStr for Column {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self> {
        let found = Self::ALL
            .into_iter()
            .find(|role| role.word().eq_ignore_ascii_case(text.trim()));
        found.ok_or_else(|| {
            Problem::error(format!(
                "unknown role {text:?}: use {}",
                Self::ALL.map(Self::word).join(", ")
            ))
        })
    }
}

/// The mark before a number's decimals. The other one then groups thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum DecimalMark {
    Point,
    Comma,
}

/// Which comes first in a date such as `04/03/2024`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

/// What the user has decided. All else is taken from the file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Choices {
    /// A title, or a column's number from 1.
    pub titles: BTreeMap<Column, String>,
    pub units: BTreeMap<Column, Unit>,
    pub system: Option<System>,
    pub decimal_mark: Option<DecimalMark>,
    /// A GeoPackage's layer, a workbook's sheet, or a TIFF's band.
    pub layer: Option<String>,
    /// What the altitudes of flights count from.
    pub datum: Option<HeightDatum>,
    /// For the pieces of a table that is too large to be read at once.
    pub date_order: Option<DateOrder>,
}

impl Choices {
    /// With only the system chosen.
    #[cfg(any(test, feature = "bench"))]
    pub fn in_system(system: impl Into<System>) -> Self {
        Self {
            system: Some(system.into()),
            ..Self::default()
        }
    }

    /// What concerns a grid that is read beside the table that the rest is for.
    pub fn of_values(&self) -> Self {
        let mut choices = Self {
            titles: self.titles.clone(),
            units: self.units.clone(),
            ..Self::default()
        };
        choices.titles.retain(|role, _| *role == Column::Value);
        choices.units.retain(|role, _| *role == Column::Value);
        choices
    }

    /// That rest.
    pub fn but_values(&self) -> Self {
        let mut choices = self.clone();
        choices.titles.remove(&Column::Value);
        choices.units.remove(&Column::Value);
        choices
    }
}

/// A column that a reader took.
#[derive(Clone, Debug, PartialEq)]
pub struct TakenColumn {
    pub role: Column,
    pub title: String,
    pub unit: Option<Unit>,
}

/// What a reader took from a file, to be said to the user.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Taken {
    pub columns: Vec<TakenColumn>,
    /// What it assumed, converted or left out.
    pub remarks: Vec<String>,
    pub warnings: Vec<String>,
    /// The first rows, as they stand in the file.
    pub head: Option<Table>,
}

impl Taken {
    /// How many rows `head` holds at most.
    pub const HEAD_ROWS: usize = 5;
    pub fn column(&self, role: Column) -> Option<&TakenColumn> {
        self.columns.iter().find(|own| own.role == role)
    }

    pub fn remark(&mut self, remark: impl ToString) {
        self.remarks.push(remark.to_string());
    }

    /// Says how the coordinates were read, and what is doubtful about their system.
    pub fn add_reading(&mut self, reading: Reading) {
        self.remarks.insert(0, reading.to_string());
        self.warnings
            .extend(reading.crs.and_then(|crs| crs.caveat()));
    }

    /// All but the warnings. Empty if there is nothing to say.
    pub fn line(&self) -> String {
        let mut sorted = Vec::from_iter(&self.columns);
        sorted.sort_by_key(|own| own.role);
        let column = |own: &TakenColumn| {
            let unit = own
                .unit
                .map_or_else(String::new, |unit| format!(" in {}", unit.symbol()));
            format!("{} from {:?}{unit}", own.role.word(), own.title)
        };
        let columns = sorted
            .into_iter()
            .map(column)
            .collect::<Vec<_>>()
            .join(", ");
        let parts = std::iter::once(&columns)
            .chain(&self.remarks)
            .filter(|part| !part.is_empty());
        parts.cloned().collect::<Vec<_>>().join("; ")
    }

    /// Such a line, as it is told.
    pub fn note(line: &str) -> Problem {
        Problem {
            severity: Severity::Note,
            ..Problem::error(format!("read {line}"))
        }
    }

    /// The line as a note, and then the warnings.
    pub fn problems(&self, file: impl std::fmt::Display) -> Vec<Problem> {
        let line = self.line();
        let note = (!line.is_empty()).then(|| Self::note(&line));
        note.into_iter()
            .chain(self.warnings.iter().map(Problem::warning))
            .map(|problem| problem.in_file(&file))
            .collect()
    }
}

/// What a file holds in its own coordinates, with where it lies and how it was read.
#[derive(Clone, Debug)]
pub struct Read<T> {
    pub content: T,
    pub found: Whereabouts,
    pub taken: Taken,
}

impl<T> Read<T> {
    /// With other content.
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Read<U> {
        Read {
            content: change(self.content),
            found: self.found,
            taken: self.taken,
        }
    }
}
