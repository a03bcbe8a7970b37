//! Tells what lies under the mouse, and selects it on a click.

use super::Pointer;
use crate::app::layers::Kind;
use crate::app::state::State;
use crate::base::{Xy, distance_to_segment, grouped, ring_contains};
use crate::flight::sub_tracks;
use crate::study::Key;

fn distance_m(line: impl Iterator<Item = Xy> + Clone, p: Xy) -> f64 {
    line.clone().zip(line.skip(1)).map(|(a, b)| distance_to_segment(p, a, b)).fold(f64::INFINITY, f64::min)
}

/// The small things first, since the large ones can be hit elsewhere.
fn under(state: &State, at: Xy, reach_m: f64) -> Option<(Key, String)> {
    let (site, shows) = (state.site().filter(|_| state.shows_site())?, |kind| state.layers.shows(&kind));
    let finding = || {
        state
            .findings()
            .find(|(finding, _)| shows(Kind::Findings) && finding.at.distance(at) < reach_m)
            .map(|(finding, key)| (key.clone(), format!("{key}: {}", finding.cause)))
    };
    let point = || {
        let point = site.points.iter().find(|point| shows(Kind::Points) && point.at.distance(at) < reach_m)?;
        let level = state
            .maps
            .main()
            .filter(|(_, is_current)| *is_current)
            .map(|(map, _)| crate::app::status::level_text(&map.grid, point.at));
        Some((Key::Point(point.name.clone()), format!("Point {}  {}", point.name, level.unwrap_or_default())))
    };
    let runway = || {
        let terrain = site.terrain(state.at?.terrain).ok()?;
        let runway = terrain
            .runways
            .iter()
            .find(|runway| shows(Kind::Runways) && distance_m(runway.ends().into_iter(), at) < reach_m / 2.0)?;
        Some((
            Key::Terrain(terrain.number),
            format!(
                "Runway {}/{}, {} m",
                runway.designator(),
                runway.reversed().designator(),
                grouped(runway.length_m, 0)
            ),
        ))
    };
    let track = || {
        let distances = site
            .tracks
            .iter()
            .filter(|_| shows(Kind::Tracks))
            .map(|track| (distance_m(sub_tracks(track)[0].iter().map(|point| point.at), at), track));
        let (_, track) =
            distances.filter(|(distance_m, _)| *distance_m < reach_m).min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((Key::Track(track.name.clone()), format!("{}  {}", track.name, track.description)))
    };
    let cap = || {
        let cap = site.caps.iter().rfind(|cap| {
            shows(Kind::Caps)
                && (ring_contains(&cap.outline, at)
                    || distance_m(cap.outline.iter().chain(cap.outline.first()).copied(), at) < reach_m)
        })?;
        Some((Key::Cap(cap.name.clone()), format!("{}: {}", cap.name, cap.ceiling)))
    };
    finding().or_else(point).or_else(runway).or_else(track).or_else(cap)
}

pub fn take_input(state: &mut State, pointer: &Pointer) {
    if pointer.response.dragged() {
        return;
    }
    match under(state, pointer.world(), pointer.reach_m()) {
        Some((key, _)) if pointer.response.clicked() => state.select(key),
        Some((_, text)) => drop(pointer.response.clone().on_hover_text_at_pointer(text)),
        None if pointer.response.clicked() => state
            .at
            .filter(|_| state.maps.a.choice == crate::app::shown::Choice::Present)
            .into_iter()
            .for_each(|at| state.show(at)),
        None => {}
    }
}
