//! Finds the routes among a log's flights, with no gates and no number of routes to guess.
//!
//! The flights of one runway end are parted in two, again and again, where there is a gap between them, or where they
//! spread too widely for one route. What is left of too few flights are outliers.

use crate::base::{Xy, quantile, turn_deg};
use crate::study::Procedure;
use crate::study::log::{Entry, Signature, Stream};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// A normal distribution that is cut in two has halves 2.7 of their own SD apart, and an even one 3.5.
const GAP_IN_SD: f64 = 4.0;
/// These three are distances between signatures. Groups that lie closer together are one route.
const LEAST_SEPARATION: f64 = 0.06;
/// A group with a larger spread is cut even where it has no gap.
const WIDEST_SPREAD: f64 = 0.11;
const LEAST_REACH: f64 = 0.08;
/// A flight belongs to a route up to this many times the route's spread.
const REACH_IN_SPREADS: f64 = 3.5;
/// A route has at least this many flights, and this share of those of its runway.
pub const LEAST_ROUTE_FLIGHTS: usize = 3;
const LEAST_SHARE: f64 = 0.01;
/// Routes are told apart as far out as this share of the flights was recorded.
const REACHED_BY: f64 = 0.75;

/// A signature whose numbers are scaled, so that plain distances between them are those of signatures.
type Scaled = Vec<f64>;

fn scaled(signature: &Signature, steps: usize) -> Scaled {
    let place = |n: usize| signature.0[n] * (1.0 / (Signature::scale_m(n) * (steps as f64).sqrt()));
    (0..steps).map(place).flat_map(|at| [at.x, at.y]).collect()
}

fn unscaled(centre: &[f64]) -> Signature {
    let steps = centre.len() / 2;
    let place = |n: usize| {
        let at = Xy::new(centre[2 * n], centre[2 * n + 1])
            * (Signature::scale_m(n) * (steps as f64).sqrt());
        Xy::new(at.x.round(), at.y.round())
    };
    Signature((0..steps).map(place).collect())
}

fn square_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

/// Flights that may be one route.
struct Group<'a> {
    members: Vec<&'a Scaled>,
    centre: Scaled,
}

impl<'a> Group<'a> {
    fn of(members: Vec<&'a Scaled>) -> Self {
        let mut centre = vec![0.0; members.first().map_or(0, |first| first.len())];
        for member in &members {
            for (sum, value) in centre.iter_mut().zip(*member) {
                *sum += value / members.len() as f64;
            }
        }
        Self { members, centre }
    }

    /// The root mean square of the distances from its centre.
    fn spread(&self) -> f64 {
        let squares = self
            .members
            .iter()
            .map(|member| square_distance(member, &self.centre));
        (squares.sum::<f64>() / self.members.len() as f64).sqrt()
    }

    fn farthest_from(&self, from: &[f64]) -> &'a Scaled {
        let by_distance = |a: &&&Scaled, b: &&&Scaled| {
            square_distance(a, from).total_cmp(&square_distance(b, from))
        };
        self.members
            .iter()
            .max_by(by_distance)
            .expect("a group has members")
    }

    /// By two means, which start from these two places. None if all are alike.
    fn halves_from(&self, mut centres: [Scaled; 2]) -> Option<[Self; 2]> {
        const MOST_ROUNDS: usize = 30;
        let mut halves = None;
        for _ in 0..MOST_ROUNDS {
            let is_first = |member: &&Scaled| {
                square_distance(member, &centres[0]) <= square_distance(member, &centres[1])
            };
            let (first, second): (Vec<_>, Vec<_>) =
                self.members.iter().copied().partition(is_first);
            if first.is_empty() || second.is_empty() {
                return None;
            }
            let parted = [Self::of(first), Self::of(second)];
            let is_settled = parted[0].centre == centres[0];
            centres = [parted[0].centre.clone(), parted[1].centre.clone()];
            halves = Some(parted);
            if is_settled {
                break;
            }
        }
        halves
    }

    /// The variance of its members along a unit vector.
    fn variance_along(&self, axis: &[f64]) -> f64 {
        let along = |member: &&Scaled| {
            member
                .iter()
                .zip(&self.centre)
                .zip(axis)
                .map(|((own, mean), axis)| (own - mean) * axis)
                .sum::<f64>()
        };
        self.members
            .iter()
            .map(|member| along(member).powi(2))
            .sum::<f64>()
            / self.members.len() as f64
    }

    /// Its two parts, if it is more than one route.
    fn parts(&self, least_flights: usize) -> Option<[Self; 2]> {
        let farthest = self.farthest_from(&self.centre);
        let starts = [
            [farthest.clone(), self.farthest_from(farthest).clone()],
            [farthest.clone(), self.centre.clone()],
        ];
        let mut too_wide = None;
        for [first, second] in starts
            .into_iter()
            .filter_map(|start| self.halves_from(start))
        {
            let separation = square_distance(&first.centre, &second.centre).sqrt();
            let axis: Scaled = first
                .centre
                .iter()
                .zip(&second.centre)
                .map(|(a, b)| (a - b) / separation)
                .collect();
            let sd = ((first.variance_along(&axis) + second.variance_along(&axis)) / 2.0).sqrt();
            if separation > LEAST_SEPARATION && separation > GAP_IN_SD * sd {
                return Some([first, second]);
            }
            if self.spread() > WIDEST_SPREAD
                && first.members.len().max(second.members.len()) >= least_flights
            {
                too_wide = too_wide.or(Some([first, second]));
            }
        }
        too_wide
    }
}

/// The groups that are routes, the busiest first.
fn routes_among(signatures: &[Scaled], least_flights: usize) -> Vec<Group<'_>> {
    let mut open = vec![Group::of(signatures.iter().collect())];
    let mut routes: Vec<Group> = Vec::new();
    while let Some(group) = open.pop() {
        if group.members.len() < least_flights {
            continue;
        }
        match group.parts(least_flights) {
            Some(parts) => open.extend(parts),
            None => routes.push(group),
        }
    }
    routes.sort_by_key(|group| std::cmp::Reverse(group.members.len()));

    // An early cut may have gone through the middle of a route.
    let mut joined: Vec<Group> = Vec::new();
    for group in routes {
        let together = |known: &Group<'_>| {
            Group::of([&known.members[..], &group.members].concat())
                .parts(least_flights)
                .is_none()
        };
        match joined.iter().position(together) {
            Some(n) => joined[n] = Group::of([&joined[n].members[..], &group.members].concat()),
            None => joined.push(group),
        }
    }
    joined
}

/// Such as `27 departure to the south-west`, or `09 approach from the north`.
fn name_of(runway: &str, procedure: Procedure, centre: &Signature) -> String {
    const POINTS: [&str; 8] = [
        "north",
        "north-east",
        "east",
        "south-east",
        "south",
        "south-west",
        "west",
        "north-west",
    ];
    let places = &centre.0;
    let last_step = places[places.len() - 1] - places[places.len().saturating_sub(3)];
    let point = POINTS[(turn_deg(0.0, last_step.heading_deg()) / 45.0)
        .round()
        .rem_euclid(8.0) as usize];
    let way = if procedure == Procedure::Approach {
        "from"
    } else {
        "to"
    };
    format!("{runway} {} {way} the {point}", procedure.label())
}

fn streams_of_runway(runway: &str, procedure: Procedure, flights: &[Entry]) -> Vec<Stream> {
    let signatures: Vec<Signature> = flights
        .iter()
        .map(|entry| Signature::of(&entry.outward()))
        .collect();
    let mut lengths: Vec<f64> = signatures.iter().map(|own| own.0.len() as f64).collect();
    lengths.sort_by(f64::total_cmp);
    let steps = (quantile(&lengths, 1.0 - REACHED_BY) as usize).max(2);
    let long_enough = signatures.iter().filter(|own| own.0.len() >= steps);
    let all: Vec<Scaled> = long_enough.map(|own| scaled(own, steps)).collect();
    let least_flights = LEAST_ROUTE_FLIGHTS + (LEAST_SHARE * flights.len() as f64) as usize;
    let stream = |group: Group| {
        let centre = unscaled(&group.centre);
        Stream {
            name: name_of(runway, procedure, &centre),
            procedure,
            runway: runway.to_owned(),
            centre,
            reach: (REACH_IN_SPREADS * group.spread()).clamp(LEAST_REACH, 2.5 * WIDEST_SPREAD),
        }
    };
    routes_among(&all, least_flights)
        .into_iter()
        .map(stream)
        .collect()
}

/// The routes of these departures and approaches, each with a name of its own.
pub fn find_streams<'a>(flights: impl Iterator<Item = Entry<'a>>) -> Vec<Stream> {
    let mut by_runway: BTreeMap<(Procedure, &str), Vec<Entry>> = BTreeMap::new();
    for entry in flights {
        if let Some(procedure @ (Procedure::Departure | Procedure::Approach)) =
            entry.flight.kind.procedure()
        {
            by_runway
                .entry((procedure, entry.runway))
                .or_default()
                .push(entry);
        }
    }
    let found = by_runway
        .par_iter()
        .flat_map_iter(|((procedure, runway), flights)| {
            streams_of_runway(runway, *procedure, flights)
        });
    let mut streams: Vec<Stream> = found.collect();
    for n in 0..streams.len() {
        let is_taken = |name: &str| streams[..n].iter().any(|other| other.name == name);
        streams[n].name = crate::base::free_name(&streams[n].name, is_taken);
    }
    streams
}
