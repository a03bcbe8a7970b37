use super::flights::Recorded;
use super::{options, output};
use crate::base::{Problem, Result, Xy, ensure};
use crate::flight::radar::{FittedRoute, Gate};
use crate::formats::{file, sancte};
use crate::study::Procedure;
use crate::workflow::import::recorded;
use std::path::PathBuf;

/// A route this far off its flights puts their noise on other houses.
const POOR_FIT_M: f64 = 300.0;

/// Fit a SANC-TE track to the radar or ADS-B tracks that pass all gates
#[derive(clap::Args)]
#[command(
    after_help = "Gates are in the file's own coordinates, or in metres from the ARP. The route runs from the runway to the farthest gate.\n\
    corridor is the larger distance to the 90 % envelope, at most 95 % of a turn's radius; corridor_azb is 5 SD.\n\n\
    Example:\n  isophon routes flights.csv --gate 3000,-800,3000,800 --gate 6000,9000,10000,9000 --out UA__TD00.TXT"
)]
pub struct Arguments {
    #[command(flatten)]
    recorded: Recorded,
    #[arg(long, required = true, value_name = "X1,Y1,X2,Y2", allow_hyphen_values = true, value_parser = numbers::<4>)]
    gate: Vec<[f64; 4]>,
    #[arg(long, value_name = "FILE")]
    out: PathBuf,

    /// departure or approach [default: whichever more flights are]
    #[arg(long, value_parser = procedure)]
    procedure: Option<Procedure>,
    /// Also write the mean profile, as a SANC-TE file
    #[arg(long, value_name = "FILE")]
    profile: Option<PathBuf>,
}

fn numbers<const N: usize>(text: &str) -> Result<[f64; N]> {
    text.split(',')
        .map(options::finite)
        .collect::<Result<Vec<f64>>>()?
        .try_into()
        .map_err(|_| Problem::error(format!("give {N} numbers, separated by commas")))
}

fn procedure(text: &str) -> Result<Procedure> {
    [Procedure::Departure, Procedure::Approach]
        .into_iter()
        .find(|procedure| procedure.label() == text)
        .ok_or_else(|| Problem::error("give departure or approach"))
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let aerodrome = self.recorded.read()?;
        let end = |x, y| {
            aerodrome
                .point(Xy::new(x, y))
                .map_err(|problem| problem.in_file(self.recorded.inputs[0].display()))
        };
        let gates = self
            .gate
            .iter()
            .map(|&[x1, y1, x2, y2]| Ok([end(x1, y1)?, end(x2, y2)?]))
            .collect::<Result<Vec<Gate>>>()?;
        let flights = aerodrome.flights;
        let route = FittedRoute::derive(&flights, &gates, self.procedure, &[], &|_| 0.0)?;
        report_fit(&route, flights.len());
        ensure!(
            self.profile.as_ref() != Some(&self.out),
            "the route and the profile need a file each"
        );
        let mut files = vec![(
            self.out.clone(),
            sancte::track_file(&route.track, &file::stem(&self.out)),
        )];
        if let Some(path) = self.profile {
            files.push((
                path.clone(),
                sancte::profile_file(&route.profile(file::stem(&path), 0.0, 4.0)?),
            ));
        }
        file::write_all(&files)?;
        output::table(&recorded::route_table(&route))
    }
}

fn report_fit(route: &FittedRoute, recorded_flights: usize) {
    output::say(format!(
        "{} of {} flights make the {}; the fit's error is {:.1} m rms, {:.1} m at most",
        route.flights.len(),
        recorded_flights,
        route.track.procedure.label(),
        route.rms_error_m,
        route.max_error_m
    ));
    if route.max_error_m > POOR_FIT_M {
        output::warn(
            "the fit is poor, so the flights probably take several routes: add a gate, or narrow one",
        );
    }
    if route.extended_m > 0.0 {
        output::warn(format!(
            "the recordings stop short of the runway, so the route was carried on by {:.0} m to where it should be",
            route.extended_m
        ));
    }
    if route.aircraft.keys().any(|name| !name.is_empty()) {
        output::say(recorded::aircraft_table(route).aligned().trim_end());
    }
}
