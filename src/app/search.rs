//! Finds any command, thing or place by its name.

use super::actions::{self, Action};
use super::context::Context;
use super::pane::{Group, Pane};
use super::{dialogs, widgets};
use crate::map::tokens::{size, space};
use crate::study::{Airport, Key, Study};
use crate::workflow::import::Role;
use crate::workspace::{Choice, Command, Selection};
use egui::{Modifiers, Ui};

const MOST_SHOWN: usize = 12;

/// What choosing an entry does.
enum Effect {
    Run(&'static Action),
    Import(Role),

    Reveal(Pane),
    Show(Choice),
    Select(Key),
    Inspect(Selection),
}

struct Entry {
    label: String,
    /// A thing's code, or a command's keys.
    code: String,
    /// The menu or the group that it belongs to.
    place: &'static str,
    effect: Effect,
}

impl Entry {
    fn new(label: &str, place: &'static str, effect: Effect) -> Self {
        Self {
            label: label.to_owned(),
            code: String::new(),
            place,
            effect,
        }
    }

    /// What else people look for it by.
    fn other_words(&self) -> &'static str {
        match self.effect {
            Effect::Select(Key::Cap(_)) => "ceiling",
            Effect::Select(Key::Route(_)) => "track",
            Effect::Select(Key::Combination(_)) => "combination",
            Effect::Select(Key::Point(_)) => "immission point receiver",
            Effect::Inspect(Selection::Thing(Key::Project(_))) => "temperature humidity atmosphere",
            Effect::Inspect(Selection::Thing(Key::Terrain(_))) => "lattice mesh",
            Effect::Inspect(Selection::Airport) => "coordinate system arp",
            _ => "",
        }
    }

    /// Lower is better. None unless it has all the words, which are in lower case.
    fn rank(&self, typed: &str) -> Option<u8> {
        let label = self.label.to_lowercase();
        let code = self.code.to_lowercase();
        let place = format!(
            "{} {code} {}",
            self.place.to_lowercase(),
            self.other_words()
        );
        if label == typed || (code == typed && matches!(self.effect, Effect::Select(_))) {
            Some(0)
        } else if label.starts_with(typed) {
            Some(1)
        } else if typed.split_whitespace().all(|word| label.contains(word)) {
            Some(2)
        } else if typed
            .split_whitespace()
            .all(|word| label.contains(word) || place.contains(word))
        {
            Some(3)
        } else {
            None
        }
    }

    fn choose(self, context: &mut Context) {
        match self.effect {
            Effect::Run(action) => (action.run)(context),
            Effect::Import(role) => {
                dialogs::path::pick(context, dialogs::path::Wanted::Import(role))
            }

            Effect::Reveal(pane) => context.reveal(pane),
            Effect::Show(choice) => context.send(Command::ShowOnMap(choice)),
            Effect::Select(key) => context.inspect(Selection::Thing(key)),
            Effect::Inspect(selection) => context.inspect(selection),
        }
    }
}

/// All that can be done right now.
fn commands(context: &Context) -> Vec<Entry> {
    let mut entries = Vec::new();
    for (menu, actions) in actions::ALL {
        for action in actions.iter().filter(|action| (action.enabled)(context)) {
            entries.push(Entry {
                code: action.keys_text(&context.shell.ctx),
                ..Entry::new(action.label, menu, Effect::Run(action))
            });
        }
    }
    for group in Group::ALL {
        for (pane, label) in group.tabs {
            if Group::of(*pane, &Selection::Nothing).title == group.title {
                entries.push(Entry::new(label, group.title, Effect::Reveal(*pane)));
            }
        }
    }
    for role in Role::ALL {
        entries.push(Entry::new(
            &format!("{}…", role.label()),
            "Import",
            Effect::Import(role),
        ));
    }
    entries
}

/// The airport's things, each with the name of its kind. There may be a million places, so only some of those that
/// have `word` are listed.
fn things(study: &Study, airport: &Airport, word: &str) -> Vec<(Key, &'static str)> {
    const MOST_PLACES: usize = 1000;
    let mut things: Vec<(Key, &str)> = Vec::new();
    things.extend(
        airport
            .scenarios
            .iter()
            .map(|own| (own.id.into(), "Scenario")),
    );
    things.extend(airport.routes.iter().map(|own| (own.id.into(), "Route")));
    things.extend(
        airport
            .combinations
            .iter()
            .map(|own| (own.id.into(), "Flight")),
    );
    things.extend(
        airport
            .caps
            .iter()
            .map(|own| (own.id.into(), "Altitude cap")),
    );
    things.extend(study.fleet.iter().map(|own| (own.id.into(), "Aircraft")));
    things.extend(study.profiles.iter().map(|own| (own.id.into(), "Profile")));
    things.extend(
        airport
            .projects
            .iter()
            .map(|own| (own.id.into(), "Project")),
    );
    things.extend(
        airport
            .terrains
            .iter()
            .map(|own| (own.id.into(), "Terrain")),
    );
    let places = airport
        .points
        .iter()
        .filter(|own| own.name.to_lowercase().contains(word));
    things.extend(
        places
            .take(MOST_PLACES)
            .map(|own| (Key::Point(own.name.clone()), "Place")),
    );
    things
}

fn thing_entry(study: &Study, airport: &Airport, key: Key, kind: &'static str) -> Entry {
    let mut title = match &key {
        Key::Point(name) => crate::study::Title::plain(name),
        _ => study.title_of(airport.id, &key),
    };
    // A flight is also found by the code of its route, and a scenario by the whole name of its result.
    match key {
        Key::Combination(id) => {
            if let Ok(flight) = airport.combination(id) {
                title.code += &format!(" {}", airport.routes.label_of(flight.route));
            }
        }
        Key::Scenario(id) => {
            if let Ok(subject) = study.scenario_subject(airport.id, id) {
                title = study.subject_title(subject);
            }
        }
        _ => {}
    }
    Entry {
        code: title.code,
        ..Entry::new(&title.name, kind, Effect::Select(key))
    }
}

/// The best matches, best first.
fn matches(context: &Context, typed: &str) -> Vec<Entry> {
    let typed = typed.trim().to_lowercase();
    let mut entries = commands(context);
    for open in &context.grids {
        entries.push(Entry::new(
            &open.grid.info.name,
            "Grids",
            Effect::Show(Choice::Grid(open.id)),
        ));
    }

    let first_word = typed.split_whitespace().next().unwrap_or_default();
    if let Some(airport) = context.airport() {
        for (selection, _, name) in super::panels::tree::settings_of(context) {
            entries.push(Entry::new(name, "Airport", Effect::Inspect(selection)));
        }
        for (key, kind) in things(context.study(), airport, first_word) {
            entries.push(thing_entry(context.study(), airport, key, kind));
        }
    }
    entries.retain(|entry| entry.rank(&typed).is_some());
    entries.sort_by_cached_key(|entry| entry.rank(&typed));
    entries.truncate(MOST_SHOWN);
    entries
}

#[derive(Default)]
struct Search {
    typed: String,
    /// The matches of what is typed. None until they are looked for.
    found: Option<Vec<Entry>>,
    highlighted: usize,
}

impl Search {
    /// Returns whether something was chosen.
    fn ui(&mut self, ui: &mut Ui, context: &mut Context) -> bool {
        let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let is_entered = pressed(egui::Key::Enter);
        if pressed(egui::Key::ArrowDown) {
            self.highlighted += 1;
        }
        if pressed(egui::Key::ArrowUp) {
            self.highlighted = self.highlighted.saturating_sub(1);
        }
        let field = widgets::text_field(&mut self.typed)
            .hint_text("A command, a route, an aircraft, a place, a code…")
            .desired_width(f32::INFINITY);
        let field = ui.add(field);
        widgets::name(&field, "Search");
        if !field.has_focus() {
            field.request_focus();
        }
        if field.changed() {
            self.found = None;
            self.highlighted = 0;
        }
        let found = self
            .found
            .get_or_insert_with(|| matches(context, &self.typed));
        self.highlighted = self.highlighted.min(found.len().saturating_sub(1));
        let mut chosen = (is_entered && !found.is_empty()).then_some(self.highlighted);
        ui.add_space(space::GAP);
        ui.vertical(|ui| {
            // The field stays where it is, however few match.
            ui.set_min_height(MOST_SHOWN as f32 * (size::ROW + space::TIGHT));
            for (n, entry) in found.iter().enumerate() {
                let row = widgets::Row {
                    code: &entry.code,
                    trailing: entry.place,
                    is_selected: n == self.highlighted,
                    ..widgets::Row::named(&entry.label)
                };
                if row.ui(ui, ui.scope_id().with(n)).clicked() {
                    chosen = Some(n);
                }
            }
            if found.is_empty() {
                widgets::hint(ui, "Nothing has that name. Try fewer words.");
            }
        });
        let Some(n) = chosen else { return false };
        found.swap_remove(n).choose(context);
        true
    }
}

/// Opens the search.
pub fn open(context: &mut Context) {
    let mut search = Search::default();
    context.open_dialog("Find", move |ui, context| search.ui(ui, context));
}
