//! One airport with everything that belongs to it alone.

use super::{
    Cap, Catalogue, Combination, Id, Population, Prefix, Project, Route, Runway, Scenario, Stored,
    Strip, Terrain, catalogue,
};
use crate::base::{Result, Xy, ensure};
use crate::crs::{Crs, Placement};
use crate::grid::Lattice;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// An aerodrome of any size. Its coordinates are metres from its reference point, the ARP.
#[derive(Clone, Debug, PartialEq)]
pub struct Airport {
    pub id: Id<Self>,
    /// What the names of its results begin with.
    pub prefix: Prefix,
    pub title: String,
    /// Where the ARP lies on earth.
    pub placement: Option<Placement>,
    pub runways: Vec<Runway>,
    pub terrains: Catalogue<Terrain>,
    pub projects: Catalogue<Project>,
    pub routes: Catalogue<Route>,
    pub combinations: Catalogue<Combination>,
    pub scenarios: Catalogue<Scenario>,
    pub caps: Catalogue<Cap>,
    pub points: Arc<Vec<ImmissionPoint>>,
    pub population: Option<Stored<Population>>,
    pub linked: Vec<LinkedFile>,
    pub locale: Locale,
    pub stations: Vec<super::Station>,
    pub forbidden: Vec<ForbiddenArea>,
}

/// An area that the search for a better route keeps all flights out of. It changes no flight by itself.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ForbiddenArea {
    pub name: String,
    pub outline: Vec<Xy>,
}

impl ForbiddenArea {
    /// Whether it has an area.
    pub fn check(&self) -> Result<()> {
        ensure!(
            self.outline.len() >= 3 && self.outline.iter().all(|corner| corner.is_finite()),
            "the forbidden area {} needs three corners",
            self.name
        );
        Ok(())
    }
}

/// What follows from the part of the world that an airport lies in.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Locale {
    /// Such as `Europe/Zurich`.
    pub time_zone: Option<String>,
    /// Those that the window counts people by.
    pub rules: super::RuleSet,
    pub base_map: Option<super::TileService>,
}

impl Locale {
    /// Whether its time zone is known, and its base map has an address.
    pub fn check(&self) -> Result<()> {
        if let Some(name) = &self.time_zone {
            ensure!(
                jiff::tz::TimeZone::get(name).is_ok(),
                "there is no time zone {name}: give one such as Europe/Zurich"
            );
        }
        self.base_map
            .as_ref()
            .map_or(Ok(()), super::TileService::check)
    }
}

/// A named place whose levels are wanted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ImmissionPoint {
    pub name: String,
    pub at: Xy,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub measured_db: Option<f64>,
}

/// A file that is shown on the map and takes no part in any calculation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LinkedFile {
    /// Saved relative to the study file.
    pub path: std::path::PathBuf,
    pub kind: LinkKind,
    /// None: the airport's own metres.
    pub crs: Option<Crs>,
}

/// How a linked file is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum LinkKind {
    Image,
    Features,
    /// An MBTiles file.
    Tiles,
}

impl ImmissionPoint {
    /// With no measured level.
    pub fn new(name: &str, at: Xy) -> Self {
        Self {
            name: name.to_owned(),
            at,
            measured_db: None,
        }
    }

    /// Whether it has a name, and could lie near its airport.
    pub fn check(&self) -> Result<()> {
        ensure!(!self.name.trim().is_empty(), "the name is empty");
        ensure!(
            self.at.length() < 1e6,
            "the point lies more than 1000 km from the ARP: are these national coordinates?"
        );
        Ok(())
    }
}

impl Airport {
    /// Whether it still has the runway of a blank one, and no route has made use of that.
    pub fn has_only_placeholder_runway(&self) -> bool {
        self.routes.is_empty() && self.runways == [Runway::new(Strip::PLACEHOLDER)]
    }

    /// With nothing in it.
    pub fn empty(prefix: Prefix) -> Self {
        Self {
            id: Id::NEW,
            prefix,
            title: format!("Airport {prefix}"),
            placement: None,
            runways: Vec::new(),
            terrains: Catalogue::default(),
            projects: Catalogue::default(),
            routes: Catalogue::default(),
            combinations: Catalogue::default(),
            scenarios: Catalogue::default(),
            caps: Catalogue::default(),
            points: Arc::default(),
            population: None,
            linked: Vec::new(),
            locale: Locale::default(),
            stations: Vec::new(),
            forbidden: Vec::new(),
        }
    }

    /// With one runway on flat ground, a standard atmosphere, and a scenario with no flights.
    pub fn blank(prefix: Prefix) -> Self {
        let mut airport = Self {
            title: "New airport".to_owned(),
            runways: vec![Runway::new(Strip::PLACEHOLDER)],
            ..Self::empty(prefix)
        };
        let terrain = airport.terrains.insert(Terrain::blank());
        let project = airport.projects.insert(Project::standard(1));
        airport
            .scenarios
            .insert(Scenario::new("All traffic", 0, terrain, project));
        airport
    }

    /// The terrain with this id.
    pub fn terrain(&self, id: Id<Terrain>) -> Result<&Terrain> {
        self.terrains.get(id)
    }

    /// Whether one of its terrains is computed on these nodes. A grid on them is taken for the airport's own.
    pub(crate) fn has_terrain_on(&self, lattice: &Lattice) -> bool {
        self.terrains
            .iter()
            .any(|terrain| terrain.lattice.matches(lattice))
    }

    /// The project with this id.
    pub fn project(&self, id: Id<Project>) -> Result<&Project> {
        self.projects.get(id)
    }

    /// The route with this id.
    pub fn route(&self, id: Id<Route>) -> Result<&Route> {
        self.routes.get(id)
    }

    /// The combination with this id.
    pub fn combination(&self, id: Id<Combination>) -> Result<&Combination> {
        self.combinations.get(id)
    }

    /// The scenario with this id.
    pub fn scenario(&self, id: Id<Scenario>) -> Result<&Scenario> {
        self.scenarios.get(id)
    }

    /// The point of this name, or else the first of this name in another letter case.
    pub fn point(&self, name: &str) -> Result<&ImmissionPoint> {
        let exact = self.points.iter().find(|point| point.name == name);
        let found = exact.or_else(|| {
            self.points
                .iter()
                .find(|point| point.name.eq_ignore_ascii_case(name))
        });
        found.ok_or_else(|| {
            catalogue::unknown("point", name, self.points.iter().map(|point| &point.name))
        })
    }

    /// A scenario's flights on one route, in its reference time.
    pub fn flights_on(&self, scenario: &Scenario, route: Id<Route>) -> f64 {
        let is_on_it = |id| self.combination(id).is_ok_and(|own| own.route == route);
        let movements = scenario
            .movements
            .iter()
            .filter(|own| is_on_it(own.combination));
        movements.fold(0.0, |sum, movement| sum + movement.count)
    }

    /// The runways that lie on one terrain.
    pub fn runways_in(&self, terrain: Id<Terrain>) -> impl Iterator<Item = &Runway> {
        self.runways
            .iter()
            .filter(move |runway| runway.is_in(terrain))
    }

    /// Their places and shapes.
    pub fn strips_in(&self, terrain: Id<Terrain>) -> Vec<Strip> {
        self.runways_in(terrain)
            .map(|runway| runway.strip)
            .collect()
    }

    /// Puts a point in the place of the one called `old_name`, or at the end.
    pub(super) fn put_point(
        &mut self,
        old_name: Option<&str>,
        point: ImmissionPoint,
    ) -> Result<()> {
        let position = |name: &str| self.points.iter().position(|own| own.name == name);
        ensure!(
            old_name == Some(&point.name) || position(&point.name).is_none(),
            "there is a point {} already",
            point.name
        );
        let old_position = old_name.map(position);
        // A station goes by the name of its place.
        for station in self
            .stations
            .iter_mut()
            .filter(|own| Some(own.name.as_str()) == old_name)
        {
            station.name.clone_from(&point.name);
        }
        match old_position {
            Some(Some(position)) => Arc::make_mut(&mut self.points)[position] = point,
            Some(None) => crate::base::bail!("the point is no longer in the study"),
            None => Arc::make_mut(&mut self.points).push(point),
        }
        Ok(())
    }

    /// Gives the airport another prefix. Routes that are named after the old one follow, unless their new name is taken.
    pub(super) fn set_prefix(&mut self, prefix: Prefix) {
        let old_start = format!("{}__", self.prefix);
        for position in 0..self.routes.len() {
            let Some(rest) = self.routes[position].name.strip_prefix(&old_start) else {
                continue;
            };
            let name = format!("{prefix}__{rest}");
            if self.routes.find(&name).is_none() {
                self.routes[position].name = name;
            }
        }
        self.prefix = prefix;
    }
}
