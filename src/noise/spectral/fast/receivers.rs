//! A lattice's nodes as tiles of 4 × 4 receivers, with the horizons found for them so far.

use super::horizon::Horizon;
use super::relief::Relief;
use super::tile::Tile;
use crate::base::lock;
use crate::grid::Lattice;
use crate::noise::spectral::Environment;
use rayon::prelude::*;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Horizons beyond this are found again for each batch of flights.
const HORIZON_BUDGET_BYTES: usize = 224 << 20;
/// Recorded flights lie in all directions, and each tile hears them again and again.
const LOG_HORIZON_BUDGET_BYTES: usize = 448 << 20;
/// More kinds of ground than this are rounded to twelve steps a decade.
const EXACT_GROUNDS: usize = 8;

/// A lattice's nodes, in tiles of sixteen.
pub struct TiledLattice {
    pub lattice: Lattice,
    pub tiles: Vec<Tile>,
    pub flow_resistivities: Vec<f32>,
    /// None where the ground is too flat to screen anything.
    pub relief: Option<Relief>,
    /// One for each tile.
    horizons: Vec<Mutex<Horizon>>,
    horizon_bytes: AtomicUsize,
}

/// The kinds of ground to make tables for, ascending.
fn kinds_of_ground(tiles: &[Tile]) -> Vec<f32> {
    let distinct = |mut values: Vec<f32>| {
        values.dedup();
        values.sort_unstable_by(f32::total_cmp);
        values.dedup();
        values
    };
    let softest = tiles.iter().flat_map(|tile| tile.ground.softest.0);
    let hardest = tiles.iter().flat_map(|tile| tile.ground.hardest.0);
    let exact = distinct(softest.chain(hardest).collect());
    if exact.len() <= EXACT_GROUNDS {
        return exact;
    }
    let rounded = |sigma: f32| 10f32.powf((sigma.clamp(10.0, 1e6).log10() * 12.0).round() / 12.0);
    distinct(exact.into_iter().map(rounded).collect())
}

impl TiledLattice {
    pub fn new(environment: &Environment, lattice: Lattice) -> Self {
        let across = lattice.nx.div_ceil(4);
        let tiles: Vec<Tile> = (0..across * lattice.ny.div_ceil(4))
            .into_par_iter()
            .map(|n| Tile::new(environment, lattice, n % across, n / across))
            .collect();
        Self::of_tiles(environment, lattice, tiles)
    }

    /// One tile for each point, with that point in all its lanes. The lattice only says how far they reach.
    pub fn of_points(environment: &Environment, points: &[crate::base::Xy]) -> Self {
        let tile = |(index, at): (usize, &crate::base::Xy)| Tile::of_point(environment, *at, index);
        let around = crate::base::Bounds::around(points.iter().copied());
        let lattice = Lattice {
            nx: 2,
            ny: 2,
            spacing: around.grown(0.5).size(),
            ..Lattice::of_point(around.min)
        };
        Self::of_tiles(
            environment,
            lattice,
            points.par_iter().enumerate().map(tile).collect(),
        )
    }

    fn of_tiles(environment: &Environment, lattice: Lattice, mut tiles: Vec<Tile>) -> Self {
        let flow_resistivities = kinds_of_ground(&tiles);
        for tile in &mut tiles {
            tile.ground.index_grounds(&flow_resistivities);
        }
        let horizons = tiles.iter().map(|_| Mutex::default()).collect();
        Self {
            lattice,
            tiles,
            flow_resistivities,
            relief: environment
                .heights
                .as_ref()
                .and_then(|surface| Relief::new(surface, lattice)),
            horizons,
            horizon_bytes: AtomicUsize::new(0),
        }
    }

    /// For short work on a tile that other threads want too. They wait, since finding the horizon again takes longer.
    pub fn with_horizon<T>(&self, tile: &Tile, work: impl FnOnce(&mut Horizon) -> T) -> T {
        let mut horizon = lock(&self.horizons[tile.index]);
        let before = horizon.bytes();
        let outcome = work(&mut horizon);
        let grown = horizon.bytes() - before;
        if grown > 0
            && self.horizon_bytes.fetch_add(grown, Relaxed) + grown > LOG_HORIZON_BUDGET_BYTES
        {
            self.horizon_bytes
                .fetch_sub(std::mem::take(&mut *horizon).bytes(), Relaxed);
        }
        outcome
    }

    /// Takes a tile's horizon out, so that no lock is held during the work. Whoever comes meanwhile starts afresh.
    pub fn take_horizon(&self, tile: &Tile) -> Horizon {
        let horizon = std::mem::take(&mut *lock(&self.horizons[tile.index]));
        self.horizon_bytes.fetch_sub(horizon.bytes(), Relaxed);
        horizon
    }

    /// Puts it back if the budget allows. It is the same however often it is found.
    pub fn keep_horizon(&self, tile: &Tile, mut horizon: Horizon) {
        if self.horizon_bytes.load(Relaxed) + horizon.bytes() <= HORIZON_BUDGET_BYTES {
            horizon.shrink();
            self.horizon_bytes.fetch_add(horizon.bytes(), Relaxed);
            self.horizon_bytes.fetch_sub(
                std::mem::replace(&mut *lock(&self.horizons[tile.index]), horizon).bytes(),
                Relaxed,
            );
        }
    }
}
