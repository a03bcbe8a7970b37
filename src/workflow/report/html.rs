//! Sets a report as one HTML file, which needs no other file and no script.

use super::{Block, KeyFigure, THEME, signature, spelled};
use crate::base::Xy;
use crate::formats::table::{Cell, Table};
use crate::formats::text::xml;
use crate::map::{Colour, Figure};
use base64::prelude::{BASE64_STANDARD, Engine as _};

const MAP_SIZE: Xy = Xy::new(860.0, 640.0);

fn css(Colour([red, green, blue, _]): Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn style() -> String {
    let [ink, faint, rule, bar, warning] =
        [THEME.ink, THEME.faint, THEME.rule, THEME.bar, THEME.warning].map(css);
    format!(
        "body{{font:15px/1.5 Inter,system-ui,sans-serif;color:{ink};max-width:860px;margin:40px auto;padding:0 16px}}
h1{{font-size:24px}}h2{{font-size:17px;margin-top:32px}}p{{margin:4px 0}}img{{width:100%;margin-top:24px}}
table{{border-collapse:collapse;font-size:14px;font-variant-numeric:tabular-nums}}
th,td{{padding:4px 0 4px 24px;text-align:right;border-bottom:1px solid {rule}}}th{{color:{faint};font-weight:400}}
th:first-child,td:first-child{{text-align:left;padding-left:0}}.note{{color:{warning}}}.small{{font-size:13px;color:{faint};margin-top:12px}}
.figures{{display:flex;flex-wrap:wrap;gap:12px;margin:20px 0}}.figures div{{flex:1 1 180px;padding:12px;background:{bar};border:1px solid {rule};border-radius:8px;font-size:13px}}
.figures b{{display:block;font-size:22px}}"
    )
}

fn key_figure(figure: &KeyFigure) -> String {
    let change = figure
        .change_in_words()
        .map(|(words, colour)| format!("<span style=\"color:{}\">{words}</span>", css(colour)));
    format!(
        "<div>{}<b>{}</b>{}</div>",
        xml(&figure.name),
        spelled(&Cell::Number(figure.people, 0)),
        change.unwrap_or_default()
    )
}

fn table(table: &Table) -> String {
    let titles: String = table
        .columns
        .iter()
        .map(|title| format!("<th>{}</th>", xml(title)))
        .collect();
    let mut html = format!("<table>\n<tr>{titles}</tr>\n");
    for row in &table.rows {
        let cells: String = row
            .iter()
            .map(|cell| format!("<td>{}</td>", xml(&spelled(cell))))
            .collect();
        html += &format!("<tr>{cells}</tr>\n");
    }
    html + "</table>"
}

/// As a picture of its own, so that the names within two maps cannot clash.
fn map(figure: &Figure) -> String {
    let svg = BASE64_STANDARD.encode(figure.svg(MAP_SIZE).document(true));
    format!(
        "<img alt=\"Map: {}\" src=\"data:image/svg+xml;base64,{svg}\">",
        xml(&figure.title)
    )
}

/// The file's content.
pub fn of(blocks: &[Block]) -> String {
    let mut html = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n<title>People affected by aircraft noise</title>\n<style>{}</style>\n",
        style()
    );
    for block in blocks {
        html += &match block {
            Block::Title(text) => format!("<h1>{}</h1>", xml(text)),
            Block::Heading(text) => format!("<h2>{}</h2>", xml(text)),
            Block::Paragraph(text) => format!("<p>{}</p>", xml(text)),
            Block::Note(text) => format!("<p class=\"note\">{}</p>", xml(text)),
            Block::SmallPrint(text) => format!("<p class=\"small\">{}</p>", xml(text)),
            Block::KeyFigures(figures) => format!(
                "<div class=\"figures\">{}</div>",
                figures.iter().map(key_figure).collect::<String>()
            ),
            Block::Table(own) => table(own),
            Block::Map(figure) => map(figure),
        };
        html.push('\n');
    }
    html + &format!("<p class=\"small\">{}</p>\n</html>\n", signature())
}
