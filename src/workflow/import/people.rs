//! Population from tables, rasters and polygons, and the zones that it lives in.

use super::{Destination, Role};
use crate::base::{Bounds, Problem, Result, Xy, ensure, grouped};
use crate::formats::choices::{Choices, Column, Read};
use crate::formats::features::{self, Feature, Geometry};
use crate::formats::population::{self, Municipalities, SENSITIVITY};
use crate::formats::raster::{self, Part};
use crate::formats::source::{self, Source};
use crate::formats::{file, grid_file, text};
use crate::grid::{Lattice, Polygon};
use crate::study::{Dwelling, Population, Sensitivity};
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use std::path::Path;

const MAX_HECTARES: usize = 20_000_000;

/// Whether the residents are a grid's cells, as against rows of a table.
fn is_raster(path: &Path) -> Result<bool> {
    let start = source::start(path)?;
    let text = text::decode(&start);
    Ok(grid_file::has_signature(&start, &text)
        || (source::format_extension(path) == "xyz" && !population::is_population(&text)))
}

/// Where a file of residents lies, and how it would be read.
pub(super) fn survey(path: &Path, choices: &Choices) -> Result<Read<()>> {
    if features::has_feature_extension(path) {
        let mut read = features::read(path, None, choices)?;
        features::count_attribute(&read.content, choices, &mut read.taken)
            .map_err(|problem| problem.in_file(path.display()))?;
        return Ok(read.map(drop));
    }
    if is_raster(path)? {
        return Ok(raster::open(path, choices)?.map(drop));
    }
    Ok(Source::read(path)?
        .table(choices, population::read)?
        .map(drop))
}

/// The residents of a table, a raster, polygons or points, in a map's coordinates.
pub fn read(path: &Path, map: &Destination, choices: &Choices) -> Result<Read<Population>> {
    let read = || {
        if features::has_feature_extension(path) {
            return of_features(path, map, choices);
        }
        if is_raster(path)? {
            return of_raster(path, map, choices);
        }
        let mut read = Source::read(path)?.table(choices, population::read)?;
        let way = map.way(&read.found, choices.system, &mut read.taken)?;
        map.check_metres(&read.found)?;
        read.content
            .dwellings
            .par_iter_mut()
            .for_each(|dwelling| dwelling.at = way.apply(dwelling.at));
        ensure!(
            read.content
                .dwellings
                .iter()
                .all(|dwelling| dwelling.at.is_finite()),
            "its coordinates do not fit the coordinate system"
        );
        Ok(read)
    };
    let read = read().map_err(|problem: Problem| problem.in_file(path.display()))?;
    Ok(read.map(|population| Population {
        description: file::name(path),
        ..population
    }))
}

/// Each cell's count goes whole to its centre.
fn of_raster(path: &Path, map: &Destination, choices: &Choices) -> Result<Read<Population>> {
    let Read {
        content: file,
        found,
        mut taken,
    } = raster::open(path, choices)?;
    let way = map.way(&found, choices.system, &mut taken)?;
    map.check_metres(&found)?;
    if file.is_large() {
        taken.remark("only the part in and around the map");
    }
    let grid = file.read_in(
        way.crs,
        Some(Part {
            bounds: way.in_file(map.surroundings(0.5)),
            may_average: false,
        }),
    )?;
    let cells = || grid.points().map(|(at, count)| (at, f64::from(count)));
    if let Some((at, count)) = cells().find(|(_, count)| *count < 0.0) {
        return Err(Problem::error(format!(
            "the cell at {}, {} holds {count}, but a count cannot be negative; if that marks no data, the file must say so",
            at.x, at.y
        )));
    }
    let dwellings: Vec<Dwelling> = cells()
        .filter(|(_, count)| *count > 0.0)
        .map(|(at, count)| Dwelling::new(way.apply(at), count))
        .filter(|dwelling| dwelling.at.is_finite())
        .collect();
    ensure!(!dwellings.is_empty(), "no cell has residents");
    Ok(Read {
        content: Population {
            dwellings,
            ..Population::default()
        },
        found,
        taken,
    })
}

fn of_features(path: &Path, map: &Destination, choices: &Choices) -> Result<Read<Population>> {
    let has_polygons = features::read(path, None, choices)?
        .content
        .iter()
        .any(|feature| feature.has(Geometry::Polygons));
    let mut read = map.features(
        path,
        if has_polygons {
            Geometry::Polygons
        } else {
            Geometry::Points
        },
        choices,
    )?;
    let (count, factor) = features::count_attribute(&read.content, choices, &mut read.taken)?;
    let counts = features::large_numbers(&read.content, &count, choices)?;
    let unstated = counts.iter().filter(|count| count.is_none()).count();
    ensure!(
        unstated < counts.len(),
        "no feature has a value for {count}"
    );
    if unstated > 0 {
        read.taken.warnings.push(format!(
            "{unstated} of {} features have no value for {count}, and were left out",
            counts.len()
        ));
    }
    let counts = counts.into_iter().map(|count| Some(factor * count?));
    // A point's name is that of a house, not of a municipality.
    let names = if has_polygons {
        Role::Population.attribute_names(Column::Name)
    } else {
        population::MUNICIPALITY
    };
    let name =
        features::attribute_for(&read.content, Column::Name, names, choices, &mut read.taken)?;
    let population = spread(&read.content, counts, &name)?;
    Ok(read.map(|_| population))
}

/// The centres of the hectares in a feature's polygons, or else its points.
fn homes(feature: &Feature) -> Result<Vec<Xy>> {
    if feature.polygons.is_empty() {
        return Ok(feature.points.clone());
    }
    let bounds = Bounds::around(feature.coordinates());
    let first = Xy::new(
        (bounds.min.x / 100.0).floor() + 0.5,
        (bounds.min.y / 100.0).floor() + 0.5,
    ) * 100.0;
    let hectares = Lattice::covering(
        Bounds {
            min: first,
            ..bounds
        },
        100.0,
    )?;
    ensure!(
        hectares.len() <= MAX_HECTARES,
        "the polygons cover more than {MAX_HECTARES} hectares"
    );
    let mut centres: Vec<Xy> = (0..hectares.len())
        .into_par_iter()
        .map(|n| hectares.position(n))
        .filter(|p| feature.polygons.iter().any(|polygon| polygon.contains(*p)))
        .collect();
    centres.extend(centres.is_empty().then(|| bounds.centre()));
    Ok(centres)
}

/// Each feature's head count, evenly over its homes.
fn spread(
    features: &[Feature],
    counts: impl Iterator<Item = Option<f64>>,
    name: &str,
) -> Result<Population> {
    let mut population = Population::default();
    let mut municipalities = Municipalities::default();
    for ((number, feature), count) in (1..).zip(features).zip(counts) {
        let Some(residents) = count else { continue };
        let kind = if feature.polygons.is_empty() {
            "point"
        } else {
            "polygon"
        };

        ensure!(
            residents >= 0.0,
            "{kind} {number} has a population of {residents}, but a count cannot be negative"
        );
        let centres = homes(feature)?;
        ensure!(
            population.dwellings.len() + centres.len() <= MAX_HECTARES,
            "the polygons cover more than {MAX_HECTARES} hectares"
        );
        let municipality = feature
            .text(&[name])
            .map(|name| municipalities.number_of(&name))
            .transpose()?;
        let sensitivity = feature
            .text(SENSITIVITY)
            .as_deref()
            .map(population::sensitivity)
            .transpose()?;
        population
            .dwellings
            .extend(centres.iter().map(|at| Dwelling {
                at: *at,
                residents: residents / centres.len() as f64,
                sensitivity,
                municipality,
            }));
    }
    Ok(Population {
        municipalities: municipalities.names,
        ..population
    })
}

/// Makes them the airport's residents.
pub fn take(draft: &mut crate::study::Draft, population: Population) -> Result<()> {
    check_reach(
        &population,
        draft.airport()?.terrain(draft.setup.terrain)?.lattice,
    )?;
    let residents = grouped(
        population.dwellings.iter().map(|own| own.residents).sum(),
        0,
    );
    draft.inform(format!(
        "{residents} residents in {} places",
        population.dwellings.len()
    ));
    draft.apply(crate::study::Edit::SetPopulation(
        draft.setup.airport,
        Some(population.stored()),
    ))
}

/// Fails if no one lives within the grid, which points to another coordinate system.
pub fn check_reach(population: &Population, lattice: Lattice) -> Result<()> {
    let nearest_km = population
        .dwellings
        .iter()
        .map(|dwelling| dwelling.at.length() / 1000.0)
        .fold(f64::INFINITY, f64::min);
    ensure!(
        population
            .dwellings
            .iter()
            .any(|dwelling| lattice.covers(dwelling.at)),
        "no resident lives within the grid, and the nearest {} km from the ARP: the file is probably in another coordinate system",
        grouped(nearest_km, 0)
    );
    Ok(())
}

/// A polygon, and what it gives those who live in it.
struct Zone<'a> {
    polygon: &'a Polygon,
    sensitivity: Option<Sensitivity>,
    municipality: Option<u16>,
}

/// Gives dwellings the sensitivity level or the municipality of the polygon that they lie in, and says how many.
pub fn assign(
    population: &mut Population,
    path: &Path,
    role: Role,
    map: &Destination,
    choices: &Choices,
) -> Result<Read<usize>> {
    let mut read = map.features(path, Geometry::Polygons, choices)?;
    let column = if role == Role::Sensitivity {
        Column::Value
    } else {
        Column::Name
    };
    let mut assign = || {
        let names = role.attribute_names(column);
        let attribute =
            features::attribute_for(&read.content, column, names, choices, &mut read.taken)?;
        if attribute.is_empty() {
            return Err(features::undecided(
                &read.content,
                &format!(
                    "the polygons have none of the attributes {}",
                    names.join(", ")
                ),
                column,
            ));
        }
        assign_by(population, &read.content, role, &attribute)
    };
    let covered = assign().map_err(|problem| problem.in_file(path.display()))?;
    Ok(read.map(|_| covered))
}

fn assign_by(
    population: &mut Population,
    features: &[Feature],
    role: Role,
    attribute: &str,
) -> Result<usize> {
    let mut municipalities = Municipalities::starting_with(population.municipalities.clone());
    let mut zones = Vec::new();
    for (number, feature) in (1..).zip(features) {
        let text = feature.text(&[attribute]).ok_or_else(|| {
            Problem::error(format!("polygon {number} has no attribute {attribute}"))
        })?;
        let mut sensitivity = None;
        let mut municipality = None;
        if role == Role::Sensitivity {
            sensitivity = Some(population::sensitivity(&text)?);
        } else {
            municipality = Some(municipalities.number_of(&text)?);
        }
        zones.extend(feature.polygons.iter().map(|polygon| Zone {
            polygon,
            sensitivity,
            municipality,
        }));
    }
    population.municipalities = municipalities.names;
    let boxed = |(n, zone): (usize, &Zone)| {
        let Bounds { min, max } = Bounds::around(zone.polygon.outer.iter().copied());
        GeomWithData::new(Rectangle::from_corners([min.x, min.y], [max.x, max.y]), n)
    };
    let index = RTree::bulk_load(
        zones
            .iter()
            .enumerate()
            .filter(|(_, zone)| !zone.polygon.outer.is_empty())
            .map(boxed)
            .collect(),
    );
    // Where zones overlap, the first in the file counts.
    let zone_at = |at: Xy| {
        let near = index
            .locate_all_at_point([at.x, at.y])
            .map(|found| found.data);
        near.filter(|n| zones[*n].polygon.contains(at)).min()
    };
    let found: Vec<Option<usize>> = population
        .dwellings
        .par_iter()
        .map(|dwelling| zone_at(dwelling.at))
        .collect();
    let mut covered = 0;
    for (dwelling, zone) in population.dwellings.iter_mut().zip(found) {
        let Some(zone) = zone.map(|n| &zones[n]) else {
            continue;
        };
        dwelling.sensitivity = zone.sensitivity.or(dwelling.sensitivity);
        dwelling.municipality = zone.municipality.or(dwelling.municipality);
        covered += 1;
    }
    ensure!(
        covered > 0,
        "no resident lives in any of the polygons: check the coordinate system"
    );
    Ok(covered)
}
