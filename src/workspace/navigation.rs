//! The result at hand, and the selection.

use super::{Choice, Event, Topic, Workspace};
use crate::engine::{Rating, Target};
use crate::flight::{Airspace, cap_spans, sub_tracks};
use crate::study::{
    Airport, Combination, Id, ImmissionPoint, Item, Key, Route, Scenario, Setup, Subject, Traffic,
};
use crate::workflow::scene::GridId;
use std::sync::Arc;

/// What the inspector shows.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Selection {
    #[default]
    Nothing,
    Thing(Key),
    Airport,
    Runways,
    Model,
    Grid(GridId),
}

/// The time cursor: an aircraft on its way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cursor {
    pub combination: Id<Combination>,
    /// Along its backbone.
    pub s_m: f64,
}

impl Workspace {
    /// The airport at hand.
    pub fn airport(&self) -> Option<&Airport> {
        self.study().airport(self.setup?.airport).ok()
    }

    /// The airport, terrain and project at hand.
    pub fn airspace(&self) -> Option<Airspace<'_>> {
        Airspace::of(self.study(), self.setup?).ok()
    }

    /// The airport's, or those that were opened for grids alone.
    pub fn points(&self) -> &Arc<Vec<ImmissionPoint>> {
        self.airport()
            .map_or(&self.loose_points, |airport| &airport.points)
    }

    /// What the result at hand is of.
    pub fn subject(&self) -> Option<Subject> {
        Some(Subject {
            setup: self.setup?,
            traffic: self.traffic?,
        })
    }

    /// The result at hand, in the chosen rating if it can have one.
    pub fn target(&self) -> Option<Target> {
        let rating = if self.can_be_rated() {
            self.rating
        } else {
            None
        };
        Some(Target {
            subject: self.subject()?,
            rating,
        })
    }

    /// Whether the result at hand is a scenario with a day.
    pub fn can_be_rated(&self) -> bool {
        let scenario = self
            .subject()
            .filter(|subject| subject.scenario().is_some());
        scenario.is_some_and(|subject| {
            self.study()
                .scenario_of(subject)
                .is_ok_and(Scenario::can_be_rated)
        })
    }

    /// The scenarios of the terrain and project at hand.
    pub fn scenarios(&self) -> Vec<&Scenario> {
        let Some(airport) = self.airport() else {
            return Vec::new();
        };
        airport
            .scenarios
            .iter()
            .filter(|scenario| Some(airport.subject_of(scenario).setup) == self.setup)
            .collect()
    }

    /// The scenario shown, or else the last one that was, or its like in the project at hand.
    pub fn scenario(&self) -> Option<Subject> {
        let airport = self.airport()?;
        let last = self.last_scenario.and_then(|id| airport.scenario(id).ok());
        let scenarios = self.scenarios();
        let like_last = scenarios
            .iter()
            .find(|own| last.is_some_and(|last| last.counter == own.counter));
        like_last
            .or(scenarios.first())
            .map(|scenario| airport.subject_of(scenario))
    }

    /// A copy of the selected thing.
    pub fn selected(&self) -> Option<Item> {
        let Selection::Thing(key) = &self.selection else {
            return None;
        };
        self.study().item(self.setup?.airport, key)
    }

    /// The combination that profile and aircraft are shown of: one that uses what is selected, or the cursor's, or
    /// the busiest of the result at hand.
    pub fn flight_at_hand(&self) -> Option<&Combination> {
        let airport = self.airport()?;
        if let Selection::Thing(Key::Combination(id)) = self.selection {
            return airport.combination(id).ok();
        }
        let cap = airport
            .caps
            .iter()
            .find(|cap| self.selection == Selection::Thing(cap.id.into()));
        let is_concerned = |combination: &&Combination| match &self.selection {
            Selection::Thing(key @ (Key::Route(_) | Key::Profile(_) | Key::Aircraft(_))) => {
                combination.needs(key)
            }
            _ => cap.is_none_or(|cap| cap.is_binding_on(combination.id)),
        };
        let meets_cap = |route: &&Route| {
            cap.is_some_and(|cap| {
                !cap_spans(&sub_tracks(route)[0], std::iter::once(cap), 0.0).is_empty()
            })
        };
        let capped: Vec<Id<Route>> = airport
            .routes
            .iter()
            .filter(meets_cap)
            .map(|route| route.id)
            .collect();
        let scenario = self
            .subject()
            .and_then(Subject::scenario)
            .and_then(|id| airport.scenario(id).ok());
        let rank = |combination: &Combination| {
            let is_shown = self.traffic == Some(Traffic::Flight(combination.id));
            let has_cursor = self
                .cursor
                .is_some_and(|cursor| cursor.combination == combination.id);
            let flights = scenario
                .and_then(|scenario| scenario.movement(combination.id))
                .map_or(0.0, |movement| movement.count);
            (
                is_shown,
                capped.contains(&combination.route),
                has_cursor,
                flights,
            )
        };
        let concerned = airport.combinations.iter().rev().filter(is_concerned);
        concerned.max_by(|a, b| {
            rank(a)
                .partial_cmp(&rank(b))
                .unwrap_or(std::cmp::Ordering::Equal)
        })
    }

    /// The selected aircraft type, or that of the flight at hand, or the first.
    pub fn aircraft_at_hand(&self) -> Option<&Arc<crate::study::Aircraft>> {
        let id = match self.selection {
            Selection::Thing(Key::Aircraft(id)) => Some(id),
            _ => self.flight_at_hand().map(|combination| combination.source),
        };
        let study = self.study();
        id.and_then(|id| study.source(id).ok())
            .or(study.fleet.all_shared().first())
    }

    fn flies_in_scenario_shown(&self, combination: Id<Combination>) -> bool {
        let scenario = self
            .subject()
            .and_then(|subject| self.study().scenario_of(subject).ok());
        self.maps.a.choice == Choice::Present
            && scenario
                .and_then(|own| own.movement(combination))
                .is_some_and(|movement| movement.flies())
    }

    /// The selected route, or that of the selected flight.
    pub fn selected_route(&self) -> Option<&Route> {
        let airport = self.airport()?;
        match self.selection {
            Selection::Thing(Key::Route(id)) => airport.route(id).ok(),
            Selection::Thing(Key::Combination(id)) => {
                airport.route(airport.combination(id).ok()?.route).ok()
            }
            _ => None,
        }
    }

    pub(super) fn select(&mut self, selection: Selection) {
        if let (Selection::Thing(key), Some(setup)) = (&selection, self.setup) {
            match key {
                Key::Scenario(id) => {
                    if let Ok(subject) = self.study().scenario_subject(setup.airport, *id) {
                        self.show(subject);
                    }
                }
                // A scenario stays on the map, so that a change to one of its flights shows in the whole.
                Key::Combination(id) if !self.flies_in_scenario_shown(*id) => {
                    self.show(setup.flight(*id))
                }
                Key::Point(name) => {
                    self.probes = self
                        .points()
                        .iter()
                        .filter(|point| point.name == *name)
                        .cloned()
                        .collect()
                }

                Key::Aircraft(_) => self.events.push(Event::Attend(Topic::Aircraft)),
                _ => {}
            }
        }
        self.selection = selection;
    }

    /// Shows a result on the map, and selects it.
    pub(super) fn show(&mut self, subject: Subject) {
        self.move_to(subject.setup, Some(subject.traffic));
        self.selection = Selection::Thing(subject.traffic.key());
    }

    /// Back from a grid or a variant to the result at hand.
    pub(super) fn show_present(&mut self) {
        if let Some(subject) = self.subject() {
            self.show(subject);
        }
    }

    fn move_to(&mut self, setup: Setup, traffic: Option<Traffic>) {
        let is_another_airport = self.setup.is_none_or(|own| own.airport != setup.airport);
        if is_another_airport || self.maps.a.choice != Choice::Present {
            self.events.push(Event::Fit);
        }
        if is_another_airport {
            // Ids hold within one airport, and another's results are not even a rough guide.
            self.last_scenario = None;
            self.selection = Selection::Nothing;
            self.probes.clear();
            self.maps.forget_results();
            self.answers.clear();
        }
        if self.setup != Some(setup) || self.traffic != traffic {
            self.cursor = None;
        }
        if let Some(Traffic::Scenario(id)) = traffic {
            self.last_scenario = Some(id);
        }
        self.setup = Some(setup);
        self.traffic = traffic;
        self.maps.choose_a(Choice::Present);
    }

    /// To another terrain or project, with the same flight or the like of the same scenario.
    pub(super) fn go_to(&mut self, setup: Setup) {
        let flight = self
            .subject()
            .and_then(Subject::combination)
            .map(|id| setup.flight(id));
        self.move_to(setup, None);
        if let Some(subject) = flight.or(self.fallback()) {
            self.show(subject);
        }
    }

    pub(super) fn go_to_airport(&mut self, id: Id<Airport>) {
        let Ok(airport) = self.study().airport(id) else {
            return;
        };
        // A dataset may lack its terrain or project. Its other things are still to be seen.
        let setup = airport.first_setup().unwrap_or(Setup {
            airport: id,
            terrain: Id::NEW,
            project: Id::NEW,
        });
        match airport.first_subject() {
            Some(subject) if Airspace::of(self.study(), subject.setup).is_ok() => {
                self.show(subject)
            }
            _ if self.setup != Some(setup) => self.move_to(setup, None),
            _ => {}
        }
    }

    pub(super) fn rate(&mut self, rating: Option<Rating>) {
        let is_another_threshold = matches!(
            (self.rating, rating),
            (Some(Rating::Above(_)), Some(Rating::Above(_)))
        );
        if !is_another_threshold {
            self.maps.options.levels = None;
        }
        self.rating = rating;
    }

    /// A result of the terrain and project at hand.
    fn fallback(&self) -> Option<Subject> {
        self.scenario()
            .or_else(|| Some(self.setup?.flight(self.airport()?.combinations.first()?.id)))
    }

    /// After an undo or a removal, what was at hand may be gone.
    pub(super) fn forget_what_is_gone(&mut self) {
        let selection = self.selection.clone();
        if self.airspace().is_none() {
            match self
                .airport()
                .or(self.study().airports.first())
                .map(|airport| airport.id)
            {
                Some(id) => self.go_to_airport(id),
                None => self.setup = None,
            }
        } else if self
            .subject()
            .is_none_or(|subject| self.study().result_name(subject).is_err())
        {
            self.traffic = None;
            if let Some(subject) = self.fallback() {
                self.move_to(subject.setup, Some(subject.traffic));
            }
        }
        self.selection = selection;
        let is_gone = match self.selection {
            Selection::Thing(_) => self.selected().is_none(),
            Selection::Grid(id) => self.grid(id).is_none(),
            _ => false,
        };
        if is_gone {
            self.selection = Selection::Nothing;
        }
    }
}
