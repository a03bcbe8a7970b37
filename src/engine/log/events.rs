//! A log's flights one by one at a few places: their events, their histories, and the judge of the bundles.

use super::sums::{Wanted, add_to, key_of};
use super::tally::Tally;
use super::{LogPlan, Weighted};
use crate::base::{Problem, Progress, Result, Xy};
use crate::engine::plan::conditions;
use crate::engine::{Engine, Plan};
use crate::flight::{Airspace, Flight, Path, Replay};

use crate::noise::spectral;
use crate::noise::{Case, Conditions, Explanation, FlightKeys, Receivers, SingleEvent};
use crate::study::log::{Entry, Fate, FlightLog, FlightPlace, LocalTime};
use crate::study::{Aircraft, Quantity};
use rayon::prelude::*;
use std::sync::Arc;

/// About how many seconds of a processor the reference engines may take: for `verify`, and for levels at points.
pub const VERIFYING_S: f64 = 240.0;
const AT_POINTS_S: f64 = 20.0;
/// About what they take for one flight at one point. Fixed figures keep the choice the same on every machine.
const SPECTRAL_EVENT_S: f64 = 4e-3;
const DOC29_EVENT_S: f64 = 6e-5;

/// Which engine computes a log flight by flight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Judge {
    Reference,
    /// With no bundles.
    Fast,
}

/// One recorded flight at one place.
#[derive(Clone, Copy, Debug)]
pub struct LoggedEvent {
    pub place: FlightPlace,
    pub time: LocalTime,
    pub event: SingleEvent,
    /// What it adds to the plan's result on the average day: an energy, or a number of events.
    pub part: f64,
}

/// A result at one place, flight by flight.
pub struct Judged {
    pub value: f64,
    /// Whether flights that terrain hides bring a tenth of it. Only the reference engine tells.
    pub is_hidden: bool,
}

pub(super) fn case_of(
    replay: &Replay,
    entry: Entry,
    source: &Arc<Aircraft>,
    conditions: Conditions,
) -> Result<Case> {
    Ok(Case {
        flight: Arc::new(Flight::of_path(Path::alone(replay.fly(entry.points)?))),
        source: Arc::clone(source),
        conditions: Arc::new(conditions),
        quantity: Quantity::Exposure,
        keys: FlightKeys::default(),
    })
}

impl LogPlan {
    /// The reference engines, if they take no more than about so many seconds at this many points.
    pub(in crate::engine) fn affordable_judge(&self, points: usize, most_s: f64) -> Judge {
        let cost_s = |part: &super::Part| {
            part.flights.len() as f64
                * if part.is_spectral {
                    SPECTRAL_EVENT_S
                } else {
                    DOC29_EVENT_S
                }
        };
        if self.parts.iter().map(cost_s).sum::<f64>() * points as f64 <= most_s {
            Judge::Reference
        } else {
            Judge::Fast
        }
    }
}

/// Each point's event, and whether terrain hides a part of its loudest 10 dB.
fn by_reference(explanation: &Explanation, points: &[Xy]) -> Result<Vec<(SingleEvent, bool)>> {
    let event = |energy: &dyn Fn(Quantity) -> f64| SingleEvent {
        exposure: energy(Quantity::Exposure) as f32,
        maximum: energy(Quantity::Maximum) as f32,
    };
    Ok(match explanation {
        Explanation::Doc29(case) => {
            let at = |point: &Xy| {
                let segments = case.segments(&case.flight.paths[0], case.site.receiver(*point));
                (
                    event(&|quantity| {
                        crate::noise::doc29::SegmentLevels::path_energy(&segments, quantity)
                    }),
                    false,
                )
            };
            points.iter().map(at).collect()
        }
        Explanation::Spectral(case) => {
            let events =
                spectral::events(std::slice::from_ref(case), points, &Progress::default())?;
            events[&case.keys.whole]
                .iter()
                .map(|own| (event(&|quantity| own.energy(quantity)), own.hidden))
                .collect()
        }
    })
}

impl Engine {
    /// A flight of a log, ready to explain its levels. With a `microphone_m`, one listens at that height by either method.
    pub fn logged_explanation(
        &self,
        airspace: &Airspace,
        log: &FlightLog,
        place: FlightPlace,
        microphone_m: Option<f64>,
    ) -> Result<Explanation> {
        let entry = log
            .get(place)
            .ok_or_else(|| Problem::error("the flight is no longer in the log"))?;
        let fate = log.fate(airspace.study, &entry);
        let (Fate::Flown(source), Some(procedure)) = (fate, entry.flight.kind.procedure()) else {
            return Err(Problem::error(format!(
                "{} is set apart, and not flown: {}",
                entry.flight.name,
                fate.label()
            )));
        };
        let source = airspace.study.source(source)?;
        let mut conditions = conditions(airspace);
        if let Some(height_m) = microphone_m {
            conditions.project.receiver_height_m = height_m;
            conditions.switches.doc29.raises_receivers = true;
        }
        self.explained(&case_of(
            &Replay::new(*airspace, source, procedure)?,
            entry,
            source,
            conditions,
        )?)
    }

    /// Each of a plan's recorded flights at a place, by the fast engines with no bundles.
    pub fn log_events(
        &self,
        plan: &Plan,
        point: Xy,
        progress: &Progress,
    ) -> Result<Vec<LoggedEvent>> {
        let Some(log) = &plan.log else {
            return Ok(Vec::new());
        };
        let at = Receivers::Points([point].into());
        let key = |part| key_of(part, &at, "events");
        let missing = log
            .parts
            .iter()
            .filter(|part| self.kept_sums(key(part)).is_none());
        progress.expect(missing.map(|part| part.flights.len()).sum());

        let tally = Tally::new(plan.rule);
        let mut events = Vec::new();
        for part in &log.parts {
            let energies = match self.kept_sums(key(part)) {
                Some(energies) => energies,
                None => {
                    let hearing =
                        self.hearing(plan, part, &at, true, f64::NEG_INFINITY..f64::INFINITY)?;
                    let hear = |flight: &Weighted| {
                        progress.checkpoint()?;
                        let mut own = SingleEvent::default();
                        hearing
                            .audience
                            .hear(hearing.fly(flight)?, &mut |_, event| own = event)?;
                        progress.advance(1);
                        Ok([own.exposure, own.maximum].map(f64::from))
                    };
                    let pairs: Vec<[f64; 2]> = hearing
                        .part
                        .flights
                        .par_iter()
                        .map(hear)
                        .collect::<Result<_>>()?;
                    self.keep_sums(key(part), pairs.into_flattened())
                }
            };
            for (flight, pair) in part.flights.iter().zip(energies.chunks(2)) {
                let event = SingleEvent {
                    exposure: pair[0] as f32,
                    maximum: pair[1] as f32,
                };
                let part = flight.weight * tally.effect(event) / log.selection.days();
                events.push(LoggedEvent {
                    place: flight.chosen.place,
                    time: flight.chosen.time,
                    event,
                    part,
                });
            }
        }
        if plan.rule == crate::engine::Rule::MeanMaximum {
            let weights: f64 = events
                .iter()
                .filter(|own| own.part > 0.0)
                .map(|own| own.part / f64::from(own.event.maximum))
                .sum();
            for own in &mut events {
                own.part /= weights.max(f64::MIN_POSITIVE);
            }
        }
        Ok(events)
    }

    /// A plan's result at each point, with every flight computed by itself.
    pub(in crate::engine) fn judge_log(
        &self,
        plan: &Plan,
        points: &[Xy],
        judge: Judge,
        progress: &Progress,
    ) -> Result<Vec<Judged>> {
        let log = plan.log.as_ref().expect("the plan has a log");
        if judge == Judge::Fast {
            let wanted = Wanted {
                rule: plan.rule,
                at: &Receivers::Points(points.into()),
                may_bundle: false,
            };
            progress.expect(self.missing_flights(log, wanted));
            let values = self.log_values(plan, log, wanted, progress)?;
            return Ok(values
                .into_iter()
                .map(|value| Judged {
                    value,
                    is_hidden: false,
                })
                .collect());
        }

        progress.expect(log.flight_count());
        let airspace = Airspace::of(&plan.study, plan.target.subject.setup)?;
        let tally = Tally::new(plan.rule);
        let width = Tally::width(plan.rule);
        let mut sums = vec![0.0; width * points.len()];
        let mut hidden = sums.clone();
        for part in &log.parts {
            let replay = Replay::new(airspace, &part.source, part.procedure)?;
            let hear = |flight: &Weighted| {
                progress.checkpoint()?;
                let case = case_of(
                    &replay,
                    log.log.entry(flight.chosen.place),
                    &part.source,
                    conditions(&airspace),
                )?;
                progress.advance(1);
                by_reference(&self.explained(&case)?, points)
            };
            for some in part.flights.chunks(256) {
                let mut own = vec![0.0; sums.len()];
                for (flight, events) in some
                    .iter()
                    .zip(some.par_iter().map(hear).collect::<Result<Vec<_>>>()?)
                {
                    for (point, (event, is_hidden)) in events.into_iter().enumerate() {
                        tally.add(&mut own, point, flight.weight, event);
                        if is_hidden {
                            tally.add(&mut hidden, point, flight.weight, event);
                        }
                    }
                }
                add_to(&mut sums, &own);
            }
        }
        let values = Tally::values(plan.rule, &sums, log.selection.days());
        let judged = |(point, value): (usize, f64)| Judged {
            value,
            is_hidden: hidden[width * point] > 0.1 * sums[width * point],
        };
        Ok(values.into_iter().enumerate().map(judged).collect())
    }

    /// By the reference engines for a small log, and else by the fast ones.
    pub(in crate::engine) fn log_levels(
        &self,
        plan: &Plan,
        log: &LogPlan,
        points: &[Xy],
        progress: &Progress,
    ) -> Result<Vec<f64>> {
        if log.affordable_judge(points.len(), AT_POINTS_S) == Judge::Reference {
            let judged = self.judge_log(plan, points, Judge::Reference, progress)?;
            return Ok(judged.into_iter().map(|own| own.value).collect());
        }
        let wanted = Wanted {
            rule: plan.rule,
            at: &Receivers::Points(points.into()),
            may_bundle: true,
        };
        progress.expect(self.missing_flights(log, wanted));
        self.log_values(plan, log, wanted, progress)
    }
}
