//! Opens a study, and tells what any other file is.

use super::import::Role;
use crate::base::{Problem, Result};
use crate::formats::{
    anp, designators, features, file, flights, grid_file, hourly, picture, points, population,
    sancte, simul_path, sonair, source_table, study_file, text, xyz,
};
use crate::formats::{measured_events, source};
use crate::grid::Grid;
use crate::study::Study;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A study, and what came with it.
#[derive(Default)]
pub struct Opened {
    pub study: Arc<Study>,
    /// The grids that were saved with it.
    pub grids: Vec<Arc<Grid>>,
    /// What reading found. The study holds all that was sound.
    pub problems: Vec<Problem>,
    /// The study file, which saving replaces. A dataset and the demo have none.
    pub path: Option<PathBuf>,
    /// The files that it was read from.
    pub inputs: Vec<PathBuf>,
}

/// The embedded study of this name, unless a dataset has the name.
fn embedded(path: &Path) -> Option<Arc<Study>> {
    let build = match path.to_str()? {
        "demo" => crate::demo::study,
        "valley" => crate::demo::valley::study,
        _ => return None,
    };
    // A file called `valley` was opened as a study before the example came.
    let is_taken = sancte::is_dataset(path) || (path != Path::new("demo") && path.is_file());
    (!is_taken).then(build)
}

/// `demo` and `valley` name the embedded studies. With no path, it is the demo.
pub fn study(path: Option<&Path>) -> Result<Opened> {
    let Some(path) = path else {
        return Ok(Opened {
            study: crate::demo::study(),
            ..Opened::default()
        });
    };
    if let Some(study) = embedded(path) {
        return Ok(Opened {
            study,
            ..Opened::default()
        });
    }
    if path.is_dir() || is_zip(path) {
        let dataset = sancte::open(path)?;
        return Ok(Opened {
            study: Arc::new(dataset.study),
            problems: dataset.problems,
            inputs: dataset.files,
            ..Opened::default()
        });
    }
    let start = file::read_start(path, 1 << 16)?;
    let start = text::decode(&start);
    if sancte::has_header(&start) && !study_file::is_study(&start) {
        return Err(Problem::error(
            "this is one file of a SANC-TE dataset: open the dataset's folder",
        )
        .in_file(path.display()));
    }
    let study_file::Saved { study, grids } = study_file::open(path)?;
    Ok(Opened {
        problems: study.problems(),
        study,
        grids,
        path: Some(path.to_owned()),
        inputs: vec![path.to_owned()],
    })
}

fn is_zip(path: &Path) -> bool {
    !source::stands_for_one_file(path)
        && file::read_start(path, 4).is_ok_and(|start| start == b"PK\x03\x04")
}

/// Whether there is anything to open under this path.
pub fn exists(path: &Path) -> bool {
    path.exists() || path == Path::new("demo") || path == Path::new("valley")
}

/// What a path holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Study,
    Grid,
    ResultFolder,
    Radar,
    /// A SANC-DB file, to search and to take types from.
    Library,
    /// The ANP database, or one of its tables.
    Anp,
    /// One of OurAirports' two tables.
    Airports,
    /// The likeliest of the roles that it could take in a study.
    Import(Role),
}

/// What a path holds, by its content.
pub fn kind(path: &Path) -> Result<Kind> {
    if anp::holds_tables(path) && !sancte::is_dataset(path) {
        return Ok(Kind::Anp);
    }
    if (!path.exists() && exists(path)) || is_zip(path) {
        return Ok(Kind::Study);
    }
    if path.is_dir() {
        let holds_grids = || {
            file::walk(path)
                .is_ok_and(|files| files.iter().any(|file| grid_file::has_grid_extension(file)))
        };
        return Ok(match () {
            () if sancte::is_dataset(path) => Kind::Study,
            () if holds_flights(path) => Kind::Radar,
            () if holds_grids() => Kind::ResultFolder,
            () => Kind::Study,
        });
    }
    if crate::formats::mbtiles::is_named_so(path) {
        return Ok(Kind::Import(Role::BaseMap));
    }
    let start = source::start(path)?;
    let text = text::decode(&start);
    Ok(match () {
        () if file::extension(path) == "ron" || study_file::is_study(&text) => Kind::Study,
        () if features::has_feature_extension(path) && flights::are_flights(&text) => Kind::Radar,
        () if features::has_feature_extension(path) || picture::is_picture(path, &start) => {
            Kind::Import(Role::BaseMap)
        }
        () if source::format_extension(path) == "hgt" => Kind::Import(Role::Terrain),
        // The tables below are recognised by a few words, which a grid's provenance may hold too.
        () if grid_file::has_signature(&start, &text) => Kind::Grid,
        () if sancte::holds_sources(&text) => Kind::Library,
        () if sancte::has_header(&text) => Kind::Import(if sancte::read_points(&text).is_ok() {
            Role::Points
        } else {
            Role::Tracks
        }),
        () if crate::formats::airports::file_name_of(&text).is_some() => Kind::Airports,
        () if crate::formats::traffic_table::is_table(&text) && !flights::are_flights(&text) => {
            Kind::Import(Role::Traffic)
        }
        () if crate::formats::ratings::is_table(&text) => Kind::Import(Role::Ratings),
        () if measured_events::is_table(&text, &Default::default()) => Kind::Import(Role::Measured),
        () if sonair::is_sonair(&text) => Kind::Import(Role::Tracks),
        () if source_table::is_source_table(&text) => Kind::Import(Role::Aircraft),
        () if designators::is_table(&text) => Kind::Import(Role::Designators),
        () if simul_path::is_path(&text) => Kind::Import(Role::Paths),
        () if flights::are_flights(&text) => Kind::Radar,
        () if population::is_population(&text) => Kind::Import(Role::Population),
        () if hourly::is_hourly(&text) => Kind::Import(Role::Hours),
        () if file::extension(path) == "poi" || points::is_points(&text) => {
            Kind::Import(Role::Points)
        }
        () if points::is_measured(&text) => Kind::Import(Role::Measured),
        () if xyz::is_xyz(&text) || text.trim().is_empty() => Kind::Grid,
        () => {
            let cause = "this is no study, no grid and no table that Isophon knows. If it should be one, choose its kind under File, Import to learn what it lacks";
            return Err(Problem::error(cause).in_file(path.display()));
        }
    })
}

/// Whether the first file in a folder that could hold recorded flights does.
fn holds_flights(folder: &Path) -> bool {
    let first = flights::files(&[folder.to_owned()])
        .ok()
        .and_then(|files| files.into_iter().next());
    first.is_some_and(|path| kind(&path) == Ok(Kind::Radar))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{Progress, Xy};

    #[test]
    fn a_result_is_told_to_be_a_grid_in_every_format_that_it_is_written_in() {
        let mut study = Study::clone(&crate::demo::study());
        let name = study.first_subject().unwrap();
        let lattice =
            crate::grid::Lattice::new(9, 7, Xy::new(-4000.0, -3000.0), Xy::new(1000.0, 1000.0))
                .unwrap();
        for terrain in study
            .airports
            .iter_mut()
            .flat_map(|airport| airport.terrains.iter_mut())
        {
            terrain.lattice = lattice;
        }
        let grid = crate::engine::Engine::default()
            .grid(&study, name.into(), &Progress::default())
            .unwrap();
        let folder = tempfile::tempdir().unwrap();
        for (format, extension) in grid_file::WRITABLE {
            let path = folder.path().join("result").with_extension(extension);
            grid_file::write(&path, &grid, &Default::default()).unwrap();
            assert!(kind(&path).unwrap() == Kind::Grid, "{format}");
        }
    }
}
