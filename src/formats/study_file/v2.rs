//! Format 2: RON for what people edit, with the names of side files in place of bulk data.
//!
//! The things that hold no bulk data are written as `study` declares them. Before a later format changes one of
//! them, its present shape must be copied here, as `v1` has all of format 1.

use super::side_files::SideFiles;
use super::{FORMAT, Saved};
use crate::base::Result;
use crate::crs::Placement;
use crate::grid::Lattice;
use crate::study::anp::{AnpType, Designator};
use crate::study::{
    self, Cap, Catalogue, Category, Combination, Id, ImmissionPoint, LinkedFile, Part, Population,
    Prefix, Profile, Project, Route, Runway, Scenario, Standing, StateRecord, Stored, Surface,
    Switches, Thing,
};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;

use super::recorded::{Log, Station};

/// No one edits more points than this by hand.
const MOST_LISTED_POINTS: usize = 1000;

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct File {
    format: u32,
    /// The folder of the side files, beside this file.
    pub files: String,
    study: Study,
    /// The side files of the grids that were opened or derived beside the study.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    grids: Vec<String>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Study {
    title: String,
    standing: Standing,
    sancte_version: String,
    switches: Switches,
    airports: Vec<Airport>,
    profiles: Vec<Profile>,
    fleet: Vec<Aircraft>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    designators: Vec<Designator>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    ratings: Vec<study::RatingDefinition>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    absent_profiles: BTreeMap<Id<Profile>, String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    absent_sources: BTreeMap<Id<study::Aircraft>, String>,
    variants: Vec<Variant>,
    baseline: Option<String>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Variant {
    name: String,
    study: Study,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Airport {
    id: Id<study::Airport>,
    prefix: Prefix,
    title: String,
    placement: Option<Placement>,
    runways: Vec<Runway>,
    terrains: Vec<Terrain>,
    projects: Vec<Project>,
    routes: Vec<Route>,
    combinations: Vec<Combination>,
    scenarios: Vec<Scenario>,
    caps: Vec<Cap>,
    points: Points,
    /// The name of a side file.
    population: Option<String>,
    linked: Vec<LinkedFile>,
    #[serde(default)]
    locale: study::Locale,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    logs: Vec<Log>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    stations: Vec<Station>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    forbidden: Vec<study::ForbiddenArea>,
    #[serde(default, skip_serializing_if = "Absent::is_empty")]
    absent: Absent,
}

/// The labels of an airport's things that are referred to and absent.
#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Absent {
    terrains: BTreeMap<Id<study::Terrain>, String>,
    projects: BTreeMap<Id<Project>, String>,
    routes: BTreeMap<Id<Route>, String>,
    combinations: BTreeMap<Id<Combination>, String>,
}

impl Absent {
    fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

#[derive(Debug, Serialize, Deserialize)]
enum Points {
    Listed(Vec<ImmissionPoint>),
    /// The name of a side file.
    File(String),
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Terrain {
    id: Id<study::Terrain>,
    number: u8,
    description: String,
    files: Vec<String>,
    lattice: Lattice,
    /// The name of a side file.
    surface: String,
    carries_runways: bool,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Aircraft {
    id: Id<study::Aircraft>,
    number: u32,
    name: String,
    description: String,
    engine: String,
    file: String,
    max_take_off_mass_kg: f64,
    source_height_m: f64,
    category: Category,
    is_made_up: bool,
    model: SourceModel,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    anp: Option<AnpType>,
}

#[derive(Debug, Serialize, Deserialize)]
enum SourceModel {
    States(Vec<StateRecord>),
    Partial(Vec<Part>),
    /// The name of a side file.
    Tabulated(String),
    Absent,
}

fn listed<T: Thing>(catalogue: &Catalogue<T>) -> Vec<T> {
    catalogue.iter().cloned().collect()
}

impl File {
    /// Writes the side files, and gives what is left for the study file.
    pub fn of(saved: &Saved, side_files: &mut SideFiles) -> Result<Self> {
        Ok(Self {
            format: FORMAT,
            files: side_files.name.clone(),
            study: Study::of(&saved.study, side_files)?,
            grids: saved
                .grids
                .iter()
                .map(|grid| side_files.write(&**grid))
                .collect::<Result<_>>()?,
        })
    }

    /// Reads the side files.
    pub fn into_saved(self, side_files: &mut SideFiles) -> Result<Saved> {
        Ok(Saved {
            study: Arc::new(self.study.read(side_files)?),
            grids: self
                .grids
                .iter()
                .map(|name| side_files.read(name, Arc::new))
                .collect::<Result<_>>()?,
        })
    }
}

impl Study {
    fn of(study: &study::Study, side_files: &mut SideFiles) -> Result<Self> {
        let mut variants = Vec::new();
        for variant in &study.variants {
            variants.push(Variant {
                name: variant.name.clone(),
                study: Self::of(&variant.study, side_files)?,
            });
        }
        Ok(Self {
            title: study.title.clone(),
            standing: study.standing.clone(),
            sancte_version: study.sancte_version.clone(),
            switches: study.switches,
            airports: study
                .airports
                .iter()
                .map(|airport| Airport::of(airport, side_files))
                .collect::<Result<_>>()?,
            profiles: listed(&study.profiles),
            fleet: study
                .fleet
                .iter()
                .map(|source| Aircraft::of(source, side_files))
                .collect::<Result<_>>()?,
            designators: study.designators.to_vec(),
            ratings: study.ratings.to_vec(),
            absent_profiles: study.profiles.absent().clone(),
            absent_sources: study.fleet.absent().clone(),
            variants,
            baseline: study.baseline.clone(),
        })
    }

    fn read(self, side_files: &mut SideFiles) -> Result<study::Study> {
        let airports = self
            .airports
            .into_iter()
            .map(|airport| airport.read(side_files))
            .collect::<Result<_>>()?;
        let fleet = self
            .fleet
            .into_iter()
            .map(|source| source.read(side_files))
            .collect::<Result<_>>()?;
        let mut variants = Vec::new();
        for Variant { name, study } in self.variants {
            variants.push(study::Variant {
                name,
                study: Arc::new(study.read(side_files)?),
            });
        }
        for rating in &self.ratings {
            rating.check()?;
        }
        Ok(study::Study {
            title: self.title,
            standing: self.standing,
            sancte_version: self.sancte_version,
            switches: self.switches,
            airports: Catalogue::with_ids(airports, BTreeMap::new())?,
            profiles: Catalogue::with_ids(self.profiles, self.absent_profiles)?,
            fleet: Catalogue::with_ids(fleet, self.absent_sources)?,
            designators: Arc::new(self.designators),
            ratings: Arc::new(self.ratings),
            variants,
            baseline: self.baseline,
        })
    }
}

impl Airport {
    fn of(airport: &study::Airport, side_files: &mut SideFiles) -> Result<Self> {
        let points = if airport.points.len() <= MOST_LISTED_POINTS {
            Points::Listed(airport.points.to_vec())
        } else {
            Points::File(side_files.write(&*airport.points)?)
        };
        Ok(Self {
            id: airport.id,
            prefix: airport.prefix,
            title: airport.title.clone(),
            placement: airport.placement,
            runways: airport.runways.clone(),
            terrains: airport
                .terrains
                .iter()
                .map(|terrain| Terrain::of(terrain, side_files))
                .collect::<Result<_>>()?,
            projects: listed(&airport.projects),
            routes: listed(&airport.routes),
            combinations: listed(&airport.combinations),
            scenarios: listed(&airport.scenarios),
            caps: listed(&airport.caps),
            points,
            population: airport
                .population
                .as_ref()
                .map(|population| side_files.write_stored(population))
                .transpose()?,
            linked: airport
                .linked
                .iter()
                .map(|linked| side_files.relative(linked))
                .collect(),
            locale: airport.locale.clone(),
            logs: Log::all_of(airport, side_files)?,
            stations: airport
                .stations
                .iter()
                .map(|station| Station::of(station, side_files))
                .collect::<Result<_>>()?,
            forbidden: airport.forbidden.clone(),
            absent: Absent {
                terrains: airport.terrains.absent().clone(),
                projects: airport.projects.absent().clone(),
                routes: airport.routes.absent().clone(),
                combinations: airport.combinations.absent().clone(),
            },
        })
    }

    fn read(mut self, side_files: &mut SideFiles) -> Result<study::Airport> {
        for log in self.logs {
            log.read_into(&mut self.scenarios, side_files)?;
        }
        self.forbidden
            .iter()
            .try_for_each(study::ForbiddenArea::check)?;
        let terrains = self
            .terrains
            .into_iter()
            .map(|terrain| terrain.read(side_files))
            .collect::<Result<_>>()?;
        Ok(study::Airport {
            id: self.id,
            prefix: self.prefix,
            title: self.title,
            placement: self.placement,
            locale: self.locale,
            stations: self
                .stations
                .into_iter()
                .map(|station| station.read(side_files))
                .collect::<Result<_>>()?,
            forbidden: self.forbidden,
            runways: self.runways,
            terrains: Catalogue::with_ids(terrains, self.absent.terrains)?,
            projects: Catalogue::with_ids(self.projects, self.absent.projects)?,
            routes: Catalogue::with_ids(self.routes, self.absent.routes)?,
            combinations: Catalogue::with_ids(self.combinations, self.absent.combinations)?,
            scenarios: Catalogue::with_ids(self.scenarios, BTreeMap::new())?,
            caps: Catalogue::with_ids(self.caps, BTreeMap::new())?,
            points: match self.points {
                Points::Listed(points) => Arc::new(points),
                Points::File(name) => side_files.read(&name, Arc::new)?,
            },
            population: self
                .population
                .map(|name| side_files.read(&name, Population::stored))
                .transpose()?,
            linked: self
                .linked
                .into_iter()
                .map(|linked| side_files.absolute(linked))
                .collect(),
        })
    }
}

impl Terrain {
    fn of(terrain: &study::Terrain, side_files: &mut SideFiles) -> Result<Self> {
        let study::Terrain {
            id,
            number,
            description,
            files,
            lattice,
            surface,
            carries_runways,
        } = terrain.clone();
        Ok(Self {
            id,
            number,
            description,
            files,
            lattice,
            surface: side_files.write_stored(&surface)?,
            carries_runways,
        })
    }

    fn read(self, side_files: &mut SideFiles) -> Result<study::Terrain> {
        let Self {
            id,
            number,
            description,
            files,
            lattice,
            surface,
            carries_runways,
        } = self;
        let surface = side_files.read(&surface, Surface::stored)?;
        Ok(study::Terrain {
            id,
            number,
            description,
            files,
            lattice,
            surface,
            carries_runways,
        })
    }
}

impl Aircraft {
    fn of(source: &study::Aircraft, side_files: &mut SideFiles) -> Result<Self> {
        let source = source.clone();
        Ok(Self {
            id: source.id,
            number: source.number,
            name: source.name,
            description: source.description,
            engine: source.engine,
            file: source.file,
            max_take_off_mass_kg: source.max_take_off_mass_kg,
            source_height_m: source.source_height_m,
            category: source.category,
            is_made_up: source.is_made_up,
            anp: source.anp.as_deref().cloned(),
            model: match source.model {
                study::SourceModel::Absent => SourceModel::Absent,
                study::SourceModel::States(states) => SourceModel::States(states),
                study::SourceModel::Partial(parts) => SourceModel::Partial(parts),
                study::SourceModel::Tabulated(tables) => {
                    SourceModel::Tabulated(side_files.write_stored(&tables)?)
                }
            },
        })
    }

    fn read(self, side_files: &mut SideFiles) -> Result<study::Aircraft> {
        Ok(study::Aircraft {
            id: self.id,
            number: self.number,
            name: self.name,
            description: self.description,
            engine: self.engine,
            file: self.file,
            max_take_off_mass_kg: self.max_take_off_mass_kg,
            source_height_m: self.source_height_m,
            category: self.category,
            is_made_up: self.is_made_up,
            anp: self.anp.map(Stored::new),
            model: match self.model {
                SourceModel::Absent => study::SourceModel::Absent,
                SourceModel::States(states) => study::SourceModel::States(states),
                SourceModel::Partial(parts) => study::SourceModel::Partial(parts),
                SourceModel::Tabulated(name) => {
                    study::SourceModel::Tabulated(side_files.read(&name, Stored::new)?)
                }
            },
        })
    }
}
