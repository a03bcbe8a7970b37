//! What only Doc 29 has: a type's offsets, a flight's procedure and mass, and the method's options.

use crate::app::context::Context;
use crate::app::variants;
use crate::app::widgets::{self, Form};
use crate::base::{KG_PER_POUND, Result, grouped};
use crate::flight::doc29::{self, ProfileChoice};
use crate::study::anp::{AnpOrigin, AnpType};
use crate::study::{
    AirModel, Aircraft, Combination, Doc29Options, Draft, Edit, MethodChoice, Stored, Switches,
    WeightedProfile,
};
use crate::workflow::anp::ensure_profile;
use egui::Ui;

/// The most types that the list of the database offers. More are found by its search.
const MOST_LISTED: usize = 300;

/// The ANP type that an aircraft flies as, and its offsets.
pub fn aircraft_ui(ui: &mut Ui, form: &mut Form, context: &Context, aircraft: &mut Aircraft) {
    widgets::section(ui, "For Doc 29");
    let before = aircraft.anp.as_ref().map(|anp| anp.id.clone());
    let types = &context.anp.database.types;
    let mut ids: Vec<Option<String>> = types
        .iter()
        .take(MOST_LISTED)
        .map(|anp| Some(anp.id.clone()))
        .collect();
    for id in [before.clone()]
        .into_iter()
        .chain(aircraft.has_spectra().then_some(None))
    {
        if !ids.contains(&id) {
            ids.insert(0, id);
        }
    }
    let mut chosen = before.clone();
    form.choice(
        ui,
        "ANP type",
        &mut chosen,
        ids.iter()
            .map(|id| (id.clone(), id.as_deref().unwrap_or("None"))),
    );
    if chosen != before {
        let anp = types.iter().find(|anp| Some(&anp.id) == chosen.as_ref());
        aircraft.anp = anp.map(|anp| Stored::new(AnpType::clone(anp)));
        aircraft.is_made_up |=
            anp.is_some_and(|anp| Aircraft::is_described_as_made_up(&anp.description));
    }
    let Some(anp) = &mut aircraft.anp else { return };
    let mut departure_db = anp.departure.offset_db;
    let mut approach_db = anp.approach.offset_db;
    form.number(ui, "Departure offset", "dB", &mut departure_db);
    form.number(ui, "Approach offset", "dB", &mut approach_db);
    if departure_db != anp.departure.offset_db || approach_db != anp.approach.offset_db {
        *anp = Stored::new(anp.with_offsets(departure_db, approach_db));
    }
    widgets::hint(ui, &anp.description);
}

/// Lets the flight fly this procedure alone.
fn fly(
    draft: &mut Draft,
    flight: &Combination,
    aircraft: &Aircraft,
    origin: AnpOrigin,
) -> Result<()> {
    let profile = ensure_profile(draft, aircraft, flight.code.procedure, origin)?;
    draft.update(Combination {
        profiles: vec![WeightedProfile {
            profile,
            percent: 100.0,
        }],
        ..flight.clone()
    })
}

/// The type's procedure of this name, at the stage length and the mass that the flight has.
fn other_procedure(
    anp: &AnpType,
    flight: &Combination,
    present: Option<&AnpOrigin>,
    name: &str,
) -> Result<AnpOrigin> {
    let procedure = flight.code.procedure;
    let mass_kg = present.map(AnpOrigin::mass_kg);
    let choice = ProfileChoice {
        name: Some(name),
        stage: present.map(|own| own.stage.as_str()),
        mass_kg,
    };
    doc29::origin_of(anp, procedure, choice).or_else(|_| {
        doc29::origin_of(
            anp,
            procedure,
            ProfileChoice {
                stage: None,
                ..choice
            },
        )
    })
}

/// Keeps the study as the baseline, makes a change, and maps the difference.
fn compare(context: &mut Context, baseline: &str, change: impl FnOnce(&mut Draft) -> Result<()>) {
    let name = variants::free_name(context.study(), baseline);
    let is_done = context.compose(|draft| {
        draft.apply(Edit::KeepVariant(name.clone()))?;
        draft.apply(Edit::Pin(Some(name.clone())))?;
        change(draft)
    });
    if is_done {
        variants::show_change_from(context, &name);
        context.tell(format!(
            "“{name}” is the baseline now, and the map shows the change. Undo takes both back."
        ));
    }
}

/// The flight's procedure, stage length and mass, if its aircraft has ANP data.
pub fn flight_ui(ui: &mut Ui, context: &mut Context, flight: &Combination) {
    let study = context.workspace.study();
    let (Ok(aircraft), Ok(profile)) = (
        study.source(flight.source),
        study.profile(flight.centre_profile()),
    ) else {
        return;
    };
    let Some(anp) = aircraft.by_doc29(study.switches.method) else {
        return;
    };
    let procedure = flight.code.procedure;
    let present = profile
        .anp
        .as_ref()
        .filter(|origin| origin.type_id == anp.id);
    let names = anp.profile_names(procedure);
    let mut form = Form::default();

    let present_name = present.map_or("", |own| own.name.as_str());
    let mut name = present_name;
    let none = present.is_none().then_some(("", "None of the type's"));
    form.choice(
        ui,
        "Procedure",
        &mut name,
        none.into_iter()
            .chain(names.iter().map(|name| (*name, *name))),
    );
    let mut stage = present.map_or("", |own| own.stage.as_str());
    let mut mass_kg = present.map_or(0.0, |own| own.mass_kg().round());
    let stages = anp
        .stages_of(procedure, Some(present_name))
        .unwrap_or_default();
    if stages.len() > 1 {
        let label = |own| {
            anp.usual_weight_lb(own).map_or(String::new(), |lb| {
                format!(", {} t", grouped(lb * KG_PER_POUND / 1000.0, 1))
            })
        };
        form.choice(
            ui,
            "Stage length",
            &mut stage,
            stages
                .iter()
                .map(|own| (own.stage.as_str(), format!("{}{}", own.stage, label(own)))),
        );
    }
    if profile.steps().is_some() && present.is_some() {
        form.number(ui, "Mass", "kg", &mut mass_kg);
    } else if !doc29::has_power_for(profile, anp) {
        widgets::hint(
            ui,
            "The profile gives no power for this type, so Doc 29 estimates the thrust from its climb and speed.",
        );
    }
    form.commit(&context.shell.ctx.clone(), || {
        let origin = match present {
            Some(own) if name == own.name && stage == own.stage => AnpOrigin {
                weight_lb: mass_kg / KG_PER_POUND,
                ..own.clone()
            },
            Some(own) if name == own.name => doc29::origin_of(
                anp,
                procedure,
                ProfileChoice {
                    name: Some(name),
                    stage: Some(stage),
                    mass_kg: None,
                },
            )?,
            _ => other_procedure(anp, flight, present, name)?,
        };
        context.try_compose(|draft| fly(draft, flight, aircraft, origin))
    });

    if names.iter().any(|name| *name != present_name) {
        widgets::menu_under(&ui.button("Compare with…"), |ui| {
            for name in names.iter().filter(|name| **name != present_name) {
                if ui.button(*name).clicked() {
                    let baseline = format!("With {}", profile.title().name);
                    compare(context, &baseline, |draft| {
                        fly(
                            draft,
                            flight,
                            aircraft,
                            other_procedure(anp, flight, present, name)?,
                        )
                    });
                }
            }
        });
    }
}

/// Whether any aircraft can fly by either method.
pub fn has_two_methods(context: &Context) -> bool {
    context
        .study()
        .fleet
        .iter()
        .any(|own| own.has_spectra() && own.anp.is_some())
}

/// Switches to the other method, and maps what that changes.
pub fn compare_methods(context: &mut Context) {
    let switches = context.study().switches;
    let method = match switches.method {
        MethodChoice::Spectral => MethodChoice::Doc29,
        MethodChoice::Doc29 => MethodChoice::Spectral,
    };
    compare(context, switches.method.label(), |draft| {
        draft.apply(Edit::SetSwitches(Switches { method, ..switches }))
    });
}

/// The options that only Doc 29 has.
pub fn options_ui(ui: &mut Ui, form: &mut Form, options: &mut Doc29Options) {
    widgets::section(ui, "ECAC Doc 29");
    let airs = [
        None,
        Some(AirModel::Iso),
        Some(AirModel::Sae),
        Some(AirModel::None),
    ];
    form.choice(
        ui,
        "Absorption",
        &mut options.air,
        airs.map(|air| (air, Doc29Options::air_label(air))),
    );
    form.number(ui, "QNH", "hPa", &mut options.qnh_hpa);
    let shown_m_s = (options.headwind_m_s * 100.0).round() / 100.0;
    let mut headwind_m_s = shown_m_s;
    form.number(ui, "Headwind", "m/s", &mut headwind_m_s);
    if headwind_m_s != shown_m_s {
        options.headwind_m_s = headwind_m_s;
    }
    form.check(ui, "Bank in turns", &mut options.bank);
    form.check(
        ui,
        "Extra level for reverse thrust",
        &mut options.reverse_thrust,
    );
    form.check(
        ui,
        "Receivers at the project's height",
        &mut options.raises_receivers,
    );
}
