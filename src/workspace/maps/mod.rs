//! What the maps show: results, open grids and their difference, each following its inputs.

mod difference;
mod slot;

pub use difference::Compared;
pub use slot::{Choice, Drawn, Origin, Slot};

use super::live::{Live, Same};
use super::{Event, Selection, Topic, Urgency, Workspace};
use crate::base::Problem;
use crate::crs::{Crs, Placement};
use crate::engine::Target;
use crate::map::{Lines, NoiseMap, Ramp, Scale};
use crate::study::Title;
use crate::workflow::compare::ResultFolder;
use crate::workflow::scene::LayerKind;
use difference::Comparison;
use slot::MapRequest;
use std::sync::Arc;

/// How maps A and B share the view.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Single,
    /// A, B and their difference.
    AllThree,
    SideBySide,
    Swipe,
    Difference,
}

impl Mode {
    /// How many maps it shows.
    pub fn map_count(self) -> usize {
        match self {
            Self::Single | Self::Difference => 1,
            Self::SideBySide | Self::Swipe => 2,
            Self::AllThree => 3,
        }
    }
}

/// What the user has chosen about contours and differences.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct MapOptions {
    pub mask: Mask,
    /// None: to fit the grid.
    pub levels: Option<Vec<f64>>,
    pub difference_levels: Option<Vec<f64>>,
    pub lines: Lines,
    pub ramp: Ramp,
}

/// Where differences are left out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Mask {
    /// Below 40 dB, on maps whose contours begin above that. Large differences behind hills would otherwise draw the
    /// eye from those that are heard.
    #[default]
    Usual,
    /// Where both maps lie below this level, or nowhere.
    Chosen(Option<f64>),
}

impl Maps {
    /// The level below which differences are left out.
    pub fn mask_below_db(&self) -> Option<f64> {
        const USUAL_DB: f64 = 40.0;
        let suits = |map: &Arc<crate::map::NoiseMap>| {
            map.grid.info.metric.is_in_decibels()
                && !map.is_empty
                && map.scale.levels.first() >= Some(&USUAL_DB)
        };
        match self.options.mask {
            Mask::Usual => self.a.latest().is_some_and(suits).then_some(USUAL_DB),
            Mask::Chosen(level_db) => level_db,
        }
    }
}

/// The two maps, and their difference.
#[derive(Default)]
pub struct Maps {
    pub a: Slot,
    pub b: Slot,
    /// Whether the user has chosen map B. One that was only guessed is guessed again for each comparison.
    pub(super) is_b_chosen: bool,
    pub mode: Mode,
    pub options: MapOptions,
    pub difference: Live<Comparison, Compared>,
    pub folders: Vec<Arc<ResultFolder>>,
}

impl Maps {
    /// Whether map B is in use.
    pub fn is_comparing(&self) -> bool {
        self.mode != Mode::Single
    }

    /// The map that areas, exports and the level under the cursor refer to. It may be out of date.
    pub fn main(&self) -> Option<&Arc<NoiseMap>> {
        if self.mode != Mode::Difference {
            return self.a.latest();
        }
        self.b
            .latest()
            .and(self.difference.latest())
            .map(|compared| &compared.map)
    }

    /// The main map, if it is the full result of the present inputs.
    pub fn current(&self) -> Option<&Arc<NoiseMap>> {
        match self.mode {
            Mode::Difference if self.is_current() => self.main(),
            Mode::Difference => None,
            _ => self.a.current(),
        }
    }

    /// Map B, while it is in use.
    pub fn second(&self) -> Option<&Arc<NoiseMap>> {
        if self.is_comparing() {
            self.b.latest()
        } else {
            None
        }
    }

    /// Whether all that shows is the full result of the present inputs.
    pub fn is_current(&self) -> bool {
        self.a.current().is_some()
            && (!self.is_comparing() || self.b.current().is_some())
            && match self.mode {
                Mode::Difference => self.difference.current().is_some(),
                // Two grids that have no difference can still be seen side by side.
                Mode::AllThree => {
                    self.difference.current().is_some() || self.difference.problem().is_some()
                }
                _ => true,
            }
    }

    /// Why something that should show does not.
    pub fn problem(&self) -> Option<&Problem> {
        let of_difference = if self.mode == Mode::Difference {
            self.difference.problem()
        } else {
            None
        };
        self.a
            .live
            .problem()
            .or(self.b.live.problem())
            .or(of_difference)
    }

    /// Choosing map B as map A swaps the two, so that a map is never compared with itself.
    pub(super) fn choose_a(&mut self, choice: Choice) {
        if self.is_comparing() && choice == self.b.choice {
            self.b.choice = self.a.choice.clone();
        }
        self.a.choice = choice;
    }

    pub(super) fn resume(&mut self) {
        self.a.live.resume();
        self.b.live.resume();
        self.difference.resume();
    }

    pub(super) fn forget_study(&mut self) {
        self.a = Slot::default();
        self.b = Slot::default();
        self.is_b_chosen = false;
        self.mode = Mode::Single;
        self.options.levels = None;
    }

    pub(super) fn forget_results(&mut self) {
        self.a.live = Live::default();
        self.b.live = Live::default();
        self.difference = Live::default();
    }
}

impl Workspace {
    /// None if there is no such thing any more.
    pub fn origin_of(&self, choice: &Choice) -> Option<Origin> {
        let study = self.study();
        match choice {
            Choice::Nothing => None,
            Choice::Present => Some(Origin::Study(Same::of(study), self.target()?)),
            Choice::Variant(name) => Some(Origin::Study(
                Same::of(study.variant(name).ok()?),
                self.target()?,
            )),
            Choice::Result(subject) => {
                study.result_name(*subject).ok()?;
                let can_be_rated = study
                    .scenario_of(*subject)
                    .is_ok_and(crate::study::Scenario::can_be_rated);
                let rating = self
                    .target()
                    .and_then(|target| target.rating)
                    .filter(|_| can_be_rated);
                Some(Origin::Study(
                    Same::of(study),
                    Target {
                        subject: *subject,
                        rating,
                    },
                ))
            }
            Choice::Grid(id) => Some(Origin::Grid(
                Same::of(&self.grid(*id)?.grid),
                self.placement(),
            )),
        }
    }

    /// All that a map can show, short of single combinations.
    pub fn choices(&self) -> Vec<Choice> {
        let mut choices = Vec::from_iter(self.target().map(|_| Choice::Present));
        choices.extend(
            self.study()
                .variants
                .iter()
                .map(|variant| Choice::Variant(variant.name.clone())),
        );
        choices.extend(self.grids.iter().map(|open| Choice::Grid(open.id)));
        if let Some(airport) = self.airport() {
            choices.extend(
                airport
                    .scenarios
                    .iter()
                    .map(|scenario| Choice::Result(airport.subject_of(scenario))),
            );
        }
        choices
    }

    /// What the user knows a choice by.
    pub fn label_of(&self, choice: &Choice) -> String {
        match (choice, self.target()) {
            (Choice::Present, Some(target)) => {
                let name = target.label(self.study());
                let has_namesake = self.grids.iter().any(|open| open.grid.info.name == name);
                if has_namesake {
                    format!("{name} (study)")
                } else {
                    name
                }
            }
            (Choice::Variant(name), _) => name.clone(),
            (Choice::Result(subject), _) => self.study().label_of(*subject),
            (Choice::Grid(id), _) => self
                .grid(*id)
                .map_or_else(String::new, |open| open.grid.info.name.clone()),
            _ => "Choose…".to_owned(),
        }
    }

    /// What people call a choice, with its code.
    pub fn title_of(&self, choice: &Choice) -> Title {
        match (choice, self.subject()) {
            (Choice::Present, Some(subject)) => self.study().subject_title(subject),
            (Choice::Result(subject), _) => self.study().subject_title(*subject),
            _ => Title::plain(&self.label_of(choice)),
        }
    }

    /// Where on earth the map's coordinates lie: the airport's, or else those of the first map's grid.
    pub fn placement(&self) -> Option<Placement> {
        if let Some(placement) = self.airport().and_then(|airport| airport.placement) {
            return Some(placement);
        }
        let Choice::Grid(id) = self.maps.a.choice else {
            return None;
        };
        let grid = &self.grid(id)?.grid;
        if grid.info.is_lon_lat() {
            Placement::about(Crs::LonLat, grid.lattice.bounds().centre()).ok()
        } else {
            grid.info.placement
        }
    }

    /// Whether the airport belongs under what the map shows: a stranger's grid should not get our runway.
    pub fn shows_airport(&self) -> bool {
        let Some(airport) = self.airport() else {
            return false;
        };
        let Choice::Grid(id) = self.maps.a.choice else {
            return true;
        };
        let Some(open) = self.grid(id) else {
            return false;
        };
        airport.placement.is_some() || airport.has_terrain_on(&open.grid.lattice)
    }

    pub(super) fn show_on_map(&mut self, choice: Choice) {
        if let Choice::Result(subject) = choice {
            return self.show(subject);
        }
        if let Choice::Grid(id) = choice {
            let shown = self.maps.a.latest().zip(self.grid(id));
            if shown.is_none_or(|(map, open)| !map.grid.lattice.matches(&open.grid.lattice)) {
                self.events.push(Event::Fit);
            }
            self.selection = Selection::Grid(id);
        }
        self.maps.choose_a(choice);
    }

    /// Choosing map A as map B swaps the two.
    pub(super) fn compare_with(&mut self, choice: Choice) {
        if self.maps.is_comparing()
            && choice == self.maps.a.choice
            && self.maps.b.choice != Choice::Nothing
        {
            self.swap_maps();
        } else {
            self.maps.b.choice = choice;
        }
        self.maps.is_b_chosen = true;
    }

    pub(super) fn swap_maps(&mut self) {
        let Maps { a, b, .. } = &mut self.maps;
        std::mem::swap(&mut a.choice, &mut b.choice);
        // Map A is always the result at hand, so the two results change places by name.
        if let (Choice::Result(subject), Some(at_hand)) =
            (self.maps.a.choice.clone(), self.subject())
        {
            if self.maps.b.choice == Choice::Present {
                self.maps.b.choice = Choice::Result(at_hand);
            }
            self.show(subject);
        }
    }

    /// Switches the mode, and if there is no second map yet takes the likeliest.
    pub(super) fn compare(&mut self, mode: Mode) {
        if mode.map_count() > 1 {
            self.events.push(Event::Attend(Topic::Comparison));
        }
        let keeps_b = self.maps.is_b_chosen || self.maps.is_comparing();
        let is_usable = self.origin_of(&self.maps.b.choice).is_some()
            && self.maps.b.choice != self.maps.a.choice;
        self.maps.mode = mode;
        if !(keeps_b && is_usable) {
            self.maps.b.choice = self.likeliest_partner();
            self.maps.is_b_chosen = false;
            // Of two grids, the one that was opened first is A.
            if let (Choice::Grid(a), Choice::Grid(b)) = (&self.maps.a.choice, &self.maps.b.choice)
                && b.0 < a.0
                && mode != Mode::Single
            {
                self.swap_maps();
            }
        }
    }

    /// A grid's likeliest partner is another grid, and the study's is its baseline.
    fn likeliest_partner(&self) -> Choice {
        let baseline = self.study().baseline.clone().map(Choice::Variant);
        let grids = self.grids.iter().rev().map(|open| Choice::Grid(open.id));
        let mut candidates: Vec<Choice> = grids.collect();
        if matches!(self.maps.a.choice, Choice::Grid(_)) {
            candidates.push(Choice::Present);
        } else {
            candidates.splice(..0, baseline);
            let others = self
                .scenarios()
                .into_iter()
                .filter_map(|own| Some(self.airport()?.subject_of(own)));
            candidates.extend(
                others
                    .filter(|own| Some(*own) != self.subject())
                    .map(Choice::Result),
            );
        }
        let is_usable =
            |choice: &Choice| *choice != self.maps.a.choice && self.origin_of(choice).is_some();
        candidates.into_iter().find(is_usable).unwrap_or_default()
    }

    /// With its title for the status bar.
    fn map_request(
        &self,
        choice: &Choice,
        scale: Option<Scale>,
        levels: Option<Vec<f64>>,
    ) -> Option<(String, MapRequest)> {
        let origin = self.origin_of(choice)?;
        let is_present =
            matches!(&origin, Origin::Study(study, _) if *study == Same::of(self.study()));
        // A first map is preceded by a preview, so that there is something to see at once.
        let is_first = *choice == self.maps.a.choice && self.maps.a.live.latest().is_none();
        // So is each new state of a log, whose contours may take minutes.
        let is_log = matches!(&origin, Origin::Study(study, target) if study.scenario_of(target.subject).is_ok_and(|own| own.log.is_some()));
        let is_new_log = is_log
            && *choice == self.maps.a.choice
            && self
                .maps
                .a
                .live
                .latest()
                .is_some_and(|drawn| drawn.origin != origin);
        let may_preview = is_present && (self.is_dragging() || is_first || is_new_log);
        let title = match (may_preview, is_present) {
            (true, _) => String::new(),
            (false, true) => format!("Computing {}", self.title_of(choice).name),
            (false, false) => format!("Drawing {}", self.title_of(choice).name),
        };
        Some((
            title,
            MapRequest {
                origin,
                scale,
                levels,
                lines: self.maps.options.lines,
                ramp: self.maps.options.ramp.clone(),
                may_preview,
            },
        ))
    }

    pub(super) fn follow_maps(&mut self) {
        self.maps.a.live.take_finished();
        if self.origin_of(&self.maps.a.choice).is_none() {
            let first_grid = self
                .grids
                .first()
                .map_or(Choice::Nothing, |open| Choice::Grid(open.id));
            self.maps.a.choice = if self.airport().is_some() {
                Choice::Present
            } else {
                first_grid
            };
        }
        let of_a = self.map_request(&self.maps.a.choice, None, self.maps.options.levels.clone());
        self.maps.a.follow(of_a, &self.engine, &self.workers);

        let scale = self.maps.a.latest().map(|map| map.scale.clone());
        let of_b = if self.maps.is_comparing() {
            self.map_request(&self.maps.b.choice, scale.clone(), None)
        } else {
            None
        };
        self.maps.b.follow(of_b, &self.engine, &self.workers);

        for n in 0..self.grids.len() {
            let open = &self.grids[n];
            let is_shown = self.layers.shows(&LayerKind::Grid(open.id));
            let wanted = if is_shown {
                self.map_request(&open.overlay.choice, scale.clone(), open.levels.clone())
            } else {
                None
            };
            self.grids[n]
                .overlay
                .follow(wanted, &self.engine, &self.workers);
        }
        self.follow_difference();
    }

    fn follow_difference(&mut self) {
        let labels = [&self.maps.a, &self.maps.b].map(|slot| self.label_of(&slot.choice));
        let mask_below_db = self.maps.mask_below_db();
        let Maps {
            a,
            b,
            options,
            difference,
            ..
        } = &mut self.maps;
        let Some((a, b)) = a.latest().zip(b.latest()) else {
            return difference.pause(None);
        };
        let comparison = Comparison {
            maps: [Same::of(a), Same::of(b)],
            labels,
            mask_below_db,
            levels: options.difference_levels.clone(),
            lines: options.lines,
        };
        difference.follow(
            &self.workers,
            "",
            Urgency::Visible,
            comparison,
            |comparison, _| comparison.compare(),
        );
    }
}
