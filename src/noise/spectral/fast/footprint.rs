//! One flight over a run of tiles. A sub-track is sampled only where it differs from its backbone.

use super::fan::{Fan, Prepared};
use super::horizon::Horizon;
use super::job::{Outputs, PerQuantity};
use super::knot::{Scene, Sound};
use super::relief::Relief;
use super::sampler::{INAUDIBLE, Leaf, Sampler, hidden_gain, rough_exp2, screened_steepness};
use super::sight::Screens;
use super::tables::Medium;
use super::tile::Tile;
use super::tree::Tree;
use crate::noise::simd::{AnyKernel, Array, Kernel, Lanes};

/// Sub-tracks are interpolated between three anchors whose log₂ energies bend and differ by less than this; for
/// the maximum, by twice that.
const LARGEST_BEND: f32 = 0.3;
const LARGEST_DIFFERENCE: f32 = 1.6;
/// The backbone's spans stand for their counterparts while the fan's widths there, weighted by their shares of the exposure,
/// add up to less than this.
const EXPOSURE_WIDTH: f32 = 0.0007;
/// A span that may hold the maximum does so where the width is less than this.
const MAXIMUM_WIDTH: f32 = 0.0006;

/// What the backbone gives its sub-tracks, and what is left to sample of each, for one quantity.
struct BackboneShare<V> {
    /// From the spans that stand for their counterparts on the sub-tracks.
    shared: V,
    spans: Vec<u32>,
}

/// Samples the paths of one flight. Its lists are reused from tile to tile.
struct FanSampler<V> {
    sampler: Sampler<V>,
    from_backbone: PerQuantity<BackboneShare<V>>,
    nearest_squared: f32,
    /// A factor on the widths.
    caution: f32,
}

/// Gives a path's exposure, and its maximum if asked for.
struct SamplePath<'a, 'b, V> {
    fan_sampler: &'a mut FanSampler<V>,
    scene: &'a mut Scene<'b>,
    tree: &'a Tree,
    /// The fan whose backbone the path is, if its sub-tracks are to share in the result.
    backbone_of: Option<&'a Fan>,
    with_maximum: bool,
}

impl<V: Lanes> Kernel<V> for SamplePath<'_, '_, V> {
    type Output = [V; 2];

    #[inline(always)]
    fn run(self) -> [V; 2] {
        let Self {
            fan_sampler,
            scene,
            tree,
            backbone_of,
            with_maximum,
        } = self;
        let zero = V::splat(0.0);
        fan_sampler.sampler.begin(tree, f32::MAX);
        for root in 0..tree.roots.len() {
            fan_sampler.sampler.open(scene, tree, root as u32);
        }
        let exposure = fan_sampler.sampler.exposure(scene, tree, zero);
        if let Some(fan) = backbone_of {
            fan_sampler.share_exposure(fan, exposure);
        }
        if !with_maximum {
            return [exposure, zero];
        }
        fan_sampler.sampler.reopen();
        let maximum = fan_sampler.sampler.maximum(scene, tree, zero);
        if let Some(fan) = backbone_of {
            fan_sampler.share_maximum(fan, maximum, screened_steepness(scene));
        }
        [exposure, maximum]
    }
}

/// Gives the exposure and the maximum of a sub-track that follows the backbone, as far as they are wanted.
struct SampleBesideBackbone<'a, 'b, V> {
    fan_sampler: &'a mut FanSampler<V>,
    scene: &'a mut Scene<'b>,
    tree: &'a Tree,
    wanted: PerQuantity<bool>,
}

impl<V: Lanes> Kernel<V> for SampleBesideBackbone<'_, '_, V> {
    type Output = [V; 2];

    #[inline(always)]
    fn run(self) -> [V; 2] {
        let Self {
            fan_sampler,
            scene,
            tree,
            wanted,
        } = self;
        let FanSampler {
            sampler,
            from_backbone,
            nearest_squared,
            ..
        } = fan_sampler;
        sampler.begin(tree, *nearest_squared);
        let mut exposure = from_backbone.exposure.shared;
        if wanted.exposure {
            for &span in &from_backbone.exposure.spans {
                sampler.open(scene, tree, span);
            }
            exposure = sampler.exposure(scene, tree, exposure);
        }
        let mut maximum = from_backbone.maximum.shared;
        if wanted.maximum {
            for &span in &from_backbone.maximum.spans {
                sampler.open(scene, tree, span);
            }
            maximum = sampler.maximum(scene, tree, maximum);
        }
        [exposure, maximum]
    }
}

impl<V: Lanes> FanSampler<V> {
    /// Behind terrain a small offset can change the level much more than in the open.
    #[inline(always)]
    fn width(&self, fan: &Fan, leaf: Leaf) -> f32 {
        let width = fan.spreads[leaf.span as usize].width(leaf.per_distance_squared);
        self.caution
            * if self.sampler.is_obstructed(leaf) {
                4.0 * width + 0.01 * width.sqrt()
            } else {
                width
            }
    }

    #[inline(always)]
    fn share_exposure(&mut self, fan: &Fan, exposure: V) {
        self.nearest_squared = self.sampler.nearest_squared;
        for share in [
            &mut self.from_backbone.exposure,
            &mut self.from_backbone.maximum,
        ] {
            share.shared = V::splat(0.0);
            share.spans.clear();
        }
        let budget = exposure.max(V::splat(INAUDIBLE)).scale(EXPOSURE_WIDTH);
        let mut allowed = budget.scale(0.5);
        // The spans that weigh most are sampled, until the rest fit the budget together.
        loop {
            let mut shared = V::splat(0.0);
            let mut spent = V::splat(0.0);
            self.from_backbone.exposure.spans.clear();
            for &(leaf, own) in &self.sampler.settled {
                let weighted = own.abs().scale(self.width(fan, leaf));
                if allowed.any_less(weighted) {
                    self.from_backbone.exposure.spans.push(leaf.span);
                } else {
                    shared = shared + own;
                    spent = spent + weighted;
                }
            }
            self.from_backbone.exposure.shared = shared;
            if !budget.any_less(spent) {
                return;
            }
            allowed = allowed.scale(0.5);
        }
    }

    #[inline(always)]
    fn share_maximum(&mut self, fan: &Fan, maximum: V, steepness: f32) {
        let highest = maximum.max(V::splat(INAUDIBLE));
        for (&(leaf, _), &peak) in self.sampler.settled.iter().zip(&self.sampler.peaks) {
            let width = self.width(fan, leaf);
            let span = &fan.members[0].tree.spans[leaf.span as usize];
            let gain = hidden_gain(
                leaf,
                span,
                self.sampler.is_obstructed(leaf).then_some(steepness),
            ) + 6.0 * width.sqrt();
            if width > MAXIMUM_WIDTH && highest.any_less(peak.scale(rough_exp2(gain))) {
                self.from_backbone.maximum.spans.push(leaf.span);
            } else {
                self.from_backbone.maximum.shared = self.from_backbone.maximum.shared.max(peak);
            }
        }
    }

    /// The backbone's exposure and maximum, and the weighted sums of those of all members.
    #[inline(always)]
    fn fan(&mut self, scene: &mut Scene, flight: &Prepared, fan: &Fan) -> [[V; 2]; 2] {
        let zero = V::splat(0.0);
        let quantities = 1 + usize::from(flight.maximum);
        let backbone_of = (fan.members.len() > 1).then_some(fan);
        let tree = &fan.members[0].tree;
        let backbone = V::call(SamplePath {
            fan_sampler: self,
            scene,
            tree,
            backbone_of,
            with_maximum: flight.maximum,
        });
        let all_follow = flight.draft
            || fan.members[1..]
                .iter()
                .all(|member| member.tree.follows_guide);
        // In these pairs the exposure comes first, then the maximum.
        let is_narrow = [
            self.from_backbone.exposure.spans.is_empty(),
            self.from_backbone.maximum.spans.is_empty(),
        ]
        .map(|all_shared| backbone_of.is_none() || (all_follow && all_shared));
        let mut sums = [zero; 2];
        let mut logs = [[zero; 3]; 2];
        let mut wanted = [!is_narrow[0], !is_narrow[1] && flight.maximum];
        let members = if is_narrow == [true; 2] {
            &[]
        } else {
            &fan.members[..]
        };
        for (n, member) in members.iter().enumerate() {
            if n == 3 && fan.anchored {
                // The three anchors are sampled, and may stand for the others.
                for quantity in 0..quantities {
                    let [middle, right, left] = logs[quantity];
                    let bend = (right + left - middle - middle)
                        .abs()
                        .scale(1.0 / LARGEST_BEND);
                    let excess = bend.max((right - left).abs().scale(1.0 / LARGEST_DIFFERENCE));
                    wanted[quantity] &=
                        !flight.draft && V::splat([1.0, 2.0][quantity]).any_less(excess);
                }
            }
            let tree = &member.tree;
            let mut energies = if n == 0 || wanted == [false; 2] {
                backbone
            } else if tree.follows_guide {
                let wanted = PerQuantity {
                    exposure: wanted[0],
                    maximum: wanted[1],
                };
                V::call(SampleBesideBackbone {
                    fan_sampler: self,
                    scene,
                    tree,
                    wanted,
                })
            } else {
                V::call(SamplePath {
                    fan_sampler: self,
                    scene,
                    tree,
                    backbone_of: None,
                    with_maximum: wanted[1],
                })
            };
            for quantity in 0..quantities {
                let [middle, right, left] = logs[quantity];
                let shares = member.from_anchors;
                if n < 3 {
                    logs[quantity][n] = energies[quantity].max(V::splat(1e-20)).log2();
                } else if !wanted[quantity] {
                    // Only a draft interpolates under the fan, where the parabola could overshoot.
                    let guess = middle.mul_add(
                        V::splat(shares[0]),
                        right.mul_add(V::splat(shares[1]), left.scale(shares[2])),
                    );
                    energies[quantity] = guess
                        .min(middle.max(right).max(left) + V::splat(1.0))
                        .exp2();
                }
                sums[quantity] =
                    energies[quantity].mul_add(V::splat(member.weight), sums[quantity]);
            }
        }
        for quantity in (0..quantities).filter(|quantity| is_narrow[*quantity]) {
            sums[quantity] = backbone[quantity].scale(fan.weight);
        }
        [backbone, sums]
    }
}

/// Samples one flight at some tiles of receivers.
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
        let flight = self.flight;
        let zero = V::splat(0.0);
        // Partial and tabulated sources change with direction more quickly.
        let caution = if matches!(flight.sound, Sound::Spectral(_)) {
            3.0
        } else {
            1.0
        };
        let no_share = || BackboneShare {
            shared: zero,
            spans: Vec::with_capacity(32),
        };
        let mut fan_sampler = FanSampler::<V> {
            sampler: Sampler::new(flight.draft),
            from_backbone: PerQuantity {
                exposure: no_share(),
                maximum: no_share(),
            },
            nearest_squared: f32::MAX,
            caution: if flight.draft { 0.25 } else { caution },
        };
        self.values.clear();
        for (tile, horizon) in self.tiles.iter().zip(self.horizons) {
            if let Some(relief) = self.screens {
                horizon.survey::<V>(relief, tile);
            }
            let screens = self.screens.map(|relief| Screens { relief, horizon });
            let mut scene = Scene {
                medium: self.medium,
                sound: &flight.sound,
                tile,
                screens,
            };
            let mut centre = None;
            let mut sums = [zero; 2];
            for fan in &flight.fans {
                let [backbone, own] = fan_sampler.fan(&mut scene, flight, fan);
                centre = centre.or(Some(backbone));
                sums = [sums[0] + own[0], sums[1] + own[1]];
            }
            let centre = centre.unwrap_or([zero; 2]);
            self.values.push(Outputs {
                backbone: PerQuantity {
                    exposure: centre[0].array(),
                    maximum: centre[1].array(),
                },
                whole: PerQuantity {
                    exposure: sums[0].array(),
                    maximum: sums[1].array(),
                },
            });
        }
    }
}
