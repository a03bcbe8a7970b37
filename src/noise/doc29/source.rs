//! One type's tables for departures or for approaches, ready to be read at one site.

use super::{Site, air};
use crate::base::{Problem, ProblemKind, Result};
use crate::study::Procedure;
use crate::study::anp::{AnpType, EngineKind, Mounting, NpdTable};

/// The tables, with the site's air and a proxy's offset in them.
#[derive(Clone, Debug)]
pub struct Source {
    pub sel: NpdTable,
    pub lamax: NpdTable,
    pub mounting: Mounting,
    pub engine: EngineKind,
}

impl Source {
    /// Fails if the database lacks a table that it needs.
    pub fn new(anp: &AnpType, procedure: Procedure, site: &Site) -> Result<Self> {
        let operation = anp.operation(procedure);
        let lacks = |table: &str, what: &str| {
            let cause = format!(
                "{}, {}: the table {table} has no {what} for it",
                anp.id,
                procedure.label()
            );
            Problem::error(cause).of_kind(ProblemKind::Unflyable)
        };
        let increments_db = match (site.air, &operation.spectrum_db) {
            (None, _) => [0.0; 10],
            (Some(model), Some(class_db)) => air::increments_db(class_db, model, site.weather()),
            (Some(_), None) => {
                return Err(lacks("Spectral_classes", "class, which other air needs,"));
            }
        };
        let adjusted = |table: &NpdTable, metric: &str| {
            if table.rows.is_empty() {
                return Err(lacks("NPD_data", &format!("{metric} rows")));
            }
            let mut table = table.clone();
            for row in &mut table.rows {
                for (level_db, increment_db) in row.levels_db.iter_mut().zip(increments_db) {
                    *level_db += increment_db + operation.offset_db;
                }
            }
            Ok(table)
        };
        Ok(Self {
            sel: adjusted(&operation.sel, "SEL")?,
            lamax: adjusted(&operation.lamax, "LAmax")?,
            mounting: anp.mounting,
            engine: anp.engine,
        })
    }
}
