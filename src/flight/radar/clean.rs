//! Removes what ADS-B exports get wrong, and tells departures from approaches.

use super::{
    FASTEST_M_S, FLYING_FROM_M_S, Fix, ROLLING_FROM_M_S, Recording, ground_speed_m_s, split,
    touchdown,
};
use crate::base::{Xy, interpolate, median};
use crate::study::Procedure;

const STEEPEST_M_S: f64 = 40.0;
/// The day's air pressure is told from at most this many flights before and after.
const MOST_WITNESSES: usize = 100;
/// Air pressure is taken to hold for this long.
const SAME_WEATHER_S: f64 = 3.0 * 3600.0;

/// What a file's altitudes count from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeightDatum {
    Arp,
    SeaLevel,
    /// Above sea level in the standard atmosphere, and so off by the day's air pressure.
    Pressure,
}

/// What was dropped or mended, in records unless it says flights.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cleaning {
    pub without_position: usize,
    pub repeated: usize,
    pub jumps: usize,
    pub taxiing: usize,
    pub coasting: usize,
    pub far_away: usize,
    pub empty_heights: usize,
    pub false_heights: usize,
    pub short_flights: usize,
    pub flights_corrected: usize,
    pub flights_uncorrected: usize,
}

impl Cleaning {
    /// Counts another lot's too.
    pub fn add(&mut self, other: Self) {
        self.without_position += other.without_position;
        self.repeated += other.repeated;
        self.jumps += other.jumps;
        self.taxiing += other.taxiing;
        self.coasting += other.coasting;
        self.far_away += other.far_away;
        self.empty_heights += other.empty_heights;
        self.false_heights += other.false_heights;
        self.short_flights += other.short_flights;
        self.flights_corrected += other.flights_corrected;
        self.flights_uncorrected += other.flights_uncorrected;
    }
    /// A sentence for each kind of fault that was found.
    pub fn lines(&self) -> Vec<String> {
        let counts = [
            (
                self.without_position,
                "records dropped for lack of a time or position",
            ),
            (self.repeated, "repeated records dropped"),
            (self.jumps, "false positions dropped"),
            (self.taxiing, "records of taxiing dropped"),
            (self.coasting, "plots dropped that coast on after touchdown"),
            (
                self.far_away,
                "records dropped that lie more than 100 km from the ARP",
            ),
            (self.empty_heights, "empty altitudes interpolated"),
            (self.false_heights, "false altitudes interpolated"),
            (
                self.short_flights,
                "flights dropped as too short, or never in the air",
            ),
            (
                self.flights_corrected,
                "flights with their pressure altitude set to the runway's height",
            ),
            (
                self.flights_uncorrected,
                "flights left at their pressure altitude, with no aircraft on the ground then",
            ),
        ];
        counts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, what)| format!("{what}: {count}"))
            .collect()
    }
}

/// `ground_m` is the terrain's height above the ARP.
pub fn clean(
    raw: Vec<Recording>,
    datum: HeightDatum,
    arp_height_m: f64,
    ground_m: &dyn Fn(Xy) -> f64,
    report: &mut Cleaning,
) -> Vec<Recording> {
    let mut flights = Vec::new();
    for mut recording in raw {
        recording
            .fixes
            .sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
        let mut count = 0;
        for heard in split::at_gaps(&recording.fixes) {
            let sound = sound_positions(heard, report);
            for fixes in split::at_stops(&sound) {
                let Some(fixes) = in_the_air(fixes, report) else {
                    report.short_flights += 1;
                    continue;
                };
                count += 1;
                let id = if count == 1 {
                    recording.id.clone()
                } else {
                    format!("{} ({count})", recording.id)
                };
                flights.push(Recording {
                    id,
                    aircraft: recording.aircraft.clone(),
                    procedure: None,
                    fixes,
                });
            }
        }
    }
    let seen_offset = |flight: &Recording| {
        Some((
            flight.fixes[0].time_s,
            median(
                flight
                    .fixes
                    .iter()
                    .filter(|fix| fix.on_ground)
                    .map(|fix| ground_m(fix.at) - fix.height_m),
            )?,
        ))
    };
    let seen: Vec<Option<(f64, f64)>> = flights.iter().map(seen_offset).collect();
    let mut by_time: Vec<(f64, f64)> = seen.iter().flatten().copied().collect();
    by_time.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (flight, own) in flights.iter_mut().zip(&seen) {
        let others = || {
            let start_s = flight.fixes[0].time_s;
            let (before, after) =
                by_time.split_at(by_time.partition_point(|(time_s, _)| *time_s < start_s));
            let nearest = before
                .iter()
                .rev()
                .take(MOST_WITNESSES)
                .chain(after.iter().take(MOST_WITNESSES));
            median(
                nearest
                    .filter(|(time_s, _)| (time_s - start_s).abs() < SAME_WEATHER_S)
                    .map(|(_, offset_m)| *offset_m),
            )
        };
        let offset_m = match datum {
            HeightDatum::Arp => 0.0,
            HeightDatum::SeaLevel => -arp_height_m,
            HeightDatum::Pressure => {
                let offset_m = own.map(|(_, offset_m)| offset_m).or_else(others);
                *if offset_m.is_some() {
                    &mut report.flights_corrected
                } else {
                    &mut report.flights_uncorrected
                } += 1;
                offset_m.unwrap_or(-arp_height_m)
            }
        };
        for fix in flight.fixes.iter_mut() {
            fix.height_m = if fix.on_ground {
                ground_m(fix.at)
            } else {
                fix.height_m + offset_m
            };
        }
        flight.procedure = procedure(&flight.fixes);
    }
    flights
}

fn sound_positions(fixes: &[Fix], report: &mut Cleaning) -> Vec<Fix> {
    let mut fresh = fixes.to_vec();
    fresh.dedup_by(|fix, earlier| fix.time_s == earlier.time_s || fix.at == earlier.at);
    report.repeated += fixes.len() - fresh.len();
    // Two seconds of slack allow for the clock.
    let kept = longest_chain(&fresh, |a, b| {
        a.at.distance(b.at) < FASTEST_M_S * (b.time_s - a.time_s + 2.0)
    });
    report.jumps += fresh.len() - kept.len();
    kept
}

/// The longest sequence in which each fix can follow the one before. False values do not join up with true ones.
fn longest_chain(fixes: &[Fix], can_follow: impl Fn(&Fix, &Fix) -> bool) -> Vec<Fix> {
    const LOOK_BACK: usize = 60;
    if fixes.windows(2).all(|pair| can_follow(&pair[0], &pair[1])) {
        return fixes.to_vec();
    }
    let mut chains: Vec<(usize, Option<usize>)> = Vec::with_capacity(fixes.len());
    for (n, fix) in fixes.iter().enumerate() {
        let before = (n.saturating_sub(LOOK_BACK)..n)
            .filter(|&k| can_follow(&fixes[k], fix))
            .max_by_key(|&k| chains[k].0);
        chains.push((before.map_or(1, |k| chains[k].0 + 1), before));
    }
    let last = (0..fixes.len()).max_by_key(|&n| chains[n].0);
    let mut chain: Vec<Fix> = std::iter::successors(last, |&n| chains[n].1)
        .map(|n| fixes[n])
        .collect();
    chain.reverse();
    chain
}

/// The flight with its rolls and without its taxiing, and with a height at every fix.
fn in_the_air(all: &[Fix], report: &mut Cleaning) -> Option<Vec<Fix>> {
    let speeds: Vec<f64> = (0..all.len()).map(|n| ground_speed_m_s(all, n)).collect();
    let flies = |n: &usize| speeds[*n] > FLYING_FROM_M_S && !all[*n].on_ground;
    let rolls = |n: &usize| speeds[*n] > ROLLING_FROM_M_S;
    let first = (0..all.len()).find(flies)?;
    let last = (0..all.len()).rfind(flies)?;
    let from = (0..=first).rev().take_while(rolls).last()?;
    let to = (last..all.len()).take_while(rolls).last()?;
    let mut fixes = all.to_vec();
    touchdown::level_marked_ends(&mut fixes);
    let mut fixes = fixes[from..=to].to_vec();
    report.taxiing += all.len() - fixes.len();

    let given: Vec<Fix> = fixes
        .iter()
        .filter(|fix| fix.height_m.is_finite())
        .copied()
        .collect();
    let sound = longest_chain(&given, |a, b| {
        (b.height_m - a.height_m).abs() < 60.0 + STEEPEST_M_S * (b.time_s - a.time_s).min(90.0)
    });
    report.false_heights += given.len() - sound.len();
    report.empty_heights += if given.is_empty() {
        0
    } else {
        fixes.len() - given.len()
    };
    let heights: Vec<(f64, f64)> = sound.iter().map(|fix| (fix.time_s, fix.height_m)).collect();
    for fix in fixes.iter_mut() {
        fix.height_m = if heights.is_empty() {
            0.0
        } else {
            interpolate(&heights, fix.time_s)
        };
    }

    // The flag comes late, early or never: an end is on the ground as far as it is level, low and slow.
    let lowest_m = fixes
        .iter()
        .map(|fix| fix.height_m)
        .fold(f64::INFINITY, f64::min);
    let mut on_ground = vec![false; fixes.len()];
    for order in [
        (0..fixes.len()).collect::<Vec<_>>(),
        (0..fixes.len()).rev().collect(),
    ] {
        let end_m = fixes[order[0]].height_m;
        let level: Vec<usize> = order
            .into_iter()
            .take_while(|&n| (fixes[n].height_m - end_m).abs() < 9.0)
            .collect();
        let (slowest, fastest) = level.iter().fold((f64::INFINITY, 0f64), |(low, high), &n| {
            (low.min(speeds[from + n]), high.max(speeds[from + n]))
        });
        if end_m < lowest_m + 60.0
            && level.len() < fixes.len()
            && (level.iter().any(|&n| fixes[n].on_ground) || slowest < 0.6 * fastest)
        {
            for n in level {
                on_ground[n] = true;
            }
        }
    }
    for (fix, on_ground) in fixes.iter_mut().zip(on_ground) {
        fix.on_ground = on_ground;
    }
    report.coasting += touchdown::cut_coasting(&mut fixes);
    (fixes.len() >= 5).then_some(fixes)
}

fn procedure(fixes: &[Fix]) -> Option<Procedure> {
    const CLIMB_M: f64 = 100.0;
    let start_m = fixes[0].height_m;
    let end_m = fixes[fixes.len() - 1].height_m;
    let top_m = fixes.iter().map(|fix| fix.height_m).fold(start_m, f64::max);
    match end_m - start_m {
        rise_m if top_m - start_m.max(end_m) > rise_m.abs().max(CLIMB_M) => {
            Some(Procedure::Circuit)
        }
        rise_m if rise_m > CLIMB_M => Some(Procedure::Departure),
        rise_m if rise_m < -CLIMB_M => Some(Procedure::Approach),
        // A recording may begin on short final, or end just after lift-off.
        _ => match (fixes[0].on_ground, fixes[fixes.len() - 1].on_ground) {
            (true, false) => Some(Procedure::Departure),
            (false, true) => Some(Procedure::Approach),
            _ => None,
        },
    }
}
