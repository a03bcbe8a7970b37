//! The reference engine: one segment at one receiver, literally and in f64.

use super::Site;
use super::source::Source;
use super::terms::{self, SCALED_DISTANCE_M, START_OF_ROLL_REACH_M};
use crate::base::{Xyz, energy, lerp, lerp_squares};
use crate::flight::{Path, Piece, Powered};
use crate::study::{Procedure, Quantity};

/// A receiver this near abeam of a segment's end is alongside, so that rounding does not decide where it is.
pub const ABEAM_M: f64 = 0.01;

/// Where a receiver is, seen along a segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Behind,
    Alongside,
    Ahead,
}

/// One metric of one segment, as the sum that it is.
#[derive(Clone, Copy, Debug)]
pub struct SegmentTerms {
    /// At which the table is read.
    pub distance_m: f64,
    /// β
    pub elevation_deg: f64,
    /// φ
    pub depression_deg: f64,
    pub table_db: f64,
    pub impedance_db: f64,
    /// 0 for LAmax.
    pub duration_db: f64,
    pub installation_db: f64,
    /// It is subtracted.
    pub lateral_db: f64,
    /// 0 for LAmax.
    pub fraction_db: f64,
    pub start_of_roll_db: f64,
    pub reverse_thrust_db: f64,
}

/// All that one segment gives at one receiver.
#[derive(Clone, Copy, Debug)]
pub struct SegmentLevels {
    pub place: Place,
    /// At the segment's point nearest to the receiver.
    pub power: f64,
    pub speed_m_s: f64,
    /// α1 and α2: the segment's ends, in scaled distances from the receiver's foot on its line.
    pub scaled_ends: [f64; 2],
    pub exposure: SegmentTerms,
    pub maximum: SegmentTerms,
}

/// One piece of a path, with what the method needs of the rest.
#[derive(Clone, Copy)]
pub struct Segment<'a> {
    pub piece: &'a Piece,
    pub powered: Powered,
    /// The shares of the landing roll at its ends, where the directive's extra for reverse thrust applies.
    pub reversing: Option<[f64; 2]>,
}

/// The distance and the angles that one metric takes.
#[derive(Clone, Copy)]
struct Sight {
    distance_m: f64,
    aside_m: f64,
    elevation_deg: f64,
    /// φ0, with level wings.
    depression_deg: f64,
}

/// A segment as a receiver sees it.
struct Geometry {
    /// q
    along_m: f64,
    /// Positive to the right of the track.
    aside_m: f64,
    place: Place,
    /// To the endless line.
    perpendicular: Sight,
    /// To the segment's nearest point.
    nearest: Sight,
}

impl Place {
    /// In lower case.
    pub fn label(self) -> &'static str {
        match self {
            Self::Behind => "behind",
            Self::Alongside => "alongside",
            Self::Ahead => "ahead",
        }
    }
}

impl SegmentTerms {
    /// Their sum.
    pub fn level_db(&self) -> f64 {
        self.table_db + self.impedance_db + self.duration_db + self.installation_db
            - self.lateral_db
            + self.fraction_db
            + self.start_of_roll_db
            + self.reverse_thrust_db
    }
}

impl SegmentLevels {
    /// Those of LAE or of LAmax.
    pub fn terms(&self, quantity: Quantity) -> &SegmentTerms {
        match quantity {
            Quantity::Exposure => &self.exposure,
            Quantity::Maximum => &self.maximum,
        }
    }

    /// A path's LAE or LAmax, as energy.
    pub fn path_energy(all: &[Self], quantity: Quantity) -> f64 {
        let energies = all.iter().map(|own| energy(own.terms(quantity).level_db()));
        match quantity {
            Quantity::Exposure => energies.sum(),
            Quantity::Maximum => energies.fold(0.0, f64::max),
        }
    }
}

impl Geometry {
    fn of(piece: &Piece, receiver: Xyz) -> Self {
        let length_m = piece.length_m();
        let offset = receiver - piece.at[0];
        let along_m = offset.dot(piece.direction);
        let aside_m = offset.xy().dot(piece.direction.xy().unit().right());
        let to_foot = piece.direction * along_m - offset;
        let to_nearest = piece.direction * along_m.clamp(0.0, length_m) - offset;
        let angle_deg = |up_m: f64, away_m: f64| {
            if up_m > 0.0 {
                up_m.atan2(away_m).to_degrees()
            } else {
                0.0
            }
        };
        let climb_cosine = piece.direction.xy().length();
        let nearest_deg = angle_deg(to_nearest.z, to_nearest.xy().length());
        let place = match along_m {
            _ if along_m < -ABEAM_M => Place::Behind,
            _ if along_m > length_m + ABEAM_M => Place::Ahead,
            _ => Place::Alongside,
        };
        Self {
            along_m,
            aside_m,
            place,
            perpendicular: Sight {
                distance_m: to_foot.length(),
                aside_m: aside_m.abs(),
                // Alongside, this is βp.
                elevation_deg: angle_deg(to_nearest.z / climb_cosine, aside_m.abs()),
                depression_deg: angle_deg(to_foot.z / climb_cosine, aside_m.abs()),
            },
            nearest: Sight {
                distance_m: to_nearest.length(),
                aside_m: to_nearest.xy().length(),
                elevation_deg: nearest_deg,
                depression_deg: nearest_deg,
            },
        }
    }
}

impl<'a> Segment<'a> {
    /// Those of a path that was flown by Doc 29.
    pub fn all_of(path: &'a Path, site: &Site) -> Vec<Self> {
        let powered = |piece: &Piece| piece.powered.expect("Doc 29 flies its own paths");
        let is_landing = |piece: &Piece| {
            powered(piece).is_roll && powered(piece).procedure == Procedure::Approach
        };
        let mut landing = path.pieces.iter().filter(|piece| is_landing(piece));
        let from_m = landing.clone().next().map_or(0.0, |piece| piece.s_m[0]);
        let to_m = landing.next_back().map_or(0.0, |piece| piece.s_m[1]);
        let segment = |piece: &'a Piece| Self {
            piece,
            powered: powered(piece),
            reversing: (site.reverse_thrust && is_landing(piece))
                .then(|| piece.s_m.map(|s_m| (s_m - from_m) / (to_m - from_m))),
        };
        path.pieces.iter().map(segment).collect()
    }

    /// Where a receiver is beyond the roll, if this is a part of one.
    pub fn beyond_roll(&self) -> Option<Place> {
        match self.powered.procedure {
            _ if !self.powered.is_roll => None,
            Procedure::Approach => Some(Place::Ahead),
            _ => Some(Place::Behind),
        }
    }

    /// At its ends. A roll counts with its mean speed throughout.
    pub fn speeds_m_s(&self) -> [f64; 2] {
        let [from, to] = self.piece.speed_m_s;
        // A profile can start at rest in the air, where the exposure would be endless.
        if self.powered.is_roll || from.min(to) < 1.0 {
            [(from + to) / 2.0; 2]
        } else {
            [from, to]
        }
    }

    /// At its ends, as the site's options take it.
    pub fn bank_deg(&self, site: &Site) -> [f64; 2] {
        if site.bank {
            self.powered.bank_deg
        } else {
            [0.0; 2]
        }
    }

    /// Both metrics at a receiver.
    pub fn levels(&self, source: &Source, site: &Site, receiver: Xyz) -> SegmentLevels {
        let length_m = self.piece.length_m();
        let geometry = Geometry::of(self.piece, receiver);
        let fraction = (geometry.along_m / length_m).clamp(0.0, 1.0);
        let power = lerp_squares(self.powered.power[0], self.powered.power[1], fraction);
        let [from_m_s, to_m_s] = self.speeds_m_s();
        let speed_m_s = lerp_squares(from_m_s, to_m_s, fraction);
        let [from_deg, to_deg] = self.bank_deg(site);
        let bank_deg = lerp(from_deg, to_deg, fraction) * geometry.aside_m.signum();

        let is_beyond_roll = self.beyond_roll() == Some(geometry.place);
        let mut start_of_roll_db = 0.0;
        if is_beyond_roll && geometry.place == Place::Behind {
            let psi_deg = geometry.aside_m.abs().atan2(geometry.along_m).to_degrees();
            let fading = (START_OF_ROLL_REACH_M / geometry.nearest.distance_m).min(1.0);
            start_of_roll_db = terms::start_of_roll_db(source.engine, psi_deg) * fading;
        }
        let impedance_db = site.impedance_db(receiver.z);
        let maxima = source.lamax.at_power(power);
        let maximum_in = |sight: Sight| {
            let depression_deg = (sight.depression_deg - bank_deg).max(0.0);
            SegmentTerms {
                distance_m: sight.distance_m,
                elevation_deg: sight.elevation_deg,
                depression_deg,
                table_db: maxima.level_db(sight.distance_m),
                impedance_db,
                duration_db: 0.0,
                installation_db: terms::installation_db(source.mounting, depression_deg),
                lateral_db: terms::lateral_attenuation_db(sight.elevation_deg, sight.aside_m),
                fraction_db: 0.0,
                start_of_roll_db,
                reverse_thrust_db: self.reversing.map_or(0.0, |[from, to]| {
                    terms::reverse_thrust_db(lerp(from, to, fraction))
                }),
            }
        };

        let passing = maximum_in(if is_beyond_roll {
            geometry.nearest
        } else {
            geometry.perpendicular
        });
        let table_db = source.sel.at_power(power).level_db(passing.distance_m);
        let scaled_m = SCALED_DISTANCE_M * energy(table_db - passing.table_db);
        let start_m = if is_beyond_roll {
            0.0
        } else {
            -geometry.along_m
        };
        let scaled_ends = [start_m / scaled_m, (start_m + length_m) / scaled_m];
        SegmentLevels {
            place: geometry.place,
            power,
            speed_m_s,
            scaled_ends,
            exposure: SegmentTerms {
                table_db,
                duration_db: terms::duration_db(speed_m_s),
                fraction_db: terms::finite_segment_db(scaled_ends[0], scaled_ends[1]),
                ..passing
            },
            maximum: maximum_in(if geometry.place == Place::Alongside {
                geometry.perpendicular
            } else {
                geometry.nearest
            }),
        }
    }
}
