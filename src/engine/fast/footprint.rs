//! One flight over a run of tiles: each path is sampled as finely as each tile needs, and no finer.

use super::horizon::Horizon;
use super::knot::{Hear, Heard, Scene, Sound};
use super::receivers::Tile;
use super::relief::Relief;
use super::simd::{AnyKernel, Array, Kernel, Lanes};
use super::spectral::Patterns;
use super::tables::{Medium, Tables};
use super::tree::{Emission, Tree};
use super::{Job, Outputs};
use crate::base::{Result, Xyz, interpolate, lerp};
use crate::flight::{Instant, Path, Piece};

/// Before anything is heard, spans are halved until no longer than this times their distance.
const LONGEST_PER_DISTANCE: f32 = 1.0;
const LARGEST_TURN_DEG: f32 = 55.0;
/// A span is halved while its estimated error is above this share of the path's exposure.
const EXPOSURE_TOLERANCE: f32 = 0.003;
/// A span is halved while it may hide a peak this much, in log₂, above the highest found.
const MAXIMUM_TOLERANCE: f32 = 0.07;
/// 25 dB. Below it the tolerances stay as they are there, and do not shrink with the level.
const INAUDIBLE: f32 = 316.0;
/// Sub-tracks are interpolated between three anchors whose log₂ energies bend and differ by less than this.
const LARGEST_BEND: f32 = 0.2;
const LARGEST_DIFFERENCE: f32 = 1.6;

/// The backbone stands for the whole fan where the square of its spread over its distance is less than this.
const NARROW_FAN: f32 = 0.0012;

/// A flight, ready for any tile.
pub struct Prepared {
    sound: Sound,
    fans: Vec<Fan>,
    maximum: bool,
    draft: bool,
}

/// The sub-tracks that one profile flies.
struct Fan {
    /// The anchors first, if there are any: the backbone, one to its right and one to its left.
    members: Vec<Member>,
    anchored: bool,
    weight: f32,
}

struct Member {
    tree: Tree,
    weight: f32,
    /// The share of each anchor in the parabola through them.
    from_anchors: [f32; 3],
}

/// The aircraft after a share of its path's length.
fn place(path: &Path, fraction: f64) -> Instant {
    path.at_distance(lerp(path.pieces[0].s_m[0], path.pieces[path.pieces.len() - 1].s_m[1], fraction))
}

/// Over the backbone's S: the fan's standard deviation about it in metres, and that of its direction in radians.
fn spread(paths: &[Path]) -> [Vec<(f64, f64)>; 2] {
    let total: f64 = paths.iter().map(|path| path.weight).sum();
    let deviation = |difference: fn(Instant, Instant) -> Xyz| {
        let at = |backbone: Instant| {
            let variance: f64 = paths
                .iter()
                .map(|path| path.weight / total * difference(path.at_distance(backbone.s_m), backbone).length().powi(2))
                .sum();
            (backbone.s_m, variance.sqrt())
        };
        paths[0].pieces.iter().flat_map(|piece| [0.01, 0.99].map(|way| piece.instant(way))).map(at).collect()
    };
    [deviation(|own, backbone| own.at - backbone.at), deviation(|own, backbone| own.direction - backbone.direction)]
}

/// The three sub-tracks that stand for the others best, if the others do lie on the parabola through them.
fn anchors(paths: &[Path], draft: bool) -> Option<([usize; 3], Vec<[f64; 3]>)> {
    let nearest = |sd: f64| {
        (1..paths.len())
            .min_by(|a, b| (paths[*a].sd_multiple - sd).abs().total_cmp(&(paths[*b].sd_multiple - sd).abs()))
    };
    let chosen = [0, nearest(1.5)?, nearest(-1.5)?];
    let at = chosen.map(|n| paths[n].sd_multiple);
    if paths.len() < 5 || at[1] < at[0] + 0.5 || at[2] > at[0] - 0.5 {
        return None;
    }
    let lagrange = |x: f64| {
        [0, 1, 2].map(|n| [1, 2].map(|k| at[(n + k) % 3]).iter().map(|other| (x - other) / (at[n] - other)).product())
    };
    let shares: Vec<[f64; 3]> = paths.iter().map(|path| lagrange(path.sd_multiple)).collect();
    // A cap that cuts only some sub-tracks, or a file's irregular ones, would be smoothed over.
    let lies_on_parabola = |fraction: f64| {
        let known = chosen.map(|n| place(&paths[n], fraction).at);
        paths.iter().zip(&shares).all(|(path, shares)| {
            let (own, guess) =
                (place(path, fraction).at, known[0] * shares[0] + known[1] * shares[1] + known[2] * shares[2]);
            (own.z - guess.z).abs() < 3.0 + 0.015 * own.z.abs()
                && own.xy().distance(guess.xy()) < 20.0 + 0.1 * own.xy().distance(known[0].xy())
        })
    };
    (draft || (0..=48).all(|n| lies_on_parabola(f64::from(n) / 48.0))).then_some((chosen, shares))
}

impl Prepared {
    pub fn new(job: &Job, tables: &Tables, medium: &Medium, draft: bool) -> Result<Self> {
        let case = job.case;
        let follows_settings = case.emitter.source.needs_settings();
        let (mut states, mut voices, mut patterns) = (Vec::new(), Vec::new(), Patterns::new(case, tables));
        let mut emission = |piece: &Piece, way: f64| {
            if follows_settings {
                let instant = piece.instant(way);
                return patterns.emission(
                    (&instant).into(),
                    instant.setting.expect("the plan has tried the source on this flight"),
                );
            }
            let index = states.iter().position(|state| *state == piece.state).unwrap_or(states.len());
            if index == states.len() {
                states.push(piece.state);
                voices.push(tables.voice(case, case.emitter.calibrated(piece.state)?, medium));
            }
            Ok(Emission { index: index as u32, gain: 1.0 })
        };
        let mut fans = Vec::new();
        for paths in case.flight.paths.chunk_by(|a, b| a.profile_index == b.profile_index) {
            // Partial and tabulated sources change with direction too quickly to be interpolated across the fan.
            let anchors = anchors(paths, draft).filter(|_| draft || !follows_settings);
            let mut order: Vec<usize> = (0..paths.len()).collect();
            order.sort_by_key(|n| {
                anchors.as_ref().and_then(|(chosen, _)| chosen.iter().position(|anchor| anchor == n)).unwrap_or(3)
            });
            let (mut members, spread) = (Vec::new(), spread(paths));
            let spread = |piece: &Piece, way: f64| {
                spread.each_ref().map(|curve| interpolate(curve, lerp(piece.s_m[0], piece.s_m[1], way)) as f32)
            };
            for n in order {
                let unused = draft && anchors.is_some() && members.len() >= 3;
                let tree = if unused {
                    Tree::default()
                } else {
                    Tree::new(
                        &paths[n],
                        &case.environment,
                        follows_settings,
                        if draft { 10.0 } else { 1.0 },
                        if n == 0 { &spread } else { &|_, _| [0.0; 2] },
                        &mut emission,
                    )?
                };
                let from_anchors = anchors.as_ref().map_or([0.0; 3], |(_, shares)| shares[n].map(|share| share as f32));
                members.push(Member { tree, weight: paths[n].weight as f32, from_anchors });
            }
            fans.push(Fan {
                weight: members.iter().map(|member| member.weight).sum(),
                members,
                anchored: anchors.is_some(),
            });
        }
        let sound = if follows_settings { Sound::Spectral(patterns.list) } else { Sound::States(voices) };
        Ok(Self { sound, fans, maximum: job.maximum, draft })
    }
}

/// A span in use, with the places of its start, middle and end among the knots heard.
#[derive(Clone, Copy)]
struct Leaf {
    span: u32,
    heard: [u32; 3],
    /// The square of its length over its distance.
    size_squared: f32,
}

/// The adaptive quadrature of one path for one tile. Its lists are reused from path to path.
struct Sampler<V> {
    heard: Vec<Heard<V>>,
    /// Knots that have their place in `heard` already, and are yet to be evaluated.
    pending: Vec<u32>,
    open: Vec<Leaf>,
    next: Vec<Leaf>,
    settled: Vec<Leaf>,
    /// Of the spans' middles so far.
    nearest_squared: f32,
}

impl<V: Lanes> Sampler<V> {
    #[inline(always)]
    fn place(&mut self, knot: u32) -> u32 {
        self.pending.push(knot);
        (self.heard.len() + self.pending.len() - 1) as u32
    }

    #[inline(always)]
    fn leaf(&mut self, tree: &Tree, tile: &Tile, span: u32, start: u32, end: u32) -> Leaf {
        let own = &tree.spans[span as usize];
        let distance_squared = tile.distance_squared(own.middle_at) + 100.0;
        let size_squared = own.length_m * own.length_m / distance_squared;
        if distance_squared < self.nearest_squared {
            self.nearest_squared = distance_squared;
        }
        Leaf { span, heard: [start, self.place(own.middle), end], size_squared }
    }

    #[inline(always)]
    fn halves(&mut self, tree: &Tree, tile: &Tile, leaf: Leaf) -> [Leaf; 2] {
        let (first, [start, middle, end]) = (tree.spans[leaf.span as usize].halves, leaf.heard);
        [self.leaf(tree, tile, first, start, middle), self.leaf(tree, tile, first + 1, middle, end)]
    }

    #[inline(always)]
    fn hear(&mut self, scene: &mut Scene, tree: &Tree) {
        V::call(Hear {
            scene,
            tree,
            knots: &self.pending,
            nearest_m: self.nearest_squared.sqrt(),
            heard: &mut self.heard,
        });
        self.pending.clear();
    }

    /// The energies at a leaf's start, middle and end, and whether terrain is in the way of any.
    #[inline(always)]
    fn energies(&self, leaf: Leaf) -> ([V; 3], bool) {
        let [start, middle, end] = [
            &self.heard[leaf.heard[0] as usize],
            &self.heard[leaf.heard[1] as usize],
            &self.heard[leaf.heard[2] as usize],
        ];
        (
            [start.energy[1], (middle.energy[0] + middle.energy[1]).scale(0.5), end.energy[0]],
            start.obstructed | middle.obstructed | end.obstructed,
        )
    }

    #[inline(always)]
    fn exposure_of(&self, tree: &Tree, leaf: Leaf) -> V {
        let (([start, middle, end], _), weights_s) = (self.energies(leaf), tree.spans[leaf.span as usize].weights_s);
        start.mul_add(V::splat(weights_s[0]), middle.mul_add(V::splat(weights_s[1]), end.scale(weights_s[2])))
    }

    #[inline(always)]
    fn exposure(&mut self, scene: &mut Scene, tree: &Tree, draft: bool) -> V {
        self.heard.clear();
        self.settled.clear();
        self.nearest_squared = f32::MAX;
        for &[span, first, last] in &tree.roots {
            let (start, end) = (self.place(first), self.place(last));
            let root = self.leaf(tree, scene.tile, span, start, end);
            self.next.push(root);
        }
        let longest_squared = if draft { 2.5 } else { LONGEST_PER_DISTANCE * LONGEST_PER_DISTANCE };
        while let Some(leaf) = self.next.pop() {
            let span = &tree.spans[leaf.span as usize];
            if span.halves != 0 && (leaf.size_squared > longest_squared || span.turn_deg > LARGEST_TURN_DEG) {
                let halves = self.halves(tree, scene.tile, leaf);
                self.next.extend(halves);
            } else {
                self.open.push(leaf);
            }
        }
        let mut done = V::splat(0.0);
        while !self.open.is_empty() {
            self.hear(scene, tree);
            let mut total = done;
            for &leaf in &self.open {
                total = total + self.exposure_of(tree, leaf);
            }
            let allowed = total.abs().max(V::splat(INAUDIBLE)).scale(EXPOSURE_TOLERANCE);
            for n in 0..self.open.len() {
                let leaf = self.open[n];
                let (span, ([start, middle, end], obstructed), own) =
                    (&tree.spans[leaf.span as usize], self.energies(leaf), self.exposure_of(tree, leaf));
                // The error is judged by the bend of the three samples, and by what could hide between them.
                let duration_s = span.weights_s[0] + span.weights_s[1] + span.weights_s[2];
                let bend =
                    (start + end - middle - middle).abs().scale(duration_s * if obstructed { 0.12 } else { 0.025 });
                // The ground's effect turns on the root of the elevation, and can rise and fall again within a span.
                let elevation_change = (span.rise_m * leaf.size_squared.sqrt() / span.length_m).min(0.03);
                let unseen = leaf.size_squared * if obstructed { 0.1 } else { 0.012 * leaf.size_squared + 0.006 }
                    + span.turn_deg * 0.0008
                    + elevation_change;
                if !draft && span.halves != 0 && allowed.any_less(own.abs().mul_add(V::splat(unseen), bend)) {
                    let halves = self.halves(tree, scene.tile, leaf);
                    self.next.extend(halves);
                } else {
                    done = done + own;
                    self.settled.push(leaf);
                }
            }
            self.open.clear();
            std::mem::swap(&mut self.open, &mut self.next);
        }
        done.max(V::splat(0.0))
    }

    /// Whether the spread is small against the distance, wherever the exposure comes from.
    #[inline(always)]
    fn is_narrow(&self, tree: &Tree, exposure: V) -> bool {
        let mut weighted = V::splat(0.0);
        for &leaf in &self.settled {
            let span = &tree.spans[leaf.span as usize];
            let ([spread_m, twist], caution) = (span.spread, if self.energies(leaf).1 { 4.0 } else { 1.0 });
            let width = spread_m * spread_m / (span.length_m * span.length_m) * leaf.size_squared * caution
                + 0.1 * twist * twist;
            weighted = self.exposure_of(tree, leaf).mul_add(V::splat(width), weighted);
        }
        !exposure.scale(NARROW_FAN).any_less(weighted)
    }

    /// Goes on from the samples of `exposure`, which it leaves as it is.
    #[inline(always)]
    fn maximum(&mut self, scene: &mut Scene, tree: &Tree, draft: bool) -> V {
        let (mut highest, mut counted) = (V::splat(0.0), 0);
        std::mem::swap(&mut self.open, &mut self.settled);
        while !self.open.is_empty() {
            self.hear(scene, tree);
            for heard in &self.heard[counted..] {
                highest = highest.max(heard.energy[0]).max(heard.energy[1]);
            }
            counted = self.heard.len();
            for n in 0..self.open.len() {
                let leaf = self.open[n];
                let (span, ([start, middle, end], obstructed)) = (&tree.spans[leaf.span as usize], self.energies(leaf));
                let size = leaf.size_squared.sqrt();
                let hidden_gain = 0.25 * size
                    + 0.3 * leaf.size_squared
                    + 0.04 * span.turn_deg
                    + if obstructed { 2.0 * size } else { 0.0 };
                let could_reach = start.max(middle).max(end) * V::splat(hidden_gain - MAXIMUM_TOLERANCE).exp2();
                if !draft && span.halves != 0 && highest.max(V::splat(INAUDIBLE)).any_less(could_reach) {
                    let halves = self.halves(tree, scene.tile, leaf);
                    self.next.extend(halves);
                }
            }
            self.open.clear();
            std::mem::swap(&mut self.open, &mut self.next);
        }
        highest
    }
}

/// One path's exposure, its maximum if asked for, and whether it can stand for its whole fan.
struct Sample<'a, 'b, V> {
    sampler: &'a mut Sampler<V>,
    scene: &'a mut Scene<'b>,
    tree: &'a Tree,
    with_maximum: bool,
    leads_fan: bool,
    draft: bool,
}

impl<V: Lanes> Kernel<V> for Sample<'_, '_, V> {
    type Output = ([V; 2], bool);

    #[inline(always)]
    fn run(self) -> Self::Output {
        let Self { sampler, scene, tree, with_maximum, leads_fan, draft } = self;
        let exposure = sampler.exposure(scene, tree, draft);
        let is_narrow = leads_fan && sampler.is_narrow(tree, exposure);
        ([exposure, if with_maximum { sampler.maximum(scene, tree, draft) } else { V::splat(0.0) }], is_narrow)
    }
}

pub struct TileKernel<'a> {
    pub flight: &'a Prepared,
    pub medium: &'a Medium,
    pub screens: Option<&'a Relief>,
    pub tiles: &'a [Tile],
    pub horizons: &'a mut [Horizon],
    /// Filled with one entry per tile.
    pub values: &'a mut Vec<Outputs<Array>>,
}

impl AnyKernel for TileKernel<'_> {
    #[inline(always)]
    fn run<V: Lanes>(self) {
        let mut sampler = Sampler::<V> {
            heard: Vec::with_capacity(128),
            pending: Vec::with_capacity(64),
            open: Vec::with_capacity(64),
            next: Vec::with_capacity(64),
            settled: Vec::with_capacity(64),
            nearest_squared: f32::MAX,
        };
        let zero = V::splat(0.0);
        self.values.clear();
        let Prepared { sound, fans, maximum, draft } = self.flight;
        for (tile, horizon) in self.tiles.iter().zip(self.horizons) {
            if let Some(relief) = self.screens {
                horizon.survey::<V>(relief, tile);
            }
            let mut scene = Scene { medium: self.medium, sound, tile, screens: self.screens.zip(Some(horizon)) };
            let (mut centre, mut sums) = (None, [zero; 2]);
            for fan in fans {
                let (mut logs, mut smooth) = ([[zero; 3]; 2], [false, !maximum]);
                for (n, member) in fan.members.iter().enumerate() {
                    if n == 3 && fan.anchored {
                        for quantity in 0..1 + usize::from(*maximum) {
                            let [middle, right, left] = logs[quantity];
                            let excess = (right + left - middle - middle)
                                .abs()
                                .scale(1.0 / LARGEST_BEND)
                                .max((right - left).abs().scale(1.0 / LARGEST_DIFFERENCE));
                            smooth[quantity] = *draft || !V::splat(1.0).any_less(excess);
                        }
                    }
                    let (with_maximum, leads_fan) = (!smooth[1], n == 0 && fan.anchored);
                    let sample = Sample {
                        sampler: &mut sampler,
                        scene: &mut scene,
                        tree: &member.tree,
                        with_maximum,
                        leads_fan,
                        draft: *draft,
                    };
                    let (mut energies, is_narrow) =
                        if smooth == [true; 2] { ([zero; 2], false) } else { V::call(sample) };
                    centre = centre.or(Some(energies));
                    if is_narrow {
                        sums = [
                            energies[0].mul_add(V::splat(fan.weight), sums[0]),
                            energies[1].mul_add(V::splat(fan.weight), sums[1]),
                        ];
                        break;
                    }
                    for quantity in 0..1 + usize::from(*maximum) {
                        let ([middle, right, left], shares) = (logs[quantity], member.from_anchors);
                        if n < 3 {
                            logs[quantity][n] = energies[quantity].max(V::splat(1e-20)).log2();
                        } else if smooth[quantity] {
                            // Only a draft interpolates under the fan, where the parabola could overshoot.
                            let guess = middle.mul_add(
                                V::splat(shares[0]),
                                right.mul_add(V::splat(shares[1]), left.scale(shares[2])),
                            );
                            energies[quantity] = guess.min(middle.max(right).max(left) + V::splat(1.0)).exp2();
                        }
                        sums[quantity] = energies[quantity].mul_add(V::splat(member.weight), sums[quantity]);
                    }
                }
            }
            let centre = centre.unwrap_or([zero; 2]);
            self.values.push([centre[0].array(), centre[1].array(), sums[0].array(), sums[1].array()]);
        }
    }
}
