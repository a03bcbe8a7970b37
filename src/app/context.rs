//! What a panel is given: the workspace to read, the window's own state, and a list to put commands on.

use super::pane::{Group, Layout, Page, Pane};
use super::tool::Tool;
use crate::base::{Bounds, Problem, Result, Xy};
use crate::formats::nmgf::Author;
use crate::map::{Arrangement, View};
use crate::study::{Draft, Edit, Key, Study};
use crate::workflow::scene::LayerKind;
use crate::workspace::{Command, Mode, Selection, SolidView, Workspace};
use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;

/// What is remembered from one start to the next.
#[derive(Default, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub recent: Vec<PathBuf>,
    /// The study file that was open when the window closed.
    pub last_study: Option<PathBuf>,
    /// Whether the hints of the first start have been put away.
    pub has_seen_hints: bool,
    pub author: Author,
    pub theme: egui::ThemePreference,
    pub export_folder: Option<PathBuf>,
    /// The SANC-DB file last searched.
    pub library: Option<PathBuf>,
    /// The releases of the ANP database that are open.
    pub anp: Vec<PathBuf>,
}

/// Draws a dialog's content, and says whether the dialog is done.
type Body = Box<dyn FnMut(&mut egui::Ui, &mut Context) -> bool>;

/// A question that the user must answer before going on.
pub struct Dialog {
    pub title: String,
    pub body: Body,
}

/// What just happened.
#[derive(Clone)]
pub struct Notice {
    pub done: String,
    pub problems: Vec<Problem>,
    pub since_s: f64,
}

/// The window's own state. No result depends on it.
pub struct Shell {
    pub ctx: egui::Context,
    pub preferences: Preferences,
    pub tool: Tool,
    /// Where the mouse is on the map.
    pub pointer: Option<Xy>,
    pub view: Option<View>,
    /// Whether the view follows the contours, as it does until the user moves it.
    pub wants_fit: bool,
    /// By how much the next frame zooms in.
    pub zoom: f64,
    /// What the first map's frame showed when last drawn.
    pub visible: Option<Bounds>,
    /// The 3-D view as it was last drawn, while it shows.
    pub solid: Option<Arc<SolidView>>,
    /// The divider's place, as a share of the width.
    pub swipe: f64,
    pub dialogs: VecDeque<Dialog>,
    pub layout: Layout,
    /// Where a toast covers no control.
    pub free_area: egui::Rect,
    pub shows_hints: bool,
    /// Whether a real airport's next steps are listed, while there are any.
    pub shows_checklist: bool,
    /// Whether the dialog that finds an airport was drawn in the last frame or so.
    pub airport_dialog_pass: Option<u64>,
    pub notice: Option<Notice>,
    /// The label of the Inspector's field that takes the next keys.
    pub focus: Option<&'static str>,
    pub may_close: bool,
    pub native_dialogs: bool,
}

impl Shell {
    /// As the window starts.
    pub fn new(ctx: &egui::Context, preferences: Preferences) -> Self {
        ctx.set_theme(preferences.theme);
        Self {
            ctx: ctx.clone(),
            preferences,
            tool: Tool::Select,
            pointer: None,
            view: None,
            wants_fit: false,
            visible: None,
            solid: None,
            swipe: 0.5,
            dialogs: VecDeque::new(),
            zoom: 1.0,
            layout: Layout::default(),
            free_area: egui::Rect::ZERO,
            shows_hints: false,
            shows_checklist: true,
            airport_dialog_pass: None,
            notice: None,
            focus: None,
            may_close: false,
            native_dialogs: true,
        }
    }
}

/// It reads like the workspace, but can only hand it commands.
pub struct Context<'a> {
    pub workspace: &'a Workspace,
    pub shell: &'a mut Shell,
    commands: Vec<Command>,
    /// With the edits that are on the list, so that the next can be checked and built on them.
    study: Arc<Study>,
}

/// Draws one part of the window, and then carries out the commands that it has handed back.
pub fn run<T>(
    workspace: &mut Workspace,
    shell: &mut Shell,
    draw: impl FnOnce(&mut Context) -> T,
) -> T {
    let mut context = Context {
        study: Arc::clone(workspace.study()),
        workspace,
        shell,
        commands: Vec::new(),
    };
    let outcome = draw(&mut context);
    let commands = context.commands;
    if !commands.is_empty() {
        workspace.apply_all(commands);
        // Panels that were drawn before have yet to show the change.
        shell.ctx.request_repaint();
    }
    outcome
}

impl std::ops::Deref for Context<'_> {
    type Target = Workspace;

    fn deref(&self) -> &Workspace {
        self.workspace
    }
}

impl Context<'_> {
    /// Puts a command on the list.
    pub fn send(&mut self, command: Command) {
        self.commands.push(command);
    }

    /// Hands back an edit that the study will take, or says at once why it would not.
    pub fn try_edit(&mut self, edit: Edit) -> Result<()> {
        self.study = Arc::new(self.study.edited(edit.clone())?);
        self.send(Command::Edit(edit));
        Ok(())
    }

    /// Whether the edit will be taken. A refusal is shown.
    pub fn edit(&mut self, edit: Edit) -> bool {
        let Err(problem) = self.try_edit(edit) else {
            return true;
        };
        self.report(problem);
        false
    }

    /// For several edits that build on each other. None with no study open.
    pub fn draft(&self) -> Option<Draft> {
        Some(Draft::new(&self.study, self.setup?))
    }

    /// Builds several edits into one step and selects what they made, or says at once why the study would not take them.
    pub fn try_compose<T>(&mut self, build: impl FnOnce(&mut Draft) -> Result<T>) -> Result<()> {
        let mut draft = self
            .draft()
            .ok_or_else(|| Problem::error("no study is open"))?;
        build(&mut draft)?;
        self.study = Arc::new(self.study.edited(draft.edit())?);
        self.send(Command::TakeDraft(draft));
        Ok(())
    }

    /// Whether such a step will be taken. A refusal is shown.
    pub fn compose<T>(&mut self, build: impl FnOnce(&mut Draft) -> Result<T>) -> bool {
        let Err(problem) = self.try_compose(build) else {
            return true;
        };
        self.report(problem);
        false
    }

    /// Selects a thing of the airport at hand.
    pub fn select(&mut self, key: impl Into<Key>) {
        self.send(Command::Select(Selection::Thing(key.into())));
    }

    /// Shows or hides a layer.
    pub fn show_layer(&mut self, kind: &LayerKind, visible: bool) {
        let mut layers = self.layers.clone();
        layers.set(kind, visible);
        self.send(Command::SetLayers(layers));
    }

    /// Says what was done.
    pub fn tell(&mut self, done: String) {
        self.send(Command::Tell {
            done,
            problems: Vec::new(),
        });
    }

    fn report(&mut self, problem: Problem) {
        self.send(Command::Tell {
            done: String::new(),
            problems: vec![problem],
        });
    }

    /// Goes to a workspace, and gives the map what that is for.
    pub fn go_to(&mut self, page: Page) {
        let from = self.shell.layout.page;
        if from == page {
            return;
        }
        let mode = self.maps.mode;
        if from == Page::Compare && mode != Mode::Single {
            self.shell.layout.comparison = mode;
        }
        if page == Page::Compare && mode.map_count() == 1 {
            self.send(Command::Compare(self.shell.layout.comparison));
        } else if from == Page::Compare || (page == Page::People && mode != Mode::Single) {
            self.send(Command::Compare(Mode::Single));
        }
        let mut layers = self.layers.clone();
        if from == Page::People || page == Page::People {
            let has_people = self
                .airport()
                .is_some_and(|airport| airport.population.is_some());
            layers.set(
                &LayerKind::Hectares,
                page == Page::People
                    && has_people
                    && self.rule_set() == crate::study::RuleSet::Swiss,
            );
            layers.set(&LayerKind::Limits, false);
        }
        if from == Page::Traffic || page == Page::Traffic {
            layers.set(&LayerKind::Flights, page == Page::Traffic);
            self.shell.layout.shows_recorded = self.recorded().is_some();
        }
        if layers != self.layers {
            self.send(Command::SetLayers(layers));
        }
        // People are counted under a scenario, and traffic is that of one.
        if matches!(page, Page::People | Page::Traffic)
            && self
                .subject()
                .is_some_and(|subject| subject.scenario().is_none())
            && let Some(scenario) = self.scenario()
        {
            self.send(Command::Show(scenario));
        }
        if !page.has_tools() {
            self.shell.tool = Tool::Select;
        }
        if page == Page::Compare {
            self.shell.layout.camera = None;
        }
        self.shell.layout.open(page);
        self.shell.ctx.request_repaint();
    }

    /// Brings a view to the front, in its own workspace.
    pub fn reveal(&mut self, pane: Pane) {
        let selection = &self.workspace.selection;
        if let Some(page) = Group::of(pane, selection).page {
            self.go_to(page);
        }
        self.shell.layout.show(pane, selection);
        self.shell.ctx.request_repaint();
    }

    /// Selects something, and goes to where its fields are.
    pub fn inspect(&mut self, selection: Selection) {
        if !self.shell.layout.page.has_tools()
            && !matches!(&selection, Selection::Thing(key) if key.is_shared())
        {
            self.go_to(Page::Explore);
        } else if !self.shell.layout.page.has_inspector() {
            self.go_to(Page::Aircraft);
        }
        self.shell.layout.shows_recorded = false;
        self.send(Command::Select(selection));
    }

    /// Opens a dialog, after those that are open. `body` says whether it is done.
    pub fn open_dialog(
        &mut self,
        title: &str,
        body: impl FnMut(&mut egui::Ui, &mut Context) -> bool + 'static,
    ) {
        self.shell.dialogs.push_back(Dialog {
            title: title.to_owned(),
            body: Box::new(body),
        });
    }

    /// Takes up a tool, and goes to a map that it can be used on.
    pub fn take_tool(&mut self, tool: Tool) {
        let page = self.shell.layout.page;
        if page == Page::Aircraft || (tool.needs_airport() && !page.has_tools()) {
            self.go_to(Page::Explore);
        }
        // Things are drawn on the flat map.
        if !matches!(tool, Tool::Select | Tool::Probe) {
            self.shell.layout.camera = None;
        }
        self.shell.layout.is_enlarged = false;
        self.shell.tool = tool;
    }

    /// How two maps share their frame.
    pub fn arrangement(&self) -> Arrangement {
        if self.maps.mode == Mode::Swipe {
            Arrangement::Swipe(self.shell.swipe)
        } else {
            Arrangement::SideBySide
        }
    }
}
