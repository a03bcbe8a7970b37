//! The tree of all that is open, which reads like an airport. Under Aircraft it lists the fleet and its profiles.

use crate::app::context::Context;
use crate::app::pane::Page;
use crate::app::style::{self, Icon};
use crate::app::{actions, widgets};
use crate::base::{grouped, trimmed};
use crate::map::tokens::{size, space, text};
use crate::study::{Airport, Key, Procedure, Route, Title};
use crate::workspace::{Choice, Command, Selection, Workspace};
use egui::Ui;
use std::collections::HashMap;

/// Of more places, only this many are listed. The search finds the rest.
const MOST_PLACES: usize = 1000;
/// A section with more rows is folded at first, unless it is one that the tree is there for.
const MOST_UNFOLDED: usize = 12;

/// The tree, with what the user has folded and unfolded.
#[derive(Default)]
pub struct Tree {
    is_open: HashMap<&'static str, bool>,
    /// The selection when it was last drawn.
    revealed: Selection,
}

/// A row that selects something.
struct Entry {
    selection: Selection,
    title: Title,
    /// None for a flight under its route.
    icon: Option<Icon>,
    trailing: String,
    is_shown: bool,
}

struct Section {
    title: &'static str,
    entries: Vec<Entry>,
    starts_open: bool,
}

enum Line<'a> {
    Heading(&'a Section, bool),
    Entry(&'a Entry),
}

/// The icon of a route or a profile.
pub fn procedure_icon(procedure: Procedure) -> Icon {
    match procedure {
        Procedure::Departure => Icon::PlaneTakeoff,
        Procedure::Approach => Icon::PlaneLanding,
        Procedure::Circuit => Icon::Repeat,
    }
}

impl Entry {
    fn new(selection: Selection, icon: Icon, title: Title) -> Self {
        Self {
            selection,
            title,
            icon: Some(icon),
            trailing: String::new(),
            is_shown: false,
        }
    }

    fn of(key: impl Into<Key>, icon: Icon, title: Title, trailing: String) -> Self {
        Self {
            trailing,
            ..Self::new(Selection::Thing(key.into()), icon, title)
        }
    }
}

impl Section {
    fn new(title: &'static str, entries: Vec<Entry>) -> Self {
        Self {
            title,
            starts_open: entries.len() <= MOST_UNFOLDED,
            entries,
        }
    }

    fn open(title: &'static str, entries: Vec<Entry>) -> Self {
        Self {
            title,
            entries,
            starts_open: true,
        }
    }
}

fn count_text(flights: f64) -> String {
    match flights {
        0.0 => String::new(),
        ..0.1 => trimmed(flights, 2),
        ..10.0 => trimmed(flights, 1),
        _ => grouped(flights, 0),
    }
}

fn grids(workspace: &Workspace) -> Section {
    let maps = &workspace.maps;
    let entries = workspace.grids.iter().map(|open| {
        let choice = Choice::Grid(open.id);
        let is_b = maps.is_comparing() && maps.b.choice == choice;
        Entry {
            is_shown: maps.a.choice == choice,
            trailing: if is_b { "B" } else { "" }.to_owned(),
            ..Entry::new(
                Selection::Grid(open.id),
                Icon::Grid3x3,
                Title::plain(&open.grid.info.name),
            )
        }
    });
    Section::open("Grids", entries.collect())
}

fn is_on_map(workspace: &Workspace, key: Key) -> bool {
    workspace.maps.a.choice == Choice::Present
        && workspace
            .subject()
            .is_some_and(|own| own.traffic.key() == key)
}

fn scenarios(workspace: &Workspace) -> Section {
    let entries = workspace.scenarios().into_iter().map(|own| {
        let title = Title::coded(&own.name, format!("S{:02}", own.counter));
        // Other scenarios count the flights of one day.
        let flights = match &own.log {
            Some(log) => format!("{} in all", count_text(log.flight_count() as f64)),
            None => count_text(own.flights()),
        };
        Entry {
            is_shown: is_on_map(workspace, own.id.into()),
            ..Entry::of(own.id, Icon::ChartNoAxesColumn, title, flights)
        }
    });
    Section::open("Scenarios", entries.collect())
}

/// Each with its flights in the scenario at hand. The selected one has its aircraft below it.
fn routes(workspace: &Workspace, airport: &Airport) -> Section {
    let study = workspace.study();
    let scenario = workspace
        .scenario()
        .and_then(|subject| study.scenario_of(subject).ok());
    let mut flights: HashMap<_, f64> = HashMap::new();
    for movement in scenario.iter().flat_map(|own| &own.movements) {
        if let Ok(combination) = airport.combination(movement.combination) {
            *flights.entry(combination.route).or_default() += movement.count;
        }
    }
    let unfolded = workspace.selected_route().map(|route: &Route| route.id);
    let mut entries = Vec::new();
    for route in &airport.routes {
        let count = count_text(flights.get(&route.id).copied().unwrap_or(0.0));
        entries.push(Entry::of(
            route.id,
            procedure_icon(route.procedure),
            route.title(),
            count,
        ));
        if unfolded != Some(route.id) {
            continue;
        }
        for own in airport
            .combinations
            .iter()
            .filter(|own| own.route == route.id)
        {
            let count = scenario
                .and_then(|scenario| scenario.movement(own.id))
                .map_or(0.0, |movement| movement.count);
            let title = Title::coded(study.aircraft_name(own), own.code);
            entries.push(Entry {
                icon: None,
                is_shown: is_on_map(workspace, own.id.into()),
                ..Entry::of(own.id, Icon::Plane, title, count_text(count))
            });
        }
    }
    Section::open("Routes", entries)
}

fn caps(airport: &Airport) -> Section {
    let entries = airport.caps.iter().map(|cap| {
        let ceiling = format!(
            "{} {}",
            grouped(cap.ceiling.height, 0),
            cap.ceiling.unit.label()
        );
        Entry::of(
            cap.id,
            Icon::ArrowUpToLine,
            Title::plain(&cap.name),
            ceiling,
        )
    });
    Section::new("Altitude caps", entries.collect())
}

/// With their levels while those are current.
fn places(workspace: &Workspace, airport: &Airport) -> Section {
    let entries = airport.points.iter().take(MOST_PLACES).map(|point| {
        let level = workspace
            .maps
            .current()
            .map(|map| widgets::level_text(&map.grid, point.at).replace("dB(A)", "dB"));
        Entry::of(
            Key::Point(point.name.clone()),
            Icon::MapPin,
            Title::plain(&point.name),
            level.unwrap_or_default(),
        )
    });
    Section::new(
        if airport.points.len() > MOST_PLACES {
            "Places, the first thousand"
        } else {
            "Places"
        },
        entries.collect(),
    )
}

/// The airport's own settings, each with its icon and its name.
pub fn settings_of(workspace: &Workspace) -> Vec<(Selection, Icon, &'static str)> {
    let mut settings = vec![(Selection::Runways, Icon::TowerControl, "Runways")];
    if let Some(setup) = workspace.setup {
        settings.push((
            Selection::Thing(setup.terrain.into()),
            Icon::Mountain,
            "Terrain and grid",
        ));
        settings.push((
            Selection::Thing(setup.project.into()),
            Icon::CloudSun,
            "Weather and project",
        ));
    }
    settings.push((Selection::Model, Icon::SlidersHorizontal, "Model switches"));
    settings.push((Selection::Airport, Icon::Globe, "Names and place on earth"));
    settings
}

fn settings(workspace: &Workspace) -> Section {
    let entry = |(selection, icon, name)| Entry::new(selection, icon, Title::plain(name));
    Section::open(
        "Airport",
        settings_of(workspace).into_iter().map(entry).collect(),
    )
}

fn sections(context: &Context) -> Vec<Section> {
    let study = context.study();
    let mut sections = match context.airport() {
        _ if context.shell.layout.page == Page::Aircraft => {
            let fleet = study.fleet.iter();
            let fleet = fleet.map(|own| {
                Entry::of(
                    own.id,
                    Icon::Plane,
                    Title::coded(&own.name, own.number),
                    String::new(),
                )
            });
            let profiles = study.profiles.iter();
            let profiles = profiles.map(|own| {
                Entry::of(
                    own.id,
                    procedure_icon(own.procedure),
                    own.title(),
                    String::new(),
                )
            });
            vec![
                Section::open("Aircraft types", fleet.collect()),
                Section::open("Profiles", profiles.collect()),
            ]
        }
        Some(airport) => vec![
            grids(context),
            scenarios(context),
            routes(context, airport),
            caps(airport),
            places(context, airport),
            settings(context),
        ],
        None => vec![grids(context)],
    };
    sections.retain(|section| !section.entries.is_empty());
    sections
}

/// The airport at hand with the list of all airports, terrains and projects, and the button that adds things.
fn head_ui(ui: &mut Ui, context: &mut Context) {
    let workspace = context.workspace;
    let (Some(setup), Some(airport)) = (workspace.setup, workspace.airport()) else {
        return;
    };
    ui.horizontal(|ui| {
        let room = ui.available_width() - 3.0 * size::ROW;
        let name = crate::map::elided(&airport.title, (1.06 * text::BODY).into(), room.into());
        widgets::dropdown_ui(ui, "Airport and project", style::strong(name), |ui| {
            ui.label(widgets::section_title("Airports"));
            for own in &workspace.study().airports {
                if widgets::entry_ui(
                    ui,
                    &own.title,
                    &own.prefix.to_string(),
                    own.id == setup.airport,
                ) {
                    context.send(Command::GoToAirport(own.id));
                }
            }
            ui.label(widgets::section_title("Projects"));
            for own in &airport.projects {
                if widgets::entry_ui(
                    ui,
                    &own.description,
                    &format!("{:02}", own.number),
                    own.id == setup.project,
                ) {
                    context.send(Command::GoTo(crate::study::Setup {
                        project: own.id,
                        ..setup
                    }));
                }
            }
            ui.label(widgets::section_title("Terrains"));
            for own in &airport.terrains {
                if widgets::entry_ui(
                    ui,
                    &own.description,
                    &own.number.to_string(),
                    own.id == setup.terrain,
                ) {
                    context.send(Command::GoTo(crate::study::Setup {
                        terrain: own.id,
                        ..setup
                    }));
                }
            }
        });
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            let add = widgets::icon_ui(ui, Icon::Plus, "Add…");
            widgets::menu_under(&add, |ui| actions::add_menu_ui(ui, context));
        });
    });
}

fn row_id(selection: &Selection) -> egui::Id {
    egui::Id::unique(("tree", format!("{selection:?}")))
}

/// A grid is shown too.
fn choose(context: &mut Context, selection: &Selection) {
    context.shell.layout.shows_recorded = false;
    context.send(match selection {
        Selection::Grid(id) => Command::ShowOnMap(Choice::Grid(*id)),
        other => Command::Select(other.clone()),
    });
}

fn entry_ui(ui: &mut Ui, context: &mut Context, entry: &Entry) {
    let row = widgets::Row {
        name: &entry.title.name,
        // The airport's letters would be the same on every row.
        code: entry
            .title
            .code
            .split_once("__T")
            .map_or(&entry.title.code, |(airport, _)| {
                &entry.title.code[airport.len() + 2..]
            }),
        trailing: &entry.trailing,
        icon: entry.icon,
        indent: if entry.icon.is_some() {
            0.0
        } else {
            size::ICON + space::WIDE
        },
        is_selected: context.selection == entry.selection,
        is_shown: entry.is_shown,
    };
    let response = row.ui(ui, row_id(&entry.selection));
    let arrows = egui::EventFilter {
        vertical_arrows: true,
        ..Default::default()
    };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
    if response.clicked() {
        response.request_focus();
        choose(context, &entry.selection);
    } else if response.secondary_clicked() {
        context.send(Command::Select(entry.selection.clone()));
    }
    response.context_menu(|ui| actions::selection_menu_ui(ui, context));
}

/// Up and Down select the neighbours of the row that has the keys.
fn take_arrows(ui: &Ui, context: &mut Context, lines: &[Line]) {
    let step = ui.input(|input| {
        isize::from(input.key_pressed(egui::Key::ArrowDown))
            - isize::from(input.key_pressed(egui::Key::ArrowUp))
    });
    let Some(focused) = ui.memory(|memory| memory.focused()).filter(|_| step != 0) else {
        return;
    };
    let selections: Vec<&Selection> = lines
        .iter()
        .filter_map(|line| {
            if let Line::Entry(entry) = line {
                Some(&entry.selection)
            } else {
                None
            }
        })
        .collect();
    let position = selections.iter().position(|own| row_id(own) == focused);
    if let Some(next) = position.and_then(|n| selections.get(n.checked_add_signed(step)?)) {
        choose(context, next);
        ui.memory_mut(|memory| {
            memory.move_focus(egui::FocusDirection::None);
            memory.request_focus(row_id(next));
        });
    }
}

impl Tree {
    fn heading_ui(&mut self, ui: &mut Ui, section: &Section, is_open: bool) {
        let (_, place) = ui.allocate_space(egui::vec2(ui.available_width(), size::ROW));
        let response = ui.interact(
            place,
            egui::Id::unique(("section", section.title)),
            egui::Sense::click(),
        );
        response.widget_info(|| {
            egui::WidgetInfo::selected(egui::Role::Button, true, is_open, section.title)
        });
        let faint = ui.visuals().weak_text_color();
        let inner = place.shrink2(egui::vec2(space::GAP, 0.0));
        let font = style::strong_font(text::SMALL);
        ui.painter().text(
            inner.left_bottom(),
            egui::Align2::LEFT_BOTTOM,
            section.title.to_uppercase(),
            font,
            faint,
        );
        if !is_open || response.hovered() || response.has_focus() {
            let chevron = char::from(if is_open {
                Icon::ChevronDown
            } else {
                Icon::ChevronRight
            });
            let drawn = ui.painter().text(
                inner.right_bottom(),
                egui::Align2::RIGHT_BOTTOM,
                chevron,
                style::icon_font(),
                faint,
            );
            let font = style::figures_font(text::SMALL);
            ui.painter().text(
                drawn.left_center(),
                egui::Align2::RIGHT_CENTER,
                section.entries.len(),
                font,
                faint,
            );
        }
        if response.clicked() {
            self.is_open.insert(section.title, !is_open);
        }
    }

    /// Draws the panel.
    pub fn ui(&mut self, ui: &mut Ui, context: &mut Context) {
        let mut ui =
            ui.new_child(egui::UiBuilder::new().max_rect(ui.max_rect().shrink(space::GAP)));
        head_ui(&mut ui, context);
        let sections = sections(context);
        if sections.is_empty() {
            let advice = match context.airport() {
                Some(_) => "There is no aircraft yet. Add one with the + above.",
                None => {
                    "Nothing is open. Drop a SANC-TE folder, a study or a grid on the window, or use the File menu."
                }
            };
            return widgets::empty(&mut ui, advice);
        }
        let selection = context.selection.clone();
        let is_new = std::mem::replace(&mut self.revealed, selection.clone()) != selection;
        let mut lines = Vec::new();
        for section in &sections {
            if is_new
                && section
                    .entries
                    .iter()
                    .any(|entry| entry.selection == selection)
            {
                self.is_open.insert(section.title, true);
            }
            let is_open = self
                .is_open
                .get(section.title)
                .copied()
                .unwrap_or(section.starts_open);
            lines.push(Line::Heading(section, is_open));
            if is_open {
                lines.extend(section.entries.iter().map(Line::Entry));
            }
        }
        take_arrows(&ui, context, &lines);
        ui.spacing_mut().item_spacing.y = 1.0;
        let area = egui::ScrollArea::vertical()
            .id_salt(context.shell.layout.page == Page::Aircraft)
            .animated(false);
        area.auto_shrink(false).show(&mut ui, |ui| {
            for line in &lines {
                let place = egui::Rect::from_min_size(
                    ui.cursor().min,
                    egui::vec2(ui.available_width(), size::ROW),
                );
                match line {
                    Line::Heading(section, is_open) => {
                        self.heading_ui(ui, section, *is_open);
                        ui.add_space(space::TIGHT);
                    }
                    Line::Entry(entry) if entry.selection == selection => {
                        if is_new {
                            ui.scroll_to_rect(place.expand(size::ROW), None);
                        }
                        entry_ui(ui, context, entry);
                    }
                    // The neighbours of what is in view can take the keys too.
                    Line::Entry(entry) if ui.is_rect_visible(place.expand(3.0 * size::ROW)) => {
                        entry_ui(ui, context, entry)
                    }
                    Line::Entry(_) => drop(ui.allocate_space(place.size())),
                }
            }
        });
    }
}
