use super::filter::Filter;
use super::{options, output};
use crate::base::{Problem, Result};
use crate::formats::study_file::{self, Saved};
use crate::study::{Draft, Study};
use crate::workflow::anp::AnpLibrary;
use crate::workflow::log::overview::Counted;
use crate::workflow::log::passing::Moment;
use crate::workflow::log::{self, FleetChoice, Logged};
use crate::workflow::{open, tables};
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

/// A scenario's recorded flights: listed, counted, or as they pass a place
#[derive(clap::Args)]
#[command(
    after_help = "Times are local. distance is the least one to the place, and height is that above the runway there, both in metres.\n\n\
Examples:\n  isophon log mine.ron --by hour --weekdays sat,sun\n  isophon log mine.ron --point Eastwick --loudest 20\n  \
isophon log mine.ron --point Eastwick --at \"2026-06-02 06:12\"\n  isophon log mine.ron --fly B77W=777300 --anp ANP"
)]
pub struct Arguments {
    study: PathBuf,
    /// The scenario [default: the only one of recorded flights]
    #[arg(long, value_name = "NAME")]
    only: Option<String>,
    /// Count the flights, in place of listing them
    #[arg(long, conflicts_with = "point")]
    by: Option<Counted>,
    /// A place's name, or x,y: list its loudest flights
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    point: Option<String>,
    /// How many of them
    #[arg(long, value_name = "N", default_value_t = 20, requires = "point")]
    loudest: usize,
    /// List what passed the place within two minutes of a time, such as 06:12 or "2026-06-02 06:12"
    #[arg(
        long,
        value_name = "TIME",
        requires = "point",
        conflicts_with = "loudest"
    )]
    at: Option<Moment>,
    /// Fly a recorded type as an aircraft, or with nothing after the sign set it apart, and save the study
    #[arg(long, value_name = "TYPE=AIRCRAFT", value_delimiter = ',')]
    fly: Vec<String>,
    /// The ANP database, for those aircraft
    #[arg(long, value_name = "PATH", requires = "fly")]
    anp: Vec<PathBuf>,
    #[command(flatten)]
    filter: Filter,
}

impl Arguments {
    fn choose_aircraft(&self) -> Result<()> {
        let Saved { study, grids } = options::study_file(&self.study)?;
        let logged = Logged::of(
            &study,
            options::recorded_scenario(&study, self.only.as_deref())?,
        )?;
        let mut draft = Draft::new(&study, logged.subject.setup);
        let anp = (!self.anp.is_empty())
            .then(|| AnpLibrary::open(&self.anp))
            .transpose()?;
        let mut fleet = logged.log.fleet.clone();
        for choice in &self.fly {
            let (wanted, aircraft) = choice.split_once('=').ok_or_else(|| {
                Problem::error("give a type, an equals sign and an aircraft, as in B77W=777300")
            })?;
            let recorded = logged
                .log
                .batches
                .iter()
                .flat_map(|batch| &batch.types)
                .find(|own| own.eq_ignore_ascii_case(wanted));
            let recorded = recorded.ok_or_else(|| {
                Problem::error(format!("no recorded flight has the type {wanted:?}"))
            })?;
            fleet.remove(recorded);
            if !aircraft.is_empty() {
                let choice = FleetChoice {
                    anp: anp.clone(),
                    aircraft: Some(aircraft.to_owned()),
                };
                choice.map(&mut draft, &BTreeSet::from([recorded.clone()]), &mut fleet)?;
            }
        }
        log::change(&mut draft, study.scenario_of(logged.subject)?.id, |log| {
            log.fleet = fleet
        })?;
        study_file::save(
            &self.study,
            &Saved {
                study: Arc::new(study.edited(draft.edit())?),
                grids,
            },
        )?;
        output::tell_all(&draft.notes);
        output::say(format!("saved {}", self.study.display()));
        Ok(())
    }

    pub fn run(self) -> Result<()> {
        if !self.fly.is_empty() {
            self.choose_aircraft()?;
        }
        let mut study = Study::clone(&open::study(Some(&self.study))?.study);
        self.filter.apply(&mut study)?;
        let subject = options::recorded_scenario(&study, self.only.as_deref())?;
        let logged = Logged::of(&Arc::new(study), subject)?;
        let census = logged.selection.census(&logged.log);
        output::inform(format!(
            "{} in {}",
            census.flown_text(),
            logged.selection.period()
        ));
        output::warn_all(census.set_apart_text());
        let Some(point) = &self.point else {
            let by = self.by.or((!self.fly.is_empty()).then_some(Counted::Type));
            return output::table(&by.map_or_else(
                || logged.flights_table(&logged.selection.flights),
                |by| logged.counts_table(by),
            ));
        };
        let at = tables::point(logged.airspace()?.airport, point)?;
        let engine = options::engine();
        let flights = output::with_progress(|progress| match self.at {
            Some(moment) => logged.passing_at(&engine, at, moment, progress),
            None => logged.loudest_at(&engine, at, self.loudest, progress),
        })?;
        output::table(&logged.passing_table(&flights))
    }
}
