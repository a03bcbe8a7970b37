//! Recorded flights, the gates across them, and the route that is fitted through those.

use super::tasks::Effect;
use super::{Answer, Event, Query, Same, Topic, Urgency, Workspace};
use crate::base::{Progress, Result, Xy};
use crate::crs::Placement;
use crate::engine::Engine;
use crate::flight::radar::{self, FittedRoute, Gate, Recording};
use crate::formats::choices::Choices;
use crate::formats::file;
use crate::map::airport::{self, Emphasis};
use crate::map::{Colour, Shape, Stroke, Symbol, Theme, series_colour};
use crate::study::{Draft, Procedure, Stored, Strip, Surface};
use crate::workflow::import::{place_airport, recorded};
use crate::workflow::scene::Drawing;
use std::path::PathBuf;
use std::sync::Arc;

/// The flights that were last read. They are no part of the study until they are added to it.
#[derive(Default)]
pub struct Radar {
    pub flights: Option<Same<Vec<Recording>>>,
    pub gates: Vec<Gate>,
    /// None: whichever most flights through the gates are.
    pub procedure: Option<Procedure>,
}

impl Radar {
    /// The kinds of recorded flight, with their names.
    pub const KINDS: [(Option<Procedure>, &str); 3] = [
        (Some(Procedure::Departure), "Departures"),
        (Some(Procedure::Approach), "Approaches"),
        (None, "Others"),
    ];

    /// Local and passing flights are of no kind.
    pub fn kind_of(flight: &Recording) -> Option<Procedure> {
        flight
            .procedure
            .filter(|procedure| *procedure != Procedure::Circuit)
    }

    /// One that shows on light and on dark ground.
    pub fn colour(kind: Option<Procedure>) -> Colour {
        series_colour(match kind {
            Some(Procedure::Approach) => 2,
            Some(_) => 3,
            None => 11,
        })
    }

    fn gated(&self) -> Option<Gated> {
        let flights = self.flights.clone()?;
        (!self.gates.is_empty()).then(|| Gated {
            flights,
            gates: self.gates.clone(),
            procedure: self.procedure,
        })
    }
}

fn lines<'a>(flights: impl Iterator<Item = &'a Recording>) -> Vec<Vec<Xy>> {
    flights
        .map(|flight| flight.fixes.iter().map(|fix| fix.at).collect())
        .collect()
}

#[derive(Clone, PartialEq)]
struct AllFlights(Same<Vec<Recording>>);

impl Query for AllFlights {
    type Output = Drawing;
    const TITLE: &'static str = "Drawing flights";

    fn answer(&self, _: &Engine, _: &Progress) -> Result<Drawing> {
        let mut shapes = Vec::new();
        let mut key = Vec::new();
        for (kind, name) in Radar::KINDS {
            let own = lines(
                self.0
                    .iter()
                    .filter(|flight| Radar::kind_of(flight) == kind),
            );
            if !own.is_empty() {
                shapes.extend(airport::flights(&own, Radar::colour(kind)));
                let swatch = crate::map::Swatch::Line(Stroke::solid(Radar::colour(kind), 1.4));
                key.push((swatch, format!("Recorded {}", name.to_lowercase())));
            }
        }
        Ok(Drawing {
            key,
            ..shapes.into()
        })
    }
}

#[derive(Clone, PartialEq)]
struct Gated {
    flights: Same<Vec<Recording>>,
    gates: Vec<Gate>,
    procedure: Option<Procedure>,
}

/// The flights through all gates.
pub struct Passing {
    /// Their places among all flights.
    pub flights: Vec<usize>,
    drawing: Drawing,
}

impl Query for Gated {
    type Output = Passing;

    fn answer(&self, _: &Engine, _: &Progress) -> Result<Passing> {
        let (_, flights) = radar::passing(&self.flights, &self.gates, self.procedure);
        let shapes = airport::flights(
            &lines(flights.iter().map(|n| &self.flights[*n])),
            series_colour(1),
        );
        Ok(Passing {
            flights,
            drawing: shapes.into(),
        })
    }
}

#[derive(Clone, PartialEq)]
struct Fit {
    gated: Gated,
    runways: Vec<Strip>,
    surface: Stored<Surface>,
}

impl Query for Fit {
    type Output = FittedRoute;
    const TITLE: &'static str = "Fitting the route";

    fn answer(&self, _: &Engine, _: &Progress) -> Result<FittedRoute> {
        let Gated {
            flights,
            gates,
            procedure,
        } = &self.gated;
        FittedRoute::derive(flights, gates, *procedure, &self.runways, &|p| {
            self.surface.height_m(p)
        })
    }
}

impl Workspace {
    /// None with no gate.
    pub fn passing_flights(&self) -> Option<Answer<Passing>> {
        Some(self.ask(self.radar.gated()?))
    }

    /// The route of the flights through all gates. None with no gate.
    pub fn fitted_route(&self) -> Option<Answer<FittedRoute>> {
        let airspace = self.airspace()?;
        Some(self.ask(Fit {
            gated: self.radar.gated()?,
            runways: airspace.runways(),
            surface: airspace.terrain.surface.clone(),
        }))
    }

    /// All flights, those through the gates, and then the gates with their route.
    pub(super) fn radar_drawings(&self, theme: &Theme) -> Vec<Drawing> {
        let Some(flights) = self.radar.flights.clone() else {
            return Vec::new();
        };
        let mut drawings = Vec::from_iter(
            self.ask(AllFlights(flights))
                .current()
                .map(|all| Drawing::clone(all)),
        );
        if let Some(Answer::Current(passing)) = self.passing_flights() {
            drawings.push(passing.drawing.clone());
        }
        let mut shapes = Vec::new();
        for (number, ends) in (1..).zip(&self.radar.gates) {
            shapes.push(Shape::Line {
                points: ends.to_vec(),
                stroke: Stroke::solid(theme.warning, 2.5),
            });
            shapes.push(Shape::Marker {
                at: ends[1],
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
            shapes.push(Shape::Line {
                points: route.mean.clone(),
                stroke,
            });
            shapes.extend(airport::route(&route.track, Emphasis::Selected, theme));
        }
        drawings.push(shapes.into());
        drawings
    }

    pub(super) fn read_flights(
        &mut self,
        paths: Vec<PathBuf>,
        choices: Choices,
        placement: Option<Placement>,
    ) {
        let Some(setup) = self.setup else { return };
        let study = Same::of(self.study());
        let document = Same::of(&self.document.identity);
        self.task(
            "Reading tracks",
            Urgency::Prompt,
            Effect::Reads,
            move |_| {
                let mut draft = Draft::new(&study, setup);
                if let Some(placement) = placement {
                    place_airport(&mut draft, placement)?;
                }
                let flights = recorded::read(&mut draft, &paths, &choices)?;
                Ok(move |workspace: &mut Self| {
                    if document != Same::of(&workspace.document.identity) {
                        return;
                    }
                    if study != Same::of(workspace.study()) {
                        // The airport's place or its terrain may be another now.
                        return workspace.read_flights(paths, choices, placement);
                    }
                    workspace.show_present();
                    if let Err(problem) = workspace.take_draft(
                        draft,
                        &format!(
                            "Read {} flights from {}",
                            flights.len(),
                            file::names(&paths)
                        ),
                    ) {
                        return workspace.report(problem);
                    }
                    workspace.radar = Radar {
                        flights: Some(Same(Arc::new(flights))),
                        ..Radar::default()
                    };
                    workspace
                        .events
                        .extend([Event::Fit, Event::Attend(Topic::Flights)]);
                })
            },
        );
    }
}
