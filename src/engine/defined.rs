//! The ratings that are built in as data, and their names.

use crate::base::lock;
use crate::study::{Measure, RatedHours, RatingDefinition};
use std::sync::{LazyLock, Mutex};

/// A definition with the name that commands know it by.
#[derive(Debug, PartialEq)]
pub struct Defined {
    pub name: String,
    pub definition: RatingDefinition,
    /// Whether it is the user's, and saved in a study.
    pub is_own: bool,
}

impl Defined {
    /// Each distinct one is kept for good, so that a rating stays a small value that holds in every variant.
    pub fn kept(self) -> &'static Self {
        static KEPT: Mutex<Vec<&'static Defined>> = Mutex::new(Vec::new());
        let mut kept = lock(&KEPT);
        if let Some(known) = kept.iter().find(|known| ***known == self) {
            return known;
        }
        let new = Box::leak(Box::new(self));
        kept.push(new);
        new
    }

    fn built_in(
        name: &str,
        metric: &str,
        measure: Measure,
        periods: &[RatedHours],
    ) -> &'static Self {
        let definition = RatingDefinition {
            name: metric.to_owned(),
            measure,
            periods: periods.to_vec(),
        };
        Self {
            name: name.to_owned(),
            definition,
            is_own: false,
        }
        .kept()
    }

    /// `n70`, `n72s3` with a spread, or `ta65`, each with any threshold, and maybe with hours as in `n60:23-7`.
    pub fn counting(name: &str) -> Option<&'static Self> {
        let (head, hours) = name
            .split_once(':')
            .map_or((name, None), |(head, hours)| (head, Some(hours)));
        let period = match hours {
            Some(hours) => {
                let (from, to) = hours.split_once('-')?;
                RatedHours::plain(from.parse().ok()?, to.parse().ok()?)
            }
            None => RatedHours::WHOLE_DAY,
        };
        let (mut metric, measure) = if let Some(threshold) = head.strip_prefix("ta") {
            let threshold_db = threshold.parse().ok()?;
            (
                format!("TA{threshold_db}"),
                Measure::TimeAbove { threshold_db },
            )
        } else {
            let numbers = head.strip_prefix('n')?;
            let (threshold, spread) = numbers.split_once('s').unwrap_or((numbers, "0"));
            let threshold_db = threshold.parse().ok()?;
            let spread_db = spread.parse().ok()?;
            let letters = if spread_db == 0.0 { "N" } else { "NAT" };
            (
                format!("{letters}{threshold_db}"),
                Measure::NumberAbove {
                    threshold_db,
                    spread_db,
                },
            )
        };
        if hours.is_some() {
            metric += &format!(" ({:02}-{:02})", period.from_hour, period.to_hour);
        }
        let defined = Self::built_in(name, &metric, measure, &[period]);
        defined.definition.check().is_ok().then_some(defined)
    }
}

/// The mean levels, and the usual counts, each with what it is for.
pub static LISTED: LazyLock<Vec<(&'static Defined, &'static str)>> = LazyLock::new(|| {
    let plain = RatedHours::plain;
    let mean = |name, metric, periods: &[RatedHours]| {
        Defined::built_in(name, metric, Measure::MeanLevel, periods)
    };
    let counting = |name| Defined::counting(name).expect("it is well spelled");
    let us_night = RatedHours::raised(22, 7, 10.0);
    let evening_thrice = RatedHours {
        weight: 3.0,
        ..plain(19, 22)
    };
    vec![
        (mean("lday", "Lday", &[plain(7, 19)]), "Day, 07–19"),
        (
            mean("levening", "Levening", &[plain(19, 23)]),
            "Evening, 19–23",
        ),
        (
            mean("dnl", "DNL", &[plain(7, 22), us_night]),
            "United States: +10 dB from 22 to 07",
        ),
        (
            mean("cnel", "CNEL", &[plain(7, 19), evening_thrice, us_night]),
            "California: DNL, with flights of 19–22 thrice",
        ),
        (
            mean(
                "cnel-asa",
                "CNEL (ASA)",
                &[plain(7, 19), RatedHours::raised(19, 22, 5.0), us_night],
            ),
            "The same with +5 dB in the evening",
        ),
        (
            mean("uk-day", "LAeq,16h", &[plain(7, 23)]),
            "United Kingdom, 07–23",
        ),
        (
            mean("uk-night", "LAeq,8h", &[plain(23, 7)]),
            "United Kingdom, 23–07",
        ),
        (
            mean("de-day", "LAeq Tag", &[plain(6, 22)]),
            "Germany, 06–22",
        ),
        (
            mean("de-night", "LAeq Nacht", &[plain(22, 6)]),
            "Germany, 22–06",
        ),
        (counting("n70"), "Flights a day of 70 dB or more"),
        (
            counting("n65:7-23"),
            "United Kingdom: flights of 65 dB or more by day",
        ),
        (
            counting("n60:23-7"),
            "United Kingdom: flights of 60 dB or more by night",
        ),
        (
            counting("n72s3:22-6"),
            "Germany: flights of 72 dB or more by night",
        ),
        (counting("ta65"), "Minutes a day above 65 dB"),
    ]
});
