//! SANC-TE's names for sites, combinations and results.

use crate::base::{Problem, Result};
use serde::{Deserialize, Serialize};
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
serde_as_text!(Prefix, Code, ResultName);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Procedure {
    Departure,
    Approach,
    Circuit,
}

impl Procedure {
    pub const ALL: [Self; 3] = [Self::Departure, Self::Approach, Self::Circuit];

    pub fn letter(self) -> char {
        match self {
            Self::Departure => 'D',
            Self::Approach => 'A',
            Self::Circuit => 'C',
        }
    }

    pub fn from_letter(letter: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|procedure| letter.eq_ignore_ascii_case(&procedure.letter().to_string()))
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Departure => "departure",
            Self::Approach => "approach",
            Self::Circuit => "circuit",
        }
    }

    pub fn takes_off(self) -> bool {
        self != Self::Approach
    }

    pub fn lands(self) -> bool {
        self != Self::Departure
    }
}

/// A site's two characters, such as `AP`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Prefix([u8; 2]);

impl Prefix {
    pub const USER: Self = Self(*b"UA");
}

impl FromStr for Prefix {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self> {
        match *text.to_ascii_uppercase().as_bytes() {
            [a, b] if [a, b].iter().all(|c| c.is_ascii_alphanumeric() || *c == b'_') => Ok(Self([a, b])),
            _ => Err(Problem::error(format!("a site's prefix is two letters or digits, not {text:?}"))),
        }
    }
}

impl Display for Prefix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", char::from(self.0[0]), char::from(self.0[1]))
    }
}

/// The end of a result's name: `D02` for a combination, `S01` for a scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Code {
    /// None for a scenario.
    pub procedure: Option<Procedure>,
    pub counter: u32,
}

impl FromStr for Code {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self> {
        let code = text.split_at_checked(1).and_then(|(letter, digits)| {
            let procedure = if letter.eq_ignore_ascii_case("S") { None } else { Some(Procedure::from_letter(letter)?) };
            Some(Self { procedure, counter: digits.parse().ok().filter(|_| !digits.starts_with('+'))? })
        });
        code.ok_or_else(|| Problem::error(format!("{text:?} is not a letter D, A, C or S with a counter, such as D02")))
    }
}

impl Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{:02}", self.procedure.map_or('S', Procedure::letter), self.counter)
    }
}

/// `AP001D02`: site AP, terrain 0, project 01, combination D02.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ResultName {
    pub site: Prefix,
    pub terrain: u8,
    pub project: u8,
    pub code: Code,
}

impl ResultName {
    pub fn is_scenario(self) -> bool {
        self.code.procedure.is_none()
    }

    pub fn with_code(self, code: Code) -> Self {
        Self { code, ..self }
    }

    /// `AP001`
    pub fn project_stem(self) -> String {
        format!("{}{}{:02}", self.site, self.terrain, self.project)
    }

    /// The name within a file name such as `INM70A_AP000S00.GRD`, whatever stands before it.
    pub fn within(file_name: &str) -> Option<Self> {
        let stem = file_name.rsplit_once('.').map_or(file_name, |(stem, _)| stem);
        let letter_at = stem.trim_end_matches(|c: char| c.is_ascii_digit()).len().checked_sub(1)?;
        stem.get(letter_at.checked_sub(5)?..)?.parse().ok()
    }
}

impl FromStr for ResultName {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self> {
        let upper = text.to_ascii_uppercase();
        let stem = upper.strip_suffix(".GRD").unwrap_or(&upper);
        let name = || {
            let (site, terrain) = (stem.get(..2)?.parse().ok()?, stem.get(2..3)?.parse().ok()?);
            Some(Self { site, terrain, project: stem.get(3..5)?.parse().ok()?, code: stem.get(5..)?.parse().ok()? })
        };
        name().ok_or_else(|| Problem::error(format!("{text:?} is not a result's name, such as AP001D02 or AP001S01")))
    }
}

impl Display for ResultName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.project_stem(), self.code)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_found_behind_any_program_prefix() {
        for file in ["AP001S01.GRD", "IMMPAC33_AP001S01.GRD", "inm70a_ap001s01.grd", "xAP001S01.asc"] {
            assert_eq!(ResultName::within(file).unwrap().to_string(), "AP001S01");
        }
        assert_eq!(ResultName::within("AF011D123.GRD").unwrap().code.counter, 123);
        assert_eq!(ResultName::within("terrain.grd"), None);
    }
}
