//! Terrain from a grid of heights above sea level, and hard ground from polygons.

use super::Destination;
use crate::base::{Bounds, Problem, ProblemKind, Result, Xy, ensure, grouped};
use crate::crs::{Placement, Transform};
use crate::formats::choices::{Choices, Column, Read, Taken};
use crate::formats::features::Feature;
use crate::formats::raster::{self, Part};

use crate::formats::file;
use crate::grid::{Grid, Lattice, MetricKind};
use crate::study::{Draft, HARD_KPA_S_M2, Project, Surface, Terrain};
use std::path::Path;

/// The terrain reaches this share of the grid's size past it, where the file does, so that screens outside count.
pub const MARGIN: f64 = 1.0 / 3.0;
/// A terrain is made no finer than to have this many nodes.
const MOST_NODES: usize = 4_000_000;
/// A crest counts as lost if it stands this far above all nodes around it.
const CREST_M: f32 = 1.0;

/// The lattice with each mesh divided about as finely as a file with this spacing can tell.
fn refined(lattice: Lattice, file_mesh_m: f64) -> Lattice {
    let wanted = (lattice.spacing.x.min(lattice.spacing.y) / file_mesh_m + 0.25) as usize;
    let parts = wanted.min((MOST_NODES / lattice.len()).isqrt()).max(1);
    Lattice {
        nx: (lattice.nx - 1) * parts + 1,
        ny: (lattice.ny - 1) * parts + 1,
        spacing: Xy::new(
            lattice.spacing.x / parts as f64,
            lattice.spacing.y / parts as f64,
        ),
        ..lattice
    }
}

/// Raises the nearest node to each crest of a finer file that lies hidden between the nodes.
fn lift_crests(sampled: &mut Grid, heights: &Grid, to_airport: impl Fn(Xy) -> Xy) {
    let unlifted = sampled.clone();
    let Lattice { nx, ny, .. } = heights.lattice;
    for (i, j) in
        (1..ny.saturating_sub(1)).flat_map(|j| (1..nx.saturating_sub(1)).map(move |i| (i, j)))
    {
        let height_m = heights.at(i, j);
        let tops = |a: f32, b: f32| height_m >= a.max(b) && height_m > a.min(b);
        if !tops(heights.at(i - 1, j), heights.at(i + 1, j))
            && !tops(heights.at(i, j - 1), heights.at(i, j + 1))
        {
            continue;
        }
        let at = to_airport(heights.lattice.node(i, j));
        let mesh = Bounds::at(
            at - unlifted.lattice.spacing * 0.5,
            unlifted.lattice.spacing,
        );
        let is_hidden =
            |corner: &Xy| height_m > unlifted.values[unlifted.lattice.nearest(*corner)] + CREST_M;
        if unlifted.lattice.covers(at) && mesh.corners().iter().all(is_hidden) {
            let node = &mut sampled.values[unlifted.lattice.nearest(at)];
            *node = node.max(height_m);
        }
    }
}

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
    let to_airport = |p: Xy| {
        to_airport
            .as_ref()
            .map_or(p, |transform| transform.apply(p))
    };
    let reach = Bounds::around(heights.lattice.corners().map(to_airport));
    let [corner, across, up] = [(0, 0), (1, 0), (0, 1)].map(|(i, j)| {
        to_airport(
            heights
                .lattice
                .node(heights.lattice.nx / 2 + i, heights.lattice.ny / 2 + j),
        )
    });
    let file_mesh_m = corner.distance(across).max(corner.distance(up));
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
    let wide = refined(wide, file_mesh_m);
    let mut sampled = heights.resampled(wide, airport)?;
    let uncovered = (0..lattice.len())
        .filter(|n| sampled.values[wide.nearest(lattice.position(*n))].is_nan())
        .count();
    if wide.spacing.x.min(wide.spacing.y) > 1.5 * file_mesh_m {
        lift_crests(&mut sampled, &heights, to_airport);
    }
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

/// As much of a grid as lies around the draft's airport, in the file's own coordinates.
fn read_grid(draft: &Draft, path: &Path, choices: &Choices) -> Result<Read<Grid>> {
    let map = Destination::of(draft)?;
    let Read {
        content: file,
        found,
        mut taken,
    } = raster::open(path, choices)?;
    let way = map.way(&found, choices.system, &mut taken)?;
    ensure!(
        !way.is_swapped,
        "its columns have north first: choose with --column x=TITLE --column y=TITLE"
    );
    if file.is_large() {
        taken.remark("only the part around the airport");
    }
    let part = Part {
        bounds: way.in_file(map.surroundings(MARGIN)),
        may_average: true,
    };
    Ok(Read {
        content: file.read_in(way.crs, Some(part))?,
        found,
        taken,
    })
}

/// Gives each node of the terrain the flow resistivity of the grid's nearest node, where the grid has one.
pub(super) fn import_ground(draft: &mut Draft, path: &Path, choices: &Choices) -> Result<Taken> {
    let Read {
        content: ground,
        taken,
        ..
    } = read_grid(draft, path, choices)?;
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
    })?;
    Ok(taken)
}

pub(super) fn import(draft: &mut Draft, path: &Path, choices: &Choices) -> Result<Taken> {
    let Read {
        content: heights,
        taken,
        ..
    } = read_grid(draft, path, choices)?;
    let is_in_feet = heights
        .info
        .placement
        .is_some_and(|own| own.crs.unit_name() == "feet");
    if is_in_feet
        && taken
            .column(Column::Value)
            .is_none_or(|column| column.unit.is_none())
    {
        let cause = "its coordinates are feet, and its heights could be feet or metres: say which, with --unit value=ft or --unit value=m";
        return Err(Problem::error(cause).of_kind(ProblemKind::Undecided));
    }
    ensure!(
        heights.info.metric.kind() != MetricKind::FlowResistivity,
        "it holds flow resistivities, not heights: import it as hard ground"
    );
    let name = file::name(path);
    take(
        draft,
        heights,
        Origin {
            name: &name,
            credit: &name,
        },
    )?;
    Ok(taken)
}

/// A runway end that the terrain puts far from its published elevation points to a fault in either.
fn misplaced_end(
    airport: &crate::study::Airport,
    surface: &Surface,
    arp_height_m: f64,
) -> Option<String> {
    const MOST_MISS_M: f64 = 20.0;
    for runway in &airport.runways {
        for (end, at) in runway.strip.ends().into_iter().enumerate() {
            let ground_m = arp_height_m + surface.height_m(at);
            if let Some(published_m) =
                runway.elevations_m[end].filter(|own| (own - ground_m).abs() > MOST_MISS_M)
            {
                return Some(format!(
                    "runway end {} is published at {published_m:.0} m, but the terrain puts it at {ground_m:.0} m",
                    runway.end_names[end]
                ));
            }
        }
    }
    None
}

/// Where heights are from.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    /// For the terrain's description.
    pub name: &'a str,
    /// For the list of a result's data.
    pub credit: &'a str,
}

/// Makes heights above sea level the terrain at hand.
pub fn take(draft: &mut Draft, heights: Grid, origin: Origin) -> Result<()> {
    let airport = draft.airport()?.clone();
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
    for note in notes
        .into_iter()
        .chain(misplaced_end(&airport, &surface, arp_height_m))
    {
        draft.note(note);
    }
    draft.update(Terrain {
        description: format!("From {}", origin.name),
        files: vec![origin.credit.to_owned()],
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
