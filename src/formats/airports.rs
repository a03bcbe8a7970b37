//! OurAirports' two tables, `airports.csv` and `runways.csv`.

use super::delimited::{Row, Sheet};
use super::title::key;
use crate::base::{METRES_PER_FOOT, Result, Xy, ensure};

const AIRPORT_COLUMNS: [&[&str]; 4] = [&["ident"], &["name"], &["latitudedeg"], &["longitudedeg"]];
const RUNWAY_COLUMNS: [&[&str]; 3] = [&["airportident"], &["leident"], &["heident"]];

/// One row of `airports.csv`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct AirportRecord {
    /// Usually the ICAO code.
    pub ident: String,
    /// Its IATA code, and others that it goes by.
    pub codes: Vec<String>,
    pub name: String,
    pub town: String,
    /// Two letters of ISO 3166.
    pub country: String,
    pub lon_lat: Xy,
    pub elevation_m: Option<f64>,
}

/// One end of a runway.
#[derive(Clone, Debug, PartialEq)]
pub struct EndRecord {
    pub name: String,
    pub lon_lat: Option<Xy>,
    pub elevation_m: Option<f64>,
    pub displaced_m: f64,
    pub true_heading_deg: Option<f64>,
}

/// One row of `runways.csv`.
#[derive(Clone, Debug, PartialEq)]
pub struct RunwayRecord {
    pub airport: String,
    pub length_m: Option<f64>,
    pub width_m: Option<f64>,
    pub ends: [EndRecord; 2],
}

/// The two tables' titles stand as they are, with their units.
fn column(sheet: &Sheet, title: &str) -> Option<usize> {
    let wanted = key(title);
    sheet.titles.iter().position(|own| key(&own.text) == wanted)
}

fn text(row: &Row, column: Option<usize>) -> String {
    column.map_or("", |column| row.text(column)).to_owned()
}

fn number(row: &Row, column: Option<usize>) -> Result<Option<f64>> {
    column
        .filter(|column| !row.is_blank(*column))
        .map(|column| row.as_written(column))
        .transpose()
}

fn metres(row: &Row, feet: Option<usize>) -> Result<Option<f64>> {
    Ok(number(row, feet)?.map(|feet| feet * METRES_PER_FOOT))
}

/// The full table has a few places that cannot be, which count as unknown.
fn lon_lat(row: &Row, [lon, lat]: [Option<usize>; 2]) -> Result<Option<Xy>> {
    let place = number(row, lon)?
        .zip(number(row, lat)?)
        .map(|(lon_deg, lat_deg)| Xy::new(lon_deg, lat_deg));
    Ok(place.filter(|at| at.x.abs() <= 180.0 && at.y.abs() <= 90.0))
}

/// The name that OurAirports gives this table, if it is one of the two.
pub fn file_name_of(text: &str) -> Option<&'static str> {
    let has = |columns: &[&[&str]]| Sheet::with_columns(text, columns).is_some();
    match () {
        () if has(&RUNWAY_COLUMNS) => Some("runways.csv"),
        () if has(&[&["ident"], &["isocountry"], &["elevationft"]]) => Some("airports.csv"),
        () => None,
    }
}

/// All but those that are closed.
pub fn read_airports(text_of_table: &str) -> Result<Vec<AirportRecord>> {
    let sheet = Sheet::require_columns(text_of_table, &AIRPORT_COLUMNS)?;
    let [ident, name, town, country, kind, elevation] = [
        "ident",
        "name",
        "municipality",
        "iso_country",
        "type",
        "elevation_ft",
    ]
    .map(|title| column(&sheet, title));
    let codes = ["iata_code", "icao_code", "gps_code"].map(|title| column(&sheet, title));
    let place = ["longitude_deg", "latitude_deg"].map(|title| column(&sheet, title));
    let mut airports = Vec::new();
    sheet.each_row(|row| {
        let Some(lon_lat) = lon_lat(row, place)?.filter(|_| text(row, kind) != "closed") else {
            return Ok(());
        };
        airports.push(AirportRecord {
            ident: text(row, ident),
            codes: codes
                .iter()
                .map(|code| text(row, *code))
                .filter(|code| !code.is_empty())
                .collect(),
            name: text(row, name),
            town: text(row, town),
            country: text(row, country),
            lon_lat,
            elevation_m: metres(row, elevation)?,
        });
        Ok(())
    })?;
    ensure!(!airports.is_empty(), "there is no airport in it");
    Ok(airports)
}

struct EndColumns {
    name: Option<usize>,
    place: [Option<usize>; 2],
    elevation: Option<usize>,
    displaced: Option<usize>,
    heading: Option<usize>,
}

impl EndColumns {
    fn of(sheet: &Sheet, end: &str) -> Self {
        let own = |title: &str| column(sheet, &format!("{end}_{title}"));
        Self {
            name: own("ident"),
            place: [own("longitude_deg"), own("latitude_deg")],
            elevation: own("elevation_ft"),
            displaced: own("displaced_threshold_ft"),
            heading: own("heading_degT"),
        }
    }

    fn read(&self, row: &Row) -> Result<EndRecord> {
        Ok(EndRecord {
            name: text(row, self.name),
            lon_lat: lon_lat(row, self.place)?,
            elevation_m: metres(row, self.elevation)?,
            displaced_m: metres(row, self.displaced)?.unwrap_or(0.0),
            true_heading_deg: number(row, self.heading)?,
        })
    }
}

/// All but those that are closed, and helipads.
pub fn read_runways(text_of_table: &str) -> Result<Vec<RunwayRecord>> {
    let sheet = Sheet::require_columns(text_of_table, &RUNWAY_COLUMNS)?;
    let [airport, length, width, closed] =
        ["airport_ident", "length_ft", "width_ft", "closed"].map(|title| column(&sheet, title));
    let [low, high] = ["le", "he"].map(|end| EndColumns::of(&sheet, end));
    let mut runways = Vec::new();
    sheet.each_row(|row| {
        let is_closed = matches!(
            text(row, closed).to_lowercase().as_str(),
            "1" | "1.0" | "true" | "yes"
        );
        if !is_closed && !text(row, low.name).starts_with('H') {
            runways.push(RunwayRecord {
                airport: text(row, airport).to_uppercase(),
                length_m: metres(row, length)?,
                width_m: metres(row, width)?,
                ends: [low.read(row)?, high.read(row)?],
            });
        }
        Ok(())
    })?;
    ensure!(!runways.is_empty(), "there is no runway in it");
    Ok(runways)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runways_are_read_as_a_spreadsheet_saves_them() {
        let table = "Airport Ident,Length Ft,Closed,Le Ident,He Ident\nxxmu,1000,0.0,18,36\nXXMU,2000,1.0,09,27\n";
        let runways = read_runways(table).unwrap();
        assert_eq!(runways.len(), 1);
        assert_eq!(runways[0].airport, "XXMU");
        crate::base::assert_close(runways[0].length_m.unwrap(), 304.8, 1e-9);
    }
}
