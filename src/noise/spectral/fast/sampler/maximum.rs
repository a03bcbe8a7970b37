//! The search for a path's highest level, and its checks on the screens that decide it.

use super::super::knot::{MostEnergy, Scene, Verify};
use super::super::sight::{Cover, LEAST_DOUBT};
use super::super::tree::{Span, Tree};
use super::{INAUDIBLE, Leaf, Sampler};
use crate::noise::simd::Lanes;

/// A span is halved while it may hide a peak this much, in log₂, above the highest found.
const MAXIMUM_TOLERANCE: f32 = 0.09;
/// Behind rugged terrain, a knot is looked into if a gap between two rays could make it this much louder than the peak.
const GAP_TOLERANCE: f32 = 1.15;
/// How steeply, in log₂ over a span as long as its distance, a level may rise between samples that see the source.
const CLEAR_STEEPNESS: f32 = 0.25;
/// The same behind smooth terrain, and wherever flights are only counted: a gap that one of thousands misses matters little.
const SCREENED_STEEPNESS: f32 = 1.5;
/// The same behind rugged terrain, where a source can show through a narrow gap.
const GAP_STEEPNESS: f32 = 16.0;
/// Where flights are only counted, a screen is found exactly only from this doubt on.
const COUNTED_DOUBT: f32 = 0.25;

/// How steeply a level may rise between samples that the scene's terrain screens.
#[inline(always)]
pub fn screened_steepness(scene: &Scene) -> f32 {
    if scene.is_rugged() {
        GAP_STEEPNESS
    } else {
        SCREENED_STEEPNESS
    }
}

/// By how much, in log₂, a peak between a leaf's samples may exceed them. `behind` is its steepness, if it is screened.
#[inline(always)]
pub fn hidden_gain(leaf: Leaf, span: &Span, behind: Option<f32>) -> f32 {
    leaf.size_squared.sqrt() * behind.unwrap_or(CLEAR_STEEPNESS)
        + 0.3 * leaf.size_squared
        + 0.04 * span.turn_deg
}

impl<V: Lanes> Sampler<V> {
    /// The highest energy in the open spans, or `highest`.
    #[inline(always)]
    pub fn maximum(&mut self, scene: &mut Scene, tree: &Tree, highest: V) -> V {
        self.maximum_up_to(scene, tree, highest, f32::INFINITY)
    }

    /// The same, but the search ends in each lane as soon as it has passed `ceiling`.
    #[inline(always)]
    pub fn maximum_up_to(
        &mut self,
        scene: &mut Scene,
        tree: &Tree,
        mut highest: V,
        ceiling: f32,
    ) -> V {
        let (steepness, least_doubt) = if ceiling.is_finite() {
            (SCREENED_STEEPNESS, COUNTED_DOUBT)
        } else {
            (screened_steepness(scene), LEAST_DOUBT)
        };
        let seeks_gaps = !self.draft && scene.is_rugged() && ceiling.is_infinite();
        self.peaks.clear();
        self.peaks.resize(self.open.len(), V::splat(0.0));
        for (leaf, origin) in self.open.iter_mut().zip(0..) {
            leaf.origin = origin;
        }
        while !self.open.is_empty() {
            self.evaluate(scene, tree);
            if !self.draft
                && self
                    .sampled
                    .iter()
                    .any(|sampled| sampled.cover == Cover::Doubtful)
            {
                self.remove_doubts_near_peak(scene, tree, past(highest, ceiling), least_doubt);
            }
            if seeks_gaps {
                self.reckon_with_gaps(scene, tree);
                self.confirm_loudest(scene, tree, highest);
            }
            for &leaf in &self.open {
                let [start, _, end] = self.energies(leaf);
                let [before, after] = self.sampled[leaf.sampled[1] as usize].energy;
                let peak = &mut self.peaks[leaf.origin as usize];
                *peak = start.max(end).max(before.max(after)).max(*peak);
                highest = highest.max(*peak);
            }
            for n in 0..self.open.len() {
                let leaf = self.open[n];
                let span = &tree.spans[leaf.span as usize];
                let [start, middle, end] = self.energies(leaf);
                let gain = rough_exp2(
                    hidden_gain(leaf, span, self.is_obstructed(leaf).then_some(steepness))
                        - MAXIMUM_TOLERANCE,
                );
                let mut could_reach = start.max(middle).max(end).scale(gain);
                if seeks_gaps {
                    for place in leaf.sampled {
                        could_reach = could_reach.max(self.through_gaps[place as usize]);
                    }
                }
                if !self.draft
                    && span.halves != 0
                    && past(highest, ceiling)
                        .max(V::splat(INAUDIBLE))
                        .any_less(could_reach)
                {
                    self.halve(scene, tree, leaf);
                }
            }
            self.open.clear();
            std::mem::swap(&mut self.open, &mut self.next);
        }
        highest
    }

    /// Brings `through_gaps` up to the knots sampled.
    #[inline(always)]
    fn reckon_with_gaps(&mut self, scene: &mut Scene, tree: &Tree) {
        let nearest_m = self.nearest_squared.sqrt();
        for sampled in &self.sampled[self.through_gaps.len()..] {
            let most = V::call(MostEnergy {
                scene,
                tree,
                sampled,
                nearest_m,
            });
            self.through_gaps.push(most.scale(1.0 / GAP_TOLERANCE));
        }
    }

    /// Finds screens exactly, until no open knot that is or could be the loudest at a receiver rests on an estimate.
    #[inline(always)]
    fn confirm_loudest(&mut self, scene: &Scene, tree: &Tree, highest: V) {
        let zero = V::splat(0.0);
        let mut is_confirmed = false;
        while !is_confirmed {
            let mut loudest = highest.max(V::splat(INAUDIBLE));
            for place in self.open.iter().flat_map(|leaf| leaf.sampled) {
                loudest = loudest.max(self.sampled[place as usize].peak());
            }
            is_confirmed = true;
            for place in self.open.iter().flat_map(|leaf| leaf.sampled) {
                let sampled = &mut self.sampled[place as usize];
                let most = sampled.peak().max(self.through_gaps[place as usize]);
                let wanted = most.if_less(loudest, zero, sampled.doubt);
                if zero.any_less(wanted) {
                    V::call(Verify {
                        scene,
                        tree,
                        sampled,
                        wanted,
                    });
                    is_confirmed = false;
                }
            }
        }
    }

    /// Finds the screens exactly for the open knots that are in doubt and may be the loudest.
    #[inline(always)]
    fn remove_doubts_near_peak(
        &mut self,
        scene: &Scene,
        tree: &Tree,
        highest: V,
        least_doubt: f32,
    ) {
        let mut sure = highest.max(V::splat(INAUDIBLE));
        let one = V::splat(1.0);
        for &leaf in &self.open {
            let sampled = &self.sampled[leaf.sampled[1] as usize];
            sure = sure.max(sampled.energy[0] / (one + sampled.doubt));
        }
        for place in self.open.iter().flat_map(|leaf| leaf.sampled) {
            let sampled = &mut self.sampled[place as usize];
            if sampled.cover == Cover::Doubtful {
                let excess = sampled.energy[0].mul_add(sampled.doubt, sampled.energy[0])
                    - sure.scale(1.0 + least_doubt);
                let wanted = excess.min(sampled.doubt - V::splat(least_doubt));
                if V::splat(0.0).any_less(wanted) {
                    V::call(Verify {
                        scene,
                        tree,
                        sampled,
                        wanted,
                    });
                }
            }
        }
    }
}

/// The highest energy so far, and one that nothing beats in the lanes where that is above the ceiling.
#[inline(always)]
fn past<V: Lanes>(highest: V, ceiling: f32) -> V {
    V::splat(ceiling).if_less(highest, V::splat(1e30), highest)
}

/// 2^x, up to 6 % too high from 0 on; and below 1 for x below 0.
#[inline(always)]
pub fn rough_exp2(x: f32) -> f32 {
    let x = if x < 30.0 { x } else { 30.0 };
    f32::from_bits(((x + 127.0) * 8_388_608.0) as i32 as u32)
}
