//! People affected, from a study's scenario or from other programs' grids.

use crate::base::{Problem, Progress, Result, Xy, ensure};
use crate::engine::{Engine, Plan, Rating, Rule, Target};
use crate::formats::features::{Feature, Value};
use crate::formats::table::{Cell, Table};
use crate::grid::{Contour, Grid};
use crate::impact::{BAND_COUNT, BANDS_FROM_DB, Exposure, Impact, Limit, Period, Tally, exceedance};
use crate::map::{Legend, Raster, Scale, Shape};
use crate::study::{Category, Population, ResultName, Sensitivity, Study};

/// The ratings that the law applies to a scenario's kinds of traffic.
fn legal_ratings(study: &Study, name: ResultName) -> Result<Vec<Rating>> {
    let site = study.site(name.site)?;
    let flown = site
        .scenario(name)?
        .movements
        .iter()
        .filter(|movement| movement.by_hour.iter().flatten().any(|count| *count > 0.0));
    let sources =
        flown.map(|movement| study.source(site.combination(movement.grid.code)?.source)).collect::<Result<Vec<_>>>()?;
    let has = |categories: &[Category]| sources.iter().any(|source| categories.contains(&source.category));
    let applying: [(bool, &[Rating]); 4] = [
        (has(&[Category::Large]), &[Rating::Lrt, Rating::Lrn22, Rating::Lrn23, Rating::Lrn05]),
        (has(&[Category::Small]), &[Rating::Lrk]),
        (has(&[Category::MilitaryJet, Category::MilitaryPropeller]), &[Rating::LrMilitary]),
        (!sources.is_empty() && sources.iter().all(|source| source.is_helicopter()), &[Rating::Heliport]),
    ];
    Ok(applying.into_iter().filter(|(applies, _)| *applies).flat_map(|(_, ratings)| ratings).copied().collect())
}

pub fn of_scenario(engine: &Engine, study: &Study, name: ResultName, progress: &Progress) -> Result<Exposure> {
    let legal = legal_ratings(study, name)?;
    let targets: Vec<Target> = [Rating::Leq16Star, Rating::Leq8, Rating::Awakenings]
        .iter()
        .chain(&legal)
        .map(|rating| Target { name, rating: Some(*rating) })
        .collect();
    let mut plans = super::run::plans(engine, study, &targets)?;
    plans.extend([-1.0, 1.0].map(|shift_db| Plan { rule: Rule::Awakenings { shift_db }, ..plans[2].clone() }));
    let mut grids = engine.grids(&plans, progress)?;
    let ratings = legal.iter().copied().zip(grids.drain(3..3 + legal.len())).collect();
    let [day, night, awakenings, lower, higher] = grids.try_into().map_err(|_| Problem::error("a grid is missing"))?;
    Ok(Exposure {
        warnings: day.info.warnings.clone(),
        day: Some(day),
        night: Some((night, [lower, awakenings, higher])),
        ratings,
    })
}

/// Another program's day level, and its night level with the awakenings.
pub fn of_grids(day: Option<Grid>, night: Option<(Grid, Grid)>) -> Result<Exposure> {
    let mut warnings = Vec::new();
    for (grid, role, expected) in
        [(day.as_ref(), "day", Rating::Leq16Star), (night.as_ref().map(|night| &night.0), "night", Rating::Leq8)]
    {
        let Some(info) = grid.map(|grid| &grid.info) else { continue };
        let key = info.metric.to_ascii_lowercase().replace("laeq", "leq");
        let is_event = key.contains("max")
            || key.contains("lae")
            || key.contains("sel")
            || key.starts_with("awr")
            || info.is_difference()
            || info.unit == "events";
        ensure!(
            !is_event,
            "{} holds {}, but the {role}'s level must be an equivalent level, such as {}",
            info.name,
            info.metric,
            expected.metric()
        );
        if info.metric != expected.metric() {
            warnings.push(format!(
                "{} holds {}, and is taken as {}",
                info.name,
                if info.metric.is_empty() { "an unknown metric" } else { &info.metric },
                expected.metric()
            ));
        }
    }
    if let Some((_, Grid { info, .. })) = &night {
        ensure!(
            info.metric.is_empty() || info.metric.eq_ignore_ascii_case("AWR"),
            "{} holds {}, but the awakenings' metric is AWR",
            info.name,
            info.metric
        );
        warnings.extend(
            info.metric.is_empty().then(|| format!("{} holds an unknown metric, and is taken as AWR", info.name)),
        );
        warnings.push("a grid of awakenings cannot follow a shift of ±1 dB, so that moves only the night's cut-off; the night's limit values need single hours, and are left out".to_owned());
    }
    warnings.extend(
        day.is_some().then(|| "the day's limit values are those of Lrt, held against the day grid as it is".to_owned()),
    );
    let ratings = day.iter().map(|day| (Rating::Lrt, day.clone())).collect();
    Ok(Exposure {
        day,
        night: night.map(|(level, awakenings)| (level, [(); 3].map(|()| awakenings.clone()))),
        ratings,
        warnings,
    })
}

pub fn has_period(exposure: &Exposure, period: Period) -> bool {
    exposure.ratings.iter().any(|(rating, _)| {
        crate::impact::limit_values_db(*rating, Sensitivity::I)
            .is_some_and(|(own, _)| own == period || period == Period::Envelope)
    })
}

pub fn band_label(band: usize) -> String {
    let from_db = BANDS_FROM_DB + 5.0 * (band as f64 - 1.0);
    match band {
        0 => format!("below {BANDS_FROM_DB}"),
        _ if band + 1 == BAND_COUNT => format!("{from_db} and more"),
        _ => format!("{from_db} to {}", from_db + 5.0),
    }
}

/// Every figure under its key, for the command line.
pub fn key_values(impact: &Impact, exposure: &Exposure) -> Table {
    let (mut table, total) = (Table::new(["key", "value"]), &impact.total);
    let mut add = |key: String, value: f64| table.push([Cell::Text(key), Cell::Number(value, 2)]);
    let main = |tally: &Tally| {
        [
            ("HA", tally.annoyed[1]),
            ("HSD", tally.sleep_disturbed[1]),
            ("ZFI", tally.index(1)),
            ("population", tally.residents),
            ("outside", tally.outside),
        ]
    };
    let others = [
        ("ZFI_minus_1dB", total.index(0)),
        ("ZFI_plus_1dB", total.index(2)),
        ("without_sensitivity_level", total.without_sensitivity),
    ];
    main(total).into_iter().chain(others).for_each(|(key, value)| add(key.to_owned(), value));
    for (period, bands) in [exposure.day.as_ref().map(|_| "day"), exposure.night.as_ref().map(|_| "night")]
        .into_iter()
        .zip(total.bands)
        .filter_map(|(period, bands)| Some((period?, bands)))
    {
        (0..BAND_COUNT).for_each(|band| add(format!("{period}_{}", band_label(band).replace(' ', "_")), bands[band]));
    }
    let periods: Vec<Period> = Period::ALL.into_iter().filter(|period| has_period(exposure, *period)).collect();
    let limit_key =
        |period: Period, limit: Limit| format!("over_{}_{}", limit.label().replace(' ', "_"), period.label());
    for (period, limit) in periods.iter().flat_map(|period| Limit::ALL.map(|limit| (*period, limit))) {
        add(limit_key(period, limit), total.over_in_all_zones(period, limit));
        Sensitivity::ALL.into_iter().for_each(|zone| {
            add(
                format!("{}_{}", limit_key(period, limit), zone.label()),
                total.over[period as usize][limit as usize][zone as usize],
            )
        });
    }
    for (name, tally) in &impact.municipalities {
        main(tally).into_iter().for_each(|(key, value)| add(format!("{key}:{name}"), value));
        periods.iter().flat_map(|period| Limit::ALL.map(|limit| (*period, limit))).for_each(|(period, limit)| {
            add(format!("{}:{name}", limit_key(period, limit)), tally.over_in_all_zones(period, limit))
        });
    }
    table
}

fn people(count: f64) -> Cell {
    Cell::Number(count, 0)
}

/// The tables for people to read, each with its title. With a baseline, they show the change too.
pub fn summaries(impact: &Impact, exposure: &Exposure, baseline: Option<&Impact>) -> Vec<(&'static str, Table)> {
    let total = &impact.total;
    type Figure = fn(&Tally, usize) -> f64;
    let figures: [(&str, Figure); 3] = [
        ("Highly annoyed, HA", |tally, n| tally.annoyed[n]),
        ("Highly sleep-disturbed, HSD", |tally, n| tally.sleep_disturbed[n]),
        ("Zurich noise index, ZFI", Tally::index),
    ];
    let change =
        |figure: &dyn Fn(&Tally) -> f64| baseline.map(|baseline| people(figure(total) - figure(&baseline.total)));
    let columns =
        |titles: &[&'static str]| Table::new(titles.iter().copied().chain(baseline.map(|_| "More than baseline")));
    let index = figures.map(|(title, figure)| {
        [Cell::text(title)]
            .into_iter()
            .chain([1, 0, 2].map(|n| people(figure(total, n))))
            .chain(change(&|tally| figure(tally, 1)))
            .collect::<Vec<_>>()
    });
    let over = Period::ALL
        .into_iter()
        .filter(|period| has_period(exposure, *period))
        .flat_map(|period| Limit::ALL.map(|limit| (period, limit)))
        .map(|(period, limit)| {
            let all = |tally: &Tally| tally.over_in_all_zones(period, limit);
            let title = Cell::Text(format!(
                "{}, {}",
                limit.label(),
                if period == Period::Envelope { "day or night" } else { period.label() }
            ));
            [title]
                .into_iter()
                .chain(total.over[period as usize][limit as usize].map(people))
                .chain([people(all(total))])
                .chain(change(&all))
                .collect::<Vec<_>>()
        });
    let present = [exposure.day.is_some(), exposure.night.is_some()];
    let bands = (0..BAND_COUNT).rev().map(|band| {
        [Cell::Text(band_label(band))]
            .into_iter()
            .chain([0, 1].map(|n| people(if present[n] { total.bands[n][band] } else { f64::NAN })))
            .collect::<Vec<_>>()
    });
    let municipalities =
        impact.municipalities.iter().filter(|(_, tally)| tally.residents > tally.outside).map(|(name, tally)| {
            let before = baseline.map(|baseline| {
                baseline
                    .municipalities
                    .iter()
                    .find(|(known, _)| known == name)
                    .map_or(f64::NAN, |(_, tally)| tally.index(1))
            });
            let counts = [tally.residents, tally.annoyed[1], tally.sleep_disturbed[1]]
                .into_iter()
                .chain(Limit::ALL.map(|limit| tally.over_in_all_zones(Period::Envelope, limit)))
                .chain([tally.index(1)]);
            [Cell::text(name)]
                .into_iter()
                .chain(counts.chain(before.map(|before| tally.index(1) - before)).map(people))
                .collect::<Vec<_>>()
        });
    vec![
        ("Index", columns(&["People", "As computed", "At −1 dB", "At +1 dB"]).with_rows(index)),
        (
            "Over the limits",
            columns(&["People over the", "Level I", "Level II", "Level III", "Level IV", "All"]).with_rows(over),
        ),
        ("By level", Table::new(["Level, dB(A)", "People by day, Leq16*", "People by night, Leq8"]).with_rows(bands)),
        (
            "By municipality",
            columns(&[
                "Municipality",
                "Residents",
                "HA",
                "HSD",
                "Over planning",
                "Over threshold",
                "Over alarm",
                "ZFI",
            ])
            .with_rows(municipalities),
        ),
    ]
}

/// What the counts leave out or assume.
pub fn notes(impact: &Impact, exposure: &Exposure) -> Vec<String> {
    let (total, count) = (&impact.total, |count: f64| crate::base::grouped(count, 0));
    let outside = (total.outside > 0.0).then(|| {
        format!(
            "{} of {} residents live outside the grid, and count toward nothing else",
            count(total.outside),
            count(total.residents)
        )
    });
    let unzoned = (total.without_sensitivity > 0.0).then(|| {
        format!(
            "{} residents have no sensitivity level, and are held against level II",
            count(total.without_sensitivity)
        )
    });
    outside.into_iter().chain(unzoned).chain(exposure.warnings.iter().cloned()).collect()
}

/// The curves of one limit, or of all three, for every sensitivity level and period.
pub fn limit_curves(exposure: &Exposure) -> Vec<Feature> {
    let each = Limit::ALL.into_iter().flat_map(|limit| {
        Sensitivity::ALL.into_iter().flat_map(move |zone| Period::ALL.map(|period| (limit, zone, period)))
    });
    let feature = |(limit, zone, period): (Limit, Sensitivity, Period)| {
        let contour = Contour::of(&exceedance(&exposure.ratings, zone, limit, period)?, 0.0);
        let texts = [
            ("name", format!("{} {} {}", limit.label(), zone.label(), period.label())),
            ("limit", limit.label().to_owned()),
            ("es", zone.label().to_owned()),
            ("period", period.label().to_owned()),
            ("closed", contour.closed.to_string()),
        ];
        let attributes = texts
            .map(|(key, text)| (key, Value::Text(text)))
            .into_iter()
            .chain([("area_km2", Value::Number(contour.area_m2 / 1e6))]);
        (!contour.rings.is_empty()).then(|| Feature::of_polygons(contour.polygons(), attributes))
    };
    each.filter_map(feature).collect()
}

/// One limit's curves for the four sensitivity levels, as lines.
pub fn limit_lines(exposure: &Exposure, limit: Limit, period: Period) -> (Vec<Shape>, Legend) {
    let mut legend = Legend { title: format!("Over the {}, {}", limit.label(), period.label()), entries: Vec::new() };
    let mut shapes = Vec::new();
    for zone in Sensitivity::ALL {
        let Some(grid) = exceedance(&exposure.ratings, zone, limit, period) else { continue };
        // Levels II and III often share a value, and the wider line shows from under the other.
        let width = if zone == Sensitivity::Ii { 4.0 } else { 1.8 };
        let stroke = crate::map::Stroke::solid(crate::map::series_colour([2, 0, 6, 10][zone as usize]), width);
        shapes.extend(Contour::of(&grid, 0.0).lines.into_iter().map(|points| Shape::Line { points, stroke }));
        legend.entries.push((crate::map::Swatch::Line(stroke), format!("Sensitivity level {}", zone.label())));
    }
    (shapes, legend)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum HectareMap {
    Residents,
    Annoyed,
    SleepDisturbed,
    /// The index against the baseline's.
    Change,
}

impl HectareMap {
    pub const ALL: [Self; 4] = [Self::Residents, Self::Annoyed, Self::SleepDisturbed, Self::Change];

    pub fn label(self) -> &'static str {
        [
            "Residents per hectare",
            "Highly annoyed per hectare",
            "Highly sleep-disturbed per hectare",
            "Change of the index per hectare",
        ][self as usize]
    }

    /// The baseline must have been assessed on the same population.
    pub fn draw(self, population: &Population, impact: &Impact, baseline: Option<&Impact>) -> Result<(Shape, Legend)> {
        let before = |n: usize| {
            baseline
                .and_then(|baseline| {
                    baseline
                        .dwellings
                        .binary_search_by_key(&n, |(n, _)| *n)
                        .ok()
                        .map(|found| baseline.dwellings[found].1)
                })
                .unwrap_or_default()
        };
        let grid = impact.hectares(population, |n, [annoyed, disturbed]| match self {
            Self::Residents => population.dwellings[n].residents,
            Self::Annoyed => annoyed,
            Self::SleepDisturbed => disturbed,
            Self::Change => annoyed + disturbed - before(n).iter().sum::<f64>(),
        })?;
        let largest = grid.range().map_or(0.0, |(low, high)| f64::from(low.abs().max(high)));
        let scale = if self == Self::Change { Scale::diverging(largest) } else { Scale::counts(largest) };
        Ok((Raster::of_grid(&grid, &scale), scale.legend(self.label())))
    }
}

/// Around the dwellings that are affected, or around all of them.
pub fn extent(population: &Population, impact: &Impact) -> crate::base::Bounds {
    let places = |affected_only: bool| -> Vec<Xy> {
        impact
            .dwellings
            .iter()
            .filter(|(_, [annoyed, disturbed])| !affected_only || annoyed + disturbed > 0.0)
            .map(|(n, _)| population.dwellings[*n].at)
            .collect()
    };
    crate::base::Bounds::around(Some(places(true)).filter(|places| !places.is_empty()).unwrap_or_else(|| places(false)))
        .grown(1500.0)
}
