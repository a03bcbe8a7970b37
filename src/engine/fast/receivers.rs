//! A lattice's nodes as tiles of 4 × 4 receivers, in blocks that one thread works on at a time.

use super::Outputs;
use super::horizon::{Horizon, Relief};
use super::simd::{Array, LANES};
use crate::acoustics::Environment;
use crate::base::{Xy, lock};
use crate::grid::Lattice;
use rayon::prelude::*;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const BLOCK_TILES: usize = 4;
/// Horizons beyond this are found again for each batch of flights.
const HORIZON_BUDGET_BYTES: usize = 128 << 20;
/// More kinds of ground than this are rounded to twelve steps a decade.
const EXACT_GROUNDS: usize = 8;

pub struct Receivers {
    pub lattice: Lattice,
    pub blocks: Vec<Block>,
    pub flow_resistivities: Vec<f32>,
    /// None where the ground is too flat to screen anything.
    pub relief: Option<Relief>,
    horizon_bytes: AtomicUsize,
}

pub struct Block {
    pub tiles: Vec<Tile>,
    /// The horizons found so far, and the bytes that they count for.
    horizons: Mutex<(Vec<Horizon>, usize)>,
}

pub struct Tile {
    pub at: [Array; 3],
    pub normal: [Array; 3],
    /// An index into the flow resistivities.
    pub ground: Array,
    /// The box around the receivers.
    pub centre: [f32; 3],
    pub half_size: [f32; 3],
    /// The terrain node under the first receiver, where the receivers stand on neighbouring terrain nodes.
    pub on_terrain_node: Option<(usize, usize)>,
    /// The columns and rows of the lattice; None for those that a neighbouring tile fills.
    columns: [Option<usize>; 4],
    rows: [Option<usize>; 4],
}

impl Receivers {
    pub fn new(environment: &Environment, lattice: Lattice) -> Self {
        let mut flow_resistivities: Vec<f32> = (0..lattice.len()).map(|n| environment.flow_resistivity(lattice.position(n))).collect();
        let distinct = |values: &mut Vec<f32>| {
            values.dedup();
            values.sort_unstable_by(f32::total_cmp);
            values.dedup();
        };
        distinct(&mut flow_resistivities);
        if flow_resistivities.len() > EXACT_GROUNDS {
            flow_resistivities.iter_mut().for_each(|sigma| *sigma = 10f32.powf((sigma.clamp(10.0, 1e6).log10() * 12.0).round() / 12.0));
            distinct(&mut flow_resistivities);
        }
        let (across, up) = (lattice.nx.div_ceil(4), lattice.ny.div_ceil(4));
        let corners: Vec<_> = (0..up).step_by(BLOCK_TILES).flat_map(|j| (0..across).step_by(BLOCK_TILES).map(move |i| (i, j))).collect();
        let block = |&(i0, j0): &(usize, usize)| {
            let places = (j0..up.min(j0 + BLOCK_TILES)).flat_map(|j| (i0..across.min(i0 + BLOCK_TILES)).map(move |i| (i, j)));
            Block { tiles: places.map(|(i, j)| Tile::new(environment, lattice, &flow_resistivities, i, j)).collect(), horizons: Mutex::default() }
        };
        let blocks = corners.par_iter().map(block).collect();
        Self { lattice, blocks, flow_resistivities, relief: environment.heights.as_ref().and_then(Relief::new), horizon_bytes: AtomicUsize::new(0) }
    }

    pub fn keep_horizons(&self, block: &Block, horizons: Vec<Horizon>) {
        let bytes = horizons.iter().map(Horizon::bytes).sum();
        let mut kept = lock(&block.horizons);
        let others = self.horizon_bytes.fetch_sub(kept.1, Relaxed) - kept.1;
        *kept = if others + bytes <= HORIZON_BUDGET_BYTES { (horizons, bytes) } else { (Vec::new(), 0) };
        self.horizon_bytes.fetch_add(kept.1, Relaxed);
    }
}

impl Block {
    /// Takes the horizons out, so that no lock is held during the work. They are the same however often found.
    pub fn borrow_horizons(&self) -> Vec<Horizon> {
        let mut horizons = std::mem::take(&mut lock(&self.horizons).0);
        horizons.resize_with(self.tiles.len(), Horizon::default);
        horizons
    }

    pub fn scatter(&self, values: &[Outputs<Array>], nx: usize, outputs: &mut Outputs<Vec<f32>>) {
        for (n, output) in outputs.iter_mut().enumerate().filter(|(_, output)| !output.is_empty()) {
            for (tile, values) in self.tiles.iter().zip(values) {
                for lane in 0..LANES {
                    if let (Some(i), Some(j)) = (tile.columns[lane % 4], tile.rows[lane / 4]) {
                        output[j * nx + i] = values[n].0[lane];
                    }
                }
            }
        }
    }
}

impl Tile {
    fn new(environment: &Environment, lattice: Lattice, flow_resistivities: &[f32], across: usize, up: usize) -> Self {
        // The last tile of a row moves back to be whole.
        let indices = |tile: usize, nodes: usize| -> [usize; 4] { std::array::from_fn(|n| ((4 * tile).min(nodes.saturating_sub(4)) + n).min(nodes - 1)) };
        let (columns, rows) = (indices(across, lattice.nx), indices(up, lattice.ny));
        let points: [Xy; LANES] = std::array::from_fn(|lane| lattice.node(columns[lane % 4], rows[lane / 4]));
        let vectors = |vector: &dyn Fn(Xy) -> crate::base::Xyz| {
            let all = points.map(vector);
            [all.map(|v| v.x), all.map(|v| v.y), all.map(|v| v.z)].map(|axis| Array(axis.map(|value| value as f32)))
        };
        let at = vectors(&|p| p.with_z(environment.ground_height_m(p) + environment.receiver_height_m));
        let ground = |p: Xy| {
            let sigma = environment.flow_resistivity(p);
            let miss = |n: &usize| (flow_resistivities[*n] / sigma).max(sigma / flow_resistivities[*n]);
            (0..flow_resistivities.len()).min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(0) as f32
        };
        let ranges = at.map(|axis| axis.0.iter().fold((f32::MAX, f32::MIN), |(low, high), &v| (low.min(v), high.max(v))));
        let on_terrain_node = environment.heights.as_ref().and_then(|surface| {
            let (first, last) = (surface.lattice.index(points[0]), surface.lattice.index(points[LANES - 1]));
            let node = Xy::new(first.x.round(), first.y.round());
            let aligned = node.x >= 0.0 && node.y >= 0.0 && first.distance(node) < 1e-6 && last.distance(node + Xy::new(3.0, 3.0)) < 1e-6;
            aligned.then_some((node.x as usize, node.y as usize))
        });
        Self {
            at,
            normal: vectors(&|p| environment.ground_normal(p)),
            ground: Array(points.map(ground)),
            centre: ranges.map(|(low, high)| (low + high) / 2.0),
            half_size: ranges.map(|(low, high)| (high - low) / 2.0),
            on_terrain_node,
            columns: columns.map(|i| (i >= 4 * across).then_some(i)),
            rows: rows.map(|j| (j >= 4 * up).then_some(j)),
        }
    }

    /// The square of the distance from the box around the receivers.
    #[inline(always)]
    pub fn distance_squared(&self, p: [f32; 3]) -> f32 {
        let gap = |n: usize| {
            let gap = (p[n] - self.centre[n]).abs() - self.half_size[n];
            if gap > 0.0 { gap * gap } else { 0.0 }
        };
        gap(0) + gap(1) + gap(2)
    }
}
