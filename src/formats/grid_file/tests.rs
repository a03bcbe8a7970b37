use super::*;
use crate::base::{Xy, assert_close};
use crate::grid::{GridInfo, Lattice};

/// 3 × 2 nodes, 100 m by 50 m apart: 51, 52, 53 in the south and 61, 62, 63 in the north.
fn asymmetric() -> Grid {
    let lattice = Lattice::new(3, 2, Xy::new(1000.0, -200.0), Xy::new(100.0, 50.0)).unwrap();
    Grid::new(lattice, vec![51.0, 52.0, 53.0, 61.0, 62.0, 63.0])
}

fn assert_is_asymmetric(bytes: &[u8]) {
    let grid = parse(bytes).unwrap();
    let expected = asymmetric();
    assert_eq!(
        (grid.lattice, grid.values),
        (expected.lattice, expected.values)
    );
}

fn written_and_read(grid: &Grid, extension: &str) -> Grid {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("grid").with_extension(extension);
    write(&path, grid, &Author::default()).unwrap();
    read(&path).unwrap()
}

fn words(values: &[f32]) -> Vec<u8> {
    values
        .iter()
        .flat_map(|value| value.to_le_bytes())
        .collect()
}

#[test]
fn each_text_format_is_read_with_north_up() {
    for text in [
        "{TITL Grid Vers 2 4}{CART 0 0 0 0 METR 0}{GRID \"g\" 3 2 100 50 METR ( 1000, -200) 0 51 61 52 62 53 63}{ENDF}",
        "NCOLS 3\nNROWS 2\nXLLCORNER 950.\nYLLCORNER -225\nDX .100E+03\nDY 50\n61 62\n63 51 52 53,0",
        "DSAA\n3 2\n1000 1200\n-200 -150\n51 63\n51 52 53\n61 62 63\n",
        "x;y;value\n1200;-150;63\n1000;-200;51\n1100;-200;52\n1200;-200;53\n1000;-150;61\n1100;-150;62\n",
    ] {
        assert_is_asymmetric(text.as_bytes());
    }
}

#[test]
fn each_binary_format_is_read_with_north_up() {
    let doubles = |values: &[f64]| {
        values
            .iter()
            .flat_map(|value| value.to_le_bytes())
            .collect::<Vec<u8>>()
    };
    let south_first = [51.0, 52.0, 53.0, 61.0, 62.0, 63.0];
    let surfer_6: [&[u8]; 3] = [
        b"DSBB\x03\0\x02\0",
        &doubles(&[1000.0, 1200.0, -200.0, -150.0, 51.0, 63.0]),
        &words(&south_first),
    ];
    let surfer_7: [&[u8]; 4] = [
        b"DSRB\x04\0\0\0\x01\0\0\0GRID\x48\0\0\0\x02\0\0\0\x03\0\0\0",
        &doubles(&[1000.0, -200.0, 100.0, 50.0, 51.0, 63.0, 0.0, 1.70141e38]),
        b"DATA\x30\0\0\0",
        &doubles(&south_first.map(f64::from)),
    ];
    let nmgf: [&[u8]; 7] = [
        b"TITL\x04\0\0\0GridVers\x02\0\0\0\x04\0\0\0CART\x06\0\0\0",
        &words(&[0.0; 4]),
        b"METR\0\0\0\0GRID\x10\0\0\0\x01\0\0\0g\0\0\0\x03\0\0\0\x02\0\0\0",
        &words(&[100.0, 50.0]),
        b"METR",
        &words(&[1000.0, -200.0, 0.0, 51.0, 61.0, 52.0, 62.0, 53.0, 63.0]),
        b"ENDF\0\0\0\0",
    ];
    for bytes in [surfer_6.concat(), surfer_7.concat(), nmgf.concat()] {
        assert_is_asymmetric(&bytes);
    }
}

#[test]
fn an_asymmetric_grid_with_a_hole_survives_every_format() {
    let mut grid = asymmetric();
    grid.values[1] = f32::NAN;
    for (name, extension) in WRITABLE {
        let back = written_and_read(&grid, extension);
        assert_eq!(back.lattice, grid.lattice, "{name}");
        assert_eq!(
            format!("{:?}", back.values),
            "[51.0, NaN, 53.0, 61.0, 62.0, 63.0]",
            "{name}"
        );
    }
}

#[test]
fn a_place_on_earth_survives_every_format() {
    let mut grid = asymmetric();
    grid.info.placement =
        Some(Placement::about(Crs::Lv95, Xy::new(2_683_000.0, 1_256_000.0)).unwrap());
    for (name, extension) in WRITABLE {
        let back = written_and_read(&grid, extension)
            .placed(Placement::of(Crs::Lv95))
            .unwrap();
        assert_eq!(
            back.sample(Xy::new(2_684_200.0, 1_255_850.0)),
            63.0,
            "{name}"
        );
    }
}

#[test]
fn a_rotated_grid_survives_or_is_refused() {
    let mut grid = asymmetric();
    grid.lattice.rotation_deg = 90.0;
    for extension in ["grd", "tif"] {
        assert_close(
            written_and_read(&grid, extension).sample(Xy::new(950.0, 0.0)),
            63.0,
            1e-6,
        );
    }
    assert!(esri::write(&grid).unwrap_err().cause.contains("rotated"));
}

#[test]
fn feet_become_metres() {
    let grid =
        parse(b"{CART 0 0 0 0 FEET 0}{GRID g 2 2 1000 500 FEET (-1000,2000) 0 1 2 3 4}").unwrap();
    assert_close(
        grid.lattice.origin.distance(Xy::new(-304.8, 609.6)),
        0.0,
        1e-9,
    );
    assert_close(
        grid.lattice.spacing.distance(Xy::new(304.8, 152.4)),
        0.0,
        1e-9,
    );
}

#[test]
fn shuffled_dpal_points_find_their_nodes() {
    assert_is_asymmetric(
        b"{CART 0 0 0 0 METR 0}{DPAL 6 (1100,-150) 62 (1200,-200) 53 (1000,-200) 51\n\
        ( 1200 , -150 ) 63 (1000,-150) 61 (1100,-200) 52}",
    );
}

#[test]
fn the_largest_float_is_no_data_however_it_is_rounded() {
    let text = "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\nNODATA_value -3.4028235e+38\n-3.402823e+38 5";
    assert_eq!(parse(text.as_bytes()).unwrap().range(), Some((5.0, 5.0)));
}

#[test]
fn a_refusal_names_its_line_and_cause() {
    let nmgf =
        |grid: &str| format!("{{TITL Grid Vers 2 4}}\n{{CART 0 0 0 0 METR 0}}\n{{GRID g {grid}");
    let esri = |size: &str, values: &str| {
        format!("ncols {size}\nnrows {size}\nxllcorner 0\nyllcorner 0\ncellsize 1\n{values}")
    };
    for (text, line, cause) in [
        (
            nmgf("2 2 1 1 METR (0,0) 0\n1 2 3}"),
            Some(3),
            "4 values, but has 3",
        ),
        (
            nmgf("2 2 1 1 METR (0,0) 0\n1 2 3 4"),
            Some(3),
            "never closed",
        ),
        (
            nmgf("2 2 1 1 METR (0,0) 0\n1 loud 3 4}"),
            Some(4),
            "\"loud\"",
        ),
        (
            nmgf("2 2 1 1 YARD (0,0) 0\n1 2 3 4}"),
            Some(3),
            "METR or FEET",
        ),
        (
            nmgf("4000000000 4000000000 1 1 METR (0,0) 0 1}"),
            Some(3),
            "past the limit",
        ),
        ("{TITL ".repeat(1000), Some(1), "nested"),
        (esri("2", "1 2\n3"), Some(7), "4 values, but the file has 3"),
        (esri("2", "1 2\nloud 4"), Some(7), "\"loud\""),
        (esri("10000", "1"), Some(6), "but the file has 1"),
        (esri("99999", "1"), Some(1), "past the limit"),
        ("DSAA\n2 2\n0 1\n".to_owned(), Some(3), "ends before ylo"),
        (
            "x,y,value\n0,0,1\n#DIV/0!,1,2\n".to_owned(),
            Some(3),
            "#DIV/0!",
        ),
        ("Dear colleague".to_owned(), None, "no grid"),
        (String::new(), None, "empty"),
    ] {
        let problem = parse(text.as_bytes()).unwrap_err();
        assert!(
            problem.line == line && problem.cause.contains(cause),
            "{cause}: {problem}"
        );
    }
}

#[test]
fn a_tiff_is_not_taken_at_its_word_on_its_size() {
    let mut bytes = geotiff::write(&asymmetric()).unwrap();
    // The entries of width, height and rows per strip: each a tag, the type LONG, a count of 1 and the value.
    for tag in [256u16, 257, 278] {
        let entry = [
            &tag.to_ne_bytes()[..],
            &4u16.to_ne_bytes(),
            &1u32.to_ne_bytes(),
        ]
        .concat();
        let at = bytes.windows(8).position(|window| window == entry).unwrap() + 8;
        bytes[at..at + 4].copy_from_slice(&9000u32.to_ne_bytes());
    }
    assert!(
        parse(&bytes)
            .unwrap_err()
            .cause
            .contains("the TIFF cannot be read")
    );
}

#[test]
fn text_stays_text() {
    let mut grid = asymmetric();
    let text = "a\"} {GRID <b>\n=1 ../ü";
    grid.info.name = text.to_owned();
    grid.info.metric = crate::grid::Metric::level(text);
    grid.info.note("content", text);
    for (extension, expected) in [("tif", text), ("grd", "a') (GRID <b> =1 ../ue")] {
        let back = written_and_read(&grid, extension);
        assert_eq!(
            (back.info.metric.name(), back.info.noted("content")),
            (expected, Some(expected))
        );
        assert_eq!(back.values, grid.values);
    }
}

#[test]
fn an_unknown_system_is_not_dropped_in_silence() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("grid.asc");
    write(&path, &asymmetric(), &Author::default()).unwrap();
    std::fs::write(path.with_extension("prj"), "Projection ALBERS").unwrap();
    assert!(read(&path).unwrap().info.warnings[0].contains("that in its .prj file, is unknown"));
}

#[test]
fn a_projection_file_is_neither_changed_nor_left_to_misplace_a_result() {
    let folder = tempfile::tempdir().unwrap();
    let placed = |crs: Option<Crs>| Grid {
        info: GridInfo {
            placement: crs.map(Placement::of),
            ..GridInfo::default()
        },
        ..asymmetric()
    };
    let write =
        |name: &str, crs| write(&folder.path().join(name), &placed(crs), &Author::default());
    let theirs = Crs::Lv95.wkt() + "\n";
    std::fs::write(folder.path().join("a.prj"), &theirs).unwrap();
    write("a.asc", Some(Crs::Lv95)).unwrap();
    for other in [None, Some(Crs::Lv03)] {
        assert!(write("a.csv", other).unwrap_err().cause.contains("a.prj"));
    }
    assert_eq!(
        std::fs::read_to_string(folder.path().join("a.prj")).unwrap(),
        theirs
    );
}
