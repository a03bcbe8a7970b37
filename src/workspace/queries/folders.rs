//! Two result folders, paired up by name.

use crate::base::{Progress, Result};
use crate::crs::Placement;
use crate::engine::Engine;
use crate::formats::table::{Cell, Table};
use crate::grid::Grid;
use crate::study::ImmissionPoint;
use crate::workflow::compare::{self, Pairing, ResultFolder};
use crate::workflow::drawings;
use crate::workspace::{Query, Same, Urgency};

/// What the table of two folders compares.
#[derive(Clone, PartialEq)]
pub enum CompareBy {
    Nodes,
    /// With the placement of their coordinates.
    Points(Same<Vec<ImmissionPoint>>, Option<Placement>),
    /// Within the contours of these levels.
    Areas(Vec<f64>),
}

/// Folder A against folder B.
#[derive(Clone, PartialEq)]
pub struct FolderComparison {
    pub folders: [Same<ResultFolder>; 2],
    pub mask_below_db: Option<f64>,
    pub by: CompareBy,
}

/// The answer to `FolderComparison`.
pub struct ComparedFolders {
    pub pairing: Pairing,
    /// With the command's columns.
    pub table: Table,
    /// With titles for readers.
    pub titled: Table,
}

impl CompareBy {
    fn rows(&self, name: &str, grids: [&Grid; 2]) -> Result<Vec<Vec<Cell>>> {
        match self {
            Self::Nodes => Ok(Vec::new()),
            Self::Areas(levels) => Ok(compare::area_rows(name, grids, levels)),
            Self::Points(points, placement) => {
                let [a, b] = grids.map(|grid| drawings::on_map(grid.clone(), *placement));
                let sample =
                    |grid: &Grid| points.iter().map(|point| grid.sample(point.at)).collect();
                let a = a?;
                Ok(compare::point_rows(
                    name,
                    &a,
                    points,
                    [sample(&a), sample(&b?)],
                ))
            }
        }
    }

    fn titles(&self) -> &'static [&'static str] {
        match self {
            Self::Nodes => &["Grid", "Nodes", "Mean, dB", "Rms, dB", "Largest, dB"],
            Self::Points(..) => &["Grid", "Place", "x", "y", "A", "B", "A − B"],
            Self::Areas(_) => &["Grid", "Level", "A, km²", "B, km²", "A − B, %", "Closed"],
        }
    }
}

impl Query for FolderComparison {
    type Output = ComparedFolders;
    const TITLE: &'static str = "Pairing grids";
    const URGENCY: Urgency = Urgency::Background;

    fn answer(&self, _: &Engine, progress: &Progress) -> Result<ComparedFolders> {
        let folders = self.folders.each_ref().map(|folder| &**folder);
        let pairing = Pairing::of(
            folders,
            self.mask_below_db,
            |name, grids| self.by.rows(name, grids),
            progress,
        )?;
        let table = match self.by {
            CompareBy::Nodes => pairing.table(),
            CompareBy::Points(..) => compare::point_table().with_rows(pairing.rows()),
            CompareBy::Areas(_) => compare::area_table().with_rows(pairing.rows()),
        };
        let titled = Table::new(self.by.titles()).with_rows(table.rows.clone());
        Ok(ComparedFolders {
            pairing,
            table,
            titled,
        })
    }
}
