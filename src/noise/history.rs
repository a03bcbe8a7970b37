//! A flight's level over time at one point, by either method.

use crate::base::{energy, lerp, level_db};
use crate::study::{PartKind, Quantity};

/// The level from one instant of a flight.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// The time of emission.
    pub time_s: f64,
    pub level_db: f64,
    pub distance_m: f64,
    pub hidden: bool,
    /// By kind of part; silence for sources that have none.
    pub parts_db: [f32; 4],
    /// Which piece of the path the aircraft is on.
    pub(crate) piece: usize,
    /// The share of that piece that lies behind it.
    pub(crate) way: f64,
}

/// One path's samples, in the order of time. Where the level steps, there are two at one time.
#[derive(Clone, Debug)]
pub struct Trace(pub Vec<Sample>);

/// One path's level over time at one point.
#[derive(Clone, Debug)]
pub struct History {
    pub trace: Trace,
    pub weight: f64,
    pub lae_db: f64,
    pub lamax_db: f64,
    pub sound_speed_m_s: f64,
}

/// How a monitoring station takes its levels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Meter {
    /// With the time weighting Slow.
    pub is_slow: bool,
    /// Whether LAE is taken only from the first to the last moment within 10 dB of the maximum.
    pub is_top_ten: bool,
}

/// The integral of a curve of time and level, from where it first reaches a level to where it last does.
fn exposure_from(curve: &[[f64; 2]], loud_db: f64) -> f64 {
    let is_loud = |point: &[f64; 2]| point[1] >= loud_db;
    let first = curve.iter().position(is_loud).unwrap_or(0);
    let last = curve.iter().rposition(is_loud).unwrap_or(0);
    let crossing = |inside: usize, outside: usize| {
        let [from_s, from_db] = curve[inside];
        let [to_s, to_db] = *curve.get(outside)?;
        Some([
            lerp(from_s, to_s, (from_db - loud_db) / (from_db - to_db)),
            loud_db,
        ])
    };
    let mut within = Vec::from_iter(crossing(first, first.wrapping_sub(1)));
    within.extend(&curve[first..=last]);
    within.extend(crossing(last, last + 1));
    let step = |pair: &[[f64; 2]]| {
        (pair[1][0] - pair[0][0])
            * (crate::base::energy(pair[0][1]) + crate::base::energy(pair[1][1]))
            / 2.0
    };
    within.windows(2).map(step).sum()
}

impl Trace {
    /// The loudest sample.
    pub fn peak(&self) -> Sample {
        self.0
            .iter()
            .copied()
            .reduce(|a, b| if b.level_db > a.level_db { b } else { a })
            .expect("a path has pieces")
    }

    /// A time at which the maximum is heard. Where the level steps down from it, that is just before the step.
    pub fn peak_time_s(&self) -> f64 {
        let peak = self.peak();
        let steps_down = |pair: &[Sample]| {
            pair.iter()
                .all(|sample| (sample.time_s - peak.time_s).abs() < 1e-6)
                && pair[1].level_db < pair[0].level_db
        };
        if self.0.windows(2).any(steps_down) {
            peak.time_s - 1e-3
        } else {
            peak.time_s
        }
    }

    /// ∫ 10^(L/10) dt up to `until_s`, by trapezoids.
    pub fn exposure_until(&self, until_s: f64) -> f64 {
        let steps = self
            .0
            .windows(2)
            .take_while(|pair| pair[1].time_s <= until_s);
        steps
            .map(|pair| {
                (energy(pair[0].level_db) + energy(pair[1].level_db)) / 2.0
                    * (pair[1].time_s - pair[0].time_s)
            })
            .sum()
    }

    /// LAE or LAmax, as energy.
    pub fn energy(&self, quantity: Quantity) -> f64 {
        if quantity == Quantity::Exposure {
            self.exposure_until(f64::INFINITY)
        } else {
            energy(self.peak().level_db)
        }
    }
}

impl History {
    /// Time and level. The time is that of emission, or with `on_arrival` that at which the sound arrives.
    pub fn curve(&self, on_arrival: bool) -> impl Iterator<Item = [f64; 2]> {
        self.trace.0.iter().map(move |sample| {
            [
                sample.time_s
                    + if on_arrival {
                        sample.distance_m / self.sound_speed_m_s
                    } else {
                        0.0
                    },
                sample.level_db,
            ]
        })
    }

    /// One partial source's time and level.
    pub fn part_curve(&self, kind: PartKind, on_arrival: bool) -> impl Iterator<Item = [f64; 2]> {
        self.curve(on_arrival)
            .zip(&self.trace.0)
            .map(move |([time_s, _], sample)| [time_s, sample.parts_db[kind as usize].into()])
    }

    /// When the level first and last is 10 dB below its maximum.
    pub fn ten_db_down_s(&self, on_arrival: bool) -> [f64; 2] {
        let curve: Vec<_> = self.curve(on_arrival).collect();
        let threshold_db = self.lamax_db - 10.0;
        let crossing = |inside: usize, outside: Option<&[f64; 2]>| {
            let [time_s, level_db] = curve[inside];
            outside.map_or(time_s, |[other_s, other_db]| {
                lerp(
                    time_s,
                    *other_s,
                    (level_db - threshold_db) / (level_db - other_db),
                )
            })
        };
        let loud = |point: &[f64; 2]| point[1] >= threshold_db;
        let first = curve.iter().position(loud).unwrap_or(0);
        let last = curve.iter().rposition(loud).unwrap_or(0);
        [
            crossing(first, curve.get(first.wrapping_sub(1))),
            crossing(last, curve.get(last + 1)),
        ]
    }

    /// As a meter with the time weighting Slow shows it: its time of arrival and its level.
    pub fn slow_curve(&self) -> Vec<[f64; 2]> {
        const TIME_CONSTANT_S: f64 = 1.0;
        const LONGEST_STEP_S: f64 = 0.25;
        let curve: Vec<[f64; 2]> = self.curve(true).collect();
        let mut shown = crate::base::energy(curve[0][1]);
        let mut slow = vec![curve[0]];
        for pair in curve.windows(2) {
            let [[from_s, from_db], [to_s, to_db]] = [pair[0], pair[1]];
            let steps = ((to_s - from_s) / LONGEST_STEP_S).ceil();
            let kept = (-(to_s - from_s) / steps / TIME_CONSTANT_S).exp();
            for step in (1..=steps as usize).map(|step| step as f64) {
                shown = lerp(
                    crate::base::energy(lerp(from_db, to_db, (step - 0.5) / steps)),
                    shown,
                    kept,
                );
                slow.push([
                    lerp(from_s, to_s, step / steps),
                    crate::base::level_db(shown),
                ]);
            }
        }
        slow
    }

    /// LAE and LAmax as a station reports them. They differ from the method's own by what the meter does to its curve.
    pub fn as_measured_db(&self, meter: Meter) -> (f64, f64) {
        let own: Vec<[f64; 2]> = self.curve(true).collect();
        let shown = if meter.is_slow {
            self.slow_curve()
        } else {
            own.clone()
        };
        let peak_db = |curve: &[[f64; 2]]| {
            curve
                .iter()
                .map(|[_, level_db]| *level_db)
                .fold(f64::MIN, f64::max)
        };
        let mut lae_db = self.lae_db;
        if meter.is_top_ten {
            let loud_db = peak_db(&shown) - 10.0;
            lae_db += crate::base::level_db(
                exposure_from(&shown, loud_db) / exposure_from(&shown, f64::MIN),
            );
        }
        (lae_db, self.lamax_db + peak_db(&shown) - peak_db(&own))
    }

    /// For how long it is heard above a level. The crossings are linear in decibels.
    pub fn time_above_s(&self, threshold_db: f64) -> f64 {
        let curve: Vec<[f64; 2]> = self.curve(true).collect();
        let above_s = |step: &[[f64; 2]]| {
            let [[from_s, from_db], [to_s, to_db]] = [step[0], step[1]];
            let high_db = from_db.max(to_db);
            let share = match from_db.min(to_db) {
                _ if high_db <= threshold_db => 0.0,
                low_db if low_db > threshold_db => 1.0,
                low_db => (high_db - threshold_db) / (high_db - low_db),
            };
            share * (to_s - from_s).abs()
        };
        curve.windows(2).map(above_s).sum()
    }

    /// The flight's LAE and mean LAmax over all its paths.
    pub fn means_db(histories: &[Self]) -> (f64, f64) {
        let mean = |level: fn(&Self) -> f64| {
            level_db(
                histories
                    .iter()
                    .map(|history| history.weight * energy(level(history)))
                    .sum(),
            )
        };
        (
            mean(|history| history.lae_db),
            mean(|history| history.lamax_db),
        )
    }
}
