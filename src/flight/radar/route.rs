//! A route from recorded flights, by the five steps of Empa's method for AzD tracks.

use super::fit::{Fit, Straightness, fit};
use super::gates::{Gate, direction, passing, too_few_flights};
use super::runways::InnerEnd;
use super::sections::{Outward, Section, sections};
use super::shaping::{
    ON_GROUND_BELOW_M, RunwayEnd, end_leg_at, follow_spread, lift_off_m, reach_runway,
    unspread_length_m,
};
use super::{Recording, median};
use crate::base::{Problem, Result, Xy, distance_to_segment, ensure};
use crate::study::{
    Leg, Procedure, Profile, ProfilePoint, Route, Segment, Shape, State, Strip, Vertex,
};
use std::collections::BTreeMap;

/// The three figures of the method that can be chosen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FitOptions {
    /// p: the share of the flights that the envelope holds. The rest count as outliers.
    pub envelope_percent: f64,
    pub straightness: Straightness,
}

impl Default for FitOptions {
    fn default() -> Self {
        Self {
            envelope_percent: 90.0,
            straightness: Straightness {
                epsilon_deg: 0.8,
                least_length_m: 2500.0,
            },
        }
    }
}

impl FitOptions {
    /// Whether a fit could be made with them.
    pub fn check(&self) -> Result<()> {
        ensure!(
            (50.0..=99.9).contains(&self.envelope_percent),
            "the envelope holds between 50 and 99.9 % of the flights"
        );
        ensure!(
            (0.01..=10.0).contains(&self.straightness.epsilon_deg),
            "ε lies between 0.01° and 10°"
        );
        ensure!(
            self.straightness.least_length_m >= 100.0,
            "the least length of a straight is 100 m or more"
        );
        Ok(())
    }
}

/// The flights of one aircraft type.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TypeShare {
    pub on_route: usize,
    /// Those of the parent route: all that use the same runway in the same procedure.
    pub on_parent: usize,
}

/// With fewer flights, an envelope says nothing.
pub const MIN_FLIGHTS: usize = 5;
const CORRIDOR_PER_RADIUS: f64 = 0.95;
/// Where the outermost of seven sub-tracks lies.
const OUTERMOST_SD: f64 = 2.14;
const LANDING_ROLL_M: f64 = 1500.0;

/// What is fitted to the flights through some gates.
pub struct FittedRoute {
    /// Unnamed.
    pub track: Route,
    /// The flights that it was made of.
    pub flights: Vec<usize>,
    pub mean: Vec<Xy>,
    pub envelope: [Vec<Xy>; 2],
    /// The paper's corridor at the end of each segment, in flight direction.
    pub corridors_m: Vec<f64>,
    pub rms_error_m: f64,
    pub max_error_m: f64,
    pub aircraft: BTreeMap<String, TypeShare>,
    /// How far the track was carried on to reach the runway, which the recordings do not.
    pub extended_m: f64,

    /// From the runway outward, each with its distance from the start of roll or from touchdown.
    sections: Vec<(f64, Section)>,
}

impl FittedRoute {
    /// With other counts of its types, where it was fitted to a sample of its flights.
    pub fn counting(self, aircraft: BTreeMap<String, TypeShare>) -> Self {
        Self { aircraft, ..self }
    }

    /// `ground_m` is the terrain's height above the ARP.
    pub fn derive(
        recordings: &[Recording],
        gates: &[Gate],
        procedure: Option<Procedure>,
        runways: &[Strip],
        ground_m: &dyn Fn(Xy) -> f64,
        options: FitOptions,
    ) -> Result<Self> {
        ensure!(
            !gates.is_empty(),
            "a route needs at least one gate across its flights"
        );
        let (procedure, flights) = passing(recordings, gates, procedure);
        if flights.len() < MIN_FLIGHTS {
            return Err(too_few_flights(recordings, gates, procedure, flights.len()));
        }
        let at_gates = |flight: &Outward| {
            let mut along_m: Vec<f64> = gates
                .iter()
                .map(|gate| flight.first_crossing_m(gate).unwrap_or(0.0))
                .collect();
            along_m.sort_by(f64::total_cmp);
            along_m
        };
        let bundle = Bundle {
            recordings,
            flights,
            procedure,
        };
        let cuts = bundle.cut_across(&at_gates, ground_m, options);
        Self::of(bundle, &cuts, runways, options)
    }

    /// The route of all these flights of one procedure, up to a distance from the runway. Their heights count from it.
    pub fn of_all(
        recordings: &[Recording],
        procedure: Procedure,
        length_m: f64,
        runways: &[Strip],
        options: FitOptions,
    ) -> Result<Self> {
        let bundle = Bundle {
            recordings,
            flights: (0..recordings.len()).collect(),
            procedure,
        };
        let cuts = bundle.cut_across(
            &|flight| vec![flight.rolled_m(procedure) + length_m],
            &|_| 0.0,
            options,
        );
        Self::of(bundle, &cuts, runways, options)
    }

    fn of(
        bundle: Bundle,
        cuts: &[Section],
        runways: &[Strip],
        options: FitOptions,
    ) -> Result<Self> {
        let procedure = bundle.procedure;
        let mean: Vec<Xy> = cuts.iter().map(|cut| cut.mean).collect();

        let mut fit = fit_mean(cuts, &mean, bundle.flights.len(), options.straightness)?;
        let errors_m = errors_m(&fit, &mean);
        let fitted_m = fit.length_m();
        let last = (cuts.len() - 1) as f64;
        let RunwayEnd { extended_m, runway } =
            reach_runway(&mut fit, procedure, cuts[0].height_m, runways);
        let sections: Vec<(f64, Section)> = cuts
            .iter()
            .enumerate()
            .map(|(n, cut)| (extended_m + fitted_m * n as f64 / last, *cut))
            .collect();

        // On the runway the flights do not spread, whatever the noise of their positions says.
        let unspread_m = match procedure {
            Procedure::Departure => {
                let length_m = unspread_length_m(&fit, &runway, &sections);
                end_leg_at(&mut fit.legs, length_m)
            }
            _ => 0.0,
        };
        let near = |along_m: f64, width_m: &dyn Fn(&Section) -> f64| {
            let n = ((along_m - extended_m) / fitted_m * last)
                .round()
                .clamp(0.0, last) as usize;
            if along_m < extended_m - 1.0 || along_m <= unspread_m + 1e-6 {
                0.0
            } else {
                median(
                    cuts[n.saturating_sub(2)..cuts.len().min(n + 3)]
                        .iter()
                        .map(width_m),
                )
                .unwrap_or(0.0)
            }
        };
        follow_spread(&mut fit.legs, &|along_m| near(along_m, &|cut| cut.sd_m));
        let mut joints_m = vec![0.0];
        for (n, leg) in fit.legs.iter().enumerate() {
            joints_m.push(joints_m[n] + leg.length_m());
        }
        let half_width_m = |cut: &Section| {
            cut.mean
                .distance(cut.edges[0])
                .max(cut.mean.distance(cut.edges[1]))
        };
        let half_widths_m: Vec<f64> = joints_m
            .iter()
            .map(|along_m| near(*along_m, &half_width_m))
            .collect();
        let corridors_m = corridors_m(&fit.legs, &half_widths_m, procedure);
        let segments = fit
            .legs
            .iter()
            .zip(1..)
            .map(|(leg, joint)| Segment {
                leg: *leg,
                end_sd_m: near(joints_m[joint], &|cut| cut.sd_m)
                    .min(room_m(&fit.legs, joint) / OUTERMOST_SD),
            })
            .collect();
        let outward = Shape::Vector {
            start: Vertex {
                at: fit.start,
                sd_m: near(0.0, &|cut| cut.sd_m),
            },
            heading_deg: fit.heading_deg.rem_euclid(360.0),
            segments,
        };
        let mut track = Route::new(String::new(), procedure, outward.clone()).with_outward(outward);
        track.description = format!("Fitted to {} recorded flights", bundle.flights.len());
        track.check()?;

        let aircraft = bundle.count_aircraft(runway);
        let is_whole = procedure == Procedure::Approach && bundle.reaches_the_ground();
        Ok(Self {
            track,
            flights: bundle.flights,
            envelope: [0, 1].map(|side| cuts.iter().map(|cut| cut.edges[side]).collect()),
            mean,
            corridors_m,
            rms_error_m: (errors_m.iter().map(|error| error * error).sum::<f64>()
                / errors_m.len() as f64)
                .sqrt(),
            max_error_m: errors_m.iter().copied().fold(0.0, f64::max),
            aircraft,
            extended_m: if is_whole { 0.0 } else { extended_m },

            sections,
        })
    }

    /// The corridor as a ring: the backbone, widened on both sides by the paper's corridor at each joint.
    pub fn corridor_outline(&self) -> Vec<Xy> {
        let mut wide = self.track.clone();
        if let Shape::Vector {
            start, segments, ..
        } = &mut wide.shape
        {
            // An approach begins at its outer end, which is as wide as its first segment's.
            start.sd_m = if start.sd_m == 0.0 {
                0.0
            } else {
                self.corridors_m[0].max(1.645 * start.sd_m)
            };
            for (segment, corridor_m) in segments.iter_mut().zip(&self.corridors_m) {
                segment.end_sd_m = *corridor_m;
            }
        }
        wide.offsets = [-1.0, 1.0]
            .map(|sd_multiple| crate::study::Offset {
                sd_multiple,
                percent: 50.0,
            })
            .into();
        let sides = crate::flight::sub_tracks(&wide);
        sides[0]
            .iter()
            .chain(sides[1].iter().rev())
            .map(|point| point.at)
            .collect()
    }

    /// The mean profile, raised by `sd_multiple` times its spread. States follow the height.
    pub fn profile(&self, name: String, sd_multiple: f64, source_height_m: f64) -> Result<Profile> {
        let procedure = self.track.procedure;
        let point = |s_m: f64, height_m: f64, speed_m_s: f64| {
            ProfilePoint::new(s_m, source_height_m + height_m, speed_m_s, State::CLIMB)
        };
        let airborne: Vec<_> = self
            .sections
            .iter()
            .filter(|(_, cut)| cut.height_m >= ON_GROUND_BELOW_M)
            .collect();
        let Some(&&(first_m, first)) = airborne.first() else {
            return Err(Problem::error(
                "the flights have no heights to derive a profile from",
            ));
        };
        let mut points = match procedure {
            Procedure::Approach => vec![
                point(-LANDING_ROLL_M, 0.0, 0.0),
                point(0.0, 0.0, first.speed_m_s),
            ],
            _ => vec![
                point(0.0, 0.0, 0.0),
                point(lift_off_m(first_m, &first), 0.0, first.speed_m_s),
            ],
        };
        let every = airborne.len().div_ceil(20);
        let chosen = airborne
            .iter()
            .enumerate()
            .filter(|(n, _)| n % every == 0 || n + 1 == airborne.len());
        points.extend(chosen.map(|(_, (along_m, cut))| {
            point(
                *along_m,
                (cut.height_m + sd_multiple * cut.height_sd_m).max(cut.height_m / 4.0),
                cut.speed_m_s,
            )
        }));
        // The outer sub-tracks of a turn are longer than the backbone.
        let lines = crate::flight::sub_tracks(&self.track);
        let longest_m = lines
            .iter()
            .map(|line| line[line.len() - 1].s_m - line[0].s_m)
            .fold(0.0, f64::max)
            .ceil();
        let last = points[points.len() - 1];
        if longest_m > last.s_m {
            // Two points this close could not be told apart when dragging.
            points.pop_if(|_| longest_m < last.s_m + 50.0);
            points.push(ProfilePoint {
                s_m: longest_m,
                ..last
            });
        }
        if procedure == Procedure::Approach {
            points = points
                .into_iter()
                .rev()
                .map(|point| ProfilePoint {
                    s_m: 0.0 - point.s_m,
                    ..point
                })
                .collect();
        }
        let spread = if sd_multiple == 0.0 {
            String::new()
        } else {
            format!(", {sd_multiple:+.2} SD")
        };
        let description = format!("Mean of {} recorded flights{spread}", self.flights.len());
        let mut profile = Profile {
            id: crate::study::Id::NEW,
            name,
            description,
            procedure,
            source_height_m,
            landing_roll_m: if procedure.lands() {
                LANDING_ROLL_M
            } else {
                0.0
            },
            recorded: false,
            points,
            anp: None,
        };
        profile.assign_states_by_height();
        profile.check()?;
        Ok(profile)
    }
}

/// The flights that one route is made of.
struct Bundle<'a> {
    recordings: &'a [Recording],
    /// Their places among the recordings, ascending.
    flights: Vec<usize>,
    procedure: Procedure,
}

impl Bundle<'_> {
    /// Whether most of these approaches are recorded down to the runway.
    fn reaches_the_ground(&self) -> bool {
        let has_landed = |n: &&usize| {
            self.recordings[**n]
                .fixes
                .last()
                .is_some_and(|fix| fix.on_ground)
        };
        2 * self.flights.iter().filter(has_landed).count() > self.flights.len()
    }

    /// Sections through the flights from the runway outward, with heights above the runway. `marks_m` gives a flight's
    /// distances at the places that all pass, of which the last ends the route.
    fn cut_across(
        &self,
        marks_m: &dyn Fn(&Outward) -> Vec<f64>,
        ground_m: &dyn Fn(Xy) -> f64,
        options: FitOptions,
    ) -> Vec<Section> {
        let lands = self.procedure == Procedure::Approach;
        let outward: Vec<Outward> = self
            .flights
            .iter()
            .map(|&n| Outward::new(&self.recordings[n], lands))
            .collect();
        let marks_m: Vec<Vec<f64>> = outward.iter().map(marks_m).collect();
        let mut cuts = sections(&outward, &marks_m, options.envelope_percent / 100.0);
        let runway_m = cuts.first().map_or(0.0, |cut| ground_m(cut.mean));
        for cut in cuts.iter_mut() {
            cut.height_m -= runway_m;
        }
        let is_down = |cut: &&Section| cut.height_m < ON_GROUND_BELOW_M;
        if lands && !cuts.iter().all(|cut| is_down(&cut)) {
            // An approach's track ends at touchdown.
            let rolling = cuts.iter().take_while(is_down).count().saturating_sub(1);
            cuts.drain(..rolling);
            // Where the recordings end there, the first cut meets only the flights that have yet to land.
            if rolling == 0 && self.reaches_the_ground() {
                cuts[0].height_m = 0.0;
            }
        }
        cuts
    }

    /// Each type's flights in the bundle, and on its runway.
    fn count_aircraft(&self, runway: Strip) -> BTreeMap<String, TypeShare> {
        let runways = [crate::study::Runway::new(runway)];
        let end_of = |recording: &Recording| {
            InnerEnd::of(recording, self.procedure, &|_| 0.0)?.runway_end(&runways)
        };
        let own_end = self
            .flights
            .iter()
            .find_map(|n| end_of(&self.recordings[*n]));
        let mut aircraft: BTreeMap<String, TypeShare> = BTreeMap::new();
        for (n, recording) in self.recordings.iter().enumerate() {
            let is_on_route = self.flights.binary_search(&n).is_ok();
            if is_on_route
                || (direction(recording) == self.procedure && end_of(recording) == own_end)
            {
                let share = aircraft.entry(recording.aircraft.clone()).or_default();
                share.on_route += usize::from(is_on_route);
                share.on_parent += 1;
            }
        }
        aircraft
    }
}

/// How far each point of the mean line lies from the fitted one.
fn errors_m(fit: &Fit, mean: &[Xy]) -> Vec<f64> {
    let line: Vec<Xy> = fit
        .at(&(0..=1000)
            .map(|n| f64::from(n) / 1000.0)
            .collect::<Vec<_>>())
        .into_iter()
        .map(|(at, _)| at)
        .collect();
    mean.iter()
        .map(|p| {
            line.windows(2)
                .map(|step| distance_to_segment(*p, step[0], step[1]))
                .fold(f64::INFINITY, f64::min)
        })
        .collect()
}

/// How far to the side of a joint a line can run, and still not fold over in a turn that begins or ends there.
fn room_m(legs: &[Leg], joint: usize) -> f64 {
    let mut room_m = f64::INFINITY;
    for leg in &legs[joint.saturating_sub(1)..legs.len().min(joint + 1)] {
        if let Leg::Arc { radius_m, .. } = leg {
            room_m = room_m.min(CORRIDOR_PER_RADIUS * radius_m);
        }
    }
    room_m
}

/// The corridor at the end of each segment in flight direction, from the envelope at each joint from the runway outward.
fn corridors_m(legs: &[Leg], half_widths_m: &[f64], procedure: Procedure) -> Vec<f64> {
    let corridor_m = |joint: usize| half_widths_m[joint].min(room_m(legs, joint));
    (1..half_widths_m.len())
        .map(|n| {
            corridor_m(if procedure == Procedure::Approach {
                half_widths_m.len() - 1 - n
            } else {
                n
            })
        })
        .collect()
}

/// Straights and arcs that follow the mean line as closely as so many flights tell it.
fn fit_mean(
    cuts: &[Section],
    mean: &[Xy],
    flight_count: usize,
    straightness: Straightness,
) -> Result<Fit> {
    let tolerances_m: Vec<f64> = cuts
        .iter()
        .map(|cut| 4.0 + cut.sd_m / (flight_count as f64).sqrt() / 2.0)
        .collect();
    // That of a bank of 45°.
    let least_radii_m = Vec::from_iter(
        cuts.iter()
            .map(|cut| cut.speed_m_s.powi(2) / crate::flight::GRAVITY_M_S2),
    );
    let fit = Some(mean)
        .filter(|mean| mean.len() >= 6 && mean.windows(2).all(|step| step[0] != step[1]))
        .and_then(|mean| fit(mean, &tolerances_m, &least_radii_m, straightness));
    fit.ok_or_else(|| {
        Problem::error(
            "the flights share too short a way for a route: put a gate farther from the runway",
        )
    })
}
