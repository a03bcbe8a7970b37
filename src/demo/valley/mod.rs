//! The valley example: a made-up airport among ridges, with a lake, towns, a day's traffic and an altitude cap.

mod land;
mod routes;
mod towns;

use super::Description;
use crate::base::{Bounds, Xy};
use crate::flight::doc29::{self, ProfileChoice};
use crate::grid::Lattice;
use crate::study::anp::AnpType;
use crate::study::{
    Aircraft, Airport, Cap, Combination, Id, Movement, Procedure, Profile, Project, Scenario,
    Standing, Stored, Study, Terrain, Variant,
};
use land::Field;
use std::sync::{Arc, LazyLock};

/// Relief, shore and towns all grow from it.
const SEED: u64 = 2026;
const BASELINE: &str = "Without the cap";

/// One of the demo's aircraft, with the name and the share of flights that it has here.
struct FleetMember {
    in_demo: &'static str,
    name: &'static str,
    /// The made-up ANP type that lets it fly by Doc 29 too.
    generic: &'static str,
    share: f64,
}

const FLEET: [FleetMember; 3] = [
    FleetMember {
        in_demo: "A320",
        name: "A320",
        generic: "GEN-NARROW",
        share: 0.64,
    },
    FleetMember {
        in_demo: "B7673",
        name: "767-300",
        generic: "GEN-WIDE",
        share: 0.08,
    },
    FleetMember {
        in_demo: "AT42",
        name: "ATR 42",
        generic: "GEN-PROP",
        share: 0.28,
    },
];

/// Each scenario's name, and its flights a day on each route.
const DAYS: [(&str, [f64; 6]); 3] = [
    ("Summer day", [92.0, 36.0, 100.0, 28.0, 0.0, 0.0]),
    ("Winter day", [66.0, 18.0, 70.0, 14.0, 0.0, 0.0]),
    ("East wind", [0.0, 30.0, 44.0, 0.0, 88.0, 74.0]),
];

/// How busy each hour is. Departures peak in the morning, and approaches in the evening.
const DEPARTURES_BY_HOUR: [u8; 24] = [
    0, 0, 0, 0, 0, 0, 3, 12, 10, 7, 6, 7, 10, 9, 5, 4, 6, 9, 8, 5, 3, 2, 1, 0,
];
const APPROACHES_BY_HOUR: [u8; 24] = [
    0, 0, 0, 0, 0, 1, 4, 5, 7, 6, 9, 11, 7, 4, 5, 9, 10, 7, 6, 8, 7, 4, 2, 0,
];

/// Built once, and then shared.
pub fn study() -> Arc<Study> {
    static STUDY: LazyLock<Arc<Study>> = LazyLock::new(|| Arc::new(build()));
    Arc::clone(&STUDY)
}

/// Built anew. Its baseline is the same airport without its cap.
pub fn build() -> Study {
    let mut study = Study {
        title: "Valley example".to_owned(),
        standing: Standing::Demo,
        sancte_version: "2.00".to_owned(),
        ..Study::default()
    };
    // Screening takes nine times as long here, and changes no Lden from 45 dB on by as much as 0.05 dB.
    study.switches.screening = false;
    let mut airport = airport();
    add_flights(&mut study, &mut airport);
    add_scenarios(&study, &mut airport);
    add_regional_jet(&mut study, &mut airport);
    study.airports.insert(airport);
    study.variants.push(Variant {
        name: BASELINE.to_owned(),
        study: Arc::new(study.clone()),
    });
    study.baseline = Some(BASELINE.to_owned());
    let outline = [
        (-6200.0, 1900.0),
        (-5900.0, -1500.0),
        (-10_000.0, -5200.0),
        (-12_600.0, -2100.0),
    ];
    let outline = outline.map(|(x, y)| Xy::new(x, y)).into();
    study.airports[0]
        .caps
        .insert(Cap::new("Under the arrivals".to_owned(), outline, 600.0));
    study
}

/// With nothing flying yet.
fn airport() -> Airport {
    let land = Field { seed: SEED };
    let computed = Bounds {
        min: Xy::new(-26_000.0, -20_000.0),
        max: Xy::new(22_000.0, 18_000.0),
    };
    let mut airport = Airport {
        title: "Valley airport".to_owned(),
        runways: routes::runways(),
        routes: routes::routes().into_iter().collect(),
        points: Arc::new(towns::places()),
        population: Some(towns::population(land).stored()),
        ..Airport::empty("XV".parse().expect("a prefix"))
    };
    airport.terrains.insert(Terrain {
        id: Id::NEW,
        number: 0,
        description: "Made-up ridges and a lake".to_owned(),
        files: Vec::new(),
        lattice: Lattice::covering(computed, 200.0).expect("a sane lattice"),
        surface: land.surface().stored(),
        carries_runways: false,
    });
    airport.projects.insert(Project {
        arp_height_m: 420.0,
        ..Project::standard(1)
    });
    airport
}

/// Every aircraft on every route, with the demo's made-up levels and profiles.
fn add_flights(study: &mut Study, airport: &mut Airport) {
    let demo = Description::read();
    let profiles: Vec<_> = demo
        .profiles
        .iter()
        .flat_map(|family| family.profiles(&demo.aircraft))
        .collect();
    for member in &FLEET {
        let recipe = demo.aircraft.iter().find(|own| own.name == member.in_demo);
        let mut aircraft = recipe.expect("the demo has it").source(&demo.spectra);
        aircraft.name = member.name.to_owned();
        aircraft.anp = Some(Stored::new(generic_type(member.generic)));
        let aircraft = study.fleet.insert(aircraft);
        for procedure in [Procedure::Departure, Procedure::Approach] {
            let name = format!("{:_<5}_{}5", member.in_demo, procedure.letter());
            let mut profile = profiles
                .iter()
                .find(|own| own.name == name)
                .expect("the demo has it")
                .clone();
            profile.description = format!("{} {}", member.name, procedure.label());
            add_on_all_routes(airport, aircraft, study.profiles.insert(profile), procedure);
        }
    }
}

fn generic_type(id: &str) -> AnpType {
    let database = super::generic::database();
    AnpType::clone(
        database
            .find(id)
            .and_then(Result::ok)
            .expect("it is one of the made-up types"),
    )
}

fn add_on_all_routes(
    airport: &mut Airport,
    aircraft: Id<Aircraft>,
    profile: Id<Profile>,
    procedure: Procedure,
) {
    for route in airport
        .routes
        .clone()
        .iter()
        .filter(|route| route.procedure == procedure)
    {
        let code = airport.free_code(procedure);
        airport
            .combinations
            .insert(Combination::new(code, route.id, profile, aircraft));
    }
}

/// A type that has ANP data alone, and flies the steps of its procedures. It takes the turboprop's flights of the first
/// day, in a scenario that so holds both methods.
fn add_regional_jet(study: &mut Study, airport: &mut Airport) {
    let anp = generic_type("GEN-REAR");
    let jet = Aircraft {
        number: 90_000,
        ..Aircraft::of_anp("Regional jet", anp.clone())
    };
    let id = study.fleet.insert(jet.clone());
    for procedure in [Procedure::Departure, Procedure::Approach] {
        let origin = doc29::origin_of(&anp, procedure, ProfileChoice::default());
        let profile = origin
            .and_then(|origin| doc29::new_profile(&jet, procedure, origin))
            .expect("it can be flown");
        let profile = Profile {
            name: study.free_profile_name(&jet.name, procedure),
            ..profile
        };
        add_on_all_routes(airport, id, study.profiles.insert(profile), procedure);
    }
    let mut scenario = Scenario {
        name: "With regional jets".to_owned(),
        counter: airport.free_scenario_counter(),
        ..airport.scenarios[0].clone()
    };
    for movement in &mut scenario.movements {
        let flight = airport
            .combination(movement.combination)
            .expect("it was added");
        if study.aircraft_name(flight) == "ATR 42" {
            let by_jet = airport
                .combinations
                .iter()
                .find(|own| own.source == id && own.route == flight.route);
            movement.combination = by_jet.expect("it flies every route").id;
        }
    }
    airport.scenarios.insert(scenario);
}

fn add_scenarios(study: &Study, airport: &mut Airport) {
    for (counter, (name, flights)) in (0..).zip(DAYS) {
        let mut scenario = Scenario {
            reference_time_s: 86_400.0,
            ..Scenario::new(
                name,
                counter,
                airport.terrains[0].id,
                airport.projects[0].id,
            )
        };
        for (route, on_route) in airport
            .routes
            .iter()
            .zip(flights)
            .filter(|(_, flights)| *flights > 0.0)
        {
            let pattern = if route.procedure.takes_off() {
                DEPARTURES_BY_HOUR
            } else {
                APPROACHES_BY_HOUR
            };
            let total: f64 = pattern.map(f64::from).iter().sum();
            for flight in airport
                .combinations
                .iter()
                .filter(|own| own.route == route.id)
            {
                let member = FLEET
                    .iter()
                    .find(|member| member.name == study.aircraft_name(flight));
                let count = (on_route * member.expect("it was added").share).round();
                scenario.movements.push(Movement {
                    by_hour: Some(pattern.map(|weight| count * f64::from(weight) / total)),
                    ..Movement::new(flight.id, count)
                });
            }
        }
        airport.scenarios.insert(scenario);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{Progress, assert_close};

    #[test]
    fn the_valley_can_be_flown_with_no_warning_and_its_cap_holds_flights_down() {
        // A cap with no effect would be a remark too.
        let remarks =
            crate::workflow::check::all(&Default::default(), &study(), &Progress::default());
        assert_eq!(remarks.unwrap(), []);
    }

    #[test]
    fn the_seed_decides_the_land_and_each_day_adds_up() {
        assert!(build() == *study());
        assert_ne!(
            Field { seed: SEED + 1 }.surface(),
            *study().airports[0].terrains[0].surface
        );
        for movement in study().airports[0]
            .scenarios
            .iter()
            .flat_map(|own| &own.movements)
        {
            assert_close(movement.by_hour.unwrap().iter().sum(), movement.count, 1e-9);
        }
    }
}
