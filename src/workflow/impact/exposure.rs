//! Gathers the grids that people are judged by.

use crate::base::{Progress, Result, ensure};
use crate::engine::{Day, Engine, Plan, Rating, Rule, Target};
use crate::grid::{Grid, GridInfo, MetricKind, align};
use crate::impact::{Exposure, IndexNight, Period, Shift, period_of};
use crate::study::{Aircraft, Category, Study, Subject};
use crate::workflow::run;

const NIGHT_HOURS: [Rating; 3] = [Rating::Lrn22, Rating::Lrn23, Rating::Lrn05];
/// All for which the law sets limit values.
pub const LEGAL_RATINGS: [Rating; 7] = [
    Rating::Lrt,
    Rating::Lrn22,
    Rating::Lrn23,
    Rating::Lrn05,
    Rating::Lrk,
    Rating::LrMilitary,
    Rating::Heliport,
];

/// The ratings that the law applies to these kinds of traffic.
pub fn legal_ratings(fleet: &[&Aircraft]) -> Vec<Rating> {
    let has = |category: Category| fleet.iter().any(|source| source.category == category);
    let mut ratings = Vec::new();
    if has(Category::Large) {
        ratings.push(Rating::Lrt);
        ratings.extend(NIGHT_HOURS);
    }
    if has(Category::Small) {
        ratings.push(Rating::Lrk);
    }
    if has(Category::MilitaryJet) || has(Category::MilitaryPropeller) {
        ratings.push(Rating::LrMilitary);
    }
    if !fleet.is_empty() && fleet.iter().all(|source| source.is_helicopter()) {
        ratings.push(Rating::Heliport);
    }
    ratings
}

/// Computes all grids of a scenario's day.
pub fn of_scenario(
    engine: &Engine,
    study: &Study,
    subject: Subject,
    progress: &Progress,
) -> Result<Exposure> {
    let airport = study.airport(subject.setup.airport)?;
    let day = Day::of(study, airport, study.scenario_of(subject)?)?;
    let fleet: Vec<&Aircraft> = day.fleet().collect();
    let legal = legal_ratings(&fleet);
    let levels = [
        Rating::Leq16Star,
        Rating::Leq8,
        Rating::ZfiDay,
        Rating::ZfiNight,
    ];
    let targets: Vec<Target> = levels
        .iter()
        .chain(&legal)
        .map(|rating| Target {
            subject,
            rating: Some(*rating),
        })
        .collect();
    let mut plans = run::plans(engine, study, &targets)?;
    let awakenings = engine.plan(
        study,
        Target {
            subject,
            rating: Some(Rating::ZfiAwakenings),
        },
    )?;
    for shift in Shift::ALL {
        plans.push(Plan {
            rule: Rule::Awakenings {
                shift_db: shift.db(),
            },
            ..awakenings.clone()
        });
    }

    // The plan of the maxima holds the flights of all 24 hours, and so all their warnings.
    let mut warnings = engine.plan_maxima(study, subject)?.info.caveats();
    if fleet.iter().any(|source| !source.is_large()) {
        warnings.push(
            "HA, HSD, ZFI and their perimeters count only aircraft over 8618 kg, as the index prescribes".to_owned(),
        );
    }
    let mut grids = engine.grids(&plans, progress)?.into_iter();
    let mut next = || grids.next().expect("each plan gives a grid");
    let [day, night, index_day, index_night] = levels.map(|_| next());
    let ratings = legal.into_iter().map(|rating| (rating, next())).collect();
    Ok(Exposure {
        day: Some(day),
        night: Some(night),
        index_day: Some(index_day),
        index_night: Some(IndexNight {
            level: index_night,
            awakenings: Shift::ALL.map(|_| next()),
        }),
        ratings,
        unknown: Vec::new(),
        warnings,
    })
}

/// Another program's grids, in one system of coordinates.
#[derive(Default)]
pub struct GivenGrids {
    /// Leq16*.
    pub day: Option<Grid>,
    /// Leq8.
    pub night: Option<Grid>,
    /// The extra awakenings per night.
    pub awakenings: Option<Grid>,
    /// Rating levels, to hold against the limit values.
    pub ratings: Vec<(Rating, Grid)>,
}

impl GivenGrids {
    fn all(&self) -> impl Iterator<Item = &Grid> {
        let levels = self.day.iter().chain(&self.night).chain(&self.awakenings);
        levels.chain(self.ratings.iter().map(|(_, grid)| grid))
    }

    /// What the grids say of themselves, and what they are taken for. One that cannot be that is refused.
    fn check(&self) -> Result<Vec<String>> {
        ensure!(
            self.night.is_some() == self.awakenings.is_some(),
            "the night needs both its level and its awakenings"
        );
        let mut warnings = Vec::new();
        for Grid { info, .. } in self.all() {
            warnings.extend(
                info.caveats()
                    .iter()
                    .map(|caveat| format!("{}: {caveat}", info.name)),
            );
        }
        if let Some(day) = &self.day {
            warnings.extend(check_level(&day.info, "day's level", Rating::Leq16Star)?);
        }
        if let Some(night) = &self.night {
            warnings.extend(check_level(&night.info, "night's level", Rating::Leq8)?);
        }
        if let Some(Grid { info, .. }) = &self.awakenings {
            ensure!(
                matches!(
                    info.metric.kind(),
                    MetricKind::Unstated | MetricKind::Awakenings
                ),
                "{} holds {}, but the awakenings' metric is AWR",
                info.name,
                info.metric
            );
            if !info.metric.is_named() {
                warnings.push(format!(
                    "{} holds an unknown metric, and is taken as AWR",
                    info.name
                ));
            }
            warnings.push(
                "a grid of awakenings cannot follow a shift of ±1 dB, so that moves only the night's cut-off"
                    .to_owned(),
            );
        }
        for (n, (rating, grid)) in self.ratings.iter().enumerate() {
            let names = LEGAL_RATINGS.map(|rating| rating.to_string()).join(", ");
            ensure!(
                period_of(*rating).is_some(),
                "the law sets no limit values for {rating}, only for {names}"
            );
            ensure!(
                self.ratings[..n].iter().all(|(other, _)| other != rating),
                "{rating} is given twice"
            );
            warnings.extend(check_level(&grid.info, "rating level", *rating)?);
        }
        Ok(warnings)
    }
}

/// Refuses a grid of single events, and warns of one that does not say that it holds what is expected.
pub(super) fn check_level(info: &GridInfo, role: &str, expected: Rating) -> Result<Option<String>> {
    let expected_metric = expected.metric();
    if info.metric.is_case_of(&expected_metric) {
        return Ok(None);
    }
    let is_suited = match info.metric.kind() {
        MetricKind::Maximum => expected == Rating::Heliport,
        MetricKind::Exposure
        | MetricKind::Awakenings
        | MetricKind::Events
        | MetricKind::Difference => false,
        _ => true,
    };
    ensure!(
        is_suited,
        "{} holds {}, but the {role} must be an equivalent level, such as {expected_metric}",
        info.name,
        info.metric
    );
    let held = if info.metric.is_named() {
        info.metric.name()
    } else {
        "an unknown metric"
    };
    Ok(Some(format!(
        "{} holds {held}, and is taken as {expected_metric}",
        info.name
    )))
}

/// Takes another program's grids for what they are given as.
pub fn of_grids(given: GivenGrids) -> Result<Exposure> {
    let warnings = given.check()?;
    let GivenGrids {
        day,
        night,
        awakenings,
        ratings,
    } = given;
    let index_night = night
        .clone()
        .zip(awakenings)
        .map(|(level, awakenings)| IndexNight {
            level,
            awakenings: Shift::ALL.map(|_| awakenings.clone()),
        });
    let mut exposure = Exposure {
        index_day: day.clone(),
        index_night,
        day,
        night,
        ratings,
        unknown: Vec::new(),
        warnings,
    };
    settle_limits(&mut exposure);
    align_ratings(&mut exposure)?;
    if exposure.day.is_none() {
        exposure
            .warnings
            .push("there is no day's level, so HA and the index ZFI are unknown".to_owned());
    }
    if exposure.night.is_none() {
        exposure
            .warnings
            .push("there is no night's level, so HSD and the index ZFI are unknown".to_owned());
    }
    Ok(exposure)
}

/// Decides which limit values the given grids can be held against.
fn settle_limits(exposure: &mut Exposure) {
    if let Some(day) = &exposure.day
        && !exposure.knows(Period::Day)
    {
        if day.info.metric.is_case_of(&Rating::Leq16Star.metric()) {
            exposure.unknown.push(Period::Day);
            exposure.warnings.push(format!(
                "the counts over the day's limit values are unknown: they apply to the rating level, and {} holds 5 dB more in its first and last hour. Give a grid of Lrt too",
                day.info.name
            ));
        } else {
            exposure.ratings.insert(0, (Rating::Lrt, day.clone()));
            exposure.warnings.push("the day's limit values are those of Lrt, held against the day grid as it is. If that has 5 dB more in its first and last hour, the counts are too high: give a grid of Lrt too".to_owned());
        }
    }
    let is_given = |hour: &Rating| exposure.ratings.iter().any(|(rating, _)| rating == hour);
    let missing: Vec<String> = NIGHT_HOURS
        .into_iter()
        .filter(|hour| !is_given(hour))
        .map(|hour| hour.metric().to_string())
        .collect();
    if exposure.knows(Period::Night) && !missing.is_empty() {
        exposure.warnings.push(format!(
            "the counts over the night's limit values lack {}, and may be too low",
            missing.join(" and ")
        ));
    } else if exposure.night.is_some() && !exposure.knows(Period::Night) {
        exposure.warnings.push(
            "the night's limit values need the grids of its single hours, and are left out"
                .to_owned(),
        );
    }
    let knows_both = exposure.knows(Period::Day) && exposure.knows(Period::Night);
    if !knows_both && !exposure.listed_periods().is_empty() {
        exposure.unknown.push(Period::Envelope);
    }
}

/// The limit-value curves need all rating levels on one lattice.
fn align_ratings(exposure: &mut Exposure) -> Result<()> {
    let grids: Vec<&Grid> = exposure.ratings.iter().map(|(_, grid)| grid).collect();
    if grids
        .iter()
        .all(|grid| grid.lattice.matches(&grids[0].lattice))
    {
        return Ok(());
    }
    let aligned: Vec<Grid> = align(&grids)?
        .grids
        .into_iter()
        .map(|grid| grid.into_owned())
        .collect();
    exposure.warnings.push(format!(
        "the rating levels differ in spacing or extent, and were resampled on their overlap: {}",
        aligned[0].lattice
    ));
    for ((_, grid), aligned) in exposure.ratings.iter_mut().zip(aligned) {
        *grid = aligned;
    }
    Ok(())
}
