//! People affected: the Zurich noise index, residents by level, and residents by the rules of each country.

mod count;
pub mod curves;
mod dose;
mod exposure;
mod judged;
mod limits;
mod rule_sets;
mod tally;

pub use count::{Count, Test};
pub use dose::annoyed_share;
pub use exposure::{Exposure, IndexNight, Shift};
pub use judged::{Judged, nearest_hundred};
pub use limits::{Limit, Period, exceedance, period_of};
pub use rule_sets::Rules;
pub use tally::{BAND_COUNT, BANDS_FROM_DB, Effects, Tally};

use crate::base::{Bounds, Result, bail, ensure, grouped};
use crate::grid::{Grid, Lattice};
use crate::study::{Dwelling, Population};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// Dwellings are counted in fixed chunks that are summed in order, so that any number of threads gives one total.
const CHUNK: usize = 8192;

/// The counts of one population under one exposure.
pub struct Impact {
    /// Of all residents.
    pub total: Tally,
    /// Each with its name, in the population's order.
    pub municipalities: Vec<(String, Tally)>,
    /// The dwellings inside the grids, by their index in the population.
    pub dwellings: Vec<(usize, Effects)>,
}

/// The counts of one chunk of dwellings.
#[derive(Default)]
struct Part {
    by_municipality: BTreeMap<Option<u16>, Tally>,
    inside: Vec<(usize, Effects)>,
}

impl Part {
    fn count(first_index: usize, dwellings: &[Dwelling], exposure: &Exposure) -> Self {
        let mut part = Self::default();
        for (index, dwelling) in (first_index..).zip(dwellings) {
            let tally = part
                .by_municipality
                .entry(dwelling.municipality)
                .or_default();
            if let Some(effects) = tally.count(dwelling, exposure) {
                part.inside.push((index, effects));
            }
        }
        part
    }
}

impl Impact {
    /// Counts each dwelling by the levels at its place. What the exposure cannot tell is NaN.
    pub fn assess(population: &Population, exposure: &Exposure) -> Result<Self> {
        let Some(grid) = exposure.levels().next() else {
            bail!("there is neither a day's nor a night's level to judge by")
        };
        let chunks = population.dwellings.par_chunks(CHUNK).enumerate();
        let parts: Vec<Part> = chunks
            .map(|(n, dwellings)| Part::count(n * CHUNK, dwellings, exposure))
            .collect();
        let blank = Tally::blank(exposure);
        let mut impact = Self {
            municipalities: population
                .municipalities
                .iter()
                .map(|name| (name.clone(), blank.clone()))
                .collect(),
            total: blank,
            dwellings: Vec::new(),
        };
        for part in parts {
            impact.dwellings.extend(part.inside);
            for (municipality, tally) in part.by_municipality {
                if let Some(index) = municipality {
                    impact.municipalities[usize::from(index)]
                        .1
                        .add(tally.clone());
                }
                impact.total.add(tally);
            }
        }
        ensure!(
            !impact.dwellings.is_empty(),
            "no resident lives within the grid, so the two are probably in different coordinate systems: the population spans {}, and the grid {}",
            span(Bounds::around(
                population.dwellings.iter().map(|dwelling| dwelling.at)
            )),
            span(grid.lattice.bounds())
        );
        Ok(impact)
    }

    /// The effects on one dwelling, unless it lies outside the grids.
    pub fn effects_on(&self, dwelling: usize) -> Option<Effects> {
        let found = self
            .dwellings
            .binary_search_by_key(&dwelling, |(index, _)| *index)
            .ok()?;
        Some(self.dwellings[found].1)
    }

    /// The residents inside the grids at whose place `grid` lies above a level.
    pub fn residents_above(&self, population: &Population, grid: &Grid, level_db: f64) -> f64 {
        let inside = self
            .dwellings
            .iter()
            .map(|(index, _)| &population.dwellings[*index]);
        inside
            .filter(|dwelling| grid.sample(dwelling.at) > level_db)
            .fold(0.0, |sum, own| sum + own.residents)
    }

    /// The sum of `value` over each hectare that has dwellings; NaN in the others.
    pub fn hectares(
        &self,
        population: &Population,
        value: impl Fn(usize, Effects) -> f64,
    ) -> Result<Grid> {
        let places = || {
            self.dwellings
                .iter()
                .map(|(index, _)| population.dwellings[*index].at)
        };
        let lattice = Lattice::covering(Bounds::around(places()), 100.0)?;
        let mut grid = Grid::from_fn(lattice, |_| f32::NAN);
        for (at, (index, effects)) in places().zip(&self.dwellings) {
            let sum = &mut grid.values[lattice.nearest(at)];
            if sum.is_nan() {
                *sum = 0.0;
            }
            *sum += value(*index, *effects) as f32;
        }
        Ok(grid)
    }
}

fn span(Bounds { min, max }: Bounds) -> String {
    let [west, east, south, north] = [min.x, max.x, min.y, max.y].map(|edge| grouped(edge, 0));
    format!("x {west} to {east}, y {south} to {north}")
}

#[cfg(test)]
mod tests;
