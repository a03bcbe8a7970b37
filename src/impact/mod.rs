//! People affected: the Zurich noise index, residents by level, and residents over the Swiss limit values.

mod dose;
mod limits;

pub use limits::{Limit, Period, exceedance, limit_values_db};

use crate::base::{Bounds, Result, Xy, ensure, grouped};
use crate::engine::Rating;
use crate::grid::{Grid, Lattice};
use crate::study::{Dwelling, Population, Sensitivity};
use rayon::prelude::*;

/// Residents are counted in bands of 5 dB from here up, with one band below.
pub const BANDS_FROM_DB: f64 = 35.0;
pub const BAND_COUNT: usize = 10;
/// The level of a place that no zone covers: residential.
pub const DEFAULT_SENSITIVITY: Sensitivity = Sensitivity::Ii;

/// The grids that people are judged by. What is missing is left out of the result.
#[derive(Clone, Default)]
pub struct Exposure {
    /// Leq16*
    pub day: Option<Grid>,
    /// Leq8, and the awakenings with all maxima 1 dB lower, as they are, and 1 dB higher.
    pub night: Option<(Grid, [Grid; 3])>,
    pub ratings: Vec<(Rating, Grid)>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tally {
    pub residents: f64,
    pub outside: f64,
    pub without_sensitivity: f64,
    /// With all levels 1 dB lower, as they are, and 1 dB higher.
    pub annoyed: [f64; 3],
    pub sleep_disturbed: [f64; 3],
    /// By day and night, and by band.
    pub bands: [[f64; BAND_COUNT]; 2],
    /// By period, limit and sensitivity level.
    pub over: [[[f64; 4]; 3]; 3],
}

pub struct Impact {
    pub total: Tally,
    pub municipalities: Vec<(String, Tally)>,
    /// Each dwelling inside the grid: its index, and its highly annoyed and highly sleep-disturbed residents.
    pub dwellings: Vec<(usize, [f64; 2])>,
}

impl Tally {
    /// The Zurich noise index: 0 with all levels 1 dB lower, 1 as they are, 2 with them 1 dB higher.
    pub fn index(&self, shift: usize) -> f64 {
        self.annoyed[shift] + self.sleep_disturbed[shift]
    }

    pub fn over_in_all_zones(&self, period: Period, limit: Limit) -> f64 {
        self.over[period as usize][limit as usize].iter().sum()
    }

    fn numbers(&mut self) -> impl Iterator<Item = &mut f64> {
        let singles = [&mut self.residents, &mut self.outside, &mut self.without_sensitivity];
        singles
            .into_iter()
            .chain(&mut self.annoyed)
            .chain(&mut self.sleep_disturbed)
            .chain(self.bands.as_flattened_mut())
            .chain(self.over.as_flattened_mut().as_flattened_mut())
    }

    fn add(&mut self, mut other: Self) {
        self.numbers().zip(other.numbers()).for_each(|(sum, part)| *sum += *part);
    }

    /// Counts one dwelling, and returns its HA and HSD unless it lies outside the grids.
    fn count(&mut self, dwelling: &Dwelling, exposure: &Exposure) -> Option<[f64; 2]> {
        let Dwelling { at, residents, sensitivity, .. } = *dwelling;
        self.residents += residents;
        let levels_db = [exposure.day.as_ref(), exposure.night.as_ref().map(|night| &night.0)]
            .map(|grid| grid.map(|grid| grid.sample(at)));
        if levels_db.iter().flatten().any(|level_db| level_db.is_nan()) {
            self.outside += residents;
            return None;
        }
        for (bands, level_db) in
            self.bands.iter_mut().zip(levels_db).filter_map(|(bands, level_db)| Some((bands, level_db?)))
        {
            bands[(((level_db - BANDS_FROM_DB) / 5.0 + 1.0) as usize).min(BAND_COUNT - 1)] += residents;
        }
        let mut affected = [[0.0; 2]; 3];
        for (n, shift_db) in [-1.0, 0.0, 1.0].into_iter().enumerate() {
            let annoyed = levels_db[0].map_or(0.0, |day_db| dose::annoyed_share(day_db + shift_db));
            let disturbed = exposure.night.as_ref().zip(levels_db[1]).map_or(0.0, |((_, awakenings), night_db)| {
                dose::sleep_disturbed_share(night_db + shift_db, || awakenings[n].sample(at))
            });
            affected[n] = [residents * annoyed, residents * disturbed];
            self.annoyed[n] += affected[n][0];
            self.sleep_disturbed[n] += affected[n][1];
        }
        self.without_sensitivity += if sensitivity.is_none() { residents } else { 0.0 };
        let zone = sensitivity.unwrap_or(DEFAULT_SENSITIVITY);
        let mut over = [[false; 3]; 3];
        for (rating, grid) in &exposure.ratings {
            let Some((period, values_db)) = limit_values_db(*rating, zone) else { continue };
            let level_db = grid.sample(at);
            for (limit, value_db) in values_db.into_iter().enumerate() {
                over[period as usize][limit] |= level_db > value_db;
                over[Period::Envelope as usize][limit] |= level_db > value_db;
            }
        }
        for (counts, _) in self.over.as_flattened_mut().iter_mut().zip(over.as_flattened()).filter(|(_, over)| **over) {
            counts[zone as usize] += residents;
        }
        Some(affected[1])
    }
}

impl Impact {
    pub fn assess(population: &Population, exposure: &Exposure) -> Result<Self> {
        const CHUNK: usize = 8192;
        let Some(grid) = exposure.day.as_ref().or(exposure.night.as_ref().map(|night| &night.0)) else {
            crate::base::bail!("there is neither a day's nor a night's level to judge by")
        };
        // Fixed chunks, summed in order, give the same totals on any number of threads.
        let count_chunk = |(chunk, dwellings): (usize, &[Dwelling])| {
            let (mut tallies, mut inside) = (Vec::<(Option<u16>, Tally)>::new(), Vec::new());
            for (n, dwelling) in dwellings.iter().enumerate() {
                let index =
                    tallies.iter().rposition(|(known, _)| *known == dwelling.municipality).unwrap_or_else(|| {
                        tallies.push((dwelling.municipality, Tally::default()));
                        tallies.len() - 1
                    });
                inside.extend(tallies[index].1.count(dwelling, exposure).map(|affected| (chunk * CHUNK + n, affected)));
            }
            (tallies, inside)
        };
        let municipalities = population.municipalities.iter().map(|name| (name.clone(), Tally::default())).collect();
        let mut impact = Self { total: Tally::default(), municipalities, dwellings: Vec::new() };
        for (tallies, inside) in population.dwellings.par_chunks(CHUNK).enumerate().map(count_chunk).collect::<Vec<_>>()
        {
            impact.dwellings.extend(inside);
            for (municipality, tally) in tallies {
                municipality.into_iter().for_each(|n| impact.municipalities[usize::from(n)].1.add(tally.clone()));
                impact.total.add(tally);
            }
        }
        let span = |Bounds { min, max }: Bounds| {
            format!(
                "x {} to {}, y {} to {}",
                grouped(min.x, 0),
                grouped(max.x, 0),
                grouped(min.y, 0),
                grouped(max.y, 0)
            )
        };
        ensure!(
            !impact.dwellings.is_empty(),
            "no resident lives within the grid, so the two are probably in different coordinate systems: the population spans {}, and the grid {}",
            span(Bounds::around(population.dwellings.iter().map(|dwelling| dwelling.at))),
            span(grid.lattice.bounds())
        );
        Ok(impact)
    }

    /// The sum of `value` over each hectare that has dwellings; NaN in the others.
    pub fn hectares(&self, population: &Population, value: impl Fn(usize, [f64; 2]) -> f64) -> Result<Grid> {
        let places = || self.dwellings.iter().map(|(n, _)| population.dwellings[*n].at);
        let lattice = Lattice::covering(Bounds::around(places()), 100.0)?;
        let mut grid = Grid::from_fn(lattice, |_: Xy| f32::NAN);
        for (at, (n, affected)) in places().zip(&self.dwellings) {
            let sum = &mut grid.values[lattice.nearest(at)];
            *sum = value(*n, *affected) as f32 + if sum.is_nan() { 0.0 } else { *sum };
        }
        Ok(grid)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::assert_close;

    /// Rises by 1 dB every 100 m eastward.
    fn ramp(west: f32, per_metre: f32) -> Grid {
        Grid::from_fn(Lattice::new(3, 2, Xy::ZERO, Xy::new(1000.0, 1000.0)).unwrap(), |p| west + p.x as f32 * per_metre)
    }

    #[test]
    fn people_are_counted_by_the_level_at_their_place() {
        let dwelling = |x: f64, residents: f64, zone| Dwelling {
            sensitivity: zone,
            municipality: Some(0),
            ..Dwelling::new(Xy::new(x, 50.0), residents)
        };
        let dwellings = vec![
            dwelling(150.0, 1000.0, None),
            dwelling(1700.0, 100.0, None),
            dwelling(1700.0, 10.0, Some(Sensitivity::Iii)),
            dwelling(2050.0, 7.0, None),
        ];
        let population = Population { dwellings, municipalities: vec!["A".to_owned()], ..Population::default() };
        let (day, night) = (ramp(45.0, 0.01), ramp(35.0, 0.01));
        let ratings = vec![(Rating::Lrt, day.clone()), (Rating::Lrn23, night.clone())];
        let exposure = Exposure {
            day: Some(day),
            night: Some((night, [0.4, 0.5, 0.6].map(|count| ramp(count, 0.0)))),
            ratings,
            warnings: Vec::new(),
        };
        let Impact { total, municipalities, .. } = Impact::assess(&population, &exposure).unwrap();
        // At 62 dB: −1.116 + 16.324 + 6.84 = 22.048 %. The 1000 at 46.5 and 36.5 dB are below both cut-offs.
        assert_close(total.annoyed[1], 110.0 * 0.22048, 1e-4);
        assert_close(total.sleep_disturbed[1], 110.0 * 0.13, 1e-4);
        assert_close(total.sleep_disturbed[2], 1110.0 * 0.156, 1e-4);
        assert_eq!(
            (total.residents, total.outside, total.bands[0][3], total.bands[0][6]),
            (1117.0, 7.0, 1000.0, 110.0)
        );
        assert_eq!(total.over[Period::Day as usize][Limit::Threshold as usize], [0.0, 100.0, 0.0, 0.0]);
        assert_eq!(total.over[Period::Envelope as usize][Limit::Planning as usize], [0.0, 100.0, 10.0, 0.0]);
        assert_eq!(total.over_in_all_zones(Period::Night, Limit::Alarm), 0.0);
        assert_eq!(municipalities[0].1, total);
    }

    #[test]
    fn a_population_in_another_system_is_named_as_such() {
        let population = Population {
            dwellings: vec![Dwelling::new(Xy::new(2_683_050.0, 1_256_050.0), 5.0)],
            ..Population::default()
        };
        let problem = Impact::assess(&population, &Exposure { day: Some(ramp(45.0, 0.01)), ..Exposure::default() })
            .err()
            .unwrap();
        assert!(problem.cause.contains("coordinate systems"));
    }
}
