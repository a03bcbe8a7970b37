//! Text and numbers as people and programs save them.

use crate::base::{Problem, Result};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use nom::character::complete::{digit0, digit1, one_of};
use nom::combinator::{all_consuming, opt, recognize};
use nom::sequence::preceded;
use nom::{IResult, Parser};
use std::borrow::Cow;

/// UTF-8, UTF-16 or Windows-1252, with any line end made `\n` and nothing after a final Ctrl-Z.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let start = &bytes[..bytes.len().min(256)];
    let mostly_zero = |parity: usize| {
        start
            .iter()
            .skip(parity)
            .step_by(2)
            .filter(|byte| **byte == 0)
            .count()
            * 3
            > start.len()
    };
    let unmarked = || {
        [(1, UTF_16LE), (0, UTF_16BE)]
            .into_iter()
            .find(|(parity, _)| mostly_zero(*parity))
            .map(|(_, encoding)| encoding)
    };
    let mut text = match Encoding::for_bom(bytes)
        .map(|(encoding, _)| encoding)
        .or_else(unmarked)
    {
        Some(encoding) => encoding.decode(bytes).0,
        None => std::str::from_utf8(bytes).map_or_else(|_| Cow::Owned(mixed(bytes)), Cow::Borrowed),
    };
    if text.contains('\r') {
        text = Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n"));
    }
    if text.trim_end().ends_with(['\u{1a}', '\0']) || text.contains('\u{feff}') {
        text = Cow::Owned(
            text.trim_end()
                .trim_end_matches(['\u{1a}', '\0'])
                .replace('\u{feff}', ""),
        );
    }
    text
}

/// Windows-1252 for just the bytes that are no UTF-8, so that one stray byte does not garble the other names.
fn mixed(bytes: &[u8]) -> String {
    bytes
        .utf8_chunks()
        .flat_map(|chunk| {
            [
                Cow::Borrowed(chunk.valid()),
                WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0,
            ]
        })
        .collect()
}

/// Sign, whole digits, decimals and exponent.
type NumberParts<'a> = (Option<char>, &'a str, Option<&'a str>, Option<&'a str>);

/// With a point or a comma, and with Fortran's D.
fn number_parts(text: &str) -> IResult<&str, NumberParts<'_>> {
    let exponent = preceded(one_of("eEdD"), recognize((opt(one_of("+-")), digit1)));
    all_consuming((
        opt(one_of("+-−–")),
        digit0,
        opt(preceded(one_of(".,"), digit0)),
        opt(exponent),
    ))
    .parse(text)
}

/// A finite number. A lone comma is a decimal mark; apostrophes and blanks may group thousands.
pub fn number(text: &str) -> Option<f64> {
    let plain = text.parse::<f64>().ok().or_else(|| {
        let ungrouped = without_grouping(text.trim())?;
        let (_, (sign, whole, decimals, exponent)) = number_parts(&ungrouped).ok()?;
        let sign = if sign.is_some_and(|sign| sign != '+') {
            "-"
        } else {
            ""
        };
        format!(
            "{sign}{whole}.{}e{}",
            decimals.unwrap_or(""),
            exponent.unwrap_or("0")
        )
        .parse()
        .ok()
    });
    plain.filter(|value| value.is_finite())
}

fn without_grouping(text: &str) -> Option<Cow<'_, str>> {
    let points = text.matches('.').count();
    let commas = text.matches(',').count();
    let mark = match text.chars().find(|c| "'’ \u{a0}\u{202f}".contains(*c)) {
        Some(mark) => mark,
        None if points + commas > 1 => text.chars().find(|c| ".,".contains(*c))?,
        None => return Some(Cow::Borrowed(text)),
    };
    let in_threes = text
        .split(mark)
        .skip(1)
        .all(|group| group.bytes().take_while(u8::is_ascii_digit).count() == 3);
    in_threes.then(|| Cow::Owned(text.replace(mark, "")))
}

/// The start of a text, for a message.
pub fn excerpt(text: &str) -> String {
    let start: String = text.chars().take(40).collect();
    format!(
        "{:?}",
        if start.len() < text.len() {
            start + "…"
        } else {
            start
        }
    )
}

/// A finite number, or an error that calls it `name`.
pub fn named_number(text: &str, name: &str) -> Result<f64> {
    number(text).ok_or_else(|| {
        Problem::error(format!(
            "{name} should be a number, but is {}",
            if text.is_empty() {
                "empty".to_owned()
            } else {
                excerpt(text)
            }
        ))
    })
}

/// Likewise a whole one.
pub fn whole(value: f64, name: &str) -> Result<usize> {
    crate::base::ensure!(
        value.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&value),
        "{name} should be a whole number from 0 to {}, but is {value}",
        u32::MAX
    );
    Ok(value as usize)
}

/// Each line with its number.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines())
}

/// Each word with the number of its line.
pub fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    lines(text).flat_map(|(line, text)| {
        text.split(|c: char| c.is_whitespace() || c == ';')
            .filter(|word| !word.is_empty())
            .map(move |word| (line, word))
    })
}

/// Control characters, line breaks among them, as blanks.
pub fn one_line(text: &str) -> String {
    text.chars()
        .map(|c| {
            if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}') {
                ' '
            } else {
                c
            }
        })
        .collect()
}

/// One line of ASCII, for the formats that allow nothing else.
pub fn ascii(text: &str) -> String {
    let spelled = [
        ("ä", "ae"),
        ("ö", "oe"),
        ("ü", "ue"),
        ("Ä", "Ae"),
        ("Ö", "Oe"),
        ("Ü", "Ue"),
    ]
    .iter()
    .fold(text.to_owned(), |text, (from, to)| text.replace(from, to));
    one_line(&deunicode::deunicode(&one_line(&spelled)))
}

/// A name without what does not tell it from another: letter case, Unicode form and runs of blanks.
pub fn name_key(name: &str) -> String {
    use unicode_normalization::UnicodeNormalization;
    name.split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .nfc()
        .collect::<String>()
        .to_lowercase()
        .replace('ß', "ss")
}

/// Escaped, so that it stays text.
pub fn xml(text: &str) -> String {
    one_line(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_in_every_spelling() {
        for text in [
            "1500", "+1500.", "1.5D+03", ".15E4", "1500,0", ",150E+04", "1'500", "1.500,00",
            "1,500.0", "1 500",
        ] {
            assert_eq!(number(text), Some(1500.0), "{text}");
        }
        assert_eq!(number("−2,5"), Some(-2.5));
        for text in [
            "", ".", "-", "nan", "inf", "1e999", "12abc", "1,2,3", "1 2", "E5",
        ] {
            assert_eq!(number(text), None, "{text}");
        }
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let utf16 = |bytes: fn(u16) -> [u8; 2], text: &str| {
            text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
        };
        let files = [
            b"\xef\xbb\xbfZ\xc3\xbcrich\r\n1".to_vec(),
            b"Z\xfcrich\r1\x1a".to_vec(),
            utf16(u16::to_le_bytes, "\u{feff}Zürich\r\n1"),
            utf16(u16::to_be_bytes, "Zürich\n1"),
        ];
        assert!(files.iter().all(|bytes| decode(bytes) == "Zürich\n1"));
        assert_eq!(decode(b"Z\xc3\xbcrich H\xf6ngg"), "Zürich Höngg");
    }
}
