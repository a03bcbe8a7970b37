//! The searches and the 3-D view, on a small airport with a made-up town under its straight departure.

use crate::desk::{Desk, assert_near, number};
use std::fmt::Write;

fn town() -> Desk {
    let desk = Desk::new();
    let mut people = "x,y,population\n".to_owned();
    for (i, j) in (0..8).flat_map(|i| (-3..=3).map(move |j| (i, j))) {
        writeln!(people, "{},{},40", 4200 + 100 * i, 100 * j).unwrap();
    }
    desk.write("people.csv", &people);
    desk.write("way.csv", "name,x,y\nEND,16000,0\n");
    desk.write(
        "traffic.csv",
        "aircraft,route,day,evening,night\nGEN-NARROW,Out,80,20,5\n",
    );
    desk.run("new s.ron");
    desk.run("import s.ron way.csv --departure 09 --name Out");
    desk.run("import s.ron traffic.csv people.csv --anp generic");
    desk
}

#[test]
fn the_value_that_optimise_reports_is_what_impact_gives_for_the_study_written() {
    let desk = town();
    let line = "optimise s.ron --only UA001S00 --route Out --minimise HA --longer 20 --keep 3000 --radius 2000 --out better.ron";
    let rows = desk.table(line, "candidate,length,value");
    let (today, best) = (&rows[0], &rows[rows.len() - 1]);
    assert_eq!(today["value"], desk.values("impact s.ron")["HA"]);
    assert_eq!(best["value"], desk.values("impact better.ron")["HA"]);
    assert!(
        number(best, "value") < 0.9 * number(today, "value"),
        "{rows:?}"
    );
    assert!(number(best, "length") <= 1.2 * number(today, "length") + 0.1);
    let warnings = |study: &str| {
        desk.said(&format!("check {study}"))
            .matches("warning")
            .count()
    };
    assert!(warnings("better.ron") <= warnings("s.ron"));
    desk.refuses(
        &line.replace("HA", "population"),
        &["nothing that flights change"],
    );
    desk.refuses(&line.replace("better.ron", "s.ron"), &["never overwritten"]);
}

#[test]
fn a_sweep_holds_the_value_of_the_study_at_the_cap_s_own_ceiling() {
    let desk = town();
    let ring = "[[3500,-900],[5500,-900],[5500,900],[3500,900],[3500,-900]]";
    desk.write("cap.geojson", &format!(r#"{{"type":"Feature","properties":{{"ceiling":300}},"geometry":{{"type":"Polygon","coordinates":[{ring}]}}}}"#));
    desk.run("import s.ron cap.geojson --as caps --crs local");
    let rows = desk.table(
        "sweep s.ron --minimise HA --from 200 --to 400 --steps 3",
        "ceiling,value,clear",
    );
    assert_near(
        &rows[1],
        "value",
        number(&desk.values("impact s.ron"), "HA"),
        0.005,
    );
}

#[test]
fn the_3_d_view_is_written_in_the_size_asked_for() {
    let desk = town();
    desk.run("view s.ron --point 4500,300 --width 640 --out view.png");
    let bytes = std::fs::read(desk.path("view.png")).unwrap();
    assert_eq!(
        [&bytes[16..20], &bytes[20..24]],
        [640_u32.to_be_bytes(), 400_u32.to_be_bytes()]
    );
    desk.refuses(
        "view s.ron --pitch 120 --out other.png",
        &["between 3° and 90°"],
    );
}
