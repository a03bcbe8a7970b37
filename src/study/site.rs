//! One aerodrome with everything that belongs to it alone.

use super::{
    Cap, Code, Combination, Population, Prefix, Procedure, Project, ResultName, Scenario, Stored, Terrain, Track, find,
};
use crate::base::{Problem, Result, Xy};
use crate::crs::{Crs, Placement};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Site {
    pub prefix: Prefix,
    pub title: String,
    /// Where the ARP lies on earth.
    pub placement: Option<Placement>,
    pub terrains: Vec<Terrain>,
    pub projects: Vec<Project>,
    pub tracks: Vec<Track>,
    pub combinations: Vec<Combination>,
    pub scenarios: Vec<Scenario>,
    pub caps: Vec<Cap>,
    pub points: Vec<ImmissionPoint>,
    pub population: Option<Stored<Population>>,
    pub linked: Vec<LinkedFile>,
}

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
    /// None: the site's own metres.
    pub crs: Option<Crs>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum LinkKind {
    Image,
    Features,
}

impl ImmissionPoint {
    pub fn new(name: &str, at: Xy) -> Self {
        Self { name: name.to_owned(), at, measured_db: None }
    }
}

impl Site {
    pub fn empty(prefix: Prefix) -> Self {
        Self {
            prefix,
            title: format!("Site {prefix}"),
            placement: None,
            terrains: Vec::new(),
            projects: Vec::new(),
            tracks: Vec::new(),
            combinations: Vec::new(),
            scenarios: Vec::new(),
            caps: Vec::new(),
            points: Vec::new(),
            population: None,
            linked: Vec::new(),
        }
    }

    pub fn blank(prefix: Prefix) -> Self {
        let name = ResultName { site: prefix, terrain: 0, project: 1, code: Code { procedure: None, counter: 0 } };
        let scenarios = vec![Scenario::new(name, "All traffic")];
        Self {
            title: "New site".to_owned(),
            terrains: vec![Terrain::blank()],
            projects: vec![Project::standard(1)],
            scenarios,
            ..Self::empty(prefix)
        }
    }

    pub fn terrain(&self, number: u8) -> Result<&Terrain> {
        Ok(&self.terrains[find(&self.terrains, "terrain", number, |terrain| terrain.number)?])
    }

    pub fn project(&self, number: u8) -> Result<&Project> {
        Ok(&self.projects[find(&self.projects, "project", number, |project| project.number)?])
    }

    pub fn track(&self, name: &str) -> Result<&Track> {
        self.tracks
            .iter()
            .find(|track| track.name == name)
            .ok_or_else(|| Problem::error(format!("there is no track {name}")))
    }

    pub fn combination(&self, code: Code) -> Result<&Combination> {
        Ok(&self.combinations[find(&self.combinations, "combination", code, |combination| combination.code)?])
    }

    pub fn scenario(&self, name: ResultName) -> Result<&Scenario> {
        Ok(&self.scenarios[find(&self.scenarios, "scenario", name, |scenario| scenario.name)?])
    }

    pub fn point(&self, name: &str) -> Result<&ImmissionPoint> {
        let any_case = self.points.iter().find(|point| point.name.eq_ignore_ascii_case(name));
        find(&self.points, "point", name.to_owned(), |point| point.name.clone())
            .map(|n| &self.points[n])
            .or_else(|unknown| any_case.ok_or(unknown))
    }

    pub fn result_name(&self, terrain: u8, project: u8, code: Code) -> ResultName {
        ResultName { site: self.prefix, terrain, project, code }
    }

    pub fn result_names(&self) -> Vec<ResultName> {
        let mut names: Vec<ResultName> = self.scenarios.iter().map(|scenario| scenario.name).collect();
        for terrain in &self.terrains {
            for project in &self.projects {
                names
                    .extend(self.combinations.iter().map(|c| self.result_name(terrain.number, project.number, c.code)));
            }
        }
        names.sort_by_key(|name| (name.terrain, name.project, name.is_scenario(), name.code));
        names
    }

    /// The code after the highest in use; `None` asks for a scenario's.
    pub fn free_code(&self, procedure: Option<Procedure>) -> Code {
        let codes = self.combinations.iter().map(|c| c.code).chain(self.scenarios.iter().map(|s| s.name.code));
        let counter = codes.filter(|code| code.procedure == procedure).map(|code| code.counter.saturating_add(1)).max();
        Code { procedure, counter: counter.unwrap_or(0) }
    }

    pub fn free_track_name(&self, procedure: Procedure) -> String {
        let name = |counter: u32| format!("{}__T{}{counter:02}", self.prefix, procedure.letter());
        (0..).map(name).find(|name| self.track(name).is_err()).expect("counters do not run out")
    }

    /// Gives the site another prefix, in its tracks' and scenarios' names too.
    pub fn rename(&mut self, prefix: Prefix) {
        let old = format!("{}__", self.prefix);
        let names = self
            .tracks
            .iter_mut()
            .map(|track| &mut track.name)
            .chain(self.combinations.iter_mut().map(|c| &mut c.track));
        for name in names.filter(|name| name.starts_with(&old)) {
            name.replace_range(..2, &prefix.to_string());
        }
        for scenario in &mut self.scenarios {
            scenario.name.site = prefix;
            scenario.movements.iter_mut().for_each(|movement| movement.grid.site = prefix);
        }
        self.prefix = prefix;
    }
}
