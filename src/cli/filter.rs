//! The options that choose among a log's flights.

use crate::base::{Problem, Result, bail, ensure};
use crate::study::Study;
use crate::study::log::{Date, FlightLog, LogFilter, WEEKDAYS};
use std::collections::BTreeSet;
use std::sync::Arc;

const HEADING: &str = "Recorded flights";

/// Left out, each follows the filter that the study holds.
#[derive(clap::Args, Default, PartialEq)]
pub struct Filter {
    /// One local date, or the first and the last as 2026-05-01..2026-05-31
    #[arg(long, value_name = "DATES", value_parser = dates, help_heading = HEADING)]
    dates: Option<[Option<Date>; 2]>,
    /// Such as sat,sun
    #[arg(long, value_name = "DAYS", value_delimiter = ',', value_parser = weekday, help_heading = HEADING)]
    weekdays: Vec<usize>,
    /// Local hours, such as 22-06
    #[arg(long, value_name = "HOURS", help_heading = HEADING)]
    hours: Option<String>,
    /// Runway ends, such as 28,34
    #[arg(long, value_name = "ENDS", value_delimiter = ',', help_heading = HEADING)]
    runways: Vec<String>,
    /// As the records name them
    #[arg(long, value_name = "TYPES", value_delimiter = ',', help_heading = HEADING)]
    types: Vec<String>,
    /// As `log --by route` names them
    #[arg(long, value_name = "ROUTES", value_delimiter = ',', help_heading = HEADING)]
    routes: Vec<String>,
}

fn dates(text: &str) -> Result<[Option<Date>; 2]> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let date = |text: &str| (!text.is_empty()).then(|| text.parse()).transpose();
    Ok([date(first)?, date(last)?])
}

fn weekday(text: &str) -> Result<usize> {
    let found = WEEKDAYS
        .iter()
        .position(|day| text.trim().to_lowercase().starts_with(&day.to_lowercase()));
    found.ok_or_else(|| Problem::error(format!("give days among {}", WEEKDAYS.join(", "))))
}

/// A name that no flight has would silently leave out all.
fn check_names(kind: &str, wanted: &[String], known: BTreeSet<&str>) -> Result<()> {
    let Some(unknown) = wanted
        .iter()
        .find(|name| !known.iter().any(|own| own.eq_ignore_ascii_case(name)))
    else {
        return Ok(());
    };
    let advice = if known.is_empty() && kind == "route" {
        "`routes --auto` finds them".to_owned()
    } else {
        format!("known: {}", Vec::from_iter(known).join(", "))
    };
    bail!("no recorded flight has the {kind} {unknown} ({advice})")
}

impl Filter {
    fn check(&self, logs: &[Arc<FlightLog>]) -> Result<()> {
        ensure!(
            !logs.is_empty(),
            "the study has no recorded flights to filter"
        );
        let batches = || logs.iter().flat_map(|log| &log.batches);
        check_names(
            "runway",
            &self.runways,
            batches()
                .flat_map(|batch| &batch.runways)
                .map(String::as_str)
                .collect(),
        )?;
        check_names(
            "type",
            &self.types,
            batches()
                .flat_map(|batch| &batch.types)
                .map(String::as_str)
                .collect(),
        )?;
        check_names(
            "route",
            &self.routes,
            logs.iter()
                .flat_map(|log| &log.streams)
                .map(|stream| stream.name.as_str())
                .collect(),
        )
    }

    fn over(&self, own: &LogFilter) -> Result<LogFilter> {
        fn or<T: Clone>(given: &[T], own: &[T]) -> Vec<T> {
            if given.is_empty() { own } else { given }.to_vec()
        }
        let [from, to] = self.dates.unwrap_or([own.from, own.to]);
        let filter = LogFilter {
            from,
            to,
            weekdays: or(&self.weekdays, &own.weekdays),
            hours: self
                .hours
                .as_deref()
                .map_or_else(|| Ok(own.hours.clone()), LogFilter::parse_hours)?,
            runways: or(&self.runways, &own.runways),
            types: or(&self.types, &own.types),
            routes: or(&self.routes, &own.routes),
        };
        filter.check()?;
        Ok(filter)
    }

    /// Gives each of the study's logs the filter.
    pub fn apply(&self, study: &mut Study) -> Result<()> {
        if *self == Self::default() {
            return Ok(());
        }
        let scenarios = study.airports.iter().flat_map(|airport| &airport.scenarios);
        self.check(&Vec::from_iter(
            scenarios.filter_map(|scenario| scenario.log.clone()),
        ))?;
        let scenarios = study
            .airports
            .iter_mut()
            .flat_map(|airport| airport.scenarios.iter_mut());
        for log in scenarios.filter_map(|scenario| scenario.log.as_mut()) {
            Arc::make_mut(log).filter = self.over(&log.filter)?;
        }
        Ok(())
    }
}
