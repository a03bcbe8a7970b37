//! From an airport's name to a count of residents, with a server on loopback.

use super::*;
use crate::base::assert_close;
use crate::net::Network;
use crate::net::test_server::{Server, send, tile};

/// A user whose downloads come from `server`, and are kept in `folder`.
struct Online {
    user: User,
    server: Server,
    folder: tempfile::TempDir,
}

/// With the made-up airport whose runway runs from north to south, on ground that is 460 m high.
fn at_a_new_airport() -> Online {
    let server = Server::start(|path, stream| {
        let body = match path {
            "/airports.csv" => include_bytes!("../../../testdata/airports/airports.csv").to_vec(),
            "/runways.csv" => include_bytes!("../../../testdata/airports/runways.csv").to_vec(),
            _ => tile(|_, _| [129, 204, 0]),
        };
        send(stream, "200 OK", &body);
    });
    let folder = tempfile::tempdir().unwrap();
    let mut network = Network::within(folder.path());
    network.settings.airports.clone_from(&server.address);
    network.settings.terrain = format!("{}/{{z}}/{{x}}/{{y}}.png", server.address);
    let mut user = User::new([1280.0, 720.0], 1.0, None);
    user.0.state_mut().shell.shows_hints = true;
    user.send(Command::SetNetwork(network));
    user.key(Modifiers::COMMAND, egui::Key::N);
    assert!(server.requests().is_empty());
    user.press("Download from 127.0.0.1");
    user.enter("Airport's name or code", "muller");
    Online {
        user,
        server,
        folder,
    }
}

#[test]
fn the_next_steps_lead_from_a_name_to_a_count_of_residents() {
    let Online {
        mut user,
        server,
        folder,
    } = at_a_new_airport();
    assert_eq!(user.study().airports[0].routes.len(), 4);
    assert!(user.0.query_by_label("Put the hints away").is_none());

    user.press("Terrain: Fetch…");
    assert_eq!(server.requests().len(), 2);
    user.press("Download from 127.0.0.1");
    user.assert_sees("Terrain is done");
    let study = user.study();
    let airport = &study.airports[0];
    let ground_m = airport.terrains[0].surface.height_m(Xy::new(3000.0, 0.0));
    assert_close(airport.projects[0].arp_height_m + ground_m, 460.0, 0.01);

    user.press("Routes: Waypoints…");
    user.0.get_by_label("Waypoints").click();
    user.wait();
    user.paste("ABC 470900N 0080600E\nDEF 470900N 0082000E");
    user.press("Add the route");
    assert!(
        user.study().airports[0]
            .routes
            .find("18 departure by DEF")
            .is_some()
    );

    for (name, text) in [
        (
            "traffic.csv",
            "aircraft,route,day,night\nGEN-NARROW,18 departure,60,4\n",
        ),
        ("people.csv", "lon,lat,population\n8.1,47.185,1234\n"),
    ] {
        let path = folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        user.send(Command::Open(vec![path]));
    }
    user.press("Import");
    assert!(user.level_db(0.0, -1500.0) > user.level_db(1500.0, -1500.0) + 10.0);
    user.press("People");
    user.press("Rules");
    user.press(crate::study::RuleSet::Eu.label());
    user.assert_sees("Highly annoyed, from 55 dB Lden");
}

#[test]
fn a_base_map_is_asked_for_only_after_its_host_was_named() {
    let Online {
        mut user,
        server,
        folder: _kept,
    } = at_a_new_airport();
    user.press("Base map…");
    user.assert_sees("Load from tile.openstreetmap.org");
    user.enter(
        "Address",
        &format!("{}/{{z}}/{{x}}/{{y}}.png", server.address),
    );
    assert_eq!(server.requests().len(), 2);
    user.press("Load from 127.0.0.1");
    user.0.run_steps(20);
    user.wait();
    assert!(server.requests().len() > 2);
}

#[test]
fn a_rating_of_the_user_s_own_is_saved_and_mapped() {
    let mut user = User::start(None);
    user.find("Define a rating");
    user.enter("Rating's name", "Quiet hours");
    user.enter("Penalty of period 3", "20");
    user.press("Save in the study");
    assert_close(user.study().ratings[0].periods[2].weight, 100.0, 1e-9);
    user.assert_sees("Quiet hours");
}
