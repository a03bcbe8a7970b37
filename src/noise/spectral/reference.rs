//! The reference engine: the model, literally, in f64, for single points.

use super::{Emitter, MIN_DISTANCE_M, Receiver, SpectralCase};
use crate::base::{Digest, Progress, Result, Xy};
use crate::flight::{Path, Piece};
use crate::noise::{Sample, Trace};
use crate::study::{PartKind, Quantity};
use rayon::prelude::*;
use std::collections::{HashMap, HashSet};

/// The first pass steps this share of the distance to the receiver.
pub const STEP: f64 = 0.04;
/// Where it matters, steps are then halved until the level changes by no more than this.
const LARGEST_CHANGE_DB: f64 = 0.4;

impl Trace {
    /// By the spectral method. `step` is the first pass's share of the distance.
    pub fn of(receiver: &Receiver, emitter: &Emitter, path: &Path, step: f64) -> Result<Self> {
        let sample = |piece: usize, way: f64| {
            let instant = path.pieces[piece].instant(way);
            let terms = receiver.hear(emitter, &instant)?;
            let parts_db = PartKind::ALL.map(|kind| {
                terms
                    .parts_db
                    .iter()
                    .find(|(own, _)| *own == kind)
                    .map_or(f32::NEG_INFINITY, |(_, level_db)| *level_db as f32)
            });
            Ok(Sample {
                parts_db,
                time_s: instant.time_s,
                level_db: terms.level_db,
                distance_m: terms.distance_m,
                hidden: terms.screen.is_some(),
                piece,
                way,
            })
        };
        let mut coarse = Vec::new();
        for (n, piece) in path.pieces.iter().enumerate() {
            let mut way = 0.0;
            let abeam = (receiver.at - piece.at[0]).dot(piece.direction) / piece.length_m();
            loop {
                let taken: Sample = sample(n, way)?;
                coarse.push(taken);
                if way >= 1.0 {
                    break;
                }
                let next = next_way(piece, way, taken.distance_m, step);
                // This close, θ can swing from ahead to behind within one step, and the peak with it.
                let passes = taken.distance_m <= MIN_DISTANCE_M && way < abeam && abeam < next;
                way = if passes { abeam } else { next };
            }
        }
        let peak_db = Self(coarse.clone()).peak().level_db;
        let mut samples = vec![coarse[0]];
        let mut ahead: Vec<Sample> = coarse[1..].iter().rev().copied().collect();
        while let Some(&next) = ahead.last() {
            let last = samples[samples.len() - 1];
            let share =
                (next.way - last.way) * path.pieces[next.piece].length_m() / last.distance_m / step;
            let louder_db = last.level_db.max(next.level_db);
            let change_db = (last.level_db - next.level_db).abs();
            let steep = louder_db > peak_db - 15.0
                && change_db > LARGEST_CHANGE_DB * step / STEP
                && share > 0.02;
            let at_peak =
                louder_db > peak_db - 0.3 && (share > 0.2 || (change_db > 0.01 && share > 0.01));
            if last.piece == next.piece && (steep || at_peak) {
                ahead.push(sample(next.piece, (last.way + next.way) / 2.0)?);
            } else {
                samples.extend(ahead.pop());
            }
        }
        Ok(Self(samples))
    }
}

/// A step is short against the distance, and against the piece's time, which a slow start draws out.
fn next_way(piece: &Piece, way: f64, distance_m: f64, step: f64) -> f64 {
    let by_distance = way + step * distance_m.max(MIN_DISTANCE_M) / piece.length_m();
    let accelerates = (piece.speed_m_s[0] - piece.speed_m_s[1]).abs()
        > 0.3 * piece.speed_m_s[0].max(piece.speed_m_s[1]);
    let by_time = piece.time_for(way) + 3.0 * step;
    by_distance
        .min(if accelerates && by_time < 1.0 {
            piece.way_after(by_time)
        } else {
            1.0
        })
        .min(1.0)
}

/// What one flight gives at one point.
#[derive(Clone, Copy, Debug)]
pub struct Event {
    exposure: f64,
    maximum: f64,
    /// Whether terrain hides any part of the loudest 10 dB.
    pub hidden: bool,
    /// How near the flight comes.
    pub nearest_m: f64,
}

impl Event {
    const NONE: Self = Self {
        exposure: 0.0,
        maximum: 0.0,
        hidden: false,
        nearest_m: f64::INFINITY,
    };

    /// LAE or LAmax, as energy.
    pub fn energy(&self, quantity: Quantity) -> f64 {
        match quantity {
            Quantity::Exposure => self.exposure,
            Quantity::Maximum => self.maximum,
        }
    }

    fn add(&mut self, trace: &Trace, weight: f64) {
        let loud_db = trace.peak().level_db - 10.0;
        self.exposure += weight * trace.energy(Quantity::Exposure);
        self.maximum += weight * trace.energy(Quantity::Maximum);
        self.hidden |= trace
            .0
            .iter()
            .any(|sample| sample.hidden && sample.level_db >= loud_db);
        self.nearest_m = trace
            .0
            .iter()
            .map(|sample| sample.distance_m)
            .fold(self.nearest_m, f64::min);
    }
}

/// The events of each case's flight at each point, under the flight's keys. Each case is one step of the progress.
pub fn events(
    cases: &[SpectralCase],
    points: &[Xy],
    progress: &Progress,
) -> Result<HashMap<Digest, Vec<Event>>> {
    let mut flights: Vec<&SpectralCase> = cases.iter().collect();
    flights.sort_by_key(|case| std::cmp::Reverse(case.flight.paths.len()));
    let mut covered = HashSet::new();
    flights.retain(|case| {
        let is_new = covered.insert(case.keys.whole);
        // A dispersed flight also yields its backbone.
        covered.insert(case.keys.backbone);
        is_new
    });
    progress.advance(cases.len() - flights.len());
    let trace = |case: &&SpectralCase| {
        let at = |point: &Xy| {
            progress
                .checkpoint()
                .and_then(|()| backbone_and_whole(case, *point))
        };
        let (backbone, whole): (Vec<_>, Vec<_>) =
            points.par_iter().map(at).collect::<Result<_>>()?;
        progress.advance(1);
        Ok([(case.keys.backbone, backbone), (case.keys.whole, whole)])
    };
    Ok(flights
        .par_iter()
        .map(trace)
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .flatten()
        .collect())
}

fn backbone_and_whole(case: &SpectralCase, point: Xy) -> Result<(Event, Event)> {
    let receiver = case.environment.receiver(point);
    let mut backbone = Event::NONE;
    let mut whole = Event::NONE;
    for (n, path) in case.flight.paths.iter().enumerate() {
        let trace = Trace::of(&receiver, &case.emitter, path, STEP)?;
        if n == 0 {
            backbone.add(&trace, 1.0);
        }
        whole.add(&trace, path.weight);
    }
    Ok((backbone, whole))
}
