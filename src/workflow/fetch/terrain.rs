//! Heights from Terrarium tiles.

use super::{Fetched, Site};
use crate::base::{Problem, Progress, Result, Xy, ensure};
use crate::crs::Transform;
use crate::crs::tiles::{MERCATOR, TileRange};
use crate::grid::{Grid, Lattice};
use crate::net::{Network, Reach, Wanted};
use crate::study::{Setup, Study};
use crate::workflow::import::terrain::MARGIN;
use crate::workflow::tiles;

const ZOOMS: std::ops::Range<u8> = 0..16;
const MOST_TILES: usize = 144;
const MOST_TILE_BYTES: u64 = 2 << 20;
/// Ground that lies this far below both sea level and the airport is the floor of a sea.
const POLDER_DEPTH_M: f32 = 8.0;
/// An airport that lies lower is in a basin, such as the Dead Sea's, and not behind a dyke.
const BASIN_BELOW_M: f32 = -20.0;

pub fn height_m([red, green, blue]: [u8; 3]) -> f32 {
    (256.0 * f64::from(red) + f64::from(green) + f64::from(blue) / 256.0 - 32_768.0) as f32
}

/// As fine as the mesh of the results, and no finer than the data are.
pub fn range(study: &Study, setup: Setup, site: &Site) -> Result<TileRange> {
    let mesh_m = study
        .airport(setup.airport)?
        .terrain(setup.terrain)?
        .lattice
        .spacing
        .x;
    TileRange::covering(
        site.placement,
        site.map.surroundings(MARGIN),
        (0.7 * mesh_m).max(30.0),
        ZOOMS,
        MOST_TILES,
    )
}

/// Row by row from the north. A map's tile, given by mistake, holds no possible heights.
fn decode(bytes: &[u8]) -> Result<Vec<f32>> {
    let heights_m: Vec<f32> = tiles::decode(bytes)?
        .pixels()
        .map(|pixel| height_m([pixel[0], pixel[1], pixel[2]]))
        .collect();
    let possible = heights_m
        .iter()
        .filter(|height_m| (-11_500.0..9000.0).contains(*height_m))
        .count();
    ensure!(
        10 * possible >= 9 * heights_m.len(),
        "its colours are no heights in Terrarium's encoding"
    );
    Ok(heights_m)
}

/// The nodes below sea level that hang together with `start`.
fn hollow(grid: &Grid, start: usize, is_seen: &mut [bool]) -> Vec<usize> {
    let Lattice { nx, .. } = grid.lattice;
    let mut nodes = vec![start];
    is_seen[start] = true;
    let mut next = 0;
    while let Some(&node) = nodes.get(next) {
        next += 1;
        let beside = [
            (node % nx > 0).then(|| node - 1),
            (node % nx + 1 < nx).then_some(node + 1),
            node.checked_sub(nx),
            Some(node + nx),
        ];
        for neighbour in beside.into_iter().flatten() {
            if grid
                .values
                .get(neighbour)
                .is_some_and(|height_m| *height_m < 0.0)
                && !is_seen[neighbour]
            {
                is_seen[neighbour] = true;
                nodes.push(neighbour);
            }
        }
    }
    nodes
}

/// Lifts the floor of seas to their surface, and leaves low land. Returns how many nodes rose.
pub fn raise_sea_floor(grid: &mut Grid, airport_node: usize) -> usize {
    let airport_m = grid.values[airport_node];
    let deep_m = airport_m.min(0.0) - POLDER_DEPTH_M;
    let mut is_seen = vec![false; grid.values.len()];
    let mut raised = 0;
    for start in 0..grid.values.len() {
        if is_seen[start] || grid.values[start] >= 0.0 {
            continue;
        }
        let mut nodes = hollow(grid, start, &mut is_seen);
        let is_deep = |node: &usize| grid.values[*node] < deep_m;
        if nodes.contains(&airport_node) {
            // Coarse data can join a polder to the sea.
            nodes.retain(|node| airport_m > BASIN_BELOW_M && is_deep(node));
        } else if !nodes.iter().any(is_deep) {
            continue;
        }
        raised += nodes.len();
        for node in nodes {
            grid.values[node] = 0.0;
        }
    }
    raised
}

pub fn fetch(
    range: &TileRange,
    site: &Site,
    network: &Network,
    progress: &Progress,
) -> Result<Fetched> {
    let [width, height] = range.size_pixels().map(|pixels| pixels as usize);
    let size = range.pixel_size();
    let south_west = range.first_pixel() - Xy::new(0.0, (height - 1) as f64 * size);
    let lattice = Lattice::new(width, height, south_west, Xy::new(size, size))?;
    let mut grid = Grid::new(lattice, vec![0.0; lattice.len()]);
    grid.info.placement = Some(MERCATOR);
    progress.expect(range.count());
    for tile in range.tiles() {
        let address = tile.address(&network.settings.terrain);
        let wanted = Wanted {
            address: &address,
            most_bytes: MOST_TILE_BYTES,
            keeps_for: None,
        };
        let heights_m = network.get(wanted, Reach::Online, progress, decode)?;
        let heights_m = heights_m.ok_or_else(|| {
            Problem::error("the server has no such tile (status 404): check the address")
                .in_file(&address)
        })?;
        let [left, top] = range.offset_pixels(tile).map(|pixels| pixels as usize);
        for (n, row) in heights_m
            .chunks(crate::crs::tiles::SIDE_PIXELS as usize)
            .enumerate()
        {
            grid.values[(height - 1 - top - n) * width + left..][..row.len()].copy_from_slice(row);
        }
        progress.advance(1);
    }
    let airport = Transform::new(site.placement, MERCATOR)?.apply(Xy::ZERO);
    let raised = raise_sea_floor(&mut grid, lattice.nearest(airport));
    let remark = format!(
        "{:.0} % of the area is taken for sea, and lies at 0 m; it stays grass until you import hard ground",
        100.0 * raised as f64 / lattice.len() as f64
    );
    Ok(Fetched::Terrain(
        Box::new(grid),
        Vec::from_iter((100 * raised > lattice.len()).then_some(remark)),
    ))
}
