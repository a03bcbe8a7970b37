//! The one list of actions, which feeds the menus, the keys, the context menus, the tooltips and the search.

use super::context::Context;
use super::pane::{Page, Pane};
use super::style::Icon;
use super::tool::{RouteDraft, Tool};
use super::{dialogs, exports, inspector, variants, widgets};
use crate::study::{Item, Key as Thing, Study};
use crate::workflow::fetch::Wish;
use crate::workflow::open::Opened;
use crate::workspace::{Choice, Command, Mode, Selection};
use egui::{Key, KeyboardShortcut, Modifiers, Response, ThemePreference, Ui};

/// One thing that can be asked for.
pub struct Action {
    pub label: &'static str,
    pub keys: Option<KeyboardShortcut>,
    /// For those that have a button of their own.
    pub icon: Option<Icon>,
    pub enabled: fn(&Context) -> bool,
    /// Whether what it switches to is in force.
    pub is_on: fn(&Context) -> bool,
    pub run: fn(&mut Context),
}

const fn action(
    label: &'static str,
    enabled: fn(&Context) -> bool,
    run: fn(&mut Context),
) -> Action {
    Action {
        label,
        keys: None,
        icon: None,
        enabled,
        is_on: |_| false,
        run,
    }
}

const SHIFTED: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);
const ZOOM_STEP: f64 = 1.5;

impl Action {
    const fn on(self, modifiers: Modifiers, key: Key) -> Self {
        Self {
            keys: Some(KeyboardShortcut::new(modifiers, key)),
            ..self
        }
    }

    const fn icon(self, icon: Icon) -> Self {
        Self {
            icon: Some(icon),
            ..self
        }
    }

    const fn lit_when(self, is_on: fn(&Context) -> bool) -> Self {
        Self { is_on, ..self }
    }

    /// Its keys as this system writes them, or nothing.
    pub fn keys_text(&self, ctx: &egui::Context) -> String {
        self.keys
            .map_or_else(String::new, |keys| ctx.format_shortcut(&keys))
    }

    /// Gives a control of this action its name and its tooltip, and runs the action on a click.
    pub fn attach(&self, response: Response, context: &mut Context, label: &str) {
        widgets::name(&response, label);
        let response = match self.keys {
            Some(_) => {
                response.on_hover_text(format!("{label} ({})", self.keys_text(&context.shell.ctx)))
            }
            None => response.on_hover_text(label),
        };
        if response.clicked() {
            (self.run)(context);
        }
    }

    /// As a square button with its icon.
    pub fn button_ui(&self, ui: &mut Ui, context: &mut Context, label: &str, side: f32) {
        let button = widgets::icon_button(
            self.icon.unwrap_or(Icon::Circle),
            side,
            (self.is_on)(context),
        );
        self.attach(
            ui.add_enabled((self.enabled)(context), button),
            context,
            label,
        );
    }

    /// As an entry of a menu.
    pub fn entry_ui(&self, ui: &mut Ui, context: &mut Context, label: &str) {
        let button = egui::Button::selectable((self.is_on)(context), label)
            .shortcut_text(self.keys_text(ui.ctx()));
        let response = ui.add_enabled((self.enabled)(context), button);
        widgets::name(&response, label);
        if response.clicked() {
            (self.run)(context);
        }
    }
}

/// Goes from the flat map to the same land in three dimensions, or back.
fn toggle_solid(context: &mut Context) {
    let layout = &mut context.shell.layout;
    if layout.camera.take().is_none() {
        layout.camera = context.shell.visible.map(|seen| {
            crate::map::solid::Camera::over(seen.grown(-0.1 * seen.size().y.min(seen.size().x)))
        });
        layout.is_enlarged = false;
        context.shell.wants_fit = false;
        context.shell.tool = Tool::Select;
    }
}

/// Each as an entry of a menu.
pub fn entries_ui(ui: &mut Ui, context: &mut Context, actions: &[Action]) {
    for action in actions {
        action.entry_ui(ui, context, action.label);
    }
}

/// The menu of all that can be done with the selection.
pub fn selection_menu_ui(ui: &mut Ui, context: &mut Context) {
    for action in ON_SELECTION.iter().chain(&EDIT) {
        if (action.enabled)(context) {
            action.entry_ui(ui, context, action.label);
        }
    }
    FIT.entry_ui(ui, context, FIT.label);
}

fn always(_: &Context) -> bool {
    true
}

/// Whether a study is open.
pub fn with_airport(context: &Context) -> bool {
    context.airport().is_some()
}

/// A preview or a map that is out of date is never exported.
fn with_map(context: &Context) -> bool {
    context.maps.is_current()
}

fn with_thing(context: &Context) -> bool {
    context.selected().is_some()
}

fn with_grid(context: &Context) -> bool {
    matches!(context.selection, Selection::Grid(_))
}

fn replace_study(context: &mut Context, study: Study) {
    let opened = Opened {
        study: study.into(),
        ..Opened::default()
    };
    context.send(Command::UnlessUnsaved(vec![Command::Replace(opened)]));
}

fn can_save(context: &Context) -> bool {
    with_airport(context) || !context.grids.is_empty()
}

pub const OPEN: [Action; 5] = [
    action("New airport…", always, dialogs::new_airport::open).on(Modifiers::COMMAND, Key::N),
    action("Open files…", always, |context| {
        dialogs::path::pick(context, dialogs::path::Wanted::Files)
    })
    .on(Modifiers::COMMAND, Key::O),
    action("Open folder…", always, |context| {
        dialogs::path::pick(context, dialogs::path::Wanted::Folder)
    })
    .on(SHIFTED, Key::O),
    action("Open typed path…", always, |context| {
        dialogs::path::ask(context, dialogs::path::Wanted::Files)
    })
    .on(Modifiers::COMMAND, Key::L),
    action("New empty study", always, |context| {
        replace_study(context, Study::blank())
    }),
];

pub const ONLINE: [Action; 4] = [
    action("Base map…", with_airport, dialogs::base_map::open),
    action("Fetch the terrain…", with_airport, |context| {
        dialogs::network::fetch(context, Wish::Terrain)
    }),
    action("Fetch the population…", with_airport, |context| {
        dialogs::network::fetch(context, Wish::Population)
    }),
    action("Network settings…", always, dialogs::network::settings),
];

pub const EXAMPLES: [Action; 2] = [
    action("Open the valley example", always, |context| {
        context.send(Command::Open(vec!["valley".into()]))
    }),
    action("Open the SANC-TE demo", always, |context| {
        context.send(Command::Open(vec!["demo".into()]))
    }),
];

pub const SAVE: [Action; 3] = [
    action("Save", can_save, |context| {
        context.send(Command::Save {
            path: None,
            then: Vec::new(),
        })
    })
    .on(Modifiers::COMMAND, Key::S),
    action("Save as…", can_save, |context| {
        exports::save_as(context, Vec::new())
    })
    .on(SHIFTED, Key::S),
    action("Close the study", with_airport, |context| {
        replace_study(context, Study::default())
    }),
];

pub const EXPORT: [Action; 9] = [
    action("Map as PNG, SVG or PDF…", with_map, exports::map).on(Modifiers::COMMAND, Key::E),
    action(
        "Grid as NMGF, ESRI, GeoTIFF or CSV…",
        with_map,
        exports::grid,
    )
    .on(SHIFTED, Key::E),
    action("Contours…", with_map, exports::contours),
    action("All results as NMGF…", with_airport, exports::all_results),
    action(
        "Template of a traffic table…",
        with_airport,
        exports::traffic_template,
    ),
    action("Study as a SANC-TE folder…", with_airport, exports::dataset),
    action(
        "Altitude caps…",
        |context| {
            context
                .airport()
                .is_some_and(|airport| !airport.caps.is_empty())
        },
        exports::caps,
    ),
    action(
        "Limit-value curves…",
        |context| context.people_inputs().is_some(),
        exports::limit_curves,
    ),
    action(
        "Report on people affected…",
        |context| context.people_inputs().is_some(),
        exports::report,
    ),
];

pub const QUIT: [Action; 1] = [
    action("Quit", always, |context| context.send(Command::Quit)).on(Modifiers::COMMAND, Key::Q),
];

pub const UNDO: [Action; 2] = [
    action(
        "Undo",
        |context| context.document.history.can_undo(),
        |context| context.send(Command::Undo),
    )
    .on(Modifiers::COMMAND, Key::Z)
    .icon(Icon::Undo2),
    action(
        "Redo",
        |context| context.document.history.can_redo(),
        |context| context.send(Command::Redo),
    )
    .on(SHIFTED, Key::Z)
    .icon(Icon::Redo2),
];

pub const EDIT: [Action; 2] = [
    action("Duplicate", with_thing, inspector::duplicate).on(Modifiers::COMMAND, Key::D),
    action("Delete", with_thing, inspector::delete).on(Modifiers::NONE, Key::Delete),
];

pub const PIN: Action = action(
    "Keep the present state as baseline",
    with_airport,
    |context| variants::keep(context, "Baseline", true),
)
.on(Modifiers::COMMAND, Key::B);

/// What only some kinds of selection allow.
const ON_SELECTION: [Action; 6] = [
    action(
        "Map this flight alone",
        |context| matches!(context.selection, Selection::Thing(Thing::Combination(_))),
        |context| {
            if let (Some(setup), Some(flight)) = (context.setup, context.workspace.flight_at_hand())
            {
                context.send(Command::Show(setup.flight(flight.id)));
            }
        },
    ),
    action(
        "Show this cap's effect",
        |context| matches!(context.selection, Selection::Thing(Thing::Cap(_))),
        |context| {
            if let Some(Item::Cap(cap)) = context.selected() {
                inspector::show_effect(context, &cap);
            }
        },
    ),
    action(
        "Explain this place's level",
        |context| matches!(context.selection, Selection::Thing(Thing::Point(_))),
        |context| context.reveal(Pane::History),
    ),
    action("Show this grid", with_grid, |context| {
        if let Selection::Grid(id) = context.selection {
            context.send(Command::ShowOnMap(Choice::Grid(id)));
        }
    }),
    action("Compare as B", with_grid, |context| {
        if let Selection::Grid(id) = context.selection {
            inspector::compare_as_b(context, id);
        }
    }),
    action("Close this grid", with_grid, |context| {
        if let Selection::Grid(id) = context.selection {
            context.send(Command::CloseGrid(id));
        }
    }),
];

pub const TOOLS: [Action; 6] = [
    action("Select", always, |context| context.take_tool(Tool::Select))
        .on(Modifiers::NONE, Key::V)
        .icon(Icon::MousePointer2)
        .lit_when(|context| context.shell.tool == Tool::Select),
    action("Probe a level", with_airport, |context| {
        context.take_tool(Tool::Probe)
    })
    .on(Modifiers::NONE, Key::P)
    .icon(Icon::Crosshair)
    .lit_when(|context| context.shell.tool == Tool::Probe),
    action("Draw a route", with_airport, |context| {
        context.take_tool(Tool::Route(RouteDraft::default()))
    })
    .on(Modifiers::NONE, Key::T)
    .icon(Icon::Spline)
    .lit_when(|context| matches!(context.shell.tool, Tool::Route(_))),
    action("Draw an altitude cap", with_airport, |context| {
        context.take_tool(Tool::Cap(Vec::new()))
    })
    .on(Modifiers::NONE, Key::C)
    .icon(Icon::ArrowUpToLine)
    .lit_when(|context| matches!(context.shell.tool, Tool::Cap(_))),
    action("Add a place", with_airport, |context| {
        context.take_tool(Tool::Point)
    })
    .on(Modifiers::NONE, Key::A)
    .icon(Icon::MapPin)
    .lit_when(|context| context.shell.tool == Tool::Point),
    action("Measure", always, |context| {
        context.take_tool(Tool::Measure(Vec::new()))
    })
    .on(Modifiers::NONE, Key::M)
    .icon(Icon::Ruler)
    .lit_when(|context| matches!(context.shell.tool, Tool::Measure(_))),
];

/// What is added with no tool.
const ADD: [Action; 9] = [
    action(
        "Add a route from waypoints…",
        with_airport,
        dialogs::waypoints::open,
    ),
    action(
        "Add straight routes for all runways",
        with_airport,
        |context| {
            context.compose(crate::workflow::import::waypoints::add_straight_routes);
        },
    ),
    action(
        "Define a rating of your own…",
        with_airport,
        dialogs::ratings::open,
    ),
    action("Add an ANP type…", with_airport, |context| {
        context.reveal(Pane::AnpTypes)
    }),
    action(
        "Add an aircraft type…",
        with_airport,
        dialogs::library::open,
    ),
    action("Add a flight", with_airport, inspector::add_flight),
    action("Add a scenario", with_airport, inspector::add_scenario),
    action("Add a project", with_airport, inspector::add_project),
    action("Add an airport", with_airport, inspector::add_airport),
];

/// The menu of all that can be added.
pub fn add_menu_ui(ui: &mut Ui, context: &mut Context) {
    entries_ui(ui, context, &TOOLS[2..5]);
    entries_ui(ui, context, &ADD);
}

macro_rules! workspace {
    ($page:ident, $key:ident, $icon:ident) => {
        action(stringify!($page), always, |context| {
            context.go_to(Page::$page)
        })
        .on(Modifiers::COMMAND, Key::$key)
        .icon(Icon::$icon)
        .lit_when(|context| context.shell.layout.page == Page::$page)
    };
}

pub const PAGES: [Action; 5] = [
    workspace!(Explore, Num1, Map),
    workspace!(Traffic, Num2, CalendarClock),
    workspace!(Compare, Num3, Columns2),
    workspace!(People, Num4, Users),
    workspace!(Aircraft, Num5, Plane),
];

const FIT: Action = action("Fit the contours", always, |context| {
    context.shell.wants_fit = true
})
.on(Modifiers::NONE, Key::F)
.icon(Icon::Scan);

/// Those with a button at the map's right edge.
pub const MAP: [Action; 6] = [
    action("Layers", always, |context| {
        context.shell.layout.shows_layers ^= true
    })
    .on(Modifiers::NONE, Key::L)
    .icon(Icon::Layers)
    .lit_when(|context| context.shell.layout.shows_layers),
    action(
        "3-D view",
        |context| {
            context.subject().is_some()
                && context.shows_airport()
                && context.shell.layout.page != Page::Compare
        },
        toggle_solid,
    )
    .on(Modifiers::NONE, Key::Num3)
    .icon(Icon::Box)
    .lit_when(|context| context.shell.layout.camera.is_some()),
    action("Key to the map", always, |context| {
        context.shell.layout.shows_key ^= true
    })
    .on(Modifiers::NONE, Key::K)
    .icon(Icon::List)
    .lit_when(|context| context.shell.layout.shows_key),
    FIT,
    action("Zoom the map in", always, |context| {
        context.shell.zoom *= ZOOM_STEP
    })
    .on(Modifiers::NONE, Key::Plus)
    .icon(Icon::Plus),
    action("Zoom the map out", always, |context| {
        context.shell.zoom /= ZOOM_STEP
    })
    .on(Modifiers::NONE, Key::Minus)
    .icon(Icon::Minus),
];

pub const SWAP: Action = action(
    "Swap A and B",
    |context| context.maps.second().is_some(),
    |context| context.send(Command::SwapMaps),
)
.icon(Icon::ArrowLeftRight);

macro_rules! comparison {
    ($mode:ident, $label:literal) => {
        action($label, always, |context| {
            context.send(Command::Compare(Mode::$mode))
        })
        .lit_when(|context| context.maps.mode == Mode::$mode)
    };
}

pub const COMPARISONS: [Action; 4] = [
    comparison!(AllThree, "A, B and their difference"),
    comparison!(SideBySide, "A and B side by side"),
    comparison!(Swipe, "Swipe between A and B"),
    comparison!(Difference, "The difference alone"),
];

pub const TABLES: [Action; 2] = [
    action("Areas within the contours", always, |context| {
        context.reveal(Pane::Areas)
    }),
    action("Levels at all places", always, |context| {
        context.reveal(Pane::Places)
    }),
];

fn set_theme(context: &mut Context, theme: ThemePreference) {
    context.shell.preferences.theme = theme;
    context.shell.ctx.set_theme(theme);
}

macro_rules! theme {
    ($theme:ident, $label:literal) => {
        action($label, always, |context| {
            set_theme(context, ThemePreference::$theme)
        })
        .lit_when(|context| context.shell.preferences.theme == ThemePreference::$theme)
    };
}

pub const THEMES: [Action; 3] = [
    theme!(System, "Colours as the system's"),
    theme!(Light, "Light colours"),
    theme!(Dark, "Dark colours"),
];

pub const COMPUTE: [Action; 10] = [
    action("Find a better route…", with_airport, |context| {
        context.reveal(Pane::BetterRoute)
    }),
    action("Share the traffic out…", with_airport, |context| {
        context.reveal(Pane::ShareOut)
    }),
    action("Sweep a cap…", with_airport, |context| {
        context.reveal(Pane::Sweep)
    }),
    action(
        "Grow the grid where it cuts the contours",
        inspector::can_grow,
        inspector::grow,
    ),
    action(
        "Compare the two methods",
        inspector::has_two_methods,
        inspector::compare_methods,
    ),
    action("Model switches", with_airport, |context| {
        context.inspect(Selection::Model)
    }),
    action("Keep this map as a grid", with_map, |context| {
        context.send(Command::KeepMap)
    }),
    action(
        "Grid arithmetic…",
        |context| !context.grids.is_empty() || with_airport(context),
        dialogs::arithmetic::open,
    ),
    action(
        "Scenario from a result folder…",
        |context| !context.maps.folders.is_empty(),
        dialogs::folder_scenario::open,
    ),
    action(
        "Cancel all work",
        |context| !context.workers.running().is_empty(),
        |context| context.send(Command::CancelAll),
    ),
];

pub const HELP: [Action; 3] = [
    action("Manual", always, dialogs::manual::open).on(Modifiers::SHIFT, Key::F1),
    action("First hints", always, |context| {
        context.go_to(Page::Explore);
        context.shell.shows_hints = true;
    }),
    action("About Isophon, and its keys", always, dialogs::about::open)
        .on(Modifiers::NONE, Key::F1),
];

/// Every action, under the name of its menu.
pub const ALL: [(&str, &[Action]); 20] = [
    ("Workspace", &PAGES),
    ("File", &OPEN),
    ("File", &EXAMPLES),
    ("File", &SAVE),
    ("File", &ONLINE),
    ("Export", &EXPORT),
    ("File", &QUIT),
    ("Edit", &UNDO),
    ("Edit", &EDIT),
    ("Edit", &[PIN]),
    ("Selection", &ON_SELECTION),
    ("Tool", &TOOLS),
    ("Edit", &ADD),
    ("View", &MAP),
    ("View", &TABLES),
    ("View", &THEMES),
    ("Compare", &COMPARISONS),
    ("Compare", &[SWAP]),
    ("Compute", &COMPUTE),
    ("Help", &HELP),
];
