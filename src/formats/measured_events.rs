//! The noise events of monitoring stations: a table with a time, and LAmax or LAE or both.

use super::choices::{Choices, Column, Read};
use super::coordinates::{Coordinates, position_columns};
use super::delimited::{Row, Sheet, chosen_among, column_among};
use super::flights::clock;
use super::flights::stamps::Stamps;
use super::text;
use super::title::Title;
use crate::base::{Problem, Result, Xy, ensure};
use crate::crs::Whereabouts;
use crate::study::MeasuredEvent;
use std::collections::BTreeMap;

const STATION: &[&str] = &[
    "station",
    "stationid",
    "stationname",
    "messstelle",
    "messstation",
    "messpunkt",
    "nmt",
    "monitor",
    "terminal",
    "site",
    "point",
    "location",
];
/// The time of the maximum counts before that of the event's start.
const TIME: &[&str] = &[
    "timeofmax",
    "timemax",
    "maxtime",
    "tmax",
    "tlamax",
    "tlasmax",
    "peaktime",
    "time",
    "timestamp",
    "datetime",
    "eventtime",
    "utc",
    "zeit",
    "uhrzeit",
    "zeitpunkt",
    "datumzeit",
    "heure",
    "dateheure",
    "start",
    "starttime",
    "beginn",
];
const DATE: &[&str] = &["date", "datum", "day", "tag", "jour"];
const MAXIMUM: &[&str] = &[
    "lamax",
    "lasmax",
    "lafmax",
    "lpasmax",
    "lmax",
    "maxlevel",
    "maximalpegel",
];
const EXPOSURE: &[&str] = &["lae", "sel", "lax", "lpae", "lase", "sela", "senel"];
const HEIGHT: &[&str] = &[
    "height",
    "microphoneheight",
    "micheight",
    "hohe",
    "hoehe",
    "mikrofonhohe",
    "hauteur",
];
const LEVELS_DB: std::ops::RangeInclusive<f64> = 10.0..=160.0;

/// What a table holds of one station.
#[derive(Default)]
pub struct StationEvents {
    /// In the file's coordinates.
    pub at: Option<Xy>,
    pub height_m: Option<f64>,
    pub events: Vec<MeasuredEvent>,
}

/// Which clock a table's times follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Zone {
    /// They name their zone, or count from 1970, and have been turned into UTC.
    Stated,
    /// Their title calls them local ones.
    Local,
    Unstated,
}

/// All of a table.
pub struct Events {
    /// By the station's name, which is empty where the table names none.
    pub stations: BTreeMap<String, StationEvents>,
    pub zone: Zone,
}

/// By its title alone, which may end in the unit.
fn level_column(titles: &[Title], names: &[&str]) -> Option<usize> {
    let without_unit = |title: &Title| {
        names.iter().any(|name| {
            title
                .key
                .strip_prefix(name)
                .is_some_and(|rest| ["db", "dba"].contains(&rest))
        })
    };
    column_among(titles, names).or_else(|| titles.iter().position(without_unit))
}

fn known_sheet<'a>(text: &'a str, choices: &Choices) -> Option<Sheet<'a>> {
    Sheet::with_header(text, |titles| {
        let is_chosen = |role: Column| {
            let chosen = choices.titles.get(&role);
            chosen.is_some_and(|chosen| chosen_among(titles, chosen).is_some())
        };
        let has_time =
            is_chosen(Column::Time) || column_among(titles, &[TIME, DATE].concat()).is_some();
        let has_level = is_chosen(Column::Lamax)
            || is_chosen(Column::Lae)
            || level_column(titles, &[MAXIMUM, EXPOSURE].concat()).is_some();
        has_time && has_level
    })
}

/// Whether a text begins such a table.
pub fn is_table(text: &str, choices: &Choices) -> bool {
    known_sheet(text, choices).is_some()
}

/// NaN where none was measured.
fn level_db(row: &Row, column: Option<usize>) -> Result<f64> {
    let Some(column) = column.filter(|column| !row.is_blank(*column)) else {
        return Ok(f64::NAN);
    };
    let level_db = row.as_written(column)?;
    ensure!(
        LEVELS_DB.contains(&level_db),
        "a level lies between 10 and 160 dB, but one is {level_db}: leave the cell empty where none was measured"
    );
    Ok(level_db)
}

fn zone_of(sheet: &Sheet, stamps: &Stamps) -> Zone {
    let first = sheet
        .head(1)
        .rows
        .first()
        .map_or_else(String::new, |row| row[stamps.time].plain());
    let is_instant = text::number(&first).is_some_and(clock::has_date);
    match () {
        () if is_instant
            || clock::has_zone(&first)
            || clock::zone_in_title(&sheet.name_of(stamps.time)).is_some() =>
        {
            Zone::Stated
        }
        () if stamps.are_local => Zone::Local,
        () => Zone::Unstated,
    }
}

/// Rows with no time or no level are left out, and counted.
pub fn read(text: &str, choices: &Choices) -> Result<Read<Events>> {
    let no_header =
        || Problem::error("there is no header line, such as station,time,lamax,lae").at_line(1);
    let sheet = known_sheet(text, choices)
        .ok_or_else(no_header)?
        .following(choices);
    let station = sheet.column_for(
        Column::Name,
        &[STATION, super::points::NAME].concat(),
        choices,
    )?;
    let time = sheet
        .column_for(Column::Time, &[TIME, DATE].concat(), choices)?
        .ok_or_else(no_header)?;
    let maximum = sheet
        .column_for(Column::Lamax, &[], choices)?
        .or_else(|| level_column(&sheet.titles, MAXIMUM));
    let exposure = sheet
        .column_for(Column::Lae, &[], choices)?
        .or_else(|| level_column(&sheet.titles, EXPOSURE));
    let height = sheet.column(HEIGHT);
    let mut coordinates = position_columns(&sheet.titles, choices)
        .map(|_| Coordinates::find(&sheet, choices))
        .transpose()?;
    let mut stamps = Stamps::of(&sheet, time, sheet.column(DATE), choices)?.with_dates(&sheet);
    let zone = zone_of(&sheet, &stamps);
    let mut stations: BTreeMap<String, StationEvents> = BTreeMap::new();
    let mut rows = Vec::new();
    let mut incomplete = 0;
    sheet.each_row(|row| {
        let event = MeasuredEvent {
            time_s: f64::NAN,
            lamax_db: level_db(row, maximum)?,
            lae_db: level_db(row, exposure)?,
        };
        if row.is_blank(time) || (event.lamax_db.is_nan() && event.lae_db.is_nan()) {
            incomplete += 1;
            return Ok(());
        }
        let name = station.map_or("", |column| row.text(column)).to_owned();
        let own = stations.entry(name.clone()).or_default();
        own.height_m = row.optional(height)?.or(own.height_m);
        if let Some(coordinates) = coordinates
            .as_mut()
            .filter(|coordinates| !coordinates.is_blank(row))
        {
            own.at = Some(coordinates.at(row)?);
        }
        rows.push((name, stamps.read(row)?, event));
        Ok(())
    })?;
    ensure!(
        !rows.is_empty(),
        "there is no event with a time and a level in the file"
    );
    let roles = [
        (Column::Name, station),
        (Column::Time, Some(time)),
        (Column::Lamax, maximum),
        (Column::Lae, exposure),
    ];
    let mut taken = coordinates.as_ref().map_or_else(
        || sheet.taken(&roles, choices),
        |own| own.taken(&sheet, &roles, choices),
    );
    if incomplete > 0 {
        taken.remark(format!(
            "rows left out for lack of a time or a level: {incomplete}"
        ));
    }
    let seconds = stamps.finish(rows.iter().map(|(_, stamp, _)| *stamp), &mut taken);
    for (name, stamp, event) in rows {
        let time_s = seconds.of(stamp)?;
        ensure!(
            clock::has_date(time_s),
            "the events have times of day, but no dates: add a column `date`, or write times like 2026-05-31 12:00:00"
        );
        stations
            .entry(name)
            .or_default()
            .events
            .push(MeasuredEvent { time_s, ..event });
    }
    let places = stations.values().filter_map(|own| own.at);
    let found = coordinates.map_or_else(Whereabouts::default, |own| own.whereabouts(places));
    Ok(Read {
        content: Events { stations, zone },
        found,
        taken,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_with_unknown_titles_can_be_chosen() {
        let text = "Wo;Wann;Spitze;Dosis\nFarm;2026-06-02 00:00:10;81,5;90,25\n";
        let mut choices = Choices::default();
        assert!(!is_table(text, &choices));
        choices.titles.insert(Column::Name, "Wo".to_owned());
        choices.titles.insert(Column::Time, "Wann".to_owned());
        choices.titles.insert(Column::Lamax, "Spitze".to_owned());
        choices.titles.insert(Column::Lae, "4".to_owned());
        let event = read(text, &choices).unwrap().content.stations["Farm"].events[0];
        assert_eq!(
            [event.time_s, event.lamax_db, event.lae_db],
            [1_780_358_410.0, 81.5, 90.25]
        );
    }

    #[test]
    fn a_spreadsheet_s_days_are_dates_and_a_time_with_no_date_is_refused() {
        let text = "station,time,lamax\nFarm,46175.5,81.5\nFarm,46175.75,80.5\n";
        let events = read(text, &Choices::default()).unwrap().content;
        // 1970 began on a spreadsheet's day 25,569.
        assert_eq!(
            events.stations["Farm"].events[1].time_s,
            (46_175.75 - 25_569.0) * 86_400.0
        );
        let undated = read(
            "station,time,lamax\nFarm,06:12:00,81.5\n",
            &Choices::default(),
        );
        assert!(undated.err().unwrap().cause.contains("no dates"));
    }
}
