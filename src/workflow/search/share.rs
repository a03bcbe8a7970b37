//! Shares a scenario's flights out among some routes and hours. No aircraft flies where it has no combination yet, and
//! each keeps its number of departures and approaches.

use super::{Gauge, Goal};
use crate::base::{Progress, Result, ensure, trimmed};
use crate::engine::Engine;
use crate::formats::table::{Cell, Table};
use crate::study::log::LogFilter;
use crate::study::{
    Aircraft, Combination, Edit, Id, Movement, Procedure, Route, Scenario, Study, Subject,
};
use rayon::prelude::*;
use std::collections::BTreeSet;

/// The first steps move all that can move, and the last this share of all flights.
const STEPS: [f64; 7] = [1.0, 0.25, 0.1, 0.04, 0.015, 0.005, 0.002];
const MOST_ROUNDS: usize = 6;
/// Less than this, in flights, is rounding.
const NOTHING: f64 = 1e-9;

/// The share of the chosen flights that a route or a period may have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Allowance {
    pub least_percent: f64,
    pub most_percent: f64,
}

/// What is to be found.
#[derive(Clone, Debug, PartialEq)]
pub struct Task {
    pub subject: Subject,
    pub goal: Goal,
    pub routes: Vec<(Id<Route>, Allowance)>,
    /// Each by its hours. With none, every flight keeps its hour.
    pub periods: Vec<(Vec<usize>, Allowance)>,
}

/// The flights of one route or one period.
#[derive(Clone, Debug)]
pub struct Portion {
    pub name: String,
    pub today: f64,
    pub best: f64,
}

/// The best split that was found.
pub struct Split {
    pub scenario: Scenario,
    pub today: f64,
    pub value: f64,
    /// The routes, and then the periods.
    pub portions: Vec<Portion>,
}

/// One of the chosen routes in one of the periods.
#[derive(Clone, Copy, PartialEq)]
struct Slot {
    route: usize,
    period: usize,
}

/// A combination on one of the chosen routes.
struct Flown {
    combination: Id<Combination>,
    source: Id<Aircraft>,
    procedure: Procedure,
    route: usize,
}

/// Each `Flown`'s flights in each hour. A scenario with no hours has all in the first.
type Flights = Vec<[f64; 24]>;

#[derive(Clone)]
struct Rated {
    flights: Flights,
    /// How many flights lie outside their allowances.
    excess: f64,
    value: f64,
}

struct Sharing<'a> {
    engine: &'a Engine,
    study: &'a Study,
    task: &'a Task,
    scenario: &'a Scenario,
    gauge: Gauge,
    flown: Vec<Flown>,
    periods: Vec<(Vec<usize>, Allowance)>,
    /// Of the chosen routes in the chosen periods.
    total: f64,
}

impl Default for Allowance {
    fn default() -> Self {
        Self {
            least_percent: 0.0,
            most_percent: 100.0,
        }
    }
}

impl Task {
    /// Whether its bounds and periods can be met at all.
    pub fn check(&self) -> Result<()> {
        ensure!(
            self.routes.len() >= 2 || (self.routes.len() == 1 && self.periods.len() >= 2),
            "choose two routes, or a route and two periods, to share flights among"
        );
        let of_routes = Vec::from_iter(self.routes.iter().map(|own| own.1));
        let of_periods = Vec::from_iter(self.periods.iter().map(|own| own.1));
        for (name, all) in [("routes", of_routes), ("periods", of_periods)] {
            ensure!(
                all.iter().all(|own| 0.0 <= own.least_percent
                    && own.least_percent <= own.most_percent
                    && own.most_percent <= 100.0),
                "bounds lie between 0 and 100 %, the lower first"
            );
            ensure!(
                all.iter().map(|own| own.least_percent).sum::<f64>() <= 100.0,
                "no split is possible: the least shares of the {name} add up to more than 100 %"
            );
            ensure!(
                all.is_empty() || all.iter().map(|own| own.most_percent).sum::<f64>() >= 100.0,
                "no split is possible: the greatest shares of the {name} add up to less than 100 %"
            );
        }
        let hours = Vec::from_iter(self.periods.iter().flat_map(|(hours, _)| hours));
        ensure!(
            self.periods.iter().all(|(hours, _)| !hours.is_empty())
                && BTreeSet::from_iter(&hours).len() == hours.len(),
            "each period needs hours of its own"
        );
        ensure!(
            BTreeSet::from_iter(self.routes.iter().map(|own| own.0)).len() == self.routes.len(),
            "a route is chosen twice"
        );
        Ok(())
    }
}

impl Split {
    /// Today's flights of each route and period against the best split's, and last the goal's value.
    pub fn table(&self) -> Table {
        let row = |name: &str, today: f64, best: f64| {
            [
                Cell::text(name),
                Cell::Number(today, 2),
                Cell::Number(best, 2),
            ]
        };
        let rows = self
            .portions
            .iter()
            .map(|own| row(&own.name, own.today, own.best));
        Table::new(["item", "today", "best"])
            .with_rows(rows.chain([row("value", self.today, self.value)]))
    }
}

impl Rated {
    fn beats(&self, other: &Self) -> bool {
        self.excess < other.excess - NOTHING
            || (self.excess <= other.excess + NOTHING
                && self.value < other.value - 1e-6 * other.value.abs())
    }
}

impl Sharing<'_> {
    fn today(&self) -> Flights {
        let hours_of = |own: &Flown| match self.scenario.movement(own.combination) {
            Some(Movement {
                by_hour: Some(by_hour),
                ..
            }) => *by_hour,
            Some(movement) if !self.scenario.has_hours() => {
                std::array::from_fn(|hour| if hour == 0 { movement.count } else { 0.0 })
            }
            _ => [0.0; 24],
        };
        self.flown.iter().map(hours_of).collect()
    }

    fn count(&self, flights: &Flights, is_wanted: impl Fn(Slot) -> bool) -> f64 {
        let mut sum = 0.0;
        for (flown, by_hour) in self.flown.iter().zip(flights) {
            for (period, (hours, _)) in self.periods.iter().enumerate() {
                if is_wanted(Slot {
                    route: flown.route,
                    period,
                }) {
                    sum += hours.iter().map(|hour| by_hour[*hour]).sum::<f64>();
                }
            }
        }
        sum
    }

    /// The flights of each route and then of each period, with the least and the most that it may have.
    fn portions(&self, flights: &Flights) -> Vec<[f64; 3]> {
        let with_bounds = |count: f64, own: Allowance| {
            [
                count,
                self.total * own.least_percent / 100.0,
                self.total * own.most_percent / 100.0,
            ]
        };
        let routes = self
            .task
            .routes
            .iter()
            .enumerate()
            .map(|(n, own)| with_bounds(self.count(flights, |slot| slot.route == n), own.1));
        let periods = self
            .periods
            .iter()
            .enumerate()
            .map(|(n, own)| with_bounds(self.count(flights, |slot| slot.period == n), own.1));
        routes.chain(periods).collect()
    }

    /// A movement's count follows its hours, at the rate that the scenario has between the two.
    fn scenario_with(&self, flights: &Flights) -> Scenario {
        let today = self.today();
        let counts: f64 = self
            .flown
            .iter()
            .filter_map(|own| self.scenario.movement(own.combination))
            .map(|own| own.count)
            .sum();
        let usual_rate = counts / today.as_flattened().iter().sum::<f64>();
        let mut scenario = self.scenario.clone();
        for ((flown, by_hour), before) in self
            .flown
            .iter()
            .zip(flights)
            .zip(&today)
            .filter(|((_, own), before)| own != before)
        {
            let movement = scenario.movement_mut(flown.combination);
            let before: f64 = before.iter().sum();
            movement.count = by_hour.iter().sum::<f64>()
                * if before > 0.0 {
                    movement.count / before
                } else {
                    usual_rate
                };
            movement.by_hour = self.scenario.has_hours().then_some(*by_hour);
        }
        scenario
    }

    fn rated(&self, flights: Flights) -> Result<Rated> {
        let study = self.study.edited(Edit::update(
            self.task.subject.setup.airport,
            self.scenario_with(&flights),
        ))?;
        let excess = self
            .portions(&flights)
            .iter()
            .map(|[count, least, most]| (least - count).max(count - most).max(0.0))
            .sum();
        Ok(Rated {
            flights,
            excess,
            value: self.gauge.measure(self.engine, &study)?.0,
        })
    }

    /// The most that the allowances let move between two slots.
    fn room(&self, flights: &Flights, from: Slot, to: Slot) -> f64 {
        let portions = self.portions(flights);
        let between = |from: usize, to: usize| {
            let ([leaving, least, _], [entering, _, most]) = (portions[from], portions[to]);
            if from == to {
                f64::INFINITY
            } else {
                (leaving - least).min(most - entering)
            }
        };
        let first_period = self.task.routes.len();
        between(from.route, to.route).min(between(
            first_period + from.period,
            first_period + to.period,
        ))
    }

    /// Lets two routes trade their periods, which keeps every portion as it is. None if they cannot.
    fn traded(&self, flights: &Flights, one: Slot, other: Slot, wanted: f64) -> Option<Flights> {
        if one.route == other.route || one.period == other.period {
            return None;
        }
        let held = |own: Slot| self.count(flights, |slot| slot == own);
        let amount = wanted.min(held(one)).min(held(other));
        let half = self.moved(
            flights,
            one,
            Slot {
                period: other.period,
                ..one
            },
            amount,
        )?;
        self.moved(
            &half,
            other,
            Slot {
                period: one.period,
                ..other
            },
            amount,
        )
    }

    /// Moves up to `wanted` flights, of each aircraft its share. None if none can move.
    fn moved(&self, flights: &Flights, from: Slot, to: Slot, wanted: f64) -> Option<Flights> {
        let from_hours = &self.periods[from.period].0;
        let to_hours = &self.periods[to.period].0;
        let target_of = |n: usize| {
            let own = &self.flown[n];
            let is_alike = |other: &Flown| {
                other.route == to.route
                    && other.source == own.source
                    && other.procedure == own.procedure
            };
            if from.route == to.route {
                Some(n)
            } else {
                self.flown.iter().position(is_alike)
            }
        };
        let pairs: Vec<(usize, usize)> = (0..self.flown.len())
            .filter(|n| self.flown[*n].route == from.route)
            .filter_map(|n| Some((n, target_of(n)?)))
            .collect();
        let movable: f64 = pairs
            .iter()
            .flat_map(|(n, _)| from_hours.iter().map(|hour| flights[*n][*hour]))
            .sum();
        let amount = wanted.min(movable);
        if amount <= NOTHING {
            return None;
        }
        let mut moved = flights.clone();
        for (source, target) in pairs {
            for &hour in from_hours {
                let count = flights[source][hour] * (amount / movable);
                moved[source][hour] -= count;
                let hours = if from.period == to.period {
                    &[hour][..]
                } else {
                    to_hours
                };
                for &to_hour in hours {
                    moved[target][to_hour] += count / hours.len() as f64;
                }
            }
        }
        Some(moved)
    }

    /// Tries to move so many flights out of each slot in turn, and takes the best move of each.
    fn round(&self, best: &mut Rated, wanted: f64, progress: &Progress) -> Result<bool> {
        let slots: Vec<Slot> = (0..self.task.routes.len())
            .flat_map(|route| (0..self.periods.len()).map(move |period| Slot { route, period }))
            .collect();
        let mut has_moved = false;
        for &from in &slots {
            progress.checkpoint()?;
            let moves = slots
                .par_iter()
                .filter(|to| **to != from)
                .flat_map_iter(|&to| {
                    let allowed = wanted.min(self.room(&best.flights, from, to));
                    let moved = self.moved(&best.flights, from, to, allowed);
                    moved
                        .into_iter()
                        .chain(self.traded(&best.flights, from, to, wanted))
                });
            for rated in moves
                .map(|flights| self.rated(flights))
                .collect::<Result<Vec<_>>>()?
            {
                if rated.beats(best) {
                    *best = rated;
                    has_moved = true;
                }
            }
        }
        Ok(has_moved)
    }
}

/// Moves flights between routes and periods in ever smaller steps, for as long as that lowers the goal.
pub fn search(engine: &Engine, study: &Study, task: &Task, progress: &Progress) -> Result<Split> {
    task.check()?;
    let airport = study.airport(task.subject.setup.airport)?;
    let scenario = study.scenario_of(task.subject)?;
    let gauge = Gauge::of(&task.goal, study, task.subject)?;
    ensure!(
        task.periods.is_empty() || scenario.has_hours(),
        "the scenario has no flights by the hour, so it has no periods to share among"
    );
    let flown = |own: &Combination| {
        let route = task.routes.iter().position(|(id, _)| *id == own.route)?;
        Some(Flown {
            combination: own.id,
            source: own.source,
            procedure: own.code.procedure,
            route,
        })
    };
    let periods = if task.periods.is_empty() {
        vec![((0..24).collect(), Allowance::default())]
    } else {
        task.periods.clone()
    };
    let mut sharing = Sharing {
        engine,
        study,
        task,
        scenario,
        gauge,
        flown: airport.combinations.iter().filter_map(flown).collect(),
        periods,
        total: 0.0,
    };
    sharing.total = sharing.count(&sharing.today(), |_| true);
    ensure!(
        sharing.total > 0.0,
        "nothing flies on these routes in these hours"
    );
    progress.expect(STEPS.len());
    let today = sharing.rated(sharing.today())?;
    let mut best = today.clone();
    for step in STEPS {
        for _ in 0..MOST_ROUNDS {
            if !sharing.round(&mut best, step * sharing.total, progress)? {
                break;
            }
        }
        progress.advance(1);
    }
    let routes = task.routes.iter().map(|(id, _)| {
        airport
            .route(*id)
            .map_or_else(|_| String::new(), |route| route.title().name)
    });
    let names = routes.chain(task.periods.iter().map(|(hours, _)| {
        LogFilter {
            hours: hours.clone(),
            ..LogFilter::default()
        }
        .hours_text()
    }));
    let mut portions = Vec::new();
    for ((name, [today, ..]), [count, least, most]) in names
        .zip(sharing.portions(&today.flights))
        .zip(sharing.portions(&best.flights))
    {
        let percent = trimmed(100.0 * count / sharing.total, 1);
        ensure!(
            (least - 1e-6..=most + 1e-6).contains(&count),
            "no split is possible: {name} stays at {percent} %, outside its bounds, since an aircraft moves only to a route that it has a flight on"
        );
        portions.push(Portion {
            name,
            today,
            best: count,
        });
    }
    Ok(Split {
        scenario: sharing.scenario_with(&best.flights),
        today: today.value,
        value: best.value,
        portions,
    })
}
