//! The only way to change a workspace.

use super::queries::PeopleOptions;
use super::{Choice, Cursor, Event, LeftBehind, MapOptions, Mode, Selection, Topic, Workspace};
use crate::base::{Problem, Progress, Result, Xy};
use crate::engine::Rating;
use crate::flight::radar::{FitOptions, Gate};
use crate::formats::choices::Choices;
use crate::grid::Grid;
use crate::map::Style;
use crate::study::log::FlightPlace;
use crate::study::{
    Airport, Draft, Edit, Id, ImmissionPoint, Item, Procedure, Runway, Setup, Study, Subject,
};
use crate::workflow::import::{Import, Input};
use crate::workflow::log::LogImport;
use crate::workflow::open::Opened;
use crate::workflow::scene::{GridId, LayerStack};
use std::path::PathBuf;
use std::sync::Arc;

/// Long work on a draft. It is run again if the study has changed in the meantime.
pub type Build = Arc<dyn Fn(&mut Draft, &Progress) -> Result<()> + Send + Sync>;
/// Writes files, and returns what there is to know about them.
pub type Write = Box<dyn FnOnce(&Progress) -> Result<Vec<Problem>> + Send>;
type MakeGrid = Box<dyn FnOnce(&Progress) -> Result<Grid> + Send>;

/// One thing that the user has asked for.
pub enum Command {
    Edit(Edit),
    /// One step of a drag. All steps of one drag undo together.
    Drag(Item),
    /// The same for the runways of the airport at hand.
    DragRunways {
        runways: Vec<Runway>,
        /// Those that go along.
        routes: Vec<crate::study::Route>,
    },
    /// Several edits as one step. The draft must be of the study as it is now.
    TakeDraft(Draft),
    /// The same for work that is too long to wait for. The commands in `then` follow if it succeeds.
    Build {
        done: String,
        build: Build,
        then: Vec<Command>,
    },
    Import(Import),
    Undo,
    Redo,

    Select(Selection),
    Show(Subject),
    GoTo(Setup),
    GoToAirport(Id<Airport>),
    Rate(Option<Rating>),
    /// Explains the level at a place, beside the others or in their place.
    Probe {
        point: ImmissionPoint,
        adding: bool,
    },
    /// The same, but only for the inspector: no history comes into view.
    ListenAt(ImmissionPoint),
    SetCursor(Cursor),

    ShowOnMap(Choice),
    CompareWith(Choice),
    Compare(Mode),
    SwapMaps,
    SetMapOptions(MapOptions),
    SetLayers(LayerStack),
    SetPeopleOptions(PeopleOptions),
    SetGates(Vec<Gate>),
    /// Which flights through the gates count. None: whichever are most.
    SetGatedProcedure(Option<Procedure>),
    SetFitOptions(FitOptions),
    /// One of the recorded flights of the scenario at hand, or none.
    PickFlight(Option<FlightPlace>),
    /// The one whose track comes nearest to a spot.
    FindFlight {
        at: Xy,
        reach_m: f64,
    },
    /// Starts a search for a better route, in place of the last one.
    SearchRoute(crate::workflow::search::route::Task),
    /// It ends with what it has found.
    StopSearch,
    /// Drops what it has found.
    ForgetSearch,
    /// Maps a candidate's study in place of the present one, or none.
    PreviewCandidate(Option<Arc<Study>>),
    /// Gives the searched route a candidate's course.
    AcceptCandidate(crate::study::Route),
    /// Asks whoever shows the workspace to bring this into view.
    Attend(Topic),
    StyleGrid {
        id: GridId,
        style: Style,
        levels: Option<Vec<f64>>,
    },
    CloseGrid(GridId),
    /// Freezes the map as a grid, to compare with what comes after.
    KeepMap,
    MakeGrid(MakeGrid),

    /// Each by its content.
    Open(Vec<PathBuf>),
    /// The same, but a grid among them becomes map B and leaves map A as it is.
    OpenAsMapB(Vec<PathBuf>),
    /// The user is asked how they are to be read.
    OpenAs(Input, Vec<PathBuf>),
    OpenGrid(PathBuf, Choices),
    /// Places to lie on the grids, where no study is open.
    OpenPoints(PathBuf, Choices),
    OpenLibrary(PathBuf),
    /// Releases of the ANP database, in place of those that are open. With no path, the made-up types.
    OpenAnp {
        paths: Vec<PathBuf>,
        /// Whether it was open at the last start, and so needs no word.
        is_remembered: bool,
    },
    ImportFlights(LogImport),
    /// Goes on at once, or after the user has saved or given up their changes.
    UnlessUnsaved(Vec<Command>),
    /// Drops the open study, saved or not.
    Replace(Opened),
    /// With no path, to the study's own file.
    Save {
        path: Option<PathBuf>,
        then: Vec<Command>,
    },
    Export {
        path: PathBuf,
        write: Write,
    },
    Recover(LeftBehind),

    /// Takes other addresses and limits, and saves them.
    SetNetwork(crate::net::Network),
    /// From now on, tiles in view are asked of this host.
    AllowHost(String),
    Fetch(crate::workflow::fetch::Wish),
    DownloadAirports,
    EmptyCache,
    LoadPalette(PathBuf),

    CancelAll,
    /// Computes again what was cancelled.
    Resume,
    Tell {
        done: String,
        problems: Vec<Problem>,
    },
    /// Asks first about all that would be lost.
    Quit,
    /// Quits once no file is being written any more, and may stop the writing.
    QuitAfterWriting {
        stop: bool,
    },
    /// Quits, whatever is unsaved.
    Close,
}

impl Workspace {
    /// Carries out a command. A refusal becomes a notice.
    pub fn apply(&mut self, command: Command) {
        if let Err(problem) = self.try_apply(command) {
            self.report(problem);
        }
        self.settle();
    }

    /// Carries out commands in their order.
    pub fn apply_all(&mut self, commands: Vec<Command>) {
        for command in commands {
            self.apply(command);
        }
    }

    fn try_apply(&mut self, command: Command) -> Result<()> {
        match command {
            Command::Edit(edit) => self.edit(edit)?,
            Command::Drag(item) => self.drag(|airport| Edit::update(airport, item)),
            Command::DragRunways { runways, routes } => self.drag(|airport| {
                let routes = routes.into_iter().map(|route| Edit::update(airport, route));
                Edit::Several(routes.chain([Edit::SetRunways(airport, runways)]).collect())
            }),
            Command::TakeDraft(draft) => self.take_draft(draft, "")?,
            Command::Build { done, build, then } => self.build(done, build, then),
            Command::Import(import) => self.import(import),
            Command::Undo => self.document.history.undo(),
            Command::Redo => self.document.history.redo(),

            Command::Select(selection) => self.select(selection),
            Command::Show(subject) => self.show(subject),
            Command::GoTo(setup) => self.go_to(setup),
            Command::GoToAirport(airport) => self.go_to_airport(airport),
            Command::Rate(rating) => self.rate(rating),
            Command::Probe { point, adding } => {
                self.probes.retain(|known| adding && known.at != point.at);
                self.probes.push(point);
                self.events.push(Event::Attend(Topic::Probe));
            }
            Command::ListenAt(point) => self.probes = vec![point],
            Command::SetCursor(cursor) => self.cursor = Some(cursor),

            Command::ShowOnMap(choice) => self.show_on_map(choice),
            Command::CompareWith(choice) => self.compare_with(choice),
            Command::SwapMaps => self.swap_maps(),
            Command::Compare(mode) => self.compare(mode),
            Command::SetMapOptions(options) => self.maps.options = options,
            Command::SetLayers(layers) => self.layers = layers,
            Command::SetPeopleOptions(options) => self.people = options,
            Command::SetGates(gates) => self.radar.gates = gates,
            Command::SetGatedProcedure(procedure) => self.radar.procedure = procedure,
            Command::SetFitOptions(options) => self.radar.options = options,
            Command::PickFlight(place) => self.pick_flight(place),
            Command::FindFlight { at, reach_m } => self.find_flight(at, reach_m),
            Command::SearchRoute(task) => self.search_route(task),
            Command::StopSearch => self.stop_search(),
            Command::ForgetSearch => self.search = None,
            Command::PreviewCandidate(study) => self.preview_candidate(study),
            Command::AcceptCandidate(route) => self.accept_candidate(route)?,
            Command::Attend(topic) => self.events.push(Event::Attend(topic)),
            Command::StyleGrid { id, style, levels } => self.style_grid(id, style, levels),
            Command::CloseGrid(id) => self.grids.retain(|open| open.id != id),
            Command::KeepMap => self.keep_map(),
            Command::MakeGrid(make) => self.make_grid(make),

            Command::Open(paths) => self.open(paths),
            Command::OpenAsMapB(paths) => self.open_as_map_b(paths),
            Command::OpenAs(input, paths) => {
                self.events.push(Event::ConfirmImport { input, paths })
            }
            Command::OpenGrid(path, choices) => self.open_grid(path, choices),
            Command::OpenPoints(path, choices) => self.open_points(path, choices),
            Command::OpenLibrary(path) => self.open_library(path),
            Command::OpenAnp {
                paths,
                is_remembered,
            } => self.open_anp(paths, is_remembered),
            Command::ImportFlights(import) => self.import_flights(import),
            Command::UnlessUnsaved(then) => self.unless_unsaved(then),
            Command::Replace(opened) => self.replace_study(opened),
            Command::Save { path, then } => self.save(path, then),
            Command::Export { path, write } => self.export(path, write),
            Command::Recover(left) => self.recover(left),

            Command::SetNetwork(network) => self.set_network(network)?,
            Command::AllowHost(host) => self.online.allow(host),
            Command::Fetch(wish) => self.fetch(wish),
            Command::DownloadAirports => self.keep_airports(None),
            Command::EmptyCache => self.empty_cache(),
            Command::LoadPalette(path) => self.load_palette(path),

            Command::CancelAll => self.workers.cancel_all(),
            Command::Resume => {
                self.maps.resume();
                self.answers.resume();
            }
            Command::Tell { done, problems } => self.tell(&done, problems),
            Command::Quit => self.quit(),
            Command::QuitAfterWriting { stop } => self.quit_after_writing(stop),
            Command::Close => {
                self.recovery.close();
                self.events.push(Event::Close);
            }
        }
        Ok(())
    }
}
