//! ANP's tables as releases and spreadsheets write them.

use super::*;
use crate::demo::generic;

/// The made-up tables, each with its text changed.
fn changed(change: impl Fn(TableKind, String) -> String) -> Vec<AnpFile> {
    let change = |file: AnpFile| AnpFile {
        bytes: change(file.kind, String::from_utf8(file.bytes).unwrap()).into_bytes(),
        ..file
    };
    generic::files().into_iter().map(change).collect()
}

fn with_replaced(kind: TableKind, old: &str, new: &str) -> Database {
    let replace = |own, text: String| {
        assert!(own != kind || text.contains(old), "{old}");
        if own == kind {
            text.replacen(old, new, 1)
        } else {
            text
        }
    };
    Database::of(changed(replace)).unwrap()
}

#[test]
fn other_separators_line_ends_titles_blanks_and_orders_give_the_same_types() {
    let changes: [fn(String) -> String; 5] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")),
        |text| {
            text.lines()
                .map(|line| format!("\"{}\"\n", line.replace(';', "\",\"")))
                .collect()
        },
        |text| text.replace(';', "  ;"),
        |text| text.replace('.', ","),
        |text| {
            let (header, body) = text.split_once('\n').unwrap();
            format!(
                "{}\n{body}",
                header
                    .to_uppercase()
                    .replace(' ', "_")
                    .replace(['(', ')'], "")
            )
        },
    ];
    for (n, change) in changes.into_iter().enumerate() {
        assert_eq!(
            Database::of(changed(|_, text| change(text))).unwrap().types,
            generic::database().types,
            "change {n}"
        );
    }
    let backwards = |kind, text: String| {
        let mut lines: Vec<&str> = text.lines().collect();
        if kind == TableKind::Noise || kind == TableKind::FixedPoints {
            lines[1..].reverse();
        }
        lines.join("\n")
    };
    assert_eq!(
        Database::of(changed(backwards)).unwrap().types,
        generic::database().types
    );
}

#[test]
fn a_faulty_row_spoils_its_own_type_and_is_named_with_file_and_line() {
    let cases = [
        (
            TableKind::Weights,
            "GEN-NARROW;2;143000",
            "GEN-NARROW;2;heavy",
            "Default_weights.csv:3: Weight (lb)",
        ),
        (
            TableKind::Weights,
            "GEN-NARROW;2;",
            "GEN-NARROW;1;",
            "Default_weights.csv:3: GEN-NARROW has the stage length 1 twice",
        ),
        (
            TableKind::DepartureSteps,
            ";Climb;",
            ";Soar;",
            "steps.csv:3: Step Type is \"Soar\"",
        ),
    ];
    for (kind, old, new, expected) in cases {
        let database = with_replaced(kind, old, new);
        let problem = database
            .find("gen-narrow")
            .unwrap()
            .unwrap_err()
            .to_string();
        assert!(problem.contains(expected), "{problem}");
        assert_eq!(database.types.len(), 3);
    }
}

#[test]
fn a_column_in_another_unit_is_not_taken_for_feet() {
    let database = with_replaced(
        TableKind::DepartureSteps,
        "End Point Altitude (ft)",
        "End Point Altitude (m)",
    );
    assert!(database.types.is_empty());
    assert!(database.broken[0].1.cause.contains("another unit than ft"));
}

#[test]
fn a_later_release_replaces_a_type_with_all_its_procedures_and_a_noise_table_alone() {
    let only = |kind, id: &str, old: &str, new: &str| {
        let mut files = changed(|_, text| {
            let rows = text
                .lines()
                .enumerate()
                .filter(|(n, line)| *n == 0 || line.starts_with(id));
            rows.map(|(_, line)| line.replace(old, new) + "\n")
                .collect()
        });
        files.retain(|file| file.kind == kind);
        files
    };
    let mut files = generic::files();
    files.extend(only(TableKind::Aircraft, "GEN-WIDE", "412000", "420000"));
    files.extend(only(TableKind::Noise, "GEN-NARROW", ";25000;", ";26000;"));
    let database = Database::of(files).unwrap();
    let wide = database.find("GEN-WIDE").unwrap().unwrap();
    assert_eq!(
        (wide.max_take_off_lb, wide.procedures.len()),
        (420_000.0, 0)
    );
    let narrow = database.find("GEN-NARROW").unwrap().unwrap();
    assert_eq!(
        Vec::from_iter(narrow.departure.sel.rows.iter().map(|row| row.power)),
        [4000.0, 10_000.0, 16_000.0, 21_000.0, 26_000.0]
    );
    assert_eq!(
        narrow.procedures,
        generic::database()
            .find("GEN-NARROW")
            .unwrap()
            .unwrap()
            .procedures
    );
}
