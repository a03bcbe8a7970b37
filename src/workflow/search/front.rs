//! What a search for a route finds: candidates, and who gains and who loses by each.

use crate::base::Problem;
use crate::formats::table::{Cell, Table};
use crate::grid::Grid;
use crate::study::{Population, Route, Study};
use std::sync::Arc;

/// A change that residents would notice.
const NOTICED_DB: f64 = 1.0;

/// Who gains and who loses against today, in residents.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Winners {
    /// Exposed today, and no longer.
    pub relieved: f64,
    pub newly_exposed: f64,
    /// Of those exposed in either, for whom it is at least 1 dB quieter.
    pub quieter: f64,
    pub louder: f64,
}

/// One course, computed in full.
#[derive(Clone)]
pub struct Candidate {
    /// With the route on this course.
    pub study: Arc<Study>,
    pub route: Route,
    pub length_m: f64,
    pub value: f64,
    /// None with no population.
    pub winners: Option<Winners>,
}

/// The trade between length and effect, as far as it is known.
#[derive(Clone)]
pub struct Front {
    pub today: Candidate,
    /// The shortest first. Each is better than all before it, so the last is the best.
    pub candidates: Vec<Candidate>,
    /// Where residents count as exposed, in words.
    pub exposed_from: String,
    pub notes: Vec<Problem>,
}

impl Winners {
    pub(super) fn of(population: &Population, today: &Grid, grid: &Grid, threshold: f64) -> Self {
        let mut winners = Self::default();
        for dwelling in &population.dwellings {
            let before = today.sample(dwelling.at);
            let after = grid.sample(dwelling.at);
            let those = |holds: bool| {
                if holds && before.max(after) >= threshold {
                    dwelling.residents
                } else {
                    0.0
                }
            };
            winners.relieved += those(after < threshold);
            winners.newly_exposed += those(before < threshold);
            winners.quieter += those(after <= before - NOTICED_DB);
            winners.louder += those(after >= before + NOTICED_DB);
        }
        winners
    }
}

impl Front {
    /// Today's route first, and then each candidate. Lengths are in metres.
    pub fn table(&self) -> Table {
        let row = |(n, own): (usize, &Candidate)| {
            let name = if n == 0 {
                "today".to_owned()
            } else {
                n.to_string()
            };
            let mut row = vec![
                Cell::Text(name),
                Cell::Number(own.length_m, 1),
                Cell::Number(own.value, 2),
            ];
            let counts = own
                .winners
                .map(|own| [own.relieved, own.newly_exposed, own.quieter, own.louder]);
            row.extend(
                (0..4).map(|n| counts.map_or(Cell::text(""), |counts| Cell::Number(counts[n], 0))),
            );
            row
        };
        let all = std::iter::once(&self.today).chain(&self.candidates);
        Table::new([
            "candidate",
            "length",
            "value",
            "relieved",
            "newly_exposed",
            "quieter",
            "louder",
        ])
        .with_rows(all.enumerate().map(row))
    }
}
