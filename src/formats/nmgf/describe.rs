//! What a file says of itself: its records of origin, and the outline of its sections.

use super::{SYSTEM_ATTRIBUTE, Section};
use crate::base::Xy;
use crate::crs::Placement;
use crate::formats::text::{excerpt, number, one_line};
use crate::grid::{FileSection, GridInfo, Metric};

/// An outline lists no more sections than this.
const MAX_OUTLINED: usize = 20_000;
const MAX_CONTENT_CHARS: usize = 400;

/// What the sections say besides place and values.
#[derive(Default)]
pub(super) struct Description {
    pub info: GridInfo,
    /// From our own attribute.
    pub exact_placement: Option<Placement>,
    /// Whether a section was skipped that may be a coordinate system.
    pub may_hide_a_system: bool,
}

fn joined(section: &Section, separator: &str) -> String {
    let filled = section
        .fields
        .iter()
        .map(|field| field.trim())
        .filter(|field| !field.is_empty());
    let mut filled: Vec<&str> = filled.collect();
    filled.dedup_by(|a, b| a.eq_ignore_ascii_case(b));
    filled.join(separator)
}

/// `NMGF 2.4, ASCII`
pub(super) fn format_of(title: &Section) -> String {
    let encoding = if title.line.is_some() {
        "ASCII"
    } else {
        "binary"
    };
    format!("NMGF {}.{}, {encoding}", title.field(2), title.field(3))
}

impl Description {
    pub fn of(sections: &[Section]) -> Self {
        let mut description = Self::default();
        for section in sections {
            description.take(section, true);
        }
        for (keyword, kind) in [("LINS", "line"), ("ARES", "area")] {
            let count = sections
                .iter()
                .filter(|section| section.keyword == keyword)
                .count();
            if count > 0 {
                let text = format!(
                    "{count} {kind} annotations ({keyword}), whose layout is not published"
                );
                description.info.note("not drawn", text);
            }
        }
        description
    }

    fn take(&mut self, section: &Section, is_outermost: bool) {
        let info = &mut self.info;
        let field = |n: usize| section.field(n);
        match section.keyword.as_str() {
            "TITL" => info.note("format", format_of(section)),
            "MTRC" => info.metric = Metric::new(field(0), field(1)),
            "SORC" => {
                info.note("source", joined(section, " "));
                for child in &section.children {
                    self.take(child, false);
                }
            }
            "DESS" => info.note("title", joined(section, " ")),
            "DESL" => info.note("description", joined(section, " ")),
            "DATE" => info.note(
                "date",
                format!("{}-{:0>2}-{:0>2}", field(2), field(1), field(0)),
            ),
            "TIME" => info.note(
                "time",
                format!("{:0>2}:{:0>2}:{:0>2}", field(0), field(1), field(2)),
            ),
            "PROG" => info.note("program", joined(section, " ")),
            "PERS" => info.note("contact", joined(section, ", ")),
            "ATRS" if field(0) == SYSTEM_ATTRIBUTE => {
                self.exact_placement = exact_placement(field(1))
            }
            "ATRS" | "ATRI" | "ATRF" | "ATRC" => info.note(
                field(0),
                section.fields.get(1..).unwrap_or_default().join(" "),
            ),
            "ATRT" => attribute_table(&section.fields, info),
            "SUBG" => info.warn(SUB_GRIDS),
            "GRID" if section.children.iter().any(|child| child.keyword == "SUBG") => {
                info.warn(SUB_GRIDS)
            }
            // Their children describe them, and not the file.
            "CART" | "UTMC" | "GTSH" | "GRID" | "DPAL" | "PNTS" | "LINS" | "ARES" | "ENDF" => {}
            unknown => {
                info.warn(format!(
                    "the section {} is unknown, and was skipped",
                    excerpt(unknown)
                ));
                self.may_hide_a_system |= is_outermost;
            }
        }
    }
}

const SUB_GRIDS: &str =
    "the file has sub-grids (SUBG): the main grid was read, and their refinements were left out";

fn exact_placement(text: &str) -> Option<Placement> {
    let [crs, x, y, rotation] = text.split(';').collect::<Vec<_>>()[..] else {
        return None;
    };
    Some(Placement {
        crs: crs.replace('\'', "\"").parse().ok()?,
        origin: Xy::new(number(x)?, number(y)?),
        rotation_deg: number(rotation)?,
    })
}

/// Name, column count, a title and a type per column, row count, and the rows.
fn attribute_table(fields: &[String], info: &mut GridInfo) {
    let stated = fields.get(1).and_then(|count| count.parse::<usize>().ok());
    let columns = stated
        .filter(|count| (1..1000).contains(count))
        .unwrap_or(1);
    for row in fields
        .get(3 + 2 * columns..)
        .unwrap_or_default()
        .chunks(columns)
    {
        let cells: Vec<&str> = row
            .iter()
            .map(|cell| cell.trim().trim_end_matches(':').trim_end())
            .collect();
        match cells[..] {
            ["warning", text] => info.warn(text),
            [key, value] => info.note(key, value),
            _ => info.note(&fields[0], cells.join(" ")),
        }
    }
}

/// Each section, followed by those within it.
pub(super) fn outline(sections: &[Section]) -> Vec<FileSection> {
    let mut outline = Vec::new();
    let mut waiting: Vec<(usize, &Section)> =
        sections.iter().rev().map(|section| (0, section)).collect();
    while outline.len() < MAX_OUTLINED
        && let Some((depth, section)) = waiting.pop()
    {
        outline.push(FileSection {
            depth,
            keyword: section.keyword.clone(),
            line: section.line,
            content: content(section),
        });
        waiting.extend(
            section
                .children
                .iter()
                .rev()
                .map(|child| (depth + 1, child)),
        );
    }
    outline
}

fn content(section: &Section) -> String {
    let text = match (section.keyword.as_str(), &section.numbers[..]) {
        ("GRID", [nx, ny, dx, dy, x, y, rotation, values @ ..]) => format!(
            "{}: {nx} × {ny} nodes, {dx} × {dy} {} apart, from ({x}, {y}), turned by {rotation}°; {} values",
            section.field(0),
            section.field(1),
            values.len()
        ),
        ("DPAL", [count, ..]) => format!("{count} points"),
        (_, []) => joined(section, "  "),
        (_, values) => format!("{} values", values.len()),
    };
    match text.char_indices().nth(MAX_CONTENT_CHARS) {
        Some((cut, _)) => one_line(&text[..cut]) + "…",
        None => one_line(&text),
    }
}
