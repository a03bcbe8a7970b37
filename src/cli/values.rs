//! The words by which options name the model's choices.

use crate::grid::Operation;
use crate::study::{AirModel, GroundModel, LengthUnit, MethodChoice};
use crate::workflow::tables::Grouping;
use clap::ValueEnum;
use clap::builder::PossibleValue;

impl ValueEnum for GroundModel {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(match self {
            Self::Impedance => PossibleValue::new("impedance")
                .help("Spherical-wave reflection on the ground's impedance"),
            Self::Sae5662 => {
                PossibleValue::new("sae5662").help("Lateral attenuation of SAE AIR 5662")
            }
            Self::Sae1751 => {
                PossibleValue::new("sae1751").help("Lateral attenuation of SAE AIR 1751")
            }
            Self::Mean => {
                PossibleValue::new("mean").help("The mean gain over grass, at every angle")
            }
            Self::None => PossibleValue::new("none").help("Free field"),
            Self::Azb => PossibleValue::new("azb")
                .help("The ground attenuation of the German AzB, by octave"),
            Self::Flula2 => PossibleValue::new("flula2")
                .help("The empirical ground attenuation of Empa's FLULA2"),
        })
    }
}

impl ValueEnum for MethodChoice {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let word = match self {
            Self::Spectral => "spectral",
            Self::Doc29 => "doc29",
        };
        Some(PossibleValue::new(word).help(self.label()))
    }
}

impl ValueEnum for AirModel {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(match self {
            Self::Iso => PossibleValue::new("iso").help("ISO 9613-1"),
            Self::Sae => PossibleValue::new("sae").help("SAE ARP 866A"),
            Self::None => PossibleValue::new("none").help("No absorption"),
        })
    }
}

impl ValueEnum for Operation {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(match self {
            Self::Sum => PossibleValue::new("sum").help("Weighted energetic sum"),
            Self::Mean => PossibleValue::new("mean").help("Weighted energetic mean"),
            Self::Max => PossibleValue::new("max"),
            Self::Min => PossibleValue::new("min"),
            Self::ThreeSigma => PossibleValue::new("three-sigma")
                .help("The first, plus three standard deviations of the other 6 to 10"),
            Self::Merge => PossibleValue::new("merge")
                .help("One grid over all the areas; where they overlap, the finest counts"),
        })
    }
}

impl ValueEnum for crate::study::RuleSet {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let word = match self {
            Self::Swiss => "swiss",
            Self::Eu => "eu",
            Self::Who => "who",
            Self::Us => "us",
            Self::Uk => "uk",
            Self::De => "de",
            Self::Au => "au",
        };
        Some(PossibleValue::new(word).help(self.label()))
    }
}

impl ValueEnum for Grouping {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.label()))
    }
}

impl ValueEnum for LengthUnit {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Metres, Self::Feet]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.label()))
    }
}
