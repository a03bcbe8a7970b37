//! Recorded flights: gates, the route through them, and flights computed as flown.

use crate::app::context::Context;
use crate::app::dialogs::path::{self, Wanted};
use crate::app::tool::Tool;
use crate::app::widgets::{self, Form};
use crate::app::{style, tables};
use crate::base::fixed;
use crate::flight::radar::{MIN_FLIGHTS, Recording};
use crate::map::tokens::{size, space};
use crate::study::{Aircraft, Procedure, Study, Subject};
use crate::workflow::anp::AnpLibrary;
use crate::workflow::import::aircraft::{self, MappedTypes};
use crate::workflow::import::recorded::{self, AsFlown};
use crate::workspace::{Answer, Command, Memo, Radar, Same};
use egui::Ui;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// A list of flights to choose from ends here.
const MOST_LISTED: usize = 2000;

/// The choice for a recorded type that is not flown.
const LEFT_OUT: &str = "Left out";

type Flights = Same<Vec<Recording>>;

/// The panel of recorded flights. Aircraft go by their numbers, since some are not in the study yet.
#[derive(Default)]
pub struct RadarPanel {
    types: Memo<Flights, BTreeSet<String>>,
    mapped: Memo<(Flights, Same<AnpLibrary>, Same<Study>), MappedTypes>,
    top_speeds_m_s: Memo<Flights, Vec<f64>>,
    route_aircraft: Option<u32>,
    /// The user's own choices, by the aircraft's labels.
    by_type: BTreeMap<String, String>,
    /// The one flight to compute, by its place among all.
    single: Option<usize>,
    /// None until the user types one.
    utc_offset_h: Option<f64>,
    /// Whether flights are computed that neither depart nor land here, or are too slow for their aircraft.
    takes_doubtful: bool,
}

fn alike(recorded_type: &str, fleet: &[Arc<Aircraft>]) -> u32 {
    aircraft::alike(recorded_type, fleet).map_or(0, |source| source.number)
}

fn label_of(source: &Aircraft) -> String {
    let mark = match &source.anp {
        _ if source.is_made_up => "made up".to_owned(),
        Some(anp) if !source.has_spectra() => anp.id.clone(),
        _ => source.number.to_string(),
    };
    format!("{} ({mark})", source.name)
}

fn source_ui(ui: &mut Ui, form: &mut Form, label: &str, number: &mut u32, fleet: &[Arc<Aircraft>]) {
    form.choice(
        ui,
        label,
        number,
        fleet.iter().map(|source| (source.number, label_of(source))),
    );
}

fn counts_ui(ui: &mut Ui, flights: &[Recording]) {
    ui.horizontal_wrapped(|ui| {
        for (kind, name) in Radar::KINDS {
            let count = flights
                .iter()
                .filter(|flight| Radar::kind_of(flight) == kind)
                .count();
            if count > 0 {
                ui.colored_label(
                    style::colour(Radar::colour(kind)),
                    format!("{name}: {count}"),
                );
            }
        }
    });
}

/// Whether any kind of flight is frequent enough to fit a route to.
fn has_enough_for_a_route(flights: &[Recording]) -> bool {
    let count_of = |kind| {
        flights
            .iter()
            .filter(|flight| Radar::kind_of(flight) == kind)
            .count()
    };
    Radar::KINDS
        .iter()
        .any(|(kind, _)| count_of(*kind) >= MIN_FLIGHTS)
}

/// The offset of the time zone that the airport's longitude suggests. The Swiss grids tell the zone itself.
fn likely_offset_h(context: &Context) -> f64 {
    let Some(placement) = context.placement() else {
        return 0.0;
    };
    if matches!(placement.crs, crate::crs::Crs::Lv95 | crate::crs::Crs::Lv03) {
        return 1.0;
    }
    placement
        .lon_lat(crate::base::Xy::ZERO)
        .map_or(0.0, |arp| (arp.x / 15.0).round() + 0.0)
}

fn gates_ui(ui: &mut Ui, form: &mut Form, context: &mut Context) {
    let radar = &context.workspace.radar;
    widgets::section(ui, "A route through gates");
    ui.horizontal_wrapped(|ui| {
        if ui
            .add(
                egui::Button::new("Draw gates")
                    .selected(matches!(context.shell.tool, Tool::Gate(_))),
            )
            .clicked()
        {
            context.take_tool(Tool::Gate(None));
        }
        if ui
            .add_enabled(
                !radar.gates.is_empty(),
                egui::Button::new("Remove the last"),
            )
            .clicked()
        {
            context.send(Command::SetGates(
                radar.gates[..radar.gates.len() - 1].to_vec(),
            ));
        }
    });
    if radar.gates.is_empty() {
        return widgets::hint(
            ui,
            &format!(
                "Draw gates across {MIN_FLIGHTS} flights or more: one near the runway, and one far out."
            ),
        );
    }
    let mut procedure = radar.procedure;
    let kinds = [
        (None, "The more frequent direction"),
        (Some(Procedure::Departure), "Departures"),
        (Some(Procedure::Approach), "Approaches"),
    ];
    form.choice(ui, "Flights", &mut procedure, kinds);
    if procedure != radar.procedure {
        context.send(Command::SetGatedProcedure(procedure));
    }
}

impl RadarPanel {
    fn route_ui(
        &mut self,
        ui: &mut Ui,
        form: &mut Form,
        context: &mut Context,
        fleet: &[Arc<Aircraft>],
    ) {
        let Some(answer) = context.fitted_route() else {
            return;
        };
        let is_current = answer.current().is_some();
        let Some(route) = widgets::answer_ui(ui, context, &answer) else {
            return;
        };
        ui.label(format!(
            "{} flights make this {}. The fit is off their mean by {} m rms, {} m at most.",
            route.flights.len(),
            route.track.procedure.label(),
            fixed(route.rms_error_m, 0),
            fixed(route.max_error_m, 0)
        ));
        let number = self.route_aircraft.get_or_insert_with(|| alike("", fleet));
        source_ui(ui, form, "Flown by", number, fleet);
        let add = ui.add_enabled(is_current, egui::Button::new("Add the route to the study"));
        if add
            .on_hover_text(
                "With the mean profile and its spread, and its flights as the scenario's traffic",
            )
            .clicked()
        {
            let into = context.scenario().and_then(Subject::scenario);
            let source = fleet.iter().find(|source| source.number == *number);
            context
                .compose(|draft| recorded::add_route(draft, route, into, source.map(Arc::as_ref)));
            context.shell.tool = Tool::Select;
        }
        for (title, table) in [
            ("Segments", recorded::route_table(route)),
            ("Movements by type", recorded::aircraft_table(route)),
        ] {
            ui.collapsing(title, |ui| {
                ui.allocate_ui(egui::vec2(ui.available_width(), 7.0 * size::ROW), |ui| {
                    tables::titled_table_ui(ui, context, "", &table, is_current)
                })
            });
        }
    }

    /// The aircraft that each recorded type sounds like. With the ANP database open, the designators propose them.
    fn types_ui(
        &mut self,
        ui: &mut Ui,
        form: &mut Form,
        context: &Context,
        flights: &Flights,
        fleet: &[Arc<Aircraft>],
    ) -> BTreeMap<String, Arc<Aircraft>> {
        let types = self.types.get(flights.clone(), |flights| {
            flights
                .iter()
                .map(|flight| flight.aircraft.clone())
                .collect()
        });
        let has_database = !context.anp.paths.is_empty();
        let key = (
            flights.clone(),
            Same::of(&context.anp),
            Same::of(context.study()),
        );
        let mapped = self.mapped.get(key, |_| {
            if has_database {
                MappedTypes::of(types, &context.anp, context.study())
            } else {
                MappedTypes::default()
            }
        });
        let mut offered: BTreeMap<String, &Arc<Aircraft>> = BTreeMap::new();
        offered.extend(
            mapped
                .fleet
                .values()
                .chain(fleet)
                .map(|source| (label_of(source), source)),
        );
        let mut chosen = BTreeMap::new();
        for recorded_type in types {
            let proposed = if has_database {
                mapped.fleet.get(recorded_type)
            } else {
                aircraft::alike(recorded_type, fleet)
            };
            let before = self
                .by_type
                .get(recorded_type)
                .cloned()
                .or(proposed.map(|source| label_of(source)));
            let before = before
                .filter(|label| offered.contains_key(label))
                .unwrap_or_else(|| LEFT_OUT.to_owned());
            let mut label = before.clone();
            let options = [LEFT_OUT]
                .into_iter()
                .chain(offered.keys().map(String::as_str))
                .map(|label| (label.to_owned(), label));
            form.choice(
                ui,
                if recorded_type.is_empty() {
                    "Type not stated"
                } else {
                    recorded_type
                },
                &mut label,
                options,
            );
            chosen.extend(
                offered
                    .get(&label)
                    .map(|source| (recorded_type.clone(), Arc::clone(source))),
            );
            if label != before {
                self.by_type.insert(recorded_type.clone(), label);
            }
        }
        let advice = if has_database {
            "A type that no designator maps is left out until you choose. Doc 29 estimates the thrust from climb and speed."
        } else {
            "Each type sounds like the aircraft beside it. Flight states follow the height."
        };
        widgets::hint(ui, advice);
        chosen
    }

    fn flown_ui(
        &mut self,
        ui: &mut Ui,
        form: &mut Form,
        context: &mut Context,
        flights: &Flights,
        fleet: &[Arc<Aircraft>],
    ) {
        let (passing, all): (Vec<usize>, _) = match context.passing_flights() {
            None => ((0..flights.len()).collect(), ""),
            Some(Answer::Current(passing)) => (passing.flights.clone(), " through the gates"),
            Some(_) => (Vec::new(), " through the gates"),
        };
        // The button stands first, where no long list of types pushes it out of view.
        let (_, button_place) = ui.allocate_space(egui::vec2(ui.available_width(), size::ROW));
        self.single.take_if(|n| *n >= flights.len());
        let singles = passing.iter().take(MOST_LISTED).map(|n| {
            (
                Some(*n),
                format!("{} {}", flights[*n].id, flights[*n].aircraft),
            )
        });
        form.choice(
            ui,
            "Which",
            &mut self.single,
            [(None, format!("All {}{all}", passing.len()))]
                .into_iter()
                .chain(singles),
        );
        let locale = context
            .airport()
            .map(|airport| airport.locale.clone())
            .unwrap_or_default();
        let by_zone_h = flights
            .first()
            .and_then(|flight| locale.utc_offset_h(flight.fixes[0].time_s));
        let mut utc_offset_h = self
            .utc_offset_h
            .or(by_zone_h)
            .unwrap_or_else(|| likely_offset_h(context));
        let proposed_h = utc_offset_h;
        form.number(ui, "UTC offset", "h", &mut utc_offset_h);
        if utc_offset_h != proposed_h {
            self.utc_offset_h = Some(utc_offset_h);
        } else if self.utc_offset_h.is_none() {
            let guessed = "The offset is guessed from the airport's place, with no summer time.";
            widgets::hint(
                ui,
                if by_zone_h.is_some() {
                    "Each flight gets the offset of the airport's time zone."
                } else {
                    guessed
                },
            );
        }
        let chosen_sources = self.types_ui(ui, form, context, flights, fleet);
        let top_speeds_m_s = self.top_speeds_m_s.get(flights.clone(), |flights| {
            flights.iter().map(Recording::top_speed_m_s).collect()
        });
        let is_doubtful = |n: &usize| {
            let aircraft = chosen_sources.get(&flights[*n].aircraft);
            aircraft.is_some_and(|aircraft| {
                crate::flight::is_too_slow_for(aircraft, [top_speeds_m_s[*n]].into_iter())
            })
        };
        let mut chosen = self.single.map_or(passing, |n| vec![n]);
        chosen.retain(|n| chosen_sources.contains_key(&flights[*n].aircraft));
        let doubtful = chosen.iter().filter(|n| is_doubtful(n)).count();
        if doubtful > 0 && self.single.is_none() {
            let label = format!("With the {doubtful} too slow for their aircraft");
            ui.checkbox(&mut self.takes_doubtful, label)
                .on_hover_text("They may be helicopters");
            chosen.retain(|n| self.takes_doubtful || !is_doubtful(n));
        }
        let mut row = ui.new_child(
            egui::UiBuilder::new()
                .max_rect(button_place)
                .layout(egui::Layout::left_to_right(egui::Align::Center)),
        );
        let button = row.add_enabled(
            !chosen.is_empty(),
            widgets::primary_button(ui.ctx(), "Compute as flown"),
        );
        row.weak(format!("{} of {}", chosen.len(), flights.len()));
        if button.clicked() {
            let done = format!("Added {} recorded flights", chosen.len());
            let flights = chosen.into_iter().map(|n| flights[n].clone()).collect();
            let as_flown = AsFlown {
                flights,
                fleet: chosen_sources,
                utc_offset_h: self
                    .utc_offset_h
                    .or(by_zone_h.is_none().then_some(utc_offset_h)),
                locale,
                name: None,
            };
            context.send(Command::Build {
                done,
                build: Arc::new(move |draft, progress| as_flown.add(draft, progress)),
            });
        }
    }

    /// Draws the panel.
    pub fn ui(&mut self, ui: &mut Ui, context: &mut Context) {
        let (Some(flights), Some(_)) = (context.radar.flights.clone(), context.airspace()) else {
            widgets::empty(
                ui,
                "Import radar or ADS-B tracks to fit routes to them, or to compute them as flown.",
            );
            if ui.button("Import tracks…").clicked() {
                path::pick(context, Wanted::Radar);
            }
            return;
        };
        let fleet = aircraft::for_recorded_flights(context.study());
        ui.scope(|ui| {
            let mut form = Form::default();
            counts_ui(ui, &flights);
            if has_enough_for_a_route(&flights) {
                gates_ui(ui, &mut form, context);
            } else {
                let advice = format!("A route needs {MIN_FLIGHTS} flights of one kind, and the file has fewer. Compute them as flown.");
                widgets::hint(ui, &advice);
            }
            ui.scope(|ui| self.route_ui(ui, &mut form, context, &fleet));
            ui.add_space(space::GAP);
            let singles =
                egui::CollapsingHeader::new("Single flights").default_open(flights.len() < 20);
            singles.show(ui, |ui| {
                self.flown_ui(ui, &mut form, context, &flights, &fleet)
            });
            form.commit(ui.ctx(), || Ok(()));
        });
    }
}
