//! What a search is to lower, and how that is told from as few grids as it needs.

use crate::base::{Problem, Progress, Result, Xy, bail, energy, ensure, level_db, trimmed};
use crate::engine::{Day, Engine, Plan, Rating, Rule, Target};
use crate::formats::table::{Cell, Table};
use crate::grid::{Contour, Grid};
use crate::impact::{Count, Exposure, Impact, IndexNight, Rules, Shift, Test};
use crate::study::{Population, RuleSet, Stored, Study, Subject};
use crate::workflow::impact::{Counts, Rated, Verdict, legal_ratings};

/// Where a goal names no level of its own, people count as exposed from this one on.
const USUAL_EXPOSED_DB: f64 = 55.0;

/// A measure of a scenario. With no rating, its levels are those of its project's own metric.
#[derive(Clone, Debug, PartialEq)]
pub enum Goal {
    /// In km².
    Area {
        rating: Option<Rating>,
        level: f64,
    },
    Residents {
        rating: Option<Rating>,
        level: f64,
    },
    /// The energetic mean over these places.
    Places {
        rating: Option<Rating>,
        names: Vec<String>,
    },
    /// What `impact` prints under a key.
    Impact {
        rules: RuleSet,
        key: String,
    },
}

/// One of the grids that the Swiss rules count by.
#[derive(Clone, Copy)]
enum SwissGrid {
    Day,
    Night,
    IndexDay,
    IndexNight,
    Awakenings(Shift),
    Legal(Rating),
}

enum Method {
    Area,
    Residents,
    Places(Vec<Xy>),
    Swiss {
        key: String,
        grids: Vec<SwissGrid>,
    },
    Ruled {
        key: String,
        rules: RuleSet,
        count: Count,
    },
}

/// A goal, made ready for one scenario.
pub struct Gauge {
    subject: Subject,
    method: Method,
    /// Of each grid that it needs. People are exposed by the first.
    ratings: Vec<Option<Rating>>,
    pub population: Option<Stored<Population>>,
    /// From this value of the first grid on, a place counts as exposed.
    pub threshold: f64,
}

fn without_municipality(key: &str) -> &str {
    key.split(':').next().unwrap_or(key)
}

/// The count that a key of a rule set's table comes from.
fn count_of(rules: RuleSet, key: &str) -> Option<Count> {
    let key = without_municipality(key);
    let plain = key.trim_end_matches("_km2").trim_end_matches("_rounded");
    Rules::of(rules)?
        .counts
        .into_iter()
        .find(|count| count.key == key || count.key == plain)
}

/// The grids behind a Swiss key, with the level from which it counts. None for a key that no flight changes.
fn swiss_grids(key: &str, legal: &[Rating]) -> Option<(Vec<SwissGrid>, f64)> {
    use SwissGrid::{Awakenings, Day, IndexDay, IndexNight, Legal, Night};
    let key = without_municipality(key);
    let own_level = key
        .split('_')
        .find_map(|word| word.parse().ok())
        .unwrap_or(USUAL_EXPOSED_DB);
    Some(match key {
        "HA" | "perimeter_day" => (vec![IndexDay], 47.0),
        "HSD" | "perimeter_night" => (vec![IndexNight, Awakenings(Shift::None)], 37.0),
        "ZFI" => (vec![IndexDay, IndexNight, Awakenings(Shift::None)], 47.0),
        "ZFI_minus_1dB" => (vec![IndexDay, IndexNight, Awakenings(Shift::Lower)], 47.0),
        "ZFI_plus_1dB" => (vec![IndexDay, IndexNight, Awakenings(Shift::Higher)], 47.0),
        _ if key.starts_with("day_") => (vec![Day], own_level),
        _ if key.starts_with("night_") => (vec![Night], own_level),
        _ if key.starts_with("over_") && !legal.is_empty() => {
            (legal.iter().copied().map(Legal).collect(), USUAL_EXPOSED_DB)
        }
        _ => return None,
    })
}

impl SwissGrid {
    fn rating(self) -> Rating {
        match self {
            Self::Day => Rating::Leq16Star,
            Self::Night => Rating::Leq8,
            Self::IndexDay => Rating::ZfiDay,
            Self::IndexNight => Rating::ZfiNight,
            Self::Awakenings(_) => Rating::ZfiAwakenings,
            Self::Legal(rating) => rating,
        }
    }
}

fn swiss_exposure(kinds: &[SwissGrid], grids: &[Grid]) -> Exposure {
    let mut exposure = Exposure::default();
    for (kind, grid) in kinds.iter().zip(grids.iter().cloned()) {
        match kind {
            SwissGrid::Day => exposure.day = Some(grid),
            SwissGrid::Night | SwissGrid::IndexNight => exposure.night = Some(grid),
            SwissGrid::IndexDay => {
                exposure.day = Some(grid.clone());
                exposure.index_day = Some(grid);
            }
            SwissGrid::Awakenings(_) => {
                let with_level = |level| IndexNight {
                    level,
                    awakenings: Shift::ALL.map(|_| grid.clone()),
                };
                exposure.index_night = exposure.night.clone().map(with_level);
            }
            SwissGrid::Legal(rating) => exposure.ratings.push((*rating, grid)),
        }
    }
    exposure
}

fn value_under(table: &Table, key: &str) -> Result<f64> {
    match table
        .rows
        .iter()
        .find(|row| row[0].plain() == key)
        .map(|row| &row[1])
    {
        Some(Cell::Number(value, _)) if value.is_finite() => Ok(*value),
        _ => bail!("`impact` gives no value under the key {key}"),
    }
}

impl Goal {
    /// `area55`, `residents55`, `level:School,Farm`, or a key of `impact`. With no `rules`, a key is looked for among the
    /// Swiss ones first, and then among those of `usual`.
    pub fn parse(
        key: &str,
        rating: Option<Rating>,
        rules: Option<RuleSet>,
        usual: RuleSet,
    ) -> Result<Self> {
        let level_after = |word: &str| {
            key.strip_prefix(word)?
                .parse()
                .ok()
                .filter(|level: &f64| level.is_finite())
        };
        if let Some(level) = level_after("area") {
            return Ok(Self::Area { rating, level });
        }
        if let Some(level) = level_after("residents") {
            return Ok(Self::Residents { rating, level });
        }
        if let Some(names) = key.strip_prefix("level:") {
            return Ok(Self::Places {
                rating,
                names: names
                    .split(',')
                    .map(|name| name.trim().to_owned())
                    .collect(),
            });
        }
        ensure!(
            rating.is_none(),
            "a key of `impact` has its own metric: leave out --metric"
        );
        let has_key = |own: &RuleSet| match own {
            RuleSet::Swiss => swiss_grids(key, &[Rating::Lrt]).is_some(),
            _ => count_of(*own, key).is_some(),
        };
        let sets = rules.map_or_else(
            || [&[RuleSet::Swiss, usual], &RuleSet::ALL[..]].concat(),
            |given| vec![given],
        );
        let Some(rules) = sets.into_iter().find(has_key) else {
            bail!(
                "{key} is nothing that flights change: give a key that `impact` prints, such as HA or HSD, or area55, residents55 or level:PLACE"
            )
        };
        Ok(Self::Impact {
            rules,
            key: key.to_owned(),
        })
    }

    /// The main counts of a rule set.
    pub fn main_counts(rules: RuleSet) -> Vec<Self> {
        let keys = match Rules::of(rules) {
            None => ["HA", "HSD", "ZFI"].map(str::to_owned).into(),
            Some(own) => Vec::from_iter(
                own.counts
                    .into_iter()
                    .filter(|count| count.is_main && !matches!(count.test, Test::Change { .. }))
                    .map(|count| count.key),
            ),
        };
        keys.into_iter()
            .map(|key| Self::Impact { rules, key })
            .collect()
    }

    /// For people to read.
    pub fn title(&self) -> String {
        match self {
            Self::Area { level, .. } => format!("Area above {}, km²", trimmed(*level, 1)),
            Self::Residents { level, .. } => format!("Residents above {}", trimmed(*level, 1)),
            Self::Places { names, .. } => format!("Level at {}", names.join(", ")),
            Self::Impact { rules, key } => match (count_of(*rules, key), key.as_str()) {
                (Some(count), _) => count.title,
                (None, "HA") => "Highly annoyed".to_owned(),
                (None, "HSD") => "Highly sleep-disturbed".to_owned(),
                (None, "ZFI") => "Zurich noise index".to_owned(),
                (None, _) => key.clone(),
            },
        }
    }

    /// How many of its decimals mean anything.
    pub fn decimals(&self) -> usize {
        match self {
            Self::Area { .. } => 2,
            Self::Places { .. } => 1,
            Self::Residents { .. } | Self::Impact { .. } => 0,
        }
    }
}

impl Gauge {
    /// Fails where the scenario lacks what the goal is told from.
    pub fn of(goal: &Goal, study: &Study, subject: Subject) -> Result<Self> {
        let airport = study.airport(subject.setup.airport)?;
        let scenario = study.scenario_of(subject).ok();
        ensure!(
            scenario.is_none_or(|own| own.log.is_none()),
            "recorded flights stay as they were flown: turn them into routes and counts first, with `routes --auto`"
        );
        let counts_people = matches!(goal, Goal::Residents { .. } | Goal::Impact { .. });
        ensure!(
            !counts_people || airport.population.is_some(),
            "the airport has no population: import one, or lower an area or the level at places"
        );
        let (method, ratings, threshold) = match goal {
            Goal::Area { rating, level } => (Method::Area, vec![*rating], *level),
            Goal::Residents { rating, level } => (Method::Residents, vec![*rating], *level),
            Goal::Places { rating, names } => {
                ensure!(!names.is_empty(), "choose at least one place");
                let places = names
                    .iter()
                    .map(|name| Ok(airport.point(name)?.at))
                    .collect::<Result<_>>()?;
                (Method::Places(places), vec![*rating], USUAL_EXPOSED_DB)
            }
            Goal::Impact {
                rules: RuleSet::Swiss,
                key,
            } => {
                let day = Day::of(study, airport, study.scenario_of(subject)?)?;
                let found = swiss_grids(key, &legal_ratings(&Vec::from_iter(day.fleet())));
                let (grids, threshold) =
                    found.ok_or_else(|| Problem::error(format!("no flight changes {key}")))?;
                let ratings = grids.iter().map(|own| Some(own.rating())).collect();
                (
                    Method::Swiss {
                        key: key.clone(),
                        grids,
                    },
                    ratings,
                    threshold,
                )
            }
            Goal::Impact { rules, key } => {
                let unknown = || Problem::error(format!("these rules have no count {key}"));
                let count = count_of(*rules, key).ok_or_else(unknown)?;
                let threshold = match &count.test {
                    Test::Zone(thresholds) => thresholds[0].value,
                    Test::Band { from, .. } | Test::Curve { from, .. } => from.value,
                    Test::Change { .. } => bail!(
                        "{key} counts a change from a baseline, which today's state has none of: choose a level"
                    ),
                };
                let all = Rules::of(*rules).ok_or_else(unknown)?.ratings;
                let ratings = count
                    .test
                    .ratings()
                    .into_iter()
                    .map(|n| Some(all[n]))
                    .collect();
                (
                    Method::Ruled {
                        key: key.clone(),
                        rules: *rules,
                        count,
                    },
                    ratings,
                    threshold,
                )
            }
        };
        Ok(Self {
            subject,
            method,
            ratings,
            population: airport.population.clone(),
            threshold,
        })
    }

    /// Whether it sums over the land, and so could be lowered by noise that leaves the map.
    pub fn covers_land(&self) -> bool {
        !matches!(self.method, Method::Places(_))
    }

    /// Whether it counts residents.
    pub fn counts_people(&self) -> bool {
        !matches!(self.method, Method::Places(_) | Method::Area)
    }

    /// One for each grid that it needs.
    pub fn plans(&self, engine: &Engine, study: &Study) -> Result<Vec<Plan>> {
        let plan = |(n, rating): (usize, &Option<Rating>)| {
            let mut plan = engine.plan(
                study,
                Target {
                    subject: self.subject,
                    rating: *rating,
                },
            )?;
            if let Method::Swiss { grids, .. } = &self.method
                && let SwissGrid::Awakenings(shift) = grids[n]
            {
                plan.rule = Rule::Awakenings {
                    shift_db: shift.db(),
                };
            }
            Ok(plan)
        };
        self.ratings.iter().enumerate().map(plan).collect()
    }

    /// The goal's value, from the grids of its plans.
    pub fn value(&self, grids: &[Grid]) -> Result<f64> {
        let population = || {
            self.population
                .as_ref()
                .ok_or_else(|| Problem::error("the airport has no population"))
        };
        let first = &grids[0];
        match &self.method {
            Method::Area => Ok(Contour::of(first, self.threshold).area_m2 / 1e6),
            Method::Residents => {
                let exposed = population()?
                    .dwellings
                    .iter()
                    .filter(|own| first.sample(own.at) > self.threshold);
                Ok(exposed.fold(0.0, |sum, own| sum + own.residents))
            }
            Method::Places(places) => {
                ensure!(
                    places.iter().all(|at| first.lattice.covers(*at)),
                    "a chosen place lies outside the grid"
                );
                let mean = |of: fn(f64) -> f64| {
                    places.iter().map(|at| of(first.sample(*at))).sum::<f64>() / places.len() as f64
                };
                Ok(if first.info.metric.is_in_decibels() {
                    level_db(mean(energy))
                } else {
                    mean(|value| value)
                })
            }
            Method::Swiss { key, grids: kinds } => {
                let population = population()?;
                let exposure = swiss_exposure(kinds, grids);
                let impact = Impact::assess(population, &exposure)?;
                value_under(
                    &Counts {
                        population,
                        exposure: &exposure,
                        impact: &impact,
                        baseline: None,
                        above_db: &[self.threshold],
                    }
                    .key_values(),
                    key,
                )
            }
            Method::Ruled { key, rules, count } => {
                let all = Rules::of(*rules).expect("the count is of these rules");
                let rules = Rules {
                    counts: vec![count.clone()],
                    ..all
                };
                let rated = Rated::of_grids(
                    &rules,
                    self.ratings
                        .iter()
                        .flatten()
                        .copied()
                        .zip(grids.iter().cloned())
                        .collect(),
                )?;
                value_under(
                    &Verdict::of(rules, rated, population()?.clone(), None)?.key_values(),
                    key,
                )
            }
        }
    }

    /// The goal's value in a study, computed in full, with the plans that it was told from.
    pub fn measure(&self, engine: &Engine, study: &Study) -> Result<(f64, Vec<Plan>)> {
        let plans = self.plans(engine, study)?;
        Ok((
            self.value(&engine.grids(&plans, &Progress::default())?)?,
            plans,
        ))
    }
}
