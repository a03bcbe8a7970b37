//! The kinds of thing in a study: what each is called, and where it is kept.
//!
//! A new kind needs a line in `kinds!` below, and a catalogue in `Study` or in `Airport`.

use super::{
    Aircraft, Airport, Cap, Catalogue, Combination, Id, ImmissionPoint, Profile, Project, Route,
    Scenario, Study, Terrain, Thing,
};
use crate::base::{Result, ensure};
use std::borrow::Cow;

/// A kind of thing that edits add, replace and remove.
pub trait Kind: Thing + Into<Item> {
    /// The catalogue that holds those of this airport.
    fn catalogue(study: &Study, airport: Id<Airport>) -> Result<&Catalogue<Self>>;

    /// The same, to change.
    fn catalogue_mut(study: &mut Study, airport: Id<Airport>) -> Result<&mut Catalogue<Self>>;
}

fn add<T: Kind>(study: &mut Study, airport: Id<Airport>, thing: T) -> Result<Id<T>> {
    let catalogue = T::catalogue_mut(study, airport)?;
    ensure!(
        !catalogue.iter().any(|other| other.clashes_with(&thing)),
        "{} {} is there already",
        T::KIND,
        thing.label()
    );
    Ok(catalogue.insert(thing))
}

fn replace<T: Kind>(study: &mut Study, airport: Id<Airport>, thing: T) -> Result<()> {
    let catalogue = T::catalogue_mut(study, airport)?;
    // A study may have come with two of one label. That is no fault of an edit that keeps it.
    let keeps_its_label = catalogue.get(thing.id())?.clashes_with(&thing);
    ensure!(
        keeps_its_label || !catalogue.iter().any(|other| other.clashes_with(&thing)),
        "{} {} is there already",
        T::KIND,
        thing.label()
    );
    catalogue.replace(thing)
}

macro_rules! kinds {
    ($($kind:ident in $owner:ident.$catalogue:ident;)+) => {
        /// Names one thing of an airport, or one of the profiles and aircraft that all airports share.
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub enum Key {
            $($kind(Id<$kind>),)+
            /// Nothing refers to a point, and there can be a million, so points go by their names.
            Point(String),
        }

        /// A thing of any kind.
        #[derive(Clone, Debug, PartialEq)]
        pub enum Item {
            $($kind($kind),)+
            Point(ImmissionPoint),
        }

        $(
            impl From<$kind> for Item {
                fn from(thing: $kind) -> Self {
                    Self::$kind(thing)
                }
            }

            impl From<Id<$kind>> for Key {
                fn from(id: Id<$kind>) -> Self {
                    Self::$kind(id)
                }
            }

            impl Kind for $kind {
                fn catalogue(study: &Study, _airport: Id<Airport>) -> Result<&Catalogue<Self>> {
                    Ok(&kinds!(@$owner study.airports.get(_airport)).$catalogue)
                }

                fn catalogue_mut(study: &mut Study, _airport: Id<Airport>) -> Result<&mut Catalogue<Self>> {
                    Ok(&mut kinds!(@$owner study.airports.get_mut(_airport)).$catalogue)
                }
            }
        )+

        impl Item {
            /// What names it in its study.
            pub fn key(&self) -> Key {
                match self {
                    $(Self::$kind(thing) => Key::$kind(thing.id),)+
                    Self::Point(point) => Key::Point(point.name.clone()),
                }
            }

            /// Whether it is sound in itself, whatever it refers to.
            pub fn check(&self) -> Result<()> {
                match self {
                    $(Self::$kind(thing) => check_named(&thing.label()).and_then(|()| thing.check()),)+
                    Self::Point(point) => point.check(),
                }
            }

            /// Such as `route XP__TD00`.
            pub fn description(&self) -> String {
                match self {
                    $(Self::$kind(thing) => format!("{} {}", $kind::KIND, Thing::label(thing)),)+
                    Self::Point(point) => format!("place {}", point.name),
                }
            }
        }

        impl Study {
            /// A copy of each thing of an airport, and of those that all share.
            pub fn items<'a>(&'a self, airport: &'a Airport) -> impl Iterator<Item = Item> + 'a {
                std::iter::empty()
                    $(.chain($kind::catalogue(self, airport.id).into_iter().flatten().cloned().map(Item::$kind)))+
                    .chain(airport.points.iter().cloned().map(Item::Point))
            }

            /// A copy of one thing.
            pub fn item(&self, airport: Id<Airport>, key: &Key) -> Option<Item> {
                match key {
                    $(Key::$kind(id) => $kind::catalogue(self, airport).ok()?.get(*id).ok().cloned().map(Item::$kind),)+
                    Key::Point(name) => {
                        let airport = self.airport(airport).ok()?;
                        airport.points.iter().find(|point| point.name == *name).cloned().map(Item::Point)
                    }
                }
            }

            pub(super) fn add_item(&mut self, airport: Id<Airport>, item: Item) -> Result<Key> {
                item.check()?;
                match item {
                    $(Item::$kind(thing) => add(self, airport, thing).map(Key::$kind),)+
                    Item::Point(point) => {
                        let key = Key::Point(point.name.clone());
                        self.airports.get_mut(airport)?.put_point(None, point)?;
                        Ok(key)
                    }
                }
            }

            pub(super) fn replace_item(&mut self, airport: Id<Airport>, key: &Key, item: Item) -> Result<()> {
                item.check()?;
                match (key, item) {
                    $((Key::$kind(id), Item::$kind(thing)) => replace(self, airport, $kind { id: *id, ..thing }),)+
                    (Key::Point(name), Item::Point(point)) => self.airports.get_mut(airport)?.put_point(Some(name), point),
                    (_, item) => crate::base::bail!("{} cannot take the place of a thing of another kind", item.description()),
                }
            }

            pub(super) fn remove_item(&mut self, airport: Id<Airport>, key: &Key) -> Result<()> {
                match key {
                    $(Key::$kind(id) => {
                        let catalogue = $kind::catalogue_mut(self, airport)?;
                        catalogue.get(*id)?;
                        catalogue.retain(|thing| thing.id != *id);
                    })+
                    Key::Point(name) => {
                        let airport = self.airports.get_mut(airport)?;
                        airport.point(name)?;
                        std::sync::Arc::make_mut(&mut airport.points).retain(|point| point.name != *name);
                    }
                }
                Ok(())
            }
        }
    };
    (@study $study:ident.$($path:tt)+) => { $study };
    (@airport $study:ident.$($path:tt)+) => { $study.$($path)+? };
}

kinds! {
    Scenario in airport.scenarios;
    Combination in airport.combinations;
    Route in airport.routes;
    Profile in study.profiles;
    Aircraft in study.fleet;
    Cap in airport.caps;
    Project in airport.projects;
    Terrain in airport.terrains;
}

fn check_named(label: &str) -> Result<()> {
    ensure!(!label.trim().is_empty(), "the name is empty");
    Ok(())
}

impl Key {
    /// Whether all airports share the thing.
    pub fn is_shared(&self) -> bool {
        matches!(self, Self::Profile(_) | Self::Aircraft(_))
    }
}

impl Study {
    /// Adds a thing of a known kind, and returns its id.
    pub(super) fn add<T: Kind>(&mut self, airport: Id<Airport>, thing: T) -> Result<Id<T>> {
        let item: Item = thing.clone().into();
        item.check()
            .and_then(|()| add(self, airport, thing))
            .map_err(|problem| problem.about(item.description()))
    }

    /// Such as `route XP__TD00` or `scenario XP001S01`.
    pub fn describe(&self, airport: Id<Airport>, key: &Key) -> String {
        if let Key::Scenario(id) = key
            && let Ok(name) = self
                .scenario_subject(airport, *id)
                .and_then(|subject| self.result_name(subject))
        {
            return format!("scenario {name}");
        }
        self.item(airport, key).map_or_else(
            || "a thing that is gone".to_owned(),
            |item| item.description(),
        )
    }
}

/// Gives a kind of thing its id, and its label by an expression of `thing`.
macro_rules! labelled {
    ($kind:ident, $word:literal, |$thing:ident| $label:expr $(, called $name:ident)? $(, clashing by $key:expr)?) => {
        impl Thing for $kind {
            const KIND: &'static str = $word;

            fn id(&self) -> Id<Self> {
                self.id
            }

            fn set_id(&mut self, id: Id<Self>) {
                self.id = id;
            }

            fn label(&self) -> Cow<'_, str> {
                let $thing = self;
                Cow::from($label)
            }

            $(fn spoken_name(&self) -> Cow<'_, str> {
                if self.$name.trim().is_empty() { self.label() } else { Cow::from(&self.$name) }
            })?

            $(fn clashes_with(&self, other: &Self) -> bool {
                let key = |$thing: &Self| $key;
                key(self) == key(other)
            })?
        }
    };
}

labelled!(Airport, "airport", |airport| airport.prefix.to_string());
labelled!(Route, "route", |route| &route.name, called description);
labelled!(Profile, "profile", |profile| &profile.name);
labelled!(Cap, "cap", |cap| &cap.name);
labelled!(Project, "project", |project| format!(
    "{:02}",
    project.number
));
labelled!(Terrain, "terrain", |terrain| terrain.number.to_string());
labelled!(Aircraft, "aircraft", |source| source.number.to_string(), called name, clashing by source.number);
labelled!(Combination, "flight", |combination| combination.code.to_string(), clashing by combination.code);
labelled!(
    Scenario,
    "scenario",
    |scenario| format!("S{:02}", scenario.counter),
    called name,
    clashing by (scenario.terrain, scenario.project, scenario.counter)
);
