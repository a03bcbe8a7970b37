//! The things of one kind, under their ids.

use super::Id;
use crate::base::{Problem, ProblemKind, Result, ensure};
use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

/// An error lists this many of the known labels.
const MOST_LISTED: usize = 30;

/// What a catalogue can hold.
pub trait Thing: Clone + PartialEq {
    /// What messages call things of this kind.
    const KIND: &'static str;

    /// Its id in the catalogue that holds it.
    fn id(&self) -> Id<Self>;

    /// Only a catalogue gives ids.
    fn set_id(&mut self, id: Id<Self>);

    /// What files and commands call it.
    fn label(&self) -> Cow<'_, str>;

    /// What people call it, where that is not its label.
    fn spoken_name(&self) -> Cow<'_, str> {
        self.label()
    }

    /// Whether files and commands could not tell the two apart.
    fn clashes_with(&self, other: &Self) -> bool {
        self.label() == other.label()
    }
}

/// A copy shares its things with the original, so an edit copies only pointers, and only those of one catalogue.
#[derive(Clone, Debug)]
pub struct Catalogue<T> {
    /// By ascending id.
    things: Arc<Vec<Arc<T>>>,
    /// The labels of things that are referred to and absent, as in a dataset that lacks a file.
    absent: Arc<BTreeMap<Id<T>, String>>,
    last_id: u32,
}

impl<T> Default for Catalogue<T> {
    fn default() -> Self {
        Self {
            things: Arc::default(),
            absent: Arc::default(),
            last_id: 0,
        }
    }
}

impl<T: Thing> Catalogue<T> {
    /// From things that have their ids already.
    pub fn with_ids(mut things: Vec<T>, absent: BTreeMap<Id<T>, String>) -> Result<Self> {
        things.sort_by_key(Thing::id);
        for pair in things.windows(2) {
            ensure!(
                pair[0].id() != pair[1].id(),
                "{} {} and {} have the same id",
                T::KIND,
                pair[0].label(),
                pair[1].label()
            );
        }
        let ids = things.iter().map(Thing::id).chain(absent.keys().copied());
        let last_id = ids.max().map_or(0, Id::number);
        ensure!(
            last_id < u32::MAX / 2,
            "the id {last_id} of a {} is too large",
            T::KIND
        );
        Ok(Self {
            things: Arc::new(things.into_iter().map(Arc::new).collect()),
            absent: Arc::new(absent),
            last_id,
        })
    }

    /// In the order in which they were added.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &T> + ExactSizeIterator + Clone {
        self.things.iter().map(|thing| &**thing)
    }

    /// The same things, to keep without copying them.
    pub fn all_shared(&self) -> &[Arc<T>] {
        &self.things
    }

    /// Copies each thing that another state of the study shares.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        Arc::make_mut(&mut self.things)
            .iter_mut()
            .map(Arc::make_mut)
    }

    /// How many things there are.
    pub fn len(&self) -> usize {
        self.things.len()
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.things.is_empty()
    }

    /// The one that was added first.
    pub fn first(&self) -> Option<&T> {
        self.iter().next()
    }

    /// The labels of things that are referred to and absent.
    pub fn absent(&self) -> &BTreeMap<Id<T>, String> {
        &self.absent
    }

    fn position(&self, id: Id<T>) -> Result<usize> {
        self.things
            .binary_search_by_key(&id, |thing| thing.id())
            .map_err(|_| match self.absent.get(&id) {
                Some(label) => self.unknown(label),
                None => Problem::error(format!("the {} is no longer in the study", T::KIND))
                    .of_kind(ProblemKind::Unknown),
            })
    }

    fn unknown(&self, label: &str) -> Problem {
        unknown(T::KIND, label, self.iter().map(Thing::label))
    }

    /// Whether a thing has this id.
    pub fn contains(&self, id: Id<T>) -> bool {
        self.things
            .binary_search_by_key(&id, |thing| thing.id())
            .is_ok()
    }

    /// The thing with this id.
    pub fn get(&self, id: Id<T>) -> Result<&T> {
        Ok(self.shared(id)?)
    }

    /// The same, to keep without copying it.
    pub fn shared(&self, id: Id<T>) -> Result<&Arc<T>> {
        Ok(&self.things[self.position(id)?])
    }

    /// The thing with this id, copied if another state of the study shares it.
    pub fn get_mut(&mut self, id: Id<T>) -> Result<&mut T> {
        let position = self.position(id)?;
        Ok(&mut self[position])
    }

    /// The thing with this label, if there is one.
    pub fn find(&self, label: &str) -> Option<&T> {
        self.iter().find(|thing| thing.label() == label)
    }

    /// The thing with this label, or an error that lists those that there are.
    pub fn labelled(&self, label: &str) -> Result<&T> {
        self.find(label).ok_or_else(|| self.unknown(label))
    }

    /// The label of a thing, even of an absent one.
    pub fn label_of(&self, id: Id<T>) -> String {
        match self.get(id) {
            Ok(thing) => thing.label().into_owned(),
            Err(_) => self.absent.get(&id).map_or("?", String::as_str).to_owned(),
        }
    }

    /// The first of `candidates` that no thing has as its label.
    pub fn free_label(&self, mut candidates: impl Iterator<Item = String>) -> String {
        let taken: HashSet<Cow<str>> = self.iter().map(Thing::label).collect();
        candidates
            .find(|label| !taken.contains(label.as_str()))
            .expect("the candidates do not run out")
    }

    /// The id of the thing with this label. If there is none, the id is kept for the first that is added under it.
    pub fn reference(&mut self, label: &str) -> Id<T> {
        if let Some(id) = self
            .find(label)
            .map(Thing::id)
            .or_else(|| self.kept_for(label))
        {
            return id;
        }
        let id = self.next_id();
        Arc::make_mut(&mut self.absent).insert(id, label.to_owned());
        id
    }

    fn kept_for(&self, label: &str) -> Option<Id<T>> {
        self.absent
            .iter()
            .find(|(_, own)| *own == label)
            .map(|(id, _)| *id)
    }

    fn next_id(&mut self) -> Id<T> {
        self.last_id += 1;
        Id::of(self.last_id)
    }

    /// Adds a thing under an id of this catalogue's, whatever id it came with.
    pub fn insert(&mut self, mut thing: T) -> Id<T> {
        let id = match self.kept_for(&thing.label()) {
            Some(id) => {
                Arc::make_mut(&mut self.absent).remove(&id);
                id
            }
            None => self.next_id(),
        };
        thing.set_id(id);
        let position = self.things.partition_point(|other| other.id() < id);
        Arc::make_mut(&mut self.things).insert(position, Arc::new(thing));
        id
    }

    /// Puts a thing in the place of the one with its id.
    pub fn replace(&mut self, thing: T) -> Result<()> {
        let position = self.position(thing.id())?;
        Arc::make_mut(&mut self.things)[position] = Arc::new(thing);
        Ok(())
    }

    /// Drops the things that `keeps` does not want.
    pub fn retain(&mut self, mut keeps: impl FnMut(&T) -> bool) {
        Arc::make_mut(&mut self.things).retain(|thing| keeps(thing));
    }
}

/// The error for a name that nothing has, with the first of the names that there are.
pub(super) fn unknown(
    kind: &str,
    name: &str,
    known: impl ExactSizeIterator<Item = impl AsRef<str>>,
) -> Problem {
    let more = if known.len() > MOST_LISTED {
        ", …"
    } else {
        ""
    };
    let listed: Vec<String> = known
        .take(MOST_LISTED)
        .map(|name| name.as_ref().to_owned())
        .collect();
    let listed = if listed.is_empty() {
        "none".to_owned()
    } else {
        listed.join(", ")
    };
    Problem::error(format!("there is no {kind} {name} (known: {listed}{more})"))
        .of_kind(ProblemKind::Unknown)
}

impl<T: PartialEq> PartialEq for Catalogue<T> {
    fn eq(&self, other: &Self) -> bool {
        let is_same = |(own, other): (&Arc<T>, &Arc<T>)| Arc::ptr_eq(own, other) || own == other;
        self.things.len() == other.things.len()
            && self.things.iter().zip(other.things.iter()).all(is_same)
            && self.absent == other.absent
    }
}

impl<T: Thing> FromIterator<T> for Catalogue<T> {
    fn from_iter<I: IntoIterator<Item = T>>(things: I) -> Self {
        let mut catalogue = Self::default();
        catalogue.extend(things);
        catalogue
    }
}

impl<T: Thing> Extend<T> for Catalogue<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, things: I) {
        for thing in things {
            self.insert(thing);
        }
    }
}

impl<'a, T> IntoIterator for &'a Catalogue<T> {
    type Item = &'a T;
    type IntoIter = std::iter::Map<std::slice::Iter<'a, Arc<T>>, fn(&Arc<T>) -> &T>;

    fn into_iter(self) -> Self::IntoIter {
        self.things.iter().map(|thing| thing)
    }
}

/// By place in the order of adding.
impl<T> std::ops::Index<usize> for Catalogue<T> {
    type Output = T;

    fn index(&self, position: usize) -> &T {
        &self.things[position]
    }
}

impl<T: Clone> std::ops::IndexMut<usize> for Catalogue<T> {
    fn index_mut(&mut self, position: usize) -> &mut T {
        Arc::make_mut(&mut Arc::make_mut(&mut self.things)[position])
    }
}
