//! XML as people's programs write it.

use super::text;
use crate::base::{Problem, Result, ensure};
use roxmltree::{Document, Error, Node};
use std::borrow::Cow;

/// The parser recurses once for each level.
const MAX_DEPTH: usize = 100;
const MOST_UNDECLARED_PREFIXES: usize = 8;

/// In the encoding that its declaration names, unless the bytes are sound UTF-8.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(100)]);
    let label = start
        .split_once("encoding=")
        .and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
    let stated =
        label.and_then(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()));
    match stated {
        Some(encoding)
            if encoding.output_encoding() != encoding_rs::UTF_8
                && std::str::from_utf8(bytes).is_err() =>
        {
            encoding.decode(bytes).0
        }
        _ => text::decode(bytes),
    }
}

/// Whether the text is XML with an element of this name at its top.
pub fn has_root(text: &str, name: &str) -> bool {
    root_name(text).is_some_and(|root| root.rsplit(':').next() == Some(name))
}

fn root_name(text: &str) -> Option<&str> {
    let mut tags = text.trim_start().strip_prefix('<')?.split('<');
    let root = tags.find(|tag| !tag.starts_with(['?', '!']))?;
    root.split(|c: char| c.is_whitespace() || c == '>' || c == '/')
        .next()
}

/// How deep its elements nest, without the HTML that descriptions hold.
fn depth(text: &str) -> usize {
    let mut depth = 0usize;
    let mut deepest = 0;
    let mut rest = text;
    while let Some((_, tag)) = rest.split_once('<') {
        let end = match tag {
            _ if tag.starts_with("![CDATA[") => "]]>",
            _ if tag.starts_with("!--") => "-->",
            _ => ">",
        };
        let Some((inside, after)) = tag.split_once(end) else {
            break;
        };
        if inside.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !inside.starts_with(['!', '?']) && !inside.ends_with('/') {
            depth += 1;
            deepest = deepest.max(depth);
        }
        rest = after;
    }
    deepest
}

/// Hands the top element to `read`.
pub fn parse<T>(text: &str, read: impl FnOnce(Node) -> Result<T>) -> Result<T> {
    ensure!(
        depth(text) <= MAX_DEPTH,
        "its elements are nested more than {MAX_DEPTH} deep"
    );
    super::memory::check_tree(text, *b"<=")?;
    let blank_lines = text[..text.len() - text.trim_start().len()]
        .matches('\n')
        .count();
    let mut text = Cow::Borrowed(text.trim_start());
    for _ in 0..MOST_UNDECLARED_PREFIXES {
        let prefix = match Document::parse(&text) {
            Ok(document) => return read(document.root_element()),
            Err(Error::UnknownNamespace(prefix, _)) => prefix,
            Err(error) => {
                let line = blank_lines + error.pos().row as usize;
                return Err(Problem::error(format!("this is no sound XML: {error}")).at_line(line));
            }
        };
        // Google Earth reads files that use `gx:` without declaring it, so many programs write them.
        let root = format!("<{}", root_name(&text).unwrap_or_default());
        text = Cow::Owned(text.replacen(&root, &format!("{root} xmlns:{prefix}=\"{prefix}\""), 1));
    }
    Err(Problem::error(
        "this is no sound XML: it does not declare its prefixes",
    ))
}

/// The elements of this name in and below `node`, in any namespace.
pub fn all<'a, 'text>(
    node: Node<'a, 'text>,
    name: &'static str,
) -> impl Iterator<Item = Node<'a, 'text>> {
    node.descendants()
        .filter(move |own| own.tag_name().name() == name)
}

/// The text of an element, without blanks around it.
pub fn text_of<'a>(node: Node<'a, '_>) -> &'a str {
    node.text().unwrap_or_default().trim()
}

/// That of its child of this name, or an empty one.
pub fn child_text<'a>(node: Node<'a, '_>, name: &str) -> &'a str {
    node.children()
        .find(|child| child.tag_name().name() == name)
        .map_or("", text_of)
}

/// The problem, at the line of this element.
pub fn at(node: Node, problem: Problem) -> Problem {
    problem.at_line(node.document().text_pos_at(node.range().start).row as usize)
}
