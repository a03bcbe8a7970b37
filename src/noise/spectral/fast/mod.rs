//! The fast engine: tabulated propagation, adaptive quadrature along the path, and sixteen nodes at a time.
//!
//! `docs/engines.md` explains the method.

mod audience;
mod by_band;
mod crowd;
mod fan;
mod footprint;
mod horizon;
mod job;
mod knot;
mod pattern;
mod rays;
mod reach;
mod receivers;
mod relief;
mod sampler;
mod sight;
mod summits;
mod tables;
mod tile;
mod tree;

use super::SpectralCase;
use crate::base::{Cache, Digest, Progress, Result};
use crate::grid::Lattice;
use crate::noise::{Effort, Footprint, InstructionSet};
use fan::Prepared;
use footprint::TileKernel;
use horizon::Horizon;
use job::{Job, Outputs};
use rayon::prelude::*;
use receivers::TiledLattice;
use relief::Relief;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use tables::Medium;
use tile::Tile;

/// Each flight visits this many tiles in a row: their horizons and its own tables then stay in the processor's cache.
const RUN_TILES: usize = 12;

/// Keeps its tables and horizons from one call to the next.
pub struct FastEngine {
    instructions: InstructionSet,
    lattices: Cache<TiledLattice>,
    tables: tables::Tables,
}

/// One row of tiles.
struct Strip<'a> {
    first_row: usize,
    tiles: &'a [Tile],
    /// Its four rows of nodes in each output of each job. Those of an output that is not wanted are empty.
    rows: Vec<&'a mut [f32]>,
}

/// All that the strips of one batch share.
struct Batch<'a> {
    instructions: InstructionSet,
    flights: &'a [Prepared],
    receivers: &'a TiledLattice,
    medium: &'a Medium,
    screens: Option<&'a Relief>,
}

impl FastEngine {
    /// With empty caches.
    pub fn new(instructions: InstructionSet) -> Self {
        // Room for one airport with the lattices of its previews: each lattice may keep many horizons.
        let lattices = Cache::new(110_000, |tiled: &TiledLattice| {
            tiled.lattice.len().min(60_000)
        });
        Self {
            instructions,
            lattices,
            tables: tables::Tables::default(),
        }
    }

    /// The footprints of the cases. Each case is one step of the progress.
    pub fn footprints(
        &self,
        cases: &[SpectralCase],
        lattice: Lattice,
        effort: Effort,
        progress: &Progress,
    ) -> Result<Vec<Footprint>> {
        let mut left: Vec<(Digest, &SpectralCase)> = cases
            .iter()
            .map(|case| (case.environment.digest(), case))
            .collect();
        let mut footprints = Vec::new();
        while let Some(&(environment, _)) = left.first() {
            let jobs = job::jobs(
                left.extract_if(.., |(own, _)| *own == environment)
                    .map(|(_, case)| case),
            );
            let outputs = self.run(&jobs, lattice, effort, progress)?;
            footprints.extend(
                jobs.iter()
                    .zip(outputs)
                    .flat_map(|(job, outputs)| job.footprints(outputs)),
            );
        }
        Ok(footprints)
    }

    fn tiled(
        &self,
        environment: &super::Environment,
        lattice: Lattice,
    ) -> std::sync::Arc<TiledLattice> {
        let key = Digest::of(&(
            &environment.heights,
            &environment.cover,
            environment.receiver_height_m,
            lattice,
        ));
        self.lattices
            .get_or_make(key, || TiledLattice::new(environment, lattice))
    }

    /// The jobs share one environment.
    fn run(
        &self,
        jobs: &[Job],
        lattice: Lattice,
        effort: Effort,
        progress: &Progress,
    ) -> Result<Vec<Outputs<Vec<f32>>>> {
        progress.checkpoint()?;
        let environment = &jobs[0].case.environment;
        let receivers = self.tiled(environment, lattice);
        let medium = self
            .tables
            .medium(environment, &receivers.flow_resistivities);
        self.tables
            .prepare(jobs.iter().map(|job| job.case), &medium);
        let screens = receivers.relief.as_ref().filter(|_| environment.screening);
        let prepare = |job: &Job| {
            progress.checkpoint()?;
            Prepared::new(job, &self.tables, &medium, effort == Effort::Draft)
        };
        let flights: Vec<Prepared> = jobs.par_iter().map(prepare).collect::<Result<_>>()?;
        let batch = Batch {
            instructions: self.instructions,
            flights: &flights,
            receivers: &receivers,
            medium: &medium,
            screens,
        };

        let mut outputs: Vec<_> = jobs
            .par_iter()
            .map(|job| job.blank_outputs(lattice.len()))
            .collect();
        let strips = strips(&receivers, &mut outputs);
        let strip_count = strips.len();
        let strips_done = AtomicUsize::new(0);
        let steps: usize = jobs.iter().map(|job| job.serves.len()).sum();
        strips
            .into_par_iter()
            .with_max_len(1)
            .try_for_each(|strip| {
                batch.fill(strip, progress)?;
                let done = strips_done.fetch_add(1, Relaxed);
                progress.advance(steps * (done + 1) / strip_count - steps * done / strip_count);
                Result::Ok(())
            })?;
        Ok(outputs)
    }
}

fn strips<'a>(receivers: &'a TiledLattice, outputs: &'a mut [Outputs<Vec<f32>>]) -> Vec<Strip<'a>> {
    let nx = receivers.lattice.nx;
    let rows_of_tiles = receivers.tiles.chunks(nx.div_ceil(4)).enumerate();
    let mut strips: Vec<Strip> = rows_of_tiles
        .map(|(n, tiles)| Strip {
            first_row: 4 * n,
            tiles,
            rows: Vec::new(),
        })
        .collect();
    for output in outputs.iter_mut().flat_map(Outputs::each_mut) {
        let mut rows = output.chunks_mut(4 * nx);
        for strip in &mut strips {
            strip.rows.push(rows.next().unwrap_or_default());
        }
    }
    strips
}

impl Batch<'_> {
    fn fill(&self, mut strip: Strip, progress: &Progress) -> Result<()> {
        let mut values = Vec::new();
        for tiles in strip.tiles.chunks(RUN_TILES) {
            let mut horizons: Vec<Horizon> = tiles
                .iter()
                .map(|tile| self.receivers.take_horizon(tile))
                .collect();
            for (flight, outputs) in self.flights.iter().zip(strip.rows.chunks_mut(4)) {
                // The horizons are given back even if the work is cancelled.
                if progress.checkpoint().is_err() {
                    break;
                }
                let Self {
                    medium, screens, ..
                } = *self;
                self.instructions.run(TileKernel {
                    flight,
                    medium,
                    screens,
                    tiles,
                    horizons: &mut horizons,
                    values: &mut values,
                });
                for (tile, lanes) in tiles.iter().zip(&values) {
                    for (rows, lanes) in outputs
                        .iter_mut()
                        .zip(lanes.each())
                        .filter(|(rows, _)| !rows.is_empty())
                    {
                        tile.scatter(lanes, self.receivers.lattice.nx, strip.first_row, rows);
                    }
                }
            }
            for (tile, horizon) in tiles.iter().zip(horizons) {
                self.receivers.keep_horizon(tile, horizon);
            }
            progress.checkpoint()?;
        }
        Ok(())
    }
}
