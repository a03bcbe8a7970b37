//! Tells what a cleaned recording does at the airport, and gives it the form in which a log keeps it.

use super::Recording;
use super::runways::{InnerEnd, RunwayEnd};
use super::track::{self, Corner};
use crate::base::Xy;
use crate::study::log::{FlightKind, TrackPoint};
use crate::study::{Procedure, Runway};

/// A flight that is never lower only passes by.
const PASSING_ABOVE_M: f64 = 600.0;
/// A local flight begins and ends within this distance of the ARP.
const LOCAL_WITHIN_M: f64 = 6000.0;
/// A flight with no type and no runway that is never faster is taken for a helicopter.
pub const HELICOPTER_BELOW_M_S: f64 = 60.0;

/// ICAO's designators of the usual helicopters.
const HELICOPTERS: &str = "A109 A119 A129 A139 A149 A169 A189 ALO2 ALO3 AS32 AS3B AS50 AS55 AS65 B06 B06T B105 B212 B222 B230 \
    B407 B412 B427 B429 B430 B47G B505 BK17 EC20 EC25 EC30 EC35 EC45 EC55 EC75 EH10 EN28 EN48 EXPL G2CA GAZL H160 H269 H47 \
    H500 H53 H60 H64 HELI KMAX LAMA LYNX MD52 MD60 MI8 NH90 PUMA R22 R44 R66 S61 S76 S92 TIGR UH1 UHEL";

/// One flight, ready for a log.
pub struct SortedFlight {
    pub name: String,
    pub aircraft: String,
    pub kind: FlightKind,
    pub runway: Option<RunwayEnd>,
    pub start_s: f64,
    /// When it lifts off or touches down, or else is nearest to the ARP.
    pub time_s: f64,
    pub points: Vec<TrackPoint>,
    /// Whether its lift-off or touchdown was not recorded, and has been added.
    pub is_joined: bool,
}

/// Whether a designator is that of a helicopter.
fn is_helicopter_type(designator: &str) -> bool {
    HELICOPTERS
        .split(' ')
        .any(|own| own.eq_ignore_ascii_case(designator))
}

/// The ends with which a flight could leave or meet a runway.
pub fn inner_ends(recording: &Recording, ground_m: &dyn Fn(Xy) -> f64) -> [Option<InnerEnd>; 2] {
    let own = recording
        .procedure
        .filter(|_| !is_helicopter_type(&recording.aircraft));
    let end_of = |procedure: Procedure| match own {
        Some(own) if own == procedure || own == Procedure::Circuit => {
            InnerEnd::of(recording, procedure, ground_m)
        }
        _ => None,
    };
    [end_of(Procedure::Departure), end_of(Procedure::Approach)]
}

fn kind_of(
    recording: &Recording,
    runways: &[Runway],
    ground_m: &dyn Fn(Xy) -> f64,
) -> (FlightKind, Option<RunwayEnd>) {
    if is_helicopter_type(&recording.aircraft) {
        return (FlightKind::Helicopter, None);
    }
    let fixes = &recording.fixes;
    let [leaves, meets] = inner_ends(recording, ground_m).map(|end| end?.runway_end(runways));
    let ends = [fixes[0], fixes[fixes.len() - 1]];
    let is_local = recording.procedure == Some(Procedure::Circuit)
        && ends.iter().all(|fix| fix.at.length() < LOCAL_WITHIN_M);
    match (leaves, meets) {
        (Some(_), Some(_)) => (FlightKind::Circuit, leaves),
        (Some(_), None) | (None, Some(_)) if is_local => (FlightKind::Circuit, leaves.or(meets)),
        (Some(_), None) => (FlightKind::Departure, leaves),
        (None, Some(_)) => (FlightKind::Approach, meets),
        (None, None) => {
            let is_high = ends
                .iter()
                .all(|fix| fix.height_m - ground_m(fix.at) > PASSING_ABOVE_M);
            let kind = if is_high || recording.procedure.is_none() {
                FlightKind::Overflight
            } else if recording.aircraft.is_empty()
                && recording.top_speed_m_s() < HELICOPTER_BELOW_M_S
            {
                FlightKind::Helicopter
            } else if is_local {
                FlightKind::Circuit
            } else {
                FlightKind::NoRunway
            };
            (kind, None)
        }
    }
}

/// Lift-off or touchdown, or else the corner nearest to the ARP.
fn time_of(corners: &[Corner], kind: FlightKind) -> f64 {
    let is_aloft = |corner: &Corner| corner.height_m > 0.0;
    let contact = match kind {
        FlightKind::Departure | FlightKind::Circuit => corners
            .iter()
            .position(is_aloft)
            .map(|n| n.saturating_sub(1)),
        FlightKind::Approach => corners.iter().rposition(is_aloft).map(|n| n + 1),
        _ => None,
    };
    let nearest = || {
        corners
            .iter()
            .min_by(|a, b| a.at.length().total_cmp(&b.at.length()))
    };
    contact
        .and_then(|n| corners.get(n))
        .or_else(nearest)
        .map_or(0.0, |corner| corner.time_s)
}

impl SortedFlight {
    /// None for a flight that does not move. `ground_m` is the terrain's height above the ARP.
    pub fn of(
        recording: Recording,
        runways: &[Runway],
        ground_m: &dyn Fn(Xy) -> f64,
    ) -> Option<Self> {
        let (kind, runway) = kind_of(&recording, runways, ground_m);
        let ahead = runway.map(|end| end.ahead(runways));
        let fixes = &recording.fixes;
        let contact = match kind {
            FlightKind::Approach => fixes.iter().rev().take_while(|fix| fix.on_ground).last(),
            _ => fixes.iter().take_while(|fix| fix.on_ground).last(),
        };
        let runway_m = ahead.map_or(0.0, |ahead| {
            ground_m(contact.map_or(ahead.strip.centre, |fix| fix.at))
        });
        let mut corners = track::corners(&recording, runway_m);
        if corners.len() < 2 {
            return None;
        }
        let mut is_joined = false;
        if let (Some(ahead), Some(procedure @ (Procedure::Departure | Procedure::Approach))) =
            (ahead, kind.procedure())
        {
            is_joined = track::join_to_runway(&mut corners, procedure, ahead);
        }
        Some(Self {
            name: recording.id,
            aircraft: recording.aircraft,
            kind,
            runway,
            start_s: corners[0].time_s,
            time_s: time_of(&corners, kind),
            points: track::thinned(&corners),
            is_joined,
        })
    }
}
