//! A study small enough for tests, and the published records that it is built on.

use crate::base::{Bounds, Progress, Xy};
use crate::engine::{Engine, Plan};
use crate::flight::standard_profile;
use crate::formats::sancte;
use crate::grid::Lattice;
use crate::study::*;
use std::sync::Arc;

/// The first airport of any study.
pub const AIRPORT: Id<Airport> = Id::of(1);
pub const DR40: u32 = 2124;
pub const A320: u32 = 20005;

/// The figures of the sonAIR report's figure 3, with tabs, blanks and a stray # as a copy from a PDF has them.
pub fn dr40_text() -> String {
    let climbing = "642\t666\t726\t890\t840\t759 889 802 789 789 812 800 762 700 652 624 606 582 566 536 492 416 292 141";
    let sinking = "825\t975\t825\t786\t905\t796 846 755 746 726 716 727 708 700 682 665 658 649 610 579 513 458 359 177";
    let states = [
        (
            10,
            "109\t2.2\t3\t67.7\t74.7\t90 0.00 500.0 47.2 100 Rolling out",
            climbing,
        ),
        (
            20,
            "109\t2.2\t3\t67.7\t74.7\t90 0.00 4.5 47.2 100 First climb",
            climbing,
        ),
        (
            30,
            "109\t2.2\t3\t63.7\t70.7\t90 0.00 3.6 51.9 85 Later climb",
            climbing,
        ),
        (
            40,
            "109\t2.2\t3\t59.7\t66.7\t90 0.00 0.0 61.4 65 Level",
            climbing,
        ),
        (
            60,
            "215\t2.7\t3\t52.7\t59.7\t90 0.00 -3.2 51.9 45 Descending",
            sinking,
        ),
        (
            70,
            "215\t2.7\t3\t46.7\t53.7\t90 0.00 400.0 42.5 30 Braking",
            sinking,
        ),
    ];
    let head = "#\t2124\t100\tBAZL\tD0418R\tDR40\tP1.3\tP1\tRobin tug\n\t2124\t200\t\t1000\t1.2\tNULL\tNULL\tPiston engine\n";
    states
        .iter()
        .fold(head.to_owned(), |text, (op, figures, spectrum)| {
            text + &format!("\t2124\t1{op}\t{figures}\n\t2124\t2{op}\t{spectrum}\n")
        })
}

pub fn dr40() -> Aircraft {
    sancte::read_sources(&dr40_text(), "DR40.TXT").0.remove(0)
}

/// The figures of SANC-TE's appendix E.1.5.
pub const A320_PROFILE: &str = "# A jet's climb
SANCTE  2.00  A320__D1.TXT
Climb of an A320
     4.00  1900.00     0.00      13        D
 0      0.00      4.00      0.00        12
 1   1900.00      4.00     77.00        22
 2   4487.76    450.00     85.22        32
 3   8344.70    893.30     96.40        32
 4  11219.50   1096.80    109.90        32
 5  13430.00   1217.80    121.40        32
 6  16413.60   1407.90    134.50        32
 7  19397.30   1655.20    144.20        32
 8  23872.70   2082.20    151.20        32
 9  29840.00   2616.70    159.20        32
10  34315.40   2926.80    167.10        32
11  38790.90   3183.10    174.90        32
12  44758.10   3543.20    182.50        32
13  50000.00   3850.04    186.86        32
";

/// The folder of other people's files beside the project. If it is absent, says that the test of `what` is skipped.
pub fn shared_data(what: &str) -> Option<std::path::PathBuf> {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    if !folder.is_dir() {
        // Past the test harness, which would hide the message of a test that passes.
        let message = format!("skipped {what}: there is no folder ../shared/data\n");
        std::io::Write::write_all(&mut std::io::stderr(), message.as_bytes()).unwrap();
        return None;
    }
    Some(folder)
}

pub fn subject(study: &Study, name: &str) -> Subject {
    study.subject_named(name.parse().unwrap()).unwrap()
}

pub fn combination<'a>(study: &'a Study, code: &str) -> &'a Combination {
    study.airports[0].combinations.labelled(code).unwrap()
}

pub fn code(text: &str) -> Code {
    text.parse().unwrap()
}

/// Each leg is a turn, a radius (or with no turn a length), and the SD at its end.
pub fn shape(start: Xy, heading_deg: f64, legs: &[[f64; 3]]) -> Shape {
    Shape::Vector {
        start: Vertex {
            at: start,
            sd_m: 0.0,
        },
        heading_deg,
        segments: legs.iter().map(super::airport::segment).collect(),
    }
}

pub fn rectangle(min: [f64; 2], max: [f64; 2]) -> Vec<Xy> {
    Bounds {
        min: Xy::new(min[0], min[1]),
        max: Xy::new(max[0], max[1]),
    }
    .corners()
    .to_vec()
}

/// 8 km square, with a round ridge along y = 2000 and a lake in the south-west. An A320 departs (D00); a DR40 departs
/// (D01), lands (A00) and flies a circuit (C00). Project 01 holds exposures, and 11 maxima.
pub fn study() -> Study {
    let mut study = Study::blank();
    let dr40 = dr40();
    let circuit = [
        (0.0, 0.0, 0.0, 10),
        (500.0, 0.0, 40.0, 20),
        (3000.0, 300.0, 45.0, 40),
        (7000.0, 300.0, 45.0, 60),
        (12_000.0, 0.0, 35.0, 70),
    ];
    let point = |(s_m, above_m, speed_m_s, op): (f64, f64, f64, u8)| {
        ProfilePoint::new(s_m, above_m + 1.2, speed_m_s, State(op))
    };
    let approach = standard_profile(&dr40, Procedure::Approach, "DR40__A5".to_owned()).unwrap();
    study.profiles.extend([
        sancte::read_profile(A320_PROFILE, "A320__D1").unwrap(),
        standard_profile(&dr40, Procedure::Departure, "DR40__D5".to_owned()).unwrap(),
        approach.clone(),
        Profile {
            name: "DR40__C5".to_owned(),
            description: "Made-up circuit".to_owned(),
            procedure: Procedure::Circuit,
            points: circuit.map(point).to_vec(),
            ..approach
        },
    ]);
    study.fleet.extend([
        Aircraft::clone(super::study().source_numbered(A320).unwrap()),
        dr40,
    ]);

    let airport = &mut study.airports[0];
    let lattice = Lattice::covering(Bounds::at(Xy::ZERO, Xy::ZERO).grown(4000.0), 250.0).unwrap();
    airport.terrains[0].lattice = lattice;
    airport.terrains[0].surface = ridge(lattice).stored();
    let maxima = airport.projects.insert(Project {
        quantity: Quantity::Maximum,
        ..Project::standard(11)
    });
    let route = |name: &str, procedure, x: f64, legs: &[[f64; 3]]| Route {
        offsets: Offset::normal(3),
        ..Route::new(
            name.to_owned(),
            procedure,
            shape(Xy::new(x, 0.0), 90.0, legs),
        )
    };
    let round = [
        [0.0, 2500.0, 0.0],
        [180.0, 700.0, 80.0],
        [0.0, 4500.0, 80.0],
        [180.0, 700.0, 0.0],
        [0.0, 2000.0, 0.0],
    ];
    airport.routes.extend([
        route(
            "UA__TD00",
            Procedure::Departure,
            -1500.0,
            &[
                [0.0, 3200.0, 0.0],
                [90.0, 2000.0, 200.0],
                [0.0, 9000.0, 600.0],
            ],
        ),
        route(
            "UA__TA00",
            Procedure::Approach,
            -13_000.0,
            &[[0.0, 6000.0, 150.0], [0.0, 6000.0, 0.0]],
        ),
        route("UA__TC00", Procedure::Circuit, -500.0, &round),
    ]);
    airport
        .scenarios
        .insert(Scenario::new("Maxima", 0, airport.terrains[0].id, maxima));
    for (label, route, profile, source, count) in [
        ("D00", "UA__TD00", "A320__D1", A320, 2.0),
        ("D01", "UA__TD00", "DR40__D5", DR40, 5.0),
        ("A00", "UA__TA00", "DR40__A5", DR40, 7.0),
        ("C00", "UA__TC00", "DR40__C5", DR40, 3.0),
    ] {
        let route = airport.routes.reference(route);
        let source = study.fleet.reference(&source.to_string());
        let id = airport.combinations.insert(Combination::new(
            code(label),
            route,
            study.profiles.reference(profile),
            source,
        ));
        for scenario in airport.scenarios.iter_mut() {
            scenario.movement_mut(id).count = count;
        }
    }
    airport.points = Arc::new(vec![ImmissionPoint::new("Farm", Xy::new(2500.0, -600.0))]);
    study
}

pub fn plan(study: &Study, result: &str) -> Plan {
    Engine::default()
        .plan(study, subject(study, result).into())
        .unwrap()
}

/// By the reference engine.
pub fn levels(study: &Study, result: &str, points: &[Xy]) -> Vec<f64> {
    Engine::default()
        .levels_at(&[plan(study, result)], points, &Progress::default())
        .unwrap()
        .remove(0)
}

/// A ridge of 200 m to the north, and hard ground to the south-west.
fn ridge(lattice: Lattice) -> Surface {
    let mut surface = Surface::flat(lattice);
    for n in 0..lattice.len() {
        let p = lattice.position(n);
        let off_crest = ((p.y - 2000.0).abs() / 1000.0).min(1.0);
        surface.heights_m[n] = (100.0 * (1.0 + (off_crest * std::f64::consts::PI).cos())) as f32;
        if p.x < -1000.0 && p.y < -1000.0 {
            surface.flow_resistivity_kpa_s_m2[n] = HARD_KPA_S_M2;
        }
    }
    surface
}
