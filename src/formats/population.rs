//! Residents as a table: STATPOP hectares, census grids, or any rows of x, y and population.

use super::choices::{Choices, Column, Read};
use super::coordinates::{Coordinates, position_columns};
use super::delimited::{Sheet, chosen_among};
use super::text::{excerpt, name_key};
use super::title::Title;
use crate::base::{Problem, Result, Xy, ensure};
use crate::crs::{Crs, StatedCrs};
use crate::study::{Dwelling, Population, Sensitivity};
use std::collections::HashMap;

pub const COUNT: &[&str] = &[
    "population",
    "residents",
    "einwohner",
    "pop",
    "inhabitants",
    "einwohnerzahl",
    "einwohnerz",
    "bevolkerung",
    "bevoelkerung",
    "personen",
    "ewz",
    "ew",
    "habitants",
    "people",
    "persons",
    "totp",
    "ind",
    "anzahleinwohner",
    "wohnbevolkerung",
    "standigewohnbevolkerung",
    "nombredhabitants",
    "nbhabitants",
    "populationtotale",
    "totalpopulation",
    "populationtotal",
    "obsvaluet",
];
/// Words of a title whose column is a density or a share, and no count.
const RATIOS: &[&str] = &[
    "%", "pro", "per", "par", "je", "km", "km2", "km²", "ha", "prozent", "percent", "anteil",
    "share",
];
const WHOLES: &[&str] = &["total", "totale", "gesamt", "insgesamt", "all"];
const THOUSANDS: &[&str] = &["1000", "000", "tsd", "tausend", "thousands", "milliers"];
pub const SENSITIVITY: &[&str] = &[
    "sensitivity",
    "es",
    "empfindlichkeitsstufe",
    "ds",
    "degredesensibilite",
];
pub const MUNICIPALITY: &[&str] = &["municipality", "gemeinde", "gemeindename", "commune"];
const MAX_MUNICIPALITIES: usize = 20_000;
pub const MAX_DWELLINGS: usize = 20_000_000;

/// `BBTOT`, or `B18BTOT` with the year in it.
fn statpop_count(titles: &[Title]) -> Option<usize> {
    let is_count = |key: &str| {
        key.strip_prefix('b')
            .and_then(|rest| rest.strip_suffix("btot"))
            .is_some_and(|year| year.bytes().all(|byte| byte.is_ascii_digit()))
    };
    titles.iter().position(|title| is_count(&title.key))
}

/// The columns that could hold the residents: those with the best known title, or else all that have such a title with
/// a year. Of a total and its parts, the total counts.
pub fn count_columns(titles: &[Title]) -> Vec<usize> {
    if let Some(column) = statpop_count(titles) {
        return vec![column];
    }
    let counts = || (0..titles.len()).filter(|column| !titles[*column].has_word(RATIOS));
    let best = COUNT
        .iter()
        .find(|name| counts().any(|column| titles[column].is(&[name])));
    let is_candidate = |column: &usize| match best {
        Some(name) => titles[*column].is(&[name]),
        None => COUNT.contains(
            &titles[*column]
                .key
                .trim_end_matches(|c: char| c.is_ascii_digit()),
        ),
    };
    let mut columns: Vec<usize> = counts().filter(is_candidate).collect();
    if columns
        .iter()
        .any(|column| titles[*column].has_word(WHOLES))
    {
        columns.retain(|column| titles[*column].has_word(WHOLES));
    }
    columns
}

/// How many residents a 1 stands for, under this title.
pub fn count_factor(title: &Title) -> f64 {
    if title.has_word(THOUSANDS) && !title.has_word(RATIOS) {
        1000.0
    } else {
        1.0
    }
}

/// The sums that a row of totals could repeat.
#[derive(Default)]
struct Sums {
    of_all: f64,
    since_last_total: f64,
}

impl Sums {
    /// Adds a row's residents, unless they are the sum of those above and the row looks like a total.
    fn take(&mut self, residents: f64, looks_like_total: bool) -> bool {
        if looks_like_total
            && [self.of_all, self.since_last_total]
                .iter()
                .any(|sum| (residents - sum).abs() < 0.5)
        {
            self.since_last_total = 0.0;
            return false;
        }
        self.of_all += residents;
        self.since_last_total += residents;
        true
    }
}

fn known_sheet<'a>(text: &'a str, choices: &Choices) -> Option<Sheet<'a>> {
    Sheet::with_header(text, |titles| {
        let has_count = match choices.titles.get(&Column::Population) {
            Some(chosen) => chosen_among(titles, chosen).is_some(),
            None => !count_columns(titles).is_empty(),
        };
        has_count && position_columns(titles, choices).is_some()
    })
}

pub fn is_population(text: &str) -> bool {
    known_sheet(text, &Choices::default()).is_some()
}

/// Numbers municipalities by name. Names that differ only in letter case or Unicode form are one.
#[derive(Default)]
pub struct Municipalities {
    pub names: Vec<String>,
    by_spelling: HashMap<String, u16>,
    by_key: HashMap<String, u16>,
}

impl Municipalities {
    /// With these known already.
    pub fn starting_with(names: Vec<String>) -> Self {
        let by_key = (0..)
            .zip(&names)
            .map(|(number, name)| (name_key(name), number))
            .collect();
        Self {
            names,
            by_spelling: HashMap::new(),
            by_key,
        }
    }

    /// A new name is added, in the spelling that comes first.
    pub fn number_of(&mut self, name: &str) -> Result<u16> {
        if let Some(number) = self.by_spelling.get(name) {
            return Ok(*number);
        }
        let next = self.names.len();
        let number = *self.by_key.entry(name_key(name)).or_insert(next as u16);
        if usize::from(number) == next {
            ensure!(
                next < MAX_MUNICIPALITIES,
                "there are more than 20 000 municipalities"
            );
            self.names
                .push(unicode_normalization::UnicodeNormalization::nfc(name).collect());
        }
        self.by_spelling.insert(name.to_owned(), number);
        Ok(number)
    }
}

pub fn sensitivity(text: &str) -> Result<Sensitivity> {
    Sensitivity::parse(text).ok_or_else(|| {
        Problem::error(format!(
            "the sensitivity level should be I, II, III or IV, but is {}",
            excerpt(text)
        ))
    })
}

fn count_column(sheet: &Sheet, choices: &Choices) -> Result<usize> {
    if let Some(chosen) = sheet.column_for(Column::Population, &[], choices)? {
        return Ok(chosen);
    }
    match count_columns(&sheet.titles)[..] {
        [only] => Ok(only),
        [] => Err(sheet.undecided(
            "no title is known to mean the population",
            Column::Population,
        )),
        _ => Err(sheet.undecided(
            "several columns could hold the population",
            Column::Population,
        )),
    }
}

fn sheet_of<'a>(text: &'a str, choices: &Choices) -> Result<Sheet<'a>> {
    let sheet = known_sheet(text, choices)
        .or_else(|| Sheet::with_any_header(text, 3))
        .or_else(|| Sheet::with_any_header(text, 1));
    let Some(sheet) = sheet else {
        let cause =
            "no header line names x, y and population, or STATPOP's E_KOORD, N_KOORD and BBTOT";
        return Err(Problem::error(cause).at_line(1));
    };
    Ok(sheet.following(choices))
}

/// The residents in the file's own coordinates.
pub fn read(text: &str, choices: &Choices) -> Result<Read<Population>> {
    let sheet = sheet_of(text, choices)?;
    let is_statpop =
        statpop_count(&sheet.titles).is_some() && !choices.titles.contains_key(&Column::X);
    let lv95 = sheet
        .column(&["ekoord"])
        .zip(sheet.column(&["nkoord"]))
        .filter(|_| is_statpop);
    let mut coordinates = match lv95 {
        Some((east, north)) => Coordinates::in_columns(&sheet, [east, north], choices)?,
        None => Coordinates::find(&sheet, choices)?,
    };
    let are_hectares = is_statpop && sheet.titles[coordinates.columns[0]].key.ends_with("koord");
    // STATPOP gives each hectare's south-west corner.
    let to_centre = if are_hectares {
        Xy::new(50.0, 50.0)
    } else {
        Xy::ZERO
    };
    let count = count_column(&sheet, choices)?;
    let zone = sheet.column(SENSITIVITY);
    let municipality = sheet.column_for(Column::Name, MUNICIPALITY, choices)?;
    // The German census marks cells that are empty or kept secret with -1 or a dash.
    let is_census = sheet.column(&["gitterid"]).is_some();

    let mut dwellings = Vec::new();
    let mut municipalities = Municipalities::default();
    let factor = sheet.titles.get(count).map_or(1.0, count_factor);
    let mut sums = Sums::default();
    let mut doubtful = None;
    let mut unstated = 0;
    sheet.each_row(|row| {
        if is_census && (row.is_blank(count) || row.text(count) == "-1") {
            unstated += 1;
            return Ok(());
        }
        let residents = factor * row.large_as_written(count)?;
        if factor == 1.0 && row.may_be_grouped(count) {
            doubtful.get_or_insert_with(|| excerpt(row.text(count)));
        }
        ensure!(
            (0.0..1e9).contains(&residents),
            "the population is {residents}, but a count cannot be negative or that large"
        );
        if !sums.take(
            residents,
            coordinates.is_blank(row) || row.speaks_of_a_total(),
        ) {
            sheet.leave_out_total();
            return Ok(());
        }

        ensure!(
            dwellings.len() < MAX_DWELLINGS,
            "there are more than {MAX_DWELLINGS} rows of residents"
        );
        let filled = |column: Option<usize>| {
            column
                .map(|column| row.text(column))
                .filter(|cell| !cell.is_empty())
        };
        dwellings.push(Dwelling {
            at: coordinates.at(row)? + to_centre,
            residents,
            sensitivity: filled(zone).map(sensitivity).transpose()?,
            municipality: filled(municipality)
                .map(|name| municipalities.number_of(name))
                .transpose()?,
        });
        Ok(())
    })?;
    ensure!(!dwellings.is_empty(), "there is no row of residents in it");

    let mut found = coordinates.whereabouts(dwellings.iter().map(|dwelling| dwelling.at));
    let mut taken = coordinates.taken(
        &sheet,
        &[
            (Column::Population, Some(count)),
            (Column::Name, municipality),
        ],
        choices,
    );
    if are_hectares {
        found.stated = StatedCrs::Known(if lv95.is_some() { Crs::Lv95 } else { Crs::Lv03 });
        taken.remark("as hectares, by their south-west corners");
    }
    if factor != 1.0 {
        taken.remark("the population in thousands");
    }
    taken.warnings.extend(doubtful.map(|cell| format!("the point in the population {cell} is taken for a decimal mark: if it groups thousands, give --decimal comma")));
    if unstated > 0 {
        taken.remark(format!(
            "cells that are empty or secret were left out: {unstated}"
        ));
    }
    Ok(Read {
        content: Population {
            dwellings,
            municipalities: municipalities.names,
            ..Population::default()
        },
        found,
        taken,
    })
}
