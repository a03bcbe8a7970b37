//! All that the window works on, with no window in it: the document, the selection, jobs, and derived results.
//!
//! Whoever shows it reads it through `&Workspace`, changes it only by a `Command`, and hears of what has happened
//! through an `Event`.

mod command;
mod document;
mod event;
mod files;
mod grids;
mod live;
mod maps;
mod navigation;
mod online;
mod pool;
pub mod queries;
mod radar;
mod recovery;
mod scene;
mod search;
mod solid;
mod tasks;

pub use command::{Build, Command, Write};
pub use document::Document;
pub use event::{Event, Topic};
pub use grids::OpenGrid;
pub use live::{Answer, Memo, Query, Same};
pub use maps::{Choice, Compared, MapOptions, Maps, Mask, Mode, Origin, Slot};
pub use navigation::{Cursor, Selection};
pub use pool::{Job, Urgency, Workers};
pub use radar::Radar;
pub use recovery::LeftBehind;
pub use search::RouteSearch;
pub use solid::SolidView;

use crate::base::{Problem, Result, Severity};
use crate::engine::{Engine, Rating};
use crate::formats::protection::Protection;
use crate::map::Theme;
use crate::study::{
    Airport, Draft, Edit, Id, ImmissionPoint, LinkedFile, Scenario, Setup, Study, Traffic,
};
use crate::workflow::anp::AnpLibrary;
use crate::workflow::check::Remark;
use crate::workflow::import::aircraft::Library;
use crate::workflow::scene::{LayerKind, LayerStack};
use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::Arc;

/// After a drag has rested this long, the full result is computed.
const REST_S: f64 = 0.15;

/// What the workspace must know of the one who shows it, for each frame.
#[derive(Clone, Copy)]
pub struct Frame {
    pub time_s: f64,
    /// Whether a drag may still be going on.
    pub is_pointer_down: bool,
    pub theme: Theme,
}

/// One open study, the grids beside it, and all that follows from them.
pub struct Workspace {
    pub engine: Arc<Engine>,
    pub workers: Workers,
    pub document: Document,
    /// The airport, terrain and project at hand. None with no study open.
    pub setup: Option<Setup>,
    /// What flies in the result at hand.
    traffic: Option<Traffic>,
    pub rating: Option<Rating>,
    /// The scenario that traffic is edited in, while a combination is shown.
    last_scenario: Option<Id<Scenario>>,
    pub selection: Selection,
    pub grids: Vec<OpenGrid>,
    pub maps: Maps,
    pub layers: LayerStack,
    /// The places whose levels are being explained; the first is the main one.
    pub probes: Vec<ImmissionPoint>,
    pub cursor: Option<Cursor>,
    /// Immission points for grids, while no study is open.
    loose_points: Arc<Vec<ImmissionPoint>>,
    pub people: queries::PeopleOptions,
    pub radar: Radar,
    /// The last search for a better route.
    pub search: Option<RouteSearch>,
    /// The SANC-DB file that was last read.
    pub library: Option<Arc<Library>>,
    /// The ANP database, or the made-up types until one is opened.
    pub anp: Arc<AnpLibrary>,
    pub online: online::Online,
    /// What has been done, with the time of each.
    pub log: Vec<String>,
    frame: Frame,
    /// When the study last changed during a drag.
    dragged_s: f64,
    last_grid: u64,
    answers: live::Answers,
    airport_drawings: RefCell<scene::AirportDrawings>,
    protected_base_maps: Memo<Vec<LinkedFile>, Protection>,
    recovery: recovery::Recovery,
    tasks: tasks::Tasks,
    events: Vec<Event>,
}

impl Workspace {
    /// With nothing open. `home` is where unsaved work is kept against a crash, and `on_done` is called from a
    /// worker whenever a job has ended.
    pub fn new(home: Option<PathBuf>, on_done: impl Fn() + Send + Sync + 'static) -> Self {
        let keeps_results = home.is_some();
        let recovery = recovery::Recovery::new(home);
        let mut events = Vec::from_iter(recovery.left_behind().map(Event::AskToRecover));
        let network = crate::net::Network::of_user();
        let network = network
            .clone()
            .with_saved_settings()
            .unwrap_or_else(|problem| {
                events.push(Event::Notice {
                    done: "The usual addresses hold".to_owned(),
                    problems: vec![problem],
                });
                network
            });
        let engine = if keeps_results {
            Engine::default().with_shelf(network.shelf())
        } else {
            Engine::default()
        };
        Self {
            engine: Arc::new(engine),
            workers: Workers::new(on_done),
            document: Document::of(Study::default()),
            setup: None,
            traffic: None,
            rating: None,
            last_scenario: None,
            selection: Selection::Nothing,
            grids: Vec::new(),
            maps: Maps::default(),
            layers: scene::layers_on_screen(),
            probes: Vec::new(),
            cursor: None,
            loose_points: Arc::default(),
            people: queries::PeopleOptions::default(),
            radar: Radar::default(),
            search: None,
            library: None,
            anp: Arc::new(AnpLibrary::generic()),
            log: Vec::new(),
            frame: Frame {
                time_s: 0.0,
                is_pointer_down: false,
                theme: Theme::LIGHT,
            },
            dragged_s: 0.0,
            last_grid: 0,
            answers: live::Answers::default(),
            airport_drawings: RefCell::default(),
            protected_base_maps: Memo::default(),
            events,
            online: online::Online::new(network),
            recovery,
            tasks: tasks::Tasks::default(),
        }
    }

    /// The study as it is now. Each change gives a new `Arc`.
    pub fn study(&self) -> &Arc<Study> {
        self.document.history.study()
    }

    /// Takes in finished work, and starts what the maps need. Returns in how many seconds it wants to be called
    /// again even if nothing happens.
    pub fn update(&mut self, frame: Frame) -> Option<f64> {
        self.frame = frame;
        self.finish_tasks();
        if let Some(search) = &mut self.search {
            search.take_finished();
        }
        if !frame.is_pointer_down {
            self.document.history.end_gesture();
        }
        self.settle();
        self.follow_maps();
        let unsaved = self.has_unsaved_work().then(|| self.unsaved_work());
        let next_copy_s = match self.recovery.keep_up(frame.time_s, &self.workers, unsaved) {
            Ok(wait_s) => wait_s,
            Err(problem) => {
                self.tell(
                    "Unsaved work cannot be kept against a crash: save it yourself",
                    vec![problem],
                );
                None
            }
        };
        if self.is_dragging() {
            Some(self.dragged_s + REST_S - frame.time_s)
        } else {
            next_copy_s
        }
    }

    /// What has happened since the last call.
    pub fn take_events(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.events)
    }

    /// The state of a derived result. Asking starts the work for it, and stops that for an earlier query of its kind.
    pub fn ask<Q: Query>(&self, query: Q) -> Answer<Q::Output> {
        self.answers
            .ask(query, &self.engine, &self.workers, self.is_dragging())
    }

    /// All that is wrong with the study, or worth a second look.
    pub fn remarks(&self) -> Answer<Vec<Remark>> {
        self.ask(queries::Check {
            study: Same::of(self.study()),
        })
    }

    /// Whether the mouse is moving something right now, so that only a preview is worth computing.
    pub fn is_dragging(&self) -> bool {
        self.document.history.in_gesture() && self.frame.time_s < self.dragged_s + REST_S
    }

    /// Whether no work is under way.
    pub fn is_idle(&self) -> bool {
        self.tasks.is_empty() && self.workers.running().is_empty() && self.events.is_empty()
    }

    /// Brings all that refers to the study and the grids up to date with them.
    fn settle(&mut self) {
        self.forget_what_is_gone();
        // An own rating follows its edits, and its deletion leaves the usual one of a day.
        self.rating = self
            .rating
            .map(|rating| rating.as_in(self.study()).unwrap_or(Rating::Lden));
        let linked = self
            .airport()
            .map_or_else(Vec::new, |airport| airport.linked.clone());
        let base_maps = linked
            .iter()
            .map(|linked| LayerKind::BaseMap(linked.path.clone()));
        let open: Vec<LayerKind> = base_maps
            .chain(self.grids.iter().map(|open| LayerKind::Grid(open.id)))
            .collect();
        self.layers.list(&open);
        self.protected_base_maps.get(linked, |linked| {
            Protection::of(linked.iter().map(|linked| linked.path.clone()))
        });
    }

    fn edit(&mut self, edit: Edit) -> Result<()> {
        self.document.history.apply(edit, false)
    }

    /// An impossible step leaves the last good state.
    fn drag(&mut self, edit_of: impl FnOnce(Id<Airport>) -> Edit) {
        let Some(setup) = self.setup else { return };
        let before = Same::of(self.study());
        if self
            .document
            .history
            .apply(edit_of(setup.airport), true)
            .is_ok()
            && before != Same::of(self.study())
        {
            self.dragged_s = self.frame.time_s;
        }
    }

    fn take_draft(&mut self, draft: Draft, done: &str) -> Result<()> {
        self.edit(draft.edit())?;
        if let Some(key) = draft.select {
            self.select(Selection::Thing(key));
        }
        self.tell(done, draft.notes);
        Ok(())
    }

    fn report(&mut self, problem: Problem) {
        if problem.severity != Severity::Cancelled {
            self.tell("", vec![problem]);
        }
    }

    /// Says what was done, and what there is to know about it.
    fn tell(&mut self, done: &str, problems: Vec<Problem>) {
        if done.is_empty() && problems.is_empty() {
            return;
        }
        let time = jiff::ZonedDateTime::now().strftime("%H:%M:%S").to_string();
        if !done.is_empty() {
            self.log.push(format!("{time}  {done}"));
        }
        self.log
            .extend(problems.iter().map(|problem| format!("{time}  {problem}")));
        self.events.push(Event::Notice {
            done: done.to_owned(),
            problems,
        });
    }
}

#[cfg(test)]
mod tests;
