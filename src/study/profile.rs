//! Height, speed and flight state over the distance flown.

use super::anp::{AnpOrigin, Steps};
use super::label::serde_as_text;
use super::{Id, Procedure};
use crate::base::{Problem, Result, ensure, lerp, lerp_squares};
use serde::{Deserialize, Serialize};

const STEEPEST_RUNWAY: f64 = 0.03;

/// How a flight climbs or descends, whatever route it takes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Profile {
    pub id: Id<Self>,
    pub name: String,
    pub description: String,
    pub procedure: Procedure,
    /// Above the runway while rolling; the points' heights include it.
    pub source_height_m: f64,
    pub landing_roll_m: f64,
    /// A recorded flight: its heights are above the ARP wherever the runway lies.
    pub recorded: bool,
    pub points: Vec<ProfilePoint>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub anp: Option<AnpOrigin>,
}

/// One corner of a profile.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ProfilePoint {
    /// From the start of roll; on an approach from touchdown, and so negative.
    pub s_m: f64,
    pub height_m: f64,
    pub speed_m_s: f64,
    /// Holds for the segment after the point.
    pub state: State,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub setting: Option<Setting>,
    /// What Doc 29 needs, in the unit of the aircraft's noise tables. Its square is linear between points.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub power: Option<f64>,
}

/// What partial and tabulated sources need. N1 is linear between points; flaps and gear hold.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setting {
    pub n1_percent: f64,
    pub flaps: Flaps,
    pub gear_down: bool,
    /// The airspeed less the speed over the ground. It is linear between points, and only the source feels it.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub headwind_m_s: f64,
}

fn is_zero(value: &f64) -> bool {
    *value == 0.0
}

impl Setting {
    /// In still air.
    pub fn new(n1_percent: f64, flaps: Flaps, gear_down: bool) -> Self {
        Self {
            n1_percent,
            flaps,
            gear_down,
            headwind_m_s: 0.0,
        }
    }

    /// The setting `fraction` of the way to `next`.
    pub fn towards(self, next: Self, fraction: f64) -> Self {
        Self {
            n1_percent: lerp(self.n1_percent, next.n1_percent, fraction),
            headwind_m_s: lerp(self.headwind_m_s, next.headwind_m_s, fraction),
            ..self
        }
    }
}

/// A flap code of up to four letters or digits, such as `A2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Flaps([u8; 4]);
serde_as_text!(Flaps);

impl Flaps {
    pub const CLEAN: Self = Self(*b"A0  ");

    /// For hashes, and with no meaning as a number.
    pub fn as_number(self) -> f64 {
        f64::from(u32::from_le_bytes(self.0))
    }
}

impl std::str::FromStr for Flaps {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self> {
        let is_code = (1..=4).contains(&text.len())
            && text
                .bytes()
                .all(|c| c.is_ascii_alphanumeric() || b"+.".contains(&c));
        ensure!(
            is_code,
            "a flap code is up to four letters or digits, such as A2, not {text:?}"
        );
        let mut code = *b"    ";
        code[..text.len()].copy_from_slice(text.to_ascii_uppercase().as_bytes());
        Ok(Self(code))
    }
}

impl std::fmt::Display for Flaps {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(String::from_utf8_lossy(&self.0).trim_end())
    }
}

/// SANC-DB's code OP: the tens are the phase, the units the power.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(transparent)]
pub struct State(pub u8);

impl State {
    pub const TAKE_OFF: Self = Self(10);
    pub const INITIAL_CLIMB: Self = Self(20);
    pub const CLIMB: Self = Self(30);
    pub const CRUISE: Self = Self(40);
    pub const FINAL_APPROACH: Self = Self(60);
    pub const LANDING: Self = Self(70);

    /// The phase's standard state.
    pub fn phase(self) -> Self {
        Self(self.0 / 10 * 10)
    }

    pub fn label(self) -> &'static str {
        let phases = [
            "take-off",
            "initial climb",
            "continuous climb",
            "cruise",
            "initial approach",
            "final approach",
            "landing",
        ];
        phases
            .get(usize::from(self.0 / 10).wrapping_sub(1))
            .unwrap_or(&"ground operation")
    }

    /// The state that sonAIR's tables 1 and 2 give a segment by its height above the runway.
    pub fn by_height(height_m: f64, landing: bool) -> Self {
        match height_m {
            ..0.5 => {
                if landing {
                    Self::LANDING
                } else {
                    Self::TAKE_OFF
                }
            }
            2499.5.. => Self::CRUISE,
            _ if landing => Self::FINAL_APPROACH,
            ..500.0 => Self::INITIAL_CLIMB,
            _ => Self::CLIMB,
        }
    }
}

impl std::fmt::Display for State {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl ProfilePoint {
    pub fn new(s_m: f64, height_m: f64, speed_m_s: f64, state: State) -> Self {
        Self {
            s_m,
            height_m,
            speed_m_s,
            state,
            setting: None,
            power: None,
        }
    }

    /// The point `fraction` of the way to `next`. Height and the squares of speed and power are linear in S.
    pub fn towards(self, next: Self, fraction: f64) -> Self {
        Self {
            s_m: lerp(self.s_m, next.s_m, fraction),
            height_m: lerp(self.height_m, next.height_m, fraction),
            speed_m_s: lerp_squares(self.speed_m_s, next.speed_m_s, fraction),
            power: self
                .power
                .map(|own| lerp_squares(own, next.power.unwrap_or(own), fraction)),
            state: self.state,
            setting: self
                .setting
                .map(|own| own.towards(next.setting.unwrap_or(own), fraction)),
        }
    }

    /// The point at `s_m` among ascending points; beyond the ends it goes on level.
    pub fn at(points: &[Self], s_m: f64) -> Self {
        let before = points
            .partition_point(|point| point.s_m <= s_m)
            .saturating_sub(1);
        let point = match points.get(before + 1) {
            Some(next) if s_m > points[before].s_m => points[before].towards(
                *next,
                (s_m - points[before].s_m) / (next.s_m - points[before].s_m),
            ),
            _ => points[before],
        };
        Self { s_m, ..point }
    }

    /// Whether this point may follow `previous`.
    pub fn check(&self, previous: Option<&Self>) -> Result<()> {
        ensure!(
            self.s_m.abs() <= 2e6,
            "a distance of {} m is past the limit of 2000 km",
            self.s_m
        );
        ensure!(
            (-5000.0..=30_000.0).contains(&self.height_m),
            "the height must lie between −5000 and 30 000 m, not {}",
            self.height_m
        );
        ensure!(
            (0.0..=1000.0).contains(&self.speed_m_s),
            "the speed must lie between 0 and 1000 m/s, not {}",
            self.speed_m_s
        );
        ensure!(
            (10..100).contains(&self.state.0),
            "{} is no flight state: those run from 10 to 99",
            self.state
        );
        ensure!(
            self.setting
                .is_none_or(|setting| (0.0..=130.0).contains(&setting.n1_percent)),
            "N1 must lie between 0 and 130 %"
        );
        ensure!(
            self.setting
                .is_none_or(|setting| setting.headwind_m_s.abs() <= 1000.0),
            "the headwind is beyond any on earth"
        );
        ensure!(
            self.power.is_none_or(|power| (0.0..1e7).contains(&power)),
            "a power must be 0 or more"
        );
        let Some(previous) = previous else {
            return Ok(());
        };
        ensure!(
            self.s_m >= previous.s_m,
            "S runs backwards, from {} to {} m",
            previous.s_m,
            self.s_m
        );
        let repeated = self.s_m == previous.s_m && self.height_m == previous.height_m;
        ensure!(
            repeated || self.speed_m_s + previous.speed_m_s > 1e-3,
            "the speed is 0 at both {} and {} m, so the flight never gets there",
            previous.s_m,
            self.s_m
        );
        Ok(())
    }
}

impl Profile {
    /// The steps that its points follow from, if it has any.
    pub fn steps(&self) -> Option<&Steps> {
        self.anp.as_ref()?.steps.as_ref()
    }

    /// The same points, which no longer follow from steps and can be edited one by one.
    pub fn as_points(&self) -> Self {
        let anp = self.anp.clone().map(|origin| AnpOrigin {
            steps: None,
            ..origin
        });
        Self {
            anp,
            ..self.clone()
        }
    }

    /// Where the wheels leave the runway: the last point before the first climb.
    pub fn lift_off_s_m(&self) -> f64 {
        let climb = self
            .points
            .windows(2)
            .find(|pair| pair[1].height_m > pair[0].height_m);
        climb.map_or(self.points[0].s_m, |pair| pair[0].s_m)
    }

    /// Where the wheels meet the runway: 0 on an approach, else the end of the last descent.
    pub fn touchdown_s_m(&self) -> f64 {
        if self.procedure == Procedure::Approach {
            return 0.0;
        }
        // A landing roll down a sloping runway is no descent.
        let last = self.points[self.points.len() - 1];
        let starts_roll = |point: &ProfilePoint| {
            point.state.phase() == State::LANDING
                && (last.s_m - point.s_m - self.landing_roll_m).abs() < 0.05
                && point.height_m - last.height_m < STEEPEST_RUNWAY * self.landing_roll_m
        };
        let flown = self
            .points
            .iter()
            .position(starts_roll)
            .map_or(&self.points[..], |n| &self.points[..=n]);
        let descent = flown
            .windows(2)
            .rfind(|pair| pair[1].height_m < pair[0].height_m);
        descent.map_or(self.points[self.points.len() - 1].s_m, |pair| pair[1].s_m)
    }

    /// Gives each segment its state by its mean height above the runway.
    pub fn assign_states_by_height(&mut self) {
        let runway_m = self.source_height_m;
        let top = self
            .points
            .iter()
            .map(|point| point.height_m)
            .fold(f64::NEG_INFINITY, f64::max);
        let descent_from = self
            .points
            .iter()
            .rposition(|point| point.height_m == top)
            .unwrap_or(0);
        for n in 0..self.points.len() {
            let next = self.points[(n + 1).min(self.points.len() - 1)];
            let landing = self.procedure == Procedure::Approach
                || (self.procedure == Procedure::Circuit && n >= descent_from);
            self.points[n].state = State::by_height(
                (self.points[n].height_m + next.height_m) / 2.0 - runway_m,
                landing,
            );
        }
    }

    /// The same flight with its heights above the runway times `factor`.
    pub fn scaled(&self, name: String, factor: f64) -> Self {
        let scale = |p: &ProfilePoint| ProfilePoint {
            height_m: lerp(self.source_height_m, p.height_m, factor),
            ..*p
        };
        let description = format!("{} at {:.0} % of its height", self.name, factor * 100.0);
        Self {
            name,
            description,
            points: self.points.iter().map(scale).collect(),
            ..self.as_points()
        }
    }

    /// Whether it could be flown.
    pub fn check(&self) -> Result<()> {
        ensure!(
            (2..=20_000).contains(&self.points.len()),
            "a profile has between 2 and 20 000 points"
        );
        ensure!(
            (0.0..=100.0).contains(&self.source_height_m),
            "the source height SH must lie between 0 and 100 m"
        );
        ensure!(
            (0.0..=20_000.0).contains(&self.landing_roll_m),
            "the landing roll LRD must lie between 0 and 20 km"
        );
        for (n, point) in self.points.iter().enumerate() {
            point.check(self.points[..n].last())?;
        }
        let with_setting = self
            .points
            .iter()
            .filter(|point| point.setting.is_some())
            .count();
        ensure!(
            with_setting == 0 || with_setting == self.points.len(),
            "N1, flaps and gear must be given at all points or at none"
        );
        ensure!(
            self.points
                .iter()
                .all(|point| point.power.is_some() == self.points[0].power.is_some()),
            "the power must be given at all points or at none"
        );
        if let Some(origin) = &self.anp {
            origin.check(self.procedure)?;
        }
        ensure!(
            self.procedure != Procedure::Approach || self.points[0].s_m < 0.0,
            "an approach counts its distance from touchdown, so it starts at a negative S"
        );
        Ok(())
    }
}
