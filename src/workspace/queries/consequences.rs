//! What the map means in three figures, and how far they lie from those of the baseline.

use crate::base::{Progress, Result};
use crate::engine::{Engine, Rating, Target};
use crate::grid::{Contour, Grid};
use crate::impact::{Count, Rules, Test, annoyed_share};
use crate::study::{Population, RuleSet, Study};
use crate::workspace::maps::Drawn;
use crate::workspace::{Answer, Origin, Query, Same, Workspace};
use std::sync::Arc;

/// The figures are counted from the third contour on, which for a day's level is that of 55 dB.
const COUNTED_CONTOUR: usize = 2;

/// One result in figures. Those that cannot be told are NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Figures {
    pub area_km2: f64,
    pub residents: f64,
    /// By the airport's rules, whichever metric the map shows.
    pub annoyed: f64,
}

/// The answer to `ConsequencesOf`.
pub struct Consequences {
    /// Area and residents are those above it.
    pub level: f64,
    pub unit: String,
    /// What the annoyed are called. It states their lower limit, unless they are those of the Zurich noise index.
    pub annoyed_title: String,
    /// Whether the edge of the grid cuts the area.
    pub is_cut: bool,
    pub present: Figures,
    /// The present figures minus those of the baseline. None where that lacks the result.
    pub change: Option<Figures>,
    /// Whether they come from a preview.
    pub is_estimate: bool,
}

#[derive(Clone, PartialEq)]
struct ConsequencesOf {
    drawn: Same<Drawn>,
    baseline: Same<Study>,
}

/// The grids that figures are counted on.
struct Levels {
    shown: Arc<Grid>,
    /// The one that the annoyed are counted on.
    day: Option<Grid>,
}

/// How a rule set counts the highly annoyed.
struct Annoyance {
    title: String,
    rating: Rating,
    from_db: f64,
    curve: fn(f64) -> f64,
}

impl Annoyance {
    /// Rules with no curve of their own get the EU's.
    fn of(set: RuleSet) -> Self {
        let Some(rules) = Rules::of(set) else {
            return Self {
                title: "Highly annoyed".to_owned(),
                rating: Rating::ZfiDay,
                from_db: f64::NEG_INFINITY,
                curve: annoyed_share,
            };
        };
        match rules
            .counts
            .iter()
            .find(|count| count.key.starts_with("HA"))
        {
            Some(Count {
                title,
                test: Test::Curve { from, curve },
                ..
            }) => Self {
                title: title.clone(),
                rating: rules.ratings[from.rating],
                from_db: from.value,
                curve: *curve,
            },
            _ => Self::of(RuleSet::Eu),
        }
    }

    fn share(&self, level_db: f64) -> f64 {
        if level_db >= self.from_db {
            (self.curve)(level_db)
        } else {
            0.0
        }
    }
}

impl Figures {
    fn combined(self, other: Self, with: fn(f64, f64) -> f64) -> Self {
        Self {
            area_km2: with(self.area_km2, other.area_km2),
            residents: with(self.residents, other.residents),
            annoyed: with(self.annoyed, other.annoyed),
        }
    }
}

impl Levels {
    fn figures(
        &self,
        level: f64,
        population: Option<&Population>,
        annoyance: &Annoyance,
    ) -> Figures {
        let people = |grid: Option<&Grid>, share: &dyn Fn(f64) -> f64| {
            let (Some(population), Some(grid)) = (population, grid) else {
                return f64::NAN;
            };
            let dwellings = population.dwellings.iter();
            dwellings
                .map(|own| own.residents * share(grid.sample(own.at)))
                .sum()
        };
        Figures {
            area_km2: Contour::of(&self.shown, level).area_m2 / 1e6,
            residents: people(Some(&self.shown), &|value| f64::from(value > level)),
            annoyed: people(self.day.as_ref(), &|level_db| annoyance.share(level_db)),
        }
    }

    /// With only the nodes that a preview has.
    fn as_coarse_as(&self, preview: &Self) -> Self {
        let thinned =
            |full: &Grid, coarse: &Grid| Grid::from_fn(coarse.lattice, |p| full.sample(p) as f32);
        let both_days = self.day.as_ref().zip(preview.day.as_ref());
        Self {
            shown: Arc::new(thinned(&self.shown, &preview.shown)),
            day: both_days.map(|(full, coarse)| thinned(full, coarse)),
        }
    }
}

/// The target that the annoyed are counted on, if there are residents and a day.
fn day_of(study: &Study, target: Target, rating: Rating) -> Option<Target> {
    study
        .airport(target.subject.setup.airport)
        .ok()?
        .population
        .as_ref()?;
    let has_a_day = study.scenario_of(target.subject).ok()?.can_be_rated();
    has_a_day.then_some(Target {
        rating: Some(rating),
        ..target
    })
}

impl ConsequencesOf {
    /// None if the baseline is older than the result, or would have to wait for flights during a preview.
    fn baseline_levels(
        &self,
        engine: &Engine,
        target: Target,
        day_rating: Rating,
        progress: &Progress,
    ) -> Result<Option<Levels>> {
        let Ok(plan) = engine.plan(&self.baseline, target) else {
            return Ok(None);
        };
        if self.drawn.is_preview && !engine.has_all_of(&plan) {
            return Ok(None);
        }
        let day = day_of(&self.baseline, target, day_rating)
            .map(|day| engine.grid(&self.baseline, day, progress));
        Ok(Some(Levels {
            shown: Arc::new(engine.compute(&plan, progress)?),
            day: day.transpose()?,
        }))
    }
}

impl Query for ConsequencesOf {
    type Output = Consequences;

    fn answer(&self, engine: &Engine, progress: &Progress) -> Result<Consequences> {
        let Drawn {
            map,
            origin,
            is_preview,
            ..
        } = &*self.drawn;
        let counted = COUNTED_CONTOUR.min(map.contours.len() - 1);
        let level = map.contours[counted].level;
        let mut levels = Levels {
            shown: Arc::clone(&map.grid),
            day: None,
        };
        let mut population = None;
        let mut annoyance = Annoyance::of(RuleSet::Swiss);
        let mut before = None;
        if let Origin::Study(study, target) = origin {
            population = study
                .airport(target.subject.setup.airport)?
                .population
                .as_deref();
            annoyance = Annoyance::of(study.airport(target.subject.setup.airport)?.locale.rules);
            if let Some(day) = day_of(study, *target, annoyance.rating) {
                let plan = engine.plan(study, day)?;
                let grid = if *is_preview {
                    engine.preview(&plan, progress)
                } else {
                    engine.compute(&plan, progress)
                };
                levels.day = Some(grid?);
            }
            before = self.baseline_levels(engine, *target, annoyance.rating, progress)?;
        }
        let mut present = levels.figures(level, population, &annoyance);
        let mut change = None;
        if let Some(before) = before {
            let exact = before.figures(level, population, &annoyance);
            if *is_preview {
                // Coarse nodes put both sides off alike, so the change is nearer the truth than the figure itself.
                let coarse = before
                    .as_coarse_as(&levels)
                    .figures(level, population, &annoyance);
                let rise = present.combined(coarse, |now, then| now - then);
                present = exact.combined(
                    rise,
                    |then, rise| if then + rise < 0.0 { 0.0 } else { then + rise },
                );
            }
            change = Some(present.combined(exact, |now, then| now - then));
        } else if *is_preview {
            // Towns lie between coarse nodes, so a count on those alone can be off by half.
            present.residents = f64::NAN;
            present.annoyed = f64::NAN;
        }
        Ok(Consequences {
            level,
            unit: map.grid.info.metric.unit().to_owned(),
            annoyed_title: annoyance.title,
            is_cut: !map.contours[counted].closed,
            present,
            change,
            is_estimate: *is_preview,
        })
    }
}

impl Workspace {
    /// The figures of map A, against the baseline or, with none pinned, against the study as it was opened. They are
    /// out of date whenever the map is. None with no map.
    pub fn consequences(&self) -> Option<Answer<Consequences>> {
        let baseline = self.study().pinned().unwrap_or(&self.document.opened);
        let query = ConsequencesOf {
            drawn: Same::of(self.maps.a.drawn()?),
            baseline: Same::of(baseline),
        };
        Some(match self.ask(query) {
            Answer::Current(figures) if self.maps.a.current().is_none() => {
                Answer::OutOfDate(figures)
            }
            answer => answer,
        })
    }
}
