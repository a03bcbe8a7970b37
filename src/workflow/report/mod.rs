//! The report on people affected: tables, maps, inputs and settings, as PDF or as one HTML file.

mod html;
mod pdf;
mod rules;
mod swiss;

pub use rules::RulesReport;
pub use swiss::Report;

use super::scene::{LayerKind, LayerStack, SceneParts};
use super::{drawings, impact, tiles};
use crate::base::{Bounds, Progress, Result, Xy, grouped};
use crate::crs::Placement;
use crate::formats::file;
use crate::formats::table::{Cell, Table};
use crate::map::{Arrangement, Colour, Figure, Graticule, Panel, Ramp, Theme};
use crate::net::{Network, Reach};
use crate::study::{Population, Study, Subject};
use std::path::Path;

const THEME: Theme = Theme::LIGHT;
/// Each with its extension.
pub const FORMATS: &[(&str, &str)] = &[("PDF", "pdf"), ("One HTML file", "html")];

/// How a report's maps look.
#[derive(Clone)]
pub struct Backdrop {
    /// Its cache gives the base map. No server is asked.
    pub network: Network,
    pub ramp: Ramp,
}

struct KeyFigure {
    name: String,
    people: f64,
    /// Against the baseline.
    change: Option<f64>,
}

/// One part of a report, whichever format it is set in.
enum Block {
    Title(String),
    Heading(String),
    Paragraph(String),
    /// What makes the counts doubtful.
    Note(String),
    SmallPrint(String),
    KeyFigures(Vec<KeyFigure>),
    Table(Table),
    Map(Box<Figure>),
}

/// A report as it grows.
struct Document {
    blocks: Vec<Block>,
    placement: Option<Placement>,
    backdrop: Backdrop,
}

impl KeyFigure {
    fn change_in_words(&self) -> Option<(String, Colour)> {
        let change = self
            .change
            .map(f64::round)
            .filter(|change| change.is_finite())?;
        Some(match change {
            0.0 => ("as in the baseline".to_owned(), THEME.faint),
            ..0.0 => (format!("{} fewer", grouped(-change, 0)), THEME.better),
            _ => (format!("{} more", grouped(change, 0)), THEME.worse),
        })
    }
}

fn spelled(cell: &Cell) -> String {
    match cell {
        Cell::Number(value, _) if value.is_nan() => "unknown".to_owned(),
        Cell::Number(value, decimals) => grouped(*value, *decimals),
        Cell::Text(text) => text.clone(),
    }
}

fn signature() -> String {
    format!(
        "Isophon {}, {}",
        env!("CARGO_PKG_VERSION"),
        jiff::ZonedDateTime::now().strftime("%Y-%m-%d")
    )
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

impl Document {
    /// With no scenario, it lies where its grids do.
    fn about(
        scenario: Option<(&Study, Subject)>,
        of_grids: Option<Placement>,
        backdrop: Backdrop,
    ) -> Result<Self> {
        let placement = match scenario {
            Some((study, subject)) => study.airport(subject.setup.airport)?.placement,
            None => of_grids,
        };
        Ok(Self {
            blocks: vec![Block::Title("People affected by aircraft noise".to_owned())],
            placement,
            backdrop,
        })
    }

    /// Says what was counted, and what is doubtful.
    fn introduce(
        &mut self,
        scenario: Option<(&Study, Subject)>,
        population: &Population,
        baseline_name: Option<&str>,
        notes: &[String],
    ) -> Result<()> {
        let mut paragraphs = Vec::new();
        if let Some((study, subject)) = scenario {
            let standing = match study.standing.notice() {
                "" => String::new(),
                notice => format!(" This is {notice}."),
            };
            paragraphs.push(format!(
                "{}: {} ({}).{standing}",
                study.title,
                study.scenario_of(subject)?.name,
                study.label_of(subject)
            ));
        }
        let residents = grouped(
            population.dwellings.iter().map(|own| own.residents).sum(),
            0,
        );
        paragraphs.push(format!(
            "Population: {}, {residents} residents.",
            population.description
        ));
        paragraphs.extend(
            baseline_name.map(|name| format!("Changes are against the baseline \"{name}\".")),
        );
        self.blocks
            .extend(paragraphs.into_iter().map(Block::Paragraph));
        self.blocks.extend(
            crate::map::abridged(notes)
                .iter()
                .map(|note| Block::Note(format!("Note: {note}."))),
        );
        Ok(())
    }

    /// One with no rows is left out.
    fn titled_table(&mut self, title: &str, table: Table) {
        if !table.rows.is_empty() {
            self.blocks
                .extend([Block::Heading(title.to_owned()), Block::Table(table)]);
        }
    }

    fn small_print(&mut self, text: &str) {
        self.blocks.push(Block::SmallPrint(text.to_owned()));
    }

    /// What lies under every map: the base map, the terrain, the airport and the towns.
    fn ground(
        &self,
        scenario: Option<(&Study, Subject)>,
        population: &Population,
        extent: Bounds,
    ) -> Result<SceneParts> {
        let mut parts = drawings::figure_of(scenario, &THEME)?;
        if let Some((study, subject)) = scenario {
            let view = tiles::InView::of_figure(extent, Xy::new(1400.0, 800.0), None);
            for (kind, set) in tiles::TileSet::all_of(study.airport(subject.setup.airport)?) {
                let drawing = set.draw(
                    self.placement,
                    view,
                    &self.backdrop.network,
                    Reach::CacheOnly,
                    &Progress::default(),
                )?;
                parts.drawings.push((kind, drawing));
            }
        }
        let towns = impact::town_names(population, &THEME);
        if !towns.is_empty() {
            parts
                .drawings
                .retain(|(kind, _)| *kind != LayerKind::Points);
            parts.drawings.push((LayerKind::Points, towns.into()));
        }
        Ok(parts)
    }

    fn map(&mut self, title: &str, parts: &SceneParts, extent: Bounds) {
        let scene = LayerStack::showing(parts).scene(parts, &THEME);
        self.blocks.push(Block::Map(Box::new(Figure {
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
            graticule: Graticule::of(self.placement),
            theme: THEME,
        })));
    }

    /// Opens the last section.
    fn traffic(&mut self, scenario: Option<(&Study, Subject)>) -> Result<()> {
        self.blocks
            .push(Block::Heading("Inputs and settings".to_owned()));
        if let Some((study, subject)) = scenario {
            self.blocks
                .push(Block::Table(traffic_table(study, subject)?));
        }
        Ok(())
    }

    fn write(&self, path: &Path) -> Result<()> {
        let bytes = match file::extension(path).as_str() {
            "html" | "htm" => html::of(&self.blocks).into_bytes(),
            _ => pdf::of(&self.blocks)?,
        };
        file::write(path, &bytes)
    }
}
