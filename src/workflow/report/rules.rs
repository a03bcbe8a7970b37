//! The report by the rules of any country but Switzerland.

use super::{Backdrop, Block, Document, KeyFigure};
use crate::base::{Bounds, Progress, Result};
use crate::map::NoiseMap;
use crate::study::{Study, Subject};
use crate::workflow::captions::provenance;
use crate::workflow::impact::Verdict;
use std::path::Path;

/// All that the report is made of.
pub struct RulesReport<'a> {
    /// None for other programs' grids.
    pub scenario: Option<(&'a Study, Subject)>,
    pub verdict: &'a Verdict,
    pub backdrop: Backdrop,
}

impl RulesReport<'_> {
    /// One for each rating, with the rules' thresholds as its contours.
    fn maps(&self, document: &mut Document, progress: &Progress) -> Result<()> {
        let Verdict {
            rules,
            grids,
            population,
            ..
        } = self.verdict;
        let mut maps = Vec::new();
        for (n, grid) in grids.iter().enumerate() {
            progress.checkpoint()?;
            if let Some(grid) = grid.as_ref().filter(|grid| grid.range().is_some()) {
                maps.push((
                    rules.ratings[n],
                    NoiseMap::coloured(grid.clone(), self.backdrop.ramp.clone(), rules.levels(n)),
                ));
            }
        }
        let Some((_, first)) = maps.first() else {
            return Ok(());
        };
        // All maps have one scale, so that they can be held against each other.
        let heard = maps.iter().filter(|(_, map)| map.contours[0].area_m2 > 0.0);
        let extent = Bounds::around(
            heard
                .flat_map(|(_, map)| map.extent().corners())
                .chain(first.extent().corners()),
        );
        let ground = document.ground(self.scenario, population, extent)?;
        for (rating, map) in maps {
            let mut parts = ground.clone();
            parts.set_grids(&[map]);
            document.map(rating.metric().name(), &parts, extent);
        }
        Ok(())
    }

    /// Writes a PDF or an HTML file, by the path's extension.
    pub fn write(&self, path: &Path, progress: &Progress) -> Result<()> {
        let verdict = self.verdict;
        let first = verdict.grids.iter().flatten().next();
        let mut document = Document::about(
            self.scenario,
            first.and_then(|grid| grid.info.placement),
            self.backdrop.clone(),
        )?;
        document.blocks.push(Block::Paragraph(verdict.basis()));
        let baseline_name = verdict.baseline.as_ref().map(|(name, _)| name.as_str());
        document.introduce(
            self.scenario,
            &verdict.population,
            baseline_name,
            &verdict.warnings,
        )?;
        let figure = |(n, count): (usize, &crate::impact::Count)| KeyFigure {
            name: count.title.clone(),
            people: verdict.judged.outcomes[n].people,
            change: verdict.change(n),
        };
        document.blocks.push(Block::KeyFigures(
            verdict.main_counts().map(figure).collect(),
        ));
        document.titled_table("All counts", verdict.count_table());
        document.titled_table("By municipality", verdict.municipality_table());
        self.maps(&mut document, progress)?;
        document.traffic(self.scenario)?;
        // A scenario's grids share their settings.
        for grid in verdict
            .grids
            .iter()
            .flatten()
            .take(if self.scenario.is_some() {
                1
            } else {
                usize::MAX
            })
        {
            document.small_print(&provenance(&grid.info));
        }
        for note in &verdict.rules.notes {
            document.small_print(note);
        }
        document.small_print(
            "Levels are linear between the grid's nodes. No authority has approved Isophon.",
        );
        document.write(path)
    }
}
