//! Splits ASCII NMGF into sections.

use super::{MAX_DEPTH, Section};
use crate::base::{Problem, Result, ensure};
use crate::formats::text::{self, excerpt};
use nom::branch::alt;
use nom::bytes::complete::{take_till, take_till1, take_while};
use nom::character::complete::char;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

enum Token<'a> {
    Open(&'a str),
    Close,
    Quoted(&'a str),
    Word(&'a str),
}

/// Brackets and commas only group coordinates, which their place tells just as well.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '(' | ')' | ',')
}

fn token(text: &str) -> IResult<&str, Token<'_>> {
    let word = || take_till1(|c: char| is_blank(c) || matches!(c, '{' | '}' | '"'));
    alt((
        word().map(Token::Word),
        preceded((char('{'), take_while(char::is_whitespace)), word()).map(Token::Open),
        char('}').map(|_| Token::Close),
        delimited(char('"'), take_till(|c| c == '"'), char('"')).map(Token::Quoted),
    ))
    .parse(text)
}

pub fn sections(text: &str) -> Result<Vec<Section>> {
    let (mut sections, mut open) = (Vec::<Section>::new(), Vec::<usize>::new());
    // Whatever stands before the first brace is a title.
    let (mut rest, mut line) = (text.trim_start_matches(|c| c != '{'), 1);
    let mut counted = text;
    let mut line_of = |rest: &str| {
        let (passed, ahead) = counted.split_at(counted.len() - rest.len());
        (line, counted) = (line + passed.bytes().filter(|byte| *byte == b'\n').count(), ahead);
        line
    };
    while !rest.is_empty() {
        let (after, found) = token(rest).map_err(|_| {
            Problem::error(if rest.starts_with('"') {
                "a quotation mark is never closed"
            } else {
                "a brace has no keyword"
            })
            .at_line(line_of(rest))
        })?;
        let take = || {
            match (found, open.last().map(|n| &mut sections[*n])) {
                (Token::Open(keyword), parent) => {
                    let keyword = keyword.to_ascii_uppercase();
                    let refines = keyword == "SUBG" || parent.is_some_and(|parent| parent.refines);
                    ensure!(
                        open.len() < MAX_DEPTH && sections.len() < 1_000_000,
                        "sections are nested more than {MAX_DEPTH} deep, or number over a million"
                    );
                    open.push(sections.len());
                    sections.push(Section { keyword, line: Some(line_of(rest)), refines, ..Section::default() });
                }
                (Token::Close, _) => drop(open.pop().ok_or_else(|| Problem::error("this brace closes nothing"))?),
                (Token::Word(word), Some(section)) if section.holds_data() && !section.refines => {
                    match text::number(word) {
                        Some(number) => section.numbers.push(number),
                        None if word.eq_ignore_ascii_case("nan") => section.numbers.push(f64::NAN),
                        None => {
                            let in_head =
                                section.keyword == "GRID" && section.fields.len() < 2 && section.numbers.len() <= 4;
                            ensure!(
                                in_head,
                                "{} should hold a number here, but has {}",
                                section.keyword,
                                excerpt(word)
                            );
                            section.fields.push(word.to_owned());
                        }
                    }
                }
                (Token::Word(word) | Token::Quoted(word), Some(section)) if !section.refines => {
                    section.fields.push(word.to_owned())
                }
                (Token::Word(word) | Token::Quoted(word), None) => {
                    ensure!(
                        sections.last().is_some_and(|section| section.keyword == "ENDF"),
                        "{} stands outside any section",
                        excerpt(word)
                    );
                }
                _ => {}
            }
            Ok(())
        };
        take().map_err(|problem: Problem| problem.at_line(line_of(rest)))?;
        rest = after.trim_start_matches(is_blank);
    }
    match open.last().map(|n| &sections[*n]) {
        Some(section) => Err(Problem::error(format!(
            "the brace of {} is never closed: a }} is missing, or the file is cut short",
            section.keyword
        ))
        .at_line(section.line.unwrap_or(1))),
        None => Ok(sections),
    }
}
