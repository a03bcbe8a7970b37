//! Sections to write, and their two encodings.

use super::SILENCE;
use crate::base::{Xy, trimmed};
use crate::formats::text::ascii;
use std::io::Write;
use std::sync::LazyLock;

const NO_DATA: f32 = -9999.0;

/// The two forms of one content.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    /// NMAGF, which SANC-TE asks for.
    #[default]
    Ascii,
    /// NMBGF: smaller and quicker, with places rounded to 7 digits.
    Binary,
}

pub(super) enum Parameter {
    Word(&'static str),
    Text(String),
    Integer(usize),
    Real(f64),
    Pair(Xy),
    /// Starts a line of the ASCII encoding.
    Break,
    /// Each on a line of its own. Levels get two decimals in ASCII.
    Values {
        values: Vec<f32>,
        are_levels: bool,
    },
    /// Each place with its value.
    Points {
        points: Vec<(Xy, f32)>,
        are_levels: bool,
    },
}

impl Parameter {
    /// NMGF has no known escape, so quotation marks and braces become their nearest harmless kin.
    pub fn text(text: &str) -> Self {
        Self::Text(
            ascii(text)
                .replace('"', "'")
                .replace('{', "(")
                .replace('}', ")"),
        )
    }
}

pub(super) struct Outgoing {
    pub keyword: &'static str,
    pub parameters: Vec<Parameter>,
    pub children: Vec<Outgoing>,
}

impl Outgoing {
    pub fn new(keyword: &'static str, parameters: impl Into<Vec<Parameter>>) -> Self {
        Self {
            keyword,
            parameters: parameters.into(),
            children: Vec::new(),
        }
    }

    pub fn encode(&self, encoding: Encoding, bytes: &mut Vec<u8>) {
        match encoding {
            Encoding::Ascii => self.push_ascii(bytes),
            Encoding::Binary => self.push_binary(bytes),
        }
    }

    fn push_ascii(&self, bytes: &mut Vec<u8>) {
        let pair = |p: &Xy| format!("({},{})", trimmed(p.x, 10), trimmed(p.y, 10));
        let has_two_digits = matches!(self.keyword, "DATE" | "TIME");
        bytes.extend(format!("{{{}", self.keyword).bytes());
        for parameter in &self.parameters {
            let text = match parameter {
                Parameter::Word(word) => format!(" {word}"),
                Parameter::Text(text) => format!(" \"{text}\""),
                Parameter::Integer(integer) if has_two_digits => format!(" {integer:02}"),
                Parameter::Integer(integer) => format!(" {integer}"),
                Parameter::Real(real) => format!(" {}", trimmed(*real, 9)),
                Parameter::Pair(p) => format!(" {}", pair(p)),
                Parameter::Break => "\r\n".to_owned(),
                Parameter::Values { values, are_levels } => {
                    bytes.reserve(values.len() * 8 + 32);
                    for value in values {
                        bytes.extend_from_slice(b"\r\n ");
                        push_value(bytes, *value, *are_levels);
                    }
                    "\r\n".to_owned()
                }
                Parameter::Points { points, are_levels } => {
                    for (at, value) in points {
                        bytes.extend(format!("\r\n {} ", pair(at)).bytes());
                        push_value(bytes, *value, *are_levels);
                    }
                    "\r\n".to_owned()
                }
            };
            bytes.extend(text.bytes());
        }
        if !self.children.is_empty() {
            bytes.extend_from_slice(b"\r\n");
        }
        for child in &self.children {
            child.push_ascii(bytes);
        }
        bytes.extend_from_slice(b"}\r\n");
    }

    fn push_binary(&self, bytes: &mut Vec<u8>) {
        let integer = |value: usize| (value as u32).to_le_bytes();
        let pair = |p: &Xy| {
            [p.x, p.y]
                .into_iter()
                .flat_map(|coordinate| (coordinate as f32).to_le_bytes())
        };
        bytes.extend(self.keyword.bytes());
        bytes.extend(integer(0));
        let body = bytes.len();
        for parameter in &self.parameters {
            match parameter {
                Parameter::Word(word) => bytes.extend(word.bytes()),
                Parameter::Text(text) => {
                    bytes.extend(integer(text.len()));
                    bytes.extend(text.bytes());
                    bytes.resize(bytes.len().next_multiple_of(4), b' ');
                }
                Parameter::Integer(value) => bytes.extend(integer(*value)),
                Parameter::Real(real) => bytes.extend((*real as f32).to_le_bytes()),
                Parameter::Pair(p) => bytes.extend(pair(p)),
                Parameter::Break => {}
                Parameter::Values { values, .. } => {
                    bytes.extend(values.iter().flat_map(|value| stored(*value).to_le_bytes()))
                }
                Parameter::Points { points, .. } => {
                    bytes.extend(
                        points
                            .iter()
                            .flat_map(|(at, value)| pair(at).chain(stored(*value).to_le_bytes())),
                    );
                }
            }
        }
        for child in &self.children {
            child.push_binary(bytes);
        }
        let words = integer((bytes.len() - body) / 4);
        bytes[body - 4..body].copy_from_slice(&words);
    }
}

/// The finite number that stands for a value.
fn stored(value: f32) -> f32 {
    match value {
        f32::NEG_INFINITY => SILENCE,
        _ if value.is_finite() => value,
        _ => NO_DATA,
    }
}

fn push_value(bytes: &mut Vec<u8>, value: f32, is_level: bool) {
    let value = stored(value);
    if is_level || (value * 100.0).fract() == 0.0 {
        push_hundredths(bytes, value);
    } else {
        bytes.extend(value.to_string().bytes());
    }
}

/// Two decimals. A table is several times quicker, and a run writes twenty million of these.
fn push_hundredths(bytes: &mut Vec<u8>, value: f32) {
    /// From 0.00 to 99.99, each with five characters.
    static TEXTS: LazyLock<Vec<[u8; 5]>> = LazyLock::new(|| {
        let text = |hundredths: u16| {
            let digit = |place: u16| b'0' + (hundredths / place % 10) as u8;
            [digit(1000), digit(100), b'.', digit(10), digit(1)]
        };
        (0..10_000).map(text).collect()
    });
    let hundredths = (f64::from(value.abs()) * 100.0 + 0.5) as i64;
    if value < 0.0 && hundredths > 0 {
        bytes.push(b'-');
    }
    match TEXTS.get(hundredths as usize) {
        Some([b'0', rest @ ..]) => bytes.extend_from_slice(rest),
        Some(text) => bytes.extend_from_slice(text),
        None => write!(bytes, "{}.{:02}", hundredths / 100, hundredths % 100)
            .expect("memory takes any text"),
    }
}
