//! The geometry between one knot and the sixteen receivers of a tile.

use super::tables::{
    ANGLES, COLUMNS, FARTHEST_M, FIRST_ROW_BITS, GRAZING_SHARE, Medium, ROWS, SLOPE_UNITS,
    StateTables, UNITS,
};
use super::tile::Tile;
use super::tree::Pose;
use crate::noise::simd::{Array, Lanes};
use crate::noise::spectral::{MIN_DISTANCE_M, REACH_M};

/// The way from a knot to each receiver, as a place in the tables.
pub struct Rays<V> {
    /// Unit vectors from the source.
    pub along: [V; 3],
    pub per_distance_squared: V,
    pub row: V,
    pub row_fraction: V,
    pub column: V,
    pub column_fraction: V,
    /// How much of the ground toward the source is hard. 0 unless the tile's ground is mixed.
    pub hard_share: V,
}

/// The first harmonic of a quantity around the compass, for a vector that points east and north.
#[inline(always)]
fn harmonic<V: Lanes>(coefficients: &[Array; 3], east: V, north: V) -> V {
    V::load(&coefficients[1]).mul_add(east, V::load(&coefficients[2]) * north)
}

impl<V: Lanes> Rays<V> {
    #[inline(always)]
    pub fn new(source: [f32; 3], tile: &Tile, medium: &Medium) -> Self {
        let x = V::load(&tile.at[0]) - V::splat(source[0]);
        let y = V::load(&tile.at[1]) - V::splat(source[1]);
        let z = V::load(&tile.at[2]) - V::splat(source[2]);
        let range_squared = x.mul_add(x, y.mul_add(y, V::splat(1e-6)));
        let distance_m = z.mul_add(z, range_squared).sqrt();
        let inverse = V::splat(1.0) / distance_m;
        let along = [x * inverse, y * inverse, z * inverse];
        let per_distance = inverse.min(V::splat(1.0 / MIN_DISTANCE_M as f32));
        let rows = distance_m
            .clamp(MIN_DISTANCE_M as f32, FARTHEST_M)
            .int_sub(V::bits(FIRST_ROW_BITS));
        // The sine of the angle at which the sound rises from the ground's plane: −sin ψ.
        let mut sinking = along[2];
        let mut hard_share = V::splat(0.0);
        let ground = &tile.ground;
        if !ground.is_level || ground.is_mixed {
            let per_range = range_squared.rsqrt();
            let range_m = range_squared * per_range;
            let fading = per_range.min(V::splat(1.0 / REACH_M as f32));
            // x and y point away from the source, so the harmonics are subtracted.
            let slope =
                (V::load(&ground.slope[0]) * range_m - harmonic(&ground.slope, x, y)) * fading;
            sinking =
                slope.mul_add(range_m, z) * inverse * slope.mul_add(slope, V::splat(1.0)).rsqrt();
            if ground.is_mixed {
                hard_share = (V::load(&ground.hardness[0])
                    - harmonic(&ground.hardness, x, y) * fading)
                    .clamp(0.0, 1.0);
            }
        }
        let height = (per_distance.scale(medium.height_offset_m) - sinking).max(V::splat(1e-12));

        let root = height.sqrt();
        let column = root
            .sqrt()
            .mul_add(V::splat(GRAZING_SHARE), root)
            .scale(medium.columns_per_root);
        Self {
            along,
            per_distance_squared: per_distance * per_distance,
            row: rows.shift_right(20).to_float(),
            row_fraction: rows
                .and(V::bits(0xf_ffff))
                .to_float()
                .scale(1.0 / 1_048_576.0),
            column: column.floor(),
            column_fraction: column - column.floor(),
            hard_share,
        }
    }

    #[inline(always)]
    pub fn component(&self, axis: [f32; 3]) -> V {
        self.along[0].mul_add(
            V::splat(axis[0]),
            self.along[1].mul_add(V::splat(axis[1]), self.along[2].scale(axis[2])),
        )
    }

    #[inline(always)]
    pub fn sin_phi(&self, pose: &Pose) -> V {
        let down = self.component(pose.down).max(V::splat(0.0));
        let aside = self.component(pose.right);
        (down
            * down
                .mul_add(down, aside.mul_add(aside, V::splat(1e-12)))
                .rsqrt())
        .min(V::splat(1.0))
    }

    #[inline(always)]
    pub fn passed(&self, planes: &[f32], ground: V, place: V) -> V {
        // Added as integers: with many kinds of ground the sum is too large for f32.
        let plane = V::gather(planes, place.to_int().int_add(ground));
        let slopes = plane.shift_left(24).shift_right(24).to_float().mul_add(
            self.column_fraction,
            plane.shift_left(16).shift_right(24).to_float() * self.row_fraction,
        );
        slopes.mul_add(
            V::splat(1.0 / SLOPE_UNITS),
            plane.shift_right(16).to_float().scale(1.0 / UNITS),
        )
    }

    /// log₂ of what air, ground and screen let pass, over the kinds of ground whose tables start at `ground`.
    #[inline(always)]
    pub fn propagated(&self, planes: &[f32], ground: V, layer: Option<V>) -> V {
        let place = self.row.mul_add(V::splat(COLUMNS as f32), self.column);
        let Some(layer) = layer else {
            return self.passed(planes, ground, place);
        };
        let stride = V::splat((ROWS * COLUMNS) as f32);
        let place = layer.floor().mul_add(stride, place);
        self.passed(planes, ground, place).lerp(
            self.passed(planes, ground, place + stride),
            layer - layer.floor(),
        )
    }

    /// log₂ of the energy that leaves with one attitude.
    #[inline(always)]
    pub fn directivity(&self, tables: &StateTables, pose: &Pose) -> V {
        let half = ANGLES as f32 / 2.0;
        let along = V::gather(
            &tables.directivity,
            self.component(pose.forward).affine(half, half).to_int(),
        );
        if tables.lateral.is_empty() {
            return along;
        }
        along
            + V::gather(
                &tables.lateral,
                self.sin_phi(pose).scale(ANGLES as f32).to_int(),
            )
    }
}
