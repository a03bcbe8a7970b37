//! What a file holds and where it lies, found before it is imported.

use super::Role;
use crate::base::{Result, Xy};
use crate::crs::{StatedCrs, Whereabouts};
use crate::formats::choices::{Choices, Column, Read, Taken};
use crate::formats::features::{self, Geometry};
use crate::formats::source::{self, Source};
use crate::formats::table::Table;
use crate::formats::{
    delimited, file, flights, measured_events, picture, points, raster, simul_path, sonair, text,
};
use std::path::{Path, PathBuf};

/// What files are read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    For(Role),
    Flights,
    /// A grid to look at.
    Grid,
}

impl Input {
    /// What the columns of its table can stand for, or the attributes of its features.
    pub fn columns(self, path: &Path) -> &'static [Column] {
        use Column::{Altitude, Flight, Lae, Lamax, Name, Population, Time, Type, Value, X, Y};
        let are_features = features::has_feature_extension(path);
        match self {
            Self::Flights => &[Flight, Time, X, Y, Altitude, Type],
            Self::For(Role::Points | Role::Caps) if are_features => &[Name, Value],
            Self::For(Role::Population) if are_features => &[Population, Name],
            Self::For(Role::Sensitivity) => &[Value],
            Self::For(Role::Municipalities | Role::Tracks) if are_features => &[Name],
            _ if are_features => &[],
            Self::For(Role::Points) => &[Name, X, Y, Value],
            Self::For(Role::Measured) => &[Name, Value, Time, Lamax, Lae],
            Self::For(Role::Population) => &[X, Y, Population, Name],
            Self::Grid | Self::For(Role::Terrain | Role::HardGround) => &[X, Y, Value],
            Self::For(_) => &[],
        }
    }

    /// Reads the files as far as is needed to tell. What has no coordinates has no samples.
    pub fn survey(self, paths: &[PathBuf], choices: &Choices) -> Result<Read<()>> {
        let role = match self {
            Self::Flights => return Ok(flights::sample(paths, choices)?.map(drop)),
            Self::Grid => return Ok(raster::open(&paths[0], choices)?.map(drop)),
            Self::For(role) => role,
        };
        for path in paths {
            let read = survey(path, role, choices)?;
            // Profiles and selection lists may come before the routes.
            if !read.found.samples.is_empty() || paths.len() == 1 {
                return Ok(read);
            }
        }
        Ok(unstated(&[]))
    }
}

fn unstated(points: &[Xy]) -> Read<()> {
    Read {
        content: (),
        found: Whereabouts::of(points.iter().copied(), StatedCrs::Absent),
        taken: Taken::default(),
    }
}

fn survey_features(path: &Path, role: Role, choices: &Choices) -> Result<Read<()>> {
    let wanted = match role {
        Role::BaseMap => None,
        Role::Tracks => Some(Geometry::Lines),
        _ => Some(Geometry::Polygons),
    };
    let mut read = features::read(path, wanted, choices)?;
    for column in Input::For(role).columns(path) {
        features::attribute_for(
            &read.content,
            *column,
            role.attribute_names(*column),
            choices,
            &mut read.taken,
        )?;
    }
    Ok(read.map(drop))
}

fn survey(path: &Path, role: Role, choices: &Choices) -> Result<Read<()>> {
    Ok(match role {
        Role::Aircraft | Role::Designators | Role::Hours | Role::Traffic | Role::Ratings => {
            unstated(&[])
        }
        Role::BaseMap if crate::formats::mbtiles::is_named_so(path) => unstated(&[]),
        Role::Measured if super::stations::holds_events(path, choices) => Source::read(path)?
            .table(choices, measured_events::read)?
            .map(drop),
        Role::Measured => Source::read(path)?
            .table(choices, points::read_measured)?
            .map(drop),
        Role::Points => points::read_file(path, choices)?.map(drop),
        Role::Population => super::people::survey(path, choices)?,
        _ if features::has_feature_extension(path) => survey_features(path, role, choices)?,
        Role::BaseMap => picture::open(path)?.map(drop),
        Role::Tracks => {
            // A single SANC-TE file is in metres from the ARP.
            let content = file::parse(path, |text| Ok(sonair::read(text).unwrap_or_default()))?;
            Read {
                found: super::routes::whereabouts(path, &content)?,
                ..unstated(&[])
            }
        }
        Role::Paths => Read {
            found: super::recorded::whereabouts(
                path,
                &file::parse(path, simul_path::read)?.flights,
            )?,
            ..unstated(&[])
        },
        _ => raster::open(path, choices)?.map(drop),
    })
}

/// The first rows of a file that could not be read, for the user to say what its columns mean.
pub fn first_rows(path: &Path, choices: &Choices) -> Option<Table> {
    if features::has_feature_extension(path) {
        return features::read(path, None, choices).ok()?.taken.head;
    }
    let first = flights::files(&[path.to_owned()])
        .ok()?
        .into_iter()
        .next()?;
    delimited::head(&text::decode(&source::start(&first).ok()?))
}
