//! Tells what lies under the mouse, and selects it on a click.

use super::Pointer;
use crate::app::context::Context;
use crate::app::pane::{Page, Pane};
use crate::app::widgets::level_text;
use crate::base::{Xy, distance_to_segment, grouped, ring_contains};
use crate::flight::{Airspace, sub_tracks};
use crate::study::Key;
use crate::workflow::scene::LayerKind;
use crate::workspace::{Choice, Command, Selection, Workspace};

/// A thing, and the words that name it.
type Hit = (Selection, String);
type Finder = fn(&Spot) -> Option<Hit>;

/// A place on the map, and how far the mouse reaches from it.
struct Spot<'a> {
    workspace: &'a Workspace,
    airspace: Airspace<'a>,
    at: Xy,
    reach_m: f64,
}

fn distance_m(line: impl Iterator<Item = Xy> + Clone, p: Xy) -> f64 {
    line.clone()
        .zip(line.skip(1))
        .map(|(a, b)| distance_to_segment(p, a, b))
        .fold(f64::INFINITY, f64::min)
}

fn finding(spot: &Spot) -> Option<Hit> {
    let mut findings = spot.workspace.findings().into_iter();
    let (finding, key) =
        findings.find(|(finding, _)| finding.at.distance(spot.at) < spot.reach_m)?;
    let text = format!(
        "{}: {}",
        spot.airspace.study.title_of(spot.airspace.airport.id, &key),
        finding.cause
    );
    Some((Selection::Thing(key), text))
}

fn point(spot: &Spot) -> Option<Hit> {
    let point = spot
        .airspace
        .airport
        .points
        .iter()
        .find(|point| point.at.distance(spot.at) < spot.reach_m)?;
    let level = spot
        .workspace
        .maps
        .current()
        .map_or_else(String::new, |map| level_text(&map.grid, point.at));
    Some((
        Selection::Thing(Key::Point(point.name.clone())),
        format!("{}  {level}", point.name),
    ))
}

fn runway(spot: &Spot) -> Option<Hit> {
    let mut runways = spot.airspace.airport.runways_in(spot.airspace.terrain.id);
    let runway = runways
        .find(|runway| distance_m(runway.strip.ends().into_iter(), spot.at) < spot.reach_m / 2.0)?;
    Some((
        Selection::Runways,
        format!(
            "Runway {}, {} m",
            runway.name(),
            grouped(runway.strip.length_m, 0)
        ),
    ))
}

fn route(spot: &Spot) -> Option<Hit> {
    let routes = spot.airspace.airport.routes.iter();
    let distances = routes.map(|route| {
        (
            distance_m(sub_tracks(route)[0].iter().map(|point| point.at), spot.at),
            route,
        )
    });
    let (_, route) = distances
        .filter(|(distance_m, _)| *distance_m < spot.reach_m)
        .min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some((Selection::Thing(route.id.into()), route.title().to_string()))
}

fn cap(spot: &Spot) -> Option<Hit> {
    let cap = spot.airspace.airport.caps.iter().rfind(|cap| {
        let closed = cap.outline.iter().chain(cap.outline.first()).copied();
        ring_contains(&cap.outline, spot.at) || distance_m(closed, spot.at) < spot.reach_m
    })?;
    Some((
        Selection::Thing(cap.id.into()),
        format!("{}: {}", cap.name, cap.ceiling),
    ))
}

fn under(workspace: &Workspace, at: Xy, reach_m: f64) -> Option<Hit> {
    if !workspace.shows_airport() {
        return None;
    }
    let spot = Spot {
        workspace,
        airspace: workspace.airspace()?,
        at,
        reach_m,
    };
    // The small things come first, since the large ones can be hit elsewhere.
    let finders: [(LayerKind, Finder); 5] = [
        (LayerKind::Findings, finding),
        (LayerKind::Points, point),
        (LayerKind::Runways, runway),
        (LayerKind::Tracks, route),
        (LayerKind::Caps, cap),
    ];
    finders
        .iter()
        .filter(|(layer, _)| workspace.layers.shows(layer))
        .find_map(|(_, find)| find(&spot))
}

/// A click on nothing selects the result at hand.
pub fn take_input(context: &mut Context, pointer: &Pointer) {
    let response = pointer.response;
    if response.dragged() {
        return;
    }
    let is_clicked =
        response.clicked_by(egui::PointerButton::Primary) || response.secondary_clicked();
    let hit = under(context.workspace, pointer.world(), pointer.reach_m());
    let shows_flights = context.recorded().is_some() && context.layers.shows(&LayerKind::Flights);
    // Among recorded flights, only a place counts before them.
    if shows_flights
        && response.clicked_by(egui::PointerButton::Primary)
        && context.shell.layout.page == Page::Traffic
    {
        context.shell.layout.shows_recorded = true;
        return match hit {
            Some((selection @ Selection::Thing(Key::Point(_)), _)) => {
                context.send(Command::Select(selection));
                context.shell.layout.drawer = Some(Pane::Passed);
            }
            _ => context.send(Command::FindFlight {
                at: pointer.world(),
                reach_m: pointer.reach_m(),
            }),
        };
    }
    match hit {
        Some((selection, _)) if is_clicked => {
            context.send(Command::Select(selection));
            context.shell.layout.shows_recorded = false;
        }
        Some((_, text)) => {
            response.clone().on_hover_text_at_pointer(text);
        }
        None => {
            if is_clicked && context.shell.layout.page == Page::Explore {
                context.shell.layout.close_drawer();
            }
            if is_clicked
                && context.maps.a.choice == Choice::Present
                && let Some(subject) = context.subject()
            {
                context.send(Command::Show(subject));
            }
        }
    }
}
