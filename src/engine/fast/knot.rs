//! The energy that one knot sends to the sixteen receivers of a tile.

use super::horizon::{Horizon, Relief, Sight};
use super::receivers::Tile;
use super::simd::{Kernel, Lanes};
use super::spectral::{self, Pattern};
use super::tables::{ANGLES, COLUMNS, DETOUR_SCALE_M, FIRST_ROW_BITS, LAYERS, Medium, ROWS, UNITS, Voice};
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
    /// With the attitude before the knot, and after it.
    pub energy: [V; 2],
    /// Whether the terrain hides the knot, or nearly, from any receiver.
    pub obstructed: bool,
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
        let (x, y, z) = (V::load(&tile.at[0]) - V::splat(source[0]), V::load(&tile.at[1]) - V::splat(source[1]), V::load(&tile.at[2]) - V::splat(source[2]));
        let squared = x.mul_add(x, y.mul_add(y, z.mul_add(z, V::splat(1e-6))));
        let inverse = squared.rsqrt();
        let along = [x * inverse, y * inverse, z * inverse];
        let per_distance = inverse.min(V::splat(1.0 / MIN_DISTANCE_M as f32));
        let rows = (squared * inverse).clamp(MIN_DISTANCE_M as f32, 262_000.0).int_sub(V::bits(FIRST_ROW_BITS));
        let sinking = along[0].mul_add(V::load(&tile.normal[0]), along[1].mul_add(V::load(&tile.normal[1]), along[2] * V::load(&tile.normal[2])));
        let height = (per_distance.scale(medium.height_offset_m) - sinking).max(V::splat(1e-12));
        let column = height.scale(medium.columns_per_root) * height.rough_rsqrt();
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
    fn bilinear(&self, table: &[i16], index: V) -> V {
        let (near, far) = (index.to_int(), index.to_int().int_add(V::bits(COLUMNS as u32)));
        V::lookup(table, near, self.column_fraction).lerp(V::lookup(table, far, self.column_fraction), self.row_fraction)
    }

    /// The energy with one attitude, given the propagation in table units.
    #[inline(always)]
    fn directed(&self, voice: &Voice, pose: &Pose, mut units: V) -> V {
        let half = (ANGLES - 1) as f32 / 2.0;
        let angle = self.component(pose.forward).affine(half, half).max(V::splat(0.0));
        units = units + V::lookup(&voice.directivity, angle.to_int(), angle - angle.floor());
        if !voice.lateral.is_empty() {
            let angle = self.sin_phi(pose).scale((ANGLES - 1) as f32);
            units = units + V::lookup(&voice.lateral, angle.to_int(), angle - angle.floor());
        }
        units.affine(1.0 / UNITS, voice.offset).exp2() * self.per_distance_squared
    }
}

/// Evaluates a list of knots in one tight loop, so that the processor overlaps them.
pub struct Hear<'a, 'b, V> {
    pub scene: &'a mut Scene<'b>,
    pub tree: &'a Tree,
    pub knots: &'a [u32],
    pub heard: &'a mut Vec<Heard<V>>,
}

impl<V: Lanes> Kernel<V> for Hear<'_, '_, V> {
    type Output = ();

    #[inline(always)]
    fn run(self) {
        let Scene { medium, sound, tile, ref mut screens } = *self.scene;
        let ground = V::load(&tile.ground).scale(medium.ground_stride() as f32);
        for &index in self.knots {
            let knot = &self.tree.knots[index as usize];
            let sight = match screens {
                Some((relief, horizon)) => horizon.sight::<V>(relief, tile, knot.at),
                None => Sight::Clear,
            };
            let rays = Rays::<V>::new(knot.at, tile, medium);
            let (before, after) = (&self.tree.poses[knot.poses[0] as usize], &self.tree.poses[knot.poses[1] as usize]);
            let is_corner = knot.poses[0] != knot.poses[1];
            let energy = match sound {
                Sound::States(voices) => {
                    let voice = &*voices[knot.emission.index as usize];
                    let place = rays.row.mul_add(V::splat(COLUMNS as f32), rays.column + ground);
                    let units = if let Sight::Hidden(detour_m) = sight {
                        let layer = detour_m.affine(1.0 / DETOUR_SCALE_M, 1.0).log2().clamp(0.0, LAYERS as f32 - 1.001);
                        let (stride, lower) = (V::splat((ROWS * COLUMNS) as f32), layer.floor());
                        let place = lower.mul_add(stride, place);
                        rays.bilinear(&voice.propagation, place).lerp(rays.bilinear(&voice.propagation, place + stride), layer - lower)
                    } else {
                        rays.bilinear(&voice.propagation, place)
                    };
                    let first = rays.directed(voice, before, units);
                    [first, if is_corner { rays.directed(voice, after, units) } else { first }]
                }
                Sound::Spectral(patterns) => {
                    let detour_m = if let Sight::Hidden(detour_m) = sight { Some(detour_m.array()) } else { None };
                    let pattern = &*patterns[knot.emission.index as usize];
                    let [first, second] = V::call(spectral::Hear { pattern, medium, tile, rays: &rays, detour_m, poses: (before, is_corner.then_some(after)) });
                    [first.scale(knot.emission.gain), second.scale(knot.emission.gain)]
                }
            };
            self.heard.push(Heard { energy, obstructed: !matches!(sight, Sight::Clear) });
        }
    }
}
