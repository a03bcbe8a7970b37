//! Well-known text as a tree of keywords.

use nom::branch::alt;
use nom::bytes::complete::{is_not, take_till, take_while1};
use nom::character::complete::{char, multispace0, one_of};
use nom::combinator::{consumed, recognize};
use nom::multi::{many1, separated_list0};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

const MAX_DEPTH: usize = 16;
const HORIZONTAL: [&str; 8] = [
    "PROJCS",
    "GEOGCS",
    "PROJCRS",
    "GEOGCRS",
    "GEODCRS",
    "PROJECTEDCRS",
    "GEOGRAPHICCRS",
    "GEODETICCRS",
];

/// A keyword with what stands in its brackets.
pub struct Node<'a> {
    pub keyword: &'a str,
    /// All of it, with its keyword.
    pub text: &'a str,
    /// Texts without their quotes, numbers and bare words.
    pub words: Vec<&'a str>,
    children: Vec<Node<'a>>,
}

enum Member<'a> {
    Word(&'a str),
    Child(Node<'a>),
}

fn member(text: &str, depth: usize) -> IResult<&str, Member<'_>> {
    let quoted = recognize(many1(delimited(
        char('"'),
        take_till(|c| c == '"'),
        char('"'),
    )));
    let child = |text| node(text, depth + 1);
    let word = alt((quoted, is_not(",[]()\"")))
        .map(|word: &str| Member::Word(word.trim().trim_matches('"')));
    delimited(
        multispace0,
        alt((child.map(Member::Child), word)),
        multispace0,
    )
    .parse(text)
}

fn node(text: &str, depth: usize) -> IResult<&str, Node<'_>> {
    if depth > MAX_DEPTH {
        return Err(nom::Err::Failure(nom::error::Error::new(
            text,
            nom::error::ErrorKind::TooLarge,
        )));
    }
    let keyword = take_while1(|c: char| c.is_ascii_alphanumeric() || c == '_');
    let members = separated_list0(char(','), |text| member(text, depth));
    let brackets = delimited(preceded(multispace0, one_of("[(")), members, one_of("])"));
    let (rest, (text, (keyword, members))) = consumed((keyword, brackets)).parse(text)?;
    let mut node = Node {
        keyword,
        text,
        words: Vec::new(),
        children: Vec::new(),
    };
    for member in members {
        match member {
            Member::Word(word) => node.words.push(word),
            Member::Child(child) => node.children.push(child),
        }
    }
    Ok((rest, node))
}

impl<'a> Node<'a> {
    /// ESRI writes a vertical system after the horizontal one. It becomes a child of that.
    pub fn parse(text: &'a str) -> Option<Self> {
        let (rest, mut root) = node(text.trim_start(), 0).ok()?;
        if let Ok((_, vertical)) = node(rest.trim_start_matches([',', ' ', '\n']), 0) {
            root.children.push(vertical);
        }
        Some(root)
    }

    pub fn is(&self, keywords: &[&str]) -> bool {
        keywords
            .iter()
            .any(|keyword| self.keyword.eq_ignore_ascii_case(keyword))
    }

    pub fn name(&self) -> &'a str {
        self.words.first().copied().unwrap_or("")
    }

    /// The n-th word after the name.
    pub fn number(&self, n: usize) -> Option<f64> {
        self.words.get(n + 1)?.parse().ok()
    }

    /// The first with one of the keywords.
    pub fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.children.iter().find(|child| child.is(keywords))
    }

    /// Itself or the first below it with one of the keywords.
    pub fn find(&self, keywords: &[&str]) -> Option<&Self> {
        if self.is(keywords) {
            return Some(self);
        }
        self.children.iter().find_map(|child| child.find(keywords))
    }

    /// The system of x and y, which may be part of a compound one.
    pub fn horizontal(&self) -> Option<&Self> {
        self.find(&HORIZONTAL)
    }

    pub fn epsg_code(&self) -> Option<u32> {
        let authority = self
            .child(&["AUTHORITY", "ID"])
            .filter(|own| own.name().eq_ignore_ascii_case("EPSG"))?;
        authority.words.get(1)?.parse().ok()
    }

    /// The value of a projection's parameter.
    pub fn parameter(&self, name: &str) -> Option<f64> {
        let mut parameters = self
            .children
            .iter()
            .filter(|child| child.is(&["PARAMETER"]));
        parameters
            .find(|own| own.name().eq_ignore_ascii_case(name))?
            .number(0)
    }
}
