//! The fast engine: tabulated propagation, adaptive quadrature along the path, and sixteen nodes at a time.
//!
//! `docs/engines.md` explains the method.

mod fan;
mod footprint;
mod horizon;
mod knot;
mod receivers;
mod relief;
mod sampler;
mod sight;
mod simd;
mod spectral;
mod summits;
mod tables;
mod tree;

pub use simd::Backend;

use super::Case;
use super::cache::Cache;
use super::plan::result_key;
use crate::base::{Digest, Digester, Progress, Result};
use crate::grid::Lattice;
use crate::study::Quantity;
use fan::Prepared;
use footprint::TileKernel;
use horizon::Horizon;
use rayon::prelude::*;
use receivers::{Receivers, Tile};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Each flight visits this many tiles in a row: their horizons and its own tables then stay in the processor's cache.
const RUN_TILES: usize = 12;

/// One flight, and the results that are wanted of it.
pub struct Job<'a> {
    case: &'a Case,
    maximum: bool,
    pub serves: Vec<Digest>,
}

/// Groups cases by flight, up to `limit` flights. A backbone alone rides on the dispersed flight that holds it.
pub fn jobs<'a>(cases: impl Iterator<Item = &'a Case>, limit: usize) -> Vec<Job<'a>> {
    let mut jobs: Vec<Job> = Vec::new();
    for case in cases {
        let holds = |outer: &Case, inner: &Case| outer.flight_keys.contains(&inner.flight_keys[1]);
        let index = jobs.iter().position(|job| holds(job.case, case) || holds(case, job.case)).unwrap_or(jobs.len());
        if index == jobs.len() && index < limit {
            jobs.push(Job { case, maximum: false, serves: Vec::new() });
        }
        if let Some(job) = jobs.get_mut(index) {
            job.case = if holds(job.case, case) { job.case } else { case };
            job.maximum |= case.quantity == Quantity::Maximum;
            job.serves.push(case.key);
        }
    }
    jobs
}

/// Backbone exposure, backbone maximum, dispersed exposure and dispersed maximum.
type Outputs<T> = [T; 4];

pub struct FastEngine {
    backend: Backend,
    receivers: Cache<Receivers>,
    tables: tables::Tables,
}

impl FastEngine {
    pub fn new(backend: Backend) -> Self {
        // Room for one site with the lattices of its previews: each lattice may keep many horizons.
        Self {
            backend,
            receivers: Cache::new(110_000, |receivers| receivers.lattice.len().min(60_000)),
            tables: tables::Tables::default(),
        }
    }

    /// The energies of jobs that share one field, under their result keys. `steps` is their share of the progress.
    pub fn footprints(&self, jobs: &[Job], steps: usize, progress: &Progress) -> Result<Vec<(Digest, Vec<f32>)>> {
        let mut results = Vec::new();
        for (job, outputs) in jobs.iter().zip(self.run(jobs, jobs[0].case.lattice, false, steps, progress)?) {
            let keys = job
                .case
                .flight_keys
                .into_iter()
                .flat_map(|key| [Quantity::Exposure, Quantity::Maximum].map(|quantity| result_key(key, quantity)));
            results.extend(
                keys.zip(outputs)
                    .filter(|(key, energies)| !energies.is_empty() && (job.serves.contains(key) || job.maximum)),
            );
        }
        Ok(results)
    }

    /// Rough energies on a coarse lattice, one list per case.
    pub fn drafts(&self, cases: &[&Case], lattice: Lattice, progress: &Progress) -> Result<Vec<Vec<f32>>> {
        let mut drafts = Vec::new();
        for alike in cases.chunk_by(|a, b| a.field_key == b.field_key) {
            let jobs: Vec<Job> = alike
                .iter()
                .map(|case| Job { case, maximum: case.quantity == Quantity::Maximum, serves: Vec::new() })
                .collect();
            let outputs = self.run(&jobs, lattice, true, 0, progress)?;
            drafts.extend(
                alike
                    .iter()
                    .zip(outputs)
                    .map(|(case, mut outputs)| std::mem::take(&mut outputs[2 + case.quantity as usize])),
            );
        }
        Ok(drafts)
    }

    fn run(
        &self,
        jobs: &[Job],
        lattice: Lattice,
        draft: bool,
        steps: usize,
        progress: &Progress,
    ) -> Result<Vec<Outputs<Vec<f32>>>> {
        progress.checkpoint()?;
        let environment = &jobs[0].case.environment;
        let key = Digester::default()
            .value(&(&environment.heights, &environment.cover, environment.receiver_height_m, lattice))
            .finish();
        let receivers = self.receivers.get_or_make(key, || Receivers::new(environment, lattice));
        let medium = self.tables.medium(environment, &receivers.flow_resistivities);
        self.tables.prepare(jobs.iter().map(|job| job.case), &medium);
        let prepare = |job: &Job| progress.checkpoint().and_then(|()| Prepared::new(job, &self.tables, &medium, draft));
        let flights: Vec<Prepared> = jobs.par_iter().map(prepare).collect::<Result<_>>()?;
        let blank = |job: &Job| {
            [true, job.maximum, true, job.maximum].map(|wanted| vec![0.0; if wanted { lattice.len() } else { 0 }])
        };
        let mut outputs: Vec<Outputs<Vec<f32>>> = jobs.par_iter().map(blank).collect();
        // A strip is one row of tiles, with its four rows of every output.
        let mut strips: Vec<(&[Tile], Vec<&mut [f32]>)> =
            receivers.tiles.chunks(lattice.nx.div_ceil(4)).map(|tiles| (tiles, Vec::new())).collect();
        for output in outputs.iter_mut().flatten() {
            let mut rows = output.chunks_mut(4 * lattice.nx);
            strips.iter_mut().for_each(|(_, own)| own.push(rows.next().unwrap_or_default()));
        }
        let (screens, strip_count, strips_done) =
            (receivers.relief.as_ref().filter(|_| environment.screening), strips.len(), AtomicUsize::new(0));
        strips.into_par_iter().enumerate().with_max_len(1).try_for_each(|(strip, (tiles, mut rows))| {
            let mut values = Vec::new();
            for tiles in tiles.chunks(RUN_TILES) {
                let mut horizons: Vec<Horizon> = tiles.iter().map(|tile| receivers.take_horizon(tile)).collect();
                let outcome = flights.iter().zip(rows.chunks_mut(4)).try_for_each(|(flight, rows)| {
                    progress.checkpoint()?;
                    self.backend.run(TileKernel {
                        flight,
                        medium: &medium,
                        screens,
                        tiles,
                        horizons: &mut horizons,
                        values: &mut values,
                    });
                    for (n, rows) in rows.iter_mut().enumerate().filter(|(_, rows)| !rows.is_empty()) {
                        tiles
                            .iter()
                            .zip(&values)
                            .for_each(|(tile, lanes)| tile.scatter(&lanes[n], lattice.nx, 4 * strip, rows));
                    }
                    Result::Ok(())
                });
                tiles.iter().zip(horizons).for_each(|(tile, horizon)| receivers.keep_horizon(tile, horizon));
                outcome?;
            }
            let done = strips_done.fetch_add(1, Relaxed);
            progress.advance(steps * (done + 1) / strip_count - steps * done / strip_count);
            Ok(())
        })?;
        Ok(outputs)
    }
}
