//! A search for a better route while it runs and afterwards, with the candidate that is previewed.

use super::live::Live;
use super::{Answer, Choice, Query, Same, Urgency, Workspace};
use crate::base::{Problem, Progress, Result, Xy, distance_to_segment};
use crate::engine::{Engine, Target};
use crate::flight::sub_tracks;
use crate::map::{Lines, NoiseMap, Scale, Shape, Stroke, Symbol, Theme};
use crate::study::{Edit, Route, Study};
use crate::workflow::search::front::Front;
use crate::workflow::search::route::{self, Task, Watch};
use std::sync::Arc;

/// One search.
pub struct RouteSearch {
    pub task: Task,
    /// As it was when the search began.
    study: Same<Study>,
    /// The same with the candidate that was last accepted.
    accepted: Option<Same<Study>>,
    watch: Arc<Watch>,
    outcome: Live<(), Front>,
    previewed: Option<Same<Study>>,
}

#[derive(Clone, PartialEq)]
struct CandidateMap {
    study: Same<Study>,
    target: Target,
    scale: Scale,
    lines: Lines,
}

impl Query for CandidateMap {
    type Output = Arc<NoiseMap>;

    fn answer(&self, engine: &Engine, progress: &Progress) -> Result<Arc<NoiseMap>> {
        let grid = engine.grid(&self.study, self.target, progress)?;
        Ok(Arc::new(NoiseMap::new(
            Arc::new(grid),
            self.scale.clone(),
            self.lines,
        )))
    }
}

impl RouteSearch {
    /// As far as it has come. None until today's value is known.
    pub fn front(&self) -> Option<Front> {
        self.outcome
            .current()
            .map(|front| Front::clone(front))
            .or_else(|| self.watch.front())
    }

    pub fn is_running(&self) -> bool {
        self.outcome.working_on().is_some()
    }

    /// Why it has ended with no front.
    pub fn problem(&self) -> Option<&Problem> {
        self.outcome.problem().filter(|problem| problem.is_error())
    }

    /// Whether its figures are those of this study, but for the searched route's course.
    pub fn holds_for(&self, study: &Arc<Study>) -> bool {
        self.study == Same::of(study) || self.accepted == Some(Same::of(study))
    }

    /// Whether this is the study of the candidate under the mouse.
    pub fn previews(&self, study: &Arc<Study>) -> bool {
        self.previewed == Some(Same::of(study))
    }

    pub fn previews_any(&self) -> bool {
        self.previewed.is_some()
    }

    pub(super) fn take_finished(&mut self) {
        self.outcome.take_finished();
    }
}

impl Workspace {
    pub(super) fn search_route(&mut self, task: Task) {
        let study = Arc::clone(self.study());
        let mut search = RouteSearch {
            task: task.clone(),
            study: Same::of(&study),
            accepted: None,
            watch: Arc::default(),
            outcome: Live::default(),
            previewed: None,
        };
        let engine = Arc::clone(&self.engine);
        let watch = Arc::clone(&search.watch);
        let work = move |(): &(), progress: &Progress| {
            route::search(&engine, &study, &task, &watch, progress)
        };
        search.outcome.follow(
            &self.workers,
            "Searching for a better route",
            Urgency::Background,
            (),
            work,
        );
        self.search = Some(search);
    }

    pub(super) fn stop_search(&self) {
        if let Some(search) = &self.search {
            search.watch.stop();
        }
    }

    pub(super) fn preview_candidate(&mut self, study: Option<Arc<Study>>) {
        if let Some(search) = &mut self.search {
            search.previewed = study.map(Same);
        }
    }

    pub(super) fn accept_candidate(&mut self, route: Route) -> Result<()> {
        let search = self.current_search().ok_or_else(|| {
            Problem::error("the study has changed since the search: search again")
        })?;
        self.edit(Edit::update(search.task.subject.setup.airport, route))?;
        let accepted = Same::of(self.study());
        if let Some(search) = &mut self.search {
            search.accepted = Some(accepted);
            search.previewed = None;
        }
        self.tell("The route has the candidate's course now. It is a proposal for a procedure designer, and no flyable procedure.", Vec::new());
        Ok(())
    }

    /// The last search, unless the study has changed since.
    pub fn current_search(&self) -> Option<&RouteSearch> {
        self.search.as_ref().filter(|search| {
            search.holds_for(self.study())
                && self
                    .setup
                    .is_some_and(|setup| setup.airport == search.task.subject.setup.airport)
        })
    }

    /// The result at hand with the previewed candidate, once it has been computed.
    pub(super) fn candidate_map(&self) -> Option<Arc<NoiseMap>> {
        let study = self
            .current_search()?
            .previewed
            .clone()
            .filter(|_| self.maps.a.choice == Choice::Present)?;
        let query = CandidateMap {
            study,
            target: self.target()?,
            scale: self.maps.a.current()?.scale.clone(),
            lines: self.maps.options.lines,
        };
        match self.ask(query) {
            Answer::Current(map) => Some(Arc::clone(&map)),
            _ => None,
        }
    }

    /// The candidates' courses, each with its number.
    pub fn candidate_shapes(&self, theme: &Theme) -> Vec<Shape> {
        let Some((search, front)) = self
            .current_search()
            .and_then(|search| Some((search, search.front()?)))
        else {
            return Vec::new();
        };
        let course =
            |route: &Route| Vec::from_iter(sub_tracks(route)[0].iter().map(|point| point.at));
        let today = course(&front.today.route);
        let mut shapes = Vec::new();
        for (number, candidate) in (1..).zip(&front.candidates) {
            let points = course(&candidate.route);
            let is_previewed = search.previews(&candidate.study);
            let stroke = if is_previewed {
                Stroke::solid(theme.better, 3.0)
            } else {
                Stroke::solid(theme.better.faded(0.7), 1.2)
            };
            let aside_m = |p: &Xy| {
                today
                    .windows(2)
                    .map(|step| distance_to_segment(*p, step[0], step[1]))
                    .fold(f64::INFINITY, f64::min)
            };
            let farthest = points
                .iter()
                .filter(|_| is_previewed)
                .max_by(|a, b| aside_m(a).total_cmp(&aside_m(b)));
            shapes.extend(farthest.map(|at| Shape::Marker {
                at: *at,
                symbol: Symbol::Dot,
                colour: theme.better,
                label: format!("Candidate {number}"),
            }));
            shapes.push(Shape::Line { points, stroke });
        }
        shapes
    }
}
