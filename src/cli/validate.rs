use super::options::{self, Flying};
use super::output;
use crate::base::{Result, ensure};
use crate::engine::Engine;
use crate::formats::file;
use crate::noise::Meter;
use crate::study::{Edit, Station};
use crate::workflow::log::Logged;
use crate::workflow::log::validate::Validation;
use std::path::PathBuf;
use std::sync::Arc;

/// Computed against measured events, for each station and type
#[derive(clap::Args)]
#[command(
    after_help = "mean and sd are of the computed LAE less the measured one, in dB, or of LAmax where no LAE was measured.\n\
An event belongs to the flight that is heard within 45 s of it.\n\n\
Examples:\n  isophon import mine.ron events.csv --as measurements\n  isophon validate mine.ron --slow --top10 --height 10 --plot check.png"
)]
pub struct Arguments {
    study: PathBuf,
    /// The scenario [default: the only one of recorded flights]
    #[arg(long, value_name = "NAME")]
    only: Option<String>,
    /// Weight the computed level with the meter's time constant of 1 s
    #[arg(long)]
    slow: bool,
    /// Sum LAE only while the level lies within 10 dB of its maximum
    #[arg(long)]
    top10: bool,
    /// The height of one station's microphone above the ground, or with no name of all [default: as imported, or the project's]
    #[arg(long, value_name = "[STATION=]METRES", value_delimiter = ',', value_parser = station_and_number)]
    height: Vec<(String, f64)>,
    /// How far the clock of one station, or of all, was ahead
    #[arg(long, value_name = "[STATION=]HOURS", value_delimiter = ',', value_parser = station_and_number, allow_hyphen_values = true)]
    clock: Vec<(String, f64)>,
    /// Also write each matched event
    #[arg(long, value_name = "FILE.csv")]
    events: Option<PathBuf>,
    /// Also draw the differences, as PNG, SVG or PDF
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    flying: Flying,
}

fn station_and_number(text: &str) -> Result<(String, f64)> {
    let (name, number) = text.rsplit_once('=').unwrap_or(("", text));
    Ok((name.to_owned(), options::finite(number)?))
}

/// The station of this name, or all for an empty one.
fn named<'a>(stations: &'a mut [Station], name: &str) -> Result<Vec<&'a mut Station>> {
    let known = Vec::from_iter(stations.iter().map(|own| own.name.clone())).join(", ");
    let found: Vec<&mut Station> = stations
        .iter_mut()
        .filter(|own| name.is_empty() || own.name.eq_ignore_ascii_case(name))
        .collect();
    ensure!(
        name.is_empty() || !found.is_empty(),
        "there is no station {name} (known: {known})"
    );
    Ok(found)
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        self.flying.refuse_metric("validate")?;
        let study = self.flying.study(Some(&self.study))?;
        let subject = options::recorded_scenario(&study, self.only.as_deref())?;
        let mut stations = study.airport(subject.setup.airport)?.stations.clone();
        for (name, height_m) in &self.height {
            for station in named(&mut stations, name)? {
                station.height_m = Some(*height_m);
            }
        }
        for (name, ahead_h) in &self.clock {
            for station in named(&mut stations, name)? {
                *station = station.set_right(*ahead_h);
            }
        }
        let logged = Logged::of(
            &Arc::new(study.edited(Edit::SetStations(subject.setup.airport, stations))?),
            subject,
        )?;
        let meter = Meter {
            is_slow: self.slow,
            is_top_ten: self.top10,
        };
        let validation = output::with_progress(|progress| {
            Validation::of(&Engine::default(), &logged, meter, progress)
        })?;
        output::tell_all(&validation.notes);
        ensure!(
            !validation.events.is_empty(),
            "no event belongs to a flight that is flown: check the stations' dates and their clocks"
        );
        if let Some(path) = &self.events {
            file::write(path, validation.events_table().csv().as_bytes())?;
        }
        if let Some(path) = &self.plot {
            let chart = validation.chart(format!(
                "{} against measurements",
                study.subject_title(subject).name
            ));
            output::tell_all(&crate::map::write(path, [1600, 1000], |size| {
                chart.svg(size)
            })?);
        }
        output::table(&validation.table())
    }
}
