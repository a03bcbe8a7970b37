//! Every immission point against several results, and against measured levels.

use crate::base::{Progress, Result, fixed};
use crate::engine::Engine;
use crate::formats::table::{Cell, Table};
use crate::study::ImmissionPoint;
use crate::workflow::tables;
use crate::workspace::{Origin, Query, Same};

/// Each of these results, under its label, at each point.
#[derive(Clone, PartialEq)]
pub struct PointLevels {
    pub results: Vec<(String, Origin)>,
    pub points: Same<Vec<ImmissionPoint>>,
}

/// The answer to `PointLevels`.
pub struct PointTable {
    pub table: Table,
    /// From the measured levels, in words.
    pub deviations: Vec<String>,
}

fn add_column(table: &mut Table, title: String, decimals: usize, values: &[f64]) {
    table.columns.push(title);
    for (row, value) in table.rows.iter_mut().zip(values) {
        row.push(Cell::Number(*value, decimals));
    }
}

impl Query for PointLevels {
    type Output = PointTable;
    const WAITS_FOR_REST: bool = true;

    fn answer(&self, engine: &Engine, progress: &Progress) -> Result<PointTable> {
        let place = |point: &ImmissionPoint| {
            [
                Cell::text(&point.name),
                Cell::metres(point.at.x),
                Cell::metres(point.at.y),
            ]
        };
        let mut table =
            Table::new(["Place", "x, m", "y, m"]).with_rows(self.points.iter().map(place));
        let measured: Vec<f64> = self
            .points
            .iter()
            .map(|point| point.measured_db.unwrap_or(f64::NAN))
            .collect();
        let has_measured = measured.iter().any(|level_db| level_db.is_finite());
        if has_measured {
            add_column(&mut table, "Measured".to_owned(), 2, &measured);
        }
        let mut deviations = Vec::new();
        for (label, origin) in &self.results {
            let grid = origin.grid(engine, progress)?;
            let values: Vec<f64> = self
                .points
                .iter()
                .map(|point| grid.sample(point.at))
                .collect();
            add_column(
                &mut table,
                format!("{label}, {}", grid.info.metric.unit()),
                tables::decimals(&grid.info),
                &values,
            );
            if has_measured {
                let (mean_db, spread_db, count) =
                    tables::deviation(values.iter().copied().zip(measured.iter().copied()));
                let mean = fixed(mean_db, 2);
                deviations.push(match count {
                    0 => format!("{label}: no measured place lies on the grid"),
                    1 => format!("{label} − measured: {mean} dB at the one measured place"),
                    _ => format!(
                        "{label} − measured: mean {mean} dB, SD {} dB at {count} points",
                        fixed(spread_db, 2)
                    ),
                });
                let misses: Vec<f64> = values
                    .iter()
                    .zip(&measured)
                    .map(|(computed, measured)| computed - measured)
                    .collect();
                add_column(&mut table, format!("{label} − measured"), 2, &misses);
            }
        }
        Ok(PointTable { table, deviations })
    }
}
