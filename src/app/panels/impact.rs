//! People affected: counts that follow the edits, and their maps.

use crate::app::dialogs::path::{self, Wanted};
use crate::app::layers::{Drawing, Kind};
use crate::app::live::{Live, Same};
use crate::app::shown::{Choice, Origin};
use crate::app::state::State;
use crate::app::{exports, style, widgets};
use crate::base::{Problem, Progress, Result};
use crate::engine::{Engine, Urgency};
use crate::formats::table::Table;
use crate::grid::Grid;
use crate::impact::{Exposure, Impact, Limit, Period};
use crate::study::{Population, ResultName, Stored, Study};
use crate::workflow::impact::{self, HectareMap};
use crate::workflow::import::Role;
use egui::Ui;
use std::sync::Arc;

#[derive(Clone, PartialEq)]
pub struct Inputs {
    study: Same<Study>,
    name: ResultName,
    /// Day level, night level and awakenings of another program. All None: the scenario's own.
    grids: [Option<Origin>; 3],
}

pub struct Assessed {
    pub exposure: Exposure,
    pub people: Option<(Stored<Population>, Impact)>,
    pub baseline: Option<(String, Impact)>,
    tables: Vec<(&'static str, Table)>,
}

impl Inputs {
    pub fn scenario(&self) -> Option<(&Study, ResultName)> {
        self.grids.iter().all(Option::is_none).then_some((&self.study, self.name))
    }

    pub fn exposure(&self, engine: &Engine, progress: &Progress) -> Result<Exposure> {
        if self.scenario().is_some() {
            return impact::of_scenario(engine, &self.study, self.name, progress);
        }
        let grid = |n: usize| {
            self.grids[n]
                .as_ref()
                .map(|origin| origin.grid(engine, progress).map(Arc::<Grid>::unwrap_or_clone))
                .transpose()
        };
        crate::base::ensure!(
            self.grids[1].is_some() == self.grids[2].is_some(),
            "the night needs both its level and its awakenings"
        );
        impact::of_grids(grid(0)?, grid(1)?.zip(grid(2)?))
    }

    pub fn assess(&self, engine: &Engine, progress: &Progress) -> Result<Assessed> {
        let (exposure, population) =
            (self.exposure(engine, progress)?, self.study.site(self.name.site)?.population.clone());
        let people = population
            .map(|population| Impact::assess(&population, &exposure).map(|impact| (population, impact)))
            .transpose()?;
        let is_comparable = |study: &&Arc<Study>| {
            self.scenario().is_some()
                && study
                    .site(self.name.site)
                    .and_then(|site| site.scenario(self.name))
                    .is_ok_and(|scenario| scenario.has_hours())
        };
        let of_baseline = |(study, (population, _)): (&Arc<Study>, &(Stored<Population>, Impact))| {
            Impact::assess(population, &impact::of_scenario(engine, study, self.name, progress)?)
        };
        let before = self.study.pinned().filter(is_comparable).zip(people.as_ref()).map(of_baseline).transpose()?;
        let tables =
            people.iter().flat_map(|(_, impact)| impact::summaries(impact, &exposure, before.as_ref())).collect();
        Ok(Assessed { exposure, people, baseline: self.study.baseline.clone().zip(before), tables })
    }
}

pub struct People {
    grids: [Choice; 3],
    assessed: Live<Inputs, Arc<Assessed>>,
    hectares: HectareMap,
    limit: (Limit, Period),
    pub hectare_map: Live<(Same<Assessed>, HectareMap), Drawing>,
    pub limit_curves: Live<(Same<Assessed>, (Limit, Period)), Drawing>,
    /// Whether the panel was in view in the last frame.
    is_watched: bool,
    table: usize,
}

impl Default for People {
    fn default() -> Self {
        Self {
            grids: Default::default(),
            assessed: Live::default(),
            hectares: HectareMap::Residents,
            limit: (Limit::Threshold, Period::Envelope),
            hectare_map: Live::default(),
            limit_curves: Live::default(),
            is_watched: false,
            table: 1,
        }
    }
}

impl People {
    pub fn forget_results(&mut self) {
        self.assessed = Live::default();
    }

    pub fn inputs(&self, state: &State) -> Option<Inputs> {
        let inputs = Inputs {
            study: Same::of(state.document.history.study()),
            name: state.scenario().or(state.at)?,
            grids: self.grids.each_ref().map(|choice| state.origin_of(choice)),
        };
        let has_hours = state.site()?.scenario(inputs.name).is_ok_and(|scenario| scenario.has_hours());
        (has_hours || inputs.scenario().is_none()).then_some(inputs)
    }
}

impl State {
    pub fn follow_people(&mut self) {
        let (inputs, is_dragging, engine) = (self.people.inputs(self), self.is_dragging(), Arc::clone(&self.engine));
        let (people, [hectares, limits]) =
            (&mut self.people, [Kind::Hectares, Kind::Limits].map(|kind| self.layers.shows(&kind)));
        match inputs {
            Some(inputs) if (std::mem::take(&mut people.is_watched) || hectares || limits) && !is_dragging => {
                people.assessed.follow(
                    &self.workers,
                    "Counting people",
                    Urgency::Background,
                    inputs,
                    move |inputs, progress| inputs.assess(&engine, progress).map(Arc::new),
                );
            }
            inputs => people.assessed.pause(inputs),
        }
        let assessed = people.assessed.current().map(Same::of);
        match assessed.clone().filter(|_| hectares) {
            Some(assessed) => people.hectare_map.follow(
                &self.workers,
                "",
                Urgency::Prompt,
                (assessed, people.hectares),
                |(assessed, map), _| {
                    let (population, impact) =
                        assessed.people.as_ref().ok_or_else(|| Problem::error("import a population first"))?;
                    map.draw(population, impact, assessed.baseline.as_ref().map(|(_, impact)| impact))
                        .map(|(shape, legend)| (Arc::new(vec![shape]), Some(legend)))
                },
            ),
            None => people.hectare_map.pause(None),
        }
        match assessed.filter(|_| limits) {
            Some(assessed) => people.limit_curves.follow(
                &self.workers,
                "",
                Urgency::Prompt,
                (assessed, people.limit),
                |(assessed, (limit, period)), _| {
                    let (shapes, legend) = impact::limit_lines(&assessed.exposure, *limit, *period);
                    Ok((Arc::new(shapes), Some(legend)))
                },
            ),
            None => people.limit_curves.pause(None),
        }
    }
}

fn controls_ui(ui: &mut Ui, state: &mut State) {
    let mut hectares = state.layers.shows(&Kind::Hectares).then_some(state.people.hectares);
    if widgets::choose(
        ui,
        "Hectare map",
        &mut hectares,
        [(None, "No hectare map")].into_iter().chain(HectareMap::ALL.map(|map| (Some(map), map.label()))),
    ) {
        state.layers.set(&Kind::Hectares, hectares.is_some());
        state.people.hectares = hectares.unwrap_or(state.people.hectares);
    }
    let mut limit = state.layers.shows(&Kind::Limits).then_some(state.people.limit);
    let curves = Limit::ALL.into_iter().flat_map(|limit| {
        Period::ALL.map(|period| (Some((limit, period)), format!("{}, {}", limit.label(), period.label())))
    });
    if widgets::choose(
        ui,
        "Limit-value curves",
        &mut limit,
        [(None, "No limit-value curves".to_owned())].into_iter().chain(curves),
    ) {
        state.layers.set(&Kind::Limits, limit.is_some());
        state.people.limit = limit.unwrap_or(state.people.limit);
    }
    if ui
        .add_enabled(
            state.people.assessed.current().is_some_and(|assessed| assessed.people.is_some()),
            egui::Button::new("Write a report…"),
        )
        .clicked()
    {
        exports::report(state);
    }
    ui.menu_button("Import…", |ui| {
        for role in [Role::Population, Role::Sensitivity, Role::Municipalities, Role::Hours]
            .into_iter()
            .filter(|role| ui.button(role.label()).clicked())
        {
            path::pick(state, Wanted::Import(role));
        }
    });
    let loaded: Vec<(Choice, String)> =
        state.maps.grids.iter().map(|loaded| (Choice::Grid(loaded.id), loaded.grid.info.name.clone())).collect();
    for (choice, label) in
        state.people.grids.iter_mut().zip(["Day", "Night", "Awakenings"]).filter(|_| !loaded.is_empty())
    {
        widgets::choose(
            ui,
            label,
            choice,
            [(Choice::Nothing, format!("{label}: no grid"))]
                .into_iter()
                .chain(loaded.iter().map(|(choice, name)| (choice.clone(), format!("{label}: {name}")))),
        );
    }
    state.people.hectare_map.problem().into_iter().for_each(|problem| widgets::problem_ui(ui, problem));
}

pub fn ui(ui: &mut Ui, state: &mut State) {
    if state.site().is_none() {
        return widgets::empty(
            ui,
            "Open a study, or start one (File, New study) and import a population, to count the people affected.",
        );
    }
    ui.horizontal_wrapped(|ui| controls_ui(ui, state));
    if state.people.inputs(state).is_none() {
        return widgets::empty(
            ui,
            "Select a scenario that has movements by the hour (Traffic, By hour), or open another program's day and night grids and choose them above.",
        );
    }
    state.people.is_watched = true;
    let is_current = state.people.assessed.current().is_some();
    if !is_current && state.people.assessed.working_on().is_none() && state.people.assessed.problem().is_none() {
        ui.ctx().request_repaint();
    }
    let Some(assessed) = state.people.assessed.shown(ui).cloned() else { return };
    let (Some((_, impact)), [(title, index), rest @ ..]) = (&assessed.people, &assessed.tables[..]) else {
        return widgets::empty(ui, "Import a population to count the people affected.");
    };
    let [mut left, mut right] = widgets::split(ui, [0.46, 0.54]);
    left.allocate_ui(egui::vec2(left.available_width(), 5.5 * style::ROW_HEIGHT), |ui| {
        widgets::titled_table_ui(ui, state, title, index, is_current)
    });
    widgets::scrolling(&mut left, |ui| {
        assessed.baseline.iter().for_each(|(name, _)| widgets::hint(ui, &format!("Changes count against “{name}”.")));
        impact::notes(impact, &assessed.exposure).iter().for_each(|note| widgets::hint(ui, note));
    });
    let shown = state.people.table.min(rest.len().saturating_sub(1));
    right.horizontal_wrapped(|ui| {
        rest.iter().enumerate().for_each(|(n, (title, _))| {
            state.people.table = if ui.selectable_label(n == shown, *title).clicked() { n } else { state.people.table }
        });
        widgets::table_tools_ui(ui, state, "people", rest.get(shown).map(|(_, table)| table).filter(|_| is_current));
    });
    rest.get(shown).into_iter().for_each(|(title, table)| _ = widgets::table_ui(&mut right, title, table));
}
