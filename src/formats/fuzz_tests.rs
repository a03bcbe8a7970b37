//! Feeds every parser made-up samples: as they are, as other programs save them, and mutated.
//!
//! `ISOPHON_FUZZ_SECONDS` keeps the mutations going for that long.

use super::choices::{Choices, Read};
use super::*;
use crate::base::{Result, Xy};
use crate::crs::{Crs, Placement, StatedCrs};
use crate::grid::{Contour, Grid, Lattice};
use crate::noise::spectral::NOMINAL_HZ;
use fastrand::Rng;
use std::collections::BTreeMap;
use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::{Duration, Instant};

const QUICK_ROUNDS: u64 = 60;

/// Gives all that it read, as text to compare.
type Reader = Box<dyn Fn(&[u8]) -> Result<String>>;

struct Sample {
    name: String,
    bytes: Vec<u8>,
    is_text: bool,
    read: Reader,
}

fn binary<T: Debug>(
    name: &str,
    bytes: Vec<u8>,
    read: impl Fn(&[u8]) -> Result<T> + 'static,
) -> Sample {
    let read = Box::new(move |bytes: &[u8]| read(bytes).map(|value| format!("{value:?}")));
    Sample {
        name: name.to_owned(),
        bytes,
        is_text: false,
        read,
    }
}

fn raw_text<T: Debug>(
    name: &str,
    text: &str,
    read: impl Fn(&[u8]) -> Result<T> + 'static,
) -> Sample {
    Sample {
        is_text: true,
        ..binary(name, text.into(), read)
    }
}

fn decoded<T: Debug>(name: &str, text: &str, read: impl Fn(&str) -> Result<T> + 'static) -> Sample {
    raw_text(name, text, move |bytes| read(&text::decode(bytes)))
}

/// What is accepted must also be fit to use.
fn grid(bytes: &[u8]) -> Result<Option<Grid>> {
    let grid = grid_file::parse(bytes)?;
    assert_eq!(grid.values.len(), grid.lattice.len());
    assert!(!grid.values.contains(&f32::INFINITY));
    if grid.values.len() > 10_000 {
        return Ok(None);
    }
    Contour::of(&grid, 55.0).polygons();
    nmgf::write(&grid, &nmgf::Author::default(), nmgf::Encoding::Ascii)?;
    Ok(Some(grid))
}

fn floats(values: &[f32]) -> Vec<u8> {
    values
        .iter()
        .flat_map(|value| value.to_le_bytes())
        .collect()
}

fn doubles(values: &[f64]) -> Vec<u8> {
    values
        .iter()
        .flat_map(|value| value.to_le_bytes())
        .collect()
}

fn grids() -> Vec<Sample> {
    let nmgf = "{TITL Grid Vers 2 4}\n{CART 8.5 47.4 0 0 FEET 10}\n{SORC \"a\"\n{DATE 1 2 2026}\n\
        {ATRS \"Isophon system\" \"LV95;2683000;1256000;0\"}\n{ATRT \"t\" 2 \"k\" STRN \"v\" STRN 1 \"air\" \"ISO\"}}\n\
        {MTRC \"Leq\" \"dB\"}\n{GTSH 0 200}\n{GRID \"g\" 2 2 100 50 METR (0,0) 0\n51 61\n52 62\n{SUBG 1 2}}\n{ENDF}\n";
    let texts = [
        ("NMGF GRID", nmgf),
        (
            "NMGF with two grids and a point",
            "{TITL Grid Vers 4 8}\n{UTMC 32 500000 0}\n{GRID \"a\" 2 2 10 10 METR (400000,5200000) 0 1 2 3 4}\n\
    {GRID \"b\" 2 2 5 5 METR (400020,5200000) 0 5 6 7 8}\n{PNTS \"School\" (400005,5200005) {DESS \"Mill\"}}\n{ENDF}\n",
        ),
        (
            "NMGF loose points",
            "{TITL Grid Vers 2 3}\n{CART 8 47 0 0 METR 0}\n{DPAL 4\n(0,0) 50\n(90,7) 60\n(3,80) 52\n(43,57) 80}\n",
        ),
        (
            "NMGF DPAL",
            "{TITL Grid Vers 2 3}\n{DPAL 4\n(8,47) 50\n(8.1,47) 60\n(8,47.1) 52\n(8.1,47.1) 58}\n",
        ),
        (
            "ESRI",
            "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 5\ncellsize 10\nNODATA_value -9999\n50 60 -9999\n52 58 61\n",
        ),
        (
            "Surfer ASCII",
            "DSAA\n2 2\n0 10\n0 20\n50 60\n50 60\n52 58\n",
        ),
        ("xyz", "x,y,value\n0,0,50\n10,0,60\n0,10,52\n10,10,58\n"),
    ];
    let mut placed = Grid::from_fn(
        Lattice::new(3, 2, Xy::ZERO, Xy::new(5.0, 5.0)).unwrap(),
        |p| 50.0 + p.x as f32,
    );
    placed.info.placement = Some(Placement::of(Crs::Local {
        lon_deg: 8.0,
        lat_deg: 47.0,
    }));
    let surfer_6: [&[u8]; 3] = [
        b"DSBB\x02\0\x02\0",
        &doubles(&[0.0, 1.0, 0.0, 1.0, 50.0, 60.0]),
        &floats(&[50.0, 60.0, 52.0, 58.0]),
    ];
    let surfer_7: [&[u8]; 4] = [
        b"DSRB\x04\0\0\0\x01\0\0\0GRID\x48\0\0\0\x02\0\0\0\x02\0\0\0",
        &doubles(&[0.0, 0.0, 1.0, 1.0, 50.0, 60.0, 0.0, 1.70141e38]),
        b"DATA\x20\0\0\0",
        &doubles(&[50.0, 60.0, 52.0, 58.0]),
    ];
    let nmgf: [&[u8]; 7] = [
        b"TITL\x04\0\0\0GridVers\x02\0\0\0\x04\0\0\0CART\x06\0\0\0",
        &floats(&[8.0, 47.0, 0.0, 0.0]),
        b"METR\0\0\0\0GRID\x0e\0\0\0\x01\0\0\0g\0\0\0\x02\0\0\0\x02\0\0\0",
        &floats(&[100.0, 50.0]),
        b"METR",
        &floats(&[0.0, 0.0, 0.0, 50.0, 60.0, 52.0, 58.0]),
        b"ENDF\0\0\0\0",
    ];
    let version_1: [&[u8]; 7] = [
        b"TITL\x04\0\0\0GridVers\x01\0\0\0\0\0\0\0METR\0\0\0\0DIDJ\x02\0\0\0",
        &floats(&[30.0, 30.0]),
        b"IRJR\x02\0\0\0\x01\0\0\0\x01\0\0\0NINJ\x02\0\0\0\x02\0\0\0\x02\0\0\0XRYR\x02\0\0\0",
        &floats(&[100.0, 200.0]),
        b"ZALT\x04\0\0\0",
        &floats(&[400.0, 410.0, 420.0, 430.0]),
        b"ENDF\0\0\0\0",
    ];
    let binaries = [
        ("NMGF version 1", version_1.concat()),
        ("Surfer 6", surfer_6.concat()),
        ("Surfer 7", surfer_7.concat()),
        ("NMGF binary", nmgf.concat()),
        ("GeoTIFF", geotiff::write(&placed).unwrap()),
    ];
    let texts = texts.map(|(name, text)| raw_text(name, text, grid));
    texts
        .into_iter()
        .chain(binaries.map(|(name, bytes)| binary(name, bytes, grid)))
        .collect()
}

/// A table's reader, with nothing chosen.
fn table<T>(read: fn(&str, &Choices) -> Result<Read<T>>) -> impl Fn(&str) -> Result<T> {
    move |text| Ok(read(text, &Choices::default())?.content)
}

fn case_file(name: &str) -> Vec<u8> {
    std::fs::read(
        Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("testdata/cases")
            .join(name),
    )
    .unwrap()
}

/// What is accepted must also bear cleaning.
fn recorded_flights() -> Vec<Sample> {
    use crate::flight::radar::{Cleaning, HeightDatum, clean};
    let read = |text: &str| {
        let mut recordings = flights::parse(text, "flight", &Choices::default())?
            .content
            .recordings;
        for fix in recordings
            .iter_mut()
            .flat_map(|recording| &mut recording.fixes)
        {
            fix.at = (fix.at - Xy::new(8.5, 47.4)) * 90_000.0;
        }
        for recording in &mut recordings {
            recording.fixes.retain(|fix| fix.at.length() < 1e5);
        }
        clean(
            recordings.clone(),
            HeightDatum::Pressure,
            0.0,
            &|_| 0.0,
            &mut Cleaning::default(),
        );
        Ok(recordings)
    };
    let names = [
        "track-kml-gpx-igc-json/flight.gpx",
        "track-kml-gpx-igc-json/flight.igc",
        "track-kml-gpx-igc-json/flight.kml",
        "track-kml-gpx-igc-json/trace.json",
        "track-approach-touchdown/flights.csv",
        "track-european-date/flights.csv",
        "track-fr24-csv/flights.csv",
        "track-readsb-columns/flights.csv",
    ];
    names
        .map(|name| decoded(name, &text::decode(&case_file(name)), read))
        .into()
}

fn logs(folder: &Path) -> Vec<Sample> {
    let path = folder.join("flights.parquet");
    let parquet = move |bytes: &[u8]| {
        std::fs::write(&path, bytes).unwrap();
        Ok(
            flights::read(std::slice::from_ref(&path), &Choices::default())?
                .content
                .recordings,
        )
    };
    let events = |text: &str| {
        let stations = measured_events::read(text, &Choices::default())?
            .content
            .stations;
        Ok(Vec::from_iter(
            stations
                .into_iter()
                .map(|(name, own)| (name, own.height_m, own.events)),
        ))
    };
    vec![
        binary(
            "Parquet",
            include_bytes!("../../testdata/cases/track-parquet/flights.parquet").to_vec(),
            parquet,
        ),
        decoded(
            "measured events",
            "station,time,lamax,lae,height\nFarm,2026-06-01 06:12:40,71.5,80.2,10\nMill,2026-06-01 06:14:00,66,77.5,4\n",
            events,
        ),
    ]
}

fn systems() -> Vec<Sample> {
    let read = |text: &str| {
        Ok(StatedCrs::of_prj(text).known().map(|crs| {
            (
                crs.to_string(),
                Placement::of(crs).lon_lat(Xy::new(5e5, 5e6)),
            )
        }))
    };
    let keywords = "Projection UTM\nZone 32\nDatum WGS84\nUnits METERS\nParameters\n";
    vec![
        decoded(
            ".prj",
            &text::decode(&case_file("population-polygon-formats/gk3.prj")),
            read,
        ),
        decoded("older .prj", keywords, read),
    ]
}

/// The formats that are read from a file of their own name.
fn cases(folder: &Path) -> Vec<Sample> {
    let sample = |name: &'static str, read: fn(&Path) -> Result<String>| {
        let path = folder.join(file::name(Path::new(name)));
        binary(name, case_file(name), move |bytes| {
            std::fs::write(&path, bytes).unwrap();
            read(&path)
        })
    };
    let places = |path: &Path| {
        Ok(format!(
            "{:?}",
            points::read_file(path, &Choices::default())?.content
        ))
    };
    let shapes = |path: &Path| {
        Ok(features::read(path, None, &Choices::default())?
            .content
            .len()
            .to_string())
    };
    let raster = |path: &Path| Ok(format!("{:?}", grid_file::read(path)?.range()));
    let colours = |path: &Path| {
        Ok(picture::open(path)?
            .content
            .read(None)?
            .pixels
            .len()
            .to_string())
    };
    let mut all = vec![
        sample("population-polygon-formats/people.gpkg", shapes),
        sample("made-by-gdal/layers.gpkg.gz", shapes),
        sample("made-by-gdal/jpeg.tif", colours),
        sample("terrain-hgt/N47E008.hgt.zip", raster),
    ];
    all.extend(
        [
            "made-by-gdal/points.kmz",
            "made-by-gdal/points.xlsx",
            "made-by-gdal/points.ods",
            "points-as-typed/dms.csv",
            "points-as-typed/wkt.csv",
        ]
        .map(|name| sample(name, places)),
    );
    let tiffs = [
        "geotiff-encodings/zstd.tif",
        "geotiff-encodings/lerc.tif",
        "geotiff-mask/level.tif",
        "geotiff-tiled-lzw/terrain.tif",
        "made-by-gdal/own-system.tif",
    ];
    all.extend(tiffs.map(|name| sample(name, raster)));
    let placemark = "<kml><Placemark><name>Höri</name><Polygon><outerBoundaryIs><LinearRing><coordinates>8,47 9,47,0 9,48 8,47\
        </coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></kml>";
    all.push(decoded("KML", placemark, kml::read));
    all.push(decoded(
        "census",
        &text::decode(&case_file("population-census-grids/geostat.csv")),
        table(population::read),
    ));
    let square = crate::grid::Polygon {
        outer: crate::demo::fixture::rectangle([0.0, 0.0], [9.0, 9.0]),
        holes: Vec::new(),
    };
    all.push(binary(
        "well-known binary",
        wkb::write(&[square]),
        wkb::read,
    ));
    all
}

fn tables() -> Vec<Sample> {
    let bands = NOMINAL_HZ.map(|hz| hz.to_string()).join(",");
    let levels = ["120"; 24].join(",");
    let parts = format!(
        "part,record,n1,jet_speed,flaps,speed,exponent,angle,value,{bands}\njet,spectrum,80,300,,,,,,{levels}\n\
        jet,index,,,,,,90,3\njet,theta,,,,,,120,2\ngear,spectrum,,,,70,6,,,{levels}\n"
    );
    let tabulated = format!(
        "flaps,gear,speed,n1,theta,phi,{bands}\nA2,0,70,60,0,0,{levels}\nA2,0,70,60,180,0,{levels}\n"
    );
    let routes = "BEGIN_TRACK\nSID: T1 // west\nProcedure: S\nOffsetweight: 0.5\nx y\n0 0\n1000 50\nEND_TRACK\n\
        BEGIN_PROFILE\nProfileID: P1\nProcedure: L\nDisXY z v N1 Flaps Gears\n0 4 60 40 F 1\n900 4 65 45 F 1\n\
        5000 220 75 50 A2 0\nEND_PROFILE\nBSpline_Degree: 3\nSID ProfileID\nT1 P1\nEND\n";

    let records = "Run 1\n1 0 0 0 300 0.05 0 1.5 1.5 0.1 0 5 70 70 0 0 60 1 0 A2\n\
        2 1 70 0 296 0.05 0.1 1.5 1.5 0.1 0 5 70 70 0 0 60 1 0 A2\n";
    let path = |text: &str| simul_path::read(text).map(|paths| paths.flights);
    let hours = |text: &str| {
        static STUDY: std::sync::LazyLock<crate::study::Study> =
            std::sync::LazyLock::new(crate::demo::fixture::study);
        hourly::read(text, &STUDY.airports[0], &STUDY.airports[0].scenarios[0])
    };

    let polygon = r#"{"type": "Feature", "properties": {"name": "Höri", "ceiling": 300},
        "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [900, 0], [0, 900], [0, 0]]]}}"#;
    let files = shape::write(&geojson::read(polygon).unwrap().features).unwrap();
    let shapes = files[0].1.clone();
    let attributes = files[2].1.clone();
    vec![
        decoded("parts", &parts, source_table::read),
        decoded("tabulated source", &tabulated, source_table::read),
        decoded("sonAIR", routes, sonair),
        decoded("SIMUL records", records, path),
        decoded(
            "path CSV",
            "x,y,z,speed,n1,flaps,gear\n0,0,300,70,60,A2,up\n70,0,296,70,60,F,1\n",
            path,
        ),
        decoded(
            "hours in rows",
            "combination,hour,flights\nD00,06-07,2.5\nXS001A00,23,1\n",
            hours,
        ),
        decoded(
            "hours in columns",
            "combination;h06;h22\nD00;2,5;1\n",
            hours,
        ),
        decoded(
            "points",
            "name,x,y,level\nHöri,10.5,-20,55\nB,1,2,\n",
            table(points::read),
        ),
        decoded("POI", "Old mill 10 -20.5\nB 1 2\n", table(points::read)),
        decoded(
            "measured",
            "name;level\nA;55,5\n",
            table(points::read_measured),
        ),
        decoded(
            "population",
            "x,y,population,es,municipality\n1,2,30,II,Höri\n",
            table(population::read),
        ),
        decoded(
            "STATPOP",
            "RELI;E_KOORD;N_KOORD;BBTOT\n68001250;2680000;1250000;7\n",
            table(population::read),
        ),
        decoded("GeoJSON", polygon, geojson::read),
        decoded(
            "world file",
            "2\n0\n0\n-2\n2680000\n1250000\n",
            world_file::read,
        ),
        decoded(
            "projection",
            &Crs::Local {
                lon_deg: 8.5,
                lat_deg: 47.4,
            }
            .wkt(),
            |text| Ok(Crs::from_wkt(text)),
        ),
        binary("shapes", shapes.clone(), |bytes| {
            shape::read(bytes, None, StatedCrs::Absent)
        }),
        binary("attributes", attributes, move |bytes| {
            shape::read(
                &shapes,
                Some(shape::Attributes {
                    dbf: bytes,
                    code_page: None,
                }),
                StatedCrs::Absent,
            )
        }),
    ]
}

/// SANC-TE's eight kinds within their dataset, and the study file.
fn studies(folder: &Path) -> Vec<Sample> {
    let dataset = folder.join("dataset");
    std::fs::create_dir(&dataset).unwrap();
    for path in
        file::walk(&Path::new(env!("CARGO_MANIFEST_DIR")).join("testdata/sample-site")).unwrap()
    {
        std::fs::write(
            dataset.join(file::name(&path)),
            std::fs::read(path).unwrap(),
        )
        .unwrap();
    }
    // On a small terrain, mutations hit the head as often as the rows.
    let terrain = "SANCTE 2.00 XS_SGRT0.TXT\nFlat\n0 0 3300 60 90 0\n1 1 26400 26400 -13200 -13200\n\
        0 0 -13200 -13200 0 300\n0 1 -13200 13200 0 300\n1 0 13200 -13200 0 300\n1 1 13200 13200 5 300\n";
    std::fs::write(dataset.join("XS_SGRT0.TXT"), terrain).unwrap();
    let saved = folder.join("study.ron");
    let mutant = folder.join("mutant.ron");
    study_file::save(
        &saved,
        &study_file::Saved::of(&sancte::open(&dataset).unwrap().study.into(), Vec::new()),
    )
    .unwrap();
    let study = raw_text(
        "study",
        &std::fs::read_to_string(saved).unwrap(),
        move |bytes| {
            std::fs::write(&mutant, bytes).unwrap();
            study_file::open(&mutant).map(|saved| (saved.study.problems().len(), saved))
        },
    );
    let kinds = [
        "XS__PP00", "XS_SGRT0", "XS__TD00", "JET___A5", "XS_IMMP0", "XS_COMBI", "XS001S00",
        "SOURCE_S",
    ];
    let kinds = kinds.map(|name| {
        let path = dataset.join(name).with_extension("TXT");
        let dataset = dataset.clone();
        let original = std::fs::read(&path).unwrap();
        raw_text(name, &text::decode(&original.clone()), move |bytes| {
            std::fs::write(&path, bytes).unwrap();
            let opened = catch_unwind(|| sancte::open(&dataset));
            std::fs::write(&path, &original).unwrap();
            let sancte::Dataset {
                study, problems, ..
            } = opened.unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            problems
                .into_iter()
                .find(|problem| problem.is_error())
                .map_or(Ok(study), Err)
        })
    });
    kinds.into_iter().chain([study]).collect()
}

/// Each of ANP's tables among the others. What is accepted is also flown.
fn anp_tables() -> Vec<Sample> {
    use crate::flight::doc29;
    use crate::study::Procedure;
    let sample = |own: anp::AnpFile| {
        let read = move |bytes: &[u8]| {
            let mut files = crate::demo::generic::files();
            files
                .iter_mut()
                .filter(|file| file.kind == own.kind)
                .for_each(|file| file.bytes = bytes.to_vec());
            let types = anp::Database::of(files)?.types;
            for (anp, procedure) in types
                .iter()
                .flat_map(|anp| [(anp, Procedure::Departure), (anp, Procedure::Approach)])
            {
                let movement = crate::workflow::event::Movement {
                    aircraft: crate::study::Aircraft::of_anp("", (**anp).clone()),
                    procedure,
                    origin: doc29::origin_of(anp, procedure, Default::default())?,
                };
                let site = crate::noise::doc29::Site::plain(doc29::Aerodrome::standard());
                movement
                    .along(&[Xy::ZERO, Xy::new(9000.0, 0.0)], site)?
                    .energy(Xy::new(500.0, 500.0));
            }
            Ok(types)
        };
        raw_text(&own.name, std::str::from_utf8(&own.bytes).unwrap(), read)
    };
    let own = decoded(
        "designators",
        "designator,anp,departure,approach\nA20N,A320-211,-4,-2.5\n",
        designators::read,
    );
    crate::demo::generic::files()
        .into_iter()
        .map(sample)
        .chain([own])
        .collect()
}

fn new_airports() -> Vec<Sample> {
    let traffic = |text: &str| {
        traffic_table::read(text).map(|table| {
            Vec::from_iter(
                table
                    .rows
                    .iter()
                    .map(|row| (row.route.clone(), row.by_hour)),
            )
        })
    };
    vec![
        decoded(
            "airports",
            include_str!("../../testdata/airports/airports.csv"),
            airports::read_airports,
        ),
        decoded(
            "runways",
            include_str!("../../testdata/airports/runways.csv"),
            airports::read_runways,
        ),
        decoded(
            "traffic",
            "aircraft,route,Day (06-18),night\nA320,Höri,2.5,1\n",
            traffic,
        ),
        decoded(
            "hourly traffic",
            "type;route;hour;flights\nA320;16;06;2,5\n",
            traffic,
        ),
        decoded(
            "ratings",
            "rating,measure,from,to,threshold\nloud,number,22,6,70\n",
            ratings::read,
        ),
        decoded(
            "waypoints",
            "A 472730N 0082210E R2NM\nB N47°22'10\" E8°15'\n",
            table(waypoints::read),
        ),
        decoded("palette", "55,#F3C683\n60,205,70,62\n", palette::read),
    ]
}

fn samples(folder: &Path) -> Vec<Sample> {
    grids()
        .into_iter()
        .chain(tables())
        .chain(recorded_flights())
        .chain(logs(folder))
        .chain(anp_tables())
        .chain(new_airports())
        .chain(systems())
        .chain(cases(folder))
        .chain(studies(folder))
        .collect()
}

fn mutate(bytes: &mut Vec<u8>, is_text: bool, random: &mut Rng) {
    const WORDS: [&str; 24] = [
        "",
        "0",
        "-0",
        "-1",
        "1",
        "2",
        "0.5",
        "255",
        "65536",
        "4294967295",
        "99999999999999999999",
        "1e308",
        "-1e308",
        "1e-320",
        "1e39",
        "nan",
        "inf",
        "ü€",
        "\"",
        "{",
        "}",
        "#",
        "\n",
        ",,",
    ];
    const FIELDS: [u32; 8] = [
        0,
        1,
        255,
        65_535,
        0x7f80_0000,
        0x7fff_ffff,
        0x8000_0000,
        u32::MAX,
    ];
    let at = random.usize(..=bytes.len());
    let around = |bytes: &[u8], ends: fn(&u8) -> bool| {
        bytes[..at].iter().rposition(ends).map_or(0, |end| end + 1)
            ..bytes[at..]
                .iter()
                .position(ends)
                .map_or(bytes.len(), |length| at + length)
    };
    let word = around(bytes, |byte| b" \n,;(){}[]:".contains(byte));
    let line = around(bytes, |byte| *byte == b'\n');
    let next = |count: usize| at..(at + count).min(bytes.len());
    let (range, new) = match random.u8(..12) {
        0 => (at..bytes.len(), Vec::new()),
        1 => (next(random.usize(1..9)), Vec::new()),
        2 | 3 => (next(1), vec![random.u8(..)]),
        _ if !is_text => (
            next(4),
            FIELDS[random.usize(..FIELDS.len())].to_le_bytes().to_vec(),
        ),
        4 => (line, Vec::new()),
        5 => (line.start..line.start, [&bytes[line], b"\n"].concat()),
        6 => (next(1), "ü".into()),
        _ => (word, WORDS[random.usize(..WORDS.len())].into()),
    };
    bytes.splice(range, new);
}

#[test]
fn every_way_of_saving_a_text_gives_the_same_result() {
    let folder = tempfile::tempdir().unwrap();
    for Sample {
        name,
        bytes,
        is_text,
        read,
    } in samples(folder.path())
    {
        let expected = read(&bytes).unwrap_or_else(|problem| panic!("{name}: {problem}"));
        if !is_text {
            continue;
        }
        let Ok(text) = std::str::from_utf8(&bytes) else {
            continue;
        };
        let marked = format!("\u{feff}{text}");
        let variants = [
            ("BOM", marked.clone().into_bytes()),
            (
                "UTF-16LE",
                marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            ),
            (
                "UTF-16BE without BOM",
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            ),
            (
                "Windows-1252",
                encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
            ),
            ("CRLF", text.replace('\n', "\r\n").into_bytes()),
            ("CR", text.replace('\n', "\r").into_bytes()),
            ("Ctrl-Z", format!("{text}\u{1a}").into_bytes()),
        ];
        for (variant, bytes) in variants {
            assert!(
                read(&bytes).as_ref() == Ok(&expected),
                "{name}, {variant}: {:?}",
                read(&bytes).err()
            );
        }
    }
}

#[test]
fn no_mutation_makes_a_parser_panic() {
    let seconds = std::env::var("ISOPHON_FUZZ_SECONDS")
        .map_or(0, |text| text.parse().expect("whole seconds"));
    let folder = tempfile::tempdir().unwrap();
    let start = Instant::now();
    let samples = samples(folder.path());
    let mut findings = BTreeMap::new();
    let mut tried = 0;
    for seed in (0..)
        .take_while(|seed| *seed < QUICK_ROUNDS || start.elapsed() < Duration::from_secs(seconds))
    {
        for sample in &samples {
            let mut bytes = sample.bytes.clone();
            let mut random = Rng::with_seed(seed);
            for _ in 0..random.u8(1..4) {
                mutate(&mut bytes, sample.is_text, &mut random);
            }
            if catch_unwind(AssertUnwindSafe(|| (sample.read)(&bytes))).is_err() {
                findings.entry(&sample.name).or_insert(seed);
            }
            tried += 1;
        }
    }
    println!("{tried} mutations of {} samples", samples.len());
    assert!(
        findings.is_empty(),
        "the first seed at which each panicked: {findings:?}"
    );
}

fn sonair(text: &str) -> Result<impl Debug + PartialEq + use<>> {
    let sonair::Content {
        routes,
        profiles,
        selection,
    } = sonair::read(text)?;
    let routes: Vec<_> = routes.into_iter().map(|route| route.content).collect();
    let profiles: Vec<_> = profiles
        .into_iter()
        .map(|profile| profile.content)
        .collect();
    Ok((routes, profiles, selection.map(|selection| selection.pairs)))
}
