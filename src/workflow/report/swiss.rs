//! The report by the Swiss rules: the Zurich noise index and the limit values.

use super::{Backdrop, Block, Document, KeyFigure};
use crate::base::{Bounds, Progress, Result};
use crate::impact::{Effects, Impact, Limit, Shift};
use crate::map::NoiseMap;
use crate::study::{Study, Subject};
use crate::workflow::captions::provenance;
use crate::workflow::impact::{self, Counts, HectareMap};
use crate::workflow::scene::{Drawing, LayerKind};
use std::path::Path;

/// All that the report is made of.
pub struct Report<'a> {
    /// None for other programs' grids.
    pub scenario: Option<(&'a Study, Subject)>,
    /// What the tables and maps show.
    pub counts: Counts<'a>,
    /// The name of the counts' baseline.
    pub baseline_name: Option<&'a str>,
    pub backdrop: Backdrop,
}

impl Report<'_> {
    fn opening(&self, document: &mut Document) -> Result<()> {
        let Counts {
            population, impact, ..
        } = self.counts;
        document.introduce(
            self.scenario,
            population,
            self.baseline_name,
            &self.counts.notes(),
        )?;
        let figure = |name: &str, of: fn(Effects) -> f64| {
            let people_in = |impact: &Impact| of(impact.total.effects(Shift::None));
            let change = self
                .counts
                .baseline
                .map(|before| people_in(impact) - people_in(before));
            KeyFigure {
                name: name.to_owned(),
                people: people_in(impact),
                change,
            }
        };
        document.blocks.push(Block::KeyFigures(vec![
            figure("Highly annoyed", |effects| effects.annoyed),
            figure("Highly sleep-disturbed", |effects| effects.sleep_disturbed),
            figure("Zurich noise index", Effects::index),
        ]));
        Ok(())
    }

    fn maps(&self, document: &mut Document, progress: &Progress) -> Result<()> {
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
                noise.push((
                    title,
                    NoiseMap::coloured(grid.clone(), self.backdrop.ramp.clone(), Vec::new()),
                ));
            }
        }
        // All maps have one scale, so that they can be held against each other.
        let heard = noise.iter().flat_map(|(_, map)| map.extent().corners());
        let extent = Bounds::around(heard.chain(impact::extent(population, impact).corners()));
        let airport = document.ground(self.scenario, population, extent)?;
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
            document.map(title, &parts, extent);
        }
        if let Some(period) = exposure.widest_period() {
            for limit in Limit::ALL {
                let (lines, legend) = impact::limit_lines(exposure, limit, period);
                document.map(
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
            document.map(
                kind.label(),
                &scene_with(LayerKind::Hectares, vec![cells], legend),
                extent,
            );
        }
        Ok(())
    }

    fn inputs(&self, document: &mut Document) -> Result<()> {
        let exposure = self.counts.exposure;
        document.traffic(self.scenario)?;
        // A scenario's night and its rating levels have the settings of its day.
        let shown = if self.scenario.is_some() {
            1
        } else {
            usize::MAX
        };
        for grid in exposure.levels().take(shown) {
            document.small_print(&provenance(&grid.info));
        }
        document.small_print("The highly annoyed follow Leq* (16h) from 47 dB on, and the highly sleep-disturbed the extra awakenings where Leq (8h) reaches 37 dB, as the Zurich noise index prescribes. Levels are linear between the grid's nodes.");
        if !exposure.ratings.is_empty() {
            let ratings: Vec<String> = exposure
                .ratings
                .iter()
                .map(|(rating, _)| rating.metric().to_string())
                .collect();
            let ratings = ratings.join(", ");
            document.small_print(&format!("Limit values of the Noise Abatement Ordinance, as of April 2026, applied to: {ratings}."));
        }
        document.small_print("Isophon is not a program recommended by the Swiss authorities.");
        Ok(())
    }

    /// Writes a PDF or an HTML file, by the path's extension.
    pub fn write(&self, path: &Path, progress: &Progress) -> Result<()> {
        let of_grids = self
            .counts
            .exposure
            .levels()
            .next()
            .and_then(|grid| grid.info.placement);
        let mut document = Document::about(self.scenario, of_grids, self.backdrop.clone())?;
        self.opening(&mut document)?;
        for (title, table) in self.counts.summaries() {
            document.titled_table(title, table);
        }
        self.maps(&mut document, progress)?;
        self.inputs(&mut document)?;
        document.write(path)
    }
}
