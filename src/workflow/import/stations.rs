//! The events of monitoring stations into a study. A later file adds to those that a station has.

use super::{Destination, Import, Reprojection};
use crate::base::{Result, Xy, bail};
use crate::formats::choices::{Choices, Taken};
use crate::formats::measured_events::{self, StationEvents, Zone};
use crate::formats::source::{self, Source};
use crate::formats::{file, text};
use crate::study::log::{Clock, LocalTime};
use crate::study::{Draft, Edit, ImmissionPoint, Item, MeasuredEvent, Station};
use std::path::Path;

/// Events of one station that lie closer together are one event.
const SAME_EVENT_S: f64 = 1.0;

/// Whether a file of measurements holds events, as against one level for each place.
pub(super) fn holds_events(path: &Path, choices: &Choices) -> bool {
    source::start(path).is_ok_and(|start| measured_events::is_table(&text::decode(&start), choices))
}

/// The name of the place at which a station stands. One with coordinates and a new name is added.
fn place_of(draft: &mut Draft, name: &str, at: Option<Xy>) -> Result<String> {
    let airport = draft.airport()?;
    if let Some(known) = airport
        .points
        .iter()
        .find(|point| text::name_key(&point.name) == text::name_key(name))
    {
        return Ok(known.name.clone());
    }
    let Some(at) = at else {
        bail!(
            "the airport has no place called {name:?}: add the station as a place first, or give the table its x and y"
        )
    };
    draft.add_item(Item::Point(ImmissionPoint::new(name, at)))?;
    Ok(name.to_owned())
}

/// Returns how many of the events the station had already.
fn extend(stations: &mut Vec<Station>, name: String, read: StationEvents) -> usize {
    let earlier = stations
        .iter()
        .position(|own| own.name == name)
        .map(|n| stations.remove(n));
    let mut events = earlier
        .as_ref()
        .map_or_else(Vec::new, |own| own.events.to_vec());
    events.extend(read.events);
    events.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
    let all = events.len();
    events.dedup_by(|event, before| event.time_s - before.time_s < SAME_EVENT_S);
    let repeated = all - events.len();
    let height_m = read.height_m.or(earlier.and_then(|own| own.height_m));
    stations.push(Station {
        name,
        height_m,
        events: MeasuredEvent::stored(events),
    });
    repeated
}

pub(super) fn import(draft: &mut Draft, path: &Path, request: &Import) -> Result<Taken> {
    let mut read = Source::read(path)?.table(&request.choices, measured_events::read)?;
    let way = if read.found.samples.is_empty() {
        Reprojection::NONE
    } else {
        Destination::of(draft)?.way(&read.found, request.choices.system, &mut read.taken)?
    };
    let clock = match (read.content.zone, request.utc_offset_h) {
        (Zone::Stated, _) => Clock::Ahead { seconds: 0.0 },
        (Zone::Unstated, None) => {
            read.taken.remark("times as UTC, since they name no zone");
            Clock::Ahead { seconds: 0.0 }
        }
        (_, offset_h) => Clock::of(&draft.airport()?.locale, offset_h),
    };
    let mut stations = draft.airport()?.stations.clone();
    for (name, mut own) in read.content.stations {
        let name = if name.is_empty() {
            request.name.clone().unwrap_or_else(|| file::stem(path))
        } else {
            name
        };
        let name = place_of(draft, &name, own.at.map(|at| way.apply(at)))?;
        for event in &mut own.events {
            event.time_s = clock.utc_s(LocalTime {
                seconds_since_1970: event.time_s,
            });
        }
        let count = own.events.len();
        let repeated = extend(&mut stations, name.clone(), own);
        let known = if repeated > 0 {
            format!(", and had {repeated} more already")
        } else {
            String::new()
        };
        draft.inform(format!(
            "station {name} gets {} events{known}",
            count - repeated
        ));
    }
    draft.apply(Edit::SetStations(draft.setup.airport, stations))?;
    Ok(read.taken)
}
