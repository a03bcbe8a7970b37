//! Opens, saves and closes: studies, grids and whatever else the user hands over.

use super::recovery::UnsavedWork;
use super::tasks::Effect;
use super::{
    Choice, Command, Document, Event, LeftBehind, Mode, Radar, Same, Selection, Topic, Urgency,
    Workspace, Write,
};
use crate::base::{Problem, ProblemKind, Result, Xy};
use crate::formats::choices::Choices;
use crate::formats::protection::Protection;
use crate::formats::study_file::{self, Saved};
use crate::formats::{file, grid_file, points};
use crate::grid::Grid;
use crate::study::ResultName;
use crate::workflow::anp::AnpLibrary;
use crate::workflow::compare::ResultFolder;
use crate::workflow::import::aircraft::Library;
use crate::workflow::import::{self, Destination, Input, Role};
use crate::workflow::open::{self, Kind, Opened};
use crate::workflow::scene::GridId;
use std::path::{Path, PathBuf};
use std::sync::Arc;

enum Read {
    Study(Opened),
    Grid(Arc<Grid>),
    Folder(ResultFolder),
    /// What the user is asked about before it is read.
    Import(Input),
    Library,
    Anp,
    Airports,
}

fn read(path: &Path) -> Result<Read> {
    Ok(match open::kind(path)? {
        Kind::Study => Read::Study(open::study(Some(path))?),
        Kind::Grid => match grid_file::read(path) {
            Err(problem) if problem.kind == ProblemKind::Undecided => Read::Import(Input::Grid),
            read => Read::Grid(Arc::new(read?)),
        },
        Kind::ResultFolder => Read::Folder(ResultFolder::scan(path)?),
        Kind::Import(role) => Read::Import(Input::For(role)),
        Kind::Radar => Read::Import(Input::Flights),
        Kind::Library => Read::Library,
        Kind::Anp => Read::Anp,
        Kind::Airports => Read::Airports,
    })
}

impl Workspace {
    /// Whether closing would lose anything. A grid that was only opened is still in its own file.
    pub fn has_unsaved_work(&self) -> bool {
        let saved = &self.document.saved_grids;
        let has_new_grid = self
            .grids
            .iter()
            .any(|open| open.path.is_none() && !saved.contains(&open.id));
        self.document.is_changed()
            || has_new_grid
            || saved.iter().any(|id| self.grid(*id).is_none())
    }

    /// What a crash would lose.
    pub(super) fn unsaved_work(&self) -> UnsavedWork {
        let grids = self
            .grids
            .iter()
            .filter(|open| open.path.is_none())
            .map(|open| Same::of(&open.grid))
            .collect();
        UnsavedWork {
            study: Same::of(self.study()),
            grids,
            path: self.document.path.clone(),
        }
    }

    pub(super) fn open(&mut self, paths: Vec<PathBuf>) {
        self.read_then(paths, Self::take_opened);
    }

    pub(super) fn open_as_map_b(&mut self, paths: Vec<PathBuf>) {
        self.read_then(paths, |workspace, all| {
            let is_one_grid = matches!(all[..], [(Ok(Read::Grid(_)), _)]);
            let shown = workspace.maps.a.choice.clone();
            workspace.take_opened(all);
            let opened = workspace.grids.last().map(|open| Choice::Grid(open.id));
            if let Some(opened) =
                opened.filter(|_| is_one_grid && workspace.origin_of(&shown).is_some())
            {
                workspace.maps.a.choice = shown;
                workspace.compare_with(opened);
            }
        });
    }

    fn read_then(
        &mut self,
        paths: Vec<PathBuf>,
        take: impl FnOnce(&mut Self, Vec<(Result<Read>, PathBuf)>) + Send + 'static,
    ) {
        self.task("Opening", Urgency::Prompt, Effect::Reads, move |progress| {
            let mut all = Vec::new();
            for path in paths {
                progress.checkpoint()?;
                all.push((read(&path), path));
            }
            Ok(move |workspace: &mut Self| take(workspace, all))
        });
    }

    fn take_opened(&mut self, mut all: Vec<(Result<Read>, PathBuf)>) {
        let mut problems = Vec::new();
        let mut grids = Vec::new();
        // A selection list needs its routes and profiles beside it.
        let mut routes = Vec::new();
        let mut flights = Vec::new();
        let mut releases = Vec::new();
        all.sort_by_key(|(read, _)| !matches!(read, Ok(Read::Study(_))));
        for (read, path) in all {
            // The folder that a grid was opened from is among the recent files already.
            let is_in_folder = self
                .maps
                .folders
                .iter()
                .any(|folder| path.starts_with(&folder.path));
            if matches!(read, Ok(Read::Study(_) | Read::Grid(_) | Read::Folder(_))) && !is_in_folder
            {
                self.events.push(Event::Used(path.clone()));
            }
            match read {
                Err(problem) => problems.push(problem),
                Ok(Read::Study(opened)) => self.unless_unsaved(vec![Command::Replace(opened)]),
                Ok(Read::Grid(grid)) => {
                    let taken = grid.info.last_noted(crate::grid::note::READ).map(|line| {
                        crate::formats::choices::Taken::note(line).in_file(file::name(&path))
                    });
                    problems.extend(taken);
                    problems.extend(
                        grid.info
                            .warnings
                            .iter()
                            .map(|warning| Problem::warning(warning).in_file(file::name(&path))),
                    );
                    grids.push(self.add_grid(grid, Some(path)));
                }
                Ok(Read::Folder(folder)) => self.take_folder(folder),
                Ok(Read::Import(Input::For(Role::Tracks))) => routes.push(path),
                Ok(Read::Import(Input::Flights)) => flights.push(path),
                Ok(Read::Import(input)) => self.events.push(Event::ConfirmImport {
                    input,
                    paths: vec![path],
                }),
                Ok(Read::Library) => self.open_library(path),
                Ok(Read::Anp) => releases.push(path),
                Ok(Read::Airports) => self.keep_airports(Some(path)),
            }
        }
        self.show_opened(&grids);
        if !releases.is_empty() {
            self.open_anp(self.anp.paths_with(&releases), false);
        }
        for (input, paths) in [
            (Input::For(Role::Tracks), routes),
            (Input::Flights, flights),
        ] {
            if !paths.is_empty() {
                self.events.push(Event::ConfirmImport { input, paths });
            }
        }
        self.tell("", problems);
    }

    pub(super) fn open_grid(&mut self, path: PathBuf, choices: Choices) {
        self.task("Opening", Urgency::Prompt, Effect::Reads, move |_| {
            let grid = Arc::new(grid_file::read_with(&path, &choices)?.content);
            Ok(move |workspace: &mut Self| {
                workspace.take_opened(vec![(Ok(Read::Grid(grid)), path)])
            })
        });
    }

    /// Two grids are compared at once.
    fn show_opened(&mut self, grids: &[GridId]) {
        let Some(first) = grids.first() else { return };
        let shown = self.maps.a.choice.clone();
        self.show_on_map(Choice::Grid(*first));
        self.maps.is_b_chosen = false;
        if let [_, second] = grids {
            self.compare_with(Choice::Grid(*second));
            self.compare(if self.maps.is_comparing() {
                self.maps.mode
            } else {
                Mode::AllThree
            });
        } else if self.maps.mode.map_count() > 1 {
            // Grids that are opened one after the other pair up, and the first is A.
            if matches!(shown, Choice::Grid(_)) && self.origin_of(&shown).is_some() {
                self.maps.b.choice = std::mem::replace(&mut self.maps.a.choice, shown);
            }
        } else if self.maps.mode == Mode::Difference {
            // A difference would not show what was opened.
            self.compare(Mode::Single);
        }
    }

    fn take_folder(&mut self, folder: ResultFolder) {
        let is_scenario = |name: &str| {
            name.parse::<ResultName>()
                .is_ok_and(ResultName::is_scenario)
        };
        let scenario = folder
            .grids
            .iter()
            .find(|(name, _)| is_scenario(name))
            .map(|(_, path)| path.clone());
        let first = scenario.or(folder.paths().into_iter().next());
        // With a folder open already, the maps show a pair.
        let name = folder
            .grids
            .iter()
            .find(|(_, own)| Some(*own) == first.as_ref());
        let earlier = self
            .maps
            .folders
            .iter()
            .rfind(|known| known.path != folder.path);
        let namesake = earlier
            .zip(name)
            .and_then(|(earlier, (name, _))| earlier.grids.get(name).cloned());
        self.open(namesake.into_iter().chain(first).collect());
        self.tell("", folder.warning().into_iter().collect());
        self.maps.folders.retain(|known| known.path != folder.path);
        self.maps.folders.push(Arc::new(folder));
        self.events.push(Event::Attend(Topic::Folders));
    }

    /// The map that imports go to: the airport's, or else the grid that is shown.
    pub fn destination(&self) -> Option<Destination> {
        match self.setup {
            Some(setup) => Destination::airport(self.study(), setup).ok(),
            None => self
                .maps
                .a
                .current()
                .map(|map| Destination::grid(&map.grid)),
        }
    }

    /// How far true north is turned clockwise from the map's y axis.
    pub fn north_deg(&self) -> f64 {
        let at_centre = |map: Destination| {
            Some(map.placement?.north_deg(if self.setup.is_some() {
                Xy::ZERO
            } else {
                map.bounds.centre()
            }))
        };
        self.destination().and_then(at_centre).unwrap_or(0.0)
    }

    pub(super) fn open_points(&mut self, path: PathBuf, choices: Choices) {
        let map = self.destination();
        self.task("Reading", Urgency::Prompt, Effect::Reads, move |_| {
            let read = match map {
                Some(map) => import::points::read(&path, &map, &choices)?,
                None => points::read_file(&path, &choices)?,
            };
            Ok(move |workspace: &mut Self| {
                workspace.tell(
                    &format!("Read {} places", read.content.len()),
                    read.taken.problems(file::name(&path)),
                );
                workspace.loose_points = Arc::new(read.content);
                workspace.events.push(Event::Attend(Topic::Points));
            })
        });
    }

    pub(super) fn load_palette(&mut self, path: PathBuf) {
        self.task("Reading", Urgency::Prompt, Effect::Reads, move |_| {
            let ramp = crate::map::Ramp::read(&path)?;
            Ok(|workspace: &mut Self| workspace.maps.options.ramp = ramp)
        });
    }

    pub(super) fn open_library(&mut self, path: PathBuf) {
        self.task(
            "Reading SANC-DB",
            Urgency::Prompt,
            Effect::Reads,
            move |_| {
                let library = Library::read(&path)?;
                Ok(move |workspace: &mut Self| {
                    workspace.tell(
                        &format!("Read {} types from {}", library.fleet.len(), library.name),
                        library.problems.clone(),
                    );
                    workspace.library = Some(Arc::new(library));
                    workspace.events.push(Event::LibraryRead(path));
                })
            },
        );
    }

    pub(super) fn open_anp(&mut self, paths: Vec<PathBuf>, is_remembered: bool) {
        self.task(
            "Reading the ANP database",
            Urgency::Prompt,
            Effect::Reads,
            move |_| {
                let library = if paths.is_empty() {
                    AnpLibrary::generic()
                } else {
                    AnpLibrary::open(&paths)?
                };
                Ok(move |workspace: &mut Self| {
                    if !is_remembered {
                        let done = format!(
                            "Read {} types from {}",
                            library.database.types.len(),
                            library.name()
                        );
                        workspace.tell(&done, library.warnings());
                        workspace.events.push(Event::AnpRead(paths));
                    }
                    workspace.anp = Arc::new(library);
                })
            },
        );
    }

    pub(super) fn unless_unsaved(&mut self, then: Vec<Command>) {
        if self.has_unsaved_work() {
            self.events.push(Event::AskAboutUnsaved(then));
        } else {
            self.apply_all(then);
        }
    }

    /// Grids that were only opened stay open. All others were the old study's.
    pub(super) fn replace_study(&mut self, mut opened: Opened) {
        let has_errors = opened.problems.iter().any(Problem::is_error);
        self.grids.retain(|open| open.path.is_some());
        let grids = std::mem::take(&mut opened.grids);
        self.document = Document::new(opened);
        for grid in grids {
            let known = self
                .grids
                .iter()
                .find(|open| open.grid.info.name == grid.info.name && open.is_same_as(&grid));
            let id = known
                .map(|open| open.id)
                .unwrap_or_else(|| self.add_grid(grid, None));
            self.document.saved_grids.push(id);
        }
        self.setup = None;
        self.traffic = None;
        // A whole day's traffic is rated by a metric that weighs its evening and night.
        let is_a_day = |scenario: &crate::study::Scenario| {
            scenario.has_hours() && scenario.reference_time_s == 86_400.0
        };
        let first = self
            .study()
            .first_subject()
            .and_then(|subject| self.study().scenario_of(subject).ok());
        let airport = self.study().airports.first();
        let rules = airport.and_then(|airport| crate::impact::Rules::of(airport.locale.rules));
        // So will that of a real airport be, once it has any.
        let is_real = airport.is_some_and(|airport| airport.locale.time_zone.is_some());
        let usual = rules.map_or(crate::engine::Rating::Lden, |rules| rules.ratings[0]);
        self.rating = (is_real || first.is_some_and(is_a_day)).then_some(usual);
        self.last_scenario = None;
        self.selection = Selection::Nothing;
        self.cursor = None;
        self.radar = Radar::default();
        self.search = None;
        self.probes.clear();
        self.answers.clear();
        self.maps.forget_study();
        self.events.extend([Event::NewDocument, Event::Fit]);
        if has_errors {
            self.events.push(Event::Attend(Topic::Problems));
        }
        let study = Arc::clone(self.study());
        if let Some(subject) = study.first_subject() {
            self.show(subject);
        } else if let Some(airport) = study.airports.first() {
            self.go_to_airport(airport.id);
        }
    }

    pub(super) fn save(&mut self, path: Option<PathBuf>, then: Vec<Command>) {
        let Some(path) = path.or(self.document.path.clone()) else {
            return self.events.push(Event::AskWhereToSave(then));
        };
        let study = Arc::clone(self.study());
        let ids: Vec<GridId> = self.grids.iter().map(|open| open.id).collect();
        let saved = Saved::of(
            &study,
            self.grids
                .iter()
                .map(|open| Arc::clone(&open.grid))
                .collect(),
        );
        let document = Same::of(&self.document.identity);
        self.task("Saving", Urgency::Saving, Effect::Writes, move |_| {
            study_file::save(&path, &saved)?;
            Ok(move |workspace: &mut Self| {
                workspace.events.push(Event::Used(path.clone()));
                workspace.tell(&format!("Saved {}", path.display()), Vec::new());
                // Another study may have been opened in the meantime.
                if document != Same::of(&workspace.document.identity) {
                    return;
                }
                workspace.document.saved = Some(study);
                workspace.document.saved_grids = ids;
                workspace.document.inputs = Protection::of([path.clone()]);
                workspace.document.path = Some(path);
                // So may an edit have been made, which what follows would lose.
                if !then.is_empty() {
                    workspace.unless_unsaved(then);
                }
            })
        });
    }

    pub(super) fn export(&mut self, path: PathBuf, write: Write) {
        self.task(
            &format!("Writing {}", file::name(&path)),
            Urgency::Background,
            Effect::Writes,
            move |progress| {
                let notes = write(progress)?;
                Ok(move |workspace: &mut Self| {
                    workspace.tell(&format!("Wrote {}", path.display()), notes)
                })
            },
        );
    }

    pub(super) fn recover(&mut self, left: LeftBehind) {
        self.task("Recovering", Urgency::Prompt, Effect::Reads, |_| {
            let opened = left.open()?;
            Ok(|workspace: &mut Self| {
                workspace.recovery.adopt(left);
                workspace.replace_study(opened);
                workspace.document.saved = None;
            })
        });
    }

    /// The window is closing. Unsaved work that the user was not asked about stays, to be recovered.
    pub fn on_exit(&mut self) {
        if !self.has_unsaved_work() {
            self.recovery.close();
        }
    }
}
