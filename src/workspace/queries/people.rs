//! People affected: counts that follow the edits, and their maps.

use crate::base::{Problem, Progress, Result};
use crate::engine::{Engine, Rating};
use crate::formats::table::Table;
use crate::impact::{Exposure, Impact, Limit, Period};
use crate::study::{Airport, Id, Population, Stored, Study, Subject};
use crate::workflow::impact::{
    self, Counts, DEFAULT_ABOVE_DB, GivenGrids, HectareMap, LEGAL_RATINGS,
};
use crate::workflow::scene::{Drawing, LayerKind};
use crate::workspace::{Answer, Choice, Origin, Query, Same, Urgency, Workspace};
use std::sync::Arc;

/// What another program's grid is taken for.
#[derive(Clone, Copy, PartialEq)]
pub enum GridUse {
    Day,
    Night,
    Awakenings,
    Rating(Rating),
}

impl GridUse {
    /// Its name in the window.
    pub fn label(self) -> String {
        match self {
            Self::Day => "Day".to_owned(),
            Self::Night => "Night".to_owned(),
            Self::Awakenings => "Awakenings".to_owned(),
            Self::Rating(rating) => rating.metric().to_string(),
        }
    }
}

/// What the user has chosen about counting people.
#[derive(Clone, PartialEq)]
pub struct PeopleOptions {
    pub grids: Vec<(GridUse, Choice)>,
    pub above_db: f64,
    pub hectares: HectareMap,
    /// Whose curves the map shows.
    pub limit: (Limit, Period),
}

impl Default for PeopleOptions {
    fn default() -> Self {
        let uses = [GridUse::Day, GridUse::Night, GridUse::Awakenings]
            .into_iter()
            .chain(LEGAL_RATINGS.map(GridUse::Rating));
        Self {
            grids: uses.map(|grid_use| (grid_use, Choice::Nothing)).collect(),
            above_db: DEFAULT_ABOVE_DB,
            hectares: HectareMap::Residents,
            limit: (Limit::Threshold, Period::Envelope),
        }
    }
}

#[derive(Clone, PartialEq)]
pub(super) enum Noise {
    Scenario(Subject),
    Given(Vec<(GridUse, Origin)>),
}

/// All that people are counted from.
#[derive(Clone, PartialEq)]
pub struct PeopleInputs {
    pub(super) study: Same<Study>,
    pub(super) airport: Id<Airport>,
    pub(super) noise: Noise,
    above_db: f64,
}

/// The answer to `PeopleInputs`.
pub struct Assessed {
    pub exposure: Exposure,
    people: Option<(Stored<Population>, Impact)>,
    /// The pinned variant's name, and its counts.
    pub baseline: Option<(String, Impact)>,
    above_db: [f64; 1],
    /// Each with its title, the index first.
    pub tables: Vec<(&'static str, Table)>,
}

impl Assessed {
    /// None if the airport has no population.
    pub fn counts(&self) -> Option<Counts<'_>> {
        let (population, impact) = self.people.as_ref()?;
        let baseline = self.baseline.as_ref().map(|(_, impact)| impact);
        Some(Counts {
            population,
            exposure: &self.exposure,
            impact,
            baseline,
            above_db: &self.above_db,
        })
    }
}

impl PeopleInputs {
    /// None for another program's grids.
    pub fn scenario(&self) -> Option<(&Study, Subject)> {
        if let Noise::Scenario(subject) = self.noise {
            Some((&self.study, subject))
        } else {
            None
        }
    }

    /// The grids that people are judged by.
    pub fn exposure(&self, engine: &Engine, progress: &Progress) -> Result<Exposure> {
        let grids = match &self.noise {
            Noise::Scenario(subject) => {
                return impact::of_scenario(engine, &self.study, *subject, progress);
            }
            Noise::Given(grids) => grids,
        };
        let mut given = GivenGrids::default();
        for (grid_use, origin) in grids {
            let grid = Arc::unwrap_or_clone(origin.grid(engine, progress)?);
            match grid_use {
                GridUse::Day => given.day = Some(grid),
                GridUse::Night => given.night = Some(grid),
                GridUse::Awakenings => given.awakenings = Some(grid),
                GridUse::Rating(rating) => given.ratings.push((*rating, grid)),
            }
        }
        impact::of_grids(given)
    }

    /// What is known to be doubtful before any level is computed.
    pub fn caveats(&self, engine: &Engine) -> Result<Vec<String>> {
        match self.noise {
            Noise::Scenario(subject) => {
                Ok(engine.plan_maxima(&self.study, subject)?.info.caveats())
            }
            Noise::Given(_) => Ok(self.exposure(engine, &Progress::default())?.warnings),
        }
    }
}

impl Query for PeopleInputs {
    type Output = Assessed;
    const TITLE: &'static str = "Counting people";
    const URGENCY: Urgency = Urgency::Background;
    const WAITS_FOR_REST: bool = true;

    fn answer(&self, engine: &Engine, progress: &Progress) -> Result<Assessed> {
        let exposure = self.exposure(engine, progress)?;
        let mut assessed = Assessed {
            exposure,
            people: None,
            baseline: None,
            above_db: [self.above_db],
            tables: Vec::new(),
        };
        let Some(population) = &self.study.airport(self.airport)?.population else {
            return Ok(assessed);
        };
        assessed.people = Some((
            population.clone(),
            Impact::assess(population, &assessed.exposure)?,
        ));
        // The baseline may be older than the scenario.
        if let Noise::Scenario(subject) = self.noise
            && let Some((name, pinned)) = self.study.baseline.as_ref().zip(self.study.pinned())
            && pinned
                .scenario_of(subject)
                .is_ok_and(|scenario| scenario.can_be_rated())
        {
            let before = impact::of_scenario(engine, pinned, subject, progress)?;
            assessed.baseline = Some((name.clone(), Impact::assess(population, &before)?));
            let doubts = before
                .warnings
                .iter()
                .filter(|warning| !assessed.exposure.warnings.contains(warning));
            let doubts: Vec<String> = doubts.map(|warning| format!("{name}: {warning}")).collect();
            assessed.exposure.warnings.extend(doubts);
        }
        assessed.tables = assessed
            .counts()
            .map(|counts| counts.summaries())
            .unwrap_or_default();
        Ok(assessed)
    }
}

#[derive(Clone, PartialEq)]
struct Hectares(Same<Assessed>, HectareMap);

impl Query for Hectares {
    type Output = Drawing;

    fn answer(&self, _: &Engine, _: &Progress) -> Result<Drawing> {
        let Self(assessed, map) = self;
        let counts = assessed
            .counts()
            .ok_or_else(|| Problem::error("import a population first"))?;
        let (shape, legend) = map.draw(counts.population, counts.impact, counts.baseline)?;
        Ok(Drawing::explained(vec![shape], legend))
    }
}

#[derive(Clone, PartialEq)]
struct LimitCurves(Same<Assessed>, (Limit, Period));

impl Query for LimitCurves {
    type Output = Drawing;

    fn answer(&self, _: &Engine, _: &Progress) -> Result<Drawing> {
        let Self(assessed, (limit, period)) = self;
        let (shapes, legend) = impact::limit_lines(&assessed.exposure, *limit, *period);
        Ok(Drawing::explained(shapes, legend))
    }
}

impl Workspace {
    /// None with neither a scenario that has a day, nor another program's grids.
    pub fn people_inputs(&self) -> Option<PeopleInputs> {
        let chosen = self
            .people
            .grids
            .iter()
            .filter_map(|(grid_use, choice)| Some((*grid_use, self.origin_of(choice)?)));
        let given: Vec<_> = chosen.collect();
        let noise = if given.is_empty() {
            let has_a_day = |subject: &Subject| {
                self.study()
                    .scenario_of(*subject)
                    .is_ok_and(|scenario| scenario.can_be_rated())
            };
            Noise::Scenario(self.scenario().filter(has_a_day)?)
        } else {
            Noise::Given(given)
        };
        Some(PeopleInputs {
            study: Same::of(self.study()),
            airport: self.airport()?.id,
            noise,
            above_db: self.people.above_db,
        })
    }

    /// The present counts, if this layer is in view.
    fn assessed_for(&self, layer: &LayerKind) -> Option<Same<Assessed>> {
        if !self.layers.shows(layer) {
            return None;
        }
        self.ask(self.people_inputs()?).current().map(Same::of)
    }

    /// None while its layer is hidden, or the counts are not there yet.
    pub fn hectare_map(&self) -> Option<Answer<Drawing>> {
        Some(self.ask(Hectares(
            self.assessed_for(&LayerKind::Hectares)?,
            self.people.hectares,
        )))
    }

    pub(in crate::workspace) fn limit_curves(&self) -> Option<Answer<Drawing>> {
        Some(self.ask(LimitCurves(
            self.assessed_for(&LayerKind::Limits)?,
            self.people.limit,
        )))
    }
}
