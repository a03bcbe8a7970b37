//! A flight's segments with all that does not depend on the receiver.

use super::corrections::{Installation, StartOfRoll};
use super::curve::Curve;
use crate::base::{Xyz, level_db};
use crate::noise::doc29::segment::Segment;
use crate::noise::doc29::terms::SCALED_DISTANCE_M;
use crate::noise::doc29::{Doc29Case, Place};
use crate::study::Quantity;

use crate::noise::doc29::{site::Site, source::Source};

/// Segments of two sub-tracks whose ends lie nearer than this are one.
const SAME_M: f64 = 1e-4;

/// The tables at one power.
pub struct PowerRow {
    pub power: f32,
    /// The metric that is computed.
    pub level: Curve,
    /// One over the scaled distance.
    pub sharpness: Curve,
}

/// One segment, in a frame of its own. Each pair holds the value at its start and at its end.
pub struct PreparedSegment {
    pub start: Xyz,
    /// The unit vector in flight direction.
    pub along: Xyz,
    /// The level one to the right.
    pub aside: Xyz,
    /// The one square to both, toward the belly.
    pub below: Xyz,
    pub length_m: f64,
    /// At its two powers and at each row of the tables between them, in flight order. One if the power is constant.
    pub rows: Vec<PowerRow>,
    pub speed_m_s: [f32; 2],
    pub bank_rad: [f32; 2],
    pub reversing: Option<[f32; 2]>,
    pub beyond_roll: Option<Place>,
    /// The share of the flights that pass along it.
    pub weight: f32,
}

/// One path, as indices of segments.
pub struct PreparedPath {
    pub segments: Vec<usize>,
    pub weight: f32,
}

/// All paths of a flight. Those that run together, as on the runway, share their segments.
pub struct PreparedFlight {
    pub segments: Vec<PreparedSegment>,
    pub paths: Vec<PreparedPath>,
    pub quantity: Quantity,
    pub installation: Option<Installation>,
    pub start_of_roll: StartOfRoll,
}

fn power_rows(source: &Source, quantity: Quantity, [from, to]: [f64; 2]) -> Vec<PowerRow> {
    let scale_db = level_db(SCALED_DISTANCE_M);
    let listed = source
        .sel
        .rows
        .iter()
        .chain(&source.lamax.rows)
        .map(|row| row.power);
    let mut powers: Vec<f64> = listed
        .filter(|power| (from.min(to)..from.max(to)).contains(power))
        .chain([from, to])
        .collect();
    powers.sort_by(|a, b| (a - from).abs().total_cmp(&(b - from).abs()));
    // Powers that f32 cannot tell apart well would make a step of no width.
    powers.dedup_by(|a, b| (*a - *b).abs() <= 1e-5 * b.abs());
    let row = |power: f64| {
        let exposures_db = source.sel.at_power(power).levels_db;
        let maxima_db = source.lamax.at_power(power).levels_db;
        PowerRow {
            power: power as f32,
            level: Curve::through(if quantity == Quantity::Exposure {
                exposures_db
            } else {
                maxima_db
            }),
            sharpness: Curve::through(std::array::from_fn(|n| {
                maxima_db[n] - exposures_db[n] - scale_db
            })),
        }
    };
    powers.into_iter().map(row).collect()
}

fn are_alike(a: &Segment, b: &Segment) -> bool {
    let is_near = |a: [f64; 2], b: [f64; 2]| {
        (0..2).all(|n| (a[n] - b[n]).abs() <= 1e-6 * a[n].abs().max(1.0))
    };
    (0..2).all(|n| a.piece.at[n].distance(b.piece.at[n]) < SAME_M)
        && is_near(a.piece.speed_m_s, b.piece.speed_m_s)
        && is_near(a.powered.power, b.powered.power)
        && is_near(a.powered.bank_deg, b.powered.bank_deg)
        && is_near(
            a.reversing.unwrap_or_default(),
            b.reversing.unwrap_or_default(),
        )
        && a.powered.is_roll == b.powered.is_roll
}

impl PreparedSegment {
    /// With no weight yet.
    pub fn new(source: &Source, site: &Site, quantity: Quantity, segment: &Segment) -> Self {
        let along = segment.piece.direction;
        let aside = along.xy().unit().right().with_z(0.0);
        let singles = |pair: [f64; 2]| pair.map(|value| value as f32);
        Self {
            start: segment.piece.at[0],
            along,
            aside,
            below: along.cross(aside),
            length_m: segment.piece.length_m(),
            rows: power_rows(source, quantity, segment.powered.power),
            speed_m_s: singles(segment.speeds_m_s()),
            bank_rad: singles(segment.bank_deg(site).map(f64::to_radians)),
            reversing: segment.reversing.map(singles),
            beyond_roll: segment.beyond_roll(),
            weight: 0.0,
        }
    }
}

impl PreparedFlight {
    pub fn of(case: &Doc29Case) -> Self {
        let mut segments: Vec<PreparedSegment> = Vec::new();
        let mut paths = Vec::new();
        // Paths run together at the runway, which is at the start of a departure and at the end of an approach.
        let backbone = Segment::all_of(&case.flight.paths[0], &case.site);
        for path in &case.flight.paths {
            let own = Segment::all_of(path, &case.site);
            let mut indices = Vec::new();
            for (n, segment) in own.iter().enumerate() {
                let from_end = (backbone.len() + n).checked_sub(own.len());
                let is_shared = |index: &usize| {
                    !paths.is_empty()
                        && backbone
                            .get(*index)
                            .is_some_and(|known| are_alike(known, segment))
                };
                let index = [n]
                    .into_iter()
                    .chain(from_end)
                    .find(is_shared)
                    .unwrap_or(segments.len());
                if index == segments.len() {
                    segments.push(PreparedSegment::new(
                        &case.source,
                        &case.site,
                        case.quantity,
                        segment,
                    ));
                }
                segments[index].weight += path.weight as f32;
                indices.push(index);
            }
            paths.push(PreparedPath {
                segments: indices,
                weight: path.weight as f32,
            });
        }
        Self {
            paths,
            ..Self::of_segments(segments, &case.source, case.quantity)
        }
    }

    /// Segments that belong to no path.
    pub fn of_segments(
        segments: Vec<PreparedSegment>,
        source: &Source,
        quantity: Quantity,
    ) -> Self {
        Self {
            segments,
            paths: Vec::new(),
            quantity,
            installation: Installation::of(source.mounting),
            start_of_roll: StartOfRoll::of(source.engine),
        }
    }
}
