//! A population under a rule set's counts.

use super::count::{Count, Test, Threshold};
use super::rule_sets::Rules;
use crate::base::{Result, ensure, grouped};
use crate::grid::{Contour, Grid};
use crate::study::Population;

/// What one count comes to. What the grids cannot tell is NaN.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub people: f64,
    /// In the order of the population's municipalities.
    pub by_municipality: Vec<f64>,
    /// Only a zone has one.
    pub area_km2: Option<f64>,
}

/// One outcome for each count of the rules.
pub struct Judged {
    pub outcomes: Vec<Outcome>,
    pub residents: f64,
    /// Those who live outside the grids, and count toward nothing.
    pub outside: f64,
    /// Whether a grid's edge cuts a contour that is counted by.
    pub is_cut: bool,
    pub warnings: Vec<String>,
}

/// As the EU's reports round a count.
pub fn nearest_hundred(people: f64) -> f64 {
    (people / 100.0).round() * 100.0
}

fn area_km2(thresholds: &[Threshold], grids: &[Option<Grid>]) -> Option<f64> {
    let first = grids[thresholds[0].rating].as_ref()?;
    if let [only] = thresholds {
        return Some(Contour::of(first, only.value).area_m2 / 1e6);
    }
    let value_at = |rating: usize, at| {
        grids[rating]
            .as_ref()
            .map_or(f64::NAN, |grid| grid.sample(at))
    };
    let margins = Grid::from_fn(first.lattice, |at| {
        Test::margin(thresholds, |rating| value_at(rating, at)) as f32
    });
    Some(Contour::of(&margins, 0.0).area_m2 / 1e6)
}

impl Judged {
    /// `grids` has a place for each of the rules' ratings. `before` is the first rating in the baseline.
    pub fn of(
        rules: &Rules,
        population: &Population,
        grids: &[Option<Grid>],
        before: Option<&Grid>,
    ) -> Result<Self> {
        let is_known = |count: &Count| {
            count
                .test
                .ratings()
                .iter()
                .all(|rating| grids[*rating].is_some())
                && (before.is_some() || !matches!(count.test, Test::Change { .. }))
        };
        let blank = |count: &Count| {
            let zero = if is_known(count) { 0.0 } else { f64::NAN };
            let area_km2 = match &count.test {
                Test::Zone(thresholds) => Some(zero + area_km2(thresholds, grids).unwrap_or(zero)),
                _ => None,
            };
            Outcome {
                people: zero,
                by_municipality: vec![zero; population.municipalities.len()],
                area_km2,
            }
        };
        let mut judged = Self {
            outcomes: rules.counts.iter().map(blank).collect(),
            residents: 0.0,
            outside: 0.0,
            is_cut: false,
            warnings: Vec::new(),
        };
        let mut past_the_curves = vec![0.0; rules.fitted_up_to.len()];
        let mut values = Vec::new();
        for dwelling in &population.dwellings {
            judged.residents += dwelling.residents;
            values.clear();
            values.extend(grids.iter().map(|grid| {
                grid.as_ref()
                    .map_or(f64::NAN, |grid| grid.sample(dwelling.at))
            }));
            let is_covered = |grid: &Grid| grid.lattice.covers(dwelling.at);
            if !grids.iter().flatten().all(is_covered) {
                judged.outside += dwelling.residents;
                continue;
            }
            let before_db = before.map_or(f64::NAN, |grid| grid.sample(dwelling.at));
            for (count, outcome) in rules.counts.iter().zip(&mut judged.outcomes) {
                let people = dwelling.residents * count.test.share(&values, before_db);
                outcome.people += people;
                if let Some(municipality) = dwelling.municipality {
                    outcome.by_municipality[usize::from(municipality)] += people;
                }
            }
            for (top, people) in rules.fitted_up_to.iter().zip(&mut past_the_curves) {
                *people += dwelling.residents * f64::from(values[top.rating] > top.value);
            }
        }
        ensure!(
            judged.outside < judged.residents,
            "no resident lives within the grid, so the two are probably in different coordinate systems"
        );
        judged.warn(rules, grids, &past_the_curves);
        Ok(judged)
    }

    fn warn(&mut self, rules: &Rules, grids: &[Option<Grid>], past_the_curves: &[f64]) {
        for (n, (rating, grid)) in rules.ratings.iter().zip(grids).enumerate() {
            let lowest = Threshold {
                rating: n,
                value: rules.lowest(n),
            };
            match grid {
                None => self.warnings.push(format!(
                    "there is no grid of {rating}, so the counts by it are unknown"
                )),
                Some(grid) if !Contour::of(grid, lowest.value).closed => {
                    self.is_cut = true;
                    self.warnings.push(format!(
                        "the grid's edge cuts the contour of {}, so the counts from there are too low: grow the grid",
                        rules.spelled(lowest)
                    ));
                }
                Some(_) => {}
            }
        }
        for (top, people) in rules
            .fitted_up_to
            .iter()
            .zip(past_the_curves)
            .filter(|(_, people)| **people >= 0.5)
        {
            self.warnings.push(format!(
                "{} residents live above {}, past the range that the curves were fitted for",
                grouped(*people, 0),
                rules.spelled(*top)
            ));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{Xy, assert_close};
    use crate::grid::Lattice;
    use crate::study::{Dwelling, RuleSet};

    /// A strip of 1 km by 1 km a node, with one value for each dwelling.
    fn strip(values: &[f32]) -> Grid {
        let lattice = Lattice::new(values.len(), 2, Xy::ZERO, Xy::new(1000.0, 1000.0)).unwrap();
        Grid::new(lattice, [values, values].concat())
    }

    /// Each count's people, by its key.
    fn counted(
        set: RuleSet,
        residents: &[f64],
        grids: &[&[f32]],
        before: Option<&[f32]>,
    ) -> impl Fn(&str) -> f64 + use<> {
        let dwelling = |(n, residents): (usize, &f64)| {
            Dwelling::new(Xy::new(1000.0 * n as f64, 0.0), *residents)
        };
        let population = Population {
            dwellings: residents.iter().enumerate().map(dwelling).collect(),
            ..Population::default()
        };
        let rules = Rules::of(set).unwrap();
        let grids: Vec<_> = (0..rules.ratings.len())
            .map(|n| grids.get(n).map(|values| strip(values)))
            .collect();
        let judged = Judged::of(&rules, &population, &grids, before.map(strip).as_ref()).unwrap();
        move |key| {
            judged.outcomes[rules
                .counts
                .iter()
                .position(|count| count.key == key)
                .unwrap()]
            .people
        }
    }

    #[test]
    fn the_eu_counts_shares_at_each_dwelling_s_own_level_from_its_lower_limit() {
        let residents = [1000.0, 400.0, 100.0, 600.0, 200.0];
        let lnight = [49.9, 0.0, 0.0, 52.0, 57.0];
        let people = counted(
            RuleSet::Eu,
            &residents,
            &[&[57.0, 62.0, 67.0, 54.9, 40.0], &lnight],
            None,
        );
        assert_close(people("HA"), 512.3, 0.05);
        assert_close(people("HSD"), 188.3, 0.05);
        assert_eq!(
            ["lden_55_59", "lden_60_64", "lden_from_55", "lnight_45_49"].map(people),
            [1000.0, 400.0, 1500.0, 1000.0]
        );
        let lden = [57.5, 62.5, 67.5, 45.0, 44.9];
        assert_close(
            counted(RuleSet::Eu, &residents, &[&lden], None)("HA"),
            526.3,
            0.05,
        );
        let people = counted(RuleSet::Who, &residents, &[&lden], None);
        assert_close(people("HA"), 526.3 + 600.0 * 0.0937, 0.1);
        assert!(people("HSD").is_nan());
        assert_eq!(
            [49.0, 50.0, 149.0, 5150.0, 5249.0].map(nearest_hundred),
            [0.0, 100.0, 100.0, 5200.0, 5200.0]
        );
    }

    #[test]
    fn changes_are_classed_by_the_louder_state() {
        let residents = [1.0, 2.0, 4.0, 8.0, 16.0, 32.0];
        let without = [63.5, 63.6, 57.0, 56.0, 40.0, 39.0];
        let with = [65.0, 65.0, 60.0, 59.9, 45.0, 44.9];
        for (now, before, word, other) in [
            (with, without, "increase", "decrease"),
            (without, with, "decrease", "increase"),
        ] {
            let people = counted(RuleSet::Us, &residents, &[&now], Some(&before));
            let classes = |word: &str| {
                ["significant", "reportable_60", "reportable_45"]
                    .map(|class| people(&format!("{class}_{word}")))
            };
            assert_eq!(classes(word), [1.0, 4.0, 16.0]);
            assert_eq!(classes(other), [0.0; 3]);
        }
        assert!(counted(RuleSet::Us, &residents, &[&with], None)("significant_increase").is_nan());
    }

    #[test]
    fn a_zone_of_several_thresholds_is_their_union() {
        let residents = [1.0, 2.0, 4.0];
        let people = counted(
            RuleSet::De,
            &residents,
            &[
                &[66.0, 61.0, 59.0],
                &[56.0, 51.0, 49.0],
                &[0.0, 6.5, 5.0],
                &[1.0, 7.0, 6.5],
            ],
            None,
        );
        assert_eq!(
            [
                "day_zone_1",
                "day_zone_2",
                "night_zone",
                "new_night_zone",
                "military_day_zone_2"
            ]
            .map(people),
            [1.0, 3.0, 3.0, 7.0, 1.0]
        );
        let people = counted(
            RuleSet::Au,
            &residents,
            &[&[30.0, 12.0, 9.0], &[0.0, 0.0, 7.0], &[40.0; 3], &[90.0; 3]],
            None,
        );
        assert_eq!(
            ["guideline_a", "n70_from_20", "PEI"].map(people),
            [5.0, 1.0, 54.0]
        );
        let people = counted(
            RuleSet::Uk,
            &residents,
            &[&[54.0, 51.0, 50.9], &[44.9, 45.0, 48.0]],
            None,
        );
        assert_eq!(
            ["uk_day_from_51", "uk_day_from_54", "uk_night_from_45"].map(people),
            [3.0, 1.0, 6.0]
        );

        let grids = [
            Some(strip(&[60.0, 50.0, 40.0, 40.0])),
            Some(strip(&[0.0, 0.0, 0.0, 12.0])),
        ];
        let thresholds = [
            Threshold {
                rating: 0,
                value: 55.0,
            },
            Threshold {
                rating: 1,
                value: 6.0,
            },
        ];
        assert_close(area_km2(&thresholds, &grids).unwrap(), 1.0, 1e-6);
    }
}
