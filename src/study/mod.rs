//! A study's plain data, and the rules that it keeps.

mod aircraft;
mod airport;
pub mod anp;
mod cap;
mod catalogue;
mod change;
mod draft;
mod edit;
mod history;
mod id;
mod item;
mod label;
pub mod log;
mod population;
mod procedure;
mod profile;
mod project;
mod rating;
mod resolve;
mod route;
mod rules;
mod runway;
mod spectral;
mod station;
mod stored;
mod subject;
mod terrain;
mod tiles;
mod title;
mod traffic;

pub use aircraft::{Aircraft, BANDS, Category, KeyFigures, SourceModel, StateRecord};
pub use airport::{Airport, ForbiddenArea, ImmissionPoint, LinkKind, LinkedFile, Locale};
pub use cap::{Cap, Ceiling, Datum, LengthUnit};
pub use catalogue::{Catalogue, Thing};
pub use change::differences;
pub use draft::Draft;
pub use edit::Edit;
pub use history::History;
pub use id::Id;
pub use item::{Item, Key, Kind};
pub use label::{Code, Prefix, ResultName, Suffix};
pub use population::{Dwelling, Population, Sensitivity};
pub use procedure::Procedure;
pub use profile::{Flaps, Profile, ProfilePoint, Setting, State};
pub use project::{
    AirModel, Doc29Options, GroundModel, MethodChoice, Project, Quantity, Switches, Weather,
};
pub use rating::{Measure, RatedHours, RatingDefinition, RuleSet};
pub use route::{Leg, Offset, Route, RoutePoint, Segment, Shape, Smoothing, Vertex};
pub use rules::BrokenRule;
pub use runway::{Runway, Strip};
pub use spectral::{Condition, ConfigurationTable, Part, PartKind, Reference};
pub use station::{MeasuredEvent, Station};
pub use stored::Stored;
pub use subject::{Setup, Subject, Traffic};
pub use terrain::{GRASS_KPA_S_M2, HARD_KPA_S_M2, Surface, Terrain};
pub use tiles::TileService;
pub use title::Title;
pub use traffic::{Combination, Movement, Scenario, WeightedProfile};

use crate::base::Result;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// All inputs of a piece of work. A copy shares nearly everything with its original.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Study {
    pub title: String,
    pub standing: Standing,
    pub sancte_version: String,
    pub switches: Switches,
    pub airports: Catalogue<Airport>,
    pub profiles: Catalogue<Profile>,
    pub fleet: Catalogue<Aircraft>,
    /// The user's own rows of the table from ICAO designators to ANP types. They win over the built-in ones.
    pub designators: Arc<Vec<anp::Designator>>,
    /// The user's own.
    pub ratings: Arc<Vec<RatingDefinition>>,
    pub variants: Vec<Variant>,
    /// The variant that differences are taken against.
    pub baseline: Option<String>,
}

/// Where a study's data comes from. Every result says so.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Standing {
    /// A dataset as it was delivered.
    #[default]
    Delivered,
    /// Made or changed by the user.
    UserDefined,
    /// Made up, to try the program with.
    Demo,
    /// In the user's own words.
    Other(String),
}

impl Standing {
    /// What a result says of it; nothing for a dataset as it was delivered.
    pub fn notice(&self) -> &str {
        match self {
            Self::Delivered => "",
            Self::UserDefined => "user-defined data, not the official dataset",
            Self::Demo => "demo data, not the official dataset",
            Self::Other(text) => text,
        }
    }

    /// The standing that a file's notice states.
    pub fn of_notice(notice: &str) -> Self {
        let known = [Self::Delivered, Self::UserDefined, Self::Demo]
            .into_iter()
            .find(|own| own.notice() == notice);
        known.unwrap_or_else(|| Self::Other(notice.to_owned()))
    }
}

/// A kept state of the study. It has no variants of its own, and its things have the ids of the present ones.
#[derive(Clone, Debug, PartialEq)]
pub struct Variant {
    pub name: String,
    pub study: Arc<Study>,
}

impl Study {
    /// One airport with a runway, flat ground and a standard atmosphere.
    pub fn blank() -> Self {
        Self {
            title: "New study".to_owned(),
            standing: Standing::UserDefined,
            sancte_version: "2.00".to_owned(),
            airports: Catalogue::from_iter([Airport::blank(Prefix::USER)]),
            ..Self::default()
        }
    }

    /// The airport with this id.
    pub fn airport(&self, id: Id<Airport>) -> Result<&Airport> {
        self.airports.get(id)
    }

    /// The profile with this id.
    pub fn profile(&self, id: Id<Profile>) -> Result<&Profile> {
        self.profiles.get(id)
    }

    /// The aircraft with this id.
    pub fn source(&self, id: Id<Aircraft>) -> Result<&Arc<Aircraft>> {
        self.fleet.shared(id)
    }

    /// The aircraft with this number in SANC-DB, if the study has it.
    pub fn source_numbered(&self, number: u32) -> Option<&Arc<Aircraft>> {
        self.fleet
            .all_shared()
            .iter()
            .find(|source| source.number == number)
    }

    /// The aircraft whose ANP type a profile's steps were written for: that of the flight, or else any other.
    pub fn aircraft_of_steps(
        &self,
        profile: &Profile,
        flight: Option<&Combination>,
    ) -> Option<&Arc<Aircraft>> {
        let type_id = &profile.anp.as_ref()?.type_id;
        let own = flight.and_then(|flight| self.source(flight.source).ok());
        own.into_iter()
            .chain(self.fleet.all_shared())
            .find(|own| own.anp.as_ref().is_some_and(|anp| anp.id == *type_id))
    }

    /// The kept state of this name.
    pub fn variant(&self, name: &str) -> Result<&Arc<Study>> {
        let variant = self.variants.iter().find(|variant| variant.name == name);
        let names = || self.variants.iter().map(|variant| &variant.name);
        variant
            .map(|variant| &variant.study)
            .ok_or_else(|| catalogue::unknown("variant", name, names()))
    }

    /// The kept state that differences are taken against.
    pub fn pinned(&self) -> Option<&Arc<Study>> {
        self.variant(self.baseline.as_ref()?).ok()
    }
}

#[cfg(test)]
mod tests;
