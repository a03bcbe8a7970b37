//! Brings other people's files into a draft of a study. Each import is one edit, and so one step of undo.

pub mod aerodrome;
pub mod aircraft;
pub mod caps;
mod families;
pub mod people;
mod place;
pub mod points;
pub mod recorded;
mod role;
mod routes;
mod stations;
mod survey;
pub mod terrain;
pub mod traffic;
pub mod waypoints;

pub use place::{Destination, LikelyPlace, Reprojection, place_airport};
pub(super) use place::{FARTHEST_M, drop_placeholder_runway};
pub use role::Role;
pub use survey::{Input, first_rows};

use crate::base::{Progress, Result, bail, ensure};
use crate::crs::Placement;
use crate::formats::choices::{Choices, Taken};
use crate::formats::features::{self, Geometry};
use crate::formats::{designators, file, hourly};
use crate::study::{
    Aircraft, Draft, Edit, Id, Item, LinkKind, LinkedFile, Scenario, Smoothing, Study,
};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Files to import, with all that the user has chosen about them.
#[derive(Clone, Debug)]
pub struct Import {
    pub role: Role,
    pub paths: Vec<PathBuf>,
    /// The scenario that hours go to.
    pub scenario: Option<Id<Scenario>>,
    /// Columns, units and the coordinate system.
    pub choices: Choices,
    /// Puts an airport that has no place on earth there first.
    pub placement: Option<Placement>,
    pub smoothing: Option<Smoothing>,
    /// For flights that name no aircraft that the study has.
    pub source: Option<Arc<Aircraft>>,
    /// Further aircraft that a file can name. One that it does is added to the study.
    pub library: Vec<Arc<Aircraft>>,
    /// The types that a traffic table can name, beside the study's.
    pub anp: Option<super::anp::AnpLibrary>,
    /// Of the scenario that a traffic table makes.
    pub name: Option<String>,
    /// How far the times of measured events are ahead of UTC, where they name no zone.
    pub utc_offset_h: Option<f64>,
}

impl Import {
    /// With nothing chosen.
    pub fn plain(role: Role, paths: Vec<PathBuf>) -> Self {
        Self {
            role,
            paths,
            scenario: None,
            choices: Choices::default(),
            placement: None,
            smoothing: None,
            source: None,
            library: Vec::new(),
            anp: None,
            name: None,
            utc_offset_h: None,
        }
    }

    /// Reads the files into the draft.
    pub fn run(&self, draft: &mut Draft, progress: &Progress) -> Result<()> {
        if let Some(placement) = self.placement {
            place_airport(draft, placement)?;
        }

        // A selection list names what the other files hold, so those are read together.
        let groups = self.paths.chunks(if self.role == Role::Tracks {
            usize::MAX
        } else {
            1
        });
        for paths in groups {
            progress.checkpoint()?;
            let earlier_notes = draft.notes.len();
            let taken = self
                .read(draft, &paths[0])
                .map_err(|problem| problem.in_file(paths[0].display()))?;
            draft.notes.splice(
                earlier_notes..earlier_notes,
                taken.problems(file::name(&paths[0])),
            );
            for note in &mut draft.notes {
                note.file.get_or_insert_with(|| file::name(&paths[0]));
            }
        }
        Ok(())
    }

    fn read(&self, draft: &mut Draft, path: &Path) -> Result<Taken> {
        let choices = &self.choices;
        match self.role {
            Role::Terrain => terrain::import(draft, path, choices),
            Role::HardGround if features::has_feature_extension(path) => {
                let read = Destination::of(draft)?.features(path, Geometry::Polygons, choices)?;
                terrain::harden(draft, &read.content).map(|()| read.taken)
            }
            Role::HardGround => terrain::import_ground(draft, path, choices),
            Role::BaseMap => link(draft, path, choices),
            Role::Tracks => routes::import(draft, self).map(|()| Taken::default()),
            Role::Paths => recorded::import_paths(draft, path, self),
            Role::Caps => caps::import(draft, path, choices),
            Role::Aircraft => aircraft::import_source(draft, path).map(|()| Taken::default()),
            Role::Designators => import_designators(draft, path).map(|()| Taken::default()),
            Role::Traffic => {
                let name = self.name.clone().unwrap_or_else(|| file::stem(path));
                traffic::import(draft, path, &name, self.anp.as_ref()).map(|()| Taken::default())
            }
            Role::Ratings => import_ratings(draft, path).map(|()| Taken::default()),
            Role::Points => points::import(draft, path, choices),
            Role::Measured if stations::holds_events(path, &self.choices) => {
                stations::import(draft, path, self)
            }
            Role::Measured => points::import_measured(draft, path, choices),
            Role::Hours => self.hours(draft, path).map(|()| Taken::default()),
            Role::Population => self.population(draft, path),
            Role::Sensitivity | Role::Municipalities => self.zones(draft, path),
        }
    }

    fn hours(&self, draft: &mut Draft, path: &Path) -> Result<()> {
        let Some(id) = self.scenario else {
            bail!("select the scenario that these movements are for, and import them again")
        };
        let airport = draft.airport()?;
        let scenario = file::parse(path, |text| {
            hourly::read(text, airport, airport.scenario(id)?)
        })?;
        draft.update(scenario)
    }

    fn population(&self, draft: &mut Draft, path: &Path) -> Result<Taken> {
        let read = people::read(path, &Destination::of(draft)?, &self.choices)?;
        people::take(draft, read.content)?;
        Ok(read.taken)
    }

    fn zones(&self, draft: &mut Draft, path: &Path) -> Result<Taken> {
        let Some(mut population) = draft.airport()?.population.as_deref().cloned() else {
            bail!("import the population first: zones are given to its hectares")
        };
        let read = people::assign(
            &mut population,
            path,
            self.role,
            &Destination::of(draft)?,
            &self.choices,
        )?;
        let covered = read.content;
        draft.inform(format!(
            "the polygons cover {covered} of {} inhabited places",
            population.dwellings.len()
        ));
        draft.apply(Edit::SetPopulation(
            draft.setup.airport,
            Some(population.stored()),
        ))?;
        Ok(read.taken)
    }
}

/// The file's rows replace the study's own for the same designators. Those that repeat a built-in one are not kept.
fn import_designators(draft: &mut Draft, path: &Path) -> Result<()> {
    let read = file::parse(path, designators::read)?;
    let mut own = draft.study().designators.to_vec();
    own.retain(|known| {
        !read
            .iter()
            .any(|row| row.code.eq_ignore_ascii_case(&known.code))
    });
    let is_changed = |code: &str| {
        let built_in = designators::built_in()
            .iter()
            .filter(|row| row.code == code);
        !built_in.eq(read.iter().filter(|row| row.code == code))
    };
    own.extend(read.iter().filter(|row| is_changed(&row.code)).cloned());
    draft.inform(format!(
        "rows of the study's own in the table of designators: {}",
        own.len()
    ));
    draft.apply(Edit::SetDesignators(own))
}

/// The file's ratings replace the study's own of the same names.
fn import_ratings(draft: &mut Draft, path: &Path) -> Result<()> {
    let read = file::parse(path, crate::formats::ratings::read)?;
    let mut own = draft.study().ratings.to_vec();
    own.retain(|known| {
        !read
            .iter()
            .any(|new| new.name.eq_ignore_ascii_case(&known.name))
    });
    for rating in &read {
        draft.inform(format!("{} is the {}", rating.name, rating.description()));
    }
    own.extend(read);
    draft.apply(Edit::SetRatings(own))
}

/// Gives a name to the one route, cap, aircraft or profile that the draft has added to `before`.
pub fn name_addition(draft: &mut Draft, before: &Study, name: &str) -> Result<()> {
    let airport = draft.airport()?;
    let rank = |item: &Item| match item {
        Item::Route(_) | Item::Cap(_) => Some(0),
        // An aircraft comes with profiles, and a path with both.
        Item::Aircraft(_) => Some(1),
        Item::Profile(_) => Some(2),
        _ => None,
    };
    let is_new =
        |item: &Item| rank(item).is_some() && before.item(airport.id, &item.key()).is_none();
    let mut added: Vec<Item> = draft.study().items(airport).filter(is_new).collect();
    let first_rank = added.iter().filter_map(rank).min();
    added.retain(|item| rank(item) == first_rank);
    ensure!(
        added.len() == 1,
        "a name is for one route, profile, cap or aircraft, but this import adds {}",
        added.len()
    );
    let mut item = added.remove(0);
    match &mut item {
        Item::Route(route) => route.name = name.to_owned(),
        Item::Cap(cap) => cap.name = name.to_owned(),
        Item::Aircraft(source) => source.name = name.to_owned(),
        Item::Profile(profile) => profile.name = name.to_owned(),
        _ => {}
    }
    draft.update(item)
}

/// A base map, which stays in its own file.
pub fn linked_file(
    path: &Path,
    map: &Destination,
    choices: &Choices,
) -> Result<(LinkedFile, Taken)> {
    ensure!(
        choices.layer.is_none(),
        "a base map shows all its layers: leave out --layer"
    );
    let whole_path =
        || file::resolved(path).map_err(|error| file::io_problem("read", path, &error));
    if crate::formats::mbtiles::is_named_so(path) {
        crate::formats::mbtiles::MbTiles::open(path)?;
        ensure!(
            map.placement.is_some(),
            "tiles need a map with a place on earth: give the ARP its coordinates first"
        );
        return Ok((
            LinkedFile {
                path: whole_path()?,
                kind: LinkKind::Tiles,
                crs: None,
            },
            Taken::default(),
        ));
    }
    let mut read = Input::For(Role::BaseMap).survey(&[path.to_owned()], choices)?;
    let crs = map
        .way(&read.found, choices.system, &mut read.taken)
        .map_err(|problem| problem.in_file(path.display()))?
        .crs;
    let kind = if features::has_feature_extension(path) {
        LinkKind::Features
    } else {
        LinkKind::Image
    };
    Ok((
        LinkedFile {
            path: whole_path()?,
            kind,
            crs,
        },
        read.taken,
    ))
}

fn link(draft: &mut Draft, path: &Path, choices: &Choices) -> Result<Taken> {
    let (added, taken) = linked_file(path, &Destination::of(draft)?, choices)?;
    let mut linked = draft.airport()?.linked.clone();
    // One that has moved gives way to its namesake.
    linked.retain(|known| {
        known.path != added.path
            && (known.path.exists() || known.path.file_name() != added.path.file_name())
    });
    linked.push(added);
    draft.apply(Edit::SetLinkedFiles(draft.setup.airport, linked))?;
    Ok(taken)
}

#[cfg(test)]
mod tests;
