//! People affected by the rules of any country but Switzerland: their grids, their counts and their tables.

use crate::base::{Problem, Progress, Result, ensure, grouped};
use crate::engine::{Engine, Rating, Target};
use crate::formats::table::{Cell, Table};
use crate::grid::{Grid, MetricKind};
use crate::impact::{Count, Judged, Rules, Test, nearest_hundred};
use crate::study::{Population, Stored, Study, Subject};
use crate::workflow::run;

/// A grid for each of a rule set's ratings that there is one of, and what is doubtful about them.
pub struct Rated {
    grids: Vec<Option<Grid>>,
    warnings: Vec<String>,
}

/// A population's counts, with all that they were counted from.
pub struct Verdict {
    pub rules: Rules,
    pub grids: Vec<Option<Grid>>,
    pub population: Stored<Population>,
    pub judged: Judged,
    /// Its name, and the same population's counts in it.
    pub baseline: Option<(String, Judged)>,
    pub warnings: Vec<String>,
}

impl Rated {
    /// Computes them for a scenario's day.
    pub fn of_scenario(
        engine: &Engine,
        rules: &Rules,
        study: &Study,
        subject: Subject,
        progress: &Progress,
    ) -> Result<Self> {
        let targets: Vec<Target> = rules
            .ratings
            .iter()
            .map(|rating| Target {
                subject,
                rating: Some(*rating),
            })
            .collect();
        let grids = engine.grids(&run::plans(engine, study, &targets)?, progress)?;
        // The plan of the maxima holds the flights of all 24 hours, and so all their warnings.
        Ok(Self {
            grids: grids.into_iter().map(Some).collect(),
            warnings: engine.plan_maxima(study, subject)?.info.caveats(),
        })
    }

    /// Takes another program's grids, in one system of coordinates, for what they are given as.
    pub fn of_grids(rules: &Rules, given: Vec<(Rating, Grid)>) -> Result<Self> {
        let mut rated = Self {
            grids: vec![None; rules.ratings.len()],
            warnings: Vec::new(),
        };
        for (rating, grid) in given {
            let info = &grid.info;
            // Ldn and DNL are one.
            let is_it = |own: &Rating| {
                *own == rating
                    || own
                        .definition()
                        .zip(rating.definition())
                        .is_some_and(|(a, b)| (a.measure, a.periods) == (b.measure, b.periods))
            };
            let Some(position) = rules.ratings.iter().position(is_it) else {
                let names: Vec<String> = rules.ratings.iter().map(Rating::to_string).collect();
                return Err(Problem::error(format!(
                    "these rules count by {}, and not by {rating}",
                    names.join(", ")
                )));
            };
            ensure!(rated.grids[position].is_none(), "{rating} is given twice");
            rated.warnings.extend(
                info.caveats()
                    .iter()
                    .map(|caveat| format!("{}: {caveat}", info.name)),
            );
            if rating.metric().counts_events() {
                let is_a_count = matches!(
                    info.metric.kind(),
                    MetricKind::Events | MetricKind::Unstated
                );
                ensure!(
                    is_a_count,
                    "{} holds {}, but {rating} is a number of flights",
                    info.name,
                    info.metric
                );
            } else {
                rated
                    .warnings
                    .extend(super::exposure::check_level(info, "level", rating)?);
            }
            rated.grids[position] = Some(grid);
        }
        Ok(rated)
    }
}

fn people(count: f64) -> Cell {
    Cell::Number(count, 0)
}

impl Verdict {
    /// `baseline` is its name, and its grids.
    pub fn of(
        rules: Rules,
        rated: Rated,
        population: Stored<Population>,
        baseline: Option<(String, Rated)>,
    ) -> Result<Self> {
        let before = baseline.as_ref().and_then(|(_, own)| own.grids[0].as_ref());
        let judged = Judged::of(&rules, &population, &rated.grids, before)
            .map_err(|problem| problem.in_file(&population.description))?;
        let mut warnings = [rated.warnings, judged.warnings.clone()].concat();
        // Past whole contours no one would count anyway, but residents that all lie outside are misplaced.
        if judged.outside > 0.0 && (judged.is_cut || judged.outside == judged.residents) {
            let [outside, all] = [judged.outside, judged.residents].map(|count| grouped(count, 0));
            warnings.push(format!(
                "{outside} of {all} residents live outside the grid, and count toward nothing else"
            ));
        }
        if before.is_none()
            && rules
                .counts
                .iter()
                .any(|count| matches!(count.test, Test::Change { .. }))
        {
            warnings.push("there is no baseline, so the classes of change are unknown".to_owned());
        }
        let mut judged_before = None;
        if let Some((name, own)) = baseline {
            let doubts: Vec<String> = own
                .warnings
                .iter()
                .filter(|own| !warnings.contains(own))
                .map(|own| format!("{name}: {own}"))
                .collect();
            warnings.extend(doubts);
            judged_before = Some((name, Judged::of(&rules, &population, &own.grids, None)?));
        }
        Ok(Self {
            rules,
            grids: rated.grids,
            population,
            judged,
            baseline: judged_before,
            warnings,
        })
    }

    /// A sentence on what the counts are, and what they are not.
    pub fn basis(&self) -> String {
        format!(
            "Counted {}. This is no proof of compliance.",
            self.rules.basis
        )
    }

    /// Those that stand out, each with its place among all.
    pub fn main_counts(&self) -> impl Iterator<Item = (usize, &Count)> {
        self.rules
            .counts
            .iter()
            .enumerate()
            .filter(|(_, count)| count.is_main)
    }

    /// How many more than in the baseline one of the counts has.
    pub fn change(&self, count: usize) -> Option<f64> {
        let (_, before) = self.baseline.as_ref()?;
        Some(self.judged.outcomes[count].people - before.outcomes[count].people)
            .filter(|change| change.is_finite())
    }

    /// Every figure under its key, for the command line.
    pub fn key_values(&self) -> Table {
        let mut table = Table::new(["key", "value"]);
        let mut add = |key: &str, value: f64| table.push([Cell::text(key), Cell::Number(value, 2)]);
        for (count, outcome) in self.rules.counts.iter().zip(&self.judged.outcomes) {
            add(&count.key, outcome.people);
            match &count.test {
                Test::Curve { from, .. } => add(&format!("{}_lower_limit", count.key), from.value),
                _ if self.rules.rounds => add(
                    &format!("{}_rounded", count.key),
                    nearest_hundred(outcome.people),
                ),
                _ => {}
            }
            if let Some(area_km2) = outcome.area_km2 {
                add(&format!("{}_km2", count.key), area_km2);
            }
        }
        add("population", self.judged.residents);
        add("outside", self.judged.outside);
        for (municipality, name) in self.population.municipalities.iter().enumerate() {
            for (n, count) in self.main_counts() {
                add(
                    &format!("{}:{name}", count.key),
                    self.judged.outcomes[n].by_municipality[municipality],
                );
            }
        }
        table
    }

    /// All counts, for people to read.
    pub fn count_table(&self) -> Table {
        let rounded = self.rules.rounds.then_some("To the hundred");
        let compared = self.baseline.as_ref().map(|_| "More than baseline");
        let mut table = Table::new(
            ["Count", "People"]
                .into_iter()
                .chain(rounded)
                .chain(["Area, km²"])
                .chain(compared),
        );
        let or_blank = |value: Option<f64>, decimals| {
            value.map_or(Cell::text(""), |value| Cell::Number(value, decimals))
        };
        for (n, (count, outcome)) in self
            .rules
            .counts
            .iter()
            .zip(&self.judged.outcomes)
            .enumerate()
        {
            let mut row = vec![Cell::text(&count.title), people(outcome.people)];
            row.extend(rounded.map(|_| people(nearest_hundred(outcome.people))));
            row.push(or_blank(outcome.area_km2, 1));
            row.extend(compared.map(|_| or_blank(self.change(n), 0)));
            table.push(row);
        }
        table
    }

    /// The main counts of each municipality that has any.
    pub fn municipality_table(&self) -> Table {
        let mut table = Table::new(
            ["Municipality"]
                .into_iter()
                .chain(self.main_counts().map(|(_, count)| count.title.as_str())),
        );
        for (municipality, name) in self.population.municipalities.iter().enumerate() {
            let counts: Vec<f64> = self
                .main_counts()
                .map(|(n, _)| self.judged.outcomes[n].by_municipality[municipality])
                .collect();
            if counts.iter().any(|count| *count >= 0.5) {
                table.push(
                    [Cell::text(name)]
                        .into_iter()
                        .chain(counts.into_iter().map(people))
                        .collect::<Vec<_>>(),
                );
            }
        }
        table
    }
}
