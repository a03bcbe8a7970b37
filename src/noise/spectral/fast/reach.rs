//! Which parts of a flight could bring a tile up to a level. The others need not be sampled.

use super::receivers::TiledLattice;
use super::tables::Medium;
use super::tile::Tile;
use super::tree::{Span, Tree};
use crate::base::energy;
use crate::noise::spectral::CalibratedState;

/// The engines' installation adds up to 0.4 dB in some directions, and the tables are rounded.
const MARGIN_DB: f64 = 0.5;
/// The middle of a span may lie off its centre, so a point of it can be this share of its length away.
const FARTHEST_FROM_MIDDLE: f32 = 0.7;
/// A span that is this short against the reach is not looked into further.
const SHORTEST_PER_REACH: f32 = 0.1;

/// For each tile: beyond which distance a flight state's level lies below `floor_db`.
pub fn reaches_m(
    state: &CalibratedState,
    medium: &Medium,
    receivers: &TiledLattice,
    floor_db: f64,
) -> Vec<f32> {
    let gain = energy(state.strongest_db() + MARGIN_DB);
    let by_ground_m = medium.reaches_m(&state.emission.map(|own| own * gain), energy(floor_db));
    let of_tile = |tile: &Tile| {
        let grounds = tile.ground.softest.0.iter().chain(&tile.ground.hardest.0);
        grounds
            .map(|ground| by_ground_m[*ground as usize])
            .fold(0.0, f32::max)
    };
    receivers.tiles.iter().map(of_tile).collect()
}

/// One stretch of a flight, as one tile hears it.
pub struct Reach<'a> {
    pub tree: &'a Tree,
    pub tile: &'a Tile,
    pub reach_m: f32,
}

impl Reach<'_> {
    /// Adds the parts of a span that come within reach, each shorter than the reach.
    pub fn add_spans(&self, index: u32, spans: &mut Vec<u32>) {
        let span = &self.tree.spans[index as usize];
        if span.halves == 0 || span.length_m < self.reach_m {
            if self.is_reached_by(span) {
                spans.push(index);
            }
        } else if self.may_be_reached_by(span) {
            self.add_spans(span.halves, spans);
            self.add_spans(span.halves + 1, spans);
        }
    }

    fn may_be_reached_by(&self, span: &Span) -> bool {
        let farthest_m = self.reach_m + FARTHEST_FROM_MIDDLE * span.length_m;
        self.tile.distance_squared(span.middle_at) <= farthest_m * farthest_m
    }

    fn is_reached_by(&self, span: &Span) -> bool {
        if !self.may_be_reached_by(span) {
            return false;
        }
        let is_short = span.halves == 0 || span.length_m < SHORTEST_PER_REACH * self.reach_m;
        if is_short || self.tile.distance_squared(span.middle_at) <= self.reach_m * self.reach_m {
            return true;
        }
        let halves = &self.tree.spans[span.halves as usize..][..2];
        halves.iter().any(|half| self.is_reached_by(half))
    }
}
