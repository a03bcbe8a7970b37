//! Gates: lines across a bundle of flights, which choose those that a route is fitted to.

use super::Recording;
use super::route::MIN_FLIGHTS;
use crate::base::{Problem, Xy, segment_crossing};
use crate::study::Procedure;

/// A line that flights must cross, by its two or more corners.
pub type Gate = Vec<Xy>;

/// Whether a track crosses a gate.
pub fn crosses(track: impl Iterator<Item = Xy> + Clone, gate: &Gate) -> bool {
    track.clone().zip(track.skip(1)).any(|(from, to)| {
        gate.windows(2)
            .any(|side| segment_crossing(from, to, side[0], side[1]).is_some())
    })
}

fn passes(recording: &Recording, gate: &Gate) -> bool {
    crosses(recording.fixes.iter().map(|fix| fix.at), gate)
}

/// With no heights to tell by, a flight that ends nearer to the ARP than it starts is an approach.
pub(super) fn direction(recording: &Recording) -> Procedure {
    let inbound =
        recording.fixes[recording.fixes.len() - 1].at.length() < recording.fixes[0].at.length();
    match recording.procedure {
        Some(procedure @ (Procedure::Departure | Procedure::Approach)) => procedure,
        _ if inbound => Procedure::Approach,
        _ => Procedure::Departure,
    }
}

/// The flights through all gates that are of the procedure asked for, or else of the more frequent one.
pub fn passing(
    recordings: &[Recording],
    gates: &[Gate],
    procedure: Option<Procedure>,
) -> (Procedure, Vec<usize>) {
    let through =
        (0..recordings.len()).filter(|&n| gates.iter().all(|gate| passes(&recordings[n], gate)));
    let (departures, approaches): (Vec<usize>, Vec<usize>) =
        through.partition(|&n| direction(&recordings[n]) == Procedure::Departure);
    if procedure.map_or(departures.len() >= approaches.len(), Procedure::takes_off) {
        (Procedure::Departure, departures)
    } else {
        (Procedure::Approach, approaches)
    }
}

/// Says which gate lets too few through.
pub(super) fn too_few_flights(
    recordings: &[Recording],
    gates: &[Gate],
    procedure: Procedure,
    passing: usize,
) -> Problem {
    let [departures, approaches] = [Procedure::Departure, Procedure::Approach].map(|own| {
        recordings
            .iter()
            .filter(|recording| direction(recording) == own)
            .count()
    });
    if departures.max(approaches) < MIN_FLIGHTS {
        return Problem::error(format!(
            "too few flights: there are {departures} departures and {approaches} approaches, and a route needs {MIN_FLIGHTS} of one kind. Compute them as flown instead"
        ));
    }
    let each = (1..).zip(gates).map(|(n, gate)| {
        format!(
            "gate {n}: {}",
            recordings
                .iter()
                .filter(|recording| passes(recording, gate))
                .count()
        )
    });
    Problem::error(format!(
        "too few flights: {passing} of {} flights pass all gates in the direction of the {}, and a route needs {MIN_FLIGHTS} (in either direction, {}). Widen or move a gate",
        recordings.len(),
        procedure.label(),
        each.collect::<Vec<_>>().join(", ")
    ))
}
