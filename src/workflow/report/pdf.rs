//! Sets a report on pages of A4.

use super::{Block, KeyFigure, THEME, signature, spelled};
use crate::base::{Bounds, Result, Xy};
use crate::formats::table::{Cell, Table};
use crate::map::{
    self, Anchor, Canvas, Colour, Figure, Stroke, Svg, Text, elided, text_width, wrapped,
};

/// A4, upright.
const PAGE: Xy = Xy::new(794.0, 1123.0);
const MARGIN: f64 = 56.0;
const WIDTH: f64 = PAGE.x - 2.0 * MARGIN;
const SMALL: f64 = map::tokens::text::SMALL as f64;
const BODY: f64 = map::tokens::text::BODY as f64;
const LARGE: f64 = map::tokens::text::LARGE as f64;
const ROW: f64 = 21.0;
const COLUMN_GAP: f64 = 16.0;

/// Pages, and how far down the last one is filled.
struct Flow {
    pages: Vec<Svg>,
    y: f64,
}

/// Where a table is too wide for the page, its titles are broken into lines before any name is cut.
fn column_widths(titles: &[String], rows: &[Vec<String>]) -> Vec<f64> {
    let widths_with = |title_width: &dyn Fn(&str) -> f64| -> Vec<f64> {
        let width_of = |(column, title): (usize, &String)| {
            let cells = rows.iter().map(|row| text_width(&row[column], SMALL));
            cells.fold(title_width(title).max(30.0), f64::max) + COLUMN_GAP
        };
        titles.iter().enumerate().map(width_of).collect()
    };
    let unbroken = widths_with(&|title| text_width(title, SMALL));
    if unbroken.iter().sum::<f64>() <= WIDTH {
        return unbroken;
    }
    let mut broken = widths_with(&|title| {
        title
            .split(' ')
            .map(|word| text_width(word, SMALL))
            .fold(0.0, f64::max)
    });
    broken[0] = broken[0].min(WIDTH - broken[1..].iter().sum::<f64>());
    broken
}

impl Flow {
    /// The page and the top of a strip of this height.
    fn strip(&mut self, height: f64) -> (&mut Svg, f64) {
        if self.y + height > PAGE.y - MARGIN {
            self.pages.push(Svg::new(PAGE, THEME.paper));
            self.y = MARGIN;
        }
        self.y += height;
        (
            self.pages.last_mut().expect("the first strip opens a page"),
            self.y - height,
        )
    }

    fn paragraph(&mut self, text: &str, size: f64) {
        self.coloured_paragraph(text, size, THEME.ink);
    }

    fn coloured_paragraph(&mut self, text: &str, size: f64, colour: Colour) {
        for line in wrapped(text, size, WIDTH) {
            let (page, top) = self.strip(size * 1.45);
            page.text(Text::new(
                &line,
                Xy::new(MARGIN, top + size * 0.7),
                size,
                colour,
            ));
        }
    }

    /// Opens a new page unless `following` points of what comes next have room too.
    fn heading(&mut self, text: &str, size: f64, following: f64) {
        let height = 1.8 * size + 12.0;
        let (page, top) = self.strip(height + following);
        page.text(Text::new(text, Xy::new(MARGIN, top + 12.0 + size), size, THEME.ink).strong());
        self.y = top + height;
    }

    /// The main figures side by side, each under its name and over its change.
    fn key_figures(&mut self, figures: &[KeyFigure]) {
        let (page, top) = self.strip(104.0);
        let width = (WIDTH + 12.0) / figures.len() as f64;
        for (n, figure) in figures.iter().enumerate() {
            let place = Bounds::at(
                Xy::new(MARGIN + n as f64 * width, top + 16.0),
                Xy::new(width - 12.0, 80.0),
            );
            page.card(
                place,
                map::tokens::radius::CARD.into(),
                THEME.bar,
                THEME.rule,
            );
            let line = |y: f64| place.min + Xy::new(12.0, y);
            let value = spelled(&Cell::Number(figure.people, 0));
            page.text(Text::new(
                &elided(&figure.name, SMALL, width - 30.0),
                line(18.0),
                SMALL,
                THEME.faint,
            ));
            page.text(Text::new(&value, line(40.0), LARGE, THEME.ink).strong());
            if let Some((text, colour)) = figure.change_in_words() {
                page.text(Text::new(&text, line(62.0), SMALL, colour));
            }
        }
    }

    /// It is no wider than its content needs, so that the eye finds a row's numbers.
    fn table(&mut self, table: &Table) {
        let rows: Vec<Vec<String>> = table
            .rows
            .iter()
            .map(|row| row.iter().map(spelled).collect())
            .collect();
        let widths = column_widths(&table.columns, &rows);
        let titles: Vec<Vec<String>> = table
            .columns
            .iter()
            .zip(&widths)
            .map(|(title, width)| wrapped(title, SMALL, width - COLUMN_GAP + 1.0))
            .collect();
        // Titles of several lines end on the same line.
        let lines = titles.iter().map(Vec::len).max().unwrap_or(0);
        for from_bottom in (0..lines).rev() {
            let line_of = |title: &Vec<String>| {
                title
                    .iter()
                    .rev()
                    .nth(from_bottom)
                    .cloned()
                    .unwrap_or_default()
            };
            let cells: Vec<String> = titles.iter().map(line_of).collect();
            self.row(&cells, &widths, 1.3 * SMALL, THEME.faint);
        }
        self.y += 3.0;
        self.rule(&widths, THEME.faint);
        for row in &rows {
            self.row(row, &widths, ROW, THEME.ink);
            self.rule(&widths, THEME.rule);
        }
    }

    /// A name at the left, and the other cells at the right of their columns.
    fn row(&mut self, cells: &[String], widths: &[f64], height: f64, colour: Colour) {
        let (page, top) = self.strip(height);
        let y = top + height / 2.0;
        page.text(Text::new(
            &elided(&cells[0], SMALL, widths[0]),
            Xy::new(MARGIN, y),
            SMALL,
            colour,
        ));
        let mut right = MARGIN + widths[0];
        for (cell, width) in cells.iter().zip(widths).skip(1) {
            right += width;
            page.text(Text::new(cell, Xy::new(right, y), SMALL, colour).anchored(Anchor::End));
        }
    }

    fn rule(&mut self, widths: &[f64], colour: Colour) {
        let (page, y) = self.strip(0.0);
        let right = MARGIN + widths.iter().sum::<f64>();
        page.line(
            &[Xy::new(MARGIN, y), Xy::new(right, y)],
            Stroke::solid(colour, 0.7),
        );
    }

    fn map(&mut self, figure: &Figure) {
        let (page, top) = self.strip((PAGE.y - 2.0 * MARGIN) / 2.0 - 1.0);
        figure.paint(
            page,
            Bounds::at(
                Xy::new(MARGIN - 40.0, top),
                Xy::new(WIDTH + 60.0, (PAGE.y - 2.0 * MARGIN) / 2.0),
            ),
        );
        page.clip(Bounds::at(Xy::ZERO, PAGE));
    }
}

/// The file's content.
pub fn of(blocks: &[Block]) -> Result<Vec<u8>> {
    let mut flow = Flow {
        pages: Vec::new(),
        y: PAGE.y,
    };
    for block in blocks {
        match block {
            Block::Title(text) => flow.heading(text, LARGE, 0.0),
            Block::Heading(text) => flow.heading(text, BODY, 8.0 * ROW),
            Block::Paragraph(text) => flow.paragraph(text, BODY),
            Block::Note(text) => flow.coloured_paragraph(text, BODY, THEME.warning),
            Block::SmallPrint(text) => {
                flow.y += 8.0;
                flow.paragraph(text, SMALL);
            }
            Block::KeyFigures(figures) => {
                let per_row = if figures.len() == 4 { 2 } else { 3 };
                for row in figures.chunks(per_row) {
                    flow.key_figures(row);
                }
            }
            Block::Table(table) => flow.table(table),
            Block::Map(figure) => flow.map(figure),
        }
    }
    let count = flow.pages.len();
    for (n, page) in (1..).zip(&mut flow.pages) {
        let footer = format!("{}, page {n} of {count}", signature());
        page.text(
            Text::new(
                &footer,
                Xy::new(PAGE.x / 2.0, PAGE.y - 30.0),
                SMALL,
                THEME.faint,
            )
            .anchored(Anchor::Middle),
        );
    }
    map::pdf(&flow.pages)
}
