//! What a column's title says: its meaning, its unit, and perhaps a coordinate system.

use super::unit::Unit;
use crate::crs::Crs;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Words of a title that add nothing to its meaning.
const FILLERS: [&str; 24] = [
    "amsl",
    "msl",
    "asl",
    "agl",
    "aal",
    "afe",
    "geogr",
    "in",
    "en",
    "coord",
    "coords",
    "coordinate",
    "coordonnee",
    "koord",
    "koordinate",
    "pos",
    "point",
    "mp",
    "centroid",
    "center",
    "centre",
    "utm",
    "gk",
    "decimal",
];

/// A column's title, taken apart.
#[derive(Clone, Debug, PartialEq)]
pub struct Title {
    /// As the file has it.
    pub text: String,
    /// As `key` gives it.
    pub key: String,
    /// The same without a unit, a system and filling words.
    pub stem: String,
    pub unit: Option<Unit>,
    pub crs: Option<Crs>,
}

/// In lower case and without accents.
fn folded(text: &str) -> String {
    text.nfd()
        .filter(|c| !is_combining_mark(*c))
        .flat_map(char::to_lowercase)
        .collect::<String>()
        .replace('ß', "ss")
}

/// A title in lower case, without accents, blanks, punctuation or anything in brackets.
pub fn key(title: &str) -> String {
    let mut key = folded(title.split(['(', '[']).next().unwrap_or(""));
    key.retain(char::is_alphanumeric);
    key
}

/// `lv95`, `wgs84` or `epsg2056`.
fn system_named(word: &str) -> Option<Crs> {
    match word.strip_prefix("epsg") {
        Some(code) => Crs::from_epsg(code.trim_start_matches([':', ' ']).parse().ok()?),
        None if word.starts_with(['l', 'w']) => word.parse().ok(),
        None => None,
    }
}

/// The `100m` in a census's `x_mp_100m`.
fn is_cell_size(word: &str) -> bool {
    let number = word.trim_end_matches(['k', 'm']);
    number.len() < word.len() && number.parse::<u32>().is_ok()
}

impl Title {
    pub fn new(text: &str) -> Self {
        let folded = folded(text);
        let mut parts = folded.split(['(', '[', ']', ')']);
        let mut words: Vec<&str> = parts
            .next()
            .unwrap_or("")
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();
        let bracketed: Vec<&str> = parts
            .flat_map(|part| part.split(','))
            .map(|part| part.trim().trim_start_matches("in "))
            .collect();
        // What follows a unit of height says what it counts from, as in `ft AGL`.
        let leading = |part: &&str| {
            Unit::named(part.split(' ').next()?).filter(|unit| Unit::OF_HEIGHTS.contains(unit))
        };
        let mut unit = bracketed
            .iter()
            .find_map(|part| Unit::named(part).or_else(|| leading(part)));
        let mut crs = bracketed.iter().find_map(|part| system_named(part));
        // A speed's unit falls into two words, of which the last alone would be a time.
        if let [_, .., length, time] = words[..]
            && let Some(speed) = Unit::named(&format!("{length}/{time}"))
        {
            unit = Some(speed);
            words.truncate(words.len() - 2);
        }
        let mut stem = String::new();
        for (n, word) in words.iter().enumerate() {
            if let Some(named) = Unit::named(word).filter(|_| !stem.is_empty()) {
                unit = unit.or(Some(named));
            } else if let Some(named) = system_named(word) {
                crs = Some(named);
            } else if words.len() == 1 || !(FILLERS.contains(word) || (n > 0 && is_cell_size(word)))
            {
                stem += word;
            }
        }
        Self {
            text: text.to_owned(),
            key: key(text),
            stem,
            unit,
            crs,
        }
    }

    /// All its words in lower case and without accents, those in brackets too. A percent sign is a word.
    pub fn words(&self) -> Vec<String> {
        let spaced = folded(&self.text).replace('%', " % ");
        spaced
            .split(|c: char| !c.is_alphanumeric() && c != '%')
            .filter(|word| !word.is_empty())
            .map(str::to_owned)
            .collect()
    }

    /// Whether any of these is one of its words.
    pub fn has_word(&self, words: &[&str]) -> bool {
        self.words().iter().any(|own| words.contains(&own.as_str()))
    }

    /// Whether it is one of the names, which are keys.
    pub fn is(&self, names: &[&str]) -> bool {
        names.contains(&self.key.as_str()) || names.contains(&self.stem.as_str())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_gives_its_meaning_its_unit_and_its_system() {
        for (text, stem, unit, crs) in [
            ("x_ft", "x", Some(Unit::Feet), None),
            ("X-Koordinate [km]", "x", Some(Unit::Kilometres), None),
            ("Höhe in m", "hohe", Some(Unit::Metres), None),
            ("Coordonnée Y (LV95)", "y", None, Some(Crs::Lv95)),
            ("E_LV03", "e", None, Some(Crs::Lv03)),
            ("x_mp_100m", "x", None, None),
            ("speed_m_s", "speed", Some(Unit::MetresPerSecond), None),
            ("m", "m", None, None),
        ] {
            let title = Title::new(text);
            assert_eq!(
                (title.stem.as_str(), title.unit, title.crs),
                (stem, unit, crs),
                "{text}"
            );
        }
    }
}
