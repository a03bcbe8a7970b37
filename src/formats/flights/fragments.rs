//! Joins what several files, or several blocks of one table, hold of the same flight.

use super::{Export, clock, distance_m, table};
use crate::base::Xy;
use crate::flight::radar::{FASTEST_M_S, Fix, NEW_FLIGHT_AFTER_S, Recording};
use std::collections::HashMap;

/// A recording that may go on elsewhere.
pub struct Fragment {
    /// The place of its file among all.
    pub file: usize,
    /// Its entry in the column of flights, which may be an aircraft's address. Other formats have its name here.
    pub key: String,
    pub recording: Recording,
}

impl Fragment {
    /// All of one export.
    pub fn all_of(file: usize, export: Export) -> impl Iterator<Item = Self> {
        let mut keys = export.table.keys.into_iter();
        export.recordings.into_iter().map(move |recording| Self {
            file,
            key: keys.next().unwrap_or_else(|| recording.id.clone()),
            recording,
        })
    }

    pub fn start_s(&self) -> f64 {
        self.recording.fixes[0].time_s
    }

    pub fn end_s(&self) -> f64 {
        self.recording.fixes[self.recording.fixes.len() - 1].time_s
    }

    /// Its last fix that is no later than the start of another.
    fn fix_before(&self, later: &Self) -> &Fix {
        let fixes = &self.recording.fixes;
        &fixes[fixes
            .partition_point(|fix| fix.time_s <= later.start_s())
            .max(1)
            - 1]
    }

    /// Whether one of another file goes on where this leaves off, or repeats it.
    fn goes_on_in_file(&self, later: &Self, scale: Xy) -> bool {
        let first = &later.recording.fixes[0];
        let before = self.fix_before(later);
        let gap_s = first.time_s - before.time_s;
        clock::has_date(first.time_s)
            && gap_s < NEW_FLIGHT_AFTER_S
            && distance_m(before, first, scale) < FASTEST_M_S * (gap_s + 2.0)
    }

    /// The same for one with the same key in another block of this table.
    fn goes_on_in_block(&self, later: &Self, longest_gap_s: f64) -> bool {
        let first = &later.recording.fixes[0];
        let before = self.fix_before(later);
        let gap_s = first.time_s - before.time_s;
        let names = [&self.recording.id, &later.recording.id];
        let keeps_name = names[0] == names[1]
            || names.contains(&&self.key)
            || table::keeps_flying(before, first);
        let keeps_type =
            gap_s < NEW_FLIGHT_AFTER_S || self.recording.aircraft == later.recording.aircraft;
        gap_s < longest_gap_s && keeps_name && keeps_type
    }

    fn take_in(&mut self, later: Self) {
        let is_in_order = self.end_s() <= later.start_s();
        let own = &mut self.recording;
        if own.id == self.key {
            own.id = later.recording.id;
        }
        if own.aircraft.is_empty() {
            own.aircraft = later.recording.aircraft;
        }
        own.fixes.extend(later.recording.fixes);
        if !is_in_order {
            own.fixes.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
        }
    }
}

/// Makes one of each flight, the earliest first. Within a table, rows of one key stay together up to `longest_gap_s`.
pub fn joined(mut fragments: Vec<Fragment>, scale: Xy, longest_gap_s: f64) -> Vec<Fragment> {
    fragments.sort_by(|a, b| a.start_s().total_cmp(&b.start_s()));
    let mut all: Vec<Fragment> = Vec::new();
    let mut latest_keyed: HashMap<(usize, String), usize> = HashMap::new();
    let mut latest_named: HashMap<String, usize> = HashMap::new();
    for own in fragments {
        let key = (own.file, own.key.clone());
        let in_table = latest_keyed
            .get(&key)
            .filter(|n| all[**n].goes_on_in_block(&own, longest_gap_s));
        let in_other_file = || {
            latest_named
                .get(&own.recording.id)
                .filter(|n| all[**n].file != own.file && all[**n].goes_on_in_file(&own, scale))
        };
        let place = in_table
            .or_else(in_other_file)
            .copied()
            .unwrap_or(all.len());
        latest_keyed.insert(key, place);
        latest_named.insert(own.recording.id.clone(), place);
        match all.get_mut(place) {
            Some(earlier) => earlier.take_in(own),
            None => all.push(own),
        }
    }
    all
}
