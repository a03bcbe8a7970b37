//! Node-by-node arithmetic on grids, after bringing them onto one lattice.

use super::{Grid, GridInfo, Lattice};
use crate::base::{Bounds, Result, bail, energy, ensure, level_db, trimmed};
use std::borrow::Cow;

/// How grids combine, node by node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// Weighted energetic sum
    Sum,
    /// Weighted energetic mean
    Mean,
    Max,
    Min,
    /// One grid over all the areas; where they overlap, the finest counts
    Merge,
    /// The first, plus three standard deviations of the others, which are its like for 6 to 10 years
    ThreeSigma,
}

impl Operation {
    pub const ALL: [Self; 6] = [
        Self::Sum,
        Self::Mean,
        Self::Max,
        Self::Min,
        Self::Merge,
        Self::ThreeSigma,
    ];

    pub fn label(self) -> &'static str {
        match self {
            Self::Sum => "Energetic sum",
            Self::Mean => "Energetic mean",
            Self::Max => "Maximum",
            Self::Min => "Minimum",
            Self::Merge => "Merge of areas",
            Self::ThreeSigma => "First, plus three sigma of the others",
        }
    }
}

/// The German allowance for runway shares that change from year to year. Fewer than ten years count for more.
pub fn three_sigma(years: &[f64]) -> f64 {
    const FACTORS_FROM_SIX_YEARS: [f64; 5] = [1.07, 1.05, 1.03, 1.02, 1.0];
    let count = years.len() as f64;
    let mean = years.iter().sum::<f64>() / count;
    let variance = years
        .iter()
        .map(|value| (value - mean).powi(2))
        .sum::<f64>()
        / count;
    3.0 * variance.sqrt() * FACTORS_FROM_SIX_YEARS[years.len() - 6]
}

/// Grids on one lattice, and what a result made of them has to say about that.
pub struct Aligned<'a> {
    pub grids: Vec<Cow<'a, Grid>>,
    pub info: GridInfo,
}

/// Brings grids into the first one's coordinates, and gathers their warnings and annotations.
fn gather<'a>(grids: &[&'a Grid]) -> Result<Aligned<'a>> {
    let Some(first) = grids.first() else {
        bail!("there is no grid to work on")
    };
    let GridInfo {
        metric, placement, ..
    } = first.info.clone();
    let mut info = GridInfo {
        metric,
        placement,
        ..GridInfo::default()
    };
    let mut named = grids.iter().filter(|grid| grid.info.metric.is_named());
    if let Some(one) = named.next()
        && let Some(other) = named.find(|grid| !grid.info.metric.is_spelling_of(&one.info.metric))
    {
        let a = &one.info;
        let b = &other.info;
        info.warnings.push(format!(
            "the metrics differ: {} is {}, but {} is {}",
            a.name, a.metric, b.name, b.metric
        ));
    }
    let mut placed = Vec::new();
    for &grid in grids {
        // Equal nodes win over a stated position: in NMGF that is often a placeholder.
        let moves = grid
            .info
            .placement
            .is_some_and(|own| Some(own) != placement)
            && !grid.lattice.matches(&first.lattice);
        placed.push(match placement {
            Some(placement) if moves => Cow::Owned(grid.placed(placement)?),
            _ => Cow::Borrowed(grid),
        });
    }
    info.inherit_warnings(&grids.iter().map(|grid| &grid.info).collect::<Vec<_>>());
    for annotation in placed.iter().flat_map(|grid| &grid.info.annotations) {
        if !info.annotations.contains(annotation) {
            info.annotations.push(annotation.clone());
        }
    }
    Ok(Aligned {
        grids: placed,
        info,
    })
}

/// Brings grids onto the nodes of the finest one, where all of them overlap.
pub fn align<'a>(grids: &[&'a Grid]) -> Result<Aligned<'a>> {
    let Aligned {
        grids: placed,
        mut info,
    } = gather(grids)?;
    if placed
        .iter()
        .all(|grid| grid.lattice.matches(&placed[0].lattice))
    {
        return Ok(Aligned {
            grids: placed,
            info,
        });
    }
    let lattice = overlap(&placed)?;
    let note = format!(
        "the grids differ in spacing or extent, and were resampled on their overlap: {lattice}"
    );
    info.warnings.push(note);
    let grids = placed
        .iter()
        .map(|grid| grid.resampled(lattice, None).map(Cow::Owned))
        .collect::<Result<_>>()?;
    Ok(Aligned { grids, info })
}

fn overlap(grids: &[Cow<Grid>]) -> Result<Lattice> {
    let cell = |lattice: &Lattice| lattice.spacing.x * lattice.spacing.y;
    let finest = grids
        .iter()
        .map(|grid| grid.lattice)
        .reduce(|a, b| if cell(&b) < cell(&a) { b } else { a })
        .expect("there is a grid");
    let shared = (0..finest.len())
        .map(|n| finest.position(n))
        .filter(|&p| grids.iter().all(|grid| grid.lattice.covers(p)));
    let indices = Bounds::around(shared.map(|p| finest.index(p)));
    if indices.min.x > indices.max.x {
        let extent = |grid: &Cow<Grid>| {
            let Bounds { min, max } = grid.lattice.bounds();
            let [west, east, south, north] =
                [min.x, max.x, min.y, max.y].map(|edge| trimmed(edge, 3));
            format!(
                "{} spans x {west} to {east}, y {south} to {north}",
                grid.info.name
            )
        };
        bail!(
            "the grids do not overlap: {}",
            grids.iter().map(extent).collect::<Vec<_>>().join("; ")
        );
    }
    let nodes = |extent: f64| extent.round() as usize + 1;
    let origin = finest.node(
        indices.min.x.round() as usize,
        indices.min.y.round() as usize,
    );
    Ok(Lattice {
        nx: nodes(indices.size().x),
        ny: nodes(indices.size().y),
        origin,
        ..finest
    })
}

impl Aligned<'_> {
    /// A grid of `value`, which gets one node's values in the order of the grids. No data in any is no data.
    pub fn map(self, value: impl Fn(&[f64]) -> f64) -> Grid {
        let lattice = self.grids[0].lattice;
        let mut node = Vec::new();
        let values = (0..lattice.len()).map(|n| {
            node.clear();
            node.extend(self.grids.iter().map(|grid| f64::from(grid.values[n])));
            if node.iter().any(|level| level.is_nan()) {
                f32::NAN
            } else {
                value(&node) as f32
            }
        });
        Grid::new(lattice, values.collect()).with_info(self.info)
    }

    fn merged(mut self) -> Result<Grid> {
        let mut grid = super::merge(&self.grids.iter().map(|grid| &**grid).collect::<Vec<_>>())?;
        self.info.provenance.append(&mut grid.info.provenance);
        self.info.warnings.append(&mut grid.info.warnings);
        Ok(grid.with_info(self.info))
    }
}

/// Combines levels and adds `add_db`. No weights means 1 for each grid.
pub fn combine(
    operation: Operation,
    grids: &[&Grid],
    weights: &[f64],
    add_db: f64,
) -> Result<Grid> {
    let energetic = matches!(operation, Operation::Sum | Operation::Mean);
    ensure!(
        weights.is_empty() || energetic,
        "weights apply to sum and mean only"
    );
    ensure!(
        weights.is_empty() || weights.len() == grids.len(),
        "there are {} weights for {} grids",
        weights.len(),
        grids.len()
    );
    let weights = if weights.is_empty() {
        vec![1.0; grids.len()]
    } else {
        weights.to_vec()
    };
    ensure!(
        operation != Operation::ThreeSigma || (7..=11).contains(&grids.len()),
        "three sigma takes the forecast, and then its like with the runway shares of each of 6 to 10 years"
    );
    let total: f64 = weights.iter().sum();
    let mut aligned = if operation == Operation::Merge {
        gather(grids)?
    } else {
        align(grids)?
    };
    ensure!(
        weights.iter().all(|weight| *weight >= 0.0) && total > 0.0 && total.is_finite(),
        "weights must be 0 or more, and not all 0"
    );
    ensure!(add_db.is_finite(), "the constant to add is not a number");
    aligned.info.name = operation.label().to_owned();
    aligned.info.note("operation", operation.label());
    for (grid, weight) in grids.iter().zip(&weights) {
        aligned.info.note(
            "input",
            if energetic {
                format!("{} × {weight}", grid.info.name)
            } else {
                grid.info.name.clone()
            },
        );
    }
    if add_db != 0.0 {
        aligned.info.note("added", format!("{add_db} dB"));
    }
    aligned
        .info
        .inherit_settings(&grids.iter().map(|grid| &grid.info).collect::<Vec<_>>());
    let sum = |levels: &[f64]| {
        levels
            .iter()
            .zip(&weights)
            .map(|(level, weight)| weight * energy(*level))
            .sum::<f64>()
    };
    Ok(match operation {
        Operation::Sum => aligned.map(|levels| add_db + level_db(sum(levels))),
        Operation::Mean => aligned.map(|levels| add_db + level_db(sum(levels) / total)),
        Operation::Max => {
            aligned.map(|levels| add_db + levels.iter().copied().fold(f64::NEG_INFINITY, f64::max))
        }
        Operation::Min => {
            aligned.map(|levels| add_db + levels.iter().copied().fold(f64::INFINITY, f64::min))
        }
        Operation::ThreeSigma => {
            aligned.map(|values| add_db + values[0] + three_sigma(&values[1..]))
        }
        Operation::Merge => {
            let mut grid = aligned.merged()?;
            for level in &mut grid.values {
                *level += add_db as f32;
            }
            grid
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{Xy, assert_close};

    fn plane(origin: Xy, mesh: f64, level: f32) -> Grid {
        Grid::from_fn(
            Lattice::new(5, 5, origin, Xy::new(mesh, mesh)).unwrap(),
            |p| level + p.x as f32 / 100.0,
        )
    }

    #[test]
    fn operations_follow_their_formulas() {
        let a = plane(Xy::ZERO, 100.0, 60.0);
        let b = plane(Xy::ZERO, 100.0, 70.0);
        let first = |operation, weights: &[f64]| {
            f64::from(combine(operation, &[&a, &b], weights, 1.0).unwrap().values[0])
        };
        assert_close(
            first(Operation::Sum, &[10.0, 1.0]),
            70.0 + 3.0103 + 1.0,
            1e-3,
        );
        assert_close(first(Operation::Mean, &[]), 67.4036 + 1.0, 1e-3);
        assert_eq!(
            (first(Operation::Max, &[]), first(Operation::Min, &[])),
            (71.0, 61.0)
        );
    }

    #[test]
    fn unlike_grids_are_resampled_on_their_overlap_and_say_so() {
        let coarse = plane(Xy::ZERO, 100.0, 60.0);
        let fine = plane(Xy::new(300.0, 50.0), 50.0, 50.0);
        let max = combine(Operation::Max, &[&coarse, &fine], &[], 0.0).unwrap();
        assert_eq!(
            (max.lattice.nx, max.lattice.ny, max.lattice.origin),
            (3, 5, Xy::new(300.0, 50.0))
        );
        assert_eq!(max.values[1], 63.5);
        assert!(max.info.warnings[0].contains("resampled"));
    }

    #[test]
    fn grids_apart_are_refused() {
        let a = plane(Xy::ZERO, 100.0, 60.0);
        let b = plane(Xy::new(900.0, 0.0), 100.0, 60.0);
        assert!(
            combine(Operation::Sum, &[&a, &b], &[], 0.0)
                .unwrap_err()
                .cause
                .contains("do not overlap")
        );
    }
}
