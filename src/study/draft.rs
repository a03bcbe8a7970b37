//! Several changes that build on each other, and become one edit.

use super::{Airport, Edit, Id, Item, Key, Kind, Setup, Study};
use crate::base::{Problem, Result, numbered_names};
use std::sync::Arc;

/// A copy of a study under change. After a step has failed, it is only fit to be dropped.
pub struct Draft {
    study: Study,
    /// Where new things go.
    pub setup: Setup,
    /// What the user should know of the changes.
    pub notes: Vec<Problem>,
    /// What to show afterwards: the last thing added, unless a step says otherwise.
    pub select: Option<Key>,
}

impl Draft {
    /// With no change yet.
    pub fn new(study: &Study, setup: Setup) -> Self {
        Self {
            study: study.clone(),
            setup,
            notes: Vec::new(),
            select: None,
        }
    }

    /// The study with the changes so far.
    pub fn study(&self) -> &Study {
        &self.study
    }

    /// The airport that new things go to.
    pub fn airport(&self) -> Result<&Airport> {
        self.study.airport(self.setup.airport)
    }

    /// Makes one change. What things refer to is checked only when the whole draft is taken.
    pub fn apply(&mut self, edit: Edit) -> Result<()> {
        self.study.apply(edit)
    }

    /// Adds a thing, and returns the id that it got.
    pub fn add<T: Kind>(&mut self, thing: T) -> Result<Id<T>>
    where
        Key: From<Id<T>>,
    {
        let id = self.study.add(self.setup.airport, thing)?;
        self.select = Some(id.into());
        Ok(id)
    }

    /// Adds a thing of any kind.
    pub fn add_item(&mut self, item: Item) -> Result<()> {
        self.select = Some(self.study.add_item(self.setup.airport, item)?);
        Ok(())
    }

    /// Replaces the thing that has this one's id.
    pub fn update(&mut self, item: impl Into<Item>) -> Result<()> {
        self.apply(Edit::update(self.setup.airport, item))
    }

    /// The id of the thing with this label, or one that is kept for it until it is added.
    pub fn reference<T: Kind>(&mut self, label: &str) -> Result<Id<T>> {
        Ok(T::catalogue_mut(&mut self.study, self.setup.airport)?.reference(label))
    }

    /// `wanted`, or that with a number after it if a thing of this kind has the name.
    pub fn free_name<T: Kind>(&self, wanted: &str) -> String {
        match T::catalogue(&self.study, self.setup.airport) {
            Ok(catalogue) if catalogue.find(wanted).is_some() => {
                catalogue.free_label(numbered_names(wanted))
            }
            _ => wanted.to_owned(),
        }
    }

    /// Adds a warning to the notes.
    pub fn note(&mut self, text: impl ToString) {
        self.notes.push(Problem::warning(text));
    }

    /// Adds a plain fact to the notes.
    pub fn inform(&mut self, text: impl ToString) {
        self.notes.push(Problem::note(text));
    }

    /// All changes as one. It is meant for the very study that the draft was made of.
    pub fn edit(&self) -> Edit {
        Edit::Become(Arc::new(self.study.clone()))
    }
}
