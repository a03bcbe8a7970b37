//! SANC-TE's names for airports, combinations and results. They are labels: commands take them and files get them,
//! but things refer to each other by id.

use super::Procedure;
use crate::base::{Problem, Result};
use std::fmt::{self, Display};
use std::str::FromStr;

/// Saves a type as the text that it shows.
macro_rules! serde_as_text {
    ($($type:ty),+) => {$(
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }
        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }
    )+};
}
pub(super) use serde_as_text;
serde_as_text!(Prefix, Code);

/// An airport's two characters, such as `AP`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Prefix([u8; 2]);

impl Prefix {
    pub const USER: Self = Self(*b"UA");
}

impl FromStr for Prefix {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self> {
        match *text.to_ascii_uppercase().as_bytes() {
            [a, b]
                if [a, b]
                    .iter()
                    .all(|c| c.is_ascii_alphanumeric() || *c == b'_') =>
            {
                Ok(Self([a, b]))
            }
            _ => Err(Problem::error(format!(
                "an airport's prefix is two letters or digits, not {text:?}"
            ))),
        }
    }
}

impl Display for Prefix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", char::from(self.0[0]), char::from(self.0[1]))
    }
}

/// A combination's label, such as `D02`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Code {
    pub procedure: Procedure,
    pub counter: u32,
}

impl Code {
    /// From `D02`, or from a whole name such as `AP001D02`.
    pub fn within(text: &str) -> Result<Self> {
        match text.parse::<ResultName>() {
            Ok(ResultName {
                suffix: Suffix::Combination(code),
                ..
            }) => Ok(code),
            _ => text.parse(),
        }
    }
}

impl FromStr for Code {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self> {
        match text.parse() {
            Ok(Suffix::Combination(code)) => Ok(code),
            _ => Err(Problem::error(format!(
                "{text:?} is not a letter D, A or C with a counter, such as D02"
            ))),
        }
    }
}

impl Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Suffix::Combination(*self).fmt(f)
    }
}

/// The end of a result's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Suffix {
    /// Such as `D02`.
    Combination(Code),
    /// Such as `S01`.
    Scenario(u32),
}

impl Suffix {
    pub(super) fn letter(self) -> char {
        match self {
            Self::Combination(code) => code.procedure.letter(),
            Self::Scenario(_) => 'S',
        }
    }
}

impl FromStr for Suffix {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self> {
        let read = || {
            let (letter, digits) = text.split_at_checked(1)?;
            if digits.starts_with('+') {
                return None;
            }
            let counter = digits.parse().ok()?;
            if letter.eq_ignore_ascii_case("S") {
                return Some(Self::Scenario(counter));
            }
            Some(Self::Combination(Code {
                procedure: Procedure::from_letter(letter)?,
                counter,
            }))
        };
        read().ok_or_else(|| {
            Problem::error(format!(
                "{text:?} is not a letter D, A, C or S with a counter, such as D02"
            ))
        })
    }
}

impl Display for Suffix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Combination(Code { counter, .. }) | Self::Scenario(counter)) = self;
        write!(f, "{}{counter:02}", self.letter())
    }
}

/// `AP001D02`: airport AP, terrain 0, project 01, combination D02.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ResultName {
    pub airport: Prefix,
    pub terrain: u8,
    pub project: u8,
    pub suffix: Suffix,
}

impl ResultName {
    pub fn is_scenario(self) -> bool {
        matches!(self.suffix, Suffix::Scenario(_))
    }

    /// Another result of the same project.
    pub fn with_suffix(self, suffix: Suffix) -> Self {
        Self { suffix, ..self }
    }

    /// The label of the combination that a scenario means by this name. A grid of another airport or terrain is no
    /// combination of the scenario's, and keeps its whole name.
    pub fn label_in(self, scenario: Self) -> String {
        let is_own = self.airport == scenario.airport && self.terrain == scenario.terrain;
        if is_own {
            self.suffix.to_string()
        } else {
            self.to_string()
        }
    }

    /// `AP001`
    pub fn project_stem(self) -> String {
        format!("{}{}{:02}", self.airport, self.terrain, self.project)
    }

    /// The name within a file name such as `INM70A_AP000S00.GRD`, whatever stands before it.
    pub fn within(file_name: &str) -> Option<Self> {
        let stem = file_name
            .rsplit_once('.')
            .map_or(file_name, |(stem, _)| stem);
        let letter_at = stem
            .trim_end_matches(|c: char| c.is_ascii_digit())
            .len()
            .checked_sub(1)?;
        stem.get(letter_at.checked_sub(5)?..)?.parse().ok()
    }
}

impl FromStr for ResultName {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self> {
        let upper = text.to_ascii_uppercase();
        let stem = upper.strip_suffix(".GRD").unwrap_or(&upper);
        let name = || {
            let airport = stem.get(..2)?.parse().ok()?;
            let terrain = stem.get(2..3)?.parse().ok()?;
            Some(Self {
                airport,
                terrain,
                project: stem.get(3..5)?.parse().ok()?,
                suffix: stem.get(5..)?.parse().ok()?,
            })
        };
        name().ok_or_else(|| {
            Problem::error(format!(
                "{text:?} is not a result's name, such as AP001D02 or AP001S01"
            ))
        })
    }
}

impl Display for ResultName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.project_stem(), self.suffix)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_found_behind_any_program_prefix() {
        for file in [
            "AP001S01.GRD",
            "IMMPAC33_AP001S01.GRD",
            "inm70a_ap001s01.grd",
            "xAP001S01.asc",
        ] {
            assert_eq!(ResultName::within(file).unwrap().to_string(), "AP001S01");
        }
        assert_eq!(
            ResultName::within("AF011D123.GRD")
                .unwrap()
                .suffix
                .to_string(),
            "D123"
        );
        assert_eq!(ResultName::within("terrain.grd"), None);
    }
}
