//! What a file states in a title, a second column or a file beside it is honoured, or the file is refused.

use crate::desk::*;

const FLIGHTS: &str = "flight,procedure,type,runway,start,points,top";

/// A roll at 1400 ft and a climb of 10 % to 3400 ft, from 23:58 UTC on 4 March 2024. `cells` spells the second of the
/// day and the altitude in feet.
fn departure(titles: &str, cells: impl Fn(u32, u32) -> String) -> Row {
    let desk = Desk::new();
    let row = |n: u32| {
        format!(
            "47.4,{},{}\n",
            8.5 + 0.004 * f64::from(n),
            cells(86_280 + 4 * n, 1400 + 100 * n.saturating_sub(6))
        )
    };
    desk.write(
        "f.csv",
        &format!(
            "lat,lon,{titles}\n{}",
            (0..=26).map(row).collect::<String>()
        ),
    );
    let mut flights = desk.table("flights f.csv --arp 8.5,47.4", FLIGHTS);
    assert_eq!(flights.len(), 1, "{titles}");
    flights.remove(0)
}

fn clock(time_s: u32, colon: &str) -> String {
    format!(
        "{:02}{colon}{:02}{colon}{:02}",
        time_s / 3600 % 24,
        time_s / 60 % 60,
        time_s % 60
    )
}

#[test]
fn a_date_beside_the_time_and_a_zone_in_its_title_count() {
    type Spelling = fn(u32) -> String;
    let spellings: [(&str, Spelling); 7] = [
        ("date,time", |s| format!("2024-03-04,{}", clock(s, ""))),
        ("date,time", |s| format!("20240304,{s}")),
        ("date,time", |s| {
            format!("2024-03-04T00:00:00.000,{}", clock(s, ":"))
        }),
        ("Time (UTC+1)", |s| {
            format!("2024-03-05 {}", clock(s + 3600, ":"))
        }),
        ("Time (UTC+1)", |s| format!("2024-03-04T{}Z", clock(s, ":"))),
        ("Datum,Zeit (MESZ)", |s| {
            format!("05.03.2024,{}", clock(s + 7200, ""))
        }),
        ("id,callsign,time", |s| {
            format!("{s},SWR1,{}", 1_709_510_400 + s)
        }),
    ];
    for (titles, spelled) in spellings {
        let flight = departure(&format!("{titles},altitude_ft"), |time_s, feet| {
            format!("{},{feet}", spelled(time_s))
        });
        assert_eq!(flight["start"], "2024-03-04T23:58:00Z", "{titles}");
    }
}

#[test]
fn heights_count_from_what_their_title_says() {
    type Spelling = fn(u32) -> String;
    let spellings: [(&str, Spelling); 7] = [
        ("Height (ft AMSL)", |feet| feet.to_string()),
        ("Höhe [m ü. M.]", |feet| {
            format!("{:.2}", f64::from(feet) * 0.3048)
        }),
        ("Height (ft)", |feet| feet.to_string()),
        ("Altitude (ft AGL)", |feet| (feet - 1400).to_string()),
        ("altitude", |feet| format!("FL{:03}", feet / 100)),
        ("Mode C", |feet| (feet / 100).to_string()),
        ("Altitude (100 ft)", |feet| (feet / 100).to_string()),
    ];
    for (title, spelled) in spellings {
        let flight = departure(&format!("time,{title}"), |time_s, feet| {
            format!("{time_s},{}", spelled(feet))
        });
        // With no airport, and no aircraft at rest, nothing tells how high the runway lies.
        let top_ft = if title.contains("AGL") {
            2000.0
        } else {
            3400.0
        };
        assert!(
            (number(&flight, "top") - top_ft * 0.3048).abs() <= 1.0,
            "{title}: {flight:?}"
        );
    }
}

#[test]
fn a_climb_that_is_shallow_in_feet_and_steep_in_metres_is_refused() {
    let desk = Desk::new();
    let rows: String = (0..40)
        .map(|n| format!("A,{},{},0,{}\n", 4 * n, 300 * n, 47 * n + 1))
        .collect();
    desk.write("f.csv", &format!("flight,time,x,y,altitude\n{rows}"));
    desk.refuses("flights f.csv", &["feet or metres"]);
}

#[test]
fn a_track_of_opensky_is_read() {
    let desk = Desk::new();
    let path: Vec<String> = (0..30)
        .map(|n: i32| {
            format!(
                "[{},47.4,{},{},90,{}]",
                1_709_596_680 + 4 * n,
                8.5 + 0.004 * f64::from(n),
                430 + 30 * (n - 5).max(0),
                n <= 5
            )
        })
        .collect();
    desk.write(
        "t.json",
        &format!(
            r#"{{"icao24":"4b1800","callsign":"SWR1 ","path":[{}]}}"#,
            path.join(",")
        ),
    );
    let flight = &desk.table("flights t.json --arp 8.5,47.4", FLIGHTS)[0];
    assert_eq!(flight["flight"], "SWR1");
    assert_near(flight, "top", 720.0, 1.0);
}

fn with_levels() -> Desk {
    let desk = Desk::new();
    desk.grid("day.asc", [2_685_200.0, 1_257_400.0], |x, _| {
        60.0 + x / 100.0
    });
    desk
}

#[test]
fn densities_shares_thousands_totals_and_footnotes_are_not_counted_as_residents() {
    let desk = with_levels();
    let tables = [
        (
            "Einwohner (pro km²);Einwohner",
            "A;100000;1000\nB;50000;500",
        ),
        (
            "Population (%);Population (male);Population (total)",
            "A;66.7;480;1000\nB;33.3;260;500",
        ),
        ("Einwohner (in 1000)", "A;1\nB;0,5"),
        (
            "Anzahl Einwohner",
            "A;1000\nA Ergebnis;1000\nB;500\nB Ergebnis;500\nGrand Total;1500",
        ),
        (
            "Nombre d'habitants",
            "A;1000\nTotal Sports Arena;500\nTotal général;1500",
        ),
    ];
    for (titles, body) in tables {
        let rows: String = body
            .lines()
            .map(|line| format!("{line};2685200;1257400\n"))
            .collect();
        desk.write(
            "p.csv",
            &format!("Gemeinde;{titles};x;y\n{rows}\nQuelle: made up\n"),
        );
        assert_near(
            &desk.values("impact --day day.asc --population p.csv"),
            "population",
            1500.0,
            0.0,
        );
    }
    desk.write(
        "p.csv",
        "x;y;Einwohner (2010);Einwohner (2022)\n2685200;1257400;10;1500\n",
    );
    desk.refuses(
        "impact --day day.asc --population p.csv",
        &["several columns", "--column population="],
    );
}

#[test]
fn a_count_that_a_gis_file_holds_as_text_is_not_guessed() {
    let desk = with_levels();
    let feature = |count: &str| {
        format!(
            r#"{{"type":"Feature","properties":{{"population":{count},"municipali":"Mill"}},"geometry":{{"type":"Point","coordinates":[8.5686,47.4618]}}}}"#
        )
    };
    desk.write(
        "p.geojson",
        &format!(
            r#"{{"type":"FeatureCollection","features":[{}]}}"#,
            ["\"1.420\"", "\"42\"", "null"].map(feature).join(",")
        ),
    );
    let line = "impact --day day.asc --population p.geojson";
    desk.refuses(line, &["1.420", "--decimal"]);
    assert_near(
        &desk.values(&format!("{line} --decimal comma")),
        "population:Mill",
        1462.0,
        0.0,
    );
    assert_says(
        &desk.said(&format!("{line} --decimal comma")),
        &["1 of 3 features have no value"],
    );
}

#[test]
fn a_place_is_found_by_its_minutes_its_units_and_its_system() {
    let desk = with_levels();
    // One place. The figures in other systems are GDAL's.
    let tables = [
        "name,lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec\nMill,47,27,42.70,8,34,7.00",
        "name,lat,lon\nMill,47-27-42.7000N,008-34-07.0000E",
        "Name;Geogr. Breite;Geogr. Länge\nMill;47,461862;8,568610",
        "name;x;y\n;km;km\nMill;2685,2;1257,4",
        "Name;Koordinaten\nMill;2'685'200 / 1'257'400",
        "name,x,y,epsg\nMill,467568.8,5256781.6,23032",
    ];
    for table in tables {
        desk.write("p.csv", table);
        assert_near(
            &desk.levels("points day.asc --at p.csv")[0],
            "level",
            60.0,
            0.05,
        );
    }
    desk.write(
        "p.csv",
        "name,Easting (ED50),Northing (ED50)\nMill,467568.8,5256781.6",
    );
    desk.refuses("points day.asc --at p.csv", &["ED50", "--crs"]);
}

#[test]
fn esri_s_name_of_a_datum_brings_its_shift() {
    let desk = Desk::new();
    desk.grid("g.asc", [476_000.0, 4_203_000.0], |x, y| {
        60.0 + (x + y) / 100.0
    });
    desk.write(
        "g.prj",
        r#"PROJCS["Greek_Grid",GEOGCS["GCS_GGRS_1987",DATUM["D_GGRS_1987",SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",24.0],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]"#,
    );
    // The grid's centre, by GDAL.
    desk.write("p.csv", "name,lon,lat\nCentre,23.7284333,37.9769100");
    assert_near(
        &desk.levels("points g.asc --at p.csv")[0],
        "level",
        60.0,
        0.02,
    );
}

#[test]
fn the_scale_the_unit_and_the_place_in_an_aux_file_count() {
    let desk = case("geotiff-mask");
    desk.grid("g.asc", [0.0, 0.0], |_, _| 500.0);
    desk.write("g.asc.aux.xml", "<PAMDataset><PAMRasterBand band=\"1\"><Scale>0.1</Scale><Offset>50</Offset><UnitType>ft</UnitType></PAMRasterBand></PAMDataset>");
    assert_near(&desk.values("info g.asc"), "max", 30.48, 1e-4);
    desk.write(
        "level.tif.aux.xml",
        "<PAMDataset><GeoTransform>2681000, 25, 0, 1261000, 0, -25</GeoTransform></PAMDataset>",
    );
    assert_near(&desk.values("info level.tif"), "x0", 2_681_012.5, 1e-6);
}
