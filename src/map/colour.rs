//! Colours, and the scales of levels.

use super::Theme;

use crate::base::{Result, ensure, grouped, interpolate, lerp, trimmed};
use crate::grid::{Grid, MetricKind};
use serde::{Deserialize, Serialize};

/// Red, green, blue and opacity, not premultiplied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Colour(pub [u8; 4]);

impl Colour {
    pub const fn hex(rgb: u32) -> Self {
        Self([(rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8, 255])
    }

    pub fn faded(self, opacity: f32) -> Self {
        let [r, g, b, a] = self.0;
        Self([r, g, b, (f32::from(a) * opacity).round() as u8])
    }

    /// The colour `share` of the way to another.
    pub fn mixed(self, other: Self, share: f64) -> Self {
        let channel = |n: usize| lerp(self.0[n].into(), other.0[n].into(), share).round() as u8;
        Self(std::array::from_fn(channel))
    }

    /// As it looks when laid over `below`.
    pub fn over(self, below: Self) -> Self {
        let own = f64::from(self.0[3]) / 255.0;
        let opacity = own + (1.0 - own) * f64::from(below.0[3]) / 255.0;
        let [r, g, b, _] = below.mixed(self, own / opacity.max(1e-9)).0;
        Self([r, g, b, (255.0 * opacity).round() as u8])
    }

    /// From 0 for black to 1 for white, with the weights of ITU-R BT.709.
    pub fn luma(self) -> f64 {
        let [r, g, b, _] = self.0.map(f64::from);
        (0.2126 * r + 0.7152 * g + 0.0722 * b) / 255.0
    }

    fn along(ramp: &[(f64, u32)], x: f64) -> Self {
        let channel = |n: usize| {
            interpolate(
                &ramp
                    .iter()
                    .map(|(at, rgb)| (*at, f64::from(Self::hex(*rgb).0[n])))
                    .collect::<Vec<_>>(),
                x,
            )
            .round() as u8
        };
        Self(std::array::from_fn(channel))
    }
}

/// Okabe and Ito's colours, which stay apart under colour blindness, and then darker kin.
pub fn series_colour(n: usize) -> Colour {
    const SERIES: [u32; 12] = [
        0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x7a5195, 0x8c6d31, 0x99a100,
        0x1b5e5a, 0xa31c44, 0x7f7f7f,
    ];
    Colour::hex(SERIES[n % SERIES.len()])
}

impl Theme {
    /// For the ground under a scale. On a map of differences, blue water would read as quieter.
    pub fn under(self, scale: Option<&Scale>) -> Self {
        let is_diverging = scale.is_some_and(|scale| scale.kind == ScaleKind::Diverging);
        Self {
            water: if is_diverging {
                self.land.mixed(self.faint, 0.15)
            } else {
                self.water
            },
            ..self
        }
    }
}

/// Darker with every step, so that the order shows without any sense of hue.
const LEVEL_RAMP: [(f64, u32); 14] = [
    (30.0, 0xeef5e3),
    (35.0, 0xe9f1cb),
    (40.0, 0xf0eeb0),
    (45.0, 0xf8e48f),
    (50.0, 0xfbcd6b),
    (55.0, 0xf9ae55),
    (60.0, 0xf38b4a),
    (65.0, 0xe5664b),
    (70.0, 0xcc4658),
    (75.0, 0xa83267),
    (80.0, 0x84286f),
    (85.0, 0x60216f),
    (95.0, 0x331a5c),
    (110.0, 0x120f30),
];
const COOL_RAMP: [(f64, u32); 6] = [
    (30.0, 0xf2f9e8),
    (45.0, 0xcdebc5),
    (55.0, 0x7fcdc0),
    (65.0, 0x3c9dc8),
    (75.0, 0x1c5ba6),
    (110.0, 0x081d4a),
];
const VIOLET_RAMP: [(f64, u32); 4] = [
    (35.0, 0xe4e1f3),
    (55.0, 0xa79bd3),
    (70.0, 0x7456b0),
    (90.0, 0x32126b),
];
const GREY_RAMP: [(f64, u32); 3] = [(30.0, 0xf4f4f4), (45.0, 0xdadada), (90.0, 0x202020)];
const DIVERGING_RAMP: [(f64, u32); 7] = [
    (-1.0, 0x17498c),
    (-0.6, 0x4a8fc4),
    (-0.2, 0xbfdbeb),
    (0.0, 0xf7f7f7),
    (0.2, 0xfbd5bd),
    (0.6, 0xdd7055),
    (1.0, 0x97122a),
];

/// The colours that ISO 1996-2 of 1987 names, from light green to dark blue.
const ISO_STEPS: [(f64, u32); 11] = [
    (30.0, 0xbfe3a0),
    (35.0, 0x3fa34d),
    (40.0, 0x17603a),
    (45.0, 0xf5e02a),
    (50.0, 0xb98a2e),
    (55.0, 0xf58220),
    (60.0, 0xe0392b),
    (65.0, 0x9c1530),
    (70.0, 0x97408f),
    (75.0, 0x2765b0),
    (80.0, 0x14305f),
];

/// The colours of a scale that rises from its first level. Isophon's own get darker with every step.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Ramp {
    #[default]
    Warm,
    Cool,
    /// Kept for people, so that they are not taken for noise.
    Violet,
    Grey,
    /// A palette: each colour holds from its level up to the next. The levels ascend.
    Steps(std::sync::Arc<[(f64, u32)]>),
}

impl Ramp {
    /// Those that noise can have, with their names.
    pub fn for_noise() -> [(Self, &'static str); 4] {
        [
            (Self::Warm, "Yellow to purple"),
            (Self::Cool, "Green to blue"),
            (Self::Grey, "Grey"),
            (Self::Steps(ISO_STEPS.into()), "As in ISO 1996-2 of 1987"),
        ]
    }

    /// A user's palette.
    pub fn read(path: &std::path::Path) -> Result<Self> {
        let steps = crate::formats::file::parse(path, crate::formats::palette::read)?;
        let step = |own: &crate::formats::palette::Step| {
            (
                own.from_db,
                u32::from_be_bytes([0, own.rgb[0], own.rgb[1], own.rgb[2]]),
            )
        };
        Ok(Self::Steps(steps.iter().map(step).collect()))
    }

    fn at(&self, level_db: f64) -> Colour {
        let knots: &[(f64, u32)] = match self {
            Self::Steps(steps) => {
                let reached = steps.partition_point(|(from_db, _)| *from_db <= level_db);
                return Colour::hex(steps[reached.saturating_sub(1)].1);
            }
            Self::Warm => &LEVEL_RAMP,
            Self::Cool => &COOL_RAMP,
            Self::Violet => &VIOLET_RAMP,
            Self::Grey => &GREY_RAMP,
        };
        Colour::along(knots, level_db)
    }
}

/// What a scale's colours stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScaleKind {
    /// Each level has its own colour, whatever else is shown.
    Decibels,
    /// Centred on zero.
    Diverging,
    /// Counts and heights: the colours span the levels.
    Ranked,
}

/// The levels of a map's contours, and the colours between them.
#[derive(Clone, Debug, PartialEq)]
pub struct Scale {
    /// Ascending.
    pub levels: Vec<f64>,
    pub kind: ScaleKind,
    /// A diverging scale has colours of its own.
    pub ramp: Ramp,
}

/// 1, 2 and 5 times the powers of ten, ascending.
pub fn round_numbers() -> impl DoubleEndedIterator<Item = f64> {
    (-6..12).flat_map(|power| {
        [1, 2, 5].map(|digit| format!("{digit}e{power}").parse().expect("a number"))
    })
}

impl Scale {
    pub const MAX_LEVELS: usize = 60;

    pub fn new(mut levels: Vec<f64>, kind: ScaleKind) -> Result<Self> {
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        ensure!(
            (1..=Self::MAX_LEVELS).contains(&levels.len())
                && levels.iter().all(|level| level.is_finite()),
            "give between 1 and {} levels",
            Self::MAX_LEVELS
        );
        Ok(Self::of(levels, kind))
    }

    fn of(levels: Vec<f64>, kind: ScaleKind) -> Self {
        Self {
            levels,
            kind,
            ramp: Ramp::default(),
        }
    }

    /// Four round steps each way, the last at or below `largest`.
    pub fn diverging(largest: f64) -> Self {
        let steps: Vec<f64> = round_numbers()
            .rev()
            .skip_while(|step| *step > largest.max(0.2))
            .take(4)
            .collect();
        let below = steps.iter().map(|step| -step);
        let above = steps.iter().rev().copied();
        Self::of(below.chain(above).collect(), ScaleKind::Diverging)
    }

    /// For numbers from 0 up to `largest`.
    pub fn counts(largest: f64) -> Self {
        let mut levels: Vec<f64> = round_numbers()
            .rev()
            .skip_while(|step| *step > largest.max(1e-3))
            .take(7)
            .collect();
        levels.reverse();
        Self::of(levels, ScaleKind::Ranked)
    }

    /// The levels that suit a grid's metric and range.
    pub fn fitting(grid: &Grid) -> Self {
        let (low, high) = grid
            .range()
            .map_or((0.0, 0.0), |(low, high)| (f64::from(low), f64::from(high)));
        let metric = &grid.info.metric;
        if grid.info.is_difference() {
            // A few nodes on the runway should not wash out the rest.
            let mut sizes: Vec<f64> = grid
                .values
                .iter()
                .step_by(grid.values.len() / 50_000 + 1)
                .filter(|value| value.is_finite())
                .map(|value| f64::from(value.abs()))
                .collect();
            sizes.sort_by(f64::total_cmp);
            return Self::diverging(if sizes.is_empty() {
                1.0
            } else {
                crate::base::quantile(&sizes, 0.998)
            });
        }
        if metric.counts_events() {
            return Self::counts(high);
        }
        if metric.is_in_decibels() || (low > -20.0 && (40.0..150.0).contains(&high)) {
            let usual_db: f64 = match metric.kind() {
                MetricKind::Exposure => 65.0,
                MetricKind::Maximum => 55.0,
                // The night's limit values start at 43 dB.
                MetricKind::Equivalent { by_night: true } => 40.0,
                _ => 45.0,
            };
            let first_db = usual_db.min(((high - 15.0) / 5.0).floor() * 5.0).max(0.0);
            let levels = (0..7).map(|step| first_db + 5.0 * f64::from(step));
            return Self::of(levels.collect(), ScaleKind::Decibels);
        }
        let step = if high > low {
            round_numbers()
                .find(|step| (high - low) / step <= 10.0)
                .unwrap_or(1.0)
        } else {
            1.0
        };
        let levels = (0..=10)
            .map(|n| ((low / step).floor() + f64::from(n)) * step)
            .take_while(|level| *level <= high)
            .collect();
        Self::new(levels, ScaleKind::Ranked).unwrap_or(Self::of(vec![low], ScaleKind::Ranked))
    }

    /// Band 0 lies below the first level. None: left clear.
    pub fn colour(&self, band: usize) -> Option<Colour> {
        let below = band.checked_sub(1).map(|n| self.levels[n]);
        let above = self.levels.get(band).copied();
        match self.kind {
            ScaleKind::Decibels => below.map(|level_db| self.ramp.at(level_db)),
            ScaleKind::Ranked => below.map(|_| {
                self.ramp
                    .at(40.0 + 45.0 * (band - 1) as f64 / (self.levels.len().max(2) - 1) as f64)
            }),
            ScaleKind::Diverging => {
                let negative = self.levels.iter().filter(|level| **level < 0.0).count();
                let steps = match (below, above) {
                    (Some(level), _) if level >= 0.0 => (band - negative) as f64,
                    (_, Some(level)) if level <= 0.0 => {
                        band as f64
                            - self.levels.iter().filter(|level| **level <= 0.0).count() as f64
                    }
                    _ => 0.0,
                };
                let colour = Colour::along(
                    &DIVERGING_RAMP,
                    steps / negative.max(self.levels.len() - negative) as f64,
                );
                // Where nothing changes, the map shows through.
                Some(colour.faded(if steps == 0.0 { 0.2 } else { 1.0 }))
            }
        }
    }

    pub fn band_of(&self, value: f64) -> usize {
        self.levels.partition_point(|level| *level <= value)
    }

    pub fn level_label(&self, level: f64) -> String {
        let decimals = trimmed(level, 6)
            .split_once('.')
            .map_or(0, |(_, decimals)| decimals.len());
        format!(
            "{}{}",
            if self.kind == ScaleKind::Diverging && level > 0.0 {
                "+"
            } else {
                ""
            },
            grouped(level, decimals)
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_level_keeps_its_colour_and_louder_is_darker() {
        let scale = |levels: &[f64]| Scale::new(levels.to_vec(), ScaleKind::Decibels).unwrap();
        assert_eq!(
            scale(&[60.0]).colour(1),
            scale(&[45.0, 50.0, 60.0, 90.0]).colour(3)
        );
        for ramp in [Ramp::Warm, Ramp::Cool, Ramp::Violet, Ramp::Grey] {
            let lumas: Vec<f64> = (8..=17)
                .map(|n| ramp.at(5.0 * f64::from(n)).luma())
                .collect();
            assert!(lumas.is_sorted_by(|a, b| a > b), "{ramp:?}");
        }
    }

    #[test]
    fn differences_are_neutral_around_zero() {
        let scale = Scale::diverging(6.0);
        assert_eq!(scale.levels, [-5.0, -2.0, -1.0, -0.5, 0.5, 1.0, 2.0, 5.0]);
        let ends = [
            Colour::hex(0x17498c),
            Colour::hex(0xf7f7f7).faded(0.2),
            Colour::hex(0x97122a),
        ];
        assert_eq!([0, 4, 8].map(|band| scale.colour(band).unwrap()), ends);
    }
}
