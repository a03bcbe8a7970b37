//! Airports, terrain, residents and base maps from a server on loopback.

use crate::airports::{self, TRAFFIC};
use crate::desk::*;
use crate::test_server::{Server, send, tile};
use std::f64::consts::PI;
use std::io::{Cursor, Write};
use std::path::Path;
use tiff::encoder::{TiffEncoder, colortype::Gray32Float};
use tiff::tags::Tag;

const WEST: [u8; 3] = [255, 0, 255];
const EAST: [u8; 3] = [0, 255, 255];

/// The longitude and latitude of a pixel's middle, by the formula of Web Mercator.
fn place_of([zoom, column, row]: [u32; 3], x: u32, y: u32) -> (f64, f64) {
    let share = |tile: u32, pixel: u32| {
        (f64::from(tile) + (f64::from(pixel) + 0.5) / 256.0) / f64::from(1_u32 << zoom)
    };
    let latitude = (PI * (1.0 - 2.0 * share(row, y))).sinh().atan();
    (360.0 * share(column, x) - 180.0, latitude.to_degrees())
}

/// Ground that rises by 1000 m a degree toward the north, through 457 m at the airport.
fn heights(numbers: [u32; 3]) -> Vec<u8> {
    tile(|x, y| {
        let height_m = 457.0 + 1000.0 * (place_of(numbers, x, y).1 - 47.2);
        let [_, red, green, blue] = (((height_m + 32768.0) * 256.0) as u32).to_be_bytes();
        [red, green, blue]
    })
}

/// One colour west of the airport, another east of it, and white to its north.
fn streets(numbers: [u32; 3]) -> Vec<u8> {
    tile(|x, y| match place_of(numbers, x, y) {
        (_, 47.2..) => [255; 3],
        (..8.1, _) => WEST,
        _ => EAST,
    })
}

/// 20 × 20 cells of 0.002° south of the airport, with 5 residents each.
fn residents() -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut bytes).unwrap();
    let mut image = encoder.new_image::<Gray32Float>(20, 20).unwrap();
    let tags = image.encoder();
    tags.write_tag(Tag::ModelPixelScaleTag, &[0.002, 0.002, 0.0][..])
        .unwrap();
    tags.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, 8.08, 47.2, 0.0][..])
        .unwrap();
    let keys: [u16; 16] = [1, 1, 0, 3, 1024, 0, 1, 2, 1025, 0, 1, 1, 2048, 0, 1, 4326];
    tags.write_tag(Tag::GeoKeyDirectoryTag, &keys[..]).unwrap();
    image.write_data(&[5.0; 400]).unwrap();
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive
        .start_file("tile.tif", zip::write::SimpleFileOptions::default())
        .unwrap();
    archive.write_all(bytes.get_ref()).unwrap();
    archive.finish().unwrap().into_inner()
}

/// All services, with the desk's settings leading to them.
fn serve(desk: &Desk) -> Server {
    let server = Server::start(|path, stream| {
        let parts: Vec<&str> = path.trim_end_matches(".png").split('/').skip(1).collect();
        let numbers = || [1, 2, 3].map(|n| parts[n].parse().unwrap());
        let body = match parts[..] {
            ["tables", name] => {
                std::fs::read(Path::new(ROOT).join("testdata/airports").join(name)).unwrap()
            }
            ["heights", ..] => heights(numbers()),
            ["streets", ..] => streets(numbers()),
            ["people", "R5_C19.zip"] => residents(),
            ["page", ..] => b"<html>Please log in</html>".to_vec(),
            _ => return send(stream, "404 Not Found", b""),
        };
        send(stream, "200 OK", &body);
    });
    let settings = r#"(airports: "@/tables", terrain: "@/heights/{z}/{x}/{y}.png", population: "@/people/R{r}_C{c}.zip")"#;
    desk.write("home/network.ron", &settings.replace('@', &server.address));
    server
}

/// The middle of all pixels whose hue is that of `colour`.
fn middle_of(desk: &Desk, picture: &str, colour: [u8; 3]) -> [f64; 2] {
    let picture = image::open(desk.path(picture)).unwrap().into_rgb8();
    let is_it = |pixel: &image::Rgb<u8>| {
        (0..3).all(|n| {
            if colour[n] == 255 {
                pixel[n] > 230
            } else {
                pixel[n] < 170
            }
        })
    };
    let found: Vec<_> = picture
        .enumerate_pixels()
        .filter(|(_, _, pixel)| is_it(pixel))
        .collect();
    assert!(found.len() > 1000, "{} pixels of {colour:?}", found.len());
    let x: f64 = found.iter().map(|(x, ..)| f64::from(*x)).sum();
    let y: f64 = found.iter().map(|(_, y, _)| f64::from(*y)).sum();
    [
        x / f64::from(picture.width()),
        y / f64::from(picture.height()),
    ]
    .map(|sum| sum / found.len() as f64)
}

fn assert_shows_streets(desk: &Desk, picture: &str) {
    let [west, east] = [WEST, EAST].map(|colour| middle_of(desk, picture, colour));
    assert!(west[0] < 0.4 && east[0] > 0.45, "{west:?} {east:?}");
    // The caption takes the foot of the page, so the map's middle lies 0.39 of the way down.
    assert!(west[1] > 0.5 && east[1] > 0.5, "{west:?} {east:?}");
}

#[test]
fn the_manual_leads_from_a_code_to_an_eu_table_and_a_map() {
    let manual = std::fs::read_to_string(Path::new(ROOT).join("docs/manual.md")).unwrap();
    let (_, section) = manual
        .split_once("## From an airport's code to a map")
        .unwrap();
    let section = section.split("\n## ").next().unwrap();
    let lines: Vec<&str> = section
        .lines()
        .filter_map(|line| line.strip_prefix("    isophon "))
        .collect();
    assert!((4..=6).contains(&lines.len()), "{lines:?}");

    let desk = Desk::new();
    let server = serve(&desk);
    desk.write("traffic.csv", TRAFFIC);
    let mut said = String::new();
    for line in lines {
        let streets = format!("{}/streets/{{z}}/{{x}}/{{y}}.png", server.address);
        let line = line
            .replace("LSZH", "XXMU")
            .replace("archive_anp_v2.3.zip", "generic");
        said += &desk.said(&line.replace("osm", &streets));
    }
    assert_says(
        &said,
        &[
            "asked of 127.0.0.1",
            "\nHA,",
            "\nlden_55_59,",
            "\npopulation,2000.00",
        ],
    );
    assert_says(
        &desk.read("impact.html"),
        &["2002/49/EC", "Highly annoyed", "GHS-POP"],
    );
    middle_of(&desk, "map.png", EAST);
    for head in server.requests() {
        assert_says(&head.to_lowercase(), &["user-agent: isophon"]);
    }
}

#[test]
fn nothing_is_asked_for_until_the_user_does_and_then_only_once() {
    let desk = airports::desk_with_traffic();
    let server = serve(&desk);
    desk.run("check mine.ron");
    desk.run("plot mine.ron --out map.svg");
    assert!(server.requests().is_empty());
    desk.run("fetch mine.ron terrain");
    let asked = server.requests().len();
    desk.run("fetch mine.ron terrain");
    assert_eq!(server.requests().len(), asked);

    assert!(asked > 0);
}

#[test]
fn a_failed_download_names_its_cause_and_leaves_the_study_alone() {
    let desk = airports::desk_with_traffic();
    let server = serve(&desk);
    let before = desk.read("mine.ron");
    for (what, path, cause) in [
        ("terrain", "page/{z}/{x}/{y}.png", "no tile"),
        ("terrain", "none/{z}/{x}/{y}.png", "404"),
        ("population", "page/{r}/{c}", "no GeoTIFF"),
        ("population", "none/{r}/{c}", "404"),
    ] {
        desk.refuses(
            &format!("fetch mine.ron {what} --url {}/{path}", server.address),
            &["127.0.0.1", cause],
        );
    }
    assert_eq!(desk.read("mine.ron"), before);
}

#[test]
fn tiles_lie_where_they_belong_with_their_credit_from_a_server_and_from_a_file() {
    let desk = airports::desk_with_traffic();
    let server = serve(&desk);
    let plot = "plot mine.ron --centre 0,0 --scale 60000 --size 900x600";
    let tiles = format!(
        "--tiles {}/streets/{{z}}/{{x}}/{{y}}.png --credit Made-up-streets",
        server.address
    );
    desk.run(&format!("{plot} {tiles} --out map.png"));
    assert_shows_streets(&desk, "map.png");
    desk.run(&format!("{plot} {tiles} --out map.svg"));
    assert_says(&desk.read("map.svg"), &["Made-up-streets"]);

    let database = rusqlite::Connection::open(desk.path("streets.mbtiles")).unwrap();
    let layout = "CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data); CREATE TABLE metadata (name, value);
        INSERT INTO metadata VALUES ('attribution', '<a href=\"x\">Made-up atlas</a>')";
    database.execute_batch(layout).unwrap();
    for (column, row) in (533..=536).flat_map(|column| (358..=360).map(move |row| (column, row))) {
        let values = (column, 1023 - row, streets([10, column, row]));
        database
            .execute("INSERT INTO tiles VALUES (10, ?1, ?2, ?3)", values)
            .unwrap();
    }
    desk.run("import mine.ron streets.mbtiles");
    desk.run(&format!("{plot} --out offline.png"));
    assert_shows_streets(&desk, "offline.png");
    desk.run(&format!("{plot} --out offline.svg"));
    assert_says(&desk.read("offline.svg"), &["Made-up atlas"]);
}
