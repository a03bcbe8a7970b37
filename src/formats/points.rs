//! Lists of named points: SANC-TE's file, a table with name, x and y, NMPlot's `.POI`, or the points of a GIS file.

use super::choices::{Choices, Column, Read, Taken};
use super::coordinates::{Coordinates, position_columns};
use super::delimited::{Row, Sheet, column_among};
use super::features::{self, Geometry};
use super::source::Source;
use super::{sancte, text};
use crate::base::{Problem, ProblemKind, Result, Xy, bail, ensure};
use crate::crs::{StatedCrs, Whereabouts};
use crate::study::ImmissionPoint;
use std::path::Path;

pub(super) const NAME: &[&str] = &[
    "name",
    "point",
    "ip",
    "label",
    "receiver",
    "receptor",
    "site",
    "station",
    "place",
    "location",
    "punkt",
    "immissionsort",
    "immissionspunkt",
    "messpunkt",
    "messstelle",
    "empfanger",
    "bezeichnung",
    "ort",
    "nom",
    "recepteur",
    "lieu",
];
const NUMBERING: &[&str] = &["id", "no", "nr", "pk", "fid"];
const MEASURED: &[&str] = &[
    "measured", "level", "leq", "laeq", "value", "db", "gemessen", "messwert", "pegel", "mesure",
    "niveau",
];
const MAX_POINTS: usize = 1_000_000;

/// Points with no name are numbered.
fn add(
    points: &mut Vec<ImmissionPoint>,
    name: &str,
    at: Xy,
    measured_db: Option<f64>,
) -> Result<()> {
    ensure!(
        points.len() < MAX_POINTS,
        "there are more than {MAX_POINTS} points"
    );
    let name = if name.is_empty() {
        format!("P{}", points.len() + 1)
    } else {
        name.to_owned()
    };
    points.push(ImmissionPoint {
        name,
        at,
        measured_db,
    });
    Ok(())
}

/// A file of any of the kinds.
pub fn read_file(path: &Path, choices: &Choices) -> Result<Read<Vec<ImmissionPoint>>> {
    if !features::has_feature_extension(path) {
        return Source::read(path)?.table(choices, read);
    }
    let Read {
        content,
        found,
        mut taken,
    } = features::read(path, Some(Geometry::Points), choices)?;
    let convert = || {
        let name = features::attribute_for(
            &content,
            Column::Name,
            &[NAME, NUMBERING].concat(),
            choices,
            &mut taken,
        )?;
        let measured =
            features::attribute_for(&content, Column::Value, MEASURED, choices, &mut taken)?;
        let mut points = Vec::new();
        for feature in &content {
            for at in &feature.points {
                add(
                    &mut points,
                    &feature.text(&[&name]).unwrap_or_default(),
                    *at,
                    feature.number(&[&measured])?,
                )?;
            }
        }
        Ok(Read {
            content: points,
            found,
            taken,
        })
    };
    convert().map_err(|problem: Problem| problem.in_file(path.display()))
}

/// A table, in its own coordinates.
pub fn read(text: &str, choices: &Choices) -> Result<Read<Vec<ImmissionPoint>>> {
    let read = if sancte::has_header(text) {
        let content = sancte::read_points(text)?;
        Read {
            found: Whereabouts::of(content.iter().map(|point| point.at), StatedCrs::Absent),
            content,
            taken: Taken::default(),
        }
    } else {
        let unbracketed = text.replace(['(', ')'], " ");
        let titled = Sheet::with_header(text, |titles| {
            position_columns(titles, choices).is_some()
                && !choices
                    .titles
                    .values()
                    .any(|title| text::number(title).is_some())
        });
        match titled.or_else(|| Sheet::with_any_header(&unbracketed, 2)) {
            Some(sheet) if sheet.titles.is_empty() && choices.titles.is_empty() => {
                unlabelled(&sheet.following(choices), choices)?
            }
            Some(sheet) => labelled(&sheet.following(choices), choices)?,
            None => Read {
                content: Vec::new(),
                found: Whereabouts::default(),
                taken: Taken::default(),
            },
        }
    };
    if read.content.is_empty() {
        return Err(
            Problem::error("there is no point in it: each line needs a name, x and y").at_line(1),
        );
    }
    Ok(read)
}

/// The column `z` of a table of points, in metres. Empty if it has none.
pub fn read_heights(text: &str, choices: &Choices) -> Result<Read<Vec<f64>>> {
    let mut heights_m = Vec::new();
    if let Some(sheet) = Sheet::with_columns(text, &[&["z"]]).map(|sheet| sheet.following(choices))
    {
        let column = sheet.column(&["z"]);
        sheet.each_row(|row| {
            let height_m = row.optional(column)?.unwrap_or(0.0);
            ensure!(
                height_m.abs() < 9000.0,
                "no receiver lies {height_m} m above the runway"
            );
            heights_m.push(height_m);
            Ok(())
        })?;
    }
    Ok(Read {
        content: heights_m,
        found: Whereabouts::default(),
        taken: Taken::default(),
    })
}

fn labelled(sheet: &Sheet, choices: &Choices) -> Result<Read<Vec<ImmissionPoint>>> {
    let mut coordinates = Coordinates::find(sheet, choices)?;
    let measured = sheet.column_for(Column::Value, MEASURED, choices)?;
    let first_row = sheet.head(1).rows.pop().unwrap_or_default();
    let is_free =
        |column: &usize| !coordinates.columns.contains(column) && Some(*column) != measured;
    let worded = (0..first_row.len())
        .filter(is_free)
        .find(|column| first_row[*column].plain().contains(char::is_alphabetic));
    let leading = Some(0).filter(is_free);
    let name = sheet
        .column_for(Column::Name, NAME, choices)?
        .filter(is_free)
        .or(sheet.column(&["id"]))
        .or(worded)
        .or(sheet.column(NUMBERING))
        .or(leading);
    let mut points = Vec::new();
    sheet.each_row(|row| {
        add(
            &mut points,
            name.map_or("", |name| row.text(name)),
            coordinates.at(row)?,
            row.optional(measured)?,
        )
    })?;
    Ok(Read {
        found: coordinates.whereabouts(points.iter().map(|point| point.at)),
        taken: coordinates.taken(
            sheet,
            &[(Column::Name, name), (Column::Value, measured)],
            choices,
        ),
        content: points,
    })
}

fn unlabelled(sheet: &Sheet, choices: &Choices) -> Result<Read<Vec<ImmissionPoint>>> {
    let mut coordinates = Coordinates::in_columns(sheet, [0, 1], choices)?;
    let mut points = Vec::new();
    sheet.each_row(|row| {
        let (name, x) = name_and_x_column(row)?;
        coordinates.columns = [x, x + 1];
        add(&mut points, &name, coordinates.at(row)?, None)
    })?;
    let mut taken = sheet.taken(&[], choices);
    taken.remark("with no header, as a name and two coordinates");
    Ok(Read {
        found: coordinates.whereabouts(points.iter().map(|point| point.at)),
        taken,
        content: points,
    })
}

/// The name stands before the coordinates or after them. Of three numbers alone, the first is the name.
fn name_and_x_column(row: &Row) -> Result<(String, usize)> {
    let cells: Vec<&str> = (0..row.len()).map(|column| row.text(column)).collect();
    let is_number = |column: usize| {
        cells
            .get(column)
            .is_some_and(|cell| text::number(cell).is_some())
    };
    let last = cells.len().saturating_sub(2);
    let (x, name) = if is_number(last) && is_number(last + 1) {
        (last, &cells[..last])
    } else if is_number(0) && is_number(1) {
        (0, &cells[2..])
    } else {
        bail!(
            "the line should hold a name, x and y, but is {}",
            text::excerpt(&cells.join(" "))
        )
    };
    if x >= 2 && is_number(x - 1) {
        let advice = if x >= 3 && is_number(x - 2) {
            "if commas are decimal marks, separate the columns with semicolons"
        } else {
            "add a header line with name, x and y, put a name that ends in a number in quotes, or choose with --column x=NUMBER --column y=NUMBER"
        };
        return Err(
            Problem::error(format!("the line has more than two numbers: {advice}"))
                .of_kind(ProblemKind::Undecided),
        );
    }
    Ok((name.join(" "), x))
}

/// Whether the table lists points, as against the nodes of a grid: it names them, or has no number but its coordinates.
pub fn is_points(text: &str) -> bool {
    let Some(sheet) = Sheet::with_header(text, |titles| {
        position_columns(titles, &Choices::default()).is_some()
    }) else {
        return false;
    };
    let numbers = sheet
        .head(1)
        .rows
        .iter()
        .flatten()
        .filter(|cell| text::number(&cell.plain()).is_some())
        .count();
    sheet.column(NAME).is_some() || (numbers < 3 && sheet.column(MEASURED).is_none())
}

/// Whether the header has names and levels, and no coordinates.
pub fn is_measured(text: &str) -> bool {
    let sheet = Sheet::with_columns(text, &[&[NAME, NUMBERING].concat(), MEASURED]);
    sheet.is_some_and(|sheet| position_columns(&sheet.titles, &Choices::default()).is_none())
}

/// Measured levels by the name of their point.
pub fn read_measured(text: &str, choices: &Choices) -> Result<Read<Vec<(String, f64)>>> {
    let names = [NAME, NUMBERING].concat();
    let known = Sheet::with_header(text, |titles| {
        column_among(titles, &names).is_some() && column_among(titles, MEASURED).is_some()
    });
    let Some(sheet) = known.or_else(|| Sheet::with_any_header(text, 1)) else {
        return Err(
            Problem::error("there is no level in it: each line needs a name and a level")
                .at_line(1),
        );
    };
    let sheet = sheet.following(choices);
    let name = sheet
        .column_for(Column::Name, &names, choices)?
        .ok_or_else(|| sheet.undecided("no title is known to mean a name", Column::Name))?;
    let level = sheet
        .column_for(Column::Value, MEASURED, choices)?
        .ok_or_else(|| sheet.undecided("no title is known to mean a level", Column::Value))?;
    let mut levels = Vec::new();
    sheet.each_row(|row| {
        if let Some(level_db) = row.optional(Some(level))? {
            levels.push((row.text(name).to_owned(), level_db));
        }
        Ok(())
    })?;
    ensure!(!levels.is_empty(), "there is no level in it");
    let taken = sheet.taken(
        &[(Column::Name, Some(name)), (Column::Value, Some(level))],
        choices,
    );
    Ok(Read {
        content: levels,
        found: Whereabouts::default(),
        taken,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points(text: &str) -> Result<Vec<ImmissionPoint>> {
        Ok(read(text, &Choices::default())?.content)
    }

    #[test]
    fn the_name_may_stand_first_or_last() {
        for text in [
            "name,x,y\nOld mill,10,-20.5\n",
            "Y;X;Name\n-20,5;10;Old mill",
            "N°;Récepteur;Coordonnée X (m);Coordonnée Y (m)\n1;Old mill;10;-20,5",
            "Old mill 10 -20.5",
            "10, -20.5, Old mill",
            "\"Old mill\" (10 -20.5)",
        ] {
            assert_eq!(
                points(text).unwrap(),
                [ImmissionPoint::new("Old mill", Xy::new(10.0, -20.5))],
                "{text}"
            );
        }
    }

    #[test]
    fn a_word_in_place_of_a_number_is_named_with_its_line() {
        assert_eq!(
            points("name,x,y\nA,1,2\nB,east,2\n")
                .unwrap_err()
                .to_string(),
            "line 3: x should be a number, but is \"east\""
        );
    }

    #[test]
    fn unknown_titles_are_refused_until_the_user_chooses_by_title_or_by_number() {
        let text = "What,Across,Up,Floor\nMill,10,20,4\n";
        assert!(
            points(text)
                .unwrap_err()
                .cause
                .contains("--column x=TITLE --column y=TITLE among What, Across, Up, Floor")
        );
        for [x, y] in [["across", "Up"], ["2", "3"]] {
            let titles = [(Column::X, x.to_owned()), (Column::Y, y.to_owned())].into();
            let read = read(
                text,
                &Choices {
                    titles,
                    ..Choices::default()
                },
            )
            .unwrap();
            assert_eq!(
                read.content,
                [ImmissionPoint::new("Mill", Xy::new(10.0, 20.0))]
            );
        }
    }
}
