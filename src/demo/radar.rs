//! Made-up radar tracks of a scenario's traffic, to try a log with, and to test it against flights that are known.

use crate::base::{Progress, Result, Xy, ensure, lerp};
use crate::flight::{Airspace, Path, point_at, sub_tracks};
use crate::formats::file;
use crate::study::log::{Clock, Date, LocalTime};
use crate::study::{Movement, Offset, Procedure, Route, RoutePoint, Scenario, Study, Subject};
use std::fmt::Write;

/// The columns of the table. Times are in seconds since 1970, and x, y and z in metres from the ARP.
const HEADER: &str = "# Made-up flights. None of them has flown.\nflight,type,time,x,y,z (m)\n";
/// One SD of what differs from flight to flight.
const HEIGHT_SPREAD: f64 = 0.07;
const SPEED_SPREAD: f64 = 0.03;
/// One SD of the radar's error.
const ERROR_M: f64 = 3.0;

/// How much is to be made up.
#[derive(Clone, Copy, Debug)]
pub struct Wanted {
    pub first_date: Date,
    pub days: u32,
    /// Of all days. None: as many as the scenario has.
    pub flights: Option<usize>,
    /// Of each flight.
    pub positions: usize,
    pub seed: u64,
}

/// One of the scenario's combinations, which its flights scatter about.
struct Pattern {
    aircraft: String,
    path: Path,
    backbone: Vec<RoutePoint>,
    /// One SD to the right of the backbone, point by point.
    aside: Vec<RoutePoint>,
    lands: bool,
    source_height_m: f64,
    by_hour: [f64; 24],
}

/// Writes a scenario's flights day by day.
pub struct Radar {
    patterns: Vec<Pattern>,
    clock: Clock,
    wanted: Wanted,
}

impl Default for Wanted {
    /// A week from Monday, 1 June 2026.
    fn default() -> Self {
        Self {
            first_date: Date {
                days_since_1970: 20_605,
            },
            days: 7,
            flights: None,
            positions: 100,
            seed: 1,
        }
    }
}

/// Nearly normal, with an SD of 1, and never beyond 3.5.
fn scatter(random: &mut fastrand::Rng) -> f64 {
    ((0..4).map(|_| random.f64()).sum::<f64>() - 2.0) * 3_f64.sqrt()
}

/// A place among weights, by their shares.
fn draw(random: &mut fastrand::Rng, weights: &[f64]) -> usize {
    let mut left = random.f64() * weights.iter().sum::<f64>();
    for (place, weight) in weights.iter().enumerate() {
        left -= weight;
        if left < 0.0 {
            return place;
        }
    }
    weights.len() - 1
}

impl Pattern {
    fn of(airspace: &Airspace, scenario: &Scenario, movement: &Movement) -> Result<Self> {
        let combination = airspace.airport.combination(movement.combination)?;
        let source = airspace.study.source(combination.source)?;
        let route = airspace.airport.route(combination.route)?;
        let offsets = [0.0, 1.0]
            .map(|sd_multiple| Offset {
                sd_multiple,
                percent: 50.0,
            })
            .into();
        let mut lines = sub_tracks(&Route {
            offsets,
            listed: None,
            ..route.clone()
        });
        let mut aside = lines.swap_remove(1);
        let backbone = lines.swap_remove(0);
        for (point, beside) in aside.iter_mut().zip(&backbone) {
            point.s_m = beside.s_m;
        }
        let an_hour = movement.count * 86_400.0 / scenario.reference_time_s / 16.0;
        Ok(Self {
            aircraft: source.name.replace([',', '"'], " "),
            path: airspace.fly(combination, false)?.paths.swap_remove(0),
            backbone,
            aside,
            lands: route.procedure.lands(),
            source_height_m: source.source_height_m,
            by_hour: movement.by_hour.unwrap_or(std::array::from_fn(|hour| {
                if (6..22).contains(&hour) {
                    an_hour
                } else {
                    0.0
                }
            })),
        })
    }

    /// The rows of one flight that lifts off or touches down at `time_s`.
    fn write(
        &self,
        out: &mut String,
        name: &str,
        time_s: f64,
        positions: usize,
        random: &mut fastrand::Rng,
    ) {
        let pieces = &self.path.pieces;
        let last = &pieces[pieces.len() - 1];
        let end_s = last.start_s + last.duration_s;
        let is_steep = |piece: &&crate::flight::Piece| {
            (piece.at[1].z - piece.at[0].z).abs() > 0.02 * piece.length_m()
        };
        let contact_s = match self.lands {
            true => pieces
                .iter()
                .rfind(is_steep)
                .map_or(end_s, |piece| piece.start_s + piece.duration_s),
            false => pieces
                .iter()
                .find(is_steep)
                .map_or(0.0, |piece| piece.start_s),
        };
        let contact_m = self.path.at_time(contact_s).at.z;
        let [across, wander, steeper, faster] = std::array::from_fn(|_| scatter(random));
        let phase = std::f64::consts::TAU * random.f64();
        for n in 0..positions {
            let flown_s = lerp(pieces[0].start_s, end_s, n as f64 / (positions - 1) as f64);
            let instant = self.path.at_time(flown_s);
            let one_sd = point_at(&self.aside, instant.s_m) - point_at(&self.backbone, instant.s_m);
            let error = Xy::new(scatter(random), scatter(random)) * ERROR_M;
            let at = instant.at.xy()
                + one_sd * (0.96 * across + 0.4 * wander * (instant.s_m / 7000.0 + phase).sin())
                + error;
            // An approach keeps to its glide path.
            let spread = if self.lands {
                HEIGHT_SPREAD / 4.0
            } else {
                HEIGHT_SPREAD
            };
            let height_m = instant.at.z - self.source_height_m
                + spread * steeper * (instant.at.z - contact_m).max(0.0);
            let own_s = time_s + (flown_s - contact_s) / (1.0 + SPEED_SPREAD * faster);
            writeln!(
                out,
                "{name},{},{own_s:.1},{:.0},{:.0},{height_m:.0}",
                self.aircraft, at.x, at.y
            )
            .expect("a string takes any text");
        }
    }
}

impl Radar {
    /// For the departures and approaches of a scenario of counts.
    pub fn of(study: &Study, subject: Subject, wanted: Wanted) -> Result<Self> {
        ensure!(
            wanted.days >= 1 && wanted.positions >= 20,
            "there is at least one day, and a flight has at least 20 positions"
        );
        let airspace = Airspace::of(study, subject.setup)?;
        let scenario = study.scenario_of(subject)?;
        let is_wanted = |own: &&Movement| {
            own.flies()
                && airspace
                    .airport
                    .combination(own.combination)
                    .is_ok_and(|own| own.code.procedure != Procedure::Circuit)
        };
        let patterns: Vec<Pattern> = scenario
            .movements
            .iter()
            .filter(is_wanted)
            .map(|own| Pattern::of(&airspace, scenario, own))
            .collect::<Result<_>>()?;
        ensure!(
            !patterns.is_empty(),
            "“{}” has no counts of departures or approaches to make flights of",
            scenario.name
        );
        Ok(Self {
            patterns,
            clock: Clock::of(&airspace.airport.locale, None),
            wanted,
        })
    }

    /// The rows of the n-th day.
    fn day(&self, day: u32) -> String {
        let mut random = fastrand::Rng::with_seed(
            self.wanted
                .seed
                .wrapping_mul(100_003)
                .wrapping_add(day.into()),
        );
        let weights: Vec<f64> = self
            .patterns
            .iter()
            .map(|own| own.by_hour.iter().sum())
            .collect();
        let a_day = self.wanted.flights.map_or(weights.iter().sum(), |all| {
            all as f64 / f64::from(self.wanted.days)
        });
        let until = |day: u32| (a_day * f64::from(day)).round() as usize;
        let midnight_s =
            self.wanted.first_date.midnight().seconds_since_1970 + 86_400.0 * f64::from(day);
        let mut text = String::new();
        for number in until(day)..until(day + 1) {
            let pattern = &self.patterns[draw(&mut random, &weights)];
            let hours = draw(&mut random, &pattern.by_hour) as f64 + lerp(0.01, 0.99, random.f64());
            let time_s = self.clock.utc_s(LocalTime {
                seconds_since_1970: midnight_s + 3600.0 * hours,
            });
            pattern.write(
                &mut text,
                &format!("MU{}", number + 1),
                time_s,
                self.wanted.positions,
                &mut random,
            );
        }
        text
    }

    /// Writes the table, which appears only once it is whole.
    pub fn write(&self, path: &std::path::Path, progress: &Progress) -> Result<()> {
        progress.expect(self.wanted.days as usize);
        let day = |day| {
            progress.checkpoint()?;
            progress.advance(1);
            Ok(self.day(day))
        };
        file::write_pieces(
            path,
            std::iter::once(Ok(HEADER.to_owned())).chain((0..self.wanted.days).map(day)),
        )
    }
}
