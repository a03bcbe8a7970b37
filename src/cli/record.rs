use super::output;
use crate::base::{Problem, Result};
use crate::demo::radar::{Radar, Wanted};
use crate::study::log::Date;
use crate::workflow::{open, run};
use std::path::PathBuf;

/// Write made-up radar tracks of a scenario's traffic, to try a log with
#[derive(clap::Args)]
#[command(
    after_help = "Flights scatter about their routes and profiles. Positions are in metres from the ARP.\n\n\
Example:\n  isophon record valley --days 7 --out week.csv"
)]
pub struct Arguments {
    study: PathBuf,
    /// A scenario of counts [default: the first]
    #[arg(long, value_name = "NAME")]
    only: Option<String>,
    #[arg(long, value_name = "FILE.csv")]
    out: PathBuf,
    /// The first date
    #[arg(long, value_name = "DATE", default_value_t = Wanted::default().first_date)]
    from: Date,
    #[arg(long, value_name = "N", default_value_t = Wanted::default().days, value_parser = clap::value_parser!(u32).range(1..=3660))]
    days: u32,
    /// Of all days [default: as the scenario has them]
    #[arg(long, value_name = "N")]
    flights: Option<u32>,
    /// Of each flight
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u16).range(20..=2000))]
    positions: u16,
    /// The same seed gives the same flights
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let study = open::study(Some(&self.study))?.study;
        let subject = match &self.only {
            Some(name) => run::select_one(&study, name, None)?.subject,
            None => study
                .first_subject()
                .ok_or_else(|| Problem::error("the study has no scenario"))?,
        };
        let flights = self.flights.map(|count| count as usize);
        let wanted = Wanted {
            first_date: self.from,
            days: self.days,
            flights,
            positions: self.positions.into(),
            seed: self.seed,
        };
        let radar = Radar::of(&study, subject, wanted)?;
        output::with_progress(|progress| radar.write(&self.out, progress))?;
        output::say(format!("wrote made-up flights to {}", self.out.display()));
        Ok(())
    }
}
