//! Edits scenarios, combinations and the header of a profile.

use crate::app::context::Context;
use crate::app::pane::Page;
use crate::app::widgets::{self, Form};
use crate::map::tokens::size;
use crate::study::{
    Aircraft, Airport, Combination, Draft, Id, Key, Profile, Scenario, WeightedProfile,
};
use crate::workflow::import::aircraft::ensure_usual_profile;
use crate::workspace::Selection;
use egui::Ui;

/// A scenario's name and times. Its movements are edited under Traffic.
pub fn scenario_ui(ui: &mut Ui, form: &mut Form, context: &mut Context, scenario: &mut Scenario) {
    form.text(ui, "Name", &mut scenario.name);
    let before_h = scenario.reference_time_s / 3600.0;
    let mut period_h = before_h;
    form.number(ui, "Period", "h", &mut period_h);
    if period_h != before_h {
        scenario.reference_time_s = 3600.0 * period_h;
    }
    if scenario.has_hours() {
        form.number(ui, "Days a year", "", &mut scenario.days_per_year);
    } else if scenario.can_be_rated() {
        widgets::hint(
            ui,
            "Its ratings take the hours and days of SANC-TE's table 7. For others, give it hours under Traffic.",
        );
    } else {
        widgets::hint(
            ui,
            "Give it flights by the hour, under Traffic, for day and night ratings.",
        );
    }
    let (title, count, link) = match &scenario.log {
        Some(log) => (
            "Recorded".to_owned(),
            crate::base::grouped(log.flight_count() as f64, 0),
            "See the flights",
        ),
        None => (
            scenario.count_title(),
            crate::base::trimmed(scenario.flights(), 2),
            "Edit the traffic",
        ),
    };
    form.row(ui, &title, |_, ui, _| {
        ui.label(count);
        if context.shell.layout.page != Page::Traffic && ui.link(link).clicked() {
            context.go_to(Page::Traffic);
        }
    });
}

/// Adds a lower and a higher profile, with a quarter of the flights each.
fn disperse_vertically(draft: &mut Draft, combination: &Combination) -> crate::base::Result<()> {
    let centre = draft.study().profile(combination.centre_profile())?.clone();
    let mut profiles = vec![WeightedProfile {
        profile: centre.id,
        percent: 50.0,
    }];
    for (mark, factor) in [("low", 0.85), ("high", 1.15)] {
        let name = draft.free_name::<Profile>(&format!("{} {mark}", centre.name));
        profiles.push(WeightedProfile {
            profile: draft.add(centre.scaled(name, factor))?,
            percent: 25.0,
        });
    }
    draft.select = None;
    draft.update(Combination {
        profiles,
        ..combination.clone()
    })
}

/// A list to choose from, and a button that leads to what is chosen.
fn linked_choice<T: Into<Key> + PartialEq + Copy>(
    ui: &mut Ui,
    form: &mut Form,
    context: &mut Context,
    label: &str,
    value: &mut T,
    options: impl Iterator<Item = (T, String)>,
) {
    if form.linked_choice(ui, label, value, options) {
        context.inspect(Selection::Thing((*value).into()));
    }
}

/// How often the flight is flown in the scenario at hand.
fn count_ui(ui: &mut Ui, context: &mut Context, airport: &Airport, combination: &Combination) {
    let Some(scenario) = context
        .scenario()
        .and_then(|own| context.workspace.study().scenario_of(own).ok())
    else {
        return;
    };
    let mut form = Form::default();
    let mut count = scenario
        .movement(combination.id)
        .map_or(0.0, |movement| movement.count);
    form.number(ui, &scenario.count_title(), "", &mut count);
    form.commit(&context.shell.ctx.clone(), || {
        crate::base::ensure!(count >= 0.0, "a count must be 0 or more, not {count}");
        let mut scenario = scenario.clone();
        scenario.set_count(combination.id, count);
        context.try_edit(crate::study::Edit::update(airport.id, scenario))
    });
}

/// Another aircraft keeps the flight's profile, unless that or the aircraft is of ANP: steps belong to one type.
fn aircraft_ui(
    ui: &mut Ui,
    context: &mut Context,
    flight: &Combination,
    fleet: impl Iterator<Item = (Id<Aircraft>, String)>,
) {
    let mut form = Form::default();
    let mut changed = flight.clone();
    linked_choice(
        ui,
        &mut form,
        context,
        "Aircraft",
        &mut changed.source,
        fleet,
    );
    let change = |draft: &mut Draft| {
        let study = draft.study();
        if !study.source(changed.source)?.has_spectra()
            || study.profile(flight.centre_profile())?.anp.is_some()
        {
            let profile = ensure_usual_profile(draft, changed.source, flight.code.procedure)?;
            changed.profiles = vec![WeightedProfile {
                profile,
                percent: 100.0,
            }];
            draft.select = None;
        }
        draft.update(changed)
    };
    form.commit(&context.shell.ctx.clone(), || context.try_compose(change));
}

/// A flight's route, aircraft, profiles and number.
pub fn combination_ui(
    ui: &mut Ui,
    form: &mut Form,
    context: &mut Context,
    airport: &Airport,
    combination: &mut Combination,
) {
    let study = context.workspace.study();
    let procedure = combination.code.procedure;
    let routes = airport
        .routes
        .iter()
        .filter(|route| route.procedure == procedure);
    let routes = routes.map(|route| (route.id, route.title().to_string()));
    linked_choice(ui, form, context, "Route", &mut combination.route, routes);
    let fleet = study
        .fleet
        .iter()
        .map(|source| (source.id, source.name.clone()));
    aircraft_ui(ui, context, combination, fleet);
    if let [only] = &mut combination.profiles[..] {
        let profiles = study
            .profiles
            .iter()
            .filter(|own| own.procedure == procedure);
        let profiles = profiles.map(|own| (own.id, own.title().to_string()));
        linked_choice(ui, form, context, "Profile", &mut only.profile, profiles);
    }
    count_ui(ui, context, airport, combination);
    super::anp::flight_ui(ui, context, combination);
    let count = combination.profiles.len();
    egui::CollapsingHeader::new("Spread in height")
        .default_open(count > 1)
        .show_unindented(ui, |ui| {
            shares_ui(ui, form, study, airport, combination);
            form.refusal_ui(ui);
            let hint = "Adds profiles 15 % lower and higher, with a quarter of the flights each";
            if count == 1
                && ui
                    .button("Disperse vertically")
                    .on_hover_text(hint)
                    .clicked()
            {
                context.compose(|draft| disperse_vertically(draft, combination));
            }
            let sub_tracks = airport
                .route(combination.route)
                .map_or(1, |route| route.offsets.len());
            let profiles = if count == 1 { "profile" } else { "profiles" };
            widgets::hint(
                ui,
                &format!(
                    "With dispersion it is flown as {sub_tracks} sub-tracks × {count} {profiles}."
                ),
            );
        });
}

/// All of a profile but its points.
pub fn profile_ui(ui: &mut Ui, form: &mut Form, profile: &mut Profile) {
    form.text(ui, "Name", &mut profile.description);
    form.text(ui, "Code", &mut profile.name);
    if let Some(origin) = profile.anp.as_ref().filter(|origin| origin.steps.is_some()) {
        return widgets::hint(
            ui,
            &format!(
                "It follows from steps of {}, in the weather of each flight.",
                origin.type_id
            ),
        );
    }
    form.number(ui, "Source height", "m", &mut profile.source_height_m);
    if profile.procedure.lands() {
        form.number(ui, "Landing roll", "m", &mut profile.landing_roll_m);
    }
    let mut has_settings = profile.points.iter().all(|point| point.setting.is_some());
    form.check(ui, "With N1, flaps and gear", &mut has_settings);
    let usual = crate::study::Setting::new(80.0, crate::study::Flaps::CLEAN, false);
    if has_settings != profile.points.iter().all(|point| point.setting.is_some()) {
        for point in profile.points.iter_mut() {
            point.setting = has_settings.then_some(usual);
        }
    }
    if form.button(ui, "Set the states by height") {
        profile.assign_states_by_height();
    }
    form.refusal_ui(ui);
}

/// The profiles that a combination flies, with shares that add up to 100 %.
fn shares_ui(
    ui: &mut Ui,
    form: &mut Form,
    study: &crate::study::Study,
    airport: &Airport,
    combination: &mut Combination,
) {
    let count = combination.profiles.len();
    let mut removed = None;
    for (n, profile) in combination.profiles.iter_mut().enumerate() {
        ui.horizontal(|ui| {
            form.cell(
                ui,
                &format!("Share of profile {}", n + 1),
                2.0 * size::ROW,
                &mut profile.percent,
            )
            .on_hover_text("In percent. The other shares make up the rest.");
            let alike = study
                .profiles
                .iter()
                .filter(|own| own.procedure == combination.code.procedure);
            let options = alike.map(|own| (own.id, own.title().to_string()));
            widgets::from_left(ui, ui.available_width() - size::TOOL, |ui| {
                form.pick(
                    ui,
                    &format!("Profile {}", n + 1),
                    &mut profile.profile,
                    options,
                );
            });
            if count > 1 && form.remove(ui, &format!("profile {}", n + 1)) {
                removed = Some(n);
            }
        });
    }
    if let Some(n) = removed {
        combination.profiles.remove(n);
    }
    let before = airport
        .combination(combination.id)
        .map_or(&[][..], |before| &before.profiles);
    let typed = combination
        .profiles
        .iter()
        .zip(before)
        .position(|(now, before)| removed.is_none() && now.percent != before.percent);
    if form.button(ui, "Add a profile") {
        combination.profiles.push(WeightedProfile {
            profile: combination.centre_profile(),
            percent: 100.0 / count as f64,
        });
    }
    widgets::balance(
        combination
            .profiles
            .iter_mut()
            .map(|profile| &mut profile.percent)
            .collect(),
        typed,
    );
}
