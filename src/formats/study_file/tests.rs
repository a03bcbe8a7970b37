use super::*;
use crate::base::Xy;
use crate::demo::fixture;
use crate::grid::Lattice;
use crate::study::{Ceiling, Standing};
use std::path::PathBuf;

fn testdata(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("testdata")
        .join(name)
}

/// The small study, saved in a new folder, and its one side file.
fn saved_in(folder: &Path) -> (Saved, PathBuf, PathBuf) {
    let saved = Saved::of(&Arc::new(fixture::study()), Vec::new());
    let path = folder.join("study.ron");
    save(&path, &saved).unwrap();
    let [side_file] = &file::walk(&folder.join("study.files")).unwrap()[..] else {
        panic!("one terrain is expected")
    };
    (saved, path, side_file.clone())
}

/// The file is never written again: a later format must still read it.
#[test]
fn a_study_of_format_1_still_opens() {
    let study = open(&testdata("study-format-1.ron")).unwrap().study;
    let airport = &study.airports[0];
    assert_eq!(study.problems(), []);
    assert_eq!(
        (
            airport.routes.len(),
            airport.combinations.len(),
            study.fleet.len()
        ),
        (3, 4, 4)
    );
    assert_eq!(
        airport.terrains[0].surface.height_m(Xy::new(0.0, 2000.0)),
        200.0
    );
    assert_eq!(
        airport.scenarios[0]
            .movement(fixture::combination(&study, "A00").id)
            .unwrap()
            .count,
        7.0
    );
    assert_eq!(airport.caps[0].ceiling, Ceiling::above_arp(600.0));
    assert_eq!(
        airport.population.as_ref().unwrap().dwellings[0].residents,
        12.0
    );
    assert_eq!(study.pinned().unwrap().title, "New study");
}

/// The fields that enter levels are held by the tables beside the file, in the tests of the commands.
#[test]
fn format_1_keeps_the_fields_that_no_level_shows() {
    let study = open(&testdata("every-field/study.ron")).unwrap().study;
    assert_eq!(
        study.standing,
        Standing::Other("made-up data, for tests".to_owned())
    );
    let airport = &study.airports[0];
    assert_eq!(airport.title, "Höri");
    assert_eq!(
        airport
            .placement
            .map(|own| (own.origin.x, own.rotation_deg)),
        Some((2_683_900.0, 1.5))
    );
    assert_eq!(
        airport
            .terrains
            .iter()
            .map(|terrain| airport.runways_in(terrain.id).count())
            .collect::<Vec<_>>(),
        [1, 2]
    );
    assert_eq!(airport.terrains[0].files, ["UA_SGRT0.TXT"]);
    assert_eq!(airport.projects[0].wind_from_deg, 250.0);
    assert_eq!(airport.points[0].measured_db, Some(61.5));
    assert_eq!(
        airport.linked[0].path,
        file::resolved(&testdata("every-field/river.geojson")).unwrap()
    );
    assert_eq!(
        airport
            .scenarios
            .iter()
            .map(|scenario| scenario.name.as_str())
            .collect::<Vec<_>>(),
        ["All traffic", "Maxima", "On the second terrain"]
    );
    assert!(
        airport
            .idle_binding(airport.caps.find("North").unwrap())
            .unwrap()
            .contains("D09")
    );
    let table = study.source_numbered(90_000).unwrap();
    assert_eq!(
        [&table.name, &table.engine, &table.file],
        ["Table", "None", "table.csv"]
    );
    // The variant lists its combinations in another order.
    let before = study.pinned().unwrap();
    assert_eq!(
        fixture::subject(&study, "UA001D03"),
        fixture::subject(before, "UA001D03")
    );
}

/// The file is never written again: a later format must still read it.
#[test]
fn a_study_with_every_field_of_format_2_opens_whole_and_saves_as_itself() {
    let mut saved = open(&testdata("every-field-2/study.ron")).unwrap();
    let study = &saved.study;
    let airport = &study.airports[0];
    assert_eq!(airport.runways[0].displaced_m, [200.0, 0.0]);
    assert_eq!(airport.runways[0].elevations_m, [Some(424.0), Some(440.0)]);
    assert_eq!(airport.locale.time_zone.as_deref(), Some("Europe/Zurich"));
    assert_eq!(airport.forbidden[0].name, "Reserve");
    assert_eq!(airport.stations[0].height_m, Some(10.0));
    assert_eq!(airport.stations[0].events.len(), 2);
    let log = airport
        .scenarios
        .iter()
        .find_map(|own| own.log.as_ref())
        .unwrap();
    assert_eq!(log.flight_count(), 40);
    assert_eq!(log.filter.to.unwrap().to_string(), "2026-06-02");
    assert_eq!((log.streams.len(), log.utc_offset_h), (3, Some(2.0)));
    assert_eq!(study.airports[1].points.len(), 1001);
    assert_eq!(study.switches.doc29.qnh_hpa, 1005.0);
    assert_eq!(study.designators[0].departure_db, -1.5);
    assert_eq!(study.ratings.len(), 3);
    assert_eq!(
        study.fleet.iter().filter(|own| own.anp.is_some()).count(),
        4
    );
    assert_eq!(saved.grids[0].lattice.len(), 13 * 13);

    drop_missing_base_maps(&mut saved);
    let folder = tempfile::tempdir().unwrap();
    save(&folder.path().join("new.ron"), &saved).unwrap();
    assert!(open(&folder.path().join("new.ron")).unwrap() == saved);
}

/// A path that leads to no file is kept as it was spelt, and so differs from another folder.
fn drop_missing_base_maps(saved: &mut Saved) {
    let study = Arc::make_mut(&mut saved.study);
    study.airports[0].linked.truncate(1);
    Arc::make_mut(&mut study.variants[0].study).airports[0]
        .linked
        .truncate(1);
}

#[test]
fn a_migrated_study_saves_and_opens_as_itself() {
    let folder = tempfile::tempdir().unwrap();
    let mut migrated = open(&testdata("every-field/study.ron")).unwrap();
    drop_missing_base_maps(&mut migrated);
    save(&folder.path().join("new.ron"), &migrated).unwrap();
    assert!(open(&folder.path().join("new.ron")).unwrap() == migrated);
}

#[test]
fn a_study_from_a_newer_version_says_so() {
    assert_eq!(
        parse("(format: 3, novelty: 1)").unwrap_err().kind,
        ProblemKind::NewerFormat
    );
}

#[test]
fn a_side_file_with_one_bit_changed_is_refused_by_its_name() {
    let folder = tempfile::tempdir().unwrap();
    let (_, path, side_file) = saved_in(folder.path());
    let mut bytes = std::fs::read(&side_file).unwrap();
    *bytes.last_mut().unwrap() ^= 1;
    std::fs::write(&side_file, bytes).unwrap();
    let problem = open(&path).unwrap_err();
    assert!(
        problem.file.unwrap().ends_with(&file::name(&side_file)) && problem.cause.contains("hash")
    );
}

#[test]
fn saving_over_a_damaged_side_file_repairs_it() {
    let folder = tempfile::tempdir().unwrap();
    let (saved, path, side_file) = saved_in(folder.path());
    std::fs::write(side_file, "").unwrap();
    save(&path, &saved).unwrap();
    let opened = open(&path).unwrap().study;
    assert_eq!(
        opened.airports[0].terrains[0].surface.heights_m,
        saved.study.airports[0].terrains[0].surface.heights_m
    );
}

#[test]
fn a_grid_keeps_its_gaps_its_silence_and_its_warnings() {
    let folder = tempfile::tempdir().unwrap();
    let lattice = Lattice::new(2, 2, Xy::new(5.0, 7.0), Xy::new(10.0, 20.0)).unwrap();
    let mut grid = Grid::new(lattice, vec![55.5, f32::NEG_INFINITY, f32::NAN, 0.0]);
    grid.info.metric = crate::grid::Metric::level("Lden");
    grid.info.warn("it is made up");
    let path = folder.path().join("study.ron");
    save(
        &path,
        &Saved::of(&Arc::default(), vec![Arc::new(grid.clone())]),
    )
    .unwrap();
    let opened = open(&path).unwrap().grids.remove(0);
    assert_eq!((opened.lattice, &opened.info), (lattice, &grid.info));
    assert_eq!(format!("{:?}", opened.values), "[55.5, -inf, NaN, 0.0]");
}
