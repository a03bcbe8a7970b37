//! Where a table's rows lie: two columns, a latitude and longitude in one, well-known text, or a census cell's code.

use super::choices::{Choices, Column, Taken};
use super::delimited::{Row, Sheet, chosen_among, column_among};
use super::text::{self, excerpt};
use super::title::Title;
use super::unit::Unit;
use crate::base::{Problem, Result, Xy, ensure};
use crate::crs::{Crs, StatedCrs, Whereabouts};

const X: &[&str] = &[
    "x",
    "xm",
    "xcoord",
    "xkoord",
    "coordx",
    "xcoordinate",
    "xkoordinate",
    "abscisse",
];
const Y: &[&str] = &[
    "y",
    "ym",
    "ycoord",
    "ykoord",
    "coordy",
    "ycoordinate",
    "ykoordinate",
    "ordonnee",
];
const EAST: &[&str] = &[
    "e",
    "east",
    "easting",
    "eastings",
    "ekoord",
    "gkode",
    "ost",
    "ostwert",
    "rechtswert",
    "rechts",
    "rw",
    "est",
];
const NORTH: &[&str] = &[
    "n",
    "north",
    "northing",
    "northings",
    "nkoord",
    "gkodn",
    "nord",
    "nordwert",
    "hochwert",
    "hoch",
    "hw",
];
const LONGITUDE: &[&str] = &[
    "lon",
    "longitude",
    "long",
    "lng",
    "lange",
    "laenge",
    "langengrad",
    "laengengrad",
    "geolange",
    "geographischelange",
    "geografischelange",
];
const LATITUDE: &[&str] = &[
    "lat",
    "latitude",
    "breite",
    "breitengrad",
    "geobreite",
    "geographischebreite",
    "geografischebreite",
];
/// Columns that hold a whole position.
const WHOLE: &[&str] = &[
    "wkt",
    "geometry",
    "geom",
    "thegeom",
    "geometrie",
    "wktgeom",
    "position",
    "latlon",
    "latlng",
    "latlong",
    "coordinates",
    "koordinaten",
    "coordonnees",
    "geopoint",
    "grdid",
    "gitterid",
    "idcarinspire",
    "idinspire",
    "idcar",
];

/// The columns of x and y, which are one and the same if it holds a whole position.
pub fn position_columns(titles: &[Title], choices: &Choices) -> Option<[usize; 2]> {
    let pair = |x: &[&str], y: &[&str]| Some([column_among(titles, x)?, column_among(titles, y)?]);
    let known = (pair(X, Y)
        .or_else(|| pair(EAST, NORTH))
        .or_else(|| pair(LONGITUDE, LATITUDE)))
    .or_else(|| pair(&[X, EAST].concat(), &[Y, NORTH].concat()))
    .or_else(|| pair(WHOLE, WHOLE));
    let chosen = |role: Column| {
        choices
            .titles
            .get(&role)
            .map(|title| chosen_among(titles, title))
    };
    let all = |lists: [&[&str]; 3]| column_among(titles, &lists.concat());
    match (chosen(Column::X), chosen(Column::Y)) {
        (None, None) => known,
        (Some(x), Some(y)) => Some([x?, y?]),
        (Some(x), None) => Some([x?, all([Y, NORTH, LATITUDE]).or(x)?]),
        (None, Some(y)) => Some([all([X, EAST, LONGITUDE]).or(y)?, y?]),
    }
}

/// Reads the position of each row of one table.
pub struct Coordinates {
    pub columns: [usize; 2],
    /// To the system's own unit.
    factors: [f64; 2],
    are_degrees: bool,
    stated: StatedCrs,
    may_be_swapped: bool,
    /// For each axis, the columns of its minutes and seconds of arc.
    fractions: [[Option<usize>; 2]; 2],
    /// The column that gives each row's EPSG code.
    system_column: Option<usize>,
}

/// The system of a title such as `Easting (ED50)`. Beside metres, a datum alone does not tell the projection.
fn system_of(title: &Title, are_degrees: bool) -> StatedCrs {
    let is_old = |word: &&String| {
        word.len() >= 4 && word.as_str() != "etrs89" && !title.key.contains(word.as_str())
    };
    let words = title.words();
    let datum = words
        .iter()
        .filter(is_old)
        .find_map(|word| Some((word, Crs::geographic_named(word)?)));
    match (title.crs, datum) {
        (Some(crs), _) => StatedCrs::Known(crs),
        (None, Some((_, crs))) if are_degrees => StatedCrs::Known(crs),
        (None, Some((word, _))) => {
            StatedCrs::Unknown(format!("{} with no projection", word.to_uppercase()))
        }
        (None, None) => StatedCrs::Absent,
    }
}

/// The columns of minutes and seconds that belong to one of whole degrees.
fn fractions_of(titles: &[Title], column: usize) -> [Option<usize>; 2] {
    [Unit::Minutes, Unit::Seconds].map(|unit| {
        let own = titles.get(column)?;
        titles
            .iter()
            .position(|title| title.stem == own.stem && title.unit == Some(unit))
    })
}

/// A position, with the system that its spelling gives away.
struct Spelled {
    at: Xy,
    crs: Option<Crs>,
}

/// Degrees with minutes and seconds, or with a letter for the half of the earth: `47°27'42.7"N`, `N47 27.7`, `0083407E`.
fn angle_deg(cell: &str) -> Option<f64> {
    let is_half = |c: char| "NSEWO".contains(c.to_ascii_uppercase());
    let half = [cell.chars().next()?, cell.chars().next_back()?]
        .into_iter()
        .find(|c| is_half(*c))
        .map(|c| c.to_ascii_uppercase());
    let bare = cell.trim_matches(is_half).trim();
    let is_negative = matches!(half, Some('S' | 'W')) || bare.starts_with(['-', '−']);
    let words: Vec<&str> = bare
        .trim_start_matches(['-', '−', '+'])
        .split(|c| "°º˚d'’′\"”″: -".contains(c))
        .filter(|word| !word.is_empty())
        .collect();
    let mut parts: Vec<f64> = words
        .iter()
        .map(|word| text::number(word))
        .collect::<Option<_>>()?;
    // Aeronautical publications run the figures together, with three for the degrees of a longitude.
    if let ([packed], Some(half)) = (&words[..], half) {
        let degree_figures = if "NS".contains(half) { 2 } else { 3 };
        match packed
            .split(['.', ','])
            .next()?
            .len()
            .saturating_sub(degree_figures)
        {
            2 => parts = vec![(parts[0] / 100.0).trunc(), parts[0] % 100.0],
            3 | 4 => {
                parts = vec![
                    (parts[0] / 1e4).trunc(),
                    (parts[0] / 100.0).trunc() % 100.0,
                    parts[0] % 100.0,
                ]
            }
            _ => {}
        }
    }
    let is_sound = (1..=3).contains(&parts.len())
        && parts[0] <= 180.0
        && parts[1..].iter().all(|part| (0.0..=60.0).contains(part));
    let degrees: f64 = parts
        .iter()
        .zip([1.0, 60.0, 3600.0])
        .map(|(part, per_degree)| part / per_degree)
        .sum();
    is_sound.then_some(if is_negative { -degrees } else { degrees })
}

/// `POINT (1 2)`, `POINT Z (1 2 3)` or `SRID=2056;POINT(1 2)`.
fn well_known_point(cell: &str) -> Option<Spelled> {
    let upper = cell.to_ascii_uppercase();
    let (prefix, rest) = upper.split_once("POINT")?;
    let mut numbers = rest
        .split(['(', ')', ' '])
        .filter_map(|word| word.parse().ok());
    let code = prefix
        .strip_prefix("SRID=")
        .and_then(|code| code.trim_end_matches(';').parse().ok());
    let crs = match code {
        Some(code) => Some(Crs::from_epsg(code)?),
        None => None,
    };
    let at = Xy::new(numbers.next()?, numbers.next()?);
    (!rest.contains(',')).then_some(Spelled { at, crs })
}

/// The centre of a cell of the European grid: `CRS3035RES100mN2991600E4219100`, or the older `1kmN2991E4219`.
fn census_cell(cell: &str) -> Option<Spelled> {
    let (code, rest) = match cell.split_once("CRS") {
        Some((_, rest)) => rest.split_once("RES")?,
        None => ("3035", cell),
    };
    let (size, corner) = rest.split_once("mN")?;
    let size_m = match size.strip_suffix('k') {
        Some(kilometres) => kilometres.parse::<f64>().ok()? * 1000.0,
        None => size.parse().ok()?,
    };
    let (north, east) = corner.split_once('E')?;
    // The older code leaves out as many zeros as the size ends in.
    let scale = 10f64.powi(7 - east.len() as i32);
    let corner = Xy::new(east.parse().ok()?, north.parse().ok()?) * scale;
    Some(Spelled {
        at: corner + Xy::new(size_m, size_m) * 0.5,
        crs: Some(Crs::from_epsg(code.parse().ok()?)?),
    })
}

/// Latitude first, as maps on the web copy it.
fn latitude_and_longitude(cell: &str) -> Option<Spelled> {
    let cell = cell.trim_matches(['(', ')', '[', ']']);
    let after_letter = || {
        cell.find(['N', 'S'])
            .filter(|n| *n > 0)
            .map(|n| cell.split_at(n + 1))
    };
    let (lat, lon) = cell
        .split_once([';', '/'])
        .or_else(|| cell.split_once(", "))
        .or_else(|| cell.split_once(','))
        .or_else(after_letter)
        .or_else(|| cell.split_once(' '))?;
    Some(Spelled {
        at: Xy::new(angle_deg(lon.trim())?, angle_deg(lat.trim())?),
        crs: Some(Crs::LonLat),
    })
}

/// East and north in metres, as Swiss maps copy them: `2'685'200 / 1'257'400`.
fn east_and_north(cell: &str) -> Option<Spelled> {
    let (east, north) = cell
        .split_once([';', '/'])
        .or_else(|| cell.split_once(", "))?;
    let at = Xy::new(text::number(east.trim())?, text::number(north.trim())?);
    (at.x.abs().min(at.y.abs()) > 10_000.0).then_some(Spelled { at, crs: None })
}

fn whole_position(cell: &str) -> Option<Spelled> {
    let spelled = well_known_point(cell)
        .or_else(|| census_cell(cell))
        .or_else(|| latitude_and_longitude(cell))
        .or_else(|| east_and_north(cell));
    spelled.filter(|own| own.at.is_finite())
}

impl Coordinates {
    /// From the titles, or as the user has chosen.
    pub fn find(sheet: &Sheet, choices: &Choices) -> Result<Self> {
        for role in [Column::X, Column::Y] {
            sheet.column_for(role, &[], choices)?;
        }
        let columns = position_columns(&sheet.titles, choices);
        let columns = columns
            .ok_or_else(|| sheet.undecided("no title is known to mean a coordinate", Column::X))?;
        Self::in_columns(sheet, columns, choices)
    }

    /// From these columns of x and y.
    pub fn in_columns(sheet: &Sheet, columns: [usize; 2], choices: &Choices) -> Result<Self> {
        let [x, y] = columns.map(|column| sheet.titles.get(column));
        let is_titled = |names: &[&str]| [x, y].iter().flatten().any(|title| title.is(names));
        // A unit that is chosen for one axis holds for both.
        let chosen_unit = choices
            .units
            .get(&Column::X)
            .or(choices.units.get(&Column::Y))
            .copied();
        let units = [(Column::X, columns[0]), (Column::Y, columns[1])].map(|(role, column)| {
            choices
                .units
                .get(&role)
                .copied()
                .or(chosen_unit)
                .or(sheet.unit_for(role, column, choices))
        });
        let is_angle = |unit: Unit| matches!(unit, Unit::Degrees | Unit::Radians);
        let are_degrees = units[0].map_or(is_titled(LONGITUDE) || is_titled(LATITUDE), is_angle);
        for unit in units.into_iter().flatten() {
            ensure!(
                is_angle(unit) || Unit::OF_PLACES.contains(&unit),
                "a coordinate cannot be given in {}",
                unit.symbol()
            );
        }
        // A census names its system in the cell's code, even where other columns hold the position.
        let first_row = sheet.head(1).rows.pop().unwrap_or_default();
        let census = first_row
            .iter()
            .find_map(|cell| census_cell(&cell.plain())?.crs);
        let mut stated = x.map_or(StatedCrs::Absent, |title| system_of(title, are_degrees));
        let system_column = sheet.column(&["epsg", "epsgcode", "srid", "crs"]);
        if stated == StatedCrs::Absent && system_column.is_none() {
            stated = are_degrees.then_some(Crs::LonLat).or(census).into();
        }
        let system = choices.system.map_or(stated.known(), |system| system.crs());
        let metres_per_unit = system.map_or(1.0, Crs::metres_per_unit);
        let factor = |unit: Option<Unit>| match unit {
            // Feet beside a system in feet are that system's kind of feet.
            Some(unit) if (unit.factor() / metres_per_unit - 1.0).abs() > 1e-5 => {
                unit.factor() / metres_per_unit
            }
            _ => 1.0,
        };
        Ok(Self {
            columns,
            factors: units.map(factor),
            are_degrees: are_degrees || system.is_some_and(Crs::is_geographic),
            stated,
            fractions: columns.map(|column| fractions_of(&sheet.titles, column)),
            system_column,
            may_be_swapped: columns[0] != columns[1]
                && ![EAST, NORTH, LONGITUDE, LATITUDE]
                    .into_iter()
                    .any(is_titled),
        })
    }

    /// Whether the row has no position.
    pub fn is_blank(&self, row: &Row) -> bool {
        self.columns.iter().any(|column| row.is_blank(*column))
    }

    /// In the file's own system.
    pub fn at(&mut self, row: &Row) -> Result<Xy> {
        if let Some(column) = self.system_column.filter(|column| !row.is_blank(*column)) {
            let cell = row.text(column);
            match cell
                .parse()
                .ok()
                .and_then(Crs::from_epsg)
                .or_else(|| cell.parse().ok())
            {
                None => self.stated = StatedCrs::Unknown(excerpt(cell)),
                crs => self.note_system(crs)?,
            }
        }
        if self.columns[0] != self.columns[1] {
            let at = Xy::new(self.coordinate(row, 0)?, self.coordinate(row, 1)?);
            ensure!(
                at.length() < 1e10,
                "{}, {} is not a place on earth",
                at.x,
                at.y
            );
            return Ok(at);
        }
        let cell = row.text(self.columns[0]);
        let spelled = whole_position(cell).ok_or_else(|| {
            Problem::error(format!(
                "a position should be like 47.46,8.57 or POINT (2685200 1257400), but is {}",
                excerpt(cell)
            ))
        })?;
        self.note_system(spelled.crs)?;
        Ok(spelled.at)
    }

    fn note_system(&mut self, crs: Option<Crs>) -> Result<()> {
        let Some(crs) = crs else { return Ok(()) };
        if let Some(earlier) = self.stated.known() {
            ensure!(
                earlier == crs,
                "the row is in {crs}, but the table is in {earlier}"
            );
        }
        self.stated = StatedCrs::Known(crs);
        Ok(())
    }

    fn coordinate(&mut self, row: &Row, axis: usize) -> Result<f64> {
        let column = self.columns[axis];
        let cell = row.text(column);
        if text::number(cell).is_none()
            && let Some(degrees) = angle_deg(cell)
        {
            let other_axis = if axis == 0 { ['N', 'S'] } else { ['E', 'W'] };
            ensure!(
                !cell.contains(other_axis),
                "{} belongs to the other axis: choose with --column x=TITLE --column y=TITLE",
                excerpt(cell)
            );
            self.note_system(Some(
                self.stated
                    .known()
                    .filter(|crs| crs.is_geographic())
                    .unwrap_or(Crs::LonLat),
            ))?;
            return Ok(degrees);
        }
        if self.fractions[axis][0].is_some() {
            let mut degrees = row.as_written(column)?.abs();
            for (part, per_degree) in self.fractions[axis]
                .into_iter()
                .flatten()
                .zip([60.0, 3600.0])
            {
                degrees += row.as_written(part)?.abs() / per_degree;
            }
            return Ok(if cell.starts_with(['-', '−']) {
                -degrees
            } else {
                degrees
            });
        }
        let value = if self.are_degrees {
            row.as_written(column)?
        } else {
            row.large_as_written(column)?
        };
        Ok(value * self.factors[axis])
    }

    /// Once all rows have been read.
    pub fn whereabouts(&self, points: impl Iterator<Item = Xy> + Clone) -> Whereabouts {
        Whereabouts {
            may_be_swapped: self.may_be_swapped,
            ..Whereabouts::of(points, self.stated.clone())
        }
    }

    /// What to say of its own columns and of `others`.
    pub fn taken(
        &self,
        sheet: &Sheet,
        others: &[(Column, Option<usize>)],
        choices: &Choices,
    ) -> Taken {
        let own = [
            (Column::X, Some(self.columns[0])),
            (Column::Y, Some(self.columns[1])),
        ];
        sheet.taken(&[&own, others].concat(), choices)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::assert_close;

    #[test]
    fn degrees_and_minutes_are_read_in_their_usual_spellings() {
        let degrees = 47.0 + 27.0 / 60.0 + 42.0 / 3600.0;
        for cell in [
            "47°27'42\"N",
            "N 47° 27′ 42″",
            "47 27 42",
            "47:27:42",
            "47°27,7'",
            "472742N",
            "4727.7N",
            "0472742.0E",
        ] {
            assert_close(angle_deg(cell).unwrap(), degrees, 1e-9);
        }
        assert_close(angle_deg("0°27'W").unwrap(), -0.45, 1e-9);
        assert_close(angle_deg("-0°27'").unwrap(), -0.45, 1e-9);
        assert_eq!([angle_deg("47°72'"), angle_deg("east")], [None, None]);
    }

    #[test]
    fn one_cell_can_hold_a_whole_position() {
        for (cell, x, y, code) in [
            (
                "SRID=2056;POINT Z (2685200 1257400 4)",
                2_685_200.0,
                1_257_400.0,
                2056,
            ),
            (
                "CRS3035RES100mN2991600E4219100",
                4_219_150.0,
                2_991_650.0,
                3035,
            ),
            ("1kmN2991E4219", 4_219_500.0, 2_991_500.0, 3035),
            ("47.5,8.25", 8.25, 47.5, 4326),
            ("47°30'N 8°15'E", 8.25, 47.5, 4326),
        ] {
            let spelled = whole_position(cell).unwrap();
            assert_eq!(
                (spelled.at, spelled.crs),
                (Xy::new(x, y), Crs::from_epsg(code)),
                "{cell}"
            );
        }
    }
}
