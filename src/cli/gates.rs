//! The part of `routes` that fits one route through gates.

use super::{options, output};
use crate::base::{Problem, Result, Xy, ensure};
use crate::crs::Placement;
use crate::flight::radar::{FitOptions, FittedRoute, Gate};
use crate::formats::features::{self, Feature, Value};
use crate::formats::{file, sancte};
use crate::grid::Polygon;
use crate::study::Procedure;
use crate::workflow::import::aerodrome::Aerodrome;
use crate::workflow::import::recorded;
use std::path::{Path, PathBuf};

/// A route this far off its flights puts their noise on other houses.
const POOR_FIT_M: f64 = 300.0;
const HEADING: &str = "One route through gates";

#[derive(clap::Args)]
pub struct Gates {
    /// A line that the flights cross, by two or more corners
    #[arg(long, required_unless_present = "auto", value_name = "X1,Y1,X2,Y2", allow_hyphen_values = true, value_parser = corners, help_heading = HEADING)]
    gate: Vec<Gate>,
    /// departure or approach [default: whichever more flights are]
    #[arg(long, value_parser = procedure, help_heading = HEADING)]
    procedure: Option<Procedure>,
    /// Also write the mean profile, as a SANC-TE file
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    profile: Option<PathBuf>,
    /// A type's movements on the route's runway by the airport's statistics, of which the route gets its share
    #[arg(long, value_name = "TYPE=N", value_delimiter = ',', value_parser = type_and_count, help_heading = HEADING)]
    movements: Vec<(String, f64)>,
}

fn corners(text: &str) -> Result<Gate> {
    let numbers: Vec<f64> = text
        .split(',')
        .map(options::finite)
        .collect::<Result<_>>()?;
    let (pairs, rest) = numbers.as_chunks();
    ensure!(
        pairs.len() >= 2 && rest.is_empty(),
        "give 4 numbers, separated by commas, and 2 more for each further corner"
    );
    Ok(pairs.iter().map(|[x, y]| Xy::new(*x, *y)).collect())
}

fn procedure(text: &str) -> Result<Procedure> {
    [Procedure::Departure, Procedure::Approach]
        .into_iter()
        .find(|procedure| procedure.label() == text)
        .ok_or_else(|| Problem::error("give departure or approach"))
}

fn type_and_count(text: &str) -> Result<(String, f64)> {
    let (name, count) = text
        .split_once('=')
        .ok_or_else(|| Problem::error("give a type and its movements, as in A320=12000"))?;
    Ok((name.trim().to_owned(), options::finite(count)?))
}

/// Writes each route's corridor as a polygon.
pub fn write_corridors<'a>(
    path: &Path,
    routes: impl Iterator<Item = (String, &'a FittedRoute)>,
    placement: Option<Placement>,
) -> Result<()> {
    let feature = |(name, route): (String, &FittedRoute)| {
        let outline = Polygon {
            outer: route.corridor_outline(),
            holes: Vec::new(),
        };
        Feature::of_polygons(vec![outline], [("name", Value::Text(name))])
    };
    features::write(path, &routes.map(feature).collect::<Vec<_>>(), placement)
}

impl Gates {
    fn report(&self, route: &FittedRoute, recorded_flights: usize) {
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
        for (name, _) in self
            .movements
            .iter()
            .filter(|(name, _)| !route.aircraft.contains_key(name))
        {
            output::warn(format!(
                "no {name} was recorded on this runway, so its share is not known"
            ));
        }
        if route.aircraft.keys().any(|name| !name.is_empty()) {
            output::say(
                recorded::aircraft_table(route, &self.movements.iter().cloned().collect())
                    .aligned()
                    .trim_end(),
            );
        }
    }

    /// Fits the route, writes it to `out`, and returns it.
    pub fn fit(
        &self,
        aerodrome: &Aerodrome,
        first_input: &Path,
        out: &Path,
        options: FitOptions,
    ) -> Result<FittedRoute> {
        let corner = |p: &Xy| {
            aerodrome
                .point(*p)
                .map_err(|problem| problem.in_file(first_input.display()))
        };
        let gates: Vec<Gate> = self
            .gate
            .iter()
            .map(|gate| gate.iter().map(corner).collect())
            .collect::<Result<_>>()?;
        let route = FittedRoute::derive(
            &aerodrome.flights,
            &gates,
            self.procedure,
            &[],
            &|_| 0.0,
            options,
        )?;
        self.report(&route, aerodrome.flights.len());
        ensure!(
            self.profile.as_deref() != Some(out),
            "the route and the profile need a file each"
        );
        let mut files = vec![(
            out.to_owned(),
            sancte::track_file(&route.track, &file::stem(out)),
        )];
        if let Some(path) = &self.profile {
            files.push((
                path.clone(),
                sancte::profile_file(&route.profile(file::stem(path), 0.0, 4.0)?),
            ));
        }
        file::write_all(&files)?;
        Ok(route)
    }
}
