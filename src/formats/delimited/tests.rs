use super::*;

/// Each row's line and y.
fn numbers(text: &str) -> Result<Vec<(usize, f64)>> {
    let sheet = Sheet::require_columns(text, &[&["x"], &["y"]])?;
    let mut found = Vec::new();
    sheet.each_row(|row| {
        found.push((row.line, row.number(sheet.column(&["y"]).unwrap())?));
        Ok(())
    })?;
    Ok(found)
}

#[test]
fn a_title_blank_rows_and_decimal_commas_are_taken_in_stride() {
    assert_eq!(
        numbers("Points, 2026\n\nX [m];Y [m]\n1;2,5\n;\n\n3;\"4,5\"\n").unwrap(),
        [(4, 2.5), (7, 4.5)]
    );
    assert_eq!(numbers("x y\n 1   2.5\n").unwrap(), [(2, 2.5)]);
}

#[test]
fn a_unit_in_the_title_is_applied() {
    for (title, metres) in [
        ("y (m)", 10.0),
        ("y [ft]", 3.048),
        ("y_km", 10_000.0),
        ("Y (NM)", 18_520.0),
        ("y [km/h]", 10.0 / 3.6),
    ] {
        crate::base::assert_close(
            numbers(&format!("x;{title}\n1;10\n")).unwrap()[0].1,
            metres,
            1e-9,
        );
    }
}

#[test]
fn an_ambiguous_comma_is_refused_with_its_line() {
    assert_eq!(numbers("x,y\n1,\"1,234\"\n").unwrap_err().line, Some(2));
    assert!(
        numbers("x,y\n1,5,2,5\n")
            .unwrap_err()
            .cause
            .contains("decimal marks")
    );
}

#[test]
fn the_other_numbers_of_a_table_tell_whether_a_mark_groups_thousands() {
    assert_eq!(
        numbers("x;y\n1,5;2\n1;1.200\n").unwrap(),
        [(2, 2.0), (3, 1200.0)]
    );
    assert_eq!(numbers("x,y\n1.5,\"-1,234\"\n").unwrap(), [(2, -1234.0)]);
    assert_eq!(numbers("x;y\n2.680.000;1.200\n").unwrap(), [(2, 1200.0)]);
    assert_eq!(
        numbers("x;y\n1,5;1.200,5\n1;0.250\n").unwrap(),
        [(2, 1200.5), (3, 0.25)]
    );
    assert_eq!(numbers("x;y\n1.5;1.200\n").unwrap(), [(2, 1.2)]);
}

#[test]
fn a_spreadsheet_error_is_no_comment_and_a_sum_is_no_data() {
    assert_eq!(
        numbers("y,x\n# checked!\n1,2\n#DIV/0!,2\n")
            .unwrap_err()
            .line,
        Some(4)
    );
    assert_eq!(
        numbers("name,x,y\nA,1,2\nTotal,1,2\nGrand total,,4\nTotal station,5,6\n").unwrap(),
        [(2, 2.0), (5, 6.0)]
    );
}
