//! Routes that start or end on a runway: straight ones, and those through waypoints.

use super::Destination;
use crate::base::{Problem, Result, Xy, ensure, grouped};
use crate::flight::doc29::with_usual_spread;
use crate::flight::{Foot, fly_by};
use crate::formats::choices::{Choices, Taken};
use crate::formats::waypoints;
use crate::study::{Airport, Draft, Leg, Offset, Procedure, Route, Runway, Segment, Shape, Vertex};

const STRAIGHT_M: f64 = 40_000.0;
/// Past the threshold, a glide of 3° that crosses it at 50 ft meets the runway.
const TOUCHDOWN_M: f64 = 291.0;
/// An approach is straight for at least this long.
const FINAL_M: f64 = 8000.0;
const FARTHEST_M: f64 = 500_000.0;

fn foot(runway: &Runway, end: usize, procedure: Procedure) -> Foot {
    let strip = runway.ends()[end].1;
    let [start, _] = strip.ends();
    if procedure.takes_off() {
        return Foot {
            at: start,
            heading_deg: strip.heading_deg,
            straight_m: strip.length_m + 500.0,
        };
    }
    let threshold_m = runway.displaced_m[end];
    let inward_m = threshold_m + TOUCHDOWN_M.min((strip.length_m - threshold_m) / 4.0);
    Foot {
        at: start + Xy::from_heading(strip.heading_deg) * inward_m,
        heading_deg: strip.reversed().heading_deg,
        straight_m: FINAL_M,
    }
}

/// A departure spreads as Doc 29 says, and an approach not at all.
fn route_along(outward: Shape, name: String, procedure: Procedure) -> Route {
    let route = Route::new(name, procedure, outward.clone()).with_outward(outward);
    if procedure.takes_off() {
        with_usual_spread(&route)
    } else {
        Route {
            offsets: Offset::normal(1),
            ..route
        }
    }
}

/// Adds `09 departure` and `09 approach` for each runway end that has no route of that name.
pub fn add_straight_routes(draft: &mut Draft) -> Result<()> {
    let runways: Vec<Runway> = draft
        .airport()?
        .runways_in(draft.setup.terrain)
        .cloned()
        .collect();
    for (runway, end) in runways.iter().flat_map(|runway| [(runway, 0), (runway, 1)]) {
        for procedure in [Procedure::Departure, Procedure::Approach] {
            let name = format!("{} {}", runway.end_names[end], procedure.label());
            if draft.airport()?.routes.find(&name).is_some() {
                continue;
            }
            let Foot {
                at, heading_deg, ..
            } = foot(runway, end, procedure);
            let segments = vec![Segment {
                leg: Leg::Straight {
                    length_m: STRAIGHT_M,
                },
                end_sd_m: 0.0,
            }];
            draft.add(route_along(
                Shape::Vector {
                    start: Vertex { at, sd_m: 0.0 },
                    heading_deg,
                    segments,
                },
                name,
                procedure,
            ))?;
        }
    }
    Ok(())
}

/// The names of all runway ends.
pub fn end_names(airport: &Airport) -> Vec<&str> {
    airport
        .runways
        .iter()
        .flat_map(|runway| &runway.end_names)
        .map(String::as_str)
        .collect()
}

/// A route as a published procedure gives it.
#[derive(Clone, Debug, PartialEq)]
pub struct WaypointRoute {
    /// The waypoints in flight order.
    pub text: String,
    pub runway_end: String,
    pub procedure: Procedure,
    /// Empty: after the runway and the outermost waypoint.
    pub name: String,
    pub choices: Choices,
}

impl WaypointRoute {
    fn foot(&self, airport: &Airport) -> Result<Foot> {
        let is_it = |name: &String| {
            name.trim_start_matches('0')
                .eq_ignore_ascii_case(self.runway_end.trim_start_matches('0'))
        };
        let found = airport.runways.iter().find_map(|runway| {
            Some(foot(
                runway,
                runway.end_names.iter().position(is_it)?,
                self.procedure,
            ))
        });
        found.ok_or_else(|| {
            Problem::error(format!(
                "there is no runway end {} (known: {})",
                self.runway_end,
                end_names(airport).join(", ")
            ))
        })
    }

    /// Adds the route, and returns how the text was read.
    pub fn add_to(&self, draft: &mut Draft) -> Result<Taken> {
        let foot = self.foot(draft.airport()?)?;
        let mut read = waypoints::read(&self.text, &self.choices)?;
        let way = Destination::of(draft)?.way(&read.found, self.choices.system, &mut read.taken)?;
        let mut outward = read.content;
        for waypoint in &mut outward {
            waypoint.at = way.apply(waypoint.at);
            let distance_m = waypoint.at.length();
            ensure!(
                distance_m < FARTHEST_M,
                "{} lies {} km from the ARP: check its coordinates",
                waypoint.name,
                grouped(distance_m / 1000.0, 0)
            );
        }
        if !self.procedure.takes_off() {
            outward.reverse();
        }
        let (shape, remarks) = fly_by(foot, &outward)?;
        for remark in remarks {
            draft.note(remark);
        }
        let name = match self.name.trim() {
            "" => format!(
                "{} {} by {}",
                self.runway_end,
                self.procedure.label(),
                outward[outward.len() - 1].name
            ),
            own => own.to_owned(),
        };
        let name = draft.free_name::<Route>(&name);
        draft.add(route_along(shape, name, self.procedure))?;
        Ok(read.taken)
    }
}
