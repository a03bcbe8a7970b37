use super::{options, output};
use crate::base::{Problem, Result, Xy, ensure};
use crate::crs::{Crs, Placement};
use crate::flight::radar::{Cleaning, FittedRoute, Gate, HeightDatum, likely_aerodrome};
use crate::formats::radar::{self, Layout};
use crate::formats::{file, sancte};
use crate::study::Procedure;
use crate::workflow::import::{Reprojection, recorded};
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
    /// CSV with flight, time, x, y and z, or with OpenSky's columns
    tracks: PathBuf,
    #[arg(long, required = true, value_name = "X1,Y1,X2,Y2", allow_hyphen_values = true, value_parser = numbers::<4>)]
    gate: Vec<[f64; 4]>,
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The ARP in the file's coordinates, which the route counts from [default: 0,0, or for longitude and latitude, where the flights are lowest]
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = numbers::<2>)]
    arp: Option<[f64; 2]>,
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
        let (layout, (mut raw, without_position)) = file::parse(&self.tracks, |text| {
            Layout::guess(text).and_then(|layout| Ok((layout.clone(), radar::read(text, &layout)?)))
        })?;
        let aerodrome = likely_aerodrome(&raw).unwrap_or_default();
        let in_degrees = layout.is_lon_lat();
        let arp = self.arp.map_or(
            if in_degrees || aerodrome.length() > 200_000.0 {
                aerodrome
            } else {
                Xy::ZERO
            },
            |[x, y]| Xy::new(x, y),
        );
        let placement = in_degrees
            .then(|| Placement::about(Crs::LonLat, arp))
            .transpose()?;
        placement
            .map(|placement| placement.guess_system(aerodrome))
            .transpose()
            .map_err(|problem| problem.in_file(self.tracks.display()))?;
        let reprojection = Reprojection::new(placement, placement.map(|_| Crs::LonLat))?;
        let shift = if in_degrees { Xy::ZERO } else { arp };
        for fix in raw.iter_mut().flat_map(|flight| &mut flight.fixes) {
            fix.at = fix.at - shift;
        }
        if arp != Xy::ZERO {
            output::say(format!(
                "the route counts from the ARP at {:.6}, {:.6}",
                arp.x, arp.y
            ));
        }
        let gate_end = |p: Xy| {
            match placement.map(|placement| placement.guess_system(p)) {
            Some(Err(_)) => Err(Problem::error(format!(
                "longitude and latitude are swapped, in a gate or in this file's columns: the gate has longitude {:.3} and latitude {:.3}, but the flights lie at longitude {:.3} and latitude {:.3}",
                p.x, p.y, arp.x, arp.y
            ))
            .in_file(self.tracks.display())),
            Some(Ok(Some(Crs::LonLat))) => Ok(reprojection.apply(p)),
            _ => Ok(if p.distance(shift) < p.length() { p - shift } else { p }),
        }
        };
        let gates = self
            .gate
            .iter()
            .map(|&[x1, y1, x2, y2]| Ok([gate_end(Xy::new(x1, y1))?, gate_end(Xy::new(x2, y2))?]))
            .collect::<Result<Vec<Gate>>>()?;
        // With no airport, only flights seen on the ground tell how high the runway lies.
        let datum = if layout.datum == HeightDatum::Arp {
            HeightDatum::Arp
        } else {
            HeightDatum::Pressure
        };
        let (flights, cleaning) = recorded::clean(
            raw,
            &reprojection,
            datum,
            0.0,
            &|_| 0.0,
            Cleaning {
                without_position,
                ..Cleaning::default()
            },
        )?;
        cleaning.lines().iter().for_each(output::say);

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
