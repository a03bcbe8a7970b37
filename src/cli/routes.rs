use super::flights::Recorded;
use super::gates::{self, Gates};
use super::{options, output};
use crate::base::{Problem, ProblemKind, Result, ensure};
use crate::flight::radar::{FitOptions, Straightness};
use crate::formats::study_file::{self, Saved};
use crate::formats::{file, sancte};
use crate::study::log::{Entry, FlightKind};
use crate::study::{Draft, Route};
use crate::workflow::import::recorded;
use crate::workflow::log::{Logged, counts, routes};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const HEADING: &str = "The fit";

/// Find the routes of radar or ADS-B tracks, or fit one to those that pass all gates
#[derive(clap::Args)]
#[command(
    after_help = "With --auto, each route is written into the folder as a SANC-TE track. length is in metres, and turn is the sum of its turns in degrees,\n\
to the right. A study file as the input gets the routes of its log, and a scenario of counts on them; --out FILE.ron saves that under another name.\n\n\
Gates are in the file's own coordinates, or in metres from the ARP. The route runs from the runway to the farthest gate.\n\
corridor is the larger distance to the envelope, at most 95 % of a turn's radius; corridor_azb is 5 SD.\n\n\
Examples:\n  isophon routes flights.csv --auto --out ROUTES\n  isophon routes mine.ron --auto\n  \
isophon routes flights.csv --gate 3000,-800,3000,800 --gate 6000,9000,10000,9000 --out UA__TD00.TXT"
)]
pub struct Arguments {
    #[command(flatten)]
    recorded: Recorded,
    /// Find all routes, with no gates
    #[arg(long, conflicts_with_all = ["gate", "procedure", "profile", "movements"])]
    auto: bool,
    /// The track's file, or with --auto the folder of all
    #[arg(long, value_name = "PATH", required_unless_present = "auto")]
    out: Option<PathBuf>,
    /// For a study: the scenario [default: the only one of recorded flights]
    #[arg(long, value_name = "NAME", requires = "auto")]
    only: Option<String>,
    /// For a study: the name of the scenario of counts
    #[arg(long, value_name = "TEXT", requires = "auto")]
    name: Option<String>,
    /// Also write the corridors as polygons, in a GIS file
    #[arg(long, value_name = "FILE")]
    corridors: Option<PathBuf>,
    #[command(flatten)]
    gates: Gates,
    /// p: the share of the flights that the envelope holds
    #[arg(long, value_name = "PERCENT", default_value_t = FitOptions::default().envelope_percent, value_parser = options::finite, help_heading = HEADING)]
    envelope: f64,
    /// ε: a line that bends by less from one section to the next is straight
    #[arg(long, value_name = "DEGREES", default_value_t = FitOptions::default().straightness.epsilon_deg, value_parser = options::finite, help_heading = HEADING)]
    epsilon: f64,
    /// Lmin: the least length of a straight
    #[arg(long, value_name = "METRES", default_value_t = FitOptions::default().straightness.least_length_m, value_parser = options::finite, help_heading = HEADING)]
    least_straight: f64,
}

fn write_tracks(folder: &Path, tracks: &[Route]) -> Result<()> {
    let file_of = |track: &Route| {
        (
            folder.join(format!("{}.TXT", file::safe_name(&track.name))),
            sancte::track_file(track, &track.name),
        )
    };
    file::write_all(&Vec::from_iter(tracks.iter().map(file_of)))?;
    for track in tracks {
        output::say(format!("{}: {}", track.name, track.description));
    }
    Ok(())
}

impl Arguments {
    fn find_in_study(&self, path: &Path, options: FitOptions) -> Result<()> {
        ensure!(
            self.corridors.is_none(),
            "corridors are written for files of flights, and not for a study"
        );
        let Saved { study, grids } = options::study_file(path)?;
        let subject = options::recorded_scenario(&study, self.only.as_deref())?;
        let mut draft = Draft::new(&study, subject.setup);
        let (table, tracks) = output::with_progress(|progress| {
            counts::add_counted(&mut draft, subject, self.name.as_deref(), options, progress)
        })?;
        output::tell_all(&draft.notes);
        match &self.out {
            Some(folder) if file::extension(folder) != "ron" => write_tracks(folder, &tracks)?,
            out => {
                let path = out.as_deref().unwrap_or(path);
                let study = Arc::new(study.edited(draft.edit())?);
                study_file::save(
                    path,
                    &Saved {
                        study: Arc::clone(&study),
                        grids,
                    },
                )?;
                let airport = study.airport(subject.setup.airport)?;
                let added = airport
                    .scenarios
                    .iter()
                    .next_back()
                    .map_or(subject, |own| airport.subject_of(own));
                output::say(format!(
                    "saved {}, with the counts as scenario {}",
                    path.display(),
                    study.label_of(added)
                ));
            }
        }
        output::table(&table)
    }

    fn find_in_files(&self, options: FitOptions) -> Result<()> {
        let folder = self.out.as_ref().ok_or_else(|| {
            Problem::error("give the folder for the tracks, with --out").of_kind(ProblemKind::Usage)
        })?;
        let logged: Logged = self.recorded.read_as_log()?;
        let airspace = logged.airspace()?;
        let flights: Vec<Entry> = logged.log.entries().map(|(_, entry)| entry).collect();
        let streams = routes::find(&flights)?;
        let (found, problems) = output::with_progress(|progress| {
            routes::fit(&streams, &flights, &airspace.runways(), options, progress)
        })?;
        output::tell_all(&problems);
        ensure!(!found.is_empty(), "no route could be fitted");
        let mut draft = Draft::new(&logged.study, logged.subject.setup);
        let mut tracks = Vec::new();
        for own in &found {
            tracks.push(Route {
                name: draft.airport()?.free_route_name(own.stream.procedure),
                ..own.fitted.track.clone()
            });
            draft.add(tracks[tracks.len() - 1].clone())?;
        }
        let names: Vec<String> = tracks.iter().map(|track| track.name.clone()).collect();
        if let Some(path) = &self.corridors {
            gates::write_corridors(
                path,
                names
                    .iter()
                    .cloned()
                    .zip(found.iter().map(|own| &own.fitted)),
                airspace.airport.placement,
            )?;
        }
        write_tracks(folder, &tracks)?;
        let on_routes: usize = found.iter().map(|own| own.flights.len()).sum();
        let movements = flights
            .iter()
            .filter(|entry| {
                matches!(
                    entry.flight.kind,
                    FlightKind::Departure | FlightKind::Approach
                )
            })
            .count();
        output::say(format!(
            "{on_routes} of {} flights take these routes; {} are outliers, and {} neither depart nor land here",
            flights.len(),
            movements - on_routes,
            flights.len() - movements
        ));
        output::table(&routes::table(&found, &names))
    }

    pub fn run(self) -> Result<()> {
        let straightness = Straightness {
            epsilon_deg: self.epsilon,
            least_length_m: self.least_straight,
        };
        let options = FitOptions {
            envelope_percent: self.envelope,
            straightness,
        };
        options.check()?;
        let first = &self.recorded.inputs[0];
        let out = match &self.out {
            Some(out) if !self.auto => out,
            _ if file::extension(first) == "ron" => return self.find_in_study(first, options),
            _ => return self.find_in_files(options),
        };
        let aerodrome = self.recorded.read()?;
        let route = self.gates.fit(&aerodrome, first, out, options)?;
        if let Some(path) = &self.corridors {
            gates::write_corridors(
                path,
                std::iter::once((file::stem(out), &route)),
                aerodrome.placement,
            )?;
        }
        output::table(&recorded::route_table(&route))
    }
}
