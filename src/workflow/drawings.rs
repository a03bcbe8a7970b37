//! The parts of a scene: an airport's things, its terrain and base maps, and what dominates where.

use super::import::Reprojection;
use super::scene::{Drawing, LayerKind, SceneParts};
use super::tables::Grouping;
use crate::base::{Bounds, Problem, Progress, Result};
use crate::crs::{Crs, Placement, Transform};
use crate::engine::{Engine, Plan};
use crate::flight::Airspace;
use crate::formats::{features, file, picture};
use crate::grid::Grid;
use crate::map::airport::{self, Emphasis};
use crate::map::{
    Colour, Legend, Raster, Shape, Stroke, Swatch, Symbol, Theme, relief, series_colour,
};
use crate::noise::Receivers;
use crate::study::{
    Airport, Id, ImmissionPoint, Key, LinkKind, LinkedFile, Procedure, Route, Study, Subject,
    Surface, Traffic,
};
use std::collections::{BTreeSet, HashSet};

/// A grid in metres, and in the coordinates of the map that it is to lie on.
pub fn on_map(mut grid: Grid, map: Option<Placement>) -> Result<Grid> {
    let Some(map) = map else {
        return grid.in_metres();
    };
    let swiss = Crs::swiss(grid.lattice.bounds().centre());
    grid.info.placement = grid.info.placement.or(swiss.map(Placement::of));
    if grid.info.placement.is_some_and(|own| own != map) {
        grid.placed(map)
    } else {
        grid.in_metres()
    }
}

/// What was assumed to lay a grid with no place on earth over an airport that has one: it may be another airport's.
pub fn doubt_about_place(grid_on_map: &Grid, airport: &Airport) -> Option<Problem> {
    let Grid { info, lattice, .. } = grid_on_map;
    if airport.has_terrain_on(lattice) || info.placement.is_some() || airport.placement.is_none() {
        return None;
    }
    Some(Problem::warning(format!(
        "the grid “{}” states no place on earth, and is drawn in this airport's own coordinates",
        info.name
    )))
}

/// The routes that the traffic flies on.
fn routes_in_use(airport: &Airport, traffic: Option<Traffic>) -> HashSet<Id<Route>> {
    let combinations = match traffic {
        Some(Traffic::Flight(id)) => vec![id],
        Some(Traffic::Scenario(id)) => {
            let movements = airport
                .scenario(id)
                .into_iter()
                .flat_map(|scenario| &scenario.movements);
            movements
                .filter(|movement| movement.count > 0.0 || movement.by_hour.is_some())
                .map(|movement| movement.combination)
                .collect()
        }
        None => Vec::new(),
    };
    combinations
        .into_iter()
        .filter_map(|id| airport.combination(id).ok())
        .map(|combination| combination.route)
        .collect()
}

/// What a map of an airport is for.
#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    /// Only the routes of the result are drawn.
    Figure,
    /// All routes are drawn, and this thing stands out.
    Editing(Option<&'a Key>),
}

impl Purpose<'_> {
    fn selects(self, key: &Key) -> bool {
        matches!(self, Self::Editing(Some(selected)) if selected == key)
    }
}

/// The fans, and then the backbones. A selected flight's route stands out like a selected route.
fn routes(
    airspace: &Airspace,
    traffic: Option<Traffic>,
    purpose: Purpose,
    theme: &Theme,
) -> [Drawing; 2] {
    let airport = airspace.airport;
    let in_use = routes_in_use(airport, traffic);
    let selected_flight = airport
        .combinations
        .iter()
        .find(|own| purpose.selects(&own.id.into()));
    let mut drawn = Vec::new();
    for route in &airport.routes {
        let is_selected = purpose.selects(&route.id.into())
            || selected_flight.is_some_and(|flight| flight.route == route.id);
        let emphasis = match purpose {
            _ if is_selected => Emphasis::Selected,
            _ if in_use.contains(&route.id) => Emphasis::InUse,
            Purpose::Editing(_) => Emphasis::Idle,
            Purpose::Figure => continue,
        };
        drawn.push((route, emphasis));
    }
    drawn.sort_by_key(|(_, emphasis)| *emphasis == Emphasis::Selected);
    let mut fans = Vec::new();
    let mut lines = Vec::new();
    for (route, emphasis) in &drawn {
        lines.extend(airport::route(route, *emphasis, theme));
        if *emphasis == Emphasis::Selected || (*emphasis == Emphasis::InUse && airspace.disperses())
        {
            fans.extend(airport::fan(route, *emphasis, theme));
        }
    }
    let mut backbones = Drawing::from(lines);
    for (procedure, meaning) in [
        (Procedure::Departure, "Departure route"),
        (Procedure::Approach, "Approach route"),
        (Procedure::Circuit, "Circuit"),
    ] {
        if drawn.iter().any(|(route, _)| route.procedure == procedure) {
            let stroke = airport::route_stroke(procedure, Emphasis::InUse, theme);
            backbones = backbones.keyed(Swatch::Line(stroke), meaning);
        }
    }
    let fans = Drawing::from(fans).keyed(Swatch::Fill(theme.route.faded(0.15)), "Dispersion");
    [fans, backbones]
}

/// Named places, with their key.
pub fn places(points: &[ImmissionPoint], theme: &Theme) -> Drawing {
    Drawing::from(airport::points(points, theme.ink))
        .keyed(Swatch::Symbol(Symbol::Dot, theme.ink), "Place")
}

/// Fans, routes, caps, runways and places.
pub fn airport(
    airspace: &Airspace,
    traffic: Option<Traffic>,
    purpose: Purpose,
    theme: &Theme,
) -> Vec<(LayerKind, Drawing)> {
    let [fans, backbones] = routes(airspace, traffic, purpose, theme);
    let mut caps = Vec::new();
    for cap in &airspace.airport.caps {
        caps.extend(airport::cap(cap, purpose.selects(&cap.id.into()), theme));
    }
    let meaning = match airspace.airport.caps.all_shared() {
        [only] => format!("Altitude cap “{}”", only.name),
        _ => "Altitude cap".to_owned(),
    };
    let caps = Drawing::from(caps).keyed(Swatch::Line(airport::cap_stroke(false, theme)), &meaning);
    vec![
        (LayerKind::SubTracks, fans),
        (LayerKind::Tracks, backbones),
        (LayerKind::Caps, caps),
        (LayerKind::Runways, runways(airspace, theme)),
        (LayerKind::Points, places(&airspace.airport.points, theme)),
    ]
}

/// Relief and water, and above the bands the shore.
pub fn terrain(surface: &Surface, arp_height_m: f64, theme: &Theme) -> Vec<(LayerKind, Drawing)> {
    let mut drawings = Vec::new();
    if let Some(shading) = relief::shading(surface, theme) {
        let swatch = Swatch::Fill(theme.shade.faded(0.6).over(theme.upland));
        drawings.push((
            LayerKind::Terrain,
            Drawing::from(vec![shading]).keyed(swatch, "Shaded relief"),
        ));
    }
    if let Some(lines) = relief::height_lines(surface, arp_height_m, theme) {
        let meaning = format!("Height line, every {} m", lines.interval_m);
        let swatch = Swatch::Line(Stroke::solid(theme.faint.faded(0.4), 0.7));
        drawings.push((
            LayerKind::Terrain,
            Drawing::from(lines.shapes).keyed(swatch, &meaning),
        ));
    }
    if let Some(water) = relief::water(surface, theme) {
        let fill = Drawing::from(vec![water.fill])
            .keyed(Swatch::Fill(theme.water), "Water or hard ground");
        drawings.extend([
            (LayerKind::Terrain, fill),
            (LayerKind::Shore, water.shore.into()),
        ]);
    }
    drawings
}

/// The terrain and the things of the airport that a result lies at, for a figure.
pub fn figure_of(result: Option<(&Study, Subject)>, theme: &Theme) -> Result<SceneParts> {
    let Some((study, subject)) = result else {
        return Ok(SceneParts::default());
    };
    let airspace = Airspace::of(study, subject.setup)?;
    let mut drawings = airport(&airspace, Some(subject.traffic), Purpose::Figure, theme);
    drawings.extend(terrain(
        &airspace.terrain.surface,
        airspace.project.arp_height_m,
        theme,
    ));
    Ok(SceneParts {
        drawings,
        ..SceneParts::default()
    })
}

/// Reads a linked file, and puts it into the map's coordinates.
/// Of a very large picture only the part within `reach` is read.
pub fn base_map(
    linked: &LinkedFile,
    map: Option<Placement>,
    reach: Bounds,
    theme: &Theme,
) -> Result<Drawing> {
    if !linked.path.exists() {
        let cause = "this base map has moved or is gone: import it again from its new place, or remove it under Layers";
        return Err(Problem::error(cause).in_file(linked.path.display()));
    }
    if linked.kind == LinkKind::Tiles {
        // They are drawn for the view, by `tiles`.
        return Ok(Drawing::default());
    }
    let reprojection = Reprojection::new(map, linked.crs)?;
    if linked.kind == LinkKind::Features {
        let read = features::read(&linked.path, None, &Default::default())?;
        let moved: Vec<_> = read
            .content
            .iter()
            .map(|feature| feature.map(|p| reprojection.apply(p)))
            .collect();
        let swatch = Swatch::Line(airport::feature_stroke(theme));
        return Ok(Drawing::from(airport::features(&moved, theme))
            .keyed(swatch, &file::name(&linked.path)));
    }
    let picture = picture::open(&linked.path)?
        .content
        .read(Some(reprojection.in_file(reach)));
    let picture = picture.map_err(|problem| problem.in_file(linked.path.display()))?;
    if let (Some(map), Some(own)) = (map, linked.crs.map(Placement::of))
        && map.crs != own.crs
    {
        let picture_from_map = Transform::new(map, own)?;
        let map_from_picture = Transform::new(own, map)?;
        return Ok(vec![Raster::of_picture(
            &picture,
            Some((&picture_from_map, &map_from_picture)),
        )]
        .into());
    }
    let mut image = Raster::of_picture(&picture, None);
    if let Shape::Image { corners, .. } = &mut image {
        *corners = corners.map(|corner| reprojection.apply(corner));
    }
    Ok(vec![image].into())
}

/// Which group of a scenario's combinations brings the most energy at each node, where the total reaches `from_level`.
pub fn dominance(
    engine: &Engine,
    plan: &Plan,
    grouping: Grouping,
    from_level: f64,
    progress: &Progress,
) -> Result<Drawing> {
    let names: Vec<String> = (0..plan.terms.len())
        .map(|term| grouping.title_of(plan, term).to_string())
        .collect();
    let groups = Vec::from_iter(names.iter().collect::<BTreeSet<_>>());
    let nodes = plan.lattice.len();
    let mut most_energy = vec![0f32; nodes];
    let mut loudest = vec![0; nodes];
    for (group, name) in groups.iter().enumerate() {
        let terms: Vec<_> = plan
            .planned_terms()
            .into_iter()
            .zip(&names)
            .filter(|(_, own)| own == name)
            .map(|(term, _)| term)
            .collect();
        let mut sums = vec![0f32; nodes];
        engine.each_energy(
            &terms,
            &Receivers::Lattice(plan.lattice),
            progress,
            |n, energies| {
                for (sum, energy) in sums.iter_mut().zip(energies.iter()) {
                    *sum += terms[n].term.weight as f32 * energy;
                }
            },
        )?;
        for (node, sum) in sums.into_iter().enumerate() {
            if sum > most_energy[node] {
                most_energy[node] = sum;
                loudest[node] = group;
            }
        }
    }
    let total = engine.compute(plan, progress)?;
    let winner =
        |node: usize| (f64::from(total.values[node]) >= from_level).then_some(loudest[node]);
    let winners: BTreeSet<usize> = (0..nodes).filter_map(winner).collect();
    let colour = |group: usize| series_colour(winners.range(..group).count());
    let shape = Raster::of_lattice(plan.lattice, false, |i, j| {
        winner(j * plan.lattice.nx + i).map_or(Colour([0; 4]), colour)
    });
    let entries = winners
        .iter()
        .map(|group| (Swatch::Fill(colour(*group)), groups[*group].clone()))
        .collect();
    Ok(Drawing::explained(
        vec![shape],
        Legend::List {
            title: format!("Loudest {}", grouping.word()),
            entries,
        },
    ))
}

/// With the edge of the computed grid.
fn runways(airspace: &Airspace, theme: &Theme) -> Drawing {
    let edge = Stroke::solid(theme.faint.faded(0.45), 1.0).dashed(2.0, 6.0);
    let mut shapes = vec![Shape::outline(&airspace.terrain.lattice.corners(), edge)];
    shapes.extend(
        airspace
            .airport
            .runways_in(airspace.terrain.id)
            .cloned()
            .map(Shape::Runway),
    );
    Drawing::from(shapes)
        .keyed(Swatch::Line(Stroke::solid(theme.asphalt, 5.0)), "Runway")
        .keyed(Swatch::Line(edge), "Edge of the computed grid")
}
