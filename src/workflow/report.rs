//! The PDF report on people affected: tables, maps, inputs and settings.

use super::captions::provenance;
use super::drawings;
use super::impact::{self, Counts, HectareMap};
use super::scene::{Drawing, LayerKind, LayerStack, SceneParts};
use crate::base::{Bounds, Progress, Result, Xy, grouped};
use crate::formats::file;
use crate::formats::table::{Cell, Table};
use crate::impact::{Effects, Impact, Limit, Shift};
use crate::map::{
    self, Anchor, Arrangement, Canvas, Colour, Figure, Graticule, NoiseMap, Panel, Stroke, Svg,
    Text, Theme, elided, text_width, wrapped,
};
use crate::study::{Study, Subject};
use std::path::Path;

/// A4, upright.
const PAGE: Xy = Xy::new(794.0, 1123.0);
const MARGIN: f64 = 56.0;
const WIDTH: f64 = PAGE.x - 2.0 * MARGIN;
const THEME: Theme = Theme::LIGHT;
const SMALL: f64 = map::tokens::text::SMALL as f64;
const BODY: f64 = map::tokens::text::BODY as f64;
const LARGE: f64 = map::tokens::text::LARGE as f64;
const ROW: f64 = 21.0;
const COLUMN_GAP: f64 = 16.0;

/// All that the PDF is made of.
pub struct Report<'a> {
    /// None for other programs' grids.
    pub scenario: Option<(&'a Study, Subject)>,
    /// What the tables and maps show.
    pub counts: Counts<'a>,
    /// The name of the counts' baseline.
    pub baseline_name: Option<&'a str>,
}

struct KeyFigure {
    name: &'static str,
    people: f64,
    /// Against the baseline.
    change: Option<f64>,
}

/// Pages, and how far down the last one is filled.
struct Flow {
    pages: Vec<Svg>,
    y: f64,
    /// That of every map.
    graticule: Graticule,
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
            let value = if figure.people.is_nan() {
                "unknown".to_owned()
            } else {
                grouped(figure.people, 0)
            };
            page.text(Text::new(figure.name, line(18.0), SMALL, THEME.faint));
            page.text(Text::new(&value, line(40.0), LARGE, THEME.ink).strong());
            if let Some(change) = figure
                .change
                .map(f64::round)
                .filter(|change| change.is_finite())
            {
                let (text, colour) = match change {
                    0.0 => ("as in the baseline".to_owned(), THEME.faint),
                    ..0.0 => (format!("{} fewer", grouped(-change, 0)), THEME.better),
                    _ => (format!("{} more", grouped(change, 0)), THEME.worse),
                };
                page.text(Text::new(&text, line(62.0), SMALL, colour));
            }
        }
    }

    /// It is no wider than its content needs, so that the eye finds a row's numbers.
    fn table(&mut self, table: &Table) {
        let shown = |cell: &Cell| match cell {
            Cell::Number(value, _) if value.is_nan() => "unknown".to_owned(),
            Cell::Number(value, decimals) => grouped(*value, *decimals),
            Cell::Text(text) => text.clone(),
        };
        let rows: Vec<Vec<String>> = table
            .rows
            .iter()
            .map(|row| row.iter().map(shown).collect())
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

    fn map(&mut self, title: &str, parts: &SceneParts, extent: Bounds) {
        let scene = LayerStack::showing(parts).scene(parts, &THEME);
        let graticule = self.graticule.clone();
        let (page, top) = self.strip((PAGE.y - 2.0 * MARGIN) / 2.0 - 1.0);
        let figure = Figure {
            title: title.to_owned(),
            panels: vec![Panel {
                caption: String::new(),
                scene,
            }],
            arrangement: Arrangement::SideBySide,
            extent,
            fixed_scale: None,
            warnings: Vec::new(),
            notes: Vec::new(),
            graticule,
            theme: THEME,
        };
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

/// What flies on each route of a scenario, the busiest first.
fn traffic_table(study: &Study, subject: Subject) -> Result<Table> {
    /// A year of recorded flights has a route for each.
    const MOST_ROUTES: usize = 25;
    let airport = study.airport(subject.setup.airport)?;
    let scenario = study.scenario_of(subject)?;
    let mut routes: Vec<_> = airport
        .routes
        .iter()
        .map(|route| (route, airport.flights_on(scenario, route.id)))
        .collect();
    routes.retain(|(_, flights)| *flights > 0.0);
    routes.sort_by(|a, b| b.1.total_cmp(&a.1));
    let rest = routes.split_off(routes.len().min(MOST_ROUTES));
    let mut table = Table::new(["Route".to_owned(), scenario.count_title()]);
    for (route, flights) in routes {
        table.push([Cell::text(route.title()), Cell::Number(flights, 1)]);
    }
    if !rest.is_empty() {
        let flights = rest.iter().map(|(_, flights)| flights).sum();
        table.push([
            Cell::Text(format!("{} other routes", rest.len())),
            Cell::Number(flights, 1),
        ]);
    }
    Ok(table)
}

impl Report<'_> {
    fn opening(&self, flow: &mut Flow) -> Result<()> {
        let Counts {
            population, impact, ..
        } = self.counts;
        flow.heading("People affected by aircraft noise", LARGE, 0.0);
        if let Some((study, subject)) = self.scenario {
            let name = study.label_of(subject);
            let description = &study.scenario_of(subject)?.name;
            let standing = match study.standing.notice() {
                "" => String::new(),
                notice => format!(" This is {notice}."),
            };
            flow.paragraph(
                &format!("{}: {description} ({name}).{standing}", study.title),
                BODY,
            );
        }
        let residents = grouped(impact.total.residents, 0);
        flow.paragraph(
            &format!(
                "Population: {}, {residents} residents.",
                population.description
            ),
            BODY,
        );
        if let Some(name) = self.baseline_name {
            flow.paragraph(
                &format!("Changes are against the baseline \"{name}\"."),
                BODY,
            );
        }
        for note in crate::map::abridged(&self.counts.notes()) {
            flow.coloured_paragraph(&format!("Note: {note}."), BODY, THEME.warning);
        }
        let figure = |name, of: fn(Effects) -> f64| {
            let people_in = |impact: &Impact| of(impact.total.effects(Shift::None));
            let change = self
                .counts
                .baseline
                .map(|before| people_in(impact) - people_in(before));
            KeyFigure {
                name,
                people: people_in(impact),
                change,
            }
        };
        flow.key_figures(&[
            figure("Highly annoyed", |effects| effects.annoyed),
            figure("Highly sleep-disturbed", |effects| effects.sleep_disturbed),
            figure("Zurich noise index", Effects::index),
        ]);
        Ok(())
    }

    fn maps(&self, flow: &mut Flow, progress: &Progress) -> Result<()> {
        let Counts {
            population,
            exposure,
            impact,
            baseline,
            ..
        } = self.counts;
        let mut noise = Vec::new();
        for (grid, title) in [(&exposure.day, "By day"), (&exposure.night, "By night")] {
            if let Some(grid) = grid.as_ref().filter(|grid| grid.range().is_some()) {
                noise.push((title, NoiseMap::fitting(grid.clone())));
            }
        }
        // All maps have one scale, so that they can be held against each other.
        let heard = noise.iter().flat_map(|(_, map)| map.extent().corners());
        let extent = Bounds::around(heard.chain(impact::extent(population, impact).corners()));
        let mut airport = drawings::figure_of(self.scenario, &THEME)?;
        let towns = impact::town_names(population, &THEME);
        if !towns.is_empty() {
            airport
                .drawings
                .retain(|(kind, _)| *kind != LayerKind::Points);
            airport.drawings.push((LayerKind::Points, towns.into()));
        }
        let scene_with = |kind, shapes, legend| {
            let mut parts = airport.clone();
            parts
                .drawings
                .push((kind, Drawing::explained(shapes, legend)));
            parts
        };
        for (title, map) in noise {
            let mut parts = airport.clone();
            parts.set_grids(&[map]);
            flow.map(title, &parts, extent);
        }
        if let Some(period) = exposure.widest_period() {
            for limit in Limit::ALL {
                let (lines, legend) = impact::limit_lines(exposure, limit, period);
                flow.map(
                    &format!("Curves of the {}", limit.label()),
                    &scene_with(LayerKind::Limits, lines, legend),
                    extent,
                );
            }
        }
        for kind in HectareMap::ALL
            .into_iter()
            .filter(|kind| kind.check(impact, baseline).is_ok())
        {
            progress.checkpoint()?;
            let (cells, legend) = kind.draw(population, impact, baseline)?;
            flow.map(
                kind.label(),
                &scene_with(LayerKind::Hectares, vec![cells], legend),
                extent,
            );
        }
        Ok(())
    }

    fn inputs(&self, flow: &mut Flow) -> Result<()> {
        let exposure = self.counts.exposure;
        flow.heading("Inputs and settings", BODY, 110.0);
        if let Some((study, subject)) = self.scenario {
            flow.table(&traffic_table(study, subject)?);
            flow.y += 12.0;
        }
        // A scenario's night and its rating levels have the settings of its day.
        let shown = if self.scenario.is_some() {
            1
        } else {
            usize::MAX
        };
        for grid in exposure.levels().take(shown) {
            flow.paragraph(&provenance(&grid.info), SMALL);
            flow.y += 8.0;
        }
        flow.paragraph("The highly annoyed follow Leq* (16h) from 47 dB on, and the highly sleep-disturbed the extra awakenings where Leq (8h) reaches 37 dB, as the Zurich noise index prescribes. Levels are linear between the grid's nodes.", SMALL);
        if !exposure.ratings.is_empty() {
            let ratings: Vec<String> = exposure
                .ratings
                .iter()
                .map(|(rating, _)| rating.metric().to_string())
                .collect();
            let ratings = ratings.join(", ");
            flow.paragraph(
                &format!("Limit values of the Noise Abatement Ordinance, as of April 2026, applied to: {ratings}."),
                SMALL,
            );
        }
        flow.paragraph(
            "Isophon is not a program recommended by the Swiss authorities.",
            SMALL,
        );
        Ok(())
    }

    /// Writes the PDF file.
    pub fn write(&self, path: &Path, progress: &Progress) -> Result<()> {
        let airport = self
            .scenario
            .and_then(|(study, subject)| study.airport(subject.setup.airport).ok());
        let of_grids = || self.counts.exposure.levels().next()?.info.placement;
        let placement = airport.map_or_else(of_grids, |airport| airport.placement);
        let mut flow = Flow {
            graticule: Graticule::of(placement),
            pages: Vec::new(),
            y: PAGE.y,
        };
        self.opening(&mut flow)?;
        for (title, table) in self.counts.summaries() {
            if !table.rows.is_empty() {
                flow.heading(title, BODY, ROW * (table.rows.len() + 1).min(12) as f64);
                flow.table(&table);
            }
        }
        self.maps(&mut flow, progress)?;
        self.inputs(&mut flow)?;
        let count = flow.pages.len();
        for (n, page) in (1..).zip(&mut flow.pages) {
            let footer = format!(
                "Isophon {}, {}, page {n} of {count}",
                env!("CARGO_PKG_VERSION"),
                jiff::ZonedDateTime::now().strftime("%Y-%m-%d")
            );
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
        file::write(path, &map::pdf(&flow.pages)?)
    }
}
