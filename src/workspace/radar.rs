//! What the user does with a log's flights on the map: picking one, and drawing gates across them.

use super::queries::{Density, Fit, GatedFlights, Overview, OverviewOf, Passing};
use super::tasks::Effect;
use super::{Answer, Command, Same, Topic, Urgency, Workspace};
use crate::base::{Digest, Xy};
use crate::flight::radar::{FitOptions, FittedRoute, Gate};
use crate::formats::file;
use crate::map::airport::Emphasis;
use crate::map::{Shape, Stroke, Symbol, Theme, airport};
use crate::study::log::{Entry, FlightLog, FlightPlace};
use crate::study::{Procedure, Subject};
use crate::workflow::anp::AnpLibrary;
use crate::workflow::log::{LogImport, Logged};
use crate::workflow::scene::{Drawing, LayerKind};
use std::sync::Arc;

/// What is no part of the study.
#[derive(Default)]
pub struct Radar {
    pub gates: Vec<Gate>,
    /// None: whichever most flights through the gates are.
    pub procedure: Option<Procedure>,
    pub options: FitOptions,
    /// With the digest of its batch, since an import may move the batches.
    picked: Option<(FlightPlace, Digest)>,
}

impl Workspace {
    /// The scenario at hand with its log, if it has one.
    pub fn recorded(&self) -> Option<(Subject, &Arc<FlightLog>)> {
        let subject = self.scenario()?;
        Some((
            subject,
            self.study().scenario_of(subject).ok()?.log.as_ref()?,
        ))
    }

    /// What passes that log's filter.
    pub fn overview(&self) -> Option<Answer<Overview>> {
        Some(self.ask(OverviewOf {
            study: Same::of(self.study()),
            subject: self.recorded()?.0,
        }))
    }

    /// The recorded flight that the user has picked.
    pub fn picked_flight(&self) -> Option<(FlightPlace, Entry<'_>)> {
        let (place, batch) = self.radar.picked?;
        let (_, log) = self.recorded()?;
        let entry = log.get(place)?;
        (log.batches[place.batch as usize].digest() == batch).then_some((place, entry))
    }

    pub(super) fn pick_flight(&mut self, place: Option<FlightPlace>) {
        let with_batch = |place: FlightPlace| {
            Some((
                place,
                self.recorded()?
                    .1
                    .batches
                    .get(place.batch as usize)?
                    .digest(),
            ))
        };
        self.radar.picked = place.and_then(with_batch);
    }

    /// Picks the flight that comes nearest to a spot, or none.
    pub(super) fn find_flight(&mut self, at: Xy, reach_m: f64) {
        let Some((subject, log)) = self.recorded() else {
            return;
        };
        let log = Same::of(log);
        let study = Arc::clone(self.study());
        self.task("", Urgency::Prompt, Effect::Reads, move |_| {
            let found = Logged::of(&study, subject)?.nearest_flight(at, reach_m);
            Ok(move |workspace: &mut Self| {
                if workspace
                    .recorded()
                    .is_some_and(|(_, present)| Same::of(present) == log)
                {
                    workspace.pick_flight(found);
                }
            })
        });
    }

    fn gated(&self) -> Option<GatedFlights> {
        let (subject, _) = self.recorded()?;
        let Radar {
            gates, procedure, ..
        } = &self.radar;
        (!gates.is_empty()).then(|| GatedFlights {
            study: Same::of(self.study()),
            subject,
            gates: gates.clone(),
            procedure: *procedure,
        })
    }

    /// The flights through all gates. None with no gate.
    pub fn passing_flights(&self) -> Option<Answer<Passing>> {
        Some(self.ask(self.gated()?))
    }

    /// Their route. None until they are known.
    pub fn fitted_route(&self) -> Option<Answer<FittedRoute>> {
        let passing = Same::of(self.passing_flights()?.current()?);
        Some(self.ask(Fit {
            passing,
            gates: self.radar.gates.clone(),
            runways: self.airspace()?.runways(),
            options: self.radar.options,
        }))
    }

    fn gate_shapes(&self, theme: &Theme) -> Vec<Shape> {
        let mut shapes = Vec::new();
        for (number, corners) in (1..).zip(&self.radar.gates) {
            shapes.push(Shape::Line {
                points: corners.clone(),
                stroke: Stroke::solid(theme.warning, 2.5),
            });
            shapes.push(Shape::Marker {
                at: corners[corners.len() - 1],
                symbol: Symbol::Dot,
                colour: theme.warning,
                label: format!("Gate {number}"),
            });
        }
        if let Some(Answer::Current(route)) = self.fitted_route() {
            let stroke = Stroke::solid(theme.ink, 1.2);
            shapes.extend(route.envelope.iter().map(|edge| Shape::Line {
                points: edge.clone(),
                stroke: stroke.dashed(6.0, 4.0),
            }));
            shapes.push(Shape::outline(
                &route.corridor_outline(),
                Stroke::solid(theme.warning, 1.0),
            ));
            shapes.push(Shape::Line {
                points: route.mean.clone(),
                stroke,
            });
            shapes.extend(airport::route(&route.track, Emphasis::Selected, theme));
        }
        shapes
    }

    /// The flights that pass the filter with the routes found, and then those through the gates with their route.
    pub(super) fn radar_drawings(&self, theme: &Theme) -> Vec<Drawing> {
        let (Some((_, log)), Some(airspace)) = (self.recorded(), self.airspace()) else {
            return Vec::new();
        };
        if !self.layers.shows(&LayerKind::Flights) {
            return Vec::new();
        }
        let density = Density {
            log: Same::of(log),
            locale: airspace.airport.locale.clone(),
            bounds: airspace.terrain.lattice.bounds(),
            is_dark: theme.is_dark,
        };
        let mut drawings =
            Vec::from_iter(self.ask(density).current().map(|all| Drawing::clone(all)));
        if let Some(Answer::Current(passing)) = self.passing_flights() {
            drawings.push(passing.drawing.clone());
        }
        drawings.push(self.gate_shapes(theme).into());
        drawings
    }

    /// The picked flight, which shows in every workspace.
    pub fn picked_shapes(&self, theme: &Theme) -> Vec<Shape> {
        let Some((_, entry)) = self
            .picked_flight()
            .filter(|_| self.subject() == self.scenario())
        else {
            return Vec::new();
        };
        let points: Vec<Xy> = entry.points.iter().map(|point| point.at()).collect();
        let stroke = Stroke::solid(theme.ink, 2.0);
        vec![
            Shape::Line {
                points: points.clone(),
                stroke: Stroke::solid(theme.paper, 4.5),
            },
            Shape::Line {
                points: points.clone(),
                stroke,
            },
            Shape::Arrows { points, stroke },
        ]
    }

    /// Imports flights, and shows them.
    pub(super) fn import_flights(&mut self, mut import: LogImport) {
        import.fleet.anp = (!self.anp.paths.is_empty()).then(|| AnpLibrary::clone(&self.anp));
        let done = format!("Imported {}", file::names(&import.paths));
        self.build(
            done,
            Arc::new(move |draft, progress| import.run(draft, progress)),
            vec![Command::Attend(Topic::Flights)],
        );
    }
}
