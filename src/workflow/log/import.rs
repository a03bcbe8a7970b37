//! Recorded flights into a study: as a scenario's log, or one flight by itself as a combination.

use super::FleetChoice;
use super::batches;
use super::intake::Intake;
use crate::base::{Problem, Progress, Result, Xy, bail};
use crate::crs::Placement;
use crate::flight::Airspace;
use crate::flight::radar::{self, SortedFlight};
use crate::formats::choices::Choices;
use crate::formats::file;
use crate::formats::flights::{self, Days, Flights};
use crate::study::log::{Clock, Entry, FlightKind, FlightLog, LocalTime};
use crate::study::{Aircraft, Draft, Edit, Id, Locale, Procedure, Runway, Scenario};
use crate::workflow::import::{
    Destination, FARTHEST_M, Reprojection, drop_placeholder_runway, place_airport, recorded,
    traffic,
};
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

/// Of a scenario of recorded flights that is given none.
pub const USUAL_NAME: &str = "Recorded flights";

/// Files of recorded flights, with all that the user has chosen about them.
#[derive(Clone, Default)]
pub struct LogImport {
    pub paths: Vec<PathBuf>,
    pub choices: Choices,
    /// Puts an airport that has no place on earth there first.
    pub placement: Option<Placement>,
    /// Of their scenario. One that has this name and a log is extended.
    pub name: Option<String>,
    /// Local time less UTC, in place of the airport's time zone.
    pub utc_offset_h: Option<f64>,
    pub fleet: FleetChoice,
}

/// Adds one recorded flight as a route, a profile and their combination.
pub fn add_single_flight(
    draft: &mut Draft,
    entry: &Entry,
    source: Id<Aircraft>,
) -> Result<Id<crate::study::Combination>> {
    let surface = draft
        .airport()?
        .terrain(draft.setup.terrain)?
        .surface
        .clone();
    let aircraft = Arc::clone(draft.study().source(source)?);
    let points = radar::flown_points(entry, &aircraft, &|p| surface.height_m(p));
    let name = &entry.flight.name;
    if entry.flight.kind == FlightKind::Helicopter
        || aircraft.is_faster_than(entry.flight.top_speed_m_s.into())
    {
        draft.note(format!(
            "{name} is too slow for the {} that it sounds like: it may be a helicopter",
            aircraft.name
        ));
    } else if entry.flight.kind.procedure().is_none() {
        draft.note(format!(
            "{name} uses no runway of this airport, and is flown in level flight's state"
        ));
    }
    let descends = points[points.len() - 1].at.z < points[0].at.z;
    let procedure = entry.flight.kind.procedure().unwrap_or(if descends {
        Procedure::Approach
    } else {
        Procedure::Departure
    });
    recorded::add_flown(draft, name, &points, procedure, source)
}

/// Local hours need a time zone, which an airport with a place on earth can be given.
fn ensure_time_zone(draft: &mut Draft) -> Result<()> {
    let airport = draft.airport()?;
    if airport.locale.time_zone.is_some() {
        return Ok(());
    }
    let lon_lat = airport
        .placement
        .and_then(|placement| placement.lon_lat(Xy::ZERO).ok());
    let Some(zone) = lon_lat.and_then(crate::workflow::new_airport::time_zone_at) else {
        draft.inform("the airport has no time zone, so the times count as local ones: --utc-offset shifts them");
        return Ok(());
    };
    let locale = Locale {
        time_zone: Some(zone.clone()),
        ..airport.locale.clone()
    };
    draft.inform(format!(
        "local time is that of {zone}, by the airport's place"
    ));
    draft.apply(Edit::SetLocale(draft.setup.airport, locale))
}

/// Adds the runways that were guessed, which follow the `known` ones, under names of their own.
fn add_guessed(draft: &mut Draft, runways: &mut [Runway], known: usize) -> Result<()> {
    let mut named = runways.to_vec();
    radar::tell_apart(&mut named);
    for (runway, named) in runways.iter_mut().zip(named).skip(known) {
        *runway = named;
        draft.note(format!("no runway lay under the flights, so runway {} was guessed from them: correct it under Runways", runway.name()));
        drop_placeholder_runway(draft)?;
        let all = [&draft.airport()?.runways[..], std::slice::from_ref(runway)].concat();
        draft.apply(Edit::SetRunways(draft.setup.airport, all))?;
    }
    Ok(())
}

impl LogImport {
    fn scenario(&self, draft: &Draft) -> Result<Scenario> {
        let name = self.name.as_deref().unwrap_or(USUAL_NAME);
        let mut scenario = match draft
            .airport()?
            .scenarios
            .iter()
            .find(|own| own.name == name)
        {
            Some(own) if own.log.is_some() => own.clone(),
            Some(own) if !own.is_empty() => {
                bail!("the scenario “{name}” holds counts: give the recorded flights another name")
            }
            _ => traffic::scenario_for(draft, name)?,
        };
        let log = Arc::make_mut(scenario.log.get_or_insert_default());
        log.utc_offset_h = self.utc_offset_h.or(log.utc_offset_h);
        Ok(scenario)
    }

    /// The files' flights, and the runways that they were sorted by.
    fn read(
        &self,
        draft: &mut Draft,
        sample: &Flights,
        way: &Reprojection,
        clock: &Clock,
        progress: &Progress,
    ) -> Result<(Vec<SortedFlight>, Vec<Runway>)> {
        let in_file = |problem: Problem| problem.in_file(self.paths[0].display());
        let utc_s = |seconds_since_1970| clock.utc_s(LocalTime { seconds_since_1970 });
        let days = Days::read(&self.paths, &self.choices, sample, &utc_s, progress)?;

        let study = draft.study().clone();
        let airspace = Airspace::of(&study, draft.setup)?;
        let is_real = !airspace.airport.has_only_placeholder_runway();
        let known: Vec<Runway> = airspace
            .airport
            .runways_in(draft.setup.terrain)
            .filter(|_| is_real)
            .cloned()
            .collect();
        let known_count = known.len();
        let mut intake = Intake::new(airspace, way, known);
        intake.take_all(days, progress)?;
        if intake.nearest_m >= FARTHEST_M {
            let km = intake.nearest_m.min(1e7) / 1000.0;
            return Err(in_file(Problem::error(format!(
                "no flight comes within {km:.0} km of this airport's ARP: start a new study with them, or check the coordinate system"
            ))));
        }
        let cleaning = intake.cleaning.lines();
        if intake.flights.is_empty() {
            return Err(in_file(Problem::error(format!(
                "no flight is left after cleaning ({}): check the columns and the coordinate system",
                cleaning.join("; ")
            ))));
        }
        draft.notes.extend(cleaning.iter().map(Problem::note));
        match intake
            .flights
            .iter()
            .filter(|flight| flight.is_joined)
            .count()
        {
            0 => {}
            joined => draft.inform(format!(
                "flights joined to their runway, which their records do not reach: {joined}"
            )),
        }
        add_guessed(draft, &mut intake.runways, known_count)?;
        Ok((intake.flights, intake.runways))
    }

    fn add_only_flight(
        &self,
        draft: &mut Draft,
        flight: &SortedFlight,
        runways: &[Runway],
    ) -> Result<()> {
        let mut fleet = BTreeMap::new();
        self.fleet.map(
            draft,
            &BTreeSet::from([flight.aircraft.clone()]),
            &mut fleet,
        )?;
        let Some(source) = fleet.into_values().next() else {
            bail!(
                "no aircraft is known for the type {}: give the ANP database with --anp, or choose one with --aircraft",
                flight.aircraft
            )
        };
        add_single_flight(
            draft,
            &batches::entry_of(flight, &batches::head_of(flight), runways),
            source,
        )
        .map(drop)
    }

    /// The files as a log with no aircraft. Only its runways go into the draft.
    pub fn read_alone(
        &self,
        draft: &mut Draft,
        sample: &Flights,
        way: &Reprojection,
        progress: &Progress,
    ) -> Result<FlightLog> {
        let (flights, runways) =
            self.read(draft, sample, way, &Clock::Ahead { seconds: 0.0 }, progress)?;
        let mut log = FlightLog::default();
        batches::extend(&mut log, flights, &runways)?;
        Ok(log)
    }

    /// Reads the files into the draft.
    pub fn run(&self, draft: &mut Draft, progress: &Progress) -> Result<()> {
        if let Some(placement) = self.placement {
            place_airport(draft, placement)?;
        }
        let mut scenario = self.scenario(draft)?;
        let mut log = Arc::unwrap_or_clone(scenario.log.take().unwrap_or_default());
        if log.utc_offset_h.is_none() {
            ensure_time_zone(draft)?;
        }
        let mut sample = flights::sample(&self.paths, &self.choices)?;
        let way =
            Destination::of(draft)?.way(&sample.found, self.choices.system, &mut sample.taken);
        let way = way.map_err(|problem| problem.in_file(self.paths[0].display()))?;
        draft
            .notes
            .extend(sample.taken.problems(file::name(&self.paths[0])));
        let clock = log.clock(&draft.airport()?.locale);
        let (flights, runways) = self.read(draft, &sample.content, &way, &clock, progress)?;
        if let [only] = &flights[..]
            && self.name.is_none()
            && log.batches.is_empty()
        {
            return self.add_only_flight(draft, only, &runways);
        }
        let is_flown = |flight: &&SortedFlight| {
            matches!(flight.kind, FlightKind::Departure | FlightKind::Approach)
        };
        let types: BTreeSet<&str> = flights
            .iter()
            .filter(is_flown)
            .map(|flight| flight.aircraft.as_str())
            .collect();
        self.fleet.map(
            draft,
            &types.into_iter().map(str::to_owned).collect(),
            &mut log.fleet,
        )?;
        let repeats = batches::extend(&mut log, flights, &runways)?;
        progress.checkpoint()?;
        if repeats.dropped + repeats.replaced > 0 {
            draft.inform(format!(
                "flights that the log had already, and counts once: {}",
                repeats.dropped + repeats.replaced
            ));
        }
        tell_content(draft, &scenario.name, &log)?;
        scenario.log = Some(Arc::new(log));
        if !draft.airport()?.scenarios.contains(scenario.id) {
            return draft.add(scenario).map(drop);
        }
        draft.select = Some(scenario.id.into());
        draft.update(scenario)
    }
}

fn tell_content(draft: &mut Draft, name: &str, log: &FlightLog) -> Result<()> {
    let whole = FlightLog {
        filter: Default::default(),
        ..log.clone()
    };
    let selection = whole.select(draft.study(), &draft.airport()?.locale);
    let census = selection.census(&whole);
    draft.inform(format!(
        "the scenario “{name}” flies {} in {}",
        census.flown_text(),
        selection.period()
    ));
    if let Some(text) = census.set_apart_text() {
        let advice = if census.unknown_types.is_empty() {
            ""
        } else {
            "; --anp gives the ANP database's types, and `isophon log --fly` chooses one"
        };
        draft.note(format!("{text}{advice}"));
    }
    Ok(())
}
