//! The options that say how files are read, and the reading that several commands share.

use super::output;
use crate::base::{Problem, Result, Severity, Xy, bail, lock};
use crate::crs::System;
use crate::formats::choices::{Choices, Column, DecimalMark, Read};
use crate::formats::unit::Unit;
use crate::formats::{grid_file, points};
use crate::grid::Grid;
use crate::study::ImmissionPoint;
use crate::workflow::import::Destination;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

const HEADING: &str = "Reading files";

/// Left out, each is what the file states, or what its data leave no doubt about.
#[derive(clap::Args)]
pub struct Reading {
    /// A column by its title or its number. ROLE: name, x, y, value, population, flight, type, time, altitude, lamax or lae
    #[arg(long, value_name = "ROLE=TITLE", value_parser = role_and::<String>, help_heading = HEADING)]
    column: Vec<(Column, String)>,
    /// A column's unit, such as altitude=ft, x=km or time=hhmmss
    #[arg(long, value_name = "ROLE=UNIT", value_parser = role_and_unit, help_heading = HEADING)]
    unit: Vec<(Column, Unit)>,
    /// The coordinate system: an EPSG code, lv95, lv03, wgs84, utm32n, a .prj file, or local for the map's own metres
    #[arg(long, value_parser = system, help_heading = HEADING)]
    crs: Option<System>,
    /// The decimal mark, where 1.420 could be a thousand and more
    #[arg(long, value_name = "MARK", help_heading = HEADING)]
    decimal: Option<DecimalMark>,
    /// A GeoPackage's layer, a workbook's sheet, or a TIFF's band
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    layer: Option<String>,
}

fn role_and<T: std::str::FromStr<Err: ToString>>(text: &str) -> Result<(Column, T)> {
    let Some((role, rest)) = text.split_once('=') else {
        bail!("give a role and an equals sign first, as in altitude=")
    };
    Ok((
        role.parse()?,
        rest.parse()
            .map_err(|error: T::Err| Problem::error(error.to_string()))?,
    ))
}

fn role_and_unit(text: &str) -> Result<(Column, Unit)> {
    let (role, unit): (Column, Unit) = role_and(text)?;
    if !role.units().contains(&unit) {
        bail!("{} cannot be given in {}", role.word(), unit.symbol());
    }
    Ok((role, unit))
}

fn system(text: &str) -> Result<System> {
    if text.eq_ignore_ascii_case("local") {
        return Ok(System::Own);
    }
    if text.to_ascii_lowercase().ends_with(".prj") {
        return crate::formats::file::parse(
            text.as_ref(),
            |wkt| match crate::crs::StatedCrs::of_prj(wkt).known() {
                Some(crs) => Ok(System::Earth(crs)),
                None => bail!("this is no coordinate system that Isophon knows"),
            },
        );
    }
    Ok(System::Earth(text.parse()?))
}

impl Reading {
    pub fn choices(&self) -> Choices {
        Choices {
            titles: self.column.iter().cloned().collect(),
            units: self.unit.iter().copied().collect(),
            system: self.crs,
            decimal_mark: self.decimal,
            layer: self.layer.clone(),
            ..Choices::default()
        }
    }
}

/// Reads a grid, and tells what was taken.
pub fn grid_quietly(path: &Path, choices: &Choices) -> Result<Grid> {
    let read = grid_file::read_with(path, choices)?;
    output::tell_all(&read.taken.problems(path.display()));
    Ok(read.content)
}

/// The same, and its warnings too.
pub fn grid(path: &Path, choices: &Choices) -> Result<Grid> {
    let grid = grid_quietly(path, choices)?;
    for warning in &grid.info.warnings {
        output::tell(&Problem::warning(warning).in_file(path.display()));
    }
    Ok(grid)
}

/// A list of points that is put on one map after another.
pub struct Places {
    path: PathBuf,
    read: Read<Vec<ImmissionPoint>>,
    system: Option<System>,
    /// Nothing is said twice.
    told: Mutex<BTreeSet<String>>,
}

impl Places {
    pub fn read(path: &Path, choices: &Choices) -> Result<Self> {
        Ok(Self {
            path: path.to_owned(),
            read: points::read_file(path, choices)?,
            system: choices.system,
            told: Mutex::default(),
        })
    }

    /// In the file's own coordinates.
    pub fn points(&self) -> &[ImmissionPoint] {
        &self.read.content
    }

    /// Where they lie on a map.
    pub fn on(&self, map: &Destination) -> Result<Vec<Xy>> {
        let mut taken = self.read.taken.clone();
        let way = map
            .way(&self.read.found, self.system, &mut taken)
            .map_err(|problem| problem.in_file(self.path.display()))?;
        // A warning only, since a point may well lie beside the origin.
        let degrees = map
            .check_metres(&self.read.found)
            .err()
            .filter(|_| self.system.is_none());
        let degrees = degrees.map(|problem| Problem {
            severity: Severity::Warning,
            ..problem
        });
        for problem in taken.problems(self.path.display()).iter().chain(&degrees) {
            if lock(&self.told).insert(problem.to_string()) {
                output::tell(problem);
            }
        }
        Ok(self
            .points()
            .iter()
            .map(|point| way.apply(point.at))
            .collect())
    }

    /// A grid's values at them. Those outside it stay empty, with a warning.
    pub fn sampled(&self, grid: &Grid) -> Result<Vec<f64>> {
        let values: Vec<f64> = self
            .on(&Destination::grid(grid))?
            .into_iter()
            .map(|at| grid.sample(at))
            .collect();
        let empty: Vec<&str> = self
            .points()
            .iter()
            .zip(&values)
            .filter(|(_, value)| value.is_nan())
            .map(|(point, _)| point.name.as_str())
            .collect();
        if !empty.is_empty() {
            let names = empty[..empty.len().min(20)].join(", ");
            output::warn(format!(
                "{} has no value at {} of the points, which lie outside its data: {names}",
                grid.info.name,
                empty.len()
            ));
        }
        Ok(values)
    }
}
