//! Opens a study, and tells what any other file is.

use super::import::Role;
use crate::base::{Problem, Result, Xy};
use crate::crs::Crs;
use crate::formats::{
    features, file, grid_file, hourly, picture, points, population, radar, sancte, simul_path, sonair, source_table,
    study_file, text, xyz,
};
use crate::study::Study;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub struct Opened {
    pub study: Arc<Study>,
    /// What reading found. The study holds all that was sound.
    pub problems: Vec<Problem>,
    /// The study file, which saving replaces. A dataset and the demo have none.
    pub path: Option<PathBuf>,
}

/// With no path, or with `demo` where no such folder exists, the embedded demo.
pub fn study(path: Option<&Path>) -> Result<Opened> {
    match path.filter(|path| *path != Path::new("demo") || sancte::is_dataset(path)) {
        None => Ok(Opened { study: crate::demo::study(), problems: Vec::new(), path: None }),
        Some(path) if path.is_dir() || is_zip(path) => sancte::open(path).map(|dataset| Opened {
            study: Arc::new(dataset.study),
            problems: dataset.problems,
            path: None,
        }),
        Some(path) => {
            if sancte::has_header(&text::decode(&file::read_start(path, 1 << 16)?)) {
                return Err(Problem::error("this is one file of a SANC-TE dataset: open the dataset's folder")
                    .in_file(path.display()));
            }
            let study = study_file::open(path)?;
            let problems = study
                .problems()
                .into_iter()
                .map(|(site, key, problem)| problem.in_file(format!("{site}, {key}")))
                .collect();
            Ok(Opened { study: Arc::new(study), problems, path: Some(path.to_owned()) })
        }
    }
}

fn is_zip(path: &Path) -> bool {
    file::read_start(path, 4).is_ok_and(|start| start == b"PK\x03\x04")
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Study,
    Grid,
    ResultFolder,
    Radar,
    /// A SANC-DB file, to search and to take types from.
    Library,
    /// The likeliest of the roles that it could take in a study.
    Import(Role),
}

/// What a path holds, by its content.
pub fn kind(path: &Path) -> Result<Kind> {
    if path == Path::new("demo") && !path.exists() || is_zip(path) {
        return Ok(Kind::Study);
    }
    if path.is_dir() {
        let holds_grids =
            || file::walk(path).is_ok_and(|files| files.iter().any(|file| grid_file::has_grid_extension(file)));
        return Ok(if !sancte::is_dataset(path) && holds_grids() { Kind::ResultFolder } else { Kind::Study });
    }
    let start = file::read_start(path, 1 << 18)?;
    let is_tiff = matches!(file::extension(path).as_str(), "tif" | "tiff");
    let text = text::decode(&start);
    Ok(match () {
        () if file::extension(path) == "ron" => Kind::Study,
        () if features::has_feature_extension(path)
            || picture::is_picture(&if is_tiff { file::read_start(path, file::MAX_BYTES)? } else { start.clone() }) =>
        {
            Kind::Import(Role::BaseMap)
        }
        // The tables below are recognised by a few words, which a grid's provenance may hold too.
        () if grid_file::has_signature(&start, &text) => Kind::Grid,
        () if sancte::holds_sources(&text) => Kind::Library,
        () if sancte::has_header(&text) => {
            Kind::Import(if sancte::read_points(&text).is_ok() { Role::Points } else { Role::Tracks })
        }
        () if sonair::is_sonair(&text) => Kind::Import(Role::Tracks),
        () if source_table::is_source_table(&text) => Kind::Import(Role::Source),
        () if simul_path::is_path(&text) => Kind::Import(Role::Paths),
        () if radar::is_radar(&text) => Kind::Radar,
        () if population::is_population(&text) => Kind::Import(Role::Population),
        () if hourly::is_hourly(&text) => Kind::Import(Role::Hours),
        () if file::extension(path) == "poi" || points::has_names(&text) => Kind::Import(Role::Points),
        () if points::is_measured(&text) => Kind::Import(Role::Measured),
        () if xyz::is_xyz(&text) || text.trim().is_empty() => Kind::Grid,
        () => {
            let cause = "this is no study, no grid and no table that Isophon knows. If it should be one, choose its kind under File, Import to learn what it lacks";
            return Err(Problem::error(cause).in_file(path.display()));
        }
    })
}

/// A point of the file's, and the system that the file states: what is needed to guess where it lies.
pub fn whereabouts(path: &Path, role: Role) -> Result<Option<(Xy, Option<Crs>)>> {
    let is_picture = || role == Role::BaseMap && !features::has_feature_extension(path);
    Ok(match role {
        Role::Source | Role::Hours | Role::Measured => None,
        _ if features::has_feature_extension(path) => features::read(path)
            .map(|read| read.features.iter().flat_map(features::Feature::coordinates).next().map(|p| (p, read.crs)))?,
        _ if is_picture() => picture::read(path).map(|picture| Some((picture.frame.first, picture.crs)))?,
        Role::Tracks => file::parse(path, |text| {
            Ok(sonair::read(text).ok().and_then(|content| Some((*content.tracks.first()?.content.first()?, None))))
        })?,
        Role::Paths => {
            file::parse(path, |text| simul_path::read(text).map(|paths| Some((paths.flights[0][0].at.xy(), None))))?
        }
        Role::Points => {
            file::parse(path, |text| points::read(text).map(|points| points.first().map(|point| (point.at, None))))?
        }
        Role::Population if kind(path)? != Kind::Grid => file::parse(path, |text| {
            population::read(text).map(|(population, crs)| Some((population.dwellings[0].at, crs)))
        })?,
        _ => {
            let grid = grid_file::read(path)?;
            let grid = grid.info.placement.map_or(Ok(grid.clone()), |placement| grid.placed(placement.plain()))?;
            Some((grid.lattice.bounds().centre(), grid.info.placement.map(|placement| placement.crs)))
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Progress;

    #[test]
    fn a_result_is_told_to_be_a_grid_in_every_format_that_it_is_written_in() {
        let mut study = Study::clone(&crate::demo::study());
        let name = crate::workflow::figures::first_result(&study).unwrap();
        let lattice = crate::grid::Lattice::new(9, 7, Xy::new(-4000.0, -3000.0), Xy::new(1000.0, 1000.0)).unwrap();
        study.sites.iter_mut().flat_map(|site| &mut site.terrains).for_each(|terrain| terrain.lattice = lattice);
        let grid = crate::engine::Engine::default().grid(&study, name.into(), &Progress::default()).unwrap();
        let folder = tempfile::tempdir().unwrap();
        for (format, extension) in grid_file::WRITABLE {
            let path = folder.path().join("result").with_extension(extension);
            grid_file::write(&path, &grid, &Default::default()).unwrap();
            assert!(kind(&path).unwrap() == Kind::Grid, "{format}");
        }
    }
}
