//! Real aircraft in the window: the database, procedures, and how Doc 29 explains a level.

use super::*;
use crate::base::assert_close;
use crate::study::MethodChoice;
use crate::study::anp::Steps;

/// The valley on a coarse grid, with the regional jet's first departure selected.
fn with_the_jet() -> User {
    let mut study = Study::clone(&crate::demo::valley::study());
    let terrain = &mut study.airports[0].terrains[0];
    terrain.lattice = terrain.lattice.thinned(6);
    let mut user = User::new([1280.0, 720.0], 1.0, None);
    user.send(Command::Replace(Opened {
        study: study.into(),
        ..Opened::default()
    }));
    user.press("With regional jets");
    user.find("Regional jet on 27 west");
    user
}

fn profile_at_hand(user: &User) -> crate::study::Profile {
    let flight = user.workspace().flight_at_hand().unwrap();
    user.study()
        .profile(flight.centre_profile())
        .unwrap()
        .clone()
}

#[test]
fn two_clicks_compare_a_flight_with_another_procedure() {
    let mut user = with_the_jet();
    let before = user.study();
    user.press("Compare with…");
    user.press("ICAO_A");
    assert_eq!(profile_at_hand(&user).anp.unwrap().name, "ICAO_A");
    assert_eq!(
        user.workspace().maps.mode,
        crate::workspace::Mode::Difference
    );
    assert_eq!(user.study().pinned().unwrap().airports, before.airports);
    user.undo();
    assert!(user.study() == before);
}

#[test]
fn a_typed_cutback_height_moves_the_cutback_and_an_impossible_step_is_refused() {
    let mut user = with_the_jet();
    user.press("Steps");
    user.enter("Up to, ft of step 2", "1800");
    let profile = profile_at_hand(&user);
    assert_close(profile.points[2].height_m, 1800.0 * 0.3048, 1e-6);
    assert!(profile.points[3].power < profile.points[2].power);
    user.enter("Up to, ft of step 2", "");
    user.enter("To CAS, kt of step 3", "900");
    user.assert_sees("step 3 (Accelerate)");
    assert!(
        matches!(profile_at_hand(&user).steps(), Some(Steps::Departure(steps)) if steps[2].end_cas_kt == Some(185.0))
    );
}

#[test]
fn a_level_is_explained_by_segment_and_its_curve_is_called_an_estimate() {
    let mut user = with_the_jet();
    let flight = user.workspace().flight_at_hand().unwrap().id;
    user.send(Command::Show(
        user.workspace().setup.unwrap().flight(flight),
    ));
    user.press("Westfield school");
    user.assert_sees("The curve is an estimate");
    user.assert_sees("Lateral attenuation");
    user.press("By segment");
    user.assert_sees("Sort by Share, %");
}

#[test]
fn a_dropped_database_is_remembered_and_a_designator_of_ones_own_adds_its_proxy() {
    let mut user = with_the_jet();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/generic-anp");
    user.send(Command::Open(vec![folder.join("Aircraft.csv")]));
    assert_eq!(
        user.0.state().shell.preferences.anp,
        [folder.canonicalize().unwrap()]
    );
    user.enter("Search the types", "XY12");
    user.assert_sees("XY12 is neither a type");

    user.press("Designators");
    user.enter("Designator", "xy12");
    user.press("Add XY12");
    user.enter("ANP type of XY12", "GEN-WIDE");
    user.enter("Departure, dB of XY12", "-2.5");
    user.press("ANP types");
    user.assert_sees("Plot of Height");
    user.press("Add to the study");
    let study = user.study();
    let added = study
        .fleet
        .iter()
        .find(|own| own.name == "XY12")
        .unwrap()
        .anp
        .clone()
        .unwrap();
    assert_eq!(
        (added.id.as_str(), added.departure.offset_db),
        ("GEN-WIDE", -2.5)
    );
}

#[test]
fn one_command_compares_the_two_methods() {
    let mut user = with_the_jet();
    user.find("Compare the two methods");
    assert_eq!(user.study().switches.method, MethodChoice::Doc29);
    assert_eq!(
        user.study().pinned().unwrap().switches.method,
        MethodChoice::Spectral
    );
    assert_eq!(
        user.workspace()
            .maps
            .a
            .current()
            .unwrap()
            .grid
            .info
            .noted("method"),
        Some("ECAC Doc 29")
    );
}
