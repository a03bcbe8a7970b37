//! The adaptive quadrature of one path for one tile: as fine as the tile needs, and no finer.

mod maximum;

pub use maximum::{hidden_gain, rough_exp2, screened_steepness};

use super::knot::{Evaluate, Sample, Scene, Verify};
use super::sight::Cover;
use super::tree::Tree;
use crate::noise::simd::Lanes;

/// Before anything is sampled, spans are halved until no longer than this times their distance.
const LONGEST_PER_DISTANCE: f32 = 1.0;
const LARGEST_TURN_DEG: f32 = 55.0;
/// A span is halved while its estimated error is above this share of the path's exposure.
const EXPOSURE_TOLERANCE: f32 = 0.0035;
/// A knot's screen is found exactly if the doubt about it is above this share of the exposure.
const EXPOSURE_DOUBT: f32 = 0.15;
/// 25 dB. Below it the tolerances stay as they are there, and do not shrink with the level.
pub const INAUDIBLE: f32 = 316.0;

/// A span in use, with the places of its start, middle and end among the knots sampled.
#[derive(Clone, Copy)]
pub struct Leaf {
    pub span: u32,
    sampled: [u32; 3],
    pub per_distance_squared: f32,
    /// The square of its length over its distance.
    size_squared: f32,
    /// Which of the leaves that the search for the maximum began with it is part of.
    origin: u32,
}

/// Its lists are reused from path to path.
pub struct Sampler<V> {
    draft: bool,
    sampled: Vec<Sample<V>>,
    /// Behind rugged terrain, for each of those: the most energy that a knot near it could send through a gap.
    through_gaps: Vec<V>,
    /// Knots that have their place in `sampled` already, and are yet to be evaluated.
    pending: Vec<u32>,
    /// For each knot of the tree, one more than its place in `sampled`; or 0.
    place_of: Vec<u32>,
    open: Vec<Leaf>,
    next: Vec<Leaf>,
    /// What `exposure` ended with, each with its part of it.
    pub settled: Vec<(Leaf, V)>,
    /// What `maximum` found in each leaf that it began with.
    pub peaks: Vec<V>,
    /// Of the spans' middles so far.
    pub nearest_squared: f32,
}

impl<V: Lanes> Sampler<V> {
    pub fn new(draft: bool) -> Self {
        Self {
            draft,
            sampled: Vec::with_capacity(128),
            through_gaps: Vec::new(),
            pending: Vec::with_capacity(64),
            place_of: Vec::new(),
            open: Vec::with_capacity(64),
            next: Vec::with_capacity(64),
            settled: Vec::with_capacity(64),
            peaks: Vec::with_capacity(64),
            nearest_squared: f32::MAX,
        }
    }

    /// Forgets the last path. `nearest_squared` is what is known of the square of the new one's distance.
    #[inline(always)]
    pub fn begin(&mut self, tree: &Tree, nearest_squared: f32) {
        for sampled in self.sampled.drain(..) {
            self.place_of[sampled.knot as usize] = 0;
        }
        self.place_of
            .resize(self.place_of.len().max(tree.knots.len()), 0);
        self.through_gaps.clear();
        self.settled.clear();
        self.nearest_squared = nearest_squared;
    }

    /// Where a knot stands among those sampled, after the next `evaluate` at the latest.
    #[inline(always)]
    fn place(&mut self, knot: u32) -> u32 {
        let place = &mut self.place_of[knot as usize];
        if *place == 0 {
            self.pending.push(knot);
            *place = (self.sampled.len() + self.pending.len()) as u32;
        }
        *place - 1
    }

    #[inline(always)]
    fn leaf(
        &mut self,
        scene: &Scene,
        tree: &Tree,
        span: u32,
        [start, end]: [u32; 2],
        origin: u32,
    ) -> Leaf {
        let own = &tree.spans[span as usize];
        let distance_squared = scene.tile.distance_squared(own.middle_at) + 100.0;
        if distance_squared < self.nearest_squared {
            self.nearest_squared = distance_squared;
        }
        let sampled = [start, self.place(own.knots[1]), end];
        let per_distance_squared = 1.0 / distance_squared;
        Leaf {
            span,
            sampled,
            per_distance_squared,
            size_squared: own.length_m * own.length_m * per_distance_squared,
            origin,
        }
    }

    #[inline(always)]
    fn halve(&mut self, scene: &Scene, tree: &Tree, leaf: Leaf) {
        let first = tree.spans[leaf.span as usize].halves;
        let [start, middle, end] = leaf.sampled;
        let halves = [
            self.leaf(scene, tree, first, [start, middle], leaf.origin),
            self.leaf(scene, tree, first + 1, [middle, end], leaf.origin),
        ];
        self.next.extend(halves);
    }

    /// Adds a span to what is to be sampled.
    #[inline(always)]
    pub fn open(&mut self, scene: &Scene, tree: &Tree, span: u32) {
        let [first, _, last] = tree.spans[span as usize].knots;
        let ends = [self.place(first), self.place(last)];
        let whole = self.leaf(scene, tree, span, ends, 0);
        self.next.push(whole);
        let longest_squared = if self.draft {
            2.5
        } else {
            LONGEST_PER_DISTANCE.powi(2)
        };
        while let Some(leaf) = self.next.pop() {
            let span = &tree.spans[leaf.span as usize];
            if span.halves != 0
                && (leaf.size_squared > longest_squared || span.turn_deg > LARGEST_TURN_DEG)
            {
                self.halve(scene, tree, leaf);
            } else {
                self.open.push(leaf);
            }
        }
    }

    /// Opens what `exposure` ended with.
    #[inline(always)]
    pub fn reopen(&mut self) {
        self.open.extend(self.settled.iter().map(|(leaf, _)| *leaf));
    }

    #[inline(always)]
    fn evaluate(&mut self, scene: &mut Scene, tree: &Tree) {
        if !self.pending.is_empty() {
            let knots = &self.pending[..];
            let nearest_m = self.nearest_squared.sqrt();
            V::call(Evaluate {
                scene,
                tree,
                knots,
                nearest_m,
                sampled: &mut self.sampled,
            });
            self.pending.clear();
        }
    }

    /// The energies at a leaf's start, middle and end. If the middle is a corner, the mean of both attitudes.
    #[inline(always)]
    fn energies(&self, leaf: Leaf) -> [V; 3] {
        let [start, middle, end] = leaf.sampled.map(|place| place as usize);
        let [before, after] = self.sampled[middle].energy;
        [
            self.sampled[start].energy[1],
            (before + after).scale(0.5),
            self.sampled[end].energy[0],
        ]
    }

    #[inline(always)]
    fn cover(&self, leaf: Leaf) -> Cover {
        leaf.sampled.iter().fold(Cover::Clear, |worst, place| {
            worst.max(self.sampled[*place as usize].cover)
        })
    }

    #[inline(always)]
    pub fn is_obstructed(&self, leaf: Leaf) -> bool {
        self.cover(leaf) > Cover::Clear
    }

    #[inline(always)]
    fn exposure_of(&self, tree: &Tree, leaf: Leaf) -> V {
        let [start, middle, end] = self.energies(leaf);
        let weights_s = tree.spans[leaf.span as usize].weights_s;
        start.mul_add(
            V::splat(weights_s[0]),
            middle.mul_add(V::splat(weights_s[1]), end.scale(weights_s[2])),
        )
    }

    /// The exposure from the open spans, added to `done`.
    #[inline(always)]
    pub fn exposure(&mut self, scene: &mut Scene, tree: &Tree, mut done: V) -> V {
        while !self.open.is_empty() {
            self.evaluate(scene, tree);
            let mut total = done;
            for &leaf in &self.open {
                total = total + self.exposure_of(tree, leaf);
            }
            let total = total.abs().max(V::splat(INAUDIBLE));
            let allowed = total.scale(EXPOSURE_TOLERANCE);
            for n in 0..self.open.len() {
                let leaf = self.open[n];
                let span = &tree.spans[leaf.span as usize];
                let cover = self.cover(leaf);
                let obstructed = cover > Cover::Clear;
                if cover == Cover::Doubtful && !self.draft {
                    self.remove_doubts(
                        scene,
                        tree,
                        leaf,
                        total.scale(EXPOSURE_DOUBT / span.duration_s()),
                    );
                }
                let [start, middle, end] = self.energies(leaf);
                let own = self.exposure_of(tree, leaf);
                // The error is judged by the bend of the three samples, and by what could hide between them.
                let bend = (start + end - middle - middle)
                    .abs()
                    .scale(span.duration_s() * if obstructed { 0.07 } else { 0.025 });
                // The ground's effect turns on the root of the elevation, and can rise and fall again within a span.
                let elevation_change = (span.rise_m * leaf.per_distance_squared.sqrt()).min(0.2);
                let unseen = leaf.size_squared
                    * if obstructed {
                        0.1
                    } else {
                        0.012 * leaf.size_squared + 0.006
                    }
                    + span.turn_deg * 0.0012
                    + elevation_change;
                if !self.draft
                    && span.halves != 0
                    && allowed.any_less(own.abs().mul_add(V::splat(unseen), bend))
                {
                    self.halve(scene, tree, leaf);
                } else {
                    done = done + own;
                    self.settled.push((leaf, own));
                }
            }
            self.open.clear();
            std::mem::swap(&mut self.open, &mut self.next);
        }
        done.max(V::splat(0.0))
    }

    /// Finds the screens exactly for those of a leaf's knots whose energy may be off by more than `allowed`.
    #[inline(always)]
    fn remove_doubts(&mut self, scene: &Scene, tree: &Tree, leaf: Leaf, allowed: V) {
        for place in leaf.sampled {
            let sampled = &mut self.sampled[place as usize];
            let wanted = sampled.energy[0] * sampled.doubt - allowed;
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
