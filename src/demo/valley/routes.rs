//! The valley's runways, and the routes to and from them.

use crate::base::Xy;
use crate::study::{Leg, Offset, Procedure, Route, Runway, Segment, Shape, Strip, Vertex};

/// A roll starts this far from the runway's end, and an approach touches down there.
const INSET_M: f64 = 250.0;

/// The three of them.
pub fn runways() -> Vec<Runway> {
    let runway = |x: f64, y: f64, length_m: f64, heading_deg: f64| {
        Runway::new(Strip {
            centre: Xy::new(x, y),
            length_m,
            width_m: 60.0,
            heading_deg,
            gradient: 0.0,
        })
    };
    vec![
        runway(0.0, 0.0, 3200.0, 93.0),
        runway(-700.0, 2050.0, 3000.0, 139.0),
        runway(250.0, -250.0, 3300.0, 157.0),
    ]
}

fn straight(length_m: f64, end_sd_m: f64) -> Segment {
    Segment {
        leg: Leg::Straight { length_m },
        end_sd_m,
    }
}

fn turn(turn_deg: f64, radius_m: f64, end_sd_m: f64) -> Segment {
    Segment {
        leg: Leg::Arc { turn_deg, radius_m },
        end_sd_m,
    }
}

/// A route that is named after its runway. `segments` lead outward from the runway.
fn route(procedure: Procedure, counter: u8, name: &str, segments: Vec<Segment>) -> Route {
    let all = runways();
    let mut ends = all.iter().flat_map(Runway::ends);
    let (_, strip) = ends
        .find(|(end, _)| name.starts_with(end))
        .expect("it is named after a runway");
    let at = strip.ends()[0] + Xy::from_heading(strip.heading_deg) * INSET_M;
    let at = Xy::new(at.x.round(), at.y.round());
    let outward = if procedure == Procedure::Approach {
        strip.reversed()
    } else {
        strip
    };
    let shape = Shape::Vector {
        start: Vertex { at, sd_m: 0.0 },
        heading_deg: outward.heading_deg,
        segments,
    };
    let route = Route {
        description: name.to_owned(),
        // An instrument approach hardly spreads.
        offsets: Offset::normal(if procedure == Procedure::Approach {
            3
        } else {
            7
        }),
        ..Route::new(
            format!("XV__T{}{counter:02}", procedure.letter()),
            procedure,
            shape.clone(),
        )
    };
    route.with_outward(shape)
}

/// Those for west wind, and then those for east wind.
pub fn routes() -> [Route; 6] {
    use Procedure::{Approach, Departure};
    let landing = || {
        vec![
            straight(2000.0, 0.0),
            straight(10_000.0, 60.0),
            straight(28_000.0, 400.0),
        ]
    };
    [
        route(
            Departure,
            0,
            "27 west, left turn",
            vec![
                straight(3000.0, 0.0),
                straight(3600.0, 160.0),
                turn(-48.0, 6000.0, 480.0),
                straight(5500.0, 750.0),
                straight(26_000.0, 1500.0),
            ],
        ),
        route(
            Departure,
            1,
            "16 south, left turn",
            vec![
                straight(3100.0, 0.0),
                straight(2000.0, 100.0),
                turn(-97.0, 4700.0, 450.0),
                straight(5800.0, 700.0),
                turn(28.0, 8000.0, 850.0),
                straight(20_000.0, 1500.0),
            ],
        ),
        route(Approach, 0, "14 straight in", landing()),
        route(Approach, 1, "27 straight in", landing()),
        route(
            Departure,
            2,
            "09 east",
            vec![
                straight(3000.0, 0.0),
                straight(9000.0, 450.0),
                straight(30_000.0, 1500.0),
            ],
        ),
        route(
            Approach,
            2,
            "09 curved approach",
            vec![
                straight(2000.0, 0.0),
                straight(3500.0, 40.0),
                turn(-48.0, 5000.0, 160.0),
                straight(31_000.0, 700.0),
            ],
        ),
    ]
}
