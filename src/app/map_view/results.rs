//! The lists that choose what the maps show.

use crate::app::context::Context;
use crate::app::dialogs::path::Wanted;
use crate::app::pane::Page;
use crate::app::style::{self, Icon};
use crate::app::{actions, dialogs, variants, widgets};
use crate::engine::{Rating, ScenarioSum};
use crate::map::tokens::{size, space, text};
use crate::workspace::{Choice, Command, MapOptions, Mode, Selection};
use egui::{RichText, Ui};

/// The levels below which a difference can be left out, at one click.
const MASKS_DB: [f64; 6] = [30.0, 35.0, 40.0, 45.0, 50.0, 55.0];
const FIRST_THRESHOLD_DB: f64 = 70.0;

fn fitted(text: &str, room: f32) -> String {
    crate::map::elided(
        text,
        (1.06 * text::BODY).into(),
        room.max(size::NUMBER).into(),
    )
}

/// Lists all that a map can show, and returns what was chosen.
fn choices_ui(
    ui: &mut Ui,
    context: &mut Context,
    shown: &Choice,
    wanted: Wanted,
) -> Option<Choice> {
    let mut results: Vec<Choice> = Vec::new();
    if let Some(airport) = context.airport() {
        results.extend(
            context
                .scenarios()
                .into_iter()
                .map(|own| Choice::Result(airport.subject_of(own))),
        );
    }
    let flight = context
        .setup
        .zip(context.flight_at_hand())
        .map(|(setup, own)| Choice::Result(setup.flight(own.id)));
    let variants = context
        .study()
        .variants
        .iter()
        .map(|own| Choice::Variant(own.name.clone()));
    let grids = context.grids.iter().map(|open| Choice::Grid(open.id));
    let others = context
        .choices()
        .into_iter()
        .filter(|own| matches!(own, Choice::Result(_)) && !results.contains(own));
    let groups = [
        ("Scenarios", results.clone()),
        ("One flight alone", Vec::from_iter(flight)),
        ("Variants", variants.collect()),
        ("Grids", grids.collect()),
        ("Scenarios of other projects", others.collect()),
    ];
    let mut chosen = None;
    for (title, choices) in groups
        .into_iter()
        .filter(|(_, choices)| !choices.is_empty())
    {
        ui.add_space(space::TIGHT);
        ui.label(widgets::section_title(title));
        for choice in choices {
            let is_at_hand = context
                .subject()
                .is_some_and(|own| choice == Choice::Result(own));
            let choice = if is_at_hand { Choice::Present } else { choice };
            let title = context.title_of(&choice);
            if widgets::entry_ui(ui, &title.name, &title.code, choice == *shown) {
                chosen = Some(choice);
            }
        }
    }
    ui.separator();
    if ui.button("Open a grid…").clicked() {
        dialogs::path::pick(context, wanted);
    }
    if let Choice::Grid(id) = shown
        && ui.button("About this grid").clicked()
    {
        context.inspect(Selection::Grid(*id));
    }
    chosen
}

fn map_a_ui(ui: &mut Ui, context: &mut Context, room: f32) {
    let shown = context.maps.a.choice.clone();
    let name = fitted(&context.title_of(&shown).name, room);
    widgets::dropdown_ui(ui, "Map A", style::strong(name), |ui| {
        if let Some(choice) = choices_ui(ui, context, &shown, Wanted::Files) {
            context.send(Command::ShowOnMap(choice));
        }
    });
    if is_of_the_study(&shown) && context.can_be_rated() {
        ui.separator();
        metric_ui(ui, context);
    }
}

fn is_of_the_study(choice: &Choice) -> bool {
    !matches!(choice, Choice::Grid(_) | Choice::Nothing)
}

/// What the scenario at hand gives with no rating.
fn own_metric(context: &Context) -> String {
    let scenario = context
        .subject()
        .and_then(|subject| context.study().scenario_of(subject).ok());
    let (Some(airspace), Some(scenario)) = (context.airspace(), scenario) else {
        return String::new();
    };
    ScenarioSum::of(airspace.project.quantity, scenario.reference_time_s)
        .metric
        .title()
        .to_owned()
}

/// Each with what it is for. The Swiss ones come first at an airport under the Swiss rules.
fn rating_groups(context: &Context) -> Vec<(&'static str, Vec<(Rating, String)>)> {
    let own = context
        .study()
        .ratings
        .iter()
        .map(|own| (Rating::own(own), own.description()));
    let named = Rating::NAMED.map(|named| (named.rating, named.description.to_owned()));
    let (mut international, swiss): (Vec<_>, Vec<_>) = named
        .into_iter()
        .partition(|(own, _)| matches!(own, Rating::Lden | Rating::Lnight | Rating::Ldn));
    international.extend(Rating::listed().map(|(own, purpose)| (own, purpose.to_owned())));
    let mut groups = vec![
        ("Your own", own.collect()),
        ("International", international),
        ("Swiss", swiss),
    ];
    if context.rule_set() == crate::study::RuleSet::Swiss {
        groups.swap(1, 2);
    }
    groups.retain(|(_, ratings)| !ratings.is_empty());
    groups
}

fn metric_ui(ui: &mut Ui, context: &mut Context) {
    let mut rating = context.rating;
    let own = own_metric(context);
    let shown = rating.map_or_else(|| own.clone(), |rating| rating.metric().to_string());
    widgets::dropdown_ui(ui, "Metric", shown.into(), |ui| {
        if widgets::entry_ui(
            ui,
            &own,
            "Over the scenario's reference time",
            rating.is_none(),
        ) {
            rating = None;
        }
        for (title, ratings) in rating_groups(context) {
            ui.label(widgets::section_title(title));
            for (own, purpose) in ratings {
                if widgets::entry_ui(ui, own.metric().name(), &purpose, rating == Some(own)) {
                    rating = Some(own);
                }
            }
        }
        let counts_events = matches!(rating, Some(Rating::Above(_)));
        if widgets::entry_ui(ui, "Events above a level", "Per day", counts_events) && !counts_events
        {
            rating = Some(Rating::Above(FIRST_THRESHOLD_DB));
        }
        ui.separator();
        if ui.button("Define your own…").clicked() {
            dialogs::ratings::open(context);
        }
    });
    if let Some(Rating::Above(threshold_db)) = &mut rating {
        let field = egui::DragValue::new(threshold_db)
            .range(30.0..=130.0)
            .speed(0.2)
            .fixed_decimals(0)
            .suffix(" dB");
        widgets::name(&ui.add(field), "Threshold");
    }
    if rating != context.rating {
        context.send(Command::Rate(rating));
    }
}

/// The result, its metric, and what it is held against.
pub fn result_ui(ui: &mut Ui, context: &mut Context, room: f32) {
    map_a_ui(ui, context, room / 3.0);
    if context.shell.layout.page == Page::People || context.maps.a.origin().is_none() {
        return;
    }
    ui.separator();
    let is_comparing = context.maps.is_comparing();
    let colour = if is_comparing {
        ui.visuals().hyperlink_color
    } else {
        ui.visuals().text_color()
    };
    let shown = if is_comparing {
        fitted(
            &format!(
                "Change from “{}”",
                context.title_of(&context.maps.b.choice).name
            ),
            room / 3.0,
        )
    } else {
        "Levels".to_owned()
    };
    widgets::dropdown_ui(
        ui,
        "Levels or change",
        RichText::new(shown).color(colour),
        |ui| {
            if widgets::entry_ui(ui, "Levels", "", !is_comparing) {
                context.send(Command::Compare(Mode::Single));
            }
            let study = context.workspace.study();
            for variant in &study.variants {
                let is_on =
                    is_comparing && context.maps.b.choice == Choice::Variant(variant.name.clone());
                let mark = if study.baseline.as_ref() == Some(&variant.name) {
                    "baseline"
                } else {
                    ""
                };
                if widgets::entry_ui(ui, &format!("Change from “{}”", variant.name), mark, is_on)
                {
                    variants::show_change_from(context, &variant.name);
                }
            }
            ui.separator();
            actions::entries_ui(ui, context, &[actions::PIN]);
            if ui.button("Compare with something else…").clicked() {
                context.go_to(Page::Compare);
            }
        },
    );
}

fn letter_ui(ui: &mut Ui, letter: &str) {
    ui.add_space(space::GAP);
    ui.label(style::strong(letter).color(ui.visuals().hyperlink_color));
}

/// The card of map A.
pub fn slot_a_ui(ui: &mut Ui, context: &mut Context, room: f32) {
    letter_ui(ui, "A");
    map_a_ui(ui, context, room - 2.75 * size::NUMBER);
}

/// The card of map B, with the buttons that swap and arrange the maps.
pub fn slot_b_ui(ui: &mut Ui, context: &mut Context, room: f32) {
    letter_ui(ui, "B");
    let shown = context.maps.b.choice.clone();
    // The metric stands beside the first map that it holds for.
    let has_metric = is_of_the_study(&shown)
        && !is_of_the_study(&context.maps.a.choice)
        && context.can_be_rated();
    let beside = if has_metric { 3.75 } else { 2.75 } * size::NUMBER;
    let name = fitted(&context.title_of(&shown).name, room - beside);
    widgets::dropdown_ui(ui, "Map B", style::strong(name), |ui| {
        if let Some(choice) = choices_ui(ui, context, &shown, Wanted::MapB) {
            context.send(Command::CompareWith(choice));
        }
    });
    if has_metric {
        metric_ui(ui, context);
    }
    ui.separator();
    actions::SWAP.button_ui(ui, context, actions::SWAP.label, size::TOOL);
    let arrange = ui
        .add(widgets::icon_button(Icon::Columns3, size::TOOL, false))
        .on_hover_text("Arrange the maps");
    widgets::name(&arrange, "Arrange the maps");
    widgets::menu_under(&arrange, |ui| {
        actions::entries_ui(ui, context, &actions::COMPARISONS)
    });
}

/// The card of the difference, which says where it is drawn.
pub fn difference_ui(ui: &mut Ui, context: &mut Context) {
    letter_ui(ui, "A − B");
    let words = |mask_db: Option<f64>| match mask_db {
        Some(mask_db) => format!("where either is over {mask_db} dB"),
        None => "everywhere".to_owned(),
    };
    let present = context.maps.mask_below_db();
    widgets::dropdown_ui(
        ui,
        "Where the difference counts",
        words(present).into(),
        |ui| {
            for mask_below_db in [None].into_iter().chain(MASKS_DB.map(Some)) {
                if widgets::entry_ui(ui, &words(mask_below_db), "", mask_below_db == present) {
                    context.send(Command::SetMapOptions(MapOptions {
                        mask: crate::workspace::Mask::Chosen(mask_below_db),
                        ..context.maps.options.clone()
                    }));
                }
            }
        },
    );
}
