//! Terrain from a grid of heights above sea level, and hard ground from polygons.

use crate::base::{Bounds, Result, Xy, ensure, grouped};
use crate::crs::{Crs, Placement, Transform};
use crate::formats::features::Feature;

use crate::formats::{file, grid_file};
use crate::grid::{Grid, Lattice, MetricKind};
use crate::study::{Draft, HARD_KPA_S_M2, Project, Surface, Terrain};
use std::path::Path;

/// The terrain reaches this share of the grid's size past it, where the file does, so that screens outside count.
const MARGIN: f64 = 1.0 / 3.0;

/// Fills gaps from their rim inward, each node with the mean of its known neighbours. Returns how many.
fn fill_gaps(grid: &mut Grid) -> usize {
    let Lattice { nx, ny, .. } = grid.lattice;
    let neighbours = move |n: usize| {
        [
            (!n.is_multiple_of(nx)).then(|| n - 1),
            (n % nx + 1 < nx).then(|| n + 1),
            n.checked_sub(nx),
            (n / nx + 1 < ny).then(|| n + nx),
        ]
        .into_iter()
        .flatten()
    };
    let values = &mut grid.values;
    let mut rim: Vec<usize> = (0..values.len())
        .filter(|&n| values[n].is_nan() && neighbours(n).any(|k| !values[k].is_nan()))
        .collect();
    let mut filled = 0;
    while !rim.is_empty() {
        let mean = |&n: &usize| {
            let (sum, count) = neighbours(n)
                .map(|k| values[k])
                .filter(|value| !value.is_nan())
                .fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
            sum / count
        };
        let means: Vec<f32> = rim.iter().map(mean).collect();
        for (n, mean) in rim.iter().zip(means) {
            values[*n] = mean;
        }
        filled += rim.len();
        rim = rim
            .iter()
            .flat_map(|n| neighbours(*n))
            .filter(|n| values[*n].is_nan())
            .collect();
        rim.sort_unstable();
        rim.dedup();
    }
    filled
}

/// The surface on the nodes of `lattice` and around them, the ARP's height, and what had to be made up.
pub fn surface(
    mut heights: Grid,
    airport: Option<Placement>,
    lattice: Lattice,
) -> Result<(Surface, f64, Vec<String>)> {
    let to_airport = heights
        .info
        .placement
        .zip(airport)
        .map(|(own, airport)| Transform::new(own, airport))
        .transpose()?;
    let reach = Bounds::around(heights.lattice.corners().map(|corner| {
        to_airport
            .as_ref()
            .map_or(corner, |transform| transform.apply(corner))
    }));
    // Voids are filled on the lattice, so that must answer for the heights.
    heights.loose_points = None;
    // Some files mark voids with a huge depth and do not say so.
    for height_m in heights
        .values
        .iter_mut()
        .filter(|height_m| !(-500.0..9000.0).contains(*height_m))
    {
        *height_m = f32::NAN;
    }
    ensure!(heights.range().is_some(), "there is no height in it");
    let voids = fill_gaps(&mut heights);
    let arp_height_m = f64::from(
        heights
            .resampled(Lattice::new(1, 1, Xy::ZERO, lattice.spacing)?, airport)?
            .values[0],
    );
    let [west, east, south, north] = [reach.min.x, reach.max.x, reach.min.y, reach.max.y]
        .map(|edge_m| grouped(edge_m / 1000.0, 1));
    ensure!(
        arp_height_m.is_finite(),
        "the terrain misses the airport: it reaches from {west} to {east} km east of the ARP, and from {south} to {north} km north. Check its coordinate system, and the ARP's coordinates"
    );

    let own = lattice.bounds();
    let extra = |room_m: f64, nodes: usize, step_m: f64| {
        (room_m / step_m).clamp(0.0, nodes as f64 * MARGIN) as usize
    };
    let [west, east] = [own.min.x - reach.min.x, reach.max.x - own.max.x]
        .map(|room_m| extra(room_m, lattice.nx, lattice.spacing.x));
    let [south, north] = [own.min.y - reach.min.y, reach.max.y - own.max.y]
        .map(|room_m| extra(room_m, lattice.ny, lattice.spacing.y));
    let wide = Lattice::new(
        lattice.nx + west + east,
        lattice.ny + south + north,
        lattice.point(Xy::new(-(west as f64), -(south as f64))),
        lattice.spacing,
    )?;
    let mut sampled = heights.resampled(wide, airport)?;
    let uncovered = (0..lattice.len())
        .filter(|n| {
            sampled
                .at(west + n % lattice.nx, south + n / lattice.nx)
                .is_nan()
        })
        .count();
    ensure!(
        sampled.range().is_some(),
        "the terrain is smaller than one cell of the calculation's grid"
    );
    fill_gaps(&mut sampled);
    let arp_height_m = (arp_height_m * 10.0).round() / 10.0;
    let notes = [
        (voids > 0).then(|| {
            format!(
                "{voids} void{} filled from the heights around",
                if voids == 1 { " was" } else { "s were" }
            )
        }),
        (uncovered > 0).then(|| {
            format!(
                "{:.1} % of the grid lies outside the file, and takes the heights of its edge",
                100.0 * uncovered as f64 / lattice.len() as f64
            )
        }),
    ];
    let heights_m = sampled
        .values
        .iter()
        .map(|height_m| ((f64::from(*height_m) - arp_height_m) * 100.0).round() as f32 / 100.0)
        .collect();
    Ok((
        Surface {
            heights_m,
            ..Surface::flat(wide)
        },
        arp_height_m,
        notes.into_iter().flatten().collect(),
    ))
}

/// A grid in the coordinates that the user says that it has.
fn read_grid(path: &Path, crs: Option<Crs>) -> Result<Grid> {
    let mut grid = grid_file::read(path)?;
    if let Some(own) = grid.info.placement {
        grid = grid.placed(own.plain())?;
    }
    grid.info.placement = crs.map(Placement::of);
    Ok(grid)
}

/// Gives each node of the terrain the flow resistivity of the grid's nearest node, where the grid has one.
pub(super) fn import_ground(draft: &mut Draft, path: &Path, crs: Option<Crs>) -> Result<()> {
    let ground = read_grid(path, crs)?;
    ensure!(
        matches!(
            ground.info.metric.kind(),
            MetricKind::Unstated | MetricKind::FlowResistivity
        ),
        "it holds {}, but the ground needs flow resistivities in kPa s/m²",
        ground.info.metric
    );
    let airport = draft.airport()?;
    let to_file = airport
        .placement
        .zip(ground.info.placement)
        .map(|(airport, own)| Transform::new(airport, own))
        .transpose()?;
    let terrain = airport.terrain(draft.setup.terrain)?.clone();
    let mut surface = Surface::clone(&terrain.surface);
    let mut count = 0;
    for (n, flow_resistivity) in surface.flow_resistivity_kpa_s_m2.iter_mut().enumerate() {
        let node = surface.lattice.position(n);
        let at = to_file
            .as_ref()
            .map_or(node, |transform| transform.apply(node));
        let value = ground.values[ground.lattice.nearest(at)];
        if ground.lattice.covers(at) && !value.is_nan() {
            ensure!(
                (1.0..1e12).contains(&value),
                "a flow resistivity is at least 1 kPa s/m², but the grid holds {value}"
            );
            *flow_resistivity = value;
            count += 1;
        }
    }
    ensure!(
        count > 0,
        "the grid covers no node of the terrain: check the coordinate system"
    );
    draft.inform(format!(
        "{count} nodes took their flow resistivity, in kPa s/m², from the grid"
    ));
    draft.update(Terrain {
        surface: surface.stored(),
        ..terrain
    })
}

pub(super) fn import(draft: &mut Draft, path: &Path, crs: Option<Crs>) -> Result<()> {
    let airport = draft.airport()?.clone();
    let heights = read_grid(path, crs)?;
    ensure!(
        heights.info.metric.kind() != MetricKind::FlowResistivity,
        "it holds flow resistivities, not heights: import it as hard ground"
    );
    let old = airport.terrain(draft.setup.terrain)?;
    let (mut surface, arp_height_m, notes) = surface(heights, airport.placement, old.lattice)?;
    let was_hard = |n: usize| {
        Some(surface.lattice.position(n))
            .filter(|at| old.surface.lattice.covers(*at))
            .map(|at| old.surface.flow_resistivity(at))
    };
    surface.flow_resistivity_kpa_s_m2 = (0..surface.lattice.len())
        .map(|n| was_hard(n).unwrap_or(crate::study::GRASS_KPA_S_M2))
        .collect();
    draft.inform(format!("the ARP lies {arp_height_m} m above sea level"));
    for note in notes {
        draft.note(note);
    }
    draft.update(Terrain {
        description: format!("From {}", file::name(path)),
        files: vec![file::name(path)],
        surface: surface.stored(),
        carries_runways: true,
        ..old.clone()
    })?;
    draft.select = Some(old.id.into());
    for project in &airport.projects {
        draft.update(Project {
            arp_height_m,
            ..project.clone()
        })?;
    }
    Ok(())
}

pub(super) fn harden(draft: &mut Draft, features: &[Feature]) -> Result<()> {
    let terrain = draft.airport()?.terrain(draft.setup.terrain)?.clone();
    let mut surface = Surface::clone(&terrain.surface);
    let mut count = 0;
    for polygon in features.iter().flat_map(|feature| &feature.polygons) {
        for n in surface
            .lattice
            .nodes_within(Bounds::around(polygon.outer.iter().copied()))
            .filter(|n| polygon.contains(terrain.surface.lattice.position(*n)))
        {
            surface.flow_resistivity_kpa_s_m2[n] = HARD_KPA_S_M2;
            count += 1;
        }
    }
    ensure!(
        count > 0,
        "no polygon covers a node of the terrain: check the coordinate system"
    );
    draft.inform(format!("{count} nodes are hard ground now"));
    draft.update(Terrain {
        surface: surface.stored(),
        ..terrain
    })
}
