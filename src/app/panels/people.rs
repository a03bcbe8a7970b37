//! People affected: counts that follow the edits, their maps and their tables.

use crate::app::context::Context;
use crate::app::dialogs::path::{self, Wanted};
use crate::app::pane::Pane;
use crate::app::widgets::{self, Form, KeyFigure};
use crate::app::{exports, style, tables};

use crate::impact::{Effects, Impact, Limit, Period, Shift};
use crate::map::tokens::space;
use crate::study::RuleSet;
use crate::workflow::impact::{Counts, HectareMap};
use crate::workflow::import::Role;
use crate::workflow::scene::LayerKind;
use crate::workspace::queries::{Assessed, GridUse, PeopleOptions};
use crate::workspace::{Answer, Choice, Command};
use egui::Ui;

/// The panel beside the map of People.
#[derive(Default)]
pub struct People {
    shows_ratings: bool,
}

/// The counts, in the form that the airport's rules give them.
enum Counted {
    Swiss(Answer<Assessed>),
    Other(Answer<crate::workflow::impact::Verdict>),
}

impl Counted {
    fn is_current(&self) -> bool {
        match self {
            Self::Swiss(answer) => answer.current().is_some(),
            Self::Other(answer) => answer.current().is_some(),
        }
    }
}

/// The counts, or what the user must do to get them.
fn counted(context: &Context) -> Result<Counted, &'static str> {
    let Some(airport) = context.airport() else {
        return Err(
            "Open a study, or start one (File, New airport) and import a population, to count the people affected.",
        );
    };
    let Some(inputs) = context.people_inputs() else {
        return Err(
            "Give a scenario flights by the hour, under Traffic. Or open another program's day and night grids, and choose them on the right.",
        );
    };
    if airport.population.is_none() {
        return Err("Fetch or import a population to count the people affected.");
    }
    Ok(match context.verdict_inputs() {
        Some(inputs) => Counted::Other(context.ask(inputs)),
        None => Counted::Swiss(context.ask(inputs)),
    })
}

/// Says whose figures these are, since the map may show something else.
fn source_ui(ui: &mut Ui, context: &mut Context) {
    let given: Vec<String> = context
        .people
        .grids
        .iter()
        .filter(|(_, choice)| context.origin_of(choice).is_some())
        .map(|(_, choice)| context.label_of(choice))
        .collect();
    let whose = match context.scenario() {
        Some(subject) if given.is_empty() => context.study().subject_title(subject).name,
        _ => given.join(", "),
    };
    ui.add(egui::Label::new(format!("Counted from {whose}")).wrap());
    let shown = context.maps.a.choice.clone();
    let is_counted = context
        .people
        .grids
        .iter()
        .any(|(_, choice)| *choice == shown);
    if !matches!(shown, Choice::Grid(_)) || is_counted {
        return;
    }
    let cause = format!(
        "The map shows {}, which these figures are not of.",
        context.label_of(&shown)
    );
    widgets::problem_ui(ui, &crate::base::Problem::warning(cause));
    if ui.button("Count it as the day").clicked() {
        let mut options = context.people.clone();
        for (grid_use, choice) in &mut options.grids {
            if *grid_use == GridUse::Day {
                *choice = shown.clone();
            }
        }
        context.send(Command::SetPeopleOptions(options));
    }
}

fn figures_ui(ui: &mut Ui, counts: Counts) {
    let figure_ui = |ui: &mut Ui, name: &str, of: fn(Effects) -> f64| {
        let people_in = |impact: &Impact| of(impact.total.effects(Shift::None));
        let value = people_in(counts.impact);
        let change = counts.baseline.map(|before| value - people_in(before));
        KeyFigure {
            name,
            value,
            unit: "",
            decimals: 0,
            change,
        }
        .ui(ui, "");
    };
    figure_ui(ui, "Highly annoyed", |effects| effects.annoyed);
    figure_ui(ui, "Highly sleep-disturbed", |effects| {
        effects.sleep_disturbed
    });
    figure_ui(ui, "Zurich noise index, their sum", Effects::index);
    // What the caps hold down is what they are there for, and no warning.
    let (capped, warnings): (Vec<String>, Vec<String>) = counts
        .notes()
        .into_iter()
        .partition(|note| note.starts_with(crate::grid::note::HELD_DOWN));
    widgets::warnings_ui(ui, &warnings);
    widgets::hint(
        ui,
        &format!(
            "The index counts from 47 dB by day and 37 dB by night. Residents: {}.",
            counts.population.description
        ),
    );
    if !capped.is_empty() {
        ui.label(style::aside("Altitude caps hold flights down."))
            .on_hover_text(capped.join("\n"));
    }
}

fn layers_ui(ui: &mut Ui, form: &mut Form, context: &mut Context, options: &mut PeopleOptions) {
    let mut hectares = context
        .layers
        .shows(&LayerKind::Hectares)
        .then_some(options.hectares);
    let before = hectares;
    let maps = HectareMap::ALL.map(|map| (Some(map), map.label().trim_end_matches(" per hectare")));
    form.choice(
        ui,
        "By hectare",
        &mut hectares,
        [(None, "Off")].into_iter().chain(maps),
    );
    if hectares != before {
        context.show_layer(&LayerKind::Hectares, hectares.is_some());
        options.hectares = hectares.unwrap_or(options.hectares);
    }
    let mut limit = context
        .layers
        .shows(&LayerKind::Limits)
        .then_some(options.limit);
    let before = limit;
    let mut curves = vec![(None, "Off".to_owned())];
    for limit in Limit::ALL {
        curves.extend(Period::ALL.map(|period| {
            (
                Some((limit, period)),
                format!("{}, {}", limit.label(), period.label()),
            )
        }));
    }
    form.choice(ui, "Limit curves", &mut limit, curves);
    if limit != before {
        context.show_layer(&LayerKind::Limits, limit.is_some());
        options.limit = limit.unwrap_or(options.limit);
    }
    if let Some(Answer::Failed(problem)) = context.hectare_map() {
        widgets::problem_ui(ui, &problem);
    }
}

impl People {
    /// Which open grid is taken for what. The many rating levels show only on request.
    fn given_grids_ui(
        &mut self,
        ui: &mut Ui,
        form: &mut Form,
        context: &Context,
        options: &mut PeopleOptions,
    ) {
        widgets::section(ui, "Another program's grids");
        let rules = crate::impact::Rules::of(context.rule_set());
        // Other rules take the day and the night as their first two ratings.
        let shown = rules
            .as_ref()
            .map_or(usize::MAX, |rules| rules.ratings.len().min(2));
        for (n, (grid_use, choice)) in options.grids.iter_mut().enumerate().take(shown) {
            if matches!(grid_use, GridUse::Rating(_))
                && !self.shows_ratings
                && *choice == Choice::Nothing
            {
                continue;
            }
            let grids = context
                .grids
                .iter()
                .map(|open| (Choice::Grid(open.id), open.grid.info.name.as_str()));
            form.choice(
                ui,
                &rules.as_ref().map_or(grid_use.label(), |rules| {
                    rules.ratings[n].metric().to_string()
                }),
                choice,
                [(Choice::Nothing, "None chosen")].into_iter().chain(grids),
            );
        }
        if rules.is_none() {
            ui.checkbox(
                &mut self.shows_ratings,
                "Rating levels, for the limit values",
            );
        }
    }

    fn content_ui(&mut self, ui: &mut Ui, context: &mut Context) {
        ui.add_space(space::MARGIN);
        ui.label(style::strong("People affected"));
        super::verdict::rules_ui(ui, context);
        let answer = counted(context);
        if answer.is_ok() {
            source_ui(ui, context);
        }
        match &answer {
            Err(advice) => widgets::empty(ui, advice),
            Ok(Counted::Other(answer)) => {
                drop(ui.scope(|ui| super::verdict::figures_ui(ui, context, answer)))
            }
            Ok(Counted::Swiss(answer)) => {
                ui.scope(|ui| {
                    let Some(assessed) = widgets::answer_ui(ui, context, answer) else {
                        return;
                    };
                    match &assessed.baseline {
                        Some((name, _)) => {
                            widgets::hint(ui, &format!("Against the baseline “{name}”"))
                        }
                        None => widgets::hint(
                            ui,
                            "Keep a baseline (Ctrl+B) to see how edits change them.",
                        ),
                    }
                    ui.add_space(space::GAP);
                    if let Some(counts) = assessed.counts() {
                        figures_ui(ui, counts);
                    }
                });
            }
        }
        if context.airport().is_none() {
            return;
        }

        let mut form = Form::default();
        let mut options = context.people.clone();
        if context.rule_set() == RuleSet::Swiss {
            widgets::rule(ui);
            widgets::section(ui, "On the map");
            layers_ui(ui, &mut form, context, &mut options);
        }
        if !context.grids.is_empty() {
            self.given_grids_ui(ui, &mut form, context, &mut options);
        }
        if options != context.people {
            context.send(Command::SetPeopleOptions(options));
        }
        widgets::rule(ui);
        ui.add_space(space::GAP);
        ui.horizontal(|ui| {
            let has_counts = answer.is_ok_and(|counted| counted.is_current());
            if ui
                .add_enabled(
                    has_counts,
                    widgets::primary_button(ui.ctx(), "Write a report…"),
                )
                .clicked()
            {
                exports::report(context);
            }
            widgets::menu_under(&ui.button("Import…"), |ui| {
                if ui.button("Fetch the population…").clicked() {
                    crate::app::dialogs::network::fetch(
                        context,
                        crate::workflow::fetch::Wish::Population,
                    );
                }
                for role in [
                    Role::Population,
                    Role::Sensitivity,
                    Role::Municipalities,
                    Role::Hours,
                ] {
                    if ui.button(role.label()).clicked() {
                        path::pick(context, Wanted::Import(role));
                    }
                }
            });
        });
    }

    /// Draws the panel.
    pub fn ui(&mut self, ui: &mut Ui, context: &mut Context) {
        widgets::scrolling(ui, |ui| {
            widgets::padded(ui, |ui| self.content_ui(ui, context))
        });
    }
}

fn above_ui(bar: &mut Ui, context: &mut Context) {
    let mut options = context.people.clone();
    let above = egui::DragValue::new(&mut options.above_db)
        .range(20.0..=100.0)
        .speed(0.2)
        .fixed_decimals(0);
    let above = bar.add(
        above
            .prefix("Count above ")
            .suffix(" dB")
            .update_while_editing(false),
    );
    widgets::name(&above, "Count above");
    if above.changed() {
        context.send(Command::SetPeopleOptions(options));
    }
}

/// One of the tables, in the drawer.
pub fn table_ui(ui: &mut Ui, bar: &mut Ui, context: &mut Context, pane: Pane) {
    let answer = match counted(context) {
        Ok(Counted::Swiss(answer)) => answer,
        Ok(Counted::Other(answer)) => {
            return super::verdict::table_ui(ui, bar, context, &answer, pane);
        }
        Err(advice) => return widgets::empty(ui, advice),
    };
    let Some(assessed) = widgets::answer_ui(ui, context, &answer) else {
        return;
    };
    let position = [Pane::Index, Pane::Limits, Pane::Levels, Pane::Towns]
        .iter()
        .position(|own| *own == pane);
    let Some((title, table)) = position.and_then(|n| assessed.tables.get(n)) else {
        return;
    };
    tables::table_tools_ui(bar, context, "people", answer.current().and(Some(table)));
    if pane == Pane::Levels {
        above_ui(bar, context);
    }
    if table.rows.is_empty() {
        let advice = match pane {
            Pane::Towns => {
                "Import municipalities to count by each. The other tabs have the totals."
            }
            _ => "Choose the grids of the rating levels to count who lives over the limits.",
        };
        return widgets::empty(ui, advice);
    }
    widgets::table_ui(ui, title, table);
}
