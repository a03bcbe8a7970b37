//! Waypoints as a published procedure lists them, one to a line, or as a table.

use super::choices::{Choices, Column, Read, Taken};
use super::coordinates::{Coordinates, position_columns};
use super::delimited::Sheet;
use super::text::{self, excerpt};
use crate::base::{Problem, Result, Xy, bail, ensure};
use crate::crs::{Crs, StatedCrs, Whereabouts};
use crate::flight::Waypoint;

const METRES_PER_NAUTICAL_MILE: f64 = 1852.0;
const HEMISPHERES: [char; 4] = ['N', 'S', 'E', 'W'];

/// Degrees, minutes and seconds: apart, or run together as in `472730.5`.
fn angle_deg(text: &str, degree_digits: usize) -> Option<f64> {
    let mut parts: Vec<&str> = text
        .split(|c: char| !(c.is_ascii_digit() || c == '.'))
        .filter(|part| !part.is_empty())
        .collect();
    if let [whole] = parts[..] {
        let digits = whole.find('.').unwrap_or(whole.len());
        let minutes_end = degree_digits + 2;
        if digits == minutes_end {
            parts = vec![&whole[..degree_digits], &whole[degree_digits..]];
        } else if digits == minutes_end + 2 {
            parts = vec![
                &whole[..degree_digits],
                &whole[degree_digits..minutes_end],
                &whole[minutes_end..],
            ];
        }
    }
    let numbers: Vec<f64> = parts
        .iter()
        .map(|part| part.parse().ok())
        .collect::<Option<_>>()?;
    let is_sound =
        (1..=3).contains(&numbers.len()) && numbers[1..].iter().all(|number| *number < 60.0);
    is_sound.then(|| {
        numbers
            .iter()
            .zip([1.0, 60.0, 3600.0])
            .map(|(number, parts)| number / parts)
            .sum()
    })
}

/// From a latitude and a longitude that each have their letter, before or after them.
fn lettered(text: &str) -> Option<Xy> {
    let letters: Vec<char> = text.chars().filter(|c| c.is_alphabetic()).collect();
    let parts: Vec<&str> = text.split(HEMISPHERES).collect();
    let angles = match parts[..] {
        ["", first, second] | [first, second, ""] if letters.len() == 2 => [first, second],
        _ => return None,
    };
    let mut place = Xy::new(f64::NAN, f64::NAN);
    for (letter, angle) in letters.into_iter().zip(angles) {
        let sign = if matches!(letter, 'S' | 'W') {
            -1.0
        } else {
            1.0
        };
        match letter {
            'N' | 'S' => place.y = sign * angle_deg(angle, 2)?,
            _ => place.x = sign * angle_deg(angle, 3)?,
        }
    }
    (place.x.abs() <= 180.0 && place.y.abs() <= 90.0).then_some(place)
}

/// `R3000`, `R3km` or `R2NM`.
fn radius_m(word: &str) -> Option<f64> {
    let size = word.strip_prefix('R')?;
    let units = [
        ("NM", METRES_PER_NAUTICAL_MILE),
        ("KM", 1000.0),
        ("M", 1.0),
        ("", 1.0),
    ];
    units
        .into_iter()
        .find_map(|(unit, metres)| Some(text::number(size.strip_suffix(unit)?)? * metres))
}

/// With whether its place has letters, and so is a longitude and latitude for sure.
fn read_line(line: &str, number: usize) -> Result<(Waypoint, bool)> {
    let upper = line.to_uppercase();
    let mut words: Vec<&str> = upper
        .split([' ', '\t', ',', ';', '/'])
        .filter(|word| !word.is_empty())
        .collect();
    let radius_m = words.last().and_then(|word| radius_m(word));
    words.truncate(words.len() - usize::from(radius_m.is_some()));
    // A name may look like the start of a place, so the line is tried without one first.
    for name_words in 0..words.len().min(4) {
        let (name, place) = words.split_at(name_words);
        let plain = match place {
            [x, y] if name.iter().all(|word| text::number(word).is_none()) => text::number(x)
                .zip(text::number(y))
                .map(|(x, y)| Xy::new(x, y)),
            _ => None,
        };
        if let Some(at) = plain.or_else(|| lettered(&place.join(" "))) {
            let name = if name.is_empty() {
                format!("waypoint {number}")
            } else {
                name.join(" ")
            };
            return Ok((Waypoint { name, at, radius_m }, plain.is_none()));
        }
    }
    bail!(
        "{} is no waypoint: give one such as ZH552 472730N 0083310E, or two plain numbers with a decimal point",
        excerpt(line)
    )
}

fn read_lines(text: &str) -> Result<Read<Vec<Waypoint>>> {
    let mut waypoints = Vec::new();
    let mut have_letters = None;
    for (line, content) in text::lines(text).filter(|(_, content)| !content.trim().is_empty()) {
        let (waypoint, has_letters) =
            read_line(content, waypoints.len() + 1).map_err(|problem| problem.at_line(line))?;
        if *have_letters.get_or_insert(has_letters) != has_letters {
            return Err(
                Problem::error("give N, S, E and W with all waypoints, or with none").at_line(line),
            );
        }
        waypoints.push(waypoint);
    }
    let stated = if have_letters == Some(true) {
        StatedCrs::Known(Crs::LonLat)
    } else {
        StatedCrs::Absent
    };
    let mut found = Whereabouts::of(waypoints.iter().map(|own| own.at), stated);
    found.may_be_swapped = have_letters == Some(false);
    Ok(Read {
        content: waypoints,
        found,
        taken: Taken::default(),
    })
}

fn read_table(sheet: &Sheet, choices: &Choices) -> Result<Read<Vec<Waypoint>>> {
    let mut coordinates = Coordinates::find(sheet, choices)?;
    let name = sheet.column_for(Column::Name, &["name", "waypoint", "ident", "fix"], choices)?;
    let radius = sheet.column(&["radius", "radiusm"]);
    let mut waypoints = Vec::new();
    sheet.each_row(|row| {
        waypoints.push(Waypoint {
            name: name.map_or_else(
                || format!("waypoint {}", waypoints.len() + 1),
                |column| row.text(column).to_owned(),
            ),
            at: coordinates.at(row)?,
            radius_m: row.optional(radius)?,
        });
        Ok(())
    })?;
    Ok(Read {
        found: coordinates.whereabouts(waypoints.iter().map(|own| own.at)),
        taken: coordinates.taken(sheet, &[(Column::Name, name)], choices),
        content: waypoints,
    })
}

/// In flight order, and in the text's own coordinates.
pub fn read(text: &str, choices: &Choices) -> Result<Read<Vec<Waypoint>>> {
    let has_header = |titles: &[super::title::Title]| {
        position_columns(titles, choices).is_some()
            && !titles
                .iter()
                .any(|title| text::number(&title.text).is_some())
    };
    let read = match (read_lines(text), Sheet::with_header(text, has_header)) {
        (Err(_), Some(sheet)) => read_table(&sheet.following(choices), choices)?,
        (read, _) => read?,
    };
    ensure!(
        (1..=1000).contains(&read.content.len()),
        "give between 1 and 1000 waypoints"
    );
    Ok(read)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_same_place() {
        for line in [
            "ZH552 472730N 0083318E",
            "472730.00N0083318.00E R2NM",
            "N1 N47 27 30 E008 33 18",
            "ZH552\t47°27'30\"N\t8°33'18\"E",
            "4727.5N / 00833.3E",
            "e8.555 n47.458333333",
            "Old mill, 8.555, 47.458333333",
            "name;lat;lon\nZH552;47,458333333;8,555",
        ] {
            let at = read(line, &Choices::default()).unwrap().content[0].at;
            assert!(
                at.distance(Xy::new(8.555, 47.458_333_333)) < 1e-8,
                "{line}: {at:?}"
            );
        }
        let waypoint = read("SY1 335700S 1511100W R2NM", &Choices::default())
            .unwrap()
            .content
            .remove(0);
        assert_eq!(
            (waypoint.name.as_str(), waypoint.radius_m),
            ("SY1", Some(3704.0))
        );
        assert!(waypoint.at.distance(Xy::new(-151.0 - 11.0 / 60.0, -33.95)) < 1e-9);
        for bad in [
            "1 2\n476130N 0083318E",
            "1 2\n47,45 8,55",
            "1 2\n472730N 0083318E",
        ] {
            assert_eq!(
                read(bad, &Choices::default()).err().unwrap().line,
                Some(2),
                "{bad}"
            );
        }
    }
}
