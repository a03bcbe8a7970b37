//! The mean track of a bundle of flights, and its envelope, from cuts across the bundle.

use super::{Recording, ground_speed_m_s};
use crate::base::{Xy, interpolate, lerp, quantile, segment_crossing};
use rayon::prelude::*;

/// Flights first seen this near to each other start alike.
const SAME_START_M: f64 = 1000.0;
/// In the cosine of a bend: a straight line kinks from 26° on.
const KINK: f64 = 0.1;

/// One flight from the runway outward: a departure as flown, an approach backwards.
pub struct Outward {
    points: Vec<Xy>,
    along_m: Vec<f64>,
    heights_m: Vec<f64>,
    speeds_m_s: Vec<f64>,
}

/// One cut across the bundle.
#[derive(Clone, Copy, Debug)]
pub struct Section {
    pub mean: Xy,
    /// The envelope's left and right edge.
    pub edges: [Xy; 2],
    /// Of the flights across the cut.
    pub sd_m: f64,
    pub height_m: f64,
    pub height_sd_m: f64,
    pub speed_m_s: f64,
}

/// One flight at one cut.
struct Passage {
    /// To the right of the cut's centre.
    offset_m: f64,
    height_m: f64,
    speed_m_s: f64,
}

impl Section {
    fn of(passages: &[Passage], centre: Xy, right: Xy, share: f64) -> Self {
        let width_sd = envelope_sd(share);
        let spread =
            |value: fn(&Passage) -> f64| trimmed(passages.iter().map(value).collect(), share);
        let (offset_m, edges_m) = spread(|own| own.offset_m);
        let (height_m, [low_m, high_m]) = spread(|own| own.height_m);
        let (speed_m_s, _) = spread(|own| own.speed_m_s);
        Self {
            mean: centre + right * offset_m,
            edges: edges_m.map(|edge_m| centre + right * edge_m),
            height_m,
            sd_m: (edges_m[1] - edges_m[0]) / width_sd,
            height_sd_m: (high_m - low_m) / width_sd,
            speed_m_s,
        }
    }
}

impl Outward {
    pub fn new(recording: &Recording, backwards: bool) -> Self {
        let fixes = &recording.fixes;
        let order: Vec<usize> = (0..fixes.len())
            .map(|n| if backwards { fixes.len() - 1 - n } else { n })
            .collect();
        let points: Vec<Xy> = order.iter().map(|&n| fixes[n].at).collect();
        let mut along_m = vec![0.0];
        for (n, step) in points.windows(2).enumerate() {
            along_m.push(along_m[n] + step[0].distance(step[1]));
        }
        Self {
            points,
            along_m,
            heights_m: order.iter().map(|&n| fixes[n].height_m).collect(),
            speeds_m_s: order.iter().map(|&n| ground_speed_m_s(fixes, n)).collect(),
        }
    }

    /// The distance flown up to a gate.
    pub fn first_crossing_m(&self, gate: &[Xy]) -> Option<f64> {
        let crossings = gate.windows(2).filter_map(|side| {
            self.crossings([side[0], side[1]], 0.0, f64::INFINITY)
                .next()
        });
        crossings.map(|(along_m, _)| along_m).min_by(f64::total_cmp)
    }

    /// How far a landing has rolled, if its heights count from the runway. A departure's distances count from its start.
    pub fn rolled_m(&self, procedure: crate::study::Procedure) -> f64 {
        let rolling = self
            .heights_m
            .iter()
            .take_while(|height_m| **height_m == 0.0)
            .count();
        if procedure.lands() {
            self.along_m[rolling.saturating_sub(1)]
        } else {
            0.0
        }
    }

    /// Where the flight cuts a segment between two distances: the distance flown, and the share of the segment.
    pub fn crossings(
        &self,
        [a, b]: [Xy; 2],
        from_m: f64,
        to_m: f64,
    ) -> impl Iterator<Item = (f64, f64)> {
        let first = self
            .along_m
            .partition_point(|along_m| *along_m < from_m)
            .saturating_sub(1);
        let steps = (first..self.points.len() - 1).take_while(move |&n| self.along_m[n] <= to_m);
        steps.filter_map(move |n| {
            segment_crossing(self.points[n], self.points[n + 1], a, b)
                .map(|(own, across)| (lerp(self.along_m[n], self.along_m[n + 1], own), across))
        })
    }

    fn at(&self, along_m: f64) -> (Xy, f64, f64) {
        let n = self
            .along_m
            .partition_point(|known_m| *known_m <= along_m)
            .clamp(1, self.points.len() - 1)
            - 1;
        let fraction = ((along_m - self.along_m[n])
            / (self.along_m[n + 1] - self.along_m[n]).max(1e-9))
        .clamp(0.0, 1.0);
        (
            self.points[n].lerp(self.points[n + 1], fraction),
            lerp(self.heights_m[n], self.heights_m[n + 1], fraction),
            lerp(self.speeds_m_s[n], self.speeds_m_s[n + 1], fraction),
        )
    }
}

/// The mean of the values within the envelope, and the envelope's two limits.
fn trimmed(mut values: Vec<f64>, share: f64) -> (f64, [f64; 2]) {
    values.sort_by(f64::total_cmp);
    let tail = (1.0 - share) / 2.0;
    let cut = (tail * values.len() as f64) as usize;
    let kept = &values[cut..values.len() - cut];
    (
        kept.iter().sum::<f64>() / kept.len() as f64,
        [quantile(&values, tail), quantile(&values, 1.0 - tail)],
    )
}

/// How many SD wide the middle `share` of a normal distribution is, by Newton's method.
fn envelope_sd(share: f64) -> f64 {
    let mut z = 1.0;
    for _ in 0..12 {
        let density = (-z * z / 2.0_f64).exp() / std::f64::consts::TAU.sqrt();
        z += (share - libm::erf(z / std::f64::consts::SQRT_2)) / (2.0 * density);
    }
    2.0 * z
}

/// Each flight's distance where the bundle starts. Counting back from the first gate would scatter the flights
/// along the runway by what they gain or lose in turns, so that is only for those first seen elsewhere.
fn starts_m(flights: &[Outward], gates_m: &[Vec<f64>], typical_m: f64) -> Vec<f64> {
    let middle = |axis: fn(Xy) -> f64| {
        super::median(flights.iter().map(|flight| axis(flight.points[0]))).unwrap_or(0.0)
    };
    let common = Xy::new(middle(|p| p.x), middle(|p| p.y));
    let start_m = |(flight, gates_m): (&Outward, &Vec<f64>)| {
        let first = flight.points[0];
        if first.distance(common) < SAME_START_M {
            (common - first).dot((flight.at(SAME_START_M).0 - first).unit())
        } else {
            gates_m[0] - typical_m
        }
    };
    flights.iter().zip(gates_m).map(start_m).collect()
}

/// Each cut's `summary` of what `value` gives for it and each flight.
///
/// A flight is read for several cuts at once, since thousands of them do not fit the processor's cache.
fn across_flights<T, S: Send>(
    cuts: usize,
    flights: usize,
    value: impl Fn(usize, usize) -> Option<T> + Sync,
    summary: impl Fn(usize, Vec<T>) -> Option<S> + Sync,
) -> Vec<S> {
    const CUTS_AT_ONCE: usize = 16;
    let batch = |cuts: Vec<usize>| {
        let mut values: Vec<Vec<T>> = cuts.iter().map(|_| Vec::with_capacity(flights)).collect();
        for flight in 0..flights {
            for (cut, own) in cuts.iter().zip(&mut values) {
                own.extend(value(*cut, flight));
            }
        }
        cuts.into_iter()
            .zip(values)
            .filter_map(|(cut, own)| summary(cut, own))
    };
    (0..cuts)
        .into_par_iter()
        .chunks(CUTS_AT_ONCE)
        .flat_map_iter(batch)
        .collect()
}

/// The direction to the right at each point of a line, whose points come with their cuts' numbers.
fn rights_of(line: &[(usize, Xy)]) -> Vec<Xy> {
    let right_at = |n: usize| {
        let reach = 3.min(n).min(line.len() - 1 - n).max(1);
        let ahead = line[(n + reach).min(line.len() - 1)].1 - line[n.saturating_sub(reach)].1;
        ahead.unit().right()
    };
    (0..line.len()).map(right_at).collect()
}

/// The cosine of such a line's sharpest bend over a few points.
fn straightness(line: &[(usize, Xy)]) -> f64 {
    rights_of(line)
        .windows(4)
        .map(|own| own[0].dot(own[3]))
        .fold(1.0, f64::min)
}

/// Each flight where it has come as far as the others, in the place of where it crosses a cut.
fn abreast(
    flights: &[Outward],
    line: &[(usize, Xy)],
    expected_m: impl Fn(usize, usize) -> f64,
    share: f64,
) -> Vec<Section> {
    let mut sections = Vec::new();
    for (&(section, centre), right) in line.iter().zip(rights_of(line)) {
        let passage = |(n, flight): (usize, &Outward)| {
            let (at, height_m, speed_m_s) = flight.at(expected_m(n, section));
            Passage {
                offset_m: (at - centre).dot(right),
                height_m,
                speed_m_s,
            }
        };
        let passages = Vec::from_iter(flights.iter().enumerate().map(passage));
        sections.push(Section::of(&passages, centre, right, share));
    }
    sections
}

/// Cuts from the runway to the last gate. `gates_m` holds each flight's distance at each gate, in the order passed.
///
/// The envelope holds `share` of the flights. The first guess averages the flights at equal shares of their way between gates. Cuts square to that guess
/// then replace it, twice. Unlike cuts interpolated between two gates, these follow a turn of any size. Where a bundle is wider than its turn, though, cuts cross each other and the line kinks. The guess then stays.
pub fn sections(flights: &[Outward], gates_m: &[Vec<f64>], share: f64) -> Vec<Section> {
    let typical_m: Vec<f64> = (0..gates_m[0].len())
        .map(|gate| super::median(gates_m.iter().map(|own| own[gate])).unwrap_or(0.0))
        .collect();
    let length_m = typical_m[typical_m.len() - 1];
    let count = (length_m / 100.0).clamp(20.0, 240.0) as usize;
    let starts_m = starts_m(flights, gates_m, typical_m[0]);
    let expected_m = |flight: usize, section: usize| {
        let pairs = typical_m
            .iter()
            .copied()
            .zip(gates_m[flight].iter().copied());
        let knots: Vec<(f64, f64)> = std::iter::once((0.0, starts_m[flight]))
            .chain(pairs)
            .collect();
        interpolate(&knots, length_m * section as f64 / count as f64)
    };
    let place = |section: usize, flight: usize| {
        let along_m = expected_m(flight, section);
        (along_m >= -1.0).then(|| flights[flight].at(along_m).0)
    };
    let guess = |section: usize, present: Vec<Xy>| {
        let mean = |axis: fn(&Xy) -> f64| trimmed(present.iter().map(axis).collect(), share).0;
        (!present.is_empty()).then(|| (section, Xy::new(mean(|p| p.x), mean(|p| p.y))))
    };
    let guessed: Vec<(usize, Xy)> = across_flights(count + 1, flights.len(), place, guess);
    let mut line = guessed.clone();
    let half_width_m = 2000.0 + 0.2 * length_m;
    let slack_m = 1000.0 + 0.15 * length_m;
    let mut sections = Vec::new();
    for _ in 0..2 {
        let rights = rights_of(&line);
        let passage = |n: usize, flight: usize| {
            let (section, centre) = line[n];
            let expected_m = expected_m(flight, section);
            let found = flights[flight].crossings(
                [-1.0, 1.0].map(|side| centre + rights[n] * (side * half_width_m)),
                expected_m - slack_m,
                expected_m + slack_m,
            );
            let offsets =
                found.map(|(along_m, across)| (along_m, (2.0 * across - 1.0) * half_width_m));
            let miss_m =
                |(along_m, offset_m): &(f64, f64)| (along_m - expected_m).abs() + offset_m.abs();
            let (along_m, offset_m) = offsets.min_by(|a, b| miss_m(a).total_cmp(&miss_m(b)))?;
            let (_, height_m, speed_m_s) = flights[flight].at(along_m);
            Some(Passage {
                offset_m,
                height_m,
                speed_m_s,
            })
        };
        let cut = |n: usize, found: Vec<Passage>| {
            let (section, centre) = line[n];
            (found.len() * 4 >= flights.len())
                .then(|| (section, Section::of(&found, centre, rights[n], share)))
        };
        let cuts = across_flights(line.len(), flights.len(), passage, cut);
        line = cuts
            .iter()
            .map(|(section, cut)| (*section, cut.mean))
            .collect();
        sections = cuts.into_iter().map(|(_, cut)| cut).collect();
    }
    if straightness(&line) < straightness(&guessed) - KINK {
        return abreast(flights, &guessed, expected_m, share);
    }
    sections
}
