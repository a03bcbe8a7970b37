//! The five workspaces, the views that their drawer can show, and which of them are in front.

use crate::map::solid::Camera;
use crate::study::{Aircraft, Key};
use crate::workspace::{Mode, Selection, Workspace};

/// One of the five arrangements of the window. Users know them as workspaces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Page {
    #[default]
    Explore,
    Traffic,
    Compare,
    People,
    Aircraft,
}

impl Page {
    /// Whether it has the tree on its left and the inspector on its right.
    pub fn has_inspector(self) -> bool {
        matches!(self, Self::Explore | Self::Traffic | Self::Aircraft)
    }

    /// Whether things can be drawn on its map.
    pub fn has_tools(self) -> bool {
        matches!(self, Self::Explore | Self::Traffic)
    }

    /// What its drawer shows at first.
    fn first_pane(self) -> Option<Pane> {
        match self {
            Self::Explore => None,
            Self::Traffic => Some(Pane::ByRoute),
            Self::Compare => Some(Pane::Summary),
            Self::People => Some(Pane::Towns),
            Self::Aircraft => Some(Pane::Sound),
        }
    }
}

/// One view of the drawer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pane {
    Segments,
    Height,
    Speed,
    State,
    Power,
    Steps,
    ProfileTable,
    History,
    Spectrum,
    Terms,
    Section,
    Shares,
    Maxima,
    Areas,
    Places,
    BetterRoute,
    ShareOut,
    Sweep,
    ByRoute,
    ByHour,
    Flights,
    Passed,
    Measured,
    Summary,
    Folders,
    ComparedPlaces,
    Variants,
    Towns,
    Index,
    Limits,
    Levels,
    Sound,
    Procedures,
    AnpTypes,
    Designators,
    Problems,
    Jobs,
}

impl Pane {
    /// Whether it gets a tab. The views of one method get none where nothing flies by it.
    pub fn has_use(self, workspace: &Workspace) -> bool {
        let study = workspace.study();
        let is_by_doc29 = |aircraft: &Aircraft| aircraft.by_doc29(study.switches.method).is_some();
        let profile = match &workspace.selection {
            Selection::Thing(Key::Profile(id)) => study.profile(*id).ok(),
            _ => workspace
                .flight_at_hand()
                .and_then(|flight| study.profile(flight.centre_profile()).ok()),
        };
        let flies_by_doc29 = workspace
            .flight_at_hand()
            .and_then(|flight| study.source(flight.source).ok())
            .is_some_and(|own| is_by_doc29(own));
        match self {
            Self::State => !flies_by_doc29,
            Self::Power => {
                flies_by_doc29 || profile.is_some_and(|own| own.points[0].power.is_some())
            }
            Self::Steps => profile.is_some_and(|own| own.steps().is_some()),
            Self::Flights | Self::Passed | Self::Measured => workspace.recorded().is_some(),
            Self::Index | Self::Limits => workspace.rule_set() == crate::study::RuleSet::Swiss,
            Self::Terms => study.fleet.iter().any(is_by_doc29),
            Self::Spectrum => !study.fleet.iter().all(is_by_doc29),
            _ => true,
        }
    }
}

/// Views that are tabs of each other.
pub struct Group {
    pub title: &'static str,
    /// None if it can be seen in any workspace.
    pub page: Option<Page>,
    /// Each with the text of its tab.
    pub tabs: &'static [(Pane, &'static str)],
}

const ROUTE: Group = Group {
    title: "Route",
    page: None,
    tabs: &[
        (Pane::Segments, "Segments"),
        (Pane::Height, "Height"),
        (Pane::Speed, "Speed"),
        (Pane::State, "State"),
        (Pane::Power, "Power"),
        (Pane::Steps, "Steps"),
        (Pane::ProfileTable, "Table"),
    ],
};
const PROFILE: Group = Group {
    title: "Profile",
    page: None,
    tabs: ROUTE.tabs.split_at(1).1,
};
const PLACE: Group = Group {
    title: "Heard",
    page: Some(Page::Explore),
    tabs: &[
        (Pane::History, "Over time"),
        (Pane::Spectrum, "Spectrum"),
        (Pane::Terms, "By segment"),
        (Pane::Section, "Terrain"),
        (Pane::Shares, "Shares"),
        (Pane::Maxima, "Maxima"),
    ],
};
const RESULT: Group = Group {
    title: "Result",
    page: Some(Page::Explore),
    tabs: &[(Pane::Areas, "Areas"), (Pane::Places, "Places")],
};
const QUIETER: Group = Group {
    title: "Quieter",
    page: Some(Page::Explore),
    tabs: &[
        (Pane::BetterRoute, "Better route"),
        (Pane::ShareOut, "Share traffic"),
        (Pane::Sweep, "Sweep a cap"),
    ],
};
const TRAFFIC: Group = Group {
    title: "Traffic",
    page: Some(Page::Traffic),
    tabs: &[
        (Pane::ByRoute, "By route"),
        (Pane::ByHour, "By hour"),
        (Pane::Flights, "Flights"),
        (Pane::Passed, "At a place"),
        (Pane::Measured, "Measured"),
    ],
};
const COMPARISON: Group = Group {
    title: "A − B",
    page: Some(Page::Compare),
    tabs: &[
        (Pane::Summary, "Summary"),
        (Pane::ComparedPlaces, "At places"),
        (Pane::Folders, "Folders"),
        (Pane::Variants, "Variants"),
    ],
};
const PEOPLE: Group = Group {
    title: "Residents",
    page: Some(Page::People),
    tabs: &[
        (Pane::Towns, "By municipality"),
        (Pane::Levels, "By level"),
        (Pane::Limits, "Over the limits"),
        (Pane::Index, "Noise index"),
    ],
};
const AIRCRAFT: Group = Group {
    title: "Aircraft type",
    page: Some(Page::Aircraft),
    tabs: &[
        (Pane::Sound, "Sound"),
        (Pane::Procedures, "Procedures"),
        (Pane::AnpTypes, "ANP types"),
        (Pane::Designators, "Designators"),
    ],
};
const MESSAGES: Group = Group {
    title: "Messages",
    page: None,
    tabs: &[(Pane::Problems, "Problems"), (Pane::Jobs, "Jobs")],
};

impl Group {
    /// Each view is in the first of these that has it, unless a route is selected.
    pub const ALL: [&Self; 10] = [
        &PROFILE,
        &ROUTE,
        &PLACE,
        &RESULT,
        &QUIETER,
        &TRAFFIC,
        &COMPARISON,
        &PEOPLE,
        &AIRCRAFT,
        &MESSAGES,
    ];

    /// Whether this is one of its tabs.
    pub fn has(&self, pane: Pane) -> bool {
        self.tabs.iter().any(|(own, _)| *own == pane)
    }

    /// The one that belongs to what is selected.
    fn following(selection: &Selection) -> Option<&'static Self> {
        match selection {
            Selection::Thing(Key::Route(_)) => Some(&ROUTE),
            Selection::Thing(Key::Combination(_) | Key::Profile(_) | Key::Cap(_)) => Some(&PROFILE),
            Selection::Thing(Key::Point(_)) => Some(&PLACE),
            _ => None,
        }
    }

    /// The one in which a view is shown.
    pub fn of(pane: Pane, selection: &Selection) -> &'static Self {
        let mut groups = Self::following(selection).into_iter().chain(Self::ALL);
        groups
            .find(|group| group.has(pane))
            .expect("every view is in a group")
    }
}

/// What is in front.
pub struct Layout {
    pub page: Page,
    pub drawer: Option<Pane>,
    /// Whether the drawer takes the map's place too.
    pub is_enlarged: bool,
    /// Whether recorded flights take the inspector's place, under Traffic.
    pub shows_recorded: bool,
    pub shows_layers: bool,
    pub shows_key: bool,
    /// Where the 3-D view looks from. None: the flat map shows.
    pub camera: Option<Camera>,
    /// How Compare showed its maps last.
    pub comparison: Mode,
    /// The selection that the drawer has followed. None when it has yet to look.
    followed: Option<Selection>,
}

impl Default for Layout {
    fn default() -> Self {
        Self {
            page: Page::Explore,
            drawer: None,
            is_enlarged: false,
            shows_recorded: false,
            shows_layers: false,
            shows_key: false,
            camera: None,
            comparison: Mode::AllThree,
            followed: None,
        }
    }
}

impl Layout {
    /// Goes to a workspace as it is at first.
    pub fn open(&mut self, page: Page) {
        self.page = page;
        self.close_drawer();
        self.followed = None;
    }

    /// Only the drawer of Explore closes altogether. The others go back to their own view.
    pub fn close_drawer(&mut self) {
        self.drawer = self.page.first_pane();
        self.is_enlarged = false;
    }

    /// Whether one of the searches is in the drawer.
    pub fn is_searching(&self) -> bool {
        self.drawer.is_some_and(|pane| QUIETER.has(pane))
    }

    /// Whether closing would change anything.
    pub fn can_close_drawer(&self) -> bool {
        self.page == Page::Explore || self.drawer.is_some_and(|pane| MESSAGES.has(pane))
    }

    /// Brings a view to the front, where it stays until something else is selected.
    pub fn show(&mut self, pane: Pane, selection: &Selection) {
        self.drawer = Some(pane);
        self.followed = Some(selection.clone());
    }

    /// Lets the drawer follow a new selection.
    pub fn follow(&mut self, selection: &Selection) {
        if self.followed.as_ref() == Some(selection) {
            return;
        }
        self.followed = Some(selection.clone());
        let is_a_profile = matches!(selection, Selection::Thing(Key::Profile(_)));
        let wanted = match self.page {
            Page::Explore => Group::following(selection),
            Page::Aircraft if is_a_profile => Some(&PROFILE),
            Page::Aircraft => Some(&AIRCRAFT),
            _ => return,
        };
        // A list stays while one goes through its rows.
        let is_a_list = self
            .drawer
            .is_some_and(|pane| MESSAGES.has(pane) || RESULT.has(pane) || QUIETER.has(pane));
        let is_a_route = matches!(selection, Selection::Thing(Key::Route(_)));
        match wanted {
            _ if is_a_list => {}
            Some(group) if !is_a_route && self.drawer.is_some_and(|pane| group.has(pane)) => {}
            Some(group) => self.drawer = Some(group.tabs[0].0),
            None => self.close_drawer(),
        }
    }
}
