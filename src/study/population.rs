//! Who lives where.

use crate::base::{Result, Xy, ensure};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Population {
    pub description: String,
    pub dwellings: Vec<Dwelling>,
    pub municipalities: Vec<String>,
}

/// The residents of one hectare or address.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "DwellingRow", into = "DwellingRow")]
pub struct Dwelling {
    pub at: Xy,
    pub residents: f64,
    pub sensitivity: Option<Sensitivity>,
    /// An index into the population's municipalities.
    pub municipality: Option<u16>,
}

/// Saved without field names, since there are hundreds of thousands.
type DwellingRow = (f64, f64, f64, Option<Sensitivity>, Option<u16>);

impl From<DwellingRow> for Dwelling {
    fn from((x, y, residents, sensitivity, municipality): DwellingRow) -> Self {
        Self { at: Xy::new(x, y), residents, sensitivity, municipality }
    }
}

impl From<Dwelling> for DwellingRow {
    fn from(dwelling: Dwelling) -> Self {
        (dwelling.at.x, dwelling.at.y, dwelling.residents, dwelling.sensitivity, dwelling.municipality)
    }
}

impl Dwelling {
    pub fn new(at: Xy, residents: f64) -> Self {
        Self { at, residents, sensitivity: None, municipality: None }
    }
}

/// The sensitivity levels of the Swiss Noise Abatement Ordinance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Sensitivity {
    I,
    Ii,
    Iii,
    Iv,
}

impl Sensitivity {
    pub const ALL: [Self; 4] = [Self::I, Self::Ii, Self::Iii, Self::Iv];

    pub fn label(self) -> &'static str {
        ["I", "II", "III", "IV"][self as usize]
    }

    /// From `II`, `2`, `ES II` or `ES_II`.
    pub fn parse(text: &str) -> Option<Self> {
        let upper = text.trim().to_ascii_uppercase();
        let numeral = upper.trim_start_matches("ES").trim_start_matches([' ', '_']);
        Self::ALL
            .into_iter()
            .find(|level| numeral == level.label() || numeral.parse() == Ok(*level as usize as f64 + 1.0))
    }
}

impl Population {
    pub fn check(&self) -> Result<()> {
        let known =
            |dwelling: &Dwelling| dwelling.municipality.is_none_or(|n| usize::from(n) < self.municipalities.len());
        ensure!(
            self.dwellings.iter().all(|dwelling| dwelling.residents >= 0.0 && known(dwelling)),
            "the population has a negative count or an unknown municipality"
        );
        Ok(())
    }
}
