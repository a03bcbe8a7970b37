//! Edits: values that change a study, applied here and nowhere else.

use super::*;
use crate::base::{bail, ensure};
use crate::crs::Placement;

/// Names one thing of a site, or one of the profiles and sources that all sites share.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    Scenario(ResultName),
    Combination(Code),
    Track(String),
    Profile(String),
    Source(u32),
    Cap(String),
    Point(String),
    Project(u8),
    Terrain(u8),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    Scenario(Scenario),
    Combination(Combination),
    Track(Track),
    Profile(Profile),
    Source(Arc<Source>),
    Cap(Cap),
    Point(ImmissionPoint),
    Project(Project),
    Terrain(Terrain),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    /// Adds a thing; its name must be free.
    Add(Prefix, Item),
    /// Replaces a thing. If its name changes, what refers to it follows.
    Replace(Prefix, Key, Item),
    /// Refused while something else uses the thing.
    Remove(Prefix, Key),
    AddSite(Prefix),
    RemoveSite(Prefix),
    DescribeSite {
        site: Prefix,
        prefix: Prefix,
        title: String,
    },
    Place(Prefix, Option<Placement>),
    Populate(Prefix, Option<Stored<Population>>),
    Link(Prefix, Vec<LinkedFile>),
    Title(String),
    Switch(Switches),
    KeepVariant(String),
    RestoreVariant(String),
    RemoveVariant(String),
    Pin(Option<String>),
    /// All or none.
    Several(Vec<Edit>),
}

impl Key {
    pub fn is_shared(&self) -> bool {
        matches!(self, Self::Profile(_) | Self::Source(_))
    }
}

impl std::fmt::Display for Key {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Scenario(name) => write!(f, "scenario {name}"),
            Self::Combination(code) => write!(f, "combination {code}"),
            Self::Track(name) => write!(f, "track {name}"),
            Self::Profile(name) => write!(f, "profile {name}"),
            Self::Source(id) => write!(f, "source {id}"),
            Self::Cap(name) => write!(f, "cap {name}"),
            Self::Point(name) => write!(f, "point {name}"),
            Self::Project(number) => write!(f, "project {number:02}"),
            Self::Terrain(number) => write!(f, "terrain {number}"),
        }
    }
}

/// Pairs each kind of thing with its list and its key, for the operations that all kinds share.
macro_rules! kinds {
    ($study:ident, $site:ident; $($kind:ident: $list:expr, $key:ident;)+) => {
        impl Item {
            pub fn key(&self) -> Key {
                match self { $(Self::$kind(thing) => Key::$kind(thing.$key.clone()),)+ }
            }
        }

        impl Study {
            pub fn items<'a>(&'a self, $site: &'a Site) -> impl Iterator<Item = Item> + 'a {
                let $study = self;
                std::iter::empty()$(.chain($list.iter().cloned().map(Item::$kind)))+
            }

            pub fn item(&self, site: Prefix, key: &Key) -> Option<Item> {
                let ($study, $site) = (self, self.site(site).ok()?);
                match key { $(Key::$kind(name) => $list.iter().find(|thing| thing.$key == *name).cloned().map(Item::$kind),)+ }
            }

            /// Takes out `old` and puts `new` in its place, or at the end.
            fn exchange(&mut self, $site: &mut Site, old: Option<&Key>, new: Option<Item>) {
                let $study = self;
                let mut place = usize::MAX;
                match old {
                    $(Some(Key::$kind(name)) => if let Some(n) = $list.iter().position(|thing| thing.$key == *name) {
                        $list.remove(n);
                        place = n;
                    },)+
                    None => {}
                }
                match new {
                    $(Some(Item::$kind(thing)) => $list.insert(place.min($list.len()), thing),)+
                    None => {}
                }
            }
        }
    };
}
kinds! { study, site;
    Scenario: site.scenarios, name;
    Combination: site.combinations, code;
    Track: site.tracks, name;
    Profile: study.profiles, name;
    Source: study.sources, id;
    Cap: site.caps, name;
    Point: site.points, name;
    Project: site.projects, number;
    Terrain: site.terrains, number;
}

impl Item {
    pub fn check(&self) -> Result<()> {
        if let Key::Track(name) | Key::Profile(name) | Key::Cap(name) | Key::Point(name) = self.key() {
            ensure!(!name.trim().is_empty(), "the name is empty");
        }
        match self {
            Self::Scenario(scenario) => scenario.check(),
            Self::Combination(combination) => combination.check(),
            Self::Track(track) => track.check(),
            Self::Profile(profile) => profile.check(),
            Self::Source(source) => source.check(),
            Self::Cap(cap) => cap.check(),
            Self::Project(project) => project.check(),
            Self::Terrain(terrain) => terrain.check(),
            Self::Point(point) => {
                ensure!(
                    point.at.length() < 1e6,
                    "the point lies more than 1000 km from the ARP: are these national coordinates?"
                );
                Ok(())
            }
        }
    }
}

impl Edit {
    /// Replaces the thing of the same name.
    pub fn update(site: Prefix, item: Item) -> Self {
        Self::Replace(site, item.key(), item)
    }
}

impl Study {
    /// The study after the edit. An edit that would break a rule is refused.
    pub fn edited(&self, edit: Edit) -> Result<Self> {
        let mut next = self.clone();
        let is_restore = matches!(edit, Edit::RestoreVariant(_));
        next.apply(edit)?;
        let errors = |study: &Self| -> Vec<_> {
            study
                .sites
                .iter()
                .flat_map(|site| study.reference_problems(site))
                .filter(|(_, problem)| problem.is_error())
                .collect()
        };
        let after = errors(&next);
        if !after.is_empty() && !is_restore {
            // A dataset may have come with errors; only new ones are the edit's fault.
            let before = errors(self);
            let count = |errors: &[(Key, Problem)], key: &Key| errors.iter().filter(|(other, _)| other == key).count();
            if let Some((key, problem)) = after.iter().find(|(key, _)| count(&after, key) > count(&before, key)) {
                bail!("{key}: {}", problem.cause);
            }
        }
        if next.notice.is_empty()
            && (next.sites != self.sites || next.profiles != self.profiles || next.sources != self.sources)
        {
            next.notice = USER_NOTICE.to_owned();
        }
        Ok(next)
    }

    fn site_mut(&mut self, prefix: Prefix) -> Result<&mut Site> {
        let index = find(&self.sites, "site", prefix, |site| site.prefix)?;
        Ok(&mut self.sites[index])
    }

    /// One step of a larger edit: references are not checked, and a failure leaves the study half changed.
    pub fn apply(&mut self, edit: Edit) -> Result<()> {
        match edit {
            Edit::Add(site, item) => self.put(site, None, Some(item))?,
            Edit::Replace(site, key, item) => self.put(site, Some(key), Some(item))?,
            Edit::Remove(site, key) => {
                let users = self.users(site, &key);
                ensure!(
                    users.is_empty(),
                    "{key} is in use by {}",
                    users.iter().map(|(_, user)| user.to_string()).collect::<Vec<_>>().join(", ")
                );
                self.put(site, Some(key), None)?;
            }
            Edit::AddSite(prefix) => {
                ensure!(self.site(prefix).is_err(), "there is a site {prefix} already");
                self.sites.push(Site::blank(prefix));
            }
            Edit::RemoveSite(prefix) => {
                self.sites.retain(|site| site.prefix != prefix);
                ensure!(!self.sites.is_empty(), "a study keeps at least one site");
            }
            Edit::DescribeSite { site, prefix, title } => {
                ensure!(prefix == site || self.site(prefix).is_err(), "there is a site {prefix} already");
                self.site_mut(site)?.title = title;
                // The variants follow, so that they stay comparable.
                let variants = self
                    .variants
                    .iter_mut()
                    .filter(|_| prefix != site)
                    .map(|variant| Arc::make_mut(&mut variant.study));
                variants.filter_map(|study| study.site_mut(site).ok()).for_each(|kept| kept.rename(prefix));
                self.site_mut(site)?.rename(prefix);
            }
            Edit::Place(site, placement) => self.site_mut(site)?.placement = placement,
            Edit::Populate(site, population) => self.site_mut(site)?.population = population,
            Edit::Link(site, linked) => self.site_mut(site)?.linked = linked,
            Edit::Title(title) => self.title = title,
            Edit::Switch(switches) => self.switches = switches,
            Edit::KeepVariant(name) => {
                ensure!(!name.trim().is_empty(), "the name is empty");
                ensure!(self.variant(&name).is_err(), "there is a variant {name} already");
                let study = Arc::new(Self { variants: Vec::new(), baseline: None, ..self.clone() });
                self.variants.push(Variant { name, study });
            }
            Edit::RestoreVariant(name) => {
                let kept = Self::clone(self.variant(&name)?);
                *self = Self { variants: std::mem::take(&mut self.variants), baseline: self.baseline.take(), ..kept };
            }
            Edit::RemoveVariant(name) => {
                self.baseline.take_if(|pinned| *pinned == name);
                self.variants.retain(|variant| variant.name != name);
            }
            Edit::Pin(name) => {
                name.as_deref().map(|name| self.variant(name)).transpose()?;
                self.baseline = name;
            }
            Edit::Several(edits) => edits.into_iter().try_for_each(|edit| self.apply(edit))?,
        }
        Ok(())
    }

    fn put(&mut self, prefix: Prefix, old: Option<Key>, new: Option<Item>) -> Result<()> {
        if let Some(old) = &old {
            ensure!(self.item(prefix, old).is_some(), "there is no {old}");
        }
        let new_key = new.as_ref().map(Item::key);
        if let Some((item, key)) = new.as_ref().zip(new_key.as_ref()) {
            item.check()?;
            ensure!(old == new_key || self.item(prefix, key).is_none(), "there is a {key} already");
        }
        let mut site = std::mem::replace(self.site_mut(prefix)?, Site::empty(prefix));
        self.exchange(&mut site, old.as_ref(), new);
        ensure!(
            new_key.is_some() || !(site.terrains.is_empty() || site.projects.is_empty()),
            "a site keeps at least one terrain and one project"
        );
        *self.site_mut(prefix)? = site;
        if let Some(old) = old.filter(|old| Some(old) != new_key.as_ref()) {
            for site in self.sites.iter_mut().filter(|site| site.prefix == prefix || old.is_shared()) {
                site.redirect(&old, new_key.as_ref());
            }
        }
        Ok(())
    }

    /// The things that could not do without this one.
    pub fn users(&self, prefix: Prefix, key: &Key) -> Vec<(Prefix, Key)> {
        let mut users = Vec::new();
        for site in self.sites.iter().filter(|site| site.prefix == prefix || key.is_shared()) {
            let combinations = site.combinations.iter().filter(|c| match key {
                Key::Track(name) => c.track == *name,
                Key::Profile(name) => c.profiles.iter().any(|profile| profile.name == *name),
                Key::Source(id) => c.source == *id,
                _ => false,
            });
            let scenarios = site.scenarios.iter().filter(|s| match key {
                Key::Combination(code) => s
                    .movements
                    .iter()
                    .any(|m| m.grid.code == *code && (m.count > 0.0 || m.by_hour.iter().flatten().any(|n| *n > 0.0))),
                Key::Project(number) => {
                    s.name.project == *number || s.movements.iter().any(|m| m.grid.project == *number)
                }
                Key::Terrain(number) => s.name.terrain == *number,
                _ => false,
            });
            let keys = combinations.map(|c| Key::Combination(c.code)).chain(scenarios.map(|s| Key::Scenario(s.name)));
            users.extend(keys.map(|key| (site.prefix, key)));
        }
        users
    }

    /// The edit that removes a thing together with all that needs it. A scenario only loses the flights.
    pub fn removal_with_users(&self, site: Prefix, key: &Key) -> Result<Edit> {
        let (mut study, mut edits) = (self.clone(), Vec::new());
        for (user_site, user) in self.users(site, key) {
            let edit = match (key, study.item(user_site, &user)) {
                (Key::Combination(code), Some(Item::Scenario(mut scenario))) => {
                    scenario.movements.retain(|movement| movement.grid.code != *code);
                    Edit::update(user_site, Item::Scenario(scenario))
                }
                _ => study.removal_with_users(user_site, &user)?,
            };
            study.apply(edit.clone())?;
            edits.push(edit);
        }
        edits.push(Edit::Remove(site, key.clone()));
        Ok(Edit::Several(edits))
    }
}

impl Site {
    /// The scenarios' own names, and those of the grids that they sum.
    fn names_mut(&mut self) -> impl Iterator<Item = &mut ResultName> {
        self.scenarios.iter_mut().flat_map(|Scenario { name, movements, .. }| {
            std::iter::once(name).chain(movements.iter_mut().map(|movement| &mut movement.grid))
        })
    }

    /// Makes references follow a renamed thing, and drops the idle ones to a removed combination.
    fn redirect(&mut self, old: &Key, new: Option<&Key>) {
        fn swap<T: PartialEq + Clone>(value: &mut T, old: &T, new: &T) {
            if value == old {
                *value = new.clone();
            }
        }
        let combinations = self.combinations.iter_mut();
        match (old, new) {
            (Key::Track(old), Some(Key::Track(new))) => combinations.for_each(|c| swap(&mut c.track, old, new)),
            (Key::Source(old), Some(Key::Source(new))) => combinations.for_each(|c| swap(&mut c.source, old, new)),
            (Key::Profile(old), Some(Key::Profile(new))) => {
                combinations.flat_map(|c| &mut c.profiles).for_each(|p| swap(&mut p.name, old, new))
            }
            (Key::Combination(old), Some(Key::Combination(new))) => {
                let movements = self.scenarios.iter_mut().flat_map(|scenario| &mut scenario.movements);
                let bound = self.caps.iter_mut().flat_map(|cap| cap.binds.iter_mut().flatten());
                movements.map(|movement| &mut movement.grid.code).chain(bound).for_each(|code| swap(code, old, new));
            }
            (Key::Project(old), Some(Key::Project(new))) => {
                self.names_mut().for_each(|name| swap(&mut name.project, old, new))
            }
            (Key::Terrain(old), Some(Key::Terrain(new))) => {
                self.names_mut().for_each(|name| swap(&mut name.terrain, old, new))
            }
            (Key::Combination(old), None) => {
                self.scenarios
                    .iter_mut()
                    .for_each(|scenario| scenario.movements.retain(|movement| movement.grid.code != *old));
                self.caps
                    .iter_mut()
                    .filter_map(|cap| cap.binds.as_mut())
                    .for_each(|codes| codes.retain(|code| code != old));
            }
            _ => {}
        }
    }
}
