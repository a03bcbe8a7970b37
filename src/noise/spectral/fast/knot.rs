//! The energy that one knot sends to the sixteen receivers of a tile.

use super::by_band;
use super::pattern::Pattern;
use super::rays::Rays;
use super::sight::{Cover, Screens, rough_divisor};
use super::tables::{DETOUR_SCALE_M, FINE_LAYER, LAYERS, Medium, StateTables};
use super::tile::Tile;
use super::tree::Tree;
use crate::noise::simd::{Kernel, Lanes};
use std::sync::Arc;

/// What the emissions of a flight's knots index.
pub enum Sound {
    States(Vec<Arc<StateTables>>),
    Spectral(Vec<Arc<Pattern>>),
}

/// One tile, with all that a knot's sound passes on its way there.
pub struct Scene<'a> {
    pub medium: &'a Medium,
    pub sound: &'a Sound,
    pub tile: &'a Tile,
    pub screens: Option<Screens<'a>>,
}

impl Scene<'_> {
    #[inline(always)]
    pub fn is_rugged(&self) -> bool {
        self.screens
            .as_ref()
            .is_some_and(|screens| screens.relief.is_rugged)
    }
}

#[derive(Clone, Copy)]
pub struct Sample<V> {
    /// With the attitude before the knot, and after it.
    pub energy: [V; 2],
    /// As the sight gives them.
    detour_m: V,
    pub doubt: V,
    pub knot: u32,
    pub cover: Cover,
}

impl<V: Lanes> Sample<V> {
    /// With the louder of its two attitudes.
    #[inline(always)]
    pub fn peak(&self) -> V {
        self.energy[0].max(self.energy[1])
    }
}

/// Evaluates a list of knots, and adds them to `sampled`.
pub struct Evaluate<'a, 'b, V> {
    pub scene: &'a mut Scene<'b>,
    pub tree: &'a Tree,
    pub knots: &'a [u32],
    pub nearest_m: f32,
    pub sampled: &'a mut Vec<Sample<V>>,
}

impl<V: Lanes> Kernel<V> for Evaluate<'_, '_, V> {
    type Output = ();

    #[inline(always)]
    fn run(self) {
        let Self {
            scene,
            tree,
            knots,
            nearest_m,
            sampled,
        } = self;
        let first = sampled.len();
        let zero = V::splat(0.0);
        // The terrain comes first, in a loop of its own: its branches would keep the knots from overlapping.
        for &knot in knots {
            let (cover, detour_m, doubt) = match &mut scene.screens {
                Some(screens) => {
                    screens.sight::<V>(scene.tile, tree.knots[knot as usize].at, nearest_m)
                }
                None => (Cover::Clear, zero, zero),
            };
            sampled.push(Sample {
                energy: [zero; 2],
                detour_m,
                doubt,
                knot,
                cover,
            });
        }
        V::call(Propagate {
            scene,
            tree,
            sampled: &mut sampled[first..],
        });
    }
}

/// Evaluates a knot again with the model's own walk over the terrain, in the lanes where `wanted` is above 0.
pub struct Verify<'a, 'b, V> {
    pub scene: &'a Scene<'b>,
    pub tree: &'a Tree,
    pub sampled: &'a mut Sample<V>,
    pub wanted: V,
}

impl<V: Lanes> Kernel<V> for Verify<'_, '_, V> {
    type Output = ();

    #[inline(always)]
    fn run(self) {
        let Self {
            scene,
            tree,
            sampled,
            wanted,
        } = self;
        let Some(screens) = &scene.screens else {
            return;
        };
        sampled.detour_m = screens.exact_detour_m(
            scene.tile,
            tree.knots[sampled.knot as usize].at,
            wanted,
            sampled.detour_m,
        );
        sampled.doubt = V::splat(0.0).if_less(wanted, V::splat(0.0), sampled.doubt);
        sampled.cover = sampled.cover.max(Cover::Hidden);
        V::call(Propagate {
            scene,
            tree,
            sampled: std::slice::from_mut(sampled),
        });
    }
}

/// Gives the energy that a knot would send if its screens were as low as they can be between two rays.
pub struct MostEnergy<'a, 'b, V> {
    pub scene: &'a mut Scene<'b>,
    pub tree: &'a Tree,
    pub sampled: &'a Sample<V>,
    pub nearest_m: f32,
}

impl<V: Lanes> Kernel<V> for MostEnergy<'_, '_, V> {
    type Output = V;

    #[inline(always)]
    fn run(self) -> V {
        let Self {
            scene,
            tree,
            sampled,
            nearest_m,
        } = self;
        let Some(screens) = scene
            .screens
            .as_mut()
            .filter(|_| sampled.cover >= Cover::Hidden)
        else {
            return sampled.peak();
        };
        let source = tree.knots[sampled.knot as usize].at;
        let least_m = screens.least_detour_m::<V>(scene.tile, source, nearest_m);
        sampled.peak() * rough_divisor(sampled.detour_m) / rough_divisor(least_m)
    }
}

/// Fills in the energies of knots whose detours are known.
struct Propagate<'a, 'b, V> {
    scene: &'a Scene<'b>,
    tree: &'a Tree,
    sampled: &'a mut [Sample<V>],
}

impl<V: Lanes> Kernel<V> for Propagate<'_, '_, V> {
    type Output = ();

    #[inline(always)]
    fn run(self) {
        let Self {
            scene:
                &Scene {
                    medium,
                    sound,
                    tile,
                    ..
                },
            tree,
            sampled,
        } = self;
        let is_mixed = tile.ground.is_mixed && medium.knows_hardness;
        let state_tables = match sound {
            Sound::States(state_tables) => state_tables,
            Sound::Spectral(patterns) => {
                for sample in sampled {
                    let knot = &tree.knots[sample.knot as usize];
                    let rays = &Rays::<V>::new(knot.at, tile, medium);
                    let over_softest = by_band::SumBands {
                        pattern: &patterns[knot.emission.index as usize],
                        medium,
                        grounds: &tile.ground.softest,
                        rays,
                        detour_m: (sample.cover >= Cover::Hidden)
                            .then_some(sample.detour_m.array()),
                        poses: tree.poses_at(knot),
                    };
                    let over_hardest = by_band::SumBands {
                        grounds: &tile.ground.hardest,
                        ..over_softest
                    };
                    let mut energies = V::call(over_softest);
                    if is_mixed {
                        for (energy, hard) in energies.iter_mut().zip(V::call(over_hardest)) {
                            *energy = energy.log2().lerp(hard.log2(), rays.hard_share).exp2();
                        }
                    }
                    sample.energy = [
                        energies[0].scale(knot.emission.gain),
                        energies[1].scale(knot.emission.gain),
                    ];
                }
                return;
            }
        };
        let softest = V::load(&tile.ground.softest)
            .scale(medium.ground_stride() as f32)
            .to_int();
        let hardest = V::load(&tile.ground.hardest)
            .scale(medium.ground_stride() as f32)
            .to_int();
        for sample in sampled {
            let knot = &tree.knots[sample.knot as usize];
            let tables = &*state_tables[knot.emission.index as usize];
            let (before, after) = tree.poses_at(knot);
            let rays = Rays::<V>::new(knot.at, tile, medium);
            let leaving = rays.directivity(tables, before);
            let mut layer = None;
            if sample.cover >= Cover::Hidden {
                let octaves = sample.detour_m.affine(1.0 / DETOUR_SCALE_M, 1.0).log2();
                layer = Some(
                    octaves
                        .max(octaves.affine(2.0, -FINE_LAYER))
                        .clamp(0.0, LAYERS as f32 - 1.001),
                );
            }
            let mut level = rays.propagated(&tables.propagation, softest, layer);
            if is_mixed {
                level = level.lerp(
                    rays.propagated(&tables.propagation, hardest, layer),
                    rays.hard_share,
                );
            }
            sample.energy = [(level + leaving).exp2() * rays.per_distance_squared; 2];
            if let Some(after) = after {
                sample.energy[1] =
                    (level + rays.directivity(tables, after)).exp2() * rays.per_distance_squared;
            }
        }
    }
}
