//! What a study holds, as one table.

use crate::base::grouped;
use crate::formats::file;
use crate::formats::table::{Cell, Table};
use crate::grid::Grid;
use crate::study::{Airport, Study};
use std::sync::Arc;

/// One row for each thing. Scenarios and combinations go by the names that commands take.
pub fn table(study: &Study, grids: &[Arc<Grid>]) -> Table {
    let mut table = Table::new(["name", "kind", "title"]);
    let mut add = |name: &str, kind: &str, title: &str| {
        table.push([Cell::text(name), Cell::text(kind), Cell::text(title)])
    };
    for (name, subject) in study.named_subjects() {
        let Ok(airport) = study.airport(subject.setup.airport) else {
            continue;
        };
        if let Ok(scenario) = study.scenario_of(subject) {
            add(&name.to_string(), "scenario", &scenario.name);
            if let Some(log) = &scenario.log {
                add(
                    &name.to_string(),
                    "log",
                    &format!("{} recorded flights", grouped(log.flight_count() as f64, 0)),
                );
            }
        } else if let Some(combination) = subject
            .combination()
            .and_then(|id| airport.combination(id).ok())
        {
            let aircraft = study
                .source(combination.source)
                .map_or("?", |source| &source.name);
            let route = airport.routes.label_of(combination.route);
            let profile = study.profiles.label_of(combination.centre_profile());
            add(
                &name.to_string(),
                "combination",
                &format!("{aircraft} on {route} with {profile}"),
            );
        }
    }
    for airport in &study.airports {
        list_airport(airport, &mut add);
    }
    for source in &study.fleet {
        add(&source.name, "aircraft", &source.description);
    }
    for profile in &study.profiles {
        add(&profile.name, "profile", &profile.description);
    }
    for grid in grids {
        add(&grid.info.name, "grid", grid.info.metric.name());
    }
    for variant in &study.variants {
        add(
            &variant.name,
            "variant",
            if study.baseline.as_ref() == Some(&variant.name) {
                "baseline"
            } else {
                ""
            },
        );
    }
    table
}

fn list_airport(airport: &Airport, add: &mut impl FnMut(&str, &str, &str)) {
    let prefix = airport.prefix.to_string();
    add(&prefix, "airport", &airport.title);
    for runway in &airport.runways {
        add(
            &runway.name(),
            "runway",
            &format!("{} m, at {prefix}", grouped(runway.strip.length_m, 0)),
        );
    }
    for terrain in &airport.terrains {
        add(
            &format!("{prefix}{}", terrain.number),
            "terrain",
            &terrain.description,
        );
    }
    for project in &airport.projects {
        add(
            &format!("{prefix}__PP{:02}", project.number),
            "project",
            &project.description,
        );
    }
    for route in &airport.routes {
        add(&route.name, "route", &route.description);
    }
    for cap in &airport.caps {
        add(&cap.name, "cap", &cap.ceiling.to_string());
    }
    if let Some(population) = &airport.population {
        let residents = population
            .dwellings
            .iter()
            .map(|dwelling| dwelling.residents)
            .sum();
        add(
            &population.description,
            "population",
            &format!("{} residents, at {prefix}", grouped(residents, 0)),
        );
    }
    for station in &airport.stations {
        add(
            &station.name,
            "station",
            &format!(
                "{} measured events",
                grouped(station.events.len() as f64, 0)
            ),
        );
    }
    for area in &airport.forbidden {
        add(&area.name, "forbidden", &format!("at {prefix}"));
    }
    for linked in &airport.linked {
        add(
            &file::name(&linked.path),
            "base-map",
            &linked.path.display().to_string(),
        );
    }
    for point in airport.points.iter() {
        add(&point.name, "point", &format!("at {prefix}"));
    }
}
