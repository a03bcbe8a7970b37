//! A tile's horizon: the crests in each direction, found on demand and shared by all flights.
//!
//! A crest is a point that is steeper than all before it and than the next. Only a crest can hide a source that is
//! above the ground, and the one that does is the last before it.

use super::relief::{NO_SCREEN, Relief, Walk, range_of, steepest_of};
use super::tile::Tile;
use crate::noise::simd::{Array, Kernel, Lanes};

/// Directions are counted along a diamond, which needs no arctangent.
pub const DIRECTIONS: usize = 512;
pub const SECTORS: usize = 32;
/// A source less than this above the horizon may dip below it between two samples.
pub const GRAZING_SLOPE: f32 = 0.006;

/// The crests around one tile.
#[derive(Default)]
pub struct Horizon {
    /// By stage of range: for each sector and then for all, a slope above which no receiver is screened.
    pub ceilings: Vec<[f32; SECTORS + 1]>,
    rays: Vec<Ray>,
    /// Each holds the steepest point so far of every receiver. The first holds none.
    layers: Vec<Array>,
    /// For each layer, the one before it on its ray.
    nearer: Vec<u32>,
}

/// Its farthest layer, and in the lowest byte the number of stages walked.
#[derive(Clone, Copy, Default)]
struct Ray(u32);

impl Ray {
    fn layer(self) -> usize {
        self.0 as usize >> 8
    }

    fn stages(self) -> usize {
        self.0 as usize & 255
    }
}

#[inline(always)]
fn direction_vector(direction: usize) -> [f32; 2] {
    let bearing = direction as f32 * (4.0 / DIRECTIONS as f32);
    let (north, side) = if bearing <= 2.0 {
        (bearing - 1.0, 1.0)
    } else {
        (3.0 - bearing, -1.0)
    };
    let east = side * (1.0 - north.abs());
    let length = (east * east + north * north).sqrt();
    [east / length, north / length]
}

/// Finds the ceilings, from one ray per sector with a margin for what lies between.
struct Survey<'a>(&'a mut Horizon, &'a Relief, &'a Tile);

impl<V: Lanes> Kernel<V> for Survey<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self) {
        let Self(horizon, relief, tile) = self;
        let mut steepest = vec![[0f32; SECTORS + 3]; relief.stages.len()];
        for sector in 0..SECTORS {
            let walk = Walk::new(
                relief,
                tile,
                direction_vector(sector * (DIRECTIONS / SECTORS)),
            );
            let mut slope = NO_SCREEN;
            for (legs, slopes) in relief.stages.iter().zip(&mut steepest) {
                // Only the steepest receiver counts here, so the others need not keep the walk going.
                for leg in if walk.could_rise(legs, V::splat(slope)) {
                    &legs[..]
                } else {
                    &[]
                } {
                    if walk.could_rise(std::slice::from_ref(leg), V::splat(slope)) {
                        slope = steepest_of(&walk.slopes::<V>(leg))
                            .max(V::splat(slope))
                            .largest();
                    }
                }
                slopes[sector + 1] = slope + 0.15 * slope.abs() + GRAZING_SLOPE;
            }
        }
        horizon.ceilings = steepest
            .iter_mut()
            .map(|slopes| {
                (slopes[0], slopes[SECTORS + 1], slopes[SECTORS + 2]) =
                    (slopes[SECTORS], slopes[1], slopes[2]);
                let most = |slopes: &[f32]| {
                    slopes.iter().fold(
                        NO_SCREEN,
                        |most, slope| if *slope > most { *slope } else { most },
                    )
                };
                std::array::from_fn(|sector| {
                    most(if sector < SECTORS {
                        &slopes[sector..sector + 4]
                    } else {
                        &slopes[..]
                    })
                })
            })
            .collect();
    }
}

/// Walks a direction's ray up to the end of a stage. The outcome is the same in one go as in several.
struct Extend<'a>(&'a mut Horizon, &'a Relief, &'a Tile, usize, usize);

impl<V: Lanes> Kernel<V> for Extend<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self) {
        let Self(horizon, relief, tile, direction, last_stage) = self;
        let ray = horizon.rays[direction];
        let walk = Walk::new(relief, tile, direction_vector(direction));
        let mut layer = ray.layer();
        let none = V::splat(f32::MAX);
        let mut best = V::load(&horizon.layers[layer]);
        // Of the steepest points, those that no nearer layer holds; and of these the crests, which must not be lost.
        let mut unsaved =
            V::load(&horizon.layers[horizon.nearer[layer] as usize]).if_less(best, best, none);
        let walked = relief.stages[..ray.stages()]
            .last()
            .map_or(0.0, |legs| legs[legs.len() - 1].last_half_cells());
        let mut crests = range_of(best).if_less(V::splat(walked), unsaved, none);
        for legs in &relief.stages[ray.stages()..=last_stage] {
            if !walk.could_rise(legs, best) {
                crests = unsaved;
                continue;
            }
            for leg in legs {
                if !walk.could_rise(std::slice::from_ref(leg), best) {
                    crests = unsaved;
                    continue;
                }
                let slopes = walk.slopes::<V>(leg);
                if !best.any_less(steepest_of(&slopes)) {
                    crests = unsaved;
                    continue;
                }
                if layer == 0 {
                    layer = horizon.add_layer(layer);
                }
                for slope in slopes {
                    if crests.any_less(slope) {
                        horizon.layers[layer] = best.array();
                        layer = horizon.add_layer(layer);
                        unsaved = none;
                    }
                    crests = slope.if_less(best, unsaved, none);
                    unsaved = best.if_less(slope, slope, unsaved);
                    best = best.max(slope);
                }
            }
        }
        horizon.layers[layer] = best.array();
        horizon.rays[direction] = Ray((layer << 8 | (last_stage + 1)) as u32);
    }
}

impl Horizon {
    /// Gives back the room to grow.
    pub fn shrink(&mut self) {
        self.layers.shrink_to_fit();
        self.nearer.shrink_to_fit();
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.layers[..])
            + size_of_val(&self.nearer[..])
            + size_of_val(&self.rays[..])
            + size_of_val(&self.ceilings[..])
    }

    fn add_layer(&mut self, nearer: usize) -> usize {
        self.layers
            .push(Array([NO_SCREEN; crate::noise::simd::LANES]));
        self.nearer.push(nearer as u32);
        self.layers.len() - 1
    }

    #[inline(always)]
    pub fn survey<V: Lanes>(&mut self, relief: &Relief, tile: &Tile) {
        if self.ceilings.is_empty() {
            V::call(Survey(self, relief, tile));
            self.add_layer(0);
            self.rays.resize(DIRECTIONS, Ray::default());
        }
    }

    /// Each receiver's steepest point within its reach, which is in half cells, at least half of one, and within
    /// `stage`. The tile must have been surveyed.
    #[inline(always)]
    pub fn crests<V: Lanes>(
        &mut self,
        relief: &Relief,
        tile: &Tile,
        direction: usize,
        stage: usize,
        reach: V,
    ) -> V {
        if self.rays[direction].stages() <= stage {
            V::call(Extend(self, relief, tile, direction, stage));
        }
        let mut layer = self.rays[direction].layer();
        let mut crests = V::load(&self.layers[layer]);
        while reach.any_less(range_of(crests)) {
            layer = self.nearer[layer] as usize;
            crests = reach.if_less(range_of(crests), V::load(&self.layers[layer]), crests);
        }
        crests
    }
}
