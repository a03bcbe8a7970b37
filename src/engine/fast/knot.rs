//! The energy that one knot sends to the sixteen receivers of a tile.

use super::horizon::{Horizon, Sight};
use super::receivers::Tile;
use super::relief::Relief;
use super::simd::{Kernel, Lanes};
use super::spectral::{self, Pattern};
use super::tables::{
    ANGLES, COLUMNS, DETOUR_SCALE_M, FARTHEST_M, FIRST_ROW_BITS, GRAZING_SHARE, LAYERS, Medium, ROWS, SLOPE_UNITS,
    UNITS, Voice,
};
use super::tree::{Pose, Tree};
use crate::acoustics::MIN_DISTANCE_M;
use std::sync::Arc;

/// What the emissions of a flight's knots index.
pub enum Sound {
    States(Vec<Arc<Voice>>),
    Spectral(Vec<Arc<Pattern>>),
}

/// One tile, with all that a knot's sound passes on its way there.
pub struct Scene<'a> {
    pub medium: &'a Medium,
    pub sound: &'a Sound,
    pub tile: &'a Tile,
    pub screens: Option<(&'a Relief, &'a mut Horizon)>,
}

#[derive(Clone, Copy)]
pub struct Heard<V> {
    /// With the attitude before the knot, and after it. Until those are known, the detours over the terrain.
    pub energy: [V; 2],
    /// Whether the terrain hides the knot, or nearly, from any receiver.
    pub obstructed: bool,
    hidden: bool,
}

/// The way from a knot to each receiver, as a place in the tables.
pub struct Rays<V> {
    /// Unit vectors from the source.
    along: [V; 3],
    pub per_distance_squared: V,
    pub row: V,
    pub row_fraction: V,
    pub column: V,
    pub column_fraction: V,
}

impl<V: Lanes> Rays<V> {
    #[inline(always)]
    fn new(source: [f32; 3], tile: &Tile, medium: &Medium) -> Self {
        let (x, y, z) = (
            V::load(&tile.at[0]) - V::splat(source[0]),
            V::load(&tile.at[1]) - V::splat(source[1]),
            V::load(&tile.at[2]) - V::splat(source[2]),
        );
        let squared = x.mul_add(x, y.mul_add(y, z.mul_add(z, V::splat(1e-6))));
        let inverse = squared.rsqrt();
        let along = [x * inverse, y * inverse, z * inverse];
        let per_distance = inverse.min(V::splat(1.0 / MIN_DISTANCE_M as f32));
        let rows = (squared * inverse).clamp(MIN_DISTANCE_M as f32, FARTHEST_M).int_sub(V::bits(FIRST_ROW_BITS));
        let sinking = along[0].mul_add(
            V::load(&tile.normal[0]),
            along[1].mul_add(V::load(&tile.normal[1]), along[2] * V::load(&tile.normal[2])),
        );
        let height = (per_distance.scale(medium.height_offset_m) - sinking).max(V::splat(1e-12));
        let root = height * height.rough_rsqrt();
        let column = root * root.rough_rsqrt().affine(GRAZING_SHARE * medium.columns_per_root, medium.columns_per_root);
        Self {
            along,
            per_distance_squared: per_distance * per_distance,
            row: rows.shift_right(20).to_float(),
            row_fraction: rows.and(V::bits(0xf_ffff)).to_float().scale(1.0 / 1_048_576.0),
            column: column.floor(),
            column_fraction: column - column.floor(),
        }
    }

    #[inline(always)]
    pub fn component(&self, axis: [f32; 3]) -> V {
        self.along[0].mul_add(V::splat(axis[0]), self.along[1].mul_add(V::splat(axis[1]), self.along[2].scale(axis[2])))
    }

    #[inline(always)]
    pub fn sin_phi(&self, pose: &Pose) -> V {
        let (down, aside) = (self.component(pose.down).max(V::splat(0.0)), self.component(pose.right));
        (down * down.mul_add(down, aside.mul_add(aside, V::splat(1e-12))).rsqrt()).min(V::splat(1.0))
    }

    #[inline(always)]
    fn passed(&self, planes: &[f32], index: V) -> V {
        let plane = V::gather(planes, index.to_int());
        let slopes = plane
            .shift_left(24)
            .shift_right(24)
            .to_float()
            .mul_add(self.column_fraction, plane.shift_left(16).shift_right(24).to_float() * self.row_fraction);
        slopes.mul_add(V::splat(1.0 / SLOPE_UNITS), plane.shift_right(16).to_float().scale(1.0 / UNITS))
    }

    /// The energy with one attitude, given log₂ of the propagation.
    #[inline(always)]
    fn directed(&self, voice: &Voice, pose: &Pose, mut level: V) -> V {
        let half = ANGLES as f32 / 2.0;
        level = level + V::gather(&voice.directivity, self.component(pose.forward).affine(half, half).to_int());
        if !voice.lateral.is_empty() {
            level = level + V::gather(&voice.lateral, self.sin_phi(pose).scale(ANGLES as f32).to_int());
        }
        level.exp2() * self.per_distance_squared
    }
}

/// Evaluates a list of knots in one tight loop, so that the processor overlaps them.
pub struct Hear<'a, 'b, V> {
    pub scene: &'a mut Scene<'b>,
    pub tree: &'a Tree,
    pub knots: &'a [u32],
    pub nearest_m: f32,
    pub heard: &'a mut Vec<Heard<V>>,
}

impl<V: Lanes> Kernel<V> for Hear<'_, '_, V> {
    type Output = ();

    #[inline(always)]
    fn run(self) {
        let Scene { medium, sound, tile, ref mut screens } = *self.scene;
        let ground = V::load(&tile.ground).scale(medium.ground_stride() as f32);
        // The terrain comes first, in a loop of its own: its branches would keep the knots from overlapping.
        let first = self.heard.len();
        for &index in self.knots {
            let sight = match screens {
                Some((relief, horizon)) => {
                    horizon.sight::<V>(relief, tile, self.tree.knots[index as usize].at, self.nearest_m)
                }
                None => Sight::Clear,
            };
            let detour_m = if let Sight::Hidden(detour_m) = sight { detour_m } else { V::splat(0.0) };
            self.heard.push(Heard {
                energy: [detour_m; 2],
                obstructed: !matches!(sight, Sight::Clear),
                hidden: matches!(sight, Sight::Hidden(_)),
            });
        }
        for (&index, heard) in self.knots.iter().zip(&mut self.heard[first..]) {
            let (knot, detour_m) = (&self.tree.knots[index as usize], heard.energy[0]);
            let rays = Rays::<V>::new(knot.at, tile, medium);
            let (before, after) = (&self.tree.poses[knot.poses[0] as usize], &self.tree.poses[knot.poses[1] as usize]);
            let is_corner = knot.poses[0] != knot.poses[1];
            heard.energy = match sound {
                Sound::States(voices) => {
                    let voice = &*voices[knot.emission.index as usize];
                    let place = rays.row.mul_add(V::splat(COLUMNS as f32), rays.column + ground);
                    let level = if heard.hidden {
                        let layer = detour_m.affine(1.0 / DETOUR_SCALE_M, 1.0).log2().clamp(0.0, LAYERS as f32 - 1.001);
                        let (stride, lower) = (V::splat((ROWS * COLUMNS) as f32), layer.floor());
                        let place = lower.mul_add(stride, place);
                        rays.passed(&voice.propagation, place)
                            .lerp(rays.passed(&voice.propagation, place + stride), layer - lower)
                    } else {
                        rays.passed(&voice.propagation, place)
                    };
                    let first = rays.directed(voice, before, level);
                    [first, if is_corner { rays.directed(voice, after, level) } else { first }]
                }
                Sound::Spectral(patterns) => {
                    let detour_m = heard.hidden.then_some(detour_m.array());
                    let pattern = &*patterns[knot.emission.index as usize];
                    let [first, second] = V::call(spectral::Hear {
                        pattern,
                        medium,
                        tile,
                        rays: &rays,
                        detour_m,
                        poses: (before, is_corner.then_some(after)),
                    });
                    [first.scale(knot.emission.gain), second.scale(knot.emission.gain)]
                }
            };
        }
    }
}
