//! What each country's rules count. The Swiss ones have a form of their own, in the other files of this module.

use super::count::{ChangeClass, Count, Test, Threshold};
use super::curves;
use crate::engine::Rating;
use crate::study::RuleSet;

/// The counts of one rule set, and the ratings that they need.
pub struct Rules {
    /// Such as `by the thresholds of the German act`.
    pub basis: &'static str,
    pub ratings: Vec<Rating>,
    pub counts: Vec<Count>,
    /// What a reader must know of them.
    pub notes: Vec<&'static str>,
    /// The tops of the ranges that its curves were fitted for.
    pub fitted_up_to: Vec<Threshold>,
    /// Whether counts are reported to the nearest hundred.
    pub rounds: bool,
}

const DAY: usize = 0;
const NIGHT: usize = 1;

const fn at(rating: usize, value: f64) -> Threshold {
    Threshold { rating, value }
}

impl Rules {
    /// None for the Swiss rules.
    pub fn of(set: RuleSet) -> Option<Self> {
        Some(match set {
            RuleSet::Swiss => return None,
            RuleSet::Eu => Self::eu(),
            RuleSet::Who => Self::who(),
            RuleSet::Us => Self::us(),
            RuleSet::Uk => Self::uk(),
            RuleSet::De => Self::de(),
            RuleSet::Au => Self::au(),
        })
    }

    fn new(basis: &'static str, ratings: &[&str]) -> Self {
        Self {
            basis,
            ratings: ratings
                .iter()
                .map(|name| name.parse().expect("it is built in"))
                .collect(),
            counts: Vec::new(),
            notes: Vec::new(),
            fitted_up_to: Vec::new(),
            rounds: false,
        }
    }

    /// The lowest value of a rating that any count depends on.
    pub fn lowest(&self, rating: usize) -> f64 {
        let thresholds = self.counts.iter().flat_map(|count| match &count.test {
            Test::Zone(thresholds) => thresholds.clone(),
            Test::Band { from, .. } | Test::Curve { from, .. } => vec![*from],
            Test::Change { .. } => Vec::new(),
        });
        thresholds
            .filter(|own| own.rating == rating)
            .map(|own| own.value)
            .fold(f64::INFINITY, f64::min)
    }

    /// The thresholds of a rating, ascending, as a map's contours.
    pub fn levels(&self, rating: usize) -> Vec<f64> {
        let mut levels = Vec::new();
        for count in &self.counts {
            match &count.test {
                Test::Zone(thresholds) => levels.extend(
                    thresholds
                        .iter()
                        .filter(|own| own.rating == rating)
                        .map(|own| own.value),
                ),
                Test::Band { from, .. } if from.rating == rating => levels.push(from.value),
                _ => {}
            }
        }
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        levels
    }

    /// Such as `55 dB Lden`, or `20 of N70`.
    pub fn spelled(&self, Threshold { rating, value }: Threshold) -> String {
        let metric = self.ratings[rating].metric();
        if metric.is_in_decibels() {
            format!("{value} dB {metric}")
        } else {
            format!("{value} of {metric}")
        }
    }

    /// Such as `lden`, or `n65` for `n65:7-23`.
    fn stem(&self, rating: usize) -> String {
        let name = self.ratings[rating].to_string();
        name.split(':').next().unwrap_or_default().replace('-', "_")
    }

    fn add(&mut self, key: &str, title: String, test: Test) -> &mut Count {
        self.counts.push(Count {
            key: key.to_owned(),
            title,
            test,
            is_main: false,
        });
        self.counts.last_mut().expect("it was added")
    }

    fn add_curve(
        &mut self,
        key: &str,
        who: &str,
        from: Threshold,
        curve: fn(f64) -> f64,
    ) -> &mut Count {
        self.add(
            key,
            format!("{who}, from {}", self.spelled(from)),
            Test::Curve { from, curve },
        )
    }

    fn add_named_zone(&mut self, key: &str, name: &str, thresholds: &[Threshold]) -> &mut Count {
        let limits: Vec<String> = thresholds.iter().map(|own| self.spelled(*own)).collect();
        self.add(
            key,
            format!("{name} from {}", limits.join(" or ")),
            Test::Zone(thresholds.to_vec()),
        )
    }

    fn add_zone(&mut self, from: Threshold) -> &mut Count {
        self.add_named_zone(
            &format!("{}_from_{}", self.stem(from.rating), from.value),
            "Residents",
            &[from],
        )
    }

    /// Bands of 5 dB, of which the last is open.
    fn add_bands(&mut self, rating: usize, first_db: u8, last_db: u8) {
        let stem = self.stem(rating);
        let metric = self.ratings[rating].metric();
        for from_db in (first_db..last_db).step_by(5) {
            let test = Test::Band {
                from: at(rating, from_db.into()),
                below: f64::from(from_db + 5),
            };
            self.add(
                &format!("{stem}_{from_db}_{}", from_db + 4),
                format!("{metric} {from_db}–{} dB", from_db + 4),
                test,
            );
        }
        let test = Test::Band {
            from: at(rating, last_db.into()),
            below: f64::INFINITY,
        };
        self.add(
            &format!("{stem}_{last_db}_and_more"),
            format!("{metric} {last_db} dB and more"),
            test,
        );
    }

    fn with_annex_iii(basis: &'static str, day_db: f64, night_db: f64) -> Self {
        let mut rules = Self::new(basis, &["lden", "lnight"]);
        rules
            .add_curve("HA", "Highly annoyed", at(DAY, day_db), curves::eu_annoyed)
            .is_main = true;
        rules
            .add_curve(
                "HSD",
                "Highly sleep-disturbed",
                at(NIGHT, night_db),
                curves::eu_sleep_disturbed,
            )
            .is_main = true;
        rules.add_zone(at(DAY, day_db)).is_main = true;
        rules.add_zone(at(NIGHT, night_db)).is_main = true;
        rules.fitted_up_to = vec![at(DAY, 75.0), at(NIGHT, 65.0)];
        rules.notes.push("Shares follow annex III as of 2020, at each dwelling's own level. A band such as 55–59 holds 55 ≤ L < 60.");
        rules
    }

    fn eu() -> Self {
        let mut rules =
            Self::with_annex_iii("by the thresholds of Directive 2002/49/EC", 55.0, 50.0);
        rules.add_zone(at(DAY, 65.0));
        rules.add_zone(at(DAY, 75.0));
        rules.add_bands(DAY, 55, 75);
        rules.add_bands(NIGHT, 45, 70);
        rules.add_curve(
            "HA_2001",
            "Highly annoyed by the curve of 2001",
            at(DAY, 55.0),
            curves::miedema_annoyed,
        );
        rules.rounds = true;
        rules.notes.push(
            "The directive asks for a year's average day, and for receivers 4 m above the ground.",
        );
        rules
    }

    fn who() -> Self {
        let mut rules = Self::with_annex_iii(
            "by the WHO's guidelines of 2018, which are no law",
            45.0,
            40.0,
        );
        rules.add_bands(DAY, 45, 75);
        rules.add_bands(NIGHT, 40, 70);
        rules
    }

    fn us() -> Self {
        let mut rules = Self::new(
            "by the thresholds of 14 CFR part 150 and FAA Order 1050.1",
            &["dnl"],
        );
        rules.add_zone(at(DAY, 65.0)).is_main = true;
        rules.add_zone(at(DAY, 70.0));
        rules.add_zone(at(DAY, 75.0));
        rules
            .add_curve(
                "HA_ficon",
                "Highly annoyed by FICON",
                at(DAY, 50.0),
                curves::ficon_annoyed,
            )
            .is_main = true;
        rules.add_curve(
            "HA_survey",
            "Highly annoyed by the survey of 2021",
            at(DAY, 50.0),
            curves::survey_annoyed,
        );
        rules.add_curve(
            "HA_schultz",
            "Highly annoyed by Schultz",
            at(DAY, 50.0),
            curves::schultz_annoyed,
        );
        let class = |from_db, below_db, least_change_db| ChangeClass {
            from_db,
            below_db,
            least_change_db,
        };
        for (word, is_increase) in [("increase", true), ("decrease", false)] {
            for (key, name, range, class) in [
                (
                    "significant",
                    "Significant",
                    "65 dB or more",
                    class(65.0, f64::INFINITY, 1.5),
                ),
                (
                    "reportable_60",
                    "Reportable",
                    "60 to 65 dB",
                    class(60.0, 65.0, 3.0),
                ),
                (
                    "reportable_45",
                    "Reportable",
                    "45 to 60 dB",
                    class(45.0, 60.0, 5.0),
                ),
            ] {
                let title = format!("{name} {word}: by {} dB, at {range}", class.least_change_db);
                rules
                    .add(
                        &format!("{key}_{word}"),
                        title,
                        Test::Change { class, is_increase },
                    )
                    .is_main = is_increase && class.from_db == 65.0;
            }
        }
        rules.add_bands(DAY, 45, 75);
        rules.fitted_up_to = vec![at(DAY, 75.0)];
        rules.notes.push("An increase is classed by the level after it, and a decrease by the level in the baseline. Every dwelling counts as sensitive to noise.");
        rules
    }

    fn uk() -> Self {
        let mut rules = Self::new(
            "by the thresholds of the Air Navigation Guidance 2017 and CAP 1616",
            &["uk-day", "uk-night", "n65:7-23", "n60:23-7"],
        );
        for (rating, lowest_db) in [(DAY, 51_u8), (NIGHT, 45)] {
            for level_db in (lowest_db..).step_by(3).take(8) {
                rules.add_zone(at(rating, level_db.into())).is_main = level_db == lowest_db;
            }
        }
        for flights in [20.0, 50.0, 100.0, 200.0] {
            rules.add_zone(at(2, flights));
        }
        for flights in [10.0, 20.0, 50.0] {
            rules.add_zone(at(3, flights));
        }
        rules.notes.push("The lowest observed adverse effect levels are 51 dB by day and 45 dB by night. The traffic should be that of an average day from 16 June to 15 September.");
        rules
    }

    fn de() -> Self {
        let mut rules = Self::new(
            "by the thresholds of the Gesetz zum Schutz gegen Fluglärm",
            &["de-day", "de-night", "n72s3:22-6", "n68s3:22-6"],
        );
        for (prefix, kind, day_db, night) in [
            ("", "existing civil", 65.0, [at(NIGHT, 55.0), at(2, 6.0)]),
            ("new_", "new civil", 60.0, [at(NIGHT, 50.0), at(3, 6.0)]),
            (
                "military_",
                "existing military",
                68.0,
                [at(NIGHT, 55.0), at(2, 6.0)],
            ),
            (
                "new_military_",
                "new military",
                63.0,
                [at(NIGHT, 50.0), at(3, 6.0)],
            ),
        ] {
            for (key, name, thresholds) in [
                ("day_zone_1", "Day zone 1", &[at(DAY, day_db)][..]),
                ("day_zone_2", "Day zone 2", &[at(DAY, day_db - 5.0)]),
                ("night_zone", "Night zone", &night),
            ] {
                rules
                    .add_named_zone(
                        &format!("{prefix}{key}"),
                        &format!("{name}, {kind},"),
                        thresholds,
                    )
                    .is_main = prefix.is_empty();
            }
        }
        rules.notes.push("These are no legal zones: those need the aircraft classes and the propagation of AzB, and three sigma for the runway shares. Day zone 2 includes zone 1. Indoors is taken as 15 dB below outdoors. The traffic should be that of the six busiest months.");
        rules
    }

    fn au() -> Self {
        let mut rules = Self::new(
            "by the thresholds of Guideline A of the National Airports Safeguarding Framework",
            &["n70", "n60:23-6", "n65", "n60"],
        );
        let marked = [at(0, 20.0), at(2, 50.0), at(3, 100.0), at(1, 6.0)];
        rules
            .add(
                "guideline_a",
                "Residents from any of its four thresholds".to_owned(),
                Test::Zone(marked.to_vec()),
            )
            .is_main = true;
        for flights in [10.0, 20.0, 50.0, 100.0] {
            rules.add_zone(at(0, flights)).is_main = flights == 20.0;
        }
        rules.add_zone(marked[1]);
        rules.add_zone(marked[2]);
        rules.add_named_zone("n60_night_from_6", "Residents", &marked[3..]);
        rules
            .add_curve("PEI", "Person-Events Index", at(0, 10.0), |flights| flights)
            .is_main = true;
        rules
            .notes
            .push("Land use in Australia is ruled by ANEF, which Isophon does not compute.");
        rules
    }
}
