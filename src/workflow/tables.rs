//! The tables that the commands print and the window shows.

use crate::base::{Problem, Progress, Result, Xy, trimmed};
use crate::engine::{Contribution, Engine, LevelClass, Plan, Target};
use crate::flight::Flight;
use crate::formats::features::{Feature, Value};
use crate::formats::table::{Cell, Table};
use crate::grid::{Contour, Grid, GridInfo};
use crate::noise::History;
use crate::noise::spectral::{Operation, Overflight, REFERENCE_DISTANCE_M, REFERENCE_SPEED_M_S};
use crate::study::{Aircraft, ImmissionPoint, KeyFigures, PartKind, StateRecord, Study};
use rayon::prelude::*;
use std::sync::Arc;

/// Levels have two decimals; counts of events need more.
pub fn decimals(info: &GridInfo) -> usize {
    if info.metric.counts_events() { 4 } else { 2 }
}

/// The columns of `level_rows`.
pub fn level_table() -> Table {
    Table::new(["grid", "point", "x", "y", "level"])
}

/// One result's value at each point.
pub fn level_rows(
    info: &GridInfo,
    points: &[ImmissionPoint],
    levels: impl IntoIterator<Item = f64>,
) -> impl Iterator<Item = Vec<Cell>> {
    let in_degrees =
        info.is_lon_lat() || crate::crs::looks_like_degrees(points.iter().map(|point| point.at));
    let coordinate = move |value: f64| {
        if in_degrees {
            Cell::Number(value, 6)
        } else {
            Cell::metres(value)
        }
    };
    points.iter().zip(levels).map(move |(point, level)| {
        vec![
            Cell::text(&info.name),
            Cell::text(&point.name),
            coordinate(point.at.x),
            coordinate(point.at.y),
            Cell::Number(level, decimals(info)),
        ]
    })
}

fn key_figure_cells(figures: KeyFigures) -> [Cell; 4] {
    let KeyFigures {
        lamax_db,
        lae_db,
        theta_deg,
        eta,
    } = figures;
    [
        Cell::Number(lamax_db, 2),
        Cell::Number(lae_db, 2),
        Cell::Number(theta_deg, 1),
        Cell::Number(eta, 3),
    ]
}

/// One flight state's rows in the table of sources, and the warning of its calibration.
fn source_rows(
    engine: &Engine,
    study: &Study,
    (source, record): (&Arc<Aircraft>, &StateRecord),
    distances_m: &[f64],
) -> Result<(Vec<Vec<Cell>>, Option<Problem>)> {
    let ground = study.switches.ground;
    let emitter = engine.spectral().emitter(source, ground);
    let operation = Operation {
        state: record.state,
        speed_m_s: REFERENCE_SPEED_M_S,
        setting: None,
    };
    let figures_at = |distance_m| {
        Overflight::simulate(&emitter, ground, operation, distance_m).map(|own| own.figures)
    };
    let simulated = figures_at(REFERENCE_DISTANCE_M)?;
    let mut row = vec![
        Cell::count(source.number as usize),
        Cell::count(record.state.0.into()),
    ];
    row.extend(key_figure_cells(KeyFigures {
        lamax_db: simulated.lamax_db - record.figures.lamax_db,
        lae_db: simulated.lae_db - record.figures.lae_db,
        theta_deg: simulated.theta_deg - record.figures.theta_deg,
        eta: simulated.eta - record.figures.eta,
    }));
    let mut rows = Vec::new();
    for &distance_m in distances_m {
        rows.push(
            [
                &row[..],
                &[Cell::metres(distance_m)],
                &key_figure_cells(figures_at(distance_m)?),
            ]
            .concat(),
        );
    }
    if rows.is_empty() {
        rows.push(row);
    }
    let warning = emitter.calibrated(record.state)?.warning.as_ref();
    Ok((
        rows,
        warning
            .map(|warning| Problem::warning(warning).in_file(format!("source {}", source.number))),
    ))
}

/// Simulated minus stated key figures, the simulated ones at each of `distances_m`, and the calibration's warnings.
pub fn fleet(engine: &Engine, study: &Study, distances_m: &[f64]) -> Result<(Table, Vec<Problem>)> {
    let mut columns = vec!["id", "op", "d_lamax", "d_lae", "d_theta", "d_eta"];
    if !distances_m.is_empty() {
        columns.extend(["distance", "lamax", "lae", "theta", "eta"]);
    }
    let states: Vec<(&Arc<Aircraft>, &StateRecord)> = study
        .fleet
        .all_shared()
        .iter()
        .flat_map(|source| source.states().iter().map(move |record| (source, record)))
        .collect();
    let each: Vec<_> = states
        .par_iter()
        .map(|state| source_rows(engine, study, *state, distances_m))
        .collect::<Result<_>>()?;
    let mut table = Table::new(columns);
    let mut warnings = Vec::new();
    for (rows, warning) in each {
        table.rows.extend(rows);
        warnings.extend(warning);
    }
    Ok((table, warnings))
}

/// Flights a day. Each class reaches from its level to 1 dB above.
pub fn maxima(classes: &[LevelClass]) -> Table {
    let mut table = Table::new(["level", "flights", "by_day", "by_night", "at_or_above"]);
    for &LevelClass {
        from_db,
        by_day,
        by_night,
        at_or_above,
    } in classes
    {
        let counts =
            [by_day + by_night, by_day, by_night, at_or_above].map(|count| Cell::Number(count, 4));
        table.push([&[Cell::Number(from_db, 0)], &counts[..]].concat());
    }
    table
}

/// An NMGF file's sections, each below the one that it is nested in.
pub fn sections(info: &GridInfo) -> Table {
    let mut table = Table::new(["section", "depth", "line", "content"]);
    for section in &info.sections {
        let line = section.line.map_or(Cell::text(""), Cell::count);
        table.push([
            Cell::text(&section.keyword),
            Cell::count(section.depth),
            line,
            Cell::text(&section.content),
        ]);
    }
    table
}

/// The start of every piece, and the end of the last. State and bank hold for the piece that starts there.
pub fn path(flight: &Flight) -> Table {
    let with_settings = flight.paths[0].pieces[0].setting.is_some();
    let mut table = Table::new(
        [
            "subtrack", "t", "s", "x", "y", "z", "v", "op", "bank", "weight", "n1", "flaps", "gear",
        ]
        .iter()
        .take(if with_settings { 13 } else { 10 }),
    );
    if flight.paths[0].pieces[0].powered.is_some() {
        table.columns.push("power".to_owned());
    }
    for (number, path) in (1..).zip(&flight.paths) {
        for at in path.corners() {
            let motion = [at.time_s, at.s_m, at.at.x, at.at.y, at.at.z, at.speed_m_s]
                .map(|value| Cell::Number(value, 2));
            let setting = at.setting.into_iter().flat_map(|setting| {
                [
                    Cell::Number(setting.n1_percent, 1),
                    Cell::text(setting.flaps),
                    Cell::count(setting.gear_down.into()),
                ]
            });
            let rest = [
                Cell::count(at.state.0.into()),
                Cell::Number(at.bank_deg, 2),
                Cell::Number(path.weight, 5),
            ];
            table.push(
                [Cell::count(number)]
                    .into_iter()
                    .chain(motion)
                    .chain(rest)
                    .chain(setting)
                    .chain(at.power.map(|power| Cell::Number(power, 2)))
                    .collect::<Vec<_>>(),
            );
        }
    }
    table
}

/// Each sub-track's level over time, with the parts that sound.
pub fn history(histories: &[History], on_arrival: bool) -> Table {
    let sounds = |kind: &PartKind| {
        histories
            .iter()
            .flat_map(|history| &history.trace.0)
            .any(|sample| sample.parts_db[*kind as usize].is_finite())
    };
    let parts: Vec<PartKind> = PartKind::ALL.into_iter().filter(sounds).collect();
    let mut table = Table::new(
        ["subtrack", "t", "level", "weight"]
            .into_iter()
            .chain(parts.iter().map(|kind| kind.label())),
    );
    for (number, history) in (1..).zip(histories) {
        for ([time_s, level_db], sample) in history
            .curve(on_arrival)
            .zip(&history.trace.0)
            .filter(|(_, sample)| sample.level_db.is_finite())
        {
            let own = [
                Cell::count(number),
                Cell::Number(time_s, 4),
                Cell::Number(level_db, 2),
                Cell::Number(history.weight, 5),
            ];
            table.push(
                own.into_iter()
                    .chain(
                        parts
                            .iter()
                            .map(|kind| Cell::Number(sample.parts_db[*kind as usize].into(), 2)),
                    )
                    .collect::<Vec<_>>(),
            );
        }
    }
    table
}

/// What a scenario's flights are added up by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Grouping {
    Combination,
    Aircraft,
    Route,
}

impl Grouping {
    /// In the order of menus.
    pub const ALL: [Self; 3] = [Self::Combination, Self::Aircraft, Self::Route];

    /// In lower case, for a sentence.
    pub fn label(self) -> &'static str {
        match self {
            Self::Combination => "combination",
            Self::Aircraft => "aircraft",
            Self::Route => "route",
        }
    }

    /// The same as the window has it.
    pub fn word(self) -> &'static str {
        if self == Self::Combination {
            "flight"
        } else {
            self.label()
        }
    }

    /// What people call the group of one of a plan's terms.
    pub fn title_of(self, plan: &Plan, term: usize) -> crate::study::Title {
        let term = &plan.terms[term];
        let combination = plan.combination(term);
        let key = match self {
            Self::Combination => combination.id.into(),
            Self::Aircraft => combination.source.into(),
            Self::Route => combination.route.into(),
        };
        plan.study.title_of(term.setup.airport, &key)
    }

    /// The group of one of a plan's terms.
    pub fn name_of(self, plan: &Plan, term: usize) -> String {
        let term = &plan.terms[term];
        let combination = plan.combination(term);
        let name = match self {
            Self::Combination => Ok(plan.study.label_of(term.subject())),
            Self::Aircraft => plan
                .study
                .source(combination.source)
                .map(|source| source.name.clone()),
            Self::Route => plan
                .study
                .airport(term.setup.airport)
                .map(|airport| airport.routes.label_of(combination.route)),
        };
        name.unwrap_or_default()
    }
}

/// Shares are fractions of 1.
pub fn contributions(plan: &Plan, ranked: &[Contribution], grouping: Grouping) -> Table {
    struct Group {
        name: String,
        /// Energy, or events.
        amount: f64,
        share: f64,
        first_term: usize,
    }
    let mut groups: Vec<Group> = Vec::new();
    for part in ranked {
        let name = grouping.name_of(plan, part.term);
        let amount = if plan.rule.is_level() {
            crate::base::energy(part.value)
        } else {
            part.value
        };
        if let Some(group) = groups.iter_mut().find(|group| group.name == name) {
            group.amount += amount;
            group.share += part.share;
        } else {
            groups.push(Group {
                name,
                amount,
                share: part.share,
                first_term: part.term,
            });
        }
    }
    groups.sort_by(|a, b| b.share.total_cmp(&a.share));
    let details = if grouping == Grouping::Combination {
        &[Grouping::Aircraft, Grouping::Route][..]
    } else {
        &[]
    };
    let mut table = Table::new(
        ["grid", "level", "share"]
            .into_iter()
            .chain(details.iter().map(|detail| detail.label())),
    );
    for group in groups {
        let level = Cell::Number(plan.rule.value(group.amount), decimals(&plan.info));
        let mut row = vec![Cell::Text(group.name), level, Cell::Number(group.share, 6)];
        row.extend(
            details
                .iter()
                .map(|detail| Cell::Text(detail.name_of(plan, group.first_term))),
        );
        table.push(row);
    }
    table
}

/// A grid's geometry, metric, range and provenance.
pub fn info(grid: &Grid) -> Table {
    let lattice = grid.lattice;
    let info = &grid.info;
    let number = |value: f64| trimmed(value, 9);
    let (low, high) = grid.range().map_or_else(Default::default, |(low, high)| {
        (low.to_string(), high.to_string())
    });
    let system = info.placement.map_or("not stated".to_owned(), |own| {
        if own == own.plain() {
            own.crs.to_string()
        } else {
            format!(
                "{}, counted from {}, {}",
                own.crs,
                number(own.origin.x),
                number(own.origin.y)
            )
        }
    });
    let geometry = [
        ("dx", lattice.spacing.x),
        ("dy", lattice.spacing.y),
        ("x0", lattice.origin.x),
        ("y0", lattice.origin.y),
        ("rotation", lattice.rotation_deg),
    ];
    let own = [
        ("name", info.name.clone()),
        ("nx", lattice.nx.to_string()),
        ("ny", lattice.ny.to_string()),
    ]
    .into_iter()
    .chain(geometry.map(|(key, value)| (key, number(value))))
    .chain([
        (
            "coordinates",
            info.placement
                .map_or("metres", |placement| placement.crs.unit_name())
                .to_owned(),
        ),
        ("system", system),
        ("metric", info.metric.to_string()),
        ("unit", info.metric.unit().to_owned()),
        ("min", low),
        ("max", high),
        (
            "no_data",
            grid.values
                .iter()
                .filter(|value| !value.is_finite())
                .count()
                .to_string(),
        ),
    ]);
    let notes = info
        .provenance
        .iter()
        .map(|(key, value)| (key.as_str(), value.clone()))
        .chain(
            info.warnings
                .iter()
                .map(|warning| ("warning", warning.clone())),
        );
    Table::new(["key", "value"]).with_rows(
        own.chain(notes)
            .map(|(key, value)| [Cell::text(key), Cell::Text(value)]),
    )
}

/// Four decimals, and more for areas so small that those would say little.
pub fn area_cell(area_m2: f64) -> Cell {
    let area_km2 = area_m2 / 1e6;
    Cell::Number(
        area_km2,
        if area_km2 > 0.0 {
            (4.0 - area_km2.log10().floor()).clamp(4.0, 12.0) as usize
        } else {
            4
        },
    )
}

/// One feature per level that has an area.
pub fn contour_features(info: &GridInfo, contours: &[Contour]) -> Vec<Feature> {
    let feature = |contour: &Contour| {
        let texts = [
            (
                "name",
                format!("{} {}", contour.level, info.metric.unit())
                    .trim()
                    .to_owned(),
            ),
            ("grid", info.name.clone()),
            ("metric", info.metric.to_string()),
            ("closed", contour.closed.to_string()),
        ];
        let numbers = [
            ("level", contour.level),
            ("area_km2", contour.area_m2 / 1e6),
        ];
        Feature::of_polygons(
            contour.polygons(),
            texts
                .map(|(key, text)| (key, Value::Text(text)))
                .into_iter()
                .chain(numbers.map(|(key, number)| (key, Value::Number(number))))
                .chain([(
                    "warnings",
                    Value::Text([info.standing(), info.caveats()].concat().join("; ")),
                )]),
        )
    };
    contours
        .iter()
        .filter(|contour| !contour.rings.is_empty())
        .map(feature)
        .collect()
}

/// The present state and each variant side by side: the areas at `levels`, and the levels at the points.
pub fn variants(
    engine: &Engine,
    study: &Study,
    target: Target,
    levels: &[f64],
    progress: &Progress,
) -> Result<Table> {
    let states: Vec<(&str, &Study)> = std::iter::once(("Present", study))
        .chain(
            study
                .variants
                .iter()
                .map(|variant| (variant.name.as_str(), &*variant.study)),
        )
        .collect();
    let points = &study.airport(target.subject.setup.airport)?.points;
    let titles = levels
        .iter()
        .map(|level| format!("Area from {level}, km²"))
        .chain(points.iter().map(|point| format!("Point {}", point.name)));
    let mut table = Table::new(std::iter::once("").chain(states.iter().map(|(name, _)| *name)))
        .with_rows(titles.map(|title| [Cell::Text(title)]));
    for (_, state) in states {
        // A variant may be older than the scenario.
        let grid = engine
            .plan(state, target)
            .ok()
            .map(|plan| engine.compute(&plan, progress))
            .transpose()?;
        let areas = levels.iter().map(|level| {
            Cell::Number(
                grid.as_ref()
                    .map_or(f64::NAN, |grid| Contour::of(grid, *level).area_m2 / 1e6),
                2,
            )
        });
        let at_points = points.iter().map(|point| {
            Cell::Number(
                grid.as_ref().map_or(f64::NAN, |grid| grid.sample(point.at)),
                2,
            )
        });
        for (row, cell) in table.rows.iter_mut().zip(areas.chain(at_points)) {
            row.push(cell);
        }
    }
    Ok(table)
}

/// The mean and the sample standard deviation of computed minus measured, and the number of pairs.
pub fn deviation(pairs: impl Iterator<Item = (f64, f64)>) -> (f64, f64, usize) {
    let misses: Vec<f64> = pairs
        .map(|(computed, measured)| computed - measured)
        .filter(|miss| miss.is_finite())
        .collect();
    let mean = misses.iter().sum::<f64>() / misses.len() as f64;
    (
        mean,
        (misses.iter().map(|miss| (miss - mean).powi(2)).sum::<f64>()
            / (misses.len() as f64 - 1.0))
            .sqrt(),
        misses.len(),
    )
}

/// A point by its name, or as `x,y`.
pub fn point(airport: &crate::study::Airport, text: &str) -> Result<Xy> {
    let pair = text
        .split_once(',')
        .and_then(|(x, y)| Some(Xy::new(x.trim().parse().ok()?, y.trim().parse().ok()?)))
        .filter(|p| p.length() < 1e7);
    airport
        .point(text)
        .map(|point| point.at)
        .or_else(|unknown| pair.ok_or(unknown))
}
