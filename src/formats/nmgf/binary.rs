//! Splits binary NMGF into sections. Known ones are read by their layout, since one writer gets lengths wrong.

use super::Section;
use crate::base::{Problem, Result, ensure};
use nom::bytes::complete::take;
use nom::number::complete::{le_f32, le_u32};
use nom::{IResult, Parser};

/// Per keyword: w is a bare word, s a string, i an integer and f a float.
const LAYOUTS: [(&str, &str); 15] = [
    ("TITL", "wwii"),
    ("CART", "ffffwf"),
    ("MTRC", "ss"),
    ("GTSH", "ff"),
    ("GRID", "siiffwfff"),
    ("DPAL", "i"),
    ("SORC", "s"),
    ("DESS", "s"),
    ("DESL", "s"),
    ("DATE", "iii"),
    ("TIME", "iii"),
    ("PROG", "ssf"),
    ("PERS", "sssssss"),
    ("ATRS", "ss"),
    ("ENDF", ""),
];

fn text(bytes: &[u8]) -> String {
    encoding_rs::WINDOWS_1252.decode(bytes).0.trim_end_matches('\0').to_owned()
}

fn parameter<'a>(bytes: &'a [u8], kind: u8, section: &mut Section) -> IResult<&'a [u8], ()> {
    let (rest, field, number) = match kind {
        b'w' => take(4usize).parse(bytes).map(|(rest, word)| (rest, text(word), None))?,
        b's' => {
            let (rest, length) = le_u32(bytes)?;
            take((length as usize).next_multiple_of(4))
                .parse(rest)
                .map(|(rest, padded)| (rest, text(&padded[..length as usize]), None))?
        }
        b'i' => le_u32(bytes).map(|(rest, value)| (rest, value.to_string(), Some(f64::from(value))))?,
        // Through its shortest text, a float keeps the round value that it was written from.
        _ => le_f32(bytes).map(|(rest, value)| (rest, value.to_string(), value.to_string().parse().ok()))?,
    };
    match number.filter(|_| section.holds_data()) {
        Some(number) => section.numbers.push(number),
        None => section.fields.push(field),
    }
    Ok((rest, ()))
}

fn starts_section(bytes: &[u8]) -> bool {
    bytes.get(..4).is_some_and(|word| word.iter().all(u8::is_ascii_uppercase))
}

fn layout(bytes: &[u8]) -> Option<&'static str> {
    LAYOUTS.iter().find(|(keyword, _)| bytes.starts_with(keyword.as_bytes())).map(|(_, layout)| *layout)
}

pub fn sections(bytes: &[u8]) -> Result<Vec<Section>> {
    let (mut sections, mut rest) = (Vec::new(), bytes);
    while rest.len() >= 8 && !rest.starts_with(b"ENDF") {
        let (keyword, offset) = (text(&rest[..4]), bytes.len() - rest.len());
        let stated_end =
            rest[4..8].try_into().ok().and_then(|words| rest[8..].get(4 * u32::from_le_bytes(words) as usize..));
        let mut section = Section { refines: keyword == "SUBG", keyword, ..Section::default() };
        let mut body = &rest[8..];
        let read = layout(rest)
            .unwrap_or("")
            .bytes()
            .try_for_each(|kind| parameter(body, kind, &mut section).map(|(after, ())| body = after));
        let cut_short = || {
            Problem::error(format!(
                "the file is cut short or damaged in {}, which starts at byte {offset}",
                section.keyword
            ))
        };
        if read.is_err() && (section.holds_data() || section.keyword == "CART") {
            return Err(cut_short());
        }
        if section.holds_data() {
            let count = if section.keyword == "GRID" {
                section.numbers[0] * section.numbers[1]
            } else {
                3.0 * section.numbers[0]
            };
            let (values, after) = body.split_at_checked((count * 4.0) as usize).ok_or_else(cut_short)?;
            section.numbers.extend(values.as_chunks().0.iter().map(|value| f64::from(f32::from_le_bytes(*value))));
            body = after;
        }
        rest = match stated_end {
            _ if layout(rest).is_some() && starts_section(body) => body,
            Some(end) if end.len() <= body.len() && (end.is_empty() || starts_section(end)) => end,
            _ => (0..body.len())
                .step_by(4)
                .map(|skip| &body[skip..])
                .find(|ahead| layout(ahead).is_some())
                .unwrap_or_default(),
        };
        sections.push(section);
        ensure!(sections.len() < 1_000_000, "there are more than a million sections");
    }
    Ok(sections)
}
