//! A path: straight pieces, each flown with uniform acceleration in one state.

use super::GRAVITY_M_S2;
use crate::base::{Result, Xyz, ensure, lerp, lerp_squares};
use crate::study::{Procedure, ProfilePoint, RoutePoint, Setting, State};

/// One way through the air, with its share of a combination's flights.
#[derive(Clone, Debug)]
pub struct Path {
    pub pieces: Vec<Piece>,
    /// The share of the flights; a flight's paths sum to 1.
    pub weight: f64,
    pub sd_multiple: f64,
    pub profile_index: usize,
}

/// Each pair holds the value at the start and at the end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Piece {
    pub at: [Xyz; 2],
    pub s_m: [f64; 2],
    pub speed_m_s: [f64; 2],
    pub start_s: f64,
    pub duration_s: f64,
    pub state: State,
    pub setting: Option<[Setting; 2]>,
    /// 0 with wings level.
    pub turn_radius_m: f64,
    /// The unit vector of the chord.
    pub direction: Xyz,
    /// For a segment of Doc 29.
    pub powered: Option<Powered>,
}

/// What Doc 29 knows of a piece beside its motion.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Powered {
    /// In the unit of the aircraft's noise tables. Its square is linear along the piece.
    pub power: [f64; 2],
    /// Positive with the right wing down, and linear along the piece.
    pub bank_deg: [f64; 2],
    pub procedure: Procedure,
    /// Whether the piece lies on the runway.
    pub is_roll: bool,
}

/// The aircraft at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Instant {
    pub time_s: f64,
    pub s_m: f64,
    pub at: Xyz,
    pub direction: Xyz,
    pub speed_m_s: f64,
    /// Positive with the right wing down.
    pub bank_deg: f64,
    pub state: State,
    pub setting: Option<Setting>,
    pub power: Option<f64>,
}

impl Instant {
    /// The speed through the air, which is what a source feels.
    pub fn airspeed_m_s(&self) -> f64 {
        (self.speed_m_s + self.setting.map_or(0.0, |setting| setting.headwind_m_s)).max(0.0)
    }

    /// The aircraft's axes toward its right wing and its belly.
    pub fn right_and_down(&self) -> (Xyz, Xyz) {
        let level = self.direction.xy().right().unit().with_z(0.0);
        let right = if level.length() > 0.0 {
            level
        } else {
            Xyz::new(1.0, 0.0, 0.0)
        };
        let down = self.direction.cross(right);
        let (sin, cos) = self.bank_deg.to_radians().sin_cos();
        (right * cos + down * sin, down * cos - right * sin)
    }
}

impl Piece {
    /// Level and at a constant speed, along the x axis.
    pub fn overflight(
        half_length_m: f64,
        height_m: f64,
        speed_m_s: f64,
        state: State,
        setting: Option<Setting>,
    ) -> Self {
        let s_m = [-half_length_m, half_length_m];
        Self {
            at: s_m.map(|x| Xyz::new(x, 0.0, height_m)),
            s_m,
            speed_m_s: [speed_m_s; 2],
            start_s: -half_length_m / speed_m_s,
            duration_s: 2.0 * half_length_m / speed_m_s,
            state,
            setting: setting.map(|setting| [setting; 2]),
            turn_radius_m: 0.0,
            direction: Xyz::new(1.0, 0.0, 0.0),
            powered: None,
        }
    }

    pub fn length_m(&self) -> f64 {
        self.at[0].distance(self.at[1])
    }

    pub fn speed_at(&self, way: f64) -> f64 {
        lerp_squares(self.speed_m_s[0], self.speed_m_s[1], way)
    }

    /// The share of the way covered after a share of the time.
    pub fn way_after(&self, time: f64) -> f64 {
        let [v0, v1] = self.speed_m_s;
        time * (v0 + lerp(v0, v1, time)) / (v0 + v1)
    }

    /// The share of the time spent on a share of the way.
    pub fn time_for(&self, way: f64) -> f64 {
        let [v0, v1] = self.speed_m_s;
        if way <= 0.0 {
            0.0
        } else {
            way * (v0 + v1) / (v0 + self.speed_at(way))
        }
    }

    /// The aircraft after a share of the way.
    pub fn instant(&self, way: f64) -> Instant {
        let speed_m_s = self.speed_at(way);
        let bank_deg = if let Some(Powered { bank_deg, .. }) = self.powered {
            lerp(bank_deg[0], bank_deg[1], way)
        } else if self.turn_radius_m == 0.0 {
            0.0
        } else {
            (speed_m_s * speed_m_s / (GRAVITY_M_S2 * self.turn_radius_m))
                .atan()
                .to_degrees()
        };
        Instant {
            time_s: self.start_s + self.duration_s * self.time_for(way),
            s_m: lerp(self.s_m[0], self.s_m[1], way),
            at: self.at[0].lerp(self.at[1], way),
            direction: self.direction,
            speed_m_s,
            bank_deg,
            state: self.state,
            setting: self.setting.map(|[a, b]| a.towards(b, way)),
            power: self
                .powered
                .map(|Powered { power, .. }| lerp_squares(power[0], power[1], way)),
        }
    }

    /// All that the sound depends on.
    pub(super) fn numbers(&self) -> impl Iterator<Item = f64> + use<> {
        let [a, b] = self.at;
        let setting = self.setting.map(|[a, b]| {
            [
                a.n1_percent,
                b.n1_percent,
                a.headwind_m_s,
                b.headwind_m_s,
                a.flaps.as_number(),
                f64::from(a.gear_down),
            ]
        });
        let own = [
            a.x,
            a.y,
            a.z,
            b.x,
            b.y,
            b.z,
            self.speed_m_s[0],
            self.speed_m_s[1],
            self.duration_s,
            f64::from(self.state.0),
            self.turn_radius_m,
        ];
        let powered = self.powered.map(
            |Powered {
                 power,
                 bank_deg,
                 procedure,
                 ..
             }| {
                [
                    power[0],
                    power[1],
                    bank_deg[0],
                    bank_deg[1],
                    f64::from(procedure as u8),
                ]
            },
        );
        own.into_iter()
            .chain(setting.into_iter().flatten())
            .chain(powered.into_iter().flatten())
    }
}

impl super::Flight {
    /// One that was recorded, and so has one path and no cap.
    pub fn of_path(path: Path) -> Self {
        Self {
            paths: vec![path],
            warnings: Vec::new(),
            held_by: Vec::new(),
        }
    }

    /// With all of its flights on one of its paths.
    pub fn along(&self, path: usize) -> Self {
        Self {
            paths: vec![Path::alone(self.paths[path].pieces.clone())],
            warnings: self.warnings.clone(),
            held_by: self.held_by.clone(),
        }
    }
}

impl Path {
    /// The only path of its flight.
    pub fn alone(pieces: Vec<Piece>) -> Self {
        Self {
            pieces,
            weight: 1.0,
            sd_multiple: 0.0,
            profile_index: 0,
        }
    }

    /// The aircraft at a time; before the start and after the end, there.
    pub fn at_time(&self, time_s: f64) -> Instant {
        let piece = &self.pieces[self
            .pieces
            .partition_point(|piece| piece.start_s <= time_s)
            .saturating_sub(1)];
        piece
            .instant(piece.way_after(((time_s - piece.start_s) / piece.duration_s).clamp(0.0, 1.0)))
    }

    /// The aircraft at this S.
    pub fn at_distance(&self, s_m: f64) -> Instant {
        let piece = &self.pieces[self
            .pieces
            .partition_point(|piece| piece.s_m[0] <= s_m)
            .saturating_sub(1)];
        piece.instant(
            ((s_m - piece.s_m[0]) / (piece.s_m[1] - piece.s_m[0]).max(1e-9)).clamp(0.0, 1.0),
        )
    }

    /// The start of every piece, and the end of the last.
    pub fn corners(&self) -> impl Iterator<Item = Instant> {
        self.pieces
            .iter()
            .map(|piece| piece.instant(0.0))
            .chain(self.pieces.last().map(|piece| piece.instant(1.0)))
    }
}

/// Cuts the flight at every route point and every profile point. The profile must cover the line.
pub fn pieces(
    line: &[RoutePoint],
    points: &[ProfilePoint],
    resolve: impl Fn(State) -> Result<State>,
) -> Result<Vec<Piece>> {
    let mut pieces = Vec::new();
    let mut time_s = 0.0;
    let end_m = line[line.len() - 1].s_m;
    for pair in points.windows(2) {
        let a = pair[0];
        let b = pair[1];
        let vertical = a.s_m == b.s_m;
        let first = line
            .partition_point(|point| point.s_m <= a.s_m)
            .clamp(1, line.len() - 1)
            - 1;
        for step in line[first..]
            .windows(2)
            .take_while(|step| step[0].s_m <= b.s_m)
            .take(if vertical { 1 } else { usize::MAX })
        {
            let s_m = [a.s_m.max(step[0].s_m), b.s_m.min(step[1].s_m)];
            let step_m = step[1].s_m - step[0].s_m;
            let ends = if vertical {
                [a, b]
            } else {
                s_m.map(|s| a.towards(b, (s - a.s_m) / (b.s_m - a.s_m)))
            };
            let way_m = (s_m[1] - s_m[0]).hypot(ends[1].height_m - ends[0].height_m);
            if s_m[1] < s_m[0] || s_m[0] > end_m || way_m < 1e-6 {
                continue;
            }
            let speed_m_s = ends.map(|end| end.speed_m_s);
            ensure!(
                speed_m_s[0] + speed_m_s[1] > 0.0,
                "the speed is 0 from {:.0} to {:.0} m, so the flight never gets there",
                s_m[0],
                s_m[1]
            );
            let at = [0, 1].map(|n| {
                step[0]
                    .at
                    .lerp(step[1].at, (s_m[n] - step[0].s_m) / step_m.max(1e-9))
                    .with_z(ends[n].height_m)
            });
            let piece = Piece {
                at,
                s_m,
                speed_m_s,
                start_s: time_s,
                duration_s: 2.0 * way_m / (speed_m_s[0] + speed_m_s[1]),
                state: resolve(a.state)?,
                setting: ends[0].setting.zip(ends[1].setting).map(Into::into),
                turn_radius_m: if step_m > step[1].radius_m.abs() / 2.0 {
                    0.0
                } else {
                    step[1].radius_m
                },
                direction: (at[1] - at[0]).unit(),
                powered: None,
            };
            time_s += piece.duration_s;
            pieces.push(piece);
        }
    }
    ensure!(!pieces.is_empty(), "the flight has no length");
    Ok(pieces)
}
