//! Sixteen neighbouring nodes, one in each vector lane.

use crate::base::Xy;
use crate::grid::Lattice;
use crate::noise::simd::{Array, LANES};
use crate::noise::spectral::{ByDirection, Environment, Surroundings};

/// Its lanes run up each column, from west to east.
pub struct Tile {
    pub at: [Array; 3],
    pub ground: TileGround,
    /// The box around the receivers.
    pub centre: [f32; 3],
    pub half_size: [f32; 3],
    /// The terrain node under the first receiver, where the receivers stand on neighbouring terrain nodes.
    pub on_terrain_node: Option<[f32; 2]>,
    /// Its place among the tiles of its lattice.
    pub index: usize,
    /// The columns and rows of the lattice; None for those that a neighbouring tile fills.
    columns: [Option<usize>; 4],
    rows: [Option<usize>; 4],
}

/// The surroundings of a tile's receivers.
pub struct TileGround {
    /// The mean, and the harmonics toward east and north.
    pub slope: [Array; 3],
    /// Likewise.
    pub hardness: [Array; 3],
    /// Indices into the flow resistivities.
    pub softest: Array,
    pub hardest: Array,
    pub is_level: bool,
    /// Whether any receiver has two kinds of ground in reach.
    pub is_mixed: bool,
}

impl TileGround {
    /// Until `index_grounds` is called, `softest` and `hardest` hold the flow resistivities themselves.
    fn new(around: &[Surroundings; LANES]) -> Self {
        let lanes = |values: [ByDirection; LANES]| {
            [
                Array(values.map(|value| value.mean as f32)),
                Array(values.map(|value| value.east as f32)),
                Array(values.map(|value| value.north as f32)),
            ]
        };
        let slope = lanes(around.map(|own| own.slope));
        Self {
            slope,
            hardness: lanes(around.map(|own| own.hardness)),
            softest: Array(around.map(|own| own.softest_kpa_s_m2)),
            hardest: Array(around.map(|own| own.hardest_kpa_s_m2)),
            is_level: slope
                .iter()
                .flat_map(|lanes| lanes.0)
                .all(|slope| slope.abs() < 1e-9),
            is_mixed: around.iter().any(Surroundings::is_mixed),
        }
    }

    /// Replaces each flow resistivity by the index of the nearest in the list.
    pub fn index_grounds(&mut self, flow_resistivities: &[f32]) {
        for value in self.softest.0.iter_mut().chain(&mut self.hardest.0) {
            let sigma = *value;
            let miss =
                |n: &usize| (flow_resistivities[*n] / sigma).max(sigma / flow_resistivities[*n]);
            *value = (0..flow_resistivities.len())
                .min_by(|a, b| miss(a).total_cmp(&miss(b)))
                .unwrap_or(0) as f32;
        }
    }
}

impl Tile {
    /// With one point in all its lanes.
    pub fn of_point(environment: &Environment, at: Xy, index: usize) -> Self {
        Self {
            index,
            ..Self::new(environment, Lattice::of_point(at), 0, 0)
        }
    }

    /// Hands over the number of each node that it fills in a lattice with rows of `nx`, and that node's lane.
    pub fn each_node(&self, nx: usize, mut visit: impl FnMut(usize, usize)) {
        for (across, column) in self.columns.iter().enumerate() {
            for (up, row) in self.rows.iter().enumerate() {
                let is_repeated = (across > 0 && self.columns[across - 1] == *column)
                    || (up > 0 && self.rows[up - 1] == *row);
                if let (Some(i), Some(j), false) = (column, row, is_repeated) {
                    visit(j * nx + i, 4 * across + up);
                }
            }
        }
    }

    /// Puts the lanes in their places among rows of `nx` values, the first of which is row `first_row`.
    pub fn scatter(&self, lanes: &Array, nx: usize, first_row: usize, rows: &mut [f32]) {
        self.each_node(nx, |node, lane| rows[node - first_row * nx] = lanes.0[lane]);
    }

    /// The tile that is `across` tiles east and `up` tiles north of the first.
    pub fn new(environment: &Environment, lattice: Lattice, across: usize, up: usize) -> Self {
        // The last tile of a row moves back to be whole.
        let indices = |tile: usize, nodes: usize| -> [usize; 4] {
            std::array::from_fn(|n| ((4 * tile).min(nodes.saturating_sub(4)) + n).min(nodes - 1))
        };
        let columns = indices(across, lattice.nx);
        let rows = indices(up, lattice.ny);
        let points: [Xy; LANES] =
            std::array::from_fn(|lane| lattice.node(columns[lane / 4], rows[lane % 4]));
        let at =
            [
                Array(points.map(|p| p.x as f32)),
                Array(points.map(|p| p.y as f32)),
                Array(points.map(|p| {
                    (environment.ground_height_m(p) + environment.receiver_height_m) as f32
                })),
            ];
        let ranges = at.map(|axis| {
            axis.0.iter().fold((f32::MAX, f32::MIN), |(low, high), &v| {
                (low.min(v), high.max(v))
            })
        });
        let on_terrain_node = environment.heights.as_ref().and_then(|surface| {
            let first = surface.lattice.index(points[0]);
            let last = surface.lattice.index(points[LANES - 1]);
            let node = Xy::new(first.x.round(), first.y.round());
            let aligned = node.x >= 0.0
                && node.y >= 0.0
                && first.distance(node) < 1e-6
                && last.distance(node + Xy::new(3.0, 3.0)) < 1e-6;
            aligned.then_some([node.x as f32, node.y as f32])
        });
        Self {
            at,
            ground: TileGround::new(&points.map(|p| environment.surroundings(p))),
            centre: ranges.map(|(low, high)| (low + high) / 2.0),
            half_size: ranges.map(|(low, high)| (high - low) / 2.0),
            on_terrain_node,
            index: up * lattice.nx.div_ceil(4) + across,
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
