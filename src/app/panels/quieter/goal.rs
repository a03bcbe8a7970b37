//! The fields that say what to lower.

use crate::app::context::Context;
use crate::app::widgets::Form;
use crate::workflow::search::Goal;
use egui::Ui;

const MOST_PLACES: usize = 30;

#[derive(Clone, PartialEq)]
enum Kind {
    Counted(Goal),
    Residents,
    Area,
    Places,
}

/// What has been chosen so far.
pub struct Fields {
    /// None: the first that the airport has the data for.
    kind: Option<Kind>,
    level: f64,
    places: Vec<String>,
}

impl Default for Fields {
    fn default() -> Self {
        Self {
            kind: None,
            level: 55.0,
            places: Vec::new(),
        }
    }
}

impl Fields {
    /// Draws the fields, and returns their goal. Levels are those of the rating on the map.
    pub fn ui(&mut self, ui: &mut Ui, form: &mut Form, context: &Context) -> Goal {
        let has_people = context
            .airport()
            .is_some_and(|airport| airport.population.is_some());
        let mut kinds = Vec::new();
        if has_people && context.can_be_rated() {
            kinds.extend(
                Goal::main_counts(context.rule_set())
                    .into_iter()
                    .map(|goal| (Kind::Counted(goal.clone()), goal.title())),
            );
        }
        kinds.extend(has_people.then(|| (Kind::Residents, "Residents above a level".to_owned())));
        kinds.push((Kind::Area, "Area above a level".to_owned()));
        kinds.extend(
            (!context.points().is_empty())
                .then(|| (Kind::Places, "The level at places".to_owned())),
        );
        let mut kind = self
            .kind
            .take()
            .filter(|kind| kinds.iter().any(|(own, _)| own == kind))
            .unwrap_or_else(|| kinds[0].0.clone());
        form.choice(ui, "Lower", &mut kind, kinds);
        self.kind = Some(kind.clone());
        let rating = context.target().and_then(|target| target.rating);
        let metric = context
            .maps
            .a
            .latest()
            .map(|map| map.grid.info.metric.clone())
            .unwrap_or_default();
        if matches!(kind, Kind::Residents | Kind::Area) {
            form.number(
                ui,
                &format!("{} above", metric.title()),
                metric.unit(),
                &mut self.level,
            );
        }
        match kind {
            Kind::Counted(goal) => goal,
            Kind::Residents => Goal::Residents {
                rating,
                level: self.level,
            },
            Kind::Area => Goal::Area {
                rating,
                level: self.level,
            },
            Kind::Places => Goal::Places {
                rating,
                names: self.places_ui(ui, context),
            },
        }
    }

    fn places_ui(&mut self, ui: &mut Ui, context: &Context) -> Vec<String> {
        let points = context.points();
        self.places
            .retain(|name| points.iter().any(|point| point.name == *name));
        if self.places.is_empty() {
            self.places
                .extend(points.first().map(|point| point.name.clone()));
        }
        ui.horizontal_wrapped(|ui| {
            for point in points.iter().take(MOST_PLACES) {
                let mut is_chosen = self.places.contains(&point.name);
                if ui.checkbox(&mut is_chosen, &point.name).changed() {
                    self.places.retain(|name| *name != point.name);
                    self.places.extend(is_chosen.then(|| point.name.clone()));
                }
            }
        });
        self.places.clone()
    }
}
