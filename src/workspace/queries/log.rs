//! What follows from a log of recorded flights, short of its contours.

use crate::base::{Bounds, Problem, Progress, Result, Xy, ensure};
use crate::engine::Engine;
use crate::flight::radar::{self, FitOptions, FittedRoute, Gate, Recording};
use crate::formats::table::Table;
use crate::map::{self, Colour, Shape, Stroke, Swatch, Symbol, Theme, series_colour};
use crate::noise::Meter;
use crate::study::log::{Census, Chosen, Date, Entry, FlightKind, FlightLog};
use crate::study::{Locale, Procedure, Strip, Study, Subject};
use crate::workflow::log::Logged;
use crate::workflow::log::overview::{Counted, Movements};
use crate::workflow::log::passing::{Moment, PassingFlight};
use crate::workflow::log::validate::Validation;
use crate::workflow::scene::Drawing;
use crate::workspace::{Query, Same, Urgency};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// Up to this many flights are drawn as lines, which stay sharp at any scale.
const MOST_LINES: usize = 400;
/// A route is fitted to at most this many of the flights through its gates.
const MOST_FITTED: usize = 1500;
const LOUDEST: usize = 200;

/// Of departures, of approaches, and of what is neither. They show on light and on dark ground.
pub fn movement_colours() -> [Colour; 3] {
    [0, 2, 11].map(series_colour)
}

/// The flights that pass a log's filter.
#[derive(Clone, PartialEq)]
pub struct OverviewOf {
    pub study: Same<Study>,
    pub subject: Subject,
}

/// The answer to `OverviewOf`.
pub struct Overview {
    pub logged: Arc<Logged>,
    pub census: Census,
    pub by_date: BTreeMap<Date, Movements>,
    pub by_hour: BTreeMap<usize, Movements>,
    pub by_route: Table,
    pub by_type: Table,
    /// Of all its flights, whatever the filter says.
    pub runways: BTreeSet<String>,
    /// Those of all its departures and approaches, each with the number of them.
    pub types: BTreeMap<String, usize>,
}

impl Query for OverviewOf {
    type Output = Overview;
    const WAITS_FOR_REST: bool = true;

    fn answer(&self, _: &Engine, _: &Progress) -> Result<Overview> {
        let logged = Logged::of(&self.study.0, self.subject)?;
        let log = &logged.log;
        let mut types: BTreeMap<&str, usize> = BTreeMap::new();
        for (_, entry) in log.entries().filter(|(_, entry)| {
            matches!(
                entry.flight.kind,
                FlightKind::Departure | FlightKind::Approach
            )
        }) {
            *types.entry(entry.aircraft).or_default() += 1;
        }
        let readable = |by: Counted, title: &str| {
            Table::new([title, "Departures", "Approaches", "Set apart", "A day"])
                .with_rows(logged.counts_table(by).rows)
        };
        Ok(Overview {
            census: logged.selection.census(log),
            by_date: logged.by_date(),
            by_hour: logged.movements_by(|own| own.time.hour()),
            by_route: readable(Counted::Route, "Route"),
            by_type: readable(Counted::Type, "Type"),
            runways: log
                .batches
                .iter()
                .flat_map(|batch| batch.runways.iter().cloned())
                .collect(),
            types: types
                .into_iter()
                .map(|(name, count)| (name.to_owned(), count))
                .collect(),
            logged: Arc::new(logged),
        })
    }
}

/// The tracks of those flights, and the routes that were found.
#[derive(Clone, PartialEq)]
pub struct Density {
    pub log: Same<FlightLog>,
    pub locale: Locale,
    /// Of what is computed. The picture reaches beyond.
    pub bounds: Bounds,
    pub is_dark: bool,
}

fn lines(flights: &[Entry], stroke: Stroke) -> Vec<Shape> {
    let line = |entry: &Entry| Shape::Line {
        points: entry.points.iter().map(|point| point.at()).collect(),
        stroke,
    };
    flights
        .iter()
        .step_by(flights.len().div_ceil(MOST_LINES).max(1))
        .map(line)
        .collect()
}

impl Density {
    fn picture(&self, kinds: [&[Entry]; 2], progress: &Progress) -> Result<Option<Shape>> {
        let bounds = self
            .bounds
            .grown(0.15 * self.bounds.size().x.max(self.bounds.size().y));
        let of_kind = |kind: usize| {
            let Some(mut density) = map::Density::over(bounds) else {
                return Ok(None);
            };
            for entry in kinds[kind] {
                progress.checkpoint()?;
                for pair in entry.points.windows(2) {
                    density.add(pair[0].at(), pair[1].at(), kind);
                }
            }
            Ok::<_, Problem>(Some(density))
        };
        let (first, second) = rayon::join(|| of_kind(0), || of_kind(1));
        let [departures, approaches, _] = movement_colours();
        Ok(first?
            .zip(second?)
            .map(|(first, second)| first.joined(second).picture([departures, approaches])))
    }

    fn route_shapes(&self) -> Vec<Shape> {
        let theme = if self.is_dark {
            Theme::DARK
        } else {
            Theme::LIGHT
        };
        let mut shapes = Vec::new();
        for stream in self.log.streams.iter().filter(|own| {
            self.log.filter.has_route(&own.name) && self.log.filter.has_runway(&own.runway)
        }) {
            let points = stream.centre.0.clone();
            shapes.push(Shape::Marker {
                at: points[points.len() - 1],
                symbol: Symbol::Dot,
                colour: theme.ink,
                label: stream.name.clone(),
            });
            shapes.push(Shape::Line {
                points,
                stroke: Stroke::solid(theme.ink, 1.2).dashed(6.0, 4.0),
            });
        }
        shapes
    }
}

impl Query for Density {
    type Output = Drawing;
    const TITLE: &'static str = "Drawing flights";

    fn answer(&self, _: &Engine, progress: &Progress) -> Result<Drawing> {
        let mut kinds: [Vec<Entry>; 3] = Default::default();
        for own in self.log.select(&Study::default(), &self.locale).flights {
            let entry = self.log.entry(own.place);
            let kind = match entry.flight.kind {
                FlightKind::Departure => 0,
                FlightKind::Approach => 1,
                _ => 2,
            };
            kinds[kind].push(entry);
        }
        let movements = kinds[0].len() + kinds[1].len();
        let mut shapes = Vec::new();
        let mut key = Vec::new();
        for (kind, name) in [
            "Recorded departures",
            "Recorded approaches",
            "Other recorded flights",
        ]
        .into_iter()
        .enumerate()
        .rev()
        {
            let colour = movement_colours()[kind];
            if kind == 2 || movements <= MOST_LINES {
                let opacity = if kinds[kind].len() < 40 { 0.85 } else { 0.4 };
                shapes.extend(lines(
                    &kinds[kind],
                    Stroke::solid(colour.faded(opacity), 1.0),
                ));
            }
            if !kinds[kind].is_empty() {
                key.insert(
                    0,
                    (Swatch::Line(Stroke::solid(colour, 1.4)), name.to_owned()),
                );
            }
        }
        if movements > MOST_LINES {
            shapes.extend(self.picture([&kinds[0], &kinds[1]], progress)?);
        }
        shapes.extend(self.route_shapes());
        Ok(Drawing {
            key,
            ..shapes.into()
        })
    }
}

/// The flights of a log that cross all gates.
#[derive(Clone, PartialEq)]
pub struct GatedFlights {
    pub study: Same<Study>,
    pub subject: Subject,
    pub gates: Vec<Gate>,
    pub procedure: Option<Procedure>,
}

/// The answer to `GatedFlights`.
pub struct Passing {
    pub logged: Logged,
    pub procedure: Procedure,
    pub flights: Vec<Chosen>,
    pub drawing: Drawing,
}

impl Query for GatedFlights {
    type Output = Passing;

    fn answer(&self, _: &Engine, _: &Progress) -> Result<Passing> {
        let logged = Logged::of(&self.study.0, self.subject)?;
        let entry = |own: &Chosen| logged.log.entry(own.place);
        let crosses = |own: &&Chosen| {
            self.gates
                .iter()
                .all(|gate| radar::crosses(entry(own).points.iter().map(|point| point.at()), gate))
        };
        let mut flights: Vec<Chosen> = logged
            .selection
            .flights
            .par_iter()
            .filter(crosses)
            .copied()
            .collect();
        let count_of = |kind: FlightKind| {
            flights
                .iter()
                .filter(|own| entry(own).flight.kind == kind)
                .count()
        };
        let usual = if count_of(FlightKind::Departure) >= count_of(FlightKind::Approach) {
            Procedure::Departure
        } else {
            Procedure::Approach
        };
        let procedure = self.procedure.unwrap_or(usual);
        flights.retain(|own| entry(own).flight.kind.procedure() == Some(procedure));
        let drawing = lines(
            &Vec::from_iter(flights.iter().map(entry)),
            Stroke::solid(series_colour(1).faded(0.5), 1.0),
        )
        .into();
        Ok(Passing {
            logged,
            procedure,
            flights,
            drawing,
        })
    }
}

/// The route of those flights.
#[derive(Clone, PartialEq)]
pub struct Fit {
    pub passing: Same<Passing>,
    pub gates: Vec<Gate>,
    pub runways: Vec<Strip>,
    pub options: FitOptions,
}

impl Query for Fit {
    type Output = FittedRoute;
    const TITLE: &'static str = "Fitting the route";

    fn answer(&self, _: &Engine, _: &Progress) -> Result<FittedRoute> {
        let Passing {
            logged,
            procedure,
            flights,
            ..
        } = &*self.passing;
        ensure!(
            flights.len() >= radar::MIN_FLIGHTS,
            "{} {}s pass all gates, and a route needs {}: widen or move a gate",
            flights.len(),
            procedure.label(),
            radar::MIN_FLIGHTS
        );
        let fitted = flights.iter().step_by(flights.len().div_ceil(MOST_FITTED));
        let recordings: Vec<Recording> = fitted
            .map(|own| Recording::of_entry(&logged.log.entry(own.place)))
            .collect();
        let route = FittedRoute::derive(
            &recordings,
            &self.gates,
            Some(*procedure),
            &self.runways,
            &|_| 0.0,
            self.options,
        )?;
        Ok(route.counting(logged.shares_of_runway(flights)))
    }
}

/// The loudest flights at a place, or those that passed it at a time.
#[derive(Clone, PartialEq)]
pub struct AtPlace {
    pub logged: Same<Logged>,
    pub at: Xy,
    pub moment: Option<Moment>,
}

impl Query for AtPlace {
    type Output = (Vec<PassingFlight>, Table);
    const TITLE: &'static str = "Listening to the flights";

    fn answer(&self, engine: &Engine, progress: &Progress) -> Result<Self::Output> {
        let flights = match self.moment {
            Some(moment) => self.logged.passing_at(engine, self.at, moment, progress)?,
            None => self.logged.loudest_at(engine, self.at, LOUDEST, progress)?,
        };
        let titles = [
            "Flight",
            "Heard at",
            "Type",
            "Route",
            "Nearest, m",
            "Height, m",
            "LAmax",
            "LAE",
            "Status",
        ];
        let table = Table::new(titles).with_rows(self.logged.passing_table(&flights).rows);
        Ok((flights, table))
    }
}

/// The stations' events against the log's flights.
#[derive(Clone, PartialEq)]
pub struct Measured {
    pub logged: Same<Logged>,
    pub meter: Meter,
}

impl Query for Measured {
    type Output = Validation;
    const TITLE: &'static str = "Computing the measured events";
    const URGENCY: Urgency = Urgency::Background;

    fn answer(&self, engine: &Engine, progress: &Progress) -> Result<Validation> {
        Validation::of(engine, &self.logged, self.meter, progress)
    }
}
