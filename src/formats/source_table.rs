//! Partial and tabulated sources as CSV. `docs/formats.md` gives both layouts.

use super::delimited::{Row, Sheet};
use super::simul_path::gear_down;
use super::table::{Cell, Table};
use super::text::{excerpt, number};
use crate::base::{Problem, Result, bail, ensure};
use crate::noise::spectral::NOMINAL_HZ;
use crate::study::{
    BANDS, Condition, ConfigurationTable, Flaps, Part, PartKind, Reference, SourceModel, Stored,
};
use std::collections::BTreeMap;

const PART_COLUMNS: [&str; 9] = [
    "part",
    "record",
    "n1",
    "jet_speed",
    "flaps",
    "speed",
    "exponent",
    "angle",
    "value",
];
const TABLE_COLUMNS: [&[&str]; 6] = [
    &["speed"],
    &["n1"],
    &["theta"],
    &["phi"],
    &["flaps"],
    &["gear"],
];

fn part_sheet(text: &str) -> Option<Sheet<'_>> {
    Sheet::with_columns(text, &[&["part"], &["record"]])
}

pub fn is_source_table(text: &str) -> bool {
    part_sheet(text)
        .or_else(|| Sheet::with_columns(text, &TABLE_COLUMNS))
        .is_some()
}

/// A partial or a tabulated source, by its columns.
pub fn read(text: &str) -> Result<SourceModel> {
    match part_sheet(text) {
        Some(sheet) => parts(&sheet).map(SourceModel::Partial),
        None => tables(&Sheet::require_columns(text, &TABLE_COLUMNS)?)
            .map(|tables| SourceModel::Tabulated(Stored::new(tables))),
    }
}

/// `1250`, `1250.0 Hz (dB)` or `1.25k`
fn frequency_hz(title: &str) -> Option<f64> {
    let title = title.split(['(', '[']).next()?.to_lowercase();
    let title = title.trim().trim_end_matches("hz").trim_end();
    title.strip_suffix('k').map_or_else(
        || number(title),
        |kilohertz| Some(1000.0 * number(kilohertz.trim())?),
    )
}

fn band_columns(sheet: &Sheet) -> Result<Vec<usize>> {
    let column = |hz: &f64| {
        let is_band =
            |title: &String| frequency_hz(title).is_some_and(|own| (own / hz - 1.0).abs() < 0.02);
        sheet
            .titles
            .iter()
            .position(|title| is_band(&title.text))
            .ok_or_else(|| Problem::error(format!("the header lacks the band {hz} Hz")).at_line(1))
    };
    NOMINAL_HZ.iter().map(column).collect()
}

fn spectrum(row: &Row, columns: &[usize]) -> Result<[f64; BANDS]> {
    Ok(columns
        .iter()
        .map(|column| row.number(*column))
        .collect::<Result<Vec<f64>>>()?
        .try_into()
        .expect("one column per band"))
}

fn parts(sheet: &Sheet) -> Result<Vec<Part>> {
    let bands = band_columns(sheet)?;
    let mut parts = Vec::<Part>::new();
    sheet.each_row(|row| {
        let text = |name: &str| sheet.column(&[name]).map_or("", |column| row.text(column));
        let number = |name: &str| {
            row.optional(sheet.column(&[&name.replace('_', "")]))?
                .ok_or_else(|| Problem::error(format!("this record needs a value for {name}")))
        };
        let kind = PartKind::ALL
            .into_iter()
            .find(|kind| super::title::key(kind.label()) == super::title::key(text("part")));
        let Some(kind) = kind else {
            bail!(
                "the part should be jet, fan, high-lift or gear, but is {}",
                excerpt(text("part"))
            )
        };
        if parts.iter().all(|part| part.kind != kind) {
            parts.push(Part {
                kind,
                enabled: true,
                references: Vec::new(),
                along_db: Vec::new(),
                around_db: Vec::new(),
                velocity_index: Vec::new(),
            });
        }
        let part = parts
            .iter_mut()
            .find(|part| part.kind == kind)
            .expect("it was just added");
        let curve = match text("record").to_ascii_lowercase().as_str() {
            "theta" => &mut part.along_db,
            "phi" => &mut part.around_db,
            "index" => &mut part.velocity_index,
            "spectrum" => {
                let condition = match kind {
                    PartKind::Jet => Condition::Engine {
                        n1_percent: number("n1")?,
                        jet_speed_m_s: number("jet_speed")?,
                    },
                    PartKind::Fan => Condition::Engine {
                        n1_percent: number("n1")?,
                        jet_speed_m_s: 0.0,
                    },
                    _ => Condition::Airframe {
                        flaps: Some(text("flaps"))
                            .filter(|code| !code.is_empty())
                            .map(str::parse)
                            .transpose()?,
                        speed_m_s: number("speed")?,
                        exponent: number("exponent")?,
                    },
                };
                part.references.push(Reference {
                    condition,
                    spectrum_db: spectrum(row, &bands)?,
                });
                return Ok(());
            }
            other => bail!(
                "the record should be spectrum, theta, phi or index, but is {}",
                excerpt(other)
            ),
        };
        curve.push((number("angle")?, number("value")?));
        Ok(())
    })?;
    for part in &mut parts {
        let n1 = |reference: &Reference| {
            if let Condition::Engine { n1_percent, .. } = reference.condition {
                n1_percent
            } else {
                0.0
            }
        };
        part.references.sort_by(|a, b| n1(a).total_cmp(&n1(b)));
        for curve in [
            &mut part.along_db,
            &mut part.around_db,
            &mut part.velocity_index,
        ] {
            curve.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        part.check()?;
    }
    ensure!(!parts.is_empty(), "there is no part in it");
    Ok(parts)
}

/// In the layout that `read` takes.
pub fn part_table(parts: &[Part]) -> Table {
    let mut table = Table::new(
        PART_COLUMNS
            .map(str::to_owned)
            .into_iter()
            .chain(NOMINAL_HZ.map(|hz| hz.to_string())),
    );
    let number = |value: f64| Cell::Number(value, 3);
    let none = || Cell::text("");
    for part in parts {
        let mut add = |record: &str, cells: Vec<Cell>| {
            table.push(
                [
                    vec![Cell::text(part.kind.label()), Cell::text(record)],
                    cells,
                ]
                .concat(),
            )
        };
        for reference in &part.references {
            let condition = match reference.condition {
                Condition::Engine {
                    n1_percent,
                    jet_speed_m_s,
                } => [
                    number(n1_percent),
                    number(jet_speed_m_s),
                    none(),
                    none(),
                    none(),
                ],
                Condition::Airframe {
                    flaps,
                    speed_m_s,
                    exponent,
                } => [
                    none(),
                    none(),
                    flaps.map_or_else(none, Cell::text),
                    number(speed_m_s),
                    number(exponent),
                ],
            };
            add(
                "spectrum",
                condition
                    .into_iter()
                    .chain([none(), none()])
                    .chain(reference.spectrum_db.map(number))
                    .collect(),
            );
        }
        for (record, curve) in [
            ("theta", &part.along_db),
            ("phi", &part.around_db),
            ("index", &part.velocity_index),
        ] {
            for (angle, value) in curve.iter() {
                add(
                    record,
                    [
                        vec![none(); 5],
                        vec![number(*angle), number(*value)],
                        vec![none(); BANDS],
                    ]
                    .concat(),
                );
            }
        }
    }
    table
}

/// A row's line, its place on the four axes, and its spectrum.
type TableRow = (usize, [f64; 4], [f32; BANDS]);

fn tables(sheet: &Sheet) -> Result<Vec<ConfigurationTable>> {
    let bands = band_columns(sheet)?;
    let [speed, n1, theta, phi, flaps, gear] =
        TABLE_COLUMNS.map(|names| sheet.column(names).expect("the header has it"));
    let mut configurations: BTreeMap<(Flaps, bool), Vec<TableRow>> = BTreeMap::new();
    sheet.each_row(|row| {
        let at = [
            row.number(speed)?,
            row.number(n1)?,
            row.number(theta)?,
            row.number(phi)?,
        ];
        configurations
            .entry((row.text(flaps).parse()?, gear_down(row.text(gear))?))
            .or_default()
            .push((
                row.line,
                at,
                spectrum(row, &bands)?.map(|level_db| level_db as f32),
            ));
        Ok(())
    })?;
    ensure!(!configurations.is_empty(), "there is no spectrum in it");
    configurations
        .into_iter()
        .map(|((flaps, gear_down), rows)| table(flaps, gear_down, rows))
        .collect()
}

fn table(flaps: Flaps, gear_down: bool, mut rows: Vec<TableRow>) -> Result<ConfigurationTable> {
    rows.sort_by(|a, b| a.1.partial_cmp(&b.1).expect("numbers are finite"));
    let axes: [Vec<f64>; 4] = std::array::from_fn(|n| {
        let mut axis: Vec<f64> = rows.iter().map(|row| row.1[n]).collect();
        axis.sort_by(f64::total_cmp);
        axis.dedup();
        axis
    });
    let place = |[speed, n1, theta, phi]: [f64; 4]| {
        format!(
            "flaps {flaps}, gear {}, speed {speed}, n1 {n1}, theta {theta}, phi {phi}",
            u8::from(gear_down)
        )
    };
    if let Some(pair) = rows.windows(2).find(|pair| pair[0].1 == pair[1].1) {
        return Err(
            Problem::error(format!("{} is given twice", place(pair[1].1))).at_line(pair[1].0),
        );
    }
    let expected = |index: usize| -> [f64; 4] {
        std::array::from_fn(|n| {
            axes[n][axes[n + 1..]
                .iter()
                .fold(index, |rest, axis| rest / axis.len())
                % axes[n].len()]
        })
    };
    let count = axes
        .iter()
        .fold(1usize, |product, axis| product.saturating_mul(axis.len()));
    if let Some(hole) =
        (0..count).find(|&index| rows.get(index).is_none_or(|row| row.1 != expected(index)))
    {
        return Err(Problem::error(format!(
            "the table has a hole: there is no row for {}",
            place(expected(hole))
        ))
        .at_line(rows[hole.min(rows.len() - 1)].0));
    }
    let table = ConfigurationTable {
        flaps,
        gear_down,
        spectra_db: rows.iter().map(|row| row.2).collect(),
        axes,
    };
    table.check().map(|()| table)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_band_is_found_by_its_frequency_however_that_is_written() {
        let spelled = |hz: &f64| {
            if *hz < 1000.0 {
                format!("{hz:.1} Hz")
            } else {
                format!("{}k", hz / 1000.0)
            }
        };
        let text = format!(
            "part;record;31.5;{}\n",
            NOMINAL_HZ.iter().map(spelled).collect::<Vec<_>>().join(";")
        );
        assert_eq!(
            band_columns(&part_sheet(&text).unwrap()).unwrap(),
            (3..3 + BANDS).collect::<Vec<_>>()
        );
    }
}
