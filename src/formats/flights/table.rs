//! Flights as a table with one position a row: radar exports, OpenSky's, Flightradar24's and readsb's.

use super::clock;
use super::stamps::{Stamp, Stamps};
use super::{Export, TableFacts, positions, recording};
use crate::base::{Problem, Result};
use crate::flight::radar::{Fix, HeightDatum, NEW_FLIGHT_AFTER_S, Recording};
use crate::formats::choices::{Choices, Column, Read};
use crate::formats::coordinates::{Coordinates, position_columns};
use crate::formats::delimited::{Row, Sheet, chosen_among, column_among};
use crate::formats::text;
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
    "feet",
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
/// Words by which a title says what its heights count from. The `u` is that of `ü. M.`
const FROM_SEA_LEVEL: &[&str] = &[
    "amsl", "msl", "asl", "masl", "sea", "mum", "u", "uber", "nn", "nhn", "qnh", "mer",
];
const FROM_THE_GROUND: &[&str] = &[
    "agl", "aal", "afe", "arp", "ground", "runway", "grund", "platz", "sol",
];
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

    altitude: Option<usize>,
    aircraft: Option<usize>,
    on_ground: Option<usize>,
}

/// The rows with one entry in the column of flights.
#[derive(Default)]
struct Rows {
    key: String,
    /// Their times come from `stamps` at the end.
    fixes: Vec<Fix>,
    stamps: Vec<Stamp>,
    call_signs: Changes,
    types: Changes,
}

/// The entries of a column that seldom changes, each with the number of the first fix that has it.
#[derive(Default)]
struct Changes(Vec<(usize, String)>);

impl Changes {
    /// An empty cell changes nothing.
    fn note(&mut self, fix: usize, entry: &str) {
        if !entry.is_empty() && self.0.last().is_none_or(|(_, last)| last != entry) {
            self.0.push((fix, entry.to_owned()));
        }
    }

    fn at(&self, fix: usize) -> &str {
        let begun = self.0.partition_point(|(first, _)| *first <= fix);
        begun.checked_sub(1).map_or("", |n| &self.0[n].1)
    }
}

/// A fix with what its row says of the flight.
struct Labelled<'a> {
    fix: Fix,
    call_sign: &'a str,
    aircraft: &'a str,
}

/// Whether a flight goes on from one fix to the next, where it may have got another call sign.
pub(super) fn keeps_flying(earlier: &Fix, later: &Fix) -> bool {
    later.time_s - earlier.time_s < SAME_FLIGHT_WITHIN_S && !earlier.on_ground
}

/// How many lines stand above the first row, if the text begins a table of flights.
pub(super) fn head_lines(text: &str, choices: &Choices) -> Option<usize> {
    let sheet = known_sheet(text, choices).or_else(|| Sheet::with_any_header(text, 2))?;
    Some(sheet.head_lines())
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

/// Whether the column `id` counts the rows, where a call sign can tell the flights apart.
fn numbers_its_rows(sheet: &Sheet) -> bool {
    let Some(column) = sheet
        .column(&["id"])
        .filter(|_| sheet.column(&CALL_SIGN[4..]).is_some())
    else {
        return false;
    };
    let ids: Vec<Option<f64>> = sheet
        .head(5)
        .rows
        .iter()
        .map(|row| text::number(&row[column].plain()))
        .collect();
    ids.windows(2)
        .all(|pair| pair[0].is_some() && pair[0] < pair[1])
}

/// The number in `FL014`.
fn flight_level(cell: &str) -> Option<f64> {
    text::number(cell.strip_prefix("FL")?.trim())
}

/// What the heights count from, if their title leaves no doubt.
fn stated_datum(title: &Title) -> Option<HeightDatum> {
    let is_plain_height = title.is(ABOVE_ARP) || title.is(HEIGHT);
    match () {
        () if title.has_word(FROM_THE_GROUND) => Some(HeightDatum::Arp),
        () if title.is(GEOMETRIC) => Some(HeightDatum::SeaLevel),
        () if !is_plain_height || title.has_word(FROM_SEA_LEVEL) => Some(HeightDatum::Pressure),
        () => title.is(ABOVE_ARP).then_some(HeightDatum::Arp),
    }
}

/// Whether flights stand still in height well above 0, as they do on a runway whose heights count from the sea.
fn roll_aloft(recordings: &[Recording]) -> bool {
    const ALOFT: f64 = 60.0;
    let heights = || {
        recordings
            .iter()
            .flat_map(|own| &own.fixes)
            .map(|fix| fix.height_m)
    };
    let lowest = heights().fold(f64::INFINITY, f64::min);
    lowest > ALOFT && heights().filter(|height| *height < lowest + 1.0).count() >= 4
}

impl Columns {
    fn of(sheet: &Sheet, choices: &Choices) -> Result<Self> {
        let mut names = [FLIGHT, ADDRESS, CALL_SIGN].concat();
        if numbers_its_rows(sheet) {
            names.retain(|name| *name != "id");
        }
        let flight = sheet.column_for(Column::Flight, &names, choices)?;
        let is_address = flight
            .and_then(|column| sheet.titles.get(column))
            .is_some_and(|title| title.is(ADDRESS));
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
        let types = if t_as_type.is_some() { &["t"] } else { TYPE };
        Ok(Self {
            flight,
            call_sign: sheet
                .column(&CALL_SIGN[..3])
                .or(sheet.column(&CALL_SIGN[4..8]))
                .filter(|_| is_address),
            time,

            altitude: sheet.column_for(
                Column::Altitude,
                &[ABOVE_ARP, PRESSURE, GEOMETRIC, HEIGHT].concat(),
                choices,
            )?,
            aircraft: sheet.column_for(Column::Type, types, choices)?,
            on_ground: sheet.column(ON_GROUND),
        })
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
        let height = match flight_level(row.text(column)) {
            Some(level) => level,
            None => row.large_as_written(column)?,
        };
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
fn stated_unit(sheet: &Sheet, column: usize) -> Option<Unit> {
    let title = sheet.titles.get(column)?;
    if sheet
        .head(20)
        .rows
        .iter()
        .any(|row| flight_level(&row[column].plain()).is_some())
    {
        return Some(Unit::FlightLevels);
    }
    let is_flightradar24 = ["timestamp", "utc", "callsign", "direction"]
        .iter()
        .all(|name| sheet.column(&[name]).is_some());
    let is_opensky = ["vertrate", "velocity"]
        .iter()
        .any(|name| sheet.column(&[name]).is_some());
    title.unit.or(match title.key.as_str() {
        "altbaro" | "altgeom" | "feet" => Some(Unit::Feet),
        "flightlevel" | "fl" => Some(Unit::FlightLevels),
        "altitude" if is_flightradar24 => Some(Unit::Feet),
        "baroaltitude" | "geoaltitude" if is_opensky => Some(Unit::Metres),
        "zm" => Some(Unit::Metres),
        // Mode C comes in hundreds of feet, unless a program has written it out.
        "modec"
            if sheet
                .head(200)
                .rows
                .iter()
                .filter_map(|row| text::number(&row[column].plain()))
                .all(|value| value < 600.0) =>
        {
            Some(Unit::FlightLevels)
        }
        _ => None,
    })
}

impl Rows {
    /// One recording for each call sign that the aircraft has flown under, and for each type that has flown the number.
    fn recordings(&self) -> Vec<Recording> {
        let labelled = |(n, fix): (usize, &Fix)| Labelled {
            fix: *fix,
            call_sign: self.call_signs.at(n),
            aircraft: self.types.at(n),
        };
        let mut fixes: Vec<Labelled> = self.fixes.iter().enumerate().map(labelled).collect();
        fixes.sort_by(|a, b| a.fix.time_s.total_cmp(&b.fix.time_s));
        let is_one_flight = |a: &Labelled, b: &Labelled| {
            let keeps_name = a.call_sign.is_empty()
                || a.call_sign == b.call_sign
                || keeps_flying(&a.fix, &b.fix);
            keeps_name
                && (b.fix.time_s - a.fix.time_s < NEW_FLIGHT_AFTER_S
                    || a.aircraft.is_empty()
                    || a.aircraft == b.aircraft)
        };
        let one = |own: &[Labelled]| {
            let id = own[own.len() / 2..]
                .iter()
                .map(|own| own.call_sign)
                .find(|sign| !sign.is_empty());
            let aircraft = own
                .iter()
                .map(|own| own.aircraft)
                .find(|name| !name.is_empty());
            recording(
                id.unwrap_or(&self.key),
                aircraft.unwrap_or(""),
                own.iter().map(|own| own.fix).collect(),
            )
        };
        fixes.chunk_by(is_one_flight).map(one).collect()
    }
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
    /// That of the last row, which the next one mostly shares.
    latest: usize,
}

impl Collected {
    fn add(&mut self, row: &Row, columns: &Columns, stamp: Stamp, fix: Fix) {
        let cell = |column: Option<usize>| {
            column
                .filter(|column| !row.is_blank(*column))
                .map_or("", |column| row.text(column))
        };
        let key = cell(columns.flight);
        if self.all.get(self.latest).is_none_or(|rows| rows.key != key) {
            self.latest = self.number_of.get(key).copied().unwrap_or(self.all.len());
        }
        if self.latest == self.all.len() {
            self.number_of.insert(key.to_owned(), self.latest);
            self.all.push(Rows {
                key: key.to_owned(),
                ..Rows::default()
            });
        }
        let rows = &mut self.all[self.latest];
        rows.types.note(rows.fixes.len(), cell(columns.aircraft));
        rows.call_signs
            .note(rows.fixes.len(), cell(columns.call_sign));
        rows.fixes.push(fix);
        rows.stamps.push(stamp);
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
    let stated_datum = title.map_or(Some(HeightDatum::Arp), stated_datum);
    let mut datum = stated_datum.unwrap_or(HeightDatum::Arp);
    let mut stamps = Stamps::of(&sheet, columns.time, sheet.column(DATE), choices)?;

    let mut collected = Collected::default();
    let mut incomplete = 0;
    sheet.each_row(|row| {
        if row.is_blank(columns.time) || coordinates.is_blank(row) {
            incomplete += 1;
            return Ok(());
        }
        let stamp = stamps.read(row)?;
        let (height_m, on_ground) = columns.height(row, datum)?;
        collected.add(
            row,
            &columns,
            stamp,
            Fix {
                time_s: f64::NAN,
                at: coordinates.at(row)?,
                height_m,
                on_ground,
            },
        );
        Ok(())
    })?;
    let mut all = collected.all;

    let roles = [
        (Column::Flight, columns.flight),
        (Column::Time, Some(columns.time)),
        (Column::Altitude, columns.altitude),
        (Column::Type, columns.aircraft),
    ];
    let mut taken = coordinates.taken(&sheet, &roles, choices);
    let are_local = stamps.are_local;
    let doubtful_dates = std::mem::take(&mut stamps.doubtful_dates);
    let seconds = stamps.finish(
        all.iter().flat_map(|rows| rows.stamps.iter().copied()),
        &mut taken,
    );
    for rows in &mut all {
        for (fix, stamp) in rows.fixes.iter_mut().zip(std::mem::take(&mut rows.stamps)) {
            fix.time_s = seconds.of(stamp)?;
        }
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
    let keyed = all.iter().flat_map(|rows| {
        rows.recordings()
            .into_iter()
            .map(|own| (rows.key.clone(), own))
    });
    let (keys, recordings): (Vec<String>, Vec<Recording>) = keyed.unzip();
    if stated_datum.is_none() && roll_aloft(&recordings) {
        datum = HeightDatum::Pressure;
        taken.remark("heights as above the sea, since the flights roll well above 0");
    }
    let unit = columns
        .altitude
        .and_then(|column| stated_unit(&sheet, column));
    Ok(Read {
        found: coordinates.whereabouts(positions(&recordings)),
        taken,
        content: Export {
            recordings,
            unit,
            datum,
            incomplete,
            table: TableFacts {
                keys,
                are_local,
                doubtful_dates,
            },
        },
    })
}
