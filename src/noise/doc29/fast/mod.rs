//! The fast engine: the formulas of the reference engine in f32, on sixteen nodes at a time.
//!
//! `docs/engines.md` says where the time is saved.

mod audience;
mod block;
mod corrections;
mod curve;
mod kernel;
mod outlook;
mod prepared;

use super::Doc29Case;
use crate::base::{Cache, Digest, Progress, Result};
use crate::grid::Lattice;
use crate::noise::InstructionSet;
use block::{BLOCK_SIDE, Block};
use kernel::BlockKernel;
use prepared::PreparedFlight;
use rayon::prelude::*;

/// The blocks of this many nodes are kept: an airport's lattice, with those of its previews.
const KEPT_NODES: usize = 2_000_000;

/// Keeps the receivers from one call to the next.
pub struct FastEngine {
    instructions: InstructionSet,
    lattices: Cache<Vec<Block>>,
}

impl FastEngine {
    /// With an empty cache.
    pub fn new(instructions: InstructionSet) -> Self {
        let nodes =
            |blocks: &Vec<Block>| (blocks.len() * BLOCK_SIDE * BLOCK_SIDE).min(KEPT_NODES / 2);
        Self {
            instructions,
            lattices: Cache::new(KEPT_NODES, nodes),
        }
    }

    fn blocks(&self, site: &super::Site, lattice: Lattice) -> std::sync::Arc<Vec<Block>> {
        self.lattices.get_or_make(Digest::of(&(site, lattice)), || {
            Block::all_of(site, lattice)
        })
    }

    /// The case's LAE or LAmax at each node, as energy.
    pub fn energies(
        &self,
        case: &Doc29Case,
        lattice: Lattice,
        progress: &Progress,
    ) -> Result<Vec<f32>> {
        let blocks = self.blocks(&case.site, lattice);
        let flight = PreparedFlight::of(case);
        let mut energies = vec![0.0; lattice.len()];
        let strips = energies.par_chunks_mut(BLOCK_SIDE * lattice.nx);
        strips
            .zip(blocks.par_chunks(lattice.nx.div_ceil(BLOCK_SIDE)))
            .try_for_each(|(strip, blocks)| {
                for block in blocks {
                    progress.checkpoint()?;
                    self.instructions.run(BlockKernel {
                        flight: &flight,
                        block,
                        strip: &mut *strip,
                        nx: lattice.nx,
                    });
                }
                Result::Ok(())
            })?;
        Ok(energies)
    }
}
