//! A lattice's nodes in square blocks, so that what a segment needs is decided once for many nodes.

use crate::base::{Xyz, energy};
use crate::grid::Lattice;
use crate::noise::doc29::Site;
use crate::noise::simd::{Array, LANES};

/// A block has this many rows, and each row fills the lanes.
pub const BLOCK_SIDE: usize = LANES;

/// Sixteen receivers, from the centre of their block. Past the lattice's edge, the last node is repeated.
pub struct Row {
    pub x_m: Array,
    pub y_m: Array,
    pub z_m: Array,
    /// Z, as a factor.
    pub impedance: Array,
}

/// Up to 16 × 16 receivers.
pub struct Block {
    pub first_column: usize,
    pub first_row: usize,
    pub rows: Vec<Row>,
    /// The first row and the last, once more.
    pub edges: [Row; 2],
    pub centre: Xyz,
    /// The least box about the centre that holds them all reaches this far along each axis.
    pub reach_m: Xyz,
}

impl Block {
    /// Strip by strip, from the south.
    pub fn all_of(site: &Site, lattice: Lattice) -> Vec<Self> {
        let mut blocks = Vec::new();
        for first_row in (0..lattice.ny).step_by(BLOCK_SIDE) {
            for first_column in (0..lattice.nx).step_by(BLOCK_SIDE) {
                blocks.push(Self::new(site, lattice, first_column, first_row));
            }
        }
        blocks
    }

    fn new(site: &Site, lattice: Lattice, first_column: usize, first_row: usize) -> Self {
        let receivers = |j: usize| {
            std::array::from_fn(|lane| {
                site.receiver(lattice.node((first_column + lane).min(lattice.nx - 1), j))
            })
        };
        let rows: Vec<[Xyz; LANES]> = (first_row..lattice.ny.min(first_row + BLOCK_SIDE))
            .map(receivers)
            .collect();
        let corner = |pick: fn(f64, f64) -> f64| {
            rows.iter().flatten().fold(rows[0][0], |a, b| {
                Xyz::new(pick(a.x, b.x), pick(a.y, b.y), pick(a.z, b.z))
            })
        };
        let highest = corner(f64::max);
        let centre = corner(f64::min).lerp(highest, 0.5);
        let row = |receivers: &[Xyz; LANES]| Row {
            x_m: Array(receivers.map(|at| (at.x - centre.x) as f32)),
            y_m: Array(receivers.map(|at| (at.y - centre.y) as f32)),
            z_m: Array(receivers.map(|at| (at.z - centre.z) as f32)),
            impedance: Array(receivers.map(|at| energy(site.impedance_db(at.z)) as f32)),
        };
        Self {
            first_column,
            first_row,
            rows: rows.iter().map(row).collect(),
            edges: [row(&rows[0]), row(&rows[rows.len() - 1])],
            centre,
            reach_m: highest - centre,
        }
    }

    /// The most by which a receiver lies from the centre along a unit vector.
    pub fn reach_along_m(&self, axis: Xyz) -> f64 {
        self.reach_m
            .dot(Xyz::new(axis.x.abs(), axis.y.abs(), axis.z.abs()))
    }
}
