//! The kernels for recorded flights: many bundles at one tile, and one flight where it may reach a level.

use super::horizon::Horizon;
use super::knot::{Evaluate, Sample, Scene, Sound, Verify};
use super::receivers::TiledLattice;
use super::relief::Relief;
use super::sampler::Sampler;
use super::sight::{Cover, Screens};
use super::tables::Medium;
use super::tile::Tile;
use super::tree::{Emission, Knot, Pose, Tree};
use crate::noise::bundle::{Bundle, Heard, steepness_per_m};
use crate::noise::simd::{AnyKernel, Array, Kernel, Lanes};

/// A stretch of a bundle is sampled in its middle. Against its distance, it is never longer than the first, and never
/// needs to be shorter than the second.
const LONGEST: f32 = 1.0;
const SHORTEST: f32 = 0.15;
/// Between those, the square of that ratio times its share of all sound stays below this.
const ALLOWED_ERROR: f32 = 8e-4;
/// A knot's screen is found exactly if the doubt about it is above this share of all sound.
const ALLOWED_DOUBT: f32 = 0.01;
const KNOTS_AT_ONCE: usize = 96;

/// One tile, and all that sound passes on its way there.
pub struct Surroundings<'a> {
    pub medium: &'a Medium,
    pub sound: &'a Sound,
    pub relief: Option<&'a Relief>,
    pub tile: &'a Tile,
    pub horizon: &'a mut Horizon,
}

impl<'a> Surroundings<'a> {
    #[inline(always)]
    fn scene<V: Lanes>(self) -> Scene<'a> {
        let Self {
            medium,
            sound,
            relief,
            tile,
            horizon,
        } = self;
        if let Some(relief) = relief {
            horizon.survey::<V>(relief, tile);
        }
        Scene {
            medium,
            sound,
            tile,
            screens: relief.map(|relief| Screens { relief, horizon }),
        }
    }
}

/// What a knot stands for.
#[derive(Clone, Copy)]
struct Weight {
    seconds: f32,
    share: f32,
}

/// Sums the exposure from the bundles of one flight state.
pub struct BundleKernel<'a> {
    pub surroundings: Surroundings<'a>,
    pub bundles: &'a [Bundle],
    /// One for each bundle.
    pub poses: &'a [Pose],
    pub heard: &'a [Heard],
    /// Which of the sound's tables is that of the state.
    pub state: u32,
    pub exposure: &'a mut Array,
}

/// Adds the knots of a bundle, more of them where it is near and loud.
#[inline(always)]
fn add_knots(
    bundle: &Bundle,
    share: f32,
    tile: &Tile,
    knot: Knot,
    tree: &mut Tree,
    weights: &mut Vec<Weight>,
) {
    let whole_m = bundle.joined_length_m;
    let seconds = bundle.seconds;
    let mut from_m = -whole_m / 2.0;
    let mut left = 1.0;
    while left > 0.0 {
        let left_m = left * whole_m;
        let steepness = |along_m: f32| {
            steepness_per_m((tile.distance_squared(bundle.mean.at(along_m)) + 400.0).sqrt())
        };
        let size = left_m * steepness(from_m + left_m / 2.0).max(steepness(from_m));
        // The error falls with the square of the number of parts.
        let needed = (size * (share / ALLOWED_ERROR).sqrt()).clamp(size / LONGEST, size / SHORTEST);
        let part = left / needed.ceil().max(1.0);
        tree.knots.push(Knot {
            at: bundle.mean.at(from_m + part * whole_m / 2.0),
            ..knot
        });
        weights.push(Weight {
            seconds: part * seconds,
            share: part * share,
        });
        from_m += part * whole_m;
        left -= part;
    }
}

impl AnyKernel for BundleKernel<'_> {
    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Self {
            bundles,
            poses,
            heard,
            ..
        } = self;
        let tile = self.surroundings.tile;
        let mut scene = self.surroundings.scene::<V>();
        let distance_m = |own: &Heard| {
            tile.distance_squared(bundles[own.bundle as usize].mean.centre)
                .sqrt()
                + 100.0
        };
        let shares: f32 = heard.iter().map(|own| own.share).sum();
        let nearness: f32 = heard.iter().map(|own| own.share / distance_m(own)).sum();
        let nearest_m = 0.8 * shares / nearness;

        let mut tree = Tree::default();
        let mut weights = Vec::new();
        let mut numbers: Vec<u32> = Vec::new();
        let mut sampled: Vec<Sample<V>> = Vec::new();
        let mut exposure = V::splat(0.0);
        let mut rest = heard.iter().peekable();
        while rest.peek().is_some() {
            tree.knots.clear();
            tree.poses.clear();
            weights.clear();
            while tree.knots.len() < KNOTS_AT_ONCE
                && let Some(own) = rest.next()
            {
                let knot = Knot {
                    at: [0.0; 3],
                    poses: [tree.poses.len() as u32; 2],
                    emission: Emission {
                        index: self.state,
                        gain: 1.0,
                    },
                };
                tree.poses.push(poses[own.bundle as usize]);
                add_knots(
                    &bundles[own.bundle as usize],
                    own.share,
                    tile,
                    knot,
                    &mut tree,
                    &mut weights,
                );
            }
            numbers.extend(numbers.len() as u32..tree.knots.len() as u32);
            sampled.clear();
            V::call(Evaluate {
                scene: &mut scene,
                tree: &tree,
                knots: &numbers[..tree.knots.len()],
                nearest_m,
                sampled: &mut sampled,
            });
            let mut own = V::splat(0.0);
            for (sample, weight) in sampled.iter_mut().zip(&weights) {
                if sample.cover == Cover::Doubtful {
                    let wanted = sample.doubt.affine(weight.share, -ALLOWED_DOUBT);
                    if V::splat(0.0).any_less(wanted) {
                        V::call(Verify {
                            scene: &scene,
                            tree: &tree,
                            sampled: sample,
                            wanted,
                        });
                    }
                }
                own = sample.energy[0].mul_add(V::splat(weight.seconds), own);
            }
            exposure = exposure + own;
        }
        *self.exposure = exposure.array();
    }
}

/// One flight's LAmax at each tile that it reaches, and its LAE if that is wanted.
pub struct EventKernel<'a> {
    pub medium: &'a Medium,
    pub sound: &'a Sound,
    pub receivers: &'a TiledLattice,
    pub relief: Option<&'a Relief>,
    pub tree: &'a Tree,
    /// Each tile with a span that could reach the floor there, in the order of the tiles.
    pub reached: &'a [(u32, u32)],
    /// As energies. A maximum below the first need not be found, and of one above the second any value above it will do.
    pub floor: f32,
    pub ceiling: f32,
    pub with_exposure: bool,
    /// Takes a tile with its maxima and its exposures.
    pub take: &'a mut dyn FnMut(&Tile, Array, Array),
}

/// The same at one tile.
struct TileEvent<'a, 'b, V> {
    flight: &'a EventKernel<'b>,
    surroundings: Surroundings<'a>,
    reached: &'a [(u32, u32)],
    sampler: &'a mut Sampler<V>,
}

impl<V: Lanes> Kernel<V> for TileEvent<'_, '_, V> {
    type Output = (Array, Array);

    #[inline(always)]
    fn run(self) -> (Array, Array) {
        let Self {
            flight, sampler, ..
        } = self;
        let tree = flight.tree;
        let mut scene = self.surroundings.scene::<V>();
        let mut exposure = Array::default();
        sampler.begin(tree, f32::MAX);
        if flight.with_exposure {
            for root in 0..tree.roots.len() {
                sampler.open(&scene, tree, root as u32);
            }
            exposure = sampler.exposure(&mut scene, tree, V::splat(0.0)).array();
            sampler.reopen();
        } else {
            for &(_, span) in self.reached {
                sampler.open(&scene, tree, span);
            }
        }
        (
            sampler
                .maximum_up_to(&mut scene, tree, V::splat(flight.floor), flight.ceiling)
                .array(),
            exposure,
        )
    }
}

impl AnyKernel for EventKernel<'_> {
    #[inline(always)]
    fn run<V: Lanes>(self) {
        let mut sampler = Sampler::<V>::new(false);
        let relief = self.relief;
        for reached in self.reached.chunk_by(|a, b| a.0 == b.0) {
            let tile = &self.receivers.tiles[reached[0].0 as usize];
            let (maximum, exposure) = self.receivers.with_horizon(tile, |horizon| {
                let surroundings = Surroundings {
                    medium: self.medium,
                    sound: self.sound,
                    relief,
                    tile,
                    horizon,
                };
                V::call(TileEvent {
                    flight: &self,
                    surroundings,
                    reached,
                    sampler: &mut sampler,
                })
            });
            (self.take)(tile, maximum, exposure);
        }
    }
}
