//! Flights as a table with one position a row: radar exports, OpenSky's, Flightradar24's and readsb's.

use super::clock::{self, DateOrder};
use super::{Export, positions, recording};
use crate::base::{Problem, Result, ensure};
use crate::flight::radar::{Fix, HeightDatum, Recording};
use crate::formats::choices::{Choices, Column, Read, Taken};
use crate::formats::coordinates::{Coordinates, position_columns};
use crate::formats::delimited::{Row, Sheet, chosen_among, column_among};
use crate::formats::text::{self, excerpt};
use crate::formats::title::Title;
use crate::formats::unit::Unit;
use std::collections::HashMap;

/// What tells flights apart, the surest first: a number of their own, the transponder's address, the call sign.
const FLIGHT: &[&str] = &["flightid", "fr24id", "trackid", "flugid"];
const ADDRESS: &[&str] = &["icao24", "hex", "hexident", "hexid", "modes", "icaoaddress"];
const CALL_SIGN: &[&str] = &[
    "flight",
    "flug",
    "vol",
    "id",
    "callsign",
    "rufzeichen",
    "indicatif",
    "ident",
    "flightnumber",
    "flugnummer",
    "registration",
];
const TIME: &[&str] = &[
    "time",
    "timestamp",
    "t",
    "times",
    "datetime",
    "utc",
    "timeposition",
    "eventtime",
    "timeutc",
    "datetimeutc",
    "timestamputc",
    "utctime",
    "unixtime",
    "epoch",
    "snapshotid",
    "now",
    "ts",
    "zeit",
    "uhrzeit",
    "zeitstempel",
    "datumzeit",
    "heure",
    "temps",
    "horodatage",
    "dateheure",
];
const DATE: &[&str] = &["date", "datum", "day", "tag", "jour"];
const ABOVE_ARP: &[&str] = &["z", "zm"];
const PRESSURE: &[&str] = &[
    "baroaltitude",
    "altbaro",
    "pressurealtitude",
    "altitude",
    "alt",
    "flightlevel",
    "fl",
    "modec",
    "flughohe",
    "flughoehe",
];
const GEOMETRIC: &[&str] = &[
    "geoaltitude",
    "altgeom",
    "gpsaltitude",
    "gpsalt",
    "elevation",
    "ele",
];
const HEIGHT: &[&str] = &["height", "hohe", "hoehe", "hauteur"];
const TYPE: &[&str] = &[
    "type",
    "typecode",
    "aircrafttype",
    "actype",
    "icaotype",
    "aircraft",
    "typ",
    "flugzeugtyp",
    "typeavion",
];
const ON_GROUND: &[&str] = &["onground", "ground", "isonground", "amboden", "ausol"];
/// A call sign that changes in the air within this time is that of the same flight.
const SAME_FLIGHT_WITHIN_S: f64 = 60.0;

struct Columns {
    flight: Option<usize>,
    /// Where `flight` is an aircraft's address, which many flights share.
    call_sign: Option<usize>,
    time: usize,
    date: Option<usize>,
    altitude: Option<usize>,
    aircraft: Option<usize>,
    on_ground: Option<usize>,
}

/// The rows with one entry in the column of flights.
#[derive(Default)]
struct Rows {
    key: String,
    aircraft: String,
    fixes: Vec<Fix>,
    /// Each with the number of the first fix that has it.
    call_signs: Vec<(usize, String)>,
}

fn known_sheet<'a>(text: &'a str, choices: &Choices) -> Option<Sheet<'a>> {
    Sheet::with_header(text, |titles| {
        let time = match choices.titles.get(&Column::Time) {
            Some(chosen) => chosen_among(titles, chosen),
            None => column_among(titles, TIME),
        };
        time.is_some() && position_columns(titles, choices).is_some()
    })
}

pub fn is_table(text: &str) -> bool {
    known_sheet(text, &Choices::default()).is_some()
}

impl Columns {
    fn of(sheet: &Sheet, choices: &Choices) -> Result<Self> {
        let flight = sheet.column_for(
            Column::Flight,
            &[FLIGHT, ADDRESS, CALL_SIGN].concat(),
            choices,
        )?;
        let is_address = flight
            .and_then(|column| sheet.titles.get(column))
            .is_some_and(|title| title.is(ADDRESS));
        let first_row = sheet.head(1).rows.pop().unwrap_or_default();
        let holds = |column: usize, test: fn(&str) -> bool| {
            first_row
                .get(column)
                .is_some_and(|cell| test(&cell.plain()))
        };
        // readsb calls the aircraft's type `t`, and the kind of its message `type`.
        let t_as_type = sheet
            .column(&["t"])
            .filter(|_| is_address && sheet.column(&["altbaro"]).is_some());
        let times: Vec<&str> = TIME
            .iter()
            .chain(DATE)
            .copied()
            .filter(|name| *name != "t" || t_as_type.is_none())
            .collect();
        let time = sheet.column_for(Column::Time, &times, choices)?;
        let time = time
            .ok_or_else(|| sheet.undecided("no title is known to mean the time", Column::Time))?;
        let is_time_of_day = holds(time, |cell| {
            clock::parse(cell, DateOrder::DayFirst).is_some_and(|time_s| !clock::has_date(time_s))
        });
        let types = if t_as_type.is_some() { &["t"] } else { TYPE };
        Ok(Self {
            flight,
            call_sign: sheet
                .column(&CALL_SIGN[..3])
                .or(sheet.column(&CALL_SIGN[4..8]))
                .filter(|_| is_address),
            time,
            date: sheet
                .column(DATE)
                .filter(|date| is_time_of_day && *date != time),
            altitude: sheet.column_for(
                Column::Altitude,
                &[ABOVE_ARP, PRESSURE, GEOMETRIC, HEIGHT].concat(),
                choices,
            )?,
            aircraft: sheet.column_for(Column::Type, types, choices)?,
            on_ground: sheet.column(ON_GROUND),
        })
    }

    /// The cell of the time, after that of the date.
    fn stamp<'a>(&self, row: &'a Row) -> std::borrow::Cow<'a, str> {
        match self.date {
            Some(date) => format!("{} {}", row.text(date), row.text(self.time)).into(),
            None => row.text(self.time).into(),
        }
    }

    /// The altitude as it is written, and whether the aircraft is on the ground.
    fn height(&self, row: &Row, datum: HeightDatum) -> Result<(f64, bool)> {
        let flag = self
            .on_ground
            .filter(|column| !row.is_blank(*column))
            .map(|column| row.text(column));
        let flag = flag.map(|cell| {
            [
                "true", "t", "1", "-1", "1.0", "yes", "y", "wahr", "ja", "vrai", "oui",
            ]
            .iter()
            .any(|word| cell.eq_ignore_ascii_case(word))
        });
        let Some(column) = self.altitude.filter(|column| !row.is_blank(*column)) else {
            return Ok((f64::NAN, flag == Some(true)));
        };
        if ["ground", "gnd", "grnd"]
            .iter()
            .any(|word| row.text(column).eq_ignore_ascii_case(word))
        {
            return Ok((f64::NAN, true));
        }
        let height = row.large_as_written(column)?;
        // Flightradar24 and others write 0 on the ground, however high that lies.
        let is_marker = height == 0.0 && datum != HeightDatum::Arp && flag != Some(false);
        Ok(if is_marker {
            (f64::NAN, true)
        } else {
            (height, flag == Some(true))
        })
    }
}

/// The unit that a title or the layout of a known export gives the altitudes.
fn stated_unit(sheet: &Sheet, title: &Title) -> Option<Unit> {
    let is_flightradar24 = ["timestamp", "utc", "callsign", "direction"]
        .iter()
        .all(|name| sheet.column(&[name]).is_some());
    let is_opensky = ["vertrate", "velocity"]
        .iter()
        .any(|name| sheet.column(&[name]).is_some());
    title.unit.or(match title.key.as_str() {
        "altbaro" | "altgeom" => Some(Unit::Feet),
        "flightlevel" | "fl" => Some(Unit::FlightLevels),
        "altitude" if is_flightradar24 => Some(Unit::Feet),
        "baroaltitude" | "geoaltitude" if is_opensky => Some(Unit::Metres),
        "zm" => Some(Unit::Metres),
        _ => None,
    })
}

fn date_order(sheet: &Sheet, columns: &Columns, remarks: &mut Vec<String>) -> Result<DateOrder> {
    let first_row = sheet.head(1).rows.pop().unwrap_or_default();
    let first = first_row
        .get(columns.date.unwrap_or(columns.time))
        .map(|cell| cell.plain())
        .unwrap_or_default();
    if !first
        .split_once(['/', '-'])
        .is_some_and(|(start, _)| (1..=2).contains(&start.len()))
    {
        return Ok(DateOrder::DayFirst);
    }
    let mut cells: Vec<String> = Vec::new();
    sheet.each_row(|row| {
        let stamp = columns.stamp(row);
        if !row.is_blank(columns.time)
            && cells
                .last()
                .is_none_or(|last| last.split(' ').next() != stamp.split(' ').next())
        {
            cells.push(stamp.into_owned());
        }
        Ok(())
    })?;
    let order = clock::date_order(&cells).unwrap_or(DateOrder::DayFirst);
    remarks.push(format!(
        "dates with the {} first",
        if order == DateOrder::DayFirst {
            "day"
        } else {
            "month"
        }
    ));
    Ok(order)
}

impl Rows {
    /// One recording for each call sign that the aircraft has flown under.
    fn recordings(self) -> Vec<Recording> {
        let mut named = self.call_signs.iter().peekable();
        let mut call_sign = "";
        let mut fixes = Vec::new();
        for (n, fix) in self.fixes.into_iter().enumerate() {
            call_sign = named
                .next_if(|(first, _)| *first == n)
                .map_or(call_sign, |(_, own)| own);
            fixes.push((fix, call_sign));
        }
        fixes.sort_by(|a, b| a.0.time_s.total_cmp(&b.0.time_s));
        let is_one_flight = |(a, a_sign): &(Fix, &str), (b, b_sign): &(Fix, &str)| {
            a_sign == b_sign
                || a_sign.is_empty()
                || (b.time_s - a.time_s < SAME_FLIGHT_WITHIN_S && !a.on_ground)
        };
        let one = |own: &[(Fix, &str)]| {
            let id = own[own.len() / 2..]
                .iter()
                .map(|(_, sign)| *sign)
                .find(|sign| !sign.is_empty());
            recording(
                id.unwrap_or(&self.key),
                &self.aircraft,
                own.iter().map(|(fix, _)| *fix).collect(),
            )
        };
        fixes.chunk_by(is_one_flight).map(one).collect()
    }
}

/// Turns the times that were bare numbers into seconds.
fn to_seconds(
    all: &mut [Rows],
    stated: Option<Unit>,
    has_leading_zeros: bool,
    taken: &mut Taken,
) -> Result<()> {
    let numbers: Vec<f64> = all
        .iter()
        .flat_map(|rows| &rows.fixes)
        .map(|fix| fix.time_s)
        .take(100_000)
        .collect();
    let unit = stated.unwrap_or_else(|| clock::unit_of(&numbers, has_leading_zeros));
    for fix in all.iter_mut().flat_map(|rows| &mut rows.fixes) {
        let number = fix.time_s;
        fix.time_s = clock::seconds(number, unit);
        ensure!(fix.time_s.abs() < 1e11, "{number} is no time");
    }
    if let Some(column) = taken
        .columns
        .iter_mut()
        .find(|column| column.role == Column::Time)
    {
        column.unit = Some(unit).filter(|unit| {
            *unit != Unit::Seconds || numbers.first().is_some_and(|first| *first < 1e11)
        });
    }
    Ok(())
}

/// Whether rows with nothing to tell them apart are those of several flights at once.
fn is_mixed(fixes: &[Fix]) -> bool {
    let count = |holds: fn(f64) -> bool| {
        fixes
            .windows(2)
            .filter(|pair| holds(pair[1].time_s - pair[0].time_s))
            .count()
    };
    let against_the_flow = count(|step_s| step_s < -30.0)
        .min(count(|step_s| step_s > 30.0).max(count(|step_s| step_s > 0.0) / 4));
    let at_once = fixes
        .windows(2)
        .filter(|pair| pair[0].time_s == pair[1].time_s && pair[0].at != pair[1].at)
        .count();
    against_the_flow > 0 || at_once > fixes.len() / 4
}

/// All rows of a table, by their flights.
#[derive(Default)]
struct Collected {
    all: Vec<Rows>,
    number_of: HashMap<String, usize>,
    /// Whether the times are bare numbers, whose unit is yet to be told. The first row decides.
    are_numbers: Option<bool>,
    has_leading_zeros: bool,
}

impl Collected {
    fn time(&mut self, stamp: &str, order: DateOrder) -> Result<f64> {
        let are_numbers = *self
            .are_numbers
            .get_or_insert_with(|| text::number(stamp).is_some());
        self.has_leading_zeros |= stamp.starts_with('0')
            && stamp
                .split(['.', ','])
                .next()
                .is_some_and(|whole| whole.len() == 6);
        let time = if are_numbers {
            text::number(stamp)
        } else {
            clock::parse(stamp, order)
        };
        time.ok_or_else(|| {
            Problem::error(format!(
                "the time should be seconds throughout, or like 2026-05-31 12:00:00, but is {}",
                excerpt(stamp)
            ))
        })
    }

    fn add(&mut self, row: &Row, columns: &Columns, fix: Fix) {
        let cell = |column: Option<usize>| {
            column
                .filter(|column| !row.is_blank(*column))
                .map_or("", |column| row.text(column))
        };
        let key = cell(columns.flight);
        if !self.number_of.contains_key(key) {
            self.number_of.insert(key.to_owned(), self.all.len());
            self.all.push(Rows {
                key: key.to_owned(),
                ..Rows::default()
            });
        }
        let rows = &mut self.all[self.number_of[key]];
        if rows.aircraft.is_empty() {
            cell(columns.aircraft).clone_into(&mut rows.aircraft);
        }
        let call_sign = cell(columns.call_sign);
        if !call_sign.is_empty()
            && rows
                .call_signs
                .last()
                .is_none_or(|(_, last)| last != call_sign)
        {
            rows.call_signs
                .push((rows.fixes.len(), call_sign.to_owned()));
        }
        rows.fixes.push(fix);
    }
}

/// The flights in the table's own coordinates.
pub fn read(text: &str, choices: &Choices) -> Result<Read<Export>> {
    let sheet = known_sheet(text, choices).or_else(|| Sheet::with_any_header(text, 2));
    let sheet = sheet
        .ok_or_else(|| {
            Problem::error("there is no header line, such as flight,time,x,y,z").at_line(1)
        })?
        .following(choices);
    let columns = Columns::of(&sheet, choices)?;
    let mut coordinates = Coordinates::find(&sheet, choices)?;
    let title = columns.altitude.and_then(|column| sheet.titles.get(column));
    let datum = match title {
        Some(title) if title.is(GEOMETRIC) => HeightDatum::SeaLevel,
        Some(title) if !title.is(ABOVE_ARP) && !title.is(HEIGHT) => HeightDatum::Pressure,
        _ => HeightDatum::Arp,
    };
    let mut remarks = Vec::new();
    let order = date_order(&sheet, &columns, &mut remarks)?;

    let mut collected = Collected::default();
    let mut incomplete = 0;
    sheet.each_row(|row| {
        if row.is_blank(columns.time) || coordinates.is_blank(row) {
            incomplete += 1;
            return Ok(());
        }
        let time_s = collected.time(&columns.stamp(row), order)?;
        let (height_m, on_ground) = columns.height(row, datum)?;
        collected.add(
            row,
            &columns,
            Fix {
                time_s,
                at: coordinates.at(row)?,
                height_m,
                on_ground,
            },
        );
        Ok(())
    })?;
    let Collected {
        mut all,
        are_numbers,
        has_leading_zeros,
        ..
    } = collected;

    let roles = [
        (Column::Flight, columns.flight),
        (Column::Time, Some(columns.time)),
        (Column::Altitude, columns.altitude),
        (Column::Type, columns.aircraft),
    ];
    let mut taken = coordinates.taken(&sheet, &roles, choices);
    taken.remarks.extend(remarks);
    if are_numbers == Some(true) {
        let stated = sheet
            .unit_for(Column::Time, columns.time, choices)
            .filter(|unit| Unit::OF_TIMES.contains(unit));
        to_seconds(&mut all, stated, has_leading_zeros, &mut taken)?;
    }
    for rows in &mut all {
        clock::carry_over_midnight(
            rows.fixes
                .iter_mut()
                .map(|fix| &mut fix.time_s)
                .filter(|time_s| !clock::has_date(**time_s)),
        );
        if rows.key.is_empty() && is_mixed(&rows.fixes) {
            return Err(sheet.undecided(
                "the rows are those of several flights, and no flight column tells them apart",
                Column::Flight,
            ));
        }
    }
    if columns.altitude.is_none() {
        taken.warnings.push("no title is known to mean the altitude, so the flights have no heights: choose with --column altitude=TITLE".to_owned());
    }
    let recordings: Vec<Recording> = all.into_iter().flat_map(Rows::recordings).collect();
    let unit = title.and_then(|title| stated_unit(&sheet, title));
    Ok(Read {
        found: coordinates.whereabouts(positions(&recordings)),
        taken,
        content: Export {
            recordings,
            unit,
            datum,
            incomplete,
        },
    })
}
