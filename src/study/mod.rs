//! A study's plain data, and the rules that it keeps.

mod cap;
mod edit;
mod history;
mod name;
mod population;
mod profile;
mod project;
mod rules;
mod site;
mod source;
mod spectral;
mod stored;
mod terrain;
mod track;
mod traffic;

#[cfg(test)]
pub use cap::Ceiling;
pub use cap::{Cap, Datum, LengthUnit};
pub use edit::{Edit, Item, Key};
pub use history::History;
pub use name::{Code, Prefix, Procedure, ResultName};
pub use population::{Dwelling, Population, Sensitivity};
pub use profile::{Flaps, Profile, ProfilePoint, Setting, State};
pub use project::{AirModel, GroundModel, Project, Quantity, Switches, Weather};
pub use site::{ImmissionPoint, LinkKind, LinkedFile, Site};
pub use source::{BANDS, Category, KeyFigures, Source, SourceModel, StateRecord};
pub use spectral::{Condition, ConfigurationTable, Part, PartKind, Reference};
pub use stored::Stored;
pub use terrain::{GRASS_KPA_S_M2, HARD_KPA_S_M2, Runway, Surface, Terrain};
pub use track::{Leg, Offset, Segment, Shape, Smoothing, Track, TrackPoint, Vertex};
pub use traffic::{Combination, Movement, Scenario, WeightedProfile};

use crate::base::{Problem, Result};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

pub const DEMO_NOTICE: &str = "demo data, not the official dataset";
pub const USER_NOTICE: &str = "user-defined data, not the official dataset";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Study {
    pub title: String,
    /// What every result says of the data's standing; empty for a dataset as it was delivered.
    pub notice: String,
    pub sancte_version: String,
    pub switches: Switches,
    pub sites: Vec<Site>,
    pub profiles: Vec<Profile>,
    pub sources: Vec<Arc<Source>>,
    pub variants: Vec<Variant>,
    /// The variant that differences are taken against.
    pub baseline: Option<String>,
}

/// A kept state of the study. It has no variants of its own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Variant {
    pub name: String,
    pub study: Arc<Study>,
}

/// The thing called `name`, or an error that lists the first of the known names.
fn find<T, N: PartialEq + std::fmt::Display>(
    things: &[T],
    what: &str,
    name: N,
    name_of: impl Fn(&T) -> N,
) -> Result<usize> {
    things.iter().position(|thing| name_of(thing) == name).ok_or_else(|| {
        let known: Vec<String> = things.iter().take(30).map(|thing| name_of(thing).to_string()).collect();
        let more = if things.len() > known.len() { ", …" } else { "" };
        let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
        Problem::error(format!("there is no {what} {name} (known: {known}{more})"))
    })
}

impl Study {
    /// One site with a runway, flat ground and a standard atmosphere.
    pub fn blank() -> Self {
        Self {
            title: "New study".to_owned(),
            notice: USER_NOTICE.to_owned(),
            sancte_version: "2.00".to_owned(),
            sites: vec![Site::blank(Prefix::USER)],
            ..Self::default()
        }
    }

    pub fn site(&self, prefix: Prefix) -> Result<&Site> {
        Ok(&self.sites[find(&self.sites, "site", prefix, |site| site.prefix)?])
    }

    pub fn profile(&self, name: &str) -> Result<&Profile> {
        let profile = self.profiles.iter().find(|profile| profile.name == name);
        profile.ok_or_else(|| Problem::error(format!("there is no profile {name}")))
    }

    pub fn source(&self, id: u32) -> Result<&Arc<Source>> {
        Ok(&self.sources[find(&self.sources, "source", id, |source| source.id)?])
    }

    pub fn variant(&self, name: &str) -> Result<&Arc<Study>> {
        Ok(&self.variants[find(&self.variants, "variant", name.to_owned(), |variant| variant.name.clone())?].study)
    }

    pub fn pinned(&self) -> Option<&Arc<Study>> {
        self.variant(self.baseline.as_ref()?).ok()
    }

    /// Every procedure grid of every project, and every scenario grid.
    pub fn result_names(&self) -> Vec<ResultName> {
        self.sites.iter().flat_map(Site::result_names).collect()
    }

    /// A counter-free stem such as `A320__D` with the first counter from 5 on that no profile has.
    pub fn free_profile_name(&self, aircraft: &str, procedure: Procedure) -> String {
        let stem: String = aircraft.chars().filter(char::is_ascii_alphanumeric).take(5).collect();
        let name = |counter: u32| format!("{:_<5}_{}{counter}", stem.to_ascii_uppercase(), procedure.letter());
        (5..).map(name).find(|name| self.profile(name).is_err()).expect("counters do not run out")
    }
}

#[cfg(test)]
mod tests;
