//! Edits the airport, a project and the model's switches.

use crate::app::context::Context;
use crate::app::dialogs::place::{position_ui, system_ui};
use crate::app::widgets::{self, Form};
use crate::base::{Xy, grouped};
use crate::crs::{Crs, Placement, Transform};
use crate::study::{AirModel, Edit, GroundModel, MethodChoice, Project, Quantity};
use crate::workspace::Command;
use egui::Ui;

const AS_PROJECT: &str = "As the project says";

/// A project's settings and weather.
pub fn project_ui(ui: &mut Ui, form: &mut Form, project: &mut Project) {
    form.text(ui, "Name", &mut project.description);
    form.choice(
        ui,
        "Metric",
        &mut project.quantity,
        [
            (Quantity::Exposure, "LAE and Leq"),
            (Quantity::Maximum, "LAmax"),
        ],
    );
    form.check(ui, "Dispersion", &mut project.dispersion);
    form.check(ui, "Lateral directivity", &mut project.lateral_directivity);
    form.check(ui, "Terrain height", &mut project.terrain_height);
    form.check(ui, "Terrain surface", &mut project.terrain_surface);
    form.number(ui, "ARP elevation", "m", &mut project.arp_height_m);
    form.number(ui, "Receiver height", "m", &mut project.receiver_height_m);
    form.choice(
        ui,
        "Air",
        &mut project.air,
        AirModel::ALL.map(|air| (air, air.label())),
    );
    form.number(ui, "Temperature", "°C", &mut project.weather.temperature_c);
    form.number(ui, "Humidity", "%", &mut project.weather.humidity_percent);
    form.number(ui, "Pressure", "hPa", &mut project.weather.pressure_hpa);
}

/// The switches that override every project.
pub fn model_ui(ui: &mut Ui, form: &mut Form, context: &mut Context) {
    let mut switches = context.study().switches;
    let three_ways = [(None, AS_PROJECT), (Some(true), "On"), (Some(false), "Off")];

    if super::anp::has_two_methods(context) {
        form.choice(
            ui,
            "Method",
            &mut switches.method,
            MethodChoice::ALL.map(|method| (method, method.label())),
        );
        if ui
            .button("Compare the two methods")
            .on_hover_text("For the aircraft that have both spectra and ANP data")
            .clicked()
        {
            super::anp::compare_methods(context);
        }
    }
    form.choice(ui, "Dispersion", &mut switches.dispersion, three_ways);
    widgets::section(ui, "Spectral simulation");
    form.choice(
        ui,
        "Ground",
        &mut switches.ground,
        GroundModel::ALL.map(|ground| (ground, ground.label())),
    );
    form.choice(
        ui,
        "Air",
        &mut switches.air,
        [(None, AS_PROJECT)]
            .into_iter()
            .chain(AirModel::ALL.map(|air| (Some(air), air.label()))),
    );
    form.choice(
        ui,
        "Lateral pattern",
        &mut switches.lateral_directivity,
        three_ways,
    );
    form.check(ui, "Screening by terrain", &mut switches.screening);
    form.check(ui, "Doppler shift of SIMUL sources", &mut switches.doppler);
    super::anp::options_ui(ui, form, &mut switches.doc29);
    form.commit_edit(context, || Edit::SetSwitches(switches));
    widgets::hint(
        ui,
        "Each result records these. To compare two settings, keep this map, switch, and go to Compare.",
    );
    if ui
        .add_enabled(
            context.maps.is_current(),
            egui::Button::new("Keep this map"),
        )
        .clicked()
    {
        context.send(Command::KeepMap);
    }
}

/// The ARP in a system, as a user gives it.
fn arp_in(placement: Placement, crs: Crs) -> Xy {
    Transform::new(placement, Placement::of(crs))
        .map_or(Xy::ZERO, |transform| transform.apply(Xy::ZERO))
}

/// The study's title, and the airport's name, place and population.
pub fn airport_ui(ui: &mut Ui, form: &mut Form, context: &mut Context) {
    let study = context.workspace.study();
    let Some(airport) = context.workspace.airport() else {
        return;
    };

    let mut study_title = study.title.clone();
    form.text(ui, "Study", &mut study_title);
    form.commit_edit(context, || Edit::SetTitle(study_title));
    let mut prefix = airport.prefix;
    let mut title = airport.title.clone();
    form.text(ui, "Airport", &mut title);
    form.parsed(
        ui,
        "Prefix",
        &mut prefix,
        airport.prefix.to_string(),
        str::parse,
    );
    form.commit_edit(context, || Edit::DescribeAirport {
        airport: airport.id,
        prefix,
        title,
    });
    let mut locale = airport.locale.clone();
    let zone = locale.time_zone.clone().unwrap_or_default();
    form.parsed(ui, "Time zone", &mut locale.time_zone, zone, |typed| {
        Ok(Some(typed.to_owned()).filter(|name| !name.is_empty()))
    });
    form.commit_edit(context, || Edit::SetLocale(airport.id, locale));
    widgets::hint(ui, study.standing.notice());

    widgets::section(ui, "Place on earth");
    let before = airport.placement.map(|placement| {
        if matches!(placement.crs, Crs::Local { .. }) {
            Crs::LonLat
        } else {
            placement.crs
        }
    });
    let mut crs = before;
    system_ui(ui, form, &mut crs, "None");
    // Until the user types the ARP, an airport lies where the Swiss grid has its origin.
    let mut arp = crs.map_or(Xy::ZERO, |crs| {
        arp_in(
            airport.placement.unwrap_or(Placement {
                origin: Xy::new(2_600_000.0, 1_200_000.0),
                ..Placement::of(Crs::Lv95)
            }),
            crs,
        )
    });
    if let Some(crs) = crs {
        position_ui(ui, form, crs, &mut arp);
    }
    form.commit(&context.shell.ctx.clone(), || {
        context.try_edit(Edit::SetPlacement(
            airport.id,
            crs.map(|crs| Placement::about(crs, arp)).transpose()?,
        ))
    });

    if let Some(population) = &airport.population {
        widgets::section(ui, "Population");
        ui.label(format!(
            "{} residents. {}",
            grouped(
                population
                    .dwellings
                    .iter()
                    .map(|dwelling| dwelling.residents)
                    .sum(),
                0
            ),
            population.description
        ));
        if ui.button("Remove the population").clicked() {
            context.edit(Edit::SetPopulation(airport.id, None));
        }
    }
    if study.airports.len() > 1 {
        ui.separator();
        if ui.button("Delete the airport and all on it").clicked()
            && context.edit(Edit::RemoveAirport(airport.id))
        {
            context.tell(format!(
                "Deleted airport {}. Undo brings it back.",
                airport.prefix
            ));
        }
    }
}
