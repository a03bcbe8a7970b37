//! Recorded flights: gates, the route through them, and flights computed as flown.

use crate::app::dialogs::path::{self, Wanted};
use crate::app::live::{Live, Memo, Same};
use crate::app::state::State;
use crate::app::tools::Tool;
use crate::app::widgets::{self, Form};
use crate::base::{Xy, fixed};
use crate::engine::Urgency;
use crate::flight::Airspace;
use crate::flight::radar::{self, Gate, MIN_FLIGHTS, Recording, Route};
use crate::map::site::{self, Emphasis};
use crate::map::{Shape, Stroke, Symbol, Theme, series_colour};
use crate::study::{Procedure, ResultName, Source, Terrain};
use crate::workflow::import::aircraft::Library;
use crate::workflow::import::{Import, recorded};
use egui::Ui;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// Among the series' colours, two that show on light and on dark ground.
const DEPARTING: usize = 3;
const LANDING: usize = 2;

type Flights = Same<Vec<Recording>>;
type Gated = (Flights, Vec<Gate>, Option<Procedure>);
type Shapes = Arc<Vec<Shape>>;

#[derive(Default)]
pub struct Radar {
    flights: Option<Flights>,
    pub gates: Vec<Gate>,
    /// None: whichever most flights through the gates are.
    procedure: Option<Procedure>,
    all: Live<Flights, Shapes>,
    /// The flights through all gates, and their lines.
    passing: Live<Gated, (Vec<usize>, Shapes)>,
    route: Live<(Gated, Terrain), Arc<Route>>,
    types: Memo<Flights, BTreeSet<String>>,
    aircraft: Option<u32>,
    /// From recorded type to source.
    sources: BTreeMap<String, u32>,
    single: Option<usize>,
    utc_offset_h: f64,
}

fn lines<'a>(flights: impl Iterator<Item = &'a Recording>) -> Vec<Vec<Xy>> {
    flights.map(|flight| flight.fixes.iter().map(|fix| fix.at).collect()).collect()
}

impl Radar {
    pub fn of(flights: Vec<Recording>) -> Self {
        Self { flights: Some(Same(Arc::new(flights))), ..Self::default() }
    }

    pub fn shapes(&self, theme: &Theme) -> Vec<Shapes> {
        let gate = |(n, ends): (usize, &Gate)| {
            [
                Shape::Line { points: ends.to_vec(), stroke: Stroke::solid(theme.warning, 2.5) },
                Shape::Marker {
                    at: ends[1],
                    symbol: Symbol::Dot,
                    colour: theme.warning,
                    label: format!("Gate {}", n + 1),
                },
            ]
        };
        let mut own: Vec<Shape> = self.gates.iter().enumerate().flat_map(gate).collect();
        if let Some(route) = self.route.current() {
            own.extend(route.envelope.iter().map(|edge| Shape::Line {
                points: edge.clone(),
                stroke: Stroke::solid(theme.ink, 1.2).dashed(6.0, 4.0),
            }));
            own.push(Shape::Line { points: route.mean.clone(), stroke: Stroke::solid(theme.ink, 1.2) });
            own.extend(site::track(&route.track, Emphasis::Selected, false, theme));
        }
        self.all
            .current()
            .cloned()
            .into_iter()
            .chain(self.passing.current().map(|(_, shapes)| Arc::clone(shapes)))
            .chain([Arc::new(own)])
            .collect()
    }
}

impl State {
    pub fn follow_radar(&mut self) {
        let terrain = self
            .site()
            .zip(self.at)
            .and_then(|(site, at)| site.terrain(at.terrain).ok())
            .filter(|_| !self.radar.gates.is_empty())
            .cloned();
        let (radar, workers) = (&mut self.radar, &self.workers);
        let Some(flights) = radar.flights.clone() else { return };
        radar.all.follow(workers, "Drawing flights", Urgency::Prompt, flights.clone(), |flights, _| {
            let of = |(colour, lands): (usize, bool)| {
                site::flights(
                    &lines(flights.iter().filter(|flight| (flight.procedure == Some(Procedure::Approach)) == lands)),
                    series_colour(colour),
                )
            };
            Ok(Arc::new([(DEPARTING, false), (LANDING, true)].into_iter().flat_map(of).collect()))
        });
        let Some(terrain) = terrain else {
            radar.passing.pause(None);
            return radar.route.pause(None);
        };
        radar.passing.follow(
            workers,
            "",
            Urgency::Prompt,
            (flights.clone(), radar.gates.clone(), radar.procedure),
            |(flights, gates, procedure), _| {
                let (_, passing) = radar::passing(flights, gates, *procedure);
                let shapes = site::flights(&lines(passing.iter().map(|n| &flights[*n])), series_colour(1));
                Ok((passing, Arc::new(shapes)))
            },
        );
        radar.route.follow(
            workers,
            "Fitting the route",
            Urgency::Prompt,
            ((flights, radar.gates.clone(), radar.procedure), terrain),
            |((flights, gates, procedure), terrain), _| {
                Route::derive(flights, gates, *procedure, &terrain.runways, &|p| terrain.surface.height_m(p))
                    .map(Arc::new)
            },
        );
    }
}

/// The source named like a recorded type, or else the commonest airliner.
fn alike(kind: &str, sources: &[Arc<Source>]) -> u32 {
    let named = |name: &str| sources.iter().find(|source| !name.is_empty() && source.name.starts_with(name));
    named(kind).or_else(|| named("A320")).unwrap_or(&sources[0]).id
}

fn source_ui(ui: &mut Ui, form: &mut Form, label: &str, id: &mut u32, sources: &[Arc<Source>]) {
    let named = |source: &Arc<Source>| {
        (
            source.id,
            format!(
                "{} ({})",
                source.name,
                if source.is_made_up() { "made up".to_owned() } else { source.id.to_string() }
            ),
        )
    };
    form.choice(ui, label, id, sources.iter().map(named));
}

fn route_ui(ui: &mut Ui, form: &mut Form, state: &mut State, at: ResultName, sources: &[Arc<Source>]) {
    widgets::section(ui, "A route through gates");
    ui.horizontal_wrapped(|ui| {
        if ui.add(egui::Button::new("Draw gates").selected(matches!(state.tool, Tool::Gate(_)))).clicked() {
            state.take_tool(Tool::Gate(None));
        }
        if ui.add_enabled(!state.radar.gates.is_empty(), egui::Button::new("Remove the last")).clicked() {
            state.radar.gates.pop();
        }
    });
    if state.radar.gates.is_empty() {
        let what = format!("Draw gates across {MIN_FLIGHTS} flights or more: one near the runway, and one far out.");
        return widgets::hint(ui, &what);
    }
    form.choice(
        ui,
        "Flights",
        &mut state.radar.procedure,
        [
            (None, "Whichever are most"),
            (Some(Procedure::Departure), "Departures"),
            (Some(Procedure::Approach), "Approaches"),
        ],
    );
    ui.scope(|ui| {
        let is_current = state.radar.route.current().is_some();
        let Some(route) = state.radar.route.shown(ui).cloned() else { return };
        ui.label(format!(
            "{} flights make this {}. The fit is off their mean by {} m rms, {} m at most.",
            route.flights.len(),
            route.track.procedure.label(),
            fixed(route.rms_error_m, 0),
            fixed(route.max_error_m, 0)
        ));
        let mut id = state.radar.aircraft.unwrap_or_else(|| alike("", sources));
        source_ui(ui, form, "Flown by", &mut id, sources);
        state.radar.aircraft = Some(id);
        if ui
            .add_enabled(is_current, egui::Button::new("Add the route to the study"))
            .on_hover_text("As a track with the mean profile and its spread, and its flights as the scenario's traffic")
            .clicked()
        {
            let into = state.scenario().unwrap_or(at);
            state.compose(|import| {
                recorded::add_route(import, &route, into, sources.iter().find(|source| source.id == id))
            });
            state.tool = Tool::Select;
        }
        for (title, table) in
            [("Segments", recorded::route_table(&route)), ("Movements by type", recorded::aircraft_table(&route))]
        {
            ui.collapsing(title, |ui| {
                ui.allocate_ui(egui::vec2(ui.available_width(), 170.0), |ui| {
                    widgets::titled_table_ui(ui, state, "", &table, is_current)
                })
            });
        }
    });
}

fn flown_ui(
    ui: &mut Ui,
    form: &mut Form,
    state: &mut State,
    at: ResultName,
    flights: &Flights,
    sources: &[Arc<Source>],
) {
    let radar = &mut state.radar;
    let passing: Vec<usize> =
        radar.passing.current().map_or_else(|| (0..flights.len()).collect(), |(passing, _)| passing.clone());
    let all = format!("All {}{}", passing.len(), if radar.gates.is_empty() { "" } else { " through the gates" });
    form.choice(
        ui,
        "Which",
        &mut radar.single,
        [(None, all)].into_iter().chain(
            passing.iter().take(2000).map(|n| (Some(*n), format!("{} {}", flights[*n].id, flights[*n].aircraft))),
        ),
    );
    form.number(ui, "Local time is UTC +", "h", &mut radar.utc_offset_h);
    for kind in
        radar.types.get(flights.clone(), |flights| flights.iter().map(|flight| flight.aircraft.clone()).collect())
    {
        source_ui(
            ui,
            form,
            if kind.is_empty() { "No type" } else { kind },
            radar.sources.entry(kind.clone()).or_insert_with(|| alike(kind, sources)),
            sources,
        );
    }
    widgets::hint(ui, "Each type sounds like the source beside it. Flight states follow the height.");
    if ui.button("Compute as flown").clicked() {
        let chosen: Vec<Recording> =
            radar.single.map_or(passing, |n| vec![n]).into_iter().map(|n| flights[n].clone()).collect();
        let by_type: BTreeMap<String, Arc<Source>> = radar
            .sources
            .iter()
            .filter_map(|(kind, id)| Some((kind.clone(), Arc::clone(sources.iter().find(|source| source.id == *id)?))))
            .collect();
        let utc_offset_h = radar.utc_offset_h;
        state.import(at.site, format!("Added {} recorded flights", chosen.len()), move |study, site| {
            let mut import = Import::new(study, site);
            recorded::add_flights(&mut import, &chosen, at, &by_type, utc_offset_h).map(|()| import)
        });
    }
}

pub fn ui(ui: &mut Ui, state: &mut State) {
    let study = state.study();
    let Some((flights, at)) = state.radar.flights.clone().zip(state.at.filter(|at| Airspace::of(&study, *at).is_ok()))
    else {
        widgets::empty(ui, "Import radar or ADS-B tracks to fit routes to them, or to compute them as flown.");
        if ui.button("Import tracks…").clicked() {
            path::pick(state, Wanted::Radar);
        }
        return;
    };
    static DEMO: std::sync::LazyLock<Library> = std::sync::LazyLock::new(Library::demo);
    let others = DEMO.sources.iter().filter(|source| study.source(source.id).is_err());
    let sources: Vec<Arc<Source>> =
        study.sources.iter().chain(others).filter(|source| !source.needs_settings()).cloned().collect();
    widgets::scrolling(ui, |ui| {
        let (mut form, count) =
            (Form::default(), |procedure| flights.iter().filter(|flight| flight.procedure == procedure).count());
        let (departures, approaches) = (count(Some(Procedure::Departure)), count(Some(Procedure::Approach)));
        let rest = flights.len() - departures - approaches;
        ui.horizontal_wrapped(|ui| {
            ui.colored_label(crate::app::style::colour(series_colour(DEPARTING)), format!("Departures: {departures}"));
            ui.colored_label(crate::app::style::colour(series_colour(LANDING)), format!("Approaches: {approaches}"));
            if rest > 0 {
                ui.label(format!("Others: {rest}")).on_hover_text("Local and passing flights, taken as departures");
            }
        });
        route_ui(ui, &mut form, state, at, &sources);
        ui.add_space(crate::app::style::GAP);
        egui::CollapsingHeader::new("Single flights")
            .default_open(flights.len() < 20)
            .show(ui, |ui| flown_ui(ui, &mut form, state, at, &flights, &sources));
        form.commit(ui.ctx(), || Ok(()));
    });
}
