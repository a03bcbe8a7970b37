//! Edits: values that change a study, applied here and nowhere else.

use super::{
    Airport, BrokenRule, Id, ImmissionPoint, Item, Key, LinkedFile, Population, Prefix, Runway,
    Standing, Stored, Study, Switches, Variant,
};
use crate::base::{Result, ensure};
use crate::crs::Placement;
use std::collections::HashMap;
use std::sync::Arc;

/// One change to a study.
#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    /// Adds a thing to an airport, under a new id. Its label must be free.
    Add(Id<Airport>, Item),
    /// Replaces a thing, which keeps its id.
    Replace(Id<Airport>, Key, Item),
    /// Refused while something else uses the thing.
    Remove(Id<Airport>, Key),
    /// Removes a thing together with all that needs it. A scenario only loses its flights.
    RemoveWithUsers(Id<Airport>, Key),
    AddAirport(Prefix),
    RemoveAirport(Id<Airport>),
    DescribeAirport {
        airport: Id<Airport>,
        prefix: Prefix,
        title: String,
    },
    SetPlacement(Id<Airport>, Option<Placement>),
    SetRunways(Id<Airport>, Vec<Runway>),
    /// All points at once. Their names must differ.
    SetPoints(Id<Airport>, Arc<Vec<ImmissionPoint>>),
    SetPopulation(Id<Airport>, Option<Stored<Population>>),
    SetLinkedFiles(Id<Airport>, Vec<LinkedFile>),
    SetLocale(Id<Airport>, super::Locale),
    SetStations(Id<Airport>, Vec<super::Station>),
    SetForbidden(Id<Airport>, Vec<super::ForbiddenArea>),
    /// All of the user's own at once.
    SetRatings(Vec<super::RatingDefinition>),
    SetTitle(String),
    SetSwitches(Switches),
    /// All of the user's own at once.
    SetDesignators(Vec<super::anp::Designator>),
    KeepVariant(String),
    RestoreVariant(String),
    RemoveVariant(String),
    /// Names the variant that differences are taken against.
    Pin(Option<String>),
    /// All or none.
    Several(Vec<Edit>),
    /// The outcome of a draft, whose steps are not made again.
    Become(Arc<Study>),
}

impl Edit {
    /// Replaces the thing that has this one's id.
    pub fn update(airport: Id<Airport>, item: impl Into<Item>) -> Self {
        let item = item.into();
        Self::Replace(airport, item.key(), item)
    }
}

impl Study {
    /// The study after the edit. An edit that would break a rule is refused.
    pub fn edited(&self, edit: Edit) -> Result<Self> {
        let is_restore = matches!(edit, Edit::RestoreVariant(_));
        let mut next = self.clone();
        next.apply(edit)?;
        if !is_restore {
            next.refuse_new_errors(self)?;
        }
        if next.standing == Standing::Delivered
            && (next.airports != self.airports
                || next.profiles != self.profiles
                || next.fleet != self.fleet)
        {
            next.standing = Standing::UserDefined;
        }
        Ok(next)
    }

    /// A dataset may have come with errors, so only new ones are an edit's fault.
    fn refuse_new_errors(&self, before: &Self) -> Result<()> {
        let errors = |study: &Self| -> Vec<BrokenRule> {
            let rules = study
                .airports
                .iter()
                .flat_map(|airport| study.reference_problems(airport));
            rules.filter(|rule| rule.problem.is_error()).collect()
        };
        let after = errors(self);
        if after.is_empty() {
            return Ok(());
        }
        let mut allowed: HashMap<(Id<Airport>, Key), usize> = HashMap::new();
        for rule in errors(before) {
            *allowed.entry((rule.airport, rule.key)).or_default() += 1;
        }
        for BrokenRule {
            airport,
            key,
            problem,
        } in after
        {
            match allowed.get_mut(&(airport, key.clone())) {
                Some(count) if *count > 0 => *count -= 1,
                _ => return Err(problem.about(self.describe(airport, &key))),
            }
        }
        Ok(())
    }

    /// One step of a larger edit: references are not checked, and a failure leaves the study half changed.
    pub(super) fn apply(&mut self, edit: Edit) -> Result<()> {
        match edit {
            Edit::Add(airport, item) => {
                self.add_item(airport, item)?;
            }
            Edit::Replace(airport, key, item) => self.replace_item(airport, &key, item)?,
            Edit::Remove(airport, key) => self.remove_unused(airport, &key)?,
            Edit::RemoveWithUsers(airport, key) => self.remove_with_users(airport, &key)?,
            Edit::AddAirport(prefix) => {
                self.check_free(prefix)?;
                self.airports.insert(Airport::blank(prefix));
            }
            Edit::RemoveAirport(id) => {
                self.airports.retain(|airport| airport.id != id);
                ensure!(
                    !self.airports.is_empty(),
                    "a study keeps at least one airport"
                );
            }
            Edit::DescribeAirport {
                airport,
                prefix,
                title,
            } => self.describe_airport(airport, prefix, title)?,
            Edit::SetPlacement(airport, placement) => {
                self.airports.get_mut(airport)?.placement = placement
            }
            Edit::SetRunways(airport, runways) => {
                runways.iter().try_for_each(Runway::check)?;
                self.airports.get_mut(airport)?.runways = runways;
            }
            Edit::SetPoints(airport, points) => {
                for point in points.iter() {
                    point
                        .check()
                        .map_err(|problem| problem.about(format!("point {}", point.name)))?;
                }
                self.airports.get_mut(airport)?.points = points;
            }
            Edit::SetPopulation(airport, population) => {
                self.airports.get_mut(airport)?.population = population
            }
            Edit::SetLinkedFiles(airport, linked) => {
                self.airports.get_mut(airport)?.linked = linked
            }
            Edit::SetLocale(airport, locale) => {
                locale.check()?;
                self.airports.get_mut(airport)?.locale = locale;
            }
            Edit::SetStations(airport, stations) => {
                stations.iter().try_for_each(super::Station::check)?;
                self.airports.get_mut(airport)?.stations = stations;
            }
            Edit::SetForbidden(airport, areas) => {
                areas.iter().try_for_each(super::ForbiddenArea::check)?;
                self.airports.get_mut(airport)?.forbidden = areas;
            }
            Edit::SetRatings(ratings) => self.set_ratings(ratings)?,
            Edit::SetTitle(title) => self.title = title,
            Edit::SetSwitches(switches) => {
                switches.doc29.check()?;
                self.switches = switches;
            }
            Edit::SetDesignators(designators) => {
                for designator in &designators {
                    designator.check()?;
                }
                self.designators = Arc::new(designators);
            }
            Edit::KeepVariant(name) => self.keep_variant(name)?,
            Edit::RestoreVariant(name) => {
                let kept = Self::clone(self.variant(&name)?);
                *self = Self {
                    variants: std::mem::take(&mut self.variants),
                    baseline: self.baseline.take(),
                    ..kept
                };
            }
            Edit::RemoveVariant(name) => {
                self.baseline.take_if(|pinned| *pinned == name);
                self.variants.retain(|variant| variant.name != name);
            }
            Edit::Pin(name) => {
                if let Some(name) = &name {
                    self.variant(name)?;
                }
                self.baseline = name;
            }
            Edit::Several(edits) => {
                for edit in edits {
                    self.apply(edit)?;
                }
            }
            Edit::Become(study) => *self = Arc::unwrap_or_clone(study),
        }
        Ok(())
    }

    fn keep_variant(&mut self, name: String) -> Result<()> {
        ensure!(!name.trim().is_empty(), "the name is empty");
        ensure!(
            self.variant(&name).is_err(),
            "there is a variant {name} already"
        );
        let study = Arc::new(Self {
            variants: Vec::new(),
            baseline: None,
            ..self.clone()
        });
        self.variants.push(Variant { name, study });
        Ok(())
    }

    fn set_ratings(&mut self, ratings: Vec<super::RatingDefinition>) -> Result<()> {
        for (n, rating) in ratings.iter().enumerate() {
            rating.check()?;
            let is_new = ratings[..n]
                .iter()
                .all(|other| !other.name.eq_ignore_ascii_case(&rating.name));
            ensure!(is_new, "there is a rating {} already", rating.name);
        }
        self.ratings = Arc::new(ratings);
        Ok(())
    }

    fn check_free(&self, prefix: Prefix) -> Result<()> {
        ensure!(
            self.airports.iter().all(|airport| airport.prefix != prefix),
            "there is an airport {prefix} already"
        );
        Ok(())
    }

    fn describe_airport(&mut self, id: Id<Airport>, prefix: Prefix, title: String) -> Result<()> {
        self.airports.get_mut(id)?.title = title;
        if self.airport(id)?.prefix == prefix {
            return Ok(());
        }
        self.check_free(prefix)?;
        self.airports.get_mut(id)?.set_prefix(prefix);
        // The variants follow, so that one name gives the same result in each.
        for variant in &mut self.variants {
            let kept = Arc::make_mut(&mut variant.study);
            if kept.check_free(prefix).is_ok()
                && let Ok(airport) = kept.airports.get_mut(id)
            {
                airport.set_prefix(prefix);
            }
        }
        Ok(())
    }

    fn remove_unused(&mut self, id: Id<Airport>, key: &Key) -> Result<()> {
        let users: Vec<String> = self
            .users(id, key)
            .iter()
            .map(|(airport, user)| self.describe(*airport, user))
            .collect();
        ensure!(
            users.is_empty(),
            "{} is in use by {}",
            self.describe(id, key),
            users.join(", ")
        );
        self.remove_item(id, key)?;
        if let Key::Aircraft(source) = key {
            self.forget_in_logs(*source);
        }
        let airport = self.airports.get_mut(id)?;
        match key {
            Key::Combination(combination) => {
                for scenario in airport.scenarios.iter_mut() {
                    scenario
                        .movements
                        .retain(|movement| movement.combination != *combination);
                }
                for bound in airport.caps.iter_mut().filter_map(|cap| cap.binds.as_mut()) {
                    bound.retain(|own| own != combination);
                }
            }
            Key::Terrain(terrain) => {
                ensure!(
                    !airport.terrains.is_empty(),
                    "an airport keeps at least one terrain"
                );
                airport
                    .runways
                    .retain(|runway| runway.only_in != Some(*terrain));
            }
            Key::Project(_) => {
                ensure!(
                    !airport.projects.is_empty(),
                    "an airport keeps at least one project"
                );
            }
            _ => {}
        }
        Ok(())
    }

    /// The recorded types that an aircraft flew become unknown ones.
    fn forget_in_logs(&mut self, source: Id<super::Aircraft>) {
        let scenarios = self
            .airports
            .iter_mut()
            .flat_map(|airport| airport.scenarios.iter_mut());
        for log in scenarios.filter_map(|scenario| scenario.log.as_mut()) {
            Arc::make_mut(log).fleet.retain(|_, own| *own != source);
        }
    }

    fn remove_with_users(&mut self, airport: Id<Airport>, key: &Key) -> Result<()> {
        for (user_airport, user) in self.users(airport, key) {
            match (key, user) {
                (Key::Combination(combination), Key::Scenario(scenario)) => {
                    let scenario = self
                        .airports
                        .get_mut(user_airport)?
                        .scenarios
                        .get_mut(scenario)?;
                    scenario
                        .movements
                        .retain(|movement| movement.combination != *combination);
                }
                (_, user) => self.remove_with_users(user_airport, &user)?,
            }
        }
        self.remove_unused(airport, key)
    }

    /// The things that could not do without this one, each with its airport.
    pub fn users(&self, id: Id<Airport>, key: &Key) -> Vec<(Id<Airport>, Key)> {
        let mut users = Vec::new();
        for airport in self
            .airports
            .iter()
            .filter(|airport| airport.id == id || key.is_shared())
        {
            let combinations = airport
                .combinations
                .iter()
                .filter(|combination| combination.needs(key));
            users.extend(combinations.map(|combination| (airport.id, combination.id.into())));
            let scenarios = airport
                .scenarios
                .iter()
                .filter(|scenario| scenario.needs(key));
            users.extend(scenarios.map(|scenario| (airport.id, scenario.id.into())));
        }
        users
    }
}
