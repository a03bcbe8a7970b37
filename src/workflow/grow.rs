//! Widens the computed grid where its edge cuts a contour.

use crate::base::{Bounds, Result, Xy, ensure};
use crate::grid::{Grid, Lattice};
use crate::study::{Draft, Terrain};

/// A side moves out by this share of the grid's size.
const STEP: f64 = 0.25;
/// With more nodes, the mesh doubles.
const MOST_NODES: usize = 250_000;
const MOST_SIZE_M: f64 = 300_000.0;

/// The lattice with each side moved out on which `level` is reached. None if it is reached on no side.
pub fn grown(grid: &Grid, level: f64) -> Option<Lattice> {
    let Lattice {
        nx, ny, spacing, ..
    } = grid.lattice;
    let in_column = |i: usize| (0..ny).any(|j| f64::from(grid.at(i, j)) >= level);
    let in_row = |j: usize| (0..nx).any(|i| f64::from(grid.at(i, j)) >= level);
    let step = |is_cut: bool, nodes: usize, mesh_m: f64| {
        f64::from(is_cut) * (STEP * nodes as f64).ceil() * mesh_m
    };
    let old = grid.lattice.bounds();
    let bounds = Bounds {
        min: old.min
            - Xy::new(
                step(in_column(0), nx, spacing.x),
                step(in_row(0), ny, spacing.y),
            ),
        max: old.max
            + Xy::new(
                step(in_column(nx - 1), nx, spacing.x),
                step(in_row(ny - 1), ny, spacing.y),
            ),
    };
    let wider = Lattice::covering(bounds, spacing.x)
        .ok()
        .filter(|_| bounds != old)?;
    if wider.len() > MOST_NODES.max(2 * grid.lattice.len())
        || (wider.len() > MOST_NODES && grid.lattice.len() <= MOST_NODES)
    {
        return Lattice::covering(bounds, 2.0 * spacing.x).ok();
    }
    Some(wider)
}

/// Gives the terrain at hand this lattice, and says what no longer covers it.
pub fn set_lattice(draft: &mut Draft, lattice: Lattice) -> Result<()> {
    let size = lattice.bounds().size();
    ensure!(
        size.x.max(size.y) <= MOST_SIZE_M,
        "the grid would be more than 300 km wide: choose a higher level"
    );
    let airport = draft.airport()?;
    let terrain = airport.terrain(draft.setup.terrain)?.clone();
    let has_people = airport.population.is_some();
    let (lowest_m, highest_m) = terrain.surface.height_range_m();
    draft.inform(format!("the grid now has {lattice}"));
    if lowest_m < highest_m
        && !lattice
            .corners()
            .iter()
            .all(|corner| terrain.surface.lattice.covers(*corner))
    {
        draft.note("the terrain ends within the grid, and its edge's heights hold beyond: fetch or import it again");
    }
    if has_people {
        draft.inform("the residents may end within the grid: fetch or import them again if they were cut to the old one");
    }
    draft.update(Terrain { lattice, ..terrain })
}
